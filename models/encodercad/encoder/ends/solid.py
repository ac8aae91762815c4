"""A solid shaft end: plain, with a flat, or with a keyway. Sizes are in mm."""

from dataclasses import dataclass

from encodercad import catalog
from encodercad.catalog import KEY_MARGIN, Bearing
from encodercad.encoder.bearings import LEAST_SPAN, OwnLoads
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.plan import EncoderPlan
from encodercad.geometry.shapes import Cut, Flat
from encodercad.model.builder import AssemblyBuilder, AssemblySequence
from encodercad.model.design import Part, Supply
from encodercad.model.keyways import shaft_keyway
from encodercad.model.turning import Turning

FLAT_DEPTH, FLAT_LENGTH = 0.1, 0.8
"""The flat's depth and length, as shares of the shaft end's diameter and length."""


@dataclass(frozen=True)
class ShaftEnd:
    """A plain end, which stands `length` beyond the pilot's face. The other ends change what differs."""

    diameter: float
    length: float
    held_by = "its end"
    """What keeps the shaft from turning while its nut is tightened."""

    @property
    def overhang(self) -> float:
        """From where the side load acts to the pilot's face."""
        return self.length

    def bearings(self) -> list[Bearing]:
        """The bearings that `auto` may take for it, smallest first."""
        return [each for each in catalog.bearings() if each.bore >= self.diameter]

    def least_span(self, bearing: Bearing, nose: float) -> float:
        """The least distance between the bearings' middles. `nose` is from the pilot's face to the front one."""
        return LEAST_SPAN * bearing.bore

    def own_loads(self, bearing: Bearing, design: EncoderDesign | None = None) -> OwnLoads:
        """What the bearings carry besides the duty's loads. Without the finished design, an estimate."""
        return OwnLoads()

    def mounting_face(self, plan: EncoderPlan) -> float:
        """The height of the machine's face."""
        return plan.stack.mounting_face

    def in_words(self, plan: EncoderPlan) -> str:
        return f"Ø{self.diameter:g}, ends {self.mounting_face(plan) - self.tip(plan):g} mm before the mounting face"

    def tip(self, plan: EncoderPlan) -> float:
        return round(plan.stack.pilot_face - self.length, 6)

    def outline(self, plan: EncoderPlan) -> Turning:
        """The shaft up to the pilot's face. Its diameter is measured beside that, where nothing is milled."""
        return Turning(self.tip(plan)).step(
            "shaft end",
            diameter=self.diameter,
            to=plan.stack.pilot_face,
            fit="f7",
            roughness=0.8,
            chamfer=0.05 * self.diameter,
            called_at=plan.stack.pilot_face - self._round_length / 2,
        )

    def cuts(self, plan: EncoderPlan) -> tuple[Cut, ...]:
        return ()

    def finished(self, shaft: Part) -> Part:
        """The turned shaft, with what this end adds to its drawing."""
        return shaft

    def add(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Supply, ...]:
        """Adds the parts that join the encoder to the machine, and gives what else to buy. A solid end has none."""
        return ()

    def steps(self, builder: AssemblyBuilder, plan: EncoderPlan, encoder: AssemblySequence) -> None:
        """Puts those parts on the finished encoder."""

    @property
    def _round_length(self) -> float:
        return (1 - FLAT_LENGTH) * self.length


class FlatEnd(ShaftEnd):
    def cuts(self, plan: EncoderPlan) -> tuple[Cut, ...]:
        tip = self.tip(plan)
        return (Flat("flat", self.diameter, (1 - FLAT_DEPTH) * self.diameter, tip, tip + FLAT_LENGTH * self.length),)


class KeyedEnd(ShaftEnd):
    _round_length = KEY_MARGIN

    def cuts(self, plan: EncoderPlan) -> tuple[Cut, ...]:
        return (shaft_keyway("keyway", self.diameter, (self.tip(plan), plan.stack.pilot_face)),)
