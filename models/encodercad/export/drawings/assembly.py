"""The assembly's sheet: sections that show every part, mounting sizes, balloons, the parts list and the joints.

The axis lies along the sheet, with +Z on the right.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from encodercad.export.bom import bom_rows
from encodercad.export.drawings import dimensions
from encodercad.export.drawings.dimensions import Label, foot
from encodercad.export.drawings.end_views import EndView, Tag, hole_rows
from encodercad.export.drawings.figure import Figure, Line, Sheet
from encodercad.export.drawings.lettering import fit_text, hole_text, number
from encodercad.export.drawings.paper import Title, Views, compose, notes, readable_scale, table
from encodercad.export.views import assembly
from encodercad.export.views.assembly import Extents, Half, HalfSection, azimuth_of_axis, holds_axis
from encodercad.export.views.cutting import FAR, areas, joined, on_paper, reach_of
from encodercad.export.views.profile import SAME, callouts_at, extent, is_shaft, outside_edges, profile_of
from encodercad.geometry.shapes import Hole, Point
from encodercad.model.callouts import Diameter
from encodercad.model.design import Design, Instance
from encodercad.model.part_numbers import part_number

LEAST_VIEW, ROOM_PER_PART = 80.0, 3.5
"""The least size of the view, and the room that each part needs in it, in mm of paper."""
BEYOND_PLANE_MARKS = 23.0
_ALPHABET = "BCDEFGJKLMNPRSTUVW"
LETTERS = [*_ALPHABET, *(first + second for first in _ALPHABET for second in _ALPHABET)]
"""The names of the sections after A-A. The other letters are taken, or look like digits."""
Items = Mapping[str, int]
"""The number in the parts list, by the name of an instance."""
LONGEST_LEADER = 60.0
"""The longest leader to a row of balloons, in mm of paper. An assembly that needs more has them in a column."""
DETAIL_MARGIN = 7.0
"""The margin around the parts that a detail is there for, in mm of paper."""


def assembly_sheet(design: Design, title: Title) -> Sheet:
    numbers = {row.part.name: row.item for row in bom_rows(design)}
    items = {instance.name: numbers[instance.part.name] for instance in design.instances}
    upper, lower, *others = assembly.half_sections(design)
    extents = assembly.extents_of(design)
    edges = assembly.from_below(design)
    mounting = mounting_of(design, upper.cut)
    lettered = list(zip(others, LETTERS, strict=False))
    planes = [(upper.azimuth, "A", -1), (lower.azimuth, "A", 1), *((half.azimuth, name, -1) for half, name in lettered)]
    holes, tags = holes_table(mounting)

    def draw(scale: float) -> Views:
        main = main_section(upper, lower, extents, mounting, items, scale)
        details = [detail(half, items, scale, f"Section {letter}") for half, letter in lettered]
        details.sort(key=lambda figure: figure.box[1] - figure.box[3])
        # A round assembly is seen in projection. Any other stands square to its coordinates, as a view of its own.
        view = EndView(edges, mounting.holes, -1, upper.azimuth if extents.radius else 90.0, scale)
        if extents.radius is None:
            _plan_sizes(view, extents)
            return [main], [view.finish(planes, tags, "View from -Z"), *details]
        end = view.finish(planes, tags, "View from -Z")
        return [end, main] if title.third_angle else [main, end], details

    sentences = ["Item numbers are those of bom.csv. guide.html shows the steps of assembly."]
    sentences.append("Bought parts are drawn simplified. Sizes are nominal.")
    tables = [*parts_list(design), *joints_list(design, items), *holes, notes(sentences)]
    return compose(title, _least_scale(design, extents), draw, tables)


def _least_scale(design: Design, extents: Extents) -> float:
    left, front, right, back = extents.box
    size = max(right - left, back - front, extents.high - extents.low)
    shapes = [part.shape for part in design.parts]
    smallest = min(max(extent(shape)[1] - extent(shape)[0], 2 * reach_of(shape)) for shape in shapes)
    return readable_scale(size, LEAST_VIEW, [(size, ROOM_PER_PART * len(shapes)), (smallest, ROOM_PER_PART)])


def _plan_sizes(view: EndView, extents: Extents) -> None:
    """Add the overall sizes beyond the marks of the cutting planes, on the two sides where no axis has its arrow."""
    (left, bottom), (right, top) = view.at((extents.box[2], extents.box[1])), view.at(extents.box[::3])
    label = dimensions.Label("<> overall")
    view.figure.add(
        dimensions.horizontal((left, bottom), (right, bottom), bottom - BEYOND_PLANE_MARKS, label, view.scale),
        dimensions.vertical((right, bottom), (right, top), right + BEYOND_PLANE_MARKS, label, view.scale),
    )


def parts_list(design: Design) -> list[Figure]:
    rows = []
    for row in bom_rows(design):
        designation = row.part.designation or f"{part_number(row.part)}, {row.part.material.name}"
        rows.append((str(row.item), str(row.quantity), row.part.name, designation))
    return table("Parts list", ("Item", "Qty", "Part", "Designation, or part number and material"), rows, widest=85)


def joints_list(design: Design, items: Items) -> list[Figure]:
    """How each screw is tightened, what is pressed and bonded, and what is greased."""
    joints = [(it.screw, it.host, f"Tighten to {number(it.torque)} N.m") for it in design.fastenings if it.torque]
    joints += [(each.part, each.host, f"Tighten to {number(each.torque)} N.m") for each in design.tightenings]
    joints += [(each.inner, each.outer, each.method) for each in design.press_fits]
    for bond in design.bonds:
        how = f"Degrease, and bond with {bond.adhesive.name}, such as {bond.adhesive.example}"
        joints.append((bond.inner, bond.outer, how))
    pairs: dict[str, list[str]] = {}
    for inner, outer, how in joints:
        pairs.setdefault(how, []).append(f"{items[inner]} in {items[outer]}")
    rows = [(how, ", ".join(dict.fromkeys(each))) for how, each in pairs.items()]
    places = {
        "teeth of": [gear for mesh in design.meshes for pair in mesh.engaged for gear, _ in pair],
        "sliding faces of": [each.turning for group in (design.plain_bearings, design.thrust_faces) for each in group],
        "lip of": [each.seal for each in design.lip_seals],
        "O-ring": [each.ring for each in design.seals],
    }
    numbers = {place: sorted({items[name] for name in names}) for place, names in places.items() if names}
    greased = "; ".join(f"{place} {', '.join(map(str, each))}" for place, each in numbers.items())
    rows += [(f"Grease: {grease.name}", greased or "all that rolls or slides") for grease in design.greases]
    return table("Joints and lubrication", ("How", "Items"), rows, widest=70)


class Mounting(NamedTuple):
    """The mounting holes, the fitted diameters that nothing surrounds, each with its z, and the heights of faces."""

    holes: tuple[Hole, ...]
    seats: tuple[tuple[Diameter, float], ...]
    faces: tuple[float, ...]


def mounting_of(design: Design, half: Half) -> Mounting:
    """What the assembly is mounted by. `half` is a half section through the main axis."""
    holes = list(_mounting_holes(design))
    faces = [each.mouth for each in holes]
    seats = []
    everything = shapely.GeometryCollection([area for _, area in half])
    for instance in (each for each, _ in half if azimuth_of_axis(each) is None):
        for callout in callouts_at(instance.part):
            z = instance.placement.apply(0, 0, callout.z)[2]
            outside = shapely.LineString([(callout.nominal / 2 + 0.01, z), (FAR, z)])
            if callout.fit and not everything.intersects(outside):
                seats.append((callout, z))
                # A seat's face is the outer end of its part.
                levels = [instance.placement.apply(0, 0, level)[2] for level in profile_of(instance.part.shape).faces]
                faces.append(min(levels) if z < sum(everything.bounds[1::2]) / 2 else max(levels))
    return Mounting(tuple(holes), tuple(seats), tuple(sorted({round(z, 6) for z in faces})))


def _mounting_holes(design: Design) -> Iterator[Hole]:
    """Holes that are named for it, and tapped ones off the axis that none of the design's own screws uses."""
    used = {(each.host, each.hole) for each in design.fastenings}
    for instance in (each for each in design.instances if each.part.made and each.placement.axis != "radial"):
        for cut in (each for each in instance.part.shape.cuts if isinstance(each, Hole)):
            is_free_thread = cut.thread and cut.centre != (0, 0) and (instance.name, cut) not in used
            if cut.name == "mounting" or is_free_thread:
                x, y, mouth = instance.placement.apply(*cut.centre, cut.mouth)
                yield replace(cut, centre=(x, y), mouth=mouth, end=instance.placement.apply(0, 0, cut.end)[2])


def holes_table(mounting: Mounting) -> tuple[list[Figure], list[Tag]]:
    tags: list[Tag] = []
    rows = [(*place, hole_text(hole).split(";")[0], hole.name) for hole, place in hole_rows(mounting.holes, tags)]
    return table("Holes for mounting and connecting", ("Tag", "X", "Y", "Pattern", "Size", "Use"), rows), tags


def add_lengths(
    figure: Figure,
    spans: Sequence[tuple[float, float]],
    drawn: shapely.Geometry,
    scale: float,
    avoid: Sequence[float] = (),
) -> None:
    """Draw the spans in tiers under a view that has z along x. `drawn` is that view on paper."""
    y = drawn.bounds[1] - 1
    for tier, (start, end) in enumerate(spans):
        y -= dimensions.TIER
        stops = [x for x in avoid if start * scale < x < end * scale]
        stops += [z * scale for each in spans[tier:] for z in each]
        figure.add(dimensions.horizontal(foot(drawn, start, scale), foot(drawn, end, scale), y, Label(), scale, stops))


def add_diameters(
    figure: Figure, mounting: Mounting, extents: Extents, drawn: shapely.Geometry, scale: float, outer: str = " overall"
) -> None:
    """Draw each diameter beside the nearer end of a view that has z along x. `outer` follows that of `extents`."""
    corners = shapely.get_coordinates(drawn)
    middle = (extents.low + extents.high) * scale / 2
    sizes = [(each.nominal / 2 * scale, z * scale, fit_text(each.nominal, each.fit)) for each, z in mounting.seats]
    if extents.radius:
        radius = extents.radius * scale
        sizes.append((radius, float(max(corners[abs(corners[:, 1]) > radius - SAME, 0], default=middle)), outer))
    edges = {-1: extents.low * scale - 1, 1: extents.high * scale + 1}
    for radius, x, words in sorted(sizes):
        side = 1 if x > middle else -1
        edges[side] += side * dimensions.TIER
        beyond = [other for other, at, _ in sizes if other > radius and (at > middle) == (x > middle)]
        figure.add(dimensions.vertical((x, -radius), (x, radius), edges[side], Label(f"Ø<>{words}"), scale, beyond))


def main_section(
    upper: HalfSection, lower: HalfSection, extents: Extents, mounting: Mounting, items: Items, scale: float
) -> Figure:
    halves = ((upper, 1), (lower, -1))
    pieces = [(each, on_paper(area, scale, side), half.azimuth) for half, side in halves for each, area in half.cut]
    figure = _painted(pieces, items)
    drawn = shapely.GeometryCollection([area for _, area, _ in pieces])
    low, high = scale * extents.low, scale * extents.high
    radius = scale * (extents.radius or 0.0)
    bottom, top = min(drawn.bounds[1], -radius), max(drawn.bounds[3], radius)
    figure.add(Line(((low - 3, 0), (high + 3, 0)), "CENTRE"))
    add_diameters(figure, mounting, extents, drawn, scale)
    # The lengths run from the front to each mounting face, and overall.
    faces = [z for z in mounting.faces if extents.low + SAME < z < extents.high - SAME]
    spans = [(extents.low, z) for z in (*faces, extents.high)]
    anchors = _anchors(upper, lower, items, scale)
    depths = [min(top - y, y - bottom) for each in anchors.values() for (_, y), _ in each]
    if max(depths) > max(high - low, LONGEST_LEADER):
        left, _, right, _ = figure.box
        both = sorted((*anchors[1], *anchors[-1]), key=lambda anchor: anchor[0][0])
        # Leaders would cross the sizes of the diameters, so the side with fewer of them takes the balloons.
        side = 1 if right - high <= low - left else -1
        figure.add(*dimensions.balloons(both, right + 6 if side > 0 else left - 6, side, in_row=False))
        add_lengths(figure, spans, drawn, scale)
    else:
        below = dimensions.balloons(anchors[-1], bottom - 7 - dimensions.TIER * len(spans), -1, in_row=True)
        figure.add(*dimensions.balloons(anchors[1], max(top + 10, figure.box[3] + 2), 1, in_row=True), *below)
        leaders = shapely.MultiLineString([mark.points for mark in below if isinstance(mark, Line)])
        tiers = shapely.box(low, bottom - dimensions.TIER * len(spans), high, bottom)
        add_lengths(figure, spans, drawn, scale, shapely.get_coordinates(leaders & tiers)[:, 0].tolist())
    figure.caption("Section A-A", (low + high) / 2)
    return figure


def detail(half: HalfSection, items: Items, scale: float, caption: str) -> Figure:
    """The neighbourhood of the parts that no earlier section shows."""
    bounds = shapely.total_bounds([area for _, area in half.first_shown])
    window = shapely.box(*bounds).buffer(DETAIL_MARGIN / scale, join_style="mitre")
    near = ((each, area) for each, area in half.cut if area.intersects(window))
    figure = _painted([(each, on_paper(areas(area & window), scale), half.azimuth) for each, area in near], items)
    figure.trace(on_paper(window, scale), "PHANTOM")
    left, _, right, top = figure.box
    anchors = [(_inside(area, 1, scale), items[each.name]) for each, area in half.first_shown]
    figure.add(*dimensions.balloons(anchors, top + 3, 1, in_row=True))
    figure.caption(caption, (left + right) / 2)
    return figure


def _painted(pieces: list[tuple[Instance, Geometry, float]], items: Items) -> Figure:
    """The pieces outlined and hatched. Each comes with the azimuth of its plane. Shafts and screws are not hatched.

    Neighbours in the parts list differ in the slope of their hatching, and bought parts are hatched closely.
    """
    figure = Figure()
    for name, (instance, _, azimuth) in {piece[0].name: piece for piece in pieces}.items():
        if (drawn := joined([area for each, area, _ in pieces if each is instance])).is_empty:
            continue
        figure.trace(drawn, "OUTLINE")
        if not (is_shaft(instance.part.shape) and holds_axis(instance, azimuth)):
            spacing = (1.2, 1.7, 2.4)[items[name] % 3] if instance.part.made else 0.8
            figure.hatch(drawn, (45, 135)[items[name] % 2], spacing)
        elif instance.placement.axis != "radial":
            figure.trace(outside_edges(drawn, float(np.mean(drawn.bounds[1::2]))), "OUTLINE")
    return figure


def _inside(area: Geometry, side: int, scale: float) -> Point:
    """A point on paper for a balloon's dot."""
    inside = max(shapely.get_parts(area), key=lambda piece: piece.area).representative_point()
    return inside.y * scale, side * inside.x * scale


def _anchors(upper: HalfSection, lower: HalfSection, items: Items, scale: float) -> dict[int, list[tuple[Point, int]]]:
    """The dot and number of each balloon, in the upper half (1) and the lower (-1). The two share central parts."""
    anchors: dict[int, list[tuple[Point, int]]] = {1: [], -1: []}
    central = {instance.name: area for instance, area in lower.cut if azimuth_of_axis(instance) is None}
    below = {instance.name for instance, _ in lower.first_shown}
    for instance, area in sorted(upper.first_shown + lower.first_shown, key=lambda pair: pair[1].centroid.y):
        side = -1 if instance.name in below or (instance.name in central and len(anchors[-1]) < len(anchors[1])) else 1
        own = central.get(instance.name, area) if side < 0 else area
        anchors[side].append((_inside(own, side, scale), items[instance.name]))
    return anchors
