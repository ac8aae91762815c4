"""The printed construction, as the rest of the encoder sees it. Sizes are in mm."""

from dataclasses import dataclass, replace

from encodercad.catalog import Screw
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.ends.solid import ShaftEnd
from encodercad.encoder.levels import Levels, screw_for
from encodercad.encoder.parts.housings import board_holes
from encodercad.encoder.plan import BearingStack, EncoderPlan, bearing_stack, process_rules
from encodercad.encoder.printed import chains, gear_module, housings, levels, order, shaft
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import Columns, CountingTrain, PinSizes, plan_train
from encodercad.geometry.shapes import Hole
from encodercad.model.process_rules import ProcessRules, round_down, round_up

RODS = (3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0)
ROD_MODULES, BOSS_MODULES = 3.75, 12.0
"""The thickest rod that `auto` takes, and the thickest boss under it, in modules."""


@dataclass(frozen=True)
class PrintedConstruction:
    end: ShaftEnd
    mounting = shaft.CollaredBearings()
    board_holder = "housing_upper"
    sites = staticmethod(housings.plan_sites)
    add = staticmethod(gear_module.add_parts)
    sensor = staticmethod(chains.sensor)
    finish = staticmethod(gear_module.add_joints)
    instructed = staticmethod(order.with_guide)

    def pin_sizes(self, spec: EncoderSpec, root: float, bore: float, room: float, rules: ProcessRules) -> PinSizes:
        gears, walls = spec.gear_module, 2 * rules.wall(levels.CUP_WALL)
        thickest = ROD_MODULES * gears.gearing.module
        fitting = (size for size in RODS if size <= thickest and size + walls <= min(bore, room))
        rod = max(fitting, default=RODS[0]) if gears.pin_diameter == "auto" else gears.pin_diameter
        boss = max(round_down(min(BOSS_MODULES * gears.gearing.module, room), 0.1), rod + walls)
        return PinSizes(rod, rod, max(boss, levels.hub_diameter(spec, rod, rules)), boss)

    def stem(self, spec: EncoderSpec, seat: float, room: float, rules: ProcessRules) -> float:
        round_rod = round_up(seat + 2 * rules.wall(levels.CUP_WALL), 0.1)
        return max(levels.cup_diameter(spec.circuit_module.shaft_sensor, rules), round_rod)

    def lay_out(self, spec: EncoderSpec, pair: BearingPair, spacing: float) -> tuple[CountingTrain, Levels, Screw]:
        rules, bore = process_rules(spec)[0], pair.bearing.bore
        if spec.gear_module.turn_bits:
            train = plan_train(spec, pair.bearing, self, rules, spacing)
        else:
            columns = Columns(PinSizes(0.0, 0.0, 0.0), bore, self.stem(spec, bore, 0.0, rules), is_cramped=False)
            train = CountingTrain(None, (), ((0.0, 0.0),), columns, rules.process.running_clearance, is_coprime=False)
        return train, levels.plan_levels(spec, train, pair, rules), screw_for(train, rules)

    def stack(self, plan: EncoderPlan) -> BearingStack:
        """The bearings stay in the frame, so a body in front of it lengthens the shaft's overhang."""
        front = levels.FRONT_BEARING
        pair = replace(plan.pair, span=levels.bearing_span(plan.pair))
        mounting_face, pilot_face = 0.0, front - pair.nose
        if plan.spec.has_shell:
            flanged = bearing_stack(replace(plan, pair=pair))
            mounting_face, pilot_face = flanged.mounting_face, flanged.pilot_face
        nose = round(front - pilot_face, 6)
        pair = replace(pair, nose=nose, overhang=pair.overhang + nose - pair.nose)
        return BearingStack(pair, mounting_face, pilot_face, front, front + pair.span)

    def board_threads(self, plan: EncoderPlan) -> tuple[str, list[Hole]]:
        return self.board_holder, board_holes(plan)
