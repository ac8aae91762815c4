"""Two gears in mesh, in the transverse section; either may be a ring. Lengths are in mm and angles in degrees."""

import cmath
import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from encodercad.mechanics.gears.tooth import ToothForm, auto_shift, inverse_involute, involute, least_shift
from encodercad.mechanics.gears.tooth_profile import (
    Floats,
    Points,
    form_radius,
    half_pitch,
    involute_points,
    roll_angle,
    tip_corner,
)

GAP_TOLERANCE = 1e-4
"""The chord error, in modules, of the outlines between which a gap is measured."""
_UP_THE_FLANK, _ACROSS_THE_TIP, _AROUND = np.linspace(0, 1, 24), np.linspace(-1, 1, 9), np.arange(-7, 8)


def sense(a: ToothForm, b: ToothForm) -> int:
    """1 for an external pair, whose play grows with the centre distance; -1 for an internal one, whose play shrinks."""
    return a.sense * b.sense


def combined(a: ToothForm, b: ToothForm, size: Callable[[ToothForm], float]) -> float:
    """The sum of both gears' `size`; for an internal pair, the ring's less the pinion's."""
    return b.sense * size(a) + a.sense * size(b)


def pinion_and_wheel(a: ToothForm, b: ToothForm) -> tuple[ToothForm, ToothForm]:
    """The wheel is the ring, or else the larger."""
    return (a, b) if (a.internal, a.teeth) <= (b.internal, b.teeth) else (b, a)


def reference_centre_distance(a: ToothForm, b: ToothForm) -> float:
    return combined(a, b, lambda form: form.pitch_radius)


@lru_cache(maxsize=1024)
def working_centre_distance(a: ToothForm, b: ToothForm) -> float:
    """Where the unthinned teeth would mesh without play, so that all thinning becomes backlash."""
    shifts = combined(a, b, lambda form: form.profile_shift)
    teeth = combined(a, b, lambda form: form.teeth)
    if teeth <= 0:
        pinion, ring = pinion_and_wheel(a, b)
        raise ValueError(f"a ring of {ring.teeth} teeth needs an external pinion of fewer teeth, not {pinion.teeth}")
    if shifts == 0:
        return reference_centre_distance(a, b)
    normal, transverse = math.radians(a.pressure_angle), math.radians(a.transverse_pressure_angle)
    working = inverse_involute(involute(transverse) + 2 * math.tan(normal) * shifts / teeth)
    return combined(a, b, lambda form: form.base_radius) / math.cos(working)


def shift_sum_for(a: ToothForm, b: ToothForm, centre_distance: float) -> float | None:
    """The `combined` profile shift that gives this working centre distance; None if no shift does."""
    working = math.radians(working_pressure_angle(a, b, centre_distance))
    if not working:
        return None
    spread = involute(working) - involute(math.radians(a.transverse_pressure_angle))
    return combined(a, b, lambda form: form.teeth) * spread / (2 * math.tan(math.radians(a.pressure_angle)))


def working_pressure_angle(a: ToothForm, b: ToothForm, centre_distance: float) -> float:
    """Zero when the base circles have no common tangent to mesh along."""
    bases = combined(a, b, lambda form: form.base_radius)
    return math.degrees(math.acos(bases / centre_distance)) if abs(bases) < centre_distance else 0.0


def line_of_action(a: ToothForm, b: ToothForm, centre_distance: float) -> float:
    """Its length between the two base circles."""
    return centre_distance * math.sin(math.radians(working_pressure_angle(a, b, centre_distance)))


def tip_shortening(a: ToothForm, b: ToothForm) -> float:
    """What must come off each tooth's height to keep the rack's clearance at the root. A ring's only grows."""
    if sense(a, b) < 0:
        return 0.0
    spread = working_centre_distance(a, b) - (a.pitch_radius + b.pitch_radius)
    return max(0.0, a.module * (a.profile_shift + b.profile_shift) - spread)


def auto_shifts(pinion_teeth: int, wheel_teeth: int, pressure_angle: float = 20.0) -> tuple[float, float]:
    """Profile shifts that free the smaller gear of undercut. The larger is shifted inward by the same amount.

    The larger is never shifted into undercut; then the two do not cancel, and the centre distance grows.
    """
    if pinion_teeth > wheel_teeth:
        return auto_shifts(wheel_teeth, pinion_teeth, pressure_angle)[::-1]
    pinion = auto_shift(pinion_teeth, pressure_angle)
    limit = min(least_shift(wheel_teeth, pressure_angle), auto_shift(wheel_teeth, pressure_angle))
    return pinion, max(0.0 - pinion, limit)


def path_of_contact(a: ToothForm, b: ToothForm, centre_distance: float) -> tuple[float, float]:
    """From where to where true involute meets true involute, along the line of action from the pinion's base circle."""
    a, b = pinion_and_wheel(a, b)
    line = line_of_action(a, b, centre_distance)
    (a_start, a_end), (b_start, b_end) = (
        [form.base_radius * roll for roll in _involute_rolls(form)] for form in (a, b)
    )
    # A ring's base circle lies behind the pinion's, and an external wheel's ahead.
    first, last = (b_start - line, b_end - line) if b.internal else (line - b_end, line - b_start)
    return max(a_start, first), min(a_end, last)


def base_pitch(form: ToothForm) -> float:
    return 2 * math.pi * form.base_radius / form.teeth


def contact_ratio(a: ToothForm, b: ToothForm, centre_distance: float) -> float:
    """The length of the path of contact, in base pitches."""
    start, end = path_of_contact(a, b, centre_distance)
    return max(0.0, end - start) / base_pitch(a)


def overlap_ratio(form: ToothForm, width: float) -> float:
    """The pitches by which a helix advances over this width."""
    return width * abs(math.sin(math.radians(form.helix_angle))) / (math.pi * form.module)


def involute_length(form: ToothForm) -> float:
    """The length of line of action that one flank can use, in base pitches. It limits the contact ratio."""
    start, end = _involute_rolls(form)
    return (end - start) * form.teeth / (2 * math.pi)


def driven_angle(driver_form: ToothForm, driver_angle: float, driven_form: ToothForm, direction: float) -> float:
    """The angle, within its first pitch, at which the driven gear has equal play on both flanks.

    `direction` points from the driver's axis to the driven gear's. At angle 0 a tooth's middle is on +X.
    The gears of an internal pair turn the same way.
    """
    # The directions from each axis to the pitch point.
    own, other = direction + 180 * driven_form.internal, direction + 180 * (not driver_form.internal)
    turned = 180 - sense(driver_form, driven_form) * driver_form.teeth * (driver_angle - own)
    return (other + turned / driven_form.teeth) % (360 / driven_form.teeth)


def rolled_gap(a: ToothForm, b: ToothForm, centre_distance: float, turned: float = 0.0) -> float:
    """The least gap between the outlines through a whole pitch, with `b` `turned` past its `driven_angle`.

    It is negative where they overlap.
    """
    distance = round(centre_distance, 10)  # so that like meshes share one answer
    phase = math.radians(round((180 + sense(a, b) * b.teeth * turned) % 360, 7))
    return min(tip_gap(a, b, distance, phase), tip_gap(b, a, distance, phase))


@lru_cache(maxsize=1024)
def _involute_rolls(form: ToothForm) -> tuple[float, float]:
    """The roll angles between which the flank is an involute."""
    top = abs(tip_corner(form))
    if form.internal:
        return roll_angle(form, top), roll_angle(form, max(top, form_radius(form)))
    return roll_angle(form, min(top, form_radius(form))), roll_angle(form, top)


@lru_cache(maxsize=8192)
def tip_gap(mover: ToothForm, other: ToothForm, centre_distance: float, phase: float = math.pi) -> float:
    """How near the convex parts of one tooth come to the other gear. At a `phase` of pi it faces a space's middle.

    A smooth piece is nearest when its normal passes through the pitch point, which fixes the moment for each
    of its points. Corners are followed all the way. Fillets and roots are met by the other gear's convex parts.
    """
    way = sense(mover, other)

    def gaps(points: Points, turns: Floats) -> Floats:
        # From the other axis, with +X towards the pitch point.
        seen = mover.sense * centre_distance - points * np.exp(1j * turns) * way
        angles = np.arctan2(seen.imag, seen.real) + (turns - phase / mover.teeth) * (way * mover.teeth / other.teeth)
        return _signed_distance(other, np.abs(seen).ravel(), angles.ravel()).reshape(turns.shape)

    start, end = _involute_rolls(mover)
    rolls = start + (end - start) * _UP_THE_FLANK
    flank_points = involute_points(mover, rolls)
    working = math.radians(working_pressure_angle(mover, other, centre_distance))
    on_line = mover.sense * (rolls - working) - mover.base_half_angle
    tip = tip_corner(mover)
    across_tip = _ACROSS_THE_TIP * cmath.phase(tip)
    smooth, moments, corners = [abs(tip) * np.exp(1j * across_tip)], [-across_tip], [tip]
    if start < end:
        smooth.append(flank_points)
        moments.append(on_line)
        corners.append(complex(flank_points[0]))
    if phase != math.pi:  # in phase, the tooth's other side goes the same way in mirror image
        smooth += [points.conj() for points in smooth[1:]]
        moments += [-turns for turns in moments[1:]]
        corners += [corner.conjugate() for corner in corners]

    reach = other.tip_radius + other.sense * mover.module / 2
    steps = 24 if way > 0 else 72  # in a ring, a tip passes close to several teeth
    cosines = (
        other.sense * (centre_distance**2 + abs(corner) ** 2 - reach**2) / (2 * centre_distance * abs(corner))
        for corner in corners
    )
    spans = [max(math.acos(min(1.0, max(-1.0, cosine))), math.pi / mover.teeth) for cosine in cosines]
    paths = np.array(corners)[:, None]
    step = np.array(spans)[:, None] / steps
    turns = step * np.arange(-steps, steps + 1) - np.arctan2(paths.imag, paths.real)
    found = gaps(np.concatenate([paths.repeat(2 * steps + 1), *smooth]), np.concatenate([turns.ravel(), *moments]))
    least = float(found[turns.size :].min())
    coarse = found[: turns.size].reshape(turns.shape)
    dips = np.ones(coarse.shape, dtype=bool)
    dips[:, 1:] = coarse[:, 1:] <= coarse[:, :-1]
    dips[:, :-1] &= coarse[:, :-1] <= coarse[:, 1:]
    rows, columns = dips.nonzero()
    deepest = coarse[rows, columns].argsort()[:8]
    rows, columns = rows[deepest], columns[deepest]
    best = turns[rows, columns][:, None]
    step = step[rows]
    paths = paths[rows]
    for _ in range(2):
        step = step / 8
        fine = gaps(paths, best + step * _AROUND)
        best = best + step * _AROUND[fine.argmin(axis=1), None]
    return round(min(least, float(fine.min())), 9) + 0.0


@lru_cache(maxsize=64)
def _chords(form: ToothForm) -> tuple[Floats, Floats, Floats]:
    """For half a pitch: matrices that take (x, y, 1) along each chord from its middle and to its left; half lengths."""
    half = half_pitch(form, GAP_TOLERANCE * form.module)
    chords = half[1:] - half[:-1]
    lengths = np.abs(chords)
    turn = chords.conj() / lengths
    frames = np.array([turn, 1j * turn, -(half[:-1] + chords / 2) * turn])
    return frames.real.copy(), frames.imag.copy(), lengths / 2


def _signed_distance(form: ToothForm, radii: Floats, angles: Floats) -> Floats:
    """From points in the gear's own frame to its outline; negative inside."""
    to_along, to_left, half_lengths = _chords(form)
    pitch = 2 * math.pi / form.teeth
    angles = np.abs((angles + pitch / 2) % pitch - pitch / 2)
    folded = np.ones((len(radii), 3))
    folded[:, 0], folded[:, 1] = radii * np.cos(angles), radii * np.sin(angles)
    left = folded @ to_left
    squares = np.abs(folded @ to_along)
    squares -= half_lengths  # in place, since these matrices take most of the time
    np.maximum(squares, 0.0, out=squares)
    squares *= squares
    squares += left * left
    nearest = squares.argmin(axis=1) + np.arange(0, squares.size, len(half_lengths))
    aside = left.take(nearest)
    distances = np.sqrt(squares.take(nearest))
    inside = (aside < 0) & (radii > form.tip_radius) if form.internal else (aside > 0) & (radii < form.tip_radius)
    return np.asarray(np.where(inside, -distances, distances))
