"""The sum at the output is a bound, follows heat, and counts each means for what it removes."""

import itertools
import math
from dataclasses import replace

import pytest

from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Shape
from encodercad.geometry.swept import polar_moment
from encodercad.mechanics.gears.backlash import circular_play
from encodercad.mechanics.springs import Spring, choose_spring
from gearboxes import ARCMIN, REDUCER, gearbox, preset, stage
from planting import by_id

TAN, COS = math.tan(math.radians(20)), math.cos(math.radians(20))
HOT = {"temperature": [-40, 85]}


def test_no_corner_of_the_drawings_has_more_play_than_is_reported():
    """From the limits on the parts alone, with steel gears in an aluminium housing."""
    report = gearbox(stage(20, 60), {"driven": 45}, stage(18, 70), duty=HOT)
    total, after = 0.0, 1.0
    for mesh in reversed(report.design.meshes):
        runout, plays = sum(each.accuracy.runout for each in mesh.toothings) / 2, []
        forms = ((each.thickest, each.thinnest) for each in mesh.toothings)
        chain = mesh.centre_distance
        for *pair, centres, off, heat in itertools.product(
            *forms, (chain.least, chain.most), (-runout, runout), (-60, 65)
        ):
            plays.append(circular_play(pair, centres + off + chain.nominal * heat * (23.6e-6 - 10.5e-6)))
        assert min(plays) > 0
        sliding = report.values[f"bearing_play.{mesh.name}"]
        total += math.degrees((max(plays) + sliding) / mesh.forms[1].pitch_radius) / after
        after *= mesh.forms[1].teeth / mesh.forms[0].teeth
    assert total - 1e-9 <= report.values["backlash.output_max"] < 1.05 * total


def test_steel_in_aluminium_is_loosest_when_hot_and_hot_gears_when_cold():
    values = gearbox(stage(20, 60), duty=HOT).values
    assert values["backlash.output_hot"] == pytest.approx(values["backlash.output_max"])
    opened = math.degrees(2 * TAN * 20 * 125 * (23.6e-6 - 10.5e-6) / 15)
    assert values["backlash.output_hot"] - values["backlash.output_cold"] == pytest.approx(opened, rel=0.03)
    values = preset("gearbox140").values
    assert values["backlash.output_hot"] < values["backlash.output_cold"] == values["backlash.output_max"]


def test_a_limit_that_springs_cannot_hold_narrows_the_thickness_bands():
    graded, held = (gearbox(stage(20, 60), process="moulded", max_backlash=limit) for limit in (5, 1.7))
    assert graded.values["backlash.output_max"] > 1.75
    assert held.passed
    assert 1.69 < held.values["backlash.output_max"] <= 1.7
    assert by_id(held)["thickness_limits"].status == "warn"
    assert "thickness_limits" not in by_id(graded)
    for before, after in zip(graded.design.meshes[-1].toothings, held.design.meshes[-1].toothings, strict=True):
        assert after.least_thinning == before.least_thinning
        assert after.least_thinning + 2 * TAN * after.accuracy.infeed <= after.most_thinning < before.most_thinning


@pytest.mark.parametrize("means", ["eccentric", "shim"])
def test_a_setting_leaves_runout_and_heat(means):
    one = stage(20, 60, anti_backlash=means, runout=["60 um", "60 um"])
    report = gearbox(one, duty=HOT)
    values, shafts = report.values, report.design.shafts
    # The fitter may leave 10 um of normal backlash more. Tapered teeth also open by the end play of both shafts.
    slope = math.tan(math.radians(values.get("taper.mesh_1", 0)))
    slide = 0.01 / (2 * TAN * COS) + sum(each.sliding for each in shafts) * slope
    heat = 20 * 125 * (23.6e-6 - 10.5e-6)
    left = values["backlash_max.mesh_1"] - values["bearing_play.mesh_1"]
    assert left == pytest.approx(2 * TAN * (0.12 + slide + heat), rel=1e-3)


def test_an_eccentric_widens_the_chain_of_the_mesh_before_it():
    plain, moved = (gearbox(stage(20, 60), stage(20, 60, anti_backlash=means)) for means in ("none", "eccentric"))
    assert moved.values["backlash_max.mesh_1"] > plain.values["backlash_max.mesh_1"]
    # Turn the sleeve as placed through all that its own mesh may need.
    design, needed = moved.design, by_id(moved)["setting_range.mesh_2"].limit
    first, shaft, last, sleeve = (
        complex(*design.instance(name).placement.centre) for name in ("gear_0", "gear_1", "gear_2", "sleeve_1_lower")
    )
    turn = math.asin(needed / abs(shaft - sleeve))
    places = [sleeve + (shaft - sleeve) * complex(math.cos(each), math.sin(each)) for each in (-turn, turn)]
    assert sorted(abs(place - last) - 20 for place in places) == pytest.approx([-needed, needed], abs=1e-4)
    allowed = design.meshes[0].centre_distance.links[-1].upper
    assert 0 < max(abs(abs(place - first) - 20) for place in places) <= allowed


@pytest.mark.parametrize("springs", ["arc_slots", "screws"])
def test_a_split_gear_leaves_no_play_only_while_its_springs_hold(springs):
    split = stage(20, 80, anti_backlash="split", springs=springs)
    held, overloaded, plain = gearbox(split, torque=0.01), gearbox(split, torque=5), gearbox(stage(20, 80), torque=0.01)
    assert held.passed
    assert held.values["backlash.output_max"] == 0
    assert by_id(held)["spring_torque.mesh_1"].value >= 0.015
    assert held.design.meshes[0].torque > 2.5 * plain.design.meshes[0].torque
    assert overloaded.values["backlash.output_max"] == pytest.approx(plain.values["backlash.output_max"], rel=0.1)


def test_a_reducer_counts_wherever_it_stands():
    values = gearbox(REDUCER, stage(20, 60), REDUCER, stage(20, 40), REDUCER).values
    shares = [values[f"backlash.share.reducer_{number}"] / ARCMIN for number in (1, 2, 3)]
    assert shares == pytest.approx([5 / 600, 5 / 20, 5])
    assert values["ratio.total"] == 6000


def test_a_spring_follows_the_handbook():
    spring = Spring(diameter=11, wire=1, coils=10, length=20, deflection=10)
    assert spring.rate == pytest.approx(79_000 / 80_000)
    assert spring.stress == pytest.approx(1.1448 * 8 * 1.1 * 9.875 * 10 / math.pi, rel=1e-3)
    chosen = choose_spring(11, 20, [4, 8], 0.5, 10, in_tension=False)
    assert 10 <= chosen.least_force(0.5) < 11
    assert not replace(chosen, coils=40).fits


def test_inertia_is_that_of_the_parts_as_drawn():
    bored = Shape((tube(0, 20, 0, 5),), (Hole("bore", (0, 0), 8, 0, 5),))
    assert polar_moment(bored) == pytest.approx(math.pi / 32 * 5 * (20**4 - 8**4))
    # Two steel discs of their reference diameters, 8.7 and 8 wide. Shafts add a few percent.
    discs = 7.7e-6 * math.pi / 32 * (8.7 * 40**4 + 8 * 120**4 / 9)
    assert gearbox(stage(40, 120), module=1).values["inertia.reflected"] == pytest.approx(discs, rel=0.04)
