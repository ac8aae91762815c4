"""The field at a sensor over its tolerances, and the air gaps at which it would pass."""

import math

import numpy as np

from encodercad.encoder.circuit.sensor import Sensor
from encodercad.mechanics import magnets
from encodercad.mechanics.chains import Floats, uniform_draws
from encodercad.model.process_rules import round_up

Temperatures = tuple[float, float]
LEAST_AIR_GAP = 0.2
"""At the near end of the chain, so that a turning magnet never comes close to rubbing."""
GAP_STEP = 0.01
"""An automatic gap is rounded up to this."""
WIDE_OFFSET = 1.0
"""Beyond this offset, as between printed parts, the gap matters more to the angle error than to the field."""
STEEL_LOSS = 0.015
"""The most of its field that a chip of the presets loses to the steel near it, by finite elements."""
_TESLA = 1e-3


def magnet(sensor: Sensor) -> magnets.Magnet:
    return magnets.Magnet(sensor.magnet_diameter, sensor.magnet_height, sensor.grade.remanence * _TESLA)


def pickup(sensor: Sensor) -> magnets.Pickup:
    return magnets.Pickup(magnet(sensor), sensor.chip.hall_radius if sensor.chip.principle == "hall" else None)


def remanences(sensor: Sensor, temperatures: Temperatures) -> tuple[float, float]:
    grade = sensor.grade
    spread = (grade.remanence_min * _TESLA, grade.remanence_max * _TESLA)
    return magnets.remanence_limits(spread, grade.temperature_coefficient, temperatures)


def window_remanences(sensor: Sensor, temperatures: Temperatures) -> tuple[float, float]:
    """The same, with what the steel nearby takes from the weakest."""
    weakest, strongest = remanences(sensor, temperatures)
    return (1 - STEEL_LOSS) * weakest, strongest


def field_limits(sensor: Sensor, temperatures: Temperatures) -> tuple[float, float]:
    """In mT, over the tolerance chain, the magnet's spread and the temperature range."""
    distances = (round(sensor.window_distance.least, 9), round(sensor.window_distance.most, 9))
    return pickup(sensor).field_limits(distances, window_remanences(sensor, temperatures))


def field_batch(sensor: Sensor, temperatures: Temperatures) -> tuple[Floats, Floats]:
    """The least and the most field in mT that each unit of a simulated batch has in service."""
    chain, grade = sensor.window_distance, sensor.grade
    grid = np.linspace(chain.least, chain.most, 65)
    curve = pickup(sensor).amplitude(grid) / grade.remanence
    remanence = np.interp(uniform_draws(sensor.magnet, 1)[0], (0, 1), (grade.remanence_min, grade.remanence_max))
    ends = remanence * np.array([np.interp(distances, grid, curve) for distances in chain.batch()])
    hot, cold = magnets.remanence_limits((1.0, 1.0), grade.temperature_coefficient, temperatures)
    return (1 - STEEL_LOSS) * hot * ends.min(axis=0), cold * ends.max(axis=0)


def off_axis_shares(sensor: Sensor, offsets: Floats) -> Floats:
    """What is left of the weakest field, with the sensing centre at each of `offsets` from the magnet's axis."""
    return np.interp(offsets, *_shares_by_offset(sensor))


def _shares_by_offset(sensor: Sensor) -> tuple[tuple[float, ...], tuple[float, ...]]:
    offsets = tuple(share * sensor.off_axis.most for share in (0.0, 0.25, 0.5, 0.75, 1.0))
    distance = round(sensor.window_distance.most, 9)
    return offsets, pickup(sensor).off_axis_shares(distance, offsets)


def weakest_off_axis(sensor: Sensor, temperatures: Temperatures) -> float:
    """The least field in mT, with the offset at its worst too."""
    return field_limits(sensor, temperatures)[0] * _shares_by_offset(sensor)[1][-1]


def off_axis_error(sensor: Sensor, offset: float) -> float:
    """With the sensing centre `offset` from the magnet's axis, at the worse end of the distance's tolerance."""
    distances = round(sensor.distance.least, 9), round(sensor.distance.most, 9)
    return pickup(sensor).off_axis_error(distances, round(offset, 9))


def gap_range(sensor: Sensor) -> tuple[float, float]:
    """The air gaps that the chip's data sheet allows."""
    return sensor.chip.gap_min or 0.0, sensor.chip.gap_max or math.inf


def choose_gap(sensor: Sensor, temperatures: Temperatures) -> magnets.DistanceChoice:
    """The best nominal air gap and the range that passes, both to the package's top and within the chip's range."""
    chain, depth, (least, most) = sensor.window_distance, sensor.window_depth, gap_range(sensor)
    nearer, farther = sensor.air_gap.nominal - sensor.air_gap.least, sensor.air_gap.most - sensor.air_gap.nominal
    closest = max(LEAST_AIR_GAP + nearer, least)
    choice = pickup(sensor).choose_distance(
        sensor.chip.field_window(temperatures[1]),
        (round(chain.nominal - chain.least, 9), round(chain.most - chain.nominal, 9)),
        window_remanences(sensor, temperatures),
        round(depth + closest, 9),
    )
    best = max(closest, min(choice.best - depth, most - GAP_STEP))
    if choice.passing is None or choice.passing[0] - depth > most - GAP_STEP:
        return magnets.DistanceChoice(best, None)
    low, high = choice.passing[0] - depth, min(choice.passing[1] - depth, most)
    # Where the field allows it, keep the gap's tolerance within the chip's range as well.
    inner_low, inner_high = max(low, least + nearer) + GAP_STEP / 2, min(high, most - farther) - GAP_STEP
    if inner_low <= inner_high:
        best = min(max(best, inner_low), inner_high)
        if sensor.off_axis.most > WIDE_OFFSET:
            gaps = (best, *(inner_low + share * (inner_high - inner_low) for share in (0.2, 0.5, 0.8)))
            best = min(gaps, key=lambda gap: off_axis_error(sensor.at_gap(gap), sensor.off_axis.most))
    return magnets.DistanceChoice(best, (low, high))


def rounded_gap(choice: magnets.DistanceChoice) -> float:
    """The best gap as a spec gives it. It can be the least that passes, and a new design's chain differs a little."""
    return round_up(max(choice.best - 0.002, choice.passing[0] + 0.005 if choice.passing else 0), GAP_STEP)
