"""`uncbudget cmc`"""

from __future__ import annotations

import click

from uncbudget.cli import options, output


@click.command(
    "cmc",
    epilog=options.example(
        "cmc wooden-ruler.yaml --over L",
        "cmc wooden-ruler.yaml --over L --form linear --plot cmc.svg",
    ),
)
@click.argument("file", type=options.PATH)
@click.option("--over", metavar="INPUT", required=True, help="The input that the points run over.")
@click.option(
    "--form",
    type=click.Choice(["quadrature", "linear"], case_sensitive=False),
    default="quadrature",
    help="quadrature, the default, is sqrt(a^2 + (b*x)^2); linear is a + b*x.",
)
@options.format_option("table", "json", default="table")
@options.set_values
@options.points
@options.plot
@options.jobs
@options.encoding
def command(
    file: str,
    over: str,
    form: str,
    format_name: str,
    values: dict[str, str],
    points: str | None,
    plot: str | None,
    jobs: int | None,
    encoding: str | None,
) -> None:
    """Give a formula for U over a budget's points.

    The formula is never below a point, and has the least largest relative excess.
    """
    from uncbudget.api import load_model
    from uncbudget.compiler.linking import Overrides
    from uncbudget.evaluation.evaluate import Settings, evaluate_model
    from uncbudget.reading.files import Reader
    from uncbudget.report.charts import points_chart
    from uncbudget.report.tasks import answers
    from uncbudget.tasks.cmc import capabilities, input_of_points, without_floors

    reader = Reader(encoding)
    model = load_model(file, Overrides(options.values_set(values), points), reader)
    model = without_floors(model)
    over = input_of_points(model, over)
    with output.progress_bar() as progress:
        result = evaluate_model(
            model, Settings(jobs, only_what_is_reported=True, progress=progress)
        )
    table = result.points
    assert table is not None
    cmcs = capabilities(model, table, over, form)
    if format_name == "json":
        output.emit([answers.capabilities_as_json(cmcs, table, over)])
    else:
        output.show(answers.capabilities_as_text(cmcs, table, over, output.screen_options()))
    output.warn(result.warnings)
    if plot:
        charts = [points_chart(table, name, over, cmc.printed) for name, cmc in cmcs.items()]
        output.save_plot(plot, charts, reader.paths)
