"""The sketch as a build writes it, compiled by Arduino's tools and run on an emulated Uno: see `uno.js`."""

import functools
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from encodercad import load
from encodercad.encoder.calibration.fit import Correction, terms_of
from encodercad.encoder.calibration.log import read_log
from encodercad.encoder.circuit.errors import angle_errors
from encodercad.encoder.export.firmware import calibration_header, following_speed, write_firmware
from encodercad.kinds import make_design
from programs import program
from sensed import breakout_spec


def flat_with(chip):
    chips = {f"circuit_module.{place}_sensor.chip": chip for place in ("shaft", "turn")}
    return load("encoder58-flat", {"name": "my encoder (磁)", **chips})


SLOWEST = "five AS5600, calibrated"
CORRECTION = Correction(terms_of(0, range(1, 5)), tuple(0.004 * np.exp(1j * np.arange(14))))
SPECS = {
    "AS5600": breakout_spec,
    "AS5047P": lambda: flat_with("AS5047P"),
    "MT6701": lambda: flat_with("MT6701"),
    SLOWEST: lambda: flat_with("AS5600"),
    "mixed": lambda: load("encoder58"),
}
SINGLE_TURN = {"single-turn": lambda: load("encoder58", {"gear_module.turn_bits": 0})}
READY = 0.15
"""Seconds until the sketch has started."""


class Unit:
    """An encoder whose chips are joined to the Uno as its wiring says."""

    def __init__(self, name, folder, cache):
        self.design = make_design((SPECS | SINGLE_TURN)[name]())
        self.wiring = self.design.wiring
        write_firmware(self.design, folder)
        (self.sketch,) = folder.glob("firmware/arduino/*/*.ino")
        if name == SLOWEST:
            header = calibration_header("test", self.design.readout, CORRECTION)
            self.sketch.with_name("calibration.h").write_text(header)
        self.build, self.cache = folder / "build", cache
        self.build.mkdir()
        self.compile()

    def compile(self):
        command = [program("arduino-builder"), "-hardware", "/usr/share/arduino/hardware", "-tools", "/usr/bin"]
        command += ["-hardware", "/usr/share/arduino-builder"]
        command += ["-fqbn", "arduino:avr:uno", "-build-path", self.build, "-build-cache", self.cache]
        command += ["-warnings", "all", "-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"]
        done = subprocess.run([*command, self.sketch], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert not re.search(rf"({self.sketch.name}|encoder.h|sensors.h):\d+:\d+: warning", done.stderr), done.stderr
        assert int(re.search(r"Global variables use (\d+) bytes", done.stdout)[1]) < 1400, "too little for the stack"
        elf = self.build / f"{self.sketch.name}.elf"
        subprocess.run(["avr-objcopy", "-O", "binary", "-R", ".eeprom", elf, self.build / "flash"], check=True)

    @property
    def chips(self):
        arduino = {pin.net: pin.name for pin in self.wiring.header}
        rows = zip(self.wiring.devices, self.design.ratios, angle_errors(self.design), strict=False)
        for number, (device, ratio, errors) in enumerate(rows):
            nets = " ".join(str(pin.net) for pin in device.pins)
            select, channel = re.search(r"CS\d", nets), re.search(r"SD(\d)", nets)
            yield {
                "kind": device.pinout.protocol,
                "select": select and int(arduino[select[0]][1:]),
                "channel": channel and int(channel[1]),
                "speed": float(1 / ratio),
                "offset": 0.37 * number + 0.11,
                "play": errors.backlash / 360,
                "error": (errors.nonlinearity + errors.off_axis) / 360 if number else 0,
                "configuration": 0x40,  # with a bit that the factory has set
                "errors": 1,  # from the start of the bus
            }

    def run(self, motion, events=(), eeprom=None):
        """`motion` is (seconds, turns) from rest at 0, and each event (seconds, what, its new state)."""
        scene = {"program": str(self.build / "flash"), "chips": list(self.chips), "eeprom": eeprom}
        scene |= {"motion": [(0, 0), *motion], "events": events, "multiplexer": self.wiring.buses.multiplexer}
        done = subprocess.run(
            [program("node"), Path(__file__).with_name("uno.js")],
            input=json.dumps(scene),
            capture_output=True,
            text=True,
            env=os.environ | {"NODE_PATH": node_modules()},
        )
        assert done.returncode == 0, done.stderr
        result = json.loads(done.stdout)
        assert result["misuse"] == []
        return result

    @property
    def stored_zeros(self):
        """The memory of a unit that has learned its zeros at the shaft's start."""
        mark = int(re.search(r"ENCODER_DESIGN UINT32_C\((\w+)", self.sketch.with_name("encoder.h").read_text())[1], 16)
        zeros = [
            round(chip["offset"] * (-1 if chip["kind"] == "MT6701" else 1) % 1 * 2**sensor.chip.bits)
            for chip, sensor in zip(self.chips, self.design.sensors, strict=True)
        ]
        checksum = functools.reduce(lambda sum, zero: (31 * sum + zero) % 2**32, zeros, mark)
        return list(np.array([*zeros, checksum], "<u4").tobytes())


@functools.cache
def node_modules():
    return subprocess.run([program("npm"), "root", "--global"], capture_output=True, text=True).stdout.strip()


@pytest.fixture(scope="module")
def unit(tmp_path_factory):
    cache = tmp_path_factory.mktemp("core")
    return functools.cache(lambda name: Unit(name, tmp_path_factory.mktemp("sketch"), cache))


def said(result, start=0.0, end=np.inf):
    return [line["text"] for line in result["lines"] if line["text"].startswith("#") and start < line["time"] < end]


def rows(result):
    """The position in turns, the flags, and where the shaft was."""
    logged = [(line["text"].split(","), line["shaft"]) for line in result["lines"] if line["text"][0].isdigit()]
    return np.array([(int(cells[0]) + float(cells[1]) / 360, int(cells[2]), shaft) for cells, shaft in logged]).T


def test_a_new_unit_learns_its_zeros_and_keeps_them(unit):
    kit = unit("AS5600")
    jerky = [(READY, 0), (0.4, 0.6), (0.45, 0.6), (0.5, 0.5), (1.1, 2.2), (1.3, 2.4), (3.0, 7.3), (3.1, 7.3)]
    first = kit.run(jerky)
    assert first["baud"] == pytest.approx(115200, rel=0.025)
    assert [re.findall(r"\d+", text) for text in said(first) if "to go" in text] == [["7"], ["5"], ["3"]]
    assert "turns,angle,flags,sensor_0,sensor_1,sensor_2,sensor_3" in [line["text"] for line in first["lines"]]
    assert [chip["configuration"] for chip in first["chips"]] == [0x43] * 4
    learned, true = (np.frombuffer(bytes(each[:16]), "<u4") for each in (first["eeprom"], kit.stored_zeros))
    for found, exact, errors in zip(learned, true, angle_errors(kit.design), strict=True):
        allowed = errors.backlash / 2 + errors.zero_share * (errors.nonlinearity + errors.off_axis) + errors.zero_lag
        assert abs(int(found) - int(exact)) * 360 / 4096 <= allowed

    # It is switched on again 123 turns further on, and turned back.
    moved = [(0.0001, 123.4), (READY, 123.4), (0.6, 122.0)]
    positions, flags, shaft = rows(kit.run(moved, eeprom=first["eeprom"]))
    assert positions == pytest.approx(shaft, abs=0.04)
    assert positions[0] == pytest.approx(123.4, abs=1 / 4096)
    assert not flags.any()


def test_a_single_turn_unit_takes_its_zero_at_rest_and_keeps_it(unit):
    single = unit("single-turn")
    first = single.run([(READY + 0.1, 0), (0.6, 1.3)])
    positions, flags, shaft = rows(first)
    assert (positions - shaft + 0.5) % 1 - 0.5 == pytest.approx(0, abs=0.02)
    assert max(shaft) > 1.2 > 1 > max(positions)
    assert not flags.any()
    positions, _, _ = rows(single.run([(0.0001, 7.25), (0.3, 7.25)], eeprom=first["eeprom"]))
    assert positions[0] == pytest.approx(0.25, abs=0.001)


@pytest.mark.parametrize("name", SPECS)
def test_it_follows_the_speed_that_it_states_within_the_times_that_the_margin_assumes(unit, name):
    each = unit(name)
    speed = following_speed(each.design) / 60 * (-1 if name == "MT6701" else 1)
    weak = [(0, number, {"magnet": "weak"}) for number in range(len(each.design.sensors))]  # the most to print
    result = each.run([(READY, 0), (READY + 0.4, 0.4 * speed)], weak, each.stored_zeros)
    positions, flags, shaft = rows(result)
    assert any(f"{abs(speed) * 60:g} r/min" in text for text in said(result))
    assert positions == pytest.approx(abs(shaft), abs=abs(speed) * 0.015)
    assert positions[-1] > 0.35 * abs(speed)
    assert not (flags.astype(int) & 255).any()
    assert result["longestTick"] * abs(speed) < 0.5
    assumed = np.array([connection.read_by_us for connection in each.wiring.buses.connections])
    assert result["readBy"][-1] * 1e6 > 0.8 * assumed[-1]
    assert all(np.array(result["readBy"]) * 1e6 <= assumed)


@pytest.mark.parametrize("name", ["AS5600", "AS5047P", "MT6701"])
def test_a_missing_chip_and_a_wrong_magnet_are_named(unit, name):
    each = unit(name)
    faults = [(0, 1, {"magnet": "weak"}), (0, 2, {"magnet": "strong"}), (0, 3, {"absent": True})]
    result = each.run([(0.4, 0), (0.5, 0.1)], [*faults, (0.4, 3, {"absent": False})], each.stored_zeros)
    complaints = [text for text in said(result) if "sensor_" in text]
    assert len(complaints) == 3
    assert all(map(re.search, ("sensor_1.*weak", "sensor_2.*strong", "sensor_3.*not answer"), complaints))
    assert min(line["time"] for line in result["lines"] if line["text"][0].isdigit()) > 0.4
    assert set(rows(result)[1]) == {256 << 1 | 256 << 2}
    assert name != "AS5600" or result["chips"][3]["configuration"] == 0x43


@pytest.mark.parametrize(
    ("name", "fault", "words"),
    [
        ("AS5600", ("scene", {"multiplexer": False}), "multiplexer"),
        ("AS5600", ("scene", {"clockHeldLow": True}), "multiplexer"),
        ("AS5600", (0, {"magnet": "none"}), "sensor_0.*no magnet"),
        ("AS5047P", (0, {"flipped": 0x0100}), "sensor_0.*not answer"),
        ("AS5047P", ("scene", {"dataHeldLow": True}), "sensor_0.*not answer"),
        ("MT6701", (0, {"flipped": 0x8000}), "sensor_0.*not answer"),
        ("MT6701", ("scene", {"dataHeldLow": True}), "sensor_0.*not answer"),
    ],
)
def test_no_position_is_made_of_a_bad_reading(unit, name, fault, words):
    result = unit(name).run([(0.3, 0)], [(0, *fault)], unit(name).stored_zeros)
    assert any(re.search(words, text) for text in said(result))
    assert not rows(result).size


@pytest.mark.parametrize(
    ("fault", "turns", "words"),
    [
        ((2, {"dirHigh": True}), 0.3, "sensor_2.*wrong way"),
        ((3, {"speed": 0}), 0.3, "sensor_3.*out of step"),
        ((0, {}), 1.5, "Too fast"),
    ],
)
def test_learning_says_what_is_wrong(unit, fault, turns, words):
    result = unit("AS5600").run([(READY, 0), (0.3, turns)], [(0, *fault)])
    assert sum(bool(re.search(words, text)) for text in said(result)) == 1
    assert set(result["eeprom"]) == {255}


def test_a_slipped_gear_is_reported_and_z_starts_the_learning(unit):
    kit = unit("AS5600")
    events = [(0.17, 1, {"offset": 0.48 + 1 / 5}), (0.3, "keys", "z")]
    result = kit.run([(READY, 0), (0.4, 0.6)], events, kit.stored_zeros)
    assert list(rows(result)[1][[0, -1]]) == [0, 1]
    assert any("jumped" in text for text in said(result))
    assert max(line["time"] for line in result["lines"] if line["text"][0].isdigit()) < 0.32


def test_the_zeros_of_another_design_are_not_used(unit):
    result = unit("AS5600").run([(0.2, 0)], eeprom=unit("mixed").stored_zeros)
    assert any("No zeros" in text for text in said(result))
    assert not rows(result).size


def test_the_sketch_applies_a_calibration_and_prints_a_log_that_can_be_read(unit, tmp_path):
    each = unit(SLOWEST)
    result = each.run([(READY, 0), (0.5, 1.2)], eeprom=each.stored_zeros)
    (tmp_path / "log.csv").write_text("\r\n".join(line["text"] for line in result["lines"]))
    codes = read_log(tmp_path / "log.csv", [12] * 5, None, pytest.fail).codes
    angles = 2 * np.pi * codes / 4096
    zero = 2 * np.pi * np.array([[chip["offset"] for chip in each.chips]])
    change = np.degrees(CORRECTION.at(angles) - CORRECTION.at(zero))
    assert np.ptp(change) > 1
    expected = np.degrees(angles[:, 0] - zero[0, 0]) + change
    assert np.abs((360 * rows(result)[0] - expected + 180) % 360 - 180).max() < 360 / 4096


def test_the_sketch_has_a_name_that_the_arduino_ide_opens(unit):
    assert unit("AS5047P").sketch.parts[-2:] == ("my_encoder", "my_encoder.ino")
