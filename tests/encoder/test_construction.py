"""The encoder lasts in service, and an ordinary shop can make it: at the presets' sizes and at others."""

import functools
import math
import random
import re
from dataclasses import replace

import pytest

from encodercad import catalog, check, load
from encodercad.checks import run_checks
from encodercad.checks.fits import SMOOTHING
from encodercad.checks.spaces import Spaces
from encodercad.export.bom import consumables
from encodercad.geometry.shapes import Hole
from encodercad.model.callouts import Distance
from encodercad.spec import reader
from planting import by_id, encoder, failures, preset, reshaped, verdict

report_of = functools.cache(check)


MACHINED = ("encoder58", "encoder58-flat", "encoder36")


def warnings(report):
    return {each.id for each in report.checks if each.status == "warn"}


@pytest.mark.parametrize("name", [*MACHINED, "encoder-fdm", "encoder-fdm-flat", "encoder-resin"])
def test_a_preset_passes_and_names_its_warnings(name):
    comments = " ".join(line for line in reader.preset(name).read_text(encoding="utf-8").splitlines() if "#" in line)
    assert failures(report_of(name)) == {}
    assert [id for id in warnings(report_of(name)) if id.partition(".")[0] not in comments] == []


@pytest.mark.parametrize(("name", "longest"), [("encoder58", 56), ("encoder58-flat", 49.5)])
def test_the_58_mm_presets_are_short_simple_and_without_a_warning(name, longest):
    report = report_of(name)
    design, values = report.design, report.values
    spaces, flange = Spaces(design), catalog.flange("combined", 58)
    assert values["length"] == pytest.approx(spaces.of["shell"].box[5] - spaces.of["body"].box[2] - flange.pilot_length)
    assert warnings(report) == set()
    assert values["length"] <= longest
    assert values["mass"] <= 330
    assert values["part_count"] == len(design.instances) <= 54
    assert values["made_part_kinds"] == len({each.part.name for each in design.instances if each.part.made}) <= 15
    assert values["bonded_joints"] == len(design.bonds) <= 6
    assert len(design.steps) <= 25
    assert {form.dedendum for mesh in design.meshes for form in mesh.forms} <= {1.25, 1.4}


@pytest.mark.parametrize("name", ["encoder58", "encoder58-flat"])
def test_nothing_is_bonded_to_a_pin_or_a_housing(name):
    bonded = {each for bond in report_of(name).design.bonds for each in (bond.inner, bond.outer)}
    assert [each for each in bonded if each.startswith(("pin_", "housing_"))] == []


@pytest.mark.parametrize("name", MACHINED)
def test_the_gear_module_comes_off_whole_without_breaking_a_joint(name):
    design = report_of(name).design
    (number,) = (number for number, step in enumerate(design.steps) if "housing_lower" in step.moving)
    before = set(design.steps[number].present)
    assert {"housing_upper", "pin_1", "gear_1", "carrier_1"} <= set(design.steps[number].moving)
    assert [each for each in (*design.bonds, *design.press_fits) if len({each.inner, each.outer} & before) == 1] == []


@pytest.mark.parametrize("name", [*MACHINED, "encoder-fdm-flat"])
def test_a_wheel_that_leans_and_wobbles_still_clears_what_it_passes(name):
    assert report_of(name).values["rim_gap_min.gear_1"] > 0


def changed_modules(overrides):
    """The modules with a part that the preset does not have."""
    usual = {each.part for each in preset().design.instances}
    return {each.module for each in encoder(overrides).instances if each.part not in usual}


@pytest.mark.parametrize("flange", ["clamping", "synchro"])
def test_a_flange_changes_only_the_shaft_module(flange):
    assert changed_modules({"shaft_module.flange": flange}) == {"shaft_module"}


@pytest.mark.parametrize(
    ("seal", "speed", "caps", "has_lip"),
    [("auto", 6000, "2RZ", False), ("bearing", 300, "2RS", False), ("lip", 6000, "2Z", True)],
)
def test_the_shaft_is_sealed_as_asked(seal, speed, caps, has_lip):
    report = verdict({"protection_module.shaft_seal": seal, "duty.speed": speed, "shaft_module.bearing": "auto"})
    assert f"-{caps} " in report.design.instance("bearing_front").part.designation
    assert bool(report.design.lip_seals) == has_lip
    assert any("HRC" in note for note in report.design.instance("shaft").part.notes) == has_lip
    assert failures(report) == {}


def middles(design):
    boxes = [Spaces(design).of[name].box for name in ("bearing_front", "bearing_rear", "shaft")]
    return (boxes[0][2] + boxes[0][5]) / 2, (boxes[1][2] + boxes[1][5]) / 2, boxes[2][2]


def test_the_reactions_are_those_of_the_placed_bearings():
    front, rear, tip = middles(preset().design)
    assert preset().values["bearing.reaction.front"] == pytest.approx(80 * (rear - tip) / (rear - front))
    assert preset().values["bearing.reaction.rear"] == pytest.approx(80 * (front - tip) / (rear - front))


def test_a_bored_shaft_is_rated_as_a_tube():
    design = preset().design
    shape, tip = design.instance("shaft").part.shape, middles(design)[2]
    bored = replace(shape, cuts=(*shape.cuts, Hole("bore", (0, 0), 8, tip, tip + 40, "flat")))
    found = by_id(run_checks(reshaped(design, "shaft", bored)))["shaft_end_stress"]
    # The groove of the retaining ring is 9.6 thick, and ends 21.8 from the tip.
    bending = 32 * 80 * 21.8 * 9.6 / (math.pi * (9.6**4 - 8**4))
    assert found.value == pytest.approx(2 * (bending + 160 / (math.pi * (9.6**2 - 8**2))), rel=0.01)


def test_a_longer_shaft_moves_the_bearings_apart_and_then_takes_larger_ones():
    long = {"shaft_module.shaft_length": 35, "gear_module.turn_bits": 4}
    assert verdict(long).design.bearings.span > preset().design.bearings.span + 3
    longer = long | {"shaft_module.shaft_length": 70}
    assert "bearing.life" in failures(verdict(longer))
    larger = verdict(longer | {"shaft_module.bearing": "auto"})
    assert larger.design.bearings.bearing.dynamic_rating > 2700
    assert min(larger.values["bearing.life.front"], larger.values["bearing.life.rear"]) >= 1e9


def test_the_spring_keeps_its_preload_at_the_end_of_every_tolerance():
    spring, box = catalog.wave_spring(22), Spaces(preset().design).of["wave_spring"].box
    # Four lengths of 0.02, the narrowest bearing, the thinnest ring, and half the axial play of both bearings.
    tallest = box[5] - box[2] + 0.08 + 0.12 + 0.06 + 0.1
    weakest = 0.9 * spring.load * (spring.free_height - tallest) / (spring.free_height - spring.work_height)
    assert preset().values["bearing.preload_min"] == pytest.approx(weakest)


def test_a_push_on_the_shaft_does_not_move_the_magnet_beyond_the_bearings_play():
    pushed = verdict({"duty.axial_load": 120, "duty.life": 1e7}).values
    assert pushed["air_gap_min.sensor_0"] == pytest.approx(preset().values["air_gap_min.sensor_0"], abs=0.005)
    assert pushed["shaft_lift"] == catalog.bearing("61900").axial_play


def test_the_shafts_load_reaches_the_first_mesh_and_the_magnet():
    def bending(chain):
        return sum(link.upper for link in chain.links if "under the radial load" in link.name)

    loaded, free = preset().design, encoder({"duty.radial_load": 0})
    assert bending(loaded.sensors[0].off_axis) > 0.015 > bending(loaded.meshes[0].centre_distance) > 0.005
    assert bending(free.sensors[0].off_axis) == bending(loaded.meshes[1].centre_distance) == 0


def test_sub_modules_share_their_gears_and_every_gear_is_a_plain_disc():
    design = preset().design
    assert {design.instance(f"gear_{gear}").part for gear in (1, 3, 5)} == {design.instance("gear_1").part}
    assert len({design.instance(f"pin_{gear}").part for gear in range(1, 7)}) == 1
    assert design.instance("pinion_2").part == design.instance("pinion_4").part
    assert all(len(part.shape.bodies) == 1 for part in design.parts if part.toothings)


def test_grooves_are_called_out_at_the_widths_of_their_standards():
    def lengths(name):
        callouts = preset().design.instance(name).part.callouts
        return {each.name: each.end - each.start for each in callouts if isinstance(each, Distance)}

    assert lengths("shaft")["ring groove width"] == pytest.approx(1.1)  # DIN 471, 10 mm
    assert lengths("body")["O-ring groove width"] == pytest.approx(catalog.gland(1.78).width)


def test_the_inertia_is_mostly_the_shafts():
    """A plain steel rod of 10 mm from the tip to the collar is the least that it can be."""
    _, rear, tip = middles(preset().design)
    rod = 7.7 * math.pi * 0.5**4 / 2 * (rear - tip) / 10
    assert rod < preset().values["inertia"] < 2.5 * rod


def test_a_train_of_one_sub_module_keeps_the_released_ids():
    assert "span.length.stepped_gear_b.pinion" in verdict({"gear_module.turn_bits": 4}).values


def test_a_shaft_of_4_mm_does_not_stand_the_load_of_one_of_10():
    found = failures(check(load({"kind": "encoder"}, {"shaft_module.shaft_diameter": 4})))["shaft_end_stress"]
    assert found.value == pytest.approx(2 * (80 * 10 / 6.283 + 40 / 12.566), rel=1e-3)


@pytest.mark.parametrize("third", range(3))
def test_ordinary_specs_pass(third):
    """Twenty at a time, of sixty that give only shaft, flange, turn bits and module. One may fail, and one warn."""
    dice, failed, warned = random.Random(third), {}, {}
    for _ in range(20):
        keys = {
            "shaft_module.shaft_diameter": dice.choice([4, 5, 6, 6.35, 8, 9.525, 10, 12]),
            "shaft_module.flange": dice.choice(["clamping", "synchro", "combined"]),
            "gear_module.turn_bits": dice.choice([4, 8, 12, 16]),
            "gear_module.module": dice.choice([0.3, 0.4, 0.5, 0.6, 0.8, 1]),
        }
        if keys["shaft_module.shaft_diameter"] == 4:  # the default of 80 N is more than its shoulder stands
            keys["duty.radial_load"] = 60
        report = check(load({"kind": "encoder"}, keys))
        if found := failures(report):
            failed[tuple(keys.values())] = list(found)
        if keys["gear_module.module"] >= 0.4 and (found := warnings(report)):
            warned[tuple(keys.values())] = found
    assert len(failed) <= 1, failed
    assert len(warned) <= 1, warned


@pytest.mark.parametrize(("vibration", "bearing"), [(0, "626"), (10, "61900")])
def test_a_large_train_takes_a_bearing_that_leaves_it_a_stiff_stem(vibration, bearing):
    keys = {"shaft_module.shaft_diameter": 6, "gear_module.module": 1, "duty.vibration": vibration}
    assert check(load({"kind": "encoder"}, keys)).design.bearings.bearing.name == bearing


def rear_fits(report):
    callouts = (each for name in ("body", "shaft") for each in report.design.instance(name).part.callouts)
    return [each.fit for each in callouts if each.name in ("rear bearing bore", "rear journal")]


def test_the_rear_bearing_is_never_squeezed_where_its_life_has_nothing_to_spare():
    """22 F6 is at least 20 um wide, and shrinks by 15.4 at -40 C. 10 g5 grips by at most 3, of which 2 flatten."""
    assert rear_fits(preset()) == ["F6", "g5"]
    assert by_id(preset())["bearing.squeeze"].inputs["least play, mm"] == pytest.approx(0.002 - 0.78 * 0.001, abs=1e-5)


def test_a_lightly_loaded_bearing_keeps_closer_fits_and_its_life_counts_the_squeeze():
    """H6 and js5 at their tightest: 2 - 0.6 x 13.4 - 0.78 x 9 = -13 um, or 103 N on each ball, of 737 for 1e6 turns."""
    report = verdict({"duty.radial_load": 0, "duty.axial_load": 0, "duty.life": 1e8})
    assert rear_fits(report) == ["H6", "js5"]
    from_spring = 1.2 * 1.9 * 39.3 * 737 / 2700
    assert by_id(report)["bearing.squeezed_life"].value == pytest.approx(
        1e6 * (737 / (103 + from_spring)) ** 3, rel=0.1
    )


def test_the_spigot_is_never_a_press_fit():
    callouts = (each for name in ("body", "housing_lower") for each in preset().design.instance(name).part.callouts)
    recess, spigot = (each for each in callouts if each.name.startswith("spigot"))
    assert catalog.deviations(recess.nominal, recess.fit)[0] >= catalog.deviations(spigot.nominal, spigot.fit)[1]


def test_the_shared_face_counts_every_tolerance_and_the_lean():
    """The wheel rises by 0.12 of play, 0.12 of tolerances and 0.13 of lean; the pinion sinks by 0.15."""
    spaces = Spaces(preset().design)
    overhang = spaces.of["gear_0"].box[5] - spaces.of["gear_1"].box[5]
    assert by_id(preset())["face_in_contact.mesh_1"].value == pytest.approx(1 + overhang - 0.52, abs=0.01)


@pytest.mark.parametrize("name", MACHINED)
def test_the_sheets_ask_for_the_finish_that_a_press_fit_counts_on(name):
    """DIN 7190-1 deducts 0.4 of the sum of Rz, which is at most 5 Ra."""
    design = report_of(name).design
    assert design.press_fits
    for fit in design.press_fits:
        notes = " ".join(note for each in (fit.inner, fit.outer) for note in design.instance(each).part.notes)
        pin, bore = (float(each) for each in re.findall(r"Ra (\d\.\d)", notes))
        assert 0.4 * 5 * (pin + bore) <= 1000 * SMOOTHING
        assert fit.outer.startswith("carrier") or "gear seat to Ra" in notes


def test_a_pressed_pinion_grows_into_its_mesh():
    """Lame, for one material: 16 um in a bore of 2.2 mm are 7 um at roots of 4.95 mm."""
    links = preset().design.meshes[1].centre_distance.links
    assert max(link.upper for link in links if link.name.startswith("growth")) == pytest.approx(0.0035, abs=1e-4)


@pytest.mark.parametrize("name", MACHINED)
def test_the_magnet_seat_has_thread_enough_and_a_socket_that_the_tap_passes(name):
    design = report_of(name).design
    seat = design.instance("magnet_seat")
    socket, tapped, _ = seat.part.holes
    engaged = design.instance("shaft").space.box[5] - seat.placement.z - tapped.mouth
    assert engaged >= 1.5 * tapped.thread.major_diameter - 1e-9
    assert socket.diameter > tapped.thread.major_diameter


def test_all_that_is_tightened_or_used_up_is_listed():
    design = preset().design
    assert {each.part for each in design.tightenings} == {"nut", "ring_nut", "magnet_seat", "connector"}
    assert [kind for kind, _ in consumables(design)][-2:] == ["Thread locker", "Wire"]


def test_pillars_too_tall_for_a_diameter_get_slender_and_warn():
    report = verdict({"gear_module.face_width": 2})
    assert (failures(report), report.values["diameter"]) == ({}, 58)
    assert "shop.post" in warnings(report)


def test_a_lip_warms_the_case_at_full_speed():
    """Half of 0.0118 N.m from the lip and 0.0018 from the bearings, at 628 rad/s, over 0.0175 m2 at 12 W/(m2 K)."""
    report = verdict({"protection_module.shaft_seal": "lip"})
    assert report.values["self_heating"] == pytest.approx(0.0068 * 628 / (12 * 0.0175), rel=0.05)
    (remedy, *_) = by_id(report)["self_heating"].remedies
    assert remedy.settings == {"protection_module.shaft_seal": "bearing"}


def test_a_pin_resonates_as_a_beam_with_its_wheel_between_the_pivots():
    """Stiffer than a rod of 1.5 mm with all its 6 g in the middle, and softer than one of 2.2 mm with half."""

    def frequency(diameter, mass):
        stiffness = 48 * 210e9 * math.pi * (diameter / 1000) ** 4 / 64 / 0.01175**3
        return math.sqrt(stiffness / (mass / 1000)) / (2 * math.pi)

    assert frequency(1.5, 6) < by_id(preset())["natural_frequency.pin"].value < frequency(2.2, 3)
