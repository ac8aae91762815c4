"""The rear bearing is held by both rings. Its fits take up its play, most of all when the body shrinks in the cold."""

import functools
from itertools import starmap
from typing import NamedTuple

from encodercad import catalog
from encodercad.checks.fits import SMOOTHING
from encodercad.encoder.bearings import FRONT, REAR, BearingPair
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.spec import Duty
from encodercad.mechanics import bearings as formulas
from encodercad.mechanics.fits import Elastic, HubJoint
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE

JOURNAL_FIT = "js5"
"""The load goes round the inner rings, so one that no nut holds must not be loose."""
SLIDING_FITS = ("H6", "G6", "F6")
REAR_FITS = (("H6", JOURNAL_FIT), ("H6", "g5"), ("G6", "g5"), ("F6", "g5"))
"""Of the body's bore and of the journal, the closest first. Very fine teeth keep their contact only with that."""
LOAD_BY_BALL_LOAD = 0.407
"""A load of 1 N on each of Z balls tires a bearing as a radial load of this many times Z N does (ISO/TR 1281-1)."""


class RearPlay(NamedTuple):
    """The radial play that is left, in mm."""

    usual: float
    """At the middle of the tolerances."""
    least: float
    shrinkage: float
    """Of the body's bore against the bearing."""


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
    hub, ring = (Elastic(each.elastic_modulus, each.poisson_ratio, each.yield_strength) for each in (body, steel))
    outer_share = HubJoint(bearing.outer_diameter, housing, mean + ball, hub, ring).closing_share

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
