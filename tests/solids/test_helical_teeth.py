"""Helical and herringbone teeth, held against a rack cutter whose teeth lean."""

import functools
import io
import math

import cadquery as cq
import numpy as np
import pytest
import shapely
import trimesh

from encodercad import check
from encodercad.export.step import part_step
from encodercad.export.triangles import mesh_of
from encodercad.geometry.areas import toothed_area
from encodercad.geometry.volume import volume
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import half_pitch
from encodercad.solids import solid_of
from rack_cutter import deviation

GEARS = {
    "right": {"teeth": 17, "helix_angle": 20, "profile_shift": 0.3, "thinning": 0.1, "bore": 4},
    "left and undercut": {"teeth": 8, "helix_angle": -15, "module": 3},
    "herringbone": {"teeth": 12, "helix_angle": 30, "herringbone": True, "face_width": 8},
    "more than a quarter turn": {"teeth": 6, "helix_angle": 45, "face_width": 9},
    "ring": {"teeth": 30, "helix_angle": 25, "internal": True},
    "hub among the teeth": {"teeth": 9, "helix_angle": 20, "hub": {"diameter": 9, "length": 2}},
    "stepped": {"teeth": 20, "helix_angle": -20, "second": {"teeth": 10, "helix_angle": 0}},
}
EXTERNAL = list(GEARS)[:4]


@functools.cache
def part(name):
    return check({"kind": "gear", "module": 1, **GEARS[name]}).design.parts[0]


def cutter_height(teeth, z):
    """The upper half of a herringbone is the mirror image of the lower."""
    return min(z, teeth.top - z) if teeth.herringbone else z


@pytest.mark.parametrize("helix", [-45, 8, 30])
@pytest.mark.parametrize(("teeth", "shift", "angle"), [(6, 0, 20), (13, 0.4, 14.5), (40, -0.3, 25), (200, 0, 20)])
def test_the_transverse_outline_is_the_cutters_envelope(teeth, shift, angle, helix):
    form = ToothForm(2, teeth, angle, shift, 0.15, helix_angle=helix)
    points = half_pitch(form, 0.002)
    assert deviation(form, np.column_stack([points.real, points.imag])) < 1e-5


def test_a_helix_lets_fewer_teeth_go_without_undercut():
    # 2 cos(beta) / sin^2(alpha_t) teeth: 11.5 at 30 degrees.
    assert [ToothForm(1, teeth, helix_angle=30).is_undercut for teeth in (11, 12)] == [True, False]


@pytest.mark.parametrize("name", GEARS)
def test_solid_stl_and_mass_agree(name):
    shape = part(name).shape
    solid, mesh = solid_of(shape), trimesh.load(io.BytesIO(mesh_of(shape).stl()), file_type="stl")
    assert solid.isValid()
    assert mesh.is_volume
    assert (mesh.volume, volume(shape)) == pytest.approx((solid.Volume(),) * 2, rel=0.003)


@pytest.mark.parametrize("name", EXTERNAL)
def test_the_step_files_faces_are_what_the_cutter_leaves(name, tmp_path):
    (tmp_path / "gear.step").write_bytes(part_step(part(name)))
    solid, teeth = cq.importers.importStep(str(tmp_path / "gear.step")).val(), part(name).toothings[0].teeth
    assert solid.isValid()
    assert solid.Volume() == pytest.approx(solid_of(part(name).shape).Volume(), rel=1e-4)
    flanks = [face for face in solid.Faces() if face.geomType() == "BSPLINE"]
    for face in flanks[:4] + flanks[-4:]:
        for v in (0.13, 0.5, 0.94):
            points = np.array([face.positionAt(u, v).toTuple() for u in np.linspace(0, 1, 8)])
            assert deviation(teeth.form, points[:, :2], cutter_height(teeth, points[0, 2])) < 3e-4


@pytest.mark.parametrize("name", [*EXTERNAL, "ring", "hub among the teeth"])
def test_triangles_keep_their_chord_error(name):
    teeth, triangles = part(name).toothings[0].teeth, mesh_of(part(name).shape).triangles
    sides = triangles[(np.ptp(triangles[:, :, 2], axis=1) > 0) & (triangles[:, :, 2].max(axis=1) <= teeth.top)]
    middles = ((sides + np.roll(sides, 1, axis=1)) / 2).reshape(-1, 3)
    radii = np.hypot(*middles[:, :2].T)
    middles = middles[np.abs(radii - teeth.form.pitch_radius) < 2 * teeth.form.module]
    for x, y, z in middles[:: len(middles) // 60].tolist():
        assert toothed_area(teeth, 2e-4, z).boundary.distance(shapely.Point(x, y)) < 0.005 + 2e-4


def test_a_positive_helix_angle_is_a_right_hand_screw():
    solid, radius = solid_of(part("right").shape), 17 / 2 / math.cos(math.radians(20))
    turn = 2 * math.tan(math.radians(20)) / radius
    assert solid.isInside((radius * math.cos(turn), radius * math.sin(turn), 2))
    assert not solid.isInside((radius * math.cos(turn), -radius * math.sin(turn), 2))


def test_a_copy_of_a_gear_has_teeth_of_its_own():
    """The teeth share their faces until it is copied, and a user may go on with any one of them."""
    gear = solid_of(part("right").shape).copy()
    assert len({face.located(cq.Location()) for face in gear.Faces()}) == len(gear.Faces()) == 17 * 6 + 3
