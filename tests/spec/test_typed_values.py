"""What people type is read, what is ambiguous is refused, hints help or stay silent, and the limits are real."""

import logging
import re
from pathlib import Path

import pytest

from encodercad import SpecError, catalog, check, load
from encodercad.spec import units
from encodercad.spec.family import Family
from encodercad.spec.fields import overridden_values, value_at
from encodercad.spec.numbers import read_number
from encodercad.spec.reader import read, validate, with_settings


def from_text(text):
    Path("a.yaml").write_text(text, encoding="utf-8")
    return load("a.yaml")


def with_set(base, *settings):
    return validate(with_settings(read(base), settings))


def refused(action, *arguments):
    with pytest.raises(SpecError) as caught:
        action(*arguments)
    return str(caught.value)


@pytest.mark.parametrize(
    ("quantity", "written", "expected"),
    [
        (units.LENGTH, "3/8 in", 9.525),
        *((units.LENGTH, each, 31.75) for each in ('1 1/4"', "1-1/4 in", "1¼″", "1.25”", "1.25 in.")),
        *((units.LENGTH, each, 10) for each in ("Ø10", "⌀ 10 mm", "Φ10", "10㎜", "10毫米")),
        (units.ANGLE, "14 1/2°", 14.5),
        (units.ANGLE, "14°30'", 14.5),
        *((units.TORQUE, each, 0.07061552) for each in ("10 oz-in", "10 in·oz", "10 ozf.in")),  # NIST SP 811, B.8
        (units.TORQUE, "1 ft-lb", 1.355818),
        (units.TORQUE, "1 kg·cm", 0.0980665),
        (units.FORCE, "10 lb", 44.48222),
        *((units.SPEED, each, 3000) for each in ("3000 U/min", "3000 min⁻¹", "3000 r.p.m.", "3000转/分")),
        (units.NUMBER, "0.5 %", 0.005),
        (units.ACCELERATION, "98.0665 m/s²", 10),
        (units.TIME, "200 µs", 0.2),
        (units.MASS, "0.4 kg", 400),
    ],
)
def test_a_figure_is_read_as_it_is_typed(quantity, written, expected):
    assert read_number(written, quantity) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("written", ["M0.4", "m0,4", "m = 0.4", "0.4M", "mod 0.4"])
def test_a_module_may_have_its_letter(written):
    assert with_set("gear14", "module=1", f"module={written}").module == 0.4
    assert with_set("encoder58", f"gear_module.module={written}").gear_module.module == 0.4


def test_a_ratio_and_american_spelling():
    spec = from_text("kind: gearbox\nratio: 140:1\nprocess: Molded\nduty: {lubrication: oil bath}")
    assert (spec.ratio, spec.process, spec.duty.lubrication) == (140, "moulded", "oil_bath")
    assert spec.material.name == catalog.process("moulded").material


@pytest.mark.parametrize(
    "written",
    [
        *("-40..85", "-40~85℃", "-40 to +85 °C", "\u221240 … 85", "-40°C\uff5e85°C", "-40...185 F", "[-40, 185 F]"),
        *("[-40\uff0c85]", "\uff3b-40\uff0c85\uff3d", "【-40、85】"),
    ],
)
def test_a_range_is_read_as_it_is_typed(written):
    text = f"kind\uff1aencoder\nduty\uff1a\n  temperature\uff1a{written}\n"
    assert from_text(text).duty.temperature == (-40, 85)


def test_full_width_punctuation_in_a_name_is_kept():
    assert from_text("kind: gear\nname: 【新】齿轮\uff0c小\n").name == "【新】齿轮\uff0c小"


@pytest.mark.parametrize(
    ("base", "setting", "words"),
    [
        ("gear14", "bore=M6", "must be a length"),
        ("gear14", "bore=3/8", "a fraction needs its unit"),
        ("gear14", "bore=20/25 mm", "must be a length"),
        ("gear14", "bore=2M", "must be a length"),
        ("gear14", "teeth=120/20", "must be a number"),
        ("encoder58", "duty.temperature=[-4, 158 F]", "-4 could be in C or in F"),
        ("encoder58", "duty.temperature=-4 F..70", "70 could be in C or in F"),
        ("encoder58", "duty.radial_load=8 kg", "'8 kg' is a mass: write kgf"),
        ("encoder58", "duty.speed=10k", "not '10k'"),
        ("encoder58", "speed=10", "did you mean duty.speed?"),
        ("gear14", "kind=planetary", "does not make planetary gears"),
        ("gear14", "bevel_angle=45", "does not make bevel gears"),
        ("gear14", "bed=8, 8, 10 in", "8 could be in mm or in in"),
        ("gear14", "bore=16 DP", "must be a length"),
        ("gear14", "helix_angle=-15 RH", "both hands"),
        ("gear14", "kind=rack", "does not make racks"),
        ("gear14", "rack=true", "does not make racks"),
        ("gear14", "kind=worm gear", "does not make worm gears"),
    ],
)
def test_a_refusal_says_what_helps(base, setting, words):
    assert words in refused(with_set, base, setting)


def test_a_ratio_that_could_be_either_way_round_is_refused():
    assert "write input turns first" in refused(from_text, "kind: gearbox\nratio: 1:140")


@pytest.mark.parametrize(
    ("base", "setting"),
    [
        ("encoder58", "gear_module.turn_bits=14"),
        ("encoder58", "shaft_module.bearing=6999"),
        ("encoder58", "protection_module.inner_diameter=50"),
        ("encoder58", "protection_module.connector=M16"),
        ("gear14", "material=Ultem"),
        ("gear14", "material=resilin-x"),
        ("gear14", "planet=3"),
    ],
)
def test_a_hint_that_would_mislead_is_not_given(base, setting):
    assert "did you mean" not in refused(with_set, base, setting)


def test_a_catalogue_name_with_a_maker_gets_its_number_as_a_hint():
    assert "did you mean 61900?" in refused(with_set, "encoder58", "shaft_module.bearing=Acme 61900")


def test_a_point_among_decimal_commas_is_refused_and_elsewhere_is_a_point():
    text = "kind: gear\nbore: 1.000\nface_width: 12.700 mm\nmodule: 1,5\n"
    first, second = refused(from_text, text).splitlines()
    assert first.startswith("a.yaml:2: bore: among decimal commas, '1.000' could mean 1000 or")
    assert second.startswith("a.yaml:3: face_width: ")
    assert from_text(text.replace("1,5", "1.5")).bore == 1
    assert "could mean 1000" in refused(with_set, "gear14", "bore=1.000", "module=1,5")


@pytest.mark.parametrize(
    ("setting", "thousands"),
    [
        *((f"speed={each}", 12000) for each in ("12.000 U/min", "12.000 rpm", "12.000")),
        ("speed=2.875 U/min", 2875),
        ("radial_load=1.500 N", 1500),
        ("life=20.000 h", 20000),
        ("shock=1.000 m/s2", 1000),
    ],
)
def test_a_number_that_is_likely_a_thousand_times_larger_is_refused(setting, thousands):
    assert f"could mean {thousands} or" in refused(with_set, "encoder58", f"duty.{setting}")


@pytest.mark.parametrize(
    ("base", "setting", "expected"),
    [
        ("encoder58", "duty.speed=104.719", 104.719),
        ("encoder58", "duty.radial_load=1.500 kN", 1500),
        ("encoder58", "duty.life=20000 h", 20000 * 60 * 6000),
        ("encoder58", "duty.life=2e9 revolutions", 2e9),
        ("gearbox140", "duty.life_hours=20000 hours", 20000),
        ("encoder58", "gear_module.module=64 DP", 25.4 / 64),
        ("gear14", "module=DP 16", 25.4 / 16),
        ("gear14", "teeth=60T", 60),
        ("gear14", "teeth=z = 60", 60),
        ("gear14", "face_width=1.000 in", 25.4),
        *(("gear14", f"helix_angle={each}", -15) for each in ("15 LH", "15° left hand", "L 15", "15 (L.H.)", "-15 LH")),
        ("gear14", "helix_angle=15 deg RH", 15),
        ("gear14", "helix_angle=-19°31'42\"", -19.528333),
        ("gear14", "helix_angle=-0°30'", -0.5),
        ("gear14", "bed=220x220x250", (220, 220, 250)),
        ("encoder-fdm-flat", "gear_module.wheels=17, 19, 21, 23", (17, 19, 21, 23)),
        ("encoder-fdm-flat", "gear_module.wheels=17T,19T,21T", (17, 19, 21)),
    ],
)
def test_a_value_is_read_in_the_form_of_its_trade(base, setting, expected):
    assert value_at(with_set(base, setting).model_dump(), setting.partition("=")[0]) == pytest.approx(expected)


def test_the_module_of_a_gearbox_takes_a_diametral_pitch():
    spec = from_text("kind: gearbox\nmodule: 32 DP\nstages:\n- {driver: 20T, driven: 60T, module: 16 DP}")
    assert (spec.module, spec.stages[0].module) == (25.4 / 32, 25.4 / 16)


@pytest.mark.parametrize("holes", ["[(8,8), (-8,-8)]", "(8, 8), (-8, -8)", "\n      - (8, 8)\n      - (-8, -8)"])
def test_points_may_stand_in_round_brackets_and_one_chip_serves_every_breakout(holes):
    board = f"  breakout:\n    length: 23\n    width: 23\n    hole_diameter: 3.2\n    holes: {holes}\n"
    circuit = f"circuit_module:\n  shaft_sensor: {{chip: AS5600}}\n{board}"
    module = from_text(f"kind: encoder\nprocess: fdm\ngear_module: {{train: coprime}}\n{circuit}").circuit_module
    assert (module.breakout.holes, module.turn_sensor.chip.name) == (((8, 8), (-8, -8)), "AS5600")


def test_a_list_item_that_is_set_apart_may_have_its_own_unit():
    Path("a.yaml").write_text("kind: encoder\nduty: {temperature: [-20, 85]}")
    assert with_set("a.yaml", "duty.temperature.1=158 F").duty.temperature == (-20, 70)
    assert "could be in C or in F" in refused(load, "a.yaml", {"duty.temperature": [-4, "158 F"]})


def test_a_family_s_options_need_their_units_too():
    Path("f.yaml").write_text("kind: family\nbase: gear14\nvary: {face_width: [0.125, 0.25 in]}")
    assert "0.125 could be in mm or in in" in refused(Family, "f.yaml", None, print)


def test_an_encoding_may_be_given_and_a_guess_is_named(caplog):
    Path("base.yaml").write_bytes("extends: gear14\n# ピニオン\n".encode("shift_jis"))
    Path("a.yaml").write_bytes("extends: base.yaml\nname: 歯車\n".encode("shift_jis"))
    assert load("a.yaml", encoding="shift_jis").name == "歯車"
    with pytest.raises(SpecError, match="'klingon' is not an encoding"):
        load("a.yaml", encoding="klingon")
    Path("b.yaml").write_bytes("kind: gear\nname: Größe\n".encode("cp1252"))
    with caplog.at_level(logging.WARNING, "encodercad"):
        load("b.yaml")
    assert re.fullmatch(r"b.yaml: read as Windows-1252 \(a guess.*--encoding.*", *caplog.messages)


def test_a_value_that_is_overridden_gets_a_notice_and_a_default_does_not():
    given = load({"kind": "gear", "process": "fdm", "grade": 5})
    (notice,) = overridden_values(given, check(given).design.spec)
    assert notice.startswith(f"grade: {catalog.process('fdm').finest_grade} is used in place of the 5 that was given")
    plain = load({"kind": "gear", "process": "fdm", "profile_shift": "auto"})
    assert not list(overridden_values(plain, check(plain).design.spec))


def test_an_overridden_value_is_found_at_any_depth():
    given = load({"kind": "gearbox", "stages": [{"driver": 20, "driven": 60, "face_width": 4}]})
    used = given.model_copy(update={"stages": (given.stages[0].model_copy(update={"face_width": 4.5}),)})
    (notice,) = overridden_values(given, used)
    assert notice == "stages.0.face_width: 4.5 is used in place of the 4 that was given."


def chain(files):
    for number in range(1, files):
        Path(f"{number}.yaml").write_text(f"extends: {number + 1}.yaml" if number < files - 1 else "kind: gear")
    return "extends: 1.yaml"


@pytest.mark.parametrize(
    ("text", "most"),
    [
        (lambda size: "kind: gear\n#".ljust(size, "x"), 256 * 1024),
        (lambda levels: "kind: gear\nx: " + "[" * (levels - 1) + "]" * (levels - 1), 20),
        (lambda values: f"kind: gear\nx: [{'a, ' * (values - 5)}]", 20_000),
        (chain, 16),
    ],
    ids=["bytes", "levels", "keys and values", "files"],
)
def test_a_file_is_read_up_to_each_limit(text, most):
    Path("a.yaml").write_bytes(text(most).encode())
    assert read("a.yaml").data["kind"] == "gear"
    Path("a.yaml").write_bytes(text(most + 1).encode())
    assert "the limit of" in refused(read, "a.yaml")


@pytest.mark.parametrize(
    ("spec", "most"),
    [
        (lambda teeth: {"kind": "gear", "teeth": teeth}, 1000),
        (lambda teeth: {"kind": "gearbox", "stages": [{"driver": 20, "driven": teeth}]}, 500),
        (lambda teeth: {"kind": "encoder", "gear_module": {"submodule": [[teeth, 15], [60, 14]]}}, 300),
        (lambda size: {"kind": "gear", "name": "x" * size}, 100),
    ],
    ids=["gear", "gearbox", "encoder", "name"],
)
def test_a_value_is_read_up_to_its_limit(spec, most):
    load(spec(most))
    assert f"at most {most}" in refused(load, spec(most + 1))


def test_a_grid_of_100_000_variants_and_no_more():
    def grid(widths):
        vary = f"{{teeth: {list(range(20, 120))}, face_width: {list(range(1, widths + 1))}}}"
        Path("f.yaml").write_text(f"kind: family\nbase: gear14\nvary: {vary}")
        return Family("f.yaml", None, print)

    assert grid(1000).count == 100_000
    assert "the limit is 100,000" in refused(grid, 1001)
