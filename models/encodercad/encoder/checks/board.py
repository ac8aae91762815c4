"""The chips, the other components and the wires have room on the board and under the shell."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import shapely

from encodercad.encoder.circuit import room
from encodercad.encoder.circuit.room import LEAST_OVERLAP, BoardRoom
from encodercad.encoder.circuit.spots import Patch
from encodercad.encoder.model import EncoderDesign
from encodercad.findings import Check, Finding, Rule, Value
from encodercad.remedies import Remedy, changing, lowering, raising, setting

CHIP_ROOM = Rule("board_room.chips", "Room for the chips", "mm2")
BREAKOUT_ROOM = Rule("board_room.breakouts", "Room for the breakout boards", "mm2")
COMPONENT_ROOM = Rule("board_room.components", "Room for the other components")
WIRE_BEND = Rule("wire_room.bend", "Room behind the connector", "mm")
WIRE_SLACK = Rule("wire_room.slack", "Room for the wires", "mm3")


def check_board(design: EncoderDesign) -> Iterator[Finding]:
    board = BoardRoom(design)
    if board.breakouts:
        smaller = lowering("circuit_module.breakout.length", "circuit_module.breakout.width")
        yield _apart(BREAKOUT_ROOM, "outline", board.breakouts, [board.outside], smaller)
    else:  # pads reach further than the leads, so chips that clear each other may still be impossible to solder
        smaller = changing("circuit_module.turn_sensor.chip", "circuit_module.shaft_sensor.chip")
        yield _apart(CHIP_ROOM, "footprint", board.courtyards, board.blocked("bottom", 0.0, room.EDGE_MARGIN), smaller)
        yield _components(board, design.spec.circuit_module.processor_room)
    if board.connector_gap is not None:
        yield from _wires(board, board.connector_gap)


def _apart(
    rule: Rule, what: str, plans: Mapping[str, shapely.Geometry], blocked: Sequence[Patch], smaller: list[Remedy]
) -> Check:
    """A check that the plans keep off `blocked`, and off each other. Larger teeth move their magnets apart."""
    overlaps = [(room.overlap(plans[a], [plans[b]]), (a, b)) for a, b in itertools.combinations(plans, 2)]
    # An overlap of two plans comes first, since a larger board does not mend it.
    if all(area < LEAST_OVERLAP for area, _ in overlaps):
        overlaps = [(room.overlap(plan, blocked), (name, "board")) for name, plan in plans.items()]
    area, parts = max(overlaps)
    if area < LEAST_OVERLAP:
        return rule.found("pass", f"Every {what} has room", value=0, limit=0)
    other = "the edge, a hole or a post of board" if "board" in parts else f"that of {parts[1]}"
    text = f"The {what} of {parts[0]} overlaps {other} by {area:.3g} mm2."
    larger = raising("protection_module.outer_diameter" if "board" in parts else "gear_module.module")
    return rule.found("fail", text, larger + smaller, value=area, limit=0, parts=parts)


def _components(board: BoardRoom, has_processor: bool) -> Check:
    missing = [each.name for each, spot in board.reserved.items() if spot is None]
    remedies = raising("protection_module.outer_diameter")
    if has_processor:
        remedies += setting({"circuit_module.processor_room": False})
    return COMPONENT_ROOM.at_most(
        len(missing),
        0,
        "The number of components without a place on top of board",
        remedies,
        because=f"There is no room for the {', the '.join(missing)}.",
        parts=("board",),
        formula="rectangles placed clear of the sensors, the holes, the screws, the connector, its wires and the shell",
        inputs={f"{each.name}, mm2": each.courtyard.area for each in board.reserved},
    )


def _wires(board: BoardRoom, gap: float) -> Iterator[Finding]:
    yield Value("wire_length", math.ceil(board.wire_length))
    yield WIRE_BEND.at_least(
        gap,
        room.WIRE_BEND + room.CLEARANCE,
        "The room behind connector, in which the wires turn aside,",
        changing("protection_module.connector"),
        parts=("board", "connector"),
    )
    yield WIRE_SLACK.at_least(
        board.free_volume,
        board.wire_volume,
        "The free space between board and shell for the wires' slack",
        raising("protection_module.outer_diameter"),
        parts=("board", "shell"),
        formula="free volume >= the wires' volume / fill",
        inputs={
            "wires": board.wires,
            "diameter, mm": room.WIRE_DIAMETER,
            "length, mm": board.wire_length,
            "fill": room.WIRE_FILL,
        },
    )
