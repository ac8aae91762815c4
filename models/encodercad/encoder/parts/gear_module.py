"""The gear module: the two housings, and between them the pins with their gears."""

import math
from collections.abc import Sequence
from dataclasses import replace

from encodercad import catalog
from encodercad.encoder import tolerances
from encodercad.encoder.circuit.spec import Magnet
from encodercad.encoder.parts import gears, housings, pins
from encodercad.encoder.parts.body import gear_screw_holes
from encodercad.encoder.parts.fixing import Fixing, mass_of
from encodercad.encoder.parts.magnets import add_carriers
from encodercad.encoder.plan import GEAR, SHAFT, EncoderPlan
from encodercad.geometry.shapes import Placement, Point
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import circular_play
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.shafts import SideLoad, lever_rule
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import DoubleLocation, Journal, Mesh, PlainBearing, ThrustFace
from encodercad.model.screws import ScrewJoint
from encodercad.model.toothings import MeshPlan
from encodercad.spec.base import settled

WIDEST_DRAWN_GAP = 0.008
"""Between the driving flanks as they are placed, as a share of the centre distance."""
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
BEARING_KEY = ("gear_module.housing_material", "gear_module.pin_diameter", "gear_module.torque", "duty.speed")


def add_parts(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
    """Also adds the centre pinion, which belongs to the shaft module but is cut to suit its meshes."""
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
        if train.driver(gear):
            driver, lean, sway = f"pinion_{gear - 1}", 2 * levels.plays.own_lean, levels.mesh_sway
        else:
            driver, lean, sway = "gear_0", levels.plays.lean, levels.centre_sway
        placed = add_mesh(builder, plan, gear, driver, gears.wheel(plan, planned, gear), mesh, lean / levels.ceiling)
        meshes.append(replace(placed, sway=sway))
        if train.has_pinion(gear):
            place = Placement(*train.axes[gear], levels.wheel_top(train.level(gear)))
            builder.place(f"pinion_{gear}", gears.pinion(plan, planned, gear), GEAR, place, plan.rotors[gear])
    add_carriers(builder, plan)
    return tuple(meshes)


def add_mesh(
    builder: AssemblyBuilder, plan: EncoderPlan, gear: int, driver: str, wheel: Part, mesh: MeshPlan, lean: float
) -> Mesh:
    """Places a wheel, turned to suit the pinion of the instance `driver`."""
    train, pinion = plan.train, builder.instances[driver]
    toothings = pinion.part.toothings[-1], wheel.toothings[0]
    x, y = train.axes[gear]
    angle = _meshing_angle(toothings[0].form, pinion.placement, toothings[1].form, x, y)
    place = Placement(x, y, plan.levels.wheel_bottom(train.level(gear)), angle)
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
        teeth_keys=(wheels_key,) if train.driver(gear) else ("gear_module.centre_teeth", wheels_key),
    )


def add_joints(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    """All that holds the module's parts, and that they run on."""
    _fix_gear(builder, plan, "shaft", "gear_0", gears.pinion_fixing(plan))
    for gear in plan.train.numbers:
        for name in pins.gears_on(plan, gear):
            _fix_gear(builder, plan, f"pin_{gear}", name, gears.gear_fixing(plan))
        _add_bearings(builder, plan, gear)
    close_gear_module(builder, plan, housings.closing_joint(plan))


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
    if plan.spec.duty.lubrication == "grease" and plan.train.stages:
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


def pull_on(plan: EncoderPlan, gear: int) -> float:
    """The same for a gear of this plan, which may have no magnet."""
    if gear not in plan.train.magnet_gears:
        return 0.0
    magnets = [plan.magnet(number) for number in range(len(plan.magnet_axes))]
    return magnet_pull(magnets, plan.magnet_axes, plan.train.magnet_gears.index(gear))


def pull_shares(plan: EncoderPlan) -> tuple[float, float]:
    """What a pull of 1 N on a turn magnet puts on the lower and on the upper pivot of its pin."""
    lower, upper = lever_rule(plan.levels.pivots, plan.magnet_face(1) - plan.magnet(1).height / 2)
    return abs(lower), abs(upper)


def bearable_pull(plan: EncoderPlan, number: int) -> float:
    """In N: the pull on a turn magnet that leaves its pin's upper pivot enough to wear for its other loads."""
    turns = plan.spec.duty.life * abs(plan.train.ratio(plan.train.magnet_gears[number]))
    wear_per_newton = WEAR_RATES["steel"] * math.pi * turns / 1000 / plan.levels.plate
    return WEAR_BY_PULL * MOST_JOURNAL_WEAR / (wear_per_newton * MEAN_PULL * pull_shares(plan)[1])


def dipole(magnet: Magnet) -> float:
    """Its moment in A.m2."""
    return magnet.grade.remanence / 1000 / MU_0 * math.pi / 4 * magnet.diameter**2 * magnet.height * 1e-9


def _meshing_angle(driver: ToothForm, at: Placement, driven: ToothForm, x: float, y: float) -> float:
    """In degrees. In the middle of a printed mesh's wide backlash, a wheel would not look engaged."""
    direction = math.degrees(math.atan2(y - at.y, x - at.x))
    distance = math.dist((x, y), at.centre)
    too_far = max(0.0, circular_play((driver, driven), distance) / 2 - WIDEST_DRAWN_GAP * distance)
    return meshing.driven_angle(driver, at.angle, driven, direction) + math.degrees(too_far / driven.pitch_radius)


def _fix_gear(builder: AssemblyBuilder, plan: EncoderPlan, seat: str, gear: str, fixing: Fixing) -> None:
    teeth = builder.part(gear).toothings[0].teeth
    fixing.add(
        builder,
        seat,
        gear,
        length=0.9 * (teeth.top - teeth.bottom),  # less its chamfers
        hub_diameter=gears.hub_diameter(teeth.form, fixing.bore),
        key=("gear_module.face_width", "gear_module.material", "gear_module.torque"),
        torque=settled(plan.spec.gear_module.torque),
        mass=mass_of(builder, gear),
    )


def _add_bearings(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> None:
    levels, sizes, rotor = plan.levels, plan.train.pin, plan.rotors[gear]
    pin = f"pin_{gear}"
    mass = mass_of(builder, *(each.name for each in builder.instances.values() if each.rotor is rotor))
    speed = plan.spec.duty.speed * abs(rotor.ratio)
    # A pin passes through two holes that are out of line until it touches both ends of each.
    freedom = levels.plays.pivot[0] * levels.ceiling / levels.plate
    misalignment = tolerances.misalignment(builder, plan, gear)
    builder.double_locations.append(
        DoubleLocation(pin, HOUSINGS, misalignment=misalignment, clearance=2 * freedom, key=BEARING_KEY[:2])
    )
    hole = sizes.pivot + 2 * housings.HOLE_EDGE
    pull = pull_on(plan, gear)
    for side, housing in enumerate(HOUSINGS):
        builder.journals.append(Journal(pin, housing))
        load = sum(each.force * abs(lever_rule(levels.pivots, each.z)[side]) for each in tooth_loads(plan, gear))
        pulled = pull * pull_shares(plan)[side]
        builder.plain_bearings.append(
            PlainBearing(
                pin,
                housing,
                diameter=sizes.pivot,
                length=levels.plate - housings.HOLE_EDGE,
                clearance=levels.plays.pivot,
                load=load + pulled,
                steady_load=MEAN_PULL * pulled,
                speed=speed,
                key=BEARING_KEY,
                mass=mass,
                turning_is_outer=False,
            )
        )
        builder.thrust_faces.append(
            ThrustFace(
                pin,
                housing,
                inner_diameter=hole,
                outer_diameter=sizes.shoulder - 2 * pins.EDGE,
                load=0.0,
                speed=speed,
                key=BEARING_KEY[:2] + BEARING_KEY[3:],
                mass=mass,
            )
        )
