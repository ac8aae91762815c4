"""Where balls stand in their cages, so that each runs on a track of its own. Lengths in mm, angles in degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

STEP = 0.001
"""Heights are whole multiples of this, so that a drawing gives them exactly."""
PITCH_SEARCH = 0.15
"""The rows may close up by this share of their widest pitch, to fall between each other's tracks."""


@dataclass(frozen=True)
class Helices:
    """Evenly spaced columns of `rows` holes, in groups.

    Within a group each column stands `rise` above the last, and each group `offset` above the last.
    """

    groups: int
    columns: int
    rows: int
    rise: float
    offset: float
    row_pitch: float = 0.0

    @property
    def column_angle(self) -> float:
        return 360 / (self.groups * self.columns)

    @property
    def row_height(self) -> float:
        """From the lowest hole of one row to its highest."""
        return (self.groups - 1) * self.offset + (self.columns - 1) * self.rise

    @property
    def height(self) -> float:
        return self.row_height + (self.rows - 1) * self.row_pitch

    @property
    def spacing(self) -> float:
        """The least between two tracks."""
        return least_spacing([height for _, height in self.places()])

    def places(self) -> list[tuple[float, float]]:
        """Each hole's azimuth, and its height above the lowest; column by column."""
        return [
            (
                round((group * self.columns + column) * self.column_angle, 9),
                round(group * self.offset + column * self.rise + row * self.row_pitch, 9),
            )
            for group in range(self.groups)
            for column in range(self.columns)
            for row in range(self.rows)
        ]


def column_arc(diameter: float, columns: int) -> float:
    """From one column to the next, on the circle of the balls' centres."""
    return math.pi * diameter / columns


def most_columns(inner_radius: float, hole: float, web: float) -> int:
    """How many columns of radial holes keep `web` between them in the bore of a cage, where they are closest."""
    depth = math.sqrt(max(0.0, inner_radius**2 - hole**2 / 4))
    return math.floor(math.pi / math.asin((hole + web) / 2 / depth)) if 2 * depth > hole + web else 1


def best_row_pitch(pattern: Helices, least: float, most: float) -> float:
    """The pitch, near `most`, that leaves the tracks furthest apart; the widest of those that do equally well."""
    groups, columns = (np.arange(1 - count, count) for count in (pattern.groups, pattern.columns))
    steps = np.add.outer(groups * round(pattern.offset / STEP), columns * round(pattern.rise / STEP)).ravel()
    within_row = np.partition(np.abs(steps), 1)[1] if len(steps) > 1 else np.inf  # the first is a hole from itself
    steps = np.concatenate([[-np.inf], np.unique(steps), [np.inf]])
    widest = math.floor(most / STEP + 1e-6)
    narrowest = min(widest, math.ceil(max(least, (1 - PITCH_SEARCH) * most) / STEP - 1e-6))
    pitches = np.arange(widest, narrowest - 1, -1)[:20_000]
    spacing = np.full(len(pitches), float(within_row))
    for rows_apart in range(1, pattern.rows):
        apart = rows_apart * pitches
        above = np.searchsorted(steps, apart)
        spacing = np.minimum(spacing, np.minimum(steps[above] - apart, apart - steps[above - 1]))
    return round(float(pitches[spacing.argmax()]) * STEP, 6)


def staggered_steps(count: int) -> list[int]:
    """0 to `count` - 1, the even numbers first. Opposite balls of a ring differ by one, so their loads balance."""
    return [*range(0, count, 2), *range(1, count, 2)]


def least_spacing(tracks: Sequence[float]) -> float:
    return float(np.diff(np.sort(tracks)).min(initial=np.inf))


def most_on_one_line(tracks: Sequence[float], width: float) -> int:
    """The most tracks of this width that cover one line of the race."""
    ordered = np.sort(tracks)
    return int((np.searchsorted(ordered, ordered + width - 1e-9) - np.arange(len(ordered))).max())


def least_distance(points: ArrayLike) -> float:
    """Between any two rows."""
    rows = np.asarray(points, dtype=float)
    nearest = (np.linalg.norm(rows[index + 1 :] - row, axis=1).min() for index, row in enumerate(rows[:-1]))
    return float(min(nearest, default=math.inf))
