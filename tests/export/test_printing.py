"""`print/`, read back by lib3mf and trimesh, and sliced by PrusaSlicer."""

import csv
import functools
import itertools
import re
import subprocess
import sys
import zipfile
from collections import Counter

import lib3mf
import numpy as np
import pytest
import shapely
import trimesh
from PIL import Image

import encodercad
from encodercad.export.printing import write_printing
from encodercad.export.printing.plates import pack
from encodercad.export.triangles import mesh_of
from encodercad.geometry.outlines import rectangle, tube
from encodercad.geometry.shapes import Prism, Shape
from encodercad.solids import solid_of
from encodercad.spec.reader import preset, presets
from programs import program

PRINTED = [
    name for name in presets() if re.search(r"^process: *(fdm|resin)", preset(name).read_text("utf-8"), re.MULTILINE)
]


@pytest.fixture(scope="module")
def print_folder(tmp_path_factory):
    """The design of a preset and its `print/`, which is written once."""

    @functools.cache
    def written(name):
        design, folder = encodercad.check(name).design, tmp_path_factory.mktemp("print")
        write_printing(design, folder)
        return design, folder / "print"

    return written


@pytest.fixture(params=PRINTED)
def printed(request, print_folder):
    return print_folder(request.param)


def listed(folder):
    with (folder / "parts.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def read_plate(path):
    """The name and the placed vertices of each build item."""
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    assert model.GetUnit() == lib3mf.ModelUnit.MilliMeter

    @functools.cache
    def read_mesh(number):
        mesh = model.GetMeshObjectByID(number)
        assert mesh.IsManifoldAndOriented()
        return mesh.GetName(), np.frombuffer(b"".join(map(bytes, mesh.GetVertices())), np.float32).reshape(-1, 3)

    items, found = model.GetBuildItems(), []
    while items.MoveNext():
        item = items.GetCurrent()
        name, vertices = read_mesh(item.GetObjectResourceID())
        matrix = np.array([list(row) for row in item.GetObjectTransform().Fields])
        found.append((name, vertices @ matrix[:3] + matrix[3]))
    return found


def test_plates_hold_every_copy_on_the_bed_without_overlap(printed):
    design, folder = printed
    names = Counter()
    for path in folder.glob("*.3mf"):
        items = read_plate(path)
        names.update(name for name, _ in items)
        for _, points in items:
            assert points[:, 2].min() == 0
            assert (points >= 0).all()
            assert (points <= design.bed).all()
        hulls = [shapely.linestrings(points[:, :2]).convex_hull for _, points in items]
        assert all(a.distance(b) > 5 for a, b in itertools.combinations(hulls, 2))
    assert names == Counter(each.part.name for each in design.instances if each.part.printed)


def test_each_stl_is_its_whole_part_standing_on_the_bed(printed):
    design, folder = printed
    parts = {part.name: part for part in design.parts if part.printed}
    assert {path.stem for path in folder.glob("*.stl")} == set(parts)
    for name, part in parts.items():
        mesh = trimesh.load(folder / f"{name}.stl")
        assert mesh.is_watertight
        assert mesh.bounds[0, 2] == 0
        assert mesh.volume == pytest.approx(solid_of(part.shape).Volume(), rel=0.01)


def test_gears_print_without_support(printed):
    design, folder = printed
    support = {row["part"]: row["support"] for row in listed(folder)}
    assert {support[part.name] for part in design.parts if part.toothings and part.printed} == {"no"}


def test_parts_that_need_support_share_no_plate_with_the_others(printed):
    plates = {"yes": set(), "no": set()}
    for row in listed(printed[1]):
        plates[row["support"]].update(row["plates"].split())
    assert plates["no"]
    assert plates["yes"].isdisjoint(plates["no"])


def test_a_long_part_is_turned_to_fit():
    bar = mesh_of(Shape((Prism(rectangle(20, 150), 0, 5),)))
    (plate,) = pack([("bar", bar)] * 2, 200, 100, margin=8)
    assert [(item.turned, item.x, item.y) for item in plate] == [(True, 100, 37), (True, 100, 63)]


def test_round_parts_nest():
    """As squares 6 mm apart, 64 discs of 20 mm would fill the plate."""
    large, small = (mesh_of(Shape((tube(0, diameter, 0, 2),))) for diameter in (97, 20))
    (plate,) = pack([("large", large)] * 3 + [("small", small)] * 8, 220, 220, margin=8)
    discs = [shapely.Point(item.x, item.y).buffer(48.5 if item.name == "large" else 10) for item in plate]
    assert min(a.distance(b) for a, b in itertools.combinations(discs, 2)) > 5.99
    assert shapely.box(7.99, 7.99, 212.01, 212.01).covers(shapely.union_all(discs))
    assert len(pack([("small", small)] * 72, 220, 220, margin=8)) == 2
    assert len(pack([("small", small)] * 66, 220, 220, margin=8)) == 1


def test_the_flat_prototype_takes_one_plate_and_no_support(print_folder):
    design, folder = print_folder("encoder-fdm-flat")
    assert design.bed[:2] == (220, 220)
    assert {(row["plates"], row["support"]) for row in listed(folder)} == {("1", "no")}


def sliced(plate, bed, *options):
    """The G-code of PrusaSlicer with its defaults, the parts left where the plate has them.

    Only the seams are at the rear: finding hidden places for them would take most of the time.
    """
    width, depth, height = bed
    printer = ["--bed-shape", f"0x0,{width}x0,{width}x{depth},0x{depth}", "--max-print-height", str(height)]
    printer += ["--seam-position", "rear"]
    gcode = plate.with_suffix(".gcode")
    command = [program("prusa-slicer"), "--export-gcode", "--dont-arrange", "--datadir", plate.parent / "settings"]
    subprocess.run([*command, *printer, *options, "--output", gcode, plate], check=True, capture_output=True)
    return gcode.read_text()


def test_prusaslicer_puts_all_plastic_on_the_bed(printed):
    design, folder = printed
    (slice_for_resin if design.process.name == "resin" else slice_for_filament)(design, folder)


def slice_for_filament(design, folder):
    """Coarse and hollow, to be quick. The first layer, with skirt, brim and the feet of supports, is as usual."""
    for plate in folder.glob("*.3mf"):
        rows = [row for row in listed(folder) if plate.stem.removeprefix("plate_") in row["plates"].split()]
        options = ["--nozzle-diameter", "4", "--layer-height", "4", "--fill-density", "0", "--perimeters", "1"]
        options += ["--top-solid-layers", "0", "--bottom-solid-layers", "0", "--resolution", "0.2"]
        options += ["--perimeter-generator", "classic", "--no-gap-fill-enabled", "--no-thin-walls", "--no-overhangs"]
        options += ["--no-extra-perimeters", "--solid-infill-below-area", "0"]
        options += ["--support-material"] * any(row["support"] == "yes" for row in rows)
        options += ["--brim-width", "5"] * any(row["brim"] == "yes" for row in rows)
        gcode = sliced(plate, design.bed, *options)
        points = np.array(re.findall(r"^G1 X(\S+) Y(\S+) E", gcode, re.MULTILINE), dtype=float)
        assert ";TYPE:Skirt" in gcode
        assert (points > 0.5).all(), plate.name
        assert (points < np.array(design.bed[:2]) - 0.5).all(), plate.name


def slice_for_resin(design, folder):
    """A resin plate is sliced into pictures of the printer's screen, whose border must stay dark."""
    width, depth, height = design.bed
    printer = ["--bed-shape", f"0x0,{width}x0,{width}x{depth},0x{depth}", "--max-print-height", str(height)]
    printer += ["--display-width", str(width), "--display-height", str(depth), "--display-orientation", "landscape"]
    printer += ["--display-pixels-x", str(round(2 * width)), "--display-pixels-y", str(round(2 * depth))]
    for plate in folder.glob("*.3mf"):
        command = [
            program("prusa-slicer"),
            "--export-sla",
            "--dont-arrange",
            "--datadir",
            folder / "settings",
            *printer,
        ]
        options = ["--printer-technology", "SLA", "--layer-height", "2", "--no-supports-enable", "--no-pad-enable"]
        subprocess.run([*command, *options, "-o", plate.with_suffix(".sl1"), plate], check=True, capture_output=True)
        with zipfile.ZipFile(plate.with_suffix(".sl1")) as archive:
            names = [name for name in archive.namelist() if name.endswith(".png") and "/" not in name]
            lit = np.any([np.asarray(Image.open(archive.open(name))) for name in names], axis=0)
        assert lit.sum() == lit[4:-4, 4:-4].sum() > 0, plate.name


def test_the_filament_is_that_of_prusaslicer(tmp_path):
    keys = {"process": "fdm", "module": 1.5, "teeth": 30, "face_width": 8, "bore": 8, "material": "PLA"}
    report, folder = encodercad.build(encodercad.load("gear14", keys), tmp_path, formats=["print"])
    density = str(report.design.parts[0].material.density)
    gcode = sliced(
        folder / "print/plate_1.3mf", (220, 220, 200), "--layer-height", "0.2", "--filament-density", density
    )
    assert report.values["filament"] == pytest.approx(
        float(re.search(r"filament used \[g\] = (\S+)", gcode)[1]), rel=0.12
    )


def test_the_kit_prints_on_one_plate_in_150_g_and_13_hours(print_folder):
    """Outlines within 0.03 mm slice four times as fast. With the rear seams they save 2 % of the printing time."""
    (plate,) = print_folder("encoder-kit")[1].glob("*.3mf")
    options = ["--layer-height", "0.2", "--filament-density", "1.24", "--resolution", "0.03"]
    gcode = sliced(plate, (220, 220, 250), *options)
    assert float(re.search(r"filament used \[g\] = (\S+)", gcode)[1]) <= 150
    hours, minutes = map(int, re.search(r"printing time \(normal mode\) = (\d+)h (\d+)m", gcode).groups())
    assert hours + minutes / 60 < 0.97 * 13


def test_only_printing_processes_get_the_folder_and_its_bytes_repeat(tmp_path):
    def files(out):
        return {path.name: path.read_bytes() for path in (tmp_path / out).glob("gear14/print/*.*")}

    for out, keys in (("first", {"process": "resin", "module": 1}), ("cut", {"process": "machined"})):
        assert encodercad.build(encodercad.load("gear14", keys), tmp_path / out, formats=["print"]).report.passed
    command = [sys.executable, "-c", "from encodercad.cli import main; main()", "build", "gear14", "--formats", "print"]
    subprocess.run([*command, "--out", tmp_path / "second", "--set", "process=resin", "--set", "module=1"], check=True)
    assert set(files("first")) == {"gear.stl", "plate_1.3mf", "parts.csv"}
    assert files("second") == files("first")
    assert files("cut") == {}
