"""The protection module: the shell, its O-ring, and the outlet in its end or its side. Sizes are in mm.

A plug or a gland screws into the shell itself, far tighter than any cable's coupling nut, so it cannot turn and twist
its wires. Its own seal lies under its hexagon.
"""

import math
from dataclasses import replace

from encodercad import catalog
from encodercad.catalog import Connector
from encodercad.encoder.circuit.wiring import LONGEST_CABLE, wire_count
from encodercad.encoder.parts.body import anodised, shell_screw_holes
from encodercad.encoder.plan import GROOVE_FIT, LEAD_IN_SLOPE, PROTECTION, SHELL_FITS, EncoderPlan
from encodercad.geometry.outlines import Chamfer, hexagon, tube, turned
from encodercad.geometry.shapes import Cut, Flat, Hole, Placement, Prism, RadialHole, Revolved, Shape, Thread
from encodercad.geometry.space import OWN_FRAME
from encodercad.model import bought_parts
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Face
from encodercad.model.design import Part
from encodercad.model.joints import StaticSeal, Tightening
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.turning import Turning

USUAL_PLUG = "M12"
"""The board keeps room for it on the axis, so that one board serves every outlet."""
CONNECTOR_CLEARANCE, OVER_FLAT_COMPONENTS = 2.5, 3.7
"""From the board to the back of that plug: on a roomy board, and where flat components may stand under it."""
ROOMY_BOARD_DIAMETER = 45.0
WIRING_ROOM = 6.0
"""From the board to what passes over all its components, with room for the wires to turn aside and to coil."""
END_WALL, END_CHAMFER, BOSS_WALL = 1.5, 0.5, 2.0
SOCKET = 1.44
"""The room for a socket spanner, as a multiple of its width across flats."""
SEAT_ALLOWANCE = 0.5
"""A radial outlet's flat is this much deeper, so that it is wide enough at the limits of the general tolerances."""
FINGER_ROOM = 20.0
"""How far the shell's rim must lift above the board for the wires to be plugged in."""
CABLE_HOLE, CAP_WALL = 8.0, 1.7
WIRES = "for the wires"
PRINTED_WALL = 1.5
"""Wall thickness of an unsealed printed shell, as a multiple of the process's least wall."""
KEY, FITTING_KEY = ("protection_module.wall", "protection_module.outer_diameter"), ("protection_module.connector",)


class Outlet:
    """What the way out for the wires makes of the shell. Heights are from the outside of the shell's end."""

    cuts: tuple[Cut, ...]
    bosses: tuple[Revolved, ...] = ()
    head_diameter = head_length = 0.0
    """The size of the head that stands on the end wall for a radial plug or gland."""
    seat = OWN_FRAME
    """Where a plug or a gland seats."""
    notes: tuple[str, ...] = ()

    def __init__(self, plan: EncoderPlan) -> None:
        fitting, is_radial = plan.spec.fitting, plan.spec.protection_module.outlet == "radial"
        self.end_wall = round_up(plan.rules.wall(END_WALL), 0.5)
        over_board = WIRING_ROOM + self.end_wall
        hole = Hole("cable", (0, 0), plan.rules.hole(CABLE_HOLE), 0.0, -self.end_wall)
        if fitting and is_radial:
            self._add_head(plan, fitting)
            over_board += self.head_length
        elif fitting:  # a boss inside the end wall holds the thread
            self.cuts = (_tapped(fitting, 0.0, -fitting.engagement),)
            self.bosses = (tube(0, fitting.thread[0] + 2 * BOSS_WALL, -fitting.engagement, -self.end_wall),)
            is_wide = fitting.core > catalog.connector(USUAL_PLUG).core
            over_board = max(over_board, fitting.rear_length + (WIRING_ROOM if is_wide else _usual_gap(plan)))
        elif is_radial:
            to_axis = round_up(2 * self.end_wall + hole.diameter / 2, 0.1)
            self.cuts = (RadialHole(replace(hole, mouth=plan.outer_diameter / 2, end=0.0), 0.0, -to_axis),)
            over_board = to_axis + hole.diameter / 2
        else:
            self.cuts = (hole,)
        self.end = round_up(plan.board_seat.height + plan.spec.circuit_module.stack_height + over_board, 0.1)
        """Where the outside of the shell's end lies in the assembly."""

    def _add_head(self, plan: EncoderPlan, fitting: Connector) -> None:
        """A small head with a flat as the seat keeps a radial outlet near the axis, and adds little mass."""
        end_wall, half_seat = self.end_wall, fitting.seat_diameter / 2
        across = SEAT_ALLOWANCE + fitting.engagement + fitting.thread[0] + end_wall
        radius = round_up((across**2 + half_seat**2) / (2 * across), 0.5)
        if plan.rules.process.printed:  # it stands on its end, and keeps its diameter
            radius = plan.outer_diameter / 2
        to_flat = round_down(math.sqrt(radius**2 - half_seat**2) - SEAT_ALLOWANCE, 0.1)
        to_axis = round_up(max(fitting.flange_width / math.sqrt(3), half_seat + END_CHAMFER + SEAT_ALLOWANCE), 0.5)
        socket = round_up(SOCKET * fitting.flange_width, 1)
        self.head_diameter, self.head_length = 2 * radius, to_axis + socket / 2
        self.seat = Placement(z=-to_axis, axis="radial", reach=to_flat)
        behind_thread = to_flat - fitting.engagement  # the head's bore lies there, off the axis
        bore = round_down(behind_thread + min(radius, plan.shell_seat.diameter / 2) - end_wall, 0.5)
        centre = round(behind_thread - bore / 2, 6), 0.0
        self.cuts = (
            Flat("seat of the connector", 2 * radius, round(radius + to_flat, 6), -self.head_length, 0.0),
            Hole(WIRES, centre, bore, -self.head_length - end_wall, -end_wall, "flat", chamfer=END_CHAMFER),
            RadialHole(_tapped(fitting, to_flat, centre[0]), 0.0, -to_axis),
        )
        self.notes = plan.rules.when_cut(
            f"The flat is the seat of a seal of up to Ø{fitting.seat_diameter:g}, and leaves room for a socket of "
            f"Ø{socket - 1:g}. Mill it to Ra 1.6, and tap its hole in the same set-up. Wires pass the thread's inner "
            "edge: round it."
        )


def add_protection_module(builder: AssemblyBuilder, plan: EncoderPlan) -> None:
    seat, outlet = plan.shell_seat, Outlet(plan)
    builder.place("shell", _shell(plan, outlet), PROTECTION, Placement(z=outlet.end))
    if fitting := plan.spec.fitting:
        place = replace(outlet.seat, z=round(outlet.end + outlet.seat.z, 6))
        builder.place("connector", _fitting_part(plan, fitting), PROTECTION, place)
        builder.catalogued.append(fitting)
        if not plan.spec.protection_module.material.plastic:
            builder.tightenings.append(Tightening("connector", "shell", fitting.torque))
    for number, radial in enumerate(shell_screw_holes(plan), 1):
        reach = plan.outer_diameter / 2 - seat.head_sink
        head = Placement(z=radial.height, angle=radial.azimuth, axis="radial", reach=reach)
        builder.screw(f"screw_shell_{number}", seat.joint, PROTECTION, head, "body", radial)
    if (ring := plan.ring) is None:
        return
    rules = plan.rules
    bore = rules.hole(seat.diameter, running=True)
    rubber = catalog.rubber_for(*plan.spec.duty.temperature)
    part = bought_parts.o_ring_part(ring.inside_diameter, ring.gland.cord, ring.root_diameter, bore, KEY, rubber)
    builder.place("o_ring", part, PROTECTION, Placement(z=(seat.groove_bottom + seat.groove_top) / 2))
    root, mate = rules.limits(ring.root_diameter, GROOVE_FIT), rules.limits(bore, SHELL_FITS[0])
    builder.seals.append(StaticSeal("o_ring", ring.gland, ring.inside_diameter, "body", "shell", root, mate))
    builder.catalogued.append(ring.gland)


def _shell(plan: EncoderPlan, outlet: Outlet) -> Part:
    """The outside of its end is at z = 0."""
    seat, rules, end = plan.shell_seat, plan.rules, outlet.end
    screw = seat.joint.size
    mouth = round(seat.shoulder - end, 6)
    diameter = plan.outer_diameter
    inside = rules.hole(seat.diameter, running=True)
    outside = Turning(mouth)
    if rules.process.printed and not plan.ring and not outlet.head_length:  # only the screws need the full wall
        outside = outside.step("skirt", diameter=diameter, to=seat.groove_top - end)
        diameter = min(diameter, inside + 2 * PRINTED_WALL * rules.process.least_wall)
        outside = outside.taper(diameter=diameter, to=outside.end + plan.wall)
    head_diameter, head_length = outlet.head_diameter or diameter, outlet.head_length
    if head_diameter < diameter:
        outside = outside.step("outside", diameter=diameter, to=-head_length, end_chamfer=END_CHAMFER)
    outside = outside.step("end", diameter=head_diameter, to=0.0, end_chamfer=END_CHAMFER)
    bore = (
        Turning(mouth, is_bore=True)
        .taper(from_diameter=inside + 2 * seat.lead_in, diameter=inside, to=mouth + seat.lead_in * LEAD_IN_SLOPE)
        .step("seat", diameter=inside, to=-head_length - outlet.end_wall, fit=rules.fit(SHELL_FITS[0]), roughness=0.8)
        .step("end wall", diameter=0.0, to=0.0)
    )
    countersink = (screw.countersink_diameter - screw.clearance_hole) / 2 + seat.head_sink
    radius = plan.outer_diameter / 2
    hole = Hole(f"for {screw.name}", (0, 0), screw.clearance_hole, radius, inside / 2 - 0.5, chamfer=countersink)
    screw_holes = (RadialHole(hole, each.azimuth, round(each.height - end, 6)) for each in shell_screw_holes(plan))
    notes = ("The O-ring slides past the screw holes: round their inner edges.",) if plan.ring else ()
    fitted = rules.when_cut(f"The seat's fit and finish are needed only for its first {1 - seat.shoulder:.0f} mm.")
    part = Part(
        "shell",
        "Shell",
        Shape((outside.solid(bore), *outlet.bosses), (*outlet.cuts, *screw_holes)),
        plan.spec.protection_module.material,
        callouts=bore.callouts,
        notes=(*notes, *fitted, *outlet.notes),
        key=KEY,
        faces=() if outlet.head_length else (Face("end", 0.0, 1.6),),
    )
    return anodised(part, "the seat, the countersinks, and the face and threads that the connector touches")


def _tapped(fitting: Connector, mouth: float, end: float) -> Hole:
    thread = Thread(fitting.thread_name, fitting.thread[0], mouth - end)
    return Hole("connector", (0, 0), fitting.core, mouth, end, thread=thread)


def _usual_gap(plan: EncoderPlan) -> float:
    return CONNECTOR_CLEARANCE if plan.board_seat.diameter >= ROOMY_BOARD_DIAMETER else OVER_FLAT_COMPONENTS


def usual_plug(plan: EncoderPlan) -> Revolved:
    """The space of the back of `USUAL_PLUG`, from the top of the board."""
    plug = catalog.connector(USUAL_PLUG)
    return tube(0, plug.core, _usual_gap(plan), _usual_gap(plan) + plug.rear_length)


def plug_in_words(plan: EncoderPlan) -> str:
    plug = catalog.connector(plan.spec.protection_module.connector)
    return f"{plug.name} plug, {plug.contacts(_wires(plan))}"


def _wires(plan: EncoderPlan) -> int:
    chips = tuple(plan.sensor(number).chip for number in range(len(plan.magnet_axes)))
    return wire_count(chips, on_breakouts=plan.spec.circuit_module.breakout is not None)


def _fitting_part(plan: EncoderPlan, fitting: Connector) -> Part:
    """The plug or the gland. It seats on the shell at z = 0."""
    base, top = fitting.flange_thickness, fitting.height
    radius = fitting.coupling_diameter / 2
    hexagon_head = Prism(hexagon(fitting.flange_width), 0, base)
    rear = Turning(-fitting.rear_length).step("rear", diameter=fitting.core, to=0.0, chamfer=0.5).solid()
    brass = catalog.material("brass")
    if not fitting.thickest_cable:
        socket = 0.39 * fitting.coupling_diameter
        floor = top - 0.8 * fitting.coupling_length
        rim = Chamfer(radius, top, 0.5), Chamfer(socket, top, 0.3)
        barrel = turned((0, base), (radius, base), *rim, (socket, floor), (0, floor))
        designation = (
            f"{plug_in_words(plan)}, of metal, for front mounting by an {fitting.thread_name} thread, with its seal; "
            f"with its solder cups no longer than {fitting.rear_length:g} mm behind its seat"
        )
        return Part("connector", "Connector", Shape((hexagon_head, barrel, rear)), brass, designation, key=FITTING_KEY)
    inside, roof = 0.9 * radius - CAP_WALL, top - CAP_WALL  # what the cap holds is plastic and rubber
    rim = Chamfer(0.9 * radius, base, 0.1), Chamfer(0.9 * radius, top, CAP_WALL)
    cap = turned((inside, base), *rim, (0, top), (0, roof), (inside, roof))
    cable = plan.spec.protection_module.cable_diameter
    shape = Shape((hexagon_head, cap, rear), (Hole("cable", (0, 0), cable, top, -fitting.rear_length),))
    coldest, hottest = plan.spec.duty.temperature
    designation = (
        f"{fitting.thread_name} metal EMC cable gland, {fitting.flange_width:g} across flats, with its O-ring; and "
        f"{LONGEST_CABLE:g} m of shielded cable of {cable:g} mm with {_wires(plan)} or more cores of AWG 28; "
        f"both for {coldest:g} to {hottest:g} C"
    )
    return Part("cable_gland", "Cable gland", shape, brass, designation, key=FITTING_KEY)


def wire_length(plan: EncoderPlan, fitting: Connector) -> int:
    """Enough to reach from the fitting to the board's rim, while the shell is held clear of the board."""
    outlet = Outlet(plan)
    back = outlet.end + outlet.seat.z - (0.0 if outlet.head_length else fitting.rear_length)
    if fitting.thickest_cable:  # its cores begin at its mouth
        back += fitting.height + fitting.rear_length
    return math.ceil(back - plan.shell_seat.shoulder + FINGER_ROOM + plan.board_seat.diameter / 2)
