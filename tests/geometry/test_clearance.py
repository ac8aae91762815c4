"""The fast clearance against the CAD kernel, on seeded random parts."""

import math
import random

import cadquery as cq
import pytest
from OCP.BRepExtrema import BRepExtrema_DistShapeShape

from encodercad.geometry import clearance
from encodercad.geometry.outlines import circle, hexagon, rectangle, sphere, tube, turned
from encodercad.geometry.shapes import Hole, Placement, Prism, RadialHole, Shape, Teeth
from encodercad.geometry.space import beyond, occupied
from encodercad.geometry.volume import volume
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.solids import solid_of

REACH = 50.0
CHORDS = 0.0021
"""Arcs in plan are followed to a micrometre, on each of two parts."""


def gap(first, second, reach, *rest, **keywords):
    """Asking only for an overlap takes a shorter way, which must come to the same answer."""
    found = clearance.gap(first, second, reach, *rest, **keywords)
    assert (clearance.gap(first, second, clearance.CONTACT, *rest, **keywords) < 0) == (found < 0)
    return found


def placed(shape, placement, turn=0.0, lift=0.0):
    solid = solid_of(shape)
    if placement.axis == "down":
        solid = solid.rotate((0, 0, 0), (1, 0, 0), 180)
    elif placement.axis == "radial":
        solid = solid.rotate((0, 0, 0), (0, 1, 0), 90).translate(cq.Vector(placement.reach, 0, 0))
    solid = solid.rotate((0, 0, 0), (0, 0, 1), placement.angle + turn)
    return solid.translate(cq.Vector(placement.x, placement.y, placement.z + lift))


def assert_no_more_than_the_kernel(fast, first, second):
    if fast > CHORDS:
        assert fast <= BRepExtrema_DistShapeShape(first.wrapped, second.wrapped).Value() + CHORDS
    if fast >= 0:
        assert first.intersect(second).Volume() < 1e-3


def random_shape(dice):
    size, height = dice.uniform(3, 6), dice.uniform(1, 4)
    aside = (dice.uniform(0.3, 0.45) * size, dice.uniform(-0.2, 0.2) * size)
    hole = Hole("", aside, 0.5 * size, height, 0.0)
    pockets = [(0.0, 0.0), aside, (-0.6 * size, 0.2 * size)]
    return dice.choice(
        [
            Shape((tube(size, 2 * size, 0, height, 0.2),)),
            Shape((turned((0.5, 0), (1, 0), (size, height), (size - 0.5, height)),)),
            Shape((tube(0, 2 * size, 0, height),), (hole,)),
            Shape((tube(0, 2 * size, 0, height + 2),), (Hole("", aside, 0.5 * size, height + 2, 1.5, "drilled", 0.1),)),
            Shape((Prism(hexagon(2 * size), 0, height),), (hole,)),
            Shape((Prism(circle(size), 0, height),), (Prism(rectangle(size, 2, 0.5), height / 2, height),)),
            Shape((Prism(rectangle(2 * size, size), 0, 1), tube(0, 1.5, 1, 1 + height, centre=aside))),
            Shape(
                (tube(0, 2 * size, 0, height),), tuple(tube(0, size, height / 3, height, centre=at) for at in pockets)
            ),
            Shape((tube(0, dice.uniform(0.5, 2), 0, 2 * height, 0.1),)),
        ]
    )


def random_placement(dice, spread):
    x, y = (dice.uniform(-spread, spread) for _ in range(2))
    return Placement(x, y, dice.uniform(-2, 2), dice.uniform(0, 360), dice.choice(["up", "down"]))


@pytest.mark.parametrize("seed", range(60))
def test_no_overlap_is_missed_and_no_gap_overstated(seed):
    dice = random.Random(seed)
    turning, travel = seed % 3 == 1, (-dice.uniform(0, 3), dice.uniform(0, 3)) if seed % 3 == 2 else (0.0, 0.0)
    # Only a verdict of "clear" can be wrong, and a narrow one is the most telling.
    fast = -1
    while not 0 <= fast < 0.5:
        a, b = ((random_shape(dice), random_placement(dice, dice.choice([0, 2, 5]))) for _ in range(2))
        if seed % 5 == 0 and not turning:
            a = a[0], Placement(z=a[1].z, angle=a[1].angle, axis="radial", reach=dice.uniform(0, 8))
        fast = gap(occupied(*a, turning), occupied(*b), REACH, travel)
    for lift in {*travel, dice.uniform(*travel)}:
        for turn in (0, 120, 240) if turning else (0,):
            assert_no_more_than_the_kernel(fast, placed(*a, turn, lift), placed(*b))


@pytest.mark.parametrize("seed", range(20))
def test_a_pin_in_an_off_axis_hole(seed):
    dice = random.Random(seed)
    body = dice.choice([tube(2, 20, 0, 2), Prism(hexagon(20), 0, 2), Teeth(ToothForm(1, 20), 0, 2)])
    plate, where = Shape((body,), (Hole("", (4, 3), 3, 0, 2),)), random_placement(dice, 5)
    offset = dice.uniform(0, 1)
    x, y, z = where.apply(4 + 0.6 * offset, 3 - 0.8 * offset, 1)
    pin = occupied(Shape((tube(0, 2, -3, 3),)), Placement(x, y, z))
    found = gap(pin, occupied(plate, where), REACH)
    assert found < 0 if offset > 0.5 else found == pytest.approx(0.5 - offset, abs=1e-5)
    assert gap(pin, occupied(plate, where, True), REACH) < 0, "a turning plate sweeps its hole shut"


@pytest.mark.parametrize("seed", range(16))
def test_a_radial_screw_at_its_hole(seed):
    dice = random.Random(seed)
    hole = RadialHole(Hole("", (0, 0), 2.4, 10, 7, chamfer=0.4), dice.uniform(0, 360), 4)
    wall = Shape((tube(16, 20, 0, 8),), (hole,)), Placement(z=1, angle=dice.uniform(0, 360))
    screw = Shape((turned((0, -4), (1, -4), (1, 0), (1.8, 0), (1.8, 1), (0, 1)),))
    reach = [10.1, 9.8, 6.5, 6.9, 4, -3, -5, 12][seed % 8]
    where = Placement(z=5, angle=wall[1].angle + hole.azimuth, axis="radial", reach=reach)
    fast = gap(occupied(screw, where), occupied(*wall), REACH)
    assert (fast < 0) == (reach in (9.8, 6.9, -5))
    assert_no_more_than_the_kernel(fast, placed(screw, where), placed(*wall))


def test_a_thin_cone_sweeps_all_that_it_passes():
    cone = occupied(Shape((turned((1, 0), (2, 0), (9, 1), (8, 1)),)), Placement())
    ring = occupied(Shape((tube(9, 11, 4, 5),)), Placement())
    assert gap(cone, ring, REACH) > 3
    assert gap(cone, ring, REACH, (0.0, 10.0)) < 0


def test_what_lies_beyond_a_journal_keeps_a_cone_that_crosses_it():
    cone = occupied(Shape((turned((0, 0), (6, 0), (6, 3), (5, 3)),)), Placement(), True)
    ring = occupied(Shape((tube(6.1, 6.5, 1.2, 1.4),)), Placement())
    assert gap(beyond(cone, 3.0), ring, REACH) < 0


def test_a_ball_is_no_cylinder_to_its_gaps_or_its_volume():
    ball = Shape((sphere(4),))
    ring = occupied(Shape((tube(6, 10, 4, 5),)))
    assert gap(occupied(ball), ring, REACH) == pytest.approx(math.hypot(3, 4) - 2)
    assert volume(ball) == pytest.approx(math.pi / 6 * 4**3)
