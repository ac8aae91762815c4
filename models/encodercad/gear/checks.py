"""Checks a single gear's body, and how it runs with the mate that its spec names."""

import math
from collections.abc import Iterator
from dataclasses import replace

from encodercad import catalog
from encodercad.checks.gears import meshes
from encodercad.checks.gears.strength import RatedGear, RatedPair, rating_findings
from encodercad.checks.gears.teeth import LARGE_SHIFT, KeyedTeeth, check_form, rim_thickness
from encodercad.checks.groups import Place
from encodercad.findings import Check, Finding, Rule, Value
from encodercad.gear.design import Bore, GearDesign, sizes_of, toothing_of
from encodercad.gear.spec import GearSpec, Hub
from encodercad.gear.teeth import Pair
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import circular_play
from encodercad.mechanics.gears.interference import rolled_gap, trochoid_margin
from encodercad.mechanics.gears.tooth import DEDENDUM
from encodercad.model.design import Design
from encodercad.model.joints import Toothing
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import least_engagement
from encodercad.model.toothings import LEAST_CONTACT_RATIO, UNBROKEN_CONTACT
from encodercad.remedies import Remedy, changing, lowering, raising, setting
from encodercad.spec.fields import value_at
from encodercad.spec.numbers import INCH

RING_BORE = Rule("bore", "Bore in a ring")
INCHES = Rule("inches", "Sizes that look like inches", "mm")
ROOT_DEPTH = Rule("dedendum", "Depth of the roots")
HERRINGBONE_APEX = Rule("herringbone_apex", "Cutting herringbone teeth")
HUB_WALL = Rule("hub_wall", "Wall of the hub", "mm")
SET_SCREW_WALL = Rule("set_screw_wall", "Wall beside the set screw", "mm")
SET_SCREW_THREAD = Rule("set_screw_thread", "Thread of the set screw", "mm")
TRANSVERSE_CONTACT = Rule("transverse_contact_ratio", "Teeth in contact across the helix")

PLACE = Place(of="", parts=("gear_0",))
LEAST_WORKING_ANGLE = 0.01
"""The working pressure angle in degrees below which the base circles leave no line of action."""
FEWEST_THREADS = 2
"""Fewer turns of thread strip when a set screw is tightened."""
WIDEST_FACE = 20
"""The widest usual face, in modules. A size looks like inches if it stays below this once it is taken for inches."""
_SIZES = ("face_width", "bore", "bore_flat", "hub.diameter", "hub.length", "keyway.width", "keyway.depth")


def check_body(design: GearDesign) -> Iterator[Finding]:
    spec = design.spec
    form = design.parts[0].toothings[0].form
    yield from _inches(spec)
    if spec.internal and spec.bore:
        text = f"The bore is not made: a ring's opening is its tip circle, of {2 * form.tip_radius:.3f} mm."
        no_bore = {"bore": 0, "bore_chamfer": 0} if spec.bore_chamfer else {"bore": 0}
        yield RING_BORE.found("warn", text, setting(no_bore), **PLACE)
    if form.cutter.depth < spec.dedendum != DEDENDUM:
        depth = form.cutter.depth
        text = f"The cutter ends in a point {depth:.3f} modules deep, short of the {spec.dedendum:g} that are asked."
        remedies = lowering("dedendum", "pressure_angle")
        yield ROOT_DEPTH.found("warn", text, remedies, value=depth, limit=spec.dedendum, **PLACE)
    if spec.herringbone and design.rules.process.name == "machined":
        text = "The two helices meet without a groove, so no hob can run out. Such teeth are shaped or milled."
        yield HERRINGBONE_APEX.found("warn", text, setting({"herringbone": False}) + changing("process"), **PLACE)
    if spec.hub:
        yield from _hub(spec, spec.hub, design.bore, design.rules.process.least_wall)


def _inches(spec: GearSpec) -> Iterator[Check]:
    """Whoever gives a diametral pitch thinks in inches, and a bare number is still in mm."""
    pitch = INCH / spec.module
    if not spec.diametral_pitch and not math.isclose(pitch, round(pitch)):
        return
    least = WIDEST_FACE * spec.module / INCH
    if (smallest := min(spec.face_width, spec.bore or math.inf)) < least:
        data = spec.model_dump()
        largest = max(spec.teeth, WIDEST_FACE) / pitch if spec.face_width < least else least
        sizes = {key: f"{size:g} in" for key in _SIZES if 0 < (size := value_at(data, key) or 0) < largest}
        text = f"A size of {smallest:g} mm on a gear of {pitch:.4g} DP looks like inches. A bare number is in mm."
        yield INCHES.found("warn", text, setting(sizes), value=smallest, limit=least, **PLACE)


def _hub(spec: GearSpec, hub: Hub, bore: Bore, least_wall: float) -> Iterator[Check]:
    if bore.cut:
        subject = "The wall of the hub at the furthest point of the bore"
        remedies = setting({"hub.diameter": round_up(2 * (bore.reach + least_wall), 0.1)})
        yield HUB_WALL.at_least(hub.diameter / 2 - bore.reach, least_wall, subject, remedies, **PLACE)
    if not hub.set_screw:
        return
    screw = catalog.screw(hub.set_screw)
    subject = "The wall between the set screw's thread and the end of the hub"
    remedies = setting({"hub.length": round_up(screw.diameter + 2 * least_wall, 0.1)}) + lowering("hub.set_screw")
    yield SET_SCREW_WALL.at_least((hub.length - screw.diameter) / 2, least_wall, subject, remedies, **PLACE)
    thread = hub.diameter / 2 - bore.front
    usual = least_engagement(screw, spec.material)
    strips = thread < FEWEST_THREADS * screw.pitch
    yield SET_SCREW_THREAD.at_least(
        thread,
        FEWEST_THREADS * screw.pitch if strips else usual,
        f"The length of the {screw.name} thread in the hub",
        setting({"hub.diameter": round_up(2 * (bore.front + usual), 0.1)}) + lowering("hub.set_screw"),
        otherwise="fail" if strips else "warn",
        **PLACE,
    )


def check_pair(design: GearDesign) -> Iterator[Finding]:
    if not (pair := design.pair):
        return
    spec = design.spec
    own = design.parts[0].toothings[0]
    if pair.working_angle < LEAST_WORKING_ANGLE:
        where = "this centre distance" if pair.is_spread else "any centre distance"
        text = f"The gears of {pair.gear.teeth} and {pair.mate.teeth} teeth cannot mesh at {where}."
        shifts = (lowering if spec.internal else raising)(f"{pair.section}.profile_shift") + raising("profile_shift")
        yield meshes.TOOTH_OVERLAP.found("fail", text, pair.full_mesh or shifts, **PLACE)
        return
    yield Value("centre_distance", pair.centre_distance)
    yield Value("working_pressure_angle", pair.working_angle)
    yield from _contact(pair, own.teeth.helix_width)
    yield from _interference(pair)
    if spec.mate:
        yield from (Value(*size) for size in sizes_of(pair.mate, ".mate").items())
        name = f"the {pair.mate.teeth} teeth of the mate"
        thicker = lowering("thinning") if spec.thinning else []
        mate = KeyedTeeth(pair.mate, name, PLACE | {"of": "mate"}, design.process, "mate.", thicker=thicker)
        if spec.mate.centre_distance and not pair.is_spread:
            mate = replace(mate, shift_follows=("profile_shift", "mate.centre_distance"))
        yield from check_form(mate)
        yield from _backlash(spec, pair, own, _mate_toothing(spec, pair, own))
    if rated := rated_mate_pair(design):
        yield from _strength(rated, own, pair.working_angle)


def _mate_toothing(spec: GearSpec, pair: Pair, own: Toothing) -> Toothing:
    return toothing_of(spec, "mate", replace(own.teeth, form=pair.mate, rim=0.0))


def _contact(pair: Pair, helix_width: float) -> Iterator[Finding]:
    """A helix adds its overlap, but only where the involutes meet at all."""
    ratio = meshing.contact_ratio(pair.gear, pair.mate, pair.centre_distance)
    overlap = meshing.overlap_ratio(pair.gear, helix_width)
    yield Value("contact_ratio", ratio)
    yield Value("overlap_ratio", overlap)
    total = ratio + overlap if ratio else 0.0
    is_broken = total < UNBROKEN_CONTACT
    remedies = _more_contact(pair)
    yield meshes.CONTACT_RATIO.at_least(
        total,
        UNBROKEN_CONTACT if is_broken else LEAST_CONTACT_RATIO,
        f"The contact ratio of the gear and its {pair.section}" + (", with their overlap," if overlap else ""),
        remedies,
        otherwise="fail" if is_broken else "warn",
        **PLACE,
    )
    if overlap and not is_broken and ratio < UNBROKEN_CONTACT:
        text = f"The transverse contact ratio is {ratio:.3g}, and ISO 6336 rates none below 1."
        yield TRANSVERSE_CONTACT.found("warn", text, remedies, value=ratio, limit=UNBROKEN_CONTACT, **PLACE)


def _more_contact(pair: Pair) -> list[Remedy]:
    gear = pair.gear
    taller = lowering("inside_diameter") if gear.internal and gear.tip_shortening else raising("addendum")
    if min(gear.tip_thickness, pair.mate.tip_thickness) <= 0:  # a pointed tooth gets no taller
        taller = []
    if abs(gear.profile_shift) >= LARGE_SHIFT:
        return [*pair.full_mesh, Remedy("profile_shift", "lower" if gear.profile_shift > 0 else "raise"), *taller]
    shifts = changing("profile_shift", f"{pair.section}.profile_shift")
    return pair.full_mesh + taller + shifts + raising(f"{pair.section}.teeth", "teeth") + changing("pressure_angle")


def _interference(pair: Pair) -> Iterator[Check]:
    gear, mate = pair.gear, pair.mate
    distance = pair.centre_distance
    remedies = raising("dedendum") + changing("profile_shift") + lowering("addendum")
    if gear.internal:
        clear = round_up(2 * meshing.least_tip_radius(mate, gear, distance), 0.001)
        teeth, shift = f"{pair.section}.teeth", f"{pair.section}.profile_shift"
        clear_roots = setting({"inside_diameter": clear}) + raising(teeth, shift)
        clear_tips = raising("profile_shift", "teeth") + lowering(teeth)
        yield from meshes.ring_interferences(
            mate, gear, [distance], PLACE, clear_roots=clear_roots, clear_tips=clear_tips, trimming="warn"
        )
        tips_dig = clear > 2 * gear.tip_radius + 0.001 and trochoid_margin(mate, gear, distance) >= 0
        remedies = clear_roots if tips_dig else clear_tips
    if pair.is_spread and circular_play((gear, mate), distance) < 0:
        remedies = pair.full_mesh
    gap = rolled_gap(gear, mate, distance) if pair.is_spread else meshes.loaded_gap(mate, gear)
    subject = f"The gap between the gear and its {pair.section}, rolled through a pitch,"
    yield meshes.TOOTH_OVERLAP.at_least(gap, -meshes.ROLLING_ERROR * gear.module, subject, remedies, **PLACE)


def _backlash(spec: GearSpec, pair: Pair, own: Toothing, mate: Toothing) -> Iterator[Finding]:
    """The backlash from the limits of tooth thickness alone: without a housing, nothing else is known."""
    least, middle, most = (
        round(circular_play(forms, pair.centre_distance), 9) + 0.0
        for forms in ((own.thickest, mate.thickest), (own.form, mate.form), (own.thinnest, mate.thinnest))
    )
    yield from (Value("backlash", middle), Value("backlash_min", least), Value("backlash_max", most))
    lack = -least * pair.gear.helix_cosine
    if not spec.tooth_thickness:
        remedies = setting({"thinning": round_up(spec.thinning + lack / 2, 0.001)})
    elif pair.is_spread:
        remedies = setting({"tooth_thickness": round_down(spec.tooth_thickness - lack, 0.001)})
    else:
        remedies = []  # the centre distance follows the thickness, so only the user's housing can add play
    subject = "The backlash of the thickest teeth at the exact centre distance"
    because = "Runout, heat and the housing's tolerance take more of it."
    yield meshes.BACKLASH.at_least(least, 0.0, subject, remedies, otherwise="warn", because=because, **PLACE)


def rated_mate_pair(design: Design) -> RatedPair | None:
    """The gear and its mate under load. None without a `mate.torque`, or without a line of action."""
    if not isinstance(design, GearDesign):
        return None
    spec = design.spec
    pair = design.pair
    if not (pair and spec.mate) or spec.mate.torque is None or pair.working_angle < LEAST_WORKING_ANGLE:
        return None
    (part,) = design.parts
    own = part.toothings[0]
    gear = RatedGear("the gear", "", own, part.material, rim_thickness(part.shape, own.teeth))
    mate = RatedGear("its mate", ".mate", _mate_toothing(spec, pair, own), part.material)
    is_pinion = not own.form.internal and own.form.teeth <= pair.mate.teeth
    share = 1.0 if is_pinion else pair.mate.teeth / own.form.teeth
    gears = (gear, mate) if is_pinion else (mate, gear)
    return RatedPair(gears, pair.centre_distance, spec.face_width, spec.mate.torque * share, spec.mate.speed / share)


def _keys_of(*names: str) -> list[str]:
    return [f"mate.{name}" if name in ("speed", "torque") else name for name in names]


def _strength(rated: RatedPair, own: Toothing, angle: float) -> Iterator[Finding]:
    findings = list(rating_findings(rated, PLACE, _keys_of))
    yield from findings
    if any(isinstance(each, Value) for each in findings):
        yield Value("rated_torque", rated.capacity() * own.form.teeth / rated.mesh.pinion.teeth)
    along_the_line_of_action = rated.mesh.force * own.form.pitch_radius / own.form.base_radius
    yield Value("radial_force", along_the_line_of_action * math.sin(math.radians(angle)))
    if own.form.helix_angle and not own.teeth.herringbone:
        yield Value("axial_force", rated.mesh.force * abs(math.tan(math.radians(own.form.helix_angle))))
