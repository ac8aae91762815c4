"""`report.html`, with its two figures: the labelled section, and the gear train in plan."""

import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
import yaml
from markupsafe import Markup

from encodercad import __version__
from encodercad.checks.result import Report
from encodercad.checks.unverified import unverified_figures
from encodercad.export.bom import bom_rows, consumables
from encodercad.export.html.page import write_page
from encodercad.export.html.scene import Subject, scene, subject_of
from encodercad.export.html.svg import LINE, View, classes, label_columns, picture, tag, text
from encodercad.export.summary import by_rule, summary_of
from encodercad.export.views.assembly import azimuth_of_axis, cut_at
from encodercad.export.views.cutting import joined, mapped, placed
from encodercad.findings import LEVELS
from encodercad.geometry.areas import toothed_area
from encodercad.geometry.outlines import direction
from encodercad.geometry.shapes import Point, polar
from encodercad.geometry.space import Space, plan_at
from encodercad.kinds import kind_named
from encodercad.model.design import Instance
from encodercad.model.joints import Toothing

_WIDTH, _MARGIN = 1060, 20
_ROOM = (560.0, 800.0)
"""The width and the height for the section itself. All these sizes are in pixels."""
_HUES = (212, 42, 150, 265, 185, 85)
"""One for each module. None is red, which marks offenders."""
_PLAN_SIZE = 640
_ABOVE = 1e-4
"""A cut runs this many mm above its height, so that it never lies in a face."""


def write_html(report: Report, folder: Path) -> None:
    """A section for which the design has nothing is left out."""
    design = report.design
    subject = subject_of(report)
    bom = [(row, None if row.part.name in subject.faults else row.mass) for row in bom_rows(design)]
    checks = sorted(report.shown, key=lambda check: LEVELS.index(check.level), reverse=True)
    write_page(
        folder / "report.html",
        "report.html",
        report=report,
        design=design,
        subject=subject,
        version=__version__,
        summary=summary_of(report),
        unverified=unverified_figures(design, report.checks),
        calculations=by_rule(checks),
        scene=scene(subject),
        section=section_figure(subject),
        plan=plan_figure(subject),
        own_chapters=list(kind_named(design.spec.kind).chapters(report)),
        bom=bom,
        consumables=consumables(design),
        spec=yaml.safe_dump(design.spec.model_dump(mode="json"), allow_unicode=True, sort_keys=False),
    )


class SectionFigure(NamedTuple):
    """`azimuths` are those of the left and the right half, and `hues` go by module."""

    svg: Markup
    azimuths: tuple[float, float]
    hues: dict[str, int]


def section_figure(subject: Subject) -> SectionFigure | None:
    left, right = _azimuths(subject)
    halves: dict[str, dict[int, shapely.Geometry]] = {each.name: {} for each in subject.instances}
    for side, azimuth in ((-1, left), (1, right)):
        for each, area in cut_at(subject.instances, azimuth):
            halves[each.name][side] = mapped(area, (side, 0), (0, 1))
    missed = [name for name in subject.marked if halves.get(name) == {}]
    halves |= {name: _phantom(subject, name, left, right) for name in missed}
    cut = [(each, joined([*halves[each.name].values()])) for each in subject.instances if halves[each.name]]
    if not cut:
        return None
    bounds = shapely.total_bounds([area for _, area in cut])
    rows = len({(each.part.name, each.name in subject.marked) for each, _ in cut})
    tall = (bounds[3] - bounds[1]) * View.fitting(bounds, _ROOM, (0, 0)).scale[0]
    height = max(tall, (rows // 2 + 2) * LINE) + 2 * _MARGIN
    view = View.fitting(bounds, _ROOM, (_WIDTH / 2, height / 2))
    hues = dict(zip(dict.fromkeys(each.module for each in subject.instances), itertools.cycle(_HUES)))
    marks = [_hatch(45), _hatch(135)]
    targets: dict[tuple[int, str, bool], dict[int, Point]] = {}
    for each, area in sorted(cut, key=lambda pair: pair[0].name in missed):
        item = subject.items[each.part.name]
        css = classes("cut", marked=each.name in subject.marked, phantom=each.name in missed)
        fill = f"hsl({hues[each.module]} 42% {(84 if each.part.made else 62) - 6 * (item % 3)}%)"
        marks.append(view.area(area, css, f"{each.part.title} ({each.name})", fill=fill, data_name=each.name))
        if each.part.made and not each.rotor and each.name not in missed:
            marks.append(view.area(area, "hatch", fill=f"url(#hatch{135 if item % 2 else 45})"))
        for side, half in halves[each.name].items():
            largest = max(shapely.get_parts(half), key=lambda piece: piece.area)
            inside = view.point(*shapely.maximum_inscribed_circle(largest).coords[0])
            targets.setdefault((item, each.part.title, each.name in subject.marked), {}).setdefault(side, inside)
    overshoot = 12 / view.scale[0]
    marks.append(view.line([(0, bounds[1] - overshoot), (0, bounds[3] + overshoot)], "axis"))
    edges = {-1: view.point(bounds[0], 0)[0] - 26, 1: view.point(bounds[2], 0)[0] + 26}
    for (item, title, is_marked), side, target, (x, y) in label_columns(targets, edges, _MARGIN, height - _MARGIN):
        leader = tag("path", "leader", d=f"M{target[0]:.1f},{target[1]:.1f} {x:.1f},{y:.1f}h{8 * side}")
        dot = tag("circle", "dot", cx=target[0], cy=target[1], r=1.8)
        number = text((x + 20 * side, y), str(item), css="item")
        words = text((x + 34 * side, y), title, "end" if side < 0 else "start")
        marks.append(tag("g", classes("label", marked=is_marked), leader, dot, number, words))
    return SectionFigure(picture("Section", _WIDTH, height, *marks), (left % 360, right % 360), hues)


def _apart(first: float, second: float) -> float:
    return abs(math.remainder(first - second, 360))


def _azimuths(subject: Subject) -> tuple[float, float]:
    """Through offenders first. Failing those, the right half goes through a gear, the left an outlet or a screw."""
    design = subject.design
    known = {each.name: azimuth for each in subject.instances if (azimuth := azimuth_of_axis(each)) is not None}

    def of(*names: str) -> list[float]:
        return [known[name] for name in names if name in known]

    turning = [each.name for each in design.instances if each.rotor and not each.part.made]
    turning += [gear for mesh in design.meshes for gear in mesh.gears]
    right = next(iter(of(*subject.marked, *turning, *known)), 0.0)
    screwed = [each.screw for each in design.fastenings]
    screws = sorted(of(*screwed), key=lambda each: -_apart(each, right))
    sideways = [each.name for each in design.instances if each.placement.axis == "radial" and not each.rotor]
    others = (*of(*subject.marked, *(name for name in sideways if name not in screwed)), *screws)
    return next((each for each in others if _apart(each, right) > 5), right + 180), right


def _phantom(subject: Subject, name: str, left: float, right: float) -> dict[int, shapely.Geometry]:
    """The box of a part that the cut misses, by the side of the nearer half, into which it is turned."""
    low, high = subject.boxes[name]
    azimuth = azimuth_of_axis(subject.design.instance(name)) or 0.0
    side = -1 if _apart(azimuth, left) < _apart(azimuth, right) else 1
    half = float((high - low)[:2].max()) / 2
    middle = side * math.hypot(*(low + high)[:2] / 2)
    return {side: shapely.box(middle - half, low[2], middle + half, high[2])}


def _hatch(angle: int) -> Markup:
    stroke = tag("path", "hatching", d="M0,3.5H7")
    cell = {"patternUnits": "userSpaceOnUse", "width": "7", "height": "7"}
    return tag("pattern", "", stroke, id=f"hatch{angle}", patternTransform=f"rotate({angle})", **cell)


class Clearance(NamedTuple):
    """From the tip circle of a gear's largest toothing, halfway up its face, to the nearest part but its mates.

    What stands outside a ring is measured from its rim.
    """

    gear: str
    other: str
    gap: float
    height: float
    ends: tuple[Point, Point]


class PlanFigure(NamedTuple):
    svg: Markup
    clearances: list[Clearance]


def plan_figure(subject: Subject) -> PlanFigure | None:
    loose = {mesh.loose[1] for mesh in subject.design.meshes if mesh.loose}  # each hides behind its fixed half
    gears = [each for each in subject.design.instances if each.part.toothings and each.name not in loose]
    if not gears:
        return None
    wheels = [(gear, max(gear.part.toothings, key=lambda each: each.teeth.reach)) for gear in gears]
    nearest = (min(_clearances(subject, *wheel), key=lambda each: each.gap, default=None) for wheel in wheels)
    clearances = [each for each in nearest if each]
    toothings = sorted(((gear, each) for gear in gears for each in gear.part.toothings), key=lambda pair: _level(*pair))
    teeth = [(gear, _outline(gear, toothing)) for gear, toothing in toothings]
    around = list(_surroundings(subject, _level(*toothings[0])))
    bounds = shapely.total_bounds([area for _, area in teeth + around])
    view = View.fitting(bounds, (_PLAN_SIZE - 24, _PLAN_SIZE - 24), (_PLAN_SIZE / 2, _PLAN_SIZE / 2))
    marks = [
        view.area(area, classes(css, marked=each.name in subject.marked), each.name, data_name=each.name)
        for css, areas in (("around", around), ("gear", teeth))
        for each, area in areas
    ]
    for each in clearances:
        other = subject.design.instance(each.other)
        pieces = shapely.get_parts(_cut(other.space, each.height))
        if len(pieces) and not other.part.toothings:
            piece = pieces[shapely.distance(pieces, shapely.Point(each.ends[1])).argmin()]
            marks.append(view.area(piece, classes("around", marked=each.other in subject.marked), each.other))
    for mesh in subject.design.meshes:
        centres = [subject.design.instance(name).placement.centre for name in mesh.gears]
        marks.append(view.line(centres, "axis"))
    marks += [view.line(each.ends, "measure") for each in clearances]
    taken: list[Point] = [view.point(*each.ends[1]) for each in clearances]
    for index, each in enumerate(clearances, 1):
        x, y = _free_place(view.point(*each.ends[0]), taken, 15)
        balloon = tag("circle", "balloon", cx=x, cy=y, r=9), text((x, y), str(index))
        marks.append(tag("g", classes("gap", marked=each.gap < 0), *balloon))
    marks += [text(_free_place(view.point(*each.placement.centre), taken, 30), each.name, css="halo") for each in gears]
    return PlanFigure(picture("The gear train in plan", _PLAN_SIZE, _PLAN_SIZE, *marks), clearances)


def _free_place(near: Point, taken: list[Point], reach: float) -> Point:
    """Take the place, `reach` from `near` and inside the picture, that is furthest from all those taken."""
    places = np.clip(np.add(near, [polar(reach, angle) for angle in range(90, 450, 45)]), 12, _PLAN_SIZE - 12)
    room = np.linalg.norm(places[:, None] - np.reshape(taken, (-1, 2)), axis=2).min(axis=1, initial=3 * reach)
    x, y = places[room.argmax()].tolist()
    taken.append((x, y))
    return x, y


def _level(gear: Instance, toothing: Toothing) -> float:
    return gear.placement.apply(0, 0, (toothing.teeth.bottom + toothing.teeth.top) / 2)[2]


def _outline(gear: Instance, toothing: Toothing) -> shapely.Geometry:
    try:
        return placed(toothed_area(toothing.teeth, toothing.form.module / 40), gear.placement)
    except ValueError:  # teeth that cannot exist, which the checks report
        return shapely.Point(gear.placement.centre).buffer(toothing.teeth.reach)


def _cut(space: Space, height: float) -> shapely.Geometry:
    return plan_at(space.pieces, height + _ABOVE) - plan_at(space.hollows, height + _ABOVE)


def _surroundings(subject: Subject, height: float) -> Iterator[tuple[Instance, shapely.Geometry]]:
    """All else, cut level with the lowest teeth; an offender that is not there is cut at its own middle."""
    for each in (each for each in subject.instances if not each.part.toothings):
        area = _cut(each.space, height)
        if area.is_empty and each.name in subject.marked:
            area = _cut(each.space, float(subject.boxes[each.name][:, 2].mean()))
        if not area.is_empty:
            yield each, area


def _clearances(subject: Subject, gear: Instance, toothing: Toothing) -> Iterator[Clearance]:
    """To each part at the height of these teeth. A part that turns counts as all that it sweeps."""
    form = toothing.form
    if toothing.teeth.is_sector or (form.internal and not gear.rotor):
        return  # a sector's stops stand inside its tip circle, and a fixed ring is part of the housing
    height = _level(gear, toothing)
    centre = gear.placement.centre
    pairs = [{name: own.name for name, own in pair} for mesh in subject.design.meshes for pair in mesh.engaged]
    passed_over = {gear.name}.union(*(pair for pair in pairs if pair.get(gear.name) == toothing.name))
    for other in subject.instances:
        if other.name in passed_over or other.carried or (gear.rotor and other.rotor == gear.rotor):
            continue
        if (area := _cut(other.turning_space, height)).is_empty:
            continue
        end = shapely.shortest_line(area, shapely.Point(centre)).coords[0]
        radius = toothing.teeth.rim / 2 if form.internal else form.tip_radius
        gap = math.dist(end, centre) - radius
        if form.internal and math.dist(end, centre) < form.tip_radius:
            end = max(map(tuple, shapely.get_coordinates(area).tolist()), key=lambda point: math.dist(point, centre))
            radius = form.tip_radius
            gap = radius - math.dist(end, centre)
        elif math.dist(other.placement.centre, centre) < 1e-6 and math.dist(end, centre) < form.root_radius:
            continue  # what the gear turns on
        x, y = polar(radius, direction((end[0] - centre[0], end[1] - centre[1])))
        yield Clearance(gear.name, other.name, gap, height, ((centre[0] + x, centre[1] + y), end))
