"""The machined construction, as the rest of the encoder sees it. Sizes are in mm."""

from dataclasses import dataclass, replace

from encodercad.catalog import Screw
from encodercad.encoder import tolerances
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.ends.solid import ShaftEnd
from encodercad.encoder.layout import sites_at_the_rim
from encodercad.encoder.levels import Levels, plan_levels, screw_for
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.order import assembly_steps
from encodercad.encoder.parts import clamped, gear_module, housings, pins, seats
from encodercad.encoder.plan import EncoderPlan, bearing_stack, process_rules
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import CountingTrain, PinSizes, plan_train
from encodercad.geometry.shapes import Hole
from encodercad.mechanics.chains import Chain
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.joints import Mesh
from encodercad.model.process_rules import ProcessRules, round_down

STEM_STEP = 0.1
"""How much thinner the stem is than the centre pinion's seat, so that the pinion slides over it."""


@dataclass(frozen=True)
class MachinedConstruction:
    """It has a gear module. `board_holder` is the instance that has the board's posts."""

    end: ShaftEnd
    mounting = clamped.ClampedBearings()
    board_holder = "housing_upper"
    sites = staticmethod(sites_at_the_rim)
    stack = staticmethod(bearing_stack)
    sensor = staticmethod(tolerances.sensor)

    def pin_sizes(self, spec: EncoderSpec, root: float, bore: float, room: float, rules: ProcessRules) -> PinSizes:
        """`root` and `bore` are the roots and the widest bore of the smallest gear. `room` is what the wheels leave."""
        given, module = spec.gear_module.pin_diameter, spec.gear_module.gearing.module
        return pins.sizes(None if given == "auto" else given, module, root, min(bore, room))

    def stem(self, spec: EncoderSpec, seat: float, room: float, rules: ProcessRules) -> float:
        """The diameter of what turns above the centre pinion, whose bore is `seat`."""
        return max(0.6, round_down(min(seat - STEM_STEP, room), 0.1))

    def lay_out(self, spec: EncoderSpec, pair: BearingPair, spacing: float) -> tuple[CountingTrain, Levels, Screw]:
        """With a cascade's magnets at least `spacing` apart. It can raise `ObstacleError`."""
        gear_rules, rules = process_rules(spec)
        train = plan_train(spec, pair.bearing, self, gear_rules, spacing)
        stem = train.columns.stem
        levels = plan_levels(spec, train, pair.bearing, rules, clamped.rear_end, seats.overlap(stem), seats.shank(stem))
        return train, levels, screw_for(train, rules)

    def add(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Mesh, ...]:
        """Adds all of the shaft and gear modules that the meshes and the sensors depend on."""
        clamped.add(builder, plan)
        seats.add(builder, plan)
        return gear_module.add_gear_module(builder, plan)

    def board_threads(self, plan: EncoderPlan) -> tuple[str, list[Hole]]:
        """The instance into which the board is screwed, and its holes."""
        return self.board_holder, housings.board_holes(plan)

    def finish(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Chain, ...]:
        """Adds the joints that a draft does without, and gives its own chains."""
        gear_module.add_gear_joints(builder, plan)
        return *(tolerances.end_play(builder, plan, gear) for gear in plan.train.numbers), *tolerances.rim_gaps(plan)

    def instructed(self, design: EncoderDesign, builder: AssemblyBuilder) -> EncoderDesign:
        return replace(design, steps=assembly_steps(builder, design.plan))
