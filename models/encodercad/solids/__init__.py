"""One `Shape` as one CadQuery solid: each body and cut, and their union and difference. No size is decided here."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import cadquery as cq
import shapely
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp, gp_Ax1, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopoDS import TopoDS_Face

from encodercad.geometry.perforation import perforation
from encodercad.geometry.shapes import Body, Cut, Keyway, Outline, Prism, RadialHole, Revolved, Shape, Teeth, edges
from encodercad.geometry.swept import swept_section
from encodercad.solids.perforated import perforated_solid
from encodercad.solids.teeth import COINCIDENT, sides_of, solid_within

OVERRUN = 0.1
"""How many mm a cutter runs on past the face that it enters."""
MARGIN = 1e-3
"""How many mm everything else must keep from the root and tip circles."""
ON_ROOT = 1e-5
"""How many mm a corner of the blank may lie from the root circle."""


@lru_cache(maxsize=256)
def solid_of(shape: Shape) -> cq.Solid:
    """The solid, in the part's own frame. It is shared between callers: copy it before changing it."""
    if tube := perforation(shape):
        return perforated_solid(tube, primitive(tube.body), primitive(tube.first))
    blank, toothings = split_teeth(shape)
    return with_teeth(solid_of(blank), toothings) if toothings else combine(shape)


class GeometryError(RuntimeError):
    """A shape cannot be made into one sound solid."""


def combine(shape: Shape) -> cq.Solid:
    """The union of the bodies less the cuts, by booleans."""
    first, *others = shape.bodies
    if others or shape.cuts or isinstance(first, Prism):
        result = _joined(shape.bodies) if others else primitive(first)
        pieces = (result.cut(*map(primitive, shape.cuts), tol=COINCIDENT) if shape.cuts else result).Solids()
        if len(pieces) != 1:
            raise GeometryError(f"it falls into {len(pieces)} pieces" if pieces else "nothing is left of it")
        solid = pieces[0]
        # Merging faces works on a copy: where it fails it can spoil those that it was given.
        if (merged := solid.copy().clean()).isValid():
            return merged.Solids()[0]
    else:
        solid = primitive(first)
    if not solid.isValid():
        raise GeometryError("its faces do not make a valid solid")
    return solid


def _joined(bodies: tuple[Body, ...]) -> cq.Shape:
    """Their union. Cutting an invalid one could give a valid solid that lacks material, or never end."""
    for tolerance in (COINCIDENT, None):  # faces that nearly meet in one line can defeat the tolerance
        first, *others = map(primitive, bodies)
        if (union := first.fuse(*others, tol=tolerance)).isValid():
            return union
    raise GeometryError("its bodies cannot be joined into a valid solid")


def primitive(item: Body | Cut) -> cq.Solid:
    match item:
        case Revolved(section, (x, y)):
            face = _face(section, lambda radius, z: gp_Pnt(x + radius, y, z))
            return cq.Solid(BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(x, y, 0), gp.DZ_s())).Shape())
        case Prism(outline, bottom, top):
            face = _face(outline, lambda x, y: gp_Pnt(x, y, bottom))
            return cq.Solid(BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, top - bottom)).Shape())
        case Teeth(is_sector=True):
            sides = sides_of(item)
            bottom, top = (
                BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, z), gp.DZ_s()), wire).Face()
                for z, wire in ((item.bottom, sides.bottom), (item.top, sides.top))
            )
            return solid_within([bottom.Reversed(), top, *sides.faces]).copy()
        case Teeth():
            return with_teeth(primitive(item.core), [item]).copy()  # a boolean may change one tooth and not the next
        case RadialHole(hole, azimuth, height):
            if hole.chamfer:  # its cone runs on past a round face, since a rim that only touches can break the boolean
                mouth = hole.mouth + math.copysign(OVERRUN, hole.mouth - hole.end)
                hole = replace(hole, mouth=mouth, chamfer=hole.chamfer + OVERRUN)
            tipped = primitive(hole).rotate((0, 0, 0), (0, 1, 0), 90)
            return tipped.rotate((0, 0, 0), (0, 0, 1), azimuth).translate((0, 0, height))
        case Keyway(in_bore=False):
            return _milled_slot(item)
    return primitive(item.cutter)


def _milled_slot(keyway: Keyway) -> cq.Solid:
    """What an end mill with rounded corners takes out of a shaft."""
    floor = cq.Plane((keyway.floor, 0, (keyway.bottom + keyway.top) / 2), xDir=(0, 0, 1), normal=(1, 0, 0))
    slot = cq.Workplane(floor).slot2D(keyway.top - keyway.bottom, keyway.width).extrude(keyway.depth + OVERRUN)
    if keyway.floor_radius:
        slot = slot.faces("<X").fillet(keyway.floor_radius)
    return slot.findSolid().Solids()[0]


def _face(outline: Outline, place: Callable[[float, float], gp_Pnt]) -> TopoDS_Face:
    """The flat face inside an outline. CadQuery's own function also tries to repair it, which takes far longer."""
    wire = BRepBuilderAPI_MakeWire()
    for first, last, bulge in edges(outline):
        start, end = complex(*first), complex(*last)
        if abs(end - start) < COINCIDENT:
            continue
        if bulge:
            middle = (start + end) / 2 - 0.5j * bulge * (end - start)
            arc = GC_MakeArcOfCircle(place(*first), place(middle.real, middle.imag), place(*last))
            wire.Add(BRepBuilderAPI_MakeEdge(arc.Value()).Edge())
        else:
            wire.Add(BRepBuilderAPI_MakeEdge(place(*first), place(*last)).Edge())
    if not wire.IsDone() or not (face := BRepBuilderAPI_MakeFace(wire.Wire(), True)).IsDone():
        raise GeometryError("one of its outlines encloses nothing")
    return face.Face()


def split_teeth(shape: Shape) -> tuple[Shape, list[Teeth]]:
    """The blank, with every toothing turned down to its root circle, and the teeth. Booleans on teeth are slow.

    If another feature reaches into the teeth: the whole shape, and no teeth.
    """
    if not all(_stands_free(teeth, shape) for teeth in shape.teeth):
        return shape, []
    bodies = tuple(body.core if isinstance(body, Teeth) else body for body in shape.bodies)
    return Shape(bodies, shape.cuts), shape.teeth


def _stands_free(teeth: Teeth, shape: Shape) -> bool:
    """Whether each other item stays out of this ring of teeth, or lies flat on the whole of one side."""
    if teeth.is_sector or teeth.taper:
        return False
    radii = teeth.form.root_radius, teeth.form.tip_radius
    inner, outer = min(radii) - MARGIN, max(radii) + MARGIN
    ring = shapely.box(inner, teeth.bottom - COINCIDENT, outer, teeth.top + COINCIDENT)
    interior = shapely.box(inner, teeth.bottom + COINCIDENT, outer, teeth.top - COINCIDENT)
    sides = [shapely.LineString([(inner, z), (outer, z)]) for z in (teeth.bottom - COINCIDENT, teeth.top + COINCIDENT)]

    def lies_flat(body: Body) -> bool:
        whole = body.core if isinstance(body, Teeth) else body
        if not isinstance(whole, Revolved) or whole.centre != (0, 0) or swept_section(body).intersects(interior):
            return False
        section = swept_section(whole)
        touched = [side for side in sides if swept_section(body).intersects(side)]
        return all(section.covers(side) for side in touched)

    if any(swept_section(cut).intersects(ring) for cut in shape.cuts):
        return False
    return all(lies_flat(body) for body in shape.bodies if body is not teeth and swept_section(body).intersects(ring))


def with_teeth(blank: cq.Solid, toothings: list[Teeth]) -> cq.Solid:
    """The blank with each root cylinder, and its circles in the faces beside it, exchanged for teeth."""
    faces, outlines = [], []
    for teeth in toothings:
        sides = sides_of(teeth)
        shapes = [sides.bottom.Reversed(), sides.top, *sides.faces]
        if teeth.form.internal:  # a ring has its material on the other side
            shapes = [shape.Reversed() for shape in shapes]
        outlines += [(teeth, teeth.bottom, shapes[0]), (teeth, teeth.top, shapes[1])]
        faces += shapes[2:]
    for face in itertools.chain(*blank):  # `Faces` and `Wires` take a hundred times as long
        if face.geomType() == "PLANE":
            faces.append(face.wrapped.EmptyCopied())
            for wire in face:
                toothed = (outline for teeth, z, outline in outlines if _on_root(wire, teeth, z))
                BRep_Builder().Add(faces[-1], next(toothed, wire.wrapped))
        elif not any(_on_root(face, teeth, teeth.bottom, teeth.top) for teeth in toothings):
            faces.append(face.wrapped)
    return solid_within(faces)


def _on_root(shape: cq.Shape, teeth: Teeth, *levels: float) -> bool:
    """Whether all its corners lie on the root circle at one of `levels`. Only the root cylinder comes there."""
    corners = ((math.hypot(corner.X, corner.Y), corner.Z) for corner in shape.Vertices())
    return all(any(math.dist(each, (teeth.form_at(z).root_radius, z)) < ON_ROOT for z in levels) for each in corners)
