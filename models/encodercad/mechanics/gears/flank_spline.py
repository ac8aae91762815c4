"""The tooth flank as Bezier splines with few poles, which keeps solids quick and STEP files small.

Fillet and involute each get a curve of one span. A single curve with knots would save faces, but CAD
kernels integrate across knots so coarsely that a pinion's volume comes out 1 % wrong.
"""

import math
from functools import lru_cache

import numpy as np

from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import Curve, Floats, Points, flank

SPLINE_TOLERANCE = 2e-4
"""How far a spline may stray from the flank at the points that it is fitted to, in modules."""
SLIDING_WEIGHT = 0.01
"""How much a miss along the curve counts against one across it. It keeps the poles evenly spread."""
_SHARES = (1 - np.cos(np.linspace(0, math.pi, 27))) / 2

Bezier = tuple[complex, ...]
"""Poles, as x + iy."""


@lru_cache(maxsize=256)
def flank_splines(form: ToothForm) -> tuple[Bezier, ...]:
    """The counter-clockwise flank of the tooth on +X, from root to tip."""
    return tuple(spline for curve in flank(form) for spline in _splines(curve, SPLINE_TOLERANCE * form.module))


def _splines(curve: Curve, tolerance: float) -> list[Bezier]:
    """The lowest degree that follows the curve and shares its end tangents; failing that, its two halves."""
    parameters, points, tangents, length = _samples(curve)
    for degree in (3, 5, 7):
        poles, miss = _fit(points, tangents, _SHARES, degree)
        forward = (np.diff(poles)[[0, -1]] / tangents[[0, -1]]).real.min() > length / 200
        if miss < tolerance and forward:
            return [tuple(map(complex, poles))]
    middle = float(parameters[len(parameters) // 2])
    halves = Curve(curve.at, curve.start, middle), Curve(curve.at, middle, curve.end)
    return [spline for half in halves for spline in _splines(half, tolerance)]


def _samples(curve: Curve) -> tuple[Floats, Points, Points, float]:
    """Parameters, points and unit tangents at `_SHARES` of the curve's length, and that length."""
    dense = np.linspace(curve.start, curve.end, 129)
    lengths = np.append(0, np.cumsum(np.abs(np.diff(curve.at(dense)))))
    parameters = np.interp(_SHARES * lengths[-1], lengths, dense)
    step = (curve.end - curve.start) * 1e-4
    ahead, behind = (curve.at(np.clip(parameters + way, curve.start, curve.end)) for way in (step, -step))
    return parameters, curve.at(parameters), (ahead - behind) / np.abs(ahead - behind), float(lengths[-1])


def even_spline(curve: Curve, degree: int) -> Points:
    """Poles of a spline that runs along the curve at even speed, so that those of like curves can be blended."""
    points = _samples(curve)[1]
    basis = bernstein(degree, _SHARES)
    ends = points[[0, -1]]
    inner = np.linalg.lstsq(basis[:, 1:-1], points - basis[:, [0, -1]] @ ends, rcond=None)[0]
    return np.concatenate([ends[:1], inner, ends[1:]])


def _fit(points: Points, tangents: Points, at: Floats, degree: int) -> tuple[Points, float]:
    """Poles and the worst miss, by least squares, sliding each point's parameter `at` to its foot in turn."""
    fixed = np.array([points[0]] * (degree - 1) + [points[-1]] * 2)
    free = np.zeros((degree + 1, 2 * degree - 4), dtype=complex)  # how each unknown moves the poles
    free[1, 0], free[-2, 1] = tangents[0], tangents[-1]
    for pole in range(2, degree - 1):
        free[pole, 2 * pole - 2 : 2 * pole] = 1, 1j
    basis = bernstein(degree, at)
    # A miss is turned into the frame of its tangent, where its real part runs along the curve.
    weights = np.array([-1j / tangents, SLIDING_WEIGHT / tangents])
    for _ in range(6):
        matrix = (weights[:, :, None] * (basis @ free)).real.reshape(-1, free.shape[1])
        target = (weights * (points - basis @ fixed)).real.ravel()
        poles = fixed + free @ np.linalg.solve(matrix.T @ matrix, target @ matrix)
        speed = bernstein(degree - 1, at) @ (degree * (poles[1:] - poles[:-1]))
        at = (at + ((points - basis @ poles) / speed).real).clip(0, 1)
        basis = bernstein(degree, at)
    return poles, float(np.abs(points - basis @ poles).max())


def bernstein(degree: int, at: Floats) -> Floats:
    """The weight of each pole, in a row for each parameter."""
    poles = np.arange(degree + 1)
    ways = [math.comb(degree, pole) for pole in poles]
    return np.asarray(ways * at[:, None] ** poles * (1 - at[:, None]) ** (degree - poles))
