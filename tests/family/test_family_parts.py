"""Part numbers, shared parts, and the figures that are found without the CAD kernel."""

import json
import re
from dataclasses import replace

import pytest

import encodercad
from encodercad import catalog
from encodercad.family.making import figures_of
from encodercad.geometry.shapes import Shape
from encodercad.geometry.volume import volume
from encodercad.kinds import KINDS, make_design
from encodercad.model.part_numbers import module_number, part_number
from encodercad.solids import solid_of
from encodercad.spec.reader import kind_of, presets, read


@pytest.fixture(scope="module")
def encoder():
    return encodercad.check("encoder58")


def first_changed(items, **changes):
    return (replace(items[0], **changes), *items[1:])


def test_any_difference_that_reaches_the_shop_gives_another_number(encoder):
    gear, body = (encoder.design.instance(name).part for name in ("gear_1", "housing_lower"))
    teeth, steel = gear.toothings[0], gear.material
    hole = next(cut for cut in body.shape.cuts if hasattr(cut, "position_tolerance"))
    distance = next(each for each in body.callouts if hasattr(each, "tolerance"))
    diameter = next(each for each in body.callouts if hasattr(each, "fit"))
    parts = [
        gear,
        replace(gear, notes=(*gear.notes, "Harden.")),
        replace(gear, material=catalog.material("brass")),
        replace(gear, material=replace(steel, expansion=steel.expansion + 1e-8)),
        replace(gear, process=catalog.process("moulded")),
        replace(gear, designation="bought in"),
        replace(gear, toothings=first_changed(gear.toothings, grade=teeth.grade + 1)),
        replace(gear, toothings=first_changed(gear.toothings, most_thinning=teeth.most_thinning + 1e-4)),
        *(replace(body, shape=Shape(body.shape.bodies, (replace(hole, position_tolerance=t),))) for t in (0.01, 0.02)),
        *(replace(body, callouts=(replace(distance, tolerance=each),)) for each in (0.01, 0.0101)),
        *(replace(body, callouts=(replace(diameter, fit=each),)) for each in ("H7", "h7")),
        *(replace(body, callouts=(replace(diameter, roughness=each),)) for each in (0.1, 0.2)),
    ]
    assert len(set(map(part_number, parts))) == len(parts)
    assert part_number(replace(gear, name="other", title="Other", key="")) == part_number(gear)


def test_boards_for_other_chips_are_other_parts(encoder):
    other = make_design(encodercad.load("encoder58", {"circuit_module.turn_sensor.chip": "AS5047P"}))
    assert part_number(other.instance("board").part) != part_number(encoder.design.instance("board").part)


def test_a_module_keeps_its_number_at_any_height_but_not_with_a_part_moved(encoder):
    def raised(instances):
        return [replace(each, placement=replace(each.placement, z=each.placement.z + 0.1)) for each in instances]

    module = [each for each in encoder.design.instances if each.module == "gear_module"]
    assert module_number(raised(module)[::-1]) == module_number(module)
    assert module_number(raised(module[:1]) + module[1:]) != module_number(module)


def test_the_bom_shows_which_modules_are_interchangeable(runs):
    assert runs.check(spec="family58") == 0
    runs.out = runs.out.with_name("family58")
    assert list(runs.verdicts().values()) == ["pass"] * 12
    numbers = {(row["variant"], row["module"]): row["module_number"] for row in runs.table("modules.csv")}

    def shared_with(other):
        one = "flange-clamping_shaft_diameter-10_turn_bits-12"
        return {module for name, module in numbers if name == one and numbers[one, module] == numbers[other, module]}

    assert shared_with("flange-synchro_shaft_diameter-10_turn_bits-12") == {
        *("gear_module", "circuit_module", "protection_module")
    }
    assert not shared_with("flange-clamping_shaft_diameter-10_turn_bits-8") & {"gear_module", "circuit_module"}
    bom = runs.table("bom.csv")
    assert {row["module_number"] for row in bom} == set(numbers.values())
    chips = [row for row in bom if row["designation"] == "AS5600"]
    for quantity in ("2", "3"):  # one chip for every 4 bits
        assert sum(int(row["variants_with_module"]) for row in chips if row["quantity"] == quantity) == 6
    assert {(row["part_number"], row["variants_with_part"]) for row in chips} == {(chips[0]["part_number"], "12")}


def test_a_shared_part_is_built_once_and_no_part_file_goes_stale(runs, monkeypatch):
    monkeypatch.setenv("LOG_SHAPES", "1")
    variants = {"a": None, "twin": None, "brass": {"material": "brass"}, "large": {"teeth": 20}, "c": {"teeth": 21}}
    runs.write(variants=variants)
    assert (runs.check(), runs.run("--jobs", "2")) == (0, 0)
    assert [sum("Teeth" in shape for shape in runs.log(work)) for work in ("solids", "meshes")] == [3, 3]
    numbers = [runs.table(f"{name}/part_numbers.csv")[0]["part_number"] for name in variants]
    assert (numbers[0], len(set(numbers))) == (numbers[1], 4)
    assert {row["part_number"] for row in runs.table("bom.csv")} == set(numbers)
    assert "20 teeth" in (runs.out / "large" / "guide.html").read_text("utf-8")
    alone = encodercad.build(encodercad.load("gear14", {"name": "twin"}), "alone", formats=["step", "stl"]).folder
    for path in (*alone.glob("st*/*"), alone / "assembly.step", alone / "report.json"):
        assert (runs.out / "twin" / path.relative_to(alone)).read_bytes() == path.read_bytes()

    runs.newly_checked()
    runs.write(variants=variants | {"large": {"profile_shift": 1.2}, "c": {"teeth": 22}})
    assert (runs.check(), runs.newly_checked()) == (1, ["c", "large"])
    assert {path.parts[-3] for path in runs.out.glob("*/stl/*.stl")} == {"a", "twin", "brass"}


def test_length_and_volumes_agree_with_the_kernel(encoder):
    teeth = encoder.design.instance("gear_1").part.toothings[0].teeth
    ring = make_design(encodercad.load("gear14", {"teeth": 40, "internal": True, "bore": 0})).parts[0].shape
    special = [ring, Shape((replace(teeth, sector=100),)), Shape((replace(teeth, taper=2),))]
    for shape in [*special, *(part.shape for part in encoder.design.parts)]:
        assert volume(shape) == pytest.approx(solid_of(shape).Volume(), rel=0.01)
    corners = [
        each.placement.apply(*vertex.toTuple())[2]
        for each in encoder.design.instances
        for vertex in solid_of(each.part.shape).Vertices()
    ]
    assert figures_of(encoder)["length_mm"] == pytest.approx(max(corners) - min(corners))


def test_the_summary_has_an_encoders_life_and_margins(encoder):
    figures = figures_of(encoder)
    assert figures["diameter_mm"] == 58
    assert figures["life_rev"] == pytest.approx(encoder.values["bearing.life"], rel=1e-5)
    worst = max((each for each in encoder.checks if each.id.startswith("contact_stress.")), key=lambda each: each.value)
    assert figures["contact_margin"] == pytest.approx(worst.limit / worst.value, rel=1e-5)


def test_a_rings_diameter_is_its_outside():
    ring = encodercad.check({"kind": "gear", "teeth": 40, "internal": True, "outside_diameter": 25})
    assert figures_of(ring)["diameter_mm"] == 25


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_makes_a_family(runs, kind):
    preset = next(name for name in presets() if kind_of(read(name)) == kind)
    runs.write(preset, variants={"a": None})
    assert runs.check() in (0, 1)
    assert json.loads((runs.out / "a" / "report.json").read_text())["kind"] == kind
    assert all(float(runs.table()[0][column]) > 0 for column in ("diameter_mm", "length_mm", "mass_g"))


def test_the_catalogue_of_options_shows_which_parts_are_shared(runs):
    assert runs.check(spec="family58-options") == 0
    runs.out = runs.out.with_name("family58-options")
    assert {row["warnings"] for row in runs.table("summary.csv")} == {"0"}
    page = (runs.out / "summary.html").read_text("utf-8")
    cells = re.findall(r"<td>(\w+)</td><td[^>]*>(\d+)</td><td[^>]*>([\w ]+)</td>", page.partition('id="parts"')[2])
    shared = {part: (int(distinct), most) for part, distinct, most in cells}
    assert shared["chip_as5047p"] == shared["o_ring"] == (1, "all 34")
    assert shared["bearing"] == (2, "32")
    assert shared["housing_upper"][1] == "16"  # no flange, solid end or outlet changes the gear module
