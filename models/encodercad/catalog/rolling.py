"""Deep-groove, flanged and slewing ball bearings, and the springs that preload them."""

import math
from bisect import bisect_left
from dataclasses import fields
from typing import NamedTuple

from encodercad.catalog.entry import Entry
from encodercad.catalog.hardware import Screw
from encodercad.catalog.tables import EntryTable, read_data

SCREWS = EntryTable(Screw, "screws", "screw")
_LARGE_SCREWS = EntryTable(Screw, "large_screws", "screw")
_BALL_SHARE = 0.29  # a ball's diameter over the difference of its bearing's diameters; listed ones have 0.26 to 0.3
_FEWEST_BALLS = 6
# Up to each bore, in mm: the least radial play of the normal class (ISO 5753-1), from makers' tables to a bore of 30.
_LEAST_RADIAL_PLAY = {10: 0.002, 18: 0.003, math.inf: 0.005}
_CONTACT_ANGLE = math.radians(45)
_BALL_PITCH = 1.15  # from one ball to the next, in their diameters: a spacer lies between them
_STATIC_FACTOR = 38.0  # MPa, on each ball's diameter squared: JB/T 2300's figure for tracks of 55 HRC, unverified
_DYNAMIC_FACTOR = 140.0  # a low figure for ISO 281's 3.647 bm fc, with 0.7 for such tracks; unverified
_LARGEST_FIT = 3150  # where ISO 286 ends
_USUAL_PLAY = 0.0004  # the axial play over the balls' circle


class Precision(NamedTuple):
    """A bearing's tolerances in mm (ISO 492). `name` is its class, or empty for the normal one."""

    name: str
    bore: float
    width: float
    inner_runout: float
    outside: float
    outer_runout: float


class Bearing(Entry):
    """A deep-groove ball bearing; sizes in mm. A figure left at 0 is estimated and listed in `unverified`."""

    bore: float
    outer_diameter: float
    width: float
    dynamic_rating: float  # N
    static_rating: float  # N
    limiting_speed: float  # r/min
    shaft_abutment: float = 0.0  # da, least
    housing_abutment: float = 0.0  # Da, most
    corner_radius: float = 0.0  # ra, the largest fillet of a seat
    inner_shoulder: float = 0.0  # d1
    outer_shoulder: float = 0.0  # D1
    calculation_factor: float = 0.0  # f0
    ball_count: int | None = None
    ball_diameter: float | None = None
    axial_play: float = 0.0  # total
    radial_play: float = 0.0  # diametral
    shields_fit: bool = True  # whether it can be had with two shields (-2Z) at this width
    shielded_speed: float = 0.0  # r/min, with shields and grease; never above limiting_speed

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_positive("bore", "width", "dynamic_rating", "static_rating", "limiting_speed")
        self._require_rising("bore", "outer_diameter")
        largest = read_data("bearing_classes")["outer_diameters"][-1]
        self._require(self.outer_diameter <= largest, f"outer_diameter must be at most {largest}")
        span = self.outer_diameter - self.bore
        self._assume(  # the proportions of the catalogue's bearings
            shaft_abutment=self.bore + 0.2 * span,
            housing_abutment=self.outer_diameter - 0.2 * span,
            corner_radius=min(0.3, 0.02 * span),
            inner_shoulder=self.bore + 0.3 * span,
            outer_shoulder=self.outer_diameter - 0.3 * span,
            calculation_factor=12.0,
            axial_play=0.1 if self.bore <= 10 else 0.15,
            radial_play=0.013 if self.bore <= 10 else 0.02,
        )
        self._require_positive(
            "corner_radius", "calculation_factor", "ball_count", "ball_diameter", "axial_play", "radial_play"
        )
        if self.shields_fit:
            self._assume(shielded_speed=self.limiting_speed)
            self._require_positive("shielded_speed")
            object.__setattr__(self, "shielded_speed", min(self.shielded_speed, self.limiting_speed))
        self._require_rising("bore", "shaft_abutment", "housing_abutment", "outer_diameter")
        self._require_rising("bore", "inner_shoulder", "outer_shoulder", "outer_diameter")
        paired = (self.ball_count is None) == (self.ball_diameter is None)
        self._require(paired, "give both ball_count and ball_diameter, or neither")
        if self.ball_count and self.ball_diameter:  # too large a ball set would understate the load
            most_balls = math.pi * (self.bore + span / 2) / self.ball_diameter
            fits = self.ball_diameter < span / 2 and self.ball_count < most_balls
            self._require(fits, f"{self.ball_count} balls of {self.ball_diameter:g} mm do not fit between its rings")

    @property
    def ball_set(self) -> float:
        """Z Dw^2 in mm2, the scale on which an axial load is large or small. The static rating is f0 times this."""
        if self.ball_count and self.ball_diameter:
            return self.ball_count * self.ball_diameter**2
        return self.static_rating / self.calculation_factor

    @property
    def balls(self) -> tuple[int, float]:
        """Their number and diameter, estimated where they are not listed."""
        diameter = self.ball_diameter or _BALL_SHARE * (self.outer_diameter - self.bore)
        return self.ball_count or max(_FEWEST_BALLS, round(self.ball_set / diameter**2)), diameter

    @property
    def least_radial_play(self) -> float:
        return next(play for bore, play in _LEAST_RADIAL_PLAY.items() if self.bore <= bore)

    def speed_limit(self, *, shielded: bool = True) -> float:
        """In r/min. A bearing that has no room for shields stays open."""
        return self.shielded_speed if shielded and self.shields_fit else self.limiting_speed

    def precision(self, name: str = "") -> Precision:
        """Its tolerances in the normal class, or in "P6" or "P5"."""
        data = read_data("bearing_classes")
        sizes: dict[str, float] = {}
        for field in ("bore", "outer_diameter"):
            column = bisect_left(data[f"{field}s"], getattr(self, field))
            sizes |= {key: row[column] / 1000 for key, row in data[name or "normal"][f"by_{field}"].items()}
        return Precision(name, **sizes)


class FlangedBearing(Bearing):
    """A shielded bearing whose outer ring has a flange at one side, within its width."""

    flange_diameter: float
    flange_width: float

    @property
    def plain(self) -> Bearing:
        """The same bearing without the flange."""
        figures = {field.name: getattr(self, field.name) for field in fields(Bearing)}
        unverified = tuple(name for name in self.unverified if name in figures)
        return Bearing(**figures | {"name": self.name.removeprefix("F"), "unverified": unverified})


class SlewingBearing(Entry):
    """A four-point ball bearing with teeth in its inner ring. A figure left at 0 is estimated."""

    ball_diameter: float
    ball_circle: float
    outside_diameter: float
    inside_diameter: float  # of the inner ring, beside its teeth
    total_height: float
    ring_offset: float  # how far the inner ring stands above the outer
    tooth_width: float
    outer_bolt_circle: float
    inner_bolt_circle: float
    bolts: int  # in each ring
    bolt_diameter: float
    axial_play: float = 0.0  # the most
    static_rating: float = 0.0  # N, along the axis
    dynamic_rating: float = 0.0  # N, along the axis

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_positive("ball_diameter", "inside_diameter", "ring_offset", "tooth_width")
        self._require_rising(
            "inside_diameter", "inner_bolt_circle", "ball_circle", "outer_bolt_circle", "outside_diameter"
        )
        self._require(self.outside_diameter <= _LARGEST_FIT, f"outside_diameter must be at most {_LARGEST_FIT}")
        ring_height = self.total_height - self.ring_offset
        self._require(self.tooth_width <= ring_height, "tooth_width must not be above total_height less ring_offset")
        self._require(self.ring_offset < ring_height, "ring_offset must be below half of total_height")
        sizes = [each.diameter for each in _all_screws()]
        self._require(self.bolt_diameter in sizes, f"bolt_diameter must be one of {', '.join(map(format, sizes))}")
        most_bolts = math.floor(math.pi * self.inner_bolt_circle / (3.5 * self.bolt_diameter))
        self._require(4 <= self.bolts <= most_bolts, f"bolts must be from 4 to {most_bolts}")
        shape = math.cos(_CONTACT_ANGLE) ** 0.7 * math.tan(_CONTACT_ANGLE)
        self._assume(
            axial_play=_USUAL_PLAY * self.ball_circle,
            static_rating=_STATIC_FACTOR * self.ball_count * self.ball_diameter**2 * math.sin(_CONTACT_ANGLE),
            dynamic_rating=_DYNAMIC_FACTOR * shape * self.ball_count ** (2 / 3) * self.ball_diameter**1.4,
        )
        self._require_positive("axial_play", "static_rating", "dynamic_rating")

    @property
    def ball_count(self) -> int:
        return math.floor(math.pi * self.ball_circle / (_BALL_PITCH * self.ball_diameter))

    @property
    def bolt(self) -> Screw:
        return next(each for each in _all_screws() if each.diameter == self.bolt_diameter)


class WaveSpring(Entry):
    """A wave spring that lies in a bearing's housing bore and presses on its outer ring.

    Nested springs lie wave in wave: each adds its load, and its thickness to the height.
    """

    bore: float  # of the housing
    inside_diameter: float  # the largest shaft that it clears
    thickness: float
    radial_wall: float
    waves: float
    turns: int = 1  # crest to crest
    free_height: float
    work_height: float  # pressed further, it may take a set
    load: float  # at the work height

    @property
    def rate(self) -> float:
        """In N/mm."""
        return self.load / (self.free_height - self.work_height)

    def force(self, height: float, count: int = 1) -> float:
        """The nominal force of `count` nested springs in a space of this height."""
        return count * self.rate * max(0.0, self.free_height + (count - 1) * self.thickness - height)

    def height(self, force: float, count: int = 1) -> float:
        """The height at which `count` nested springs give this force."""
        return self.free_height + (count - 1) * self.thickness - force / (count * self.rate)


def _all_screws() -> tuple[Screw, ...]:
    return SCREWS.listed() + _LARGE_SCREWS.listed()
