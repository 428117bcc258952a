"""The adaptive procedure of JCGM 101 7.9: batches are added until their results agree."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from uncbudget.methods.trials import Trials

FEWEST_BATCHES = 10
_MOST_GROWTH = 4


def batch_size(p: float) -> int:
    """JCGM 101 7.9.4 b."""
    return max(10_000, math.ceil(100 / max(1 - p, 1e-12)))


class Batches:
    """The estimate, u and interval of each output in each batch."""

    def __init__(self, trials: Trials, probabilities: Sequence[float], shortest: bool) -> None:
        self.trials, self.probabilities, self.shortest = trials, probabilities, shortest
        self.size = batch_size(max(probabilities))
        self.figures: list[list[list[float]]] = []

    def _summarise(self, number: int) -> list[list[float]]:
        found = []
        for output, p in enumerate(self.probabilities):
            batch = np.sort(self.trials[output][number * self.size : (number + 1) * self.size])
            batch = batch[: max(2, int(np.searchsorted(batch, np.inf)))]
            inside = min(int(p * len(batch) + 0.5), len(batch) - 1)
            outside = len(batch) - inside
            start = (
                int(np.argmin(batch[inside:] - batch[:outside]))
                if self.shortest
                else (outside - 1) // 2
            )
            has_variance = self.trials.plan.outputs[output].heavy is None
            moments = [batch.mean(), batch.std(ddof=1)] if has_variance else [np.median(batch), 0]
            found.append([*moments, batch[start], batch[start + inside]])
        return found

    def scatter(self) -> list[float]:
        """For each output, twice the largest standard deviation of a mean over the batches."""
        numbers = range(len(self.figures), self.trials.count // self.size)
        self.figures += self.trials.mapper(self._summarise, numbers)
        count = len(self.figures)
        if count < FEWEST_BATCHES:
            return [math.inf] * len(self.probabilities)
        return list(2 * np.std(self.figures, axis=0, ddof=1).max(axis=1) / math.sqrt(count))


def run_adaptively(
    batches: Batches,
    most: int,
    extend_to: Callable[[int], None],
    tolerances: Callable[[], list[float]],
) -> list[bool]:
    """Whether each output met its tolerance within `most` trials."""
    count = FEWEST_BATCHES
    while True:
        extend_to(min(most, count * batches.size))
        pairs = list(zip(batches.scatter(), tolerances(), strict=True))
        met = [bool(scatter <= tolerance) for scatter, tolerance in pairs]
        if all(met) or batches.trials.count >= most:
            return met
        # The scatter falls as 1/√batches, which says how many more to run before looking again.
        excess = max(
            s / t if t else math.inf for (s, t), ok in zip(pairs, met, strict=True) if not ok
        )
        count = math.ceil(count * min(_MOST_GROWTH, max(1.05, 0.9 * excess * excess)))
