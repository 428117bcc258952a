"""One self-contained HTML file: no script, no network, and laid out for A4."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Sequence

from uncbudget.errors import printable
from uncbudget.report import blocks, document, plots
from uncbudget.report.formats.typesetting import Typesetter
from uncbudget.report.registry import Options
from uncbudget.result import Result

STYLE = """
@page { size: A4; margin: 16mm 15mm 20mm;
  @bottom-right { content: "page " counter(page) " of " counter(pages);
    font: 8.5pt system-ui, sans-serif; color: #55616e; } }
body { font: 10pt/1.45 system-ui, "Segoe UI", "Noto Sans", sans-serif; color: #1b2430;
  background: #fff; max-width: 180mm; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.7em; line-height: 1.2; margin: 0 0 .4em; }
h2 { font-size: 1.2em; color: #1f5f8b; border-bottom: 1px solid #c9d3dc; margin: 1.5em 0 .5em;
  break-after: avoid; }
article + article { margin-top: 4em; break-before: page; }
p { margin: .4em 0; }
.statement { font-size: 1.2em; font-weight: 600; background: #eef4f9; padding: .35em .7em;
  border-left: 4px solid #1f5f8b; }
.strong { font-weight: 600; }
.note { color: #55616e; font-size: .9em; margin: .15em 0; }
.table { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; margin: .5em 0; font-size: .88em;
  border-top: 1.5px solid; border-bottom: 1.5px solid; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: .22em .45em; overflow-wrap: normal; }
th { border-bottom: 1px solid; vertical-align: bottom; }
td { border-top: 1px solid #e3e8ed; }
tr, figure, .equation { break-inside: avoid; }
table.wide { font-size: .78em; }
.wide th, .wide td { padding: .22em .35em; }
thead { display: table-header-group; }
tbody tr:first-child { break-after: avoid; }
tbody tr:last-child { break-before: avoid; }
tr.group { font-weight: 600; background: #f4f7fa; break-after: avoid; }
.n { text-align: right; }
td.n { white-space: nowrap; }
td.t { overflow-wrap: anywhere; min-width: 7em; }
td.c { font: .95em/1.6 ui-monospace, Consolas, monospace; white-space: nowrap; }
.equation { margin: .7em 0 .7em 2em; font-size: 1.15em; }
math { font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", math, serif; }
figure { margin: .7em 0; }
svg { width: 100%; height: auto; }
@media print { body { margin: 0; padding: 0; max-width: none; } .table { overflow: visible; } }
"""
FOOT = "</body>\n</html>\n"


def text(raw: str) -> str:
    return html.escape(printable(raw))


class MathML:
    """The Notation of equations in HTML."""

    def row(self, *parts: str) -> str:
        return parts[0] if len(parts) == 1 else f"<mrow>{''.join(parts)}</mrow>"

    def name(self, raw: str) -> str:
        # A browser sets one letter in italics by itself, and longer names upright.
        style = ' style="font-style: italic"' if len(raw) > 1 else ""
        return f"<mi{style}>{text(raw)}</mi>"

    def number(self, raw: str) -> str:
        return f"<mn>{text(raw)}</mn>"

    def word(self, raw: str) -> str:
        return f"<mtext>{text(raw)}</mtext>"

    def unit(self, raw: str) -> str:
        return self.word(f"\u00a0{raw}")

    def operator(self, sign: str) -> str:
        form = ' form="infix"' if sign in "+−" else ""
        return f"<mo{form}>{text(sign)}</mo>"

    def subscript(self, base: str, below: str) -> str:
        return f"<msub>{base}{below}</msub>"

    def superscript(self, base: str, above: str) -> str:
        return f"<msup>{base}{above}</msup>"

    def fraction(self, top: str, bottom: str) -> str:
        return f"<mfrac>{top}{bottom}</mfrac>"

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def fenced(self, inner: str, left: str = "(", right: str = ")") -> str:
        return f"<mrow><mo>{left}</mo>{inner}<mo>{right}</mo></mrow>"


def render(results: Sequence[Result], options: Options) -> Iterator[str]:
    yield head("; ".join(map(document.title_of, results)), STYLE)
    charts = iter(range(plots.MOST_CHARTS))
    for result in results:
        yield "<article>\n"
        yield from written(blocks.plain_blocks(document.blocks_of(result, options.summary)), charts)
        yield "</article>\n"
    yield FOOT


def head(title: str, style: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{text(title)}</title>\n<style>{style}</style>\n</head>\n<body>\n"
    )


def written(report: Iterable[blocks.PlainBlock], charts: Iterator[int]) -> Iterator[str]:
    """`charts` counts off those that there is still room for."""
    for block in report:
        if not isinstance(block, blocks.Chart):
            yield _block(block) + "\n"
        elif (number := next(charts, None)) is not None:
            svg = plots.inline_svg(block, f"c{number + 1}-")
            yield f'<figure aria-label="{text(block.title)}">{svg}</figure>\n'


def _block(
    block: blocks.Heading | blocks.Paragraph | blocks.TableBlock | blocks.EquationsBlock,
) -> str:
    match block:
        case blocks.Heading():
            return f"<h{block.level}>{text(block.text)}</h{block.level}>"
        case blocks.Paragraph():
            style = f' class="{block.style}"' if block.style else ""
            return f"<p{style}>{text(block.text)}</p>"
        case blocks.TableBlock():
            header, *rows = block.rows
            body = "\n".join(
                _heading(row) if number in block.headings else _row(row, block.kinds, "td")
                for number, row in enumerate(rows, 1)
            )
            head = f"<thead>{_row(header, block.kinds, 'th')}</thead>"
            wide = ' class="wide"' if block.is_wide else ""
            return (
                f'<div class="table"><table{wide}>\n{head}\n<tbody>\n{body}\n</tbody></table></div>'
            )
        case blocks.EquationsBlock():
            pieces = map(Typesetter(MathML()).equation, block.equations)
            lines = (
                "<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in line)
                for line in pieces
            )
            return "\n".join(f'<div class="equation">{line}</div>' for line in lines)


def _heading(cells: Sequence[str]) -> str:
    return f'<tr class="group"><td colspan="{len(cells)}">{text(cells[0])}</td></tr>'


def _row(cells: Sequence[str], kinds: str, tag: str) -> str:
    shown = (
        f'<{tag} class="{kind}">{text(cell)}</{tag}>'
        for cell, kind in zip(cells, kinds, strict=True)
    )
    return f"<tr>{''.join(shown)}</tr>"
