"""A body of `Teeth` seen along its axis."""

import math

import numpy as np
import shapely

from encodercad.geometry.areas import annulus
from encodercad.geometry.outlines import arc_bulge
from encodercad.geometry.shapes import Arc, Prism, Revolved, Teeth, polar
from encodercad.mechanics.gears.tooth_profile import Floats, half_pitch, outline


def toothed_outline(teeth: Teeth, tolerance: float, z: float | None = None) -> Floats:
    """The edge that has the teeth, at height `z`. A sector's goes round by the axis.

    Without `z`, tapered teeth are taken at mid-face and helical ones at their bottom face.
    """
    form = teeth.form if z is None else teeth.form_at(z)
    points = outline(form, tolerance)
    if z is not None and (twist := teeth.twist_at(z)):
        cosine, sine = math.cos(twist), math.sin(twist)
        return np.asarray(points @ np.array([(cosine, sine), (-sine, cosine)]))
    if not teeth.is_sector:
        return points
    each = 2 * (len(half_pitch(form, tolerance)) - 1)
    kept = np.roll(points, teeth.count // 2 * each, axis=0)[: teeth.count * each + 1]
    return np.concatenate([kept, [(0.0, 0.0)]])


def toothed_area(teeth: Teeth, tolerance: float, z: float | None = None) -> shapely.Geometry:
    """The material, within `tolerance` mm."""
    area = shapely.make_valid(shapely.Polygon(toothed_outline(teeth, tolerance, z)), method="structure")
    return annulus((0.0, 0.0), 0.0, teeth.rim / 2, tolerance) - area if teeth.form.internal else area


def wedge(teeth: Teeth, radius: float) -> Prism:
    """What lies between a sector's edges, out to `radius`."""
    half = teeth.half_angle
    corners = (0.0, 0.0), Arc(*polar(radius, -half), arc_bulge(2 * half)), polar(radius, half)
    return Prism(corners, teeth.bottom, teeth.top)


def without_teeth(teeth: Teeth) -> Revolved | Prism:
    """All that lies behind the roots."""
    return wedge(teeth, min(form.root_radius for form in teeth.ends)) if teeth.is_sector else teeth.core
