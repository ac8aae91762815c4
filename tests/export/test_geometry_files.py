import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import cadquery as cq
import pytest

from encodercad.catalog import material
from encodercad.export.geometry import write_geometry
from encodercad.geometry.outlines import circle
from encodercad.geometry.shapes import Hole, Placement, Prism, RadialHole, Shape, Teeth, polar
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.design import Design, Instance, Part
from encodercad.model.gears import gear_shape
from encodercad.solids import GeometryError, solid_of
from encodercad.spec import Spec

STEEL = material("3Cr13")
WEDGE = Part("wedge", "Wedge", Shape((Prism(((0, 0), (3, 0), (0, 6)), 0, 2),)), replace(STEEL, colour=(0.8, 0.4, 0.2)))


def sample(name="sample"):
    holes = [Hole("h", polar(6, angle), 2, 0, 2, "drilled", 0.2) for angle in range(0, 360, 60)]
    bodies = (Prism(circle(9), 0, 4), Prism(circle(3, (6, 0)), 4, 6))
    plate = Part("plate", "Plate", Shape(bodies, (*holes, RadialHole(Hole("r", (0, 0), 1, 10, 5), 30, 2))), STEEL)
    gear = Part("gear", "Gear", gear_shape([Teeth(ToothForm(0.4, 14), 0, 2)], 2), STEEL)
    wedges = [
        Instance(f"wedge_{axis}", WEDGE, "wedges", Placement(1, 2, 30, 40, axis)) for axis in ("up", "down", "radial")
    ]
    others = (Instance("plate", plate, "plate"), Instance("gear_0", gear, "plate", Placement(z=9)))
    return Design(Spec(kind="sample", name=name), (*wedges, *others))


def write(design, folder, formats=frozenset({"step", "stl"})):
    write_geometry(design, folder, formats, lambda _: None)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def test_parts_read_back_and_nothing_is_printed(tmp_path, capfd):
    import trimesh  # not at the top, since other processes load this file

    design = sample()
    assert len(write(design, tmp_path / "new")) == 7
    assert capfd.readouterr() == ("", "")
    for part in design.parts:
        solid = cq.importers.importStep(str(tmp_path / "new/step" / f"{part.name}.step")).val()
        mesh = trimesh.load(tmp_path / "new/stl" / f"{part.name}.stl")
        assert solid.isValid()
        assert solid.Volume() == pytest.approx(solid_of(part.shape).Volume(), rel=1e-6)
        assert mesh.is_volume


def test_only_the_formats_asked_for(tmp_path):
    assert set(write(sample(), tmp_path, {"stl"})) == {"stl/wedge.stl", "stl/plate.stl", "stl/gear.stl"}


@pytest.mark.parametrize("name", ["sample", "wedges"])
def test_assembly_has_modules_instances_colours_and_places(tmp_path, name):
    design = sample(name)
    assert write(design, tmp_path)["assembly.step"].count(b"MANIFOLD_SOLID_BREP") == 3
    wedges, plate = cq.Assembly.load(str(tmp_path / "assembly.step")).children
    assert (wedges.name, plate.name) == ("wedges", "plate_module")
    assert [child.name for child in plate.children] == ["plate", "gear_0"]
    for child, instance in zip(wedges.children, design.instances[:3], strict=True):
        assert child.name == instance.name
        assert child.color.toTuple()[:3] == pytest.approx((0.8, 0.4, 0.2), abs=1e-4)
        assert child.obj.moved(child.loc).Center().toTuple() == pytest.approx(instance.placement.apply(1, 2, 1))


@pytest.mark.parametrize("text", ["编码器 Ø58", "it's');#1=X('", "a\\X2\\b", "100%d {0}", "𠮷 gear"])
def test_text_stays_text(tmp_path, text):
    write(Design(sample().spec, (Instance(text, replace(WEDGE, title=text), text + "2"),)), tmp_path, {"step"})
    (module,) = cq.Assembly.load(str(tmp_path / "assembly.step")).children
    assert (module.name, module.children[0].name) == (text + "2", text)


def test_the_same_bytes_in_any_process(tmp_path):
    here = write(sample(), tmp_path / "first")
    assert write(sample(), tmp_path / "again") == here
    script = "import runpy, sys, pathlib; m = runpy.run_path(sys.argv[1]); m['write'](m['sample'](), pathlib.Path())"
    for seed in "12":
        folder = tmp_path / seed
        folder.mkdir()
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([sys.executable, "-c", script, Path(__file__)], cwd=folder, env=environment, check=True)
        assert {name: (folder / name).read_bytes() for name in here} == here


def test_a_part_that_cannot_be_made_is_named(tmp_path):
    gone = replace(WEDGE, shape=Shape(WEDGE.shape.bodies, WEDGE.shape.bodies))
    with pytest.raises(GeometryError, match="wedge cannot be made: nothing is left"):
        write(Design(sample().spec, (Instance("w", gone, "m"),)), tmp_path)
