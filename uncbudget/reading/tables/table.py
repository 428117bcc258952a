"""A table as columns of text under their headers."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import field, replace
from functools import cached_property
from itertools import chain, islice

import numpy as np

from uncbudget.arrays import Indices, Mask
from uncbudget.errors import BudgetError, Place, error, listed, suggestion
from uncbudget.reading.files import Reader
from uncbudget.reading.tables.cells import (
    STRING,
    Cells,
    Marks,
    has_decimal_comma,
    starts_with_number,
)
from uncbudget.reading.tables.grid import ONE_COLUMN, SPACES, Row, SheetNotes
from uncbudget.reading.tables.header_search import (
    Header,
    find_header,
    is_comment,
    is_rule,
    likely_header,
)
from uncbudget.reading.tables.header_text import UnitWords, matching_columns, names_units
from uncbudget.reading.tables.table_files import open_grids
from uncbudget.reading.text import Text
from uncbudget.records import frozen

_ROWS_AT_ONCE = 2000  # few enough to stay in the cache of the processor


@frozen
class Table:
    name: str
    header_line: int
    headers: list[str]
    columns: list[Cells]
    lines: Indices
    separator: str
    is_workbook: bool
    words: UnitWords
    notes: SheetNotes = field(default_factory=SheetNotes)
    above: tuple[Row, ...] = ()  # the rows before the header
    units: Row | None = None  # the row of units under it
    comments: tuple[Row, ...] = ()  # lines among the data that start with #
    # For a range of cells: up to two rows above it, and the whole of its first row.
    around: tuple[Row, ...] | None = None

    def header_place(self, column: int = 0) -> Place:
        return self.place_in((self.header_line, self.headers), column)

    def row(self, row: int) -> Row:
        return int(self.lines[row]), [cells[row] for cells in self.columns]

    def as_shown(self, row: int, column: int) -> str:
        """A cell, with the trailing zeros that a workbook's number format gives it."""
        text, changes = str(self.columns[column][row]), self.notes.decimals.get(column, [])
        at = bisect_right(changes, self.lines[row], key=lambda change: change[0])
        number = re.fullmatch(r"(-?[0-9]+)\.?([0-9]*)( .*|%)?", text)
        if not (at and number and changes[at - 1][1] > len(number[2])):
            return text
        return f"{number[1]}.{number[2].ljust(changes[at - 1][1], '0')}{number[3] or ''}"

    def place(self, row: int, column: int = 0) -> Place:
        return self.place_in(self.row(row), column)

    def place_in(self, row: Row, column: int = 0) -> Place:
        line, cells = row
        between = {ONE_COLUMN: " | ", SPACES: "  "}.get(self.separator, self.separator)
        start = sum(len(cell) + len(between) for cell in cells[:column])
        return Place(self.name, line, start + 1, between.join(cells))

    def find(self, name: Text) -> int:
        found = matching_columns(self.headers, name, self.words)
        if len(found) > 1:
            raise error(
                f"the column name `{name}` is repeated: {listed(self.headers[i] for i in found)}",
                self.header_place(found[1]),
                "give each column its own name",
            )
        if not found:
            hint = suggestion(name, filter(None, self.headers), "columns")
            raise error(f"{self.name} has no column `{name}`", name.place, hint)
        return found[0]

    @cached_property
    def marks(self) -> Marks:
        sample = (cell for cells in self.columns for cell in cells[:1000])
        return Marks(self.separator == ";", has_decimal_comma(sample), self.is_workbook)

    def only(self, kept: Mask) -> Table:
        if kept.all():
            return self
        return replace(
            self, columns=[cells[kept] for cells in self.columns], lines=self.lines[kept]
        )


def read_table(
    reader: Reader,
    path: str,
    named_at: Place | None,
    names: Sequence[str],
    words: UnitWords,
    not_found: Callable[[list[str], Place], BudgetError],
    sheet: Text | None = None,
) -> Table:
    """The table whose header holds some of `names`; `not_found` words the error if none does."""
    grids = open_grids(reader, path, named_at, words, sheet)
    header = find_header(grids, names, words, path, named_at)
    if header is None:
        raise not_found(*likely_header(list(grids.values()), path))
    table = _Body(header).table(words)
    _refuse_repeated_names(table)
    _refuse_split_decimals(table, header)
    return table


class _Body:
    def __init__(self, header: Header) -> None:
        self.header, self.grid = header, header.grid
        self.headers = list(header.cells)
        while not self.headers[-1]:
            self.headers.pop()
        self.comments: list[Row] = []

    def table(self, words: UnitWords) -> Table:
        header, width = self.header, len(self.headers)
        pieces: list[list[Cells]] = [[np.array([], dtype=STRING)] for _ in self.headers]
        lines = [np.array([], dtype=np.intp)]
        body = self.grid.rows(header.separator)
        next(row for row in body if row[0] >= header.last_line)
        while batch := list(islice(body, _ROWS_AT_ONCE)):
            numbers, rows = zip(*batch, strict=True)
            lines.append(np.array(numbers, dtype=np.intp))
            if set(map(len, rows)) != {width}:
                rows = tuple(row[1] if len(row[1]) == width else self._fitted(row) for row in batch)
            cells = list(map(str.strip, chain.from_iterable(rows)))
            for index, piece in enumerate(pieces):
                piece.append(np.array(cells[index::width], dtype=STRING))
        columns = [np.concatenate(pieces.pop(0)) for _ in self.headers]
        table = Table(
            self.grid.name,
            header.line,
            self.headers,
            columns,
            np.concatenate(lines),
            header.separator,
            self.grid.is_workbook,
            words,
            self.grid.notes,
            header.above,
            header.units,
        )
        table = table.only(np.logical_or.reduce([cells != "" for cells in columns]))
        return table if self.grid.is_workbook else self._without_comments(table)

    def _fitted(self, row: Row) -> list[str]:
        """A row with more or fewer cells than the header."""
        (line, cells), width, separator = row, len(self.headers), self.header.separator
        is_text = not self.grid.is_workbook
        beyond = [cell for cell in cells[width:] if cell.strip()]
        if not "".join(cells).strip() or is_rule(cells):
            return [""] * width
        starts_as_comment = is_text and is_comment(cells[0].strip())
        if starts_as_comment and (beyond or separator == SPACES):
            self.comments.append(row)
            return [""] * width
        if separator == SPACES:
            return self._aligned(row)
        if beyond and is_text:
            hint = "give that column a name, or remove the cell"
            if separator == ",":
                hint = (
                    f"if that is a decimal comma, separate the columns with semicolons; else {hint}"
                )
            raise error(
                "this row has more cells than the header has names: "
                f"`{beyond[0]}` stands under none",
                Place(self.grid.name, line, 1, separator.join(cells)),
                hint,
            )
        return cells[:width] + [""] * (width - len(cells))

    def _aligned(self, row: Row) -> list[str]:
        """Wide numbers may leave only one space between two columns."""
        line, cells = row
        words = " ".join(cells).split()
        if len(words) != len(self.headers):
            raise error(
                f"spaces split this row into {len(cells)} cells and the header into "
                f"{len(self.headers)}, so it is unclear which belongs to which",
                Place(self.grid.name, line, 1, "  ".join(cells)),
                "put two spaces between columns and fill every cell, or separate them with tabs",
            )
        return words

    def _without_comments(self, table: Table) -> Table:
        first = table.columns[0]
        # Text that starts with one of #, /, - or = sorts in these ranges; most numbers do not.
        may_be_marked = np.flatnonzero((first < "0") | ((first >= "=") & (first < ">")))
        marks = first[may_be_marked]
        is_drawn = np.strings.startswith(marks, "--") | np.strings.startswith(marks, "==")
        is_marked = np.zeros(len(first), dtype=bool)
        is_marked[may_be_marked] = np.strings.startswith(marks, "#") | np.strings.startswith(
            marks, "//"
        )
        if not is_marked.any() and not is_drawn.any():
            return replace(table, comments=tuple(self.comments))
        marked = [row for row in np.flatnonzero(is_marked).tolist() if is_comment(first[row])]
        # Samples may be numbered #1, #2 and so on. Rows that are commented out stand among others
        # that are numbered plainly, or outnumbered by them.
        labelled = [
            row
            for row in marked
            if any(table.columns[index][row] for index in self.header.named if index)
        ]
        others = first[~is_marked]
        if len(labelled) >= len(others) and not any(map(starts_with_number, others[:100])):
            marked = sorted(set(marked) - set(labelled))
        rules = [row for row in may_be_marked[is_drawn].tolist() if is_rule(table.row(row)[1])]
        kept = np.ones(len(first), dtype=bool)
        kept[marked + rules] = False
        comments = sorted([*self.comments, *map(table.row, marked)])
        return replace(table.only(kept), comments=tuple(comments))


def _refuse_split_decimals(table: Table, header: Header) -> None:
    """`Force, kN` over `177,1` may be two columns, or one with its unit and a decimal comma."""
    if table.separator != "," or len(table.headers) != 2 or not len(table.lines):
        return
    name, unit = table.headers

    def are_split(rows: slice) -> bool:
        whole, fraction = (cells[rows] for cells in table.columns)
        return bool(np.strings.isdigit(np.strings.lstrip(whole, "-") + fraction).all())

    if are_split(slice(100)) and are_split(slice(None)) and _is_spaced_unlike_the_rows(header):
        raise error(
            f"this could be one column in {unit} with decimal commas, or two columns",
            table.header_place(),
            f"for one column write `{name} [{unit}]`; for two, remove the space after the comma",
        )


def _is_spaced_unlike_the_rows(header: Header) -> bool:
    lines = (
        cells[0] for line, cells in header.grid.rows(ONE_COLUMN) if line >= header.line and cells
    )
    return [", " in line and '"' not in line for line in islice(lines, 2)] == [True, False]


def _refuse_repeated_names(table: Table) -> None:
    seen = set()
    for index, header in enumerate(table.headers):
        # Each of several columns may have one beside it for its unit.
        if header and header in seen and not names_units(header):
            raise error(
                f"the column name `{header}` is repeated: it is given twice",
                table.header_place(index),
                "give each column its own name",
            )
        seen.add(header)
