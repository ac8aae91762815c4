"""All that is measured along Z: the thickness of the plates, and the height of every toothing between them, in mm.

Each mesh has its own level, one above the last; idlers share theirs. Then a wheel may pass over the one before it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from encodercad.gearbox.layout.plates import LEAST_MOUNTING, Plates, housed_depth
from encodercad.gearbox.layout.splits import Split
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.shaft import Shaft, Sleeve, length_tolerance
from encodercad.gearbox.stages import Pair, Side
from encodercad.gearbox.teeth.plan import TrainPlan, levels_of
from encodercad.model.keyways import Span
from encodercad.model.process_rules import round_up
from encodercad.model.screws import ScrewJoint, counterbore, least_engagement, screw_of

PRINTED_SPAN = 3.5
"""In face widths: the least between printed plates. The errors of seats that are far apart tilt a rod less."""
WIRE_ROOM = 4
"""In its diameters: what a locking wire needs to come out, besides the width of the half that it passes."""
DRIVE_GAP = 1.0
"""On the diameter, round the body of a drive in its sleeve."""


def unstacked(train: TrainPlan, shafts: Sequence[Shaft], splits: Mapping[Pair, Split]) -> Plates:
    """The shafts with their sleeves, and no height yet. Plastic teeth are large for their load."""
    spec = train.stages.spec
    module = max(shaft.module for shaft in shafts)
    screw = screw_of(min(1.6 * module + 1, 0.8 * module + 2 if spec.material.plastic else math.inf))
    for shaft in (each for each in shafts if each.has_sleeve):
        held = shaft.housed_diameter
        cup = covered = 0.0
        if isinstance(shaft, DriveShaft):
            cup = round_up(shaft.drive.outside + DRIVE_GAP, 0.5) if shaft.drive.shaft_length else 0.0
            held = max(cup, shaft.drive.bolt_circle + counterbore(shaft.drive.screw, shaft.rules))
            covered = round_up(shaft.drive.outside + 2 * shaft.eccentric.eccentricity, 0.5)
        shaft.sleeve = Sleeve(shaft, screw, held, cup, covered)
    return Plates(train=train, spec=spec, rules=train.stages.rules, shafts=tuple(shafts), splits=splits, screw=screw)


def stack_up(plates: Plates, least_thickness: float, least_height: float) -> Plates:
    """The two least sizes are those that the posts need."""
    material = plates.spec.housing.material
    first = plates.shafts[0]
    needs = [least_thickness, least_engagement(screw_of(max(LEAST_MOUNTING, plates.screw.diameter)), material)]
    needs += [first.floor] if isinstance(first, DriveShaft) else []
    for shaft in plates.own_shafts:  # a printed sleeve ends at its flange, on which it stands
        needs.append(shaft.bearing.width if shaft.sleeve and not plates.rules.process.printed else housed_depth(shaft))
    for sleeve in (shaft.sleeve for shaft in plates.shafts if shaft.sleeve):
        needs.append(ScrewJoint(plates.screw, sleeve.clamp_height, material).length - sleeve.clamp_height)
    plates = _with_levels(replace(plates, thickness=round_up(max(needs), 0.5)), 0.0)
    tip = plates.drive_tip(first) + plates.gap if isinstance(first, DriveShaft) else 0.0
    if (web := plates.webs.get(plates.pairs[0])) and web[0] < tip:  # it passes over the drive's shaft
        plates = _with_levels(plates, round_up(tip - web[0], 0.1))
    straight = PRINTED_SPAN * max(pair.face for pair in plates.pairs) if plates.rules.process.printed else 0.0
    heights = [plates.height, least_height, tip, straight]
    if (split := plates.splits.get(last := plates.pairs[-1])) and (not split.side or len(plates.pairs) == 1):
        # No other level leaves room beside it to draw its locking wire.
        top = plates.faces[last.side(split.side)][1] + (0.0 if split.side else last.face)
        heights.append(top + last.face + WIRE_ROOM * split.wire.diameter)
    return replace(plates, height=round_up(max(heights), 0.1))


def _with_levels(plates: Plates, lift: float) -> Plates:
    """Stacks the meshes upward, from `lift` above the lower bearings."""
    gap = plates.gap
    faces: dict[Side, Span] = {}
    spans: dict[Side, Span] = {}
    webs = {}
    shafts = {pair.side(side): shaft for shaft in plates.shafts for pair, side in shaft.sides}
    bearings = max(
        each.flange_width("lower") + (0.0 if each.preload else each.end_gap / 2) for each in plates.own_shafts
    )
    for group in levels_of(plates.pairs):
        own_faces, own_spans = _about_the_middle(plates, group)
        first, last = group[0], group[-1]
        driver, driven = shafts[first.side(0)], shafts[last.side(1)]
        floors = {}
        for side in own_spans:
            tops = (top + _spacing(plates, shafts, side, below) for below, (_, top) in spans.items())
            floors[side] = max([bearings + lift + gap + shafts[side].travel, *tops])
        if isinstance(driver, DriveShaft):  # its shaft is short, and has no bearing under the pinion
            floors[first.side(0)] = lift + plates.rules.process.running_clearance
        middle = round_up(max(floors[side] - low for side, (low, _) in own_spans.items()), 0.05)
        for found, own in ((faces, own_faces), (spans, own_spans)):
            found |= {side: (round(low + middle, 6), round(high + middle, 6)) for side, (low, high) in own.items()}
        if last.stage.internal:
            ring = last.side(1)
            groove = max(gap + driver.travel + driven.travel, plates.rules.relief(last.module))
            web = round_up(max(spans[last.side(0)][1], faces[ring][1]) + groove, 0.1)
            webs[last] = web, round(web + last.face + driven.extensions[1], 6)
            if plates.spec.process != "machined":  # only a cutter needs a groove to run out in
                faces[ring] = faces[ring][0], web
            spans[ring] = spans[ring][0], webs[last][1] + driven.collar_length
    ceiling = max(top + shafts[side].travel for side, (_, top) in spans.items())
    for shaft in (each for each in plates.shafts if each.lengthened is not None):
        lower, upper = (pair.side(side) for pair, side in shaft.sides)
        if shaft.lengthened:
            faces[lower] = faces[lower][0], spans[upper][0]
        else:
            faces[upper] = spans[lower][1], faces[upper][1]
    return replace(plates, faces=faces, spans=spans, webs=webs, height=round_up(ceiling + gap + bearings, 0.1))


def _spacing(plates: Plates, shafts: Mapping[Side, Shaft], side: Side, below: Side) -> float:
    """From the top of an earlier gear up to this one. It may stand beside a pinion that it does not reach."""
    own = shafts[side]
    if own is shafts[below]:
        return max(plates.gap, 0.0 if own.has_two_gears else plates.rules.relief(own.module))
    reaches = [plates.train.toothings[each].teeth.reach for each in (side, below)]
    if (pair := own.driven_in) and pair is shafts[below].drives_in:
        is_clear = sum(reaches) + plates.gap <= pair.distance
    elif plates.train.toothings[side].form.internal:  # a ring may lie over any gear
        is_clear = False
    else:  # the train can be folded to suit
        pair = plates.train.stages.pairs[below[0] - 1]
        is_clear = below[1] != pair.larger and not isinstance(shafts[below], DriveShaft)
    return -math.inf if is_clear else plates.gap + own.travel + shafts[below].travel


def _about_the_middle(plates: Plates, group: Sequence[Pair]) -> tuple[dict[Side, Span], dict[Side, Span]]:
    """The faces and the spans of the gears of one level, measured from its middle."""
    halves: dict[Side, float] = {}
    for pair in group:
        for side, half in enumerate(_half_widths(plates, pair)):
            halves[pair.side(side)] = max(half, halves.get(pair.side(side), 0.0))
    faces = {side: (-half, half) for side, half in halves.items()}
    spans = dict(faces)
    first = group[0]
    if split := plates.splits.get(first):
        beyond = first.face + max(split.hub_overhang, split.springs.overhang)
        faces[first.side(split.side)] = (0.0, first.face) if split.side else (-first.face, 0.0)
        spans[first.side(split.side)] = (-beyond, first.face) if split.side else (-first.face, beyond)
    driver = plates.train.shafts[first][0]
    low, high = spans[first.side(0)]
    spans[first.side(0)] = low - driver.extensions[0] - driver.collar_length, high
    for pair in (each for each in group if not each.stage.internal):
        driven = plates.train.shafts[pair][1]
        low, high = spans[pair.side(1)]
        spans[pair.side(1)] = low, high + driven.extensions[1] + driven.collar_length
    return faces, spans


def _half_widths(plates: Plates, pair: Pair) -> tuple[float, float]:
    """Half the width of each gear. One is wider, so that the whole face carries in any axial position.

    The wider one is the pinion, or the mate of a split gear. With tapered teeth it is the wheel, since a wider
    pinion would be undercut at its thin end.
    """
    driver, driven = plates.train.shafts[pair]
    error = (driver.end_play + driven.end_play) / 2 + 2 * length_tolerance(pair.face, plates.rules)
    if isinstance(driver, DriveShaft) and driver.hub_diameter > driver.clear_of_mates:
        error = max(error, plates.gap)  # the wheel must clear that hub
    travel = driver.travel + driven.travel
    spare = round_up(max(error, pair.face / 25) + travel, 0.05)
    is_formed_ring = pair.stage.internal and plates.spec.process != "machined"  # it runs on to its web
    wider = pair.larger if pair.taper or is_formed_ring else 1 - pair.larger
    half = pair.face / 2
    if pair.split_side is not None:
        wider = 1 - pair.split_side
        half = pair.face
    return (half, half + spare) if wider else (half + spare, half)
