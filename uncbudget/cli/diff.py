"""`uncbudget diff`"""

from __future__ import annotations

import os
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
        "diff baseline.json tensile.yaml",
        "diff baseline.json budgets",
        "diff old.yaml new.yaml --tolerance 1% -f md",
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

    OLD and NEW are budgets, folders of budgets, or results saved with `eval -f json`. The exit
    status is 1 if a reported figure changed, or a budget was added or is gone.
    """
    from uncbudget.evaluation.evaluate import Settings
    from uncbudget.reading.files import Reader
    from uncbudget.report.tasks import differences, folder_differences
    from uncbudget.tasks.baseline import load_side, saved_documents
    from uncbudget.tasks.diff import compare
    from uncbudget.tasks.folder_diff import compare_folders

    threshold = None if tolerance is None else _read_tolerance(tolerance)
    reader = Reader(encoding)
    saved = {path: saved_documents(path, reader) for path in (old, new) if not os.path.isdir(path)}
    are_single = all(path in saved and len(saved[path]) < 2 for path in (old, new))
    with output.progress_bar() as progress:
        settings = Settings(jobs, only_what_is_reported=True, progress=progress)
        if are_single:
            before, after = (load_side(path, saved[path], reader, settings) for path in (old, new))
        else:
            changes = compare_folders(old, new, saved, reader, settings, threshold)
    if are_single:
        comparison = compare(before, after, threshold)
        _write(format_name, differences.blocks_of(comparison), [differences.as_data(comparison)])
        raise click.exceptions.Exit(output.FAILED if comparison.changed else 0)
    blocks = folder_differences.blocks_of(old, new, changes)
    _write(format_name, blocks, folder_differences.as_data(changes))
    for message in dict.fromkeys(map(str, changes.errors.values())):
        output.tell(message)
    if changes.errors:
        raise click.exceptions.Exit(output.UNUSABLE)
    if changes.changed or changes.added or changes.gone:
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
