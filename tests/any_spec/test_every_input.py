"""Every key of every kind, in each form that it takes, gives the same spec however it comes in.

The cases come from the kinds' models, so a new key needs no row here. Each is held against the Python interface,
which gets the plain value that the text stands for.
"""

import csv
import functools
import json
import math
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest

from encodercad import SpecError, load
from encodercad.kinds import KINDS, kind_named
from encodercad.live.form import Form
from encodercad.spec.family import Family
from encodercad.spec.fields import dotted_keys, fields_of, is_within, own_fields, value_at
from encodercad.spec.reader import kind_of, presets, read, validate, validate_content, with_settings
from encodercad.spec.syntax import spec_text, value_text

MANUAL = Path(__file__).parents[2] / "docs"
FIXED = ("format", "kind", "name")
OTHER_UNITS = {
    "mm": ("in", 25.4),
    "deg": ("arcmin", 1 / 60),
    "N": ("kN", 1e3),
    "N.m": ("N·cm", 0.01),
    "r/min": ("r/s", 60),
}
TEXTS = {"set_screw": "M3"}
"""Keys of free text have no range from which to take a value."""
NEEDS = {
    "coupon": {"process": "fdm", "coupon.tight_hole": 3.0, "coupon.pin": 5, "coupon.length": 60},
    "keyway": {"bore": 12},
    "bore_shape": {"bore": 12},
    "hand": {"helix_angle": 15},
    "herringbone": {"helix_angle": 15},
    "hub": {"bore": 4, "hub.diameter": 9},
    "pinion": {"internal": True, "teeth": 60},
}
"""By the start of a key: what makes it valid. A key that stays refused must be refused alike on every path."""


class Case(NamedTuple):
    key: str
    text: str
    value: object


def outcome(action, *arguments):
    """The spec but for its name, or the keys that it is refused for."""
    try:
        return action(*arguments).model_dump(exclude={"name"})
    except SpecError as error:
        return sorted({problem.key for problem in error.problems})


def samples(field, seen):
    """Values to try for a key, the likeliest to be valid first."""
    if field.holds in ("number", "count"):
        least, most = max(field.least, -1e3), min(field.most, 1e3)
        numbers = [each * factor for each in seen if isinstance(each, int | float) for factor in (1.25, 0.75, 1)]
        numbers += [least + share * (most - least) for share in (0.02, 0.5, 0.9)]
        rounded = (round(each) if field.holds == "count" else float(f"{each:.2g}") for each in numbers)
        return [each for each in rounded if field.least <= each <= field.most]
    if field.holds == "list":
        size = math.ceil(max(field.least, 0)) + 7
        lists = [[size, 2 * size], [size] * 3, [[size, size], [-size, -size]]]
        return [json.loads(json.dumps(each)) for each in seen if isinstance(each, tuple) and each] + lists
    return list(field.choices) or [TEXTS.get(field.key.rpartition(".")[2], "text")]


def forms(field, value):
    """The ways to write a value, each with what it stands for."""
    if field.holds != "section":
        yield value_text(value), value
    if field.holds == "number":
        with_a_comma = f"{value:.10g}".replace(".", ",")
        yield f"{with_a_comma} {field.unit}".strip(), value
        if field.unit in OTHER_UNITS:
            unit, size = OTHER_UNITS[field.unit]
            number = float(f"{value / size:.2g}")
            yield f"{number:.10g}{unit}", float(f"{number * size:.15g}")
        if field.key.endswith("module"):
            yield f"{round(25.4 / value)} DP", round(25.4 / round(25.4 / value), 12)
    if field.holds == "count" and field.key.endswith("teeth"):
        yield f"{value}T", value
    if field.holds == "choice":
        yield from ((value_text(each).upper(), each) for each in field.choices)
    if field.holds == "entry":
        yield f"{{base: {value}}}", value
    if field.holds == "list":
        yield value_text(value)[1:-1].replace("[", "(").replace("]", ")"), value
    if field.is_range and field.unit == "C":
        yield f"{value[0]:g}..{value[1]:g} °C", value
    if field.holds == "section" and field.allows_none:
        yield from (("true", True), ("false", None))
    if field.allows_auto:
        yield "Auto", "auto"
    if field.allows_none:
        yield "null", None


def with_required_keys(start, field, fields):
    """A section is given the keys that it cannot do without."""
    needs = dict(NEEDS.get(field.key.partition(".")[0], {}))
    for section in (each for each in fields if each.holds == "section" and is_within(field.key, each.key)):
        for own in own_fields(section.section):
            key = f"{section.key}.{own.key}"
            if section.section.model_fields[own.key].is_required() and value_at(start, key) is None:
                needs.setdefault(key, samples(own, [20])[0] if own.holds != "list" else samples(own, [])[-1])
    return with_settings(read(start), [f"{key}={value_text(value)}" for key, value in needs.items()]).data


@functools.cache
def cases_of(kind):
    """By the text of the base that they change."""
    model, guide = kind_named(kind).spec, kind_named(kind).guide
    listed = [read(path).data for path in presets().values() if kind_of(read(path)) == kind]
    starts = [{"kind": kind, **guide.blank}, *listed]
    resolved = [load(each).model_dump() for each in starts]
    starts_of, cases = defaultdict(list), defaultdict(list)
    for start in starts:
        fields = [each for each in fields_of(model, start) if each.key not in FIXED]
        for field in fields:
            if field.holds != "sections" and not any(is_within(field.key, key) for key in guide.from_files):
                starts_of[field].append((start, fields))
    for field, own_starts in starts_of.items():
        if not any(part.isdecimal() and part != "0" for part in field.key.split(".")):
            base, value = valid_change(field, own_starts, [value_at(each, field.key) for each in resolved])
            cases[spec_text(base)] += [Case(field.key, *form) for form in forms(field, value)]
    return cases


def valid_change(field, starts, seen):
    """A valid base, and a value that changes it. If every value is refused, the first."""
    values = samples(field, seen)[:12] if field.holds != "section" else [{}]
    valid = []
    for start, fields in starts:
        base = with_required_keys(start, field, fields)
        before = outcome(load, base)
        valid += [base] if isinstance(before, dict) else []
        for value in values if base in valid else ():
            after = outcome(load, base, {field.key: value})
            if isinstance(after, dict) and (after != before or value == {}):
                return base, value
    return (*valid, starts[0][0])[0], values[0]


def from_yaml(base, cases):
    for case in cases:
        *sections, name = case.key.split(".")
        if "0" in sections:  # `extends` cannot reach into a list, so the whole file is written
            text = spec_text(with_settings(read(base), [f"{case.key}=HERE"]).data).replace("HERE", case.text)
        else:
            lines = [f"{'  ' * depth}{key}:" for depth, key in enumerate([*sections, name])]
            text = f"extends: {base.name}\n" + "\n".join(lines) + f" {case.text}\n"
        (path := base.with_name("spec.yaml")).write_text(text, encoding="utf-8")
        yield outcome(load, path)


def from_settings(base, cases):
    document = read(base)
    return (outcome(validate, with_settings(document, [f"{case.key}={case.text}"])) for case in cases)


def from_form(base, cases):
    start = read(base)
    texts = Form.filled_from(start).texts
    for case in cases:
        kept = {key: text for key, text in texts.items() if not is_within(key, case.key)}
        yield outcome(validate, Form(start, {**kept, case.key: case.text}).document())


def table_of(cases):
    """Its first row is the base itself, since a family of which no variant is valid is refused whole."""
    keys = list(dict.fromkeys(case.key for case in cases))
    rows = [[f"v{n}", *(case.text if key == case.key else "" for key in keys)] for n, case in enumerate(cases, 1)]
    return [["name", *keys], ["v0"], *rows]


def from_table(base, path):
    family = Family(str(base), path, lambda text: None)
    return [outcome(family.spec, variant.changes) for variant in family.variants()][1:]


def from_csv(base, cases):
    with (path := base.with_name("table.csv")).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(table_of(cases))
    return from_table(base, path)


def as_typed_into_a_cell(text):
    """A spreadsheet stores numbers and truth values as such."""
    try:
        return {"true": True, "false": False}[text.lower()] if text.isalpha() else float(text)
    except (KeyError, ValueError):
        return text or None


def from_xlsx(base, cases):
    book = openpyxl.Workbook()
    for row in table_of(cases):
        book.active.append([as_typed_into_a_cell(text) for text in row])
    book.save(path := base.with_name("table.xlsx"))
    return from_table(base, path)


@pytest.mark.parametrize("kind", KINDS)
def test_every_form_of_every_key_gives_the_same_spec(kind, tmp_path):
    differences, was_valid = [], []
    for text, cases in cases_of(kind).items():
        (base := tmp_path / "base.yaml").write_text(text, encoding="utf-8")
        data = read(base).data
        meant = [outcome(load, data, {case.key: case.value}) for case in cases]
        was_valid += [isinstance(each, dict) for each in meant]
        for path in (from_yaml, from_settings, from_csv, from_xlsx, from_form):
            found = zip(cases, meant, path(base, cases), strict=True)
            differences += [(path.__name__, case.key, case.text) for case, one, other in found if one != other]
    assert not differences, "\n".join(map(str, differences))
    assert sum(was_valid) > len(was_valid) / 2  # to be refused on every path is no way to pass


def is_read(name, text):
    """Whether some key of that name takes the text. It may still need other keys, and then there are remedies."""
    for kind in KINDS:
        for key in (each for each in dotted_keys(kind_named(kind).spec) if f".{each}".endswith(f".{name}")):
            try:
                validate_content(with_settings(read({"kind": kind}), [f"{key}={text}"]))
            except SpecError as error:
                if any(each.key == key and not each.remedies for each in error.problems):
                    continue
            return True
    return False


def test_each_key_and_value_in_the_prose_of_the_manual_is_read():
    """Its whole specs are run by tests/test_docs.py."""
    lines = [line for page in MANUAL.glob("*.md") for line in page.read_text("utf-8").splitlines()]
    names = {key.rpartition(".")[2] for kind in KINDS for key in dotted_keys(kind_named(kind).spec)} - {"kind"}
    quoted = {each for line in lines if "| Refused" not in line for each in re.findall(r"`([a-z_.]+): ([^`]+)`", line)}
    settings = [(name, text) for name, text in quoted if name.rpartition(".")[2] in names]
    assert ("keyway", "true") in settings
    assert [each for each in settings if not is_read(*each)] == []
