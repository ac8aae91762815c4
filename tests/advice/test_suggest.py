import json
import re
import shlex
import sys

import pytest

import encodercad
from encodercad import cli
from encodercad.advice import suggest
from encodercad.kinds import KINDS, kind_named
from encodercad.spec.fields import dotted_keys
from encodercad.spec.reader import read, validate, with_settings
from encodercad.spec.syntax import spec_text, value_text
from single_changes import PAIR

OVERLOADED = {**PAIR, "mate": {**PAIR["mate"], "torque": 2}}
THIN_OUTPUT = {"kind": "gearbox", "stages": [{"driver": 20, "driven": 60, "shaft_diameter": 3}]}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pair.yaml").write_text(spec_text(OVERLOADED))

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["encodercad", *arguments])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, capsys.readouterr().out

    return command


def suggested(run, *options):
    return [
        each["set"] for each in json.loads(run("check", "pair.yaml", "--suggest", "--json", *options)[1])["suggestions"]
    ]


def cures(base, *settings, in_file=False):
    """The changes that are suggested. Settings that stand `in_file` may change too."""
    document = with_settings(read(base), settings)
    keep = [] if in_file else [each.partition("=")[0] for each in settings]
    return [each.changes for each in suggest(document, encodercad.check(validate(document)), keep)]


def test_each_printed_line_passes_when_it_is_pasted(run):
    status, output = run("check", "pair.yaml", "--suggest")
    lines = re.findall(r"^  (--set .*)\n +(.*)$", output, re.MULTILINE)
    assert (status, len(lines)) == (1, 2)
    for options, _cost in lines:
        assert run("check", "pair.yaml", *shlex.split(options))[0] == 0


def test_the_change_is_the_smallest_round_one(run):
    """Contact stress falls with the root of the face width, so the width that is needed follows from one verdict."""
    (stress,) = (each for each in encodercad.check(OVERLOADED).checks if each.id == "contact_stress")
    needed = OVERLOADED["face_width"] * (stress.value / stress.limit) ** 2
    (width,) = (each["face_width"] for each in suggested(run) if each.keys() == {"face_width"})
    assert needed <= width <= 1.15 * needed


def test_the_design_changes_before_the_duty(run):
    assert suggested(run)[0].keys() <= {"face_width", "material"}
    rest = suggested(run, "--set", "face_width=8", "--set", "material=3Cr13", "--set", "module=1", "--set", "teeth=18")
    assert any("mate.torque" in each for each in rest)
    assert not any(each.keys() & {"face_width", "material", "module", "teeth"} for each in rest)


def test_it_says_when_it_finds_nothing(run):
    options = ("check", "spindle150", "--suggest", "--set", "radial_cage.rows=40", "--set", "support_length=20")
    options += ("--set", "ball={diameter: 4}")
    status, output = run(*options)
    assert status == 1
    assert "No small change was found that makes it pass, with radial_cage.rows, support_length, ball left" in output


def test_the_report_has_suggestions_only_if_they_were_asked_for(run):
    plain = json.loads(run("check", "gear14", "--json")[1])
    assert "suggestions" not in plain
    assert json.loads(run("check", "gear14", "--json", "--suggest")[1]) == plain | {"suggestions": []}


def test_a_failed_build_points_to_it(run):
    assert "check --suggest" in run("build", "pair.yaml", "--formats", "bom")[1]
    assert "--suggest" not in run("build", "gear14", "--formats", "bom")[1]


def test_a_pair_of_numbers_is_suggested_whole(run):
    options = ("check", "gearbox140", "--set", "duty.temperature=[20, 130]", "--set", "max_backlash=10")
    assert run(*options)[0] == 1
    document = read({"extends": "gearbox140", "duty": {"temperature": [20, 130]}, "max_backlash": 10})
    found = suggest(document, encodercad.check(document.data), ["material", "housing"])
    assert [each.changes for each in found] == [{"duty.temperature": [20, 120]}]  # the limit of Al7055


def test_a_spec_that_leaves_its_teeth_to_auto_keeps_them_so():
    gears = {"centre_teeth": "auto", "turn_bits": 8}
    data = {"extends": "encoder58", "gear_module": gears, "duty": {"radial_load": 160}}
    found = suggest(read(data), encodercad.check(data), ["duty", "gear_module"])
    assert found[0].changes == {"shaft_module.bearing": "auto"}


def test_soft_gears_keep_the_size_since_their_torque_is_only_assumed():
    found = cures("encoder58", "gear_module.material=brass")
    assert found[0] == {"gear_module.torque": "auto"}
    assert not any("protection_module.outer_diameter" in each for each in found)


def test_a_stated_size_is_kept_before_the_duty():
    first = cures("encoder58", "protection_module.outer_diameter=40", in_file=True)[0]
    assert "protection_module.outer_diameter" not in first
    assert first["gear_module.module"] < 0.4


def test_an_encoder_meant_for_metal_is_made_printable():
    (cure,) = cures("encoder58", "process=fdm")
    assert (cure["gear_module.material"], cure["gear_module.module"]) == ("PLA", 1.5)
    assert cure["duty.temperature"] == [10, 35]


def test_teeth_that_only_warn_in_resin_get_the_recipe_too_and_a_cure_follows_from_it():
    (failure,) = encodercad.check(encodercad.load("encoder58", {"process": "resin"})).checks
    (recipe,) = (each.settings for each in failure.remedies)
    assert (recipe["gear_module.material"], recipe["gear_module.module"]) == ("resin", 1)
    settings = [f"{key}={value_text(value)}" for key, value in recipe.items()]
    document = with_settings(read("encoder58"), ["process=resin", *settings])
    report = encodercad.check(validate(document))
    assert report.passed or suggest(document, report, ["process", "gear_module", "duty.temperature"])


def test_a_lower_duty_is_the_most_that_the_design_carries():
    data = {**OVERLOADED, "process": "fdm"}
    rated = encodercad.check(data).values["rated_torque"]
    (torque,) = (each["mate.torque"] for each in cures(data) if each.keys() == {"mate.torque"})
    assert 0.85 * rated <= torque <= rated


def test_a_cost_is_told_by_titles():
    report = encodercad.check(OVERLOADED)
    (stress,) = (each for each in report.checks if each.id == "contact_stress")
    cost = suggest(read(OVERLOADED), report, ["material"])[0].cost
    assert stress.title in cost
    assert stress.id not in cost


def test_keys_that_do_not_go_together_get_suggestions_and_are_still_refused(run):
    options = ("check", "encoder58", "--set", "shaft_module.shaft_diameter=12")
    assert run(*options) == (2, "")
    status, output = run(*options, "--suggest")
    assert status == 2
    assert "  --set shaft_module.bearing=auto\n" in output
    status, output = run(*options, "--suggest", "--json")
    assert (status, json.loads(output)) == (2, {"suggestions": [{"set": {"shaft_module.bearing": "auto"}}]})


def test_a_refusal_and_the_failure_behind_it_are_cured_together():
    found = suggest(read({**OVERLOADED, "addendum": 1.25}), None, ["addendum", "material"])
    assert found[0].changes.keys() >= {"dedendum", "face_width"}


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"herringbone": True}, {"helix_angle": 15}),
        ({"module": 1, "teeth": 30, "keyway": True}, {"bore": 6}),  # the smallest shaft with a key in DIN 6885
        ({"module": 1, "teeth": 30, "bore": 12, "hub": {"diameter": 11.5, "length": 8}}, {"bore": 10}),
    ],
    ids=["raise from nothing", "raise past another refusal", "lower"],
)
def test_a_refusal_whose_remedy_is_a_direction_gets_the_nearest_usual_value(keys, cure):
    found = suggest(read({"kind": "gear", **keys}), None, keys.keys() - {"bore"})
    assert [each.changes for each in found] == [cure]


def test_a_missing_figure_is_not_made_up():
    assert suggest(read({"kind": "gear", "mate": {"teeth": 40, "speed": 100}}), None, ["mate.speed"]) == []


def test_a_36_mm_encoder_keeps_its_shaft_chips_and_duty():
    first = cures("encoder58", "protection_module.outer_diameter=36")[0]
    assert set(first.values()) == {"auto"}
    assert len(first) <= 5


def test_a_misspelt_key_gets_no_suggestions(run):
    assert run("check", "gear14", "--set", "teth=20", "--suggest") == (2, "")


@pytest.mark.parametrize("name", KINDS)
def test_a_guide_names_only_keys_that_exist(name):
    kind = kind_named(name)
    guide, keys = kind.guide, dotted_keys(kind.spec)
    assert guide.main
    assert {*guide.main, *guide.from_files, *guide.duty, *guide.facts, *guide.searched, *guide.envelope} <= keys.keys()
    assert [end for end in guide.series if not any(f".{key}".endswith(f".{end}") for key in keys)] == []


@pytest.mark.parametrize(
    ("base", "keys", "changed"),
    [
        ({"extends": "encoder58"}, {"duty": {"radial_load": 150}}, {"shaft_module.bearing"}),
        (THIN_OUTPUT, {"duty": {"radial_load": 150}}, {"stages.0.shaft_diameter"}),
    ],
    ids=["a bearing's load", "a shaft that was given"],
)
def test_a_higher_duty_is_met_by_another_shaft(base, keys, changed):
    data = base | keys
    assert changed in [each.changes.keys() for each in suggest(read(data), encodercad.check(data), keys)]
