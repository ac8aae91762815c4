"""Steel parts, simplified for a magnetic model: turned bodies in the assembly's frame, without small features."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from encodercad.geometry.shapes import Point
from encodercad.geometry.space import Round
from encodercad.model.design import Instance

SMALLEST_HOLE = 3.0
"""In height steps: the radius below which a hole or pocket that is off the part's axis is filled."""


class Turned(NamedTuple):
    """A section in radius and height, turned about the upright axis through `centre`, less its `holes`."""

    centre: Point
    section: shapely.Polygon
    holes: Sequence["Turned"] = ()


def simplified(instances: Iterable[Instance], height_step: float, radius_step: float) -> list[Turned]:
    """Heights and radii are rounded to these steps, in mm, so chamfers, shims and narrow grooves vanish.

    Gears reach to their tips, and a body that is not turned becomes the ring that holds it. Screws that point at the
    axis are left out.
    """
    steps = height_step, radius_step
    plain, drilled = [], []
    for instance in (each for each in instances if each.placement.axis != "radial"):
        pieces, axis = instance.space.pieces, instance.placement.centre
        rings = [each if isinstance(each, Round) else Round(axis, each.seen_from(axis)) for each in pieces]
        wide = (each for each in instance.space.hollows if isinstance(each, Round))
        holes = [each for each in wide if each.radius >= SMALLEST_HOLE * height_step]
        if all(isinstance(each, Round) for each in pieces):  # it has already lost those on its axis
            holes = [each for each in holes if each.offset(axis)]
        if holes:
            drilled += [body._replace(holes=_joined(holes, *steps)) for body in _joined(rings, *steps)]
        else:
            plain += rings
    return drilled + _joined(plain, *steps)


def _joined(rings: Iterable[Round], height_step: float, radius_step: float) -> list[Turned]:
    """Rings on one axis are joined, and a cavity that they close is filled."""
    boxes = defaultdict(list)
    for ring in rings:
        for row in ring.bands:
            inner, outer = np.round(np.divide((min(row.inner), max(row.outer)), radius_step)) * radius_step
            bottom, top = np.round(np.divide((row.bottom, row.top), height_step)) * height_step
            if inner < outer and bottom < top:
                boxes[round(ring.centre[0], 4), round(ring.centre[1], 4)].append(shapely.box(inner, bottom, outer, top))
    sections = ((axis, each) for axis in boxes for each in shapely.get_parts(shapely.union_all(boxes[axis])))
    return [Turned(axis, shapely.Polygon(section.exterior).simplify(1e-9)) for axis, section in sections]
