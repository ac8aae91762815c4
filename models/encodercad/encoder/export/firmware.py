"""The folder `firmware/`: the decoder in C, cases to test it against, and the Arduino sketch with its wiring."""

import cmath
import math
import re
import zlib
from collections.abc import Sequence
from pathlib import Path

import jinja2

from encodercad.catalog import Chip
from encodercad.encoder.calibration.fit import Correction
from encodercad.encoder.circuit.errors import LEARNING_SPEED, READINGS_PER_TURN, angle_errors, learning_turns
from encodercad.encoder.circuit.wiring import (
    CLOCKS_KHZ,
    FIRST_SELECT_PIN,
    MULTIPLEXER_ADDRESS,
    plan_buses,
    reversed_chips,
)
from encodercad.encoder.export.wiring_diagram import wiring_diagram
from encodercad.encoder.model import EncoderDesign
from encodercad.export.tables import Cell, write_csv
from encodercad.mechanics.readout import Readout, Stage, reference_vectors, stage_errors

FLAG_SHARES = (0.5, 0.9)
"""A stage is flagged beyond the worst error of a sound unit, but always between these shares of its allowed error."""
TICK_US = round(60e6 / LEARNING_SPEED / READINGS_PER_TURN)
"""From one reading of the sketch to the next."""
LONGEST_TICK_US = 1.5 * TICK_US
"""The same while it prints a fault."""
TURN = 65536
"""The C code's units of angle in one turn."""
AMPLITUDE_TURN = 4 * TURN
"""The same for a calibration's amplitudes, whose roundings add up."""
_MAGNET_COLUMNS = "sensor chip bits shaft_turns_per_turn direction shaft_turns magnet_turns bus counts_up"

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("encodercad.encoder"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
# A user's text loses the characters that could end a C comment, or that a compiler may refuse.
_TEMPLATES.filters["comment"] = lambda text: re.sub(r"[^ -~]|[*?\\]", "_", text)


def write_firmware(design: EncoderDesign, folder: Path) -> None:
    """Nothing for a design that has no chips, or for a cascade whose stages are not whole."""
    readout = design.readout if design.sensors else None
    if readout is None:
        return
    folder /= "firmware"
    chips = [sensor.chip for sensor in design.sensors]
    _write_tables(design, readout, folder)
    errors = [each.zeroed_at_rest.total for each in angle_errors(design)]
    header = c_header(design.spec.name, readout, chips, errors, design.speed).encode("ascii")
    (folder / "encoder.h").write_bytes(header)
    if (wiring := design.wiring) is None:
        return
    (folder / "wiring.svg").write_bytes(wiring_diagram(design, wiring).encode("utf-8", "replace"))
    # The Arduino IDE opens only a sketch with up to 63 plain characters in its name.
    name = re.sub(r"[^A-Za-z0-9.-]+", "_", design.spec.name).strip("_.-")[:63].rstrip(".") or "encoder"
    sketch = folder / "arduino" / name
    sketch.mkdir(parents=True, exist_ok=True)
    (sketch / "encoder.h").write_bytes(header)
    for template in ("sketch.ino", "sensors.h", "calibration.h"):
        text = _TEMPLATES.get_template(f"arduino/{template}").render(
            design=design,
            wiring=wiring,
            has_direction_pin=any(pin.name == "DIR" for device in wiring.devices for pin in device.pins),
            following_speed=following_speed(design),
            tick_us=TICK_US,
            clocks_khz=CLOCKS_KHZ,
            first_select_pin=FIRST_SELECT_PIN,
            multiplexer_address=MULTIPLEXER_ADDRESS,
        )
        (sketch / template.replace("sketch", name)).write_bytes(text.encode("ascii"))


def _write_tables(design: EncoderDesign, readout: Readout, folder: Path) -> None:
    connections = design.buses.connections
    magnets: list[tuple[Cell, ...]] = [
        (
            *(sensor.name, sensor.chip.name, sensor.chip.bits, float(abs(ratio)), 1 if ratio > 0 else -1),
            *(abs(ratio.numerator), ratio.denominator, connection.description, sensor.chip.counts_up),
        )
        for sensor, ratio, connection in zip(design.sensors, design.ratios, connections, strict=True)
    ]
    write_csv(folder / "magnets.csv", _MAGNET_COLUMNS.split(), magnets, for_excel=False)
    columns = (*(sensor.name for sensor in design.sensors), "turns", "count", "position", "case")
    vectors: list[tuple[Cell, ...]] = [
        (*vector.codes, *divmod(vector.position, readout.counts_per_turn), vector.position, vector.note)
        for vector in reference_vectors(readout)
    ]
    write_csv(folder / "test_vectors.csv", columns, vectors, for_excel=False)


def following_speed(design: EncoderDesign) -> float:
    """In r/min. The sketch needs a reading in every half turn, and the count's margin holds up to `duty.speed`."""
    return min(design.speed, 30e6 / LONGEST_TICK_US) if design.meshes else design.speed


def _design_mark(readout: Readout) -> str:
    """A number in C by which stored zeros and a calibration are known to belong to these chips and gears."""
    return f"0x{zlib.crc32(' '.join(map(str, (*readout.bits, *readout.ratios))).encode()):08X}"


def c_header(name: str, readout: Readout, chips: Sequence[Chip], errors: Sequence[float], speed: float) -> str:
    """`encoder.h` for chips whose worst errors, from zeros taken at rest, are `errors` degrees at `speed` r/min."""
    at_rest = list(zip(stage_errors(readout, errors), readout.allowed_errors, strict=True))
    flagged = [min(max(error, FLAG_SHARES[0] * allowed), FLAG_SHARES[1] * allowed) for error, allowed in at_rest]
    reversals = reversed_chips(chips)
    against = [(ratio < 0) != is_reversed for ratio, is_reversed in zip(readout.ratios, reversals, strict=True)]
    return _TEMPLATES.get_template("encoder.h.in").render(
        name=name,
        readout=readout,
        chips=chips,
        buses=plan_buses(chips),
        reversed=sum(is_reversed << number for number, is_reversed in enumerate(reversals)),
        stages=zip(readout.bits, against, (Stage(1, 1, 1), *readout.stages), (0.0, *flagged), strict=True),
        speed=speed,
        design=_design_mark(readout),
        learn_speed=LEARNING_SPEED,
        readings_per_turn=READINGS_PER_TURN,
        learn_turns=learning_turns(readout.ratios),
        one_reading_will_do=all(error <= allowed for error, allowed in at_rest),
    )


def calibration_header(name: str, readout: Readout, correction: Correction) -> str:
    rows = []
    for term, weight in zip(correction.terms, correction.weights, strict=True):
        phase = cmath.phase(weight) + math.pi / 2  # of a sine, where the weight is a cosine's
        amplitude = round(abs(weight) / math.tau * AMPLITUDE_TURN)
        rows.append((*term, round(phase / math.tau * TURN) % TURN, amplitude))
    return _TEMPLATES.get_template("calibration.h.in").render(name=name, design=_design_mark(readout), rows=rows)
