"""The pipeline, from a spec to its verdict and its files."""

import logging
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from encodercad.checks import run_checks
from encodercad.checks.result import Report
from encodercad.export import KERNEL_FORMATS, chosen_formats, export
from encodercad.export.background import in_background
from encodercad.export.kernel import require_kernel
from encodercad.kinds import kind_named, make_design
from encodercad.model.design import Design
from encodercad.spec import Spec
from encodercad.spec.fields import overridden_values
from encodercad.spec.reader import Source, load

if TYPE_CHECKING:
    import cadquery as cq

_log = logging.getLogger("encodercad")


class Build(NamedTuple):
    """A verdict, and the folder that holds its files."""

    report: Report
    folder: Path


def check(spec: Spec | Source) -> Report:
    """Run every check on a design. This writes nothing, and does not load the CAD kernel.

    Args:
        spec: A spec from `load`, or what `load` takes: a path, a preset's name or a mapping.

    Returns:
        The report, with `passed`, `checks` and `values`. A design that fails is a report, not an exception.

    Raises:
        SpecError: The spec is not valid.
    """
    return verdict_with_notices(spec if isinstance(spec, Spec) else load(spec), _log.warning, frozenset())


def verdict(spec: Spec) -> Report:
    """As `check`, but it logs nothing."""
    return kind_named(spec.kind).search(spec) or run_checks(make_design(spec))


def verdict_with_notices(spec: Spec, notice: Callable[[str], None], formats: frozenset[str] | None) -> Report:
    """The verdict, with a notice of each given value that the design does not keep.

    `formats` will be written next. If they need the CAD kernel, it is loaded meanwhile: that outlasts the checks.
    """
    if (formats is None or formats & KERNEL_FORMATS) and "cadquery" not in sys.modules:
        with in_background(lambda: verdict(spec)) as result:
            with suppress(ImportError):  # the writer that needs it says so, after the verdict
                require_kernel()
            report = result()
    else:
        report = verdict(spec)
    for text in overridden_values(spec, report.design.spec):
        notice(text)
    return report


def build(
    spec: Spec | Source,
    out: str | os.PathLike[str] = "exports",
    *,
    formats: Iterable[str] | None = None,
    force: bool = False,
) -> Build:
    """Check a design, then write its files to `out/<name>/`. Lengths in the files are in mm.

    Args:
        spec: As for `check`.
        out: The folder in which the design's own folder is made.
        formats: Names such as "step" and "stl"; by default all. `report.json` is always written.
        force: Write part files even if a check fails. Without it, a failed design gets only its report.

    Returns:
        The report, and the folder that was written.

    Raises:
        SpecError: The spec is not valid.
        ValueError: A format is unknown.
        OSError: The folder cannot be written.
    """
    chosen = chosen_formats(formats)
    report = check(spec)
    return Build(report, export(report, Path(out), chosen, force=force, progress=_log.debug, notice=_log.warning))


def parts(spec: Spec | Source) -> "dict[str, cq.Solid]":
    """Each different part of a design, made or bought, as a CadQuery solid.

    Args:
        spec: As for `check`.

    Returns:
        The solids by the names of their STEP files, in mm, each in its own frame with its axis on Z. They are
        copies, which you may change. A design that fails a check gives its parts too, and logs a warning.

    Raises:
        SpecError: The spec is not valid.
        ValueError: The design cannot be laid out, and so has no parts.
    """
    design = _laid_out(spec)
    from encodercad.export.cad_objects import solids_of

    return solids_of(design)


def assembly(spec: Spec | Source) -> "cq.Assembly":
    """A whole design as a CadQuery assembly, with the tree, names and colours of `assembly.step`.

    Args:
        spec: As for `check`.

    Returns:
        One sub-assembly for each module, which holds that module's parts in their places. Lengths are in mm, and
        the main axis is Z. The solids are copies, which you may change. A design that fails a check gives its
        assembly too, and logs a warning.

    Raises:
        SpecError: The spec is not valid.
        ValueError: The design cannot be laid out, and so has no parts.
    """
    design = _laid_out(spec)
    from encodercad.export.cad_objects import assembly_of

    return assembly_of(design)


def _laid_out(spec: Spec | Source) -> Design:
    report = check(spec)
    name = report.design.spec.name
    failures = [each for each in report.checks if each.status == "fail"]
    if not report.design.instances:
        raise ValueError(" ".join([f"{name} cannot be laid out.", *(each.message for each in failures)]))
    if failures:
        _log.warning("%s fails these checks: %s", name, "; ".join(dict.fromkeys(each.title for each in failures)))
    require_kernel()
    return report.design
