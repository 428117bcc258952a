"""A certificate as a PDF. A user's text enters it only as string literals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from uncbudget.report import plots
from uncbudget.report.certificate import pages
from uncbudget.report.formats.pdf import typeset, written
from uncbudget.report.formats.typst_source import literal
from uncbudget.report.registry import Options
from uncbudget.tasks.certificate.content import Certificate, Logo

_LAYOUT = """
#set page(margin: (x: 20mm, top: 20mm, bottom: 24mm), footer: page-foot(title))
#let lines(..each) = each.pos().join(linebreak())
#let letterhead(name, address, logo) = block(
  width: 100%, inset: (bottom: 9pt), stroke: (bottom: 1.5pt + blue),
  grid(columns: (1fr, auto), column-gutter: 2em, align: horizon, {
    text(size: 15pt, fill: blue, strong(name))
    linebreak()
    text(size: 9.5pt, address)
  }, logo),
)
#let cover(kind, number) = block(above: 11mm, below: 8mm, {
  text(size: 25pt, strong(kind))
  block(above: 4mm, text(size: 15pt, fill: blue)[No. #number])
})
#let facts(..cells) = block(
  width: 100%, spacing: 0pt, inset: (y: 7pt), stroke: (top: 0.4pt + rule),
  grid(columns: (42mm, 1fr), row-gutter: 0.65em, ..cells),
)
#let label(it) = text(fill: grey, it)
#let signature(who) = block(above: 12mm, breakable: false, grid(
  columns: (42mm, 1fr, 65mm), label[Authorised by], who,
  pad(top: 9mm, block(width: 100%, inset: (top: 4pt), stroke: (top: 0.5pt), note-par[Signature])),
))
#let the-end(it) = block(above: 8mm, width: 100%, align(center, text(fill: grey)[— #it —]))
"""
_WATERMARK = """
#set page(foreground: rotate(-35deg, text(size: 110pt, fill: rgb(200, 40, 40, 14%), strong[DRAFT])))
"""


def render(certificate: Certificate, options: Options) -> Iterator[bytes]:
    yield typeset("".join(_source(certificate)), pages.running_title(certificate), options)


def _source(certificate: Certificate) -> Iterator[str]:
    details, charts = certificate.details, iter(range(plots.MOST_CHARTS))
    laboratory = details.laboratory
    yield _LAYOUT
    if certificate.is_draft:
        yield _WATERMARK
    address = _lines([*laboratory.address.splitlines(), laboratory.country])
    yield f"#letterhead({literal(laboratory.name)}, {address}, {_picture(certificate.logo)})\n"
    yield f"#cover({literal(pages.TITLE)}, {literal(details.number)})\n"
    for group in pages.facts(certificate):
        cells = (f"label({literal(label)}), {_lines(lines)}" for label, lines in group)
        yield f"#facts({', '.join(cells)})\n"
    yield from written(list(pages.opening(certificate)), charts)
    yield f"#signature({_lines(details.authorised_by.splitlines())})\n#pagebreak()\n"
    *body, last = written(list(pages.results(certificate)), charts)
    yield from body
    yield f"#block(sticky: true, width: 100%)[{last}]\n#the-end({literal(pages.END)})\n"


def _lines(lines: Iterable[str]) -> str:
    return f"lines({', '.join(map(literal, lines))})"


def _picture(logo: Logo | None) -> str:
    """Within an SVG, since Typst's source can hold text but no other bytes."""
    if logo is None:
        return "[]"
    size = f'width="{logo.width}" height="{logo.height}"'
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}>'
        f'<image {size} href="{pages.data_address(logo)}"/></svg>'
    )
    width = min(55, 20 * logo.width / logo.height)
    return f'image(bytes({literal(svg)}), format: "svg", width: {width:.3f}mm)'
