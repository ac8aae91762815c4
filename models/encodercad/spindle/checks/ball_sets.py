"""The holes fit their cages and keep a web, the balls stay on their races, and each has a track of its own."""

import math
from collections.abc import Iterator

import numpy as np

from encodercad.checks.groups import worst_of_each
from encodercad.checks.remedies import reshaping
from encodercad.findings import Check, Finding, Rule, Value, micrometres
from encodercad.geometry.bands import limits
from encodercad.geometry.shapes import Hole, RadialHole, polar
from encodercad.mechanics.ball_tracks import STEP, least_distance, least_spacing, most_on_one_line
from encodercad.model.design import Instance
from encodercad.model.process_rules import round_up
from encodercad.remedies import Remedy, changing, lowering, narrowing, raising, setting
from encodercad.spec.base import settled
from encodercad.spindle.design import BallSet, SpindleDesign
from encodercad.spindle.patterns import CAGE_FIT, CAGE_WEB, TRACK_KEYS
from encodercad.spindle.plan import BALL_SIZE_TOLERANCE, CAGE_TOLERANCE, RACE_RESERVE, SLEEVE_LENGTH_TOLERANCE

RACE_MARGIN = Rule("race_margin", "Balls stay on their races", "mm")
BALL_SPAN = Rule("ball_span", "Length that the balls support", "mm")
TRACK_SPACING = Rule("track_spacing", "Ball tracks as drawn", "um")
TRACK_OVERLAP = Rule("track_overlap", "Ball tracks with play", "um")
CAGE_PLAY = Rule("cage_play", "Play of the cage", "mm")
LEAST_CAGE_PLAY = 0.05
LEAST_SPAN = 0.5
"""The least share of the land that the balls support. The runout budget counts on all of it."""
SIDE = 90.0
"""The arc of balls, in degrees, that carries a load from one side."""
COUNT_KEYS = ("radial_cage.groups", "radial_cage.columns", "radial_cage.rows")


def check_ball_sets(design: SpindleDesign) -> Iterator[Finding]:
    """Measured on the parts as placed. Of two sets of one name, the worse is reported."""
    findings = [finding for balls in (design.radial, design.front, design.rear) for finding in _ball_set(design, balls)]
    yield from (each for each in findings if isinstance(each, Value))
    yield from worst_of_each(each for each in findings if isinstance(each, Check))
    yield _cage_play(design)


def _ball_set(design: SpindleDesign, balls: BallSet) -> Iterator[Finding]:
    cage = design.instance(balls.cage)
    centres = [design.instance(name).placement.apply(0, 0, 0) for name in balls.balls]
    tracks = [z if balls is design.radial else math.hypot(x, y) for x, y, z in centres]
    yield from _holes(design, balls, cage)
    yield _margin(design, balls, cage, tracks)
    if balls is design.radial:
        yield _span(balls, centres)
    yield from _tracks(design, balls, tracks)


def _holes(design: SpindleDesign, balls: BallSet, cage: Instance) -> Iterator[Finding]:
    """Radial holes are closest in the cage's bore."""
    bottom, top, inner, outer = limits(cage.turned_section)
    cuts = cage.part.shape.cuts
    diameter = max(hole.diameter for hole in cage.part.holes)
    if balls is design.radial:
        depth = math.sqrt(max(0.0, inner**2 - diameter**2 / 4))
        centres = [(*polar(depth, cut.azimuth), cut.height) for cut in cuts if isinstance(cut, RadialHole)]
        across, ends = [z for *_, z in centres], (bottom, top)
    else:
        centres = [(*cut.centre, 0.0) for cut in cuts if isinstance(cut, Hole)]
        across, ends = [math.hypot(x, y) for x, y, _ in centres], (inner, outer)
    web = least_distance(centres) - diameter
    rim = min(min(across) - ends[0], ends[1] - max(across)) - diameter / 2
    yield Value(f"cage_web.{balls.fit.name}", round(web, 9))
    remedies = reshaping(design, cage)
    for rule, size, where in ((CAGE_WEB, web, "between two holes"), (CAGE_FIT, rim, "from a hole to the edge")):
        subject = f"The least metal {where} of {cage.name}"
        yield rule.at_least(round(size, 9), design.plan.web, subject, remedies, of=balls.fit.name, parts=(cage.name,))


def _margin(design: SpindleDesign, balls: BallSet, cage: Instance, tracks: list[float]) -> Check:
    margins = np.minimum(np.subtract(tracks, balls.land[0]), np.subtract(balls.land[1], tracks)) - balls.drift
    return RACE_MARGIN.at_least(
        round(float(margins.min()), 9),
        RACE_RESERVE * design.plan.ball,
        f"The least way from a ball of {cage.name} to the edge of its race, with all play and tolerances,",
        reshaping(design, cage),
        of=balls.fit.name,
        parts=(balls.balls[int(margins.argmin())],),
    )


def _span(balls: BallSet, centres: list[tuple[float, float, float]]) -> Check:
    """One row that climbs the whole journal in a turn still supports each side of it at one height only."""
    x, y, z = np.array(centres).T
    angles = np.degrees(np.arctan2(y, x)).round(6)
    span = min(float(np.ptp(z[(angles - start) % 360 <= SIDE + 1e-4])) for start in np.unique(angles))
    return BALL_SPAN.at_least(
        round(span, 9),
        LEAST_SPAN * (balls.land[1] - balls.land[0]),
        "The length of journal that the balls support, on its worst side,",
        raising("radial_cage.rows") + setting({"radial_cage.rows": "auto", "radial_cage.row_pitch": "auto"}),
        otherwise="warn",
        because="The predicted runout counts on the whole length of the sleeve.",
    )


def _tracks(design: SpindleDesign, balls: BallSet, tracks: list[float]) -> Iterator[Finding]:
    """As drawn, the tracks must be apart. That they stay so, wherever a ball lies in its hole, is asked separately."""
    spacing = round(least_spacing(tracks), 9)
    fit = balls.fit
    narrowest = fit.track_width(fit.on_low_spot(fit.loosest))
    widest = fit.track_width(fit.on_high_spot)
    sharing = most_on_one_line(tracks, widest + balls.wander)
    yield Value(f"track_spacing.{balls.fit.name}", spacing)
    yield Value(f"track_width_min.{balls.fit.name}", narrowest)
    yield Value(f"track_width_max.{balls.fit.name}", widest)
    yield Value(f"track_sharing.{balls.fit.name}", sharing)
    order = np.argsort(tracks, kind="stable")
    closest = int(np.diff(np.sort(tracks)).argmin())
    pair = tuple(balls.balls[index] for index in order[closest : closest + 2])
    spreading = design.plan.back_to_auto(*TRACK_KEYS) + lowering(*COUNT_KEYS)
    is_shared = spacing < max(narrowest, 1e-6)
    yield TRACK_SPACING.at_least(
        micrometres(spacing),
        micrometres(max(fit.usual_track, 1e-6)),
        f"The least spacing of two {balls.fit.name} tracks as drawn ({' and '.join(pair)})",
        spreading if balls is design.radial else raising("thrust_cage.track_step"),
        otherwise="fail" if is_shared else "warn",
        because="One runs in the track of the other." if is_shared else "The edges of their tracks overlap.",
        of=balls.fit.name,
        parts=pair,
        formula="the width of Hertzian contact of a mean ball at the loosest fit; under that of the loosest ball fails",
    )
    yield TRACK_OVERLAP.at_least(
        micrometres(spacing),
        micrometres(widest + balls.wander),
        f"The spacing of the {balls.fit.name} tracks",
        _keeping_apart(design, balls, widest + balls.wander),
        otherwise="warn",
        because=f"With the play in the cage, up to {sharing} of the {len(tracks)} balls may wear one line of a race.",
        of=balls.fit.name,
        formula="contact at the tightest fit + play and position of the holes",
        inputs={"contact, um": micrometres(widest), "play and position, um": micrometres(balls.wander)},
    )


def _keeping_apart(design: SpindleDesign, balls: BallSet, spacing: float) -> list[Remedy]:
    """The pattern that gives every track this spacing."""
    if balls is not design.radial:
        even = design.plan.back_to_auto("thrust_cage.track_step", "thrust_cage.balls")
        return even + raising("thrust_cage.track_step")
    cage = design.spec.radial_cage
    # Rows interleave only in whole micrometres, so evenly spaced tracks fall a little short of their share.
    most = math.floor(design.plan.track_room / round_up(spacing + STEP, STEP))
    groups = min(most, len(balls.balls)) // (cage.columns * settled(cage.rows))
    if groups * cage.columns < 3:
        return lowering("radial_cage.columns", "radial_cage.rows")
    return setting({"radial_cage.groups": groups, **dict.fromkeys(TRACK_KEYS, "auto")})


def _cage_play(design: SpindleDesign) -> Check:
    """Cages seldom expand as steel does. The radial one lies between journal and bore, and flange and plate."""
    radial, thrust = design.fits
    cage = design.instance(design.radial.cage)
    bottom, top, inner, outer = limits(cage.turned_section)
    # The fits of its diameters only add play, but it may be longer than it is drawn, and the shaft shorter.
    longest = top - bottom + CAGE_TOLERANCE
    shortest = thrust.outer.size - SLEEVE_LENGTH_TOLERANCE - 2 * BALL_SIZE_TOLERANCE
    plays = []
    for temperature in design.temperatures:
        scale = {
            name: 1 + design.material_of(name).expansion * (temperature - 20) for name in (cage.name, "shaft", "sleeve")
        }
        plays += [
            (2 * inner * scale[cage.name] - radial.inner.size * scale["shaft"], "on the journal", temperature),
            (radial.outer.size * scale["sleeve"] - 2 * outer * scale[cage.name], "in the sleeve", temperature),
            (shortest * scale["shaft"] - longest * scale[cage.name], "between flange and clamp plate", temperature),
        ]
    play, where, temperature = min(plays)
    subject = f"The least play of {cage.name}, {where} at {temperature:g} C,"
    remedies = changing("cage_material") + raising("ball.diameter") + narrowing("temperature")
    return CAGE_PLAY.at_least(round(play, 9), LEAST_CAGE_PLAY, subject, remedies, parts=(cage.name,))
