"""Each check of a joint passes a sound one, and fails on the fault that it is there for."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from encodercad import catalog
from encodercad.checks.fits import check_fits
from encodercad.checks.joints import check_joints
from encodercad.checks.shock import check_shock
from encodercad.checks.sliding import check_sliding
from encodercad.checks.temperature import check_cold
from encodercad.findings import Check
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Placement, Shape
from encodercad.mechanics.chains import Chain, Link
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Design, Part
from encodercad.model.joints import (
    Bond,
    Cantilever,
    DoubleLocation,
    LipSeal,
    MountedBoard,
    PlainBearing,
    PressFit,
    RingSeat,
    ThrustFace,
    fit_clearance,
    fit_interference,
)
from manual import undocumented
from planting import advised

KEY = ("some.key", "other.key")
EPOXY, COMPOUND = catalog.adhesive("epoxy"), catalog.adhesive("retaining compound")
DOWEL = PressFit("a_1", "b", diameter=3, length=6, interference=(0.007, 0.016), hub_diameter=9, key=KEY, mass=1)
PINION = PressFit(
    "a_1", "b", diameter=3.5, length=3, interference=fit_interference(3.5, "H7", "s6"), hub_diameter=4.54, key=KEY
)
MAGNET = Bond("a_1", "b", diameter=6, length=2.5, clearance=(0.05, 0.2), adhesive=EPOXY, hub_diameter=8, key=KEY)
JOURNAL = PlainBearing(
    "a_1", "b", diameter=2, length=4, clearance=fit_clearance(2, "F7", "h6"), load=2, speed=1500, key=KEY, mass=4
)
FACE = ThrustFace("a_1", "b", inner_diameter=2, outer_diameter=4, load=0, speed=1500, key=KEY, mass=4)
LIP = LipSeal("a_1", "b", size=catalog.shaft_seals(10)[-1], speed=6000, track_hardness=45, key=KEY)
OFFSET = Chain("offset", (Link.within("hole", 0.01), Link.within("spigot", 0.015)))
TWICE = DoubleLocation("a_1", ("b", "a_2"), misalignment=OFFSET, clearance=0.05, key=KEY)
PIN = Cantilever("a_1", diameter=2, length=8, mass=4, arm=5, key=KEY, allowed_deflection=0.02)
BOARD = MountedBoard("a_1", screw_circle_diameter=36, screws=3, thickness=1.6, mass=8, component_length=5, key=KEY)
RING = RingSeat("a_1", catalog.shaft_ring(10), "b", 2, 40, mass=30)
LISTS = {
    PressFit: "press_fits",
    Bond: "bonds",
    PlainBearing: "plain_bearings",
    ThrustFace: "thrust_faces",
    LipSeal: "lip_seals",
    DoubleLocation: "double_locations",
    Cantilever: "cantilevers",
    MountedBoard: "boards",
    RingSeat: "rings",
    catalog.Grease: "greases",
}


def assembled(materials, *joints, **duty):
    """`materials` are those of the parts a and b."""
    builder, (first, second) = AssemblyBuilder(), materials.split()
    for name, material in (("a_1", first), ("a_2", first), ("b", second)):
        part = Part(name[0], name, Shape((tube(0, 40, 0, 1),)), catalog.material(material), key=KEY)
        builder.place(name, part, "module", Placement())
    for joint in joints:
        getattr(builder, LISTS[type(joint)]).append(joint)
    duty = {"temperatures": (-40, 85), "shock": 200, "vibration": 10} | duty
    return builder.complete(Design(SimpleNamespace(duty=None), **duty))


def checked(materials, *joints, **duty):
    design = assembled(materials, *joints, **duty)
    found = [each for run in (check_fits, check_sliding, check_cold, check_shock, check_joints) for each in run(design)]
    return [each for each in found if isinstance(each, Check)]


def faults(checks):
    return {check.id.removesuffix(".b").removesuffix(".a"): check for check in checks if check.status != "pass"}


@pytest.mark.parametrize(
    ("materials", "joint"),
    [
        ("GCr15 Al6061", DOWEL),
        ("GCr15 Al6061", replace(DOWEL, interference=(0.007, 0.033))),
        ("NdFeB Al6061", MAGNET),
        ("brass GCr15", JOURNAL),
        ("brass GCr15", FACE),
        ("3Cr13 3Cr13", replace(JOURNAL, speed=5)),  # it only creeps
        ("NBR 3Cr13", LIP),
        ("303 303", TWICE),
        ("GCr15 303", PIN),
        ("FR4 303", BOARD),
        ("spring-steel 3Cr13", RING),
        ("303 303", catalog.grease_for(-40, 85)),
    ],
)
def test_a_sound_joint_passes(materials, joint):
    checks = checked(materials, joint)
    assert len(checks) > 1
    assert not faults(checks)


WARM_GREASE = catalog.Grease(name="stiff", min_temperature=-20, max_temperature=120)
FAULTS = [
    ("press_yield", "3Cr13 3Cr13", PINION, {}),
    ("press_yield", "GCr15 Al6061", replace(DOWEL, hub_diameter=5.3), {}),  # a thin boss may not yield at all
    ("press_yield", "GCr15 Al6061", replace(DOWEL, interference=(0.007, 0.04)), {}),
    ("press_yield", "GCr15 Al6061", replace(DOWEL, interference=(0.007, 0.033)), {"temperatures": (-196, 20)}),
    ("press_yield", "3Cr13 NdFeB", DOWEL, {}),
    ("press_yield", "POM GCr15", replace(DOWEL, interference=(0.007, 0.1)), {}),  # the inner part yields
    ("press_yield", "303 303", replace(DOWEL, hub_diameter=3), {}),
    ("press_tightness", "GCr15 Al6061", replace(DOWEL, interference=(0.004, 0.016)), {}),  # loose when hot
    ("press_grip", "GCr15 Al6061", replace(DOWEL, torque=0.2), {}),
    ("press_grip", "GCr15 Al6061", replace(DOWEL, mass=40), {}),
    ("bond_shear", "NdFeB Al6061", replace(MAGNET, torque=0.6), {}),  # it would hold at 20 C
    ("bond_strain", "NdFeB Al6061", replace(MAGNET, clearance=(0.0, 0.05)), {}),
    ("bond_gap", "NdFeB Al6061", replace(MAGNET, adhesive=COMPOUND), {}),
    ("bond_yield", "NdFeB Al6061", replace(MAGNET, clearance=(-0.025, 0.05)), {}),
    ("bond_temperature", "303 303", MAGNET, {"temperatures": (0, 125)}),
    ("bond_temperature", "303 303", MAGNET, {"temperatures": (-60, 20)}),
    ("bond_materials", "303 POM", replace(MAGNET, adhesive=COMPOUND), {}),
    ("journal_materials", "3Cr13 GCr15", JOURNAL, {}),
    ("thrust_materials", "Al7075 Al6061", FACE, {}),
    ("journal_pressure", "brass GCr15", replace(JOURNAL, load=90, speed=1), {}),
    ("journal_pv", "POM GCr15", replace(JOURNAL, load=6), {}),
    ("journal_clearance", "POM GCr15", JOURNAL, {}),  # the gear shrinks on to its pin
    ("journal_clearance", "GCr15 POM", replace(JOURNAL, turning_is_outer=False), {}),
    ("journal_shock", "POM GCr15", replace(JOURNAL, mass=200), {}),
    ("thrust_pressure", "brass GCr15", replace(FACE, load=100, speed=1), {}),
    ("thrust_pressure", "brass GCr15", replace(FACE, outer_diameter=2), {}),
    ("thrust_pv", "brass GCr15", replace(FACE, load=10), {}),
    ("thrust_shock", "POM GCr15", replace(FACE, mass=200), {}),
    ("lip_speed", "NBR 3Cr13", replace(LIP, speed=40_000), {}),
    ("lip_temperature", "FKM 3Cr13", LIP, {}),
    ("lip_temperature", "NBR 3Cr13", LIP, {"temperatures": (0, 105)}),  # with the lip's own heat
    ("lip_track", "NBR 303", replace(LIP, speed=8000, track_hardness=0), {}),
    ("temperature.lowest", "FKM 303", TWICE, {}),
    ("temperature.grease", "303 303", WARM_GREASE, {}),
    ("temperature.grease", "303 303", WARM_GREASE, {"temperatures": (0, 130)}),
    ("double_location.a.b", "303 303", replace(TWICE, clearance=0.04), {}),
    ("shock_stress", "303 303", replace(PIN, length=20, arm=18), {}),
    ("shock_deflection", "GCr15 303", replace(PIN, length=20, arm=18), {}),
    ("vibration_stress", "GCr15 303", replace(PIN, diameter=1.5, length=20, arm=18), {}),
    ("shock_deflection", "FR4 303", replace(BOARD, allowed_deflection=0.03), {}),
    ("vibration_deflection", "FR4 303", BOARD, {"vibration": 40}),
    ("groove_load.a_1", "spring-steel 3Cr13", replace(RING, mass=1500), {}),
]


@pytest.mark.parametrize(("id", "materials", "joint", "duty"), FAULTS, ids=[each[0] for each in FAULTS])
def test_a_planted_fault_fails_and_names_a_key(id, materials, joint, duty):
    check = faults(checked(materials, joint, **duty))[id]
    assert check.status == "fail"
    assert not undocumented([check])
    assert set(KEY) <= advised(check).keys() or "duty.temperature" in advised(check)


@pytest.mark.parametrize(
    ("id", "materials", "joint"),
    [
        ("lip_track", "NBR 303", replace(LIP, track_hardness=0)),
        ("journal_materials", "POM POM", JOURNAL),
        ("natural_frequency", "GCr15 303", replace(PIN, length=20, arm=18)),
    ],
)
def test_what_only_shortens_life_warns(id, materials, joint):
    assert faults(checked(materials, joint))[id].status == "warn"


def test_the_figures_of_a_journal_and_a_lip():
    values = {check.id: check.value for check in checked("brass GCr15", replace(JOURNAL, mass=0), LIP)}
    assert values["journal_pv.a.b"] == pytest.approx(0.25 * 0.15708, rel=1e-4)
    assert values["journal_clearance.a.b"] == pytest.approx(6 - 2 * 9.1e-3 * 60)
    assert values["lip_speed.a"] == pytest.approx(3.1416, rel=1e-4)


def test_a_steady_load_lowers_the_fatigue_limit_by_soderbergs_line():
    steel, steady = catalog.material("GCr15"), 55 * 5 / 0.7854
    bare, loaded = (
        next(each for each in checked("GCr15 303", replace(PIN, load=load)) if each.id == "vibration_stress.a")
        for load in (0, 55)
    )
    assert (bare.value, bare.limit) == (loaded.value, steel.bending_limit)
    assert loaded.limit == pytest.approx(steel.bending_limit * (1 - steady / steel.yield_strength), rel=1e-4)


def test_the_limits_of_a_fit():
    assert fit_interference(3.5, "H7", "s6") == pytest.approx((0.007, 0.027))


@pytest.mark.parametrize(("loads", "failing"), [((2, 5, 3), 0), ((90, 2, 120), 2)])
def test_like_joints_give_one_check_of_the_worst(loads, failing):
    joints = [replace(JOURNAL, turning=f"a_{1 + (load == max(loads))}", load=load, mass=0) for load in loads]
    (check,) = (each for each in checked("brass GCr15", *joints) if each.id == "journal_pressure.a.b")
    assert check.value == max(loads) / 8
    assert check.parts[0] == "a_2"
    assert ("a_1" in check.parts) == bool(failing)


def test_a_group_gives_the_share_of_its_worst_member():
    """An offset that is spread evenly up to 0.1 mm fits a play of 0.03 mm on the radius in 30 % of units."""
    offset = Chain("offset", (Link.within("hole", 0.1),))
    joints = [replace(TWICE, misalignment=offset, clearance=clearance) for clearance in (0.19, 0.06, 0.3)]
    check, share = check_fits(assembled("303 303", *joints))
    assert check.limit == 0.03
    assert share.number == pytest.approx(0.3, abs=0.02)


def test_a_joint_is_eased_by_its_sizes_first_and_its_duty_last():
    key = ("duty.speed", "torque", "pin_diameter", "material")
    found = faults(checked("brass GCr15", replace(JOURNAL, load=9000, key=key)))
    ways = [("pin_diameter", "raise"), ("material", "change"), ("torque", "lower")]
    assert list(advised(found["journal_pressure"]).items()) == ways
    assert list(advised(found["journal_shock"]).items()) == [*ways, ("duty.shock", "lower")]
