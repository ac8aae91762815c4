"""Bought parts, materials, processes and fits, each with its source: here is how each is looked up or chosen.

Units: mm, N, MPa, mT, r/min, Celsius, degrees, g/cm3, 1/K.
"""

import functools
import re
from collections.abc import Iterable
from typing import TypeVar

from encodercad.catalog.entry import Entry
from encodercad.catalog.fits import deviations
from encodercad.catalog.hardware import Key, Nut, RetainingRing, Screw, ShimRing, SpringSize, ThinNut
from encodercad.catalog.making import Adhesive, Grease, Material, Process
from encodercad.catalog.mounting import ClampRing, Connector, Flange
from encodercad.catalog.rolling import SCREWS, Bearing, FlangedBearing, Precision, SlewingBearing, WaveSpring
from encodercad.catalog.seals import Gland, ORing, ShaftSeal
from encodercad.catalog.sensing import PINOUTS, Chip, MagnetGrade, Pinout
from encodercad.catalog.tables import EntryTable, UnknownEntryError

KEY_MARGIN = 1.1
"""The least land at each end of a keyway in a shaft, in mm."""
LIP_HEATING = 20.0
"""In K: how much hotter than its surroundings a running lip is, at the least (svks-rubberseal.com: 20 to 50)."""
_RUBBERS = ("NBR", "HNBR", "FKM", "FVMQ")  # the cheapest first
_CAPPED_SUFFIX = re.compile(r"[\s-]*(ZZ|2Z|2RZ|2RS[1HL]?)\s*$", re.IGNORECASE)
_TRAIN_SERIES = (
    *("618/1", "618/1.5", "618/2", "618/2.5", "618/3", "618/4", "618/5", "618/6", "618/8", "61900", "61901"),
    *("6002", "6003", "6004", "6005", "6006", "6007", "6008", "6010", "6012", "6014", "6016", "6020"),
)
_Rated = TypeVar("_Rated", Material, Grease)

_BEARINGS = EntryTable(Bearing, "bearings", "bearing")
_CHIPS = EntryTable(Chip, "chips", "chip")
_CONNECTORS = EntryTable(Connector, "connectors", "connector")
_FLANGES = EntryTable(Flange, "flanges", "flange")
_GREASES = EntryTable(Grease, "greases")
_PROCESSES = EntryTable(Process, "processes", "process")
_SHAFT_RINGS = EntryTable(RetainingRing, "shaft_rings", "shaft diameter for a DIN 471 ring", size="nominal")
_SHAFT_SEALS = EntryTable(ShaftSeal, "shaft_seals")

# By name.
adhesive = EntryTable(Adhesive, "adhesives", "adhesive").named
chip, chips = _CHIPS.named, _CHIPS.listed
connector = _CONNECTORS.named
magnet_grade = EntryTable(MagnetGrade, "magnets", "magnet grade").named
material = EntryTable(Material, "materials", "material").named
nut = EntryTable(Nut, "nuts", "nut").named
pinout = PINOUTS.named
process, processes = _PROCESSES.named, _PROCESSES.listed
screw, screws = SCREWS.named, SCREWS.listed
slewing_bearing = EntryTable(SlewingBearing, "slewing_bearings", "slewing bearing").named

# By size. Each list has the smallest first.
clamp_ring = EntryTable(ClampRing, "clamp_rings").smallest_for  # bores up to 18
flanged_bearings = EntryTable(FlangedBearing, "flanged_bearings").listed
gland = EntryTable(Gland, "glands", "O-ring cord", size="cord").sized
key = EntryTable(Key, "keys", size="up_to").smallest_for  # shafts of 6 to 110
o_rings = EntryTable(ORing, "o_rings", size="cord").all_sized
shaft_ring, shaft_rings = _SHAFT_RINGS.sized, _SHAFT_RINGS.listed
shim_ring = EntryTable(ShimRing, "shim_rings").find
spring_sizes = EntryTable(SpringSize, "compression_springs").listed
thin_nuts = EntryTable(ThinNut, "thin_nuts").listed
wave_spring = EntryTable(WaveSpring, "wave_springs").find


def bearing(name: str) -> Bearing:
    """The bearing with this number, in either form (61900 or 6900).

    A suffix for shields or seals (6900ZZ, 608-2RS) gives the bearing that has room for them, which may be wider.
    """
    number = _CAPPED_SUFFIX.sub("", str(name))
    if found := _BEARINGS.get(number) or _BEARINGS.get(f"{number}-2Z"):
        if number == str(name):
            return found
        for each in (found, *_BEARINGS.all_sized(found.bore)):
            if each.shields_fit and each.outer_diameter == found.outer_diameter:
                return each
    return _BEARINGS.named(name)


def train_bearings() -> tuple[Bearing, ...]:
    """One light bearing for each size of a gear train's shafts, smallest first."""
    return tuple(map(_BEARINGS.named, _TRAIN_SERIES))


@functools.cache
def bearings() -> tuple[Bearing, ...]:
    """Those that a design may choose for itself, smallest first: their ratings have a source, and a ring fits them."""
    rated = (each for each in _BEARINGS.listed() if "dynamic_rating" not in each.unverified)
    usable = (each for each in rated if _SHAFT_RINGS.find(each.bore))
    return tuple(sorted(usable, key=lambda each: (each.bore, each.outer_diameter, each.width)))


def shaft_seals(bore: float) -> tuple[ShaftSeal, ...]:
    """The seals for this shaft, by rising outer diameter; empty if there is none."""
    return tuple(sorted(_SHAFT_SEALS.all_sized(bore), key=lambda seal: (seal.outer_diameter, seal.width)))


def cable_gland(cable: float) -> Connector:
    """The smallest gland that seals on a cable of this diameter, or else the largest."""
    glands = [each for each in _CONNECTORS.listed() if each.thickest_cable]
    return next((each for each in glands if cable <= each.thickest_cable), glands[-1])


def flange(style: str, size: float) -> Flange:
    """The flange of a style (a value of `shaft_module.flange`) and size (36 or 58)."""
    return _FLANGES.named(f"{style} {size:g}")


def rubber_for(lowest: float, highest: float) -> Material:
    """The cheapest rubber for these temperatures in Celsius. If none covers them, the one that comes nearest."""
    return _first_for_temperatures(map(material, _RUBBERS), lowest, highest)


def grease_for(lowest: float, highest: float) -> Grease:
    """The cheapest grease for these temperatures in Celsius. If none covers them, the one that comes nearest."""
    return _first_for_temperatures(_GREASES.listed(), lowest, highest)


def _first_for_temperatures(entries: Iterable[_Rated], lowest: float, highest: float) -> _Rated:
    return min(entries, key=lambda each: max(0, each.min_temperature - lowest) + max(0, highest - each.max_temperature))
