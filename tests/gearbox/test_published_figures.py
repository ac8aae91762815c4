"""Xiong et al. (2025), Xiao (2002) and Zhang (2012), recomputed where they are misprinted."""

import json
import math
from pathlib import Path

import pytest

from encodercad import check, load
from encodercad.mechanics.gears import ratio_split
from encodercad.mechanics.gears.backlash import play_angle
from encodercad.mechanics.gears.tooth import ToothForm
from gearboxes import ARCMIN, gearbox, preset, stage
from planting import advised, by_id, failures

TAN, COS = math.tan(math.radians(20)), math.cos(math.radians(20))
FIRST_MESH = {"stages": [stage(24, 60)], "max_backlash": 5}
UNLOADED = {"torque": 0.001}
"""The papers count no bending."""
WARNINGS = ["oil_tight", "tooth_wear"]


@pytest.fixture(scope="module")
def train():
    return preset("gearbox140")


def test_the_instrument_train(train):
    values = train.values
    assert [each.id for each in train.checks if each.status != "pass"] == WARNINGS
    assert values["backlash.output_max"] <= 180 * ARCMIN
    assert values["ratio.total"] == 140
    assert values["pitch_line_speed.mesh_1"] == pytest.approx(2.51, abs=0.005)
    assert values["thermal_backlash.mesh_1"] == pytest.approx(9.9e-3, abs=5e-5)
    distances = [values[f"centre_distance.mesh_{number}"] for number in range(1, 8)]
    assert distances == pytest.approx([10.5, 13.25, 8.875, 10, 11, 10.75, 14.75])
    assert sum(len(part.toothings) for part in train.design.parts) == 12
    # The paper holds the centres to 10 um, which is closer than is asked of a shop by default.
    terms = by_id(preset("gearbox140", FIRST_MESH | {"measured.centre_distance": 0.01}))["backlash.mesh_1"].inputs
    assert (terms["making errors, mm"], terms["centre tolerance, mm"]) == pytest.approx((13.18e-3, 6.84e-3), abs=1e-5)


def released(name):
    return json.loads((Path(__file__).parents[1] / f"released/format-1/{name}-0.3.json").read_text())["spec"]


@pytest.mark.parametrize("name", ["gearbox140", "pedestal-elevation"])
def test_a_train_as_it_was_released_still_passes(name):
    assert check(released(name)).passed


def test_a_steel_ring_in_aluminium_needs_room_for_heat_and_so_misses_its_backlash():
    """Over 10 K its centres close by 26 um, which is 0.26 arcmin. Plates of steel need none of that."""
    spec = released("pedestal-polarisation")
    assert "housing.material" in advised(failures(check(spec))["backlash.output"])
    assert check(load(spec, {"housing.material": "3Cr13"})).passed


def test_with_the_papers_expansion_heat_takes_6_22_um():
    steel = {"base": "Al7055", "expansion": 11.5e-6}
    values = preset("gearbox140", FIRST_MESH | {"material": steel, "housing.material": steel}).values
    assert values["thermal_backlash.mesh_1"] == pytest.approx(6.22e-3, abs=1e-5)


def test_play_reaches_the_output_divided_by_the_ratio_after_it():
    last = play_angle(1, ToothForm(0.25, 50))
    assert 0.028 * last == pytest.approx(15.4 * ARCMIN, rel=2e-3)
    values = preset("gearbox140", {"max_backlash": 5}).values
    weights = [values[f"backlash.share.mesh_{k}"] / values[f"backlash_max.mesh_{k}"] for k in range(1, 8)]
    assert sum(weights) / last == pytest.approx(2.4083, abs=1e-4)
    # The paper's answer, -17 um on both gears of every mesh.
    assert 2 * 0.017 * sum(weights) == pytest.approx(46 * ARCMIN, rel=0.025)


def test_the_thickness_tolerances_are_the_corrected_ones(train):
    bands = [each.most_thinning - each.least_thinning for each in train.design.meshes[0].toothings]
    assert bands == pytest.approx([10.14e-3, 10.82e-3], abs=5e-4)


def test_seven_arcmin_fails_with_both_numbers_and_the_ways_out():
    report = preset("gearbox140", {"max_backlash": "7 arcmin"})
    assert report.values["backlash.allowance_per_mesh"] == pytest.approx(5.284e-3, abs=1e-6)
    assert failures(report).keys() == {"backlash.allowance", "backlash.output"}
    found = failures(report)["backlash.allowance"]
    assert (found.value, found.limit) == pytest.approx((5.284e-3, report.values["backlash.need_per_mesh"]), abs=1e-6)
    assert {"stages.6.anti_backlash", "grade", "duty.gear_temperature"} <= {each.key for each in found.remedies}


def test_the_same_train_holds_seven_arcmin_with_split_gears():
    report = preset("gearbox140-7arcmin")
    assert [each.id for each in report.checks if each.status != "pass"] == WARNINGS
    assert report.values["ratio.total"] == 140
    assert 0 < report.values["backlash.output_max"] < by_id(report)["backlash.under_load"].value <= 7 * ARCMIN
    assert {"loose_half_4", "loose_half_7", "spring_7_1"} <= {each.name for each in report.design.instances}


@pytest.mark.parametrize(("axis", "printed"), [("polarisation", 2.60), ("elevation", 1.22), ("azimuth", 1.72)])
def test_peak_synthesis(axis, printed):
    """The paper sets its meshes to no play, and counts no clearance of the bearings."""
    values = preset(f"pedestal-{axis}").values
    assert values["backlash.output_peak"] == pytest.approx(printed * ARCMIN, abs=0.005 * ARCMIN)
    assert values["backlash.output_peak"] < values["backlash.output_max"] < values["lost_motion.output"]


@pytest.mark.parametrize(
    ("axis", "spans", "tolerance", "play", "plated", "distance"),
    [
        # The pinions' spans are their nominal 38.302 and 45.963, less 144 to 72 um.
        ("polarisation", ([38.158, 38.230], 12, 176.92), 0.036, (180.3, 411.3), 148.4, 200.2),
        ("azimuth", ([45.819, 45.891], 16, 286.39), 0.0445, (253.9, 497.3), 222.0, 354.3),
    ],
)
def test_measured_spans_plating_and_the_corrected_centres(axis, spans, tolerance, play, plated, distance):
    measured = {"driver": {"teeth": 3, "length": spans[0]}, "driven": {"teeth": spans[1], "length": spans[2]}}
    keys = {"stages.1": {"spans": measured, "centre_tolerance": tolerance, "plating": "15 um"}, "max_backlash": 1}
    keys |= UNLOADED
    fixed, corrected = (preset(f"pedestal-{axis}", keys | {"centre_distance": way}) for way in ("fixed", "corrected"))
    values = fixed.values
    found = [1000 * values[f"{id}.mesh_1"] for id in ("measured_play_min", "measured_play_max", "plated_play_min")]
    assert found == pytest.approx([*play, plated], abs=1)  # the spans are printed to the micrometre
    assert values["plating_gain.mesh_1"] == pytest.approx(0.030 / COS)
    assert values["corrected_centre_distance.mesh_1"] == pytest.approx(distance, abs=0.01)
    # The paper counts no offsets of the fits, which act as more tolerance on the centres.
    offset = values["bearing_offset_max.mesh_1"]
    of_teeth = values["backlash_max.mesh_1"] - values["bearing_play.mesh_1"]
    assert 1000 * (of_teeth - 2 * TAN * offset) == pytest.approx(play[1] - 30 / COS, abs=4)

    assert corrected.passed
    holes = {hole.name: hole.centre for hole in corrected.design.instance("housing_lower").part.holes}
    assert math.dist(holes["sleeve of gear_0"], (0, 0)) == pytest.approx(distance - offset, abs=0.01)
    assert 0 <= corrected.values["backlash_min.mesh_1"] < 0.005


def test_an_external_pair_is_corrected_inward():
    spans = {"driver": {"teeth": 3, "length": 38.2}, "driven": {"teeth": 5, "length": 69.1}}  # of 38.302 and 69.224
    keys = {"spans": spans, "runout": [0.02, 0.02], "centre_tolerance": 0.01}
    values = gearbox(stage(20, 40, **keys), module=5, centre_distance="corrected", **UNLOADED).values
    least = (0.102 + 0.124) / COS - (0.06 + 2 * values["bearing_offset_max.mesh_1"]) * TAN
    assert values["centre_distance.mesh_1"] == pytest.approx(150 - least / (2 * TAN), abs=0.01)


def test_a_shifted_pair_stands_at_its_working_centre_distance():
    values = gearbox(stage(12, 24, profile_shift=[0.6, 0.36]), module=3).values
    assert values["centre_distance.mesh_1"] == pytest.approx(56.4999, abs=1e-4)


def test_eighty_in_four_stages_for_the_least_inertia():
    values = gearbox(ratio=80, optimise="inertia").values
    ideal = [values[f"ratio.ideal.mesh_{number}"] for number in range(1, 5)]
    assert ideal == pytest.approx([1.7268, 2.1086, 3.1438, 6.9887], abs=1e-4)
    assert [values[f"ratio.mesh_{number}"] for number in range(1, 5)] == pytest.approx(ideal, rel=0.03)
    assert (values["ratio.total"], values["ratio.error"]) == (80, 0)


def test_each_split_is_best_at_what_it_is_for():
    reports = {aim: gearbox(ratio=80, optimise=aim, stage_count=4) for aim in ("inertia", "weight", "error")}
    assert all(report.passed for report in reports.values())
    for aim, id in (("inertia", "inertia.reflected"), ("error", "transmission_error.output")):
        assert min(reports, key=lambda each: reports[each].values[id]) == aim
    discs = {
        aim: sum(form.teeth**2 for mesh in each.design.meshes for form in mesh.forms) for aim, each in reports.items()
    }
    assert min(discs, key=discs.get) == "weight"


@pytest.mark.parametrize("aim", ["inertia", "weight", "error"])
@pytest.mark.parametrize("ratio", [1, 2.5, math.pi, 47, 140, 600])
def test_a_split_and_its_teeth_multiply_up_to_the_ratio(aim, ratio):
    ideal = ratio_split.split_ratio(ratio, ratio_split.stage_count(ratio, aim, 7, 12), aim, 7)
    assert math.prod(ideal) == pytest.approx(ratio)
    assert max(ideal) <= 7 + 1e-9
    assert aim == "inertia" or sorted(ideal) == pytest.approx(ideal)
    teeth = ratio_split.whole_teeth(ideal, 18, 0.005)
    assert min(map(min, teeth)) >= 18
    assert math.prod(wheel / pinion for pinion, wheel in teeth) == pytest.approx(ratio, rel=0.005)
