"""The design of `kind: gear`: one plain or stepped gear, or a ring, standing on z = 0."""

import math
from dataclasses import dataclass, replace

from encodercad import catalog
from encodercad.findings import ObstacleError
from encodercad.gear.spec import GearSpec
from encodercad.gear.teeth import Pair, first_teeth, second_teeth
from encodercad.geometry.shapes import OVERCUT, Cut, Flat, Hole, Keyway, Prism, RadialHole, Shape, Teeth, Thread, polar
from encodercad.mechanics.gears.accuracy import gear_accuracy
from encodercad.mechanics.gears.backlash import thickness_tolerance
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import form_radius
from encodercad.model.callouts import Diameter
from encodercad.model.design import Design, Instance, Part
from encodercad.model.finishing import made_by
from encodercad.model.gears import gear_shape, with_gear_datums
from encodercad.model.joints import Toothing
from encodercad.model.keyways import bore_keyway
from encodercad.model.process_rules import ProcessRules, round_down
from encodercad.spec.coupon import measured_process

BORE_FIT = "H7"
"""The usual fit of a stock gear's bore."""
KEYWAY_FIT = "JS9"
"""The normal fit of a hub's keyway in DIN 6885."""
BROACHED_FIT = "H9"
"""The fit across flats, which are broached or cut by wire, and cannot be reamed."""
DRILL_STEP = 0.1
"""How much larger than usual a tap drill may be, in pitches."""
HUB_CHAMFER = 0.1
"""The chamfer of a hub, as a share of its wall."""
SEAT_FIT = "h7"
"""The fit of the diameter that locates a gear without a bore: the outside of a ring, or a hub."""
_CORNERS = {"hexagon": 6, "square": 4}


class Bore:
    """A bore as it is drawn, with its process's allowance. Its keyway, flat or set screw faces +X. Sizes are in mm.

    `diameter` is that of a round hole, and 0 if there is none. `cut`, besides it or in its place, has no length yet.
    `front` is how far the opening reaches along +X, and `reach` how far in any direction.
    `front_width` is that of the flat surface at the front: the keyway's floor, or a flat.
    """

    cut: Keyway | Flat | Prism | None = None
    notes: tuple[str, ...] = ()
    front_width = 0.0

    def __init__(self, spec: GearSpec, rules: ProcessRules) -> None:
        size = rules.hole(spec.bore) if spec.bore and not spec.internal else 0.0
        self.diameter = size if spec.bore_shape == "round" and not spec.bore_flat else 0.0
        self.front = self.reach = size / 2
        if spec.keyway:
            width, depth = spec.keyway.sizes(spec.bore)
            self.cut = bore_keyway(size, rules.hole(width), depth, (0.0, 0.0), rules.fit(KEYWAY_FIT))
            self.front, self.front_width = self.cut.floor, self.cut.width
            self.reach = math.hypot(self.front, self.front_width / 2)
        elif spec.bore_flat:
            across = rules.hole(spec.bore_flat)
            self.cut = Flat("bore", size, across, 0.0, 0.0, in_bore=True, fit=rules.fit(BROACHED_FIT))
            self.front, self.front_width = self.cut.distance, self.cut.width
        elif count := _CORNERS.get(spec.bore_shape):
            self.reach /= math.cos(math.pi / count)
            self.front_width = size * math.tan(math.pi / count)
            self.cut = Prism(tuple(polar(self.reach, 360 * (each + 0.5) / count) for each in range(count)), 0.0, 0.0)
            fitted = f"{size:.6g} {rules.fit(BROACHED_FIT) or ''}".strip()
            self.notes = (f"Bore: a {spec.bore_shape}, right through, {fitted} across flats.",)


@dataclass(frozen=True, kw_only=True)
class GearDesign(Design):
    spec: GearSpec
    rules: ProcessRules
    bore: Bore
    pair: Pair | None


def design_gear(spec: GearSpec) -> Design:
    rules = ProcessRules(measured_process(spec.process or "machined", spec.coupon))
    spec = spec.model_copy(update={"grade": rules.grade(spec.grade)})
    try:
        first = first_teeth(spec, rules)
        pair = Pair(spec, first.form, keys) if (keys := spec.mate or spec.pinion) else None
    except ObstacleError as obstacle:
        return Design(spec, obstacles=(obstacle.check,))
    first = replace(first, form=pair.gear) if pair else first
    toothings = [replace(toothing_of(spec, "", first), measuring_pin=spec.measuring_pin)]
    values = sizes_of(first.form, "")
    if spec.internal:
        values["outside_diameter"] = first.rim
        values["profile_shift.iso"] = 0.0 - first.form.profile_shift
    if spec.second:
        toothings.append(toothing_of(spec, "second", second_teeth(spec, spec.second, rules)))
        values |= sizes_of(toothings[1].form, ".second")
    bore = Bore(spec, rules)
    part = _part(spec, tuple(toothings), bore, pair, rules)
    gear = (Instance("gear_0", part, "gears"),)
    return GearDesign(
        spec=spec, instances=gear, values=values, process=part.process, bed=spec.bed, rules=rules, bore=bore, pair=pair
    )


def toothing_of(spec: GearSpec, name: str, teeth: Teeth) -> Toothing:
    """The grade gives the tolerance of tooth thickness, and the thinning of the spec is its middle."""
    form = teeth.form
    accuracy = gear_accuracy(spec.grade, form.module, 2 * form.pitch_radius, teeth.helix_width)
    half = round(thickness_tolerance(form, accuracy) / 2, 3)
    limits = form.thinning - half, form.thinning + half
    return Toothing(name, teeth, spec.grade, accuracy, *limits, name and f"{name}.", measuring_with=spec.measuring_with)


def sizes_of(form: ToothForm, suffix: str) -> dict[str, float]:
    sizes = {
        "profile_shift": form.profile_shift,
        "pitch_diameter": 2 * form.pitch_radius,
        "base_diameter": 2 * form.base_radius,
        "tip_diameter": 2 * form.tip_radius,
        "root_diameter": 2 * form.root_radius,
        "form_diameter": 2 * form_radius(form),
        "tooth_thickness": form.thickness,
    }
    if form.helix_angle:
        sizes["transverse_module"] = form.transverse_module
        sizes["transverse_pressure_angle"] = form.transverse_pressure_angle
        sizes["lead"] = 2 * math.pi / abs(form.twist_rate)
    return {name + suffix: size for name, size in sizes.items()}


def _part(spec: GearSpec, toothings: tuple[Toothing, ...], bore: Bore, pair: Pair | None, rules: ProcessRules) -> Part:
    first = toothings[0].teeth
    style = "herringbone" if first.herringbone else "helical" if first.form.helix_angle else "spur"
    style = f"internal {style}".removesuffix(" spur") if spec.internal else style
    title = f"{style.capitalize()} gear, {' and '.join(str(each.form.teeth) for each in toothings)} teeth"
    notes = bore.notes
    if pair and spec.mate:
        notes += (
            f"Runs with a gear of {pair.mate.teeth} teeth and a profile shift of {pair.mate.profile_shift:z.4f}, "
            f"at a centre distance of {pair.centre_distance:.3f}.",
        )
    part = Part("gear", title, _shape(spec, toothings, bore, rules), spec.material, toothings=toothings, notes=notes)
    if not rules.process.printed:
        part = _with_datum(spec, part)
    if spec.process:
        key = ("outside_diameter",) if spec.internal else ("bore", "teeth", "module", *(["hub"] if spec.hub else []))
        part = made_by(replace(part, key=key), rules.process)
    return part


def _shape(spec: GearSpec, toothings: tuple[Toothing, ...], bore: Bore, rules: ProcessRules) -> Shape:
    hub_diameter, hub_length = (spec.hub.diameter, spec.hub.length) if spec.hub else (0.0, 0.0)
    hub_wall = max(0.0, hub_diameter / 2 - bore.reach - spec.bore_chamfer)
    turned = gear_shape(
        [toothing.teeth for toothing in toothings],
        bore.diameter,
        bore_chamfer=spec.bore_chamfer,
        bore_fit=rules.fit(BORE_FIT),
        hub_diameter=hub_diameter,
        hub_above=hub_length,
        hub_chamfer=round_down(HUB_CHAMFER * hub_wall, 0.1) if bore.cut else HUB_CHAMFER * hub_wall,
    )
    shoulder = toothings[-1].teeth.top
    cuts: list[Cut] = [replace(bore.cut, top=shoulder + hub_length)] if bore.cut else []
    if spec.hub and spec.hub.set_screw:
        cuts.append(_set_screw_hole(catalog.screw(spec.hub.set_screw), hub_diameter, shoulder + hub_length / 2, bore))
    return Shape(turned.bodies, (*turned.cuts, *cuts))


def _with_datum(spec: GearSpec, part: Part) -> Part:
    """The datum is what locates the gear. A solid gear without a hub has nothing but its teeth."""
    teeth = part.toothings[-1].teeth
    if spec.internal:
        seat = Diameter("outside", teeth.rim, spec.face_width / 2, SEAT_FIT)
    elif spec.bore:
        return with_gear_datums(part, "bore")
    elif spec.hub:
        seat = Diameter("hub", spec.hub.diameter, teeth.top + spec.hub.length / 2, SEAT_FIT)
    else:
        return part
    return with_gear_datums(replace(part, callouts=(seat,)), seat.name)


def _set_screw_hole(size: catalog.Screw, hub_diameter: float, height: float, bore: Bore) -> RadialHole:
    """It ends where all of its edge is inside the bore or the keyway."""
    inscribed = bore.diameter / 2 or bore.front
    in_the_round = math.sqrt(max(0.0, inscribed**2 - size.diameter**2 / 4))
    opens = bore.front if size.diameter <= bore.front_width else in_the_round
    mouth = hub_diameter / 2
    end = max(0.0, round_down(opens - OVERCUT, 0.05))
    # A hole that just touches both sides of a keyway, as M6 does one of 5 mm, would leave edges of no thickness.
    touches = abs(size.tap_drill - bore.front_width) < DRILL_STEP * size.pitch / 2
    drill = round(size.tap_drill + DRILL_STEP * size.pitch, 2) if touches else size.tap_drill
    thread = Thread(size.name, size.diameter, mouth - end)
    return RadialHole(Hole("set screw", (0.0, 0.0), drill, mouth, end, thread=thread), 0.0, height)
