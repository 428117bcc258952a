"""A spreadsheet budget's cells as figures, divisors and units."""

from __future__ import annotations

import math
import re
from dataclasses import field
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from uncbudget.errors import BudgetError
from uncbudget.reading.numbers import THOUSANDS_OR_DECIMAL, leading_number
from uncbudget.reading.tables.cells import Marks
from uncbudget.reading.tables.grid import SheetNotes
from uncbudget.reading.text import Text, plain
from uncbudget.records import frozen
from uncbudget.rounding import place_of
from uncbudget.tasks.importers.spreadsheet.units import (
    FRACTION,
    is_known,
    is_unit_text,
    standard_unit,
)
from uncbudget.tasks.importers.spreadsheet.words import says_relative
from uncbudget.units.parser import UnitSystem

Row: TypeAlias = list[Text]
NOTHING = ("", "-", "--", "—", "――", "―", "/", "n/a", "na", "n.a.")
SIZES = ("value", "u", "contribution")
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}
# Covers a divisor typed as 1.73.
_RELATIVE_SLACK = 2e-3
_DECIMAL = r"(\d{1,9}(?:[.,]\d{1,17})?)"
_ROOT = re.compile(
    rf"=?(?:{_DECIMAL} ?[*×·x]? ?)?(?:(?:√|sqrt|root|wurzel|racine|ra[ií]z|根号|ルート) ?"
    rf"\(?{_DECIMAL}\)?|{_DECIMAL}\^\(?(?:0?[.,]5|1/2)\)?)(?: ?[=≈(].*)?",
    re.IGNORECASE,
)
_STATED_K = re.compile(rf"(?<![A-Za-z])k ?p? ?[=≈] ?{_DECIMAL}|\b([123]) ?(?:σ|sigma)")
_SYMBOLS = ("y", "u", "U", "c", "k", "a", "x", "v", "ui", "uc")
_UNIT_IN_HEADER = re.compile(
    r"\[([^\]]+)\]|【([^】]+)】|\(((?:[^()]|\([^()]*\))+)\)"
    r"|(?:±|/|,| in| en)\s*([^()\[\]]+)$|(%|ppm)"
)


class Figure(NamedTuple):
    number: Decimal  # with its written digits
    unit: str = ""

    @property
    def size(self) -> float:
        return abs(float(self.number))

    @property
    def step(self) -> float:
        """One unit of the last written digit."""
        return 10.0 ** max(-300, min(300, place_of(self.number)))

    def agrees(self, computed: float, slack: float = 0) -> bool:
        """Whether it may be this number, rounded either way."""
        allowed = self.step + slack + _RELATIVE_SLACK * abs(computed)
        return abs(self.size - abs(computed)) <= allowed


class Divisor(NamedTuple):
    number: float
    slack: float  # how far from an exact root its digits let it be
    text: str


@frozen
class Sheet:
    above: list[Row]
    headers: Row
    rows: list[Row]
    marks: Marks
    notes: SheetNotes
    roles: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)  # other columns that fit a role
    unit_columns: dict[str, int] = field(default_factory=dict)  # by the role that they serve
    second_divisor: int | None = None  # one that the sheet divides by as well, such as √n

    def cell(self, row: Row, role: str) -> Text:
        column = self.roles.get(role)
        return row[column] if column is not None else Text("", row[0].place)

    def has(self, row: Row, role: str) -> bool:
        return self.cell(row, role).lower() not in NOTHING

    def name(self, row: Row) -> Text:
        columns = (self.roles["source"], *self.rivals.get("source", ()))
        found = next((row[column] for column in columns if row[column]), row[columns[0]])
        return Text(" ".join(found.split()), found.place)

    def figure(self, row: Row, role: str) -> Figure | None:
        """The cell's number, with the unit that the cell, a unit column or the header gives."""
        found = figure_in(self.cell(row, role), self.marks)
        if found is None or found.unit:
            return found
        return found._replace(unit=self.unit_beside(row, role))

    def unit_beside(self, row: Row, role: str) -> str:
        own = row[self.unit_columns[role]] if role in self.unit_columns else ""
        if own.lower() not in NOTHING:
            return standard_unit(own)
        if role in ("value", "u", "estimate") and not self.header_unit(role):
            return standard_unit(self.cell(row, "unit")) if self.has(row, "unit") else ""
        return self.header_unit(role)

    def header_unit(self, role: str) -> str:
        if role not in self.roles:
            return ""
        header = self.headers[self.roles[role]]
        is_relative = role in ("u", "contribution") and says_relative(header)
        return unit_in_header(header) or (FRACTION if is_relative else "")

    def divisor(self, row: Row) -> Divisor | None:
        first = divisor_in(self.cell(row, "divisor"), self.marks)
        if self.second_divisor is None or row[self.second_divisor].lower() in NOTHING:
            return first
        second = divisor_in(row[self.second_divisor], self.marks)
        if not self.has(row, "divisor") or second is None:
            return second
        if first is None or second.number == 1:
            return first
        return Divisor(first.number * second.number, 1e-12, f"{first.text} × {second.text}")


def figure_in(cell: Text, marks: Marks) -> Figure | None:
    """A number with nothing after it but a unit. `0.1 % + 2 mV` and `3–8 %` are text."""
    text = re.sub(r"^(±|\+/?-|[=≈'])\s*", "", plain(cell).strip("* "))
    has_decimal_comma = marks.semicolons or marks.comma_elsewhere
    if has_decimal_comma and THOUSANDS_OR_DECIMAL.match(text) and "." not in text:
        text = text.replace(",", ".", 1)
    try:
        found = leading_number(text, cell.place)
    except BudgetError:
        if THOUSANDS_OR_DECIMAL.fullmatch(text):
            raise  # 1,234 is surely a number, but which?
        return None
    if found is None:
        return None
    unit = standard_unit(_STATED_K.sub("", found[1]).removesuffix("()"))
    return Figure(found[0], unit) if not unit or is_unit_text(unit) else None


def is_figure(cell: Text) -> bool:
    """Before the decimal mark is known."""
    return bool(re.search(r"\d", cell)) and figure_in(cell, Marks(semicolons=True)) is not None


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def stated_k(text: str) -> Decimal | None:
    """From `Normal (k=2)` or `2σ`."""
    found = _STATED_K.search(plain(text))
    return _decimal(found[1] or found[2]) if found else None


def divisor_in(cell: Text, marks: Marks) -> Divisor | None:
    text = plain(cell)
    if root := _ROOT.fullmatch(text):
        number = float(_decimal(root[1] or "1")) * math.sqrt(_decimal(root[2] or root[3]))
        return Divisor(number, 1e-12, cell) if number else None
    # No divisor is in the thousands, so the comma of 1,732 is a decimal one.
    text = re.sub(r"^k ?= ?| ?\(.*\)$", "", text).replace(",", ".")
    found = figure_in(Text(text, cell.place), marks)
    if found is None or found.unit or found.number <= 0:
        return None
    return Divisor(found.size, min(0.05, found.step), cell)


def unit_in_header(header: str) -> str:
    """The last thing in it that reads as a unit. The W of `u(W)` is a quantity, and no watt."""
    header = " ".join(plain(header[:200]).split())
    for found in reversed(list(_UNIT_IN_HEADER.finditer(header))):
        written = re.sub(r"^(±|\+/-|in |en )|,? ?k ?=.*", "", found[found.lastindex or 0].strip())
        unit = standard_unit(written)
        follows_u = re.search(r"(?<![A-Za-z])[uU]_?[icᵢ]?\($", header[: found.start() + 1])
        is_symbol = unit in _SYMBOLS or (follows_u and len(written) == 1 and written.isalpha())
        is_kind = unit in ("A", "B") and re.search(r"(?i)type? ?$", header[: found.start()])
        if not unit or is_symbol or is_kind:
            continue
        if re.match(r"9\d|\d+$|A/B", unit):  # a probability, a number or the column of types
            continue
        if found[5] and re.search(r"\d ?$", header[: found.start()]):
            continue  # the 95 % of a coverage probability
        is_scale = re.fullmatch(r"H[RBV]\w*|pH|Shore ?[AD]|digits?|% ?FS", unit)
        if is_known(unit) or is_scale:
            return unit
        if found[1] and UnitSystem().is_unit(unit):
            return unit
    return ""
