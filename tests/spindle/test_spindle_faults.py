"""Each check of a spindle fails when it should, and says which key to change."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from encodercad import SpecError, load
from encodercad.checks import run_checks
from encodercad.geometry.shapes import Shape
from encodercad.remedies import changing, lowering, raising, setting
from encodercad.spindle.spec import SpindleSpec
from following import followed
from planting import by_id, changed, failures, moved, reshaped
from spec_keys import keys_of
from spindles import FIRST, SMALL, preset, readings, small


def test_the_small_spindle_passes():
    assert small().passed


LARGE = {"bore": 900, "overhang": 90}
CROWDED = {"radial_cage.groups": 200, "radial_cage.rows": 4, "support_length": 60}
HOT = {"temperature": [-50, 100], "interference": ["5.4 um", "6.4 um"]}
TIGHT = {"interference": ["20 um", "30 um"]}
FAILURES = [
    ({"radial_cage.groups": 9}, "cage_web.radial", lowering("radial_cage.groups")),
    ({"radial_cage.groups": 1, "radial_cage.columns": 2}, "cage_web.radial", raising("radial_cage.columns")),
    ({"radial_cage.row_pitch": 3.2}, "cage_web.radial", setting({"radial_cage.row_pitch": "auto"})),
    ({"ball.diameter": 30, "overhang": 40, "journal_diameter": 27}, "cage_web.radial", lowering("ball.diameter")),
    ({"radial_cage.rows": 5}, "cage_fit.radial", lowering("ball.diameter")),
    ({"radial_cage.helix_angle": 30}, "cage_fit.radial", setting({"radial_cage.helix_angle": "auto"})),
    (LARGE | CROWDED, "cage_fit.radial", lowering("radial_cage.groups")),
    ({"thrust_cage.balls": 40}, "cage_web.thrust", setting({"thrust_cage.balls": "auto"})),
    (LARGE | {"thrust_cage": {"balls": 400, "track_step": 9}}, "cage_fit.thrust", lowering("thrust_cage.track_step")),
    ({"journal_diameter": 24}, "shaft_wall", lowering("bore")),
    ({"overhang": 5}, "overhang", setting({"overhang": 7})),
    ({"radial_cage.helix_angle": 0}, "track_spacing.radial", setting({"radial_cage.helix_angle": "auto"})),
    ({"radial_cage.group_offset": 0}, "track_spacing.radial", setting({"radial_cage.group_offset": "auto"})),
    ({"thrust_cage.track_step": 0.02}, "track_spacing.thrust", raising("thrust_cage.track_step")),
    ({"interference": ["0.5 um", "1 um"]}, "least_interference", setting({"interference": ["5.3 um", "6.3 um"]})),
    ({"interference": ["0.6 um", "1.6 um"]}, "least_interference", lowering("races.cylindricity")),
    *(({"material": soft}, "race_hardness", setting({"material": "GCr15"})) for soft in ("POM", "Al7075", "304")),
    ({"sleeve_material": "brass"}, "race_hardness", setting({"sleeve_material": "440C"})),
    ({"ball.material": "PEEK"}, "race_hardness", setting({"ball.material": "GCr15"})),
    (TIGHT, "clamp_force", lowering("thrust_cage.balls")),
    ({"temperature": [-65, 20]}, "temperature.lowest", raising("temperature")),
    ({"temperature": [-80, 20]}, "temperature.grease", raising("temperature")),
    ({"temperature": [10, 140]}, "temperature.materials", lowering("temperature")),
    (HOT | {"sleeve_material": "3Cr13"}, "fit_over_temperature.radial", setting({"sleeve_material": "GCr15"})),
    (HOT | {"sleeve_material": "3Cr13"}, "fit_over_temperature.thrust", setting({"sleeve_material": "GCr15"})),
    (HOT | {"ball.material": "303"}, "fit_over_temperature.thrust", setting({"ball.material": "GCr15"})),
    (TIGHT, "ball_stress.radial", lowering("interference")),
    (TIGHT, "ball_stress.thrust", lowering("interference")),
    ({"sleeve_material": "POM", "temperature": [-20, 20]}, "ball_stress.radial", changing("sleeve_material")),
    ({"races.cylindricity": "10 um"}, "ball_stress.radial", lowering("races.cylindricity")),
    ({"ball.form_error": "10 um"}, "ball_stress.thrust", lowering("ball.form_error")),
    ({"cage_material": "POM", "support_length": 60, "temperature": [10, 80]}, "cage_play", changing("cage_material")),
    ({"max_runout": "1 um"}, "runout.predicted", lowering("races.cylindricity")),
    ({"overhang": 300}, "runout.predicted", lowering("overhang")),
    ({"max_runout": "2.4 um", "measured_runout": readings(FIRST)}, "runout.measured", raising("max_runout")),
]
WARNINGS = [
    ({"material": {"base": "3Cr13", "hardness": 500}}, "race_hardness", setting({"material": "440C"})),
    ({"bore": 150, "interference": ["2.5 um", "3.5 um"]}, "temperature_difference", raising("interference")),
    ({"ball.diameter": 5, "support_length": 24}, "soft_threads", raising("journal_diameter")),
    ({"thrust_cage.track_step": 0.3}, "track_overlap.thrust", raising("thrust_cage.track_step")),
    ({"interference": ["11 um", "16.6 um"]}, "temperature_difference", lowering("interference")),
    (
        {"bore": 150, "overhang": 100, "max_runout": "9 um", "interference": ["3 um", "4 um"]},
        "own_weight",
        raising("radial_cage.rows"),
    ),
    # One row supports each side at one height only, however far it climbs.
    ({"radial_cage.rows": 1}, "ball_span", raising("radial_cage.rows")),
    ({"radial_cage.rows": 1, "radial_cage.helix_angle": 1}, "ball_span", raising("radial_cage.rows")),
]


@pytest.mark.parametrize(("overrides", "id", "remedies"), FAILURES)
def test_a_spec_that_cannot_work_fails(overrides, id, remedies):
    found = followed(SMALL, overrides, id)
    assert found.status == "fail"
    assert all(each in found.remedies for each in remedies)


@pytest.mark.parametrize(("overrides", "id", "remedies"), WARNINGS)
def test_a_spec_that_is_at_risk_warns(overrides, id, remedies):
    assert by_id(small())[id].status == "pass"
    found = followed(SMALL, overrides, id)
    assert found.status == "warn"
    assert all(each in found.remedies for each in remedies)


def test_the_most_columns_and_the_advised_interference_are_only_just_enough():
    most = failures(small({"radial_cage.groups": 9}))["cage_web.radial"].limit
    assert small({"radial_cage.groups": int(most), "radial_cage.columns": 1}).passed
    for keys, id in (
        (HOT | {"sleeve_material": "440C"}, "fit_over_temperature.radial"),
        ({"interference": ["0.5 um", "1 um"], "bore": 60, "radial_cage.groups": 10}, "least_interference"),
    ):
        (advised,) = (each.settings for each in followed(SMALL, keys, id).remedies if "interference" in each.settings)
        least, most = load(SMALL, advised).interference
        assert id in failures(small(keys | {"interference": [least - 0.0001, most]}))


def test_the_preset_warns_only_of_what_its_file_names():
    warned = {each.id for each in preset().checks if each.status == "warn"}
    text = (Path(__file__).parents[2] / "params" / "spindle150.yaml").read_text(encoding="utf-8")
    assert warned == set(re.findall(r"Warns of (\S+):", text)) == {"shop.stock", "shop.form", "track_overlap.radial"}
    assert followed("spindle150", {}, "track_overlap.radial").remedies[0].settings


def with_first_cut(design, name, change):
    shape = design.instance(name).part.shape
    return reshaped(design, name, Shape(shape.bodies, (change(shape.cuts), *shape.cuts[1:])))


def in_order(design, *numbers):
    """The steps in another order, each on what those before it built."""
    steps, present = [], ("shaft",)
    for step in (design.steps[number] for number in numbers):
        steps.append(replace(step, present=present))
        present += step.moving
    return replace(design, steps=tuple(steps))


PLANTED = {
    "a ball in the journal": (lambda d: moved(d, "ball_radial_1", reach=-0.001), "interference", "shaft"),
    "a ball in the sleeve": (lambda d: moved(d, "ball_radial_1", reach=0.001), "interference", "sleeve"),
    "a ball beside its hole": (lambda d: moved(d, "ball_radial_1", z=0.06), "interference", "radial_cage"),
    "a ball turned from its hole": (lambda d: moved(d, "ball_radial_1", angle=0.3), "interference", "radial_cage"),
    "a ball with no hole": (lambda d: moved(d, "ball_radial_1", angle=30), "interference", "radial_cage"),
    "a thrust ball beside its hole": (lambda d: moved(d, "ball_rear_1", y=0.06), "interference", "thrust_cage_rear"),
    "a thrust ball in its race": (lambda d: moved(d, "ball_front_1", z=-0.001), "interference", "shaft"),
    "two balls in one hole": (
        lambda d: changed(d, "ball_radial_1", placement=d.instance("ball_radial_2").placement),
        "interference",
        "ball_radial_2",
    ),
    "a blind hole": (
        lambda d: with_first_cut(d, "radial_cage", lambda c: replace(c[0], hole=replace(c[0].hole, end=16.0))),
        "interference",
        "radial_cage",
    ),
    "no web": (
        lambda d: with_first_cut(d, "radial_cage", lambda c: replace(c[0], height=c[1].height - 3.3)),
        "cage_web.radial",
        "radial_cage",
    ),
    "a hole at the end": (
        lambda d: with_first_cut(d, "radial_cage", lambda c: replace(c[0], height=13.0)),
        "cage_fit.radial",
        "radial_cage",
    ),
    "no thrust web": (
        lambda d: with_first_cut(
            d, "thrust_cage_rear", lambda c: replace(c[0], centre=(c[1].centre[0] + 3.2, c[1].centre[1]))
        ),
        "cage_web.thrust",
        "thrust_cage_front",
    ),
    "a hole at the rim": (
        lambda d: with_first_cut(d, "thrust_cage_rear", lambda c: replace(c[0], centre=(c[0].centre[0] - 0.3, 0.0))),
        "cage_fit.thrust",
        "thrust_cage_front",
    ),
    "a ball on the lead-in": (lambda d: moved(d, "ball_radial_1", z=-2), "race_margin.radial", "ball_radial_1"),
    "a ball off the face": (lambda d: moved(d, "ball_rear_1", x=3.5), "race_margin.thrust", "ball_rear_1"),
    "a plate off centre": (lambda d: moved(d, "clamp_plate", x=0.1), "coaxiality", "clamp_plate"),
    "a tongue that rubs": (lambda d: moved(d, "clamp_plate", z=-0.4), "running_clearance", "sleeve"),
    "balls after the sleeve": (lambda d: in_order(d, 0, 1, 2, 4, 3, 5, 6, 7, 8), "assembly_path", "sleeve"),
    "balls after the plate": (
        lambda d: in_order(d, 0, 1, 2, 3, 4, 5, 7, 6, 8),
        "assembly_path",
        "clamp_plate",
    ),
    "a step left out": (lambda d: in_order(d, 0, 1, 2, 4, 5, 6, 7, 8), "assembly_order", "ball_front_1"),
    "a screw half in": (lambda d: moved(d, "screw_clamp_1", z=2), "thread_engagement.screw_clamp", "screw_clamp_1"),
    "a hole beside the journal": (
        lambda d: with_first_cut(d, "shaft", lambda c: replace(c[0], centre=(13.6, 0.0))),
        "least_wall",
        "shaft",
    ),
}


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_is_found(fault):
    plant, id, part = PLANTED[fault]
    assert part in failures(run_checks(plant(small().design)))[id].parts


def test_a_ball_may_lie_anywhere_in_its_hole():
    design = moved(moved(small().design, "ball_radial_1", z=0.049), "ball_rear_1", y=0.049)
    assert run_checks(design).passed


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"journal_diameter": 20}, "bore: must be less than journal_diameter"),
        ({"max_runout": 3}, "max_runout: must be at most 0.1"),
        ({"races.cylindricity": "0.1 um"}, "races.cylindricity: includes roundness"),
        ({"interference": ["2 um", "1 um"]}, "interference: must be [least, most]"),
        ({"interference": ["1 um", "1.1 um"]}, "at least 0.2 um apart"),
        ({"temperature": [30, 10]}, "temperature: must be [lowest, highest]"),
        ({"measured_runout": {}}, "measured_runout: needs a file, or passes"),
        ({"measured_runout": "no\0file"}, "measured_runout: there is no file"),
        ({"measured_runout": {"file": "a.csv", "unit": "kg"}}, "measured_runout.unit: must be"),
    ],
)
def test_impossible_input_is_refused(overrides, words):
    with pytest.raises(SpecError) as refused:
        load(SMALL, overrides)
    assert words in str(refused.value)


CHANGES = {
    "name": "other",
    "bore": 18,
    "journal_diameter": 32,
    "support_length": 16,
    "overhang": 20,
    "material": "3Cr13",
    "sleeve_material": "3Cr13",
    "cage_material": "POM",
    "ball.diameter": 2.5,
    "ball.size_spread": "0.2 um",
    "ball.form_error": "0.1 um",
    "ball.roughness": "0.02 um",
    "ball.material": "3Cr13",
    "races.roundness": "0.3 um",
    "races.cylindricity": "0.6 um",
    "races.roughness": "0.1 um",
    "radial_cage.groups": 3,
    "radial_cage.columns": 4,
    "radial_cage.rows": 1,
    "radial_cage.helix_angle": 1,
    "radial_cage.group_offset": 1,
    "radial_cage.row_pitch": 4.2,
    "thrust_cage.balls": 6,
    "thrust_cage.track_step": 0.2,
    "load": "heavy",
    "interference": ["1 um", "2 um"],
    "temperature": [0, 50],
    "max_runout": "4 um",
    "measured_runout.passes": readings(FIRST)["passes"],
}


def outputs(report):
    parts = [(each.part.shape, each.part.material.name, each.placement) for each in report.design.instances]
    return report.design.spec.name, report.values, [(each.value, each.limit) for each in report.checks], parts


@pytest.mark.parametrize("key", CHANGES)
def test_the_key_changes_an_output(key):
    report = small({key: CHANGES[key]})
    assert report.design.instances
    assert outputs(report) != outputs(small())


def test_no_key_is_left_out():
    """The keys of a table of runout have tests of their own."""
    keys = {key for key in keys_of(SpindleSpec) if not key.startswith("measured_runout.")}
    assert keys - {"kind", "format", "projection"} == CHANGES.keys() - {"measured_runout.passes"}
