"""Normal, t and χ² probabilities. SciPy takes 0.2 s to load, so the normal does without it."""

from __future__ import annotations

import math
from statistics import NormalDist

import numpy as np

from uncbudget.arrays import Array, Numeric
from uncbudget.stats import t_table

TWO_SIGMA = math.erf(math.sqrt(2))


def normal_probability(k: float) -> float:
    """p = erf(k/√2), the probability within ±k standard deviations (JCGM 100 table G.1)."""
    return math.erf(k / math.sqrt(2))


def normal_factor(p: float) -> float:
    """The k for which ±k holds the probability p of a normal; exactly 2 for `TWO_SIGMA`."""
    return 2.0 if p == TWO_SIGMA else -NormalDist().inv_cdf((1 - p) / 2)


def t_factor(p: float, dof: Numeric) -> Array:
    """t_p(ν), the k for which ±k holds the probability p of a t distribution (JCGM 100 G.3)."""
    dofs = np.atleast_1d(np.asarray(dof, dtype=np.float64))
    factors = np.full(dofs.shape, normal_factor(p))
    finite = np.isfinite(dofs)
    if not finite.any():
        return factors
    found = t_table.looked_up(p, normal_factor(p), dofs[finite])
    if found is None:
        from scipy.special import stdtrit

        distinct, which = np.unique(dofs[finite], return_inverse=True)
        found = -np.asarray(stdtrit(distinct, (1 - p) / 2), dtype=np.float64)[which]
    factors[finite] = found
    return factors


def t_below(x: Numeric, dof: Numeric) -> Array:
    """The t distribution's probability below x; the normal's where the dof are not finite."""
    from scipy.special import ndtr, stdtr

    return np.asarray(np.where(np.isfinite(dof), stdtr(np.minimum(dof, 1e300), x), ndtr(x)))


def exceeds_chi_squared(found: float, p: float, dof: float) -> bool:
    """Whether a χ² lies beyond the point that holds the probability p, for p of 0.95 or more.

    There χ²'s skew puts the point above that of a normal with the same mean and variance, so
    most values are settled without SciPy.
    """
    if found <= dof + NormalDist().inv_cdf(p) * math.sqrt(2 * dof):
        return False
    return found > chi_squared_point(p, dof)


def chi_squared_point(p: float, dof: float) -> float:
    """The χ² below which the probability p lies."""
    from scipy.special import chdtri

    return float(chdtri(dof, 1 - p))
