"""One pair of plates, and where the gears, the bearings and any drive stand between them, in mm.

The output's axis is at the origin, and z = 0 is the inner face of the lower plate. A depth is measured outward from
the inner face of a plate.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from encodercad.catalog import Screw
from encodercad.gearbox.layout.splits import Split
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.shaft import OUTWARD, PLATES, Plate, Shaft
from encodercad.gearbox.spec import GearboxSpec
from encodercad.gearbox.stages import Pair, Side
from encodercad.gearbox.teeth.plan import TrainPlan
from encodercad.geometry.shapes import Point
from encodercad.model.joints import Toothing
from encodercad.model.keyways import Span
from encodercad.model.process_rules import ProcessRules, round_down, round_up

LEAST_MOUNTING = 3.0
THINNEST_PACK = 0.3
JOURNAL_SLACK = 0.5
"""More room behind a closed seat: a journal's length is what three toleranced lengths leave."""
ROD_SLIDE = 0.25
"""As a share of a bearing's width: how far a loose rod may slide each way. It then stays in both bearings."""
SEAL_GAP = 0.5
"""Between a bearing and a seal or a collar."""


class Pilot(NamedTuple):
    """The boss on the mounting face that centres the gearbox on its output."""

    diameter: float
    height: float


class Seat(NamedTuple):
    """The place of one bearing. It goes in at the depth `mouth`, and on in the direction `way`: 1 is outward."""

    name: str
    plate: Plate
    way: int
    mouth: float
    near: float
    """The depth of the face that it turns to the shaft's shoulder."""
    shoulder: float
    floor: float


@dataclass(kw_only=True)
class Plates:
    """The layout fills in its sizes: first along Z, and then in plan."""

    train: TrainPlan
    spec: GearboxSpec
    rules: ProcessRules
    shafts: tuple[Shaft, ...]
    splits: Mapping[Pair, Split]
    screw: Screw
    thickness: float = 0.0
    height: float = 0.0
    """Between the plates."""
    faces: Mapping[Side, Span] = field(default_factory=dict)
    """Of the teeth. For a split gear, this is the fixed half."""
    spans: Mapping[Side, Span] = field(default_factory=dict)
    """All the height that a gear takes, with its hub and collar, its loose half and springs, or its cup."""
    webs: Mapping[Pair, Span] = field(default_factory=dict)
    """The hub of a ring gear, whose web begins at the same height."""
    pilot: Pilot | None = None
    twist: float = 0.0
    """In radians: by how much the posts are likely to turn one plate against the other."""
    suffix: str = ""
    """It ends the names of the plates and the posts."""

    @property
    def pairs(self) -> list[Pair]:
        return [shaft.driven_in for shaft in self.shafts if shaft.driven_in]

    @property
    def own_shafts(self) -> list[OwnShaft]:
        return [shaft for shaft in self.shafts if isinstance(shaft, OwnShaft)]

    @property
    def gap(self) -> float:
        """The distance along Z between a gear and any part that it passes."""
        wanted = max(self.rules.process.running_clearance, *(0.6 * shaft.module for shaft in self.shafts))
        return round_up(max(wanted, *(self.rules.process.least_clearance + each.end_play for each in self.shafts)), 0.1)

    def housing(self, plate: Plate) -> str:
        return f"housing_{plate}{self.suffix}"

    def outer_depth(self, plate: Plate) -> float:
        """To a plate's far side, or to the top of its pilot."""
        return self.thickness + (self.pilot.height if self.pilot and plate == "upper" else 0.0)

    def face(self, plate: Plate, depth: float = 0.0) -> float:
        """The height of a depth."""
        return round((self.height if plate == "upper" else 0.0) + OUTWARD[plate] * depth, 6) + 0.0

    def gear_span(self, shaft: Shaft) -> Span:
        """The lowest and the highest point of a shaft's gears."""
        heights = [z for pair, side in shaft.sides for z in self.spans[pair.side(side)]]
        return min(heights), max(heights)

    def toothing(self, pair: Pair, side: int) -> Toothing:
        """The teeth of one side of a mesh, at their height."""
        toothing = self.train.toothings[pair.side(side)]
        bottom, top = self.faces[pair.side(side)]
        return replace(toothing, teeth=replace(toothing.teeth, bottom=bottom, top=top))

    def spring_force(self, pair: Pair) -> float:
        """The tangential force of a split gear's strongest springs, in N."""
        return self.splits[pair].tooth_force if pair in self.splits else 0.0

    def seats(self, shaft: OwnShaft) -> tuple[Seat, Seat]:
        """The lower and the upper; in a cartridge, the inner and the outer. A free shaft is midway in its play."""

        def seat(end: str, plate: Plate, way: int, mouth: float) -> Seat:
            seated = round(mouth + way * (shaft.travel - shaft.flange_width(plate)), 6)
            shoulder = seated if shaft.preload else round(seated - way * shaft.end_gap / 2, 6)
            floor = round(mouth + way * seat_depth(shaft, plate), 6)
            near = shoulder if shaft.is_pressed else seated
            return Seat(f"bearing_{shaft.label}_{end}", plate, way, mouth, near, shoulder, floor)

        if plate := shaft.overhung_from:
            return seat("inner", plate, 1, 0.0), seat("outer", plate, -1, self.sleeve_length(shaft))
        return seat("lower", "lower", 1, 0.0), seat("upper", "upper", 1, 0.0)

    def inner_seats(self, shaft: OwnShaft) -> dict[Plate, Seat]:
        """Those that open towards the gears."""
        return {seat.plate: seat for seat in self.seats(shaft) if seat.way > 0}

    def sleeve_length(self, shaft: Shaft) -> float:
        """It runs on beyond its flange to hold shims, or until the bearings of a cartridge stand far enough apart."""
        needed = housed_depth(shaft) if isinstance(shaft, OwnShaft) else 0.0
        if isinstance(shaft, OwnShaft) and (plate := shaft.overhung_from):
            width = shaft.bearing.width
            overhang = max(abs(z - self.face(plate)) for z in self.gear_span(shaft)) + width / 2
            needed = max(overhang + width + 2 * shaft.travel, 2 * seat_depth(shaft, plate) + self.rules.wall(width / 2))
        return max(self.thickness + (shaft.sleeve.flange_thickness if shaft.sleeve else 0.0), round_up(needed, 0.5))

    def end_depth(self, shaft: OwnShaft, plate: Plate) -> float:
        """Where a shaft ends in this plate, if nothing is coupled to it. It stays clear of any floor."""
        seat = self.seats(shaft)[1 if shaft.overhung_from else PLATES.index(plate)]
        if shaft.overhung_from:
            return round(seat.shoulder + collar_lengths(shaft)[1], 6)
        if shaft.is_loose:
            return round(self.pocket_depth(shaft, plate) - max(JOURNAL_SLACK, ROD_SLIDE * shaft.bearing.width), 6)
        spare = self.rules.process.running_clearance - self.rules.process.least_clearance - shaft.rotor.reach
        clear = round_down(seat.floor + spare, 0.05) if shaft.closure(plate) == "blind" else math.inf
        return round(min(seat.near + shaft.bearing.width, clear), 6)

    def pocket_depth(self, shaft: OwnShaft, plate: Plate) -> float:
        """Of the floor behind a closed seat."""
        seat = next(each for each in self.seats(shaft) if each.plate == plate)
        return seat.floor + self.rules.process.running_clearance + JOURNAL_SLACK

    def free_depth(self, shaft: Shaft, plate: Plate) -> float:
        """Where a shaft that leaves through this plate is clear of all else."""
        depths = [self.outer_depth(plate)]
        if sleeve := shaft.sleeve:
            depths += [self.thickness + sleeve.clamp_height + sleeve.screw.head_height, self.sleeve_length(shaft)]
        if isinstance(shaft, OwnShaft) and shaft.overhung_from:
            depths.append(self.end_depth(shaft, plate))
        return round(max(depths) + shaft.travel, 6)

    def drive_depth(self, shaft: DriveShaft) -> float:
        """Of a drive's face."""
        return shaft.floor if shaft.sleeve and shaft.sleeve.cup else self.sleeve_length(shaft)

    def drive_tip(self, shaft: DriveShaft) -> float:
        """The height at which a drive's shaft ends."""
        length = shaft.drive.shaft_length
        return round(length - self.drive_depth(shaft), 6) if length else self.gear_span(shaft)[1]


def direction(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def pack_of(shaft: Shaft) -> float:
    """The thickness of each of a shaft's shim packs as drawn, in the middle of its range; 0 if it has none."""
    return max(THINNEST_PACK, shaft.travel) if shaft.travel else 0.0


def seat_depth(shaft: OwnShaft, plate: Plate) -> float:
    """A shimmed bearing is sunk by its travel, and lies on its pack."""
    spring = shaft.end_gap if shaft.spring_in(plate) else 0.0
    return round(shaft.travel + shaft.bearing.width - shaft.flange_width(plate) + spring + pack_of(shaft), 6)


def housed_depth(shaft: OwnShaft) -> float:
    """Of its deeper bearing, with a ledge, a floor or a seal behind that."""
    wall = shaft.rules.wall(max(0.8, shaft.bearing.outer_diameter / 20))
    if any(shaft.closure(plate) != "open" for plate in PLATES):
        wall += shaft.rules.process.running_clearance + JOURNAL_SLACK
    behind = max(wall, SEAL_GAP + shaft.seal.width if shaft.seal else 0.0)
    is_through = shaft.flange_width("upper") and shaft.closure("upper") == "open"
    return seat_depth(shaft, "upper") + (0.0 if is_through else behind)


def collar_lengths(shaft: Shaft) -> tuple[float, float]:
    """Of the collar of a cartridge: its nose, which is only as thick as the inner ring, and all of it."""
    nose = round_up(shaft.travel + shaft.rotor.reach + SEAL_GAP, 0.1)
    return nose, nose + round_up(max(4.0, 0.5 * shaft.gear_bore), 0.5)
