"""Where the zero of °C or °F would matter in a formula: the checks, and their hints."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from uncbudget.errors import Place, error
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import if_less
from uncbudget.units.atoms import known_atom
from uncbudget.units.conversion import (
    temperature_hint,
    warn_of,
)
from uncbudget.units.quantity import Quantity, Term, measured
from uncbudget.units.unit import Kind, Unit, from_powers

# A kelvin term this large in a sum with °C is more likely absolute than an interval.
LARGEST_KELVIN_INTERVAL = 20.0
ZERO_CELSIUS = 273.15
REFERENCE_TEMPERATURES = (15, 20, 23, 25)
OF_WINDINGS = (225, 234.5, 235)  # aluminium and copper, in IEC 60335-1 and IEC 60034-1


def as_printed(terms: Sequence[Term]) -> Sequence[Term]:
    """The terms of a sum, with units for the plain numbers that beside °C have only one meaning."""
    return _with_reference(_with_inferred_zero(_with_zero_moved(terms)))


def _with_reference(terms: Sequence[Term]) -> Sequence[Term]:
    """In `t - 20` with t in °C, the 20 can only be the usual reference temperature in °C."""
    if len(terms) != 2 or terms[0].sign == terms[1].sign:
        return terms
    numbers = [term for term in terms if term.quantity.literal in REFERENCE_TEMPERATURES]
    others = [term.quantity for term in terms if term.quantity.unit.kind is Kind.CELSIUS]
    if not (numbers and others and (others[0].scale_count, others[0].scale_terms) == (1, 1)):
        return terms
    reference = measured(numbers[0].quantity.node, others[0].unit)
    return [term._replace(quantity=reference) if term is numbers[0] else term for term in terms]


def _with_inferred_zero(terms: Sequence[Term]) -> Sequence[Term]:
    """In a winding's 234.5 + t, the constant is less the temperature of no resistance.

    So that sum is a difference, and taking 234.5 off a difference gives a temperature again.
    """
    unit = next((t.quantity.unit for t in terms if t.quantity.unit.kind is Kind.CELSIUS), None)
    return [
        term._replace(quantity=replace(measured(term.quantity.node, unit), scale_count=-1.0))
        if unit and term.quantity.literal in OF_WINDINGS
        else term
        for term in terms
    ]


def _with_zero_moved(terms: Sequence[Term]) -> Sequence[Term]:
    """A sum that starts with `t + 273.15` or `T - 273.15` changes the scale, as `kelvin` does."""
    if len(terms) < 2:
        return terms
    (first, second), rest = terms[:2], terms[2:]
    zero, other = (first, second) if _is_the_zero(first) else (second, first)
    if not _is_the_zero(zero) or other.sign < 0:
        return terms
    own, node = other.quantity, other.quantity.node + zero.quantity.node * float(zero.sign)
    # T − 273.15[K] is in order as a difference, unless it goes on to meet °C.
    is_a_celsius = zero.quantity.unit.is_plain or any(each.quantity.unit.scale for each in rest)
    if own.unit.kind is Kind.CELSIUS and own.scale_count >= 1 and zero.sign > 0:
        unit = "K"
    elif own.unit.kind is Kind.KELVIN and own.unit.factor == 1 and zero.sign < 0 and is_a_celsius:
        unit = "°C"
    else:
        return terms
    return [other._replace(quantity=measured(node, from_powers([(known_atom(unit), 1)]))), *rest]


def is_zero_celsius(number: float) -> bool:
    """Procedures also print it as 273, 273.16 or 273.2, and are then followed as they stand."""
    return 273 <= number <= 273.2


def _is_the_zero(term: Term) -> bool:
    unit, number = term.quantity.unit, term.quantity.node.constant or 0
    is_kelvin = unit.kind is Kind.KELVIN and unit.factor == 1
    return (unit.is_plain or is_kelvin) and term.text[0].isdigit() and is_zero_celsius(number)


def check_is_interval(term: Term, lead: Term, findings: Findings) -> None:
    """For a term in K that is added to `lead`, which is in °C or °F."""
    unit = lead.quantity.unit
    kelvins = abs(term.quantity.node) * term.quantity.unit.factor
    findings.forbid(
        if_less(kelvins, LARGEST_KELVIN_INTERVAL, 0, 1),
        lambda show: (
            f"`{term.text}` is {show(kelvins)} K and meets {unit.text}: "
            "it could be an absolute temperature or a difference"
        ),
        term.place,
        offset_hint(term, lead) or temperature_hint(),
    )


def check_factor(own: Quantity, other: Unit, sign: int, place: Place, findings: Findings) -> None:
    """For a factor in °C or °F that is multiplied (or with sign −1, divided) by another unit."""
    scale = own.unit.scale
    if scale is None:
        return
    is_cancelled = other.kinds.get(scale, 0) * sign < 0
    meets_another_scale = other.has_kelvin or other.scale not in (None, scale)
    if is_cancelled or not meets_another_scale:
        return
    if own.is_bare:
        advice = temperature_hint(own.unit, mended="it as kelvin(t)")
        degrees = "°F" if scale is Kind.FAHRENHEIT else "°C"
        raise error(
            f"a temperature in {own.unit.text} meets {other.text} in a product, "
            "so it is unclear whether 273.15 applies",
            place,
            f"{advice}; give a coefficient of the number of {degrees} per {degrees}",
        )
    warn_of(own.doubts, findings)


def check_divisor(term: Term, findings: Findings, as_numbers: Callable[[], str]) -> None:
    """A difference in °C may divide, but a temperature in °C may not."""
    unit = term.quantity.unit
    if term.quantity.is_bare:
        hint = as_numbers()  # kelvin() does not suit a sum such as copper's 234.5 + t
        if term.text.isidentifier():
            mended = f"kelvin({term.text}), and likewise for any other,"
            hint = f"{temperature_hint(unit, mended=mended)}; or, {hint}"
        elif term.quantity.scale_terms < 2 or not re.search(r"\d\s*\[", term.text):
            hint = f"{temperature_hint(unit, mended='it as kelvin(t)')}; or, {hint}"
        message = f"dividing by `{term.text}` in {unit.text} depends on its zero"
        raise error(message, term.place, hint)
    warn_of(term.quantity.doubts, findings)


def offset_hint(number: Term, other: Term) -> str:
    """For t + 273.15 and its kin, where a unit in brackets would not help."""
    size, kind = abs(number.quantity.node.constant or 0), other.quantity.unit.kind
    if kind in (Kind.CELSIUS, Kind.KELVIN) and is_zero_celsius(size):
        if (number.sign == other.sign) != (kind is Kind.CELSIUS):
            return (
                f"`{other.text}` is in {other.quantity.unit.text} already, so leave out "
                f"{number.text}"
            )
        function = "kelvin" if kind is Kind.CELSIUS else "celsius"
    elif kind is Kind.FAHRENHEIT and 459 <= size <= 460:
        function = "kelvin"
    elif kind is Kind.FAHRENHEIT and size == 32:
        return f"write celsius({other.text}) in place of the whole conversion"
    else:
        return ""
    hint = f"write {function}({other.text}) in place of the sum"
    if is_zero_celsius(size) and size != ZERO_CELSIUS:
        hint += f", and 273.15[K] for any other {size:g} in the formula"
    return hint
