"""From YAML text to a `Document`, and from data back to text as a person would write it.

Only PyYAML's tree of nodes is used. Its constructors read `4:1` as 241, `010` as 8 and `no` as false, so here a scalar
stays text, unless it is null or a plain integer, until the type of its key says what it means.
"""

import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import yaml
from pydantic import BaseModel

from encodercad.spec.document import MOST_DEPTH, Document, KeyPath, walk
from encodercad.spec.errors import Place, Problem, SpecError, refused, shown
from encodercad.spec.numbers import bracketed, decimal_mark, thousands_doubt

MOST_NODES = 20_000
"""Keys and values in one file, with every alias counted at its full size."""
TEXT_PER_NODE = 100
"""A long text counts once more for each so many characters, or aliases of it would escape the limit."""

_TOO_DEEP = f"is nested deeper than the limit of {MOST_DEPTH} levels"
_NULLS = ("", "~", "null", "Null", "NULL")
_TEXT_TAG = "tag:yaml.org,2002:str"
_FREE_TEXT_KEYS = {"name", "source", "file", "extends", "base", "sheet", "columns"}
_BRACKETS = r"((?:- +)*(?!name:)(?:[\w.]+: +)?)([\[{\uff3b\uff5b【].*)"
_NARROW = dict(zip("\uff3b\uff3d【】\uff5b\uff5d\uff0c、\uff1a", [*"[][]{}", ", ", ", ", ": "], strict=True))
"""For each full-width mark, what YAML has in its place."""
_CJK = "[\u3040-\u9fff]"
_QUOTED_OR_WIDE = rf"""(?<![\w.])(?:"[^"]*"|'[^']*')|(?<={_CJK})[\uff0c、](?={_CJK})|([{"".join(_NARROW)}])"""


class _Loader(yaml.SafeLoader):
    def resolve(self, kind: Any, value: Any, implicit: Any) -> str:
        """A node has a tag only if one was written."""
        return ""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if not self.check_event(yaml.AliasEvent):  # YAML lets an anchor be given again, and PyYAML does not
            self.anchors.pop(self.peek_event().anchor, None)  # type: ignore[no-untyped-call]
        return super().compose_node(parent, index)


def _bare(node: yaml.Node) -> str | None:
    """The text of a scalar without quotes."""
    is_plain = isinstance(node, yaml.ScalarNode) and not node.style and node.tag != _TEXT_TAG
    return str(node.value) if is_plain else None


def parse(text: str, source: str, key: str | None = None) -> Document:
    """Parse a file's text or, given the `key` that it is for, one value such as that of a `--set`."""
    document = _Parser(source, key).document(text)
    return among_decimal_commas(document, key) if has_decimal_commas(document) else document


def as_list(value: object) -> object:
    """A list of numbers that was written without brackets, or with round ones. Raises `ValueError`."""
    if isinstance(value, list) and value and str(value[0]).startswith("("):  # YAML cuts (8,8) in two at its comma
        value = f"[{', '.join(map(str, value))}]"
    if not isinstance(value, str) or not bracketed(value).startswith("["):
        return value
    try:
        document = parse(bracketed(value), "")
    except SpecError:
        return value
    for problem in (*document.problems, *document.ambiguous_lists()):
        raise ValueError(problem.message)
    return document.data


def tidied(text: str) -> str:
    """Blanks that look like a space, and that YAML would refuse or take for a line end, become one."""
    text = re.sub("[\x85\xa0\u2009\u2028\u2029\u202f\u3000]", " ", text)
    return "\n".join(map(_tidied_line, text.split("\n")))


def _tidied_line(line: str) -> str:
    """A CJK keyboard types full-width colons, commas and brackets. Those inside a name or in quotes are kept."""
    rest = line.strip(" \t").replace("\t", " ")
    if not rest.isascii():
        rest = re.sub("(?:^|(?<= ))\uff03", "#", rest)
        rest = re.sub(r"^((?:- +)*[a-z_][a-z0-9_.]*) *\uff1a *", r"\1: ", rest)
        if brackets := re.fullmatch(_BRACKETS, rest):
            rest = brackets[1] + re.sub(_QUOTED_OR_WIDE, lambda mark: _NARROW.get(mark[1], mark[0]), brackets[2])
    indent = line.removesuffix(line.lstrip(" \t"))
    return indent + rest if rest and not rest.startswith("#") else rest


def _texts(document: Document) -> Iterator[tuple[KeyPath, str]]:
    """Each scalar that may be a number."""
    values = walk(document.data)
    return ((path, text) for path, text in values if isinstance(text, str) and _FREE_TEXT_KEYS.isdisjoint(path))


def has_decimal_commas(document: Document) -> bool:
    return any(decimal_mark(text) == "," for _, text in _texts(document))


def among_decimal_commas(document: Document, key: str | None = None) -> Document:
    """The document with a problem for each number such as 1.000, whose point may then group thousands."""
    doubts = (
        replace(document.problem(path, f"among decimal commas, {doubt}"), key=".".join((key, *path) if key else path))
        for path, text in _texts(document)
        if key not in _FREE_TEXT_KEYS and (doubt := thousands_doubt(text))
    )
    return replace(document, problems=tuple(dict.fromkeys((*document.problems, *doubts))))


def _split_at_comma(left: yaml.Node, right: yaml.Node) -> bool:
    """Whether two scalars in brackets were written like the one number `2,5`."""
    return bool(
        re.fullmatch(r"[+-]?[0-9]+", _bare(left) or "")
        and re.match(r"[0-9]", _bare(right) or "")
        and right.start_mark.index == left.end_mark.index + 1
    )


class _Parser:
    def __init__(self, source: str, key: str | None) -> None:
        self._source = source
        self._key = key
        self._places: dict[KeyPath, Place] = {(): self._place(0)}
        self._problems: list[Problem] = []
        self._count = 0

    def document(self, text: str) -> Document:
        text = tidied(text)
        try:
            roots = list(yaml.compose_all(text, _Loader))
            data = self._value(roots[0], ()) if roots else None
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position)
            raise self._stop(line, f"holds the control character U+{error.character:04X}: remove it") from None
        except RecursionError:
            raise self._stop(0, _TOO_DEEP) from None
        except SpecError:
            raise
        except (ValueError, OverflowError):  # PyYAML lets these out for an escape beyond Unicode
            raise self._stop(0, "is not valid YAML: a \\U escape is not a character") from None
        for node in roots[1:]:
            if _bare(node) != "":
                raise self._stop(node.start_mark.line, "starts a second YAML document: keep one spec in a file")
        return Document(data, self._places, tuple(self._problems))

    def _place(self, line_from_zero: int) -> Place:
        return Place(self._source, line_from_zero + 1 if self._key is None else None)

    def _stop(self, line: int, message: str) -> SpecError:
        return refused(self._place(line), message, self._key or "")

    def _complain(self, node: yaml.Node, path: KeyPath, message: str) -> None:
        key = ".".join((self._key, *path) if self._key else path)
        self._problems.append(Problem(self._place(node.start_mark.line), key, message))

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> SpecError:
        line = error.problem_mark.line if error.problem_mark else 0
        message = f"is not valid YAML: {error.problem}"
        if "'\\t'" in message:
            message = "is indented with a tab: use spaces"
        elif "expected ':'" in message and error.context_mark:
            line = error.context_mark.line
            message = "is not valid YAML: a key needs a colon and a space after it"
        elif error.context_mark and error.context_mark.line != line:
            message += f" ({error.context} that starts on line {error.context_mark.line + 1})"
        return self._stop(line, message)

    def _count_in(self, node: yaml.Node, path: KeyPath) -> None:
        """An alias counts each time that it is read, so that a limit stops a file that would grow without end."""
        self._count += 1 + (len(node.value) // TEXT_PER_NODE if isinstance(node, yaml.ScalarNode) else 0)
        too_many = f"has more than the limit of {MOST_NODES} keys and values, aliases expanded"
        if self._count > MOST_NODES or len(path) >= MOST_DEPTH:
            place = self._places.get(path[:1], self._places[()])
            raise refused(place, too_many if self._count > MOST_NODES else _TOO_DEEP, self._key or "")

    def _value(self, node: yaml.Node, path: KeyPath) -> Any:
        self._count_in(node, path)
        if node.tag not in ("", _TEXT_TAG):
            self._complain(node, path, f"has the YAML tag {shown(node.tag)}: write the value without it")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        if isinstance(node, yaml.SequenceNode):
            return self._list(node, path)
        if _bare(node) in _NULLS:
            return None
        if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", _bare(node) or ""):
            return int(node.value)
        # JSON writes a rare character as two escapes, which PyYAML leaves apart.
        return node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    def _list(self, node: yaml.Node, path: KeyPath) -> list[Any]:
        pairs = list(pairwise(node.value))
        is_spaced = any(right.start_mark.index > left.end_mark.index + 1 for left, right in pairs)
        for left, right in pairs:
            if _split_at_comma(left, right) and (is_spaced or re.match(r"0[0-9]", right.value)):
                advice = f"write {left.value}.{right.value} for one number, or {left.value}, {right.value} for two"
                self._complain(left, path, f"in a list, {left.value},{right.value} can be read in two ways: {advice}")
        for index, item in enumerate(node.value):
            self._places[(*path, str(index))] = self._place(item.start_mark.line)
        return [self._value(item, (*path, str(index))) for index, item in enumerate(node.value)]

    def _mapping(self, node: yaml.Node, path: KeyPath) -> dict[str, Any]:
        data: dict[str, Any] = {}
        lines: dict[str, int] = {}
        previous: tuple[str, yaml.Node] | None = None
        # Merged keys come first, because a mapping's own keys win over them wherever they stand.
        for key_node, value in sorted(node.value, key=lambda entry: _bare(entry[0]) != "<<"):
            self._count_in(key_node, path)
            if not isinstance(key_node, yaml.ScalarNode):
                self._complain(key_node, path, "a key must be a word, not a list or a mapping")
                continue
            key = key_node.value
            line = key_node.start_mark.line
            if previous and _bare(value) == "" and _split_at_comma(previous[1], key_node):
                data[previous[0]] = f"{_bare(previous[1])},{key}"  # {height: 2,5} can only be a decimal comma
            elif key in lines:
                self._complain(key_node, (*path, key), f"is repeated: it was first given on line {lines[key] + 1}")
            elif _bare(key_node) == "<<":
                lines[key] = line
                data |= self._merged_in(value, path)
            else:
                lines[key] = line
                self._places[(*path, key)] = self._place(line)
                data[key] = self._value(value, (*path, key))
                previous = (key, value)
        return data

    def _merged_in(self, node: yaml.Node, path: KeyPath) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for source in reversed(node.value) if isinstance(node, yaml.SequenceNode) else [node]:
            self._count_in(source, path)
            if isinstance(source, yaml.MappingNode):
                data |= self._mapping(source, path)
            else:
                self._complain(source, (*path, "<<"), "only a mapping can be merged")
        return data


class _Dumper(yaml.SafeDumper):
    """Our reader takes a number as text and reads it with its unit, so only text that reads as null needs quotes."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        one_line = self.default_flow_style or not any(isinstance(item, dict) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=one_line)


_Dumper.add_representer(list, _Dumper.represent_list)
_Dumper.add_implicit_resolver("tag:yaml.org,2002:null", re.compile(f"({'|'.join(_NULLS)})$"), None)


def spec_text(data: Mapping[str, Any]) -> str:
    """The content of a spec file."""
    return yaml.dump(_as_text(data), Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=120)


def value_text(value: Any) -> str:
    """One line, as `--set` reads it."""
    text = yaml.dump(
        _as_text(value), Dumper=_Dumper, default_flow_style=True, allow_unicode=True, sort_keys=False, width=sys.maxsize
    )
    return text.strip().removesuffix("\n...")


def _as_text(node: Any) -> Any:
    if isinstance(node, BaseModel):
        return _as_text(node.model_dump(mode="json"))
    if isinstance(node, Mapping):
        return {key: _as_text(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [_as_text(item) for item in node]
    if isinstance(node, bool):
        return str(node).lower()
    if isinstance(node, float) and abs(node) >= 1e6 and float(f"{node:.2e}") == node:
        return re.sub(r"\.?0*e\+0*", "e", f"{node:.2e}")  # 7e8, as a life is written
    if isinstance(node, float):
        return f"{node:.15g}"
    return None if node is None else str(node)
