"""Tooth counts for a coprime train, the safest to read first. Angles are in degrees and sizes in mm.

A wheel of z teeth on a pinion of z0 stands at z / gcd(z, z0) angles, its steps, when the shaft's angle is known. So a
factor that wheel and pinion have in common gives a large wheel, with little play, whose steps are still wide.
"""

import functools
import itertools
import math

from encodercad.encoder.spec import FEWEST_WHEELS, MOST_WHEELS, USUAL_SUBMODULE, Gearing
from encodercad.geometry.layout import star_angles

TEETH = range(12, 61)
PINIONS = range(12, 37)
SMALLEST_WHEELS = (12, 18, 26)
"""Each set of steps is tried with wheels from each of these sizes up."""
MOST_STEPS = 23
SHAFT_ERROR, OWN_ERROR = 4.5, 7.0
"""Usual errors of the shaft's reading and of a wheel's, from the chips and magnets."""
USUAL_DELAY = 60e-6
"""In seconds, between the readings of two quick chips."""
PLAY, PLAY_BY_TOLERANCE = 0.35, 2.5
"""A usual sum of backlash and runout on the pitch circle: so much, and this many times the process's tolerance."""
ENOUGH_MARGIN = 2.0
"""Once it is left, fewer and smaller wheels count for more."""


@functools.lru_cache(maxsize=64)
def coprime_trains(
    turns: int, module: float, tolerance: float, speed: float, centre: int | None, wheels: tuple[int, ...] | None
) -> list[Gearing]:
    """Those that count at least `turns` come first. `centre` and `wheels` are kept where they are given."""

    def rank(train: Gearing) -> tuple[bool, float, int, int, Gearing]:
        pinion, teeth = train.centre_teeth, train.wheels
        steps = [each // math.gcd(each, pinion) for each in teeth]
        margin = min(
            180 / step
            - (SHAFT_ERROR + 6 * speed * USUAL_DELAY) * pinion / each
            - math.degrees((PLAY + PLAY_BY_TOLERANCE * tolerance) / (module * each / 2))
            - OWN_ERROR
            for step, each in zip(steps, teeth, strict=True)
        )
        width = pinion + 2 * max(teeth)
        return math.lcm(*steps) < turns, -round(min(margin, ENOUGH_MARGIN), 1), len(teeth), width, train

    pinions = (centre,) if centre else PINIONS
    trains = [(pinion, each) for pinion in pinions for each in ([wheels] if wheels else _wheels(turns, pinion))]
    return sorted((Gearing(module, USUAL_SUBMODULE, *train) for train in trains if _wheels_fit(*train)), key=rank)


@functools.lru_cache(maxsize=256)
def _wheels(turns: int, pinion: int) -> set[tuple[int, ...]]:
    """In their order round the pinion, which keeps the two largest of four apart."""
    found = set()
    for least in SMALLEST_WHEELS:
        smallest = {teeth // math.gcd(teeth, pinion): teeth for teeth in reversed(TEETH) if teeth >= least}
        for steps in filter(lambda each: all(step in smallest for step in each), _coprime_steps(turns)):
            teeth = sorted(smallest[step] for step in steps)
            found.add(tuple(teeth) if len(teeth) < 4 else (teeth[0], teeth[2], teeth[1], teeth[3]))
    return found


@functools.cache
def _coprime_steps(turns: int) -> list[tuple[int, ...]]:
    """Numbers without a common factor whose product reaches `turns`, and does not waste much."""
    counts = range(FEWEST_WHEELS, MOST_WHEELS + 1)
    sets = (steps for count in counts for steps in itertools.combinations(range(2, MOST_STEPS + 1), count))
    return [each for each in sets if turns <= math.prod(each) <= 3 * turns and math.lcm(*each) == math.prod(each)]


def _wheels_fit(pinion: int, wheels: tuple[int, ...]) -> bool:
    """Whether they go round the pinion with a module between their tips. Sizes are in modules."""
    return sum(star_angles([((pinion + each) / 2, each / 2 + 1.5) for each in wheels])) <= 360
