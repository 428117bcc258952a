"""Points from a table: which column sets which input, and which columns pass through."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from uncbudget.arrays import Array, Indices
from uncbudget.compiler.data.column_units import in_unit
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.data.series import Series
from uncbudget.compiler.data.table_data import pass_on_remarks
from uncbudget.compiler.points.across_points import right_form, runs_across
from uncbudget.compiler.points.censored import without_censored
from uncbudget.compiler.points.grouping import rows_of_points
from uncbudget.compiler.points.table_readings import TableReadings, headers_of
from uncbudget.compiler.points.targets import InputToSet, PointsPlan, Target, WantedReadings
from uncbudget.compiler.points.unused_columns import UnusedColumns
from uncbudget.errors import (
    MOST_SHOWN,
    BudgetError,
    Place,
    Problem,
    Problems,
    error,
    listed,
    suggestion,
)
from uncbudget.formula.parser import standard_name
from uncbudget.model.points import Points
from uncbudget.reading.files import display_name
from uncbudget.reading.tables.cells import Cells
from uncbudget.reading.tables.columns import read_column
from uncbudget.reading.tables.header_text import (
    matching_columns,
    split_header,
    suffix_of,
)
from uncbudget.reading.tables.screening import Screening
from uncbudget.reading.tables.table import read_table
from uncbudget.reading.text import Text
from uncbudget.result import PointsTable
from uncbudget.spec.components import DataFile
from uncbudget.units.words import Words

# A symbol such as t or d0, whose case carries meaning.
_SYMBOL = re.compile(r"[^\W\d_](?:[0-9]*|_\w+)")


class TableOfPoints:
    def __init__(
        self,
        inputs: Mapping[str, InputToSet],
        wanted: Sequence[WantedReadings],
        equations: list[str],
        data: DataReader,
        keep_going: bool,
        has_limits: bool,
    ) -> None:
        """`has_limits` says that every output has a quantification limit."""
        self.has_limits = has_limits
        self.censored: dict[int, dict[str, str]] = {}
        self.inputs, self.wanted, self.equations, self.data = inputs, wanted, equations, data
        self.units, self.findings = data.units, data.findings
        self.keep_going, self.words = keep_going, Words(data.units.custom)

    def plan(
        self, path: str, named_at: Place | None, sheet: Text | None, group_by: Sequence[Text]
    ) -> PointsPlan:
        of_readings = [(each, headers_of(each.data, self.units)) for each in self.wanted]
        headers = [each.column or name for name, each in self.inputs.items()]
        headers += [header for _, named in of_readings for header in named]

        def not_found(found: list[str], place: Place) -> BudgetError:
            return error(
                f"no column of {display_name(path)} names an input; its "
                f"columns are {listed(found)}",
                place,
                f"head a column with the name of an input ({listed(headers)}) and keep its unit "
                "after it in square brackets, or give the input `column: HEADER`",
            )

        self.table = table = read_table(
            self.data.reader, path, named_at, headers, self.words, not_found, sheet
        )
        self.screening = Screening(table)
        # For each quantity, the columns of its first series of readings; and those of all series.
        self.readings: dict[str, list[int]] = {}
        self.read_columns: set[int] = set()
        every_series: dict[str, list[int]] = {}
        for each, named in of_readings:
            columns = [table.find(header) for header in named]
            self.readings.setdefault(each.quantity, columns)
            self.read_columns.update(columns)
            every_series.setdefault(each.quantity, []).extend(columns)
        self.setting = self._columns_named_by_inputs()
        self.setting |= self._columns_named_as_inputs()
        if not self.setting and not self.readings:
            raise not_found(table.headers, table.header_place())
        self.setting = dict(sorted(self.setting.items(), key=lambda item: item[1]))
        rows = self.screening.points([*self.setting.values(), *sorted(self.read_columns)])
        if not len(rows):
            raise error(
                "there are no points under this header", table.header_place(), "add a row for each"
            )
        self.points = rows_of_points(table, rows, [table.find(name) for name in group_by])
        if self.has_limits:
            used = {name: [index] for name, index in self.setting.items()} | every_series
            self.points, self.censored = without_censored(self.points, used, self.findings)
            self.table = self.points.table
        readings = TableReadings(self.points, self.screening, self.data, self.keep_going)
        return PointsPlan(
            list(self.setting), self._points, readings, self._review_repeats, self.censored.keys()
        )

    def _review_repeats(self, quantity: str, data: DataFile, series: Series) -> None:
        if runs_across(series, data, self.points, list(self.setting.values())):
            self.findings.warn(
                "readings-across-points",
                f"these values of {quantity} differ from point to point, "
                "but are taken as repeats of one measurement, which then serve every point",
                data.place,
                right_form(data, self.points),
            )

    def _columns_named_by_inputs(self) -> dict[str, int]:
        setting, problems, table = {}, Problems(), self.table
        for name, each in self.inputs.items():
            with problems.gather():
                if each.column is not None and not matching_columns(
                    table.headers, each.column, self.words
                ):
                    hint = suggestion(each.column, filter(None, table.headers), "columns")
                    raise error(
                        f"{table.name} has no column `{each.column}` to set {name}",
                        each.column.place,
                        hint,
                    )
                if each.column is not None:
                    setting[name] = table.find(each.column)
        problems.raise_any()
        return setting

    def _stem(self, header: str) -> str:
        """The header without its unit."""
        name = standard_name(split_header(header)[0].lstrip("# ") or header)
        suffix = (
            None
            if name in self.inputs or name != standard_name(header.lstrip("# "))
            else suffix_of(name, self.words)
        )
        # In d_m and t_min the ending may as well be a subscript.
        is_subscript = (
            suffix and suffix.mark in ("_", " ") and (len(suffix.unit) == 1 or suffix.unit == "min")
        )
        return standard_name(suffix.name) if suffix and not is_subscript else name

    def _columns_named_as_inputs(self) -> dict[str, int]:
        table, free = self.table, [name for name in self.inputs if name not in self.setting]
        plain = [standard_name(split_header(header)[0]) for header in table.headers]
        stems = [self._stem(header) for header in table.headers]
        setting: dict[str, int] = {}
        for index, stem in enumerate(stems):
            if index in self.read_columns or (stem != plain[index] and stem in plain):
                continue
            if index in self.setting.values() and not self._also_sets(stem, index):
                continue
            meant = (
                [stem]
                if stem in free
                else [n for n in free if n.casefold() == stem.casefold() and n not in stems]
            )
            if len(meant) > 1:
                message = f"the column `{stem}` could be {' or '.join(meant)}"
                raise error(message, table.header_place(index), "spell it as the input is spelt")
            if meant and meant[0] in setting:
                message = f"the column name `{meant[0]}` is repeated: it is given twice"
                raise error(message, table.header_place(index), "keep one column for each input")
            if meant:
                setting[meant[0]] = index
        return setting

    def _also_sets(self, name: str, index: int) -> bool:
        """For a column that another input has claimed, but that bears this one's name."""
        if name not in self.inputs or name in self.setting:
            return False
        if self.inputs[name].has_value:
            header = self.table.headers[index]
            self.findings.warn(
                "unused-column",
                f"the column `{header}` sets another input, so {name} keeps the budget's value",
                self.table.header_place(index),
                f"to set both, give {name} `column: '{header}'` too; else rename {name}",
            )
        return not self.inputs[name].has_value

    def _points(self, targets: Mapping[str, Target]) -> Points:
        table, points = self.table, self.points
        # The mean of an input's readings takes the place of their columns.
        averaged = {
            name: self.readings[name] for name, each in targets.items() if each.mean is not None
        }
        set_by = {name: [index] for name, index in self.setting.items()} | averaged
        used = {index for indices in set_by.values() for index in indices}
        unused = UnusedColumns(
            table,
            points.rows,
            self._stem,
            self.inputs,
            targets,
            set_by,
            self.equations,
            self.units,
            self.findings,
        )
        columns: dict[str, Array | Cells] = {}
        faults: dict[int, Problem] = {}
        passed, problems = [], Problems()
        units = {targets[name].name: targets[name].unit.text for name in set_by}
        for index, header in enumerate(table.headers):
            for name in (name for name, indices in set_by.items() if indices[0] == index):
                values = targets[name].mean
                with problems.gather():
                    if values is None:
                        values, found = self._numbers(index, name, targets[name])
                        faults = found | faults
                    columns[targets[name].name] = values
            if index not in used and (header or (table.columns[index] != "").any()):
                passed.append(_name_of_passed(header, index, {*columns, *units}))
                columns[passed[-1]] = points.passed_through(index, self.findings)
                if index not in self.read_columns:
                    unused.warn_if_meant(index, index in points.by)
                    unused.warn_if_one_more_reading(index, self.readings)
        problems.raise_any()
        pass_on_remarks(self.screening, self.findings)
        use = PointsTable(
            table.name,
            {
                targets[name].name: ", ".join(table.headers[index] for index in indices)
                for name, indices in set_by.items()
            },
            tuple(passed),
            tuple(target.name for name, target in targets.items() if name not in set_by),
        )
        written: dict[str, Callable[[int], str]] = {
            targets[name].name: partial(points.as_shown, index)
            for name, index in self.setting.items()
        }
        unquantified = {
            point: {targets[name].name: text for name, text in texts.items() if name in set_by}
            for point, texts in self.censored.items()
        }
        for point, texts in unquantified.items():
            for name in texts:
                columns[name][point] = np.nan
        return Points(
            points.count,
            columns,
            units,
            points.place,
            faults,
            use,
            written=written,
            unquantified=unquantified,
        )

    def _numbers(self, index: int, name: str, target: Target) -> tuple[Array, dict[int, Problem]]:
        header, called = self.table.headers[index], self.inputs[name].column
        positions = self.points.with_a_value(index)
        rows = self.points.rows[positions]
        column = read_column(self.table, index, called or self._stem(header), rows, self.keep_going)
        codes = self.screening.codes_for_no_value(column, index, are_repeats=False)
        if codes and not self.keep_going:
            raise BudgetError(*codes.values())
        values = in_unit(column, target.unit, self.units, self.findings)
        values[list(codes)] = np.nan
        if (
            called is None
            and self._stem(header) != name
            and _SYMBOL.fullmatch(name)
            and not column.units
        ):
            self.findings.warn(
                "column-case",
                f"the column `{header}` sets the input {name}, although it is in the other case",
                self.table.header_place(index),
                f"if that is meant, give {name} `column: {header}`; if not, rename the column",
            )
        faults = column.faults | codes
        if self.points.by:
            values, faults = self._of_whole_points(index, name, positions, values, faults)
        return values, {
            row: replace(p, message=f"{target.name}: {p.message}") for row, p in faults.items()
        }

    def _of_whole_points(
        self, index: int, name: str, positions: Indices, values: Array, faults: dict[int, Problem]
    ) -> tuple[Array, dict[int, Problem]]:
        """From the values and faults of rows to those of points, whose rows must agree."""
        points, point_of = self.points, self.points.point_of[positions]
        first = values[np.searchsorted(positions, points.starts)]
        by_point = {int(point_of[n]): problem for n, problem in reversed(faults.items())}
        differing = np.flatnonzero(values != first[point_of])
        for n in differing[: None if self.keep_going else MOST_SHOWN].tolist():
            problem = Problem(
                "this differs from the first row of its point, which has one value",
                self.table.place(int(points.rows[positions[n]]), index),
                f"if these are its readings, give {name} "
                f"`readings: {{column: '{self.table.headers[index]}'}}`, and "
                "no `value` or `column`",
            )
            by_point.setdefault(int(point_of[n]), problem)
        return first, by_point


def _name_of_passed(header: str, index: int, taken: Collection[str]) -> str:
    if not header:
        return f"column {index + 1}"
    return f"{header} (column {index + 1})" if header in taken else header
