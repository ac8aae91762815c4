"""From a file, a preset or a mapping to a validated spec.

`read` does the slow part once. `Document.overridden` and `validate` are cheap enough for each of many variants.
"""

import logging
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from encodercad.kinds import KINDS, kind_named
from encodercad.spec.base import SPEC_FORMAT, Spec, known_format
from encodercad.spec.decoding import decode, read_bytes
from encodercad.spec.document import Document
from encodercad.spec.errors import Place, SpecError, folded, refused, shown, suggestion
from encodercad.spec.syntax import among_decimal_commas, has_decimal_commas, parse

MOST_BYTES = 256 * 1024
MOST_FILES = 16
"""The most files in one chain of `extends`."""

Source = str | os.PathLike[str] | Mapping[str, object]


def load(source: Source, overrides: Mapping[str, object] | None = None, *, encoding: str | None = None) -> Spec:
    """Read a spec from a path, a preset's name or a mapping. `overrides` maps dotted keys to values.

    `encoding`, such as "shift_jis", is that of any file that is not Unicode. How tables were read, and any encoding
    that had to be guessed, go to the logger `encodercad`. Raises `SpecError`, with every problem that was found.
    """
    document = read(source, encoding)
    for key, value in (overrides or {}).items():
        document = document.overridden(key or ".", Document(value, {(): Place("overrides")}))
    return validate(document, logging.getLogger("encodercad").warning)


def read(source: Source, encoding: str | None = None) -> Document:
    """The spec as written, merged with all that it extends."""
    if isinstance(source, Mapping):
        return _extended(Document(dict(source), {(): Place("spec")}, code_page=encoding), Path(), ())
    path = _find(os.fspath(source), Path(), Place(os.fspath(source)))
    document = _read_file(path, (), encoding)
    return document if "name" in document.data else replace(document, data={**document.data, "name": path.stem})


def read_named(document: Document, key: str, notice: Callable[[str], None]) -> Document:
    """The spec that `key` names: a path from the file in which the key was written, or a preset."""
    place = document.place_of(key)
    name = document.data[key].replace("\\", "/")
    folder = Path(place.source).parent
    stem = name.removesuffix(".yaml")
    if stem != name and preset(stem) and not os.path.lexists(folder / name):  # as after `init` of a family
        notice(f"{place}: {key}: there is no {folder / name}, so the preset {stem} is used.")
        name = stem
    return _read_file(_find(name, folder, place, key), (), document.code_page)


def kind_of(document: Document) -> str:
    """The kind as written, in lower case; empty if there is none."""
    written = document.data.get("kind")
    return folded(written) if isinstance(written, str) else ""


def split_setting(setting: str) -> list[str]:
    """The key of a `KEY=VALUE`, and its value if it has one."""
    return re.split("[=\uff1d]", setting, maxsplit=1)


def with_settings(document: Document, settings: Iterable[str]) -> Document:
    """The document after each `KEY=VALUE` of the command line."""
    values: list[tuple[str, Document]] = []
    for setting in settings:
        key, *text = split_setting(setting)
        try:
            if not text or not key.strip():
                raise refused("--set", "must be KEY=VALUE, such as gear_module.module=0.3", shown(setting))
            values.append((key, parse(text[0], "--set", key)))
        except SpecError as error:
            document = document.with_problems(*error.problems)
    commas = any(has_decimal_commas(value) for _, value in values)
    for key, value in values:
        document = document.overridden(key, among_decimal_commas(value, key) if commas else value)
    return document


def validate(document: Document, notice: Callable[[str], None] = lambda text: None) -> Spec:
    """The spec that a document describes. `notice` is told how its files were read."""
    document = with_files(document)
    for text in document.notices:
        notice(text)
    return validate_content(document)


def with_files(document: Document) -> Document:
    """The document, with the content of each data file that it names in place of the path."""
    kind = kind_of(document)
    return kind_named(kind).with_files(document) if kind in KINDS else document


def validate_content(document: Document) -> Spec:
    """As `validate`, but it opens no file: a key that still names one is refused."""
    kind = kind_of(document)
    problems = (*document.problems, *document.ambiguous_lists())
    if kind in KINDS:
        return kind_named(kind).spec.from_document(Document(document.data | {"kind": kind}, document.places, problems))
    kinds = (*KINDS, "family")
    message = f"must be one of {', '.join(kinds)}, not {shown(document.data.get('kind'))}{suggestion(kind, kinds)}"
    if kind == "family":
        message = "a family is many designs: run it with the family command"
    elif "kind" not in document.data:
        message = f"is missing: it must be one of {', '.join(KINDS)}"
    raise SpecError(document.problem(["kind"], message), *problems)


def presets() -> dict[str, Path]:
    """The file of each spec that ships with the package, by its name."""
    package = Path(__file__).resolve().parents[1]
    # A wheel holds a copy of params/; a checkout, and so an editable install, has the folder itself.
    folder = package / "presets" if (package / "presets").is_dir() else package.parents[1] / "params"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def preset(name: str) -> Path | None:
    """The file of the preset with this name, in any letter case."""
    return next((path for stem, path in presets().items() if stem.casefold() == name.casefold()), None)


def _find(name: str, folder: Path, place: Place, key: str = "") -> Path:
    """The file that `name` means: a path from `folder`, or else a preset."""
    path = folder / name
    # os.path answers False where pathlib would raise, as for a name that is too long.
    is_folder = os.path.isdir(path)  # noqa: PTH112
    if os.path.exists(path) and not is_folder:  # noqa: PTH110
        return path
    if found := preset(name):
        return found
    near = list(presets())
    with suppress(OSError, ValueError):
        near += [str(Path(name).parent / file.name) for file in sorted(path.parent.glob("*.y*ml"))]
    what = "is a folder, not a spec file or a preset" if is_folder else "is neither a file nor a preset"
    subject = f"{shown(name)} " if key else ""
    raise refused(place, f"{subject}{what}{suggestion(name, near)}; the presets are {', '.join(presets())}", key)


def _read_file(path: Path, chain: tuple[Path, ...], code_page: str | None) -> Document:
    decoded = decode(read_bytes(path, MOST_BYTES), str(path), code_page)
    notices = (f"{path}: read as {decoded.described}.",) if decoded.guessed else ()
    document = replace(parse(decoded.text, str(path)), notices=notices, code_page=code_page)
    if not isinstance(document.data, dict):
        raise document.refused("", f"must hold keys and values such as 'kind: encoder', but is {shown(document.data)}")
    return _extended(document, path.parent, (*chain, path))


def _extended(document: Document, folder: Path, chain: tuple[Path, ...]) -> Document:
    try:
        known_format(document.data.get("format", SPEC_FORMAT))
    except ValueError as error:  # nothing else can be judged in a format that is not known
        raise document.refused("format", str(error)) from None
    if "extends" not in document.data:
        return document
    name = document.data["extends"]
    if not isinstance(name, str):
        raise document.refused("extends", f"must be a path or the name of a preset, not {shown(name)}")
    # A spec written on Windows reads the same elsewhere.
    path = _find(name.replace("\\", "/"), folder, document.place_of("extends"), "extends")
    if any(path.samefile(earlier) for earlier in chain):
        raise document.refused("extends", f"makes a cycle: {' extends '.join(map(str, (*chain, path)))}")
    if len(chain) >= MOST_FILES:
        raise document.refused("extends", f"makes a chain longer than the limit of {MOST_FILES} files")
    return extending(_read_file(path, chain, document.code_page), document)


def extending(base: Document, own: Document) -> Document:
    """Both merged. The name is not inherited: a variant must not build into the folder of the spec that it extends."""
    return _without(base, "name").overridden("", _without(own, "extends"))


def _without(document: Document, key: str) -> Document:
    data = {name: value for name, value in document.data.items() if name != key}
    places = {path: place for path, place in document.places.items() if path != (key,)}
    return replace(document, data=data, places=places)
