"""The shaft of a printed encoder: a plain rod in two bearings, between the centre pinion and a collar.

Set screws clamp both hubs on the rod, and cut their own threads. Sizes are in mm.
"""

import cmath
import math
from collections.abc import Sequence

from encodercad import catalog
from encodercad.catalog import Bearing, Material
from encodercad.checks.fits import SLIP_SAFETY
from encodercad.encoder.levels import PRINTED_SCREW, behind_magnet
from encodercad.encoder.parts import bearings, body
from encodercad.encoder.plan import SHAFT, EncoderPlan
from encodercad.encoder.printed.levels import DRUM, FRONT_BEARING, SPACER
from encodercad.geometry.outlines import hexagon, tube
from encodercad.geometry.shapes import Hole, Placement, Prism, RadialHole, Shape, Thread, polar
from encodercad.mechanics.shock import peak_force
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.joints import Fastening, Journal
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.screws import ScrewJoint
from encodercad.model.turning import Turning

COMMON_BEARINGS = ("624", "625", "626", "608", "6000", "6001")
"""Sold everywhere, and thick enough in section for a printed shoulder and collar."""
COLLAR_NOSE = 1.0
"""The height of the step with which the collar bears on the inner ring alone."""
COLLAR_LENGTH = COLLAR_NOSE + DRUM
KNOB_THICKNESS, FINGER_HOLE, KNOB_RIM = 4.0, 13.0, 2.0
LEAD_IN = 0.4
SCREW = catalog.screw(PRINTED_SCREW)
SET_SCREW_LENGTH, SET_SCREW_KEY = 6.0, 1.5
FRICTION = 0.15
"""A low figure for dry steel on steel, and on plastic. Our own."""
HUB_MASS = 30.0
"""In g: a generous guess at the other hub, before it is drawn."""
WIDTH = "width"


class CollaredBearings:
    """The room that a pair of these bearings takes between two collars. No spring preloads them."""

    def __init__(self, bearing: Bearing) -> None:
        self.is_suitable = bearing.name in COMMON_BEARINGS
        self.nose = COLLAR_LENGTH + 1.0
        self.thickest_pinion_seat = bearing.bore
        self.rear_diameter = bearing.outer_diameter + 4

    def preload(self, rules: ProcessRules, needed: float) -> None:
        return None


def holder_of(plan: EncoderPlan, gear: int) -> str:
    """The instance of a gear. Without any, a plain seat takes the centre pinion's place."""
    return f"gear_{gear}" if plan.train.wheels else "magnet_seat"


def rod_end(plan: EncoderPlan) -> float:
    """The height of the floor of the centre pinion's bore. Under teeth that leave no rim, the rod ends in the clamp."""
    highest = plan.magnet_face(0) - behind_magnet(plan.sensor(0))
    if plan.train.pinion_seat < plan.bearing.bore:
        highest = plan.levels.centre_pinion[0] - plan.rules.wall(0)
    tip = plan.construction.end.tip(plan)
    return round(tip + round_down(highest - tip, 0.5), 6)


def add_shaft(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    """Adds the rod with its spacer and its collar, and the body unless the frame is open."""
    bearing, rotor = plan.bearing, plan.rotors[0]
    thinnest = bearing.bore + 2 * plan.rules.wall(0)
    on_inner_ring = round_up(max(bearing.inner_shoulder - 0.5, bearing.shaft_abutment, thinnest), 0.1)
    if plan.spec.has_shell:
        builder.place("body", _body(plan), SHAFT, Placement())
    builder.place("shaft", _rod(plan), SHAFT, Placement(), rotor)
    builder.place("spacer", _spacer(plan, on_inner_ring), SHAFT, Placement(z=plan.levels.rear_bearing), rotor)
    builder.place("collar", _collar(plan, on_inner_ring), SHAFT, Placement(z=FRONT_BEARING), rotor)
    add_set_screws(builder, "collar")
    builder.journals += [Journal("collar", "bearing_front", on_inner_ring / 2), Journal("spacer", "bearing_rear")]


def _rod(plan: EncoderPlan) -> Part:
    """It is bought, unless its end is thinner than the bearings' bore, or has a flat or a keyway."""
    module, bore = plan.spec.shaft_module, plan.bearing.bore
    tip, end = plan.construction.end.tip(plan), rod_end(plan)
    cuts = plan.construction.end.cuts(plan)
    if module.shaft_diameter == bore and not cuts:
        order = f"Smooth steel rod {bore:g} mm, as for linear bearings, {end - tip:g} mm long"
        shape = Shape((tube(0, bore, tip, end, LEAD_IN),))
        return Part("shaft", "Shaft", shape, module.shaft_material, order, key=bearings.KEY)
    outline = plan.construction.end.outline(plan)
    outline = outline.step("rod", diameter=bore, to=end, fit="h8", chamfer=LEAD_IN, end_chamfer=LEAD_IN)
    shape = Shape((outline.solid(),), cuts)
    return Part("shaft", "Shaft", shape, module.shaft_material, callouts=outline.callouts, key=bearings.KEY)


def _spacer(plan: EncoderPlan, diameter: float) -> Part:
    ring = tube(plan.rules.hole(plan.bearing.bore, running=True), diameter, 0.0, SPACER)
    callouts = (Distance(WIDTH, 0.0, SPACER, plan.rules.height_tolerance),)
    return Part(
        "spacer", "Spacer", Shape((ring,)), plan.spec.shaft_module.seat_material, None, callouts, key=bearings.KEY
    )


def _collar(plan: EncoderPlan, nose: float) -> Part:
    """Its face on the bearing is at z = 0. On an open frame it is the knob: a dial, with holes for a finger."""
    hub = clamp_diameter(plan.bearing.bore)
    bottom = -COLLAR_LENGTH
    outline = Turning(bottom)
    fingers = []
    if not plan.spec.has_shell:
        circle = (hub + FINGER_HOLE) / 2 + KNOB_RIM / 2
        bottom -= KNOB_THICKNESS
        outline = Turning(bottom).step("dial", diameter=2 * (circle + KNOB_RIM) + FINGER_HOLE, to=-COLLAR_LENGTH)
        sites = (polar(circle, angle) for angle in (60, 180, 300))
        fingers = [Hole("for a finger", site, FINGER_HOLE, -COLLAR_LENGTH, bottom) for site in sites]
    outline = outline.step("hub", diameter=hub, to=-COLLAR_NOSE).step("nose", diameter=nose, to=0.0)
    bore = Hole("bore", (0, 0), plan.rules.hole(plan.bearing.bore, running=True), 0.0, bottom)
    shape = Shape((outline.solid(),), (bore, *fingers, *clamp_holes(plan, hub, -COLLAR_NOSE - DRUM / 2)))
    name = "collar" if plan.spec.has_shell else "knob"
    return Part(name, name.capitalize(), shape, plan.spec.shaft_module.seat_material, key=bearings.KEY)


def _body(plan: EncoderPlan) -> Part:
    """The flange and the shell's seat. The front bearing centres it, unless that is narrower than the collar."""
    outside = body.outside(plan)
    round_collar = clamp_diameter(plan.bearing.bore) + 2 * plan.rules.process.running_clearance
    diameter = plan.rules.hole(max(plan.bearing.outer_diameter, round_collar))
    bore = body.mouth(plan).step("bore", diameter=diameter, to=0.0, called_at=FRONT_BEARING)
    shape, callouts = body.body_shape(plan, outside, bore), (*outside.callouts, *bore.callouts)
    return Part("body", "Body", shape, plan.spec.shaft_module.material, callouts=callouts, key=body.KEY)


def clamp_diameter(bore: float) -> float:
    """The diameter of the thinnest hub that hides its screws."""
    return bore + 2 * SET_SCREW_LENGTH


def grip(material: Material, angles: Sequence[float]) -> float:
    """In N, of screws at these angles in degrees. Each bears on the rod, and the hub bears against their resultant."""
    resultant = abs(sum(cmath.rect(1, math.radians(angle)) for angle in angles))
    return (len(angles) + resultant) * FRICTION * ScrewJoint(SCREW, 0.0, material).preload


def clamp_holes(plan: EncoderPlan, diameter: float, height: float) -> list[RadialHole]:
    """The threads in a hub of this diameter. A heavy rod or a hard push takes a second screw."""
    rules = plan.rules
    duty = plan.spec.duty
    module = plan.spec.shaft_module
    bore = plan.bearing.bore
    volume = math.pi / 4 * bore**2 * (rod_end(plan) - plan.construction.end.tip(plan))
    mass = volume * module.shaft_material.density / 1000 + HUB_MASS
    load = duty.axial_load + peak_force(mass, duty.shock, duty.vibration)
    angles = (0.0,) if grip(module.seat_material, (0.0,)) >= SLIP_SAFETY * load else (0.0, 90.0)
    mouth = clamp_diameter(bore) / 2
    thread = Thread(SCREW.name, SCREW.diameter, SET_SCREW_LENGTH)
    holes = [Hole("set screw", (0, 0), rules.hole(SCREW.tap_drill), mouth, bore / 4, thread=thread)]
    if diameter > 2 * mouth:  # the screw slides up to its thread
        way = rules.hole(SCREW.clearance_hole)
        holes.append(Hole("for the set screw", (0, 0), way, diameter / 2, mouth - 0.3, "flat"))
    return [RadialHole(hole, angle, height) for angle in angles for hole in holes]


def add_set_screws(builder: AssemblyBuilder, hub: str) -> None:
    """Puts a set screw into each thread of the instance `hub`."""
    host = builder.instances[hub]
    threads = (cut for cut in host.part.shape.cuts if isinstance(cut, RadialHole) and cut.hole.thread)
    for number, cut in enumerate(threads, 1):
        name = f"screw_{hub}_{number}"
        place = Placement(z=host.placement.z + cut.height, angle=cut.azimuth, axis="radial", reach=cut.hole.mouth)
        builder.place(name, _set_screw(), SHAFT, place, host.rotor, carried=True)
        builder.fastenings.append(Fastening(name, SCREW, SET_SCREW_LENGTH, hub, cut))


def _set_screw() -> Part:
    """Its origin is at the end with the socket."""
    grub = tube(0, SCREW.tap_drill, -SET_SCREW_LENGTH, 0, SCREW.pitch / 2)
    shape = Shape((grub,), (Prism(hexagon(SET_SCREW_KEY), -2.0, 0.0),))
    size = f"{SCREW.name}x{SET_SCREW_LENGTH:g}"
    order = f"ISO 4029 {size} A2, grub screw"
    return Part(f"set_screw_{size.lower()}", "Set screw", shape, catalog.material("A2"), order)
