"""The teeth give the turns asked for, the count is right at every one of them, and the angle is accurate enough."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from encodercad.checks.chains import with_share
from encodercad.encoder.checks.gear_module import against_tooth_wear, worn_angles
from encodercad.encoder.checks.hanging import coupling_twist
from encodercad.encoder.circuit import errors
from encodercad.encoder.circuit.errors import AngleErrors
from encodercad.encoder.circuit.remedies import for_accuracy, for_stage, other_chip
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.model import EncoderDesign, new_teeth
from encodercad.findings import Finding, Rule, Value
from encodercad.mechanics import readout
from encodercad.mechanics.readout import Readout
from encodercad.remedies import Remedy, changing, raising, setting

TURNS = Rule("turns", "Turns that are counted", "revolutions")
DELAY = Rule("delay", "Delay of a chip", "us")
OFF_AXIS = Rule("off_axis", "Centring of chip and magnet", "mm")
ACCURACY = Rule("accuracy", "Accuracy of the angle", "deg")
DECODE = Rule("decode", "Margin of the turn count", "deg")
ZEROS = Rule("zeros", "Zeros learned by turning", "deg")
WRONG_COUNTS = Rule("decode.wrong_counts", "Simulated turn count")
WEAR_MARGIN = Rule("wear_margin", "Turn count after wear", "deg")
OUTSIDE_FIELD = Rule("outside_field", "Turn count near other magnets", "mT")
USUAL_SHARE = 0.99
"""The share of units that reach `accuracy_99`. Only the offsets scatter in it: the other errors stay at their worst."""
USUAL_OUTSIDE_FIELD = 5.0
"""In mT. Our own figure for the place beside a motor or a brake; `analyse` takes the same as its example."""
READ_SHARES = {"in_plane": (2.3, 0.8), "hall": (0.05, 0.025)}
"""How much of a uniform outside field a chip reads, without and with a steel shell. Steel gathers the field, and a
Hall array reads only how uneven that makes it. Rounded up from the most that finite elements find in the presets."""
SHELL_SATURATION = 1000.0
"""In mT. A tube across a field carries that field times its diameter over its wall, and shields only up to this."""
SHIELD_MATERIAL = "3Cr13"
"""A stainless steel that is ferromagnetic."""


def check_counting(design: EncoderDesign) -> Iterator[Finding]:
    found = errors.angle_errors(design)
    for sensor, ratio, each in zip(design.sensors, design.ratios, found, strict=True):
        yield Value(f"ratio.{sensor.magnet}", float(ratio))
        yield Value(f"crosstalk.{sensor.name}", errors.crosstalk(design, sensor))
        yield Value(f"off_axis_error.{sensor.name}", each.off_axis)
        # The shaft's chip lags behind the shaft, and each of the others against the shaft's chip.
        delay = errors.delay_us(sensor.chip)
        yield Value(f"lag.{sensor.name}", each.lag if sensor.number else errors.lag_angle(design.speed, delay))
        if sensor.chip.delay_us is None:
            text = f"The chip of {sensor.name} states no delay, so the turn count is checked with {delay:g} us."
            remedies = changing(f"{sensor.key}chip.delay_us")
            yield DELAY.found("warn", text, remedies, value=delay, of=sensor.name, parts=(sensor.name,))
        yield from _off_axis(design, sensor, found)
    yield from _accuracy(design, found[0])
    if not design.meshes:
        yield Value("turns", 1.0)
        return
    outputs = found[1:] if design.plan.train.is_coprime else found[-1:]
    yield Value("backlash.output_max", max(each.backlash for each in outputs))
    yield from _turns(design, design.readout)
    if design.readout:
        yield from _decoding(design, design.readout, found)


def _turns(design: EncoderDesign, chips: Readout | None) -> Iterator[Finding]:
    asked = 2**design.spec.gear_module.turn_bits
    gears = tuple(dict.fromkeys(gear for mesh in design.meshes for gear in mesh.gears))
    remedies = setting(new_teeth(design.spec))
    if chips and design.plan.train.is_coprime:
        turns = float(chips.turns)
        steps = " x ".join(str(stage.steps) for stage in chips.stages)
        wasted = any(stage.steps < mesh.forms[1].teeth for stage, mesh in zip(chips.stages, design.meshes, strict=True))
        yield TURNS.at_least(
            turns,
            asked,
            f"The count of {gears[0]} to {gears[-1]}, in steps of {steps},",
            remedies,
            because="A factor that a wheel shares with the pinion or another wheel adds no turns." if wasted else "",
            parts=gears,
            formula="least common multiple of z / gcd(z, z0) over the wheels",
        )
    else:
        turns = float(abs(design.ratios[-1]))
        stages = ", ".join(f"{float(slow / fast):.6g}" for fast, slow in itertools.pairwise(design.ratios))
        text = f"The teeth of {gears[0]} to {gears[-1]} give {turns:.8g} turns, in stages of {stages}"
        if chips and turns == asked:
            yield TURNS.found("pass", text, value=turns, limit=asked)
        else:
            text += f". Exactly {asked} are needed, in whole stages."
            yield TURNS.found("fail", text, remedies, value=turns, limit=asked, parts=gears)
    yield Value("turns", turns)
    yield Value("ratio.total", turns)


def _off_axis(design: EncoderDesign, sensor: Sensor, found: Sequence[AngleErrors]) -> tuple[Finding, ...]:
    """A data sheet's off-axis figure is a condition for its accuracy, so beyond it the angle error decides."""
    offset = errors.nominal_offset(design, sensor)
    own = found[sensor.number]
    centred = [replace(each, off_axis=0.0) if each is own else each for each in found]
    broken = [what for what in _broken(design, found) if what not in _broken(design, centred)]
    stated = sensor.stated_offset
    effect = f"breaks {' and '.join(broken)}" if broken else "is counted in the accuracy and any turn count"
    check = OFF_AXIS.at_most(
        offset + stated.most,
        sensor.chip.off_axis_limit,
        f"The most that the {sensor.chip.off_axis_from} of {sensor.name} ({sensor.chip.name}) can lie off the axis "
        f"of {sensor.magnet}",
        changing(f"{sensor.key}magnet", f"{sensor.key}air_gap"),  # they lessen the error, and not the offset
        otherwise="fail" if broken else "note",
        because=f"The angle error of {own.off_axis:.2f} degrees {effect}.",
        formula="nominal offset plus every link at its worst",
        inputs={"nominal offset, mm": offset} | stated.tolerances | {"angle error, degrees": own.off_axis},
        **sensor.place,
    )
    return with_share(check, lambda: stated.radial_batch(offset) <= sensor.chip.off_axis_limit)


def _broken(design: EncoderDesign, found: Sequence[AngleErrors]) -> list[str]:
    """The requirements that these errors do not meet."""
    margins = errors.stage_margins(design.readout, found) if design.readout else ()
    broken = [f"the turn count at sensor_{number}" for number, margin in enumerate(margins, 1) if margin < 0]
    asked = design.spec.circuit_module.accuracy
    if asked is not None and errors.accuracy(design.sensors[0].chip, found[0]) > asked:
        broken.append("the accuracy")
    return broken


def _accuracy(design: EncoderDesign, found: AngleErrors) -> Iterator[Finding]:
    sensor = design.sensors[0]
    twist = coupling_twist(design)
    accuracy = errors.accuracy(sensor.chip, found) + twist
    yield Value("accuracy", accuracy)
    offset = float(np.quantile(sensor.off_axis.radial_batch(errors.nominal_offset(design, sensor)), USUAL_SHARE))
    usual = replace(found, off_axis=sensor.off_axis_error(offset))
    yield Value("accuracy_99", errors.accuracy(sensor.chip, usual) + twist)
    asked = design.spec.circuit_module.accuracy
    limit = asked or errors.USUAL_ACCURACY
    causes = {"non-linearity": found.nonlinearity, "lying off axis": found.off_axis, "crosstalk": found.crosstalk}
    if twist:
        causes["the coupling's twist"] = twist
    other_limit = (raising if asked else changing)("circuit_module.accuracy")
    yield ACCURACY.at_most(
        accuracy,
        limit,
        f"The worst error of {sensor.name} at rest, without calibration,",
        itertools.chain(for_accuracy(design, found, limit), other_limit),
        otherwise="fail" if asked else "warn",
        because=_largest_error(causes),
        parts=(sensor.magnet, sensor.name),
        formula="sum of the errors and half a count",
        inputs={f"{name}, degrees": size for name, size in causes.items()},
    )


def _largest_error(causes: dict[str, float]) -> str:
    cause = max(causes, key=causes.__getitem__)
    return f"Of that, {causes[cause]:.1f} degrees come from {cause}."


def _decoding(design: EncoderDesign, chips: Readout, found: Sequence[AngleErrors]) -> Iterator[Finding]:
    margins = errors.stage_margins(chips, found)
    totals = tuple(each.total for each in found)
    spare = f" x (1 - 1 / 2^{readout.CASCADE_SPARE_BITS})" if chips.is_cascade else ""
    for index, sensor in enumerate(design.sensors[1:]):
        causes = found[sensor.number].from_zero
        causes["the shaft's chip through the ratio"] = totals[0] / float(abs(chips.ratios[sensor.number]))
        yield Value(f"decode_margin.stage_{sensor.number}", margins[index])
        yield DECODE.at_most(
            readout.stage_errors(chips, totals)[index],
            chips.allowed_errors[index],
            f"The worst error of {sensor.name} against the count so far, at {design.speed:g} r/min,",
            for_stage(design, found, sensor.number),
            because=_largest_error(causes),
            of=f"stage_{sensor.number}",
            parts=(sensor.magnet, sensor.name),
            formula=f"sum of the errors and of rounding <= 180 / steps{spare}",
            inputs={f"{name}, degrees": size for name, size in causes.items()} | {"steps": chips.stages[index].steps},
        )
    run = readout.simulate(chips, totals)
    parts = tuple(sensor.name for sensor in design.sensors)
    covered = "every turn" if run.turns == chips.turns else f"{run.turns} of the turns"
    subject = (
        f"The number of wrong counts in {run.readings} simulated readings of {parts[0]} to {parts[-1]}, "
        f"on {covered} and at full speed both ways,"
    )
    remedies = for_stage(design, found, margins.index(min(margins)) + 1)
    yield WRONG_COUNTS.at_most(run.wrong_counts, 0, subject, remedies, parts=parts)
    if min(margins) < 0:
        return
    if (at_rest := min(errors.stage_margins(chips, [each.zeroed_at_rest for each in found]))) < 0:
        text = (
            f"The turn count needs zeros that are averaged over {errors.learning_turns(chips.ratios)} turns, as the "
            f"sketch and encoder_learn find them. With zeros from one reading it lacks {-at_rest:.2g} degrees."
        )
        yield ZEROS.found("note", text, value=at_rest)
    yield from margins_in_service(design, margins)


def margins_in_service(design: EncoderDesign, margins: Sequence[float]) -> Iterator[Finding]:
    """What takes the `margins` of a new encoder's turn sensors: first wear, and then a magnetic field from outside."""
    worn = worn_angles(design)
    left = [margin - angle for margin, angle in zip(margins, worn, strict=True)]
    index = left.index(min(left))
    sensor = design.sensors[index + 1]
    yield WEAR_MARGIN.at_most(
        worn[index],
        margins[index],
        f"The play that the estimated wear of teeth and pivots adds at {sensor.magnet}",
        against_tooth_wear(design),
        because="That is the count's whole margin, so a worn encoder can count wrong.",
        parts=(sensor.magnet, sensor.name),
        formula="wear of both flanks and both journals of each mesh, through the ratios <= the decode margin",
        otherwise="warn",
    )
    if left[index] > 0:
        yield from _outside_field(design, left)
    else:  # no shield would help, so there is no second warning
        yield Value("outside_field", 0.0)


def _outside_field(design: EncoderDesign, margins: Sequence[float]) -> Iterator[Finding]:
    own = [max(sensor.weakest_off_axis, 1e-9) for sensor in design.sensors]
    ratios = [float(abs(ratio)) for ratio in design.ratios]

    def least_field(shielded: bool) -> tuple[float, int]:
        """That takes a whole margin, and where. Its error counts twice: the zero may be from the opposite field."""
        read = [READ_SHARES[each.chip.principle][shielded] / own[each.number] for each in design.sensors]
        sines = (math.sin(math.radians(margin / 2)) for margin in margins)
        return min((sine / (read[number] + read[0] / ratios[number]), number) for number, sine in enumerate(sines, 1))

    field, number = least_field(shielded=False)
    if design.is_shielded:
        shielded, number = least_field(shielded=True)
        field = max(field, min(shielded, SHELL_SATURATION * design.plan.wall / design.plan.outer_diameter))
    sensor = design.sensors[number]
    yield Value("outside_field", field)
    yield OUTSIDE_FIELD.at_least(
        field,
        USUAL_OUTSIDE_FIELD,
        f"The estimated outside magnetic field that the turn count stands at {sensor.name}",
        _against_outside_field(design, sensor),
        because="A motor, a brake or a magnet nearby can make it count wrong.",
        parts=(sensor.name, "shell") if design.shell else (sensor.name,),
        formula="sin(margin / 2) / (share read / least field, of this chip and of the shaft's through the ratio)",
        inputs={"margin after wear, degrees": margins[number - 1], "least field, mT": own[number]},
        otherwise="warn",
    )


def _against_outside_field(design: EncoderDesign, sensor: Sensor) -> Iterator[Remedy]:
    if design.shell and not design.is_shielded:
        yield from setting({"protection_module.material": SHIELD_MATERIAL})
    for each in (design.sensors[0], sensor):
        if each.chip.principle == "in_plane":
            yield from other_chip(design, each, lambda chip: chip.principle == "hall")
    yield from changing(f"{sensor.key}chip")
