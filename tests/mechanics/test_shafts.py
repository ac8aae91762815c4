"""Reactions, bending and stress against the handbook's beam formulas."""

import math

import pytest

from encodercad.mechanics.shafts import Section, ShaftBeam, SideLoad, lever_rule

E = 210_000
RIGIDITY = E * math.pi * 10**4 / 64


def beam(sections, supports, **fields):
    return ShaftBeam(sections=tuple(Section(*each) for each in sections), modulus=E, supports=supports, **fields)


def test_the_lever_rule():
    assert lever_rule((0, 16), -28) == pytest.approx((220 / 80, -140 / 80))
    shaft = beam([], (0, 16), loads=(SideLoad(-28, 80), SideLoad(4, 20)))
    assert shaft.reactions() == pytest.approx((220 + 15, 140 + 5))


@pytest.mark.parametrize("supports", [(0, 100), (100, 0)])
@pytest.mark.parametrize(("bore", "left"), [(0, 1), (8, 1 - 0.8**4)], ids=["solid", "tube"])
def test_a_load_in_the_middle(supports, bore, left):
    load = SideLoad(50, 300)
    shaft = beam([(0, 100, 10, bore)], supports, loads=(load,))
    assert shaft.bent(load, 50) == pytest.approx((300 * 100**3 / (48 * RIGIDITY * left), 0))
    assert shaft.bent(load, 0) == pytest.approx((0, 300 * 100**2 / (16 * RIGIDITY * left)))
    assert max(shaft.stresses())[0] == pytest.approx(2 * 7500 / (98.175 * left), rel=1e-4)


def test_an_overhung_load_on_a_thinner_end():
    load = SideLoad(-28, 80)
    shaft = beam([(-28, 0, 5), (0, 16, 10), (16, 40, 3)], (0, 16), loads=(load,), axial_load=40)
    tip = 80 * 28**2 * 16 / (3 * RIGIDITY) + 80 * 28**3 / (3 * RIGIDITY / 16)
    slope = 80 * 28 * 16 / (6 * RIGIDITY)
    assert shaft.bent(load, -28).deflection == pytest.approx(tip)
    for beyond in (20, 30):  # the second lies past the shaft's end
        assert shaft.bent(load, 16 + beyond) == pytest.approx((beyond * slope, slope))
    stress, section, moment = max(shaft.stresses())
    assert (stress, section.diameter, moment) == pytest.approx((2 * (2240 / 12.272 + 40 / 19.635), 5, 2240), rel=1e-4)


def test_balls_that_give_tilt_the_shaft():
    """A 61900 gives 7.3 um under 220 N, and a quarter of that under an eighth of it."""
    found = beam([], (0, 14), balls=(9, 3.175)).bent(SideLoad(-2, 192.5), 28)
    tilt = -(0.0073 + 0.0073 / 4) / 14
    assert found == pytest.approx((0.0073 + 28 * tilt, tilt), rel=0.01)


def test_torsion_adds_to_bending_only_where_the_torque_passes():
    """A tube of 10 by 6 has W = 85.45 mm3, and the rod of 4 beside it 6.283."""
    sections, loads = [(0, 20, 4), (20, 100, 10, 6)], (SideLoad(50, 20),)
    shaft = beam(sections, (0, 100), loads=loads, torque=5, torque_span=(50, 100))
    assert [each[0] for each in shaft.stresses()] == pytest.approx(
        [2 * 200 / 6.283, 2 * 500 / 85.45, 2 * math.sqrt((500 / 85.45) ** 2 + 3 * (5000 / 170.9) ** 2)], rel=1e-4
    )
