"""Pins and circuit boards under shock and vibration. Units are mm, N and MPa, and grams for a mass."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

GRAVITY = 9806.65
"""In mm/s2."""
SHOCK_GAIN = 1.8
"""A half-sine shock of any duration loads a spring and mass by less than this many times its peak."""
HIGHEST_FREQUENCY = 2000.0
"""In Hz: the usual end of a sine sweep (IEC 60068-2-6)."""
METAL_GAIN = 25.0
"""At resonance, with 2 % of critical damping."""
UNBALANCE = 0.1
"""Components and wires lie unevenly, so every mode of a board is driven by at least this share of its weight."""
_MM_PER_INCH = 25.4
_LEADLESS_PACKAGE = 2.25
"""Steinberg's factor for the most sensitive kind of package."""
SOLDER_SHOCK_ALLOWANCE = 6.0
"""Steinberg: solder joints stand a few shocks of this many times the deflection that they stand as a vibration."""
_DEGREE = 12
"""Of the polynomials of a plate's shape. Its lowest frequency on the whole rim is then within 0.5 % of Leissa's."""
_MODES = 16


class Response(NamedTuple):
    """The greatest bending stress, and the deflection at the mass."""

    stress: float
    deflection: float


class BeamResponse(NamedTuple):
    """What a beam does for each g from the side, and under its steady load; and its first natural frequency in Hz."""

    per_g: Response
    steady: Response
    frequency: float


@dataclass(frozen=True, kw_only=True)
class Pin:
    """A round beam, fixed at one end, with `mass` centred at `arm` from that end."""

    diameter: float
    length: float
    mass: float
    arm: float
    bore: float = 0.0
    load: float = 0.0
    """A steady side force at `arm`, such as a tooth force."""
    propped: bool = False
    """Whether its far end rests in a hole too."""
    root_stiffness: float = math.inf
    """In N.mm for each radian, of what holds the fixed end of one that is not propped."""

    def response(self, modulus: float, density: float) -> BeamResponse:
        """`density` is in g/cm3. The frequency is by Dunkerley's sum, which errs low."""
        arm, length = self.arm, max(self.length, self.arm)
        second_moment = math.pi * (self.diameter**4 - self.bore**4) / 64
        rigidity = modulus * second_moment
        # The greatest moment and the sag at `arm`: for 1 N there, and for 1 N that is spread over the length.
        if self.propped:
            rest = length - arm
            moment = arm * rest * max(length * (length + rest), arm * (3 * length - arm)) / (2 * length**3)
            sag = rest**2 * (3 * length + rest) * arm**3 / (12 * length**3)
            spread_moment, spread_sag = length / 8, arm**2 * rest * (3 * length - 2 * arm) / (48 * length)
        else:
            moment, sag = arm, arm**3 / 3
            spread_moment, spread_sag = length / 2, arm**2 * (6 * length**2 - 4 * length * arm + arm**2) / (24 * length)

        def under(point: float, spread: float) -> Response:
            stress = (point * moment + spread * spread_moment) * self.diameter / 2 / second_moment
            tilt = (point * arm + spread * length / 2) / self.root_stiffness
            return Response(stress, (point * sag + spread * spread_sag) / rigidity + tilt * arm)

        own = weight(density / 1000 * math.pi / 4 * (self.diameter**2 - self.bore**2) * self.length)
        first_root = 3.9266 if self.propped else 1.8751  # of the bare beam's frequency equation
        bare = self.length**3 / (first_root**4 * rigidity) + self.length**2 / (3 * self.root_stiffness)
        frequency = natural_frequency(under(weight(self.mass), 0.0).deflection + own * bare)
        return BeamResponse(under(weight(self.mass), own), under(abs(self.load), 0.0), frequency)


def weight(mass: float, acceleration: float = 1.0) -> float:
    """The force on a mass at an acceleration in g."""
    return mass * acceleration * GRAVITY / 1e6


def peak_force(mass: float, shock: float, vibration: float) -> float:
    """On what holds a mass stiffly, in the worse of a shock and a vibration, both in g."""
    return weight(mass, max(SHOCK_GAIN * shock, vibration))


def natural_frequency(sag: float) -> float:
    """In Hz, of what deflects by `sag` under its own weight."""
    return math.sqrt(GRAVITY / sag) / (2 * math.pi)


def vibration_gain(frequency: float, at_resonance: float) -> float:
    """The most by which a sweep up to HIGHEST_FREQUENCY is amplified in a part of this natural frequency."""
    if frequency <= HIGHEST_FREQUENCY:
        return at_resonance
    return min(at_resonance, 1 / (1 - (HIGHEST_FREQUENCY / frequency) ** 2))


@dataclass(frozen=True, kw_only=True)
class Board:
    """A round circuit board on `screws` screws that stand on a circle. `mass` includes its components."""

    screw_circle_diameter: float
    screws: int
    thickness: float
    mass: float
    component_length: float
    """The length of the longest soldered component."""

    def response(self, diameter: float, modulus: float, poisson_ratio: float) -> tuple[float, float, float]:
        """The greatest deflection for 1 g, held and in a sine sweep, and the lowest natural frequency in Hz.

        The modes' sags are added by their size, since in a shock they do not cancel as they do at rest.
        """
        rigidity = modulus * self.thickness**3 / (12 * (1 - poisson_ratio**2))
        sags, flexibilities = _modes(self.screws, round(self.screw_circle_diameter / diameter, 3), poisson_ratio)
        unit = weight(self.mass) * (diameter / 2) ** 2 / rigidity
        sag = unit * sum(sags)
        swept = 0.0
        for own_sag, flexibility in zip(sags, flexibilities, strict=True):
            frequency = natural_frequency(unit * flexibility)
            gain = vibration_gain(frequency, math.sqrt(frequency))  # Steinberg's estimate of a board's damping
            swept = max(swept, sag + (gain - 1) * unit * max(own_sag, UNBALANCE * flexibility))
        return sag, swept, natural_frequency(unit * flexibilities[0])

    @property
    def solder_deflection(self) -> float:
        """The deflection at which the joints of a component in its middle last 1e7 cycles (Steinberg)."""
        package = _LEADLESS_PACKAGE * math.sqrt(self.component_length / _MM_PER_INCH)
        return 0.00022 * self.screw_circle_diameter / (package * self.thickness) * _MM_PER_INCH


@lru_cache(maxsize=256)
def _modes(count: int, circle: float, poisson_ratio: float) -> tuple[list[float], list[float]]:
    """The lowest modes of a round plate on `count` points that do not clamp it, by the Rayleigh-Ritz method.

    `circle` is the diameter on which they stand, as a share of the plate's. The first list has the most that each mode
    adds to the sag under the plate's own weight, and the second the sag of a spring and mass of its frequency. Both
    are in W r^2 / D, for a plate of radius r, rigidity D and weight W.
    """
    nodes, node_weights = leggauss(_DEGREE + 1)
    radii = (nodes + 1) / 2
    turn = np.exp(2j * np.pi * np.arange(2 * _DEGREE + 2) / (2 * _DEGREE + 2))
    points = np.outer(radii, turn).ravel()
    root_area = np.sqrt(np.repeat(np.pi * node_weights * radii / len(turn), len(turn)))[:, None]

    supports = _monomials(circle * np.exp(2j * np.pi * np.arange(count) / count))
    shapes = np.linalg.svd(supports)[2][np.linalg.matrix_rank(supports) :].T  # those that are zero at every point
    weighted, triangle = np.linalg.qr(root_area * _monomials(points) @ shapes)
    shapes = shapes @ np.linalg.inv(triangle)  # now the mass matrix is the identity
    xx, yy, xy = (root_area * _monomials(points, *orders) @ shapes for orders in ((2, 0), (0, 2), (1, 1)))
    stiffness = xx.T @ xx + yy.T @ yy + poisson_ratio * (xx.T @ yy + yy.T @ xx) + 2 * (1 - poisson_ratio) * xy.T @ xy
    rates, modes = np.linalg.eigh(stiffness)
    bending = rates > 1e-3  # on two points the plate can also rock, which its own weight does not excite
    rates, modes = rates[bending][:_MODES], modes[:, bending][:, :_MODES]

    loads = root_area[:, 0] @ weighted @ modes / np.pi
    places = np.outer(np.linspace(0, 1, 11), np.exp(2j * np.pi * np.arange(72) / 72)).ravel()
    sags = np.abs(_monomials(places) @ shapes @ modes * loads / rates).max(axis=0)
    return sags.tolist(), (1 / (np.pi * rates)).tolist()


def _monomials(points: NDArray[np.complex128], by_x: int = 0, by_y: int = 0) -> NDArray[np.float64]:
    """A column for each x^i y^j, or for its derivative of these orders, at points x + iy."""
    i, j = np.array([(i, j) for i in range(_DEGREE + 1) for j in range(_DEGREE + 1 - i)]).T
    factor = [math.perm(of_x, by_x) * math.perm(of_y, by_y) for of_x, of_y in zip(i, j, strict=True)]
    x, y = (np.vander(each, _DEGREE + 1, increasing=True) for each in (points.real, points.imag))
    return np.asarray(factor * x[:, np.maximum(i - by_x, 0)] * y[:, np.maximum(j - by_y, 0)])
