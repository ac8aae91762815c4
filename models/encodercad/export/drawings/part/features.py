"""The tables of a part: its teeth, and the holes, bosses and milled outlines that a section cannot dimension."""

import itertools
import math
from collections.abc import Iterable

from encodercad.export.drawings.end_views import Tag, hole_rows
from encodercad.export.drawings.figure import Circle, Figure, Line, frame, text
from encodercad.export.drawings.lettering import fit_text, hole_text, length_text, number, scale_text, tolerance_text
from encodercad.export.drawings.paper import largest_scale, table
from encodercad.export.drawings.part.sizes import diameter_sizes
from encodercad.export.drawings.symbols import Row, requirements, side_by_side
from encodercad.export.views import cutting
from encodercad.export.views.cutting import area_of, heights, is_central, level_slice, plain, turned_off_axis
from encodercad.export.views.profile import SAME, Draft, among, callouts_at, profile_of
from encodercad.geometry.perforation import Perforation, perforation
from encodercad.geometry.shapes import Body, Cut, Hole, Keyway, Point, Prism, RadialHole, Revolved, Shape, edges, polar
from encodercad.mechanics.gears.tooth import ADDENDUM, DEDENDUM
from encodercad.mechanics.gears.tooth_profile import ring_fillet
from encodercad.model.callouts import Diameter
from encodercad.model.design import Design, Part
from encodercad.model.inspection import inspection_sizes
from encodercad.model.joints import Toothing


class FeatureTables:
    """The tables of a part, as `figures`, and the `tags` in its end views that lead to their rows."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.part = part = draft.part
        self.zero = zero = draft.zero
        self.figures: list[Figure] = []
        self.tags: list[Tag] = []
        self._unshown = draft.tabled_lengths
        self._held = [z for each in self._unshown for z in (each.start, each.end) if abs(z - zero) > SAME]
        if tube := perforation(part.shape):
            self._columns(tube)
            return
        self._holes()
        self._radial_holes()
        self._turned("B", "Bosses", part.shape.bodies)
        self._turned("C", "Round pockets", [cut for cut in part.shape.cuts if not isinstance(cut, Hole)])
        if not part.is_sheet:  # its flat pattern has them
            self._outlines()
        rows = [(it.name, number(it.start - zero), number(it.end - zero), length_text(it)) for it in self._unshown]
        title = "Toleranced lengths (they go before the heights)"
        self.figures += table(title, ("Length", "From Z", "To Z", "Size"), rows)

    def _height(self, z: float) -> str:
        """A height from the face marked 0, with its tolerance if it has one. That length is then shown."""
        lengths = (each for each in self.draft.lengths if not each.is_least)
        held = [each for each in lengths if math.dist(sorted((each.start, each.end)), sorted((z, self.zero))) < SAME]
        self._unshown = [each for each in self._unshown if each not in held]
        return number(z - self.zero) + (f" ±{tolerance_text(min(each.tolerance for each in held))}" if held else "")

    def _holes(self) -> None:
        rows: list[Row] = []
        holes = (cut for cut in self.part.shape.cuts if isinstance(cut, Hole) and not is_central(cut))
        for hole, place in hole_rows(holes, self.tags):
            mouth = f"{self._height(hole.mouth)}, from {'+' if hole.mouth > hole.end else '-'}Z"
            floor = self._height(hole.end) if hole.bottom != "through" and among(hole.end, self._held) else ""
            rows.append((*place, requirements(self.part, hole.name), mouth, hole_text(hole, floor), hole.name))
        self.figures += table("Holes", ("Tag", "X", "Y", "Pattern", "Position", "Mouth at Z", "Size", "Use"), rows, 70)

    def _radial_holes(self) -> None:
        rows: list[Row] = []
        for count, cut in enumerate((cut for cut in self.part.shape.cuts if isinstance(cut, RadialHole)), 1):
            hole = cut.hole
            mouth = hole.mouth
            if hole.bottom == "through" and not hole.chamfer and not hole.thread:  # it may be modelled from further out
                walls = cutting.spans_at(cutting.section(Shape(self.part.shape.bodies), cut.azimuth), cut.height)
                mouth = max((min(end, mouth) for start, end in walls if start < mouth), default=mouth)
            self.tags.append(Tag(f"S{count}", polar(mouth, cut.azimuth), 0.0, 0))
            place = (f"S{count}", f"{number(cut.azimuth % 360)}°", number(cut.height - self.zero))
            rows.append((*place, requirements(self.part, hole.name), number(mouth), _radial_hole_text(hole), hole.name))
        header = ("Tag", "Angle", "Z", "Position", "Mouth at R", "Size", "Use")
        self.figures += table("Radial holes (angles from X towards Y)", header, rows)

    def _turned(self, letter: str, title: str, features: Iterable[Body | Cut]) -> None:
        """Bosses or round pockets off the axis, with one row for each of their diameters."""
        low, high = self.draft.low, self.draft.high
        rows: list[Row] = []
        for count, form in enumerate(turned_off_axis(features), 1):
            profile = profile_of(Shape((Revolved(form.section),)))
            broken_edges = "; ".join(dict.fromkeys(words for _, words in profile.edge_notes))
            for step in sorted(profile.cylinders, key=lambda each: each.low):
                start = max(low, max((z for z in profile.faces if z < step.low + SAME), default=step.low))
                end = min(high, min((z for z in profile.faces if z > step.high - SAME), default=step.high))
                own = [each for each in callouts_at(self.part, form.centre) if step.has(each)]
                size = f"Ø{number(2 * step.radius)}" + "".join(fit_text(each.nominal, each.fit) for each in own)
                symbols = side_by_side(*(requirements(self.part, each.name, each.roughness) for each in own))
                place = (f"{letter}{count}", *map(number, form.centre))
                use = ", ".join(each.name for each in own)
                rows.append((*place, size, self._height(start), self._height(end), symbols, broken_edges, use))
                broken_edges = ""
            side = -1 if min(heights(form)) - low < SAME < high - max(heights(form)) else 1
            # Pockets run into each other, so each is tagged at its centre and not at its rim.
            self.tags.append(Tag(f"{letter}{count}", form.centre, profile.area.bounds[2] if letter == "B" else 0, side))
        self.figures += table(title, ("Tag", "X", "Y", "Size", "From Z", "To Z", "Tolerance", "Edges", "Use"), rows)

    def _outlines(self) -> None:
        shape = self.part.shape
        counter = itertools.count(1)
        for prism in (*shape.bodies, *shape.cuts):
            if not isinstance(prism, Prism) or isinstance(plain(prism), Revolved):
                continue
            kind, side = ("Outline", 0) if prism in shape.bodies else ("Cut away", _open_side(shape, prism))
            rows = []
            for start, end, bulge in edges(prism.outline):
                self.tags.append(Tag(f"P{next(counter)}", start, 0.0, side))
                rows.append((self.tags[-1].name, *map(number, start), _edge_text(start, end, bulge)))
            title = f"{kind}, Z {self._height(prism.bottom)} to {self._height(prism.top)}"
            self.figures += table(title, ("Corner", "X", "Y", "Edge to the next, seen from +Z"), rows)

    def _columns(self, tube: Perforation) -> None:
        self.figures.append(_laid_flat(self.draft, tube))
        rows = [(f"{number(at, 4)}°", ",  ".join(f"{z - self.zero:.3f}" for z in zs)) for at, zs in tube.columns]
        self.figures += table("Columns of holes", ("Angle, X to Y", "Z of each hole"), rows)
        hole = tube.first.hole
        row = (str(len(self.part.shape.cuts)), _radial_hole_text(hole), requirements(self.part, hole.name), hole.name)
        self.figures += table("Radial holes", ("Count", "Size", "Position", "Use"), [row])


def _radial_hole_text(hole: Hole) -> str:
    """A radial hole's sizes. One that stops before the far side leaves that wall whole."""
    words = hole_text(hole)
    return words.replace("through", "through one wall") if hole.end > SAME - hole.mouth else words


def _open_side(shape: Shape, cut: Prism) -> int:
    """The side from which a pocket is seen, as in `Tag`."""
    inside = area_of(cut.outline).buffer(-0.01)
    below, above = (level_slice(shape, z).intersects(inside) for z in (cut.bottom - SAME, cut.top + SAME))
    return int(below) - int(above)


def _edge_text(start: Point, end: Point, bulge: float) -> str:
    if not bulge:
        return "straight"
    first, last = complex(*start), complex(*end)
    centre = (first + last) / 2 + 0.25j * (last - first) * (1 / bulge - bulge)
    sense = "CCW" if bulge > 0 else "CW"
    return f"R{number(abs(first - centre))} {sense} about {number(centre.real)}, {number(centre.imag)}"


def _laid_flat(draft: Draft, tube: Perforation) -> Figure:
    """The tube's outside, with Z up. It is cut open between the last column and the first."""
    low, high = draft.low, draft.high
    scale = largest_scale((math.tau * tube.outer, 560), (high - low, 150))
    start = (tube.columns[0][0] + tube.columns[-1][0] - 360) / 2
    per_degree = math.radians(tube.outer) * scale
    figure = Figure([frame((start * per_degree, low * scale, (start + 360) * per_degree, high * scale), "OUTLINE")])
    for azimuth, levels in tube.columns:
        figure.add(*(Circle((azimuth * per_degree, z * scale), tube.radius * scale, "OUTLINE") for z in levels))
    for angle in range(30 * math.ceil(start / 30), math.ceil(start + 360), 30):
        figure.add(Line(((angle * per_degree, low * scale - 2), (angle * per_degree, high * scale)), "CENTRE"))
        figure.add(text(f"{angle % 360}°", (angle * per_degree, low * scale - 4.5), 0.5))
    figure.add(text("Z 0", (start * per_degree - 2, draft.zero * scale), 1.0))
    figure.caption(f"Outside, laid flat ({scale_text(scale)})", (start + 180) * per_degree)
    return figure


def other_features(draft: Draft) -> list[Figure]:
    """A table of what is required of features that neither the section nor another table shows."""
    part, shape = draft.part, draft.shape
    faces = {face: requirements(part, face.name, face.roughness) for face in part.faces}
    hidden = (face for face in faces if faces[face] and face not in draft.section_faces)
    rows: list[Row] = [(face.name, number(face.z - draft.zero), faces[face]) for face in hidden]
    diameters = [each for each in part.callouts if isinstance(each, Diameter)]
    tabled = turned_off_axis(each for each in (*shape.bodies, *shape.cuts) if not isinstance(each, Hole))
    for each in diameters:
        if each not in callouts_at(part) and not any(each in callouts_at(part, form.centre) for form in tabled):
            x, y = map(number, each.centre)
            size = f"{each.name}, Ø{number(each.nominal)}{fit_text(each.nominal, each.fit)} at X {x}, Y {y}"
            rows.append((size, number(each.z - draft.zero), requirements(part, each.name, each.roughness)))
    shown = {size.feature for size in diameter_sizes(draft)} | {face.name for face in part.faces}
    shown |= {each.name for each in diameters} | {cut.name for cut in shape.cuts if isinstance(cut, Keyway)}
    shown |= {hole.name for hole in part.holes if hole not in shape.cuts or not is_central(hole)}
    names = dict.fromkeys([each.feature for each in part.datums] + [each.feature for each in part.geometric_tolerances])
    rows += [(name, "", requirements(part, name)) for name in names if name not in shown]
    return table("Other surfaces", ("Surface", "At Z", "Required"), rows)


def gear_table(design: Design, part: Part) -> list[Figure]:
    columns = [_column(design, part, toothing) for toothing in part.toothings]
    labels = dict.fromkeys(itertools.chain(*zip(*columns, strict=True)))
    cells = {label: [column.get(label) for column in columns] for label in labels}
    rows = [(label, *(cell or "-" for cell in row)) for label, row in cells.items() if any(row)]
    kind = "Involute teeth" if any(each.form.helix_angle for each in part.toothings) else "Involute spur teeth"
    return table("Gear data", (kind, *(each.name or f"{each.form.teeth} teeth" for each in part.toothings)), rows)


def _column(design: Design, part: Part, toothing: Toothing) -> dict[str, str]:
    """The cell of every row. One that does not apply to these teeth is empty."""
    teeth = toothing.teeth
    form = toothing.form
    accuracy = toothing.accuracy
    mates = _mates(design, part, toothing)
    hand, other = ("right", "left") if form.helix_angle > 0 else ("left", "right")
    helix = {
        "Helix angle": f"{number(abs(form.helix_angle), 4)}°",
        "Hand": f"herringbone: {hand} at -Z, {other} at +Z" if teeth.herringbone else hand,
        "Lead": number(2 * math.pi / abs(form.twist_rate)) if form.helix_angle else "",
        "Transverse module": number(form.transverse_module, 4),
        "Module, angle, shift and thickness are": "in the normal section",
    }
    taper = {
        "Taper, to the axis": f"{number(abs(teeth.taper))}°, diameters larger at {'+' if teeth.taper > 0 else '-'}Z",
        "Profile shift at -Z, +Z": ", ".join(number(end.profile_shift, 4) for end in teeth.ends),
        "Other sizes are taken": "at mid-face",
    }
    is_standard_rack = (form.addendum, form.dedendum) == (ADDENDUM, DEDENDUM)
    rack = ", ".join(map(number, (form.addendum, form.cutter.depth, form.cutter.tip_radius)))
    return {
        "Kind of teeth": "internal" if form.internal else "",
        "Number of teeth": f"{form.teeth} on the whole circle" if teeth.is_sector else str(form.teeth),
        "Teeth on the sector": str(teeth.count) if teeth.is_sector else "",
        "Sector angle": f"{number(2 * teeth.half_angle)}°, centred on +X" if teeth.is_sector else "",
        "Module": number(form.module, 4),
        "Diametral pitch": _diametral_pitch(form.module),
        "Pressure angle": f"{number(form.pressure_angle)}°",
        **(helix if form.helix_angle else dict.fromkeys(helix, "")),
        "Rack: addendum, dedendum, root radius": "" if is_standard_rack else f"{rack} modules",
        "Profile shift, + is outward" if form.internal else "Profile shift coefficient": number(form.profile_shift, 4),
        "Profile shift to ISO 21771, + is inward": number(0.0 - form.profile_shift, 4) if form.internal else "",
        **(taper if teeth.taper else dict.fromkeys(taper, "")),
        "Reference diameter": number(2 * form.pitch_radius),
        "Tip diameter": number(2 * form.tip_radius),
        "Root diameter": number(2 * form.root_radius),
        "Dedendum": number(form.sense * (form.pitch_radius - form.root_radius)),
        "Root fillet radius": number(ring_fillet(form)[1]) if form.internal else "",
        "Face width": number(teeth.top - teeth.bottom),
        "Accuracy grade": f"{toothing.grade} (extrapolated)" if accuracy.extrapolated else str(toothing.grade),
        "Runout to the axis": number(accuracy.runout, 4),
        "Base pitch tolerance": number(accuracy.base_pitch, 4),
        "Helix tolerance": number(accuracy.helix, 4),
        "Arc tooth thickness": f"{toothing.thinnest.thickness:.4f} to {toothing.thickest.thickness:.4f}",
        **_inspection(toothing),
        "Mate": "; ".join(mate for mate, _ in mates),
        "Centre distance": "; ".join(distance for _, distance in mates),
    }


def _mates(design: Design, part: Part, toothing: Toothing) -> list[tuple[str, str]]:
    """Each gear that these teeth run with, and the centre distance."""
    mates = []
    for mesh in design.meshes:
        for (gear, own), (mate, other) in (pair for each in mesh.engaged for pair in (each, each[::-1])):
            if design.instance(gear).part.name == part.name and own.name == toothing.name:
                words = f"{design.instance(mate).part.name}, {other.form.teeth} teeth"
                mates.append((words, number(mesh.centre_distance.nominal)))
    return list(dict.fromkeys(mates))


def _inspection(toothing: Toothing) -> dict[str, str]:
    sizes = inspection_sizes(toothing)
    cells = {name: number(value, 4) for name, value in sizes.settings.items()}
    cells |= {name: f"{size.least:.4f} to {size.most:.4f}" for name, size in sizes.limits.items()}
    is_ring = toothing.form.internal
    gauge = "ball" if toothing.is_measured_with_balls else "pin"
    labels = {
        "span.teeth": "Spaces in the span" if is_ring else "Teeth in the span",
        "span.length": "Span",
        "measuring_pin": f"Measuring {gauge} diameter",
        "over_two_pins": "Size over two pins",
        "over_pins": "Size over three pins" if "over_two_pins" in cells else f"Size over {gauge}s",
        "between_pins": f"Size between {gauge}s",
        "chordal_height": "Chordal height, from the tip's corners" if is_ring else "Chordal height",
        "chordal_thickness": "Chordal thickness",
    }
    return {label: cells.get(name, "") for name, label in labels.items()}


def _diametral_pitch(module: float) -> str:
    """The diametral pitch, if that is a round number and the module is not."""
    pitch = 25.4 / module
    is_inch = math.isclose(4 * pitch, round(4 * pitch), rel_tol=1e-6) and round(module * 20, 6) % 1
    return f"{number(pitch)} per inch" if is_inch else ""
