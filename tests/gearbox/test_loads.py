"""Loads, life and bending against hand calculations, and a rated torque that agrees with the verdict."""

import math

import pytest

from encodercad.gearbox.layout.loads import MeshBending
from encodercad.mechanics.shafts import Section, ShaftBeam, SideLoad
from encodercad.remedies import Remedy
from gearboxes import REDUCER, gearbox, stage
from planting import by_id, failures

COS = math.cos(math.radians(20))
EFFICIENCY = 1 - 0.06 * math.pi * (1 / 20 + 1 / 60) - 0.005
"""Of 20 greased steel teeth on 60, with their bearings."""


def beam(*loads):
    """A plain steel shaft of 10 mm on rigid supports 100 mm apart."""
    return ShaftBeam(sections=(Section(0, 150, 10),), modulus=215_000, supports=(0, 100), loads=loads)


@pytest.mark.parametrize(("temperature", "hours", "status"), [(20, 10**4.35, "pass"), (100, 10**4.12 / 2, "warn")])
def test_grease_ages_with_heat(temperature, hours, status):
    """Slow, from 70 C up: 10^(5.89 - 0.022 T) / 2 hours if mineral, or 10^(5.77 - 0.0165 T) / 2. Twice that at 55 C."""
    report = gearbox(stage(20, 60), duty={"gear_temperature": temperature})
    found, ordered = by_id(report)["grease_life"], report.design.instance("bearing_0_lower").part.designation
    assert found.value == pytest.approx(min(1, 1 - 0.3 * (found.inputs["P / C"] - 0.05) / 0.05) * hours)
    assert (found.status, Remedy("duty.gear_temperature", "lower") in found.remedies) == (status, status == "warn")
    assert ("synthetic" in ordered) == (temperature == 100)


def test_two_shafts_bend_apart_as_beams_do():
    rigidity = 215_000 * math.pi * 10**4 / 64
    middle, overhung = beam(SideLoad(50, driven=100, mesh=1)), beam(SideLoad(150, driven=100, mesh=1))
    found = MeshBending([middle, overhung], 1, 20)
    assert found.driven == pytest.approx(100 * (100**3 / 48 + 50**2 * 150 / 3) / rigidity)
    assert found.skew == pytest.approx(100 * 50 * (2 * 100 + 3 * 50) / 6 / rigidity)
    assert found.opening == pytest.approx(found.driven * math.sin(math.radians(20)))
    assert overhung.reactions() == pytest.approx((50, 150))


def test_another_mesh_can_push_either_way():
    found = MeshBending([beam(SideLoad(50, driven=1e-9, mesh=1), SideLoad(150, driven=100, mesh=2))], 1, 20)
    assert found.others == pytest.approx(100 * 50 * 100**2 / 16 / (215_000 * math.pi * 10**4 / 64))


def test_life_follows_from_the_lever_rule_on_the_parts_as_placed():
    report = gearbox(stage(20, 60), module=2, torque=15, duty={"speed": 1500})
    design, found = report.design, by_id(report)["bearing_life.pin_0"]
    bearing, teeth = design.beams[0].shaft.bearing, design.meshes[0].toothings[0].teeth
    low, high = (sum(design.instance(f"bearing_0_{end}").space.box[2::3]) / 2 for end in ("lower", "upper"))
    z = design.instance("gear_0").placement.z + (teeth.bottom + teeth.top) / 2
    radial = 5000 / EFFICIENCY / 20 / COS * max(z - low, high - z) / (high - low)
    heavier = max(found.inputs[f"{side}, radial, N"] for side in ("first bearing", "second bearing"))
    assert heavier == pytest.approx(radial, rel=0.02)
    hours = (bearing.dynamic_rating / radial) ** 3 * 1e6 / (60 * 1500)
    assert 0.9 * hours < found.value <= hours  # its own weight shortens it
    assert report.values["bearing_life.pin_0"] == found.value


def test_a_split_gears_springs_push_both_shafts_apart():
    """Both halves press with the springs' force, on opposite flanks. Each pushes outwards by tan(20) of it."""
    design = gearbox(stage(20, 60, anti_backlash="split"), module=1, torque=0.05).design
    spring, axis = next(iter(design.splits.values())).springs.spring, design.instance("gear_1").placement.centre
    arms = [math.dist(each.placement.centre, axis) for each in design.instances if each.name.startswith("spring_1_")]
    rate = 79_000 * spring.wire**4 / (8 * (spring.diameter - spring.wire) ** 3 * spring.coils)
    on_the_teeth = 1.1 * rate * (spring.free_length - spring.length) * sum(arms) / 30
    side_load = 2 * on_the_teeth * 0.364 + 50 / 30 / COS
    assert [sum(shaft.reactions()) for shaft in design.beams] == pytest.approx([side_load] * 2, rel=0.01)


def test_a_shaft_that_has_both_its_gears_cut_on_it_carries_the_torque_between_them():
    report = gearbox(stage(17, 18, shaft_diameter=10), stage(17, 40), module=1, torque=1)
    assert not report.design.beams[1].shaft.presses
    efficiency = 1 - 0.06 * math.pi * (1 / 17 + 1 / 40) - 0.005
    torque = by_id(report)["shaft_stress.pin_1"].inputs["torque T where it acts, N.m"]
    assert torque == pytest.approx(17 / 40 / efficiency)


def loaded_stage(hours, **keys):
    return gearbox(stage(20, 60), module=2, torque=30, duty={"speed": 1500, "life_hours": hours}, **keys)


def test_the_gearbox_lasts_as_long_as_the_set_of_its_bearings():
    """The teeth press with 542 N. The input turns three times as fast."""
    report, risk = loaded_stage(1000), 0.0
    for shaft, speed in zip(report.design.beams, (1500, 500), strict=True):
        (low, high), z = sorted(shaft.supports), shaft.loads[0].z
        for arm in (z - low, high - z):
            load = 10_000 / EFFICIENCY / 20 / COS * arm / (high - low)
            risk += ((shaft.shaft.bearing.dynamic_rating / load) ** 3 * 1e6 / (60 * speed)) ** (-10 / 9)
    found = by_id(report)["bearing_life"]
    assert (found.value, found.status) == (pytest.approx(risk**-0.9, rel=0.05), "pass")
    assert report.values["bearing.life"] == pytest.approx(60 * 1500 * found.value)


def test_a_set_of_bearings_that_misses_its_life_fails_though_each_would_last():
    single = loaded_stage(100, input_diameter=12).values["bearing_life.pin_0"]
    found = by_id(loaded_stage(0.95 * single, input_diameter=12))
    assert (found["bearing_life.pin_0"].status, found["bearing_life"].status) == ("pass", "fail")
    assert found["bearing_life"].remedies[0] == Remedy("input_diameter", "raise")


def test_a_free_shaft_crosses_all_the_clearance_of_its_bearings():
    """On an F683 of the normal class: g5 is 6 um under, the balls have 10, H6 is 9 over, and the ring 8 under."""
    report = gearbox(stage(20, 60, shaft_diameter=3), input_diameter=3)
    assert report.values["bearing_play.mesh_1"] == pytest.approx(2 * (0.006 + 0.010 + 0.009 + 0.008) / COS)


@pytest.mark.parametrize(
    ("stages", "keys"),
    [
        ([stage(20, 60, face_width=1)], {}),
        ([stage(20, 60, shaft_diameter=2)], {"input_diameter": 3}),
        ([stage(20, 60)], {"module": 1, "motor": "NEMA17"}),
    ],
    ids=["teeth", "shaft", "motor"],
)
def test_the_rated_torque_passes_and_a_little_more_fails_the_check_that_is_named(stages, keys):
    light = gearbox(*stages, **keys)
    rated = light.values["rated_torque"]
    sizes = {"input_diameter": light.design.beams[0].shaft.bearing.bore} if "motor" not in keys else {}
    fixed = [{"shaft_diameter": light.design.beams[1].shaft.bearing.bore, **stages[0]}]

    def missed(torque):
        report = gearbox(*fixed, **sizes | keys, torque=torque)
        warned = (each for each in report.checks if each.status == "warn")
        return failures(report) | {each.id: each for each in warned if each.rule.id in ("face_load", "rated_torque")}

    assert missed(0.98 * rated) == {}
    failed = missed(1.03 * rated)
    assert failed.pop("rated_torque").parts == by_id(light)["rated_torque"].parts
    assert by_id(light)["rated_torque"].parts in [each.parts for each in failed.values()]


def test_the_positions_of_machined_seats_skew_the_teeth():
    """Centres within 0.1 let each seat lie 0.05 off. The two shafts lean in unrelated directions."""
    report = gearbox(stage(20, 60, centre_tolerance=0.1, shaft_diameter=15), module=1, torque=1e-5)
    tilts = [0.05 / abs(each.supports[1] - each.supports[0]) for each in report.design.beams]
    assert by_id(report)["face_load.mesh_1"].inputs["skew, mrad"] == pytest.approx(1000 * math.hypot(*tilts), rel=0.02)


def test_seats_that_are_bored_through_both_plates_skew_only_as_those_twist():
    """Spigots of 3 mm have 8 um of play each way at four fits of a post, and lie 10 um off its axis at two."""
    report = gearbox(stage(20, 60, centre_tolerance=0.1), module=0.25, torque=1e-6)
    design = report.design
    diagonal = math.dist(*(design.instance(name).placement.centre for name in ("post_1", "post_3")))
    span = design.beams[0].supports[1] - design.beams[0].supports[0]
    skew = math.hypot(*[0.008] * 4, *[0.010] * 2) / diagonal * 10 / span
    assert by_id(report)["face_load.mesh_1"].inputs["skew, mrad"] == pytest.approx(1000 * skew, rel=0.05)
    for plate in ("housing_lower", "housing_upper"):
        assert any("gear_0, gear_1" in note for note in design.instance(plate).part.notes)


def test_each_stage_carries_the_friction_of_those_after_it():
    report = gearbox(stage(20, 60), stage(20, 60), module=2, torque=9)
    assert [mesh.torque for mesh in report.design.meshes] == pytest.approx([1 / EFFICIENCY**2, 3 / EFFICIENCY])
    assert report.values["torque.input"] == pytest.approx(1 / EFFICIENCY**2)


@pytest.mark.parametrize(("torque", "status"), [(2.9, "pass"), (3, "fail")])
def test_the_rating_ends_at_that_of_a_reducer(torque, status):
    reducer = {"reducer": {**REDUCER["reducer"], "torque": 1}}
    found = by_id(gearbox(reducer, stage(20, 60), module=2, torque=torque))["rated_torque"]
    assert (found.value, found.status) == (pytest.approx(3 * EFFICIENCY, abs=0.01), status)
    assert found.parts == ("reducer_1",)
    assert (Remedy("stages.0.reducer.torque", "raise") in found.remedies) == (status == "fail")
