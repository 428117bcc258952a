"""Equations between numbers, as standards print them: "where p is in hPa and t in °C"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from uncbudget.compiler.formulas.complex_values import needs_a_real
from uncbudget.compiler.formulas.curves import Curve
from uncbudget.compiler.formulas.lowering import Scope, lower
from uncbudget.compiler.slips.plain_numbers import is_scaled
from uncbudget.errors import Place, error
from uncbudget.formula import syntax
from uncbudget.formula.parser import standard_name
from uncbudget.formula.syntax import Equation
from uncbudget.graph.nodes import if_less
from uncbudget.reading.text import Text
from uncbudget.units.conversion import convert, is_humidity
from uncbudget.units.quantity import Quantity, measured
from uncbudget.units.unit import PLAIN, SCALES, Kind, Unit

NORMALITY_HINT = "N is the newton, so write a normality in eq/L"
UNIT_TO_FILL_IN = "UNIT"


def listed_unit(equation: Equation, name: str, scope: Scope) -> Unit | None:
    written = (equation.units or {}).get(standard_name(name))
    if written == UNIT_TO_FILL_IN:
        hint = f"write the unit that the source states for {name}, or 1 for a plain number"
        raise error(f"the unit of {name} is still to be filled in", written.place, hint)
    return None if written is None else scope.units.read(written, written.place)


def as_number(equation: Equation, scope: Scope, name: str, place: Place) -> Quantity:
    listed = equation.units or {}
    quantity, unit = scope.quantity(name, place), listed_unit(equation, name, scope)
    if quantity.imaginary:
        raise needs_a_real(f"between numbers, {name}", place)
    if unit is None and not quantity.unit.is_plain:
        raise error(
            f"{name} is in {quantity.unit.text}, but is not listed under this equation's "
            "`units`, so it is unclear which number the formula takes",
            place,
            "list it with the unit that the formula's source states for it",
        )
    if unit is not None and not scope.units.labels_only:
        if not quantity.had_units and is_scaled(unit):
            _warn_of_plain_name(name, quantity, unit, listed[name].place, scope)
        _refuse_other_zero(name, quantity, unit, equation)
        hint = (
            f"check the unit of {name}, here and where it is defined; a constant in its "
            "formula may lack its unit, which goes in brackets, as in 0.16[s/m]"
        )
        if quantity.unit.text == "N":
            hint = f"{NORMALITY_HINT}; {hint}"
        if not _are_both_per_cent(quantity.unit, unit):
            quantity = convert(quantity, unit, listed[name].place, name, scope.findings, hint)
    return Quantity(quantity.node)


def lower_between_numbers(equation: Equation, scope: Scope) -> Quantity:
    """Each listed name enters as its number in that unit, and the result gets its own."""
    refuse_numbers_with_units(equation.formula, equation.text)

    def curve(name: str) -> Curve | None:
        found = scope.curve(name)
        if found and not (found.x_unit.is_plain and found.y_unit.is_plain):
            raise error(
                f"the {found.kind} {name} has units, "
                "so it cannot stand in an equation between numbers",
                equation.text.place,
                "give its result an equation of its own, and list that name under `units`",
            )
        return found

    inner = replace(
        scope, quantity=partial(as_number, equation, scope), curve=curve, is_between_numbers=True
    )
    result = lower(equation.formula, equation.text, inner)
    _warn_of_one_plus_ppm(equation, scope)
    unit = listed_unit(equation, equation.name, scope)
    return measured(result.node, PLAIN if unit is None or scope.units.labels_only else unit)


def _warn_of_one_plus_ppm(equation: Equation, scope: Scope) -> None:
    """In 1 + α·(t − t₀), an α of 15 that is listed in ppm/K is a million times too large."""
    for piece in syntax.walk(equation.formula):
        if not (isinstance(piece, syntax.Sum) and getattr(piece.terms[0][1], "value", 0) == 1):
            continue
        for _, term in piece.terms[1:]:
            factors = term.factors if isinstance(term, syntax.Product) else [("*", term)]
            if not all(
                sign != "/" and isinstance(each, syntax.Symbol | syntax.Sum)
                for sign, each in factors
            ):
                continue
            for name in (each.name for _, each in factors if isinstance(each, syntax.Symbol)):
                if (written := (equation.units or {}).get(name)) and "ppm" in written:
                    scope.findings.warn(
                        "hidden-conversion",
                        f"{name} enters as its number of {written}, and is added to 1 with no "
                        f"factor of 10⁻⁶",
                        written.place,
                        f"list it in {written.replace('ppm', '1')}",
                    )


def _are_both_per_cent(own: Unit, listed: Unit) -> bool:
    """Standards write "h in %" for a relative humidity, whose number is the same in %RH."""
    return any(is_humidity(a) and b.text == "%" for a, b in ((own, listed), (listed, own)))


def _refuse_other_zero(name: str, quantity: Quantity, unit: Unit, equation: Equation) -> None:
    to_kelvin = quantity.is_bare and quantity.unit.kind in SCALES and unit.kind is Kind.KELVIN
    if not (to_kelvin or (quantity.unit.kind is Kind.KELVIN and unit.kind in SCALES)):
        return
    function, ending = ("kelvin", "K") if to_kelvin else ("celsius", "C")
    remedy = (
        f"add the equation `{name}_{ending} = {function}({name})` and use that name in this one"
    )
    if isinstance(equation.left, syntax.Call) and equation.left.name == equation.name:
        remedy = f"write {function}(…) around that argument in the call"
    raise error(
        f"{name} is in {quantity.unit.text} and is listed in {unit.text}, "
        "so it is unclear whether 273.15 applies",
        (equation.units or {})[name].place,
        f"for a temperature, {remedy}; "
        f"only if it is a difference of two temperatures, list {name} in {quantity.unit.text}",
    )


def _warn_of_plain_name(
    name: str, quantity: Quantity, unit: Unit, place: Place, scope: Scope
) -> None:
    """0.55 is 55 %, but a plain 55 was hardly meant as 5500 %."""
    number = quantity.node / unit.factor
    scope.findings.warn_if(
        if_less(1, abs(quantity.node)),
        "plain-number",
        lambda show: (
            f"{name} has no unit, so its {show(quantity.node)} enters as {show(number)} {unit.text}"
        ),
        place,
        f"give {name} `unit: '{unit.text}'` where it is defined, if it is in that unit",
    )


def refuse_numbers_with_units(formula: syntax.Expression, text: Text) -> None:
    for part in syntax.walk(formula):
        if isinstance(part, syntax.Number) and part.unit is not None:
            raise error(
                f"this equation is between numbers, so `{part.written}` cannot have a unit",
                text.at(part.start),
                "write the plain number, in the unit that the formula is written for",
            )


def how_to_list_units(names: Sequence[str]) -> str:
    """A hint that turns an equation into one between numbers. `names` starts with its result.

    The units are left open. Those of the inputs would look right, and often give a wrong figure.
    """
    pairs = ", ".join(f"{name}: {UNIT_TO_FILL_IN}" for name in names)
    return (
        "if its source says which unit each number is in, write it under `model` as "
        f"`- equation: {names[0]} = …` with `units: {{{pairs}}}` on the next line, "
        "and fill in those units"
    )
