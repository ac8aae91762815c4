"""Screws, and the tapped holes that take them. Threads are drawn at their core."""

import functools
import math
from dataclasses import dataclass

from encodercad import catalog
from encodercad.catalog import Material, Screw
from encodercad.geometry.outlines import Chamfer, hexagon, turned
from encodercad.geometry.shapes import DRILL_POINT_SLOPE, Hole, Point, Prism, Shape, Thread
from encodercad.model.design import Part
from encodercad.model.process_rules import ProcessRules, round_up

STEEL_LIKE_MODULUS = 150_000  # MPa; a stiffer material holds a thread as steel does
THREAD_SHEAR_AREA = 0.75  # the share of the engaged cylinder that a tapped thread shears
SHEAR_YIELD = 0.58  # of the yield strength (von Mises)
STRIPPING_SAFETY = 2.0
PLASTIC_CREEP = 0.25  # the share of its strength that a plastic holds for years
COUNTERSUNK_SHARE = 0.6  # of a socket head's torque, which the shallow drive of a countersunk head can take
BEARING_FACE = 0.9
"""The diameter on which a socket head bears, as a share of its largest. Its edge is rounded."""
SEAT_SHARE = 0.9
"""Of the pressure that a seat can bear. The rest is for the rounding of the torque."""
HEAD_SINK = 0.2
"""In mm: how far a screw's head stays below a face."""


def thread_core(diameter: float, pitch: float) -> float:
    """The diameter at which a metric thread is drawn: that of its tap drill."""
    return round(diameter - pitch, 6)


def least_engagement(size: Screw, material: Material) -> float:
    """The usual rule for a steel screw: one diameter in steel, one and a half in soft metal, two in plastic."""
    if material.plastic:
        return 2 * size.diameter
    return size.diameter * (1.0 if material.elastic_modulus > STEEL_LIKE_MODULUS else 1.5)


def tapped_hole(name: str, size: Screw, centre: Point, mouth: float, thread: float) -> Hole:
    """A blind hole with a full thread `thread` long, which is negative when it runs down from `mouth`."""
    run_out = math.copysign(round_up(2.5 * size.pitch, 0.5), thread)
    tapped = Thread(size.name, size.diameter, abs(thread))
    return Hole(name, centre, size.tap_drill, mouth, mouth + thread + run_out, "drilled", thread=tapped)


def hole_depth(hole: Hole) -> float:
    """The depth of a drilled hole, measured to the point of the drill."""
    return abs(hole.end - hole.mouth) + hole.diameter / 2 * DRILL_POINT_SLOPE


@dataclass(frozen=True)
class ScrewJoint:
    """A screw that passes `grip` of other parts before it enters its thread in `material`."""

    size: Screw
    grip: float
    material: Material
    countersunk: bool = False
    seats: tuple[tuple[float, Material], ...] = ()
    """The faces that its force passes through: each an area in mm2, with the material that it presses on."""

    @functools.cached_property
    def length(self) -> float:
        needed = self.grip + least_engagement(self.size, self.material)
        return next((length for length in self.size.lengths if length >= needed - 1e-9), round_up(needed, 5))

    @property
    def thread(self) -> float:
        """The length of full thread to cut: a pitch more than the screw takes."""
        return round_up(self.length - self.grip + self.size.pitch, 0.5)

    @property
    def depth(self) -> float:
        return hole_depth(tapped_hole("", self.size, (0, 0), 0, self.thread))

    @property
    def preload(self) -> float:
        """The preload in N: what the screw takes, or less where the tapped thread would strip or a seat give way."""
        of_screw = self.size.preload * (COUNTERSUNK_SHARE if self.countersunk else 1)
        sheared = THREAD_SHEAR_AREA * math.pi * self.size.diameter * (self.length - self.grip)
        of_thread = sheared * (SHEAR_YIELD * seat_limit(self.material)) / STRIPPING_SAFETY
        return min(of_screw, of_thread, *(SEAT_SHARE * seat_limit(material) * area for area, material in self.seats))

    @property
    def torque(self) -> float:
        """The tightening torque in N.m that gives `preload`, to two figures."""
        return float(f"{self.size.tightening_torque * self.preload / self.size.preload:.2g}")

    @property
    def part(self) -> Part:
        """The screw as a part. Its origin is under a socket head, or on top of a countersunk one."""
        return _screw_part(self.size, self.length, self.countersunk)


@functools.lru_cache(maxsize=64)
def _screw_part(size: Screw, length: float, countersunk: bool) -> Part:
    core = size.tap_drill / 2
    shank = ((0.0, -length), Chamfer(core, -length, size.pitch / 2))
    name = f"screw_{size.name.lower()}x{length:g}".replace(".", "_")
    if countersunk:
        head = size.countersunk_diameter / 2
        cone = size.countersink_diameter / 2
        body = turned(*shank, (core, core - cone), (head, head - cone), (head, 0.0), (0.0, 0.0))
        socket = Prism(hexagon(0.6 * size.diameter), -0.5 * (head - core), 0.0)
        title, standard = "Countersunk screw", size.countersunk_standard
        name += "_countersunk"
    else:
        head = size.head_diameter / 2
        top = size.head_height
        body = turned(*shank, (core, 0.0), (head, 0.0), Chamfer(head, top, 0.1 * size.diameter), (0.0, top))
        socket = Prism(hexagon(size.key), 0.45 * top, top)
        title, standard = "Socket head screw", "ISO 4762"
    shape = Shape((body,), (socket,))
    designation = f"{standard} {size.name}x{length:g} A2"
    return Part(name, title, shape, catalog.material("A2"), designation, unlisted=length not in size.lengths)


def seat_limit(material: Material) -> float:
    """The pressure in MPa that a face bears for years."""
    return material.yield_strength * (PLASTIC_CREEP if material.plastic else 1)


def screw_of(diameter: float) -> Screw:
    """The smallest screw that is as thick as this, or else the largest."""
    return next((each for each in catalog.screws() if each.diameter >= diameter), catalog.screws()[-1])


def head_area(screw: Screw, rules: ProcessRules) -> float:
    """The area in mm2 under a head, round its clearance hole."""
    return math.pi / 4 * ((BEARING_FACE * screw.head_diameter) ** 2 - rules.hole(screw.clearance_hole) ** 2)


def counterbore(screw: Screw, rules: ProcessRules) -> float:
    """The diameter in which this screw's head sinks: a usual cutter's, and clear wherever it stands in its hole."""
    swept = screw.head_diameter + screw.clearance_hole - screw.diameter
    return round(rules.hole(round_up(swept, 0.5 if swept < 8 else 1.0)), 6)


def tapped_through(name: str, size: Screw, centre: Point, mouth: float, end: float) -> Hole:
    thread = Thread(size.name, size.diameter, round(abs(end - mouth), 6))
    return Hole(name, centre, size.tap_drill, mouth, end, thread=thread)
