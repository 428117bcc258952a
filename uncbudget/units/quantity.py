"""A graph node with its unit, and what must be remembered to convert it safely."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from uncbudget.errors import Place
from uncbudget.graph.nodes import Node
from uncbudget.units.unit import PLAIN, SCALES, Kind, Unit


class DoubtfulDifference(NamedTuple):
    """A difference of Celsius numbers that might be a reading less its correction."""

    minuend: Node
    subtrahend: Node
    difference: Node
    place: Place


@dataclass(frozen=True, slots=True)
class Quantity:
    node: Node
    unit: Unit = PLAIN
    # The signed count of its °C (or °F, or dBm) terms: 0 is a difference, anything else is a
    # bare number on that scale. NaN is a bare number that no later sum can make a difference.
    scale_count: float = 0.0
    scale_terms: int = 0  # how many such terms went into it
    doubts: tuple[DoubtfulDifference, ...] = ()
    literal: float | None = None  # its value, if it is written with unitless numbers alone
    has_pi: bool = False
    had_units: bool = False
    has_factor: bool = False  # one that may have turned it into another kind, as N into NO3
    rpm_at: Place | None = None  # a product with rpm that no pi has met yet
    imaginary: Node | None = None  # of a complex value, whose real part is `node`

    @property
    def is_bare(self) -> bool:
        return self.scale_count != 0 and self.unit.scale is not None


def measured(node: Node, unit: Unit) -> Quantity:
    """A quantity as a file gives it."""
    had_units = not unit.is_plain
    if unit.kind in (*SCALES, Kind.LEVEL):
        return Quantity(node, unit, scale_count=1.0, scale_terms=1, had_units=had_units)
    return Quantity(node, unit, had_units=had_units)


class Term(NamedTuple):
    """An operand, with how and where it is written."""

    quantity: Quantity
    text: str
    place: Place
    sign: int = 1  # -1 subtracts or divides


def scaled(value: Any, factor: float) -> Any:
    """value·factor; 177450 / 1000 is exact to the last digit where 177450 * 0.001 is not."""
    if factor == 1:
        return value
    inverse = float(f"{1 / factor:.12g}") if factor else 0.0
    return value / inverse if factor < 1 and inverse and 1 / inverse == factor else value * factor
