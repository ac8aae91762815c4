"""The counting train in plan: its teeth, and where its axes go. Sizes are in mm."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from encodercad.catalog import Bearing
from encodercad.encoder.spec import BITS_PER_SUBMODULE, EncoderSpec, GearModule
from encodercad.findings import ObstacleError, Rule
from encodercad.geometry.layout import Circle, Separation, star_angles, tightest_chain
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.tooth import ADDENDUM, DEDENDUM, ToothForm, lowest_shift
from encodercad.model.process_rules import ProcessRules, round_down
from encodercad.remedies import changing, lowering, raising

if TYPE_CHECKING:
    from encodercad.encoder.parts.construction import Construction

LAYOUT = Rule("layout", "Room between the gears", "mm")
STAR_LAYOUT = Rule("layout", "Room round the centre pinion", "deg")
RIM_MODULES = 1.5
"""The least rim between a gear's bore and its roots."""
HOB_INFEED = 0.05
"""What a hob takes from the centre pinion's rim as it thins the teeth, beyond the rim's own reserve."""


class PinSizes(NamedTuple):
    """The diameters of a pin. A train without gears has none."""

    pivot: float = 0.0
    seat: float = 0.0
    """Under its gears."""
    shoulder: float = 0.0
    """The thickest of all that stands on its axis, but for the gears."""
    boss: float = 0.0
    """Of what a fixed pin stands in."""

    @property
    def foot(self) -> float:
        """What the wheel on the level below must pass."""
        return max(self.seat, self.boss)


@dataclass(frozen=True)
class CountingTrain:
    """Gear 0 is the centre pinion, on the shaft. Gear k stands on `axes[k]`, and mesh k drives its wheel.

    In a cascade each gear's pinion drives the next wheel, one level higher, and every second gear has a magnet.
    In a coprime train the centre pinion drives every wheel, and each has a magnet. Teeth are not yet thinned.
    """

    clearance: float
    """The radial gap from a wheel's tips to whatever it passes."""
    pinion_seat: float
    """The diameter of the shaft under the centre pinion."""
    stem: float
    """The same above that pinion."""
    pin: PinSizes = field(default_factory=PinSizes)
    pinions: tuple[ToothForm, ...] = ()
    """Of gear 0, and in a cascade of gears 1 to N."""
    wheels: tuple[ToothForm, ...] = ()
    """Of gears 1 to N. A single-turn encoder has no gears at all."""
    is_coprime: bool = False
    is_cramped: bool = False
    """Whether the pins are too thick for the pinions on them, or for the wheels that pass them."""
    axes: tuple[Point, ...] = ((0.0, 0.0),)

    @property
    def numbers(self) -> range:
        """Of the gears on pins, and of the meshes that drive them."""
        return range(1, len(self.wheels) + 1)

    @property
    def magnet_gears(self) -> range:
        """The gear that carries magnet 0, 1 and so on."""
        return range(0, len(self.wheels) + 1, 1 if self.is_coprime else 2)

    def wheel(self, gear: int) -> ToothForm:
        return self.wheels[gear - 1]

    def driver(self, gear: int) -> int:
        return 0 if self.is_coprime else gear - 1

    def driving_pinion(self, gear: int) -> ToothForm:
        return self.pinions[self.driver(gear)]

    def distance(self, gear: int) -> float:
        """Between the axes of a gear and of its driver."""
        return meshing.working_centre_distance(self.driving_pinion(gear), self.wheel(gear))

    def has_pinion(self, gear: int) -> bool:
        """The last gear of a cascade drives nothing, and so has none."""
        return not self.is_coprime and gear < self.numbers[-1]

    def level(self, gear: int) -> int:
        return 0 if self.is_coprime else gear - 1

    @property
    def wheel_circles(self) -> list[Circle]:
        """What the wheels take up, with their clearance."""
        return [(self.axes[gear], self.wheel(gear).tip_radius + self.clearance) for gear in self.numbers]

    @cached_property
    def swept_radius(self) -> float:
        return max((math.hypot(*self.axes[gear]) + self.wheel(gear).tip_radius for gear in self.numbers), default=0)

    def tooth_forces(self, gear: int, torque: float) -> tuple[float, float]:
        """In N on a pin's wheel and on its pinion, where no pinion carries more than `torque` in N.m."""
        if self.has_pinion(gear):
            pinion = self.driving_pinion(gear + 1)
            return 1000 * torque / self.wheel(gear).base_radius, 1000 * torque / pinion.base_radius
        return 1000 * torque / min(self.wheel(gear).base_radius, self.driving_pinion(gear).base_radius), 0.0

    def ratio(self, gear: int) -> float:
        """Turns of a gear for one of the shaft; negative where it turns the other way."""
        if not gear:
            return 1.0
        return -self.ratio(self.driver(gear)) * self.driving_pinion(gear).teeth / self.wheel(gear).teeth


def plan_train(
    spec: EncoderSpec, bearing: Bearing, construction: Construction, rules: ProcessRules, magnet_spacing: float
) -> CountingTrain:
    """The smallest train, with a cascade's magnets at least `magnet_spacing` apart. It can raise `ObstacleError`."""
    train = size_train(spec, bearing, construction, rules)
    return replace(train, axes=_star(train) if train.is_coprime else _chain(train, rules, magnet_spacing))


def size_train(spec: EncoderSpec, bearing: Bearing, construction: Construction, rules: ProcessRules) -> CountingTrain:
    """The train without the places of its pins. It is quick, so a search can sift many trains by it."""
    pinions, wheels = tooth_forms(spec.gear_module)
    centre, is_coprime = pinions[0], spec.gear_module.train == "coprime"
    module = centre.module
    clearance = min(rules.process.running_clearance, max(rules.process.least_clearance + 0.05, 0.75 * module))
    # Half a tooth's height must be left beside the bore's chamfer.
    rim = max(rules.wall(0), module * max(RIM_MODULES, (ADDENDUM + centre.dedendum) / 2 + 0.3))

    def widest_bore(form: ToothForm) -> float:
        return 2 * (form.root_radius - rim) - rules.process.hole_allowance

    def left_by(wheel: ToothForm, *mesh: ToothForm) -> float:
        """The diameter that a wheel on one axis of a mesh leaves free on the other."""
        return 2 * (meshing.working_centre_distance(*mesh) - wheel.tip_radius - clearance)

    smallest = min((*wheels, *pinions[1:]), key=lambda form: form.root_radius)
    bore_room, pin_room = widest_bore(smallest), math.inf
    if not is_coprime:  # each wheel of a cascade passes the next pin
        pin_room = min(left_by(wheels[0], pinions[1], wheels[1]), left_by(wheels[1], pinions[2], wheels[0]))
    pin = construction.pin_sizes(spec, 2 * smallest.root_radius, bore_room, pin_room, rules)

    stem_room = min(left_by(wheel, centre, wheel) for wheel in (wheels if is_coprime else wheels[:1]))
    thickest = construction.mounting(bearing).thickest_pinion_seat
    infeed = HOB_INFEED if rules.process.name == "machined" and not rules.precise else 0.0
    seat = max(0.8, round_down(min(widest_bore(centre) - 2 * infeed, thickest), 0.1))
    stem = construction.stem(spec, seat, stem_room, rules)
    is_cramped = pin.seat > bore_room + 1e-9 or pin.foot > pin_room + 1e-9
    return CountingTrain(clearance, seat, stem, pin, pinions, wheels, is_coprime, is_cramped)


def _star(train: CountingTrain) -> tuple[Point, ...]:
    """The wheels in their order round the centre pinion, with the spare angle shared out evenly between them."""
    reaches = [(train.distance(gear), train.wheel(gear).tip_radius + train.clearance / 2) for gear in train.numbers]
    needed = star_angles(reaches)
    if (spare := 360 - sum(needed)) < 0:
        remedies = raising("gear_module.centre_teeth") + changing("gear_module.wheels")
        raise ObstacleError(STAR_LAYOUT.at_most(sum(needed), 360, "The angle that the wheels take up", remedies))
    angles = itertools.accumulate((angle + spare / len(needed) for angle in needed), initial=0.0)
    return ((0.0, 0.0), *(polar(distance, angle) for (distance, _), angle in zip(reaches, angles, strict=False)))


def _chain(train: CountingTrain, rules: ProcessRules, magnet_spacing: float) -> tuple[Point, ...]:
    """The axes of a cascade, wound round the shaft as tightly as they go."""
    tips = {gear: train.wheel(gear).tip_radius for gear in train.numbers}
    least = rules.process.least_clearance
    remedies = lowering("gear_module.pin_diameter") + raising("gear_module.module") + changing("gear_module.submodule")
    separations: list[Separation] = []
    for gear in train.numbers[1:]:
        if (room := train.distance(gear) - tips[gear - 1] - train.pin.foot / 2) < least:
            text = (
                f"The {train.wheel(gear - 1).teeth}-tooth wheel of gear_{gear - 1} leaves {room:.3g} mm to pin_{gear}, "
                f"and needs {least:g}. Wheels that are nearer in size leave more."
            )
            raise ObstacleError(LAYOUT.found("fail", text, remedies, value=room, limit=least))
        reach = tips[gear] + train.clearance
        separations.append((0, gear, reach + train.stem / 2))
        for lower in range(1, gear - 1):
            distance = max(reach, tips[lower] + train.clearance) + train.pin.shoulder / 2
            if lower == gear - 2:  # its pinion ends just under this wheel
                distance = max(distance, reach + train.driving_pinion(lower + 1).tip_radius)
            separations.append((lower, gear, distance))
    if magnet_spacing:
        separations += [(*pair, magnet_spacing) for pair in itertools.combinations(train.magnet_gears, 2)]
    axes = tightest_chain(tuple(map(train.distance, train.numbers)), tuple(tips.values()), tuple(separations))
    if not axes:
        raise ObstacleError(LAYOUT.found("fail", "No layout keeps every wheel clear of the other axes.", remedies))
    return axes


def tooth_forms(gears: GearModule) -> tuple[tuple[ToothForm, ...], tuple[ToothForm, ...]]:
    """The pinions from the centre one on, and the wheels."""
    module, submodule, centre_teeth, wheels = gears.gearing
    angle = gears.pressure_angle
    given = gears.profile_shift
    dedendum = DEDENDUM if gears.dedendum == "auto" else gears.dedendum

    def form(teeth: int, shift: float) -> ToothForm:
        return ToothForm(module, teeth, angle, shift, dedendum=dedendum)

    if gears.train == "coprime":
        centre = form(centre_teeth, max(0.0, lowest_shift(centre_teeth, angle)) if given == "auto" else given)
        forms = (form(z, max(0.0, lowest_shift(z, angle)) if given == "auto" else 0.0 - given) for z in wheels)
        return (centre,), tuple(forms)

    def shifts(pinion: int, wheel: int) -> tuple[float, float]:
        return meshing.auto_shifts(pinion, wheel, angle) if given == "auto" else (given, 0.0 - given)

    (first_wheel, first_pinion), (second_wheel, second_pinion) = submodule
    # The first wheel meshes with both the centre pinion and the second gear's, so those two share a shift.
    neediest = min(centre_teeth, second_pinion)
    into_first, into_second = shifts(neediest, first_wheel), shifts(first_pinion, second_wheel)
    pinion_pair = form(first_pinion, into_second[0]), form(second_pinion, into_first[0])
    wheel_pair = form(first_wheel, into_first[1]), form(second_wheel, into_second[1])
    count = gears.turn_bits // BITS_PER_SUBMODULE
    return (form(centre_teeth, into_first[0]), *pinion_pair * count), wheel_pair * count
