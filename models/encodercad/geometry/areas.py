"""Areas in a plane. The layers of a part, and the variants of a design, repeat the same few."""

import functools
import math
from collections.abc import Iterable

import numpy as np
import shapely

from encodercad.geometry.outlines import circle, flatten
from encodercad.geometry.shapes import Outline, Point, Teeth
from encodercad.mechanics.gears.tooth_profile import Floats, half_pitch, outline

NOTHING = shapely.Polygon()
PLAN_CHORD_ERROR = 0.001


@functools.lru_cache(maxsize=256)
def area_in(corners: Outline, chord_error: float = PLAN_CHORD_ERROR) -> shapely.Geometry:
    return shapely.polygons(flatten(corners, chord_error))


@functools.lru_cache(maxsize=2048)
def annulus(centre: Point, inner: float, outer: float, chord_error: float = PLAN_CHORD_ERROR) -> shapely.Geometry:
    """The area between two radii, or a disc if the inner is 0. Its corners lie on the circles."""
    if inner > chord_error:
        return annulus(centre, 0.0, outer, chord_error) - annulus(centre, 0.0, inner, chord_error)
    return area_in(circle(outer, centre), chord_error) if outer > chord_error else NOTHING


def rings_of(area: shapely.Geometry) -> list[Floats]:
    """The corners of each outline and of each hole. The first is repeated at the end."""
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]


def union(areas: Iterable[shapely.Geometry]) -> shapely.Geometry:
    kept = tuple(area for area in areas if not area.is_empty)
    return _union(kept) if len(kept) > 1 else kept[0] if kept else NOTHING


_union = functools.lru_cache(maxsize=512)(shapely.disjoint_subset_union_all)


@functools.lru_cache(maxsize=512)
def difference(area: shapely.Geometry, removed: shapely.Geometry) -> shapely.Geometry:
    return area if removed.is_empty else area - removed


def intersection(area: shapely.Geometry, other: shapely.Geometry) -> shapely.Geometry:
    return area if area == other else area & other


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
