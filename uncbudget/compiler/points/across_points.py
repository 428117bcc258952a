"""Repeats that are read down the table of points, so that each is of another point."""

from __future__ import annotations

import os

import numpy as np

from uncbudget.compiler.data.series import Series
from uncbudget.compiler.points.grouping import RowsOfPoints
from uncbudget.reading.tables.cells import numbers_or_nan
from uncbudget.reading.tables.header_text import matching_columns
from uncbudget.spec.components import DataFile

_FOLLOWS = 0.99


def runs_across(series: Series, data: DataFile, points: RowsOfPoints, setting: list[int]) -> bool:
    """`setting` has the columns that set inputs.

    A column of true repeats may stand beside the points, but then it has a length of its own.
    """
    table = points.table
    if series.file is None or series.lines is None or points.count < 2:
        return False
    if os.path.realpath(series.file) != os.path.realpath(table.name) or not np.ptp(series.values):
        return False
    names = [data.column] if data.column else data.columns
    if table.is_workbook and not (names and matching_columns(table.headers, names[0], table.words)):
        return False  # it may be on another sheet
    lines = table.lines[points.rows]
    if np.isin(lines, series.lines).all():
        return True
    shared, in_series, in_points = np.intersect1d(series.lines, lines, return_indices=True)
    if len(shared) < 4:
        return False
    for column in setting:
        level = numbers_or_nan(points.cells(column)[in_points], table.marks)
        if abs(np.corrcoef(level, series.values[in_series])[0, 1]) > _FOLLOWS:
            return True
    return False


def right_form(data: DataFile, points: RowsOfPoints) -> str:
    if points.by and data.column:
        return f"for each point's own readings, write `readings: {{column: '{data.column}'}}`"
    if data.columns:
        columns = ", ".join(repr(str(name)) for name in data.columns)
        return f"for each point's own readings, write `readings: {{columns: [{columns}]}}`"
    return (
        "for each point's own readings, leave out `file`: write `readings: {columns: [r1, r2]}` "
        "if they stand in its row, or add `group_by` under `points` if each has a row. For one "
        f"value a point, give the input `column: '{data.column or 'HEADER'}'` instead"
    )
