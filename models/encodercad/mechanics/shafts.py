"""A stepped round shaft on two bearings, as a slender beam, and its endurance.

Units are mm, N and MPa, and N.m for a torque.
Each force is taken in the direction that does the most harm, so the results hold for either sense of rotation.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from encodercad.mechanics.bearings import radial_deflection

NOTCH_FACTOR = 2.0
"""Raises every nominal stress, since any section may lie at a shoulder, a groove, a flat or a keyway.

Shigley gives 2.7 as a first estimate of Kt for a sharp shoulder. This is 1 + q (Kt - 1), with our own q of 0.6.
"""
DRILLED_BENDING, DRILLED_TORSION = 1.78, 0.9
"""What a cross hole leaves of the moduli: (1 - d / D)^1.78 about the weak axis, and 1 - 0.9 d / D in torsion."""
FATIGUE_SAFETY = 1.2
"""The least that DIN 743-1 allows, for loads that are not underestimated."""
SPECIMEN, TESTED_SEAT = 7.5, 40.0
"""The diameters for which the standard gives a steel's strength, and the notch factor of a seat."""
SLIVER = 1e-6
"""In mm. A shorter step is only the rounding between two heights that are meant to be equal."""


class Section(NamedTuple):
    """One step of a shaft, between two heights in either order. It is a tube if it has a `bore`."""

    start: float
    end: float
    diameter: float
    bore: float = 0.0
    cross_hole: float = 0.0
    """The diameter of a hole that is drilled across it."""

    @property
    def second_moment(self) -> float:
        return math.pi * (self.diameter**4 - self.bore**4) / 64

    @property
    def modulus(self) -> float:
        """In bending, in mm3."""
        return 2 * self.second_moment / self.diameter

    def notched_stress(self, moment: float, torque: float, axial_load: float) -> float:
        """The von Mises stress at a notch. `moment` is in N.mm, and all loads are taken to reverse."""
        area = math.pi * (self.diameter**2 - self.bore**2) / 4
        drilled = self.cross_hole / self.diameter
        normal = moment / self.modulus / (1 - drilled) ** DRILLED_BENDING + axial_load / area
        shear = 1000 * torque / (2 * self.modulus * (1 - DRILLED_TORSION * drilled))
        return NOTCH_FACTOR * math.sqrt(normal**2 + 3 * shear**2)


class SideLoad(NamedTuple):
    """A force at the height `z`: of a `mesh`, or from outside if that is 0. Only `driven` grows with the torque."""

    z: float
    steady: float = 0.0
    driven: float = 0.0
    mesh: int = 0

    @property
    def force(self) -> float:
        return self.driven + self.steady


class Bending(NamedTuple):
    """`deflection` is in mm, positive along the force. `slope` is its change with height, in radians."""

    deflection: float
    slope: float


def lever_rule(supports: tuple[float, float], z: float) -> tuple[float, float]:
    """The shares of a force at the height `z` that fall on the bearings. One is negative if the force overhangs."""
    second = (z - supports[0]) / (supports[1] - supports[0])
    return 1 - second, second


@dataclass(frozen=True, kw_only=True)
class ShaftBeam:
    """A shaft under its loads. Its bearings are pivots at the heights `supports`."""

    sections: tuple[Section, ...]
    """Where they overlap the thickest counts. Beyond them the shaft is taken as rigid."""
    modulus: float
    supports: tuple[float, float]
    balls: tuple[int, float] | None = None
    """Their number and diameter in each bearing. Without them the bearings are rigid."""
    loads: tuple[SideLoad, ...] = ()
    axial_load: float = 0.0
    torque: float = 0.0
    torque_span: tuple[float, float] = (-math.inf, math.inf)
    """The heights between which the shaft carries the torque."""
    plate_tilt: tuple[float, float] = (0.0, 0.0)
    """Where one plate holds both bearings: its height, and the radians by which it gives for each N.mm."""

    def reactions(self) -> tuple[float, float]:
        """The radial load on each bearing."""
        first, second = (
            sum(load.force * abs(lever_rule(self.supports, load.z)[side]) for load in self.loads) for side in (0, 1)
        )
        return first, second

    def bent(self, load: SideLoad, z: float) -> Bending:
        """The deflection and slope that one load gives at this height, with the give of the balls and of the plate."""
        heights, sections = self._steps((*self.supports, load.z, z))
        # The bending line, from 0 at the lowest height. It is exact, as each step curves linearly.
        deflection = slope = 0.0
        line = {heights[0]: (deflection, slope)}
        moments = pairwise(self._moments(load, heights))
        for section, (low, high), (start, end) in zip(sections, pairwise(heights), moments, strict=True):
            length = high - low
            give = length / (self.modulus * section.second_moment) if section else 0.0
            deflection += (slope + (2 * start + end) * give / 6) * length
            slope += (start + end) * give / 2
            line[high] = deflection, slope
        # Shift and tilt that line until it passes through both bearings.
        first, second = (
            self._give(share * load.force) - line[support][0]
            for support, share in zip(self.supports, lever_rule(self.supports, load.z), strict=True)
        )
        tilt = (second - first) / (self.supports[1] - self.supports[0])
        pivot, compliance = self.plate_tilt
        of_plate = compliance * load.force * (load.z - pivot)
        deflection, slope = line[z]
        deflection += first + tilt * (z - self.supports[0]) + of_plate * (z - pivot)
        return Bending(deflection, slope + tilt + of_plate)

    def stresses(self) -> Iterator[tuple[float, Section, float]]:
        """The notched stress, the section and the bending moment of each step between the outermost forces."""
        heights, sections = self._steps((*self.supports, *(load.z for load in self.loads)))
        moments = [0.0] * len(heights)
        for load in self.loads:
            moments = [total + abs(own) for total, own in zip(moments, self._moments(load, heights), strict=True)]
        for section, (low, high), ends in zip(sections, pairwise(heights), pairwise(moments), strict=True):
            if section and high - low > SLIVER:
                torque = self.torque if self.torque_span[0] < (low + high) / 2 < self.torque_span[1] else 0.0
                yield section.notched_stress(max(ends), torque, self.axial_load), section, max(ends)

    @cached_property
    def _outline(self) -> tuple[list[float], list[Section | None]]:
        """The heights of the shoulders, and the section under each and over the last."""
        shoulders = sorted({z for each in self.sections for z in (each.start, each.end)})
        sections: list[Section | None] = [None] * (len(shoulders) + 1)
        for each in sorted(self.sections, key=lambda each: (each.diameter, -each.bore)):
            low, high = sorted(bisect(shoulders, z) for z in (each.start, each.end))
            sections[low:high] = [each] * (high - low)
        return shoulders, sections

    def _steps(self, marks: tuple[float, ...]) -> tuple[list[float], list[Section | None]]:
        """The heights of these marks and of the shoulders between them, and the section from each to the next."""
        shoulders, sections = self._outline
        heights = sorted({*marks, *shoulders[bisect(shoulders, min(marks)) : bisect(shoulders, max(marks))]})
        return heights, [sections[bisect(shoulders, z)] for z in heights[:-1]]

    def _moments(self, load: SideLoad, heights: list[float]) -> list[float]:
        """The bending moments in N.mm, positive where the slope grows with height."""
        first, second = self.supports
        on_first, on_second = lever_rule(self.supports, load.z)
        moments = [0.0] * len(heights)
        for at, share in ((load.z, 1.0), (first, -on_first), (second, -on_second)):
            force = share * load.force
            for index in range(bisect(heights, at), len(heights)):
                moments[index] += force * (heights[index] - at)
        return moments

    def _give(self, reaction: float) -> float:
        return math.copysign(radial_deflection(reaction, *self.balls), reaction) if self.balls else 0.0


def endurance(tensile: float, diameter: float, notch: float, roughness: float = 1.0, mean: float = 0.0) -> float:
    """The nominal amplitude of bending that lasts for ever, by DIN 743. A seat's notch factor includes `roughness`.

    `roughness` is Rz in um. `tensile` is the strength of the finished shaft, so the factor K1 is already in it.
    """
    surface = 1 - 0.22 * math.log10(roughness) * (math.log10(tensile / 20) - 1)
    reversing = tensile / 2 / (notch / (1 - _size_effect(diameter)) + 1 / surface - 1)
    return reversing * (1 - mean / (2 * tensile - reversing))


def seat_notch(tensile: float, diameter: float) -> float:
    """The notch factor at the edge of a pressed or clamped hub, where the shaft frets (DIN 743-2, table 1)."""
    tested = 2.7 * math.pow(tensile / 1000, 0.43)
    as_tested, own = (1 - math.log10(tested) * _size_effect(each) for each in (TESTED_SEAT, diameter))
    return tested * as_tested / own


def _size_effect(diameter: float) -> float:
    return 0.2 * math.log(max(1.0, diameter / SPECIMEN), 20)
