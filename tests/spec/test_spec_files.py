"""Spec files as people save them, and what is said about the bad ones."""

import contextlib
import pickle
from pathlib import Path

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from encodercad import SpecError, load
from encodercad.spec.reader import presets, read, validate, with_settings
from encodercad.spec.schema import json_schema


def saved(text, name="a.yaml", encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return name


def problems(source, *changes):
    with pytest.raises(SpecError) as caught:
        validate(with_settings(read(source), changes))
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "name", "micro"),
    [
        *((each, "齿轮", "\u00b5") for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(("gbk", name, "\u03bc") for name in ("齿轮", "轴", "gear", "gear轴")),
        *(("cp1252", name, "\u00b5") for name in ("gear", "Größe", "créé", "Zähne")),
    ],
)
def test_every_encoding_gives_the_same_spec(encoding, name, micro, line_end):
    text = f"kind: gear\nname: {name}\nthinning: 40 {micro}m\n".replace("\n", line_end)
    assert load(saved(text, encoding=encoding)) == load({"kind": "gear", "name": name, "thinning": 0.04})


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        ("teeth: 010", "teeth", 10),
        ("teeth: 1.4e1", "teeth", 14),
        ("name: no", "name", "no"),
        ("name: 1.10", "name", "1.10"),
        ("name: 007", "name", "007"),
        ("name: 2024-01-02", "name", "2024-01-02"),
        ("module:\t0,5\t# tabs", "module", 0.5),
        ("module:\u00a00.5\n---", "module", 0.5),
        ("module: 0.5 # was\u2028module: 3", "module", 0.5),
        ("bore: &size 2\nface_width: *size", "face_width", 2),
        ("module: 0.5\n<<: {module: 3, bore: 1}", "module", 0.5),
        ("", "name", "a"),
    ],
)
def test_a_value_means_what_it_looks_like(line, key, expected):
    assert getattr(load(saved(f"kind: gear\n{line}\n")), key) == expected


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Шестерня"), ("cp1251", "редуктор вал"), ("cp932", "ピニオン"), ("cp932", "平ギヤー")],
)
def test_a_code_page_that_shows_itself_is_refused_and_not_garbled(encoding, name):
    assert "save it as plain text in UTF-8" in problems(saved(f"kind: gear\nname: {name}\n", encoding=encoding))[0]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [*(("gbk", name) for name in ("傳動齒輪", "設備側", "鑫淼")), ("cp1252", "Zähne-für-Träger-Öl-Käfig-jäääär")],
)
def test_unusual_chinese_and_western_names_are_still_read(encoding, name):
    assert load(saved(f"kind: gear\nname: {name}\n", encoding=encoding)).name == name


def test_a_list_whose_only_item_is_wrong_is_not_called_too_short():
    said = problems(saved("kind: gearbox\nstages:\n  - {driver: 20, driven: 600}\n"))
    assert said == ["a.yaml:3: stages.0.driven: must be at most 500, not 600"]
    assert "stages: must have at least 1" in problems(saved("kind: gearbox\nstages: []\n"))[0]


def test_a_stray_byte_does_not_garble_the_rest():
    Path("a.yaml").write_bytes("kind: gear\nname: Zähne-größe-é\n# ".encode() + b"\xe9")
    assert problems("a.yaml")[0].startswith("a.yaml:3: is not text in UTF-8")


def test_an_override_from_python_is_not_blamed_on_the_file():
    with pytest.raises(SpecError, match=r"^overrides: duty\.temperature\.1: "):
        load("encoder58", {"duty": {"temperature": [0, "hot"]}})


def test_a_decimal_comma_in_braces_is_one_number():
    hub = load(saved("kind: gear\nhub: {diameter: 3,5 mm, length: 2,25}")).hub
    assert (hub.diameter, hub.length) == (3.5, 2.25)


def test_a_list_without_spaces_is_a_list():
    assert load(saved("kind: encoder\nduty: {temperature: [0,85]}")).duty.temperature == (0, 85)


BOMB = "".join(f"k{n}: &k{n} [{', '.join([f'*k{n - 1}' if n else 'x'] * 9)}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("kind: gear\nteeth: 4:1", "a.yaml:2: teeth: must be a number"),
        ("kind: gear\nteeth: 14\nteeth: 15", "a.yaml:3: teeth: is repeated: it was first given on line 2"),
        ("kind: gear\n\nmodul: 1", "a.yaml:3: modul: unknown key (did you mean module?)"),
        ("kind: gear\nmodule:", "a.yaml:2: module: must be a length"),
        ("kind: gear\nmodule: .nan", "a.yaml:2: module: must be a finite number"),
        ("kind: gear\nmodule: !!float 1", "a.yaml:2: module: has the YAML tag"),
        ("kind: later\nformat: 2\nnew: 1", "a.yaml:2: format: 2 is newer"),
        ("kind: gaer", "a.yaml:1: kind: must be one of"),
        ("module: 1", "a.yaml:1: kind: is missing"),
        ("kind: encoder\nduty:\n  temperature: [0,05]", "a.yaml:3: duty.temperature: in a list, 0,05 can be read"),
        ("kind: encoder\nduty:\n  temperature:\n  - 0\n  - hot", "a.yaml:5: duty.temperature.1: must be a temp"),
        ("kind: gear\nhub:\n\tlength: 1", "a.yaml:3: is indented with a tab"),
        ("kind: gear\nmodule:0.4\nteeth: 9", "a.yaml:2: is not valid YAML: a key needs a colon and a space"),
        ("kind: gear\n---\nteeth: 9", "a.yaml:3: starts a second YAML document"),
        ("kind: gear\n\x07", "a.yaml:2: holds the control character U+0007"),
        ("kind: gear\n[a]: 1", "a.yaml:2: a key must be a word"),
        ('kind: "\\UFFFFFFFF"', "a.yaml:1: is not valid YAML"),
        ("", "a.yaml:1: must hold keys and values"),
        ("PK\x03\x04\x00 and more of a zip file", "a.yaml: is not text"),
        ("kind: &a [*a]", "a.yaml:1: is nested deeper than the limit"),
        ("kind: *a", "a.yaml:1: is not valid YAML: found undefined alias"),
        ("a: &a {<<: *a}", "a.yaml:1: is nested deeper than the limit"),
        pytest.param("kind: " + "[" * 5000, "a.yaml:1: is nested deeper than the limit", id="deep"),
        pytest.param(BOMB, "a.yaml:5: has more than the limit", id="aliases"),
        pytest.param(f"a: &a {'x' * 10**5}\nb: [{'*a, ' * 99}]", "a.yaml:2: has more than the limit", id="long text"),
        pytest.param("#" * 300_000, "a.yaml: is larger than the limit", id="large"),
    ],
)
def test_a_refusal_has_file_line_key_and_cause(text, expected):
    (problem,) = problems(saved(text))
    assert problem.startswith(expected)


def test_all_problems_come_at_once_in_order():
    text = "kind: gear\nbore: 3 N\nteth: 1\nbore: 1\nmodule: -1\nname: ../x\n"
    found = [problem.split(": ")[:2] for problem in problems(saved(text), "thinning=x", "oops")]
    lines = [[f"a.yaml:{line}", key] for line, key in enumerate(("bore", "teth", "bore", "module", "name"), 2)]
    assert found == [*lines, ["--set", "'oops'"], ["--set", "thinning"]]


def test_the_error_survives_a_trip_between_processes():
    with pytest.raises(SpecError, match="did you mean encoder58") as caught:
        load("encoder85")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_extends_merges_from_the_file_s_own_folder_and_keeps_its_own_name():
    saved("extends: encoder58\nduty: {speed: 100, axial_load: 1}", "specs/base.yaml")
    spec = load(saved("extends: base.yaml\nduty: {speed: 200}", "specs/mine.yaml"))
    assert spec == load("encoder58", {"name": "mine", "duty.speed": 200, "duty.axial_load": 1})


def test_figures_for_one_entry_do_not_leak_into_another():
    saved("kind: gear\nmaterial: {base: brass, density: 1}", "base.yaml")
    assert load(saved("extends: base.yaml\nmaterial: {base: 3Cr13}")).material.name == "3Cr13"


def test_a_problem_points_at_the_file_that_holds_it():
    saved("kind: gear\nhub:\n  length: x\n  diameter: y", "base.yaml")
    found = problems(saved("extends: base.yaml\nhub: {diameter: z}"))
    assert [problem.split(": ")[:2] for problem in found] == [
        ["a.yaml:2", "hub.diameter"],
        ["base.yaml:3", "hub.length"],
    ]


def test_a_cycle_and_a_missing_base_are_errors():
    assert problems(saved("extends: b.yaml"))[0].startswith("a.yaml:1: extends: 'b.yaml' is neither a file nor")
    saved("\nextends: a.yaml", "b.yaml")
    assert problems("a.yaml") == ["b.yaml:2: extends: makes a cycle: a.yaml extends b.yaml extends a.yaml"]


def test_a_long_chain_is_refused():
    for number in range(20):
        saved(f"extends: {number + 1}.yaml", f"{number}.yaml")
    assert "longer than the limit" in problems("0.yaml")[0]


def test_a_folder_does_not_hide_a_preset():
    Path("gear14").mkdir()
    assert load("gear14").teeth == 14


def test_settings_change_a_copy_of_the_document():
    document = read("encoder58")
    changes = ["gear_module.module=0,3", "gear_module.submodule.0.0=64", "duty={speed: 10}"]
    spec = validate(with_settings(document, changes))
    assert (spec.gear_module.module, spec.gear_module.submodule[0], spec.duty.speed) == (0.3, (64, 15), 10)
    assert spec.duty.radial_load == 80
    assert validate(document) == load("encoder58")


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("gear_modul.module=1", "--set: gear_modul: unknown key (did you mean gear_module?)"),
        ("gear_module.submodule.2=[1, 2]", "--set: gear_module.submodule.2: the list has 2 items"),
        ("duty..speed=1", "--set: duty..speed: is not a dotted key"),
        ("duty.temperature=[1]", "--set: duty.temperature.1: is missing: the list is too short"),
        ("duty.speed=[", "--set: duty.speed: is not valid YAML"),
        ("duty.speed.x=1", "--set: duty.speed: must be a speed"),
    ],
)
def test_a_bad_setting_is_blamed_on_the_option(setting, expected):
    (problem,) = problems("encoder58", setting)
    assert problem.startswith(expected)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_a_damaged_preset_is_read_or_refused_and_never_crashes(data):
    original = presets()["encoder58"].read_bytes()
    start = data.draw(st.integers(0, len(original)))
    marks = st.text("[]{}:,&*!|>%@`'\"#-? \n\t\\0e.<", max_size=8).map(str.encode)
    damage = data.draw(st.binary(max_size=6) | marks)
    Path("a.yaml").write_bytes(original[:start] + damage + original[start + data.draw(st.integers(0, 30)) :])
    with contextlib.suppress(SpecError):
        spec = load("a.yaml")
        assert load(spec.model_dump(mode="json")) == spec


def test_the_schema_accepts_the_presets_and_sees_mistakes():
    schema = json_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for name, path in presets().items():
        written = yaml.safe_load(path.read_text(encoding="utf-8"))
        validator.validate(written)
        if written.get("kind") != "family":
            validator.validate(load(name).model_dump(mode="json"))
    assert validator.is_valid({"extends": "gear14", "teeth": 20})
    assert validator.is_valid({"kind": "gear", "keyway": True})
    for mistake in ({"modul": 1}, {"module": -1}, {"teeth": 2}, {"pressure_angle": 89}, {"material": {"x": 1}}):
        assert not validator.is_valid({"kind": "gear", **mistake}), mistake
