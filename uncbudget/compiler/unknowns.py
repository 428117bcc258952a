"""Unknowns: their conditions are read on placeholders, and become one operation of the graph."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from uncbudget.compiler.amounts.reader import Amounts, finite, has_an_open_end, is_formula
from uncbudget.compiler.components.type_b import outside
from uncbudget.compiler.definitions import Definition, define, stating_its_unit
from uncbudget.compiler.formulas.complex_values import needs_a_real
from uncbudget.compiler.formulas.equations import Block, Equations
from uncbudget.compiler.formulas.lowering import Scope
from uncbudget.compiler.slips.budget import Slips
from uncbudget.compiler.subject import Subject
from uncbudget.errors import BudgetError, Place, error, listed
from uncbudget.formula.syntax import Equation
from uncbudget.graph import implicit
from uncbudget.graph.nodes import Node, as_node
from uncbudget.graph.template import placeholder
from uncbudget.reading.numbers import infinite_end, leading_number, number_and_rest
from uncbudget.reading.text import Text
from uncbudget.spec.budget import Unknown
from uncbudget.units.conversion import convert
from uncbudget.units.quantity import Quantity, measured
from uncbudget.units.unit import PLAIN, Unit


def solve_block(
    block: Block,
    equations: Equations,
    specs: Mapping[str, Unknown],
    scope: Scope,
    amounts: Amounts,
    slips: Slips,
) -> dict[str, Definition]:
    units = {name: _unit(specs[name], amounts) for name in block.unknowns}
    unknowns = [_searched(Subject(name, units[name]), specs[name], amounts) for name in units]
    place = block.conditions[0].text.place
    for name, each in zip(units, unknowns, strict=True):
        if units[name].text or specs[name].unit is None:  # `unit: 1` leaves no doubt
            slips.starts[name] = each.first_guess

    def of(name: str, node: Node) -> Quantity:
        return measured(node, PLAIN if scope.units.labels_only else units[name])

    def quantity(name: str, at: Place) -> Quantity:
        return known[name] if name in known else scope.quantity(name, at)

    known = {name: of(name, each.place) for name, each in zip(units, unknowns, strict=True)}
    # What the conditions need is worked out first, so that its own guards are kept.
    known |= {name: scope.quantity(name, place) for name in block.needs if amounts.names.has(name)}
    inner = replace(scope, quantity=quantity)
    with amounts.findings.discarded():
        for name in block.loop:
            known[name] = define(equations.by_name[name], None, inner).quantity
        residuals = [residual_of(condition, inner) for condition in block.conditions]
    names = listed(block.unknowns)
    fault = f"the equation for {names} has no solution that goes on from the one at the estimates"
    where, remedy = "", "give a `start` nearer to it, or its `bounds`"
    if any(specs[name].bounds for name in units):
        fault += " and is within its bounds"
        where, remedy = " within its bounds", "widen the `bounds`, well beyond the range in use"
    solution = implicit.solved(residuals, unknowns, fault)
    scope.findings.forbid(
        solution.has_several,
        lambda _: f"this equation has several solutions for {names} within its bounds",
        place,
        "narrow the `bounds`, or give a `start` near the one that you mean",
    )
    scope.findings.forbid(
        solution.has_none,
        lambda _: (
            f"no solution was found for {names}{where}, or the equation has no slope at its root"
        ),
        place,
        f"check that the inputs allow one; then {remedy}",
    )
    return {
        name: stating_its_unit(name, of(name, node.at(place)), units[name])
        for name, node in zip(units, solution.values, strict=True)
    }


def _unit(spec: Unknown, amounts: Amounts) -> Unit:
    spec.require_intact()
    given = [text for text in (spec.start, *spec.bounds) if text and infinite_end(text) is None]
    for text in given:
        if not is_formula(text) and leading_number(text, text.place) is None:
            hint = f'a formula starts with an equals sign, as in "= {text}"'
            raise error(f"`{text}` is not a number", text.place, hint)
    if spec.unit is not None:
        return amounts.units.read(spec.unit, spec.unit.place)
    for text in given:
        if not is_formula(text) and (written := number_and_rest(text)[1]):
            return amounts.units.read(written, text.place)
    if given and all(map(is_formula, given)):
        hint = "add `unit`, which is 1 for a plain number"
        raise error("a formula does not give an unknown its unit", given[0].place, hint)
    return PLAIN


def _searched(subject: Subject, spec: Unknown, amounts: Amounts) -> implicit.Unknown:
    low, high = as_node(-math.inf), as_node(math.inf)
    if spec.has("bounds"):
        low, high = amounts.bounds(spec.bounds, spec.where("bounds"), subject)
    if spec.start is None:
        if has_an_open_end(low, high):
            message = f"{subject.name} needs a `start`, or two finite `bounds`"
            raise error(message, spec.place, f"write it like {spec.example}")
        return implicit.Unknown(placeholder(), None, low, high)
    start = amounts.value(spec.start, subject)
    amounts.findings.forbid(
        outside(start, *(finite(end) for end in (low, high))),
        lambda show: f"the start, {show(start)}, is outside the bounds",
        spec.start.place,
        "give one between them, or leave it out",
    )
    return implicit.Unknown(placeholder(), start, low, high)


def residual_of(condition: Equation, scope: Scope, slips: Slips | None = None) -> Node:
    """One side less the other, in one unit."""
    assert condition.left is not None
    place = condition.text.place
    sides = [
        replace(
            condition, name=Text(f"the {side} side of {condition.name}", place), formula=formula
        )
        for side, formula in (("left", condition.left), ("right", condition.formula))
    ]
    left, right = (define(side, None, scope, slips).quantity for side in sides)
    if left.imaginary or right.imaginary:
        raise needs_a_real("a side of this equation", place)
    if 0 in (left.literal, right.literal):
        return left.node - right.node
    if slips is not None:
        slips.finish(sides[0], right.unit)
        slips.finish(sides[1], left.unit)
    hint = "check the units of both sides; if it is between numbers, give the equation its `units`"
    try:
        return (
            left.node
            - convert(right, left.unit, place, "the right side", scope.findings, hint).node
        )
    except BudgetError as failure:
        # A difference in °C converts to K, but K does not say what it would be in °C.
        with suppress(BudgetError):
            return (
                convert(left, right.unit, place, "the left side", scope.findings).node - right.node
            )
        raise failure from None
