"""What the checks and the report need to know of a gearbox, beyond its parts and meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from encodercad.gearbox.layout.loads import LoadedShaft
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.layout.splits import Split
from encodercad.gearbox.shafts.shaft import Shaft
from encodercad.gearbox.spec import GearboxSpec
from encodercad.gearbox.stages import Pair
from encodercad.gearbox.teeth.plan import TrainPlan
from encodercad.model.design import Design
from encodercad.model.joints import Mesh


@dataclass(frozen=True, kw_only=True)
class GearboxDesign(Design):
    spec: GearboxSpec
    train: TrainPlan
    plates: tuple[Plates, ...]
    beams: tuple[LoadedShaft, ...]
    wider: Mapping[int, Sequence[float]] = field(default_factory=dict)
    """By mesh, in mm: how much further apart finite elements find its centres than free growth does, hot and cold."""

    @property
    def hottest_key(self) -> str:
        duty = self.spec.duty
        if max(duty.hot) <= duty.temperature[1]:
            return "duty.temperature"
        return f"duty.{'gear' if duty.hot[0] == max(duty.hot) else 'housing'}_temperature"

    @property
    def spur_stages(self) -> list[tuple[Mesh, Pair]]:
        return list(zip(self.meshes, self.train.stages.pairs, strict=True))

    @property
    def shafts(self) -> list[Shaft]:
        return [shaft for plates in self.plates for shaft in plates.shafts]

    @property
    def splits(self) -> Mapping[Pair, Split]:
        return {pair: split for plates in self.plates for pair, split in plates.splits.items()}
