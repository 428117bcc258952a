"""What formulas can call besides the built-in functions: fitted curves and look-up tables."""

from __future__ import annotations

from abc import ABC, abstractmethod

from uncbudget.errors import error
from uncbudget.graph.nodes import Node
from uncbudget.units.arithmetic import Arithmetic
from uncbudget.units.quantity import Quantity, Term, measured
from uncbudget.units.unit import PLAIN, Unit


class Curve(ABC):
    kind: str  # as messages call it
    name: str
    x_unit: Unit
    y_unit: Unit
    labels_only: bool

    @abstractmethod
    def forward(self, x: Term, arithmetic: Arithmetic) -> Quantity: ...

    @abstractmethod
    def inverse(self, y: Term, arithmetic: Arithmetic) -> Quantity: ...

    def _argument(self, term: Term, axis: str, unit: Unit, arithmetic: Arithmetic) -> Node:
        if self.labels_only:
            return term.quantity.node
        own = term.quantity.unit
        if unit.is_plain and not own.is_plain:
            raise error(
                f"`{term.text}` is in {own.text}, but the {axis} of {self.name} has no unit",
                term.place,
                f"give the {self.kind} `{axis}_unit`, the unit that its {axis} values are in",
            )
        return arithmetic.in_unit(term, unit).node

    def _result(self, node: Node, unit: Unit) -> Quantity:
        return measured(node, PLAIN if self.labels_only else unit)
