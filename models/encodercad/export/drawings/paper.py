"""The sheet: its scale, size, frame, title block and tables, and where each figure goes. Sizes are in mm of paper."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from encodercad import __version__
from encodercad.export.bom import BomRow
from encodercad.export.drawings.figure import Box, Circle, Figure, Line, Sheet, box_of, frame, moved, overlap, text
from encodercad.export.drawings.lettering import HEIGHT, LARGE, SMALL, one_line, scale_text, width, wrapped
from encodercad.export.drawings.symbols import Row, roughness_symbol
from encodercad.geometry.shapes import Point
from encodercad.model.design import Design
from encodercad.model.finishing import GENERAL_ROUGHNESS, treatment_of
from encodercad.model.part_numbers import module_number, part_number

TITLE_WIDTH = 180.0
"""The width of a title block in ISO 7200."""
_FIELDS = (
    {"Scale": 16, "Units": 11, "Size": 15, "Sheet": 24, "BOM item": 16, "Quantity": 15, "Surfaces": 43},
    {"Design": 66, "Process": 24, "Drawing": 50, "Version": 40},
    {"Material": 45, "Hardness or temper": 80, "Finish": 55},
    {"Title": 115, "Part number": 65},
)
"""The width of each field, in rows from the bottom. The projection takes the rest of the first."""
BORDER = 10.0
GAP = 5.0
Views = tuple[Sequence[Figure], Sequence[Figure]]
"""The views at one scale: those that stand in a row on one axis, and loose ones that may stand anywhere."""
LARGEST_VIEW = 330.0
"""The size beyond which a view is not enlarged for the sake of its detail."""
_SCALES = [step * 10.0**power for power in range(1, -4, -1) for step in (5, 4, 2, 1)]
"""The scales from the largest: those of ISO 5455, with 4:1 and 1:2.5 added, since sheets grow by less than 2.5."""
_PAPERS = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
_PAPERS |= {f"{count}× A0": (1189 * count, 841 * count) for count in range(2, 100)}
LEADING = 4.2
PADDING = 1.5
SYMBOL_ROW = 6.6
WIDEST_COLUMN = 125.0
MOST_ROWS = 40
NARROW_NOTES, WIDE_NOTES = 80.0, 120.0
FEW_NOTES = 600
"""The most characters that notes may have, and keep the narrower width."""


class Title(NamedTuple):
    """What a sheet shows: a row of the bill of materials, or else the assembly. `sheet` is such as "2 of 9"."""

    design: Design
    row: BomRow | None
    sheet: str

    def fields(self) -> dict[str, str]:
        """By label. "Drawing" is the stem of the sheet's file."""
        fields = {"Design": self.design.spec.name, "Version": f"encodercad {__version__}", "Sheet": self.sheet}
        if self.row is None:
            fields |= {"Drawing": "assembly", "Title": "Assembly", "Material": "See the parts list"}
            return fields | {"Part number": module_number(self.design.instances)}
        part = self.row.part
        fields |= {"Drawing": part.name, "Title": part.title, "Part number": part_number(part)}
        fields |= {"BOM item": str(self.row.item), "Quantity": str(self.row.quantity)}
        fields |= {"Material": part.material.name, "Process": part.process.name if part.process else ""}
        return fields | {"Hardness or temper": treatment_of(part), "Finish": part.finish or "None"}

    @property
    def third_angle(self) -> bool:
        return self.design.spec.projection == "third_angle"


def title_block(title: Title, fields: dict[str, str]) -> Figure:
    """The title block, with its lower left corner at the origin."""
    figure = Figure()
    y = 0.0
    for row in _FIELDS:
        size = LARGE if "Title" in row else HEIGHT
        cells = [wrapped(fields.get(label, ""), room - 3, size) for label, room in row.items()]
        top = y + 4.4 + 1.6 * size * max(map(len, cells))
        x = 0.0
        for (label, room), lines in zip(row.items(), cells, strict=True):
            figure.add(text(label, (x + 1.5, top - 1.9), height=SMALL))
            first = top - 4.2 - 0.65 * size
            figure.add(*(text(t, (x + 1.5, first - 1.6 * size * n), 0, size) for n, t in enumerate(lines) if t))
            x += room
            figure.add(Line(((x, y), (x, top))))
        figure.add(Line(((0, top), (TITLE_WIDTH, top))))
        y = top
    if title.row and title.row.part.machined and not title.row.part.is_sheet:
        figure.add(*moved(roughness_symbol(GENERAL_ROUGHNESS, all_others=True), (113, 1.5)))
    _add_projection(figure, title.third_angle)
    figure.add(frame((0, 0, TITLE_WIDTH, y), "OUTLINE"))
    return figure


def _add_projection(figure: Figure, third_angle: bool) -> None:
    """ISO 5456-2: a cone whose narrow end is on the left, and the view of that end on the side where it belongs."""
    narrow, circles = (2.0, -5.0) if third_angle else (-8.0, 5.0)
    cone = Line(((narrow, -1.5), (narrow, 1.5), (narrow + 6, 3), (narrow + 6, -3), (narrow, -1.5)), "OUTLINE")
    ends = [Circle((circles, 0), radius, "OUTLINE") for radius in (1.5, 3)]
    name = text("Third angle" if third_angle else "First angle", (-26.5, 2.4), height=SMALL)
    figure.add(*moved([name, cone, *ends, Line(((-9.5, 0), (9.5, 0)), "CENTRE")], (168, 4.1)))


def largest_scale(*limits: tuple[float, float]) -> float:
    """The largest standard scale at which each size of the part stays within its room on paper."""
    return next((s for s in _SCALES if all(size * s <= room for size, room in limits)), _SCALES[-1])


def readable_scale(size: float, least_view: float, needs: Sequence[tuple[float, float]]) -> float:
    """The smallest standard scale at which `size` fills `least_view`, and each size in `needs` has its room."""
    largest = largest_scale((size, LARGEST_VIEW))
    for scale in reversed(_SCALES):
        if size * scale >= least_view and (scale >= largest or all(each * scale >= room for each, room in needs)):
            break
    return scale


def compose(title: Title, least_scale: float, draw: Callable[[float], Views], tables: Sequence[Figure]) -> Sheet:
    """The smallest sheet that holds the views at `least_scale` and the tables, at the largest scale that fits it."""
    fields = title.fields()
    block_height = title_block(title, fields).box[3]
    table_boxes = [table.box for table in tables]
    scale = least_scale
    row, loose = draw(scale)
    views = [*row, *loose]

    def pack(boxes: Sequence[Box], size: Point) -> list[Point]:
        """The origin of each view, given by its box, and of each table; none if they do not fit."""
        lined, others = boxes[: len(row)], boxes[len(row) :]
        *starts, end = itertools.accumulate((right - left + GAP for left, _, right, _ in lined), initial=0.0)
        whole = (0.0, min(box[1] for box in lined), end - GAP, max(box[3] for box in lined))
        reserved = (size[0] - BORDER - TITLE_WIDTH, BORDER, size[0], BORDER + block_height)
        spots = _pack([whole, *others, *table_boxes], size, reserved)
        return [(x + at - box[0], y) for x, y in spots[:1] for at, box in zip(starts, lined, strict=True)] + spots[1:]

    boxes = [(figure.box, _outline_box(figure)) for figure in views]
    paper, size = next(each for each in _PAPERS.items() if (origins := pack([box for box, _ in boxes], each[1])))
    for larger in _SCALES[: _SCALES.index(least_scale)]:
        # Drawing is slow, so a scale is tried only if the views are likely to fit.
        if pack([_enlarged(*pair, larger / least_scale) for pair in boxes], size):
            trial = [*itertools.chain(*draw(larger))]
            if found := pack([figure.box for figure in trial], size):
                scale, views, origins = larger, trial, found
                break
    border = Figure([frame((BORDER, BORDER, size[0] - BORDER, size[1] - BORDER), "OUTLINE")])
    block = title_block(title, fields | {"Scale": scale_text(scale), "Units": "mm", "Size": paper})
    origins = [(0.0, 0.0), (size[0] - BORDER - TITLE_WIDTH, BORDER), *origins]
    figures = zip((border, block, *views, *tables), origins, strict=True)
    return Sheet(fields["Drawing"], size, scale, tuple(figures))


def _outline_box(figure: Figure) -> Box:
    return box_of(item for item in figure.items if isinstance(item, Line | Circle) and item.pen == "OUTLINE")


def _enlarged(box: Box, outline: Box, factor: float) -> Box:
    """An estimate on the small side: the outline grows, and the dimensions around it need a little less room."""
    left, bottom, right, top = (factor * edge + 0.7 * (whole - edge) for whole, edge in zip(box, outline, strict=True))
    return left, bottom, right, top


def _pack(boxes: Sequence[Box], size: Point, reserved: Box) -> list[Point]:
    """The origin of each box; none if they do not fit. The first goes first; the rest are tried in several orders."""
    sizes = [(right - left, top - bottom) for left, bottom, right, top in boxes]
    if sum(x * y for x, y in sizes) > (size[0] - 2 * BORDER) * (size[1] - 2 * BORDER):
        return []
    rest = range(1, len(boxes))
    orders = (rest, sorted(rest, key=lambda n: -sizes[n][1]), sorted(rest, key=lambda n: -sizes[n][0]))
    for order, by_columns in itertools.product(dict.fromkeys((0, *each) for each in orders), (False, True)):
        if spots := _fill([sizes[index] for index in order], size, reserved, by_columns):
            x, y = _to_middle(spots, size, reserved)
            in_order = (spot for _, spot in sorted(zip(order, spots, strict=True)))
            return [(spot[0] - box[0] + x, spot[1] - box[1] + y) for spot, box in zip(in_order, boxes, strict=True)]
    return []


def _fill(sizes: Sequence[Point], paper: Point, reserved: Box, by_columns: bool) -> list[Box]:
    """The place of each, as high and then as far left as it goes, or the other way round; none if one does not fit."""
    taken = [reserved]
    inset = BORDER + GAP
    for length, height in sizes:
        xs = sorted(x for x in {inset, *(box[2] + GAP for box in taken)} if x + length <= paper[0] - inset + 2)
        tops = {paper[1] - inset, *(box[1] - GAP for box in taken)}
        ys = sorted((y for y in tops if y - height >= inset - 2), reverse=True)
        corners = itertools.product(xs, ys) if by_columns else ((x, y) for y in ys for x in xs)
        spots = ((x, y - height, x + length, y) for x, y in corners)
        free = next((spot for spot in spots if not any(overlap(spot, other, GAP / 2) for other in taken)), None)
        if free is None:
            return []
        taken.append(free)
    return taken[1:]


def _to_middle(spots: Sequence[Box], paper: Point, reserved: Box) -> Point:
    """The move that centres them all in the room above the title block, as far as that is free."""
    right, bottom = max(spot[2] for spot in spots), min(spot[1] for spot in spots)
    if bottom < reserved[3] + GAP:
        return 0.0, 0.0
    return max(0.0, paper[0] - BORDER - GAP - right) / 2, (reserved[3] + GAP - bottom) / 2


def table(title: str, header: Row, rows: Sequence[Row], widest: float = WIDEST_COLUMN) -> list[Figure]:
    """A table without its empty columns: in several pieces if it is long, and none if it has no rows."""
    count = math.ceil(len(rows) / math.ceil(len(rows) / MOST_ROWS)) if rows else 1
    return [_piece(title, [header, *rows[first : first + count]], widest) for first in range(0, len(rows), count)]


def _piece(title: str, rows: Sequence[Row], widest: float) -> Figure:
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [
        max(min(widest, width(one_line(cell))) if isinstance(cell, str) else box_of(cell)[2] for cell in column if cell)
        for column in columns
    ]
    rules = [0.0, *itertools.accumulate(each + 2 * PADDING for each in widths)]
    figure = Figure([text(title, (0, 3.2), height=3.0)])
    y = 0.0
    for index, row in enumerate(zip(*columns, strict=True)):
        texts = [wrapped(cell, limit) if isinstance(cell, str) else [] for cell, limit in zip(row, widths, strict=True)]
        has_symbol = any(cell and not isinstance(cell, str) for cell in row)
        height = max(1 + LEADING * max(map(len, texts)), SYMBOL_ROW if has_symbol else 0.0)
        for x, cell, lines in zip(rules, row, texts, strict=False):
            first = y - (height - LEADING * (len(lines) - 1)) / 2
            figure.add(*(text(line, (x + PADDING, first - LEADING * n)) for n, line in enumerate(lines) if line))
            if not isinstance(cell, str):
                figure.add(*moved(cell, (x + PADDING, y - height / 2)))
        y -= height
        if index < len(rows) - 1:
            figure.add(Line(((0, y), (rules[-1], y)), "THIN" if index else "OUTLINE"))
    figure.add(frame((0, y, rules[-1], 0), "OUTLINE"), *(Line(((x, 0), (x, y))) for x in rules[1:-1]))
    return figure


def notes(sentences: Sequence[str]) -> Figure:
    """Numbered notes. A few fit in the corner beside the title block of an A4 sheet; more get longer lines."""
    limit = WIDE_NOTES if sum(map(len, sentences)) > FEW_NOTES else NARROW_NOTES
    figure = Figure([text("Notes", (0, 0), height=3.0)])
    y = -1.0
    for count, sentence in enumerate(sentences, 1):
        figure.add(text(f"{count}.", (0, y - LEADING)))
        for line in wrapped(sentence, limit):
            y -= LEADING
            figure.add(text(line, (7, y)))
    return figure
