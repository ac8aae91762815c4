"""Sections and end views of a `Shape`, straight from its description. Sizes are in mm of the part."""

import functools
import itertools
import math
from collections.abc import Iterable

import numpy as np
import shapely
from shapely import Geometry, Polygon

from encodercad.geometry import shapes
from encodercad.geometry.areas import toothed_area
from encodercad.geometry.outlines import direction, flatten, tube
from encodercad.geometry.shapes import Body, Cut, Placement, Point, Prism, RadialHole, Revolved, Shape, Teeth, polar
from encodercad.geometry.space import OWN_FRAME, occupied
from encodercad.mechanics.gears.tooth_profile import Floats

GRID = 1e-6
"""Corners are snapped to it, so that faces which meet but for rounding do join."""
LEAST_AREA = 1e3 * GRID**2
FAR = 1e5
CHORD_SHARE = 2e-4
"""How far a chord may leave its arc, as a share of the outline's size."""


@functools.lru_cache(maxsize=1024)
def area_of(outline: shapes.Outline, tolerance: float | None = None) -> Geometry:
    size = float(np.ptp([vertex[:2] for vertex in outline], axis=0).max())
    return shapely.make_valid(Polygon(flatten(outline, tolerance or CHORD_SHARE * size)), method="structure")


def areas(geometry: Geometry) -> Geometry:
    """The geometry without the lines and points that booleans leave where things touch."""
    if isinstance(geometry, Polygon) and geometry.area > LEAST_AREA:
        return geometry
    parts = shapely.get_parts(geometry)
    parts = parts[shapely.area(parts) > LEAST_AREA]
    return shapely.multipolygons(parts) if len(parts) else Polygon()


def joined(pieces: list[Geometry]) -> Geometry:
    return areas(shapely.union_all([areas(piece) for piece in pieces if not piece.is_empty], grid_size=GRID))


def mapped(geometry: Geometry, across: Point, up: Point, origin: Point = (0.0, 0.0)) -> Geometry:
    """The geometry with its first coordinate laid along `across` and its second along `up`."""
    return shapely.transform(geometry, lambda points: points @ np.array([across, up]) + origin)


def placed(area: Geometry, place: Placement) -> Geometry:
    """An area in an upright part's (x, y), as it lies in the assembly."""
    flip = -1 if place.axis == "down" else 1
    return mapped(area, polar(1.0, place.angle), polar(flip, place.angle + 90), place.centre)


def frame(placement: Placement) -> Floats:
    """Where the part's X, Y and Z axes point and where its origin is, as four rows."""
    turned = Placement(angle=placement.angle, axis=placement.axis)
    return np.array([*(turned.apply(*axis) for axis in np.eye(3).tolist()), placement.apply(0, 0, 0)])


def on_paper(area: Geometry, scale: float, side: int = 1) -> Geometry:
    """An area in (radius, z) as a section shows it: z to the right, and the radius up (`side` 1) or down (-1)."""
    return mapped(area, (0, side * scale), (scale, 0))


def plain(feature: Body | Cut) -> Revolved | Prism | Teeth | RadialHole:
    """A named cut as the space that it takes up, and a round prism as the turned body that it is."""
    if not isinstance(feature, Body | RadialHole):
        return feature.cutter
    if isinstance(feature, Prism) and [vertex[2:] for vertex in feature.outline] == [(1.0,), (1.0,)]:
        first, second = (vertex[:2] for vertex in feature.outline)
        centre = ((first[0] + second[0]) / 2, (first[1] + second[1]) / 2)
        return tube(0, math.dist(first, second), feature.bottom, feature.top, centre=centre)
    return feature


def is_central(feature: Body | Cut) -> bool:
    """Whether it is turned about the part's own axis."""
    form = plain(feature)
    return isinstance(form, Teeth) or (isinstance(form, Revolved) and math.hypot(*form.centre) < GRID)


def turned_off_axis(features: Iterable[Body | Cut]) -> list[Revolved]:
    return [form for form in map(plain, features) if isinstance(form, Revolved) and not is_central(form)]


def heights(feature: Body | Cut) -> list[float]:
    form = plain(feature)
    if isinstance(form, RadialHole):
        return []
    return [vertex[1] for vertex in form.section] if isinstance(form, Revolved) else [form.bottom, form.top]


def feature_section(feature: Body | Cut, azimuth: float, origin: Point = (0.0, 0.0), roots: bool = False) -> Geometry:
    """Its section through `origin`, in (distance along `azimuth`, z). Teeth count to their tips or their `roots`."""
    form = plain(feature)
    if isinstance(form, RadialHole):
        turn = math.cos(math.radians(form.azimuth - azimuth))
        if abs(turn) < 1 - GRID or math.hypot(*origin) > GRID:
            return Polygon()
        return mapped(feature_section(form.hole, 0.0), (0, 1), (turn, 0), (0.0, form.height))
    if isinstance(form, Prism):
        dx, dy = polar(1.0, azimuth)
        along, aside = seen_along(origin, azimuth)
        chords = spans_at(mapped(area_of(form.outline), (dx, -dy), (dy, dx)), aside)
        return joined([shapely.box(start - along, form.bottom, end - along, form.top) for start, end in chords])
    if isinstance(form, Teeth):
        whole = feature_section(form.core if roots else form.envelope, azimuth, origin)
        if not form.is_sector:
            return whole
        return areas(whole & feature_section(form.wedge(2 * form.reach), azimuth, origin))
    along, aside = seen_along((form.centre[0] - origin[0], form.centre[1] - origin[1]), azimuth)
    if round(abs(aside), 9) >= area_of(form.section).bounds[2]:
        return Polygon()
    whole = _turned_section(form.section, round(abs(aside), 9))
    return mapped(whole, (1, 0), (0, 1), (along, 0.0)) if along else whole


@functools.lru_cache(maxsize=1024)
def _turned_section(outline: shapes.Outline, aside: float) -> Geometry:
    """The section of a turned body on a plane that passes `aside` from its axis."""
    half = area_of(outline)
    if aside > GRID:
        half = areas(half & shapely.box(aside, -FAR, FAR, FAR)).segmentize(half.length / 100)
        half = shapely.transform(half, lambda p: np.c_[np.sqrt(np.maximum(p[:, 0] ** 2 - aside**2, 0)), p[:, 1]])
        half = shapely.make_valid(half.simplify(GRID), method="structure")
    return joined([half, mapped(half, (-1, 0), (0, 1))])


def section(shape: Shape, azimuth: float, origin: Point = (0.0, 0.0), roots: bool = False) -> Geometry:
    """The material on an upright plane; see `feature_section`."""
    material = joined([feature_section(body, azimuth, origin, roots) for body in shape.bodies])
    if not (removed := joined([feature_section(cut, azimuth, origin) for cut in shape.cuts])).is_empty:
        material = areas(shapely.difference(material, removed, grid_size=GRID))
    return material.simplify(10 * GRID)


def spans_at(area: Geometry, level: float) -> list[Point]:
    """Where the area starts and stops along the line on which its second coordinate is `level`."""
    pieces = shapely.get_parts(area & shapely.LineString([(-FAR, level), (FAR, level)]))
    return [piece.bounds[::2] for piece in pieces if piece.length]


def outward(area: Geometry) -> Geometry:
    """The half of a section that lies along its azimuth."""
    return areas(area & shapely.box(0, -FAR, FAR, FAR))


@functools.lru_cache(maxsize=1024)
def _ring(centre: Point, inner: float, outer: float) -> Geometry:
    hole, disc = shapely.buffer(shapely.Point(centre), (inner, outer), quad_segs=24)
    return Polygon(disc.exterior, [hole.exterior]) if inner > 0 else disc


def _feature_slice(feature: Body | Cut, z: float, swept: bool) -> list[Geometry]:
    form = plain(feature)
    if swept and isinstance(form, Teeth) and form.form.helix_angle:
        form = form.envelope
    if isinstance(form, RadialHole) or not min(heights(form)) < z < max(heights(form)):
        return []
    if isinstance(form, Revolved):
        rings = np.round(spans_at(area_of(form.section), z), 4).tolist()
        return [_ring(form.centre, inner, outer) for inner, outer in rings if outer > inner]
    return [toothed_area(form, 0.01 * form.form.module, z) if isinstance(form, Teeth) else area_of(form.outline)]


@functools.lru_cache(maxsize=1024)
def level_slice(shape: Shape, z: float, swept: bool = False) -> Geometry:
    """The material at one height, in (x, y), without radial holes. `swept` fills the spaces of helical teeth."""
    bodies = [piece for body in shape.bodies for piece in _feature_slice(body, z, swept)]
    cuts = [piece for cut in shape.cuts for piece in _feature_slice(cut, z, swept)]
    return areas(shapely.union_all(bodies) - shapely.union_all(cuts))


def seen_from(side: int, parts: Iterable[tuple[Shape, Placement]], blur: float) -> tuple[Geometry, Geometry]:
    """The edges of upright parts seen from +Z (`side` 1) or from -Z, in (x, y), and the area that they hide.

    They hide each other level by level, so a shaft may pass through a plate. Edges within `blur` mm are one.
    """
    slices = []
    for shape, place in parts:
        sense = -side if place.axis == "down" else side
        levels = sorted({round(z, 5) for each in (*shape.bodies, *shape.cuts) for z in heights(each)})[::-sense]
        for near, far in itertools.pairwise(levels):
            for z, swept in ((near - sense * GRID * 8, False), (far + sense * GRID * 8, True)):
                slices.append((-side * place.apply(0, 0, z)[2], shape, place, z, swept))
    edges = []
    hidden = Polygon()
    for _, shape, place, z, swept in sorted(slices, key=lambda each: each[0]):
        if hidden.covers(_ring(place.centre, 0.0, reach_of(shape))):
            continue
        material = placed(level_slice(shape, z, swept), place)
        if not material.is_empty and not hidden.covers(material):
            edges += [edge for edge in shapely.get_parts(material.boundary - hidden) if edge.length > 1e-2]
            hidden = hidden | material.buffer(blur, join_style="mitre")
            shapely.prepare(hidden)
    return shapely.MultiLineString(edges), hidden


@functools.lru_cache(maxsize=256)
def end_view(shape: Shape, side: int) -> tuple[Geometry, Geometry]:
    """One part, as `seen_from` gives it."""
    return seen_from(side, [(shape, OWN_FRAME)], blur=1e-3)


def reach_of(shape: Shape) -> float:
    """How far a part reaches from its own axis."""
    return occupied(shape).radii[1]


def seen_along(point: Point, azimuth: float) -> Point:
    """How far a point lies along this azimuth, and how far to the left of it."""
    dx, dy = polar(1.0, azimuth)
    return point[0] * dx + point[1] * dy, point[1] * dx - point[0] * dy


def most_opposite(azimuth: float, others: Iterable[float]) -> float:
    """The one of `others` that best completes a section through `azimuth`; straight on if none comes near."""
    far = (each for each in others if math.cos(math.radians(each - azimuth)) < -0.4)
    return min(far, key=lambda each: math.cos(math.radians(each - azimuth)), default=azimuth + 180)


def azimuth_into(shape: Shape) -> float:
    """An azimuth that meets the material of a part that does not surround its axis, such as a sector."""
    return direction(end_view(shape, 1)[1].representative_point().coords[0])
