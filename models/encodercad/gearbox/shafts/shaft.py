"""What turns on one axis of a gearbox, whatever its construction. Sizes are in mm."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal, NamedTuple

from encodercad.catalog import Bearing, Material, Screw
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.stages import Pair, Stages
from encodercad.geometry.layout import Circle
from encodercad.geometry.shapes import Point, polar
from encodercad.model.design import Rotor
from encodercad.model.process_rules import SHOP_TOLERANCE, ProcessRules, round_down, round_up
from encodercad.remedies import Remedy, raising

SHAFT_ROOM = Rule("shaft_room", "Room for a shaft")
Plate = Literal["lower", "upper"]
PLATES: tuple[Plate, Plate] = ("lower", "upper")
OUTWARD: dict[Plate, int] = {"lower": -1, "upper": 1}
"""The direction along Z from the gears to each plate."""
SHAFT_STEEL = "3Cr13"
SHAFT_SCALES = (1.0, 0.6, 0.3)
"""Where parts find no room, thinner shafts are tried. With the last, a motor's pinion also goes without its hub."""
SMALLEST_KEYED = 6.0
"""DIN 6885 has no key for a thinner shaft."""
RIM_MODULES = 1.5
"""The least rim between a gear's bore and its roots."""
SLEEVE_FITS = ("H6", "g6")
THICKEST_SLEEVE_WALL = 6.0
SEAT_POSITION = 0.01
"""How far a seat may lie from its true position in a sleeve: an ordinary shop holds a zone of twice this."""
CLAMP_TOE, CLAMP_OVERLAP = 0.4, 0.35
"""In screw diameters: the thickness of a clamp's toe, and how far it reaches over a sleeve's flange."""


class Offset(NamedTuple):
    """One cause that puts a gear's axis off its place, and how far."""

    name: str
    size: float
    turns: bool = False
    """Whether it goes round with the shaft, so that no adjustment takes it out."""


class KeyJoint(NamedTuple):
    """What passes the torque at the end of a shaft: a key, a pin or a set screw. Pressures are in MPa."""

    name: str
    pressure_per_torque: float
    """For each N.m."""
    allowed_pressure: float
    formula: str


class Setting(NamedTuple):
    """An eccentric sleeve moves the driver's axis, and a shim the driven gear's shaft along its axis.

    `range` is what it can do and `spent` what errors of position take of that, both as centre distance each way.
    """

    range: float = 0.0
    spent: float = 0.0
    eccentricity: float = 0.0
    turn: float = 0.0
    """The most that the sleeve has to be turned each way, in whole degrees."""
    reach: float = 0.0
    """How far the driver's axis can then be from where it is drawn."""
    disturbance: float = 0.0
    """How much of that lies along the line of centres of the mesh before."""


class ShaftChoices(NamedTuple):
    """What the shafts are planned from. Each round of the layout changes it, until they suit their loads."""

    stages: Stages
    scale: float
    """Of the automatic diameters."""
    span: float = 0.0
    """The most between two plates, once that is known."""
    preloaded: Collection[str] = ()
    """The labels of the shafts that get a spring, if a stock one fits."""
    grown: Mapping[str, Bearing] = {}
    """By label: the bearings that the loads were found to need."""


class Shaft:
    """What the teeth, the layout and the checks need to know of any shaft. It has the place `index` in its `run`."""

    # Its construction settles these.
    name: str
    """Its instance."""
    id: str
    """The end of the ids of its checks."""
    material: Material
    diameter = 0.0
    """Of what stands beside its gears, and so beside those of its neighbours."""
    gear_bore = 0.0
    housed_diameter: float
    """Of the bearing or the pilot that holds it in a plate."""
    overhung_from: Plate | None = None
    """The plate that holds it alone."""
    is_preloaded = False
    """Whether a spring presses it against one end of its end play."""
    play = 0.0
    """How far its gears can move from its axis in the clearances of its bearings, and of printed bores."""
    tilt = 0.0
    """In radians: how far it can tip in them, beyond what its mate can follow."""
    cocking = 0.0
    """In radians: how far a load from outside tips it, through its play and the give of its balls."""
    end_play = 0.0
    slack = 0.0
    """In radians: how far its gear can turn on it."""
    drag = 0.0
    """In N.m: the friction of a seal, or of bearings under a preload or a weight."""
    has_sleeve = False
    extensions = (0.0, 0.0)
    """By side: how far a hub runs on beyond the teeth. A driver's runs down, and a driven gear's up."""
    collar_length = 0.0
    """Of a collar beyond that, against which a lone gear is pressed."""
    has_two_gears = False
    """Whether its two toothings are on separate parts."""
    lengthened: int | None = None
    """The side whose teeth run on until they meet its other gear."""
    key_joint: KeyJoint | None = None

    # The plan of the teeth and the layout fill in these.
    eccentric = Setting()
    """Of the mesh that it drives."""
    travel = 0.0
    """Of its shims, each way."""
    sleeve: "Sleeve | None" = None
    centre: Point = (0.0, 0.0)
    extent = 0.0
    """The greatest radius that its parts take up."""
    throw = 0.0
    """The direction from an eccentric sleeve's own axis to the shaft's."""
    angle = 0.0
    """By which its gears are turned as drawn."""

    def __init__(self, stages: Stages, run: Sequence[Pair], index: int) -> None:
        self.spec = stages.spec
        self.rules = stages.rules
        number = run[0].number - 1 + index
        self.label = f"{number}b" if number and not index else str(number)
        """It ends the names of its instances."""
        self.gear = f"gear_{self.label}"
        self.driven_in = run[index - 1] if index else None
        self.drives_in = run[index] if index < len(run) else None
        self.sides = [(pair, side) for pair, side in ((self.driven_in, 1), (self.drives_in, 0)) if pair]
        """Its meshes from the bottom up, each with its side there: 0 drives."""
        self.toothed_sides = [(pair, side) for pair, side in self.sides if side or not pair.shares_idler]
        """One of `sides` for each of its toothings. An idler has one for both its meshes."""
        self.smaller = min(self.toothed_sides, key=lambda each: each[0].core_radii[each[1]])
        """The side that has its smaller toothing."""
        self.is_end = len(self.sides) == 1
        """Whether torque passes along it, into or out of the plates."""
        self.is_output = self.driven_in is stages.all[-1]

        self.turns = run[index - 1].turns[1] if index else run[0].turns[0]
        self.speed = max(abs(self.turns) * self.spec.duty.speed, 1e-9)
        """In r/min. It is never 0, which would give no finite life."""
        self.module = max(pair.module for pair, _ in self.sides)
        self.position_tolerance = round_down(min(pair.centre_tolerance for pair, _ in self.sides) / 2, 0.0001)
        """How far its hole in each plate may lie from its place. Each of a mesh's two takes half of its tolerance."""
        pair, side = self.smaller
        self.clear_of_mates = round(2 * min(pair.core_radii[side], self._to_mate(pair, side) - pair.taper_rise), 6)
        """The largest diameter beside its teeth: under their roots, and clear of the tips of their mates."""
        self.offsets: list[Offset] = []

    @property
    def is_in_line(self) -> bool:
        """Whether it is an idler in line with both its mates. An error that opens one mesh then closes the other."""
        return self.is_preloaded and len(self.sides) > len(self.toothed_sides) and self.sides[0][0].means == "none"

    @property
    def held_by(self) -> tuple[Plate, ...]:
        return (self.overhung_from,) if self.overhung_from else PLATES

    @property
    def sliding(self) -> float:
        """How far it moves along its axis as it runs."""
        return 0.0 if self.is_preloaded else self.end_play

    @property
    def rotor(self) -> Rotor:
        return Rotor(self.gear, self.turns, self.sliding, self.travel + (self.end_play - self.sliding) / 2)

    @property
    def hole_centre(self) -> Point:
        x, y = polar(self.eccentric.eccentricity, self.throw)
        return round(self.centre[0] - x, 9) + 0.0, round(self.centre[1] - y, 9) + 0.0

    @property
    def hole_diameter(self) -> float:
        return self.sleeve.diameter if self.sleeve else self.housed_diameter

    @property
    def hole_name(self) -> str:
        """On a plate's drawing."""
        return f"{'sleeve' if self.sleeve else 'pilot' if self.overhung_from else 'bearing'} of {self.gear}"

    @property
    def footprint(self) -> Circle:
        """What it takes up on the outer face of a plate."""
        return self.hole_centre, (self.sleeve.flange_diameter if self.sleeve else self.housed_diameter) / 2

    def hours(self, turns: float) -> float:
        return turns / (60 * self.speed)

    def passes(self, plate: Plate) -> bool:
        """Whether it is coupled to something outside this plate."""
        return (self.driven_in if plate == "lower" else self.drives_in) is None

    def gear_of(self, side: int) -> str:
        """The instance that has the teeth of this side."""
        return f"pinion_{self.label}" if self.has_two_gears and not side else self.gear

    def _has_rim(self, pair: Pair, side: int, bore: float) -> bool:
        """Whether these teeth leave a sound rim round a bore."""
        return pair.core_radii[side] - bore / 2 >= self.rules.wall(RIM_MODULES * pair.module)

    def _to_mate(self, pair: Pair, side: int) -> float:
        """The radius that stays clear of the tips of this toothing's mate."""
        return pair.forms[side].root_radius + pair.module / 4 - self.rules.process.least_clearance

    def _id_for(self, diameter: float) -> str:
        """A thin end shaft goes by its gear."""
        return self.gear if self.is_end and diameter < SMALLEST_KEYED else f"pin_{self.label}"

    def _add_sleeve_offsets(self, held: float, leverage: float = 1.0) -> None:
        """Of any sleeve round the diameter `held`. A printer's assumed error of the centres includes these."""
        if self.has_sleeve and not self.rules.process.printed:
            self.offsets.append(Offset("sleeve in its hole", self.rules.play(2 * held + 4, *SLEEVE_FITS)))
            self.offsets.append(Offset("seat in its sleeve", leverage * SEAT_POSITION))

    def _no_room(self, shaft: str, remedies: list[Remedy]) -> ObstacleError:
        """The failure of teeth that are too small for the `shaft` that is named."""
        pair, side = self.smaller
        text = f"The roots of {self.gear}, {2 * pair.forms[side].root_radius:.3g} mm across, leave no room for {shaft}."
        larger = raising(pair.teeth_keys[side], pair.module_key)
        return ObstacleError(SHAFT_ROOM.found("fail", text, remedies + larger, parts=(self.gear,)))


class Sleeve:
    """An eccentric, a holder for shims or a cartridge, round the diameter `held`. Clamps hold it by its flange."""

    def __init__(self, shaft: Shaft, screw: Screw, held: float, cup: float = 0.0, covered: float = 0.0) -> None:
        rules = shaft.rules
        self.screw = screw
        self.cup = cup
        """The bore in which a drive is sunk, so that its shaft reaches the gears; 0 if it is screwed to the flange."""
        wall = rules.wall(min(max(0.8, held / 10), THICKEST_SLEEVE_WALL), chamfers=0.5)
        self.diameter = round_up(held + 2 * (shaft.eccentric.eccentricity + wall), 0.5)
        """Of its body, and so of its hole."""
        self.inside_rim = max(self.diameter, covered)
        """The diameter from which its flange stands free of its body, and of what a drive has `covered`."""
        rim = round_up(max(0.6 * screw.diameter, 2 * rules.wall(0.0) + 0.6), 0.25)
        self.flange_diameter = self.inside_rim + 2 * rim
        self.flange_thickness = round_up(rules.wall(0.6 * screw.diameter), 0.5)

        self.clamp_height = self.flange_thickness + round_up(CLAMP_TOE * screw.diameter, 0.5)
        """From the plate to the underside of the heads of the screws."""
        self.clamp_step = round_up(screw.clearance_hole / 2 + max(0.3, screw.diameter / 20), 0.05)
        """From a screw's axis to the step of its clamp, which leaves a wall beside the bore."""
        over_flange = round_up(2 * (self.clamp_step + CLAMP_OVERLAP * screw.diameter), 0.1)
        self.clamp_diameter = max(screw.head_diameter, over_flange)
        self.clamp_radius = self.flange_diameter / 2 + self.clamp_step + 0.05
        """Of the circle of the screws."""
        self.clamp_room = (self.clamp_diameter + rules.wall(0.2)) / 2
        """The radius that one clamp takes up on its plate."""


def length_tolerance(length: float, rules: ProcessRules | None = None) -> float:
    """Plus or minus, on a length in a chain: of a part made by these `rules`, or else of one turned from steel."""
    return max(SHOP_TOLERANCE, round(length / 2000, 2), rules.height_tolerance if rules else 0.0)
