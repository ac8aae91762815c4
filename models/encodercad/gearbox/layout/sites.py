"""Where the screws, posts, stops and ports of a pair of plates go, and how large the plates then are, in mm."""

import itertools
import math
from collections.abc import Sequence

from encodercad.catalog import Screw
from encodercad.findings import ObstacleError
from encodercad.gearbox.layout.folding import AXIS_ROOM, is_free
from encodercad.gearbox.layout.plates import Plates, direction
from encodercad.gearbox.shafts.drives import Drive, DriveShaft
from encodercad.gearbox.shafts.shaft import PLATES, Shaft, Sleeve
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
        self.ports: list[Point] = []
        if plates.spec.is_covered and plates.spec.duty.in_oil:  # at both ends, so that one is high and the other low
            size = port_screw(plates).diameter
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


def turn_into_mesh(plates: Plates) -> None:
    """Gives each gear its angle. A sector stands as near the middle of its travel as its teeth allow."""
    if isinstance(first := plates.shafts[0], DriveShaft):
        first.angle = first.throw if first.sleeve else _drive_angle(plates, first)
    for pair in plates.pairs:
        driver, driven = plates.train.shafts[pair]
        heading = direction(driver.centre, driven.centre)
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
            return [around((x, y), sleeve.clamp_radius, direction((0.0, 0.0), site)) for site in sites]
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
        site = around(driven.centre, radius, direction(driven.centre, driver.centre) + way * turn)
        # A wide sector would run into the stop for its other end.
        if turn + 2 * aside < 180 and is_free(site, post + plates.rules.wall(plates.gap), others):
            found.setdefault(way, site)
    return list(found.values()) if len(found) == 2 else []
