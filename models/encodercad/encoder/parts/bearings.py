"""The bearings and the seal round the shaft, and the fits that they ask of it and of the body. Sizes are in mm.

The rear bearing is held by both rings. Its fits take up its play, most of all when the body shrinks in the cold.
"""

import functools
from dataclasses import replace
from itertools import starmap
from typing import NamedTuple

from encodercad import catalog
from encodercad.catalog import Material
from encodercad.checks.fits import SMOOTHING, hub_joint
from encodercad.checks.temperature import lasting_rubber
from encodercad.encoder.bearings import FRONT, REAR, SEAL_RECESS, BearingPair
from encodercad.encoder.plan import PROTECTION, SHAFT, EncoderPlan
from encodercad.encoder.spec import Duty
from encodercad.geometry.shapes import Placement
from encodercad.mechanics import bearings as formulas
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.model import bought_parts
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import Journal, LipSeal

JOURNAL_FIT = "js5"
"""The load goes round the inner rings, so one that no nut holds must not be loose."""
SLIDING_FITS = ("H6", "G6", "F6")
REAR_FITS = (("H6", JOURNAL_FIT), ("H6", "g5"), ("G6", "g5"), ("F6", "g5"))
"""The fits of the body's bore and of the journal, the closest first. Very fine teeth keep contact only with that."""
LOAD_BY_BALL_LOAD = 0.407
"""A load of 1 N on each of Z balls tires a bearing as a radial load of this many times Z N does (ISO/TR 1281-1)."""
TRACK_HARDNESS = 45.0
"""In HRC, under the lip of a seal."""
TRACK_DEPTH = 0.3
BEARINGS = ("bearing_front", "bearing_rear")
KEY = ("shaft_module.bearing", "shaft_module.shaft_material")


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


class RearPlay(NamedTuple):
    """The radial play that is left, in mm."""

    usual: float
    """At the middle of the tolerances."""
    least: float
    shrinkage: float
    """How far the body's bore shrinks against the bearing in the cold."""


def bore_growth(plan: EncoderPlan) -> list[float]:
    """How far the body's bores outgrow the bearings at each end of the duty's temperatures, in mm."""
    unequal = plan.spec.shaft_module.material.expansion - catalog.material("GCr15").expansion
    return [plan.bearing.outer_diameter * unequal * (end - REFERENCE_TEMPERATURE) for end in plan.spec.duty.temperature]


def front_fit(plan: EncoderPlan) -> str:
    """The closest bore in which the front bearing still slides under its spring when the body has shrunk."""
    fits = plan.rules.close(*SLIDING_FITS)
    diameter, shrinkage = plan.bearing.outer_diameter, -min(bore_growth(plan))
    return next((fit for fit in fits if catalog.deviations(diameter, fit)[0] >= shrinkage), fits[-1])


@functools.lru_cache(maxsize=16)
def rear_fits(plan: EncoderPlan) -> tuple[str, ...]:
    """The closest that do not squeeze the bearing's life away, even in the cold."""
    duty, pair = plan.spec.duty, plan.pair
    needed = min(duty.life, pair.under(duty).life / duty.shock_factor**3)
    for fits in starmap(plan.rules.close, REAR_FITS[:1] if plan.rules.precise else REAR_FITS):
        play = rear_play(plan, *fits)
        if play.usual >= 0 and (play.least >= 0 or squeezed_life(pair, duty, play.least) >= needed):
            break
    return fits


def rear_play(plan: EncoderPlan, bore_fit: str, journal_fit: str) -> RearPlay:
    bearing, precision = plan.bearing, plan.bearing.precision()
    body, steel = plan.spec.shaft_module.material, catalog.material("GCr15")
    shrinkage = max(0.0, -min(bore_growth(plan)))
    _, ball = bearing.balls
    mean = (bearing.bore + bearing.outer_diameter) / 2
    inner_share = bearing.bore / (mean - ball)
    housing = max(plan.outer_diameter, 1.1 * bearing.outer_diameter)
    outer_share = hub_joint(steel, body, bearing.outer_diameter, housing, mean + ball).closing_share

    def play(own: float, in_body: float, on_shaft: float) -> float:
        return (
            own - outer_share * max(0.0, in_body + shrinkage - SMOOTHING) - inner_share * max(0.0, on_shaft - SMOOTHING)
        )

    hole = catalog.deviations(bearing.outer_diameter, bore_fit)
    journal = catalog.deviations(bearing.bore, journal_fit)
    usual = play(
        (bearing.least_radial_play + bearing.radial_play) / 2,
        -(sum(hole) + precision.outside) / 2,
        (sum(journal) + precision.bore) / 2,
    )
    return RearPlay(usual, play(bearing.least_radial_play, -hole[0], journal[1] + precision.bore), shrinkage)


def squeezed_life(pair: BearingPair, duty: Duty, play: float) -> float:
    """The pair's life in turns with the shock factor, where the rear bearing has this `play`. A squeeze is a load."""
    loaded, bearing = pair.under(duty), pair.bearing
    ball_count, ball_diameter = bearing.balls
    load = duty.shock_factor * formulas.equivalent_load(*loaded.loads[REAR], bearing.ball_set)
    load += LOAD_BY_BALL_LOAD * ball_count * formulas.ball_load_without_play(-play, ball_diameter)
    front = loaded.lives[FRONT] / duty.shock_factor**3
    return formulas.set_life((front, formulas.rating_life(bearing.dynamic_rating, load)))
