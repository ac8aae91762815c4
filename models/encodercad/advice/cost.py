"""What a cure costs: its rank among the others, and a line that tells the user."""

import math

from encodercad.advice.trials import Sacrifice, Trial, Trials
from encodercad.export.summary import least_margin, summary_of
from encodercad.findings import figure
from encodercad.model import size
from encodercad.spec.syntax import value_text

EACH_KEY, OTHER_CHOICE, NEW_WARNING = 1.0, 0.4, 0.8
"""On the scale of a number's change, the logarithm of its ratio. Another material counts as half as much again."""
SAME_SIZE = 1.02
"""A diameter that grows by no more than this factor counts as kept."""
NOTICEABLE = 0.01
"""The least change of a figure that is worth telling, as a share."""
MOST_FIGURES = 3


class Cost:
    """What a cure gives up and changes of the user's design."""

    def __init__(self, cure: Trial, trials: Trials) -> None:
        start = trials.start
        self.cure, self._start = cure, start
        self.sacrifice = trials.sacrifice(cure.changes)
        self._grows, self._new_warnings = False, []
        if start and start.is_laid_out:  # else there is nothing to compare with
            kept = SAME_SIZE * size.diameter(start.report.design)
            self._grows = cure.is_laid_out and size.diameter(cure.report.design) > kept
            self._new_warnings = [rule for rule in cure.warned_rules if rule not in start.warned_rules]
        changed = sum(EACH_KEY + _size_of_change(key, cure, start) for key in cure.changes)
        self.rank = self.sacrifice, self._grows, changed + NEW_WARNING * len(self._new_warnings)
        """The lower, the better."""

    def text(self) -> str:
        cure, start = self.cure, self._start
        sentences = ["Changes what the design has to do"] if Sacrifice.DUTY in self.sacrifice else []
        if choices := _auto_choices(cure):
            sentences.append(f"Auto takes {', '.join(choices)}")
        # A design that is too small is laid out at the size that it needs, which is not the one to compare with.
        is_too_small = Sacrifice.SIZE in self.sacrifice and not self._grows
        figures = _changed_figures(cure, None if is_too_small else start)
        sentences.append(", ".join(figures[:MOST_FIGURES]) or "Same size")
        if start and (margin := least_margin(check for check in cure.report.shown if check.rule in start.misses)):
            sentences.append(margin)
        if self._new_warnings:
            sentences.append(f"Warns of: {'; '.join(rule.title for rule in self._new_warnings)}")
        return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)


def _size_of_change(key: str, cure: Trial, start: Trial | None) -> float:
    """`auto` counts for nothing, since it goes on following the rest of the spec."""
    new = cure.changes[key]
    if new == "auto":
        return 0.0
    old = start.value(key) if start else None
    if isinstance(old, int | float) and isinstance(new, int | float) and old * new > 0:
        return abs(math.log(new / old))
    return OTHER_CHOICE


def _auto_choices(cure: Trial) -> list[str]:
    texts = []
    for key, written in cure.changes.items():
        value = cure.value(key)
        if written == "auto" and value not in ("auto", None):
            text = figure(value, 4) if isinstance(value, float) else value_text(value)
            texts.append(f"{text} for {key.rpartition('.')[2]}")
    return texts


def _changed_figures(cure: Trial, start: Trial | None) -> list[str]:
    before = {each.label: each.number for each in summary_of(start.report).figures} if start else {}
    texts = []
    for label, new, unit in summary_of(cure.report).figures:
        if label not in before:
            texts.append(f"{label.lower()} {figure(new)} {unit}".strip())
        elif not math.isclose(new, before[label], rel_tol=NOTICEABLE):
            texts.append(f"{label.lower()} from {figure(before[label])} to {figure(new)} {unit}".strip())
    return texts
