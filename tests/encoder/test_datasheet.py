"""The buyer's data sheet, read back from its file."""

import itertools
import math
import re
import subprocess
from dataclasses import replace

import numpy as np
import pypdf
import pytest
import shapely

import encodercad
from encodercad.encoder.calibration.simulation import calibrated_accuracy
from encodercad.encoder.export.datasheet import datasheet_pages, life_chart, write_datasheet
from encodercad.export.drawings.figure import Circle, Line, Text
from encodercad.findings import Rule
from programs import program

NAME = "编码器 Датчик 58 (%s)"


@pytest.fixture(scope="module")
def report():
    return encodercad.check(encodercad.load("encoder58", {"name": NAME}))


def text_of(report, folder):
    write_datasheet(report, folder)
    pages = pypdf.PdfReader(folder / "datasheet.pdf").pages
    assert len(pages) == 3
    return " ".join(" ".join(page.extract_text().split()) for page in pages)


def test_it_has_the_figures_of_the_report_and_says_which_are_estimates(report, tmp_path):
    words = text_of(report, tmp_path)
    for id, pattern in {
        "length": r"Length ([\d.]+) mm",
        "mass": r"Mass ([\d.]+) g Estimate",
        "inertia": r"Inertia at the shaft ([\d.]+) g·cm² Estimate",
        "starting_torque": r"Starting torque ([\d.]+) N·m at 20 °C Estimate",
    }.items():
        assert float(re.search(pattern, words)[1]) == pytest.approx(report.values[id], rel=0.05)
    assert 0 <= float(re.search(r"±([\d.]+)°", words)[1]) - report.values["accuracy"] < 0.1
    assert 0 <= float(re.search(r"±([\d.]+)° for 99 %", words)[1]) - report.values["accuracy_99"] < 0.1
    calibrated = re.search(r"after calibration ±([\d.]+)° with play and heat, by a reference Simulated", words)
    assert 0 <= float(calibrated[1]) - calibrated_accuracy(report.design).in_service < 0.1
    duty = ("Turns counted 4096", "6000 r/min", "80 N radial, 40 N axial", "-40 to 85 °C", "vibration 100 g; 10 g")
    duty += ("Grease 9700 h, seal 10000 h Estimate", f"{int(report.values['outside_field'])} mT for a safe count")
    mounting = ("Ø58 overall", "Ø36 f8", "Ø10 f7", "3 on Ø48", "9 across, 16 long", "Ø53, 3 wide")
    assert [each for each in (*duty, *mounting, "none is measured") if each not in words] == []


def test_it_has_the_pinout_the_supply_the_diameter_and_the_shaft(report, tmp_path):
    words = text_of(report, tmp_path)
    # An AS5047P takes 15 mA, each of three AS5600 6.5, and the multiplexer 0.1. The shaft's 20 mm follow a pilot of 10.
    wanted = (
        "Pin 1 2 3 4 5 6 7 8 Signal 5V GND SCK MISO MOSI SDA SCL CS0",
        "Supply 5 V, at most 35 mA",
        "sketch 2000 r/min",  # half a turn between readings that are at most 15 ms apart
        "Lag 4° at the highest speed",  # 110 us at 6000 r/min
    )
    wanted += ("Outer diameter 58 mm", "Shaft Ø10, ends 30 mm", "M12 plug, 8 pins")
    assert [each for each in wanted if each not in words] == []


def test_a_name_in_any_script_stays_text_in_embedded_fonts(report, tmp_path):
    assert NAME in text_of(report, tmp_path)
    command = [program("pdffonts"), tmp_path / "datasheet.pdf"]
    fonts = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[2:]
    assert len(fonts) > 1
    assert all("yes yes yes" in line for line in fonts)


def test_a_failed_design_is_not_called_rated(report, tmp_path):
    words = text_of(replace(report, checks=(Rule("planted", "Planted").found("fail", ""),)), tmp_path)
    assert "FAILS ITS CHECKS" in words
    assert "checked by calculation" not in words


def test_the_curve_read_against_its_axes_gives_the_life_of_the_report(report):
    chart = life_chart(report.design).items
    labels = [each for each in chart if isinstance(each, Text)]
    digits = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
    decades = [(t.start[1] + t.height / 2, int(t.text[2:].translate(digits))) for t in labels if not t.text.isascii()]
    x = next((t.box[0] + t.box[2]) / 2 for t in labels if t.text == "80")
    curve = max(
        (each for each in chart if isinstance(each, Line) and each.pen == "OUTLINE"), key=lambda c: len(c.points)
    )
    y = np.interp(x, *np.array(curve.points).T)
    assert np.interp(y, *np.array(decades).T) == pytest.approx(math.log10(report.values["bearing.life"]), abs=0.01)
    assert next(each.centre for each in chart if isinstance(each, Circle)) == pytest.approx((x, y), abs=0.1)


@pytest.mark.parametrize(
    ("preset", "keys"),
    [
        ("encoder58", {"name": "W" * 100, "duty.radial_load": 0, "duty.axial_load": 0, "duty.shock": 0}),
        ("encoder58", {"duty.radial_load": 5000, "shaft_module.flange": "synchro"}),
        ("encoder58-flat", {"circuit_module.shaft_sensor.chip": "AS5600"}),
        ("encoder-fdm", {"duty.radial_load": 0, "duty.axial_load": 0}),
    ],
)
def test_no_texts_overlap_and_nothing_leaves_the_page(preset, keys):
    for page in datasheet_pages(encodercad.check(encodercad.load(preset, keys))):
        boxes = [np.add(figure.box, origin * 2) for figure, origin in page.figures]
        assert all(shapely.box(10, 10, 200, 287).covers(shapely.box(*box)) for box in boxes)
        assert all(upper[1] > lower[3] for upper, lower in itertools.pairwise(boxes))
        for figure, _ in page.figures:
            texts = [shapely.box(*each.box) for each in figure.flat() if isinstance(each, Text)]
            assert not any(one.intersects(other) for one, other in itertools.combinations(texts, 2))
