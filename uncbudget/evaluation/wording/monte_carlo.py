"""The warnings and errors of a Monte Carlo run."""

from __future__ import annotations

import math

from uncbudget.errors import Problem, listed
from uncbudget.evaluation.runs import Outcome, Run
from uncbudget.evaluation.wording.monte_carlo_validation import worded_validation
from uncbudget.methods.montecarlo import concerns
from uncbudget.methods.montecarlo.simulation import SimulatedPoint
from uncbudget.model.compiled import Model
from uncbudget.stats.distributions import NORMAL

_MOST_READINGS_ADVISED = 20


def worded_run(point: SimulatedPoint, model: Model) -> Run:
    outcomes = []
    for output, measurand in zip(point.outputs, model.outputs, strict=True):
        validation = None
        if output.comparison is not None and output.assessment is not None:
            validation = worded_validation(output.comparison, output.assessment, measurand, model)
        outcomes.append(Outcome(output.result, output.half_width, validation, output.within_limits))
    return Run(
        outcomes,
        point.correlation,
        [_warning(each, model) for each in point.concerns],
        point.regions,
    )


def worded_obstacle(found: concerns.Obstacle, model: Model) -> Problem:
    match found:
        case concerns.InvalidTrials():
            return _invalid_trials(found)
        case concerns.TooFewSets():
            return Problem(
                f"n − N leaves no degrees of freedom: {found.quantities} quantities that are read "
                f"together need more than {found.quantities} sets of readings",
                model.row_of[found.source].place,
                "remove `simultaneous_dof`",
            )
        case concerns.TooFewTrials():
            return _too_few_trials(found)
        case concerns.TooLittleMemory():
            return _too_little_memory(found, model)


def out_of_memory(model: Model) -> Problem:
    return Problem(
        "there is not enough memory for these trials",
        model.monte_carlo.place,
        "lower the number of trials, or report fewer outputs",
    )


def _warning(found: concerns.Concern, model: Model) -> tuple[str, str, Problem]:
    """Its code, what it is about, and its words."""
    match found:
        case concerns.CorrelationNotReached():
            return "correlation-limit", str(found.group.place), _correlation_not_reached(found)
        case concerns.InvalidTrials():
            return "invalid-trials", found.measurand.name, _invalid_trials(found)
        case concerns.VarianceLostToTail():
            return "no-variance", found.measurand.name, _variance_lost_to_tail(found, model)
        case concerns.RunawayTrials():
            return "no-variance", found.measurand.name, _runaway_trials(found)
        case concerns.ErraticU():
            return "unstable-u", found.measurand.name, _erratic_u(found)
        case concerns.BlurredByRounding():
            return "rounding-limit", found.measurand.name, _blurred_by_rounding(found)
        case concerns.NotConverged():
            return "not-converged", found.measurand.name, _not_converged(found, model)


def _too_few_trials(found: concerns.TooFewTrials) -> Problem:
    return Problem(
        f"{found.valid} trials are too few to find the ends of so "
        f"wide an interval for {found.measurand.name}",
        found.measurand.coverage.place,
        "lower `p` or `k`, or run at least 100/(1 − p) trials",
    )


def _too_little_memory(found: concerns.TooLittleMemory, model: Model) -> Problem:
    needed, free = found.trials * found.bytes_per_trial, found.free_bytes
    return Problem(
        f"{found.trials} trials need about {needed / 1e9:.1f} GB of memory, "
        f"and {free / 1e9:.1f} GB are free",
        model.monte_carlo.place,
        f"run at most {max(0, free) // found.bytes_per_trial} trials, report fewer outputs, "
        "or use `method: gum`",
    )


def _correlation_not_reached(found: concerns.CorrelationNotReached) -> Problem:
    detail = "their matrix was moved to the nearest valid one"
    if found.shortfall:
        asked, reached = found.shortfall
        detail = f"their shapes reach r = {reached:.3f}, not {asked:.3f}"
    return Problem(
        f"Monte Carlo cannot give {listed(found.group.names)} exactly their correlations: {detail}",
        found.group.place,
        "make what they share an input of its own in the model",
    )


def _invalid_trials(found: concerns.InvalidTrials) -> Problem:
    node, place = found.failed_node, found.measurand.place
    cause = node.operation.fault if node and node.operation else "the result is not finite"
    if node and node.place:
        place = node.place
    outcome = "that is too many to leave out" if found.are_too_many else "they are left out"
    return Problem(
        f"{found.invalid} of {found.total} trials ({100 * found.invalid / found.total:.2g} %) "
        f"of {found.measurand.name} fall outside the model's domain, where {cause}; {outcome}",
        place,
        "give the input a distribution that stays in range, such as lognormal or `limits`",
    )


def _variance_lost_to_tail(found: concerns.VarianceLostToTail, model: Model) -> Problem:
    row = model.row_of[found.source]
    cause = "which has no variance"
    if found.dof > 2:
        cause = "whose tails the model magnifies until no variance is left"
    message = (
        f"{row.quantity} is drawn from t with {found.dof:.3g} degrees of freedom, {cause}, "
        f"so Monte Carlo gives {found.measurand.name} an interval and a median but no u"
    )
    hint = "set `mcm: {finite_dof: normal}`"
    hint += ", which takes its u as exactly known"
    if found.source.distribution is not NORMAL:
        hint = f"write `distribution: normal` for it and {hint}"
    hint = f"report the interval alone, or {hint}"
    if found.dof_needed < _MOST_READINGS_ADVISED:
        dof = math.floor(found.dof_needed) + 1
        count = dof + 1 + model.dof_given_up(found.source)
        hint += f"; if they can be had, {count} readings ({dof} degrees of freedom) would give a u"
    return Problem(message, row.place, hint)


def _runaway_trials(found: concerns.RunawayTrials) -> Problem:
    return Problem(
        f"a few trials of {found.measurand.name} are far larger than all the rest, as when a "
        "divisor comes near zero, so Monte Carlo gives it an interval and a median but no u",
        found.measurand.place,
        "report the interval alone, or give the input a distribution that stays in range, "
        "such as `distribution: lognormal`",
    )


def _erratic_u(found: concerns.ErraticU) -> Problem:
    return Problem(
        f"one trial carries {100 * found.largest_share:.0f} % of the variance of "
        f"{found.measurand.name}, so its u would change with the seed; "
        "the interval is not affected",
        found.measurand.place,
        "report the interval, and rely on u only if it settles with more `mcm.trials`",
    )


def _blurred_by_rounding(found: concerns.BlurredByRounding) -> Problem:
    return Problem(
        f"the uncertainty of {found.measurand.name} is so small that the trials' rounding blurs it",
        found.measurand.place,
        "write the model for the deviation from a nominal value, or use `method: gum`",
    )


def _not_converged(found: concerns.NotConverged, model: Model) -> Problem:
    hint = "raise `mcm.max_trials`"
    if found.memory_is_full:
        hint = "the trials have filled the free memory, so report fewer outputs"
    if model.monte_carlo.digits > 1:
        hint += ", or lower `mcm.digits`"
    return Problem(
        f"after {found.trials} trials, "
        f"{found.measurand.name} has not settled to the digits asked for",
        model.monte_carlo.place,
        hint,
    )
