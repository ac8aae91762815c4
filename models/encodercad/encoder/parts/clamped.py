"""A turned shaft in a metal body. Sizes are in mm, and forces in N.

A nut and a ring nut clamp both rings of the rear bearing, so it takes a push as well as a pull, and nothing is shimmed.
The front bearing slides in its bore, and a light wave spring preloads the two back to back.
"""

import math

from encodercad import catalog
from encodercad.catalog import Bearing, ThinNut
from encodercad.encoder.bearings import Preload
from encodercad.encoder.parts import seats, shaft
from encodercad.encoder.parts.body import RECESS, RING_NUT_PITCH, SPIGOT_FITS, body_part
from encodercad.encoder.parts.fixing import adhesive_of, mass_of
from encodercad.encoder.parts.rear_fit import JOURNAL_FIT, rear_fits
from encodercad.encoder.plan import SHAFT, EncoderPlan
from encodercad.geometry.outlines import hexagon
from encodercad.geometry.shapes import Hole, Placement, Prism, Shape
from encodercad.mechanics.chains import Link
from encodercad.model import bought_parts
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Datum, Distance, Face, GeometricTolerance
from encodercad.model.design import AssemblyStep, Part
from encodercad.model.joints import Journal, RingSeat, Tightening
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.screws import thread_core
from encodercad.model.sequence import AssemblySequence
from encodercad.model.turning import RELIEF_DEPTH, RELIEF_WIDTH, Turning

MOST_SPRINGS = 3
RING_GROOVE_TOLERANCE = 0.14
"""H13 on a width of up to 3 mm, as DIN 471 asks."""
RING_NUT_HEIGHT = 2.5
RING_NUT_WIDTH = 2.8
"""The least from its bore to its thread. It leaves room for the pins of a spanner."""
SPIGOT_DEPTH, SPIGOT_WALL = 1.0, 1.2
UNDER_PINS = 0.7
"""From the body's rear face down to anything that lies under the ends of the pins."""
CLAMP_FORCE = 100.0
"""Of both nuts, for each mm of the bearing's bore. It is more than the balls can take."""
NUT_BEND = 0.0005
"""In radians: how far a nut that bears on one side bends the shaft at that force."""
EDGE = 0.1
FRONT_JOURNAL, REAR_JOURNAL = "front journal", "rear journal"


class ClampedBearings:
    """What the choice of the bearings needs to know of how they are held."""

    def suits(self, bearing: Bearing) -> bool:
        """It needs a spring, and the nut and the retaining ring must stay clear of its outer ring."""
        turning = max(_corners(_nut(bearing)), bought_parts.ring_lug_diameter(catalog.shaft_ring(bearing.bore)))
        return turning <= 2 * _turning_radius(bearing) and catalog.wave_spring(bearing.outer_diameter) is not None

    def preload(self, bearing: Bearing, rules: ProcessRules, needed: float) -> Preload | None:
        spring = catalog.wave_spring(bearing.outer_diameter)
        if spring is None:
            return None
        scatter = catalog.WAVE_SPRING_LOAD_TOLERANCE
        stack = 2 * rules.height_tolerance
        # The front bearing can creep up to its retaining ring, and both bearings give half their axial play.
        to_ring = stack + bearing.precision().width + catalog.shaft_ring(bearing.bore).thickness_tolerance
        slack = stack + to_ring + bearing.axial_play
        wanted = needed / (1 - scatter)
        for count in range(1, MOST_SPRINGS + 1):
            flattest = spring.height(count * spring.load, count)
            if (height := round_down(spring.height(wanted, count) - slack, 0.01)) >= flattest:
                break
        height = max(height, round_up(flattest, 0.01))
        least, most = spring.force(height + slack, count), spring.force(height - stack, count)
        return Preload(spring, count, height, max(0.0, (1 - scatter) * least), (1 + scatter) * most)

    def nose(self, bearing: Bearing) -> float:
        ring = catalog.shaft_ring(bearing.bore)
        return ring.edge_margin + ring.groove_width

    def thickest_pinion_seat(self, bearing: Bearing) -> float:
        nut = _nut(bearing)
        return 0.85 * thread_core(nut.diameter, nut.pitch)

    def rear_diameter(self, bearing: Bearing) -> float:
        return _ring_thread(bearing) + 2 * (SPIGOT_WALL + 0.3)


def rear_end(bearing: Bearing, floor: float, opening: float) -> tuple[float, float]:
    """The heights of the rear bearing's back, and of the last part that holds it.

    `floor` is the top of the lower housing's plate, and `opening` the widest hole that it can have.
    """
    nut = _nut(bearing)
    highest_nut = floor - 0.3 if _corners(nut) + 0.6 <= opening else -UNDER_PINS
    back = round(min(-UNDER_PINS - RING_NUT_HEIGHT, highest_nut - nut.height), 6)
    return back, back + nut.height + 0.3


def spigot(plan: EncoderPlan) -> tuple[Turning, Turning]:
    """The outside and the bore of the lower housing, up to the top of its plate."""
    diameter = plan.spigot_diameter
    fit = plan.rules.close(*SPIGOT_FITS)[1]
    outside = Turning(-SPIGOT_DEPTH).step("spigot", diameter=diameter, to=0.0, fit=fit, roughness=0.8, chamfer=EDGE)
    bore = Turning(-SPIGOT_DEPTH, is_bore=True).step("inside", diameter=diameter - 2 * SPIGOT_WALL, to=0.0)
    opening = min(plan.levels.opening, diameter - 4 * SPIGOT_WALL)
    return outside, bore.step("opening", diameter=opening, to=plan.levels.floor)


def add(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    """Adds the body, the shaft, and what holds the bearings."""
    bearing, stack = plan.bearing, plan.stack
    ring = catalog.shaft_ring(bearing.bore)
    back = Placement(z=plan.levels.rear_bearing)
    builder.place("body", body_part(plan, _ring_thread(bearing)), SHAFT, Placement())
    builder.place("shaft", plan.construction.end.finished(_shaft(plan)), SHAFT, Placement(), plan.rotors[0])
    builder.place("nut", _nut_part(_nut(bearing)), SHAFT, back, plan.rotors[0])
    builder.place("ring_nut", _ring_nut(plan), SHAFT, back)
    builder.tightenings.append(Tightening("nut", "shaft", _torque(bearing, _nut(bearing).diameter)))
    builder.tightenings.append(Tightening("ring_nut", "body", _torque(bearing, _ring_thread(bearing))))
    ring_part = bought_parts.retaining_ring_part(ring, shaft.KEY)
    builder.place("ring_shaft", ring_part, SHAFT, Placement(z=_ring_face(plan)), plan.rotors[0])
    builder.journals.append(Journal("nut", "bearing_rear", _turning_radius(bearing)))
    builder.journals.append(Journal("ring_shaft", "bearing_front", _turning_radius(bearing)))
    builder.catalogued.append(ring)
    if preload := stack.pair.preload:
        spring = bought_parts.wave_spring_part(preload.spring, preload.height, preload.count, shaft.KEY)
        builder.place("wave_spring", spring, SHAFT, Placement(z=stack.front_bearing + bearing.width))
        builder.catalogued.append(preload.spring)
    land = round(_ring_face(plan) - stack.pilot_face, 6)
    held = mass_of(builder, "bearing_front")
    builder.rings.append(RingSeat("ring_shaft", ring, "shaft", land, preload.most if preload else 0.0, held))


def radial_links(builder: AssemblyBuilder, plan: EncoderPlan, height: float) -> list[Link]:
    """What its own fits add to the shaft's offset from the lower housing's axis, at `height`."""
    bearing, rules = plan.bearing, plan.rules
    recess, spigot = rules.close(*SPIGOT_FITS)
    behind = height - plan.levels.rear_bearing
    front, rear = (-catalog.deviations(bearing.bore, fit)[0] / 2 for fit in (JOURNAL_FIT, rear_fits(plan)[1]))
    in_bearings = rear + (front + rear) * (behind + bearing.width / 2) / plan.pair.span
    return [
        Link.within("spigot in the body", rules.play(plan.spigot_diameter, recess, spigot)),
        builder.part("body").offset(RECESS),
        Link.within("tilt from the shaft in its bearings", in_bearings),
        Link.within("shaft bent by its nut", NUT_BEND * behind),
    ]


def steps(builder: AssemblyBuilder, plan: EncoderPlan, steps: list[AssemblyStep]) -> AssemblySequence:
    """Puts the shaft module together, but for its magnet."""
    bearing = plan.bearing
    on_shaft = AssemblySequence(steps, "shaft")
    on_shaft.add(
        "Push the rear bearing up to its shoulder, by its inner ring. Hold the shaft by "
        f"{plan.construction.end.held_by}, and tighten the nut "
        f"to {_torque(bearing, _nut(bearing).diameter):.2g} N.m with thread locker. Slacken it, and tighten it again.",
        "bearing_rear",
        "nut",
    )
    pinion = plan.train.centre
    if pinion and 2 * pinion.tip_radius < _ring_opening(bearing):
        on_shaft.add(_bonding(builder, plan), "gear_0")
    module = AssemblySequence(steps, "body")
    module.add("Lower the shaft into the body, until the bearing stands on the shoulder.", *on_shaft.parts)
    torque = _torque(bearing, _ring_thread(bearing))
    text = f"Tighten the ring nut to {torque:.2g} N.m with a pin spanner that clears the nut, with thread locker."
    module.add(text, "ring_nut")
    module.add("Lay the wave spring on the shoulder, from the front.", *builder.named("wave_spring"), direction="up")
    text = "Stand the nut on a tube, and grease the bore. Press the front bearing home by its inner ring."
    module.add(text, "bearing_front", direction="up")
    module.add("Fit the retaining ring.", "ring_shaft", direction="up")
    if pinion and "gear_0" not in module.parts:
        module.add(_bonding(builder, plan), "gear_0")
    return module


def _bonding(builder: AssemblyBuilder, plan: EncoderPlan) -> str:
    nut, pinion = _nut(plan.bearing), builder.part("gear_0").toothings[0].form
    traps_nut = 2 * pinion.tip_radius > thread_core(nut.diameter, nut.pitch)
    return (
        f"Bond the centre pinion against its shoulder with {adhesive_of(builder, 'gear_0')}. "
        "Once that has cured, wipe the teeth and the stem clean with solvent."
    ) + (" The nut cannot pass it: to renew the bearings, heat it to 250 C and draw it off." if traps_nut else "")


def _nut(bearing: Bearing) -> ThinNut:
    """The largest whose thread the bearing passes over."""
    nuts = catalog.thin_nuts()
    return next((nut for nut in reversed(nuts) if nut.diameter < bearing.bore), nuts[0])


def _corners(nut: ThinNut) -> float:
    """Its width across the corners."""
    return nut.across_flats / math.cos(math.pi / 6)


def _turning_radius(bearing: Bearing) -> float:
    """How far from the axis a part on the inner ring may reach."""
    return bearing.outer_shoulder / 2 - EDGE


def _ring_thread(bearing: Bearing) -> float:
    """The diameter of the ring nut's thread, through which the bearing passes."""
    return float(math.ceil(max(bearing.outer_diameter + 1, _ring_opening(bearing) + 2 * RING_NUT_WIDTH)))


def _ring_opening(bearing: Bearing) -> float:
    """The ring nut's bore."""
    return round_up(max(_corners(_nut(bearing)), bearing.inner_shoulder) + 0.8, 0.5)


def _torque(bearing: Bearing, thread: float) -> float:
    """In N.m, with the usual nut factor of 0.2."""
    return float(f"{0.2 * CLAMP_FORCE * bearing.bore * thread / 1000:.2g}")


def _ring_face(plan: EncoderPlan) -> float:
    """The front wall of the retaining ring's groove, at which the ring still goes in before the widest bearing."""
    thickness = catalog.shaft_ring(plan.bearing.bore).thickness
    return round(plan.stack.front_bearing - thickness - plan.rules.height_tolerance, 6)


def _shaft(plan: EncoderPlan) -> Part:
    bearing, stack, rules = plan.bearing, plan.stack, plan.rules
    material = plan.spec.shaft_module.shaft_material
    ring, nut = catalog.shaft_ring(bearing.bore), _nut(bearing)
    core = thread_core(nut.diameter, nut.pitch)
    back = plan.levels.rear_bearing
    journal_end, rear_fit = back - 0.8 * nut.pitch, rear_fits(plan)[1]
    undercut = round_down(nut.diameter - 1.45 * nut.pitch, 0.1)
    groove = _ring_face(plan)
    front_shoulder = round(stack.front_bearing + bearing.width, 6)
    pinion = plan.levels.centre_pinion[0]
    has_lip = stack.pair.sealing.lip is not None
    outline = (
        plan.construction.end.outline(plan)
        .step(
            "seal track" if has_lip else "land",
            diameter=bearing.bore,
            to=groove,
            fit="f7" if has_lip or bearing.bore > plan.spec.shaft_module.shaft_diameter else None,
            roughness=0.4 if has_lip else None,
            chamfer=0.4 if has_lip else EDGE,
        )
        .groove("ring groove", diameter=ring.groove_diameter, width=ring.groove_width, fit="h10")
        .step(FRONT_JOURNAL, diameter=bearing.bore, to=front_shoulder, fit=JOURNAL_FIT, roughness=0.4, relief=True)
        .step("middle", diameter=bearing.shaft_abutment + 0.4, to=stack.rear_bearing, chamfer=EDGE, end_chamfer=EDGE)
        .groove("relief", diameter=bearing.bore - 2 * RELIEF_DEPTH, width=RELIEF_WIDTH)
        .step(REAR_JOURNAL, diameter=bearing.bore, to=journal_end, fit=rear_fit, roughness=0.4, end_chamfer=EDGE)
        .step("undercut", diameter=undercut, to=back + 0.4 * nut.pitch, called_at=back - 0.2 * nut.pitch)
        .thread("for the nut", size=nut.name, core=core, to=round(back + nut.height + 0.3, 6))
    )
    close, tip = rules.height_tolerance, plan.construction.end.tip(plan)
    zone, axis = rules.coaxiality, ("A-B",)
    to_pinion, pinion_runout = [], []
    if teeth := plan.train.centre:
        outline = outline.step("pinion shoulder", diameter=min(core, round_down(2 * teeth.root_radius, 0.1)), to=pinion)
        to_pinion = [Distance("shoulder to pinion", stack.rear_bearing, pinion, 2.5 * close)]
        pinion_runout = [GeometricTolerance("runout", shaft.PINION_SEAT, zone, axis)]
    seat, top = shaft.pinion_fixing(plan), plan.levels.centre_pinion[1]
    outline = outline.step(shaft.PINION_SEAT, diameter=seat.diameter, to=top, fit=seat.shaft_fit, roughness=1.6)
    outline = seats.with_stem(plan, outline)
    lengths = (
        Distance(seats.TO_STOP, stack.rear_bearing, seats.stop_height(plan), close),
        *to_pinion,
        Distance("between the shoulders", front_shoulder, stack.rear_bearing, close),
        Distance("ring groove to shoulder", groove, front_shoulder, close),
        Distance("ring groove width", groove, groove + ring.groove_width, RING_GROOVE_TOLERANCE, is_least=True),
        Distance("tip to shoulder", tip, stack.rear_bearing, 0.2),
    )
    notes = [seats.STEM_NOTE]
    if hardness := shaft.track_hardness(plan):
        notes.append(
            f"Harden the seal track, from {stack.pilot_face - tip:g} to {groove - tip - 1:.1f} from the tip, to "
            f"{hardness:g} HRC or more, {shaft.TRACK_DEPTH:g} deep or more. Then plunge-grind it, without lead."
        )
    return Part(
        "shaft",
        "Shaft",
        Shape((outline.solid(),), plan.construction.end.cuts(plan)),
        material,
        callouts=(*outline.callouts, *lengths),
        notes=tuple(notes),
        key=shaft.KEY,
        faces=(Face("rear shoulder", stack.rear_bearing, 0.8), Face("stop", seats.stop_height(plan))),
        datums=(Datum("A", FRONT_JOURNAL), Datum("B", REAR_JOURNAL)),
        geometric_tolerances=(
            GeometricTolerance("runout", "shaft end", 2 * zone, axis),
            GeometricTolerance("runout", "rear shoulder", zone, axis),
            *pinion_runout,
            *seats.stem_frames(rules, axis),
        ),
    )


def _nut_part(nut: ThinNut) -> Part:
    bore = Hole("thread", (0, 0), thread_core(nut.diameter, nut.pitch), 0, nut.height)
    shape = Shape((Prism(hexagon(nut.across_flats), 0, nut.height),), (bore,))
    return Part("nut", "Thin nut", shape, catalog.material("A2"), f"{nut.sold_as} {nut.name} A2", key=shaft.KEY)


def _ring_nut(plan: EncoderPlan) -> Part:
    """Its face on the bearing is at z = 0."""
    thread = _ring_thread(plan.bearing)
    core = thread_core(thread, RING_NUT_PITCH)
    opening = _ring_opening(plan.bearing)
    outside = Turning(0.0).thread("thread", size=f"M{thread:g}x{RING_NUT_PITCH:g}", core=core, to=RING_NUT_HEIGHT)
    bore = Turning(0.0, is_bore=True).step("bore", diameter=opening, to=RING_NUT_HEIGHT, chamfer=EDGE, end_chamfer=EDGE)
    size = min(2.0, round_down((core - opening) / 2 - 1, 0.5))
    circle = round_down((core + opening) / 4, 0.1)
    holes = tuple(Hole("for a pin spanner", (side * circle, 0.0), size, RING_NUT_HEIGHT, 0.0) for side in (1, -1))
    shape, material = Shape((outside.solid(bore),), holes), plan.spec.shaft_module.shaft_material
    notes = ("Turn both faces and the thread in one set-up, and leave no burr on either face.",)
    return Part("ring_nut", "Ring nut", shape, material, callouts=outside.callouts, notes=notes, key=shaft.KEY)
