"""Steel parts as plain turned bodies, and their mesh of curved, quadratic tetrahedra with the air around them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import gmsh
import numpy as np
import shapely
import skfem

from encodercad.analysis.mesher import RegionMesh, generate, gmsh_model, quadratic_mesh
from encodercad.analysis.study import AnalysisError, Floats
from encodercad.geometry.shapes import Point
from encodercad.geometry.space import Round
from encodercad.model.design import Instance

SMALLEST_HOLE = 3.0
"""In height steps: the radius below which a hole or pocket that is off the part's axis is filled."""
AIR = 0
"""The region of the air. Each group of bodies has the next number."""
FAR = 8.0
"""The radius of the air, over that of the sphere that holds the steel. Its boundary changes a field by about 0.3 %."""
AROUND_CIRCLE, ACROSS_STEEL = 6, 10
"""The least number of elements in the first mesh: around a pin, and across the sphere that holds the steel."""
GROWTH, FAR_GROWTH = 0.3, 0.6
"""How much larger the elements get for each mm: from a probe, and outside the steel's sphere."""
SAGS = (0.6, 0.25, 0.1)
"""How far a chord may stray from a curved face, in finest elements. Gmsh meshes with straight sides first, and fails
where those of two close faces cross. So these are tried in turn."""


class Turned(NamedTuple):
    """A section in radius and height, turned about the upright axis through `centre`, less its `holes`."""

    centre: Point
    section: shapely.Polygon
    holes: Sequence["Turned"] = ()


Groups = Sequence[Sequence[Turned]]


def simplified(instances: Iterable[Instance], height_step: float, radius_step: float) -> list[Turned]:
    """Heights and radii are rounded to these steps, in mm, so chamfers, shims and narrow grooves vanish.

    Gears reach to their tips, and a body that is not turned becomes the ring that holds it. Screws that point at the
    axis are left out.
    """
    steps = height_step, radius_step
    plain, drilled = [], []
    for instance in (each for each in instances if each.placement.axis != "radial"):
        pieces, axis = instance.space.pieces, instance.placement.centre
        rings = [each if isinstance(each, Round) else Round(axis, each.seen_from(axis)) for each in pieces]
        wide = (each for each in instance.space.hollows if isinstance(each, Round))
        holes = [each for each in wide if each.radius >= SMALLEST_HOLE * height_step]
        if all(isinstance(each, Round) for each in pieces):  # it has already lost those on its axis
            holes = [each for each in holes if each.offset(axis)]
        if holes:
            drilled += [body._replace(holes=_joined(holes, *steps)) for body in _joined(rings, *steps)]
        else:
            plain += rings
    return drilled + _joined(plain, *steps)


def _joined(rings: Iterable[Round], height_step: float, radius_step: float) -> list[Turned]:
    """Rings on one axis are joined, and a cavity that they close is filled."""
    boxes = defaultdict(list)
    for ring in rings:
        for row in ring.bands:
            inner, outer = np.round(np.divide((min(row.inner), max(row.outer)), radius_step)) * radius_step
            bottom, top = np.round(np.divide((row.bottom, row.top), height_step)) * height_step
            if inner < outer and bottom < top:
                boxes[round(ring.centre[0], 4), round(ring.centre[1], 4)].append(shapely.box(inner, bottom, outer, top))
    sections = ((axis, each) for axis in boxes for each in shapely.get_parts(shapely.union_all(boxes[axis])))
    return [Turned(axis, shapely.Polygon(section.exterior).simplify(1e-9)) for axis, section in sections]


def mesh_space(groups: Groups, probes: Floats, finest: float, refinements: Sequence[float]) -> list[RegionMesh]:
    """One mesh for each refinement. They are finest at the `probes`, where the field is read: `finest` mm or more.

    Where two groups overlap, the earlier one counts.
    """
    for sag in SAGS[:-1]:
        with suppress(AnalysisError):
            return [_mesh(groups, probes, finest, sag * finest, each) for each in refinements]
    return [_mesh(groups, probes, finest, SAGS[-1] * finest, each) for each in refinements]


def _mesh(groups: Groups, probes: Floats, finest: float, sag: float, refinement: float) -> RegionMesh:
    bodies = [body for group in groups for body in group]
    centre, radius = _bounding_sphere(bodies, probes)
    nearby = []
    for probe in probes:
        gaps = (body.section.distance(shapely.Point(math.dist(probe[:2], body.centre), probe[2])) for body in bodies)
        nearby.append(f"{np.clip(min(gaps, default=math.inf) / 3, finest, 3 * finest)} + {GROWTH} * {_distance(probe)}")
    outside = f"{FAR_GROWTH} * Max(0, {_distance(centre)} - {radius})"
    size = f"(Min({', '.join(nearby)}, {2 * radius / ACROSS_STEEL}) + {outside}) / {refinement}"
    with gmsh_model():
        regions = _build(groups, centre, FAR * radius)
        field = gmsh.model.mesh.field.add("MathEval")
        gmsh.model.mesh.field.setString(field, "F", size)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", AROUND_CIRCLE * refinement)
        gmsh.option.setNumber("Mesh.MinimumCirclePoints", AROUND_CIRCLE)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
        limits = {entity: size / refinement for entity, size in _chords(sag, radius)}
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, size: min(size, limits.get((dim, tag), size)))
        nodes, cells, numbers = generate(3, field, regions)
    return quadratic_mesh(skfem.MeshTet2, nodes, cells[:, [*range(8), 9, 8]], numbers)  # in scikit-fem's order


def _chords(sag: float, largest_radius: float) -> Iterator[tuple[tuple[int, int], float]]:
    """For each curved edge and face of the steel, the chord that stays within `sag` mm of it."""
    for dim, tag in (*gmsh.model.getEntities(1), *gmsh.model.getEntities(2)):
        middle = np.mean(gmsh.model.getParametrizationBounds(dim, tag), axis=0)
        if (curvature := abs(gmsh.model.getCurvature(dim, tag, middle)[0])) * largest_radius > 0.5:
            yield (dim, tag), max(math.sqrt(8 * sag / curvature), sag)


def _bounding_sphere(bodies: Sequence[Turned], probes: Floats) -> tuple[Floats, float]:
    """The centre and radius of a sphere that holds all the bodies and the probes."""
    rims = [((x, y), 1.0, z) for x, y, z in probes]
    rims += [(body.centre, r, z) for body in bodies for r, z in body.section.exterior.coords]
    corners = np.array([(x + way * r, y + way * r, z) for (x, y), r, z in rims for way in (1, -1)])
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return centre, max(math.hypot(math.dist(axis, centre[:2]) + r, z - centre[2]) for axis, r, z in rims)


def _distance(point: Floats) -> str:
    """In the language of Gmsh's size fields."""
    return "Sqrt({})".format(" + ".join(f"({axis} - ({at:.6f}))^2" for axis, at in zip("xyz", point, strict=True)))


def _build(groups: Groups, centre: Floats, radius: float) -> dict[int, int]:
    """Gives the region of each of Gmsh's volumes."""
    occ = gmsh.model.occ
    solids: dict[tuple[int, int], int] = {}
    for number, group in enumerate(groups, AIR + 1):
        volumes = [volume for body in group for volume in _volumes(body)]
        solids |= dict.fromkeys(occ.fuse(volumes[:1], volumes[1:])[0] if volumes[1:] else volumes, number)
    air = (3, occ.addSphere(*centre, radius))
    pieces = occ.fragment([air], list(solids))[1] if solids else [[air]]
    occ.synchronize()
    owners = [(AIR, pieces[0]), *reversed(list(zip(solids.values(), pieces[1:], strict=True)))]
    return {tag: number for number, own in owners for _, tag in own}


def _volumes(body: Turned) -> list[tuple[int, int]]:
    occ = gmsh.model.occ
    x, y = body.centre
    points = [occ.addPoint(x + radius, y, z) for radius, z in body.section.exterior.coords[:-1]]
    face = (2, occ.addPlaneSurface([occ.addCurveLoop(list(map(occ.addLine, points, [*points[1:], points[0]])))]))
    solids = [each for each in occ.revolve([face], x, y, 0, 0, 0, 1, math.tau) if each[0] == 3]
    occ.remove([face], recursive=True)
    holes = [volume for hole in body.holes for volume in _volumes(hole)]
    return list(occ.cut(solids, holes)[0]) if holes else solids
