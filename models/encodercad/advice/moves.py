"""What to try on a failed design: the remedies of a failure, each made definite, and how far to move a number."""

import math
from collections.abc import Iterator
from typing import Any

from encodercad import catalog
from encodercad.advice.trials import EACH_FAILURE, EVEN_SCALES, Trial, Trials, is_among, miss
from encodercad.findings import Check
from encodercad.remedies import Remedy, lowering, raising, setting
from encodercad.spec.fields import SpecField, value_at
from encodercad.spec.series import PLASTICS

LIKELIEST = 2
"""So many moves are tried whichever failure names them, since a check may not know of all that helps it."""
MOST_TRIALS = 5
LONGEST_FIRST_STEP = 0.5
DESIGN_REACH, DUTY_REACH = math.log(6), math.log(100)
"""A size that changes more than 6 times makes another design. A duty may fall 100 times."""


class Move:
    """A remedy to try on the design `start`. It sets values, or raises or lowers one number."""

    def __init__(self, start: Trial, remedy: Remedy) -> None:
        self.start, self.remedy = start, remedy
        self.keys = [remedy.key, *remedy.together_with]
        self.starts_a_search = any(remedy.settings.get(key) == "auto" for key in start.guide.searched)
        self.failures: list[Check] = []
        """Those that ask for it."""
        self.weight = 0.0


def moves_on(trial: Trial, trials: Trials) -> list[Move]:
    """The likeliest moves, and all on the failure that is hardest to mend, since any cure has to mend that one.

    First come those that the most failed rules and the widest misses name, and name early. A value that a check has
    worked out, or `auto`, counts once more for each key, since one trial settles it.
    """
    moves: dict[str, Move] = {}
    for check in trial.failures:
        share = (EACH_FAILURE + miss(check)) / sum(other.rule == check.rule for other in trial.failures)
        for place, remedy in enumerate(check.remedies):
            ways = {repr(each): each for each in _made_definite(remedy, trial, trials) if trials.may_change(each.key)}
            for choice, (name, definite) in enumerate(ways.items()):
                move = moves.setdefault(name, Move(trial, definite))
                move.failures.append(check)
                ready = len(definite.settings) if remedy.settings or definite.value == "auto" else 0
                move.weight += (1 + ready) * share / (3 + place + choice)
    ranked = sorted(moves.values(), key=lambda move: -move.weight)

    def hardness(own: list[Move]) -> tuple[int, int]:
        sacrifices = [trials.sacrifice(move.keys) for move in own]
        return min(sacrifices), -sacrifices.count(min(sacrifices))

    of_each = ([move for move in ranked if check in move.failures] for check in trial.failures)
    hardest = max(filter(None, of_each), key=hardness, default=[])
    return [move for place, move in enumerate(ranked) if place < LIKELIEST or move in hardest]


def _made_definite(remedy: Remedy, trial: Trial, trials: Trials) -> Iterator[Remedy]:
    """The ways to follow a remedy. One that sets several keys goes without those that may not change."""
    key = remedy.key
    field = trials.field(key)
    if not remedy.together_with and field.allows_auto and _is_worth_auto(key, field, trial):
        yield from setting({key: "auto"})
        if key in trials.guide.envelope:  # auto takes the least that fits, also after further changes
            return
    if remedy.settings:
        settings = remedy.settings.items()
        new = {key: value for key, value in settings if trials.may_change(key) and value != value_at(trial.given, key)}
        yield from setting(new) if new else ()
        return
    now = trial.value(key)
    if field.holds in ("choice", "entry"):
        if key not in trial.changes:  # else its other values are tried from the design before
            yield from (Remedy(key, value=each) for each in _usual_choices(field, now, trial) if each != now)
    elif isinstance(now, dict):
        for inner in now:
            yield from _made_definite(Remedy(f"{key}.{inner}", remedy.direction), trial, trials)
    elif remedy.direction in ("raise", "lower"):
        yield remedy
    else:
        yield from raising(key) + lowering(key)


def _is_worth_auto(key: str, field: SpecField, trial: Trial) -> bool:
    """Not for a duty, which auto would only drop, nor for a number that the kind would search for more slowly."""
    if key in trial.changes or value_at(trial.given, key) == "auto":
        return False
    is_searched_number = key in trial.guide.searched and field.holds in ("number", "count")
    return not is_searched_number and not is_among(key, trial.guide.duty)


def _usual_choices(field: SpecField, now: Any, trial: Trial) -> tuple[Any, ...]:
    """A part that is printed or moulded stays a plastic one."""
    process = trial.given.get("process")
    is_material = field.key.endswith("material") and isinstance(now, str)
    if is_material and process in PLASTICS and (catalog.process(process).printed or catalog.material(now).plastic):
        return PLASTICS[process]
    return trial.guide.series_of(field.key) or (field.choices if field.holds == "choice" else ())


def follow(move: Move, trials: Trials) -> Iterator[Trial]:
    """The trial of a move that sets values; or those on the way to the least change of a number that mends a failure.

    Most checks follow a power of a size. So a straight line through the logarithms of two trials shows where a check
    reaches its limit, and the next trial takes the first usual value beyond that.
    """
    start = move.start
    if move.remedy.settings:
        yield from filter(None, [trials.run(start.changed(move.remedy.settings))])
        return
    values = _values_by_distance(move, trials)
    if not values:
        return
    reach = max(values)
    guess = min(LONGEST_FIRST_STEP, max(miss(check) if check.limit else 0.0 for check in move.failures))
    distance = min(values, key=lambda each: abs(each - guess))
    tried: set[float] = set()
    least = math.inf
    while distance not in tried and len(tried) < MOST_TRIALS:
        tried.add(distance)
        trial = trials.run(start.changed({move.remedy.key: values[distance]}))
        if trial is None or (start.is_laid_out and not trial.is_laid_out):
            reach, aim = distance, distance / 2
        else:
            yield trial
            needs = [_distance_needed(check, trial, distance) for check in move.failures]
            within_reach = [each for each in needs if 0 < each <= reach]
            if not within_reach or trial.shortfall > least:
                return
            least = trial.shortfall
            aim = max(within_reach)
        distance = min((each for each in values if each >= aim - 1e-6), default=distance)


def _distance_needed(before: Check, trial: Trial, distance: float) -> float:
    """How far the number has to move to mend a check, judged by a trial at `distance`."""
    after = next((check for check in trial.report.checks if check.id == before.id), None)
    is_mended = after is None or after.status != "fail"
    figures = (before.value, before.limit, after and after.value, after and after.limit)
    known = [each for each in figures if isinstance(each, float) and math.isfinite(each)]
    if len(known) < len(figures):
        return distance / 2 if is_mended else distance * 2
    if min(known) > 0 and before.unit != "C":
        known = list(map(math.log, known))
    # How far the value lies above its limit, before and after.
    first, second = known[0] - known[1], known[2] - known[3]
    if math.isclose(first, second):
        return distance if is_mended else math.inf
    return distance * first / (first - second)


def _values_by_distance(move: Move, trials: Trials) -> dict[float, Any]:
    """The usual values of the key in the move's direction, by their distance from the present one.

    The distance is the logarithm of their ratio. Of a range, the lower end is raised or the upper end lowered.
    """
    key = move.remedy.key
    field = trials.field(key)
    sign = 1 if move.remedy.direction == "raise" else -1
    whole = move.start.value(key)
    is_range = isinstance(whole, list) and len(whole) == 2
    now = whole[0 if sign > 0 else 1] if is_range else whole
    if not isinstance(now, int | float):
        return {}
    is_even = field.least < 0 and field.unit in EVEN_SCALES
    if now <= 0 and not is_even:
        return {}
    reach = DUTY_REACH if is_among(key, trials.guide.duty) and field.holds != "count" else DESIGN_REACH
    first = trials.start.value(key) if trials.start else None
    if isinstance(first, int | float) and first != now:
        if sign * (now - first) < 0:  # that would undo an earlier move
            return {}
        if not is_even and first > 0:  # several slides reach no further than one
            reach -= abs(math.log(now / first))
    found = {}
    for value in trials.usual_numbers(field):
        distance = sign * ((value - now) / EVEN_SCALES[field.unit][1] if is_even else math.log(value / now))
        if 1e-9 < distance <= reach:
            found[distance] = ([value, whole[1]] if sign > 0 else [whole[0], value]) if is_range else value
    return found
