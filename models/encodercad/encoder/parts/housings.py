"""The two housings: plates with a hole for each pin, held apart by pillars on the lower one. Sizes are in mm.

Two pillars locate and hold the upper housing, and the screws into the body go through the other three. The upper
housing carries the board's posts, so it locates both the magnets and the chips. Without gears, one ring does for both.
"""

import math
from dataclasses import replace

from encodercad.checks.shop import HOLE_DEPTH
from encodercad.encoder.levels import PEG_FITS
from encodercad.encoder.parts.body import BOARD_THREAD, SPIGOT_DEPTH, SPIGOT_FITS, SPIGOT_WALL
from encodercad.encoder.parts.magnets import Socket
from encodercad.encoder.plan import EncoderPlan
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Point, Revolved, Shape
from encodercad.model.callouts import Diameter, Distance, Face
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import BEARING_FACE, ScrewJoint, tapped_hole
from encodercad.model.turning import Turning

CLOSING_SHARE = 0.6
"""A closing screw's force, as a share of what its seat could bear. It stands in a thin peg; the long screws clamp."""
SEAT_RUNOUT = 0.2
"""The magnet seat stands further off its axis than a pin does."""
WINDOW = 0.75
"""The hole in the middle of the upper housing shows the first mesh. It has this share of the widest possible."""
BOARD_PEG_FIT = "h7"
HOLE_EDGE, EDGE = 0.05, 0.1
PIN, PEG, BOARD_PEG = "for a pin", "peg", "board peg"
CLOSING_THREAD = "upper housing"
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
    return ScrewJoint(screw, grip, material, seats=((CLOSING_SHARE * round_hole, material),))


def lower_housing(plan: EncoderPlan) -> Part:
    rules, levels, sites = plan.rules, plan.levels, plan.sites
    outside, bore = _plate_on_spigot(plan, levels.floor)
    pillar = Turning(levels.floor).step("pillar", diameter=plan.pillar, to=levels.ceiling)
    foot = levels.ceiling + EDGE
    pegged = pillar.step(
        PEG, diameter=plan.pillar_peg, to=levels.peg_top, fit=PEG_FITS[1], end_chamfer=EDGE, called_at=foot
    )
    pillars, _ = standing(pillar, sites.body_screws)
    pegged_pillars, pegs = standing(pegged, sites.pegs)
    threads = tapped_holes(plan, CLOSING_THREAD, closing_joint(plan), sites.pegs, levels.peg_top, 0.0)
    holes = *_pin_holes(plan, levels.floor, 0.0), *threads, *_screw_holes(plan, levels.ceiling, 0.0)
    height = Distance(HEIGHT, 0.0, levels.ceiling, rules.height_tolerance)
    room = Distance(PILLARS, levels.floor, levels.ceiling, rules.height_tolerance)
    part = Part(
        "housing_lower",
        "Lower housing",
        Shape((outside.solid(bore), *pillars, *pegged_pillars), holes),
        plan.spec.gear_module.housing_material,
        callouts=(*outside.callouts, *bore.callouts, *pegs, height, room),
        notes=(ROUGHING_NOTE, "Make the pegs and the holes for the pins in one set-up.", BEARING_NOTE),
        key=KEY,
        faces=(Face("underside", 0.0, 1.6), Face("floor", levels.floor, 0.8)),
    ).with_datums("underside", "spigot")
    return positioned(part.toleranced("flatness", "floor", rules.height_tolerance), plan, PIN, PEG)


def upper_housing(plan: EncoderPlan) -> Part:
    rules, levels, sites = plan.rules, plan.levels, plan.sites
    bottom, top = levels.ceiling, levels.lid_top
    pad = Turning(top).step("pad", diameter=plan.pillar, to=levels.screw_heads)
    pads, _ = standing(pad, sites.body_screws if levels.screw_heads > top else ())
    posts, callouts = board_posts(plan, bottom)
    round_seat = Socket(plan.train.stem).shank + 2 * plan.train.clearance + SEAT_RUNOUT
    middle = round_up(max(round_seat, WINDOW * levels.opening), 0.5)
    round_peg = round(plan.pillar_peg + levels.plays.peg[0], 6)
    holes = [Hole("middle", (0, 0), middle, top, bottom, fit="H7"), *_pin_holes(plan, bottom, top)]
    holes += [Hole(PEG, site, round_peg, bottom, top, fit=PEG_FITS[0]) for site in sites.pegs]
    holes += board_holes(plan) + _screw_holes(plan, levels.screw_heads, bottom)
    part = Part(
        "housing_upper",
        "Upper housing",
        Shape((tube(0, plan.housing_diameter, bottom, top), *pads, *posts), tuple(holes)),
        plan.spec.gear_module.housing_material,
        callouts=(*callouts, Distance(TOP_TO_BOARD, top, levels.board, rules.height_tolerance)),
        notes=(ROUGHING_NOTE, "Make the pegs and all reamed holes in one set-up.", BEARING_NOTE),
        key=("circuit_module.turn_sensor.magnet", *KEY),
        faces=(Face("underside", bottom, 0.8),),
    ).with_datums("underside", "middle")
    part = part.toleranced("flatness", "underside", rules.height_tolerance)
    return positioned(part, plan, PIN, PEG, board_locator(plan))


def board_holder(plan: EncoderPlan) -> Part:
    """The ring with posts that centres the board of a single-turn encoder."""
    board = plan.board_seat
    outside, bore = _plate_on_spigot(plan, plan.levels.lid_top)
    inside_posts = round_down(2 * math.hypot(*board.screws[0]) - board.post - 0.1, 0.5)
    bore = bore.step("ring", diameter=inside_posts, to=plan.levels.lid_top)
    posts, callouts = board_posts(plan, 0.0)
    part = Part(
        "board_holder",
        "Board holder",
        Shape((outside.solid(bore), *posts), tuple(_screw_holes(plan, board.height, 0.0))),
        plan.spec.gear_module.housing_material,
        callouts=(*outside.callouts, *bore.callouts, *callouts),
        key=("gear_module.housing_material", "protection_module.outer_diameter"),
        faces=(Face("underside", 0.0, 1.6),),
    )
    return positioned(part.with_datums("underside", "spigot"), plan, BOARD_PEG)


def _plate_on_spigot(plan: EncoderPlan, top: float) -> tuple[Turning, Turning]:
    """The outside, up to `top`, and the bore of a plate that is centred in the body."""
    diameter, fit = plan.spigot_diameter, plan.rules.close(*SPIGOT_FITS)[1]
    outside = Turning(-SPIGOT_DEPTH).step("spigot", diameter=diameter, to=0.0, fit=fit, roughness=0.8, chamfer=EDGE)
    outside = outside.step("outside", diameter=plan.housing_diameter, to=top)
    bore = Turning(-SPIGOT_DEPTH, is_bore=True).step("inside", diameter=diameter - 2 * SPIGOT_WALL, to=0.0)
    opening = min(plan.levels.opening, diameter - 4 * SPIGOT_WALL)
    return outside, bore.step("opening", diameter=opening, to=plan.levels.floor)


def _pin_holes(plan: EncoderPlan, inside: float, outside: float) -> list[Hole]:
    train, plays = plan.train, plan.levels.plays
    hole = Hole(PIN, (0, 0), train.pin.pivot, inside, outside, chamfer=HOLE_EDGE, fit=plays.pivot_hole)
    return [replace(hole, centre=axis, position_tolerance=plan.rules.position_tolerance) for axis in train.axes[1:]]


def _screw_holes(plan: EncoderPlan, mouth: float, end: float) -> list[Hole]:
    """The ways for the screws into the body. A tall pillar takes a thicker drill, which does not wander."""
    screw = plan.screw
    diameter = max(screw.clearance_hole, round_up((mouth - end) / HOLE_DEPTH, 0.1))
    return [Hole(f"for {screw.name}", site, diameter, mouth, end) for site in plan.sites.body_screws]


def board_posts(plan: EncoderPlan, underside: float) -> tuple[list[Revolved], list[Diameter | Distance]]:
    """The posts under the board, with the callouts of the pegs on two of them and of their height."""
    board, peg_top = plan.board_seat, plan.board_peg_top
    post = Turning(plan.levels.lid_top).step("post", diameter=board.post, to=board.height)
    pegged = post.step(
        BOARD_PEG, diameter=board.peg, to=peg_top, fit=BOARD_PEG_FIT, end_chamfer=2 * EDGE, called_at=peg_top - 0.5
    )
    posts, _ = standing(post, (*board.screws, *board.rests))
    pegged_posts, pegs = standing(pegged, board.pegs)
    height = Distance(UNDERSIDE_TO_BOARD, underside, board.height, plan.rules.height_tolerance)
    return posts + pegged_posts, [*pegs, height]


def board_holes(plan: EncoderPlan) -> list[Hole]:
    seat = plan.board_seat
    return tapped_holes(plan, BOARD_THREAD, seat.joint, seat.screws, seat.height, plan.levels.ceiling)


def board_locator(plan: EncoderPlan) -> str:
    """The feature of the upper housing that locates a board: its pegs, or the threads for a breakout's screws."""
    return BOARD_PEG if plan.board_seat.pegs else BOARD_THREAD


def positioned(part: Part, plan: EncoderPlan, *features: str) -> Part:
    """The part with a position tolerance on each feature, from all of its datums."""
    for feature in features:
        part = part.toleranced(
            "position", feature, 2 * plan.rules.position_tolerance, *(each.letter for each in part.datums)
        )
    return part


def standing(post: Turning, sites: tuple[Point, ...]) -> tuple[list[Revolved], list[Diameter]]:
    """A post at each of these sites, and their callouts."""
    bodies = [Revolved(post.solid().section, site) for site in sites]
    return bodies, [replace(callout, centre=site) for site in sites for callout in post.callouts]


def tapped_holes(
    plan: EncoderPlan, name: str, joint: ScrewJoint, sites: tuple[Point, ...], mouth: float, underside: float
) -> list[Hole]:
    """Blind holes in a tall post, and otherwise through it and its plate."""
    hole = tapped_hole(name, joint.size, (0, 0), mouth, -joint.thread)
    if mouth - joint.depth <= underside + plan.rules.wall(0.5):
        hole = replace(hole, end=underside, bottom="through")
    return [replace(hole, centre=site, diameter=plan.rules.hole(hole.diameter)) for site in sites]
