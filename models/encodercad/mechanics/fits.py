"""Press fits (Lame, DIN 7190-1) and bonded fits of a round part in a hub. Units are mm, N and MPa.

Interferences, clearances and changes of size are on the diameter.
"""

import functools
import math

from encodercad.mechanics.bisection import boundary
from encodercad.records import record

THICK_HUB = 2.0
"""A ductile hub of at least this many bore diameters may yield next to its bore. A thinner one is a rim."""
PLASTIC_SHARE = 0.3
"""DIN 7190-1: the most of a hub's section that may yield."""
FULL_YIELD_SAFETY = 1.1
"""On the pressure at which the whole hub flows."""
LAYER_SHEAR = 0.23
"""A thin layer of adhesive's stiffness in shear over that across it: (1 - 2 nu) / (2 - 2 nu), for a nu of 0.35."""


@record
class Elastic:
    """What the formulas need of a material."""

    modulus: float
    poisson_ratio: float
    yield_strength: float

    @property
    def flow_stress(self) -> float:
        """The difference of principal stresses at which it yields, by the standard's modified Tresca rule."""
        return 2 / math.sqrt(3) * self.yield_strength


@record
class HubJoint:
    """An inner part of `diameter`, with `inner_bore`, in a hub whose outside is `hub_diameter`."""

    diameter: float
    hub_diameter: float
    inner_bore: float
    hub: Elastic
    inner: Elastic
    is_hub_ductile: bool = False

    @functools.cached_property
    def compliance(self) -> float:
        """The interference for 1 MPa of pressure while both parts are elastic."""
        hub = (_lame(self._hub_ratio) + self.hub.poisson_ratio) / self.hub.modulus
        return self.diameter * (hub + self._inner_compliance)

    def elastic_hoop_stress(self, interference: float) -> float:
        """At the hub's bore, if nothing yields."""
        return max(0.0, interference) / self.compliance * _lame(self._hub_ratio)

    @functools.lru_cache(maxsize=512)  # noqa: B019 (a joint is a small value, and variants share most)
    def pressure(self, interference: float) -> float:
        """Between the parts. It rises more slowly once the hub yields."""
        if interference <= self._interference_at(1.0):
            return max(0.0, interference) / self.compliance
        # At this zone the hub's growth alone exceeds the interference.
        beyond = 2 * math.sqrt(1 + interference / self.diameter * self.hub.modulus / self.hub.flow_stress)
        return self._pressure_at(boundary(lambda zone: self._interference_at(zone) < interference, 1.0, beyond))

    @property
    def inner_limit(self) -> float:
        """The pressure at which the inner part begins to yield."""
        bore = self.inner_bore / self.diameter
        return self.inner.flow_stress * ((1 - bore**2) / 2 if bore else 1.0)

    @functools.lru_cache(maxsize=256)  # noqa: B019
    def allowed_interference(self) -> float:
        """The most that leaves the inner part elastic, and the hub too unless it is thick and ductile."""
        ratio = self._hub_ratio
        hub = self._pressure_at(1.0)
        if self.is_hub_ductile and ratio <= 1 / THICK_HUB + 1e-9:
            full_yield = self.hub.flow_stress * min(1.0, -math.log(ratio))
            contained = self._pressure_at(math.sqrt(1 + PLASTIC_SHARE * (1 / ratio**2 - 1)))
            hub = max(hub, min(contained, full_yield / FULL_YIELD_SAFETY))
        pressure = min(self.inner_limit, hub)
        if pressure <= self._pressure_at(1.0):
            return pressure * self.compliance
        return self._interference_at(boundary(lambda zone: self._pressure_at(zone) < pressure, 1.0, 1 / ratio))

    @property
    def closing_share(self) -> float:
        """The share of an interference by which the inner part's bore shrinks, while both parts are elastic."""
        return self.inner_bore * (_lame(self.inner_bore / self.diameter) + 1) / self.inner.modulus / self.compliance

    def bond_movement(self, strain: float, length: float, strength: float) -> float:
        """How far a layer of adhesive is stretched and sheared at its ends, when the hub outgrows the inner part.

        `strain` is the difference in growth. The layer carries at most its `strength`, and so pulls both parts back
        a little. It must take up the rest itself.
        """
        opening = max(0.0, strain * self.diameter - strength * self.compliance) / 2
        hub_area, inner_area = self.hub_diameter**2 - self.diameter**2, self.diameter**2 - self.inner_bore**2
        # How fast the shear on the two parts removes the difference in strain, going in from an end.
        give = 1 / (self.hub.modulus * hub_area) + 1 / (self.inner.modulus * inner_area)
        rate = 4 * strength * self.diameter * give
        slipping = min(length / 2, abs(strain) / rate) if rate else length / 2
        return math.hypot(opening, abs(strain) * slipping - rate * slipping**2 / 2)

    @property
    def _hub_ratio(self) -> float:
        return self.diameter / self.hub_diameter

    @property
    def _inner_compliance(self) -> float:
        return (_lame(self.inner_bore / self.diameter) - self.inner.poisson_ratio) / self.inner.modulus

    def _pressure_at(self, zone: float) -> float:
        """`zone` is the diameter out to which the hub has yielded, over its bore."""
        zone = min(zone, 1 / self._hub_ratio)
        return self.hub.flow_stress / 2 * (1 + 2 * math.log(zone) - (self._hub_ratio * zone) ** 2)

    def _interference_at(self, zone: float) -> float:
        pressure = self._pressure_at(zone)
        hub = (self.hub.flow_stress * zone**2 - (1 - self.hub.poisson_ratio) * pressure) / self.hub.modulus
        return self.diameter * (hub + pressure * self._inner_compliance)


def bond_bending_stress(diameter: float, length: float, force: float, arm: float) -> float:
    """The peak stress in an elastic layer between rigid parts, from a side `force` at `arm` from its middle.

    The layer is pulled on one side and pressed on the other. It is also sheared round the joint and along it.
    """
    radius = diameter / 2
    both = 1 + LAYER_SHEAR
    shift = abs(force) / (math.pi * radius * length * both)
    tilt = abs(force * arm) / (math.pi * radius * length * (both * length**2 / 12 + LAYER_SHEAR * radius**2))
    return math.hypot(shift + tilt * length / 2, LAYER_SHEAR * tilt * radius)


def _lame(ratio: float) -> float:
    """Hoop stress over pressure at the loaded face of a tube, from the ratio of its diameters."""
    return (1 + ratio**2) / (1 - ratio**2)
