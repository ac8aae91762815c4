"""The seat that holds the shaft's magnet away from its steel. It goes on after the gear module, which it would trap.

A plain pilot centres it, and a thread draws it against the stem's shoulder. It has a hexagon head.
"""

from dataclasses import replace

from encodercad.encoder.levels import behind_magnet
from encodercad.encoder.parts import body, magnets
from encodercad.encoder.plan import SHAFT, EncoderPlan
from encodercad.geometry.outlines import hexagon
from encodercad.geometry.shapes import Hole, Placement, Prism, Shape, Thread
from encodercad.mechanics.chains import Link
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Datum, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.joints import Tightening
from encodercad.model.process_rules import round_up
from encodercad.model.screws import thread_core
from encodercad.model.turning import Turning

PITCHES = {1.0: 0.25, 1.2: 0.25, 1.6: 0.35, 2.0: 0.4}
"""Of the coarse threads of ISO 261, by their diameters. A thicker one would only lengthen the encoder."""
PILOT_FITS = ("H7", "g6")
PILOT_LENGTH, THREAD_LENGTH = 0.6, 1.5
"""In diameters of the thread. The second is what engages in the seat."""
PILOT_STEP = 0.2
"""How much thicker than the thread the pilot is, so that a tap passes through its socket without touching."""
SOCKET_WALL, SOCKET_EDGE = 0.4, 0.05
DEPTH_TOLERANCES = 0.2
"""The general tolerances of the pilot's length and of the socket's depth, together."""
SEAT_TORQUE = 0.0125
"""In N.m for each cubic mm of the thread's diameter: a third of what strips it from brass."""
SPANNERS = (4.0, 5.0, 5.5, 7.0, 8.0, 10.0, 13.0)
PILOT, TO_STOP = "seat pilot", "shoulder to stop"
STEM_NOTE = (
    f"Behind the stop, the inner corner is R{SOCKET_EDGE:g} at most, and the thread runs out within 2.5 pitches."
)
KEY = ("circuit_module.shaft_sensor.magnet",)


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


def add(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    builder.place("magnet_seat", _seat(plan), SHAFT, Placement(z=plan.magnet_face(0)), plan.rotors[0])
    builder.tightenings.append(Tightening("magnet_seat", "shaft", Socket(plan.train.stem).torque))
    magnets.add_magnet(builder, plan, 0, "magnet_seat")


def _seat(plan: EncoderPlan) -> Part:
    """Its face is at z = 0."""
    rules, socket, pocket = plan.rules, Socket(plan.train.stem), magnets.Pocket(plan, 0)
    bottom = round(stop_height(plan) - plan.magnet_face(0), 6)
    turned = Turning(bottom).step("shank", diameter=socket.shank, to=pocket.under_cup, chamfer=SOCKET_EDGE)
    head = Prism(hexagon(_across_flats(plan)), pocket.under_cup, 0.0)
    bored = round(bottom + socket.depth, 6)
    bore = Hole(magnets.SOCKET, (0, 0), socket.pilot, bottom, bored, "flat", SOCKET_EDGE, rules.close(*PILOT_FITS)[0])
    thread = Thread(f"M{socket.thread:g}", socket.thread, round(pocket.hole.end - bored, 6))
    tapped = Hole("thread", (0, 0), socket.core, bored, pocket.hole.end, thread=thread)
    return Part(
        "magnet_seat",
        "Magnet seat",
        Shape((turned.solid(), head), (bore, tapped, pocket.hole)),
        plan.spec.shaft_module.seat_material,
        callouts=(Distance(magnets.LENGTH, bottom, 0.0, rules.height_tolerance),),
        notes=(f"From hexagon bar, {_across_flats(plan):g} across flats.",),
        key=KEY,
        faces=(Face("underside", bottom),),
        datums=(Datum("A", "underside"), Datum("B", magnets.SOCKET)),
        geometric_tolerances=(GeometricTolerance("position", magnets.POCKET, 2 * rules.coaxiality, ("A", "B")),),
    )


def radial_links(builder: AssemblyBuilder, plan: EncoderPlan) -> list[Link]:
    """What lets the seat stand off the axis of the shaft's journals, at the magnet's face."""
    rules, stem = plan.rules, plan.train.stem
    hole, pilot = rules.close(*PILOT_FITS)
    tilt = rules.coaxiality / stem
    return [
        Link.within("seat on its pilot", rules.play(Socket(stem).pilot, hole, pilot)),
        Link.within("seat tilted by its stop", tilt * (plan.magnet_face(0) - stop_height(plan))),
        builder.part("shaft").offset(PILOT),
    ]


def axial_links(builder: AssemblyBuilder, plan: EncoderPlan) -> list[Link]:
    """From the seat's face to the body's rear face."""
    return [
        -builder.part("magnet_seat").link(magnets.LENGTH),
        -builder.part("shaft").link(TO_STOP),
        replace(Link.within("axial play of the rear bearing", plan.bearing.axial_play / 2), in_service=True),
        builder.part("body").link(body.SHOULDER_TO_REAR_FACE),
    ]


def fitting_text(plan: EncoderPlan) -> str:
    return (
        f"Hold the shaft, and screw the magnet seat on to {Socket(plan.train.stem).torque:g} N.m with a nut "
        f"driver of {_across_flats(plan):g} mm, with a trace of thread locker. It unscrews for service, which moves "
        "the zeros."
    )


def _across_flats(plan: EncoderPlan) -> float:
    least = max(magnets.Pocket(plan, 0).cup_diameter, Socket(plan.train.stem).shank + 0.2)
    return next((size for size in SPANNERS if size >= least), round_up(least, 1))
