"""The field at an encoder's chips, with steel where the formula does not see it."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from encodercad import api, catalog
from encodercad.analysis.steel import simplified
from encodercad.analysis.study import Figure, Solution
from encodercad.encoder import analysis
from encodercad.encoder.checks.sensors import check_sensors
from encodercad.findings import Check
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Placement, Shape
from encodercad.geometry.volume import volume
from encodercad.mechanics import magnets
from encodercad.model.design import Instance, Part
from planting import moved

OUTSIDE = 100.0


def back_of_the_magnet(design):
    sensor = design.sensors[0]
    return design.instance(sensor.magnet).placement.z - sensor.magnet_height


def top_of_the_plate(design):
    """0.5 to 1 mm behind the magnet, at a height that the model's rounding leaves as it is."""
    return (back_of_the_magnet(design) // 0.5 - 1) * 0.5


def solved(design, outside):
    results = list(analysis.field_results(design, outside))
    kinds = {"figures": Figure, "checks": Check, "solutions": Solution}
    return SimpleNamespace(**{name: [r for r in results if isinstance(r, kind)] for name, kind in kinds.items()})


@pytest.fixture(scope="module")
def report():
    return api.check("encoder58")


@pytest.fixture(scope="module")
def result(report):
    """All the steel is taken out, and a steel disc is put just behind the shaft's magnet."""
    design, brass = report.design, catalog.material("brass")
    plate = Part("plate", "Plate", Shape((tube(0, 16, -3, 0),)), catalog.material("C45"))
    instances = [replace(each, part=replace(each.part, material=brass)) for each in design.instances]
    planted = replace(
        design, instances=(*instances, Instance("plate", plate, "", Placement(z=top_of_the_plate(design))))
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(analysis, "REFINEMENTS", (0.8, 1.0))
        return solved(planted, OUTSIDE)


def test_with_no_steel_each_chip_reads_what_the_formula_gives(report, result):
    figures = {figure.id: figure.value for figure in result.figures}
    for sensor in report.design.sensors:
        expected = sensor.pickup.amplitude(sensor.distance.nominal)
        assert figures[f"fe.field_free.{sensor.name}"] == pytest.approx(expected, rel=0.005)


def test_steel_behind_a_magnet_takes_about_what_its_image_does_and_overturns_the_check(report, result):
    sensor, figure = report.design.sensors[0], next(each for each in result.figures if each.id == "fe.field.sensor_0")
    gap = back_of_the_magnet(report.design) - top_of_the_plate(report.design)
    loss = sensor.pickup.steel_loss(sensor.distance.nominal, gap)
    assert -figure.difference == pytest.approx(loss, rel=0.1)
    assert next(check for check in result.checks if check.id == "fe.field_min.sensor_0").status == "fail"


def test_a_steel_shell_shields_the_chips(result):
    """Without it, the disc adds its own field: as a dipole, about 18 % at this chip."""
    figures = {figure.id: figure.value for figure in result.figures}
    assert figures["fe.outside_field.sensor_2"] == pytest.approx(1.18 * OUTSIDE, rel=0.05)
    assert figures["fe.outside_field_steel_shell.sensor_2"] < 0.3 * OUTSIDE


def test_a_strong_outside_field_breaks_the_count(result):
    check = next(check for check in result.checks if check.id == "fe.decode.stage_1")
    assert check.status == "fail"
    assert check.remedies[0].key == "protection_module.material"


def test_vtk_reads_the_tetrahedra_and_their_field(result, tmp_path):
    result.solutions[0].fields.write(tmp_path / "field.vtu")
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "field.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    points = vtk_to_numpy(grid.GetPoints().GetData())
    for index in range(0, grid.GetNumberOfCells(), 500):
        assert grid.GetCell(index).GetClassName() == "vtkQuadraticTetra"
        for edge in range(6):
            start, end, middle = points[[grid.GetCell(index).GetEdge(edge).GetPointId(each) for each in range(3)]]
            assert np.linalg.norm(middle - (start + end) / 2) < 0.3 * np.linalg.norm(end - start)
    flux = vtk_to_numpy(grid.GetCellData().GetArray("outside_along_flux_density_mT"))
    assert np.median(flux, axis=0) == pytest.approx((0, 0, OUTSIDE), abs=0.02 * OUTSIDE)


@pytest.mark.parametrize("name", ["shaft", "shell", "pin_1"])
def test_a_simplified_part_keeps_its_volume(report, name):
    instance = report.design.instance(name)
    sections = [body.section for body in simplified([instance], 0.5, 0.05)]
    turned = sum(2 * np.pi * section.centroid.x * section.area for section in sections)
    assert turned == pytest.approx(volume(instance.part.shape), rel=0.1)


WATCHED = ("field_min.sensor_0", "steel_loss.sensor_0")


def test_the_least_field_allows_for_steel(report):
    """A chip that needs all that free space gives fails. Steel close behind the magnet can take more, and warns."""
    design = report.design
    sensor, heat = design.sensors[0], design.temperatures
    distances = sensor.window_distance.least, sensor.window_distance.most
    free, _ = magnets.Pickup(sensor.pickup.magnet, 1.1).field_limits(distances, sensor.remanences(heat))

    def statuses(margin, design):
        chip = replace(sensor.chip, field_min=free / (1 + margin))
        found = check_sensors(replace(design, sensors=(replace(sensor, chip=chip), *design.sensors[1:])))
        return [each.status for each in found if isinstance(each, Check) and each.id.endswith(WATCHED)]

    assert statuses(0.01, design) == ["fail"]
    assert statuses(0.06, design) == ["pass"]
    assert statuses(0.016, moved(design, "shaft", z=0.04)) == ["pass", "warn"]


def test_an_open_frame_is_solved_without_a_shell(monkeypatch):
    """Its nearest steel is half a diameter from a magnet, where even a whole wall would take under 5 %."""
    monkeypatch.setattr(analysis, "REFINEMENTS", (0.5, 0.6))
    report = api.check(api.load("encoder-kit", {"gear_module.turn_bits": 0}))
    figures = {figure.id: figure for figure in solved(report.design, None).figures}
    assert not any("shell" in id for id in figures)
    assert -0.05 < figures["fe.field.sensor_0"].difference < 0
