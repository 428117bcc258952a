"""What the trials so far say of one output: its estimate, u and coverage interval."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from uncbudget.arrays import EPSILON
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.methods.montecarlo.adaptive import Tolerances
from uncbudget.methods.montecarlo.concerns import InvalidTrials, SimulationStopped, TooFewTrials
from uncbudget.methods.montecarlo.dispersion import Dispersion, central_u
from uncbudget.methods.montecarlo.heavy_tails import HeavyTails
from uncbudget.methods.montecarlo.histogram import histogram
from uncbudget.methods.montecarlo.trials import Trials
from uncbudget.methods.montecarlo.validation import Spread, numerical_tolerance
from uncbudget.result import MonteCarloResult
from uncbudget.stats import intervals

MOST_INVALID = 0.001
_SURVEYED_TRIALS = 1 << 17
_COUNTED_AT_ONCE = 1 << 20


class OutputTrials:
    """Make it before any interval is found, while the trials are in the order of their drawing."""

    def __init__(self, trials: Trials, number: int, gum: Propagation, tails: HeavyTails) -> None:
        self.trials, self.number, self.gum, self.tails = trials, number, gum, tails
        self.model, self.measurand = trials.plan.state.model, gum.measurand
        self.form = trials.plan.outputs[number]
        self.estimate, self.gum_u = trials.estimates[number], float(gum.u[trials.plan.index])
        self.validates = self.model.method == "both" or self.measurand.must_validate
        # Scatter below this is rounding, as in x/x. It is real if the GUM sees any.
        self.noise = 0.0 if self.gum_u > 0 else 8 * self.form.noise
        sample = np.sort(trials[number][:_SURVEYED_TRIALS])
        sample = sample[: np.searchsorted(sample, np.inf)]
        self.central_u = central_u(sample)
        self.infinite_variance = tails.infinite_variance(number, self.central_u)
        has_variance = self.dispersion().u is not None
        self.histogram = histogram(sample, self.estimate, self.measurand.coverage.p, has_variance)

    @property
    def has_failed(self) -> bool:
        return has_too_many_invalid(self.trials, self.number)

    def dispersion(self) -> Dispersion:
        """u is the standard deviation of the trials (JCGM 101 7.6), where a variance exists."""
        valid = self.trials.valid(self.number)
        u = math.sqrt(max(self.trials.variance(self.number), 0))
        if not self.form.array or u <= self.noise or valid < 2:
            return Dispersion(0.0, 0.0, 0.0)
        if self.infinite_variance or not math.isfinite(u):
            return Dispersion(None, self.central_u, math.nan)
        largest_share = (self.trials.farthest(self.number) / u) ** 2 / (valid - 1)
        found = Dispersion(u, self.central_u, largest_share)
        if found.is_runaway and self.tails.may_lack_variance(self.number):
            return replace(found, u=None)
        return found

    def _delta(self, dispersion: Dispersion) -> float:
        if dispersion.u == 0:
            return 0.0
        u = dispersion.u_for_tolerance(self.gum_u)
        return numerical_tolerance(u, self.model.monte_carlo.digits)

    def tolerances(self) -> Tolerances:
        """δ for each reported figure (JCGM 101 7.9.4), or δ/5 in a run that validates (8.2)."""
        dispersion = self.dispersion()
        if self.has_failed or dispersion.u == 0:
            return Tolerances()
        if dispersion.u and dispersion.is_steady:
            delta = numerical_tolerance(dispersion.u, self.model.monte_carlo.digits)
        else:
            delta = self._delta(dispersion)
        if self.validates:
            delta /= 5
        if dispersion.u is None:
            return Tolerances(median=delta, low=delta, high=delta)
        return Tolerances(mean=delta, u=delta, low=delta, high=delta)

    def spread(self) -> Spread | None:
        """The mean (JCGM 101 7.6), or without a variance the median, and the interval (7.7).

        None if too many trials are invalid.
        """
        if self.has_failed:
            return None
        dispersion = self.dispersion()
        u, delta = dispersion.u, self._delta(dispersion)
        deviations, valid = self.trials[self.number], self.trials.valid(self.number)
        p = self.measurand.coverage.p
        if self.model.method == "mcm" and valid * (1 - p) < 2:
            raise SimulationStopped(TooFewTrials(self.measurand, valid))
        mean = self.trials.mean(self.number)
        if u == 0:
            mean = mean if abs(mean) > 8 * EPSILON * abs(self.estimate) else 0.0
            return Spread(mean, u, intervals.Interval(mean, mean, 0.0, 0.0), delta, self.noise)
        shortest = self.model.monte_carlo.interval == "shortest"
        ends = intervals.interval(deviations, valid, p, shortest, self.trials.mapper)
        centre = intervals.median(deviations, valid) if u is None else mean
        return Spread(centre, u, ends, delta, self.noise)

    def result(self, spread: Spread, converged: bool | None) -> MonteCarloResult:
        return MonteCarloResult(
            self.estimate + spread.centre,
            spread.u,
            self.estimate + spread.ends.low,
            self.estimate + spread.ends.high,
            self.measurand.coverage.p,
            self.model.monte_carlo.interval,
            self.trials.count,
            self.model.monte_carlo.seed,
            converged,
            self.histogram if spread.u != 0 else None,
        )

    def share_within_limits(self) -> float | None:
        """The conformance probability: the share of the valid trials within the limits."""
        limits = self.measurand.limits
        if limits is None or self.model.method != "mcm":
            return None
        lower, upper = -math.inf, math.inf
        if limits.lower is not None:
            lower = self.trials.plan.estimate(limits.lower) - self.estimate
        if limits.upper is not None:
            upper = self.trials.plan.estimate(limits.upper) - self.estimate
        return self.share_between(lower, upper)

    def share_between(self, lower: float, upper: float) -> float:
        """Of the valid trials, for limits that are deviations from the estimate."""
        deviations, within = self.trials[self.number], 0
        for start in range(0, len(deviations), _COUNTED_AT_ONCE):
            chunk = deviations[start : start + _COUNTED_AT_ONCE]
            within += int(np.count_nonzero((chunk >= lower) & (chunk <= upper)))
        return within / self.trials.valid(self.number)


def has_too_many_invalid(trials: Trials, output: int) -> bool:
    return bool(trials.invalid[output] > MOST_INVALID * trials.count)


def invalid_trials(trials: Trials, output: int) -> InvalidTrials:
    return InvalidTrials(
        trials.plan.state.model.outputs[output],
        int(trials.invalid[output]),
        trials.count,
        trials.cause_of_invalid(output),
        has_too_many_invalid(trials, output),
    )
