"""Standard deviations from repeated readings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from uncbudget.arrays import Array
from uncbudget.records import frozen

# Mean d2 and standard deviation d3 of the range of n standard normal values.
RANGE_FACTORS = {
    2: (1.128379167, 0.852502466),
    3: (1.692568751, 0.888368004),
    4: (2.058750746, 0.879808203),
    5: (2.325928947, 0.864081941),
    6: (2.534412721, 0.848039686),
    7: (2.704356751, 0.833205336),
    8: (2.847200612, 0.819831490),
    9: (2.970026324, 0.807834275),
    10: (3.077505462, 0.797050674),
}
# ISO 14253-2, by the number of readings.
SAFETY_FACTORS = {2: 7.0, 3: 2.3, 4: 1.7, 5: 1.4, 6: 1.3, 7: 1.3, 8: 1.2, 9: 1.2}
_MOST_IN_DECIMAL = 200_000


@frozen
class Scatter:
    """A standard deviation with its degrees of freedom."""

    s: float
    dof: float


def from_first(values: Array) -> Array:
    """Each value less the first. Readings of 10 MHz in µHz steps are subtracted in decimal."""
    first = float(values[0])
    differences = values - first
    if len(values) <= _MOST_IN_DECIMAL and np.abs(differences).max() < 1e-3 * abs(first):
        exact = Decimal(repr(first))
        return np.array([float(Decimal(repr(value)) - exact) for value in values.tolist()])
    return differences


def mean(values: Array) -> float:
    """q̄ = Σ qₖ/n (JCGM 100 4.2.1), found from the differences so that no digit is lost."""
    return float(Decimal(repr(float(values[0]))) + Decimal(float(from_first(values).mean())))


def deviations(values: Array) -> Array:
    """qₖ − q̄ for each reading."""
    differences = from_first(values)
    return differences - float(differences.mean())


def standard_deviation(values: Array) -> Scatter:
    """s² = Σ (qₖ − q̄)²/(n − 1), with n − 1 degrees of freedom (JCGM 100 4.2.2)."""
    return Scatter(float(from_first(values).std(ddof=1)), len(values) - 1)


def from_range(values: Array) -> Scatter:
    """s = (largest − smallest)/d₂, for normal readings.

    Its relative standard deviation is d₃/d₂, so ν = d₂²/(2·d₃²) by JCGM 100 G.4.2.
    """
    d2, d3 = RANGE_FACTORS[len(values)]
    return Scatter(float(np.ptp(from_first(values))) / d2, d2**2 / (2 * d3**2))


def autocorrelation_factor(values: Array, averaged: int) -> tuple[float, int]:
    """What multiplies s²/n for a stationary series, and the last lag used.

    For a mean of n = `averaged` readings it is 1 + (2/n)·Σ (n − i)·ρᵢ (Zhang 2006, Metrologia 43,
    S276). Of N readings, the sum runs to the last lag i whose |ρᵢ| exceeds 1.96·√((1 + 2·Σ ρₖ²)/N),
    with k below i, and at most to N/4. The autocovariances come from the power spectrum, padded
    with zeros so that the series does not wrap around.
    """
    count = len(values)
    spectrum = np.fft.rfft(deviations(values), 1 << (2 * count - 1).bit_length())
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:count]
    if covariance[0] == 0:
        return 1.0, 0
    rho = covariance[1:] / covariance[0]
    earlier_squares = np.concatenate([[0], np.cumsum(rho**2)[:-1]])
    significant = np.flatnonzero(np.abs(rho) > 1.96 * np.sqrt((1 + 2 * earlier_squares) / count))
    last = min(int(significant[-1]) + 1, count // 4) if len(significant) else 0
    lags = np.arange(1, min(last, averaged - 1) + 1)
    return 1 + 2 * float(np.sum((averaged - lags) * rho[lags - 1])) / averaged, last


@frozen
class Groups:
    """All that the estimators need of groups of readings."""

    sizes: Array
    s: Array  # 0 for a group of one
    means: Array  # from any common origin

    def over(self, levels: Array) -> Groups:
        """Each relative to its own level."""
        return Groups(self.sizes, self.s / np.abs(levels), np.zeros(len(levels)))


def summarised(groups: Sequence[Array]) -> Groups:
    sizes = np.array([len(group) for group in groups])
    centred = np.split(deviations(np.concatenate(groups)), np.cumsum(sizes)[:-1])
    return Groups(
        sizes.astype(np.float64),
        np.array([standard_deviation(g).s if len(g) > 1 else 0.0 for g in groups]),
        np.array([group.mean() for group in centred]),
    )


def pooled(groups: Groups) -> Scatter:
    """s² = Σ νⱼ·sⱼ²/Σ νⱼ over the groups, with Σ νⱼ degrees of freedom (JCGM 100 H.3.6, note)."""
    dofs = groups.sizes - 1
    variance = float(np.sum(dofs * groups.s**2) / dofs.sum())
    return Scatter(math.sqrt(variance), int(dofs.sum()))


@frozen
class PoolingTest:
    spread: float  # the standard deviation of the groups' s
    limit: float
    accepted: bool
    scatter: Scatter  # the pooled one if accepted, and else the largest group's


def pooling_test(groups: Groups, within: Scatter) -> PoolingTest:
    """CNAS-GL009's test of whether equal groups, whose pooled s is given, scatter alike.

    They do if the standard deviation of their sⱼ is at most s/√(2ν), which is about what chance
    gives for groups with ν degrees of freedom each (JCGM 100 E.4.3).
    """
    each, dof = groups.s, int(groups.sizes[0]) - 1
    spread, limit = float(each.std(ddof=1)), within.s / math.sqrt(2 * dof)
    if spread <= limit:
        return PoolingTest(spread, limit, True, within)
    return PoolingTest(spread, limit, False, Scatter(float(each.max()), dof))


@frozen
class Anova:
    s_between: float
    s_within: float
    of_mean: Scatter  # of the mean of n readings in one group


def one_way_anova(groups: Groups, averaged: int) -> Anova:
    """The scatter between and within groups (ISO 5725-2 7.4.5; see also JCGM 100 H.5).

    For p groups of nⱼ readings, N in all, and the mean squares MS_b between and MS_w within them:

        n₀ = (N − Σ nⱼ²/N)/(p − 1)
        s_between² = (MS_b − MS_w)/n₀, or 0 if that is negative
        u² = s_between² + MS_w/n = MS_b/n₀ + MS_w·(1/n − 1/n₀)

    u is that of a mean of n = `averaged` readings in one group. Its dof are Satterthwaite's, on the
    two terms of the last form.
    """
    sizes = groups.sizes
    total, dof_between = int(sizes.sum()), len(sizes) - 1
    group_means = groups.means - np.average(groups.means, weights=sizes)
    mean_square_between = float(np.sum(sizes * group_means**2)) / dof_between
    within = pooled(groups)
    mean_square_within = within.s**2
    effective_size = (total - float(np.sum(sizes**2)) / total) / dof_between
    if mean_square_between <= mean_square_within:
        return Anova(0.0, within.s, Scatter(within.s / math.sqrt(averaged), within.dof))
    from_between = mean_square_between / effective_size
    from_within = mean_square_within * (1 / averaged - 1 / effective_size)
    variance = from_between + from_within
    dof = 1 / (
        (from_between / variance) ** 2 / dof_between + (from_within / variance) ** 2 / within.dof
    )
    s_between = math.sqrt((mean_square_between - mean_square_within) / effective_size)
    return Anova(s_between, within.s, Scatter(math.sqrt(variance), dof))


@frozen
class NestedAnova:
    s_targets: float
    s_sampling: float
    s_analysis: float
    dof: float  # of s_sampling² + s_analysis²
    mean_squares: tuple[float, float, float]  # of targets, samples and analyses


def nested_anova(results: Array) -> NestedAnova:
    """Classical analysis of variance of I targets × J samples × K analyses (ISO 5725-3).

        s_analysis² = MS_analyses
        s_sampling² = (MS_samples − MS_analyses)/K
        s_targets² = (MS_targets − MS_samples)/(J·K)

    A negative variance counts as zero. The sum of the first two is MS_samples/K +
    MS_analyses·(1 − 1/K), and has Satterthwaite's dof on those terms.
    """
    targets, samples, analyses = results.shape
    centred = deviations(results.ravel()).reshape(results.shape)
    sample_means = centred.mean(axis=2)
    of_analyses = float(centred.var(axis=2, ddof=1).mean())
    of_samples = analyses * float(sample_means.var(axis=1, ddof=1).mean())
    of_targets = samples * analyses * float(sample_means.mean(axis=1).var(ddof=1))
    dof: float = targets * samples * (analyses - 1)
    if of_samples > of_analyses:
        first, second = of_samples / analyses, of_analyses * (1 - 1 / analyses)
        share = first / (first + second)
        dof = 1 / (share**2 / (targets * (samples - 1)) + (1 - share) ** 2 / dof)
    return NestedAnova(
        math.sqrt(max(0, of_targets - of_samples) / (samples * analyses)),
        math.sqrt(max(0, of_samples - of_analyses) / analyses),
        math.sqrt(of_analyses),
        dof,
        (of_targets, of_samples, of_analyses),
    )


def from_pairs(pairs: Array, estimator: str) -> Scatter:
    """The s of one reading, from the differences d within m duplicate pairs.

    The `standard` estimator is s² = Σ d²/(2m), with m degrees of freedom (ISO 5725-3). The others
    take the standard deviation of d, or of |d| if `absolute`, over √2, with m − 1.
    """
    offsets = from_first(pairs.ravel()).reshape(-1, 2)
    differences = offsets[:, 0] - offsets[:, 1]
    if estimator == "standard":
        return Scatter(math.sqrt(float(np.mean(differences**2)) / 2), len(pairs))
    spread = np.abs(differences) if estimator == "absolute" else differences
    return Scatter(float(spread.std(ddof=1)) / math.sqrt(2), len(pairs) - 1)


def correlation(series: Sequence[Array]) -> Array:
    """r = Σ (qₖ − q̄)(wₖ − w̄)/√(Σ (qₖ − q̄)²·Σ (wₖ − w̄)²) for each pair q, w (JCGM 100 5.2.3).

    A series with no scatter is correlated with nothing.
    """
    centred = np.array([deviations(values) for values in series])
    lengths = np.linalg.norm(centred, axis=1, keepdims=True)
    unit = centred / np.where(lengths == 0, 1, lengths)
    matrix: Array = unit @ unit.T
    return matrix
