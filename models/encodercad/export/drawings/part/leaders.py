"""What leaders say of a part's surfaces, each put where it hides nothing and crosses least. Sizes are in mm."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from encodercad.export.drawings.dimensions import Stops, arrowhead
from encodercad.export.drawings.figure import Dimension, Figure, Hatch, Line, Mark, Text, box_of, moved, text
from encodercad.export.drawings.part.sizes import Size
from encodercad.export.drawings.symbols import FRAME_HEIGHT, datum_letter, datum_triangle, frames_of, letter_of, stacked
from encodercad.export.views.cutting import FAR
from encodercad.export.views.profile import SAME, Draft
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.gears.tooth_profile import Floats

MARGIN = 0.7
"""The room that is kept clear around every line and text."""
LINE_COST, TEXT_COST = 4.0, 300.0
"""The cost of a mm of leader within the margin of a line, and of a text. A mm in the open costs 1."""
RUNS = np.array([5, 7, 10, 13, 17, 21, 26, 32, 38, 45, 53, 62, 72, 85, 100, 120, 150, 200, 300], dtype=float)
"""The lengths that are tried for a leader's first leg."""
TAILS, JOGS = (3, 9, 17, 28), (0, 7, -7, 14, -14, 24, -24, 40, -40, 65, -65)
"""The lengths that are tried for the level tail that ends a leader, and for the step in a leader that starts level."""
_GROWTH = np.array([-MARGIN, -MARGIN, MARGIN, MARGIN, 0])
_BATCH = 96
WRONG_SIDE = 120.0
"""The penalty for a leader that reaches a surface through the material behind it, in mm of leader."""
BEYOND_TEXT = 110.0
"""The penalty for one that starts at the far end of a dimension's text, away from the feature."""
OFF_THE_LINE = 3.0
"""How far the leader to a surface keeps from its dimension line, in mm of paper. In line, it would mean the axis."""
_SHARES = (0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92)
"""The places along a surface that are tried for a leader."""
_SLANTS = [polar(1.0, quarter + angle) for quarter in (0, 90, 180, 270) for angle in (20, 45, 68, 84)]


class Anchor(NamedTuple):
    """Where a leader may start, and the unit vector along which it leaves. `penalty` is in mm of leader.

    With a `foot`, it starts on an extension line that is drawn from there.
    """

    point: Point
    direction: Point
    penalty: float = 0.0
    foot: Point | None = None


class Leaders:
    """The leaders of a view whose lines and texts are complete. Nothing is put on `material`."""

    def __init__(self, figure: Figure, material: shapely.Geometry) -> None:
        self.figure = figure
        self.material = material
        self.obstacles = _obstacles(figure.flat())
        shapely.prepare(material)

    def note(self, anchors: Sequence[Anchor], words: str) -> None:
        """Put words at the end of a straight leader."""
        self.symbol(anchors, [text(words, (0.6, 0))], tails=(2,), jogs=(0,))

    def symbol(self, anchors: Sequence[Anchor], marks: list[Mark], tails: Stops = TAILS, jogs: Stops = JOGS) -> None:
        """Put a symbol on a leader, whose tail meets an end of its line y = 0."""
        corners = (point for mark in marks if isinstance(mark, Line) for point in mark.points)
        length = max((x for x, y in corners if y <= 0), default=box_of(marks)[2] + 0.6)
        choices = []
        for anchor in anchors:
            dx, dy = anchor.direction
            bends = [(0, tail) for tail in tails] if dy else [(jog, tails[0]) for jog in jogs]
            sides = [side for side in (1, -1) if side * dx > -0.2]
            legs = [[(0, 0), (0, jog), (side * tail, jog)] for jog, tail in bends for side in sides]
            choices.append(_choices(anchor, legs, [(x - length if x < 0 else x, y) for *_, (x, y) in legs]))
        self._place(marks, choices, arrowhead)

    def datum(self, anchors: Sequence[Anchor], letter: str) -> None:
        """Put a datum's letter at the end of a straight leader."""
        choices = [_choices(each, [[(0, 0)]], [np.multiply(each.direction, FRAME_HEIGHT / 2)]) for each in anchors]
        self._place(datum_letter(letter), choices, datum_triangle)

    def _place(self, marks: list[Mark], choices: list[tuple[Floats, ...]], head: Callable[..., Mark]) -> None:
        """Draw the cheapest of the choices. They are tried in batches, the shortest first."""
        paths, origins, penalties = map(np.concatenate, zip(*choices, strict=True))
        lengths = penalties + np.hypot(*np.diff(paths, axis=1).T).sum(axis=0)
        boxes = np.tile(origins, 2) + box_of(marks)
        order = np.argsort(lengths, kind="stable")
        best, least = order[-1], np.inf
        for batch in np.split(order, range(_BATCH, len(order), _BATCH)):
            if lengths[batch[0]] >= least:
                break
            batch = batch[~_overlaps(boxes[batch].T[:, :, None], self._near(boxes[batch])).any(axis=1)]
            batch = batch[~shapely.intersects(self.material, shapely.box(*boxes[batch].T))]
            if len(batch) and (costs := lengths[batch] + self._crossings(paths[batch])).min() < least:
                best, least = batch[costs.argmin()], costs.min()
        foot, start, *corners = map(tuple, paths[best].tolist())
        leader: list[Mark] = [Line((*dict.fromkeys((start, *corners)),))]
        if foot != start:
            leader.append(Line((foot, (start[0], start[1] + math.copysign(1.5, start[1] - foot[1])))))
        leader.append(head(start, corners[0]))
        self.figure.add(*leader, *moved(marks, origins[best].tolist()))
        self.obstacles = np.vstack([self.obstacles, _obstacles(leader), np.append(boxes[best], TEXT_COST) + _GROWTH])

    def _near(self, places: Floats) -> Floats:
        """The obstacles that reach into the box around these points or boxes."""
        points = places.reshape(-1, 2)
        return self.obstacles[_overlaps(np.append(points.min(axis=0), points.max(axis=0)), self.obstacles)]

    def _crossings(self, paths: Floats) -> Floats:
        """The cost of all that each path runs through."""
        steps = np.diff(paths, axis=1)
        lengths = np.hypot(steps[..., 0], steps[..., 1])
        near = self._near(paths)
        path, leg = np.nonzero(lengths)
        enters, leaves = np.zeros(1), np.ones(1)
        for axis in (0, 1):
            start, step = paths[path, leg, axis, None], steps[path, leg, axis, None] + 1e-12
            one, other = ((near[:, side] - start) / step for side in (axis, axis + 2))
            enters, leaves = np.maximum(enters, np.minimum(one, other)), np.minimum(leaves, np.maximum(one, other))
        costs = np.maximum(leaves - enters, 0) @ near[:, 4] * lengths[path, leg]
        return np.asarray(np.bincount(path, costs, len(paths)), dtype=float)


def _obstacles(marks: Iterable[Mark | Hatch]) -> Floats:
    """A row for each text, circle and straight stroke: its box with the margin, and the cost of crossing that."""
    rows = []
    for mark in marks:
        if isinstance(mark, Line):
            rows += [(*map(min, a, b), *map(max, a, b), LINE_COST) for a, b in itertools.pairwise(mark.points)]
        elif not isinstance(mark, Hatch):
            rows.append((*box_of([mark]), TEXT_COST if isinstance(mark, Text) else LINE_COST))
    return np.asarray(rows + _GROWTH)


def _overlaps(box: Floats, obstacles: Floats) -> NDArray[np.bool]:
    left, bottom, right, top, _ = obstacles.T
    return np.asarray((box[0] < right) & (box[1] < top) & (box[2] > left) & (box[3] > bottom))


def _choices(anchor: Anchor, legs: Sequence[Sequence[Point]], origins: ArrayLike) -> tuple[Floats, ...]:
    """For each of `RUNS` and each of the `legs` after it: the path from the foot, the symbol's origin, the penalty."""
    ends = anchor.point + RUNS[:, None, None] * anchor.direction
    paths = np.empty((len(RUNS), len(legs), 2 + len(legs[0]), 2))
    paths[:, :, :2] = anchor.foot or anchor.point, anchor.point
    paths[:, :, 2:] = ends[:, None] + legs
    count = len(RUNS) * len(legs)
    return paths.reshape(count, -1, 2), (ends + np.array(origins)).reshape(count, 2), np.full(count, anchor.penalty)


def add_surface_notes(
    figure: Figure, draft: Draft, scale: float, material: shapely.Geometry, sizes: Sequence[tuple[Size, Dimension]]
) -> None:
    """Add every leader. `material` is what the plane of the section cuts, on paper."""
    part = draft.part
    leaders = Leaders(figure, material)
    named = {size.feature: (size, each) for size, each in sorted(sizes, key=lambda pair: pair[0].high - pair[0].low)}
    named.pop("", None)
    for feature, (_, dimension) in named.items():
        letter = letter_of(part, feature)
        if frames := frames_of(part, feature, of_axis=True):
            leaders.symbol(_in_line(dimension), stacked(frames, letter))
        elif letter:
            leaders.datum(_in_line(dimension), letter)
    for face in draft.section_faces:
        anchors = _on_face(face.z * scale, material)
        letter = letter_of(part, face.name)
        frames = frames_of(part, face.name)
        if frames or face.roughness:
            leaders.symbol(anchors, stacked(frames, letter if frames else "", face.roughness))
        if letter and not frames:
            leaders.datum(anchors, letter)
    for feature, (size, dimension) in named.items():
        if frames := frames_of(part, feature, of_axis=False):
            leaders.symbol(_on_cylinder(size, dimension, scale, material), stacked(frames))
    for (radius, z), words in draft.profile.edge_notes:
        if words != usual_chamfer(draft):
            leaders.note(_on_surface([(z * scale, radius * scale)], _SLANTS, material), words)


def usual_chamfer(draft: Draft) -> str:
    """The chamfer that the part has so often that one note gives it, if there is one."""
    counts = Counter(words for _, words in draft.profile.edge_notes if words.endswith("×45°"))
    return next((words for words, count in counts.most_common(1) if count > 2), "")


def _in_line(dimension: Dimension) -> list[Anchor]:
    """Anchors in line with a diameter's dimension line, which means its axis."""
    lower, upper = ((dimension.base[0], end[1]) for end in (dimension.start, dimension.end))
    # Where the line runs on along its text, a symbol can only follow that text.
    beyond = [mark.points[-1] for mark in dimension.extras if isinstance(mark, Line) and mark.points[0] == upper]
    return [Anchor(lower, (0, -1)), Anchor(beyond[0], (0, 1), BEYOND_TEXT) if beyond else Anchor(upper, (0, 1))]


def _on_surface(points: Sequence[Point], directions: Sequence[Point], material: shapely.Geometry) -> list[Anchor]:
    """Anchors at these points, the best first, in whichever half of the section shows them."""
    both = [(count, (x, side * y)) for count, (x, y) in enumerate(points) for side in (1, -1)]
    outline = material.boundary
    shown = [(count, at) for count, at in both if outline.distance(shapely.Point(at)) < 0.1] or both
    return [
        Anchor((x, y), (dx, dy), count + WRONG_SIDE * shapely.intersects_xy(material, x + 0.4 * dx, y + 0.4 * dy))
        for (count, (x, y)), (dx, dy) in itertools.product(shown, directions)
    ]


def _on_cylinder(size: Size, dimension: Dimension, scale: float, material: shapely.Geometry) -> list[Anchor]:
    """Anchors on the surface, or on an extension line of it."""
    low, high = size.low * scale, size.high * scale
    line = dimension.base[0]
    places = [low + (high - low) * share for share in _SHARES] if high > low else [low - 3.5, low + 3.5]
    places = [x for x in places if abs(x - line) > OFF_THE_LINE] or places[-2:]
    anchors = _on_surface([(x, size.far * scale) for x in places], [(0, 1), (0, -1)], material)
    if not low <= line <= high:
        end = material.bounds[2] if line > high else material.bounds[0]
        for gap, (point, direction, penalty, _) in itertools.product((3.5, 6.5), anchors[:4]):
            anchors.append(Anchor((end + math.copysign(gap, line - high), point[1]), direction, penalty + 2 * gap))
    return anchors


def _on_face(x: float, material: shapely.Geometry) -> list[Anchor]:
    """Anchors on the widest stretch of the section's outline at this height, or on an extension line above it."""
    top = material.bounds[3]
    stretches = shapely.get_parts(material.boundary & shapely.box(x - SAME, -FAR, x + SAME, FAR))
    _, low, _, high = max(stretches, key=lambda each: each.length, default=shapely.Point(x, top)).bounds
    anchors = _on_surface([(x, low + (high - low) * share) for share in _SHARES], [(1, 0), (-1, 0)], material)
    facing = min(anchors, key=lambda each: each.penalty).direction
    for rise, way in itertools.product((5, 11, 18, 27, 40, 58), ((1, 0), (-1, 0))):
        anchors.append(Anchor((x, top + rise), way, 5 if way == facing else 20, foot=(x, min(max(high, -low), top))))
    return anchors
