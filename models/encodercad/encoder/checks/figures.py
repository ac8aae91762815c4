"""The figures that a buyer compares: length, mass, inertia and starting torque. The last three are estimates."""

import itertools
import math
from collections.abc import Iterator

from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.gear_module import MU_0, dipole
from encodercad.findings import Finding, Rule, Value
from encodercad.geometry.swept import polar_moment
from encodercad.model import size
from encodercad.remedies import lowering, setting

SELF_HEATING = Rule("self_heating", "Warming by friction", "K")
BEARING_FRICTION = 0.003
"""Twice the usual running coefficient of a deep-groove ball bearing, for the start."""
GREASE_DRAG = 2e-5
"""In N.m for each mm of a bearing's mean diameter, at room temperature."""
WARM_SHARE = 0.5
"""Of the starting torque, once the bearings run warm."""
STILL_AIR, MOST_WARMING = 12e-6, 10.0
"""In W for each mm2 and K, by convection and radiation; and in K, a warming that is worth a warning."""


def buyers_figures(design: EncoderDesign) -> Iterator[Finding]:
    yield Value("length", _length(design))
    yield Value("mass", size.mass(design))
    inertia = sum(
        polar_moment(each.part.shape) * each.part.material.density * each.rotor.ratio**2
        for each in design.instances
        if each.rotor
    )
    yield Value("inertia", float(f"{inertia / 1e5:.3g}"))  # from mm^5 g/cm3 to g.cm2
    yield Value("starting_torque", float(f"{starting_torque(design):.2g}"))
    # The checks take `duty.temperature` as the case's, and the air round it must be cooler.
    rise = self_heating(design)
    yield Value("self_heating", round(rise, 1))
    without_lip = setting({"protection_module.shaft_seal": "bearing"}) if design.bearings.sealing.lip else []
    yield SELF_HEATING.at_most(
        rise,
        MOST_WARMING,
        "The estimated warming of the body, at full speed in still air,",
        without_lip + lowering("duty.speed"),
        because=f"Unless a metal mount cools it, it gets too hot in air above {design.temperatures[1] - rise:.0f} C.",
        parts=(design.base,),
        formula="running torque x speed / (12 W/(m2 K) x the case's surface)",
        inputs={"friction, W": _friction_power(design)},
        otherwise="warn",
    )


def starting_torque(design: EncoderDesign) -> float:
    """In N.m, at room temperature."""
    return _friction(design) + design.bearings.sealing.starting_drag + _cogging(design)


def self_heating(design: EncoderDesign) -> float:
    """In K: the case over still air, at full speed.

    On a hollow shaft the length includes the nose and the clamp ring. They are thinner, but the ring turns in the air.
    """
    diameter = design.plan.outer_diameter
    return _friction_power(design) / (STILL_AIR * math.pi * diameter * (_length(design) + diameter / 2))


def _length(design: EncoderDesign) -> float:
    top = design.shell.space.box.top if design.shell else max(each.space.box.top for each in design.instances)
    return round(top - design.mounting_face, 6)


def _friction_power(design: EncoderDesign) -> float:
    """In W."""
    torque = WARM_SHARE * _friction(design) + design.bearings.sealing.running_drag
    return torque * design.speed * math.pi / 30


def _friction(design: EncoderDesign) -> float:
    """In N.m of the bearings, at room temperature and without a load on the shaft."""
    pair, bore = design.bearings, design.bearings.bearing.bore
    preload = pair.preload.most if pair.preload else 0.0
    each_bearing = BEARING_FRICTION * preload * bore / 2000 + GREASE_DRAG * (bore + pair.bearing.outer_diameter) / 2
    return 2 * each_bearing


def _cogging(design: EncoderDesign) -> float:
    """In N.m at the shaft: the magnets pull each other into line, as dipoles. Pairs add as a root sum square."""
    torques = []
    for pair in itertools.combinations(design.sensors, 2):
        magnets = [design.instance(each.magnet) for each in pair]
        moments = (dipole(design.plan.magnet(each.number)) for each in pair)
        distance = math.dist(*(each.placement.centre for each in magnets)) / 1000
        ratio = max(abs(each.rotor.ratio) for each in magnets if each.rotor)
        torques.append(MU_0 / (2 * math.pi) * math.prod(moments) / distance**3 * ratio)
    return math.hypot(*torques)
