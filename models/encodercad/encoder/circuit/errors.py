"""Everything that makes a chip read a wrong angle, at its worst. Angles are in degrees of that chip's magnet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from encodercad.catalog import Chip
from encodercad.checks.gears.meshes import PlacedMesh
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.mechanics import magnets, readout
from encodercad.mechanics.gears.backlash import play_angle
from encodercad.records import record

USUAL_ACCURACY = 5.0
"""In degrees. A worse one gets a warning, unless the spec says what it needs."""
ASSUMED_DELAY_US = 300.0
"""For a user's chip that states none: a little more than that of the slowest chip in the catalogue."""

# `encoder_learn` finds a chip's zero by averaging how far its magnet leads the shaft, until both have made whole turns.
MOST_LEARNING_TURNS = 64
"""That a user is asked to turn the shaft. A magnet that needs more keeps its errors in its zero."""
READINGS_PER_TURN = 32
"""Of the shaft, at least."""
LEARNING_SPEED = 187.5
"""In r/min, at most: those readings at the pace of the sketch."""
AVERAGED_SHARE = 0.1
"""Of an error that repeats, what stays in the zero because the readings are few and unevenly spaced."""


@record
class AngleErrors:
    """The errors of one sensor. `backlash` is the whole play; the others are amplitudes, plus or minus."""

    backlash: float
    runout: float
    nonlinearity: float
    lag: float
    """At `duty.speed`, against the reading of the shaft's chip."""
    zero_lag: float
    """The same, at the speed at which the zero is learned."""
    zero_share: float
    """How much of the errors that repeat with each turn stays in the zero."""
    off_axis: float = 0.0
    crosstalk: float = 0.0

    @property
    def zeroed_at_rest(self) -> "AngleErrors":
        """With a zero from one reading, as `encoder_zero` takes it."""
        return replace(self, zero_lag=0.0, zero_share=1.0)

    @property
    def from_zero(self) -> dict[str, float]:
        """Each error against the stored zero. What of it stays in the zero counts again.

        Crosstalk stays whole: two magnets of nearly the same speed pass each other too slowly for it to cancel.
        """
        with_zero = 1 + self.zero_share
        return {
            "backlash": self.backlash,
            "runout and pitch errors": with_zero * self.runout,
            "the chip's non-linearity": with_zero * self.nonlinearity,
            "lying off axis": with_zero * self.off_axis,
            "crosstalk": 2 * self.crosstalk,
            "delay and time between readings": self.lag + self.zero_lag,
        }

    @cached_property
    def total(self) -> float:
        return round(sum(self.from_zero.values()), 6)


def angle_errors(design: EncoderDesign) -> list[AngleErrors]:
    """One for each sensor."""
    found = []
    for sensor, others in zip(design.sensors, errors_but_for_magnets(design), strict=True):
        off_axis = sensor.off_axis_error(nominal_offset(design, sensor) + sensor.off_axis.most)
        found.append(replace(others, off_axis=off_axis, crosstalk=crosstalk(design, sensor, worst=True)))
    return found


def errors_but_for_magnets(design: EncoderDesign) -> Iterator[AngleErrors]:
    """The same, without the two errors that depend on the choice of magnets."""
    for sensor, (backlash, runout) in zip(design.sensors, train_errors(design), strict=True):
        ratio, late_us = abs(design.ratios[sensor.number]), 0.0
        if sensor.number:  # either chip can lag behind the other, and the shaft's is read first
            pairs = permutations((design.sensors[0].chip, sensor.chip))
            late_us = max(delay_us(slow) - min(fast.least_delay_us, delay_us(fast)) for slow, fast in pairs)
            late_us += design.buses.connections[sensor.number].read_by_us
        lag, zero_lag = (lag_angle(speed / float(ratio), late_us) for speed in (design.speed, LEARNING_SPEED))
        zero_share = AVERAGED_SHARE if ratio.numerator <= MOST_LEARNING_TURNS else 1.0
        yield AngleErrors(backlash, runout, sensor.chip.nonlinearity, lag, zero_lag, zero_share)


def learning_turns(ratios: Sequence[Fraction | int]) -> int:
    """The turns of the shaft over which the zeros are averaged. A single chip's zero is one reading, and needs 0."""
    periods = (abs(ratio.numerator) for ratio in ratios)
    return max(each for each in periods if each <= MOST_LEARNING_TURNS) if len(ratios) > 1 else 0


def stage_margins(chips: readout.Readout, errors: Sequence[AngleErrors]) -> tuple[float, ...]:
    """What is left at each turn sensor before the count goes wrong."""
    worst = readout.stage_errors(chips, [each.total for each in errors])
    return tuple(allowed - error for allowed, error in zip(chips.allowed_errors, worst, strict=True))


def accuracy(chip: Chip, errors: AngleErrors) -> float:
    """The most that the shaft's chip reads wrong at rest, plus or minus, with half a count of rounding."""
    return errors.nonlinearity + errors.off_axis + errors.crosstalk + 180 / (1 << chip.bits)


def delay_us(chip: Chip) -> float:
    return ASSUMED_DELAY_US if chip.delay_us is None else chip.delay_us


def lag_angle(speed: float, microseconds: float) -> float:
    """How far a magnet at `speed` r/min turns in that time."""
    return 6e-6 * speed * microseconds


def nominal_offset(design: EncoderDesign, sensor: Sensor) -> float:
    """From the magnet's axis to the chip's centre, as the parts are placed, in mm."""
    return math.dist(*(design.instance(part).placement.centre for part in (sensor.magnet, sensor.name)))


def crosstalk(design: EncoderDesign, sensor: Sensor, *, worst: bool = False) -> float:
    """The angle error from the other magnets, each turned to its worst angle.

    With `worst`, the chip is at its largest distance, its own magnet at its weakest and the others at their strongest.
    """
    chip, neighbours = design.instance(sensor.name).placement, []
    farther = sensor.distance.most - sensor.distance.nominal if worst else 0.0
    for other in design.sensors:
        if other is not sensor:
            face, magnet = design.instance(other.magnet).placement, other.pickup.magnet
            offsets = (face.x - chip.x, face.y - chip.y, chip.z + sensor.chip.die_depth + farther - face.z)
            if worst:
                ends = [(each, each) for each in sensor.temperatures]  # both magnets are equally warm
                ratio = max(other.remanences(end)[1] / max(sensor.remanences(end)[0], 1e-6) for end in ends)
                magnet = magnet._replace(remanence=sensor.pickup.magnet.remanence * ratio)
            neighbours.append(magnets.Neighbour(magnet, *(round(offset, 6) for offset in offsets)))
    return sensor.pickup.crosstalk(round(sensor.distance.nominal + farther, 9), tuple(neighbours))


def train_errors(design: EncoderDesign) -> list[tuple[float, float]]:
    """At each magnet: all the play between it and the shaft, and the amplitude of the error from runout."""
    at_gears = [(0.0, 0.0)]
    for mesh in design.meshes:
        driver, driven = mesh.forms
        eccentric = sum(each.accuracy.runout / 2 + each.accuracy.base_pitch for each in mesh.toothings)
        play, runout = (each * driver.teeth / driven.teeth for each in at_gears[design.plan.train.driver(mesh.number)])
        play += play_angle(PlacedMesh(design, mesh).play()[1], driven)
        runout += play_angle(eccentric / math.cos(math.radians(driven.pressure_angle)), driven)
        at_gears.append((play, runout))
    return [at_gears[gear] for gear in design.plan.train.magnet_gears]
