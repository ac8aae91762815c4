"""Check a design with some keys changed, and count the work."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from enum import IntFlag
from typing import Any

from encodercad import api
from encodercad.checks.result import Report
from encodercad.findings import Check
from encodercad.kinds import kind_named
from encodercad.remedies import Remedy
from encodercad.spec import Spec
from encodercad.spec.document import Document
from encodercad.spec.errors import Place, Problem, SpecError
from encodercad.spec.fields import SpecField, dotted_keys, is_within, value_at, without_indexes
from encodercad.spec.reader import kind_of, validate_content

LAYOUT_WORK, SEARCH_WORK = 0.1, 12.0
"""In verdicts: the work on a design without a layout, and on one whose kind searches for autos."""
EACH_FAILURE, NO_FIGURES, NO_LAYOUT = 0.3, 0.3, 2.0
"""What `Trial.shortfall` adds for a failed rule, for a miss that has no figures, and for a design without a layout."""
_IN_A_DECADE = (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.2, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9)
ROUND_NUMBERS = [float(f"{each}e{power}") for power in range(-7, 15) for each in _IN_A_DECADE]
"""Values that a designer would write, about a tenth apart."""
COUNTS = range(1, 2001)
EVEN_SCALES = {"C": (5.0, 50.0), "": (0.05, 1.0)}
"""By unit, for temperatures and profile shifts, whose zero is arbitrary: the step, and the change that counts as 1."""

Changes = Mapping[str, Any]
"""New values, by dotted key."""


class Sacrifice(IntFlag):
    """What a cure gives up of what the spec asks, from the least to the most."""

    NOTHING = 0
    DUTY = 1
    SIZE = 2
    BOTH = 3


def miss(check: Check) -> float:
    """How far a failed check is from its limit. A wide miss counts for less, so that it does not hide the others."""
    if check.value is None or check.limit is None or not 0 < check.value * check.limit < math.inf:
        return NO_FIGURES
    return math.asinh(abs(math.log(check.value / check.limit)))


class Trial:
    """The user's spec with `changes`, and its verdict."""

    def __init__(self, changes: Changes, spec: Spec, report: Report) -> None:
        self.changes, self.spec, self.report = changes, spec, report
        self.guide = kind_named(spec.kind).guide
        self.given = spec.model_dump(mode="json")
        """The values of the spec, with its defaults."""
        self.used = report.design.spec.model_dump(mode="json")
        """The same, with what the design chose for `auto`."""
        autos = (key for key in self.guide.searched if value_at(self.given, key) == "auto")
        self.searched = {key: self.value(key) for key in autos if self.value(key) != "auto"}
        """What the kind's own search chose for `auto`. With these values given, a trial takes one verdict."""
        self.is_laid_out = bool(report.design.instances)
        self.failures = [check for check in report.checks if check.status == "fail"]
        self.warned_rules = list(dict.fromkeys(check.rule for check in report.checks if check.status == "warn"))
        self.misses = {check.rule: miss(check) for check in sorted(self.failures, key=miss)}
        """The widest miss of each rule that fails."""
        unchecked = 0.0 if self.is_laid_out else NO_LAYOUT
        self.shortfall = sum(EACH_FAILURE + each for each in self.misses.values()) + unchecked
        """How far the design is from passing. Without a layout, most checks have not even run."""

    def value(self, key: str) -> Any:
        """The value that a key has in the design."""
        return self.guide.chosen(self.report.design).get(key, value_at(self.used, key))

    def without(self, keys: Collection[str]) -> dict[str, Any]:
        """Its changes, but for those of these keys and below them."""
        return {key: value for key, value in self.changes.items() if not is_among(key, keys)}

    def changed(self, new: Changes) -> Changes:
        """Its changes and the new ones. A key in a section that is auto brings the rest of what auto chose."""
        changes = self.without(new)
        for key in new:
            section = key.rpartition(".")[0]
            chosen = value_at(self.used, section)
            if value_at(self.given, section) == "auto" and isinstance(chosen, dict):
                changes.pop(section, None)
                changes |= {f"{section}.{inner}": value for inner, value in chosen.items()}
        return changes | dict(new)


class Trials:
    """All trials on one spec. `work` counts verdicts and not seconds, so that every machine gives the same advice."""

    def __init__(
        self, document: Document, report: Report | None, keep: Collection[str], before_trial: Callable[[], None]
    ) -> None:
        kind = kind_named(kind_of(document))
        self.guide = kind.guide
        self._fields = dotted_keys(kind.spec)
        self.work = 0.0
        self.start = Trial({}, validate_content(document), report) if report else None
        """The design as the user gave it. A refused spec has none."""
        self._document = document
        self._keep = keep
        self._before_trial = before_trial
        self._reports: dict[Spec, Report] = {self.start.spec: self.start.report} if self.start else {}

    def field(self, key: str) -> SpecField:
        return self._fields[without_indexes(key)]

    def may_change(self, key: str) -> bool:
        is_kept = any(is_within(key, kept) or is_within(kept, key) for kept in self._keep)
        return not is_kept and not is_among(key, ("coupon", *self.guide.facts, *self.guide.from_files))

    def sacrifice(self, keys: Collection[str]) -> Sacrifice:
        """What is given up when these keys change."""
        duty = Sacrifice.DUTY if any(is_among(key, self.guide.duty) for key in keys) else Sacrifice.NOTHING
        return duty | Sacrifice.SIZE if any(is_among(key, self.guide.envelope) for key in keys) else duty

    def run(self, changes: Changes) -> Trial | None:
        """The trial with these changes. If the spec refuses them, the first way out is taken too."""
        spec = self._validated(changes)
        if not isinstance(spec, Spec):
            return self.run(way) if (way := next(self.ways_out(changes), None)) else None
        return Trial(changes, spec, self._reports[spec]) if spec in self._reports else self._checked(changes, spec)

    def ways_out(self, changes: Changes) -> Iterator[Changes]:
        """Changes that the spec refuses, together with each remedy of the refusal that changes other keys."""
        problems = self._validated(changes)
        for problem in () if isinstance(problems, Spec) else problems[:1]:
            for remedy in problem.remedies:
                if all(self.may_change(key) and key not in changes for key in (remedy.key, *remedy.together_with)):
                    # A direction is followed only out of the user's own refusal, not out of one that a move caused.
                    settings = remedy.settings or (not self.start and self._least_move(remedy, problem, changes))
                    if settings:
                        yield {**changes, **settings}

    def usual_numbers(self, field: SpecField) -> list[Any]:
        """The values to suggest for a number, in rising order."""
        numbers: Iterable[Any] = COUNTS if field.holds == "count" else ROUND_NUMBERS
        if field.least < 0 and field.unit in EVEN_SCALES:
            step, _ = EVEN_SCALES[field.unit]
            counts = range(round(field.least / step), round(field.most / step) + 1)
            numbers = [round(step * count, 9) for count in counts]
        return [each for each in self.guide.series_of(field.key) or numbers if field.least <= each <= field.most]

    def _least_move(self, remedy: Remedy, refusal: Problem, changes: Changes) -> Changes:
        """The first usual value in the remedy's direction that ends the refusal, if it can without another."""
        field = self.field(remedy.key)
        values = self.guide.series_of(remedy.key) or field.choices  # a missing figure is not made up
        if remedy.direction != "change" and field.holds in ("number", "count"):
            values = tuple(self.usual_numbers(field))
        best: Changes = {}
        for value in reversed(values) if remedy.direction == "lower" else values:
            problems = self._validated({**changes, remedy.key: value})
            if isinstance(problems, Spec):
                return {remedy.key: value}
            if not best and all(each.remedies and each.key != refusal.key for each in problems):
                best = {remedy.key: value}
        return best

    def _validated(self, changes: Changes) -> Spec | tuple[Problem, ...]:
        document = self._document
        try:
            for key, value in changes.items():
                document = document.overridden(key, Document(value, {(): Place("suggestion")}))
            return validate_content(document)
        except SpecError as error:
            return error.problems

    def _checked(self, changes: Changes, spec: Spec) -> Trial | None:
        self._before_trial()
        try:
            self._reports[spec] = api.verdict(spec)
        except (ArithmeticError, LookupError, ValueError):  # a fault in a design that nobody asked for ends no search
            self.work += 1
            return None
        trial = Trial(changes, spec, self._reports[spec])
        self.work += SEARCH_WORK if trial.searched else 1 if trial.is_laid_out else LAYOUT_WORK
        return trial


def is_among(key: str, outer_keys: Iterable[str]) -> bool:
    """Whether a key is one of these, or lies below one. They may leave out its list indexes."""
    bare = without_indexes(key)
    return any(is_within(key, outer) or is_within(bare, outer) for outer in outer_keys)
