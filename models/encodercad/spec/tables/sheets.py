"""From a CSV or XLSX file to rows of text, as a spreadsheet shows them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from encodercad.spec.decoding import decode, read_bytes
from encodercad.spec.errors import Place, SpecError, refused
from encodercad.spec.numbers import ExactNumber
from encodercad.spec.tables.cells import AS_TEXT, ColumnStatistic, Unreadable, trimmed, unit_in
from encodercad.spec.tables.number_formats import adds_text, shown_number, shown_text

MOST_TITLE_ROWS = 50
SPARE_ROWS = 1000
"""Rows beyond a limit on rows of data: for titles, units, totals and remarks."""
UNPACKED_PER_BYTE = 8
"""A workbook may unpack to this many times the limit on its file."""
WORKBOOK = b"PK\x03\x04"
"""The first bytes of an XLSX file."""
_FILLED_ROW = re.compile(rb"</(?:v|is)></c>(?:<c [^<>]*/>)*</row>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NOT_CALCULATED = re.compile(rb"""\b(fullCalcOnLoad=["'](1|true)|calc(Completed|OnSave)=["'](0|false))""")
_RECALCULATE = "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it again"
_STATISTIC = r"(?:_xlfn\.)?(?:SUM|AVERAGE|MAX|MIN|MEDIAN|COUNTA?|STDEV[.A-Z]*)\({0}[0-9]+:{0}[0-9]+\)"


class Row(NamedTuple):
    """Its number from 1, and its trimmed cells."""

    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    """The rows that are not empty. A CSV file has a `delimiter` and an `encoding`, and a workbook's sheet a `name`."""

    source: str
    rows: list[Row]
    delimiter: str = ""
    encoding: str = ""
    name: str = ""
    file_rows: Sequence[int] = ()
    """If the file's rows were turned into columns: the number of each."""

    def place(self, row: int, column: int | None = None) -> Place:
        if column is None:
            return Place(f"{self.source}, {'column' if self.file_rows else 'row'} {self.row_id(row)}")
        down, across = (self.column_id(column), self.row_id(row)) if self.file_rows else (row, _letters(column))
        return Place(f"{self.source}, row {down}, column {across}")

    def row_id(self, number: int) -> str:
        """What the user's spreadsheet calls this row."""
        return _letters(number - 1) if self.file_rows else str(number)

    def column_id(self, index: int) -> str:
        """What the user's spreadsheet calls this column."""
        return str(self.file_rows[index]) if self.file_rows else _letters(index)


class FileRules(NamedTuple):
    """How large a file may be, and how it is split. `too_long` is the message for one with too many rows."""

    most_mebibytes: int
    most_rows: int
    too_long: str
    delimiters: str
    """Those that cannot be in a number come first."""


def read_sheets(path: Path, code_page: str | None, rules: FileRules, fit: Callable[[Sheet], int]) -> list[Sheet]:
    """The sheets of a workbook, or a CSV file split by the first delimiter that gives its top rows the best `fit`."""
    source = str(path)
    data = read_bytes(path, rules.most_mebibytes * 1024**2)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refused(source, "is an old .xls workbook or has a password: save it as plain XLSX or CSV")
    if data.startswith(WORKBOOK):
        return workbook_sheets(data, source, rules)
    decoded = decode(data, source, code_page)
    text = decoded.text
    delimiters = rules.delimiters
    if hint := re.match(r'(?i)"?sep=(.)"?[,;]*(?=\n)', text):  # Excel's own way of saying
        text = text[hint.end() :]
        delimiters = hint[1]

    def fit_of(delimiter: str) -> int:
        top: list[Row] = []
        with suppress(SpecError):  # with the wrong delimiter, a quote may seem to be left open
            top.extend(islice(_csv_rows(text, source, delimiter), MOST_TITLE_ROWS + 10))
        return fit(Sheet(source, top, delimiter))

    best = max(delimiters, key=fit_of)
    rows = list(islice(_csv_rows(text, source, best), rules.most_rows + SPARE_ROWS + 1))
    if len(rows) > rules.most_rows + SPARE_ROWS:
        raise refused(source, rules.too_long)
    is_split = any(len(row.cells) > 1 for row in rows)
    return [Sheet(source, rows, best if is_split else "", decoded.described)]


def _csv_rows(text: str, source: str, delimiter: str) -> Iterator[Row]:
    number = 0
    try:
        for number, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1):
            # A quote that is never closed runs to the file's last line end, through whole rows.
            if cells and cells[-1].endswith("\n") and delimiter in cells[-1].strip().partition("\n")[2]:
                raise refused(f"{source}, row {number}", "has a quote that takes in the next rows")
            if any(cells := [trimmed(cell) for cell in cells]):
                yield Row(number, cells)
    except csv.Error as error:
        raise refused(f"{source}, row {number + 1}", f"is not CSV ({error}): is a quote left open?") from None


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def workbook_sheets(data: bytes, source: str, rules: FileRules) -> list[Sheet]:
    """The visible sheets, with the one that was open first."""
    import openpyxl

    try:
        has_formulas, calculated = _inspected(data, source, rules)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data)) if has_formulas else values
    except SpecError:
        raise
    except Exception as error:  # a damaged workbook raises whatever its zip or XML reader met
        raise refused(source, f"is not a sound XLSX workbook ({error}): save it again as XLSX or CSV") from None
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    visible.sort(key=lambda sheet: sheet is not values.active)
    rows = {each.title: _sheet_rows(each, formulas[each.title], calculated) for each in visible}
    return [Sheet(f"{source}, sheet {name}", rows[name], name=name) for name in rows]


def _inspected(data: bytes, source: str, rules: FileRules) -> tuple[bool, bool]:
    """Whether it has formulas, and whether their stored results are up to date.

    The raw XML is read, because loading too many rows takes far longer than a refusal may, and because openpyxl
    reports `fullCalcOnLoad` for a workbook that lacks it.
    """
    most = UNPACKED_PER_BYTE * rules.most_mebibytes
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > most * 1024**2:
            raise refused(source, f"unpacks to more than the limit of {most} MiB")
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}
    if any(len(_FILLED_ROW.findall(content)) > rules.most_rows + SPARE_ROWS for content in parts.values()):
        raise refused(source, rules.too_long)
    calculated = not any(_NOT_CALCULATED.search(parts[name]) for name in parts if name.endswith("workbook.xml"))
    return any(map(_FORMULA.search, parts.values())), calculated


def _sheet_rows(values: Any, formulas: Any, calculated: bool) -> list[Row]:
    # `iter_rows` would make every cell up to the furthest that was ever formatted.
    texts = {at: text for at, cell in formulas._cells.items() if (text := _text(values.cell(*at), cell, calculated))}
    for entry in values.conditional_formatting:
        if any(rule.dxf and rule.dxf.numFmt and adds_text(rule.dxf.numFmt.formatCode) for rule in entry.rules):
            cause = "has a conditional format that may show a unit: use a plain format, or a unit in the heading"
            inside = [at for at in texts if values.cell(*at).coordinate in entry.sqref]
            texts |= {at: Unreadable.because(texts[at], cause) for at in inside if isinstance(texts[at], ExactNumber)}
    for merged in values.merged_cells.ranges:
        # A value that is merged downwards is meant for each row, and a unit that is merged across for each column.
        if shared := texts.get((merged.min_row, merged.min_col)):
            last = merged.max_col if not isinstance(shared, ExactNumber) and unit_in(shared) else merged.min_col
            across = range(merged.min_col, last + 1)
            texts |= {(row, column): shared for row in range(merged.min_row, merged.max_row + 1) for column in across}
    rows: dict[int, list[str]] = {}
    for (row, column), text in sorted(texts.items()):
        cells = rows.setdefault(row, [])
        cells += [""] * (column - 1 - len(cells)) + [text]
    return [Row(number, cells) for number, cells in rows.items()]


def _text(cell: Any, written: Any, calculated: bool) -> str:
    value = cell.value
    is_formula = written.data_type == "f"
    has_result = value is not None or cell.data_type in ("s", "str")  # those gave empty text
    if is_formula and not (has_result and calculated):  # some writers store 0, and leave the work to the spreadsheet
        fault = "that was saved without being calculated" if has_result else "with no result"
        cause = f"is a formula {fault}: {_RECALCULATE}"
        return ColumnStatistic("=") if _sums_up(written) else Unreadable.because("formula", cause)
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        text = str(value).removesuffix(" 00:00:00")
        return Unreadable.because(text, f"the spreadsheet has turned this into the date or time {text}: {AS_TEXT}")
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        text = trimmed(str(value))
        return shown_text(text, cell.number_format) if text[-1:].isdecimal() else text
    text = shown_number(value, cell.number_format)
    return ColumnStatistic(text) if is_formula and isinstance(text, ExactNumber) and _sums_up(written) else text


def _sums_up(cell: Any) -> bool:
    """Whether a formula is a statistic of its own column, or the difference of two."""
    statistic = _STATISTIC.format(cell.column_letter)
    pattern = rf"=(ROUND\()?({statistic}(-{statistic})?|SUBTOTAL\(.*\))(,[0-9]\))?"
    return bool(re.fullmatch(pattern, re.sub(r"[$\s]", "", str(cell.value)), re.IGNORECASE))
