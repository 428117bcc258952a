"""Readings at each point: their mean, s, n and dof become parameters of the model."""

from __future__ import annotations

import math

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.decibel_mean import warn_of_decibel_mean
from uncbudget.compiler.components.reduced_readings import ReducedReadings, row_of_readings
from uncbudget.compiler.components.series_of_readings import (
    NOT_ALTERNATING,
    method_of,
    origin_of_s,
    reduced_series,
)
from uncbudget.compiler.components.strangers import points_with_a_stranger
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.points.per_point import PerPoint
from uncbudget.compiler.points.targets import WantedReadings
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row
from uncbudget.reading.text import Text
from uncbudget.result import Reduction
from uncbudget.spec.components import Component, DataFile
from uncbudget.stats.series_by_point import SeriesByPoint
from uncbudget.stats.type_a import RANGE_FACTORS, SAFETY_FACTORS
from uncbudget.units.unit import Unit


def _points_and_data(spec: Component, context: CompileContext) -> tuple[PerPoint, DataFile | Text]:
    data = spec.readings
    assert isinstance(data, DataFile | Text)
    if context.per_point is None:
        hint = "add `points: [{NAME: [10.01, 10.02]}]`"
        if isinstance(data, DataFile):
            hint = (
                "for one series, add the `file` that holds it; for a series at each point, "
                "add `points: {file: …}` or run it with --points FILE"
            )
        raise error("these readings follow the points, and there are none", data.place, hint)
    return context.per_point, data


def stated_unit(spec: Component, context: CompileContext) -> Unit | None:
    per_point, data = _points_and_data(spec, context)
    return per_point.plan.readings.unit(data)


def estimate(spec: Component, subject: Subject, context: CompileContext) -> Node:
    per_point, data = _points_and_data(spec, context)
    name = standard_name(subject.name)
    per_point.means[name] = per_point.series(WantedReadings(name, data), subject.unit).mean
    return per_point.node(per_point.means[name])


def counts_and_ranges(component: WrittenComponent) -> tuple[Node, Node]:
    """Of each point's readings, where their scatter is known from elsewhere."""
    per_point, data = _points_and_data(component.spec, component.context)
    wanted = WantedReadings(standard_name(component.subject.name), data)
    series = per_point.series(wanted, component.subject.unit)
    return per_point.node(series.counts.astype(np.float64)), per_point.node(series.range)


def row(component: WrittenComponent) -> Row:
    spec, name, method = component.spec, component.subject.name, method_of(component)
    per_point, data = _points_and_data(spec, component.context)
    wanted = WantedReadings(standard_name(name), data)
    series = per_point.series(wanted, component.subject.unit)
    if spec.n is None and component.has_own_value:
        hint = "add `n`, the number of readings that its value is the mean of"
        if not component.is_on_output:
            hint = f"to take their mean, give {name} no `value` and no column of its own; or {hint}"
        raise component.fault("readings", f"{name} has a value besides these readings", hint)
    per_point.refuse_where(
        wanted,
        series.counts < 2,
        lambda _: f"this point has only one reading of {name}, and a standard deviation needs two",
        "add readings; for one reading a point, give `s` and `dof` from earlier work instead",
    )
    if method == "range":
        per_point.refuse_where(
            wanted,
            series.counts > max(RANGE_FACTORS),
            lambda point: f"the range method is for 2 to 10 readings, not {series.counts[point]}",
            "remove `estimator`",
        )
    for warn in (warn_of_wrap, warn_of_decibel_mean):
        warn(component, map(series.at, range(len(series.counts))))

    _warn_of_strangers(component, series, wanted, per_point)

    def reduction(point: int) -> Reduction:
        found = reduced_series(component, method, series.at(point))
        return component.reduction(method, found.summary, found.figures)

    per_point.reductions.append(reduction)
    s, dof = _scatter(component, method, series, per_point)
    counts = per_point.node(series.counts.astype(np.float64))
    averaged = counts if spec.n is None else as_node(spec.n)
    before, after = origin_of_s(method)
    figures = ReducedReadings(
        per_point.node(series.mean),
        per_point.node(s),
        per_point.node(dof),
        averaged,
        (before, (counts, ""), after),
    )
    return row_of_readings(component, figures, series if method == "readings" else None)


def _warn_of_strangers(
    component: WrittenComponent, series: SeriesByPoint, wanted: WantedReadings, per_point: PerPoint
) -> None:
    if not (points := points_with_a_stranger(series)):
        return
    values = series.at(points[0])
    message = (
        f"the readings of {component.subject.name} at one point run from {values.min():.10g} to "
        f"{component.shown(values.max(), 10)}, with a gap far beyond their scatter"
    )
    component.context.findings.warn_if(
        per_point.node(np.isin(np.arange(len(series.counts)), points).astype(np.float64)),
        "doubtful-row",
        lambda _: message,
        per_point.plan.readings.place(wanted, points[0]),
        "remove what is no reading, such as an error or a logger's code, and look for a point "
        "whose label is missing",
    )


def _scatter(
    component: WrittenComponent, method: str, series: SeriesByPoint, per_point: PerPoint
) -> tuple[Array, Array]:
    """s and its dof at each point, as `reduced_series` gives them for one."""
    counts = series.counts
    if method == "range":
        d2, d3 = np.array(list(RANGE_FACTORS.values()))[np.clip(counts, 2, 10) - 2].T
        return series.range / d2, d2**2 / (2 * d3**2)
    if method == "safety_factor":
        factors = np.array([SAFETY_FACTORS.get(count, 1.0) for count in counts.tolist()])
        return series.s * factors, np.full(len(counts), math.inf)
    if method == "readings":
        return series.s, counts.astype(np.float64) - 1
    s, dof, is_doubted = np.full((3, len(counts)), math.nan)
    for point in np.flatnonzero(counts > 1).tolist():
        found = reduced_series(component, method, series.at(point))
        s[point], dof[point] = found.scatter.s, found.scatter.dof
        is_doubted[point] = bool(found.doubt)
    component.context.findings.warn_if(
        per_point.node(is_doubted),
        "negative-autocorrelation",
        lambda _: f"the autocorrelation of {component.subject.name} is negative on balance",
        component.spec.where("autocorrelated"),
        NOT_ALTERNATING,
    )
    return s, dof
