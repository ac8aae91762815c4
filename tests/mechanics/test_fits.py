"""Press fits against closed forms, and against a numerical solution of the yielding hub."""

import math
from dataclasses import replace

import pytest

from encodercad.mechanics.fits import Elastic, HubJoint

STEEL, SOFT_STEEL, ALUMINIUM = Elastic(210_000, 0.3, 5000), Elastic(210_000, 0.3, 300), Elastic(69_000, 0.33, 240)


@pytest.mark.parametrize(("interference", "stress"), [(0.007, 330), (0.027, 1270)])
def test_the_hoop_stress_of_a_thin_pinion(interference, stress):
    steel = Elastic(206_000, 0.3, 650)
    assert HubJoint(3.5, 4.54, 0, steel, steel).elastic_hoop_stress(interference) == pytest.approx(stress, rel=0.01)


def test_the_pressure_with_like_materials():
    a, b, interference = 10, 16, 0.02
    joint = HubJoint(2 * a, 2 * b, 0, STEEL, STEEL)
    assert joint.pressure(interference) == pytest.approx(210_000 * interference * (b**2 - a**2) / (4 * a * b**2))
    assert joint.pressure(-0.01) == 0


def test_a_thin_bush_in_a_rigid_hub_closes_by_the_interference():
    joint = HubJoint(20, 200, 19.9, Elastic(1e12, 0.3, 1e9), STEEL)
    assert joint.closing_share == pytest.approx(1, rel=0.01)
    assert joint.pressure(0.01) == pytest.approx(210_000 * 0.01 / 20 * 0.05 / 10, rel=0.01)  # E x strain x t / r


def test_the_elastic_limits_of_din_7190():
    rim = HubJoint(20, 30, 0, SOFT_STEEL, STEEL, is_hub_ductile=True)
    assert rim.pressure(rim.allowed_interference()) == pytest.approx((1 - (20 / 30) ** 2) * 300 / math.sqrt(3))
    tube = HubJoint(20, 60, 16, STEEL, SOFT_STEEL, is_hub_ductile=True)
    assert tube.pressure(tube.allowed_interference()) == pytest.approx((1 - 0.8**2) * 300 / math.sqrt(3))


def test_a_thick_hub_may_yield_over_three_tenths_of_its_section():
    joint, zone = HubJoint(20, 40, 0, SOFT_STEEL, STEEL), math.sqrt(1.9)  # (1.9 - 1) / (4 - 1) = 0.3
    assert joint.allowed_interference() == pytest.approx(20 * 2 / math.sqrt(3) * 300 / 210_000)
    assert replace(joint, is_hub_ductile=True).allowed_interference() == pytest.approx(
        zone**2 * joint.allowed_interference()
    )


@pytest.mark.parametrize("zone", [1.2, 1.5, 1.9])
def test_the_pressure_in_a_yielding_hub_is_in_equilibrium(zone):
    """d(radial stress) / dr = (hoop - radial) / r, integrated inward from the free outside."""
    flow, steps = 2 / math.sqrt(3) * 300, 4000
    radii = (10 + 20 * (step + 0.5) / steps for step in range(steps))
    pressure = sum(flow * min(1, (10 * zone / r) ** 2) / r * 20 / steps for r in radii)
    interference = 20 * flow * zone**2 / 210_000
    assert HubJoint(20, 60, 0, SOFT_STEEL, STEEL).pressure(interference) == pytest.approx(pressure, rel=1e-4)


def test_unlike_materials_pass_smoothly_into_yield():
    joint = HubJoint(2, 8, 0, ALUMINIUM, STEEL)
    limit = joint.allowed_interference()
    assert joint.pressure(1.001 * limit) == pytest.approx(1.001 * joint.pressure(limit), rel=2e-4)
    assert joint.pressure(2 * limit) < 0.9 * 2 * joint.pressure(limit)


def test_the_movement_in_a_bond():
    joint = HubJoint(6, 8, 0, ALUMINIUM, STEEL)
    assert joint.bond_movement(1e-3, 4, 0) == pytest.approx(math.hypot(0.003, 0.002))  # free growth
    stretch = 20 * math.pi * 6 * (1 / (69_000 * math.pi * 7) + 1 / (210_000 * math.pi * 9))  # strain for each mm
    assert joint.bond_movement(-1e-3, 100, 20) == pytest.approx(1e-6 / (2 * stretch))
