"""The shaft, the pins, and a printed encoder's set screws and foot stand the duty's loads, shock and vibration."""

import math
from collections.abc import Iterator
from dataclasses import replace

from encodercad.checks.fits import BOND_SAFETY, SLIP_SAFETY
from encodercad.checks.groups import place_of, worst_of_each
from encodercad.checks.remedies import Joint, less_shaking
from encodercad.checks.shafts import shaft_stress
from encodercad.checks.shock import YIELD_SAFETY, beam_checks
from encodercad.encoder.beams import pin_response, shaft_beam, stem_response
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.printed.housings import Foot
from encodercad.encoder.printed.sections import bar, mass_as_printed
from encodercad.encoder.printed.shaft import FRICTION, grip
from encodercad.findings import Check, Finding, Rule, Value
from encodercad.geometry.bands import limits
from encodercad.geometry.print_pose import WALL
from encodercad.mechanics import shock
from encodercad.mechanics.fits import bond_bending_stress
from encodercad.mechanics.shafts import SideLoad
from encodercad.model.joints import Bond
from encodercad.remedies import changing, lowering, raising, setting
from encodercad.spec.base import settled

STRESS = Rule("shaft_end_stress", "Strength of the shaft", "MPa")
WHIRL = Rule("whirl_speed", "Whirl of the shaft", "r/min")
BOND_BENDING = Rule("bond_bending", "Bending of a glued joint", "MPa")
GLUED_CARRIER = Rule("glued_carrier", "Adhesive beside a pivot")
GRIP = Rule("set_screw_grip", "Grip of a set screw", "N")
FOOT = Rule("foot_stress", "Stress in the foot", "MPa")

WHIRL_MARGIN = 1.5
"""Our own rule. It holds the growth of an unbalance's deflection to 1.8 times, and leaves room for soft bearings."""
FOOT_WALL_SHARE = 0.5
"""The share of the foot's wall that takes the moment from its rib. Our own figure."""
HUB_MATERIAL_KEYS = {
    "gear_0": "gear_module.material",
    "magnet_seat": "gear_module.material",
    "collar": "shaft_module.seat_material",
}
STEM_KEY = ("gear_module.centre_teeth", "gear_module.module", "circuit_module.shaft_sensor.magnet")
CARRIER_KEY = "gear_module.carrier_material"
PIN_KEY = ("gear_module.pin_diameter", "gear_module.face_width", "gear_module.module", "gear_module.torque")


def check_shaft_end(design: EncoderDesign) -> Iterator[Finding]:
    """The radial load acts at the very tip of a solid shaft, and reverses in the shaft with every turn."""
    duty, supports = design.spec.duty, design.plan.stack.supports
    load = SideLoad(supports[0] - design.bearings.overhang, design.bearings.side_load(duty))
    beam = replace(shaft_beam(design, "shaft", supports), loads=(load,), axial_load=duty.axial_load)
    _, weakest, _ = max(beam.stresses())
    is_at_the_end = weakest.diameter <= design.spec.shaft_module.shaft_diameter
    thicker = raising("shaft_module.shaft_diameter") if is_at_the_end else changing("shaft_module.bearing")
    shorter = lowering("shaft_module.shaft_length") if design.plan.construction.end.overhang else []
    remedies = thicker + shorter + lowering("duty.radial_load")
    yield shaft_stress(STRESS, beam, design.instance("shaft"), remedies)
    yield Value("shaft_lift", design.bearings.bearing.axial_play)


def check_shaking(design: EncoderDesign) -> Iterator[Finding]:
    """The stem behind the rear bearing, and each pin that turns, with all that turns with them."""
    train = design.plan.train
    stem = stem_response(design)
    yield from _whirl(design, 60 * stem.frequency)
    checks = list(beam_checks(Joint(design, STEM_KEY, "shaft"), stem, 2 * train.clearance, {}))
    for gear in (each for each in train.numbers if design.instance(f"pin_{each}").rotor):
        name, pin = f"pin_{gear}", pin_response(design, gear)
        checks += beam_checks(Joint(design, PIN_KEY, name), pin, train.clearance / 2, {})
        for bond in (each for each in design.bonds if each.inner == name and each.outer.startswith("carrier_")):
            checks += _glued_carrier(design, bond, pin.frequency)
    yield from worst_of_each(checks)


def _whirl(design: EncoderDesign, speed: float) -> Iterator[Finding]:
    stiffer = raising("gear_module.centre_teeth", "gear_module.module")
    if design.material_of("shaft").family != "steel":
        stiffer = changing("shaft_module.shaft_material") + stiffer
    yield Value("whirl_speed", speed)
    yield WHIRL.at_least(
        speed,
        WHIRL_MARGIN * design.speed,
        f"The first bending speed of the shaft's stem with {design.sensors[0].holder} and magnet_0 on it",
        stiffer + setting({"duty.speed": int(speed / WHIRL_MARGIN)}),
        parts=("shaft", design.sensors[0].holder, "magnet_0"),
        formula=f"1 / omega^2 = sum of mass x compliance (Dunkerley); at least {WHIRL_MARGIN:g} x the duty's speed",
        inputs={"duty speed, r/min": design.speed},
    )


def _glued_carrier(design: EncoderDesign, bond: Bond, frequency: float) -> Iterator[Check]:
    """A carrier overhangs its bond. Beyond the adhesive's whole strength it fails, since its zero would slip."""
    carrier, sensor = design.instance(bond.outer), design.sensors[1]
    text = f"No press fit holds {carrier.name} on its pin, so it is bonded. Adhesive can run into the pivot under it."
    remedies = [] if carrier.part.material.family == "aluminium" else setting({CARRIER_KEY: "Al6061"})
    yield GLUED_CARRIER.found("warn", text, remedies + raising("gear_module.pin_diameter"), parts=(carrier.name,))
    resonant = shock.vibration_gain(frequency, shock.METAL_GAIN) * design.vibration
    acceleration, duty = max((max(1.0, shock.SHOCK_GAIN * design.shock), "shock"), (resonant, "vibration"))
    bottom, face, _, _ = limits(carrier.turned_section)
    arm = face - sensor.magnet_height / 2 - bottom - bond.length / 2  # as if all its mass were in the magnet
    force = shock.weight(bond.mass, acceleration)
    stress = bond_bending_stress(bond.diameter, bond.length, force, arm)
    strength = bond.adhesive.strength_at(design.temperatures[1])
    yield BOND_BENDING.at_most(
        stress,
        strength / BOND_SAFETY,
        f"The stress from a side force in the {bond.adhesive.name} that holds {bond.outer} on {bond.inner}",
        changing(CARRIER_KEY) + raising("gear_module.module") + lowering(f"{sensor.key}magnet.height", f"duty.{duty}"),
        because="The joint may work loose.",
        formula=f"peak stress in an elastic layer <= the strength at the highest temperature / {BOND_SAFETY:g}",
        inputs={"force, N": force, "arm, mm": arm, "diameter, mm": bond.diameter, "length, mm": bond.length},
        otherwise="fail" if stress > strength else "warn",
        **place_of(bond.inner, bond.outer),
    )


def check_clamps(design: EncoderDesign) -> Iterator[Finding]:
    """The set screws that hold the hubs of a printed encoder on its rod. Either hub may take all the load."""
    rotor, process = design.instance("shaft").rotor, design.plan.rules.process
    turning = [each for each in design.instances if each.rotor is rotor]
    for hub, material_key in HUB_MATERIAL_KEYS.items():
        screws = [design.instance(each.screw) for each in design.fastenings if each.host == hub]
        if not (process.printed and screws):
            continue
        # In a shock the hub leans on its bearing, and its screws hold the rest.
        mass = sum(mass_as_printed(each.part, process) for each in turning if each.name != hub)
        axial = design.spec.duty.axial_load + shock.peak_force(mass, design.shock, design.vibration)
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
    mass = sum(mass_as_printed(each.part, process) for each in design.instances)
    shaking = shock.weight(mass) + shock.peak_force(mass, design.shock, design.vibration)
    from_tip = duty.radial_load * (foot.rib_depth / 2 - design.instance("shaft").space.box.bottom)
    tipping = from_tip + (duty.axial_load + shaking) * foot.shaft_height
    swaying = (duty.radial_load + shaking) * foot.inside
    # The mass lies no further from the rib than halfway to the boards.
    twisting = from_tip + shaking * (plan.levels.board - foot.rib_depth) / 2
    rib = bar(foot.rib_width, foot.rib_depth, process)
    wall = bar(FOOT_WALL_SHARE * foot.width, foot.thickness, process, skin=WALL)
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
