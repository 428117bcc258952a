"""The quantity that an amount or a component is about."""

from __future__ import annotations

from collections.abc import Callable

from uncbudget.graph.nodes import Node
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.spec.components import Component
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import Unit


@frozen
class Subject:
    name: str
    unit: Unit
    estimate: Node | None = None
    # The unit is only derived, so a bare figure might be meant in another one.
    unit_in_doubt: Unit | None = None
    is_difference: bool = False
    computed: Quantity | None = None  # of an equation: the estimate with its history
    nominal: Node | None = None  # what a bare percentage is taken of, in place of the estimate
    resolutions: tuple[Component, ...] = ()  # its components that say what one digit is
    # For the reading of an instrument: the `to` of its range, and what one digit is there.
    range: Node | None = None
    digit: Callable[[Text], Node] | None = None
