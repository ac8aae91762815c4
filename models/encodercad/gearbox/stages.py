"""A gearbox's stages with every default settled: tooth forms, speeds and torques."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from encodercad.findings import ROUNDING, ObstacleError, Rule
from encodercad.gearbox.spec import MOST_STAGES, GearboxSpec
from encodercad.gearbox.stage_spec import LEAST_SHIFT, MOST_SHIFT, Means, Reducer, Stage
from encodercad.geometry.shapes import Teeth
from encodercad.mechanics.gears import meshing, ratio_split
from encodercad.mechanics.gears.accuracy import GearAccuracy
from encodercad.mechanics.gears.backlash import play_angle
from encodercad.mechanics.gears.plastic_life import LifeFactors, life_factors
from encodercad.mechanics.gears.tooth import ToothForm, auto_shift, least_shift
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


@dataclass(frozen=True, eq=False)
class Step:
    """What spur stages and reducers have in common."""

    name: str
    key: str
    """The prefix of its spec keys, with its dot; empty in a train that was designed for a ratio."""
    turns: tuple[float, float]
    """Of its input and its output, for one of the gearbox's input and with their sign."""
    efficiency: float


@dataclass(frozen=True, eq=False)
class BoughtReducer(Step):
    reducer: Reducer


@dataclass(frozen=True, eq=False)
class Pair(Step):
    """One spur stage."""

    number: int
    stage: Stage
    forms: Forms
    face: float
    grade: int
    accuracies: tuple[GearAccuracy, GearAccuracy]
    own_runouts: tuple[float, float]
    """Of each gear against its own datum. The runouts in `accuracies` are as mounted, if the stage gives them."""
    means: Means
    taper: float
    shares_idler: bool
    """Whether its driver is the same toothing that the stage before drives. If not, an idler has two toothings."""
    module_key: str
    teeth_keys: tuple[str, str]

    @property
    def module(self) -> float:
        return self.forms[0].module

    @property
    def angle(self) -> float:
        """The pressure angle, in radians."""
        return math.radians(self.forms[0].pressure_angle)

    @property
    def distance(self) -> float:
        """Between its axes, unless measured spans correct it."""
        return meshing.working_centre_distance(*self.forms)

    @property
    def centre_tolerance(self) -> float:
        return max(each.centre_distance for each in self.accuracies)

    @property
    def runout(self) -> float:
        """Of both gears together, as mounted."""
        return sum(each.runout for each in self.accuracies)

    @property
    def is_set(self) -> bool:
        return self.means in ("eccentric", "shim")

    @property
    def larger(self) -> int:
        """The side of the gear with more teeth: 0 drives."""
        return int(self.forms[1].teeth >= self.forms[0].teeth)

    @property
    def split_side(self) -> int | None:
        """The larger gear is split, unless it is a ring or a sector."""
        if self.means != "split":
            return None
        return 0 if self.stage.internal or self.stage.sector else self.larger

    def side(self, side: int) -> Side:
        return (self.number - 1, 1) if self.shares_idler and not side else (self.number, side)

    def pinion_torque(self, force: float) -> float:
        """In N.m on the smaller gear, of a tangential force in N."""
        return force * self.forms[1 - self.larger].pitch_radius / 1000

    def key_of(self, name: str) -> str:
        """The key of the stage if it has its own, and else that of the gearbox."""
        return self.key + name if getattr(self.stage, name) else name

    @property
    def means_key(self) -> str:
        return "centre_distance" if self.stage.anti_backlash == "none" else f"{self.key}anti_backlash"

    @property
    def centre_tolerance_key(self) -> str:
        return f"{self.key}centre_tolerance" if self.key else "measured.centre_distance"

    @property
    def larger_gears(self) -> list[Remedy]:
        """What makes more room between its two axes."""
        return raising(self.module_key, *self.teeth_keys)


@dataclass(frozen=True)
class Stages:
    """All stages from input to output, and the torque at the output in N.m."""

    spec: GearboxSpec
    rules: ProcessRules
    all: tuple[Pair | BoughtReducer, ...]
    torque: float
    drags: Mapping[Step | None, float] = field(default_factory=dict)
    """By stage: the friction in N.m of the driven shaft that does not come from the teeth's force."""

    @property
    def pairs(self) -> list[Pair]:
        return [stage for stage in self.all if isinstance(stage, Pair)]

    @property
    def reducers(self) -> list[BoughtReducer]:
        return [stage for stage in self.all if isinstance(stage, BoughtReducer)]

    def reducers_beside(self, pair: Pair, way: int) -> list[BoughtReducer]:
        """The reducers in a row before a pair (`way` -1) or after it (1), the nearest first."""
        beyond = self.all[::way][self.all[::way].index(pair) + 1 :]
        row = itertools.takewhile(lambda stage: isinstance(stage, BoughtReducer), beyond)
        return [stage for stage in row if isinstance(stage, BoughtReducer)]

    def ratio_after(self, stage: Step) -> float:
        return abs(stage.turns[1] / self.all[-1].turns[1])

    def weight(self, pair: Pair) -> float:
        """The degrees at the output for each mm of play in this mesh."""
        return play_angle(1.0, pair.forms[1]) / abs(self.ratio_after(pair))

    def unbalance(self, stage: Step) -> float:
        """The torque in N.m of a sector's own weight, as a wedge out to mid-tooth. Any side may be up."""
        if not isinstance(stage, Pair) or not stage.stage.sector:
            return 0.0
        form = stage.forms[1]
        half_angle = Teeth(form, 0.0, stage.face, sector=stage.stage.sector).half_angle
        radius = (form.root_radius + form.tip_radius) / 2
        moment = 2 / 3 * radius**3 * math.sin(math.radians(half_angle)) * stage.face  # of its volume, in mm^4
        return weight(moment * self.spec.material.density / 1000) / 1000

    def load(self, stage: Step, side: int) -> float:
        """The torque in N.m that goes into a stage (`side` 0) or comes out of it, with later friction and unbalance."""
        power = self.torque * abs(self.all[-1].turns[1])
        for each in reversed(self.all):
            power += (self.drags.get(each, 0.0) + self.unbalance(each)) * abs(each.turns[1])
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
        return 60 * self.spec.duty.life_hours * self.spec.duty.speed * abs(pair.turns[side]) * min(meshes, 2)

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


def plan_stages(spec: GearboxSpec, sizes: Mapping[int, ToothSize]) -> Stages:
    """`sizes` are by the number of the mesh. A mesh that has none there takes those of the spec."""
    given = spec.stages
    if given is None:
        counts = ratio_split.whole_teeth(ideal_ratios(spec), spec.min_teeth, spec.ratio_tolerance)
        given = tuple(Stage.model_construct(driver=driver, driven=driven) for driver, driven in counts)
    stages = Stages(spec, ProcessRules(measured_process(spec.process, spec.coupon)), (), 0.0)
    for index, stage in enumerate(given):
        key = f"stages.{index}." if spec.stages else ""
        turns = stages.all[-1].turns[1] if index else 1.0
        step: Pair | BoughtReducer
        if stage.reducer:
            name = f"reducer_{len(stages.reducers) + 1}"
            step = BoughtReducer(name, key, (turns, turns / stage.reducer.ratio), REDUCER_EFFICIENCY, stage.reducer)
        else:
            step = _next_pair(stages, stage, key, turns, sizes.get(len(stages.pairs) + 1))
        stages = replace(stages, all=(*stages.all, step))
    if spec.torque != "auto":
        return replace(stages, torque=max(spec.torque, LEAST_TORQUE))
    moduli = (pair.face * pair.module * pair.forms[1].pitch_radius * stages.ratio_after(pair) for pair in stages.pairs)
    return replace(stages, torque=float(f"{LIGHT_LOAD * spec.material.bending_limit * min(moduli) / 1000:.2g}"))


def _next_pair(stages: Stages, stage: Stage, key: str, turns: float, size: ToothSize | None) -> Pair:
    spec = stages.spec
    before = stages.pairs
    means = stage.means(spec.centre_distance == "adjustable")
    teeth_keys = (f"{key}driver", f"{key}driven") if key else ("min_teeth", "min_teeth")
    if stage.driver:
        module = stage.module or (size.module if size else spec.least_module)
        driver = ToothForm(module, stage.driver, spec.pressure_angle)
        module_key = f"{key}module" if stage.module else "module"
    else:
        driver = before[-1].forms[1]
        module_key = before[-1].module_key
        teeth_keys = before[-1].teeth_keys[1], teeth_keys[1]
    can_share = means in ("none", "eccentric") and not stage.internal
    driven = ToothForm(driver.module, stage.driven or 0, spec.pressure_angle, internal=stage.internal)
    automatic_face = size.face if size else FACE_MODULES * driver.module
    face = stage.face_width or (automatic_face if spec.face_width == "auto" else spec.face_width)
    taper = _taper(stage, driver, driven, face) if means == "shim" else 0.0
    forms = _shifted(stage, key, (driver, driven), face / 2 * math.tan(math.radians(taper)) / driver.module)

    grade = stages.rules.grade(stage.grade or spec.grade)
    figures = spec.measured.model_dump()
    if stage.centre_tolerance is not None:
        figures["centre_distance"] = stage.centre_tolerance
    accuracies = [stages.rules.accuracy(grade, form, face, figures) for form in forms]
    if figures["centre_distance"] is None:
        closest = max(CLOSEST_CENTRES, ADJUSTED_CENTRES * driver.module if means == "eccentric" else 0.0)
        accuracies = [replace(each, centre_distance=max(each.centre_distance, closest)) for each in accuracies]
    own_runouts = [each.runout for each in accuracies]
    for side, runout in enumerate(stage.runout or ()):
        accuracies[side] = replace(accuracies[side], runout=runout)
        exists_already = stage.is_measured or (side and stage.slewing_bearing)
        own_runouts[side] = runout if exists_already else min(runout * OWN_RUNOUT[side], own_runouts[side])

    lubricated = PLASTIC_FRICTION if spec.material.plastic else METAL_FRICTION
    friction = DRY_FRICTION if spec.duty.lubrication == "dry" else lubricated
    sliding = math.pi * sum(form.sense / form.teeth for form in forms)  # Ohlendorf, at a contact ratio of 2
    return Pair(
        name=f"mesh_{len(before) + 1}",
        key=key,
        turns=(turns, -meshing.sense(*forms) * turns * driver.teeth / driven.teeth),
        efficiency=1 - friction * sliding - BEARING_LOSS,
        number=len(before) + 1,
        stage=stage,
        forms=forms,
        face=face,
        grade=grade,
        accuracies=(accuracies[0], accuracies[1]),
        own_runouts=(own_runouts[0], own_runouts[1]),
        means=means,
        taper=taper,
        shares_idler=not stage.driver and can_share and means == before[-1].means,
        module_key=module_key,
        teeth_keys=teeth_keys,
    )


def _taper(stage: Stage, driver: ToothForm, driven: ToothForm, face: float) -> float:
    """The cone angle of shimmed teeth, in degrees. A pinion that needs a shift against undercut has less to spare."""
    if stage.taper != "auto":
        return stage.taper
    needs_shift = least_shift(min(driver.teeth, driven.teeth), driver.pressure_angle) > 0
    change = SMALL_PINION_TAPER_SHIFT if needs_shift else TAPER_SHIFT
    return min(5.0, max(0.2, round_down(math.degrees(math.atan(2 * change * driver.module / face)), 0.1)))


def _shifted(stage: Stage, key: str, forms: Forms, fall: float) -> Forms:
    """Both forms with their profile shifts. Tapered teeth have `fall` less shift at their thin end.

    An automatic shift offsets its mate's, as far as undercut allows.
    """
    driver, driven = forms
    limits = (min(rule(form.teeth, form.pressure_angle) for rule in (least_shift, auto_shift)) for form in forms)
    least = [round_up(each + fall, 1e-4) for each in limits]
    first, second = (None if each == "auto" else each for each in stage.profile_shift)
    first = first if stage.driver else driver.profile_shift
    if first is None and second is None and driven.teeth < driver.teeth:
        second = max(0.0, least[1])
    if first is None:
        first = max(-driven.sense * (second or 0.0), least[0]) + 0.0
    if second is None:
        second = first if driven.internal else max(0.0 - first, least[1])
    forms = replace(driver, profile_shift=first), replace(driven, profile_shift=second)
    if stage.centres:
        forms = _at_centres(stage, key, forms, stage.centres)
    if not meshing.working_pressure_angle(*forms, meshing.working_centre_distance(*forms)) > LEAST_WORKING_ANGLE:
        shifts = " and ".join(f"{form.profile_shift:g}" for form in forms)
        text = f"With shifts of {shifts}, {driver.teeth} and {driven.teeth} teeth cannot mesh."
        remedies = changing(f"{key}centres") if stage.centres else setting({f"{key}profile_shift": "auto"})
        raise ObstacleError(PROFILE_SHIFT.found("fail", text, remedies))
    return forms


def _at_centres(stage: Stage, key: str, forms: Forms, centres: float) -> Forms:
    """The forms with their automatic shifts changed to give this centre distance."""
    driver, driven = forms
    total = meshing.shift_sum_for(driver, driven, centres)
    free = [side for side in (0, 1) if stage.profile_shift[side] == "auto" and (side or stage.driver)]
    natural = meshing.working_centre_distance(*forms)
    if not free and math.isclose(natural, centres, abs_tol=0.001):
        return forms
    if total is not None and free:
        follower = int(driven.teeth >= driver.teeth) if len(free) == 2 else free[0]
        kept = forms[1 - follower].profile_shift
        if len(free) == 2 and not driven.internal:
            kept = max(kept, min(total / 2, MOST_SHARED_SHIFT))
        # For a ring the total is its own shift less the pinion's.
        other = (kept + total if follower else kept - total) if driven.internal else total - kept
        if LEAST_SHIFT <= other <= MOST_SHIFT:
            first, second = (kept, other) if follower else (other, kept)
            return replace(driver, profile_shift=first), replace(driven, profile_shift=second)
    text = (
        f"With shifts of {driver.profile_shift:.3g} and {driven.profile_shift:.3g}, gears of {driver.teeth} and "
        f"{driven.teeth} teeth stand {natural:.6g} mm apart, not {centres:g}."
    )
    remedies = changing(f"{key}driven") if free else setting({f"{key}profile_shift": "auto"})
    remedies += setting({f"{key}centres": round(natural, 3)})
    raise ObstacleError(CENTRES.found("fail", text, remedies, value=centres, limit=natural))
