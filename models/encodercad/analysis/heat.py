"""The backlash that heat takes from each mesh: gears, pins and plate at their own temperatures."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from encodercad import catalog
from encodercad.analysis.mesher import Sizes, mesh_regions
from encodercad.analysis.plane_stress import Deformation, PlaneModel, Support, clamped
from encodercad.analysis.sections import (
    Core,
    GearBody,
    arc,
    core_of,
    disc,
    gear_wedge,
    joints_in,
    section_at,
    without_slivers,
)
from encodercad.analysis.study import (
    PLANE_REFINEMENTS,
    Contours,
    Figure,
    Floats,
    Indices,
    Points,
    Results,
    Study,
    Surroundings,
)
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

LAYERS = 16
"""The sections from which a plate's thickness at each point is added up."""
ELEMENTS_ACROSS = 20
"""Of the first mesh, away from holes."""
BESIDE = 0.6
"""In diameters from a pin's axis: where the wall of its hole is measured."""
HOLE_MARGIN = 0.02
"""In mm. A hole is cut this much wider around a pin, so that no sliver is left between two polygons of one circle."""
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


class Plate(NamedTuple):
    """What carries the axes. `layers` are its sections, each `layer_height` thick, and `pins` go by their centres."""

    material: Material
    layers: tuple[shapely.Geometry, ...]
    layer_height: float
    pins: Mapping[complex, Core]
    screw_holes: Sequence[complex]


def plate_of(design: Design, name: str, is_screw_hole: Callable[[str], bool]) -> Plate:
    instance = design.instance(name)
    bottom, top = instance.space.box[2::3]
    height = (top - bottom) / LAYERS
    layers = tuple(section_at(instance, bottom + height * (layer + 0.5001)) for layer in range(LAYERS))
    pins = {}
    for joint in joints_in(design, name):
        centre = complex(*design.instance(joint.inner).placement.centre)
        pin = Core.of(design, joint)
        wall = height * _layers_at(layers, centre + arc(BESIDE * pin.diameter, 0, math.tau)[::60]).mean()
        pins[centre] = pin._replace(material=_side_by_side(pin.material, instance.part.material, joint.length / wall))
    holes = (hole for hole in instance.part.holes if is_screw_hole(hole.name))
    sites = dict.fromkeys(complex(*instance.placement.apply(*hole.centre, 0)[:2]) for hole in holes)
    return Plate(instance.part.material, layers, height, pins, list(sites))


def _layers_at(layers: Iterable[shapely.Geometry], points: Points) -> Indices:
    """At least 1."""
    return np.asarray(np.maximum(sum(shapely.contains_xy(layer, points.real, points.imag) for layer in layers), 1))


def _side_by_side(pin: Material, plate: Material, share: float) -> Material:
    """What a plane model sees of a pin that is held over only this share of the plate's thickness."""
    own, other = min(share, 1) * pin.elastic_modulus, max(1 - share, 0) * plate.elastic_modulus
    expansion = (own * pin.expansion + other * plate.expansion) / (own + other)
    return replace(pin, elastic_modulus=own + other, expansion=expansion)


class PlateModel:
    """In plane stress, with the thickness of its bosses and pockets. So it does not bend, and pins do not tilt."""

    def __init__(self, plate: Plate, refinement: float) -> None:
        self.plate, self.refinement = plate, refinement
        pins = [disc(centre, pin.diameter + HOLE_MARGIN) for centre, pin in plate.pins.items()]
        whole = without_slivers(shapely.union_all([*plate.layers, *pins]))
        plan = max(shapely.get_parts(whole), key=lambda piece: piece.area)
        # A pin's hole may be wider than the pin, with adhesive between the two. It is closed up to the pin.
        holes = [hole for hole in map(shapely.Polygon, plan.interiors) if not any(map(hole.intersects, pins))]
        plan = shapely.Polygon(plan.exterior, [hole.exterior for hole in holes])
        self._holes = holes + pins
        left, front, right, back = plan.bounds
        sizes = Sizes(max(right - left, back - front) / ELEMENTS_ACROSS)
        meshed = mesh_regions([plan - shapely.union_all(pins), *pins], sizes, refinement)
        materials = [plate.material, *(pin.material for pin in plate.pins.values())]
        self.model = PlaneModel(meshed, materials, self._thickness)

    def _thickness(self, points: Points) -> Floats:
        """A pin is as thick as the wall of its hole."""
        for centre, pin in self.plate.pins.items():
            beside = centre + BESIDE * pin.diameter * np.exp(1j * np.angle(points - centre))
            points = np.where(np.abs(points - centre) < BESIDE * pin.diameter, beside, points)
        return np.asarray(self.plate.layer_height * _layers_at(self.plate.layers, points))

    def heated(self, temperatures: tuple[float, float], frame: Material | None) -> Deformation:
        """With the gears and the plate at these temperatures. A rigid `frame` is as warm as the plate."""
        gears, rise = (each - REFERENCE_TEMPERATURE for each in temperatures)
        own = self.plate.material.expansion * rise
        growth = [own, *(pin.material.expansion * (gears + rise) / 2 for pin in self.plate.pins.values())]
        supports: list[Support] = []
        if frame:  # each hole goes where the frame takes it, and keeps the size that it would have by itself
            for centre in self.plate.screw_holes:
                nodes = self._around(centre)
                supports += clamped(nodes, frame.expansion * rise * centre + own * (self.model.nodes[nodes] - centre))
        return self.model.solve(supports, growth=growth)

    def _around(self, centre: complex) -> Indices:
        """The nodes of the hole or pin at this point; where there is none, the nearest ones."""
        nodes = self.model.nodes
        for hole in self._holes:
            if shapely.contains_xy(hole, centre.real, centre.imag):
                return np.flatnonzero(shapely.contains_xy(hole.buffer(HOLE_MARGIN), nodes.real, nodes.imag))
        return np.argsort(np.abs(nodes - centre))[:30]

    def axis_shift(self, state: Deformation, axis: complex) -> complex:
        return state.movement(axis, self._around(axis), degree=1)

    def picture(self, state: Deformation, caption: str, axes: Mapping[str, complex]) -> Contours:
        """Of the movement from the first axis, with any turn of the whole plate taken out."""
        name, origin = next(iter(axes.items()))
        arms, moved = self.model.nodes - origin, state.moved - self.axis_shift(state, origin)
        turn = (np.vdot(arms, moved) / np.vdot(arms, arms)).imag
        values = 1000 * np.abs(moved - 1j * turn * arms)[state.nodes]
        return state.contours(caption, f"Movement from {name}, um", values, marks=axes)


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
