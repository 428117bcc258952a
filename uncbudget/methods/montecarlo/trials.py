"""Running trials in blocks, on threads, with the same digits for any number of threads."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
from numpy.random import SFC64, Generator, SeedSequence

from uncbudget.arrays import Array
from uncbudget.graph.nodes import Node
from uncbudget.methods.montecarlo.program import Machine, Step
from uncbudget.methods.montecarlo.trial_plan import TrialPlan
from uncbudget.records import frozen
from uncbudget.stats.intervals import Mapper

_LARGEST_BLOCK, _SMALLEST_BLOCK = 1 << 16, 1 << 7
_NUMBERS_PER_THREAD = 1 << 21
_NUMBERS_IN_ALL_THREADS = 1 << 23


@frozen
class _Block:
    number: int
    start: int
    size: int


def block_size(plan: TrialPlan) -> int:
    """It depends on the model alone, since the seeds are tied to the blocks."""
    size = _LARGEST_BLOCK
    while size > _SMALLEST_BLOCK and size * _arrays_per_block(plan) > _NUMBERS_PER_THREAD:
        size //= 2
    return size


def _arrays_per_block(plan: TrialPlan) -> int:
    return plan.program.slots + 2 * plan.draws.widest_draw + len(plan.outputs)


@contextmanager
def threads(plan: TrialPlan, jobs: int) -> Iterator[Mapper]:
    """An ordered `map`. Leaving early, as on Ctrl-C, drops the work that has not begun."""
    jobs = min(jobs, _NUMBERS_IN_ALL_THREADS // (block_size(plan) * _arrays_per_block(plan)))
    if jobs <= 1:
        yield map
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


class Trials:
    """Each output's trials as deviations from its estimate. An invalid trial is NaN."""

    def __init__(
        self, plan: TrialPlan, estimates: list[float], capacity: int, seed: int, mapper: Mapper
    ) -> None:
        self.plan, self.estimates, self.seed, self.mapper = plan, estimates, seed, mapper
        outputs = len(estimates)
        # Pages that are never written take no memory, so room for the longest run is free.
        self.store = np.empty((outputs, capacity))
        self.count = 0
        self.sums, self.products = np.zeros(outputs), np.zeros((outputs, outputs))
        self.lowest, self.highest = np.full(outputs, np.inf), np.full(outputs, -np.inf)
        self.invalid = np.zeros(outputs, dtype=np.int64)
        self._first_invalid: dict[int, _Block] = {}
        self._blocks = 0
        self._local = threading.local()

    def __getitem__(self, output: int) -> Array:
        return np.asarray(self.store[output, : self.count])

    def valid(self, output: int) -> int:
        return self.count - int(self.invalid[output])

    def mean(self, output: int) -> float:
        """ȳ = Σyᵣ/M over the valid trials (JCGM 101 7.6)."""
        return float(self.sums[output]) / self.valid(output)

    def variance(self, output: int) -> float:
        """u² = (Σyᵣ² − (Σyᵣ)²/M)/(M − 1) (JCGM 101 7.6).

        The yᵣ are deviations from the estimate, which keeps the two sums from cancelling.
        """
        valid, total = max(self.valid(output), 2), self.sums[output]
        return float((self.products[output, output] - total * total / valid) / (valid - 1))

    def farthest(self, output: int) -> float:
        """The greatest distance of a trial from the mean."""
        mean = self.mean(output)
        return max(float(self.highest[output]) - mean, mean - float(self.lowest[output]))

    def covariance(self) -> Array:
        """u(yᵢ, yⱼ) = (Σyᵢyⱼ − Σyᵢ·Σyⱼ/M)/(M − 1) (JCGM 102 7.6).

        Where trials are invalid, M is the geometric mean of the two outputs' valid counts.
        """
        valid = np.maximum(self.count - self.invalid, 2)
        counts = np.sqrt(np.outer(valid, valid))
        return np.asarray((self.products - np.outer(self.sums, self.sums) / counts) / (counts - 1))

    def extend_to(self, total: int, progress: Callable[[int, int], None]) -> None:
        """Runs further blocks, and adds their Σy and Σyᵢyⱼ to the totals in the blocks' order."""
        size = block_size(self.plan)
        starts = range(self.count, total, size)
        blocks = [
            _Block(self._blocks + n, start, min(size, total - start))
            for n, start in enumerate(starts)
        ]
        self._blocks += len(blocks)
        results: Iterable[tuple[Array, ...]] = self.mapper(self._run, blocks)
        for block, (sums, products, invalid, lowest, highest) in zip(blocks, results, strict=True):
            self.sums += sums
            self.products += products
            self.lowest, self.highest = np.fmin(self.lowest, lowest), np.fmax(self.highest, highest)
            for output in np.flatnonzero(invalid).tolist():
                self.invalid[output] += invalid[output]
                self._first_invalid.setdefault(output, block)
            self.count += block.size
            progress(self.count, total)

    def _random(self, block: _Block) -> Generator:
        return Generator(SFC64(SeedSequence(self.seed, spawn_key=(block.number,))))

    def _run(self, block: _Block) -> tuple[Array, ...]:
        """Stores a block's trials; gives Σyᵢ, Σyᵢyⱼ, the invalid counts, minima and maxima."""
        machine = getattr(self._local, "machine", None)
        if machine is None or machine.size != block.size:
            machine = self._local.machine = Machine(self.plan.program, block.size)
        stored = self.store[:, block.start : block.start + block.size]
        invalid = np.zeros(len(stored))
        with np.errstate(all="ignore"):
            machine.run(self._random(block))
            for form, estimate, out in zip(self.plan.outputs, self.estimates, stored, strict=True):
                constant = form.base - estimate + form.shift
                if form.array is None:
                    out.fill(constant)
                else:
                    np.multiply(machine[form.array], form.scale, out=out)
                    out += constant
            sums = np.einsum("ij->i", stored)
            if not np.isfinite(sums).all():
                faulty = ~np.isfinite(stored)
                stored[faulty], invalid = np.nan, faulty.sum(axis=1)
                lowest, highest = np.fmin.reduce(stored, axis=1), np.fmax.reduce(stored, axis=1)
                stored = np.where(faulty, 0.0, stored)
                sums = stored.sum(axis=1)
            else:
                lowest, highest = stored.min(axis=1), stored.max(axis=1)
            # einsum keeps clear of BLAS, whose own threads would change the last digits.
            products = (
                np.einsum("ik,jk->ij", stored, stored) if len(stored) <= 8 else stored @ stored.T
            )
        return sums, products, invalid, lowest, highest

    def cause_of_invalid(self, output: int) -> Node | None:
        """The operation that failed, found by running the first faulty block again."""
        block, array = self._first_invalid[output], self.plan.outputs[output].array
        if array is None:
            return None
        machine = Machine(self.plan.program, block.size)
        machine.run(self._random(block))
        trial = int(np.argmin(np.isfinite(machine[array])))
        failed: list[Node] = []

        def note(step: Step) -> None:
            if step.node and not np.isfinite(machine[step.results[0]][trial]):
                failed.append(step.node)

        machine.run(self._random(block), note)
        return failed[0] if failed else None
