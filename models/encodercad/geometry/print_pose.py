"""How a part lies on a printer's bed, and what it then needs: from its shape, without the CAD kernel.

Lengths are in mm. The rules are those of a filament printer with a 0.4 mm nozzle.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely

from encodercad.geometry.areas import NOTHING, annulus, area_in, toothed_area
from encodercad.geometry.bands import between
from encodercad.geometry.shapes import Hole, RadialHole, Shape, Teeth, cutter_of
from encodercad.geometry.space import Piece, Slab, face_heights, piece_of
from encodercad.geometry.volume import volume

STEEPEST_OVERHANG = 46.0
"""In degrees from upright: a little over 45, so that a 45 degree chamfer does not count."""
LEDGE, BRIDGE = 1.0, 10.0
"""A ledge so narrow, or a roof between walls so close, needs no support."""
SOUND_FOOT = 0.1
"""The least share of its outline that a part should stand on, unless it stands on a wide rim."""
SLENDER = 4.0
"""A part more than this many times as high as its foot is wide needs a brim."""
WALL, SKIN, INFILL = 1.26, 0.6, 0.2
"""PrusaSlicer's defaults at 0.2 mm layers: three perimeters, three solid layers above and below, and 20 % between."""
_CHORD_ERROR = 0.01
_SLACK = 3 * _CHORD_ERROR


class Pose(NamedTuple):
    """A part with its axis upright. Areas are in mm2, as seen from below."""

    flipped: bool
    overhang: float
    """All that is steeper than the printer manages, with the ledges and bridges."""
    unsupported: float
    """That which needs support."""
    foot: float
    sound_foot: bool
    needs_brim: bool

    @property
    def needs_support(self) -> bool:
        return self.unsupported > 0


class _Slice(NamedTuple):
    height: float
    plan: shapely.Geometry


@functools.lru_cache(maxsize=256)
def best_pose(shape: Shape) -> Pose:
    """The axis stays upright, so that teeth and bores are drawn within a layer. That leaves two ways up."""
    as_drawn = _pose(shape, flipped=False)
    if as_drawn.sound_foot and not as_drawn.needs_brim and round(as_drawn.overhang) == 0:
        return as_drawn
    return min(as_drawn, _pose(shape, flipped=True), key=_trouble)


def _trouble(pose: Pose) -> tuple[float, ...]:
    """Worst first. A slender part stands on its wider end, whatever that adds to its support."""
    fall = -round(pose.foot) if pose.needs_brim else -math.inf
    return (not pose.sound_foot, pose.needs_support, fall, round(pose.unsupported), round(pose.overhang))


@functools.lru_cache(maxsize=256)
def printed_volume(shape: Shape) -> float:
    """The plastic in it, in cubic mm: solid walls and skins around a sparse core."""
    slices = _slices(shape)
    cores = [float(each.plan.buffer(-WALL, quad_segs=2).area) for each in slices]
    spans = zip(itertools.pairwise(slices), itertools.pairwise(cores), strict=True)
    core = sum((high.height - low.height) * (below + above) / 2 for (low, high), (below, above) in spans)
    skins = SKIN * sum(abs(above - below) for below, above in itertools.pairwise([0.0, *cores, 0.0]))
    return volume(shape) - (1 - INFILL) * max(0.0, core - skins)


def _pose(shape: Shape, flipped: bool) -> Pose:
    slices = _slices(shape)
    if flipped:
        slices = tuple(_Slice(-height, plan) for height, plan in reversed(slices))
    roofs = [*_roofs(slices), *(_roof_of(cut.hole) for cut in shape.cuts if isinstance(cut, RadialHole))]
    foot = slices[0].plan.convex_hull.area
    return Pose(
        flipped,
        overhang=sum(area for area, _ in roofs),
        unsupported=sum(area for _, area in roofs),
        foot=foot,
        sound_foot=foot >= SOUND_FOOT * max(each.plan.convex_hull.area for each in slices),
        needs_brim=slices[-1].height - slices[0].height > SLENDER * math.sqrt(4 * foot / math.pi),
    )


def _roofs(slices: Sequence[_Slice]) -> Iterator[tuple[float, float]]:
    """The area that overhangs at each step, and how much of it needs support.

    `held` is the part of a slice that the plastic below reaches at the steepest angle. So ledges that follow each
    other closely add up, as do the steps of a curve.
    """
    held = slices[0].plan
    for below, above in itertools.pairwise(slices):
        if held.equals_exact(above.plan, 0) or held.covers(above.plan):
            held = above.plan
            continue
        reach = (above.height - below.height) * math.tan(math.radians(STEEPEST_OVERHANG))
        reached = held.buffer(reach + _SLACK, quad_segs=4)
        if (loose := above.plan - reached).is_empty:
            held = above.plan
            continue
        patches = shapely.get_parts(loose)
        is_ledge = shapely.covers(reached.buffer(LEDGE), patches)
        yield (
            float((loose - below.plan).area),
            sum(patch.area for patch in patches[~is_ledge] if not _is_bridge(patch, reached)),
        )
        # What is bridged or supported carries the layers above it.
        held = above.plan - shapely.union_all([*patches[is_ledge], NOTHING])


def _is_bridge(patch: shapely.Polygon, walls: shapely.Geometry) -> bool:
    """Straight strands must span it from wall to wall. The edge of a hole in it would hang in the air."""
    anchors = patch.buffer(_SLACK) & walls
    if anchors.is_empty or any(ring.distance(walls) > _SLACK for ring in patch.interiors):
        return False
    return bool(anchors.convex_hull.buffer(LEDGE).covers(patch) and anchors.buffer(BRIDGE / 2).covers(patch))


def _roof_of(hole: Hole) -> tuple[float, float]:
    """The top of a level hole is a bridge between the lines where it gets too steep."""
    span = hole.diameter * math.cos(math.radians(STEEPEST_OVERHANG))
    area = span * abs(hole.end - hole.mouth)
    return area, area if span > BRIDGE else 0.0


@functools.lru_cache(maxsize=64)
def _slices(shape: Shape) -> tuple[_Slice, ...]:
    """From the bottom: the plan at both ends of each stretch without a corner. Radial holes are left out."""
    solids = [piece_of(body) for body in shape.bodies]
    hollows = [piece_of(cutter_of(cut)) for cut in shape.cuts if not isinstance(cut, RadialHole)]
    slices: list[_Slice] = []
    for low, high in itertools.pairwise(sorted(face_heights(solids + hollows))):
        middle = (low + high) / 2
        ends = [_Slice(z, _plan(solids, z, middle) - _plan(hollows, z, middle)) for z in (low, high)]
        if any(each.plan.area for each in ends):
            slices += ends
    return tuple(slices)


def _plan(pieces: list[Piece], z: float, middle: float) -> shapely.Geometry:
    """What the pieces cover at `z`, which is one end of the stretch around `middle`."""
    areas = [NOTHING]
    for piece in (each for each in pieces if each.box.bottom < middle < each.box.top):
        if isinstance(piece.body, Teeth):
            areas.append(toothed_area(piece.body, _CHORD_ERROR, z))
        elif isinstance(piece, Slab):
            areas.append(area_in(piece.body.outline, _CHORD_ERROR))
        else:
            level_with = between(piece.bands, middle, middle)
            areas += [annulus(piece.centre, *band.radii_at(z), _CHORD_ERROR) for band in level_with]
    return shapely.union_all(areas)
