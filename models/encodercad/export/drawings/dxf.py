"""DXF files of sheets, and of bare outlines for a wire or a laser.

The part is at full size, so dimensions measure true. A sheet's frame is scaled around it.
"""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.lldxf import const

from encodercad.export.drawings.dimensions import ARROW, OVERSHOOT
from encodercad.export.drawings.figure import PENS, Arrowhead, Circle, Dimension, Hatch, Item, Line, Sheet, Text
from encodercad.export.drawings.lettering import HEIGHT, one_line, width
from encodercad.export.dxf import SimpleEntities, dxf_file
from encodercad.export.views.cutting import FAR, area_of, heights, plain
from encodercad.export.views.profile import SAME
from encodercad.geometry.areas import rings_of, toothed_outline
from encodercad.geometry.outlines import circle
from encodercad.geometry.shapes import Hole, Point, Prism, Revolved, Teeth, bulge, polar
from encodercad.model.design import Part

STYLE = "SHEET"
TEXT_STYLE = "unicode"
"""LibreCAD takes a text style's name as the name of a font, and this font of its own has the most characters."""
LIBRECAD_HATCH_SPACING = math.sqrt(2)
"""The spacing in mm of ANSI31, which LibreCAD draws in place of the lines that the file defines."""
FONT_WIDTHS = (0.75, 1.2)
"""The least and the most width of a dimension's text in LibreCAD's font, as shares of its width in ours."""
FITTED_LENGTH = 14.0
"""The length on paper from which a text is fitted between two points, so that it keeps to its room in any font."""
LINE_TYPES = {"CENTRE": "CENTER2", "HIDDEN": "DASHED2", "PHANTOM": "DIVIDE2"}
"""LibreCAD knows dashed lines only by their usual names."""
TEXT_GAP = 0.85
"""The gap between a dimension line and its text, in mm of paper."""
TOLERANCE = 0.0005
"""How far a chord may leave the true flank, in modules."""


def literal(words: str) -> str:
    """The words for a TEXT entity, in which %% and ^ start control codes, and \\U+ and \\M+ a character's number."""
    words = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), one_line(words)).replace("^", "^ ")
    return re.sub(r"\\(?=[UuMm]\+)", lambda _: "\\U+005C", words)


def write_dxf(sheet: Sheet, path: Path) -> None:
    unit = 1 / sheet.scale
    with dxf_file(path) as document:
        _add_styles(document, unit)
        document.set_modelspace_vport(sheet.size[1] * unit, (sheet.size[0] * unit / 2, sheet.size[1] * unit / 2))
        entities = SimpleEntities.within(document.modelspace())
        for figure, origin in sheet.figures:
            for item in figure.items:
                _Writer(document, origin, unit).draw(item, entities)


def _add_styles(document: Drawing, unit: float) -> None:
    """The style of dimensions is in the header too: LibreCAD draws every dimension anew, and reads only that."""
    document.styles.add(TEXT_STYLE, font="arial.ttf")
    for pen, (weight, dashes) in PENS.items():
        if dashes:
            pattern = [unit * dash * (-1) ** index for index, dash in enumerate(dashes)]
            document.linetypes.add(LINE_TYPES[pen], [unit * sum(dashes), *pattern])
        document.layers.add(pen, linetype=LINE_TYPES.get(pen, "Continuous"), lineweight=round(100 * weight))
    for layer in ("TEXT", "HATCH", "DIMENSIONS"):
        document.layers.add(layer, lineweight=13)
    style = {  # the rest is as in ISO-25, the library's default
        "dimscale": unit,
        "dimtxsty": TEXT_STYLE,
        "dimtxt": HEIGHT,
        "dimasz": ARROW,
        "dimdec": 3,
        "dimdsep": ord("."),
        "dimtmove": 2,
        "dimgap": TEXT_GAP,
        "dimexe": OVERSHOOT,
        "dimexo": 0.001,
    }
    document.dimstyles.new(STYLE, dxfattribs=dict(style))
    document.header["$DIMSTYLE"] = STYLE
    for name, value in style.items():
        document.header[f"${name.upper()}"] = value


class _Writer(NamedTuple):
    """The writer of one figure, which stands at `origin`. `unit` is the size in the file of 1 mm of paper."""

    document: Drawing
    origin: Point
    unit: float

    def at(self, point: Point) -> Point:
        return round((point[0] + self.origin[0]) * self.unit, 7), round((point[1] + self.origin[1]) * self.unit, 7)

    def tags(self, *points: Point) -> str:
        """An entity's first point, its second, and so on."""
        return "\n".join([f"1{n}\n{x}\n2{n}\n{y}\n3{n}\n0" for n, (x, y) in enumerate(map(self.at, points))])

    def draw(self, item: Item, entities: SimpleEntities) -> None:
        match item:
            case Dimension():
                self.dimension(item, entities)
            case Hatch():
                self.hatch(item)
            case Line(points=(start, end)):
                entities.add("LINE", item.pen, "AcDbLine", self.tags(start, end))
            case Line():
                entities.add_polyline((np.add(item.points, self.origin) * self.unit).tolist(), item.pen)
            case Circle():
                radius = round(item.radius * self.unit, 4)
                entities.add("CIRCLE", item.pen, "AcDbCircle", f"{self.tags(item.centre)}\n40\n{radius}")
            case Arrowhead():
                entities.add("SOLID", "THIN", "AcDbTrace", self.tags(*item.points, item.points[-1]))
            case Text():
                x, y = item.start
                length = width(item.text, item.height)
                place = self.tags(item.start)
                if length > FITTED_LENGTH:
                    end = (x, y + length) if item.upright else (x + length, y)
                    place = f"{self.tags(item.start, end)}\n72\n{const.FIT}"
                look = f"40\n{item.height * self.unit:.10g}\n50\n{90 if item.upright else 0}\n7\n{TEXT_STYLE}"
                entities.add("TEXT", "TEXT", "AcDbText", f"{place}\n1\n{literal(item.text)}\n{look}\n100\nAcDbText")

    def hatch(self, item: Hatch) -> None:
        hatch = self.document.modelspace().add_hatch(dxfattribs={"layer": "HATCH"})
        line = [item.angle, (0, 0), polar(item.spacing * self.unit, item.angle + 90), []]
        hatch.set_pattern_fill("ANSI31", color=const.BYLAYER, style=0, definition=[line])
        hatch.dxf.pattern_angle = item.angle - 45
        hatch.dxf.pattern_scale = item.spacing * self.unit / LIBRECAD_HATCH_SPACING
        for ring in item.rings:
            hatch.paths.add_polyline_path(list(map(self.at, ring[:-1])))

    def dimension(self, item: Dimension, entities: SimpleEntities) -> None:
        """A DIMENSION with its picture as laid out; plain lines and text where LibreCAD would lose or move it."""
        label = next((mark for mark in item.picture if isinstance(mark, Text)), None)
        middle = label and _text_middle(label, item)
        for mark in item.extras if middle else item.marks:
            self.draw(mark, entities)
        if not label or not middle:
            return
        block = self.document.blocks.new_anonymous_block("D")
        picture = SimpleEntities.within(block)
        for mark in item.picture:
            self.draw(mark, picture)
        start, end, base = map(self.at, (item.start, item.end, item.base))
        attributes = {
            "layer": "DIMENSIONS",
            "dimstyle": STYLE,
            "geometry": block.name,
            "dimtype": const.DIM_LINEAR | const.DIM_BLOCK_EXCLUSIVE | const.DIM_USER_LOCATION_OVERRIDE,
            "text": item.template,
            "text_midpoint": self.at(middle),
            "actual_measurement": round(abs(end[1] - start[1] if label.upright else end[0] - start[0]), 7),
            "angle": 90 if label.upright else 0,
            "defpoint": base,
            "defpoint2": start,
            "defpoint3": end,
        }
        self.document.modelspace().new_entity("DIMENSION", attributes)


def _text_middle(label: Text, item: Dimension) -> Point | None:
    """The middle to state for its text, so that LibreCAD shows it in its place. None if there is no such point.

    LibreCAD moves a text that is longer than its dimension on past the arrows.
    """
    axis = 1 if label.upright else 0
    size = abs(item.end[axis] - item.start[axis])
    length = width(label.text, label.height)
    if FONT_WIDTHS[0] * length < size < FONT_WIDTHS[1] * length:
        return None
    along = -size / 2 - TEXT_GAP if size < length else length / 2
    x, y = label.start
    half = label.height / 2
    return (x - half, y + along) if axis else (x + along, y + half)


def write_outline(part: Part, teeth: Teeth, path: Path) -> None:
    """Write the teeth at the middle of their limits, and whatever is cut right through their face width.

    Tapered teeth have the outline of each face, at its height above the lower, for the wire's two guides.
    """
    tolerance = TOLERANCE * teeth.form.module
    features = ((each, heights(each)) for each in (*part.shape.bodies, *part.shape.cuts))
    through = [each for each, z in features if z and min(z) < teeth.bottom + SAME and max(z) > teeth.top - SAME]
    circles = [((0.0, 0.0), teeth.rim / 2)] if teeth.form.internal else []
    openings = []
    loops = []
    for cut in (cut for cut in part.shape.cuts if cut in through):
        form = plain(cut)
        if isinstance(form, Prism):
            openings.append(area_of(form.outline, tolerance))
        elif isinstance(cut, Hole):
            circles.append((cut.centre, cut.diameter / 2))
        elif isinstance(form, Revolved) and min(vertex[0] for vertex in form.section) < SAME:
            circles.append((form.centre, min(vertex[0] for vertex in form.section if vertex[0] > SAME)))
    for z in (teeth.bottom, teeth.top) if teeth.taper else (teeth.bottom,):
        area = shapely.make_valid(shapely.Polygon(toothed_outline(teeth, tolerance, z)), method="structure")
        for boss in part.shape.bodies if teeth.is_sector else ():  # the wire must go round one beside the wedge
            if isinstance(boss, Revolved) and boss in through:
                beside = area_of(boss.section) & shapely.box(0, teeth.bottom + SAME, FAR, teeth.top - SAME)
                area |= area_of(circle(beside.bounds[2], boss.centre), tolerance)
        for opening in openings:
            # Of a ring, the outline is that of the opening.
            area = area | opening if teeth.form.internal else area - opening
        loops += [(ring.round(7).tolist(), z - teeth.bottom) for ring in rings_of(area)]
    with dxf_file(path) as document:
        for points, height in loops:
            SimpleEntities.within(document.modelspace()).add_polyline(points, "0", height)
        for centre, radius in circles:
            document.modelspace().add_circle(centre, radius)


def write_flat_pattern(part: Part, path: Path) -> None:
    """Write closed outlines with true arcs, and circles for the holes."""
    with dxf_file(path) as document:
        for feature in (*part.shape.bodies, *part.shape.cuts):
            if isinstance(feature, Prism):
                corners = [(*each[:2], bulge(each)) for each in feature.outline]
                document.modelspace().add_lwpolyline(corners, "xyb", close=True)
            elif isinstance(feature, Hole):
                document.modelspace().add_circle(feature.centre, feature.diameter / 2)
