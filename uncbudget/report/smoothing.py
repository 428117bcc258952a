"""A histogram without its counting noise."""

from __future__ import annotations

import numpy as np

from uncbudget.arrays import Array
from uncbudget.result import Histogram

_HALF_WIDTHS = (12, 8, 5, 3)  # in bins


def smoothed(histogram: Histogram) -> Array:
    """Each share, from the widest local parabola that the counts around it agree with.

    Counts scatter by their square root. A step or a spike fits no parabola, so it stays sharp.
    """
    counts = np.array(histogram.shares) * histogram.trials
    found = counts.copy()
    for centre in range(len(counts)):
        for half_width in _HALF_WIDTHS:
            bins = np.arange(max(0, centre - half_width), min(len(counts), centre + half_width + 1))
            x, y = bins - centre, counts[bins]
            curve = np.polynomial.Polynomial.fit(x, y, 2)
            dof = len(bins) - 3
            chi2 = np.sum((y - curve(x)) ** 2 / np.maximum(y, 1))
            if chi2 <= dof + 2 * np.sqrt(2 * dof):
                found[centre] = max(0, curve(0))
                break
    return np.asarray(found / histogram.trials)
