"""From a gearbox's spec to its `Design`: plan the teeth and the shafts, lay them out, and put the parts together."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby

from encodercad import catalog
from encodercad.findings import ObstacleError
from encodercad.gearbox.layout.loads import LoadedShaft, larger_bearings, loaded_shafts, play_under_load
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.layout.sites import place_axes, turn_into_mesh
from encodercad.gearbox.layout.splits import Split
from encodercad.gearbox.parts.bench import Bench
from encodercad.gearbox.parts.drives import add_adapter
from encodercad.gearbox.parts.gears import meshes_of
from encodercad.gearbox.parts.pedestal import assemble_pedestal, flatness_of, lay_out_pedestal
from encodercad.gearbox.parts.plates import assemble_plates, chains_of
from encodercad.gearbox.parts.posts import posts_of
from encodercad.gearbox.shafts.drives import DriveShaft, SlewingRing
from encodercad.gearbox.shafts.own import CutShaft, Rod
from encodercad.gearbox.shafts.shaft import SHAFT_SCALES, Shaft, ShaftChoices
from encodercad.gearbox.spec import GearboxSpec
from encodercad.gearbox.stages import SERVICE_FACTOR, Pair, Stages, ToothSize
from encodercad.gearbox.teeth.budgets import ACROSS_ERROR
from encodercad.gearbox.teeth.plan import TrainPlan
from encodercad.geometry.shapes import Placement
from encodercad.mechanics.chains import Chain
from encodercad.model.builder import AssemblyBuilder, AssemblySequence, with_part_names
from encodercad.model.design import AssemblyStep, Design, Instance, Supply
from encodercad.model.finishing import made_by
from encodercad.model.joints import Mesh
from encodercad.model.process_rules import round_down

SPAN_RESERVE = 1.5
"""Shims lengthen the shafts, which then need more end play, and that lengthens them again."""
PRINTING = (
    "Print the test piece in print/coupon/, and follow its README.txt, to see if the fits suit your printer.",
    "Print the plates in print/ as they lie, with 40 % infill and 5 perimeters, which make the teeth solid. "
    "That takes more filament than report.html says. Set 0.3 mm of elephant-foot compensation, or trim the flare of "
    "the gears' first layers. If a bearing is loose in its seat, wrap it in a turn of tape.",
)


@dataclass(frozen=True, kw_only=True)
class GearboxDesign(Design):
    """With what its own checks need to know, beyond its parts and meshes."""

    spec: GearboxSpec
    train: TrainPlan
    plates: tuple[Plates, ...]
    beams: tuple[LoadedShaft, ...]
    wider: Mapping[int, Sequence[float]] = field(default_factory=dict)
    """By mesh, in mm: how much further apart finite elements find its centres than free growth does, hot and cold."""

    @property
    def hottest_key(self) -> str:
        duty = self.spec.duty
        if max(duty.hot) <= duty.temperature[1]:
            return "duty.temperature"
        return f"duty.{'gear' if duty.hot[0] == max(duty.hot) else 'housing'}_temperature"

    @property
    def spur_stages(self) -> list[tuple[Mesh, Pair]]:
        return list(zip(self.meshes, self.train.stages.pairs, strict=True))

    @property
    def shafts(self) -> list[Shaft]:
        return [shaft for plates in self.plates for shaft in plates.shafts]

    @property
    def splits(self) -> Mapping[Pair, Split]:
        return {pair: split for plates in self.plates for pair, split in plates.splits.items()}


def design_gearbox(
    spec: GearboxSpec, sizes: Mapping[int, ToothSize] | None = None, assumed: float = 0.0, preload: bool | None = None
) -> Design:
    """`sizes` are what `module: auto` has chosen, by the number of the mesh. `assumed` replaces a torque of `auto`.

    `preload` gives a spring to all shafts or to none. By default only those get one that `max_backlash` needs.
    """
    for scale in SHAFT_SCALES:
        try:
            runs = _preloaded(ShaftChoices(Stages(spec, sizes or {}, assumed), scale), preload)
            return _build(runs, "auto" if sizes else spec.least_module)
        except ObstacleError as error:
            obstacle = error.check
    return Design(spec, obstacles=(obstacle,))


def _preloaded(choices: ShaftChoices, preload: bool | None) -> list[Plates]:
    """The layout with the fewest springs that hold `max_backlash` under load. They go in from the output back.

    If none do, it is that with the fewest that hold it at all, with closer limits on the teeth and without load.
    """

    def holds(runs: list[Plates]) -> bool:
        allowance = runs[0].train.allowance
        return allowance is None or allowance.spare >= play_under_load(runs)

    layouts = [floating := _sized_for_loads(choices)]
    labels = [shaft.label for plates in floating for shaft in plates.shafts if isinstance(shaft, CutShaft)]
    if preload is False or not labels or (preload is None and holds(floating)):
        return floating
    for first in [0] if preload else reversed(range(len(labels))):
        with suppress(ObstacleError):
            runs = _sized_for_loads(choices._replace(preloaded=labels[first:]))
            if any(beam.lacks_preload for beam in loaded_shafts(runs)):
                continue
            if preload or holds(runs):
                return runs
            layouts.append(runs)
    return next((runs for runs in layouts if (each := runs[0].train.allowance) and each.need <= each.play), floating)


def _sized_for_loads(choices: ShaftChoices) -> list[Plates]:
    """The layout in which each automatic shaft has grown until it carries its loads, or has no room to grow."""
    runs = _lay_out(choices)
    with suppress(ObstacleError):
        while larger := larger_bearings(runs).items() - choices.grown.items():
            choices = choices._replace(grown={**choices.grown, **dict(larger)})
            runs = _lay_out(choices)
    return runs


def _lay_out(choices: ShaftChoices, square: bool = True) -> list[Plates]:
    """The plates of each run of spur stages between reducers."""
    groups = ([each for each in group if isinstance(each, Pair)] for _, group in groupby(choices.stages.all, type))
    shafts = [[_shaft(choices, run, index) for index in range(len(run) + 1)] for run in groups if run]
    train = TrainPlan(choices.stages, shafts, square)
    runs = [Plates(train, run) for run in shafts]
    for plates in runs:
        if isinstance(ring := plates.shafts[-1], SlewingRing):
            lay_out_pedestal(plates, ring)
        else:
            posts = posts_of(plates)
            plates.stack_up(posts.least_thickness, posts.least_height)
            if not place_axes(plates):
                return _lay_out(choices, square=False)
        turn_into_mesh(plates)
    if not choices.span and any(pair.means == "shim" for pair in train.shafts):
        return _lay_out(choices._replace(span=SPAN_RESERVE * max(each.height for each in runs)))
    return runs


def _shaft(choices: ShaftChoices, run: list[Pair], index: int) -> Shaft:
    stages = choices.stages
    if index and (bearing := run[index - 1].stage.slewing_bearing):
        return SlewingRing(stages, run, bearing)
    if not index and (stages.spec.motor or run[0] is not stages.all[0]):
        return DriveShaft(choices, run)
    return Rod(choices, run, index) if stages.spec.has_rods else CutShaft(choices, run, index)


def _build(runs: list[Plates], module: float | str) -> GearboxDesign:
    """Each run stands on the reducer that joins it to the one before."""
    builder = AssemblyBuilder()
    steps = list[AssemblyStep]()
    train = runs[0].train
    spec = runs[0].spec
    meshes = list[Mesh]()
    chains = list[Chain]()
    units = list[AssemblySequence]()
    adapter = Placement()
    for index, plates in enumerate(runs):
        first = plates.shafts[0]
        last = plates.shafts[-1]
        origin = Placement(z=plates.thickness)
        if index and isinstance(first, DriveShaft):
            plates.suffix = f"_{index + 1}"
            height = first.drive.length + plates.drive_depth(first)
            origin = Placement(adapter.x - first.centre[0], adapter.y - first.centre[1], adapter.z + height)
        if any(shaft.is_bored_through for shaft in plates.own_shafts):
            plates.twist = posts_of(plates).twist
        bench = Bench(plates, builder, steps, origin)
        units.append(assemble_pedestal(bench, last) if isinstance(last, SlewingRing) else assemble_plates(bench))
        if reducers := train.stages.reducers_beside(plates.pairs[-1], 1):
            adapter = bench.at(z=add_adapter(bench, reducers, units[-1]))
        meshes += meshes_of(bench)
        chains += chains_of(bench)
        if index:
            units[0].add(f"Couple {first.name}, with all that it carries, to its adapter.", *units[-1].parts)
    if spec.duty.lubrication == "grease":
        builder.greases.append(catalog.grease_for(*spec.duty.extremes))
    design = GearboxDesign(
        spec=_as_used(train.stages, module),
        instances=tuple(_with_process(instance, train.stages) for instance in builder.instances.values()),
        steps=with_part_names(steps, builder.instances),
        process=train.stages.rules.process,
        bed=spec.bed,
        temperatures=spec.duty.extremes,
        speed=spec.duty.speed,
        shock=spec.duty.shock,
        meshes=tuple(meshes),
        chains=(*(mesh.centre_distance for mesh in meshes), *chains),
        preparation=PRINTING if spec.process == "fdm" else (),
        afterwards=tuple(_mounting(train.stages, last)),
        supplies=tuple(_supplies(spec, [split for plates in runs for split in plates.splits.values()])),
        train=train,
        plates=tuple(runs),
        beams=loaded_shafts(runs),
    )
    return builder.complete(design)


def _as_used(stages: Stages, module: float | str) -> GearboxSpec:
    """The spec with the torque and the module that were assumed, and with the grades that the process can hold."""
    spec = stages.spec
    grade = stages.rules.grade
    given = spec.stages and tuple(s.model_copy(update={"grade": s.grade and grade(s.grade)}) for s in spec.stages)
    used = {"torque": stages.torque, "module": module, "grade": grade(spec.grade), "stages": given}
    return spec.model_copy(update=used)


def _with_process(instance: Instance, stages: Stages) -> Instance:
    """What is not of the gears' or the housing's material is cut from steel."""
    is_formed = instance.part.material in (stages.spec.material, stages.spec.housing.material)
    process = stages.rules.process if is_formed else catalog.process("machined")
    return replace(instance, part=made_by(instance.part, process))


def _supplies(spec: GearboxSpec, splits: Collection[Split]) -> Iterator[Supply]:
    if sizes := " and ".join(dict.fromkeys(f"{each.wire:g}" for each in splits)):
        yield Supply("wire", "Locking wire", 1, f"Soft copper wire of {sizes} mm, or a little less")
    if splits and spec.duty.lubrication != "grease":
        yield Supply("hub_grease", "Grease for the hubs", 1, catalog.grease_for(*spec.duty.extremes).name)
    if not spec.housing.material.plastic:
        yield Supply("thread_locker", "Thread locker", 1, "Removable thread locker that also seals")
    if spec.is_covered:
        yield Supply("sealant", "Sealant", 1, "Oil-resistant silicone")
    if spec.duty.in_oil:
        yield Supply("oil", "Oil", 1, "Gear oil, of the grade that the last step asks for")


def _mounting(stages: Stages, output: Shaft) -> Iterator[str]:
    """How to mount the gearbox and to load it."""
    duty = stages.spec.duty
    if isinstance(output, SlewingRing):
        bearing = output.bearing
        yield (
            f"Bolt the base through its rim to a stiff support that is flat within {flatness_of(bearing):g} mm. Screw "
            f"the antenna into the {bearing.bolts} threads {bearing.bolt.name} of the inner ring. Tighten all as the "
            f"bolts of the outer ring. Their heads stand higher than the inner ring, so the antenna's foot may be "
            f"{round_down(bearing.outer_bolt_circle - 2 * bearing.bolt.head_diameter, 10):g} mm across at most."
        )
        yield "The teeth are open: cover them, and guide the cables clear. Grease them through the cable bore."
    else:
        yield "Mount it by the four holes of the upper plate. Keep clear of any teeth that overhang the plates."
    if not (isinstance(output, SlewingRing) or duty.radial_load or duty.moment or duty.axial_load):
        yield "Couple to the output by a clamping hub that slides on. It is rated for no thrust, and no belt's pull."
    if duty.load_direction == "across":
        yield f"Mount it with the side load within {ACROSS_ERROR:g} degrees of square to the last line of centres."
    load = stages.load(stages.all[0], 0)
    yield (
        f"The ratio is {abs(1 / stages.turns):.6g}:1. The load needs about {load:.2g} N.m at the input. "
        "Starting, churning and the bearings' own drag add to that. Run it in lightly."
    )
    if any(pair.stage.sector for pair in stages.pairs):
        yield "That also lifts the sector's own weight. Give the motor a brake, and limit switches before the stops."
    if stages.spec.motor:
        yield (
            f"Set the motor's RMS current to: rated current x {SERVICE_FACTOR * load:.2g} N.m / holding torque. "
            f"More heats it, and can overload the gears. Its supply must keep that current up at {duty.speed:g} r/min. "
            "Check all screws after the first hour."
        )
