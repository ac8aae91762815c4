"""Rings, sectors and tapered teeth as solids and STL."""

import io
import math

import cadquery as cq
import numpy as np
import pytest
import shapely
import trimesh

from encodercad.export.triangles import mesh_of
from encodercad.geometry.areas import toothed_area
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Shape, Teeth
from encodercad.geometry.volume import volume
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.gears import gear_shape
from encodercad.solids import combine, solid_of
from encodercad.solids.teeth import sides_of
from rack_cutter import deviation

RING, WHEEL = ToothForm(1, 36, profile_shift=0.3, thinning=0.1, internal=True), ToothForm(1, 20, thinning=0.05)
SHAPES = {
    "ring": Shape((Teeth(RING, 0, 5, 48),)),
    "cup": Shape((Teeth(RING, 0, 5, 48), tube(4, 48, -2, 0)), (Hole("h", (22, 0), 1.5, -2, 5),)),
    "tapered ring": Shape((Teeth(RING, 0, 5, 48, taper=2),)),
    "sector": gear_shape([Teeth(WHEEL, 0, 5, sector=120)], 3, hub_diameter=7, hub_above=2),
    "tapered": gear_shape([Teeth(WHEEL, 0, 5, taper=-3)], 3),
    "tapered sector": Shape((Teeth(WHEEL, 0, 5, sector=250, taper=2),)),
    "large sector": Shape((Teeth(ToothForm(6, 119), 0, 50, sector=15),)),
    "large taper": Shape((Teeth(ToothForm(6, 20), 0, 50, sector=60, taper=3),)),
    "steep taper": Shape((Teeth(ToothForm(6, 60), 0, 50, sector=5, taper=5),)),
}


def arcs_inside(solid, radius, z):
    return solid.intersect(cq.Edge.makeCircle(radius, (0, 0, z))).Edges()


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_solid_stl_and_mass_agree(shape):
    solid, mesh = solid_of(shape), trimesh.load(io.BytesIO(mesh_of(shape).stl()), file_type="stl")
    assert solid.isValid()
    assert mesh.is_volume
    assert (mesh.volume, volume(shape)) == pytest.approx((solid.Volume(),) * 2, rel=0.01)
    teeth = shape.bodies[0]
    # Rows across a twisted flank cost triangles; the kernel on its own takes 50,000 for each such tooth.
    assert len(mesh.faces) < (3000 if teeth.taper and teeth.form.module > 1 else 1000) * teeth.count + 1000


@pytest.mark.parametrize(
    "name", ["ring", "tapered ring", "tapered sector", "large sector", "large taper", "steep taper"]
)
def test_triangles_lie_on_the_outline_of_their_height(name):
    (teeth,), triangles = SHAPES[name].bodies, mesh_of(SHAPES[name]).triangles
    middles = triangles[np.ptp(triangles[:, :, 2], axis=1) > 0].mean(axis=1)
    limit = 0.005 + 5e-4
    for x, y, z in middles[:: len(middles) // 40].tolist():
        assert toothed_area(teeth, 5e-4, z).boundary.distance(shapely.Point(x, y)) < limit


def test_a_rings_solid_has_thinner_teeth_further_out():
    solid = solid_of(SHAPES["ring"])
    thickness = math.pi / 2 - 2 * 0.3 * math.tan(math.radians(20)) - 0.1
    assert sum(arc.Length() for arc in arcs_inside(solid, 18, 2)) / 36 == pytest.approx(thickness, abs=6e-4)
    radii = sorted({round(math.hypot(corner.X, corner.Y), 6) for corner in solid.Vertices()})
    assert (radii[0], *radii[-2:]) == pytest.approx((17.3, 19.55, 24))


def test_a_ring_is_its_rim_less_its_opening():
    opening = cq.Face.makeFromWires(cq.Wire(sides_of(SHAPES["ring"].bodies[0]).bottom)).Area()
    assert solid_of(SHAPES["ring"]).Volume() == pytest.approx((math.pi * 24**2 - opening) * 5, rel=1e-5)


def test_the_quick_way_gives_what_booleans_give():
    assert solid_of(SHAPES["cup"]).Volume() == pytest.approx(combine(SHAPES["cup"]).Volume(), rel=1e-6)


def test_a_sector_has_whole_teeth_and_a_boss_round_its_bore():
    solid = solid_of(SHAPES["sector"])
    assert sum(arc.Length() for arc in arcs_inside(solid, 10, 2)) == pytest.approx(7 * (math.pi / 2 - 0.05), abs=4e-3)
    assert solid.isInside((-3, 0, 2))
    assert not solid.isInside((-4, 0, 2))


@pytest.mark.parametrize("z", [0.1, 2.0, 4.9])
def test_each_section_of_a_taper_is_what_a_shifted_rack_cuts(z):
    shift = (2.5 - z) * math.tan(math.radians(3))
    edges = solid_of(SHAPES["tapered"]).intersect(cq.Face.makePlane(6, 6, (10, 0, z))).Edges()
    points = np.array([point.toTuple()[:2] for edge in edges for point in edge.positions([0.2, 0.5, 0.9])])
    points = points[(points[:, 0] > 8.1) & (np.abs(points[:, 1]) < 1.9)]
    assert len(points) > 10
    assert deviation(ToothForm(1, 20, profile_shift=shift, thinning=0.05), points) < 5e-4
