"""A coprime train: its range, its layout, and the modules that it shares with a cascade."""

import functools
import math

import pytest

from encodercad import SpecError, check, load
from encodercad.encoder.search.coprime import coprime_trains
from planting import advised, failures, preset


@functools.cache
def flat():
    return check("encoder58-flat")


def test_every_wheel_meshes_with_the_centre_pinion_and_carries_a_magnet():
    design = flat().design
    assert [mesh.gears for mesh in design.meshes] == [("gear_0", f"gear_{gear}") for gear in (1, 2, 3, 4)]
    for gear, teeth in enumerate((35, 36, 32, 44), 1):
        wheel, magnet = design.instance(f"gear_{gear}"), design.instance(f"magnet_{gear}")
        assert math.hypot(*wheel.placement.centre) == pytest.approx(0.45 * (20 + teeth) / 2)
        assert magnet.placement.centre == wheel.placement.centre
        assert wheel.placement.z == design.instance("gear_1").placement.z
    assert flat().values["turns"] == 7 * 9 * 8 * 11


def test_it_has_the_duty_and_the_bought_parts_of_the_cascade():
    cascade = preset().design
    assert flat().design.spec.duty == cascade.spec.duty
    for name in ("bearing_front", "wave_spring", "nut", "ring_nut", "o_ring"):
        assert flat().design.instance(name).part == cascade.instance(name).part
    # Its five chips need more pins, in the same body.
    assert flat().design.instance("connector").part.shape == cascade.instance("connector").part.shape


def test_common_factors_give_their_true_shorter_range():
    report = check(load("encoder58-flat", {"gear_module.wheels": [28, 36, 42]}))
    assert failures(report)["turns"].value == math.lcm(7, 9, 21)


def test_wheels_that_do_not_go_round_the_pinion_say_so():
    (only,) = check(load("encoder58-flat", {"gear_module.wheels": [56, 54, 52, 58]})).checks
    assert (only.id, only.limit, advised(only)["gear_module.centre_teeth"]) == ("layout", 360, "raise")


@pytest.mark.parametrize("bits", [1, 5, 10, 13, 16])
def test_the_trains_on_offer_count_enough_turns(bits):
    trains = coprime_trains(2**bits, 0.5, 0.02, 1000, None, None)[:20]
    assert trains
    for _, _, pinion, wheels in trains:
        assert 2 <= len(wheels) <= 4
        assert math.lcm(*(teeth // math.gcd(teeth, pinion) for teeth in wheels)) >= 2**bits


def test_auto_finds_wheels_that_pass():
    report = check({"kind": "encoder", "gear_module": {"train": "coprime", "turn_bits": 7, "module": 0.5}})
    assert failures(report) == {}
    assert report.values["turns"] >= 128


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"turn_bits": 14}, "gear_module.train=coprime"), ({"wheels": [15, 16]}, "only a coprime train")],
)
def test_a_key_of_the_other_train_is_refused(keys, words):
    with pytest.raises(SpecError, match=words):
        load({"kind": "encoder", "gear_module": keys})
