"""What a drawing says of a part beyond its shape: fits, tolerances, roughness and datums. Sizes are in mm.

A feature is known by its name: that of a `Diameter`, a `Face`, a `Keyway`, a `Flat`, or a group of `Hole`s.
"""

from dataclasses import KW_ONLY
from typing import Literal

from encodercad.geometry.shapes import Point
from encodercad.records import record

Characteristic = Literal[
    "flatness",
    "roundness",
    "cylindricity",
    "parallelism",
    "perpendicularity",
    "position",
    "coaxiality",
    "symmetry",
    "runout",
]


@record
class Diameter:
    """A diameter that matters to function, at height `z` of its part, with its ISO 286 fit."""

    name: str
    nominal: float
    z: float
    fit: str | None = None
    roughness: float | None = None
    """Ra in micrometres."""
    centre: Point = (0.0, 0.0)
    _: KW_ONLY
    relief: bool = False
    """Whether an undercut lets the grinding wheel run out at its shoulder."""
    thread: str = ""
    """The thread that is cut on it, such as M8-6g. `nominal` is then the thread's core."""


@record
class Distance:
    """A length along Z between two faces of one part, held to plus or minus `tolerance`."""

    name: str
    start: float
    end: float
    tolerance: float
    is_least: bool = False
    """A groove's width: it may be longer by `tolerance`, but never shorter."""


@record
class Face:
    """A flat face square to Z at height `z`, named so that a datum or a tolerance can refer to it."""

    name: str
    z: float
    roughness: float | None = None


@record
class Datum:
    """The axis of a diameter or a hole, or the plane of a face, from which geometric tolerances are measured."""

    letter: str
    feature: str


@record
class GeometricTolerance:
    """An ISO 1101 frame. `zone` is the zone's width, or its diameter for an axis; `datums` are letters."""

    characteristic: Characteristic
    feature: str
    zone: float
    datums: tuple[str, ...] = ()

    @property
    def locates_axis(self) -> bool:
        """Whether it holds the axis of a diameter or a hole, and not the surface."""
        return self.characteristic in ("parallelism", "perpendicularity", "position", "coaxiality")
