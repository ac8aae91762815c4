"""The heights of a printed encoder, from its frame's front face, and the sizes that set them. Sizes are in mm."""

import itertools
import math

from encodercad import catalog
from encodercad.catalog import ShimRing
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.circuit.spec import SensorSection
from encodercad.encoder.levels import LEAST_END_PLAY, Levels, Plays, behind_magnet, below_board
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import CountingTrain, PinSizes
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.spec.base import settled

LAYER = 0.2
"""The housings' faces lie on whole layers. The tolerance of a height, half a layer, covers the magnets' pockets."""
PLATE = 4.8
WARP = 0.05
"""How far the two plates bend between their pillars, plus or minus."""
FRONT_BEARING = -2.0
"""The height of its front face. It stands out of the frame, and centres a flange."""
BELOW_BEARING = 1.0
"""From the back of the rear bearing down to the top of the tower."""
SPAN = 3.0
"""The least distance between the bearings' middles, in bores."""
SPACER, DRUM = 1.2, 7.0
"""The heights of the ring on the rear bearing, and of the centre pinion's clamp above it."""
WASHER, WASHER_TOLERANCE = 0.5, 0.05
RARE_WASHERS = (7, 9)
"""Bores that few shops stock."""
SHORTEST_BORE, BORE_BY_RADIUS = 14.0, 0.4
"""The length over which a wheel runs on its pin: at least this, and this share of its radius."""
CUT_TOLERANCE = 0.5
"""The tolerance of a sawn rod's length, plus or minus."""
SHORTEST_POST = 3.0
"""The least room under a board, where the ends of its soldered pins stand out."""
MAGNET_TOLERANCE = 0.1
"""The tolerance of a magnet's diameter and height, plus or minus, as they are commonly sold."""
USUAL_MAGNET = 6.0
"""The diameter that stands in for one that is not yet chosen."""
CUP_WALL = 1.2
NECK_PLAY = 0.3
"""The play between a wheel's neck and its washer, on the diameter."""
SHOULDER = 0.8
"""The width of the ring with which a hub bears on its upper washer."""
RODS = (3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0)
ROD_MODULES, BOSS_MODULES = 3.75, 12.0
"""The thickest rod that `auto` takes, and the thickest boss under it, in modules."""
ARM, BOSS_WALL = 12.0, 2.5
SLENDEREST_BOSS = 3.5
"""Its most height in diameters, where the wheels leave room."""
PIN_DEPTH, PIN_STEP = 10.0, 5.0
"""The least depth of a pin in its boss, and the step in which pins are sold."""
PUSH_PLAY = 0.025
"""How far a rod or a bearing can stand off the axis of a hole that it is pushed into: a quarter step of the coupon."""


def washer_for(diameter: float) -> ShimRing:
    """The smallest thin washer that goes over this diameter."""
    bores = (bore for bore in itertools.count(math.ceil(diameter - 1e-9)) if bore not in RARE_WASHERS)
    return next(filter(None, map(catalog.shim_ring, bores)))


def cup_diameter(sensor: SensorSection, rules: ProcessRules) -> float:
    """The least diameter round a magnet's pocket."""
    magnet = USUAL_MAGNET if sensor.magnet == "auto" else sensor.magnet.diameter
    return round_up(magnet + MAGNET_TOLERANCE + 2 * rules.wall(CUP_WALL), 0.1)


def neck_washer(spec: EncoderSpec, pin: float, rules: ProcessRules) -> ShimRing:
    neck = max(cup_diameter(spec.circuit_module.turn_sensor, rules), pin + 2 * rules.wall(CUP_WALL))
    return washer_for(neck + NECK_PLAY)


def hub_diameter(spec: EncoderSpec, pin: float, rules: ProcessRules) -> float:
    return round(neck_washer(spec, pin, rules).bore + 2 * SHOULDER, 6)


def pin_sizes(spec: EncoderSpec, root: float, bore: float, room: float, rules: ProcessRules) -> PinSizes:
    gears, walls = spec.gear_module, 2 * rules.wall(CUP_WALL)
    thickest = ROD_MODULES * gears.gearing.module
    fitting = (size for size in RODS if size <= thickest and size + walls <= min(bore, room))
    rod = max(fitting, default=RODS[0]) if gears.pin_diameter == "auto" else gears.pin_diameter
    boss = max(round_down(min(BOSS_MODULES * gears.gearing.module, room), 0.1), rod + walls)
    return PinSizes(rod, rod, max(boss, hub_diameter(spec, rod, rules)), boss)


def bearing_span(pair: BearingPair) -> float:
    return round_up(max(pair.span, SPAN * pair.bearing.bore), 1.0)


def tower_top(levels: Levels) -> float:
    return round(levels.rear_bearing - BELOW_BEARING, 6)


class Station:
    """The sizes at one wheel's pin, from the boss on the frame's arm up to the wheel's neck."""

    def __init__(self, plan: EncoderPlan, gear: int) -> None:
        levels, pin = plan.levels, plan.train.pin
        level = plan.train.level(gear)
        self.axis, self.pin = plan.train.axes[gear], pin.pivot
        self.wheel_bottom, self.wheel_top = levels.wheel_bottom(level), levels.wheel_top(level)
        self.boss_top = round(self.wheel_bottom - levels.end_play / 2 - WASHER, 6)
        self.boss_to_pillars = f"boss {level + 1} to pillars"
        self.washers = washer_for(self.pin), neck_washer(plan.spec, self.pin, plan.rules)
        stiff = round_up(self.boss_top / SLENDEREST_BOSS, 0.5)
        self.boss = min(pin.boss, max(self.pin + 2 * BOSS_WALL, self.washers[0].outer_diameter, stiff))
        self.arm_width = max(ARM, self.boss + 1)
        self.hub = hub_diameter(plan.spec, self.pin, plan.rules)
        self.neck = round(self.washers[1].bore - NECK_PLAY, 6)
        self.pin_length = round_up(levels.pin_top - self.boss_top + PIN_DEPTH, PIN_STEP)
        self.bore_length = round(levels.pin_top - CUT_TOLERANCE - self.wheel_bottom, 6)
        """The length over which the wheel runs on the shortest pin."""
        self.lean = levels.plays.pivot[1] / self.bore_length + 2 * PUSH_PLAY / PIN_DEPTH
        """In radians: the most that the wheel leans on its pin, and the pin in its boss."""


class PrintedLevels(Levels):
    """A wheel's neck, which carries its magnet, begins at `carrier`."""

    def __init__(self, spec: EncoderSpec, train: CountingTrain, pair: BearingPair, rules: ProcessRules) -> None:
        self.plate = self.screw_heads = PLATE
        self.opening = pair.bearing.outer_diameter
        self.rear_bearing = FRONT_BEARING + bearing_span(pair) + pair.bearing.width
        drum_top = round(self.rear_bearing + SPACER + DRUM, 6)
        self.centre_pinion = drum_top, drum_top
        self.ceiling = round_up(drum_top + 2 * rules.process.running_clearance, LAYER)
        if train.wheels:
            self._stack_wheels(spec, train, pair, rules)
        # The washers under the upper housing may be of common steel, so the magnets stay clear of them.
        sensors = spec.circuit_module.shaft_sensor, spec.circuit_module.turn_sensor
        above = max(behind_magnet(each) + below_board(each) for each in sensors)
        self.board = round_up(self.ceiling + max(above, PLATE + SHORTEST_POST), LAYER)

    def _stack_wheels(self, spec: EncoderSpec, train: CountingTrain, pair: BearingPair, rules: ProcessRules) -> None:
        gears, tolerance, play = spec.gear_module, rules.height_tolerance, rules.process.fit_clearance
        self.plays = Plays((play / 2, play), tolerance)
        self.face = face = settled(gears.face_width)
        top_level = train.level(train.numbers[-1])
        radius = max(wheel.tip_radius for wheel in train.wheels)
        bore = max(SHORTEST_BORE, BORE_BY_RADIUS * radius)

        mismatch = abs(gears.housing_material.expansion - gears.material.expansion)
        warming = max(abs(end - REFERENCE_TEMPERATURE) for end in spec.duty.temperature)
        stack = 2 * tolerance + WARP + 2 * WASHER_TOLERANCE + (2 * (top_level + 1) * face + bore) * mismatch * warming
        self.end_play = round_up(stack + LEAST_END_PLAY, LAYER)
        self.most_end_play = self.end_play + stack
        reach = self.most_end_play / 2 + tolerance
        shaft_reach = pair.bearing.axial_play / 2 + 2 * tolerance
        wobble = radius * play / bore
        least = rules.process.least_clearance
        beside_wheel = reach + wobble + least
        self.gap = round(round_up(face + 2 * (reach + wobble) + least, LAYER) - face, 6)
        self.pinion_width = round(self.gap + face + round_up(2 * reach, LAYER), 6)

        drum_top = self.centre_pinion[0]
        to_housing = WASHER + self.end_play / 2
        self.first_wheel = round(round_up(drum_top + shaft_reach + beside_wheel - to_housing, LAYER) + to_housing, 6)
        # In a cascade the second wheel passes over the centre pinion.
        overhang = reach + shaft_reach if train.is_coprime else max(0.0, self.gap - beside_wheel - shaft_reach)
        self.centre_pinion = drum_top, round_down(self.first_wheel + face + overhang, LAYER)
        self.carrier = round(self.wheel_bottom(top_level) + round_up(max(bore, face + 2 * beside_wheel), LAYER), 6)
        self.ceiling = round(self.carrier + to_housing, 6)
        self.pin_top = round(self.ceiling - CUT_TOLERANCE - reach, 6)
