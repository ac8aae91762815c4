"""The thinnest wall of a part, measured on its description. Threads count at their major diameter."""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from encodercad.geometry import areas, bands
from encodercad.geometry.areas import PLAN_CHORD_ERROR
from encodercad.geometry.bands import AT_REST, Band, Bands
from encodercad.geometry.shapes import Body, Hole, Point, Prism, RadialHole, Revolved, Shape, Teeth, cutter_of, polar
from encodercad.geometry.space import Piece, Slab, occupied, piece_of
from encodercad.geometry.walls.milled import EDGE_BREAK, THICK, MilledPart, Wall, within_edges
from encodercad.geometry.walls.plan import thinnest_in_plan

NO_WALL = (math.inf, "")


@functools.lru_cache(maxsize=1024)
def thinnest_wall(shape: Shape, reach: float = THICK) -> Wall:
    """The thinnest wall of a shape. Teeth are left out: their sizes have checks of their own.

    Walls that are thicker than `reach` may be missed. The smaller it is, the quicker the search.
    """
    bodies = [_without_teeth(body) if isinstance(body, Teeth) else body for body in shape.bodies]
    holes = [_at_major_diameter(cut) for cut in shape.cuts if isinstance(cut, Hole)]
    radial = [replace(cut, hole=_at_major_diameter(cut.hole)) for cut in shape.cuts if isinstance(cut, RadialHole)]
    others = [cutter_of(cut) for cut in shape.cuts if not isinstance(cut, Hole | RadialHole)]
    solids = [piece_of(body) for body in bodies]
    hollows = [piece_of(cut) for cut in others]
    section = areas.difference(_turned_section(bodies), _turned_section([*map(cutter_of, holes), *others]))

    # Where anything is milled, a turned recess is one more pocket that the others may open into.
    walls = list(_between_holes(holes, radial, [] if shape.is_milled else hollows, reach))
    for hole in holes:
        material = tuple(band for solid in solids for band in _enclosing(solid, hole.centre))
        walls += _around_hole(replace(hole, centre=(0.0, 0.0)), material)
    walls += _turned(section)
    if not section.is_empty:
        walls += [wall for cut in radial for wall in _around_radial(cut.hole, cut.height, section)]
        walls.append(_between_radial(radial, section))
    walls += [(body.top - body.bottom, "its plate") for body in bodies if isinstance(body, Prism)]

    # The slow searches come last, and look only as far as the thinnest wall that is known.
    reach = min(reach, max(0.0, min(walls, default=NO_WALL)[0]) + PLAN_CHORD_ERROR)
    if shape.is_milled:
        walls += MilledPart(solids, hollows, holes, radial).walls(reach)
    for plate in (body for body in shape.bodies if isinstance(body, Prism) and not _is_wide_disc(body, reach)):
        plan = areas.area_in(plate.outline)
        if neck := thinnest_in_plan(plan, plan.boundary, reach):
            walls.append((neck[0], "in its outline at x = {:.3g}, y = {:.3g}".format(*neck[1])))
    return min(walls, default=NO_WALL)


def _without_teeth(teeth: Teeth) -> Body:
    return teeth.wedge(min(form.root_radius for form in teeth.ends)) if teeth.is_sector else teeth.core


def _at_major_diameter(hole: Hole) -> Hole:
    return replace(hole, diameter=hole.thread.major_diameter if hole.thread else hole.diameter, chamfer=0.0)


def _is_wide_disc(body: Prism, reach: float) -> bool:
    """The many chords of a circle are slow to search, and have no wall but its diameter."""
    is_circle = [vertex[2:] for vertex in body.outline] == [(1.0,), (1.0,)]
    return is_circle and math.dist(*(vertex[:2] for vertex in body.outline)) > reach


def _is_edge_break(band: Band) -> bool:
    return band.is_cone and band.top - band.bottom <= EDGE_BREAK + 1e-6


def _between_holes(holes: list[Hole], radial: list[RadialHole], hollows: list[Piece], reach: float) -> Iterator[Wall]:
    """The walls from each upright hole to the other holes and the hollows."""
    drilled = [(hole, piece_of(hole.cutter)) for hole in holes]
    across = [(cut, occupied(Shape((cut.hole.cutter,)), cut.placement).pieces[0]) for cut in radial if holes]
    for hole, cutter in drilled:
        axis = hole.centre
        near = [each for each in drilled if each[0] is not hole and cutter.box.gap(each[1].box) < reach]
        neighbours = [piece for other, piece in near if not _opens_into(other, cutter)]
        neighbours += [piece for cut, piece in across if not _leads_to(cut, hole)]
        for void in (*neighbours, *hollows):
            if cutter.box.gap(void.box) < reach and not _opens_into(hole, void):
                gap = bands.section_gap(cutter.seen_from(axis), AT_REST, void.seen_from(axis), (), math.inf)
                # A void on the hole's own axis that reaches its ends is a step of the same hole.
                if gap > 1e-5 or isinstance(void, Slab) or void.offset(axis):
                    yield max(0.0, gap), f"between the hole '{hole.name}' and the next"


def _opens_into(hole: Hole, hollow: Piece) -> bool:
    """Whether the hollow lies wholly beyond an open end of the hole, as a pocket does over a hole in its floor."""
    low, high = sorted((hole.mouth, hole.end))
    ends = (hole.mouth, hole.end) if hole.bottom == "through" else (hole.mouth,)
    return (high in ends and hollow.box.bottom > high - 1e-5) or (low in ends and hollow.box.top < low + 1e-5)


def _leads_to(cut: RadialHole, bore: Hole) -> bool:
    """Whether it is meant to open into the bore: as a set screw's hole does, or one that ends on the bore's axis."""
    ends_there = math.dist(polar(cut.hole.end, cut.azimuth), bore.centre) < 1e-5
    return cut.hole.bottom == "through" and (bore.centre == (0, 0) or ends_there)


def _enclosing(piece: Piece, axis: Point) -> list[Band]:
    """Bands whose outer radius is the largest circle about `axis` that stays inside the piece."""
    if isinstance(piece, Slab) or not (offset := piece.offset(axis)):
        return piece.enclosed(axis)

    def room(inner: float, outer: float) -> float:
        return min(outer - offset, offset - inner if inner > 0 else math.inf)

    ends = ((band, room(band.inner[0], band.outer[0]), room(band.inner[1], band.outer[1])) for band in piece.bands)
    return [Band(band.bottom, band.top, (0.0, 0.0), (low, high)) for band, low, high in ends if low > 0 or high > 0]


@functools.lru_cache(maxsize=512)  # the holes of one pattern have the same material round them
def _around_hole(hole: Hole, material: Bands) -> list[Wall]:
    """The walls beside an upright hole, and under a blind one."""
    low, high = sorted((hole.mouth, hole.end))
    faces = {z for band in material for z in (band.bottom, band.top)}
    levels = sorted({round(z, 6) for z in (low, high, *faces) if low <= z <= high})
    walls = []
    for z in (z for layer in itertools.pairwise(levels) for z in within_edges(*layer)):
        level_with = bands.between(material, z, z)
        radii = (min(max(band.outer), band.radii_at(z)[1] + EDGE_BREAK * _is_edge_break(band)) for band in level_with)
        walls.append((max(radii, default=0.0) - hole.diameter / 2, f"beside the hole '{hole.name}'"))
    if hole.bottom == "through":
        return walls

    # From its deepest point on to where the material on its axis ends.
    inward = math.copysign(1, hole.end - hole.mouth)
    floor = inward * hole.end
    for start, end in sorted(sorted((inward * band.bottom, inward * band.top)) for band in material):
        if start <= floor + 1e-6:
            floor = max(floor, end)
    section = hole.cutter.section
    walls.append((floor - inward * section[-1][1], f"under the hole '{hole.name}'"))

    # Slantwise, to the corner of a groove or a step that begins just beyond it.
    for z in (z for z in faces if 0 <= inward * (z - hole.end) < THICK):
        beyond = z + inward * 1e-6
        if level_with := bands.between(material, beyond, beyond):
            corner = shapely.Point(max(band.radii_at(beyond)[1] for band in level_with), z)
            walls.append((corner.distance(areas.area_in(section)), f"at the end of the hole '{hole.name}'"))
    return walls


def _turned_section(items: Iterable[Body]) -> shapely.Geometry:
    """All that is turned about the part's own axis."""
    central = (item for item in items if isinstance(item, Revolved) and item.centre == (0, 0))
    return areas.union(bands.section_area(item.section) for item in central)


def _turned(section: shapely.Geometry) -> Iterator[Wall]:
    """The walls of a turned section, across and along the axis."""
    for rings, along in itertools.product(map(areas.rings_of, shapely.get_parts(section)), (False, True)):
        for band in bands.within(ring[:, ::-1] if along else ring for ring in rings):
            for level in () if _is_edge_break(band) else within_edges(band.bottom, band.top):
                inner, outer = band.radii_at(level)
                thickness = outer - inner if along or inner else 2 * outer
                yield thickness, f"at {'radius' if along else 'z ='} {level:.3g}"


@functools.lru_cache(maxsize=256)  # the holes of one pattern differ only in their azimuth
def _around_radial(hole: Hole, height: float, section: shapely.Geometry) -> list[Wall]:
    """The walls above, below and under a radial hole, in the turned section."""
    radius = hole.diameter / 2
    left, bottom, right, top = section.bounds

    def run(r: float, z: float, upright: bool) -> tuple[float, float] | None:
        """The ends of the unbroken material through a point."""
        line = shapely.LineString([(r, bottom), (r, top)] if upright else [(left, z), (right, z)])
        spans = (part.bounds[upright::2] for part in shapely.get_parts(section & line))
        return next(((low, high) for low, high in spans if low <= (z if upright else r) <= high), None)

    near, far = sorted((hole.mouth, hole.end))
    steps = np.unique(np.clip(np.append(shapely.get_coordinates(section)[:, 0], (near, far)), near, far))
    runs = filter(None, (run(r, height, upright=True) for r in ((steps[1:] + steps[:-1]) / 2).tolist()))
    walls = [(min(height - low, high - height) - radius, f"beside the hole '{hole.name}'") for low, high in runs]
    if hole.bottom != "through":
        tip = hole.cutter.section[-1][1]
        for deepest, z in ((tip, height), (hole.end, height - radius), (hole.end, height + radius)):
            inner, outer = run(deepest, z, upright=False) or (deepest, deepest)
            floor = deepest - inner if hole.end < hole.mouth else outer - deepest
            walls.append((floor, f"under the hole '{hole.name}'"))
    return walls


def _between_radial(cuts: list[RadialHole], section: shapely.Geometry) -> Wall:
    """Radial holes are nearest to each other where they end, or where they leave the material on the inside."""

    @functools.cache
    def innermost(hole: Hole, height: float) -> float:
        """How near to Z the hole's side comes while it is in material, measured along the hole."""
        near, far = sorted((hole.mouth, hole.end))
        met = section & shapely.box(max(near, 0.0), height - hole.diameter / 2, far, height + hole.diameter / 2)
        return max(near, math.sqrt(max(0.0, met.bounds[0] ** 2 - hole.diameter**2 / 4))) if met.area else math.inf

    if len(cuts) < 2:
        return NO_WALL
    figures = [(cut.azimuth % 360, cut.height, cut.hole.diameter / 2, innermost(cut.hole, cut.height)) for cut in cuts]
    azimuth, height, radius, start = np.array(figures).T
    ours = np.array([index for index in np.argsort(azimuth) if start[index] < math.inf])
    thinnest = NO_WALL
    # Each hole with the next round the axis, then with the next but one. A cage has too many to try every pair.
    for step in range(1, len(ours)):
        theirs = np.roll(ours, -step)
        half_angle = np.radians((azimuth[theirs] - azimuth[ours]) % 360) / 2
        if 2 * start.min() * math.sin(min(half_angle.min(), math.pi / 2)) - 2 * radius.max() > thinnest[0]:
            break
        rise = height[theirs] - height[ours]
        chord = 2 * np.maximum(start[ours], start[theirs]) * np.sin(half_angle)
        apart = np.hypot(chord, rise)
        share = np.hypot(chord * np.cos(half_angle), rise) / np.maximum(apart, 1e-6)
        # Two holes on one axis are steps of one hole, and two that reach Z at one height are meant to meet.
        walls = np.where(apart > 1e-6, apart - (radius[ours] + radius[theirs]) * share, math.inf)
        first, second = (cuts[index].hole.name for index in sorted((ours[walls.argmin()], theirs[walls.argmin()])))
        thinnest = min(thinnest, (float(walls.min()), f"between the radial holes '{first}' and '{second}'"))
    return thinnest
