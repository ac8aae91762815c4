from itertools import product

import magpylib
import numpy as np
import pytest

from encodercad.mechanics import magnets

LARGE, SMALL = magnets.Magnet(6, 2.5, 1.2), magnets.Magnet(3, 2, 1.2)
NEIGHBOURS = tuple(magnets.Neighbour(SMALL, x, y, 1.5) for x, y in [(6.22, 12.83), (-14.24, -0.65), (7.36, -12.21)])
ANGLES = np.radians(np.arange(0, 360, 5))


def signal(magnet, hall_radius, x, y, distance, angle):
    """What a chip at (x, y) reads in mT, by magpylib's object interface in SI units."""
    source = magpylib.magnet.Cylinder(
        dimension=(magnet.diameter / 1e3, magnet.height / 1e3),
        polarization=(magnet.remanence * np.cos(angle), magnet.remanence * np.sin(angle), 0),
        position=(0, 0, -magnet.height / 2e3),
    )
    plates = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)]) * (hall_radius or 0) + (x, y, distance)
    b = 1e3 * source.getB(plates / 1e3)
    return complex(b[0, 2] - b[1, 2], b[2, 2] - b[3, 2]) / 2 if hall_radius else -complex(*b[0, :2])


@pytest.mark.parametrize("height", [0.3, 0.8, 2.0])
def test_the_field_is_that_of_magpylib_on_the_axis_near_the_edge_and_beside_the_magnet(height):
    source, azimuth = magpylib.magnet.Cylinder(dimension=(2, height), polarization=(1, 0, 0)), 0.7
    cosine, sine = np.cos(azimuth), np.sin(azimuth)
    over = product((0, 0.06, 0.5, 0.99, 1, 1.02, 2, 10), (0.02, 0.1, 1, 5))
    for aside, above in (*over, (0.5, 1e-6), *product((1.05, 2, 10), (-0.2, -3))):
        x, y, z = source.getB((aside * cosine, aside * sine, height / 2 + above))
        expected = np.array([x + y * sine / cosine, y * cosine / sine - x, z / cosine])
        found = magnets.diametral_field(2, height, 1e-3, aside, above)
        assert found == pytest.approx(expected, abs=1e-7 * np.abs(expected).max()), (aside, above)


def test_the_hall_curve_of_the_ams_magnet_guide():
    curve = magnets.Pickup(LARGE, 1.1).amplitude([0.5, 1.0, 1.5, 2.0, 2.5])
    assert curve == pytest.approx([72.9, 66.9, 55.7, 43.9, 33.8], abs=0.05)
    assert curve == pytest.approx([75.1, 68.3, 56.1, 44.0, 33.7], rel=0.03)


def test_the_58_mm_encoder_has_53_mt_at_each_die():
    assert magnets.Pickup(LARGE, 1.1).amplitude(1.3 + 0.306) == pytest.approx(53, abs=0.5)
    assert magnets.Pickup(SMALL, 1.0).amplitude(1.0 + 0.459) == pytest.approx(53, abs=0.5)


def test_the_in_plane_field_has_a_closed_form_on_the_axis():
    assert magnets.Pickup(LARGE, None).amplitude(1.5) == pytest.approx(1200 / 4 * (4 / 5 - 1.5 / np.hypot(1.5, 3)))


def test_limits_find_the_peak_inside_the_range():
    remanences = magnets.remanence_limits((1.17, 1.22), -0.0012, (-40, 85))
    assert remanences == pytest.approx((1.17 * 0.922, 1.22 * 1.072))
    curve = magnets.Pickup(LARGE, 1.1).amplitude(np.linspace(0.05, 1.2, 500)) / 1.2
    assert 0 < curve.argmax() < 499
    expected = (curve.min() * remanences[0], curve.max() * remanences[1])
    assert magnets.Pickup(LARGE, 1.1).field_limits((0.05, 1.2), remanences) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("hall_radius", "window"), [(1.1, (35, 70)), (None, (30, 60))])
def test_the_passing_range_ends_where_the_window_does(hall_radius, window):
    def margin(nominal):
        least, most = magnets.Pickup(LARGE, hall_radius).field_limits((nominal - 0.1, nominal + 0.2), (1.1, 1.3))
        return min(least / window[0], window[1] / most)

    choice = magnets.Pickup(LARGE, hall_radius).choose_distance(window, (0.1, 0.2), (1.1, 1.3), 0.5)
    near, far = choice.passing
    assert margin(near - 0.01) < 1 <= margin(near)
    assert margin(far + 0.01) < 1 <= margin(far)
    assert margin(choice.best) > max(margin(choice.best - 0.01), margin(choice.best + 0.01))


def test_the_range_stops_at_the_closest_distance_and_can_be_empty():
    assert magnets.Pickup(LARGE, 1.1).choose_distance((30, 90), (0.1, 0.1), (1.1, 1.3), 0.7).passing[0] == 0.7
    assert magnets.Pickup(LARGE, 1.1).choose_distance((35, 70), (0.8, 0.8), (1.1, 1.3), 0.9).passing is None
    assert magnets.Pickup(LARGE, 1.1).choose_distance((200, 300), (0.1, 0.1), (1.1, 1.3), 1) == magnets.DistanceChoice(
        1, None
    )


@pytest.mark.parametrize(("hall_radius", "expected"), [(1.1, 0.15), (None, 1.07)])
def test_crosstalk_in_the_58_mm_layout(hall_radius, expected):
    error = magnets.Pickup(LARGE, hall_radius).crosstalk(1.5, NEIGHBOURS)
    assert expected <= error <= 1.03 * expected  # the estimates are rough; the search below is the exact reference
    one, two, three = (np.array([signal(SMALL, hall_radius, -n.x, -n.y, 1.5, a) for a in ANGLES]) for n in NEIGHBOURS)
    stray = np.abs(one[:, None, None] + two[:, None] + three).max()
    assert error == pytest.approx(np.degrees(stray / abs(signal(LARGE, hall_radius, 0, 0, 1.5, 0))), rel=0.01)


def test_crosstalk_with_no_neighbour_and_with_an_overwhelming_one():
    assert magnets.Pickup(LARGE, 1.1).crosstalk(1.5, ()) == 0
    assert magnets.Pickup(SMALL, None).crosstalk(8, (magnets.Neighbour(LARGE, 6, 0, 1),)) == 180


@pytest.mark.parametrize("hall_radius", [1.0, None])
def test_off_axis_error_against_turning_the_magnet(hall_radius):
    worst = max(
        abs(np.angle(signal(SMALL, hall_radius, 0.4 * np.cos(to), 0.4 * np.sin(to), 1.5, at) / np.exp(1j * at)))
        for to, at in product(np.radians([0, 22.5, 45]), ANGLES[:36])
    )
    assert magnets.Pickup(SMALL, hall_radius).off_axis_error((1.5, 1.5), 0.4) == pytest.approx(
        np.degrees(worst), rel=0.02
    )
    assert magnets.Pickup(SMALL, hall_radius).off_axis_error((1.5, 1.5), 0) == pytest.approx(0, abs=1e-9)


def test_steel_takes_what_its_mirror_image_gives():
    def on_axis(distance):
        return (distance + 2.5) / np.hypot(distance + 2.5, 3) - distance / np.hypot(distance, 3)

    assert magnets.Pickup(LARGE, None).steel_loss(1.5, 1) == pytest.approx(on_axis(6) / on_axis(1.5))
    assert magnets.Pickup(LARGE, 1.1).steel_loss(1.5, 0) > 0.2 > 0.01 > magnets.Pickup(LARGE, 1.1).steel_loss(1.5, 5)
