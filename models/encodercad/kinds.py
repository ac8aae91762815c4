"""The kinds of product. Each is a folder whose `kind.py` holds one `Kind`, imported when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from encodercad.analysis.study import Study, Surroundings
    from encodercad.checks.result import Report
    from encodercad.checks.retired import Retired
    from encodercad.export.html.page import Chapter
    from encodercad.findings import Finding
    from encodercad.model.design import Design
    from encodercad.spec import Spec
    from encodercad.spec.document import Document

KINDS = ("encoder", "gear", "gearbox", "spindle")


@dataclass(frozen=True)
class KeyGuide:
    """What a kind knows of its keys. Keys are dotted, without list indexes. A section stands for all its keys."""

    main: tuple[str, ...] = ()
    """Those that most users change. The form of `serve` shows them first."""
    blank: Mapping[str, Any] = field(default_factory=dict)
    """The least that a spec has to give, which is the form's blank start."""
    designed_from: Mapping[str, str] = field(default_factory=dict)
    """By section: the key that designs it instead. The form leaves the section out while that key is given."""
    from_files: tuple[str, ...] = ()
    """Those that hold the content of a data file. The form keeps them as they were read."""
    duty: tuple[str, ...] = ()
    """What the product must do or stand. A suggestion changes these only where a change of the design is not enough."""
    envelope: tuple[str, ...] = ()
    """The room that the product may take. A suggestion changes these last."""
    facts: tuple[str, ...] = ()
    """What was measured or is otherwise given. No suggestion changes these."""
    series: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """By the end of a key: the values to suggest. Sizes are in rising order, and materials the likeliest first."""
    searched: tuple[str, ...] = ()
    """Those that `Kind.search` chooses if they are auto."""
    chosen: Callable[[Any], Mapping[str, float]] = lambda design: {}
    """By whole key: the numbers that a design took for `auto`, where its spec does not record them."""
    most_verdicts: int = 250
    """The measure of the search for suggestions: it spends at most half of this on each sort of cure."""

    def series_of(self, key: str) -> tuple[Any, ...]:
        """The series with the longest name that ends this key; empty if there is none."""
        names = [name for name in self.series if f".{key}".endswith(f".{name}")]
        return self.series[max(names, key=len)] if names else ()


@dataclass(frozen=True)
class Kind:
    """All that shared code knows of a product. Its functions take the kind's own subclass of `Spec` or `Design`."""

    spec: type[Spec]
    design: Callable[[Any], Design]
    checks: tuple[Callable[[Any], Iterable[Finding]], ...]
    retired: tuple[Retired, ...] = ()
    """The released ids of parts and joints that have gone."""
    with_files: Callable[[Document], Document] = lambda document: document
    """Puts the content of each data file that a spec names in place of the path."""
    search: Callable[[Any], Report | None] = lambda spec: None
    """Chooses what a spec leaves to `auto` by checking several designs. None if there is nothing to choose."""
    writers: Mapping[str, Callable[[Report, Path], str | None]] = field(default_factory=dict)
    """Its own files, by their name in `--formats`. A writer uses no CAD kernel, and may return a message."""
    chapters: Callable[[Report], Iterable[Chapter]] = lambda report: ()
    """Its own chapters of `report.html`."""
    studies: Callable[[Report, Surroundings], Iterable[Study]] = lambda report, surroundings: ()
    """Its own work for `analyse`, besides the root stress of its meshes and its press fits."""
    calibrate: Callable[[Any, Path, Path, str | None, Callable[[str], None]], tuple[bool, list[str]]] | None = None
    """From a design, a log, the output folder, the log's encoding and a way to give notices: whether a correction was
    written, and what to tell the user."""
    guide: KeyGuide = field(default_factory=KeyGuide)


def deferred(name: str) -> Callable[..., Any]:
    """The function `module:function`, which is imported only when it is called. That keeps `check` quick."""
    return lambda *arguments: resolve_name(name)(*arguments)


def kind_named(name: str) -> Kind:
    kind: Kind = import_module(f"encodercad.{name}.kind").KIND
    return kind


def make_design(spec: Spec) -> Design:
    return kind_named(spec.kind).design(spec)
