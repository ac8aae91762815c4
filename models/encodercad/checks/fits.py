"""Press fits and bonds hold their loads, hot and cold, and harm neither part. No part is located twice too tightly."""

import math
from collections.abc import Iterator, Sequence

from encodercad.catalog import Material
from encodercad.checks.chains import with_share
from encodercad.checks.groups import worst_of_each
from encodercad.checks.remedies import LOADS, MATERIALS, NOTABLE_SHARE, SIZES, WIDTHS, Joint
from encodercad.checks.temperature import service_range
from encodercad.checks.unverified import STRENGTH
from encodercad.findings import Check, Finding, Rule, Value, micrometres
from encodercad.mechanics.fits import Elastic, HubJoint
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.mechanics.shock import peak_force
from encodercad.model.design import Design
from encodercad.model.joints import Bond, DoubleLocation, HubFit, PressFit
from encodercad.remedies import lowering

PRESS_YIELD = Rule("press_yield", "Stress of a press fit", "um", STRENGTH)
PRESS_TIGHTNESS = Rule("press_tightness", "Tightness of a press fit", "um")
PRESS_GRIP = Rule("press_grip", "Grip of a press fit", "N")
BOND_TEMPERATURE = Rule("bond_temperature", "Temperature of an adhesive", "C")
BOND_MATERIALS = Rule("bond_materials", "Materials of a bond")
BOND_SHEAR = Rule("bond_shear", "Strength of a bond", "MPa")
BOND_MOVEMENT = Rule("bond_strain", "Thermal strain of a bond", "%")
BOND_GAP = Rule("bond_gap", "Gap of a bond", "mm")
BOND_YIELD = Rule("bond_yield", "Stress of a tight bond", "um", STRENGTH)
DOUBLE_LOCATION = Rule("double_location", "A part centred twice", "mm")

SMOOTHING = 0.002
"""In mm of interference, lost as pressing flattens the roughness: DIN 7190-1's 0.4 Rz, for a sum of Rz of 5 um."""
STEEL_FRICTION = 0.08
OTHER_FRICTION = 0.05
"""Low figures for an oiled fit: of steel in steel, and of any other pair."""
LEAST_GRIP = 0.0005
"""In mm: the interference that a chosen fit keeps at its loosest."""
SLIP_SAFETY = 1.5
CREEP_SHARE = 0.5
"""A plastic may be held at this share of its yield strength, and keeps this share of its grip."""
DUCTILE_FAMILIES = ("steel", "aluminium", "copper")
BOND_SAFETY = 3.0
"""The safety on a data sheet's strength, for ageing, reversing loads and surfaces that are less than clean."""
BOND_STRAIN = 0.2
"""The movement that a layer of adhesive stands again and again, over its thickness. Our own figure."""
ROUGHNESS_LAYER = 0.01
"""In mm: the adhesive that lies in the roughness of both parts, even where they touch."""


def check_fits(design: Design) -> Iterator[Finding]:
    for fits in (design.press_fits, design.bonds):
        yield from worst_of_each(check for fit in fits for check in fit_checks(design, fit))
    located = [_double_location(design, each) for each in design.double_locations]
    for worst in worst_of_each(check for check, _ in located):
        yield worst
        yield min((share for check, share in located if check.id == worst.id), key=lambda share: share.number)


def fit_checks(design: Design, fit: PressFit | Bond) -> Iterator[Check]:
    """Without a wall the formulas have no answer, so that is then the one failure."""
    pair = _Pair(design, fit)
    if not (0 < fit.diameter < fit.hub_diameter and fit.length > 0):
        rule = BOND_SHEAR if isinstance(fit, Bond) else PRESS_YIELD
        text = f"The fit of {pair.name} has no wall or no length."
        return iter([rule.found("fail", text, pair.remedies(LOADS + MATERIALS), **pair.place)])
    return _bond(pair, fit) if isinstance(fit, Bond) else _press_fit(pair, fit)


def hub_joint(inner: Material, hub: Material, diameter: float, hub_diameter: float, bore: float = 0.0) -> HubJoint:
    """An inner part of `diameter`, which is solid or has a `bore`, in its hub."""
    outside, inside = (
        Elastic(each.elastic_modulus, each.poisson_ratio, each.yield_strength * (CREEP_SHARE if each.plastic else 1))
        for each in (hub, inner)
    )
    return HubJoint(diameter, hub_diameter, bore, outside, inside, hub.family in DUCTILE_FAMILIES and not hub.brittle)


class Hub:
    """A hub on a solid inner part, hot and cold. An `interference` is the least and the most as made, in mm."""

    def __init__(self, materials: Sequence[Material], seat: float, outside: float, extremes: Sequence[float]) -> None:
        inner, hub = materials
        self.ring = hub_joint(inner, hub, seat, outside)
        self.has_plastic = inner.plastic or hub.plastic
        self.friction = STEEL_FRICTION if inner.family == hub.family == "steel" else OTHER_FRICTION
        rate = hub.expansion - inner.expansion
        self.strains = {each: rate * (each - REFERENCE_TEMPERATURE) for each in (REFERENCE_TEMPERATURE, *extremes)}
        """How much more the hub has grown than the inner part: as assembled, and at both ends of the range."""
        # The most that temperature adds to the interference, and takes from it.
        self.tightening = -min(self.strains.values()) * seat
        self.loosening = max(self.strains.values()) * seat

    def is_unharmed(self, interference: tuple[float, float]) -> bool:
        return interference[1] - SMOOTHING + self.tightening <= self.ring.allowed_interference()

    def can_press(self, interference: tuple[float, float]) -> bool:
        """Whether the fit neither overstrains it nor comes loose."""
        return interference[0] - SMOOTHING - self.loosening >= LEAST_GRIP and self.is_unharmed(interference)

    def least_left(self, interference: tuple[float, float]) -> float:
        """A part that has yielded at its tightest springs back elastically, and so loses grip for good."""
        least = interference[0] - SMOOTHING + self.tightening
        elastic = min(least, min(self.ring.pressure(least), self.ring.inner_limit) * self.ring.compliance)
        return elastic - self.tightening - self.loosening

    def least_pressure(self, interference: tuple[float, float]) -> float:
        return max(0.0, self.least_left(interference)) / self.ring.compliance * (CREEP_SHARE if self.has_plastic else 1)


class _Pair(Joint, Hub):
    """The two parts of a press fit or a bond."""

    def __init__(self, design: Design, fit: HubFit) -> None:
        Joint.__init__(self, design, fit.key, fit.inner, fit.outer)
        Hub.__init__(self, self.materials, fit.diameter, fit.hub_diameter, design.temperatures)
        self.name = " in ".join(self.names)
        self.area = math.pi * fit.diameter * fit.length
        # In N: the axial force from the shock or the vibration, and the resultant along the joint's surface.
        shaking = peak_force(fit.mass, design.shock, design.vibration)
        self.force = math.hypot(2000 * fit.torque / fit.diameter, shaking)
        # A remedy names only the loads that this joint carries.
        self.is_shaken = shaking > NOTABLE_SHARE * self.force
        self.not_carried = () if fit.torque else ("torque",)


def _yielding(pair: _Pair, rule: Rule, interference: float) -> Check:
    inner, hub = pair.materials
    stress = pair.ring.elastic_hoop_stress(interference)
    return rule.at_most(
        1000 * interference,
        1000 * pair.ring.allowed_interference(),
        f"The most interference of {pair.name}, which gives an elastic hoop stress of {stress:.0f} MPa,",
        pair.remedies(LOADS + WIDTHS, heat=pair.tightening),
        formula="Lame: only a zone at the bore of a thick, ductile hub (DIN 7190-1) may yield",
        inputs={
            "added by temperature, um": 1000 * pair.tightening,
            "pressure, MPa": pair.ring.pressure(interference),
            "elastic hoop stress, MPa": stress,
            "hub's yield strength, MPa": hub.yield_strength,
            "inner part's yield strength, MPa": inner.yield_strength,
            "hub over bore": pair.ring.hub_diameter / pair.ring.diameter,
        },
        **pair.place,
    )


def _press_fit(pair: _Pair, fit: PressFit) -> Iterator[Check]:
    yield _yielding(pair, PRESS_YIELD, fit.interference[1] - SMOOTHING + pair.tightening)
    yield PRESS_TIGHTNESS.at_least(
        micrometres(pair.least_left(fit.interference)),
        0.0,
        f"The least interference of {pair.name}",
        pair.remedies(LOADS + WIDTHS, heat=pair.loosening),
        formula=f"the least at 20 C, less {1000 * SMOOTHING:g} um of smoothing and what temperature takes",
        inputs={"least at 20 C, um": 1000 * fit.interference[0], "lost by temperature, um": 1000 * pair.loosening},
        **pair.place,
    )
    if not pair.force:
        return
    friction = pair.friction
    pressure = pair.least_pressure(fit.interference)
    yield PRESS_GRIP.at_least(
        friction * pressure * pair.area,
        SLIP_SAFETY * pair.force,
        f"The force with which friction holds {pair.name}",
        pair.remedies(pair.not_carried, "raise", shaking=pair.is_shaken, heat=pair.loosening),
        formula=f"friction x least pressure x area >= {SLIP_SAFETY:g} x the resultant of torque and axial load",
        inputs={"friction": friction, "least pressure, MPa": pressure, "area, mm2": pair.area, "load, N": pair.force},
        **pair.place,
    )


def _bond(pair: _Pair, bond: Bond) -> Iterator[Check]:
    adhesive, place = bond.adhesive, pair.place
    name = f"the {adhesive.name} that holds {pair.name}"
    yield service_range(pair.design, BOND_TEMPERATURE, adhesive, name, **place)
    if pair.has_plastic and not adhesive.bonds_plastic:
        text = f"A plastic cannot be bonded with {name}."
        yield BOND_MATERIALS.found("fail", text, pair.remedies(LOADS + SIZES), **place)

    hottest = max(pair.strains)
    strength = adhesive.strength_at(hottest)
    # Any two metals take the same adhesive, so another material helps only in place of a plastic.
    of_no_help = pair.not_carried + (() if pair.has_plastic else MATERIALS)
    lost = adhesive.strength_at(REFERENCE_TEMPERATURE) - strength
    stronger = pair.remedies(of_no_help, "raise", shaking=pair.is_shaken, heat=lost)
    yield BOND_SHEAR.at_most(
        pair.force / pair.area,
        strength / BOND_SAFETY,
        f"The shear stress in {name}",
        stronger if strength else lowering(pair.design.hottest_key),
        formula=f"load / area <= the strength at the highest temperature / {BOND_SAFETY:g}",
        inputs={"load, N": pair.force, "area, mm2": pair.area, "temperature, C": hottest},
        **place,
    )
    layer = max(0.0, bond.clearance[0]) / 2 + ROUGHNESS_LAYER
    movement = max(
        pair.ring.bond_movement(strain, bond.length, adhesive.strength_at(temperature))
        for temperature, strain in pair.strains.items()
    )
    yield BOND_MOVEMENT.at_most(
        100 * movement / layer,
        100 * BOND_STRAIN,
        f"The strain from unequal growth in {name}",
        pair.remedies(LOADS, heat=movement),
        formula="movement at the bond's ends / thinnest layer, hot and cold",
        inputs={"movement, um": 1000 * movement, "thinnest layer, um": 1000 * layer},
        **place,
    )
    subject = f"The widest gap for {name}"
    yield BOND_GAP.at_most(bond.clearance[1], adhesive.largest_gap, subject, pair.remedies(LOADS + WIDTHS), **place)
    yield _yielding(pair, BOND_YIELD, max(0.0, pair.tightening - bond.clearance[0]))


def _double_location(design: Design, location: DoubleLocation) -> tuple[Check, Value]:
    chain = location.misalignment
    joint = Joint(design, location.key, location.part, *location.locators)
    check = DOUBLE_LOCATION.at_most(
        max(abs(chain.least), abs(chain.most)),
        location.clearance / 2,
        f"The offset between {' and '.join(location.locators)}, which both locate {location.part},",
        joint.remedies(),
        formula="worst offset of the two axes <= the least clearances on the radius",
        inputs=chain.tolerances,
        **joint.place,
    )
    return with_share(check, lambda: chain.radial_batch() <= location.clearance / 2)
