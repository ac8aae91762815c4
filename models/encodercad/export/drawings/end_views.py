"""Views along the axis, with tagged features and the marks of the cutting planes."""

import cmath
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import shapely

from encodercad.export.drawings import dimensions
from encodercad.export.drawings.figure import Circle, Figure, Line, Text, moved, overlap, text
from encodercad.export.drawings.lettering import number
from encodercad.export.views.cutting import FAR, end_view, is_central, mapped, plain
from encodercad.export.views.profile import SAME, is_shaft
from encodercad.geometry.outlines import direction
from encodercad.geometry.shapes import Hole, Point, RadialHole, Revolved, Shape, polar

FEWEST_HOLES = 3
MOST_TAGS = 6
"""The most holes of a pattern that are each tagged. Of a larger one, only the first is."""
TAG_TURNS = (15, -15, 45, -45, 75, -75, 105, -105, 135, -135, 165, -165)
"""The directions that are tried for a tag, in degrees from straight outward."""


class Tag(NamedTuple):
    """A name in the view from +Z (`side` 1), from -Z (-1), or from either (0)."""

    name: str
    centre: Point
    radius: float
    side: int
    on_bolt_circle: bool = False


def hole_rows(holes: Iterable[Hole], tags: list[Tag]) -> Iterator[tuple[Hole, tuple[str, ...]]]:
    """Each hole, or the first of a bolt circle, with its tag's name, X, Y and the pattern. It adds to `tags`."""
    for count, group in enumerate(_bolt_circles(holes), 1):
        name = f"H{count}"
        first = group[0]
        pattern = ""
        if len(group) > 1:
            diameter = number(2 * math.hypot(*first.centre))
            pattern = f"{len(group)} on Ø{diameter}, from {number(_angle(first))}° every {number(360 / len(group), 4)}°"
        is_plain = first.bottom == "through" and not first.chamfer and not first.thread
        side = 0 if is_plain else 1 if first.mouth > first.end else -1
        words, tagged = (f"{len(group)}× {name}", group[:1]) if len(group) > MOST_TAGS else (name, group)
        tags += [Tag(words, hole.centre, hole.diameter / 2, side, bool(pattern)) for hole in tagged]
        yield first, (name, *map(number, first.centre), pattern)


def _bolt_circles(holes: Iterable[Hole]) -> Iterator[list[Hole]]:
    """Equal holes that are evenly spaced about the axis, counter-clockwise from X; and each other hole alone."""
    alike: dict[tuple[Hole, float], list[Hole]] = {}
    for hole in holes:
        alike.setdefault((replace(hole, centre=(0.0, 0.0)), round(math.hypot(*hole.centre), 3)), []).append(hole)
    for members in alike.values():
        around = sorted(members, key=_angle)
        turn = cmath.rect(1.0, math.tau / len(around))
        misses = (complex(*hole.centre) - complex(*around[0].centre) * turn**n for n, hole in enumerate(around))
        is_even = len(around) >= FEWEST_HOLES and max(map(abs, misses)) < SAME
        yield from [around] if is_even else ([hole] for hole in members)


def _angle(hole: Hole) -> float:
    return round(direction(hole.centre), 4) % 360


class EndView:
    """The view from +Z (`side` 1) or -Z, turned so that the azimuth `up` points up the sheet. `holes` are marked."""

    def __init__(self, edges: shapely.Geometry, holes: Iterable[Hole], side: int, up: float, scale: float) -> None:
        self.side = side
        self.up = up
        self.scale = scale
        self.edges = mapped(edges, self.at((1, 0)), self.at((0, 1)))
        self.hull = self.edges.convex_hull
        self.figure = Figure()
        self.figure.trace(self.edges, "OUTLINE")
        for hole in holes:
            self.mark_centre(hole.centre, hole.diameter / 2)
            if hole.thread:
                arc = tuple(polar(hole.thread.major_diameter / 2 * scale, angle) for angle in range(100, 381, 10))
                self.figure.add(*moved([Line(arc)], self.at(hole.centre)))

    def at(self, point: Point) -> Point:
        dx, dy = polar(self.scale, self.up)
        return self.side * (point[0] * dy - point[1] * dx), point[0] * dx + point[1] * dy

    def ray(self, azimuth: float, length: float) -> Point:
        return self.at(polar(length / self.scale, azimuth))

    def rim(self, azimuth: float) -> float:
        """How far the view reaches that way, on paper."""
        inside = self.hull & shapely.LineString([(0, 0), self.ray(azimuth, FAR)])
        return float((shapely.get_coordinates(inside) @ self.ray(azimuth, 1.0)).max(initial=0.0))

    def mark_centre(self, centre: Point, radius: float) -> None:
        x, y = self.at(centre)
        arm = max(2.0, radius * self.scale + 1.2)
        self.figure.add(Line(((x - arm, y), (x + arm, y))), Line(((x, y - arm), (x, y + arm))))

    def finish(self, planes: Sequence[tuple[float, str, int]], tags: Sequence[Tag], caption: str) -> Figure:
        """Add axes, tags and planes: each an azimuth, its letter and the sense about Z in which it is looked at."""
        figure = self.figure
        labels = []
        for azimuth, name in ((0.0, "X"), (90.0, "Y")):
            rim = self.rim(azimuth)
            tail, tip = self.ray(azimuth, -self.rim(azimuth + 180) - 3), self.ray(azimuth, rim + 13)
            figure.add(Line((tail, tip), "CENTRE"), dimensions.arrowhead(tip, (0, 0)))
            figure.add(text(name, self.ray(azimuth, rim + 16), 0.5))
        for azimuth, letter, sense in planes:
            rim = self.rim(azimuth)
            start, end = self.ray(azimuth, rim + 3), self.ray(azimuth, rim + 9)
            dx, dy = self.ray(azimuth + 90, 6)
            tail = (end[0] - sense * dx, end[1] - sense * dy)
            figure.add(Line(((0, 0), start), "CENTRE"), Line((start, end), "OUTLINE"))
            figure.add(Line((tail, end)), dimensions.arrowhead(end, tail))
            labels.append((tail, 0.0, letter))
        named: dict[Point, list[Tag]] = {}
        for tag in tags:
            named.setdefault((round(tag.centre[0], 4), round(tag.centre[1], 4)), []).append(tag)
        for centre, group in named.items():
            radius = max(tag.radius for tag in group) * self.scale
            labels.append((self.at(centre), radius, " ".join(tag.name for tag in group)))
        strokes = [shapely.LineString(item.points) for item in figure.items if isinstance(item, Line)]
        _add_tags(figure, labels, shapely.MultiLineString([*shapely.get_parts(self.edges), *strokes]))
        figure.caption(caption)
        return figure


def _add_tags(figure: Figure, tags: Sequence[tuple[Point, float, str]], edges: shapely.Geometry) -> None:
    """Name each feature, given by its centre and radius, at the nearest spot free of texts and, if near, of edges."""
    taken = [item.box for item in figure.flat() if isinstance(item, Text)]
    shapely.prepare(edges)
    for (x, y), radius, words in tags:
        for ring, turn in ((ring, turn) for ring in itertools.count() for turn in TAG_TURNS):
            dx, dy = polar(1.0, direction((x, y)) + turn)
            reach = radius + 2.5 + 2.5 * ring
            end = (x + dx * reach, y + dy * reach)
            label = text(words, (end[0] + 0.6 * dx, end[1] + 2.2 * dy), min(1.0, max(0.0, 0.5 - 2 * dx)))
            hides_text = any(overlap(label.box, other, 1.0) for other in taken)
            if not hides_text and (ring > 8 or not edges.intersects(shapely.box(*label.box))):
                break
        taken.append(label.box)
        figure.add(Line(((x + dx * radius, y + dy * radius), end)), label)


def part_end_view(shape: Shape, side: int, planes: tuple[float, float], scale: float, tags: Sequence[Tag]) -> Figure:
    holes = [cut for cut in shape.cuts if isinstance(cut, Hole) and not is_central(cut)]
    seen = [hole for hole in holes if hole.bottom == "through" or (hole.mouth > hole.end) == (side > 0)]
    view = EndView(end_view(shape, side)[0], seen, side, planes[0], scale)
    for cut in shape.cuts:
        if isinstance(cut, Hole):
            if cut in holes and cut not in seen and any(tag.side == -side for tag in tags):
                view.mark_centre(cut.centre, cut.diameter / 2)
                view.figure.add(Circle(view.at(cut.centre), cut.diameter / 2 * scale, "HIDDEN"))
        elif isinstance(form := plain(cut), Revolved) and not is_central(form):
            if any(tag.centre == form.centre for tag in tags):
                view.mark_centre(form.centre, 0.0)
        elif isinstance(cut, RadialHole):
            ends = (view.at(polar(reach, cut.azimuth)) for reach in (cut.hole.mouth, cut.hole.end))
            view.figure.add(Line(tuple(ends), "CENTRE"))
    for teeth in shape.teeth:
        radius = teeth.form.pitch_radius
        if teeth.is_sector:
            arc = (view.at(polar(radius, teeth.half_angle * step / 60)) for step in range(-61, 62))
            view.figure.add(Line(tuple(arc), "CENTRE"))
        else:
            view.figure.add(Circle((0, 0), radius * scale, "CENTRE"))
    marks = [] if is_shaft(shape) else [(planes[0], "A", -1), (planes[1], "A", 1)]
    return view.finish(marks, tags, f"View from {'+' if side > 0 else '-'}Z")
