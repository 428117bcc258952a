"""Each sampler, and each quantile function behind the copula, against its exact distribution."""

import math
from unittest import mock

import numpy as np
import pytest
from helpers import only_output
from scipy import integrate, stats

from uncbudget.stats import intervals
from uncbudget.stats.copula import JointSampler, Member
from uncbudget.stats.distributions import DISTRIBUTIONS, Distribution
from uncbudget.stats.shapes import Trapezoid


def standardised(distribution):
    return lambda x: distribution.cdf(distribution.mean() + x * distribution.std())


def curvilinear_cdf(x, d=0.4):
    """The mean of the rectangles' distribution functions over their half-widths."""
    scaled = np.asarray(x)[:, None] * math.sqrt(1 / 3 + d * d / 9)
    widths = np.linspace(1 - d, 1 + d, 201)
    return integrate.simpson(np.clip((scaled + widths) / (2 * widths), 0, 1), x=widths) / (2 * d)


EXACT = {
    ("normal",): stats.norm.cdf,
    ("t", 1): stats.t(1).cdf,
    ("t", 4.5): stats.t(4.5).cdf,
    ("standardized_t", 5): standardised(stats.t(5)),
    ("rectangular",): standardised(stats.uniform()),
    ("triangular",): standardised(stats.triang(0.5)),
    ("triangular", 0.1): standardised(stats.triang(0.1)),
    ("trapezoidal", 0.5): standardised(stats.trapezoid(0.25, 0.75)),
    ("arcsine",): standardised(stats.arcsine()),
    ("curvilinear_trapezoid", 0.4): curvilinear_cdf,
    ("lognormal", 0.5): standardised(stats.lognorm(math.sqrt(math.log(1.25)))),
    ("gamma", 0.5): standardised(stats.gamma(4)),
    ("poisson", 1 / 3): standardised(stats.gamma(9)),
    **{
        (name, *(abs(end - each.mean()) / each.std() for end in each.support())): standardised(each)
        for name, each in (
            ("beta", stats.beta(0.7, 5)),
            ("truncated_normal", stats.truncnorm(-1, 0.5)),
            ("truncated_normal", stats.truncnorm(3, math.inf)),
            ("truncated_normal", stats.truncnorm(-8, 2)),
        )
    },
    **{
        ("weibull", each.std() / each.mean()): standardised(each)
        for each in map(stats.weibull_min, (0.6, 20))
    },
    ("exponential",): standardised(stats.expon()),
}


def shape_of(key):
    return DISTRIBUTIONS[key[0]].shape(*key[1:])


def test_every_distribution_is_covered():
    assert {key[0] for key in EXACT} == set(DISTRIBUTIONS)


@pytest.mark.parametrize("key", EXACT, ids=str)
def test_sampler_and_quantiles(key):
    shape, draws = shape_of(key), np.empty(50_000)
    shape.draw(np.random.default_rng(1), draws)
    assert stats.kstest(shape.shift + shape.scale * draws, EXACT[key]).pvalue > 0.001
    z = np.linspace(-3.5, 3.5, 15)
    assert EXACT[key](shape.at_normal(z)) == pytest.approx(stats.norm.cdf(z), rel=1e-3)


def test_a_new_distribution_needs_only_its_record():
    """JCGM 100 4.3.9: a triangle has u = a/√6, and 95 % of it lies within ±a·(1 − √0.05)."""
    tent = Distribution("tent", lambda: Trapezoid(0.0), half_width_over_u=lambda: math.sqrt(6))
    text = "inputs: {x: {value: 0, half_width: 3, distribution: arcsine}}\ncoverage: {p: 95%}"
    with mock.patch.dict(DISTRIBUTIONS, arcsine=tent):  # under a name that the format knows
        output = only_output(text, method="both")
    assert (output.u, output.budget[0].distribution) == (pytest.approx(3 / math.sqrt(6)), "tent")
    assert output.mcm.high == pytest.approx(3 * (1 - math.sqrt(0.05)), rel=0.005)


def joint_draws(members, matrix, count=400_000):
    sampler, draws = (
        JointSampler(members, np.array(matrix, dtype=float)),
        np.empty((len(members), count)),
    )
    sampler.draw(np.random.default_rng(2), *draws)
    return sampler, draws


@pytest.mark.parametrize(
    ("first", "second", "r"),
    [
        (("rectangular",), ("rectangular",), 0.5),
        (("arcsine",), ("normal",), -0.9),
        (("exponential",), ("lognormal", 0.5), -0.6),
        (("t", 12), ("triangular", 0.1), 0.8),
    ],
)
def test_copula_gives_the_declared_pearson_r_and_keeps_the_shapes(first, second, r):
    sampler, draws = joint_draws(
        [Member(shape_of(first)), Member(shape_of(second))], [[1, r], [r, 1]]
    )
    assert np.corrcoef(draws)[0, 1] == pytest.approx(r, abs=0.004)
    assert stats.kstest(draws[1], EXACT[second]).pvalue > 0.001
    assert sampler.shortfall is None


@pytest.mark.parametrize("r", [1, -1])
def test_full_correlation_is_exact(r):
    _, draws = joint_draws([Member(shape_of(("rectangular",)))] * 2, [[1, r], [r, 1]])
    assert np.abs(draws[0] - r * draws[1]).max() < 1e-12


def test_unreachable_r_is_reported():
    sampler, _ = joint_draws(
        [Member(shape_of(("rectangular",))), Member(shape_of(("normal",)))], [[1, 1], [1, 1]], 10
    )
    assert sampler.shortfall == pytest.approx((1, math.sqrt(3 / math.pi)), abs=1e-6)


def test_a_sample_is_one_multivariate_t():
    members = [Member(shape_of(("t", 6)), sample=0)] * 2 + [Member(shape_of(("normal",)))]
    _, draws = joint_draws(members, [[1, 0.3, 0.5], [0.3, 1, 0], [0.5, 0, 1]])
    # Any combination of a multivariate t is t with the same dof; that of two separate t is not.
    assert stats.kstest((draws[0] - draws[1]) / math.sqrt(1.4), stats.t(6).cdf).pvalue > 0.001
    assert np.corrcoef(draws)[0, 2] == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("count", [1000, 100_001, 400_000])
@pytest.mark.parametrize("p", [0.3, 0.68, 0.95, 0.99])
@pytest.mark.parametrize("kind", ["smooth", "ties", "invalid"])
def test_intervals_equal_those_of_a_full_sort_jcgm101_7_7(count, p, kind):
    trials = np.random.default_rng(3).gamma(3, size=count)
    if kind == "ties":
        trials = trials.round()
    if kind == "invalid":
        trials[::1500] = np.nan
    ordered = np.sort(trials[~np.isnan(trials)])
    q = int(p * len(ordered) + 0.5)
    for shortest, r in (
        (False, (len(ordered) - q + 1) // 2 - 1),
        (True, np.argmin(ordered[q:] - ordered[:-q])),
    ):
        found = intervals.interval(trials.copy(), len(ordered), p, shortest)
        assert (found.low, found.high) == (ordered[r], ordered[r + q])


@pytest.mark.parametrize("shortest", [False, True])
def test_standard_error_of_the_ends_matches_their_scatter(shortest):
    random = np.random.default_rng(4)
    found = [
        intervals.interval(random.normal(size=100_000), 100_000, 0.95, shortest) for _ in range(100)
    ]
    # 100 runs give the scatter to 7 %; the estimate for a shortest interval errs on the high side.
    estimated = np.mean([each.error_high for each in found])
    assert 0.8 < estimated / np.std([each.high for each in found]) < (1.45 if shortest else 1.2)
