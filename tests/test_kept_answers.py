"""What is kept or skipped for speed changes no answer."""

import itertools
import json
import os
import pickle
import subprocess
import sys

import pytest

from encodercad import check, load
from encodercad.checks.spaces import MOST_PAIRS_AT_ONCE, Spaces
from encodercad.export import report_json
from encodercad.geometry.shapes import Hole, Shape
from encodercad.geometry.walls.thinnest import thinnest_wall

CHANGES = {"gear_module.face_width": 2.2, "protection_module.outer_diameter": 60}


def in_new_process(code, given=b""):
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    return subprocess.run([sys.executable, "-c", code], input=given, env=environment, capture_output=True, check=True)


def test_a_verdict_is_the_same_after_its_neighbours_as_alone():
    for key, value in (*CHANGES.items(), ("gear_module.turn_bits", 8), ("shaft_module.flange", "synchro")):
        check(load("encoder58", {key: value}))
    code = (
        "from encodercad import check, load; from encodercad.export import report_json; "
        f"print(report_json(check(load('encoder58', {CHANGES!r}))))"
    )
    assert json.loads(report_json(check(load("encoder58", CHANGES)))) == json.loads(in_new_process(code).stdout)


def test_a_kept_hash_does_not_travel_to_another_process():
    shape = Shape((), (Hole("bore", (0, 0), 1, 0, 1),))
    hash(shape)
    code = (
        "import pickle, sys; from encodercad.geometry.shapes import Hole, Shape; "
        "print(pickle.load(sys.stdin.buffer) in {Shape((), (Hole('bore', (0, 0), 1, 0, 1),))})"
    )
    assert in_new_process(code, pickle.dumps(shape)).stdout.strip() == b"True"


@pytest.mark.parametrize("preset", ["encoder58", "encoder58-flat", "encoder-fdm-flat", "gearbox140", "spindle150"])
def test_the_bounded_search_finds_the_wall_that_a_whole_one_does(preset):
    report = check(preset)
    least = next(each for each in report.checks if each.id == "least_wall")
    spares = [thinnest_wall(part.shape)[0] - part.process.least_wall for part in report.design.parts if part.process]
    assert least.value - least.limit == pytest.approx(min(spares), abs=1e-5)


@pytest.mark.parametrize(("reach", "travel"), [(1.0, (0.0, 0.0)), (3.0, (-1.0, 20.0))])
def test_no_pair_is_left_out_that_comes_near_among_hundreds_of_balls(reach, travel):
    spaces = Spaces(check("spindle150").design)
    names = list(spaces.of)
    assert len(names) ** 2 > 10 * MOST_PAIRS_AT_ONCE
    found = set(spaces.near(names, names, reach, travel))
    pairs = list(itertools.combinations(names, 2))
    near = {pair for pair in pairs if spaces.gap(*pair, reach, travel) < reach - 1e-6}
    assert len(near) > len(names)
    assert near <= found
    assert len(found) < len(pairs) / 3
