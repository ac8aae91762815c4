"""Each stage's share of the backlash at a gearbox's output."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely
from markupsafe import Markup

from encodercad.checks.result import Report
from encodercad.export.html.page import Chapter, chapter, number
from encodercad.export.html.svg import View, picture, text, ticks
from encodercad.gearbox.checks.backlash import ARCMIN
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.stages import Pair

_WIDTH, _LEFT, _RIGHT, _ROW = 480, 84, 430, 38
_MEANS = {"none": "fixed", "split": "split gear"}
_BARS = (("worst", 0.1, 0.5), ("marked", 0.54, 0.7), ("gear", 0.74, 0.9))
"""The bars of the worst, the hot and the cold share: each one's class, and the part of a row that it takes."""


class Share(NamedTuple):
    """`figures` are the worst, the hot and the cold share, in arcmin."""

    name: str
    means: str
    figures: list[float]


def chapters(report: Report) -> Iterator[Chapter]:
    if isinstance(design := report.design, GearboxDesign):
        shares = []
        for stage in design.train.stages.all:
            means = _MEANS.get(stage.means, stage.means) if isinstance(stage, Pair) else "bought in"
            figures = [ARCMIN * report.values[f"backlash.share{each}.{stage.name}"] for each in ("", "_hot", "_cold")]
            shares.append(Share(stage.name, means, figures))
        shown = {"report": report, "design": design, "shares": shares, "chart": _chart(shares)}
        yield chapter("encodercad.gearbox", "backlash", "Backlash", **shown)


def _chart(shares: list[Share]) -> Markup:
    most = max(share.figures[0] for share in shares) or 1.0
    rows = len(shares)
    view = View(((_RIGHT - _LEFT) / most, _ROW), (_LEFT, 4))
    marks = []
    for x in ticks(0.0, most):
        marks += [view.line([(x, 0), (x, rows)], "grid"), text(view.point(x, rows + 0.3), number(x))]
    for row, share in enumerate(shares):
        for figure, (css, top, bottom) in zip(share.figures, _BARS, strict=True):
            bar = shapely.box(0, row + top, figure, row + bottom)
            marks += [view.area(bar, css, f"{share.name}: {number(figure, 3)} arcmin")] if figure > 0 else []
        x, y = view.point(share.figures[0], row + 0.3)
        marks += [text((_LEFT - 8, y + 7), share.name, "end"), text((x + 6, y), number(share.figures[0], 3), "start")]
    marks.append(text(view.point(most / 2, rows + 0.85), "Backlash at the output, arcmin"))
    return picture("Each stage's share of the backlash", _WIDTH, _ROW * (rows + 1.3), *marks)
