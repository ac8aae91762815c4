"""A magnet and the chip that reads it: the field over their tolerances, and the air gaps at which it would pass."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from encodercad.catalog import Chip, MagnetGrade
from encodercad.checks.groups import Place
from encodercad.mechanics.chains import Chain, Floats, Link, uniform_draws
from encodercad.mechanics.magnets import DistanceChoice, Magnet, Pickup, Range, remanence_limits
from encodercad.model.process_rules import round_up
from encodercad.records import record

LEAST_AIR_GAP = 0.2
"""At the near end of the chain, so that a turning magnet never comes close to rubbing."""
GAP_STEP = 0.01
"""An automatic gap is rounded up to this."""
WIDE_OFFSET = 1.0
"""Beyond this offset, as between printed parts, the gap matters more to the angle error than to the field."""
STEEL_LOSS = 0.015
"""The most of its field that a chip of the presets loses to the steel near it, by finite elements."""
_TESLA = 1e-3


@record
class Sensor:
    """The instances `magnet_n` and `sensor_n`, with three tolerance chains that start at the magnet. Fields are in mT.

    `air_gap` ends at the package's top, `distance` at the sensing plane, and `off_axis` at the sensing centre.
    """

    number: int
    chip: Chip
    grade: MagnetGrade
    magnet_diameter: float
    magnet_height: float
    holder: str
    air_gap: Chain
    distance: Chain
    off_axis: Chain
    temperatures: Range

    def __post_init__(self) -> None:
        chip, is_at_surface = self.chip, self.chip.window_at == "surface"
        self.name = f"sensor_{self.number}"
        self.magnet = f"magnet_{self.number}"
        self.place = Place(of=self.name, parts=(self.magnet, self.name))
        self.key = f"circuit_module.{'turn' if self.number else 'shaft'}_sensor."  # its spec keys begin so
        magnet = Magnet(self.magnet_diameter, self.magnet_height, self.grade.remanence * _TESLA)
        self.pickup = Pickup(magnet, chip.hall_radius if chip.principle == "hall" else None)
        # The data sheet allows these air gaps, and this window of fields in a plane at some depth in the package.
        self.gap_range = chip.gap_min or 0.0, chip.gap_max or math.inf
        self.window = chip.field_window(self.temperatures[1])
        self.window_depth = 0.0 if is_at_surface else chip.die_depth
        self.window_distance = self.air_gap if is_at_surface else self.distance

    def at_gap(self, gap: float) -> "Sensor":
        """The same sensor with another nominal air gap."""
        shift = Link("change of the air gap", gap - self.air_gap.nominal, 0.0, 0.0)
        air_gap, distance = (Chain(each.id, (*each.links, shift)) for each in (self.air_gap, self.distance))
        return replace(self, air_gap=air_gap, distance=distance)

    @property
    def stated_offset(self) -> Chain:
        """The offset as the chip's data sheet limits it: to the package's centre, or on to the die, the last link."""
        links = self.off_axis.links
        return Chain(self.off_axis.id, links[:-1] if self.chip.off_axis_from == "package" else links)

    def remanences(self, temperatures: Range) -> Range:
        spread = (self.grade.remanence_min * _TESLA, self.grade.remanence_max * _TESLA)
        return remanence_limits(spread, self.grade.temperature_coefficient, temperatures)

    @property
    def window_remanences(self) -> Range:
        """Those in service, with what the steel nearby takes from the weakest."""
        weakest, strongest = self.remanences(self.temperatures)
        return (1 - STEEL_LOSS) * weakest, strongest

    @cached_property
    def field_limits(self) -> Range:
        """Over the tolerance chain, the magnet's spread and the temperature range."""
        distances = (round(self.window_distance.least, 9), round(self.window_distance.most, 9))
        return self.pickup.field_limits(distances, self.window_remanences)

    def field_batch(self) -> tuple[Floats, Floats]:
        """The least and the most field that each unit of a simulated batch has in service."""
        chain, grade = self.window_distance, self.grade
        grid = np.linspace(chain.least, chain.most, 65)
        curve = self.pickup.amplitude(grid) / grade.remanence
        remanence = np.interp(uniform_draws(self.magnet, 1)[0], (0, 1), (grade.remanence_min, grade.remanence_max))
        ends = remanence * np.array([np.interp(distances, grid, curve) for distances in chain.batch()])
        hot, cold = remanence_limits((1.0, 1.0), grade.temperature_coefficient, self.temperatures)
        return (1 - STEEL_LOSS) * hot * ends.min(axis=0), cold * ends.max(axis=0)

    def off_axis_shares(self, offsets: Floats | float) -> Floats:
        """What is left of the weakest field, with the sensing centre at each of `offsets` from the magnet's axis."""
        steps = tuple(share * self.off_axis.most for share in (0.0, 0.25, 0.5, 0.75, 1.0))
        shares = self.pickup.off_axis_shares(round(self.window_distance.most, 9), steps)
        return np.asarray(np.interp(offsets, steps, shares))

    @property
    def weakest_off_axis(self) -> float:
        """The least field, with the offset at its worst too."""
        return self.field_limits[0] * float(self.off_axis_shares(self.off_axis.most))

    def off_axis_error(self, offset: float) -> float:
        """With the sensing centre `offset` from the magnet's axis, at the worse end of the distance's tolerance."""
        distances = round(self.distance.least, 9), round(self.distance.most, 9)
        return self.pickup.off_axis_error(distances, round(offset, 9))

    def choose_gap(self) -> DistanceChoice:
        """The best nominal air gap and the range that passes, both to the package's top and within the chip's range."""
        chain, depth, (least, most) = self.window_distance, self.window_depth, self.gap_range
        nearer, farther = self.air_gap.nominal - self.air_gap.least, self.air_gap.most - self.air_gap.nominal
        closest = max(LEAST_AIR_GAP + nearer, least)
        tolerance = round(chain.nominal - chain.least, 9), round(chain.most - chain.nominal, 9)
        choice = self.pickup.choose_distance(self.window, tolerance, self.window_remanences, round(depth + closest, 9))
        best = max(closest, min(choice.best - depth, most - GAP_STEP))
        if choice.passing is None or choice.passing[0] - depth > most - GAP_STEP:
            return DistanceChoice(best, None)
        low, high = choice.passing[0] - depth, min(choice.passing[1] - depth, most)
        # Where the field allows it, keep the gap's tolerance within the chip's range as well.
        inner_low, inner_high = max(low, least + nearer) + GAP_STEP / 2, min(high, most - farther) - GAP_STEP
        if inner_low <= inner_high:
            best = min(max(best, inner_low), inner_high)
            if self.off_axis.most > WIDE_OFFSET:
                gaps = (best, *(inner_low + share * (inner_high - inner_low) for share in (0.2, 0.5, 0.8)))
                best = min(gaps, key=lambda gap: self.at_gap(gap).off_axis_error(self.off_axis.most))
        return DistanceChoice(best, (low, high))

    def rounded_gap(self) -> float:
        """The best gap as a spec gives it. It can be the least that passes, and a design's chain differs a little."""
        best, passing = self.choose_gap()
        return round_up(max(best - 0.002, passing[0] + 0.005 if passing else 0), GAP_STEP)
