"""The two housings: plates with a hole for each pin, held apart by pillars on the lower one. Sizes are in mm.

Two pillars locate and hold the upper housing, and the screws into the body go through the other three. The upper
housing carries the board's posts, so it locates both the magnets and the chips.
"""

import math
from dataclasses import replace

from encodercad.checks.shop.tools import HOLE_DEPTH
from encodercad.encoder.levels import PEG_FITS
from encodercad.encoder.parts import clamped, seats
from encodercad.encoder.plan import EncoderPlan
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Point, Revolved, Shape
from encodercad.model.callouts import Datum, Diameter, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.process_rules import round_up
from encodercad.model.screws import BEARING_FACE, ScrewJoint, SeatedJoint, tapped_hole
from encodercad.model.turning import Turning

CLOSING_SHARE = 0.6
"""Of the force that its narrow seat could bear. A closing screw stands in a thin peg; the long ones clamp."""
SEAT_RUNOUT = 0.2
"""The magnet seat stands further off its axis than a pin does."""
WINDOW = 0.75
"""The hole in the middle of the upper housing shows the first mesh. It has this share of the widest possible."""
BOARD_PEG_FIT = "h7"
HOLE_EDGE, EDGE = 0.05, 0.1
PIN, PEG, BOARD_PEG = "for a pin", "peg", "board peg"
HEIGHT, PILLARS = "height", "pillars"
UNDERSIDE_TO_BOARD, TOP_TO_BOARD = "underside to board", "top to board"
ROUGHING_NOTE = "Rough both sides, and unclamp the part, before finishing it: a thin plate springs."
BEARING_NOTE = "The holes for the pins, and the face round their countersinks, are bearings: Ra 0.8, and no burr."
KEY = ("gear_module.submodule", "gear_module.pin_diameter", "protection_module.outer_diameter")


def closing_joint(plan: EncoderPlan) -> ScrewJoint:
    """The screws that hold the upper housing on the pillars."""
    material = plan.spec.gear_module.housing_material
    screw, grip = plan.screw, round(plan.levels.lid_top - plan.levels.peg_top, 6)
    hole = plan.pillar_peg + plan.levels.plays.peg[1]
    round_hole = math.pi / 4 * ((BEARING_FACE * screw.head_diameter) ** 2 - hole**2)
    return SeatedJoint(screw, grip, material, seats=((CLOSING_SHARE * round_hole, material),))


def pillar_holes(plan: EncoderPlan) -> list[Hole]:
    return tapped_holes(plan, "upper housing", closing_joint(plan), plan.sites.pegs, plan.levels.peg_top, 0.0)


def board_holes(plan: EncoderPlan) -> list[Hole]:
    seat = plan.board_seat
    return tapped_holes(plan, "board", seat.joint, seat.screws, seat.height, plan.levels.ceiling)


def board_locator(plan: EncoderPlan) -> str:
    """The feature of the upper housing that locates a board: its pegs, or the threads for a breakout's screws."""
    return BOARD_PEG if plan.board_seat.pegs else "board"


def lower_housing(plan: EncoderPlan) -> Part:
    rules, levels = plan.rules, plan.levels
    outside, bore = clamped.spigot(plan)
    outside = outside.step("outside", diameter=plan.housing_diameter, to=levels.floor)
    pillar = Turning(levels.floor).step("pillar", diameter=plan.pillar, to=levels.ceiling)
    pegged = pillar.step(
        PEG,
        diameter=plan.pillar_peg,
        to=plan.levels.peg_top,
        fit=PEG_FITS[1],
        end_chamfer=EDGE,
        called_at=levels.ceiling + EDGE,
    )
    pillars, _ = standing(pillar, plan.sites.body_screws)
    pegged_pillars, pegs = standing(pegged, plan.sites.pegs)
    holes = _pin_holes(plan, levels.floor, 0.0) + pillar_holes(plan) + screw_holes(plan, levels.ceiling, 0.0)
    lengths = (
        Distance(HEIGHT, 0.0, levels.ceiling, rules.height_tolerance),
        Distance(PILLARS, levels.floor, levels.ceiling, rules.height_tolerance),
    )
    zone = 2 * rules.position_tolerance
    return Part(
        "housing_lower",
        "Lower housing",
        Shape((outside.solid(bore), *pillars, *pegged_pillars), tuple(holes)),
        plan.spec.gear_module.housing_material,
        callouts=(*outside.callouts, *bore.callouts, *pegs, *lengths),
        notes=(ROUGHING_NOTE, "Make the pegs and the holes for the pins in one set-up.", BEARING_NOTE),
        key=KEY,
        faces=(Face("underside", 0.0, 1.6), Face("floor", levels.floor, 0.8)),
        datums=(Datum("A", "underside"), Datum("B", "spigot")),
        geometric_tolerances=(
            GeometricTolerance("flatness", "floor", rules.height_tolerance),
            GeometricTolerance("position", PIN, zone, ("A", "B")),
            GeometricTolerance("position", PEG, zone, ("A", "B")),
        ),
    )


def upper_housing(plan: EncoderPlan) -> Part:
    rules, levels, board = plan.rules, plan.levels, plan.board_seat
    bottom, top = levels.ceiling, levels.lid_top
    pad = Turning(top).step("pad", diameter=plan.pillar, to=levels.screw_heads)
    pads, _ = standing(pad, plan.sites.body_screws if levels.screw_heads > top else ())
    posts, pegs = board_posts(plan)
    round_seat = seats.shank(plan.train.columns.stem) + 2 * plan.train.clearance + SEAT_RUNOUT
    middle = round_up(max(round_seat, WINDOW * levels.opening), 0.5)
    holes = [Hole("middle", (0, 0), middle, top, bottom, fit="H7")]
    holes += _pin_holes(plan, bottom, top) + _peg_holes(plan) + board_holes(plan)
    holes += screw_holes(plan, levels.screw_heads, bottom)
    lengths = (
        Distance(UNDERSIDE_TO_BOARD, bottom, board.height, rules.height_tolerance),
        Distance(TOP_TO_BOARD, top, board.height, rules.height_tolerance),
    )
    zone = 2 * rules.position_tolerance
    return Part(
        "housing_upper",
        "Upper housing",
        Shape((tube(0, plan.housing_diameter, bottom, top), *pads, *posts), tuple(holes)),
        plan.spec.gear_module.housing_material,
        callouts=(*pegs, *lengths),
        notes=(ROUGHING_NOTE, "Make the pegs and all reamed holes in one set-up.", BEARING_NOTE),
        key=("circuit_module.turn_sensor.magnet", *KEY),
        faces=(Face("underside", bottom, 0.8),),
        datums=(Datum("A", "underside"), Datum("B", "middle")),
        geometric_tolerances=(
            GeometricTolerance("flatness", "underside", rules.height_tolerance),
            *(GeometricTolerance("position", feature, zone, ("A", "B")) for feature in (PIN, PEG, board_locator(plan))),
        ),
    )


def board_posts(plan: EncoderPlan) -> tuple[list[Revolved], list[Diameter]]:
    """The posts under the board, and the callouts of the pegs on two of them."""
    board, peg_top = plan.board_seat, plan.board_peg_top
    post = Turning(plan.levels.lid_top).step("post", diameter=board.post, to=board.height)
    pegged = post.step(
        BOARD_PEG, diameter=board.peg, to=peg_top, fit=BOARD_PEG_FIT, end_chamfer=2 * EDGE, called_at=peg_top - 0.5
    )
    posts, _ = standing(post, (*board.screws, *board.rests))
    pegged_posts, pegs = standing(pegged, board.pegs)
    return posts + pegged_posts, pegs


def standing(post: Turning, sites: tuple[Point, ...]) -> tuple[list[Revolved], list[Diameter]]:
    """A post at each of these sites, and their callouts."""
    bodies = [Revolved(post.solid().section, site) for site in sites]
    return bodies, [replace(callout, centre=site) for site in sites for callout in post.callouts]


def tapped_holes(
    plan: EncoderPlan, name: str, joint: ScrewJoint, sites: tuple[Point, ...], mouth: float, underside: float
) -> list[Hole]:
    """Blind holes in a tall post, and otherwise through it and its plate."""
    drilled = (tapped_hole(name, joint.size, site, mouth, -joint.thread) for site in sites)
    holes = [replace(hole, diameter=plan.rules.hole(hole.diameter)) for hole in drilled]
    if mouth - joint.depth > underside + plan.rules.wall(0.5):
        return holes
    return [replace(hole, end=underside, bottom="through") for hole in holes]


def _pin_holes(plan: EncoderPlan, inside: float, outside: float) -> list[Hole]:
    rules = plan.rules
    diameter = plan.train.columns.pin.pivot
    hole = Hole(PIN, (0, 0), diameter, inside, outside, chamfer=HOLE_EDGE, fit=plan.levels.plays.pivot_hole)
    return [replace(hole, centre=axis, position_tolerance=rules.position_tolerance) for axis in plan.train.axes[1:]]


def screw_holes(plan: EncoderPlan, mouth: float, end: float) -> list[Hole]:
    """For the screws into the body. A tall pillar takes a thicker drill, which does not wander."""
    screw = plan.screw
    diameter = max(screw.clearance_hole, round_up((mouth - end) / HOLE_DEPTH, 0.1))
    return [Hole(f"for {screw.name}", site, diameter, mouth, end) for site in plan.sites.body_screws]


def _peg_holes(plan: EncoderPlan) -> list[Hole]:
    levels = plan.levels
    diameter = round(plan.pillar_peg + levels.plays.peg[0], 6)
    hole = Hole(PEG, (0, 0), diameter, levels.ceiling, levels.lid_top, fit=PEG_FITS[0])
    return [replace(hole, centre=site) for site in plan.sites.pegs]
