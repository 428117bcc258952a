"""The component `readings`: one series of repeats, or one at each point."""

from __future__ import annotations

from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.decibel_mean import warn_of_decibel_mean
from uncbudget.compiler.components.reduced_readings import reduced, row_of_readings
from uncbudget.compiler.components.series_of_readings import (
    NOT_ALTERNATING,
    method_of,
    origin_of_s,
    reduced_series,
)
from uncbudget.compiler.components.type_a import require_readings, warn_if_across_points
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row
from uncbudget.spec.components import Component, follows_the_points
from uncbudget.stats import type_a as estimators
from uncbudget.units.unit import PLAIN, Unit


def unit_of_readings(spec: Component, context: CompileContext) -> Unit:
    if follows_the_points(spec.readings):
        from uncbudget.compiler.components import readings_by_point

        return readings_by_point.stated_unit(spec, context) or PLAIN
    return context.data.header_unit(spec.readings) or PLAIN


def mean_of_readings(spec: Component, subject: Subject, context: CompileContext) -> Node:
    assert spec.readings is not None
    if follows_the_points(spec.readings):
        from uncbudget.compiler.components import readings_by_point

        return readings_by_point.estimate(spec, subject, context)
    series = context.data.series(spec.readings, subject.unit)
    require_readings(series, 1 if spec.residual_of else 2)
    return as_node(estimators.mean(series.values))


def readings(component: WrittenComponent) -> list[Row]:
    """u = s/√n, with one degree of freedom fewer than there are readings (JCGM 100 4.2)."""
    spec, name = component.spec, component.subject.name
    assert spec.readings is not None
    if spec.relative == "each":
        message = "`relative: each` is for `pairs` and `groups`; readings have only one mean"
        raise component.fault("relative", message, "write `relative: true`")
    if follows_the_points(spec.readings):
        from uncbudget.compiler.components import readings_by_point

        return [readings_by_point.row(component)]
    series = component.context.data.series(spec.readings, component.subject.unit)
    require_readings(series, 2)
    values, count = series.values, len(series)
    if spec.n is None and component.has_own_value:
        raise component.fault(
            "readings",
            f"{name} has a value besides these readings, "
            "so it is unclear how many readings that value is the mean of",
            f"add `n: 1` if it is a single reading, or `n: {count}` if it is the mean of {count}",
        )
    warn_if_across_points(component, spec.readings, series)
    warn_of_wrap(component, [values])
    warn_of_decibel_mean(component, [values])
    method = method_of(component)
    if method == "range" and count not in estimators.RANGE_FACTORS:
        message = f"the range method is for 2 to 10 readings, not {count}"
        raise component.fault("estimator", message, "remove `estimator`")
    found = reduced_series(component, method, values)
    if found.doubt:
        component.context.findings.warn(
            "negative-autocorrelation",
            f"the autocorrelation of {name} is negative on balance and {found.doubt}",
            spec.where("autocorrelated"),
            NOT_ALTERNATING,
        )
    component.record(method, found.summary, **found.figures)
    data = reduced(
        found.scatter, spec.n or count, found.figures["mean"], str(count).join(origin_of_s(method))
    )
    return [row_of_readings(component, data, values if method == "readings" else None)]
