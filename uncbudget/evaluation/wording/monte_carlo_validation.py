"""What Monte Carlo finds of the GUM result, in proportion to how much it matters."""

from __future__ import annotations

import math

from uncbudget.errors import listed
from uncbudget.evaluation.statement import percent
from uncbudget.methods.montecarlo.findings import Assessment, Cause
from uncbudget.methods.montecarlo.validation import GumComparison
from uncbudget.model.compiled import Model
from uncbudget.model.measurand import Measurand
from uncbudget.result import Validation


def worded_validation(
    strict: GumComparison, found: Assessment, measurand: Measurand, model: Model
) -> Validation:
    d_low, d_high = strict.gaps or (None, None)
    return Validation(
        strict.verdict,
        strict.delta,
        d_low,
        d_high,
        strict.standard_error,
        _explanation(found, measurand, model),
        found.finding,
        found.coverage,
    )


def _explanation(found: Assessment, measurand: Measurand, model: Model) -> str:
    if found.cause is Cause.INVALID_TRIALS:
        return (
            "The GUM result is not validated: too many trials fall outside the model's domain; "
            "check the inputs' distributions."
        )
    if found.coverage is None:
        return "The GUM result is not validated: the model has no derivative at the estimates."
    covered = f"y ± U covers {_share(found.coverage, measurand.coverage.p)} of its trials"
    if found.finding == "agrees":
        return f"Monte Carlo agrees: {covered}."
    if found.finding == "conservative":
        return f"Monte Carlo finds U on the safe side: {covered}."
    if found.finding == "few_readings":
        return (
            f"Monte Carlo treats few readings differently: {covered}. It draws each such term "
            "from a t distribution of its own, where the GUM takes one effective dof. Both "
            "methods are accepted, and otherwise they agree."
        )
    off = "its interval has a width that the GUM misses"
    if math.isfinite(found.gap):
        off = f"an end of its interval is off by {100 * found.gap:.0f} % of U"
    return (
        f"Monte Carlo differs: {off}, and {covered}, where {percent(measurand.coverage.p)} is "
        f"meant. {_cause(found, model)} {_advice(found, measurand)}"
    )


def _share(coverage: float, p: float) -> str:
    """With the digits that tell it from 100 %, as far as p needs them."""
    if coverage == 1:
        return "100 %"
    decimals = max(1, math.ceil(-math.log10(max(100 * (1 - p), 1e-3))) + 1)
    return f"{min(100 * coverage, 100 - 10.0**-decimals):.{decimals}f} %"


def _cause(found: Assessment, model: Model) -> str:
    if found.cause is None:
        return "No single cause accounts for it."
    if found.cause is Cause.SMALL_K:
        return "The fixed k is too small for so few degrees of freedom."
    names = listed(dict.fromkeys(model.row_of[source].quantity for source in found.sources), 4)
    if found.cause is Cause.NOT_LINEAR:
        cause = "the model is not linear over the range of its inputs"
    elif found.cause is Cause.OFF_CENTRE:
        cause = f"the estimate of {names} is not at the centre of its limits"
    elif len(found.sources) == 1:
        shape = found.sources[0].distribution.name.replace("_", " ")
        cause = f"a term of {names} is {shape} and not normal"
    else:
        cause = f"terms of {names} are not normal"
    besides = (
        ", together with the t distribution of few readings" if found.with_few_readings else ""
    )
    return f"The cause is that {cause}{besides}."


def _advice(found: Assessment, measurand: Measurand) -> str:
    if found.cause is Cause.SMALL_K:
        return "Give p in place of k."
    if measurand.cmc:  # which rules out `method: mcm`
        return "Raise k, unless the CMC covers that interval."
    return "Report that interval instead, with `method: mcm`."
