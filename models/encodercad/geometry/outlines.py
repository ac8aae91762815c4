"""Outlines that parts are drawn from, and their approximation by straight edges."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encodercad.geometry.shapes import Arc, Outline, Placement, Point, Revolved, Vertex, arc_bulge, edges, polar


class Chamfer(NamedTuple):
    """A corner of a turned section that is broken by `size` along both its edges."""

    radius: float
    z: float
    size: float


Corner = Point | Chamfer
"""A corner of a turned section, as radius and z."""
MOST_CHAMFER = 0.4
"""As a share of the shorter edge beside it, so that two chamfers never meet."""


@functools.lru_cache(maxsize=1024)
def turned(*corners: Corner, centre: Point = (0.0, 0.0)) -> Revolved:
    """A turned body from its corners. Steps of no size vanish, and a chamfer shrinks to fit its edges."""
    kept = _real_corners(corners)
    section: list[Vertex] = []
    for index, corner in enumerate(kept):
        r, z = corner[:2]
        neighbours = (kept[index - 1], kept[(index + 1) % len(kept)])
        lengths = [math.dist((r, z), neighbour[:2]) for neighbour in neighbours]
        if isinstance(corner, Chamfer) and corner.size:
            shares = (min(corner.size, MOST_CHAMFER * min(lengths)) / length for length in lengths)
            towards = zip(neighbours, shares, strict=True)
            section += [(r + (to[0] - r) * share, z + (to[1] - z) * share) for to, share in towards]
        else:
            section.append((r, z))
    return Revolved(tuple(section), centre)


def _real_corners(corners: tuple[Corner, ...]) -> tuple[Corner, ...]:
    """The corners, without those that lie in line with their neighbours."""
    for index, here in enumerate(corners):
        before, after = corners[index - 1], corners[(index + 1) % len(corners)]
        cross = (here[0] - before[0]) * (after[1] - here[1]) - (here[1] - before[1]) * (after[0] - here[0])
        if abs(cross) < 1e-10:
            return _real_corners(corners[:index] + corners[index + 1 :])
    return corners


@functools.lru_cache(maxsize=1024)
def tube(
    bore: float, diameter: float, bottom: float, top: float, chamfer: float = 0.0, centre: Point = (0.0, 0.0)
) -> Revolved:
    """A ring, or with no bore a rod, with every edge broken."""
    inside = [Chamfer(bore / 2, z, chamfer if bore else 0.0) for z in (bottom, top)]
    outside = [Chamfer(diameter / 2, z, chamfer) for z in (bottom, top)]
    return turned(inside[0], *outside, inside[1], centre=centre)


def sphere(diameter: float) -> Revolved:
    """A ball, centred on the origin."""
    return Revolved((Arc(0.0, -diameter / 2, 1.0), (0.0, diameter / 2)))


def circle(radius: float, centre: Point = (0.0, 0.0)) -> Outline:
    return (Arc(centre[0] + radius, centre[1], 1.0), Arc(centre[0] - radius, centre[1], 1.0))


def rectangle(length: float, width: float, corner_radius: float = 0.0) -> Outline:
    """A rectangle centred on the origin, with `length` along X."""
    x, y = length / 2, width / 2
    if not (r := corner_radius):
        return ((x, -y), (x, y), (-x, y), (-x, -y))
    quarter = arc_bulge(90)
    return (
        *(Arc(x - r, -y, quarter), (x, -y + r), Arc(x, y - r, quarter), (x - r, y)),
        *(Arc(-x + r, y, quarter), (-x, y - r), Arc(-x, -y + r, quarter), (-x + r, -y)),
    )


def moved(outline: Outline, by: Point = (0.0, 0.0), angle: float = 0.0) -> Outline:
    """Turned about the origin by `angle` in degrees, and then moved."""
    corners = ((Placement(*by, angle=angle).apply(each[0], each[1], 0.0)[:2], each) for each in outline)
    return tuple(Arc(*corner, each.bulge) if isinstance(each, Arc) else corner for corner, each in corners)


def direction(end: Point, start: Point = (0.0, 0.0)) -> float:
    """In degrees from +X."""
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def hexagon(across_flats: float) -> Outline:
    return tuple(polar(across_flats / math.sqrt(3), 60 * corner) for corner in range(6))


def flatten(outline: Outline, tolerance: float) -> NDArray[np.float64]:
    """The outline's corners, with arcs replaced by chords that stay within `tolerance` of them."""
    if not any(isinstance(vertex, Arc) for vertex in outline):
        return np.array(outline, dtype=float)
    runs = []
    for start, end, bulge in edges(outline):
        first, last = complex(*start), complex(*end)
        if not bulge:
            runs.append(np.array([first]))
            continue
        angle = 4 * math.atan(bulge)
        centre = (first + last) / 2 + 0.5j * (last - first) / math.tan(angle / 2)
        step = 2 * math.acos(max(0.5, 1 - tolerance / abs(first - centre)))
        count = 2 * math.ceil(abs(angle) / step / 2)
        runs.append(centre + (first - centre) * np.exp(1j * angle * np.arange(count) / count))
    points = np.concatenate(runs)
    return np.column_stack([points.real, points.imag])
