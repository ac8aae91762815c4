"""What the commands show. Nothing here is read as Rich markup, because messages quote what users wrote."""

import itertools
import re
import sys
import textwrap
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.table import Table
from rich.text import Text

from encodercad.findings import LEVELS, Level

if TYPE_CHECKING:
    from encodercad.advice import Suggestion
    from encodercad.checks.result import Report

MOST_IN_FULL = 4
"""Failures or warnings past this count get only their titles, so that the verdict stays on the screen."""
MOST_PROBLEMS_SHOWN = 200
_LOG_SECONDS = 2.0
_MOST_TROUBLES_SHOWN = 50
_LABELS = {
    "pass": ("pass", "green"),
    "note": ("note", "cyan"),
    "warn": ("WARN", "bold yellow"),
    "fail": ("FAIL", "bold red"),
}
_INDENT = " " * 6
"""Lines a message up under its title."""


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Go on in silence after `| head`: Rich's own exit status 1 would read as a failed design."""
        self.quiet = True


def _console(stderr: bool = False) -> Console:
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def _plain(text: str) -> str:
    """Control characters are spelled out, so that a spec cannot steer the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def say(message: str, style: str = "", *, stderr: bool = False) -> None:
    """One line, never broken, so that its paths can be copied and searched for."""
    _console(stderr).print(Text(_plain(message), style), soft_wrap=True)


def notice(message: str) -> None:
    say(message, stderr=True)


def described(error: Exception) -> str:
    """An error in words for the user."""
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        busy = sys.platform == "win32" and isinstance(error, PermissionError)
        hint = " Close any program that has a file in the output folder open." if busy else ""
        return f"{where}{error.strerror or error}.{hint}"
    if isinstance(error, UnicodeEncodeError):
        text = error.object[error.start : error.end]
        return f"This system's encoding, {error.encoding}, has no {text!r}. Set PYTHONUTF8=1, or use another name."
    if isinstance(error, MemoryError):
        return "The machine ran out of memory."
    if isinstance(error, ImportError) or type(error).__module__.startswith("encodercad."):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    origin = f"{type(error).__name__}: {error}, at {Path(frame.filename).name}:{frame.lineno}"
    return f"encodercad met a fault of its own ({origin}). Please report it, with your spec."


def show_error(error: Exception | str) -> None:
    """A refused spec gets a line for each of its problems, and one for the remedies."""
    problems = getattr(error, "problems", ())  # importing SpecError would load pydantic, which may be what failed
    with suppress(OSError):  # stderr may be on the very disk that is full
        if not problems:
            say(f"error: {error if isinstance(error, str) else described(error)}", "red", stderr=True)
        for problem in problems[:MOST_PROBLEMS_SHOWN]:
            show_error(problem.statement)
            if problem.remedies:
                notice(f"       {problem.advice}")
        if len(problems) > MOST_PROBLEMS_SHOWN:
            show_error(f"and {len(problems) - MOST_PROBLEMS_SHOWN} more")


def show_report(report: "Report", *, everything: bool = False) -> None:
    """The verdict, the size and what to act on. With `everything`, each check and each message come before that."""
    from encodercad.export.summary import counted, number, summary_of

    summary = summary_of(report)
    if everything:
        _show_every_check(report)
    verdict, style = ("PASSED", "bold green") if report.passed else ("FAILED", "bold red")
    say(f"{report.design.spec.name} {verdict}: {summary.tally}", style)
    if summary.figures:
        say("")
        cells = [(label, Text(f"{number(value)} {unit}".strip(), "bold")) for label, value, unit in summary.figures]
        table = Table.grid(padding=(0, 3))
        for size, other in itertools.zip_longest(cells[:3], cells[3:], fillvalue=("", "")):
            table.add_row(*size, *other)
        _console().print(table)
    if everything:
        return
    in_full = (summary.failures or summary.warnings)[:MOST_IN_FULL]
    for worst, *alike in in_full:
        _show_heading(worst.level, worst.title, f" (and {len(alike)} more like it)" if alike else "")
        _show_message(worst.text, worst.advice)
    for groups in (summary.failures, summary.warnings):
        if others := [group[0] for group in groups if group not in in_full]:
            _show_heading(others[0].level, "Also")
            _show_message("; ".join(check.title for check in others))
    say("")
    notes = sum(map(len, summary.notes))
    say(f"--all lists {counted(len(report.shown), 'check')}, with {counted(notes, 'note')}.", "dim")


def _show_every_check(report: "Report") -> None:
    """The worst come last. A check's line is never broken, so that its id can be searched for."""
    from encodercad.export.summary import number

    console = _console()
    width = max((len(check.id) for check in report.shown), default=0)
    say(f"{_INDENT}{'Check':{width}} {'Value':>10} {'Limit':>10}", "bold")
    for check in sorted(report.shown, key=lambda check: LEVELS.index(check.level)):
        line = f"  {check.id:{width}} {number(check.value, 5):>10} {number(check.limit, 5):>10} {check.unit}"
        console.print(Text.assemble(_LABELS[check.level], _plain(line.rstrip())), soft_wrap=True)
        if check.level != "pass":
            _show_message(f"{check.title}. {check.text}", check.advice)
            say("")


def _show_heading(level: Level, title: str, remark: str = "") -> None:
    say("")
    _console().print(Text.assemble(_LABELS[level], "  ", (title, "bold"), remark), soft_wrap=True)


def _show_message(text: str, advice: str = "") -> None:
    """Lines break between words only, so that a key can be copied."""
    width = max(_console().width - len(_INDENT), 1)
    for paragraph, style in ((text, ""), (advice, "green")):
        for line in textwrap.wrap(_plain(paragraph), width, break_long_words=False, break_on_hyphens=False):
            say(_INDENT + line, style)


def show_suggestions(suggestions: Sequence["Suggestion"], keep: Sequence[str]) -> None:
    """Each as one line of options, which any shell takes as it stands, and what it costs."""
    from encodercad.spec.syntax import value_text

    kept = f", with {', '.join(dict.fromkeys(keep))} left as --set gave" if keep else ""
    say("")
    if not suggestions:
        say(f"No small change was found that makes it pass{kept}.", "bold")
        return
    say(f"Each of these passes every check{kept}:", "bold")
    for suggestion in suggestions:
        settings = (f"{key}={value_text(value)}" for key, value in suggestion.changes.items())
        quoted = (each if re.fullmatch(r"[\w.=+-]+", each) else f'"{each}"' for each in settings)
        say("  " + " ".join(f"--set {each}" for each in quoted), "green")
        say(f"      {suggestion.cost}")


@contextmanager
def progress(title: str) -> Iterator[Callable[[tuple[str, int, int | None]], None]]:
    """Gives a function to call with each step: its name, how many are done, and of how many if that is known.

    A terminal gets one bar on stderr, which goes when the work ends. A log or a pipe gets nothing.
    """
    console = _console(stderr=True)
    if not console.is_interactive:
        yield lambda step: None
        return
    from rich.progress import BarColumn, Progress, TextColumn

    columns = (TextColumn(title), BarColumn(), TextColumn("{task.description}", markup=False))
    # Drawn only at each step: a thread that redraws it could hold a lock just as the build forks.
    with Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda step: bar.update(task, description=_plain(step[0]), completed=step[1], total=step[2], refresh=True)


@contextmanager
def family_progress(total: int) -> Iterator[Callable[[str, str, str], None]]:
    """Gives a function to call with each variant's name, verdict and failure.

    A terminal gets a bar, and a log gets a line now and then.
    """
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    console = _console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=total)
    done, troubles, logged = 0, 0, -_LOG_SECONDS

    def ended(name: str, verdict: str, failure: str) -> None:
        nonlocal done, troubles, logged
        done, troubles = done + 1, troubles + (verdict != "pass")
        bar.advance(task)
        # Past the first few, failures are left to the summary; what is not the design's fault is always told.
        told = verdict != "pass" and (troubles <= _MOST_TROUBLES_SHOWN or verdict not in ("fail", "refused"))
        due = not console.is_interactive and (done == total or time.monotonic() - logged >= _LOG_SECONDS)
        if told or due:
            line = f"[{done}/{total}] {name}: {verdict}" + (f": {failure}" if told else "")
            console.print(Text(_plain(line), "red" if told else ""), soft_wrap=True)
            logged = time.monotonic()

    with bar if console.is_interactive else nullcontext():
        yield ended
