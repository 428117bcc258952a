"""The component `readings`: one series of repeats."""

from __future__ import annotations

import math

from uncbudget.arrays import Array
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.reduced_readings import reduced, row_of_readings
from uncbudget.compiler.components.type_a import mean_shown, require_readings
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row
from uncbudget.spec.components import Component
from uncbudget.stats import type_a as estimators
from uncbudget.stats.type_a import Scatter


def mean_of_readings(spec: Component, subject: Subject, context: CompileContext) -> Node:
    assert spec.readings is not None
    series = context.data.series(spec.readings, subject.unit)
    require_readings(series, 2)
    return as_node(estimators.mean(series.values))


def readings(component: WrittenComponent) -> list[Row]:
    """u = s/√n, with one degree of freedom fewer than there are readings (JCGM 100 4.2)."""
    spec = component.spec
    assert spec.readings is not None
    series = component.context.data.series(spec.readings, component.subject.unit)
    require_readings(series, 2)
    values, count = series.values, len(series)
    if spec.relative == "each":
        message = "`relative: each` is for `pairs` and `groups`; readings have only one mean"
        raise component.fault("relative", message, "write `relative: true`")
    if spec.n is None and component.has_own_value:
        raise component.fault(
            "readings",
            f"{component.subject.name} has a value besides these readings, "
            "so it is unclear how many readings that value is the mean of",
            f"add `n: 1` if it is a single reading, or `n: {count}` if it is the mean of {count}",
        )
    warn_of_wrap(component, [values])
    n, mean = spec.n or count, estimators.mean(values)
    by_range = component.estimator == "range"
    if [by_range, spec.safety_factor, spec.autocorrelated].count(True) > 1:
        message = "`estimator: range`, `safety_factor` and `autocorrelated` exclude each other"
        raise component.fault("readings", message, "keep one of them")
    if by_range and count not in estimators.RANGE_FACTORS:
        message = f"the range method is for 2 to 10 readings, not {count}"
        raise component.fault("estimator", message, "remove `estimator`")
    scatter = (estimators.from_range if by_range else estimators.standard_deviation)(values)
    figures: dict[str, float] = {"count": count, "mean": mean, "s": scatter.s, "n": n}
    summary = (
        f"{count} readings, mean {mean_shown(component, mean, scatter.s)}, s = "
        f"{component.shown(scatter.s)}"
    )
    method = "range" if by_range else "readings"
    if by_range:
        summary += f" from the range over d2 = {estimators.RANGE_FACTORS[count][0]:.3f}"
    elif spec.safety_factor:
        method = "safety_factor"
        figures["safety_factor"] = factor = estimators.SAFETY_FACTORS.get(count, 1.0)
        scatter = Scatter(scatter.s * factor, math.inf)
        summary += f", times the safety factor {factor}"
    elif spec.autocorrelated:
        method = "autocorrelated"
        scatter, outcome = _autocorrelated(component, values, n, scatter.s, figures)
        summary += outcome
    component.record(method, f"{summary}; n = {n}", **figures, dof=scatter.dof)
    plain_readings = values if method == "readings" else None
    return [row_of_readings(component, reduced(scatter, n, mean), plain_readings)]


def _autocorrelated(
    component: WrittenComponent, values: Array, n: int, s: float, figures: dict[str, float]
) -> tuple[Scatter, str]:
    """s, enlarged so that s/√n holds for a correlated series, and the words for its summary."""
    count = len(values)
    factor, lags = estimators.autocorrelation_factor(values, n)
    whole = factor if n == count else estimators.autocorrelation_factor(values, count)[0]
    if min(factor, whole) < 1:
        outcome = f"multiplies the variance by {factor:.2g}, so u is below s/√n"
        if min(factor, whole) <= 0:
            outcome, factor, whole = "gives no variance at all, so s/√n is used", 1.0, 1.0
        component.context.findings.warn(
            "negative-autocorrelation",
            f"the autocorrelation of {component.subject.name} is negative on balance and {outcome}",
            component.spec.where("autocorrelated"),
            "this is often chance; remove `autocorrelated` unless the readings really alternate",
        )
    effective = count / whole
    figures |= {"lags": lags, "variance_factor": factor, "effective_count": effective}
    return Scatter(s * math.sqrt(factor), effective - 1), (
        f"; autocorrelation up to lag {lags} multiplies the variance by {factor:.4g} "
        f"({effective:.4g} effective readings)"
    )
