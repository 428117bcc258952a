"""What one series of readings comes to, under the options of its component."""

from __future__ import annotations

import math
from typing import NamedTuple

from uncbudget.arrays import Array
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.type_a import mean_shown
from uncbudget.stats import type_a as estimators
from uncbudget.stats.type_a import Scatter

NOT_ALTERNATING = (
    "this is often chance; remove `autocorrelated` unless the readings really alternate"
)


class ReducedSeries(NamedTuple):
    scatter: Scatter
    summary: str
    figures: dict[str, float]
    # Where the autocorrelation is negative on balance: what it does to u.
    doubt: str = ""


def method_of(component: WrittenComponent) -> str:
    """As a reduction names it."""
    spec = component.spec
    options = {
        "range": component.estimator == "range",
        "safety_factor": spec.safety_factor,
        "autocorrelated": spec.autocorrelated,
    }
    chosen = [method for method, is_chosen in options.items() if is_chosen]
    if len(chosen) > 1:
        message = "`estimator: range`, `safety_factor` and `autocorrelated` exclude each other"
        raise component.fault("readings", message, "keep one of them")
    return chosen[0] if chosen else "readings"


def origin_of_s(method: str) -> tuple[str, str]:
    """The words before and after the count of readings."""
    before = "s from the range of " if method == "range" else "s of "
    after = {"safety_factor": " × safety factor", "autocorrelated": ", autocorrelated"}
    return before, " readings" + after.get(method, "")


def reduced_series(component: WrittenComponent, method: str, values: Array) -> ReducedSeries:
    count, mean = len(values), estimators.mean(values)
    n, doubt = component.spec.n or count, ""
    estimator = estimators.from_range if method == "range" else estimators.standard_deviation
    scatter = estimator(values)
    figures: dict[str, float] = {"count": count, "mean": mean, "s": scatter.s, "n": n}
    summary = (
        f"{count} readings, mean {mean_shown(component, mean, scatter.s)}, s = "
        f"{component.shown(scatter.s)}"
    )
    if method == "range":
        summary += f" from the range over d2 = {estimators.RANGE_FACTORS[count][0]:.3f}"
    elif method == "safety_factor":
        figures["safety_factor"] = factor = estimators.SAFETY_FACTORS.get(count, 1.0)
        scatter = Scatter(scatter.s * factor, math.inf)
        summary += f", times the safety factor {factor}"
    elif method == "autocorrelated":
        scatter, outcome, more, doubt = _autocorrelated(values, n, scatter.s)
        summary, figures = summary + outcome, figures | more
    return ReducedSeries(scatter, f"{summary}; n = {n}", figures | {"dof": scatter.dof}, doubt)


def _autocorrelated(values: Array, n: int, s: float) -> ReducedSeries:
    """s, enlarged so that s/√n holds for a correlated series."""
    count, doubt = len(values), ""
    factor, lags = estimators.autocorrelation_factor(values, n)
    whole = factor if n == count else estimators.autocorrelation_factor(values, count)[0]
    if min(factor, whole) <= 0:
        doubt, factor, whole = "gives no variance at all, so s/√n is used", 1.0, 1.0
    elif min(factor, whole) < 1:
        doubt = f"multiplies the variance by {factor:.2g}, so u is below s/√n"
    effective = count / whole
    return ReducedSeries(
        Scatter(s * math.sqrt(factor), effective - 1),
        f"; autocorrelation up to lag {lags} multiplies the variance by {factor:.4g} "
        f"({effective:.4g} effective readings)",
        {"lags": lags, "variance_factor": factor, "effective_count": effective},
        doubt,
    )
