"""What a reader of any workbook format hands over."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import field
from typing import NamedTuple, TypeAlias

from uncbudget import limits
from uncbudget.errors import BudgetError, Place, error
from uncbudget.records import frozen

NO_RESULT = "formula with no saved result"
SAVE_AGAIN = "open it in a spreadsheet program and save it as .xlsx or .csv"

# Its column counted from 0, its value, its number format, and its formula or "".
# Both are in Excel's notation. Dates that are not stored as numbers are text.
StoredCell: TypeAlias = tuple[int, str | int | float, str, str]
# Its line counted from 1, whether it is hidden, and those of its cells that hold something.
StoredRow: TypeAlias = tuple[int, bool, list[StoredCell]]


class DefinedTable(NamedTuple):
    """A range that the sheet has made a table, so that formulas can name its columns."""

    name: str
    left: int
    headers: list[str]
    data: range  # of lines
    totals: range


@frozen
class StoredSheet:
    title: str
    rows: Callable[[], Iterator[StoredRow]]
    tables: list[DefinedTable] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # readings: Sheet1!$B$2:$B$9
    dates_from_1904: bool = False


def whole_if_possible(number: float) -> int | float:
    """For formats that store 7 as 7.0."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def enforce_extent(line: int, width: int, name: str) -> None:
    if line > limits.READINGS or width > limits.TABLE_COLUMNS:
        hint = "remove what lies outside the data"
        limits.enforce(line, limits.READINGS, "rows", Place(name), hint)
        limits.enforce(width, limits.TABLE_COLUMNS, "columns", Place(name, line), hint)


def enforce_unpacked(size: int, name: str) -> None:
    if size > limits.WORKBOOK_UNPACKED_BYTES:
        limits.enforce(
            size // limits.MEGABYTE,
            limits.WORKBOOK_UNPACKED_BYTES // limits.MEGABYTE,
            "MB in this workbook once it is unpacked",
            Place(name),
            "save the sheet that you need as CSV",
        )


def password_needed(name: str) -> BudgetError:
    return error(
        "this workbook is protected by a password", Place(name), f"{SAVE_AGAIN}, without a password"
    )
