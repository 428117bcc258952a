"""Histograms lose their noise and keep their shape."""

import numpy as np
from scipy import stats

from uncbudget.report.smoothing import smoothed
from uncbudget.result import Histogram

TRIALS = 50_000


def errors(shares):
    counted = np.random.default_rng(1).multinomial(TRIALS, shares / shares.sum()) / TRIALS
    smooth = smoothed(Histogram(0, 1, tuple(counted), TRIALS))
    return counted - shares / shares.sum(), smooth - shares / shares.sum()


def test_a_bell_is_smoother():
    before, after = errors(np.diff(stats.norm.cdf(np.linspace(-3, 3, 61))))
    assert np.diff(after).std() < np.diff(before).std() / 3
    assert after.std() < before.std()


def test_a_step_stays_sharp():
    _, after = errors(np.repeat([1.0, 0, 3], 20))
    assert np.abs(after).max() < 0.1 / 40
