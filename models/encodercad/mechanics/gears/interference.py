"""Whether teeth in mesh stay clear of each other. A gap or a margin is in mm, and negative where they interfere.

Any pair is rolled through a pitch. A pinion in a ring also has the three margins of SDP/SI, Elements of Metric Gear
Technology. Those hold with one pair of flanks in contact, so thinning does not enter.
"""

import cmath
import math
from functools import lru_cache

import numpy as np

from encodercad.mechanics.gears.meshing import involute_rolls, line_of_action, sense, working_pressure_angle
from encodercad.mechanics.gears.tooth import ToothForm, involute
from encodercad.mechanics.gears.tooth_profile import Floats, Points, half_pitch, involute_points, tip_corner

GAP_TOLERANCE = 1e-4
"""The chord error, in modules, of the outlines between which a gap is measured."""
_UP_THE_FLANK, _ACROSS_THE_TIP, _AROUND = np.linspace(0, 1, 24), np.linspace(-1, 1, 9), np.arange(-7, 8)


def rolled_gap(a: ToothForm, b: ToothForm, centre_distance: float, turned: float = 0.0) -> float:
    """The least gap between the outlines through a whole pitch, with `b` `turned` degrees past its `driven_angle`."""
    distance = round(centre_distance, 10)  # so that like meshes share one answer
    phase = math.radians(round((180 + sense(a, b) * b.teeth * turned) % 360, 7))
    return min(tip_gap(a, b, distance, phase), tip_gap(b, a, distance, phase))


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

    start, end = involute_rolls(mover)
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
    spans = [max(math.acos(_clipped(cosine)), math.pi / mover.teeth) for cosine in cosines]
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


def involute_margin(pinion: ToothForm, ring: ToothForm, centre_distance: float) -> float:
    """Along the line of action, from the pinion's base circle to the ring's tip circle."""
    return ring.base_radius * ring.roll_angle(ring.tip_radius) - line_of_action(pinion, ring, centre_distance)


def trochoid_margin(pinion: ToothForm, ring: ToothForm, centre_distance: float) -> float:
    """Along the ring's tip circle, how far its tip is ahead when the pinion's tip leaves the space."""
    inner, outer, distance = pinion.tip_radius, ring.tip_radius, centre_distance
    crossing = (
        math.acos(_clipped((outer**2 - inner**2 - distance**2) / (2 * distance * inner))),
        math.acos(_clipped((outer**2 - inner**2 + distance**2) / (2 * distance * outer))),
    )
    return _lead(pinion, ring, centre_distance, *crossing)


def trimming_margin(pinion: ToothForm, ring: ToothForm, centre_distance: float) -> float:
    """The same lead, where the tips come closest while the pinion is drawn out of mesh along the line of centres."""
    ratio = pinion.teeth / ring.teeth
    cosines = (pinion.base_radius / pinion.tip_radius) / (ring.base_radius / ring.tip_radius)
    sine = math.sqrt(max(0.0, (1 - cosines**2) / (1 - ratio**2)))
    angles = math.asin(_clipped(sine)), math.asin(_clipped(sine * pinion.tip_radius / ring.tip_radius))
    return _lead(pinion, ring, centre_distance, *angles)


def _lead(pinion: ToothForm, ring: ToothForm, centre_distance: float, pinion_angle: float, ring_angle: float) -> float:
    """How far the ring's tip is past `ring_angle` when the pinion's is at `pinion_angle`, from the pitch point."""
    working = involute(math.radians(working_pressure_angle(pinion, ring, centre_distance)))
    own, other = (involute(math.atan(form.roll_angle(form.tip_radius))) - working for form in (pinion, ring))
    return ring.tip_radius * ((pinion_angle + own) * pinion.teeth / ring.teeth - other - ring_angle)


def _clipped(value: float) -> float:
    return max(-1.0, min(1.0, value))
