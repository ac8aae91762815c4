"""The shaft of a printed encoder: a plain rod in two bearings, between the centre pinion and a collar. In mm."""

from encodercad.catalog import Bearing
from encodercad.encoder.parts import body, shaft
from encodercad.encoder.plan import SHAFT, EncoderPlan
from encodercad.encoder.printed.clamps import add_set_screws, clamp_diameter, clamp_holes, rod_end
from encodercad.encoder.printed.levels import DRUM, FRONT_BEARING, SPACER
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Placement, Shape, polar
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.joints import Journal
from encodercad.model.process_rules import ProcessRules, round_up
from encodercad.model.turning import Turning

COMMON_BEARINGS = ("624", "625", "626", "608", "6000", "6001")
"""Sold everywhere, and thick enough in section for a printed shoulder and collar."""
COLLAR_NOSE = 1.0
"""The height of the step with which the collar bears on the inner ring alone."""
COLLAR_LENGTH = COLLAR_NOSE + DRUM
KNOB_THICKNESS, FINGER_HOLE, KNOB_RIM = 4.0, 13.0, 2.0
LEAD_IN = 0.4
WIDTH = "width"


class CollaredBearings:
    """The room that a pair of these bearings takes between two collars. No spring preloads them."""

    def __init__(self, bearing: Bearing) -> None:
        self.is_suitable = bearing.name in COMMON_BEARINGS
        self.nose = COLLAR_LENGTH + 1.0
        self.thickest_pinion_seat = bearing.bore
        self.rear_diameter = bearing.outer_diameter + 4

    def preload(self, rules: ProcessRules, needed: float) -> None:
        return None


def holder_of(plan: EncoderPlan, gear: int) -> str:
    """The instance of a gear. Without any, a plain seat takes the centre pinion's place."""
    return f"gear_{gear}" if plan.train.stages else "magnet_seat"


def add_shaft(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    """Also adds the body, unless the frame is open."""
    rotor = plan.rotors[0]
    if plan.spec.has_shell:
        builder.place("body", _body(plan), SHAFT, Placement())
    builder.place("shaft", _rod(plan), SHAFT, Placement(), rotor)
    builder.place("spacer", _spacer(plan), SHAFT, Placement(z=plan.levels.rear_bearing), rotor)
    builder.place("collar", _collar(plan), SHAFT, Placement(z=FRONT_BEARING), rotor)
    add_set_screws(builder, "collar")
    ring = _on_inner_ring(plan) / 2
    builder.journals += [Journal("collar", "bearing_front", ring), Journal("spacer", "bearing_rear")]


def _on_inner_ring(plan: EncoderPlan) -> float:
    """The outer diameter of what bears on an inner ring."""
    bearing = plan.bearing
    thinnest = bearing.bore + 2 * plan.rules.wall(0)
    return round_up(max(bearing.inner_shoulder - 0.5, bearing.shaft_abutment, thinnest), 0.1)


def _rod(plan: EncoderPlan) -> Part:
    """It is bought, unless its end is thinner than the bearings' bore, or has a flat or a keyway."""
    module, bore = plan.spec.shaft_module, plan.bearing.bore
    tip, end = plan.construction.end.tip(plan), rod_end(plan)
    cuts = plan.construction.end.cuts(plan)
    if module.shaft_diameter == bore and not cuts:
        order = f"Smooth steel rod {bore:g} mm, as for linear bearings, {end - tip:g} mm long"
        shape = Shape((tube(0, bore, tip, end, LEAD_IN),))
        return Part("shaft", "Shaft", shape, module.shaft_material, order, key=shaft.KEY)
    outline = plan.construction.end.outline(plan)
    outline = outline.step("rod", diameter=bore, to=end, fit="h8", chamfer=LEAD_IN, end_chamfer=LEAD_IN)
    shape = Shape((outline.solid(),), cuts)
    return Part("shaft", "Shaft", shape, module.shaft_material, callouts=outline.callouts, key=shaft.KEY)


def _spacer(plan: EncoderPlan) -> Part:
    ring = tube(plan.rules.hole(plan.bearing.bore, running=True), _on_inner_ring(plan), 0.0, SPACER)
    callouts = (Distance(WIDTH, 0.0, SPACER, plan.rules.height_tolerance),)
    return Part("spacer", "Spacer", Shape((ring,)), plan.spec.shaft_module.seat_material, None, callouts, key=shaft.KEY)


def _collar(plan: EncoderPlan) -> Part:
    """Its face on the bearing is at z = 0. On an open frame it is the knob: a dial, with holes for a finger."""
    hub = clamp_diameter(plan.bearing.bore)
    bottom = -COLLAR_LENGTH
    outline = Turning(bottom)
    fingers = []
    if not plan.spec.has_shell:
        circle = (hub + FINGER_HOLE) / 2 + KNOB_RIM / 2
        bottom -= KNOB_THICKNESS
        outline = Turning(bottom).step("dial", diameter=2 * (circle + KNOB_RIM) + FINGER_HOLE, to=-COLLAR_LENGTH)
        sites = (polar(circle, angle) for angle in (60, 180, 300))
        fingers = [Hole("for a finger", site, FINGER_HOLE, -COLLAR_LENGTH, bottom) for site in sites]
    outline = outline.step("hub", diameter=hub, to=-COLLAR_NOSE).step("nose", diameter=_on_inner_ring(plan), to=0.0)
    bore = Hole("bore", (0, 0), plan.rules.hole(plan.bearing.bore, running=True), 0.0, bottom)
    shape = Shape((outline.solid(),), (bore, *fingers, *clamp_holes(plan, hub, -COLLAR_NOSE - DRUM / 2)))
    name = "collar" if plan.spec.has_shell else "knob"
    return Part(name, name.capitalize(), shape, plan.spec.shaft_module.seat_material, key=shaft.KEY)


def _body(plan: EncoderPlan) -> Part:
    """The flange and the shell's seat. The front bearing centres it, unless that is narrower than the collar."""
    outside = body.outside(plan)
    round_collar = clamp_diameter(plan.bearing.bore) + 2 * plan.rules.process.running_clearance
    diameter = plan.rules.hole(max(plan.bearing.outer_diameter, round_collar))
    bore = body.mouth(plan).step("bore", diameter=diameter, to=0.0, called_at=FRONT_BEARING)
    shape, callouts = body.body_shape(plan, outside, bore), (*outside.callouts, *bore.callouts)
    return Part("body", "Body", shape, plan.spec.shaft_module.material, callouts=callouts, key=body.KEY)
