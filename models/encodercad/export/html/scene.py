"""A design as its pictures show it: each part's mesh once, and where its instances stand, assembled and exploded."""

import base64
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from encodercad.checks.result import Report
from encodercad.export.bom import bom_rows
from encodercad.export.triangles import NO_MESH, mesh_of, triangulated
from encodercad.export.views.cutting import frame
from encodercad.geometry.shapes import Prism, Shape, polar
from encodercad.geometry.space import occupied
from encodercad.mechanics.gears.tooth_profile import Floats
from encodercad.model.design import Design, Instance, Part

MANY = 20
MOST_TRIANGLES = 200_000
"""A part with `MANY` instances is shown coarser if together they have more triangles than this."""
COARSER = (0.02, 0.08, 0.3)
"""The chord errors that are then tried, in mm."""


class Subject(NamedTuple):
    design: Design
    instances: tuple[Instance, ...]
    """As they are drawn: a part that has no solid is a box."""
    boxes: Mapping[str, Floats]
    """By instance: the least x, y and z, and the greatest, as two rows."""
    items: Mapping[str, int]
    """By part: its number in the bill of materials."""
    faults: Mapping[str, str]
    """By part: why it has no solid."""
    marked: tuple[str, ...]
    """The instances that fail a check or have no solid."""

    def box(self, names: Iterable[str]) -> Floats:
        """The box around these instances."""
        corners = np.concatenate([self.boxes[name] for name in names])
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def size(self, names: Iterable[str]) -> float:
        """The longest side of that box."""
        return float(np.ptp(self.box(names), axis=0).max())


def subject_of(report: Report) -> Subject:
    design = report.design
    faults = {}
    for part in design.parts:
        try:
            mesh_of(part.shape)
        except NO_MESH as error:
            faults[part.name] = str(error)
    instances = tuple(_as_box(each) if each.part.name in faults else each for each in design.instances)
    marked = [name for check in report.checks if check.status == "fail" for name in check.parts]
    marked += [each.name for each in design.instances if each.part.name in faults]
    corners = ((each.name, np.ascontiguousarray(placed_vertices(each).T)) for each in instances)
    boxes = {name: np.array([rows.min(axis=1), rows.max(axis=1)]) for name, rows in corners}
    items = {row.part.name: row.item for row in bom_rows(design)}
    return Subject(design, instances, boxes, items, faults, tuple(dict.fromkeys(marked)))


def _as_box(instance: Instance) -> Instance:
    """The box is a little larger than the part, which may have no thickness."""
    left, front, bottom, right, back, top = np.add(occupied(instance.part.shape).box, [-0.01] * 3 + [0.01] * 3).tolist()
    box = Prism(((left, front), (right, front), (right, back), (left, back)), bottom, top)
    return replace(instance, part=replace(instance.part, shape=Shape((box,))))


def placed_vertices(instance: Instance) -> Floats:
    """The corners of its mesh, in the assembly's frame."""
    rows = frame(instance.placement)
    return np.asarray(mesh_of(instance.part.shape).vertices @ rows[:3] + rows[3])


def scene(subject: Subject) -> dict[str, object] | None:
    """The input of `viewer.js`. The cut-away view halves the parts that stand still, and leaves offenders whole."""
    if not subject.instances:
        return None
    parts = {each.part.name: each.part for each in subject.instances}
    counts = Counter(each.part.name for each in subject.instances)
    moves = explosion(subject)
    largest = max(subject.boxes.values(), key=lambda box: float(np.ptp(box, axis=0).prod()))
    return {
        "cut_at": round(float(largest[:, 1].mean()), 3),
        "parts": [_part(part, counts[name]) for name, part in parts.items()],
        "instances": [
            {
                "name": each.name,
                "label": f"{subject.items[each.part.name]} {each.part.title} ({each.name})",
                "part": list(parts).index(each.part.name),
                "module": each.module,
                "marked": each.name in subject.marked,
                "cut": len(subject.instances) > 1 and not each.rotor and each.name not in subject.marked,
                "frame": frame(each.placement).round(5).ravel().tolist(),
                "box": subject.boxes[each.name].round(3).tolist(),
                "move": moves[each.name].round(3).tolist(),
            }
            for each in subject.instances
        ],
    }


def _part(part: Part, count: int) -> dict[str, object]:
    mesh = exact = mesh_of(part.shape)
    for tolerance in COARSER if count >= MANY else ():
        if count * len(mesh.faces) > MOST_TRIANGLES:
            mesh = triangulated(part.shape, tolerance)
    data = mesh.vertices.astype("<f4").tobytes() + mesh.faces.astype("<u4").tobytes()
    return {
        "colour": part.material.colour,
        "vertices": len(mesh.vertices),
        "edges": mesh is exact,
        "data": base64.b64encode(zlib.compress(data, 1)).decode(),
    }


def explosion(subject: Subject) -> dict[str, Floats]:
    """How far each instance moves: along Z until it is clear of all before it, or outwards if it points that way."""
    instances = {each.name: each for each in subject.instances}
    names = [name for name in _stacking_order(subject) if instances[name].placement.axis != "radial"]
    low, high = np.array([subject.boxes[name] for name in names]).reshape(-1, 2, 3).transpose(1, 0, 2)
    spacing = 0.09 * float(np.ptp(subject.box(instances)[:, :2]))
    parts = np.array([instances[name].part.name for name in names])
    lifts = np.zeros(len(names))
    for index in range(1, len(names)):
        twins = (parts[:index] == parts[index]) & (np.abs(low[:index, 2] - low[index, 2]) < 1e-6)
        under = ((low[:index, :2] < high[index, :2]) & (high[:index, :2] > low[index, :2])).all(axis=1) & ~twins
        clear = (high[:index, 2] + lifts[:index])[under] + spacing - low[index, 2]
        lifts[index] = max([*clear, *lifts[:index][twins]], default=lifts[index - 1])
    moves = {name: np.array([0.0, 0.0, lift]) for name, lift in zip(names, lifts, strict=True)}
    hosts = {fastening.screw: fastening.host for fastening in subject.design.fastenings}
    carriers = {each.rotor: name for name, each in instances.items() if each.rotor and not each.carried}
    hosts |= {name: carriers[each.rotor] for name, each in instances.items() if each.carried and each.rotor in carriers}
    for name, each in instances.items():
        if name not in moves:
            outwards = polar(spacing + subject.size([name]), each.placement.angle)
            moves[name] = np.array([*outwards, 0.0]) + moves.get(hosts.get(name, ""), 0.0)
    return moves


def _stacking_order(subject: Subject) -> list[str]:
    """From the bottom up, as the assembly order has it: what goes in from above lies over what is there."""
    stack_of: dict[str, tuple[str, ...]] = {name: (name,) for name in subject.boxes}

    def piled(names: tuple[str, ...]) -> list[str]:
        found = dict.fromkeys(stack_of[name] for name in names)
        ordered = sorted(found, key=lambda stack: subject.box(stack)[0, 2])
        return [name for stack in ordered for name in stack]

    for step in (move for each in subject.design.steps for move in each.moves):
        moving, present = piled(step.moving), piled(step.present)
        joined = tuple(dict.fromkeys(moving + present if step.direction == "up" else present + moving))
        stack_of.update(dict.fromkeys(joined, joined))
    return piled(tuple(stack_of))
