import cmath
import io
import math
from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest
import shapely
import trimesh

from encodercad.export.triangles import TriangleMesh, mesh_of
from encodercad.geometry.outlines import circle, tube
from encodercad.geometry.shapes import Arc, Hole, Prism, RadialHole, Revolved, Shape, Teeth
from encodercad.mechanics.gears.meshing import driven_angle
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import outline
from encodercad.model.gears import gear_shape
from encodercad.solids import GeometryError, combine, solid_of, split_teeth
from rack_cutter import deviation

PI = math.pi
BLOCK = Prism(((-5, -5), (5, -5), (5, 5), (-5, 5)), 0, 4)
TORUS = Revolved((Arc(9, 0, 1), Arc(11, 0, 1)))
WHEEL, PINION = Teeth(ToothForm(0.4, 24, 20, -0.1, 0.02), 0, 2), Teeth(ToothForm(0.4, 9), 2, 4)
HUB = Revolved(((0, 2), (3, 2), (3, 5), (0, 5)))
KNOWN = {
    "torus": (Shape((TORUS,)), 20 * PI**2, 2),
    "ball": (Shape((Revolved((Arc(0, -0.2, 1), (0, 0.2)), (3, 1)),)), 4 / 3 * PI * 0.2**3, 1),
    "clockwise pin": (Shape((Revolved(((0, 0), (0, 1), (0.05, 1), (0.05, 0))),)), PI * 0.05**2, 3),
    "tiny disc": (Shape((Prism(circle(0.1), 0, 1),)), PI * 0.01, 3),
    "hollow arc": (Shape((Prism(((0, 0), (4, 0), Arc(4, 4, -1), (0, 4)), 0, 1),)), 16 - 2 * PI, 6),
    "merged": (Shape((BLOCK, Prism(BLOCK.outline, 4, 6))), 600, 6),
    "chamfered": (Shape((BLOCK,), (Hole("h", (1, 1), 2, 4, 0, chamfer=0.5),)), 400 - 4 * PI - PI / 4 * 7 / 6, 8),
    "radial": (Shape((BLOCK,), (RadialHole(Hole("h", (0, 0), 2, 5, 2, "flat"), 90, 2),)), 400 - 3 * PI, 8),
}


def with_hub_below(gear, diameter, length):
    (bore,) = gear.cuts
    end = bore.mouth - length
    return Shape((*gear.bodies, tube(0, diameter, end, bore.mouth)), (replace(bore, mouth=end),))


STACKS = {
    "stepped": gear_shape([WHEEL, PINION], 1.5, bore_chamfer=0.1, hub_diameter=2.4, hub_above=1, hub_chamfer=0.1),
    "neck": with_hub_below(gear_shape([WHEEL, Teeth(PINION.form, 2.5, 4)], 1.5), 5, 2),
    "wide hub": with_hub_below(gear_shape([PINION], 1, hub_diameter=6, hub_above=1), 6, 1),
    "holes": Shape((WHEEL, HUB), (Hole("h", (3.5, 0), 0.6, 0, 2), RadialHole(Hole("s", (0, 0), 1, 3.1, 0), 30, 3.5))),
}
ENTANGLED = {
    "hub among the teeth": gear_shape([PINION], 1, hub_diameter=3.6, hub_above=1),
    "sector": Shape((WHEEL,), (Prism(((1, -9), (9, -9), (9, 9), (1, 9)), 0, 2),)),
    "like sizes": gear_shape([Teeth(ToothForm(0.4, 10), 0, 2), PINION], 1),
}


def sound_volume(shape):
    solid, mesh = solid_of(shape), trimesh.load(io.BytesIO(mesh_of(shape).stl()), file_type="stl")
    assert solid.isValid()
    assert mesh.is_volume
    volume = solid.Volume()
    assert mesh.volume == pytest.approx(volume, rel=0.01)
    return volume


@pytest.mark.parametrize("name", KNOWN)
def test_volume_and_faces(name):
    shape, volume, most_faces = KNOWN[name]
    assert sound_volume(shape) == pytest.approx(volume, rel=1e-6)
    assert len(solid_of(shape).Faces()) <= most_faces


def test_a_radial_hole_points_along_its_azimuth():
    solid = solid_of(KNOWN["radial"][0])
    assert not solid.isInside((0, 4, 2))
    assert solid.isInside((4, 0, 2))


@pytest.mark.parametrize("name", STACKS)
def test_teeth_set_on_a_blank_equal_the_booleans(name):
    shape = STACKS[name]
    assert split_teeth(shape)[1]
    assert sound_volume(shape) == pytest.approx(combine(shape).Volume(), rel=1e-6)


@pytest.mark.parametrize("name", ENTANGLED)
def test_entangled_teeth_take_the_booleans(name):
    assert not split_teeth(ENTANGLED[name])[1]
    assert sound_volume(ENTANGLED[name]) > 0


@pytest.mark.parametrize(
    "form",
    [
        ToothForm(0.1, 14, 25),
        ToothForm(0.1, 6),
        ToothForm(10, 7, 25),
        ToothForm(0.1, 300),
        ToothForm(1, 8, 20, 0.9),
        ToothForm(10, 41, 35),
    ],
    ids=str,
)
def test_faces_and_triangles_follow_the_cutter(form):
    shape = gear_shape([Teeth(form, 0, 5 * form.module)])
    area = shapely.Polygon(outline(form, 1e-5 * form.module)).area
    assert sound_volume(shape) == pytest.approx(area * 5 * form.module, rel=3e-4)
    edges = solid_of(shape).faces("%PLANE").faces("<Z").Edges()
    assert len(edges) <= 6 * form.teeth
    points = [point.toTuple()[:2] for edge in edges[:12] for point in edge.positions(np.linspace(0, 1, 15))]
    assert deviation(form, np.array(points)) < 0.001
    triangles = mesh_of(shape).triangles
    sides = triangles[np.ptp(triangles[:, :, 2], axis=1) > 0][:200]
    assert deviation(form, (sides[:, :, :2].sum(axis=1) + sides[:, 1, :2]) / 4) * form.module < 0.005


def test_lands_are_cylinders():
    kinds = [face.geomType() for face in solid_of(gear_shape([WHEEL])).Faces()]
    assert (kinds.count("CYLINDER"), kinds.count("EXTRUSION"), len(kinds)) == (48, 96, 146)


@pytest.mark.parametrize("cuts", [(), (Prism(circle(20), 0.9, 2),)], ids=["whole", "cut"])
def test_chord_error_on_a_torus(cuts):
    triangles = mesh_of(Shape((TORUS,), cuts)).triangles
    triangles = triangles[triangles[:, :, 2].min(axis=1) < 0.89]
    x, y, z = np.concatenate([triangles.mean(axis=1), *((triangles + np.roll(triangles, 1, axis=1)) / 2)]).T
    assert np.abs(np.hypot(np.hypot(x, y) - 10, z) - 1).max() <= 0.005


@pytest.mark.parametrize(
    ("shape", "holes"),
    [
        (Shape((tube(0, 20, 0, 0.1 + 0.2),), (Hole("h", (3, 0), 2, 0.3, 0),)), 1),
        (Shape((tube(10, 20, 0, 9),), (RadialHole(Hole("h", (0, 0), 2, 10, 0), 90, 4),)), 2),
        (Shape((tube(0, 60, 0, 2), tube(0, 20, 2, 9)), (tube(16, 20, 4, 6),)), 0),
    ],
    ids=["a face off by rounding", "a mouth that touches", "a groove from the surface"],
)
def test_no_skin_is_left_where_a_cut_ends_on_a_face(shape, holes):
    mesh = trimesh.load(io.BytesIO(mesh_of(shape).stl()), file_type="stl")
    assert mesh.euler_number == 2 - 2 * holes
    assert mesh.area == pytest.approx(solid_of(shape).Area(), rel=0.002)


def test_watertight_agrees_with_trimesh_on_broken_meshes():
    whole = mesh_of(Shape((BLOCK,)))
    for faces in (whole.faces[1:], np.vstack([whole.faces[1:], whole.faces[0, ::-1]])):
        assert not TriangleMesh(whole.vertices, faces).watertight
        assert not trimesh.Trimesh(whole.vertices, faces).is_volume


def test_arms_whose_ends_nearly_meet_in_one_line_are_joined_whole():
    arms = []
    for width, angle in enumerate((0, 59.999994, 120.000007, 180.00001, 240.00001), 12):
        tip, side = cmath.rect(50, math.radians(angle)), cmath.rect(width / 2, math.radians(angle + 90))
        arms.append(tuple((each.real, each.imag) for each in (-side, tip - side, tip + side, side)))
    solid = solid_of(Shape(tuple(Prism(arm, 0, 28) for arm in arms)))
    assert solid.Volume() == pytest.approx(28 * shapely.union_all(shapely.polygons(arms)).area, rel=1e-6)


def test_a_shape_in_pieces_is_refused():
    shape = Shape((BLOCK, Prism(BLOCK.outline, 5, 6)))
    with pytest.raises(GeometryError, match="2 pieces"):
        solid_of(shape)
    with pytest.raises(ValueError, match="2 pieces"):
        mesh_of(shape)


@pytest.mark.parametrize(("extra", "collides"), [(0, False), (0.3, True), (-0.3, True)])
def test_solids_in_phase_collide_after_a_small_extra_turn(extra, collides):
    driver = ToothForm(0.4, 15, 20, 0.1, 0.02)
    angle = driven_angle(driver, 5, WHEEL.form, 90) + extra
    first = solid_of(gear_shape([Teeth(driver, 0, 2)])).moved(cq.Location(rz=5))
    second = solid_of(gear_shape([WHEEL])).moved(cq.Location(y=7.8, rz=angle))
    assert (first.intersect(second).Volume() > 1e-5) == collides
