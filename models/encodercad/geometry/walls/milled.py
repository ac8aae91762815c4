"""Walls beside and under flats, slots, keyways and pockets. Unlike holes, these may open into each other."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from encodercad.geometry import areas, bands
from encodercad.geometry.areas import PLAN_CHORD_ERROR
from encodercad.geometry.outlines import flatten
from encodercad.geometry.shapes import Hole, RadialHole, polar
from encodercad.geometry.space import Piece, Round, Slab, face_heights, piece_of, plan_at
from encodercad.geometry.walls.plan import KNIFE_ANGLE, thinnest_in_plan

Wall = tuple[float, str]
"""A thickness in mm, 0 or less where a hole breaks out, and where it is."""
THICK = 3.0
"""No process needs a thicker wall, so faces further apart are not measured."""
EDGE_BREAK = 0.2
"""A chamfer up to this size thins an edge, not a wall."""
_NEAR = 1e-5


def within_edges(bottom: float, top: float) -> tuple[float, ...]:
    """The heights at which a wall that may taper is measured: at both ends, short of an edge break."""
    return (bottom + EDGE_BREAK, top - EDGE_BREAK) if top - bottom > 2 * EDGE_BREAK else ((bottom + top) / 2,)


class MilledPart:
    """`solids` less `pockets` and the holes, which are given without chamfers and at a thread's major diameter."""

    def __init__(
        self, solids: Sequence[Piece], pockets: Sequence[Piece], holes: Sequence[Hole], radial: Sequence[RadialHole]
    ) -> None:
        self._solids, self._pockets, self._holes, self._radial = solids, pockets, holes, radial
        self._drilled = [piece_of(hole.cutter) for hole in holes]
        pieces = (*solids, *pockets, *self._drilled)
        self._cones = [band for each in pieces if isinstance(each, Round) for band in each.bands if band.is_cone]
        heights = face_heights(pieces)
        heights |= {cut.height + side * cut.hole.diameter / 2 for cut in radial for side in (-1, 1)}
        self._layers = [(low, high) for low, high in itertools.pairwise(sorted(heights)) if high - low > _NEAR]

    def walls(self, reach: float) -> Iterator[Wall]:
        """Its walls. Those that are thicker than `reach`, or than one that is found, may be left out."""
        for z in (z for low, high in self._layers if high - low > EDGE_BREAK + _NEAR for z in self._samples(low, high)):
            for wall in self._beside(z, reach):
                reach = min(reach, wall[0])
                yield wall
        for pocket in self._pockets:
            yield from self._under(pocket, reach, downward=True)
            yield from self._under(pocket, reach, downward=False)
            if isinstance(pocket, Slab):
                yield from self._behind_flat(pocket)

    def _samples(self, low: float, high: float) -> list[float]:
        """The heights between two levels at which the material can be thinnest."""
        middle = (low + high) / 2
        heights = {min(max(cut.height, low + _NEAR / 2), high - _NEAR / 2) for cut in self._radial_at(middle)}
        if bands.between(self._cones, middle, middle):
            heights.update(within_edges(low, high))
        return sorted(heights) or [middle]

    def _radial_at(self, z: float) -> list[RadialHole]:
        return [cut for cut in self._radial if abs(z - cut.height) < cut.hole.diameter / 2]

    def _material(self, z: float) -> shapely.Geometry:
        across = (_radial_plan(cut, z) for cut in self._radial_at(z))
        empty = areas.union([plan_at(self._pockets, z), plan_at(self._drilled, z), *across])
        return areas.difference(plan_at(self._solids, z), empty)

    def _beside(self, z: float, reach: float) -> Iterator[Wall]:
        empty = plan_at(self._pockets, z)
        if empty.is_empty:
            return
        for hole in self._holes:
            if _breaks_into(hole, empty, z):
                yield 0.0, f"where the hole '{hole.name}' breaks into a pocket at z = {z:.3g}"
        if found := thinnest_in_plan(self._material(z), empty.boundary, reach):
            thickness, (x, y) = found
            what = "beside a flat, slot or pocket" if thickness else f"on an edge sharper than {KNIFE_ANGLE:g} degrees"
            yield thickness, f"{what} at x = {x:.3g}, y = {y:.3g}, z = {z:.3g}"

    def _under(self, pocket: Piece, reach: float, downward: bool) -> Iterator[Wall]:
        """From one end of a pocket, on through the material to the first layer that does not cover that end."""
        floor, way = (pocket.box.bottom, -1) if downward else (pocket.box.top, 1)
        area = None
        for low, high in self._layers[::way]:
            start, end = sorted((way * (low - floor), way * (high - floor)))
            if start < -_NEAR:
                continue
            # A wall begins with a whole layer, so none is thinner than the first.
            if (end if area is None else start) > reach + _NEAR:
                return
            material = functools.reduce(areas.intersection, map(self._material, self._samples(low, high)))
            if area is None:
                area = areas.intersection(plan_at([pocket], floor - way * _NEAR), material)
                if _is_narrow(area):
                    return
            elif not _is_narrow(areas.difference(area, material)):
                end = start
                break
        if area is not None:
            yield end, f"{'under' if downward else 'over'} a flat, slot or pocket at z = {floor:.3g}"

    def _behind_flat(self, pocket: Slab) -> Iterator[Wall]:
        """A flat runs right across a round part. One that reaches the bore is a fault, however blunt its edges."""
        axis = shapely.Point(0, 0)
        if pocket.plan.intersects(axis):
            return
        bores = [band for band in _central((*self._drilled, *self._pockets)) if band.is_solid]
        for band in _central(self._solids):
            low, high = max(band.bottom, pocket.box.bottom), min(band.top, pocket.box.top)
            if high - low <= EDGE_BREAK + _NEAR:
                continue
            radii = [max(bore.outer) for bore in bands.between(bores, low, high)]
            bore = max(radii + [band.radii_at(z)[0] for z in within_edges(low, high)])
            for ends in itertools.pairwise(pocket.plan.exterior.coords):
                distance = shapely.LineString(ends).distance(axis)
                across = min(math.hypot(*end) for end in ends) >= max(band.outer) - _NEAR > distance
                if bore and across and distance <= pocket.plan.distance(axis) + _NEAR:
                    yield distance - bore, f"between a flat and the bore at z = {(low + high) / 2:.3g}"


def _central(pieces: Sequence[Piece]) -> list[bands.Band]:
    return [band for each in pieces if isinstance(each, Round) and each.centre == (0, 0) for band in each.bands]


def _breaks_into(hole: Hole, empty: shapely.Geometry, z: float) -> bool:
    """The central bore does not count: a keyway is meant to open into it."""
    if hole.centre == (0, 0) or not min(hole.mouth, hole.end) < z < max(hole.mouth, hole.end):
        return False
    edge = areas.annulus(hole.centre, 0.0, hole.diameter / 2 - 2 * PLAN_CHORD_ERROR).boundary
    return bool(edge.intersects(empty) and edge.crosses(empty))  # the first test is much the quicker


def _is_narrow(area: shapely.Geometry) -> bool:
    """Whether it is no wider than an edge break."""
    return bool(area.buffer(-EDGE_BREAK / 2 - 2 * PLAN_CHORD_ERROR).is_empty)


def _radial_plan(cut: RadialHole, z: float) -> shapely.Geometry:
    """What a radial hole takes out at a height. Its drill point counts as straight-sided."""
    radii, distances = flatten(cut.hole.cutter.section, PLAN_CHORD_ERROR).T
    widths = np.sqrt(np.maximum(radii**2 - (z - cut.height) ** 2, 0.0))
    corners = np.concatenate([distances + 1j * widths, distances - 1j * widths]) * complex(*polar(1.0, cut.azimuth))
    return shapely.MultiPoint(np.column_stack([corners.real, corners.imag])).convex_hull
