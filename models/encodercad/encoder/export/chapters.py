"""The encoder's own chapters of `report.html`."""

from collections.abc import Iterator

import numpy as np
import shapely

from encodercad.checks.result import Report
from encodercad.encoder.calibration.simulation import calibrated_accuracy
from encodercad.encoder.circuit.errors import learning_turns
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.export.firmware import following_speed
from encodercad.encoder.model import EncoderDesign
from encodercad.export.html.page import Chapter, chapter
from encodercad.export.html.svg import Axes

TEMPLATES = "encodercad.encoder"


def chapters(report: Report) -> Iterator[Chapter]:
    design = report.design
    if not isinstance(design, EncoderDesign):
        return
    charts = [_field_chart(sensor) for sensor in design.sensors]
    yield chapter(TEMPLATES, "fields", "Magnetic field", design=design, fields=charts)
    rows = list(zip(design.sensors, design.ratios, design.buses.connections, strict=True))
    yield chapter(
        TEMPLATES,
        "firmware",
        "Firmware",
        rows=rows,
        notes=design.buses.notes,
        calibrated=calibrated_accuracy(design),
        values=report.values,
        wiring=design.wiring,
        following_speed=following_speed(design),
        learning_turns=learning_turns(design.ratios),
    )


def _field_chart(sensor: Sensor) -> dict[str, object]:
    """Field in mT against air gap, with the chip's window."""
    window, limits = sensor.window, sensor.field_limits
    depth, pickup = sensor.window_depth, sensor.pickup
    near, far = sensor.window_distance.least - depth, sensor.window_distance.most - depth
    span = (min(0.0, near), max(3.0, 1.6 * far))
    axes = Axes("Air gap, mm", span, "Field, mT", (0.0, 1.25 * max(window[1], limits[1])))
    gaps = np.linspace(0.0, span[1], 81)
    per_tesla = pickup.amplitude(gaps + depth) / pickup.magnet.remanence
    weakest, strongest, nominal = (
        np.column_stack([gaps, per_tesla * remanence])
        for remanence in (*sensor.window_remanences, pickup.magnet.remanence)
    )
    inside = window[0] <= limits[0] and limits[1] <= window[1]
    marks = (
        axes.box(span, window, "window"),
        axes.view.area(shapely.Polygon(np.concatenate([weakest, strongest[::-1]])), "spread"),
        axes.view.line(nominal, "curve"),
        axes.box((near, far), limits, "worst" if inside else "worst marked"),
    )
    svg = axes.chart(f"Field against air gap for {sensor.chip.name}", marks)
    return {"sensor": sensor, "window": window, "limits": limits, "svg": svg}
