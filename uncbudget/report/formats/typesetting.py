"""Equations laid out as mathematics. A Notation says how each piece is written."""

from __future__ import annotations

import re
from typing import Protocol

from uncbudget.formula import syntax
from uncbudget.formula.syntax import Equation, Expression

_COMPARISONS = {"<": "<", ">": ">", "<=": "≤", ">=": "≥"}


class Notation(Protocol):
    def row(self, *parts: str) -> str: ...
    def name(self, text: str) -> str: ...
    def number(self, text: str) -> str: ...
    def word(self, text: str) -> str: ...
    def unit(self, text: str) -> str: ...
    def operator(self, sign: str) -> str: ...
    def subscript(self, base: str, below: str) -> str: ...
    def superscript(self, base: str, above: str) -> str: ...
    def fraction(self, top: str, bottom: str) -> str: ...
    def root(self, inner: str) -> str: ...
    def fenced(self, inner: str, left: str = "(", right: str = ")") -> str: ...


class Typesetter:
    def __init__(self, notation: Notation) -> None:
        self.write = notation

    def equation(self, equation: Equation) -> list[str]:
        """Pieces between which a line may break."""
        formula = equation.formula
        if isinstance(formula, syntax.Sum):
            first, *rest = self._terms(formula)
        else:
            first, rest = self.expression(formula), []
        left = self.expression(equation.left) if equation.left else self._symbol(equation.name)
        return [self.write.row(left, self.write.operator("="), first), *rest]

    def expression(self, expression: Expression) -> str:
        write = self.write
        match expression:
            case syntax.Number():
                return self._number(expression)
            case syntax.Symbol(name=name):
                return self._symbol("π" if name == "pi" else name)
            case syntax.Sum():
                return write.row(*self._terms(expression))
            case syntax.Product(factors=factors):
                top = [factor for sign, factor in factors if sign == "*"]
                bottom = [factor for sign, factor in factors if sign == "/"]
                if bottom:
                    return write.fraction(self._product(top), self._product(bottom))
                return self._product(top)
            case syntax.Power(base=base, exponent=exponent):
                return write.superscript(
                    self._grouped(base, not _is_simple_base(base)), self.expression(exponent)
                )
            case syntax.Call(name="sqrt", arguments=(inner,)):
                return write.root(self.expression(inner))
            case syntax.Call(name="abs", arguments=(inner,)):
                return write.fenced(self.expression(inner), "|", "|")
            case syntax.Call(name=name, arguments=arguments):
                return self._call(name, [self.expression(argument) for argument in arguments])
            case syntax.Choice():
                left, right, then, otherwise = map(self.expression, syntax.parts(expression))
                condition = write.row(
                    left, write.operator(_COMPARISONS[expression.comparison]), right
                )
                return self._call("if", [condition, then, otherwise])

    def _grouped(self, expression: Expression, fence: bool) -> str:
        written = self.expression(expression)
        return self.write.fenced(written) if fence else written

    def _terms(self, total: syntax.Sum) -> list[str]:
        pieces = []
        for number, (sign, term) in enumerate(total.terms):
            parts = [self._grouped(term, _is_signed(term))]
            if sign == "-":
                parts.insert(0, self.write.operator("−"))
            elif number > 0:
                parts.insert(0, self.write.operator("+"))
            pieces.append(self.write.row(*parts))
        return pieces

    def _product(self, factors: list[Expression]) -> str:
        shown = [
            self._grouped(factor, len(factors) > 1 and _is_signed(factor)) for factor in factors
        ]
        return self._joined(shown, "·")

    def _joined(self, parts: list[str], sign: str) -> str:
        pieces = parts[:1]
        for part in parts[1:]:
            pieces += [self.write.operator(sign), part]
        return self.write.row(*pieces)

    def _call(self, name: str, arguments: list[str]) -> str:
        return self.write.row(
            self.write.word(name), self.write.fenced(self._joined(arguments, ","))
        )

    def _symbol(self, name: str) -> str:
        """What follows an underscore, or else the closing digits, is a subscript."""
        base, _, below = name.partition("_")
        if not (base and below) and (numbered := re.fullmatch(r"([^\d.]+)(\d+)", name)):
            base, below = numbered.groups()
        if not (base and below):
            return self.write.name(name)
        return self.write.subscript(self.write.name(base), self.write.word(below))

    def _number(self, number: syntax.Number) -> str:
        write = self.write
        digits, _, exponent = number.written.lower().replace("-", "−").partition("e")
        parts = [write.number(digits)]
        if exponent:
            parts += [
                write.operator("×"),
                write.superscript(write.number("10"), write.number(exponent.lstrip("+"))),
            ]
        if number.unit:
            parts.append(write.unit(number.unit))
        return write.row(*parts)


def _is_simple_base(base: Expression) -> bool:
    """Whether it can be raised to a power without brackets."""
    if isinstance(base, syntax.Number):
        return base.unit is None and re.fullmatch("[0-9.]+", base.written) is not None
    return isinstance(base, syntax.Symbol | syntax.Call)


def _is_signed(expression: Expression) -> bool:
    return isinstance(expression, syntax.Sum) or (
        isinstance(expression, syntax.Number) and expression.written[0] == "-"
    )
