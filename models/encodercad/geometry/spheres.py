"""The exact gap between a ball and another part.

It is the distance from the ball's centre, less its radius. Bands would be slower, and would not touch the races.
"""

import functools
import math

import numpy as np
import shapely

from encodercad.geometry import bands
from encodercad.geometry.bands import AT_REST, Bands, Travel
from encodercad.geometry.shapes import Point
from encodercad.geometry.space import Piece, Round, Space, Sphere
from encodercad.mechanics.gears.tooth_profile import Floats

_ROUNDING = 2 * 10.0**-bands.DECIMALS


def ball_gap(ball: Sphere, other: Space, travel: Travel = AT_REST, outward: float = 0.0) -> float:
    """The gap, below 0 in overlap, as the ball moves through `travel` along Z or `outward` from the main axis."""
    low, high = ball.z + travel[0], ball.z + travel[1]
    if twin := other.sphere:
        along = max(0.0, low - twin.z, twin.z - high)
        gap = math.hypot(_across(ball, twin, outward), along) - ball.radius - twin.radius
    else:
        gap = min(_room(ball, piece, other, low, high, outward) for piece in other.pieces) - ball.radius
    return 0.0 if abs(gap) < _ROUNDING else gap


def _across(ball: Sphere, twin: Sphere, outward: float) -> float:
    """The distance between their centres, in plan."""
    axis = ball.orbit or twin.orbit
    if axis is None and not outward:
        return math.dist(ball.centre, twin.centre)
    ours, theirs = (math.dist(each.centre, axis or (0.0, 0.0)) for each in (ball, twin))
    return max(0.0, ours - theirs, theirs - ours - outward)


def _room(ball: Sphere, piece: Piece, space: Space, low: float, high: float, outward: float) -> float:
    """The distance from the path of the ball's centre to a piece, or to the side of the hole that it lies in."""
    axis = (0.0, 0.0) if outward else ball.orbit or (piece.centre if isinstance(piece, Round) else ball.centre)
    radius = math.dist(ball.centre, axis)
    ends = (radius, low), (radius + outward, high)
    path = shapely.linestrings(ends) if ends[0] != ends[1] else shapely.points(ends[0])
    room = float(shapely.distance(path, _section(piece, axis)))
    if room >= ball.radius or ball.orbit is not None:
        return room
    x, y = ball.centre
    if not outward:
        hole_x, hole_y, radii = _upright_holes(piece, space)
        room = float((radii - np.hypot(hole_x - x, hole_y - y)).max(initial=room))
    holes = _radial_holes(piece, space)
    widest = holes[2].max(initial=0.0)
    heights, azimuths, radii = holes[:, slice(*holes[0].searchsorted((high - widest, low + widest)))]
    place = complex(x, y) * np.exp(-1j * azimuths)  # along each hole's axis, and beside it
    to_side = radii - np.hypot(place.imag, np.maximum(abs(low - heights), abs(high - heights)))
    return float(np.minimum(to_side, place.real).max(initial=room))  # the far wall is at least as far away as Z


@functools.lru_cache(maxsize=256)
def _section(piece: Piece, axis: Point) -> shapely.Geometry:
    return shapely.union_all(shapely.make_valid([bands.polygon(band) for band in piece.seen_from(axis)]))


def _is_plain(hole: Bands) -> bool:
    return len(hole) == 1 and hole[0].is_solid and not hole[0].is_cone


@functools.lru_cache(maxsize=64)
def _upright_holes(piece: Piece, space: Space) -> Floats:
    """Rows of the x, y and radius of the plain holes that go right through the piece."""
    holes = (each for each in space.hollows if each.box.bottom <= piece.box.bottom and piece.box.top <= each.box.top)
    plain = [(*each.centre, each.radius) for each in holes if isinstance(each, Round) and _is_plain(each.bands)]
    return np.reshape(plain, (-1, 3)).T


@functools.lru_cache(maxsize=64)
def _radial_holes(piece: Piece, space: Space) -> Floats:
    """Rows of the rising height, the azimuth and the radius of the plain holes through a tube on the main axis."""
    _, _, inner, outer = bands.limits(piece.seen_from((0.0, 0.0)))
    holes = []
    for hole in space.radial_holes:
        near, far, _, radius = bands.limits(hole.bands)
        through = far >= outer - 1e-6 and radius < inner and near <= math.sqrt(inner**2 - radius**2)
        if through and hole.centre == (0, 0) and _is_plain(hole.bands):
            holes.append((hole.height, math.radians(hole.azimuth), radius))
    return np.reshape(sorted(holes), (-1, 3)).T.copy()
