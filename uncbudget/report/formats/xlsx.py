"""A workbook whose contributions, u and U are live formulas, with our values cached in them."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from uncbudget.errors import Place, error
from uncbudget.report import blocks, document, figures, points_table
from uncbudget.report.budget_lines import as_given, label_of
from uncbudget.report.formats.workbook import Book, NumberCell, SheetWriter, figure
from uncbudget.report.registry import Options
from uncbudget.report.unrounded_points import unrounded_columns
from uncbudget.result import GumResult, OutputResult, PointTable, Result

_MOST_ROWS = 1_048_575
# Widths in characters; a negative one marks a column of numbers.
_SUMMARY_COLUMNS = {
    "output": 22,
    "value": -20,
    "unit": 10,
    "u": -14,
    "dof": -10,
    "k": -9,
    "U": -14,
    "statement": 55,
}
_BUDGET_COLUMNS = {
    "input": 14,
    "component": 30,
    "estimate": -16,
    "unit": 9,
    "as given": 36,
    "size": -13,
    "type": 6,
    "distribution": 14,
    "divisor": -9,
    "u": -13,
    "sensitivity": -13,
    "contribution": -14,
    "share": -10,
    "dof": -9,
    "relative u": -12,
}


def render(results: Sequence[Result], options: Options) -> Iterator[bytes]:
    buffer = io.BytesIO()
    book = Book(buffer)
    for result in results:
        book.prefix = f"{PurePath(result.file).stem[:14]} " if len(results) > 1 else ""
        summary = SheetWriter(book, "Summary", list(_SUMMARY_COLUMNS.values()))
        _ReportSheet(summary, options).write(document.blocks_of(result, options.summary))
    book.workbook.close()
    yield buffer.getvalue()


class _ReportSheet:
    """Writes blocks on a sheet. The points, and each output's budget, get sheets of their own."""

    def __init__(self, sheet: SheetWriter, options: Options) -> None:
        self.sheet, self.options = sheet, options
        # Once the sheet holds a budget, the formulas by which another sheet finds its u and U.
        self.links: tuple[NumberCell, NumberCell] | None = None

    def write(self, report: Iterable[blocks.Block]) -> None:
        sheet = self.sheet
        for block in blocks.shown_in(blocks.Medium.WORKBOOK, report):
            match block:
                case blocks.Title():
                    sheet.add(block.text, style="title")
                case blocks.MetadataBlock():
                    for key, text in block.entries.items():
                        sheet.add(key, text)
                case blocks.Heading():
                    sheet.add()
                    sheet.add(block.text, style="strong")
                case blocks.Paragraph():
                    sheet.paragraph(block.text)
                case blocks.EquationsBlock():
                    for equation in block.equations:
                        sheet.paragraph(equation.text)
                case blocks.TableBlock():
                    self._table(block)
                case blocks.PointsBlock():
                    _results_sheet(sheet.book, block.table, block.file)
                    _points_sheet(sheet.book, block.table)
                case blocks.ResultsHeader():
                    sheet.add()
                    sheet.add(*_SUMMARY_COLUMNS, style="header")
                case blocks.OutputSection():
                    self._output(block)
                case blocks.BudgetBlock():
                    if block.output.gum:
                        self.links = _live_budget(sheet, block.output, block.output.gum)
                    sheet.add()
                case blocks.Chart():
                    pass
                case _:
                    self.write(block.plain())

    def _table(self, table: blocks.TableBlock) -> None:
        header, *rows = table.rows
        if "n" in table.kinds:
            self.sheet.add(*header, style="strong")
            for row in rows:
                self.sheet.add(*row)
        else:  # sentences would not fit the columns
            for row in rows:
                self.sheet.paragraph("   ".join(row))

    def _output(self, section: blocks.OutputSection) -> None:
        """A row of the table of results, and unless that is all, the output's sheet."""
        output = section.output
        links = None if self.options.summary else self._output_sheet(section).links
        is_as_computed = output.method == "gum" and not output.floored
        u, expanded = links if links and is_as_computed else (output.u, output.U)
        self.sheet.add(
            section.heading.partition(",")[0],
            _estimate(output.value, output.u),
            output.unit,
            u,
            output.dof,
            output.k,
            expanded,
            output.statement,
        )

    def _output_sheet(self, section: blocks.OutputSection) -> _ReportSheet:
        sheet = SheetWriter(self.sheet.book, section.name, list(_BUDGET_COLUMNS.values()))
        sheet.add(section.heading, style="title")
        sheet.add(section.output.statement, style="strong")
        sheet.add(section.output.description)
        report = _ReportSheet(sheet, self.options)
        report.write(section.blocks)
        return report


def _estimate(value: float, u: float | None) -> NumberCell:
    return NumberCell(value, figures.estimate(value, u))


def _live_budget(
    sheet: SheetWriter, output: OutputResult, gum: GumResult
) -> tuple[NumberCell, NumberCell]:
    """Writes the budget as formulas, and returns links to its u and U.

    Column F holds the size, I its divisor, J u(x_i) = size/divisor, K the sensitivity c_i, and L
    the contribution c_i u(x_i). Beneath them
    u² = Σ (c_i u(x_i))² + the correlation term (JCGM 100, 5.2.2), and U = k u (6.2.1).
    """
    header_row = sheet.add(*_BUDGET_COLUMNS, style="header")
    sheet.sheet.freeze_panes(header_row, 0)
    first_row, last_row = header_row + 1, header_row + len(output.budget)
    correlation_cell = f"$L${last_row + 2}"
    u_cell = f"$L${last_row + 3}"
    k_cell = f"$L${last_row + 5}"

    def share(variance: str, value: float) -> NumberCell:
        return NumberCell(value, "0.0%", f"=IF({u_cell}=0,0,{variance}/{u_cell}^2)")

    def total(
        label: str, cell: NumberCell | float, after: NumberCell | str = "", style: str = ""
    ) -> int:
        return sheet.add(label, *[None] * 10, cell, after, style=style)

    for number, row in enumerate(output.budget, first_row):
        estimate = None if row.value is None else _estimate(row.value, row.u)
        source = row.input, label_of(row.component), estimate, row.unit, as_given(row)
        u = figure(row.u, f"=F{number}/I{number}" if row.divisor else None)
        steps = row.size, row.type, row.distribution, _divisor(row.divisor), u, row.sensitivity
        contribution = figure(row.contribution, f"=J{number}*K{number}")
        variance = f"L{number}^2" if row.type else _signed_square(number)
        relative = None
        if row.u_relative is not None:
            relative = NumberCell(row.u_relative, "0.000%", f"=J{number}/ABS(C{number})")
        sheet.add(*source, *steps, contribution, share(variance, row.share), row.dof, relative)
    sheet.add()
    total(
        "correlation term (twice the sum of the covariances)",
        _correlation_term(output, gum),
        share(correlation_cell, output.correlation_share),
    )
    squares = _sum_of_squares(output, first_row, last_row)
    u = figure(gum.u, f"=SQRT(MAX(0,{squares}+{correlation_cell}))")
    total("u, combined standard uncertainty", u, output.unit, "strong")
    total("effective degrees of freedom", gum.dof)
    total("k, coverage factor", gum.k)
    expanded = figure(gum.U, f"={k_cell}*{u_cell}")
    expanded_row = total("U, expanded uncertainty", expanded, output.unit, "strong")
    total("value", _estimate(gum.value, gum.u), output.unit)
    for category, size in output.categories.items():
        total(f"subtotal: {category}", size, output.unit)
    for row in (row for row in output.budget if row.origins):
        sheet.add()
        sheet.add(f"Behind {row.input}, {row.component}", style="strong")
        for origin in row.origins:
            names = origin.input, label_of(origin.component), None, None, origin.file
            sheet.add(*names, *[None] * 6, origin.contribution)
    return (
        figure(gum.u, f"='{sheet.name}'!{u_cell}"),
        figure(gum.U, f"='{sheet.name}'!$L${expanded_row}"),
    )


def _divisor(number: float | None) -> NumberCell | None:
    if number is None:
        return None
    shown = figures.divisor(number)
    return figure(number, f"=SQRT({shown[1:]})" if shown.startswith("√") else None)


def _signed_square(row: int) -> str:
    """The variance of the higher-order terms, which may be negative."""
    return f"L{row}*ABS(L{row})"


def _sum_of_squares(output: OutputResult, first_row: int, last_row: int) -> str:
    def ordinary_rows(up_to: int) -> str:
        return f"SUMSQ(L{first_row}:L{up_to})" if up_to >= first_row else "0"

    if output.budget and not output.budget[-1].type:  # the higher-order row comes last
        return f"{ordinary_rows(last_row - 1)}+{_signed_square(last_row)}"
    return ordinary_rows(last_row)


def _correlation_term(output: OutputResult, gum: GumResult) -> float:
    """2 Σ_{i<j} c_i c_j u(x_i, x_j), from its share of u². Where u is 0, it cancels the squares."""
    if not gum.u:
        return -math.fsum(row.contribution**2 for row in output.budget)
    return output.correlation_share * gum.u**2


def _results_sheet(book: Book, table: PointTable, file: str) -> None:
    """The figures as reported: each cell holds the rounded number, and shows its last zeros."""
    if len(table) > _MOST_ROWS:
        raise error(f"a sheet holds at most {_MOST_ROWS} points", Place(file), "write CSV instead")
    columns = [column for group in points_table.groups_of(table) for column in group]
    widths = [max(14, len(column.label) + 3) for column in columns]
    sheet = SheetWriter(
        book, "Results", [-w if c.is_number else w for w, c in zip(widths, columns, strict=True)]
    )
    header_row = sheet.add(*(column.label or "U is the CMC" for column in columns), style="header")
    sheet.sheet.freeze_panes(header_row, 0)
    for row in points_table.rows_of(columns, len(table)):
        sheet.add(*map(_reported_cell, row, columns))


def _reported_cell(text: str, column: points_table.Column) -> NumberCell | str:
    is_number = column.is_number and re.fullmatch(r"-?[0-9.]+(e-?[0-9]+)?", text)
    return NumberCell(float(text), text) if is_number else text


def _points_sheet(book: Book, table: PointTable) -> None:
    """The columns of the CSV, at full precision."""
    columns = unrounded_columns(table, slice(None))
    header = [figures.labelled(column.header, column.unit or "") for column in columns]
    widths = [max(16, len(text) + 3) for text in header]
    signed = [w if c.unit is None else -w for w, c in zip(widths, columns, strict=True)]
    sheet = SheetWriter(book, "Points", signed)
    header_row = sheet.add(*header, "error" if table.faults else None, style="header")
    sheet.sheet.freeze_panes(header_row, 0)
    for index, row in enumerate(zip(*(column.cells.tolist() for column in columns), strict=True)):
        fault = table.faults.get(index)
        cells = (each.words.get(index, cell) for each, cell in zip(columns, row, strict=True))
        sheet.add(*map(_in_full, cells), fault.message if fault else None)


def _in_full(cell: float | str) -> NumberCell | float | str:
    return NumberCell(cell, "") if isinstance(cell, float) and math.isfinite(cell) else cell
