"""A figure among a point's readings that is hardly one: a code, an error, or another point's.

It is only pointed out. No reading is dropped for being far from the others.
"""

from __future__ import annotations

import numpy as np

from uncbudget.stats.series_by_point import SeriesByPoint

# The gap to the others must be this many times their scatter, and this part of the largest reading.
_TIMES_THE_SCATTER, _OF_THE_LEVEL = 100, 0.05
_OF_THE_LEVEL_IN_A_PAIR = 0.5  # two readings have no scatter besides their gap


def points_with_a_stranger(series: SeriesByPoint) -> list[int]:
    spread, largest = series.range, series.largest
    steps = np.abs(np.diff(series.values))
    least_step = steps[steps > 0].min(initial=np.inf)  # about the display's
    least_gap = np.where(series.counts > 2, _OF_THE_LEVEL, _OF_THE_LEVEL_IN_A_PAIR) * largest
    least_gap = np.maximum(least_gap, _TIMES_THE_SCATTER * least_step)
    suspects = np.flatnonzero(spread > least_gap)
    if not len(suspects):
        return []
    gaps = np.array([np.diff(np.sort(series.at(point))).max() for point in suspects.tolist()])
    # The scatter without the gap. That of a few readings may be small by chance, so the usual
    # one of all points counts too.
    rest = spread.copy()
    rest[suspects] -= gaps
    scatter = np.maximum(rest[suspects], np.nanmedian(rest))
    return [
        int(n)
        for n in suspects[gaps > np.maximum(least_gap[suspects], _TIMES_THE_SCATTER * scatter)]
    ]
