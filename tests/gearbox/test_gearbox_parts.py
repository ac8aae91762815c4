"""Any train is laid out, its parts hold each other, and the files show the same."""

import itertools
import math
import re

import pytest
import shapely
from shapely import affinity

from encodercad import build, check, load
from encodercad.checks.spaces import Spaces
from encodercad.gearbox.layout.sites import ChainAxis, compact_chain
from encodercad.gearbox.layout.splits import Slots
from encodercad.geometry.areas import toothed_area
from encodercad.geometry.outlines import flatten
from encodercad.geometry.shapes import Prism
from encodercad.mechanics.springs import Spring
from gearboxes import REDUCER, gearbox, preset, stage
from planting import failures
from read_back import exported, overlaps

TRAINS = {
    "speeding up": ([stage(60, 20), stage(80, 20)], {}),
    "a row of idlers": ([stage(20, 60), {"driven": 20}, {"driven": 25}, {"driven": 70}], {"module": 0.25}),
    "a ring in the middle": ([stage(20, 60), stage(20, 90, internal=True), stage(18, 30)], {"module": 1}),
    "an idler in a ring": ([stage(20, 30), {"driven": 100, "internal": True}], {"module": 2}),
    "a shaft within a wheel": (
        [stage(20, 120), stage(18, 30, anti_backlash="shim")],
        {"module": 1.5, "duty": {"temperature": [0, 70]}},
    ),
    "a sector in the middle": ([stage(20, 80, sector=90), stage(20, 50, module=1)], {}),
    "a split pinion in a ring": ([stage(24, 90, internal=True, anti_backlash="split")], {"module": 6}),
    "reducers between": ([stage(20, 60), REDUCER, REDUCER, stage(20, 40)], {"centre_distance": "adjustable"}),
    "shims beside a reducer": ([REDUCER, *[stage(20, 50, anti_backlash="shim")] * 2], {"module": 1}),
    "in an oil bath": (
        [stage(20, 60), stage(18, 54, anti_backlash="eccentric")],
        {"module": 1, "duty": {"lubrication": "oil_bath"}},
    ),
    "printed": ([stage(20, 60), stage(20, 60)], {"process": "fdm"}),
    "a wheel just above a pinion": ([stage(17, 72), stage(24, 48, anti_backlash="shim")], {"module": 1.5}),
    "one to one": ([], {"ratio": 1}),
}


@pytest.fixture(scope="module", params=TRAINS)
def report(request):
    stages, keys = TRAINS[request.param]
    return gearbox(*stages, **keys)


def test_the_train_passes(report):
    assert failures(report) == {}


def test_every_part_touches_the_rest(report):
    spaces, names = Spaces(report.design), [each.name for each in report.design.instances]
    touching = [{a, b} for a, b in spaces.near(names, names, 0.2) if spaces.gap(a, b, 0.3) <= 0.2]
    touching += [{each.turning, each.fixed} for each in report.design.stops if "reducer" in each.fixed]  # on its shaft
    held = {"housing_lower"}
    while joined := set().union(*(pair for pair in touching if pair & held)) - held:
        held |= joined
    assert held == set(names)


def test_the_chains_read_from_the_drawings_are_those_that_the_teeth_were_planned_for(report):
    for mesh, pair in report.design.spur_stages:
        chains = mesh.centre_distance, report.design.train.plans[pair].centre_distance
        drawn, planned = (each.most - each.nominal for each in chains)
        assert drawn <= planned + 1e-9
        assert drawn > 0.6 * planned  # an idler's hole has the closer tolerance of its two meshes


def test_each_shaft_stands_in_two_bearings(report):
    design = report.design
    for gear in {name.replace("pinion", "gear") for mesh in design.meshes for name in mesh.gears}:
        bearings = [each for each in design.instances if each.name.startswith(gear.replace("gear", "bearing") + "_")]
        is_on_a_reducer = any(each.turning == gear and "reducer" in each.fixed for each in design.stops)
        centres = [] if is_on_a_reducer else [design.instance(gear).placement.centre] * 2
        assert [each.placement.centre for each in bearings] == centres


def test_the_resolved_spec_gives_the_same_design(report):
    again = check(load(report.to_dict()["spec"]))
    assert again.design.instances == report.design.instances


def test_a_sector_faces_its_pinion_and_states_its_travel():
    report = preset("pedestal-elevation")
    pinion, sector = (report.design.instance(name).placement for name in ("gear_1", "gear_2"))
    towards = math.degrees(math.atan2(pinion.y - sector.y, pinion.x - sector.x))
    assert abs(math.remainder(towards - sector.angle, 360)) <= 180 / 119
    # 39 teeth span 118 degrees, and tip circles of 59.4 and 360.6 at 408 cross 5.35 degrees off the line of centres.
    assert report.values["travel.output"] == pytest.approx(118 - 2 * 5.35, abs=0.1)


@pytest.mark.parametrize("name", ["pedestal-azimuth", "pedestal-elevation"])
def test_rings_and_sectors_mesh_in_phase(name):
    design = preset(name).design
    mesh = design.meshes[-1]

    def outline(side, turn=0.0):
        place, teeth = design.instance(mesh.gears[side]).placement, mesh.toothings[side].teeth
        return affinity.translate(
            affinity.rotate(toothed_area(teeth, 0.005), place.angle + turn, (0, 0)), *place.centre
        )

    step = math.degrees(0.15 / mesh.forms[1].pitch_radius)
    assert [outline(0).intersects(outline(1, turn)) for turn in (-step, 0, step)] == [True, False, True]


@pytest.mark.parametrize("module", [0.25, 2])
def test_a_spring_is_held_at_its_length_between_the_ends_of_its_slots(module):
    """Moved along its axis, its rim meets the fixed half one way and the loose half the other."""
    design = gearbox(stage(20, 68, anti_backlash="split"), module=module).design
    spring, means = design.instance("spring_1_1").placement, next(iter(design.splits.values())).springs
    length, diameter = means.drawn_length, means.spring.diameter
    assert math.dist(spring.centre, design.instance("gear_1").placement.centre) == pytest.approx(means.radius)

    def meets(name, shift):
        body = shapely.box(shift - length / 2, -diameter / 2, shift + length / 2, diameter / 2)
        body = affinity.translate(affinity.rotate(body, spring.angle, (0, 0)), *spring.centre)
        half = design.instance(name)
        cuts = (cut for cut in half.part.shape.cuts if isinstance(cut, Prism))
        slots = shapely.union_all([shapely.Polygon(flatten(cut.outline, 1e-4)) for cut in cuts])
        slots = affinity.translate(affinity.rotate(slots, half.placement.angle, (0, 0)), *half.placement.centre)
        return not slots.covers(body)

    assert [meets("gear_1", shift) for shift in (-0.02, 0, 0.02)] == [True, False, False]
    assert [meets("loose_half_1", shift) for shift in (-0.02, 0, 0.02)] == [False, False, True]


def test_a_spring_of_round_wire_sinks_into_slots_that_are_cut_wide():
    """An end coil of 2 mm and 0.2 mm wire, in an end of R1.45: the wire's middle lies on a circle of R1.35."""
    slots = Slots(Spring(2.2, 0.2, 5.5, 4.1, 1.8), None, 3, 6.4, 3)
    assert slots.half_chord == pytest.approx(2.05 - 0.1 - math.sqrt(1.35**2 - 1))
    assert slots.sinking == pytest.approx(2 * (math.sqrt(1.4**2 - 0.975**2) - math.sqrt(1.35**2 - 1)))


def test_a_tension_spring_hooks_round_a_screw_in_each_half():
    design = gearbox(stage(20, 80, anti_backlash="split", springs="screws"), module=1).design
    in_loose, in_fixed = (design.instance(f"screw_spring_1_{number}").placement.centre for number in (1, 3))
    springs = next(iter(design.splits.values())).springs
    assert springs.spring.length == pytest.approx(math.dist(in_loose, in_fixed) + springs.screw.diameter)


@pytest.mark.parametrize("internal", [False, True])
def test_tapered_teeth_can_be_lowered_into_mesh(internal):
    design = gearbox(stage(20, 90, internal=internal, anti_backlash="shim"), module=1).design
    driver, driven = (each.teeth for each in design.meshes[0].toothings)
    order = [step.moving[0] for step in design.steps]
    assert order.index("gear_0") < len(order) - 1 - order[::-1].index(design.beams[1].shaft.name)
    assert driver.form_at(driver.top).thickness < driver.form.thickness
    assert driven.form_at(driven.bottom).thickness < driven.form.thickness


def test_a_chain_is_folded_but_keeps_its_distances():
    chain = tuple(ChainAxis(4.0, 10.0, separations=(16.0,) * (index - 1)) for index in range(5))
    axes = compact_chain(chain, 175)
    assert [math.dist(*ends) for ends in itertools.pairwise(axes)] == pytest.approx([10] * 4)
    assert min(math.dist(axes[a], axes[b]) for a in range(5) for b in range(a - 1)) >= 16 - 1e-9
    assert math.dist(axes[0], axes[-1]) < 30
    assert compact_chain((*chain[:3], chain[3]._replace(bend=90), chain[4]), 175) is None


def test_the_kernel_finds_no_overlap_and_the_teeth_engaged(tmp_path):
    report = gearbox(stage(14, 32, anti_backlash="split"), module=0.6, centre_distance="adjustable", grade=5)
    assert report.passed
    solids = exported(report, tmp_path)
    assert overlaps(solids) == set()
    place = report.design.instance("gear_1").placement
    turned = solids["gear_1"].rotate((place.x, place.y, 0), (place.x, place.y, 1), 1.0)
    assert overlaps({"gear_0": solids["gear_0"], "gear_1": turned})


def test_the_page_charts_each_share_and_the_other_files_are_written(tmp_path):
    spec = {"kind": "gearbox", "process": "resin", "stages": [REDUCER, stage(18, 24)]}
    report, folder = build(spec, tmp_path, formats=["html", "bom", "print"])
    chart = re.search(r'<section id="backlash">.*?</section>', (folder / "report.html").read_text("utf-8"), re.DOTALL)[
        0
    ]
    for name in ("reducer_1", "mesh_1"):
        assert f"<title>{name}: {60 * report.values[f'backlash.share.{name}']:.3g} arcmin</title>" in chart
    assert "N.m, backlash at most 5 arcmin (size is a placeholder)" in (folder / "bom.csv").read_text("utf-8")
    assert list((folder / "print").glob("*.3mf"))
