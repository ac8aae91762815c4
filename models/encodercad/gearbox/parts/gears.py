"""A gear's teeth with their hub, the loose half of a split gear, and the meshes. Gears are drawn at their heights."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from encodercad import catalog
from encodercad.checks.sliding import LEAST_CLEARANCE
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.layout.splits import COIL_ERROR, Screws, Split, length_error
from encodercad.gearbox.parts.bench import FIT_ROUGHNESS, Bench, Way, bought, made
from encodercad.gearbox.shafts.shaft import SHAFT_STEEL, Shaft, length_tolerance
from encodercad.gearbox.stages import Pair
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Body, Hole, Placement, Shape, Teeth
from encodercad.mechanics.chains import Chain, Link
from encodercad.model.bought_parts import file_stem, retaining_ring_part, ring_lug_diameter
from encodercad.model.builder import AssemblySequence
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.gears import with_gear_datums
from encodercad.model.joints import Mesh, PlainBearing, RingSeat, Sliding, ThrustFace, Toothing, fit_clearance
from encodercad.model.keyways import Span
from encodercad.model.process_rules import chamfer, round_down, round_up
from encodercad.model.screws import ScrewJoint
from encodercad.model.turning import Turning

GEAR_KEY = ("module", "face_width")
HUB_FIT, LOOSE_FITS = "g6", ("F7", "E7", "D7")
"""Of the hub of a split gear. Its loose half takes the first fit that leaves room for a film of grease."""
MATCHING = (
    "The springs' seats stand to the teeth as drawn, within a tenth of a pitch. Drill the hole for the locking wire "
    "through both halves at once, with their teeth in line as drawn."
)


def solid_span(plates: Plates, pair: Pair, side: int) -> Span:
    """The heights between which a gear is solid round its axis: its teeth, or the web of a ring."""
    if pair.forms[side].internal:
        return plates.webs[pair][0], round(plates.webs[pair][0] + pair.face / 2, 6)
    return plates.faces[pair.side(side)]


def hub_span(plates: Plates, shaft: Shaft, pair: Pair, side: int) -> Span:
    """The same, with a hub that runs on to grip the shaft."""
    if pair.forms[side].internal:
        return plates.webs[pair]
    bottom, top = solid_span(plates, pair, side)
    return (bottom, round(top + shaft.extensions[1], 6)) if side else (round(bottom - shaft.extensions[0], 6), top)


def gaps_in(span: Span, filled: Iterable[Span]) -> list[Span]:
    """What the `filled` stretches leave of a span."""
    ends = [span[0], *(z for each in sorted(filled) for z in each), span[1]]
    return [(bottom, top) for bottom, top in zip(ends[::2], ends[1::2], strict=True) if top - bottom > 1e-6]


def gear_blank(
    plates: Plates, shaft: Shaft, sides: Sequence[tuple[Pair, int]], hub_diameter: float, hub: Span | None = None
) -> tuple[Part, Span]:
    """A gear without a bore, and the heights of its ends. What its teeth leave of its `hub` is a plain cylinder."""
    toothings = tuple(_as_drawn(plates, shaft, pair, side) for pair, side in sides)
    kind = "Stepped gear" if len(toothings) == 2 else "Idler" if toothings[0].name == "idler" else "Gear"
    kind = "Ring gear" if toothings[0].form.internal else "Sector" if toothings[0].teeth.is_sector else kind
    title = f"{kind} {'/'.join(str(each.form.teeth) for each in toothings)}"
    shape = Shape(tuple(each.teeth for each in toothings))
    part = Part(shaft.gear_of(sides[0][1]), title, shape, plates.spec.material, toothings=toothings, key=GEAR_KEY)
    part = part.extended(notes=(_plating(pair) for pair, side in sides if pair.stage.plating and not side))
    filled = []
    for (pair, side), toothing in zip(sides, toothings, strict=True):
        filled.append(span := solid_span(plates, pair, side))
        if toothing.form.internal:
            part = part.extended(bodies=[_cup(toothing.teeth, span)])
        elif toothing.teeth.is_sector:
            part = part.extended(bodies=[tube(0, hub_diameter, *span)])
        if pair.split_side == side:
            part = _with_split_hub(plates, part, split := plates.splits[pair])
            filled.append(split.span(0.0, pair.face + split.hub_overhang))
    bottom, top = hub or (hub_span(plates, shaft, *sides[0])[0], hub_span(plates, shaft, *sides[-1])[1])
    ends = min(bottom, min(filled)[0]), max(top, max(filled)[1])
    return part.extended(bodies=[tube(0, hub_diameter, *gap) for gap in gaps_in(ends, filled)]), ends


def bored(part: Part, ends: Span, diameter: float, fit: str | None) -> Part:
    """The gear with a bore that is its datum. The lead-in is at the height `ends[0]`."""
    bore = Hole("bore", (0.0, 0.0), round(diameter, 6), *ends, chamfer=chamfer(diameter / 40), fit=fit)
    return with_gear_datums(part.extended(cuts=[bore]))


def _as_drawn(plates: Plates, shaft: Shaft, pair: Pair, side: int) -> Toothing:
    """The teeth with the runout against their own datum. An idler gets the closer of its two."""
    toothing = plates.toothing(pair, side)
    uses = shaft.sides if len(shaft.toothed_sides) == 1 else [(pair, side)]
    accuracy = replace(toothing.accuracy, runout=min(each.own_runouts[own] for each, own in uses))
    return replace(toothing, accuracy=accuracy, reported_as="" if shaft.gear_of(side) == shaft.gear else shaft.gear)


def _plating(pair: Pair) -> str:
    return (
        f"Plate the flanks of the {pair.forms[0].teeth} teeth with {1000 * pair.stage.plating:g} um of nickel. "
        f"The limits hold after plating; before it the span is {2 * pair.stage.plating:.4f} shorter."
    )


def _cup(teeth: Teeth, web: Span) -> Body:
    """What joins a ring to its hub. Between the two is a groove, in which a shaper's cutter runs out."""
    groove = round_up(2 * max(form.root_radius for form in teeth.ends) + teeth.form.module / 2, 0.1)
    outside = Turning(start=teeth.top).step("rim", diameter=teeth.rim, to=web[1])
    inside = Turning(start=teeth.top).step("groove", diameter=groove, to=web[0]).step("web", diameter=0, to=web[1])
    return outside.solid(inside)


def _with_split_hub(plates: Plates, part: Part, split: Split) -> Part:
    ring = split.ring
    rules = plates.rules
    groove = split.at(split.face + split.gap)
    hub = (
        Turning(start=split.joint)
        .step("hub", diameter=ring.nominal, to=groove, fit=rules.fit(HUB_FIT), roughness=FIT_ROUGHNESS)
        .groove("groove", diameter=ring.groove_diameter, width=split.way * ring.groove_width, fit=rules.fit("h10"))
        .step("land", diameter=ring.nominal - 0.02, to=split.at(split.face + split.hub_overhang))
    )
    to_groove = Distance("to the groove", split.joint, groove, length_tolerance(split.face, rules))
    # The loose half floats in its least clearance, and so takes up that much runout.
    zone = rules.process.fit_clearance if rules.process.printed else round_down(LEAST_CLEARANCE * ring.nominal, 0.001)
    part = part.toleranced("runout", "hub", zone, "A")
    return part.extended([hub.solid()], split.cuts(loose=False), (*hub.callouts, to_groove), [MATCHING])


def add_loose_halves(bench: Bench, shaft: Shaft, name: str, whole: AssemblySequence, interference: float = 0.0) -> None:
    """Completes the gear `name`, if it is split. It is part of `whole`, and pressed on with up to this interference."""
    for pair, side in shaft.sides:
        if pair.split_side == side and shaft.gear_of(side) == name:
            _add_loose_half(bench, shaft, bench.splits[pair], interference)
            _add_springs(bench, shaft, bench.splits[pair], whole)


def _add_loose_half(bench: Bench, shaft: Shaft, split: Split, interference: float) -> None:
    pair = split.pair
    rules = bench.rules
    hub = split.ring.nominal
    fixed = shaft.gear_of(split.side)
    swelling = interference * shaft.gear_bore / hub  # Lame, for one material
    needed = LEAST_CLEARANCE * hub + swelling
    fit = next((fit for fit in LOOSE_FITS if fit_clearance(hub, fit, HUB_FIT)[0] >= needed), LOOSE_FITS[-1])
    least, most = (rules.process.fit_clearance,) * 2 if rules.process.printed else fit_clearance(hub, fit, HUB_FIT)
    oversize = 0.0 if rules.process.printed else round_up(max(0.0, needed - least), 0.05)
    bottom, top = split.span(0.0, pair.face)
    toothing = _as_drawn(bench, shaft, pair, split.side)
    toothing = replace(toothing, teeth=replace(toothing.teeth, bottom=bottom, top=top), reported_as="")
    name, title = f"loose_half_{pair.number}", f"Loose half {toothing.form.teeth}"
    part = made(name, title, bench.spec.material, toothing.teeth, key=("module", f"{pair.key}springs"))
    width = Distance("width", bottom, top, length_tolerance(pair.face, rules))
    part = replace(part, toothings=(toothing,)).extended((), split.cuts(loose=True), [width], [MATCHING])
    bore = rules.hole(hub + oversize, running=True)
    loose = bench.add_turning(name, bored(part, (split.joint, split.at(pair.face)), bore, rules.fit(fit)), shaft)
    ring = replace(retaining_ring_part(split.ring, ("module",)), name=file_stem(f"ring {hub:g}"))
    groove = split.span(pair.face + split.gap, pair.face + split.gap + split.ring.thickness)
    retainer = bench.add_turning(f"retainer_{pair.number}", ring, shaft, groove[0])

    # Each gear's runout opens and closes the mesh once a turn, and the loose half follows.
    runouts = sum(each.runout * abs(turns) for each, turns in zip(pair.accuracies, pair.turns, strict=True))
    speed = bench.spec.duty.speed * 4 * math.tan(pair.angle) * runouts / (math.tau * toothing.form.pitch_radius)
    load = split.tooth_force / math.cos(pair.angle)
    key = ("material", "module", f"{pair.key}anti_backlash")
    rocking = vars(Sliding(loose, fixed, load=load, speed=speed, key=key, mass=bench.mass(loose)))
    clearance = least + oversize - swelling, most + oversize
    bench.builder.plain_bearings.append(PlainBearing(**rocking, diameter=hub, length=pair.face, clearance=clearance))
    face = ThrustFace(**rocking, inner_diameter=hub, outer_diameter=(hub + ring_lug_diameter(split.ring)) / 2)
    bench.builder.thrust_faces.append(replace(face, support=retainer, load=0.0))
    bench.builder.rings.append(RingSeat(retainer, split.ring, fixed, split.land, 0.0, face.mass))
    bench.builder.catalogued += [split.ring, *filter(None, [split.springs.stock])]


def _add_springs(bench: Bench, shaft: Shaft, split: Split, whole: AssemblySequence) -> None:
    springs = split.springs
    number = split.pair.number
    places = enumerate(springs.places(split), 1)
    names = [bench.add_carried(f"spring_{number}_{count}", _spring_part(split), shaft, at) for count, at in places]
    way: Way = "up" if split.side else "down"
    if not isinstance(springs, Screws):
        whole.add(f"Lay the springs in the slots of {shaft.gear_of(split.side)}.", *names, direction=way, travel=0.0)
    text = f"Put loose_half_{number} on the hub with {bench.grease}, and with its small hole near that of its mate."
    whole.add(text, f"loose_half_{number}", direction=way)
    whole.add("Fit the retaining ring. The loose half must turn freely.", f"retainer_{number}", direction=way)
    if isinstance(springs, Screws):
        screws: list[str] = []
        for is_loose, length, depth in zip((True, False), springs.lengths, springs.head_depths, strict=True):
            screw = ScrewJoint(springs.screw, length - springs.screw.diameter, catalog.material(SHAFT_STEEL)).part
            for x, y in springs.sites(is_loose):
                place = Placement(x, y, split.at(depth), axis="down" if split.side else "up")
                screws.append(bench.add_carried(f"screw_spring_{number}_{len(screws) + 1}", screw, shaft, place))
        text = f"Run in the springs' screws by {springs.engagement:g} mm, with thread locker. Hook the springs on."
        whole.add(text, *screws, *names, direction=way, travel=0.0)
    bench.say(
        f"Wind loose_half_{number} by {springs.teeth} {'tooth' if springs.teeth == 1 else 'teeth'} against the "
        f"springs, until the holes line up. Lock it with a short hook of {split.wire:g} mm wire, for now."
    )


def _spring_part(split: Split) -> Part:
    """A spring, drawn as the tube that it fills and centred on z = 0."""
    springs = split.springs
    spring = springs.spring
    kind, ends = ("Tension", "over its hooks") if spring.in_tension else ("Compression", "with closed ends")
    designation = (
        f"{kind} spring{' DIN 2098' if springs.stock else ''}: wire {spring.wire:g}, outside {spring.diameter:g} "
        f"+/-{2 * COIL_ERROR:g}, {spring.coils:g} active coils, free length {spring.free_length:.3g} "
        f"+/-{length_error(spring.length):g} {ends}, {spring.rate:.3g} N/mm"
    )
    half = round(springs.drawn_length / 2, 6)
    body = tube(spring.diameter - 2 * spring.wire, spring.diameter, -half, half)
    part = bought(f"spring_{split.pair.number}", f"{kind} spring", designation, body, material="spring-steel")
    return replace(part, key=(f"{split.pair.key}spring_torque",), unlisted=not springs.stock)


def meshes_of(bench: Bench) -> Iterator[Mesh]:
    stages = bench.train.stages
    for pair, shafts in zip(bench.pairs, itertools.pairwise(bench.shafts), strict=True):
        plan = bench.train.plans[pair]
        loose = f"loose_half_{pair.number}"
        holes = (bench.builder.part(bench.housing(each.held_by[0])).offset(each.hole_name) for each in shafts)
        links = Link("as drawn", plan.centre_distance.nominal, 0.0, 0.0), *holes, *plan.centre_distance.links[1:]
        own = "profile_shift", "sector", *(name for name in ("face_width", "grade") if getattr(pair.stage, name))
        yield Mesh(
            pair.number,
            (shafts[0].gear_of(0), shafts[1].gear_of(1)),
            (bench.toothing(pair, 0), bench.toothing(pair, 1)),
            Chain(plan.centre_distance.id, links),
            plan.budget,
            pair.pinion_torque(stages.force(pair) + bench.spring_force(pair)),  # a fixed half carries the springs too
            "",
            loose=None if pair.split_side is None else (pair.split_side, loose, bench.builder.part(loose).toothings[0]),
            own_keys=(pair.module_key, *(pair.key + name for name in own)) if pair.key else (),
            teeth_keys=pair.teeth_keys,
            face_width=pair.face,
            life_factors=(stages.life_factors(pair, 0), stages.life_factors(pair, 1)),
        )
