"""A formula as its author would multiply it out: numbers, and quantities in their written units.

The graph has converted every unit and so has forgotten them. Here F·1000/S is still
kN · 1000 / mm², which is what shows that the 1000 converts a second time.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from uncbudget.formula import syntax
from uncbudget.graph.nodes import Node
from uncbudget.reading.numbers import leading_number
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import Powers, Unit

# Past these, a formula is no longer one that anybody converts by hand.
_MOST_FORMS, _MOST_ITEMS = 8, 24
_MOST_SLACK = 0.005


class Where(NamedTuple):
    """A piece of a formula."""

    formula: Text
    span: syntax.Span

    @property
    def text(self) -> Text:
        return self.formula.part(self.span.start, min(self.span.end, self.span.start + 60))


@dataclass(frozen=True, eq=False)
class Factor:
    """A number without a unit."""

    number: float
    slack: float  # how far, relatively, its digits may be from what they stand for
    where: Where
    power: float = 1.0
    is_term: bool = False  # it stands for a sum, as 100 does for 100 − M

    @property
    def logarithm(self) -> float:
        return self.power * math.log(abs(self.number))

    @property
    def is_a_dilution(self) -> bool:
        """Whether it is as round as one, such as 40, 125 or 62.5."""
        digits = int(f"{abs(self.number):.12e}".partition("e")[0].replace(".", "").rstrip("0"))
        return digits < 100 or 10**12 % digits == 0


@dataclass(frozen=True, eq=False)
class Multiplicand:
    """A quantity, or a number with a unit."""

    unit: Unit
    where: Where
    name: str | None = None  # of an input
    node: Node | None = None
    is_computed: bool = False  # its unit is one that we derived
    power: float = 1.0
    spread: Node | None = None  # of an input without a unit: roughly its uncertainty
    start: Node | None = None  # of an unknown: it shows how its author thinks of it


@frozen
class WrittenProduct:
    """One product."""

    parts: tuple[Multiplicand, ...] = ()
    factors: tuple[Factor, ...] = ()

    @property
    def powers(self) -> Powers:
        return tuple((atom, n * part.power) for part in self.parts for atom, n in part.unit.powers)

    def raised(self, power: float) -> WrittenProduct:
        if power == 1:
            return self
        return WrittenProduct(
            tuple(replace(part, power=part.power * power) for part in self.parts),
            tuple(replace(factor, power=factor.power * power) for factor in self.factors),
        )


# A sum has one form for each term. None at all means that nothing is known.
Forms: TypeAlias = tuple[WrittenProduct, ...]


class Operand(NamedTuple):
    """A term of a sum, a side of a comparison, or an argument."""

    where: Where
    quantity: Quantity
    forms: Forms
    sign: int = 1


def of_number(value: float, where: Where) -> Forms:
    if value == 0 or not math.isfinite(value):
        return (WrittenProduct(),)
    slack = 0.0
    if isinstance(where.span, syntax.Number) and (
        found := leading_number(where.span.written, None)
    ):
        last_digit = Decimal(1).scaleb(int(found[0].as_tuple().exponent))
        slack = min(_MOST_SLACK, float(last_digit) / abs(value))
    return (WrittenProduct(factors=(Factor(value, slack, where),)),)


def multiplied(operands: Iterable[Operand]) -> Forms:
    forms: Forms = (WrittenProduct(),)
    for operand in operands:
        others = [form.raised(operand.sign) for form in operand.forms]
        products = (
            WrittenProduct(a.parts + b.parts, a.factors + b.factors) for a in forms for b in others
        )
        forms = tuple(islice(products, _MOST_FORMS))
        if any(len(form.parts) + len(form.factors) > _MOST_ITEMS for form in forms):
            return ()
    return forms


def either(operands: Iterable[Operand]) -> Forms:
    """The forms of a sum or a choice, without those that repeat another's units and numbers.

    Where there is room a repeat stays, if its numbers stand elsewhere and so need a warning too.
    """
    found: dict[object, WrittenProduct] = {}
    elsewhere: dict[object, WrittenProduct] = {}
    for operand in operands:
        for form in operand.forms:
            units = tuple((part.unit, part.power) for part in form.parts)
            first = found.setdefault((units, tuple(f.logarithm for f in form.factors)), form)
            if form.parts and first.factors != form.factors:
                elsewhere.setdefault(form.factors, form)
    return tuple(islice(chain(found.values(), elsewhere.values()), _MOST_FORMS))
