"""The columns of the table of points at full precision, which CSV and the workbook share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from uncbudget.result import DECISIONS, NotQuantified, OutputColumns, PointTable


class Unrounded(NamedTuple):
    header: str
    cells: Any  # an array of numbers, in which NaN is an empty cell, or of texts
    unit: str | None = None  # None for texts
    words: Mapping[int, str] = {}  # that stand among the numbers, by position


def unrounded_columns(table: PointTable, rows: slice) -> list[Unrounded]:
    start, stop, _ = rows.indices(len(table))
    censored = {n - start: texts for n, texts in table.unquantified.items() if start <= n < stop}
    results = []
    for name, figures in table.figures.items():
        value, *others = _of_output(name, figures, rows)
        results += [value._replace(words=dict.fromkeys(censored, NotQuantified.statement)), *others]
    # An input that is also an output would otherwise head two columns.
    taken = {"error", *(column.header for column in results)}
    given = [
        Unrounded(
            f"{name}_given" if name in taken else name,
            cells[rows],
            table.units.get(name),
            {n: texts[name] for n, texts in censored.items() if name in texts},
        )
        for name, cells in table.columns.items()
    ]
    return given + results


def _of_output(name: str, figures: OutputColumns, rows: slice) -> Iterator[Unrounded]:
    def words(field: str, choices: tuple[str, ...], codes: Any) -> Unrounded:
        has_result = ~np.isnan(figures.value[rows])
        chosen = np.where(has_result, codes[rows], len(choices)).astype(np.intp)
        return Unrounded(f"{name}_{field}", np.array([*choices, ""])[chosen])

    yield Unrounded(name, figures.value[rows], figures.unit)
    yield Unrounded(f"{name}_u", figures.u[rows], figures.unit)
    yield Unrounded(f"{name}_k", figures.k[rows], "")
    yield Unrounded(f"{name}_U", figures.U[rows], figures.unit)
    if figures.decision is not None:
        yield words("decision", DECISIONS, figures.decision)
    if figures.floored is not None:
        yield words("floored", ("false", "true"), figures.floored)
    if figures.below_limit is not None:
        yield words("below_limit", ("false", "true"), figures.below_limit)
    if figures.detection is not None:
        threshold, limit, detected = figures.detection
        yield Unrounded(f"{name}_threshold", threshold[rows], figures.unit)
        yield Unrounded(f"{name}_limit", limit[rows], figures.unit)
        yield words("detected", ("false", "true"), detected)
