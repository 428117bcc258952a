"""`uncbudget diff`"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from uncbudget.cli import options, output
from uncbudget.errors import error

if TYPE_CHECKING:
    from uncbudget.report.blocks import Block


@click.command(
    "diff",
    epilog=options.example(
        "diff baseline.json tensile.yaml", "diff old.yaml new.yaml --tolerance 1% -f md"
    ),
)
@click.argument("old", type=options.PATH)
@click.argument("new", type=options.PATH)
@click.option(
    "--tolerance",
    metavar="SHARE",
    help=(
        "Count a change only if u or U moves by more than this share of itself, "
        "or the value by more than this share of U."
    ),
)
@options.format_option("table", "json", "md", default="table")
@options.jobs
@options.encoding
def command(
    old: str,
    new: str,
    tolerance: str | None,
    format_name: str,
    jobs: int | None,
    encoding: str | None,
) -> None:
    """Show what changed in each result, and why.

    OLD and NEW are budgets, or results saved with `eval -f json`. The exit status is 1 if a
    reported figure changed.
    """
    from uncbudget.evaluation.evaluate import Settings
    from uncbudget.reading.files import Reader
    from uncbudget.report.tasks import differences
    from uncbudget.tasks.baseline import load_side
    from uncbudget.tasks.diff import compare

    threshold = None if tolerance is None else _read_tolerance(tolerance)
    reader = Reader(encoding)
    with output.progress_bar() as progress:
        settings = Settings(jobs, only_what_is_reported=True, progress=progress)
        before, after = (load_side(path, reader, settings) for path in (old, new))
    comparison = compare(before, after, threshold)
    _write(format_name, differences.blocks_of(comparison), [differences.as_data(comparison)])
    if comparison.changed:
        raise click.exceptions.Exit(output.FAILED)


def _write(format_name: str, blocks: Iterable[Block], documents: Iterable[object]) -> None:
    from uncbudget.report.formats import json, markdown, terminal
    from uncbudget.report.screen import Screen

    if format_name == "table":
        output.show(terminal.written(blocks, Screen(output.screen_options())))
    elif format_name == "json":
        output.emit(json.dumps(document) + "\n" for document in documents)
    else:
        output.emit(markdown.written(blocks))


def _read_tolerance(written: str) -> float:
    from uncbudget.reading.numbers import read_fraction

    text = options.option_text("--tolerance", written)
    share = read_fraction(text)
    if share < 0 or (share >= 1 and "%" not in text):
        raise error(f"`{text}` is not a tolerance", text.place, "write it like 1% or 0.01")
    return share
