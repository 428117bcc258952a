"""Blocks as lines for a terminal: what `eval` prints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from uncbudget.report import blocks, document, tables
from uncbudget.report.formats.terminal_budget import BudgetTable
from uncbudget.report.formats.terminal_histogram import histogram_lines
from uncbudget.report.registry import Options
from uncbudget.report.screen import Screen
from uncbudget.result import PointTable, Result

_STYLES = {"": "", "statement": "bold", "strong": "bold", "note": "dim"}
_ROWS_MEASURED = 1000  # to see whether a table of points fits


def render(results: Sequence[Result], options: Options) -> Iterator[str]:
    screen = Screen(options)
    for number, result in enumerate(results):
        if number > 0:
            yield "\n"
        report = document.blocks_of(result, options.summary, among_others=len(results) > 1)
        yield from written(report, screen)


def written(report: Iterable[blocks.Block], screen: Screen) -> Iterator[str]:
    for block in blocks.shown_in(blocks.Medium.TERMINAL, report):
        match block:
            case blocks.Title():
                yield screen.paragraph(block.text, "bold")
            case blocks.MetadataBlock():
                if notes := "; ".join(filter(None, (block.file_in_terminal, *block.notes()))):
                    yield screen.paragraph(notes, "dim")
            case blocks.Heading():
                yield screen.heading(block.in_terminal or block.text)
            case blocks.Paragraph():
                yield _paragraph(block, screen)
            case blocks.Phrases():
                yield screen.side_by_side(block.phrases, _STYLES[block.style])
            case blocks.BlankLine():
                yield "\n"
            case blocks.TableBlock() if block.in_terminal:
                yield from written(block.in_terminal, screen)
            case blocks.TableBlock() | blocks.MatrixBlock():
                yield from screen.table(block.rows, indent=2)
            case blocks.PointsBlock():
                yield from _points(block.table, screen)
            case blocks.OutputSection():
                yield screen.heading(block.name, block.output.description)
                yield from written(block.blocks, screen)
            case blocks.BudgetBlock():
                if block.output.budget:
                    yield from BudgetTable(block.output, block.inputs, screen).lines()
            case blocks.TextHistogram():
                yield from histogram_lines(block.output, screen)
            case blocks.EquationsBlock():
                for equation in block.equations:
                    yield screen.paragraph(equation.text, hang=2)
            case blocks.Chart():
                pass
            case _:
                yield from written(block.plain(), screen)


def _paragraph(paragraph: blocks.Paragraph, screen: Screen) -> str:
    style = f"{_STYLES[paragraph.style]} {paragraph.colour}".strip()
    if paragraph.wraps:
        return screen.paragraph(paragraph.text, style, paragraph.indent, paragraph.hang)
    room = screen.width - cell_len(screen.safe(paragraph.text))
    return screen.line(" " * min(paragraph.indent, room) + paragraph.text, style)


def _points(table: PointTable, screen: Screen) -> Iterator[str]:
    rows = list(tables.point_rows(table, list(table.figures)))
    columns = zip(*rows[:_ROWS_MEASURED], strict=True)
    width = sum(max(map(cell_len, column)) + 2 for column in columns) - 2
    if width <= screen.width or len(table.figures) == 1:
        yield "\n"
        yield from screen.table(rows, text_columns=0)
        return
    for name in table.figures:
        yield screen.heading(name)
        yield from screen.table(list(tables.point_rows(table, [name])), text_columns=0)
