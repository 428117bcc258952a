"""The coverage factor."""

from __future__ import annotations

import math

import numpy as np

from uncbudget.arrays import Array, ratio
from uncbudget.methods.gum.dominance import largest_rectangles
from uncbudget.methods.gum.linear import Linear
from uncbudget.model.measurand import CoverageRule
from uncbudget.records import frozen
from uncbudget.stats.quantiles import t_factor
from uncbudget.stats.shapes import trapezoid_point


@frozen
class CoverageFactor:
    k: Array
    # With a rectangular or trapezoidal k: the other terms over the dominant ones.
    rest: Array | None = None


def truncated(dof: Array) -> Array:
    """JCGM 100 G.4.1, except that 8.9999999999 is 9 and that less than 1 stays."""
    return np.where(dof * (1 + 1e-9) < 1, dof, np.floor(dof * (1 + 1e-9)))


def coverage(rule: CoverageRule, linear: Linear, variance: Array) -> CoverageFactor:
    """k at each point: as fixed, or t_p(ν_eff) (JCGM 100 G.4.1), or that of dominant rectangles."""
    if rule.k is not None:
        return CoverageFactor(np.full(len(variance), rule.k))
    if rule.distribution == "t":
        dof = linear.combined.dof
        if rule.truncate_dof:
            dof = truncated(dof)
        return CoverageFactor(t_factor(rule.p, dof))
    rectangles = 1 if rule.distribution == "rectangular" else 2
    sizes, rest = largest_rectangles(linear, variance, rectangles)
    return CoverageFactor(_trapezoid_factor(rule.p, sizes[0], sizes[1:].sum(axis=0)), rest)


def _trapezoid_factor(p: float, larger: Array, smaller: Array) -> Array:
    """k for the sum of two rectangular terms of sizes u₁ ≥ u₂ (EA-4/02 S10.13).

    The sum is a trapezoid whose top is β = (u₁ − u₂)/(u₁ + u₂) of its base, and whose standard
    deviation is √((1 + β²)/6) of its half-width. With u₂ = 0 it is a rectangle, and k = p·√3.
    """
    beta = 1 - 2 * ratio(smaller, larger + smaller)
    return np.asarray(trapezoid_point(p, beta) * math.sqrt(6) / np.sqrt(1 + beta**2))
