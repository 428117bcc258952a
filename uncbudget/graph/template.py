"""A piece of the graph with open places, which can be worked out again and again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from uncbudget.graph.derivatives import along
from uncbudget.graph.nodes import Node, apply, as_node, in_order
from uncbudget.graph.operations import Algebra, compute


def placeholder() -> Node:
    """It has no value, so nothing is worked out in advance; and derivatives can be taken by it."""
    return Node(None, uncertain=True)


def slopes(roots: Sequence[Node], leaves: Sequence[Node]) -> list[Node]:
    """∂root/∂leaf, root by root."""
    return [along(root, {leaf: as_node(1)}) or as_node(0) for root in roots for leaf in leaves]


class Template:
    def __init__(self, roots: Sequence[Node], places: Sequence[Node]) -> None:
        self.roots, self.places = roots, places
        self._steps = in_order(roots, lambda node: node.value is None and bool(node.operation))

    def at(self, values: Sequence[Any], call: Algebra = compute) -> list[Any]:
        """With numbers or arrays in the open places, or with nodes if `call` is `apply`."""
        known = dict(zip(self.places, values, strict=True))
        for node in self._steps:
            known[node] = call(node.operation, *[known.get(a, a.value) for a in node.arguments])
        return [known.get(root, root.value) for root in self.roots]


def cut_out(roots: Sequence[Node], unknowns: Sequence[Node]) -> tuple[list[Node], dict[Node, Node]]:
    """The part of the roots that depends on the unknowns, with a placeholder for each node that
    feeds it. Returns the new roots, and those nodes with their placeholders.
    """
    rebuilt = {unknown: unknown for unknown in unknowns}
    feeding: dict[Node, Node] = {}

    def stand_in(node: Node) -> Node:
        if node in rebuilt or node.constant is not None:
            return rebuilt.get(node, node)
        return feeding.setdefault(node, placeholder())

    for node in in_order(roots, lambda node: node.value is None):
        if node.operation and any(argument in rebuilt for argument in node.arguments):
            rebuilt[node] = apply(node.operation, *map(stand_in, node.arguments))
    return list(map(stand_in, roots)), feeding
