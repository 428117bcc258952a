"""How the table of points is shown: `report.columns`, and the digits of the budget's own values."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

from uncbudget.compiler.budget_file import BudgetFile
from uncbudget.errors import Problems, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.model.points import Points
from uncbudget.reading.tables.header_text import split_header
from uncbudget.reading.text import Text


def laid_out(points: Points, budget: BudgetFile) -> Points:
    own = {each.name: _always(each.written) for each in budget.input_quantities if each.written}
    written = points.written | own
    return replace(points, written=written, chosen=_chosen(points, budget))


def _always(text: str) -> Callable[[int], str]:
    return lambda index: text


def _chosen(points: Points, budget: BudgetFile) -> dict[str, str]:
    if budget.spec.report is None:
        return {}
    outputs = [output.measurand.name for output in budget.outputs.values()]
    known = [*outputs, *points.columns, *(each.name for each in budget.input_quantities), "point"]
    known += [f"{name}_given" for name in outputs if name in points.columns]
    known += [f"{each.name}_corrected" for each in budget.input_quantities if each.reading]
    chosen: dict[str, str] = {}
    problems = Problems()
    for written, heading in budget.spec.report.columns:
        with problems.gather():
            name = _column_named(written, known, points, budget.equations.names)
            if name in chosen or heading in chosen.values():
                hint = "name each column once, and give each its own heading"
                raise error(f"`{heading}` stands twice in `columns`", heading.place, hint)
            chosen[name] = name if heading is written else str(heading)
    problems.raise_any()
    return chosen


def _column_named(
    written: Text, known: list[str], points: Points, equations: Collection[str]
) -> str:
    # A header may be named without its unit, and an input by the header of its column.
    other_names = {split_header(name)[0]: name for name in points.columns}
    for name, header in points.table.sets.items() if points.table else ():
        other_names |= {header: name, split_header(header)[0]: name}
    other_names |= {standard_name(name): name for name in reversed(known)}
    if written in known:
        return str(written)
    if found := other_names.get(written) or other_names.get(standard_name(written)):
        return found
    hint = suggestion(written, dict.fromkeys(known), "columns")
    if standard_name(written) in equations:
        hint = f"list {written} under `outputs` too"
    elif written.rpartition("_")[2] in ("U", "k", "decision"):
        hint = "leave it out: an output brings its U, k and decision"
    message = f"`{written}` is no input, no output and no column of the points"
    raise error(message, written.place, hint)
