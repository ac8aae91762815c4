"""KiCad finds no fault in the board and no open link, and gerbv reads the same board from the Gerber files."""

import csv
import json
import math
import os
import random
import re
import subprocess
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from PIL import Image
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from encodercad import catalog, load
from encodercad.encoder.board.files import write_board
from encodercad.encoder.checks.board import check_board
from encodercad.encoder.circuit import footprints
from encodercad.kinds import make_design
from planting import encoder, moved, preset
from programs import program

PRESETS = ["encoder58", "encoder58-flat", "encoder-fdm", "encoder-fdm-flat", "encoder-resin"]
SEEDS = range(20)
FINISHED = [*PRESETS, *(f"seed {seed}" for seed in SEEDS), "slanted", "cramped", "one chip"]
PLACED = ["encoder36", "own chip"]
PLOTTED = ["encoder58", "slanted"]
OWN_CHIP = {
    "circuit_module.shaft_sensor.chip": {"base": "iC-MH8", "name": 'a "b" \\ ${c} (磁)'},
    "circuit_module.turn_sensor.chip": "MT6701QT",
    "circuit_module.processor_room": True,
}
SYMBOLS = Path("/usr/share/kicad/symbols")
DOTS_PER_MM = 30
TWO_PIXELS = [(down, along) for down in range(-2, 3) for along in range(-2, 3) if abs(down) + abs(along) <= 2]


class Board(NamedTuple):
    design: object
    folder: Path
    read: dict

    def table(self, name):
        with (self.folder / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    @property
    def components(self):
        return {name: each for name, each in self.read["footprints"].items() if not name.startswith("H")}


def seeded(seed):
    pick = random.Random(seed).choice
    chips = [chip.name for chip in catalog.chips() if chip.pinout]
    cascades = [{"turn_bits": bits} for bits in (4, 8, 12, 16)]
    coprime = [
        {"train": "coprime", "centre_teeth": 20, "wheels": [28, 36, 32, 44][:count], "turn_bits": 4 * count - 4}
        for count in (2, 3, 4)
    ]
    spec = {
        "kind": "encoder",
        "shaft_module": {"shaft_diameter": pick([6, 10])},
        "gear_module": {"module": pick([0.3, 0.4, 0.5, 0.6]), **pick(cascades + coprime)},
        "circuit_module": {"shaft_sensor": {"chip": pick(chips)}, "turn_sensor": {"chip": pick([*chips, "AS5600"])}},
        "protection_module": {"connector": pick(["M12", "M23"])},
    }
    return make_design(load(spec))


def designs():
    found = {name: make_design(load(name)) for name in (*PRESETS, "encoder36")}
    found |= {f"seed {seed}": seeded(seed) for seed in SEEDS}
    qfn = encoder({"circuit_module.turn_sensor.chip": "MT6701QT"})
    found["slanted"] = moved(moved(qfn, "sensor_1", angle=30), "sensor_0", angle=45)
    keys = {"circuit_module.shaft_sensor.chip": "MT6701QT", "circuit_module.turn_sensor.chip": "MT6701QT"}
    found["cramped"] = make_design(load("encoder36", keys))
    single = encoder({"circuit_module.shaft_sensor.chip": "AS5600"})
    others = {sensor.name for sensor in single.sensors[1:]}
    instances = tuple(each for each in single.instances if each.name not in others)
    found["one chip"] = replace(single, sensors=single.sensors[:1], instances=instances)
    return found | {"own chip": moved(encoder(OWN_CHIP), "sensor_1", angle=30)}


def with_faults(text):
    """The preset's board without the tracks of SCK, and with one under a screw's head."""
    x, y = map(float, re.search(r"aux_axis_origin (\S+) ([^)]+)", text).groups())
    screw = preset().design.instance("screw_board_1").placement
    share = 1 - 1.7 / math.hypot(screw.x, screw.y)
    ends = f"(start {x + share * screw.x} {y - share * screw.y}) (end {x + 0.8 * screw.x} {y - 0.8 * screw.y})"
    clock = re.search(r'\(net (\d+) "SCK"\)', text)[1]
    text = re.sub(rf"\(segment .*\(net {clock}\).*", "", text)
    return text.rstrip()[:-1] + f'(segment {ends} (width 0.25) (layer "F.Cu") (net 0)))'


@pytest.fixture(scope="module")
def boards(tmp_path_factory):
    """Each design with its folder and with what one run of KiCad read there."""
    python = Path(program("pcbnew")).with_name("python3")
    found = designs()
    folders = {name: tmp_path_factory.mktemp("design") / "board" for name in (*found, "faulty")}
    for name, design in found.items():
        assert write_board(design, folders[name].parent) is None, name
    for name in PLOTTED:
        (folders[name] / "kicad").mkdir()
    folders["faulty"].mkdir()
    text = (folders["encoder58"] / "board.kicad_pcb").read_text("utf-8")
    (folders["faulty"] / "board.kicad_pcb").write_text(with_faults(text), "utf-8")
    command = [python, "-E", Path(__file__).with_name("kicad_reader.py")]
    home = {"XDG_CONFIG_HOME": str(tmp_path_factory.mktemp("settings"))}
    files = [folder / "board.kicad_pcb" for folder in folders.values()]
    output = subprocess.run([*command, *files], stdout=subprocess.PIPE, check=True, env=os.environ | home).stdout
    reads = zip(folders, json.loads(output), strict=True)
    return {name: Board(found.get(name), folders[name], read) for name, read in reads}


@pytest.mark.parametrize("name", FINISHED + PLACED)
def test_no_rule_is_broken_and_no_link_is_open(boards, name):
    design, folder, read = boards[name]
    report = (folder / "board.rpt").read_text()
    assert "Found 0 DRC violations" in report
    assert "Found 0 unconnected pads" in report
    assert (folder / "gerbers.zip").exists() == (name in FINISHED)
    radius = design.instance("board").part.shape.bodies[0].outline[0][0]
    assert read["area"] == pytest.approx(math.pi * radius**2, rel=0.002)
    assert {"top: screw_board_1", "bottom: housing_upper"} <= set(read["areas"])
    assert ("top: components at most 3 mm high" in read["areas"]) == (name in PLACED)


def test_a_board_with_one_chip_has_room(boards):
    checks = [each for each in check_board(boards["one chip"].design) if each.id.startswith("board_room")]
    assert [each.status for each in checks] == ["pass", "pass"]


def test_a_track_under_a_screws_head_and_a_missing_one_are_found(boards):
    report = (boards["faulty"].folder / "board.rpt").read_text()
    assert "[items_not_allowed]" in report
    assert "[unconnected_items]" in report


@pytest.mark.parametrize("name", FINISHED)
def test_each_pin_has_its_net_its_capacitor_and_its_pull_up(boards, name):
    components, wiring = boards[name].components, boards[name].design.wiring
    nets = {reference: [pad["net"] or None for pad in each["pads"]] for reference, each in components.items()}
    capacitors = [each for reference, each in components.items() if reference.startswith("C")]
    for number, device in enumerate(wiring.devices, 1):
        assert nets[f"U{number}"][: len(device.pins)] == [pin.net for pin in device.pins]
        for pin, nanofarads in device.pinout.capacitors:
            pad = components[f"U{number}"]["pads"][pin - 1]
            wanted = ({100: "100 nF", 1000: "1 uF"}[nanofarads], [pad["net"], "GND"])
            fitting = (each for each in capacitors if (each["value"], [p["net"] for p in each["pads"]]) == wanted)
            assert min(math.dist(each["pads"][0]["at"], pad["at"]) for each in fitting) < (2 if name in PRESETS else 5)
    pulled_up = [ends for reference, ends in nets.items() if reference.startswith("R")]
    assert sorted(pulled_up) == sorted([net, "5V"] for net in wiring.pull_ups)
    assert [net for net in nets["J1"] if net] == [pin.net for pin in wiring.header]
    assert {f"{number} {pin.net}" for number, pin in enumerate(wiring.header, 1)} <= set(boards[name].read["print"])


@pytest.mark.parametrize(
    ("reference", "library", "symbol", "nets"),
    [
        (
            "U1",
            "Sensor_Magnetic",
            "AS5047D",
            {"CS": "CS0", "CLK": "SCK", "MISO": "MISO", "MOSI": "MOSI", "TST": "GND", "GND": "GND"}
            | {"VDD": "5V", "VDD3V3": "LDO0"},
        ),
        (
            "U5",
            "Interface_Expansion",
            "TCA9548APWR",
            {name: name for name in ("SDA", "SCL", "RESET", "SD0", "SC0", "SD1", "SC1", "SD2", "SC2", "GND")}
            | {"VCC": "5V", "A0": "GND", "A1": "GND", "A2": "GND"},
        ),
    ],
)
def test_the_nets_are_on_the_pins_that_kicads_symbols_name(boards, reference, library, symbol, nets):
    text = (SYMBOLS / f"{library}.kicad_sym").read_text("utf-8").split(f'(symbol "{symbol}"')[1].split("\n  (symbol")[0]
    names = {
        number: name.strip("~{}") for name, number in re.findall(r'\(name "(.*?)".*?\(number "(\d+)"', text, re.DOTALL)
    }
    pads = boards["encoder58"].components[reference]["pads"]
    assert len(pads) == len(names)
    assert {names[pad["number"]]: pad["net"] for pad in pads if pad["net"]} == nets


def test_the_pads_lie_where_those_of_kicads_footprints_do(boards):
    compared = [each for board in boards.values() for each in board.components.values() if each["library"]]
    assert {"AS5047P", "AS5600", "MT6701", "MT6701QT", "TCA9548A", "Header", "100 nF"} <= {c["value"] for c in compared}
    for each in compared:
        for pad in each["pads"]:
            theirs = (other["at"] for other in each["library"] if other["number"] == pad["number"])
            assert min(math.dist(pad["at"], at) for at in theirs) < 0.15, (each["value"], pad)


@pytest.mark.parametrize("name", FINISHED)
def test_nothing_stands_over_a_sensor_or_under_a_screws_head(boards, name):
    design, components = boards[name].design, boards[name].components
    spans = {
        key: shapely.MultiPoint([pad["at"] for pad in each["pads"]]).convex_hull for key, each in components.items()
    }
    for sensor in design.sensors:
        centre = shapely.Point(design.instance(sensor.name).placement.centre)
        others = (span for key, span in spans.items() if key != f"U{sensor.number + 1}")
        assert min(map(centre.distance, others)) > sensor.chip.body_width / 2
    for screw in (each for each in design.instances if each.name.startswith("screw_board")):
        head = max(radius for radius, *_ in screw.part.shape.bodies[0].section)
        assert min(map(shapely.Point(screw.placement.centre).distance, spans.values())) > head + 0.5


@pytest.mark.parametrize("name", ["encoder58", "slanted", "own chip"])
def test_each_chip_is_locked_under_the_board_on_its_magnet_with_pad_1_at_its_mark(boards, name):
    design = boards[name].design
    for sensor, row in zip(design.sensors, boards[name].table("chips.csv"), strict=True):
        found = boards[name].components[f"U{sensor.number + 1}"]
        assert (found["locked"], found["on_back"]) == (True, True)
        assert found["value"].replace("$ {", "${") == sensor.chip.name
        assert found["at"] == pytest.approx(design.instance(sensor.magnet).placement.centre, abs=1e-5)
        assert found["angle"] == pytest.approx(float(row["rotation_deg"]))
        pins = [pad["at"] for pad in found["pads"][: sensor.chip.pins]]
        assert not shapely.LinearRing(pins).is_ccw
        mark = (float(row["pin_1_x_mm"]), float(row["pin_1_y_up_mm"]))
        assert min(range(len(pins)), key=lambda index: math.dist(pins[index], mark)) in (0, len(pins) - 1)
        assert math.dist(pins[0], pins[1]) == pytest.approx(sensor.chip.pitch, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "header"), [("encoder58-flat", "53261-1071"), ("encoder58", "53261-0871"), ("cramped", None)]
)
def test_the_lists_have_every_component_with_an_order_code_and_its_place(boards, name, header):
    components = {key: each for key, each in boards[name].components.items() if header or key != "J1"}
    parts = boards[name].table("parts.csv")
    listed = {key: row for row in parts for key in row["Designator"].split(",") if key}
    assert {key: row["Value"].split(",")[0] for key, row in listed.items()} == {
        key: each["value"] for key, each in components.items()
    }
    assert sum(int(row["Quantity"]) for row in parts if row["Designator"]) == len(components)
    assert all(row["Order code"] for row in parts)
    assert header is None or header in listed["J1"]["Order code"]
    positions = {row["Designator"]: row for row in boards[name].table("positions.csv")}
    assert positions.keys() == components.keys()
    for key, row in positions.items():
        each = components[key]
        assert [float(row[column]) for column in ("Mid X", "Mid Y", "Rotation")] == pytest.approx(
            [*each["at"], each["angle"] % 360], abs=1e-5
        )
        assert (row["Layer"] == "bottom") == each["on_back"]


def picture(path):
    """What gerbv draws of a file, in a square of 60 mm about the axis."""
    inches = 60 / 25.4
    window = [
        f"--dpi={DOTS_PER_MM * 25.4:.0f}",
        f"--origin={-inches / 2:f}x{-inches / 2:f}",
        f"--window_inch={inches:f}x{inches:f}",
    ]
    colours = ["--background=#000000", "--foreground=#ffffffff", "--border=0"]
    png = path.with_name(f"{path.name}.png")
    subprocess.run([program("gerbv"), "--export=png", *window, *colours, "-o", png, path], check=True)
    return np.asarray(Image.open(png).convert("L")) > 127


def pixel(point):
    return int((30 - point[1]) * DOTS_PER_MM), int((30 + point[0]) * DOTS_PER_MM)


@pytest.fixture(scope="module", params=PLOTTED)
def plotted(request, boards):
    """A board, and the picture of each file of its archive."""
    board = boards[request.param]
    with zipfile.ZipFile(board.folder / "gerbers.zip") as archive:
        archive.extractall(board.folder / "ours")
    return board, {
        path.stem.removeprefix("board-"): picture(path) for path in sorted((board.folder / "ours").iterdir())
    }


def test_the_gerber_and_drill_files_show_what_kicad_plots_of_the_board_that_it_checked(plotted):
    board, ours = plotted
    theirs = {path.stem.removeprefix("board-"): picture(path) for path in sorted((board.folder / "kicad").iterdir())}
    assert set(ours) - set(theirs) == {"F_Silkscreen", "B_Silkscreen"}
    for name, expected in theirs.items():
        assert expected.any(), name
        for one, other in ((ours[name], expected), (expected, ours[name])):
            rows, columns = np.nonzero(one & ~other)
            assert np.any([other[rows + down, columns + along] for down, along in TWO_PIXELS], axis=0).all(), name


def test_the_copper_of_the_gerber_files_joins_each_net_and_has_no_island(plotted):
    board, layers = plotted
    top, count = ndimage.label(layers["F_Cu"])
    bottom, more = ndimage.label(layers["B_Cu"])
    bottom[bottom > 0] += count
    vias = (top[layers["PTH"]], bottom[layers["PTH"]])
    _, groups = connected_components(coo_array((np.ones(len(vias[0])), vias), shape=(count + more + 1,) * 2))
    pads = {
        (pad["net"] or f"{key} {pad['at']}", groups[(bottom if each["on_back"] else top)[pixel(pad["at"])]])
        for key, each in board.components.items()
        for pad in each["pads"]
    }
    assert len(pads) == len({net for net, _ in pads})
    assert sorted(group for _, group in pads) == sorted(set(groups[1:]))
    ground = groups == next(group for net, group in pads if net == "GND")
    for side in (top, bottom):
        assert ground[side].sum() / DOTS_PER_MM**2 > 0.7 * board.read["area"]


def test_the_print_keeps_off_the_pads_and_marks_each_pin_1(plotted):
    board, layers = plotted
    for side in "FB":
        assert not (layers[f"{side}_Silkscreen"] & layers[f"{side}_Mask"]).any()
    thick = [np.argwhere(ndimage.binary_erosion(layers[f"{side}_Silkscreen"], iterations=5)) for side in "FB"]
    for key, each in board.components.items():
        if key[0] in "UJ":
            dots = thick[each["on_back"]]
            distances = [np.linalg.norm(dots - pixel(pad["at"]), axis=1).min() / DOTS_PER_MM for pad in each["pads"]]
            assert distances[0] == min(distances) < 1.2, key


def test_a_hole_is_drilled_for_each_screw(plotted):
    board, layers = plotted
    screws = [each.placement.centre for each in board.design.instances if each.name.startswith("screw_board")]
    assert all(layers["NPTH"][pixel(centre)] for centre in screws)
    assert ndimage.label(layers["NPTH"])[1] == len(screws) + 2 == 5


@pytest.mark.parametrize("chip", [*catalog.chips(), replace(catalog.chip("MA730"), pins=6)], ids=lambda chip: chip.name)
def test_pads_keep_apart_and_reach_past_the_leads(chip):
    footprint = footprints.of_chip(chip)
    pads = [pad.outline for pad in footprint.pads]
    assert len(pads) == chip.pins + bool(chip.exposed_pad)
    assert min(one.distance(other) for index, one in enumerate(pads) for other in pads[:index]) >= 0.2
    assert -pads[0].bounds[2] < chip.lead_span / 2 - 0.4 < chip.lead_span / 2 + 0.2 < -pads[0].bounds[0]
    assert footprint.courtyard.contains(shapely.union_all(pads))
