"""The kinds of quantity, their units, and the ways in which people spell those."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

_LONGEST_UNIT = 24
_CASED = {"m", "mN", "mN.m", "mT", "mrad", "nm", "N.m", "MPa", "G", "kG", "K", "T", "ms", "mg"}
"""In another letter case these mean something else, such as mega for milli. The first letter decides, but for kG."""


class Quantity:
    """A kind of quantity, with the size of each unit in the base unit, which comes first.

    A key of `sizes` is our name for a unit, and then its other spellings. `zeros` are the readings at the base's zero.
    """

    def __init__(self, noun: str, sizes: Mapping[str, float], zeros: Mapping[str, float] | None = None) -> None:
        self.noun = noun
        self.units = {spellings.split()[0]: size for spellings, size in sizes.items()}
        self.base = next(iter(self.units), "")
        self._names = {_spelling(each).lower(): text.split()[0] for text in sizes for each in text.split()}
        self._zeros = zeros or {}

    def unit(self, written: str) -> str | None:
        """Our name for a unit; None if it is no unit of this kind of quantity."""
        spelling = _spelling(written) if len(written) <= _LONGEST_UNIT else ""
        name = self._names.get(spelling.lower())
        if name in _CASED and spelling.lower() == _spelling(name).lower():
            return name if spelling.startswith(name if name == "kG" else name[0]) else None
        return name

    def converted(self, number: float, unit: str) -> float:
        """A number in one of `units`, in the base unit. It is rounded, so that 40 um is exactly 0.04."""
        return float(f"{(number - self._zeros.get(unit, 0.0)) * self.units[unit]:.15g}")


@lru_cache(maxsize=4096)
def _spelling(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).strip()
    text = text.replace("\u03bc", "u").replace("\u039c", "u").replace("−", "-").replace("^", "").replace("\u2215", "/")
    text = re.sub("′′|''|[“”]", '"', text)
    text = re.sub("[′\u2018\u2019]", "'", text)
    return re.sub(r"(?<=[^\W\d])(?:[\s.*·⋅•・×-]+(?=[^\W\d])|\.$)|(?<=[°/])\s+|\s+(?=/)", "", text)


_GRAVITY = 9.80665
_POUND_MASS = 453.59237
_POUND = _POUND_MASS * _GRAVITY / 1000
_HOURS = "h hr hrs hour hours Std Stunden 小时"

NUMBER = Quantity("a number", {})
LENGTH = Quantity(
    "a length",
    {
        "mm millimetre millimetres millimeter millimeters 毫米 \u043c\u043c": 1,
        "nm nanometre nanometres nanometer nanometers 纳米": 1e-6,
        "um micron microns micrometre micrometres micrometer micrometers mikrometer 微米 мкм": 1e-3,
        "cm centimetre centimetres centimeter centimeters 厘米": 10,
        "m": 1e3,
        'in inch inches " zoll pouce pouces pulgada pulgadas pollici 英寸 インチ 인치 дюйм': 25.4,
        "thou": 0.0254,
        'uin microinch microinches uinch u"': 25.4e-6,
    },
)
ANGLE = Quantity(
    "an angle",
    {
        "deg ° degree degrees 度": 1,
        "arcmin '": 1 / 60,
        'arcsec "': 1 / 3600,
        "rad radian radians 弧度": 180 / math.pi,
        "mrad": 0.18 / math.pi,
    },
)
FORCE = Quantity(
    "a force",
    {
        "N newton newtons 牛 牛顿": 1,
        "mN": 1e-3,
        "kN kilonewton kilonewtons 千牛": 1e3,
        "kgf": _GRAVITY,
        "lbf lb lbs pound pounds": _POUND,
        "ozf oz": _POUND / 16,
    },
)
TORQUE = Quantity(
    "a torque",
    {
        "N.m 牛米": 1,
        "N.cm": 1e-2,
        "N.mm": 1e-3,
        "mN.m": 1e-3,
        "kN.m": 1e3,
        "kgf.cm kg.cm": _GRAVITY / 100,
        "gf.cm g.cm": _GRAVITY / 1e5,
        "lbf.in lb.in lbs.in in.lb in.lbs in.lbf": _POUND * 0.0254,
        "lbf.ft lb.ft ft.lb ft.lbs ft.lbf": _POUND * 0.3048,
        "ozf.in oz.in in.oz in.ozf": _POUND * 0.0254 / 16,
    },
)
_RPM = "r/min rpm 1/min /min min-1 rev/min U/min Upm tr/min giri/min 转/分 转/分钟 \u043e\u0431/мин"
SPEED = Quantity("a speed", {_RPM: 1, "r/s rps rev/s U/s": 60, "rad/s": 30 / math.pi, "deg/s °/s": 1 / 6})
TEMPERATURE = Quantity(
    "a temperature",
    {"C °C degC celsius 摄氏度": 1, "K kelvin": 1, "F °F degF fahrenheit 华氏度": 5 / 9},
    zeros={"K": 273.15, "F": 32},
)
STRESS = Quantity("a stress", {"MPa N/mm2": 1, "GPa": 1e3, "psi": _POUND / 25.4**2, "ksi": 1e3 * _POUND / 25.4**2})
FLUX_DENSITY = Quantity("a flux density", {"mT": 1, "T tesla": 1e3, "G gauss Gs": 0.1, "kG": 100})
ACCELERATION = Quantity("an acceleration", {"g gn": 1, "m/s2": 1 / _GRAVITY})
_SECONDS = "s sec second seconds 秒"
TIME = Quantity("a time", {"ms": 1, "ns": 1e-6, "us": 1e-3, _SECONDS: 1e3, "min": 6e4, "h hr hour hours 小时": 3.6e6})
MASS = Quantity(
    "a mass", {"g gram grams 克": 1, "mg": 1e-3, "kg 千克 公斤": 1e3, "oz": _POUND_MASS / 16, "lb lbs": _POUND_MASS}
)
HOURS = Quantity("a time", {_HOURS: 1})
LIFE = Quantity("a life", {"rev revs revolutions turns": 1, _HOURS: 60})
"""Hours are read as the turns made at 1 r/min."""
QUANTITIES = (LENGTH, ANGLE, FORCE, TORQUE, SPEED, TEMPERATURE, STRESS, FLUX_DENSITY, ACCELERATION, TIME, MASS)


@lru_cache(maxsize=4096)
def quantities_of(unit: str) -> tuple[Quantity, ...]:
    """The kinds of quantity that have this unit: none for an unknown one, and two for one such as `g`."""
    return tuple(each for each in QUANTITIES if each.unit(unit))


def same_unit(first: str, second: str) -> bool:
    """Whether they are spellings of one unit."""
    return first == second or any(each.unit(first) == each.unit(second) for each in quantities_of(first))
