"""The magnets, their pockets, and the carriers that hold the turn magnets on the pins, above the upper housing."""

import functools

from encodercad import catalog
from encodercad.encoder.levels import PIN_STEEL, PIVOT_FIT, cup_height
from encodercad.encoder.parts.fixing import Fixing, bonded, mass_of, pressed
from encodercad.encoder.plan import GEAR, EncoderPlan
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Placement, Shape
from encodercad.model.bought_parts import file_stem
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Datum, Distance, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.process_rules import round_up
from encodercad.model.turning import Turning

SINTERED, GROUND = 0.05, 0.01
"""In mm, plus or minus on a magnet's diameter: as usually sold, and ground for precise work."""
GLUE_LINE = 0.005
"""The least gap round a magnet, as a share of its diameter. It takes up the holder's growth against the magnet."""
FLUSH = 0.02
"""A magnet is bonded face down on a flat plate, so that the tolerance of its height goes into the glue."""
UNDER_MAGNET = 0.2
"""The glue line in a pocket, which takes the tolerances of magnet and depth."""
SOCKET_FITS = ("P6", "R6", "S6")
SHANK = 3.0
"""In pivot diameters. A thicker hub would press on the pin harder than its metal stands."""
EDGE = 0.1
POCKET, SOCKET, LENGTH = "magnet pocket", "socket", "length"
CARRIER_KEY = ("gear_module.carrier_material", "gear_module.pin_diameter")


class Pocket:
    """The pocket of a magnet, and the cup round it, in a turned holder whose face is at z = 0."""

    def __init__(self, plan: EncoderPlan, number: int) -> None:
        magnet, rules = plan.magnet(number), plan.rules
        self.tolerance, fit = (GROUND, "H7") if rules.precise else (SINTERED, "H9")
        bore = magnet.diameter + self.tolerance + round_up(max(0.02, GLUE_LINE * magnet.diameter), 0.01)
        least, most = rules.limits(bore, fit)
        clearance = least - magnet.diameter - self.tolerance, most - magnet.diameter + self.tolerance
        self.fixing = Fixing(magnet.diameter, round(bore, 6), fit, None, clearance)
        self.hole = Hole(POCKET, (0, 0), self.fixing.bore, 0.0, -magnet.height - UNDER_MAGNET, "flat", fit=fit)
        self.cup_diameter = round_up(bore + 2 * rules.wall(max(0.5, magnet.diameter / 8), EDGE), 0.1)
        self.under_cup = -cup_height(plan.sensor(number), rules)


def place_magnet(builder: AssemblyBuilder, plan: EncoderPlan, number: int, holder: str, tolerance: float) -> Part:
    """Puts a magnet on the axis of the instance `holder`."""
    magnet, host = plan.magnet(number), builder.instances[holder]
    size = f"{magnet.diameter:g}x{magnet.height:g}"
    part = Part(
        file_stem(f"magnet {size} {magnet.grade.name}"),
        "Magnet",
        Shape((tube(0, magnet.diameter, -magnet.height, 0, min(EDGE, magnet.height / 10)),)),
        catalog.material(magnet.grade.material),
        f"{magnet.grade.name} {size}, within {tolerance:g}, plated, diametric: magnetised across the diameter",
        key=(f"circuit_module.{'turn' if number else 'shaft'}_sensor.magnet",),
    )
    face = Placement(*host.placement.centre, plan.magnet_face(number))
    builder.place(f"magnet_{number}", part, host.module, face, host.rotor)
    return part


def add_magnet(builder: AssemblyBuilder, plan: EncoderPlan, number: int, holder: str) -> None:
    """Bonds a magnet into a turned holder."""
    name, pocket = f"magnet_{number}", Pocket(plan, number)
    part = place_magnet(builder, plan, number, holder, pocket.tolerance)
    key = *part.key, "gear_module.carrier_material" if number else "shaft_module.seat_material"
    length, mass = plan.magnet(number).height, mass_of(builder, name)
    pocket.fixing.add(builder, name, holder, length=length, hub_diameter=pocket.cup_diameter, key=key, mass=mass)


def _shank(plan: EncoderPlan) -> float:
    """A carrier's diameter round its pin."""
    return round_up(SHANK * plan.train.pin.pivot, 0.1)


@functools.lru_cache(maxsize=16)
def carrier_fixing(plan: EncoderPlan) -> Fixing:
    pivot = plan.train.pin.pivot
    materials = PIN_STEEL, plan.spec.gear_module.carrier_material
    choices = [(hole, PIVOT_FIT) for hole in SOCKET_FITS]
    return pressed(plan, pivot, _shank(plan), materials, choices) or bonded(plan, pivot, materials, ("F7", PIVOT_FIT))


def add_carriers(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    part = _carrier(plan)
    length = round(plan.levels.pin_top - plan.levels.carrier - 0.3, 6)  # less both chamfers
    for number, gear in enumerate(plan.train.magnet_gears[1:], 1):
        name = f"carrier_{number}"
        builder.place(name, part, GEAR, Placement(*plan.train.axes[gear], plan.magnet_face(1)), plan.rotors[gear])
        add_magnet(builder, plan, number, name)
        mass = mass_of(builder, name, f"magnet_{number}")
        carrier_fixing(plan).add(
            builder, f"pin_{gear}", name, length=length, hub_diameter=_shank(plan), key=CARRIER_KEY, mass=mass
        )


def _carrier(plan: EncoderPlan) -> Part:
    """Its face is at z = 0. The socket goes right through, so that it can be reamed and traps no air."""
    rules, pocket, fixing = plan.rules, Pocket(plan, 1), carrier_fixing(plan)
    bottom = round(plan.levels.carrier - plan.magnet_face(1), 6)
    cup = max(pocket.cup_diameter, _shank(plan))
    outline = Turning(bottom)
    if cup > _shank(plan):
        outline = outline.step("shank", diameter=_shank(plan), to=pocket.under_cup, chamfer=EDGE)
    outline = outline.step("cup", diameter=cup, to=0.0, chamfer=EDGE, end_chamfer=EDGE)
    socket = Hole(SOCKET, (0, 0), fixing.bore, bottom, pocket.hole.end, chamfer=EDGE, fit=fixing.hole_fit)
    return Part(
        "carrier",
        "Magnet carrier",
        Shape((outline.solid(),), (socket, pocket.hole)),
        plan.spec.gear_module.carrier_material,
        callouts=(Distance(LENGTH, bottom, 0.0, rules.height_tolerance),),
        notes=fixing.bore_notes,
        key=("circuit_module.turn_sensor.magnet", *CARRIER_KEY),
        datums=(Datum("A", SOCKET),),
        geometric_tolerances=(GeometricTolerance("coaxiality", POCKET, 2 * rules.coaxiality, ("A",)),),
    )
