"""A column of cells as numbers. The column as a whole decides what a comma or a point means."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from uncbudget.arrays import Array
from uncbudget.errors import BudgetError, Place, Problem
from uncbudget.reading.numbers import THOUSANDS_OR_DECIMAL, leading_number
from uncbudget.reading.text import plain
from uncbudget.records import frozen

# NumPy strings take 16 bytes a cell where Python's take 60.
Cells: TypeAlias = np.ndarray[Any, np.dtype[Any]]
STRING = np.dtypes.StringDType()
MOST_FAULTS = 1000
_CELLS_AT_ONCE = 5000

_POINT_OR_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_COMMA_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+\.[0-9]+|(?:,[0-9]{3}){2,})")
_POINT_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+,[0-9]+|(?:\.[0-9]{3}){2,})")
_COMMA_DECIMAL = re.compile(r"[+-]?[0-9 ]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_WITH_UNIT = re.compile(
    r"([+-]?[0-9.,][0-9.,' ]{0,40}?(?:[eE][+-]?[0-9]+)?) ?"
    r"((?![eE][+-]?[0-9]|[x×] ?10)(?:[^\W\d_]|[%‰°℃℉]).{0,30})"
)


_CENSORED = re.compile(
    r"(?i)[<≤].+|n\.? ?[dn]\.?|n/d|b[dq]l|bloq|(not|non)[- ]?detect(ed)?|below "
    r".*(limit|lo[dq])|未检出"
)


def cells_of(texts: Iterable[str]) -> Cells:
    return np.array(list(texts), dtype=STRING)


def has_decimal_comma(cells: Iterable[str]) -> bool:
    """Whether some cell can only be read with a decimal comma."""
    return any(
        _COMMA_DECIMAL.fullmatch(cell) and not THOUSANDS_OR_DECIMAL.fullmatch(cell)
        for cell in cells
    )


def is_number(cell: str) -> bool:
    try:
        found = leading_number(cell, None)
    except BudgetError:
        return True
    return found is not None and found[1] in ("", "%")


def is_censored(cell: str) -> bool:
    """Whether it says that a figure is below some limit. `n.a.` and `>100` do not."""
    return _CENSORED.fullmatch(plain(cell).strip()) is not None


def split_unit(cell: str) -> tuple[str, str]:
    """`0.1 kN` as its number and what follows it, if that could be a unit."""
    found = _WITH_UNIT.fullmatch(plain(cell))
    return (found[1], found[2]) if found else (cell, "")


def is_number_alone(cell: str) -> bool:
    """A number, with at most one word after it."""
    number, unit = split_unit(cell.strip())
    return is_number(number) and " " not in unit


def starts_with_number(cell: str) -> bool:
    return is_number(split_unit(cell.strip())[0])


@frozen
class Marks:
    """What the rest of a table says about its decimal mark."""

    semicolons: bool = False
    comma_elsewhere: bool = False
    typed: bool = False  # a workbook: its numbers never carry thousands marks


def _style_of(cells: Cells, marks: Marks) -> tuple[_Style, bool]:
    """And whether any cell has a comma."""
    has_comma = np.strings.find(cells, ",") >= 0
    commas = cells[has_comma] if not has_comma.all() else cells
    own_comma = has_decimal_comma(commas)
    with_more_marks = commas[
        (np.strings.find(commas, ".") >= 0) | (np.strings.count(commas, ",") > 1)
    ].tolist()
    style = _Style(
        decimal_comma=own_comma or marks.comma_elsewhere or marks.semicolons,
        point_in_doubt=(own_comma or marks.comma_elsewhere) and not marks.typed,
        comma_groups=not own_comma and any(map(_COMMA_GROUPED.fullmatch, with_more_marks)),
        point_groups=any(map(_POINT_GROUPED.fullmatch, with_more_marks)),
    )
    return style, bool(len(commas))


def plain_numbers(cells: Cells, marks: Marks) -> Array | None:
    """The numbers, if the cells hold nothing else and can be read all at once."""
    return _read_uniform(cells, *_style_of(cells, marks))


def numbers_or_nan(cells: Cells, marks: Marks) -> Array:
    """For a look at a column that may hold anything; a unit after a number is passed over."""
    found = [np.empty(0)]
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        part = cells[start : start + _CELLS_AT_ONCE]
        if (values := plain_numbers(part, marks)) is None:
            part = cells_of(split_unit(cell)[0] for cell in part.tolist())
            values = read_cells(part, marks, lambda _: Place(""), every_fault=True)[0]
        found.append(values)
    return np.concatenate(found)


def read_cells(
    cells: Cells, marks: Marks, place_of: Callable[[int], Place], every_fault: bool = False
) -> tuple[Array, dict[int, Problem]]:
    """The numbers, with NaN and a Problem for each cell that is not one."""
    style, has_comma = _style_of(cells, marks)
    values = _read_uniform(cells, style, has_comma)
    faults: dict[int, Problem] = {}
    if values is None:
        values = np.full(len(cells), np.nan)
        for index, cell in enumerate(cells):
            try:
                values[index] = style.read(cell)
            except BudgetError as failure:
                found = failure.problems[0]
                faults[index] = Problem(found.message, place_of(index), found.hint)
                if len(faults) >= MOST_FAULTS and not every_fault:
                    break
    return values, faults


def _read_uniform(cells: Cells, style: _Style, has_comma: bool) -> Array | None:
    """All cells at once, where they are plain numbers with one kind of decimal mark."""
    if style.comma_groups or style.point_groups:
        return None
    if has_comma and not style.decimal_comma:
        return None
    if (np.strings.find(cells, "_") >= 0).any():
        return None
    if style.point_in_doubt and (np.strings.find(cells, ".") >= 0).any():
        return None
    try:
        values = (np.strings.replace(cells, ",", ".") if has_comma else cells).astype(np.float64)
    except ValueError:
        return None
    return values if (np.abs(values) < 1e300).all() else None


@frozen
class _Style:
    decimal_comma: bool
    point_in_doubt: bool
    comma_groups: bool
    point_groups: bool

    def read(self, written: str) -> float:
        cell = plain(written).strip().removeprefix("'")
        if not cell:
            raise BudgetError(Problem("this cell is empty", None, "fill it in, or remove the row"))
        if "," in cell and (THOUSANDS_OR_DECIMAL.fullmatch(cell) or _COMMA_GROUPED.fullmatch(cell)):
            if self.comma_groups:
                cell = cell.replace(",", "")
            elif self.decimal_comma and cell.count(",") == 1 and "." not in cell:
                cell = cell.replace(",", ".")
        elif self.point_groups and (
            _POINT_OR_THOUSANDS.fullmatch(cell) or _POINT_GROUPED.fullmatch(cell)
        ):
            cell = cell.replace(".", "").replace(",", ".")
        elif self.point_in_doubt and _POINT_OR_THOUSANDS.fullmatch(cell):
            message = f"among decimal commas, the point in `{cell}` could be a thousands mark"
            hint = f"write {cell.replace('.', ',')} or {cell.replace('.', '')}"
            raise BudgetError(Problem(message, None, hint))
        try:
            if math.fabs(value := float(cell)) < 1e300 and "_" not in cell:
                return value
        except ValueError:
            pass
        found = leading_number(cell, None)
        if found is None or found[1]:
            hint = "correct or remove it; no value is skipped for you"
            if is_censored(written):
                hint += (
                    "; in a table of points it may stay if every output has a "
                    "`quantification_limit`"
                )
            if found is not None:
                hint = "write a number alone, or with a unit such as kN; units are case-sensitive"
            raise BudgetError(Problem(f"`{written}` is not a number", None, hint))
        return float(found[0])
