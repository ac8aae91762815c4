"""A spindle's files, read back."""

import html
import math
import re
import subprocess
import sys

import cadquery as cq
import numpy as np
import pypdf
import pytest
import shapely
import trimesh

import encodercad
from encodercad.export.drawings import write_drawings
from encodercad.export.html.report import write_html
from encodercad.export.triangles import mesh_of
from encodercad.geometry.outlines import tube
from encodercad.geometry.perforation import perforation
from encodercad.geometry.shapes import Hole, RadialHole, Shape
from encodercad.model.finishing import treatment_of
from encodercad.solids import combine, solid_of
from read_back import exported, overlaps
from spindles import FIRST, SMALL, preset, small

HOLE = Hole("ball", (0, 0), 3.0, 12.0, 9.0)
COLUMNS = tuple(RadialHole(HOLE, azimuth, z + azimuth / 200) for azimuth in (0, 20, 170, 300) for z in (3, 7))


def test_the_exported_parts_are_sound_and_the_balls_touch_their_races(tmp_path):
    report = small()
    solids, folder = exported(report, tmp_path, frozenset({"step", "stl"})), tmp_path / "design"
    assert overlaps(solids) == set()
    for part in report.design.parts:
        solid = cq.importers.importStep(str(folder / "step" / f"{part.name}.step")).val()
        mesh = trimesh.load_mesh(folder / "stl" / f"{part.name}.stl")
        assert solid.isValid(), part.name
        assert mesh.is_volume, part.name
        assert mesh.volume == pytest.approx(solid.Volume(), rel=0.01), part.name
    assert (folder / "assembly.step").read_text().count("SPHERICAL_SURFACE") == 1
    for ball, race in (("radial", "shaft"), ("front", "shaft"), ("rear", "clamp_plate")):
        for other in (race, "sleeve"):
            assert solids[f"ball_{ball}_2"].distance(solids[other]) == pytest.approx(0, abs=1e-6)


def test_copied_holes_are_those_that_booleans_cut():
    shape = Shape((tube(20, 24, 0, 12, 0.2),), COLUMNS)
    assert perforation(shape)
    ours, theirs, mesh = solid_of(shape), combine(shape), mesh_of(shape)
    assert ours.isValid()
    assert ours.Volume(1e-6) == pytest.approx(theirs.Volume(1e-6), rel=1e-4)
    assert mesh.volume == pytest.approx(theirs.Volume(1e-6), rel=2e-3)
    for cut in COLUMNS:
        assert not ours.isInside(cut.placement.apply(1.4, 0, 11))
        assert ours.isInside(cut.placement.apply(1.6, 0, 11))
    skin = cq.Compound.makeCompound(theirs.Faces())
    middles = mesh.triangles.mean(axis=1)[::61].tolist()
    assert max(skin.distance(cq.Vertex.makeVertex(*middle)) for middle in middles) <= 0.005


@pytest.mark.parametrize(
    "extra",
    [
        RadialHole(HOLE, 10, 10),
        RadialHole(HOLE, 0, 5),
        RadialHole(HOLE, 90, 1),
        RadialHole(Hole("other", (0, 0), 2.0, 12.0, 9.0), 90, 5),
        Hole("upright", (0, 11), 1.0, 12, 0),
    ],
)
def test_any_other_holes_are_left_to_booleans(extra):
    assert perforation(Shape((tube(20, 24, 0, 12, 0.2),), (*COLUMNS, extra))) is None


def test_the_presets_cage_has_the_volume_of_its_tube_less_288_holes():
    mesh = mesh_of(preset().design.instance("radial_cage").part.shape)
    assert mesh.watertight
    assert mesh.volume == pytest.approx(math.pi * 2.8 * (174 * 42.6 - 288 * 2.05**2), rel=2e-3)


def test_the_cages_note_and_table_give_the_holes_of_the_solid(tmp_path):
    design = preset().design
    write_drawings(design, tmp_path)
    sheets = [
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "drawings/drawings.pdf").pages
    ]
    sheet = next(each for each in sheets if "Columns of holes" in each)
    shape = design.instance("radial_cage").part.shape
    bottom = min(z for _, z in shape.bodies[0].section)
    holes = np.array(sorted((cut.azimuth, cut.height - bottom) for cut in shape.cuts))
    rows = re.findall(r"(\d+)° ((?:\d+\.\d{3}, ){3}\d+\.\d{3})", sheet)
    assert np.array([(float(angle), float(z)) for angle, row in rows for z in row.split(",")]) == pytest.approx(holes)
    start, group, column, row = map(float, re.search(r"Z = (\S+) \+ (\S+) g \+ (\S+) c \+ (\S+) r", sheet).groups())
    noted = [(5 * (6 * g + c), start + group * g + column * c + row * r) for g, c, r in np.ndindex(12, 6, 4)]
    assert np.array(noted) == pytest.approx(holes)
    assert all("7.4 to 9.4 µm" in race for race in sheets[1:3])
    # Metal must be left for the fit: the sleeve may be 35.02 long, and a ball 0.01 over its size.
    assert float(re.search(r"end at least (\S+) from", sheets[1])[1]) > 35.02 + 2 * 4.01
    assert "43 ±0.05" in sheets[1]


def test_the_races_carry_the_tolerances_that_the_runout_and_the_fit_rest_on():
    design = small({"races": {"roundness": "0.3 um", "cylindricity": "0.7 um", "roughness": "0.1 um"}}).design
    for name, faces in (("shaft", 2), ("sleeve", 2), ("clamp_plate", 1)):
        part = design.instance(name).part
        zones = {(each.characteristic, each.feature): each.zone for each in part.geometric_tolerances}
        lapped = [face.name for face in part.faces if face.roughness == 0.06]  # a fifth of the roundness
        held = "flatness" if name == "clamp_plate" else "perpendicularity"
        assert [zones[held, face] for face in lapped] == pytest.approx([0.0007] * faces)
        assert "60 to 64 HRC" in treatment_of(part)
        if name != "clamp_plate":
            race = part.datums[0].feature
            assert (zones["roundness", race], zones["cylindricity", race]) == pytest.approx((0.0003, 0.0007))
            assert next(each for each in part.callouts if each.name == race).roughness == 0.06


def test_a_smoother_race_is_drawn_as_it_was_given():
    faces = small({"races.roughness": "0.02 um"}).design.instance("clamp_plate").part.faces
    assert faces[0].roughness == 0.02


@pytest.mark.parametrize("report", [preset, small])
def test_every_thread_lies_below_the_hard_layer_that_the_sheet_allows(report):
    design = report().design
    (shaft,) = (part for part in design.parts if any(hole.thread for hole in part.holes))
    least, most = map(float, re.search(r"(\S+) to (\S+) deep when finished", shaft.notes[0]).groups())
    threads = max(math.hypot(*hole.centre) + hole.thread.major_diameter / 2 for hole in shaft.holes)
    assert least >= round(0.1 * design.spec.ball.diameter, 9)
    assert threads + most < design.spec.journal_diameter / 2
    assert shaft.treatment.startswith("Races only")


@pytest.mark.parametrize("keys", [{}, {"overhang": 7}, {"bore": 400, "journal_diameter": 460, "overhang": 40}])
def test_dust_has_no_straight_or_wide_way_to_the_balls(keys):
    design = small(keys).design
    sections = {
        name: shapely.Polygon(design.instance(name).part.shape.bodies[0].section)
        for name in ("shaft", "sleeve", "clamp_plate")
    }
    screw = design.fastenings[0].size
    off_centre = (screw.clearance_hole - screw.diameter) / 2 + 0.1
    gap = sections["sleeve"].distance(sections["clamp_plate"])
    assert off_centre < gap < 1.2
    metal = shapely.union_all(list(sections.values()))
    far = 2 * metal.bounds[2]
    # Closing every gap that narrow shuts the balls in.
    shut = metal.buffer(0.51 * gap, join_style="mitre")
    for balls in (design.front, design.rear):
        x, y, z = design.instance(balls.balls[0]).placement.apply(0, 0, 0)
        ball = shapely.Point(math.hypot(x, y), z)
        assert any(shapely.Polygon(hollow).contains(ball) for hollow in shut.interiors)
        rays = [shapely.LineString([ball, (ball.x + far, z + rise)]) for rise in np.linspace(-far, far, 2001)]
        assert shapely.intersects(metal, rays).all()


@pytest.mark.parametrize("report", [preset, small])
def test_the_spindle_can_be_put_into_a_housing_and_screwed_down(report):
    design = report().design
    sleeve = design.instance("sleeve").part
    pilot = next(each.nominal for each in sleeve.callouts if each.name == "pilot") / 2
    turning = max(r for name in ("shaft", "clamp_plate") for r, _ in design.instance(name).part.shape.bodies[0].section)
    head = design.fastenings[0].size.head_diameter / 2
    assert turning < pilot < min(math.hypot(*hole.centre) for hole in sleeve.shape.cuts) - head


def test_the_page_plots_the_readings_and_keeps_their_names_as_text(tmp_path):
    name = "<b>{{ 1 }}</b> & (um)"
    (tmp_path / "a&b.csv").write_text("\n".join(map(str, [name, *FIRST])))
    write_html(small({"measured_runout": str(tmp_path / "a&b.csv")}), tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<b>{{" not in page
    assert html.escape(name) in page
    assert "Readings from a&amp;b.csv" in page
    trace = re.search(r'<g class="trace".*?</g>', page)[0]
    x, y = np.array(re.findall(r'cx="(\S+)" cy="(\S+)"', trace), dtype=float).T - 240
    assert np.degrees(np.arctan2(-y, x)).round(1) % 360 == pytest.approx(np.arange(16) * 22.5)
    assert np.corrcoef(np.hypot(x, y), FIRST)[0, 1] == pytest.approx(1)


def command(folder, *words):
    return subprocess.run([sys.executable, "-m", "encodercad", *words], cwd=folder, capture_output=True, text=True)


def test_another_process_writes_the_same_bytes(tmp_path):
    (tmp_path / "design.yaml").write_text(str(SMALL))
    assert command(tmp_path, "build", "design.yaml", "--out", "a").returncode == 0
    encodercad.build(tmp_path / "design.yaml", tmp_path / "b")
    first, second = (
        {path.relative_to(tmp_path / out): path.read_bytes() for path in (tmp_path / out).rglob("*.*")} for out in "ab"
    )
    assert len(first) > 20
    assert [path for path in first if first[path] != second[path]] == []
