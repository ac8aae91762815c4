"""The printed gears. Each is one piece with its hub and its magnet's pocket, so no joint can lose a zero. In mm.

They print as they stand: each is widest at the bottom, and every face that bears is a top or lies on the bed.
"""

from dataclasses import replace

from encodercad.encoder.parts.gears import COPRIME_KEY, DRIVEN, DRIVER, KEY, Meshes, cut_teeth
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.printed.housings import LEAD_IN, MARK, MARK_PITCH, has_marks
from encodercad.encoder.printed.levels import CUT_TOLERANCE, DRUM, MAGNET_TOLERANCE, Station
from encodercad.encoder.printed.shaft import clamp_diameter, clamp_holes, rod_end
from encodercad.geometry.outlines import tube
from encodercad.geometry.print_pose import BRIDGE
from encodercad.geometry.shapes import Body, Cut, Hole, Shape, polar
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.process_rules import round_up
from encodercad.model.turning import Turning

BORE, POCKET = "bore", "magnet pocket"
HUB, TO_POCKET = "length of the hub", "underside to pocket"
MARK_ANGLE = 30.0
"""In degrees, from one mark to the next."""
BRIDGE_SAG = 0.4
"""How far the roof of a bore can hang."""
BEYOND_TIPS = 0.2
"""How far the clamp stands out beyond the centre pinion's teeth, which print on it."""


def centre_pinion(plan: EncoderPlan, meshes: Meshes) -> Part:
    """Its underside is at z = 0. The rod stops in its bore. In a single-turn encoder it has no teeth."""
    base = plan.levels.centre_pinion[0] - DRUM
    top, face = (round(z - base, 6) for z in (plan.levels.centre_pinion[1], plan.magnet_face(0)))
    toothings = (cut_teeth(plan, meshes, 0, DRIVER, DRUM, top),) if meshes else ()
    under_teeth = (round_up(2 * (each.form.tip_radius + BEYOND_TIPS), 0.5) for each in toothings)
    drum = max([clamp_diameter(plan.bearing.bore), *under_teeth])
    stem = tube(0, plan.train.stem, top, face)
    bodies: tuple[Body, ...] = tube(0, drum, 0.0, DRUM), *(each.teeth for each in toothings), stem
    bore = Hole(BORE, (0, 0), plan.rules.hole(plan.bearing.bore), 0.0, round(rod_end(plan) - base, 6), "flat", LEAD_IN)
    cuts: list[Cut] = [bore, *clamp_holes(plan, drum, DRUM / 2)]
    if bore.diameter > BRIDGE:  # its roof is too wide to bridge, so it is a cone
        roof = bore.end + ((bore.diameter - BRIDGE) / 2 + LEAD_IN)
        cone = Turning(bore.end).taper(from_diameter=bore.diameter, diameter=BRIDGE - 2 * LEAD_IN, to=roof)
        cuts.append(cone.solid())
    part = Part(
        "centre_pinion" if toothings else "magnet_seat",
        f"Centre pinion, {toothings[0].form.teeth} teeth" if toothings else "Magnet seat",
        Shape(bodies, tuple(cuts)),
        plan.spec.gear_module.material,
        toothings=toothings,
        key=("gear_module.centre_teeth", "gear_module.module", "circuit_module.shaft_sensor.magnet"),
    )
    return _with_pocket(part, plan, 0, face)


def wheel(plan: EncoderPlan, meshes: Meshes, gear: int) -> Part:
    """Its underside is at z = 0. In a cascade it has a pinion too, with the same teeth in every sub-module."""
    levels, train, rules = plan.levels, plan.train, plan.rules
    station = Station(plan, gear)
    base = station.wheel_bottom
    toothings = [cut_teeth(plan, meshes, gear, DRIVEN, 0.0, levels.face)]
    if train.has_pinion(gear):
        top = round(levels.face + levels.pinion_width, 6)
        toothings.append(cut_teeth(plan, meshes, gear, DRIVER, levels.face, top))
    has_magnet = gear in train.magnet_gears
    shoulder = round(levels.carrier - base, 6)
    end = round((plan.magnet_face(1) if has_magnet else levels.lid_top) - base, 6)
    hub = Turning(toothings[-1].teeth.top).step("hub", diameter=station.hub, to=shoulder)
    hub = hub.step("neck", diameter=station.neck, to=end)
    bodies: tuple[Body, ...] = *(each.teeth for each in toothings), hub.solid()
    depth = round(levels.pin_top + CUT_TOLERANCE + plan.rotors[gear].reach + BRIDGE_SAG - base, 6)
    bore = Hole(BORE, (0, 0), rules.hole(station.pin, running=True), 0.0, depth, "flat", LEAD_IN)
    sites = (polar(station.hub / 2 + MARK_PITCH * 2 / 3, MARK_ANGLE * count) for count in range(gear))
    marks = [Hole("mark", site, MARK, levels.face, 0.0) for site in sites] if has_marks(plan) else []
    teeth = " and ".join(str(each.form.teeth) for each in toothings)
    if train.is_coprime:
        name, title = f"wheel_{gear}", f"Wheel, {teeth} teeth"
    else:
        name, title = f"stepped_gear_{gear}", f"Gear {gear}, {teeth} teeth"
        toothings = [replace(each, reported_as=f"stepped_gear_{'a' if gear % 2 else 'b'}") for each in toothings]
    part = Part(
        name,
        title,
        Shape(bodies, (bore, *marks)),
        plan.spec.gear_module.material,
        callouts=(Distance(HUB, 0.0, shoulder, rules.height_tolerance),),
        toothings=tuple(toothings),
        key=(*(COPRIME_KEY if train.is_coprime else KEY), "circuit_module.turn_sensor.magnet"),
    )
    if not has_magnet:
        return part
    from_hub = Distance("hub to pocket", shoulder, round(end - plan.magnet(1).height, 6), rules.height_tolerance)
    return _with_pocket(part, plan, 1, end).extended(callouts=[from_hub])


def _with_pocket(part: Part, plan: EncoderPlan, number: int, face: float) -> Part:
    """The pocket takes the widest magnet of its size."""
    magnet, rules = plan.magnet(number), plan.rules
    floor = round(face - magnet.height, 6)
    pocket = Hole(POCKET, (0, 0), round(rules.hole(magnet.diameter + MAGNET_TOLERANCE), 6), face, floor, "flat")
    part = part.extended(cuts=[pocket], callouts=[Distance(TO_POCKET, 0.0, floor, rules.height_tolerance)])
    return part.with_datums(BORE).toleranced("coaxiality", POCKET, 2 * rules.coaxiality, "A")
