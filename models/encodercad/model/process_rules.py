"""What a process does to sizes: walls, hole allowances, play and the tolerances that it holds."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from encodercad.catalog import Process, deviations
from encodercad.mechanics.gears.accuracy import GearAccuracy, gear_accuracy
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.joints import fit_clearance
from encodercad.records import record

PRINTED_HEIGHT_SHARE = 1 / 2
"""The tolerance of a printed height, as a share of the process's. Whole layers repeat better than an outline."""
PRINTED_GLUE_LINE = 0.06
"""The room for adhesive in a printed hole, in mm on the diameter, beyond the size that a mate just pushes into."""
SMALL_HOLE = 3.0
"""In mm: the diameter for which a process gives its hole allowance."""
SHOP_TOLERANCE = 0.02
"""In mm: the closest that an ordinary shop holds a length, plus or minus, and the smallest zone for a position."""
CUTTER_RELIEF = 1.5
"""The gap in which a shaper's cutter runs out between a pinion and its wheel, in modules."""


def round_up(size: float, step: float) -> float:
    return round(math.ceil(size / step - 1e-9) * step, 6)


def round_down(size: float, step: float) -> float:
    return round(math.floor(size / step + 1e-9) * step, 6)


def chamfer(size: float) -> float:
    """The usual size of a broken edge that is nearest to this, and at most 1 mm."""
    return min((0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0), key=lambda usual: abs(math.log(usual / size)))


@record
class ProcessRules:
    """Metal parts are drawn at nominal size and carry ISO 286 fits. Printed parts carry their play in the solid."""

    process: Process
    precise: bool = False
    """Whether sizes are held closer than an ordinary shop does, as very fine teeth need. The report then warns."""

    def wall(self, wanted: float, chamfers: float = 0.0) -> float:
        """A wall that is still thick enough once a hole beside it has had its allowances, and its edges `chamfers`."""
        allowances = (self.process.hole_allowance + self.process.fit_clearance) / 2
        return max(wanted, self.process.least_wall + allowances + chamfers)

    def relief(self, module: float) -> float:
        """The gap between a pinion and its wheel. Only a cutter needs one, to run out."""
        return CUTTER_RELIEF * module if self.process.name == "machined" else 0.0

    def when_cut(self, *notes: str) -> tuple[str, ...]:
        """Notes that mean nothing on a printed part."""
        return () if self.process.printed else notes

    def hole(self, nominal: float, running: bool = False) -> float:
        """The diameter to draw."""
        return nominal + self.allowance(nominal) + (self.process.fit_clearance if running else 0.0)

    def allowance(self, diameter: float) -> float:
        """By how much a hole prints small. Between a coupon's two sizes it is interpolated."""
        small = self.process.hole_allowance
        if self.process.large_allowance is None:
            return small
        size, large = self.process.large_allowance
        share = min(1.0, max(0.0, (diameter - SMALL_HOLE) / (size - SMALL_HOLE)))
        return round(small + share * (large - small), 2)

    def bonded_hole(self, nominal: float) -> float:
        """The diameter to draw where the mate is bonded in. A metal part has its glue line in its fit."""
        return round(self.hole(nominal) + (PRINTED_GLUE_LINE if self.process.printed else 0.0), 6)

    def fit(self, fit: str) -> str | None:
        return None if self.process.printed else fit

    def close(self, *fits: str) -> tuple[str, ...]:
        """Fits that set the depth of a mesh: as given, or in IT5 for precise work."""
        return tuple(f"{fit.rstrip('0123456789')}5" if self.precise else fit for fit in fits)

    def limits(self, nominal: float, fit: str) -> tuple[float, float]:
        """The least and most of a diameter. A printed one that matters is set by the coupon."""
        lower, upper = (0.0, 0.0) if self.process.printed else deviations(nominal, fit)
        return nominal + lower, nominal + upper

    def play(self, nominal: float, hole: str, shaft: str) -> float:
        """The most that the inner part can lie off the axis of the outer. A printed fit is set by the coupon."""
        return 0.0 if self.process.printed else max(0.0, fit_clearance(nominal, hole, shaft)[1]) / 2

    @property
    def tolerance(self) -> float:
        """The tolerance of a size that matters, plus or minus."""
        return self.process.tolerance if self.precise else max(self.process.tolerance, SHOP_TOLERANCE)

    @property
    def height_tolerance(self) -> float:
        """The tolerance of a length along Z that is part of a tolerance chain, plus or minus."""
        return round(max(self.tolerance, SHOP_TOLERANCE) * (PRINTED_HEIGHT_SHARE if self.process.printed else 1.0), 3)

    @property
    def position_tolerance(self) -> float:
        """How far a feature that locates something may lie from its true position."""
        return self.tolerance / 2

    @property
    def coaxiality(self) -> float:
        """How far the axes of two diameters of one part may lie apart.

        A part printed upright shrinks evenly about its axis, so this is less than the error of a position.
        """
        return self.position_tolerance / 2 if self.process.printed else self.position_tolerance

    def grade(self, wanted: int) -> int:
        """The accuracy grade to draw. Teeth are no truer than their process makes them."""
        return max(wanted, self.process.finest_grade)

    def accuracy(self, grade: int, form: ToothForm, face: float, measured: Mapping[str, Any]) -> GearAccuracy:
        """The tolerances of the grade, but for the figures in `measured` that are not None."""
        graded = gear_accuracy(grade, form.module, 2 * form.pitch_radius, face)
        if self.process.printed:
            # The distance between two printed holes is no truer than any other printed size.
            graded = replace(graded, centre_distance=max(graded.centre_distance, self.process.tolerance))
        given = {name: figure for name, figure in measured.items() if figure is not None}
        if len(given) == len(measured):
            return replace(graded, **given, extrapolated=False, source="measured")
        return replace(graded, **given) if given else graded
