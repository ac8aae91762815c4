"""The accuracy after calibration, from a seeded batch of simulated units. Angles are in radians unless stated.

Each unit has its own offsets, gaps, magnets, non-linearity and runout, within the design's tolerances. It is logged on
the bench, calibrated as `calibrate` does it, and then read all over its range. Steel and creep are left out.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from encodercad.encoder.calibration import fit
from encodercad.encoder.calibration.judging import TURNS, can_calibrate_itself, wheel_bearings
from encodercad.encoder.circuit.errors import train_errors
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.mechanics import magnets
from encodercad.mechanics.chains import Floats

UNITS, SHARE = 40, 0.95
"""The figures hold for this share of the units."""
LOGGED_ROWS, CHECKED_ROWS = 600, 500
NOISE = math.radians(0.07)
"""In the log, as a standard deviation: that of an AS5047P."""
DRIFT = 1 / 3
"""The share of a chip's non-linearity that changes with heat. No data sheet states it."""
ORDERS = np.arange(1, 9)
"""Of the non-linearity and the runout, which fall with the order's square. The fit does not know the last two."""


class CalibratedAccuracy(NamedTuple):
    """The largest error in degrees, plus or minus, without noise."""

    on_the_bench: float
    in_service: float
    """With the shaft's play, and heat."""
    needs_reference: bool


class _Station(NamedTuple):
    """A sensor in its place. `level` is the height of its magnet's face, and `runout` that of the gears to it."""

    sensor: Sensor
    site: complex
    level: float
    ratio: float
    bearing: float
    runout: float


def calibrated_accuracy(design: EncoderDesign) -> CalibratedAccuracy:
    stations = []
    for sensor, ratio, bearing in zip(design.sensors, design.ratios, wheel_bearings(design), strict=True):
        face = design.instance(sensor.magnet).placement
        runout = math.radians(train_errors(design)[sensor.number][1])
        stations.append(_Station(sensor, complex(face.x, face.y), face.z, float(ratio), bearing, runout))
    return _simulate(tuple(stations), needs_reference=not can_calibrate_itself(design))


@functools.lru_cache(maxsize=16)
def _simulate(stations: tuple[_Station, ...], *, needs_reference: bool) -> CalibratedAccuracy:
    draws = np.random.default_rng(0)
    ratios = [station.ratio for station in stations]
    terms = fit.terms_of(0, (number for number in range(1, len(stations)) if abs(ratios[number]) <= TURNS))
    peaks = []
    for _ in range(UNITS):
        unit = _Unit(stations, draws)
        shaft = math.tau * draws.uniform(0, TURNS, LOGGED_ROWS)
        logged = unit.read(shaft) + draws.normal(0, NOISE, (LOGGED_ROWS, len(stations)))
        if needs_reference:
            lead = shaft - logged[:, 0]
            witnesses = [fit.reference_witness(lead - lead.mean())]
        else:
            witnesses = fit.wheel_witnesses(logged, ratios, [station.bearing for station in stations])
        correction, _ = fit.fit(logged, terms, witnesses, np.full(LOGGED_ROWS, True))
        shaft = math.tau * draws.uniform(0, abs(math.prod(ratios)) * TURNS, CHECKED_ROWS)
        readings = (unit.read(shaft), unit.read(shaft, in_service=True))
        errors = np.array([each[:, 0] + correction.at(each) - shaft for each in readings])
        peaks.append(np.abs(fit.wrapped(errors - errors[0].mean())).max(axis=1))
    half_count = 180 / 2 ** stations[0].sensor.chip.bits
    on_the_bench, in_service = (np.degrees(np.quantile(peaks, SHARE, axis=0)) + half_count).tolist()
    return CalibratedAccuracy(on_the_bench, max(on_the_bench, in_service), needs_reference)


class _Unit:
    def __init__(self, stations: tuple[_Station, ...], draws: np.random.Generator) -> None:
        self._stations, self._draws = stations, draws
        sensors = [station.sensor for station in stations]
        self._phases = draws.uniform(0, math.tau, len(stations))
        remanences = (draws.uniform(*sensor.remanences((20, 20))) for sensor in sensors)
        self._magnets = [sensor.pickup.magnet._replace(remanence=next(remanences)) for sensor in sensors]
        self._nonlinearities = [self._ripple(math.radians(sensor.chip.nonlinearity)) for sensor in sensors]
        # About half of a wheel's runout is its own, and half the pinion's.
        self._runouts = [self._ripple(station.runout / 2) for station in stations]
        self._pinion_runout = self._ripple(stations[-1].runout * abs(stations[-1].ratio) / 2)
        places = [self._place(sensor) for sensor in sensors]
        self._signals = [self._signals_at(station, *place) for station, place in zip(stations, places, strict=True)]
        offset, distance = places[0]
        play = sum(link.upper for link in sensors[0].off_axis.links if link.in_service)
        lift = sum(draws.choice((link.lower, link.upper)) for link in sensors[0].distance.links if link.in_service)
        self._moved_signals = self._signals_at(stations[0], offset + play * self._direction(), distance + lift)
        self._drift = 1 + DRIFT * draws.choice((-1, 1))

    def read(self, shaft: Floats, *, in_service: bool = False) -> Floats:
        """Each chip's angle, running on over whole turns. Only the shaft's chip matters enough to change in service."""
        turned = shaft[:, None] + self._phases
        for number, station in enumerate(self._stations[1:], 1):
            angle = (shaft + _harmonics(self._pinion_runout, shaft - station.bearing)) / station.ratio
            turned[:, number] = angle + _harmonics(self._runouts[number], angle) + self._phases[number]
        poles = np.stack([np.cos(turned), np.sin(turned)], axis=-1).reshape(len(shaft), -1)
        readings = []
        for number, own in enumerate(turned.T):
            is_changed = in_service and number == 0
            signal = poles @ (self._moved_signals if is_changed else self._signals[number])
            nonlinearity = _harmonics(self._nonlinearities[number], own) * (self._drift if is_changed else 1)
            readings.append(own + np.angle(signal * np.exp(-1j * own)) + nonlinearity)
        return np.column_stack(readings)

    def _direction(self) -> complex:
        return complex(np.exp(1j * self._draws.uniform(0, math.tau)))

    def _place(self, sensor: Sensor) -> tuple[complex, float]:
        """The chip's offset from its magnet's axis, and its distance from the magnet, as made."""
        radial = (link for link in sensor.off_axis.links if not link.in_service)
        axial = (link for link in sensor.distance.links if not link.in_service)
        offset = sum(self._draws.uniform(0, link.upper) * self._direction() for link in radial)
        return offset, sensor.distance.nominal + sum(self._draws.uniform(link.lower, link.upper) for link in axial)

    def _ripple(self, limit: float) -> magnets.Phasors:
        """The weights of harmonics whose sum has any peak up to `limit`."""
        weights = self._draws.normal(size=(len(ORDERS), 2)) @ (1, 1j) / np.maximum(ORDERS / 2, 1) ** 2
        peak = np.abs(_harmonics(weights, np.linspace(0, math.tau, 64))).max()
        return np.asarray(weights * self._draws.uniform(0, limit) / peak)

    def _signals_at(self, station: _Station, offset: complex, distance: float) -> magnets.Phasors:
        """What the chip reads of each magnet, with its north pole first on +X and then on +Y."""
        sources = []
        for other, magnet in zip(self._stations, self._magnets, strict=True):
            aside = station.site + offset - other.site
            sources.append(magnets.Neighbour(magnet, aside.real, aside.imag, station.level + distance - other.level))
        hall_radius = station.sensor.pickup.hall_radius
        # In its plane, the field points back from the north pole.
        return magnets.signals(sources, hall_radius)[:, :, 0].ravel() * (1 if hall_radius else -1)


def _harmonics(weights: magnets.Phasors, angles: Floats) -> Floats:
    turning = np.exp(1j * angles)
    return np.asarray((np.polyval(weights[::-1], turning) * turning).real)
