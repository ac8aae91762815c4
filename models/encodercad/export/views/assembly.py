"""Where an assembly is cut so that every part shows, and what is seen. Sizes are in mm of the assembly."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from encodercad.export.views import cutting
from encodercad.export.views.cutting import joined, mapped, outward, reach_of, section, seen_along
from encodercad.export.views.profile import SAME
from encodercad.geometry import bands
from encodercad.geometry.outlines import direction
from encodercad.geometry.shapes import Placement, Shape, polar
from encodercad.geometry.space import Round
from encodercad.model.design import Design, Instance

Half = list[tuple[Instance, Geometry]]
"""What a half plane from the main axis cuts, in (radius, z)."""


class HalfSection(NamedTuple):
    """A half plane from the main axis, all that it cuts, and the parts that no earlier one shows."""

    azimuth: float
    cut: Half
    first_shown: Half


class Extents(NamedTuple):
    """The bounding box of all parts, whether a section cuts them or not."""

    box: tuple[float, float, float, float]
    """The least x and y, then the greatest."""
    low: float
    high: float
    radius: float | None
    """The outside radius of a round assembly; None for any other."""


def extents_of(design: Design) -> Extents:
    spaces = [instance.space for instance in design.instances]
    left, front, low = np.min([space.box[:3] for space in spaces], axis=0).tolist()
    right, back, high = np.max([space.box[3:] for space in spaces], axis=0).tolist()
    rounds = (piece for space in spaces for piece in space.pieces if isinstance(piece, Round))
    turned = max((piece.radius for piece in rounds if piece.centre == (0, 0)), default=0.0)
    # The box around a radial screw would stand out of a shell that the screw is flush with.
    reach = max(bands.limits(space.spoke.bands)[1] if space.spoke else space.radii[1] for space in spaces)
    return Extents((left, front, right, back), low, high, turned if reach < turned + SAME else None)


def _instance_cut(instance: Instance, azimuth: float) -> Geometry:
    place = instance.placement
    shape = instance.part.shape
    if place.axis == "radial":
        return _level_cut(shape, place, azimuth)
    along, aside = seen_along(place.centre, azimuth)
    if max(abs(aside), -along) > reach_of(shape):
        return shapely.Polygon()
    flip = -1 if place.axis == "down" else 1
    x, y = polar(round(-aside, 6), azimuth + 90 - place.angle)
    local = section(shape, flip * (azimuth - place.angle), (x, flip * y))
    return outward(mapped(local, (1, 0), (0, flip), (along, place.z)))


def _level_cut(shape: Shape, place: Placement, azimuth: float) -> Geometry:
    """The cut through a part that lies level: along its axis, or across it where that misses the main axis."""
    cosine, sine = polar(1.0, azimuth - place.angle)
    along, aside = seen_along(place.centre, place.angle)
    start = along + place.reach
    if max(abs(sine), abs(aside)) < SAME:
        return outward(mapped(section(shape, 0.0), (0, -1), (cosine, 0), (cosine * start, place.z)))
    if sine * aside < SAME:
        return shapely.Polygon()
    crossing = aside / sine
    across = cutting.level_slice(shape, crossing * cosine - start + SAME)
    return mapped(across, (0, -1), (1 / sine, 0), (crossing, place.z))


def cut_at(instances: Iterable[Instance], azimuth: float) -> Half:
    """What a half plane cuts. Teeth are cut at their tips, so where two gears mesh the first hides the second."""
    half: Half = []
    for instance in instances:
        area = _instance_cut(instance, azimuth)
        if instance.part.toothings:
            area = cutting.areas(area - joined([other for each, other in half if each.part.toothings]))
        if not area.is_empty:
            half.append((instance, area))
    return half


def azimuth_of_axis(instance: Instance) -> float | None:
    """The azimuth of the half plane that holds its axis; None for one on the main axis."""
    place = instance.placement
    if math.hypot(*place.centre) > SAME:
        return direction(place.centre)
    return place.angle if place.axis == "radial" else None


def holds_axis(instance: Instance, azimuth: float) -> bool:
    """Whether this half plane holds its axis."""
    own = azimuth_of_axis(instance)
    return own is None or polar(1.0, own - azimuth)[0] > 1 - 1e-9


def half_sections(design: Design) -> list[HalfSection]:
    """Half planes that between them cut each part.

    The first two are as nearly opposite as they can be, and make the main section.
    """
    cuts: dict[float, Half] = {}
    off_plane = set()
    reached = set()
    for instance in sorted(design.instances, key=lambda each: azimuth_of_axis(each) is None):
        if instance.part.name not in reached:
            azimuth = azimuth_of_axis(instance) or 0.0
            if _instance_cut(instance, azimuth).is_empty:
                inward = polar(1.0, cutting.azimuth_into(instance.part.shape))
                azimuth = direction(instance.placement.apply(*inward, 0.0)[:2])
                off_plane.add(instance.name)
            cuts[azimuth] = cut_at(design.instances, azimuth)
            reached |= {each.part.name for each, _ in cuts[azimuth] if holds_axis(each, azimuth)} | {instance.part.name}
    first = next(iter(cuts))
    second = cutting.most_opposite(first, cuts)
    if second not in cuts:
        cuts[second] = cut_at(design.instances, second)
    halves = []
    shown = set()
    for azimuth in dict.fromkeys((first, second, *cuts)):
        named = []
        for each, area in cuts[azimuth]:
            if each.part.name not in shown and (holds_axis(each, azimuth) or each.name in off_plane):
                shown.add(each.part.name)
                named.append((each, area))
        if named or azimuth == second:
            halves.append(HalfSection(azimuth, cuts[azimuth], named))
    return halves


def from_below(design: Design) -> Geometry:
    """The edges seen from -Z."""
    upright = ((each.part.shape, each.placement) for each in design.instances if each.placement.axis != "radial")
    seen, hidden = cutting.seen_from(-1, upright, blur=0.02)
    edges = list(seen.geoms)
    for each in design.instances:
        if (spoke := each.space.spoke) and spoke.centre == (0, 0):  # a connector in the side stands out
            steps = [shapely.box(row.bottom, -max(row.outer), row.top, max(row.outer)) for row in spoke.bands]
            outline = mapped(joined(steps), polar(1.0, spoke.azimuth), polar(1.0, spoke.azimuth + 90))
            if (outline - hidden).area > outline.area / 4:
                edges += list(shapely.get_parts(outline.boundary - hidden))
    return shapely.MultiLineString([edge for edge in edges if edge.length])
