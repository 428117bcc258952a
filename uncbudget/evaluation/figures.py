"""An output's reported figures at a batch of points, which checks and decisions work on."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.graph.operations import is_less
from uncbudget.model.measurand import Measurand
from uncbudget.records import frozen
from uncbudget.result import Validation
from uncbudget.rounding import Rounded, Rounding, rounded, without_noise


@frozen
class Figures:
    """NaN marks a figure that does not exist."""

    measurand: Measurand
    by_monte_carlo: bool
    value: Array
    u: Array
    dof: Array  # always the GUM's
    k: Array
    expanded: Array
    # From the value to each end of its interval. Only Monte Carlo's may differ from U.
    below: Array
    above: Array
    validations: list[Validation | None] | None
    noise: Array  # how far binary rounding may have moved the value
    relative_noise: Array  # the same for u and U, as a part of them
    computed_U: Array  # as it was before any CMC raised it
    cmc: Array | None = None
    step: Array | None = None  # where a formula gives the rounding's resolution
    quantification_limit: Array | None = None

    @cached_property
    def below_limit(self) -> Mask:
        """Judged before rounding; a result on the limit is not below it."""
        if self.quantification_limit is None:
            return np.zeros(len(self.value), dtype=bool)
        return np.asarray(is_less(self.value + self.noise, self.quantification_limit))

    @property
    def floored(self) -> Mask:
        """Where the CMC is reported in place of a smaller U."""
        return np.asarray(self.expanded > self.computed_U)

    def rule_at(self, index: int) -> Rounding:
        rule = self.measurand.rounding
        if self.cmc is not None:
            rule = replace(rule, least_U=float(self.cmc[index]))
        if self.step is not None and self.step[index] > 0:
            rule = replace(rule, resolution=without_noise(float(self.step[index]), 3))
        return rule

    def rounded(self, index: int) -> Rounded:
        value, u, expanded = self.value.item(index), self.u.item(index), self.expanded.item(index)
        noises = self.noise.item(index), self.relative_noise.item(index)
        rule = self.rule_at(index)
        return rounded(value, existing(u), expanded, rule, self.by_monte_carlo, *noises)


def raised_to_cmc(figures: Figures, cmc: Array) -> Figures:
    """U is never reported below the CMC (ILAC P14). k stays, so u becomes U/k."""
    is_below = is_less(figures.expanded * (1 + figures.relative_noise), cmc)
    expanded = np.where(is_below, cmc, figures.expanded)
    u = np.where(is_below, cmc / figures.k, figures.u)
    return replace(figures, u=u, expanded=expanded, below=expanded, above=expanded, cmc=cmc)


def existing(number: float) -> float | None:
    """None in place of NaN or an infinity."""
    return float(number) if math.isfinite(number) else None
