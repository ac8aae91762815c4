"""The three constructions side by side, and the one place in which a spec is given one. Sizes are in mm."""

import math
from dataclasses import dataclass, replace

from encodercad import catalog
from encodercad.catalog import Screw
from encodercad.encoder import tolerances
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.ends.hollow import hollow_for
from encodercad.encoder.ends.solid import FlatEnd, KeyedEnd, ShaftEnd
from encodercad.encoder.layout import sites_at_the_rim
from encodercad.encoder.levels import Levels, MachinedLevels, behind_magnet, below_board, screw_for
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.order import assembly_steps
from encodercad.encoder.parts import gear_module, housings, magnets, pins, shaft
from encodercad.encoder.plan import CIRCUIT, BearingStack, EncoderPlan, bearing_stack, process_rules
from encodercad.encoder.printed import chains, order
from encodercad.encoder.printed import gear_module as printed_module
from encodercad.encoder.printed import levels as printed_levels
from encodercad.encoder.printed.housings import plan_sites
from encodercad.encoder.printed.shaft import CollaredBearings
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import CountingTrain, plan_train
from encodercad.geometry.shapes import Placement
from encodercad.mechanics.chains import Chain
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.joints import Mesh
from encodercad.model.process_rules import ProcessRules, round_down, round_up

SOLID_ENDS = {"plain": ShaftEnd, "flat": FlatEnd, "keyway": KeyedEnd}
STEM_STEP = 0.1
"""How much thinner the stem is than the centre pinion's seat, so that the pinion slides over it."""
HOLDER_FLOOR, HOLDER_POSTS = 1.5, 7.0
"""The least thickness of the board holder's floor, and the most height of its posts."""
STEM_LENGTH = 0.5
"""Without gears: from the end of the shaft's thread to the face on which the magnet seat stops."""
HIGHEST_BOARD, SMALL_BORE = 13.6, 10.0
"""The top of a board that M1.6x16, the longest of that size, holds; and the largest bearing of such an encoder."""


@dataclass(frozen=True)
class MachinedConstruction:
    """Turned and milled parts, with a gear module."""

    end: ShaftEnd
    mounting = shaft.ClampedBearings
    board_holder = board_threads = "housing_upper"
    """The instances that have the board's posts, and the threads for its screws."""
    pin_sizes = staticmethod(pins.sizes)
    sites = staticmethod(sites_at_the_rim)
    stack = staticmethod(bearing_stack)
    sensor = staticmethod(tolerances.sensor)
    finish = staticmethod(gear_module.add_joints)
    """Adds the joints that a draft does without, and gives its own chains."""

    def stem(self, spec: EncoderSpec, seat: float, room: float, rules: ProcessRules) -> float:
        """The diameter of what turns above the centre pinion, whose bore is `seat`."""
        return max(0.6, round_down(min(seat - STEM_STEP, room), 0.1))

    def lay_out(self, spec: EncoderSpec, pair: BearingPair, spacing: float) -> tuple[CountingTrain, Levels, Screw]:
        """Plans the train, with a cascade's magnets at least `spacing` apart. It can raise `ObstacleError`."""
        gear_rules, rules = process_rules(spec)
        train = plan_train(spec, pair.bearing, self, gear_rules, spacing)
        levels = MachinedLevels(spec, train, self.mounting(pair.bearing), magnets.Socket(train.stem), rules)
        return train, levels, screw_for(train, rules)

    def add(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
        """Adds all of the shaft and gear modules that the meshes and the sensors depend on."""
        shaft.add(builder, plan)
        return gear_module.add_parts(builder, plan)

    def instructed(self, design: EncoderDesign, builder: AssemblyBuilder) -> EncoderDesign:
        return replace(design, steps=assembly_steps(builder, design.plan))


class SingleTurn(MachinedConstruction):
    """The same without gears. The board's screws go through the posts of a holder into the body, and so hold both."""

    board_holder, board_threads = "board_holder", "body"

    def lay_out(self, spec: EncoderSpec, pair: BearingPair, spacing: float) -> tuple[CountingTrain, Levels, Screw]:
        _, rules = process_rules(spec)
        sensor = spec.circuit_module.shaft_sensor
        stem = round_down(self.mounting(pair.bearing).thickest_pinion_seat, 0.1)
        plate = round_up(max(HOLDER_FLOOR, 3.5 * rules.wall(0)), 0.1)
        to_face = STEM_LENGTH + magnets.Socket(stem).overlap + behind_magnet(sensor)
        # A small nut lies so deep in the body that the board is within reach of the screws of a small encoder.
        floor = HIGHEST_BOARD - spec.circuit_module.stack_height - round_up(to_face + below_board(sensor), 0.1)
        floor = min(0.0, floor) if pair.bearing.bore <= SMALL_BORE else 0.0
        rear_bearing, mounting_top = self.mounting(pair.bearing).rear_end(floor, math.inf)
        board = round_up(mounting_top + to_face + below_board(sensor), 0.1)
        levels = Levels(
            plate=plate,
            ceiling=max(0.0, round(board - HOLDER_POSTS - plate, 6)),
            centre_pinion=(mounting_top, mounting_top),
            screw_heads=round(board + spec.circuit_module.stack_height, 6),
            board=board,
            rear_bearing=rear_bearing,
            opening=math.inf,
        )
        return CountingTrain(rules.process.running_clearance, stem, stem), levels, catalog.screw("M2")

    def add(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
        shaft.add(builder, plan)
        builder.place(self.board_holder, housings.board_holder(plan), CIRCUIT, Placement())
        return ()

    @staticmethod
    def finish(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Chain, ...]:
        return ()


@dataclass(frozen=True)
class PrintedConstruction:
    """One printed frame holds the bearings and the pins, with gears or without."""

    end: ShaftEnd
    mounting = CollaredBearings
    board_holder = board_threads = "housing_upper"
    pin_sizes = staticmethod(printed_levels.pin_sizes)
    sites = staticmethod(plan_sites)
    sensor = staticmethod(chains.sensor)
    add = staticmethod(printed_module.add_parts)
    finish = staticmethod(printed_module.add_joints)
    instructed = staticmethod(order.with_guide)

    def stem(self, spec: EncoderSpec, seat: float, room: float, rules: ProcessRules) -> float:
        round_rod = round_up(seat + 2 * rules.wall(printed_levels.CUP_WALL), 0.1)
        return max(printed_levels.cup_diameter(spec.circuit_module.shaft_sensor, rules), round_rod)

    def lay_out(self, spec: EncoderSpec, pair: BearingPair, spacing: float) -> tuple[CountingTrain, Levels, Screw]:
        rules, bore = process_rules(spec)[0], pair.bearing.bore
        if spec.gear_module.turn_bits:
            train = plan_train(spec, pair.bearing, self, rules, spacing)
        else:
            train = CountingTrain(rules.process.running_clearance, bore, self.stem(spec, bore, 0.0, rules))
        return train, printed_levels.PrintedLevels(spec, train, pair, rules), screw_for(train, rules)

    def stack(self, plan: EncoderPlan) -> BearingStack:
        """The bearings stay in the frame, so a body in front of it lengthens the shaft's overhang."""
        front = printed_levels.FRONT_BEARING
        pair = replace(plan.pair, span=printed_levels.bearing_span(plan.pair))
        mounting_face, pilot_face = 0.0, front - pair.nose
        if plan.spec.has_shell:
            flanged = bearing_stack(replace(plan, pair=pair))
            mounting_face, pilot_face = flanged.mounting_face, flanged.pilot_face
        nose = round(front - pilot_face, 6)
        pair = replace(pair, nose=nose, overhang=pair.overhang + nose - pair.nose)
        return BearingStack(pair, mounting_face, pilot_face, front, front + pair.span)


Construction = MachinedConstruction | PrintedConstruction
"""All that lies between the bearings and the board. Both answer the same calls, which the machined one describes."""


def construction_for(spec: EncoderSpec) -> Construction:
    module = spec.shaft_module
    solid = SOLID_ENDS.get(module.shaft_end)
    end = solid(module.shaft_diameter, module.shaft_length) if solid else hollow_for(spec)
    if catalog.process(spec.process).printed:
        return PrintedConstruction(end)
    return MachinedConstruction(end) if spec.gear_module.turn_bits else SingleTurn(end)
