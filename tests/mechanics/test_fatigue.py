"""The endurance of a shaft, against the worked examples of DIN 743, supplement 1."""

import pytest

from encodercad.mechanics.shafts import endurance, seat_notch


def test_the_stepped_shaft_of_example_5_2():
    """34CrMo4 with K1 = 0.871, at a shoulder of 42 mm."""
    assert endurance(871, 42, notch=1.497, roughness=5) == pytest.approx(241.9, rel=0.002)
    assert endurance(871, 42, notch=1.497, roughness=5, mean=529.1) == pytest.approx(156.6, rel=0.003)


def test_the_keyed_hub_of_example_5_3():
    """42CrMo4 with K1 = 0.871, at 50 mm."""
    assert endurance(958.1, 50, notch=2.972) == pytest.approx(140.7, rel=0.003)
    assert endurance(958.1, 50, notch=2.972, mean=211.7) == pytest.approx(123.9, rel=0.003)


def test_a_seat_has_the_notch_factors_of_table_1_and_scales_as_example_5_3_does():
    assert [round(seat_notch(tensile, 40), 1) for tensile in (400, 1000, 1200)] == [1.8, 2.7, 2.9]
    assert seat_notch(1229, 40) == pytest.approx(2.95, abs=0.001)
    assert seat_notch(1229, 50) == pytest.approx(2.972, abs=0.002)
