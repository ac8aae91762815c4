"""From an encoder's design to the files of the folder `board/`. All is seen from +Z, as in the assembly."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import shapely

from encodercad.encoder.board import notes, placing
from encodercad.encoder.board.gerbers import write_gerbers
from encodercad.encoder.board.kicad import kicad_board
from encodercad.encoder.board.model import COPPER_MARGIN, Article, Drilling, Layout, LayoutError
from encodercad.encoder.board.pour import pour
from encodercad.encoder.board.router import route
from encodercad.encoder.board.silkscreen import print_on
from encodercad.encoder.circuit.footprints import pin_1_mark
from encodercad.encoder.circuit.room import EDGE_MARGIN, BoardRoom
from encodercad.encoder.circuit.spots import Spot
from encodercad.encoder.circuit.wiring import Wiring
from encodercad.encoder.model import EncoderDesign
from encodercad.export.dxf import dxf_file
from encodercad.export.tables import Cell, write_csv
from encodercad.geometry.shapes import Hole, Prism, Shape, bulge, edges
from encodercad.model.part_numbers import part_number

_LAYER = {"layer": "Edge.Cuts"}
_CHIPS = ("sensor", "chip", "side", "seen_from", "x_mm", "y_up_mm", "rotation_deg", "pin_1_x_mm", "pin_1_y_up_mm")
_PARTS = ("Designator", "Quantity", "Value", "Package", "Order code", "Order code verified")
_POSITIONS = ("Designator", "Mid X", "Mid Y", "Layer", "Rotation")
"""The headings that assembly houses know."""


def write_board(design: EncoderDesign, folder: Path) -> str | None:
    """Returns a message for the user if the board should have been finished, and could not be."""
    folder, room = folder / "board", BoardRoom(design)
    write_csv(folder / "chips.csv", _CHIPS, _chip_rows(design, room), for_excel=False)
    if room.breakouts:  # there is nothing to lay out
        (folder / "README.txt").write_bytes(notes.readme(design, room, (), None).encode())
        return None
    board, trouble = design.instance("board").part, None
    layout = Layout(room.radius, list(_drillings(board.shape)), list(placing.place_sensors(design, room)))
    if design.wiring:
        try:
            _finish(layout, room, design.wiring, part_number(board), folder)
        except LayoutError as error:
            trouble = notes.UNFINISHED.format(error)
    text = notes.readme(design, room, layout.holes, trouble)
    (folder / "README.txt").write_bytes(text.encode())
    (folder / "board.kicad_pcb").write_bytes(kicad_board(design.spec.name, layout, room, text).encode())
    _write_outline(board.shape, folder / "outline.dxf")
    return trouble


def _finish(layout: Layout, room: BoardRoom, wiring: Wiring, number: str, folder: Path) -> None:
    """Add the other components, the copper and the print, and write what a board house needs."""
    layout.components += placing.place_others(layout.components, room, wiring)
    area = room.free("top", 0.0, EDGE_MARGIN) & room.free("bottom", 0.0, EDGE_MARGIN)
    area = shapely.buffer(area, EDGE_MARGIN - COPPER_MARGIN, quad_segs=4)
    layout.tracks, layout.vias = route(area, layout.components)
    pour(layout, area, print_on(layout, area, number))
    write_gerbers(layout, folder / "gerbers.zip")
    fitted = [each for each in layout.components if each.article != placing.WIRE_PADS]
    references: dict[Article, list[str]] = defaultdict(list)
    for each in fitted:
        references[each.article].append(each.reference)
    parts = [(",".join(names), len(names), article) for article, names in references.items()]
    if placing.header_article(room.wires) in references:  # these have no designator, since they are not soldered on
        parts += [("", 1, placing.plug_article(room.wires)), ("", room.wires, placing.CONTACT)]
    rows = ((names, count, *article[:3], "yes" if article.is_verified else "no") for names, count, article in parts)
    write_csv(folder / "parts.csv", _PARTS, rows, for_excel=False)
    positions = ((each.reference, *each.spot.centre, each.spot.side, each.spot.angle % 360) for each in fitted)
    write_csv(folder / "positions.csv", _POSITIONS, positions, for_excel=False)


def _chip_rows(design: EncoderDesign, room: BoardRoom) -> Iterator[tuple[Cell, ...]]:
    for sensor, (_, spot) in zip(design.sensors, room.sensors.values(), strict=True):
        x, y, _ = design.instance(sensor.name).placement.apply(*pin_1_mark(sensor.chip), 0.0)
        yield sensor.name, sensor.chip.name, "bottom", "top", *spot.centre, spot.angle, x, y


def _drillings(board: Shape) -> Iterator[Drilling]:
    for cut in board.cuts:
        if isinstance(cut, Hole):
            yield Drilling(cut.name, Spot(cut.centre, 0.0), cut.diameter, cut.diameter)
        elif isinstance(cut, Prism):  # a slot, with a half circle at each end
            side, end = (complex(*last) - complex(*first) for first, last, _ in edges(cut.outline)[:2])
            x, y = shapely.MultiPoint([corner[:2] for corner in cut.outline]).centroid.coords[0]
            spot = Spot((x, y), math.degrees(math.atan2(side.imag, side.real)) % 180)
            yield Drilling("for a peg", spot, round(abs(end), 6), round(abs(end) + abs(side), 6))


def _write_outline(board: Shape, path: Path) -> None:
    """Lines, arcs and circles and nothing else, since a board program would cut any text out of the board."""
    with dxf_file(path) as document:
        document.layers.add(_LAYER["layer"])
        for each in (*board.bodies, *board.cuts):
            if isinstance(each, Hole):
                document.modelspace().add_circle(each.centre, each.diameter / 2, dxfattribs=_LAYER)
            elif isinstance(each, Prism):
                corners = [(*corner[:2], bulge(corner)) for corner in each.outline]
                document.modelspace().add_lwpolyline(corners, "xyb", close=True, dxfattribs=_LAYER).explode()
