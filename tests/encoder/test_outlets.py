"""Plugs and cable glands, in the shell's end and in its side."""

import functools
import math
from dataclasses import replace

import pytest
from pypdf import PdfReader

from encodercad import check, load
from encodercad.checks import run_checks
from encodercad.encoder.circuit.room import BoardRoom
from encodercad.encoder.export.datasheet import write_datasheet
from encodercad.geometry.shapes import Flat, Hole
from encodercad.model.part_numbers import part_number
from planting import encoder, failures, moved, preset, reshaped, verdict

OUTLETS = [(connector, outlet) for connector in ("M12", "M23", "cable_gland") for outlet in ("axial", "radial")]


@functools.cache
def with_outlet(connector, outlet):
    return verdict({"protection_module.connector": connector, "protection_module.outlet": outlet})


def numbers(design):
    return {each.name: part_number(each.part) for each in design.instances}


@pytest.mark.parametrize(("connector", "outlet"), OUTLETS[1:])
def test_an_outlet_passes_and_changes_only_the_shell_and_the_connector(connector, outlet):
    report, usual = with_outlet(connector, outlet), preset().design
    assert [check.id for check in report.checks if check.status != "pass"] == []
    changed = {name for name, _ in numbers(report.design).items() ^ numbers(usual).items()}
    assert changed == ({"shell"} if connector == "M12" else {"shell", "connector"})
    assert BoardRoom(report.design).reserved == BoardRoom(usual).reserved  # so the copper is the same too


@pytest.mark.parametrize(("connector", "across_flats"), [("M12", 18), ("M23", 25), ("cable_gland", 14)])
def test_a_radial_seat_is_wider_than_the_seal_and_has_three_turns_of_thread_behind_it(connector, across_flats):
    design = with_outlet(connector, "radial").design
    seat, shell = design.instance("connector").placement, design.instance("shell")
    (flat,) = (cut for cut in shell.part.shape.cuts if isinstance(cut, Flat))
    # The head 0.15 under size, the size across the flat 0.15 over (ISO 2768-f), and the hole 0.1 aside.
    diameter, across = flat.diameter - 0.15, flat.across + 0.15
    assert math.sqrt(across * (diameter - across)) - 0.1 > across_flats / 2 + 1
    assert seat.z - shell.placement.z - flat.bottom > across_flats / math.sqrt(3) + 2  # for the wall of a socket
    (bore,) = (hole for hole in shell.part.shape.cuts if isinstance(hole, Hole))
    assert seat.reach - bore.centre[0] - bore.diameter / 2 == pytest.approx(3 * 1.5)
    assert shell.part.mass - with_outlet(connector, "axial").design.instance("shell").part.mass < 30


def test_a_radial_connector_without_its_flat_or_sunk_into_it_overlaps_the_shell():
    design = with_outlet("M12", "radial").design
    shape = design.instance("shell").part.shape
    unmilled = replace(shape, cuts=tuple(cut for cut in shape.cuts if not isinstance(cut, Flat)))
    for faulty in (reshaped(design, "shell", unmilled), moved(design, "connector", reach=-0.2)):
        assert set(failures(run_checks(faulty))["interference"].parts) == {"shell", "connector"}


@pytest.mark.parametrize(("cable", "thread"), [("1/4 in", "M12x1.5"), (8, "M16x1.5")])
def test_the_gland_follows_the_cable(cable, thread):
    design = encoder({"protection_module.connector": "cable_gland", "protection_module.cable_diameter": cable})
    assert design.instance("connector").part.designation.startswith(thread)
    assert thread in [hole.thread.size for hole in design.instance("shell").part.holes if hole.thread]


def test_the_data_sheet_names_a_radial_outlet_and_places_it(tmp_path):
    report = with_outlet("cable_gland", "radial")
    seat = report.design.instance("connector").placement
    write_datasheet(report, tmp_path)
    words = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "datasheet.pdf").pages)
    sizes = (seat.z - report.design.mounting_face, seat.reach + 19)  # the gland stands 19 high
    wanted = ("Cable of Ø6 in a gland, radial", "Ø58", *(f"{size:g}" for size in sizes))
    assert [each for each in wanted if each not in words] == []


@pytest.mark.parametrize("base", ["encoder36", "encoder-resin"])
def test_the_largest_radial_plug_goes_on_a_small_shell_and_on_a_printed_one(base):
    report = check(load(base, {"protection_module.connector": "M23", "protection_module.outlet": "radial"}))
    assert failures(report) == {}
