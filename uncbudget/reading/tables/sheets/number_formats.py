"""What a number format does to the meaning of a number (ECMA-376 part 1, 18.8.31).

Rounding, colours and padding change only its looks, and are ignored.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

# `_x` leaves a gap as wide as x, and `*x` fills the cell with x: neither is text.
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([+-]?[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?)\]")
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
# Text that would read as more of the number: 000, E-3, x10^3. 1/min is a unit.
_MORE_NUMBER = re.compile(r"(?!1/\D)[\d.,]|[eE][+-]?\d|[x×*·] ?10")
_UNIT_SIGNS = "%‰°℃℉′″'\""
# After a scaled number these say "thousand" or "million", and not kelvin or molar.
_MAGNITUDES = {"k", "K", "M", "MM", "B", "G", "T", "mil", "Mil"}


class _Section(NamedTuple):
    """One of the parts of a format between semicolons."""

    condition: tuple[str, float] | None = None
    shows_number: bool = True
    is_date: bool = False
    is_duration: bool = False
    is_percent: bool = False
    thousands: int = 0  # each comma after the digits divides by 1000
    literal: str = ""
    width: int = 0  # to which zeros pad a whole number


def shown(
    number: int | float, code: str, dates_from_1904: bool, is_unit: Callable[[str], bool]
) -> tuple[str, str | None]:
    """The cell's text at full precision, and what it shows if that is a bare multiple of it."""
    sections = _sections(code)
    section = sections[0] if len(sections) == 1 else _section_for(number, sections)
    if section.is_date:
        return _date(number, section.is_duration, dates_from_1904), None
    if section.is_percent:
        return f"{number * 100:.15g}%", None
    text = str(number)
    if section.thousands:
        scaled = f"{Decimal(text).scaleb(-3 * section.thousands).normalize():f}"
        if section.literal and not _is_magnitude(section) and is_unit(section.literal):
            return f"{scaled} {section.literal}", None
        return text, scaled if number else None
    if section.width and isinstance(number, int):
        text = text.zfill(section.width)
    return f"{text} {section.literal}" if section.literal else text, None


def decimals_shown(code: str) -> int:
    """Those that the format fills with zeros, as 0.000 does."""
    tokens = "".join(token for token in _TOKEN.findall(code) if token[0] not in '"[\\_*')
    section, zeros = _sections(code)[0], re.search(r"\.(0+)", tokens.partition(";")[0])
    if not zeros or section.is_date or section.thousands or "e" in tokens.lower():
        return 0
    return len(zeros[1])


def _section_for(number: float, sections: tuple[_Section, ...]) -> _Section:
    """Without conditions, the sections are for positive numbers, negative ones and zero."""
    if any(section.condition for section in sections):
        chosen = next((s for s in sections if _applies(s, number)), sections[0])
    elif number < 0:
        chosen = sections[1]
    else:
        # Zero is often shown bare or as a dash, and is still in the unit of its neighbours.
        chosen = sections[0]
    if chosen.shows_number:
        return chosen
    return next((section for section in sections if section.shows_number), _Section())


def _applies(section: _Section, number: float) -> bool:
    if section.condition is None:
        return True
    sign, bound = section.condition
    return bool(_COMPARISONS[sign](number, bound))


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(_section(tokens) for tokens in parts[:3])


def _section(tokens: list[str]) -> _Section:
    conditions = [(m[1], float(m[2])) for token in tokens if (m := _CONDITION.fullmatch(token))]
    condition = conditions[0] if conditions else None
    is_duration = any(_ELAPSED.fullmatch(token) for token in tokens)
    if is_duration or any(token.lower() in ("d", "m", "y", "h", "s") for token in tokens):
        return _Section(condition, is_date=True, is_duration=is_duration)
    digits = [
        index
        for index, token in enumerate(tokens)
        if token in ("0", "#", "?") or token.lower() == "general"
    ]
    if not digits:
        return _Section(condition, shows_number=False)
    number, after = tokens[digits[0] : digits[-1] + 1], tokens[digits[-1] + 1 :]
    if after[:1] == ["/"] and "".join(after[1:2]).isdigit():  # the fixed denominator of # ?/8
        after = after[1:]
        while after and after[0].isdigit():
            after = after[1:]
    thousands = 0
    while after and after[0] in (",", "."):
        if after.pop(0) == ",":
            thousands += 1
    # `#,##0,.0` scales as `#,##0.0,` does.
    if before_point := re.search(r"[0#?](,+)\.", "".join(t for t in number if len(t) == 1)):
        thousands += len(before_point[1])
    literal = _literal(after)
    zeros = "".join(token for token in number if token[0] not in '"\\')
    width = len(zeros) if re.fullmatch("00+", zeros) else 0
    return _Section(condition, True, False, False, "%" in tokens, thousands, literal, width)


def _literal(tokens: list[str]) -> str:
    """The text after the number, if it could be a unit."""
    pieces = []
    for token in tokens:
        if token[0] == '"':
            pieces.append(token.strip('"'))
        elif token[0] == "\\":
            pieces.append(token[1:])
        elif token[0] in "_*":
            pieces.append(" ")
        elif token[0] != "[":  # a colour, a locale or a currency
            pieces.append(token)
    text = " ".join("".join(pieces).split())
    # Accountants write a negative number as (1.5) or 1.5-.
    if text.count(")") > text.count("("):
        text = text[1:] if text.startswith(")") else text.removesuffix(")")
    text = text.strip(" -")
    if _MORE_NUMBER.match(text) or not any(c.isalpha() or c in _UNIT_SIGNS for c in text):
        return ""
    return text


def _is_magnitude(section: _Section) -> bool:
    """Only a unit makes up for the scaling: 101 kN is 101 000 N, but 101 K would read as 101."""
    return section.literal in _MAGNITUDES or (section.literal == "m" and section.thousands == 2)


def _date(days: float, is_duration: bool, from_1904: bool) -> str:
    from openpyxl.utils.datetime import from_excel

    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    try:
        return date_text(from_excel(days, epoch, timedelta=is_duration))
    except (OverflowError, ValueError):
        return "#VALUE!"


def date_text(moment: object) -> str:
    return str(moment).removesuffix(" 00:00:00")
