"""Plastic gears on plain rods, between printed plates."""

import math
from dataclasses import replace

import pytest

from encodercad import build
from encodercad.checks import run_checks
from encodercad.geometry.shapes import Flat
from encodercad.geometry.space import plan_at
from encodercad.mechanics.gears.plastic_life import life_factors, worn_volume
from encodercad.mechanics.shafts import Section
from gearboxes import gearbox, preset, stage
from planting import advised, by_id, failures


@pytest.fixture(scope="module")
def printed():
    return preset("gearbox-nema17")


def test_the_preset_needs_no_lathe_no_glue_and_no_support(printed):
    design = printed.design
    assert [each.id for each in printed.checks if each.status != "pass"] == []
    assert printed.values["ratio.total"] == pytest.approx(12, rel=0.03)
    assert design.bonds == ()
    assert printed.values["rated_torque"] >= 2
    assert {part.title.split()[0] for part in design.parts if part.made and not part.printed} == {"Rod"}
    assert [part.designation for part in design.parts if "bearing" in part.title] == ["608-2Z (8x22x7)"]
    assert by_id(printed)["overhang_area"].value == 0


def test_it_prints_on_two_plates(tmp_path):
    _, folder = build("gearbox-nema17", tmp_path, formats=["print"])
    assert len(list((folder / "print").glob("*.3mf"))) == 2


def test_no_screw_turns_in_plastic(printed):
    design = printed.design
    assert not any(hole.thread for part in design.parts if part.printed for hole in part.holes)
    assert {design.instance(each.host).part.title for each in design.fastenings} == {"Nut", "Motor"}


def test_the_seats_of_the_nuts_are_measured_beside_those_of_a_sectors_stops():
    """1 N.m on M3 gives over 1 kN, which no printed roof of a few mm2 bears."""
    report = gearbox(stage(16, 80, sector=120), process="resin", module=1)
    assert report.design.instance("stop_1_1")
    assert "seat_pressure.screw_upper" not in failures(report)
    tight = tuple(replace(each, torque=1.0) if each.in_nut else each for each in report.design.fastenings)
    assert "seat_pressure.screw_upper" in failures(run_checks(replace(report.design, fastenings=tight)))


def test_the_pinion_has_the_motors_flat_and_a_nut_for_its_set_screw(printed):
    design = printed.design
    (bore,) = (cut for cut in design.instance("gear_0").part.shape.cuts if isinstance(cut, Flat))
    assert (bore.diameter, bore.across) == pytest.approx((5.2, 4.7))  # 5 and 4.5, with the printer's allowance
    assert design.instance("gear_0").placement.angle == design.instance("motor").placement.angle
    assert design.instance("set_screw_0").placement.reach == 2
    assert design.instance("nut_0").part.designation == "DIN 562 M3 A2"


def test_the_pin_of_the_output_presses_on_its_slot_as_a_beam_does(printed):
    """A pin of 3 x 40 through a rod of 8, with the pressure rising from the axis to its ends."""
    moment_per_pressure = 2 * 3 * (20**3 - 4**3) / (3 * 20)
    assert by_id(printed)["key_pressure.pin_2"].value == pytest.approx(2000 / moment_per_pressure)


def test_the_pin_may_not_bend_where_it_leaves_the_rod(printed):
    """Summed in strips, 1 MPa at its ends gives this moment at the rod. A2 yields at 450 MPa, and the safety is 1.5."""
    moment = sum(3 * x / 20 * (x - 4) * 0.01 for x in (4.005 + 0.01 * strip for strip in range(1600)))
    assert by_id(printed)["key_pressure.pin_2"].limit == pytest.approx(300 * math.pi * 3**3 / 32 / moment, rel=1e-3)


def test_a_loose_rod_on_one_floor_is_still_in_its_other_bearing(printed):
    stages = (stage(10, teeth, shaft_diameter=1.5) for teeth in (20, 30))
    tiny = gearbox(*stages, process="resin", module=0.4, face_width=2, input_diameter=1.5, duty={"speed": 46})
    for design, gap in ((printed.design, 7 / 4), (tiny.design, 0.5)):
        rod, bearing = design.instance("pin_1"), design.instance("bearing_1_upper").space.box
        pockets = (hole for hole in design.instance("housing_lower").part.holes if hole.name == "behind the bearing")
        floor = next(hole.end for hole in pockets if math.dist(hole.centre, rod.placement.centre) < 1e-6)
        floor += design.instance("housing_lower").placement.z
        assert rod.space.box[2] - floor == pytest.approx(gap)
        assert floor + rod.space.box[5] - rod.space.box[2] > (bearing[2] + bearing[5]) / 2


@pytest.mark.parametrize(("hole", "modulus"), [(3, 22.1), (4, 14.7)])
def test_a_cross_hole_leaves_a_rod_two_segments_to_bend_on(hole, modulus):
    """The moduli of a rod of 8 mm about its weak axis, by integration."""
    assert Section(0, 1, 8, cross_hole=hole).notched_stress(modulus, 0, 0) == pytest.approx(2, rel=0.02)


def test_plastic_teeth_are_rated_for_their_life_and_their_warmth():
    def allowed(**duty):
        found = by_id(gearbox(stage(20, 40), material="POM", module=1, duty=duty))
        return found["contact_stress.mesh_1"].limit, found["root_stress.mesh_1"].limit

    lasting, brief, warm = allowed(life_hours=1e5), allowed(life_hours=10), allowed(life_hours=1e5, gear_temperature=60)
    for column in (0, 1):
        assert warm[column] < lasting[column] < brief[column] / 1.4


def test_the_life_factors_follow_their_curves():
    """26 - 0.0025 T^2 + 400 N^-0.2 is 50.2 at 1e6 cycles and 31.3 at 1e9, both at 20 C."""
    assert life_factors(1e9, 20, 90) == (1, 1)
    assert life_factors(1e6, 20, 90).root == pytest.approx(50.24 / 31.34, rel=1e-3)
    assert life_factors(1e9, 90, 90).root == pytest.approx(12.09 / 31.34, rel=1e-3)
    assert worn_volume(1, 1e6, (20, 20), is_dry=False) == pytest.approx(2 * math.pi * math.pi / 10)


def test_dry_plastic_teeth_wear_and_are_offered_grease():
    found = by_id(preset("gearbox-nema17", {"duty.lubrication": "dry", "duty.life_hours": 2000}))["tooth_wear"]
    assert found.status == "warn"
    assert advised(found)["duty.lubrication"] == "grease"
    assert "material" not in advised(found)


def test_a_rule_of_thumb_that_is_narrowly_missed_only_warns():
    def steering(module, **keys):
        stages = (stage(10, teeth, shaft_diameter=1.5, **keys) for teeth in (20, 30, 50))
        return gearbox(*stages, process="resin", module=module, face_width=2, input_diameter=1.5, duty={"speed": 46})

    report = steering(0.4)
    assert failures(report) == {}
    assert {by_id(report)[id].status for id in ("process_module", "least_wall", "contact_ratio.mesh_1")} == {"warn"}
    finer = failures(steering(0.36))
    assert {"process_module", "least_wall"} <= finer.keys()
    assert "seat_pressure.screw_upper" not in finer
    assert "contact_ratio.mesh_1" in failures(steering(0.4, profile_shift=(0.8, 0)))


def test_bores_that_print_wide_part_the_gears(printed):
    """On each rod: seat and bore 0.2 wide, h8 0.022 under in gear and ring, the 608 0.009 under with 0.013 of play."""
    play = (2 * 0.2 + 2 * 0.022 + 0.009 + 0.013) / 2
    mesh = printed.design.meshes[1]
    assert mesh.budget.opening > 0.2 + 2 * play
    assert printed.values["bearing_play.mesh_2"] > 4 * play
    apart = by_id(printed)["contact_ratio_min.mesh_2"].inputs["centre distance, mm"]
    assert apart == pytest.approx(71 + mesh.budget.opening)
    bases = [teeth * math.cos(math.radians(20)) for teeth in (16, 55)]
    paths = sum(math.sqrt(form.tip_radius**2 - base**2) for form, base in zip(mesh.forms, bases, strict=True))
    ratio = (paths - math.sqrt(apart**2 - sum(bases) ** 2)) / (2 * math.pi * math.cos(math.radians(20)))
    assert by_id(printed)["contact_ratio_min.mesh_2"].value == pytest.approx(ratio, abs=0.01)
    assert by_id(printed)["centre_tolerance.mesh_2"].retired


def test_printed_seats_that_are_off_skew_the_teeth_and_lower_the_rating(printed):
    """Each of four seats may be 0.1 mm off, and the bearings of a rod are under 100 mm apart."""
    assert by_id(printed)["face_load.mesh_2"].inputs["skew, mrad"] > 1000 * math.sqrt(2) * 0.1 / 100
    found = by_id(preset("gearbox-nema17", {"torque": 2.4, "motor.length": 60, "stages.1.driver": 14}))
    levels = [found[id].level for id in ("contact_stress.mesh_2", "face_load.mesh_2", "rated_torque")]
    assert (levels, found["rated_torque"].parts) == (["pass", "warn", "warn"], ("gear_1", "gear_2"))


def test_a_wall_joins_the_posts_at_either_end(printed):
    plate = printed.design.instance("housing_lower")
    left, _, bottom, right, _, top = plate.space.box
    solid = plan_at(plate.space.pieces, (bottom + top) / 2)
    assert sorted(each.centroid.x < (left + right) / 2 for each in solid.geoms) == [False, True]


def test_plastic_is_rated_for_the_heat_of_its_motor(printed):
    """A stepper of 42.3 x 48 has about 0.17 N.m for each root of a watt, and sheds 0.14 W for each K."""
    copper, iron = (1.5 * printed.values["torque.input"] / 0.172) ** 2, 0.5
    assert by_id(printed)["motor_heat"].value == pytest.approx(30 + math.ceil((copper + iron) / 0.140), abs=1)
    assert printed.values["rated_torque"] == pytest.approx(2 * math.sqrt((25 * 0.140 - iron) / copper), rel=0.02)
    found = by_id(preset("gearbox-nema17", {"duty.temperature": [10, 50]}))["motor_heat"]
    assert (found.status, advised(found)["duty.gear_temperature"]) == ("warn", found.value)


def test_print_errors_warn_unless_the_teeth_have_a_reserve(printed):
    assert by_id(printed)["print_errors"].level == "note"
    assert by_id(preset("gearbox-nema17", {"stages.0.module": 1.75}))["print_errors"].level == "warn"
    assert by_id(gearbox(stage(12, 30), process="fdm", module=1))["print_errors"].level == "warn"
