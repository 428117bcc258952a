"""The component `pairs`, and what all raw data share."""

from __future__ import annotations

import math

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.reduced_readings import reduced, row_of_readings
from uncbudget.compiler.components.relative_scatter import require_levels, warn_of_mixed_levels
from uncbudget.compiler.data.series import Series
from uncbudget.errors import counted, error
from uncbudget.model.sources import Row
from uncbudget.spec.components import DataFile
from uncbudget.stats import type_a as estimators
from uncbudget.stats.type_a import Scatter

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


def level_shown(component: WrittenComponent, mean: float, s: float) -> str:
    if component.spec.relative == "each":
        return "each relative to its own mean"
    return f"mean {mean_shown(component, mean, s)}"


def scatter_shown(component: WrittenComponent, s: float) -> str:
    return f"{100 * s:.4g} %" if component.spec.relative == "each" else component.shown(s)


def scatter_name(component: WrittenComponent, name: str) -> str:
    """A fraction must not pass for a figure in the quantity's unit."""
    return f"{name}_relative" if component.spec.relative == "each" else name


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
        f"{counted(len(data), 'pair')}, {level_shown(component, mean, scatter.s)}, "
        f"s = {scatter_shown(component, scatter.s)} from the {kind} differences; n = {n}"
    )
    figures = {"count": len(data), "mean": mean, scatter_name(component, "s"): scatter.s}
    component.record("pairs", summary, **figures, n=n, dof=scatter.dof)
    row = row_of_readings(
        component, reduced(scatter, n, mean, f"s of {counted(len(data), 'pair')}")
    )
    if component.spec.relative is True and mean:
        warn_of_mixed_levels(component, levels, largest, scatter.s / abs(mean), lambda: of_each().s)
    return [row]
