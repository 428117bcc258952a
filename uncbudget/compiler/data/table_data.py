"""Data from a table: a column, a range of cells, groups by a label, or a formula on each row."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from uncbudget.arrays import Array, Indices
from uncbudget.compiler.data.column_units import as_stated, in_unit, stated_unit, warn_of_unapplied
from uncbudget.compiler.data.row_formula import RowFormula
from uncbudget.compiler.data.series import Series
from uncbudget.errors import BudgetError, Place, Problem, error, listed, suggestion
from uncbudget.graph.findings import Findings
from uncbudget.reading.files import Reader, beside
from uncbudget.reading.tables.cell_ranges import read_cells_at
from uncbudget.reading.tables.columns import Column, read_column
from uncbudget.reading.tables.grid import DITTO
from uncbudget.reading.tables.header_text import tidy
from uncbudget.reading.tables.screening import Screening
from uncbudget.reading.tables.stated_units import Evidence
from uncbudget.reading.tables.table import Table, read_table
from uncbudget.reading.text import Text
from uncbudget.spec.components import DataFile
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import PLAIN, Unit
from uncbudget.units.words import Words

_WAYS = ("column", "columns", "cells", "formula")


def pass_on_remarks(screening: Screening, findings: Findings) -> None:
    for code, problem in dict.fromkeys(screening.remarks):
        findings.warn(code, problem.message, problem.place, problem.hint)
    screening.remarks.clear()


class TableData:
    """Reads the tables of one budget file, each once."""

    def __init__(self, reader: Reader, file: str, units: UnitSystem, findings: Findings) -> None:
        self.reader, self.file, self.units, self.findings = reader, file, units, findings
        self.words = Words(units.custom)
        # For each file and sheet, the table that was found for each list of column names.
        self._tables: dict[tuple[str, str | None], dict[tuple[str, ...], Screening]] = {}
        self._columns: dict[tuple[Screening, int, str | None, bytes], Column] = {}
        self._ranges: dict[int, tuple[Screening, range]] = {}

    def unit(self, data: DataFile) -> Unit | None:
        """The unit that the table states, for a quantity that names none."""
        if way_of(data) == "cells":
            screening, columns = self._range(data)
            rows = np.flatnonzero(screening.table.columns[columns[0]] != "")
            return stated_unit(self._read(screening, columns[0], None, rows), self.units)
        if data.formula is not None:
            formula = RowFormula(data.formula, self.units)
            columns_read = self._operands(data, formula, gaps=True)[1]
            return formula.unit(
                {name: self._own_unit(found) for name, found in columns_read.items()}
            )
        name = column_names(data)[0]
        screening = self._screening(data, column_names(data))
        column = screening.table.find(name)
        rows = screening.series([column], gaps_allowed=True)
        return stated_unit(self._read(screening, column, name, rows), self.units)

    def as_written(self, data: DataFile) -> tuple[Series, str] | None:
        """One column's numbers, unconverted, and all that the table says of their unit."""
        if way_of(data) != "column" or data.column is None:
            return None
        screening = self._screening(data, [data.column])
        table, column = screening.table, screening.table.find(data.column)
        found = self._checked(screening, column, data.column, screening.series([column]), False)
        if len({str(unit.text) for unit in found.units if unit.rows is not None}) > 1:
            return None
        words = [table.headers[column], *(unit.text for unit in found.units)]
        series = Series(found.values, data.column.place, table.name, table.lines[found.rows])
        return series, " ".join(words)

    def series(self, data: DataFile, unit: Unit, is_interval: bool, are_repeats: bool) -> Series:
        _refuse_by(data)
        if way_of(data) == "cells":
            return self._in_one_line(data, unit, is_interval)
        if data.formula is not None:
            return self._calculated(data, data.formula, unit, gaps=False)[0]
        if len(column_names(data)) != 1:
            raise error("these data are one column", data.place, "write `column: NAME`")
        return self._column(data, column_names(data)[0], unit, False, are_repeats, is_interval)[0]

    def groups(self, data: DataFile, unit: Unit) -> list[Series]:
        if data.by is not None:
            return self._by_label(data, data.by, unit)
        return self.side_by_side(data, unit, gaps=True)

    def side_by_side(self, data: DataFile, unit: Unit, gaps: bool) -> list[Series]:
        """Each of `columns`, or each column of a block of cells."""
        _refuse_by(data)
        if way_of(data) == "formula":
            hint = "for `groups`, add `by` with the column of their labels; `pairs` takes `columns`"
            raise error(
                "a formula gives one series, and several are needed here",
                data.where("formula"),
                hint,
            )
        if data.cells is None:
            return [
                self._column(data, name, unit, gaps, are_repeats=gaps)[0]
                for name in column_names(data)
            ]
        screening, columns = self._range(data)
        table, found = screening.table, []
        for column in columns:
            rows = np.flatnonzero((table.columns[column] != "") | (not gaps))
            read = self._checked(screening, column, None, rows, are_repeats=False)
            values = in_unit(read, unit, self.units, self.findings)
            found.append(Series(values, data.cells.place, table.name, table.lines[rows]))
        return found

    def _in_one_line(self, data: DataFile, unit: Unit, is_interval: bool) -> Series:
        assert data.cells is not None
        screening, columns = self._range(data)
        table = screening.table
        if len(columns) > 1 and len(table.lines) > 1:
            hint = "name one row or one column; a block is for `groups` or `pairs`"
            raise error(
                f"`{data.cells}` is a block, and one series is needed here", data.cells.place, hint
            )
        rows = np.arange(len(table.lines))
        read = [
            self._checked(screening, column, None, rows, are_repeats=False) for column in columns
        ]
        if len({stated_unit(each, self.units) is None for each in read}) > 1:
            raise error(
                "some of these cells have a unit, and some have none",
                data.cells.place,
                "give each its unit",
            )
        values = np.concatenate(
            [in_unit(each, unit, self.units, self.findings, is_interval) for each in read]
        )
        return Series(values, data.cells.place, table.name, np.repeat(table.lines, len(columns)))

    def _column(
        self,
        data: DataFile,
        name: Text,
        unit: Unit,
        gaps: bool,
        are_repeats: bool,
        is_interval: bool = False,
    ) -> tuple[Series, Indices]:
        screening = self._screening(data, column_names(data))
        table = screening.table
        column = table.find(name)
        found = self._checked(
            screening, column, name, screening.series([column], gaps), are_repeats
        )
        values = in_unit(found, unit, self.units, self.findings, is_interval)
        return Series(values, name.place, table.name, table.lines[found.rows]), found.rows

    def _operands(
        self, data: DataFile, formula: RowFormula, gaps: bool
    ) -> tuple[Screening, dict[str, Column]]:
        screening = self._screening(data, formula.names)
        columns = {name: screening.table.find(name) for name in formula.names}
        rows = screening.series(list(columns.values()), gaps)
        return screening, {
            str(name): self._checked(screening, column, name, rows, are_repeats=False)
            for name, column in columns.items()
        }

    def _own_unit(self, column: Column) -> Unit:
        return stated_unit(column, self.units) or PLAIN

    def _calculated(
        self, data: DataFile, text: Text, unit: Unit, gaps: bool
    ) -> tuple[Series, Indices]:
        formula = RowFormula(text, self.units)
        screening, columns = self._operands(data, formula, gaps)
        table, rows = screening.table, next(iter(columns.values())).rows
        values = self.of_each_row(formula, table, columns, unit)
        return Series(values, text.place, table.name, table.lines[rows]), rows

    def of_each_row(
        self, formula: RowFormula, table: Table, columns: dict[str, Column], unit: Unit
    ) -> Array:
        rows = next(iter(columns.values())).rows

        def calculated(columns: dict[str, Column], findings: Findings) -> Array:
            own_units = {name: self._own_unit(found) for name, found in columns.items()}
            numbers = {
                name: in_unit(found, own_units[name], self.units, findings)
                for name, found in columns.items()
            }
            return formula.values(
                numbers, own_units, unit, findings, lambda index: table.place(int(rows[index]))
            )

        return self._with_doubtful_units(columns, calculated, unit)

    def _with_doubtful_units(
        self,
        columns: dict[str, Column],
        calculated: Callable[[dict[str, Column], Findings], Array],
        unit: Unit,
    ) -> Array:
        """An ending as in F_kN counts if the formula then has its quantity's dimension."""
        unsure = {
            name: found
            for name, found in columns.items()
            if found.units and stated_unit(found, self.units) is None
        }
        if not unsure or not unit.text or self.units.labels_only:
            return calculated(columns, self.findings)
        sure = {name: as_stated(found) for name, found in unsure.items()}
        trial = Findings()
        try:
            converted = calculated(columns | sure, trial)
        except BudgetError:
            return calculated(columns, self.findings)
        if trial.guards:  # the formula converts by itself, as F_kN * 1000 does
            return calculated(columns, self.findings)
        stated = [each for found in unsure.values() for each in found.units]
        if all(each.evidence in (Evidence.LIKELY, Evidence.SHARED) for each in stated):
            return converted
        values = calculated(columns, self.findings)
        if not np.allclose(values, converted, rtol=1e-9, atol=0):
            warn_of_unapplied(stated[0], unit, self.findings)
        return values

    def _by_label(self, data: DataFile, by: Text, unit: Unit) -> list[Series]:
        if data.formula is not None and way_of(data) == "formula":
            series, rows = self._calculated(data, data.formula, unit, gaps=True)
            table = self._screening(data, RowFormula(data.formula, self.units).names).table
        elif data.column is not None and way_of(data) == "column":
            series, rows = self._column(data, data.column, unit, gaps=True, are_repeats=False)
            table = self._screening(data, [data.column]).table
        else:
            raise error(
                "`by` sorts the values of one column into groups",
                by.place,
                "write `column: NAME` beside it",
            )
        column = table.find(by)
        members: dict[str, list[int]] = {}
        cells, label = table.columns[column][rows].tolist(), ""
        # A label may stand only in its group's first row, as in merged cells.
        is_merged = cells[-1:] == [""] and not any(a and b for a, b in pairwise(cells))
        same_as_above = (DITTO, '"', "") if is_merged else (DITTO, '"')
        for position, cell in enumerate(cells):
            label = label if cell in same_as_above else tidy(cell)
            if not label:
                place = table.place(int(rows[position]), column)
                raise error(
                    f"this value has no label under `{by}`",
                    place,
                    "write the label in every row of its group",
                )
            members.setdefault(label, []).append(position)
        _refuse_near_labels(list(members), by)
        return [
            replace(series, values=series.values[positions], lines=table.lines[rows[positions]])
            for positions in members.values()
        ]

    def _checked(
        self, screening: Screening, column: int, name: str | None, rows: Indices, are_repeats: bool
    ) -> Column:
        found = self._read(screening, column, name, rows)
        if faults := screening.codes_for_no_value(found, column, are_repeats):
            raise BudgetError(*faults.values())
        if are_repeats:
            found = screening.without_unlabelled_summaries(found, column)
        pass_on_remarks(screening, self.findings)
        return found

    def _read(self, screening: Screening, column: int, name: str | None, rows: Indices) -> Column:
        key = screening, column, name, rows.tobytes()
        if key not in self._columns:
            try:
                self._columns[key] = read_column(screening.table, column, name, rows)
            except BudgetError as failure:
                raise BudgetError(
                    *(_offering_cells(p) if name else p for p in failure.problems)
                ) from None
        return self._columns[key]

    def _range(self, data: DataFile) -> tuple[Screening, range]:
        assert data.cells is not None
        if id(data) not in self._ranges:
            path = beside(self.file, data.path)
            table, wanted = read_cells_at(
                self.reader, data.path, path, data.cells, data.sheet, self.words
            )
            self._ranges[id(data)] = Screening(table), wanted.columns
        return self._ranges[id(data)]

    def _screening(self, data: DataFile, names: Sequence[Text]) -> Screening:
        names = [*names, data.by] if data.by else names
        path = beside(self.file, data.path)
        known, key = self._tables.setdefault((path, data.sheet), {}), tuple(names)
        if key in known:
            return known[key]
        for screening in known.values():
            # In a workbook, another sheet may have these columns too.
            if not screening.table.is_workbook and all(
                name in screening.table.headers for name in names
            ):
                return screening

        def not_found(headers: list[str], _: Place) -> BudgetError:
            message = f"{path} has no column {listed(f'`{name}`' for name in names)}"
            hint = f"{suggestion(names[0], headers, 'columns')}; without a header, name the `cells`"
            return error(message, names[0].place, hint.replace("?;", "? Or,"))

        table = read_table(
            self.reader, path, data.path.place, names, self.words, not_found, data.sheet
        )
        known[key] = Screening(table)
        return known[key]


def _offering_cells(problem: Problem) -> Problem:
    """A footer or a second table under the readings need not be deleted."""
    if not problem.message.endswith("is not a number"):
        return problem
    return replace(problem, hint=f"{problem.hint}. If the data end above it, name their `cells`")


def way_of(data: DataFile) -> str:
    """The one key that says what to read."""
    data.require_intact()
    ways = [key for key in _WAYS if data.has(key)]
    if len(ways) > 1:
        raise error(
            f"`{ways[0]}` and `{ways[1]}` both say what to read", data.where(ways[1]), "keep one"
        )
    if not ways or (ways == ["columns"] and not data.columns):
        hint = "write `column: NAME`, `columns: [A, B]` for groups and pairs, or `cells: B3:B12`"
        raise error(f"say which column of {data.file or 'the points'} to read", data.place, hint)
    return ways[0]


def column_names(data: DataFile) -> list[Text]:
    if len(set(data.columns)) < len(data.columns):
        raise error("a column is named twice", data.where("columns"), "name each once")
    return list(data.columns) if data.column is None else [data.column]


def _refuse_by(data: DataFile) -> None:
    if data.by is not None:
        raise error(
            "`by` makes groups, so it belongs under `groups`",
            data.by.place,
            "remove it, or write `groups`",
        )


def _refuse_near_labels(labels: list[str], by: Text) -> None:
    """Two spellings of one label would split its group in silence."""
    seen: dict[str, str] = {}
    for label in labels:
        first = seen.setdefault(label.casefold().replace(" ", ""), label)
        if first != label and len(label) > 1:
            message = f"the labels `{first}` and `{label}` could be one group or two"
            raise error(message, by.place, "spell them alike, or make them plainly different")
