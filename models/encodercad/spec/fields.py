"""Each key of a spec as its model describes it: what it holds, in which unit, and within which limits."""

import math
import types
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from encodercad.spec.units import Quantity

if TYPE_CHECKING:
    from encodercad.spec.catalogued import Catalogued

Holds = Literal["number", "count", "choice", "entry", "text", "list", "section", "sections"]
_HOLDS: Mapping[Any, Holds] = {float: "number", int: "count", bool: "choice", Literal: "choice", tuple: "list"}


class SpecField:
    """`key` is dotted, with the index of a list's item. Unit and limits of a list are those of its numbers."""

    def __init__(self, key: str, info: FieldInfo) -> None:
        members, notes = _unwrapped(info.annotation, *info.metadata)
        hint = item = next(each for each in members if each not in (Literal["auto"], types.NoneType))
        while get_origin(item) is tuple:
            (item, *_), notes = _unwrapped(get_args(item)[0], *notes)
        self.key = key
        self.description = info.description or ""
        self.quantity: Quantity | None = _noted(notes, "quantity", default=None)
        self.unit = self.quantity.base if self.quantity else ""
        self.least: float = _noted(notes, "ge", "gt", default=-math.inf)
        self.most: float = _noted(notes, "le", "lt", default=math.inf)
        self.allows_auto = Literal["auto"] in members
        self.allows_none = types.NoneType in members
        self.catalogue: Catalogued | None = next((note for note in notes if hasattr(note, "look_up")), None)
        self.section = item if isinstance(item, type) and issubclass(item, BaseModel) else None
        self.holds: Holds = "entry" if self.catalogue else _HOLDS.get(get_origin(hint) or hint, "text")
        if self.section:
            self.holds = "section" if item is hint else "sections"
        # A list of two figures may be written as `-40..85`.
        self.is_range = self.holds == "list" and [_unwrapped(each)[0] for each in get_args(hint)] == [[float], [float]]
        self._options = (get_args(hint) or (True, False)) if self.holds == "choice" else ()

    @property
    def choices(self) -> tuple[Any, ...]:
        """Those of a choice, or the names in the catalogue."""
        return self.catalogue.names if self.catalogue else self._options


@cache
def own_fields(model: type[BaseModel], prefix: str = "") -> tuple[SpecField, ...]:
    return tuple(SpecField(prefix + name, info) for name, info in model.model_fields.items())


def fields_of(model: type[BaseModel], data: Any, prefix: str = "") -> Iterator[SpecField]:
    """Every key at any depth, each section before its own keys. `data` says how many items a list of sections has."""
    for field in own_fields(model, prefix):
        yield field
        if field.section and field.holds == "section":
            yield from fields_of(field.section, data, f"{field.key}.")
        elif field.section and isinstance(items := value_at(data, field.key), list | tuple):
            for index in range(len(items)):
                yield SpecField(f"{field.key}.{index}", FieldInfo.from_annotation(field.section))
                yield from fields_of(field.section, data, f"{field.key}.{index}.")


@cache
def dotted_keys(model: type[BaseModel], prefix: str = "") -> Mapping[str, SpecField]:
    """Every key at any depth, without list indexes. The figures of a catalogue entry are keys too."""
    keys = {}
    for field in own_fields(model, prefix):
        keys[field.key] = field
        if inner := field.catalogue.figures if field.catalogue else field.section:
            keys |= dotted_keys(inner, f"{field.key}.")
    return keys


def without_indexes(key: str) -> str:
    return ".".join(part for part in key.split(".") if not part.isdecimal())


def value_at(data: Any, key: str) -> Any:
    """What plain data holds at a dotted key, or None."""
    for part in key.split("."):
        if isinstance(data, list | tuple):
            data = dict(zip(map(str, range(len(data))), data, strict=True))
        data = data.get(part) if isinstance(data, Mapping) else None
    return data


def is_within(key: str, outer: str) -> bool:
    """Whether a dotted key is `outer`, or one of the keys below it."""
    return f"{key}.".startswith(f"{outer}.")


def _noted(notes: list[Any], *names: str, default: Any) -> Any:
    """The first of these attributes that any annotation has."""
    return next((getattr(note, each) for note in notes for each in names if hasattr(note, each)), default)


def _unwrapped(hint: Any, *outer: Any) -> tuple[list[Any], list[Any]]:
    """The plain types that a hint allows, and all their annotations, the `outer` ones last."""
    if get_origin(hint) is Annotated:
        inner, *own = get_args(hint)
        return _unwrapped(inner, *(each for note in own for each in getattr(note, "metadata", [note])), *outer)
    if get_origin(hint) not in (Union, types.UnionType):
        return [hint], list(outer)
    members, notes = zip(*map(_unwrapped, get_args(hint)), strict=True)
    return list(chain(*members)), list(chain(*notes, outer))


def overridden_values(given: Any, used: Any, *path: str) -> Iterator[str]:
    """A notice for each value that the user gave and that the resolved spec no longer has.

    Defaults, `auto` and empty values are left to the design, so filling them in is no change.
    """
    if given is used or given is None or given == "auto":
        return
    if isinstance(given, BaseModel) and isinstance(used, BaseModel):
        for name in type(given).model_fields:
            if name in given.model_fields_set:
                yield from overridden_values(getattr(given, name), getattr(used, name), *path, name)
    elif isinstance(given, tuple) and isinstance(used, tuple) and len(given) == len(used):
        for index, pair in enumerate(zip(given, used, strict=True)):
            yield from overridden_values(*pair, *path, str(index))
    elif not (math.isclose(given, used) if isinstance(given, float) and isinstance(used, float) else given == used):
        is_coarser = path[-1] == "grade" and isinstance(given, int) and used > given
        reason = ": the process holds no finer grade" if is_coarser else ""
        yield f"{'.'.join(path)}: {_text(used)} is used in place of the {_text(given)} that was given{reason}."


def _text(value: Any) -> str:
    if value is None:
        return "nothing"
    return f"{value:g}" if isinstance(value, float) else str(getattr(value, "name", value))
