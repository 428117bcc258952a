"""Blocks as lines for a terminal: what `eval` prints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from uncbudget.report import blocks, document
from uncbudget.report.formats.terminal_budget import BudgetTable
from uncbudget.report.formats.terminal_histogram import histogram_lines
from uncbudget.report.registry import Options
from uncbudget.report.screen import Screen
from uncbudget.result import PointTable, Result

_STYLES = {"": "", "statement": "bold", "strong": "bold", "note": "dim"}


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
    from uncbudget.report import points_table

    for columns in points_table.parts_that_fit(table, screen.width):
        rows = list(points_table.rows_of(columns, len(table)))
        are_words = [not column.is_number for column in columns]
        header = [[column.label for column in columns]]
        if screen.width_of([*header, *rows]) > screen.width:
            units = [f"[{column.unit}]" if column.unit else "" for column in columns]
            header = [[column.heading for column in columns], units]
        yield "\n"
        yield from screen.aligned(header, rows, are_words)
