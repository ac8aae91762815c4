"""The frozen `Design`: every part, dimension, tolerance and placement, decided once.

Lengths are in mm and angles in degrees. A `key` is the dotted spec key that a user would change.
"""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal

from encodercad.catalog import Entry, Grease, Material, Process
from encodercad.findings import Check
from encodercad.geometry.bands import Bands
from encodercad.geometry.shapes import Body, Cut, Hole, Placement, RadialHole, Shape
from encodercad.geometry.space import Space, occupied
from encodercad.geometry.volume import volume
from encodercad.mechanics.chains import Chain, Link
from encodercad.model import joints
from encodercad.model.callouts import Characteristic, Datum, Diameter, Distance, Face, GeometricTolerance
from encodercad.records import record
from encodercad.remedies import Remedy, raising
from encodercad.spec import Spec


@record
class Part:
    """One thing to make or buy, in its own frame. `name` is the stem of its files."""

    name: str
    title: str
    shape: Shape
    material: Material
    designation: str | None = None
    """What to order. A made part has none."""
    callouts: tuple[Diameter | Distance, ...] = ()
    toothings: tuple[joints.Toothing, ...] = ()
    notes: tuple[str, ...] = ()
    process: Process | None = None
    """How it is made. A bought part has none."""
    key: tuple[str, ...] = ()
    """The spec keys that shape it."""
    _: KW_ONLY
    faces: tuple[Face, ...] = ()
    datums: tuple[Datum, ...] = ()
    geometric_tolerances: tuple[GeometricTolerance, ...] = ()
    treatment: str = ""
    """Hardness or temper, as the drawing states it."""
    finish: str = ""
    """A coating, such as anodising."""
    unlisted: bool = False
    """Whether it is a bought part in a size that its standard does not list."""
    is_sheet: bool = False
    """Whether it is cut from sheet: one prism, less holes and prisms. It then has a flat pattern."""

    @property
    def made(self) -> bool:
        return self.designation is None

    @property
    def printed(self) -> bool:
        return self.process is not None and self.process.printed

    @property
    def machined(self) -> bool:
        return self.process is None or self.process.name == "machined"

    @property
    def mass(self) -> float:
        """Its mass in g, as its solid is drawn."""
        return volume(self.shape) * self.material.density / 1000

    @property
    def holes(self) -> list[Hole]:
        """Its upright and radial holes."""
        cuts = (cut.hole if isinstance(cut, RadialHole) else cut for cut in self.shape.cuts)
        return [cut for cut in cuts if isinstance(cut, Hole)]

    def extended(
        self,
        bodies: Iterable[Body] = (),
        cuts: Iterable[Cut] = (),
        callouts: Iterable[Diameter | Distance] = (),
        notes: Iterable[str] = (),
    ) -> "Part":
        """The part with more features."""
        shape = Shape((*self.shape.bodies, *bodies), (*self.shape.cuts, *cuts))
        return replace(self, shape=shape, callouts=(*self.callouts, *callouts), notes=(*self.notes, *notes))

    def with_datums(self, *features: str) -> "Part":
        """The part with these features as its datums, from A on."""
        return replace(self, datums=tuple(map(Datum, "ABC", features)))

    def toleranced(self, characteristic: Characteristic, feature: str, zone: float, *datums: str) -> "Part":
        """The part with one more geometric tolerance."""
        frame = GeometricTolerance(characteristic, feature, zone, datums)
        return replace(self, geometric_tolerances=(*self.geometric_tolerances, frame))

    def link(self, name: str) -> Link:
        """The `Distance` callout of this name as a link of a tolerance chain. Chain and drawing then agree."""
        size = next(each for each in self.callouts if isinstance(each, Distance) and each.name == name)
        return Link.within(f"{self.name}: {name}", size.tolerance, abs(size.end - size.start), self.material.expansion)

    def offset(self, feature: str) -> Link:
        """How far a feature's axis may lie from its true place, by its geometric tolerance or its hole's position."""
        zones = [each.zone / 2 for each in self.geometric_tolerances if each.feature == feature]
        holes = [cut.position_tolerance for cut in self.shape.cuts if isinstance(cut, Hole) and cut.name == feature]
        return Link.within(f"{self.name}: {feature}", (zones or holes)[0])


@record
class Rotor:
    """Parts that turn as one about their own upright axis. They are drawn in the middle of their end play."""

    name: str
    ratio: float
    """Turns for one turn of the input; negative when it turns the other way."""
    end_play: float = 0.0
    """The most that it can move from one end of its play to the other."""
    shimming: float = 0.0
    """How far to either side of its drawn height it may be set, and then held, by a shim."""

    @property
    def reach(self) -> float:
        """How far from its drawn height it can be."""
        return self.end_play / 2 + self.shimming


@record
class Instance:
    """A part in its place. `module` names its sub-assembly."""

    name: str
    part: Part
    module: str
    placement: Placement = field(default_factory=Placement)
    rotor: Rotor | None = None
    carried: bool = False
    """It rides on its rotor away from the axis, as a key or a spring does."""

    @cached_property
    def space(self) -> Space:
        """What it takes up while it stands still."""
        return occupied(self.part.shape, self.placement)

    @cached_property
    def turning_space(self) -> Space:
        """What it sweeps about its own axis if it is on a rotor, and else `space`."""
        return occupied(self.part.shape, self.placement, True) if self.rotor else self.space

    @property
    def on_the_axis(self) -> "Instance":
        """The same part at the same height, without all that tells it from its like on another axis."""
        return Instance("", self.part, "", Placement(z=self.placement.z, axis=self.placement.axis))

    @cached_property
    def turned_section(self) -> Bands:
        """What it would sweep about its own axis, in radius and height. Teeth count as solid to their tips."""
        return occupied(self.part.shape, self.placement, True).seen_from(self.placement.centre)


@record
class AssemblyStep:
    """`moving` slides along `direction` into its place among `present`."""

    text: str
    moving: tuple[str, ...]
    present: tuple[str, ...]
    direction: Literal["down", "up", "inward"] = "down"
    travel: float | None = None
    """How far it slides, where it is first brought in from the side; by default it comes from far off."""
    repeats: tuple["AssemblyStep", ...] = ()
    """The same work on like parts, in their order. The text stands for them all."""

    @property
    def moves(self) -> tuple["AssemblyStep", ...]:
        return self, *self.repeats

    @property
    def at_once(self) -> "AssemblyStep":
        """One step that makes all the moves, as a picture shows them."""
        moving = tuple(name for move in self.moves for name in move.moving)
        present = dict.fromkeys(name for move in self.moves for name in move.present if name not in moving)
        return replace(self, moving=moving, present=tuple(present), repeats=())


@dataclass(frozen=True)
class Supply:
    """Something to buy that is not in the model, such as a wire."""

    name: str
    title: str
    quantity: int
    designation: str


@dataclass(frozen=True)
class Design:
    """What checks, solids and files are made from. With an obstacle it may hold no instances."""

    spec: Spec
    instances: tuple[Instance, ...] = ()
    steps: tuple[AssemblyStep, ...] = ()
    preparation: tuple[str, ...] = ()
    afterwards: tuple[str, ...] = ()
    """What the guide says to do before the first step, and after the last."""
    supplies: tuple[Supply, ...] = ()
    consumables: tuple[tuple[str, str], ...] = ()
    """What assembly uses up besides adhesives and grease: the kind of each, and what to order."""
    obstacles: tuple[Check, ...] = ()
    """The failed checks that laying it out has found."""
    values: Mapping[str, float] = field(default_factory=dict)
    process: Process | None = None
    bed: tuple[float, float, float] | None = None
    """The width, depth and height that printed parts must fit in."""
    temperatures: tuple[float, float] = (20.0, 20.0)
    """The lowest and the highest in service, in Celsius."""
    speed: float = 0.0
    """The speed of the input, in r/min."""
    shock: float = 0.0
    """The peak of a half-sine shock from any direction, in g; 0 if the spec states none."""
    vibration: float = 0.0
    """The peak of a sine vibration from any direction, up to 2000 Hz, in g; 0 if the spec states none."""
    meshes: tuple[joints.Mesh, ...] = ()
    journals: tuple[joints.Journal, ...] = ()
    stops: tuple[joints.Stop, ...] = ()
    fastenings: tuple[joints.Fastening, ...] = ()
    tightenings: tuple[joints.Tightening, ...] = ()
    rings: tuple[joints.RingSeat, ...] = ()
    seals: tuple[joints.StaticSeal, ...] = ()
    press_fits: tuple[joints.PressFit, ...] = ()
    bonds: tuple[joints.Bond, ...] = ()
    plain_bearings: tuple[joints.PlainBearing, ...] = ()
    thrust_faces: tuple[joints.ThrustFace, ...] = ()
    lip_seals: tuple[joints.LipSeal, ...] = ()
    double_locations: tuple[joints.DoubleLocation, ...] = ()
    cantilevers: tuple[joints.Cantilever, ...] = ()
    boards: tuple[joints.MountedBoard, ...] = ()
    greases: tuple[Grease, ...] = ()
    chains: tuple[Chain, ...] = ()
    catalogued: tuple[Entry, ...] = ()
    """The catalogue entries that it uses, besides the parts' materials."""

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        """Each part once, in order of first use."""
        return tuple({instance.part.name: instance.part for instance in self.instances}.values())

    @property
    def one_of_each(self) -> list[Instance]:
        """The first instance of each part."""
        firsts = {instance.part.name: instance for instance in reversed(self.instances)}
        return [firsts[part.name] for part in self.parts]

    def instances_of(self, *parts: str) -> tuple[str, ...]:
        """The names of all instances of the parts with these names."""
        return tuple(each.name for each in self.instances if each.part.name in parts)

    def material_of(self, instance: str) -> Material:
        return self.instance(instance).part.material

    def duty_key(self, name: str) -> str:
        """The key of a load or a temperature. Some kinds keep these under `duty`, and others at the top of the spec."""
        return f"duty.{name}" if hasattr(self.spec, "duty") else name

    @property
    def hottest_key(self) -> str:
        """The key that sets the highest temperature."""
        return self.duty_key("temperature")

    @property
    def is_open(self) -> bool:
        """Whether its works can be seen without cutting anything away."""
        return False

    def more_teeth(self, mesh: joints.Mesh) -> list[Remedy]:
        """The remedies that give the gears of a mesh more teeth. In a ring, only those of the pinion add contact."""
        return raising(*(mesh.teeth_keys[:1] if mesh.budget.internal else mesh.teeth_keys))

    def sparing_the_seal(self) -> list[Remedy]:
        """A kind's own remedies for the lip of a seal that runs too fast."""
        return []

    def suiting_the_process(self) -> list[Remedy]:
        """A kind's own remedy for teeth that are too fine for the process, where coarser ones alone will not do."""
        return []

    def instance(self, name: str) -> Instance:
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, Instance]:
        return {instance.name: instance for instance in self.instances}
