"""The encoder's pair of bearings: their sealing, their span, and the smallest that meet a duty. In mm and N."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from encodercad import catalog
from encodercad.catalog import Bearing, ShaftSeal, WaveSpring
from encodercad.encoder.spec import Duty, EncoderSpec
from encodercad.mechanics import bearings as formulas
from encodercad.mechanics.shafts import lever_rule
from encodercad.model.bearings import LoadedBearings
from encodercad.model.process_rules import ProcessRules, round_down, round_up

if TYPE_CHECKING:
    from encodercad.encoder.parts.construction import Construction

FRONT, REAR = 0, 1
"""The order of the two bearings in a pair of loads or lives."""
SEAL_RECESS = 0.5
"""From the pilot's face to a lip seal, and from that seal to what turns behind it."""
LIP_FRICTION = 0.5
"""The coefficient of a lip that has stood still. It is half of this once the lip runs warm."""
LIP_LOAD = 0.15
"""The radial force of a lip, in N for each mm of its circumference."""
COOL_SEAL = 0.5
"""In W: the most heat for which a bearing's seals may rub."""
LEAST_PRELOAD = 0.005
"""As a share of the dynamic rating: enough to keep the balls rolling without outside load."""
LEAST_SHOULDER = 1.5
"""The width of the body's shoulder between the bearings."""
PRECISE_SPAN = 20.0
"""With fine teeth, a long span keeps the tilt of the shaft out of the first mesh."""
LEAST_SPAN, USUAL_SPAN, LONGEST_SPAN = 1.5, 2.2, 3.0
"""In bores. `auto` takes a larger bearing before it goes beyond the usual span."""
SPAN_STEP = 0.1


class Sealing(NamedTuple):
    """What keeps dirt and water out where the shaft enters."""

    words: str
    caps: tuple[str, str] = ("2Z", "2Z")
    """The suffixes with which the front and the rear bearing are ordered."""
    lip: ShaftSeal | None = None
    starting_drag: float = 0.0
    running_drag: float = 0.0
    """Both in N.m."""


SHIELDED = Sealing("Shielded bearings")
GAP_SEALS = Sealing("Non-contact bearing seals, against dust and splashes", ("2RZ", "2RZ"))


@dataclass(frozen=True)
class Preload:
    """`count` nested wave springs, pressed to `height` as drawn. The forces are over all tolerances."""

    spring: WaveSpring
    count: int
    height: float
    least: float
    most: float


class OwnLoads(NamedTuple):
    """What an encoder that hangs on its shaft puts on its bearings. The moment is in N.mm."""

    radial: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    shaking: float = 0.0
    """The force of the lasting vibration on the stator."""

    def least_preload(self, bearing: Bearing) -> float:
        """What is left beyond the axial load must keep the balls rolling, and the rear bearing from rattling."""
        return self.axial + max(LEAST_PRELOAD * bearing.dynamic_rating, self.shaking)


@dataclass(frozen=True)
class BearingPair:
    """`span` is between the bearings' middles. The radial load acts at a solid shaft's tip, or at a coupling."""

    bearing: Bearing
    preload: Preload | None
    """None between collars, and where no spring is listed for the bearing."""
    sealing: Sealing
    nose: float
    """From the pilot's face to the front bearing."""
    overhang: float
    """From the radial load to the front bearing's middle."""
    span: float
    own_loads: OwnLoads

    @property
    def mouth_diameter(self) -> float:
        """The body's bore at the pilot's face, through which the front bearing goes in."""
        return self.sealing.lip.outer_diameter if self.sealing.lip else self.bearing.outer_diameter

    def side_load(self, duty: Duty) -> float:
        return duty.radial_load + self.own_loads.radial

    def under(self, duty: Duty) -> LoadedBearings:
        """Both bearings under this duty, with the strongest spring."""
        front, rear = lever_rule((0.0, self.span), -self.overhang)
        side_load, couple = self.side_load(duty), self.own_loads.moment / self.span
        return LoadedBearings(
            bearing=self.bearing,
            radial_loads=(front * side_load + couple, -rear * side_load + couple),
            axial_load=duty.axial_load + self.own_loads.axial,
            preload=self.preload.most if self.preload else 0.0,
            temperature=duty.temperature[1],
            thrust_on=(REAR,) if self.preload else (FRONT, REAR),
        )

    def sizing(self, duty: Duty) -> tuple[float, float]:
        """Liu's equivalent load, which puts the whole duty on one bearing without leverage, and the rating it needs."""
        axial = duty.axial_load + self.own_loads.axial
        load = formulas.equivalent_load(self.side_load(duty), axial, self.bearing.ball_set)
        return load, formulas.required_dynamic_rating(load, duty.life, duty.temperature[1], duty.shock_factor)

    def reserve(self, duty: Duty) -> float:
        """Above 1 when the pair meets every demand, with the loads times the shock factor."""
        loaded = self.under(duty)
        return min(
            math.cbrt(loaded.life / duty.life) / duty.shock_factor,
            self.bearing.dynamic_rating / max(self.sizing(duty)[1], 1e-9),
            self.bearing.static_rating / max(formulas.STATIC_SAFETY * loaded.static_load, 1e-9),
            self.bearing.speed_limit() / duty.speed,
        )


def plan_pair(spec: EncoderSpec, bearing: Bearing, construction: Construction, rules: ProcessRules) -> BearingPair:
    """The pair with the shortest span at which it lasts, or else with the longest that is sensible."""
    return _pair(bearing, _sealing(spec, bearing), spec.duty, construction, rules)


@functools.lru_cache(maxsize=256)
def _pair(
    bearing: Bearing, sealing: Sealing, duty: Duty, construction: Construction, rules: ProcessRules
) -> BearingPair:
    mounting, end = construction.mounting(bearing), construction.end
    preload = mounting.preload(rules, end.own_loads(bearing).least_preload(bearing))
    nose = mounting.nose + (2 * SEAL_RECESS + sealing.lip.width if sealing.lip else 0.0)
    between = rules.wall(LEAST_SHOULDER) + (preload.height if preload else 0.0)
    span = round_up(max(end.least_span(bearing, nose), bearing.width + between, PRECISE_SPAN * rules.precise), 0.5)
    overhang = end.overhang + nose + bearing.width / 2
    pair = BearingPair(bearing, preload, sealing, round(nose, 6), overhang, span, end.own_loads(bearing))
    longest = replace(pair, span=max(span, LONGEST_SPAN * bearing.bore))
    if longest.reserve(duty) < 1 / duty.shock_factor:  # the checks will say why; a long body would not help
        return replace(pair, span=max(span, round_down(USUAL_SPAN * bearing.bore, 0.5)))
    while pair.reserve(duty) < 1 and pair.span < longest.span:
        pair = replace(pair, span=round(pair.span + SPAN_STEP, 6))
    return pair


def choose_pair(
    spec: EncoderSpec, construction: Construction, rules: ProcessRules, bearings: Sequence[Bearing] = ()
) -> BearingPair:
    """Of the spec's bearing, or of the first that meets the duty at a usual span, or of the one that comes nearest."""
    if named := spec.shaft_module.named_bearing:
        return plan_pair(spec, named, construction, rules)
    pairs = []
    for bearing in bearings or usable_bearings(construction):
        pair = plan_pair(spec, bearing, construction, rules)
        usual_span = max(USUAL_SPAN * bearing.bore, 2.5 * bearing.width, PRECISE_SPAN * rules.precise)
        if pair.span <= usual_span and pair.reserve(spec.duty) >= 1:
            return pair
        pairs.append(pair)
    return max(pairs, key=lambda each: min(1.0, each.reserve(spec.duty)))


def usable_bearings(construction: Construction) -> list[Bearing]:
    """The capped bearings that pass the shaft's end and suit the mounting, smallest first."""
    fitting = [each for each in construction.end.bearings() if each.shields_fit]
    return [each for each in fitting if construction.mounting(each).is_suitable] or fitting


def _sealing(spec: EncoderSpec, bearing: Bearing) -> Sealing:
    """A bearing's own seals rub only where they stay cool. Under `auto` a lip is for a bearing without any."""
    protection = spec.protection_module
    if protection.shaft_seal == "auto" and not protection.sealed:
        return SHIELDED
    if protection.shaft_seal == "lip" or (protection.shaft_seal == "auto" and not bearing.shields_fit):
        starting = LIP_FRICTION * LIP_LOAD * math.pi * bearing.bore**2 / 2000
        return Sealing("Lip seal", lip=_lip(bearing), starting_drag=starting, running_drag=starting / 2)
    drag = formulas.seal_drag(bearing.inner_shoulder)
    if drag * spec.duty.speed * math.pi / 30 > COOL_SEAL:
        return GAP_SEALS
    return Sealing("Contact seals in the front bearing", ("2RS", "2RZ"), starting_drag=drag, running_drag=drag)


def _lip(bearing: Bearing) -> ShaftSeal:
    """The smallest seal whose seat the bearing passes through."""
    seals = catalog.shaft_seals(bearing.bore)
    wide = [each for each in seals if each.outer_diameter >= bearing.outer_diameter]
    if not wide:
        return replace(max(seals, key=lambda each: each.outer_diameter), outer_diameter=bearing.outer_diameter)
    return min(wide, key=lambda each: (each.outer_diameter, each.width))
