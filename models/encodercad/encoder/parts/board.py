"""The circuit module: a board with a chip on its underside over each magnet, or a breakout board for each."""

import functools
import math
from collections.abc import Sequence

import shapely

from encodercad import catalog
from encodercad.catalog import Chip
from encodercad.encoder.circuit import footprints
from encodercad.encoder.circuit.room import EDGE_MARGIN, disc
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.circuit.spec import Breakout
from encodercad.encoder.parts.body import BOARD_THREAD
from encodercad.encoder.plan import CIRCUIT, EncoderPlan
from encodercad.geometry.layout import Circle
from encodercad.geometry.outlines import circle, direction, moved, rectangle
from encodercad.geometry.shapes import Arc, Body, Hole, Placement, Point, Prism, Shape
from encodercad.mechanics.chains import Link
from encodercad.model.bought_parts import file_stem
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Part
from encodercad.model.joints import Fastening, MountedBoard

LAMINATE = catalog.material("FR4")
PEG_HOLE_OVERSIZE = 0.05
"""Drills for boards come in steps of this, and an unplated hole is at most as much larger again."""
PEG_UNDERSIZE = 0.01
HOLE_TO_PADS = 0.05
CHIP_PLACEMENT = 0.05
SOLDER = 0.03
COMPONENT_MASS = 2.0
"""In grams: the chips, the other components and half of the wires."""
LONGEST_COMPONENT = 5.0
"""The processor and the chips."""
SLOT_TRAVEL = (0.2, 0.8)
"""How far a slot runs from its peg: outwards, which takes up the error of their distance, and inwards, which makes
it long enough to mill."""
KEY = ("circuit_module.board_thickness",)
BREAKOUT_KEY = ("circuit_module.breakout", "gear_module.module")


def add_circuit_module(builder: AssemblyBuilder, plan: EncoderPlan, sensors: Sequence[Sensor]) -> None:
    seat, circuit, host = plan.board_seat, plan.spec.circuit_module, plan.construction.board_threads
    threads = enumerate((hole for hole in builder.part(host).holes if hole.name == BOARD_THREAD), 1)
    if circuit.breakout:
        joint = seat.joint
        part = _breakout(circuit.breakout, sensors[0].chip)
        for number, placement in enumerate(seat.breakouts):
            builder.place(f"breakout_{number}", part, CIRCUIT, placement)
        for number, hole in threads:
            name = f"screw_breakout_{number}"
            builder.place(name, joint.part, CIRCUIT, Placement(*hole.centre, seat.height + joint.grip))
            # Its cone bears on the edge of a plain hole, so there is no countersink to check.
            builder.fastenings.append(Fastening(name, joint.size, joint.length, host, hole, joint.torque))
        _add_chips(builder, plan, sensors, [each.angle for each in seat.breakouts])
        return
    taken = (*((site, seat.post / 2) for site in seat.screws), *((site, seat.peg / 2) for site in seat.pegs))
    outlines = tuple(footprints.courtyard(sensor.chip) for sensor in sensors)
    angles = footprints.choose_angles(outlines, plan.magnet_axes, _free_area(seat.diameter, taken))
    builder.place("board", _board(plan, sensors, angles), CIRCUIT, Placement(z=seat.height))
    _add_chips(builder, plan, sensors, angles)
    for number, hole in threads:
        placement = Placement(*hole.centre, seat.height + circuit.stack_height)
        builder.screw(f"screw_board_{number}", seat.joint, CIRCUIT, placement, host, hole)
    mounted = MountedBoard(
        "board",
        screw_circle_diameter=2 * math.hypot(*seat.screws[0]),
        screws=len(seat.screws),
        thickness=circuit.board_thickness,
        mass=math.pi / 4 * seat.diameter**2 * circuit.board_thickness * LAMINATE.density / 1000 + COMPONENT_MASS,
        component_length=LONGEST_COMPONENT,
        key=KEY,
        allowed_deflection=max(0.0, min(sensor.air_gap.least for sensor in sensors)),  # or a chip touches its magnet
    )
    builder.boards.append(mounted)


def _add_chips(builder: AssemblyBuilder, plan: EncoderPlan, sensors: Sequence[Sensor], angles: Sequence[float]) -> None:
    for sensor, site, angle in zip(sensors, plan.magnet_axes, angles, strict=True):
        part = _chip(plan, sensor)
        builder.place(sensor.name, part, CIRCUIT, Placement(*site, plan.levels.board - sensor.chip.height, angle))
        builder.catalogued += [sensor.chip, sensor.grade]


def radial_links(plan: EncoderPlan) -> tuple[Link, ...]:
    """What lets the centre of a chip's package stand off its place between the pegs or the screws."""
    if plan.spec.circuit_module.breakout:  # our own figures, for a board of unknown make
        return Link.within("breakout on its screws' cones", 0.1), Link.within("breakout, holes to chip", 0.15)
    return (
        Link.within("board on its pegs", PEG_HOLE_OVERSIZE + PEG_UNDERSIZE / 2),
        Link.within("board, holes to pads", HOLE_TO_PADS),
        Link.within("chip on its pads", CHIP_PLACEMENT),
    )


@functools.lru_cache(maxsize=64)
def _free_area(diameter: float, taken: tuple[Circle, ...]) -> shapely.Geometry:
    posts = shapely.union_all([disc(*each) for each in taken])
    return disc((0, 0), diameter / 2).difference(posts).buffer(-EDGE_MARGIN, quad_segs=2)


def _board(plan: EncoderPlan, sensors: Sequence[Sensor], angles: Sequence[float]) -> Part:
    seat, thickness, size = plan.board_seat, plan.spec.circuit_module.board_thickness, plan.board_seat.joint.size
    holes = [Hole(f"for {size.name}", site, size.clearance_hole, 0, thickness) for site in seat.screws]
    pegs = _peg_cuts(seat.pegs, seat.peg + PEG_HOLE_OVERSIZE, thickness)
    pads = "; ".join(  # in a note, so that boards for other chips are other parts
        f"{sensor.chip.name} at ({x:z.3f}, {y:z.3f})" + (f", turned by {angle:g} degrees" if angle else "")
        for sensor, (x, y), angle in zip(sensors, plan.magnet_axes, angles, strict=True)
    )
    notes = (
        f"Pads for {pads}.",
        f"Hole and slot for the pegs unplated, {seat.peg + 0.01:g} to {seat.peg + 2 * PEG_HOLE_OVERSIZE:g} wide.",
        f"Chips on the underside, centred on their pads within {CHIP_PLACEMENT:g}, on at most {SOLDER:g} of solder.",
    )
    shape = Shape((Prism(circle(seat.diameter / 2), 0, thickness),), (*holes, *pegs))
    return Part("board", "Circuit board", shape, LAMINATE, notes=notes, key=KEY)


def _peg_cuts(sites: tuple[Point, ...], diameter: float, top: float) -> tuple[Hole, Prism]:
    """A hole on the first peg, and on the second a slot that points at the first: nothing is located twice."""
    outer, inner, half = -SLOT_TRAVEL[0], SLOT_TRAVEL[1], diameter / 2
    along_x = (outer, -half), Arc(inner, -half, 1.0), (inner, half), Arc(outer, half, 1.0)
    slot = moved(along_x, sites[1], direction(sites[0], sites[1]))
    return Hole("for a peg", sites[0], diameter, 0, top, position_tolerance=HOLE_TO_PADS), Prism(slot, 0, top)


def _breakout(breakout: Breakout, chip: Chip) -> Part:
    """A bought board. It lies on posts of the upper housing, with its chip down and its pins up."""
    sites = map(breakout.from_chip, breakout.holes)
    holes = tuple(Hole("for a screw", site, breakout.hole_diameter, 0, breakout.thickness) for site in sites)
    shape = Shape((Prism(breakout.corners, 0, breakout.thickness),), holes)
    along, across = (max(sizes) - min(sizes) for sizes in zip(*breakout.holes, strict=True))
    pull_ups = " and pull-up resistors on SDA and SCL" if chip.bus == "i2c" else ""
    designation = (
        f"Breakout board with {chip.name}, {breakout.length:g} x {breakout.width:g} mm, "
        f"with its pin headers{pull_ups}; {len(holes)} holes for {breakout.screw.name}, {along:g} x {across:g} mm apart"
    )
    return Part("breakout", "Breakout board", shape, LAMINATE, designation, key=BREAKOUT_KEY)


def _chip(plan: EncoderPlan, sensor: Sensor) -> Part:
    """Upside down, as it hangs from the board: the package's top is at z = 0 and its rows of pins run along X."""
    chip, shaft_chip, on_breakout = sensor.chip, plan.sensor(0).chip, plan.spec.circuit_module.breakout
    bodies: list[Body] = [Prism(rectangle(chip.body_length, chip.body_width), 0, chip.height)]
    if chip.lead_span > chip.body_width:
        count = max(1, min(chip.pins // 2, int(chip.body_length / chip.pitch + 0.5)))
        half = min(0.17 * chip.pitch, chip.body_length / 8)
        inner, outer = chip.body_width / 2 - 0.2, chip.lead_span / 2
        row: list[Point] = []
        for pin in range(count):
            x = (pin - (count - 1) / 2) * chip.pitch
            row += [(x - half, -inner), (x - half, -outer), (x + half, -outer), (x + half, -inner)]
        bodies.append(Prism((*row, *((-x, -y) for x, y in row)), 0.85 * chip.height, chip.height))
    # Seen from the magnet's side, the pins count anticlockwise from this dimple.
    dimple = Hole("pin 1", footprints.pin_1_mark(chip), 0.1 * chip.body_width, 0, 0.05, "flat")
    name = file_stem(f"chip {chip.name}") + ("_turns" if chip != shaft_chip and chip.name == shaft_chip.name else "")
    designation = f"None to buy: the {chip.name} comes on its breakout board" if on_breakout else chip.name
    key = f"{sensor.key}air_gap", f"{sensor.key}chip", "gear_module.module"
    return Part(name, "Angle sensor", Shape(tuple(bodies), (dimple,)), catalog.material("epoxy"), designation, key=key)
