"""`README.txt`: what to order, how the board is wired, and how to read its files."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from encodercad.encoder.board.model import GAP, TRACK, VIA, VIA_DRILL, Drilling
from encodercad.encoder.circuit import footprints
from encodercad.encoder.circuit.room import PROCESSOR_ROOM, WIRE_DIAMETER, BoardRoom
from encodercad.encoder.circuit.wiring import LONGEST_CABLE, Wiring
from encodercad.encoder.model import EncoderDesign

Notes = Iterator[tuple[str, str]]
"""Each is a label of one word or none, and a paragraph."""

OTHER_CHIPS = "The board is only placed, since the catalogue lacks the pins of its chips. Lay it out in KiCad."
UNFINISHED = (
    "The board is only placed and has no Gerber files, since {}. "
    "Raise protection_module.outer_diameter or gear_module.module, or finish board/board.kicad_pcb in KiCad."
)


def readme(design: EncoderDesign, room: BoardRoom, holes: Sequence[Drilling], trouble: str | None) -> str:
    """`trouble` says why a board of known chips could not be finished."""
    if room.breakouts:
        notes = [("Boards", "Each chip is on a bought breakout board. guide.html shows how they are fitted.")]
        notes += _buses(design)
    elif design.wiring and not trouble:
        notes = [*_finished(design, room, design.wiring), *_any_board(design, room, holes)]
    else:
        notes = [*_placed(room, trouble or OTHER_CHIPS), *_any_board(design, room, holes)]
    return "".join(textwrap.fill(f"{label:10}{text}", 110, subsequent_indent=" " * 10) + "\n" for label, text in notes)


def _placed(room: BoardRoom, reason: str) -> Notes:
    yield "State", reason
    yield "KiCad", "The footprints are made from each package's size: compare them with the data sheet."
    yield "Room", "The name of each rule area gives the height that components may have there."
    yield "Room", "Keep steel, nickel, ferrite and inductors away from the chips, on both sides."
    yield from _room(room, room.reserved)


def _finished(design: EncoderDesign, room: BoardRoom, wiring: Wiring) -> Notes:
    yield "Use", f"A board for the bench and at most {LONGEST_CABLE:g} m of cable."
    yield "", "It has no processor, line driver or protection: a wrong supply destroys it."
    yield "", "It is checked by calculation; none has been built."
    yield "Order", "Send gerbers.zip to a board house: FR4, two layers of 35 um, any colour and finish."
    yield "", f"Tracks are {TRACK:g} and gaps {GAP:g}; vias are {VIA:g} with a drill of {VIA_DRILL:g}, under the mask."
    yield "Assembly", "parts.csv has what to buy, and positions.csv where it goes."
    yield "", "Assembly houses count rotations in their own ways: in their preview, hold each pin 1 to its dot."
    yield "Supply", f"{wiring.supply:g} V, at most {math.ceil(wiring.supply_current)} mA for the chips."
    pins = ", ".join(f"{number} {pin.net}" for number, pin in enumerate(wiring.header, 1))
    yield "J1", f"{pins}. A connector on the shell takes the same numbers."
    if footprints.header(room.wires) not in room.reserved:
        why = "The board is too small for a header."
        if not footprints.header_stands(design.temperatures):
            why = "A header is rated only for {} to {} °C.".format(*footprints.HEADER_TEMPERATURES)
        yield "J1", f"{why} Solder the wires to the pads, and glue them down."
    yield from _room(room, (each for each in room.reserved if each in PROCESSOR_ROOM))


def _any_board(design: EncoderDesign, room: BoardRoom, holes: Sequence[Drilling]) -> Notes:
    if room.connector_gap is not None:
        wires = f"{room.wires} of at most {WIRE_DIAMETER:g} diameter, {math.ceil(room.wire_length)} long."
        yield "Wires", f"{wires} Connect them with the shell held clear, and coil them behind the connector."
    thickness = design.spec.circuit_module.board_thickness
    yield "Board", f"{thickness:g} thick. {' '.join(design.instance('board').part.notes)}"
    for hole in holes:
        where = "at {:z.3f}, {:z.3f}".format(*hole.spot.centre)
        if hole.length > hole.diameter:
            where += f", along {hole.spot.angle:z.2f} degrees"
            yield "Slot", f"{hole.diameter:g} x {hole.length:g} {where}, {hole.name}"
        else:
            yield "Hole", f"{hole.diameter:g} {where}, {hole.name}"
    yield from _buses(design)
    yield "View", "From the top (+Z, KiCad's front), looking towards the shaft. Mirror nothing."
    yield "Chips", "On the bottom (B.Cu), facing the magnets, and so seen through the board."
    yield "Origin", "The main axis. X is to the right and Y up, in mm, as in assembly.step. KiCad counts Y downwards."
    yield "Rotation", "Counter-clockwise in this view, as KiCad has it once the footprint is on its side of the board."
    yield "", "It holds for a chip whose library drawing has pin 1 at the top of its left row."
    yield "Pin 1", "chips.csv has each package's centre, on its magnet's axis, and its mark."
    yield "", "Pad 1 must lie at that corner, and in this view the pad numbers must run clockwise."
    yield "Outline", "For other programs, outline.dxf is in mm at scale 1. Place its holes as unplated drills:"
    yield "", "as part of the outline they would be milled, less exactly, and be missing from the drill file."


def _buses(design: EncoderDesign) -> Notes:
    for sensor, connection in zip(design.sensors, design.buses.connections, strict=True):
        yield "Bus", f"{sensor.name} (U{sensor.number + 1}, {sensor.chip.name}): {connection.description}"
    yield from (("Bus", note) for note in design.buses.notes)


def _room(room: BoardRoom, reserved: Iterable[footprints.Footprint]) -> Notes:
    for footprint in reserved:
        spot = room.reserved[footprint]
        left, bottom, right, top = footprint.body.bounds
        where = "at {:z.1f}, {:z.1f} on the top".format(*spot.centre) if spot else "does NOT fit"
        yield "Room", f"{footprint.name}, {right - left:g} x {top - bottom:g} and {footprint.height:g} high, {where}"
