"""Whether the tails of a t leave an output without a variance.

A t with ν degrees of freedom has moments below order ν only. An output that grows as |t|^α has a
variance only if 2α < ν, so a square can take it away, and a logarithm or a difference restore it.
α is measured by running the trial program with one t at a time set far out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.random import SFC64, Generator

from uncbudget.arrays import Array
from uncbudget.methods.montecarlo.error_draws import Tail
from uncbudget.methods.montecarlo.program import Machine, Program, Register, Step
from uncbudget.methods.montecarlo.ranges import Range, Ranges
from uncbudget.methods.montecarlo.trial_plan import TrialPlan
from uncbudget.methods.montecarlo.trials import block_size
from uncbudget.records import frozen

_RARITY = 1e-6  # of the farthest draw in a usual run
_FAR, _FARTHER = 1e8, 1e12
_MOST_DOF = 100  # beyond this, no run can tell a t from a normal
# What that farthest draw must add, as a share of the variance of the central trials, for a tail
# to count. Any formula with a square loses its variance in theory, so that takes a real effect.
# A t with no variance of its own need only be more than the rounding left where it cancels.
_NOTICEABLE, _ABOVE_ROUNDING = 0.1, 1e-12
_SETTINGS = 32  # of all the other errors; each is tried with both signs of the t


@frozen
class InfiniteVariance:
    """A t that leaves an output without a variance."""

    tail: Tail
    dof_needed: float  # more than this would give it one; infinite if none would


def _farthest_draw(dof: float) -> float:
    """From the leading term of the tail, P(|t| > x) ≈ c·(1 + x²/ν)^(−ν/2)."""
    log_c = math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2 + 1) - math.log(math.pi) / 2
    exponent = 2 * (log_c - math.log(_RARITY)) / dof
    return min(_FAR, math.sqrt(dof * math.expm1(min(exponent, 600))))


class HeavyTails:
    def __init__(self, plan: TrialPlan) -> None:
        self.plan = plan
        is_linear = not any(step.node for step in plan.program.steps)
        most = 2 if is_linear else _MOST_DOF
        self.tails = [tail for tail in plan.draws.tails if tail.dof <= most]

    def infinite_variance(self, output: int, central_u: float) -> InfiniteVariance | None:
        """The t that takes the variance away, and does so within the reach of a usual run."""
        for number, tail in enumerate(self.tails):
            share = _NOTICEABLE if tail.dof > 2 else _ABOVE_ROUNDING
            if self._effects[output, number] * math.sqrt(_RARITY / share) <= central_u:
                continue
            if (order := self._order(output, tail)) >= tail.dof:
                return InfiniteVariance(tail, order)
            if tail.dof <= 2 and self.has_pole(output):
                return InfiniteVariance(tail, 2)
        return None

    def may_lack_variance(self, output: int) -> bool:
        """In theory, however rare the trials that would show it."""
        if self.has_pole(output):
            return True
        if not self.tails:
            return False
        tail = self.tails[int(self._effects[output].argmax())]
        return self._order(output, tail) >= tail.dof

    def has_pole(self, output: int) -> bool:
        return self._ranges[self.plan.roots[output]].has_pole

    @cached_property
    def _ranges(self) -> Ranges:
        errors = self.plan.draws.error_ranges()
        for source in (source for tail in self.tails for source in tail.sources):
            far = _FARTHER * self.plan.draws.u_of(source)
            errors[source.leaf] = Range(-far, far)
        return Ranges(self.plan.order, errors, self.plan.values)

    def _order(self, output: int, tail: Tail) -> float:
        """2α, rounded so that the square of a t has exactly 4."""
        far, farther = self._moved([(tail, _FAR), (tail, _FARTHER)])[output].tolist()
        if farther == math.inf:
            return math.inf
        if not far or not farther:
            return 0.0
        return round(2 * (math.log(farther) - math.log(far)) / math.log(_FARTHER / _FAR), 2)

    @cached_property
    def _effects(self) -> Array:
        """How far each output moves (rows) at the farthest draw of each t (columns)."""
        moves = [(tail, _farthest_draw(tail.dof)) for tail in self.tails]
        at_once = max(1, block_size(self.plan) // (2 * _SETTINGS) - 1)
        starts = range(0, len(moves), at_once)
        return np.hstack([self._moved(moves[start : start + at_once]) for start in starts])

    @cached_property
    def _draws(self) -> dict[Register, Array]:
        """Ordinary draws, not the estimates: t times an input estimated as 0 still has tails."""
        random = Generator(SFC64(0))
        found: dict[Register, Array] = {}
        for step in self.plan.program.steps:
            if not step.arguments:
                arrays = np.empty((len(step.results), _SETTINGS))
                step.function(random, *arrays)
                found.update(zip(step.results, arrays, strict=True))
        return found

    def _moved(self, moves: Sequence[tuple[Tail, float]]) -> Array:
        """The root-mean-square change of each output when each t in turn is set to ± a size."""
        plan, shape = self.plan, (1 + len(moves), 2, _SETTINGS)
        changed: dict[Register, list[tuple[int, Array]]] = {}
        for row, (tail, size) in enumerate(moves, 1):
            arrays = [array for array in tail.arrays if array in self._draws]
            if arrays:
                # The members of one sample go out together, and keep their proportions.
                draws = np.array([self._draws[array] for array in arrays])
                for array, far in zip(arrays, size * draws / abs(draws).max(axis=0), strict=True):
                    changed.setdefault(array, []).append((row, far))

        def fill(step: Step, _random: Generator, *outs: Array) -> None:
            for array, out in zip(step.results, outs, strict=True):
                rows = out.reshape(shape)
                rows[:] = self._draws[array]
                for row, far in changed.get(array, ()):
                    rows[row] = far, -far

        steps = [
            step if step.arguments else replace(step, function=partial(fill, step))
            for step in plan.program.steps
        ]
        machine = Machine(Program(steps, plan.program.slots), math.prod(shape))
        machine.run(Generator(SFC64(0)))
        found = np.zeros((len(plan.outputs), len(moves)))
        for sizes, form in zip(found, plan.outputs, strict=True):
            if form.array:
                rows = form.scale * machine[form.array].reshape(len(moves) + 1, -1)
                changes = rows[1:] - rows[0]
                changes[np.isnan(changes)] = 0  # trials outside the domain are left out
                sizes[:] = np.hypot.reduce(changes, axis=1) / math.sqrt(2 * _SETTINGS)
        return found
