"""Cells of the points that say only "below a limit", such as `<0.5`, `<LOQ` or `n.d.`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from uncbudget.compiler.points.grouping import RowsOfPoints
from uncbudget.graph.findings import Findings
from uncbudget.reading.tables.cells import (
    has_decimal_comma,
    is_censored,
    plain_numbers,
    starts_with_number,
)


def without_censored(
    points: RowsOfPoints, columns: Mapping[str, Sequence[int]], findings: Findings
) -> tuple[RowsOfPoints, dict[int, dict[str, str]]]:
    """`columns` has those of each input. Returns the points, and the text of the censored ones.

    Such a point is never evaluated. A number stands in for each of its censored cells, so that the
    rest of the column is read and checked as any other is.
    """
    table, cells = points.table, list(points.table.columns)
    texts: dict[int, dict[str, str]] = {}
    for name, indices in columns.items():
        for column in indices:
            own = points.cells(column)
            if plain_numbers(own[own != ""], table.marks) is not None:
                continue
            positions = np.flatnonzero(list(map(is_censored, own.tolist())))
            cells[column] = table.columns[column].copy()
            cells[column][points.rows[positions]] = _stand_in(own.tolist())
            for point in points.point_of[positions].tolist():
                texts.setdefault(point, {})[name] = _text_of(points, point, name, indices, findings)
    return replace(points, table=replace(table, columns=cells)), texts


def _stand_in(cells: list[str]) -> str:
    """`<0,5` may be all that shows a decimal comma, and so makes 24.100 doubtful."""
    limits = (cell.lstrip("<≤＜ ") for cell in cells if is_censored(cell))
    with_comma = (limit for limit in limits if has_decimal_comma([limit]))
    return next(chain(with_comma, filter(starts_with_number, cells)), "1")


def _text_of(
    points: RowsOfPoints, point: int, name: str, columns: Sequence[int], findings: Findings
) -> str:
    rows = points.rows[points.starts[point] :][: points.sizes[point]]
    cells = (str(points.table.columns[column][row]) for row in rows for column in columns)
    written = list(dict.fromkeys(filter(None, cells)))
    if any(map(starts_with_number, written)):
        findings.warn(
            "partly-quantified",
            f"only some readings of {name} are below the limit ({', '.join(written)}), "
            "and the whole point is reported as not quantified",
            points.place(point, columns[0]),
            "export the figures behind these cells, or measure the sample again",
        )
    return ", ".join(written)
