"""The body: the flange in front, the bearings inside, and the seats of the gear module and the shell behind."""

from dataclasses import replace

from encodercad.checks.making import LEAST_WALL
from encodercad.encoder.bearings import SEAL_RECESS
from encodercad.encoder.parts.bearings import front_fit, rear_fits
from encodercad.encoder.plan import GROOVE_FIT, LEAD_IN_SLOPE, SHELL_FITS, EncoderPlan, flange_holes, flange_thread
from encodercad.findings import ObstacleError
from encodercad.geometry.outlines import rectangle, tube
from encodercad.geometry.shapes import Cut, Hole, Prism, RadialHole, Revolved, Shape
from encodercad.model.callouts import Distance, Face
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import tapped_hole, thread_core
from encodercad.model.turning import Turning
from encodercad.remedies import changing, setting

SHELL_SCREW_AZIMUTHS = (90.0, 270.0)
"""In degrees: between the holes of a flange."""
SEAL_BORE_FIT = "H8"
GLAND_TOLERANCE = 0.1
"""How much wider the O-ring's groove may be. It is never narrower, since the fill is checked at its least width."""
FLANGE_RUNOUT = 0.04
"""The runout of the pilot and the mounting face about the bearings' axis; the machine's coupling takes it up."""
SCREW_POSITION = 0.2
EDGE, FINE_EDGE = 0.3, 0.1
SPIGOT_FITS = ("H6", "h6")
"""Never a press fit: the gear module is turned on it while its teeth find their mates."""
SPIGOT_DEPTH, SPIGOT_WALL = 1.0, 1.2
RECESS_DEPTH, RING_NUT_PITCH = 1.2, 0.5
THREAD_RELIEF = 0.8
"""The width of the groove in which the ring nut's thread runs out."""
BOSS_WALL, NARROWEST_HOLLOW, HOLLOW_FLOOR = 2.0, 4.0, 5.0
"""The least wall to the bearings, width and floor of the hollow that lightens the body."""
PLATE_CORNER = 3.0
SHELL_RIM = 2.0
"""A nose that centres nothing runs on to this far before the shell, which saves mass."""
SEAL_LEAD_IN = 0.15
FRONT_BORE, REAR_BORE, RECESS = "front bearing bore", "rear bearing bore", "spigot recess"
SHOULDER_TO_REAR_FACE = "shoulder to rear face"
BOARD_THREAD = "board"
KEY = ("shaft_module.bearing", "shaft_module.flange", "shaft_module.material", "protection_module.outer_diameter")


def gear_screw_holes(plan: EncoderPlan) -> list[Hole]:
    """The threads in the rear face."""
    joint, sites = plan.body_joint, plan.sites
    name = BOARD_THREAD if sites.board_screws == sites.body_screws else "gear module"
    return [tapped_hole(name, joint.size, site, 0.0, -joint.thread) for site in sites.body_screws]


def shell_screw_holes(plan: EncoderPlan) -> list[RadialHole]:
    seat = plan.shell_seat
    hole = tapped_hole("shell", seat.joint.size, (0.0, 0.0), seat.diameter / 2, -seat.joint.thread)
    # The cone of the screw's head can reach through the shell's wall.
    cone = (seat.joint.size.countersink_diameter - hole.diameter) / 2 - seat.joint.grip
    hole = replace(hole, chamfer=round_up(max(0.0, cone) + 0.05, 0.1))
    return [RadialHole(hole, azimuth, seat.screw_height) for azimuth in SHELL_SCREW_AZIMUTHS]


def anodised(part: Part, masked: str) -> Part:
    """An outer part of aluminium with its coat. The bare faces earth the shell, which a coat would insulate."""
    if part.material.family != "aluminium":
        return part
    note = f"Mask {masked} for anodising: they stay bare, and carry the earth. All sizes hold after anodising."
    return replace(part, finish="Clear anodised, 10 um", notes=(*part.notes, note))


def mouth(plan: EncoderPlan) -> Turning:
    """The start of the bore at the pilot's face, with the seat of a lip seal if there is one."""
    stack, rules = plan.stack, plan.rules
    outline = Turning(stack.pilot_face, is_bore=True)
    if lip := stack.pair.sealing.lip:
        seat = rules.hole(lip.outer_diameter)
        lead_in = stack.pilot_face + SEAL_LEAD_IN * LEAD_IN_SLOPE
        outline = outline.taper(from_diameter=seat + 2 * SEAL_LEAD_IN, diameter=seat, to=lead_in)
        seal_end = stack.pilot_face + SEAL_RECESS + lip.width
        outline = outline.step("seal bore", diameter=seat, to=seal_end, fit=rules.fit(SEAL_BORE_FIT), roughness=1.6)
    return outline


def body_part(plan: EncoderPlan, ring_thread: float) -> Part:
    """The body of a machined encoder. The rear bearing goes in through a thread of this diameter."""
    stack, rules, shell = plan.stack, plan.rules, plan.shell_seat
    outline, bore = outside(plan), _bore(plan, ring_thread)
    lengths = [
        Distance("shoulder width", stack.shoulder, stack.rear_bearing, rules.height_tolerance),
        Distance(SHOULDER_TO_REAR_FACE, stack.rear_bearing, 0.0, rules.height_tolerance),
    ]
    notes = [
        "Turn the rear face, and all that is bored from it, in one set-up.",
        f"Inner corners at the shoulder R{plan.bearing.corner_radius:.2g} at most.",
    ]
    if plan.ring:
        tolerance = max(GLAND_TOLERANCE, 2 * rules.height_tolerance)
        lengths.append(Distance("O-ring groove width", shell.groove_bottom, shell.groove_top, tolerance, is_least=True))
        notes.append("Round the edges of the O-ring groove to R0.1, and leave no burr on the seat.")
    flange = plan.flange
    centring = ("pilot", "mounting face") if flange.pilot_fit else ()
    front = stack.mounting_face if centring else stack.pilot_face
    part = Part(
        "body",
        "Body",
        body_shape(plan, outline, bore, *_hollow(plan, ring_thread)),
        plan.spec.shaft_module.material,
        callouts=(*outline.callouts, *bore.callouts, *lengths),
        notes=tuple(notes),
        key=KEY,
        faces=(Face("mounting face", front, 1.6), Face("rear face", 0.0, 1.6)),
    ).with_datums(REAR_BORE, "rear face", FRONT_BORE)
    part = part.toleranced("runout", "rear face", 2 * rules.coaxiality, "A")
    part = part.toleranced("coaxiality", FRONT_BORE, 2 * rules.coaxiality, "B", "A")
    for feature in centring:
        part = part.toleranced("runout", feature, max(FLANGE_RUNOUT, rules.coaxiality), "A-C")
    part = part.toleranced("position", flange.holes_for, SCREW_POSITION, "A-C")
    part = part.toleranced("position", gear_screw_holes(plan)[0].name, SCREW_POSITION, "B", "A")
    part = part.toleranced("runout", RECESS, rules.coaxiality, "B", "A")
    return anodised(part, "the bores, the rear face, the shell's seat and all threads")


def body_shape(plan: EncoderPlan, outside: Turning, bore: Turning, *hollows: Revolved) -> Shape:
    """It raises `ObstacleError` where the bore would break out of the pilot."""
    flange, face = plan.flange, plan.stack.mounting_face
    widest = 2 * max(corner[0] for corner in bore.corners if corner[1] <= face)
    if widest >= flange.pilot_diameter:
        text = f"The body's bore of {widest:g} mm leaves no wall in the flange's pilot of {flange.pilot_diameter:g} mm."
        larger = setting({"shaft_module.flange_size": 58}) if plan.flange_size != 58 else []
        remedies = larger + changing("shaft_module.bearing", "shaft_module.flange")
        raise ObstacleError(LEAST_WALL.found("fail", text, remedies))
    holes: tuple[Cut, ...] = (*flange_holes(flange, face), *gear_screw_holes(plan), *shell_screw_holes(plan), *hollows)
    if not flange.plate_side:
        return Shape((outside.solid(bore),), holes)
    plate = Prism(rectangle(flange.plate_side, flange.plate_side, PLATE_CORNER), face, face + flange.collar_thickness)
    return Shape((outside.solid(bore), plate), (bore.hollow(), *holes))


def outside(plan: EncoderPlan) -> Turning:
    stack = plan.stack
    flange = plan.flange
    shell = plan.shell_seat
    rules = plan.rules
    diameter = plan.outer_diameter
    outline = Turning(stack.pilot_face).step(
        "pilot",
        diameter=flange.pilot_diameter,
        to=stack.mounting_face if flange.pilot_fit else max(stack.mounting_face, shell.shoulder - SHELL_RIM),
        fit=rules.fit(flange.pilot_fit) or None,
        roughness=1.6 if flange.pilot_fit else None,
        chamfer=0.5,
    )
    if flange.groove_width:
        beside_holes = flange.bolt_circle + flange_thread(flange) + 2 * rules.wall(0.5)
        clamp = min(diameter, max(diameter - 2 * flange.groove_depth, beside_holes))
        collar = stack.mounting_face + flange.collar_thickness
        outline = outline.step("collar", diameter=diameter, to=collar, chamfer=EDGE, end_chamfer=EDGE)
        outline = outline.groove("clamp groove", diameter=clamp, width=flange.groove_width)
    if rules.process.printed:  # it prints on its rear face, so the step under the shell is a cone
        cone = max(outline.end, shell.shoulder - plan.wall)
        outline = outline.step("outside", diameter=diameter, to=cone).taper(diameter=shell.diameter, to=shell.shoulder)
    else:
        outline = outline.step("outside", diameter=diameter, to=shell.shoulder, chamfer=EDGE, end_chamfer=EDGE / 2)
    seat_fit = rules.fit(SHELL_FITS[1])
    if ring := plan.ring:
        root, root_fit = ring.root_diameter, rules.fit(GROOVE_FIT)
        seat = outline.step("shell seat", diameter=shell.diameter, to=shell.groove_bottom, fit=seat_fit, roughness=1.6)
        outline = seat.groove("O-ring groove", diameter=root, width=ring.gland.width, fit=root_fit, roughness=0.8)
    land = outline.step("shell land", diameter=shell.diameter, to=-EDGE * LEAD_IN_SLOPE, fit=seat_fit)
    return land.taper(diameter=shell.diameter - 2 * EDGE, to=0.0)


def _bore(plan: EncoderPlan, thread: float) -> Turning:
    """The shoulder bears the spring and the outer ring, and clears the inner ring."""
    stack, rules, bearing = plan.stack, plan.rules, plan.bearing
    outer, preload = bearing.outer_diameter, stack.pair.preload
    bearing_on = min(bearing.outer_shoulder, preload.spring.inside_diameter + 0.5 if preload else outer)
    clear = bearing.inner_shoulder + 4 * rules.process.running_clearance
    shoulder = round_down(min(bearing.housing_abutment, max(bearing_on, clear)), 0.1)
    edge = FINE_EDGE if stack.pair.sealing.lip else EDGE
    relief = plan.levels.rear_bearing + 0.1 - THREAD_RELIEF
    size, core = f"M{thread:g}x{RING_NUT_PITCH:g}", thread_core(thread, RING_NUT_PITCH)
    spigot, spigot_fit = plan.spigot_diameter, rules.close(*SPIGOT_FITS)[0]
    return (
        mouth(plan)
        .step(FRONT_BORE, diameter=outer, to=stack.shoulder, fit=front_fit(plan), roughness=0.8, chamfer=edge)
        .step("shoulder", diameter=shoulder, to=stack.rear_bearing)
        .step(REAR_BORE, diameter=outer, to=relief, fit=rear_fits(plan)[0], roughness=0.8, end_chamfer=FINE_EDGE)
        .groove("thread relief", diameter=thread + 0.2, width=THREAD_RELIEF)
        .thread("for the ring nut", size=size, core=core, to=-RECESS_DEPTH)
        .step(RECESS, diameter=spigot, to=0.0, fit=spigot_fit, roughness=0.8, end_chamfer=FINE_EDGE)
    )


def _hollow(plan: EncoderPlan, thread: float) -> list[Revolved]:
    """A groove in the floor of the recess, clear of all the screws, which saves a fifth of the body's mass."""
    flange = plan.flange
    inner = round_up(thread + 2 * BOSS_WALL, 1)
    outer = min(plan.spigot_diameter - 2, plan.shell_seat.diameter - 2 * (plan.shell_seat.joint.depth + 0.5))
    # The holes in a nose for a coupling end before the groove, which must only stay inside that nose.
    in_flange = flange.bolt_circle - flange_thread(flange) - 2 if flange.pilot_fit else flange.pilot_diameter - 3
    outer = round_down(min(outer, in_flange), 1)
    depth = round_down(min(outer - inner, -plan.stack.mounting_face - HOLLOW_FLOOR), 1)
    return [tube(inner, outer, -depth, -RECESS_DEPTH)] if outer - inner >= 2 * NARROWEST_HOLLOW else []
