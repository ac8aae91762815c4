"""Heat in a train by finite elements: against free growth, and the case of Xiong et al. (2025), section 4."""

import math

import numpy as np
import pytest
import shapely

from encodercad import api, catalog
from encodercad.analysis.heat import GearTrain, Plate, PlateModel, flank_growth, heat_study, losses, plate_of
from encodercad.analysis.plane_stress import Support
from encodercad.analysis.sections import Core, GearBody, disc
from encodercad.analysis.study import Surroundings
from encodercad.findings import Check
from encodercad.mechanics.gears.tooth import ToothForm

ALUMINIUM, STEEL = catalog.material("Al7055"), catalog.material("3Cr13")
SINE = math.sin(math.radians(20))
CENTRES = (10.5, 13.25, 8.875, 10.0, 11.0, 10.75, 14.75)


@pytest.fixture(scope="module")
def design():
    return api.check("gearbox140").design


def train_of(design, *temperatures):
    return GearTrain("housing_upper", lambda hole: hole == "mounting", design.meshes, temperatures)


def test_a_free_plate_agrees_with_free_growth(design):
    plate = PlateModel(plate_of(design, "housing_upper", lambda hole: False), 1)
    found = [row[1] for row in losses(design, train_of(design, (70, 25)), plate, None)]
    assert found == pytest.approx([2 * a * 23e-6 * (50 - 5) * SINE for a in CENTRES], rel=0.002)


def test_a_ring_that_grows_makes_room():
    ring = GearBody(ToothForm(1, 60, internal=True), ALUMINIUM, rim=4.0)
    assert flank_growth(ring, 30.0, 1)[0] == pytest.approx(-30 * 23e-6 * SINE, rel=0.002)


def test_a_bolted_bar_follows_its_frame():
    """Between its two screws a slender bar has the frame's strain."""
    bar = shapely.box(-52, -2, 52, 2) - disc(-50, 2) - disc(50, 2)
    model = PlateModel(Plate(ALUMINIUM, (bar,), 3.0, {}, [-50 + 0j, 50 + 0j]), 1)
    state = model.heated((70, 70), STEEL)
    apart = model.axis_shift(state, 10 + 0j) - model.axis_shift(state, -10 + 0j)
    assert apart.real == pytest.approx(20 * STEEL.expansion * 50, rel=0.02)


def test_a_frame_that_jams_the_gears_fails_if_it_is_given_and_else_warns(monkeypatch):
    """Plastic plates and gears grow alike, until steel holds the plate back."""
    monkeypatch.setattr("encodercad.analysis.heat.PLANE_REFINEMENTS", (0.7, 1.0))
    plastic = {"material": "POM", "housing": {"material": "POM"}, "duty": {"temperature": [20, 80]}}
    stages = [{"driver": 30, "driven": 60}]
    report = api.check({"format": 1, "kind": "gearbox", "name": "hot", "module": 1, "stages": stages, **plastic})
    train = train_of(report.design, (80, 80))
    for frame, status in ((None, "warn"), (catalog.material("C45"), "fail")):
        checks = [each for each in heat_study(report, train, Surroundings(frame)).results if isinstance(each, Check)]
        assert [(check.id, check.status) for check in checks] == [("fe.heat.free", "pass"), ("fe.heat.bolted", status)]
        assert set(checks[1].parts) == set(report.design.meshes[0].gears)
        assert checks[1].remedies


class RimHeld(PlateModel):
    """The paper's support: the rim may only move radially."""

    def heated(self, temperatures, frame):
        nodes = self.model.edge
        rim = Support(nodes, 1j * np.exp(1j * np.angle(self.model.nodes[nodes] - self.centre)))
        shafts = [pin.material.expansion * (temperatures[0] - 20) for pin in self.plate.pins.values()]
        # Tangential supports alone hold every rigid movement in the plane.
        return self.model.solve([rim], growth=[ALUMINIUM.expansion * (temperatures[1] - 20), *shafts])


@pytest.mark.parametrize("shaft", [ALUMINIUM, STEEL], ids=lambda each: each.name)
def test_the_papers_case_stays_near_free_growth_and_far_from_the_paper(design, shaft):
    """A round plate with bonded shafts of 3 mm, which are as hot as the gears. The paper prints 13.8 and 14.2 um.

    A hot shaft pushes its neighbours away, so the loss is a little less than the 7.43 and 10.44 um of free growth.
    """
    axes = {complex(*design.instance(gear).placement.centre) for mesh in design.meshes for gear in mesh.gears}
    centre = sum(axes) / len(axes)
    model = RimHeld(Plate(ALUMINIUM, (disc(centre, 70),), 3.0, dict.fromkeys(axes, Core(shaft, 3.0)), []), 1)
    model.centre = centre
    table = losses(design, train_of(design, (70, 25)), model, None)
    first, last = 1000 * table[0][1], 1000 * table[-1][1]
    assert 0.9 * 7.43 < first < 7.43
    assert 0.9 * 10.44 < last < 10.44
