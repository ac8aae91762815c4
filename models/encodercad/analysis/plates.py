"""A plate or housing that carries the axes of gears, seen from above, as it grows with heat."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from encodercad.analysis.mesher import Sizes, mesh_regions
from encodercad.analysis.plane_stress import Deformation, PlaneModel, Support, clamped
from encodercad.analysis.sections import Core, arc, disc, joints_in, section_at, without_slivers
from encodercad.analysis.study import Contours, Floats, Indices, Points
from encodercad.catalog import Material
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.model.design import Design

LAYERS = 16
"""The sections from which a plate's thickness at each point is added up."""
ELEMENTS_ACROSS = 20
"""Of the first mesh, away from holes."""
BESIDE = 0.6
"""In diameters from a pin's axis: where the wall of its hole is measured."""
HOLE_MARGIN = 0.02
"""In mm. A hole is cut this much wider around a pin, so that no sliver is left between two polygons of one circle."""


class Plate(NamedTuple):
    """`layers` are its sections, each `layer_height` thick. `pins` are fixed in it, by their centres."""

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
