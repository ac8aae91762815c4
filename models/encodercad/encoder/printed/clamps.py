"""The rod, and the hubs that set screws clamp on it. The screws cut their own threads. Sizes are in mm."""

import cmath
import math
from collections.abc import Sequence

from encodercad import catalog
from encodercad.catalog import Material
from encodercad.checks.fits import SLIP_SAFETY
from encodercad.encoder.levels import behind_magnet
from encodercad.encoder.plan import SHAFT, EncoderPlan
from encodercad.geometry.outlines import hexagon, tube
from encodercad.geometry.shapes import Hole, Placement, Prism, RadialHole, Shape, Thread
from encodercad.mechanics.shock import peak_force
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import Fastening
from encodercad.model.process_rules import round_down
from encodercad.model.screws import ScrewJoint

SCREW = catalog.screw("M3")
"""The smallest whose thread holds in a print."""
SET_SCREW_LENGTH, SET_SCREW_KEY = 6.0, 1.5
FRICTION = 0.15
"""A low figure for dry steel on steel, and on plastic. Our own."""
HUB_MASS = 30.0
"""In g: a generous guess at the other hub, before it is drawn."""


def rod_end(plan: EncoderPlan) -> float:
    """The height of the floor of the centre pinion's bore. Under teeth that leave no rim, the rod ends in the clamp."""
    highest = plan.magnet_face(0) - behind_magnet(plan.sensor(0))
    if plan.train.pinion_seat < plan.bearing.bore:
        highest = plan.levels.centre_pinion[0] - plan.rules.wall(0)
    tip = plan.construction.end.tip(plan)
    return round(tip + round_down(highest - tip, 0.5), 6)


def clamp_diameter(bore: float) -> float:
    """Of the thinnest hub that hides its screws."""
    return bore + 2 * SET_SCREW_LENGTH


def grip(material: Material, angles: Sequence[float]) -> float:
    """In N, of screws at these angles in degrees. Each bears on the rod, and the hub bears against their resultant."""
    resultant = abs(sum(cmath.rect(1, math.radians(angle)) for angle in angles))
    return (len(angles) + resultant) * FRICTION * ScrewJoint(SCREW, 0.0, material).preload


def _angles(plan: EncoderPlan) -> tuple[float, ...]:
    """A heavy rod or a hard push takes a second screw."""
    duty, module = plan.spec.duty, plan.spec.shaft_module
    volume = math.pi / 4 * plan.bearing.bore**2 * (rod_end(plan) - plan.construction.end.tip(plan))
    mass = volume * module.shaft_material.density / 1000 + HUB_MASS
    load = duty.axial_load + peak_force(mass, duty.shock, duty.vibration)
    return (0.0,) if grip(module.seat_material, (0.0,)) >= SLIP_SAFETY * load else (0.0, 90.0)


def clamp_holes(plan: EncoderPlan, diameter: float, height: float) -> list[RadialHole]:
    """Those of a hub of this diameter. In a thick one, a screw slides up to its thread."""
    rules, mouth = plan.rules, clamp_diameter(plan.bearing.bore) / 2
    thread = Thread(SCREW.name, SCREW.diameter, SET_SCREW_LENGTH)
    holes = [Hole("set screw", (0, 0), rules.hole(SCREW.tap_drill), mouth, plan.bearing.bore / 4, thread=thread)]
    if diameter > 2 * mouth:
        way = rules.hole(SCREW.clearance_hole)
        holes.append(Hole("for the set screw", (0, 0), way, diameter / 2, mouth - 0.3, "flat"))
    return [RadialHole(hole, angle, height) for angle in _angles(plan) for hole in holes]


def add_set_screws(builder: AssemblyBuilder, hub: str) -> None:
    """One for each thread of the instance `hub`."""
    host = builder.instances[hub]
    threads = (cut for cut in host.part.shape.cuts if isinstance(cut, RadialHole) and cut.hole.thread)
    for number, cut in enumerate(threads, 1):
        name = f"screw_{hub}_{number}"
        place = Placement(z=host.placement.z + cut.height, angle=cut.azimuth, axis="radial", reach=cut.hole.mouth)
        builder.place(name, _set_screw(), SHAFT, place, host.rotor, carried=True)
        builder.fastenings.append(Fastening(name, SCREW, SET_SCREW_LENGTH, hub, cut))


def _set_screw() -> Part:
    """Its origin is at the end with the socket."""
    body = tube(0, SCREW.tap_drill, -SET_SCREW_LENGTH, 0, SCREW.pitch / 2)
    shape = Shape((body,), (Prism(hexagon(SET_SCREW_KEY), -2.0, 0.0),))
    size = f"{SCREW.name}x{SET_SCREW_LENGTH:g}"
    order = f"ISO 4029 {size} A2, grub screw"
    return Part(f"set_screw_{size.lower()}", "Set screw", shape, catalog.material("A2"), order)
