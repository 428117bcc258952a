"""Exact derivatives of the graph, and where a value or a derivative stops being finite."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from uncbudget.arrays import EPSILON, Numeric
from uncbudget.formula.graph import Node, Values, apply, if_less, uncertain_nodes
from uncbudget.formula.operations import IF_LESS, compute, is_less, is_tie


def gradient(
    root: Node, values: Values, order: list[Node] | None = None, check_ties: bool = True
) -> dict[Node, Numeric]:
    """∂root/∂node for every uncertain node, in one backward pass. NaN where none exists."""
    slopes: dict[Node, Numeric] = {root: np.float64(1)}
    # Where each node counts. A branch of `if` that is not taken may be NaN without harm.
    live: dict[Node, Numeric] = {root: True}
    for node in reversed(uncertain_nodes(root) if order is None else order):
        if node.operation is None:
            continue
        slope, counts = slopes[node], live[node]
        arguments = [values[argument] for argument in node.arguments]
        if node.operation is IF_LESS:
            steps = _through_choice(node, values, slope, counts, check_ties)
        else:
            partial, result = node.operation.partial, values[node]
            steps = [
                (argument, slope * partial(compute, index, result, *arguments), counts)
                for index, argument in enumerate(node.arguments)
                if argument.uncertain and partial
            ]
        for argument, step, where in steps:
            if where is not True:
                step = np.where(where, step, 0.0)[()]
            if argument in slopes:
                slopes[argument] = _sum_without_noise(slopes[argument], step)
                live[argument] = True if where is True else live[argument] | where
            else:
                slopes[argument], live[argument] = step, where
    return slopes


def _sum_without_noise(a: Numeric, b: Numeric) -> Numeric:
    """Paths that cancel, as in x/x, give exactly zero and not a last-digit remainder."""
    total = a + b
    return total * (abs(total) > 8 * EPSILON * abs(a))


def _through_choice(
    node: Node, values: Values, slope: Numeric, counts: Numeric, check_ties: bool
) -> list[tuple[Node, Numeric, Numeric]]:
    a, b, then, otherwise = node.arguments
    taken = is_less(values[a], values[b])
    edge = np.where(_is_corner(node, values), np.nan, 0.0)[()] if check_ties else np.float64(0)
    steps = [(a, edge, counts), (b, edge, counts)]
    steps += [(then, slope, counts & taken), (otherwise, slope, counts & ~taken)]
    return [step for step in steps if step[0].uncertain]


def _is_corner(node: Node, values: Values) -> Numeric:
    """Whether a choice sits on its boundary with branches that do not join smoothly."""
    a, b, then, otherwise = node.arguments
    tied = is_tie(values[a], values[b])
    if not (a.uncertain or b.uncertain) or not np.any(tied):
        return False
    left, right = (gradient(branch, values, check_ties=False) for branch in (then, otherwise))
    smooth = np.isclose(values[then], values[otherwise], rtol=1e-12, atol=0)
    for leaf in left.keys() | right.keys():
        if leaf.operation is None and leaf.uncertain:
            smooth = smooth & np.isclose(left.get(leaf, 0), right.get(leaf, 0), rtol=1e-9, atol=0)
    return tied & ~smooth


def along(root: Node, direction: Mapping[Node, Node]) -> Node | None:
    """The graph of root's derivative along a direction given at the errors; None if it is zero."""
    rates: dict[Node, Node] = dict(direction)
    for node in uncertain_nodes(root):
        moving = [
            (i, rates[argument]) for i, argument in enumerate(node.arguments) if argument in rates
        ]
        if node.operation is IF_LESS:
            a, b, then, otherwise = node.arguments
            if then in rates or otherwise in rates:
                rates[node] = if_less(a, b, rates.get(then, 0.0), rates.get(otherwise, 0.0))
        elif moving and node.operation and (partial := node.operation.partial):
            terms = [rate * partial(apply, i, node, *node.arguments) for i, rate in moving]
            rates[node] = sum(terms[1:], terms[0])
    return rates.get(root)


def first_not_finite(root: Node, values: Values) -> Node:
    """The operation whose own result is not finite, for values at a single point."""
    node = root
    while True:
        arguments = node.arguments
        if node.operation is IF_LESS:
            a, b, then, otherwise = arguments
            arguments = (a, b, then if is_less(values[a], values[b]) else otherwise)
        faulty = [argument for argument in arguments if not np.isfinite(values[argument])]
        if not faulty:
            return node
        node = faulty[0]


def first_without_derivative(root: Node, values: Values) -> Node:
    """The operation at which the derivative is lost, for values at a single point."""
    slopes = gradient(root, values)
    for node in reversed(uncertain_nodes(root)):
        if any(not np.isfinite(slopes.get(argument, 0)) for argument in node.arguments):
            if node.operation is IF_LESS and np.any(_is_corner(node, values)):
                return node
            if node.operation and (partial := node.operation.partial):
                arguments = [values[argument] for argument in node.arguments]
                for index, argument in enumerate(node.arguments):
                    slope = partial(compute, index, values[node], *arguments)
                    if argument.uncertain and not np.isfinite(slope):
                        return node
    return root
