"""Root stress by finite elements, against ISO 6336-3 and against its own assumptions."""

from dataclasses import replace

import pytest

from encodercad import catalog
from encodercad.analysis import roots
from encodercad.analysis.sections import GearBody
from encodercad.mechanics.gears.strength import LoadedMesh, rate_gear, rate_pair
from encodercad.mechanics.gears.tooth import ToothForm

STEEL = catalog.material("C45")
COSINE_20 = 0.93969
FZG = LoadedMesh(ToothForm(4.5, 16, 20, 0.1817), ToothForm(4.5, 24, 20, 0.1715), 91.5, 14.0, 200.0)


def stress_of(mesh, side):
    body, roll = roots.loaded_spur_gear(GearBody((mesh.pinion, mesh.wheel)[side], STEEL), mesh, side)
    return roots.root_stress(body, roll, mesh.force / mesh.face_width / COSINE_20, 1)[0]


@pytest.mark.parametrize(("side", "published"), [(0, 271), (1, 263)])
def test_the_fzg_gears_lie_just_below_their_published_rating(side, published):
    """GEARpie's report C14 takes the force at the working circle, which is 1.7 % less.

    The standard gives no credit for the radial part of the load, which presses the root together.
    """
    assert 0.9 < stress_of(FZG, side) / (1.017 * published) < 1


def test_the_load_stands_one_base_pitch_from_where_contact_begins():
    """By hand: the line is 91.5 sin 22.44 = 34.925, of which the wheel's tip takes 30.631. The base pitch is 13.285."""
    _, roll = roots.loaded_spur_gear(GearBody(FZG.pinion, STEEL), FZG, 0)
    assert roll * FZG.pinion.base_radius == pytest.approx(34.925 - 30.631 + 13.285, abs=0.01)


def test_a_very_large_wheel_has_the_stress_of_a_small_one_to_scale():
    small = LoadedMesh(ToothForm(1, 20), ToothForm(1, 200), 110.0, 8.0, 2.0)
    large = LoadedMesh(ToothForm(20, 20), ToothForm(20, 200), 2200.0, 160.0, 2.0 * 20**3)
    assert stress_of(large, 1) == pytest.approx(stress_of(small, 1), rel=0.01)


def test_a_deeper_and_wider_model_gives_the_same(monkeypatch):
    mesh = LoadedMesh(ToothForm(1, 20), ToothForm(1, 60), 40.0, 8.0, 2.0)
    usual = stress_of(mesh, 1)
    monkeypatch.setattr(roots, "GEAR_DEPTH", 12.0)
    monkeypatch.setattr(roots, "MOST_TEETH", 9)
    assert stress_of(replace(mesh, torque=4.0), 1) == pytest.approx(2 * usual, rel=0.02)


@pytest.mark.parametrize(
    "mesh",
    [
        LoadedMesh(ToothForm(1, 20), ToothForm(1, 60, internal=True, tip_shortening=0.2), 20.0, 8.0, 2.0),
        LoadedMesh(ToothForm(1, 20, helix_angle=20), ToothForm(1, 40, helix_angle=-20), 31.925, 8.0, 2.0),
    ],
    ids=["ring", "helical"],
)
def test_special_teeth_come_near_the_standard(mesh):
    stress = stress_of(mesh, 1) * rate_pair(mesh).root_helix_factor
    assert stress == pytest.approx(rate_gear(mesh, 1).root_stress_nominal, rel=0.15)
