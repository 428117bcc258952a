"""Unknowns x of equations F(x, θ) = 0, as operations on the quantities θ (JCGM 102 6.3).

One operation searches for the solution at the estimates. A second follows that solution to wherever
the errors take θ, and has the derivatives of the implicit function theorem: ∂x/∂θ = −J⁻¹·∂F/∂θ,
with J = ∂F/∂x.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from uncbudget.arrays import Array, Indices, Numeric
from uncbudget.graph.nodes import Node, Values, apply, as_node, estimate_of
from uncbudget.graph.operations import Algebra, Operation, compute
from uncbudget.graph.template import Template, cut_out, slopes
from uncbudget.stats import newton

_COLUMNS_AT_ONCE = 8192  # few enough to stay in the cache of the processor


class Unknown(NamedTuple):
    place: Node  # its placeholder in the equations
    start: Node | None
    low: Node
    high: Node

    @property
    def first_guess(self) -> Node:
        return self.start or (self.low + self.high) / 2.0


class Solution(NamedTuple):
    values: list[Node]
    # Each is 1 where it applies, at the estimates.
    has_none: Node
    has_several: Node  # within the bounds, where there is no `start` to choose by


def solved(residuals: Sequence[Node], unknowns: Sequence[Unknown], fault: str) -> Solution:
    """`fault` says what is wrong in a trial that has no solution."""
    system = _System(residuals, unknowns, fault)
    estimates = [estimate_of(node) for node in system.quantities]
    lows, highs = [each.low for each in unknowns], [each.high for each in unknowns]
    starts = [each.first_guess for each in unknowns]
    *found, count = (apply(op, *starts, *lows, *highs, *estimates) for op in system.searching)
    arguments = *found, *lows, *highs, *estimates, *system.quantities
    is_sound = 1.0 - apply("not_finite", sum(estimates, as_node(0)))
    return Solution(
        [apply(operation, *arguments) for operation in system.following],
        is_sound * apply("not_finite", found[0]),
        apply("if_less", 1, count, 1, 0),
    )


class _Remembered:
    """Works on columns, and keeps its last result, of which each operation takes one row."""

    def __init__(self, work: Callable[[list[Numeric], int], Array]) -> None:
        self._work, self._last = work, threading.local()

    def row(self, index: int, *arguments: Numeric) -> Numeric:
        known = getattr(self._last, "arguments", None)
        if known is None or not all(map(partial(np.array_equal, equal_nan=True), known, arguments)):
            # Copies, since Monte Carlo fills the same arrays again.
            self._last.arguments, self._last.rows = (
                list(map(np.array, arguments)),
                self.rows(arguments),
            )
        return self._last.rows[index][()]

    def rows(self, arguments: Sequence[Numeric]) -> Array:
        shape = np.broadcast_shapes(*map(np.shape, arguments))
        flat = [np.broadcast_to(a, shape).ravel() if np.ndim(a) else a for a in arguments]
        count, parts = int(np.prod(shape)), []
        with np.errstate(all="ignore"):
            for start in range(0, count, _COLUMNS_AT_ONCE):
                stop = min(count, start + _COLUMNS_AT_ONCE)
                parts.append(self._work(_of(flat, slice(start, stop)), stop - start))
        return np.concatenate(parts, axis=1).reshape(-1, *shape)


def _of(quantities: Sequence[Numeric], columns: Indices | slice) -> list[Numeric]:
    return [each[columns] if np.ndim(each) else each for each in quantities]


def _stacked(rows: Sequence[Numeric], count: int) -> Array:
    stack = np.empty((len(rows), count))
    for index, row in enumerate(rows):
        stack[index] = row
    return stack


class _System:
    def __init__(self, residuals: Sequence[Node], unknowns: Sequence[Unknown], fault: str) -> None:
        self.size = size = len(unknowns)
        self._has_start = unknowns[0].start is not None
        places = [each.place for each in unknowns]
        roots, feeding = cut_out(residuals, places)
        self.quantities, jacobian = list(feeding), slopes(roots, places)
        every = [*places, *feeding.values()]
        self._residuals = Template(roots, every)
        self._with_jacobian = Template([*roots, *jacobian], every)
        self._slopes = Template([*jacobian, *slopes(roots, list(feeding.values()))], every)
        search, follow = _Remembered(self._search), _Remembered(self._follow)
        self._sensitivities = _Remembered(self._numeric_sensitivities)
        self._inverse = _Remembered(self._inverse_entries)
        self._symbolic: dict[tuple[Node, ...], list[list[Node]]] = {}
        # The solutions, their tolerances, and how many there are within the bounds.
        self.searching = [
            Operation("search", partial(search.row, row), fault=fault)
            for row in range(2 * size + 1)
        ]
        self.following = [
            Operation("unknown", partial(follow.row, row), partial(self._partial, row), fault)
            for row in range(size)
        ]

    def _both(self, x: Array, quantities: Sequence[Numeric]) -> tuple[Array, Array]:
        found = _stacked(self._with_jacobian.at([*x, *quantities]), x.shape[1])
        return found[: self.size], found[self.size :].reshape(self.size, self.size, -1)

    def _search(self, arguments: list[Numeric], count: int) -> Array:
        start, low, high = np.split(_stacked(arguments[: 3 * self.size], count), 3)
        quantities = arguments[3 * self.size :]

        def residuals(x: Array, columns: Indices) -> Array:
            return _stacked(self._residuals.at([*x, *_of(quantities, columns)]), len(columns))

        def measured(x: Array, columns: Indices) -> tuple[Array, Array, Array]:
            own = _of(quantities, columns)
            values = Values(dict(zip(self._residuals.places, [*x, *own], strict=True)))
            noise = _stacked(list(map(values.noise, self._residuals.roots)), len(columns))
            return *self._both(x, own), noise

        def between(left: Array, right: Array) -> tuple[Array, Array]:
            middle = (left + right) / 2
            margin = right - left + 1e-9 * np.abs(middle)  # a root may lie on an end
            return newton.search(measured, residuals, middle, left - margin, right + margin)

        found, tolerance = np.full((2, *start.shape), np.nan)
        roots = np.zeros(count)
        if self._has_start or self.size > 1:
            found, tolerance = newton.search(measured, residuals, start, low, high)
        if self.size == 1 and (is_open := np.isnan(found[0]) & np.isfinite(high - low)[0]).any():
            roots, left, right = newton.scan(residuals, newton.across(low, high))
            roots = np.where(is_open, roots, 0)
            found, tolerance = np.where(roots == 1, between(left, right), (found, tolerance))
        if self.size == 1 and self._has_start:  # Newton's steps may have leapt over a nearer root
            passed, left, right = newton.scan(residuals, newton.outwards(found, start))
            if passed.any():
                nearer = between(np.where(passed, left, np.nan), right)
                found, tolerance = np.where(np.isnan(nearer[0]), (found, tolerance), nearer)
        least = 1e-15 * np.where((found == 0) & (start == 0), 1, np.abs(found) + np.abs(start))
        return np.vstack([found, np.maximum(tolerance, least), roots])

    def _follow(self, arguments: list[Numeric], count: int) -> Array:
        size, fixed = self.size, arguments[: 4 * self.size + len(self.quantities)]
        solution, tolerance, low, high = np.split(_stacked(fixed[: 4 * size], count), 4)
        estimates, trials = fixed[4 * size :], arguments[len(fixed) :]
        # In Monte Carlo the estimates are single numbers, and one column serves all trials.
        at_estimates = solution if any(map(np.ndim, fixed)) else solution[:, :1]
        sign = np.sign(newton.inverted(self._both(at_estimates, estimates)[1])[1]) * np.ones(count)

        def system(x: Array, columns: Indices, way: Array | None) -> tuple[Array, Array]:
            there = trials if len(columns) == count else _of(trials, columns)
            if way is not None:
                pairs = zip(_of(estimates, columns), there, strict=True)
                there = [(1 - way) * estimate + way * trial for estimate, trial in pairs]
            return self._both(x, there)

        found = newton.follow(system, solution, sign, tolerance)
        is_within = ((found >= low - tolerance) & (found <= high + tolerance)).all(axis=0)
        return np.where(is_within, found, np.nan)

    def _partial(self, row: int, call: Algebra, index: int, result: Any, *arguments: Any) -> Any:
        first = len(arguments) - len(self.quantities)
        if index < first:  # where the search started does not move the solution
            return 0.0
        x = [result] if self.size == 1 else [call(each, *arguments) for each in self.following]
        if call is compute:
            position = row * len(self.quantities) + index - first
            return self._sensitivities.row(position, *x, *arguments[first:])
        if arguments not in self._symbolic:
            self._symbolic[arguments] = self._symbolic_sensitivities([*x, *arguments[first:]])
        return self._symbolic[arguments][index - first][row]

    def _numeric_sensitivities(self, values: list[Numeric], count: int) -> Array:
        size, found = self.size, _stacked(self._slopes.at(values), count)
        inverse, _ = newton.inverted(found[: size**2].reshape(size, size, count))
        by_quantity = found[size**2 :].reshape(size, -1, count)
        return np.asarray(-np.einsum("ijk,jlk->ilk", inverse, by_quantity).reshape(-1, count))

    def _inverse_entries(self, jacobian: list[Numeric], count: int) -> Array:
        matrices = _stacked(jacobian, count).reshape(self.size, self.size, count)
        return newton.inverted(matrices)[0].reshape(-1, count)

    def _symbolic_sensitivities(self, values: list[Node]) -> list[list[Node]]:
        """∂x/∂θ as nodes, for each θ, so that higher derivatives can be taken.

        With P the inverse of J at the estimates, s ← s − P·(J·s + ∂F/∂θ) is exact in value after
        one round from zero, and to one more order with each further round.
        """
        size, count = self.size, len(self.quantities)
        found = list(map(as_node, self._slopes.at(values, apply)))
        jacobian, by_quantity = found[: size**2], found[size**2 :]
        fixed = [estimate_of(entry) for entry in jacobian]
        inverse = [
            apply(Operation("inverse", partial(self._inverse.row, n)), *fixed)
            for n in range(size**2)
        ]

        def times(matrix: list[Node], vector: list[Node]) -> list[Node]:
            rows = (matrix[n * size : (n + 1) * size] for n in range(size))
            return [sum(map(Node.__mul__, row, vector), as_node(0)) for row in rows]

        sensitivities = []
        for forcing in (by_quantity[n::count] for n in range(count)):
            s = [-each for each in times(inverse, forcing)]
            for _ in range(2):
                misfit = list(map(Node.__add__, times(jacobian, s), forcing))
                s = list(map(Node.__sub__, s, times(inverse, misfit)))
            sensitivities.append(s)
        return sensitivities
