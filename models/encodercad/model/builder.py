"""The parts, joints and assembly steps of a design, gathered while it is made."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypeVar

from encodercad.catalog import Entry, Grease
from encodercad.geometry.shapes import Hole, Placement, RadialHole
from encodercad.model import joints
from encodercad.model.design import AssemblyStep, Design, Instance, Part, Rotor
from encodercad.model.screws import ScrewJoint

AnyDesign = TypeVar("AnyDesign", bound=Design)


@dataclass
class AssemblyBuilder:
    """The instances and joints of a design, as its modules add them."""

    instances: dict[str, Instance] = field(default_factory=dict)
    journals: list[joints.Journal] = field(default_factory=list)
    stops: list[joints.Stop] = field(default_factory=list)
    fastenings: list[joints.Fastening] = field(default_factory=list)
    tightenings: list[joints.Tightening] = field(default_factory=list)
    rings: list[joints.RingSeat] = field(default_factory=list)
    seals: list[joints.StaticSeal] = field(default_factory=list)
    press_fits: list[joints.PressFit] = field(default_factory=list)
    bonds: list[joints.Bond] = field(default_factory=list)
    plain_bearings: list[joints.PlainBearing] = field(default_factory=list)
    thrust_faces: list[joints.ThrustFace] = field(default_factory=list)
    lip_seals: list[joints.LipSeal] = field(default_factory=list)
    double_locations: list[joints.DoubleLocation] = field(default_factory=list)
    cantilevers: list[joints.Cantilever] = field(default_factory=list)
    boards: list[joints.MountedBoard] = field(default_factory=list)
    greases: list[Grease] = field(default_factory=list)
    catalogued: list[Entry] = field(default_factory=list)

    def place(
        self,
        name: str,
        part: Part,
        module: str,
        placement: Placement,
        rotor: Rotor | None = None,
        carried: bool = False,
    ) -> None:
        self.instances[name] = Instance(name, part, module, placement, rotor, carried)

    def screw(
        self, name: str, joint: ScrewJoint, module: str, placement: Placement, host: str, hole: Hole | RadialHole
    ) -> None:
        self.place(name, joint.part, module, placement)
        self.fastenings.append(
            joints.Fastening(name, joint.size, joint.length, host, hole, joint.torque, joint.countersunk)
        )

    def complete(self, design: AnyDesign) -> AnyDesign:
        """`design` with every joint gathered here, and with these instances unless it has its own."""
        lists: dict[str, Any] = {each.name: tuple(getattr(self, each.name)) for each in fields(self)}
        lists["instances"] = design.instances or tuple(self.instances.values())
        entries = (*design.catalogued, *self.catalogued, *(bond.adhesive for bond in self.bonds), *self.greases)
        lists["catalogued"] = tuple(dict.fromkeys(entries))
        return replace(design, **lists)

    def part(self, instance: str) -> Part:
        return self.instances[instance].part

    def named(self, *prefixes: str) -> tuple[str, ...]:
        return tuple(name for name in self.instances if name.startswith(prefixes))


class AssemblySequence:
    """A sub-assembly, as it grows."""

    def __init__(self, steps: list[AssemblyStep], *first: str) -> None:
        self.steps = steps
        self.parts = first

    def add(
        self, text: str, *moving: str, direction: Literal["down", "up", "inward"] = "down", travel: float | None = None
    ) -> None:
        if moving:
            self.steps.append(AssemblyStep(text, moving, self.parts, direction, travel))
            self.parts += moving


@contextmanager
def as_one_step(steps: list[AssemblyStep]) -> Iterator[None]:
    """The steps that are added meanwhile become one, with the text of the first."""
    start = len(steps)
    yield
    first, *others = steps[start:]
    steps[start:] = [replace(first, repeats=tuple(others))]


def with_part_names(steps: Iterable[AssemblyStep], instances: Mapping[str, Instance]) -> tuple[AssemblyStep, ...]:
    """Steps name instances, and the parts list names parts. Where a made one has two names, its step gives both."""
    others = {name: each.part.name for name, each in instances.items() if each.part.made and each.part.name != name}

    def with_names(step: AssemblyStep) -> AssemblyStep:
        for name in [name for name in others if name in step.text]:
            step = replace(step, text=re.sub(rf"\b{name}\b", f"{name} ({others[name]})", step.text, count=1))
        return step

    return tuple(map(with_names, steps))
