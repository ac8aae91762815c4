"""Read the data files and find entries by name.

A file is a list of `[[group]]` tables. A group with `columns` and `rows` gives one entry for each row, and its other
keys apply to them all; a group without is one entry. `aliases` are further names for an entry.
"""

import difflib
import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from encodercad.catalog.entry import Entry

EntryType = TypeVar("EntryType", bound=Entry)


class UnknownEntryError(LookupError):
    """The catalogue has no such entry. `allowed` holds the names it has, `nearest` the likeliest one or None."""

    def __init__(self, kind: str, name: str, allowed: tuple[str, ...], nearest: str | None = None) -> None:
        super().__init__(kind, name, allowed, nearest)  # all of them, so that the error can be pickled
        self.kind, self.name, self.allowed, self.nearest = kind, name, allowed, nearest

    def __str__(self) -> str:
        hint = f" Did you mean {self.nearest!r}?" if self.nearest else ""
        return f"Unknown {self.kind} {self.name!r}.{hint} Allowed: {', '.join(self.allowed)}."


@cache
def read_data(stem: str) -> dict[str, Any]:
    """The contents of one data file."""
    return tomllib.loads((Path(__file__).parent / "data" / f"{stem}.toml").read_text(encoding="utf-8"))


_LEAST_LIKENESS = 0.8
"""For a hint: one slip in five characters. Below it, the nearest name is as a rule another material or part."""


@lru_cache(maxsize=1024, typed=True)
def _key(name: str) -> str:
    """A name without what varies in writing it: case, width, spaces, hyphens, trade marks and American spelling."""
    text = re.sub("[®™]", "", str(name))  # str() because YAML reads names such as 304 and 61900 as numbers
    text = re.sub(r"[\s_\-\u2010-\u2015\u2212]", "", unicodedata.normalize("NFKC", text)).casefold()
    return text.replace("aluminum", "aluminium").replace("molded", "moulded")


def _likeliest(key: str, known: list[str]) -> str | None:
    """The known key that was probably meant. A part with another number is another size, and never a hint."""
    if re.match(r"\d", key):
        known = [each for each in known if _number(each) == _number(key)]
    same_number = [each for each in known if len(_number(key)) >= 4 and _number(each) == _number(key)]
    close = difflib.get_close_matches(key, same_number or known, n=1, cutoff=0 if same_number else _LEAST_LIKENESS)
    return close[0] if close else None


def _number(key: str) -> str:
    digits = re.search(r"\d[\d/]*", key)
    return digits[0] if digits else ""


@dataclass(eq=False)
class EntryTable(Generic[EntryType]):
    """The entries of one data file, read on first use. An error calls one a `noun`. `size` is a field in mm."""

    entry_type: type[EntryType]
    stem: str
    noun: str = ""
    size: str = "bore"

    @cached_property
    def _index(self) -> dict[str, EntryType]:
        index: dict[str, EntryType] = {}
        for group in read_data(self.stem)["group"]:
            shared = {key: value for key, value in group.items() if key not in ("columns", "rows")}
            for row in group.get("rows", [[]]):
                record = shared | dict(zip(group.get("columns", []), row, strict=True))
                aliases = record.pop("aliases", [])
                entry = self.entry_type(**record)
                index |= {_key(name): entry for name in (entry.name, *aliases)}
        return index

    @cache  # noqa: B019 (a table lasts as long as the program)
    def listed(self) -> tuple[EntryType, ...]:
        """Every entry, in the file's order."""
        return tuple(dict.fromkeys(self._index.values()))

    def get(self, name: str) -> EntryType | None:
        """The entry with this name or alias, whatever its case, spaces and hyphens."""
        return self._index.get(_key(name))

    def named(self, name: str) -> EntryType:
        if found := self.get(name):
            return found
        close = _likeliest(_key(name), list(self._index))
        nearest = self._index[close].name if close else None
        raise UnknownEntryError(self.noun, str(name), tuple(entry.name for entry in self.listed()), nearest)

    def all_sized(self, size: float) -> tuple[EntryType, ...]:
        return tuple(entry for entry in self.listed() if abs(getattr(entry, self.size) - size) < 1e-6)

    def find(self, size: float) -> EntryType | None:
        """The first entry of this size, if there is one."""
        return next(iter(self.all_sized(size)), None)

    def smallest_for(self, size: float) -> EntryType:
        """The first entry of this size or more."""
        return next(entry for entry in self.listed() if getattr(entry, self.size) >= size - 1e-9)

    def sized(self, size: float) -> EntryType:
        if found := self.find(size):
            return found
        sizes = [getattr(entry, self.size) for entry in self.listed()]
        nearest = min(sizes, key=lambda each: abs(each - size))
        raise UnknownEntryError(self.noun, f"{size:.10g}", tuple(f"{each:g}" for each in sizes), f"{nearest:g}")
