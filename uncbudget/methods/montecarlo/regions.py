"""Coverage regions from trials (JCGM 102 7.7)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array
from uncbudget.methods.montecarlo.trials import Trials
from uncbudget.result import RegionFactors

_MOST_NUMBERS = 20_000_000
_PLOTTED = 2000


class SimulatedRegion(NamedTuple):
    factors: RegionFactors
    sample: Array


def simulated_regions(run: Trials, has_variance: Sequence[bool]) -> list[SimulatedRegion]:
    """The trials are drawn again, since finding an interval has put each output's out of order."""
    count = min(run.count, max(10_000, _MOST_NUMBERS // len(run.estimates)))
    trials = Trials(run.plan, run.estimates, count, run.seed, run.mapper)
    trials.extend_to(count, lambda done, total: None)
    found = []
    for region in run.plan.state.model.regions:
        outputs = list(region.outputs)
        y = trials.store[outputs]
        y = y[:, np.isfinite(y).all(axis=0)]
        factors = RegionFactors(None, None)
        if y.shape[1] > 1 and all(has_variance[output] for output in outputs):
            factors = _factors(y, region.p)
        found.append(
            SimulatedRegion(factors, y[:, :_PLOTTED] + np.array(run.estimates)[outputs, None])
        )
    return found


def _factors(y: Array, p: float) -> RegionFactors:
    """The p quantiles of the distance from the mean: by V⁻¹, and in the farthest output."""
    standardised = (y - y.mean(axis=1, keepdims=True)) / y.std(axis=1, ddof=1, keepdims=True)
    box = float(np.quantile(np.abs(standardised).max(axis=0), p))
    variances, axes = np.linalg.eigh(np.corrcoef(standardised))
    if variances[0] < 1e-12:
        return RegionFactors(None, box)
    distances = np.linalg.norm((axes / np.sqrt(variances)).T @ standardised, axis=0)
    return RegionFactors(float(np.quantile(distances, p)), box)
