"""The bill of materials, and the tolerance chains that go with it."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from encodercad.export.tables import Cell, write_csv, write_workbook
from encodercad.export.triangles import mesh_of
from encodercad.model.design import Design, Instance, Part
from encodercad.model.part_numbers import part_number

_HEADER = ("item", "part", "title", "quantity", "module", "made_or_bought", "material", "designation", "mass_each_g")
_CHAIN_HEADER = ("chain", "link", "nominal_mm", "lower_mm", "upper_mm")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_READ_AS_A_VALUE = re.compile(rf"true|false|(?=.*\d)(?:[\d\W年月日]|e|[ap]m|{_MONTH})+", re.IGNORECASE)


class BomRow(NamedTuple):
    """`item` is the number in the part's balloon. `module` lists every sub-assembly that has the part."""

    item: int
    part: Part
    quantity: int
    module: str

    @property
    def mass(self) -> float:
        """Of one, in g, as its solid is drawn and to the 0.5 % of its mesh."""
        return mesh_of(self.part.shape).volume * self.part.material.density / 1000


def bom_rows(design: Design) -> tuple[BomRow, ...]:
    """In the order of `design.parts`."""
    uses: dict[str, list[Instance]] = {}
    for instance in design.instances:
        uses.setdefault(instance.part.name, []).append(instance)
    return tuple(
        BomRow(item, part, len(uses[part.name]), ", ".join(dict.fromkeys(each.module for each in uses[part.name])))
        for item, part in enumerate(design.parts, 1)
    )


def consumables(design: Design) -> list[tuple[str, str]]:
    """What assembly uses up: the kind of each, and what to order."""
    adhesives = dict.fromkeys(bond.adhesive for bond in design.bonds)
    found = [("Adhesive", f"{each.name}, such as {each.example}") for each in adhesives]
    return found + [("Grease", each.name) for each in dict.fromkeys(design.greases)] + [*design.consumables]


def write_bom(design: Design, folder: Path) -> None:
    """`bom.csv`, and `bom.xlsx`, which also has the part numbers, the consumables and the tolerance chains.

    Scripts read each quantity of the CSV file as a number. So it has the consumables only where it is a shopping list
    with supplies, as one pack of each. What is not in the model has a mass of 0.
    """
    rows = bom_rows(design)
    orders = [(each.name, each.title, each.quantity, each.designation) for each in design.supplies]
    orders += [(title.lower(), title, 1, order) for title, order in consumables(design) if design.supplies]
    supplies: list[tuple[Cell, ...]] = [
        (item, name, title, quantity, "supplies", "bought", "", order, 0)
        for item, (name, title, quantity, order) in enumerate(orders, len(rows) + 1)
    ]
    write_csv(folder / "bom.csv", _HEADER, [*(_cells(row, as_words) for row in rows), *supplies])
    numbered = [(*_cells(row, str), part_number(row.part)) for row in rows]
    numbered += [(*cells, None) for cells in supplies[: len(design.supplies)]]
    numbered += [
        (None, None, title, "as needed", None, "bought", None, order, None, None)
        for title, order in consumables(design)
    ]
    parts = ((*_HEADER, "part_number"), numbered)
    write_workbook(folder / "bom.xlsx", {"Bill of materials": parts, "Tolerances": (_CHAIN_HEADER, _links(design))})


def _cells(row: BomRow, as_text: Callable[[str], str]) -> tuple[Cell, ...]:
    part = row.part
    source = ("made" if part.made else "bought", as_text(part.material.name), as_text(part.designation or ""))
    return (row.item, part.name, part.title, row.quantity, row.module, *source, float(f"{row.mass:.3g}"))


def as_words(name: str) -> str:
    """Quotes do not stop a spreadsheet from taking 618/6 for a date or 304 for a number. A word in front does."""
    return f"type {name}" if _READ_AS_A_VALUE.fullmatch(name.strip()) else name


def write_tolerances(design: Design, folder: Path) -> None:
    if design.chains:
        write_csv(folder / "tolerances.csv", _CHAIN_HEADER, _links(design))


def _links(design: Design) -> Iterator[tuple[Cell, ...]]:
    """The tolerance chains, link by link."""
    for chain in design.chains:
        yield from ((chain.id, link.name, link.nominal, link.lower, link.upper) for link in chain.links)
        lower, upper = chain.least - chain.nominal, chain.most - chain.nominal
        yield chain.id, "total, worst case", chain.nominal, lower, upper
        likely = ((lower + upper) / 2 + side * chain.root_sum_square for side in (-1, 1))
        yield chain.id, "total, root sum square", chain.nominal, *likely
