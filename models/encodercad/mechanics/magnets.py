"""The field of diametrally magnetised cylinders at on-axis angle sensors, in free space.

Lengths are in mm, remanence in T, fields in mT and angles in degrees. A distance runs from the magnet's face to the
sensing plane.
"""
# ruff: noqa: B019 (a pickup is a small value, and variants share most)

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Phasors = NDArray[np.complex128]
Range = tuple[float, float]
"""The least and the most."""

_DECAY = 15.0
"""The field's error is about exp(-2 n w), for n points on half the circle and a width w. This product gives 1e-13."""
_LEAST_POINTS, _MOST_POINTS = 8, 1024
"""The most are enough down to a fiftieth of the radius from the magnet's edge, where the field is infinite."""
_TOUCHING = 1e-6  # the field is singular on the magnet's edge
_QUARTER_TURN = np.exp(1j * np.radians(np.arange(0, 90, 11.25)))
_HALF_TURN = np.radians(np.arange(0, 180, 0.5))
_DIRECTIONS = np.array([np.cos(_HALF_TURN), np.sin(_HALF_TURN)])
_PLATES = np.outer([1, 1j, -1, -1j], _QUARTER_TURN)
"""The four plates of a Hall array, on a circle of radius 1, for each turn of the chip."""
_POLES = np.array([0, math.pi / 2])[:, None, None]


class Magnet(NamedTuple):
    """A cylinder that is magnetised across its diameter, with its nominal remanence at 20 C."""

    diameter: float
    height: float
    remanence: float


class Neighbour(NamedTuple):
    """Another magnet: its axis as seen from the chip's, and the distance from its face to this chip's sensing plane."""

    magnet: Magnet
    x: float
    y: float
    distance: float


class DistanceChoice(NamedTuple):
    """The nominal distance with the most margin, and the range around it that passes (None if no distance does)."""

    best: float
    passing: Range | None


class Pickup(NamedTuple):
    """A chip over a magnet."""

    magnet: Magnet
    hall_radius: float | None
    """Of a Hall array, which reads Bz on a circle. Other chips (GMR, AMR) read the in-plane field at their centre."""

    def amplitude(self, distances: ArrayLike) -> Floats:
        """The field that the chip reads at each of `distances`, as its data sheet defines it."""
        radial, _, axial = diametral_field(*self.magnet, self.hall_radius or 0.0, np.maximum(distances, _TOUCHING))
        return np.asarray(np.abs(axial if self.hall_radius else radial))

    @lru_cache(maxsize=1024)
    def amplitude_at(self, distance: float) -> float:
        return float(self.amplitude(distance))

    @lru_cache(maxsize=1024)
    def field_limits(self, distances: Range, remanences: Range) -> Range:
        """The least and most field over these ranges."""
        least, most = self._limits(distances[0], distances[1], remanences)
        return float(least), float(most)

    @lru_cache(maxsize=1024)
    def choose_distance(self, window: Range, tolerance: Range, remanences: Range, closest: float) -> DistanceChoice:
        """Which nominal distances, from `closest` up, keep the field in `window`.

        `tolerance` is how much nearer and how much farther than nominal the magnet can be.
        """

        def margins(nominal: Floats) -> Floats:
            least, most = self._limits(nominal - abs(tolerance[0]), nominal + tolerance[1], remanences)
            return np.minimum(least / max(window[0], 1e-9), window[1] / np.maximum(most, 1e-9))

        def edge(outward: Floats, passes: NDArray[np.bool_]) -> float:
            """The last distance that passes on the way from `best` along `outward`."""
            if passes.all():
                return float(outward[-1]) if len(outward) else best
            failing = int(np.argmin(passes))
            fine = np.linspace(outward[failing - 1] if failing else best, outward[failing], 65)
            return float(fine[max(0, int(np.argmin(margins(fine) >= 1)) - 1)])

        grid = closest + 5 * (self.magnet.diameter + self.magnet.height) * np.linspace(0, 1, 161) ** 2
        coarse = margins(grid)
        best, margin = _highest(margins, grid, coarse)
        if margin < 1:
            return DistanceChoice(best, None)
        nearest = edge(grid[grid < best][::-1], coarse[grid < best][::-1] >= 1)
        return DistanceChoice(best, (nearest, edge(grid[grid > best], coarse[grid > best] >= 1)))

    @lru_cache(maxsize=1024)
    def crosstalk(self, distance: float, neighbours: tuple[Neighbour, ...]) -> float:
        """The largest angle error that the neighbours can cause; 180 if their field is stronger than the chip's own."""
        push = np.zeros((len(_QUARTER_TURN), len(_HALF_TURN)))
        for at_poles in signals([other._replace(x=-other.x, y=-other.y) for other in neighbours], self.hall_radius):
            # A neighbour's signal traces an ellipse as it turns: add how far that reaches in each direction.
            x, y = (np.column_stack([each.real, each.imag]) @ _DIRECTIONS for each in at_poles)
            push += np.sqrt(x**2 + y**2)
        own, stray = self.amplitude_at(distance), float(push.max())
        return math.degrees(math.asin(stray / own)) if stray < own else 180.0

    def far_stray_field(self, distance: float, spacing: float) -> float:
        """The most that the chip reads of the magnet `spacing` to its side, with the magnet taken as a dipole.

        This is a quick estimate for choosing magnets. A Hall array reads only the slope of Bz across its circle.
        """
        moment = 1000 * self.magnet.remanence * self.magnet.diameter**2 * self.magnet.height / 16
        height = distance + self.magnet.height / 2
        reach = math.hypot(spacing, height)
        if self.hall_radius:
            return 3 * moment * self.hall_radius * height * abs(4 * spacing**2 - height**2) / reach**7
        return moment * abs(2 * spacing**2 - height**2) / reach**5

    @lru_cache(maxsize=1024)
    def off_axis_error(self, distances: Range, offset: float) -> float:
        """The worst angle error at either distance, with the chip `offset` from the magnet's axis in any direction."""
        forward, backward = self._turning_parts((offset, each) for each in distances)
        share = backward / np.maximum(np.abs(forward), 1e-300)
        errors = np.where(share < 1, np.abs(np.angle(forward)) + np.arcsin(np.minimum(share, 1.0)), math.pi)
        return math.degrees(min(errors.max(), math.pi))

    @lru_cache(maxsize=1024)
    def off_axis_shares(self, distance: float, offsets: tuple[float, ...]) -> tuple[float, ...]:
        """The least field in a turn that the chip reads at each of `offsets`, as a share of that on the axis."""
        forward, backward = self._turning_parts((each, distance) for each in offsets)
        least = (np.abs(forward) - backward).min(axis=1)
        return tuple(np.clip(least / max(self.amplitude_at(distance), 1e-300), 0, 1).tolist())

    def steel_loss(self, distance: float, steel_gap: float) -> float:
        """The share of the field lost to a steel half-space `steel_gap` behind the magnet's back face.

        Ideal steel acts as a reversed mirror image of the magnet.
        """
        return self.amplitude_at(distance + self.magnet.height + 2 * steel_gap) / self.amplitude_at(distance)

    def _turning_parts(self, places: Iterable[tuple[float, float]]) -> tuple[Phasors, Floats]:
        """At each offset and distance: the reading's part that turns with the magnet, and the size of the rest."""
        read = signals([Neighbour(self.magnet, x, 0.0, max(z, _TOUCHING)) for x, z in places], self.hall_radius)
        # Above the face Bz rises towards the north pole, while the in-plane field points back to the south.
        along_x, along_y = read.swapaxes(0, 1) * (0.5 if self.hall_radius else -0.5)
        return along_x - 1j * along_y, np.abs(along_x + 1j * along_y)

    @lru_cache(maxsize=256)
    def _peak_distance(self) -> float:
        """A Hall array's signal rises to one peak a little way from the face; the in-plane field only falls."""
        grid = np.linspace(0, self.magnet.diameter + (self.hall_radius or 0.0), 65)
        return _highest(self.amplitude, grid, self.amplitude(grid))[0]

    def _limits(self, nearest: Floats | float, farthest: Floats | float, remanences: Range) -> tuple[Floats, Floats]:
        peak = np.clip(self._peak_distance(), nearest, farthest)
        per_tesla = self.amplitude(np.array([nearest, peak, farthest])) / self.magnet.remanence
        return remanences[0] * per_tesla.min(axis=0), remanences[1] * per_tesla.max(axis=0)


def remanence_limits(spread: Range, coefficient: float, temperatures: Range) -> Range:
    """The least and most remanence, from its `spread` at 20 C and its `coefficient` per kelvin (-0.0012 for NdFeB)."""
    factors = [max(0.0, 1 + coefficient * (temperature - 20)) for temperature in temperatures]
    return min(spread) * min(factors), max(spread) * max(factors)


def diametral_field(
    diameter: ArrayLike, height: ArrayLike, remanence: ArrayLike, aside: ArrayLike, above: ArrayLike
) -> Floats:
    """Br / cos(phi), Bphi / sin(phi) and Bz / cos(phi) outside a magnet, at the azimuth phi from its north pole.

    Its side carries a magnetic charge that goes with the cosine of the azimuth. That is integrated exactly along the
    height, and by the midpoint rule round the circle, where the error falls exponentially with the number of points.
    The tests hold it to magpylib, whose import would add a third to the time of `check`.
    """
    r, near, length = (2 * np.divide(each, diameter)[..., None] for each in (aside, above, height))
    # The integrands are smooth within this width of the real angles.
    closeness = 2 * r / ((r - 1) ** 2 + np.maximum(near, 0.0) ** 2 + 1e-30)
    width = math.acosh(1 + 1 / max(float(closeness.max(initial=0.0)), 1e-9))
    count = math.ceil(min(_MOST_POINTS, _LEAST_POINTS + _DECAY / max(width, 1e-9)))
    cosine = np.cos((np.arange(count) + 0.5) * math.pi / count)
    across = (r - 1) ** 2 + 2 * r * (1 - cosine)  # squared, in plan, to a point of the side
    far = near + length
    to_near, to_far = (1 / np.sqrt(across + each * each) for each in (near, far))
    along_height = (far * to_far - near * to_near) / across
    tangential = along_height @ (1 - cosine**2)
    radial = tangential - along_height.sum(axis=-1) + r[..., 0] * (along_height @ cosine)
    axial = (to_near - to_far) @ cosine
    return np.asarray(np.multiply(1000, remanence) * np.array([radial, tangential, axial]) / (2 * count))


def signals(sources: Sequence[Neighbour], hall_radius: float | None) -> Phasors:
    """The field vector x + iy that a chip measures at the x and y of each source, as seen from that magnet's axis.

    For each source, row 0 has its north pole on +X and row 1 on +Y. The columns are the chip's turns on the board.
    """
    figures = np.array([(*each.magnet, each.x, each.y, each.distance) for each in sources]).reshape(-1, 6)
    diameter, height, remanence, x, y, distance = figures.T[..., None, None, None]
    points = x + 1j * y + (hall_radius or 0.0) * _PLATES
    radial, tangential, axial = diametral_field(diameter, height, remanence, np.abs(points), distance)
    bearing = np.angle(points)
    azimuth = bearing - _POLES
    if hall_radius:
        return np.asarray((axial * np.cos(azimuth) * _PLATES).sum(axis=2) / 2)
    in_plane = (radial * np.cos(azimuth) + 1j * tangential * np.sin(azimuth)) * np.exp(1j * bearing)
    return np.asarray(in_plane[:, :, 0])


def _highest(function: Callable[[Floats], Floats], grid: Floats, values: Floats) -> tuple[float, float]:
    """Where a function with these `values` on the `grid` is highest, and its value there."""
    index = int(np.argmax(values))
    fine = np.linspace(grid[max(index - 1, 0)], grid[min(index + 1, len(grid) - 1)], 65)
    values = function(fine)
    return float(fine[np.argmax(values)]), float(values.max())
