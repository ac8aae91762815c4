"""A checked design's files. The CAD kernel is imported only by a format that needs it."""

import itertools
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pydantic_core import to_json

from encodercad.checks.result import Report
from encodercad.export.background import in_background
from encodercad.export.folder import publish
from encodercad.export.kernel import require_kernel
from encodercad.kinds import KINDS, deferred, kind_named

FORMATS = ("step", "stl", "bom", "html", "guide", "drawings", "print", "tolerances")
"""The formats that all kinds share."""
KERNEL_FORMATS = frozenset(("step", "stl"))
REPORT_FILES = ("report.json", "report.html")
"""The only files that a failed design writes or replaces."""


class Step(NamedTuple):
    """What is being written now, and how many of all the steps are done."""

    name: str
    done: int
    total: int


def chosen_formats(names: Iterable[str] | None) -> frozenset[str] | None:
    """The formats that `names` mean, from a list or from text with commas. None stands for all of them.

    A format that only another kind has is allowed, and writes nothing.
    """
    if names is None:
        return None
    chosen = frozenset(name.strip().casefold() for name in (names.split(",") if isinstance(names, str) else names))
    if chosen.difference(FORMATS):
        known = dict.fromkeys((*FORMATS, *(name for kind in KINDS for name in kind_named(kind).writers)))
        if unknown := sorted(chosen - known.keys()):
            raise ValueError(f"Unknown format {', '.join(map(repr, unknown))}; the formats are {', '.join(known)}.")
    return chosen


def has_parts(report: Report, force: bool) -> bool:
    """Whether this design gets part files."""
    return (report.passed or force) and bool(report.design.instances)


def export(
    report: Report,
    out: Path,
    formats: frozenset[str] | None,
    *,
    force: bool,
    progress: Callable[[Step], None],
    notice: Callable[[str], None],
) -> Path:
    """Write `out/<name>/`, and return it. If that holds part files and the design failed, write `out/<name>.failed/`.

    `progress` is called at each step, and `notice` with each message for the user.
    """
    parts = has_parts(report, force)
    own = kind_named(report.design.spec.kind).writers if parts else {}
    possible = (*FORMATS, *own) if parts else ("html",)
    wanted = [name for name in possible if formats is None or name in formats]
    geometry = {name for name in wanted if name in KERNEL_FORMATS}
    others = [name for name in wanted if name not in geometry]
    total = len(others) + (1 + len(report.design.parts) if geometry else 0)
    done = itertools.count()

    def step(name: str) -> None:
        progress(Step(name, next(done), total))

    def write(folder: Path) -> None:
        writers: dict[str, Callable[[], str | None]] = {
            name: partial(own.get(name) or partial(_write, name), report, folder) for name in others
        }
        with ExitStack() as stack:
            for name in others:
                if (name == "drawings" or name in own) and len(wanted) > 1:  # they share no meshes
                    writers[name] = stack.enter_context(in_background(writers.pop(name)))
            if geometry:
                step("solids")
                require_kernel()
                from encodercad.export.geometry import write_geometry

                write_geometry(report.design, folder, geometry, step)
            for name, writer in writers.items():
                step(name)
                if message := writer():
                    notice(message)
        (folder / "report.json").write_bytes(report_json(report).encode("ascii"))

    return publish(out / report.design.spec.name, write, may_replace=None if parts else REPORT_FILES, notice=notice)


def _write(name: str, report: Report, folder: Path) -> None:
    """Write one of the shared formats. Its libraries are imported only now."""
    if name == "html":
        deferred("encodercad.export.html.report:write_html")(report, folder)
    elif name == "guide":
        deferred("encodercad.export.html.guide:write_guide")(report, folder)
    elif name == "bom":
        deferred("encodercad.export.bom:write_bom")(report.design, folder)
    elif name == "tolerances":
        deferred("encodercad.export.bom:write_tolerances")(report.design, folder)
    elif name == "drawings":
        deferred("encodercad.export.drawings:write_drawings")(report.design, folder)
    elif name == "print" and any(part.printed for part in report.design.parts):
        deferred("encodercad.export.printing:write_printing")(report.design, folder)


def report_json(report: Report) -> str:
    """Strict JSON in ASCII, the same for the same design. A figure that is not finite is null."""
    # The standard library indents in Python, which takes a tenth of a family's time. The fallback is for NumPy scalars.
    text = to_json(
        report.to_dict(), indent=2, ensure_ascii=True, inf_nan_mode="null", fallback=lambda each: each.item()
    )
    return text.decode() + "\n"
