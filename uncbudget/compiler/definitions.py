"""What an equation defines: its quantity, and the unit that it states for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from uncbudget.compiler.formulas.lowering import Scope, lower_maybe_complex
from uncbudget.compiler.numerical import (
    NORMALITY_HINT,
    how_to_list_units,
    listed_unit,
    lower_between_numbers,
)
from uncbudget.compiler.slips.budget import Slips
from uncbudget.errors import BudgetError, Place, error, listed
from uncbudget.formula.syntax import Equation, Number, Product, symbols_in, walk
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.units.quantity import Quantity
from uncbudget.units.temperatures import OF_WINDINGS, REFERENCE_TEMPERATURES
from uncbudget.units.unit import Unit

_NO_CONSTANTS = (0, 0.5, 1, 2, 3, 4, *REFERENCE_TEMPERATURES)
_CONVERSIONS = (1e-6, 1e-3, 10, 60, 100, 273.15, 1000, 3600, 1e4, 1e6)
_VOLUME = (("length", 3.0),)


@frozen
class Definition:
    quantity: Quantity
    own_unit: Unit | None  # that of an input, or the one listed for an equation between numbers
    unit_hint: str  # the advice if it is wanted in a unit of another dimension
    printed_unit: Unit | None = None  # in place of a plain number, for an output that names none


def stating_its_unit(name: str, quantity: Quantity, unit: Unit | None) -> Definition:
    return Definition(quantity, unit, f"check the unit of {name}, here and where it is defined")


def define(
    equation: Equation, reported: Text | None, scope: Scope, slips: Slips | None = None
) -> Definition:
    """`reported` is the unit that the equation has as an output."""
    is_readable = reported is not None and scope.units.is_unit(reported)
    wanted = scope.units.read(reported or "", None) if is_readable else None
    scope = replace(scope, wanted=wanted, as_numbers=partial(_as_numbers, equation, scope.quantity))
    if slips is not None:
        scope = slips.reviewing(equation, scope)
    if equation.units is None:
        quantity = lower_maybe_complex(equation.formula, equation.text, scope)
        if not reported:
            is_per_cent = _ends_in_100_per_cent(equation) and not quantity.unit.dimensions
            return Definition(quantity, scope.units.read("%", None) if is_per_cent else None, "")
        hint = _unit_hint(equation, slips.equations.by_name if slips else {}, scope)
        return Definition(quantity, None, hint)
    quantity = lower_between_numbers(equation, scope)
    unit = listed_unit(equation, equation.name, scope)
    if unit is None and reported and not scope.units.read(reported, reported.place).is_plain:
        raise error(
            f"{equation.name} is reported in {reported}, but is not listed under its "
            "equation's `units`, so it is unclear what the formula's number is in",
            equation.name.place,
            f"add `{equation.name}: '{reported}'` there, if that is what the formula gives",
        )
    return stating_its_unit(equation.name, quantity, unit)


def _unit_hint(equation: Equation, equations: Mapping[str, Equation], scope: Scope) -> str:
    """It names the equation with the constants, since listing another's units would hide them."""
    candidates = _with_constants(equation, equations)
    first = next((each for each in reversed(candidates) if _lacking(each)), candidates[-1])
    hint = "check the units of what goes into it"
    lacking = _lacking(first) or [n for n in _constants(first) if n.value not in OF_WINDINGS]
    if numbers := listed(dict.fromkeys(f"`{each.written}`" for each in lacking)):
        hint += f": a constant such as {numbers} may lack its unit in brackets"
    hint += f"; or, {_as_numbers(first, scope.quantity)}"
    if others := [each.name for each in candidates if each is not first]:
        hint += f"; do likewise for {listed(others)} if need be"
    units = _units_of_names(equation, scope.quantity).values()
    if "N" in (unit.text for unit in units) and any(unit.dimensions == _VOLUME for unit in units):
        hint = f"{NORMALITY_HINT}; {hint}"
    return hint


def _lacking(equation: Equation) -> list[Number]:
    """The constants that are neither a conversion nor a temperature's offset."""
    return [
        each for each in _constants(equation) if each.value not in (*_CONVERSIONS, *OF_WINDINGS)
    ]


def _ends_in_100_per_cent(equation: Equation) -> bool:
    """A standard's `× 100%` says what the result is to be stated in."""
    match equation.formula:
        case Product(factors=[*_, ("*", Number(value=100, unit="%", is_bracketed=False))]):
            return True
    return False


def _constants(equation: Equation) -> list[Number]:
    numbers = (part for part in walk(equation.formula) if isinstance(part, Number))
    return [each for each in numbers if not each.unit and each.value not in _NO_CONSTANTS]


def _with_constants(equation: Equation, others: Mapping[str, Equation]) -> list[Equation]:
    """It and those that it uses, as far as they have a plain number that may stand for a unit."""
    pending, found, seen = [equation], [], set()
    while pending:
        each = pending.pop(0)
        if _constants(each):
            found.append(each)
        for name in {
            symbol.name: None for symbol in symbols_in(each.formula) if symbol.name not in seen
        }:
            seen.add(name)
            if name in others and others[name].units is None and others[name] is not equation:
                pending.append(others[name])
    return found or [equation]


def _as_numbers(equation: Equation, quantity: Callable[[str, Place], Quantity]) -> str:
    if equation.left is not None:
        return "if it is between numbers, write it as `- equation: …` with the `units` of its names"
    units = _units_of_names(equation, quantity)
    for symbol in symbols_in(equation.formula):
        if "." in symbol.name and symbol.name not in units:
            return (
                f"give {symbol.name} the unit that follows from its fit's `x_unit` and `y_unit`, "
                f"as in `({symbol.name} * 1[UNIT])`"
            )
    return how_to_list_units([str(equation.name), *units])


def _units_of_names(
    equation: Equation, quantity: Callable[[str, Place], Quantity]
) -> dict[str, Unit]:
    """Of those in the formula that have one."""
    units = {}
    for name in dict.fromkeys(symbol.name for symbol in symbols_in(equation.formula)):
        with suppress(BudgetError):
            if name != "pi" and (unit := quantity(name, equation.text.place).unit).text:
                units[name] = unit
    return units
