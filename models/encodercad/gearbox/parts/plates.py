"""The two plates and their cover, and the order in which all goes between them. Sizes are in mm.

The outer face of the upper plate is the mounting face. Any sleeves stand proud of it.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from encodercad.gearbox.layout.plates import LEAST_MOUNTING, Plates, pack_of, seat_depth
from encodercad.gearbox.layout.sites import Box, Sites, is_free
from encodercad.gearbox.parts import seats
from encodercad.gearbox.parts.bench import FACE_ROUGHNESS, FROM_OUTSIDE, HOUSING_KEY, Bench, made, set_screw_part
from encodercad.gearbox.parts.drives import add_drive, add_pinion
from encodercad.gearbox.parts.posts import LOCATING, POST_LENGTH, TurnedPosts, posts_of
from encodercad.gearbox.parts.rotors import add_cut_shaft, add_rod
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.own import CutShaft, Rod
from encodercad.gearbox.shafts.shaft import PLATES, Plate, length_tolerance
from encodercad.geometry.outlines import moved, rectangle
from encodercad.geometry.shapes import Hole, Outline, Point, Prism
from encodercad.mechanics.chains import Chain, Link
from encodercad.model.builder import AssemblySequence, as_one_step
from encodercad.model.callouts import Distance, Face
from encodercad.model.design import Instance, Part
from encodercad.model.process_rules import chamfer, round_up
from encodercad.model.screws import screw_of, tapped_through
from encodercad.model.turning import Turning

PILOT_FIT, PILOT_RUNOUT = "h7", 0.03
"""The pilot is milled from the other side than the bearing's seat, so the plate is clocked in."""
COVER_GAP = 0.2
"""All round, between the cover and the lower plate that it slides over."""
LID_THICKNESS = 1.0
NUT_ROOM = 5
"""In screw diameters: the height that a nut, the end of its screw and a spanner need."""


def _seat_length(plates: Plates, shaft: OwnShaft, plate: Plate) -> Distance | None:
    """The length on a plate that sets the height of this shaft's bearing. A flange lies on the inner face itself."""
    if shaft.flange_width(plate) or plate not in shaft.held_by:
        return None
    depth = plates.thickness if shaft.sleeve else seat_depth(shaft, plate)
    name = "to the flanges" if shaft.sleeve else f"seats {depth:g} deep"
    span = min(each.longest_span for each in plates.own_shafts)  # the end play allows each length this one's tolerance
    return Distance(name, plates.face(plate), plates.face(plate, depth), length_tolerance(span, plates.rules))


def _plate_part(plates: Plates, posts: TurnedPosts, plate: Plate) -> Part:
    inner, outer = plates.face(plate), plates.face(plate, plates.thickness)
    shafts = [shaft for shaft in plates.shafts if plate in shaft.held_by]
    holes = []
    for shaft in shafts:
        holes += seats.plate_holes(plates, shaft, plate, posts.sites.clamps.get((shaft.label, plate), ()))
    box, corner = _grown(posts.sites, _cover_reach(plates)[1] if plate == "upper" and plates.spec.is_covered else 0.0)
    if plate == "lower":
        holes += [tapped_through("oil port", posts.sites.port_screw, site, outer, inner) for site in posts.sites.ports]
    else:
        box, mounting = _mounting(plates, posts, box)
        holes += mounting
        corner = min(corner, 2 * mounting[0].diameter)
    body = Prism(_rounded(box, corner), *sorted((inner, outer)))
    title = f"{plate.capitalize()} plate"
    part = made(plates.housing(plate), title, plates.spec.housing.material, body, *holes, key=HOUSING_KEY)
    lengths = dict.fromkeys(filter(None, (_seat_length(plates, each, plate) for each in plates.own_shafts)))
    faces = {"inner face": inner, "mounting face" if plate == "upper" else "outer face": outer}
    part = replace(part, faces=tuple(Face(*face, FACE_ROUGHNESS) for face in faces.items()))
    part = posts.with_features(part.extended(callouts=lengths, notes=_notes(plates, plate)), plate)
    if not plates.rules.process.printed:
        part = _with_datums(part, box, [shaft.hole_name for shaft in reversed(shafts)])
    if plate == "upper" and plates.pilot_height:
        top = outer + plates.pilot_height
        edge = chamfer(plates.pilot_height / 8)
        boss = Turning(outer).step("pilot", diameter=plates.pilot_diameter, to=top, fit=PILOT_FIT, end_chamfer=edge)
        part = part.extended([boss.solid()], callouts=boss.callouts).toleranced("runout", "pilot", PILOT_RUNOUT, "B")
    return part


def _notes(plates: Plates, plate: Plate) -> Iterator[str]:
    yield "The main axis is that of the output shaft."
    if any(each.bearing.corner_radius < 0.1 and not each.flange_width(plate) for each in plates.own_shafts):
        yield from plates.rules.when_cut("Undercut the corners of the bearings' seats.")
    if len(names := [shaft.gear for shaft in plates.own_shafts if shaft.is_bored_through]) > 1:
        yield (
            "Pin both plates together by their locating sockets, with the inner faces touching. Bore the seats of "
            f"{', '.join(names)} in one set-up, through the lower plate and on into the upper. "
            "Mark the plates as a pair."
        )


def _with_datums(part: Part, box: Box, bores: list[str]) -> Part:
    """The first bore is the origin, and the first locating post gives the direction."""
    located = {hole.name: hole.position_tolerance for hole in part.holes if hole.name in (*bores, *LOCATING)}
    references = [name for name in (*bores[:1], LOCATING[0], *bores[1:]) if name in located][:2]
    flatness = round_up(max(0.02, max(box[2] - box[0], box[3] - box[1]) / 10_000), 0.01)
    part = part.toleranced("flatness", part.faces[0].name, flatness)
    part = part.toleranced("parallelism", part.faces[1].name, 2 * flatness, "A")
    for name, tolerance in located.items():
        before = references.index(name) if name in references else len(references)
        part = part.toleranced("position", name, 2 * tolerance, *"ABC"[: 1 + before])
    return part.with_datums(part.faces[0].name, *references)


def _cover_reach(plates: Plates) -> tuple[float, float]:
    """From the edge of the lower plate to the cover's inside and outside. Its wall takes a bead of sealant."""
    gap = max(COVER_GAP, plates.rules.process.fit_clearance)
    return gap, gap + round_up(plates.rules.wall(max(1.5, 0.6 * plates.screw.diameter)), 0.5)


def _grown(sites: Sites, reach: float) -> tuple[Box, float]:
    """The box that lies so far outside the posts, and the radius of its corners."""
    left, front, right, back = sites.box
    return (left - reach, front - reach, right + reach, back + reach), right - sites.posts[0][0] + reach


def _rounded(box: Box, corner_radius: float) -> Outline:
    left, front, right, back = box
    return moved(rectangle(right - left, back - front, corner_radius), ((left + right) / 2, (front + back) / 2))


def _mounting(plates: Plates, posts: TurnedPosts, outside: Box) -> tuple[Box, list[Hole]]:
    """The upper plate's box and its four holes. No screw in them meets a gear.

    They lie in a strip at either end, or else between the posts, where a plastic plate has room for nuts under it.
    """
    screw = screw_of(max(LEAST_MOUNTING, plates.screw.diameter, plates.thickness / 6))  # not too slender to tap
    is_plastic = plates.spec.housing.material.plastic
    long = posts.sites.along
    edge = math.ceil(1.2 * screw.diameter)
    box = list(outside)
    across = math.ceil(box[1 - long]) + edge + 1, math.floor(box[3 - long]) - edge - 1

    def sites(margin: float) -> list[Point]:
        along = math.floor(outside[long] - margin), math.ceil(outside[long + 2] + margin)
        return [(float(b), float(a)) if long else (float(a), float(b)) for a in along for b in across]

    centres = sites(-2 * posts.diameter)
    taken = [(site, posts.diameter / 2) for site in itertools.chain(posts.sites.posts, *posts.sites.stops.values())]
    taken += [each.footprint for each in plates.shafts if "upper" in each.held_by]
    has_headroom = plates.height - max(top for _, top in plates.spans.values()) >= NUT_ROOM * screw.diameter
    is_plain = not (plates.spec.is_covered or any(each.sleeve for each in plates.shafts))
    is_clear = all(is_free(at, 2 * edge, taken + [(other, 0.0) for other in centres if other != at]) for at in centres)
    if not (is_plastic and has_headroom and is_plain and is_clear):
        centres = sites(edge)
        box[long], box[long + 2] = centres[0][long] - edge, centres[-1][long] + edge
    ends = plates.face("upper", plates.thickness), plates.face("upper")
    holes = [tapped_through("mounting", screw, site, *ends) for site in centres]
    if is_plastic:
        holes = [Hole("mounting", site, plates.rules.hole(screw.clearance_hole), *ends) for site in centres]
    return (box[0], box[1], box[2], box[3]), holes


def assemble_plates(bench: Bench) -> AssemblySequence:
    """The shafts go into the lower plate, and the upper one closes over them."""
    own = bench.own_shafts
    posts = posts_of(bench)
    rotors = [add_rod(bench, each) for each in own if isinstance(each, Rod)]
    rotors += [add_cut_shaft(bench, each) for each in own if isinstance(each, CutShaft)]
    for shaft, rotor in zip(own, rotors, strict=True):
        seats.add_bearings(bench, shaft, rotor.parts)
    whole, upper = (bench.start(bench.add(bench.housing(each), _plate_part(bench, posts, each))) for each in PLATES)
    posts.add(bench, whole)
    seats.add_sleeves(bench, "lower", whole)
    seats.add_sleeves(bench, "upper", upper)
    if isinstance(bench.shafts[0], DriveShaft) and not bench.shafts[0].sleeve:
        add_drive(bench, bench.shafts[0], bench.housing("lower"), whole)
    _lower_shafts(bench, rotors, whole, upper)
    if bench.spec.duty.lubrication == "grease":
        bench.say(f"Brush the teeth with {bench.grease}.")
    if not bench.spec.duty.in_oil and not all(shaft.bearing.shields_fit for shaft in own):
        bench.say(f"Fill a third of each open bearing with {own[0].grease.name}.")
    text = "Lower the upper plate over the shafts. Guide each into its place, and keep the plate level."
    whole.add(text + bench.hoist(*upper.parts), *upper.parts)
    text = f"Screw it down crosswise: {bench.tightened(posts.upper_joint)}."
    text += " Tighten any loose post." if bench.named("screw_lower") else ""
    whole.add(text, *bench.named("washer_upper", "screw_upper"))
    for shaft in own:
        if shaft.overhung_from:
            seats.close_cartridge(bench, shaft, whole)
        elif shaft.seal:
            seats.add_seal(bench, shaft, shaft.seal, whole)
    sprung = "spring back or " if any(shaft.preload for shaft in own) else ""
    bench.say(f"Every shaft must turn freely, and {sprung}move a little along its axis.")
    if bench.splits.keys() & bench.pairs:
        bench.say("Turn each locking wire into the open, and draw it. Held still, no split gear may have play.")
    seats.say_how_to_set(bench)
    _close(bench, posts.sites, whole)
    return whole


def _lower_shafts(
    bench: Bench, rotors: Sequence[AssemblySequence], whole: AssemblySequence, upper: AssemblySequence
) -> None:
    """Wheels overlap their neighbours' bearings, so no shaft can be lowered alone with its bearings on."""
    own = bench.own_shafts
    inner = [seat for shaft in own for seat in bench.inner_seats(shaft).values()]
    below, above = ([seat.name for seat in inner if seat.plate == plate] for plate in PLATES)
    springs = [f"preload_{shaft.label}" for shaft in own if shaft.preload]
    upper.add("Stick each wave spring to the floor of its seat with grease.", *springs, direction="up")
    is_pressed = any(shaft.is_pressed for shaft in own)
    flanges = ", flanges towards the gears" if any(shaft.flange_width("lower") for shaft in own) else ""
    # No tool can back a bearing in a closed seat, so it is pressed on beforehand.
    closed = [shaft for shaft in own if shaft.is_pressed and shaft.closure("lower") != "open"]
    go_in_together = any(shaft is not own[0] for shaft in closed)
    if closed and not go_in_together:
        rotors[0].add(f"Press {below[0]} onto {own[0].name} by its inner ring{flanges}.", below.pop(0), direction="up")
    if not go_in_together:
        whole.add(f"Push the lower bearings into their bores{flanges}.", *below)
    if not is_pressed:
        upper.add("Push the upper bearings into their plate.", *above, direction="up")
    if isinstance(bench.shafts[0], DriveShaft):
        add_pinion(bench, bench.shafts[0], whole)
    for shaft, rotor in zip(own, rotors, strict=True):
        if go_in_together:
            text = f"Press its bearings onto {shaft.name} by their inner rings{flanges}, up to the shoulders."
            with as_one_step(bench.steps):
                for plate, seat in bench.inner_seats(shaft).items():
                    rotor.add(text, seat.name, direction=FROM_OUTSIDE[plate])
            continue
        text = f"Lower {shaft.name} into its bearing" if "lower" in shaft.held_by else f"Rest {shaft.name} in its place"
        text += ", turning it into mesh." if shaft.driven_in else "."
        if shaft.is_pressed and shaft not in closed:
            text += " Press it home, with a tube under the bearing's inner ring."
        whole.add(text + bench.hoist(*rotor.parts), *rotor.parts)
    if go_in_together:
        parts = [name for rotor in rotors for name in rotor.parts]
        whole.add("Hold the shafts in mesh, and lower them together into their seats." + bench.hoist(*parts), *parts)
    elif is_pressed:
        text = f"Press the upper bearings on{flanges}, by their inner rings and with each shaft backed from below."
        whole.add(text, *above)


def _add_lid(bench: Bench, sites: Sites, whole: AssemblySequence) -> None:
    """A piece of sheet that keeps the oil in where the lower plate is bored through."""
    ends = -bench.thickness - LID_THICKNESS, -bench.thickness
    holes = [Hole("oil port", site, sites.port_screw.clearance_hole, *ends) for site in sites.ports]
    for shaft in bench.own_shafts:
        if shaft.sleeve and "lower" in shaft.held_by:
            radius = shaft.sleeve.clamp_radius + shaft.sleeve.clamp_room
            holes.append(Hole("cartridge", shaft.hole_centre, round_up(2 * radius, 1.0), *ends))
        elif shaft.passes("lower"):
            holes.append(Hole("input", shaft.centre, shaft.bearing.bore + 1, *ends))
    sheet = Prism(_rounded(*_grown(sites, 0.0)), *ends)
    part = made(f"lid{bench.suffix}", "Lid", bench.spec.housing.material, sheet, *holes, key=HOUSING_KEY)
    text = "Lay a thin bead of oil-resistant silicone round the lid's edge and its holes. Stick it to the lower plate."
    whole.add(text, bench.add(part.name, part), direction="up")


def _close(bench: Bench, sites: Sites, whole: AssemblySequence) -> None:
    """The cover is a sleeve that goes on last, over the lower plate and up to the upper one."""
    duty = bench.spec.duty
    if bench.spec.is_covered:
        gap, reach = _cover_reach(bench)
        bottom = -bench.thickness
        if duty.in_oil and any(shaft.is_bored_through for shaft in bench.own_shafts):
            _add_lid(bench, sites, whole)
            bottom -= LID_THICKNESS
        walls = (Prism(_rounded(*_grown(sites, each)), bottom, bench.height) for each in (reach, gap))
        key = ("housing.cover", "housing.material")
        part = made(f"cover{bench.suffix}", "Cover", bench.spec.housing.material, *walls, key=key)
        note = f"The wall is {reach - gap:g} thick all round, and its inner corners are R{_grown(sites, gap)[1]:.3g}."
        text = "Slide the cover over the lower plate. Seal both its ends with a bead of oil-resistant silicone."
        whole.add(text, bench.add(part.name, part.extended(notes=[note])), direction="up")
    else:
        bench.say("The gears are open: keep fingers and cables out of them.")
    if sites.ports and duty.lubrication == "oil_bath":
        plug = set_screw_part(sites.port_screw, min(sites.port_screw.diameter, bench.thickness))
        places = (bench.outward("lower", site, 0.0) for site in sites.ports)
        plugs = [bench.add(f"oil_plug{bench.suffix}_{number}", plug, at) for number, at in enumerate(places, 1)]
        text = "Fill with oil until the lowest wheel dips in by three tooth heights. Fit the plugs with thread sealant."
        whole.add(text, *plugs, direction="up")
    elif sites.ports:
        bench.say("Mount it with one port above the other. Feed oil mist into the upper, and drain the lower.")
    if duty.in_oil:
        speed = max(pair.conditions.pitch_line_speed for pair in bench.pairs)
        bench.say(f"Ask the oil's maker for a grade for {speed:.2g} m/s at the pitch line and {duty.extremes[1]:g} C.")


def chains_of(bench: Bench) -> Iterator[Chain]:
    """What the bearings and fits add to each centre distance, and the end play of each shaft in two plates."""
    for pair in bench.pairs:
        yield Chain(f"bearing_offset.{pair.name}", bench.train.plans[pair].centre_distance.links[1:])
    for shaft in (each for each in bench.own_shafts if not each.overhung_from):
        yield Chain(f"end_play.{shaft.gear}", tuple(_end_play(bench, shaft)))


def _end_play(bench: Bench, shaft: OwnShaft) -> Iterator[Link]:
    def links(name: str, instances: Iterable[Instance]) -> list[Link]:
        return [each.part.link(name) for each in instances if any(size.name == name for size in each.part.callouts)]

    instances = bench.builder.instances.values()
    yield links(POST_LENGTH, instances)[-1]
    for plate in PLATES:
        if length := _seat_length(bench, shaft, plate):
            yield bench.builder.part(bench.housing(plate)).link(length.name)
        if shaft.sleeve:
            ledge = bench.builder.part(f"sleeve_{shaft.label}_{plate}").link(seats.FLANGE_TO_LEDGE)
            yield ledge if seat_depth(shaft, plate) > bench.thickness else -ledge
        width = (shaft.flange_width(plate) or shaft.bearing.width) + pack_of(shaft)
        yield -Link(f"{plate} bearing, and any shims", width, -shaft.precision.width, 0.0)
    yield from (-link for link in links(seats.SHAFT_LENGTH, (each for each in instances if each.rotor == shaft.rotor)))
    yield Link("axial play of the bearings", 0.0, 0.0, shaft.bearing.axial_play)
    least, most = bench.height * min(shaft.strains), bench.height * max(shaft.strains)
    yield Link("unequal thermal growth", 0.0, least, most, in_service=True)
