import pytest

from encodercad import catalog
from encodercad.encoder.circuit.wiring import plan_buses


def plan(*names):
    return plan_buses([catalog.chip(name) for name in names])


@pytest.mark.parametrize("shaft", [chip.name for chip in catalog.chips()])
def test_no_two_chips_answer_together(shaft):
    for turn in catalog.chips():
        for count in range(1, 5):
            connections = plan(shaft, *[turn.name] * count).connections
            assert len({(each.bus, each.line, each.address) for each in connections}) == count + 1


@pytest.mark.parametrize("count", [1, 2, 5])
def test_chips_that_share_a_fixed_address_get_a_multiplexer(count):
    found = plan(*["AS5600"] * count)
    assert found.multiplexer == (count > 1)
    assert [each.line for each in found.connections] == list(range(count))


def test_programmable_addresses_share_one_bus():
    found = plan("AS5600", "AS5600L", "AS5600L", "AS5600L")
    assert [(each.line, each.address) for each in found.connections] == [(0, 0x36), (0, 0x40), (0, 0x41), (0, 0x42)]
    assert any("program" in note for note in found.notes)


def test_the_times_add_up():
    # The tests of the sketch hold these to an emulated Uno.
    assert [each.read_by_us for each in plan("AS5047P", *["AS5600"] * 3).connections] == [25, 325, 625, 925]
