"""The search behind `magnet: auto`. It proposes from quick estimates; the ordinary checks decide.

A wide magnet forgives an offset, and a weak one disturbs and pulls its neighbours less. So the best pair depends on the
chips, on their spacing and on the tolerances. All of these are read from a draft, which may have any magnets.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product, starmap

from encodercad import catalog
from encodercad.encoder.circuit import errors, fields
from encodercad.encoder.circuit.ratios import readout_of
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.circuit.spec import CircuitModule, Magnet, SensorSection, SmallMagnet
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.gear_module import bearable_pull, magnet_pull

_LARGE = ((8, 6), (10, 5), (10, 10))
"""For the wide tolerances of printed parts. They are tried only when no smaller pair counts safely."""
SHAFT_SIZES = ((6, 2.5), (6, 2), (6, 1.5), (5, 2), (5, 1.5), (6, 1), (5, 1), (8, 3), (8, 2), (8, 4), (4, 1), *_LARGE)
"""Diameter and height, in order of preference: first the size for which most data sheets are written."""
TURN_SIZES = ((4, 2), (4, 1.5), (5, 1.5), (4, 1), (5, 1), (6, 2.5), (6, 1.5), (6, 1), (8, 3), (8, 4), (3, 1), *_LARGE)
"""Small ones first, since they lengthen the encoder least."""
GRADES = ("N35H", "SmCo5", "N45SH")
"""The common one; one that is weaker, drifts less and stands more heat; and a strong one."""
RESERVE, LEAST_RESERVE = 0.15, 0.025
"""The share of each allowed error that a good pair leaves for what the estimates miss, and that a safe one does."""
FIELD_RESERVE = 1.01
"""The final design's tolerances differ a little from those of the draft."""
BETWEEN_MAGNETS = 2.7
"""From one magnet's rim to the next: the walls of two cups, and their clearance."""
DRAFT_AIR_GAP = 1.0


@dataclass(eq=False)
class _Option:
    """A magnet in one position. Its figures are worked out only when they are needed."""

    rank: int
    magnet: Magnet
    drafted: Sensor
    section: SensorSection
    temperatures: fields.Temperatures

    @cached_property
    def sensor(self) -> Sensor:
        magnet, gap = self.magnet, self.section.air_gap
        sensor = replace(self.drafted, magnet_diameter=magnet.diameter, magnet_height=magnet.height, grade=magnet.grade)
        return sensor.at_gap(fields.choose_gap(sensor, self.temperatures).best if gap == "auto" else gap)

    @cached_property
    def field_margin(self) -> float:
        """Above 1 when the field stays within the chip's window."""
        low, high = self.sensor.chip.field_window(self.temperatures[1])
        least, most = fields.field_limits(self.sensor, self.temperatures)
        return min(least / low, high / max(most, 1e-9))

    @property
    def is_in_window(self) -> bool:
        """A magnet that the user gave is kept even if it is not."""
        return self.section.magnet != "auto" or self.field_margin >= FIELD_RESERVE

    @cached_property
    def is_in_range(self) -> bool:
        """Whether the air gap keeps to what the chip's data sheet gives."""
        low, high = fields.gap_range(self.sensor)
        return low - 1e-9 <= self.sensor.air_gap.least and self.sensor.air_gap.most <= high

    @property
    def is_large(self) -> bool:
        return self.section.magnet == "auto" and (self.magnet.diameter, self.magnet.height) in _LARGE

    @cached_property
    def off_axis(self) -> float:
        return fields.off_axis_error(self.sensor, self.sensor.off_axis.most)

    @cached_property
    def weakest_field(self) -> float:
        sensor = self.sensor
        field = fields.pickup(sensor).amplitude_at(sensor.distance.most)
        return field * sensor.grade.remanence_min / sensor.grade.remanence


def draft_sensors(asked: CircuitModule) -> dict[str, SensorSection]:
    """The sensors of the draft, by their keys."""
    return {
        "shaft_sensor": _fill_in(asked.shaft_sensor, Magnet(), DRAFT_AIR_GAP),
        "turn_sensor": _fill_in(asked.turn_sensor, SmallMagnet(diameter=4), DRAFT_AIR_GAP),
    }


def choose_sensors(draft: EncoderDesign, asked: CircuitModule) -> dict[str, SensorSection]:
    """The sensors by their keys, with a magnet and an air gap where `asked` has `auto`."""
    sensors = draft_sensors(asked)
    for key, option in zip(sensors, _best_pair(draft, asked), strict=False):
        gap = fields.rounded_gap(fields.choose_gap(option.sensor, draft.temperatures))
        sensors[key] = _fill_in(option.section, option.magnet, gap)
    return sensors


def _fill_in(section: SensorSection, magnet: Magnet, gap: float) -> SensorSection:
    chosen = {"magnet": magnet, "air_gap": gap}
    return section.model_copy(update={key: value for key, value in chosen.items() if getattr(section, key) == "auto"})


def _best_pair(draft: EncoderDesign, asked: CircuitModule) -> tuple[_Option, ...]:
    """The first that lacks nothing, or else the one that lacks least. A single-turn encoder's pair is one magnet."""
    nearest = min(starmap(math.dist, combinations(draft.plan.magnet_axes, 2)), default=math.inf)
    places = zip(draft.sensors, (asked.shaft_sensor, asked.turn_sensor), strict=False)
    options = (_options(sensor, section, nearest - BETWEEN_MAGNETS, draft.temperatures) for sensor, section in places)
    pairs = sorted(product(*options), key=lambda pair: sum(each.rank for each in pair))
    estimate = _Estimate(draft, asked.accuracy)
    shortfalls = {}
    for large in (False, True):
        for pair in pairs:
            if any(each.is_large for each in pair) == large and all(each.is_in_window for each in pair):
                shortfalls[pair] = estimate.shortfall(pair)
                if not any(shortfalls[pair]):
                    return pair
        if any(not unsafe for _, unsafe, *_ in shortfalls.values()):
            break
    if shortfalls:
        return min(shortfalls, key=shortfalls.__getitem__)
    return max(pairs, key=lambda pair: sum(min(FIELD_RESERVE, each.field_margin) for each in pair))


def _options(
    drafted: Sensor, section: SensorSection, widest: float, temperatures: fields.Temperatures
) -> list[_Option]:
    if section.magnet == "auto":
        magnet_type, usual = (SmallMagnet, TURN_SIZES) if drafted.number else (Magnet, SHAFT_SIZES)
        grades = [catalog.magnet_grade(name) for name in GRADES]
        grades = [each for each in grades if each.max_temperature >= temperatures[1]] or grades[1:2]
        sizes = [size for size in usual if size[0] <= widest] or [min(usual)]
        choices = [magnet_type(diameter=size[0], height=size[1], grade=grade) for grade in grades for size in sizes]
    else:
        choices = [section.magnet]
    return [_Option(rank, magnet, drafted, section, temperatures) for rank, magnet in enumerate(choices)]


class _Estimate:
    """The draft's errors, with those that depend on the magnets replaced."""

    def __init__(self, draft: EncoderDesign, accuracy: float | None) -> None:
        self._chips, self._errors = readout_of(draft), errors.errors_but_for_magnets(draft)
        self._axes, self._accuracy = draft.plan.magnet_axes, accuracy
        self._bearable = {number: bearable_pull(draft.plan, number) for number in range(1, len(self._axes))}

    def shortfall(self, pair: Sequence[_Option]) -> tuple[float, ...]:
        """What it lacks, the gravest first: in failures, of a safe count, in warnings, of reserve, of accuracy."""
        options = [pair[0], *[pair[-1]] * (len(self._axes) - 1)]
        found = [
            replace(each, off_axis=options[number].off_axis, crosstalk=self._crosstalk(options, number))
            for number, each in enumerate(self._errors)
        ]
        accuracy = errors.accuracy(pair[0].sensor.chip, found[0])
        accuracy_left = 1 - accuracy / (self._accuracy or errors.USUAL_ACCURACY)
        shares = [accuracy_left if self._accuracy else 1.0]
        if self._chips:
            margins = errors.stage_margins(self._chips, found)
            shares += [margin / allowed for margin, allowed in zip(margins, self._chips.allowed_errors, strict=True)]
        reserve = min(shares)
        failures = (shares[0] < 0) + any(share < 0 for share in shares[1:])
        placed = [each.magnet for each in options]
        warnings = (
            reserve < RESERVE / 2,  # wear or an outside field would take it
            accuracy_left < LEAST_RESERVE,
            not all(each.is_in_range for each in pair),
            any(magnet_pull(placed, self._axes, number) > most for number, most in self._bearable.items()),
        )
        steps_short = math.ceil(max(0.0, RESERVE - reserve) / (2 * LEAST_RESERVE))
        unsafe = max(0.0, LEAST_RESERVE - reserve)
        return failures, unsafe, sum(warnings), steps_short, max(0.0, RESERVE - accuracy_left)

    def _crosstalk(self, options: Sequence[_Option], number: int) -> float:
        own = options[number].sensor
        stray = 0.0
        for option, axis in zip(options, self._axes, strict=True):
            if spacing := math.dist(axis, self._axes[number]):
                # Both chips hang from one board, so the gaps and the packages' heights set the magnets' levels.
                sensor = option.sensor
                lower = sensor.air_gap.nominal + sensor.chip.height - own.air_gap.nominal - own.chip.height
                distance = max(0.0, own.distance.most + lower)
                stray += fields.pickup(own)._replace(magnet=fields.magnet(sensor)).far_stray_field(distance, spacing)
        return math.degrees(math.asin(min(1.0, stray / max(options[number].weakest_field, 1e-9))))
