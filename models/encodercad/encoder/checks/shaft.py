"""The shaft and the pins must not break, whirl, or resonate."""

from collections.abc import Iterator
from dataclasses import replace

from encodercad.checks.fits import BOND_SAFETY
from encodercad.checks.groups import place_of, worst_of_each
from encodercad.checks.remedies import Joint
from encodercad.checks.shafts import shaft_stress
from encodercad.checks.shock import beam_checks
from encodercad.encoder.beams import pin_response, shaft_beam, stem_response
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.findings import Check, Finding, Rule, Value
from encodercad.geometry.bands import limits
from encodercad.mechanics import shock
from encodercad.mechanics.fits import bond_bending_stress
from encodercad.mechanics.shafts import SideLoad
from encodercad.remedies import changing, lowering, raising, setting

STRESS = Rule("shaft_end_stress", "Strength of the shaft", "MPa")
WHIRL = Rule("whirl_speed", "Whirl of the shaft", "r/min")
BOND_BENDING = Rule("bond_bending", "Bending of a glued joint", "MPa")
GLUED_CARRIER = Rule("glued_carrier", "Adhesive beside a pivot")

WHIRL_MARGIN = 1.5
"""Our own rule. It holds the growth of an unbalance's deflection to 1.8 times, and leaves room for soft bearings."""
STEM_KEY = ("gear_module.centre_teeth", "gear_module.module", "circuit_module.shaft_sensor.magnet")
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
    frequencies = {0: stem.frequency}
    for gear in (each for each in train.numbers if design.instance(f"pin_{each}").rotor):
        pin = pin_response(design, gear)
        checks += beam_checks(Joint(design, PIN_KEY, f"pin_{gear}"), pin, train.clearance / 2, {})
        frequencies[gear] = pin.frequency
    for sensor, gear in zip(design.sensors, train.magnet_gears, strict=True):
        checks += _glued_holder(design, sensor, frequencies[gear]) if gear in frequencies else ()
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


def _glued_holder(design: EncoderDesign, sensor: Sensor, frequency: float) -> Iterator[Check]:
    """A holder overhangs its bond. Beyond the adhesive's whole strength it fails, since its zero would slip."""
    bond = next((each for each in design.bonds if each.outer == sensor.holder and each.inner != sensor.magnet), None)
    if bond is None:
        return
    material = "gear_module.carrier_material" if sensor.number else "shaft_module.seat_material"
    if sensor.number:
        text = (
            f"No press fit holds {sensor.holder} on its pin, so it is bonded. Adhesive can run into the pivot under it."
        )
        is_aluminium = design.material_of(sensor.holder).family == "aluminium"
        remedies = [] if is_aluminium else setting({material: "Al6061"})
        yield GLUED_CARRIER.found("warn", text, remedies + raising("gear_module.pin_diameter"), parts=(sensor.holder,))
    resonant = shock.vibration_gain(frequency, shock.METAL_GAIN) * design.vibration
    acceleration, duty = max((max(1.0, shock.SHOCK_GAIN * design.shock), "shock"), (resonant, "vibration"))
    bottom, face, _, _ = limits(design.instance(sensor.holder).turned_section)
    arm = face - sensor.magnet_height / 2 - bottom - bond.length / 2  # as if all its mass were in the magnet
    force = shock.weight(bond.mass, acceleration)
    stress = bond_bending_stress(bond.diameter, bond.length, force, arm)
    strength = bond.adhesive.strength_at(design.temperatures[1])
    yield BOND_BENDING.at_most(
        stress,
        strength / BOND_SAFETY,
        f"The stress from a side force in the {bond.adhesive.name} that holds {bond.outer} on {bond.inner}",
        changing(material) + raising("gear_module.module") + lowering(f"{sensor.key}magnet.height", f"duty.{duty}"),
        because="The joint may work loose.",
        formula=f"peak stress in an elastic layer <= the strength at the highest temperature / {BOND_SAFETY:g}",
        inputs={"force, N": force, "arm, mm": arm, "diameter, mm": bond.diameter, "length, mm": bond.length},
        otherwise="fail" if stress > strength else "warn",
        **place_of(bond.inner, bond.outer),
    )
