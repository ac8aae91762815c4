"""Makes one variant, in a worker's process."""

import errno
import faulthandler
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from encodercad import api
from encodercad.checks.gears.strength import CONTACT_STRESS, ROOT_STRESS
from encodercad.checks.groups import badness
from encodercad.checks.result import Report
from encodercad.export import chosen_formats, export, report_json
from encodercad.export.folder import read_manifest
from encodercad.export.kernel import require_kernel
from encodercad.export.summary import groups_at
from encodercad.export.tables import write_csv
from encodercad.family.jobs import BomLine, FamilyError, Job, Outcome, Problem, Result, Verdict, raised
from encodercad.findings import Rule
from encodercad.model import size
from encodercad.model.design import Design, Instance
from encodercad.model.part_numbers import module_number, part_number
from encodercad.spec import Spec
from encodercad.spec.fields import overridden_values

_DISK_TROUBLE = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


def make(job: Job, store: Path, scratch: Path) -> Outcome:
    """`store` holds the parts that variants share. Raises `FamilyError` for what would hit every variant."""
    # This watchdog needs no interpreter lock, so it ends a hang inside the kernel too, and says where it was.
    faulthandler.dump_traceback_later(job.timeout, exit=True)
    try:
        report = api.verdict(job.spec)
        files = {"report.json": report_json(report).encode()} if job.check_only else _files(report, store, scratch)
        return Outcome(_result(job.spec, report), files)
    except Exception as error:
        if isinstance(error, ImportError) or (isinstance(error, OSError) and error.errno in _DISK_TROUBLE):
            raise FamilyError(f"{job.spec.name}: {error}") from error
        return raised(error)
    finally:
        faulthandler.cancel_dump_traceback_later()


def _files(report: Report, store: Path, scratch: Path) -> dict[str, bytes]:
    require_kernel()
    from encodercad.export.geometry import keep_to_one_core
    from encodercad.family.part_store import provide

    keep_to_one_core()
    parts = report.design.parts
    provide([part.shape for part in parts], store)
    scratch.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=scratch) as out:
        folder = export(report, Path(out), chosen_formats(None), force=False, progress=print, notice=print)
        names = list(read_manifest(folder) or ())
        if report.passed:
            names.append("part_numbers.csv")
            write_csv(folder / names[-1], ("part", "part_number"), ((part.name, part_number(part)) for part in parts))
        return {name: (folder / name).read_bytes() for name in names}


def _result(spec: Spec, report: Report) -> Result:
    failure = next((f"{check.id}: {check.message}" for check in report.checks if check.status == "fail"), "")
    warnings = sum(check.status == "warn" for check in report.checks)
    lines = tuple(_lines(report.design)) if report.passed else ()
    problems = [
        Problem(level=worst.level, title=worst.title, text=worst.text, advice=worst.advice, badness=badness(worst))
        for worst, *_ in groups_at(report, "fail") + groups_at(report, "warn")
    ]
    notices = list(overridden_values(spec, report.design.spec))
    modules = {line.module: line.module_number for line in lines}
    verdict: Verdict = "pass" if report.passed else "fail"
    return Result(verdict, failure, warnings, figures_of(report), lines, modules, problems, notices)


def figures_of(report: Report) -> dict[str, float]:
    """Those of `FIGURES` that the report of this kind has."""
    design = report.design
    values = report.values
    margins = (number for id, number in values.items() if id.startswith("decode_margin."))
    found = {
        "life_rev": values.get("bearing.life"),
        "clearance_mm": values.get("least_clearance"),
        "decode_margin_deg": min(margins, default=None),
        "backlash_deg": values.get("backlash.output_max"),
        "runout_um": values.get("runout.predicted"),
        "contact_margin": _least_safety(report, CONTACT_STRESS),
        "root_margin": _least_safety(report, ROOT_STRESS),
    }
    if design.instances:
        found |= {"diameter_mm": size.diameter(design), "length_mm": size.length(design), "mass_g": size.mass(design)}
    return {key: float(f"{each:.6g}") for key, each in found.items() if each is not None and math.isfinite(each)}


def _least_safety(report: Report, rule: Rule) -> float | None:
    """The smallest ratio of limit to value, among the checks of this rule."""
    checks = (each for each in report.checks if each.rule is rule)
    return min((each.limit / each.value for each in checks if each.value and each.limit), default=None)


def _lines(design: Design) -> Iterator[BomLine]:
    modules: dict[str, list[Instance]] = {}
    for instance in design.instances:
        modules.setdefault(instance.module, []).append(instance)
    parts = {part.name: part for part in design.parts}
    for module, instances in modules.items():
        number = module_number(instances)
        for name, quantity in Counter(each.part.name for each in instances).items():
            part = parts[name]
            source = "made" if part.made else "bought"
            grams = float(f"{part.mass:.3g}")
            details = (part.title, quantity, source, part.material.name, part.designation or "", grams)
            yield BomLine(module, number, part_number(part), name, *details)
