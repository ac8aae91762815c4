"""One pair of plates, and the heights of the gears, the bearings and any drive between them, in mm.

The output's axis is at the origin, and z = 0 is the inner face of the lower plate. A depth is measured outward from
the inner face of a plate. Each mesh has its own level, one above the last; idlers share theirs. Then a wheel may pass
over the one before it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from encodercad.gearbox.layout.splits import Split
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.shaft import OUTWARD, PLATES, Plate, Shaft, Sleeve, length_tolerance
from encodercad.gearbox.stages import Pair, Side
from encodercad.gearbox.teeth.plan import TrainPlan
from encodercad.model.joints import Toothing
from encodercad.model.keyways import Span
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import ScrewJoint, counterbore, least_engagement, screw_of

PRINTED_SPAN = 3.5
"""In face widths: the least between printed plates. The errors of seats that are far apart tilt a rod less."""
WIRE_ROOM = 4
"""In its diameters: what a locking wire needs to come out, besides the width of the half that it passes."""
DRIVE_GAP = 1.0
"""On the diameter, round the body of a drive in its sleeve."""
LEAST_MOUNTING = 3.0
THINNEST_PACK = 0.3
JOURNAL_SLACK = 0.5
"""More room behind a closed seat: a journal's length is what three toleranced lengths leave."""
ROD_SLIDE = 0.25
"""As a share of a bearing's width: how far a loose rod may slide each way. It then stays in both bearings."""
SEAL_GAP = 0.5
"""Between a bearing and a seal or a collar."""


class Seat:
    """The place of one bearing. It goes in at the depth `mouth`, and on in the direction `way`: 1 is outward."""

    def __init__(self, shaft: OwnShaft, end: str, plate: Plate, way: int = 1, mouth: float = 0.0) -> None:
        self.name = f"bearing_{shaft.label}_{end}"
        self.plate = plate
        self.way = way
        self.mouth = mouth
        seated = round(mouth + way * (shaft.travel - shaft.flange_width(plate)), 6)
        self.shoulder = seated if shaft.preload else round(seated - way * shaft.end_gap / 2, 6)  # midway in its play
        self.near = self.shoulder if shaft.is_pressed else seated
        """The depth of the face that it turns to the shaft's shoulder."""
        self.floor = round(mouth + way * seat_depth(shaft, plate), 6)
        self.pocket = self.floor + shaft.rules.process.running_clearance + JOURNAL_SLACK
        """The depth of the floor behind it, where the seat is closed."""


class Plates:
    """The layout fills in their sizes: first along Z, and then in plan."""

    thickness = 0.0
    height = 0.0
    """Between the plates."""
    pilot_diameter = 0.0
    pilot_height = 0.0
    """Of any boss on the mounting face that centres the gearbox on its output."""
    twist = 0.0
    """In radians: by how much the posts are likely to turn one plate against the other."""
    suffix = ""
    """It ends the names of the plates and the posts."""

    def __init__(self, train: TrainPlan, shafts: Sequence[Shaft]) -> None:
        self.train = train
        self.spec = train.stages.spec
        self.rules = train.stages.rules
        self.shafts = shafts
        self.own_shafts = [shaft for shaft in shafts if isinstance(shaft, OwnShaft)]
        self.pairs = [shaft.driven_in for shaft in shafts if shaft.driven_in]
        self.splits = {pair: Split(train, pair, pair.split_side) for pair in self.pairs if pair.split_side is not None}
        self.faces: dict[Side, Span] = {}
        """Of the teeth. For a split gear, this is the fixed half."""
        self.spans: dict[Side, Span] = {}
        """All the height that a gear takes, with its hub and collar, its loose half and springs, or its cup."""
        self.webs: dict[Pair, Span] = {}
        """The hub of a ring gear, whose web begins at the same height."""
        module = max(pair.module for pair in self.pairs)
        past_end_play = self.rules.process.least_clearance + max(shaft.end_play for shaft in shafts)
        self.gap = round_up(max(self.rules.process.running_clearance, 0.6 * module, past_end_play), 0.1)
        """The distance along Z between a gear and any part that it passes."""
        # Plastic teeth are large for their load.
        self.screw = screw_of(min(1.6 * module + 1, 0.8 * module + 2 if self.spec.material.plastic else math.inf))
        for shaft in (each for each in shafts if each.has_sleeve):
            held = shaft.housed_diameter
            cup = covered = 0.0
            if isinstance(shaft, DriveShaft):
                cup = round_up(shaft.drive.outside + DRIVE_GAP, 0.5) if shaft.drive.shaft_length else 0.0
                held = max(cup, shaft.drive.bolt_circle + counterbore(shaft.drive.screw, self.rules))
                covered = round_up(shaft.drive.outside + 2 * shaft.eccentric.eccentricity, 0.5)
            shaft.sleeve = Sleeve(shaft, self.screw, held, cup, covered)

    def housing(self, plate: Plate) -> str:
        return f"housing_{plate}{self.suffix}"

    def outer_depth(self, plate: Plate) -> float:
        """To a plate's far side, or to the top of its pilot."""
        return self.thickness + (self.pilot_height if plate == "upper" else 0.0)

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
        """The lower and the upper; in a cartridge, the inner and the outer."""
        if plate := shaft.overhung_from:
            return Seat(shaft, "inner", plate), Seat(shaft, "outer", plate, -1, self.sleeve_length(shaft))
        return Seat(shaft, "lower", "lower"), Seat(shaft, "upper", "upper")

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
            return round(seat.pocket - max(JOURNAL_SLACK, ROD_SLIDE * shaft.bearing.width), 6)
        spare = self.rules.process.running_clearance - self.rules.process.least_clearance - shaft.rotor.reach
        clear = round_down(seat.floor + spare, 0.05) if shaft.closure(plate) == "blind" else math.inf
        return round(min(seat.near + shaft.bearing.width, clear), 6)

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

    def stack_up(self, least_thickness: float, least_height: float) -> None:
        """Settles all that is measured along Z. The two least sizes are those that the posts need."""
        material = self.spec.housing.material
        first = self.shafts[0]
        needs = [least_thickness, least_engagement(screw_of(max(LEAST_MOUNTING, self.screw.diameter)), material)]
        needs += [first.floor] if isinstance(first, DriveShaft) else []
        for own in self.own_shafts:  # a printed sleeve ends at its flange, on which it stands
            needs.append(own.bearing.width if own.sleeve and not self.rules.process.printed else housed_depth(own))
        for sleeve in (shaft.sleeve for shaft in self.shafts if shaft.sleeve):
            needs.append(ScrewJoint(self.screw, sleeve.clamp_height, material).length - sleeve.clamp_height)
        self.thickness = round_up(max(needs), 0.5)
        stacked = self._stack_levels(0.0)
        tip = self.drive_tip(first) + self.gap if isinstance(first, DriveShaft) else 0.0
        if (web := self.webs.get(self.pairs[0])) and web[0] < tip:  # it passes over the drive's shaft
            stacked = self._stack_levels(round_up(tip - web[0], 0.1))
        straight = PRINTED_SPAN * max(pair.face for pair in self.pairs) if self.rules.process.printed else 0.0
        heights = [stacked, least_height, tip, straight]
        if (split := self.splits.get(self.pairs[-1])) and (not split.side or len(self.pairs) == 1):
            # No other level leaves room beside it to draw its locking wire.
            heights.append(split.joint + 2 * split.face + WIRE_ROOM * split.wire)
        self.height = round_up(max(heights), 0.1)

    def _stack_levels(self, lift: float) -> float:
        """Stacks the meshes upward, from `lift` above the lower bearings. Returns the height that they need."""
        self.faces = {}
        self.spans = {}
        shafts = {pair.side(side): shaft for shaft in self.shafts for pair, side in shaft.sides}
        bearings = max(own.flange_width("lower") + (0.0 if own.preload else own.end_gap / 2) for own in self.own_shafts)
        for group in (pair.level for pair in self.pairs if not pair.shares_idler):
            faces, spans = self._about_the_middle(group)
            first, last = group[0], group[-1]
            driver, driven = shafts[first.side(0)], shafts[last.side(1)]
            floors = {}
            for side in spans:
                tops = (top + self._spacing(shafts, side, below) for below, (_, top) in self.spans.items())
                floors[side] = max([bearings + lift + self.gap + shafts[side].travel, *tops])
            if isinstance(driver, DriveShaft):  # its shaft is short, and has no bearing under the pinion
                floors[first.side(0)] = lift + self.rules.process.running_clearance
            middle = round_up(max(floors[side] - low for side, (low, _) in spans.items()), 0.05)
            for found, own in ((self.faces, faces), (self.spans, spans)):
                found |= {side: (round(low + middle, 6), round(high + middle, 6)) for side, (low, high) in own.items()}
            if first in self.splits:
                self.splits[first].joint = middle
            if last.stage.internal:
                ring = last.side(1)
                groove = max(self.gap + driver.travel + driven.travel, self.rules.relief(last.module))
                web = round_up(max(self.spans[last.side(0)][1], self.faces[ring][1]) + groove, 0.1)
                self.webs[last] = web, round(web + last.face + driven.extensions[1], 6)
                if self.spec.process != "machined":  # only a cutter needs a groove to run out in
                    self.faces[ring] = self.faces[ring][0], web
                self.spans[ring] = self.spans[ring][0], self.webs[last][1] + driven.collar_length
        for shaft in (each for each in self.shafts if each.lengthened is not None):
            lower, upper = (pair.side(side) for pair, side in shaft.sides)
            if shaft.lengthened:
                self.faces[lower] = self.faces[lower][0], self.spans[upper][0]
            else:
                self.faces[upper] = self.spans[lower][1], self.faces[upper][1]
        return max(top + shafts[side].travel for side, (_, top) in self.spans.items()) + self.gap + bearings

    def _spacing(self, shafts: dict[Side, Shaft], side: Side, below: Side) -> float:
        """From the top of an earlier gear up to this one. It may stand beside a pinion that it does not reach."""
        own = shafts[side]
        if own is shafts[below]:
            return max(self.gap, 0.0 if own.has_two_gears else self.rules.relief(own.module))
        if (pair := own.driven_in) and pair is shafts[below].drives_in:
            is_clear = sum(self.train.toothings[each].teeth.reach for each in (side, below)) + self.gap <= pair.distance
        elif self.train.toothings[side].form.internal:  # a ring may lie over any gear
            is_clear = False
        else:  # the train can be folded to suit
            pair = self.train.stages.pairs[below[0] - 1]
            is_clear = below[1] != pair.larger and not isinstance(shafts[below], DriveShaft)
        return -math.inf if is_clear else self.gap + own.travel + shafts[below].travel

    def _about_the_middle(self, group: Sequence[Pair]) -> tuple[dict[Side, Span], dict[Side, Span]]:
        """The faces and the spans of the gears of one level, measured from its middle."""
        halves: dict[Side, float] = {}
        for pair in group:
            for side, half in enumerate(self._half_widths(pair)):
                halves[pair.side(side)] = max(half, halves.get(pair.side(side), 0.0))
        faces = {side: (-half, half) for side, half in halves.items()}
        spans = dict(faces)
        first = group[0]
        if split := self.splits.get(first):
            beyond = first.face + max(split.hub_overhang, split.springs.overhang)
            faces[first.side(split.side)] = (0.0, first.face) if split.side else (-first.face, 0.0)
            spans[first.side(split.side)] = (-beyond, first.face) if split.side else (-first.face, beyond)
        driver = self.train.shafts[first][0]
        low, high = spans[first.side(0)]
        spans[first.side(0)] = low - driver.extensions[0] - driver.collar_length, high
        for pair in (each for each in group if not each.stage.internal):
            driven = self.train.shafts[pair][1]
            low, high = spans[pair.side(1)]
            spans[pair.side(1)] = low, high + driven.extensions[1] + driven.collar_length
        return faces, spans

    def _half_widths(self, pair: Pair) -> tuple[float, float]:
        """Half the width of each gear. One is wider, so that the whole face carries in any axial position.

        The wider one is the pinion, or the mate of a split gear. With tapered teeth it is the wheel, since a wider
        pinion would be undercut at its thin end.
        """
        driver, driven = self.train.shafts[pair]
        error = (driver.end_play + driven.end_play) / 2 + 2 * length_tolerance(pair.face, self.rules)
        if isinstance(driver, DriveShaft) and driver.hub_diameter > driver.clear_of_mates:
            error = max(error, self.gap)  # the wheel must clear that hub
        spare = round_up(max(error, pair.face / 25) + driver.travel + driven.travel, 0.05)
        is_formed_ring = pair.stage.internal and self.spec.process != "machined"  # it runs on to its web
        wider = pair.larger if pair.taper or is_formed_ring else 1 - pair.larger
        half = pair.face / 2
        if pair.split_side is not None:
            wider = 1 - pair.split_side
            half = pair.face
        return (half, half + spare) if wider else (half + spare, half)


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
