"""Components from raw data: groups, pairs and a fit's residuals."""

from __future__ import annotations

import math

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.reduced_readings import reduced, row_of_mean, row_of_readings
from uncbudget.compiler.components.relative_scatter import require_levels, warn_of_mixed_levels
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series
from uncbudget.compiler.subject import Subject
from uncbudget.errors import BudgetError, counted, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row, Source
from uncbudget.spec.components import Component, DataFile
from uncbudget.stats import type_a as estimators
from uncbudget.stats.type_a import Scatter
from uncbudget.units.conversion import interval_factor
from uncbudget.units.unit import PLAIN, Unit

_MORE_READINGS = (
    "add readings; a single one is the `value`, "
    "with `s` and `dof` for a standard deviation known from earlier work"
)


def require_readings(
    series: Series, least: int, what: str = "a standard deviation", hint: str = _MORE_READINGS
) -> None:
    if len(series) < least:
        raise error(
            f"too few readings: {what} needs at least {least}, "
            f"and there {'is' if len(series) == 1 else 'are'} {len(series)}{series.origin}",
            series.place,
            hint,
        )


def warn_if_across_points(component: WrittenComponent, data: object, series: Series) -> None:
    per_point = component.context.per_point
    if per_point and isinstance(data, DataFile) and data.by is None:
        per_point.plan.review(component.subject.name, data, series)


def mean_shown(component: WrittenComponent, mean: float, s: float) -> str:
    """The mean, to two digits past those of its scatter."""
    digits = 3 + math.log10(abs(mean) / s) if s > 0 and 0 < abs(mean / s) < math.inf else 10
    return component.shown(mean, max(3, min(15, math.ceil(digits))))


def unit_of_groups(spec: Component, context: CompileContext) -> Unit:
    return context.data.header_unit(spec.groups) or PLAIN


def mean_of_groups(spec: Component, subject: Subject, context: CompileContext) -> Node:
    """Every reading counts alike, whatever the size of its group."""
    assert spec.groups is not None
    values = [group.values for group in context.data.groups(spec.groups, subject.unit)]
    if not any(map(len, values)):
        raise error(
            "too few readings: these groups are empty", spec.where("groups"), "add readings"
        )
    return as_node(estimators.mean(np.concatenate(values)))


def groups(component: WrittenComponent) -> list[Row]:
    """s pooled over the groups (JCGM 100 H.3.6), or with their scatter too (ISO 5725-2)."""
    found, estimator, n = _usable_groups(component), component.estimator, component.spec.n or 1
    warn_if_across_points(component, component.spec.groups, found[0])
    written = data = [series.values for series in found]
    together = np.concatenate(data)
    count, mean = len(together), estimators.mean(together)
    compares_groups = estimator == "intermediate" or not component.has_own_value
    warn_of_wrap(component, [*data, together] if compares_groups else data)
    if component.spec.relative == "each":
        require_levels(component, *_levels(written))
        data = _over_own_means(written)
    scatter = estimators.pooled(data)
    figures: dict[str, float] = {
        "groups": len(data),
        "count": count,
        "mean": mean,
        _scatter_name(component, "s_pooled"): scatter.s,
    }
    summary = (
        f"{counted(len(data), 'group')}, {count} readings, "
        f"{_level_shown(component, mean, scatter.s)}, "
        f"pooled s = {_scatter_shown(component, scatter.s)}"
    )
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
    figures[_scatter_name(component, "s")] = scatter.s
    component.record(estimator, f"{summary}; n = {n}", **figures, n=n, dof=scatter.dof)
    kind = "s within and between" if estimator == "intermediate" else "s of"
    origin = f"{kind} {counted(len(data), 'group')}"
    row = row_of_readings(component, reduced(scatter, averaged, mean, origin))

    def of_each() -> float:
        fractions = _over_own_means(written)
        pooled = estimators.pooled(fractions)
        if estimator == "checked":
            return estimators.pooling_test(fractions, pooled).scatter.s
        return pooled.s

    if component.spec.relative is True and mean:
        warn_of_mixed_levels(component, *_levels(written), scatter.s / abs(mean), of_each)
    return [row]


def _usable_groups(component: WrittenComponent) -> list[Series]:
    assert component.spec.groups is not None
    found = component.context.data.groups(component.spec.groups, component.subject.unit)
    estimator = component.estimator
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
    if len(found) < (1 if estimator == "pooled" else 2):
        raise component.fault(
            "groups", f"too few groups for the {estimator} estimator", "give two or more"
        )
    for series in found:
        require_readings(series, 1, "a group", "add its readings, or remove the group")
    require_readings(max(found, key=len), 2, hint="at least one group needs a second reading")
    for series in found:
        if estimator == "checked" and len(series) != len(found[0]):
            raise error(
                "`estimator: checked` needs equal groups, "
                f"but these have {len(found[0])} and {len(series)} readings",
                series.place,
                "complete the group, or remove `estimator` to pool without the test",
            )
    return found


def _levels(data: list[Array]) -> tuple[Array, Array]:
    """The mean of each group, and its largest absolute value."""
    return np.array([g.mean() for g in data]), np.array([np.abs(g).max() for g in data])


def _over_own_means(data: list[Array]) -> list[Array]:
    return [group / group.mean() for group in data]


def _level_shown(component: WrittenComponent, mean: float, s: float) -> str:
    if component.spec.relative == "each":
        return "each relative to its own mean"
    return f"mean {mean_shown(component, mean, s)}"


def _scatter_shown(component: WrittenComponent, s: float) -> str:
    return f"{100 * s:.4g} %" if component.spec.relative == "each" else component.shown(s)


def _scatter_name(component: WrittenComponent, name: str) -> str:
    """A fraction must not pass for a figure in the quantity's unit."""
    return f"{name}_relative" if component.spec.relative == "each" else name


def _checked(
    component: WrittenComponent, data: list[Array], pooled: Scatter, figures: dict[str, float]
) -> tuple[Scatter, str]:
    test = estimators.pooling_test(data, pooled)
    figures |= {
        _scatter_name(component, "sd_of_s"): test.spread,
        _scatter_name(component, "limit"): test.limit,
        "pooled": test.accepted,
    }
    spread, limit = (
        _scatter_shown(component, figure) if component.spec.relative == "each" else f"{figure:.4g}"
        for figure in (test.spread, test.limit)
    )
    found = f"the groups' s scatter by {spread} against a limit of {limit}"
    if test.accepted:
        return test.scatter, f"; {found}, so pooling is accepted"
    largest = _scatter_shown(component, test.scatter.s)
    outcome = f"{found}, so pooling is rejected and the largest s, {largest}, is used"
    component.context.findings.warn(
        "pooling-rejected",
        f"{component.subject.name}: {outcome}",
        component.spec.where("estimator"),
        "look for a group with an outlier; remove `estimator` to pool without the test",
    )
    return test.scatter, f"; {outcome}"


def pairs(component: WrittenComponent) -> list[Row]:
    """s = √(Σd²/2m) from the differences d of m duplicates, unless `estimator` says otherwise."""
    assert component.spec.pairs is not None
    data: Array = component.context.data.pairs(component.spec.pairs, component.subject.unit)
    estimator, n = component.estimator, component.spec.n or 1
    least = 1 if estimator == "standard" else 2
    if len(data) < least:
        raise component.fault(
            "pairs", f"too few pairs: this needs at least {least}", "add duplicates"
        )
    if estimator == "absolute":
        component.context.findings.warn(
            "absolute-differences",
            "the scatter of absolute differences understates s, by about 40 % for normal data",
            component.spec.where("estimator"),
            "remove `estimator`, unless your procedure prescribes this one",
        )
    warn_of_wrap(component, data)
    mean, levels = estimators.mean(data.ravel()), data.mean(axis=1)
    largest = np.abs(data).max(axis=1)

    def of_each() -> Scatter:
        return estimators.from_pairs(data / levels[:, None], estimator)

    if component.spec.relative == "each":
        require_levels(component, levels, largest)
        scatter = of_each()
    else:
        scatter = estimators.from_pairs(data, estimator)
    kind = "squared" if estimator == "standard" else estimator
    summary = (
        f"{counted(len(data), 'pair')}, {_level_shown(component, mean, scatter.s)}, "
        f"s = {_scatter_shown(component, scatter.s)} from the {kind} differences; n = {n}"
    )
    figures = {"count": len(data), "mean": mean, _scatter_name(component, "s"): scatter.s}
    component.record("pairs", summary, **figures, n=n, dof=scatter.dof)
    row = row_of_readings(
        component, reduced(scatter, n, mean, f"s of {counted(len(data), 'pair')}")
    )
    if component.spec.relative is True and mean:
        warn_of_mixed_levels(component, levels, largest, scatter.s / abs(mean), lambda: of_each().s)
    return [row]


def residual_of(component: WrittenComponent) -> list[Row]:
    """A new reading scatters as the fit's points do, and shares that s and its dof."""
    name, fits = component.spec.residual_of, component.context.residuals
    assert name is not None
    if standard_name(name) not in fits:
        raise error(f"there is no fit `{name}`", name.place, suggestion(name, fits, "fits"))
    residuals = fits[standard_name(name)]
    if residuals is None:
        raise BudgetError()
    if residuals.s is None:
        hint = "give this reading its own `u`, as the fit's points have `u_y`"
        raise error(f"{name} is a weighted fit, so it has no residual s", name.place, hint)
    what = f"the y of {name}"
    s = residuals.s * interval_factor(residuals.unit, component.subject.unit, name.place, what)
    source = Source(as_node(s), dof=as_node(residuals.dof), sample=residuals)
    return [row_of_mean(component, source, as_node(component.spec.n or 1), (f"s about {name}",))]
