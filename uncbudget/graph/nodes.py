"""The expression graph: plain numbers, no units. Nothing here recurses, so depth is no limit.

There are two kinds of leaf. An *error* is zero at the estimates, and is what derivatives are
taken by and what Monte Carlo draws. A *parameter* is a value that changes from point to point.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

import numpy as np

from uncbudget.arrays import Numeric
from uncbudget.errors import Place
from uncbudget.graph.noise import evaluate, noise_of_number, on_boundaries
from uncbudget.graph.operations import ESTIMATE, Operation, named

Operand: TypeAlias = "Node | float"


class Node:
    """A number, a leaf, or an operation on other nodes. Arithmetic on nodes builds new ones."""

    __slots__ = ("arguments", "noise", "operation", "place", "uncertain", "value")

    def __init__(
        self,
        value: Numeric | None,
        uncertain: bool = False,
        operation: Operation | None = None,
        arguments: tuple[Node, ...] = (),
        noise: Numeric | None = None,
    ) -> None:
        self.value = value  # at the estimates; None if it depends on a parameter
        # How far rounding may have moved that value.
        self.noise = noise_of_number(value) if noise is None and value is not None else noise
        self.uncertain = uncertain  # depends on an error
        self.operation = operation
        self.arguments = arguments
        self.place: Place | None = None

    @property
    def constant(self) -> float | None:
        """Its value, if that is exact and the same at every point."""
        return None if self.uncertain or self.value is None else float(self.value)

    def at(self, place: Place) -> Node:
        """Note where in a formula this operation is written."""
        if self.place is None and self.operation:
            self.place = place
        return self

    def __add__(self, other: Operand) -> Node:
        return self if _is_constant(other, 0) else apply("add", self, other)

    def __sub__(self, other: Operand) -> Node:
        return self if _is_constant(other, 0) else apply("subtract", self, other)

    def __mul__(self, other: Operand) -> Node:
        return self if _is_constant(other, 1) else apply("multiply", self, other)

    def __truediv__(self, other: Operand) -> Node:
        return self if _is_constant(other, 1) else apply("divide", self, other)

    def __pow__(self, other: Operand) -> Node:
        if _is_constant(other, 0) and self.value is not None and np.isfinite(self.value):
            return as_node(1.0)
        if _is_constant(other, 1):
            return self
        return apply("square", self) if _is_constant(other, 2) else apply("power", self, other)

    def __neg__(self) -> Node:
        return apply("negative", self)

    def __abs__(self) -> Node:
        return apply("abs", self)

    def __rsub__(self, other: float) -> Node:
        return apply("subtract", other, self)

    def __rtruediv__(self, other: float) -> Node:
        return apply("divide", other, self)

    __radd__ = __add__
    __rmul__ = __mul__


def _is_constant(operand: Operand, number: float) -> bool:
    return (operand.constant if isinstance(operand, Node) else operand) == number


def as_node(operand: Operand) -> Node:
    return operand if isinstance(operand, Node) else Node(np.float64(operand))


def error_leaf() -> Node:
    return Node(np.float64(0), uncertain=True)


def parameter() -> Node:
    return Node(None)


def apply(name: str | Operation, *operands: Operand) -> Node:
    """The node for an operation, evaluated at once unless it depends on a parameter."""
    operation = named(name)
    arguments = tuple(map(as_node, operands))
    values = [argument.value for argument in arguments]
    value = noise = None
    if all(value is not None for value in values):
        value, noise = evaluate(operation, values, [argument.noise for argument in arguments])
    uncertain = operation is not ESTIMATE and any(argument.uncertain for argument in arguments)
    return Node(value, uncertain, operation, arguments, noise)


def estimate_of(node: Node) -> Node:
    """Its value at the estimates, which neither derivatives nor trials move."""
    return apply("estimate", node) if node.uncertain else node


def alias(node: Node) -> Node:
    """The same quantity as a node of its own, so that it has its own sensitivity."""
    return apply("add", node, 0.0)


def if_less(a: Operand, b: Operand, then: Operand = 1.0, otherwise: Operand = 0.0) -> Node:
    """Sides that differ by no more than their noise are equal, so neither is less."""
    a, b, then, otherwise = map(as_node, (a, b, then, otherwise))
    if not (a.uncertain or b.uncertain) and (then.uncertain or otherwise.uncertain):
        # Decided once, at the estimates, so that every trial takes the same branch.
        a, b = as_node(0), apply("if_less", a, b, 1, 0)
    return apply("if_less", a, b, then, otherwise)


def in_order(roots: Iterable[Node], include: Callable[[Node], bool]) -> list[Node]:
    """The included nodes that the roots depend on, each after its arguments."""
    ordered: list[Node] = []
    seen: set[Node] = set()
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        node, finished = pending.pop()
        if finished:
            ordered.append(node)
        elif node not in seen and include(node):
            seen.add(node)
            pending.append((node, True))
            pending += [(argument, False) for argument in reversed(node.arguments)]
    return ordered


def uncertain_nodes(*roots: Node) -> list[Node]:
    return in_order(roots, lambda node: node.uncertain)


def with_zero_for(root: Node, parts: Iterable[Node]) -> Node:
    """The same formula with 0 in place of these nodes; the root itself if it has none of them."""
    rebuilt = dict.fromkeys(parts, as_node(0))
    for node in in_order([root], lambda node: node not in rebuilt):
        if node.operation and any(argument in rebuilt for argument in node.arguments):
            rebuilt[node] = apply(node.operation, *(rebuilt.get(a, a) for a in node.arguments))
    return rebuilt.get(root, root)


class Values:
    """The value of any node at the estimates, for given parameters."""

    def __init__(self, parameters: Mapping[Node, Numeric]) -> None:
        self.known = dict(parameters)
        self._noise: dict[Node, Numeric] = {}

    def with_parameters(self, more: Mapping[Node, Numeric]) -> Values:
        extended = Values({**self.known, **more})
        extended._noise = dict(self._noise)
        return extended

    def __getitem__(self, node: Node) -> Numeric:
        if node.value is not None:
            return node.value
        known = self.known
        if node not in known:
            for step in in_order([node], lambda n: n.value is None and n not in known):
                assert step.operation
                known[step], self._noise[step] = evaluate(step.operation, *self._operands(step))
        return known[node]

    def noise(self, node: Node) -> Numeric:
        """How far binary rounding may have moved the node's value."""
        if node.value is not None:
            return node.noise
        value = self[node]
        if node not in self._noise:
            self._noise[node] = noise_of_number(value)
        return self._noise[node]

    def arguments(self, node: Node) -> tuple[list[Numeric], list[Numeric]]:
        """The values that the node's operation is applied to, and their noises."""
        assert node.operation
        return on_boundaries(node.operation, *self._operands(node))

    def _operands(self, node: Node) -> tuple[list[Numeric], list[Numeric]]:
        return [self[a] for a in node.arguments], [self.noise(a) for a in node.arguments]
