"""The encoder from outside, with the sizes that its buyer needs to mount it."""

import itertools
import math
from collections.abc import Iterator, Mapping

import shapely
from shapely import Geometry

from encodercad import catalog
from encodercad.encoder.checks.hanging import MACHINE_STEELS, RESONANT_GAIN, Hanging
from encodercad.encoder.ends.coupling import FOOT_SCREW, MACHINE_POSITION, OFFSETS, coupling_of
from encodercad.encoder.ends.hollow import MACHINE_FIT, REAMER_LEAD, BlindHollow
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.printed.housings import SLOT, Foot
from encodercad.export.drawings import dimensions
from encodercad.export.drawings.assembly import add_diameters, add_lengths, holes_table, mounting_of
from encodercad.export.drawings.dimensions import Label
from encodercad.export.drawings.end_views import EndView
from encodercad.export.drawings.figure import Figure, Line
from encodercad.export.drawings.lettering import number
from encodercad.export.views.assembly import Half, azimuth_of_axis, cut_at, extents_of, from_below
from encodercad.export.views.cutting import joined, on_paper
from encodercad.export.views.profile import SAME, outside_edges, profile_of
from encodercad.geometry.bands import limits
from encodercad.geometry.shapes import Flat, Keyway
from encodercad.mechanics.shock import SHOCK_GAIN
from encodercad.model.keyways import sizes_in_words

SIZES_ROOM, TALLEST_VIEW = 35.0, 38.0
"""The width for the dimensions beside the side view, and the height of each view, in mm of paper."""
BEFORE_LEAD = 1.0
"""From the end of the longest shaft of the machine to where a blind bore may be under size."""


def mounting_views(design: EncoderDesign, length: float, width: float) -> tuple[Figure, Figure, list[Figure]]:
    """The side view and the view on the shaft, which each fit `width`, and the table of the mounting holes.

    `length` runs from the mounting face to the shell's end.
    """
    extents = extents_of(design)
    upper, lower = cut_at(design.instances, 0.0), cut_at(design.instances, 180.0)
    mounting = mounting_of(design, upper)
    across = max(extents.box[2] - extents.box[0], extents.box[3] - extents.box[1])
    scale = min((width - SIZES_ROOM) / (extents.high - extents.low), TALLEST_VIEW / across)
    halves = [on_paper(_filled(half), scale, side) for half, side in ((upper, 1), (lower, -1))]
    outlet = next((each.space.spoke for each, _ in upper if each.name == "connector"), None)
    if outlet:  # it stands in the shell's side
        steps = ((row.top, max(row.outer)) for row in outlet.bands)
        halves += [on_paper(shapely.box(0, outlet.height - r, to, outlet.height + r), scale, 1) for to, r in steps]
    outline = joined(halves).simplify(SAME)
    side_view = Figure()
    side_view.trace(outline, "OUTLINE")
    side_view.trace(outside_edges(outline), "THIN")
    # A stator coupling's foot and its spacer are turned into the plane of the view.
    boxes = [each.space.box for each in design.instances if each.name in ("coupling", "spacer_1")]
    foot = joined([shapely.box(max(0.0, front), low, back, high) for _, front, low, _, back, high in boxes])
    for side in (1, -1):
        side_view.trace(on_paper(foot, scale, side) - outline, "OUTLINE")
    side_view.add(Line(((extents.low * scale - 2, 0), (extents.high * scale + 2, 0)), "CENTRE"))
    of_shell = extents._replace(radius=design.shell.space.radii[1]) if design.shell else extents
    add_diameters(side_view, mounting, of_shell, outline, scale, " overall" if extents.radius else "")
    face = design.mounting_face
    front = [extents.low, *(z for z in mounting.faces if extents.low + SAME < z < face - SAME), face]
    spans = [(start, end) for start, end in itertools.pairwise(front) if end - start > SAME]
    if outlet:
        spans.append((face, outlet.height))
        x, reach = outlet.height * scale, limits(outlet.bands)[1] * scale
        side_view.add(Line(((x, 0), (x, reach + 2)), "CENTRE"))
        side_view.add(dimensions.vertical((x, 0), (x, reach), side_view.box[2] + dimensions.TIER, Label(), scale))
    spans += [(face, face + length), (extents.low, extents.high)]
    add_lengths(side_view, list(dict.fromkeys((round(a, 6), round(b, 6)) for a, b in spans)), outline, scale)
    end_view = EndView(from_below(design), mounting.holes, -1, 0.0, scale)
    holes, tags = holes_table(mounting)
    return side_view, end_view.finish([], tags, "Seen on the shaft"), holes


def _filled(half: Half) -> Geometry:
    """The parts on the main axis in (radius, z), filled in from their outside to the axis."""
    parts = shapely.get_parts([area for instance, area in half if azimuth_of_axis(instance) is None])
    outside = shapely.get_exterior_ring(shapely.get_parts(joined(list(parts))))
    edges = (edge for ring in outside for edge in itertools.pairwise(shapely.get_coordinates(ring).tolist()))
    return joined([shapely.MultiPoint([a, b, (0, a[1]), (0, b[1])]).convex_hull for a, b in edges if a[1] != b[1]])


def mounting_sizes(design: EncoderDesign, values: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """Each feature that the views are too small for, with its size."""
    end, flange, face = design.plan.construction.end, design.plan.flange, design.mounting_face
    if isinstance(end, BlindHollow):
        yield from _machine_sizes(Hanging(design, end), values)
    for cut in end.cuts(design.plan):
        if isinstance(cut, Flat):
            yield "Flat on the shaft", sizes_in_words(cut)
        elif isinstance(cut, Keyway):
            land = number(cut.bottom - end.tip(design.plan))
            yield "Keyway in the shaft", f"{sizes_in_words(cut)}, {land} from its end"
            yield "Key, not included", f"DIN 6885 A {catalog.key(cut.diameter).name}x{number(cut.top - cut.bottom)}"
    if design.is_open:
        foot = Foot(design.plan)
        yield "Foot", f"{number(foot.width)} wide, {number(foot.length)} long, {number(foot.thickness)} thick"
        yield "Slots in the foot", f"{number(SLOT)} wide, {number(foot.slot_spacing)} apart, two at each end"
        yield "Height of the shaft", f"{number(foot.shaft_height)} above the foot's underside"
    elif flange.plate_side:
        yield "Square flange", f"{number(flange.plate_side)} wide, {number(flange.collar_thickness)} thick"
    elif flange.groove_width:
        middle = face + flange.collar_thickness + flange.groove_width / 2
        root = profile_of(design.instance("body").part.shape).area & shapely.box(0, middle, 1e6, middle + SAME)
        size = f"Ø{number(2 * root.bounds[2])}, {number(flange.groove_width)} wide"
        yield "Groove for clamps", f"{size}, {number(flange.collar_thickness)} behind the mounting face"


def _machine_sizes(hanging: Hanging, values: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """What a hollow shaft asks of the machine that it hangs on."""
    design, end, steel = hanging.design, hanging.end, hanging.machine_steel
    gap = end.tip(design.plan) - design.mounting_face
    circle = number(coupling_of(design.plan).circle)
    yield "Machine's face", f"2 × {FOOT_SCREW}, 10 deep, opposite on Ø{circle}, each within Ø{MACHINE_POSITION:g}"
    plate = design.instance("coupling").space
    sides = " × ".join(number(2 * each, 1) for each in plate.box[3:5])
    yield "Room for the coupling", f"{sides}, and Ø{math.ceil(2 * plate.radii[1])} over its corners"
    reach = f"{number(gap + end.least_insertion)} to {number(gap + end.depth - REAMER_LEAD - BEFORE_LEAD)}"
    yield "Machine's shaft", f"Ø{number(end.diameter)} {MACHINE_FIT}, {reach} beyond the face; no flat or keyway"
    if steel:
        strength = "{} MPa tensile, {} yield".format(*MACHINE_STEELS[steel])
        yield "Its steel", f"At least {strength} in the finished shaft, as tempered {steel}; R0.5 or more at a shoulder"
    else:
        yield "Its steel", "Even a tempered alloy steel is too weak for this shock and vibration"
    offsets = f"{OFFSETS.radial:g} radial, {OFFSETS.axial:g} axial, {math.degrees(OFFSETS.tilt):g}°"
    yield "Its runout; offsets in service", f"{number(end.runout)}; {offsets}"
    loads = design.bearings.own_loads
    yield "Steady loads on it", f"{loads.radial:.0f} N radial, {loads.axial:.0f} N axial"
    shocked = f"{hanging.shocked:.0f} N in a shock (gain {SHOCK_GAIN:g})"
    shaken = f"±{hanging.shaken:.0f} N at resonance (gain {RESONANT_GAIN:g})"
    yield "Shaking", f"{shocked}, {shaken}, {hanging.arm:.0f} from the face, with {hanging.cable_mass:g} grams of cable"
    in_twist, rocking = values["coupling.resonance"], values["hanging.resonance"]
    yield "Resonances", f"At least {in_twist:g} Hz in twist; about {rocking:g} Hz rocking, on a rigid machine"
    yield "Body's twist", f"±{values['coupling.twist']:g}° by friction, ±{values['coupling.swing']:g}° at resonance"
    yield "Mounting", end.mounting_text(design.plan)
