"""Plain bearings, thrust faces and lip seals stand their pressure, speed and temperature."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from encodercad.catalog import LIP_HEATING
from encodercad.checks.groups import place_of, worst_of_each
from encodercad.checks.remedies import LOADS, MATERIALS, SIZES, SPEEDS, Joint, material_keys
from encodercad.checks.temperature import service_range
from encodercad.findings import Check, Finding, Level, Rule, micrometres
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.mechanics.shock import peak_force, weight
from encodercad.model.design import Design
from encodercad.model.joints import LipSeal, PlainBearing, Sliding, ThrustFace


class _RubbingRules(NamedTuple):
    pressure: Rule
    shock: Rule
    pv: Rule
    materials: Rule


JOURNAL = _RubbingRules(
    Rule("journal_pressure", "Pressure in a plain bearing", "MPa", ("pressure_limit",)),
    Rule("journal_shock", "Shock on a plain bearing", "MPa"),
    Rule("journal_pv", "Rubbing of a plain bearing", "MPa.m/s", ("pv_limit",)),
    Rule("journal_materials", "Materials of a plain bearing"),
)
THRUST = _RubbingRules(
    Rule("thrust_pressure", "Pressure on a thrust face", "MPa", ("pressure_limit",)),
    Rule("thrust_shock", "Shock on a thrust face", "MPa"),
    Rule("thrust_pv", "Rubbing of a thrust face", "MPa.m/s", ("pv_limit",)),
    Rule("thrust_materials", "Materials of a thrust face"),
)
JOURNAL_CLEARANCE = Rule("journal_clearance", "Clearance of a plain bearing", "um")
LIP_SPEED = Rule("lip_speed", "Speed of the shaft seal", "m/s")
LIP_TEMPERATURE = Rule("lip_temperature", "Temperature of the shaft seal", "C")
LIP_TRACK = Rule("lip_track", "Hardness under the shaft seal", "HRC")

LEAST_CLEARANCE = 0.001
"""The usual least clearance for a film of grease, as a share of the diameter."""
GALLING_FAMILIES = ("steel", "aluminium")
"""Two parts of one of these weld to each other where the grease is wiped away."""
ROCKING_SPEED = 0.001
"""In m/s. Parts that slide more slowly only rock or creep on each other, and any greased pair stands that."""
TRACK_SPEEDS = (1.0, 4.0, 10.0)
TRACK_HARDNESS = (30.0, 45.0, 55.0)
"""Lip speeds in m/s, and the hardness in HRC that the track needs at each."""
HARD_TRACK_SPEED = 4.0
"""In m/s. Below it a soft track only shortens the seal's life, and gives a warning."""


def check_sliding(design: Design) -> Iterator[Finding]:
    yield from worst_of_each(check for bearing in design.plain_bearings for check in _plain_bearing(design, bearing))
    yield from worst_of_each(check for face in design.thrust_faces for check in _thrust_face(design, face))
    yield from worst_of_each(check for seal in design.lip_seals for check in _lip_seal(design, seal))


def surface_speed(diameter: float, speed: float) -> float:
    """The speed of a surface in m/s, from mm and r/min."""
    return math.pi * diameter * abs(speed) / 60_000


def _plain_bearing(design: Design, bearing: PlainBearing) -> Iterator[Check]:
    joint = Joint(design, bearing.key, bearing.turning, bearing.support)
    yield from _rubbing(joint, bearing, JOURNAL, bearing.diameter * bearing.length, bearing.diameter)
    turning, support = (each.expansion for each in joint.materials)
    rate = bearing.diameter * (turning - support if bearing.turning_is_outer else support - turning)
    lost = -min(rate * (temperature - REFERENCE_TEMPERATURE) for temperature in design.temperatures)
    yield JOURNAL_CLEARANCE.at_least(
        micrometres(bearing.clearance[0] - lost),
        micrometres(LEAST_CLEARANCE * bearing.diameter),
        f"The least clearance between {bearing.turning} and {bearing.support}, hot or cold,",
        joint.remedies(LOADS + SPEEDS, heat=max(0.0, lost)),
        inputs={"least at 20 C, um": micrometres(bearing.clearance[0]), "lost by temperature, um": micrometres(lost)},
        **joint.place,
    )


def _thrust_face(design: Design, face: ThrustFace) -> Iterator[Check]:
    joint = Joint(design, face.key, face.turning, face.support)
    area = math.pi / 4 * (face.outer_diameter**2 - face.inner_diameter**2)
    return _rubbing(joint, face, THRUST, area, (face.outer_diameter + face.inner_diameter) / 2)


def _rubbing(joint: Joint, sliding: Sliding, rules: _RubbingRules, area: float, diameter: float) -> Iterator[Check]:
    """The checks of two faces that slide on each other. The weaker of the two materials sets each limit."""
    design, place = joint.design, joint.place
    first, second = joint.materials
    name = " on ".join(joint.names)
    if area <= 0:
        text = f"There is no face to carry {name}."
        yield rules.pressure.found("fail", text, joint.remedies(LOADS + SPEEDS), **place)
        return
    load = abs(sliding.load) + weight(sliding.mass)
    speed = surface_speed(diameter, sliding.speed)
    inputs = {"load, N": load, "area, mm2": area, "sliding speed, m/s": speed}
    limit = min(first.pressure_limit, second.pressure_limit)
    larger = joint.remedies(SPEEDS, "raise")
    yield rules.pressure.at_most(load / area, limit, f"The pressure of {name}", larger, inputs=inputs, **place)

    if peak := peak_force(sliding.mass, design.shock, design.vibration):
        pressure = (abs(sliding.load) + peak) / area
        limit = min(first.yield_strength, second.yield_strength)
        larger = joint.remedies(SPEEDS, "raise", shaking=peak)
        yield rules.shock.at_most(pressure, limit, f"The pressure of {name} in a shock", larger, **place)

    pv = load / area * speed
    limit = min(first.pv_limit, second.pv_limit)
    # Another material does not help where the limit is that of one which no key sets.
    is_fixed = pv > limit and not all(material_keys(design, each) for each in (first, second) if each.pv_limit == limit)
    remedies = joint.remedies(MATERIALS if is_fixed else ())
    yield rules.pv.at_most(pv, limit, f"Pressure times speed (PV) of {name}", remedies, inputs=inputs, **place)

    level: Level
    if speed > ROCKING_SPEED and first.family == second.family in GALLING_FAMILIES:
        level, text = "fail", f"{name} is {first.family} on {first.family}, which seizes. Bronze or plastic does not."
    elif speed > ROCKING_SPEED and first.name == second.name:
        level, text = "warn", f"{name} wears fast, as like materials do."
    elif speed > ROCKING_SPEED and "aluminium" in (first.family, second.family):
        level, text = "warn", f"{name} wears fast, as bare aluminium does."
    else:
        level, text = "pass", f"The materials of {name} can slide on each other"
    yield rules.materials.found(level, text, joint.remedies(LOADS + SPEEDS + SIZES), **place)


def _lip_seal(design: Design, seal: LipSeal) -> Iterator[Check]:
    joint = Joint(design, seal.key, seal.seal, seal.shaft)
    place = place_of(seal.seal)
    speed = surface_speed(seal.size.bore, seal.speed)
    slower = [*design.sparing_the_seal(), *joint.remedies(MATERIALS, "lower")]
    subject = f"The speed of the lip of {seal.seal}"
    yield LIP_SPEED.at_most(speed, seal.size.max_lip_speed, subject, slower, of=place["of"], parts=joint.parts)
    heating = LIP_HEATING if speed else 0.0
    yield service_range(design, LIP_TEMPERATURE, joint.materials[0], f"the lip of {joint.names[0]}", heating, **place)
    yield LIP_TRACK.at_least(
        seal.track_hardness,
        round(float(np.interp(speed, TRACK_SPEEDS, TRACK_HARDNESS))),
        f"The hardness of {seal.shaft} under {seal.seal}, at {speed:.2g} m/s,",
        # Every track that can be hardened gets the same hardness, and one that cannot is too soft at any speed.
        slower if seal.track_hardness else joint.remedies(SPEEDS + SIZES),
        otherwise="fail" if speed > HARD_TRACK_SPEED else "warn",
        because="The lip grooves a softer track.",
        of=place["of"],
        parts=joint.parts,
    )
