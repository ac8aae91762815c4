"""A tube with columns of plain radial holes, such as a ball cage, recognised in a `Shape`.

The kernel takes minutes to cut and mesh hundreds of holes in one face, so such a tube is built directly.
"""

import functools
import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

from encodercad.geometry.shapes import RadialHole, Revolved, Shape, bulge, edges

MANY = 8
"""Fewer holes than this are no pattern."""
_APART = 1e-3


class Perforation(NamedTuple):
    """Equal holes, clear of each other, from the cylinder of radius `outer` through that of radius `inner`."""

    body: Revolved
    inner: float
    outer: float
    first: RadialHole
    columns: tuple[tuple[float, tuple[float, ...]], ...]
    """Each azimuth, from 0 to 360 and rising, with the rising heights of its holes."""

    @property
    def radius(self) -> float:
        return self.first.hole.diameter / 2


@functools.lru_cache(maxsize=256)
def perforation(shape: Shape) -> Perforation | None:
    """None unless the holes are all that is cut, and no two columns overlap in plan."""
    body = shape.bodies[0]
    holes = [cut for cut in shape.cuts if isinstance(cut, RadialHole)]
    if len(shape.bodies) > 1 or not isinstance(body, Revolved) or not MANY <= len(holes) == len(shape.cuts):
        return None
    hole = holes[0].hole
    is_plain = hole.bottom == "through" and not hole.chamfer and all(each.hole == hole for each in holes)
    if not is_plain or body.centre != (0, 0) or any(map(bulge, body.section)):
        return None

    # The holes must meet only two edges of the section, both upright, and pass right through between them.
    radius = hole.diameter / 2
    low = min(each.height for each in holes) - radius - _APART
    high = max(each.height for each in holes) + radius + _APART
    met = [(a, b) for a, b, _ in edges(body.section) if min(a[1], b[1]) < high and low < max(a[1], b[1])]
    if len(met) != 2 or any(a[0] != b[0] or low < min(a[1], b[1]) or max(a[1], b[1]) < high for a, b in met):
        return None
    inner, outer = sorted(a[0] for a, _ in met)
    near, far = sorted((hole.mouth, hole.end))
    if inner <= radius or not 0 <= near <= math.sqrt(inner**2 - radius**2) or far < outer:
        return None

    columns: dict[float, tuple[float, ...]] = {}
    for azimuth, height in sorted((each.azimuth % 360, each.height) for each in holes):
        columns[azimuth] = (*columns.get(azimuth, ()), height)
    are_apart = _are_apart([*columns, min(columns) + 360], 2 * math.degrees(math.asin(radius / inner)))
    if not are_apart or not all(_are_apart(heights, hole.diameter) for heights in columns.values()):
        return None
    return Perforation(body, inner, outer, holes[0], tuple(columns.items()))


def _are_apart(rising: Iterable[float], size: float) -> bool:
    return all(b - a >= size + _APART for a, b in itertools.pairwise(rising))
