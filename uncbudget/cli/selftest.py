"""`uncbudget selftest`"""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date

import click

from uncbudget.cli import options, output
from uncbudget.report.registry import FORMATS, Options

_FORMATS = [name for name in FORMATS if name != "csv"]


@click.command("selftest", epilog=options.example("selftest", "selftest -o validation.pdf"))
@options.format_option(*_FORMATS, default=None)
@click.option(
    "-o",
    "--out",
    type=options.PATH,
    metavar="FILE",
    help="Write the record here; the extension sets the format.",
)
@options.jobs
def command(format_name: str | None, out: str | None, jobs: int | None) -> None:
    """Validate this installation on published examples.

    The exit status is 0 if all give their expected figures, and else 1.
    """
    out = None if out == "-" else out
    format_name = format_name or options.format_of(out, _FORMATS)
    options.refuse_binary_on_screen(format_name, out)

    from uncbudget.report.formats import json, plain_documents
    from uncbudget.report.tasks import selftest as report
    from uncbudget.tasks.selftest import examples, outcome_of

    found, outcomes = examples(), {}
    with output.progress_bar() as progress:
        for number, (citation, cases) in enumerate(found.items(), 1):
            outcomes[citation] = [outcome_of(case, jobs) for case in cases]
            progress("examples", number, len(found))
    pieces: Iterable[str | bytes]
    if format_name == "table":
        pieces = report.lines(outcomes)
    elif format_name == "json":
        pieces = [json.dumps(report.as_data(outcomes)) + "\n"]
    else:
        record = list(report.record(outcomes, date.today()))
        pieces = plain_documents.render(
            format_name, report.TITLE, record, Options(tell=output.tell)
        )
    if out is not None:
        output.save(out, pieces, ())
        output.tell(report.verdict(outcomes))
    elif format_name == "table":
        output.show(map(str, pieces))
    else:
        output.emit(pieces)
    if not all(map(report.has_passed, outcomes.values())):
        raise click.exceptions.Exit(output.FAILED)
