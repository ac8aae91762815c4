"""Where the screws, posts, stops and ports of a pair of plates go, and how large the plates then are, in mm."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from encodercad.catalog import Screw
from encodercad.findings import ObstacleError
from encodercad.gearbox.layout.folding import AXIS_ROOM, is_free
from encodercad.gearbox.layout.plates import Plates, direction
from encodercad.gearbox.shafts.drives import Drive, DriveShaft
from encodercad.gearbox.shafts.shaft import PLATES, Plate, Shaft, Sleeve
from encodercad.gearbox.stages import Pair
from encodercad.geometry.layout import Circle, rim_sites
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.gears import backlash as formulas
from encodercad.mechanics.gears import meshing
from encodercad.model.process_rules import round_up
from encodercad.model.screws import counterbore, screw_of
from encodercad.remedies import changing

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


class Sites(NamedTuple):
    clamps: Mapping[tuple[str, Plate], Sequence[Point]]
    """By the label of the shaft whose sleeve they hold, and by plate."""
    posts: Sequence[Point]
    stops: Mapping[Pair, tuple[Point, Point]]
    ports: Sequence[Point]
    box: Box
    """Of the lower plate."""
    along: int
    """The direction in which the train is longer: 0 is X."""


def port_screw(plates: Plates) -> Screw:
    """The thread of the oil ports. M5 is the smallest that fittings are commonly made with."""
    return screw_of(max(plates.screw.diameter, 5.0))


def around(centre: Point, radius: float, angle: float) -> Point:
    """A point on a circle, to the micrometre."""
    x, y = polar(radius, angle)
    return round(centre[0] + x, 3) + 0.0, round(centre[1] + y, 3) + 0.0


def drive_screws(drive: Drive, centre: Point, angle: float) -> list[Point]:
    """The four screws of a drive that is turned by `angle`."""
    return [around(centre, drive.bolt_circle / 2, angle + turn) for turn in (45, 135, 225, 315)]


def turn_into_mesh(plates: Plates) -> Plates:
    """The plates with each gear at its angle. A sector stands as near the middle of its travel as its teeth allow."""
    first = plates.shafts[0]
    shafts = [replace(first, angle=_drive_angle(plates, first)) if isinstance(first, DriveShaft) else first]
    for pair, driven in zip(plates.pairs, plates.shafts[1:], strict=True):
        heading = direction(shafts[-1].centre, driven.centre)
        angle = meshing.driven_angle(pair.forms[0], shafts[-1].angle, pair.forms[1], heading)
        if pair.stage.sector:
            angle = heading + 180 + math.remainder(angle - heading - 180, 360 / pair.forms[1].teeth)
        shafts.append(replace(driven, angle=angle))
    return replace(plates, shafts=tuple(shafts))


def _drive_angle(plates: Plates, shaft: DriveShaft) -> float:
    """A drive stands as nearly square to its plate as its screws can, while they pass all the bearings."""
    if shaft.sleeve:
        return shaft.throw
    size = counterbore(shaft.drive.screw, plates.rules) / 2 + plates.rules.wall(0.3)
    holes = [each.footprint for each in plates.shafts[1:] if "lower" in each.held_by]
    for angle in sorted(range(-45, 45, 5), key=abs):
        if all(is_free(site, size, holes) for site in drive_screws(shaft.drive, shaft.centre, angle)):
            return angle
    text = f"The screws of {shaft.name} meet a bearing however it is turned."
    raise ObstacleError(AXIS_ROOM.found("fail", text, plates.pairs[0].larger_gears + changing(shaft.drive.key)))


def plan_sites(plates: Plates, post: float, end_wall: float) -> Sites:
    """Finds room for all screws, for posts of the radius `post`, and for a wall of this thickness at either end."""
    first = plates.shafts[0]
    taken = {plate: [each.footprint for each in plates.shafts if plate in each.held_by] for plate in PLATES}
    taken["upper"] += [((0.0, 0.0), plates.pilot.diameter / 2)] if plates.pilot else []
    body = [(first.centre, first.drive.outside / 2)] if isinstance(first, DriveShaft) else []
    if isinstance(first, DriveShaft) and not first.sleeve:
        head = counterbore(first.drive.screw, plates.rules) / 2
        taken["lower"] += [(site, head) for site in drive_screws(first.drive, first.centre, first.angle)]
    clamps = {}
    for shaft in plates.shafts:
        for plate in shaft.held_by:
            if shaft.sleeve:
                others = taken[plate] + (body if plate == "lower" and not first.sleeve else [])
                clamps[shaft.label, plate] = clamp_sites(shaft, shaft.sleeve, others)
                taken[plate] += [(site, shaft.sleeve.clamp_room) for site in clamps[shaft.label, plate]]
    circles = taken["lower"] + taken["upper"]
    stops = dict(_stops(plates, circles, post))
    circles += [(site, post) for both in stops.values() for site in both]
    gears = [(shaft.centre, shaft.extent) for shaft in plates.shafts]
    circles += body if plates.spec.is_covered else []  # the cover slides on over the drive
    ports: Sequence[Point] = ()
    if plates.spec.is_covered and plates.spec.duty.in_oil:  # at both ends, so that one is high and the other low
        size = port_screw(plates).diameter
        middle = float(round(sum(shaft.centre[1] for shaft in plates.shafts) / len(plates.shafts)))
        left, right = (max(way * x + radius for (x, _), radius in circles + gears) + 0.7 * size for way in (-1, 1))
        ports = (-float(math.ceil(left)), middle), (float(math.ceil(right)), middle)
        circles += [(site, size / 2) for site in ports]
    posts, box, along = _corners(plates, circles, gears, post, end_wall)
    return Sites(clamps, posts, stops, ports, box, along)


def clamp_sites(shaft: Shaft, sleeve: Sleeve, taken: Sequence[Circle]) -> list[Point]:
    """Three screws round a sleeve's flange, or else two opposite each other."""
    x, y = shaft.hole_centre
    others = [((at[0] - x, at[1] - y), size) for at, size in taken if at != shaft.hole_centre]
    for count in (3, 2):
        sites = rim_sites(sleeve.clamp_radius, others, sleeve.clamp_room, count) or ()
        if sites and abs(sum(complex(*site) for site in sites)) / count < 0.45 * sleeve.clamp_radius:
            return [around((x, y), sleeve.clamp_radius, direction((0.0, 0.0), site)) for site in sites]
    text = f"The sleeve of {shaft.gear} has no room for the screws that clamp it."
    remedies = [remedy for pair, _ in shaft.sides for remedy in pair.larger_gears]
    remedies += changing(*(pair.means_key for pair, _ in shaft.sides if pair.is_set))
    raise ObstacleError(AXIS_ROOM.found("fail", text, remedies))


def _corners(
    plates: Plates, holes: list[Circle], gears: list[Circle], post: float, end_wall: float
) -> tuple[list[Point], Box, int]:
    """The four posts, the box round them, and its longer direction."""
    wall = plates.rules.wall(plates.gap)
    play = COVER_PLAY + plates.rules.process.hole_allowance
    inset = post + play if plates.spec.is_covered else round_up(post + plates.rules.wall(0.2 * post), 0.5)

    def post_lines(circles: list[Circle], axis: int, margin: float) -> list[float]:
        """However narrow the train is, the posts stand apart."""
        reaches = (max(way * centre[axis] + radius for centre, radius in circles) for way in (-1, 1))
        low, high = (round_up(reach + wall + play + margin - inset, 0.5) for reach in reaches)
        lack = round_up(max(0.0, LEAST_POST_SPACING * post - low - high) / 2, 0.5)
        return [-low - lack, high + lack]

    lines = [post_lines(holes + gears, axis, 0.0) for axis in (0, 1)]
    along = int(lines[1][1] - lines[1][0] > lines[0][1] - lines[0][0])
    lines[along] = post_lines(holes + gears, along, end_wall + inset - post if end_wall else 0.0)
    if not plates.spec.is_covered and (plates.rules.process.printed or any(pair.stage.sector for pair in plates.pairs)):
        lines[1 - along] = post_lines(holes + [(at, COVERED_SHARE * radius) for at, radius in gears], 1 - along, 0.0)
    # The posts take the corners, and each pushes the end of the plate out until it is clear.
    corners = ((1, 1), (0, 1), (0, 0), (1, 0))
    for corner in corners:
        while not is_free((lines[0][corner[0]], lines[1][corner[1]]), post + wall, holes + gears):
            lines[along][corner[along]] += 0.5 if corner[along] else -0.5
    (left, right), (front, back) = lines
    box = (left - inset, front - inset, right + inset, back + inset)
    return [(lines[0][x], lines[1][y]) for x, y in corners], box, along


def _stops(plates: Plates, taken: Sequence[Circle], post: float) -> Iterator[tuple[Pair, tuple[Point, Point]]]:
    """For each sector that has room for them, two posts that its straight edges meet at the ends of its travel."""
    for pair, driver, driven in zip(plates.pairs, plates.shafts, plates.shafts[1:], strict=False):
        pinion, sector = (plates.toothing(pair, side).teeth for side in (0, 1))
        if not sector.is_sector:
            continue
        travel = formulas.sector_travel((pinion.form, sector.form), plates.train.distance(pair), sector.half_angle)
        hub = max(driven.gear_bore, plates.toothing(driven.drives_in, 0).teeth.reach if driven.drives_in else 0.0)
        others = [*taken, *((each.centre, each.extent) for each in plates.shafts if each is not driven)]
        others.append((driven.centre, hub + driven.eccentric.reach))
        found: dict[int, Point] = {}
        for way, share in itertools.product((1, -1), STOP_RADII):
            radius = share * sector.form.root_radius
            aside = math.degrees(math.asin(min(1.0, post / radius)))
            turn = sector.half_angle + travel / 2 + aside
            site = around(driven.centre, radius, direction(driven.centre, driver.centre) + way * turn)
            # A wide sector would run into the stop for its other end.
            if turn + 2 * aside < 180 and is_free(site, post + plates.rules.wall(plates.gap), others):
                found.setdefault(way, site)
        if len(found) == 2:
            taken = [*taken, *((site, post) for site in found.values())]
            yield pair, (found[1], found[-1])
