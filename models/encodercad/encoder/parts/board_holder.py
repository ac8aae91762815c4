"""A single-turn encoder has no gears. One turned ring with posts centres the board over the shaft. Sizes are in mm.

The board's screws go through the posts into the body, and so hold the ring too.
"""

import math

from encodercad.catalog import Screw, screw
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.levels import Levels, behind_magnet, below_board
from encodercad.encoder.parts import clamped, housings, seats
from encodercad.encoder.parts.body import gear_screw_holes
from encodercad.encoder.parts.machined import MachinedConstruction
from encodercad.encoder.plan import CIRCUIT, EncoderPlan, process_rules
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import Columns, CountingTrain, PinSizes
from encodercad.geometry.shapes import Hole, Placement, Shape
from encodercad.mechanics.chains import Chain
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.callouts import Datum, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.joints import Mesh
from encodercad.model.process_rules import round_down, round_up

HOLDER = "board_holder"
FLOOR, POST_HEIGHT = 1.5, 7.0
STEM_LENGTH = 0.5
"""From the end of the shaft's thread to the face on which the magnet seat stops."""
HIGHEST_BOARD, SMALL_BORE = 13.6, 10.0
"""The top of a board that M1.6x16, the longest of that size, holds; and the largest bearing of such an encoder."""
KEY = ("gear_module.housing_material", "protection_module.outer_diameter")


class SingleTurn(MachinedConstruction):
    """A `Construction` that counts nothing. Its train has no gears, and its levels none of their heights."""

    board_holder = HOLDER

    def lay_out(self, spec: EncoderSpec, pair: BearingPair, spacing: float) -> tuple[CountingTrain, Levels, Screw]:
        _, rules = process_rules(spec)
        sensor = spec.circuit_module.shaft_sensor
        stem = round_down(self.mounting.thickest_pinion_seat(pair.bearing), 0.1)
        columns = Columns(PinSizes(0.0, 0.0, 0.0), stem, stem, is_cramped=False)
        train = CountingTrain(None, (), ((0.0, 0.0),), columns, rules.process.running_clearance, is_coprime=False)
        plate = round_up(max(FLOOR, 3.5 * rules.wall(0)), 0.1)
        to_face = STEM_LENGTH + seats.overlap(stem) + behind_magnet(sensor)
        # A small nut lies so deep in the body that the board is within reach of the screws of a small encoder.
        floor = HIGHEST_BOARD - spec.circuit_module.stack_height - round_up(to_face + below_board(sensor), 0.1)
        floor = min(0.0, floor) if pair.bearing.bore <= SMALL_BORE else 0.0
        rear_bearing, mounting_top = clamped.rear_end(pair.bearing, floor, math.inf)
        face = mounting_top + to_face
        board = round_up(face + below_board(sensor), 0.1)
        levels = Levels(
            plate=plate,
            ceiling=max(0.0, round(board - POST_HEIGHT - plate, 6)),
            centre_pinion=(mounting_top, mounting_top),
            screw_heads=round(board + spec.circuit_module.stack_height, 6),
            board=board,
            rear_bearing=rear_bearing,
            opening=math.inf,
        )
        return train, levels, screw("M2")

    def add(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
        clamped.add(builder, plan)
        seats.add(builder, plan)
        builder.place(HOLDER, _holder(plan), CIRCUIT, Placement())
        return ()

    def finish(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Chain, ...]:
        return ()

    def board_threads(self, plan: EncoderPlan) -> tuple[str, list[Hole]]:
        return "body", gear_screw_holes(plan)


def _holder(plan: EncoderPlan) -> Part:
    rules, board = plan.rules, plan.board_seat
    outside, bore = clamped.spigot(plan)
    outside = outside.step("outside", diameter=plan.housing_diameter, to=plan.levels.lid_top)
    inside_posts = round_down(2 * math.hypot(*board.screws[0]) - board.post - 0.1, 0.5)
    bore = bore.step("ring", diameter=inside_posts, to=plan.levels.lid_top)
    posts, pegs = housings.board_posts(plan)
    height = Distance(housings.UNDERSIDE_TO_BOARD, 0.0, board.height, rules.height_tolerance)
    return Part(
        HOLDER,
        "Board holder",
        Shape((outside.solid(bore), *posts), tuple(housings.screw_holes(plan, board.height, 0.0))),
        plan.spec.gear_module.housing_material,
        callouts=(*outside.callouts, *bore.callouts, *pegs, height),
        key=KEY,
        faces=(Face("underside", 0.0, 1.6),),
        datums=(Datum("A", "underside"), Datum("B", "spigot")),
        geometric_tolerances=(
            GeometricTolerance("position", housings.BOARD_PEG, 2 * rules.position_tolerance, ("A", "B")),
        ),
    )
