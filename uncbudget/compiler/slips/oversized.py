"""A formula that gives per cent by itself, and whose output is then converted to per cent."""

from __future__ import annotations

import math

from uncbudget.compiler.slips.factors import LARGEST_COUNT
from uncbudget.compiler.slips.plain_numbers import is_scaled
from uncbudget.compiler.slips.review import Review
from uncbudget.compiler.slips.written import Operand, WrittenProduct
from uncbudget.formula.syntax import Equation, symbols_in
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, as_node, if_less
from uncbudget.units.unit import Kind, Unit

# Above these fractions, the number was more likely meant in the output's unit.
_MORE_THAN_THE_WHOLE, _MORE_THAN_A_TRACE, _MORE_THAN_A_DEVIATION = 1.5, 0.005, 0.1
_ON_A_SCALE = 0.05
_UNITS_OF_TRACES = 1e-5  # ppm, mg/kg, arcsec and all that is smaller
_LARGE_CONSTANT = 10


def warn_of_oversized_result(equation: Equation, review: Review, unit: Unit) -> None:
    """`(OG - FG) * 131.25` is 5.25 and means 5.25 %, but a plain 5.25 is 525 %."""
    name, result, findings = equation.name, review.result, review.scope.findings
    quantity = result.quantity
    if not is_scaled(unit) or quantity.unit.dimensions:
        return
    fraction = quantity.node * quantity.unit.factor
    has_warned = as_node(0)
    if unit.text == "%" and result.forms:
        has_warned = _warn_of_cancelled_hundred(result.forms[0], fraction, findings)
    if review.scope.wanted is None or review.doubts_its_factors or quantity.has_pi:
        return
    largest = _largest_fraction(result, unit)
    if largest is None:
        return
    what = "radians" if unit.kind is Kind.ANGLE else "a fraction"
    named = (
        each for each in symbols_in(equation.formula) if review.operand(each).quantity.unit.text
    )
    others = "".join(dict.fromkeys(f", {each.name}: UNIT" for each in named))
    hint = (
        f"if that number is in {unit.text} already, write the formula under `model` as "
        f"`- equation: {name} = …` with `units: {{{name}: '{unit.text}'{others}}}` on the next "
        f"line; if it is meant as it is read, list `{name}: 1` there instead"
    )
    if not (quantity.had_units or any(form.factors for form in result.forms)):
        hint = f"give the inputs their units; or, {hint}"
    findings.warn_if(
        if_less(largest, abs(fraction)) - has_warned,
        "plain-number",
        lambda show: (
            f"the formula of {name} gives the plain number {show(fraction)}, which is read as "
            f"{what} and so becomes {show(fraction / unit.factor)} {unit.text}"
        ),
        name.place,
        hint,
    )


def _warn_of_cancelled_hundred(form: WrittenProduct, fraction: Node, findings: Findings) -> Node:
    """For `P / 100 * … * 100` with a plain P of 99.8. The result is 1 where it warns."""
    hundreds = [each for each in form.factors if each.number == 100 and not each.is_term]
    if {each.power for each in hundreds} != {1, -1}:
        return as_node(0)
    is_huge = if_less(10, abs(fraction))
    findings.warn_if(
        is_huge,
        "conversion-factor",
        lambda show: (
            f"this comes to {show(100.0 * fraction)} %, so `100` probably converts a second time"
        ),
        next(each for each in hundreds if each.power == 1).where.text.place,
        "leave out the last `* 100`, since `unit: '%'` makes per cent of a fraction",
    )
    return is_huge


def _largest_fraction(result: Operand, unit: Unit) -> float | None:
    """What the formula may come to without a doubt; None if any size is in order."""
    if unit.kind is not Kind.ANGLE:
        scales = [form for form in result.forms if _has_an_empirical_constant(form)]
        if any(len(form.parts) == 1 and form.parts[0].unit.is_plain for form in scales):
            return _ON_A_SCALE  # such a number times one plain quantity defines a scale
        if scales:
            return _MORE_THAN_THE_WHOLE
    if result.quantity.had_units or not result.forms:
        return None
    is_a_ratio = all(map(_is_a_ratio, result.forms))
    if unit.factor < _UNITS_OF_TRACES:
        return _MORE_THAN_A_DEVIATION if is_a_ratio else _MORE_THAN_A_TRACE
    if is_a_ratio:
        return None  # rubber does stretch by 500 %
    return 2 * math.pi if unit.kind is Kind.ANGLE else _MORE_THAN_THE_WHOLE


def _has_an_empirical_constant(form: WrittenProduct) -> bool:
    """Such as 131.25, unless another number cancels it, as in 137.33 / 233.39."""
    if math.fsum(factor.logarithm for factor in form.factors) < math.log(_LARGE_CONSTANT):
        return False
    return any(
        factor.power == 1 and abs(factor.number) > _LARGE_CONSTANT and not factor.is_a_dilution
        for factor in form.factors
    )


def _is_a_ratio(form: WrittenProduct) -> bool:
    """As (L − L₀)/L₀ is, in whatever unit both lengths are."""
    has_only_counts = all(
        float(factor.number).is_integer() and abs(factor.number) <= LARGEST_COUNT
        for factor in form.factors
    )
    return has_only_counts and not sum(part.power for part in form.parts if part.name)
