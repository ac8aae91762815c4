"""The magnets and their turned holders: a carrier on a pin, above the upper housing, and the seat on the shaft.

The seat keeps its magnet away from the shaft's steel, and goes on after the gear module, which it would trap. A plain
pilot centres it, and a thread draws it against the stem's shoulder. It has a hexagon head. Sizes are in mm.
"""

import functools

from encodercad import catalog
from encodercad.encoder.levels import PIN_STEEL, PIVOT_FIT, behind_magnet, cup_height
from encodercad.encoder.parts.fixing import Fixing, bonded, mass_of, pressed
from encodercad.encoder.plan import GEAR, SHAFT, EncoderPlan
from encodercad.geometry.outlines import hexagon, tube
from encodercad.geometry.shapes import Hole, Placement, Prism, Shape, Thread
from encodercad.model.bought_parts import file_stem
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Distance, Face
from encodercad.model.design import Part
from encodercad.model.joints import Tightening
from encodercad.model.process_rules import round_up
from encodercad.model.screws import thread_core
from encodercad.model.turning import Turning

SINTERED, GROUND = 0.05, 0.01
"""In mm, plus or minus on a magnet's diameter: as usually sold, and ground for precise work."""
GLUE_LINE = 0.005
"""The least gap round a magnet, as a share of its diameter. It takes up the holder's growth against the magnet."""
FLUSH = 0.02
"""A magnet is bonded face down on a flat plate, so that the tolerance of its height goes into the glue."""
UNDER_MAGNET = 0.2
"""The glue line in a pocket, which takes the tolerances of magnet and depth."""
CARRIER_FITS = ("P6", "R6", "S6")
SHANK = 3.0
"""A carrier's diameter round its pin, in pivots. A thicker hub would press on the pin harder than its metal stands."""
PITCHES = {1.0: 0.25, 1.2: 0.25, 1.6: 0.35, 2.0: 0.4}
"""The coarse pitches (ISO 261) of the seat's threads, by diameter. A thicker one would only lengthen the encoder."""
PILOT_FITS = ("H7", "g6")
PILOT_LENGTH, THREAD_LENGTH = 0.6, 1.5
"""The lengths of the pilot, and of the thread that engages in the seat, in diameters of that thread."""
PILOT_STEP = 0.2
"""How much thicker than the thread the pilot is, so that a tap passes through its socket without touching."""
SOCKET_WALL, SOCKET_EDGE = 0.4, 0.05
DEPTH_TOLERANCES = 0.2
"""The general tolerances of the pilot's length and of the socket's depth, together."""
SEAT_TORQUE = 0.0125
"""In N.m for each cubic mm of the thread's diameter: a third of what strips it from brass."""
SPANNERS = (4.0, 5.0, 5.5, 7.0, 8.0, 10.0, 13.0)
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


def _add_magnet(builder: AssemblyBuilder, plan: EncoderPlan, number: int, holder: str) -> None:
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
    choices = [(hole, PIVOT_FIT) for hole in CARRIER_FITS]
    return pressed(plan, pivot, _shank(plan), materials, choices) or bonded(plan, pivot, materials, ("F7", PIVOT_FIT))


def add_carriers(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    part = _carrier(plan)
    length = round(plan.levels.pin_top - plan.levels.carrier - 0.3, 6)  # less both chamfers
    for number, gear in enumerate(plan.train.magnet_gears[1:], 1):
        name = f"carrier_{number}"
        builder.place(name, part, GEAR, Placement(*plan.train.axes[gear], plan.magnet_face(1)), plan.rotors[gear])
        _add_magnet(builder, plan, number, name)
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
    part = Part(
        "carrier",
        "Magnet carrier",
        Shape((outline.solid(),), (socket, pocket.hole)),
        plan.spec.gear_module.carrier_material,
        callouts=(Distance(LENGTH, bottom, 0.0, rules.height_tolerance),),
        notes=fixing.bore_notes,
        key=("circuit_module.turn_sensor.magnet", *CARRIER_KEY),
    )
    return part.with_datums(SOCKET).toleranced("coaxiality", POCKET, 2 * rules.coaxiality, "A")


class Socket:
    """The sizes with which the seat goes on a stem of this diameter."""

    def __init__(self, stem: float) -> None:
        fitting = (size for size in PITCHES if size + PILOT_STEP + 2 * SOCKET_WALL <= stem + 1e-9)
        self.thread = thread = max(fitting, default=min(PITCHES))
        """The thickest round which the seat is no thicker than the stem, or else the thinnest."""
        self.core = thread_core(thread, PITCHES[thread])
        self.pilot, self.pilot_length = round(thread + PILOT_STEP, 6), PILOT_LENGTH * thread
        self.depth = round_up(self.pilot_length + 2.5 * PITCHES[thread] + DEPTH_TOLERANCES, 0.1)
        """Deeper than the pilot by the 2.5 pitches in which the shaft's thread may run out (DIN 76)."""
        self.overlap = round(self.depth + round_up(THREAD_LENGTH * thread, 0.1), 6)
        """How far the seat reaches down over the stem."""
        self.shank = max(stem, round(self.pilot + 2 * SOCKET_WALL, 6))
        """The seat's diameter under its head."""
        self.torque = float(f"{SEAT_TORQUE * thread**3:.2g}")


def stop_height(plan: EncoderPlan) -> float:
    """The height of the seat's underside."""
    return round(plan.magnet_face(0) - behind_magnet(plan.sensor(0)) - Socket(plan.train.stem).overlap, 6)


def add_seat(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    builder.place("magnet_seat", _seat(plan), SHAFT, Placement(z=plan.magnet_face(0)), plan.rotors[0])
    builder.tightenings.append(Tightening("magnet_seat", "shaft", Socket(plan.train.stem).torque))
    _add_magnet(builder, plan, 0, "magnet_seat")


def _seat(plan: EncoderPlan) -> Part:
    """Its face is at z = 0."""
    rules, socket, pocket = plan.rules, Socket(plan.train.stem), Pocket(plan, 0)
    bottom = round(stop_height(plan) - plan.magnet_face(0), 6)
    turned = Turning(bottom).step("shank", diameter=socket.shank, to=pocket.under_cup, chamfer=SOCKET_EDGE)
    head = Prism(hexagon(across_flats(plan)), pocket.under_cup, 0.0)
    bored = round(bottom + socket.depth, 6)
    bore = Hole(SOCKET, (0, 0), socket.pilot, bottom, bored, "flat", SOCKET_EDGE, rules.close(*PILOT_FITS)[0])
    thread = Thread(f"M{socket.thread:g}", socket.thread, round(pocket.hole.end - bored, 6))
    tapped = Hole("thread", (0, 0), socket.core, bored, pocket.hole.end, thread=thread)
    part = Part(
        "magnet_seat",
        "Magnet seat",
        Shape((turned.solid(), head), (bore, tapped, pocket.hole)),
        plan.spec.shaft_module.seat_material,
        callouts=(Distance(LENGTH, bottom, 0.0, rules.height_tolerance),),
        notes=(f"From hexagon bar, {across_flats(plan):g} across flats.",),
        key=("circuit_module.shaft_sensor.magnet",),
        faces=(Face("underside", bottom),),
    )
    return part.with_datums("underside", SOCKET).toleranced("position", POCKET, 2 * rules.coaxiality, "A", "B")


def across_flats(plan: EncoderPlan) -> float:
    least = max(Pocket(plan, 0).cup_diameter, Socket(plan.train.stem).shank + 0.2)
    return next((size for size in SPANNERS if size >= least), round_up(least, 1))
