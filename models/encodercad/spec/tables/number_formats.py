"""What a workbook shows for a value: the number formats of ECMA-376, part 1, 18.8.31.

A format can add a unit that the stored value lacks, and can scale the value. Rounding is not followed: a cell that
shows 0.13 for 0.125 is 0.125. openpyxl gives only the format's text, and does not apply it.
"""

import re
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne

from encodercad.spec.errors import shown
from encodercad.spec.numbers import ExactNumber
from encodercad.spec.tables.cells import Unreadable
from encodercad.spec.units import quantities_of

_BETWEEN_DIGITS = r"""[.,/ 1-9]|e[+-]|\\[ '\xa0]|[_*].|" \""""
_NUMBER = re.compile(rf"(?i)general|g/通用格式|g/標準|@|\.?[0#?](?:(?:{_BETWEEN_DIGITS})*[0#?])*(?:/[0-9]+)?[.,]*")
_TOKEN = re.compile(rf'(?is)"[^"]*"?|\\.|[_*].|\[[^\]]*\]|{_NUMBER.pattern.removeprefix("(?i)")}|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*([+-]?[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?)\]")
_COMPARE = {"<": lt, "<=": le, "=": eq, ">": gt, ">=": ge, "<>": ne}
_USUAL_CONDITIONS = ([None], [(">=", 0), None], [(">", 0), ("<", 0), None])
"""The conditions in a format of one, two or three sections that have none of their own."""
_COLOUR = re.compile(r"(?i)\[(black|blue|cyan|green|magenta|red|white|yellow|color ?[0-9]+)\]")
_MINUS = "-−▲△"


class _Section:
    """The part of a format for one range of values. `before` and `after` are the text round the `digits`."""

    digits = before = after = ""
    scale = 1.0

    def __init__(self, tokens: list[str]) -> None:
        self.condition = next(((each[1], float(each[2])) for each in map(_CONDITION.fullmatch, tokens) if each), None)
        self.is_coloured = any(map(_COLOUR.fullmatch, tokens))
        numbers = [index for index, token in enumerate(tokens) if _NUMBER.fullmatch(token)]
        if len(numbers) != 1:  # it shows no number, or one that is cut in two
            return
        before = "".join(map(_literal, tokens[: numbers[0]])).strip()
        if before != "-" or set(tokens[numbers[0]]) != {"?"}:  # accounting formats pad their dash
            self.digits = tokens[numbers[0]]
            self.before = before
            self.after = "".join(map(_literal, tokens[numbers[0] + 1 :])).strip()
            thousands = self.digits.removeprefix(self.digits.rstrip(".,")).count(",")
            self.scale = 100.0 ** tokens.count("%") / 1000**thousands


def shown_number(value: float, number_format: str) -> str:
    """The number with the sign and the unit that the cell shows, or an `Unreadable` if that is in doubt."""
    sections = [each for each in _sections(number_format) if each.digits != "@"][:3] or [_Section(["0"])]
    try:
        return ExactNumber(_with_text(value, sections))
    except ValueError as fault:
        cause = f"holds {value:.15g}, but its format {shown(number_format)} {fault}: give the cell the format General"
        return Unreadable.because(f"{value:.15g}", cause)


def shown_text(text: str, number_format: str) -> str:
    """A text cell with what its format adds, as in `@" in"`."""
    section = next((each for each in _sections(number_format) if each.digits == "@"), None)
    return f"{section.before}{text} {section.after}".strip() if section else text


def adds_text(number_format: str) -> bool:
    return any(each.before or each.after or each.scale != 1 for each in _sections(number_format))


def _with_text(value: float, sections: list[_Section]) -> str:
    for section, usual in zip(sections, _USUAL_CONDITIONS[len(sections) - 1], strict=True):
        condition = section.condition or usual
        if condition is None or _COMPARE[condition[0]](value, condition[1]):
            break
    else:
        raise ValueError("hides it")
    section = section if section.digits or value else sections[0]  # a dash may stand for zero
    if not section.digits:
        raise ValueError("hides it")
    before, after = section.before, section.after
    if value < 0 and section is not sections[0]:  # these sections show the size, and mark the sign themselves
        has_mark = any(mark in before + after[:1] + after[-1:] for mark in f"{_MINUS}(")
        if not (has_mark or section.is_coloured or section.condition or sections[0].condition):
            raise ValueError("hides its sign")
    if value <= 0:
        before, after = before.strip(f"{_MINUS}± "), after.strip(f"{_MINUS} ")
    if "(" in before and ")" in after and value < 0:
        before, after = before.replace("(", "", 1).strip(), "".join(after.rsplit(")", 1)).strip()
    if not after and before not in ("m", "M") and quantities_of(before.strip("[]: ")):  # M 0.4 is a module
        before, after = "", before.strip("[]: ")
    if re.fullmatch(r"\(.*\)|\[.*\]", after):
        after = after[1:-1]
    if re.match(r"[.,]?[0-9]", after) or re.search(rf"[0-9.,]$|^[{_MINUS}]$", before):
        raise ValueError("shows it as another number")
    if section.scale < 1 and not after:
        raise ValueError("shows it in thousands")
    gap = " " if after and after[0] not in ":%" else ""
    return f"{before.removesuffix('+')}{value * section.scale:.15g}{gap}{after}"


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_Section, parts))


def _literal(token: str) -> str:
    """The text that a token shows."""
    if token.startswith("[$"):  # a currency's symbol, which may be any text, and then a locale
        return token[2:-1].partition("-")[0]
    if token.startswith("\\"):
        return token[1:]
    return "" if token[0] in "_*[" else token.strip('"')
