"""The analyse command, and its files as other programs read them."""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import sync_playwright
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from encodercad import cli
from encodercad.analysis import press_fits, roots
from encodercad.analysis.study import AnalysisError
from encodercad.checks.gears.strength import RatedPair
from programs import program

PAIR = "format: 1\nkind: gear\nname: pair\nmodule: 1\nteeth: 20\nface_width: 8\nmate: {teeth: 40, torque: 0.5}\n"
STAGE = """format: 1
kind: gearbox
name: stage
material: Al7055
housing: {material: Al7055}
duty: {gear_temperature: 70, housing_temperature: 25}
stages: [{driver: 24, driven: 60}]
"""


def analyse(folder, text, *options):
    """Gives the exit status."""
    (folder / "spec.yaml").write_text(text)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stopped:  # noqa: PT012
        patch.setattr(sys, "argv", ["encodercad", "analyse", str(folder / "spec.yaml"), "--out", str(folder), *options])
        cli.main()
    return stopped.value.code


def report_in(folder):
    return json.loads(next(folder.glob("*-analysis/report.json")).read_text())


def statuses(folder):
    return {check["id"]: check["status"] for check in report_in(folder)["checks"]}


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stage")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(press_fits, "REACH", 1.5)  # without the wheel's teeth, which take half of the time
        assert analyse(folder, STAGE) == 0
    return folder


def test_the_report_has_each_figure_beside_its_formula(stage):
    report = report_in(stage)
    figure = next(each for each in report["figures"] if each["id"] == "fe.backlash_change.mesh_1")
    free_growth = 2 * 21 * 23e-6 * 45 * np.sin(np.radians(20))
    assert [figure["value"], figure["formula"]] == pytest.approx([free_growth] * 2, rel=0.002)
    assert report["values"][figure["id"]] == figure["value"]
    assert all(each["converged"] and abs(each["change"]) < 0.02 for each in report["figures"])
    # A steel frame lets the warm plate grow less, which takes more backlash, but never more than if it did not grow.
    assert free_growth < report["values"]["fe.backlash_change_bolted.mesh_1"] < free_growth * 50 / 45


def test_vtk_reads_the_fields(stage):
    def read(name):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(stage / "stage-analysis" / "fields" / name))
        reader.Update()
        assert reader.GetOutput().GetNumberOfCells(), name
        return reader.GetOutput()

    plate = read("heat_housing_upper_free.vtu")
    assert plate.GetCell(0).GetClassName() == "vtkQuadraticTriangle"
    points, moved = (
        vtk_to_numpy(plate.GetPoints().GetData()),
        vtk_to_numpy(plate.GetPointData().GetArray("displacement_mm")),
    )
    assert np.ptp(moved[:, 0]) == pytest.approx(np.ptp(points[:, 0]) * 23e-6 * 5, rel=1e-3)
    corners = points[[plate.GetCell(0).GetPointId(index) for index in range(6)]]
    middles = (corners[:3] + np.roll(corners[:3], -1, axis=0)) / 2
    assert np.abs(corners[3:] - middles).max() < 0.1 * np.ptp(corners, axis=0).max()
    stress = vtk_to_numpy(read("root_mesh_1_driver.vtu").GetPointData().GetArray("principal_stress_MPa"))
    assert stress.max() == pytest.approx(report_in(stage)["values"]["fe.root_stress_nominal.mesh_1.driver"], rel=1e-5)


def test_chromium_shows_the_page_without_a_request(stage):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program("chromium")).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url.partition(":")[0]))
        page.goto((stage / "stage-analysis" / "report.html").as_uri())
        assert set(requests) <= {"file", "data"}
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 5
        assert page.inner_text("[id='fe.backlash_change.mesh_1']").count("0.01487") == 2


def test_a_result_that_overturns_a_check_exits_1(tmp_path, monkeypatch):
    """The fault is planted in the formula: it is made to give a hundredth of the stress."""
    rated = RatedPair.ratings.func
    low = property(
        lambda pair: tuple(each._replace(root_stress_nominal=each.root_stress_nominal / 100) for each in rated(pair))
    )
    monkeypatch.setattr(RatedPair, "ratings", low)
    assert analyse(tmp_path, PAIR + "material: {base: C45, bending_limit: 10}\n") == 1
    assert statuses(tmp_path) == {"formulas": "pass", "fe.root_stress": "fail", "fe.convergence": "pass"}


def test_a_design_that_fails_by_formula_still_fails(tmp_path):
    assert analyse(tmp_path, PAIR, "--set", "material={base: C45, contact_limit: 10}") == 1
    assert statuses(tmp_path) == {"formulas": "fail", "fe.root_stress": "pass", "fe.convergence": "pass"}


def test_a_figure_that_has_not_converged_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(roots, "PLANE_REFINEMENTS", (0.15, 1.0))
    assert analyse(tmp_path, PAIR, "--all") == 0
    assert statuses(tmp_path)["fe.convergence"] == "warn"
    assert re.search(r"% not converged\n.*WARN +fe.convergence", capsys.readouterr().out, re.DOTALL)
    assert "not converged" in (tmp_path / "pair-analysis" / "report.html").read_text("utf-8")


def test_a_model_that_cannot_be_meshed_is_no_pass(tmp_path, monkeypatch, capsys):
    def refuse(*_):
        raise AnalysisError("no mesh")

    monkeypatch.setattr(roots, "root_stress", refuse)
    assert analyse(tmp_path, PAIR) == 2
    assert statuses(tmp_path)["fe.not_analysed.roots"] == "fail"
    assert "no mesh" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PAIR, ("--frame", "C45"), "--frame does not apply"),
        (PAIR, ("--outside-field", "50 G"), "--outside-field does not apply"),
        (PAIR, ("--frame", "C54"), "--frame: Unknown material"),
        (PAIR, ("--outside-field", "-1"), "--outside-field: must be from 0"),
        (PAIR, ("--outside-field", "3 mm"), "--outside-field: "),
        (PAIR.replace(", torque: 0.5", ""), (), "nothing to analyse"),
    ],
)
def test_bad_input_is_refused(tmp_path, capsys, text, options, message):
    assert analyse(tmp_path, text, *options) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.glob("*-analysis"))


def test_without_the_extra_the_command_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    assert analyse(tmp_path, PAIR) == 2
    assert "python build.py analyse" in capsys.readouterr().err


def test_check_imports_none_of_it():
    script = (
        "import sys, encodercad; from encodercad import cli, kinds; [kinds.kind_named(each) for each in kinds.KINDS];"
        "encodercad.check('gear14'); print([name for name in sys.modules if 'analysis' in name.split('.')])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


@pytest.mark.parametrize(("command", "target"), [("analyse", ".[fe]"), ("check", ".")])
def test_the_launcher_installs_the_extra_only_for_analyse(command, target):
    main = runpy.run_path(Path(__file__).parents[2] / "build.py")["main"]
    main.__globals__["set_up"] = sys.exit
    with pytest.raises(SystemExit) as stopped:
        main([command, "gear14"])
    assert stopped.value.code == target
