# mypy: disable-error-code="import-untyped"
"""Numbers and words as a drawing writes them, and their fonts, which a PDF embeds. Sizes are in mm."""

import functools
import io
import itertools
import re
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from fontTools import ttLib
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.ft2font import FT2Font
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from encodercad.catalog import deviations
from encodercad.export.tables import number as number
from encodercad.export.views.profile import SAME
from encodercad.geometry.shapes import Hole
from encodercad.model.callouts import Distance

HEIGHT = 2.5
"""The height of a capital letter (ISO 3098)."""
SMALL, LARGE = 1.8, 3.5
"""The heights for the names of features and fields, and for captions."""
_NOT_ON_A_LINE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
CAPITAL_SHARE = 0.729
"""The height of a capital letter of the main font, as a share of the font size."""
CONDENSED = 0.9
"""Text is set at this share of its natural width. That is about as wide as CAD programs draw it."""
_CURVE_ERROR = 0.001
"""How far a glyph's outline may move when it is converted to TrueType, as a share of the font size."""


def tolerance_text(value: float) -> str:
    """A tolerance to a tenth of a micrometre, or finer for one that is below a micrometre."""
    return number(value, 4 if value >= 0.001 else 6)


def limits_text(lower: float, upper: float) -> str:
    """Two deviations in brackets, the upper first."""
    if lower == -upper:
        return f"(±{number(upper, 4)})"
    return f"({'/'.join(('+' if each > 0 else '') + number(each, 4) for each in (upper, lower))})"


def fit_text(nominal: float, fit: str | None) -> str:
    """What follows a diameter: its class and its deviations."""
    return f" {fit} {limits_text(*deviations(nominal, fit))}" if fit else ""


def thread_text(hole: Hole) -> str:
    assert hole.thread
    if hole.bottom == "through" and hole.thread.length >= abs(hole.end - hole.mouth) - SAME:
        return f"{hole.thread.size}-6H through"
    return f"{hole.thread.size}-6H × {number(hole.thread.length)} deep"


def hole_text(hole: Hole, floor: str = "") -> str:
    """A hole's sizes, with the height of its `floor` in place of its depth if that is given."""
    depth = f"to Z {floor}" if floor else f"× {number(abs(hole.end - hole.mouth))} deep"
    end = {"through": "through", "flat": f"{depth}, flat bottom", "drilled": depth}[hole.bottom]
    words = f"Ø{number(hole.diameter)}{fit_text(hole.diameter, hole.fit)} {end}"
    if hole.thread:
        words = f"{thread_text(hole)}; drill {words}"
    return words + (f"; countersink Ø{number(hole.diameter + 2 * hole.chamfer)}×90°" if hole.chamfer else "")


def length_text(length: Distance, size: str = "") -> str:
    """A length with its tolerance. `size` may stand in for the figure."""
    limits = "(+{}/0)" if length.is_least else "±{}"
    return f"{size or number(abs(length.end - length.start))} {limits.format(tolerance_text(length.tolerance))}"


def scale_text(scale: float) -> str:
    return f"{number(scale)}:1" if scale >= 1 else f"1:{number(1 / scale)}"


def one_line(text: str) -> str:
    return _NOT_ON_A_LINE.sub(" ", text)


@functools.lru_cache(maxsize=4096)
def width(text: str, height: float = HEIGHT) -> float:
    return sum(glyph(each).width for each in text) * CONDENSED * height / CAPITAL_SHARE


def wrapped(text: str, limit: float, height: float = HEIGHT) -> list[str]:
    """Lines no wider than `limit`, broken at spaces where there are any."""
    lines = []
    rest = one_line(text)
    while width(rest, height) > limit + 1e-6:
        ends = itertools.accumulate(width(character, height) for character in rest)
        count = max(1, sum(end <= limit for end in ends))
        # The items of a list stay whole, if that costs little.
        space = rest.rfind(", ", max(1, count - 8), count + 1) + 1 or rest.rfind(" ", 1, count + 1)
        count = space if space > 0 else count
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    return [*lines, rest]


@functools.cache
def main_font() -> TTFont:
    """DejaVu Sans, which comes with matplotlib. It has Latin, Greek, Cyrillic and technical signs."""
    font = TTFont("DejaVuSans", str(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"))
    pdfmetrics.registerFont(font)
    return font


class Glyph(NamedTuple):
    """What is set for a character, and in which font. `width` is a share of the font size."""

    font: str
    text: str
    width: float


@functools.cache
def glyph(character: str) -> Glyph:
    """The character in the first font that has it, or else its code."""
    code = ord(character)
    font = main_font()
    if code not in font.face.charToGlyph:
        if path := next((path for path in _other_fonts() if code in _characters(path)), None):
            font = TTFont(f"Glyph{code:X}", _one_glyph_font(path, code))
            pdfmetrics.registerFont(font)
        else:
            character = f"[U+{code:04X}]"
    return Glyph(font.fontName, character, font.stringWidth(character, 1.0))


def _other_fonts() -> Iterator[str]:
    """First the font for Chinese, Japanese and Korean that we depend on, then those of this computer."""
    yield str(resources.files("noto_cjk_sans_jp_regular") / "NotoSansCJKjp-Regular.otf")
    from matplotlib.font_manager import findSystemFonts

    yield from sorted(findSystemFonts(), key=lambda path: ("Sans" not in path, "Regular" not in path, path))


@functools.cache
def _characters(path: str) -> frozenset[int]:
    """The characters that the font has outlines for. A damaged font has none."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap()) if font.scalable else frozenset()


@functools.cache
def _opened(path: str) -> Any:
    return ttLib.TTFont(io.BytesIO(Path(path).read_bytes()), fontNumber=0, lazy=True)


def _one_glyph_font(path: str, code: int) -> io.BytesIO:
    """A TrueType font of one character. reportlab embeds only TrueType, and many fonts have PostScript outlines."""
    source = _opened(path)
    glyphs = source.getGlyphSet()
    size = source["head"].unitsPerEm
    name = source.getBestCmap()[code]
    outline = DecomposingRecordingPen(glyphs)
    pen = TTGlyphPen(None)
    glyphs[name].draw(outline)
    outline.replay(Cu2QuPen(pen, _CURVE_ERROR * size))
    builder = FontBuilder(size, isTTF=True)
    builder.updateHead(created=source["head"].created, modified=source["head"].modified)
    builder.setupGlyphOrder([".notdef", "glyph"])
    builder.setupCharacterMap({code: "glyph"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "glyph": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (size, 0), "glyph": source["hmtx"][name]})
    builder.setupHorizontalHeader(ascent=source["hhea"].ascent, descent=source["hhea"].descent)
    builder.setupNameTable({"familyName": f"Glyph{code:X}", "styleName": "Regular", "psName": f"Glyph{code:X}"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    file = io.BytesIO()
    builder.save(file)
    return io.BytesIO(file.getvalue())
