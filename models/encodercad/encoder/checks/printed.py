"""The set screws of a printed encoder hold its rod, and the foot of an open frame carries it."""

import math
from collections.abc import Iterator

from encodercad.checks.fits import SLIP_SAFETY
from encodercad.checks.remedies import less_shaking
from encodercad.checks.shock import YIELD_SAFETY
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.printed.housings import Foot
from encodercad.encoder.printed.sections import bar, mass_as_printed
from encodercad.encoder.printed.shaft import FRICTION, grip
from encodercad.findings import Finding, Rule
from encodercad.geometry.print_pose import WALL
from encodercad.mechanics.shock import peak_force, weight
from encodercad.remedies import changing, lowering, setting
from encodercad.spec.base import settled

GRIP = Rule("set_screw_grip", "Grip of a set screw", "N")
FOOT = Rule("foot_stress", "Stress in the foot", "MPa")
BEARING_WIDTH = 0.5
"""The share of the foot's wall that takes the moment from its rib. Our own figure."""
MATERIAL_KEYS = {
    "gear_0": "gear_module.material",
    "magnet_seat": "gear_module.material",
    "collar": "shaft_module.seat_material",
}


def check_clamps(design: EncoderDesign) -> Iterator[Finding]:
    """Either hub may take all the load."""
    rotor, process = design.instance("shaft").rotor, design.plan.rules.process
    turning = [each for each in design.instances if each.rotor is rotor]
    for hub, material_key in MATERIAL_KEYS.items():
        screws = [design.instance(each.screw) for each in design.fastenings if each.host == hub]
        if not (process.printed and screws):
            continue
        # In a shock the hub leans on its bearing, and its screws hold the rest.
        mass = sum(mass_as_printed(each.part, process) for each in turning if each.name != hub)
        axial = design.spec.duty.axial_load + peak_force(mass, design.shock, design.vibration)
        torque = settled(design.spec.gear_module.torque) if design.meshes else 0.0
        load = math.hypot(axial, 2000 * torque / design.bearings.bearing.bore)
        yield GRIP.at_least(
            grip(design.material_of(hub), [each.placement.angle for each in screws]),
            SLIP_SAFETY * load,
            f"The force with which {hub} holds on the shaft",
            changing(material_key) + lowering("duty.axial_load") + less_shaking(design),
            of=hub,
            parts=(*(each.name for each in screws), hub),
            formula=f"friction x (screws + their resultant) x what a thread holds for years >= {SLIP_SAFETY:g} x load",
            inputs={"friction": FRICTION, "screws": len(screws), "load, N": load},
        )


def check_foot(design: EncoderDesign) -> Iterator[Finding]:
    """The foot is screwed down, and all that stands on it is shaken at the shaft's axis, in the worst direction."""
    if not design.is_open:
        return
    plan, duty = design.plan, design.spec.duty
    foot, process = Foot(plan), plan.rules.process
    mass = sum(mass_as_printed(each.part, design.plan.rules.process) for each in design.instances)
    shaking = weight(mass) + peak_force(mass, design.shock, design.vibration)
    from_tip = duty.radial_load * (foot.rib_depth / 2 - design.instance("shaft").space.box.bottom)
    tipping = from_tip + (duty.axial_load + shaking) * foot.shaft_height
    swaying = (duty.radial_load + shaking) * foot.inside
    # The mass lies no further from the rib than halfway to the boards.
    twisting = from_tip + shaking * (plan.levels.board - foot.rib_depth) / 2
    rib = bar(foot.rib_width, foot.rib_depth, process)
    wall = bar(BEARING_WIDTH * foot.width, foot.thickness, process, skin=WALL)
    shear = twisting * min(foot.rib_width, foot.rib_depth) / rib.torsion
    stresses = {
        "wall, tipped, MPa": tipping * foot.thickness / 2 / wall.upright,
        "rib, tipped, MPa": tipping * foot.rib_depth / 2 / rib.upright,
        "rib, swayed and twisted, MPa": math.hypot(swaying * foot.rib_width / 2 / rib.sideways, math.sqrt(3) * shear),
    }
    yield FOOT.at_most(
        max(stresses.values()),
        design.material_of(design.base).yield_strength / YIELD_SAFETY,
        "The stress in the foot, under the shaft's loads and the shock together,",
        setting({"protection_module.open_frame": False})
        + less_shaking(design)
        + lowering("duty.radial_load", "duty.axial_load"),
        parts=(design.base,),
        formula=f"M / W in its wall and its rib, with any torsion (von Mises) <= yield strength / {YIELD_SAFETY:g}",
        inputs={"mass, g": mass, "its force, N": shaking} | stresses,
    )
