"""`uncbudget eval`"""

from __future__ import annotations

import codecs
import os
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

import click

from uncbudget.cli import options, output
from uncbudget.errors import BudgetError, error, printable
from uncbudget.report.registry import FORMATS, Options

if TYPE_CHECKING:
    from uncbudget.model.compiled import Model
    from uncbudget.result import Result


@click.command(
    "eval",
    epilog=options.example(
        "eval tensile.yaml",
        "eval tensile.yaml --set 'Fm=180 kN' -o report.html",
        "eval tensile.yaml --points specimens.csv -f csv",
    ),
)
@click.argument("files", metavar="PATH...", nargs=-1, required=True, type=options.PATH)
@options.format_option(*FORMATS, default=None)
@click.option(
    "-o",
    "--out",
    type=options.PATH,
    metavar="FILE",
    help="Write here; the extension sets the format.",
)
@click.option("--summary", is_flag=True, help="Results without budget rows.")
@options.set_values
@options.points
@click.option(
    "--point",
    type=click.IntRange(1),
    metavar="N",
    help="Show the full budget of one point, counted from 1.",
)
@click.option(
    "--keep-going", is_flag=True, help="Write the other points when a row cannot be evaluated."
)
@click.option(
    "--method",
    type=click.Choice(["gum", "mcm", "both"], case_sensitive=False),
    help="Overrides the budget's method.",
)
@click.option("--trials", metavar="N", help="Monte Carlo trials: a count such as 1e6, or adaptive.")
@click.option("--seed", metavar="N", help="Seed of the random numbers.")
@click.option("-k", metavar="K", help="A fixed coverage factor, for every output.")
@click.option("-p", metavar="P", help="A coverage probability, such as 95%, for every output.")
@options.jobs
@options.encoding
@click.option("--decimal-comma", is_flag=True, help="Write CSV with semicolons and decimal commas.")
@click.option("--rounded", is_flag=True, help="Write the CSV of points with figures as reported.")
@options.plot
def command(
    files: tuple[str, ...],
    format_name: str | None,
    out: str | None,
    summary: bool,
    values: dict[str, str],
    points: str | None,
    point: int | None,
    keep_going: bool,
    method: str | None,
    trials: str | None,
    seed: str | None,
    k: str | None,
    p: str | None,
    jobs: int | None,
    encoding: str | None,
    decimal_comma: bool,
    rounded: bool,
    plot: str | None,
) -> None:
    """Evaluate budgets and print the results.

    A PATH is a budget, a folder of them, or - for standard input. Failed checks are shown, and the
    exit status stays 0.
    """
    out = None if out == "-" else out
    format_name = format_name or (
        "csv"
        if rounded and out is None
        else options.format_of(out, FORMATS, " Pictures take --plot")
    )
    if k is not None and p is not None:
        raise click.UsageError("give -k or -p, not both")
    if [*files, points].count("-") > 1:
        raise click.UsageError("standard input can be read only once")
    if rounded and format_name == "json":
        raise click.UsageError(
            "--rounded is for CSV; JSON has the rounded figures under `reported`"
        )
    _check_destination(format_name, out, plot, decimal_comma)

    from uncbudget import api
    from uncbudget.compiler.linking import Overrides
    from uncbudget.reading.files import Reader
    from uncbudget.spec.budget import Coverage, MonteCarlo
    from uncbudget.tasks.folders import files_named, load_if_budget, no_budget_in

    coverage = api.options(Coverage, k=k, p=p)
    monte_carlo = api.options(MonteCarlo, trials=trials, seed=seed)
    overrides = Overrides(
        options.values_set(values),
        points,
        method,
        coverage,
        monte_carlo,
        keep_going or bool(point),
        is_for_reading=format_name not in ("csv", "json"),
    )
    results, reader, has_every_budget = [], Reader(encoding), True
    for file in files_named(files):
        try:
            model = load_if_budget(file, overrides, reader.for_next_budget())
            for path in filter(None, (out, plot)):
                output.refuse_to_overwrite(path, reader.paths)
            if model is not None:
                results.append(_evaluate(model, point, jobs, keep_going))
        except BudgetError as failure:
            output.tell(str(failure))
            has_every_budget = False
    if has_every_budget and not results:
        raise no_budget_in(files)
    # A report that lacks a budget must not replace one that has it.
    if results and (has_every_budget or out is None):
        layout = output.screen_options() if out is None else Options()
        layout = replace(
            layout,
            summary=summary,
            decimal_comma=decimal_comma,
            keep_going=keep_going,
            rounded=rounded,
            tell=output.tell,
        )
        _write(results, format_name, out, layout, reader.paths)
    for result in results:
        _tell_problems(result, format_name)
    if plot and has_every_budget:
        _plot(results, plot, reader.paths)
    lacks_a_point = any(result.points is not None and result.points.faults for result in results)
    if lacks_a_point or not has_every_budget:
        raise click.exceptions.Exit(output.UNUSABLE)


def _check_destination(
    format_name: str, out: str | None, plot: str | None, decimal_comma: bool
) -> None:
    if decimal_comma and format_name != "csv":
        raise click.UsageError("--decimal-comma is for CSV; add -f csv")
    if out and plot and os.path.realpath(out) == os.path.realpath(plot):
        raise click.UsageError("-o and --plot name the same file")
    options.refuse_binary_on_screen(format_name, out)


def _evaluate(model: Model, point: int | None, jobs: int | None, keep_going: bool) -> Result:
    from uncbudget.evaluation.evaluate import Settings, evaluate_model
    from uncbudget.evaluation.one_point import evaluate_point

    with output.progress_bar() as progress:
        settings = Settings(jobs, keep_going, progress=progress)
        if point:
            return evaluate_point(model, point, settings)
        return evaluate_model(model, settings)


def _tell_problems(result: Result, format_name: str) -> None:
    if format_name == "csv" and result.points_table:  # every other format says this itself
        from uncbudget.report.wording import use_of_table

        output.tell(f"note: {printable(use_of_table(result.points_table))}")
    output.warn(result.warnings)
    if result.points is not None and (faults := result.points.faults):
        output.tell(str(BudgetError(*(faults[index] for index in sorted(faults)))))


def _write(
    results: list[Result], format_name: str, out: str | None, layout: Options, read: set[str]
) -> None:
    pieces = FORMATS[format_name].render(results, layout)
    if out is not None:
        if format_name == "csv":  # Excel reads it as UTF-8 only if it starts with this mark
            pieces = chain([codecs.BOM_UTF8], pieces)
        output.save(out, pieces, read)
    elif format_name == "table":
        output.show(map(str, pieces))
    else:
        output.emit(pieces)


def _plot(results: list[Result], path: str, read: set[str]) -> None:
    from uncbudget.report.charts import charts_of

    charts = [chart for result in results for chart in charts_of(result)]
    if not charts:
        raise error(
            "there is nothing to plot: no result has an uncertainty", None, "leave out --plot"
        )
    output.save_plot(path, charts, read)
