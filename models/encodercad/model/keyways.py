"""Keyways for parallel keys, with the sizes and tolerances of DIN 6885-1. Sizes are in mm.

The radii and the tolerances of length are the usual workshop figures, and are not checked against the standard.
"""

import math
from dataclasses import replace

from encodercad import catalog
from encodercad.geometry.shapes import Flat, Keyway
from encodercad.model.process_rules import round_down

KEY_LENGTHS = (4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90, 100, 125, 160)
SHORTEST_SIDE = 0.1
"""The least straight length between the round ends of a keyway."""
SHAFT_FIT = "P9"
"""The fit of a keyway in a shaft, which holds its key tight."""
FLOOR_RADII = ((4, 0.1), (8, 0.2), (18, 0.3), (math.inf, 0.5))
"""Up to each width, the radius in the corners of the floor. A key's own edges are broken by more."""
DEPTH_TOLERANCES = ((6, 0.1), (math.inf, 0.2))
"""Up to each width, by how much a keyway may be deeper."""
LENGTH_TOLERANCES = ((28, 0.2), (80, 0.3), (math.inf, 0.5))
"""Up to each length, by how much a keyway may be longer."""

Span = tuple[float, float]
"""A bottom and a top along Z."""


def key_length(span: Span) -> float:
    """The longest key whose keyway lies within these heights, in a standard length if there is one."""
    room = span[1] - span[0] - 2 * catalog.KEY_MARGIN
    return max((float(length) for length in KEY_LENGTHS if length <= room), default=round_down(room, 0.1))


def floor_radius(width: float) -> float:
    return _up_to(width, FLOOR_RADII)


def shaft_keyway(name: str, diameter: float, span: Span) -> Keyway:
    """The standard keyway of a shaft of this diameter, in the middle of `span`."""
    key = catalog.key(diameter)
    length = max(key_length(span), key.width + SHORTEST_SIDE)
    return Keyway(
        name,
        diameter,
        key.width,
        key.shaft_depth,
        bottom=round((sum(span) - length) / 2, 6),
        top=round((sum(span) + length) / 2, 6),
        fit=SHAFT_FIT,
        floor_radius=floor_radius(key.width),
        depth_tolerance=_up_to(key.width, DEPTH_TOLERANCES),
        length_tolerance=_up_to(length, LENGTH_TOLERANCES),
    )


def bore_keyway(diameter: float, width: float, depth: float, span: Span, fit: str | None) -> Keyway:
    """A keyway right through a bore. Without a `fit` it is printed, and has no tolerances and no radius."""
    keyway = Keyway("keyway", diameter, width, depth, *span, in_bore=True, fit=fit)
    if fit is None:
        return keyway
    radius = min(floor_radius(width), width / 4, depth / 2)
    return replace(keyway, floor_radius=radius, depth_tolerance=_up_to(width, DEPTH_TOLERANCES))


def sizes_in_words(feature: Keyway | Flat) -> str:
    """The sizes of a keyway or a flat, where there is no drawing of it."""
    fit = f" {feature.fit}" if feature.fit else ""
    length = f"{feature.top - feature.bottom:g}"
    if isinstance(feature, Flat):
        return f"{feature.across:g}{fit} across, {length} long"
    depth = f"{feature.depth:g}{longer_by(feature.depth_tolerance)}"
    return f"{feature.width:g}{fit} wide, {depth} deep, {length}{longer_by(feature.length_tolerance)} long"


def longer_by(tolerance: float) -> str:
    """What follows a size that may be larger by `tolerance`, but never smaller."""
    return f" (+{tolerance:g}/0)" if tolerance else ""


def _up_to(size: float, table: tuple[tuple[float, float], ...]) -> float:
    return next(value for largest, value in table if size <= largest)
