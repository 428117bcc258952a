"""Points from a table: which column sets which input, and which columns pass through."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.data.column_units import in_unit
from uncbudget.compiler.data.table_data import pass_on_remarks
from uncbudget.compiler.points.targets import InputToSet, PointsPlan, Target
from uncbudget.compiler.points.unused_columns import UnusedColumns
from uncbudget.errors import (
    BudgetError,
    Place,
    Problem,
    Problems,
    error,
    listed,
    suggestion,
)
from uncbudget.formula.parser import standard_name
from uncbudget.graph.findings import Findings
from uncbudget.model.points import Points
from uncbudget.reading.files import Reader, display_name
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
from uncbudget.units.parser import UnitSystem
from uncbudget.units.words import Words

# A symbol such as t or d0, whose case carries meaning.
_SYMBOL = re.compile(r"[^\W\d_](?:[0-9]*|_\w+)")


class TableOfPoints:
    def __init__(
        self,
        inputs: Mapping[str, InputToSet],
        equations: list[str],
        units: UnitSystem,
        findings: Findings,
        keep_going: bool,
    ) -> None:
        self.inputs, self.equations, self.units = inputs, equations, units
        self.findings, self.keep_going, self.words = findings, keep_going, Words(units.custom)

    def plan(
        self, reader: Reader, path: str, named_at: Place | None, sheet: Text | None
    ) -> PointsPlan:
        headers = [each.column or name for name, each in self.inputs.items()]

        def not_found(found: list[str], place: Place) -> BudgetError:
            return error(
                f"no column of {display_name(path)} names an input; its "
                f"columns are {listed(found)}",
                place,
                f"head a column with the name of an input ({listed(headers)}) and keep its unit "
                "after it in square brackets, or give the input `column: HEADER`",
            )

        self.table = table = read_table(
            reader, path, named_at, headers, self.words, not_found, sheet
        )
        self.screening = Screening(table)
        self.setting = self._columns_named_by_inputs()
        self.setting |= self._columns_named_as_inputs()
        if not self.setting:
            raise not_found(table.headers, table.header_place())
        self.setting = dict(sorted(self.setting.items(), key=lambda item: item[1]))
        self.rows = self.screening.points(list(self.setting.values()))
        if not len(self.rows):
            raise error(
                "there are no points under this header", table.header_place(), "add a row for each"
            )
        return PointsPlan(list(self.setting), self._points)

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
            if index in self.setting.values() or (stem != plain[index] and stem in plain):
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

    def _points(self, targets: Mapping[str, Target]) -> Points:
        table, rows = self.table, self.rows
        columns: dict[str, Array | Cells] = {}
        faults: dict[int, Problem] = {}
        passed, problems = [], Problems()
        names = {targets[name].name for name in self.setting}
        unused = UnusedColumns(
            table,
            rows,
            self._stem,
            self.inputs,
            targets,
            self.setting,
            self.equations,
            self.units,
            self.findings,
        )
        for index, header in enumerate(table.headers):
            for name in (name for name, column in self.setting.items() if column == index):
                with problems.gather():
                    columns[targets[name].name], found = self._numbers(index, name, targets[name])
                    faults = found | faults
            if index not in self.setting.values() and (
                header or (table.columns[index] != "").any()
            ):
                is_taken = not header or header in columns or header in names
                passed.append(
                    f"{header} (column {index + 1})".strip()
                    if is_taken and header
                    else header or f"column {index + 1}"
                )
                columns[passed[-1]] = (
                    table.columns[index][rows]
                    if len(rows) < len(table.lines)
                    else table.columns[index]
                )
                unused.warn_if_meant(index)
        problems.raise_any()
        pass_on_remarks(self.screening, self.findings)
        use = PointsTable(
            table.name,
            {targets[name].name: table.headers[index] for name, index in self.setting.items()},
            tuple(passed),
            tuple(target.name for name, target in targets.items() if name not in self.setting),
        )
        units = {targets[name].name: targets[name].unit.text for name in self.setting}
        return Points(
            len(rows), columns, units, lambda point: table.place(int(rows[point])), faults, use
        )

    def _numbers(self, index: int, name: str, target: Target) -> tuple[Array, dict[int, Problem]]:
        header, called = self.table.headers[index], self.inputs[name].column
        column = read_column(
            self.table, index, called or self._stem(header), self.rows, self.keep_going
        )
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
        return values, {
            row: replace(p, message=f"{target.name}: {p.message}") for row, p in faults.items()
        }
