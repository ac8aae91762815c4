"""What lessens an angle error. These are generators, so the trials in them run only for a check that misses."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from encodercad import catalog
from encodercad.catalog import Chip
from encodercad.encoder.circuit import errors
from encodercad.encoder.circuit.errors import AngleErrors
from encodercad.encoder.circuit.sensor import LEAST_AIR_GAP, Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.remedies import Remedy, changing, lowering, raising, setting

TRIAL_STEP = 1.2
"""By this factor a size is changed, to see whether that helps."""
LEAST_GAIN = 0.05
"""The share of an error that such a step has to remove, to be worth advising."""


def for_stage(design: EncoderDesign, found: Sequence[AngleErrors], number: int) -> Iterator[Remedy]:
    """Remedies for the two largest errors of the stage that sensor `number` reads."""
    causes: list[tuple[float, Iterator[Remedy]]] = []
    for sensor, weight in ((design.sensors[number], 1.0), (design.sensors[0], 1 / float(abs(design.ratios[number])))):
        each = found[sensor.number]
        causes += [
            (weight * (each.backlash + 2 * each.runout), iter(raising("gear_module.module"))),
            (weight * 2 * each.nonlinearity, _more_linear_chip(design, sensor, each.nonlinearity)),
            (weight * 2 * each.off_axis, for_off_axis(design, sensor)),
            (weight * 2 * each.crosstalk, for_crosstalk(design, sensor)),
            (weight * each.lag, _for_lag(design, sensor)),
        ]
    causes.sort(key=lambda cause: cause[0], reverse=True)
    remedies = [*causes[0][1], *causes[1][1], *changing(f"{design.sensors[number].key}magnet")]
    if design.readout and not design.readout.is_cascade:  # a wheel that counts fewer turns allows a larger error
        remedies += changing("gear_module.wheels")
    yield from sorted(remedies, key=lambda each: each.key.startswith("duty."))


def for_accuracy(design: EncoderDesign, found: AngleErrors, limit: float) -> Iterator[Remedy]:
    sensor = design.sensors[0]
    if found.nonlinearity >= limit:
        return _more_linear_chip(design, sensor, limit)
    return for_off_axis(design, sensor) if found.off_axis > found.crosstalk else for_crosstalk(design, sensor)


def for_off_axis(design: EncoderDesign, sensor: Sensor) -> Iterator[Remedy]:
    """The error is least at a gap that suits the magnet's diameter, so each change is tried before it is advised.

    A wider gap or wider magnets also let the other magnets count for more, so their crosstalk is added.
    """
    key, gap = sensor.key, sensor.air_gap.nominal

    def widened(each: Sensor) -> Sensor:
        """Another magnet needs another gap, to keep its field within the chip's window."""
        wider = replace(each, magnet_diameter=TRIAL_STEP * each.magnet_diameter)
        return wider.at_gap(wider.choose_gap().best)

    def error(change: Callable[[Sensor], Sensor]) -> float:
        sensors = tuple(change(each) if each.key == key else each for each in design.sensors)
        trial = sensors[sensor.number]
        crosstalk = errors.crosstalk(replace(design, sensors=sensors), trial, worst=True)
        return trial.off_axis_error(sensor.off_axis.most) + crosstalk

    sizes = {
        (f"{key}magnet.diameter", raising): error(widened),
        (f"{key}air_gap", raising): error(lambda each: each.at_gap(TRIAL_STEP * gap)),
    }
    if sensor.air_gap.least - gap + gap / TRIAL_STEP >= LEAST_AIR_GAP:
        sizes[f"{key}air_gap", lowering] = error(lambda each: each.at_gap(gap / TRIAL_STEP))
    best_key, moving = min(sizes, key=sizes.__getitem__)
    gain = error(lambda each: each) - sizes[best_key, moving]
    if gain > LEAST_GAIN * sensor.off_axis_error(sensor.off_axis.most):
        yield from moving(best_key)
    yield from changing(f"{key}magnet")


def for_crosstalk(design: EncoderDesign, sensor: Sensor) -> Iterator[Remedy]:
    """A larger module moves the magnets apart. A Hall array rejects a neighbour's field, as other chips cannot."""
    if sensor.chip.principle == "in_plane":
        yield from other_chip(design, sensor, lambda each: each.principle == "hall")
    elif not sensor.number:
        yield from lowering(f"{design.sensors[1].key}magnet.height")
    else:
        shares = [errors.crosstalk(replace(design, sensors=(sensor, other)), sensor) for other in design.sensors]
        if shares[0] >= sum(shares[1:]):  # the other turn magnets cannot shrink without its own
            yield from lowering(f"{design.sensors[0].key}magnet.height")
    yield from raising("gear_module.module")


def other_chip(design: EncoderDesign, sensor: Sensor, is_enough: Callable[[Chip], bool]) -> Iterator[Remedy]:
    """The catalogue's first chip that is enough, if there is one. Breakout boards all carry the same chip."""
    if chip := next(filter(is_enough, catalog.chips()), None):
        changed = design.sensors if design.spec.circuit_module.breakout else [sensor]
        yield from setting({f"{each.key}chip": chip.name for each in changed})


def _more_linear_chip(design: EncoderDesign, sensor: Sensor, most: float) -> Iterator[Remedy]:
    return other_chip(design, sensor, lambda each: each.nonlinearity < most)


def _for_lag(design: EncoderDesign, sensor: Sensor) -> Iterator[Remedy]:
    def slowness(chip: Chip) -> tuple[bool, float]:
        return chip.bus == "i2c", errors.delay_us(chip)

    slower = max((sensor, design.sensors[0]), key=lambda each: slowness(each.chip))
    yield from other_chip(design, slower, lambda each: slowness(each) < slowness(slower.chip))
    yield from lowering("duty.speed")
