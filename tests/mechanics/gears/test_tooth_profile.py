import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.interpolate import BSpline

from encodercad.mechanics.gears.flank_spline import flank_splines
from encodercad.mechanics.gears.tooth import ToothForm, lowest_shift, shift_against_undercut, shift_range
from encodercad.mechanics.gears.tooth_profile import form_radius, neck_thickness, outline
from rack_cutter import clearance, deviation

FORMS = [
    ToothForm(module, teeth, angle, shift, thinning * module)
    for module, teeth in [(0.1, 6), (10, 7), (0.4, 14), (1, 17), (0.4, 56), (10, 299), (0.1, 300)]
    for angle, shift, thinning in [(20, 0, 0), (20, -0.4, 0.1), (14.5, 0.2, 0), (25, 0.1, 0.05), (35, 0, 0), (20, 1, 0)]
] + [ToothForm(1, 14, 20, ToothForm(1, 14).least_shift + step) for step in (-1e-3, 0, 1e-3)]


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_outline_and_splines_are_what_the_cutter_leaves(form):
    ring = outline(form, 3e-4 * form.module)
    assert shapely.Polygon(ring).is_valid
    tooth = ring[: len(ring) // form.teeth + 1]
    assert deviation(form, tooth) < 1e-4
    assert deviation(form, (tooth[1:] + tooth[:-1]) / 2) < 3.2e-4
    for spline in flank_splines(form):
        knots = [0] * len(spline) + [1] * len(spline)
        points = BSpline(knots, [(pole.real, pole.imag) for pole in spline], len(spline) - 1)(np.linspace(0, 1, 60))
        assert deviation(form, points) < 3e-4


def test_the_simulation_notices_a_wrong_flank():
    form = ToothForm(1, 14)
    assert deviation(form, outline(replace(form, thinning=0.004), 1e-4)[:150]) > 0.001


def test_least_shift_of_the_encoder_pinions():
    assert [lowest_shift(14, 20), lowest_shift(15, 20)] == pytest.approx([0.181, 0.123], abs=5e-4)


def test_undercut_takes_the_involute_away_below_the_form_radius():
    form = ToothForm(1, 8)

    def cut(radius):
        angle = form.thickness_at(radius) / 2 / radius
        return clearance(form, np.array([[radius * math.cos(angle), radius * math.sin(angle)]]))[0]

    assert cut(form_radius(form) + 0.005) == pytest.approx(0, abs=1e-5)
    assert cut(form_radius(form) - 0.005) < -5e-4


def test_thinning_keeps_tip_and_root():
    radii = np.hypot(*outline(ToothForm(2, 20, thinning=0.3), 0.001).T)
    assert (radii.min(), radii.max()) == pytest.approx((17.5, 22))


def test_tip_thickness_of_the_khk_example():
    # KHK, Calculation of Gear Dimensions, top land thickness: m 2, 16 teeth, shift 0.3.
    assert ToothForm(2, 16, 20, 0.3).tip_thickness == pytest.approx(1.03762, abs=1e-4)


def test_shift_range_ends_at_the_pointed_tip():
    form = ToothForm(1, 10)
    assert replace(form, profile_shift=shift_range(form, 0)[1]).tip_thickness == pytest.approx(0, abs=1e-9)
    thin = ToothForm(1, 20, thinning=0.75)
    for shift in shift_range(thin, 0):
        assert replace(thin, profile_shift=shift).tip_thickness == pytest.approx(0, abs=1e-9)
    assert shift_range(replace(form, thinning=1.5), 0) is None


def test_auto_shift_keeps_a_sound_tip():
    assert shift_against_undercut(ToothForm(1, 40)) == 0
    assert ToothForm(1, 6, 20, lowest_shift(6, 20)).tip_thickness == pytest.approx(0.2)


def test_a_severed_tooth_has_no_neck():
    assert neck_thickness(ToothForm(1, 6, 20, -1)) < 0 < neck_thickness(ToothForm(1, 6))
