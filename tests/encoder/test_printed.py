"""A printed encoder needs only stock metal and no gauge, and the kit nothing but a hobby shop."""

import csv
import functools
import math
from collections import Counter

import pytest
import shapely

from encodercad import SpecError, build, check, load
from encodercad.encoder.printed.chains import peg_lever
from encodercad.geometry.print_pose import best_pose
from encodercad.geometry.shapes import polar
from planting import advised, by_id, failures

PRESETS = ["encoder-kit", "encoder-fdm-flat", "encoder-fdm", "encoder-resin"]
report_of = functools.cache(check)


def names(report):
    return {each.name for each in report.design.instances}


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_has_no_warning_and_needs_no_support(name):
    report = report_of(name)
    assert [each.id for each in report.checks if each.status != "pass"] == []
    printed = [part for part in report.design.parts if part.printed]
    assert not any(best_pose(part.shape).needs_support or best_pose(part.shape).flipped for part in printed)


@pytest.mark.parametrize("name", PRESETS)
def test_only_the_magnets_are_glued_and_each_into_its_own_gear(name):
    design = report_of(name).design
    assert {(bond.inner, bond.outer) for bond in design.bonds} == {
        (each.magnet, each.holder) for each in design.sensors
    }
    assert all(design.instance(bond.outer).part.toothings for bond in design.bonds)
    assert {bond.adhesive.name for bond in design.bonds} == {"superglue"}
    assert {part.name for part in design.parts if part.made and not part.printed} <= {"board"}


@pytest.mark.parametrize("name", PRESETS)
def test_each_wheel_runs_on_steel_and_its_pin_stands_in_a_blind_hole(name):
    design = report_of(name).design
    assert len(design.thrust_faces) == 2 * len(design.meshes)
    assert {design.material_of(each.support).family for each in design.thrust_faces + design.plain_bearings} == {
        "steel"
    }
    holes = [hole for hole in design.instance("housing_lower").part.holes if hole.name == "for a pin"]
    for number, hole in enumerate(holes, 1):
        assert (hole.bottom, hole.end) == ("flat", pytest.approx(design.instance(f"pin_{number}").space.box[2]))


def test_the_kit_counts_210_turns_with_three_degrees_to_spare():
    values = report_of("encoder-kit").values
    assert values["turns"] == 5 * 6 * 7
    assert min(values[f"decode_margin.stage_{number}"] for number in (1, 2, 3)) >= 3


def test_the_kit_takes_the_thinner_common_magnet_with_a_stronger_grade():
    magnet = {"diameter": 6, "height": 2.5, "grade": "N42"}
    report = check(load("encoder-kit", {f"circuit_module.{each}_sensor.magnet": magnet for each in ("shaft", "turn")}))
    assert [each.id for each in report.checks if each.status != "pass"] == []


def test_the_kits_air_gaps_are_those_of_its_parts_at_their_limits():
    """Both ways: posts, pocket and magnet 0.1 each, the package 0.13 and a washer 0.05, in an end play of 0.4.

    Solder takes 0.03. On its lower washer the wheel also has the pillars, 0.1, and the plates' warp, 0.05.
    """
    values = report_of("encoder-kit").values
    gap, both_ways = values["air_gap.sensor_1"], 0.3 + 0.13 + 0.05 + 0.2
    assert values["air_gap_min.sensor_1"] == pytest.approx(gap - both_ways - 0.03, abs=0.01)
    assert values["air_gap_max.sensor_1"] == pytest.approx(gap + both_ways + 0.15, abs=0.01)


def test_the_field_counts_the_chips_offset():
    """By a separate integration of the magnet's surface charges: 30.8 mT on the axis, and 25.6 at 1.27 mm from it."""
    design = report_of("encoder-kit").design
    assert design.sensors[0].off_axis.most == pytest.approx(1.27, abs=0.01)
    assert design.sensors[0].weakest_off_axis == pytest.approx(25.6, abs=0.1)
    assert by_id(report_of("encoder-kit"))["field_off_axis.sensor_0"].level == "note"


def test_wheels_that_look_alike_are_marked_as_their_arms_are():
    design = report_of("encoder-kit").design
    marks = [hole.centre for hole in design.instance("housing_lower").part.holes if hole.name == "mark"]
    arms = Counter(min((1, 2, 3), key=lambda n: math.dist(at, design.plan.train.axes[n])) for at in marks)
    wheels = {n: sum(hole.name == "mark" for hole in design.instance(f"gear_{n}").part.holes) for n in (1, 2, 3)}
    assert arms == wheels == {1: 1, 2: 2, 3: 3}


def test_the_foot_holds_the_tower_and_no_arm():
    """A leg that carried a pin would move it under a load on the shaft."""
    design = report_of("encoder-kit").design
    frame = design.instance("housing_lower").part.shape
    wall, rib = (shapely.Polygon([corner[:2] for corner in each.outline]) for each in frame.bodies[-2:])
    assert rib.intersects(wall)
    assert frame.bodies[-1].top >= 3 * design.plan.levels.plate
    for site in (*design.plan.train.axes[1:], *design.plan.sites.pegs):
        assert min(each.distance(shapely.Point(site)) for each in (rib, wall)) > 8


def test_the_kits_parts_list_has_all_that_the_wiring_needs(tmp_path):
    """Five wires to each of four boards; five from the Arduino, and two from the rails to the multiplexer."""
    folder = build("encoder-kit", tmp_path, formats=["bom"]).folder
    with (folder / "bom.csv").open(encoding="utf-8-sig") as file:
        bought = {
            row["part"]: int(row["quantity"]) for row in csv.DictReader(file) if row["made_or_bought"] == "bought"
        }
    wires = {"wire_female_male": 20, "wire_male_male": 7}
    electronics = {"arduino": 1, "usb_cable": 1, "multiplexer": 1, "breadboard": 1, "resistor": 2, "breakout": 4}
    assert bought.items() >= (wires | electronics | {"adhesive": 1, "grease": 1, "filament": 1}).items()
    assert {name for name in bought if "screw" in name} == {"screw_m3x10_countersunk", "set_screw_m3x6", "wood_screw"}
    shaft = report_of("encoder-kit").design.instance("shaft").space.box
    assert shaft[5] - shaft[2] == pytest.approx(100)


@pytest.mark.parametrize("keys", [{"open_frame": False}, {"sealed": True}], ids=["housed", "sealed"])
def test_it_can_have_a_flange_and_a_shell(keys):
    report = check(load("encoder-fdm-flat", {f"protection_module.{key}": value for key, value in keys.items()}))
    assert failures(report) == {}
    assert {"body", "shell"} <= names(report) - names(report_of("encoder-fdm-flat"))
    assert ({"o_ring", "connector"} <= names(report)) == ("sealed" in keys)
    assert ("608-2RS" in report.design.instance("bearing_front").part.designation) == ("sealed" in keys)


def test_a_sealed_shell_with_a_hole_and_a_machined_open_frame_are_refused():
    with pytest.raises(SpecError, match="not tight"):
        load("encoder58", {"protection_module.connector": "none"})
    with pytest.raises(SpecError, match="printed process"):
        load(
            "encoder-kit",
            {"process": "machined", "protection_module.sealed": False, "protection_module.connector": "none"},
        )


@pytest.mark.parametrize("process", ["resin", "fdm"])
def test_a_bare_printed_spec_passes_with_a_bought_rod(process):
    report = check(load({"kind": "encoder", "process": process}))
    assert failures(report) == {}
    assert not report.design.instance("shaft").part.made


@pytest.mark.parametrize("process", ["resin", "fdm"])
def test_a_bare_single_turn_spec_passes_on_its_foot(process):
    keys = {"gear_module.turn_bits": 0, "protection_module.open_frame": True}
    assert failures(check(load({"kind": "encoder", "process": process}, keys))) == {}


def test_a_board_of_its_own_gets_an_arduino_and_a_wire_for_each_pin():
    """Supply, ground, three lines of SPI and four select lines."""
    design = report_of("encoder-fdm").design
    assert {each.name: each.quantity for each in design.supplies}.items() >= {
        "arduino": 1,
        "wire_female_male": 9,
    }.items()
    assert design.afterwards


def test_a_push_that_the_foot_cannot_carry_fails():
    """100 N more, 67 mm above the bench, on half of a wall of 74 x 7.65 mm that is hollow but for 1.26 mm."""
    before = by_id(report_of("encoder-kit"))["foot_stress"]
    after = failures(check(load("encoder-kit", {"duty.axial_load": 105})))["foot_stress"]
    resistance = (37 * 7.65**3 - 34.48 * 5.13**3) / (6 * 7.65)
    assert after.value - before.value == pytest.approx(100 * 67 / resistance, rel=0.01)
    assert advised(after)["duty.axial_load"] == "lower"


def test_a_boss_tilts_with_its_arm():
    """The arm is a box of 12 x 9.8 mm, 25 mm long, which twists by Bredt's formula. PLA shears at 1338 MPa."""
    boss = next(each for each in reversed(report_of("encoder-kit").design.cantilevers) if each.part == "housing_lower")
    torsion = 4 * (10.74 * 9.2) ** 2 / (2 * 10.74 / 0.6 + 2 * 9.2 / 1.26)
    assert boss.root_stiffness == pytest.approx(1338 * torsion / 25, rel=0.01)


def test_the_bearings_play_in_their_seats_tilts_the_shaft():
    """Each may lie 0.025 off, at 1.5 and 25.5 mm from the frame's face; the teeth are 41.7 mm from it."""
    chain = report_of("encoder-kit").design.meshes[0].centre_distance
    link = next(each for each in chain.links if "in their bores" in each.name)
    assert link.upper == pytest.approx(0.025 * (40.2 + 16.2) / 24, abs=0.001)


def test_a_pinion_too_small_for_the_rod_is_clamped_on_its_end():
    report = check(load("encoder-resin", {"shaft_module.shaft_diameter": 10}))
    pinion = report.design.instance("gear_0")
    assert report.design.instance("shaft").space.box[5] < pinion.placement.z + pinion.part.toothings[0].teeth.bottom
    assert {by_id(report)[f"field_{end}.sensor_0"].status for end in ("min", "max")} == {"pass"}


def test_a_push_that_the_set_screws_cannot_hold_fails():
    """PLA keeps a quarter of 0.58 x 30 MPa on 0.75 x pi x 3 x 6 mm2, over a safety of 2: 92 N, with a friction of 0.15.

    One screw presses on the rod, and the hub presses back. With two at a right angle, the hub takes their resultant.
    """
    assert by_id(report_of("encoder-kit"))["set_screw_grip.collar"].value == pytest.approx(2 * 0.15 * 92.2, abs=0.1)
    assert failures(check(load("encoder-kit", {"duty.axial_load": 20}))) == {}
    found = failures(check(load("encoder-kit", {"duty.axial_load": 30})))["set_screw_grip.collar"]
    assert found.value == pytest.approx((2 + math.sqrt(2)) * 0.15 * 92.2, abs=0.1)
    assert advised(found)["duty.axial_load"] == "lower"


def test_a_plate_on_even_pegs_moves_as_they_do_in_the_middle_and_more_beyond():
    """Far out, three pegs on a radius of 1 turn the plate by 1 radian for each unit that they are astray."""
    pegs = tuple(polar(1, angle) for angle in (0, 120, 240))
    assert peg_lever(pegs, (0, 0)) == pytest.approx(1)
    assert peg_lever(pegs, (100, 0)) == pytest.approx(100, rel=0.01)


def test_strong_magnets_add_to_the_starting_torque():
    """Two of 8 x 4 mm at 1.3 T have 0.21 A.m2 each, and at 27 mm turn each other with 0.44 mN.m. Grease takes 0.6."""
    assert 0.0006 + 0.00044 < report_of("encoder-fdm-flat").values["starting_torque"] < 0.0006 + 4 * 0.00044


def test_the_wheels_are_placed_near_their_driving_flanks():
    """Centred in 0.7 mm of backlash, they would stand 0.34 mm from either flank."""
    report = report_of("encoder-fdm-flat")
    assert 0.1 < by_id(report)["interference.mesh_1"].value < 0.01 * report.values["centre_distance.mesh_1"]


def test_a_bearing_that_reaches_past_the_pins_fails():
    report = check(load("encoder-kit", {"shaft_module.bearing": "6012"}))
    assert "interference" in failures(report)
