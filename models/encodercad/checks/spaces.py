"""A design's instances as the spaces that they take up, and which of them come near each other."""

import functools
import itertools
import operator
from collections.abc import Sequence

import numpy as np
import shapely

from encodercad.geometry import clearance
from encodercad.geometry.bands import AT_REST, Travel
from encodercad.geometry.shapes import Body
from encodercad.geometry.space import Box, Space, boxes_overlap, swept_about
from encodercad.model.design import Design, Rotor

MOST_PAIRS_AT_ONCE = 2000
"""More pairs are sifted by a tree first, so that the time grows with a spindle's balls and not with their square."""
_gap = functools.lru_cache(maxsize=8192)(clearance.gap)  # variants share most of their parts


class Spaces:
    """The space of each instance. That of a turning part is all that it sweeps in one turn."""

    def __init__(self, design: Design) -> None:
        self._rotors = {each.name: each.rotor for each in design.instances}
        self._riders = {each.name: each.rotor for each in design.instances if each.rotor and each.carried}
        axes = {each.rotor: each.placement.centre for each in design.instances if each.rotor and not each.carried}
        self.of = {
            each.name: swept_about(each.space, axes[each.rotor]) if each.rotor and each.carried else each.turning_space
            for each in design.instances
        }
        carriers = set(self._riders.values())
        self._at_rest = {each.name: each.space for each in design.instances if each.rotor in carriers}
        self._stops = {(stop.turning, stop.fixed) for stop in design.stops}
        self._meshing: dict[tuple[str, str], tuple[tuple[Body, Body], ...]] = {}
        for pair in (pair for mesh in design.meshes for pair in mesh.engaged):
            for (gear, own), (mate, other) in (pair, pair[::-1]):
                self._meshing[gear, mate] = (*self._meshing.get((gear, mate), ()), (own.teeth, other.teeth))

    def gap(self, first: str, second: str, reach: float, travel: Travel = AT_REST, space: Space | None = None) -> float:
        """The `clearance.gap` of two parts, but for teeth that mesh. `space`, if given, replaces that of `first`."""
        if (first, second) in self._stops or (second, first) in self._stops:
            return reach  # a sector counts as its whole circle here, so its kind checks where the stops stand
        ours, theirs = self.pair(first, second)
        return _gap(space or ours, theirs, reach, travel, self._meshing.get((first, second), ()))

    def pair(self, first: str, second: str) -> tuple[Space, Space]:
        """The spaces to compare. Parts that ride on one rotor do not move against each other, so are not swept."""
        if (first in self._riders or second in self._riders) and self._rotors[first] == self._rotors[second]:
            return self._at_rest[first], self._at_rest[second]
        return self.of[first], self.of[second]

    def near(
        self, firsts: Sequence[str], seconds: Sequence[str], reach: float, travel: Travel = AT_REST
    ) -> list[tuple[str, str]]:
        """The pairs that may come within `reach`; with one list given twice, each pair once."""
        growth = (-reach, -reach, travel[0] - reach, reach, reach, travel[1] + reach)
        pairs: list[tuple[int, int]] = []
        for (rotor, rows), (other, columns) in itertools.product(self._by_rotor(firsts), self._by_rotor(seconds)):
            # The balls of a cage sweep one ring, but keep their places.
            spaces = self._at_rest if rotor is not None and rotor == other else self.of
            ours = [tuple(map(operator.add, spaces[firsts[row]].box, growth)) for row in rows]
            theirs = [spaces[seconds[column]].box for column in columns]
            found = [(rows[row], columns[column]) for row, column in _overlapping(ours, theirs)]
            if firsts is seconds:
                found = [(a, b) for a, b in found if a < b]
            if rotor != other:  # the box of a swept ring also holds all that lies inside the ring
                found = [(a, b) for a, b in found if _radii_meet(spaces[firsts[a]], spaces[seconds[b]], reach)]
            pairs += found
        return [(firsts[a], seconds[b]) for a, b in sorted(pairs)]

    def _by_rotor(self, names: Sequence[str]) -> list[tuple[Rotor | None, list[int]]]:
        """The places in `names` of what each rotor carries, and with None those of all other parts."""
        places: dict[Rotor | None, list[int]] = {}
        for place, name in enumerate(names):
            places.setdefault(self._riders.get(name), []).append(place)
        return list(places.items())


def _radii_meet(first: Space, second: Space, reach: float) -> bool:
    return first.radii[0] - second.radii[1] < reach and second.radii[0] - first.radii[1] < reach


def _overlapping(ours: Sequence[Sequence[float]], theirs: list[Box]) -> list[tuple[int, int]]:
    """The places of each two boxes that overlap."""
    if len(ours) * len(theirs) <= MOST_PAIRS_AT_ONCE:
        return [(row, column) for row, a in enumerate(ours) for column, b in enumerate(theirs) if boxes_overlap(a, b)]
    a, b = (np.array(list(zip(*boxes, strict=True))) for boxes in (ours, theirs))
    in_plan = shapely.STRtree(shapely.box(*b[[0, 1, 3, 4]])).query(shapely.box(*a[[0, 1, 3, 4]]))
    rows, columns = in_plan[:, (a[2, in_plan[0]] < b[5, in_plan[1]]) & (b[2, in_plan[1]] < a[5, in_plan[0]])]
    return list(zip(rows.tolist(), columns.tolist(), strict=True))
