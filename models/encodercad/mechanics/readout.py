"""The multi-turn read-out, in integers as firmware does it, and its margins. Angles are in degrees.

One method decodes every train. The chips read so far give the position within some number of turns, the span. The next
magnet can then stand at only a few evenly spaced angles, one for each whole span that may have passed, and its chip
tells which. In a cascade that is one digit of the count; in a coprime train it is the Chinese remainder theorem.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integers = NDArray[np.int64]

CASCADE_SPARE_BITS = 4
"""A cascade keeps enough margin for firmware that corrects each stage with only this many bits of the faster one."""
MOST_SIMULATED_TURNS = 1 << 19
"""Eight times the most that a spec can ask for. A longer range is sampled, to keep the check quick."""


class Stage(NamedTuple):
    """How one turn sensor extends the count. Its magnet makes `magnet_turns` turns while the shaft makes `period`."""

    magnet_turns: int
    period: int
    span: int
    """The turns that the chips before it can tell apart."""

    @property
    def steps(self) -> int:
        """At how many angles the magnet can stand once the position within the span is known."""
        return self.period // math.gcd(self.period, self.span)

    @property
    def spans_per_step(self) -> int:
        """How many whole spans must pass to put the magnet one of those angles ahead. `encoder.h` has it too."""
        return pow(self.span * self.magnet_turns * self.steps // self.period, -1, self.steps)


@dataclass(frozen=True)
class Readout:
    """The chips of an encoder, the shaft's first.

    `ratios` are shaft turns for one turn of each magnet, negative where the chip counts down as the position rises.
    """

    bits: tuple[int, ...]
    ratios: tuple[Fraction | int, ...]

    @property
    def counts_per_turn(self) -> int:
        return 1 << self.bits[0]

    @cached_property
    def turns(self) -> int:
        """After this many turns of the shaft, every magnet is back where it started."""
        return math.lcm(*(ratio.numerator for ratio in self.ratios))

    @cached_property
    def is_cascade(self) -> bool:
        """Whether each magnet turns a whole number of times slower than the one before it."""
        return all(slow % fast == 0 for fast, slow in pairwise(self.ratios))

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        periods = [abs(ratio.numerator) for ratio in self.ratios]
        return tuple(
            Stage(ratio.denominator, periods[chip], math.lcm(*periods[:chip]))
            for chip, ratio in enumerate(self.ratios[1:], 1)
        )

    @cached_property
    def allowed_errors(self) -> tuple[float, ...]:
        """For each stage, the total error at its magnet within which it decodes: half the spacing of its steps."""
        share = 1 - 2.0**-CASCADE_SPARE_BITS if self.is_cascade else 1.0
        return tuple(share * 180 / stage.steps for stage in self.stages)


class Simulation(NamedTuple):
    """How many turns and readings were decoded, and how many of those gave the wrong turn."""

    turns: int
    readings: int
    wrong_counts: int


class Vector(NamedTuple):
    """Raw codes, with every zero offset 0, and the position that firmware must make of them."""

    codes: tuple[int, ...]
    position: int
    note: str


def decode(readout: Readout, codes: Sequence[ArrayLike]) -> Integers:
    """Single-turn count + counts per turn x whole turns, from each chip's code less its zero offset."""
    position, *others = (
        (np.asarray(code, dtype=np.int64) * (1 if ratio > 0 else -1)) & ((1 << bits) - 1)
        for code, bits, ratio in zip(codes, readout.bits, readout.ratios, strict=True)
    )
    finest = max(readout.bits)
    counts = readout.counts_per_turn
    for code, bits, stage in zip(others, readout.bits[1:], readout.stages, strict=True):
        # Angles are in units of which `circle` make one turn of the magnet, so that nothing is rounded.
        circle = stage.period << finest
        step = circle // stage.steps
        expected = (position % (stage.period * counts) * stage.magnet_turns) << (finest - readout.bits[0])
        measured = (code * stage.period) << (finest - bits)
        steps_ahead = (measured - expected + step // 2) % circle // step
        position = position + steps_ahead * stage.spans_per_step % stage.steps * (stage.span * counts)
    return np.asarray(position)


def stage_errors(readout: Readout, errors: Sequence[float]) -> tuple[float, ...]:
    """The worst error that each stage sees: its own chip's, and the shaft chip's through the ratio.

    `errors` bound each chip's reading either way, in its own degrees, from the stored zero and against a perfect
    train. Half a count is added for the rounding of each code, and half a count for that of its stored zero.
    """
    shaft, *others = (abs(error) + 360 / (1 << bits) for error, bits in zip(errors, readout.bits, strict=True))
    return tuple(own + shaft / abs(float(ratio)) for own, ratio in zip(others, readout.ratios[1:], strict=True))


@lru_cache(maxsize=256)
def simulate(readout: Readout, errors: tuple[float, ...]) -> Simulation:
    """Decode every turn on both sides of its wrap point, with every chip at its worst.

    `errors` are as for `stage_errors`. Running backwards changes their sign, so all signs are tried.
    """
    bounds = [abs(error) + 180 / (1 << bits) for error, bits in zip(errors, readout.bits, strict=True)]
    turns = np.arange(0, readout.turns, -(-readout.turns // MOST_SIMULATED_TURNS))
    counts = readout.counts_per_turn
    whole_range = readout.turns * counts
    # A stage sees only its own chip and the position so far, which carries no error but the shaft chip's.
    # So one sign for the shaft's chip and one for all the others hold the worst case of every stage.
    cases = list(product((-1, 1), repeat=3))
    wrong = 0
    for side, shaft_sign, other_sign in cases:
        # The shaft stands where its chip, error included, is about to wrap or has just wrapped.
        within = (1e-3 * side - 0.5) / counts - shaft_sign * bounds[0] / 360
        offsets = [shaft_sign * bounds[0], *(other_sign * bound for bound in bounds[1:])]
        decoded = decode(readout, _codes(readout, turns, within, offsets))
        missed = (decoded - turns * counts - round(within * counts)) % whole_range
        wrong += int(np.count_nonzero(np.minimum(missed, whole_range - missed) > counts / 2))
    return Simulation(len(turns), len(cases) * len(turns), wrong)


def reference_vectors(readout: Readout) -> tuple[Vector, ...]:
    """Cases for testing firmware. Each position is where the shaft was put, not what `decode` makes of the codes."""
    counts = readout.counts_per_turn
    places = {0: "zero", readout.turns * counts - 1: "end of the range"}
    for chip, ratio in enumerate(readout.ratios):
        wrap = math.ceil(abs(Fraction(ratio)) * counts)
        if wrap < readout.turns * counts:
            places.setdefault(wrap - 1, f"before sensor_{chip} wraps")
            places.setdefault(wrap, f"after sensor_{chip} wraps")
    places.setdefault(readout.turns * counts * 5 // 7, "within a turn")

    near_limit = [
        max(0.0, allowed - 360 / (1 << bits))
        for allowed, bits in zip(readout.allowed_errors, readout.bits[1:], strict=True)
    ]
    cases = {"exact": [0.0] * len(near_limit)}
    if near_limit:
        cases["turn sensors ahead, near the limit"] = near_limit
        cases["turn sensors behind, near the limit"] = [-error for error in near_limit]
    return tuple(
        Vector(
            tuple(map(int, _codes(readout, position // counts, position % counts / counts, [0.0, *offsets]))),
            position,
            f"{place}; {case}",
        )
        for position, place in sorted(places.items())
        for case, offsets in cases.items()
    )


def _codes(readout: Readout, turns: ArrayLike, within: float, offsets: Sequence[float]) -> list[Integers]:
    """The chips' codes with the shaft at whole `turns` plus `within`, when each reads `offsets` degrees ahead."""
    codes = []
    for bits, ratio, offset in zip(readout.bits, readout.ratios, offsets, strict=True):
        period = abs(ratio.numerator)
        turned = (np.mod(turns, period) + within) * ratio.denominator / period + offset / 360
        codes.append(np.rint(turned * (1 << bits) * (1 if ratio > 0 else -1)).astype(np.int64) & ((1 << bits) - 1))
    return codes
