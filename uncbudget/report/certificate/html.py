"""A certificate as one HTML file, laid out for A4."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from uncbudget.errors import printable
from uncbudget.report import plots
from uncbudget.report.certificate import pages
from uncbudget.report.formats.html import FOOT, STYLE, head, text, written
from uncbudget.report.registry import Options
from uncbudget.tasks.certificate.content import Certificate

_STYLE = """
header { display: flex; justify-content: space-between; align-items: center; gap: 2em;
  border-bottom: 2px solid #1f5f8b; padding-bottom: .8em; }
header b { font-size: 1.35em; color: #1f5f8b; }
header img { max-width: 55mm; max-height: 20mm; }
h1 { font-size: 2.2em; margin: .8em 0 0; }
.number { font-size: 1.4em; color: #1f5f8b; margin: 0 0 .9em; }
dl { display: grid; grid-template-columns: 42mm 1fr; gap: .1em 0; margin: 0; padding: .5em 0;
  border-top: 1px solid #c9d3dc; break-inside: avoid; }
dt, .label { color: #55616e; }
dd { margin: 0; }
.signature { display: grid; grid-template-columns: 42mm 1fr 65mm; margin: 2.5em 0 1em;
  break-inside: avoid; }
.signature .line { border-top: 1px solid; margin-top: 2.4em; align-self: start; }
.results { break-before: page; }
.end { text-align: center; color: #55616e; margin-top: 2em; break-before: avoid; }
.draft { position: fixed; top: 40%; left: 0; width: 100%; text-align: center; font-size: 90pt;
  font-weight: 700; color: rgb(200 40 40 / 14%); rotate: -35deg; pointer-events: none; }
"""


def render(certificate: Certificate, options: Options) -> Iterator[str]:
    details, title = certificate.details, pages.running_title(certificate)
    laboratory, charts = details.laboratory, iter(range(plots.MOST_CHARTS))
    foot = f'content: "{_in_css(title)}"; font: 8.5pt system-ui, sans-serif; color: #55616e;'
    yield head(title, f"{STYLE}{_STYLE}@page {{ @bottom-left {{ {foot} }} }}\n")
    if certificate.is_draft:
        yield '<div class="draft">DRAFT</div>\n'
    address = _lines([*laboratory.address.splitlines(), laboratory.country])
    yield f"<header><div><b>{text(laboratory.name)}</b><br>{address}</div>"
    if certificate.logo:
        yield f'<img alt="" src="{pages.data_address(certificate.logo)}">'
    yield f'</header>\n<h1>{pages.TITLE}</h1>\n<p class="number">No. {text(details.number)}</p>\n'
    for group in pages.facts(certificate):
        facts = "".join(f"<dt>{label}</dt><dd>{_lines(lines)}</dd>" for label, lines in group)
        yield f"<dl>{facts}</dl>\n"
    yield from written(pages.opening(certificate), charts)
    yield (
        f'<div class="signature"><div class="label">Authorised by</div><div>'
        f"{_lines(details.authorised_by.splitlines())}</div>"
        '<p class="note line">Signature</p></div>\n<section class="results">\n'
    )
    yield from written(pages.results(certificate), charts)
    yield f'<p class="end">— {pages.END} —</p>\n</section>\n{FOOT}'


def _lines(lines: Iterable[str]) -> str:
    return "<br>".join(map(text, lines))


def _in_css(raw: str) -> str:
    """Nothing in it can end the string or the style sheet."""
    return "".join(c if c.isalnum() or c in " -:" else f"\\{ord(c):x} " for c in printable(raw))
