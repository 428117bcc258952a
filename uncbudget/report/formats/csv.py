"""Results as one rectangular RFC 4180 table, at full precision."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from uncbudget.errors import Place, error, printable
from uncbudget.numerals import MISSING
from uncbudget.report import points_table
from uncbudget.report.registry import Options
from uncbudget.report.unrounded_points import unrounded_columns
from uncbudget.result import OutputResult, PointTable, Result

HEADER = (
    *("file", "output", "row", "input", "component", "type", "distribution", "value", "unit"),
    *("u", "dof", "sensitivity", "contribution", "share"),
    *("k", "p", "U", "low", "high", "statement"),
    *("given", "size", "divisor", "u_relative"),
)
_ROWS_AT_ONCE = 10_000
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_NEEDS_CARE = re.compile(r'[",;\n]|(?:^|\0) *[-=+@]')


class _Cells:
    """Writes cells; `numbers` and `texts` do a whole column at once, for speed."""

    def __init__(self, decimal_comma: bool) -> None:
        self.decimal_comma = decimal_comma
        self.separator = ";" if decimal_comma else ","

    def text(self, text: str) -> str:
        text = "\n".join(map(printable, text.split("\n")))
        if text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text):
            text = "'" + text  # or a spreadsheet would run it as a formula
        # Both separators are quoted, since a spreadsheet may split at either.
        return '"' + text.replace('"', '""') + '"' if re.search('[",;\n]', text) else text

    def figure(self, text: str) -> str:
        """A decimal comma needs no quotes between semicolons."""
        return text if self.decimal_comma and _NUMBER.fullmatch(text) else self.text(text)

    def cell(self, value: object) -> str:
        if isinstance(value, float):
            return repr(value).replace(".", ",") if self.decimal_comma else repr(value)
        return "" if value is None else self.text(str(value))

    def line(self, values: Sequence[object]) -> str:
        return self.separator.join(map(self.cell, values)) + "\r\n"

    def numbers(self, column: Any) -> list[str]:
        if (column == column[0]).all():
            return [self.cell(float(column[0]))] * len(column)
        cells = list(map(repr, column.tolist()))
        for index in np.flatnonzero(~np.isfinite(column)).tolist():
            cells[index] = ""
        return [cell.replace(".", ",") for cell in cells] if self.decimal_comma else cells

    def texts(self, cells: list[str]) -> list[str]:
        if "".join(cells).isprintable() and not _NEEDS_CARE.search("\0".join(cells)):
            return cells
        return list(map(self.text, cells))


def render(results: Sequence[Result], options: Options) -> Iterator[str]:
    cells = _Cells(options.decimal_comma)
    if options.rounded and (single := next((r for r in results if r.points is None), None)):
        hint = "leave it out: the column `statement` has the result as it is reported"
        raise error("--rounded is for points, and this result has none", Place(single.file), hint)
    if any(result.points is not None for result in results):
        yield from _table_of_points(results, cells, options)
    else:
        yield from _table_of_budgets(results, cells, options.summary)


def _table_of_budgets(results: Sequence[Result], cells: _Cells, summary: bool) -> Iterator[str]:
    yield cells.line(HEADER)
    for result in results:
        for name, output in result.outputs.items():
            for row in _rows(output, summary):
                row |= {"file": result.file, "output": name}
                yield cells.line([row.get(key) for key in HEADER])


def _table_of_points(results: Sequence[Result], cells: _Cells, options: Options) -> Iterator[str]:
    header_of, columns_of = _point_header, _point_columns
    if options.rounded:
        header_of, columns_of = _rounded_header, _rounded_columns
    with_errors = options.keep_going
    tables = [result.points for result in results if result.points is not None]
    if len(tables) < len(results) or len({tuple(header_of(table)) for table in tables}) > 1:
        message = "these budgets have different columns, so they do not fit in one CSV table"
        raise error(message, Place(results[-1].file), "write a file for each, or use -f json")
    with_files = len(results) > 1
    header = header_of(tables[0])
    if with_files:
        header.insert(0, "file")
    if with_errors:
        header.append("error")
    yield cells.line(header)
    for result, table in zip(results, tables, strict=True):
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = range(start, min(len(table), start + _ROWS_AT_ONCE))
            columns = columns_of(table, rows, cells)
            if with_files:
                columns.insert(0, [cells.text(result.file)] * len(rows))
            if with_errors:
                columns.append(
                    [cells.text(table.faults[n].message) if n in table.faults else "" for n in rows]
                )
            yield "\r\n".join(map(cells.separator.join, zip(*columns, strict=True))) + "\r\n"


def _rows(output: OutputResult, summary: bool) -> Iterator[dict[str, object]]:
    if not summary:
        for row in output.budget:
            yield {**vars(row), "row": "component"}
        if output.correlation_share:
            yield {"row": "correlation", "share": output.correlation_share}
    common = {"unit": output.unit}
    if gum := output.gum:
        statement = output.statement if output.method == "gum" and not output.floored else None
        ends = {"low": gum.value - gum.U, "high": gum.value + gum.U}
        yield {**vars(gum), **common, **ends, "row": "gum", "statement": statement}
    if output.floored:
        ends = {"low": output.value - output.U, "high": output.value + output.U}
        yield {**vars(output), **ends, "row": "cmc"}
    if found := output.detection:
        yield {**common, "row": "threshold", "value": found.threshold}
        yield {**common, "row": "detection_limit", "value": found.limit}
        best = {
            "value": found.best_estimate,
            "u": found.u_best,
            "low": found.low,
            "high": found.high,
        }
        yield {**common, **best, "row": "best_estimate"}
    if mcm := output.mcm:
        is_reported = output.method == "mcm"
        half_width = output.U if is_reported else (mcm.high - mcm.low) / 2
        coverage = {"U": half_width, "k": half_width / mcm.u if mcm.u else None}
        statement = output.statement if is_reported else None
        yield {**vars(mcm), **common, **coverage, "row": "mcm", "statement": statement}


def _point_header(table: PointTable) -> list[str]:
    return [column.header for column in unrounded_columns(table, slice(0))]


def _point_columns(table: PointTable, rows: range, cells: _Cells) -> list[list[str]]:
    found = []
    for column in unrounded_columns(table, slice(rows.start, rows.stop)):
        is_text = column.unit is None
        found.append(cells.texts(column.cells.tolist()) if is_text else cells.numbers(column.cells))
        for position, words in column.words.items():
            found[-1][position] = cells.text(words)
    return found


def _rounded_groups(table: PointTable) -> list[list[points_table.Column]]:
    """The point's number comes only where `report.columns` asks for it."""
    groups = points_table.groups_of(table)
    return groups[1:] if table.layout[0].is_default else groups


def _rounded_header(table: PointTable) -> list[str]:
    return [
        f"{group[0].heading}_{column.field}" if column.field else column.heading
        for group in _rounded_groups(table)
        for column in group
    ]


def _rounded_columns(table: PointTable, rows: range, cells: _Cells) -> list[list[str]]:
    """Words are spelt as in the unrounded table, so that one script reads both."""

    def text(column: points_table.Column, index: int) -> str:
        found = column.cell(index)
        if (column.field or column.is_number) and found == MISSING:
            return ""
        if column.field in ("floored", "detected"):
            return (
                ""
                if index in table.faults or index in table.unquantified
                else str(found not in ("", "no")).lower()
            )
        if column.is_number:
            found = found.replace("∞", "inf")
            return found.replace(".", ",") if cells.decimal_comma else found
        return found.replace(" ", "_") if column.field else found

    columns = [column for group in _rounded_groups(table) for column in group]
    by_row = ([cells.figure(text(column, index)) for column in columns] for index in rows)
    return [list(column) for column in zip(*by_row, strict=True)]
