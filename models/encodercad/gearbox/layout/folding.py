"""Where the axes of a gearbox go, so that its plates are small. Sizes are in mm."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from encodercad.catalog import FlangedBearing
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.layout.plates import Plates, direction
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.own import CutShaft
from encodercad.gearbox.shafts.shaft import Shaft
from encodercad.gearbox.stages import Pair
from encodercad.geometry.layout import Circle
from encodercad.geometry.shapes import Point
from encodercad.model.process_rules import round_up
from encodercad.remedies import changing, lowering, raising

AXIS_ROOM = Rule("axis_room", "Room between the shafts", "mm")
BEAM = 300
TURN_STEP = 5
WIDEST_TURNS = (175, 120, 60, 0)
"""A tight coil can leave no room for the axes still to come; the search then starts again with gentler bends."""
LOWEST_PILOT = 1.5
"""Enough to centre in a bore that has a chamfer."""


class _Disc(NamedTuple):
    """A cylinder that a shaft's parts take up. It may meet the discs of the `meshes` that it runs in."""

    radius: float
    bottom: float
    top: float
    meshes: frozenset[Pair] = frozenset()


class ChainAxis(NamedTuple):
    """One axis of a chain, and how it follows those before it."""

    radius: float
    length: float = 0.0
    """From the axis before."""
    bend: int | None = None
    """In degrees either way, at the axis before; None if it is free."""
    separations: tuple[float, ...] = ()
    """The least distance to each axis but the one before."""


def compact_chain(links: Sequence[ChainAxis], widest: int) -> list[Point] | None:
    """The axes of a chain whose circles fit a rectangle of short perimeter, the last at the origin; None if none fit.

    A beam search over fixed directions gives the same answer on every machine.
    """
    axes, headings = np.zeros((1, 1), dtype=complex), np.zeros(1, dtype=int)
    for index, link in enumerate(links[1:]):
        turns = np.arange(-widest, widest + 1, TURN_STEP) if index else np.arange(0, 46, TURN_STEP)
        if index and link.bend is not None:
            turns = np.unique([link.bend, -link.bend])[::-1]
        headings = (headings[:, None] + turns).ravel()
        axes = np.repeat(axes, len(turns), axis=0)
        axes = np.column_stack([axes, axes[:, -1] + link.length * np.exp(1j * np.radians(headings))])
        free = (abs(axes[:, :index] - axes[:, -1:]) >= np.array(link.separations) - 1e-9).all(axis=1)
        if not free.any():
            return None
        axes, headings = axes[free], headings[free]
        reach = np.array([each.radius for each in links[: index + 2]])
        size = sum((side + reach).max(axis=1) - (side - reach).min(axis=1) for side in (axes.real, axes.imag))
        # The small second term tucks in the axes that do not set the size.
        spread = abs(axes - axes.mean(axis=1, keepdims=True)).mean(axis=1)
        kept = np.argsort((size + 0.05 * spread).round(7), kind="stable")[:BEAM]
        axes, headings = axes[kept], headings[kept]
    return [(round(axis.real, 10) + 0.0, round(axis.imag, 10) + 0.0) for axis in (axes[0] - axes[0, -1]).tolist()]


def place_axes(plates: Plates) -> bool:
    """Folds the train into a small rectangle. False if it has no room to bend by a right angle at each eccentric."""
    discs = [_discs(plates, shaft) for shaft in plates.shafts]
    for shaft, own in zip(plates.shafts, discs, strict=True):  # a drive's body needs no room on the plates
        shaft.extent = max(disc.radius for disc in own if disc.top > -plates.thickness)
    links = [ChainAxis(plates.shafts[0].extent)]
    for index, (pair, driver) in enumerate(zip(plates.pairs, plates.shafts, strict=False), 1):
        length = plates.train.distance(pair)
        if (needed := _apart(discs[index - 1], discs[index], plates.rules.process.least_clearance)) > length:
            shafts = plates.train.shafts[pair]
            thinner = lowering(*(each.spec_key for each in shafts if isinstance(each, OwnShaft) and each.spec_key))
            other_drive = changing(*(each.drive.key for each in shafts if isinstance(each, DriveShaft)))
            text = f"The bearings and shafts of {pair.name} need their axes {needed:.4g} mm apart, not {length:.4g}."
            remedies = pair.larger_gears + thinner + other_drive
            parts = tuple(each.gear for each in shafts)
            raise ObstacleError(AXIS_ROOM.found("fail", text, remedies, value=length, limit=needed, parts=parts))
        bend = 0 if driver.is_in_line else 90 if index > 1 and driver.eccentric.turn and plates.train.square else None
        separations = tuple(_apart(discs[index], other, plates.gap) for other in discs[: index - 1])
        links.append(ChainAxis(plates.shafts[index].extent, length, bend, separations))
    centres = next(filter(None, (compact_chain(links, widest) for widest in WIDEST_TURNS)), None)
    if centres is None and any(link.bend for link in links):
        return False
    if centres is None:
        remedies = raising(*(each.teeth_keys[1 - each.larger] for each in plates.pairs))
        text = "However the train is bent, a gear meets a part of another axis."
        raise ObstacleError(AXIS_ROOM.found("fail", text, remedies))
    throws = [direction(*ends) + 90 for ends in itertools.pairwise(centres)]
    for shaft, centre, throw in zip(plates.shafts, centres, (*throws, 0.0), strict=True):
        shaft.centre = centre
        shaft.throw = throw
    _add_pilot(plates)
    return True


def _apart(first: Sequence[_Disc], second: Sequence[_Disc], clearance: float) -> float:
    """The least distance between two axes."""
    pairs = itertools.product(first, second)
    unmeshed = ((a, b) for a, b in pairs if not a.meshes & b.meshes)
    level = ((a, b) for a, b in unmeshed if a.bottom < b.top - 1e-6 and b.bottom < a.top - 1e-6)
    return round(max((a.radius + b.radius + clearance for a, b in level), default=0.0), 6)


def _discs(plates: Plates, shaft: Shaft) -> list[_Disc]:
    own_meshes = frozenset(pair for pair, _ in shaft.sides)
    discs = []
    for pair, side in shaft.toothed_sides:
        bottom, top = plates.spans[pair.side(side)]
        meshes = frozenset(each for each, own in shaft.sides if each.side(own) == pair.side(side))
        hub = shaft.hub_diameter if isinstance(shaft, DriveShaft) else 0
        radius = max(plates.toothing(pair, side).teeth.reach, hub / 2)
        discs.append(_Disc(radius, bottom - shaft.travel, top + shaft.travel + plates.gap, meshes))
    low, high = plates.gear_span(shaft)
    bottom = low if shaft.overhung_from == "upper" else 0.0
    top = high if shaft.overhung_from == "lower" else plates.height
    top = plates.drive_tip(shaft) if isinstance(shaft, DriveShaft) else top
    discs.append(_Disc(shaft.diameter / 2, bottom, top, own_meshes))
    if isinstance(shaft, CutShaft) and shaft.collar:
        discs.append(_Disc(shaft.collar / 2, low, high, own_meshes))
    discs = [each._replace(radius=each.radius + shaft.eccentric.reach) for each in discs]

    wall = plates.rules.wall(0.3)
    for plate in shaft.held_by:
        rings = [(shaft.hole_diameter + wall, 0.0, plates.thickness)]
        if isinstance(shaft, OwnShaft) and isinstance(shaft.bearing, FlangedBearing):
            rings.append((shaft.bearing.flange_diameter, -shaft.flange_width(plate), 0.0))
        if shaft.sleeve or shaft.passes(plate):
            outside = shaft.drive.outside if isinstance(shaft, DriveShaft) else shaft.diameter
            rings.append((shaft.sleeve.flange_diameter + wall if shaft.sleeve else outside, plates.thickness, math.inf))
        for diameter, *depths in rings:
            bottom, top = sorted(plates.face(plate, depth) for depth in depths)
            discs.append(_Disc(diameter / 2 + shaft.eccentric.eccentricity, bottom, top))
    return discs


def _add_pilot(plates: Plates) -> None:
    """Machined plates get a boss round the output's bearing, unless a sleeve or another hole is in its place."""
    *others, output = plates.shafts
    inside = output.hole_diameter / 2
    diameter = round_up(2 * (inside + plates.rules.wall(max(1.0, inside / 5))), 1.0 if inside < 15 else 5.0)
    holes = [each.footprint for each in others if "upper" in each.held_by]
    if plates.spec.process == "machined" and not output.sleeve and is_free((0.0, 0.0), diameter / 2, holes):
        plates.pilot_diameter = diameter
        plates.pilot_height = round_up(max(LOWEST_PILOT, diameter / 30), 0.5)


def is_free(site: Point, size: float, taken: Iterable[Circle]) -> bool:
    return all(math.dist(site, centre) >= radius + size for centre, radius in taken)
