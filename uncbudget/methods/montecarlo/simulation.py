"""Propagation of distributions (JCGM 101) at one point: trials are added until they suffice."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array, ratio
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.methods.montecarlo.adaptive import Batches, Tolerances, run_adaptively
from uncbudget.methods.montecarlo.concerns import Concern, NotConverged, SimulationStopped
from uncbudget.methods.montecarlo.diagnosis import concerns_about
from uncbudget.methods.montecarlo.findings import Assessment, assess
from uncbudget.methods.montecarlo.heavy_tails import HeavyTails
from uncbudget.methods.montecarlo.output_trials import (
    OutputTrials,
    has_too_many_invalid,
    invalid_trials,
)
from uncbudget.methods.montecarlo.regions import SimulatedRegion, simulated_regions
from uncbudget.methods.montecarlo.run_length import run_length
from uncbudget.methods.montecarlo.trial_plan import TrialPlan
from uncbudget.methods.montecarlo.trials import Trials, threads
from uncbudget.methods.montecarlo.validation import (
    GumComparison,
    Spread,
    validate,
    without_comparison,
)
from uncbudget.methods.state import ModelAtPoints
from uncbudget.result import MonteCarloResult
from uncbudget.stats.intervals import Mapper


class SimulatedOutput(NamedTuple):
    """One output's figures. `result` is None if too many of its trials were invalid."""

    result: MonteCarloResult | None
    half_width: float
    comparison: GumComparison | None
    within_limits: float | None
    spread: Spread | None = None
    assessment: Assessment | None = None  # wherever there is a comparison


class SimulatedPoint(NamedTuple):
    outputs: list[SimulatedOutput]
    correlation: Array  # NaN where it does not exist
    concerns: list[Concern]
    regions: list[SimulatedRegion]


def simulate(
    state: ModelAtPoints,
    index: int,
    gums: Sequence[Propagation],
    jobs: int,
    progress: Callable[[int, int], None],
) -> SimulatedPoint:
    """`gums` has one entry for each of the model's outputs. May raise `SimulationStopped`."""
    plan = TrialPlan(state, index, [gum.measurand.node for gum in gums])
    with threads(plan, jobs) as mapper:
        return _Simulation(plan, gums, mapper, progress).run()


class _Simulation:
    """Decides when to stop. What the trials say is left to `OutputTrials`."""

    def __init__(
        self,
        plan: TrialPlan,
        gums: Sequence[Propagation],
        mapper: Mapper,
        progress: Callable[[int, int], None],
    ) -> None:
        self.plan, self.gums, self.progress = plan, gums, progress
        self.model = plan.state.model
        self.settings = self.model.monte_carlo
        self.first, self.most = run_length(self.model)
        estimates = [float(gum.value[plan.index]) for gum in gums]
        self.trials = Trials(plan, estimates, self.most, self.settings.seed, mapper)
        self.outputs: list[OutputTrials] = []  # made from the first trials

    def run(self) -> SimulatedPoint:
        converged: Sequence[bool | None] = [None] * len(self.gums)
        if self.settings.trials == "adaptive":
            probabilities = [gum.measurand.coverage.p for gum in self.gums]
            batches = Batches(self.trials, probabilities, self.settings.interval == "shortest")
            converged = run_adaptively(batches, self.most, self._extend_to, self._tolerances)
        else:
            self._extend_to(self.first)
        while True:
            figures = list(map(_figures_of, self.outputs, converged))
            if not self._should_go_on(figures):
                figures = list(map(_assessed, self.outputs, figures))
                return SimulatedPoint(
                    figures, self._correlation(), self._concerns(converged), self._regions(figures)
                )
            self._extend_to(min(self.most, 3 * self.trials.count + self.first))

    def _should_go_on(self, figures: Sequence[SimulatedOutput]) -> bool:
        """A run of no set length goes on while a validation is undecided."""
        if self.settings.trials is not None or self.trials.count >= self.most:
            return False
        return any(each.comparison and each.comparison.verdict == "undecided" for each in figures)

    def _extend_to(self, total: int) -> None:
        trials = self.trials
        trials.extend_to(total, self.progress)
        failed = [n for n in range(len(self.gums)) if has_too_many_invalid(trials, n)]
        if failed and self.model.method == "mcm":
            raise SimulationStopped(*(invalid_trials(trials, n) for n in failed))
        if not self.outputs:
            tails = HeavyTails(self.plan)
            self.outputs = [OutputTrials(trials, n, gum, tails) for n, gum in enumerate(self.gums)]

    def _tolerances(self) -> list[Tolerances]:
        return [output.tolerances() for output in self.outputs]

    def _correlation(self) -> Array:
        """r(yᵢ, yⱼ) = u(yᵢ, yⱼ)/(u(yᵢ)·u(yⱼ)), from the trials' covariance (JCGM 102 7.6)."""
        u = np.array([output.dispersion().u or math.nan for output in self.outputs])
        return np.asarray(np.clip(ratio(self.trials.covariance(), np.outer(u, u)), -1, 1))

    def _regions(self, figures: Sequence[SimulatedOutput]) -> list[SimulatedRegion]:
        if not self.model.regions:
            return []
        return simulated_regions(self.trials, [bool(f.result and f.result.u) for f in figures])

    def _concerns(self, converged: Sequence[bool | None]) -> list[Concern]:
        found: list[Concern] = list(self.plan.draws.correlations_not_reached)
        memory_is_full = self.most < self.settings.max_trials
        for output, has_converged in zip(self.outputs, converged, strict=True):
            found += concerns_about(output)
            if has_converged is False:
                found.append(NotConverged(output.measurand, self.trials.count, memory_is_full))
        return found


def _figures_of(output: OutputTrials, converged: bool | None) -> SimulatedOutput:
    spread, index = output.spread(), output.trials.plan.index
    if spread is None:
        return SimulatedOutput(None, math.nan, without_comparison(output.gum, index), None)
    return SimulatedOutput(
        output.result(spread, converged),
        spread.ends.high / 2 - spread.ends.low / 2,
        validate(output.gum, index, spread) if output.validates else None,
        output.share_within_limits(),
        spread,
    )


def _assessed(output: OutputTrials, figures: SimulatedOutput) -> SimulatedOutput:
    if figures.comparison is None:
        return figures
    return figures._replace(assessment=assess(output, figures.spread, figures.comparison))
