"""All that the four modules share, and where they meet. Both sides of a joint read the same object.

Sizes are in mm. Heights are from the body's rear face, on which the gear module stands, and so is the assembly's Z.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import shapely

from encodercad import catalog
from encodercad.catalog import Bearing, Flange, Gland, Screw
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.circuit.footprints import choose_angles
from encodercad.encoder.circuit.spec import Breakout, Magnet, SensorSection
from encodercad.encoder.layout import Contents, Sites
from encodercad.encoder.levels import below_board
from encodercad.encoder.spec import EncoderSpec
from encodercad.geometry.shapes import Hole, Placement, Point, polar
from encodercad.model.design import Rotor
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.screws import ScrewJoint, hole_depth, tapped_hole
from encodercad.spec.base import settled
from encodercad.spec.coupon import measured_process

SHAFT, GEAR, CIRCUIT, PROTECTION = "shaft_module", "gear_module", "circuit_module", "protection_module"
FINEST_ORDINARY_MODULE = 0.4
"""With finer teeth, the tolerances of an ordinary shop add up to more than the first mesh can take."""
SHELL_FITS = ("H8", "h7")
GROOVE_FIT = "h8"
LEAD_IN_SLOPE = 3.0
"""Length to height of a lead-in for a seal: 18 degrees."""
BEYOND_HOLES = 0.45
BESIDE_GROOVE = 0.7
"""From the O-ring's groove to the holes for the shell's screws."""
BESIDE_CLAMP_GROOVE = 1.0
THREAD_WALL, BREAKOUT_POST_WALL = 0.8, 1.5


class ShellRing(NamedTuple):
    """The O-ring under the shell."""

    gland: Gland
    inside_diameter: float
    root_diameter: float
    is_listed: bool


@dataclass(frozen=True)
class BearingStack:
    """Where the flange and the bearings lie. Each height is that of a front face."""

    pair: BearingPair
    """At the span that it has in this body."""
    mounting_face: float
    pilot_face: float
    front_bearing: float
    rear_bearing: float

    @property
    def supports(self) -> tuple[float, float]:
        """The heights of the middles of both bearings."""
        return self.front_bearing + self.pair.bearing.width / 2, self.rear_bearing + self.pair.bearing.width / 2

    @property
    def shoulder(self) -> float:
        """The front face of the body's shoulder. The rear bearing stands on its other face."""
        preload = self.pair.preload
        return round(self.front_bearing + self.pair.bearing.width + (preload.height if preload else 0.0), 6)


@dataclass(frozen=True, eq=False)
class EncoderPlan(Contents):
    """The contents in their shell. A plan equals only itself, so it is a quick key for what several parts ask of it."""

    outer_diameter: float
    wall: float
    """Of the shell."""
    housing_diameter: float
    ring: ShellRing | None
    flange_size: int
    flange: Flange
    sites: Sites
    is_draft: bool = False
    """A draft has only what the chains of its meshes and sensors are read from."""

    @property
    def spigot_diameter(self) -> float:
        """The widest spigot that the screws into the body leave room for."""
        circle = 2 * math.hypot(*self.sites.body_screws[0])
        return round_down(circle - self.screw.diameter - 2 * self.rules.wall(THREAD_WALL), 1)

    @cached_property
    def body_joint(self) -> ScrewJoint:
        """The screws that hold the gear module on the body."""
        return ScrewJoint(self.screw, self.levels.screw_heads, self.spec.shaft_module.material)

    @cached_property
    def shell_seat(self) -> "ShellSeat":
        return ShellSeat(self)

    @cached_property
    def board_seat(self) -> "BoardSeat":
        return BoardSeat(self)

    @cached_property
    def stack(self) -> BearingStack:
        return self.construction.stack(self)

    @property
    def bearing(self) -> Bearing:
        return self.pair.bearing

    @property
    def grade(self) -> int:
        return self.gear_rules.grade(self.spec.gear_module.grade)

    @cached_property
    def magnet_axes(self) -> tuple[Point, ...]:
        """The axes of magnet 0, 1 and so on."""
        return tuple(self.train.axes[gear] for gear in self.train.magnet_gears)

    def sensor(self, number: int) -> SensorSection:
        circuit = self.spec.circuit_module
        return circuit.turn_sensor if number else circuit.shaft_sensor

    def magnet(self, number: int) -> Magnet:
        return settled(self.sensor(number).magnet)

    def magnet_face(self, number: int) -> float:
        return round(self.levels.board - below_board(self.sensor(number)), 6)

    @cached_property
    def rotors(self) -> list[Rotor]:
        """The rotor of the shaft, and then of each pin."""
        play, setting = self.levels.most_end_play, self.levels.plays.setting
        pins = [Rotor(f"gear_{gear}", self.train.ratio(gear), play, setting) for gear in self.train.numbers]
        return [Rotor("gear_0", 1.0, self.bearing.axial_play), *pins]


class ShellSeat:
    """The body's seat for the shell. The screws lie outside the O-ring, so that their holes cannot leak."""

    def __init__(self, plan: EncoderPlan) -> None:
        screw, wall = plan.screw, plan.rules.wall
        self.diameter = round(plan.outer_diameter - 2 * plan.wall, 6)
        self.head_sink = head_sink(screw, plan.outer_diameter)
        self.joint = ScrewJoint(screw, plan.wall - self.head_sink, plan.spec.shaft_module.material, countersunk=True)
        # The gear module's tapped holes run close under the seat, so the groove and the screws lie beyond their ends.
        self.groove_top = self.groove_bottom = -round_up(plan.body_joint.depth + wall(BEYOND_HOLES), 0.1)
        self.lead_in = 0.2
        """Radial."""
        to_groove = screw.clearance_hole / 2 + wall(BESIDE_GROOVE)
        if plan.ring:
            gland = plan.ring.gland
            self.groove_bottom = round(self.groove_top - gland.width, 6)
            self.lead_in = round(max(0.05, min(gland.cord - gland.depth + 0.15, plan.wall - wall(0))), 6)
            to_groove = max(to_groove, screw.countersunk_diameter / 2)
        self.screw_height = round(self.groove_bottom - round_up(to_groove, 0.1), 6)
        land = self.lead_in * LEAD_IN_SLOPE + screw.clearance_hole / 2 + wall(0.5)
        self.shoulder = round_down(self.screw_height - max(land, screw.countersink_diameter / 2 + wall(0.6)), 0.1)


class BoardSeat:
    """The board stands on posts of the upper housing, in which the magnets turn. Pegs on two more locate it."""

    rests: tuple[Point, ...] = ()
    """Posts that only carry."""
    breakouts: tuple[Placement, ...] = ()

    def __init__(self, plan: EncoderPlan) -> None:
        circuit = plan.spec.circuit_module
        self.height = plan.levels.board
        self.diameter = plan.housing_diameter
        self.screws, self.pegs = plan.sites.board_screws, plan.sites.board_pegs
        self.post = plan.post
        """The posts' diameter."""
        self.peg = 1.5 if plan.screw.diameter < 3 else plan.screw.diameter
        """The pegs' diameter."""
        into_posts = ScrewJoint(plan.screw, circuit.stack_height, plan.spec.gear_module.housing_material)
        self.joint = plan.body_joint if self.screws == plan.sites.body_screws else into_posts
        if circuit.breakout:
            self._carry_breakouts(circuit.breakout, plan.magnet_axes)

    def _carry_breakouts(self, breakout: Breakout, axes: tuple[Point, ...]) -> None:
        """Each board lies on a post at each hole. Two countersunk screws centre it, whatever the size of its holes."""
        inside = shapely.Point(0, 0).buffer(self.diameter / 2)
        angles = choose_angles((shapely.Polygon(breakout.corners),) * len(axes), axes, inside)
        self.breakouts = tuple(Placement(*axis, self.height, angle) for axis, angle in zip(axes, angles, strict=True))
        holes = [breakout.from_chip(hole) for hole in breakout.holes]
        screwed = max(itertools.combinations(holes, 2), key=lambda pair: math.dist(*pair))
        self.screws = tuple(at.apply(*hole, 0)[:2] for at in self.breakouts for hole in screwed)
        self.rests = tuple(at.apply(*hole, 0)[:2] for at in self.breakouts for hole in holes if hole not in screwed)
        self.post = breakout.screw.diameter + 2 * BREAKOUT_POST_WALL
        head = (breakout.screw.countersink_diameter - breakout.hole_diameter) / 2
        grip = round_up(breakout.thickness + head + 0.005, 0.01)
        self.joint = ScrewJoint(breakout.screw, grip, self.joint.material, countersunk=True)


def process_rules(spec: EncoderSpec) -> tuple[ProcessRules, ProcessRules]:
    """The rules for the gears, and for all other parts. Only the gears are ever moulded."""
    module = spec.gear_module.module
    precise = spec.gear_module.turn_bits > 0 and module != "auto" and module < FINEST_ORDINARY_MODULE
    gears = ProcessRules(measured_process(spec.process, spec.coupon), precise and spec.process == "machined")
    return gears, gears if gears.process.printed else ProcessRules(catalog.process("machined"), precise)


def head_sink(screw: Screw, diameter: float) -> float:
    """A flat head in a round shell is sunk until its edge is flush."""
    radius = diameter / 2
    return round_up(radius - math.sqrt(radius**2 - (screw.countersunk_diameter / 2) ** 2), 0.05)


def flange_thread(flange: Flange) -> float:
    """The diameter of its thickest thread."""
    return max((catalog.screw(name).diameter for name, _, _ in flange.holes), default=0.0)


def flange_holes(flange: Flange, mounting_face: float) -> list[Hole]:
    if flange.plate_side:
        back = mounting_face + flange.collar_thickness
        half = round(flange.bolt_circle / math.sqrt(8), 3)
        centres = ((half, half), (-half, half), (-half, -half), (half, -half))
        return [Hole("mounting", centre, flange.plate_hole, mounting_face, back) for centre in centres]
    mouth = mounting_face - (flange.pilot_length if flange.bolt_circle < flange.pilot_diameter else 0.0)
    return [
        tapped_hole(flange.holes_for, catalog.screw(size), polar(flange.bolt_circle / 2, azimuth), mouth, depth)
        for size, depth, azimuths in flange.holes
        for azimuth in azimuths
    ]


def bearing_stack(plan: EncoderPlan) -> BearingStack:
    """Where the body must be longer for another reason, the front bearing moves forward to fill it."""
    pair, flange = plan.pair, plan.flange
    rear_bearing = round(plan.levels.rear_bearing - pair.bearing.width, 6)
    for_bearings = -rear_bearing + pair.span + pair.nose - flange.pilot_length
    for_clamps = flange.collar_thickness + flange.groove_width + plan.rules.wall(BESIDE_CLAMP_GROOVE)
    cone = plan.wall if plan.rules.process.printed else 0.0  # under a printed shell
    for_outside = for_clamps + cone - plan.shell_seat.shoulder
    mounting_face = -round_up(max(for_bearings, for_outside, _length_for_holes(plan) if flange.holes else 0.0), 0.1)
    pilot_face = round(mounting_face - flange.pilot_length, 6)
    front_bearing = round(pilot_face + pair.nose, 6)
    stretched = replace(pair, span=round(rear_bearing - front_bearing, 6))
    return BearingStack(stretched, mounting_face, pilot_face, front_bearing, rear_bearing)


def _length_for_holes(plan: EncoderPlan) -> float:
    """The least length of the body in which the flange's tapped holes meet nothing."""
    flange, shell, wall = plan.flange, plan.shell_seat, plan.rules.wall
    deepest = max(hole.mouth + hole_depth(hole) for hole in flange_holes(flange, 0.0))
    apart = abs(math.hypot(*plan.sites.body_screws[0]) - flange.bolt_circle / 2)
    end_to_end = apart < (flange_thread(flange) + plan.screw.diameter) / 2 + wall(1.0)
    length = deepest + wall(1.0) + (plan.body_joint.depth if end_to_end else wall(1.5))
    groove = plan.ring.root_diameter if plan.ring else shell.diameter
    for diameter, height in ((shell.diameter, shell.shoulder), (groove, shell.groove_bottom)):
        if flange.bolt_circle + flange_thread(flange) + 2 * wall(0.5) > diameter:  # they must end before this step
            length = max(length, deepest + wall(0.5) - height)
    return length
