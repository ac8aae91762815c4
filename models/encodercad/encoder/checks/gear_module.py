"""Teeth and pivots last the duty's life, by a rough estimate from Archard's law; and wheels clear what they pass."""

import math
from collections import defaultdict
from collections.abc import Iterator

from encodercad.checks.groups import worst_of_each
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.gear_module import MOST_JOURNAL_WEAR, WEAR_RATES
from encodercad.findings import Check, Finding, Rule
from encodercad.mechanics.gears.backlash import play_angle
from encodercad.mechanics.shock import weight
from encodercad.model.joints import PlainBearing, ThrustFace
from encodercad.remedies import Remedy, lowering, raising, setting

JOURNAL_WEAR = Rule("journal_wear", "Wear of a pivot", "mm")
THRUST_WEAR = Rule("thrust_wear", "Wear of a pin's shoulder", "mm")
TOOTH_WEAR = Rule("tooth_wear", "Wear of the teeth", "mm")
RIM_GAP = Rule("rim_gap", "Gap at a wheel's rim", "mm")
GLUED_GEARS = Rule("glued_gears", "Gears bonded on their pins")
LEAST_RIM_GAP = 0.02
RUNNING_SHARE = 0.1
"""Of the largest tooth load: a counting train mostly drives nothing but its own friction."""
MOST_THRUST_WEAR = 0.05
"""In mm. The chains do not count wear, and any more would matter to the air gap."""
MOST_TOOTH_WEAR = 0.1
"""In modules. Our own figure: a tooth's tip is only a few times as thick."""


def check_gear_module(design: EncoderDesign) -> Iterator[Finding]:
    if not design.meshes:
        return
    yield from worst_of_each(_sliding_check(design, each) for each in design.plain_bearings + design.thrust_faces)
    gear, depth = max(_tooth_wear(design).items(), key=lambda each: each[1])
    yield TOOTH_WEAR.at_most(
        depth,
        MOST_TOOTH_WEAR * design.meshes[0].forms[0].module,
        f"The estimated wear of the teeth of {gear} in its life",
        against_tooth_wear(design),
        parts=(gear,),
        formula="wear rate x force x sliding distance / area of the flanks",
        inputs={"wear rate, mm3/(N m)": _tooth_rate(design), "share of the torque": RUNNING_SHARE},
        otherwise="warn",
    )
    chain = min((each for each in design.chains if each.id.startswith(RIM_GAP.id)), key=lambda each: each.least)
    part = chain.id.partition(".")[2]
    yield RIM_GAP.at_least(
        chain.least,
        LEAST_RIM_GAP,
        f"The least gap along the axis under {part}, at a wheel's rim,",
        raising("gear_module.face_width"),
        parts=(part,),
        formula="the gap as drawn, less every play, tolerance, runout and lean at its worst",
        inputs={"as drawn, mm": chain.nominal} | chain.tolerances,
    )
    on_pins = (bond.outer for bond in design.bonds if bond.inner.startswith("pin_"))
    if glued := tuple(name for name in on_pins if design.instance(name).part.toothings):
        text = "No press fit holds the gears without overstraining the smallest, so they are bonded on their pins."
        yield GLUED_GEARS.found("note", text, parts=glued)


def against_tooth_wear(design: EncoderDesign) -> Iterator[Remedy]:
    if design.spec.duty.lubrication == "dry":
        yield from setting({"duty.lubrication": "grease"})
    elif design.spec.gear_module.material.family != "steel":
        yield from setting({"gear_module.material": "3Cr13"})
    yield from raising("gear_module.face_width") + lowering("gear_module.torque", "duty.life")


def worn_angles(design: EncoderDesign) -> list[float]:
    """The play that wear adds between the shaft and each turn magnet, in its degrees."""
    teeth, train = _tooth_wear(design), design.plan.train
    worn = [(design.instance(each.turning).rotor, math.prod(_sliding(design, each))) for each in design.plain_bearings]
    pivots = [max((depth for rotor, depth in worn if rotor == each), default=0.0) for each in design.plan.rotors]
    angles = [0.0]
    for mesh in design.meshes:
        (pinion, wheel), driver = mesh.forms, train.driver(mesh.number)
        angle = math.radians(wheel.pressure_angle)
        play = sum(teeth[gear] for gear in mesh.gears) / math.cos(angle)
        play += 2 * math.tan(angle) * (pivots[driver] + pivots[mesh.number])
        angles.append(angles[driver] * pinion.teeth / wheel.teeth + play_angle(play, wheel))
    return [angles[gear] for gear in train.magnet_gears[1:]]


def _tooth_rate(design: EncoderDesign) -> float:
    if design.spec.duty.lubrication == "dry":
        return WEAR_RATES["dry"]
    return WEAR_RATES.get(design.spec.gear_module.material.family, WEAR_RATES["other"])


def _tooth_wear(design: EncoderDesign) -> defaultdict[str, float]:
    """The mean loss of thickness of each gear's teeth in mm, over their working depth of two modules."""
    depths: defaultdict[str, float] = defaultdict(float)
    train, rate = design.plan.train, _tooth_rate(design)
    for mesh in design.meshes:
        teeth, module = [form.teeth for form in mesh.forms], mesh.forms[0].module
        turns = design.spec.duty.life * abs(train.ratio(train.driver(mesh.number))) * teeth[0] / min(teeth)
        # Force times sliding distance, over the work passed on: Ohlendorf's loss factor, at a contact ratio of 2.
        sliding_share = math.pi * (1 / teeth[0] + 1 / teeth[1])
        volume = rate * RUNNING_SHARE * mesh.torque * 2 * math.pi * turns * sliding_share
        face = min(each.teeth.top - each.teeth.bottom for each in mesh.toothings)
        for gear, count in zip(mesh.gears, teeth, strict=True):
            depths[gear] += volume / (count * face * 2 * module)
    return depths


def _sliding(design: EncoderDesign, joint: PlainBearing | ThrustFace) -> tuple[float, float, float]:
    """The wear rate, the pressure in MPa and the distance in m. Their product is the wear in mm."""
    load = RUNNING_SHARE * joint.load + weight(joint.mass)
    if isinstance(joint, PlainBearing):
        area, diameter = joint.diameter * joint.length, joint.diameter
        load += (1 - RUNNING_SHARE) * joint.steady_load
    else:
        area = math.pi / 4 * (joint.outer_diameter**2 - joint.inner_diameter**2)
        diameter = (joint.outer_diameter + joint.inner_diameter) / 2
    pressure = load / max(area, 1e-6)
    is_on_steel = any(design.material_of(name).family == "steel" for name in (joint.turning, joint.support))
    rate = WEAR_RATES["steel" if is_on_steel else "other"]
    duty = design.spec.duty
    return rate, pressure, math.pi * diameter * duty.life * joint.speed / duty.speed / 1000


def _sliding_check(design: EncoderDesign, joint: PlainBearing | ThrustFace) -> Check:
    rate, pressure, metres = _sliding(design, joint)
    is_pivot = isinstance(joint, PlainBearing)
    rule, limit = (JOURNAL_WEAR, MOST_JOURNAL_WEAR) if is_pivot else (THRUST_WEAR, MOST_THRUST_WEAR)
    loads = ["gear_module.torque"] if is_pivot else []  # a face carries only weight
    if isinstance(joint, PlainBearing) and joint.steady_load > RUNNING_SHARE * joint.load:
        loads.insert(0, "circuit_module.shaft_sensor.magnet.diameter")
    return rule.at_most(
        rate * pressure * metres,
        limit,
        f"The estimated wear of {joint.turning} on {joint.support}, which slides {metres / 1000:.3g} km in its life,",
        lowering(*loads, "duty.life"),
        parts=(joint.turning, joint.support),
        formula="wear rate x pressure x distance",
        inputs={"wear rate, mm3/(N m)": rate, "pressure, MPa": pressure, "distance, m": metres},
        otherwise="warn",
    )
