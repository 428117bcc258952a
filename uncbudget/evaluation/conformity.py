"""Decisions against a tolerance, and their risks (JCGM 106, ILAC G8)."""

from __future__ import annotations

import math
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from uncbudget.arrays import EPSILON, Array, Mask
from uncbudget.columns import Column, Each, Record, record
from uncbudget.evaluation.figures import Figures, existing
from uncbudget.graph.nodes import Node
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.measurand import Limits
from uncbudget.result import DECISIONS, Conformity, Decision
from uncbudget.stats.quantiles import normal_probability, t_below


class Decisions:
    """One output against its tolerance limits T_L and T_U, at a batch of points.

    The acceptance limits lie a guard band w = guard·U inside them (JCGM 106 8.3). The test
    uncertainty ratio is (T_U − T_L)/(2U), which for k = 2 is the capability index of JCGM 106 7.6.
    """

    def __init__(self, limits: Limits, figures: Figures, state: ModelAtPoints) -> None:
        self.limits, self.figures, self.state = limits, figures, state
        self.lower, self._noise_of_lower = _limit_and_noise(limits.lower, -math.inf, state)
        self.upper, self._noise_of_upper = _limit_and_noise(limits.upper, math.inf, state)
        self._lower_band, self._upper_band = self._bands(limits.guard)
        self.accept_lower: Array = self.lower + self._lower_band
        self.accept_upper: Array = self.upper - self._upper_band
        width, noise_of_width = self.upper - self.lower, self._noise_of_lower + self._noise_of_upper
        self.tur: Array = width / (2 * figures.expanded)
        self.relative_noise_of_tur: Array = figures.relative_noise + noise_of_width / width
        self.outcome = self._outcome()

    def _outcome(self) -> NDArray[np.int8]:
        """The decision at each point, as its place in `DECISIONS`.

        With `four_way`, a value within w of a tolerance limit is a conditional pass on the inside,
        and a conditional fail on the outside (ILAC G8, the non-binary statement).
        """
        guard = self.limits.guard
        zones: dict[Decision, Mask] = {"pass": self._within(guard)}
        if self.limits.rule == "four_way":
            zones["conditional_pass"] = self._within(0)
            zones["conditional_fail"] = self._within(-guard)
        codes = [DECISIONS.index(decision) for decision in zones]
        return np.select(list(zones.values()), codes, DECISIONS.index("fail")).astype(np.int8)

    def _bands(self, guard: float) -> tuple[Array, Array]:
        """How far inward the lower and the upper limit move.

        Each band comes from the side of the interval that faces its limit. A value inside the upper
        limit reaches it with the interval's upper end, and one outside with the lower end.
        """
        below, above = guard * self.figures.below, guard * self.figures.above
        return (below, above) if guard >= 0 else (above, below)

    def _within(self, guard: float) -> Mask:
        """A value on a limit is inside it, even if binary rounding puts it a hair outside."""
        figures = self.figures
        slack = np.maximum(figures.noise, 4 * EPSILON * np.abs(figures.value))
        slack = slack + (1e-9 + abs(guard) * figures.relative_noise) * figures.expanded
        lower_band, upper_band = self._bands(guard)
        return np.asarray(
            (figures.value >= self.lower + lower_band - (slack + self._noise_of_lower))
            & (figures.value <= self.upper - upper_band + (slack + self._noise_of_upper))
        )

    @cached_property
    def _probability(self) -> Array:
        """The conformance probability F((T_U − y)/u) − F((T_L − y)/u) (JCGM 106 7.4).

        F is the normal distribution function, or t's where the dof are finite.
        """
        value, u, dof = self.figures.value, self.figures.u, self.figures.dof
        low, high = (self.lower - value) / u, (self.upper - value) / u
        # Mirrored where both limits lie above the value, so that a far tail keeps its digits.
        low, high = np.where(low > 0, -high, low), np.where(low > 0, -low, high)
        return np.where(u == 0, self._within(0), t_below(high, dof) - t_below(low, dof))

    def record(self, within_limits: Array) -> Record:
        """`within_limits` is the share of the trials, or NaN where those are not reported."""
        # Trials without scatter follow the decision.
        is_by_trials = ~np.isnan(within_limits) & (self.figures.u != 0)
        probability = within_limits
        if not is_by_trials.all():
            probability = np.where(is_by_trials, within_limits, self._probability)
        has_risks, risks = self.limits.process_sd is not None, cache(self._risks)
        return record(
            Conformity,
            decision=Each(lambda index: DECISIONS[self.outcome[index]]),
            probability=Column(probability),
            tur=Column(self.tur),
            accept_lower=Column(self.accept_lower),
            accept_upper=Column(self.accept_upper),
            false_accept=Each(lambda index: risks(index)[0]) if has_risks else None,
            false_reject=Each(lambda index: risks(index)[1]) if has_risks else None,
            rule=self.limits.rule,
            guard=self.limits.guard,
            lower=Column(self.lower),
            upper=Column(self.upper),
        )

    def _risks(self, index: int) -> tuple[float | None, float | None]:
        """The global risks, which need the spread of the population as well as u."""
        u = existing(self.figures.u[index])
        if self.limits.process_sd is None or u is None:
            return None, None
        half_width = (float(self.upper[index]) - float(self.lower[index])) / 2
        accept_below = float(half_width - self._lower_band[index])
        accept_above = float(half_width - self._upper_band[index])
        process_sd = self.state.value_at(self.limits.process_sd, index)
        return global_risks(half_width, accept_below, accept_above, process_sd, u)


def _limit_and_noise(
    limit: Node | None, if_absent: float, state: ModelAtPoints
) -> tuple[Array, Array]:
    if limit is None:
        return np.full(state.count, if_absent), np.zeros(state.count)
    return state.at(limit), state.noise(limit)


def global_risks(
    tolerance: float, accept_below: float, accept_above: float, process_sd: float, u: float
) -> tuple[float, float]:
    """False accept and false reject for a centred population (JCGM 106 9.5).

    They are P(accepted) − P(both) and P(conforming) − P(both), where an item that is both conforms
    and is accepted. The population and the error of measurement are normal.

    The limits are given as distances from the centre. Population and error are symmetric about it,
    so each side adds half of what two such limits would accept. A limit that a guard band has moved
    past the centre takes that half away.
    """
    conforming = normal_probability(tolerance / process_sd if process_sd else math.inf)
    if accept_below + accept_above <= 0:
        return 0.0, conforming
    accepted = both = 0.0
    for distance in (accept_below, accept_above):
        if_symmetric, both_if_symmetric = _accepted_within(tolerance, abs(distance), process_sd, u)
        accepted += math.copysign(if_symmetric / 2, distance)
        both += math.copysign(both_if_symmetric / 2, distance)
    return max(0.0, accepted - both), max(0.0, conforming - both)


def _accepted_within(
    tolerance: float, acceptance: float, process_sd: float, u: float
) -> tuple[float, float]:
    """For half-widths about the centre: the share accepted, and that both accepted and conforming.

    The true and the measured value are jointly normal, with ρ = σ/√(σ² + u²) for the process's σ.
    With the half-widths h and k in their standard deviations, Owen's T function (Owen 1956, Ann.
    Math. Statist. 27, 1075) gives the second share as

        1 − 2·Σ± [T(h, (k ± ρh)/(h·√(1 − ρ²))) + T(k, (h ± ρk)/(k·√(1 − ρ²)))].
    """
    from scipy.special import owens_t

    measured_sd = math.hypot(process_sd, u)
    h = tolerance / process_sd if process_sd else math.inf
    k = acceptance / measured_sd if measured_sd else math.inf
    conforming, accepted = normal_probability(h), normal_probability(k)
    if not (u and 0 < k < math.inf and 0 < h < math.inf):
        both = min(conforming, accepted)
    else:
        rho = process_sd / measured_sd
        unexplained = u / measured_sd  # √(1 − ρ²), without the cancellation
        corners = [
            (a, (b + sign * rho * a) / a / unexplained)
            for a, b in ((h, k), (k, h))
            for sign in (1, -1)
        ]
        both = 1 - 2 * sum(float(owens_t(*corner)) for corner in corners)
    return accepted, both
