"""The thinnest wall in a plan: the least distance, through material, between two edges that face each other."""

import functools
import math

import numpy as np
import shapely
from numpy.typing import NDArray

from encodercad.geometry.areas import PLAN_CHORD_ERROR, rings_of
from encodercad.geometry.shapes import Point
from encodercad.mechanics.gears.tooth_profile import Floats

KNIFE_ANGLE = 30.0
"""In degrees. Faces that are nearer to parallel form a wall, so a sharper edge is a wall that thins to nothing."""
_ACROSS = math.cos(math.radians(45))
"""A thickness is measured within 45 degrees of square to both faces."""
_SHRINK = PLAN_CHORD_ERROR
"""Shrinking the plan removes slivers that only chords have made. It also rounds inner corners, which face all ways."""

Points = NDArray[np.complex128]


@functools.lru_cache(maxsize=512)
def thinnest_in_plan(plan: shapely.Geometry, beside: shapely.Geometry, reach: float) -> tuple[float, Point] | None:
    """The thickness and place of the thinnest wall that has a face on the lines `beside`; None if over `reach`."""
    regions = shapely.get_parts(shapely.orient_polygons(plan.buffer(-_SHRINK, quad_segs=6)))
    regions = regions[shapely.area(regions) > 0]
    if not len(regions):
        return None
    shapely.prepare(beside)
    # An island with three blunt corners has no faces that are parallel. This is the circle that fits into it.
    walls = [
        (4 * region.area / region.length, shapely.get_coordinates(region.centroid)[0])
        for region in regions
        if 4 * region.area < reach * region.length and shapely.dwithin(beside, region, 3 * _SHRINK)
    ]
    corners = [ring @ (1, 1j) for region in regions for ring in rings_of(region)]
    starts, ends = np.concatenate([ring[:-1] for ring in corners]), np.concatenate([ring[1:] for ring in corners])
    walls += _between_edges(starts[starts != ends], ends[starts != ends], beside, reach)
    if not walls:
        return None
    thickness, (x, y) = min(walls, key=lambda wall: wall[0])
    # What shrinking and chords took off is put back, so that a wall drawn at its limit passes.
    return (thickness + 2 * _SHRINK + PLAN_CHORD_ERROR if thickness else 0.0), (float(x), float(y))


def _between_edges(starts: Points, ends: Points, beside: shapely.Geometry, reach: float) -> list[tuple[float, Floats]]:
    """The edges have the material on their left. Returns the thinnest wall, if there is one."""
    middles = (starts + ends) / 2
    inward = 1j * (ends - starts) / np.abs(ends - starts)
    lines = shapely.linestrings(_xy(np.column_stack([starts, ends])))
    faces = np.flatnonzero(shapely.dwithin(beside, shapely.points(_xy(middles)), 3 * _SHRINK))
    left, front, right, back = shapely.bounds(lines[faces]).T
    near, theirs = shapely.STRtree(lines).query(shapely.box(left - reach, front - reach, right + reach, back + reach))
    ours = faces[near]
    opposite = _dot(inward[ours], inward[theirs]) < -math.cos(math.radians(KNIFE_ANGLE))
    # Most of these face each other across a hole. Dropping them here saves most of the time.
    behind = np.maximum(*(_dot(each[theirs] - middles[ours], inward[ours]) for each in (starts, ends))) >= 0
    ours, theirs = ours[opposite & behind], theirs[opposite & behind]
    spans = shapely.get_coordinates(shapely.shortest_line(lines[ours], lines[theirs])).reshape(-1, 2, 2)
    across = (spans[:, 1] - spans[:, 0]) @ (1, 1j)
    lengths = np.abs(across)
    depths = np.minimum(_dot(across, inward[ours]), -_dot(across, inward[theirs]))
    lengths[(depths < _ACROSS * lengths) | (lengths > reach)] = math.inf
    return [(float(lengths.min()), spans[lengths.argmin()].mean(axis=0))] if np.isfinite(lengths).any() else []


def _dot(first: Points, second: Points) -> Floats:
    return first.real * second.real + first.imag * second.imag


def _xy(points: Points) -> Floats:
    """With one more axis, for x and y."""
    return points.view(np.float64).reshape(*points.shape, 2)
