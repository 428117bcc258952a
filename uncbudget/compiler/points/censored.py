"""Cells of the points that say only "below a limit", such as `<0.5`, `<LOQ` or `n.d.`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from uncbudget.compiler.points.grouping import RowsOfPoints
from uncbudget.graph.findings import Findings
from uncbudget.reading.tables.cells import is_censored, plain_numbers, starts_with_number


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
            cells[column][points.rows[positions]] = next(
                filter(starts_with_number, own.tolist()), "1"
            )
            for point in points.point_of[positions].tolist():
                texts.setdefault(point, {})[name] = _text_of(points, point, name, indices, findings)
    return replace(points, table=replace(table, columns=cells)), texts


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
