"""The foot of an open frame: a wall to stand on with the shaft level, and a rib from it to the tower. In mm.

The rib passes between the arms, so a load on the shaft bends nothing that holds a gear.
"""

import math

from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.printed.levels import LAYER, PLATE, tower_top
from encodercad.geometry.shapes import Placement, Prism
from encodercad.model.process_rules import round_up

WALL_WIDTH, WALL_THICKNESS = 0.6, 0.06
"""As shares of the outer diameter, since a larger encoder is heavier and stands further off."""
THINNEST_WALL = 7.0
RIB_WIDTH = 8e-4
"""In mm for each square mm of that diameter: the rib cannot grow in depth."""
WOOD_SCREW, SLOT, SLOT_LENGTH = 4.0, 4.5, 9.0
"""Each slot lies as far from the wall's side as it is long."""
BEYOND_BOARD = 14.0
"""How far the wall reaches past the boards, so that a driver gets at its screws."""
NEARLY = 0.75


class Foot:
    """`inside` is from the shaft to the wall, and the wall's `length` is along the shaft."""

    def __init__(self, plan: EncoderPlan) -> None:
        diameter = plan.outer_diameter
        self.inside = plan.shell_seat.diameter / 2
        self.thickness = round(round(self.inside + max(THINNEST_WALL, WALL_THICKNESS * diameter)) - self.inside, 6)
        self.shaft_height = self.inside + self.thickness
        self.width = round(WALL_WIDTH * diameter)
        self.length = round_up(plan.levels.board + BEYOND_BOARD, LAYER)
        self.slot_spacing = self.width - 2 * SLOT_LENGTH
        self.rib_width = math.ceil(max(2 * PLATE, RIB_WIDTH * diameter**2))
        self.rib_depth = tower_top(plan.levels)


def foot_shapes(plan: EncoderPlan) -> tuple[list[Prism], list[Prism]]:
    """The wall and the rib, and the four slots."""
    foot, turn = Foot(plan), Placement(angle=_azimuth(plan))

    def block(near: float, far: float, middle: float, width: float, bottom: float, top: float) -> Prism:
        left, right = middle - width / 2, middle + width / 2
        corners = ((near, left), (far, left), (far, right), (near, right))
        return Prism(tuple(turn.apply(x, y, 0)[:2] for x, y in corners), bottom, top)

    wall = block(foot.inside, foot.shaft_height, 0.0, foot.width, 0.0, foot.length)
    rib = block(0.0, foot.inside + foot.thickness / 2, 0.0, foot.rib_width, 0.0, foot.rib_depth)
    slots = [
        block(foot.inside - 1, foot.shaft_height + 1, side * foot.slot_spacing / 2, SLOT, *heights)
        for side in (-1, 1)
        for heights in ((-1.0, SLOT_LENGTH), (foot.length - SLOT_LENGTH, foot.length + 1))
    ]
    return [wall, rib], slots


def _azimuth(plan: EncoderPlan) -> float:
    """In degrees: along Y if that is `NEARLY` as far from every arm as can be, and else the furthest from them."""
    arms = [math.degrees(math.atan2(y, x)) for x, y in (*plan.train.axes[1:], *plan.sites.pegs)]

    def room(azimuth: float) -> float:
        return min(abs(math.remainder(azimuth - arm, 360)) for arm in arms)

    best = max(range(360), key=lambda azimuth: round(room(azimuth), 3))
    return next(azimuth for azimuth in (90, 270, best) if room(azimuth) >= NEARLY * room(best))
