"""The table of points with its figures as reported, for every rounded format."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from rich.cells import cell_len

from uncbudget.arrays import Array
from uncbudget.evaluation.figures import existing
from uncbudget.evaluation.statement import factor
from uncbudget.numerals import MISSING, significant
from uncbudget.report.figures import labelled
from uncbudget.report.wording import in_words
from uncbudget.result import DECISIONS, NotQuantified, PointTable, ShownColumn

FLOORED = "*"
_ROWS_MEASURED = 1000


class Column(NamedTuple):
    heading: str
    cell: Callable[[int], str]  # at the point with this index
    unit: str = ""
    is_number: bool = True
    field: str = ""  # for what comes with an output: the ending of its header in CSV

    @property
    def label(self) -> str:
        return labelled(self.heading, self.unit)


_NUMBER = Column("point", lambda index: str(index + 1))


def groups_of(table: PointTable) -> list[list[Column]]:
    """The columns of a group must stay side by side, as a value and its U do."""
    return [_group(table, shown) for shown in table.layout]


def _group(table: PointTable, shown: ShownColumn) -> list[Column]:
    if shown.kind == "number":
        return [_NUMBER._replace(heading=shown.heading)]
    if shown.kind != "output":
        cell = partial(table.given, shown.name)
        return [Column(shown.heading, cell, shown.unit, shown.kind == "input")]
    return [
        column._replace(cell=partial(_if_it_exists, table, shown.name, column))
        for column in _output_columns(table, shown)
    ]


def _if_it_exists(table: PointTable, output: str, column: Column, index: int) -> str:
    nothing, below_limit = MISSING if column.heading else "", table.figures[output].below_limit
    if index in table.faults:
        return nothing
    if index in table.unquantified:
        return nothing if column.field else NotQuantified.statement
    if below_limit is not None and below_limit[index]:
        if not column.field:
            return f"< {table.rounded(output, index).less_than}"
        if column.field in ("U", "floored", "U_rel", "k", "dof"):
            return nothing
    return column.cell(index)


def _output_columns(table: PointTable, shown: ShownColumn) -> Iterator[Column]:
    figures = table.figures[shown.name]
    reported = lru_cache(maxsize=1)(partial(table.rounded, shown.name))

    def k(index: int) -> str:
        found = float(figures.k[index])
        return factor(found, figures.k_is_fixed) if math.isfinite(found) else MISSING

    def words(heading: str, field: str, text: Callable[[int], str]) -> Column:
        return Column(heading, lambda index: in_words(text(index)), is_number=False, field=field)

    yield Column(shown.heading, lambda index: reported(index).value, shown.unit)
    yield Column("U", lambda index: reported(index).U, shown.unit, field="U")
    if figures.floored is not None:
        yield words("", "floored", lambda index: FLOORED if figures.floored[index] else "")
    if figures.is_relative:
        yield Column("U_rel", lambda index: reported(index).U_rel or MISSING, "%", field="U_rel")
    yield Column("k", k, field="k")
    if figures.states_dof:
        yield Column("dof", lambda index: reported(index).dof or MISSING, field="dof")
    if figures.decision is not None:
        yield words("decision", "decision", lambda index: DECISIONS[figures.decision[index]])
    if figures.detection is not None:
        threshold, limit, detected = figures.detection
        yield Column("threshold", partial(_figure, threshold), shown.unit, field="threshold")
        yield Column("det. limit", partial(_figure, limit), shown.unit, field="limit")
        yield words("detected", "detected", lambda index: "yes" if detected[index] else "no")
    if figures.finding is not None:
        yield words("Monte Carlo", "finding", figures.finding.__getitem__)


def _figure(column: Array, index: int) -> str:
    return significant(existing(column[index]))


def rows_of(columns: Sequence[Column], count: int) -> Iterator[list[str]]:
    return ([column.cell(index) for column in columns] for index in range(count))


def parts_that_fit(table: PointTable, room: int) -> list[list[Column]]:
    """The table in parts of at most `room` characters, with each unit under its heading.

    If it needs several parts, each starts with the point's number.
    """
    groups = groups_of(table)
    widths = [_width(group, len(table)) for group in groups]
    if sum(widths) - 2 <= room or len(groups) == 1:
        return [[column for group in groups for column in group]]
    number = next((group[0] for group in groups if group[0].cell is _NUMBER.cell), _NUMBER)
    parts: list[list[Column]] = []
    left = 0
    for group, width in zip(groups, widths, strict=True):
        if group[0] is number:
            continue
        if width > left:
            parts.append([number])
            left = room + 2 - _width([number], len(table))
        parts[-1] += group
        left -= width
    return parts


def _width(columns: Sequence[Column], count: int) -> int:
    """With a gap of two after each."""
    headings = [[each.heading for each in columns], [f"[{each.unit}]" for each in columns]]
    rows = [*headings, *rows_of(columns, min(count, _ROWS_MEASURED))]
    return sum(max(map(cell_len, cells)) + 2 for cells in zip(*rows, strict=True))
