"""The estimators on plain arrays, against closed forms, NumPy and SciPy."""

import math

import numpy as np
import pytest
from helpers import near
from scipy import stats

from uncbudget.stats import intervals, least_squares, type_a
from uncbudget.stats.quantiles import exceeds_chi_squared


def arrays(*groups):
    return [np.array(group, dtype=float) for group in groups]


def grouped(*groups):
    return type_a.summarised(arrays(*groups))


@pytest.mark.parametrize(
    ("estimator", "s", "dof"),
    [
        # The differences are 1, −3, 5 and 1.
        ("standard", math.sqrt(36 / 8), 4),
        ("signed", math.sqrt(32 / 3 / 2), 3),
        ("absolute", math.sqrt(11 / 3 / 2), 3),
    ],
)
def test_pairs(estimator, s, dof):
    found = type_a.from_pairs(np.array([[11.0, 10], [17, 20], [35, 30], [41, 40]]), estimator)
    assert (found.s, found.dof) == (near(s), dof)


def test_a_single_reading_adds_nothing_to_a_pooled_s():
    found = type_a.pooled(grouped([1, 3], [50], [0, 3, 6]))
    assert (found.s, found.dof) == (near(math.sqrt((2 + 2 * 9) / 3)), 3)


@pytest.mark.parametrize(
    ("last", "is_accepted", "s", "dof"), [(2, True, math.sqrt(2), 6), (9, False, 9, 2)]
)
def test_groups_are_pooled_only_if_they_scatter_alike(last, is_accepted, s, dof):
    groups = grouped([0, 1, 2], [0, 1, 2], [0, last, 2 * last])  # s = 1, 1 and `last`
    found = type_a.pooling_test(groups, type_a.pooled(groups))
    limit = math.sqrt((2 + last**2) / 3) / 2
    assert (found.spread, found.limit) == near(((last - 1) / math.sqrt(3), limit))
    assert (found.accepted, found.scatter.s, found.scatter.dof) == (is_accepted, near(s), dof)


@pytest.mark.parametrize("apart", [3, 10])
def test_anova_separates_the_two_variances(apart):
    """Within groups s = 3. The means have the variance apart², of which 9/3 is from within."""
    found = type_a.one_way_anova(grouped(*([m - 3, m, m + 3] for m in (0, apart, 2 * apart))), 2)
    between = apart**2 - 3
    assert (found.s_within, found.s_between) == near((3, math.sqrt(between)))
    assert found.of_mean.s == near(math.sqrt(between + 9 / 2))


def test_a_negative_variance_between_groups_counts_as_zero():
    found = type_a.one_way_anova(grouped([-3, 0, 3], [-2, 1, 4]), 4)
    assert (found.s_between, found.of_mean.s, found.of_mean.dof) == (0, near(1.5), 4)


def test_a_series_without_scatter_is_correlated_with_nothing():
    a, b, still = arrays([1, 2, 4], [2, 1, 5], [7, 7, 7])
    found = type_a.correlation([a, b, still])
    assert (found[0, 1], found[0, 2]) == (near(np.corrcoef(a, b)[0, 1]), 0)


@pytest.mark.parametrize("series", [[5] * 8, [1, 3, 2, 5, 1, 2, 4, 4]])
def test_no_significant_lag_leaves_the_variance_alone(series):
    assert type_a.autocorrelation_factor(np.array(series, dtype=float), 8) == (1, 0)


@pytest.mark.parametrize("averaged", [3, 40])
def test_lags_stop_at_a_quarter_of_the_series(averaged):
    """An alternating series has ρₖ = (−1)ᵏ·(n − k)/n; with 400 values the first dozens count."""
    series = np.tile([1.0, -1.0], 200)
    factor, last = type_a.autocorrelation_factor(series, averaged)
    lags = range(1, min(last, averaged - 1) + 1)
    expected = 1 + 2 * sum((averaged - k) * (-1) ** k * (400 - k) / 400 for k in lags) / averaged
    assert factor == near(expected)
    # Two spikes are correlated at their distance alone, here half the series.
    spikes = np.zeros(400)
    spikes[[0, 200]] = 1
    assert type_a.autocorrelation_factor(spikes, averaged)[1] == 100


@pytest.mark.parametrize("dof", [1, 5, 400])
def test_chi_squared_on_both_sides_of_its_limit(dof):
    limit = stats.chi2.ppf(0.99, dof)
    verdicts = [exceeds_chi_squared(limit * factor, 0.99, dof) for factor in (0.1, 0.999, 1.001)]
    assert verdicts == [False, False, True]


def test_a_fit_of_more_points_than_are_refined_in_decimal():
    x = np.linspace(100, 400, 25_000)
    y = 2 + 0.5 * x + 1e-3 * x * x + np.random.default_rng(5).normal(0, 0.1, len(x))
    found = least_squares.fit(x, y, None, 2, 0.0, False)
    expected = np.polynomial.polynomial.polyfit(x, y, 2)
    assert found.in_x == pytest.approx(expected, rel=1e-8)
    residuals = y - np.polynomial.polynomial.polyval(x, expected)
    assert found.residuals == pytest.approx(residuals, abs=1e-8)


def test_a_shortest_interval_that_starts_far_into_the_trials():
    """A distribution skewed to the left has its densest 30 % near the top."""
    trials = -np.random.default_rng(6).gamma(3, size=400_000)
    ordered, inside = np.sort(trials), 120_000
    start = np.argmin(ordered[inside:] - ordered[:-inside])
    found = intervals.interval(trials, len(trials), 0.3, True)
    assert (found.low, found.high) == (ordered[start], ordered[start + inside])
