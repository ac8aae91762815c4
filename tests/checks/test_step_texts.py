"""No step of assembly speaks of a part that only arrives later."""

import re
from dataclasses import replace

import pytest

from encodercad import load
from encodercad.kinds import make_design
from encodercad.spec.reader import presets

PRESETS = [name for name in presets() if name.startswith(("encoder", "gearbox", "pedestal", "spindle"))]


def ahead_of_time(design):
    """Each step's number with an instance that it names too early, or with "into mesh" where nothing meets."""
    pairs = [{gear for gear, _ in pair} for mesh in design.meshes for pair in mesh.engaged]
    to_come = {each.name for each in design.instances}
    faults = []
    for number, step in enumerate((each.at_once for each in design.steps), 1):
        to_come -= {*step.present, *step.moving}
        faults += [(number, word) for word in re.findall(r"\w+", step.text) if word in to_come]
        if "into mesh" in step.text and not any(pair & {*step.moving} and pair & {*step.present} for pair in pairs):
            faults.append((number, "into mesh"))
    return faults


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_names_no_part_before_its_time(preset):
    assert ahead_of_time(make_design(load(preset))) == []


def test_a_part_or_a_mesh_that_is_still_to_come_is_noticed():
    design = make_design(load("spindle150"))
    first = replace(design.steps[0], text="Lower the radial_cage into mesh with the sleeve.")
    assert ahead_of_time(replace(design, steps=(first, *design.steps[1:]))) == [(1, "sleeve"), (1, "into mesh")]
