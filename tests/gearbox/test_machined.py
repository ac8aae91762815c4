"""Metal gears on cut shafts between two plates: what holds each part, and how it is adjusted."""

import math
import re
from dataclasses import replace

import pytest
import shapely

from encodercad import catalog
from encodercad.checks import run_checks
from encodercad.geometry.shapes import Keyway
from encodercad.model.process_rules import ProcessRules
from encodercad.model.screws import counterbore
from gearboxes import gearbox, preset, stage
from planting import by_id, failures

PAIR, ECCENTRIC = stage(20, 60), stage(20, 60, anti_backlash="eccentric")
HALVES = ("gear_1", "loose_half_1")


@pytest.fixture(scope="module")
def train():
    """In grease and with no limit on its backlash, every shaft floats in flanged bearings."""
    return preset("gearbox140", {"duty.lubrication": "grease", "max_backlash": 5})


@pytest.fixture(scope="module")
def sprung():
    return preset("gearbox140")


def step_of(design, name):
    return next(number for number, step in enumerate(design.steps) if name in step.moving)


def heights(design, name):
    box = design.instance(name).space.box
    return box[2], box[5]


def test_the_instrument_train_has_no_bond_no_spring_and_few_kinds_of_part(train):
    design = train.design
    assert design.bonds == ()
    assert sum(part.made for part in design.parts) == 15
    assert {part.title for part in design.parts if not part.made} == {"Flanged ball bearing", "Socket head screw"}
    assert not any("P5" in part.designation for part in design.parts if not part.made)


def test_a_shaft_floats_between_the_flanges_of_its_bearings(train):
    design, plate = train.design, train.design.instance("housing_lower")
    (hole,) = (each for each in plate.part.holes if each.name == "bearing of gear_3")
    assert (hole.diameter, hole.bottom) == (5, "through")
    # The flange of an F682 is 0.6 thick, and its ring 2.3 wide.
    floor, ceiling = heights(design, "housing_lower")[1], heights(design, "housing_upper")[0]
    below = heights(design, "bearing_3_lower")[1] - 0.6 - floor
    above = ceiling - heights(design, "bearing_3_upper")[0] - 0.6
    assert below == pytest.approx(above)
    assert below + above == pytest.approx(train.values["end_play.gear_3"])
    assert 0.02 < train.values["end_play_min.gear_3"] < train.values["end_play_max.gear_3"] < 0.5


def test_stock_springs_go_in_from_the_output_back_until_the_backlash_is_held(sprung):
    design = sprung.design
    assert [each.name for each in design.instances if "spring" in each.part.title] == [f"preload_{k}" for k in "34567"]
    assert design.bonds == ()
    assert not any(part.unlisted or "P5" in part.designation for part in design.parts if not part.made)
    assert sprung.values["backlash.output_max"] < by_id(sprung)["backlash.under_load"].value <= 3
    assert not any(each.shaft.is_preloaded for each in preset("gearbox140", {"max_backlash": 5}).design.beams)


def test_a_spring_fills_the_gap_over_its_bearing_and_keeps_its_force(sprung):
    """A CM06-M3 gives 12 N at 1.22 mm, and is 2.54 mm high when free."""
    design = sprung.design
    bottom, top = heights(design, "preload_7")
    plate = design.instance("housing_upper")
    (seat,) = (each for each in plate.part.holes if each.name == "bearing of gear_7")
    assert (bottom, top) == pytest.approx((heights(design, "bearing_7_upper")[1], plate.placement.z + seat.end))
    least, most = (sprung.values[f"spring_height_{end}.gear_7"] for end in ("min", "max"))
    assert 1.22 <= least < top - bottom < most <= by_id(sprung)["preload.gear_7"].value + 1e-9
    assert design.beams[-1].shaft.preload.least == pytest.approx(0.9 * 12 * (2.54 - most) / (2.54 - 1.22), rel=0.02)


def test_the_instrument_train_is_bored_through_and_goes_together_shaft_by_shaft(sprung):
    design = sprung.design
    seats = [each for each in design.instance("housing_lower").part.holes if each.name.startswith("bearing")]
    assert [each.bottom for each in seats] == ["flat", *["through"] * 7]  # the input's has a gap seal behind it
    assert all("ZZ" in part.designation for part in design.parts if "bearing" in part.title)
    assert step_of(design, "bearing_7_lower") < step_of(design, "gear_1") < step_of(design, "gear_7")


def test_a_spring_is_pressed_no_further_than_its_shaft_needs():
    light, heavy = (gearbox(PAIR, torque=torque, max_backlash="54 arcmin").design.shafts[-1] for torque in (1e-4, 0.05))
    assert light.preload.most < 0.9 * 1.1 * light.preload.spring.load
    assert heavy.preload.most == pytest.approx(1.1 * heavy.preload.spring.load)


def test_a_fine_shimmed_stage_keeps_its_contact_with_deeper_roots():
    reducer = {"reducer": {"ratio": 10, "backlash": 0.1}}
    report = gearbox(reducer, stage(24, 48, sector=200), reducer, stage(17, 60, anti_backlash="shim"), module=0.3)
    assert (failures(report), report.design.meshes[1].forms[0].dedendum) == ({}, 1.4)


def test_a_spring_that_is_too_weak_for_the_load_fails(sprung):
    shafts = tuple(each.scaled(10) for each in sprung.design.beams)
    assert "preload.gear_7" in failures(run_checks(replace(sprung.design, beams=shafts)))


def test_the_errors_of_an_idler_in_line_open_one_mesh_as_they_close_the_other(sprung):
    first, idler, last = (sprung.design.instance(f"gear_{k}").placement.centre for k in (5, 6, 7))
    assert math.dist(first, last) == pytest.approx(math.dist(first, idler) + math.dist(idler, last))
    # Its hole is within 10 um, its rings run out by 5 and 8, and its teeth by 14.1.
    cancelled = 2 * math.tan(math.radians(20)) * (0.010 + 0.0065 + 0.00707)
    left = sprung.values["backlash_max.mesh_7"] - cancelled
    assert sprung.values["backlash.share.mesh_7"] == pytest.approx(math.degrees(left / 6.25), rel=1e-3)


def test_springs_that_would_shorten_the_life_too_much_are_left_out():
    keys = {"torque": 0.05, "max_backlash": "54 arcmin"}
    assert any(each.shaft.is_preloaded for each in gearbox(PAIR, **keys).design.beams)
    lasting = gearbox(PAIR, **keys, duty={"speed": 20_000, "life_hours": 1e5})
    assert (failures(lasting), any(each.shaft.is_preloaded for each in lasting.design.beams)) == ({}, False)


def test_a_wheel_is_pressed_against_the_teeth_of_its_pinion(train):
    design = train.design
    pinion = design.instance("pinion_3")
    assert heights(design, "gear_3")[1] == pytest.approx(pinion.placement.z + pinion.part.toothings[0].teeth.bottom)
    (fit,) = (each for each in design.press_fits if each.outer == "gear_3")
    # H6/r6 from 3 to 6 mm is 7 to 23 um, and the bore's roughness takes 2 of the least.
    assert (fit.inner, *fit.interference) == ("pinion_3", pytest.approx(0.005), pytest.approx(0.023))
    assert fit.torque == pytest.approx(0.015 / 140 * (46 / 24) * (48 / 23) / 0.94, rel=0.01)  # four stages lose 6 %


def test_a_wheel_that_every_press_fit_would_burst_is_bonded():
    report = gearbox(stage(19, 27), stage(18, 54), module=0.3, material="brass")
    assert failures(report) == {}
    assert [each.outer for each in report.design.bonds] == ["gear_1"]


def test_a_wheel_of_a_metal_that_may_not_yield_gets_no_fit_that_would_make_it():
    """Only steel, aluminium and copper alloys are known to be ductile."""
    titanium = {"base": "C45", "family": "other", "density": 4.5, "elastic_modulus": 110_000, "yield_strength": 275}
    report = gearbox(PAIR, PAIR, material=titanium)
    assert failures(report) == {}
    assert [each.outer for each in report.design.bonds] == ["gear_1", "gear_2"]


def test_lower_bearings_go_in_before_the_shafts_and_upper_ones_after(train):
    design = train.design
    shafts = [step_of(design, name) for name in ("gear_0", "pinion_4", "gear_7")]
    assert step_of(design, "bearing_7_lower") < min(shafts) < max(shafts) < step_of(design, "bearing_0_upper")


def test_bearings_in_closed_seats_are_pressed_on_first():
    design = gearbox(PAIR, PAIR, module=1, input_diameter=6, duty={"lubrication": "spray"}).design
    (lowering,) = (step for step in design.steps if "gear_0" in step.moving)
    assert {"gear_2", "bearing_1_lower", "bearing_1_upper"} <= set(lowering.moving)
    assert len(design.lip_seals) == 2


@pytest.mark.parametrize(("bore", "depth"), [(12, 2.5), (20, 3.5)])
def test_a_keyway_is_as_deep_as_din_6885_says(bore, depth):
    output = gearbox(stage(20, 60, shaft_diameter=bore), module=2).design.instance("pin_1").part
    assert [cut.depth for cut in output.shape.cuts if isinstance(cut, Keyway)] == [depth]


@pytest.mark.parametrize(("screw", "diameter"), [("M3", 6.5), ("M4", 8), ("M6", 11), ("M8", 15), ("M12", 20)])
def test_counterbores_are_of_the_usual_sizes(screw, diameter):
    assert counterbore(catalog.screw(screw), ProcessRules(catalog.process("machined"))) == diameter


def test_each_clamp_points_at_its_sleeve_and_no_seat_yields():
    report = gearbox(ECCENTRIC, module=6)
    design = report.design
    sleeve = design.instance("sleeve_0_lower").placement.centre
    clamps = [each.placement for each in design.instances if each.name.startswith("clamp_sleeve_0_lower")]
    nearer = [math.dist(at.centre, sleeve) - math.dist(at.apply(1, 0, 0)[:2], sleeve) for at in clamps]
    assert nearer == pytest.approx([1] * 3)
    assert report.passed
    # The usual torque of an M12 puts 27 kN on 6061.
    tight = replace(design, fastenings=tuple(replace(each, torque=64.0) for each in design.fastenings))
    groups = ("lower", "upper", "sleeve_lower", "sleeve_upper")
    assert set(failures(run_checks(tight))) == {f"seat_pressure.screw_{each}" for each in groups}


def test_the_clamp_whose_toe_lies_on_a_spanner_hole_is_the_one_reported():
    report = gearbox(stage(12, 20, anti_backlash="eccentric"), module=1.5, duty={"lubrication": "oil_bath"})
    design = report.design
    sizes = design.shafts[0].sleeve
    sleeve = design.instance("sleeve_0_upper")

    def disc(centre, diameter):
        return shapely.Point(centre[:2]).buffer(diameter / 2, quad_segs=200)

    flange = disc(sleeve.placement.centre, sizes.flange_diameter)
    for hole in (each for each in sleeve.part.holes if each.name == "pin spanner"):
        flange -= disc(sleeve.placement.apply(*hole.centre, 0), hole.diameter)
    sites = [design.instance(f"clamp_sleeve_0_upper_{number}").placement.centre for number in (1, 2, 3)]
    toes = [(disc(site, sizes.clamp_diameter) & flange).area for site in sites]
    assert toes[1] < 0.95 * min(toes[0], toes[2])
    check = by_id(report)["seat_pressure.screw_sleeve_upper"]
    assert check.parts[0] == "screw_sleeve_0_upper_2"
    assert check.value == pytest.approx(check.inputs["force, N"] / toes[1], rel=0.01)


def test_an_eccentric_that_its_load_can_turn_is_warned_of():
    design = gearbox(ECCENTRIC, module=2, torque=10).design
    assert by_id(run_checks(design))["sleeve_hold.mesh_1"].status == "pass"
    slack = tuple(replace(each, torque=0.001) for each in design.fastenings)
    assert by_id(run_checks(replace(design, fastenings=slack)))["sleeve_hold.mesh_1"].status == "warn"


def test_a_mesh_is_set_so_that_it_does_not_bind_in_a_cold_room():
    """Over 10 K, aluminium plates shrink onto steel gears that stand 80 mm apart."""
    gap = gearbox(ECCENTRIC, module=2).values["normal_backlash.mesh_1"]
    assert gap == pytest.approx(2 * math.sin(math.radians(20)) * 80 * 10 * (23.6e-6 - 10.5e-6), rel=1e-3)


def test_the_steps_give_the_limits_of_a_setting_that_the_backlash_counts():
    """The least gap is that for a cold room, and the fitter may leave 0.0035 modules more."""
    report = gearbox(ECCENTRIC, module=4)
    least, most = map(float, re.search(r"backlash of (\S+) to (\S+) um", report.design.steps[-1].text).groups())
    assert (least, most) == pytest.approx((14.3, 28.3), abs=0.5)
    assert 1000 * report.values["normal_backlash.mesh_1"] <= least


def test_the_halves_of_a_split_gear_go_together_in_one_way():
    design = gearbox(stage(20, 68, anti_backlash="split"), module=1).design
    fixed, loose = ([h.centre for h in design.instance(name).part.holes if "wire" in h.name] for name in HALVES)
    assert len(fixed) == 1
    assert fixed == loose


@pytest.mark.parametrize("teeth", [(20, 68), (68, 20)])
def test_a_locking_wire_has_room_to_come_out_under_the_upper_plate(teeth):
    """It passes one half of 8 mm and enters the other, and its bend lies outside."""
    design = gearbox(stage(*teeth, anti_backlash="split"), module=1).design
    halves = (design.instance(name) for name in (f"gear_{int(teeth[1] == 68)}", "loose_half_1"))
    top = max(each.placement.z + each.part.toothings[0].teeth.top for each in halves)
    assert heights(design, "housing_upper")[0] - top >= 8 + 1 + 1


def test_shims_lie_behind_the_bearings_and_cover_the_travel():
    report = gearbox(stage(20, 60, anti_backlash="shim"), module=1)
    design, travel = report.design, report.values["shim_travel.mesh_1"]
    for name in ("shim_1_lower", "shim_1_upper"):
        bottom, top = heights(design, name)
        assert top - bottom == pytest.approx(travel)
    assert heights(design, "shim_1_lower")[1] < heights(design, "bearing_1_lower")[0]
    assert heights(design, "shim_1_upper")[0] > heights(design, "bearing_1_upper")[1]


def test_a_position_can_be_held_over_its_span():
    report = gearbox(stage(20, 138), module=6)
    assert "position_span" not in by_id(report)
    first, second = (each for each in report.design.instance("housing_lower").part.holes if "locating" in each.name)
    assert 2 * second.position_tolerance >= 23.6e-6 * math.dist(first.centre, second.centre) > 0.02
    assert by_id(gearbox(stage(20, 138, centre_tolerance=0.005), module=6))["position_span"].status == "warn"


def test_the_slot_of_a_very_large_plate_takes_up_its_wider_zones():
    checks = by_id(gearbox(stage(20, 250), module=12))
    assert [each.status for id, each in checks.items() if id.startswith("double_location")] == ["pass"]


def test_split_gears_take_stock_springs():
    design = preset("gearbox140-7arcmin").design
    springs = [part for part in design.parts if part.title == "Compression spring"]
    assert len(springs) == 4
    assert not any(part.unlisted for part in springs)
