"""How a shaft is held in a plate: its bearings, what lies beside them, and any sleeve round them. Sizes are in mm."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely

from encodercad import catalog
from encodercad.catalog import FlangedBearing, ShaftSeal
from encodercad.checks.temperature import lasting_rubber
from encodercad.gearbox.layout.plates import Plates, Seat, collar_lengths, pack_of, seat_depth
from encodercad.gearbox.parts.bench import FIT_ROUGHNESS, FROM_INSIDE, FROM_OUTSIDE, TRAIN, Bench, made, set_screw_hole
from encodercad.gearbox.parts.drives import add_drive, drive_holes
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.shaft import (
    OUTWARD,
    SEAT_POSITION,
    SHAFT_STEEL,
    SLEEVE_FITS,
    Plate,
    Shaft,
    Sleeve,
    length_tolerance,
)
from encodercad.gearbox.stages import Pair
from encodercad.gearbox.teeth.budgets import SHIM_STEP, set_range
from encodercad.geometry.outlines import direction, tube
from encodercad.geometry.shapes import Flat, Hole, Point
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.model.bought_parts import bearing_part, file_stem, shaft_seal_part, wave_spring_part
from encodercad.model.builder import AssemblySequence
from encodercad.model.callouts import Distance, Face
from encodercad.model.design import Part
from encodercad.model.joints import Journal, LipSeal
from encodercad.model.process_rules import SHOP_TOLERANCE, chamfer, round_down, round_up
from encodercad.model.screws import ScrewJoint, screw_of, tapped_through
from encodercad.model.turning import Turning

SHAFT_LENGTH, FLANGE_TO_LEDGE = "between the bearings", "flange to ledge"
"""The names of the lengths of a shaft and of a sleeve on which the end play depends."""
TRACK_HARDNESS = 48.0
"""In HRC: the least that a steel shaft reaches when a seal's track is hardened."""
SEAL_FIT = "H8"
SPANNER_HOLE = "pin spanner"
HEEL_GAP = 0.05
"""How much lower a clamp's heel is than the flange, so that the toe always bears."""


def _relief(shaft: OwnShaft) -> float:
    """The bore behind a bearing, which leaves a ledge for the outer ring alone."""
    return round_up(shaft.bearing.outer_shoulder, 0.1 if shaft.bearing.bore < 15 else 1.0)


def _last_depth(plates: Plates, shaft: OwnShaft, plate: Plate) -> float:
    """Where the part that holds a bearing ends."""
    return plates.outer_depth(plate) if shaft.passes("upper") and not shaft.sleeve else plates.sleeve_length(shaft)


def _seat_holes(plates: Plates, shaft: Shaft, plate: Plate, place: Hole) -> list[Hole]:
    """For bearings or a drive in a plate or a sleeve, by their depths. `place` gives their name and centre."""
    if isinstance(shaft, DriveShaft):
        return drive_holes(plates, shaft, place)
    assert isinstance(shaft, OwnShaft)
    rules = plates.rules
    last = _last_depth(plates, shaft, plate)
    closure = shaft.closure(plate)
    edge = chamfer(shaft.bearing.width / 25)
    bore = replace(place, diameter=rules.hole(shaft.bearing.outer_diameter), chamfer=edge, fit=shaft.seat_fit)
    if shaft.flange_width(plate) and closure == "open":
        return [replace(bore, mouth=0.0, end=last)]
    seats = [seat for seat in plates.seats(shaft) if seat.plate == plate]
    holes = [replace(bore, mouth=seat.mouth, end=seat.floor, bottom="flat") for seat in seats]
    behind = Hole("behind the bearing", place.centre, rules.hole(_relief(shaft)), holes[0].end, last)
    if closure == "seal" and shaft.seal:
        diameter = rules.hole(shaft.seal.outer_diameter)
        return [*holes, replace(behind, name="seal", diameter=diameter, fit=rules.fit(SEAL_FIT))]
    if shaft.flange_width(plate):
        holes = [replace(holes[0], end=seats[0].pocket)]
    elif not shaft.spring_in(plate):  # a spring needs the whole floor
        if closure == "open":
            return [*holes, replace(behind, end=holes[1].end) if shaft.overhung_from else behind]
        holes.append(replace(behind, end=seats[0].pocket, bottom="flat"))
    if shaft.passes(plate):
        gap = round_up(rules.hole(shaft.bearing.bore + 2 * rules.process.least_clearance) + 0.01, 0.05)
        holes.append(Hole("gap seal", place.centre, gap, holes[-1].end, last))
    return holes


def plate_holes(plates: Plates, shaft: Shaft, plate: Plate, clamps: Iterable[Point], recess: float = 0.0) -> list[Hole]:
    """The seat of a shaft, or else the bore for its sleeve and the threads for the `clamps`. They end in any recess."""
    ends = plates.thickness, recess
    place = Hole(shaft.hole_name, shaft.hole_centre, 0.0, *ends, position_tolerance=shaft.position_tolerance)
    if shaft.sleeve:
        diameter = plates.rules.hole(shaft.hole_diameter, running=bool(shaft.eccentric.eccentricity))
        holes = [replace(place, diameter=diameter, fit=plates.rules.fit(SLEEVE_FITS[0]))]
        holes += [tapped_through(f"clamp {shaft.label}", plates.screw, site, *ends) for site in clamps]
    else:
        holes = _seat_holes(plates, shaft, plate, place)
    return [replace(hole, mouth=plates.face(plate, hole.mouth), end=plates.face(plate, hole.end)) for hole in holes]


def add_bearings(bench: Bench, shaft: OwnShaft, turning: Sequence[str]) -> None:
    """Places them, and any shims and spring. `turning` are the parts on the shaft. The steps are the caller's."""

    def place(name: str, part: Part, seat: Seat, depth: float) -> None:
        placement = bench.at(shaft.centre, bench.face(seat.plate, depth))
        into_seat = (FROM_INSIDE if seat.way > 0 else FROM_OUTSIDE)[seat.plate]
        bench.add(name, part, replace(placement, axis=into_seat), TRAIN)

    for seat in bench.seats(shaft):
        place(seat.name, _bearing_part(shaft, seat.plate), seat, seat.near)
        bearing_on = max(shaft.shoulder, 0.0 if shaft.is_pressed else shaft.diameter) / 2
        bench.builder.journals += [Journal(name, seat.name, bearing_on + 0.01) for name in turning]
        if pack := pack_of(shaft):
            place(_shim_name(seat), _shim_part(shaft, pack), seat, seat.floor - seat.way * pack)
        if preload := shaft.spring_in(seat.plate):
            part = wave_spring_part(preload.spring, shaft.end_gap, preload.nested, (shaft.size_key,))
            part = replace(part, name=file_stem(f"wave spring {preload.spring.name}"))
            bench.builder.catalogued.append(preload.spring)
            place(f"preload_{shaft.label}", part, seat, seat.near + shaft.bearing.width)
    bench.builder.catalogued.append(shaft.bearing)


def _shim_name(seat: Seat) -> str:
    return seat.name.replace("bearing", "shim")


def _bearing_part(shaft: OwnShaft, plate: Plate) -> Part:
    """Z = 0 is the face with any flange. The tight journal of a preloaded bearing takes some of its play."""
    bearing = shaft.bearing
    if isinstance(bearing, FlangedBearing) and not shaft.flange_width(plate):
        bearing = bearing.plain
    part = bearing_part(bearing, (shaft.size_key,), shielded=shaft.is_greased)
    if isinstance(bearing, FlangedBearing):
        flange = tube(bearing.outer_shoulder + 0.1, bearing.flange_diameter, 0.0, bearing.flange_width)
        part = replace(part.extended([flange]), title="Flanged ball bearing")
    wishes = [str(part.designation)]
    name = f"bearing {wishes[0].split()[0]} {shaft.precision.name}".strip()
    if shaft.precision.name:
        wishes.append(f"class {shaft.precision.name}")
    if shaft.preload:
        play = "MC5" if bearing.bore < 10 else "C3"
        name += f" {play}"
        wishes.append(f"radial play {play}")
    if shaft.is_greased and shaft.grease != catalog.grease_for(REFERENCE_TEMPERATURE, REFERENCE_TEMPERATURE):
        wishes.append(f"filled with {shaft.grease.name}")
    return replace(part, name=file_stem(name), designation=", ".join(wishes))


def _shim_part(shaft: OwnShaft, thickness: float) -> Part:
    outside = round(shaft.bearing.outer_diameter - 0.1, 6)
    inside = min(_relief(shaft), round(outside - 2 * catalog.process("machined").least_wall, 6))
    ring = tube(inside, outside, 0.0, thickness)
    key = (shaft.spec_key or "module",)
    note = f"Rings cut from shim stock: none thicker than 0.5, and at least two of {SHIM_STEP:g}."
    return made(f"shim_{shaft.label}", "Shim pack", catalog.material(SHAFT_STEEL), ring, key=key).extended(notes=[note])


def add_seal(bench: Bench, shaft: OwnShaft, seal: ShaftSeal, whole: AssemblySequence) -> None:
    plate: Plate = "lower" if shaft.passes("lower") else "upper"
    key = (shaft.spec_key or "module",)
    coldest, hottest = bench.spec.duty.extremes
    rubber = lasting_rubber(coldest, hottest + catalog.LIP_HEATING, bench.spec.duty.life_hours)
    part = replace(shaft_seal_part(seal, key, rubber), name=file_stem(f"seal {seal.name}"))
    place = bench.outward(plate, shaft.centre, _last_depth(bench, shaft, plate) - seal.width)
    name = bench.add(f"seal_{shaft.label}", part, place, TRAIN)
    bench.builder.journals.append(Journal(shaft.name, name))
    hardness = TRACK_HARDNESS if "HRC" in bench.builder.part(shaft.name).treatment else 0.0
    lip = LipSeal(name, shaft.name, size=seal, speed=shaft.speed, track_hardness=hardness, key=("duty.speed", *key))
    bench.builder.lip_seals.append(lip)
    bench.builder.catalogued.append(seal)
    text = f"Tape over the shaft's keyway or flat. Press {name} in flush, lip first and greased."
    whole.add(text, name, direction=FROM_OUTSIDE[plate])


def close_cartridge(bench: Bench, shaft: OwnShaft, whole: AssemblySequence) -> None:
    """A steel collar with a set screw keeps an overhung shaft in its outer bearing."""
    outer = bench.seats(shaft)[1]
    bore = shaft.bearing.bore
    way = OUTWARD[outer.plate]
    inward = FROM_OUTSIDE[outer.plate]
    whole.add("Lay its shims in the cartridge.", *bench.builder.named(_shim_name(outer)), direction=inward)
    whole.add(f"Slide {outer.name} into the cartridge.", outer.name, direction=inward)
    nose, length = collar_lengths(shaft)
    screw = screw_of(max(2.0, (length - nose) / 3))
    thin = max(shaft.shoulder, bore + 0.8)
    outside = max(thin, round_up(bore + 2.4 * screw.diameter, 0.5))
    outline = Turning(start=0.0).step("nose", diameter=thin, to=way * nose)
    outline = outline.step("body", diameter=outside, to=way * length)
    face = bench.face(outer.plate, outer.shoulder)
    middle = round(way * (nose + length) / 2, 6)
    cuts = Hole("bore", (0.0, 0.0), bore, 0.0, way * length, fit="H8"), set_screw_hole(screw, outside, bore, middle)
    name = f"lock_collar_{shaft.label}"
    bench.add_turning(name, made(name, "Collar", catalog.material(SHAFT_STEEL), outline, *cuts), shaft, face)
    grub = bench.add_set_screw(screw, shaft, face + middle, bore / 2, outside)
    bench.builder.journals.append(Journal(name, outer.name, thin / 2 + 0.01))
    text = f"Slide {name} on, nose first. Tighten its set screw with {shaft.end_gap:g} mm of end play left."
    whole.add(text, name, grub, direction=inward)


def _clamp_joint(shaft: Shaft, sleeve: Sleeve) -> ScrewJoint:
    """The toe may get all of the force, if the clamp's heel does not reach the plate."""
    site = shapely.Point(sleeve.clamp_radius, 0.0)
    toe = site.buffer(sleeve.clamp_diameter / 2) - site.buffer(sleeve.screw.clearance_hole / 2)
    area = round(float((toe & shapely.Point(0.0, 0.0).buffer(sleeve.flange_diameter / 2, quad_segs=90)).area), 3)
    area -= sum(math.pi / 4 * each.diameter**2 for each in _spanner_holes(shaft, sleeve, 0.0)[:1])  # it may lie there
    seats = (area, shaft.spec.housing.material), (area, catalog.material(SHAFT_STEEL))
    return ScrewJoint(sleeve.screw, sleeve.clamp_height, shaft.spec.housing.material, seats=seats)


def add_sleeves(bench: Bench, plate: Plate, whole: AssemblySequence) -> None:
    """Fits those of the plate in `whole`. A shimmed gear starts at the top of its travel, where its mesh is loosest."""
    for shaft in bench.shafts:
        if shaft.sleeve and plate in shaft.held_by:
            _add_sleeve(bench, shaft, shaft.sleeve, plate, whole)
    for shaft in bench.own_shafts:
        if shaft.travel and (seat := bench.inner_seats(shaft).get(plate)):
            start = round(pack_of(shaft) - OUTWARD[plate] * shaft.travel, 6)
            text = f"Stick {start:g} mm of shims to the floor of the seat of {seat.name} with grease."
            whole.add(text, _shim_name(seat), direction=FROM_INSIDE[plate])


def _add_sleeve(bench: Bench, shaft: Shaft, sleeve: Sleeve, plate: Plate, whole: AssemblySequence) -> None:
    """Any drive is screwed to it first."""
    name = f"sleeve_{shaft.label}_{plate}"
    place = bench.outward(plate, shaft.hole_centre, 0.0, shaft.throw)
    unit = bench.start(bench.add(name, _sleeve_part(bench, shaft, sleeve, plate), place))
    text = f"Push {name} into its plate."
    if shaft.eccentric.turn:
        text = (
            f"Grease {name}, and push it in with its mark square to the line of centres, as drawn. Turn it by "
            f"{shaft.eccentric.turn:g} degrees, so that the mark moves out of mesh: the mesh is then at its loosest."
        )
    if bench.spec.is_covered and bench.spec.duty.in_oil:
        text += " Seal its flange with a sealant that stays soft."
    if isinstance(shaft, DriveShaft):
        add_drive(bench, shaft, name, unit)
        text += " Prop it until it is clamped."
    whole.add(text, *unit.parts, direction=FROM_OUTSIDE[plate])
    joint = _clamp_joint(shaft, sleeve)
    for number, hole in bench.threads(bench.housing(plate), f"clamp {shaft.label}"):
        place = bench.outward(plate, hole.centre, bench.thickness, direction(shaft.hole_centre, hole.centre))
        bench.add(f"clamp_{name}_{number}", _clamp_part(sleeve), place)
        bench.add_screw(f"screw_{name}_{number}", joint, bench.housing(plate), hole)
    how = "lightly, until the mesh is set" if shaft.eccentric.turn else f"fast: {bench.tightened(joint)}"
    text = f"Set each clamp with its toe on the flange, and screw it on {how}."
    whole.add(text, *bench.builder.named(f"clamp_{name}_", f"screw_{name}_"), direction=FROM_OUTSIDE[plate])


def _sleeve_part(plates: Plates, shaft: Shaft, sleeve: Sleeve, plate: Plate) -> Part:
    """Z is the depth from the plate's inner face. What it holds stands off its axis towards +X."""
    rules = plates.rules
    front = plates.thickness
    length = plates.sleeve_length(shaft)
    back = front + sleeve.flange_thickness
    fit = rules.fit(SLEEVE_FITS[1])
    edge = chamfer(sleeve.diameter / 100)
    outline = (
        Turning(start=0.0)
        .step("in the plate", diameter=sleeve.diameter, to=front, fit=fit, roughness=FIT_ROUGHNESS, chamfer=edge)
        .step("flange", diameter=sleeve.flange_diameter, to=back)  # a chamfer would leave its clamps little to bear on
        .step("nose", diameter=sleeve.diameter, to=length, end_chamfer=edge)
    )
    position = max(SEAT_POSITION, rules.position_tolerance)
    throw = shaft.eccentric.eccentricity
    seat = Hole("seat", (throw, 0.0), 0.0, 0.0, 0.0, position_tolerance=position)
    lengths = [Distance("under the clamps", front, back, length_tolerance(0.0, rules))]
    faces = [Face("flange", front)]
    holes = _seat_holes(plates, shaft, plate, seat)
    if isinstance(shaft, DriveShaft):
        faces.append(Face("drive's seat", plates.drive_depth(shaft)))
        holes += [Hole("cup", seat.centre, rules.hole(sleeve.cup), length, faces[1].z, "flat")] if sleeve.cup else []
    elif isinstance(shaft, OwnShaft):
        holes += _spanner_holes(shaft, sleeve, back)
        lengths.append(Distance(FLANGE_TO_LEDGE, seat_depth(shaft, plate), front, length_tolerance(front, rules)))
    kind = "cartridge" if isinstance(shaft, OwnShaft) and shaft.overhung_from else "sleeve"
    name = f"sleeve_{shaft.label}_{plate}" if kind == "sleeve" else f"cartridge_{shaft.label}"
    part = made(name, f"{'Eccentric' if throw else 'Flanged'} {kind}", plates.spec.housing.material, outline, *holes)
    notes = [f"The seat is {throw:g} off the axis of the outside. Mark that side on the flange."]
    if not shaft.overhung_from:
        notes.append(f"Bore both sleeves of {shaft.gear} in one set-up, for the same eccentricity.")
    part = replace(part, faces=tuple(faces)).extended(callouts=lengths, notes=notes if throw else ())
    for face in faces:
        part = part.toleranced("perpendicularity", face.name, 2 * position, "A")
    return part.with_datums("in the plate").toleranced("position", "seat", 2 * position, "A")


def _spanner_holes(shaft: Shaft, sleeve: Sleeve, back: float) -> list[Hole]:
    """Two holes in the flange's rim, in which a pin spanner turns an eccentric. A drive is turned by its body."""
    rim = (sleeve.flange_diameter - sleeve.inside_rim) / 2
    diameter = round_down(min(rim - 2 * shaft.rules.wall(0.0), 0.6 * rim), 0.1)
    sides = (1, -1) if shaft.eccentric.turn and isinstance(shaft, OwnShaft) else ()
    sites = ((0.0, side * (sleeve.flange_diameter - rim) / 2) for side in sides)
    return [Hole(SPANNER_HOLE, site, diameter, back, back - sleeve.flange_thickness) for site in sites]


def _clamp_part(sleeve: Sleeve) -> Part:
    """A thick washer with a step. Z = 0 is the plate, and the toe points along +X."""
    toe = sleeve.flange_thickness
    step = Flat("step", sleeve.clamp_diameter, sleeve.clamp_diameter / 2 + sleeve.clamp_step, HEEL_GAP, toe)
    washer = tube(sleeve.screw.clearance_hole, sleeve.clamp_diameter, HEEL_GAP, sleeve.clamp_height)
    part = made(f"clamp {sleeve.screw.name}", "Sleeve clamp", catalog.material(SHAFT_STEEL), washer, step)
    return part.extended(callouts=[Distance("heel to toe", HEEL_GAP, toe, SHOP_TOLERANCE)])


def _aim(bench: Bench, pair: Pair) -> tuple[float, str]:
    """The middle of the normal backlash to which a mesh is set, and its limits in words."""
    least = bench.train.plans[pair].budget.normal_backlash
    most = least + set_range(pair)
    words = f"a normal backlash of {round_up(1000 * least, 0.5):g} to {round_down(1000 * most, 0.5):g} um"
    return (least + most) / 2, words


def say_how_to_set(bench: Bench) -> None:
    """Eccentrics are set from the output back, and then shims from the input on."""
    if any(pair.is_set for pair in bench.pairs):
        if bench.spec.duty.load_direction == "steady":
            bench.say(
                "Mount it, with the support cut away round the sleeves. Put the side load on, but prop off its torque."
            )
        elif bench.train.stages.pairs[-1].stage.slewing_bearing:
            bench.say("Bolt the base to its support. Turn the ring's marked tooth to the pinion.")
        bench.say(
            "Then set the meshes in this order, at 20 C. Read a dial gauge on one gear's tooth, and hold its mate."
        )
    for shaft in reversed(bench.shafts):
        if shaft.sleeve and shaft.eccentric.turn and (pair := shaft.drives_in):
            middle, limits = _aim(bench, pair)
            back = math.degrees(middle / (2 * math.sin(pair.angle) * shaft.eccentric.eccentricity))
            bench.say(
                f"Turn the {'sleeve' if shaft.overhung_from else 'two sleeves, both alike,'} of {shaft.gear} until "
                f"{pair.name} has no play at the tightest point of its travel. Turn back by {back:.1f} degrees, and "
                f"clamp: {bench.tightened(_clamp_joint(shaft, shaft.sleeve))}. Clamped, it must have {limits} "
                "there; if not, set it again."
            )
    for shaft in bench.shafts:
        if shaft.travel and (pair := shaft.driven_in):
            bench.say(
                f"Draw the sleeves of {shaft.gear}, and move shims from the lower pack to the upper until "
                f"{pair.name} has {_aim(bench, pair)[1]} at its tightest point, or the next step above that."
            )
