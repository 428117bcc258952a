"""Newton's method on many systems of equations at once.

`x` has a row for each unknown and a column for each system. The Jacobian J has the axes equation,
unknown and system. `columns` says which systems are meant. NaN marks one without a solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from uncbudget.arrays import EPSILON, Array, Indices, Mask

_MOST_STEPS, _MOST_HALVINGS = 200, 50
_MOST_CORRECTIONS, _MOST_LEGS = 8, 150
_SCANNED, _BISECTIONS = 129, 10

Residuals: TypeAlias = Callable[[Array, Indices], Array]
# The residuals, their Jacobian, and how far rounding may have moved each residual.
Measured: TypeAlias = Callable[[Array, Indices], tuple[Array, Array, Array]]
# The residuals and their Jacobian, at a fraction of the way from the estimates to the trial.
OnTheWay: TypeAlias = Callable[[Array, Indices, Array | None], tuple[Array, Array]]


def inverted(jacobian: Array) -> tuple[Array, Array]:
    """The inverses and the determinants."""
    if len(jacobian) == 1:
        return 1 / jacobian, jacobian[0, 0]
    stack = np.moveaxis(jacobian, -1, 0)
    determinant = np.linalg.det(stack)
    is_regular = (np.isfinite(determinant) & (determinant != 0))[:, None, None]
    inverse = np.linalg.inv(np.where(is_regular, stack, np.eye(len(jacobian))))
    return np.moveaxis(np.where(is_regular, inverse, np.nan), 0, -1), determinant


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray(np.einsum("ijk,jk->ik", matrices, vectors))


def search(
    measured: Measured, residuals: Residuals, start: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    """Solutions from a first guess, and how far rounding leaves each of them open.

    A step is halved until it stays within the bounds and makes the next one shorter (Deuflhard,
    Newton Methods for Nonlinear Problems, 3.3). That test does not depend on the equations' units.
    """
    x, columns = start.copy(), np.arange(start.shape[1])
    found, tolerance = np.full((2, *start.shape), np.nan)
    for _ in range(_MOST_STEPS):
        here = x[:, columns]
        residual, jacobian, noise = measured(here, columns)
        inverse, _ = inverted(jacobian)
        step = -_times(inverse, residual)
        slack = 16 * (noise + EPSILON * _times(np.abs(jacobian), np.abs(here)))
        is_done = (np.abs(residual) <= slack).all(axis=0) & np.isfinite(step).all(axis=0)
        found[:, columns[is_done]] = (here + step)[:, is_done]
        tolerance[:, columns[is_done]] = 16 * _times(np.abs(inverse), slack)[:, is_done]
        scale = np.abs(here) + np.abs(step) + np.finfo(float).tiny
        length = np.linalg.norm(step / scale, axis=0)
        pending, moved = np.flatnonzero(~is_done & np.isfinite(length)), []
        for halving in range(_MOST_HALVINGS):
            if not len(pending):
                break
            part, own = 0.5**halving, columns[pending]
            tried = here[:, pending] + part * step[:, pending]
            next_step = _times(inverse[..., pending], residuals(tried, own)) / scale[:, pending]
            is_better = np.linalg.norm(next_step, axis=0) <= (1 - part / 4) * length[pending]
            is_better &= _within(tried, low[:, own], high[:, own])
            x[:, own[is_better]] = tried[:, is_better]
            moved.append(own[is_better])
            pending = pending[~is_better]
        columns = np.concatenate(moved) if moved else pending[:0]
        if not len(columns):
            break
    return np.clip(found, low, high), tolerance


def _within(x: Array, low: Array, high: Array) -> Mask:
    return np.asarray(((x >= low) & (x <= high)).all(axis=0))


def across(low: Array, high: Array) -> Iterator[Array]:
    """A grid between two bounds, in equal ratios if they are decades apart."""
    is_wide = (low > 0) & (high > 1000 * low)
    for part in np.linspace(0, 1, _SCANNED):
        yield np.where(is_wide, low * (high / low) ** part, low + part * (high - low))


def outwards(root: Array, start: Array) -> Iterator[Array]:
    """A grid from just beside a root back to the first guess, finest beside the root."""
    for part in np.geomspace(1e-6, 1, _SCANNED // 3):
        yield root + part * (start - root)


def scan(residuals: Residuals, grid: Iterator[Array]) -> tuple[Array, Array, Array]:
    """For one unknown: how many roots the grid passes, and a short stretch around the last."""
    before = next(grid)
    columns = np.arange(before.shape[1])
    sign = np.sign(residuals(before, columns))
    # A zero on the grid belongs to the stretch that ends there, unless it is the first.
    count, ends = np.where(sign[0] == 0, 1.0, 0.0), np.vstack([before, before])
    for x in grid:
        here = np.sign(residuals(x, columns))
        if len(crossing := np.flatnonzero((sign * here < 0) | (here == 0))):
            stretch = np.vstack([before, x])[:, crossing]
            is_root, stretch = _narrowed(residuals, stretch, crossing)
            count[crossing[is_root]] += 1
            ends[:, crossing[is_root]] = stretch[:, is_root]
        before, sign = x, here
    return count, ends.min(axis=0, keepdims=True), ends.max(axis=0, keepdims=True)


def _narrowed(residuals: Residuals, ends: Array, columns: Indices) -> tuple[Mask, Array]:
    """By bisection. Towards a root the residual shrinks, and towards a pole it grows."""
    found = np.vstack([residuals(end[None], columns) for end in ends])
    at_first = np.abs(found).max(axis=0)
    for _ in range(_BISECTIONS):
        middle = ends.mean(axis=0, keepdims=True)
        here = residuals(middle, columns)
        is_like_the_first = np.sign(here) == np.sign(found[:1])
        replaced = np.vstack([is_like_the_first, ~is_like_the_first])
        ends, found = np.where(replaced, middle, ends), np.where(replaced, here, found)
    return np.asarray(np.abs(found).max(axis=0) <= at_first), ends


def follow(system: OnTheWay, solution: Array, sign: Array, tolerance: Array) -> Array:
    """Each trial's solution, on the same branch as the `solution` at the estimates.

    `sign` is that of the Jacobian's determinant there. A trial that Newton's method does not reach
    safely in one leg is approached in shorter ones, along the straight way from the estimates.
    """
    found = _corrected(system, solution, np.arange(solution.shape[1]), None, sign, tolerance)
    columns = np.flatnonzero(np.isnan(found[0]))
    x, reached, leg = solution[:, columns], np.zeros(len(columns)), np.full(len(columns), 0.25)
    for _ in range(_MOST_LEGS):
        if not len(columns):
            break
        goal = np.minimum(1, reached + leg)
        tried = _corrected(system, x, columns, goal, sign[columns], tolerance[:, columns])
        is_safe = ~np.isnan(tried[0])
        x, reached = np.where(is_safe, tried, x), np.where(is_safe, goal, reached)
        leg = np.where(is_safe, 2 * leg, leg / 4)
        found[:, columns[reached == 1]] = x[:, reached == 1]
        goes_on = (reached < 1) & (leg > 1e-5 * reached)
        columns, x, reached, leg = columns[goes_on], x[:, goes_on], reached[goes_on], leg[goes_on]
    return found


def _corrected(
    system: OnTheWay, x: Array, columns: Indices, way: Array | None, sign: Array, tolerance: Array
) -> Array:
    """Newton's steps, for as long as they cannot be leading to another root.

    That is while each is at most half of the last, and the Jacobian's determinant keeps its sign
    and changes by less than a factor of 2. Convergence is then quadratic, so after a step of 10⁻⁴
    of the first, about 10⁻⁸ of it is left.
    """
    found, open_ = np.full(x.shape, np.nan), np.arange(len(columns))
    last_length = last_determinant = enough = np.empty(0)
    for number in range(_MOST_CORRECTIONS):
        residual, jacobian = system(x, columns[open_], None if way is None else way[open_])
        inverse, determinant = inverted(jacobian)
        step = _times(inverse, residual)
        x, length = x - step, np.abs(step / tolerance).max(axis=0)
        if number == 0:
            is_safe, enough = determinant * sign > 0, np.maximum(1, 1e-4 * length)
        else:
            is_safe = np.abs(np.log2(determinant / last_determinant)) < 1
            is_safe &= length <= np.maximum(1, last_length / 2)
        is_done = is_safe & (length <= enough) & np.isfinite(length)
        found[:, open_[is_done]] = x[:, is_done]
        on = is_safe & ~is_done & np.isfinite(length)
        last_length, last_determinant = length, determinant
        if not on.any():
            break
        if not on.all():
            open_, x, tolerance, enough = open_[on], x[:, on], tolerance[:, on], enough[on]
            last_length, last_determinant = length[on], determinant[on]
    return found
