"""Printed parts fit the printer, and print without support as they lie. Also how much filament they take."""

import math
from collections.abc import Iterator, Sequence

from encodercad.findings import ROUNDING, Check, Finding, Rule, Value, listed
from encodercad.geometry.print_pose import BRIDGE, LEDGE, best_pose, printed_volume
from encodercad.geometry.space import occupied
from encodercad.model.design import Design, Part
from encodercad.remedies import setting

BED = Rule("bed", "Size of the printer", "mm")
BED_MARGIN = Rule("bed_margin", "Margin on the printer's bed", "mm")
OVERHANG = Rule("overhang_area", "Support for overhangs", "mm2")

SKIRT_MARGIN = 8.0
"""In mm. Slicers draw a skirt up to 6 mm from the parts, and its line needs room too."""
BRIM_MARGIN = 6.0
"""A brim of 5 mm, or the foot of a support, needs this much more."""
RESIN_MARGIN = 3.0
"""A resin printer draws no skirt, but a raft stands out from its part."""


def check_printability(design: Design) -> Iterator[Finding]:
    """Parts print with their axis upright, and may be turned a quarter turn on the bed."""
    parts = [part for part in design.parts if part.printed]
    if not parts:
        return
    if design.bed:
        yield from _bed(design, parts, design.bed)
    yield _overhang(design, parts)
    if of_filament := [each.part for each in design.instances if _is_filament(each.part)]:
        yield Value("filament", sum(printed_volume(part.shape) * part.material.density / 1000 for part in of_filament))


def bed_margin(part: Part) -> float:
    """The room that the slicer needs between this part and the edge of the bed."""
    if not _is_filament(part):
        return RESIN_MARGIN
    pose = best_pose(part.shape)
    return SKIRT_MARGIN + (BRIM_MARGIN if pose.needs_brim or pose.needs_support else 0.0)


def _is_filament(part: Part) -> bool:
    return part.process is not None and part.process.name == "fdm"


def _bed(design: Design, parts: Sequence[Part], bed: tuple[float, float, float]) -> Iterator[Check]:
    room = (*sorted(bed[:2]), bed[2])
    sizes = {part.name: _size(part) for part in parts}
    margins = {part.name: bed_margin(part) for part in parts}
    narrow, wide = (math.ceil(max(size[axis] + 2 * margins[name] for name, size in sizes.items())) for axis in (0, 1))
    larger_bed = setting({"bed": [wide, narrow, math.ceil(max(size[2] for size in sizes.values()))]})
    fills = [
        (need / has, need, has, name) for name, size in sizes.items() for need, has in zip(size, room, strict=True)
    ]
    _, needed, given, largest = max(fills, key=lambda each: each[0])
    too_large = list(dict.fromkeys(name for fill, _, _, name in fills if fill > 1 + ROUNDING))
    subject = f"The size of {largest}, which fills most of the printer,"
    because = f"Too large: {listed(too_large)}."
    yield BED.at_most(needed, given, subject, larger_bed, because=because, parts=design.instances_of(*too_large))
    fitting = {name: size for name, size in sizes.items() if name not in too_large}
    if not fitting:
        return
    left = {name: min(room[axis] - size[axis] for axis in (0, 1)) / 2 for name, size in fitting.items()}
    tightest = min(left, key=lambda name: left[name] - margins[name])
    yield BED_MARGIN.at_least(
        left[tightest],
        margins[tightest],
        f"The room around {tightest} for a skirt, brim or support",
        larger_bed,
        otherwise="warn",
        because="The part itself fits, so it may print without a skirt.",
        parts=design.instances_of(tightest),
    )


def _overhang(design: Design, parts: Sequence[Part]) -> Check:
    areas = {part.name: area for part in parts if (area := best_pose(part.shape).unsupported)}
    needing = f"These parts need support, which leaves rough faces: {listed(list(areas))}."
    return OVERHANG.found(
        "warn" if areas else "pass",
        needing if areas else "No part needs support",
        value=sum(areas.values()),
        limit=0.0,
        parts=design.instances_of(*areas),
        formula=f"steeper than 45 deg, less ledges of up to {LEDGE:g} mm and bridges of up to {BRIDGE:g} mm",
        inputs={f"{name}, mm2": area for name, area in areas.items()},
    )


def _size(part: Part) -> tuple[float, ...]:
    """The narrower side, the wider side and the height."""
    box = occupied(part.shape).box
    width, depth, height = (round(box[axis + 3] - box[axis], 6) for axis in range(3))
    return (*sorted((width, depth)), height)
