"""The tracks and vias that join the pads of each net. Sizes are in mm.

Each net takes its cheapest way. Nets may cross at first, but a contested place costs more in every round, until the
net with the least to lose gives way. This is the negotiation of McMurchie and Ebeling's PathFinder.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from encodercad.encoder.board.model import SAFE_GAP, TRACK, VIA, Component, Land, LayoutError, Track, Via, around
from encodercad.encoder.circuit.spots import SIDES, Points
from encodercad.mechanics.chains import Floats

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Shapes = NDArray[np.object_]

THROUGH = 2
"""The layer of a via. That of a track is its side's place in `SIDES`."""
WIDTHS = (TRACK, TRACK, VIA)
VIA_COST = 3.0
"""In mm of track."""
DIAGONAL_TOLL, DIAGONAL_TILT = 0.05, 2e-5 - 3e-5j
"""What a diagonal costs more than its length, as a share, and how that changes across the board. Of equally long
ways, the tilt favours the one with all its diagonals at one end, which has a single bend."""
SEARCH_LIMITS = (8.0, 30.0, math.inf)
"""In mm of track. Most pads are near, and a short search is quick."""
STUB_REACH, STUB_ASIDE = 1.2, 0.6
"""A pad is linked to the nodes that are this far beyond its edge, and this far aside from its axes."""
ATTEMPTS = ((0.6, 15), (0.5, 20), (0.3, 30))
"""The pitch of a grid, in mm, and the rounds that are tried on it."""
MOST_EFFORT = 2e6
"""The links that may be searched on one grid to lay nets again, so that a hopeless board is given up in seconds."""
DETOUR = 8.0
"""How far a track may stray from the lines between the components and the axis, in mm."""
FIRST_TOLL, TOLL_GROWTH = 8.0, 1.1
"""What a link costs more for each other net that is too near to it, in mm of track; and its factor in each round."""
GRUDGE = 0.6
"""What a link costs more for each round in which it was contested, in mm of track."""


def route(area: shapely.Geometry, components: Sequence[Component]) -> tuple[list[Track], list[Via]]:
    """`area` is where there may be copper."""
    lands = [land for each in components for land in each.lands]
    area &= around(shapely.linestrings([(each.spot.centre, (0.0, 0.0)) for each in components]), DETOUR)
    for pitch, rounds in ATTEMPTS:
        try:
            grid = _Grid(area, lands, pitch)
            return grid.copper(_negotiate(grid, rounds))
        except LayoutError as error:
            failure = error
    raise failure


class _Grid:
    """Every piece of track and every via that may be used, as the links of a graph. Each net has its `prices`.

    The nodes are numbered in this order: the points of a square grid on the top, the same on the bottom, and the pads.
    """

    def __init__(self, area: shapely.Geometry, lands: Sequence[Land], pitch: float) -> None:
        points, pairs = _square_grid(area.buffer(-VIA / 2), pitch)
        count = len(points)
        nets = dict(enumerate((land.net for land in lands), 2 * count))
        self._pads = {net: [node for node in nets if nets[node] == net] for net in nets.values()}
        lines = shapely.linestrings(_xy(points[pairs]))
        stub_ends, stub_layers, stubs = map(np.concatenate, zip(*_stubs(points, lands), strict=True))
        starts, ends = points[pairs].T
        is_diagonal = abs(ends - starts) > 1.1 * pitch
        costs = abs(ends - starts) * (1 + is_diagonal * (DIAGONAL_TOLL + (DIAGONAL_TILT * (starts + ends) / 2).real))
        # In this order: the top's tracks, the bottom's, those from the pads, and the vias.
        nodes = np.vstack([pairs, pairs + count, stub_ends, np.arange(count)[:, None] + (0, count)])
        self._shapes = np.concatenate([lines, lines, stubs, shapely.points(_xy(points))])
        self._layers = np.concatenate([[0] * len(lines), [1] * len(lines), stub_layers, [THROUGH] * count])
        costs = np.concatenate([costs, costs, shapely.length(stubs), np.full(count, VIA_COST)])
        self.size = len(costs)
        self._trees = [shapely.STRtree(_only(self._shapes, self._layers == layer)) for layer in range(3)]
        both_ways = np.vstack([nodes, nodes[:, ::-1]]).T.astype(np.int32)
        self._links = csr_array((np.tile(np.arange(len(nodes)), 2), both_ways), shape=(2 * count + len(lands),) * 2)
        # No link passes another net's pad, and no via any pad, whose solder it would drain.
        beside = {net: self._beside([land for land in lands if land.net == net]) for net in self._pads}
        passed, is_track = sum(beside.values()), self._layers != THROUGH
        self.prices = {net: np.where(passed > own * is_track, np.inf, costs) for net, own in beside.items() if net}

    def _beside(self, lands: Sequence[Land]) -> Mask:
        layers = np.array([SIDES.index(land.spot.side) for land in lands])
        return self._near(np.array([land.outline for land in lands]), layers, np.zeros(len(lands)))

    def _near(self, shapes: Shapes, layers: Numbers, widths: Floats) -> Mask:
        """The links that are too near to this copper."""
        is_near = np.zeros(self.size, dtype=bool)
        for layer, tree in enumerate(self._trees):
            met = _only(shapes, (layers == layer) | (layers == THROUGH) | (layer == THROUGH))
            is_near[tree.query(met, "dwithin", SAFE_GAP + (widths + WIDTHS[layer]) / 2)[1]] = True
        return is_near

    def shadow(self, way: Numbers) -> Mask:
        """The links that another net cannot use beside these."""
        return self._near(self._shapes[way], self._layers[way], np.take(WIDTHS, self._layers[way]))

    def grow(self, net: str, prices: Floats) -> Numbers:
        """The links of a tree that grows from the net's first pad, always to the nearest other."""
        graph = csr_array((prices[self._links.data], self._links.indices, self._links.indptr), self._links.shape)
        tree = self._pads[net][:1]
        links: list[int] = []
        while goals := [pad for pad in self._pads[net] if pad not in tree]:
            for limit in SEARCH_LIMITS:
                lengths, before, _ = dijkstra(graph, indices=tree, return_predecessors=True, limit=limit, min_only=True)
                if np.isfinite(lengths[goals]).any():
                    break
            else:
                raise LayoutError(f"no way was found for the tracks of {net}")
            branch = [goals[lengths[goals].argmin()]]
            while before[branch[-1]] >= 0:  # a node of the tree has none before it
                branch.append(before[branch[-1]])
            tree += branch[:-1]
            links += list(self._links[branch[:-1], branch[1:]])
        return np.array(links, dtype=np.int64)

    def copper(self, ways: dict[str, Numbers]) -> tuple[list[Track], list[Via]]:
        tracks, vias = [], []
        for net, way in ways.items():
            shapes, layers = self._shapes[way], self._layers[way]
            for layer, side in enumerate(SIDES):
                lines = shapely.line_merge(shapely.multilinestrings(shapes[layers == layer]))
                tracks += [Track(net, side, line.simplify(1e-4)) for line in shapely.get_parts(lines)]
            vias += [Via(net, point.coords[0]) for point in shapes[layers == THROUGH]]
        return tracks, vias


def _only(shapes: Shapes, is_kept: Mask) -> Shapes:
    """Each keeps its number."""
    return np.where(is_kept, shapes, np.array(None))


def _xy(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1).round(6)


def _square_grid(area: shapely.Geometry, pitch: float) -> tuple[Points, Numbers]:
    """The grid's points within the area, and the numbers of each pair of neighbours, straight or diagonal."""
    steps = math.ceil(max(map(abs, area.bounds)) / pitch) + 1
    along = pitch * np.arange(-steps, steps + 1)
    points = along[:, None] + 1j * along
    is_inside = shapely.contains_xy(area, points.real, points.imag)
    numbers = np.full(points.shape, -1)
    numbers[is_inside] = np.arange(is_inside.sum())
    neighbours = [np.roll(numbers, step, axis=(0, 1))[is_inside] for step in ((1, 0), (0, 1), (1, 1), (1, -1))]
    pairs = np.column_stack([np.tile(numbers[is_inside], len(neighbours)), np.concatenate(neighbours)])
    return points[is_inside], pairs[pairs[:, 1] >= 0]


def _stubs(points: Points, lands: Sequence[Land]) -> Iterator[tuple[Numbers, Numbers, Shapes]]:
    """The nodes, layers and lines of a pad's links to the grid and to later pads. They end at 45 degrees to it."""
    places = np.concatenate([points, points, [complex(*land.centre) for land in lands]])
    layers = np.concatenate([np.repeat((0, 1), len(points)), [SIDES.index(land.spot.side) for land in lands]])
    for node, land in enumerate(lands, 2 * len(points)):
        turn = np.exp(1j * math.radians(land.spot.angle))
        offsets = (places - places[node]) / turn
        x, y = abs(offsets.real), abs(offsets.imag)
        width, height = land.pad.size
        is_near = (x < width / 2 + STUB_REACH) & (y < height / 2 + STUB_REACH) & (np.minimum(x, y) <= STUB_ASIDE)
        is_near[2 * len(points) : node + 1] = False
        ends = np.flatnonzero(is_near & (layers == layers[node]))
        slopes = np.minimum(x, y)[ends] * (np.sign(offsets[ends].real) + 1j * np.sign(offsets[ends].imag))
        starts = np.full_like(ends, node)
        corners = np.column_stack([places[starts], places[ends] - slopes * turn, places[ends]])
        yield np.column_stack([starts, ends]), layers[ends], shapely.linestrings(_xy(corners))


def _negotiate(grid: _Grid, rounds: int) -> dict[str, Numbers]:
    """The links of each net."""
    ways: dict[str, Numbers] = {}
    shadows: dict[str, Mask] = {net: np.zeros(grid.size, dtype=bool) for net in grid.prices}
    crowd, grudges = np.zeros((2, grid.size))  # in how many shadows each link lies, and what it has cost

    def lay(net: str, surcharges: Floats) -> None:
        ways[net] = grid.grow(net, grid.prices[net] + surcharges)
        crowd[shadows[net]] -= 1
        shadows[net] = grid.shadow(ways[net])
        crowd[shadows[net]] += 1

    def contested(net: str) -> Numbers:
        return ways[net][crowd[ways[net]] > 1]  # each lies in its own net's shadow

    for net in grid.prices:
        lay(net, FIRST_TOLL * crowd)
    effort = 0
    for toll in FIRST_TOLL * TOLL_GROWTH ** np.arange(rounds):
        for net in (net for net in ways if effort < MOST_EFFORT and contested(net).size):
            effort += grid.size
            grudges[grid.shadow(contested(net))] += GRUDGE
            lay(net, grudges + toll * (crowd - shadows[net]) * (1 + grudges))
    if stuck := [net for net in ways if contested(net).size]:
        raise LayoutError(f"no way was found for the tracks of {', '.join(stuck)}")
    for net in ways:  # anew, in the room that the others leave, which undoes detours that are no longer needed
        lay(net, np.where(crowd > shadows[net], np.inf, 0.0))
    return ways
