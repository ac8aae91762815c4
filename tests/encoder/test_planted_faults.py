"""Every check of the encoder can fail, and says where and what to change when it does."""

import math
import re
from dataclasses import replace

import pytest

from encodercad import catalog, load
from encodercad.checks import run_checks
from encodercad.checks.unverified import unverified_figures
from encodercad.encoder.spec import EncoderSpec
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Shape
from encodercad.mechanics.chains import Chain, Link
from encodercad.spec.fields import dotted_keys
from planting import by_id, changed, encoder, failures, moved, preset, reshaped, verdict

SHAFT_SENSOR, TURN_SENSOR = "circuit_module.shaft_sensor", "circuit_module.turn_sensor"
KEYS = dotted_keys(EncoderSpec)


def family(id):
    """An id without the name of the part, mesh or stage that it is about."""
    head, _, rest = id.partition(".")
    if head in ("bearing", "o_ring") or rest in ("materials", "wrong_counts"):
        return id
    kind = re.fullmatch(r"(mesh|stage|sensor|magnet)_\d+", rest)
    return f"{head}.{kind[1]}" if kind else head


def spec(overrides):
    return lambda _: encoder(overrides)


def with_duty(**keys):
    """The same parts under another duty."""

    def plant(design):
        return replace(design, spec=load("encoder58", {f"duty.{key}": value for key, value in keys.items()}))

    return plant


def bearing(**figures):
    return spec({"shaft_module.bearing": {"base": "61900", **figures}})


def last_gear_outward(distance):
    def plant(design):
        (x0, y0), (x, y) = (design.instance(name).placement.centre for name in ("gear_5", "gear_6"))
        share = distance / math.dist((x0, y0), (x, y))
        return moved(design, "gear_6", "pin_6", "carrier_3", "magnet_3", x=share * (x - x0), y=share * (y - y0))

    return plant


def loose_board(design):
    shaft, *others = design.sensors
    astray = Chain(shaft.off_axis.id, (Link.within("board", 2.0), shaft.off_axis.links[-1]))
    return replace(design, sensors=(replace(shaft, off_axis=astray), *others))


def seal(root=0.0, **gland):
    def plant(design):
        (each,) = design.seals
        figures = {name: share * getattr(each.gland, name) for name, share in gland.items()}
        groove = tuple(size + root for size in each.groove_root)
        return replace(design, seals=(replace(each, groove_root=groove, gland=replace(each.gland, **figures)),))

    return plant


def pinion_form(**figures):
    def plant(design):
        part = design.instance("gear_0").part
        (toothing,) = part.toothings
        toothing = replace(toothing, teeth=replace(toothing.teeth, form=replace(toothing.form, **figures)))
        return changed(design, "gear_0", part=replace(part, toothings=(toothing,)))

    return plant


def tube_for(name, bore, outside):
    def plant(design):
        heights = [corner[1] for corner in design.instance(name).part.shape.bodies[0].section]
        return reshaped(design, name, Shape((tube(bore, outside, min(heights), max(heights)),)))

    return plant


def leaning_wheel(design):
    (chain,) = (each for each in design.chains if each.id == "rim_gap.gear_1")
    return replace(design, chains=(replace(chain, links=(*chain.links, Link.within("more lean", 0.1))),))


def long_screw(design):
    shape = design.instance("screw_body_1").part.shape
    (body,) = shape.bodies
    section = tuple((r, z - 2 if z < -1 else z) for r, z in body.section)
    return reshaped(design, "screw_body_1", replace(shape, bodies=(replace(body, section=section),)))


def one_by_one(design):
    """The steps, with one for each of the like parts that share a step."""
    return [replace(each, repeats=()) for step in design.steps for each in step.moves]


def step_of(design, name):
    return next(number for number, step in enumerate(one_by_one(design)) if name in step.moving)


def fitted_last(name):
    """The other steps go on without the part."""

    def plant(design):
        def without(names):
            return tuple(each for each in names if each != name)

        steps = [
            replace(each, moving=without(each.moving), present=without(each.present)) for each in one_by_one(design)
        ]
        others = without(each.name for each in design.instances)
        last = replace(steps[step_of(design, name)], moving=(name,), present=others)
        return replace(design, steps=(*(step for step in steps if step.moving), last))

    return plant


def swapped_steps(design):
    steps, (a, b) = one_by_one(design), (step_of(design, name) for name in ("pin_1", "housing_upper"))
    steps[a], steps[b] = steps[b], steps[a]
    return replace(design, steps=tuple(steps))


def one_rotor_for_two_gears(design):
    return changed(design, "gear_1", rotor=design.instance("gear_3").rotor)


def thin_land(design):
    return replace(design, rings=tuple(replace(seat, margin=0.1) for seat in design.rings))


def closed_play(design):
    def closed(chain):
        return replace(chain, links=(replace(chain.links[0], lower=-0.2), *chain.links[1:]))

    return replace(design, chains=tuple(closed(c) if c.id == "end_play.gear_2" else c for c in design.chains))


def larger_bore(design):
    shape = design.instance("gear_0").part.shape
    return reshaped(design, "gear_0", replace(shape, cuts=(replace(shape.cuts[0], diameter=4.4),)))


def joints(kind, **figures):
    """Every joint of one kind, with other figures."""
    return lambda design: replace(design, **{kind: tuple(replace(each, **figures) for each in getattr(design, kind))})


def made_of(name, material):
    return lambda design: changed(
        design, name, part=replace(design.instance(name).part, material=catalog.material(material))
    )


def at_temperatures(*ends):
    def fault(design):
        sensors = tuple(replace(each, temperatures=ends) for each in design.sensors)
        return replace(design, temperatures=ends, sensors=sensors)

    return fault


def with_lip(plant):
    return lambda _: plant(encoder({"protection_module.shaft_seal": "lip"}))


def fine_teeth_for_the_process(design):
    return replace(design, process=replace(design.process, least_module=0.5, advised_module=0.6))


FAULTS = [
    ("interference", "moved pin", lambda design: moved(design, "pin_3", x=0.01)),
    ("interference", "sunk shell screw", lambda design: moved(design, "screw_shell_2", reach=-0.1)),
    ("running_clearance", "raised wheel", lambda design: moved(design, "gear_1", z=0.7)),
    ("coaxiality", "pin far from its gear", lambda design: moved(design, "pin_3", x=200)),
    ("coaxiality", "carrier off its gear", lambda design: moved(design, "carrier_1", "magnet_1", y=0.001)),
    ("coaxiality", "magnet and chip off the shaft", lambda design: moved(design, "magnet_0", "sensor_0", x=0.001)),
    ("coaxiality", "equal rotors", one_rotor_for_two_gears),
    ("air_gap.sensor", "lowered chip", lambda design: moved(design, "sensor_2", z=-0.05)),
    ("air_gap.sensor", "small gap", spec({f"{SHAFT_SENSOR}.air_gap": 0.3})),
    ("off_axis.sensor", "moved chip", lambda design: moved(design, "sensor_1", x=0.8)),
    ("field_min.sensor", "wide gap", spec({f"{TURN_SENSOR}.air_gap": 2, f"{TURN_SENSOR}.magnet": {"diameter": 5}})),
    ("field_off_axis.sensor", "loose board", loose_board),
    ("field_max.sensor", "small gap", spec({f"{SHAFT_SENSOR}.air_gap": 0.8})),
    ("temperature.magnet", "heat", spec({"duty.temperature": [0, 160]})),
    ("temperature.sensor", "heat", spec({"duty.temperature": [0, 160]})),
    ("temperature.materials", "heat", spec({"duty.temperature": [0, 160]})),
    ("speed.sensor", "speed", spec({"duty.speed": 40000})),
    ("steel_distance.magnet", "steel seat", spec({"shaft_module.seat_material": "3Cr13"})),
    ("steel_distance.magnet", "steel carrier", spec({"gear_module.carrier_material": "3Cr13"})),
    ("steel_distance.magnet", "steel board", made_of("board", "3Cr13")),
    (
        "turns",
        "a tooth too many",
        spec({"gear_module.submodule": [[56, 15], [61, 14]], "protection_module.outer_diameter": "auto"}),
    ),
    (
        "turns",
        "whole but wrong",
        spec({"gear_module.submodule": [[56, 20], [60, 14]], "protection_module.outer_diameter": "auto"}),
    ),
    ("decode.stage", "poor chip", spec({f"{TURN_SENSOR}.chip": {"base": "AS5600", "nonlinearity": 6}})),
    ("decode.wrong_counts", "poor chip", spec({f"{TURN_SENSOR}.chip": {"base": "AS5600", "nonlinearity": 6}})),
    ("bearing.dynamic_rating", "load", spec({"duty.radial_load": 700})),
    ("bearing.static_rating", "load", spec({"duty.radial_load": 700})),
    ("bearing.life", "load", spec({"duty.radial_load": 700})),
    ("bearing.speed", "speed", spec({"duty.speed": 40000})),
    ("whirl_speed", "plastic shaft", spec({"shaft_module.shaft_material": "POM", "duty.speed": 20000})),
    ("shaft_end_stress", "thin end", spec({"shaft_module.shaft_diameter": 3})),
    ("bearing.shaft_abutment", "wide abutment", bearing(shaft_abutment=16)),
    ("bearing.housing_abutment", "body off the ring", lambda design: moved(design, "body", z=-0.05)),
    ("tip_thickness", "shift", pinion_form(profile_shift=1.2)),
    ("undercut", "shifted in", spec({"gear_module.profile_shift": -0.3})),
    ("tooth_neck", "thinning", pinion_form(thinning=0.9)),
    ("involute_height", "shift", pinion_form(teeth=6, profile_shift=-1.5)),
    ("involute_length", "deep undercut", pinion_form(profile_shift=-1.0)),
    ("rim", "bore", larger_bore),
    ("contact_ratio.mesh", "centres apart", last_gear_outward(0.25)),
    ("contact_ratio_min.mesh", "centres apart", last_gear_outward(0.25)),
    ("face_in_contact.mesh", "raised pinion", lambda design: moved(design, "gear_0", z=1.5)),
    ("interference.mesh", "a quarter pitch out", lambda design: moved(design, "gear_6", angle=1.5)),
    ("interference.mesh", "just beyond its play", lambda design: moved(design, "gear_6", angle=0.6)),
    ("backlash.mesh", "centres close", last_gear_outward(-0.07)),
    ("jam.mesh", "centres close", last_gear_outward(-0.07)),
    ("contact_stress.mesh", "torque", spec({"gear_module.torque": 0.1})),
    ("root_stress.mesh", "torque", spec({"gear_module.torque": 0.1})),
    ("rim_gap", "leaning wheel", leaning_wheel),
    ("end_play", "short posts", closed_play),
    ("assembly_order", "swapped steps", swapped_steps),
    ("assembly_order", "missing step", lambda design: replace(design, steps=design.steps[:-1])),
    ("assembly_path", "gear after the shell", fitted_last("gear_3")),
    ("screw_access", "screw after the shell", fitted_last("screw_board_1")),
    ("thread_engagement", "raised screw", lambda design: moved(design, "screw_housing_2", z=1)),
    ("thread_engagement", "screw beside its hole", lambda design: moved(design, "screw_shell_1", angle=20)),
    ("thread_depth", "long screw", long_screw),
    ("groove_margin", "thin land", thin_land),
    ("groove_load", "load", joints("rings", load=5000)),
    ("o_ring.squeeze", "deep groove", seal(root=-0.4)),
    ("o_ring.squeeze", "shallow groove", seal(root=0.6)),
    ("o_ring.squeeze_min", "deep groove", seal(root=-0.4)),
    ("o_ring.fill", "wide groove", seal(width=1.4)),
    ("o_ring.fill_max", "narrow groove", seal(width=0.9)),
    ("o_ring.stretch", "loose ring", seal(root=-1.6)),
    ("least_wall", "thin ring nut", tube_for("ring_nut", 22.0, 22.4)),
    ("bearing.preload", "spring too weak for the balls", bearing(dynamic_rating=40000)),
    ("gap_range.sensor", "wide gap", spec({f"{TURN_SENSOR}.air_gap": 3.2})),
    ("temperature_min.sensor", "cold", at_temperatures(-55, 20)),
    ("temperature", "cold", at_temperatures(-50, 20)),
    ("bearing.remaining_play", "cold plastic", spec({"shaft_module.material": "POM", "duty.temperature": [-100, 85]})),
    ("bearing.squeeze", "load", with_duty(radial_load=700)),
    ("self_heating", "speed", lambda design: replace(design, speed=25000)),
    ("bond_gap", "loose", joints("bonds", clearance=(0.01, 3))),
    ("bond_shear", "torque", joints("bonds", torque=5)),
    ("bond_strain", "plastic wheel", made_of("gear_0", "POM")),
    ("bond_temperature", "heat", at_temperatures(0, 250)),
    ("press_tightness", "loose", joints("press_fits", interference=(0.0001, 0.012))),
    ("press_grip", "torque", joints("press_fits", torque=5)),
    ("glued_carrier", "plastic carrier", spec({"gear_module.carrier_material": "POM"})),
    ("press_yield", "thin boss", joints("press_fits", hub_diameter=2.65)),
    ("double_location", "no clearance", joints("double_locations", clearance=0.01)),
    ("journal_clearance", "tight", joints("plain_bearings", clearance=(0, 0.01))),
    ("journal_materials", "steel on steel", made_of("housing_lower", "3Cr13")),
    ("journal_pressure", "load", joints("plain_bearings", load=500)),
    ("journal_pv", "speed", joints("plain_bearings", speed=20000)),
    ("journal_shock", "mass", joints("plain_bearings", mass=5000)),
    ("journal_wear", "long life", with_duty(life=1e11)),
    ("thrust_materials", "steel on steel", made_of("housing_lower", "3Cr13")),
    ("thrust_pressure", "load", joints("thrust_faces", load=500)),
    ("thrust_pv", "load", joints("thrust_faces", load=5)),
    ("thrust_shock", "mass", joints("thrust_faces", mass=5000)),
    ("thrust_wear", "long life", with_duty(life=1e11)),
    ("lip_speed", "speed", with_lip(joints("lip_seals", speed=30000))),
    ("lip_temperature", "FKM at -40 C", with_lip(made_of("shaft_seal", "FKM"))),
    ("lip_track", "soft shaft", with_lip(joints("lip_seals", speed=9000, track_hardness=0))),
    ("shock_stress", "shock", lambda design: replace(design, shock=3000)),
    ("shock_deflection", "shock", lambda design: replace(design, shock=3000)),
    ("vibration_stress", "vibration", lambda design: replace(design, vibration=1000)),
    ("vibration_deflection", "vibration", lambda design: replace(design, vibration=100)),
    ("bond_bending", "glued carrier", lambda _: replace(encoder({"gear_module.carrier_material": "POM"}), shock=30000)),
    ("bearing.shock_life", "heavy shocks", with_duty(shock_factor=2)),
    ("bearing.grease_life", "heat", at_temperatures(-40, 125)),
    ("lip_life", "heat", at_temperatures(-40, 115)),
    ("tooth_wear", "dry", with_duty(lubrication="dry")),
    ("wear_margin", "dry for long", with_duty(lubrication="dry", life=1e10)),
    ("outside_field", "chip that reads in its plane", spec({f"{TURN_SENSOR}.chip": "MT6835"})),
    ("process_module", "coarse process", fine_teeth_for_the_process),
]
WARNINGS = {"undercut", "bearing.preload", "bearing.remaining_play", "self_heating", "journal_wear", "thrust_wear"}
WARNINGS |= {"bearing.shock_life", "bearing.grease_life", "lip_life", "tooth_wear", "wear_margin", "outside_field"}
WARNINGS |= {"glued_carrier", "field_off_axis.sensor"}
NOTICES = {"tolerance_standard", "unverified_figures"}
"""These are only ever notes, and are left out when they have nothing to say."""
PLANTED_ELSEWHERE = {
    "accuracy",
    "zeros",
    "board_room",
    "wire_room",
    "countersink",
    "load_distribution",
    "natural_frequency",
    "shop",
    "bond_yield",
}
"""In tests/encoder/circuit, tests/encoder/firmware and tests/checks."""


def test_the_preset_passes():
    assert failures(preset()) == {}


def test_every_check_has_a_planted_fault():
    options = verdict({"protection_module.shaft_seal": "lip", "gear_module.carrier_material": "POM"})
    ids = {family(check.id) for check in (*preset().shown, *options.shown)}
    assert ids - NOTICES - PLANTED_ELSEWHERE == {id for id, _, _ in FAULTS}


@pytest.mark.parametrize(("id", "plant"), [pytest.param(id, plant, id=f"{id}, {what}") for id, what, plant in FAULTS])
def test_a_planted_fault_is_found_and_explained(id, plant):
    report = run_checks(plant(preset().design))
    status = "warn" if id in WARNINGS else "fail"
    found = [check for check in report.checks if family(check.id) == id and check.status == status]
    assert found
    assert status == "warn" or not report.passed
    for check in found:
        assert check.parts
        assert all(map(report.design.instance, check.parts))
        assert check.remedies
        assert {key for each in check.remedies for key in (each.key, *each.together_with)} <= KEYS.keys()
        for remedy in check.remedies:
            load("encoder58", remedy.settings)


def test_equal_rotors_on_two_axes_still_need_their_clearance():
    design = moved(preset().design, "gear_1", z=0.3)
    for name in ("gear_2", "gear_3"):
        design = changed(design, name, rotor=design.instance("gear_1").rotor)
    assert "running_clearance" in failures(run_checks(design))


def test_measured_figures_end_the_notice_about_the_standard():
    measured = {"base_pitch": 0.007, "helix": 0.006, "runout": 0.014, "infeed": 0.005, "centre_distance": 0.01}
    assert by_id(preset())["tolerance_standard"].note
    assert "tolerance_standard" not in by_id(run_checks(encoder({"gear_module.measured": measured})))


def test_an_unverified_figure_is_named():
    chip = {"name": "mine", "bits": 12, "field_min": 30, "field_max": 90, "principle": "in_plane", "die_depth": 0.4}
    report = run_checks(encoder({f"{TURN_SENSOR}.chip": chip}))
    assert by_id(report)["unverified_figures"].note
    assert "off_axis_limit" in unverified_figures(report.design, report.checks)[report.design.sensors[1].chip]
