"""The parts of a rotor share one axis with each other and with their supports.

The clearance checks sweep each part about its own axis, so they rely on this one.
"""

import math
from collections.abc import Iterator

from encodercad.checks.remedies import reshaping
from encodercad.findings import Finding, Rule
from encodercad.geometry.bands import CONTACT
from encodercad.geometry.space import Round
from encodercad.model.design import Design, Instance

COAXIALITY = Rule("coaxiality", "Turning parts share their axis", "mm")


def check_rotors(design: Design) -> Iterator[Finding]:
    first_parts: dict[str, Instance] = {}
    offsets: list[tuple[float, Instance, Instance]] = []
    for instance in design.instances:
        if instance.rotor and not instance.carried:
            first_part = first_parts.setdefault(instance.rotor.name, instance)
            offsets.append((math.dist(instance.placement.centre, first_part.placement.centre), instance, first_part))
    for journal in design.journals:
        turning, support = map(design.instance, (journal.turning, journal.support))
        if turning.carried:  # it goes round with its rotor, and a ball's place is a matter of interference
            continue
        space = support.turning_space
        axes = [piece.centre for piece in (*space.pieces, *space.hollows) if isinstance(piece, Round)]
        offset = min(math.dist(turning.placement.centre, axis) for axis in axes or [support.placement.centre])
        offsets.append((offset, turning, support))
    if offsets:
        offset, first, second = max(offsets, key=lambda each: each[0])
        parts = (first.name, second.name) if offset > CONTACT else ()
        subject = f"The distance between the axes of {' and '.join(parts) or 'parts that turn together'}"
        yield COAXIALITY.at_most(round(offset, 9), CONTACT, subject, reshaping(design, first, second), parts=parts)
