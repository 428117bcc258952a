"""A workbook whose contributions, u and U are live formulas, with our values cached in them."""

from __future__ import annotations

import datetime
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from uncbudget.errors import Place, error, printable
from uncbudget.report import document, figures, wording
from uncbudget.report.csv import point_header
from uncbudget.report.formats import Options
from uncbudget.result import DECISIONS, GumResult, OutputResult, PointTable, Result

_MOST_ROWS = 1_048_575
_BUDGET_COLUMNS = (
    *(("input", 16), ("component", 28), ("type", 6), ("distribution", 14), ("estimate", 14)),
    *(("unit", 9), ("u", 13), ("dof", 9), ("sensitivity", 13), ("contribution", 14), ("share", 9)),
)
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14},
    "strong": {"bold": True},
    "header": {"bold": True, "bottom": 1, "bg_color": "#DDE8F1"},
    "share": {"num_format": "0.0%"},
    "right": {"align": "right"},
}


@dataclass(frozen=True)
class _Formula:
    text: str
    value: float
    style: str = ""


class _Sheet:
    """Appends rows. Text is always written as text, so it can never run as a formula."""

    def __init__(self, book: _Book, name: str, widths: Sequence[int]) -> None:
        self.name, self.styles, self.rows = book.unique_name(name), book.styles, 0
        self.sheet = book.workbook.add_worksheet(self.name)
        self.sheet.set_paper(9)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def add(self, *cells: object, style: str = "") -> int:
        """Returns the row's number, as a formula would name it."""
        for column, cell in enumerate(cells):
            look = self.styles[style]
            if isinstance(cell, _Formula):
                self.sheet.write_formula(
                    self.rows, column, cell.text, self.styles[cell.style or style], cell.value
                )
            elif isinstance(cell, int | float) and math.isfinite(cell):
                self.sheet.write_number(self.rows, column, cell, look)
            elif cell == math.inf:
                self.sheet.write_string(self.rows, column, figures.INFINITY, self.styles["right"])
            elif isinstance(cell, str) and cell:
                # XlsxWriter would take text in <r>…</r> for its own markup.
                self.sheet.write_string(
                    self.rows, column, re.sub("^<r>", " <r>", printable(cell)), look
                )
        self.rows += 1
        return self.rows


class _Book:
    def __init__(self, buffer: io.BytesIO) -> None:
        self.workbook = xlsxwriter.Workbook(buffer, {"in_memory": True})
        self.workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self.styles = {name: self.workbook.add_format(look) for name, look in _STYLES.items()}
        self.names = {"history"}  # reserved by Excel

    def unique_name(self, wanted: str) -> str:
        name = base = re.sub(r"[\[\]:*?/\\']", "_", wanted)[:26]
        number = 1
        while name.lower() in self.names:
            number += 1
            name = f"{base} {number}"
        self.names.add(name.lower())
        return name


def render(results: Sequence[Result], options: Options) -> Iterator[bytes]:
    buffer = io.BytesIO()
    book = _Book(buffer)
    for result in results:
        summary = _Sheet(book, "Summary", (22, 16, 10, 14, 10, 8, 14, 50))
        summary.add(document.title_of(result), style="title")
        for key, value in result.metadata.items():
            summary.add(key, figures.flat_text(value))
        if result.description:
            summary.add(result.description)
        if result.points is not None:
            _points(book, result.points, result.file)
        summary.add()
        summary.add("output", "value", "unit", "u", "dof", "k", "U", "statement", style="header")
        for name, heading, output in wording.outputs_shown(result):
            u: object = output.u
            expanded: object = output.U
            if not options.summary:
                cells = _output(
                    _Sheet(book, name, [width for _, width in _BUDGET_COLUMNS]), heading, output
                )
                u, expanded = cells if cells and output.method == "gum" else (u, expanded)
            summary.add(
                heading.partition(",")[0],
                output.value,
                output.unit,
                u,
                output.dof,
                output.k,
                expanded,
                output.statement,
            )
        _notes(summary, result, options.summary)
    book.workbook.close()
    yield buffer.getvalue()


def _output(sheet: _Sheet, heading: str, output: OutputResult) -> tuple[_Formula, _Formula] | None:
    """Returns references to the sheet's u and U."""
    sheet.add(heading, style="title")
    sheet.add(output.statement, style="strong")
    sheet.add(output.description)
    cells = _budget(sheet, output, output.gum) if output.gum else None
    sheet.add()
    if output.mcm:
        sheet.add(wording.monte_carlo(output.mcm, output.unit))
    if output.validation:
        sheet.add(output.validation.explanation)
    return cells


def _budget(sheet: _Sheet, output: OutputResult, gum: GumResult) -> tuple[_Formula, _Formula]:
    header = sheet.add(*(name for name, _ in _BUDGET_COLUMNS), style="header")
    sheet.sheet.freeze_panes(header, 0)
    last = header + len(output.budget)
    correlation, u, k = (f"$J${last + offset}" for offset in (2, 3, 5))

    def share(variance: str, value: float) -> _Formula:
        return _Formula(f"=IF({u}=0,0,{variance}/{u}^2)", value, "share")

    for number, row in enumerate(output.budget, header + 1):
        variance = f"J{number}^2" if row.type else f"J{number}*ABS(J{number})"
        contribution = _Formula(f"=G{number}*I{number}", row.contribution)
        sheet.add(
            row.input,
            row.component,
            row.type,
            row.distribution,
            row.value,
            row.unit,
            row.u,
            row.dof,
            row.sensitivity,
            contribution,
            share(variance, row.share),
        )
    # The higher-order row comes last, and its variance may be negative.
    has_higher_order = bool(output.budget) and not output.budget[-1].type
    ordinary = last - has_higher_order
    squares = f"SUMSQ(J{header + 1}:J{ordinary})" if ordinary > header else "0"
    squares += f"+J{last}*ABS(J{last})" * has_higher_order
    covariance = (
        output.correlation_share * gum.u**2
        if gum.u
        else -sum(row.contribution**2 for row in output.budget)
    )

    def total(label: str, cell: object, *more: object, style: str = "") -> int:
        return sheet.add(label, *[None] * 8, cell, *more, style=style)

    sheet.add()
    total(
        "correlation term (twice the sum of the covariances)",
        covariance,
        share(correlation, output.correlation_share),
    )
    total(
        "u, combined standard uncertainty",
        _Formula(f"=SQRT(MAX(0,{squares}+{correlation}))", gum.u),
        output.unit,
        style="strong",
    )
    total("effective degrees of freedom", gum.dof)
    total("k, coverage factor", gum.k)
    expanded = total(
        "U, expanded uncertainty", _Formula(f"={k}*{u}", gum.U), output.unit, style="strong"
    )
    total("value", gum.value, output.unit)
    for label, size in output.categories.items():
        total(f"subtotal: {label}", size, output.unit)
    return _Formula(f"='{sheet.name}'!{u}", gum.u), _Formula(
        f"='{sheet.name}'!$J${expanded}", gum.U
    )


def _points(book: _Book, table: PointTable, file: str) -> None:
    if len(table) > _MOST_ROWS:
        raise error(f"a sheet holds at most {_MOST_ROWS} points", Place(file), "write CSV instead")
    units = [table.units.get(name, "") for name in table.columns]
    for found in table.figures.values():
        units += [found.unit, found.unit, "", found.unit] + [""] * (found.decision is not None)
    header = list(map(figures.labelled, point_header(table), units)) + ["error"] * bool(
        table.faults
    )
    sheet = _Sheet(book, "Points", [max(13, len(name) + 2) for name in header])
    sheet.sheet.freeze_panes(sheet.add(*header, style="header"), 0)
    for index in range(len(table)):
        cells = [column[index] for column in table.columns.values()]
        fault = table.faults.get(index)
        for found in table.figures.values():
            cells += [found.value[index], found.u[index], found.k[index], found.U[index]]
            if found.decision is not None:
                cells.append(None if fault else DECISIONS[found.decision[index]])
        sheet.add(*cells, fault and fault.message)


def _notes(sheet: _Sheet, result: Result, summary: bool) -> None:
    if result.equations:
        sheet.add()
        sheet.add("Model", style="strong")
    for equation in result.equations:
        sheet.add(equation.text)
    for block in document.closing_blocks(result, summary):
        match block:
            case document.Heading():
                sheet.add()
                sheet.add(block.text, style="strong")
            case document.Paragraph():
                sheet.add(block.text)
            case document.Table():
                for number, row in enumerate(block.rows):
                    cells = row if "n" in block.kinds else ["   ".join(row)]
                    if number or "n" in block.kinds:
                        sheet.add(*cells, style="" if number else "header")
