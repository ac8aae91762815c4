"""A shop holds only what a sheet says. So each tolerance that a chain relies on must be printed, and no other."""

import functools
import re
from dataclasses import replace

import pytest

from drawn import laid_out, words_by_sheet
from encodercad.export.drawings.lettering import number
from encodercad.geometry.shapes import Hole, RadialHole
from encodercad.model.callouts import Distance
from encodercad.spec import reader

PRESETS = ["encoder58", "encoder58-flat", "encoder-fdm", "gearbox140"]


@functools.cache
def drawn(preset):
    design, sheets = laid_out(reader.preset(preset).read_text("utf-8"))
    return design, words_by_sheet(design, sheets)


def links_of(design):
    chains = (*design.chains, *(mesh.centre_distance for mesh in design.meshes))
    return {link for chain in chains for link in chain.links}


def unprinted(design, sheets):
    """The links "<made part>: <feature>" whose tolerance that part's sheet does not show."""
    missing = set()
    for link in links_of(design):
        name, _, feature = link.name.partition(": ")
        if feature and name in sheets:
            part, half = next(part for part in design.parts if part.name == name), (link.upper - link.lower) / 2
            length = next((c for c in part.callouts if isinstance(c, Distance) and c.name == feature), None)
            if length:
                wanted = rf"(?<![\d.]){number(abs(length.end - length.start))} ±{number(half, 4)}(?!\d)"
                shown = re.search(wanted, " ".join(sheets[name]))
            else:
                shown = {number(2 * half, 4), f"Ø{number(2 * half, 4)}"} & set(sheets[name])
            missing |= set() if shown else {link.name}
    return missing


@pytest.mark.parametrize("preset", PRESETS)
def test_each_tolerance_of_a_chain_is_on_the_sheet_of_its_part(preset):
    design, sheets = drawn(preset)
    assert sum(link.name.partition(": ")[0] in sheets for link in links_of(design)) >= 5
    assert unprinted(design, sheets) == set()


def test_a_frame_that_is_left_off_is_found():
    design, sheets = drawn("encoder58")
    seat = design.instance("magnet_seat")
    bare = replace(seat, part=replace(seat.part, geometric_tolerances=()))
    sheets = sheets | words_by_sheet(replace(design, instances=(bare,)))
    assert unprinted(design, sheets) == {"magnet_seat: magnet pocket"}


def test_what_a_chain_asks_of_the_fitter_is_in_its_step():
    design, _ = drawn("encoder58")
    flush = [link for link in links_of(design) if link.name.endswith("bonded flush")]
    assert len(flush) >= 4
    for link in flush:
        step = next(step for step in design.steps if link.name.split()[0] in step.at_once.moving)
        assert f"flush within {link.upper:g} mm" in step.text


@pytest.mark.parametrize("preset", PRESETS)
def test_a_sheet_shows_every_frame_and_datum_of_its_part_and_no_tolerance_of_its_own(preset):
    design, sheets = drawn(preset)
    for part in (part for part in design.parts if part.made):
        words = sheets[part.name][: sheets[part.name].index("Notes")]
        for each in part.geometric_tolerances:
            frame = " ".join((number(each.zone, 4), *each.datums))
            assert re.search(rf"[ Ø]{frame} ", " ".join([*words, ""])), (part.name, each)
        assert {each.letter for each in part.datums} <= set(words)
        # A fit's deviations stand in brackets; any other plus or minus is a length's.
        printed = set(re.findall(r"(?<!\()±([\d.]+)", " ".join(words)))
        assert printed <= {number(each.tolerance, 4) for each in part.callouts if isinstance(each, Distance)}
        holes = [cut.hole if isinstance(cut, RadialHole) else cut for cut in part.shape.cuts]
        zones = [2 * hole.position_tolerance for hole in holes if isinstance(hole, Hole)]
        zones += [each.zone for each in part.geometric_tolerances]
        assert {each for each in words if re.fullmatch(r"Ø0\.[0-4]\d*", each)} <= {f"Ø{number(z, 4)}" for z in zones}
