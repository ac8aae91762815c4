from dataclasses import astuple

import pytest

from encodercad import SpecError, load
from encodercad.mechanics.gears.accuracy import gear_accuracy


@pytest.mark.parametrize(("diameter", "runout"), [(6, 0.013), (15, 0.014)])
def test_the_quoted_fine_pitch_figures(diameter, runout):
    accuracy = gear_accuracy(6, 0.25, diameter, 2)
    assert astuple(accuracy)[:5] == pytest.approx((0.007, 0.006, runout, 0.005, 0.010))
    assert not accuracy.extrapolated


def test_iso_1328_by_its_formulas():
    # Class 5 at m 2, d 100, b 25: 5.9, hypot(6.25, 6.95) and 0.9 x 19.1 um. Class 7 is twice that, rounded.
    accuracy = gear_accuracy(7, 2, 100, 25)
    assert astuple(accuracy)[:3] == pytest.approx((0.012, 0.019, 0.034))
    assert not accuracy.extrapolated


def test_iso_1328_begins_at_module_0_5():
    # Class 5 at m 0.5, d 25, b 4: 5.2, hypot(4.95, 5.25) and 0.9 x 15.15 um.
    accuracy = gear_accuracy(5, 0.5, 25, 4)
    assert astuple(accuracy)[:3] == pytest.approx((0.005, 0.007, 0.014))
    assert not accuracy.extrapolated
    assert gear_accuracy(5, 0.45, 25, 4).extrapolated


@pytest.mark.parametrize(
    "gear", [(7, 0.25, 6, 2), (6, 0.4, 22.4, 2), (6, 0.4, 5.6, 2), (6, 0.4, 8, 6), (6, 1, 20, 3), (12, 2, 100, 25)]
)
def test_what_no_source_covers_is_flagged(gear):
    assert gear_accuracy(*gear).extrapolated


@pytest.mark.parametrize("module", [0.4, 2])
def test_coarser_and_larger_gears_get_wider_tolerances(module):
    base = astuple(gear_accuracy(6, module, 20, 5))[:5]
    for other in (gear_accuracy(7, module, 20, 5), gear_accuracy(6, module, 900, 5)):
        assert all(wide > narrow for wide, narrow in zip(astuple(other)[:5], base, strict=True))


@pytest.mark.parametrize(
    ("preset", "key"), [("gear14", "grade"), ("gearbox140", "grade"), ("encoder58", "gear_module.grade")]
)
def test_an_unknown_grade_is_refused(preset, key):
    with pytest.raises(SpecError, match="12"):
        load(preset, {key: 13})
