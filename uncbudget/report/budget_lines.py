"""A budget as an assessor reads it: from each size as given to its contribution.

The columns follow UKAS M3003 and EA-4/02.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Literal, NamedTuple

from uncbudget.numerals import MISSING, as_written, significant, trimmed, with_figures
from uncbudget.report import figures
from uncbudget.result import BudgetRow, InputResult, OutputResult
from uncbudget.stats.distributions import DISTRIBUTIONS

NEGLIGIBLE = "·"
_SHORT_DISTRIBUTIONS = {
    name: each.short_name for name, each in DISTRIBUTIONS.items() if each.short_name
}
# A row that has no name bears its size key.
_IN_WORDS = {
    "u": "standard uncertainty",
    "U": "expanded uncertainty",
    "half_width": "limits",
    "s": "known scatter",
    "readings": "repeated readings",
    "groups": "groups of readings",
    "pairs": "duplicates",
    "residual_of": "scatter about the fit",
    "fit": "fitted curve",
    "u_x_common": "error common to all x",
    "u_y_common": "error common to all y",
    "higher order": "higher-order terms",
}
_NUMBERED = re.compile(r"(.*?)( \([0-9]+\))?", re.DOTALL)
_MOST_ORIGINS = 12


class BudgetLine(NamedTuple):
    kind: Literal["input", "row", "origin", "sum"]
    name: str
    given: str = ""
    cells: dict[str, str] | None = None  # by column; an input's line has none
    share: float = 0.0
    is_negligible: bool = False
    quantity: str = ""  # of an input's line


def columns_of(output: OutputResult) -> list[str]:
    relative = ["relative u"] if output.is_relative else []
    return [
        *("size", "type", "distribution", "divisor", "u", *relative),
        *("sensitivity", "contribution", "dof", "share"),
    ]


def label_of(component: str) -> str:
    found = _NUMBERED.fullmatch(component)
    assert found is not None
    return _IN_WORDS.get(found[1], found[1]) + (found[2] or "")


def as_given(row: BudgetRow) -> str:
    """With the component's description, which often names its certificate."""
    given = with_figures(row.worked) or row.given
    return f"{given} ({row.description})".strip() if row.description else given


def is_negligible(row: BudgetRow) -> bool:
    """A row whose sensitivity is zero may matter most of all, at higher order."""
    return row.negligible and not (row.u and row.sensitivity == 0)


def is_of_a_fit(row: BudgetRow) -> bool:
    """Its u is in the output's unit."""
    return row.component == "fit" and row.value is None


def lines_of(output: OutputResult, inputs: Mapping[str, InputResult]) -> Iterator[BudgetLine]:
    for name, grouped in groupby(output.budget, lambda row: row.input):
        rows = list(grouped)
        if rows[0].type:  # the higher-order terms belong to no input
            yield BudgetLine("input", _with_estimate(name, rows, inputs.get(name)), quantity=name)
        for row in rows:
            kind: Literal["row", "sum"] = "row" if row.type else "sum"
            label = label_of(row.component)
            yield BudgetLine(
                kind, label, _beside(label, row), _cells(row), row.share, is_negligible(row)
            )
            yield from _origins(row)
    if share := output.correlation_share:
        yield BudgetLine("sum", "correlation terms", "", {"share": figures.share(share)}, share)
    combined_u = output.gum.u if output.gum else 0.0
    for category, u in output.categories.items():
        share = (u / combined_u) ** 2 if combined_u else 0.0
        cells = {"contribution": significant(u), "share": figures.share(share)}
        yield BudgetLine("sum", f"subtotal: {category}", "", cells, share)


def _beside(label: str, row: BudgetRow) -> str:
    """What is given, without saying the label again."""
    given = as_given(row)
    return "" if given == f"u {label}" else given.removeprefix(f"{label} = ")


def _with_estimate(name: str, rows: list[BudgetRow], quantity: InputResult | None) -> str:
    if rows[0].value is None:
        return name
    estimate = figures.estimate(rows[0].value, math.hypot(*(row.u for row in rows)))
    if quantity and quantity.written:
        estimate = as_written(rows[0].value, quantity.written)
    return f"{name} = {figures.with_unit(estimate, rows[0].unit)}"


def _cells(row: BudgetRow) -> dict[str, str]:
    cells = {"contribution": significant(row.contribution), "share": figures.share(row.share)}
    if row.size is None or row.divisor is None:
        return cells
    relative = MISSING if row.u_relative is None else f"{significant(100 * row.u_relative)} %"
    return cells | {
        "size": min(trimmed(row.size), significant(row.size), key=len),
        "type": row.type,
        "distribution": _SHORT_DISTRIBUTIONS.get(row.distribution, row.distribution),
        "divisor": figures.divisor(row.divisor),
        "u": significant(row.u),
        "relative u": relative,
        "sensitivity": figures.sensitivity(row.sensitivity),
        "dof": figures.dof(row.dof),
    }


def _origins(row: BudgetRow) -> Iterator[BudgetLine]:
    """The components behind a linked row, the largest first."""
    origins = sorted(row.origins, key=lambda origin: -abs(origin.contribution))
    are_in_one_file = len({origin.file for origin in origins}) == 1
    for origin in origins[:_MOST_ORIGINS]:
        name = f"{origin.input}, {label_of(origin.component)}"
        if not (are_in_one_file and row.given.endswith(origin.file)):
            name += f" in {origin.file}"
        yield BudgetLine("origin", name, "", {"contribution": significant(origin.contribution)})
    if len(origins) > _MOST_ORIGINS:
        yield BudgetLine("origin", f"and {len(origins) - _MOST_ORIGINS} smaller ones", "", {})


def notes_on(output: OutputResult) -> list[str]:
    notes, fits = [], list(map(is_of_a_fit, output.budget))
    if output.unit and not all(fits):
        notes.append(f"Size and u are in the input's unit, contributions in {output.unit}.")
    if any(fits):
        unit = f", in {output.unit}" if output.unit else ""
        notes.append(f"A fitted curve's u is its effect on the result{unit}.")
    if any(map(is_negligible, output.budget)):
        change = f"{100 * output.negligible_change:.3g} %"
        notes.append(
            f"{NEGLIGIBLE} marks a row that changes u by {change} at most; it stays in the sum."
        )
    if output.method == "mcm":
        notes.append("The rows are the GUM's; Monte Carlo may see effects that they miss.")
    return notes
