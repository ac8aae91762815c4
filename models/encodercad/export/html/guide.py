"""Write `guide.html`: what is needed, and a picture for each step of the assembly."""

import functools
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from encodercad import __version__
from encodercad.checks.result import Report
from encodercad.export.bom import BomRow, bom_rows, consumables
from encodercad.export.html.page import write_page
from encodercad.export.html.scene import Subject, placed_vertices, scene, subject_of
from encodercad.export.html.svg import LINE, View, label_columns, picture, tag, text
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.gears.tooth_profile import Floats
from encodercad.model.design import AssemblyStep, Design, Instance

SIZE = (480, 360)
THUMBNAIL = (80, 60)
"""The width and the height of a picture, in the pixels of its labels."""
LABEL_COLUMN = 70
LETTER_WIDTH = 9
UPRIGHT = np.array([[0.8750, 0.4840, 0.0085], [-0.2594, 0.4539, 0.8525], [0.4087, -0.7482, 0.5227]])
"""A picture's three directions in the model. As in the report, the reader looks down into the cut.

It leans by half a degree, because exactly upright edges show through the faces in front of them in some renderers.
"""
TURNED_OVER = UPRIGHT * (1, -1, -1)
ADDED = (1.0, 0.5, 0.08, 1.0)
PRESENT = (0.86, 0.88, 0.9, 1.0)
SEAT = (1.0, 0.5, 0.08, 0.25)
"""Red, green, blue and opacity. Added parts are darker than the rest, so a grey print tells them apart too."""
SPACING = 0.08
"""The gap between a lifted part and what lies under it, as a share of the size of all in the step."""
VIEW_UNDER = 0.3
"""That gap is at least this share of the part's own width, so that the reader sees under it."""
MOST_WAYS = 24
"""With more parts than this in a step, the lines that show their ways would hide them."""
LARGEST_SEAT = 5
"""A sub-assembly of more parts gets no pale copy, since it would only show as a tangle."""


class GuideStep(NamedTuple):
    """A step, with what has to be fetched for it. Each part comes with its number."""

    step: AssemblyStep
    base: list[tuple[BomRow, int]]
    """The new part on which the step builds, if it starts a sub-assembly."""
    base_from: int | None
    """Or else the number of the step that left what it builds on."""
    parts: list[tuple[BomRow, int]]
    """The new parts that it adds."""
    assemblies: dict[int, tuple[str, ...]]
    """The sub-assemblies that it adds: their instances, by the number of the step that left them."""


def guide_steps(design: Design) -> Iterator[GuideStep]:
    rows = {row.part.name: row for row in bom_rows(design)}
    last_step: dict[str, int] = {}

    def new_parts(names: tuple[str, ...]) -> list[tuple[BomRow, int]]:
        counts = Counter(design.instance(name).part.name for name in names if name not in last_step)
        return [(rows[part], count) for part, count in counts.items()]

    for number, step in enumerate((each.at_once for each in design.steps), 1):
        earlier = sorted({last_step[name] for name in step.moving if name in last_step})
        assemblies = {each: tuple(name for name in step.moving if last_step.get(name) == each) for each in earlier}
        base_from = last_step.get(step.present[0])
        yield GuideStep(step, new_parts(step.present), base_from, new_parts(step.moving), assemblies)
        last_step |= dict.fromkeys(step.present + step.moving, number)


def write_guide(report: Report, folder: Path) -> None:
    design = report.design
    subject = subject_of(report)
    pictures = Pictures(subject)
    write_page(
        folder / "guide.html",
        "guide.html",
        report=report,
        version=__version__,
        whole=pictures.of_whole(cut=not design.is_open),
        parts=[(row, pictures.of_part(row.part.name)) for row in bom_rows(design)],
        consumables=consumables(design),
        steps=[(each, pictures.of_step(each.step, each.assemblies)) for each in guide_steps(design)],
        scene=scene(subject),
    )


class Layer(NamedTuple):
    """Instances that are drawn alike, and moved from their places by `shift`. By default each has its own colour."""

    names: Sequence[str]
    colour: tuple[float, ...] | None = None
    shift: Floats = np.zeros(3)
    shows_through: bool = False


class Picture(NamedTuple):
    drawing: dict[str, object]
    """The input of `guide.js`."""
    marks: str = ""


class Pictures:
    """What the renderer is to draw in each picture, and the lines and labels over it.

    A picture's own coordinates are the model's millimetres to the right, upwards and towards the reader.
    """

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._instances = {each.name: each for each in subject.instances}
        self._numbers = {name: number for number, name in enumerate(self._instances)}

    def of_whole(self, *, cut: bool) -> Picture:
        return Picture(self._fit([Layer(list(self._instances))], UPRIGHT, SIZE, 4)[0] | {"cut": cut})

    def of_part(self, part: str) -> Picture:
        names = [name for name, each in self._instances.items() if each.part.name == part]
        return Picture(self._fit([Layer(names[:1])], UPRIGHT, THUMBNAIL, 2)[0])

    def of_step(self, step: AssemblyStep, assemblies: Mapping[int, tuple[str, ...]]) -> Picture:
        """What is added stands off from its seat. If it comes from below, the work is turned over.

        `assemblies` are the instances that move as one, by the step that joined them.
        """
        axes = TURNED_OVER if step.direction == "up" else UPRIGHT
        labels = {names: f"Step {number}" for number, names in assemblies.items()}
        for name in step.moving:
            if not any(name in names for names in assemblies.values()):
                labels[name,] = str(self._subject.items[self._instances[name].part.name])
        present = Layer(step.present, PRESENT)
        added = list(self._lifted(step, list(labels)))
        seated = [name for layer in added if len(layer.names) <= LARGEST_SEAT for name in layer.names]
        seats = Layer(seated, SEAT, shows_through=True)
        drawing, view = self._fit([present, *added, seats], axes, SIZE, LABEL_COLUMN)

        # One label serves all copies of a part. An instance that the text names has its own.
        named = set(re.findall(r"\w+", step.text))
        pointers: dict[str, list[Floats]] = {}
        for layer in (*added, present):
            own = [name for name in layer.names if name in named and re.search(r"\d", name)]
            for name in own:
                pointers[name] = [self._outermost([name], axes, layer.shift)]
            if layer is not present and not own:
                outline = self._outermost(layer.names, axes, layer.shift)
                pointers.setdefault(labels[tuple(layer.names)], []).append(outline)
        ways = [self._way(layer, axes, view) for layer in added] if len(added) <= MOST_WAYS else []
        return Picture(drawing, picture("Labels", *SIZE, *ways, *_labels(pointers, view)))

    def _lifted(self, step: AssemblyStep, groups: list[tuple[str, ...]]) -> Iterator[Layer]:
        """Each group goes back along its way in, until it clears what is present and the groups before it."""
        spacing = SPACING * self._subject.size(step.present + step.moving)
        if step.direction == "inward":
            for names in groups:
                reach = spacing + self._subject.size(names)
                yield Layer(names, ADDED, np.array([*polar(reach, self._instances[names[0]].placement.angle), 0.0]))
            return
        up = np.array([1, 1, -1 if step.direction == "up" else 1])
        boxes = {names: np.sort(self._subject.box(names) * up, axis=0) for names in groups}
        obstacles = [np.sort(self._subject.boxes[name] * up, axis=0) for name in step.present]
        for names, (low, high) in sorted(boxes.items(), key=lambda each: each[1][0, 2]):
            lows, highs = np.reshape(obstacles, (-1, 2, 3)).transpose(1, 0, 2)
            is_under = ((lows[:, :2] < high[:2]) & (highs[:, :2] > low[:2])).all(axis=1)
            gap = max(spacing, VIEW_UNDER * float((high - low)[:2].max()))
            clear = float(highs[is_under, 2].max(initial=low[2])) - low[2] + gap
            lift = np.array([0.0, 0.0, step.travel or clear])
            obstacles.append(np.array([low, high]) + lift)
            yield Layer(names, ADDED, lift * up)

    def _outermost(self, names: Sequence[str], axes: Floats, shift: Floats) -> Floats:
        """Of each instance, the six points that lie furthest each way, in the picture's coordinates."""
        points = [_extremes(self._instances[name], axes is UPRIGHT) for name in names]
        return np.reshape(points, (-1, 3)) + axes @ shift

    def _fit(self, layers: list[Layer], axes: Floats, size: Point, margin: float) -> tuple[dict[str, object], View]:
        """The drawing that just holds these layers, with `margin` free at each side, and the view of its marks."""
        points = np.concatenate([self._outermost(layer.names, axes, layer.shift) for layer in layers])
        low, high = points.min(axis=0), points.max(axis=0)
        width, height = size
        view = View.fitting([low[:2], high[:2]], (width - 2 * margin, 0.96 * height), (width / 2, height / 2))
        # The projection is parallel, so a layer that comes nearer by the whole depth only covers the others.
        depth = float(high[2] - low[2])
        centre = (low + high) / 2 @ axes
        scale = [2 * view.scale[0] / width, 2 * view.scale[0] / height, -0.6 / depth]
        drawn = []
        for names, colour, shift, shows_through in layers:
            move = shift - centre + (depth * axes[2] if shows_through else 0)
            numbers = [self._numbers[name] for name in names]
            drawn.append({"instances": numbers, "colour": colour, "shift": move.round(3).tolist()})
        return {"size": size, "axes": axes.tolist(), "scale": scale, "layers": drawn}, view

    def _way(self, layer: Layer, axes: Floats, view: View) -> Markup:
        """A line from the leading end of a lifted part to where that end comes to rest."""
        low, high = self._subject.box(layer.names)
        way = -layer.shift / np.linalg.norm(layer.shift)
        seat = (low + high) / 2 + way * float(np.abs(way) @ (high - low)) / 2
        return view.line([(axes @ (seat + layer.shift))[:2], (axes @ seat)[:2]], "way")


@functools.lru_cache(maxsize=4096)
def _extremes(instance: Instance, is_upright: bool) -> Floats:
    seen = (UPRIGHT if is_upright else TURNED_OVER) @ placed_vertices(instance).T
    return np.asarray(seen.T[[*seen.argmin(axis=1), *seen.argmax(axis=1)]])


def _labels(pointers: Mapping[str, list[Floats]], view: View) -> Iterator[Markup]:
    """Each label stands in the margin that its part is nearer to, under the heading, with a line to its outline."""
    width, height = SIZE
    targets = {}
    for label, outlines in pointers.items():
        spots = [view.point(x, y) for x, y, _ in np.concatenate(outlines).tolist()]
        balance = min(spots)[0] + max(spots)[0] - width
        targets[label] = {side: spot for side, spot in ((1, max(spots)), (-1, min(spots))) if side * balance > -LINE}
    for label, side, (x, y), (edge, level) in label_columns(targets, {-1: 0, 1: width}, 2.5 * LINE, height - LINE / 2):
        edge -= side * (max(LABEL_COLUMN, LETTER_WIDTH * len(label)) - 4)
        yield tag("path", "leader", d=f"M{x:.1f},{y:.1f} {edge:.1f},{level:.1f}")
        yield text((edge + 3 * side, level), label, "start" if side > 0 else "end", "halo")
