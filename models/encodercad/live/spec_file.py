"""The file of `serve FILE`: it is read again for each reload of the page, and Save writes the changed keys to it.

Every other character stays as it is. A YAML library that writes the whole file again would reformat it, and drop the
comments that follow a deleted key.
"""

import codecs
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from encodercad.live.form import Form, FormError
from encodercad.spec.decoding import Decoded, decode
from encodercad.spec.document import Document
from encodercad.spec.errors import SpecError
from encodercad.spec.reader import extending, read, read_named, validate_content, with_files
from encodercad.spec.syntax import parse, spec_text, tidied, value_text

_CHANGED = "{} has changed on disk, so nothing was saved. Load the page again: your edits will be put on top of it."
_NOT_EDITABLE = "These changes cannot be written into {} as it is laid out, so nothing was saved. Download the spec."

_Edit = tuple[int, int, str]
"""A text that takes the place of the characters from a start to an end."""


@dataclass(frozen=True)
class SpecFile:
    """`encoding` is the user's, for a file that is not Unicode."""

    path: Path
    encoding: str | None

    def read(self) -> tuple[Document, str]:
        """The spec as it is now, and its revision, which changes with the file and with those that it names."""
        content = self.path.read_bytes()
        document = with_files(read(self.path, self.encoding))
        return document, hashlib.sha256(content + ascii(document.data).encode()).hexdigest()

    def save(self, texts: Mapping[str, str], revision: str) -> None:
        """Write the form's changes, unless the file is no longer at the `revision` that the form was filled from."""
        content = self.path.read_bytes()
        start = self._read_at(revision)
        decoded = decode(content, str(self.path), self.encoding)
        own = replace(parse(decoded.text, str(self.path)), code_page=self.encoding)
        data = self._changed_data(own, Form.filled_from(start).document(), Form(start, texts).document())
        if data == own.data:
            return
        if self.path.suffix.casefold() == ".json":
            text = json.dumps(data, indent=2, ensure_ascii=False) + "\n"
        elif not (text := _edited_text(decoded.text, own.data, data)):
            raise FormError(_NOT_EDITABLE.format(self.path.name))
        self._replace_content(_encoded_alike(text, content, decoded), revision)

    def _read_at(self, revision: str) -> Document:
        with suppress(SpecError):
            document, present = self.read()
            if present == revision:
                return document
        raise FormError(_CHANGED.format(self.path.name))

    def _changed_data(self, own: Document, before: Document, after: Document) -> dict[str, Any]:
        """What the file itself has to hold, so that with all it extends it gives the spec `after`."""
        wanted = validate_content(after).model_dump(mode="json")
        base = read_named(own, "extends", lambda _: None) if "extends" in own.data else replace(own, data={})
        inherited = {key: value for key, value in base.data.items() if key != "name"}
        data = _with_changes(own.data, inherited, before.data, after.data, wanted)
        # A section of the base can show through where the file had a word in its place.
        whole = with_files(extending(base, replace(own, data=data)))
        if validate_content(whole).model_dump(mode="json") | {"name": wanted["name"]} != wanted:
            raise FormError(_NOT_EDITABLE.format(self.path.name))
        return data

    def _replace_content(self, content: bytes, revision: str) -> None:
        """The file is either the old one or the new one, whenever this stops. A link stays a link."""
        target = self.path.resolve()
        target.open("r+b").close()  # a rename would get round a file's write protection
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".encodercad-") as scratch:
            draft = Path(scratch) / target.name
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            shutil.copymode(target, draft)
            self._read_at(revision)
            draft.replace(target)


def _with_changes(own: Any, inherited: Any, before: Any, after: Any, defaults: Any) -> dict[str, Any]:
    """A section of the file, with what differs between `before` and `after`.

    A key that was cleared goes. If it would then be inherited, it gets its default instead. Sections change key by
    key, but a catalogue entry with a `base` replaces an inherited one whole.
    """
    section = dict(own) if isinstance(own, dict) else {}
    inherited = inherited if isinstance(inherited, dict) else {}
    for key in before | after:
        old, new, default = before.get(key), after.get(key), defaults.get(key)
        if old == new:
            continue
        if new is None and key not in inherited:
            section.pop(key, None)
        elif all(isinstance(each, dict) and "base" not in each for each in (old, new or {}, default)):
            section[key] = _with_changes(section.get(key), inherited.get(key), old, new or {}, default)
        else:
            section[key] = default if new is None else new
    return section


def _encoded_alike(text: str, old_content: bytes, old: Decoded) -> bytes:
    """The text with the line ends and the encoding of the old file, or in UTF-8 if that encoding lacks a character."""
    if "\r\n" in old_content.decode(old.encoding):
        text = text.replace("\n", "\r\n")
    try:
        return text.encode("utf-8-sig" if old_content.startswith(codecs.BOM_UTF8) else old.encoding)
    except UnicodeEncodeError:
        return text.encode("utf-8")


def _edited_text(text: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    """The text of a spec file, changed so that it holds `new`. Empty if that would lose a comment or another value.

    An entry that goes becomes a comment, so that its own comment is kept.
    """
    for candidate in _candidates(text.removesuffix("\n") + "\n", old, new):
        with suppress(SpecError):
            reread = parse(candidate, "")
            held, wanted = (yaml.load(spec_text(each), yaml.BaseLoader) for each in (reread.data, new))  # 5 is "5"
            if not reread.problems and held == wanted:
                return candidate
    return ""


def _candidates(text: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """From the smallest change to the largest. Tidying mends the tabs and wide punctuation that YAML refuses."""
    for source in (text, tidied(text)):
        with suppress(yaml.YAMLError):
            root = yaml.compose(source, yaml.BaseLoader)
            if root and (edits := _edits(source, root, old, new)) is not None:
                for start, end, replacement in reversed(edits):
                    source = source[:start] + replacement + source[end:]
                yield source
    if "#" not in text:
        yield spec_text(new)


def _edits(text: str, node: yaml.Node, old: Any, new: Any) -> list[_Edit] | None:
    """What turns a node that holds `old` into `new`, from the top down. None if it cannot be changed in place."""
    if old == new:
        return []
    if isinstance(node, yaml.MappingNode) and not node.flow_style and isinstance(new, Mapping) and new:
        return _entry_edits(text, node, old, new)
    if isinstance(node, yaml.SequenceNode) and isinstance(new, list) and len(new) == len(old):
        items = [_edits(text, *each) for each in zip(node.value, old, new, strict=True)]
        return None if None in items else [edit for edits in items for edit in edits or ()]
    start, end = node.start_mark.index, node.end_mark.index
    if start == end or "\n" in text[start:end]:
        return None
    return [(start, end, value_text([new])[1:-1])]  # in a form that may also stand between brackets


def _entry_edits(text: str, node: yaml.MappingNode, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[_Edit]:
    """The edits of a mapping that has each entry on its own line."""
    indent = " " * node.value[0][0].start_mark.column
    edits = []
    for key_node, value_node in node.value:
        key = key_node.value
        end = _end_of_line(text, value_node)
        if key not in old:  # a merge key
            continue
        if key in new and (in_place := _edits(text, value_node, old[key], new[key])) is not None:
            edits += in_place
            continue
        start = key_node.start_mark.index
        replacement = "# " + text[start:end].replace(f"\n{indent}", f"\n{indent}# ")
        if key in new:
            replacement += _entry_lines(key, new[key], indent)
        edits.append((start, end, replacement))
    end = _end_of_line(text, node)
    return edits + [(end, end, _entry_lines(key, new[key], indent)) for key in new if key not in old]


def _entry_lines(key: str, value: Any, indent: str) -> str:
    """Each line has its line break before it."""
    return "".join(f"\n{indent}{line}" for line in spec_text({key: value}).splitlines())


def _end_of_line(text: str, node: yaml.Node) -> int:
    """Where the last line of a node ends, after its comment."""
    while isinstance(node, yaml.CollectionNode) and not node.flow_style:
        node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
    return text.index("\n", node.end_mark.index - 1)
