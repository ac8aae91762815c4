"""The sheet of one made part. Its main view is a section, with the axis lying along the sheet."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import shapely

from encodercad.export.drawings import dimensions
from encodercad.export.drawings.end_views import part_end_view
from encodercad.export.drawings.figure import Figure, Line, Sheet, text
from encodercad.export.drawings.lettering import LARGE
from encodercad.export.drawings.paper import Title, Views, compose, notes, readable_scale
from encodercad.export.drawings.part.features import FeatureTables, gear_table, other_features
from encodercad.export.drawings.part.keyways import keyway_views
from encodercad.export.drawings.part.leaders import add_surface_notes, usual_chamfer
from encodercad.export.drawings.part.sizes import add_diameters, add_lengths
from encodercad.export.views import cutting
from encodercad.export.views.cutting import FAR, end_view, heights, is_central, mapped, on_paper, plain, section
from encodercad.export.views.profile import SAME, Draft, is_shaft, outside_edges, profile_of, solid_lengths
from encodercad.geometry.areas import rings_of
from encodercad.geometry.outlines import direction
from encodercad.geometry.shapes import Flat, Hole, Prism, RadialHole, Revolved, Shape, polar
from encodercad.mechanics.gears.tooth_profile import Floats
from encodercad.model.callouts import Diameter
from encodercad.model.design import Design, Part
from encodercad.model.finishing import general_tolerances

LEAST_VIEW = 50.0
"""The least size of a part on paper, in mm."""
LEAST_DIAMETER, ROOM_PER_FACE, ROOM_PER_STEP, ROOM_PER_TAG = 4.0, 3.0, 4.0, 2.5
"""What stays readable on paper, in mm."""
Planes = tuple[float, float]
"""The azimuths of the upper and the lower half of a section."""
BREAK_MARGIN = 2.5
"""The distance from a hole to the wavy line that ends the section around it, in mm of paper."""
LEAST_STEP = 0.05
"""The least step in a wall that is drawn as an edge."""
SHARP_ANGLE = 12.0
"""The least bend of a wall, in degrees, that is an edge. A gentler one is part of an arc made of chords."""


def part_sheet(design: Design, part: Part, title: Title) -> Sheet:
    draft = Draft(part)
    shape = part.shape
    planes = _cutting_planes(draft)
    features = FeatureTables(draft)
    tables, tags = features.figures, features.tags
    sides = {tag.side for tag in tags} - {0}
    sides |= {-1 if flat.bottom < draft.low + SAME else 1 for flat in draft.flats}
    if sides == {1, -1} and all(tag.on_bolt_circle for tag in tags) and not draft.flats:
        sides = {1}  # the far bolt circles are dashed
    if not sides and (tables or shape.teeth):
        sides = {1}
    caption = "Side view" if is_shaft(shape) else "Section A-A" if sides else "Section on the axis"

    def draw(scale: float) -> Views:
        views = {0: _section_view(draft, planes, scale, caption)}
        for side in sides:
            shown = [tag for tag in tags if (tag.side if tag.side in sides else max(sides)) == side]
            views[side] = part_end_view(shape, side, planes, scale, shown)
        # +Z is on the right. What is seen from there stands on the left in first angle, and on the right in third.
        return [views[side] for side in ((-1, 0, 1) if title.third_angle else (1, 0, -1)) if side in views], []

    sentences = [*part.notes, *_reading_notes(draft, bool(tables))]
    sentences.append(f"Where nothing else is stated: {' '.join(general_tolerances(part))}")
    others = [*keyway_views(draft.part), *gear_table(design, part), *tables, *other_features(draft), notes(sentences)]
    return compose(title, _least_scale(draft, len(tags)), draw, others)


def _least_scale(draft: Draft, tags: int) -> float:
    """The smallest scale at which its views can be read."""
    profile = draft.profile
    length = draft.high - draft.low
    inner, _, outer, _ = profile.area.bounds
    across = 2 * outer
    if not all(map(is_central, draft.shape.bodies)):
        left, front, right, back = end_view(draft.shape, 1)[1].bounds
        across = max(right - left, back - front)
    faces = len({round(z, 4) for z in profile.faces})
    needs = [(length, ROOM_PER_FACE * (faces - 1)), (across, ROOM_PER_TAG * tags)]
    steps = len({round(each.radius, 4) for each in profile.cylinders})
    if inner > outer / 2 and steps > 2:  # a thin ring has all its steps in a narrow band
        needs.append((outer - inner, ROOM_PER_STEP * steps))
    needs += [(2 * each.radius, LEAST_DIAMETER) for each in profile.cylinders]
    return readable_scale(max(across, length), LEAST_VIEW, needs)


def _reading_notes(draft: Draft, has_tables: bool) -> list[str]:
    part = draft.part
    sentences = ["Lengths run from the face marked 0; those in brackets are for reference."]
    if any(words.endswith("°") for _, words in draft.profile.edge_notes):
        unmarked = f" Those not marked are {usual}." if (usual := usual_chamfer(draft)) else ""
        sentences.append(f"Chamfers are length along the axis × angle to it.{unmarked}")
    if any(isinstance(each, Diameter) and each.thread.endswith("g") for each in part.callouts):
        sentences.append("An outside thread is drawn and modelled at its core. Turn it to its full diameter.")
    if has_tables:
        sentences.append(
            "In the tables X and Y are from the main axis, and Z is from the face marked 0. Beside a frame of "
            "position they are theoretically exact. Depths are from the mouth, without the drill's point."
        )
    if any(isinstance(cut, RadialHole) and cut.hole.bottom == "through" for cut in part.shape.cuts):
        sentences.append("Deburr the radial holes on the inside too.")
    for each in part.toothings:
        doubt = "extrapolated from " if each.accuracy.extrapolated else ""
        sentences.append(f"Gear tolerances: {doubt}{each.accuracy.source}.")
    return list(dict.fromkeys(sentences))


def _cutting_planes(draft: Draft) -> Planes:
    """The planes through a flat or the first kind of hole, and as nearly opposite as may be through another kind."""
    shape = draft.shape
    has_flat = any(isinstance(cut, Flat) for cut in shape.cuts)
    if has_flat or draft.keyways or any(teeth.is_sector for teeth in shape.teeth):
        return 0.0, 180.0
    if any(isinstance(plain(body), Prism) for body in shape.bodies) and section(shape, 90.0).area:
        return 90.0, 270.0  # a plate is seen square to the coordinates of its tables
    upright = (cut for cut in shape.cuts if isinstance(cut, Hole) and not is_central(cut))
    slots = [cutting.area_of(form.outline).centroid for form in map(plain, shape.cuts) if isinstance(form, Prism)]
    kinds = [(f"radial {cut.hole.diameter}", cut.azimuth) for cut in shape.cuts if isinstance(cut, RadialHole)]
    kinds += [(f"upright {hole.diameter}", direction(hole.centre)) for hole in upright]
    kinds += [("slot", direction((at.x, at.y))) for at in slots if math.hypot(at.x, at.y) > SAME]
    if not kinds:
        upper = 0.0 if section(shape, 0.0).area else cutting.azimuth_into(shape)
        return upper, upper + 180
    first_kind, upper = kinds[0]
    if cutting.turned_off_axis(shape.bodies):
        return upper, upper + 180  # bosses behind the plane are projected, which a bent plane would distort
    return upper, cutting.most_opposite(upper, [azimuth for kind, azimuth in kinds if kind != first_kind])


def _section_view(draft: Draft, planes: Planes, scale: float, caption: str) -> Figure:
    """The view, in which x is z and y is the distance from the axis, both times `scale`."""
    figure = Figure()
    material, undrilled = _add_section(figure, draft, planes, scale)
    _add_thin_lines(figure, draft.shape, planes, scale, undrilled)
    drawn = material | undrilled | _add_bosses(figure, draft.shape, planes[0], scale, undrilled)
    left, _, right, _ = drawn.bounds
    figure.add(Line(((left - 2.5, 0), (right + 2.5, 0)), "CENTRE"))
    diameters = add_diameters(figure, draft, scale, drawn)
    add_lengths(figure, draft, scale, drawn)
    add_surface_notes(figure, draft, scale, material, diameters)
    name = text(caption, ((left + right) / 2, figure.box[1] - 4), 0.5, height=LARGE)
    tail, tip = ((name.box[2] + gap, name.start[1] + LARGE / 2) for gap in (5, 13))
    figure.add(name, Line((tail, tip)), dimensions.arrowhead(tip, tail), text("Z", (tip[0] + 1, tip[1])))
    return figure


def _add_section(figure: Figure, draft: Draft, planes: Planes, scale: float) -> tuple[shapely.Geometry, ...]:
    """Draw the section, or a shaft from outside (ISO 128-3). Give the plane's material, with and without holes."""
    shape = draft.shape
    halves = list(zip(planes, (1, -1), strict=True))

    def cut(of: Shape, roots: bool = False) -> shapely.Geometry:
        areas = [on_paper(cutting.outward(section(of, azimuth, roots=roots)), scale, side) for azimuth, side in halves]
        return cutting.joined(areas).simplify(SAME)

    kept = tuple(each for each in shape.cuts if is_central(each) or not isinstance(each, Hole | RadialHole))
    material = cut(shape)
    undrilled = cut(Shape(shape.bodies, kept))
    hatched = outlined = cut(shape, roots=True)
    if is_shaft(shape):
        opened = _broken_out(shape, scale)
        hatched = cutting.areas(hatched & opened)
        outlined = material
        figure.trace(opened.boundary & material, "THIN")
        figure.trace(outside_edges(material) - opened, "OUTLINE")
    figure.hatch(hatched)
    outlines = shapely.union_all([each.boundary for each in (outlined, material, undrilled)], grid_size=SAME)
    figure.trace(shapely.line_merge(outlines), "OUTLINE")
    if draft.pockets and not is_shaft(shape):
        # Both halves are seen from the same side, which is the opposite sense about Z for each.
        far = [on_paper(_far_edges(draft, azimuth, -side), scale, side) for azimuth, side in halves]
        figure.trace(shapely.union_all(far) - undrilled.buffer(0.05, join_style="mitre"), "OUTLINE")
    else:
        figure.add(*_bore_edges(draft.profile.area, scale))
    return material, undrilled


def _bore_edges(area: shapely.Geometry, scale: float) -> Iterator[Line]:
    """The far half of each circular edge, which shows through the bore."""
    for radius, z in dict.fromkeys(map(tuple, shapely.get_coordinates(area).tolist())):
        for piece in shapely.get_parts(shapely.LineString([(0, z), (radius, z)]) - area) if radius else ():
            if piece.length > SAME and piece.bounds[2] > radius - SAME:
                inner, outer = piece.bounds[0] * scale, radius * scale
                for ends in ((inner, outer), (-inner, -outer)) if inner else ((-outer, outer),):
                    yield Line(tuple((z * scale, end) for end in ends), "OUTLINE")


def _add_thin_lines(figure: Figure, shape: Shape, planes: Planes, scale: float, undrilled: shapely.Geometry) -> None:
    """Draw the pitch lines of teeth, and the axis and the thread of each hole that lies in the section."""
    halves = list(zip(planes, (1, -1), strict=True))
    for teeth, (azimuth, side) in itertools.product(shape.teeth, halves):
        if abs(math.remainder(azimuth, 360)) <= teeth.half_angle:
            y = side * teeth.form.pitch_radius * scale
            figure.add(Line(((teeth.bottom * scale - 1.5, y), (teeth.top * scale + 1.5, y)), "CENTRE"))
    for (azimuth, side), cut in itertools.product(halves, shape.cuts):
        if isinstance(cut, RadialHole) and math.cos(math.radians(cut.azimuth - azimuth)) > 1 - 1e-9:
            hole, frame = cut.hole, ((0.0, 1.0), (1.0, 0.0), (0.0, cut.height))
        elif isinstance(cut, Hole) and math.dist(cut.centre, polar(math.hypot(*cut.centre), azimuth)) < SAME:
            hole, frame = cut, ((1.0, 0.0), (0.0, 1.0), (math.hypot(*cut.centre), 0.0))
        else:
            continue
        overshoot = math.copysign(hole.diameter / 2, hole.end - hole.mouth)
        if not is_central(cut):
            axis = shapely.LineString([(0, hole.mouth - overshoot), (0, hole.end + overshoot)])
            figure.trace(on_paper(mapped(axis, *frame), scale, side), "CENTRE")
        if hole.thread:
            radius = hole.thread.major_diameter / 2
            end = hole.mouth + math.copysign(hole.thread.length, overshoot)
            thread = shapely.LineString([(-radius, hole.mouth), (-radius, end), (radius, end), (radius, hole.mouth)])
            figure.trace(on_paper(mapped(thread, *frame), scale, side) & undrilled, "THIN")


def _add_bosses(figure: Figure, shape: Shape, azimuth: float, scale: float, cut: shapely.Geometry) -> shapely.Geometry:
    """Draw the bosses beside the area that is `cut`, those before the plane as phantoms. Give all that they cover."""
    drawn = hidden = cut
    places = {boss: cutting.seen_along(boss.centre, azimuth) for boss in cutting.turned_off_axis(shape.bodies)}
    for boss, (along, aside) in sorted(places.items(), key=lambda each: -each[1][1]):
        outline = on_paper(cutting.feature_section(Revolved(boss.section, (along, 0.0)), 0.0), scale)
        if aside > SAME:
            figure.trace(outline.boundary - cut, "PHANTOM")
        else:
            figure.trace(outline.boundary - hidden, "OUTLINE")
            hidden = hidden | outline
        drawn = drawn | outline
    return drawn


def _broken_out(shape: Shape, scale: float) -> shapely.Geometry:
    """Where a shaft is cut open after all, to show a hole or a keyway. It is on paper, with z along x."""
    _, low, radius, high = profile_of(shape).area.bounds
    ends = [low, *itertools.chain.from_iterable(solid_lengths(shape)), high]
    spans = [(start, end) for start, end in zip(ends[::2], ends[1::2], strict=True) if end - start > 0.01]
    for cut in shape.cuts:
        if isinstance(cut, RadialHole):
            spans.append((cut.height - cut.hole.diameter, cut.height + cut.hole.diameter))
        elif not isinstance(cut, Flat) and not (isinstance(cut, Revolved) and is_central(cut)):
            spans.append((min(heights(cut)), max(heights(cut))))
    ys = np.linspace(-1, 1, 25) * (radius * scale + 1)
    wave = 0.6 * np.sin(np.linspace(0, 4 * np.pi, len(ys)))
    windows = []
    for start, end in spans:
        left, right = np.c_[start * scale - BREAK_MARGIN + wave, ys], np.c_[end * scale + BREAK_MARGIN + wave, ys]
        windows.append(shapely.Polygon([*left, *right[::-1]]))
    return cutting.areas(shapely.union_all(windows))


def _far_edges(draft: Draft, azimuth: float, sense: int) -> shapely.Geometry:
    """The edges behind the half plane at `azimuth`, in (radius, z), looking about Z in `sense`. Holes are left out.

    The part is taken as a stack of layers. An edge lies where the distance to the first wall steps, or a wall bends.
    """
    shape = draft.shape
    faces = [z for radius, z in shapely.get_coordinates(draft.profile.area).tolist() if radius > SAME]
    faces += [z for cut in draft.pockets for z in heights(cut)]
    levels = np.unique(np.clip([-FAR, FAR, *faces], draft.low, draft.high).round(4)).tolist()
    solid = Shape(shape.bodies, tuple(cut for cut in shape.cuts if is_central(cut) or not isinstance(cut, Hole)))
    dx, dy = polar(1.0, azimuth)
    behind = shapely.box(-1, 0, FAR, FAR)
    layers = []
    for bottom, top in itertools.pairwise(levels):
        area = mapped(cutting.level_slice(solid, (bottom + top) / 2), (dx, -sense * dy), (dy, sense * dx)) & behind
        layers.append(rings_of(area))
    stops = np.unique(np.concatenate([[0.0], *(ring[:, 0] for rings in layers for ring in rings)]).clip(0).round(4))
    middles = (stops[:-1] + stops[1:]) / 2
    nothing = np.full(len(middles), FAR)
    depths = [nothing, *(_depths(rings, middles) for rings in layers), nothing]
    lines = [
        [(stops[index], z), (stops[index + 1], z)]
        for z, (below, above) in zip(levels, itertools.pairwise(depths), strict=True)
        for index in np.flatnonzero(np.abs(below - above) > LEAST_STEP)
    ]
    for (bottom, top), rings in zip(itertools.pairwise(levels), layers, strict=True):
        lines += [[(radius, bottom), (radius, top)] for radius in _upright_edges(rings)]
    return shapely.line_merge(shapely.MultiLineString(lines)).simplify(SAME)


def _depths(rings: list[Floats], radii: Floats) -> Floats:
    """How far behind the plane the first wall stands at each radius."""
    depths = np.full(len(radii), FAR)
    for ring in rings:
        start, step = ring[:-1, :, None], np.diff(ring, axis=0)[:, :, None]
        shares = (radii - start[:, 0]) / np.where(step[:, 0] == 0, 1e-12, step[:, 0])
        walls = np.where((shares >= 0) & (shares <= 1), start[:, 1] + shares * step[:, 1], FAR)
        depths = np.minimum(depths, walls.min(axis=0))
    return depths


def _upright_edges(rings: list[Floats]) -> list[float]:
    """The radii of the corners and of the outlines of round walls that can be seen."""
    found = []
    for ring in rings:
        steps = np.diff(ring @ np.array([1, 1j]))
        before = np.roll(steps, 1)
        marked = (np.abs(np.angle(steps / before, deg=True)) > SHARP_ANGLE) | (steps.real * before.real <= 0)
        radii, depths = ring[:-1][marked & (ring[:-1, 0] > 0) & (ring[:-1, 1] > SAME)].T
        seen = np.maximum(_depths(rings, radii - SAME), _depths(rings, radii + SAME)) > depths - LEAST_STEP
        found += radii[seen].round(4).tolist()
    return sorted(set(found))
