"""The symbols of ISO 1101, ISO 5459 and ISO 1302, drawn with lines so that they need no font. Sizes are in mm."""

import math
from collections.abc import Sequence

from encodercad.export.drawings.figure import Arrowhead, Circle, Line, Mark, box_of, frame, moved, text
from encodercad.export.drawings.lettering import number, tolerance_text, width
from encodercad.geometry.shapes import Point
from encodercad.model.callouts import Characteristic
from encodercad.model.design import Part

Row = Sequence[str | list[Mark]]
"""The cells of a table's row: words, or symbols in one line from the origin."""
FRAME_HEIGHT = 5.0
"""The height of a frame: twice that of the lettering."""
_CHARACTERISTICS: dict[Characteristic, list[Mark]] = {
    "flatness": [Line(((-1.9, -1), (0.8, -1), (1.9, 1), (-0.8, 1), (-1.9, -1)))],
    "roundness": [Circle((0, 0), 1.5)],
    "cylindricity": [Circle((0, 0), 1), Line(((-2, -1.5), (-0.3, 1.5))), Line(((0.3, -1.5), (2, 1.5)))],
    "parallelism": [Line(((-1.5, -1.6), (0.3, 1.6))), Line(((-0.3, -1.6), (1.5, 1.6)))],
    "perpendicularity": [Line(((-1.7, -1.5), (1.7, -1.5))), Line(((0, -1.5), (0, 1.7)))],
    "position": [Circle((0, 0), 1.2), Line(((-1.9, 0), (1.9, 0))), Line(((0, -1.9), (0, 1.9)))],
    "coaxiality": [Circle((0, 0), 0.9), Circle((0, 0), 1.6)],
    "symmetry": [Line(((-1.1, 1), (1.1, 1))), Line(((-1.9, 0), (1.9, 0))), Line(((-1.1, -1), (1.1, -1)))],
    "runout": [Line(((-1.4, -1.7), (0.6, 0.7))), Arrowhead(((1.4, 1.7), (-0.25, 0.5), (0.55, -0.15)))],
}


def tolerance_frame(characteristic: Characteristic, zone: str, datums: Sequence[str]) -> list[Mark]:
    """A frame with the middle of its left side at the origin."""
    half = FRAME_HEIGHT / 2
    x = FRAME_HEIGHT + 1
    marks = moved(_CHARACTERISTICS[characteristic], (x / 2, 0))
    for words in (zone, *datums):
        room = max(FRAME_HEIGHT, width(words) + 2)
        marks += [Line(((x, -half), (x, half))), text(words, (x + room / 2, 0), 0.5)]
        x += room
    return [*marks, frame((0, -half, x, half))]


def datum_letter(letter: str) -> list[Mark]:
    """A datum's letter in its box, centred on the origin."""
    half = FRAME_HEIGHT / 2
    side = max(half, width(letter) / 2 + 1)
    return [frame((-side, -half, side, half)), text(letter, (0, 0), 0.5)]


def datum_triangle(foot: Point, towards: Point) -> Arrowhead:
    """A datum's triangle, with its base on the feature at `foot`, pointing to its letter."""
    x, y = (1.3 * (b - a) / math.dist(foot, towards) for a, b in zip(foot, towards, strict=True))
    return Arrowhead(((foot[0] - y, foot[1] + x), (foot[0] + y, foot[1] - x), (foot[0] + 1.7 * x, foot[1] + 1.7 * y)))


def roughness_symbol(roughness: float, all_others: bool = False) -> list[Mark]:
    """The symbol of a machined surface, standing on y = 0. `all_others` adds the sign for all unmarked surfaces."""
    words = text(f"Ra {number(roughness)}", (4.6, 3.4), height=2.0)
    end = words.box[2] + 0.4
    marks: list[Mark] = [Line(((2.8, 2.4), (0, 2.4), (1.4, 0), (4.3, 5), (end, 5))), words]
    if all_others:
        marks += [text("(", (end + 1.2, 2.6), height=3.5), text(")", (end + 8, 2.6), height=3.5)]
        marks.append(Line(((end + 3.2, 2.4), (end + 4.6, 0), (end + 7.5, 5))))
    return marks


def stacked(frames: Sequence[list[Mark]], letter: str = "", roughness: float | None = None) -> list[Mark]:
    """All that one leader says of a feature: frames from the origin down, its roughness on top, its datum below."""
    marks = [mark for count, each in enumerate(frames) for mark in moved(each, (0, -count * FRAME_HEIGHT))]
    if roughness:
        symbol = moved(roughness_symbol(roughness), (1, FRAME_HEIGHT / 2 if frames else 0))
        marks += symbol if frames else [*symbol, Line(((0, 0), (box_of(symbol)[2], 0)))]
    if letter:
        foot = (9.0, FRAME_HEIGHT * (0.5 - len(frames)))
        end = (foot[0], foot[1] - 3.5)
        marks += [datum_triangle(foot, end), Line((foot, end))]
        marks += moved(datum_letter(letter), (end[0], end[1] - FRAME_HEIGHT / 2))
    return marks


def side_by_side(*symbols: list[Mark]) -> list[Mark]:
    """The symbols in one line from the origin, for a cell of a table."""
    marks: list[Mark] = []
    for symbol in filter(None, symbols):
        left, bottom, _, top = box_of(symbol)
        marks += moved(symbol, ((box_of(marks)[2] + 2 if marks else 0) - left, -(bottom + top) / 2))
    return marks


def letter_of(part: Part, feature: str) -> str:
    """The feature's letter, if it is a datum."""
    return next((each.letter for each in part.datums if each.feature == feature), "")


def frames_of(part: Part, feature: str, of_axis: bool | None = None) -> list[list[Mark]]:
    """The frames of the feature's axis, those of its surface, or all. The zone of an axis is a cylinder."""
    is_round = all(face.name != feature for face in part.faces)
    frames = []
    for each in part.geometric_tolerances:
        is_axis = is_round and each.locates_axis
        if each.feature == feature and of_axis in (None, is_axis):
            sign = "Ø" if is_axis else ""
            frames.append(tolerance_frame(each.characteristic, sign + tolerance_text(each.zone), each.datums))
    return frames


def requirements(part: Part, feature: str, roughness: float | None = None) -> list[Mark]:
    """Its frames, its datum's letter and its roughness in one line, for a cell of a table."""
    symbols = frames_of(part, feature)
    if letter := letter_of(part, feature):
        symbols += [[text("is datum", (0, 0))], datum_letter(letter)]
    if roughness:
        symbols.append(roughness_symbol(roughness))
    return side_by_side(*symbols)
