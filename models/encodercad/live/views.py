"""What the page shows of a design. Each function runs in a worker, and is drawn with the report's own templates."""

import shutil
import tempfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from encodercad import api
from encodercad.advice import suggest
from encodercad.checks.unverified import unverified_figures
from encodercad.export import export
from encodercad.export.html.page import render
from encodercad.export.html.report import section_figure
from encodercad.export.html.scene import scene, subject_of
from encodercad.export.summary import by_rule, summary_of
from encodercad.export.triangles import mesh_of
from encodercad.live.form import form_fields
from encodercad.spec.document import Document
from encodercad.spec.fields import overridden_values, value_at
from encodercad.spec.reader import validate_content
from encodercad.spec.syntax import spec_text, value_text
from encodercad.workers import checkpoint

_PARTS = ("verdict", "warnings", "calculations")
"""The templates of a verdict. Each fills the element of the page that has its name."""


def verdict(document: Document) -> dict[str, Any]:
    """`used` is the value that each key has in the design, after defaults and `auto`."""
    spec = validate_content(document)
    report = api.verdict(spec)
    summary = summary_of(report)
    used = report.design.spec.model_dump(mode="json")
    linked = [check for group in (*summary.failures, *summary.warnings, *summary.notes) for check in group]
    context = {
        "report": report,
        "summary": summary,
        "notices": list(overridden_values(spec, report.design.spec)),
        "unverified": unverified_figures(report.design, report.checks),
        "calculations": by_rule(linked),
    }
    values = ((each.key, value_at(used, each.key)) for each in form_fields(document, used))
    return {
        "name": spec.name,
        "passed": report.passed,
        "yaml": spec_text(document.data),
        "parts": {part: render(__package__, f"{part}.html", **context) for part in _PARTS},
        "used": {key: value_text(value) for key, value in values if value is not None and not isinstance(value, dict)},
    }


def suggestions(document: Document, keep: Collection[str]) -> str:
    found = suggest(document, api.verdict(validate_content(document)), keep, checkpoint)
    texts = [{key: value_text(value) for key, value in each.changes.items()} for each in found]
    return render(__package__, "suggestions.html", suggestions=list(zip(found, texts, strict=True)), keep=keep)


def pictures(document: Document) -> str:
    report = api.verdict(validate_content(document))
    for part in report.design.parts:  # meshes are cached, so overtaken work still serves the next edit
        checkpoint()
        with suppress(Exception):  # `subject_of` meets the same error, and shows a box for the part
            mesh_of(part.shape)
    subject = subject_of(report)
    checkpoint()
    return render(__package__, "pictures.html", subject=subject, scene=scene(subject), section=section_figure(subject))


def pack(document: Document, scratch: Path) -> bytes:
    """A ZIP file of the folder that `build` writes, with the spec beside it."""
    report = api.verdict(validate_content(document))
    with tempfile.TemporaryDirectory(dir=scratch) as temporary:
        out = Path(temporary, "out")
        folder = export(report, out, None, force=False, progress=lambda _: checkpoint(), notice=lambda _: None)
        (out / f"{folder.name}.yaml").write_bytes(spec_text(document.data).encode())
        return Path(shutil.make_archive(str(out), "zip", out)).read_bytes()
