"""The pads of each component, and how to turn the chips so that they fit beside each other. Sizes are in mm.

A footprint is drawn as in a library: seen from its component's side, with Y up.
"""

import functools
import math
from typing import NamedTuple

import shapely

from encodercad.catalog import Chip
from encodercad.encoder.circuit.spots import Spot
from encodercad.geometry.areas import NOTHING
from encodercad.geometry.shapes import Point
from encodercad.records import record

TOE = 0.3
"""How far a pad reaches beyond its lead, for the solder's fillet."""
LEAD_FOOT, QFN_FOOT = 1.1, 0.45
"""How far a pad reaches in from the lead's tip."""
WIDEST_PAD = 0.6
BETWEEN_PADS = 0.22
"""A little over the 0.2 mm that any board maker can etch, which is also KiCad's default."""
COURTYARD = 0.1
"""Around the pads and the body: the least that IPC-7351 allows."""
EXPOSED_PASTE = 0.7
"""The side of the paste on an exposed pad, as a share of the pad's. On more solder the chip would float."""
ANGLES = (0, 90, 180, 270, 45, 135, 225, 315, *(angle for angle in range(15, 360, 15) if angle % 45))
"""In order of preference."""
PASSES = 4
HEADER_TEMPERATURES = (-40, 85)
"""In Celsius, of Molex's PicoBlade series. This and its height are unverified; its pads are held to KiCad's library."""
HEADER_PITCH = 1.25


def rectangle(width: float, height: float, centre: Point = (0.0, 0.0)) -> shapely.Polygon:
    x, y = centre
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


class Pad(NamedTuple):
    number: str
    centre: Point
    size: tuple[float, float]
    paste: float = 1.0
    """The sides of its solder paste, as a share of its own."""

    @property
    def outline(self) -> shapely.Polygon:
        return rectangle(*self.size, self.centre)


@record
class Footprint:
    """The pads of a component, from pin 1 on, and the room that it takes."""

    name: str
    pads: tuple[Pad, ...]
    body: shapely.Polygon
    height: float
    approach: shapely.Polygon = NOTHING
    """Where a plug is pushed in, or wires leave. Nothing else may stand on the board there."""

    @functools.cached_property
    def courtyard(self) -> shapely.Polygon:
        taken = shapely.GeometryCollection([self.body, *(pad.outline for pad in self.pads)])
        return taken.envelope.buffer(COURTYARD, join_style="mitre")


def _two_rows(pins: int, pitch: float, span: float, foot: float) -> list[Pad]:
    """Pin 1 is at the top of the left row, and the numbers run anticlockwise."""
    per_row = math.ceil(pins / 2)
    size = foot + TOE, max(pitch / 2, min(WIDEST_PAD, pitch - BETWEEN_PADS))
    x = (span + TOE - foot) / 2
    heights = [((per_row - 1) / 2 - place) * pitch for place in range(per_row)]
    centres = [(-x, y) for y in heights] + [(x, -y) for y in heights]
    return [Pad(str(number), centre, size) for number, centre in enumerate(centres[:pins], 1)]


def _four_rows(chip: Chip) -> list[Pad]:
    """Those of a QFN: two upright rows, and two that are turned by a quarter."""
    per_row = chip.pins // 4
    upright, level = (_two_rows(2 * per_row, chip.pitch, span, QFN_FOOT) for span in (chip.lead_span, chip.body_length))
    level = [Pad("", (-y, x), (height, width)) for _, (x, y), (width, height), _ in level]
    in_order = upright[:per_row] + level[:per_row] + upright[per_row:] + level[per_row:]
    return [pad._replace(number=str(number)) for number, pad in enumerate(in_order, 1)]


@functools.lru_cache(maxsize=16)
def of_chip(chip: Chip) -> Footprint:
    """The footprint of a sensor, from the size of its package. An exposed pad comes last."""
    is_leadless = chip.lead_span <= chip.body_width
    foot = QFN_FOOT if is_leadless else LEAD_FOOT
    if is_leadless and chip.pins % 4 == 0 and chip.pins / 2 * chip.pitch > chip.body_length:
        pads = _four_rows(chip)
    else:
        pads = _two_rows(chip.pins, chip.pitch, chip.lead_span, foot)
    exposed = min(chip.exposed_pad, min(chip.body_length, chip.lead_span) - 2 * (foot + BETWEEN_PADS))
    if exposed > 0:
        pads.append(Pad(str(chip.pins + 1), (0.0, 0.0), (exposed, exposed), EXPOSED_PASTE))
    return Footprint(chip.name, tuple(pads), rectangle(chip.body_width, chip.body_length), chip.height)


MULTIPLEXER = Footprint("multiplexer", tuple(_two_rows(24, 0.65, 6.4, LEAD_FOOT)), rectangle(4.4, 7.8), height=1.2)
"""A TSSOP-24."""
_ENDS = Pad("1", (-0.8, 0.0), (0.9, 0.95)), Pad("2", (0.8, 0.0), (0.9, 0.95))
PASSIVE = Footprint("0603", _ENDS, rectangle(1.6, 0.8), height=0.9)
"""Of a capacitor or a resistor."""


def header(ways: int) -> Footprint:
    """A PicoBlade header that is entered from -Y. Its body includes 2 mm for the plug that stands out."""
    last = HEADER_PITCH * (ways - 1) / 2
    pins = [Pad(str(way + 1), (HEADER_PITCH * way - last, 2.4), (0.8, 1.6)) for way in range(ways)]
    tabs = [Pad("MP", (side * (last + 2.55), -0.5), (2.1, 3.0)) for side in (-1, 1)]
    width = 2 * last + 3.0
    body = rectangle(width, 6.2, (0.0, -1.5))
    return Footprint("header", (*pins, *tabs), body, height=3.4, approach=rectangle(width, 3.5, (0.0, -6.35)))


def header_stands(temperatures: tuple[float, float]) -> bool:
    return HEADER_TEMPERATURES[0] <= temperatures[0] and temperatures[1] <= HEADER_TEMPERATURES[1]


def wire_pads(ways: int) -> Footprint:
    """A row of pads to solder wires to, where the header has no room or is not rated for the duty."""
    pads = [Pad(str(way + 1), (1.5 * (way - (ways - 1) / 2), 0.0), (1.0, 2.2), paste=0.0) for way in range(ways)]
    width = 1.5 * ways - 0.5
    approach = rectangle(width, 1.5, (0.0, -1.85))
    return Footprint("wire pads", tuple(pads), rectangle(width, 2.2), height=1.2, approach=approach)


def pin_1_mark(chip: Chip) -> Point:
    """The dimple on the package, in the frame of the chip's part."""
    return -0.35 * chip.body_length, 0.3 * chip.body_width


def courtyard(chip: Chip) -> shapely.Polygon:
    """The rectangle that a sensor needs on the board, in the frame of its part, whose rows of pins run along X."""
    *_, half_across, half_along = of_chip(chip).courtyard.bounds
    return rectangle(2 * half_along, 2 * half_across)


def choose_angles(
    outlines: tuple[shapely.Polygon, ...], sites: tuple[Point, ...], free: shapely.Geometry
) -> tuple[float, ...]:
    """How to turn each outline about its site, so that all lie within `free` and none overlaps another.

    If that cannot be done, these are the angles with the least overlap that was found.
    """

    @functools.cache
    def turned(number: int, angle: int) -> shapely.Polygon:
        return Spot(sites[number], angle).place(outlines[number])

    @functools.cache
    def overlap(chosen: tuple[int, ...], number: int, angle: int) -> float:
        shape = turned(number, angle)
        others = (turned(other, each) for other, each in enumerate(chosen) if other != number)
        outside = 0.0 if free.contains(shape) else float(shape.difference(free).area)
        covered = math.fsum(shape.intersection(other).area for other in others if shape.intersects(other))
        return round(outside + covered, 6)

    overlaps: dict[tuple[int, ...], float] = {}
    # Turning one at a time can get stuck, so each angle of the middle one, which has most neighbours, is a new start.
    for start in ANGLES:
        chosen = (start, *[0] * (len(sites) - 1))
        for number in [*range(1, len(sites))] * PASSES:
            if overlap(chosen, number, chosen[number]):
                best = min(ANGLES, key=functools.partial(overlap, chosen, number))
                chosen = (*chosen[:number], best, *chosen[number + 1 :])
        overlaps[chosen] = sum(overlap(chosen, number, angle) for number, angle in enumerate(chosen))
        if not overlaps[chosen]:
            break
    chosen = min(overlaps, key=overlaps.__getitem__)
    return tuple(map(float, chosen))
