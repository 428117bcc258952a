"""A series of readings at each of many points, reduced all at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncbudget.arrays import EPSILON, Array, Indices, ratio
from uncbudget.stats import type_a

# Readings that agree to more digits than this are subtracted in decimal, one point at a time.
_CLOSE = 1e-6


@dataclass(frozen=True, eq=False)
class SeriesByPoint:
    """`values` has one point's readings after another's. No point is empty: it has a NaN."""

    values: Array
    counts: Indices

    @cached_property
    def starts(self) -> Indices:
        return np.cumsum(self.counts) - self.counts

    def at(self, point: int) -> Array:
        return self.values[self.starts[point] : self.starts[point] + self.counts[point]]

    def _sums(self, terms: Array) -> Array:
        return np.add.reduceat(terms, self.starts)

    @cached_property
    def _from_first(self) -> Array:
        first = self.values[self.starts]
        differences = self.values - np.repeat(first, self.counts)
        largest = np.maximum.reduceat(np.abs(differences), self.starts)
        for point in np.flatnonzero((largest > 0) & (largest < _CLOSE * np.abs(first))).tolist():
            start = self.starts[point]
            differences[start : start + self.counts[point]] = type_a.from_first(self.at(point))
        return differences

    @cached_property
    def mean(self) -> Array:
        """q̄ = Σ qₖ/n (JCGM 100 4.2.1). That of 8.01 and 8.02 is 8.015, without binary noise."""
        mean = self.values[self.starts] + self._sums(self._from_first) / self.counts
        largest = self.largest
        scale = 10.0 ** (12 - np.floor(np.log10(largest)))
        decimal = np.rint(mean * scale) / scale
        return np.where(np.abs(decimal - mean) <= 2 * EPSILON * largest, decimal, mean)

    @cached_property
    def _deviations(self) -> Array:
        offsets = self._sums(self._from_first) / self.counts
        return self._from_first - np.repeat(offsets, self.counts)

    @property
    def s(self) -> Array:
        """s² = Σ (qₖ − q̄)²/(n − 1) (JCGM 100 4.2.2)."""
        return np.asarray(np.sqrt(self._sums(self._deviations**2) / (self.counts - 1)))

    @property
    def range(self) -> Array:
        highest = np.maximum.reduceat(self._from_first, self.starts)
        return np.asarray(highest - np.minimum.reduceat(self._from_first, self.starts))

    @property
    def largest(self) -> Array:
        """In size."""
        return np.maximum.reduceat(np.abs(self.values), self.starts)

    def correlation(self, other: SeriesByPoint) -> Array:
        """As `type_a.correlation`, with a series of the same counts."""
        q, w = self._deviations, other._deviations
        lengths = np.sqrt(self._sums(q * q)) * np.sqrt(self._sums(w * w))
        return np.asarray(np.clip(ratio(self._sums(q * w), lengths), -1, 1))

    def without(self, points: Indices) -> SeriesByPoint:
        """With one NaN in place of the readings of these points."""
        is_kept = np.ones(len(self.counts), dtype=bool)
        is_kept[points] = False
        counts = np.where(is_kept, self.counts, 1)
        values = np.full(counts.sum(), np.nan)
        values[np.repeat(is_kept, counts)] = self.values[np.repeat(is_kept, self.counts)]
        return SeriesByPoint(values, counts)
