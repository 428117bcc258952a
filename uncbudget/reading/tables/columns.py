"""A column of a table as numbers, with the units that the table states for them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array, Indices
from uncbudget.errors import BudgetError, Problem, error
from uncbudget.reading.tables.cells import MOST_FAULTS, plain_numbers, read_cells
from uncbudget.reading.tables.stated_units import (
    Evidence,
    StatedUnit,
)
from uncbudget.reading.tables.table import Table
from uncbudget.reading.tables.units_in_headings import (
    unit_above_header,
    unit_beside_cells,
    unit_in_a_title,
    unit_in_header,
    unit_under_header,
)
from uncbudget.reading.tables.units_in_rows import units_in_cells, units_in_next_column
from uncbudget.records import frozen


class Remark(NamedTuple):
    """A warning about a table."""

    code: str
    problem: Problem


@frozen
class Column:
    values: Array
    rows: Indices  # of the table
    units: list[StatedUnit]  # where two hold for one row, the later wins
    faults: dict[int, Problem]  # by position among the values

    def first(self, count: int) -> Column:
        units = [
            unit if unit.rows is None else replace(unit, rows=unit.rows[:count])
            for unit in self.units
        ]
        return Column(self.values[:count], self.rows[:count], units, self.faults)


def read_column(
    table: Table, column: int, name: str | None, rows: Indices, keep_going: bool = False
) -> Column:
    """`name` is what the budget calls the column."""
    cells = table.columns[column] if len(rows) == len(table.lines) else table.columns[column][rows]
    units = _unit_of_column(table, column, name, rows)
    unitless: dict[int, Problem] = {}
    if (values := plain_numbers(cells, table.marks)) is not None:
        return Column(values, rows, units, {})
    cells, in_cells = units_in_cells(table, column, rows, cells)
    values, faults = read_cells(
        cells, table.marks, lambda index: table.place(int(rows[index]), column), keep_going
    )
    if in_cells:
        units = [unit for unit in units if unit.evidence is not Evidence.BESIDE_CELLS]
    if in_cells and not units:
        # A cell without a unit, among cells that have one, must not pass as being in any.
        has_unit = np.logical_or.reduce([unit.rows for unit in in_cells if unit.rows is not None])
        for index in np.flatnonzero(~has_unit)[: None if keep_going else MOST_FAULTS].tolist():
            unitless[index] = Problem(
                f"`{cells[index]}` has no unit, and other cells of its column have one",
                table.place(int(rows[index]), column),
                "add its unit, or put the unit of such cells in the header",
            )
            values[index] = np.nan
    faults = unitless | faults
    if faults and not keep_going:
        raise BudgetError(*faults.values())
    return Column(values, rows, [*units, *in_cells], faults)


def _unit_of_column(table: Table, column: int, name: str | None, rows: Indices) -> list[StatedUnit]:
    """`name` is what the budget calls the column."""
    if table.around is not None:
        return unit_beside_cells(table, column)
    found = [*unit_in_header(table, column, name), *unit_under_header(table, column)]
    sure = [unit for unit in found if unit.evidence in (Evidence.STATED, Evidence.PLAIN)]
    beside = units_in_next_column(table, column, rows)
    for unit in (*sure[1:], *(unit for unit in beside if unit.evidence is Evidence.PLAIN)):
        if sure and not table.words.are_same(unit.text, sure[0].text):
            raise error(
                f"the column `{table.headers[column]}` is said to be in {sure[0].text}, "
                f"and here in {unit.text}",
                unit.text.place,
                "remove the one that is wrong",
            )
    if sure:
        return sure[:1]
    # The weaker signs, from the best to the worst.
    return beside or unit_above_header(table, column) or found or unit_in_a_title(table, column)
