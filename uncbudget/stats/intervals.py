"""Coverage intervals from trials (JCGM 101 7.7), without sorting them all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from uncbudget.arrays import Array
from uncbudget.records import frozen

Mapper: TypeAlias = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

PILOT = 1 << 16
_CHUNK = 1 << 17
# Beyond this share of the trials, copies of the tails would cost too much memory.
_LARGEST_COPIED_TAIL = 0.055
_SUBSAMPLES = 20


@frozen
class Interval:
    low: float
    high: float
    error_low: float  # standard errors of the two ends
    error_high: float


def interval(trials: Array, valid: int, p: float, shortest: bool, mapper: Mapper = map) -> Interval:
    """[y₍ᵣ₎, y₍ᵣ₊q₎] of the M sorted trials, with q = pM to the nearest integer (JCGM 101 7.7.2).

    `valid` trials are numbers and the rest NaN. The array may be reordered.
    """
    inside = min(int(p * valid + 0.5), valid - 1)
    if shortest:
        return _shortest(trials, valid, valid - inside, mapper)
    return _symmetric(trials, valid, valid - inside, mapper)


def _shortest(trials: Array, valid: int, outside: int, mapper: Mapper) -> Interval:
    """r makes y₍ᵣ₊q₎ − y₍ᵣ₎ least. `outside` is M − q."""
    lowest, highest = tails(trials, valid, outside, mapper)
    start = _narrowest(lowest, highest)
    errors = _error_of_shortest(lowest, highest)
    return Interval(float(lowest[start]), float(highest[start]), *errors)


def _symmetric(trials: Array, valid: int, outside: int, mapper: Mapper) -> Interval:
    """r = (M − q)/2, rounded up. `outside` is M − q.

    The rank of a quantile scatters binomially, with σ = √(r(1 − r/M)). So an end's standard error
    is a quarter of the distance between the trials 2σ below and 2σ above it.
    """
    rank = (outside + 1) // 2
    reach = max(1, round(2 * math.sqrt(rank * (1 - rank / valid))))
    size = min(valid, rank + reach + 1)
    lowest, highest = tails(trials, valid, size, mapper)
    ends = (lowest, rank - 1), (highest, size - 1 - (outside - rank))
    errors = [
        float(tail[at + reach] - tail[at - reach]) / 4 if reach <= at < size - reach else math.inf
        for tail, at in ends
    ]
    return Interval(*(float(tail[at]) for tail, at in ends), *errors)


def tails(trials: Array, valid: int, size: int, mapper: Mapper = map) -> tuple[Array, Array]:
    """The `size` lowest and highest trials, each in rising order.

    A sorted pilot sample gives two cuts, five binomial standard deviations further in than the
    tails should reach. Only trials beyond them are sorted, unless those prove too few.
    """
    if len(trials) > 2 * PILOT and size < _LARGEST_COPIED_TAIL * valid:
        pilot = np.sort(trials[:PILOT])
        pilot = pilot[: np.searchsorted(pilot, np.inf)]
        expected = size / valid * len(pilot)
        cut = min(len(pilot) - 1, int(expected + 5 * math.sqrt(expected) + 5))

        def beyond_cuts(start: int) -> tuple[Array, Array]:
            chunk = trials[start : start + _CHUNK]
            return chunk.compress(chunk < pilot[cut]), chunk.compress(chunk > pilot[-1 - cut])

        lowest, highest = mapper(
            _sorted, zip(*mapper(beyond_cuts, range(0, len(trials), _CHUNK)), strict=True)
        )
        if min(len(lowest), len(highest)) >= size:
            return lowest[:size], highest[-size:]
    if 2 * size >= valid or len(trials) <= PILOT:
        trials.sort()
    else:
        trials.partition(valid - size)
        trials[: valid - size].partition(size - 1)
        trials[:size].sort()
        trials[valid - size :].sort()
    return trials[:size], trials[valid - size : valid]


def _sorted(pieces: Iterable[Array]) -> Array:
    joined = np.concatenate(list(pieces))
    joined.sort()
    return joined


def _narrowest(lowest: Array, highest: Array) -> int:
    """The r at which highest[r] − lowest[r] is least, found in chunks to spare memory."""
    starts = range(0, len(lowest), _CHUNK)
    best = [s + int(np.argmin(highest[s : s + _CHUNK] - lowest[s : s + _CHUNK])) for s in starts]
    return min(best, key=lambda index: float(highest[index] - lowest[index]))


def _error_of_shortest(lowest: Array, highest: Array) -> tuple[float, float]:
    """Standard errors of the shortest interval's ends: s/n^(1/3), from one trial in every n.

    s is the scatter of the ends over such random subsamples. The width is flat about its minimum,
    so the ends converge as M^(−1/3), not M^(−1/2) (Kim and Pollard, Cube root asymptotics,
    Ann. Statist. 18 (1990) 191).
    """
    size = len(lowest)
    if size < 5 * _SUBSAMPLES:
        return math.inf, math.inf
    # Each subsample keeps one trial in `thinning`; drawing the gaps spares a pass over the tails.
    thinning = max(_SUBSAMPLES, size // 50_000)
    random = np.random.default_rng(0)
    ends = []
    for _ in range(2 * _SUBSAMPLES):
        steps = np.cumsum(random.geometric(1 / thinning, (2, size // thinning)), axis=1) - 1
        steps = np.minimum(steps, size - 1)
        low, high = lowest[steps[0]], highest[size - 1 - steps[1, ::-1]]
        start = _narrowest(low, high)
        ends.append((low[start], high[start]))
    error_low, error_high = np.std(ends, axis=0, ddof=1) / thinning ** (1 / 3)
    return float(error_low), float(error_high)


def median(trials: Array, valid: int) -> float:
    """The middle one of the valid trials, or the upper of two. The array is reordered."""
    trials.partition(valid // 2)
    return float(trials[valid // 2])
