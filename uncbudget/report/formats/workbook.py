"""Sheets that are written row by row, in which text can never run as a formula."""

from __future__ import annotations

import datetime
import io
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from uncbudget import numerals
from uncbudget.errors import printable
from uncbudget.records import frozen
from uncbudget.report import figures

_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14},
    "strong": {"bold": True},
    "header": {"bold": True, "bottom": 1, "bg_color": "#DDE8F1"},
}
_LINE_LENGTH = 130


@frozen
class NumberCell:
    """Held at full precision, and shown with as many decimals as `like` has."""

    value: float
    like: str
    formula: str | None = None


def figure(value: float, formula: str | None = None) -> NumberCell:
    """Shown to four significant digits, or fewer if the rest are zeros."""
    like = min(numerals.trimmed(value), numerals.significant(value, 4), key=len)
    return NumberCell(value, like, formula)


def _number_format(number: NumberCell) -> str:
    """Excel's code for it, such as 0.00E+00."""
    is_percentage = number.like.endswith("%")
    mantissa, exponent, _ = number.like.removesuffix("%").partition("e")
    decimals = len(mantissa.partition(".")[2])
    if not (decimals or exponent or is_percentage):
        return "0" if number.like and number.value % 1 else "General"
    code = "0"
    if decimals:
        code += "." + "0" * decimals
    if exponent:
        code += "E+00"
    if is_percentage:
        code += "%"
    return code


class Book:
    """A workbook, with the cell formats and the names of sheets that it already has."""

    def __init__(self, buffer: io.BytesIO) -> None:
        self.workbook = xlsxwriter.Workbook(buffer, {"in_memory": True})
        # A fixed date, so that the same input gives the same bytes.
        self.workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self._looks: dict[tuple[str, bool, str], Any] = {}
        self._names = {"history"}  # reserved by Excel
        self.prefix = ""  # of the next sheets' names, which tells several budgets apart

    def look(self, style: str, right: bool, number_format: str = "General") -> Any:
        key = style, right, number_format
        if key not in self._looks:
            layout = {"align": "right", "indent": 0} if right else {"align": "left", "indent": 1}
            self._looks[key] = self.workbook.add_format(
                _STYLES[style] | layout | {"num_format": number_format}
            )
        return self._looks[key]

    def unique_name(self, wanted: str) -> str:
        name = base = re.sub(r"[\[\]:*?/\\']", "_", self.prefix + wanted)[:26]
        number = 1
        while name.lower() in self._names:
            number += 1
            name = f"{base} {number}"
        self._names.add(name.lower())
        return name


class SheetWriter:
    """`widths` are in characters; a negative one marks a column of numbers."""

    def __init__(self, book: Book, name: str, widths: Sequence[int]) -> None:
        self.book, self.widths = book, widths
        self.name = book.unique_name(name)
        self.rows = 0  # written so far
        self.sheet = book.workbook.add_worksheet(self.name)
        self.sheet.set_paper(9)  # A4
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, abs(width))

    def add(self, *cells: NumberCell | float | str | None, style: str = "") -> int:
        """Returns the row's number, as a formula would name it."""
        for column, cell in enumerate(cells):
            if cell == math.inf:
                self.sheet.write_string(
                    self.rows, column, figures.INFINITY, self.book.look(style, True)
                )
            elif isinstance(cell, str) and cell:
                right = style == "header" and column < len(self.widths) and self.widths[column] < 0
                # XlsxWriter would take text in <r>…</r> for its own markup.
                text = re.sub("^<r>", " <r>", printable(cell))
                self.sheet.write_string(self.rows, column, text, self.book.look(style, right))
            elif isinstance(cell, NumberCell):
                self._number(column, cell, style)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                self._number(column, figure(float(cell)), style)
        self.rows += 1
        return self.rows

    def _number(self, column: int, cell: NumberCell, style: str) -> None:
        look = self.book.look(style, True, _number_format(cell))
        if cell.formula:
            self.sheet.write_formula(self.rows, column, cell.formula, look, cell.value)
        else:
            self.sheet.write_number(self.rows, column, cell.value, look)

    def paragraph(self, text: str) -> None:
        for line in textwrap.wrap(text, _LINE_LENGTH, break_long_words=False):
            self.add(line)
