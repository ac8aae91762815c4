"""Everything that makes a chip read a wrong angle, at its worst. Angles are in degrees of that chip's magnet."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from encodercad.catalog import Chip
from encodercad.checks.gears.meshes import PlacedMesh
from encodercad.encoder.circuit import fields, zeros
from encodercad.encoder.circuit.buses import plan_buses
from encodercad.encoder.circuit.ratios import magnet_ratios
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.mechanics import magnets, readout
from encodercad.mechanics.gears.backlash import play_angle
from encodercad.records import record

USUAL_ACCURACY = 5.0
"""In degrees. A worse one gets a warning, unless the spec says what it needs."""
ASSUMED_DELAY_US = 300.0
"""For a user's chip that states none: a little more than that of the slowest chip in the catalogue."""


@record
class AngleErrors:
    """The errors of one sensor. `backlash` is the whole play; the others are amplitudes, plus or minus."""

    backlash: float
    runout: float
    nonlinearity: float
    off_axis: float
    crosstalk: float
    lag: float
    """At `duty.speed`, against the reading of the shaft's chip."""
    zero_lag: float
    """The same, at the speed at which the zero is learned."""
    zero_share: float
    """How much of the errors that repeat with each turn stays in the zero."""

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


def angle_errors(design: EncoderDesign) -> tuple[AngleErrors, ...]:
    """One for each sensor."""
    return tuple(
        replace(
            others,
            off_axis=fields.off_axis_error(sensor, nominal_offset(design, sensor) + sensor.off_axis.most),
            crosstalk=crosstalk(design, sensor, worst=True),
        )
        for sensor, others in zip(design.sensors, errors_but_for_magnets(design), strict=True)
    )


def errors_but_for_magnets(design: EncoderDesign) -> tuple[AngleErrors, ...]:
    """The same, with 0 for the two errors that depend on the choice of magnets."""
    chips = [sensor.chip for sensor in design.sensors]
    errors = []
    for sensor, ratio, connection, of_train in zip(
        design.sensors, magnet_ratios(design), plan_buses(chips).connections, train_errors(design), strict=True
    ):
        late_us = _delay_difference(chips[0], sensor.chip) + connection.read_by_us if sensor.number else 0.0
        errors.append(
            AngleErrors(
                *of_train,
                nonlinearity=sensor.chip.nonlinearity,
                off_axis=0.0,
                crosstalk=0.0,
                lag=lag_angle(design.speed / float(abs(ratio)), late_us),
                zero_lag=lag_angle(zeros.SPEED / float(abs(ratio)), late_us),
                zero_share=zeros.AVERAGED_SHARE if zeros.is_averaged(ratio) else 1.0,
            )
        )
    return tuple(errors)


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
    chip, own, neighbours = design.instance(sensor.name).placement, fields.magnet(sensor), []
    farther = sensor.distance.most - sensor.distance.nominal if worst else 0.0
    for other in design.sensors:
        if other is not sensor:
            face, magnet = design.instance(other.magnet).placement, fields.magnet(other)
            offsets = (face.x - chip.x, face.y - chip.y, chip.z + sensor.chip.die_depth + farther - face.z)
            if worst:
                magnet = magnet._replace(remanence=own.remanence * _strength_ratio(other, sensor, design.temperatures))
            neighbours.append(magnets.Neighbour(magnet, *(round(offset, 6) for offset in offsets)))
    distance = round(sensor.distance.nominal + farther, 9)
    return fields.pickup(sensor)._replace(magnet=own).crosstalk(distance, tuple(neighbours))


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


def _strength_ratio(other: Sensor, own: Sensor, temperatures: fields.Temperatures) -> float:
    """The largest ratio of two magnets' remanences, with both at one temperature."""
    return max(
        fields.remanences(other, (each, each))[1] / max(fields.remanences(own, (each, each))[0], 1e-6)
        for each in temperatures
    )


def _delay_difference(first: Chip, second: Chip) -> float:
    """The most by which either chip can lag behind the other, in microseconds."""
    return max(delay_us(a) - min(b.least_delay_us, delay_us(b)) for a, b in ((first, second), (second, first)))
