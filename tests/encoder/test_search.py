"""`auto` finds a module and teeth that pass, or says what would."""

import json
import math
from fractions import Fraction

import pytest

from encodercad import catalog, check, load
from encodercad.checks.unverified import unverified_figures
from encodercad.encoder.search.gearings import gearings
from encodercad.export import report_json
from encodercad.spec.reader import preset
from planting import advised, by_id, failures


def sized(diameter, shaft, bits, **gears):
    return {
        "kind": "encoder",
        "shaft_module": {"shaft_diameter": shaft},
        "gear_module": {"turn_bits": bits, **gears},
        "protection_module": {"outer_diameter": diameter},
    }


def turns(gears):
    (first, pinion), (second, last) = gears.submodule
    return Fraction(first * second, pinion * last) ** (gears.turn_bits // 4) * Fraction(last, gears.centre_teeth)


@pytest.mark.parametrize(
    ("diameter", "shaft", "bits"), [(36, 5, 4), (40, 6, 8), (58, 10, 12), (58, 12, 16), (100, 6, 8)]
)
def test_diameter_shaft_and_bits_are_enough(diameter, shaft, bits):
    report = check(sized(diameter, shaft, bits))
    assert failures(report) == {}
    assert report.values["diameter"] == diameter
    assert turns(report.design.spec.gear_module) == 2**bits


def test_a_coprime_train_is_found():
    report = check(sized(58, 10, 12, train="coprime"))
    gears = report.design.spec.gear_module
    assert failures(report) == {}
    assert math.lcm(*(Fraction(gears.centre_teeth, wheel).denominator for wheel in gears.wheels)) >= 4096


def test_the_spec_in_the_report_builds_the_same_design():
    report = check(sized(44, 6, 4))
    written = report_json(report)
    again = check(json.loads(written)["spec"])
    assert again.design.instances == report.design.instances
    assert report_json(again) == written == report_json(check(sized(44, 6, 4)))


def test_every_candidate_has_the_exact_ratio():
    spec = load(sized(58, 10, 12))
    candidates = [spec.gear_module.model_copy(update=each._asdict()) for each in gearings(spec, 0.4)]
    assert {turns(each) for each in candidates} == {4096}
    assert ((56, 15), (60, 14)) in [each.submodule for each in candidates]  # Liu (2025)


def test_the_smallest_teeth_are_taken_unless_they_fail():
    """Contact stress asks for a pinion of 5.49 mm on a face of 2 mm at 0.03 N.m (Liu, 2025): 16.8 teeth at 0.045."""
    auto = {"gear_module.submodule": "auto", "gear_module.centre_teeth": "auto", "gear_module.face_width": 2}
    auto |= {"duty.speed": 600, "protection_module.outer_diameter": "auto"}  # so that the teeth decide
    light, loaded = (check(load("encoder58", auto | {"gear_module.torque": torque})) for torque in (0.002, 0.045))
    assert light.passed
    assert loaded.passed
    assert light.values["least_diameter"] < loaded.values["least_diameter"]
    assert min(pinion for _, pinion in loaded.design.spec.gear_module.submodule) >= 17


def test_given_teeth_are_kept():
    gears = check(sized(58, 10, 4, submodule="auto", centre_teeth=15)).design.spec.gear_module
    assert (gears.module, gears.centre_teeth, turns(gears)) == (0.4, 15, 16)
    gears = check(sized(45, 10, 4, module="auto", submodule=[[52, 13], [56, 14]])).design.spec.gear_module
    assert (gears.submodule, gears.centre_teeth) == (((52, 13), (56, 14)), 14)


@pytest.mark.parametrize(("diameter", "shaft", "flange_size"), [(30, 6, 36), (36, 12, 58)])
def test_the_diameter_that_a_failure_offers_passes(diameter, shaft, flange_size):
    """The bearings of a 12 mm shaft need the larger flange."""
    failed = failures(check(sized(diameter, shaft, 4)))
    assert list(failed) == ["outer_diameter", "auto"]
    assert "gear_module.module" not in advised(failed["outer_diameter"])
    offered = advised(failed["auto"])["protection_module.outer_diameter"]
    assert offered == catalog.flange("combined", flange_size).least_diameter
    assert check(sized(offered, shaft, 4)).passed


def test_what_no_teeth_can_mend_is_named():
    failed = failures(check(sized(58, 10, 4) | {"duty": {"radial_load": 3000}}))
    assert {"auto", "bearing.static_rating"} <= failed.keys()
    assert "protection_module.outer_diameter" not in advised(failed["auto"])


def test_a_centre_pinion_with_no_exact_train_is_named():
    (remedy,) = failures(check(sized(58, 10, 4, centre_teeth=199)))["auto"].remedies
    assert remedy.settings["gear_module.centre_teeth"] == "auto"


def test_the_last_remedy_for_a_small_encoder_keeps_its_diameter():
    spec = sized(36, 10, 12, module=0.4)
    remedy = failures(check(spec))["outer_diameter"].remedies[-1]
    cured = check(load(spec, remedy.settings))
    assert (cured.passed, cured.values["diameter"]) == (True, 36)


def test_the_36_mm_preset_is_what_its_comments_say():
    report, flange = check("encoder36"), catalog.flange("combined", 36)
    text, gears = preset("encoder36").read_text(encoding="utf-8"), report.design.spec.gear_module
    assert report.passed
    assert (report.values["diameter"], turns(gears)) == (36, 4096)
    assert "4096-turn" in text
    assert f"pilot {flange.pilot_diameter:g} {flange.pilot_fit}, {flange.pilot_length:g} long" in text
    assert f"circle of {flange.bolt_circle:g}" in text
    assert "pilot_diameter" in unverified_figures(report.design, report.checks)[flange]


def test_teeth_that_can_be_pressed_on_come_before_coarser_ones_that_cannot():
    report = check(sized(58, 8, 12))
    assert [bond.outer for bond in report.design.bonds if bond.inner.startswith("pin_")] == []
    assert [each.id for each in report.checks if each.status != "pass"] == []


def test_gears_that_are_too_small_to_press_are_noted():
    assert by_id(check("encoder36"))["glued_gears"].level == "note"


@pytest.mark.parametrize("bits", [4, 8])
def test_a_coprime_train_under_auto_has_no_warning(bits):
    report = check({"kind": "encoder", "gear_module": {"train": "coprime", "turn_bits": bits}})
    assert [each.id for each in report.checks if each.status != "pass"] == []
