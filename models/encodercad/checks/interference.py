"""No two parts overlap, and what turns stays clear of what does not turn with it."""

import math
from collections.abc import Iterator

from encodercad.checks.remedies import reshaping
from encodercad.checks.spaces import Spaces
from encodercad.findings import Check, Finding, Rule, Value, listed
from encodercad.geometry.bands import CONTACT
from encodercad.geometry.space import beyond
from encodercad.model.design import Design, Instance

OVERLAP = Rule("interference", "Parts that overlap", "mm")
RUNNING_CLEARANCE = Rule("running_clearance", "Clearance of turning parts", "mm")

CLEARANCE_REACH = 3.0
"""Clearances are looked for up to this many times the least that is allowed."""


def check_interference(design: Design) -> Iterator[Finding]:
    spaces = Spaces(design)
    yield overlaps(design, spaces)
    if design.process and any(instance.rotor for instance in design.instances):
        yield from _running_clearance(design, spaces, design.process.least_clearance)


def overlaps(design: Design, spaces: Spaces) -> Check:
    names = list(spaces.of)
    found = [
        (-gap, first, second)
        for first, second in spaces.near(names, names, -CONTACT)
        if (gap := spaces.gap(first, second, CONTACT)) < 0
    ]
    if not found:
        return OVERLAP.found("pass", f"None of the {len(names)} parts overlaps another", value=0, limit=0)
    found.sort(key=lambda overlap: -overlap[0])
    pairs = listed([f"{first} and {second} by {depth:.3g} mm" for depth, first, second in found])
    parts = tuple(dict.fromkeys(name for _, *pair in found for name in pair))
    most, first, second = found[0]
    remedies = reshaping(design, design.instance(first), design.instance(second))
    return OVERLAP.found("fail", f"Parts overlap: {pairs}.", remedies, value=most, limit=0, parts=parts)


def _move_as_one(first: Instance, second: Instance) -> bool:
    if first.rotor is None or first.rotor != second.rotor:
        return first.rotor is second.rotor
    return first.carried or second.carried or math.dist(first.placement.centre, second.placement.centre) < CONTACT


def _running_clearance(design: Design, spaces: Spaces, limit: float) -> Iterator[Finding]:
    """The least gap, with every rotor anywhere in its end play. Journals and meshing teeth are left out."""
    names = list(spaces.of)
    least = CLEARANCE_REACH * limit
    journals = {(journal.turning, journal.support): journal.radius for journal in design.journals}
    reaches = {each.name: each.rotor.reach if each.rotor else 0.0 for each in design.instances}
    most_play = 2 * max(reaches.values())
    closest: tuple[Instance, ...] = ()
    for pair in spaces.near(names, names, least, (-most_play, most_play)):
        first, second = map(design.instance, pair[::-1] if pair[::-1] in journals else pair)
        if _move_as_one(first, second):
            continue
        radius = journals.get((first.name, second.name))
        space = spaces.of[first.name] if radius is None else beyond(spaces.of[first.name], radius)
        if space is None:
            continue
        play = reaches[first.name] + reaches[second.name]
        gap = spaces.gap(first.name, second.name, max(least, limit), (-play, play), space)
        if gap < least - 1e-9:
            least = gap
            closest = (first, second)
    between = f" ({closest[0].name} to {closest[1].name})" if closest else " (none is less)"
    yield Value("least_clearance", least)
    yield RUNNING_CLEARANCE.at_least(
        least,
        limit,
        f"The least clearance of a turning part{between}",
        reshaping(design, *closest),
        parts=tuple(instance.name for instance in closest),
        formula="least distance between swept parts, over their end play; the limit allows for tolerances",
    )
