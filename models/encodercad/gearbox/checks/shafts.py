"""Whether each shaft, its key and its bearings stand their loads, and what its bending does to the teeth."""

import math
from collections.abc import Iterator

from encodercad.checks.gears.strength import rated_pair
from encodercad.checks.groups import Place, worst_of_each
from encodercad.checks.remedies import NOTABLE_SHARE
from encodercad.checks.shafts import LIFE_FORMULA, bearing_inputs, shaft_stress
from encodercad.checks.temperature import grease_life, lip_lives
from encodercad.findings import ROUNDING, Check, Details, Finding, Level, Rule, Value, micrometres
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.layout.loads import LoadedShaft, MeshBending, on_bearings, side_load
from encodercad.gearbox.parts.pedestal import OUTER_RING, ring_bolt
from encodercad.gearbox.shafts.bearings import LEAST_PRELOAD, OwnShaft
from encodercad.gearbox.shafts.drives import DriveShaft, SlewingRing
from encodercad.gearbox.shafts.shaft import SEAT_POSITION, Shaft
from encodercad.gearbox.stages import Pair
from encodercad.gearbox.teeth.plan import MOST_DEFLECTION
from encodercad.mechanics.bearings import STATIC_SAFETY, rating_life, set_life
from encodercad.mechanics.gears.strength import MESH_STIFFNESS, STEEL_ELASTICITY
from encodercad.mechanics.shock import peak_force
from encodercad.mechanics.springs import RATE_TOLERANCE
from encodercad.model.joints import Mesh
from encodercad.remedies import Remedy, changing, lowering, raising

SPEED = Rule("bearing_speed", "Speed of the bearings", "r/min")
STATIC_LOAD = Rule("bearing_load", "Static load on a bearing", "N")
LIFE = Rule("bearing_life", "Life of the bearings", "h")
GREASE_LIFE = Rule("grease_life", "Life of the grease", "h")
PRELOAD = Rule("preload", "Preload of the bearings", "mm")
BOLT_LOAD = Rule("slewing_bolts", "Bolts of the slewing bearing", "N")
MOTOR_LOAD = Rule("motor_load", "Side load on the drive", "N")
STRESS = Rule("shaft_stress", "Strength of a shaft", "MPa")
KEY_PRESSURE = Rule("key_pressure", "Hold of a gear or coupling", "MPa")
DEFLECTION = Rule("shaft_deflection", "Bending of the shafts", "um")
FACE_LOAD = Rule("face_load", "Uneven load along the teeth", "MPa")

BOLT_SHARE = 0.4
"""Of its preload: the most that a bolt may be pulled by. Prying and settling take the rest before the joint opens."""
FACE_STIFFNESS_SHARE = 0.85
"""ISO 6336-1: the share of the mesh stiffness that counts for the load along the face."""
RUN_IN_STRESS, RUN_IN = 320.0, (0.5, 0.85)
"""ISO 6336-1: running-in leaves 1 - 320 MPa / contact limit of a misalignment, and 0.85 on hardened teeth.

No material is credited with more than half.
"""


def check_shafts(design: GearboxDesign) -> Iterator[Finding]:
    wanted = design.spec.duty.life_hours, "duty.life_hours"
    greases = []
    for beam, shaft in on_bearings(design.beams):
        limit = shaft.bearing.speed_limit(shielded=shaft.is_greased)
        subject = f"The speed of the bearings of {shaft.name} ({shaft.bearing.name})"
        remedies = lowering(shaft.size_key, "duty.speed")
        yield SPEED.at_most(shaft.speed, limit, subject, remedies, of=shaft.id, parts=(shaft.name,))
        if shaft.is_greased:  # the duty's temperatures are those of the running gearbox, so no warming is added
            parts = (shaft.name,)
            greases.append(grease_life(design, GREASE_LIFE, parts, beam.bearings(), shaft.speed, *wanted, shaft.grease))
    yield from worst_of_each(greases)
    yield from lip_lives(design, *wanted)
    yield from under_load(design)
    if isinstance(ring := design.shafts[-1], SlewingRing):
        yield from _slewing_bearing(design, ring)


def under_load(design: GearboxDesign) -> Iterator[Finding]:
    """The checks that can limit the torque, with their figures."""
    for beam in design.beams:
        shaft = beam.shaft
        remedies = _stronger(beam)
        if isinstance(shaft, OwnShaft):
            yield from _bearings(beam, shaft, remedies)
        elif isinstance(shaft, DriveShaft) and shaft.drive.radial_load:
            yield MOTOR_LOAD.at_most(
                side_load(next(each for each in design.plates if each.shafts[0].name == shaft.name), beam),
                shaft.drive.radial_load,
                f"The side load of {shaft.gear}, as if on the middle of the shaft of {shaft.name},",
                raising(shaft.smaller[0].module_key, f"{shaft.drive.key.removesuffix('.envelope')}.radial_load")
                + lowering("torque"),
                of=shaft.name if shaft.drive.reducers else "",
                parts=(shaft.gear,),
            )
        yield shaft_stress(STRESS, beam, design.instance(shaft.name), remedies, of=shaft.id)
        if key := shaft.key_joint:
            subject = f"The stress at the {key.name} of {shaft.name}"
            remedies = _thicker(shaft) + lowering("torque")
            pressure = key.pressure_per_torque * beam.torque
            place = Place(of=shaft.id, parts=(shaft.gear,))
            yield KEY_PRESSURE.at_most(pressure, key.allowed_pressure, subject, remedies, formula=key.formula, **place)
    if lives := {shaft.name: (beam.life, beam) for beam, shaft in on_bearings(design.beams)}:
        weakest = min(lives.values(), key=lambda each: each[0])[1]
        inputs = {f"the pair of {name}, h": life for name, (life, _) in lives.items()}
        hours = set_life(inputs.values())
        details = Details(parts=(weakest.shaft.name,), formula=LIFE_FORMULA, inputs=inputs)
        yield Value("bearing.life", 60 * design.spec.duty.speed * hours)
        yield _life(weakest.shaft, hours, f"all {2 * len(lives)} bearings together", _stronger(weakest), details)
    for mesh, pair in design.spur_stages:
        yield from _bending(design, mesh, pair)


def _thicker(shaft: Shaft) -> list[Remedy]:
    """An automatic shaft has grown as far as its teeth let it."""
    pair, side = shaft.smaller
    if isinstance(shaft, DriveShaft):  # more teeth would raise its torque
        return raising(pair.module_key, f"{shaft.drive.key}.shaft_diameter")
    larger_teeth = raising(pair.module_key, pair.teeth_keys[side])
    if isinstance(shaft, OwnShaft) and shaft.larger_bearings and not shaft.is_automatic:
        return raising(shaft.spec_key) + larger_teeth
    return larger_teeth


def _stronger(beam: LoadedShaft) -> list[Remedy]:
    """A thicker shaft, or else lower loads: the largest first, and without what is next to nothing beside it."""
    forces = {"torque": sum(each.force for each in beam.loads if each.mesh), "duty.axial_load": beam.axial_load}
    if any(not each.mesh for each in beam.loads):
        forces["duty.radial_load"] = beam.shaft.spec.duty.radial_load
        forces["duty.moment"] = 1000 * beam.shaft.spec.duty.moment / abs(beam.supports[1] - beam.supports[0])
    notable = (key for key in forces if forces[key] >= NOTABLE_SHARE * max(forces.values()))
    return _thicker(beam.shaft) + lowering(*sorted(notable, key=lambda key: -forces[key]))


def _life(shaft: Shaft, hours: float, bearings: str, stronger: list[Remedy], details: Details) -> Check:
    remedies = stronger + lowering("duty.speed", "duty.life_hours")
    return LIFE.at_least(hours, shaft.spec.duty.life_hours, f"The life of {bearings}", remedies, **details)


def _bearings(beam: LoadedShaft, shaft: OwnShaft, remedies: list[Remedy]) -> Iterator[Finding]:
    bearings = beam.bearings()
    place = Place(of=shaft.id, parts=(shaft.name,))
    inputs = bearing_inputs(bearings, ("first bearing", "second bearing"))
    yield STATIC_LOAD.at_most(
        beam.static_load,
        shaft.bearing.static_rating / STATIC_SAFETY,
        f"The load on a bearing of {shaft.name} ({shaft.bearing.name})",
        remedies + (lowering("duty.shock") if shaft.spec.duty.shock else []),
        formula="ISO 76: max(0.6 Fr + 0.5 Fa, Fr) <= C0 / 2, with any shock across the shaft or along it",
        inputs=inputs,
        **place,
    )
    if preload := shaft.preload:
        yield PRELOAD.at_most(
            preload.lowest + shaft.end_play,
            preload.spring.height(LEAST_PRELOAD * max(bearings.radial_loads) / (1 - RATE_TOLERANCE), preload.nested),
            f"The most height of the spring that preloads {shaft.name}",
            remedies,
            because="It is then too weak to keep all balls in contact.",
            formula=f"the height at which the softest spring gives {LEAST_PRELOAD:g} of the larger radial load",
            **place,
        )
    hours = shaft.hours(min(bearings.lives))
    details = Details(formula=LIFE_FORMULA, inputs=inputs | {"speed, r/min": shaft.speed}, **place)
    yield Value(f"bearing_life.{shaft.id}", hours)
    yield _life(shaft, hours, f"the harder worked bearing of {shaft.name} ({shaft.bearing.name})", remedies, details)


def _slewing_bearing(design: GearboxDesign, ring: SlewingRing) -> Iterator[Finding]:
    duty = design.spec.duty
    pair = ring.sides[0][0]
    radial = duty.radial_load + design.train.stages.force(pair) / math.cos(pair.angle)
    tilting = 1000 * duty.moment / ring.bearing.ball_circle
    inputs = {"axial load Fa, N": duty.axial_load, "radial load Fr, N": radial}
    inputs["moment over the balls' circle M / D, N"] = tilting
    parts = (OUTER_RING, ring.gear)
    remedies = changing(f"{pair.key}slewing_bearing")
    remedies += lowering(*(f"duty.{key}" for key in ("moment", "axial_load", "radial_load") if getattr(duty, key)))
    shock = peak_force(1000 * duty.axial_load / 9.81, duty.shock, 0.0)  # the axial load is taken for a weight
    yield STATIC_LOAD.at_most(
        duty.axial_load + 4.37 * tilting + 3.44 * (radial + shock),
        ring.bearing.static_rating / STATIC_SAFETY,
        f"The load on the slewing bearing {ring.bearing.name}",
        remedies + (lowering("duty.shock") if shock else []),
        of=ring.id,
        parts=parts,
        formula="JB/T 2300: Fa + 4.37 M / D + 3.44 (Fr + any shock) <= C0 / 2",
        inputs=inputs,
    )
    hours = ring.hours(rating_life(ring.bearing.dynamic_rating, duty.axial_load + 2 * tilting + 0.75 * radial))
    yield Value(f"bearing_life.{ring.id}", hours)
    yield Value("bearing.life", 60 * duty.speed * hours)
    details = Details(parts=parts, formula="(C / (Fa + 2 M / D + 0.75 Fr))^3 million turns", inputs=inputs)
    for of in (ring.id, ""):  # it is also the whole set of bearings
        yield _life(ring, hours, f"the slewing bearing {ring.bearing.name}", remedies, details | {"of": of})
    yield BOLT_LOAD.at_most(
        (4000 * duty.moment / ring.bearing.inner_bolt_circle + duty.axial_load) / ring.bearing.bolts,
        BOLT_SHARE * ring_bolt(ring).preload,
        "The pull on the hardest worked bolt of the slewing bearing",
        remedies,
        parts=(OUTER_RING,),
        formula=f"(4 M / bolt circle + Fa) / bolts <= {BOLT_SHARE:g} x the preload",
    )


def _bending(design: GearboxDesign, mesh: Mesh, pair: Pair) -> Iterator[Finding]:
    beams = [each for each in design.beams if pair in (each.shaft.driven_in, each.shaft.drives_in)]
    bending = MeshBending(beams, mesh.number, design.spec.pressure_angle)
    remedies = [remedy for each in beams for remedy in _thicker(each.shaft)] + lowering("torque")
    inputs = {"by its drive, along the line of action, um": bending.driven, "by other forces, um": bending.others}
    yield Value(f"shaft_deflection.{mesh.name}", bending.opening)
    yield DEFLECTION.at_most(
        micrometres(bending.opening),
        micrometres(MOST_DEFLECTION * pair.module),
        f"The distance by which the load moves the gears of {mesh.name} apart",
        remedies,
        of=mesh.name,
        parts=tuple(each.shaft.name for each in beams),
        formula=f"bending of both shafts and the give of their balls <= {MOST_DEFLECTION:g} module",
        inputs={name: micrometres(each) for name, each in inputs.items()},
    )
    remedies += lowering("duty.life_hours") if design.spec.material.plastic else []
    skew = bending.skew + sum(each.tilt for each in design.train.shafts[pair])
    found = _face_load(design, mesh, skew, remedies, "fail")
    tilt = _likely_tilt(design, pair, beams)
    if found and found.status == "pass" and tilt:
        is_cocked = design.spec.process == "machined" and any(not load.mesh for each in beams for load in each.loads)
        cut = (each.accuracy.helix / pair.face for each in mesh.toothings if is_cocked)
        found = _face_load(design, mesh, math.hypot(skew + tilt, *cut), remedies, "warn")
    yield from filter(None, [found])


def _likely_tilt(design: GearboxDesign, pair: Pair, beams: list[LoadedShaft]) -> float:
    """Each shaft leans in any direction by half the most that its seats allow, and that an outside load cocks it.

    Seats that are bored through both plates lean alike, but for the twist of one plate against the other.
    """
    own = on_bearings(beams)
    is_paired = sum(shaft.is_bored_through for _, shaft in own) == 2
    twist = next(plates.twist for plates in design.plates if pair in plates.pairs)
    tilts = []
    for beam, shaft in own:
        seats = 0.0 if shaft.overhung_from else shaft.position_tolerance  # a cartridge has both seats in one part
        if is_paired:
            seats = twist * pair.distance / math.sqrt(2)
        elif shaft.rules.process.printed:
            seats = shaft.rules.position_tolerance
        elif shaft.sleeve:
            seats = math.hypot(seats, SEAT_POSITION)
        clearance = 0.0 if all(each.mesh for each in beam.loads) else shaft.play
        tilts.append((seats + clearance) / abs(beam.supports[1] - beam.supports[0]))
    return math.hypot(*tilts)


def _face_load(design: GearboxDesign, mesh: Mesh, skew: float, remedies: list[Remedy], level: Level) -> Check | None:
    """None for teeth that fail their own rating, since the shafts are then not the cause."""
    pair = rated_pair(design, mesh)
    if not pair.face_width:
        return None
    stiffness = FACE_STIFFNESS_SHARE * MESH_STIFFNESS * (pair.mesh.elasticity / STEEL_ELASTICITY) ** 2
    left = min(max(RUN_IN[0], 1 - RUN_IN_STRESS / design.spec.material.contact_limit), RUN_IN[1])
    unevenness = stiffness * 1000 * left * skew * pair.face_width**2 / (2 * pair.mesh.force)
    factor = 1 + unevenness if unevenness <= 1 else 2 * math.sqrt(unevenness)  # beyond 1, part of the face is unloaded
    try:
        even, stress = (
            max(pair.contact_stress(each), pair.root_stress(each), key=lambda found: found.share)
            for each in (pair.load_factor, factor * pair.dynamic_factor)
        )
    except ValueError:  # misshapen teeth
        return None
    if even.share > 1 + ROUNDING:
        return None
    return FACE_LOAD.at_most(
        stress.value,
        stress.limit,
        f"The stress at the end of the teeth of {mesh.name}, which their skewed shafts load unevenly,",
        remedies,
        of=mesh.name,
        parts=mesh.gears,
        otherwise=level,
        formula="ISO 6336-1: the worse of contact and root stress. K H beta is from the bending and the likely errors "
        "of the seats, after running-in; errors of the teeth and of the bearings' rings are taken to wear in",
        inputs={"skew, mrad": 1000 * skew, "K H beta": factor},
    )
