"""Complex arithmetic, as real operations on the real and the imaginary part (JCGM 102 6.4)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from uncbudget.errors import BudgetError, Place, error
from uncbudget.graph.nodes import Node, apply, as_node
from uncbudget.units.arithmetic import Arithmetic, derived
from uncbudget.units.quantity import Quantity, Term
from uncbudget.units.unit import LOGARITHMIC, PLAIN, SCALES, Unit, factor_between, multiplied

_ZERO = as_node(0)
_MOST_MULTIPLICATIONS = 32


class _Parts(NamedTuple):
    re: Node
    im: Node

    def times(self, other: _Parts) -> _Parts:
        return _Parts(
            _product(self.re, other.re) - _product(self.im, other.im),
            _product(self.re, other.im) + _product(self.im, other.re),
        )

    def over(self, other: _Parts, place: Place) -> _Parts:
        """z/w = z·w̄/|w|²"""
        top, bottom = self, other.re
        if other.im.constant != 0:
            top, bottom = self.times(_Parts(other.re, -other.im)), other.re**2 + other.im**2
        return _Parts((top.re / bottom).at(place), (top.im / bottom).at(place))

    def scaled(self, factor: float) -> _Parts:
        return _Parts(self.re * factor, self.im * factor)

    def size_and_angle(self, place: Place) -> tuple[Node, Node]:
        return apply("hypot", *self).at(place), apply("atan2", self.im, self.re).at(place)


def _product(a: Node, b: Node) -> Node:
    return _ZERO if 0 in (a.constant, b.constant) else a * b


def _polar(size: Node, angle: Node) -> _Parts:
    return _Parts(size * apply("cos", angle), size * apply("sin", angle))


def _parts(term: Term) -> _Parts:
    unit = term.quantity.unit
    if unit.kind in (*SCALES, *LOGARITHMIC):
        hint = "use a linear quantity: 10^(x / 20[dB]) for decibels, or kelvin(t)"
        message = f"`{term.text}` is in {unit.text}, which cannot be part of a complex value"
        raise error(message, term.place, hint)
    return _Parts(term.quantity.node, term.quantity.imaginary or _ZERO)


def _quantity(parts: _Parts, unit: Unit, terms: Sequence[Term]) -> Quantity:
    real = derived(parts.re, unit, [term.quantity for term in terms])
    return replace(real, imaginary=parts.im, literal=None, has_factor=True)


def needs_a_real(what: str, place: Place) -> BudgetError:
    hint = "take re, im, abs or arg of it"
    return error(f"{what} is complex, and a real value is needed here", place, hint)


def require_real(terms: Sequence[Term]) -> None:
    for term in terms:
        if term.quantity.imaginary:
            raise needs_a_real(f"`{term.text}`", term.place)


class ComplexArithmetic:
    """Units follow the rules for real values."""

    def __init__(self, real: Arithmetic, angle: Unit) -> None:
        self.real, self.angle = real, angle

    def aligned(self, terms: Sequence[Term]) -> tuple[Unit, list[Node], list[Node]]:
        """In one unit: the real parts, and the imaginary ones."""
        ims = [t._replace(quantity=replace(t.quantity, node=_parts(t).im)) for t in terms]
        unit, res = self.real.aligned(terms)
        return unit, res, self.real.aligned(ims)[1]

    def sum(self, terms: Sequence[Term]) -> Quantity:
        unit, res, ims = self.aligned(terms)
        re, im = _ZERO, _ZERO
        for term, x, y in zip(terms, res, ims, strict=True):
            re, im = (re + x, im + y) if term.sign > 0 else (re - x, im - y)
        return _quantity(_Parts(re, im), unit, terms)

    def product(self, terms: Sequence[Term]) -> Quantity:
        result, unit = _parts(terms[0]), terms[0].quantity.unit
        for term in terms[1:]:
            other = _parts(term)
            result = result.times(other) if term.sign > 0 else result.over(other, term.place)
            unit, factor = multiplied(unit, term.quantity.unit, term.sign)
            result = result.scaled(factor)
        return _quantity(result, unit, terms)

    def power(self, base: Term, exponent: Term, place: Place) -> Quantity:
        """The principal value."""
        fixed = (
            None
            if exponent.quantity.imaginary
            else self.real.number(exponent, "an exponent").constant
        )
        if fixed is not None:
            return self._raised(base, fixed, place)
        logarithm = self._ln(self._number(base, "a base"), place)
        power = logarithm.times(self._number(exponent, "an exponent"))
        return _quantity(_polar(apply("exp", power.re), power.im), PLAIN, [base, exponent])

    def _raised(self, base: Term, exponent: float, place: Place) -> Quantity:
        if base.quantity.unit.dimensions:
            z, unit = _parts(base), self.real.raised(base, exponent, _ZERO).unit
        else:
            z, unit = self._number(base, "a base"), PLAIN
        if not (exponent.is_integer() and abs(exponent) <= _MOST_MULTIPLICATIONS):
            size, angle = z.size_and_angle(place)
            return _quantity(_polar((size**exponent).at(place), angle * exponent), unit, [base])
        result = one = _Parts(as_node(1), _ZERO)  # multiplied out, so that z = 0 has its slope
        for _ in range(int(abs(exponent))):
            result = result.times(z)
        return _quantity(result if exponent >= 0 else one.over(result, place), unit, [base])

    def _number(self, term: Term, purpose: str) -> _Parts:
        self.real.number(term, purpose)
        return _parts(term).scaled(factor_between(term.quantity.unit, PLAIN))

    def _ln(self, z: _Parts, place: Place) -> _Parts:
        size, angle = z.size_and_angle(place)
        return _Parts(apply("ln", size).at(place), angle)

    def call(self, name: str, terms: Sequence[Term], place: Place) -> Quantity:
        if name in ("complex", "polar"):
            return self._made(name, terms)
        term = next((each for each in terms if each.quantity.imaginary), terms[0])
        unit, z = term.quantity.unit, _parts(term)
        match name:
            case "re" | "im":
                return derived(getattr(z, name), unit, [term.quantity])
            case "abs":
                return derived(z.size_and_angle(place)[0], unit, [term.quantity])
            case "arg":
                return derived(z.size_and_angle(place)[1], self.angle, [term.quantity])
            case "conj":
                return _quantity(_Parts(z.re, -z.im), unit, terms)
            case "sqrt":
                return self._raised(term, 0.5, place)
            case "exp":
                z = self._number(term, "the argument of exp")
                return _quantity(_polar(apply("exp", z.re).at(place), z.im), PLAIN, terms)
            case "ln":
                return _quantity(
                    self._ln(self._number(term, "the argument of ln"), place), PLAIN, terms
                )
            case "mean":
                total = self.sum(terms)
                parts = _parts(term._replace(quantity=total)).scaled(1 / len(terms))
                return _quantity(parts, total.unit, terms)
        raise needs_a_real(f"`{term.text}`", term.place)

    def _made(self, name: str, terms: Sequence[Term]) -> Quantity:
        require_real(terms)
        if name == "polar":
            parts = _polar(_parts(terms[0]).re, self.real.number(terms[1], "the angle of polar"))
            return _quantity(parts, terms[0].quantity.unit, terms)
        unit, (re, im), _ = self.aligned(terms)
        return _quantity(_Parts(re, im), unit, terms)
