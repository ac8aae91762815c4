"""The sizes of a part: its diameters beside its ends or across it, and its lengths under it."""

from typing import NamedTuple

import numpy as np
import shapely

from encodercad.export.drawings import dimensions
from encodercad.export.drawings.dimensions import Label, foot
from encodercad.export.drawings.figure import Dimension, Figure
from encodercad.export.drawings.lettering import fit_text, length_text, limits_text, thread_text
from encodercad.export.views.cutting import is_central
from encodercad.export.views.profile import SAME, Cylinder, Draft, among, callouts_at, profile_of
from encodercad.export.views.spacing import spread
from encodercad.geometry.shapes import Hole, Shape, Teeth
from encodercad.model.callouts import Diameter
from encodercad.model.design import Part
from encodercad.model.finishing import tip_deviations
from encodercad.model.keyways import longer_by

SLENDER = 1.5
"""A part that is longer than this many diameters has its outside dimensioned across itself."""
LONGEST_EXTENSION = 130.0
"""The longest extension line along the part, in mm of paper. A mm through material counts twice."""
DEEPEST_RELIEF = 0.5
"""The depth in mm up to which a groove beside a diameter that has a relief is that relief."""
FIRST_TIER = 9.0
"""The gap from the part's end to the nearest dimension, in mm of paper. Leaders pass through it."""
DATUM_ROOM = 9.0
"""The room under a part that has datums, in mm of paper."""
PITCH = 4.2
"""The distance between lengths that stand side by side, in mm of paper."""
PLAIN = "<>"
"""The template of a size that has only the general tolerance."""


class Size(NamedTuple):
    """A size across the part from `near` to `far`, which may be taken at any z from `low` to `high`."""

    low: float
    high: float
    near: float
    far: float
    label: Label
    feature: str = ""
    stays: bool = False
    """Whether it must be drawn where it is taken, since only its place says what it means."""


def add_diameters(figure: Figure, draft: Draft, scale: float, drawn: shapely.Geometry) -> list[tuple[Size, Dimension]]:
    """Draw the sizes, and give each with its dimension. `drawn` is the section on paper."""
    sizes = diameter_sizes(draft)
    sides = [_side(draft, size, sizes, scale) for size in sizes]
    groups = {side: [size for size, own in zip(sizes, sides, strict=True) if own == side] for side in (-1, 0, 1)}
    left, _, right, top = drawn.bounds
    placed = _beside(groups[-1], -1, left, scale) + _beside(groups[1], 1, right, scale)
    placed += _across(draft, groups[0], top, scale)
    figure.add(*{id(dimension): dimension for _, dimension in placed}.values())
    return placed


def _side(draft: Draft, size: Size, sizes: list[Size], scale: float) -> int:
    """The end beside which it stands, -1 or 1; or 0 for across the part."""
    area = draft.profile.area
    is_outside = area.intersects(shapely.Point(size.far - 2 * SAME, (size.low + size.high) / 2))
    if size.stays or (is_outside and draft.high - draft.low > SLENDER * 2 * area.bounds[2]):
        return 0
    costs = {}
    for side, start, end in ((-1, draft.low, size.low), (1, size.high, draft.high)):
        passed = (each for each in sizes if each.low < end - SAME and each.high > start + SAME)
        if not any(abs(each.far - size.far) < SAME and each.label != size.label for each in passed):
            hidden = (area & shapely.box(size.far - SAME, start, size.far + SAME, end)).area / (2 * SAME)
            costs[side] = round((end - start + hidden) * scale, 1)
    # Where both ends are as near, bores go to the right and the outside to the left.
    best = min(costs, key=lambda side: (costs[side], side if is_outside else -side), default=0)
    return best if best and costs[best] < LONGEST_EXTENSION else 0


def _beside(sizes: list[Size], side: int, edge: float, scale: float) -> list[tuple[Size, Dimension]]:
    """The sizes beside one end, from the smallest. Equal ones share a dimension, whose extension lines pass all."""
    equals: dict[tuple[float, Label], list[Size]] = {}
    for size in sorted(sizes, key=lambda size: (round(size.far, 4), side * size.low)):
        equals.setdefault((round(size.far, 4), size.label), []).append(size)
    placed = []
    x = edge + side * FIRST_TIER
    for farthest, *others in equals.values():
        inner, outer = farthest.label.room[::side]
        x += side * inner
        foot = (farthest.high if side > 0 else farthest.low) * scale
        radius = farthest.far * scale
        beyond = [each.far * scale for each in sizes if each.far > farthest.far]
        dimension = dimensions.vertical((foot, -radius), (foot, radius), x, farthest.label, scale, beyond)
        placed += [(size, dimension) for size in (farthest, *others)]
        x += side * max(outer + 1.2, dimensions.TIER - inner)
    return placed


def _across(draft: Draft, sizes: list[Size], top: float, scale: float) -> list[tuple[Size, Dimension]]:
    """The sizes, each across its own surface, with the texts in a row above the part."""
    sizes = sorted(sizes, key=lambda size: size.high - size.low)
    places: list[float] = []
    faces = [z * scale for z in draft.profile.faces]
    pitch = max((sum(size.label.room) + 1.2 for size in sizes), default=0.0)
    for size in sizes:
        choices = (size.low + (size.high - size.low) * np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9])) * scale
        rooms = [min([pitch, *(abs(x - at) for at in places), *(3 * abs(x - at) for at in faces)]) for x in choices]
        places.append(float(choices[np.argmax(rooms)]))
    labels = spread(places, pitch)
    rise = top + 5 + max((abs(a - b) for a, b in zip(places, labels, strict=True)), default=0) / 2
    return [
        (size, dimensions.across(x, size.near * scale, size.far * scale, size.label, scale, top + 2, (at, rise)))
        for size, x, at in zip(sizes, places, labels, strict=True)
    ]


def diameter_sizes(draft: Draft) -> list[Size]:
    part = draft.part
    callouts = callouts_at(part)
    sizes = [_tips(part, teeth) for teeth in part.shape.teeth if teeth.is_sector or teeth.taper]
    # A sector is not turned, and its teeth would hide a boss that is flush with them.
    turned = tuple(body for body in part.shape.bodies if not (isinstance(body, Teeth) and body.is_sector))
    profile = profile_of(Shape(turned, part.shape.cuts))
    unplaced = list(callouts)
    for cylinder in profile.cylinders:
        own = [each for each in callouts if cylinder.has(each)]
        if len(own) > 1:
            continue
        unplaced = [each for each in unplaced if each not in own]
        # A groove only interrupts a surface: what slides onto it must pass the land beyond as well.
        own += [each for other in profile.beyond_grooves(cylinder) for each in callouts if other.has(each)]
        label, feature = (_label(own[0]), own[0].name) if own else _hole_or_tips(part, cylinder)
        sizes.append(Size(cylinder.low, cylinder.high, -cylinder.radius, cylinder.radius, label, feature))
    sizes += [Size(c.z, c.z, -c.nominal / 2, c.nominal / 2, _label(c), c.name, stays=True) for c in unplaced]
    for flat in draft.flats:
        label = Label(f"<>{fit_text(flat.across, flat.fit)}", name=f"across the {flat.name}")
        sizes.append(Size(flat.bottom, flat.top, -flat.diameter / 2, flat.distance, label, stays=True))
    return sizes


def _label(callout: Diameter) -> Label:
    if callout.thread:
        return Label(f"{callout.thread} (core Ø<>)", name=callout.name)
    return Label(f"Ø<>{fit_text(callout.nominal, callout.fit)}", callout.roughness, callout.name)


def _hole_or_tips(part: Part, cylinder: Cylinder) -> tuple[Label, str]:
    """The label of a cylinder that has no callout, and its name as a feature."""
    for cut in part.shape.cuts:
        if isinstance(cut, Hole) and is_central(cut) and cylinder.holds(cut.diameter, *sorted((cut.mouth, cut.end))):
            thread = f", tap {thread_text(cut)}" if cut.thread else ""
            return Label(f"Ø<>{fit_text(cut.diameter, cut.fit)}{thread}", name=cut.name), cut.name
    for teeth in part.shape.teeth:
        if cylinder.holds(2 * teeth.form.tip_radius, teeth.bottom, teeth.top):
            return _tip_label(part, teeth), ""
    relieved = (each.nominal / 2 for each in callouts_at(part) if each.relief)
    is_relief = cylinder.is_groove and any(abs(radius - cylinder.radius) < DEEPEST_RELIEF for radius in relieved)
    return Label("Ø<>", name="relief" if is_relief else ""), ""


def _tips(part: Part, teeth: Teeth) -> Size:
    """The size of a sector's tips, which is a radius, or of a cone's, at the face where gauges touch it."""
    z = teeth.top if teeth.taper * teeth.form.sense > 0 else teeth.bottom
    low, high = (z, z) if teeth.taper else (teeth.bottom, teeth.top)
    radius = teeth.form_at(z).tip_radius
    label = _tip_label(part, teeth, "tips at this face" if teeth.taper else "tips")
    return Size(low, high, 0.0 if teeth.is_sector else -radius, radius, label, stays=True)


def _tip_label(part: Part, teeth: Teeth, name: str = "tips") -> Label:
    sign, share = ("R", 0.5) if teeth.is_sector else ("Ø", 1.0)
    deviations = tip_deviations(part, teeth)
    limits = f" {limits_text(share * deviations[0], share * deviations[1])}" if deviations else ""
    return Label(f"{sign}<>{limits}", name=name)


def add_lengths(figure: Figure, draft: Draft, scale: float, drawn: shapely.Geometry) -> None:
    """Give every face from the face marked 0, and grooves and the other toleranced lengths from face to face."""
    spans = _spans(draft)
    zero = draft.zero
    levels = [zero, draft.low, draft.high, *draft.profile.faces, *(z for span in spans for z in span[:2])]
    levels += [z for flat in draft.flats for z in (flat.bottom, flat.top) if draft.low < z < draft.high]
    levels = sorted({round(z, 4): z for z in reversed(levels)}.values(), key=lambda z: abs(z - zero))
    places = [z * scale for z in levels]
    # Faces that sizes already tie together form a group. Only one of a group gets an ordinate without brackets,
    # so that no length is toleranced twice.
    group = {round(z, 4): round(z, 4) for z in levels}
    templates: dict[float, str] = {}
    y = drawn.bounds[1] - 2 - (DATUM_ROOM if draft.part.datums else 0.0)
    for start, end, template in sorted(spans, key=lambda span: (span[2] == PLAIN, abs(span[1] - span[0]))):
        first, second = group[round(start, 4)], group[round(end, 4)]
        if first == second and template == PLAIN:
            continue
        group = {z: first if owner == second else owner for z, owner in group.items()}
        if among(zero, (start, end)) and template != PLAIN:
            templates[round(start + end - zero, 4)] = template
        else:
            y -= dimensions.TIER
            feet = foot(drawn, start, scale), foot(drawn, end, scale)
            figure.add(dimensions.horizontal(*feet, y, Label(template), scale, places))
    labels = spread(places, PITCH)
    drop = 5 + max(abs(a - b) for a, b in zip(places, labels, strict=True)) / 2
    fixed: set[float] = set()
    for z, label in zip(levels, labels, strict=True):
        template = templates.get(round(z, 4), "(<>)" if group[round(z, 4)] in fixed else PLAIN)
        fixed.add(group[round(z, 4)])
        feet = foot(drawn, zero, scale), foot(drawn, z, scale)
        figure.add(dimensions.ordinate(*feet, template, scale, y - 2, (label, y - drop)))


def _spans(draft: Draft) -> list[tuple[float, float, str]]:
    """The start, the end and the template of each length that runs from face to face."""
    lengths = sorted((it for it in draft.lengths if it not in draft.tabled_lengths), key=lambda it: -it.tolerance)
    spans = [(each.start, each.end, length_text(each, "<>")) for each in lengths]
    spans += [(each.low, each.high, PLAIN) for each in draft.profile.cylinders if each.is_groove]
    for keyway in draft.keyways:
        spans.append((keyway.bottom, keyway.top, f"<>{longer_by(keyway.length_tolerance)}, round ends"))
    return list(dict.fromkeys(spans))
