"""How the parts of a design act on each other. Parts are named by their instances.

Lengths are in mm and forces in N. A joint's `key` is the spec keys from which its checks pick their remedies.
"""

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from encodercad.catalog import Adhesive, Gland, RetainingRing, Screw, ShaftSeal, deviations
from encodercad.geometry.shapes import Hole, RadialHole, Teeth
from encodercad.mechanics.chains import Chain
from encodercad.mechanics.gears.accuracy import GearAccuracy
from encodercad.mechanics.gears.backlash import BacklashBudget
from encodercad.mechanics.gears.plastic_life import LifeFactors
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.shock import Board, Pin
from encodercad.records import record


@record
class Toothing:
    """A set of teeth with what the shop must hold. `teeth` is cut to the middle of the limits."""

    name: str
    teeth: Teeth
    grade: int
    accuracy: GearAccuracy
    least_thinning: float
    most_thinning: float
    key: str
    """The prefix of the spec keys that shape it, with its dot."""
    _: KW_ONLY
    reported_as: str = ""
    """The part's name in report ids, where that is not the name of the part that has these teeth."""
    measuring_pin: float | None = None
    """The diameter of the pins that the shop owns; by default a common size is chosen."""
    measuring_with: str | None = None
    """`balls` or `pins`; by default balls on helical teeth."""

    @property
    def is_measured_with_balls(self) -> bool:
        return self.measuring_with == "balls" if self.measuring_with else bool(self.form.helix_angle)

    @property
    def form(self) -> ToothForm:
        return self.teeth.form

    @cached_property
    def thickest(self) -> ToothForm:
        return replace(self.form, thinning=self.least_thinning)

    @cached_property
    def thinnest(self) -> ToothForm:
        return replace(self.form, thinning=self.most_thinning)


@record
class Mesh:
    """Two toothings in mesh, the driver first. `torque` (N.m) is on the smaller of the two."""

    number: int
    gears: tuple[str, str]
    toothings: tuple[Toothing, Toothing]
    centre_distance: Chain
    budget: BacklashBudget
    torque: float
    key: str
    """The prefix of the spec keys that shape it, with its dot."""
    loose: tuple[int, str, Toothing] | None = None
    """The sprung half of a split gear: which of the two it doubles, its instance and its teeth."""
    own_keys: tuple[str, ...] = ()
    """Whole keys that this mesh alone was given, such as `stages.1.module`. Each overrides the one under `key`."""
    lean: float = 0.0
    """In radians: the most that the plays and positions of the two gears can tilt one against the other."""
    sway: float = 0.0
    """The most that one face can lie above or below the other, where tolerances and lean add to the end play."""
    teeth_keys: tuple[str, ...] = ()
    """The keys that set its tooth counts."""
    face_width: float = math.inf
    """The width that is meant to carry the load, where both toothings may run on beyond it."""
    life_factors: tuple[LifeFactors, LifeFactors] = (LifeFactors(), LifeFactors())
    """The factors of each gear, where its teeth are rated for a limited life."""

    def key_of(self, name: str) -> str:
        """The spec key that sets its `module`, `face_width`, `grade`, `torque` or the like."""
        return next((each for each in self.own_keys if each.endswith(f".{name}")), self.key + name)

    @property
    def shift_keys(self) -> tuple[str, ...]:
        """The key of its profile shifts, or nothing where the spec lists no stage that could hold one."""
        key = self.key_of("profile_shift")
        return (key,) if "." in key else ()

    @property
    def engaged(self) -> tuple[tuple[tuple[str, Toothing], tuple[str, Toothing]], ...]:
        """Every two toothings that run together here, each with its instance."""
        driver, driven = zip(self.gears, self.toothings, strict=True)
        if self.loose is None:
            return ((driver, driven),)
        doubles_driven, half = self.loose[0], self.loose[1:]
        return (driver, driven), ((driver, half) if doubles_driven else (half, driven))

    @property
    def name(self) -> str:
        return f"mesh_{self.number}"

    @property
    def forms(self) -> tuple[ToothForm, ToothForm]:
        return self.toothings[0].form, self.toothings[1].form


@dataclass(frozen=True)
class Journal:
    """Within `radius` of its axis, `turning` bears on `support` and so needs no running clearance."""

    turning: str
    support: str
    radius: float = math.inf


@dataclass(frozen=True)
class Stop:
    """`fixed` ends the travel of `turning`. It stands within the circle that `turning` sweeps, on purpose."""

    turning: str
    fixed: str


@dataclass(frozen=True)
class Fastening:
    """A screw in a tapped `hole` of `host`. Its tip is `length` below the origin of its own frame."""

    screw: str
    size: Screw
    length: float
    host: str
    hole: Hole | RadialHole
    torque: float = 0.0
    """The tightening torque in N.m; 0 for a screw that is only set."""
    countersunk: bool = False
    in_nut: bool = False
    """A standard nut is as strong as its screw, which only has to pass it."""

    @property
    def force(self) -> float:
        """The force that its torque gives."""
        return self.size.preload * self.torque / self.size.tightening_torque


@dataclass(frozen=True)
class Tightening:
    """A threaded `part` that is no screw, such as a nut, is tightened on `host` to `torque` in N.m."""

    part: str
    host: str
    torque: float


@dataclass(frozen=True)
class RingSeat:
    """A retaining ring in the groove cut for it in `host`, with `margin` of land behind the groove."""

    ring: str
    size: RetainingRing
    host: str
    margin: float
    load: float
    """The load along the axis."""
    mass: float = 0.0
    """The mass in g that the ring holds against a shock along the axis."""


@dataclass(frozen=True)
class StaticSeal:
    """An O-ring between a groove in `inner` and a bore in `outer`. Each diameter is its least and most."""

    ring: str
    gland: Gland
    ring_diameter: float
    """The inside diameter of the ring, before it is stretched."""
    inner: str
    outer: str
    groove_root: tuple[float, float]
    bore: tuple[float, float]


@dataclass(frozen=True)
class HubFit:
    """A solid `inner` is held in `outer` at `diameter`, over `length`, against a `torque` in N.m."""

    inner: str
    outer: str
    _: KW_ONLY
    diameter: float
    length: float
    hub_diameter: float
    """The outside of `outer`: a gear's root circle, or the diameter plus twice the thinnest wall."""
    key: tuple[str, ...]
    torque: float = 0.0
    mass: float = 0.0
    """The mass in g that the joint holds against a shock along its axis."""


@dataclass(frozen=True, kw_only=True)
class PressFit(HubFit):
    """A fit that holds by interference alone."""

    interference: tuple[float, float]
    """The least and the most interference at 20 C, on the diameter, as `fit_interference` gives them."""
    method: str = "Press in"
    """As the assembly sheet says it."""


@dataclass(frozen=True, kw_only=True)
class Bond(HubFit):
    """A fit that holds by an adhesive."""

    clearance: tuple[float, float]
    """The least and the most clearance at 20 C, as `fit_clearance` gives them. A negative one is an interference."""
    adhesive: Adhesive


@dataclass(frozen=True)
class Sliding:
    """`turning` slides on `support` under a `load`, at `speed` in r/min."""

    turning: str
    support: str
    _: KW_ONLY
    load: float
    speed: float
    key: tuple[str, ...]
    mass: float = 0.0
    """The mass in g that it carries in a shock."""


@dataclass(frozen=True, kw_only=True)
class PlainBearing(Sliding):
    """Sliding on a cylinder, under a radial load."""

    diameter: float
    length: float
    clearance: tuple[float, float]
    """The least and the most clearance at 20 C, on the diameter, after any closing of a pressed bush."""
    steady_load: float = 0.0
    """What acts all the time, where the rest of `load` is a peak."""
    turning_is_outer: bool = True
    """True for a gear on a fixed pin; False for a shaft in a fixed bush."""


@dataclass(frozen=True, kw_only=True)
class ThrustFace(Sliding):
    """Sliding on a flat ring, under an axial load."""

    inner_diameter: float
    outer_diameter: float


@dataclass(frozen=True)
class LipSeal:
    """The lip of `seal` runs on `shaft` at `speed` in r/min. Its rubber is the material of its part."""

    seal: str
    shaft: str
    _: KW_ONLY
    size: ShaftSeal
    speed: float
    track_hardness: float
    """The hardness in HRC, as the shaft's drawing states it; 0 for a shaft that is not hardened."""
    key: tuple[str, ...]


@dataclass(frozen=True)
class DoubleLocation:
    """`part` is centred by both `locators`, so its clearances must take up the offset between their axes."""

    part: str
    locators: tuple[str, str]
    _: KW_ONLY
    misalignment: Chain
    """The offset between the two axes."""
    clearance: float
    """The sum of the least clearances at the two places, on the diameter."""
    key: tuple[str, ...]


@dataclass(frozen=True)
class Cantilever(Pin):
    """A round pin or stem of `part`. Its `mass` is in g."""

    part: str
    _: KW_ONLY
    key: tuple[str, ...]
    allowed_deflection: float = math.inf
    """How far it may bend at `arm` in a shock."""


@dataclass(frozen=True)
class MountedBoard(Board):
    """The circuit board `board`. Its `mass` is in g."""

    board: str
    _: KW_ONLY
    key: tuple[str, ...]
    allowed_deflection: float = math.inf
    """How far it may bend in a shock: the least gap to the nearest part, for example."""


def fit_clearance(diameter: float, hole: str, shaft: str) -> tuple[float, float]:
    """The least and most clearance of an ISO 286 fit, such as H7 with g6."""
    least_hole, most_hole = deviations(diameter, hole)
    least_shaft, most_shaft = deviations(diameter, shaft)
    return least_hole - most_shaft, most_hole - least_shaft


def fit_interference(diameter: float, hole: str, shaft: str) -> tuple[float, float]:
    """The least and most interference of an ISO 286 fit, such as H7 with s6."""
    least, most = fit_clearance(diameter, hole, shaft)
    return -most, -least
