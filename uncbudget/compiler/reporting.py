"""How an output is reported: the budget's `coverage` and `report`, under the output's own."""

from __future__ import annotations

from decimal import Decimal
from typing import Any, Literal, TypeVar

from uncbudget.compiler.amounts.reader import Amounts
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, error
from uncbudget.graph.nodes import Node, apply, if_less
from uncbudget.model.measurand import Cmc, CoverageRule, QuantificationLimit
from uncbudget.reading.text import Text
from uncbudget.rounding import Rounding
from uncbudget.spec.budget import Coverage, Report
from uncbudget.stats.quantiles import TWO_SIGMA, normal_probability

_Settings = TypeVar("_Settings", Coverage, Report)


def _merged(layers: list[_Settings | None], kind: type[_Settings]) -> _Settings:
    """Later layers override earlier ones, key by key."""
    given: dict[str, Any] = {}
    for layer in filter(None, layers):
        layer.require_intact()
        if layer.has("k") or layer.has("p"):  # these two replace each other
            given = {key: value for key, value in given.items() if key not in ("k", "p")}
        given |= {key: getattr(layer, key) for key in layer.given_keys if key != "columns"}
    return kind.model_construct(**given)


def coverage_rule(
    of_budget: Coverage | None, of_output: Coverage | None, given: Coverage | None, place: Place
) -> CoverageRule:
    layers = [of_budget, of_output, given]
    for layer in filter(None, layers):
        if layer.k is not None and layer.p is not None:
            raise error(
                "`coverage` has both `k` and `p`", layer.where("p"), "keep one: k follows from p"
            )
        if layer.k is not None and layer.distribution != "t":
            hint = "give `p` in place of `k`, or remove `distribution`"
            raise error(
                "`distribution` has no effect on a fixed `k`", layer.where("distribution"), hint
            )
        place = layer.place if layer.place.line else place
    coverage = _merged(layers, Coverage)
    p = normal_probability(coverage.k) if coverage.k else coverage.p or TWO_SIGMA
    if 1 - p == 1:
        raise error("`coverage` is too small to calculate with", place, "write it like `p: 95%`")
    written_in: Literal["output", "budget"] | None = None
    if of_output:
        written_in = "output"
    elif of_budget:
        written_in = "budget"
    nearest = of_output or of_budget
    has_written_k = nearest is not None and nearest.k is not None
    truncates = coverage.dof_rounding == "truncate"
    return CoverageRule(
        coverage.k, p, truncates, coverage.distribution, place, written_in, has_written_k
    )


def report_settings(of_budget: Report | None, of_output: Report | None) -> Report:
    for layer in filter(None, (of_budget, of_output)):
        if not 0 <= (layer.negligible or 0) < 1:
            raise error(
                "`negligible` must be below 100%", layer.where("negligible"), "write it like 5%"
            )
    return _merged([of_budget, of_output], Report)


def rounding_rule(report: Report) -> Rounding:
    up = report.rounding == "up"
    step = report.resolution if isinstance(report.resolution, Decimal) else None
    return Rounding(report.digits, up, step, report.notation, report.negligible or 0, report.dof)


def step_of(report: Report, subject: Subject, amounts: Amounts) -> Node | None:
    """The rounding step, if it is a formula."""
    written = report.resolution
    if not isinstance(written, Text):
        return None
    step = amounts.signed(written, subject).node
    amounts.findings.forbid(
        if_less(0, step, 0, 1),
        lambda show: f"`{written}` gives {show(step)}, which cannot be a rounding step",
        written.place,
        "make it give a step above zero, such as 0.5 or 10",
    )
    amounts.findings.forbid(
        if_less(0, step) * apply("not_a_step", step),
        lambda show: f"`{written}` gives {show(step)}, which has too many digits to round to",
        written.place,
        'let it choose among round steps, as in "= if(value < 100[J], 0.5[J], 5[J])"',
    )
    return step


def cmc_of(report: Report, subject: Subject, amounts: Amounts) -> Cmc | None:
    if report.cmc is None:
        return None
    # A scope states it of the reading, and the output is often a small error of that reading.
    if share := amounts.bare_share(report.cmc, subject):
        raise error(
            f"the CMC does not say what `{share.written}` is taken of",
            report.cmc.place,
            f"{amounts.doubts.for_a_ratio(share, subject)}"
            f"name the reading, as in `{share.written} of ref`, or write "
            f"`{share.written} of value` "
            f"if it is of {subject.name} itself",
        )
    return Cmc(amounts.size(report.cmc, subject).node, report.cmc)


def quantification_limit_of(
    report: Report, subject: Subject, amounts: Amounts
) -> QuantificationLimit | None:
    written = report.quantification_limit
    if written is None:
        return None
    share = amounts.bare_share(written, subject)
    if share:
        raise error(
            f"`{share.written}` would be a fraction of the result itself",
            written.place,
            f"write the limit as a figure in {subject.unit.shown}, with no unit after it",
        )
    return QuantificationLimit(amounts.size(written, subject).node, str(written))
