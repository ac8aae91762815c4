"""Rings, held against published figures and against their outlines as plain polygons."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

from encodercad.mechanics.gears import inspection, interference, meshing, strength
from encodercad.mechanics.gears.accuracy import gear_accuracy
from encodercad.mechanics.gears.backlash import MeshConditions, backlash_budget, circular_play
from encodercad.mechanics.gears.strength import root_factors
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import outline

ALPHA = math.radians(20)


def ring(teeth, shift=0.0, module=1.0, **more):
    return ToothForm(module, teeth, profile_shift=shift, internal=True, **more)


def enclosed(form, degrees=0.0, x=0.0, y=0.0, tolerance=1e-4):
    """A pinion's material, or a ring's opening."""
    points = outline(form, tolerance * form.module) @ (1, 1j) * np.exp(1j * math.radians(degrees)) + complex(x, y)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


def overlap(pinion, wheel, distance, pulled=(0.0,), steps=24):
    """The most area that the two share while the pinion, at +X, turns through a pitch and is `pulled` inward."""
    worst = 0.0
    for turn in np.arange(steps) * 360 / pinion.teeth / steps:
        opening = enclosed(wheel, (180 + turn * pinion.teeth) / wheel.teeth)
        worst = max(worst, *((enclosed(pinion, turn, distance - pull) - opening).area for pull in pulled))
    return worst


def space_width(form, radius):
    """The arc of one space, from the share of a circle that lies in the opening."""
    circle = shapely.Point(0, 0).buffer(radius, quad_segs=2000).exterior
    return (circle & enclosed(form, tolerance=1e-5)).length / form.teeth


def test_published_working_angle_and_centre_distance():
    pair = ToothForm(3, 16), ring(24, 0.5, 3)
    distance = meshing.working_centre_distance(*pair)
    assert (distance, meshing.working_pressure_angle(*pair, distance)) == pytest.approx((13.1683, 31.0936), abs=1e-4)
    assert meshing.working_centre_distance(*pair[::-1]) == distance
    assert overlap(*pair, distance) < 1e-4
    assert overlap(*pair, distance + 0.02) > 1e-2


@pytest.mark.parametrize(("module", "teeth", "spaces", "span"), [(5, 100, 12, 176.750), (6, 138, 16, 286.145)])
def test_published_spans(module, teeth, spaces, span):
    form = ring(teeth, module=module)
    assert inspection.span_teeth(form) == spaces
    assert inspection.span_length(form, spaces) == pytest.approx(span, abs=1e-3)


@pytest.mark.parametrize(("shift", "thinning"), [(0, 0), (0, 0.2), (0.4, 0), (-0.2, 0.1)])
def test_thinning_and_shift_widen_the_spaces_and_lengthen_the_span(shift, thinning):
    form, wider = ring(60, shift, thinning=thinning), 2 * shift * math.tan(ALPHA) + thinning
    assert space_width(form, 30) == pytest.approx(math.pi / 2 + wider, abs=1e-4)
    radii = np.hypot(*outline(form, 1e-4).T)
    assert (radii.min(), radii.max()) == pytest.approx((29 + shift, 31.25 + shift))
    # Along a tangent to the base circle, from the first flank to the last of 7 spaces.
    tangent = shapely.LineString([(30 * math.cos(ALPHA), y) for y in (-11.2, 11.2)])
    _, low, _, high = (tangent & enclosed(form, 3, tolerance=1e-5)).bounds
    standard = math.cos(ALPHA) * (6.5 * math.pi + 60 * (math.tan(ALPHA) - ALPHA))
    assert high - low == pytest.approx(standard + wider * math.cos(ALPHA), abs=1e-4)
    assert inspection.span_length(form, 7) == pytest.approx(high - low, abs=1e-4)


@pytest.mark.parametrize("form", [ring(60), ring(41, 0.3, thinning=0.1)])
def test_pins_rest_on_the_outline(form):
    pin, edge = inspection.pin_diameter(form), enclosed(form, 180 / form.teeth, tolerance=1e-5).exterior
    centre = brentq(lambda x: edge.distance(shapely.Point(x, 0)) - pin / 2, form.tip_radius - 1, form.root_radius - 0.6)
    apart = abs(centre * (1 - np.exp(2j * math.pi * (form.teeth // 2) / form.teeth)))
    assert inspection.over_pins(form, pin) == pytest.approx(apart - pin, abs=2e-4)


def test_the_chord_is_measured_from_the_corners_of_the_tip():
    form = ring(60, thinning=0.1)
    thickness, height = inspection.chordal_size(form)
    points = outline(form, 1e-5)
    level = points[np.abs(points[:, 1]) < 0.8]
    level = level[level[:, 0] > 0, 0].min() + height
    chord = shapely.LineString([(level, -1.2), (level, 1.2)]) - enclosed(form, tolerance=1e-5)
    assert chord.length == pytest.approx(thickness, abs=1e-4)
    assert math.hypot(level, thickness / 2) == pytest.approx(30)


def test_contact_ratio_is_the_textbook_one():
    pinion, wheel = ToothForm(1, 30), ring(90, tip_shortening=0.2)
    path = math.sqrt(16**2 - (15 * math.cos(ALPHA)) ** 2) - math.sqrt(44.2**2 - (45 * math.cos(ALPHA)) ** 2)
    expected = (path + 30 * math.sin(ALPHA)) / (math.pi * math.cos(ALPHA))
    assert [meshing.contact_ratio(*pair, 30) for pair in ((pinion, wheel), (wheel, pinion))] == pytest.approx(
        [expected] * 2
    )


@pytest.mark.parametrize("ring_drives", [False, True])
def test_phase_and_rolled_gap_agree_with_polygons(ring_drives):
    forms = [ToothForm(1, 21, thinning=0.04), ring(50, thinning=0.06, tip_shortening=0.3)][:: -1 if ring_drives else 1]
    angle = meshing.driven_angle(forms[0], 11, forms[1], 37)
    there = 14.5 * math.cos(math.radians(37)), 14.5 * math.sin(math.radians(37))
    gap = enclosed(forms[0], 11).exterior.distance(enclosed(forms[1], angle, *there).exterior)
    assert gap == pytest.approx(0.05 * math.cos(ALPHA), abs=3e-4)
    assert interference.rolled_gap(*forms, 14.5) == pytest.approx(gap, abs=5e-4)
    assert interference.rolled_gap(*forms, 14.5, 1) < 0


@pytest.mark.parametrize(
    ("margin", "bad", "good"),
    [
        (
            interference.involute_margin,
            (ToothForm(1, 14), ring(40)),
            (ToothForm(1, 14, profile_shift=0.5), ring(40, 0.7)),
        ),
        (interference.trochoid_margin, (ToothForm(1, 54), ring(60)), (ToothForm(1, 50), ring(60, tip_shortening=0.15))),
    ],
)
def test_interference_shows_on_rolled_outlines(margin, bad, good):
    for pair, interferes in ((bad, True), (good, False)):
        distance = meshing.working_centre_distance(*pair)
        assert (margin(*pair, distance) < 0) == interferes
        assert (overlap(*pair, distance) > 1e-4) == interferes
        assert (interference.rolled_gap(*pair, distance) < -5e-4) == interferes


@pytest.mark.parametrize(("teeth", "trims"), [(48, True), (40, False)])
def test_trimming_shows_when_the_pinion_is_pulled_out_sideways(teeth, trims):
    pair, distance = (ToothForm(1, teeth), ring(60, tip_shortening=0.1)), (60 - teeth) / 2
    assert overlap(*pair, distance, steps=6) < 1e-4
    assert (interference.trimming_margin(*pair, distance) < 0) == trims
    assert (overlap(*pair, distance, np.linspace(0, 2, 17), steps=6) > 1e-4) == trims


def test_a_ring_must_be_larger_than_its_pinion():
    with pytest.raises(ValueError, match="ring of 20 teeth needs an external pinion of fewer teeth, not 30"):
        meshing.working_centre_distance(ToothForm(1, 30), ring(20))


def test_play_shrinks_as_the_centres_part():
    pair = ToothForm(1, 25, thinning=0.05), ring(75, thinning=0.05, tip_shortening=0.3)
    assert circular_play(pair, 25) == pytest.approx(0.1)
    assert circular_play(pair, 25.02) == pytest.approx(0.1 - 0.04 * math.tan(ALPHA), abs=1e-4)


@pytest.mark.parametrize(
    ("expansions", "closing"),
    [
        ((12e-6, 12e-6, 23e-6), 25 * 11e-6 * 50),  # the housing carries the pinion into the ring
        ((23e-6, 23e-6, 12e-6), 0.0),
        ((23e-6, 12e-6, 12e-6), 12.5 * 11e-6 * 50),  # the pinion grows into it
        ((12e-6, 23e-6, 12e-6), 0.0),
    ],
)
def test_what_heat_does_to_an_internal_mesh(expansions, closing):
    conditions = MeshConditions(expansions[:2], expansions[2], ((70, 70),), "dry", 1.0)
    budget = backlash_budget((ToothForm(1, 25), ring(75)), (gear_accuracy(6, 1, 25, 8),) * 2, 25, conditions)
    tightest, loosest = budget.corners(25)
    assert budget.thermal == pytest.approx(2 * math.sin(ALPHA) * closing, abs=1e-9)
    assert loosest < 25 < tightest


def test_contact_stress_is_that_of_hertz_for_a_cylinder_in_a_hollow():
    mesh = strength.LoadedMesh(ToothForm(2, 20), ring(80, module=2), 60, 10, torque=5)
    force, curvature = 5000 / (20 * math.cos(ALPHA)), (1 / 20 - 1 / 80) / math.sin(ALPHA)
    rating = strength.rate_pair(mesh)
    assert rating.contact_stress_nominal / rating.contact_ratio_factor == pytest.approx(
        189.8 * math.sqrt(force * curvature / 10)
    )


def test_a_large_rings_root_is_rated_nearly_as_a_racks():
    rack, wheel = (math.prod(root_factors(form)) for form in (ToothForm(1, 1000), ring(1000)))
    assert wheel == pytest.approx(rack, rel=0.15)
    assert math.prod(root_factors(replace(ring(1000), thinning=0.2))) > wheel
