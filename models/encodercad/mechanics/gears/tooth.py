"""The sizes of spur and helical teeth, as the basic rack cuts them."""

import math
from dataclasses import KW_ONLY, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from encodercad.mechanics.bisection import boundary
from encodercad.records import record

ADDENDUM = 1.0
DEDENDUM = 1.25
CUTTER_TIP_RADIUS = 0.38
SOUND_TIP = 0.2
"""The tip thickness, in modules, below which a tip chips easily."""
LEAST_RING_FILLET = 0.1
"""In modules. A ring's spaces narrow outward, and end where a fillet of this radius fills them."""


def involute(angle: float) -> float:
    """The involute function, of an angle in radians."""
    return math.tan(angle) - angle


def inverse_involute(value: float) -> float:
    """In radians; zero for a value that is not positive."""
    return boundary(lambda angle: involute(angle) <= value, 0.0, math.pi / 2)


class Cutter(NamedTuple):
    """The tip of the basic rack's cutter, in modules."""

    depth: float
    """From the datum line to the tip."""
    tip_radius: float
    half_land: float
    """Half the flat between the two rounded corners."""


@record
class ToothForm:
    """One toothing. Lengths are in mm and angles in degrees.

    `thinning` comes off the arc tooth thickness at the reference circle; it moves the flanks and
    leaves the tip and root circles. `tip_shortening` comes off the tooth height. `addendum` and
    `dedendum` are the rack's, in modules.

    A positive `helix_angle` is right-handed. Module, pressure angle, shift, thinning and `thickness` are those of
    the normal section, as the cutter has them. Radii, angles about the axis and outlines are transverse.

    An `internal` form is a ring: its tips point at the axis, and a positive shift moves its teeth outward.
    Thinning widens its spaces, and shortening enlarges its tip circle.
    """

    module: float
    teeth: int
    pressure_angle: float = 20.0
    profile_shift: float = 0.0
    thinning: float = 0.0
    tip_shortening: float = 0.0
    dedendum: float = DEDENDUM
    internal: bool = False
    _: KW_ONLY
    addendum: float = ADDENDUM
    helix_angle: float = 0.0

    @property
    def sense(self) -> int:
        """Which way the teeth point: 1 away from the axis, -1 towards it."""
        return -1 if self.internal else 1

    @cached_property
    def cutter(self) -> Cutter:
        """The standard rack's corners meet and must be smaller above 23.2 degrees; above 32.1 it ends in a point."""
        angle = math.radians(self.pressure_angle)
        depth = min(self.dedendum, math.pi / 4 / math.tan(angle))
        half_width = max(0.0, math.pi / 4 - depth * math.tan(angle))
        corner = (1 - math.sin(angle)) / math.cos(angle)
        radius = min(CUTTER_TIP_RADIUS, half_width / corner)
        if (clearance := self.dedendum - self.addendum) < DEDENDUM - ADDENDUM:  # it stays below the mate's tip
            radius = min(radius, clearance / (1 - math.sin(angle)))
        return Cutter(depth, radius, half_width - radius * corner)

    @cached_property
    def helix_cosine(self) -> float:
        """A length along the reference circle, times this, is the length in the normal section."""
        return math.cos(math.radians(self.helix_angle))

    @property
    def transverse_module(self) -> float:
        return self.module / self.helix_cosine

    @property
    def transverse_pressure_angle(self) -> float:
        if not self.helix_angle:
            return self.pressure_angle
        return math.degrees(math.atan(math.tan(math.radians(self.pressure_angle)) / self.helix_cosine))

    @property
    def twist_rate(self) -> float:
        """Radians by which the outline turns counter-clockwise for each mm along +Z."""
        return math.tan(math.radians(self.helix_angle)) / self.pitch_radius

    @property
    def base_helix(self) -> float:
        """The helix angle on the base cylinder, in radians and without its sign."""
        return math.atan(abs(self.twist_rate) * self.base_radius)

    @cached_property
    def pitch_radius(self) -> float:
        return self.transverse_module * self.teeth / 2

    @cached_property
    def base_radius(self) -> float:
        return self.pitch_radius * math.cos(math.radians(self.transverse_pressure_angle))

    @property
    def base_pitch(self) -> float:
        return 2 * math.pi * self.base_radius / self.teeth

    def roll_angle(self, radius: float) -> float:
        """Of the involute at this radius, in radians."""
        return math.sqrt(max(0.0, (radius / self.base_radius) ** 2 - 1))

    @property
    def full_tip_radius(self) -> float:
        """Of teeth that have the rack's whole addendum."""
        return self.pitch_radius + self.module * (self.sense * self.addendum + self.profile_shift)

    @cached_property
    def tip_radius(self) -> float:
        """A ring's never lies inside its base circle, where there is no involute."""
        radius = self.full_tip_radius
        return max(self.base_radius, radius + self.tip_shortening) if self.internal else radius - self.tip_shortening

    @cached_property
    def root_radius(self) -> float:
        radius = self.pitch_radius - self.module * (self.sense * self.cutter.depth - self.profile_shift)
        if not self.internal:
            return radius
        fillet = LEAST_RING_FILLET * self.module
        half_space = math.pi / self.teeth - self.base_half_angle - self.thinning / (self.module * self.teeth)
        return min(
            radius, fillet + self.base_radius / math.cos(inverse_involute(half_space - fillet / self.base_radius))
        )

    @property
    def thickness(self) -> float:
        """Arc tooth thickness at the reference circle, after thinning."""
        widening = 2 * self.sense * self.profile_shift * math.tan(math.radians(self.pressure_angle))
        return self.module * (math.pi / 2 + widening) - self.thinning

    @cached_property
    def base_half_angle(self) -> float:
        """Radians from the middle of a tooth to where its involute leaves the base circle."""
        unwound = involute(math.radians(self.transverse_pressure_angle))
        return self.thickness / (self.module * self.teeth) + self.sense * unwound

    def thickness_at(self, radius: float) -> float:
        """Transverse arc thickness between the two involutes; negative beyond the point where they cross."""
        unwound = involute(math.acos(min(1.0, self.base_radius / radius)))
        return 2 * radius * (self.base_half_angle - self.sense * unwound)

    @property
    def tip_thickness(self) -> float:
        """Normal arc thickness at the tip circle; zero or less for a pointed tooth."""
        return self.thickness_at(self.tip_radius) / math.hypot(1, self.twist_rate * self.tip_radius)

    @property
    def least_shift(self) -> float:
        """The least profile shift that leaves no undercut: 1 - z sin^2(alpha) / 2 for the 20 degree rack.

        For a ring, the least that keeps its tips outside the base circle.
        """
        if self.internal:
            return self.addendum - (self.pitch_radius - self.base_radius) / self.module
        tool = self.cutter
        sine = math.sin(math.radians(self.transverse_pressure_angle))
        straight_depth = tool.depth - tool.tip_radius * (1 - math.sin(math.radians(self.pressure_angle)))
        return straight_depth - self.teeth / self.helix_cosine * sine**2 / 2

    @property
    def is_undercut(self) -> bool:
        return not self.internal and self.profile_shift < self.least_shift - 1e-9


def shift_range(form: ToothForm, tip_thickness: float) -> tuple[float, float] | None:
    """The least and greatest shift at which an external tip is thicker than `tip_thickness` mm, if there is any.

    The least is never below the shift that puts the tip on the base circle.
    """

    def tip(shift: float) -> float:
        return replace(form, profile_shift=shift).tip_thickness

    lowest = form.profile_shift + (form.base_radius - form.tip_radius) / form.module  # tip on the base circle
    highest = float(form.teeth)
    best = boundary(lambda shift: tip(shift + 1e-6) > tip(shift), lowest, highest)
    if tip(best) <= tip_thickness:
        return None
    low, high = (boundary(lambda shift: tip(shift) > tip_thickness, best, end) for end in (lowest, highest))
    return low, high


@lru_cache(maxsize=1024)
def shift_against_undercut(form: ToothForm) -> float:
    """The shift that just avoids undercut, but no more than leaves a sound tip as thinned, and never inward."""
    if form.least_shift <= 0:
        return 0.0
    sound = shift_range(form, SOUND_TIP * form.module)
    return max(0.0, min(form.least_shift, sound[1])) if sound else 0.0


def lowest_shift(teeth: int, pressure_angle: float) -> float:
    """The lowest to choose for spur teeth of the standard rack: free of undercut, as far as a sound tip allows."""
    form = ToothForm(1.0, teeth, pressure_angle)
    return min(form.least_shift, shift_against_undercut(form))
