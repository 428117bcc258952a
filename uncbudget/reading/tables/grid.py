"""Rows of text from a file, before any header is known."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from uncbudget.records import frozen

Row: TypeAlias = tuple[int, list[str]]  # its line, counted from 1, and its cells
Cell: TypeAlias = tuple[int, int]  # its line, and its column counted from 0
# No cell holds NUL, so splitting on it reads the file as one column.
ONE_COLUMN = "\0"
SPACES = " "  # columns that are aligned
DITTO = "〃"  # stands for a quote that fills a cell by itself


class Scaled(NamedTuple):
    """A number that its format shows in thousands or millions."""

    line: int
    stored: str
    shown: str


@dataclass
class SheetNotes:
    """What a workbook knows beyond the text of its cells. Complete once all rows have been read."""

    hidden_rows: set[int] = field(default_factory=set)  # by hand or by a filter
    total_rows: set[int] = field(default_factory=set)  # of tables that the sheet defines
    # Formulas that sum up cells of their own column, as =AVERAGE(B2:B9) in column B does.
    summaries: dict[Cell, str] = field(default_factory=dict)
    scaled: dict[int, Scaled] = field(default_factory=dict)  # the first in each column
    # For each column, the lines at which its number format changes, and the decimals it then shows.
    decimals: dict[int, list[tuple[int, int]]] = field(default_factory=dict)


@frozen
class Grid:
    """A file that can be split into rows in one or more ways."""

    name: str
    separators: tuple[str, ...]
    rows: Callable[[str], Iterator[Row]]
    is_workbook: bool = False
    notes: SheetNotes = field(default_factory=SheetNotes)
    unusual: tuple[str, ...] = ()  # separators to try if the usual ones find no table
