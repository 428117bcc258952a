"""One point of a batch as frozen results."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType

from uncbudget.evaluation.batch import Batch
from uncbudget.evaluation.figures import existing
from uncbudget.evaluation.statement import (
    gum_statement,
    limit_statement,
    monte_carlo_statement,
    reported,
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


def outputs_at(batch: Batch, index: int) -> Mapping[str, OutputResult]:
    names = [output.name for output in batch.model.outputs]
    return MappingProxyType(
        {name: _output(batch, output, index) for output, name in enumerate(names)}
    )


def inputs_at(batch: Batch, index: int) -> Mapping[str, InputResult]:
    found = {}
    for quantity, (value, u, dof) in zip(batch.model.inputs, batch.inputs, strict=True):
        if math.isfinite(value[index]):
            effective_dof = existing(dof[index]) or math.inf
            found[quantity.name] = InputResult(
                float(value[index]),
                quantity.unit,
                existing(u[index]),
                effective_dof,
                quantity.description,
                _reading_at(batch, quantity.reading, index) if quantity.reading else None,
                quantity.written,
            )
    return MappingProxyType(found)


def _reading_at(batch: Batch, reading: Reading, index: int) -> InstrumentReading:
    value_at = partial(batch.state.value_at, index=index)
    return InstrumentReading(
        path_from(batch.model.file, reading.file),
        reading.unit,
        value_at(reading.value),
        value_at(reading.correction),
        None if reading.range is None else value_at(reading.range),
    )


def intermediates_at(batch: Batch, index: int) -> Mapping[str, IntermediateResult]:
    return MappingProxyType(
        {
            each.name: IntermediateResult(existing(value[index]), each.unit, existing(u[index]))
            for each, (value, u) in zip(batch.model.intermediates, batch.intermediates, strict=True)
        }
    )


def correlation_at(batch: Batch, index: int) -> Mapping[str, Mapping[str, float | None]]:
    names = [output.name for output in batch.model.outputs]
    found = {}
    for name, row in zip(names, batch.correlation(index).tolist(), strict=True):
        coefficients = dict(zip(names, map(existing, row), strict=True))
        if coefficients[name] is not None:
            coefficients[name] = 1.0
        found[name] = MappingProxyType(coefficients)
    return MappingProxyType(found)


def regions_at(batch: Batch, index: int) -> tuple[RegionResult, ...]:
    """The GUM's factors are χ²'s for the ellipse, and Bonferroni's for the box (JCGM 102 6.5.3)."""
    found, run = [], batch.run_at(index)
    for number, (outputs, p) in enumerate(batch.model.regions):
        names, m = tuple(batch.model.outputs[each].name for each in outputs), len(outputs)
        gum = RegionFactors(math.sqrt(chi_squared_point(p, m)), normal_factor(1 - (1 - p) / m))
        mcm, sample = run.regions[number] if run else (None, None)
        found.append(RegionResult(names, p, gum, mcm, sample))
    return tuple(found)


def _gum_result(gum: Propagation, index: int) -> GumResult | None:
    if not gum.has_answer[index]:
        return None
    rule = gum.measurand.coverage
    value, u, dof, k = (
        float(column[index]) for column in (gum.value, gum.u, gum.dof, gum.coverage.k)
    )
    return GumResult(value, u, dof, k, None if rule.k else rule.p, float(gum.expanded[index]))


def _bias(gum: Propagation, index: int) -> float | None:
    """Σ cᵢ·biasᵢ, over the known biases that have been taken off the value."""
    bias = gum.linear.slopes.get(gum.linear.state.model.bias_leaf, 0.0)
    if getattr(bias, "ndim", 0):  # it differs from point to point
        bias = bias[index]
    return existing(bias + 0.0)


def _detection(batch: Batch, output: int, index: int) -> Detection | None:
    limits, rule = batch.detections[output], batch.model.outputs[output].detection
    if limits is None or rule is None:
        return None
    threshold, limit, detected, best, u_best, low, high = (column[index] for column in limits)
    return Detection(
        float(threshold),
        existing(limit),
        bool(detected),
        existing(best),
        existing(u_best),
        existing(low),
        existing(high),
        rule.alpha,
        rule.beta,
    )


def _output(batch: Batch, output: int, index: int) -> OutputResult:
    propagation, figures = batch.gums[output], batch.figures[output]
    measurand, decisions = propagation.measurand, batch.decisions[output]
    gum, rounded = _gum_result(propagation, index), figures.rounded(index)
    run = batch.run_at(index)
    outcome = run.outcomes[output] if run else None
    mcm = outcome.result if outcome else None
    p: float | None
    if batch.by_monte_carlo and mcm:
        statement = monte_carlo_statement(measurand, rounded, mcm)
        dof, p = None, mcm.p
    else:
        assert gum
        statement = gum_statement(figures, index, rounded)
        dof, p = gum.dof, gum.p
    as_reported = reported(figures, index, rounded)
    if as_reported.less_than is not None:
        statement = limit_statement(measurand, as_reported.less_than)
    within_limits = outcome.within_limits if outcome else None
    rows = batch.rows(output)
    budget, correlation_share = rows.at(index) if gum else ((), 0.0)
    categories = {label: float(u[index]) for label, u in rows.categories.items() if gum}
    return OutputResult(
        unit=measurand.unit,
        value=float(figures.value[index]),
        u=existing(figures.u[index]),
        dof=dof,
        k=existing(figures.k[index]),
        p=p,
        U=float(figures.expanded[index]),
        bias=_bias(propagation, index),
        reported=as_reported,
        statement=statement,
        gum=gum,
        mcm=mcm,
        validation=outcome.validation if outcome else None,
        conformity=decisions.at(index, within_limits) if decisions else None,
        categories=MappingProxyType(categories),
        budget=budget,
        correlation_share=correlation_share,
        method="mcm" if batch.by_monte_carlo else "gum",
        description=measurand.description,
        is_relative=measurand.rounding.notation == "relative",
        floored=bool(figures.floored[index]),
        cmc=None if figures.cmc is None else float(figures.cmc[index]),
        below_limit=as_reported.less_than is not None,
        detection=_detection(batch, output, index),
    )
