"""The torque that a mesh carries, and what is asked of printed teeth."""

import math
from dataclasses import replace

import pytest

from encodercad.checks.gears.meshes import check_meshes
from encodercad.checks.gears.strength import check_strength, rated_pair
from encodercad.checks.gears.teeth import check_teeth
from encodercad.findings import Check, Value
from gear_pairs import pair
from planting import advised


def checks(design):
    found = (each for check in (check_teeth, check_meshes, check_strength) for each in check(design))
    return {each.id: each for each in found if isinstance(each, Check)}


def loaded(design, torque):
    return replace(design, meshes=(replace(design.meshes[0], torque=torque),))


@pytest.mark.parametrize("speed", [0, 20_000])
@pytest.mark.parametrize("internal", [False, True])
def test_the_capacity_is_the_torque_at_which_a_check_begins_to_fail(internal, speed):
    design = replace(pair(internal=internal), speed=speed)
    torque = rated_pair(design, design.meshes[0]).capacity()
    assert [id for id, each in checks(loaded(design, 0.999 * torque)).items() if each.status == "fail"] == []
    assert any(each.status == "fail" for each in checks(loaded(design, 1.001 * torque)).values())


def test_speed_lowers_the_capacity_and_resonance_is_warned_of():
    slow, fast = pair(), replace(pair(), speed=60_000)
    assert rated_pair(fast, fast.meshes[0]).capacity() < rated_pair(slow, slow.meshes[0]).capacity() / 2
    assert checks(fast)["mesh_resonance.mesh_1"].limit == pytest.approx(50_329, abs=1)  # 20 x 52.7 m/s x 0.949 / 100
    assert "mesh_resonance.mesh_1" not in checks(slow)


def test_tooth_errors_are_warned_of_where_they_can_overturn_the_verdict():
    design = pair()
    torque = rated_pair(design, design.meshes[0]).capacity()
    assert checks(loaded(design, 0.95 * torque))["load_distribution"].status == "warn"
    assert checks(loaded(design, 0.3 * torque))["load_distribution"].status == "pass"


def test_a_load_below_the_range_of_the_standard_gets_no_passing_figure():
    design = pair()
    check = checks(loaded(design, 0.01 * rated_pair(design, design.meshes[0]).capacity()))["load_distribution"]
    assert (check.level, check.value) == ("note", None)


def test_a_printed_pair_keeps_its_tips_and_the_textbook_contact_ratio():
    design = pair((20, 40), process="fdm")
    assert [form.tip_radius for form in design.meshes[0].forms] == [11, 21]
    assert checks(design)["contact_ratio.mesh_1"].value == pytest.approx(1.635, abs=1e-3)


def test_the_loosest_corner_of_printed_teeth_only_fails_once_it_is_measured():
    errors = {"runout": 0.3, "centre_distance": 0.4}
    assumed = checks(pair((20, 40), process="fdm", measured=errors))["contact_ratio_min.mesh_1"]
    assert assumed.status == "warn"
    assert advised(assumed)["stage.module"] == "raise"
    everything = errors | {"base_pitch": 0.04, "helix": 0.04, "infeed": 0.03}
    assert checks(pair((20, 40), process="fdm", measured=everything))["contact_ratio_min.mesh_1"].status == "fail"


def test_assumed_print_errors_are_named_even_where_contact_is_unbroken():
    found = checks(pair((17, 17), process="fdm", measured={"centre_distance": 0.3}))
    assert (found["contact_ratio_min.mesh_1"].status, found["print_errors"].status) == ("pass", "warn")
    assert advised(found["print_errors"]) == {"stage.measured": "change"}
    measured = dict.fromkeys(("base_pitch", "helix", "runout", "infeed", "centre_distance"), 0.05)
    assert "print_errors" not in checks(pair((20, 40), process="fdm", measured=measured)) | checks(pair())


def test_the_share_of_units_with_unbroken_contact():
    design = pair((20, 40), process="fdm", measured={"runout": 0.3, "centre_distance": 0.5})
    found = {each.id: each.number for each in check_meshes(design) if isinstance(each, Value)}
    # By the textbook formula contact breaks where the line of action is one base pitch shorter than both tips' reach.
    forms, bases = design.meshes[0].forms, 30 * math.cos(math.radians(20))
    reach = sum(math.sqrt(form.tip_radius**2 - form.base_radius**2) for form in forms)
    widest = math.hypot(bases, reach - math.pi * math.cos(math.radians(20)))
    assert found["pass_share.contact_ratio_min.mesh_1"] == pytest.approx(widest - 30.3 + 0.5, abs=0.02)


def test_a_tip_that_thinning_would_sharpen_is_shortened_to_a_fifth_of_a_module():
    pinion = pair((20, 40), process="fdm", measured={"base_pitch": 0.5}).meshes[0].forms[0]
    assert replace(pinion, tip_shortening=0).tip_thickness < 0.15
    assert pinion.tip_thickness == pytest.approx(0.2, abs=2e-3)
