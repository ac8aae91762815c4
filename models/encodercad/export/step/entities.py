"""The text of a STEP file (ISO 10303-21): strings, numbers, and the entities of a solid's geometry."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import cadquery as cq
import numpy as np
from cachetools import LRUCache, cached
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.Geom import Geom_Curve
from OCP.gp import gp_Pnt
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer

from encodercad.geometry.shapes import Shape
from encodercad.solids import GeometryError, solid_of

TOLERANCE = 1e-7
"""The tolerance of an edge in mm, which the new curve and its projection must both keep."""
SPANS = (256, 512)
MOST_EDGES = 100
"""A part with more such edges, like a ball cage, keeps its curves: its file would grow by megabytes."""


def text(value: str) -> str:
    """A string literal. All but plain ASCII is written as code points, which every reader decodes alike."""

    def encoded(match: re.Match[str]) -> str:
        width, digits = (2, 4) if ord(match[0][0]) <= 0xFFFF else (4, 8)
        return f"\\X{width}\\" + "".join(f"{ord(letter):0{digits}X}" for letter in match[0]) + "\\X0\\"

    # Apostrophes and backslashes too: readers disagree about their doubled forms before a comma or bracket.
    return "'" + re.sub("[\U00010000-\U0010ffff]+|[\x00-\x1f'\\\\\x7f-\uffff]+", encoded, value) + "'"


def reals(*values: float) -> str:
    return ",".join(f"{round(value, 13) + 0.0:.13f}".rstrip("0") for value in values)


@dataclass(frozen=True)
class Geometry:
    """A solid's entities, numbered from 0 (the solid) to `count` - 1: `numbers` fill the gaps in `template`."""

    template: str
    numbers: tuple[int, ...]
    count: int
    uncertainty: float


@cached(LRUCache(256), key=lambda shape: shape, lock=threading.Lock())
def geometry_of(shape: Shape) -> Geometry:
    """The kernel translates each solid once; its part's file and the assembly both use the result."""
    stream = io.BytesIO()
    with _kernel_settings():
        writer = STEPControl_Writer()
        done = IFSelect_ReturnStatus.IFSelect_RetDone
        solid = with_smooth_curves(solid_of(shape)).wrapped
        # Without the graph of entities, whose check takes quadratic time on a gear's outline.
        if writer.Transfer(solid, STEPControl_StepModelType.STEPControl_AsIs, False) != done:
            raise GeometryError("it cannot be translated to STEP")
        writer.WriteStream(stream)
    # No entity holds any text, so blanks and the kernel's line breaks can all go.
    written = stream.getvalue().translate(None, b" \r\n").decode("ascii")
    start = re.search(r"#(\d+)=(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\(", written)
    end = re.search(r"#(\d+)=\(GEOMETRIC_REPRESENTATION_CONTEXT\(3\).*?\(LENGTH_MEASURE\(([^)]+)\)", written)
    if not start or not end:
        raise GeometryError("its STEP translation holds no solid")
    first, count = int(start[1]), int(end[1]) - int(start[1])
    pieces = re.split(r"#(\d+)", _without_noise(written[start.start() : end.start()]).replace(";", ";\n"))
    numbers = tuple([int(number) - first for number in pieces[1::2]])
    if min(numbers) < 0 or max(numbers) >= count:
        raise GeometryError("its STEP translation is incomplete")
    return Geometry("#%d".join(pieces[::2]), numbers, count, float(end[2]))


def _without_noise(entities: str) -> str:
    """Numbers cut to ten decimals: the last digits of a boolean's result depend on where things lay in memory."""
    plain = re.sub(r"([(,])(-?\d\.\d*E-\d+)", lambda match: match[1] + reals(round(float(match[2]), 10)), entities)
    cut = "".join(re.split(r"(\.\d{10})\d+(?=[,)])", plain))
    return cut.replace(".0000000000", ".").replace("-0.,", "0.,").replace("-0.)", "0.)")


@contextmanager
def _kernel_settings() -> Iterator[None]:
    """Millimetres, no curves in surface parameters (half the size) and no printing; then all as it was."""
    STEPControl_Writer()  # the first writer creates the settings
    wanted = {"write.surfacecurve.mode": "Off", "write.step.unit": "MM", "xstep.cascade.unit": "MM"}
    messenger = Message.DefaultMessenger_s()
    with ExitStack() as restore:
        for printer in list(messenger.Printers()):
            messenger.RemovePrinter(printer)
            restore.callback(messenger.AddPrinter, printer)
        for name, value in wanted.items():
            restore.callback(Interface_Static.SetCVal_s, name, Interface_Static.CVal_s(name))
            Interface_Static.SetCVal_s(name, value)
        yield


def with_smooth_curves(solid: cq.Solid) -> cq.Solid:
    """A copy for writing only, with new curves where a hole meets a round face.

    The kernel's own curve is accurate, but its speed is uneven. A reader projects it on to each face through a few
    points for each knot, and strays by 1e-4 mm between them. With an even speed and more knots it keeps the tolerance.
    """
    copy = solid.copy()  # the writer takes quadratic time on teeth that share their faces
    crossings = _crossings(copy)
    for edge in crossings if len(crossings) <= MOST_EDGES else ():
        if curve := next(filter(None, (_refitted(edge, spans) for spans in SPANS)), None):
            BRep_Builder().UpdateEdge(edge.wrapped, curve, BRep_Tool.Tolerance_s(edge.wrapped))
    return copy


def _crossings(solid: cq.Solid) -> list[cq.Edge]:
    """The spline edges between two cylinders or cones."""
    faces = set(solid.Faces())
    round_faces = {face for face in faces if face.geomType() in ("CYLINDER", "CONE")}
    splines = {edge for edge in cq.Compound.makeCompound(round_faces).Edges() if edge.geomType() == "BSPLINE"}
    return list(splines.difference(cq.Compound.makeCompound(faces - round_faces).Edges())) if splines else []


def _refitted(edge: cq.Edge, spans: int) -> Geom_Curve | None:
    """Its curve with a parameter that follows its length. None if so few spans are not accurate enough."""
    old = BRepAdaptor_Curve(edge.wrapped).BSpline()
    first, last = np.round(BRep_Tool.Range_s(edge.wrapped), 10)
    # Rounded, because the last digits of a boolean's result change from run to run, and the fit would magnify them.
    for index in range(1, old.NbPoles() + 1):
        old.SetPole(index, gp_Pnt(*(round(each, 9) for each in old.Pole(index).Coord())))
    for index in range(1, old.NbKnots() + 1):
        old.SetKnot(index, round(old.Knot(index), 10))
    parameters = even = np.linspace(first, last, 2 * spans + 1)
    for _ in range(3):  # each round spaces the points more evenly
        points = np.array([old.Value(each).Coord() for each in parameters])
        along = np.append(0.0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        reached = first + (last - first) * along / along[-1]
        parameters = np.interp(even, reached, parameters)
    through = [cq.Vector(*point) for point in points[::2]]
    spline = cq.Edge.makeSpline(through, parameters=reached[::2].tolist(), tol=1e-9)
    new = BRep_Tool.Curve_s(spline.wrapped, first, last)
    misses = np.array([new.Value(each).Coord() for each in reached[1::2]]) - points[1::2]
    return new if np.linalg.norm(misses, axis=1).max() < TOLERANCE else None
