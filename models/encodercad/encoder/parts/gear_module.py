"""The gear module: two housings, and the pins with their gears. The printed one meshes, runs and closes alike."""

import math
from collections.abc import Sequence

from encodercad import catalog
from encodercad.encoder import tolerances
from encodercad.encoder.circuit.spec import Magnet
from encodercad.encoder.parts import gears, housings, pins
from encodercad.encoder.parts.body import gear_screw_holes
from encodercad.encoder.parts.fixing import Fixing, mass_of
from encodercad.encoder.parts.magnets import add_carriers
from encodercad.encoder.plan import GEAR, SHAFT, EncoderPlan
from encodercad.geometry.outlines import direction
from encodercad.geometry.shapes import Placement, Point
from encodercad.mechanics.chains import Chain
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import circular_play
from encodercad.mechanics.shafts import SideLoad, lever_rule
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import DoubleLocation, Journal, Mesh, PlainBearing, ThrustFace
from encodercad.model.screws import ScrewJoint
from encodercad.model.toothings import MeshPlan
from encodercad.spec.base import settled

WIDEST_DRAWN_GAP = 0.008
"""The widest gap between the driving flanks as they are placed, as a share of the centre distance."""
MU_0 = 4e-7 * math.pi
MEAN_PULL = 0.7
"""The pull between turning magnets, as a share of that of two dipoles in line."""
WEAR_RATES = {"steel": 1e-7, "other": 1e-6, "dry": 1e-5}
"""In mm3 for each N and m: greased on steel, greased on anything softer, and dry. Our own figures, unverified."""
MOST_JOURNAL_WEAR = 0.02
"""In mm. The chains do not count wear, and any more would matter to the mesh."""
WEAR_BY_PULL = 0.6
"""The share of it that `magnet: auto` lets the magnets cause."""
HOUSINGS = ("housing_lower", "housing_upper")
PIVOT_KEY = ("gear_module.housing_material", "gear_module.pin_diameter")
WHEEL_KEY = ("gear_module.material", "gear_module.pin_diameter")
FIXING_KEY = ("gear_module.face_width", "gear_module.material", "gear_module.torque")


def add_parts(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
    """Adds the module's parts, and the shaft module's centre pinion, which is cut to suit its meshes."""
    train, levels = plan.train, plan.levels
    builder.place("housing_lower", housings.lower_housing(plan), GEAR, Placement())
    builder.place("housing_upper", housings.upper_housing(plan), GEAR, Placement())
    pin = pins.pin_part(plan)
    for gear in train.numbers:
        builder.place(f"pin_{gear}", pin, GEAR, Placement(*train.axes[gear]), plan.rotors[gear])
    planned = [tolerances.plan_mesh(builder, plan, gear) for gear in train.numbers]
    place = Placement(z=levels.centre_pinion[0])
    builder.place("gear_0", gears.centre_pinion(plan, planned), SHAFT, place, plan.rotors[0])
    meshes = []
    for gear, mesh in zip(train.numbers, planned, strict=True):
        driver = f"pinion_{gear - 1}" if train.driver(gear) else "gear_0"
        lean = (2 * levels.plays.own_lean if train.driver(gear) else levels.plays.lean) / levels.ceiling
        meshes.append(add_mesh(builder, plan, gear, driver, gears.wheel(plan, planned, gear), mesh, lean))
        if train.has_pinion(gear):
            place = Placement(*train.axes[gear], levels.wheel_top(train.level(gear)))
            builder.place(f"pinion_{gear}", gears.pinion(plan, planned, gear), GEAR, place, plan.rotors[gear])
    add_carriers(builder, plan)
    return tuple(meshes)


def add_joints(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Chain, ...]:
    """Adds all that holds the module's parts and that they run on, and gives the chains of their play."""
    _fix_gear(builder, plan, "shaft", "gear_0", gears.pinion_fixing(plan))
    for gear in plan.train.numbers:
        for name in pins.gears_on(plan, gear):
            _fix_gear(builder, plan, f"pin_{gear}", name, gears.gear_fixing(plan))
        _add_pivots(builder, plan, gear)
    close_gear_module(builder, plan, housings.closing_joint(plan))
    return *(tolerances.end_play(builder, plan, gear) for gear in plan.train.numbers), *plan.levels.rim_gaps


def _fix_gear(builder: AssemblyBuilder, plan: EncoderPlan, seat: str, gear: str, fixing: Fixing) -> None:
    teeth = builder.part(gear).toothings[0].teeth
    length = 0.9 * (teeth.top - teeth.bottom)  # less its chamfers
    hub = gears.hub_diameter(teeth.form, fixing.bore)
    torque, mass = settled(plan.spec.gear_module.torque), mass_of(builder, gear)
    fixing.add(builder, seat, gear, length=length, hub_diameter=hub, key=FIXING_KEY, torque=torque, mass=mass)


def _add_pivots(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> None:
    levels, sizes, pin = plan.levels, plan.train.pin, f"pin_{gear}"
    mass = mass_of(builder, *(each.name for each in builder.instances.values() if each.rotor is plan.rotors[gear]))
    # A pin passes through two holes that are out of line until it touches both ends of each.
    freedom = 2 * levels.plays.pivot[0] * levels.ceiling / levels.plate
    offset = tolerances.misalignment(builder, plan, gear)
    in_line = DoubleLocation(pin, HOUSINGS, misalignment=offset, clearance=freedom, key=PIVOT_KEY)
    builder.double_locations.append(in_line)
    for side, housing in enumerate(HOUSINGS):
        bearing = add_bearing(builder, plan, gear, levels.plate - housings.HOLE_EDGE, mass, side)
        add_thrust_face(builder, bearing, housing, sizes.pivot + 2 * housings.HOLE_EDGE, sizes.shoulder - 2 * pins.EDGE)


def add_mesh(
    builder: AssemblyBuilder, plan: EncoderPlan, gear: int, driver: str, wheel: Part, mesh: MeshPlan, lean: float
) -> Mesh:
    """Places a wheel, turned to suit the pinion of the instance `driver`."""
    train, at = plan.train, builder.instances[driver].placement
    toothings = builder.part(driver).toothings[-1], wheel.toothings[0]
    driving, driven = (each.form for each in toothings)
    axis = train.axes[gear]
    angle = meshing.driven_angle(driving, at.angle, driven, direction(axis, at.centre))
    # In the middle of a printed mesh's wide backlash, a wheel would not look engaged.
    distance = math.dist(axis, at.centre)
    too_far = max(0.0, circular_play((driving, driven), distance) / 2 - WIDEST_DRAWN_GAP * distance)
    angle += math.degrees(too_far / driven.pitch_radius)
    place = Placement(*axis, plan.levels.wheel_bottom(train.level(gear)), angle)
    builder.place(f"gear_{gear}", wheel, GEAR, place, plan.rotors[gear])
    wheels_key = "gear_module.wheels" if train.is_coprime else "gear_module.submodule"
    return Mesh(
        gear,
        (driver, f"gear_{gear}"),
        toothings,
        mesh.centre_distance,
        mesh.budget,
        settled(plan.spec.gear_module.torque),
        mesh.key,
        lean=lean,
        sway=plan.levels.mesh_sway if train.driver(gear) else plan.levels.centre_sway,
        teeth_keys=(wheels_key,) if train.driver(gear) else ("gear_module.centre_teeth", wheels_key),
    )


def add_bearing(
    builder: AssemblyBuilder, plan: EncoderPlan, gear: int, length: float, mass: float, side: int | None = None
) -> PlainBearing:
    """Adds the bearing of a wheel on its fixed pin, or the lower (0) or upper (1) `side` of a pin that turns."""
    wheel, pinion = tooth_loads(plan, gear)
    teeth = wheel.force + pinion.force
    pull = 0.0
    if gear in plan.train.magnet_gears:
        magnets = [plan.magnet(number) for number in range(len(plan.magnet_axes))]
        pull = magnet_pull(magnets, plan.magnet_axes, plan.train.magnet_gears.index(gear))
    parts, key = (f"gear_{gear}", f"pin_{gear}"), WHEEL_KEY
    if side is not None:
        parts, key = (f"pin_{gear}", HOUSINGS[side]), PIVOT_KEY
        teeth = sum(each.force * abs(lever_rule(plan.levels.pivots, each.z)[side]) for each in (wheel, pinion))
        pull *= _pull_share(plan, side)
    bearing = PlainBearing(
        *parts,
        diameter=plan.train.pin.pivot,
        length=length,
        clearance=plan.levels.plays.pivot,
        load=teeth + pull,
        steady_load=MEAN_PULL * pull,
        speed=plan.spec.duty.speed * abs(plan.train.ratio(gear)),
        key=(*key, "gear_module.torque", "duty.speed"),
        mass=mass,
        turning_is_outer=side is None,
    )
    builder.plain_bearings.append(bearing)
    builder.journals.append(Journal(*parts))
    return bearing


def add_thrust_face(builder: AssemblyBuilder, bearing: PlainBearing, support: str, inner: float, outer: float) -> None:
    """What turns in `bearing` lies against `support` between these diameters, with its own mass alone."""
    key = tuple(each for each in bearing.key if each != "gear_module.torque")
    turning, speed, mass = bearing.turning, bearing.speed, bearing.mass
    face = ThrustFace(
        turning, support, inner_diameter=inner, outer_diameter=outer, load=0.0, speed=speed, key=key, mass=mass
    )
    builder.thrust_faces.append(face)


def close_gear_module(builder: AssemblyBuilder, plan: EncoderPlan, joint: ScrewJoint) -> None:
    """Adds the screws of the upper housing, any into a body, and the grease."""
    module = builder.instances["housing_lower"].module
    threads = (hole for hole in builder.part("housing_lower").holes if hole.name == housings.CLOSING_THREAD)
    for number, hole in enumerate(threads, 1):
        place = Placement(*hole.centre, plan.levels.lid_top)
        builder.screw(f"screw_housing_{number}", joint, module, place, "housing_lower", hole)
    for number, hole in enumerate(gear_screw_holes(plan) if plan.spec.has_shell else (), 1):
        place = Placement(*hole.centre, plan.levels.screw_heads)
        builder.screw(f"screw_body_{number}", plan.body_joint, module, place, "body", hole)
    if plan.spec.duty.lubrication == "grease" and plan.train.wheels:
        builder.greases.append(catalog.grease_for(*plan.spec.duty.temperature))


def tooth_loads(plan: EncoderPlan, gear: int) -> tuple[SideLoad, SideLoad]:
    """The forces of the teeth on a pin: at its wheel, and at its pinion."""
    levels, level = plan.levels, plan.train.level(gear)
    on_wheel, on_pinion = plan.train.tooth_forces(gear, settled(plan.spec.gear_module.torque))
    wheel = levels.wheel_top(level) - levels.face / 2
    return SideLoad(wheel, on_wheel), SideLoad(wheel + levels.face + levels.gap, on_pinion)


def magnet_pull(magnets: Sequence[Magnet], axes: Sequence[Point], number: int) -> float:
    """In N: the most that the other magnets pull on one, as dipoles that point at each other."""
    others = (other for other in range(len(axes)) if other != number)
    gradient = sum(dipole(magnets[other]) / (math.dist(axes[number], axes[other]) / 1000) ** 4 for other in others)
    return 3 * MU_0 / (2 * math.pi) * dipole(magnets[number]) * gradient


def _pull_share(plan: EncoderPlan, side: int) -> float:
    """What a pull of 1 N on a turn magnet puts on the lower (0) or the upper (1) pivot of its pin."""
    return abs(lever_rule(plan.levels.pivots, plan.magnet_face(1) - plan.magnet(1).height / 2)[side])


def bearable_pull(plan: EncoderPlan, number: int) -> float:
    """In N: the pull on a turn magnet that leaves its pin's upper pivot enough to wear for its other loads."""
    turns = plan.spec.duty.life * abs(plan.train.ratio(plan.train.magnet_gears[number]))
    wear_per_newton = WEAR_RATES["steel"] * math.pi * turns / 1000 / plan.levels.plate
    return WEAR_BY_PULL * MOST_JOURNAL_WEAR / (wear_per_newton * MEAN_PULL * _pull_share(plan, 1))


def dipole(magnet: Magnet) -> float:
    """Its moment in A.m2."""
    return magnet.grade.remanence / 1000 / MU_0 * math.pi / 4 * magnet.diameter**2 * magnet.height * 1e-9
