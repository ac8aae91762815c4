"""The space that a placed part takes up, as round and flat pieces. It is never less than the real part."""

import cmath
import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from encodercad.geometry import areas, bands
from encodercad.geometry.areas import PLAN_CHORD_ERROR
from encodercad.geometry.bands import AT_REST, DECIMALS, Band, Bands, Travel
from encodercad.geometry.outlines import flatten, sphere, tube
from encodercad.geometry.shapes import Body, Outline, Placement, Point, Prism, RadialHole, Revolved, Shape, Teeth
from encodercad.mechanics.gears.tooth_profile import Floats

OWN_FRAME = Placement()
_FAR_SIDE = (-1e4, -1e4)
"""A piece that covers an axis has negative inner radii when it is seen from there. A hollow must reach as far."""


class Box(NamedTuple):
    """The least x, y and z of something, and then the greatest."""

    left: float
    front: float
    bottom: float
    right: float
    back: float
    top: float

    def gap(self, other: "Box", travel: Travel = AT_REST) -> float:
        return math.hypot(
            max(0.0, self.left - other.right, other.left - self.right),
            max(0.0, self.front - other.back, other.front - self.back),
            max(0.0, self.bottom + travel[0] - other.top, other.bottom - self.top - travel[1]),
        )


def boxes_overlap(a: Sequence[float], b: Sequence[float]) -> bool:
    return a[2] < b[5] and b[2] < a[5] and a[0] < b[3] and b[0] < a[3] and a[1] < b[4] and b[1] < a[4]


class Round:
    """A piece that is turned about an upright axis. Teeth count as their tip circle."""

    def __init__(self, centre: Point, section: Iterable[Band], body: Body | None = None) -> None:
        self.centre = x, y = centre
        self.bands = tuple(section)
        self.body = body
        bottom, top, _, self.radius = bands.limits(self.bands)
        self.box = Box(x - self.radius, y - self.radius, bottom, x + self.radius, y + self.radius, top)

    def offset(self, axis: Point) -> float:
        return bands.rounded(math.dist(self.centre, axis))

    def seen_from(self, axis: Point) -> Bands:
        """Every distance from `axis` at which some of the piece lies."""
        offset = self.offset(axis)
        return tuple([bands.seen_from(band, offset) for band in self.bands]) if offset else self.bands

    def enclosed(self, axis: Point) -> list[Band]:
        """Distances from `axis` at which the whole circle lies inside the piece."""
        offset = self.offset(axis)
        inside = []
        for band in self.bands:
            if band.is_solid and min(band.outer) >= offset:
                inside.append(Band(band.bottom, band.top, _FAR_SIDE, (band.outer[0] - offset, band.outer[1] - offset)))
            elif not offset:
                inside.append(band)
        return inside


class Slab:
    """A piece with the same plan at every height."""

    def __init__(self, corners: Floats, bottom: float, top: float, body: Prism) -> None:
        self.corners = corners
        self.plan = shapely.polygons(corners)
        self.body = body
        left, front, right, back = self.plan.bounds
        self.box = Box(left, front, bottom, right, back, top)

    def seen_from(self, axis: Point) -> Bands:
        nearest = self.plan.distance(shapely.Point(axis))
        if nearest:  # chords cut into a hollow arc, which would make a ring overlap the groove that it sits in
            nearest += PLAN_CHORD_ERROR
        furthest = float(np.linalg.norm(self.corners - axis, axis=1).max())
        return (bands.cylinder(self.box.bottom, self.box.top, nearest, furthest),)

    def enclosed(self, axis: Point) -> list[Band]:
        if not shapely.contains_xy(self.plan, *axis):
            return []
        return [bands.cylinder(self.box.bottom, self.box.top, 0.0, self.plan.exterior.distance(shapely.Point(axis)))]


Piece = Round | Slab


@dataclass(frozen=True, eq=False)
class Spoke:
    """A turned body or hole whose axis points away from the vertical line through `centre`.

    The heights of its bands are distances from that vertical line.
    """

    azimuth: float
    height: float
    bands: Bands
    centre: Point

    @property
    def heading(self) -> complex:
        """Its direction in plan, as x + iy."""
        return cmath.rect(1.0, math.radians(self.azimuth))

    @functools.cached_property
    def slab(self) -> Piece:
        """A box round it."""
        near, far, _, radius = bands.limits(self.bands)
        outline = ((far, -radius), (far, radius), (near, radius), (near, -radius))
        return piece_of(Prism(outline, -radius, radius), Placement(*self.centre, self.height, self.azimuth))

    def shares_axis(self, other: "Spoke") -> bool:
        apart = abs(self.height - other.height) + math.dist(self.centre, other.centre)
        return abs(math.remainder(self.azimuth - other.azimuth, 360)) + apart < 1e-6


class Sphere(NamedTuple):
    """A ball. With an `orbit` it is the ring that the ball sweeps about that upright axis."""

    centre: Point
    z: float
    radius: float
    orbit: Point | None = None


@dataclass(frozen=True, eq=False)
class Space:
    """`pieces` less `hollows`. A round piece has already lost the hollows on its own axis.

    A radial part, such as a set screw, has its exact form in `spoke`, and a box around it as its only piece.
    Likewise a ball has its exact form in `sphere`, and a cylinder around it.
    """

    pieces: tuple[Piece, ...]
    hollows: tuple[Piece, ...] = ()
    radial_holes: tuple[Spoke, ...] = ()
    spoke: Spoke | None = None
    sphere: Sphere | None = None
    is_milled: bool = False

    @functools.cached_property
    def box(self) -> Box:
        left, front, bottom, right, back, top = zip(*(piece.box for piece in self.pieces), strict=True)
        return Box(min(left), min(front), min(bottom), max(right), max(back), max(top))

    @functools.cached_property
    def radii(self) -> tuple[float, float]:
        """The least and the greatest distance from the main axis."""
        return bands.limits(self.seen_from((0.0, 0.0)))[2:]

    def seen_from(self, axis: Point) -> Bands:
        return tuple(band for piece in self.pieces for band in piece.seen_from(axis))


def plan_at(pieces: Iterable[Piece], z: float) -> shapely.Geometry:
    """All that the pieces cover at a height, which must not be that of a face."""
    plans = []
    for piece in (each for each in pieces if each.box.bottom < z < each.box.top):
        if isinstance(piece, Slab):
            plans.append(piece.plan)
        else:
            level_with = bands.between(piece.bands, z, z)
            plans += [areas.annulus(piece.centre, *map(bands.rounded, band.radii_at(z))) for band in level_with]
    return areas.union(plans)


def face_heights(pieces: Iterable[Piece]) -> set[float]:
    """Where a piece begins, ends or changes its outline."""
    layers = ([each.box] if isinstance(each, Slab) else each.bands for each in pieces)
    return {z for each in layers for layer in each for z in (layer.bottom, layer.top)}


def beyond(space: Space, radius: float) -> Space | None:
    """What a turning part has outside `radius`, if anything."""

    def outside(band: Band) -> Band:
        inner = (radius, radius) if min(band.inner) < radius else band.inner
        return Band(band.bottom, band.top, inner, (max(band.outer[0], radius), max(band.outer[1], radius)))

    kept = tuple(
        Round(piece.centre, (outside(band) for band in piece.bands if max(band.outer) > radius), piece.body)
        for piece in space.pieces
        if isinstance(piece, Round) and piece.radius > radius
    )
    return Space(kept) if kept else None


@functools.lru_cache(maxsize=4096)
def swept_about(space: Space, axis: Point) -> Space:
    """All that a part passes through as it turns about an upright axis."""
    pieces = tuple(Round(axis, piece.seen_from(axis), piece.body) for piece in space.pieces)
    return Space(pieces, sphere=space.sphere and space.sphere._replace(orbit=axis))


@functools.lru_cache(maxsize=4096)
def occupied(shape: Shape, placement: Placement = OWN_FRAME, turning: bool = False) -> Space:
    """The space of a part in its place; if it is `turning`, all that it sweeps about its own axis."""
    if radius := _ball_radius(shape):
        x, y, z = placement.apply(0, 0, 0)
        around = piece_of(tube(0, 2 * radius, -radius, radius), Placement(x, y, z))
        return Space((around,), sphere=Sphere((x, y), z, radius))
    if placement.axis == "radial":
        section = occupied(shape, Placement(z=placement.reach), True).seen_from((0, 0))
        spoke = Spoke(placement.angle, placement.z, section, placement.centre)
        return Space((spoke.slab,), spoke=spoke)
    cutters = list(shape.cutters())
    turned = [cut for cut in cutters if isinstance(cut, Revolved)]
    bodies = [_as_swept(body, turned) for body in shape.bodies] if turning else shape.bodies
    pieces = tuple(piece for body in bodies for piece in _pieces(body, placement, _coaxial(body, turned)))
    if turning:
        return swept_about(Space(pieces), placement.centre)
    upright = (cut for cut in cutters if not isinstance(cut, RadialHole))
    hollows = tuple(piece for cut in upright for piece in _pieces(cut, placement, ()))
    radial = (cut for cut in cutters if isinstance(cut, RadialHole) and placement.axis == "up")
    return Space(pieces, hollows, tuple(_spoke(cut, placement) for cut in radial), is_milled=shape.is_milled)


def _spoke(cut: RadialHole, placement: Placement) -> Spoke:
    section = bands.section_bands(cut.hole.cutter.section)
    return Spoke(placement.angle + cut.azimuth, placement.z + cut.height, section, placement.centre)


def _ball_radius(shape: Shape) -> float:
    """The radius of a ball, and 0 for any other shape."""
    body = shape.bodies[0]
    radius = body.section[-1][1] if isinstance(body, Revolved) and len(body.section) == 2 else 0.0
    return radius if radius > 0 and shape == Shape((sphere(2 * radius),)) else 0.0


def _as_swept(body: Body, cuts: list[Revolved]) -> Body:
    """A prism round the axis, such as a nut, sweeps a disc. Its bore stays free, as that of a round body does."""
    if isinstance(body, Prism) and any(cut.centre == (0, 0) for cut in cuts):
        points = flatten(body.outline, PLAN_CHORD_ERROR)
        if shapely.contains_xy(shapely.polygons(points), 0, 0):
            return tube(0, 2 * float(np.hypot(*points.T).max()), body.bottom, body.top)
    return body


def _coaxial(body: Body, cuts: list[Revolved]) -> tuple[Outline, ...]:
    """The sections of those cuts that lie on the axis of a round body."""
    if isinstance(body, Prism):
        return ()
    centre = body.centre if isinstance(body, Revolved) else (0.0, 0.0)
    return tuple(cut.section for cut in cuts if math.dist(cut.centre, centre) < 1e-9)


def piece_of(body: Body, placement: Placement = OWN_FRAME) -> Piece:
    return _pieces(body, placement, ())[0]


@functools.lru_cache(maxsize=4096)  # like parts share most of their cuts
def _pieces(body: Body, placement: Placement, coaxial: tuple[Outline, ...]) -> list[Piece]:
    """The piece that `coaxial` cuts leave of a body, or none."""
    if isinstance(body, Prism):
        x, y = flatten(body.outline, PLAN_CHORD_ERROR).T
        bottom, top = sorted(round(placement.apply(0, 0, z)[2], DECIMALS) for z in (body.bottom, body.top))
        return [Slab(np.column_stack(placement.apply(x, y, 0)[:2]), bottom, top, body)]
    solid = body.envelope if isinstance(body, Teeth) else body
    is_flipped = placement.axis == "down"
    section = [bands.placed(band, placement.z, is_flipped) for band in bands.section_bands(solid.section, coaxial)]
    return [Round(placement.apply(*solid.centre, 0)[:2], section, body)] if section else []
