"""Where the balls of a spindle stand, or why they do not fit."""

import math
from dataclasses import dataclass, replace

from encodercad.catalog import deviations
from encodercad.findings import Check, Rule
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.ball_tracks import STEP, Helices, best_row_pitch, column_arc, most_columns, staggered_steps
from encodercad.model.process_rules import round_down, round_up
from encodercad.remedies import lowering, raising, setting
from encodercad.spindle.plan import RACE_RESERVE, SpindlePlan, given

CAGE_WEB = Rule("cage_web", "Metal between the balls", "mm")
CAGE_FIT = Rule("cage_fit", "Room in the cage", "mm")
BALLS_ROUND_CAGE = Rule("cage_web", "Balls round the cage")
BALL_COUNT = Rule("cage_fit", "Number of balls")
TRACK_KEYS = ("radial_cage.helix_angle", "radial_cage.group_offset", "radial_cage.row_pitch")
"""With all of these at auto, the radial tracks are evenly spaced."""
MOST_BALLS = 2000
"""The most balls in the radial cage. Beyond this the files grow too large to be of use."""
LARGEST_DIAMETER = 2900.0
"""The largest thrust row in mm. ISO 286, and so the fit of the sleeve round them, ends a little above this."""
ROW_PITCH = 1.75
THRUST_PITCH = 2.5
"""The usual distances between balls, in ball diameters."""
THRUST_BAND = 4.0
"""The width of a thrust row's tracks together, in ball diameters. A wider band bends the flange."""
TRACK_WIDTH = 0.06
"""The width of a contact of steel at the most stress that is allowed, in ball diameters."""


@dataclass(frozen=True)
class ThrustRow:
    """`count` balls in even steps of angle, on radii that go up from `first` to `last` by `step`."""

    count: int
    first: float
    last: float
    step: float
    land_radius: float
    """The radius out to which the sleeve's faces are lapped."""
    race_radius: float
    """The radius of the races on flange and plate, which cover the cage."""

    def sites(self) -> list[Point]:
        steps = enumerate(staggered_steps(self.count))
        return [polar(self.first + step * self.step, 360 * index / self.count) for index, step in steps]


def helix_angle(plan: SpindlePlan, pattern: Helices) -> float:
    return math.degrees(math.atan2(pattern.rise, _column_arc(plan, pattern)))


def _column_arc(plan: SpindlePlan, pattern: Helices) -> float:
    return column_arc(plan.journal + plan.ball, pattern.groups * pattern.columns)


def radial_pattern(plan: SpindlePlan, most_groups: int = MOST_BALLS) -> Helices | Check:
    keys = plan.spec.radial_cage
    closest = plan.pocket + plan.web
    room = plan.track_room
    usual = math.pi * (plan.journal + plan.ball) / (1.9 * plan.ball)
    groups = given(keys.groups, min(most_groups, max(1, round(usual / keys.columns))))
    rows = given(keys.rows, min(100, max(1, round(room / (ROW_PITCH * plan.ball)))))
    around = groups * keys.columns
    most = most_columns(plan.cage_radii[0], plan.pocket, plan.web)
    subject = f"The number of columns in the radial cage, {groups} x {keys.columns},"
    new_pattern = plan.back_to_auto("radial_cage.groups", "radial_cage.rows", *TRACK_KEYS)
    if around > most:
        fewer = new_pattern + lowering("radial_cage.groups", "radial_cage.columns") if most >= 3 else []
        remedies = fewer + lowering("ball.diameter") + raising("journal_diameter")
        return BALLS_ROUND_CAGE.at_most(around, most, subject, remedies, of="radial")
    if around < 3:
        return BALLS_ROUND_CAGE.at_least(around, 3, subject, raising("radial_cage.columns"), of="radial")
    pattern = _one_row(plan, Helices(groups, keys.columns, rows, 0.0, 0.0), room)
    pitch = given(keys.row_pitch, closest)
    if rows > 1 and pitch < closest - 1e-9:
        text = f"Holes of {plan.pocket:g} mm need {closest:g} mm from row to row, not {pitch:g}."
        remedies = plan.back_to_auto("radial_cage.row_pitch") + lowering("ball.diameter")
        return CAGE_WEB.found("fail", text, remedies, value=pitch, limit=closest, of="radial")
    pattern = replace(pattern, row_pitch=pitch)
    if pattern.height > room + 1e-9:
        needed = round_up(pattern.height + 2 * plan.track_margin, 0.1)
        text = f"{rows} rows that each climb {pattern.row_height:.4g} mm need a sleeve {needed:g} mm long."
        longer = setting({"support_length": needed, "radial_cage.rows": rows})
        remedies = plan.back_to_auto(*TRACK_KEYS) + new_pattern + longer + lowering("ball.diameter")
        return CAGE_FIT.found("fail", text, remedies, value=plan.length, limit=needed, of="radial")
    if around * rows > MOST_BALLS:
        remedies = lowering("radial_cage.groups", "radial_cage.rows")
        return BALL_COUNT.at_most(around * rows, MOST_BALLS, "The number of radial balls", remedies, of="radial")
    if rows > 1 and keys.row_pitch == "auto":
        pitch = best_row_pitch(pattern, closest, (room - pattern.row_height) / (rows - 1))
    return replace(pattern, row_pitch=round(pitch, 6))


def _one_row(plan: SpindlePlan, pattern: Helices, room: float) -> Helices:
    """What is left to choose makes the tracks of a row evenly spaced."""
    keys = plan.spec.radial_cage
    around = pattern.groups * pattern.columns
    if keys.helix_angle != "auto":
        rise = round(_column_arc(plan, pattern) * math.tan(math.radians(keys.helix_angle)), 3)
        between = round_down(rise / pattern.groups, STEP) if rise and pattern.columns > 1 else None
        even = round_down(room / (around * pattern.rows), STEP)
        return replace(pattern, rise=rise, offset=round(given(keys.group_offset, between or even), 3))
    if keys.group_offset != "auto" and keys.group_offset and pattern.groups > 1:
        offset = round(keys.group_offset, 3)
        return replace(pattern, rise=round_down(offset / pattern.columns, STEP), offset=offset)
    # The rows cannot close up further than a hole and a web, so many rows leave each less to climb.
    climb = room - (pattern.rows - 1) * (plan.pocket + plan.web)
    step = max(STEP, round_down(min(room / (around * pattern.rows - 1), climb / around), STEP))
    # Each group makes the whole climb, so that opposite balls stand almost level and do not tilt the shaft.
    return replace(pattern, rise=round(pattern.groups * step, 3), offset=round(given(keys.group_offset, step), 3))


def thrust_row(plan: SpindlePlan) -> ThrustRow | Check:
    """`auto` gives each ball a track of its own, wherever the ball lies in its hole and the cage in its play."""
    keys = plan.spec.thrust_cage
    to_cage_edge = plan.pocket / 2 + plan.web
    to_race_edge = plan.thrust_drift + RACE_RESERVE * plan.ball
    land_start = plan.sleeve_bore / 2 + plan.lead_in
    first = round_up(max(plan.cage_radii[1] + plan.cage_play / 4 + to_cage_edge, land_start + to_race_edge), 0.1)

    band = THRUST_BAND * plan.ball
    apart = round_up(plan.ball_wander + plan.thrust_cage_play + TRACK_WIDTH * plan.ball, 0.01)
    in_band = 1 + band / max(STEP, given(keys.track_step, apart))
    round_cage = math.tau * first / (THRUST_PITCH * plan.ball)
    count = given(keys.balls, max(4, 2 * math.floor(min(in_band, round_cage) / 2)))
    most = math.floor(math.pi / math.asin((plan.pocket + plan.web) / 2 / first))
    if count > most:
        remedies = plan.back_to_auto("thrust_cage.balls") + lowering("ball.diameter")
        return BALLS_ROUND_CAGE.at_most(count, most, "The number of balls in a thrust cage", remedies, of="thrust")

    step = given(keys.track_step, min(apart, round_down(band / (count - 1), STEP)))
    last = first + (count - 1) * step
    race_radius = round_up(last + to_cage_edge + plan.cage_play + plan.edge, 0.5)
    if 2 * race_radius > LARGEST_DIAMETER:
        remedies = lowering("thrust_cage.track_step", "thrust_cage.balls")
        subject = "The diameter of the thrust rows"
        return CAGE_FIT.at_most(2 * race_radius, LARGEST_DIAMETER, subject, remedies, of="thrust")
    land_radius = round_up(last + to_race_edge + turning_loss(race_radius), 0.1)
    return ThrustRow(count, first, last, step, land_radius, max(race_radius, land_radius + plan.edge))


def turning_loss(radius: float) -> float:
    """How much the general tolerance may take from an outside radius."""
    return -deviations(2 * radius, "h11")[0] / 2
