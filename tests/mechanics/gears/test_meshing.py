import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from encodercad.mechanics.gears import interference, meshing
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.gears.tooth_profile import outline

PINION, WHEEL = ToothForm(0.4, 14, 20, 0.2, 0.02), ToothForm(0.4, 56, 20, -0.2, 0.02)


def test_shifted_pair_of_the_sdp_si_handbook():
    a, b = ToothForm(3, 12, 20, 0.6), ToothForm(3, 24, 20, 0.36)
    distance, shortening = meshing.working_centre_distance(a, b), meshing.tip_shortening(a, b)
    assert distance == pytest.approx(56.4999, abs=1e-4)
    assert meshing.working_pressure_angle(a, b, distance) == pytest.approx(26.0886, abs=1e-4)
    a, b = (replace(form, tip_shortening=shortening) for form in (a, b))
    assert (2 * a.tip_radius, 2 * b.tip_radius) == pytest.approx((44.840, 79.400), abs=1e-3)
    assert meshing.contact_ratio(a, b, distance) == pytest.approx(1.202, abs=1e-3)


@pytest.mark.parametrize(("pinion", "wheel", "textbook"), [(14, 56, 1.618), (15, 60, 1.633)])
def test_undercut_lowers_the_contact_ratio(pinion, wheel, textbook, monkeypatch):
    a, b, distance = ToothForm(0.4, pinion), ToothForm(0.4, wheel), 0.2 * (pinion + wheel)
    assert 1.2 < meshing.contact_ratio(a, b, distance) < textbook - 0.05
    # The textbook figure lets the involutes run on without a lower end.
    monkeypatch.setattr(meshing, "involute_rolls", lambda form: (-9, form.roll_angle(form.tip_radius)))
    assert meshing.contact_ratio(a, b, distance) == pytest.approx(textbook, abs=1e-3)


def test_gears_apart_have_no_contact():
    assert meshing.contact_ratio(PINION, WHEEL, 15) == 0


def test_auto_shifts():
    assert meshing.auto_shifts(14, 56, 20) == pytest.approx((0.181, -0.181), abs=5e-4)
    assert meshing.auto_shifts(56, 14, 20) == pytest.approx((-0.181, 0.181), abs=5e-4)
    assert meshing.auto_shifts(20, 40, 20) == (0, 0)
    assert meshing.auto_shifts(14, 18, 20)[1] == ToothForm(1, 18).least_shift


@pytest.mark.parametrize(("angle", "direction"), [(0, 0), (7, 133), (-400, 290)])
def test_teeth_in_phase_clear_and_collide_after_a_small_extra_turn(angle, direction):
    driven = meshing.driven_angle(PINION, angle, WHEEL, direction)
    play = 0.02 * math.cos(math.radians(20))
    assert rolled_polygons(PINION, WHEEL, 14, angle, driven, direction)[0] == pytest.approx(play, abs=1e-4)
    assert interference.rolled_gap(PINION, WHEEL, 14) == pytest.approx(play, abs=1e-4)
    for extra in (-0.15, 0.15):
        left = play - WHEEL.base_radius * math.radians(0.15)
        assert interference.rolled_gap(PINION, WHEEL, 14, extra) == pytest.approx(left, abs=1e-4)
        assert left < 0


def rolled_polygons(a, b, distance, driver, driven, direction):
    """The least distance and the greatest common area of the two outlines, step by step."""
    first, second = (shapely.Polygon(outline(form, 1e-4 * form.module)) for form in (a, b))
    window = shapely.Point(a.pitch_radius, 0).buffer(7 * a.module).bounds
    gaps, areas = [], []
    for share in np.arange(60) / 60:
        one = affinity.rotate(first, driver - direction + share * 360 / a.teeth, (0, 0))
        other = affinity.translate(
            affinity.rotate(second, driven - direction - share * 360 / b.teeth, (0, 0)), distance
        )
        one, other = (shapely.clip_by_rect(gear, *window) for gear in (one, other))
        gaps.append(one.distance(other))
        areas.append(one.intersection(other).area)
    return min(gaps), max(areas)


@pytest.mark.parametrize(
    ("a", "b", "distance", "extra", "overlaps"),
    [
        (PINION, WHEEL, 14, 0.03, False),
        (PINION, WHEEL, 14.5, 0, False),
        (PINION, WHEEL, 14.9, 3, False),
        (ToothForm(0.4, 7, thinning=0.03), ToothForm(0.4, 9, thinning=0.03), 3.2, 0, False),
        (replace(PINION, thinning=0.2), replace(WHEEL, thinning=0.2), 13.93, 0, False),
        pytest.param(PINION, WHEEL, 14, 360 / 112, True, id="tooth on tooth"),
        pytest.param(replace(PINION, thinning=0.2), replace(WHEEL, thinning=0.2), 13.88, 0, True, id="tip on root"),
        pytest.param(ToothForm(0.4, 30), ToothForm(0.4, 60, tip_shortening=-0.09), 18, 0, True, id="tip in fillet"),
    ],
)
def test_rolled_gap_agrees_with_rolled_polygons(a, b, distance, extra, overlaps):
    angles = (11, meshing.driven_angle(a, 11, b, 50) + extra, 50)
    gap, area = rolled_polygons(a, b, distance, *angles)
    found = interference.rolled_gap(a, b, distance, extra)
    assert (area > 1e-5) == (found < -1e-4) == overlaps
    assert max(found, 0) == pytest.approx(gap, abs=2e-4)
