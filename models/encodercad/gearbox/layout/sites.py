"""Where all goes in plan, in mm: the axes, folded so that the plates are small, then screws, posts, stops and ports."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from encodercad.catalog import FlangedBearing
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import Drive, DriveShaft
from encodercad.gearbox.shafts.own import CutShaft
from encodercad.gearbox.shafts.shaft import PLATES, Shaft, Sleeve
from encodercad.gearbox.stages import Pair
from encodercad.geometry.layout import Circle, rim_sites
from encodercad.geometry.outlines import direction
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.gears import backlash as formulas
from encodercad.mechanics.gears import meshing
from encodercad.model.process_rules import round_up
from encodercad.model.screws import counterbore, screw_of
from encodercad.remedies import changing, lowering, raising

AXIS_ROOM = Rule("axis_room", "Room between the shafts", "mm")
BEAM = 300
TURN_STEP = 5
WIDEST_TURNS = (175, 120, 60, 0)
"""A tight coil can leave no room for the axes still to come; the search then starts again with gentler bends."""
LOWEST_PILOT = 1.5
"""Enough to centre in a bore that has a chamfer."""
Box = tuple[float, float, float, float]
"""The least x and y, then the greatest."""
COVER_PLAY = 0.15
"""Between the cover and each of the four posts that keep it in place."""
COVERED_SHARE = 0.75
"""Of a gear's radius: how far the long sides of open plates reach, where a printer's bed or a sector limits them."""
LEAST_POST_SPACING = 5
"""In the posts' radii."""
STOP_RADII = (0.7, 0.6, 0.5, 0.4, 0.35)
"""Where a stop may meet the edge of its sector, as shares of the root radius. Further out, it takes less force."""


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
    throws = [direction(end, start) + 90 for start, end in itertools.pairwise(centres)]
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


class Sites:
    """Room for all screws, for posts of the radius `post`, and for a wall of this thickness at either end."""

    def __init__(self, plates: Plates, post: float, end_wall: float) -> None:
        first = plates.shafts[0]
        taken = {plate: [each.footprint for each in plates.shafts if plate in each.held_by] for plate in PLATES}
        taken["upper"] += [((0.0, 0.0), plates.pilot_diameter / 2)] if plates.pilot_diameter else []
        body = [(first.centre, first.drive.outside / 2)] if isinstance(first, DriveShaft) else []
        if isinstance(first, DriveShaft) and not first.sleeve:
            head = counterbore(first.drive.screw, plates.rules) / 2
            taken["lower"] += [(site, head) for site in drive_screws(first.drive, first.centre, first.angle)]
        self.clamps = {}
        """By the label of the shaft whose sleeve they hold, and by plate."""
        for shaft, plate in itertools.product(plates.shafts, PLATES):
            if shaft.sleeve and plate in shaft.held_by:
                others = taken[plate] + (body if plate == "lower" and not first.sleeve else [])
                self.clamps[shaft.label, plate] = clamp_sites(shaft, shaft.sleeve, others)
                taken[plate] += [(site, shaft.sleeve.clamp_room) for site in self.clamps[shaft.label, plate]]
        holes = taken["lower"] + taken["upper"]
        self.stops: dict[Pair, list[Point]] = {}
        for pair in plates.pairs:
            if stops := _stops(plates, pair, holes, post):
                self.stops[pair] = stops
                holes += [(site, post) for site in stops]
        gears = [(shaft.centre, shaft.extent) for shaft in plates.shafts]
        holes += body if plates.spec.is_covered else []  # the cover slides on over the drive
        self.port_screw = screw_of(max(plates.screw.diameter, 5.0))
        """The thread of any oil ports. M5 is the smallest that fittings are commonly made with."""
        self.ports: list[Point] = []
        if plates.spec.is_covered and plates.spec.duty.in_oil:  # at both ends, so that one is high and the other low
            size = self.port_screw.diameter
            middle = float(round(sum(shaft.centre[1] for shaft in plates.shafts) / len(plates.shafts)))
            left, right = (math.ceil(reach + 0.7 * size) for reach in _reaches(holes + gears, 0))
            self.ports = [(-float(left), middle), (float(right), middle)]
            holes += [(site, size / 2) for site in self.ports]
        self._place_posts(plates, holes, gears, post, end_wall)

    def _place_posts(self, plates: Plates, holes: list[Circle], gears: list[Circle], post: float, end: float) -> None:
        """They take the corners, and each pushes the `end` wall out until it is clear."""
        is_covered = plates.spec.is_covered
        wall = plates.rules.wall(plates.gap)
        play = COVER_PLAY + plates.rules.process.hole_allowance
        inset = post + play if is_covered else round_up(post + plates.rules.wall(0.2 * post), 0.5)

        def post_lines(circles: list[Circle], axis: int, margin: float) -> list[float]:
            """However narrow the train is, the posts stand apart."""
            low, high = (round_up(reach + wall + play + margin - inset, 0.5) for reach in _reaches(circles, axis))
            lack = round_up(max(0.0, LEAST_POST_SPACING * post - low - high) / 2, 0.5)
            return [-low - lack, high + lack]

        lines = [post_lines(holes + gears, axis, 0.0) for axis in (0, 1)]
        self.along = along = int(lines[1][1] - lines[1][0] > lines[0][1] - lines[0][0])
        """The direction in which the train is longer: 0 is X."""
        lines[along] = post_lines(holes + gears, along, end + inset - post if end else 0.0)
        if not is_covered and (plates.rules.process.printed or any(pair.stage.sector for pair in plates.pairs)):
            lines[1 - along] = post_lines(holes + [(at, COVERED_SHARE * size) for at, size in gears], 1 - along, 0.0)
        corners = ((1, 1), (0, 1), (0, 0), (1, 0))
        for corner in corners:
            while not is_free((lines[0][corner[0]], lines[1][corner[1]]), post + wall, holes + gears):
                lines[along][corner[along]] += 0.5 if corner[along] else -0.5
        self.posts = [(lines[0][x], lines[1][y]) for x, y in corners]
        (left, right), (front, back) = lines
        self.box: Box = left - inset, front - inset, right + inset, back + inset
        """Of the lower plate."""


def around(centre: Point, radius: float, angle: float) -> Point:
    """A point on a circle, to the micrometre."""
    x, y = polar(radius, angle)
    return round(centre[0] + x, 3) + 0.0, round(centre[1] + y, 3) + 0.0


def drive_screws(drive: Drive, centre: Point, angle: float) -> list[Point]:
    """The four screws of a drive that is turned by `angle`."""
    return [around(centre, drive.bolt_circle / 2, angle + turn) for turn in (45, 135, 225, 315)]


def turn_into_mesh(plates: Plates) -> None:
    """Gives each gear its angle. A sector stands as near the middle of its travel as its teeth allow."""
    if isinstance(first := plates.shafts[0], DriveShaft):
        first.angle = first.throw if first.sleeve else _drive_angle(plates, first)
    for pair in plates.pairs:
        driver, driven = plates.train.shafts[pair]
        heading = direction(driven.centre, driver.centre)
        driven.angle = meshing.driven_angle(pair.forms[0], driver.angle, pair.forms[1], heading)
        if pair.stage.sector:
            driven.angle = heading + 180 + math.remainder(driven.angle - heading - 180, 360 / pair.forms[1].teeth)


def _drive_angle(plates: Plates, shaft: DriveShaft) -> float:
    """A drive stands as nearly square to its plate as its screws can, while they pass all the bearings."""
    size = counterbore(shaft.drive.screw, plates.rules) / 2 + plates.rules.wall(0.3)
    holes = [each.footprint for each in plates.shafts[1:] if "lower" in each.held_by]
    for angle in sorted(range(-45, 45, 5), key=abs):
        if all(is_free(site, size, holes) for site in drive_screws(shaft.drive, shaft.centre, angle)):
            return angle
    text = f"The screws of {shaft.name} meet a bearing however it is turned."
    raise ObstacleError(AXIS_ROOM.found("fail", text, plates.pairs[0].larger_gears + changing(shaft.drive.key)))


def clamp_sites(shaft: Shaft, sleeve: Sleeve, taken: Sequence[Circle]) -> list[Point]:
    """Three screws round a sleeve's flange, or else two opposite each other."""
    x, y = shaft.hole_centre
    others = [((at[0] - x, at[1] - y), size) for at, size in taken if at != shaft.hole_centre]
    for count in (3, 2):
        sites = rim_sites(sleeve.clamp_radius, others, sleeve.clamp_room, count) or ()
        if sites and abs(sum(complex(*site) for site in sites)) / count < 0.45 * sleeve.clamp_radius:
            return [around((x, y), sleeve.clamp_radius, direction(site)) for site in sites]
    text = f"The sleeve of {shaft.gear} has no room for the screws that clamp it."
    remedies = [remedy for pair, _ in shaft.sides for remedy in pair.larger_gears]
    remedies += changing(*(pair.means_key for pair, _ in shaft.sides if pair.is_set))
    raise ObstacleError(AXIS_ROOM.found("fail", text, remedies))


def _reaches(circles: Sequence[Circle], axis: int) -> list[float]:
    """How far they reach along an axis, against its direction and with it."""
    return [max(way * centre[axis] + radius for centre, radius in circles) for way in (-1, 1)]


def _stops(plates: Plates, pair: Pair, taken: Sequence[Circle], post: float) -> list[Point]:
    """Two posts that a sector's straight edges meet at the ends of its travel; none if either has no room."""
    driver, driven = plates.train.shafts[pair]
    pinion, sector = (plates.toothing(pair, side).teeth for side in (0, 1))
    if not sector.is_sector:
        return []
    travel = formulas.sector_travel((pinion.form, sector.form), plates.train.distance(pair), sector.half_angle)
    hub = max(driven.gear_bore, plates.toothing(driven.drives_in, 0).teeth.reach if driven.drives_in else 0.0)
    others = [*taken, *((each.centre, each.extent) for each in plates.shafts if each is not driven)]
    others.append((driven.centre, hub + driven.eccentric.reach))
    found: dict[int, Point] = {}
    for way, share in itertools.product((1, -1), STOP_RADII):
        radius = share * sector.form.root_radius
        aside = math.degrees(math.asin(min(1.0, post / radius)))
        turn = sector.half_angle + travel / 2 + aside
        site = around(driven.centre, radius, direction(driver.centre, driven.centre) + way * turn)
        # A wide sector would run into the stop for its other end.
        if turn + 2 * aside < 180 and is_free(site, post + plates.rules.wall(plates.gap), others):
            found.setdefault(way, site)
    return list(found.values()) if len(found) == 2 else []
