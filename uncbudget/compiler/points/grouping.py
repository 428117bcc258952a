"""Which rows of a table make up each point: one, or with `group_by` several neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from uncbudget.arrays import Indices, Mask
from uncbudget.errors import Place, error, listed
from uncbudget.graph.findings import Findings
from uncbudget.reading.tables.cells import Cells, cells_of, plain_numbers, starts_with_number
from uncbudget.reading.tables.grid import DITTO
from uncbudget.reading.tables.header_text import tidy
from uncbudget.reading.tables.table import Table
from uncbudget.records import frozen

# A column with no more labels than this sorts rows into series, such as up and down.
_FEW_LABELS = 4


@frozen
class RowsOfPoints:
    table: Table
    rows: Indices  # of the table, without its summaries
    starts: Indices  # the position among them at which each point begins
    by: tuple[int, ...] = ()  # the columns of `group_by`

    @property
    def count(self) -> int:
        return len(self.starts)

    @cached_property
    def sizes(self) -> Indices:
        return np.diff(self.starts, append=len(self.rows))

    @cached_property
    def point_of(self) -> Indices:
        """For each position among the rows."""
        return np.repeat(np.arange(self.count), self.sizes)

    def place(self, point: int, column: int = 0) -> Place:
        return self.table.place(int(self.rows[self.starts[point]]), column)

    def as_shown(self, column: int, point: int) -> str:
        return self.table.as_shown(int(self.rows[self.starts[point]]), column)

    def cells(self, column: int) -> Cells:
        cells = self.table.columns[column]
        return cells[self.rows] if len(self.rows) < len(cells) else cells

    def with_a_value(self, column: int) -> Indices:
        """The positions to read: each point's first, and the later ones that are not "as above"."""
        if not self.by:
            return self.starts
        is_read = ~_is_as_above(self.cells(column))
        is_read[self.starts] = True
        return np.flatnonzero(is_read)

    def passed_through(self, column: int, findings: Findings) -> Cells:
        """One text for each point; for rows that differ, each text or else the first and last."""
        cells = self.cells(column)
        if not self.by:
            return cells
        shown = cells[self.starts]
        differs = (cells != shown[self.point_of]) & ~_is_as_above(cells)
        mixed = {}
        for point in np.unique(self.point_of[differs]).tolist():
            own = cells[self.starts[point] : self.starts[point] + self.sizes[point]].tolist()
            texts = [text for text in dict.fromkeys(own) if text not in ("", DITTO)]
            shown[point] = ", ".join(texts) if len(texts) < 3 else f"{texts[0]} … {texts[-1]}"
            if len(texts) > 1:
                mixed[point] = texts
        if 0 < len(mixed) <= self.count / 2:
            self._warn_of_two_series(column, mixed, findings)
        return shown

    def _warn_of_two_series(
        self, column: int, mixed: dict[int, list[str]], findings: Findings
    ) -> None:
        """At the top of a cycle, the last point up and the first point down are neighbours."""
        labels = set(self.cells(column).tolist()) - {"", DITTO}
        point, texts = next(iter(mixed.items()))
        own = self.cells(column)[self.point_of == point].tolist()
        # A remark stands in one row, and the label of a series in all of its rows.
        if len(labels) > _FEW_LABELS or "" in own or any(map(starts_with_number, labels)):
            return
        headers = [self.table.headers[index] for index in (*self.by, column)]
        findings.warn(
            "mixed-point",
            f"the rows of point {point + 1} differ in `{headers[-1]}` ({listed(texts)}), "
            "but their readings are taken as one series",
            self.place(point, column),
            f"to keep them apart, write `group_by: [{', '.join(map(repr, headers))}]`",
        )


def rows_of_points(table: Table, rows: Indices, by: Sequence[int]) -> RowsOfPoints:
    if not by:
        return RowsOfPoints(table, rows, np.arange(len(rows)))
    begins = np.logical_or.reduce([_begins_a_point(table, rows, column) for column in by])
    return RowsOfPoints(table, rows, np.flatnonzero(begins), tuple(by))


def _is_as_above(cells: Cells) -> Mask:
    return np.asarray((cells == "") | (cells == DITTO) | (cells == '"'))


def _begins_a_point(table: Table, rows: Indices, column: int) -> Mask:
    cells = table.columns[column][rows]
    is_filled = ~_is_as_above(cells)
    # As in merged cells, a label may stand only in its point's first row.
    if is_filled[0] and not is_filled[-1] and not (is_filled[1:] & is_filled[:-1]).any():
        return is_filled
    if not is_filled[0] or (cells == "").any():
        row = rows[np.argmax(cells == "") if is_filled[0] else 0]
        raise error(
            f"this row has nothing under `{table.headers[column]}`, so its point is unclear",
            table.place(int(row), column),
            "delete the row if it is no reading; else fill that column in every row, "
            "or only in the first row of every point",
        )
    labels = plain_numbers(cells[is_filled], table.marks)  # 50 and 50.0 agree
    if labels is None:
        labels = cells_of(tidy(cell).replace(" ", "") for cell in cells[is_filled].tolist())
    begins = np.zeros(len(rows), dtype=bool)
    begins[is_filled] = np.append(True, labels[1:] != labels[:-1])
    return begins
