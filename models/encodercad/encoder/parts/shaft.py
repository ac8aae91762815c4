"""The bearings and the seal round the shaft, and what they ask of it. The shaft itself is the mounting's."""

from dataclasses import replace

from encodercad import catalog
from encodercad.catalog import Material
from encodercad.checks.temperature import lasting_rubber
from encodercad.encoder.bearings import SEAL_RECESS
from encodercad.encoder.parts.fixing import Fixing, bonded
from encodercad.encoder.plan import PROTECTION, SHAFT, EncoderPlan
from encodercad.geometry.shapes import Placement
from encodercad.model import bought_parts
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import Journal, LipSeal

TRACK_HARDNESS = 45.0
"""In HRC, under the lip of a seal."""
TRACK_DEPTH = 0.3
PINION_FITS = ("H6", "js6")
PINION_SEAT = "pinion seat"
BEARINGS = ("bearing_front", "bearing_rear")
KEY = ("shaft_module.bearing", "shaft_module.shaft_material")


def pinion_fixing(plan: EncoderPlan) -> Fixing:
    """The centre pinion is bonded, since its rim is too thin for a press fit."""
    steel, gears = plan.spec.shaft_module.shaft_material, plan.spec.gear_module.material
    return bonded(plan.train.columns.pinion_seat, steel, gears, plan.rules, PINION_FITS)


def track_hardness(plan: EncoderPlan) -> float:
    """In HRC. Only a turned shaft of a steel that is magnetic can be hardened by quenching."""
    material = plan.spec.shaft_module.shaft_material
    can_harden = material.family == "steel" and material.ferromagnetic and not plan.rules.process.printed
    return TRACK_HARDNESS if can_harden and plan.stack.pair.sealing.lip else 0.0


def seal_rubber(plan: EncoderPlan) -> Material:
    duty = plan.spec.duty
    coldest, hottest = duty.temperature
    warming = catalog.LIP_HEATING if plan.stack.pair.sealing.running_drag else catalog.LIP_HEATING / 4
    return lasting_rubber(coldest, hottest + warming, duty.life / duty.speed / 60)


def add_bearings(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    """Adds both bearings, and a lip seal if there is one."""
    stack = plan.stack
    sealing = stack.pair.sealing
    for name, caps, height in zip(BEARINGS, sealing.caps, (stack.front_bearing, stack.rear_bearing), strict=True):
        builder.place(name, _bearing(plan, caps), SHAFT, Placement(z=height))
        builder.journals.append(Journal("shaft", name))
    builder.catalogued += [plan.bearing, plan.flange]
    if lip := sealing.lip:
        part = bought_parts.shaft_seal_part(lip, KEY, seal_rubber(plan))
        builder.place("shaft_seal", part, PROTECTION, Placement(z=stack.pilot_face + SEAL_RECESS))
        builder.journals.append(Journal("shaft", "shaft_seal"))
        key = ("protection_module.shaft_seal", *KEY, "duty.speed")
        speed = plan.spec.duty.speed
        seal = LipSeal("shaft_seal", "shaft", size=lip, speed=speed, track_hardness=track_hardness(plan), key=key)
        builder.lip_seals.append(seal)
        builder.catalogued.append(lip)


def _bearing(plan: EncoderPlan, caps: str) -> Part:
    bearing = plan.bearing
    coldest, hottest = plan.spec.duty.temperature
    name = f"{bearing.name.removesuffix('-2Z')}-{caps}" if bearing.shields_fit else bearing.name
    order = f"{name} ({bearing.bore:g}x{bearing.outer_diameter:g}x{bearing.width:g}), normal play"
    order += f", load ratings of at least C {bearing.dynamic_rating:g} N and C0 {bearing.static_rating:g} N"
    if caps != "2Z":
        order += f", {'contact' if caps == '2RS' else 'non-contact'} seals of {seal_rubber(plan).name}"
    order += f", grease for {coldest:g} to {hottest:g} C"
    part = bought_parts.bearing_part(bearing, KEY)
    return replace(part, name="bearing_sealed" if caps == "2RS" else part.name, designation=order)
