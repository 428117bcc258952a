"""What to advise when the units of an equation do not work out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeAlias

from uncbudget.compiler.formulas.lowering import Scope
from uncbudget.compiler.numerical import NORMALITY_HINT, how_to_list_units
from uncbudget.errors import BudgetError, Place, listed
from uncbudget.formula.syntax import Equation, Number, Power, symbols_in, walk
from uncbudget.units.conversion import is_humidity
from uncbudget.units.quantity import Quantity
from uncbudget.units.temperatures import OF_WINDINGS, REFERENCE_TEMPERATURES
from uncbudget.units.unit import Unit

_NO_CONSTANTS = (0, 0.5, 1, 2, 3, 4, *REFERENCE_TEMPERATURES)
_CONVERSIONS = (1e-6, 1e-3, 10, 60, 100, 273.15, 1000, 3600, 1e4, 1e6)
_VOLUME = (("length", 3.0),)
_IN_SOLUTION = {"ppm": "mg/L", "ppb": "µg/L"}

UnitLookUp: TypeAlias = Callable[[str, Place], Quantity]


def unit_hint(equation: Equation, equations: Mapping[str, Equation], scope: Scope) -> str:
    """It names the equation with the constants, since listing another's units would hide them."""
    candidates = _with_constants(equation, equations)
    first = next((each for each in reversed(candidates) if _lacking(each)), candidates[-1])
    hint = "check the units of what goes into it"
    lacking = _lacking(first) or [n for n in _constants(first) if n.value not in OF_WINDINGS]
    if lacking:
        hint += f": {_may_lack_a_unit(lacking, first, scope.quantity)}"
    hint += f"; or, {as_numbers(first, scope.quantity)}"
    if others := [each.name for each in candidates if each is not first]:
        hint += f"; do likewise for {listed(others)} if need be"
    misread = _misread_unit(_units_of_names(equation, scope.quantity), scope.wanted)
    return f"{misread}; otherwise, {hint}" if misread else hint


def as_numbers_or_further_up(
    equation: Equation, equations: Mapping[str, Equation], quantity: UnitLookUp
) -> str:
    """The fault in a sum may lie in the equation that gives one of its terms."""
    hint = as_numbers(equation, quantity)
    for other in _with_constants(equation, equations):
        if other is not equation and (lacking := _lacking(other)):
            remark = _may_lack_a_unit(lacking, other, quantity)
            return f"{hint}. But look at {other.name} first, where {remark}"
    return hint


def _may_lack_a_unit(constants: list[Number], equation: Equation, quantity: UnitLookUp) -> str:
    numbers = listed(dict.fromkeys(f"`{each.written}`" for each in constants))
    hint = f"a constant such as {numbers} may lack its unit in brackets"
    units = _units_of_names(equation, quantity)
    per_cent = [name for name, unit in units.items() if unit.text == "%"]
    if per_cent and _lacking(equation):
        hint += f" (which is per %, as J/(g·%) is, if it is meant for {per_cent[0]} in per cent)"
    return hint


def _misread_unit(units: Mapping[str, Unit], wanted: Unit | None) -> str:
    """Of the names in a formula, one whose unit is not what its trade takes it for."""
    has_volume = any(unit.dimensions == _VOLUME for unit in units.values())
    for name, unit in units.items():
        if unit.text == "N" and has_volume:
            return NORMALITY_HINT
        if unit.text in _IN_SOLUTION and has_volume:
            return f"{unit.text} is a ratio, so give a solution in {_IN_SOLUTION[unit.text]}"
        if is_humidity(unit) and not (wanted and "%RH" in wanted.text):
            return f"{name} is in %RH, and becomes a fraction when it is divided by `100[%RH]`"
    return ""


def _lacking(equation: Equation) -> list[Number]:
    """The constants that are neither a conversion nor a temperature's offset."""
    return [
        each for each in _constants(equation) if each.value not in (*_CONVERSIONS, *OF_WINDINGS)
    ]


def _constants(equation: Equation) -> list[Number]:
    pieces = list(walk(equation.formula))
    exponents = [piece.exponent for piece in pieces if isinstance(piece, Power)]
    numbers = (part for part in pieces if isinstance(part, Number) and part not in exponents)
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


def as_numbers(equation: Equation, quantity: UnitLookUp) -> str:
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


def _units_of_names(equation: Equation, quantity: UnitLookUp) -> dict[str, Unit]:
    """Of those in the formula that have one."""
    units = {}
    for name in dict.fromkeys(symbol.name for symbol in symbols_in(equation.formula)):
        with suppress(BudgetError):
            if name != "pi" and (unit := quantity(name, equation.text.place).unit).text:
                units[name] = unit
    return units
