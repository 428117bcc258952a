"""The results at a batch of points, field by field."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache, partial
from types import MappingProxyType
from typing import Any

import numpy as np

from uncbudget.columns import Column, Each, Record, Where, record
from uncbudget.evaluation.batch import Batch
from uncbudget.evaluation.figures import existing
from uncbudget.evaluation.statement import (
    gum_statement,
    limit_statement,
    monte_carlo_statement,
    reported,
    stated_limit,
)
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.model.instruments import Reading
from uncbudget.reading.files import path_from
from uncbudget.result import (
    Detection,
    GumResult,
    InputResult,
    InstrumentReading,
    IntermediateResult,
    OutputResult,
    RegionFactors,
    RegionResult,
)
from uncbudget.stats.quantiles import chi_squared_point, normal_factor

POINTS_AT_ONCE = 1000  # whose rounded figures are kept


def fields_of(batch: Batch) -> dict[str, Any]:
    """What a result and a point's result have in common."""
    model = batch.model
    return {
        "outputs": {each.name: _output(batch, n) for n, each in enumerate(model.outputs)},
        "inputs": inputs_of(batch),
        "correlation": Each(partial(_correlation, batch)),
        "intermediates": {
            each.name: record(IntermediateResult, value=Column(value), unit=each.unit, u=Column(u))
            for each, (value, u) in zip(model.intermediates, batch.intermediates, strict=True)
        },
        "regions": Each(partial(_regions, batch)) if model.regions else (),
    }


def inputs_of(batch: Batch) -> dict[str, Where]:
    found = {}
    for quantity, (value, u, dof) in zip(batch.model.inputs, batch.inputs, strict=True):
        result = record(
            InputResult,
            value=Column(value),
            unit=quantity.unit,
            u=Column(u),
            dof=Column(np.where(dof > 0, dof, math.inf), may_be_infinite=True),
            description=quantity.description,
            instrument=_reading(batch, quantity.reading) if quantity.reading else None,
            written=quantity.written,
        )
        found[quantity.name] = Where(np.isfinite(value), result)
    return found


def _reading(batch: Batch, reading: Reading) -> Record:
    return record(
        InstrumentReading,
        file=path_from(batch.model.file, reading.file),
        unit=reading.unit,
        reading=Column(batch.state.at(reading.value) + 0.0),
        correction=Column(batch.state.at(reading.correction) + 0.0),
        range=None if reading.range is None else Column(batch.state.at(reading.range)),
    )


def _correlation(batch: Batch, index: int) -> Mapping[str, Mapping[str, float | None]]:
    names = [output.name for output in batch.model.outputs]
    found = {}
    for name, row in zip(names, batch.correlation(index).tolist(), strict=True):
        coefficients = dict(zip(names, map(existing, row), strict=True))
        if coefficients[name] is not None:
            coefficients[name] = 1.0
        found[name] = MappingProxyType(coefficients)
    return MappingProxyType(found)


def _regions(batch: Batch, index: int) -> tuple[RegionResult, ...]:
    """The GUM's factors are χ²'s for the ellipse, and Bonferroni's for the box (JCGM 102 6.5.3)."""
    found, run = [], batch.run_at(index)
    for number, (outputs, p) in enumerate(batch.model.regions):
        names, m = tuple(batch.model.outputs[each].name for each in outputs), len(outputs)
        gum = RegionFactors(math.sqrt(chi_squared_point(p, m)), normal_factor(1 - (1 - p) / m))
        mcm, sample = run.regions[number] if run else (None, None)
        found.append(RegionResult(names, p, gum, mcm, sample))
    return tuple(found)


def _gum_result(gum: Propagation) -> Where:
    rule = gum.measurand.coverage
    result = record(
        GumResult,
        value=Column(gum.value),
        u=Column(gum.u),
        dof=Column(gum.dof, may_be_infinite=True),
        k=Column(gum.coverage.k),
        p=None if rule.k else rule.p,
        U=Column(gum.expanded),
    )
    return Where(gum.has_answer, result)


def _bias(gum: Propagation) -> Column:
    """Σ cᵢ·biasᵢ, over the known biases that have been taken off the value."""
    state = gum.linear.state
    return Column(state.rows([gum.linear.slopes.get(state.model.bias_leaf, 0.0)])[0] + 0.0)


def _detection(batch: Batch, output: int) -> Record | None:
    limits, rule = batch.detections[output], batch.model.outputs[output].detection
    if limits is None or rule is None:
        return None
    threshold, limit, detected, best, u_best, low, high = limits
    return record(
        Detection,
        threshold=Column(threshold),
        limit=Column(limit),
        detected=Each(lambda index: bool(detected[index])),
        best_estimate=Column(best),
        u_best=Column(u_best),
        low=Column(low),
        high=Column(high),
        alpha=rule.alpha,
        beta=rule.beta,
    )


def _output(batch: Batch, output: int) -> Record:
    gum, figures = batch.gums[output], batch.figures[output]
    measurand, decisions, rows = gum.measurand, batch.decisions[output], batch.rows(output)
    runs = map(batch.run_at, range(batch.state.count))
    outcomes = {index: run.outcomes[output] for index, run in enumerate(runs) if run}
    trials = {index: each.result for index, each in outcomes.items()}
    validations = {index: each.validation for index, each in outcomes.items()}
    within_limits = np.full(batch.state.count, math.nan)
    for index, each in outcomes.items():
        within_limits[index] = math.nan if each.within_limits is None else each.within_limits
    rounded = lru_cache(POINTS_AT_ONCE)(figures.rounded)

    def statement(index: int) -> str:
        if (limit := stated_limit(figures, index)) is not None:
            return limit_statement(measurand, limit)
        if batch.by_monte_carlo and (mcm := trials[index]):
            return monte_carlo_statement(measurand, rounded(index), mcm)
        return gum_statement(figures, index, rounded(index))

    rule = measurand.coverage
    return record(
        OutputResult,
        unit=measurand.unit,
        value=Column(figures.value),
        u=Column(figures.u),
        dof=None if batch.by_monte_carlo else Column(gum.dof, may_be_infinite=True),
        k=Column(figures.k),
        p=None if rule.k and not batch.by_monte_carlo else rule.p,
        U=Column(figures.expanded),
        bias=_bias(gum),
        reported=Each(lambda index: reported(figures, index, rounded(index))),
        statement=Each(statement),
        gum=_gum_result(gum),
        mcm=Each(trials.get),
        validation=Each(validations.get),
        conformity=decisions.record(within_limits) if decisions else None,
        categories={
            label: Where(gum.has_answer, Column(u)) for label, u in rows.categories.items()
        },
        budget=[Where(row.exists & gum.has_answer, row.field) for row in rows.records],
        correlation_share=Column(np.where(gum.has_answer, rows.correlation_share, 0.0)),
        method="mcm" if batch.by_monte_carlo else "gum",
        description=measurand.description,
        is_relative=measurand.rounding.notation == "relative",
        negligible_change=measurand.rounding.negligible,
        floored=Each(figures.floored.item),
        cmc=None if figures.cmc is None else Column(figures.cmc),
        below_limit=Each(figures.below_limit.item),
        detection=_detection(batch, output),
    )
