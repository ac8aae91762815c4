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
from encodercad.encoder.circuit import errors
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.circuit.spec import CircuitModule, Magnet, SensorSection, SmallMagnet
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.gear_module import bearable_pull, magnet_pull
from encodercad.geometry.shapes import Point
from encodercad.mechanics.magnets import Pickup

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

    @cached_property
    def sensor(self) -> Sensor:
        magnet, gap = self.magnet, self.section.air_gap
        sensor = replace(self.drafted, magnet_diameter=magnet.diameter, magnet_height=magnet.height, grade=magnet.grade)
        return sensor.at_gap(sensor.choose_gap().best if gap == "auto" else gap)

    @cached_property
    def field_margin(self) -> float:
        """Above 1 when the field stays within the chip's window."""
        (low, high), (least, most) = self.sensor.window, self.sensor.field_limits
        return min(least / low, high / max(most, 1e-9))

    @property
    def is_in_window(self) -> bool:
        """A magnet that the user gave is kept even if it is not."""
        return self.section.magnet != "auto" or self.field_margin >= FIELD_RESERVE

    @property
    def is_large(self) -> bool:
        return self.section.magnet == "auto" and (self.magnet.diameter, self.magnet.height) in _LARGE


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
        sensors[key] = _fill_in(option.section, option.magnet, option.sensor.rounded_gap())
    return sensors


def _fill_in(section: SensorSection, magnet: Magnet, gap: float) -> SensorSection:
    chosen = {"magnet": magnet, "air_gap": gap}
    return section.model_copy(update={key: value for key, value in chosen.items() if getattr(section, key) == "auto"})


def _best_pair(draft: EncoderDesign, asked: CircuitModule) -> tuple[_Option, ...]:
    """The first that lacks nothing, or else the one that lacks least. A single-turn encoder's pair is one magnet."""
    nearest = min(starmap(math.dist, combinations(draft.plan.magnet_axes, 2)), default=math.inf)
    places = zip(draft.sensors, (asked.shaft_sensor, asked.turn_sensor), strict=False)
    options = (_options(sensor, section, nearest - BETWEEN_MAGNETS) for sensor, section in places)
    pairs = sorted(product(*options), key=lambda pair: sum(each.rank for each in pair))
    known = list(errors.errors_but_for_magnets(draft))
    bearable = [bearable_pull(draft.plan, sensor.number) for sensor in draft.sensors[1:]]
    shortfalls = {}
    for large in (False, True):
        for pair in pairs:
            if any(each.is_large for each in pair) == large and all(each.is_in_window for each in pair):
                shortfalls[pair] = _shortfall(draft, known, bearable, pair)
                if not any(shortfalls[pair]):
                    return pair
        if any(not unsafe for _, unsafe, *_ in shortfalls.values()):
            break
    if shortfalls:
        return min(shortfalls, key=shortfalls.__getitem__)
    return max(pairs, key=lambda pair: sum(min(FIELD_RESERVE, each.field_margin) for each in pair))


def _options(drafted: Sensor, section: SensorSection, widest: float) -> list[_Option]:
    if section.magnet == "auto":
        magnet_type, usual = (SmallMagnet, TURN_SIZES) if drafted.number else (Magnet, SHAFT_SIZES)
        grades = [catalog.magnet_grade(name) for name in GRADES]
        grades = [each for each in grades if each.max_temperature >= drafted.temperatures[1]] or grades[1:2]
        sizes = [size for size in usual if size[0] <= widest] or [min(usual)]
        choices = [magnet_type(diameter=size[0], height=size[1], grade=grade) for grade in grades for size in sizes]
    else:
        choices = [section.magnet]
    return [_Option(rank, magnet, drafted, section) for rank, magnet in enumerate(choices)]


def _shortfall(
    draft: EncoderDesign, known: Sequence[errors.AngleErrors], bearable: Sequence[float], pair: Sequence[_Option]
) -> tuple[float, ...]:
    """What it lacks, the gravest first: in failures, of a safe count, in warnings, of reserve, of accuracy.

    `known` are the errors that no magnet changes, and `bearable` is the pull that each turn magnet's pin stands.
    """
    axes, asked, chips = draft.plan.magnet_axes, draft.spec.circuit_module.accuracy, draft.readout
    options = [pair[0], *[pair[-1]] * len(bearable)]
    sensors, magnets = [each.sensor for each in options], [each.magnet for each in options]
    found = [
        replace(others, off_axis=own.off_axis_error(own.off_axis.most), crosstalk=_crosstalk(own, axis, sensors, axes))
        for others, own, axis in zip(known, sensors, axes, strict=True)
    ]
    accuracy_left = 1 - errors.accuracy(sensors[0].chip, found[0]) / (asked or errors.USUAL_ACCURACY)
    shares = [accuracy_left if asked else 1.0]
    if chips:
        margins = errors.stage_margins(chips, found)
        shares += [margin / allowed for margin, allowed in zip(margins, chips.allowed_errors, strict=True)]
    reserve = min(shares)
    failures = (shares[0] < 0) + any(share < 0 for share in shares[1:])
    warnings = (
        reserve < RESERVE / 2,  # wear or an outside field would take it
        accuracy_left < LEAST_RESERVE,
        any(each.air_gap.least < each.gap_range[0] - 1e-9 or each.air_gap.most > each.gap_range[1] for each in sensors),
        any(magnet_pull(magnets, axes, number) > most for number, most in enumerate(bearable, 1)),
    )
    steps_short = math.ceil(max(0.0, RESERVE - reserve) / (2 * LEAST_RESERVE))
    unsafe = max(0.0, LEAST_RESERVE - reserve)
    return failures, unsafe, sum(warnings), steps_short, max(0.0, RESERVE - accuracy_left)


def _crosstalk(own: Sensor, own_axis: Point, sensors: Sequence[Sensor], axes: Sequence[Point]) -> float:
    stray = 0.0
    for other, axis in zip(sensors, axes, strict=True):
        if spacing := math.dist(axis, own_axis):
            # Both chips hang from one board, so the gaps and the packages' heights set the magnets' levels.
            lower = other.air_gap.nominal + other.chip.height - own.air_gap.nominal - own.chip.height
            pickup = Pickup(other.pickup.magnet, own.pickup.hall_radius)
            stray += pickup.far_stray_field(max(0.0, own.distance.most + lower), spacing)
    weakest = own.pickup.amplitude_at(own.distance.most) * own.grade.remanence_min / own.grade.remanence
    return math.degrees(math.asin(min(1.0, stray / max(weakest, 1e-9))))
