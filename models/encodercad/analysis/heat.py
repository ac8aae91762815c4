"""The backlash that heat takes from each mesh: gears, pins and plate at their own temperatures."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from encodercad import catalog
from encodercad.analysis.mesher import Sizes, mesh_regions
from encodercad.analysis.plane_stress import Deformation, PlaneModel, Support
from encodercad.analysis.plates import PlateModel, plate_of
from encodercad.analysis.sections import GearBody, core_of, gear_wedge
from encodercad.analysis.study import PLANE_REFINEMENTS, Figure, Results, Study, Surroundings
from encodercad.catalog import Material
from encodercad.checks import run_checks
from encodercad.checks.gears.meshes import centre_distance
from encodercad.checks.gears.teeth import rim_thickness
from encodercad.checks.result import Report
from encodercad.findings import Check, Level, Rule
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE, MeshConditions, outgrowth
from encodercad.mechanics.gears.tooth_profile import involute_points
from encodercad.model.design import Design
from encodercad.model.joints import Mesh

HEAT = Rule("fe.heat", "Meshes when hot and cold")
NOTICEABLE = 0.001
"""In mm of backlash. A smaller change counts as converged when it is known to a small share of this."""
FIT_NODES = 20
_ROUNDING = 1e-6
"""In mm: a smaller difference from the formula is no reason to run the checks again."""


class GearTrain(NamedTuple):
    """`meshes` run on the instance `plate`, which can be bolted down at the holes with these names.

    `temperatures` holds a (gears, plate) pair in Celsius for each state. Pins are halfway between the two.
    """

    plate: str
    screw_holes: Callable[[str], bool]
    meshes: tuple[Mesh, ...]
    temperatures: tuple[tuple[float, float], ...]
    opened: Callable[[Design, Mapping[int, Sequence[float]]], Design] = lambda design, wider: design
    """For a kind that keeps figures of its own on how far meshes open. It gets, by mesh number, the mm by which the
    centres are wider in each state than free growth says."""


def heat_study(report: Report, train: GearTrain, surroundings: Surroundings) -> Study:
    return Study("heat", train.plate, _results(report, train, surroundings.frame))


def _results(report: Report, train: GearTrain, given: Material | None) -> Results:
    design = report.design
    plate = plate_of(design, train.plate, train.screw_holes)
    example = catalog.material("Al6061" if plate.material.family == "steel" else "C45")
    models = [PlateModel(plate, refinement) for refinement in PLANE_REFINEMENTS]
    axes = {gear: complex(*design.instance(gear).placement.centre) for mesh in train.meshes for gear in mesh.gears}
    marks = {next(gear for gear in axes if axes[gear] == axis): axis for axis in axes.values()}
    # A train between two plates keeps one of them free, so a frame does not excuse the free case.
    for frame in (None, given or example) if len(plate.screw_holes) > 1 else (None,):
        how, stated = ("bolted", f"bolted to {frame.name}") if frame else ("free", "with the plate free")
        coarse, fine = (losses(design, train, model, frame) for model in models)
        for mesh, before, after in zip(train.meshes, coarse, fine, strict=True):
            id = f"fe.backlash_change{'' if frame == given else f'_{how}'}.{mesh.name}"
            label = f"{' and '.join(mesh.gears)}, {stated}"
            yield Figure(id, label, "mm", max(before), max(after), mesh.budget.thermal, NOTICEABLE)
        yield _verdict(_overturned(report, train, fine), train.plate, frame, is_example=frame not in (None, given))
        worst = train.temperatures[int(np.argmax(np.sum(fine, axis=0)[1:]))]
        state = models[-1].heated(worst, frame)
        picture = models[-1].picture(state, f"At {worst[1]:g} C, {stated}", marks)
        yield state.solution(f"heat_{train.plate}_{how}", picture)
    hottest = max(gears for gears, _ in train.temperatures) - REFERENCE_TEMPERATURE
    for mesh in train.meshes:
        for name, (body, radius) in zip(mesh.gears, _gears(design, mesh, hottest), strict=True):
            grown = flank_growth(body, radius, PLANE_REFINEMENTS[-1])[1]
            yield grown.solution(f"heat_{name}_z{body.form.teeth}_per_kelvin")


def losses(design: Design, train: GearTrain, plate: PlateModel, frame: Material | None) -> list[list[float]]:
    """For each mesh, the normal backlash that it has lost: as assembled, and then in each state."""
    states = [plate.heated(state, frame) for state in train.temperatures]
    table = []
    for mesh in train.meshes:
        first, second = (complex(*design.instance(gear).placement.centre) for gear in mesh.gears)
        row = [0.0]
        for (temperature, _), state in zip(train.temperatures, states, strict=True):
            moved = plate.axis_shift(state, second) - plate.axis_shift(state, first)
            apart = meshing.sense(*mesh.forms) * (abs(second - first + moved) - abs(second - first))
            rise = temperature - REFERENCE_TEMPERATURE
            growth = sum(flank_growth(*gear, plate.refinement)[0] for gear in _gears(design, mesh, rise))
            row.append(2 * (growth * rise - apart * math.sin(_working_angle(design, mesh))))
        table.append(row)
    return table


def _working_angle(design: Design, mesh: Mesh) -> float:
    return math.radians(meshing.working_pressure_angle(*mesh.forms, centre_distance(design, mesh)))


def _gears(design: Design, mesh: Mesh, rise: float) -> Iterator[tuple[GearBody, float]]:
    """Each with the radius of its working pitch circle, `rise` kelvin above assembly.

    A hub or shaft counts where it outgrows the gear and pushes. Adhesive is not trusted to pull a gear back.
    """
    for name, toothing in zip(mesh.gears, mesh.toothings, strict=True):
        part, core = design.instance(name).part, core_of(design, name)
        pushes = core is not None and (core.material.expansion - part.material.expansion) * rise > 0
        form, rim = toothing.form, rim_thickness(part.shape, toothing.teeth)
        radius = form.base_radius / math.cos(_working_angle(design, mesh))
        yield GearBody(form, part.material, rim, core if pushes else None), radius


@functools.lru_cache(maxsize=128)
def flank_growth(body: GearBody, radius: float, refinement: float) -> tuple[float, Deformation]:
    """How far the flank at this radius moves along its normal for each kelvin. By symmetry, half a tooth is enough."""
    form, wedge = body.form, gear_wedge(body, 0, 1)
    roll = form.roll_angle(radius)
    point = complex(involute_points(form, np.asarray(roll)))
    sizes = Sizes(2 * form.module, form.module / 2, [point, wedge.back])
    model = PlaneModel(mesh_regions(wedge.regions, sizes, refinement), wedge.materials)
    angles = np.angle(model.nodes[model.edge])
    supports = [Support(model.edge[np.abs(angles - side) < 1e-9], 1j * np.exp(1j * side)) for side in (0, wedge.end)]
    grown = model.solve(supports, growth=[each.expansion for each in wedge.materials])
    normal = 1j * np.exp(1j * (form.base_half_angle - form.sense * roll))
    moved = grown.movement(point, np.argsort(np.abs(model.nodes - point))[:FIT_NODES], degree=2)
    return float((moved / normal).real), grown


def _overturned(report: Report, train: GearTrain, table: Sequence[Sequence[float]]) -> list[Check]:
    """The checks that only fail once each mesh's corners of temperature are where finite elements put them."""
    design = report.design
    meshes, wider = {mesh.number: mesh for mesh in design.meshes}, {}
    for mesh, row in zip(train.meshes, table, strict=True):
        first, second, plate = (design.material_of(name).expansion for name in (*mesh.gears, train.plate))
        conditions = MeshConditions((first, second), plate, (), "dry", 0.0)
        distance = centre_distance(design, mesh)
        # How far the centres close in effect, as assembled and in each state: by free growth, and by finite elements.
        free = np.array([0.0, *(outgrowth(mesh.forms, distance, conditions, *state) for state in train.temperatures)])
        found = np.divide(row, 2 * math.sin(_working_angle(design, mesh)))
        wider[mesh.number] = [gap if gap > _ROUNDING else 0.0 for gap in (free - found)[1:].tolist()]
        closing, opening = np.maximum(0.0, [found.max() - free.max(), free.min() - found.min()]).tolist()
        if max(closing, opening) >= _ROUNDING:  # the corners only ever get worse
            budget = replace(mesh.budget, closing=mesh.budget.closing + closing, opening=mesh.budget.opening + opening)
            meshes[mesh.number] = replace(mesh, budget=budget)
    changed = train.opened(replace(design, meshes=tuple(meshes.values())), wider)
    failing = {check.id for check in report.checks if check.status == "fail"}
    checks = run_checks(changed).checks if changed != design else ()
    return [check for check in checks if check.status == "fail" and check.id not in failing]


def _verdict(overturned: Sequence[Check], plate: str, frame: Material | None, is_example: bool) -> Check:
    how = "bolted" if frame else "free"
    case = f"With {plate} bolted to a rigid frame of {frame.name}" if frame else f"With {plate} free"
    if not overturned:
        return HEAT.found("pass", f"{case}, no check is overturned.", value=0, limit=0, of=how)
    if is_example:
        case += " (an example, since no --frame was given)"
    first = overturned[0]
    level: Level = "warn" if is_example else "fail"
    text = f"{case}: {first.text}"
    return HEAT.found(level, text, first.remedies, value=len(overturned), limit=0, of=how, parts=first.parts)
