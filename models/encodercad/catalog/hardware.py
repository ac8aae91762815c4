"""Standard parts: screws, nuts, rings, keys and springs. Sizes are in mm and forces in N."""

import math

from encodercad.catalog.entry import Entry

_TIGHTENING_STRESS = 0.7 * 450  # MPa: 70 % of the proof stress of class A2-70, which leaves room for the torsion
_NUT_FACTOR = 0.2  # torque over preload and diameter: the usual figure for a lightly oiled thread


class Screw(Entry):
    """A coarse metric thread with its socket head (ISO 4762) and its countersunk head (ISO 7046)."""

    diameter: float
    pitch: float
    tap_drill: float
    clearance_hole: float  # normal series
    head_diameter: float  # the most, over a knurl
    head_height: float
    key: float  # hexagon socket, across flats
    countersunk_diameter: float  # of the real head, whose edge is blunt
    countersink_diameter: float  # of the head's theoretical cone: a smaller countersink leaves the head proud
    countersunk_standard: str = "ISO 7046"
    lengths: tuple[float, ...]  # standard lengths, rising

    @property
    def stress_area(self) -> float:
        """In mm2, by ISO 898-1."""
        return math.pi / 4 * (self.diameter - 0.9382 * self.pitch) ** 2

    @property
    def preload(self) -> float:
        """In N, of a socket head screw of class A2-70 at `tightening_torque`."""
        return _TIGHTENING_STRESS * self.stress_area

    @property
    def tightening_torque(self) -> float:
        """In N.m, in a thread that is as strong as the screw."""
        return _NUT_FACTOR * self.preload * self.diameter / 1000


class Nut(Entry):
    """The nuts and the washer of one thread, after which it is named."""

    across_flats: float
    height: float  # of the hexagon nut
    square_height: float
    washer_diameter: float
    washer_thickness: float


class ThinNut(Entry):
    """A thin hexagon nut."""

    diameter: float
    pitch: float
    across_flats: float
    height: float
    sold_as: str = "ISO 4035"


class RetainingRing(Entry):
    """A shaft ring of DIN 471 and its groove."""

    nominal: float  # diameter of the shaft
    thickness: float
    thickness_tolerance: float  # how much thinner the ring may be; positive
    groove_diameter: float
    groove_width: float  # least
    edge_margin: float  # least, from the groove to the end of the part
    clearance_diameter: float  # d4, swept by the lugs while the ring is fitted
    groove_load: float  # N, for a groove in steel


class Key(Entry):
    """A parallel key of DIN 6885-1 and its keyways."""

    up_to: float  # the largest shaft that takes it
    width: float
    height: float
    shaft_depth: float
    hub_depth: float


class ShimRing(Entry):
    """A shim ring of DIN 988."""

    bore: float
    outer_diameter: float


class SpringSize(Entry):
    """The stock compression springs of one wire and one diameter."""

    wire: float
    mean_diameter: float
    coils: tuple[float, ...]  # active
    free_lengths: tuple[float, ...]  # one for each number of coils
