"""The housing can be mounted, keeps its oil in, stops a sector and takes a motor."""

import math

import pytest
import shapely
from shapely import affinity

from encodercad.checks import run_checks
from encodercad.geometry.areas import toothed_area
from encodercad.geometry.shapes import Hole, Prism
from encodercad.geometry.space import occupied
from gearboxes import gearbox, preset, stage
from planting import by_id, failures, moved

PAIR = stage(20, 60)


def test_only_the_pilot_and_the_output_stand_above_the_mounting_face():
    report = preset("gearbox140-7arcmin")
    design, plate = report.design, report.design.instance("housing_upper")
    face = plate.placement.z + next(each.z for each in plate.part.faces if each.name == "mounting face")
    proud = {each.part.name for each in design.instances if occupied(each.part.shape, each.placement).box[5] > face}
    assert proud == {"housing_upper", "gear_7"}
    (pilot,) = (each for each in plate.part.callouts if each.name == "pilot")
    assert (pilot.centre, pilot.fit) == (design.instance(design.meshes[-1].gears[1]).placement.centre, "h7")
    assert sum(isinstance(cut, Hole) and cut.name == "mounting" for cut in plate.part.shape.cuts) == 4
    assert [id for id in by_id(report) if id.startswith("shop.") and id != "shop.stock"] == []


def test_an_oil_bath_is_closed_all_round():
    report = gearbox(PAIR, PAIR, module=1, duty={"lubrication": "oil_bath"})
    design = report.design
    assert by_id(report)["oil_tight"].status == "pass"
    assert {each.shaft for each in design.lip_seals} == {"gear_0", "pin_2"}
    (inside,) = (cut for cut in design.instance("cover").part.shape.cuts if isinstance(cut, Prism))
    wet = shapely.Polygon([corner[:2] for corner in inside.outline]).buffer(1)
    # Whatever opens to the outside within the cover has a screw, a plug or a seal in it.
    closed = [each.placement.centre for each in design.instances if each.name.startswith(("screw", "oil_plug", "seal"))]
    assert design.instance("lid").space.box[5] == design.instance("housing_lower").space.box[2]
    assert (
        design.instance("lid").part.shape.bodies[0].outline
        == design.instance("housing_lower").part.shape.bodies[0].outline
    )
    for name, least in (("lid", 3), ("housing_upper", 5)):
        holes = [cut for cut in design.instance(name).part.shape.cuts if isinstance(cut, Hole)]
        through = [each for each in holes if each.bottom == "through" and wet.contains(shapely.Point(each.centre))]
        assert len(through) >= least
        assert all(any(math.dist(hole.centre, at) < 1e-6 for at in closed) for hole in through)


def test_a_sector_meets_its_stops_while_it_is_still_in_mesh():
    report = gearbox(stage(20, 80, sector=100), module=1)
    design, half = report.design, report.values["travel.output"] / 2
    sector, pinion = (design.instance(name).placement for name in ("gear_1", "gear_0"))
    middle = math.degrees(math.atan2(pinion.y - sector.y, pinion.x - sector.x))
    radius = max(corner[0] for corner in design.instance("stop_1_1").part.shape.bodies[0].section)
    stops = shapely.MultiPoint([design.instance(f"stop_1_{end}").placement.centre for end in (1, 2)]).buffer(radius)
    area = toothed_area(design.meshes[0].toothings[1].teeth, 0.01)
    turns = (-half - 0.2, -half + 0.2, 0, half - 0.2, half + 0.2)
    assert [affinity.rotate(area, middle + turn, (0, 0)).intersects(stops) for turn in turns] == [
        True,
        False,
        False,
        False,
        True,
    ]
    x, y = design.instance("stop_1_1").placement.centre
    further = moved(design, "stop_1_1", x=-0.2 * y, y=0.2 * x)
    assert "sector_stops.mesh_1" in failures(run_checks(further))


@pytest.mark.parametrize(
    ("frame", "pilot", "spacing", "shaft"), [("nema 17", 22, 31, 5), ("NEMA23", 38.1, 47.14, 6.35)]
)
def test_a_motor_finds_its_holes_in_the_plate_and_in_the_pinion(frame, pilot, spacing, shaft):
    report = gearbox(PAIR, module=1, motor=frame)
    assert failures(report) == {}
    design = report.design
    holes = [cut for cut in design.instance("housing_lower").part.shape.cuts if isinstance(cut, Hole)]
    (centring,), screws = ([each for each in holes if each.name == name] for name in ("pilot of gear_0", "motor"))
    assert (centring.diameter, *centring.centre) == pytest.approx((pilot, *design.instance("gear_0").placement.centre))
    assert math.dist(screws[0].centre, screws[1].centre) == pytest.approx(spacing, abs=0.002)
    assert [math.dist(each.centre, centring.centre) for each in screws] == pytest.approx(
        [spacing / 2**0.5] * 4, abs=0.002
    )
    assert design.instance("gear_0").part.holes[0].diameter == shaft
