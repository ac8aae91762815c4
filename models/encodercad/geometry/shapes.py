"""The language in which every part is described: a few bodies added, a few cut away.

Checks, solids and drawings all read these descriptions, so they cannot disagree.
Lengths are in mm and angles in degrees, counter-clockwise about +Z.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, replace
from functools import cached_property
from typing import Literal, NamedTuple

from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.records import record

Point = tuple[float, float]


class Arc(NamedTuple):
    """A corner of an outline from which the edge to the next corner is an arc.

    `bulge` is as in DXF: the tangent of a quarter of the arc's angle, positive when counter-clockwise.
    """

    x: float
    y: float
    bulge: float


Vertex = Point | Arc
Outline = tuple[Vertex, ...]

DRILL_POINT_SLOPE = 1 / math.tan(math.radians(118 / 2))
OVERCUT = 0.005
"""How far a cut reaches into the open space beside it, so that no skin is left between them."""


@record
class Revolved:
    """A section in (radius, z), turned about the upright axis through `centre`."""

    section: Outline
    centre: Point = (0.0, 0.0)


@record
class Prism:
    """An outline in (x, y), extruded from `bottom` to `top`."""

    outline: Outline
    bottom: float
    top: float


@record
class Teeth:
    """A toothed disc or ring on the part's Z axis, with the middle of one tooth on +X at its bottom face."""

    form: ToothForm
    bottom: float
    top: float
    rim: float = 0.0
    """The outside diameter of a ring."""
    sector: float = 360.0
    """Only the teeth whose middles lie within this angle, centred on +X, are kept: on a wedge from the axis."""
    taper: float = 0.0
    """The cone angle by which the profile shift grows along Z; `form` is that at mid-face. Two external gears in
    mesh have opposite tapers, a ring and its pinion the same."""
    _: KW_ONLY
    herringbone: bool = False
    """The lower half has the form's helix, and the upper half its mirror image."""

    def __post_init__(self) -> None:
        if self.form.helix_angle and (self.taper or self.is_sector):
            raise ValueError("helical teeth cannot be tapered or a sector")
        if self.form.internal and self.is_sector:
            raise ValueError("a ring cannot be a sector")
        if self.form.internal and self.rim <= (roots := 2 * max(form.root_radius for form in self.ends)):
            raise ValueError(f"a ring's outside diameter of {self.rim:g} mm must exceed its roots' {roots:g} mm")

    @property
    def count(self) -> int:
        """How many teeth there are."""
        return min(self.form.teeth, 2 * math.floor(self.sector * self.form.teeth / 720 + 1e-9) + 1)

    @property
    def is_sector(self) -> bool:
        return self.count < self.form.teeth

    @property
    def half_angle(self) -> float:
        """From +X to a sector's edge, which runs through the middle of a space."""
        return 180 * self.count / self.form.teeth

    def form_at(self, z: float) -> ToothForm:
        if not self.taper:
            return self.form
        rise = (z - (self.bottom + self.top) / 2) * math.tan(math.radians(self.taper))
        return replace(self.form, profile_shift=self.form.profile_shift + rise / self.form.module)

    @property
    def helix_width(self) -> float:
        """The face width of one helix."""
        return (self.top - self.bottom) / (2 if self.herringbone else 1)

    def twist_at(self, z: float) -> float:
        """Radians by which the outline at this height is turned from that at the bottom face."""
        return self.form.twist_rate * (min(z - self.bottom, self.top - z) if self.herringbone else z - self.bottom)

    @property
    def ends(self) -> tuple[ToothForm, ToothForm]:
        """The forms at the bottom and the top face."""
        return self.form_at(self.bottom), self.form_at(self.top)

    @property
    def reach(self) -> float:
        """Its greatest radius."""
        return self.rim / 2 if self.form.internal else max(form.tip_radius for form in self.ends)

    @property
    def envelope(self) -> Revolved:
        """All that it sweeps as it turns."""
        return self._turned(*(form.tip_radius for form in self.ends))

    @property
    def core(self) -> Revolved:
        """The same, less the teeth."""
        return self._turned(*(form.root_radius for form in self.ends))

    def wedge(self, radius: float) -> Prism:
        """What lies between a sector's edges, out to `radius`."""
        arc = Arc(*polar(radius, -self.half_angle), arc_bulge(2 * self.half_angle))
        return Prism(((0.0, 0.0), arc, polar(radius, self.half_angle)), self.bottom, self.top)

    def _turned(self, low: float, high: float) -> Revolved:
        back = self.rim / 2 if self.form.internal else 0.0
        section = ((back, self.bottom), (low, self.bottom), (high, self.top), (back, self.top))
        return Revolved(section[::-1] if self.form.internal else section)


@record
class Thread:
    """A metric thread. The solids show its core; `length` is the full thread, from the mouth."""

    size: str
    major_diameter: float
    length: float


@record
class Hole:
    """A round hole along Z, made from `mouth` towards `end`, where its full diameter stops."""

    name: str
    centre: Point
    diameter: float
    mouth: float
    end: float
    bottom: Literal["through", "flat", "drilled"] = "through"
    chamfer: float = 0.0
    fit: str | None = None
    thread: Thread | None = None
    position_tolerance: float = 0.1
    """How far the axis may lie from its true position."""

    @cached_property
    def cutter(self) -> Revolved:
        """The space that the hole takes up."""
        radius = self.diameter / 2
        inward = math.copysign(1, self.end - self.mouth)
        point = radius * DRILL_POINT_SLOPE if self.bottom == "drilled" else 0.0
        chamfer = [(radius + self.chamfer, self.mouth)] if self.chamfer else []
        side = [(radius, self.mouth + inward * self.chamfer), (radius, self.end)]
        return Revolved(((0.0, self.mouth), *chamfer, *side, (0.0, self.end + inward * point)), self.centre)


@record
class RadialHole:
    """A hole square to the Z axis, at `height`. Its `mouth` and `end` are distances from that axis
    along `azimuth`, and its `centre` is (0, 0)."""

    hole: Hole
    azimuth: float
    height: float

    @property
    def placement(self) -> "Placement":
        return Placement(z=self.height, angle=self.azimuth, axis="radial")


@record
class Keyway:
    """A slot for a parallel key, `depth` into the +X side of a shaft or a bore of `diameter`.

    In a shaft it is milled, with round ends that reach `bottom` and `top`. In a bore it goes right through, and the
    bore is a cut of its own. It may be deeper and longer by its tolerances, but never less.
    """

    name: str
    diameter: float
    width: float
    depth: float
    bottom: float
    top: float
    _: KW_ONLY
    in_bore: bool = False
    fit: str | None = None
    floor_radius: float = 0.0
    depth_tolerance: float = 0.0
    length_tolerance: float = 0.0

    @property
    def floor(self) -> float:
        """The distance of its floor from the axis."""
        return self.diameter / 2 + (self.depth if self.in_bore else -self.depth)

    @property
    def cutter(self) -> Prism:
        """The space that it takes up, with square ends."""
        side = self.width / 2
        mouth = math.sqrt(self.diameter**2 / 4 - side**2) - OVERCUT if self.in_bore else self.diameter / 2 + OVERCUT
        floor: Outline = ((self.floor, -side), (self.floor, side))
        if corner := self.floor_radius:
            foot = self.floor - math.copysign(corner, self.floor - mouth)
            bend = math.copysign(arc_bulge(90), self.floor - mouth)
            floor = (Arc(foot, -side, bend), (self.floor, corner - side), Arc(self.floor, side - corner, bend))
            floor += ((foot, side),)
        return Prism(((mouth, -side), *floor, (mouth, side)), self.bottom, self.top)

    def with_round_ends(self) -> list[Prism | RadialHole]:
        """The space that it takes up in a shaft: the straight length, and the end mill at each end of that."""
        straight = replace(self.cutter, bottom=self.bottom + self.width / 2, top=self.top - self.width / 2)
        mill = Hole(self.name, (0.0, 0.0), self.width, self.diameter / 2, self.floor, "flat")
        return [straight, RadialHole(mill, 0.0, straight.bottom), RadialHole(mill, 0.0, straight.top)]


@record
class Flat:
    """A plane face on the +X side of a shaft of `diameter`, from `bottom` to `top`, `across` from the far side.

    With `in_bore` it is the whole of a D-shaped bore, and `fit` holds for both of its sizes.
    """

    name: str
    diameter: float
    across: float
    bottom: float
    top: float
    _: KW_ONLY
    in_bore: bool = False
    fit: str | None = None

    @property
    def distance(self) -> float:
        """The distance of the face from the axis."""
        return self.across - self.diameter / 2

    @property
    def width(self) -> float:
        return 2 * math.sqrt(self.diameter**2 / 4 - self.distance**2)

    @property
    def cutter(self) -> Prism:
        """The space that it takes up."""
        x = self.distance
        radius = self.diameter / 2
        if self.in_bore:
            side = self.width / 2
            return Prism((Arc(x, side, self.across / side), (x, -side)), self.bottom, self.top)
        beyond = 1.1 * radius
        return Prism(((x, -radius), (beyond, -radius), (beyond, radius), (x, radius)), self.bottom, self.top)


Body = Revolved | Prism | Teeth
Cut = Revolved | Prism | Hole | RadialHole | Keyway | Flat


def cutter_of(cut: Revolved | Prism | Hole | Keyway | Flat) -> Revolved | Prism:
    """The space that a cut along Z takes up."""
    return cut if isinstance(cut, Revolved | Prism) else cut.cutter


@record
class Shape:
    """One solid: the union of `bodies`, less all `cuts`.

    Whole, untapered `Teeth` are built without booleans as long as nothing else reaches past their root circle.
    """

    bodies: tuple[Body, ...]
    cuts: tuple[Cut, ...] = ()

    @property
    def teeth(self) -> list[Teeth]:
        return [body for body in self.bodies if isinstance(body, Teeth)]

    @property
    def is_milled(self) -> bool:
        """Whether it has a flat, a slot or a pocket. Unlike holes, these may open into each other."""
        others = (cut for cut in self.cuts if not isinstance(cut, Hole | RadialHole))
        return not all(isinstance(cut, Revolved) and cut.centre == (0, 0) for cut in others)

    def cutters(self) -> Iterator[Revolved | Prism | RadialHole]:
        """The spaces that its cuts take up. With square ends, a keyway would leave less of a shaft than there is."""
        for cut in self.cuts:
            if isinstance(cut, Keyway) and not cut.in_bore:
                yield from cut.with_round_ends()
            else:
                yield cut if isinstance(cut, RadialHole) else cutter_of(cut)


@record
class Placement:
    """Where a part's own frame stands: tipped to `axis`, turned by `angle` about Z, then moved.

    `down` is half a turn about X. `radial` is a quarter turn about Y, which takes the part's +Z to
    +X, so that after the turn it points along `angle`.
    """

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    angle: float = 0.0
    axis: Literal["up", "down", "radial"] = "up"
    reach: float = 0.0
    """How far a radial part's origin stands out along `angle`."""

    @property
    def centre(self) -> Point:
        return (self.x, self.y)

    def apply(self, x: float, y: float, z: float) -> tuple[float, float, float]:
        """A point of the part, in the assembly's frame."""
        if self.axis == "down":
            y, z = -y, -z
        elif self.axis == "radial":
            x, z = z + self.reach, -x
        cosine, sine = polar(1.0, self.angle)
        return (self.x + x * cosine - y * sine, self.y + x * sine + y * cosine, self.z + z)


def polar(radius: float, angle: float) -> Point:
    return (radius * math.cos(math.radians(angle)), radius * math.sin(math.radians(angle)))


def arc_bulge(angle: float) -> float:
    """The bulge of an arc through `angle` degrees, counter-clockwise when positive."""
    return math.tan(math.radians(angle) / 4)


def bulge(vertex: Vertex) -> float:
    return vertex.bulge if isinstance(vertex, Arc) else 0.0


def edges(outline: Outline) -> list[tuple[Point, Point, float]]:
    """Start, end and bulge of each edge."""
    return [((a[0], a[1]), (b[0], b[1]), bulge(a)) for a, b in itertools.pairwise((*outline, outline[0]))]
