"""Shaft ends and flanges: each has the sizes of its source, and changes nothing but the shaft module."""

import functools
import itertools
import math

import pytest

from encodercad import check, load
from encodercad.geometry.shapes import Flat, Keyway
from encodercad.model.part_numbers import part_number
from encodercad.spec.errors import SpecError
from planting import failures

TRAINS = ("encoder58", "encoder58-flat")


@functools.cache
def report_of(preset, **keys):
    return check(load(preset, {f"shaft_module.{key}": value for key, value in keys.items()}))


def changed_parts(before, after):
    old, new = ({each.name: part_number(each.part) for each in report.design.instances} for report in (before, after))
    return {name for name in old | new if old.get(name) != new.get(name)}


def mounting_holes(report):
    return [hole for hole in report.design.instance("body").part.holes if hole.name == "mounting"]


@pytest.mark.parametrize("preset", TRAINS)
@pytest.mark.parametrize("flange", ["clamping", "synchro", "square"])
def test_another_flange_changes_only_the_body_and_the_shaft(preset, flange):
    report = report_of(preset, flange=flange)
    assert [each.id for each in report.checks if each.status != "pass"] == []
    assert {"body"} <= changed_parts(report_of(preset), report) <= {"body", "shaft"}


@pytest.mark.parametrize("preset", [*TRAINS, "encoder-fdm-flat"])
def test_another_end_changes_only_the_shaft(preset):
    reports = {end: report_of(preset, shaft_end=end) for end in ("plain", "flat", "keyway")}
    for end, cuts in (("plain", []), ("flat", [Flat]), ("keyway", [Keyway])):
        assert failures(reports[end]) == {}
        assert [type(cut) for cut in reports[end].design.instance("shaft").part.shape.cuts] == cuts
    assert {"shaft"} == changed_parts(reports["plain"], reports["flat"]) == changed_parts(*list(reports.values())[1:])


def test_a_10_mm_shaft_has_the_keyway_of_din_6885():
    (keyway,) = report_of("encoder58", shaft_end="keyway").design.instance("shaft").part.shape.cuts
    assert (keyway.width, keyway.depth, keyway.top - keyway.bottom) == pytest.approx((3, 1.8, 16))


def test_the_square_flange_has_the_holes_pilot_and_shaft_of_a_size_25_encoder():
    report = report_of("encoder58", flange="square", shaft_diameter="3/8 in")
    holes = mounting_holes(report)
    assert sorted(hole.centre for hole in holes) == list(itertools.product((-52.43 / 2, 52.43 / 2), repeat=2))
    assert {(hole.diameter, hole.bottom, hole.thread) for hole in holes} == {(5.54, "through", None)}
    body, shaft = (report.design.instance(name) for name in ("body", "shaft"))
    assert (body.part.callouts[0].nominal, shaft.part.callouts[0].nominal) == pytest.approx((31.75, 9.525))
    assert body.space.box[3] == pytest.approx(2.5 * 25.4 / 2)
    assert [each.id for each in report.checks if each.status != "pass"] == []


def test_a_bought_encoder_with_a_square_flange_and_a_radial_cable_can_be_typed():
    spec = {
        "kind": "encoder",
        "duty": {"temperature": [-40, 85]},
        "shaft_module": {"flange": "square", "shaft_diameter": "3/8 in"},
        "gear_module": {"turn_bits": 12},
        "protection_module": {"outer_diameter": 58, "outlet": "radial", "connector": "cable gland"},
    }
    report = check(spec)
    assert [each.id for each in report.checks if each.status != "pass"] == []
    assert (report.values["diameter"], report.values["turns"]) == (58, 4096)


@pytest.mark.parametrize("keys", [{"protection_module.outer_diameter": 66}, {"shaft_module.flange_size": 36}])
@pytest.mark.parametrize("turn_bits", [12, 0])
def test_a_body_that_covers_the_screws_of_a_square_flange_fails_and_names_one_that_fits(keys, turn_bits):
    keys = keys | {"shaft_module.flange": "square", "gear_module.turn_bits": turn_bits}
    remedy = failures(check(load("encoder58", keys)))["flange_room"].remedies[0]
    assert check(load("encoder58", keys | remedy.settings)).passed


@pytest.mark.parametrize(
    ("preset", "keys", "first_remedy"),
    [
        ("encoder58", {"shaft_module.bearing": "6004"}, "bearing"),  # 42 in a pilot of 36
        ("encoder58", {"shaft_module.bearing": "6002", "shaft_module.flange": "square"}, "bearing"),  # 32 in 31.75
        ("encoder58", {"shaft_module.bearing": "6000", "shaft_module.flange_size": 36}, "flange_size"),  # 26 in 24
        ("encoder58", {"shaft_module.bearing": "6004", "gear_module.turn_bits": 0}, "bearing"),
        ("encoder-resin", {"shaft_module.bearing": "6004", "protection_module.open_frame": False}, "bearing"),
    ],
)
def test_a_bearing_that_is_wider_than_the_pilot_fails(preset, keys, first_remedy):
    assert failures(check(load(preset, keys)))["least_wall"].remedies[0].key == f"shaft_module.{first_remedy}"


def test_the_small_synchro_flange_takes_three_screws_or_four():
    report = report_of("encoder36", flange="synchro")
    azimuths = {round(math.degrees(math.atan2(*hole.centre[::-1]))) % 360 for hole in mounting_holes(report)}
    assert {0, 120, 240} | {30, 120, 210, 300} == azimuths
    assert {hole.thread.length for hole in mounting_holes(report)} == {6}
    assert failures(report) == {}


@pytest.mark.parametrize(("key", "keys"), [("shaft_end", {"shaft_diameter": 4}), ("shaft_length", {"shaft_length": 5})])
def test_a_keyway_without_room_is_refused_and_each_remedy_opens(key, keys):
    keys = {f"shaft_module.{name}": value for name, value in (keys | {"shaft_end": "keyway"}).items()}
    with pytest.raises(SpecError) as refusal:
        load("encoder58", keys)
    (problem,) = refusal.value.problems
    assert problem.key == f"shaft_module.{key}"
    assert [load("encoder58", keys | remedy.settings).kind for remedy in problem.remedies] == ["encoder"] * 2
