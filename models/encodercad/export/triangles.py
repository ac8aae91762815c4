"""One `Shape` as a closed mesh of triangles, within a stated chord error. It takes no CAD kernel."""

import itertools
import math
import struct
import threading
from dataclasses import dataclass, replace

import numpy as np
import shapely
from cachetools import LRUCache, cached
from manifold3d import CrossSection, Manifold, ManifoldError, Mesh64, OpType, triangulate
from numpy.typing import NDArray

from encodercad.export.views.cutting import plain
from encodercad.geometry.areas import toothed_outline
from encodercad.geometry.outlines import flatten, tube
from encodercad.geometry.shapes import OVERCUT, Body, Cut, Keyway, Outline, RadialHole, Revolved, Shape, Teeth
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import Curve, Floats, Points, flank, lands

CHORD_ERROR = 0.005
"""The most, in mm, that a triangle strays from the true surface."""
SMALL_RADIUS = 2.0
"""Below this radius in mm the chord error shrinks in proportion, so that a volume is right to 0.5 %."""
DECIMALS = 7
"""Sizes are rounded to so many, so that faces which meet but for rounding leave no skin between them."""
SLIVER = 1e-5
"""Edges and steps of less than this many mm are taken out, since single precision cannot hold them."""
NO_MESH = (ValueError, ManifoldError)
"""What a shape that is not one sound piece may raise."""
STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """`faces` index `vertices`, counter-clockwise from outside. Coordinates are exact in single precision."""

    vertices: Floats
    faces: NDArray[np.intp]

    @property
    def triangles(self) -> Floats:
        return self.vertices[self.faces]

    @property
    def volume(self) -> float:
        a, b, c = self.triangles.transpose(1, 0, 2)
        return float((a * np.cross(b, c)).sum() / 6)

    def stl(self) -> bytes:
        """The mesh as a binary STL file."""
        a, b, c = self.triangles.transpose(1, 0, 2)
        normals = np.cross(b - a, c - a)
        lengths = np.linalg.norm(normals, axis=1, keepdims=True)
        records = np.zeros(len(self.faces), STL_RECORD)
        records["normal"] = normals / np.where(lengths > 0, lengths, 1.0)
        records["corners"] = self.triangles
        header = f"encodercad; millimetres; chord error at most {CHORD_ERROR} mm".encode("ascii")
        return struct.pack("<80sI", header, len(records)) + records.tobytes()

    @property
    def watertight(self) -> bool:
        """Whether each edge is run through exactly once in each direction."""
        start, end = self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()
        forward, backward = (np.sort(a * len(self.vertices) + b) for a, b in ((start, end), (end, start)))
        return bool(len(forward) and np.array_equal(forward, backward) and np.diff(forward).all())


@cached(LRUCache(256), key=lambda shape: shape, lock=threading.Lock())
def mesh_of(shape: Shape) -> TriangleMesh:
    """Its `cache` can be given meshes that another process made. Callers must not change them."""
    return triangulated(shape)


def triangulated(shape: Shape, tolerance: float = CHORD_ERROR) -> TriangleMesh:
    """The mesh, in the part's own frame."""
    bodies, cuts = ([_piece(each, shape, tolerance) for each in group] for group in (shape.bodies, shape.cuts))
    whole = Manifold.batch_boolean([Manifold.batch_boolean(bodies, OpType.Add), *cuts], OpType.Subtract)
    if len(bodies) + len(cuts) > 1:
        whole = whole.simplify(SLIVER)
        if (count := len(whole.decompose())) != 1:
            raise ValueError(f"it falls into {count} pieces" if count else "nothing is left of it")
    if not (mesh := _welded(whole.to_mesh64())).watertight:
        raise ValueError("its surface cannot be covered with a watertight mesh")
    return mesh


def _welded(exact: Mesh64) -> TriangleMesh:
    """Corners that a reader of the file will take as one become one. Triangles that collapse are dropped."""
    corners = exact.vert_properties.round(DECIMALS).astype(np.float32) + 0.0
    _, firsts, numbers = np.unique(corners.view("V12").ravel(), return_index=True, return_inverse=True)
    faces = numbers[exact.tri_verts]
    return TriangleMesh(corners[firsts].astype(float), faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def _piece(feature: Body | Cut, shape: Shape, tolerance: float) -> Manifold:
    """One body or cut of `shape`."""
    form = plain(feature)
    if isinstance(form, Revolved):
        return _turned(form, [*shape.bodies, *shape.cuts], tolerance)
    if isinstance(form, RadialHole):
        # It starts a little further out: a mouth that only touches a round face could leave a thread across it.
        hole = form.hole
        mouth = hole.mouth + math.copysign(OVERCUT, hole.mouth - hole.end)
        drill = replace(hole, mouth=mouth, chamfer=hole.chamfer and hole.chamfer + OVERCUT).cutter
        return _turned(drill, [], tolerance).rotate((0, 90, form.azimuth)).translate((0, 0, form.height))
    if isinstance(form, Teeth):
        toothed = _toothed(form, min(tolerance, tolerance * form.form.root_radius / SMALL_RADIUS))
        return _piece(tube(0, form.rim, form.bottom, form.top), shape, tolerance) - toothed if form.rim else toothed
    if isinstance(feature, Keyway) and not feature.in_bore:
        section = tuple((y, x) for x, y in _corners(form.outline, tolerance / 2).tolist())
        end_mill = _turned(Revolved(section), [], tolerance / 2).rotate((0, 90, 0))
        ends = (form.bottom + feature.width / 2, form.top - feature.width / 2)
        return Manifold.batch_hull([end_mill.translate((0, 0, z)) for z in ends])
    return _loft([_corners(form.outline, tolerance)] * 2, np.array([form.bottom, form.top]))


def _corners(outline: Outline, tolerance: float) -> Floats:
    """The outline as chords, counter-clockwise."""
    radius = np.ptp(flatten(outline, tolerance), axis=0).max() / 2
    points = flatten(outline, tolerance * min(1.0, radius / SMALL_RADIUS)).round(DECIMALS)
    return points if shapely.LinearRing(points).is_ccw else points[::-1]


def _turned(body: Revolved, others: list[Body | Cut], tolerance: float) -> Manifold:
    """It has as many sides as the largest of the `others` on its axis, so that round faces which meet do so exactly."""
    forms = (each.envelope if isinstance(each, Teeth) else plain(each) for each in others)
    coaxial = [each for each in forms if isinstance(each, Revolved) and math.dist(each.centre, body.centre) < SLIVER]
    sides = max(_sides(each.section, tolerance) for each in (body, *coaxial))
    section = CrossSection([_corners(body.section, tolerance / 2)])
    return Manifold.revolve(section, sides).translate((*np.round(body.centre, DECIMALS), 0))


def _sides(section: Outline, tolerance: float) -> int:
    """How many it takes round the axis: a multiple of four, so that the part has its full size along X and Y."""
    points = flatten(section, tolerance)
    if len(points) > len(section):
        tolerance /= 2  # the chords of the section and of the turn add up
    return 4 * math.ceil(math.pi / 4 / math.acos(max(0.0, 1 - tolerance / max(SMALL_RADIUS, points[:, 0].max()))))


def _loft(outlines: list[Floats], levels: Floats) -> Manifold:
    """The body through counter-clockwise outlines at rising heights. Each has the same number of corners."""
    count = len(outlines[0])
    vertices = np.column_stack([np.concatenate(outlines), levels.round(DECIMALS).repeat(count)])
    own = np.arange(len(vertices) - count).reshape(-1, count)
    ahead = np.roll(own, -1, axis=1)
    sides = np.dstack([own, ahead, ahead + count, own, ahead + count, own + count]).reshape(-1, 3)
    faces = np.vstack([triangulate(outlines[:1])[:, ::-1], sides, triangulate(outlines[-1:]) + own.size])
    return Manifold(Mesh64(vertices, faces.astype(np.uint64)))


def _toothed(teeth: Teeth, tolerance: float) -> Manifold:
    """All inside the toothed outline. Twisted flanks get as many rows of triangles as they need."""
    if not teeth.taper and not teeth.form.helix_angle:
        return _loft([toothed_outline(teeth, tolerance)] * 2, np.array([teeth.bottom, teeth.top]))
    for rows in itertools.count(2, 2) if teeth.herringbone else itertools.count(1):
        levels = np.linspace(teeth.bottom, teeth.top, 2 * rows + 1)  # with the middle of each row
        pitches = _pitches(teeth, levels, tolerance / 2)
        diagonals, chords = (pitches[:-1:2, :-1] + pitches[2::2, 1:]) / 2, np.diff(pitches[1::2])
        misses = (diagonals - pitches[1::2, :-1]) * np.exp(-1j * np.angle(chords))
        if np.abs(misses.imag).max() < tolerance / 2:
            break
    turns = np.exp(1j * math.tau / teeth.form.teeth * (np.arange(teeth.count) - teeth.count // 2))
    outlines = []
    for pitch in pitches[::2]:
        by_the_axis = [pitch[-1] * turns[-1], 0] if teeth.is_sector else []
        points = np.append(np.outer(turns, pitch[:-1]), by_the_axis)
        outlines.append(np.column_stack([points.real, points.imag]))
    return _loft(outlines, levels[::2])


def _pitches(teeth: Teeth, levels: Floats, tolerance: float) -> Points:
    """A row for each height: the outline from one space to the next, with like points in each column."""
    forms = [teeth.form_at(z) for z in levels] if teeth.taper else [teeth.form]
    if teeth.taper and not all(len(flank(form)) == 2 and lands(form)[1] for form in forms):
        raise ValueError("its taper leaves pointed teeth, or no involute, at one face")
    runs = []
    for curves in zip(*map(_half_pitch, forms), strict=True):
        if any(curve.start != curve.end for curve in curves):
            shares = np.linspace(0, 1, max(len(curve.points(tolerance)) for curve in curves))
            dense = (curve.points(tolerance / 400) for curve in curves)
            runs.append(np.array([np.interp(shares, np.linspace(0, 1, len(each)), each) for each in dense]))
    half = np.hstack([*(run[:, :-1] for run in runs), np.abs(runs[-1][:, -1:])])
    twists = np.exp([[1j * teeth.twist_at(z)] for z in levels])
    return np.asarray(np.hstack([half.conj(), half[:, -2::-1]]) * twists)


def _half_pitch(form: ToothForm) -> list[Curve]:
    """The root land, the flank and the tip land, from the middle of a space to that of the tooth on +X."""
    root, tip = lands(form)
    space = math.pi / form.teeth
    root_land = Curve(lambda angle: form.root_radius * np.exp(1j * angle), space, space - root)
    return [root_land, *flank(form), Curve(lambda angle: form.tip_radius * np.exp(1j * angle), tip, 0.0)]
