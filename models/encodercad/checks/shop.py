"""Machined parts stay within what an ordinary shop can do, and bought parts are of listed sizes.

The limits are our own rules. A part that needs more can still be made, at a price, so each gives only a warning.
Sizes are in mm, and heights are in the part's own frame.
"""

import cmath
import functools
import math
import string
from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from encodercad.checks.remedies import reshaping
from encodercad.findings import ROUNDING, Check, Finding, Rule, listed
from encodercad.geometry.areas import PLAN_CHORD_ERROR
from encodercad.geometry.outlines import flatten
from encodercad.geometry.shapes import Hole, Outline, Point, Prism, Revolved, Shape, Teeth, edges
from encodercad.geometry.space import OWN_FRAME, Round, Space, occupied, piece_of, plan_at
from encodercad.model.callouts import Diameter, Distance
from encodercad.model.design import Design, Instance, Part
from encodercad.model.process_rules import SHOP_TOLERANCE

SHOP = Rule("shop", "Work for an ordinary shop")
STOCK = Rule("shop.stock", "Bought parts of listed sizes")
LENGTH = Rule("shop.length", "Very close lengths")
POSITION = Rule("shop.position", "Very close positions")
FORM = Rule("shop.form", "Very close form or runout")
GRADE = Rule("shop.grade", "Very fine fits")
FIT_LENGTH = Rule("shop.fit_length", "Needlessly long fits")
REAMER = Rule("shop.reamer", "Room for a reamer")
POST = Rule("shop.post", "Slender milled posts")
DEEP_HOLE = Rule("shop.hole_depth", "Very deep holes")
CORNER = Rule("shop.corner", "Sharp inner corners")
RELIEF = Rule("shop.relief", "Ground shoulders without a relief")
TEETH = Rule("shop.teeth", "Room to cut the teeth")

FORM_ZONE = 0.003
"""In mm: the zone that an ordinary grinder holds, for any geometric tolerance but a position."""
FINEST_GRADE = 6
POST_HEIGHT = 3.0
"""The highest post, in diameters. A higher one chatters under the cutter."""
HOLE_DEPTH = 8.0
"""The deepest hole, in diameters. A deeper one needs a special drill, and wanders."""
REAMED_GRADE = 8
LARGEST_REAMED = 6.0
"""A hole of this IT grade or finer is reamed, unless it is large enough for a boring bar."""
BORED_DEPTH = 2.0
"""In diameters: a flat-bottomed seat up to this depth is bored or milled, however small it is."""
REAMER_LEAD = 0.5
"""In diameters: the end of a blind hole that a reamer leaves under size."""
GROUND_ROUGHNESS = 0.4
"""Ra in um. This finish or a finer one is ground."""
SHARP_TURN = math.radians(10)
HOB_MODULES = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0)
HOB_DIAMETERS = (25.0, 50.0, 63.0, 100.0, 160.0, 250.0)
"""Usual sizes of hobs; not checked against a standard."""
CLOSE_GRADE = 7
"""A fit of this IT grade or finer costs a finishing pass."""
SPARE_LENGTH = 3.0
SPARE_SHARE = 0.5
"""A fit may run beyond its mates for chamfers, play and shims: by this length, or this share of its diameter."""
MATING_GAP = 0.1
"""In mm on the radius: a part that comes this near all round sits on the face."""
_SAME = 1e-5
_PROBE = 0.02
"""How far from a face a point is tested for material."""
Span = tuple[float, float]
"""The bottom and the top of a face."""
Fault = tuple[Rule, str]
"""A rule that is broken, and the feature that breaks it."""


def check_shop(design: Design) -> Iterator[Finding]:
    """One warning for each rule that is broken, or else one check that passes."""
    parts = design.one_of_each
    machined = [each for each in parts if each.part.process and each.part.process.name == "machined"]
    faults: dict[Rule, list[tuple[Instance, str]]] = {}
    for each in machined:
        found = (*_own_faults(each.part), *_long_fits(design, each), *_reamed_holes(design, each))
        for rule, fault in dict.fromkeys(found):
            faults.setdefault(rule, []).append((each, fault))
    if unlisted := [(each, each.part.designation or "") for each in parts if each.part.unlisted]:
        faults[STOCK] = unlisted
    yield from (_warning(design, rule, alike) for rule, alike in faults.items())
    if machined and not faults:
        text = "No machined part has a tolerance or a feature that an ordinary shop cannot make"
        yield SHOP.found("pass", text, value=0, limit=0)


def _warning(design: Design, rule: Rule, faults: list[tuple[Instance, str]]) -> Check:
    """A warning that spells out the first fault, and counts the others."""
    (first, fault), *others = faults
    risk = "An ordinary shop may refuse this, or charge more"
    if rule is STOCK:
        risk = "No standard lists these sizes, so they may be hard to buy"
    text = f"{risk}: {first.part.name}, {fault}."
    if others:
        names = listed(list(dict.fromkeys(each.part.name for each, _ in others)))
        text += f" The same goes for {len(others)} more ({names})."
    # A part's tolerances follow from what it has to do, so no key eases them.
    remedies = [] if rule in (LENGTH, POSITION, FORM, GRADE) else reshaping(design, first)
    parts = design.instances_of(*(each.part.name for each, _ in faults))
    return rule.found("warn", text, remedies, value=len(faults), limit=0, parts=parts)


@functools.lru_cache(maxsize=512)  # variants share most of their parts
def _own_faults(part: Part) -> list[Fault]:
    """Those that a part has whatever its mates."""
    searches = (_close_tolerances, _posts, _deep_holes, _inner_corners, _ground_shoulders, _blocked_teeth)
    return [fault for search in searches for fault in search(part)]


def _close_tolerances(part: Part) -> Iterator[Fault]:
    for size in (each for each in part.callouts if isinstance(each, Distance)):
        tolerance = size.tolerance / 2 if size.is_least else size.tolerance
        if tolerance < SHOP_TOLERANCE - ROUNDING:
            yield LENGTH, f"'{size.name}' +-{tolerance:g} mm"
    for hole in part.holes:
        if 2 * hole.position_tolerance < SHOP_TOLERANCE - ROUNDING:
            yield POSITION, f"position of '{hole.name}' within {2 * hole.position_tolerance:g} mm"
    for each in part.geometric_tolerances:
        rule, least = (POSITION, SHOP_TOLERANCE) if each.characteristic == "position" else (FORM, FORM_ZONE)
        if each.zone < least - ROUNDING:
            yield rule, f"{each.characteristic} of '{each.feature}' within {each.zone:g} mm"
    for feature in (*part.callouts, *part.holes):
        if isinstance(feature, Diameter | Hole) and feature.fit:
            is_journal = feature.fit.islower() and any(word in feature.name for word in ("journal", "bearing"))
            if _grade_of(feature.fit) < (FINEST_GRADE - 1 if is_journal else FINEST_GRADE):
                yield GRADE, f"'{feature.name}' {feature.fit}"


def _grade_of(fit: str) -> int:
    """The IT grade: 7 for H7."""
    return int(fit.lstrip(string.ascii_letters))


def _long_fits(design: Design, instance: Instance) -> Iterator[Fault]:
    """A fit is in use wherever any of the like parts has a mate on it.

    One on which nothing sits is for the user's own part, and so is one with several callouts: both are skipped.
    """
    part = instance.part
    sizes = [each for each in part.callouts if isinstance(each, Diameter)]
    for size in (each for each in sizes if each.fit and _grade_of(each.fit) <= CLOSE_GRADE):
        bottom, top = face = _cylinder(part.shape, size) or (0.0, 0.0)
        spare = max(SPARE_LENGTH, SPARE_SHARE * size.nominal)
        on_face = (each for each in sizes if (each.centre, each.nominal) == (size.centre, size.nominal))
        if top - bottom > spare and sum(_cylinder(part.shape, each) == face for each in on_face) == 1:
            # The mates of the first like part are enough as a rule, so the others are not looked for.
            spans: list[Span] = []
            for each in map(design.instance, design.instances_of(part.name)):
                spans = _merged([*spans, *_mates(design, each, size.centre, size.nominal, face)])
                if top - bottom - (used := sum(high - low for low, high in spans)) <= spare:
                    break
            if spans and top - bottom - used > spare:
                yield FIT_LENGTH, f"'{size.name}' {size.fit} over {top - bottom:.3g} mm, of which {used:.3g} are used"


def _posts(part: Part) -> Iterator[Fault]:
    """A post is a round body off the axis. Each of its steps counts from its own foot to the free end."""
    bodies = part.shape.bodies
    upright = [body for body in bodies if isinstance(body, Revolved) and body.centre != (0, 0)]
    base = [piece_of(each.core if isinstance(each, Teeth) else each).box for each in bodies if each not in upright]
    for post in upright if base else ():
        piece = piece_of(post)
        is_rising = piece.box.bottom + piece.box.top > min(box.bottom for box in base) + max(box.top for box in base)
        steps = [
            (piece.box.top - row.bottom if is_rising else row.top - piece.box.bottom, 2 * max(row.outer))
            for row in piece.seen_from(post.centre)
        ]
        height, diameter = max(steps, key=lambda step: step[0] / step[1])
        if height > POST_HEIGHT * diameter + 1e-6:
            yield POST, f"a post of {diameter:.3g} by {height:.3g} mm"


def _deep_holes(part: Part) -> Iterator[Fault]:
    for hole in part.holes:
        if (depth := abs(hole.end - hole.mouth)) > HOLE_DEPTH * hole.diameter + 1e-6:
            yield DEEP_HOLE, f"'{hole.name}' of {hole.diameter:.3g} by {depth:.3g} mm"


def _reamed_holes(design: Design, instance: Instance) -> Iterator[Fault]:
    """The lead needs room beyond the end of the part that sits in the hole."""
    for hole in instance.part.shape.cuts:
        if not isinstance(hole, Hole) or hole.bottom == "through" or hole.diameter > LARGEST_REAMED:
            continue
        is_bored = hole.bottom == "flat" and abs(hole.end - hole.mouth) <= BORED_DEPTH * hole.diameter
        if hole.fit and _grade_of(hole.fit) <= REAMED_GRADE and not is_bored:
            face = (min(hole.mouth, hole.end), max(hole.mouth, hole.end))
            ends = [z for span in _mates(design, instance, hole.centre, hole.diameter, face) for z in span]
            room = min((abs(z - hole.end) for z in ends), default=math.inf)
            if room < (lead := REAMER_LEAD * hole.diameter) - 1e-6:
                yield REAMER, f"'{hole.name}' {hole.fit} with {room:.2g} mm for a lead of {lead:g}"


def _inner_corners(part: Part) -> Iterator[Fault]:
    """A cut that goes right through a central bore is broached or wire-cut, and may have sharp corners."""
    shape = part.shape
    space = occupied(shape)
    for prism in (each for each in (*shape.bodies, *shape.cuts) if isinstance(each, Prism)):
        is_cut = prism in shape.cuts
        corners = _sharp_corners(prism.outline, convex=is_cut)
        if not corners:
            continue
        z = (prism.bottom + prism.top) / 2 + 1e-4
        material = _material(space, z)
        if is_cut and _is_broached(space, prism, material):
            continue
        for x, y in corners:
            # At an inner corner, most of a small circle is material.
            around = shapely.Point(x, y).buffer(_PROBE)
            if (material & around).area > around.area * (0.5 + SHARP_TURN / 2 / math.tau):
                yield CORNER, f"at x = {x:.3g}, y = {y:.3g}, z = {z:.3g}"
                break


def _material(space: Space, z: float) -> shapely.Geometry:
    return plan_at(space.pieces, z) - plan_at(space.hollows, z)


def _is_broached(space: Space, cut: Prism, material: shapely.Geometry) -> bool:
    plan = shapely.Polygon(flatten(cut.outline, PLAN_CHORD_ERROR))
    has_open_ends = all((plan & _material(space, z)).area < _PROBE for z in (cut.bottom - _PROBE, cut.top + _PROBE))
    bores = (shapely.Polygon(ring) for region in shapely.get_parts(material) for ring in region.interiors)
    return has_open_ends and any(bore.contains(shapely.Point(0, 0)) and (bore & plan).area > 0 for bore in bores)


def _sharp_corners(outline: Outline, convex: bool) -> list[Point]:
    sides = edges(outline)
    way = 1 if shapely.LinearRing(flatten(outline, PLAN_CHORD_ERROR)).is_ccw == convex else -1
    corners = []
    for (start, corner, bulge), (_, end, next_bulge) in zip(sides, (*sides[1:], sides[0]), strict=True):
        arriving, leaving = complex(*corner) - complex(*start), complex(*end) - complex(*corner)
        if arriving and leaving:
            turn = cmath.phase(leaving / arriving * cmath.exp(-2j * (math.atan(bulge) + math.atan(next_bulge))))
            if way * turn > SHARP_TURN:
                corners.append(corner)
    return corners


def _ground_shoulders(part: Part) -> Iterator[Fault]:
    shape = part.shape
    for size in part.callouts:
        if not isinstance(size, Diameter) or size.relief or (size.roughness or math.inf) > GROUND_ROUGHNESS:
            continue
        if face := _cylinder(shape, size):
            is_outside = _is_material(shape, size.centre, size.nominal / 2 - _PROBE, sum(face) / 2)
            in_air = size.nominal / 2 + (2 * _PROBE if is_outside else -2 * _PROBE)
            if any(_is_material(shape, size.centre, in_air, z) for z in (face[0] - _PROBE, face[1] + _PROBE)):
                yield RELIEF, f"'{size.name}'"


def _blocked_teeth(part: Part) -> Iterator[Fault]:
    """Whatever stands higher than the roots, beyond either end of the teeth, stops a wire and may stop a hob."""
    pieces = occupied(part.shape, OWN_FRAME, True).pieces
    for teeth in (body for body in part.shape.bodies if isinstance(body, Teeth)):
        form = teeth.form
        hob = float(np.interp(form.module, HOB_MODULES, HOB_DIAMETERS))
        for row in (row for piece in pieces if piece.body != teeth for row in piece.seen_from((0, 0))):
            room = max(row.bottom - teeth.top, teeth.bottom - row.top)
            if room < -1e-6:  # it lies beside the teeth, as a hub does
                continue
            if form.internal:
                if min(row.inner) < form.root_radius - _PROBE and max(row.outer) > form.tip_radius:
                    yield TEETH, f"{teeth.count} internal teeth with a closed end"
                continue
            height = min(max(row.outer) - form.root_radius, hob / 2)
            if height > _PROBE and room < (needed := math.sqrt(height * (hob - height))):
                yield TEETH, f"{teeth.count} teeth with {room:.2g} mm to run out, where a hob needs {needed:.2g}"
                break


def _cylinder(shape: Shape, size: Diameter) -> Span | None:
    """The unbroken cylindrical face that has this callout."""
    spans = _merged(_faces(occupied(shape), size.centre, size.nominal / 2, _SAME))
    return next((span for span in spans if span[0] - _SAME <= size.z <= span[1] + _SAME), None)


def _mates(design: Design, instance: Instance, centre: Point, diameter: float, face: Span) -> Iterator[Span]:
    """The stretches of a face of `instance` that other parts sit on or in."""
    placement = instance.placement
    if placement.axis == "radial":
        return
    x, y, _ = placement.apply(*centre, 0)
    way = -1 if placement.axis == "down" else 1
    bottom, top = sorted(placement.z + way * z for z in face)
    for other in design.instances:
        left, front, lowest, right, back, highest = other.turning_space.box
        if other is not instance and lowest < top and bottom < highest and left < x < right and front < y < back:
            for span in _faces(other.space, (x, y), diameter / 2, MATING_GAP):
                low, high = sorted(way * (z - placement.z) for z in span)
                if min(high, face[1]) - max(low, face[0]) > _SAME:
                    yield max(low, face[0]), min(high, face[1])


def _merged(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1] + _SAME:
            joined[-1] = (joined[-1][0], max(high, joined[-1][1]))
        else:
            joined.append((low, high))
    return joined


def _is_material(shape: Shape, centre: Point, radius: float, z: float) -> bool:
    """Whether what is turned about `centre` has material at this radius and height."""
    pieces = (each for each in occupied(shape).pieces if isinstance(each, Round))
    rows = (row for each in pieces if not each.offset(centre) for row in each.bands)
    radii = (row.radii_at(z) for row in rows if row.bottom <= z <= row.top)
    return any(inner < radius < outer for inner, outer in radii)


@functools.lru_cache(maxsize=2048)
def _faces(space: Space, axis: Point, radius: float, within: float) -> list[Span]:
    pieces = (each for each in (*space.pieces, *space.hollows) if isinstance(each, Round))
    return [
        (row.bottom, row.top)
        for piece in pieces
        if math.dist(piece.centre, axis) < _SAME
        for row in piece.bands
        if any(abs(low - radius) <= within and abs(high - radius) <= within for low, high in (row.inner, row.outer))
    ]
