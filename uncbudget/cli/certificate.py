"""`uncbudget certificate`"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

import click

from uncbudget.cli import options, output
from uncbudget.errors import printable
from uncbudget.report.registry import Options

if TYPE_CHECKING:
    from uncbudget.tasks.certificate.content import Certificate

_MODULES = {".pdf": "pdf", ".html": "html", ".htm": "html", ".xml": "dcc"}


@click.command(
    "certificate",
    epilog=options.example(
        "certificate gauge.yaml --details job.yaml --points job.csv -o K-0042.pdf",
        "init details > job.yaml",
    ),
)
@click.argument("budget", type=options.PATH)
@click.option(
    "--details",
    type=options.PATH,
    metavar="FILE",
    required=True,
    help="The job's number, dates, customer and item.",
)
@options.points
@click.option(
    "-o",
    "--out",
    type=options.PATH,
    metavar="FILE",
    required=True,
    help="Write here, as .pdf, .html or, for a DCC, .xml.",
)
@click.option("--draft", is_flag=True, help="Mark it as a draft, and write it despite any warning.")
@click.option("--force", is_flag=True, help="Replace an existing file.")
@options.jobs
@options.encoding
def command(
    budget: str,
    details: str,
    points: str | None,
    out: str,
    draft: bool,
    force: bool,
    jobs: int | None,
    encoding: str | None,
) -> None:
    """Write a calibration certificate.

    A failed check or a warning stops it, with exit status 1. An item that fails its tolerance
    stops nothing.
    """
    module = _MODULES.get(options.extension_of(out))
    if module is None:
        raise click.UsageError(
            f"cannot tell the format from `{out}`; end it in .pdf, .html or .xml"
        )
    if [budget, details, points].count("-") > 1:
        raise click.UsageError("standard input can be read only once")
    if not force:
        output.refuse_to_replace(out, "may be a certificate that was issued")

    from uncbudget.evaluation.evaluate import Settings
    from uncbudget.reading.files import Reader
    from uncbudget.tasks.certificate.job import certificate_of, failed_checks

    reader = Reader(encoding)
    with output.progress_bar() as progress:
        found = certificate_of(budget, details, points, reader, Settings(jobs, progress=progress))
    result = found.result
    _tell_notes(found)
    output.warn(result.warnings)
    for check in failed_checks(result):
        output.tell(check.render("failed check"))
    lacking_glyphs: list[str] = []
    render = import_module(f"uncbudget.report.certificate.{module}").render
    pieces = list(render(found._replace(is_draft=draft), Options(tell=lacking_glyphs.append)))
    for warning in lacking_glyphs:
        output.tell(warning)
    if not draft and (result.warnings or lacking_glyphs or not result.passed):
        output.tell("No certificate was written. Mend what is named above, or add --draft.")
        raise click.exceptions.Exit(output.FAILED)
    output.save(out, pieces, reader.paths)


def _tell_notes(certificate: Certificate) -> None:
    """What the certificate does not show, and whoever signs it should know."""
    from uncbudget.report.wording import use_of_table

    if table := certificate.result.points_table:
        output.tell(f"note: {printable(use_of_table(table))}")
    for note in certificate.notes:
        output.tell(f"note: {printable(note)}")
    for each in certificate.outputs:
        for found in each.figures:
            if found.method == "gum" and found.validation and found.validation.finding == "differs":
                output.tell(
                    printable(f"note: {each.measurand.name}: {found.validation.explanation}")
                )
                break
