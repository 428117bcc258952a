"""Finding a table's header, and with it its sheet, its separator and its row of units."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from uncbudget import limits
from uncbudget.errors import BudgetError, Place, error, listed
from uncbudget.reading.tables.cells import is_number, is_number_alone, starts_with_number
from uncbudget.reading.tables.grid import ONE_COLUMN, Grid, Row
from uncbudget.reading.tables.header_text import UnitWords, names_of, tidy, without_brackets
from uncbudget.records import frozen

ROWS_ABOVE_HEADER = 200
NO_UNIT = ("", "-", "--", "—", "/")
_MOST_ROWS_UNDER_HEADER = 3
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-ZÄÖÜÉ]+(?:/0)?[!?]|#+)")


@frozen
class Header:
    grid: Grid
    separator: str
    line: int
    cells: list[str]
    named: tuple[int, ...]  # the columns that are wanted
    above: tuple[Row, ...]  # the rows before it that are not blank
    heads_numbers: bool = False  # the next row of data has a number under a wanted name
    units: Row | None = None
    last_line: int = 0  # of the header with the rows that belong to it


def is_comment(cell: str) -> bool:
    """For the first cell of a row of text."""
    return cell.startswith(("#", "//")) and not _SPREADSHEET_ERROR.fullmatch(cell)


def is_rule(cells: Sequence[str]) -> bool:
    """A line drawn with dashes."""
    return bool(_RULE.fullmatch("".join(cells)))


def find_header(
    grids: dict[str, Grid],
    names: Sequence[str],
    words: UnitWords,
    path: str,
    named_at: Place | None,
) -> Header | None:
    """The plainest reading under which a wanted name heads numbers; else the plainest at all."""
    search = _HeaderSearch({tidy(name).casefold() for name in names}, words)
    found: dict[str, Header] = {}
    for is_loose, is_unusual in (False, False), (True, False), (True, True):
        headers = {
            title: header
            for title, grid in grids.items()
            if (
                header := search.best(
                    grid, grid.unusual if is_unusual else grid.separators, is_loose
                )
            )
        }
        if any(header.heads_numbers for header in headers.values()):
            found = headers
            break
        found = found or ({} if is_unusual else headers)
    if len(found) > 1:
        raise which_sheet(list(found), f"of {path} all have such a column", path, named_at)
    return next(iter(found.values()), None)


def which_sheet(titles: list[str], ending: str, path: str, named_at: Place | None) -> BudgetError:
    quoted = titles[0] if re.fullmatch(r"[\w .-]+", titles[0]) else f'"{titles[0]}"'
    hint = f"say which one beside `file`, as in `sheet: {quoted}`"
    if named_at is None:
        hint = "name the table in the budget, where `points` takes a `sheet` beside its `file`"
    return error(f"the sheets {listed(titles)} {ending}", named_at or Place(path), hint)


def top_rows(grid: Grid, separator: str) -> Iterator[Row]:
    for line, cells in islice(grid.rows(separator), ROWS_ABOVE_HEADER):
        hint = "save only the columns that you need"
        limits.enforce(len(cells), limits.TABLE_COLUMNS, "columns", Place(grid.name, line), hint)
        yield line, [cell.strip() for cell in cells]


def likely_header(grids: list[Grid], path: str) -> tuple[list[str], Place]:
    """For the message that no column has the wanted name."""
    rows = [
        (cells, Place(grid.name, line, 1))
        for grid in grids
        for separator in grid.separators
        for line, cells in islice(top_rows(grid, separator), 20)
        if any(cells)
    ]
    if not rows:
        raise error(f"{path} is empty", Place(path), "it needs a header row, then the values")
    cells, place = max(rows, key=lambda row: sum(1 for c in row[0] if c and not is_number(c)))
    return [cell for cell in cells if cell], place


@frozen
class _HeaderSearch:
    wanted: set[str]
    words: UnitWords

    def best(self, grid: Grid, separators: Sequence[str], is_loose: bool) -> Header | None:
        headers = [self._header(grid, separator, is_loose) for separator in separators]
        # A header that splits shows the separator. One that does not leaves commas to the numbers.
        return max(
            (header for header in headers if header),
            key=lambda header: (
                len(header.named),
                header.heads_numbers,
                -header.line if header.heads_numbers else header.line,
                len(header.cells) > 1 and header.separator != ",",
                len(header.cells) > 1,
                header.separator == ONE_COLUMN,
            ),
            default=None,
        )

    def _header(self, grid: Grid, separator: str, is_loose: bool) -> Header | None:
        """The last row that names a wanted column before any number stands under that name."""
        best: Header | None = None
        seen: list[Row] = []
        for line, cells in top_rows(grid, separator):
            if not any(cells) or is_rule(cells):
                continue
            is_remark = not grid.is_workbook and is_comment(cells[0])
            if best and any(i < len(cells) and is_number_alone(cells[i]) for i in best.named):
                return self._with_rows_under(best, seen[len(best.above) + 1 :], True)
            if best and is_remark and not is_comment(best.cells[0]):
                continue
            named = tuple(
                index
                for index, cell in enumerate(cells)
                if self.wanted.intersection(
                    map(str.casefold, names_of(cell, self.words if is_loose else None))
                )
            )
            if named and self._replaces(best, (line, cells), len(named)):
                best = Header(grid, separator, line, cells, named, tuple(seen), last_line=line)
            seen.append((line, cells))
        if best is None:
            return None
        return self._with_rows_under(best, seen[len(best.above) + 1 :][:1], False)

    def _replaces(self, earlier: Header | None, row: Row, names_found: int) -> bool:
        """Whether a row that names wanted columns is a better header than one above it."""
        if earlier is None:
            return True
        line, cells = row
        return names_found >= len(earlier.named) and not self._is_units_of(earlier, line, cells)

    def _is_units_of(self, header: Header, line: int, cells: list[str]) -> bool:
        """Under `V,Vref`, the V of `mV,V` is a unit and no name."""
        is_under = line == header.line + 1 and len(cells) == len(header.cells)
        units = [without_brackets(cell) for cell in cells]
        return is_under and all(unit in NO_UNIT or self.words.is_usual(unit) for unit in units)

    def _with_rows_under(self, header: Header, rows: list[Row], has_numbers: bool) -> Header:
        """`rows` lie between it and the first number, as a logger's units and kinds do."""
        if not rows:
            return replace(header, heads_numbers=has_numbers)
        is_text = not any(
            starts_with_number(c) and not self._is_unit(c) for _, row in rows for c in row
        )
        if is_text and len(rows) <= _MOST_ROWS_UNDER_HEADER:
            for row in rows:
                if self._is_row_of_units(header, row[1]):
                    return replace(
                        header, heads_numbers=has_numbers, units=row, last_line=rows[-1][0]
                    )
        return header

    def _is_unit(self, cell: str) -> bool:
        return without_brackets(cell) != tidy(cell) or self.words.is_clear(tidy(cell))

    def _is_row_of_units(self, header: Header, cells: list[str]) -> bool:
        own = [cells[index] for index in header.named if index < len(cells)]
        own = [cell for cell in own if cell not in NO_UNIT]
        if own and all(map(self._is_unit, own)):
            return True
        if all(cell in NO_UNIT for cell in cells):  # dashes, for columns without a unit
            return True
        # A sample named A with no value yet is no row of amperes.
        others = [cell for cell in cells if cell not in NO_UNIT and self._is_unit(cell)]
        return len(others) > 1 or (not own and any(len(cell) > 1 for cell in others))
