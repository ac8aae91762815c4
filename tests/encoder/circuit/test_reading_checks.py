"""Gaps, fields, offsets and delay, against data sheets and hand calculations."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from encodercad import catalog, load
from encodercad.checks.shock import check_shock
from encodercad.encoder.checks.board import check_board
from encodercad.encoder.checks.counting import check_counting
from encodercad.encoder.checks.sensors import check_sensors
from encodercad.encoder.circuit import errors, remedies
from encodercad.encoder.circuit.room import BoardRoom
from encodercad.findings import Check
from encodercad.kinds import make_design
from encodercad.mechanics import magnets
from encodercad.mechanics.chains import Chain, Link
from planting import advised, encoder, moved, preset

SHAFT, TURN = "circuit_module.shaft_sensor", "circuit_module.turn_sensor"


def found(check, design):
    """The checks and the values, each by id."""
    findings = list(check(design))
    checks = {each.id: each for each in findings if isinstance(each, Check)}
    return checks, {each.id: each.number for each in findings if not isinstance(each, Check)}


def with_sensor(design, number, **changes):
    sensors = tuple(replace(each, **changes) if each.number == number else each for each in design.sensors)
    return replace(design, sensors=sensors)


def with_accuracy(design, accuracy):
    circuit = design.spec.circuit_module.model_copy(update={"accuracy": accuracy})
    return replace(design, spec=design.spec.model_copy(update={"circuit_module": circuit}))


@pytest.mark.parametrize(("gap", "status"), [(1.0, "pass"), (1.9, "warn"), (2.2, "fail"), ("auto", "pass")])
def test_the_mt6701_passes_at_its_data_sheets_gap_and_not_beyond_its_range(gap, status):
    checks, values = found(check_sensors, encoder({f"{SHAFT}.chip": "MT6701", f"{SHAFT}.air_gap": gap}))
    assert checks["gap_range.sensor_0"].status == status
    assert checks["field_min.sensor_0"].status == checks["field_max.sensor_0"].status == "pass"
    if status == "fail":
        assert 0.5 <= advised(checks["gap_range.sensor_0"])[f"{SHAFT}.air_gap"] <= 2
    if gap == 1.0:  # its field is stated at the surface, where ams AN5000 plots about 65 mT at a radius of 1.1
        assert values["field.sensor_0"] == pytest.approx(65 / 1.1, rel=0.05)


@pytest.mark.parametrize(
    ("chip", "magnet", "remedy", "better"),
    [
        ("MA730", {"diameter": 6, "height": 6}, ("height", "lower"), {"diameter": 6, "height": 1.5}),
        ("AS5047P", {"diameter": 8, "height": 1}, ("height", "raise"), {"diameter": 8, "height": 4}),
        ("AS5047P", {"diameter": 3, "height": 3}, ("diameter", "raise"), {"diameter": 7, "height": 3}),
    ],
)
def test_the_advice_on_a_magnet_points_the_way_that_helps(chip, magnet, remedy, better):
    keys = {f"{SHAFT}.chip": {"base": chip, "gap_max": 2}, f"{SHAFT}.air_gap": "auto"}
    for size, failing in ((magnet, True), (better, False)):
        checks, _ = found(check_sensors, encoder(keys | {f"{SHAFT}.magnet": size}))
        failed = [each for id, each in checks.items() if re.fullmatch("field.*_0", id) and each.status == "fail"]
        assert bool(failed) == failing
        assert all(advised(each)[f"{SHAFT}.magnet.{remedy[0]}"] == remedy[1] for each in failed)


def test_a_chip_fails_below_its_lowest_temperature():
    checks, _ = found(check_sensors, replace(preset().design, temperatures=(-41, 85)))
    assert checks["temperature_min.sensor_1"].status == "fail"


def test_the_share_of_units_in_the_field_window():
    sensor = preset().design.sensors[0]
    grade = replace(sensor.grade, remanence_min=1200, remanence_max=1200)
    at_limit = float(magnets.Pickup(sensor.pickup.magnet, 1.1).amplitude(1.5))
    chip, chain = replace(sensor.chip, field_max=at_limit), Chain("distance", (Link.within("all", 0.2, 1.6),))
    design = with_sensor(preset().design, 0, temperatures=(20, 20), chip=chip, grade=grade, distance=chain)
    checks, values = found(check_sensors, design)
    # The distance is spread evenly from 1.4 to 1.8, and the field is too strong below 1.5.
    assert values["pass_share.field_max.sensor_0"] == pytest.approx(0.75, abs=0.015)
    assert checks["field_max.sensor_0"].status == "fail"
    assert values["pass_share.field_min.sensor_0"] == 1


def test_beyond_the_off_axis_figure_the_angle_error_decides():
    design = with_sensor(preset().design, 0, off_axis=Chain("off_axis.sensor_0", (Link.within("all", 0.625),)))
    checks, values = found(check_counting, design)
    note, error = checks["off_axis.sensor_0"], values["off_axis_error.sensor_0"]
    assert (note.level, note.value, note.limit) == ("note", pytest.approx(0.625), 0.5)
    assert values["pass_share.off_axis.sensor_0"] == pytest.approx(0.5 / 0.625, abs=0.015)
    assert checks["accuracy"].status == "pass"
    assert 1.0 + error + values["crosstalk.sensor_0"] < values["accuracy"] < 1.0 + error + 0.6
    # Below the chip's own degree, the offset is not what breaks the accuracy.
    for asked, statuses in ((5, "pass note"), (values["accuracy"] - error / 2, "fail fail"), (1, "fail note")):
        checks, _ = found(check_counting, with_accuracy(design, asked))
        assert f"{checks['accuracy'].level} {checks['off_axis.sensor_0'].level}" == statuses
    checks, _ = found(check_counting, moved(preset().design, "sensor_1", x=0.9))
    assert checks["off_axis.sensor_1"].status == checks["decode.stage_1"].status == "fail"


def test_most_units_are_more_accurate_than_the_worst():
    """With one link, 99 % of units lie within 0.99 of its reach. The error goes with the square of the offset."""
    design = with_sensor(preset().design, 0, off_axis=Chain("off_axis.sensor_0", (Link.within("all", 0.6),)))
    _, values = found(check_counting, design)
    gain = (values["accuracy"] - values["accuracy_99"]) / values["off_axis_error.sensor_0"]
    assert gain == pytest.approx(1 - 0.99**2, abs=0.008)


def test_each_chip_tells_its_own_share_of_units():
    design = preset().design
    for number, reach in ((1, 0.5), (2, 0.3125)):
        links = Link.within("all", reach), Link.within("die, which the AS5600's figure allows for", 0.1)
        design = with_sensor(design, number, off_axis=Chain(f"off_axis.sensor_{number}", links))
    checks, values = found(check_counting, design)
    for id, share in (("off_axis.sensor_1", 0.25 / 0.5), ("off_axis.sensor_2", 0.25 / 0.3125)):
        assert values[f"pass_share.{id}"] == pytest.approx(share, abs=0.015)
        assert float(re.search(r"([\d.]+) %", checks[id].text)[1]) == pytest.approx(100 * share, abs=1.5)


def test_delay_and_the_time_between_readings_use_up_the_margin():
    design = preset().design
    at_rest, running = (found(check_counting, replace(design, speed=speed))[1] for speed in (0, 6000))
    # 286 us of the AS5600 less 90 of the AS5047P, and 325 to read both; the magnet turns 2.25 degrees in 1 ms.
    assert at_rest["decode_margin.stage_1"] - running["decode_margin.stage_1"] == pytest.approx(0.521 * 2.25, abs=1e-5)
    assert running["lag.sensor_0"] == pytest.approx(0.110 * 36)
    assert errors.lag_angle(6000 / 16, 2200) == pytest.approx(4.95)
    checks, _ = found(check_counting, with_sensor(design, 1, chip=replace(catalog.chip("AS5600"), delay_us=5000)))
    assert checks["decode.stage_1"].status == checks["decode.wrong_counts"].status == "fail"
    assert advised(checks["decode.stage_1"]).items() >= {f"{TURN}.chip": "AS5047P", "duty.speed": "lower"}.items()


def test_a_chip_without_a_delay_is_named():
    design = with_sensor(preset().design, 1, chip=replace(catalog.chip("AS5600"), delay_us=None))
    assert found(check_counting, design)[0]["delay.sensor_1"].status == "warn"


@pytest.mark.parametrize("hall_radius", [None, 1.0])
def test_the_dipole_estimate_agrees_with_the_exact_crosstalk(hall_radius):
    own, other = magnets.Magnet(4, 2, 1.2), magnets.Magnet(6, 2.5, 1.2)
    exact = magnets.Pickup(own, hall_radius).crosstalk(1.5, (magnets.Neighbour(other, 16, 0, 1.5),))
    stray = np.sin(np.radians(exact)) * magnets.Pickup(own, hall_radius).amplitude(1.5)
    assert magnets.Pickup(other, hall_radius).far_stray_field(1.5, 16) == pytest.approx(stray, rel=0.15)


def test_chips_that_clear_each_other_fail_if_their_pads_do_not():
    design = preset().design
    at = design.instance("sensor_1").placement
    checks, _ = found(check_board, moved(design, "sensor_1", x=-at.x, y=6.4 - at.y, angle=-at.angle))
    assert checks["board_room.chips"].status == "fail"
    assert set(checks["board_room.chips"].parts) == {"sensor_0", "sensor_1"}


def test_a_low_shell_leaves_no_room_for_components_or_wires():
    design = preset().design
    checks, _ = found(check_board, design)
    assert {each.status for each in checks.values()} == {"pass"}
    lower = checks["wire_room.bend"].value - 2
    checks, _ = found(check_board, moved(design, "connector", z=-lower))
    assert [id for id, each in checks.items() if each.status == "fail"] == ["wire_room.bend"]
    shell = design.instance("shell")
    ceiling = shell.placement.z + min(z for radius, z, *_ in shell.part.shape.bodies[0].section if radius == 0)
    top = design.instance("board").placement.z + 1.6
    checks, _ = found(check_board, moved(design, "shell", z=top + 0.5 - ceiling))
    assert checks["board_room.components"].status == checks["wire_room.slack"].status == "fail"
    assert advised(checks["board_room.components"]) == {"protection_module.outer_diameter": "raise"}


def test_room_for_a_processor_is_kept_on_request_and_never_over_a_sensor():
    design = encoder({"circuit_module.processor_room": True, "protection_module.outer_diameter": 70})
    reserved = {each.name: spot.place(each.body) for each, spot in BoardRoom(design).reserved.items()}
    assert {"header", "processor", "line driver"} <= set(reserved)
    assert all(one.disjoint(other) for one, other in itertools.combinations(reserved.values(), 2))
    for sensor in design.sensors:
        centre = shapely.Point(design.instance(sensor.name).placement.centre)
        assert min(centre.distance(each) for each in reserved.values()) > sensor.chip.body_width / 2
    assert "processor" not in {each.name for each in BoardRoom(preset().design).reserved}
    checks, _ = found(check_board, make_design(load("encoder36", {"circuit_module.processor_room": True})))
    assert advised(checks["board_room.components"])["circuit_module.processor_room"] is False


def test_a_large_board_lasts_on_six_inner_posts_and_not_on_three_at_its_rim():
    design = encoder({"gear_module.module": 0.8, "protection_module.outer_diameter": "auto"})
    (board,) = design.boards
    assert board.screws == 6
    assert found(check_shock, design)[0]["vibration_deflection.board"].status == "pass"
    on_rim = replace(board, screws=3, screw_circle_diameter=0.9 * design.values["diameter"])
    assert found(check_shock, replace(design, boards=(on_rim,)))[0]["vibration_deflection.board"].status == "fail"


@pytest.mark.parametrize(("module", "is_advised"), [(0.4, False), (0.25, True)])
def test_a_wider_gap_is_advised_only_where_crosstalk_leaves_some_of_its_gain(module, is_advised):
    keys = {"gear_module.module": module}
    design = encoder(keys)
    wider = encoder(keys | {f"{TURN}.air_gap": 1.2 * design.sensors[1].air_gap.nominal})
    before, after = (errors.angle_errors(each)[1] for each in (design, wider))
    gain = before.off_axis - after.off_axis
    assert gain > 0.05 * before.off_axis
    assert (gain - (after.crosstalk - before.crosstalk) > 0.05 * before.off_axis) == is_advised
    assert (f"{TURN}.air_gap" in [each.key for each in remedies.for_off_axis(design, design.sensors[1])]) == is_advised
