"""`datasheet.pdf`: pages for the encoder's buyer. Every figure is the report's or the spec's."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import shapely

from encodercad import __version__
from encodercad.checks.result import Report
from encodercad.encoder.calibration.simulation import calibrated_accuracy
from encodercad.encoder.circuit.wiring import LONGEST_CABLE
from encodercad.encoder.ends.hollow import AXIAL_BAND
from encodercad.encoder.export.firmware import following_speed
from encodercad.encoder.export.mounting_drawing import mounting_sizes, mounting_views
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.shell import plug_in_words, wire_length
from encodercad.export.drawings.figure import Circle, Figure, Line, Pen, Sheet, frame, text
from encodercad.export.drawings.lettering import HEIGHT, LARGE, SMALL, number, width, wrapped
from encodercad.export.drawings.paper import table
from encodercad.export.drawings.pdf import write_pdf
from encodercad.export.html.svg import round_step
from encodercad.geometry.shapes import Point
from encodercad.mechanics.bearings import STATIC_SAFETY
from encodercad.model.bearings import LoadedBearings
from encodercad.model.part_numbers import module_number

PAGE, MARGIN, GAP = (210.0, 297.0), 15.0, 5.0
"""A4 upright, in mm."""
WIDTH = PAGE[0] - 2 * MARGIN
NAME_HEIGHT = 6.0
MULTI_TURN = "Magnetic multi-turn absolute encoder, with a gear train and no battery"
SINGLE_TURN = "Magnetic single-turn absolute encoder"
MODEL, ESTIMATE, DUTY = "From the model", "Estimate", "Rated; checked by calculation"
"""What a figure rests on."""
CHART_WIDTH, CHART_HEIGHT = 150.0, 80.0
"""The size of the chart of bearing life, in mm."""
LEGEND = CHART_HEIGHT + 4
MOST_DECADES = 5
LEAST_RANGE = 20.0
"""In N. The chart runs to twice the duty's radial load, and at least this far."""
TICKS = 8


class _Page:
    """Filled from the top."""

    def __init__(self) -> None:
        self.figures: list[tuple[Figure, Point]] = []
        self.top = PAGE[1] - MARGIN

    def add(self, *figures: Figure, centred: bool = False) -> None:
        for figure in figures:
            left, bottom, right, top = figure.box
            indent = (WIDTH - right + left) / 2 if centred else 0.0
            self.figures.append((figure, (MARGIN - left + indent, self.top - top)))
            self.top -= top - bottom + GAP

    def write(self, words: str, height: float = HEIGHT, gap: float = GAP) -> None:
        lines = wrapped(words, WIDTH, height)
        self.add(Figure([text(line, (0, -1.7 * height * count), height=height) for count, line in enumerate(lines)]))
        self.top += GAP - gap


def write_datasheet(report: Report, folder: Path) -> None:
    write_pdf(datasheet_pages(report), f"{report.design.spec.name}: data sheet", folder / "datasheet.pdf")


def datasheet_pages(report: Report) -> list[Sheet]:
    design = report.design
    assert isinstance(design, EncoderDesign)
    pages = {"Technical data": _data_page(design, report), "Mounting": _mounting_page(design, report)}
    if design.plan.construction.end.overhang:  # a hollow shaft takes no load from outside
        pages["Bearing life"] = _life_page(design)
    source = text(f"{module_number(design.instances)}     encodercad {__version__}", (0, -2.5), height=SMALL)
    for count, page in enumerate(pages.values(), 1):
        place = text(f"Page {count} of {len(pages)}", (WIDTH, -2.5), 1.0, SMALL)
        page.figures.append((Figure([Line(((0, 0), (WIDTH, 0))), source, place]), (MARGIN, MARGIN)))
    return [Sheet(title, PAGE, 1.0, tuple(page.figures)) for title, page in pages.items()]


def _data_page(design: EncoderDesign, report: Report) -> _Page:
    page, name = _Page(), design.spec.name
    page.write(name, NAME_HEIGHT * min(1.0, WIDTH / width(name, NAME_HEIGHT)), 2)
    page.write(MULTI_TURN if design.meshes else SINGLE_TURN, LARGE, 3)
    page.write(_verdict(report))
    page.add(*table("Technical data", ("Property", "Value", "Basis"), list(_figures(design, report)), widest=85))
    wiring = design.wiring
    if wiring and wiring.on_breakouts and design.is_open:
        page.write(f"firmware/wiring.svg shows each wire. Keep them under {LONGEST_CABLE:g} m.")
    elif wiring:
        numbers = [str(count) for count, _ in enumerate(wiring.header, 1)]
        signals = ["Signal", *(pin.net or "" for pin in wiring.header)]
        page.add(*table("Pinout", ["Pin", *numbers], [signals, ["Arduino Uno", *(pin.name for pin in wiring.header)]]))
        page.write(
            "These are the chips' own buses: there is no processor, line driver or protection inside. They suit the "
            f"bench and at most {LONGEST_CABLE:g} m of cable. Any plug is wired to these numbers."
        )
    return page


def _mounting_page(design: EncoderDesign, report: Report) -> _Page:
    page = _Page()
    page.write("Mounting", LARGE, 1)
    page.write("Sizes are in mm. The views are not to a standard scale.")
    side_view, end_view, holes = mounting_views(design, report.values["length"], WIDTH)
    page.add(side_view, end_view, centred=True)
    sizes = list(mounting_sizes(design, report.values))
    page.add(*holes, *table("Shaft and flange", ("Feature", "Size"), sizes, widest=125))
    return page


def _life_page(design: EncoderDesign) -> _Page:
    page = _Page()
    page.write("Bearing life against shaft load (calculated)", LARGE, 3)
    page.add(life_chart(design))
    page.write(
        f"L10 of ISO 281, which 9 of 10 encoders reach, for the pair of {design.bearings.bearing.name} "
        "bearings with any preload, under steady loads. Above the rated loads only the bearings are calculated: the "
        "shaft's bending and the reading are not checked there. A curve ends where the static load limit is reached."
    )
    return page


def _verdict(report: Report) -> str:
    if not report.passed:
        return "THIS DESIGN FAILS ITS CHECKS. The rated figures do not hold; report.html says why."
    count = sum(check.status == "warn" for check in report.checks)
    warnings = f" It passes its checks with {count} warning{'s' if count > 1 else ''}, which report.html lists."
    return "Every figure is calculated from the design; none is measured on a built unit." + (warnings if count else "")


def _figures(design: EncoderDesign, report: Report) -> Iterator[tuple[str, str, str]]:
    values, duty, chip = report.values, design.spec.duty, design.sensors[0].chip
    rated = DUTY if report.passed else "Asked for; not met"
    yield "Steps in a turn", f"{2**chip.bits} ({chip.bits} bits, {chip.name})", "Chip's data sheet"
    yield "Turns counted", number(values["turns"]), MODEL
    worst, usual = (_rounded(values[id], math.ceil) for id in ("accuracy", "accuracy_99"))
    yield "Accuracy at rest", f"±{worst}° at worst, ±{usual}° for 99 % of units", "Estimate, uncalibrated"
    accuracy = calibrated_accuracy(design)
    needs = ", by a reference" if accuracy.needs_reference else ""
    calibrated = f"±{_rounded(accuracy.in_service, math.ceil)}° with play and heat{needs}"
    yield "Accuracy after calibration", calibrated, "Simulated, 95 % of units"
    yield "Lag", f"{_rounded(values['lag.sensor_0'], math.ceil)}° at the highest speed", "Chip's data sheet"
    end = "shell's end" if design.shell else "far end"
    yield "Length", f"{number(values['length'], 1)} mm from the mounting face to the {end}", MODEL
    if_solid = ", if solid" if design.spec.process == "fdm" else ""
    yield "Mass", f"{number(values['mass'], 0)} g", ESTIMATE + if_solid
    yield "Outer diameter", f"{number(values['diameter'])} mm", MODEL
    yield "Shaft", design.plan.construction.end.in_words(design.plan), MODEL
    yield "Inertia at the shaft", f"{_rounded(values['inertia'])} g·cm²", ESTIMATE
    yield "Starting torque", f"{_rounded(values['starting_torque'])} N·m at 20 °C", ESTIMATE
    yield "Highest speed", f"{number(duty.speed)} r/min", rated
    if duty.radial_load or duty.axial_load:
        yield "Shaft load", f"{number(duty.radial_load)} N radial, {number(duty.axial_load)} N axial", rated
    yield "Bearing life L10", _life(design.bearings.under(duty).life, duty.speed), "Calculated"
    lives = (("grease", "bearing.grease_life"), ("seal", "lip_life.shaft_seal"))
    hours = ", ".join(f"{name} {_rounded(values[id], math.floor)} h" for name, id in lives if id in values)
    yield "Life, hot at full speed", hours.capitalize(), ESTIMATE
    if "outside_field" in values:
        yield "Outside magnetic field", f"{_rounded(values['outside_field'], math.floor)} mT for a safe count", ESTIMATE
    yield "Temperature of the case", f"{number(duty.temperature[0])} to {number(duty.temperature[1])} °C", rated
    yield "Self-heating", f"{number(values['self_heating'], 0)} K at the highest speed, in still air", ESTIMATE
    shaking = "; ".join(f"{number(level)} g" if level else "not rated" for level in (duty.shock, duty.vibration))
    if design.bearings.own_loads.shaking:
        shaking += f" (if along the shaft, up to {AXIAL_BAND:g} Hz), on such a shaft as page 2 asks for"
    yield "Shock; vibration", shaking[0].upper() + shaking[1:], rated if duty.shock or duty.vibration else ""
    ring = "O-ring. No IP class is tested" if design.spec.protection_module.sealed else "not sealed"
    yield "Protection", f"{design.bearings.sealing.words}; {ring}" if design.shell else "None: an open frame", MODEL
    if wiring := design.wiring:
        supply = f"{wiring.supply:g} V, at most {math.ceil(wiring.supply_current)} mA for the chips"
        yield "Supply", supply, "Chips' data sheets"
        yield "Speed with the sketch", f"{number(following_speed(design))} r/min on an Arduino Uno", "Emulated"
    yield "Connection", _connection(design) if design.shell else "Wires from the boards", MODEL
    outer = ("shaft", "body", "shell") if design.shell else ("shaft", design.base)
    yield "Materials", ", ".join(f"{name} {design.material_of(name).name}" for name in outer), MODEL


def _connection(design: EncoderDesign) -> str:
    shell = design.spec.protection_module
    if (fitting := design.spec.fitting) is None:
        return f"Hole for a cable, {shell.outlet}"
    if not fitting.thickest_cable:
        return f"{plug_in_words(design.plan)}, {shell.outlet}"
    free = math.floor(1000 * LONGEST_CABLE - wire_length(design.plan, fitting) - fitting.height)
    cable = f"Cable of Ø{number(shell.cable_diameter)} in a gland, {shell.outlet}; {free} mm are free"
    if design.spec.has_lead:
        cable += f". They end in an {plug_in_words(design.plan)}, which goes straight into the reader"
    return cable


def _rounded(value: float, rounding: Callable[[float], int] = round) -> str:
    """To two figures, since it is no surer than that."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1) if value > 0 else 1.0
    return number(rounding(round(value / unit, 6)) * unit, 9)


def _life(turns: float, speed: float) -> str:
    if not math.isfinite(turns):
        return "No fatigue without a load"
    exponent = math.floor(math.log10(turns))
    hours = f"{_rounded(turns / speed / 60)} h at the highest speed"
    return f"{_rounded(turns / 10**exponent, math.floor)} × {_power_of_ten(exponent)} turns, or {hours}"


def life_chart(design: EncoderDesign) -> Figure:
    """Bearing life against the load on the shaft. A curve ends where the bearings' static rating is reached."""
    duty = design.spec.duty

    def under(radial: float, axial: float = duty.axial_load) -> LoadedBearings:
        return design.bearings.under(duty.model_copy(update={"radial_load": radial, "axial_load": axial}))

    step = round_step(max(2 * duty.radial_load, LEAST_RANGE) / TICKS, (1, 2, 2.5, 5, 10))
    loads = np.linspace(0, step * TICKS, 161).tolist()
    rated = math.log10(min(under(duty.radial_load).life, under(step, 0.0).life))
    lowest = math.floor(max(math.log10(under(loads[-1]).life), rated - MOST_DECADES + 2))
    decades = min(MOST_DECADES, math.ceil(math.log10(under(step / 2, 0.0).life) + 0.2) - lowest)

    def at(radial: float, axial: float) -> tuple[float, float]:
        above_lowest = math.log10(under(radial, axial).life) - lowest
        return CHART_WIDTH * radial / loads[-1], CHART_HEIGHT * min(above_lowest / decades, 2)

    figure = _axes(step, lowest, decades)
    curves: dict[float, Pen] = {0.0: "HIDDEN", duty.axial_load: "OUTLINE"}
    static_limit = design.bearings.bearing.static_rating / STATIC_SAFETY
    for count, (axial, pen) in enumerate(curves.items()):
        points = [at(load, axial) for load in loads if under(load, axial).static_load <= static_limit]
        if len(points) > 1:
            figure.trace(shapely.LineString(points) & shapely.box(0, 0, CHART_WIDTH, CHART_HEIGHT), pen)
        figure.add(Line(((55 * count, LEGEND), (55 * count + 10, LEGEND)), pen))
        figure.add(text(f"Axial load {number(axial)} N", (55 * count + 12, LEGEND)))
    x, y = at(duty.radial_load, duty.axial_load)
    if 0 <= y <= CHART_HEIGHT:
        figure.add(Circle((x, y), 1.2, "OUTLINE"), Circle((112, LEGEND), 1.2, "OUTLINE"))
        figure.add(text("Rated loads", (115, LEGEND)))
    return figure


def _axes(step: float, lowest: int, decades: int) -> Figure:
    figure = Figure([frame((0, 0, CHART_WIDTH, CHART_HEIGHT))])
    for count in range(TICKS + 1):
        x = CHART_WIDTH * count / TICKS
        figure.add(Line(((x, -1), (x, CHART_HEIGHT))), text(number(count * step), (x, -3.5), 0.5))
    for count in range(decades + 1):
        y = CHART_HEIGHT * count / decades
        figure.add(Line(((-1, y), (CHART_WIDTH, y))), text(_power_of_ten(lowest + count), (-2, y), 1.0))
        for factor in (2, 5) if count < decades else ():
            minor = y + CHART_HEIGHT * math.log10(factor) / decades
            figure.add(Line(((-1, minor), (0, minor))), text(str(factor), (-2, minor), 1.0, SMALL))
    figure.add(text("Radial load at the tip of the shaft, N", (CHART_WIDTH / 2, -9), 0.5))
    figure.add(text("Rating life L10, revolutions", (-14, CHART_HEIGHT / 2), 0.5, upright=True))
    return figure


def _power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
