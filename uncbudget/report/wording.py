"""The sentences that every readable format shares."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from uncbudget.errors import listed
from uncbudget.evaluation.statement import factor, interval_scale, percent
from uncbudget.formula.parser import is_name
from uncbudget.numerals import significant, trimmed
from uncbudget.reading.tables.header_text import split_header
from uncbudget.report import figures
from uncbudget.report.figures import with_unit
from uncbudget.result import (
    Conformity,
    Detection,
    FitResult,
    InstrumentReading,
    InstrumentResult,
    MonteCarloResult,
    OutputResult,
    PointsTable,
    PointTable,
    RegionFactors,
    RegionResult,
    Result,
    Validation,
)

_FIT_KINDS = {
    "ordinary": "ordinary least squares",
    "weighted": "weighted least squares",
    "errors_in_both": "errors in both variables",
}


def gum_figures(output: OutputResult) -> list[str]:
    """u, dof, k and U, as `name = figure`."""
    gum, unit = output.gum, output.unit
    if gum is None:
        return ["The GUM's law of propagation has no answer for this model."]
    parts = [
        f"u = {with_unit(significant(gum.u, 4), unit)}",
        f"dof = {figures.dof(gum.dof)}",
        f"k = {factor(gum.k, gum.p is None)}",
        f"U = {with_unit(significant(gum.U, 4), unit)}",
    ]
    if output.is_relative and gum.value:
        parts.insert(1, f"u_rel = {significant(100 * gum.u / abs(gum.value))} %")
    if output.method == "mcm":
        parts.insert(0, f"GUM: {with_unit(figures.beside_u(gum.value, gum.u), unit)}")
    if output.bias:
        parts.append(f"bias removed = {with_unit(significant(output.bias, 4), unit)}")
    return parts


def against_cmc(output: OutputResult) -> str:
    cmc = with_unit(trimmed(output.cmc, 7), output.unit)
    if output.floored:
        return f"The computed U is below the CMC, so the CMC of {cmc} is reported."
    return f"The computed U is not below the CMC of {cmc}."


def monte_carlo(mcm: MonteCarloResult, unit: str) -> str:
    scale = interval_scale(mcm)
    low, high = (figures.beside_u(end, scale) for end in (mcm.low, mcm.high))
    interval = f"{percent(mcm.p)} interval " + with_unit(f"[{low}, {high}]", unit)
    if mcm.interval == "shortest":
        interval = f"shortest {interval}"
    value = figures.beside_u(mcm.value, mcm.u or scale)
    if mcm.u is None:
        moments = f"median {value}, no variance"
    else:
        moments = f"mean {value}, u = {significant(mcm.u)}"
    return f"Monte Carlo: {interval}; {moments}; {_trials(mcm)}."


def strict_verdict(validation: Validation, unit: str) -> str:
    start = (
        "By the strict test of JCGM 101, clause 8, the GUM result is "
        f"{in_words(validation.verdict)}"
    )
    if validation.d_low is None or validation.d_high is None:
        return f"{start}."
    low, high = (significant(gap, 2) for gap in (validation.d_low, validation.d_high))
    return (
        f"{start}: the ends are off by {low} and {with_unit(high, unit)}, "
        f"against δ = {with_unit(trimmed(validation.delta), unit)}."
    )


def _trials(mcm: MonteCarloResult) -> str:
    count = re.sub("0{5,}$", lambda zeros: f"e{len(zeros.group())}", str(mcm.trials))  # as in 1e6
    if mcm.converged is None:
        return f"{count} trials"
    if mcm.converged:
        return f"{count} trials, adaptive"
    return f"{count} trials, adaptive, not converged"


def _limits(lower: float | None, upper: float | None, unit: str) -> str:
    if upper is None:
        return with_unit(f"at least {trimmed(lower, 15)}", unit)
    if lower is None:
        return with_unit(f"at most {trimmed(upper, 15)}", unit)
    if lower <= upper:
        return with_unit(f"{trimmed(lower, 15)} to {trimmed(upper, 15)}", unit)
    return "none"


def in_words(code: str) -> str:
    """A decision or a verdict, such as `conditional_pass`."""
    return code.replace("_", " ")


def _rule(conformity: Conformity, method: str) -> str:
    if conformity.rule == "simple":
        return "simple acceptance"
    width = " × the distance to the interval's end" if method == "mcm" else "·U"
    return f"{conformity.rule.replace('_', '-')} rule, guard band {conformity.guard:g}{width}"


def decision(conformity: Conformity, output: OutputResult) -> str:
    return f"Decision: {in_words(conformity.decision)} ({_rule(conformity, output.method)})"


def decision_figures(conformity: Conformity, output: OutputResult) -> str:
    """The limits and the risks behind a decision."""
    lower, upper = (  # a share of a mean has endless digits
        limit and float(figures.estimate(limit, output.U))
        for limit in (conformity.lower, conformity.upper)
    )
    parts = [f"Tolerance {_limits(lower, upper, output.unit)}"]
    if conformity.guard:
        lower = _acceptance_limit(conformity.accept_lower, output)
        upper = _acceptance_limit(conformity.accept_upper, output)
        parts.append(f"acceptance {_limits(lower, upper, output.unit)}")
    parts.append(f"probability of conformity {figures.probability(conformity.probability)}")
    if conformity.tur is not None:
        parts.append(f"TUR {significant(conformity.tur)}")
    if conformity.false_accept is not None and conformity.false_reject is not None:
        parts.append(f"global false accept {figures.probability(conformity.false_accept)}")
        parts.append(f"false reject {figures.probability(conformity.false_reject)}")
    return "; ".join(parts) + "."


def _acceptance_limit(limit: float | None, output: OutputResult) -> float | None:
    """Rounded to the digits that U warrants."""
    if not limit:
        return limit
    return float(figures.beside_u(limit, output.U, 2))


def detection(name: str, found: Detection, unit: str) -> Iterator[str]:
    def shown(figure: float | None) -> str:
        return with_unit(significant(figure), unit)

    limit = "no detection limit" if found.limit is None else f"detection limit {shown(found.limit)}"
    yield (
        f"{name} is {'detected' if found.detected else 'not detected'}: decision threshold "
        f"{shown(found.threshold)} (α = {percent(found.alpha)}), {limit} (β = "
        f"{percent(found.beta)})."
    )
    if found.detected and found.best_estimate is not None:
        best, low, high = (
            figures.beside_u(figure or 0, found.u_best)
            for figure in (found.best_estimate, found.low, found.high)
        )
        yield (
            f"Best estimate {with_unit(best, unit)}, u = {shown(found.u_best)}; "
            f"95 % interval {with_unit(f'[{low}, {high}]', unit)}."
        )


def fit_summary(name: str, fit: FitResult) -> str:
    if fit.weights:
        quality = f"weights {fit.weights}; s = {significant(fit.s, 4)} at a weight of 1,"
    elif fit.chi2 is None:
        quality = f"s = {with_unit(significant(fit.s, 4), fit.y_unit)}"
    else:
        quality = f"χ² = {significant(fit.chi2, 4)}"
    powers = f", in powers of x − {trimmed(fit.origin)}" if fit.origin else ""
    curve = f" of {fit.formula}," if fit.formula else ""
    return (
        f"{name}: {_FIT_KINDS[fit.method]}{curve} on {fit.count} points, x from "
        f"{_limits(*fit.range, fit.x_unit)}{powers}; {quality} with {fit.residual_dof} dof."
    )


def instrument(used: InstrumentResult) -> str:
    parts = [f"certificate {used.certificate}"] if used.certificate else []
    if used.due:
        parts.append(f"due {used.due}")
    return f"{used.label}: {', '.join([*parts, used.file])}"


def reading(name: str, found: InstrumentReading, instruments: Iterable[InstrumentResult]) -> str:
    """What an instrument's file did to an input's reading."""
    used = next((each.label for each in instruments if each.file == found.file), found.file)
    parts = [f"reading {with_unit(trimmed(found.reading, 10), found.unit)}"]
    if found.range is not None:
        parts.append(f"in the range to {with_unit(trimmed(found.range), found.unit)}")
    sign = "+" if found.correction > 0 else ""
    correction = with_unit(sign + trimmed(found.correction, 6), found.unit)
    parts.append(f"correction {correction}" if found.correction else "no correction")
    return f"{name}, {used}: {', '.join(parts)}."


def region(found: RegionResult) -> str:
    def factors(each: RegionFactors) -> str:
        return (
            f"k = {significant(each.ellipse)} for the ellipse and {significant(each.box)} for the "
            f"box"
        )

    text = f"{percent(found.p)} region of {listed(found.outputs, 12)}: {factors(found.gum)}"
    if found.mcm:
        return f"{text} if they are normal; by Monte Carlo, {factors(found.mcm)}."
    return f"{text}, if they are normal."


def input_correlations(result: Result) -> list[str]:
    return [
        f"r = {trimmed(found.r, 4)} between {listed(found.between, 12)} ({found.basis})"
        for found in result.input_correlations
    ]


def point_faults(table: PointTable) -> list[str]:
    return [
        f"Point {index + 1} has no result: {table.faults[index].message}"
        for index in sorted(table.faults)
    ]


def point_rule(name: str, tolerance: str, conformity: Conformity, method: str) -> str:
    article = "" if conformity.rule == "simple" else "the "
    return f"The tolerance of {name} is {tolerance}, by {article}{_rule(conformity, method)}."


def listed_units(result: Result) -> Iterator[str]:
    """Without these, an equation between numbers cannot be followed."""
    if result.unknowns:
        yield f"The equations are solved for {listed(result.unknowns, 40)}."
    for equation in result.equations:
        if equation.units:
            units = [f"{name} in {unit}" for name, unit in equation.units.items() if unit != "1"]
            ending = f", with {listed(units, len(units))}" if units else ""
            which = f"for {equation.name}" if is_name(equation.name) else f"in {equation.name}"
            yield f"The equation {which} is between numbers{ending}."
        if equation.source:
            yield f"{equation.name}: {equation.source}"


def use_of_table(table: PointsTable) -> str:
    """An input that no column sets may still hold a placeholder, so this is always said."""
    sets = [
        name if split_header(header)[0] == name else f"{name} (from {header})"
        for name, header in table.sets.items()
    ]
    parts = [f"{table.file} sets {listed(sets, 40)}."]
    if table.not_set:
        parts.append(f"From the budget: {listed(table.not_set, 40)}.")
    if table.passed_through:
        parts.append(f"Passed through: {listed(table.passed_through, 40)}.")
    return " ".join(parts)
