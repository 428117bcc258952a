"""Text, tables and mathematics in Typst's language."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rich.cells import cell_len

from uncbudget.errors import printable
from uncbudget.report.blocks import TableBlock

PREAMBLE = """
#let (ink, blue, grey, rule) = (rgb("1b2430"), rgb("1f5f8b"), rgb("55616e"), rgb("c9d3dc"))
#let fonts = ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans", ..more-fonts)
#set document(title: title, date: none)
#set page(paper: "a4", margin: (x: 18mm, top: 18mm, bottom: 22mm))
#set text(font: fonts, size: 10.5pt, fill: ink, number-width: "tabular", ligatures: false)
#set par(spacing: 0.85em)
#show math.equation: set text(font: ("New Computer Modern Math", ..fonts))
#show heading.where(level: 1): set text(size: 18pt)
#show heading.where(level: 2): it => block(
  above: 1.5em, below: 0.7em, width: 100%, sticky: true,
  inset: (bottom: 4pt), stroke: (bottom: 0.5pt + rule), text(size: 12.5pt, fill: blue, it.body),
)
// A unit stays on one line, and a word that is too long for its place may break.
#show regex("\\\\b\\\\w{1,5}/\\\\w{1,4}\\\\b"): box
#show regex("[!-~]{32,}"): it => it.text.clusters().chunks(8).map(array.join).join(h(0pt))
#let page-number = context [page #counter(page).display() of #counter(page).final().first()]
#let page-foot(left) = text(size: 8.5pt, fill: grey, grid(
  columns: (1fr, auto), column-gutter: 2em, block(height: 1.1em, clip: true, left), page-number,
))
#let lead-in(it) = block(sticky: true, it)
#let body-par(it) = par(it)
#let strong-par(it) = par(strong(it))
#let note-par(it) = block(spacing: 0.6em, text(size: 9pt, fill: grey, it))
#let statement-par(it) = block(
  width: 100%, breakable: false, inset: 7pt, fill: rgb("eef4f9"), stroke: (left: 3pt + blue),
  text(size: 12pt, strong(it)),
)
#let model-line(..pieces) = pad(left: 2em, y: 0.3em, par(leading: 1em, {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  pieces.pos().join([ ])
}))
#let chart(svg, alt) = block(above: 1.3em, image(bytes(svg), format: "svg", width: 100%, alt: alt))
#let code(it) = text(font: "DejaVu Sans Mono", size: 0.8em, it)
#let group(count, it) = table.cell(colspan: count, align: left, fill: rgb("f4f7fa"), strong(it))
#let kept(count) = table.cell(rowspan: count, inset: 0pt, breakable: false, [])
#let ruled(size, gap, is-whole, ..parts) = block(breakable: not is-whole, text(size: size, table(
  inset: (x: gap, y: 0.4em), stroke: (x, y) => if y > 0 { (top: 0.3pt + rule) }, ..parts,
)))
#set table.cell(breakable: false)
"""
_ROWS_KEPT_WHOLE = 12
_FENCES = {"(": "paren.l", ")": "paren.r", "|": "bar.v"}


def literal(raw: str, is_one_line: bool = True) -> str:
    escaped = (printable(raw) if is_one_line else raw).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def table(block: TableBlock) -> str:
    """An empty first column spans the rows that must stay on one page."""
    header, *rows = block.rows
    spans = _spans(len(rows), block.headings)
    lines = []
    for number, row in enumerate(rows, 1):
        cells = [f"kept({spans[number]})"] if number in spans else []
        if number in block.headings:
            cells.append(f"group({len(row)}, {literal(row[0])})")
        else:
            cells += map(_cell, row, block.kinds)
        lines.append(", ".join(cells) + ",\n")
    aligns = ", ".join("right" if kind == "n" else "left" for kind in block.kinds)
    heads = ", ".join(f"strong({literal(cell)})" for cell in header)
    is_whole = str(len(rows) <= _ROWS_KEPT_WHOLE and _is_short(rows)).lower()
    return (
        f"#ruled({'8.3pt, 0.42em' if block.is_wide else '9.3pt, 0.6em'}, {is_whole}, "
        f"columns: (0pt, {_widths(block)}), align: (left, {aligns}),\n"
        f"table.header(table.hline(stroke: 0.8pt), kept(1), {heads}, table.hline(stroke: 0.5pt)),\n"
        f"{''.join(lines)}table.hline(stroke: 0.8pt))\n"
    )


def _is_short(rows: Sequence[Sequence[str]]) -> bool:
    return sum(len(cell) for row in rows for cell in row) < 2000


def _spans(count: int, headings: frozenset[int]) -> dict[int, int]:
    """By first row. A heading keeps the row under it, and no end of a table stands alone."""
    spans: dict[int, int] = {}
    first = 1
    for row in range(1, count + 1):
        if row not in (2, count) and row - 1 not in headings:
            first = row
        spans[first] = spans.get(first, 0) + 1
    return spans


def _widths(block: TableBlock) -> str:
    """Columns of text share what the others leave. Without any, it is as wide as it needs."""
    if block.fills_the_page:
        return ", ".join(map(_share_of_the_page, zip(*block.rows, strict=True)))
    rows = (row for number, row in enumerate(block.rows) if number not in block.headings)
    lengths = (max(map(cell_len, column)) for column in zip(*rows, strict=True))
    return ", ".join(
        f"{min(max(length, 12), 60)}fr" if kind == "t" else "auto"
        for length, kind in zip(lengths, block.kinds, strict=True)
    )


def _share_of_the_page(column: Sequence[str]) -> str:
    """A heading may break before its unit, and a long one between its words."""
    heading = column[0].split(" [") if len(column[0]) < 24 else column[0].split()
    return f"{min(max(map(cell_len, [*heading, *column[1:]])), 30) + 3}fr"


def _cell(cell: str, kind: str) -> str:
    if kind == "c":
        return f"code({literal(cell)})"
    if kind == "n":
        return literal(re.sub(r"^-(?=\d)", "−", cell).replace(" ", "\u00a0"))
    return literal(cell)


class TypstMath:
    """The Notation of equations in Typst."""

    def row(self, *parts: str) -> str:
        return " ".join(parts)

    def name(self, raw: str) -> str:
        return f"italic({literal(raw)})"

    def number(self, raw: str) -> str:
        return self.word(raw)

    def word(self, raw: str) -> str:
        return f"upright({literal(raw)})"

    def unit(self, raw: str) -> str:
        return f"thin {self.word(raw)}"

    def operator(self, sign: str) -> str:
        return {"·": "dot.op", ",": "comma"}.get(sign, sign)

    def subscript(self, base: str, below: str) -> str:
        return f"attach({base}, br: {below})"

    def superscript(self, base: str, above: str) -> str:
        return f"attach({base}, tr: {above})"

    def fraction(self, top: str, bottom: str) -> str:
        return f"frac({top}, {bottom})"

    def root(self, inner: str) -> str:
        return f"sqrt({inner})"

    def fenced(self, inner: str, left: str = "(", right: str = ")") -> str:
        return f"lr({_FENCES[left]} {inner} {_FENCES[right]})"
