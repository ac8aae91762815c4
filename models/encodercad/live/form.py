"""The form: a field for each key of a spec, and the spec that the fields' texts give.

The page sends its whole form with each request, so the server remembers nothing between two edits.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from encodercad import catalog
from encodercad.kinds import KINDS, KeyGuide, kind_named
from encodercad.spec.document import Document
from encodercad.spec.errors import Place, shown
from encodercad.spec.fields import SpecField, fields_of, is_within, value_at
from encodercad.spec.reader import kind_of, presets, read, with_files, with_settings
from encodercad.spec.syntax import value_text

MOST_ITEMS = 50
"""The most items in a list of sections. The spec's own limit is lower, and is reported at the list."""
_FIXED_KEYS = ("format", "kind")


class FormError(ValueError):
    """A request that cannot be carried out."""


def starting_specs() -> dict[str, Document]:
    """A blank spec of each kind, then each preset, by the name that the page shows."""
    blanks = {blank_name(kind): read({"kind": kind, **kind_named(kind).guide.blank}) for kind in KINDS}
    listed = {name: read(path) for name, path in presets().items()}
    return blanks | {name: with_files(each) for name, each in listed.items() if kind_of(each) in KINDS}


def blank_name(kind: str) -> str:
    return f"new {kind}"


@dataclass(frozen=True)
class Form:
    """`texts` go by dotted key. A blank one leaves its key out, and that of a list of sections is its length."""

    start: Document
    texts: Mapping[str, str]

    @classmethod
    def filled_from(cls, start: Document) -> "Form":
        texts = {}
        for each in form_fields(start, start.data):
            value = value_at(start.data, each.key)
            if each.holds == "sections":
                texts[each.key] = str(len(value or ()))
            elif value is not None and not (each.section and isinstance(value, Mapping) and value):
                texts[each.key] = value_text(value)
        return cls(start, texts)

    @property
    def guide(self) -> KeyGuide:
        return kind_named(kind_of(self.start)).guide

    @cached_property
    def fields(self) -> dict[str, SpecField]:
        lists = {each.key: self._blank_items(each.key) for each in form_fields(self.start) if each.holds == "sections"}
        return {each.key: each for each in form_fields(self.start, lists)}

    @property
    def conditions(self) -> dict[str, tuple[str, tuple[str, ...]]]:
        """By section, the field and its texts with which the section applies. Otherwise it is hidden and left out."""
        conditions = {section: (key, ("",)) for section, key in self.guide.designed_from.items()}
        printed = tuple(each.name for each in catalog.processes() if each.printed)
        return conditions | {"coupon": ("process", printed)}

    def document(self) -> Document:
        """The spec as the form has it, not yet validated."""
        if unknown := self.texts.keys() - self.fields.keys():
            raise FormError(f"The form has no field {shown(min(unknown))}.")
        data = {key: value for key, value in self.start.data.items() if key in (*_FIXED_KEYS, *self.guide.from_files)}
        held = {key: text.strip().casefold() for key, text in self.texts.items()}
        left_out = [section for section, (key, texts) in self.conditions.items() if held.get(key, "") not in texts]
        settings = []
        for key, each in self.fields.items():
            text = self.texts.get(key, "").strip()
            if each.holds == "sections":
                text = value_text(items) if (items := self._blank_items(key)) else ""
            if text and not any(is_within(key, section) for section in left_out):
                settings.append(f"{key}={text}")
        return with_settings(Document(data, {(): Place("form")}), settings)

    def keys_in(self, section: str) -> list[SpecField]:
        """The keys right below a section, without the main fields, which stand at the top of the form."""
        own = (each for key, each in self.fields.items() if key.rpartition(".")[0] == section)
        return [each for each in own if each.section or each.key not in self.guide.main]

    def holds_a_word(self, own: SpecField) -> bool:
        """Whether a section is a field too: for `auto`, or for the `true` that switches it on with its defaults."""
        if own.holds != "section" or own.section is None:
            return False
        is_switched = own.allows_none and not any(inner.is_required() for inner in own.section.model_fields.values())
        return own.allows_auto or is_switched or bool(self.texts.get(own.key))

    def _blank_items(self, key: str) -> list[dict[str, Any]]:
        text = self.texts.get(key) or "0"
        if text not in map(str, range(MOST_ITEMS + 1)):
            raise FormError(f"The form holds at most {MOST_ITEMS} {key}.")
        return [{}] * int(text)


def form_fields(start: Document, data: Any = None) -> Iterator[SpecField]:
    kind = kind_named(kind_of(start))
    hidden = (*_FIXED_KEYS, *kind.guide.from_files)
    return (each for each in fields_of(kind.spec, data) if not any(is_within(each.key, key) for key in hidden))
