"""A shape's volume, without the CAD kernel.

Bodies and cuts are summed, the largest first. Each has an exact volume. Where one overlaps an earlier one, a lattice
of sample points inside the smaller estimates the overlap.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from encodercad.geometry.bands import Band, Bands, between
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Body, Shape, Teeth
from encodercad.geometry.space import Box, Piece, Round, Slab, Spoke, boxes_overlap, occupied
from encodercad.mechanics.gears.tooth_profile import Floats, half_pitch

_POINTS = 1024
_STEPS = np.arange(_POINTS) + 0.5
_LATTICE = (_STEPS / _POINTS, _STEPS * 0.7548776662466927 % 1, _STEPS * 0.5698402909980532 % 1)
"""Even in the unit cube: the steps are the inverse powers of the plastic number."""
_DIRECTIONS = np.exp(2j * math.pi * _LATTICE[2])

Samples = tuple[NDArray[np.complex128], Floats, Floats]
"""Points as x + iy and z, and the weight of each."""


class _Region(NamedTuple):
    piece: Piece | Spoke
    box: Box
    adds: bool


@functools.lru_cache(maxsize=1024)
def volume(shape: Shape) -> float:
    """The volume in cubic mm."""
    space = occupied(Shape(tuple(map(_toothless, shape.bodies)), shape.cuts))
    if space.sphere:
        return 4 / 3 * math.pi * space.sphere.radius**3
    regions = [_Region(piece, piece.box, adds=True) for piece in space.pieces]
    regions += [_Region(hollow, hollow.box, adds=False) for hollow in space.hollows]
    regions += [_Region(hole, hole.slab.box, adds=False) for hole in space.radial_holes]
    regions.sort(key=lambda region: -_size(region.piece))
    total = 0.0
    for index, region in enumerate(regions):
        near = [each for each in regions[:index] if boxes_overlap(region.box, each.box) and not _is_cut(region, each)]
        if region.adds:
            total += _size(region.piece) * (_share_changed(region, near) if near else 1.0)
        elif any(each.adds for each in near):
            total -= _size(region.piece) * _share_changed(region, near)
    return total


def _toothless(body: Body) -> Body:
    """Teeth become the disc, ring or wedge of the same area at mid-face."""
    if not isinstance(body, Teeth):
        return body
    half = half_pitch(body.form, body.form.module / 400)
    area = body.form.teeth * abs(float((half[:-1].conj() * half[1:]).imag.sum()))
    radius = math.sqrt(area / math.pi)
    if body.is_sector:
        return body.wedge(radius)
    bore, diameter = (2 * radius, body.rim) if body.form.internal else (0.0, 2 * radius)
    return tube(bore, diameter, body.bottom, body.top)


def _is_cut(a: _Region, b: _Region) -> bool:
    """Whether these are a round body and a cut on its axis, which is already gone from its bands."""
    if isinstance(a.piece, Round) and isinstance(b.piece, Round):
        return a.adds != b.adds and math.dist(a.piece.centre, b.piece.centre) < 1e-9
    return False


def _size(piece: Piece | Spoke) -> float:
    if isinstance(piece, Slab):
        return float(piece.plan.area) * (piece.box.top - piece.box.bottom)
    return sum(map(_band_size, piece.bands))


def _band_size(band: Band) -> float:
    """The volume of the frustum of its outer radii, less that of its inner ones."""
    bottom, top, (a, b), (c, d) = band
    return math.pi / 3 * (top - bottom) * (c * c + c * d + d * d - a * a - a * b - b * b)


def _share_changed(region: _Region, near: list[_Region]) -> float:
    """The share of a body that is not there yet, or of a cut that meets material."""
    plan, z, weights = _samples(region.piece)
    filled, cut = np.zeros((2, len(z)), dtype=bool)
    for other in near:
        covered = filled if other.adds else cut
        covered |= _holds(other.piece, plan, z)
    return float(weights @ (~cut & (filled != region.adds)) / (weights.sum() or 1.0))


def _samples(piece: Piece | Spoke) -> Samples:
    if isinstance(piece, Slab):
        x = piece.box.left + _LATTICE[1] * (piece.box.right - piece.box.left)
        y = piece.box.front + _LATTICE[2] * (piece.box.back - piece.box.front)
        z = piece.box.bottom + _LATTICE[0] * (piece.box.top - piece.box.bottom)
        return x + 1j * y, z, shapely.contains_xy(piece.plan, x, y).astype(float)
    across, along, weights = _turned_samples(piece.bands)
    if isinstance(piece, Spoke):
        return (along + 1j * across.real) * piece.heading, across.imag + piece.height, weights
    return across + complex(*piece.centre), along, weights


@functools.lru_cache(maxsize=128)  # the holes of one pattern have the same bands
def _turned_samples(bands: Bands) -> Samples:
    """Points that fill a turned piece on the Z axis. Each band gets them by its share of the volume."""
    volumes = np.array(list(map(_band_size, bands)))
    ends = np.cumsum(volumes)
    reached = _LATTICE[0] * ends[-1]
    which = np.minimum(np.searchsorted(ends, reached), len(ends) - 1)
    bottom, top, a, b, c, d = np.array([(*band[:2], *band.inner, *band.outer) for band in bands]).T.take(which, axis=1)
    size = np.maximum(volumes, 1e-30)[which]
    share = 1 - (ends[which] - reached) / size
    inner, outer = (a + share * (b - a)) ** 2, (c + share * (d - c)) ** 2
    across = np.sqrt(inner + _LATTICE[1] * (outer - inner)) * _DIRECTIONS
    return across, bottom + share * (top - bottom), (outer - inner) * (top - bottom) / size


def _holds(piece: Piece | Spoke, plan: NDArray[np.complex128], z: Floats) -> NDArray[np.bool_]:
    """Which of the points lie in the piece."""
    if isinstance(piece, Slab):
        shapely.prepare(piece.plan)
        in_plan: NDArray[np.bool_] = shapely.contains_xy(piece.plan, plan.real, plan.imag)
        return in_plan & (z >= piece.box.bottom) & (z < piece.box.top)
    if isinstance(piece, Spoke):
        turned = plan / piece.heading
        radius, along = np.hypot(turned.imag, z - piece.height), turned.real
    else:
        radius, along = np.abs(plan - complex(*piece.centre)), z
    inside = np.zeros(len(z), dtype=bool)
    for band in between(piece.bands, along.min(), along.max()):
        bottom, top, (a, b), (c, d) = band
        share = (along - bottom) / (top - bottom) if band.is_cone else 0.0
        inside |= (radius >= a + share * (b - a)) & (radius < c + share * (d - c)) & (along >= bottom) & (along < top)
    return inside
