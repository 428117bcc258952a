"""A formula as written. Sums and products are flat, so a long one is not a deep one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from uncbudget.reading.text import Text
from uncbudget.records import frozen


@dataclass(frozen=True, slots=True)
class Span:
    """Offsets into the formula's text."""

    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Number(Span):
    value: float
    written: str
    unit: str | None = None
    is_bracketed: bool = True  # as 5[%] is, and 5% is not


@dataclass(frozen=True, slots=True)
class Symbol(Span):
    name: str


@dataclass(frozen=True, slots=True)
class Sum(Span):
    terms: tuple[tuple[str, Expression], ...]  # each with "+" or "-"


@dataclass(frozen=True, slots=True)
class Product(Span):
    factors: tuple[tuple[str, Expression], ...]  # each with "*" or "/"


@dataclass(frozen=True, slots=True)
class Power(Span):
    base: Expression
    exponent: Expression


@dataclass(frozen=True, slots=True)
class Call(Span):
    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Choice(Span):
    """`if(left < right, then, otherwise)`."""

    left: Expression
    comparison: str
    right: Expression
    then: Expression
    otherwise: Expression


Expression: TypeAlias = Number | Symbol | Sum | Product | Power | Call | Choice


@frozen
class Equation:
    name: Text
    formula: Expression
    text: Text
    # For an equation between numbers: the unit of each name, as written.
    units: dict[str, Text] | None = None
    # Where its left side is more than a name, as that of a function is.
    left: Expression | None = None
    source: str = ""  # of a function


def parts(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Sum(terms=items) | Product(factors=items):
            return tuple(item for _, item in items)
        case Power():
            return expression.base, expression.exponent
        case Call():
            return expression.arguments
        case Choice():
            return expression.left, expression.right, expression.then, expression.otherwise
    return ()


def walk(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    while pending:
        yield (current := pending.pop())
        pending += reversed(parts(current))


def symbols_in(expression: Expression) -> list[Symbol]:
    return [part for part in walk(expression) if isinstance(part, Symbol)]
