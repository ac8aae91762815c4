"""The figures of Liang et al. (2010), and others worked out by hand."""

import itertools
import math

import numpy as np
import pytest

from encodercad import check, load
from encodercad.mechanics.ball_contact import Contact, ball_load, contact_modulus, radial_lift_off
from encodercad.mechanics.ball_tracks import Helices, best_row_pitch, least_spacing, most_on_one_line
from encodercad.mechanics.harmonics import harmonics
from planting import by_id
from spindles import FIRST, SECOND, preset, readings, small

SEAT_SLOPE = 0.0005 * (106.87 - 80) / 10
"""What the flatness of the shaft's end, 10 wide round a radius of 80, becomes at the preset's outermost thrust ball."""
SADDLE = 0.001
"""How far the mounted sleeve can stand out of its plane: half the flatness of its seat, and half of the housing's."""


def micrometres(report, id):
    return 1000 * report.values[id]


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("interference.min", 0.424),
        ("runout.ball_size", 0.1),
        ("runout.roundness", 0.2),
        ("runout.ball_form", 0.375),
        ("runout.cylindricity", 1.0),
        ("runout.predicted", 1.091),
        ("runout.pass_1", 2.5),
        ("runout.pass_2", 2.5),
        ("runout.measured", 2.6),
        *((f"fit_change_{end}.{fit}", 0) for end in ("cold", "hot") for fit in ("radial", "thrust")),
    ],
)
def test_the_papers_figures(id, expected):
    assert micrometres(preset(), id) == pytest.approx(expected, abs=5e-4)


def test_the_noses_own_runout_counts_against_the_limit():
    assert micrometres(preset(), "runout.with_nose") == pytest.approx(
        math.hypot(1.091, 0.5, micrometres(preset(), "runout.wobble")), abs=1e-3
    )
    predicted = small().values["runout.predicted"]
    checks = by_id(small({"max_runout": 1.01 * predicted}))
    assert (checks["runout.predicted"].status, checks["runout.with_nose"].status) == ("pass", "fail")


def test_the_temperature_at_which_the_first_ball_comes_free():
    # Of 7.4 um, form, mounting and size take 2.19, and the races give 0.36. The bore grows 178 x 11.9 nm/K.
    assert preset().values["temperature_difference.unloading"] == pytest.approx(4.85 / 2.118, rel=0.01)


def test_a_sleeve_that_is_warmer_by_the_limit_has_only_the_least_fit_left():
    left = 0.0074 - preset().values["temperature_difference"] * 178 * 11.9e-6
    report = check(load("spindle150", {"interference": [left, 0.0094]}))
    assert by_id(report)["fit_over_temperature.radial"].value == pytest.approx(0.424)
    assert preset().values["temperature_difference"] >= 2


def test_a_heavy_load_doubles_the_least_interference():
    assert micrometres(small({"load": "heavy"}), "interference.min") == pytest.approx(0.848)


def test_heat_counts_two_balls():
    report = small({"sleeve_material": "3Cr13", "ball.material": "303", "temperature": [15, 30]})
    radial, thrust = 36 * 10.5 - 30 * 11.9 - 6 * 17.2, 20 * 11.9 - 14 * 10.5 - 6 * 17.2
    for name, rate in (("radial", radial), ("thrust", thrust)):
        assert report.values[f"fit_change_hot.{name}"] == pytest.approx(10e-6 * rate)
        assert report.values[f"fit_change_cold.{name}"] == pytest.approx(-5e-6 * rate)


def test_the_balls_stand_as_the_paper_says():
    report = check(load("spindle150", {"radial_cage.helix_angle": 5, "radial_cage.group_offset": 0.8}))
    assert report.passed
    assert report.values["balls.radial"] == 288
    balls = [each.placement.apply(0, 0, 0) for each in report.design.instances if each.name.startswith("ball_radial")]
    x, y, z = np.array(balls).T.reshape(3, 12, 6, 4)
    assert np.hypot(x, y) == pytest.approx(87)
    assert np.degrees(np.arctan2(y, x)[:, :, 0].ravel()) % 360 == pytest.approx(np.arange(0, 360, 5))
    assert np.diff(z, axis=0) == pytest.approx(0.8)
    assert np.degrees(np.arctan(np.diff(z, axis=1) / math.radians(5 * 87))) == pytest.approx(5, abs=0.005)
    spacing = min(abs(a - b) for a, b in itertools.combinations(z.ravel().tolist(), 2))
    assert report.values["track_spacing.radial"] == pytest.approx(spacing)


def test_the_presets_tracks_lie_apart_as_drawn():
    checks, values = by_id(preset()), preset().values
    assert (checks["track_spacing.radial"].status, checks["track_overlap.thrust"].status) == ("pass", "pass")
    # A sphere on a plane: the radius of contact is the root of radius x approach, and four contacts share the fit.
    assert values["track_width_min.radial"] == pytest.approx(2 * math.sqrt(2 * 0.00365 / 4), rel=0.01)
    assert checks["track_spacing.radial"].limit == pytest.approx(2000 * math.sqrt(2 * 0.005846 / 4), rel=0.01)
    assert values["track_width_max.thrust"] == pytest.approx(
        2 * math.sqrt(2 * (0.0094 + 0.0001 + 0.0015 + SEAT_SLOPE + 2 * SADDLE) / 4)
    )


def test_the_margin_of_the_races_counts_all_play_and_tolerances():
    design, checks = preset().design, by_id(preset())
    outermost = max(abs(design.instance(name).placement.z - 52.5) for name in design.radial.balls)
    in_hole = (4.13 - 4) / 2 + 0.02  # 4.1 H9, and its position
    # The lead-ins leave 33 mm of the bore. The cage floats by 0.2, is 0.05 short, and the balls 0.01 large.
    assert checks["race_margin.radial"].value == pytest.approx(16.5 - outermost - 0.2 - 0.05 - 0.01 - in_hole)
    # A thrust cage of 177 H8 turns on a guide of 176.8 h8, whose balls can lie anywhere in their holes too.
    off_centre = (0.2 + 0.063 + 0.063) / 2 + in_hole
    edge = (215.8 - 0.29) / 2  # h11
    assert checks["race_margin.thrust"].value == pytest.approx(edge - 106.87 - off_centre - in_hole)
    assert 215.8 / 2 in (band.outer[0] for band in design.instance("sleeve").turned_section)


def steel_ball_load(interference, radius=2):
    """In N, between two planes of GCr15: four contacts share an interference."""
    return 4 / 3 * 115_385 * math.sqrt(radius) * (interference / 4) ** 1.5


def test_the_races_stretch_as_thick_rings():
    # Lame: the shaft is 75 to 85 in radius and 43 long, the sleeve 89 to 118 and 35. The balls feel 5.846 um.
    force = 288 * steel_ball_load(0.005846)
    shaft = force / (math.pi * 43 * 210_000) * ((85**2 + 75**2) / (85**2 - 75**2) - 0.3)
    sleeve = force / (math.pi * 35 * 210_000) * ((118**2 + 89**2) / (118**2 - 89**2) + 0.3)
    assert 0.005846 + shaft + sleeve == pytest.approx(0.0074, abs=2e-5)
    mounting = 2 * 1 / 118 * 35  # a saddle of 1 um twists the sleeve
    assert by_id(preset())["fit_over_temperature.radial"].value == pytest.approx(5.846 - 0.1 - 1.5 - mounting, abs=0.02)


@pytest.mark.parametrize(
    ("keys", "by_elements"), [({}, 0.323), ({"bore": 400}, 1.078), ({"support_length": 15}, 1.175)]
)
def test_the_fit_allows_for_a_sleeve_that_is_screwed_to_a_cone(keys, by_elements):
    # In um on the bore, from an axisymmetric finite-element model whose seat is forced onto a cone of 2 um.
    fit = check({"kind": "spindle", **keys}).design.radial.fit
    assert by_elements < 1000 * fit.form_errors - 1.5 < 2 * by_elements


def test_auto_does_not_tighten_the_fit_until_a_ball_runs_in_the_next_track():
    report = check(load("spindle150", {"radial_cage.helix_angle": 5, "radial_cage.group_offset": 0.8}))
    spacing = by_id(report)["track_spacing.radial"]
    assert report.passed
    assert report.design.spec.interference[0] < preset().design.spec.interference[0]
    assert spacing.value == pytest.approx(1000 * report.values["track_width_min.radial"], rel=0.03)


def thrust_moment(report, squeeze, tilt):
    """In N.mm, summed ball by ball over both rows, for a tilt about X."""
    levers = [report.design.instance(name).placement.y for name in report.design.front.balls]
    return sum(side * y * steel_ball_load(max(0, squeeze + 2 * side * tilt * y)) for y in levers for side in (1, -1))


def test_the_moment_limit_is_a_little_under_the_moment_that_frees_the_first_thrust_ball():
    freeing = thrust_moment(preset(), 0.0072, 0.0072 / 2 / 106.87) / 1000
    assert 0.85 * freeing < preset().values["load_limit.moment"] < 1.05 * freeing
    assert preset().values["load_limit.nose"] == pytest.approx(preset().values["load_limit.moment"] / 0.0525)


def test_the_papers_pattern_tilts_the_shaft_and_that_of_auto_hardly_does():
    # 24 balls in each of 12 groups climb 0.8 mm a group. The races leave 6.75 um of the tightest fit, and 8.45 along Z.
    arm = 24 * 12 * 0.8 / 2 / math.sin(math.pi / 12)
    paper = {"radial_cage.helix_angle": 5, "radial_cage.group_offset": 0.8, "interference": [0.0066, 0.0086]}
    report = check(load("spindle150", paper))
    assert by_id(report)["track_spacing.radial"].status == "fail"  # 60 um apart, and about 80 um wide at this fit
    wobble = report.values["runout.wobble"]
    tilt = wobble / 2 / 52.5
    assert thrust_moment(preset(), 0.00845, tilt) == pytest.approx(arm * steel_ball_load(0.00675), rel=0.15)
    assert preset().values["runout.wobble"] < wobble / 5


def test_the_load_limits_are_the_sum_of_the_balls_forces_when_the_first_lifts_off():
    angles = np.radians(np.arange(0, 360, 5))
    assert radial_lift_off(72, 3.0) == pytest.approx(
        np.sum(3.0 * (1 + np.cos(angles)) ** 1.5 * np.cos(angles)), rel=1e-5
    )
    # The thrust races give way by 0.2 um.
    assert 18 * steel_ball_load(2 * 0.0072) < preset().values["load_limit.axial"] < 18 * steel_ball_load(2 * 0.0074)


def test_a_wide_thrust_row_loses_preload_as_flange_and_plate_bend():
    # The balls run on radii of 91.4 to 118.9. Flange and plate are 10 thick, and held by screws on a radius of 80.
    second_moment = 2 * math.pi * 80 * 10**3 / 12
    bending = (105.15 - 80) ** 3 / (3 * 210_000 * second_moment)
    # The shaft is a tube of radii 75 and 85, and the sleeve one of 89 and 123.
    stretching = (43 / (85**2 - 75**2) + 35 / (123**2 - 89**2)) / (math.pi * 210_000)
    preload = 56 * steel_ball_load(0.002)
    drawn = 0.002 + preload * (2 * bending + stretching)
    report = check(
        load("spindle150", {"thrust_cage": {"balls": 56, "track_step": 0.5}, "interference": [drawn, 0.004]})
    )
    assert report.values["load_limit.axial"] == pytest.approx(2**1.5 * preload, rel=1e-4)


def test_the_loads_of_a_thrust_row_balance_about_the_axis():
    centres = [preset().design.instance(name).placement.centre for name in preset().design.front.balls]
    assert math.hypot(*np.mean(centres, axis=0)) < 0.3


def test_the_clamp_screws_get_a_third_of_the_usual_torque():
    assert preset().values["clamp_torque"] == pytest.approx(4.5 / 3, rel=0.1)  # tables give M5 A2-70 4.2 to 5.1 N.m
    assert {each.torque for each in preset().design.fastenings} == {1.5}
    assert "1.5 N.m" in preset().design.steps[-1].text


@pytest.mark.parametrize(
    ("ball", "grade"),
    [
        ({}, "sorted to size spread 0.1 µm"),
        ({"size_spread": "0.5 um", "roughness": "0.02 um"}, "G10, one lot"),
        ({"size_spread": "0.5 um", "roughness": "0.019 um"}, "G5, one lot"),
    ],
)
def test_balls_are_ordered_by_the_coarsest_grade_that_will_do(ball, grade):
    part = small({f"ball.{key}": size for key, size in ball.items()}).design.instance("ball_front_1").part
    assert grade in part.designation
    assert part.unlisted == ("sorted" in grade)


def test_the_cages_play_counts_the_tolerances_of_cage_sleeve_and_balls():
    assert by_id(small({"cage_material": "GCr15"}))["cage_play"].value == pytest.approx(
        0.3 - 0.05 - 0.02 - 2 * 0.01, abs=1e-4
    )


def test_the_row_pitch_is_the_best_that_a_plain_search_finds():
    def spacing(pitch):
        return round(least_spacing([z for _, z in Helices(12, 6, 4, 0.664, 0.8, pitch).places()]), 6)

    best = best_row_pitch(Helices(12, 6, 4, 0.664, 0.8), 5.8, 6.16)
    assert 5.8 <= best <= 6.16
    assert spacing(best) == max(spacing(pitch / 1000) for pitch in range(5800, 6161))


def test_tracks_that_only_touch_share_no_line():
    assert [most_on_one_line([0, 1, 1.5, 2, 5], width) for width in (0.5, 0.6, 1.1, 6)] == [1, 2, 3, 5]


def test_hertzian_contact_of_a_ball_between_planes():
    modulus = contact_modulus((210_000, 0.3), (210_000, 0.3))
    contact = Contact(5, math.inf, modulus)
    load = ball_load(4 * 0.002, [contact, contact])
    assert load == pytest.approx(4 / 3 * 115_385 * math.sqrt(5) * 0.002**1.5, rel=1e-5)
    assert contact.stress(load) == pytest.approx(2 / math.pi * 115_385 * math.sqrt(0.002 / 5), rel=1e-5)


def test_the_harmonics_are_those_of_the_fourier_transform():
    spectrum = np.fft.rfft(np.add(FIRST, SECOND) / 2) / 8
    found = [micrometres(preset(), f"runout.harmonic_{order}") for order in range(1, 8)]
    assert found == pytest.approx(np.abs(spectrum[1:8]))
    assert "runout.harmonic_8" not in preset().values


def test_uneven_angles_give_the_waves_that_were_put_in():
    angles = np.array([0, 20, 55, 80, 110, 150, 175, 200, 240, 270, 300, 335, 360.0])
    waves = harmonics((angles, 5 + 2 * np.cos(np.radians(angles - 40)) + np.cos(3 * np.radians(angles - 100))))
    assert [wave.amplitude for wave in waves] == pytest.approx([2, 0, 1, 0], abs=1e-9)
    assert (waves[0].crest, waves[2].crest) == pytest.approx((40, 100))


def test_passes_that_are_dense_in_different_places_give_the_waves_that_were_put_in():
    def turn(angles, zero):
        sizes = zero + np.cos(np.radians(angles - 40)) + 0.4 * np.cos(np.radians(2 * angles))
        return {"angles": angles.tolist(), "readings": (sizes / 1000).tolist()}

    passes = [turn(np.r_[0:90:2, 90:360:30], 0), turn(np.r_[0:180:30, 180:270:2, 270:360:30], 0.3)]
    report = small({"measured_runout": {"passes": passes}})
    found = [micrometres(report, f"runout.harmonic_{order}") for order in range(1, 6)]
    assert found == pytest.approx([1, 0.4, 0, 0, 0], abs=1e-6)


def test_the_stress_is_that_of_the_highest_ball_on_the_high_spots_of_its_races():
    # In um, on one ball: half of the tightest fit and of the spread, half of each face's flatness, and its own form.
    approach = (9.4 + 0.1 + 1000 * SEAT_SLOPE) / 2 + 0.5 + 0.25 + 1000 * SADDLE
    steel = preset().design.instance("shaft").part.material
    modulus = steel.elastic_modulus / 2 / (1 - steel.poisson_ratio**2)
    expected = 2 / math.pi * modulus * math.sqrt(approach / 2000 / 2)
    assert preset().values["ball_stress.thrust"] == pytest.approx(expected)


def test_eccentricity_alone_leaves_nothing_once_centred():
    report = small({"measured_runout": readings([round(math.sin(index * math.pi / 6), 9) for index in range(12)])})
    assert micrometres(report, "runout.measured") == pytest.approx(2)
    assert micrometres(report, "runout.centred") == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "keys",
    [
        {"journal_diameter": 12},
        {"bore": 1},
        {"bore": 40},
        {"bore": 300, "support_length": 12},
        {"bore": 90, "ball": {"diameter": 8}},
        {},
    ],
)
def test_one_size_gives_a_working_design_and_its_resolved_spec_gives_it_again(keys):
    report = check({"kind": "spindle", **keys})
    assert report.passed
    assert by_id(report)["track_overlap.thrust"].status == by_id(report)["track_spacing.radial"].status == "pass"
    assert check(load(report.to_dict()["spec"])).design.instances == report.design.instances
