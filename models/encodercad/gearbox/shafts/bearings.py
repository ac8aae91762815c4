"""A shaft of the gearbox's own, and its two ball bearings. Sizes are in mm.

The shaft floats: each bearing stops it one way, and a gap between them takes up all tolerances and heat. Spur teeth
give no thrust, so nothing is shimmed or bonded. Only where the bearings' play would be too much backlash does a stock
wave spring fill that gap. A flanged bearing needs no ledge, so its seat is bored through both plates at once.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Literal

from encodercad import catalog
from encodercad.catalog import Bearing, FlangedBearing, ShaftSeal, WaveSpring
from encodercad.checks.fits import SLIP_SAFETY
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.shafts.shaft import OUTWARD, PLATES, Offset, Plate, Shaft, ShaftChoices, length_tolerance
from encodercad.gearbox.stages import ROOT_RESERVE, Pair
from encodercad.mechanics.bearings import COOL_GREASE, WIDE_RANGE_GREASE, radial_deflection, seal_drag
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.mechanics.springs import RATE_TOLERANCE
from encodercad.model.process_rules import round_down, round_up
from encodercad.remedies import raising, setting

SHAFT_PATH = Rule("shaft_path", "Shafts reach a plate")
Closure = Literal["open", "blind", "gap", "seal"]
"""What is behind a bearing: a plain hole, a floor, a narrow gap round the shaft, or a lip seal."""
JOURNAL_MODULES, OUTPUT_MODULES = 6, 10
"""The automatic diameter of a shaft and of the output, in modules, unless the load needs more."""
THINNEST_PASSING = 0.15
"""As a share of its usual diameter. A shaft that must be thinner to pass a gear is overhung instead."""
STRAIGHT = 0.95
"""A shaft is overhung if it could pass a gear only with the train stretched to more than this share of its length."""
ADJUSTMENT = 0.4
"""In modules: the room that is kept for an eccentric to move its shaft."""
SKATE_BEARING = "608"
"""It is sold most, and so no rod is thicker than its bore without need."""
THINNEST_RIM = 0.6
"""As a share of the process's least wall. Any thinner rim on a rod is too far from what can be made to be drawn."""
SHORTEST_END = 8.0
"""Room for the clamping hub of a small coupling."""
SEAT_FITS = ("H6", "G6", "F6", "E6")
"""An outer ring slides in its seat. The closest of these that stays free in the cold is taken."""
RING_RUNOUT = 0.06
"""In modules: the most that the two rings of a bearing may run out together. It chooses their class."""
LEAST_END_GAP = 0.05
CARTRIDGE_LEVERAGE = 3.0
"""How far an overhung gear moves for each mm in its bearings, which stand at least as far apart as it overhangs."""
LEAST_SPRING_TRAVEL = 0.7
"""A stiffer wave spring would lose all its force to the tolerances of the lengths."""
LEAST_PRELOAD = 0.75
"""As a share of a bearing's radial load: 1.67 tan(24 degrees) keeps all its balls in contact."""
LIGHTEST_PRELOAD = 0.005
"""As a share of a bearing's dynamic rating: the usual light preload of instrument bearings."""
MOST_NESTED = 8
RING_FRICTION, ROLLING_FRICTION = 0.1, 0.002
"""Of an oiled outer ring on its seat; and of a bearing under a preload, at its bore."""


class Preload:
    """Enough of the wave springs of a `bearing` to outweigh a shaft's side load, pressed no further than grip needs."""

    def __init__(self, shaft: "OwnShaft", bearing: Bearing) -> None:
        spring = _spring_for(bearing)
        assert spring
        self.spring = spring
        softest = 1 - RATE_TOLERANCE
        for nested in range(1, 1 + (MOST_NESTED if spring.turns == 1 else 1)):
            lowest = spring.height(nested * spring.load, nested)
            if softest * spring.force(lowest + shaft.end_play, nested) >= shaft.side_load:
                break
        if not any(pair.means == "split" for pair, _ in shaft.sides):  # those springs add to the side load
            enough = max(SLIP_SAFETY * shaft.side_load / RING_FRICTION, LIGHTEST_PRELOAD * shaft.bearing.dynamic_rating)
            lowest = max(lowest, round_down(spring.height(enough / softest, nested) - shaft.end_play, 0.01))
        self.nested = nested
        self.lowest = lowest
        """Their least height. They push with `least` to `most` N."""
        self.least = softest * spring.force(lowest + shaft.end_play, nested)
        self.most = (1 + RATE_TOLERANCE) * spring.force(lowest, nested)


class OwnShaft(Shaft):
    """A shaft in two like bearings, which it chooses. Its construction then gives it a material, and mounts it."""

    bearing: Bearing
    is_loose = False
    """Whether it can slide through its gear and its bearings, until it bears on the floor of a seat."""
    preload: Preload | None = None

    def __init__(self, choices: ShaftChoices, run: Sequence[Pair], index: int) -> None:
        super().__init__(choices.stages, run, index)
        spec = self.spec
        pair = self.sides[0][0]
        self.name = f"pin_{self.label}"
        self.spec_key = (pair.key and f"{pair.key}shaft_diameter") if index else "input_diameter"
        """The key that sets its diameter; empty if there is none."""
        self.size_key = self.spec_key or self.smaller[0].module_key
        """The key that makes it thicker."""
        wanted = pair.stage.shaft_diameter if index else spec.input_diameter
        self.is_automatic = wanted == "auto"
        self._choose_bearing(choices, wanted, {plate: self._room(run, index, plate) for plate in PLATES})
        self.id = self._id_for(self.bearing.bore)
        self.gear_bore = self.bearing.bore
        self.housed_diameter = self.bearing.outer_diameter

        self.side_load = sum(choices.stages.force(each) / math.cos(each.angle) for each, _ in self.sides)
        """In N: the forces of its teeth and from outside, added up."""
        self.side_load += 0.0 if self.drives_in else spec.duty.radial_load
        self.longest_span = choices.span or sum(map(_level_height, run))
        """A bound on the distance between its bearings."""
        moved_by = ("eccentric", "shim")  # the first moves a driver, and the second a driven gear
        self.has_sleeve = bool(self.overhung_from) or any(each.means == moved_by[side] for each, side in self.sides)
        self.seal = _fitting_seal(self.bearing) if spec.duty.in_oil and self.is_end and not self.overhung_from else None
        self.is_greased = not spec.duty.in_oil or bool(self.overhung_from) or self.bearing.name.endswith("ZZ")
        """Whether its bearings run in grease. Oil reaches neither into a cartridge nor past shields."""
        coldest, hottest = spec.duty.extremes
        self.grease = catalog.grease_for(coldest, max(hottest, WIDE_RANGE_GREASE) if hottest > COOL_GREASE else hottest)
        """Of its bearings. Mineral grease ages too fast in a warm one."""

        self.is_pressed = not (spec.has_rods or self.overhung_from)
        """Whether its bearings are tight on it, and so float with it."""
        # In oil, a lid must cover seats that are bored through. It has no room beside a drive or a sleeve.
        is_bare = not (choices.stages.reducers or spec.motor or any(each.is_set or each.stage.internal for each in run))
        may_be_open = not spec.duty.in_oil or (spec.is_covered and is_bare)
        if self.is_pressed and may_be_open and not (self.has_sleeve or self.seal):
            flanged = (each for each in catalog.flanged_bearings() if each.name == f"F{self.bearing.name}")
            self.bearing = next(flanged, self.bearing)

    @property
    def is_bored_through(self) -> bool:
        """Whether both its seats are bored in one pass, through the lower plate."""
        return bool(self.flange_width("lower")) and self.closure("lower") == "open"

    def spring_in(self, plate: Plate) -> Preload | None:
        return self.preload if plate == "upper" else None

    def flange_width(self, plate: Plate) -> float:
        """A bearing that a spring moves has no flange."""
        if isinstance(self.bearing, FlangedBearing) and not self.spring_in(plate):
            return self.bearing.flange_width
        return 0.0

    def closure(self, plate: Plate) -> Closure:
        if not self.is_loose and (not self.spec.duty.in_oil or self.overhung_from):
            return "open"
        if self.passes(plate):
            return "seal" if self.seal else "gap"
        return "open" if plate == "lower" and self.flange_width(plate) else "blind"

    def _room(self, run: Sequence[Pair], index: int, plate: Plate) -> float:
        """The largest diameter of a shaft that passes the gears between its own and this plate."""
        if plate == "upper" and self.drives_in and self.drives_in.stage.internal:
            return 0.0  # the web of the ring is in the way
        mates = {pair.side(1 - side) for pair, side in self.sides if not pair.stage.internal}
        room = math.inf
        for (place, pair), side in itertools.product(enumerate(run), (0, 1)):
            other = place + side  # the index of that gear's shaft
            if OUTWARD[plate] * (other - index) > 0 and pair.side(side) not in mates:
                links = run[min(index, other) : max(index, other)]
                reach = sum(each.distance for each in links) * (1.0 if len(links) == 1 else STRAIGHT)
                moving = (each for at, each in enumerate(run) if at in (index, other) and each.means == "eccentric")
                reach -= sum(ADJUSTMENT * each.module for each in moving)
                passed = pair.outside_radii[side] + pair.taper_rise + self.rules.process.least_clearance
                room = min(room, 2 * (reach - passed))
        return round(room, 6)

    def _choose_bearing(self, choices: ShaftChoices, wanted: float | str, rooms: dict[Plate, float]) -> None:
        """It has a spring only if a stock one fits, and it reaches both plates."""
        room = min(rooms.values())
        sprung = _sprung_bearings(wanted, min(self.clear_of_mates, room)) if self.label in choices.preloaded else []
        self.is_preloaded = bool(sprung)
        fitting = sprung or self._fitting_bearings()
        chosen = [each for each in fitting if each.bore == wanted]
        if (grown := choices.grown.get(self.label)) in fitting:
            chosen = [grown]
        elif self.is_automatic:
            chosen = self._automatic(fitting, room, choices.scale)
        if not chosen:
            raise self._no_room("its shaft", setting({self.spec_key: fitting[-1].bore}) if fitting else [])
        self.bearing = max(chosen, key=lambda each: each.bore)
        self.shoulder = _shoulder_of(self.bearing)
        reached = [plate for plate in PLATES if self.shoulder <= rooms[plate]]
        if not reached:
            text = f"The shaft of {self.gear} lies within a larger gear below it and another above."
            own_gears = [pair.teeth_keys[side] for pair, side in self.sides]
            raise ObstacleError(SHAFT_PATH.found("fail", text, raising(*own_gears), parts=(self.gear,)))
        self.overhung_from = reached[0] if len(reached) == 1 else None
        self.room = min(rooms[plate] for plate in reached)
        """The largest diameter that passes the wheels of its neighbours."""
        larger = fitting[fitting.index(self.bearing) + 1 :]
        self.larger_bearings = [each for each in larger if _shoulder_of(each) <= self.room]
        """Those that its gears and its neighbours would also leave room for, smallest first."""

    def _fitting_bearings(self) -> list[Bearing]:
        """Those whose shoulder is thinner than the roots, so that a hob runs out, and whose rod leaves a rim."""
        series = _light_bearings()
        if self.spec.has_rods:
            pair, side = self.smaller
            thickest = 2 * (pair.core_radii[side] - THINNEST_RIM * self.rules.process.least_wall)
            skate = catalog.bearing(SKATE_BEARING)
            series = [skate if each.bore == skate.bore else each for each in series if each.bore <= thickest]
        fitting = [each for each in series if _shoulder_of(each) <= self.clear_of_mates]
        if self.spec.duty.in_oil and self.is_end:  # in some sizes only the open bearing leaves room for a lip seal
            sealable = {each.bore: each for each in catalog.train_bearings() if _fitting_seal(each)}
            return [each if _fitting_seal(each) else sealable.get(each.bore, each) for each in fitting]
        return fitting

    def _automatic(self, fitting: list[Bearing], room: float, scale: float) -> list[Bearing]:
        """The bearings up to the one that is taken. Each wish is granted if any bearing that is left allows it."""
        aim = max(JOURNAL_MODULES * self.module, 2) if self.drives_in else max(OUTPUT_MODULES * self.module, 3)
        wishes: list[Callable[[Bearing], object]] = [
            lambda each: _shoulder_of(each) <= room and each.bore >= THINNEST_PASSING * aim,
            lambda each: not self.spec.material.plastic or self._has_rim(*self.smaller, each.bore),
            lambda each: self.spec.duty.lubrication != "oil_bath" or not self.is_end or _fitting_seal(each),
        ]
        for wish in wishes:
            fitting = list(filter(wish, fitting)) or fitting
        usual = min(aim, catalog.bearing(SKATE_BEARING).bore) if self.spec.has_rods else aim
        return [each for each in fitting if each.bore <= scale * usual] or fitting[:1]

    def _mount(self, run: Sequence[Pair], journal_fit: str) -> None:
        """Settles its fits, and how far its gears can then lie off its axis and tip."""
        bearing = self.bearing
        duty = self.spec.duty
        process = self.rules.process
        self.journal_fit = journal_fit
        # The coarsest class that suits its finest teeth. Formed teeth are never true enough to need a fine one.
        allowed = RING_RUNOUT * min(pair.module for pair, _ in self.sides) if process.name == "machined" else math.inf
        classes = [bearing.precision(name) for name in ("", "P6", "P5")]
        fine_enough = (each for each in classes if each.inner_runout + each.outer_runout <= allowed)
        self.precision = next(fine_enough, classes[-1])
        leverage = CARTRIDGE_LEVERAGE if self.overhung_from else 1.0
        self.offsets.append(Offset("runout of the inner rings", leverage * self.precision.inner_runout / 2, turns=True))
        self.offsets.append(Offset("runout of the outer rings", leverage * self.precision.outer_runout / 2))
        self._add_sleeve_offsets(bearing.outer_diameter, leverage)

        size = bearing.outer_diameter
        rate = size * (self.spec.housing.material.expansion - catalog.material("GCr15").expansion)
        growths = [0.0, *(rate * (housing - REFERENCE_TEMPERATURE) for _, housing in duty.states)]
        fit = next((fit for fit in SEAT_FITS if catalog.deviations(size, fit)[0] >= -min(growths)), SEAT_FITS[-1])
        self.seat_fit = self.rules.fit(fit)
        oversize = process.tolerance if process.printed else catalog.deviations(size, fit)[1]
        undersize = max(0.0, -catalog.deviations(bearing.bore, journal_fit)[0])
        clearance = oversize + self.precision.outside + max(growths)
        clearance += undersize + (0.0 if self.is_preloaded else bearing.radial_play)
        in_printed_gear = process.tolerance + undersize if process.printed else 0.0
        self.play = (leverage * clearance + in_printed_gear) / 2

        if self.is_output and (duty.radial_load or duty.moment):
            least_span = bearing.width + sum(pair.face for pair in run)
            far = (duty.radial_load * (bearing.width + end_length(bearing.bore) / 2) + 1000 * duty.moment) / least_span
            give = sum(radial_deflection(force, *bearing.balls) for force in (far, far + duty.radial_load))
            self.cocking = (2 * self.play + give) / least_span

    def _plan_end_play(self, lengths: int) -> None:
        """`lengths` of its own parts lie between its bearings."""
        spec = self.spec
        floors = int(self.is_preloaded) if isinstance(self.bearing, FlangedBearing) else 2
        lengths += 1 + floors + (2 if self.has_sleeve else 0)  # the first is that of the posts
        tolerance = lengths * length_tolerance(self.longest_span, self.rules)
        inner = spec.material if spec.material.plastic else self.material
        warmings = [(0.0, 0.0), *((a - REFERENCE_TEMPERATURE, b - REFERENCE_TEMPERATURE) for a, b in spec.duty.states)]
        self.strains = [spec.housing.material.expansion * posts - inner.expansion * gears for gears, posts in warmings]
        """How much more the posts have grown than what lies between its bearings: as assembled, and in each state."""
        closing = tolerance - self.longest_span * min(self.strains)
        opening = tolerance + self.longest_span * max(self.strains) + 2 * self.precision.width + self.bearing.axial_play
        self.end_gap = round_up(LEAST_END_GAP + closing, 0.1)
        """Between its bearings' two stops, as drawn. Any spring fills it, over the upper bearing."""
        self.end_play = round_up(self.end_gap + opening, 0.01)
        self.drag = seal_drag(self.bearing.bore) / 2 if self.seal else 0.0
        if self.is_preloaded:
            self.end_play = round_up(round_up(closing, 0.01) + opening, 0.01)
            self.preload = Preload(self, self.bearing)
            self.end_gap = round_up(self.preload.lowest + closing, 0.01)
            self.drag += ROLLING_FRICTION * self.preload.most * self.bearing.bore / 1000

    def _can_lengthen(self) -> bool:
        """Whether its smaller teeth can run on to the larger, past their mate. Tapered ones would come to a point."""
        pair, side = self.smaller
        if len(self.toothed_sides) < 2 or pair.taper:
            return False
        return pair.forms[side].tip_radius + ROOT_RESERVE * pair.module <= self._to_mate(*self.toothed_sides[side])


def end_length(diameter: float) -> float:
    """How much of an input or output shaft is free for a coupling."""
    return round_up(max(SHORTEST_END, 2 * diameter), 1.0)


def _shoulder_of(bearing: Bearing) -> float:
    """The diameter of a shoulder that bears on the inner ring alone."""
    return round_up(max(bearing.shaft_abutment, bearing.bore + 0.6), 0.1 if bearing.bore < 15 else 1.0)


def _spring_for(bearing: Bearing) -> WaveSpring | None:
    """The stock spring that can preload this bearing."""
    spring = catalog.wave_spring(bearing.outer_diameter)
    return spring if spring and spring.free_height - spring.work_height >= LEAST_SPRING_TRAVEL else None


def _light_bearings() -> list[Bearing]:
    """One light bearing for each size of shaft, smallest first. All but the smallest have shields."""
    shielded = {each.bore: each.plain for each in reversed(catalog.flanged_bearings())}
    return [shielded.get(each.bore, each) for each in catalog.train_bearings()]


def _sprung_bearings(wanted: float | str, room: float) -> list[Bearing]:
    """Those that a stock spring preloads, and whose shoulder has room."""
    series = [each.plain for each in catalog.flanged_bearings()]
    series += [each for each in _light_bearings() if each.bore > series[-1].bore]
    sprung = (each for each in series if _spring_for(each) and wanted in ("auto", each.bore))
    return [each for each in sprung if _shoulder_of(each) <= room]


def _fitting_seal(bearing: Bearing) -> ShaftSeal | None:
    """The lip seal whose bore clears the inner ring, and still leaves a ledge for the outer."""
    seals = catalog.shaft_seals(bearing.bore)
    least = bearing.inner_shoulder + 0.6
    fitting = (each for each in seals if least <= each.outer_diameter <= bearing.housing_abutment)
    return min(fitting, key=lambda seal: (not seal.sprung, seal.outer_diameter, seal.width), default=None)


def _level_height(pair: Pair) -> float:
    """The height that one mesh adds, which only shims can exceed."""
    return (3.0 if pair.means != "none" or pair.stage.internal else 1.5) * pair.face + 2 * pair.module + 2
