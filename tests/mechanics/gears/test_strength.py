import math
from dataclasses import replace

import numpy as np
import pytest

from encodercad.mechanics.gears import strength
from encodercad.mechanics.gears.accuracy import gear_accuracy
from encodercad.mechanics.gears.strength import rim_factor, root_factors, virtual_teeth
from encodercad.mechanics.gears.tooth import Cutter, ToothForm
from encodercad.mechanics.gears.tooth_profile import flank

MESH = strength.LoadedMesh(ToothForm(0.4, 14), ToothForm(0.4, 56), 14, 2, 0.03)
FZG = strength.LoadedMesh(ToothForm(4.5, 16, 20, 0.1817), ToothForm(4.5, 24, 20, 0.1715), 91.5, 14, 200)


def test_the_published_sizes_need_a_wider_face_than_the_real_one():
    # Liu (2025), at 585 MPa: faces of 1.4 pinion diameters and 0.6 centre distances.
    assert strength.least_sizes(replace(MESH, face_width=7.84), 585)[0] == pytest.approx(3.48, abs=0.005)
    assert strength.least_sizes(replace(MESH, face_width=8.4), 585)[1] == pytest.approx(8.51, abs=0.01)
    assert strength.least_sizes(MESH, 585)[0] == pytest.approx(5.490, abs=0.0005)
    wide, narrow = (strength.least_sizes(replace(MESH, face_width=face), 585)[0] for face in (1.89, 1.88))
    assert wide < 5.6 < narrow


def cut_with(radius):
    """A kind of tooth form whose 20 degree cutter has this tip radius."""
    land = math.pi / 4 - 1.25 * math.tan(math.radians(20)) - radius * math.tan(math.radians(35))
    return type("Form", (ToothForm,), {"cutter": Cutter(1.25, radius, land)})


def test_fzg_type_c():
    # GEARpie, REPORT/C14.txt. It takes the force at the working circle, and ISO 6336 at the reference circle.
    form = cut_with(0.375)
    mesh = replace(FZG, pinion=form(4.5, 16, 20, 0.1817), wheel=form(4.5, 24, 20, 0.1715))
    contact, roots = strength.rate_pair(mesh), [strength.rate_gear(mesh, side) for side in (0, 1)]
    assert (contact.zone_factor, contact.contact_ratio_factor) == pytest.approx((2.342, 0.920), abs=5e-4)
    assert contact.contact_stress_nominal == pytest.approx(1228.89 * math.sqrt(91.5 / 90), rel=1e-3)
    assert [each.single_pair_factor for each in roots] == pytest.approx((1528.06 / 1427.82, 1), abs=1e-3)
    assert [(each.form_factor, each.stress_correction_factor) for each in roots] == [
        pytest.approx((1.689, 1.851), abs=2e-3),
        pytest.approx((1.583, 1.917), abs=2e-3),
    ]
    assert [each.root_stress_nominal * 90 / 91.5 for each in roots] == pytest.approx([271.19, 263.17], rel=1e-3)


def test_fzg_type_h501_which_is_helical_with_an_overlap_below_one():
    # GEARpie, REPORT/H501.txt, whose tip radii are 40.336 and 58.132.
    form = cut_with(0.3)
    pinion = form(3.5, 20, 20, 0.1809, tip_shortening=0.032, helix_angle=15)
    wheel = form(3.5, 30, 20, 0.0891, tip_shortening=0.032, helix_angle=-15)
    mesh = strength.LoadedMesh(pinion, wheel, 91.5, 23, 100)
    contact, roots = strength.rate_pair(mesh), [strength.rate_gear(mesh, side) for side in (0, 1)]
    assert (mesh.contact_ratio, mesh.overlap_ratio) == pytest.approx((1.46, 0.54), abs=5e-3)
    assert (contact.zone_factor, contact.contact_ratio_factor, contact.root_helix_factor) == pytest.approx(
        (2.335, 0.871, 0.932), abs=1e-3
    )
    assert roots[0].single_pair_factor == pytest.approx(846.05 / 828.59, abs=1e-3)
    assert [each.root_stress_nominal * 36.235 / 36.6 for each in roots] == pytest.approx([95.80, 96.01], rel=2e-3)


def test_iso_tr_6336_30_example_1():
    pinion, wheel = ToothForm(8, 17, 20, 0.145, helix_angle=15.8), ToothForm(8, 103, helix_angle=-15.8)
    mesh = strength.LoadedMesh(pinion, wheel, 500, 100, 9000, strength.elasticity_factor((206e3, 206e3)))
    contact = strength.rate_pair(mesh)
    assert mesh.force == pytest.approx(127352, abs=1)
    assert (virtual_teeth(pinion), virtual_teeth(wheel)) == pytest.approx((18.905, 114.543), abs=1e-3)
    assert (contact.zone_factor, contact.elasticity_factor, contact.contact_helix_factor) == pytest.approx(
        (2.39533, 189.8117, 1.01944), rel=1e-5
    )
    assert (
        contact.contact_ratio_factor,
        *(strength.rate_gear(mesh, side).single_pair_factor for side in (0, 1)),
    ) == pytest.approx((0.803, 1, 1), abs=5e-4)
    assert contact.contact_stress_nominal == pytest.approx(1206.58, rel=2e-4)
    assert strength.dynamic_factor(mesh, 360, 5) == pytest.approx(1.003, abs=0.005)
    assert strength.transverse_load_factors(mesh, gear_accuracy(5, 8, 856, 100))[0] < 1.1


@pytest.mark.parametrize(("angle", "centres", "moduli"), [(20, 22.4, (206e3, 206e3)), (25, 22.5, (206e3, 2660))])
def test_contact_stress_is_that_of_two_hertzian_cylinders_at_the_inner_point_of_single_contact(angle, centres, moduli):
    pinion, wheel = ToothForm(0.4, 22, angle), ToothForm(0.4, 90, angle)
    line = math.sqrt(centres**2 - (pinion.base_radius + wheel.base_radius) ** 2)
    radius = math.sqrt(4.8**2 - pinion.base_radius**2) - math.pi * 0.4 * math.cos(math.radians(angle))
    load = 30 / pinion.base_radius / 2 * (1 / radius + 1 / (line - radius))
    hertz = math.sqrt(load / (math.pi * 0.91 * (1 / moduli[0] + 1 / moduli[1])))
    mesh = strength.LoadedMesh(pinion, wheel, centres, 2, 0.03, strength.elasticity_factor(moduli))
    rating = strength.rate_pair(mesh)
    stress = strength.rate_gear(mesh, 0).single_pair_factor * rating.contact_stress_nominal
    assert stress / rating.contact_ratio_factor == pytest.approx(hertz)


def test_no_torque_gives_no_stress():
    idle = replace(MESH, torque=0)
    assert strength.rate_pair(idle).contact_stress_nominal == strength.rate_gear(idle, 0).root_stress_nominal == 0


def test_the_dynamic_factor_by_hand():
    # 397 N/mm at 5.65 m/s in grade 7: 1 + (26.8 / 397 + 0.0193) x 16 x 0.0565 x 0.832.
    assert strength.dynamic_factor(FZG, 1500, 7) == pytest.approx(1.0654, abs=1e-4)
    assert [strength.load_factor(each) for each in (1, 1.1, 1.65)] == pytest.approx([1.2, 1.2, 1.8])


def test_coarse_teeth_under_a_light_load_lose_the_credit_for_their_contact_ratio():
    factors = strength.transverse_load_factors(replace(FZG, torque=1), gear_accuracy(9, 4.5, 72, 14))
    assert factors == pytest.approx((1 / 0.92**2, 1 / (0.25 + 0.75 / 1.462)), abs=1e-3)


@pytest.mark.parametrize(
    ("internal", "rim", "factor"), [(False, 2.7, 1), (False, 1.125, 2.401), (True, 3.5, 1), (True, 1.75, 1.793)]
)
def test_a_thin_rim_raises_the_root_stress(internal, rim, factor):
    assert rim_factor(ToothForm(1, 60, internal=internal), rim) == pytest.approx(factor, abs=1e-3)


# The handbook table for tip load, 20 degrees, cutter radius 0.38 m: www.china-reducers.com/jxcjjp/kcnr/6/21.htm
@pytest.mark.parametrize(
    ("teeth", "factors"),
    [(17, (2.97, 1.52)), (20, (2.80, 1.55)), (30, (2.52, 1.625)), (50, (2.32, 1.70)), (100, (2.18, 1.79))],
)
def test_published_root_factors(teeth, factors):
    assert root_factors(ToothForm(2, teeth)) == pytest.approx(factors, rel=0.01)


@pytest.mark.parametrize("contact_ratio", [1.0, 1.5])
@pytest.mark.parametrize("form", [ToothForm(0.4, 14, 20, 0.18, 0.05), ToothForm(1, 10), ToothForm(1, 40, 25, -0.3)])
def test_the_form_factor_is_that_of_the_outline_as_cut(form, contact_ratio):
    fillet, involute = flank(form)
    points = fillet.at(np.linspace(fillet.start, fillet.end, 20001))
    critical = points[np.argmin(np.abs(np.angle(np.diff(points)) + math.pi / 6))]
    roll = involute.end - (contact_ratio - 1) * 2 * math.pi / form.teeth
    loaded = involute.point(roll)
    slope = -np.angle(involute.point(roll + 1e-7) - loaded)
    arm = loaded.real - loaded.imag * math.tan(slope) - critical.real
    expected = 6 * arm * form.module * math.cos(slope) / (2 * critical.imag) ** 2
    expected /= math.cos(math.radians(form.pressure_angle))
    assert root_factors(form, contact_ratio)[0] == pytest.approx(expected, rel=1e-3)


def test_a_tooth_that_is_cut_off_is_refused():
    with pytest.raises(ValueError, match="no root"):
        root_factors(ToothForm(1, 5, profile_shift=-1))
