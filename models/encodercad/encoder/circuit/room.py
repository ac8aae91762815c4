"""The room on and above the circuit board, measured on the placed parts, and what is reserved in it.

Sizes are in mm, and plans are seen from +Z in the assembly's frame.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import shapely

from encodercad.encoder.circuit import footprints
from encodercad.encoder.circuit.footprints import Footprint, rectangle
from encodercad.encoder.circuit.spots import RIGHT_ANGLES, Patch, Ring, Side, Spot, grown, nearest_spot, polygon_of
from encodercad.encoder.circuit.wiring import wire_count
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.shell import WIRES, usual_plug, wire_length
from encodercad.geometry import areas
from encodercad.geometry.bands import limits
from encodercad.geometry.shapes import Placement, Point, Shape
from encodercad.geometry.space import Piece, Slab, occupied

CLEARANCE = 0.5
"""From a component to any other part of the encoder."""
EDGE_MARGIN = 0.3
"""From components to the board's edge and to its holes."""
LEAST_OVERLAP = 1e-3
"""In mm2. Less is an artefact of drawing circles as polygons."""
TOUCHING = 1e-6
WIRE_DIAMETER = 0.8
"""AWG 28 with its insulation."""
WIRE_BEND = 2.0
"""What the wires need behind the connector to turn aside."""
WIRE_FILL = 0.25
"""Loosely coiled wires fill no more than this share of a space."""
LAYERS = 12
"""The sections from which the space above the board is added up."""
FROM_SENSORS = (3.0, 0.5)
"""From a component on the top to the sensors' packages below it: where there is room, and at least."""
BETWEEN_COMPONENTS = 1.0
"""On the top, for their tracks and vias."""
FARTHEST = 40.0
"""From the axis to a component on the top."""
PROCESSOR_ROOM = (
    Footprint("regulator and protection", (), rectangle(8.0, 5.0), height=3.0),
    Footprint("processor", (), rectangle(8.0, 8.0), height=1.2),
    Footprint("line driver", (), rectangle(6.5, 5.0), height=1.2),
)
"""Our own estimates, with capacitors and resistors: for a QFN of 5 x 5, and for an MSOP-8."""
_PART_TO_FOOTPRINT = -90.0
"""On the bottom, a footprint has pin 1 at the lower left of two upright rows. A chip's part has it at the upper left
of two level rows: a quarter turn clockwise from there."""


def disc(centre: Point, radius: float) -> shapely.Polygon:
    return polygon_of(Ring(centre, radius))


class Obstacle(NamedTuple):
    """A piece of the part `name`, which comes as near as `gap` to the board."""

    name: str
    gap: float
    patch: Patch


class BoardRoom:
    """The instance `board`, or the circle that holds the breakout boards, among the parts around it."""

    def __init__(self, design: EncoderDesign) -> None:
        self._design = design
        self._spaces = {each.name: each.turning_space for each in design.instances}
        board = self._spaces.get("board") or self._spaces["breakout_0"]
        self.bottom, self.top = board.box.bottom, board.box.top
        on_breakouts = design.spec.circuit_module.breakout is not None
        self.radius = design.plan.board_seat.diameter / 2
        self.outside = Ring((0.0, 0.0), 1e4, self.radius)
        self._holes = [] if on_breakouts else [patch for *_, patch in _layers(board.hollows)]
        self.wires = wire_count(tuple(sensor.chip for sensor in design.sensors), on_breakouts=on_breakouts)
        self.wire_length = wire_length(design.plan, design.spec.fitting) if design.spec.fitting else 0.0
        self.sensors: dict[str, tuple[Footprint, Spot]] = {}
        for sensor in design.sensors:
            at = design.instance(sensor.name).placement
            spot = Spot(at.centre, math.remainder(at.angle + _PART_TO_FOOTPRINT, 360), "bottom")
            self.sensors[sensor.name] = footprints.of_chip(sensor.chip), spot
        self.courtyards = {name: spot.place(each.courtyard) for name, (each, spot) in self.sensors.items()}
        others = (each for each in design.instances if each.name != "board" and each.name not in self.sensors)
        # A part counts as nearer than it is drawn: by its end play, or by the wires behind it.
        self._allowances = {each.name: each.rotor.reach if each.rotor else 0.0 for each in others}
        if connector := self._spaces.get("connector"):
            self._spaces["usual plug"] = occupied(Shape((usual_plug(design.plan),)), Placement(z=self.top))
            self._allowances |= {"usual plug": WIRE_BEND, "connector": 0.0 if connector.spoke else WIRE_BEND}

    @cached_property
    def breakouts(self) -> dict[str, shapely.Geometry]:
        """The plan of each bought breakout board."""
        boards = {name: space.pieces for name, space in self._spaces.items() if name.startswith("breakout_")}
        return {name: areas.union(polygon_of(each) for *_, each in _layers(pieces)) for name, pieces in boards.items()}

    def obstacles(self, side: Side, height: float) -> list[Obstacle]:
        """All that comes within `height` of that side of the board, but for the chips."""
        found = self._above if side == "top" else self._between(side, height)
        return [each for each in found if each.gap < height - TOUCHING]

    @cached_property
    def _above(self) -> list[Obstacle]:
        return list(self._between("top", math.inf))

    def _between(self, side: Side, height: float) -> Iterator[Obstacle]:
        for name, allowance in self._allowances.items():
            space, reach = self._spaces[name], height + allowance
            low, high = (self.top, self.top + reach) if side == "top" else (self.bottom - reach, self.bottom)
            if space.box.bottom < high and low < space.box.top:
                for bottom, top, patch in _layers(space.pieces):
                    if bottom < high - TOUCHING and low + TOUCHING < top:
                        yield Obstacle(name, max(bottom - self.top, self.bottom - top) - allowance, patch)

    def blocked(self, side: Side, height: float, margin: float = CLEARANCE) -> tuple[Patch, ...]:
        """Where no component of this height can stand: at the edge, at the holes, and within `margin` of a part."""
        parts = [grown(each.patch, margin) for each in self.obstacles(side, height + margin)]
        return _widest([*parts, *(grown(each, EDGE_MARGIN) for each in (self.outside, *self._holes))])

    def free(self, side: Side, height: float, margin: float = CLEARANCE) -> shapely.Geometry:
        """All that is not `blocked`."""
        return disc((0, 0), self.radius) - areas.union(map(polygon_of, self.blocked(side, height, margin)))

    @cached_property
    def reserved(self) -> dict[Footprint, Spot | None]:
        """A spot on the top for each large component, or None where none is left. The first takes the wires."""
        if self.breakouts:  # they are wired by hand
            return {}
        others = [footprints.MULTIPLEXER] if self._design.buses.multiplexer else []
        if self._design.spec.circuit_module.processor_room:
            others += PROCESSOR_ROOM
        headers = [footprints.header(self.wires)] if footprints.header_stands(self._design.temperatures) else []
        reach = min(FARTHEST, self.radius - EDGE_MARGIN)
        for outlet in (*headers, footprints.wire_pads(self.wires)):
            wanted = tuple((each, self.blocked("top", each.height)) for each in (outlet, *others))
            spots = _reserve(wanted, self.blocked("top", 0.0), tuple(self.sensors.values()), reach)
            if all(spots.values()):
                break
        return spots

    @property
    def connector_gap(self) -> float | None:
        """From the back of the connector, if there is one, to the board; of a radial one, to the far wall."""
        if (connector := self._spaces.get("connector")) is None:
            return None
        if not connector.spoke:
            return connector.box.bottom - self.top
        bore = next(hole for hole in self._design.instance("shell").part.holes if hole.name == WIRES)
        return limits(connector.spoke.bands)[0] - bore.centre[0] + bore.diameter / 2

    @property
    def wire_volume(self) -> float:
        """What the slack wires take up once the shell is closed, in mm3."""
        return self.wires * math.pi / 4 * WIRE_DIAMETER**2 * self.wire_length / WIRE_FILL

    @property
    def free_volume(self) -> float:
        """Between the board and the shell's end, less the components, in mm3."""
        layer = (self._spaces["shell"].box.top - self.top) / LAYERS
        heights = (layer * (count + 1) for count in range(LAYERS))
        taken = (tuple(each.patch for each in self.obstacles("top", height)) for height in heights)
        free = sum(_area_beside(self.radius, patches) for patches in taken)
        components: float = sum(each.body.area * each.height for each in self.reserved)
        return max(0.0, free * layer - components)


def overlap(plan: shapely.Geometry, patches: Iterable[Patch]) -> float:
    """The area of a plan that the patches cover."""
    met = list(filter(plan.intersects, map(polygon_of, patches)))
    return float((plan & areas.union(met)).area) if met else 0.0


@lru_cache(maxsize=128)
def _area_beside(radius: float, patches: tuple[Patch, ...]) -> float:
    board = disc((0, 0), radius)
    return math.pi * radius**2 * (1 - overlap(board, _widest(patches)) / float(board.area))


def _layers(pieces: Iterable[Piece]) -> Iterator[tuple[float, float, Patch]]:
    """The bottom, the top and the plan of each."""
    for piece in pieces:
        if isinstance(piece, Slab):
            yield piece.box.bottom, piece.box.top, piece.plan
        else:
            for row in piece.bands:
                yield row.bottom, row.top, Ring(piece.centre, max(row.outer), min(row.inner))


def _widest(patches: Sequence[Patch]) -> tuple[Patch, ...]:
    """Without a ring that lies in another, and with the widest first, since that makes a search quick."""
    rings = sorted((each for each in patches if isinstance(each, Ring)), key=lambda each: each.outer)
    kept = {(each.centre, each.inner): each for each in rings}
    return *reversed(kept.values()), *(each for each in patches if not isinstance(each, Ring))


@lru_cache(maxsize=64)
def _reserve(
    wanted: tuple[tuple[Footprint, tuple[Patch, ...]], ...],
    bare: tuple[Patch, ...],
    sensors: tuple[tuple[Footprint, Spot], ...],
    reach: float,
) -> dict[Footprint, Spot | None]:
    """`wanted` has each footprint with what is blocked for its height. `bare` is what stands on the board itself."""
    pulls = (((0.0, -2.0), (0.0, 0.0)),)  # its -Y, where a header's wires leave, points to the axis if it can
    for distance in FROM_SENSORS:
        spots: dict[Footprint, Spot | None] = {}
        taken = [spot.place(grown(footprint.body, distance)) for footprint, spot in sensors]
        for footprint, blocked in wanted:
            fits = [(footprint.courtyard, (*blocked, *taken))]
            if not footprint.approach.is_empty:
                fits.append((footprint.approach, bare))
            found = (nearest_spot("top", fits, pulls, reach, angles) for angles in (RIGHT_ANGLES, (45, 135, 225, 315)))
            spot = spots[footprint] = next(filter(None, found), None)
            taken += [spot.place(grown(outline, BETWEEN_COMPONENTS)) for outline, _ in fits if spot]
        if all(spots.values()):
            break
    return spots
