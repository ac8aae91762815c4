"""What a part's sheet and its STEP file must size: its turned profile, its face marked 0 and its holes' positions."""

import functools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from encodercad.export.tables import number
from encodercad.export.views import cutting
from encodercad.export.views.cutting import heights, is_central, outward, plain, reach_of, section
from encodercad.geometry.areas import rings_of
from encodercad.geometry.outlines import direction, flatten, tube
from encodercad.geometry.shapes import Arc, Flat, Hole, Keyway, Point, Prism, RadialHole, Revolved, Shape, edges
from encodercad.model.callouts import Datum, Diameter, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.turning import RELIEF_DEPTH

SAME = 1e-4
"""Sizes that differ by less are one size, in mm."""
SOLID_SHARE = 0.4
"""The least share of its length along which a shaft is solid. Anything hollower is drawn in section."""
SMOOTH_ANGLE = 8.0
"""The least bend, in degrees, that is an edge. A gentler one is part of an arc made of chords."""


class Cylinder(NamedTuple):
    radius: float
    low: float
    high: float
    is_groove: bool = False

    def holds(self, diameter: float, low: float, high: float) -> bool:
        return abs(2 * self.radius - diameter) < SAME and low < self.high + SAME and high > self.low - SAME

    def has(self, callout: Diameter) -> bool:
        return self.holds(callout.nominal, callout.z, callout.z)


class Profile(NamedTuple):
    """A half section in (radius, z), the height of each face in it, and the words for each broken edge."""

    area: shapely.Geometry
    cylinders: tuple[Cylinder, ...]
    faces: tuple[float, ...]
    edge_notes: tuple[tuple[Point, str], ...]

    def beyond_grooves(self, cylinder: Cylinder) -> list[Cylinder]:
        """The cylinders of the same size from which only a groove parts this one."""
        grooves = [each for each in self.cylinders if each.is_groove]
        ends = [each.low for each in grooves if abs(each.high - cylinder.low) < SAME]
        starts = [each.high for each in grooves if abs(each.low - cylinder.high) < SAME]
        alike = (each for each in self.cylinders if abs(each.radius - cylinder.radius) < SAME)
        return [each for each in alike if among(each.high, ends) or among(each.low, starts)]


def among(size: float, sizes: Iterable[float]) -> bool:
    return any(abs(size - each) < SAME for each in sizes)


@functools.lru_cache(maxsize=256)
def profile_of(shape: Shape) -> Profile:
    """The profile of all that is turned about the part's axis. A plate adds its faces, but no diameter."""
    plates = [form for form in map(plain, shape.bodies) if isinstance(form, Prism)]
    rims = [reach_of(Shape((plate,))) for plate in plates]
    blanks = [tube(0, 2 * rim, plate.bottom, plate.top) for plate, rim in zip(plates, rims, strict=True)]
    turned = Shape((*filter(is_central, shape.bodies), *blanks), tuple(filter(is_central, shape.cuts)))
    area = outward(section(turned, 0.0))
    tip_cones = [shapely.LineString(teeth.envelope.section[1:3]) for teeth in shape.teeth if teeth.taper]
    cylinders, faces, notes, arcs, relief_walls = [], [], [], [], []
    for form in map(plain, (*turned.bodies, *turned.cuts)):
        for start, end, bulge in edges(form.section) if isinstance(form, Revolved) else ():
            if bulge:
                points = flatten((Arc(*start, bulge), end), math.dist(start, end) / 1000).tolist()
                arcs.append(shapely.LineString(points).buffer(math.dist(start, end) / 100, cap_style="flat"))
                radius = math.dist(start, end) * (1 + bulge**2) / (4 * abs(bulge))
                notes.append((tuple(points[len(points) // 2]), f"R{number(radius)}"))
                faces += [start, end]
    rounded = shapely.union_all(arcs)
    for before, start, end, after in _sides(area):
        radial, axial = abs(end[0] - start[0]), abs(end[1] - start[1])
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if max(start[0], end[0]) < SAME or rounded.covers(shapely.Point(middle)):
            continue
        walls = [pair for pair in ((before, start), (end, after)) if abs(pair[0][1] - pair[1][1]) < SAME]
        if axial < SAME:
            faces.append(max(start, end))
        elif radial < SAME:
            is_groove = len(walls) == 2 and _turn(before, start, end) < 0 and _turn(start, end, after) < 0
            depths = sorted((abs(one[0] - other[0]), max(one, other)) for one, other in walls)
            if is_groove and depths[0][0] < RELIEF_DEPTH + SAME < depths[1][0]:
                depth, wall = depths[0]
                notes.append((middle, f"Relief {number(axial)}×{number(depth)} deep"))
                relief_walls.append(wall)
            elif not among(start[0], rims):
                cylinders.append(Cylinder(start[0], min(start[1], end[1]), max(start[1], end[1]), is_groove))
        elif any(cone.distance(shapely.Point(middle)) < SAME for cone in tip_cones):
            continue  # the gear's data give the taper
        elif min(start[0], end[0]) < SAME:
            notes.append((middle, f"{number(2 * direction((axial, radial)), 1)}° point"))
            faces.append(max(start, end))
        else:
            notes.append((middle, f"{number(axial)}×{number(direction((axial, radial)), 1)}°"))
            if not walls:
                faces.append(max(start, end))  # no face beside the chamfer says where it lies
    return Profile(area, tuple(cylinders), tuple(face[1] for face in faces if face not in relief_walls), tuple(notes))


def _sides(area: shapely.Geometry) -> Iterator[tuple[Point, ...]]:
    """The two ends of each side, between the corners before and after it. The material is on its left."""
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area))):
        corners = list(ring.coords)[:-1]
        yield from zip(*(corners[shift:] + corners[:shift] for shift in (-1, 0, 1, 2)), strict=True)


def _turn(a: Point, b: Point, c: Point) -> float:
    """The cross product at a corner, which is positive for a turn to the left."""
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])


def is_shaft(shape: Shape) -> bool:
    """Whether it is turned, solid and no shorter than it is thick."""
    if not all(map(is_central, shape.bodies)):
        return False
    _, low, radius, high = profile_of(shape).area.bounds
    solid = sum(top - bottom for bottom, top in solid_lengths(shape))
    return bool(high - low > 2 * radius - 0.01 and solid > SOLID_SHARE * (high - low))


def solid_lengths(shape: Shape) -> list[tuple[float, float]]:
    return sorted(cutting.spans_at(cutting.on_paper(profile_of(shape).area, 1.0), SAME))


def outside_edges(area: shapely.Geometry, axis: float = 0.0) -> shapely.Geometry:
    """The circular edges of a shaft that lies along y = `axis`, as lines across it. `area` is its section."""
    reach: dict[float, list[float]] = {}
    for ring in rings_of(area.simplify(SAME)):
        corners = ring @ [1, 1j]
        steps = np.diff(corners)
        bends = np.abs(np.angle(steps / np.roll(steps, 1), deg=True))
        for corner in corners[:-1][bends > SMOOTH_ANGLE].tolist():
            reach.setdefault(round(corner.real, 3), []).append(corner.imag)
    lines = [[(x, min(ys)), (x, max(ys))] for x, ys in reach.items() if min(ys) < axis < max(ys)]
    return shapely.MultiLineString(lines)


def callouts_at(part: Part, centre: Point = (0.0, 0.0)) -> list[Diameter]:
    return [each for each in part.callouts if isinstance(each, Diameter) and math.dist(each.centre, centre) < SAME]


def extent(shape: Shape) -> tuple[float, float]:
    """The lowest and the highest z."""
    levels = [z for body in shape.bodies for z in heights(body)]
    return min(levels), max(levels)


class Draft:
    """A made part as its sheet reads it. Every group of holes in `part` has a frame of position."""

    def __init__(self, part: Part) -> None:
        self.shape = part.shape
        self.profile = profile_of(part.shape)
        self.low, self.high = extent(part.shape)
        self.flats = [cut for cut in part.shape.cuts if isinstance(cut, Flat) and not cut.in_bore]
        self.keyways = [cut for cut in part.shape.cuts if isinstance(cut, Keyway) and not cut.in_bore]
        milled = (cut for cut in part.shape.cuts if not isinstance(cut, Hole | RadialHole) and not is_central(cut))
        self.pockets = [cut for cut in milled if cut not in self.flats]
        self.lengths = [each for each in part.callouts if isinstance(each, Distance)]
        features = [each for each in (*part.shape.bodies, *part.shape.cuts) if not is_central(each)]
        faces = [self.low, self.high, *self.profile.faces, *(z for flat in self.flats for z in heights(flat))]
        off_axis = [z for each in features for z in heights(each) if not among(z, faces)]
        self.tabled_lengths = [it for it in self.lengths if among(it.start, off_axis) or among(it.end, off_axis)]
        """Those with an end that only a feature off the axis has, which a section may miss."""
        self.zero = _zero_face(part)
        self.part = with_positions(part)
        self.section_faces = [face for face in self.part.faces if among(face.z, self.profile.faces)]


def _zero_face(part: Part) -> float:
    """The turned face that heights are given from: the one that most toleranced lengths share, a datum, or an end."""
    lengths = (each for each in part.callouts if isinstance(each, Distance) and not each.is_least)
    uses = Counter(round(z, 4) for each in lengths for z in (each.start, each.end))
    datums = [face.z for face in part.faces if any(each.feature == face.name for each in part.datums)]
    turned = [z for z in profile_of(part.shape).faces if uses[round(z, 4)] > 1 or among(z, datums)]
    return max((*extent(part.shape), *turned), key=lambda z: (uses[round(z, 4)], among(z, datums)))


def with_positions(part: Part) -> Part:
    """The part with a frame for each group of holes that has none, and with datums for these if it has none."""
    zones = _zones(part)
    systems = [each.datums for each in part.geometric_tolerances] + [(each.letter,) for each in part.datums]
    if zones and not part.datums:
        part = _with_datums(part, Face("face marked 0", _zero_face(part)))
        systems = [tuple(datum.letter for datum in part.datums)]
    frames = []
    for name, zone in zones.items():
        own = {datum.letter for datum in part.datums if datum.feature == name}  # no feature is located from itself
        datums = tuple(each for each in max(systems, key=len) if own.isdisjoint(each.split("-")))
        frames.append(GeometricTolerance("position", name, zone, datums))
    return replace(part, geometric_tolerances=(*frames, *part.geometric_tolerances))


def _zones(part: Part) -> dict[str, float]:
    """The zone of each group of holes. One on the main axis has none if it is a datum or was given no tolerance."""
    framed = {each.feature for each in part.geometric_tolerances if each.characteristic in ("position", "coaxiality")}
    datums = {datum.feature for datum in part.datums}
    zones: dict[str, float] = {}
    for cut in part.shape.cuts:
        hole = cut.hole if isinstance(cut, RadialHole) else cut
        if not isinstance(hole, Hole) or hole.name in framed:
            continue
        if not is_central(cut) or (hole.name not in datums and hole.position_tolerance != Hole.position_tolerance):
            zone = 2 * hole.position_tolerance
            zones[hole.name] = min(zone, zones.get(hole.name, zone))
    return zones


def _with_datums(part: Part, face: Face) -> Part:
    """That face as datum A. Datum B is the first diameter with a callout, or else the longest without teeth."""
    tips = [(2 * teeth.form.tip_radius, teeth.bottom, teeth.top) for teeth in part.shape.teeth]
    cylinders = [each for each in profile_of(part.shape).cylinders if not any(each.holds(*tip) for tip in tips)]
    if cylinders and not callouts_at(part):
        longest = max(cylinders, key=lambda each: each.high - each.low)
        diameter = Diameter("main diameter", 2 * longest.radius, (longest.low + longest.high) / 2)
        part = replace(part, callouts=(*part.callouts, diameter))
    axes = [Datum("B", callout.name) for callout in callouts_at(part)]
    return replace(part, faces=(*part.faces, face), datums=(Datum("A", face.name), *axes[:1]))
