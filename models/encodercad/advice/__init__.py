"""`check --suggest`: changes that make a failed or refused spec pass. Each has been through all the checks.

The search works as a designer would: follow a remedy of a failure, and check the design again. If that helps, go on
from there. First try to give up nothing. Only then lower the duty, or outgrow the size that the spec states, or both.
"""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

from encodercad.advice.cost import Cost
from encodercad.advice.moves import Move, follow, moves_on
from encodercad.advice.trials import Changes, Sacrifice, Trial, Trials
from encodercad.checks.result import Report
from encodercad.spec import Spec
from encodercad.spec.document import Document

MOST_CURES, MOST_MOVES = 3, 5
FOR_EACH_SORT, WITHOUT_PROGRESS, AFTER_A_CURE = 0.5, 0.3, 0.07
"""Shares of the kind's `most_verdicts`, after which the search for one sort of cure ends. The second holds at a
shortfall of 1, and grows as a cure comes near."""
EACH_MOVE, EACH_PLACE, OWN_SEARCH = 0.35, 0.08, 0.8
"""How much later a move is tried: for each move that led to its design, for each that the failures name before it,
and if it starts the kind's own search, which is slow."""
LEAST_PROGRESS = 0.1
"""A change that mends nothing is worth building on if it closes this share of the way to the limits."""


class Suggestion(NamedTuple):
    """`changes` go by dotted key. `cost` says in a line what they do to size and margin."""

    changes: Changes
    cost: str


def suggest(
    document: Document, report: Report | None, keep: Collection[str], before_trial: Callable[[], None] = lambda: None
) -> list[Suggestion]:
    """Up to three suggestions, the best first. A design that passes gets none.

    Args:
        document: The spec as written, with its data files read.
        report: Its report, or None if its keys were refused.
        keep: The keys that may not change.
        before_trial: Called before each design is checked.
    """
    if report and report.passed:
        return []
    trials = Trials(document, report, keep, before_trial)
    search = _Search(trials)
    for sacrifice in (Sacrifice.NOTHING, Sacrifice.DUTY, Sacrifice.SIZE, Sacrifice.BOTH):
        search.run(sacrifice)
        if search.cures and sacrifice != Sacrifice.DUTY:
            break
    # If some give up nothing, only those are shown. Else the best of each sort come first.
    costs = sorted((Cost(cure, trials) for cure in search.cures), key=lambda each: each.rank)
    best_of_sort = {each.sacrifice: each for each in reversed(costs)}.values()
    shown = [each for each in costs if not each.sacrifice] or sorted(costs, key=lambda each: each not in best_of_sort)
    return [Suggestion(each.cure.changes, each.text()) for each in shown[:MOST_CURES]]


class _Search:
    def __init__(self, trials: Trials) -> None:
        self.cures: list[Trial] = []
        self._trials = trials
        self._queue: dict[Move, float] = {}
        """The moves that are still to be tried, and how late."""
        self._depths: dict[Spec, int] = {}
        """How many moves have led to each design."""
        self._has_searched = False
        for trial in [trials.start] if trials.start else map(trials.run, trials.ways_out({})):
            self._consider(trial, depth=0)

    def run(self, sacrifice: Sacrifice) -> None:
        """Try the moves that give up just this, the likeliest first, for as long as they bring a cure nearer."""
        trials, most = self._trials, self._trials.guide.most_verdicts
        patience = limit = trials.work + FOR_EACH_SORT * most
        nearest = math.inf
        while trials.work < min(limit, patience) and (move := self._next_move(sacrifice)):
            del self._queue[move]
            self._has_searched |= move.starts_a_search
            useful = [trial for trial in follow(move, trials) if _is_progress(move.start, trial)]
            if best := min(useful, key=lambda trial: (trial.shortfall, Cost(trial, trials).rank), default=None):
                self._consider(best, self._depths[move.start.spec] + 1)
                if best.shortfall < (1 - LEAST_PROGRESS) * nearest or move.starts_a_search:
                    nearest = min(nearest, best.shortfall)
                    patience = trials.work + most * (WITHOUT_PROGRESS / math.sqrt(nearest) if nearest else AFTER_A_CURE)

    def _next_move(self, sacrifice: Sacrifice) -> Move | None:
        """It adds to no cure, and the kind's own search runs only once, while there is no cure."""
        for move in sorted(self._queue, key=self._queue.__getitem__):
            keys = {*move.start.changes, *move.keys}
            if self._trials.sacrifice(keys) != sacrifice or any(cure.changes.keys() <= keys for cure in self.cures):
                continue
            if not (move.starts_a_search and (self._has_searched or self.cures)):
                return move
        return None

    def _consider(self, trial: Trial | None, depth: int) -> None:
        """Keep a trial that passes. Queue the moves on one that fails."""
        if trial is None or trial.spec in self._depths:
            return
        self._depths[trial.spec] = depth
        if trial.report.passed:
            cure = self._simplified(trial)
            is_new = all(cure.changes.keys() != other.changes.keys() for other in self.cures)
            if is_new and all(map(self._trials.may_change, cure.changes)):
                self.cures.append(cure)
        elif depth < MOST_MOVES:
            moves = moves_on(trial, self._trials)
            if trial.searched:
                # Go on with what the kind's own search chose written out, so that it need not search in every trial.
                self._consider(self._trials.run(trial.changed(trial.searched)), depth)
                queued = [move.remedy for move in self._queue]
                moves = [move for move in moves if move.remedy.settings and move.remedy not in queued]
            for place, move in enumerate(moves):
                lateness = math.log1p(trial.shortfall) + EACH_MOVE * depth + EACH_PLACE * place
                self._queue[move] = lateness + OWN_SEARCH * move.starts_a_search

    def _simplified(self, cure: Trial) -> Trial:
        """The cure without each change that it passes without, with no further warning."""
        trials = self._trials
        autos = {key: "auto" for key in cure.searched if key in cure.changes}
        searched = {*autos, *(trials.start.searched if trials.start else ())}
        # The kind's own search is slow, so what it chose is written out meanwhile, and goes back to auto at the end.
        simple = trials.run(cure.changed(cure.searched)) or cure
        for key in cure.changes:
            if key not in searched and (rest := simple.without({key})):
                simple = _if_as_good(trials.run(rest), simple)
        return _if_as_good(trials.run(autos | simple.without(searched)), cure if cure.searched else simple)


def _if_as_good(trial: Trial | None, cure: Trial) -> Trial:
    """The trial, if it passes with no warning that the cure lacks; else the cure."""
    return trial if trial and trial.report.passed and set(trial.warned_rules) <= set(cure.warned_rules) else cure


def _is_progress(before: Trial, after: Trial) -> bool:
    """Whether a change has mended a rule, or come nearer to the limits."""
    if before.is_laid_out and not after.is_laid_out:
        return False
    gain = before.shortfall - after.shortfall
    return bool(before.misses.keys() - after.misses.keys()) or gain >= LEAST_PROGRESS * sum(before.misses.values())
