"""The design can be put together in its stated order, and every screw can be reached."""

import itertools
from collections.abc import Iterable, Iterator

from encodercad.checks.remedies import reshaping
from encodercad.checks.spaces import Spaces
from encodercad.findings import Check, Finding, Rule, listed
from encodercad.geometry.bands import CONTACT
from encodercad.geometry.clearance import outward_gap
from encodercad.model.design import AssemblyStep, Design

ASSEMBLY_ORDER = Rule("assembly_order", "Order of assembly")
ASSEMBLY_PATH = Rule("assembly_path", "Room to assemble")
SCREW_ACCESS = Rule("screw_access", "Access to the screws")

FAR = 1e4
Blocked = tuple[int, str, str]
"""The number of a step, the part that it moves, and the part that is in the way."""


def check_assembly(design: Design) -> Iterator[Finding]:
    spaces = Spaces(design)
    yield _order(design)
    elastic_rings = {seat.ring: seat.host for seat in design.rings} | {seal.ring: seal.inner for seal in design.seals}
    blocked = [(number, *pair) for number, move in _moves(design) for pair in _blocked(move, spaces, elastic_rings)]
    screws = {fastening.screw for fastening in design.fastenings}
    passing = f"Every part slides into place along a free path, in {len(design.steps)} steps"
    yield _verdict(design, ASSEMBLY_PATH, [each for each in blocked if each[1] not in screws], passing)
    if screws:
        # A head is wider than its key, so the path that the screw came by is free for the key too.
        passing = f"All {len(screws)} screws, and a key on each, have a free path"
        yield _verdict(design, SCREW_ACCESS, [each for each in blocked if each[1] in screws], passing)


def _moves(design: Design) -> list[tuple[int, AssemblyStep]]:
    """Every single move, with the number of its step."""
    return [(number, move) for number, step in enumerate(design.steps, 1) for move in step.moves]


def _order(design: Design) -> Check:
    """The parts that a step lists as present must be those that the earlier steps have joined."""
    joined = {each.name: frozenset([each.name]) for each in design.instances}
    hosts = {fastening.screw: fastening.host for fastening in design.fastenings}

    def failure(fault: str, names: Iterable[str]) -> Check:
        parts = tuple(sorted(names))
        text = f"{fault}: {listed(parts)}."
        remedies = reshaping(design, *(design.instance(hosts.get(name, name)) for name in parts[:3]))
        return ASSEMBLY_ORDER.found("fail", text, remedies, value=len(parts), limit=0, parts=parts)

    for number, step in _moves(design):
        present, moving = frozenset(step.present), frozenset(step.moving)
        carried = frozenset().union(*(joined[name] for name in moving))
        if wrong := (present ^ joined[step.present[0]]) | (moving ^ carried) | (moving & present):
            return failure(f"The steps before step {number} do not leave these parts where it expects them", wrong)
        joined |= dict.fromkeys(present | moving, present | moving)
    largest = max(joined.values(), key=len)
    if loose := joined.keys() - largest:
        return failure("No step adds these parts to the assembly", loose)
    return ASSEMBLY_ORDER.found("pass", f"The steps join all {len(joined)} parts", value=0, limit=0)


def _blocked(step: AssemblyStep, spaces: Spaces, elastic_rings: dict[str, str]) -> Iterator[tuple[str, str]]:
    # A ring is not at its drawn size on the way into its groove.
    moving = [name for name in step.moving if elastic_rings.get(name) not in step.present]
    if step.direction == "inward":
        for first, second in itertools.product(moving, step.present):
            ours, theirs = spaces.of[first].box, spaces.of[second].box
            is_level = theirs.bottom < ours.top and ours.bottom < theirs.top
            if is_level and outward_gap(*spaces.pair(first, second), FAR) < 0:
                yield first, second
        return
    length = FAR if step.travel is None else step.travel
    travel = (0.0, length) if step.direction == "down" else (-length, 0.0)
    for first, second in spaces.near(moving, step.present, -CONTACT, travel):
        if spaces.gap(first, second, CONTACT, travel) < 0:
            yield first, second


def _verdict(design: Design, rule: Rule, blocked: list[Blocked], passing: str) -> Check:
    if not blocked:
        return rule.found("pass", passing, value=0, limit=0)
    ways = listed([f"in step {number}, {first} cannot pass {second}" for number, first, second in blocked])
    parts = tuple(dict.fromkeys(name for _, *pair in blocked for name in pair))
    remedies = reshaping(design, *map(design.instance, blocked[0][1:]))
    return rule.found("fail", f"It cannot be put together: {ways}.", remedies, value=len(blocked), limit=0, parts=parts)
