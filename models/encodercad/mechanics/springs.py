"""Helical springs of round steel wire. Lengths are in mm, forces in N and stresses in MPa."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product, takewhile

SHEAR_MODULUS = 79_000.0
ALLOWED_SHEAR = 600.0
"""A low figure for a static load on any spring steel wire."""
RATE_TOLERANCE = 0.1
"""Plus or minus, as a share of the force. Wave springs have it too."""
SPRING_INDEX = (4.0, 16.0)
COILS = range(3, 41)
WIRES = (
    *(0.05, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.25, 0.28, 0.32, 0.36, 0.4, 0.45, 0.5, 0.56, 0.63),
    *(0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.4, 1.6, 1.8, 2.0, 2.25, 2.5, 2.8, 3.2, 3.6, 4.0, 4.5, 5.0, 6.3, 8.0, 10.0),
)


@dataclass(frozen=True)
class Spring:
    """`length` is as installed, which is `deflection` from free. `coils` are the active ones."""

    diameter: float
    wire: float
    coils: float
    length: float
    deflection: float
    in_tension: bool = False

    @property
    def mean_diameter(self) -> float:
        return self.diameter - self.wire

    @property
    def rate(self) -> float:
        return SHEAR_MODULUS * self.wire**4 / (8 * self.mean_diameter**3 * self.coils)

    @property
    def free_length(self) -> float:
        return self.length + (-self.deflection if self.in_tension else self.deflection)

    @property
    def most_force(self) -> float:
        return (1 + RATE_TOLERANCE) * self.rate * self.deflection

    def least_force(self, slack: float) -> float:
        """The force of the softest spring in the tolerance, after it relaxes by `slack`."""
        return (1 - RATE_TOLERANCE) * self.rate * max(0.0, self.deflection - slack)

    @property
    def stress(self) -> float:
        """At `most_force`, with Wahl's factor."""
        index = self.mean_diameter / self.wire
        wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index
        return wahl * 8 * self.most_force * self.mean_diameter / (math.pi * self.wire**3)

    @property
    def fits(self) -> bool:
        """A tension spring has room for its two hooks; a compression spring's coils, ends and all, stay apart."""
        if self.in_tension:
            return (self.coils + 1) * self.wire + 2 * (self.diameter - 2 * self.wire) <= self.free_length
        return 1.2 * (self.coils + 2) * self.wire <= self.length


def choose_spring(
    diameter: float, length: float, deflections: Sequence[float], slack: float, force: float, in_tension: bool
) -> Spring | None:
    """The weakest spring that gives `force` after it relaxes by `slack`. If none does, the strongest that fits."""
    springs: list[Spring] = []
    wires = (wire for wire in WIRES if SPRING_INDEX[0] <= (diameter - wire) / wire <= SPRING_INDEX[1])
    for wire, deflection in product(wires, deflections):
        wound = (Spring(diameter, wire, coils, length, deflection, in_tension) for coils in COILS)
        springs += (each for each in takewhile(lambda each: each.fits, wound) if each.stress <= ALLOWED_SHEAR)
    if enough := [spring for spring in springs if spring.least_force(slack) >= force]:
        return min(enough, key=lambda spring: spring.most_force)
    return max(springs, key=lambda spring: spring.least_force(slack), default=None)
