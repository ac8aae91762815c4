"""The interference that preloads the balls. It is in mm, and counted across two balls."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from encodercad.catalog import Material
from encodercad.mechanics.ball_contact import Contact, ball_load, contact_modulus
from encodercad.mechanics.ball_tracks import Helices
from encodercad.mechanics.bisection import boundary
from encodercad.model.process_rules import round_down, round_up
from encodercad.spindle.patterns import ThrustRow
from encodercad.spindle.plan import SpindlePlan, given
from encodercad.spindle.spec import MOST_INTERFERENCE

MEASURING_STEP = 0.0001
STATIC_STRESS = 4200.0
"""The contact stress in MPa at which ISO 76 rates ball bearings of hardened steel."""
HARDENED_CONTACT_LIMIT = 1000.0
"""That steel's `contact_limit`. A softer material is allowed less, in proportion."""
USUAL_TEMPERATURE_DIFFERENCE = 2.0
"""The difference in K between shaft and sleeve that a hand, a lamp or a motor nearby soon causes."""
SADDLE_TWIST = 2.0
"""The twist of a ring that is bent into a saddle, over amplitude / radius. Ring theory gives about 1.8."""
ROOT_GIVE = 0.44
"""A plate's built-in edge turns as if the plate were longer by this share of its thickness (O'Donnell; unverified)."""
_SAMPLE = 0.001
"""Any interference will do: the stress and the width of a contact both grow with its root."""


class Race(NamedTuple):
    """A part, with its size between two balls, and the radius of its surface as `Contact` takes it."""

    part: str
    size: float
    material: Material
    radius: float = math.inf

    @property
    def growth(self) -> float:
        """The change of its size in one kelvin. It is never quite zero."""
        return self.size * max(abs(self.material.expansion), 1e-9)


@dataclass(frozen=True)
class BallFit:
    """Two balls clamped between races. Growth of `inner` tightens the fit, and growth of `outer` loosens it."""

    name: Literal["radial", "thrust"]
    plan: SpindlePlan
    inner: Race
    outer: Race
    compliance: float
    """How far the races open, in mm, when every ball presses on them with one newton."""
    form_errors: float
    """How much a low spot of races and balls loosens the fit, and a high spot tightens it."""
    drawn: tuple[float, float] = (0.0, 0.0)
    """The least and the most interference on the drawings: at 20 C, and with balls of the lot's mean size."""

    @cached_property
    def contacts(self) -> dict[Race, Contact]:
        contacts = {}
        for race in (self.inner, self.outer):
            sides = ((each.elastic_modulus, each.poisson_ratio) for each in (self.plan.ball_material, race.material))
            contacts[race] = Contact(self.plan.ball / 2, race.radius, contact_modulus(*sides))
        return contacts

    @property
    def changes(self) -> list[float]:
        """How much looser the fit is at the lowest and at the highest temperature, with all parts equally warm."""
        outer, inner = (race.size * race.material.expansion for race in (self.outer, self.inner))
        rate = round(outer - inner - 2 * self.plan.ball * self.plan.ball_material.expansion, 15)
        return [rate * (temperature - 20) + 0.0 for temperature in self.plan.spec.temperature]  # never -0

    @property
    def loosest(self) -> float:
        """The least interference in service, for a ball of the mean size between rigid races of perfect form."""
        return self.drawn[0] - max(self.changes)

    @property
    def tightest(self) -> float:
        """The most, for the largest ball. The parts are fitted at 20 C, even if they serve at other temperatures."""
        return self.drawn[1] + self.plan.spec.ball.size_spread - min(0.0, *self.changes)

    @property
    def on_high_spot(self) -> float:
        return self.tightest + self.form_errors

    @property
    def low_spot(self) -> float:
        """How much looser the smallest ball is on a low spot of both races."""
        return self.plan.spec.ball.size_spread + self.form_errors

    @property
    def usual_track(self) -> float:
        """The width of a mean ball's contact, at the loosest fit."""
        return self.track_width(self.at_contacts(self.loosest))

    @property
    def enough(self) -> float:
        """The least interference at 20 C that keeps that ball tight."""
        return self.leaving(self.plan.needed_interference + self.low_spot)

    @property
    def denting(self) -> float:
        """The interference that gives the allowed stress."""
        return _SAMPLE / max(self.stress(race, _SAMPLE) / self.allowed_stress(race) for race in self.contacts) ** 2

    def most_for(self, spacing: float) -> float:
        """The highest that `auto` may set the least fit: no ball runs in the next track, nor dents a warm shaft."""
        sharing = _SAMPLE * (spacing / self.track_width(_SAMPLE)) ** 2 + self.low_spot
        on_top = self.plan.fit_tolerance + self.low_spot
        return min(self.leaving(sharing), self.denting - on_top - USUAL_TEMPERATURE_DIFFERENCE * self.inner.growth)

    def leaving(self, at_contacts: float) -> float:
        """The interference of which this much is left once the races have given way."""
        return at_contacts + self.compliance * self.load(at_contacts)

    def at_contacts(self, interference: float) -> float:
        """What is left of an interference once the races have given way."""
        if interference <= 0:
            return interference
        return boundary(lambda felt: self.leaving(felt) > interference, interference, 0.0)

    def on_low_spot(self, interference: float) -> float:
        """What is left of it for the smallest ball, on a low spot of both races."""
        return self.at_contacts(interference) - self.low_spot

    def load(self, interference: float) -> float:
        """The force on one ball, in N."""
        return ball_load(interference, self.contacts.values())

    def track_width(self, interference: float) -> float:
        return max(contact.width(self.load(interference)) for contact in self.contacts.values())

    def stress(self, race: Race, interference: float) -> float:
        return self.contacts[race].stress(self.load(interference))

    def allowed_stress(self, race: Race) -> float:
        weaker = min(race.material.contact_limit, self.plan.ball_material.contact_limit)
        return STATIC_STRESS * min(1.0, weaker / HARDENED_CONTACT_LIMIT)


def ball_fits(plan: SpindlePlan, pattern: Helices, row: ThrustRow) -> list[BallFit]:
    """The radial fit and the thrust fit. `auto` keeps every ball tight, and if it can, also in uneven heat."""
    radial, thrust = fits = _radial_fit(plan, len(pattern.places()), row), _thrust_fit(plan, row)
    enough = round_up(max(fit.enough for fit in fits), MEASURING_STEP)
    in_heat = round_up(
        max(fit.enough + USUAL_TEMPERATURE_DIFFERENCE * fit.outer.growth for fit in fits), MEASURING_STEP
    )
    most = round_down(min(radial.most_for(pattern.spacing), thrust.most_for(row.step)), MEASURING_STEP)
    least = min(max(enough, min(in_heat, most)), MOST_INTERFERENCE - plan.fit_tolerance)
    drawn = given(plan.spec.interference, (least, round(least + plan.fit_tolerance, 6)))
    return [replace(fit, drawn=drawn) for fit in fits]


def _radial_fit(plan: SpindlePlan, balls: int, row: ThrustRow) -> BallFit:
    """Shaft and sleeve stretch as Lame's thick rings. Their flanges are left out, which overstates it."""
    shaft = Race("shaft", plan.journal, plan.spec.material, plan.journal / 2)
    sleeve = Race("sleeve", plan.sleeve_bore, plan.sleeve_material, -plan.sleeve_bore / 2)
    rings = ((shaft, plan.bore, plan.length + 2 * plan.ball), (sleeve, plan.pilot(row.race_radius), plan.length))
    per_newton = 0.0
    for race, far_side, length in rings:
        hoop = (race.size**2 + far_side**2) / abs(race.size**2 - far_side**2)
        hoop -= math.copysign(race.material.poisson_ratio, race.radius)
        per_newton += hoop / (math.pi * race.material.elastic_modulus * length)
    # Each of the four contacts lies up to half the cylindricity from its race's measured size.
    form_errors = 2 * (plan.spec.races.cylindricity + plan.spec.ball.form_error)
    form_errors += mounting_twist(plan, row) * plan.length
    return BallFit("radial", plan, shaft, sleeve, balls * per_newton, form_errors)


def mounting_twist(plan: SpindlePlan, row: ThrustRow) -> float:
    """In radians. Screwed down, the sleeve takes up the flatness of its seat and of a rigid housing's.

    The whole ring follows a saddle. It follows a cone only as far as the neck of its flange is stiff.
    """
    pilot = plan.pilot(row.race_radius) / 2
    neck = plan.neck(row.race_radius) / 2
    middle = (neck + plan.sleeve_bore / 2) / 2
    cone = 2 * plan.seat_flatness / (plan.flange(row.race_radius) / 2 - pilot - 2 * plan.edge)
    # Each turns by this much under one moment round the whole circle, but for a factor that they share.
    ring_give = middle / ((neck - plan.sleeve_bore / 2) * plan.length**3)
    free_length = pilot - neck + ROOT_GIVE * plan.sleeve_flange
    neck_give = (1 - plan.sleeve_material.poisson_ratio**2) * free_length / (pilot * plan.sleeve_flange**3)
    return max(SADDLE_TWIST * plan.seat_flatness / pilot, cone * ring_give / (ring_give + neck_give))


def _thrust_fit(plan: SpindlePlan, row: ThrustRow) -> BallFit:
    """The shaft spans the sleeve and both rows. It stretches, the sleeve shortens, and flange and plate bend."""
    shaft = Race("shaft", plan.length + 2 * plan.ball, plan.spec.material)
    sleeve = Race("sleeve", plan.length, plan.sleeve_material)
    shaft_area = math.pi / 4 * (plan.journal**2 - plan.bore**2)
    sleeve_area = math.pi * (row.race_radius**2 - plan.sleeve_bore**2 / 4)
    stretching = shaft.size / (shaft.material.elastic_modulus * shaft_area)
    shortening = sleeve.size / (sleeve.material.elastic_modulus * sleeve_area)
    arm = (row.first + row.last) / 2 - plan.screw_radius
    bending = 4 * arm**3 / (shaft.material.elastic_modulus * math.tau * plan.screw_radius * plan.plate**3)
    # The plate follows any slope of the shaft's end, and the outer balls see that over a lever.
    lever = (row.last - plan.screw_radius) / ((plan.journal - plan.bore) / 2)
    form_errors = (2 + lever) * plan.spec.races.cylindricity + 2 * plan.spec.ball.form_error
    form_errors += 2 * plan.seat_flatness  # a saddle in the mounted sleeve is all taken by one ball of the two
    return BallFit("thrust", plan, sleeve, shaft, row.count * (stretching + shortening + 2 * bending), form_errors)
