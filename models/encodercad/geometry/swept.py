"""The section that a body or a cut sweeps when its part turns about Z, and the part's polar moment."""

import functools
import math

import numpy as np
import shapely

from encodercad.geometry.areas import area_in, rings_of
from encodercad.geometry.outlines import flatten
from encodercad.geometry.shapes import Body, Cut, Hole, Prism, RadialHole, Revolved, Shape, Teeth, cutter_of

ARC_TOLERANCE = 1e-4


def swept_section(item: Body | Cut) -> shapely.Geometry:
    """An area in (radius, z): exact for what is turned about the axis, a box around anything else."""
    if isinstance(item, RadialHole):
        corners = flatten(item.hole.cutter.section, ARC_TOLERANCE)
        radius, reach = np.abs(corners).max(axis=0)
        nearest = max(0.0, corners[:, 1].min())
        return shapely.box(nearest, item.height - radius, math.hypot(reach, radius), item.height + radius)
    body = item.envelope if isinstance(item, Teeth) else cutter_of(item)
    if isinstance(body, Prism):
        corners = flatten(body.outline, ARC_TOLERANCE)
        nearest = shapely.Polygon(corners).distance(shapely.Point(0, 0))
        return shapely.box(nearest, body.bottom, np.hypot(*corners.T).max(), body.top)
    section = shapely.make_valid(area_in(body.section, ARC_TOLERANCE))
    offset = math.hypot(*body.centre)
    _, bottom, radius, top = section.bounds
    return shapely.box(max(0.0, offset - radius), bottom, offset + radius, top) if offset else section


@functools.lru_cache(maxsize=512)
def polar_moment(shape: Shape) -> float:
    """The inertia over the density, in mm^5. Teeth count to mid-height, and milled hollows as filled."""
    sectors = [teeth for teeth in shape.teeth if teeth.is_sector]
    whole = shapely.union_all([_mean_section(body) for body in shape.bodies if body not in sectors])
    central = (cut for cut in shape.cuts if isinstance(cut, Hole | Revolved) and cut.centre == (0, 0))
    bores = shapely.union_all([swept_section(cut) for cut in central])
    of_sectors = sum(teeth.half_angle / 180 * _moment(_mean_section(teeth) - whole - bores) for teeth in sectors)
    return _moment(whole - bores) + of_sectors


def _mean_section(body: Body) -> shapely.Geometry:
    if not isinstance(body, Teeth):
        return swept_section(body)
    middle = (body.form.root_radius + body.form.tip_radius) / 2
    return shapely.box(body.rim / 2 if body.form.internal else 0.0, body.bottom, middle, body.top)


def _moment(section: shapely.Geometry) -> float:
    """The integral of 2 pi r^3 over an area in (radius, z), by Green's theorem."""
    total = 0.0
    for r, z in (ring.T for ring in rings_of(shapely.orient_polygons(section))):
        mean_fourth = sum(r[:-1] ** power * r[1:] ** (4 - power) for power in range(5)) / 5
        total += float(mean_fourth @ np.diff(z))
    return math.pi / 2 * total
