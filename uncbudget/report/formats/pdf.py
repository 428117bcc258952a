"""The report as a PDF, typeset by Typst. A user's text enters it only as string literals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from tempfile import TemporaryDirectory

from uncbudget.errors import error
from uncbudget.report import blocks, document, plots
from uncbudget.report.formats import pdf_fonts
from uncbudget.report.formats.typesetting import Typesetter
from uncbudget.report.formats.typst_source import PREAMBLE, TypstMath, literal, table
from uncbudget.report.registry import Options
from uncbudget.result import Result


def render(results: Sequence[Result], options: Options) -> Iterator[bytes]:
    reports = [list(blocks.plain_blocks(document.blocks_of(r, options.summary))) for r in results]
    titles = list(map(document.title_of, results))
    charts = iter(range(plots.MOST_CHARTS))
    pages = (
        f"#page(footer: page-foot({literal(title)}))[\n{''.join(written(report, charts))}]\n"
        for title, report in zip(titles, reports, strict=True)
    )
    yield typeset("".join(pages), "; ".join(titles), options)


def written(report: Sequence[blocks.PlainBlock], charts: Iterator[int]) -> Iterator[str]:
    """`charts` counts off those that there is still room for."""
    for number, block in enumerate(report):
        match block:
            case blocks.Heading():
                yield f"#heading(level: {block.level}, {literal(block.text)})\n"
            case blocks.Paragraph():
                paragraph = f"{block.style or 'body'}-par({literal(block.text)})"
                yield f"#lead-in({paragraph})\n" if _leads_in(report, number) else f"#{paragraph}\n"
            case blocks.TableBlock():
                yield table(block)
            case blocks.EquationsBlock():
                yield _equations(block)
            case blocks.Chart() if next(charts, None) is not None:
                svg = literal(plots.drawn([block], "svg").decode(), is_one_line=False)
                yield f"#chart({svg}, {literal(block.title)})\n"


def _leads_in(report: Sequence[blocks.PlainBlock], number: int) -> bool:
    """Whether a paragraph is one of a few before a table, and so belongs on that table's page."""
    others = (
        each for each in report[number : number + 7] if not isinstance(each, blocks.Paragraph)
    )
    return isinstance(next(others, None), blocks.TableBlock)


def _equations(block: blocks.EquationsBlock) -> str:
    lines = []
    for pieces in map(Typesetter(TypstMath()).equation, block.equations):
        # After an empty text, a sign is spaced as between two terms.
        terms = ", ".join(f'$display("" {piece})$' for piece in pieces)
        lines.append(f"#model-line({terms})\n")
    is_long = sum(len(equation.text) for equation in block.equations) > 400 or len(lines) > 4
    return f"#block(breakable: {str(is_long).lower()})[{''.join(lines)}]\n"


def typeset(body: str, title: str, options: Options) -> bytes:
    try:
        import typst
    except ImportError:
        hint = 'in the folder that you installed from, run `pip install ".[pdf]"`; or write HTML'
        raise error(
            "a PDF needs the typesetter Typst, which is not installed", None, hint
        ) from None
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        fonts = pdf_fonts.fonts_for(body, folder)
        if fonts.lacking:
            options.tell(pdf_fonts.warning_of(fonts.lacking))
        families = "".join(f"{literal(family)}, " for family in fonts.families)
        source = f"#let more-fonts = ({families})\n#let title = {literal(title)}\n{PREAMBLE}{body}"
        return typst.compile(source.encode(), font_paths=fonts.found, format="pdf")
