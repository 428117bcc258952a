"""What an equation defines: its quantity, and the unit that it states for it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from uncbudget.compiler.formulas.lowering import Scope, lower_maybe_complex
from uncbudget.compiler.numerical import (
    listed_unit,
    lower_between_numbers,
)
from uncbudget.compiler.slips.budget import Slips
from uncbudget.compiler.unit_hints import as_numbers_or_further_up, unit_hint
from uncbudget.errors import error
from uncbudget.formula.syntax import Equation, Number, Product
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.units.conversion import are_alike
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import Unit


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
    equations = slips.equations.by_name if slips else {}
    as_numbers = partial(as_numbers_or_further_up, equation, equations, scope.quantity)
    scope = replace(scope, wanted=wanted, as_numbers=as_numbers)
    if slips is not None:
        scope = slips.reviewing(equation, scope)
    if equation.units is None:
        quantity = lower_maybe_complex(equation.formula, equation.text, scope)
        if not reported:
            is_per_cent = _ends_in_100_per_cent(equation) and not quantity.unit.dimensions
            return Definition(quantity, scope.units.read("%", None) if is_per_cent else None, "")
        fits = wanted is not None and are_alike(wanted, quantity.unit)
        return Definition(quantity, None, "" if fits else unit_hint(equation, equations, scope))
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


def _ends_in_100_per_cent(equation: Equation) -> bool:
    """A standard's `× 100%` says what the result is to be stated in."""
    match equation.formula:
        case Product(factors=[*_, ("*", Number(value=100, unit="%", is_bracketed=False))]):
            return True
    return False
