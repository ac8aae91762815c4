"""Gaps between bands against polygons. Sizes are whole numbers, so many bands touch and many lie just in a hollow."""

import random
from collections import Counter

import pytest
import shapely

from encodercad.geometry.bands import CONTACT, Band, section_gap


def random_band(dice, solid=False):
    bottom, top = sorted(dice.sample(range(7), 2))
    low, high = (sorted(dice.sample(range(1, 7), 2)) for _ in range(2))
    high = high if dice.random() < 0.3 else low
    return Band(bottom, top, (0, 0) if solid else (low[0], high[0]), (low[1], high[1]))


def area(band, travel=(0, 0)):
    corners = zip(band.inner + band.outer, (band.bottom, band.top) * 2, strict=True)
    return shapely.MultiPoint([(radius, z + shift) for radius, z in corners for shift in travel]).convex_hull


def test_overlap_and_distance_are_those_of_the_polygons():
    dice, seen = random.Random(0), Counter()
    for _ in range(1500):
        probe = [random_band(dice, dice.random() < 0.5) for _ in range(dice.randint(1, 2))]
        other = [random_band(dice) for _ in range(dice.randint(1, 2))]
        hollows = sorted(random_band(dice, dice.random() < 0.7) for _ in range(dice.randint(0, 3)))
        travel = dice.choice([(0, 0), (0, 0), (0, 2), (-1, 1)])
        ours = shapely.union_all([area(each, travel) for each in probe])
        blank = shapely.union_all(list(map(area, other)))
        left = blank - shapely.union_all(list(map(area, hollows)))
        overlaps = (ours & left).area > 1e-9
        arguments = probe, travel, other, hollows
        assert (section_gap(*arguments, CONTACT) < 0) == overlaps, (probe, travel, other, hollows)
        distance = section_gap(*arguments, 10)
        assert (distance < 0) == overlaps
        if not overlaps and left.area:
            assert distance <= ours.distance(left) + 1e-9
            assert hollows or distance == pytest.approx(ours.distance(left))
        seen["overlap" if overlaps else "in a hollow" if (ours & blank).area > 1e-9 else "clear"] += 1
    assert min(seen[case] for case in ("overlap", "in a hollow", "clear")) > 100
