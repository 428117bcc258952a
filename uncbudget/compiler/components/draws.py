"""The component `draws`: a distribution that is given by a sample from it."""

from __future__ import annotations

import numpy as np

from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.given import source_of
from uncbudget.compiler.components.type_a import mean_shown
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row, Source, WrittenSize
from uncbudget.spec.components import Component
from uncbudget.stats import type_a as estimators
from uncbudget.stats.distributions import Distribution
from uncbudget.units.unit import Unit

FEWEST_DRAWS = 100


def _series(spec: Component, subject: Subject, context: CompileContext) -> Series:
    assert spec.draws is not None
    series = context.data.series(spec.draws, subject.unit, are_repeats=False)
    if len(series) < FEWEST_DRAWS:
        message = f"{len(series)} draws are too few to stand for a distribution"
        hint = f"give at least {FEWEST_DRAWS}; for repeated measurements, write `readings`"
        raise error(message, series.place, hint)
    return series


def unit_of_draws(spec: Component, context: CompileContext) -> Unit | None:
    return context.data.header_unit(spec.draws)


def mean_of_draws(spec: Component, subject: Subject, context: CompileContext) -> Node:
    return as_node(estimators.mean(_series(spec, subject, context).values))


def draws(component: WrittenComponent) -> list[Row]:
    """They are the distribution itself, so u is their standard deviation over n, and is exact."""
    from uncbudget.stats.fitted_shapes import Resampled, is_near_normal

    values = _series(component.spec, component.subject, component.context).values
    deviations, mean = estimators.deviations(values), estimators.mean(values)
    u = float(deviations.std())
    shape = Resampled(np.sort(deviations) / (u or 1))
    distribution = Distribution("draws", lambda: shape, is_bell=is_near_normal(shape))
    summary = (
        f"{len(values)} draws, mean {mean_shown(component, mean, u)}, u = {component.shown(u)}"
    )
    component.record("draws", summary, count=len(values), mean=mean, s=u)
    size = WrittenSize("u", given=f"{len(values)} draws{source_of(component.spec.draws)}")
    return [component.row(Source(as_node(u), distribution), size=size)]
