"""Each point's readings in a table of points: side by side in its row, or one in each row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.compiler.data.column_units import in_unit, stated_unit
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.data.row_formula import RowFormula
from uncbudget.compiler.data.table_data import column_names, way_of
from uncbudget.compiler.points.grouping import RowsOfPoints
from uncbudget.compiler.points.targets import WantedReadings
from uncbudget.errors import Place, Problem, error
from uncbudget.reading.tables import row_remarks
from uncbudget.reading.tables.cells import MOST_FAULTS, numbers_or_nan
from uncbudget.reading.tables.columns import Column, read_column
from uncbudget.reading.tables.header_text import split_header
from uncbudget.reading.tables.left_out import LeftOut
from uncbudget.reading.tables.screening import Screening
from uncbudget.reading.tables.summaries import unlabelled_at_the_foot
from uncbudget.reading.tables.summary_labels import A_SUMMARY
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.spec.components import DataFile
from uncbudget.stats.series_by_point import SeriesByPoint
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import PLAIN, Unit


def headers_of(data: DataFile | Text, units: UnitSystem) -> Sequence[Text]:
    """The columns that these readings use."""
    if isinstance(data, Text):
        raise error(
            "`per_point` takes lists from the budget's points, and these points are in a table",
            data.place,
            "name their columns, as in `readings: {columns: [r1, r2, r3]}`",
        )
    for key in ("cells", "by", "sheet"):
        if data.has(key):
            hint = f"add `file`; for the readings of each point, remove `{key}` and name `columns`"
            raise error(f"`{key}` needs a `file`", data.where(key), hint)
    if way_of(data) == "formula" and data.formula is not None:
        return RowFormula(data.formula, units).names
    return column_names(data)


@frozen
class TableReadings:
    points: RowsOfPoints
    screening: Screening
    data: DataReader
    keep_going: bool

    def _columns(self, data: DataFile | Text) -> dict[Text, int]:
        return {name: self.points.table.find(name) for name in headers_of(data, self.data.units)}

    def place(self, wanted: WantedReadings, point: int) -> Place:
        return self.points.place(point, next(iter(self._columns(wanted.data).values())))

    def unit(self, data: DataFile | Text) -> Unit | None:
        units = {}
        for name, column in self._columns(data).items():
            rows = self.points.rows[self.points.cells(column) != ""][:100]
            found = read_column(self.points.table, column, name, rows, keep_going=True)
            units[str(name)] = stated_unit(found, self.data.units)
        if isinstance(data, DataFile) and data.formula is not None:
            own = {name: unit or PLAIN for name, unit in units.items()}
            return RowFormula(data.formula, self.data.units).unit(own)
        return next(filter(None, units.values()), None)

    def series(
        self, wanted: WantedReadings, unit: Unit
    ) -> tuple[SeriesByPoint, dict[int, Problem]]:
        data, points, columns = wanted.data, self.points, self._columns(wanted.data)
        assert isinstance(data, DataFile)
        is_filled = np.column_stack([points.cells(column) != "" for column in columns.values()])
        if data.formula is not None:
            is_filled = np.asarray(is_filled.any(axis=1, keepdims=True))
        if is_filled.shape[1] == 1 and not points.by:
            raise error(
                "with no `file`, this gives each point a single reading",
                data.place,
                "add `group_by: COLUMN` under `points` if each point has several rows; or name "
                "several `columns`; or add `file` for one series that serves every point",
            )
        faults: dict[int, Problem] = {}
        if data.formula is None:
            grid = self._side_by_side(columns, is_filled, unit, faults)
        else:
            grid = self._calculated(data.formula, columns, is_filled[:, 0], unit, faults)
        faults = self._gaps(is_filled, list(columns.values())) | faults
        if data.formula is None and is_filled.shape[1] == 1:
            self._leave_out_summaries(grid[:, 0], is_filled[:, 0], *columns.values())
        # An empty point keeps its first cell, which is NaN.
        is_empty = np.add.reduceat(is_filled.sum(axis=1), points.starts) == 0
        is_filled[points.starts[is_empty], 0] = True
        for point in np.flatnonzero(is_empty).tolist():
            place = self.place(wanted, point)
            faults[point] = Problem("this point has no readings", place, "add them, or remove it")
        counts = np.add.reduceat(is_filled.sum(axis=1), points.starts)
        return SeriesByPoint(grid[is_filled], counts), {
            point: replace(problem, message=f"{wanted.quantity}: {problem.message}")
            for point, problem in sorted(faults.items())
        }

    def _read(self, name: Text, column: int, is_read: Mask, faults: dict[int, Problem]) -> Column:
        points = self.points
        found = read_column(points.table, column, name, points.rows[is_read], self.keep_going)
        codes = self.screening.codes_for_no_value(found, column, are_repeats=False)
        point_of = points.point_of[is_read]
        for position, problem in (found.faults | codes).items():
            faults.setdefault(int(point_of[position]), problem)
        return found

    def _side_by_side(
        self, columns: dict[Text, int], is_filled: Mask, unit: Unit, faults: dict[int, Problem]
    ) -> Array:
        grid = np.full(is_filled.shape, np.nan)
        converted, without_unit = [], []
        for number, (name, column) in enumerate(columns.items()):
            found = self._read(name, column, is_filled[:, number], faults)
            values = in_unit(found, unit, self.data.units, self.data.findings)
            grid[is_filled[:, number], number] = values
            if not np.array_equal(values, found.values, equal_nan=True):
                converted.append(column)
            elif values.any() and stated_unit(found, self.data.units) is None:
                without_unit.append(column)
        table = self.points.table
        for column in columns.values():
            if len(columns) > 1 and _is_summary(table.headers[column]):
                self.data.findings.warn(
                    "doubtful-row",
                    f"the column `{table.headers[column]}` is taken as one more reading",
                    table.header_place(column),
                    "if it sums up the others, remove it from `columns`",
                )
        if converted and without_unit:
            raise error(
                f"`{table.headers[converted[0]]}` is converted to {unit.shown}, "
                f"and `{table.headers[without_unit[0]]}` states no unit",
                table.header_place(without_unit[0]),
                "give each column of these readings its unit, in square brackets",
            )
        return grid

    def _calculated(
        self,
        written: Text,
        columns: dict[Text, int],
        is_filled: Mask,
        unit: Unit,
        faults: dict[int, Problem],
    ) -> Array:
        for name, column in columns.items():
            self._read(name, column, is_filled, faults)
        is_sound = is_filled & ~np.isin(self.points.point_of, list(faults))
        read = {str(name): self._read(name, at, is_sound, faults) for name, at in columns.items()}
        grid = np.full((len(is_filled), 1), np.nan)
        formula = RowFormula(written, self.data.units)
        grid[is_sound, 0] = self.data.tables.of_each_row(formula, self.points.table, read, unit)
        return grid

    def _leave_out_summaries(self, values: Array, is_filled: Mask, column: int) -> None:
        """A mean or an s under each point's readings, with no label to tell it by."""
        points, cells = self.points, self.points.cells(column)
        # A summary has more digits than the first two readings, or lies far outside them.
        is_large = points.sizes > 2
        first, ends = points.starts[is_large], (points.starts + points.sizes)[is_large]
        lengths = np.strings.str_len(cells)
        usual = np.maximum(lengths[first], lengths[first + 1])
        is_suspect = np.maximum(lengths[ends - 1], lengths[ends - 2]) > usual + 1
        is_suspect |= np.abs(values[ends - 1] - values[first]) > np.abs(values[first]) / 2
        gone = []
        for start, end in zip(first[is_suspect].tolist(), ends[is_suspect].tolist(), strict=True):
            if not np.isfinite(values[start:end]).all():
                continue
            written = numbers_or_nan(cells[start:end], points.table.marks)
            for summary in unlabelled_at_the_foot(written, cells[start:end]):
                is_filled[start + summary.row] = False
                reason = f"it is {summary.what} of its point's readings"
                gone.append(LeftOut(int(points.rows[start + summary.row]), column, reason))
        how_to_keep = "to keep one, write it with as many digits as the others"
        self.screening.remarks += row_remarks.left_out(points.table, gone, how_to_keep)

    def _gaps(self, is_filled: Mask, columns: list[int]) -> dict[int, Problem]:
        """Empty cells may end a row, or in one column a point. Earlier, a reading is lost."""
        points = self.points
        if is_filled.shape[1] > 1:
            is_gap = ~is_filled[:, :-1] & is_filled[:, 1:]
        else:
            is_same_point = points.point_of[:-1] == points.point_of[1:]
            is_gap = ~is_filled[:-1] & is_filled[1:] & is_same_point[:, None]
        gaps = np.argwhere(is_gap)[: None if self.keep_going else MOST_FAULTS].tolist()
        return {
            int(points.point_of[position]): Problem(
                "this cell is empty, which leaves a gap among the readings",
                points.table.place(int(points.rows[position]), columns[number]),
                "fill it in; if that reading was not taken, move the later "
                "ones up to close the gap",
            )
            for position, number in gaps
        }


def _is_summary(header: str) -> bool:
    name = split_header(header)[0]
    return len(name) > 2 and A_SUMMARY.fullmatch(name) is not None
