"""The two printed housings: flat arms that leave the gears in sight. Sizes are in mm, and heights are the assembly's.

The lower one is the frame. It has the tower for both bearings, a boss for each pin, the pillars, and perhaps a foot.
The upper one keeps the wheels on their pins, and carries the boards. Both print as they stand.
"""

import cmath
import math
from collections.abc import Iterable
from dataclasses import replace

from encodercad.encoder.layout import Contents, Sites, board_sites, sensor_circles
from encodercad.encoder.parts import housings
from encodercad.encoder.parts.body import FRONT_BORE, REAR_BORE
from encodercad.encoder.parts.housings import PEG, PIN, positioned
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.printed.levels import ARM, FRONT_BEARING, LAYER, PLATE, Station, tower_top
from encodercad.encoder.printed.shaft import SCREW, clamp_diameter
from encodercad.geometry.layout import Circle, rim_sites
from encodercad.geometry.outlines import direction, moved, tube
from encodercad.geometry.shapes import Arc, Body, Cut, Hole, Point, Prism, Shape, polar
from encodercad.model.callouts import Distance, Face
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import ScrewJoint
from encodercad.model.turning import Turning

UPPER_ARM = 9.0
"""The width of the upper housing's arms, which carry little."""
ROOT_OFFSET = 3.0
"""An arm begins this far from the middle of the hole that it leads from."""
ARM_DEPTH = 0.4
"""The depth of the frame's arms, as a share of the height by which the pillars stand above the bearings."""
TOWER_WALL, RING_WALL = 3.0, 3.5
PILLAR, SLENDEREST = 8.5, 7.0
"""The least diameter of a pillar, and its most height in diameters."""
EVEN_SPREAD = 0.75
"""The least angle between two pillars, as a share of that between even ones."""
PEG_DIAMETER, PEG_HEIGHT, ABOVE_PEG = 5.2, 1.6, 0.4
LEAD_IN = 0.3
MARK, MARK_PITCH = 1.8, 2.8
MARKED_RIM = 2.5
"""In modules: what marks leave inside a wheel's roots."""
NECK_CLEARANCE = 1.0
"""The radial gap from a neck to its hole in the upper housing. It takes up all errors of place."""
FOOT_WIDTH, FOOT_THICKNESS = 0.6, 0.06
"""The foot's sizes as shares of the outer diameter, since a larger encoder is heavier and stands further off."""
THINNEST_FOOT = 7.0
RIB_WIDTH = 8e-4
"""In mm for each square mm of that diameter: the rib cannot grow in depth."""
WOOD_SCREW, SLOT, SLOT_LENGTH = 4.0, 4.5, 9.0
"""Each slot lies as far from the foot's side as it is long."""
BEYOND_BOARD = 14.0
"""How far the foot reaches past the boards, so that a driver gets at its screws."""
NEARLY = 0.75
"""The rib lies along Y if it then has this share of the most room from the arms that it could have."""
NECK, LEDGE_TO_TOP = "for a neck", "bearing's shoulder to pillars"
KEY = ("gear_module.module", "gear_module.pin_diameter", "protection_module.outer_diameter")


class Foot:
    """The foot of an open frame: a wall to stand on with the shaft level, and a rib from it to the tower.

    `inside` is from the shaft to the wall, and the wall's `length` is along the shaft.
    """

    def __init__(self, plan: EncoderPlan) -> None:
        diameter = plan.outer_diameter
        self.inside = plan.shell_seat.diameter / 2
        self.thickness = round(round(self.inside + max(THINNEST_FOOT, FOOT_THICKNESS * diameter)) - self.inside, 6)
        self.shaft_height = self.inside + self.thickness
        self.width = round(FOOT_WIDTH * diameter)
        self.length = round_up(plan.levels.board + BEYOND_BOARD, LAYER)
        self.slot_spacing = self.width - 2 * SLOT_LENGTH
        self.rib_width = math.ceil(max(2 * PLATE, RIB_WIDTH * diameter**2))
        self.rib_depth = tower_top(plan.levels)


def plan_sites(housing: float, contents: Contents) -> Sites | None:
    """The pillars stand as far in between the wheels as they can. The screws into a body lie under the wheels."""
    train, pillar = contents.train, _pillar(contents)
    web = contents.rules.wall(1.0)
    wheels = train.wheel_circles
    obstacles = wheels + sensor_circles(contents)
    count = max(3, len(wheels)) if train.is_coprime else 3
    rim = round_down((housing - max(ARM, pillar + 1)) / 2, 0.5)
    round_clamp = clamp_diameter(contents.pair.bearing.bore) / 2 + train.clearance + pillar
    inmost = math.ceil(max(round_clamp, *(math.hypot(*axis) for axis in train.axes)))
    radii = (radius for radius in (*range(inmost, int(rim), 2), rim) if radius >= round_clamp)
    choices = (rim_sites(radius, obstacles, pillar / 2, count) for radius in radii)
    pillars = next((sites for sites in choices if sites and _are_spread(sites)), None)
    if pillars is None:
        return None
    taken: list[Circle] = [(site, pillar / 2 + web) for site in pillars]
    bosses = [(axis, train.pin.shoulder / 2 + web) for axis in train.axes]
    screws = rim_sites(round_down((housing - ARM) / 2, 0.5), taken + bosses, contents.screw.head_diameter / 2, 3)
    board = board_sites(housing, contents, taken)
    if not (screws and board):
        return None
    posts, pegs = board
    if posts:  # the pegs move in to the posts' circle, which shortens their arms
        free_of = sensor_circles(contents) + [(site, pillar / 2 + web) for site in (*pillars, *posts)]
        pegs = rim_sites(math.hypot(*posts[0]), free_of, contents.post / 2, len(pegs)) or pegs
    return Sites(pillars, screws, posts, pegs)


def _are_spread(sites: tuple[Point, ...]) -> bool:
    angles = sorted(math.atan2(y, x) for x, y in sites)
    gaps = (after - before for before, after in zip(angles, (*angles[1:], angles[0] + math.tau), strict=True))
    return min(gaps) >= EVEN_SPREAD * math.tau / len(sites)


def _pillar(contents: Contents) -> float:
    return round_up(max(PILLAR, contents.levels.ceiling / SLENDEREST), 0.5)


def arm_depth(plan: EncoderPlan) -> float:
    wanted = round_up(ARM_DEPTH * (plan.levels.ceiling - plan.levels.rear_bearing), LAYER)
    return min(max(PLATE, wanted), tower_top(plan.levels))


def has_marks(plan: EncoderPlan) -> bool:
    """Coprime wheels look alike, so wheel n and its arm each get n small holes, where there is room for them."""
    train = plan.train
    if not train.is_coprime:
        return False
    stations = {gear: Station(plan, gear) for gear in train.numbers}
    arm = min(math.hypot(*each.axis) - each.boss / 2 - MARK_PITCH * gear for gear, each in stations.items())
    web = min(form.root_radius - MARKED_RIM * form.module for form in train.wheels)
    return arm >= plan.bearing.outer_diameter / 2 + TOWER_WALL and web >= stations[1].hub / 2 + MARK_PITCH


def closing_joint(plan: EncoderPlan) -> ScrewJoint:
    """The screws that hold the upper housing on the pillars."""
    return ScrewJoint(SCREW, round(PLATE - PEG_HEIGHT, 6), plan.spec.gear_module.housing_material, countersunk=True)


def lower_housing(plan: EncoderPlan) -> Part:
    levels, rules, sites = plan.levels, plan.rules, plan.sites
    pillar = _pillar(plan)
    bore, depth = _tower_bore(plan), arm_depth(plan)
    post = Turning(depth).step("pillar", diameter=pillar, to=levels.ceiling)
    peg_top = levels.ceiling + PEG_HEIGHT
    post = post.step(PEG, diameter=PEG_DIAMETER, to=peg_top, end_chamfer=LAYER, called_at=levels.ceiling + 0.5)
    bodies: list[Body] = [tube(0, plan.bearing.outer_diameter + 2 * TOWER_WALL, 0.0, tower_top(levels))]
    bodies += _arms(sites.pegs, max(ARM, pillar + 1), 0.0, depth)
    pillars, pegs = housings.standing(post, sites.pegs)
    bodies += pillars
    threads = housings.tapped_holes(plan, housings.CLOSING_THREAD, closing_joint(plan), sites.pegs, peg_top, 0.0)
    cuts: list[Cut] = [bore.solid(), *threads]
    lengths = [Distance(LEDGE_TO_TOP, plan.stack.rear_bearing, levels.ceiling, rules.height_tolerance)]
    for gear in plan.train.numbers:
        at = Station(plan, gear)
        bodies += [*_arms([at.axis], at.arm_width, 0.0, depth), tube(0, at.boss, depth, at.boss_top, centre=at.axis)]
        hole = Hole(PIN, at.axis, rules.hole(at.pin), at.boss_top, round(levels.pin_top - at.pin_length, 6), "flat")
        cuts.append(replace(hole, chamfer=LEAD_IN, position_tolerance=rules.position_tolerance))
        first = math.hypot(*at.axis) - at.boss / 2 - MARK_PITCH * 2 / 3
        radii = (first - MARK_PITCH * count for count in range(gear if has_marks(plan) else 0))
        cuts += [Hole("mark", polar(radius, direction(at.axis)), MARK, depth, 0.0) for radius in radii]
        lengths.append(Distance(at.boss_to_pillars, at.boss_top, levels.ceiling, rules.height_tolerance))
    if plan.spec.has_shell:
        size = plan.body_joint.size
        bodies += _arms(sites.body_screws, ARM - 1, 0.0)
        cuts += [Hole(f"for {size.name}", at, rules.hole(size.clearance_hole), PLATE, 0.0) for at in sites.body_screws]
    else:
        foot, slots = _foot(plan)
        bodies += foot
        cuts += slots
    located = (PIN, PEG) if plan.train.wheels else (PEG,)
    part = Part(
        "housing_lower",
        "Frame",
        Shape(tuple(bodies), tuple(cuts)),
        plan.spec.gear_module.housing_material,
        callouts=(*bore.callouts, *pegs, *dict.fromkeys(lengths)),
        key=KEY,
        faces=(Face("front face", 0.0),),
    ).with_datums("front face", REAR_BORE)
    return positioned(part.toleranced("coaxiality", FRONT_BORE, 2 * rules.coaxiality, "A", "B"), plan, *located)


def _tower_bore(plan: EncoderPlan) -> Turning:
    """The front bearing stops with its corner on a cone, since a flat shoulder would print in mid-air."""
    bearing, top = plan.bearing, tower_top(plan.levels)
    seat, through = plan.rules.hole(bearing.outer_diameter), round_down(bearing.housing_abutment, 0.1)
    cone = round(FRONT_BEARING + bearing.width - bearing.corner_radius - (seat - bearing.outer_diameter) / 2, 6)
    return (
        Turning(0.0, is_bore=True)
        .taper(from_diameter=seat + 2 * LEAD_IN, diameter=seat, to=LEAD_IN)
        .step(FRONT_BORE, diameter=seat, to=cone, called_at=cone / 2)
        .taper(diameter=through, to=round(cone + (seat - through) / 2, 6))
        .step("shoulder", diameter=through, to=plan.stack.rear_bearing)
        .step(REAR_BORE, diameter=seat, to=top - LEAD_IN, called_at=top - 1)
        .taper(diameter=seat + 2 * LEAD_IN, to=top)
    )


def _foot(plan: EncoderPlan) -> tuple[list[Prism], list[Prism]]:
    """The wall and the rib, and the four slots. The rib passes between the arms, so the shaft's load bends none."""
    arms = [direction(site) for site in (*plan.train.axes[1:], *plan.sites.pegs)]
    room = {azimuth: min(abs(math.remainder(azimuth - arm, 360)) for arm in arms) for azimuth in range(360)}
    best = max(room, key=lambda azimuth: round(room[azimuth], 3))
    angle = next(azimuth for azimuth in (90, 270, best) if room[azimuth] >= NEARLY * room[best])

    def block(near: float, far: float, middle: float, width: float, bottom: float, top: float) -> Prism:
        left, right = middle - width / 2, middle + width / 2
        return Prism(moved(((near, left), (far, left), (far, right), (near, right)), angle=angle), bottom, top)

    foot = Foot(plan)
    wall = block(foot.inside, foot.shaft_height, 0.0, foot.width, 0.0, foot.length)
    rib = block(0.0, foot.inside + foot.thickness / 2, 0.0, foot.rib_width, 0.0, foot.rib_depth)
    slots = [
        block(foot.inside - 1, foot.shaft_height + 1, side * foot.slot_spacing / 2, SLOT, *heights)
        for side in (-1, 1)
        for heights in ((-1.0, SLOT_LENGTH), (foot.length - SLOT_LENGTH, foot.length + 1))
    ]
    return [wall, rib], slots


def upper_housing(plan: EncoderPlan) -> Part:
    rules, seat, axes = plan.rules, plan.board_seat, plan.train.axes
    bottom, top = plan.levels.ceiling, plan.levels.lid_top
    holes = []
    for gear, axis in enumerate(axes):
        neck = (Station(plan, gear).neck if gear else plan.train.stem) + 2 * NECK_CLEARANCE
        holes.append(Hole(NECK, axis, rules.hole(neck), top, bottom, position_tolerance=rules.position_tolerance))
    bodies: list[Body] = [tube(0, each.diameter + 2 * RING_WALL, bottom, top, centre=each.centre) for each in holes]
    bodies += _arms(axes[1:], UPPER_ARM, bottom)
    bodies += _arms(plan.sites.pegs, max(UPPER_ARM, _pillar(plan)), bottom)
    for site in (*seat.screws, *seat.rests, *seat.pegs):
        bodies += _arms([site], seat.post + 1, bottom, start=min(axes, key=lambda axis: math.dist(axis, site)))
    posts, callouts = housings.board_posts(plan, bottom)
    part = Part(
        "housing_upper",
        "Upper housing",
        Shape((*bodies, *posts), (*holes, *_peg_holes(plan), *housings.board_holes(plan))),
        plan.spec.gear_module.housing_material,
        callouts=tuple(callouts),
        key=("circuit_module.turn_sensor.magnet", *KEY),
        faces=(Face("underside", bottom),),
    )
    return positioned(part.with_datums("underside"), plan, PEG, housings.board_locator(plan))


def _peg_holes(plan: EncoderPlan) -> list[Hole]:
    """The pegs push in without play: the pillars bend by the errors of their places."""
    rules, levels = plan.rules, plan.levels
    roof = levels.ceiling + PEG_HEIGHT + ABOVE_PEG
    peg = Hole(PEG, (0, 0), rules.hole(PEG_DIAMETER + rules.process.swell), levels.ceiling, roof, "flat", LEAD_IN)
    way = rules.hole(SCREW.clearance_hole)
    screw = Hole(f"for {SCREW.name}", (0, 0), way, levels.lid_top, roof, chamfer=(SCREW.countersink_diameter - way) / 2)
    return [replace(hole, centre=site) for site in plan.sites.pegs for hole in (peg, screw)]


def _arms(
    ends: Iterable[Point], width: float, bottom: float, depth: float = PLATE, start: Point = (0.0, 0.0)
) -> list[Prism]:
    """A flat arm to each of `ends`, where it is rounded. Arms that met in `start` itself would leave slivers there."""
    arms = []
    for end in ends:
        root, tip = complex(*start), complex(*end)
        way = cmath.rect(1, cmath.phase(tip - root))
        root += ROOT_OFFSET * way
        side = 1j * way * width / 2
        first, second, third, fourth = ((at.real, at.imag) for at in (root - side, tip - side, tip + side, root + side))
        arms.append(Prism((first, Arc(*second, 1.0), third, fourth), bottom, round(bottom + depth, 6)))
    return arms
