"""Screws hold and seat, retaining rings stay in, and O-rings seal."""

import math
from collections.abc import Iterator

from encodercad.checks.groups import group_name, worst_of_each
from encodercad.checks.remedies import MATERIALS, Joint, less_shaking, reshaping
from encodercad.findings import Check, Finding, Rule
from encodercad.geometry.shapes import Hole, RadialHole
from encodercad.geometry.space import OWN_FRAME, occupied
from encodercad.mechanics.shock import peak_force
from encodercad.model.design import Design, Instance
from encodercad.model.joints import Fastening, RingSeat, StaticSeal
from encodercad.model.screws import least_engagement
from encodercad.remedies import changing, lowering

THREAD_ENGAGEMENT = Rule("thread_engagement", "Length of thread in use", "mm")
THREAD_DEPTH = Rule("thread_depth", "Screw in a blind hole", "mm")
COUNTERSINK = Rule("countersink", "Size of a countersink", "mm")
GROOVE_MARGIN = Rule("groove_margin", "Land behind a retaining ring", "mm")
GROOVE_LOAD = Rule("groove_load", "Load on a retaining ring", "N")
SQUEEZE = Rule("o_ring.squeeze", "Squeeze of the O-ring", "%")
SQUEEZE_MIN = Rule("o_ring.squeeze_min", "Least squeeze of the O-ring", "%")
FILL = Rule("o_ring.fill", "Fill of the O-ring's groove", "%")
FILL_MAX = Rule("o_ring.fill_max", "Most fill of the O-ring's groove", "%")
STRETCH = Rule("o_ring.stretch", "Stretch of the O-ring", "%")

GROOVE_STEEL_MODULUS = 206_000
# Least and most, as fractions, for a static radial O-ring (design guides of oringsupplyco.com and theoringstore.com).
SQUEEZE_RANGE = (0.15, 0.25)  # of the cord
FILL_RANGE = (0.65, 0.85)  # of the gland's section
STRETCH_RANGE = (0.01, 0.05)  # of the inner diameter
LEAST_SQUEEZE = 0.10
"""The squeeze at the worst corner: the least that the guide of `SQUEEZE_RANGE` gives for a seal that stands still."""
ON_AXIS = 1e-3
"""In mm: a point this near to an axis lies on it."""
Point = tuple[float, float, float]


def check_joints(design: Design) -> Iterator[Finding]:
    yield from worst_of_each(check for fastening in design.fastenings for check in _thread(design, fastening))
    yield from (check for seat in design.rings for check in _ring(design, seat))
    yield from worst_of_each(check for seal in design.seals for check in _o_ring(design, seal))


def _ends(host: Instance, cut: Hole | RadialHole) -> tuple[Hole, Point, Point]:
    """A hole, with its mouth and its end in the assembly's frame."""
    hole, frame = (cut.hole, cut.placement) if isinstance(cut, RadialHole) else (cut, OWN_FRAME)
    mouth, end = (host.placement.apply(*frame.apply(*hole.centre, z)) for z in (hole.mouth, hole.end))
    return hole, mouth, end


def _along(point: Point, start: Point, towards: Point) -> float | None:
    """How far a point lies from `start` on the line through `towards`; None if it lies off that line."""
    reach, length = math.dist(point, start), math.dist(start, towards)
    along = (reach**2 + length**2 - math.dist(point, towards) ** 2) / (2 * length)
    return round(along, 9) if reach**2 - along**2 < ON_AXIS**2 else None


def _thread(design: Design, fastening: Fastening) -> Iterator[Check]:
    """The depth follows from where the screw and its hole are placed, and is 0 if the screw misses the hole."""
    screw, host = map(design.instance, (fastening.screw, fastening.host))
    hole, mouth, end = _ends(host, fastening.hole)
    tip = screw.placement.apply(0, 0, occupied(screw.part.shape).box.bottom)
    depth = _along(tip, mouth, end) or 0.0
    thread = hole.thread.length if hole.thread else 0.0
    group = fastening.screw.rstrip("0123456789_")
    parts = (fastening.screw, host.name)
    yield THREAD_ENGAGEMENT.at_least(
        min(depth, thread),
        thread if fastening.in_nut else least_engagement(fastening.size, host.part.material),
        f"The thread of {fastening.screw} ({fastening.size.name}) in {host.name}",
        Joint(design, host.part.key, host.name).remedies(),
        of=group,
        parts=parts,
        formula="1 diameter in steel, 1.5 in soft metal, 2 in plastic; all of a nut",
    )
    if hole.bottom != "through":
        subject = f"The depth of {fastening.screw} in its blind thread in {host.name}"
        yield THREAD_DEPTH.at_most(depth, thread, subject, reshaping(design, host), of=group, parts=parts)


def _ring(design: Design, seat: RingSeat) -> Iterator[Check]:
    host = design.instance(seat.host)
    parts = (seat.ring, seat.host)
    other_ring = reshaping(design, design.instance(seat.ring))
    subject = f"The land behind the groove of {seat.ring}"
    yield GROOVE_MARGIN.at_least(seat.margin, seat.size.edge_margin, subject, other_ring, of=seat.ring, parts=parts)
    peak = peak_force(seat.mass, design.shock, design.vibration)
    share = min(1.0, host.part.material.elastic_modulus / GROOVE_STEEL_MODULUS)
    stiffer = changing(*(key for key in host.part.key if key.endswith(MATERIALS))) if share < 1 else []
    yield GROOVE_LOAD.at_most(
        seat.load + peak,
        share * seat.size.groove_load,
        f"The axial load on the groove of {seat.ring} in {host.part.material.name}",
        other_ring + stiffer + lowering(design.duty_key("axial_load")) + (less_shaking(design) if peak else []),
        of=seat.ring,
        parts=parts,
        formula="the standard's load for a steel groove, scaled by Young's modulus",
        inputs={"in steel, N": seat.size.groove_load, "share": share, "from shock or vibration, N": peak},
    )


def _o_ring(design: Design, seal: StaticSeal) -> Iterator[Check]:
    gland = seal.gland
    parts = (seal.ring, seal.inner, seal.outer)
    remedies = reshaping(design, design.instance(seal.ring))
    least_depth = (seal.bore[0] - seal.groove_root[1]) / 2
    most_depth = (seal.bore[1] - seal.groove_root[0]) / 2
    mean_depth = (least_depth + most_depth) / 2
    root = sum(seal.groove_root) / 2
    # Stretching thins the cord: its volume stays the same.
    thinning = math.sqrt((seal.ring_diameter + gland.cord) / (root + gland.cord))
    thin, cord, thick = (thinning * (gland.cord + side * gland.cord_tolerance) for side in (-1, 0, 1))
    inputs = {
        "stretched cord, mm": cord,
        "least depth, mm": least_depth,
        "most depth, mm": most_depth,
        "width, mm": gland.width,
    }

    def within(rule: Rule, name: str, share: float, allowed: tuple[float, float], formula: str) -> Check:
        hold, limit = (rule.at_least, allowed[0]) if share < sum(allowed) / 2 else (rule.at_most, allowed[1])
        subject = f"The {name} of {seal.ring}"
        return hold(100 * share, 100 * limit, subject, remedies, parts=parts, formula=formula, inputs=inputs)

    def fill(diameter: float, depth: float) -> float:
        return math.pi * diameter**2 / 4 / (depth * gland.width)

    yield within(SQUEEZE, "squeeze", 1 - mean_depth / cord, SQUEEZE_RANGE, "1 - depth / cord")
    yield within(SQUEEZE_MIN, "least squeeze", 1 - most_depth / thin, (LEAST_SQUEEZE, 1), "1 - most depth / least cord")
    yield within(FILL, "fill", fill(cord, mean_depth), FILL_RANGE, "section of the cord / section of the gland")
    yield within(FILL_MAX, "most fill", fill(thick, least_depth), (0, FILL_RANGE[1]), "thickest cord / least gland")
    yield within(STRETCH, "stretch", root / seal.ring_diameter - 1, STRETCH_RANGE, "groove root / ring's bore - 1")


def check_countersinks(design: Design) -> Iterator[Finding]:
    """A head seats on its cone. In a countersink narrower than the cone's theoretical top, it stands proud."""
    screws = [fastening for fastening in design.fastenings if fastening.countersunk]
    holes = [
        (instance, *_ends(instance, cut))
        for instance in (design.instances if screws else ())
        for cut in instance.part.shape.cuts
        if isinstance(cut, Hole | RadialHole) and (cut.hole if isinstance(cut, RadialHole) else cut).chamfer
    ]
    return worst_of_each(_countersink(design, fastening, holes) for fastening in screws)


def _countersink(design: Design, fastening: Fastening, holes: list[tuple[Instance, Hole, Point, Point]]) -> Check:
    screw = design.instance(fastening.screw)
    head, outward = (screw.placement.apply(0, 0, z) for z in (0, 1))
    seats = [(0.0, screw)]
    for instance, hole, mouth, end in holes:
        top = _along(mouth, head, outward)
        if top is not None and top > -hole.chamfer and (_along(end, head, outward) or 0.0) < 0:
            seats.append((hole.diameter + 2 * hole.chamfer, instance))
    diameter, seat = max(seats, key=lambda each: each[0])
    return COUNTERSINK.at_least(
        diameter,
        fastening.size.countersink_diameter,
        f"The countersink for {screw.name} ({fastening.size.name})" + (f" in {seat.name}" if diameter else ""),
        reshaping(design, seat, design.instance(fastening.host)),
        because="The head would stand proud.",
        of=group_name(screw.name),
        parts=tuple(dict.fromkeys((screw.name, seat.name))),
        formula="at least the head's theoretical cone",
    )
