"""The component `residual_of`: a new reading scatters as a fit's points do."""

from __future__ import annotations

import numpy as np

from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.reduced_readings import row_of_mean
from uncbudget.compiler.components.type_a import require_readings, warn_if_across_points
from uncbudget.errors import BudgetError, counted, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node, as_node, if_less
from uncbudget.model.sources import Row, Source
from uncbudget.spec.components import follows_the_points
from uncbudget.stats import type_a as estimators
from uncbudget.units.conversion import interval_factor, value_conversion

_FAR_APART = 15  # times s. Two readings under a fit with 5 dof are so once in 8000.


def residual_of(component: WrittenComponent) -> list[Row]:
    """It shares the fit's s and dof. Any `readings` give only the estimate and n."""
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
    what, unit, origin = f"the y of {name}", component.subject.unit, f"s about {name}"
    s = as_node(residuals.s * interval_factor(residuals.unit, unit, name.place, what))
    if residuals.factor_at is not None:
        conversion = value_conversion(unit, residuals.unit, name.place, what)
        s = s * residuals.factor_at(conversion(component.estimate), name.place)
        origin += " at this level"
    source = Source(s, dof=as_node(residuals.dof), sample=residuals)
    return [row_of_mean(component, source, _averaged(component, s), (origin,))]


def _averaged(component: WrittenComponent, s: Node) -> Node:
    spec, name = component.spec, component.subject.name
    if spec.readings is None:
        return as_node(spec.n or 1)
    if component.has_own_value:
        raise component.fault(
            "readings",
            f"beside `residual_of`, readings give only the estimate, and {name} has one already",
            "remove its `value` or its column; or write `n` in place of `readings`",
        )
    if follows_the_points(spec.readings):
        from uncbudget.compiler.components import readings_by_point

        count, spread = readings_by_point.counts_and_ranges(component)
    else:
        series = component.context.data.series(spec.readings, component.subject.unit)
        require_readings(series, 1, "a mean", "add a reading")
        warn_if_across_points(component, spec.readings, series)
        count, mean = as_node(len(series)), estimators.mean(series.values)
        spread = as_node(float(np.ptp(series.values)))
        summary = (
            f"{counted(len(series), 'reading')}, mean {component.shown(mean, 10)}; "
            f"the scatter is that about {spec.residual_of}"
        )
        component.record("residual_of", summary, count=len(series), mean=mean)
    component.context.findings.warn_if(
        if_less(0, s) * if_less(_FAR_APART * s, spread),
        "doubtful-row",
        lambda show: (
            f"the readings of {name} lie {show(spread)} apart, which is far beyond "
            f"the scatter about {spec.residual_of} that they are given"
        ),
        spec.where("readings"),
        "look for a slip in one of them; if they do scatter so, remove `residual_of`",
    )
    return count if spec.n is None else as_node(spec.n)
