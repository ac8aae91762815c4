"""A bought motor or reducer with the pinion on its shaft, and the adapter for a reducer behind the output."""

import math
from collections.abc import Sequence
from dataclasses import replace

from encodercad import catalog
from encodercad.catalog import Screw
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.layout.loads import loaded, side_load
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.layout.sites import drive_screws
from encodercad.gearbox.parts.bench import DRIVE, Bench, bought, set_screw_hole
from encodercad.gearbox.parts.gears import add_loose_halves, bored, gear_blank, hub_span, solid_span
from encodercad.gearbox.shafts.bearings import end_length
from encodercad.gearbox.shafts.drives import (
    FLANGE_THICKNESS,
    PILOT_HOLE_FIT,
    REDUCER_BODY,
    REDUCER_CONCENTRICITY,
    REDUCER_PILOT_FIT,
    REDUCER_RUNOUT,
    SHRINK_FITS,
    DriveShaft,
    reducer_size,
)
from encodercad.gearbox.shafts.own import GEAR_BORE_FIT, glue_line, hub_of
from encodercad.gearbox.shafts.shaft import SHAFT_STEEL
from encodercad.gearbox.stages import SERVICE_FACTOR, BoughtReducer, Stages
from encodercad.geometry.outlines import moved, rectangle, tube
from encodercad.geometry.shapes import Body, Cut, Flat, Hole, Placement, Prism, RadialHole, Shape, Thread
from encodercad.model import screws
from encodercad.model.builder import AssemblySequence
from encodercad.model.design import Part
from encodercad.model.gears import with_gear_datums
from encodercad.model.joints import PressFit, Stop, fit_interference
from encodercad.model.keyways import Span
from encodercad.model.process_rules import round_down, round_up
from encodercad.remedies import lowering, raising

DRIVE_SHAFT = Rule("motor_shaft", "Length of the drive's shaft", "mm")
RATED_RISE = 80.0
"""In K: how much warmer a stepper gets at its rated current."""
NUT_PLAY = 0.2
"""In mm, between a captive nut and the faces of its slot."""


def _joint(plates: Plates, shaft: DriveShaft) -> screws.ScrewJoint:
    """Into the drive from inside the gearbox, or else through its flange into the plate."""
    screw = shaft.drive.screw
    housing = plates.spec.housing.material
    if not shaft.drive.thread_depth:
        return screws.ScrewJoint(screw, FLANGE_THICKNESS, housing)
    # Drives have shallow threads, so the counterbore is made for a stock screw to enter no further than it must.
    engagement = screws.least_engagement(screw, shaft.drive.body)
    most = plates.drive_depth(shaft) - screw.head_height - screws.HEAD_SINK + engagement
    grip = round(max(each for each in screw.lengths if each <= most + 1e-9) - engagement, 6)
    return screws.ScrewJoint(screw, grip, shaft.drive.body, seats=((screws.head_area(screw, plates.rules), housing),))


def drive_holes(plates: Plates, shaft: DriveShaft, pilot: Hole) -> list[Hole]:
    """For a drive's pilot and screws, by their depths. `pilot` gives their place."""
    drive = shaft.drive
    rules = plates.rules
    face = plates.drive_depth(shaft)
    seat = face - _joint(plates, shaft).grip
    head = screws.counterbore(drive.screw, rules)
    holes = [replace(pilot, diameter=rules.hole(drive.pilot_diameter), mouth=face, fit=rules.fit(PILOT_HOLE_FIT))]
    for site in drive_screws(drive, pilot.centre, 0.0 if shaft.sleeve else shaft.angle):
        if drive.thread_depth:
            holes.append(Hole(drive.name, site, rules.hole(drive.screw.clearance_hole), seat, face))
            holes.append(Hole(f"head of a screw of {drive.name}", site, head, 0.0, seat, "flat"))
        else:
            holes.append(screws.tapped_through(drive.name, drive.screw, site, face, 0.0))
    return holes


def add_drive(bench: Bench, shaft: DriveShaft, host: str, whole: AssemblySequence) -> None:
    """Screws a drive to `host`, which is a plate or a sleeve in `whole`."""
    drive = shaft.drive
    joint = _joint(bench, shaft)
    face = bench.face("lower", bench.drive_depth(shaft))
    bench.add(drive.name, _drive_part(bench, shaft, face), bench.at(shaft.centre, face, shaft.angle), DRIVE)
    stem = f"screw_{drive.name}{'_lower' if drive.reducers else ''}"
    tapped = drive.name if drive.thread_depth else host
    names = [bench.add_screw(f"{stem}_{n}", joint, tapped, at, DRIVE) for n, at in bench.threads(tapped, drive.name)]
    whole.add(f"Push the pilot of {drive.name} into {host}.", drive.name, direction="up")
    whole.add(f"Screw it fast: {bench.tightened(joint)}.", *names, direction="down" if drive.thread_depth else "up")


def _drive_part(plates: Plates, shaft: DriveShaft, face: float) -> Part:
    """Z = 0 is its face. It is drawn in one piece with its shaft, whose flat is on +X."""
    drive = shaft.drive
    screw = drive.screw
    depth = drive.thread_depth
    length = round(plates.drive_tip(shaft) - face, 6)
    pilot = tube(0, drive.pilot_diameter, 0.0, drive.pilot_height)
    bodies: list[Body] = [pilot, tube(0, shaft.diameter, drive.pilot_height, length)]
    hole = Hole("screw", (0.0, 0.0), screw.clearance_hole, 0.0, -FLANGE_THICKNESS)
    if depth:
        thread = Thread(screw.name, screw.diameter, depth)
        hole = Hole(drive.name, (0.0, 0.0), screw.tap_drill, 0.0, -depth - screw.pitch, "flat", thread=thread)
    cuts: list[Cut] = [replace(hole, centre=site) for site in drive_screws(drive, (0.0, 0.0), 0.0)]
    end = f"{shaft.diameter:g} x {length:g}"
    if shaft.set_screw:
        hub = round(hub_span(plates, shaft, *shaft.smaller)[0] - face, 6)
        cuts.append(Flat("flat", shaft.diameter, shaft.across_flat, hub, length))
        end += f" with a flat {shaft.across_flat:g} across over at least {length - hub:.3g}"
    elif shaft.is_shrunk:
        end += " without a keyway, with a thread in its end (DIN 332-D)"
    if drive.reducers:
        force = round_up(SERVICE_FACTOR * side_load(plates, loaded(plates, shaft)), 10)
        interface = (
            f"; body within a circle of {drive.outside:g}; pilot {drive.pilot_diameter:g} {REDUCER_PILOT_FIT}, "
            f"4 x {screw.name} on {drive.bolt_circle:g}, {depth:g} deep; shaft {end}, {SHRINK_FITS[1]}, "
            f"true to {REDUCER_RUNOUT:g} and within {REDUCER_CONCENTRICITY:g} of the pilot; "
            f"for {force:g} N on the middle of the shaft"
        )
        shape = Shape((*bodies, tube(0, drive.outside, -drive.length, 0.0)), tuple(cuts))
        return _reducer_part(plates.train.stages, drive.reducers, shape, interface)
    spacing = drive.bolt_circle / math.sqrt(2)
    square = rectangle(drive.width, drive.width, min(drive.width / 10, (drive.width - spacing) / 4))
    back = -drive.length if depth else -FLANGE_THICKNESS
    bodies.append(tube(0, drive.outside, back, 0.0) if shaft.sleeve else Prism(square, back, 0.0))  # it turns with that
    if not depth:
        body = round_down(min(drive.width, drive.bolt_circle - screw.head_diameter - 1), 0.1)
        bodies.append(tube(0, body, -drive.length, -FLANGE_THICKNESS))
    motor = plates.spec.motor
    assert motor
    designation = (
        f"{f'Stepper motor {motor.frame}' if motor.frame else 'Motor'}: pilot {drive.pilot_diameter:g}, holes "
        f"{spacing:g} apart, shaft {end}; body {drive.length:g} long"
    )
    if plates.spec.has_rods:  # a weaker one needs more of its current, and would run warmer than plastic is rated for
        loss = RATED_RISE * motor.cooling
        designation += f", holding at least {motor.constant * loss**0.5:.2g} N.m with about {loss:.0f} W in its coils"
    return Part("motor", "Motor", Shape(tuple(bodies), tuple(cuts)), shaft.material, designation)


def _reducer_part(stages: Stages, reducers: Sequence[BoughtReducer], shape: Shape, interface: str = "") -> Part:
    """Reducers that follow each other directly are drawn as one body."""
    ratios = " then ".join(
        f"{each.reducer.ratio:g}:1 for {stages.ordered_torque(each):g} N.m, "
        f"backlash at most {60 * each.reducer.backlash:.3g} arcmin"
        for each in reducers
    )
    drawn = "" if all(each.reducer.envelope for each in reducers) else " (size is a placeholder)"
    key = tuple(f"{each.key}reducer.envelope" for each in reducers)
    steel = catalog.material(SHAFT_STEEL)
    return Part(reducers[0].name, "Reducer", shape, steel, f"Reducer {ratios}{drawn}{interface}", key=key)


def add_adapter(bench: Bench, reducers: Sequence[BoughtReducer], whole: AssemblySequence) -> float:
    """Adds the bell by which a reducer's maker joins it to the output. Returns the height of its top.

    Reducers that end the train are added too. Any others come with the plates that they drive.
    """
    output = bench.shafts[-1]
    reducer = reducers[0].name
    radius = depth = 0.0
    for each in (each for each in bench.shafts if each is output or (each.sleeve and "upper" in each.held_by)):
        own = each.sleeve.clamp_radius + each.sleeve.clamp_room if each.sleeve else each.hole_diameter
        radius = max(radius, math.hypot(*each.hole_centre) + own)
        depth = max(depth, bench.free_depth(each, "upper") + each.rotor.reach)
    top = bench.face("upper", round_up(depth + end_length(output.gear_bore) + 2 * bench.gap, 1.0))
    bore = round_up(2 * radius, 1.0)
    outside = bore + 2 * bench.screw.diameter
    name = f"adapter_{reducer}"
    designation = f"Input flange and coupling of {reducer}, from its maker, to suit the mounting holes and the shaft"
    wall = tube(bore, outside, bench.face("upper", bench.thickness), top)
    part = bought(name, "Adapter", designation, wall, material=REDUCER_BODY)
    bench.add(name, part.extended([tube(0, outside, top - bench.gap, top)]), module=DRIVE)
    whole.add(f"Screw {name} to the mounting face.", name)
    if reducers[-1] is bench.train.stages.all[-1]:
        diameter, length = reducer_size(reducers, output.gear_bore)
        shape = Shape((tube(0, diameter, 0.0, length), tube(0, round(diameter / 4, 1), length, length + diameter / 2)))
        part = _reducer_part(bench.train.stages, reducers, shape)
        whole.add(f"Couple {reducer} to its adapter.", bench.add(reducer, part, bench.at(z=top), DRIVE))
    return top


def add_pinion(bench: Bench, shaft: DriveShaft, whole: AssemblySequence) -> None:
    """Fixes the first gear on the drive in `whole`. The shaft must reach the middle of its teeth."""
    pair, side = shaft.smaller
    tip = bench.drive_tip(shaft)
    if (length := shaft.drive.shaft_length) and (short := sum(solid_span(bench, pair, side)) / 2 - tip) > 0:
        subject = f"The length of the shaft of {shaft.name}, which carries {shaft.gear},"
        remedies = lowering(pair.key_of("face_width")) + raising(f"{shaft.drive.key}.shaft_length")
        raise ObstacleError(DRIVE_SHAFT.at_least(length, math.ceil(length + short), subject, remedies))
    blank, ends = gear_blank(bench, shaft, [(pair, side)], shaft.hub_diameter)
    pinion = bench.start(shaft.gear)
    datum = "its sleeve" if shaft.sleeve else "the plate"
    text = f"Slide {shaft.gear} onto the shaft, until it stands {ends[0]:.3g} mm above {datum}."
    if shaft.set_screw:
        _add_set_screw(bench, shaft, shaft.set_screw, blank, ends, pinion)
        text += " Tighten its set screw on the flat."
        text += " Use two fingers on the key's short end, or the hub will creep." if blank.material.plastic else ""
    else:
        bore = bench.rules.hole(shaft.diameter) + glue_line(bench.spec)
        fit = SHRINK_FITS[0] if shaft.is_shrunk else GEAR_BORE_FIT
        bench.add_turning(shaft.gear, bored(blank, ends, bore, bench.rules.fit(fit)), shaft)
        joint = bench.hub_fit(shaft, shaft.gear, min(tip, ends[1]) - ends[0], hub_of(pair, side, shaft.diameter))
        if shaft.is_shrunk:
            limits = fit_interference(bore, *SHRINK_FITS)
            bench.builder.press_fits.append(PressFit(**vars(joint), interference=limits, method="Shrink on"))
            text = (
                f"Lay a slotted spacer of {ends[0]:.3g} mm on {datum}. Warm {shaft.gear} to 200 C, and draw it down to "
                "that by a screw in the shaft's end; do not press or hit it. Take the spacer out when it is cold."
            )
        else:
            text += f" Bond it with {bench.bond(joint)}, put in its bore."
    add_loose_halves(bench, shaft, shaft.gear, pinion)
    bench.builder.stops += [Stop(name, shaft.name) for name in pinion.parts]  # the shaft is drawn standing still
    whole.add(text, *pinion.parts)


def _add_set_screw(
    bench: Bench, shaft: DriveShaft, screw: Screw, blank: Part, ends: Span, pinion: AssemblySequence
) -> None:
    """Adds the pinion with its bore and its set screw. In plastic the screw turns in a captive square nut."""
    rules = bench.rules
    size = shaft.diameter
    outside = shaft.hub_diameter
    height = round(ends[0] + shaft.extensions[0] / 2, 6)
    if blank.material.plastic:
        nut = catalog.nut(screw.name)
        radius = shaft.nut_radius
        across, along = rules.hole(nut.across_flats), rules.hole(nut.square_height + NUT_PLAY)
        flat = rules.hole(shaft.across_flat)
        cuts = (
            Flat("bore", rules.hole(size), flat, *ends, in_bore=True, fit=rules.fit("H8")),
            Prism(moved(rectangle(along, across), (radius + along / 2, 0.0)), ends[0], round(2 * height - ends[0], 6)),
            RadialHole(Hole("set screw", (0.0, 0.0), rules.hole(screw.clearance_hole), outside / 2, 0.0), 0.0, height),
        )
        bench.add_turning(shaft.gear, with_gear_datums(blank.extended(cuts=cuts)), shaft)
        start = radius + along - nut.square_height
        half = nut.across_flats / 2
        block = Prism(moved(rectangle(nut.square_height, 2 * half), (start + nut.square_height / 2, 0.0)), -half, half)
        thread = RadialHole(Hole("thread", (0.0, 0.0), screw.tap_drill, start + 2 * half, 0.0), 0.0, 0.0)
        part = bought(f"square nut {screw.name}", "Square nut", f"DIN 562 {screw.name} A2", block, thread)
        name = bench.add_carried(f"nut_{shaft.label}", part, shaft, Placement(z=height))
        pinion.add(f"Push the nut into the slot of {shaft.gear}.", name, direction="up", travel=0.0)
    else:
        part = bored(blank, ends, rules.hole(size), rules.fit(GEAR_BORE_FIT))
        bench.add_turning(shaft.gear, part.extended(cuts=[set_screw_hole(screw, outside, size, height)]), shaft)
    name = bench.add_set_screw(screw, shaft, height, shaft.across_flat - size / 2, outside)
    pinion.add(f"Start the set screw in {shaft.gear}.", name, travel=0.0)
