"""`uncbudget check`"""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from uncbudget.cli import options, output
from uncbudget.errors import BudgetError

if TYPE_CHECKING:
    from uncbudget.report.screen import Screen
    from uncbudget.tasks.gate import Checked


@click.command(
    "check", epilog=options.example("check budgets", "check . --strict --junit checks.xml")
)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=options.PATH)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@options.format_option("table", "json", "github", default="table")
@click.option("--junit", type=options.PATH, metavar="FILE", help="Also write a JUnit XML report.")
@options.jobs
@options.encoding
def command(
    paths: tuple[str, ...],
    strict: bool,
    format_name: str,
    junit: str | None,
    jobs: int | None,
    encoding: str | None,
) -> None:
    """Run the checks of budgets, and of folders of budgets.

    The exit status is 0 if all hold, 1 if one fails, and 2 if a file cannot be evaluated or
    there is no budget.
    """
    from uncbudget.methods.montecarlo.machine_limits import default_jobs
    from uncbudget.report.screen import Screen
    from uncbudget.report.tasks import gate
    from uncbudget.tasks.folders import find_candidates, no_budget_in
    from uncbudget.tasks.gate import check_all

    screen = Screen(output.screen_options())
    found = []
    for checked in check_all(find_candidates(paths), encoding, jobs or default_jobs()):
        found.append(checked)
        if checked.is_reported:
            _report(checked, format_name, strict, screen)
    count = gate.closing_count(found, strict)
    if format_name == "json":
        output.tell(count)
    else:
        output.show([screen.line(count, "bold")])
    reported = [checked for checked in found if checked.is_reported]
    if junit:
        read = {path for checked in found for path in checked.paths_read}
        output.save(junit, [gate.as_junit(reported, strict)], read)
    if all(checked.kind == "other" for checked in found):
        raise no_budget_in(paths)
    if not all(checked.passed(strict) for checked in reported):
        broken = any(checked.errors for checked in reported)
        raise click.exceptions.Exit(output.UNUSABLE if broken else output.FAILED)


def _report(checked: Checked, format_name: str, strict: bool, screen: Screen) -> None:
    from uncbudget.report.tasks import gate

    if format_name == "json":
        output.emit([gate.as_json(checked, strict)])
    elif format_name == "github":
        output.emit(gate.as_annotations(checked, strict))
    else:
        output.show(gate.as_text(checked, strict, screen))
        output.warn(checked.warnings)
    if checked.errors:
        output.tell(str(BudgetError(*checked.errors)))
