"""What every part of a gearbox is added to, with the step that fits it; and the small parts that are bought."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from encodercad import catalog
from encodercad.catalog import Material, Screw
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.own import glue_line
from encodercad.gearbox.shafts.shaft import Plate, Shaft
from encodercad.geometry.outlines import hexagon, tube
from encodercad.geometry.shapes import Body, Cut, Hole, Placement, Point, Prism, RadialHole, Shape, Thread
from encodercad.model.bought_parts import file_stem
from encodercad.model.builder import AssemblyBuilder, AssemblySequence
from encodercad.model.design import AssemblyStep, Part
from encodercad.model.joints import Bond, HubFit, fit_clearance
from encodercad.model.screws import ScrewJoint
from encodercad.model.turning import Turning

HOUSING, TRAIN, DRIVE = "housing", "train", "reducers"
"""The modules. The last is for all that is bought and screwed on from outside."""
HOUSING_KEY = ("module", "housing.material")
Key = tuple[str, ...]
Way = Literal["down", "up"]
FROM_OUTSIDE: dict[Plate, Way] = {"lower": "up", "upper": "down"}
FROM_INSIDE: dict[Plate, Way] = {"lower": "down", "upper": "up"}
FIT_ROUGHNESS, FACE_ROUGHNESS = 0.8, 1.6
"""Ra in um: of a seat or a journal, and of a face that another part is clamped or sealed to."""
HAND_LIFT = 25.0
"""In kg: the most that is lifted without a hoist."""
SET_SCREW_LENGTHS = (2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30)


class Bench(Plates):
    """One pair of plates as it is put together, at `origin` in the assembly. What adds a part returns its name."""

    def __init__(self, plates: Plates, builder: AssemblyBuilder, steps: list[AssemblyStep], origin: Placement) -> None:
        vars(self).update(vars(plates))
        self.builder = builder
        self.steps = steps
        self.origin = origin
        self.grease = catalog.grease_for(*self.spec.duty.extremes).name

    def at(self, point: Point = (0.0, 0.0), z: float = 0.0, angle: float = 0.0) -> Placement:
        return Placement(self.origin.x + point[0], self.origin.y + point[1], round(self.origin.z + z, 6), angle)

    def outward(self, plate: Plate, point: Point, depth: float, angle: float = 0.0) -> Placement:
        """The placement of a part whose Z points away from the gears."""
        return replace(self.at(point, self.face(plate, depth), angle), axis=FROM_INSIDE[plate])

    def start(self, *first: str) -> AssemblySequence:
        return AssemblySequence(self.steps, *first)

    def say(self, text: str) -> None:
        """Work that adds no part goes with the step before it."""
        self.steps[-1] = replace(self.steps[-1], text=f"{self.steps[-1].text} {text}".strip())

    def add(self, name: str, part: Part, placement: Placement | None = None, module: str = HOUSING) -> str:
        """Adds a part that stands still, by default where it is drawn."""
        self.builder.place(name, part, module, placement or self.at())
        return name

    def add_turning(self, name: str, part: Part, shaft: Shaft, z: float = 0.0) -> str:
        self.builder.place(name, part, TRAIN, self.at(shaft.centre, z, shaft.angle), shaft.rotor)
        return name

    def add_carried(self, name: str, part: Part, shaft: Shaft, on_gear: Placement) -> str:
        """Adds a part that rides on a gear. Its placement is given in that gear's frame."""
        x, y, z = self.at(shaft.centre, 0.0, shaft.angle).apply(on_gear.x, on_gear.y, on_gear.z)
        placement = replace(on_gear, x=x, y=y, z=round(z, 6), angle=on_gear.angle + shaft.angle)
        self.builder.place(name, part, TRAIN, placement, shaft.rotor, carried=True)
        return name

    def add_screw(self, name: str, joint: ScrewJoint, host: str, hole: Hole, module: str = HOUSING) -> str:
        frame = self.builder.instances[host].placement
        x, y, z = frame.apply(*hole.centre, hole.mouth + math.copysign(joint.grip, hole.mouth - hole.end))
        axis: Way = "up" if z > frame.apply(*hole.centre, hole.end)[2] else "down"
        self.builder.screw(name, joint, module, Placement(x, y, round(z, 6), axis=axis), host, hole)
        return name

    def add_set_screw(self, screw: Screw, shaft: Shaft, height: float, point: float, hub: float) -> str:
        """It lies along +X, with its point at the radius `point`, inside the diameter `hub`."""
        place = Placement(z=height, axis="radial", reach=point)
        return self.add_carried(f"set_screw_{shaft.label}", set_screw_part(screw, hub / 2 - point), shaft, place)

    def threads(self, host: str, name: str) -> Iterable[tuple[int, Hole]]:
        """The holes of this name, numbered from 1."""
        return enumerate((hole for hole in self.builder.part(host).holes if hole.name == name), 1)

    def named(self, *stems: str) -> tuple[str, ...]:
        """The numbered parts of these plates, such as `screw_lower_1` for the stem `screw_lower`."""
        return self.builder.named(*(f"{stem}{self.suffix}_" for stem in stems))

    def mass(self, *names: str) -> float:
        """In g."""
        return sum(self.builder.part(name).mass for name in names)

    def hoist(self, *names: str) -> str:
        """The end of a step that lifts these parts."""
        mass = self.mass(*names) / 1000
        return f" That weighs {mass:.0f} kg: use a hoist." if mass > HAND_LIFT else ""

    def tightened(self, joint: ScrewJoint) -> str:
        """Thread locker cracks plastics."""
        if self.spec.housing.material.plastic:
            return f"only until the head seats, with two fingers on the key's short end ({joint.torque:g} N.m)"
        return f"{joint.torque:g} N.m, with a removable thread locker{' that seals' if self.spec.duty.in_oil else ''}"

    def hub_fit(self, shaft: Shaft, gear: str, length: float, outside: float) -> HubFit:
        """The seat of a gear on its shaft."""
        own_key = [shaft.spec_key] if isinstance(shaft, OwnShaft) and shaft.spec_key else []
        sizes = [f"{shaft.drive.key}.shaft_diameter"] if isinstance(shaft, DriveShaft) else ["face_width"]
        return HubFit(
            shaft.name,
            gear,
            diameter=shaft.gear_bore,
            length=length,
            hub_diameter=outside,
            key=(*own_key, "module", *sizes, "material", "torque"),
            torque=self.train.stages.load(*shaft.sides[-1]) if shaft.is_end or shaft.has_two_gears else 0.0,
            mass=self.mass(gear),
        )

    def bond(self, joint: HubFit) -> str:
        """Bonds a gear that nothing else can hold. Returns the words for the adhesive."""
        adhesive = catalog.adhesive("epoxy" if self.spec.material.plastic else "retaining compound")
        clearance = glue_line(self.spec), glue_line(self.spec) + fit_clearance(joint.diameter, "H8", "h8")[1]
        self.builder.bonds.append(Bond(**vars(joint), clearance=clearance, adhesive=adhesive))
        return f"{adhesive.name} (such as {adhesive.example})"


def made(name: str, title: str, material: Material, body: Body | Turning, *cuts: Cut, key: Key = ("module",)) -> Part:
    """A part of one body, less its cuts. A turned body brings its callouts."""
    solid, callouts = (body.solid(), body.callouts) if isinstance(body, Turning) else (body, ())
    return Part(file_stem(name), title, Shape((solid,), cuts), material, callouts=callouts, key=key)


def bought(name: str, title: str, designation: str, body: Body, *cuts: Cut, material: str = "A2") -> Part:
    return Part(file_stem(name), title, Shape((body,), cuts), catalog.material(material), designation)


def set_screw_part(size: Screw, longest: float) -> Part:
    """A set screw with a flat point at z = 0, in the longest stock length that fits."""
    length = max((each for each in SET_SCREW_LENGTHS if each <= longest), default=SET_SCREW_LENGTHS[0])
    sizes = f"{size.name}x{length:g}"
    socket = Prism(hexagon(size.diameter / 2), 0.6 * length, length)
    body = tube(0, size.tap_drill, 0.0, length)
    return bought(f"set screw {sizes}", "Set screw", f"ISO 4026 {sizes} A2", body, socket)


def set_screw_hole(size: Screw, outside: float, bore: float, height: float) -> RadialHole:
    """A thread through the wall of a hub, along +X."""
    thread = Thread(size.name, size.diameter, round((outside - bore) / 2, 6))
    return RadialHole(Hole("set screw", (0.0, 0.0), size.tap_drill, outside / 2, 0.0, thread=thread), 0.0, height)
