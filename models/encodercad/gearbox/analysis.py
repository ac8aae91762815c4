"""What `analyse` needs to know of a gearbox: which plate carries which gears, and at what temperatures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from encodercad.analysis.heat import GearTrain, heat_study
from encodercad.analysis.study import Study, Surroundings
from encodercad.checks.result import Report
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.shafts.drives import SlewingRing
from encodercad.model.design import Design


def studies(report: Report, surroundings: Surroundings) -> Iterator[Study]:
    """The upper plate has the mounting holes, or else the base of a pedestal."""
    assert isinstance(report.design, GearboxDesign)
    for plates in report.design.plates:
        plate = plates.housing("lower" if isinstance(plates.shafts[-1], SlewingRing) else "upper")
        meshes = tuple(report.design.meshes[pair.number - 1] for pair in plates.pairs)
        train = GearTrain(plate, lambda hole: hole == "mounting", meshes, report.design.spec.duty.states, _opened)
        yield heat_study(report, train, surroundings)


def _opened(design: Design, wider: Mapping[int, Sequence[float]]) -> Design:
    assert isinstance(design, GearboxDesign)
    return replace(design, wider=wider)
