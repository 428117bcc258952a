"""`uncbudget import`"""

from __future__ import annotations

import click

from uncbudget.cli import options, output


@click.command(
    "import",
    epilog=options.example(
        "import gauge.yaml -o gauge-budget.yaml",
        "import certificate.xml -o equipment/gauge.yaml",
        "import budget.xlsx --item Balance --column 'value=Limit of error'",
    ),
)
@click.argument("file", type=options.PATH)
@click.option(
    "--from",
    "kind",
    type=click.Choice(["suncal", "nist", "spreadsheet", "dcc"], case_sensitive=False),
    help="The kind of file, where its content misleads.",
)
@click.option(
    "--item", metavar="NAME|N", help="Which budget, sheet or result, by name or by number from 1."
)
@options.pairs_option(
    "--column",
    "columns",
    metavar="ROLE=HEADER",
    help=(
        "A spreadsheet column for one of: source, type, estimate, value, unit, distribution, "
        "divisor, sensitivity, dof, u, contribution. Repeatable."
    ),
)
@click.option(
    "--unit", metavar="UNIT", help="Unit of a spreadsheet's result; the default is the sheet's."
)
@click.option(
    "--value",
    metavar="NUMBER",
    help="The measured value for a spreadsheet's budget; the default is the sheet's, or 0.",
)
@click.option("-o", "--out", type=options.PATH, metavar="FILE", help="Write the budget here.")
@click.option("--force", is_flag=True, help="Let -o replace an existing file.")
@options.encoding
def command(
    file: str,
    kind: str | None,
    item: str | None,
    columns: dict[str, str],
    unit: str | None,
    value: str | None,
    out: str | None,
    force: bool,
    encoding: str | None,
) -> None:
    """Make a budget from another tool's file, or an instrument from a certificate.

    Reads Suncal files, NIST Uncertainty Machine files, spreadsheet budgets in CSV or XLSX, and
    Digital Calibration Certificates in XML.
    """
    from uncbudget.reading.files import Reader
    from uncbudget.tasks.importers import import_budget
    from uncbudget.tasks.importers.draft import Request

    reader = Reader(encoding)
    text, draft = import_budget(Request(file, reader, item, columns, unit, value), kind)
    if out is None or out == "-":
        output.emit([text])
    else:
        output.refuse_to_overwrite(out, reader.paths)
        if not force:
            output.refuse_to_replace(out, "may hold edits")
        output.save(out, [text], reader.paths)
    for severity, note in draft.notes:
        output.tell(note.render(severity))
