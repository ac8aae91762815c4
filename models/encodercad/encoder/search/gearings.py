"""The modules and tooth counts that `auto` can mean, as far as arithmetic alone can tell."""

import functools
from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction

from encodercad import catalog
from encodercad.encoder.bearings import choose_pair
from encodercad.encoder.parts.construction import construction_for
from encodercad.encoder.plan import FINEST_ORDINARY_MODULE, process_rules
from encodercad.encoder.search.coprime import coprime_trains
from encodercad.encoder.spec import (
    BITS_PER_SUBMODULE,
    FEWEST_TEETH,
    MOST_TEETH,
    WHEEL_SURPLUS,
    EncoderSpec,
    Gearing,
    Submodule,
)
from encodercad.encoder.train import size_train
from encodercad.mechanics.gears.tooth import DEDENDUM
from encodercad.spec.series import MODULES

FINEST_USEFUL = 0.15
COARSEST_USEFUL, COARSEST_COPRIME = 1.0, 0.5
"""Coarser teeth only make a counting train longer, unless the process needs them."""
PINIONS = range(10, 31)
SOUND_PINION = 12
"""With fewer teeth, the shift that avoids undercut leaves a thin tip."""
LEAST_PRESSED_ROOT = 4.4
"""In mm: twice the seat of a sound pin. A gear with smaller roots bursts in a press fit, and so is bonded."""
LEAST_WHEEL = 9.5
"""In mm: the pin of a smaller coprime wheel leaves the centre pinion no way through the lower housing."""
STAGE_RATIO = 2**BITS_PER_SUBMODULE
LEAST_STEM = 1.4
"""The shaft's magnet stands on it, so the search offers no thinner one."""
LEAST_SHELL = 1.0
"""From the wheels to the outside: no more than the thinnest wall and the least clearance."""
CHIP_SPACING, MAGNET_SPACING = 10.0, 11.5
"""In mm: chips any closer leave each other no room; and magnets any closer wear the pivots by their pull."""


class Ease(Enum):
    """How easy a gearing is to make, in the order in which the search tries them."""

    ORDINARY = auto()
    FINE = auto()
    """It needs a precision shop, or has gears that are too small to press on their pins, or that crowd each other."""
    THIN_TIPS = auto()


def modules(spec: EncoderSpec) -> list[float]:
    """Coarsest first."""
    if spec.gear_module.module != "auto":
        return [spec.gear_module.module]
    process = catalog.process(spec.process)
    fills_a_shell = spec.gear_module.train == "coprime" and spec.protection_module.outer_diameter != "auto"
    coarsest = max(COARSEST_COPRIME if fills_a_shell else COARSEST_USEFUL, process.advised_module)
    return [float(each) for each in reversed(MODULES) if max(FINEST_USEFUL, process.least_module) <= each <= coarsest]


def gearings(spec: EncoderSpec, module: float) -> list[Gearing]:
    """Those that keep what the spec gives, smallest first."""
    gears = spec.gear_module
    centre = None if gears.centre_teeth == "auto" else gears.centre_teeth
    if gears.train == "coprime":
        wheels, error = None if gears.wheels == "auto" else gears.wheels, process_rules(spec)[0].tolerance
        return coprime_trains(2**gears.turn_bits, module, error, spec.duty.speed, centre, wheels)
    if gears.submodule != "auto":
        return [Gearing(module, gears.submodule, centre or _centre_teeth(gears.submodule, gears.turn_bits))]
    return [Gearing(module, submodule, submodule[1][1]) for submodule in _submodules(centre)]


def promising(spec: EncoderSpec, module: float, diameter: float, ease: Ease | None = None) -> Iterator[Gearing]:
    """The gearings that may fit in `diameter`, and that leave room for sound pins and a sound stem."""
    rules, outer_rules = process_rules(spec)
    construction = construction_for(spec)
    bearing = choose_pair(spec, construction, outer_rules).bearing
    for gearing in gearings(spec, module):
        if gearing.wheels:
            reach = gearing.centre_teeth / 2 + max(gearing.wheels) + 1
            if _spacing(gearing) < CHIP_SPACING or 2 * (module * reach + LEAST_SHELL) > diameter:
                continue
        elif 2 * (module * _reach(gearing.submodule, gearing.centre_teeth) + LEAST_SHELL) > diameter:
            return
        if ease not in (None, _ease(spec, gearing)):
            continue
        train = size_train(spec.with_gearing(gearing), bearing, construction, rules)
        if not train.is_cramped and train.stem >= LEAST_STEM:
            yield gearing


def _ease(spec: EncoderSpec, gearing: Gearing) -> Ease:
    if gearing.smallest_gear < SOUND_PINION:
        return Ease.THIN_TIPS
    if gearing.wheels:
        is_small = gearing.module * min(gearing.wheels) < LEAST_WHEEL or _spacing(gearing) < MAGNET_SPACING
    else:
        is_small = gearing.module * (gearing.smallest_gear - 2 * DEDENDUM) < LEAST_PRESSED_ROOT
    is_fine = is_small or gearing.module < FINEST_ORDINARY_MODULE
    return Ease.FINE if is_fine and spec.process == "machined" else Ease.ORDINARY


def _spacing(gearing: Gearing) -> float:
    """From the shaft to the nearest wheel of a coprime train."""
    return gearing.module * (gearing.centre_teeth + min(gearing.wheels)) / 2


def _reach(submodule: Submodule, centre: int) -> float:
    """In modules, no more than the radius that the train sweeps: each wheel must clear the middle by a pinion."""
    (first, _), (second, _) = submodule
    return max(centre / 2 + first, second + 2) + 0.5


@functools.cache
def _submodules(last_pinion: int | None) -> list[Submodule]:
    """Each gives exactly 16 to 1. A wheel much larger than the other would reach the next pin."""
    found = []
    for last in (last_pinion,) if last_pinion else PINIONS:
        for pinion in range(max(PINIONS[0], last // 2), max(PINIONS[-1], last) + 1):
            product, least = STAGE_RATIO * last * pinion, max(last, pinion) + WHEEL_SURPLUS
            pairs = ((first, product // first) for first in range(least, MOST_TEETH + 1) if product % first == 0)
            found += [
                ((first, pinion), (second, last))
                for first, second in pairs
                if least <= second <= MOST_TEETH and -last < first - second < pinion
            ]
    return sorted(found, key=lambda each: (_reach(each, each[1][1]), sum(map(sum, each)), each))


def _centre_teeth(submodule: Submodule, turn_bits: int) -> int:
    """The one count that gives the turns. If there is none, the check of the turns says what is wrong."""
    (first, pinion), (second, last) = submodule
    stage = Fraction(first * second, pinion * last)
    teeth = last * stage ** (turn_bits // BITS_PER_SUBMODULE) / 2**turn_bits
    is_possible = teeth.denominator == 1 and FEWEST_TEETH <= teeth <= min(first, second) - WHEEL_SURPLUS
    return int(teeth) if is_possible else last
