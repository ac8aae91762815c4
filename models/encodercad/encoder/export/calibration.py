"""Runs `calibrate`, and writes `<name>-calibration/`."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from markupsafe import Markup

from encodercad import __version__
from encodercad.encoder.calibration.judging import TURNS, Calibration, calibrate, root_mean_square
from encodercad.encoder.calibration.log import Log, read_log
from encodercad.encoder.circuit.errors import crosstalk
from encodercad.encoder.export.firmware import calibration_header
from encodercad.encoder.model import EncoderDesign
from encodercad.export.folder import publish
from encodercad.export.html.page import write_page
from encodercad.export.html.svg import Axes, tag
from encodercad.mechanics.chains import Floats
from encodercad.spec.errors import refused

_BATCH = 50_000
"""Rows that are formatted at once."""


def run_calibration(
    design: EncoderDesign, path: Path, out: Path, encoding: str | None, notice: Callable[[str], None]
) -> tuple[bool, list[str]]:
    """Whether the correction is good enough to be written, and the lines to tell the user."""
    readout = design.readout if design.sensors else None
    if readout is None:
        raise refused(design.spec.name, "has no decoder to calibrate: run check on it")
    log = read_log(path, readout.bits, encoding, notice)
    result = calibrate(design, log)
    figures = (
        f"On {len(result.after)} rows that were not fitted, the error is at most {np.abs(result.before).max():.2f} "
        f"degrees before the correction and {np.abs(result.after).max():.2f} after it; as a root mean square, "
        f"{root_mean_square(result.before):.3f} and {root_mean_square(result.after):.3f}."
    )
    if not result.is_better:
        advice = f"Check that nothing is loose and record {TURNS} slow turns, or use the encoder as it is."
        return False, [figures, f"That is no better, so nothing was written. {advice}"]
    limits = list(_limits(design, log, result))
    header = calibration_header(design.spec.name, readout, result.correction)

    def write(folder: Path) -> None:
        (folder / "calibration.h").write_bytes(header.encode("ascii"))
        write_page(
            folder / "calibration.html",
            "calibration.html",
            "encodercad.encoder",
            name=design.spec.name,
            log=path.name,
            has_reference=log.reference is not None,
            version=__version__,
            result=result,
            figures=figures,
            limits=limits,
            charts=[_chart(result, "Before", result.before), _chart(result, "After", result.after)],
        )
        _write_corrected(log, result.corrected, folder / "corrected.csv")

    folder = publish(out / f"{design.spec.name}-calibration", write, notice=notice)
    return True, [figures, *limits, f"Wrote {folder}. Its calibration.html shows the error, and says what to do next."]


def _limits(design: EncoderDesign, log: Log, result: Calibration) -> Iterator[str]:
    if log.reference is None:
        yield "These errors are measured against the wheels. Without a reference, that cannot prove absolute accuracy."
    if result.left_out:
        magnets = " and ".join(design.sensors[number].magnet for number in result.left_out)
        yield (
            f"The log covers too little of a turn of {magnets} to fit their crosstalk. Far from the turns of this "
            f"log, it can add up to {2 * crosstalk(design, design.sensors[0]):.1f} degrees."
        )


def _chart(result: Calibration, title: str, errors: Floats) -> tuple[str, Markup]:
    reach = 1.1 * float(np.abs([result.before, result.after]).max())
    axes = Axes("Angle of the shaft's chip, degrees", (0, 360), "Error, degrees", (-reach, reach))
    points = map(axes.view.point, result.judged_angles, errors)
    dots = "".join(f"M{x:.1f},{y:.1f}h0" for x, y in points)
    return title, axes.chart(f"{title}: error against angle", [tag("path", "curve", d=dots, stroke_linecap="round")])


def _write_corrected(log: Log, angles: Floats, path: Path) -> None:
    """Without `write_csv`, which would take several times as long over a million rows of plain numbers."""
    columns = {f"sensor_{number}": codes for number, codes in enumerate(log.codes.T)}
    row = "%d," * len(columns) + "%.4f"
    columns["angle"] = angles.round(4) % 360
    if log.reference is not None:
        row += ",%.10g"
        columns["reference"] = log.reference
    table = np.column_stack([*columns.values()])
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        file.write(",".join(columns) + "\n")
        for start in range(0, len(table), _BATCH):
            batch = table[start : start + _BATCH]
            file.write((f"{row}\n" * len(batch) % tuple(batch.ravel().tolist())).replace("nan", ""))
