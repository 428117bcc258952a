"""Whether a difference between the two methods matters, and what causes it.

A cause is never inferred. The trials are run again with that one thing changed, and it counts only
if the difference is then gone.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from uncbudget.graph.nodes import Node
from uncbudget.methods.gum.diagnosis import low_dof
from uncbudget.methods.montecarlo.error_draws import Change
from uncbudget.methods.montecarlo.output_trials import OutputTrials, has_too_many_invalid
from uncbudget.methods.montecarlo.trial_plan import TrialPlan
from uncbudget.methods.montecarlo.trials import Trials
from uncbudget.methods.montecarlo.validation import GumComparison, Spread
from uncbudget.model.sources import ZERO, Source
from uncbudget.result import Finding
from uncbudget.stats import intervals
from uncbudget.stats.distributions import NORMAL
from uncbudget.stats.quantiles import normal_factor

MARGIN = 0.05  # of U
# Enough to place an end of a 95 % interval to a tenth of that margin.
_TRIALS = 100_000
_MOST_SOURCES_TRIED = 3


class Cause(Enum):
    INVALID_TRIALS = auto()
    NO_DERIVATIVE = auto()
    SMALL_K = auto()  # fixed, where the dof call for more
    OFF_CENTRE = auto()
    NOT_LINEAR = auto()
    SHAPE = auto()


class Assessment(NamedTuple):
    finding: Finding
    coverage: float | None = None
    cause: Cause | None = None
    sources: tuple[Source, ...] = ()  # that the cause lies in
    with_few_readings: bool = False  # the cause explains the difference only together with t
    gap: float = 0.0  # of the end that is farther off, as a part of U


def assess(output: OutputTrials, spread: Spread | None, strict: GumComparison) -> Assessment:
    index = output.trials.plan.index
    if spread is None:
        return Assessment("differs", cause=Cause.INVALID_TRIALS)
    if strict.gaps is None:
        return Assessment("differs", cause=Cause.NO_DERIVATIVE)
    expanded = float(output.gum.expanded[index])
    reach = expanded * (1 + 1e-12) + spread.noise
    coverage = (
        1.0
        if spread.u == 0 and strict.verdict == "validated"
        else output.share_between(-reach, reach)
    )
    finding = "agrees" if strict.verdict == "validated" else _against(spread.ends, expanded)
    if finding != "differs":
        return Assessment(finding, coverage)
    gap = max(strict.gaps) / expanded if expanded else math.inf
    return _Experiments(output).assessment()._replace(coverage=coverage, gap=gap)


def _against(ends: intervals.Interval, expanded: float) -> Finding:
    """Monte Carlo's interval, as deviations from the estimate, against ±U."""
    margin = MARGIN * expanded
    beyond = -expanded - ends.low, ends.high - expanded
    if max(map(abs, beyond)) <= margin:
        return "agrees"
    return "conservative" if max(beyond) <= margin else "differs"


class _Experiments:
    def __init__(self, output: OutputTrials) -> None:
        self.gum, self.main = output.gum, output.trials
        self.plan, self.index = output.trials.plan, output.trials.plan.index
        self.rule, linear = self.gum.measurand.coverage, self.gum.linear
        sizes = np.abs(np.nan_to_num(linear.contributions[:, self.index]))
        by_size = [linear.sources[n] for n in np.argsort(-sizes, kind="stable")]
        self.sources = [source for source in by_size if self.plan.draws.u_of(source)]
        self.few = [
            source for source in self.sources if math.isfinite(self.plan.estimate(source.dof))
        ]

    def assessment(self) -> Assessment:
        if self.few and self._agrees(Change(), without_t=True):
            if self._has_small_k():
                return Assessment("differs", cause=Cause.SMALL_K)
            return Assessment("few_readings")
        for without_t in (False, True) if self.few else (False,):
            for cause, sources, change in self._candidates():
                if self._agrees(change, without_t, is_straight=cause is Cause.NOT_LINEAR):
                    return Assessment("differs", None, cause, sources, without_t)
        return Assessment("differs")

    def _has_small_k(self) -> bool:
        doubts = low_dof(self.gum, self.rule.k) if self.rule.k else ()
        return any(doubt.mask[self.index] for doubt in doubts)

    def _candidates(self) -> Iterator[tuple[Cause, tuple[Source, ...], Change]]:
        """From the narrowest explanation to the widest."""
        off_centre = [source for source in self.sources if self.plan.estimate(source.offset)]
        for sources in _singly_and_together(off_centre):
            yield Cause.OFF_CENTRE, sources, Change(centred=frozenset(sources))
        if any(step.node for step in self.plan.program.steps):
            yield Cause.NOT_LINEAR, (), Change()
        shaped = [source for source in self.sources if not source.distribution.is_bell]
        for sources in _singly_and_together(shaped):
            yield Cause.SHAPE, sources, Change(as_normal=frozenset(sources))

    def _agrees(self, change: Change, without_t: bool, is_straight: bool = False) -> bool:
        gum, index = self.gum, self.index
        root, value, u = gum.measurand.node, float(gum.value[index]), float(gum.u[index])
        k = float(gum.coverage.k[index])
        if is_straight:
            root, value, u = self._tangent(), 0.0, math.sqrt(gum.linear.combined.variance[index])
        if without_t:
            from_t = {s for s in self.few if s.distribution is NORMAL or s.distribution.is_t}
            change = Change(change.as_normal | from_t, change.centred)
            if self.rule.k is None and self.rule.distribution == "t":
                k = normal_factor(self.rule.p)
        plan = TrialPlan(self.plan.state, index, [root], change)
        trials = Trials(plan, [value], _TRIALS, self.main.seed, map)
        trials.extend_to(_TRIALS, lambda done, total: None)
        if has_too_many_invalid(trials, 0):
            return False
        is_shortest = self.plan.state.model.monte_carlo.interval == "shortest"
        ends = intervals.interval(trials[0], trials.valid(0), self.rule.p, is_shortest)
        return _against(ends, k * u) != "differs"

    def _tangent(self) -> Node:
        """Σ cᵢ·δxᵢ, the model as the GUM sees it."""
        linear = self.gum.linear
        slopes = np.nan_to_num(linear.sensitivities[:, self.index]).tolist()
        return sum(
            (source.leaf * c for source, c in zip(linear.sources, slopes, strict=True)), ZERO
        )


def _singly_and_together(sources: list[Source]) -> Iterator[tuple[Source, ...]]:
    yield from ((source,) for source in sources[:_MOST_SOURCES_TRIED])
    if len(sources) > 1:
        yield tuple(sources)
