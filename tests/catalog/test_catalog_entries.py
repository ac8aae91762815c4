"""Look-ups, users' own entries, and physical cross-checks that would expose a mistyped figure."""

import dataclasses
import math
import pickle
from itertools import combinations
from typing import Literal, get_args, get_origin

import numpy as np
import pytest

from encodercad import SpecError, catalog, load
from encodercad.checks.joints import FILL_RANGE, SQUEEZE_RANGE


def every(look_up, unknown="?"):
    with pytest.raises(catalog.UnknownEntryError) as caught:
        look_up(unknown)
    return [look_up(type(unknown)(name)) for name in caught.value.allowed]


MATERIALS = every(catalog.material)
SHAFT_RINGS = catalog.shaft_rings()
FLANGES = [catalog.flange(style, size) for style in ("clamping", "synchro", "combined") for size in (36, 58)]
WAVE_SPRINGS = [spring for bore in range(1, 200) if (spring := catalog.wave_spring(bore))]
OWN_BEARING = {
    "name": "6002",
    "bore": 15,
    "outer_diameter": 32,
    "width": 9,
    "dynamic_rating": 5600,
    "static_rating": 2830,
    "limiting_speed": 22000,
}


def test_every_entry_is_hashable_tagged_and_names_real_fields():
    entries = [*MATERIALS, *SHAFT_RINGS, *FLANGES, *every(catalog.gland, 0.0)]
    for look_up in (catalog.bearing, catalog.chip, catalog.magnet_grade, catalog.screw, catalog.connector):
        entries += every(look_up)
    entries += every(catalog.process) + [seal for bore in (6, 8, 10, 12) for seal in catalog.shaft_seals(bore)]
    entries += [*every(catalog.adhesive), *catalog.o_rings(1.78), *catalog.o_rings(2.62)]
    entries += [*WAVE_SPRINGS, catalog.shim_ring(10), catalog.grease_for(0, 50)]
    assert len(set(entries)) == len(entries)
    for entry in entries:
        assert entry.source[:3] in ("P: ", "X: ", "S: ", "C: ", "M: "), entry.name
        assert set(entry.unverified) <= {field.name for field in dataclasses.fields(entry)}, entry.name
        assert entry.unverified or not entry.source.startswith("M"), entry.name


@pytest.mark.parametrize(
    ("look_up", "typed", "name"),
    [
        (catalog.bearing, "6900", "61900"),
        (catalog.bearing, 61900, "61900"),
        (catalog.bearing, "6900ZZ", "61900"),
        (catalog.bearing, "608-2RS", "608"),
        (catalog.bearing, "6002 2rs1", "6002"),
        (catalog.bearing, "688", "618/8"),
        (catalog.bearing, "688ZZ", "628/8-2Z"),
        (catalog.bearing, "618/6-2Z", "628/6-2Z"),
        (catalog.bearing, "628/6-2Z", "628/6-2Z"),
        (catalog.bearing, "MR105zz", "MR105-2Z"),
        (catalog.material, "Delrin", "POM"),
        (catalog.material, 1.4028, "3Cr13"),
        (catalog.material, "52100", "GCr15"),
        (catalog.material, " al 7055 ", "Al7055"),
        (catalog.material, "pa66 gf30", "PA66-GF30"),
        (catalog.chip, "as-5047p", "AS5047P"),
        (catalog.process, "Molded", "moulded"),
        (catalog.screw, "m2.5", "M2.5"),
    ],
)
def test_aliases_and_spelling(look_up, typed, name):
    assert look_up(typed).name == name


def test_unknown_name_gets_the_nearest_and_the_list():
    with pytest.raises(LookupError, match=r"chip 'AS5601'\. Did you mean 'AS5600'\? Allowed: AS5047P, ") as caught:
        catalog.chip("AS5601")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_near_size_is_suggested_but_never_substituted():
    with pytest.raises(LookupError, match=r"'22\.2'\. Did you mean '22'"):
        catalog.shaft_ring(22.2)
    with pytest.raises(LookupError, match="M25"):
        catalog.screw("M25")
    assert catalog.shaft_seals(7) == ()


def test_figures_behind_the_published_examples():
    bearing, chip = catalog.bearing("61900"), catalog.chip("AS5047P")
    assert (bearing.dynamic_rating, bearing.ball_count, bearing.ball_diameter) == (2700, 9, 3.175)
    assert (chip.field_min, chip.field_max, chip.hall_radius, chip.die_depth) == (35, 70, 1.1, 0.306)
    assert catalog.material("3Cr13").contact_limit == 650
    assert catalog.magnet_grade("N35H").remanence == 1200


def test_window_narrows_as_the_die_gets_hotter():
    windows = [catalog.chip("TLE5012B").field_window(celsius) for celsius in (85, 86, 100, 101, 150)]
    assert windows == [(30, 70), (30, 60), (30, 60), (30, 50), (30, 50)]
    assert catalog.chip("AS5600").field_window(20) == (30, 90)


def test_bearings_rise_in_size_and_have_rings_and_seals():
    assert [bearing.name for bearing in catalog.bearings() if bearing.bore == 10] == ["61800", "61900", "6000", "6200"]
    for bearing in catalog.bearings():
        assert catalog.shaft_ring(bearing.bore).groove_diameter < bearing.bore
        diameters = [seal.outer_diameter for seal in catalog.shaft_seals(bearing.bore)]
        assert diameters == sorted(diameters) != []


def test_ball_sets_give_the_static_rating():
    for bearing in (bearing for bearing in catalog.bearings() if bearing.ball_count):
        iso_76 = bearing.calculation_factor * bearing.ball_count * bearing.ball_diameter**2
        assert 0.96 * bearing.static_rating < iso_76 < 1.13 * bearing.static_rating, bearing.name


def test_ring_grooves_carry_their_load_at_200_megapascals():
    for ring in SHAFT_RINGS:
        area = math.pi / 4 * abs(ring.nominal**2 - ring.groove_diameter**2)
        assert ring.groove_load == pytest.approx(200 * area / 1.2, rel=0.03), ring.name
        assert ring.groove_width > ring.thickness


def test_screws_follow_the_thread_and_head_rules():
    for screw in catalog.screws():
        assert screw.tap_drill == pytest.approx(screw.diameter - screw.pitch)
        assert screw.diameter == screw.head_height < screw.clearance_hole < screw.head_diameter
        assert list(screw.lengths) == sorted(screw.lengths)


def test_glands_hold_squeeze_and_fill():
    least, most = SQUEEZE_RANGE
    for gland in every(catalog.gland, 0.0):
        assert least < 1 - gland.depth / gland.cord < most
        if gland.cord >= 2:  # thinner cords' own tolerance spans the range
            for sign in (-1, 1):
                cord, depth = gland.cord + sign * gland.cord_tolerance, gland.depth - sign * 0.02
                assert least <= 1 - depth / cord <= most
                assert FILL_RANGE[0] <= math.pi / 4 * cord**2 / (depth * gland.width) <= FILL_RANGE[1]


def test_flange_holes_miss_the_pilot_edge_and_the_groove():
    for flange in FLANGES:
        assert catalog.deviations(flange.pilot_diameter, flange.pilot_fit)[1] <= 0
        for name, _, _ in flange.holes:
            thread = catalog.screw(name).diameter
            assert abs(flange.bolt_circle - flange.pilot_diameter) > thread
            assert flange.bolt_circle + thread < int(flange.name[-2:]) - 2 * flange.groove_depth
            assert flange.bolt_circle + thread < flange.least_diameter


def test_materials_can_be_told_apart_and_references_resolve():
    assert min(math.dist(one.colour, other.colour) for one, other in combinations(MATERIALS, 2)) > 0.08
    assert all(catalog.material(grade.material).ferromagnetic for grade in every(catalog.magnet_grade))
    assert [catalog.material(process.material).plastic for process in every(catalog.process)] == [False] + [True] * 3


def test_own_entries_list_what_was_assumed():
    bearing = catalog.Bearing(**OWN_BEARING, shaft_abutment=17)
    assert bearing.shaft_abutment == 17 < bearing.inner_shoulder < bearing.outer_shoulder < bearing.housing_abutment
    assert "inner_shoulder" in bearing.unverified
    assert "shaft_abutment" not in bearing.unverified
    chip = catalog.Chip(name="own", bits=12, field_min=20, field_max=80, principle="in_plane", die_depth=0)
    assert {"off_axis_limit", "nonlinearity"} <= set(chip.unverified)
    grade = catalog.MagnetGrade(name="N52", remanence=1450, max_temperature=60)
    assert grade.remanence_min < 1450 < grade.remanence_max
    assert grade.unverified == ("remanence_min", "remanence_max")


@pytest.mark.parametrize(
    ("entry", "field", "value"),
    [
        (catalog.bearing("61900"), "outer_diameter", 9),
        (catalog.bearing("61900"), "dynamic_rating", -1),
        (catalog.bearing("61900"), "ball_count", None),
        (catalog.bearing("61900"), "shaft_abutment", 21),
        (catalog.chip("AS5600"), "hall_radius", 0),
        (catalog.chip("AS5600"), "field_min", 95),
        (catalog.magnet_grade("N35H"), "remanence", 1.2),
        (catalog.magnet_grade("N35H"), "temperature_coefficient", -0.12),
        (catalog.material("POM"), "yield_strength", -1),
        (catalog.material("POM"), "expansion", 109),
        (catalog.material("POM"), "colour", (255, 0, 0)),
    ],
)
def test_impossible_figure_is_refused_by_name(entry, field, value):
    with pytest.raises(ValueError, match=field):
        dataclasses.replace(entry, **{field: value})


@pytest.mark.parametrize(
    ("key", "base", "field", "value"),
    [
        ("shaft_module.bearing", "61900", "width", math.inf),
        ("shaft_module.bearing", "61900", "outer_diameter", 151),  # beyond the table of its tolerances
        ("circuit_module.shaft_sensor.chip", "AS5600", "principle", "optical"),
    ],
)
def test_a_figure_that_cannot_be_used_is_refused_by_name(key, base, field, value):
    with pytest.raises(SpecError, match=field):
        load("encoder58", {key: {"base": base, field: value}})


def test_our_own_entries_use_only_the_words_that_a_user_may():
    for entry in (*MATERIALS, *catalog.chips()):
        choices = {field.name: field.type for field in dataclasses.fields(entry) if get_origin(field.type) is Literal}
        assert choices
        assert all(getattr(entry, name) in get_args(words) for name, words in choices.items()), entry.name


def test_a_bearing_that_cannot_have_shields_is_not_given_open():
    with pytest.raises(LookupError, match="618/2ZZ"):
        catalog.bearing("618/2ZZ")


def test_the_thin_bearings_have_their_own_ratings_and_not_those_of_the_shielded_ones():
    found = [catalog.bearing(name) for name in ("618/4", "618/5", "628/4-2Z", "628/5-2Z")]
    assert [(each.width, each.dynamic_rating, each.static_rating, each.shields_fit) for each in found] == [
        (2.5, 423, 116, False),
        (3, 468, 143, False),
        (3.5, 540, 180, True),
        (4, 640, 260, True),
    ]


def test_a_slower_bearing_of_ones_own_is_no_faster_with_shields():
    assert dataclasses.replace(catalog.bearing("608"), limiting_speed=9000).shielded_speed == 9000


@pytest.mark.parametrize(
    ("lowest", "highest", "rubber"),
    [(-40, 85, "NBR"), (-30, 140, "HNBR"), (0, 190, "FKM"), (-55, 125, "FVMQ"), (-70, 20, "FVMQ"), (0, 250, "FKM")],
)
def test_the_cheapest_rubber_for_a_range_or_else_the_nearest(lowest, highest, rubber):
    assert catalog.rubber_for(lowest, highest).name == rubber


def test_a_cold_duty_gets_a_synthetic_grease():
    assert "mineral" in catalog.grease_for(0, 60).name
    assert "PAO" in catalog.grease_for(-40, 85).name


def test_an_adhesive_weakens_with_heat_and_holds_nothing_beyond_its_range():
    epoxy = catalog.adhesive("epoxy")
    assert [epoxy.strength_at(celsius) for celsius in (-40, 22, 71, 120, 121)] == pytest.approx([20, 20, 11, 2, 0])


def test_wave_springs_have_the_rate_of_their_section():
    """The makers' formula for one turn is rough, but it would expose a mistyped height or load."""
    for spring in WAVE_SPRINGS:
        inside = spring.bore - 2 * spring.radial_wall
        section = 207_000 * spring.radial_wall * spring.thickness**3 * spring.waves**4 / spring.turns
        rate = (
            section
            / ({2.5: 3.88, 3: 3.88, 4: 3.88, 5: 2.9, 6: 2.9}[spring.waves] * (spring.bore - spring.radial_wall) ** 3)
            * spring.bore
            / inside
        )
        assert spring.rate == pytest.approx(rate, rel=0.25), spring.name
        assert spring.inside_diameter < inside


def test_nested_wave_springs_add_their_loads_and_thicknesses():
    spring = catalog.wave_spring(22)
    assert spring.force(1.57 + 0.3, count=2) == pytest.approx(2 * 62.3)
    assert spring.height(2 * 62.3, count=2) == pytest.approx(1.57 + 0.3)
    assert spring.force(3) == 0
    assert catalog.wave_spring(21) is None


def test_o_rings_rise_in_the_steps_of_their_inch_sizes():
    for cord in (1.78, 2.62):
        sixteenths = np.diff([ring.inside_diameter for ring in catalog.o_rings(cord)]) / (25.4 / 16)
        assert sixteenths == pytest.approx(sixteenths.round(), abs=0.02)
        assert set(sixteenths.round()) == {1, 2, 4}


@pytest.mark.parametrize(("name", "area", "cone"), [("M2", 2.07, 4.4), ("M3", 5.03, 6.3), ("M8", 36.6, 17.3)])
def test_stress_areas_and_countersinks_are_the_standards(name, area, cone):
    screw = catalog.screw(name)
    assert screw.stress_area == pytest.approx(area, rel=0.003)
    assert screw.countersunk_diameter < screw.countersink_diameter == cone


@pytest.mark.parametrize("name", ["3Cr13", "303", "GCr15", "16MnCr5", "C45", "Al6061", "brass", "bronze", "POM", "PLA"])
def test_what_is_estimated_for_an_own_material_is_cautious(name):
    known = catalog.material(name)
    given = ("density", "elastic_modulus", "expansion", "ferromagnetic", "plastic", "contact_limit", "bending_limit")
    own = catalog.Material(name="own", max_temperature=100, **{figure: getattr(known, figure) for figure in given})
    assert own.family == known.family
    assert own.unverified == ("yield_strength", "hardness", "pressure_limit", "pv_limit")
    assert all(0 < getattr(own, figure) <= getattr(known, figure) for figure in own.unverified)
