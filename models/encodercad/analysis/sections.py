"""The plane regions that are meshed: a part cut square to its axis, and a wedge of a gear."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from encodercad.analysis.mesher import as_rows
from encodercad.analysis.study import Points
from encodercad.catalog import Material
from encodercad.geometry.areas import PLAN_CHORD_ERROR, toothed_area
from encodercad.geometry.shapes import Teeth
from encodercad.geometry.space import plan_at
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import half_pitch
from encodercad.model.design import Design, Instance
from encodercad.model.joints import Bond, PressFit

FLANK_ERROR = 2e-6
"""In modules: the chord error of a tooth's outline. Stress follows curvature, so it must be very small."""
ARC_STEP = math.radians(0.25)
GEAR_DEPTH = 6.0
"""In modules: how far behind the roots a gear is modelled. More changes the root stress by less than 1 %."""
SLIVER = 2 * PLAN_CHORD_ERROR
SOLID_CORE = 0.3
"""Of its radius: the middle of a solid part, which is left out and held."""


class Core(NamedTuple):
    """A shaft, hub or pin that is bonded or pressed into another part."""

    material: Material
    diameter: float

    @classmethod
    def of(cls, design: Design, joint: Bond | PressFit) -> "Core":
        return cls(design.instance(joint.inner).part.material, joint.diameter)


class GearBody(NamedTuple):
    """What carries a toothing: `rim` mm of its own material behind the roots, and perhaps a core in its bore."""

    form: ToothForm
    material: Material
    rim: float = math.inf
    core: Core | None = None


def joints_in(design: Design, outer: str) -> list[Bond | PressFit]:
    """The joints that hold other parts in this one."""
    joints: list[Bond | PressFit] = [*design.press_fits, *design.bonds]
    return [joint for joint in joints if joint.outer == outer]


def core_of(design: Design, gear: str) -> Core | None:
    return next((Core.of(design, joint) for joint in joints_in(design, gear)), None)


def arc(radius: float, start: float, end: float) -> Points:
    """Between two angles in radians."""
    return np.asarray(radius * np.exp(1j * np.linspace(start, end, 2 + math.ceil(abs(end - start) / ARC_STEP))))


def disc(centre: complex, diameter: float) -> shapely.Geometry:
    return shapely.Polygon(as_rows(centre + arc(diameter / 2, 0, 2 * math.pi)[:-1]))


class Wedge(NamedTuple):
    """Part of a gear, up to the angle `end` in radians. `back` is the radius of its edge behind the teeth."""

    regions: list[shapely.Geometry]
    materials: list[Material]
    end: float
    back: float


def gear_wedge(body: GearBody, first: int, last: int, depth: float = math.inf) -> Wedge:
    """From `first` to `last`, in half pitches from the middle of the tooth on +X, and `depth` mm behind the roots."""
    form, core = body.form, None if body.form.internal else body.core
    half = half_pitch(form, FLANK_ERROR * form.module)
    step = math.pi / form.teeth
    halves = [
        half[::-1].conj() * np.exp(1j * step * (index + 1)) if index % 2 else half * np.exp(1j * step * index)
        for index in range(first, last)
    ]
    teeth = np.concatenate([*(each[:-1] for each in halves), halves[-1][-1:]])
    start, end = first * step, last * step
    root = form.root_radius
    if form.internal:
        radii = [root + min(body.rim, depth, root)]
    elif core and root - depth < core.diameter / 2 - form.module / 2 and core.diameter / 2 < root:
        radii = [core.diameter / 2, max(SOLID_CORE * core.diameter / 2, root - depth)]
    else:
        radii = [max(root - min(body.rim, depth), SOLID_CORE * root)]
    edges = [teeth, *(arc(radius, start, end) for radius in radii)]
    regions = [shapely.Polygon(as_rows(np.concatenate([edges[n], edges[n + 1][::-1]]))) for n in range(len(radii))]
    materials = [body.material, core.material] if core and len(radii) > 1 else [body.material]
    return Wedge(regions, materials, end, radii[-1])


def section_at(instance: Instance, z: float) -> shapely.Geometry:
    """The material of an upright part at a height, with its real teeth. Holes across the axis are left out."""
    place, space = instance.placement, instance.space
    areas = [plan_at([piece for piece in space.pieces if not isinstance(piece.body, Teeth)], z)]
    own_height = place.z - z if place.axis == "down" else z - place.z
    for body in instance.part.shape.bodies:
        if isinstance(body, Teeth) and body.bottom < own_height < body.top:
            area = toothed_area(body, PLAN_CHORD_ERROR / 4, own_height)
            areas.append(shapely.transform(area, lambda xy: np.column_stack(place.apply(xy[:, 0], xy[:, 1], 0)[:2])))
    return shapely.union_all(areas) - plan_at(space.hollows, z)


def without_slivers(area: shapely.Geometry) -> shapely.Geometry:
    """Two polygons of one circle leave spikes, cracks and tiny sides where they are joined."""
    for distance in (SLIVER, -2 * SLIVER, SLIVER):
        area = area.buffer(distance, join_style="mitre")
    return area.simplify(SLIVER / 4)
