"""A shaft with its gears, as one sub-assembly. Sizes are in mm.

A metal shaft is turned between centres with its pinion, and its other gears are pressed on. A plastic gear stands on a
plain rod, between spacers.
"""

from dataclasses import replace
from typing import NamedTuple

from encodercad.gearbox.layout.loads import SMALLEST_RELIEVED
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.parts.bench import FIT_ROUGHNESS, FROM_OUTSIDE, Bench, bought, made
from encodercad.gearbox.parts.gears import add_loose_halves, bored, gaps_in, gear_blank, hub_span, solid_span
from encodercad.gearbox.parts.seats import SHAFT_LENGTH, TRACK_HARDNESS
from encodercad.gearbox.shafts.bearings import OwnShaft, end_length
from encodercad.gearbox.shafts.drives import FLAT_DEPTH
from encodercad.gearbox.shafts.own import (
    BONDED_FIT,
    GEAR_BORE_FIT,
    PASSING_GAP,
    ROD_FIT,
    SEAT_RUNOUT,
    CutShaft,
    Rod,
    glue_line,
    hub_of,
)
from encodercad.gearbox.shafts.shaft import PLATES, Plate, length_tolerance
from encodercad.geometry.outlines import rectangle, tube
from encodercad.geometry.shapes import Flat, Hole, Keyway, Placement, Prism, RadialHole, Shape
from encodercad.model.builder import AssemblySequence
from encodercad.model.callouts import Diameter, Distance
from encodercad.model.design import Part
from encodercad.model.gears import with_gear_datums
from encodercad.model.joints import Journal, PressFit
from encodercad.model.keyways import Span, shaft_keyway
from encodercad.model.process_rules import chamfer, round_down
from encodercad.model.turning import RELIEF_DEPTH, RELIEF_WIDTH, Turning

BOTH_JOURNALS = "A-B"
"""The common datum: the axis through both journals."""
TRACK_FIT, TRACK_ROUGHNESS = "e9", 0.4
"""Of a seal's track. It is thin enough for the bearing to pass without scoring it."""
LEAD_IN = 1 / 20
"""The chamfer that starts a part onto its fit, as a share of the diameter."""
END_RUNOUT = 0.02


class _Step(NamedTuple):
    """One cylinder of a shaft."""

    span: Span
    diameter: float
    name: str = ""
    fit: str | None = None


def _part_name(plates: Plates, shaft: OwnShaft) -> str:
    if shaft.driven_in is plates.train.stages.pairs[-1]:
        return "output_shaft"
    return "input_shaft" if shaft.label == "0" else f"shaft_{shaft.label}"


def add_cut_shaft(bench: Bench, shaft: CutShaft) -> AssemblySequence:
    """A driven gear goes on from below, and a driver from above."""
    rotor = bench.start(bench.add_turning(shaft.name, _shaft_part(bench, shaft), shaft))
    add_loose_halves(bench, shaft, shaft.name, rotor)
    for pair, side in (each for each in shaft.toothed_sides if each[1] in shaft.presses):
        press = shaft.presses[side]
        blank, ends = gear_blank(bench, shaft, [(pair, side)], press.hub_diameter)
        gear = bored(blank, (ends[side], ends[1 - side]), shaft.gear_bore, GEAR_BORE_FIT)
        name = bench.add_turning(gear.name, gear, shaft)
        joint = bench.hub_fit(shaft, name, press.length, press.hub_diameter)
        home = f"until it meets the {'collar' if shaft.collar else 'teeth'}"
        if press.fit == BONDED_FIT:
            interference = 0.0, 0.0
            text = f"Push {name} onto {shaft.name} {home}, with {bench.bond(joint)}. Let it cure upright."
        else:
            interference = press.interference
            bench.builder.press_fits.append(PressFit(**vars(joint), interference=interference))
            text = f"Oil the seat of {shaft.name}, and press {name} on, chamfer first, {home}. Back the shaft "
            text += "with a tube, and not on its journal."
        if side and pair.stage.sector and shaft.key_joint:
            text += " The keyway must point at the middle of the sector."
        rotor.add(text, name, direction="up" if side else "down")
        add_loose_halves(bench, shaft, name, rotor, interference[1])
    return rotor


def _shaft_part(plates: Plates, shaft: CutShaft) -> Part:
    steps = [step for plate in shaft.held_by for step in _end_steps(plates, shaft, plate)]
    steps = sorted(steps + _middle_steps(plates, shaft))
    outline = Turning(start=steps[0].span[0])
    for step in steps:
        edge = chamfer(LEAD_IN * step.diameter) if step.fit else 0.0
        outline = outline.step(
            step.name,
            diameter=round(step.diameter, 6),
            to=step.span[1],
            fit=step.fit,
            roughness=TRACK_ROUGHNESS if step.fit == TRACK_FIT else FIT_ROUGHNESS if step.fit else None,
            chamfer=edge if step is steps[0] else 0.0,
            end_chamfer=edge if step is steps[-1] else 0.0,
        )
    name = _part_name(plates, shaft)
    part = Part(name, name.replace("_", " ").capitalize(), Shape(()), shaft.material)
    if cut := [(pair, side) for pair, side in shaft.toothed_sides if side not in shaft.presses]:
        gear = with_gear_datums(gear_blank(plates, shaft, cut, shaft.shoulder)[0])
        runouts = tuple(replace(each, datums=(BOTH_JOURNALS,)) for each in gear.geometric_tolerances)
        part = replace(gear, title=f"{gear.title} on its shaft", geometric_tolerances=runouts)
    part = part.extended([outline.solid()], callouts=outline.callouts).with_datums("journal", "second journal")
    for step in steps:
        if step.name.startswith("seat"):
            part = part.toleranced("runout", step.name, SEAT_RUNOUT, BOTH_JOURNALS)
        elif step.name == "free end":
            part = part.toleranced("runout", step.name, END_RUNOUT, BOTH_JOURNALS)
            part = part.extended(cuts=[_end_drive(shaft, *step.span)])
    if not shaft.overhung_from:
        bottom, top = (plates.face(seat.plate, seat.shoulder) for seat in plates.seats(shaft))
        part = part.extended(callouts=[Distance(SHAFT_LENGTH, bottom, top, length_tolerance(top - bottom))])
    treatment = part.treatment or shaft.material.treatment
    if shaft.seal and shaft.material.family == "steel":
        treatment += f"; under the seal at least {TRACK_HARDNESS:g} HRC, and ground without a lead"
    if shaft.bearing.bore < SMALLEST_RELIEVED:
        part = part.extended(notes=["The corners at both journals' shoulders are R0.05 at most."])
    return replace(part, treatment=treatment, key=(*filter(None, [shaft.spec_key]), "module"))


def _end_drive(shaft: CutShaft, bottom: float, top: float) -> Flat | Keyway:
    """What a coupling grips: a flat on a small shaft, a keyway on a large one."""
    bore = shaft.bearing.bore
    length = end_length(bore) if shaft.key_joint else top - bottom - 1
    span = (bottom, round(bottom + length, 6)) if shaft.passes("lower") else (round(top - length, 6), top)
    if shaft.key_joint:
        return shaft_keyway("keyway", bore, span)
    return Flat("flat", bore, round((1 - FLAT_DEPTH) * bore, 2), *span)


def _end_steps(plates: Plates, shaft: CutShaft, plate: Plate) -> list[_Step]:
    """From a shoulder outward: one journal, or the two of a cartridge, and any free end."""
    bore = shaft.bearing.bore
    inner = plates.inner_seats(shaft)[plate]
    groove = min(RELIEF_WIDTH, bore / 10)
    steps: list[_Step] = []
    depth = inner.shoulder

    def add(to: float, name: str = "", fit: str | None = None) -> None:
        """A step without a fit is turned under size."""
        nonlocal depth
        if to > depth + 1e-6:
            bottom, top = sorted(plates.face(plate, each) for each in (depth, to))
            steps.append(_Step((bottom, top), bore if fit else bore - 2 * RELIEF_DEPTH, name, fit))
            depth = to

    if bore >= SMALLEST_RELIEVED:
        add(depth + min(groove, shaft.bearing.width / 8))
    if shaft.overhung_from:
        add(inner.near + shaft.bearing.width + shaft.travel, "journal", shaft.journal_fit)
        add(max(depth + groove, plates.seats(shaft)[1].near - shaft.bearing.width - shaft.travel))
    name = "journal" if plate == "lower" and not shaft.overhung_from else "second journal"
    add(plates.end_depth(shaft, plate), name, shaft.journal_fit)
    if shaft.passes(plate):
        free = plates.free_depth(shaft, plate)
        if shaft.seal:
            add(depth + groove)
            add(free, "seal track", TRACK_FIT)
        add(max(free, depth + groove))
        # The bearing passes over the free end, so that is no thicker than the journal.
        add(max(free, depth - groove) + end_length(bore), "free end", f"{min('g', shaft.journal_fit[0])}6")
    return steps


def _middle_steps(plates: Plates, shaft: CutShaft) -> list[_Step]:
    """Between the shoulders; on an overhung shaft, from its one shoulder to the far side of its gears."""
    hubs = {side: hub_span(plates, shaft, pair, side) for pair, side in shaft.toothed_sides}
    presses = shaft.presses.items()
    steps = [_Step(hubs[side], shaft.gear_bore, f"seat of {shaft.gear_of(side)}", each.fit) for side, each in presses]
    if shaft.collar:
        bottom = hubs[1][1] if 1 in hubs else round(hubs[0][0] - shaft.collar_length, 6)
        steps.append(_Step((bottom, hubs[0][0] if 0 in hubs else round(bottom + shaft.collar_length, 6)), shaft.collar))
    heights = [z for span in (*hubs.values(), *(step.span for step in steps)) for z in span]
    bottom, top = min(heights), max(heights)
    for plate, seat in plates.inner_seats(shaft).items():  # beside a bearing it is only as thick as the inner ring
        face = plates.face(plate, seat.shoulder)
        land = plates.gap + shaft.travel
        span = (face, min(bottom, face + land)) if plate == "lower" else (max(top, face - land), face)
        steps.append(_Step((round(span[0], 6), round(span[1], 6)), shaft.shoulder))
    return steps + [_Step(gap, shaft.trunk) for gap in gaps_in((bottom, top), (step.span for step in steps))]


def add_rod(bench: Bench, rod: Rod) -> AssemblySequence:
    shoulders = {plate: bench.face(plate, seat.shoulder) for plate, seat in bench.inner_seats(rod).items()}
    gear, (bottom, top) = _plastic_gear(bench, rod, shoulders.get("upper") if rod.has_hub else None)
    ends: dict[Plate, float] = {"lower": bottom, "upper": top}
    for plate in rod.held_by:
        free = bench.free_depth(rod, plate) + end_length(rod.gear_bore)
        ends[plate] = bench.face(plate, free if rod.passes(plate) else bench.end_depth(rod, plate))
    size = rod.gear_bore
    length = round_down(ends["upper"] - ends["lower"], 0.1)
    body = tube(0, size, 0.0, length, chamfer(size / 16))
    title = f"Rod {size:g} x {length:g}"
    part = made(_part_name(bench, rod), title, rod.material, body, key=(rod.spec_key or "module",))
    note = f"Saw it from rod of {size:g} {ROD_FIT}, and file the edges. Any bright steel will do: mild drills best."
    part = part.extended(callouts=[Diameter("rod", size, length / 2, ROD_FIT)], notes=[note])
    below = bottom - ends["lower"]
    if pin := rod.pin:
        hole = Hole("pin", (0.0, 0.0), pin.diameter, size / 2, -size / 2, fit="H11")
        part = part.extended(cuts=[RadialHole(hole, 0.0, round(below + pin.diameter / 2, 6))])
    rotor = bench.start(bench.add_turning(rod.name, part, rod, ends["lower"]))
    bench.add_turning(rod.gear, gear, rod)

    if rod.is_loose:
        floors = (f"sleeve_{rod.label}_{plate}" if rod.sleeve else bench.housing(plate) for plate in PLATES)
        bench.builder.journals += [Journal(rod.name, floor) for floor in floors]

    text = f"Push {rod.gear} onto {rod.name}, until the rod stands {below:.1f} mm out of its lower face."
    if pin:
        sizes = f"{pin.diameter:g}x{pin.length:g}"
        part = bought(f"pin {sizes}", "Grooved pin", f"ISO 8742 {sizes} A2", tube(0, pin.diameter, 0.0, pin.length))
        place = Placement(z=bottom + pin.diameter / 2, axis="radial", reach=-pin.length / 2)
        text = (
            f"Drill {rod.name} across in a V-block, {pin.diameter:g} mm wide and {below + pin.diameter / 2:.1f} mm "
            "from its lower end. Squeeze the grooved pin in with a vice and a socket, equally far out at both sides."
        )
        rotor.add(text, bench.add_carried(f"key_{rod.label}", part, rod, place), travel=0.0)
        text = f"Push {rod.gear} onto {rod.name}, until the grooved pin lies in its slot."
    elif rod.is_bonded:
        joint = bench.hub_fit(rod, rod.gear, top - bottom, hub_of(*rod.smaller, size))
        text += f" Bond it there with {bench.bond(joint)}."
    rotor.add(text, rod.gear)
    add_loose_halves(bench, rod, rod.gear, rotor)
    for plate, face in zip(PLATES, (bottom, top), strict=True):
        if length := round(abs(shoulders.get(plate, face) - face), 6):
            low = min(face, shoulders[plate])
            name = bench.add_turning(f"spacer_{rod.label}_{plate}", _spacer_part(rod, length), rod, low)
            hold = " Hold it there until the rod is in." if plate == "lower" else ""
            rotor.add(f"Slide on {name}.{hold}", name, direction=FROM_OUTSIDE[plate])
    return rotor


def _plastic_gear(plates: Plates, rod: Rod, hub_end: float | None) -> tuple[Part, Span]:
    """All its teeth are one part, so the torque between them does not pass through the rod."""
    sides = rod.toothed_sides
    hub = solid_span(plates, *sides[0])[0], solid_span(plates, *sides[-1])[1] if hub_end is None else hub_end
    neck = rod.diameter if rod.has_hub else round_down(min(rod.clear_of_mates, 2 * rod.gear_bore), 0.1)
    blank, ends = gear_blank(plates, rod, sides, neck, hub)
    bore = plates.rules.hole(rod.gear_bore) + (glue_line(plates.spec) if rod.is_bonded else 0.0)
    length = Distance(SHAFT_LENGTH, *ends, length_tolerance(ends[1] - ends[0], plates.rules))
    part = bored(blank, ends, bore, plates.rules.fit("H8")).extended(callouts=[length])
    if rod.pin:
        width, depth = rod.pin.slot_width, rod.pin.slot_depth
        slot = rectangle(rod.pin.length + rod.pin.diameter, width, 0.45 * width)
        part = part.extended(cuts=[Prism(slot, ends[0], round(ends[0] + depth, 6))])
    return part, ends


def _spacer_part(rod: Rod, length: float) -> Part:
    rules = rod.rules if rod.has_plastic_spacers else None
    bore = (rules.hole(rod.gear_bore) if rules else rod.gear_bore) + PASSING_GAP
    name = f"spacer {rod.gear_bore:g}x{rod.diameter:g}x{length:g}"
    body = tube(round(bore, 6), rod.diameter, 0.0, length)
    part = made(name, "Spacer", rod.spec.material if rules else rod.material, body, key=(rod.spec_key or "module",))
    return part.extended(callouts=[Distance(SHAFT_LENGTH, 0.0, length, length_tolerance(length, rules))])
