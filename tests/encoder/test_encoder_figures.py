"""The published figures, end to end through the report, and the choices that `auto` makes."""

import json
import math
import subprocess
import sys

import pytest

from encodercad import catalog, check, load
from planting import advised, by_id, encoder, failures, preset, verdict

ANY_SIZE = {"protection_module.outer_diameter": "auto"}
PUBLISHED_LOAD = ANY_SIZE | {"gear_module.face_width": 2, "gear_module.torque": 0.03}
PUBLISHED_MAGNETS = {
    "circuit_module.shaft_sensor.air_gap": 1.3,
    "circuit_module.turn_sensor.magnet": {"diameter": 3, "height": 2},
    "circuit_module.turn_sensor.air_gap": 1.0,
}


@pytest.mark.parametrize(
    ("id", "figure", "tolerance"),
    [
        ("bearing.equivalent_load", 121.28, 0.005),
        ("bearing.required_dynamic_rating", 2183.0, 0.05),
        ("turns", 4096, 0),
        ("ratio.total", 4096, 0),
        ("centre_distance.mesh_1", 14, 1e-9),
        ("centre_distance.mesh_6", 15, 1e-9),
    ],
)
def test_figures_of_the_preset(id, figure, tolerance):
    assert preset().values[id] == pytest.approx(figure, abs=tolerance)


@pytest.mark.parametrize("face", [1.5, 2.2])
def test_the_published_load_asks_for_the_published_pinion(face):
    """Liu finds 5.490 mm for a face of 2 mm. The diameter goes with the cube root of the face that carries."""
    report = verdict(PUBLISHED_LOAD | {"gear_module.face_width": face})
    carrying = by_id(report)["face_in_contact.mesh_1"].value
    assert report.values["min_pinion_diameter.mesh_1"] == pytest.approx(5.490 * (2 / carrying) ** (1 / 3), abs=0.001)


def test_the_published_magnets_give_the_published_fields():
    values = verdict(PUBLISHED_MAGNETS).values
    assert [values[f"field.sensor_{number}"] for number in range(4)] == pytest.approx([53] * 4, abs=1)
    # The reference has every magnet 1.5 mm from the shaft chip's sensing plane; here the small ones are nearer.
    assert values["crosstalk.sensor_0"] == pytest.approx(0.15, abs=0.04)


def test_the_cold_end_sets_the_thermal_backlash():
    shrinkage = (catalog.material("brass").expansion - catalog.material("3Cr13").expansion) * 60
    expected = 2 * 14 * shrinkage * math.sin(math.radians(20)) + 0.01 * 0.4
    assert preset().values["thermal_backlash.mesh_1"] == pytest.approx(expected)


def test_a_stage_of_16_with_four_spare_bits_allows_ten_and_a_half_degrees():
    assert by_id(preset())["decode.stage_1"].limit == pytest.approx((180 - 180 / 16) / 16)


def test_an_in_plane_chip_suffers_far_more_crosstalk():
    chip = {"base": "AS5047P", "principle": "in_plane", "hall_radius": 0}
    assert verdict(PUBLISHED_MAGNETS | {"circuit_module.shaft_sensor.chip": chip}).values[
        "crosstalk.sensor_0"
    ] == pytest.approx(1.07, rel=0.15)


@pytest.mark.parametrize(
    ("keys", "figures"),
    [
        ({"module": 10, "teeth": 12, "profile_shift": 0.3}, {"chordal_thickness": 17.8256, "chordal_height": 13.6657}),
        ({"module": 3, "teeth": 24, "profile_shift": 0.4}, {"span.teeth": 4, "span.length": 32.8266}),
        ({"module": 1, "teeth": 20, "profile_shift": 0}, {"measuring_pin": 1.7, "over_pins": 22.2941}),
    ],
)
def test_inspection_sizes_of_a_single_gear(keys, figures):
    values = check({"kind": "gear", "thinning": 0, **keys}).values
    assert {id: values[id] for id in figures} == pytest.approx(figures, abs=1e-4)


@pytest.mark.parametrize("name", ["Al6061", "brass", "PA66-GF30", "POM"])
def test_other_gear_materials_follow_hertz(name):
    material, report = catalog.material(name), verdict(PUBLISHED_LOAD | {"gear_module.material": name})
    angle, force = math.radians(20), 1.2 * 2000 * 0.03 / 5.6
    curvature = (1 / 2.8 + 1 / 11.2) / math.sin(angle)
    stiffness = material.elastic_modulus / (2 * (1 - material.poisson_ratio**2))
    face = by_id(report)["face_in_contact.mesh_1"].value
    hertz = math.sqrt(force / math.cos(angle) / face * curvature * stiffness / math.pi)
    hertz *= report.values["single_pair_factor.mesh_1.driver"] * report.values["contact_ratio_factor.mesh_1"]
    contact, root = (by_id(report)[f"{id}.mesh_1"] for id in ("contact_stress", "root_stress"))
    assert contact.value == pytest.approx(hertz, rel=0.005)
    assert (contact.limit, root.limit) == pytest.approx((0.9 * material.contact_limit, material.bending_limit))
    assert contact.status == ("pass" if hertz <= 0.9 * material.contact_limit else "fail")
    light = failures(verdict({"gear_module.material": name, "gear_module.torque": 0.0005}))
    assert not [id for id in light if id.startswith(("contact_stress", "root_stress"))]


@pytest.mark.parametrize("load", [20, 80, 150])
def test_auto_takes_the_smallest_bearing_that_passes(load):
    duty = ANY_SIZE | {"duty.radial_load": load, "duty.axial_load": load / 2, "gear_module.turn_bits": 4}

    def carries(name):
        report = verdict(duty | {"shaft_module.bearing": name})
        is_sound = not any(id.startswith(("bearing.", "running_clearance")) for id in failures(report))
        return is_sound and by_id(report)["bearing.shock_life"].status == "pass"

    chosen = encoder(duty | {"shaft_module.bearing": "auto"}).spec.shaft_module.bearing
    assert carries(chosen.name)
    smaller = [each for each in catalog.bearings() if each.bore == 10 and each.outer_diameter < chosen.outer_diameter]
    # A smaller one fails, or needs its bearings more than 2.2 bores apart.
    for each in smaller:
        assert not carries(each.name) or encoder(duty | {"shaft_module.bearing": each.name}).bearings.span > 22


@pytest.mark.parametrize("sensor", ["shaft_sensor", "turn_sensor"])
def test_the_gap_that_a_failure_offers_is_among_those_that_pass(sensor):
    key = f"circuit_module.{sensor}.air_gap"
    magnet = {"circuit_module.turn_sensor.magnet": {"diameter": 5, "height": 1.5}}
    failed, number = verdict(magnet | {key: 3}), ["shaft_sensor", "turn_sensor"].index(sensor)
    low, high = failed.design.sensors[number].choose_gap().passing
    reports = (verdict(magnet | {key: gap}) for gap in (low - 0.02, low + 0.01, high - 0.01, high + 0.02))
    in_window = [not any(id.startswith(("field_", "air_gap", "gap_")) for id in failures(each)) for each in reports]
    assert in_window == [False, True, True, False]
    automatic = verdict(magnet | {key: "auto"})
    assert automatic.passed
    chosen = getattr(automatic.design.spec.circuit_module, sensor).air_gap
    assert low <= chosen <= high
    assert advised(failures(failed)[f"field_min.sensor_{number}"])[key] == pytest.approx(chosen, abs=0.011)


OWN = {
    "shaft_module.bearing": {
        "bore": 10, "outer_diameter": 22, "width": 6, "dynamic_rating": 3000, "static_rating": 1400,
        "limiting_speed": 9000,
    },
    "duty.axial_load": 0,
    "circuit_module.turn_sensor.chip": {
        "bits": 14, "field_min": 20, "field_max": 150, "principle": "in_plane", "die_depth": 0.4,
        "off_axis_limit": 0.5, "nonlinearity": 0.5,
    },
    "circuit_module.shaft_sensor.magnet.grade": {"remanence": 600, "max_temperature": 250},
    "gear_module.material": {"base": "3Cr13", "contact_limit": 1000},
    "circuit_module.shaft_sensor.air_gap": 1.3,
}  # fmt: skip
STRONG = {"circuit_module.shaft_sensor.magnet.grade": "N35H"}


def test_the_verdict_rests_on_a_users_own_figures():
    report = verdict(OWN)
    checks, weaker = by_id(report), 600 / catalog.magnet_grade("N35H").remanence
    assert checks["bearing.dynamic_rating"].value == 3000
    front_load = report.values["bearing.reaction.front"]  # the spring adds under 1 % to it
    assert 1 <= (3000 / front_load) / (report.values["bearing.life.front"] / 1e6) ** (1 / 3) < 1.01
    assert report.values["field.sensor_0"] == pytest.approx(weaker * verdict(OWN | STRONG).values["field.sensor_0"])
    limits = {
        "bearing.speed": 9000,
        "field_max.sensor_1": 150,
        "temperature.magnet_0": 250,
        "contact_stress.mesh_1": 900,
    }
    assert {id: checks[id].limit for id in limits} == pytest.approx(limits)
    assert checks["field_min.sensor_0"].status == "fail"


@pytest.mark.parametrize(
    "source",
    [
        lambda: load("encoder58", OWN),
        lambda: load({"kind": "encoder"}),
        lambda: load({"kind": "encoder", "process": "resin", "gear_module": {"turn_bits": 4}}),
        lambda: load({"kind": "encoder", "gear_module": {"module": 0.3, "turn_bits": 8}}),
        lambda: load("gear14"),
    ],
    ids=["own figures", "defaults", "resin", "small", "gear"],
)
def test_the_resolved_spec_gives_the_same_design_again(source):
    first = check(source())
    second = check(json.loads(json.dumps(first.to_dict(), allow_nan=False))["spec"])
    assert first.design.instances
    assert second.design.instances == first.design.instances
    assert second.to_dict()["checks"] == first.to_dict()["checks"]


def test_check_does_not_import_the_kernel():
    command = [sys.executable, "-X", "importtime", "-m", "encodercad", "check", "encoder58", "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "shapely" in imported
    assert not imported & {"cadquery", "OCP", "scipy", "magpylib"}


def test_a_thin_long_shaft_end_breaks_at_its_shoulder():
    thin = {"shaft_module.shaft_diameter": 4, "shaft_module.shaft_length": 30}
    found = failures(check(load("encoder58", thin)))["shaft_end_stress"]
    assert found.value == pytest.approx(2 * (32 * 80 * 30 / (math.pi * 4**3) + 40 / (math.pi * 2**2)))
    assert "shaft_module.shaft_diameter" in advised(found)


def test_a_printed_part_that_is_rated_as_metal_is_named():
    assert "process_material" not in by_id(check("encoder-resin"))
    notice = by_id(check(load("encoder-resin", {"gear_module.material": "3Cr13"})))["process_material"]
    assert (notice.status, "gear_1" in notice.parts) == ("warn", True)


def test_the_loosest_contact_ratio_takes_the_shortest_tips_that_the_sheets_allow():
    found, (pinion, wheel) = by_id(preset())["contact_ratio_min.mesh_1"], preset().design.meshes[0].forms
    bases = [radius * math.cos(math.radians(20)) for radius in (2.8, 11.2)]
    tips = [each.tip_radius - 0.02 / 2 for each in (pinion, wheel)]
    path = sum(math.sqrt(tip**2 - base**2) for tip, base in zip(tips, bases, strict=True))
    path -= math.sqrt(found.inputs["centre distance, mm"] ** 2 - sum(bases) ** 2)
    assert found.value == pytest.approx(path / (0.4 * math.pi * math.cos(math.radians(20))))
