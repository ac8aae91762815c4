"""What years of service and a hard place do to an encoder: each figure against a calculation by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

import encodercad
from encodercad import catalog, load
from encodercad.encoder.checks.bearings import check_bearings
from encodercad.encoder.checks.counting import check_counting, margins_in_service
from encodercad.encoder.checks.gear_module import check_gear_module
from encodercad.encoder.checks.loads import check_shaking
from encodercad.mechanics.bearings import grease_life
from encodercad.mechanics.fits import bond_bending_stress
from planting import advised, by_id, changed, encoder, preset, verdict


def found(check, design=None, **duty):
    """The checks of the preset's parts under another duty."""
    design = design or preset().design
    spec = design.spec.model_copy(update={"duty": design.spec.duty.model_copy(update=duty)})
    return {each.id: each for each in check(replace(design, spec=spec)) if hasattr(each, "status")}


@pytest.mark.parametrize(("diameter", "length", "arm"), [(1.5, 2.8, 5), (8, 2, 3), (3, 3, 0)])
def test_a_bonds_bending_stress_is_that_of_a_peg_on_springs(diameter, length, arm):
    angle, z = np.meshgrid(np.radians(np.arange(0, 360, 10)), length * ((np.arange(200) + 0.5) / 200 - 0.5))
    cos, sin, radius = np.cos(angle), np.sin(angle), diameter / 2
    springs = np.array([1, 0.3 / 1.3, 0.3 / 1.3])[:, None, None]  # across, round and along; Poisson's ratio is 0.35
    modes = np.array([[cos, -sin, 0 * z], [z * cos, -z * sin, -radius * cos]])  # a shift and a tilt
    stiffness = np.einsum("ikab,jkab->ij", modes * springs, modes) * math.pi * diameter * length / z.size
    stress = springs * np.tensordot(np.linalg.solve(stiffness, [2, 2 * arm]), modes, 1)
    assert bond_bending_stress(diameter, length, 2, arm) == pytest.approx(
        np.linalg.norm(stress, axis=0).max(), rel=0.01
    )


@pytest.mark.parametrize(("shock", "status"), [(50, "pass"), (150, "warn"), (400, "fail")])
def test_a_glued_carrier_is_levered_by_a_shock(shock, status):
    design = encoder({"gear_module.carrier_material": "POM"})
    check = found(check_shaking, replace(design, shock=shock))["bond_bending.pin.carrier"]
    (bond,) = (each for each in design.bonds if (each.inner, each.outer) == ("pin_2", "carrier_1"))
    assert check.inputs["force, N"] == pytest.approx(bond.mass / 1000 * 1.8 * shock * 9.81, rel=0.01)
    assert check.status == status


@pytest.mark.parametrize(
    ("speed", "load", "temperature", "wide", "hours"),
    [
        (0.5, 0.05, 100, False, 10**3.34 / 2),
        (0.5, 0.125, 100, True, 10**3.92 / 2 * 0.5),
        (0.01, 0.01, 70, False, 10**4.35 / 2),
        (0.01, 0.01, 20, False, 10**4.35),
    ],
)
def test_grease_life(speed, load, temperature, wide, hours):
    assert grease_life(speed, load, temperature, wide) == pytest.approx(hours)


def test_the_presets_grease_and_seals_outlast_its_duty():
    """85 C and half of 3.1 K. Their NBR stands 120 C for 1000 hours, and twice as long for each 10 K less."""
    grease, seal = (by_id(preset())[id] for id in ("bearing.grease_life", "lip_life.shaft_seal"))
    assert grease.value == pytest.approx(grease_life(6000 / 30000, 185 / 2700, 86.5, True), rel=0.02)
    assert seal.value == pytest.approx(1000 * 2 ** ((120 - 86.5) / 10), rel=0.01)
    assert grease.limit == seal.limit == pytest.approx(1e9 / 6000 / 60)


@pytest.mark.parametrize(("life", "rubber"), [(1e9, "NBR"), (3e9, "FVMQ")])
def test_a_lip_is_of_a_rubber_that_lasts(life, rubber):
    """It runs 20 K over the case, at 105 C, where NBR lasts 2828 hours. HNBR would be too stiff at -40 C."""
    report = verdict({"protection_module.shaft_seal": "lip", "duty.life": life, "shaft_module.bearing": "auto"})
    assert report.design.material_of("shaft_seal").name == rubber
    assert by_id(report)["lip_life.shaft_seal"].status == "pass"


def test_the_pair_lasts_with_the_shock_factor():
    """ISO 281, with a Weibull slope of 10/9 for the pair. Both carry the spring, and the rear one the push."""
    front, rear = 80 * 44.4 / 19.7, 0.56 * 80 * 24.7 / 19.7 + 1.6 * (39.3 + 40)
    pair = sum(((2700 / load) ** 3 * 1e6) ** (-10 / 9) for load in (front, rear)) ** -0.9
    check = by_id(preset())["bearing.shock_life"]
    assert (check.value, check.status) == (pytest.approx(pair / 1.2**3, rel=0.03), "pass")
    assert found(check_bearings, shock_factor=1.25)["bearing.shock_life"].status == "warn"


def test_tooth_wear_is_archards_along_the_line_of_action():
    """0.0005 N.m on 14 teeth of module 0.4, against 56. Two pairs share the load over two base pitches."""
    base_radius, pitch = 2.8 * math.cos(math.radians(20)), math.pi * 0.4 * math.cos(math.radians(20))
    slid_by_a_tooth = (1 + 14 / 56) * pitch**2 / base_radius / 1000
    volume = 1e-7 * (0.5 / base_radius / 2) * slid_by_a_tooth * 1e9
    assert by_id(preset())["tooth_wear"].value == pytest.approx(volume / (1.0 * 0.8))


def in_service(design):
    """With margins of which the first stage's is the least."""
    return found(lambda each: margins_in_service(each, [1.7, 3, 3]), design)


def test_wear_reaches_the_magnet_through_the_ratio():
    """In um: teeth of 7.9 and 2.0 in mesh 1, and 1.8 and 0.4 in mesh 2; pivots of 10.7 and 2.0."""
    first, second = 9.9 / 0.940 + 0.728 * 10.7, 2.2 / 0.940 + 0.728 * 12.7
    angle = math.degrees(first / 11.2 / 4 + second / 12) / 1000
    assert in_service(preset().design)["wear_margin"].value == pytest.approx(angle, rel=0.03)


def test_dry_teeth_wear_out():
    dry = {"lubrication": "dry", "life": 1e10}
    checks = found(check_gear_module, **dry) | found(check_counting, **dry)
    for id in ("tooth_wear", "wear_margin"):
        assert (checks[id].status, advised(checks[id])["duty.lubrication"]) == ("warn", "grease")
    assert "outside_field" not in checks


def test_the_outside_field_takes_the_margin_that_wear_leaves():
    design = preset().design
    weakest = [each.weakest_off_axis for each in design.sensors]
    checks = in_service(design)
    read = 0.05 * checks["outside_field"].value
    own, shaft = (math.degrees(math.asin(read / weakest[number])) for number in (1, 0))
    left = 1.7 - checks["wear_margin"].value
    assert 2 * own + 2 * shaft / 16 == pytest.approx(left, rel=1e-3)


def test_a_chip_that_reads_the_field_in_its_plane_needs_a_shield():
    design = preset().design
    shaft, *others = design.sensors
    design = replace(design, sensors=(replace(shaft, chip=catalog.chip("MT6835")), *others))
    open_shell = in_service(design)["outside_field"]
    assert open_shell.status == "warn"
    remedies = advised(open_shell)
    assert catalog.chip(remedies["circuit_module.shaft_sensor.chip"]).principle == "hall"
    steel = replace(design.instance("shell").part, material=catalog.material(remedies["protection_module.material"]))
    assert in_service(changed(design, "shell", part=steel))["outside_field"].status == "pass"


def test_the_magnets_pull_wears_the_upper_pivot():
    """Dipoles of 0.028 A.m2, 10.8 mm apart, pull with 0.035 N, and the other wheels' add a third. The lever is 2.2."""
    magnet = {"diameter": 5, "height": 1.5, "grade": "N35H"}
    close = {"gear_module.wheels": [28, 36, 32, 44], "circuit_module.turn_sensor.magnet": magnet}
    design = encodercad.check(load("encoder58-flat", close | {"circuit_module.shaft_sensor.magnet": magnet})).design
    (pivot,) = (each for each in design.plain_bearings if (each.turning, each.support) == ("pin_1", "housing_upper"))
    assert pivot.steady_load == pytest.approx(0.7 * 0.035 * 4 / 3 * 2.2, rel=0.15)
    strong = encodercad.check(
        load("encoder58-flat", close | {"circuit_module.shaft_sensor.magnet": {"diameter": 6, "height": 2.5}})
    )
    assert advised(by_id(strong)["journal_wear"])["circuit_module.shaft_sensor.magnet.diameter"] == "lower"
