"""The least distance between two parts, without the CAD kernel.

Seen from the axis of a round piece, any other part is a region in (distance from the axis, z).
The distance between that region and the round piece's own section is their distance in space.
A region that cannot be computed exactly is taken too large, so an overlap is never missed.
"""

import functools
import itertools
import math
from collections.abc import Collection

import numpy as np
import shapely

from encodercad.geometry import areas, bands
from encodercad.geometry.areas import PLAN_CHORD_ERROR
from encodercad.geometry.bands import AT_REST, CONTACT, DECIMALS, Band, Bands, Travel, section_gap
from encodercad.geometry.shapes import Body, Point
from encodercad.geometry.space import Piece, Round, Slab, Space, Sphere, Spoke, face_heights, plan_at
from encodercad.mechanics.gears.tooth_profile import Floats

_INSIDE = 1e-7
"""How far inside a layer its ends are sampled."""
_ROUNDING = 2 * 10.0**-DECIMALS


def gap(
    first: Space, second: Space, reach: float, travel: Travel = AT_REST, meshing: Collection[tuple[Body, Body]] = ()
) -> float:
    """The least distance in mm: 0 in contact, below 0 in overlap, and `reach` if it is that or more.

    A `reach` of `CONTACT` asks only for an overlap, which is quicker.
    The pairs of bodies in `meshing` are skipped, since the mesh checks test their tooth outlines.
    """
    if first.box.gap(second.box, travel) >= reach:
        return reach
    if first.sphere:
        return min(reach, _ball_gap(first.sphere, second, travel))
    if second.sphere:
        return min(reach, _ball_gap(second.sphere, first, (-travel[1], -travel[0])))
    for screw, host in ((first, second), (second, first)):
        if screw.spoke and travel == AT_REST and any(map(screw.spoke.shares_axis, host.radial_holes)):
            found = min(reach, _spoke_gap(screw.spoke, host))
            return found if found <= CONTACT else max(0.0, min(found, _spoke_gap(screw.spoke, host, aside=found)))
    least = reach
    for a, b in itertools.product(first.pieces, second.pieces):
        enough = max(least, CONTACT)
        if a.box.gap(b.box, travel) < enough and (a.body, b.body) not in meshing:
            least = min(least, _piece_gap(a, first, b, second, travel, enough))
    return least


def outward_gap(moving: Space, other: Space, travel: float) -> float:
    """The least gap as a part moves along a radius. One that is no ball, and does not point at Z, cannot do so."""
    if moving.sphere:
        return _ball_gap(moving.sphere, other, outward=travel)
    return _spoke_gap(moving.spoke, other, travel) if moving.spoke else -travel


def _piece_gap(a: Piece, first: Space, b: Piece, second: Space, travel: Travel, enough: float) -> float:
    """The best of several lower bounds. Each view is one piece, its travel, the other piece and the other's space."""
    views = [(a, travel, b, second), (b, (-travel[1], -travel[0]), a, first)]
    best = _flat_gap(a, first, b, second, travel) if isinstance(a, Slab) and isinstance(b, Slab) else -math.inf
    # Try the thinner piece first: from its axis, the hole around it counts as empty.
    is_thinner = isinstance(a, Round) and isinstance(b, Round) and b.radius < a.radius
    for probe, moves, host, space in views[::-1] if is_thinner else views:
        if best < 0 and isinstance(probe, Round):
            best = max(best, _round_gap(probe, moves, host, space, enough))
    # This is slower, but sees pockets that open into each other as one.
    for piece, moves, host, space in views:
        if space.is_milled and best < (enough if enough > CONTACT else 0.0):
            best = _pocket_gap(piece, moves, host, space, best, enough)
    return best


def _round_gap(probe: Round, travel: Travel, host: Piece, space: Space, enough: float) -> float:
    """The gap as seen from the probe's axis. Only the bands that come level with the other piece are looked at."""
    x, y = axis = probe.centre
    ours = bands.between(probe.bands, host.box.bottom - travel[1] - enough, host.box.top - travel[0] + enough)
    hollows = (
        band
        for hollow in space.hollows
        if hollow.box.left < x < hollow.box.right
        and hollow.box.front < y < hollow.box.back
        and not (isinstance(host, Round) and isinstance(hollow, Round) and not hollow.offset(host.centre))
        for band in hollow.enclosed(axis)
    )
    return section_gap(ours, travel, _seen_from(host, axis), hollows, enough)


@functools.lru_cache(maxsize=2048)  # overlaps, running clearances and assembly paths ask for the same
def _seen_from(piece: Piece, axis: Point) -> Bands:
    return piece.seen_from(axis)


def _flat_gap(a: Slab, first: Space, b: Slab, second: Space, travel: Travel) -> float:
    along = max(a.box.bottom + travel[0] - b.box.top, b.box.bottom - a.box.top - travel[1])
    plans = _pierced(a, first), _pierced(b, second)
    across = float(shapely.distance(*plans))
    if along < -CONTACT and not across and (overlap := bands.depth(shapely.intersection(*plans))):
        return -min(overlap, -along)
    return math.hypot(across, max(along, 0.0))


def _pierced(piece: Slab, space: Space) -> shapely.Geometry:
    """The piece's plan without the hollows that go right through it."""
    plan = piece.plan
    for hollow in space.hollows:
        if hollow.box.bottom <= piece.box.bottom and hollow.box.top >= piece.box.top:
            if isinstance(hollow, Slab):
                plan -= hollow.plan
            elif all(band.is_solid for band in hollow.bands):
                plan -= areas.annulus(hollow.centre, 0.0, min(min(band.outer) for band in hollow.bands))
    return plan


def _pocket_gap(probe: Piece, travel: Travel, host: Piece, space: Space, known: float, enough: float) -> float:
    """The gap from `probe`, over its travel, to `host` less all the hollows of its `space` together.

    It is never more than the true distance, nor than `enough`. It is `known`, another lower bound, if that is more.
    """
    if isinstance(probe, Slab):
        core, steps = probe.plan, [(probe.box.bottom, probe.box.top, 0.0)]
    else:
        core, steps = shapely.Point(probe.centre), [(band.bottom, band.top, max(band.outer)) for band in probe.bands]
    heights = face_heights((host, *space.hollows))
    levels = sorted(z for z in heights if host.box.bottom - _INSIDE <= z <= host.box.top + _INSIDE)
    meetings = [
        (max(bottom + travel[0] - high, low - top - travel[1]), radius, low, high)
        for low, high in itertools.pairwise(levels)
        for bottom, top, radius in steps
    ]
    # Layers are slow to make. First come those that are likeliest to end the search: a floor that is as far away as
    # `known`, and then those beside the widest band.
    meetings.sort(key=lambda each: (abs(each[0] - known) > _INSIDE, -each[1], each[0]))
    least = enough
    for along, radius, low, high in meetings:
        if along >= least or (plan := _layer(host, space, low, high)).is_empty:
            continue
        # The chords of a hollow lie inside it, so a part that only touches the hollow's side seems to cut in.
        across = float(shapely.distance(plan, core)) - radius
        overlaps = across < -PLAN_CHORD_ERROR if radius else not across and (plan & core).buffer(-PLAN_CHORD_ERROR)
        least = min(least, math.hypot(max(across - PLAN_CHORD_ERROR, 0.0), max(along, 0.0)))
        if (overlaps and along < -_INSIDE) or least <= known + _INSIDE:
            return known
    return least


@functools.lru_cache(maxsize=512)
def _layer(host: Piece, space: Space, low: float, high: float) -> shapely.Geometry:
    """All that the host may cover anywhere between two neighbouring levels."""
    if isinstance(host, Slab):
        covered = host.plan
    else:
        middle = (low + high) / 2
        ends = ((band.radii_at(low), band.radii_at(high)) for band in bands.between(host.bands, middle, middle))
        covered = areas.union(areas.annulus(host.centre, min(a[0], b[0]), max(a[1], b[1])) for a, b in ends)
    hollows = (
        areas.intersection(plan_at([hollow], low + _INSIDE), plan_at([hollow], high - _INSIDE))
        for hollow in space.hollows
        if hollow.box.bottom < high and low < hollow.box.top
    )
    return areas.difference(covered, areas.union(hollows))


@functools.lru_cache(maxsize=512)
def _spoke_gap(spoke: Spoke, host: Space, outward: float = 0.0, aside: float = 0.0) -> float:
    """The gap between a radial part and `host`, as the part moves away from Z by up to `outward`.

    The curve of a wall is followed as far as `aside` from the part's sides.
    """
    start, end, _, radius = bands.limits(spoke.bands)
    walls = []
    for bottom, top, inner, outer in host.seen_from(spoke.centre):
        beside = max(0.0, bottom - spoke.height, spoke.height - top)
        # A curved wall comes nearer to Z, measured along the spoke, at the spoke's sides.
        nearest = math.sqrt(max(0.0, max(0.0, min(inner)) ** 2 - (radius + aside) ** 2))
        walls.append(bands.cylinder(nearest, max(outer), beside, beside + 2 * radius))
        if start < 0:  # it passes Z, and meets the same wall again on the far side
            walls.append(walls[-1]._replace(bottom=round(-max(outer), DECIMALS), top=round(-nearest, DECIMALS)))
    holes = [band for hole in host.radial_holes if hole.shares_axis(spoke) for band in hole.bands]
    holes += [band for hollow in host.hollows if isinstance(hollow, Slab) and (band := _before_flat(spoke, hollow))]
    return section_gap(spoke.bands, (0.0, outward), walls, holes, end - start)


def _before_flat(spoke: Spoke, hollow: Slab) -> Band | None:
    """The widest cylinder on the spoke's axis that lies in a hollow, if that is a rectangle square to this axis."""
    corners = (hollow.corners - spoke.centre) @ (1, 1j) / spoke.heading
    near, far, left, right = corners.real.min(), corners.real.max(), corners.imag.min(), corners.imag.max()
    radius = min(-left, right, spoke.height - hollow.box.bottom, hollow.box.top - spoke.height)
    if radius <= 0 or not math.isclose(hollow.plan.area, (far - near) * (right - left)):
        return None
    return bands.cylinder(round(near, DECIMALS), round(far, DECIMALS), 0.0, radius)


def _ball_gap(ball: Sphere, other: Space, travel: Travel = AT_REST, outward: float = 0.0) -> float:
    """The exact gap of a ball that moves through `travel` along Z, or `outward` from the main axis.

    It is the distance from the ball's centre, less its radius. Bands would be slower, and would not touch the races.
    """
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
