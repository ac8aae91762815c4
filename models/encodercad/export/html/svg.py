"""Inline SVG figures and charts, in which all text is escaped. Colours and strokes come from `style.css`."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from encodercad.export.html.page import number
from encodercad.export.views.spacing import spread
from encodercad.geometry.areas import rings_of
from encodercad.geometry.shapes import Point
from encodercad.mechanics.gears.tooth_profile import Floats

LINE = 21
"""The distance between labels in a column, in pixels."""
Label = TypeVar("Label")
Range = tuple[float, float]
_WIDTH, _HEIGHT = 480, 310
_LEFT, _RIGHT, _TOP, _BOTTOM = 54, 468, 10, 264


def tag(name: str, css: str = "", *children: str, **attributes: str | float) -> Markup:
    """One element of class `css`. An underscore in an attribute's name stands for a hyphen."""
    pairs = "".join(
        f' {key.replace("_", "-")}="{escape(value) if isinstance(value, str) else f"{value:z.2f}"}"'
        for key, value in ({"class": css, **attributes} if css else attributes).items()
    )
    return Markup(f"<{name}{pairs}>{Markup().join(children)}</{name}>")


def classes(name: str, **flags: bool) -> str:
    """The class `name`, and each of `flags` that is set."""
    return " ".join([name, *(flag for flag, is_set in flags.items() if is_set)])


def picture(label: str, width: float, height: float, *children: str) -> Markup:
    return tag("svg", "", *children, viewBox=f"0 0 {width:.0f} {height:.0f}", role="img", aria_label=label)


def text(at: Point, content: str, anchor: str = "middle", css: str = "") -> Markup:
    return tag("text", css, content, x=at[0], y=at[1], text_anchor=anchor)


class View(NamedTuple):
    """From the units of what is drawn, with Y up, to a picture's: `offset` plus `scale` times the point."""

    scale: Point
    offset: Point

    @classmethod
    def fitting(cls, bounds: ArrayLike, room: Point, middle: Point) -> "View":
        """True to shape, with `bounds` (left, bottom, right, top) as large as `room` allows."""
        low, high = np.reshape(bounds, (2, 2))
        scale = float((np.array(room) / np.maximum(high - low, 1e-6)).min())
        x, y = (low + high) / 2
        return cls((scale, -scale), (middle[0] - scale * x, middle[1] + scale * y))

    def point(self, x: float, y: float) -> Point:
        return (self.offset[0] + self.scale[0] * x, self.offset[1] + self.scale[1] * y)

    def line(self, points: ArrayLike, css: str) -> Markup:
        return tag("path", css, d=self._run(np.asarray(points, dtype=float)))

    def area(self, geometry: shapely.Geometry, css: str, title: str = "", **attributes: str | float) -> Markup:
        """`title` is shown under the pointer. Detail far below a pixel is dropped."""
        rings = rings_of(shapely.simplify(geometry, 0.05 / max(map(abs, self.scale))))
        runs = "".join(self._run(ring[:-1]) + "Z" for ring in rings)
        return tag("path", css, tag("title", "", title) if title else "", d=runs, **attributes)

    def _run(self, points: Floats) -> str:
        rows = (points * self.scale + self.offset).tolist()
        return "M" + " ".join(itertools.starmap("{:.2f},{:.2f}".format, rows))


def label_columns(
    targets: Mapping[Label, Mapping[int, Point]], edges: Mapping[int, float], low: float, high: float
) -> Iterator[tuple[Label, int, Point, Point]]:
    """Each label with its side, its target and its place: in a column at the left (-1) or the right (1) of `edges`.

    A label that has a target for both sides takes the less crowded. No two leaders cross.
    """
    columns: dict[int, list[tuple[Label, Point]]] = {-1: [], 1: []}
    for label, choices in sorted(targets.items(), key=lambda each: len(each[1])):
        side = min(choices, key=lambda it: sum(1 / (3 * LINE + abs(y - choices[it][1])) for _, (_, y) in columns[it]))
        columns[side].append((label, choices[side]))
    for side, column in columns.items():
        pitch = min(LINE, (high - low) / max(1, len(column)))
        ends = [(edges[side], y) for y in spread([y for _, (_, y) in column], pitch, low, high)]
        for a, b in [*itertools.combinations(range(len(column)), 2)] * 4:  # crossed leaders are shorter when swapped
            now = math.dist(column[a][1], ends[a]) + math.dist(column[b][1], ends[b])
            if math.dist(column[a][1], ends[b]) + math.dist(column[b][1], ends[a]) < now - 1e-6:
                column[a], column[b] = column[b], column[a]
        yield from ((label, side, target, end) for (label, target), end in zip(column, ends, strict=True))


def round_step(least: float, factors: Iterable[float] = (1, 2, 5, 10)) -> float:
    """The smallest round figure that is no less than `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in factors if decade * factor >= least)


def ticks(low: float, high: float, most: int = 7) -> list[float]:
    """Round figures from `low` to `high`."""
    step = round_step((high - low) / most)
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


class Axes(NamedTuple):
    """Two linear scales. A title includes its unit."""

    x_title: str
    x: Range
    y_title: str
    y: Range

    @property
    def view(self) -> View:
        across, up = (_RIGHT - _LEFT) / (self.x[1] - self.x[0]), (_TOP - _BOTTOM) / (self.y[1] - self.y[0])
        return View((across, up), (_LEFT - across * self.x[0], _BOTTOM - up * self.y[0]))

    def box(self, x: Range, y: Range, css: str) -> Markup:
        """A bar, or a band across the chart."""
        return self.view.area(shapely.box(x[0], y[0], x[1], y[1]), css)

    def chart(self, label: str, marks: Iterable[Markup]) -> Markup:
        """The grid and the scales, around `marks`, which are cut off at the frame."""
        view = self.view
        scales = []
        for x in ticks(*self.x):
            scales.append(view.line([(x, y) for y in self.y], "grid"))
            scales.append(text((view.point(x, 0)[0], _BOTTOM + 14), number(x)))
        for y in ticks(*self.y):
            scales.append(view.line([(x, y) for x in self.x], "grid"))
            scales.append(text((_LEFT - 6, view.point(0, y)[1]), number(y), "end"))
        width, height = _RIGHT - _LEFT, _BOTTOM - _TOP
        frame = {"x": _LEFT, "y": _TOP, "width": width, "height": height}
        plot = tag("svg", "", *marks, viewBox=f"{_LEFT} {_TOP} {width} {height}", **frame)
        x_title = text((_LEFT + width / 2, _HEIGHT - 10), self.x_title)
        y_title = tag("g", "", text((-_TOP - height / 2, 10), self.y_title), transform="rotate(-90)")
        return picture(label, _WIDTH, _HEIGHT, *scales, plot, tag("rect", "frame", **frame), x_title, y_title)
