"""Where the axes of a gear train go, and where there is room for posts and screws between its wheels."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import nlopt
import numpy as np
from numpy.typing import NDArray

from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.gears.tooth_profile import Floats

Separation = tuple[int, int, float]
"""Two axes, the earlier first, and the least distance between them."""
Circle = tuple[Point, float]

ONE_COIL = 6
"""Up to so many axes, the train is best wound once round the centre."""
RANDOM_STARTS = 6
"""For each axis beyond those."""
SAME_COST = 1e-6
LEAST_SITE_ANGLE = 45.0
SITE_STEP = 0.5
_SITE_ANGLES = np.arange(0, 360, SITE_STEP)
_SITE_X, _SITE_Y = np.cos(np.radians(_SITE_ANGLES)), np.sin(np.radians(_SITE_ANGLES))
ROUNDING = 1e-8
"""In longest links: by this much a limit may be missed."""
MOST_EVALUATIONS = 200
TUCK = 1e-3
"""The small weight with which the axes that do not set the radius are drawn in. It makes the optimum unique."""
RADIUS_SLACK = 1e-4
"""In longest links. An axis that is held out from the centre, and also sets the radius, would meet two opposite limits
at once. The solver does not converge there, so the radius is kept this much larger."""


@functools.lru_cache(maxsize=256)
def tightest_chain(
    links: tuple[float, ...], radii: tuple[float, ...], separations: tuple[Separation, ...]
) -> tuple[Point, ...] | None:
    """The axes of a chain that sweeps the smallest circle about its first axis, or None if it has no layout.

    Axis 0 is the origin and axis 1 is on +X. `links[k]` is the distance from axis k to axis k + 1,
    and `radii[k]` the radius that axis k + 1 sweeps. The starts are fixed, so the result is too.
    """
    if any(distance > sum(links[one:other]) + 1e-6 for one, other, distance in separations):
        return None  # not even in a straight line
    scale = max(links)
    lengths = np.array(links) / scale
    reach = np.array(radii) / scale
    first, second = (np.array([pair[side] for pair in separations], dtype=int) for side in (0, 1))
    least = np.array([pair[2] for pair in separations]) / scale
    moves = np.tri(len(links) + 1, len(links), -1)  # which links lie between the origin and each axis
    spans = np.concatenate([moves[1:], moves[second] - moves[first]])
    signs = np.concatenate([-np.ones(len(links)), np.ones(len(least))])
    is_swept = signs < 0
    needed = np.concatenate([reach, least])
    # The unknowns are the direction of each link but the first, and then the swept radius.
    least_radius = (least + reach[second - 1])[first == 0].max(initial=0.0) + RADIUS_SLACK

    def vectors(unknowns: Floats) -> NDArray[np.complex128]:
        return np.asarray(lengths * np.exp(1j * np.concatenate([[0.0], unknowns[:-1]])))

    @functools.lru_cache(maxsize=1)  # the solver asks for cost, room and slope at the same place
    def measured(place: bytes) -> tuple[Floats, Floats]:
        unknowns = np.frombuffer(place)
        steps = vectors(unknowns)
        sums = spans @ steps
        sizes = abs(sums)
        slope = np.empty(spans.shape)
        towards = sums.conj() * (signs / np.maximum(sizes, 1e-9))
        slope[:, :-1] = -(towards[:, None] * steps[1:]).imag * spans[:, 1:]
        slope[:, -1] = is_swept
        return signs * sizes + (unknowns[-1] * is_swept - needed), slope

    reached: list[tuple[float, Floats]] = []  # the last place without a fault that the solver has tried

    def lack(result: Floats, unknowns: Floats, slope: Floats) -> None:
        room, room_slope = measured(unknowns.tobytes())
        result[:] = -room
        if slope.size:
            slope[:] = -room_slope

    def cost(unknowns: Floats, slope: Floats) -> float:
        room, room_slope = measured(unknowns.tobytes())
        if slope.size:
            slope[:] = -TUCK * (is_swept @ room_slope)
            slope[-1] = 1.0
        value = float(unknowns[-1] + TUCK * (len(links) * unknowns[-1] - room @ is_swept))
        if room.min() > -ROUNDING:
            reached[:] = [(value, unknowns.copy())]
        return value

    # NLopt comes with CadQuery, and loads at once; scipy's solver of the same name would add a third to `check`.
    solver = nlopt.opt(nlopt.LD_SLSQP, len(links))
    solver.set_min_objective(cost)
    solver.add_inequality_mconstraint(lack, np.full(len(signs), ROUNDING))
    solver.set_lower_bounds([*[-math.inf] * (len(links) - 1), least_radius])
    solver.set_xtol_abs(1e-10)
    solver.set_maxeval(MOST_EVALUATIONS)
    best: tuple[float, Floats] | None = None
    for attempt, start in enumerate(_starts(len(links)), 1):
        reached.clear()
        with suppress(nlopt.RoundoffLimited, nlopt.runtime_error):  # it can get no further, which may be far enough
            solver.optimize(np.append(start, max(lengths.sum(), least_radius)))
        if reached and (best is None or reached[0][0] < best[0] - SAME_COST):
            best = reached[0]
        elif reached and best and attempt == 2 and len(links) <= ONE_COIL and reached[0][0] < best[0] + SAME_COST:
            break  # two starts that agree have found the best coil
        if best is not None and attempt >= 4 + RANDOM_STARTS * max(0, len(links) - ONE_COIL):
            break
    if best is None:
        return None
    # Rounded directions keep the last digits the same on every machine, and each link exact.
    # A chain and its mirror image are as good as each other, so it always starts counter-clockwise.
    way = -1 if len(links) > 1 and math.sin(best[1][0]) < 0 else 1
    axes = moves @ vectors(way * best[1].round(6)) * scale
    return tuple((float(axis.real), float(axis.imag)) for axis in axes)


def _starts(links: int) -> Iterator[Floats]:
    """Link directions: coils of several tightnesses, then a fixed scatter about them."""
    coils = [np.radians(120 + turn * np.arange(links - 1)) for turn in (60, 52, 44, 68)]
    yield from coils
    scatter = np.random.RandomState(0)
    yield from (coils[1] + scatter.normal(0, 0.6, links - 1) for _ in range(36))


def star_angles(wheels: Sequence[tuple[float, float]]) -> list[float]:
    """The least angle in degrees from each wheel to the next round a centre. Each is a distance and a radius."""
    cosines = (
        (one**2 + other**2 - (radius + other_radius) ** 2) / (2 * one * other)
        for (one, radius), (other, other_radius) in itertools.pairwise((*wheels, wheels[0]))
    )
    return [math.degrees(math.acos(max(-1.0, min(1.0, cosine)))) for cosine in cosines]


def rim_sites(radius: float, obstacles: Sequence[Circle], size: float, count: int) -> tuple[Point, ...] | None:
    """`count` places on a circle, spread as evenly as may be, each clear of all obstacles by `size`."""
    return _rim_sites(radius, tuple(obstacles), size, count)


@functools.lru_cache(maxsize=1024)
def _rim_sites(radius: float, obstacles: tuple[Circle, ...], size: float, count: int) -> tuple[Point, ...] | None:
    x, y, extent = np.array([(*centre, extent) for centre, extent in obstacles]).reshape(-1, 3).T[..., None]
    room = (np.sqrt((radius * _SITE_X - x) ** 2 + (radius * _SITE_Y - y) ** 2) - extent).min(axis=0, initial=radius)
    free = room >= size
    angles, room = _SITE_ANGLES[free], room[free]
    if not len(angles):
        return None
    # From each free place, take the free places nearest to an even pattern.
    targets = angles + 360 / count * np.arange(count)[:, None]
    twice = np.concatenate([angles, angles + 360, [math.inf]])
    after = np.searchsorted(twice, targets)
    picks = np.where(twice[after] - targets <= targets - twice[np.maximum(after - 1, 0)], after, after - 1)
    chosen = twice[picks]
    spread = np.minimum((chosen[1:] - chosen[:-1]).min(axis=0, initial=360), chosen[0] + 360 - chosen[-1])
    score = spread + np.minimum(room[picks % len(angles)].min(axis=0) - size, size).round(4)
    winner = int(np.argmax(score))
    if spread[winner] < LEAST_SITE_ANGLE:
        return None
    return tuple(polar(radius, angle % 360) for angle in chosen[:, winner].tolist())
