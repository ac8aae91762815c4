"""The printed gear module. Each wheel turns on a fixed steel pin, between two thin steel washers. Sizes are in mm."""

import math
from dataclasses import replace

from encodercad import catalog
from encodercad.catalog import ShimRing
from encodercad.encoder.parts.fixing import mass_of
from encodercad.encoder.parts.gear_module import add_bearing, add_mesh, add_thrust_face, close_gear_module
from encodercad.encoder.parts.magnets import place_magnet
from encodercad.encoder.plan import GEAR, SHAFT, EncoderPlan
from encodercad.encoder.printed import chains, gears, housings
from encodercad.encoder.printed.levels import DRUM, MAGNET_TOLERANCE, WASHER, Station
from encodercad.encoder.printed.sections import bar, mass_as_printed
from encodercad.encoder.printed.shaft import add_set_screws, add_shaft, holder_of
from encodercad.geometry.outlines import tube
from encodercad.geometry.print_pose import WALL
from encodercad.geometry.shapes import Placement, Shape
from encodercad.mechanics.chains import Chain
from encodercad.model.bought_parts import file_stem
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import Bond, Cantilever, DoubleLocation, Journal, Mesh

STEEL = catalog.material("3Cr13")
"""Pins and washers are checked as magnetic, so that any steel will do."""
PIN_KEY = ("gear_module.pin_diameter",)


def add_parts(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
    """Adds the shaft, the housings, the gears and the magnets. The centre pinion is cut to suit its meshes."""
    add_shaft(builder, plan)
    module = GEAR if plan.train.wheels else SHAFT  # without gears, the housings only hold the shaft under its board
    train, levels = plan.train, plan.levels
    builder.place("housing_lower", housings.lower_housing(plan), module, Placement())
    builder.place("housing_upper", housings.upper_housing(plan), module, Placement())
    planned = [chains.plan_mesh(builder, plan, gear) for gear in train.numbers]
    place = Placement(z=round(levels.centre_pinion[0] - DRUM, 6))
    builder.place(holder_of(plan, 0), gears.centre_pinion(plan, planned), SHAFT, place, plan.rotors[0])
    meshes = []
    for gear, mesh in zip(train.numbers, planned, strict=True):
        driver = train.driver(gear)
        lean = sum(Station(plan, each).lean for each in (driver, gear) if each)
        meshes.append(add_mesh(builder, plan, gear, f"gear_{driver}", gears.wheel(plan, planned, gear), mesh, lean))
    for number, gear in enumerate(train.magnet_gears):
        _add_magnet(builder, plan, number, holder_of(plan, gear))
    return tuple(meshes)


def add_joints(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Chain, ...]:
    """Adds all that holds the module's parts and that they run on, and gives the chains of their play."""
    add_set_screws(builder, holder_of(plan, 0))
    for gear in plan.train.numbers:
        _add_pin(builder, plan, gear)
    close_gear_module(builder, plan, housings.closing_joint(plan))
    plays = tuple(chains.end_play(builder, plan, gear) for gear in plan.train.numbers)
    return (*plays, chains.rim_gap(plan)) if plays else ()


def _add_magnet(builder: AssemblyBuilder, plan: EncoderPlan, number: int, gear: str) -> None:
    name, magnet = f"magnet_{number}", plan.magnet(number)
    part = place_magnet(builder, plan, number, gear, MAGNET_TOLERANCE)
    bond = Bond(
        name,
        gear,
        diameter=magnet.diameter,
        length=magnet.height,
        hub_diameter=Station(plan, 1).neck if number else plan.train.stem,
        key=(*part.key, "gear_module.material"),
        mass=mass_of(builder, name),
        clearance=(0.0, 2 * MAGNET_TOLERANCE),
        adhesive=catalog.adhesive("superglue"),
    )
    builder.bonds.append(bond)


def _add_pin(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> None:
    """Adds a pin and its washers, with all that its wheel does to them."""
    at, levels = Station(plan, gear), plan.levels
    pin, wheel = f"pin_{gear}", f"gear_{gear}"
    order = f"Smooth steel rod or dowel pin {at.pin:g} mm, {at.pin_length:g} mm long"
    shape = Shape((tube(0, at.pin, -at.pin_length, 0, at.pin / 10),))
    part = Part(file_stem(f"pin {at.pin:g}x{at.pin_length:g}"), "Pin", shape, STEEL, order, key=PIN_KEY)
    builder.place(pin, part, GEAR, Placement(*at.axis, levels.pin_top))
    turning = (each.part for each in builder.instances.values() if each.rotor is plan.rotors[gear])
    mass = sum(mass_as_printed(part, plan.rules.process) for part in turning)
    bearing = add_bearing(builder, plan, gear, at.bore_length, mass)
    offset, room = chains.neck_offset(builder, plan, gear), 2 * housings.NECK_CLEARANCE
    in_line = DoubleLocation(wheel, (pin, "housing_upper"), misalignment=offset, clearance=room, key=PIN_KEY)
    builder.double_locations.append(in_line)
    builder.cantilevers += _cantilevers(plan, at, pin, mass, bearing.load)
    lower, upper = at.washers
    mouth = plan.rules.hole(at.pin, running=True) + 2 * housings.LEAD_IN
    for name, ring, height, housing, diameters in (
        (f"washer_{gear}", lower, at.boss_top, "housing_lower", (mouth, lower.outer_diameter)),
        (f"neck_washer_{gear}", upper, round(levels.ceiling - WASHER, 6), "housing_upper", (upper.bore, at.hub)),
    ):
        builder.place(name, _washer(ring), GEAR, Placement(*at.axis, height))
        builder.catalogued.append(ring)
        reach = max(at.hub, at.boss) / 2 + plan.train.clearance
        builder.journals += [Journal(wheel, name), Journal(wheel, housing, reach)]
        add_thrust_face(builder, bearing, name, *diameters)


def _cantilevers(plan: EncoderPlan, at: Station, pin: str, mass: float, load: float) -> list[Cantilever]:
    """The pin bends from the top of its boss. The boss bends from its arm, as if it went on up to the wheel."""
    bent_pin = Cantilever(
        pin,
        diameter=at.pin,
        length=plan.levels.pin_top - at.boss_top,
        mass=mass,
        arm=at.wheel_top - at.boss_top,
        key=("gear_module.module", "gear_module.pin_diameter", "gear_module.housing_material"),
        load=load,
        allowed_deflection=plan.train.clearance / 2,
    )
    # The arm, from the tower to the boss, gives in bending or in torsion, whichever is softer.
    material, depth = plan.spec.gear_module.housing_material, housings.arm_depth(plan)
    arm = bar(at.arm_width, depth, plan.rules.process)
    rigidity = material.elastic_modulus * min(arm.upright, arm.torsion / (2 * (1 + material.poisson_ratio)))
    bent_boss = replace(
        bent_pin,
        part="housing_lower",
        diameter=at.boss,
        bore=at.boss - 2 * WALL if plan.rules.process.name == "fdm" else 0.0,
        length=plan.levels.pin_top - depth / 2,
        arm=at.wheel_top - depth / 2,
        root_stiffness=rigidity / max(WALL, math.hypot(*at.axis) - plan.bearing.outer_diameter / 2),
    )
    return [bent_pin, bent_boss]


def _washer(ring: ShimRing) -> Part:
    from_sheet = f"a ring cut from the {WASHER:g} mm plastic sheet of a model shop"
    size = f"{ring.bore:g}x{ring.outer_diameter:g}x{WASHER:g}"
    order = f"Steel shim washer {size} (DIN 988), or {'an ordinary M3 washer' if ring.bore == 3 else from_sheet}"
    shape = Shape((tube(ring.bore, ring.outer_diameter, 0, WASHER),))
    return Part(f"washer_{ring.bore:g}", "Washer", shape, STEEL, order, key=PIN_KEY)
