"""What an encoder's shell has to hold, and the places beside its wheels for pillars, posts and screws. In mm."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from encodercad.catalog import Screw
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.levels import Levels
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import CountingTrain
from encodercad.geometry.layout import Circle, rim_sites
from encodercad.geometry.shapes import Point, polar
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.spec.base import settled

if TYPE_CHECKING:
    from encodercad.encoder.parts.construction import Construction

BODY_SCREWS, PEGS, BOARD_SCREWS = 3, 2, 3
PEG_WALL = 0.25
"""In screw diameters: round the thread in a pillar's peg, and round that peg on its pillar."""
WEB = 1.0
"""The least gap between two pillars or posts."""
MILLED_POST, SLENDER_POST = 3.0, 6.0
"""The most height of a pillar or a post, in diameters: milled in an ordinary shop, and printed or short of room."""
LARGEST_ON_THREE_POSTS, LARGEST_AT_LIGHT_DUTY = 65.0, 100.0
"""A circuit board on a larger circle of three posts bends too far."""
LIGHT_VIBRATION = 3.0
"""In g."""
INNER_POST_CIRCLES = (0.7, 0.68, 0.72, 0.66, 0.74, 0.63, 0.77, 0.6, 0.8)
"""As shares of the rim circle, best first: near 0.7 the board's overhang balances its middle."""


class Sites(NamedTuple):
    """Places near the rim; only the screws of a large board stand further in."""

    pegs: tuple[Point, ...]
    """The pillars that locate the upper housing, and whose screws close the gear module."""
    body_screws: tuple[Point, ...]
    """The pillars through which it is screwed to the body."""
    board_screws: tuple[Point, ...]
    board_pegs: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Contents:
    """All that is settled before the diameter."""

    spec: EncoderSpec
    construction: Construction
    rules: ProcessRules
    gear_rules: ProcessRules
    pair: BearingPair
    """At the shortest span that lasts."""
    train: CountingTrain
    levels: Levels
    screw: Screw
    is_slender: bool
    """Whether the pillars give way to a diameter that stouter ones do not fit in. The report then warns."""

    @property
    def pillar_peg(self) -> float:
        """The diameter of the peg on a pillar, which holds the screw's thread."""
        return round_up(self.screw.diameter + 2 * self.rules.wall(PEG_WALL * self.screw.diameter), 0.1)

    @property
    def pillar(self) -> float:
        """The diameter of the pillars between the housings."""
        # The ring round the peg also leaves a wall round its hole at the upper housing's rim.
        shoulder = max(PEG_WALL * self.screw.diameter, self.rules.wall(0) + self.levels.plays.peg[0] / 2)
        return self._column(self.pillar_peg + 2 * shoulder, self.levels.peg_top - self.levels.floor)

    @property
    def board_peg_top(self) -> float:
        return round_up(self.levels.board + self.spec.circuit_module.stack_height, 0.1)

    @property
    def post(self) -> float:
        """The diameter of the posts under the board."""
        return self._column(self.screw.diameter + 2 * self.rules.wall(1.0), self.board_peg_top - self.levels.lid_top)

    def _column(self, least: float, height: float) -> float:
        slenderness = SLENDER_POST if self.is_slender or self.rules.process.printed else MILLED_POST
        return round_up(max(least, self.screw.head_diameter, height / slenderness), 0.1)


def sites_at_the_rim(housing: float, contents: Contents) -> Sites | None:
    """Those of a machined encoder, in housings of this diameter."""
    train, pillar = contents.train, contents.pillar
    if not train.wheels:  # the board's screws go on into the body
        board = board_sites(housing, contents, [], at_the_rim=True)
        return Sites((), board[0], *board) if board else None
    for counts in ((BODY_SCREWS, PEGS), (PEGS, BODY_SCREWS)):
        taken: list[Circle] = []
        pillars = {}
        for count in counts:
            pillars[count] = rim_sites(_rim(housing, pillar), train.wheel_circles + taken, pillar / 2, count) or ()
            taken += [(site, pillar / 2 + contents.rules.wall(WEB)) for site in pillars[count]]
        levers = (peg_lever(pillars[PEGS], axis) for axis in train.axes)
        if all(pillars.values()) and max(levers) <= contents.levels.plays.peg_lever:
            board = board_sites(housing, contents, taken)
            return Sites(pillars[PEGS], pillars[BODY_SCREWS], *board) if board else None
    return None


def board_sites(
    housing: float, contents: Contents, taken: list[Circle], at_the_rim: bool = False
) -> tuple[tuple[Point, ...], tuple[Point, ...]] | None:
    """The places of the board's screws, and of its pegs. Breakout boards bring their own."""
    if contents.spec.circuit_module.breakout:
        return (), ()
    obstacles, post = sensor_circles(contents) + taken, contents.post
    rim, reach = _rim(housing, post), post / 2 + contents.rules.wall(WEB)
    largest = LARGEST_AT_LIGHT_DUTY if contents.spec.duty.vibration <= LIGHT_VIBRATION else LARGEST_ON_THREE_POSTS
    screws = () if at_the_rim or 2 * rim <= largest else _inner_posts(rim, obstacles, reach)
    if not screws:
        screws = rim_sites(rim, obstacles, post / 2, BOARD_SCREWS) or ()
        obstacles += [(site, reach) for site in screws]
    pegs = rim_sites(rim, obstacles, post / 2, PEGS) or ()
    return (screws, pegs) if screws and pegs else None


def _rim(housing: float, diameter: float) -> float:
    """The radius of the outermost circle for a pillar or a post."""
    return round_down((housing - diameter) / 2 - 0.05, 0.05)


def peg_lever(pegs: tuple[Point, ...], site: Point) -> float:
    """The most that a plate moves at `site` when it moves by 1 at each of its two pegs."""
    return sum(math.dist(site, peg) for peg in pegs) / math.dist(*pegs)


def sensor_circles(contents: Contents) -> list[Circle]:
    """What the posts must keep clear of: each chip or breakout board, each magnet, and the other pins' ends."""
    train = contents.train
    circuit = contents.spec.circuit_module
    chip = circuit.turn_sensor.chip
    reach = max(math.hypot(chip.body_length, chip.lead_span), settled(circuit.turn_sensor.magnet).diameter + 4) / 2
    if breakout := circuit.breakout:
        x, y = map(abs, breakout.chip_at)
        reach = math.hypot(breakout.length / 2 + x, breakout.width / 2 + y)
    return [
        (axis, (reach if gear in train.magnet_gears else train.pin.shoulder / 2) + train.clearance)
        for gear, axis in enumerate(train.axes)
    ]


def _inner_posts(rim: float, obstacles: list[Circle], reach: float) -> tuple[Point, ...]:
    """Six evenly spaced places for the posts of a large board, with `reach` free round each; or none."""
    for share, start in itertools.product(INNER_POST_CIRCLES, range(0, 60, 2)):
        sites = [polar(round(share * rim, 1), angle) for angle in range(start, 360, 60)]
        if all(math.dist(site, centre) - radius >= reach for site in sites for centre, radius in obstacles):
            return tuple((round(x, 6), round(y, 6)) for x, y in sites)
    return ()
