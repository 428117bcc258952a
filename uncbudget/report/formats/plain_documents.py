"""A document of plain blocks, which is no budget's report, in each format of a report."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence

from uncbudget.report.blocks import Heading, Paragraph, PlainBlock, TableBlock
from uncbudget.report.formats import html, latex, markdown, pdf
from uncbudget.report.formats.typst_source import literal
from uncbudget.report.formats.workbook import Book, SheetWriter
from uncbudget.report.registry import Options


def render(
    name: str, title: str, report: Sequence[PlainBlock], options: Options
) -> Iterator[str | bytes]:
    """`name` is that of the format."""
    no_charts: Iterator[int] = iter(())
    if name == "md":
        yield from markdown.written(report)
    elif name == "html":
        yield html.head(title, html.STYLE)
        yield from html.written(report, no_charts)
        yield html.FOOT
    elif name == "latex":
        yield latex.whole(latex.written(report))
    elif name == "pdf":
        body = "".join(pdf.written(report, no_charts))
        yield pdf.typeset(f"#set page(footer: page-foot({literal(title)}))\n{body}", title, options)
    else:
        yield _workbook(report)


def _workbook(report: Sequence[PlainBlock]) -> bytes:
    buffer = io.BytesIO()
    book = Book(buffer)
    sheet = SheetWriter(book, "Record", [45, 20, 20, 20, 60])
    for block in report:
        if isinstance(block, Heading):
            sheet.add(block.text, style="title")
        elif isinstance(block, Paragraph):
            sheet.paragraph(block.text)
        elif isinstance(block, TableBlock):
            sheet.add(*block.rows[0], style="header")
            for number, row in enumerate(block.rows[1:], 1):
                sheet.add(*row, style="strong" if number in block.headings else "")
            sheet.add()
    book.workbook.close()
    return buffer.getvalue()
