"""A gearbox's stages with every default settled: tooth forms, speeds and torques."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from encodercad.findings import ROUNDING, ObstacleError, Rule
from encodercad.gearbox.spec import MOST_STAGES, GearboxSpec
from encodercad.gearbox.stage_spec import LEAST_SHIFT, MOST_SHIFT, Means, Reducer, Stage
from encodercad.geometry.shapes import Teeth
from encodercad.mechanics.gears import meshing, ratio_split
from encodercad.mechanics.gears.backlash import MeshConditions, pitch_line_speed, play_angle
from encodercad.mechanics.gears.plastic_life import LifeFactors, life_factors
from encodercad.mechanics.gears.tooth import ToothForm, lowest_shift
from encodercad.mechanics.shock import weight
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.remedies import Remedy, changing, raising, setting
from encodercad.spec.coupon import measured_process

STAGE_RATIO = Rule("stage_ratio", "Ratio of one stage")
PROFILE_SHIFT = Rule("profile_shift", "Shifts that can mesh")
CENTRES = Rule("centres", "Given centre distance", "mm")
Side = tuple[int, int]
"""A toothing, by the number of its first mesh and its side there: 0 drives."""
Forms = tuple[ToothForm, ToothForm]

FACE_MODULES = 8
MOST_STAGE_RATIO = 15.0
LIGHT_LOAD = 0.005
"""With no torque given, the hardest worked mesh has this share of the root fatigue limit on face width x module."""
LEAST_TORQUE = 1e-12
"""In N.m. Less is no load at all, and would vanish in the arithmetic."""
TAPER_SHIFT, SMALL_PINION_TAPER_SHIFT = 0.25, 0.15
"""By how much an automatic taper changes the profile shift, from mid-face to either end."""
OWN_RUNOUT = (0.5, 1.0)
"""The most that a driver and a driven gear take of a runout that is given as mounted. The rest is for their shafts."""
CLOSEST_CENTRES = 0.02
"""In mm each way, unless the user gives a figure: an ordinary shop bores each hole in a zone of 0.02 mm."""
ADJUSTED_CENTRES = 0.02
"""In modules each way: the same for centres that an eccentric sets, and that need not be bored closely."""
MOST_SHARED_SHIFT = 0.6
"""A pinion takes half of the shift that `centres` asks for, up to this. More would leave its tips thin."""
RING_RIM = 4.0
"""In modules: from the roots of a ring that is made to its outside."""
ROOT_RESERVE = 0.2
"""In modules: the room that is kept for a deeper root than the standard rack's."""
TAPER_RESERVE = 0.3
"""In modules: how much deeper the root of tapered teeth can be at their thin end."""
LEAST_WORKING_ANGLE = 5.0
METAL_FRICTION, PLASTIC_FRICTION, DRY_FRICTION = 0.06, 0.12, 0.3
"""Usual figures between teeth. The first two are with a lubricant."""
BEARING_LOSS, REDUCER_EFFICIENCY = 0.005, 0.9
"""Usual figures: the share of a stage's power that its bearings take, and what a planetary reducer passes on."""
SERVICE_FACTOR = 1.5
"""On the loads for which a reducer is ordered, and a motor's current is set. It covers starts and gusts."""


class ToothSize(NamedTuple):
    """What `module: auto` has chosen for one stage, in mm."""

    module: float
    face: float


class Step:
    """What spur stages and reducers have in common. A new one follows the `stages` so far."""

    name: str
    turns: tuple[float, float]
    """Of its input and its output, for one of the gearbox's input and with their sign."""
    efficiency: float
    unbalance = 0.0
    """The torque in N.m of a sector's own weight. Any side may be up."""

    def __init__(self, stages: "Stages") -> None:
        self.key = f"stages.{len(stages.all)}." if stages.spec.stages else ""
        """The prefix of its spec keys, with its dot; empty in a train that was designed for a ratio."""


class BoughtReducer(Step):
    def __init__(self, stages: "Stages", reducer: Reducer) -> None:
        super().__init__(stages)
        self.reducer = reducer
        self.name = f"reducer_{len(stages.reducers) + 1}"
        self.turns = stages.turns, stages.turns / reducer.ratio
        self.efficiency = REDUCER_EFFICIENCY


class Pair(Step):
    """One spur stage. `size` is what `module: auto` has chosen for it."""

    def __init__(self, stages: "Stages", stage: Stage, size: ToothSize | None) -> None:
        super().__init__(stages)
        self.stage = stage
        self.number: int = len(stages.pairs) + 1
        self.name = f"mesh_{self.number}"
        self.means: Means = stage.means(stages.spec.centre_distance == "adjustable")
        self.is_set = self.means in ("eccentric", "shim")
        can_share = self.means in ("none", "eccentric") and not stage.internal
        self.shares_idler = not stage.driver and can_share and self.means == stages.pairs[-1].means
        """Whether its driver is the same toothing that the stage before drives. If not, an idler has two toothings."""
        self.level: list[Pair] = stages.pairs[-1].level if self.shares_idler else []
        """The meshes that share idlers with each other, and so their height and their rack."""
        self.level.append(self)
        self.means_key = "centre_distance" if stage.anti_backlash == "none" else f"{self.key}anti_backlash"
        self.centre_tolerance_key = f"{self.key}centre_tolerance" if self.key else "measured.centre_distance"
        self._plan_teeth(stages, size)
        reserve = (ROOT_RESERVE + (TAPER_RESERVE if self.taper else 0)) * self.module
        self.core_radii = [min(form.root_radius, form.tip_radius) - reserve for form in self.forms]
        """Of what is solid inside each gear's teeth; in a ring, of what is free."""
        driver, driven = self.forms
        ring = math.ceil(driven.root_radius + RING_RIM * self.module)
        self.outside_radii = driver.tip_radius, ring if stage.internal else driven.tip_radius
        self.taper_rise = 2 * TAPER_RESERVE * self.module if self.taper else 0.0
        """How much further tapered tips can reach at their thick end, which runs on by the travel of the shims."""
        self._plan_accuracy(stages)
        self._plan_drive(stages)

    def side(self, side: int) -> Side:
        return (self.number - 1, 1) if self.shares_idler and not side else (self.number, side)

    def pinion_torque(self, force: float) -> float:
        """In N.m on the smaller gear, of a tangential force in N."""
        return force * self.forms[1 - self.larger].pitch_radius / 1000

    def key_of(self, name: str) -> str:
        """The key of the stage if it has its own, and else that of the gearbox."""
        return self.key + name if getattr(self.stage, name) else name

    @property
    def larger_gears(self) -> list[Remedy]:
        """What makes more room between its two axes."""
        return raising(self.module_key, *self.teeth_keys)

    def _plan_teeth(self, stages: "Stages", size: ToothSize | None) -> None:
        spec = stages.spec
        stage = self.stage
        self.module_key = self.key_of("module")
        self.teeth_keys = (f"{self.key}driver", f"{self.key}driven") if self.key else ("min_teeth", "min_teeth")
        if stage.driver:
            module = stage.module or (size.module if size else spec.least_module)
            driver = ToothForm(module, stage.driver, spec.pressure_angle)
        else:
            driver = stages.pairs[-1].forms[1]
            self.module_key = stages.pairs[-1].module_key
            self.teeth_keys = stages.pairs[-1].teeth_keys[1], self.teeth_keys[1]
        driven = ToothForm(driver.module, stage.driven or 0, spec.pressure_angle, internal=stage.internal)
        self.module = driver.module
        self.angle = math.radians(spec.pressure_angle)
        self.larger = int(driven.teeth >= driver.teeth)
        """The side of the gear with more teeth: 0 drives."""
        self.split_side = (0 if stage.internal or stage.sector else self.larger) if self.means == "split" else None
        """The larger gear is split, unless it is a ring or a sector."""
        automatic_face = size.face if size else FACE_MODULES * self.module
        self.face = stage.face_width or (automatic_face if spec.face_width == "auto" else spec.face_width)
        self.taper = self._taper(min(driver.teeth, driven.teeth), spec.pressure_angle) if self.means == "shim" else 0.0
        self.forms: Forms = self._shifted(driver, driven)
        if stage.centres:
            self._shift_to(stage.centres)
        self.distance = meshing.working_centre_distance(*self.forms)
        """Between its axes, unless measured spans correct it."""
        if not meshing.working_pressure_angle(*self.forms, self.distance) > LEAST_WORKING_ANGLE:
            shifts = " and ".join(f"{form.profile_shift:g}" for form in self.forms)
            text = f"With shifts of {shifts}, {driver.teeth} and {driven.teeth} teeth cannot mesh."
            cure = changing(f"{self.key}centres") if stage.centres else setting({f"{self.key}profile_shift": "auto"})
            raise ObstacleError(PROFILE_SHIFT.found("fail", text, cure))

    def _taper(self, teeth: int, pressure_angle: float) -> float:
        """The cone angle of shimmed teeth, in degrees. A pinion that is shifted against undercut has less to spare."""
        if self.stage.taper != "auto":
            return self.stage.taper
        change = SMALL_PINION_TAPER_SHIFT if ToothForm(1.0, teeth, pressure_angle).is_undercut else TAPER_SHIFT
        return min(5.0, max(0.2, round_down(math.degrees(math.atan(2 * change * self.module / self.face)), 0.1)))

    def _shifted(self, driver: ToothForm, driven: ToothForm) -> Forms:
        """Both forms with their profile shifts. An automatic one offsets its mate's, as far as undercut allows."""
        fall = self.face / 2 * math.tan(math.radians(self.taper)) / self.module  # at the thin end of tapered teeth
        limits = (lowest_shift(form.teeth, form.pressure_angle) for form in (driver, driven))
        least = [round_up(each + fall, 1e-4) for each in limits]
        first, second = (None if each == "auto" else each for each in self.stage.profile_shift)
        first = first if self.stage.driver else driver.profile_shift
        if first is None and second is None and not self.larger:
            second = max(0.0, least[1])
        if first is None:
            first = max(-driven.sense * (second or 0.0), least[0]) + 0.0
        if second is None:
            second = first if driven.internal else max(0.0 - first, least[1])
        return replace(driver, profile_shift=first), replace(driven, profile_shift=second)

    def _shift_to(self, centres: float) -> None:
        """Changes the automatic shifts to give this centre distance."""
        driver, driven = self.forms
        total = meshing.shift_sum_for(driver, driven, centres)
        free = [side for side in (0, 1) if self.stage.profile_shift[side] == "auto" and (side or self.stage.driver)]
        natural = meshing.working_centre_distance(driver, driven)
        if not free and math.isclose(natural, centres, abs_tol=0.001):
            return
        if total is not None and free:
            follower = self.larger if len(free) == 2 else free[0]
            kept = self.forms[1 - follower].profile_shift
            if len(free) == 2 and not driven.internal:
                kept = max(kept, min(total / 2, MOST_SHARED_SHIFT))
            # For a ring the total is its own shift less the pinion's.
            other = (kept + total if follower else kept - total) if driven.internal else total - kept
            if LEAST_SHIFT <= other <= MOST_SHIFT:
                first, second = (kept, other) if follower else (other, kept)
                self.forms = replace(driver, profile_shift=first), replace(driven, profile_shift=second)
                return
        text = (
            f"With shifts of {driver.profile_shift:.3g} and {driven.profile_shift:.3g}, gears of {driver.teeth} and "
            f"{driven.teeth} teeth stand {natural:.6g} mm apart, not {centres:g}."
        )
        remedies = changing(f"{self.key}driven") if free else setting({f"{self.key}profile_shift": "auto"})
        remedies += setting({f"{self.key}centres": round(natural, 3)})
        raise ObstacleError(CENTRES.found("fail", text, remedies, value=centres, limit=natural))

    def _plan_accuracy(self, stages: "Stages") -> None:
        stage = self.stage
        self.grade = stages.rules.grade(stage.grade or stages.spec.grade)
        figures = stages.spec.measured.model_dump()
        if stage.centre_tolerance is not None:
            figures["centre_distance"] = stage.centre_tolerance
        accuracies = [stages.rules.accuracy(self.grade, form, self.face, figures) for form in self.forms]
        if figures["centre_distance"] is None:
            closest = max(CLOSEST_CENTRES, ADJUSTED_CENTRES * self.module if self.means == "eccentric" else 0.0)
            accuracies = [replace(each, centre_distance=max(each.centre_distance, closest)) for each in accuracies]
        self.own_runouts = [each.runout for each in accuracies]
        """Of each gear against its own datum. The runouts in `accuracies` are as mounted, if the stage gives them."""
        for side, runout in enumerate(stage.runout or ()):
            accuracies[side] = replace(accuracies[side], runout=runout)
            exists = stage.is_measured or (side and stage.slewing_bearing)
            self.own_runouts[side] = runout if exists else min(runout * OWN_RUNOUT[side], self.own_runouts[side])
        self.accuracies = accuracies[0], accuracies[1]
        self.centre_tolerance = max(each.centre_distance for each in accuracies)
        self.runout = sum(each.runout for each in accuracies)
        """Of both gears together, as mounted."""

    def _plan_drive(self, stages: "Stages") -> None:
        spec = stages.spec
        driver, driven = self.forms
        self.turns = stages.turns, -meshing.sense(driver, driven) * stages.turns * driver.teeth / driven.teeth
        speed = pitch_line_speed(driver, spec.duty.speed * stages.turns)
        expansions = (spec.material.expansion,) * 2, spec.housing.material.expansion
        self.conditions = MeshConditions(*expansions, spec.duty.states, spec.duty.lubrication, speed)
        lubricated = PLASTIC_FRICTION if spec.material.plastic else METAL_FRICTION
        friction = DRY_FRICTION if spec.duty.lubrication == "dry" else lubricated
        sliding = math.pi * sum(form.sense / form.teeth for form in self.forms)  # Ohlendorf, at a contact ratio of 2
        self.efficiency = 1 - friction * sliding - BEARING_LOSS
        if self.stage.sector:  # as a wedge out to mid-tooth
            half_angle = Teeth(driven, 0.0, self.face, sector=self.stage.sector).half_angle
            radius = (driven.root_radius + driven.tip_radius) / 2
            moment = 2 / 3 * radius**3 * math.sin(math.radians(half_angle)) * self.face  # of its volume, in mm^4
            self.unbalance = weight(moment * spec.material.density / 1000) / 1000


class Stages:
    """All stages from input to output. `sizes` are by the number of the mesh; any other takes those of the spec."""

    def __init__(self, spec: GearboxSpec, sizes: Mapping[int, ToothSize], assumed_torque: float = 0.0) -> None:
        self.spec = spec
        self.rules = ProcessRules(measured_process(spec.process, spec.coupon))
        self.all: list[Pair | BoughtReducer] = []
        self.pairs: list[Pair] = []
        self.reducers: list[BoughtReducer] = []
        self.turns = 1.0
        """Of the output, for one of the input and with its sign."""
        for stage in spec.stages or _designed_stages(spec):
            if stage.reducer:
                self.reducers.append(BoughtReducer(self, stage.reducer))
            else:
                self.pairs.append(Pair(self, stage, sizes.get(len(self.pairs) + 1)))
            self.all.append(self.reducers[-1] if stage.reducer else self.pairs[-1])
            self.turns = self.all[-1].turns[1]
        moduli = (each.face * each.module * each.forms[1].pitch_radius * self.ratio_after(each) for each in self.pairs)
        light = float(f"{LIGHT_LOAD * spec.material.bending_limit * min(moduli) / 1000:.2g}")
        self.torque = assumed_torque or (light if spec.torque == "auto" else max(spec.torque, LEAST_TORQUE))
        """At the output, in N.m."""
        self.drags: Mapping[Step, float] = {}
        """By stage: the friction in N.m of the driven shaft that does not come from the teeth's force."""

    def reducers_beside(self, pair: Pair, way: int) -> list[BoughtReducer]:
        """The reducers in a row before a pair (`way` -1) or after it (1), the nearest first."""
        beyond = self.all[::way][self.all[::way].index(pair) + 1 :]
        row = itertools.takewhile(lambda stage: isinstance(stage, BoughtReducer), beyond)
        return [stage for stage in row if isinstance(stage, BoughtReducer)]

    def ratio_after(self, stage: Step) -> float:
        return abs(stage.turns[1] / self.turns)

    def weight(self, pair: Pair) -> float:
        """The degrees at the output for each mm of play in this mesh."""
        return play_angle(1.0, pair.forms[1]) / self.ratio_after(pair)

    def load(self, stage: Step, side: int) -> float:
        """The torque in N.m that goes into a stage (`side` 0) or comes out of it, with later friction and unbalance."""
        power = self.torque * abs(self.turns)
        for each in reversed(self.all):
            power += (self.drags.get(each, 0.0) + each.unbalance) * abs(each.turns[1])
            if each is stage:
                break
            power /= each.efficiency
        return power / abs(stage.turns[side]) / (1.0 if side else stage.efficiency)

    def force(self, pair: Pair) -> float:
        """The tangential force of the drive on the teeth, in N."""
        return 1000 * self.load(pair, 0) / pair.forms[0].pitch_radius

    def ordered_torque(self, reducer: BoughtReducer) -> float:
        """In N.m at its own output."""
        return reducer.reducer.torque or float(f"{SERVICE_FACTOR * self.load(reducer, 1):.3g}")

    def cycles(self, pair: Pair, side: int) -> float:
        """How often each tooth of one gear is loaded in its life. An idler's are loaded twice in a turn."""
        meshes = sum(each.side(own) == pair.side(side) for each in self.pairs for own in (0, 1))
        return 60 * self.spec.duty.life_hours * self.spec.duty.speed * abs(pair.turns[side]) * meshes

    def life_factors(self, pair: Pair, side: int) -> LifeFactors:
        """Plastic teeth are rated for their life and their temperature, and metal ones for any life."""
        if not self.spec.material.plastic:
            return LifeFactors()
        return life_factors(self.cycles(pair, side), self.spec.duty.hottest_gear, self.spec.material.max_temperature)


def ideal_ratios(spec: GearboxSpec) -> tuple[float, ...]:
    """The split of `ratio`, before it is rounded to teeth; none where the stages are given."""
    if spec.ratio is None:
        return ()
    count = spec.stage_count
    if count == "auto":
        count = ratio_split.stage_count(spec.ratio, spec.optimise, spec.max_stage_ratio, MOST_STAGES) or MOST_STAGES
    ratios = ratio_split.split_ratio(spec.ratio, count, spec.optimise, spec.max_stage_ratio)
    most = spec.max_stage_ratio if spec.stage_count == "auto" else MOST_STAGE_RATIO
    if max(ratios) > most * (1 + ROUNDING):
        text = f"Split over {count} stages, the ratio puts {max(ratios):.3g} on one of them, and {most:g} is the most."
        remedies = raising("max_stage_ratio" if spec.stage_count == "auto" else "stage_count")
        raise ObstacleError(STAGE_RATIO.found("fail", text, remedies + (changing("optimise") if count > 1 else [])))
    return ratios


def _designed_stages(spec: GearboxSpec) -> list[Stage]:
    counts = ratio_split.whole_teeth(ideal_ratios(spec), spec.min_teeth, spec.ratio_tolerance)
    return [Stage.model_construct(driver=driver, driven=driven) for driver, driven in counts]
