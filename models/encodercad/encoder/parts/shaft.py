"""A turned shaft in a metal body. Sizes are in mm, and forces in N.

A nut and a ring nut clamp both rings of the rear bearing, so it takes a push as well as a pull, and nothing is shimmed.
The front bearing slides in its bore, and a light wave spring preloads the two back to back.
"""

import math

from encodercad import catalog
from encodercad.catalog import Bearing, ThinNut
from encodercad.encoder.bearings import Preload
from encodercad.encoder.parts import bearings, body, magnets
from encodercad.encoder.parts.bearings import JOURNAL_FIT, rear_fits
from encodercad.encoder.parts.fixing import mass_of
from encodercad.encoder.parts.gears import pinion_fixing
from encodercad.encoder.plan import SHAFT, EncoderPlan
from encodercad.geometry.outlines import hexagon
from encodercad.geometry.shapes import Hole, Placement, Prism, Shape
from encodercad.mechanics.springs import RATE_TOLERANCE
from encodercad.model import bought_parts
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Distance, Face
from encodercad.model.design import Part
from encodercad.model.joints import Journal, RingSeat, Tightening
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.screws import thread_core
from encodercad.model.turning import RELIEF_DEPTH, RELIEF_WIDTH, Turning

MOST_SPRINGS = 3
RING_GROOVE_TOLERANCE = 0.14
"""H13 on a width of up to 3 mm, as DIN 471 asks."""
RING_NUT_HEIGHT = 2.5
RING_NUT_WIDTH = 2.8
"""The least from its bore to its thread. It leaves room for the pins of a spanner."""
UNDER_PINS = 0.7
"""From the body's rear face down to anything that lies under the ends of the pins."""
CLAMP_FORCE = 100.0
"""The force of each nut, for each mm of the bearing's bore. It is more than the balls can take."""
NUT_BEND = 0.0005
"""In radians: how far a nut that bears on one side bends the shaft at that force."""
EDGE = 0.1
FRONT_JOURNAL, REAR_JOURNAL = "front journal", "rear journal"
PINION_SEAT, PILOT, TO_STOP = "pinion seat", "seat pilot", "shoulder to stop"


class ClampedBearings:
    """The parts that hold a pair of these bearings, and the room that they take."""

    def __init__(self, bearing: Bearing) -> None:
        self.bearing = bearing
        self.ring = catalog.shaft_ring(bearing.bore)
        self.spring = catalog.wave_spring(bearing.outer_diameter)
        nuts = catalog.thin_nuts()
        self.nut = next((nut for nut in reversed(nuts) if nut.diameter < bearing.bore), nuts[0])
        self.nut_core = thread_core(self.nut.diameter, self.nut.pitch)
        self.nut_corners = self.nut.across_flats / math.cos(math.pi / 6)
        self.ring_nut_bore = round_up(max(self.nut_corners, bearing.inner_shoulder) + 0.8, 0.5)
        self.ring_nut_thread = math.ceil(max(bearing.outer_diameter + 1, self.ring_nut_bore + 2 * RING_NUT_WIDTH))
        self.turning_radius = bearing.outer_shoulder / 2 - EDGE
        """How far from the axis a part on an inner ring may reach."""
        widest = max(self.nut_corners, bought_parts.ring_lug_diameter(self.ring))
        self.is_suitable = self.spring is not None and widest <= 2 * self.turning_radius
        self.nose = self.ring.edge_margin + self.ring.groove_width
        """The length of shaft in front of the front bearing."""
        self.thickest_pinion_seat = 0.85 * self.nut_core
        self.rear_diameter = self.ring_nut_thread + 2 * (body.SPIGOT_WALL + 0.3)

    def preload(self, rules: ProcessRules, needed: float) -> Preload | None:
        """The fewest springs that give the `needed` force over all tolerances."""
        if (spring := self.spring) is None:
            return None
        stack = 2 * rules.height_tolerance
        # The front bearing can creep up to its retaining ring, and both bearings give half their axial play.
        to_ring = stack + self.bearing.precision().width + self.ring.thickness_tolerance
        slack = stack + to_ring + self.bearing.axial_play
        for count in range(1, MOST_SPRINGS + 1):
            flattest = spring.height(count * spring.load, count)
            if (height := round_down(spring.height(needed / (1 - RATE_TOLERANCE), count) - slack, 0.01)) >= flattest:
                break
        height = max(height, round_up(flattest, 0.01))
        least, most = spring.force(height + slack, count), spring.force(height - stack, count)
        return Preload(spring, count, height, max(0.0, (1 - RATE_TOLERANCE) * least), (1 + RATE_TOLERANCE) * most)

    def torque(self, thread: float) -> float:
        """In N.m on a thread of this diameter, with the usual nut factor of 0.2."""
        return float(f"{0.2 * CLAMP_FORCE * self.bearing.bore * thread / 1000:.2g}")

    def rear_end(self, floor: float, opening: float) -> tuple[float, float]:
        """The heights of the rear bearing's back, and of the last part that holds it.

        `floor` is the top of the lower housing's plate, and `opening` the widest hole that it can have.
        """
        highest_nut = floor - 0.3 if self.nut_corners + 0.6 <= opening else -UNDER_PINS
        back = round(min(-UNDER_PINS - RING_NUT_HEIGHT, highest_nut - self.nut.height), 6)
        return back, back + self.nut.height + 0.3


def add(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    """Adds the body, the shaft with its magnet, and what holds the bearings."""
    held, stack, rotor = ClampedBearings(plan.bearing), plan.stack, plan.rotors[0]
    back = Placement(z=plan.levels.rear_bearing)
    # At this height the retaining ring still goes in before the widest bearing.
    groove = round(stack.front_bearing - held.ring.thickness - plan.rules.height_tolerance, 6)
    builder.place("body", body.body_part(plan, held.ring_nut_thread), SHAFT, Placement())
    builder.place("shaft", plan.construction.end.finished(_shaft(plan, held, groove)), SHAFT, Placement(), rotor)
    builder.place("nut", _nut(held.nut), SHAFT, back, rotor)
    builder.place("ring_nut", _ring_nut(plan, held), SHAFT, back)
    builder.tightenings.append(Tightening("nut", "shaft", held.torque(held.nut.diameter)))
    builder.tightenings.append(Tightening("ring_nut", "body", held.torque(held.ring_nut_thread)))
    ring = bought_parts.retaining_ring_part(held.ring, bearings.KEY)
    builder.place("ring_shaft", ring, SHAFT, Placement(z=groove), rotor)
    builder.journals.append(Journal("nut", "bearing_rear", held.turning_radius))
    builder.journals.append(Journal("ring_shaft", "bearing_front", held.turning_radius))
    builder.catalogued.append(held.ring)
    if preload := stack.pair.preload:
        spring = bought_parts.wave_spring_part(preload.spring, preload.height, preload.count, bearings.KEY)
        builder.place("wave_spring", spring, SHAFT, Placement(z=stack.front_bearing + plan.bearing.width))
        builder.catalogued.append(preload.spring)
    land = round(groove - stack.pilot_face, 6)
    load = preload.most if preload else 0.0
    builder.rings.append(RingSeat("ring_shaft", held.ring, "shaft", land, load, mass_of(builder, "bearing_front")))
    magnets.add_seat(builder, plan)


def _shaft(plan: EncoderPlan, held: ClampedBearings, groove: float) -> Part:
    """From its tip to the thread for the magnet seat. `groove` is the front wall of the retaining ring's groove."""
    bearing = plan.bearing
    stack = plan.stack
    rules = plan.rules
    end = plan.construction.end
    ring, nut, back = held.ring, held.nut, plan.levels.rear_bearing
    journal_end = back - 0.8 * nut.pitch
    rear_fit = rear_fits(plan)[1]
    undercut = round_down(nut.diameter - 1.45 * nut.pitch, 0.1)
    shoulder = round(stack.front_bearing + bearing.width, 6)
    outline = end.outline(plan)
    if stack.pair.sealing.lip:
        outline = outline.step("seal track", diameter=bearing.bore, to=groove, fit="f7", roughness=0.4, chamfer=0.4)
    else:
        fit = "f7" if bearing.bore > end.diameter else None
        outline = outline.step("land", diameter=bearing.bore, to=groove, fit=fit, chamfer=EDGE)
    outline = (
        outline.groove("ring groove", diameter=ring.groove_diameter, width=ring.groove_width, fit="h10")
        .step(FRONT_JOURNAL, diameter=bearing.bore, to=shoulder, fit=JOURNAL_FIT, roughness=0.4, relief=True)
        .step("middle", diameter=bearing.shaft_abutment + 0.4, to=stack.rear_bearing, chamfer=EDGE, end_chamfer=EDGE)
        .groove("relief", diameter=bearing.bore - 2 * RELIEF_DEPTH, width=RELIEF_WIDTH)
        .step(REAR_JOURNAL, diameter=bearing.bore, to=journal_end, fit=rear_fit, roughness=0.4, end_chamfer=EDGE)
        .step("undercut", diameter=undercut, to=back + 0.4 * nut.pitch, called_at=back - 0.2 * nut.pitch)
        .thread("for the nut", size=nut.name, core=held.nut_core, to=round(back + nut.height + 0.3, 6))
    )
    close, zone = rules.height_tolerance, rules.coaxiality
    seat = magnets.Socket(plan.train.stem)
    stop, tip = magnets.stop_height(plan), end.tip(plan)
    lengths = [Distance(TO_STOP, stack.rear_bearing, stop, close)]
    runouts = {"shaft end": 2 * zone, "rear shoulder": zone}
    bottom, top = plan.levels.centre_pinion
    if pinions := plan.train.pinions:
        diameter = min(held.nut_core, round_down(2 * pinions[0].root_radius, 0.1))
        outline = outline.step("pinion shoulder", diameter=diameter, to=bottom)
        lengths.append(Distance("shoulder to pinion", stack.rear_bearing, bottom, 2.5 * close))
        runouts[PINION_SEAT] = zone
    pinion = pinion_fixing(plan)
    pilot_fit = rules.close(*magnets.PILOT_FITS)[1]
    outline = (
        outline.step(PINION_SEAT, diameter=pinion.diameter, to=top, fit=pinion.shaft_fit, roughness=1.6)
        .step("stem", diameter=max(plan.train.stem, seat.pilot + 0.2), to=stop)
        .step(PILOT, diameter=seat.pilot, to=round(stop + seat.pilot_length, 2), fit=pilot_fit)
        .thread("for the seat", size=f"M{seat.thread:g}", core=seat.core, to=round(stop + seat.overlap, 6))
    )
    runouts |= {PILOT: 2 * zone, "stop": zone}
    lengths += [
        Distance("between the shoulders", shoulder, stack.rear_bearing, close),
        Distance("ring groove to shoulder", groove, shoulder, close),
        Distance("ring groove width", groove, groove + ring.groove_width, RING_GROOVE_TOLERANCE, is_least=True),
        Distance("tip to shoulder", tip, stack.rear_bearing, 0.2),
    ]
    notes = [
        f"Behind the stop, the inner corner is R{magnets.SOCKET_EDGE:g} at most, and the thread runs out within 2.5 "
        "pitches."
    ]
    if hardness := bearings.track_hardness(plan):
        notes.append(
            f"Harden the seal track, from {stack.pilot_face - tip:g} to {groove - tip - 1:.1f} from the tip, to "
            f"{hardness:g} HRC or more, {bearings.TRACK_DEPTH:g} deep or more. Then plunge-grind it, without lead."
        )
    part = Part(
        "shaft",
        "Shaft",
        Shape((outline.solid(),), end.cuts(plan)),
        plan.spec.shaft_module.shaft_material,
        callouts=(*outline.callouts, *lengths),
        notes=tuple(notes),
        key=bearings.KEY,
        faces=(Face("rear shoulder", stack.rear_bearing, 0.8), Face("stop", stop)),
    ).with_datums(FRONT_JOURNAL, REAR_JOURNAL)
    for feature, runout in runouts.items():
        part = part.toleranced("runout", feature, runout, "A-B")
    return part


def _nut(nut: ThinNut) -> Part:
    bore = Hole("thread", (0, 0), thread_core(nut.diameter, nut.pitch), 0, nut.height)
    shape = Shape((Prism(hexagon(nut.across_flats), 0, nut.height),), (bore,))
    return Part("nut", "Thin nut", shape, catalog.material("A2"), f"{nut.sold_as} {nut.name} A2", key=bearings.KEY)


def _ring_nut(plan: EncoderPlan, held: ClampedBearings) -> Part:
    """Its face on the bearing is at z = 0."""
    thread, opening = held.ring_nut_thread, held.ring_nut_bore
    core = thread_core(thread, body.RING_NUT_PITCH)
    outside = Turning(0.0).thread("thread", size=f"M{thread:g}x{body.RING_NUT_PITCH:g}", core=core, to=RING_NUT_HEIGHT)
    bore = Turning(0.0, is_bore=True).step("bore", diameter=opening, to=RING_NUT_HEIGHT, chamfer=EDGE, end_chamfer=EDGE)
    size = min(2.0, round_down((core - opening) / 2 - 1, 0.5))
    circle = round_down((core + opening) / 4, 0.1)
    holes = tuple(Hole("for a pin spanner", (side * circle, 0.0), size, RING_NUT_HEIGHT, 0.0) for side in (1, -1))
    shape, material = Shape((outside.solid(bore),), holes), plan.spec.shaft_module.shaft_material
    notes = ("Turn both faces and the thread in one set-up, and leave no burr on either face.",)
    return Part("ring_nut", "Ring nut", shape, material, callouts=outside.callouts, notes=notes, key=bearings.KEY)
