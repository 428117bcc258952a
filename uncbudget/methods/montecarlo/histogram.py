"""A picture of an output's distribution."""

from __future__ import annotations

import math

import numpy as np

from uncbudget.arrays import Array
from uncbudget.result import Histogram

HISTOGRAM_BINS = 60


def histogram(sample: Array, estimate: float, p: float, has_variance: bool) -> Histogram | None:
    """Shares of these sorted deviations in equal bins, which reach past the coverage interval.

    Each side leaves out (1 − p)/40 of the trials, or (1 − p)/4 if the tails are too long for a
    variance, and never more than 1 %.
    """
    if len(sample) < 2:
        return None
    left_out = (1 - p) / (40 if has_variance else 4)
    cut = int(min(left_out, 0.01) * len(sample))
    edges = np.linspace(sample[cut], sample[-1 - cut], HISTOGRAM_BINS + 1)
    if not 0 < edges[1] - edges[0] < math.inf:
        return None
    counts = np.searchsorted(sample, edges)
    counts[-1] = np.searchsorted(sample, edges[-1], side="right")
    shares = tuple((np.diff(counts) / len(sample)).tolist())
    return Histogram(estimate + float(edges[0]), float(edges[1] - edges[0]), shares, len(sample))
