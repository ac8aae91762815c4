"""The heights inside the gear module, and the plays that set them. Sizes are in mm, from the body's rear face."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import starmap
from typing import TYPE_CHECKING, NamedTuple

from encodercad import catalog
from encodercad.catalog import Bearing, Screw
from encodercad.encoder.circuit.spec import SensorSection
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import CountingTrain
from encodercad.mechanics.chains import Chain, Link
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.model.joints import fit_clearance
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.screws import ScrewJoint, least_engagement
from encodercad.spec.base import settled

if TYPE_CHECKING:
    from encodercad.encoder.parts.magnets import Socket
    from encodercad.encoder.parts.shaft import ClampedBearings

SCREWS_BY_SWEPT_RADIUS = ((18.0, "M1.6"), (40.0, "M2"), (90.0, "M3"), (math.inf, "M4"))
PRINTED_SCREW = "M3"
"""The smallest whose thread holds in a print."""
PIN_STEEL = catalog.material("GCr15")
PIVOT_FIT = "h6"
PIVOT_HOLES = ("E6", "D6")
"""The closer one, where the housings stand so far apart that a pin does not bind in it."""
PEG_FITS = ("H7", "h7")
OPPOSITE_PEGS, PEGS_BETWEEN_WHEELS = 1.22, 1.6
"""Values of `Plays.peg_lever`. A cascade leaves few places for pillars, and its long pins forgive more."""
LEAST_END_PLAY = 0.03
SPARE_GAP = 0.03
"""What is left between a wheel's rim and what it passes, with everything at its worst."""
MOST_LEAN = 0.025
"""In radians. The housings stand far enough apart that no pin leans by more."""
COLLAR_ROOM = 0.3
"""The height that a pin gains for the collar against which the wheel of a coprime train is pressed."""
MOST_FACE_LOST = 0.19
"""The share of a narrow wheel's face that may slide off its pinion, with everything at its worst."""
NARROW_FACE = 1.5
"""A wider face is there to carry a load, so none of it may."""
PV_RESERVE = 1.08
THICKEST_PLATE = 3.0
"""In pivot diameters, where a plate is thickened for the pivots' sake."""
STEEL_DISTANCE = 0.505
"""From a magnet to the nearest steel, in magnet diameters."""
CUP_FLOOR = 0.8
"""Under a magnet, with its glue line."""
SOCKET_DEPTH = 1.5
"""The length of a pin in its magnet's carrier, in pivot diameters."""
THINNEST_PAD = 0.5
ABOVE_PEG = 0.5
"""From a pillar's peg up to the top of the upper housing, at least."""
ABOVE_SCREW_HEADS = 0.7
"""From the heads of the upper housing's screws to the board."""


class Plays(NamedTuple):
    """What lets a pin and its gears stand astray. A pin that is fixed in a printed frame has only the first two."""

    pivot: tuple[float, float] = (0.0, 0.0)
    """The least and the most clearance of a pivot in its hole, on the diameter."""
    setting: float = 0.0
    """Plus or minus, on a height that is set on assembly. It is also the face runout of a wheel on its pin."""
    pivot_hole: str = ""
    peg: tuple[float, float] = (0.0, 0.0)
    """The clearances of the pegs that locate the upper housing. It passes over them wherever their positions fall."""
    peg_lever: float = 0.0
    """How many times further than at its pegs the upper housing may move at a pin."""
    own_lean: float = 0.0
    """How far one end of a pin can stand off the other, in housings that lie true."""
    lean: float = 0.0
    """The same, where the upper housing lies off the lower."""
    least_room: float = 0.0
    """Between the plates. With less, a pin leans so far that it binds, or tilts its magnet off the chip."""


NO_PLAYS = Plays()


@dataclass(kw_only=True)
class Levels:
    """The wheels go up like a winding stair, between the plates of the two housings. Without gears, theirs are 0."""

    plays: Plays = NO_PLAYS
    plate: float
    """The thickness of both plates."""
    first_wheel: float = 0.0
    """Its underside. Gears are drawn in the middle of their end play."""
    face: float = 0.0
    gap: float = 0.0
    """From the top of a wheel to the underside of the next."""
    wider_gap: float = 0.0
    """What the first gap has more, since the centre pinion reaches into it."""
    pinion_width: float = 0.0
    centre_pinion: tuple[float, float]
    """Its underside and its top."""
    end_play: float = 0.0
    most_end_play: float = 0.0
    ceiling: float = 0.0
    """The tops of the pillars, on which the upper housing closes. It is also the span between a pin's pivots."""
    screw_heads: float
    """The underside of the heads of the screws into the body."""
    carrier: float = 0.0
    """The underside of the magnets' carriers."""
    pin_top: float = 0.0
    board: float
    """Its underside."""
    rear_bearing: float
    """Its back."""
    opening: float
    """The diameter of the widest hole that the pins leave room for in the lower housing."""
    centre_sway: float = 0.0
    mesh_sway: float = 0.0
    """How far a wheel's face can slide along the centre pinion, and along the pinion on another pin."""
    rim_gaps: tuple[Chain, ...] = ()
    """From the rims of the wheels to what they pass over or under, each named by the upper part."""

    @property
    def floor(self) -> float:
        return self.plate

    @property
    def lid_top(self) -> float:
        return round(self.ceiling + self.plate, 6)

    @property
    def peg_top(self) -> float:
        return round(self.ceiling + round_down(self.plate - ABOVE_PEG, 0.1), 6)

    @property
    def shoulders(self) -> tuple[float, float]:
        """The heights of a pin's two shoulders."""
        return round(self.floor + self.end_play / 2, 6), round(self.ceiling - self.end_play / 2, 6)

    @property
    def pivots(self) -> tuple[float, float]:
        """The heights of the middles of a pin's two bearings."""
        return self.plate / 2, self.ceiling + self.plate / 2

    def wheel_bottom(self, level: int) -> float:
        return round(self.first_wheel + level * (self.face + self.gap) + min(level, 1) * self.wider_gap, 6)

    def wheel_top(self, level: int) -> float:
        return round(self.wheel_bottom(level) + self.face, 6)


class MachinedLevels(Levels):
    """Each height follows from those under it, with room for every play and tolerance."""

    def __init__(
        self, spec: EncoderSpec, train: CountingTrain, held: ClampedBearings, seat: Socket, rules: ProcessRules
    ) -> None:
        self.face = face = settled(spec.gear_module.face_width)
        self.plate = plate = _plate(spec, train, rules)
        least, top_level = rules.process.least_clearance, train.level(train.numbers[-1])
        for_gears = (top_level + 1) * (face + 4 * least) + 2 * least  # a little less than they will take
        choices = [_plays(train, hole, plate, rules) for hole in PIVOT_HOLES]
        self.plays = next((each for each in choices if each.least_room <= for_gears), choices[-1])
        span = plate + max(self.plays.least_room, for_gears)

        mismatch = abs(spec.gear_module.housing_material.expansion - PIN_STEEL.expansion)
        growth = 1.3 * span * mismatch * max(abs(end - REFERENCE_TEMPERATURE) for end in spec.duty.temperature)
        stack = 3 * rules.height_tolerance + growth  # the pillars, the pin, and the plates' flatness
        self.end_play = round_up(stack + LEAST_END_PLAY, 0.02)
        self.most_end_play = self.end_play + stack
        reach = self.most_end_play / 2 + self.plays.setting
        of_wheel, of_wheels, of_mesh, of_shaft = _sways(self, train, span, held.bearing, rules)
        wheel, wheels, shaft = (sum(sway.values()) for sway in (of_wheel, of_wheels, of_shaft))
        self.centre_sway, self.mesh_sway = wheel + shaft, sum(of_mesh.values())

        beside_wheel = max(wheel + SPARE_GAP, reach + least)
        beside_shaft = max(self.centre_sway + SPARE_GAP, reach + held.bearing.axial_play / 2 + least)
        self.gap = round_up(max(wheels + SPARE_GAP, 2 * reach + least), 0.05)
        lost = MOST_FACE_LOST * face if face <= NARROW_FACE else 0.0
        over_wheel = round_up(max(0.0, self.centre_sway - lost), 0.05)
        pinion_overhang = 0.0
        if not train.is_coprime:  # the second wheel passes over the centre pinion
            self.wider_gap = round_up(max(0.0, over_wheel + beside_shaft - self.gap), 0.05)
            pinion_overhang = round_up(self.wider_gap + max(0.0, self.mesh_sway - lost), 0.05)
        self.pinion_width = round(self.gap + face + pinion_overhang, 6)

        nearest = min(math.hypot(*axis) for axis in train.axes[1:])
        self.opening = round_down(2 * (nearest - rules.wall(train.pin.pivot)) - train.pin.shoulder, 0.5)
        self.rear_bearing, mounting_top = held.rear_end(plate, self.opening)
        collar = COLLAR_ROOM if train.is_coprime else 0.0
        self.first_wheel = round_up(max(plate + beside_wheel + collar, mounting_top + beside_shaft), 0.05)
        pinion_top, top_wheel = round(self.wheel_top(0) + over_wheel, 6), self.wheel_top(top_level)
        self.centre_pinion = round(self.first_wheel - round_up(self.centre_sway, 0.05), 6), pinion_top
        over_gears = max(beside_wheel, pinion_overhang + reach + least)
        self.ceiling = round_up(max(top_wheel + over_gears, span + collar), 0.05)
        self.carrier = round_up(self.lid_top + reach + least, 0.05)
        self.pin_top = round_up(self.carrier + SOCKET_DEPTH * train.pin.pivot, 0.05)

        gaps = {"gear_1": (self.first_wheel - plate, of_wheel), "housing_upper": (self.ceiling - top_wheel, of_wheel)}
        if not train.is_coprime:
            gaps["gear_2"] = self.wheel_bottom(1) - pinion_top, of_wheel | of_shaft
        if top_level > 1:
            gaps["gear_3"] = self.gap, of_wheels
        self.rim_gaps = tuple(
            Chain(f"rim_gap.{name}", (Link("as drawn", drawn, 0.0, 0.0), *starmap(Link.within, sway.items())))
            for name, (drawn, sway) in gaps.items()
        )

        on_shaft, on_pins = spec.circuit_module.shaft_sensor, spec.circuit_module.turn_sensor
        # A magnet seat that is no thicker than the stem reaches down between the wheels.
        stop = pinion_top + least if seat.shank <= train.stem else max(top_wheel + beside_shaft, pinion_top)
        steel_top = max(stop + seat.overlap, top_wheel)
        shaft_face = max(steel_top + behind_magnet(on_shaft), self.carrier + shaft + cup_height(on_shaft, rules))
        turn_face = self.pin_top + max(cup_height(on_pins, rules), behind_magnet(on_pins))
        # A screw of stock length that would go deeper into the body than it must stands on a pad.
        screw, body = screw_for(train, rules), spec.shaft_module.material
        surplus = ScrewJoint(screw, self.lid_top, body).length - self.lid_top - least_engagement(screw, body)
        self.screw_heads = round(self.lid_top + (round_down(surplus, 0.1) if surplus > THINNEST_PAD else 0.0), 6)
        over_screws = self.screw_heads + screw.head_height + ABOVE_SCREW_HEADS
        board = max(shaft_face + below_board(on_shaft), turn_face + below_board(on_pins), over_screws)
        self.board = round(self.lid_top + round_up(board - self.lid_top, 0.1), 6)


def _sways(
    levels: Levels, train: CountingTrain, span: float, bearing: Bearing, rules: ProcessRules
) -> tuple[dict[str, float], ...]:
    """All that can raise or lower a wheel's rim against the housings, another wheel and another pin's pinion; and the
    centre pinion against the housings. `span` is the least between a pin's pivots.
    """
    radius = max(wheel.tip_radius for wheel in train.wheels)
    apart = max(map(math.dist, train.axes, train.axes[1:]))
    plays, close = levels.plays, rules.height_tolerance
    shared_lean = plays.lean - plays.own_lean  # an upper housing that lies off the lower leans two pins alike
    wheel = {
        "end play, and heights of the housings": levels.most_end_play - levels.end_play / 2,
        "height on the pin": plays.setting,
        "face runout on the pin": plays.setting,
        "width of the wheel": close,
        "lean of the pin": radius * plays.lean / span,
    }

    def between_pins(other_radius: float) -> dict[str, float]:
        return {
            "end play": levels.most_end_play,
            "heights on the pins": 2 * plays.setting,
            "face runouts on the pins": (1 + other_radius / radius) * plays.setting,
            "widths of the gears": 2 * close,
            "lean of the pins": ((radius + other_radius) * plays.own_lean + apart * shared_lean) / span,
        }

    shaft = {
        "axial play of the rear bearing": bearing.axial_play / 2,
        "depth of the body's shoulder": close,
        "shoulder to centre pinion": plays.setting,
        "width and face runout of the centre pinion": 1.5 * close,
    }
    pinion = max(train.driving_pinion(gear).tip_radius for gear in train.numbers)
    return wheel, between_pins(radius), between_pins(pinion), shaft


def _plays(train: CountingTrain, hole: str, plate: float, rules: ProcessRules) -> Plays:
    between_holes = 2 * rules.position_tolerance
    pivot = fit_clearance(train.pin.pivot, *rules.close(hole, PIVOT_FIT))
    peg = 2 * between_holes, 2 * between_holes + fit_clearance(2 * train.pin.pivot, *PEG_FITS)[1]
    lever = OPPOSITE_PEGS if train.is_coprime else PEGS_BETWEEN_WHEELS
    between_housings = lever * (between_holes + peg[1] / 2)
    own_lean = between_holes + pivot[1]
    lean = own_lean + between_housings
    least_room = max(plate * ((between_holes + between_housings) / pivot[0] - 1), lean / MOST_LEAN - plate)
    return Plays(pivot, 2.5 * rules.height_tolerance, rules.close(hole)[0], peg, lever, own_lean, lean, least_room)


def _plate(spec: EncoderSpec, train: CountingTrain, rules: ProcessRules) -> float:
    """Thick enough to be stiff, and for the pivots to stand their pressure times their speed."""
    torque = settled(spec.gear_module.torque)
    stiff = max(0.75 * screw_for(train, rules).diameter, train.swept_radius / 20, 3.5 * rules.wall(0))
    rubbing = max(sum(train.tooth_forces(gear, torque)) * abs(train.ratio(gear)) for gear in train.numbers)
    limit = min(spec.gear_module.housing_material.pv_limit, PIN_STEEL.pv_limit)
    for_pivots = PV_RESERVE * rubbing * math.pi * spec.duty.speed / 60_000 / limit
    return round_up(max(stiff, min(for_pivots, THICKEST_PLATE * train.pin.pivot)), 0.1)


def screw_for(train: CountingTrain, rules: ProcessRules) -> Screw:
    """The size of all screws."""
    screw = catalog.screw(next(name for radius, name in SCREWS_BY_SWEPT_RADIUS if train.swept_radius < radius))
    if rules.process.printed:
        return max(screw, catalog.screw(PRINTED_SCREW), key=lambda each: each.diameter)
    return screw


def behind_magnet(sensor: SensorSection) -> float:
    """From a magnet's face down to where steel may begin."""
    magnet = settled(sensor.magnet)
    return magnet.height + round_up(STEEL_DISTANCE * magnet.diameter, 0.05)


def cup_height(sensor: SensorSection, rules: ProcessRules) -> float:
    """The height of the cup round a magnet, with its floor."""
    return round_up(settled(sensor.magnet).height + 1.5 * rules.wall(CUP_FLOOR / 1.5), 0.05)


def below_board(sensor: SensorSection) -> float:
    """From the board's underside down to a magnet's face."""
    return sensor.chip.height + settled(sensor.air_gap)
