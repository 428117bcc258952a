"""The component `groups`: series of readings, or their summaries, whose scatter is pooled."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.precision import fixed
from uncbudget.compiler.components.reduced_readings import reduced, row_of_readings
from uncbudget.compiler.components.relative_scatter import require_levels, warn_of_mixed_levels
from uncbudget.compiler.components.type_a import (
    level_shown,
    require_readings,
    scatter_name,
    scatter_shown,
    warn_if_across_points,
)
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, counted, error
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row
from uncbudget.reading.text import Map, Seq, Value
from uncbudget.spec.base import validated
from uncbudget.spec.components import Component, GroupSummary
from uncbudget.stats import type_a as estimators
from uncbudget.stats.type_a import Groups, Scatter
from uncbudget.units.unit import PLAIN, Unit


class _Written(NamedTuple):
    groups: Groups
    places: list[Place]
    levels: Array  # each group's mean; NaN for a summary that gives none
    largest: Array  # each group's largest absolute value
    mean: float  # of all readings
    series: list[Series]  # none if there are summaries

    def require_means(self, why: str, otherwise: str) -> None:
        for place, level in zip(self.places, self.levels, strict=True):
            if math.isnan(level):
                message = f"this summary has no `mean`, which is needed {why}"
                raise error(message, place, f"add `mean` to each group, or {otherwise}")


def _read(spec: Component, subject: Subject, context: CompileContext) -> _Written:
    data = spec.groups
    assert data is not None
    if isinstance(data, Seq) and any(isinstance(item, Map) for item in data):
        sizes, s, levels = np.array([_summary(item, subject, context) for item in data]).T
        means = levels if np.isnan(levels).any() else estimators.from_first(levels)
        mean, places = float(np.average(levels, weights=sizes)), [item.place for item in data]
        return _Written(Groups(sizes, s, means), places, levels, np.abs(levels) + s, mean, [])
    found = context.data.groups(data, subject.unit)
    if not any(map(len, found)):
        raise error(
            "too few readings: these groups are empty", spec.where("groups"), "add readings"
        )
    for series in found:
        require_readings(series, 1, "a group", "add its readings, or remove the group")
    readings = [series.values for series in found]
    return _Written(
        estimators.summarised(readings),
        [series.place for series in found],
        np.array([group.mean() for group in readings]),
        np.array([np.abs(group).max() for group in readings]),
        estimators.mean(np.concatenate(readings)),
        found,
    )


def _summary(item: Value, subject: Subject, context: CompileContext) -> tuple[float, float, float]:
    """The count, s and mean of a group, which may be a list among summaries."""
    if not isinstance(item, Map):
        series = context.data.series(item, subject.unit, are_repeats=False)
        require_readings(series, 2, "a group among summaries", "add readings")
        values = series.values
        return len(values), estimators.standard_deviation(values).s, estimators.mean(values)
    spec, amounts = validated(GroupSummary, item), context.amounts
    of_group = Subject(subject.name, subject.unit)
    if spec.mean is None:
        if amounts.bare_share(spec.s, of_group) or " of value" in spec.s:
            hint = f"add the group's `mean`, or write s in {subject.unit.shown}"
            raise error(f"`{spec.s}` is a fraction of a mean that is not given", spec.place, hint)
        return spec.n, fixed(amounts.size(spec.s, of_group).node, spec.s), math.nan
    mean = fixed(amounts.value(spec.mean, of_group), spec.mean)
    of_group = Subject(subject.name, subject.unit, as_node(mean))
    return spec.n, fixed(amounts.size(spec.s, of_group).node, spec.s), mean


def unit_of_groups(spec: Component, context: CompileContext) -> Unit:
    return context.data.header_unit(spec.groups) or PLAIN


def mean_of_groups(spec: Component, subject: Subject, context: CompileContext) -> Node:
    """Every reading counts alike, whatever the size of its group."""
    written = _read(spec, subject, context)
    written.require_means("for the estimate", f"give {subject.name} a `value`")
    return as_node(written.mean)


def groups(component: WrittenComponent) -> list[Row]:
    """s pooled over the groups (JCGM 100 H.3.6), or with their scatter too (ISO 5725-2)."""
    written, estimator, n = _usable(component), component.estimator, component.spec.n or 1
    data, mean, levels = written.groups, written.mean, written.levels
    count, how_many = int(data.sizes.sum()), counted(len(levels), "group")
    if component.spec.relative == "each":
        require_levels(component, levels, written.largest)
        data = data.over(levels)
    scatter = estimators.pooled(data)
    figures: dict[str, float] = {"groups": len(levels), "count": count}
    summary = f"{how_many}, {count} readings, "
    if not math.isnan(mean):
        figures["mean"] = mean
        summary += f"{level_shown(component, mean, scatter.s)}, "
    figures[scatter_name(component, "s_pooled")] = scatter.s
    summary += f"pooled s = {scatter_shown(component, scatter.s)}"
    averaged = n
    if estimator == "checked":
        scatter, outcome = _checked(component, data, scatter, figures)
        summary += outcome
    elif estimator == "intermediate":
        anova = estimators.one_way_anova(data, n)
        scatter, averaged = anova.of_mean, component.spec.n_groups
        figures |= {"s_between": anova.s_between, "s_within": anova.s_within, "n_groups": averaged}
        summary += (
            f" within groups, s = {component.shown(anova.s_between)} between; n_groups = {averaged}"
        )
    figures[scatter_name(component, "s")] = scatter.s
    component.record(estimator, f"{summary}; n = {n}", **figures, n=n, dof=scatter.dof)
    kind = "s within and between" if estimator == "intermediate" else "s of"
    row = row_of_readings(component, reduced(scatter, averaged, mean, f"{kind} {how_many}"))

    def of_each() -> float:
        fractions = written.groups.over(levels)
        pooled = estimators.pooled(fractions)
        if estimator == "checked":
            return estimators.pooling_test(fractions, pooled).scatter.s
        return pooled.s

    if component.spec.relative is True and mean:
        warn_of_mixed_levels(component, levels, written.largest, scatter.s / abs(mean), of_each)
    return [row]


def _usable(component: WrittenComponent) -> _Written:
    spec, context, estimator = component.spec, component.context, component.estimator
    written = _read(spec, component.subject, context)
    if component.spec.has("n_groups") and estimator != "intermediate":
        raise component.fault(
            "n_groups", "`n_groups` needs `estimator: intermediate`", "add that, or remove it"
        )
    if component.spec.relative == "each" and estimator == "intermediate":
        raise component.fault(
            "relative",
            "`relative: each` removes the differences between groups, "
            "which `estimator: intermediate` is there to measure",
            "write `relative: true` for one sample on several days, "
            "or remove `estimator` for different samples",
        )
    sizes = written.groups.sizes
    if len(sizes) < (1 if estimator == "pooled" else 2):
        raise component.fault(
            "groups", f"too few groups for the {estimator} estimator", "give two or more"
        )
    if sizes.max() < 2:
        message = "too few readings: a standard deviation needs at least 2, and each group has 1"
        raise error(message, written.places[0], "at least one group needs a second reading")
    for size, place in zip(sizes, written.places, strict=True):
        if estimator == "checked" and size != sizes[0]:
            raise error(
                "`estimator: checked` needs equal groups, "
                f"but these have {sizes[0]:.0f} and {size:.0f} readings",
                place,
                "complete the group, or remove `estimator` to pool without the test",
            )
    if estimator == "intermediate":
        written.require_means("for the scatter between groups", "remove `estimator`")
    if spec.relative:
        written.require_means("for a relative s", "remove `relative`")
    if readings := [series.values for series in written.series]:
        warn_if_across_points(component, spec.groups, written.series[0])
        compares_groups = estimator == "intermediate" or not component.has_own_value
        warn_of_wrap(
            component, [*readings, np.concatenate(readings)] if compares_groups else readings
        )
    return written


def _checked(
    component: WrittenComponent, data: Groups, pooled: Scatter, figures: dict[str, float]
) -> tuple[Scatter, str]:
    test = estimators.pooling_test(data, pooled)
    figures |= {
        scatter_name(component, "sd_of_s"): test.spread,
        scatter_name(component, "limit"): test.limit,
        "pooled": test.accepted,
    }
    spread, limit = (
        scatter_shown(component, figure) if component.spec.relative == "each" else f"{figure:.4g}"
        for figure in (test.spread, test.limit)
    )
    found = f"the groups' s scatter by {spread} against a limit of {limit}"
    if test.accepted:
        return test.scatter, f"; {found}, so pooling is accepted"
    largest = scatter_shown(component, test.scatter.s)
    outcome = f"{found}, so pooling is rejected and the largest s, {largest}, is used"
    component.context.findings.warn(
        "pooling-rejected",
        f"{component.subject.name}: {outcome}",
        component.spec.where("estimator"),
        "look for a group with an outlier; remove `estimator` to pool without the test",
    )
    return test.scatter, f"; {outcome}"
