"""A turned section as a stack of trapezoids, called bands, and the least distance between two such sections.

Simple arithmetic moves a band, sweeps it along Z, or gives its distances from another axis.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import shapely

from encodercad.geometry.areas import rings_of
from encodercad.geometry.outlines import flatten
from encodercad.geometry.shapes import Outline
from encodercad.mechanics.gears.tooth_profile import Floats

DECIMALS = 6
"""Sizes are rounded to nanometres, so that faces which are meant to meet leave no sliver between them."""
_STEPS_IN_MM = 10.0**DECIMALS
SECTION_CHORD_ERROR = 0.005
CONTACT = 2e-5
"""Parts that reach into each other by less than this, in mm, only touch."""
Travel = tuple[float, float]
"""The range of Z through which the first part moves against the second."""
AT_REST = (0.0, 0.0)


class Band(NamedTuple):
    """A trapezoid between two heights. Each of its sides has two radii: at the bottom, and at the top."""

    bottom: float
    top: float
    inner: tuple[float, float]
    outer: tuple[float, float]

    @property
    def is_solid(self) -> bool:
        """Whether it has no bore."""
        return self.inner == (0, 0)

    @property
    def is_cone(self) -> bool:
        return self.inner[0] != self.inner[1] or self.outer[0] != self.outer[1]

    def radii_at(self, z: float) -> tuple[float, float]:
        """The inner and the outer radius; beyond the band, those of its nearer end."""
        bottom, top, inner, outer = self
        share = 0.0 if z <= bottom else 1.0 if z >= top else (z - bottom) / (top - bottom)
        return inner[0] + share * (inner[1] - inner[0]), outer[0] + share * (outer[1] - outer[0])


Bands = tuple[Band, ...]


def cylinder(bottom: float, top: float, inner: float, outer: float) -> Band:
    return Band(bottom, top, (inner, inner), (outer, outer))


def rounded(size: float) -> float:
    """The size to `DECIMALS`, several times quicker than `round`."""
    return round(size * _STEPS_IN_MM) / _STEPS_IN_MM


@functools.lru_cache(maxsize=1024)  # clearances and walls both start from it
def section_area(section: Outline) -> shapely.Geometry:
    return shapely.polygons(flatten(section, SECTION_CHORD_ERROR).round(DECIMALS))


@functools.lru_cache(maxsize=2048)
def section_bands(section: Outline, cuts: tuple[Outline, ...] = ()) -> Bands:
    """The bands of a section in (radius, z), less the sections in `cuts`."""
    if cuts:
        return within(rings_of(functools.reduce(shapely.difference, map(section_area, (section, *cuts)))))
    return within([flatten(section, SECTION_CHORD_ERROR)])


def within(rings: Iterable[Floats]) -> Bands:
    """The bands of an area, from the corners of its outlines and holes."""
    sides = []
    for corners in (ring.round(DECIMALS).tolist() for ring in rings):
        for a, b in itertools.pairwise(corners + corners[:1]):
            if a[1] != b[1]:
                low, high = (a, b) if a[1] < b[1] else (b, a)
                sides.append((low[1], high[1], low[0], (high[0] - low[0]) / (high[1] - low[1])))
    bands: list[Band] = []
    for bottom, top in itertools.pairwise(sorted({z for side in sides for z in side[:2]})):
        radii = [(r + slope * (bottom - z0), r + slope * (top - z0)) for z0, z1, r, slope in sides if z0 <= bottom < z1]
        radii.sort(key=sum)
        bands += [Band(bottom, top, inner, outer) for inner, outer in zip(radii[::2], radii[1::2], strict=True)]
    return tuple(bands)


@functools.lru_cache(maxsize=4096)  # the holes of one pattern have the same bands
def placed(band: Band, z: float, upside_down: bool) -> Band:
    if upside_down:
        return Band(rounded(z - band.top), rounded(z - band.bottom), band.inner[::-1], band.outer[::-1])
    return Band(rounded(band.bottom + z), rounded(band.top + z), band.inner, band.outer)


def between(bands: Iterable[Band], bottom: float, top: float) -> list[Band]:
    """Those that reach in between two heights."""
    return [band for band in bands if bottom < band.top and band.bottom < top]


def limits(bands: Iterable[Band]) -> tuple[float, float, float, float]:
    """The bottom, the top, and the least and greatest radius of them all."""
    bottoms, tops, inner, outer = zip(*bands, strict=True)
    return min(bottoms), max(tops), min(itertools.chain(*inner)), max(itertools.chain(*outer))


def seen_from(band: Band, offset: float) -> Band:
    """The distances that it spans from a parallel axis `offset` away, which may lie outside it or in its bore."""
    bottom, top, inner, outer = band
    from_outside = offset - outer[0], offset - outer[1]
    from_bore = inner[0] - offset, inner[1] - offset
    nearest = from_outside if sum(from_outside) > sum(from_bore) else from_bore
    return Band(bottom, top, nearest, (outer[0] + offset, outer[1] + offset))


@functools.lru_cache(maxsize=4096)
def _swept(band: Band, travel: Travel) -> list[Band]:
    """All that a band passes through as it moves along Z."""
    if travel[0] == travel[1] or not band.is_cone:
        return [Band(band.bottom + travel[0], band.top + travel[1], band.inner, band.outer)]
    # A swept cone is three bands. At each level, it spans the radii of all the heights that pass that level.
    levels = []
    for z in sorted({end + shift for end in (band.bottom, band.top) for shift in travel}):
        first, last = (band.radii_at(z - shift) for shift in travel)
        levels.append((z, min(first[0], last[0]), max(first[1], last[1])))
    return [Band(low[0], high[0], (low[1], high[1]), (low[2], high[2])) for low, high in itertools.pairwise(levels)]


@functools.lru_cache(maxsize=4096)
def polygon(band: Band) -> shapely.Geometry:
    bottom, top, inner, outer = band
    return shapely.polygons([(inner[0], bottom), (outer[0], bottom), (outer[1], top), (inner[1], top)])


def section_gap(
    probe: Iterable[Band], travel: Travel, other: Sequence[Band], hollows: Iterable[Band], enough: float
) -> float:
    """The gap from `probe`, over its travel, to `other` less `hollows`: below 0 in overlap, and at most `enough`.

    An `enough` of `CONTACT` asks only for an overlap, and gives 0 where there is none.
    """
    least = enough if enough > CONTACT else 0.0
    pairs = []
    for band in probe:
        for theirs in _near(band, travel, other, least or -CONTACT):
            for ours in _swept(band, travel):
                across = max(min(ours.inner) - max(theirs.outer), min(theirs.inner) - max(ours.outer))
                along = max(ours.bottom - theirs.top, theirs.bottom - ours.top)
                crossing = max(across, along) < -CONTACT
                pairs.append((math.hypot(max(across, 0.0), max(along, 0.0)), crossing, ours, theirs))
    hollows = list(hollows) if pairs else []
    # The boxes settle most pairs: exactly, when they do not cross and neither band is a cone or has a hollow.
    for apart, crossing, ours, theirs in sorted(pairs):
        if crossing or apart < least:
            cuts = tuple(_near(theirs, AT_REST, hollows, CONTACT)) if hollows else ()
            is_exact = not (crossing or cuts or ours.is_cone or theirs.is_cone)
            least = min(least, apart if is_exact else _band_gap(ours, theirs, cuts, crossing))
    return least


def _near(band: Band, travel: Travel, others: Iterable[Band], reach: float) -> list[Band]:
    """Those whose boxes come nearer than `reach` to that of `band`, both along the axis and across it."""
    low, high = band.bottom + travel[0] - reach, band.top + travel[1] + reach
    inner, outer = min(band.inner) - reach, max(band.outer) + reach
    return [
        other
        for other in others
        if low < other.top and other.bottom < high and inner < max(other.outer) and min(other.inner) < outer
    ]


@functools.lru_cache(maxsize=4096)  # screws on one circle, and variants of one design, repeat the same few bands
def _band_gap(ours: Band, theirs: Band, cuts: Bands, crossing: bool) -> float:
    probe = polygon(ours)
    left = _less(theirs, cuts)
    distance = float(shapely.distance(probe, left))
    if math.isnan(distance):  # the band is all hollow
        return math.inf
    return 0.0 - depth(probe & left) if crossing and not distance else distance


@functools.lru_cache(maxsize=1024)
def _less(band: Band, cuts: Bands) -> shapely.Geometry:
    return functools.reduce(shapely.difference, map(polygon, (band, *cuts)))


def depth(overlap: shapely.Geometry) -> float:
    """The thickness of an overlap, taken as a strip, or 0 if it is mere contact."""
    thickness = 2 * overlap.area / max(overlap.length, CONTACT)
    return thickness if thickness > CONTACT else 0.0
