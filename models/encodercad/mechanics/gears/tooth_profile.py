"""The outline that the rack cutter leaves: root land, trochoid fillet, involute and tip land.

A ring has a circular fillet in place of the trochoid, whose shape would depend on the shaper cutter's tooth count.
Points are in the transverse section, as complex numbers x + iy in mm.
The curves are those of the counter-clockwise side of the tooth on +X.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from encodercad.mechanics.bisection import boundary
from encodercad.mechanics.gears.tooth import LEAST_RING_FILLET, ToothForm

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]

NEGLIGIBLE = 1e-4
"""A land or a piece of flank shorter than this many modules is left out."""
_SAGITTA_DIVISOR = 6
"""A chord of length s that turns by t has a sagitta of s t / 8; 6 leaves room for uneven curvature."""
_DENSE = np.linspace(0, 1, 257)


@dataclass(frozen=True)
class Curve:
    """A smooth piece of the outline: `at` gives its points for parameters from `start` to `end`, or for just one."""

    at: Callable[[Any], Points]
    start: float
    end: float

    def point(self, parameter: float) -> complex:
        return complex(self.at(parameter))

    @cached_property
    def dense(self) -> tuple[Floats, Points]:
        """Many parameters, evenly spaced, and their points."""
        parameters = self.start + (self.end - self.start) * _DENSE
        return parameters, self.at(parameters)

    def points(self, tolerance: float) -> Points:
        """Few points, such that no chord between them strays more than `tolerance` from the curve."""
        needed = self._chord_counts
        count = max(1, math.ceil(needed[-1] / math.sqrt(tolerance)))
        return self.at(np.interp(np.arange(count + 1) / count * needed[-1], needed, self.dense[0]))

    @cached_property
    def _chord_counts(self) -> Floats:
        """How many chords it takes up to each dense point, for a tolerance of 1 mm."""
        points = self.dense[1]
        chords = points[1:] - points[:-1]
        turns = np.abs(np.angle(chords[1:] * chords[:-1].conj()))
        each = np.sqrt(np.abs(chords) * np.concatenate([turns, turns[-1:]]) / _SAGITTA_DIVISOR)
        return np.concatenate([[0.0], each.cumsum()])


def _direction(angle: Floats | float) -> Points:
    """Of length 1. NumPy would be slow on a single number, and bisection asks for many of those."""
    return cast(Points, cmath.rect(1.0, angle) if isinstance(angle, float) else np.exp(1j * angle))


def involute_points(form: ToothForm, roll: Floats) -> Points:
    """The involute, by roll angle in radians."""
    roll = form.sense * roll
    return form.base_radius * (1 + 1j * roll) * _direction(form.base_half_angle - roll)


def _fillet_points(form: ToothForm, slope: Floats) -> Points:
    """What the cutter's corner cuts, by the slope of its normal there: 0 at the root, tan(90 - alpha) at the flank.

    The transverse section stretches a helical cutter along the rolling line, and its round corner to an ellipse.
    """
    tool = form.cutter
    cosine = form.helix_cosine
    radius = tool.tip_radius * form.module
    depth = form.pitch_radius - form.root_radius - radius  # of the corner's centre, below the rolling line
    # The corner cuts where its normal passes through the pitch point.
    below = radius / (1 + slope * slope) ** 0.5  # from the corner's centre to the point that cuts
    contact = form.pitch_radius - (depth + below) * (1 + 1j * slope * cosine)
    aside = (tool.half_land * form.module + form.thinning / 2 + below * slope) / cosine
    rolled = (-contact.imag - aside) / form.pitch_radius
    return contact * _direction(math.pi / form.teeth + rolled)


def ring_fillet(form: ToothForm) -> tuple[complex, float, float]:
    """A ring's fillet: its centre, its radius, and the direction in radians from the centre to the involute.

    The radius is the rack's, or the largest that the space has room for.
    """

    def placed(radius: float) -> tuple[float, float]:
        roll = form.roll_angle(form.root_radius - radius)
        tangent = form.base_half_angle + roll + radius / form.base_radius  # where its normal leaves the base circle
        return tangent - math.atan(roll), tangent - math.pi / 2

    radius = max(form.cutter.tip_radius, LEAST_RING_FILLET) * form.module
    if placed(radius)[0] > math.pi / form.teeth:
        radius = boundary(lambda trial: placed(trial)[0] <= math.pi / form.teeth, 0.0, radius)
    angle, to_flank = placed(radius)
    return cmath.rect(form.root_radius - radius, angle), radius, to_flank


@lru_cache(maxsize=1024)
def _fillet(form: ToothForm) -> Curve:
    """The fillet from the root circle to where it meets the involute."""
    if form.tip_shortening:  # it does not depend on the tip, and many tips are tried
        return _fillet(replace(form, tip_shortening=0.0))
    if form.internal:
        centre, radius, to_flank = ring_fillet(form)
        root = cmath.phase(centre)
        return Curve(lambda turn: centre + radius * np.exp(1j * (root - turn)), 0.0, root - to_flank)
    whole = Curve(partial(_fillet_points, form), 0.0, 1 / math.tan(math.radians(form.pressure_angle)))
    if not form.is_undercut:
        return whole

    def cuts(slope: float) -> bool:
        radius, angle = cmath.polar(whole.point(slope))
        return radius <= form.base_radius or 2 * radius * angle <= form.thickness_at(radius)

    return Curve(whole.at, 0.0, boundary(cuts, 0.0, whole.end))


@lru_cache(maxsize=1024)
def form_radius(form: ToothForm) -> float:
    """Where the true involute meets the fillet."""
    fillet = _fillet(form)
    return abs(fillet.point(fillet.end))


@lru_cache(maxsize=1024)
def flank(form: ToothForm) -> tuple[Curve, ...]:
    """Fillet and involute, from the root up to the tip circle or to where the tooth ends before it."""
    involute = Curve(
        lambda rising: involute_points(form, form.sense * rising),
        form.sense * form.roll_angle(form_radius(form)),
        form.sense * form.roll_angle(form.tip_radius),
    )
    pieces = []
    for curve in (_fillet(form), involute):
        kept = _within_tooth(form, curve)
        if abs(kept.point(kept.end) - kept.point(kept.start)) > NEGLIGIBLE * form.module:
            pieces.append(kept)
        if kept is not curve:
            break
    return tuple(pieces)


def _within_tooth(form: ToothForm, curve: Curve) -> Curve:
    """`curve` as far as it stays short of the tip circle and on its own side of the tooth."""

    def inside(points: Any) -> Any:
        return (points.imag > 0) & (form.sense * (abs(points) / form.tip_radius - 1) <= 1e-12)

    # Only an undercut can leave the tooth and come back.
    could_return = form.internal or (curve is _fillet(form) and form.is_undercut)
    if not could_return and inside(curve.point(curve.start)) and inside(curve.point(curve.end)):
        return curve
    dense, points = curve.dense
    kept = inside(points)
    if kept.all():
        return curve
    outside = float(dense[np.argmin(kept)])
    return Curve(curve.at, curve.start, boundary(lambda at: inside(curve.point(at)), curve.start, outside))


@lru_cache(maxsize=1024)
def tip_corner(form: ToothForm) -> complex:
    """The top of the flank. It lies on the X axis when the tooth is pointed."""
    pieces = flank(form)
    return pieces[-1].point(pieces[-1].end) if pieces else complex(form.root_radius)


@lru_cache(maxsize=256)
def neck_thickness(form: ToothForm) -> float:
    """The least thickness of the tooth below its involute; zero or less when the cutter cuts it off."""
    fillet = _fillet(form)
    points = fillet.at(np.linspace(fillet.start, fillet.end, 513))
    return float(2 * points.imag[np.abs(points) <= max(form.tip_radius, abs(points[0]))].min()) * form.helix_cosine


def lands(form: ToothForm) -> tuple[float, float]:
    """Half the angle, in radians, of the root land and of the tip land; 0 where there is none."""
    foot = max(0.0, cmath.phase(_fillet(form).point(0.0)))
    root, tip = math.pi / form.teeth - foot, cmath.phase(tip_corner(form))
    least = NEGLIGIBLE * form.module / form.tip_radius
    return (root if root > least else 0.0, tip if tip > least else 0.0)


def half_pitch(form: ToothForm, tolerance: float) -> Points:
    """The outline from the middle of the tooth on +X to the middle of the next space, within `tolerance` mm."""
    root, tip = lands(form)
    space = math.pi / form.teeth
    pieces = [
        _land(form.root_radius, space, root, tolerance),
        *(curve.points(tolerance)[:-1] for curve in flank(form)),
        _land(form.tip_radius, tip, tip, tolerance),
    ]
    points = np.concatenate([*pieces, [abs(tip_corner(form))]])[::-1].astype(np.complex128)
    points[-1] = cmath.rect(abs(points[-1]), space)
    return points


def _land(radius: float, start: float, angle: float, tolerance: float) -> Points:
    """An arc that runs clockwise through `angle` radians, without its last point."""
    count = math.ceil(angle * math.sqrt(abs(radius) / (_SAGITTA_DIVISOR * tolerance)))
    return np.array([cmath.rect(radius, start - angle * step / count) for step in range(count)], dtype=np.complex128)


def outline(form: ToothForm, tolerance: float) -> Floats:
    """The whole gear as (x, y) rows, counter-clockwise and not closed, within `tolerance` mm."""
    half = half_pitch(form, tolerance)
    tooth = np.concatenate([half[:0:-1].conj(), half[:-1]])
    points = np.outer(np.exp(2j * np.pi * np.arange(form.teeth) / form.teeth), tooth).ravel()
    return np.column_stack([points.real, points.imag])
