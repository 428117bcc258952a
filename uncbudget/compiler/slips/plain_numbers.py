"""A plain number beside a quantity in %, mg/kg or degrees: 20.9 − O2 takes 8 % as 0.08."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from uncbudget.compiler.slips.written import Multiplicand, Operand, WrittenProduct
from uncbudget.formula import syntax
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, as_node, if_less
from uncbudget.records import frozen
from uncbudget.units.unit import LOGARITHMIC, Kind, Unit

# A fraction between these is a factor or a recovery, and 1 is the whole that it is set against.
_NEAR_THE_WHOLE = 0.5, 1.5
_PPM = 1e-6
# Beside a computed ratio, a term is in doubt if it is this many times as large, and not tiny.
_UNLIKE_IN_SIZE, _SMALLEST_SLIP = 3.0, 0.005


@frozen
class Meeting:
    """Operands that are added, or else compared or chosen between."""

    operands: Sequence[Operand]
    is_sum: bool
    is_factor: bool  # it goes on into a product or a function, as 1 + d does in R·(1 + d)
    is_amount: bool
    wanted: Unit | None  # the unit of the formula's result, if the file gives one
    as_numbers: Callable[[], str]
    formula: syntax.Expression | None  # the whole of it, unless other equations go on from it


def is_scaled(unit: Unit) -> bool:
    """Without dimension, and yet not 1: %, mg/kg or a degree, but not the radian."""
    return not unit.dimensions and unit.kind not in LOGARITHMIC and abs(unit.factor - 1) > 1e-9


def scaled_part(form: WrittenProduct) -> Multiplicand | None:
    """The part whose unit the author takes this product to be in, as % for w·m₁/m₂."""
    parts = [part for part in form.parts if is_scaled(part.unit) and not part.is_computed]
    net: dict[float, float] = {}
    for part in parts:
        net[part.unit.factor] = net.get(part.unit.factor, 0) + part.power
    above = [part for part in parts if net[part.unit.factor] > 0 and part.power > 0]
    # Dividing by a recovery keeps the unit; dividing by any other such quantity gives a ratio.
    is_ratio = any(net[part.unit.factor] < 0 and part.unit.text != "%" for part in parts)
    if not above or is_ratio or Unit("", form.powers).dimensions:
        return None
    return min(above, key=lambda part: part.unit.factor)


def scaled_in(operand: Operand) -> Multiplicand | None:
    return next(filter(None, map(scaled_part, operand.forms)), None)


def plain_input(operand: Operand) -> Multiplicand | None:
    """The input without a unit that this operand is, or is a multiple of."""
    parts = [part for form in operand.forms for part in form.parts]
    is_single = all(len(form.parts) == 1 for form in operand.forms)
    if is_single and all(part.name and part.unit.is_plain and part.power == 1 for part in parts):
        return next(iter(parts), None)
    return None


def _fraction(operand: Operand) -> Node:
    return abs(operand.quantity.node) * operand.quantity.unit.factor


def warn_of_plain_numbers(meeting: Meeting, findings: Findings) -> None:
    scaled = [(o, part) for o in meeting.operands if (part := scaled_in(o))]
    if not scaled:
        _warn_beside_a_ratio(meeting, findings)
        _warn_of_hundred_less_a_fraction(meeting, findings)
        return
    other, part = scaled[0]
    numbers = [o for o in meeting.operands if o.quantity.literal is not None]
    plain = [
        o
        for o in meeting.operands
        if o.quantity.literal is None and o.quantity.unit.is_plain and not scaled_in(o)
    ]
    # Beside a plain quantity, as in V₁/V₂ − 10 + δ, a number belongs with that one.
    for number in () if plain else numbers:
        _warn_of_number(number, other, part, meeting, findings)
    inputs = [(o, found) for o in plain if (found := plain_input(o))]
    has_whole = any(abs(o.quantity.literal or 0) == 1 for o in numbers)
    if (
        len(inputs) == len(plain)
        and not has_whole
        and not isinstance(part.where.span, syntax.Number)
    ):
        _warn_of_inputs(inputs, other, part, findings)


def _warn_beside_a_ratio(meeting: Meeting, findings: Findings) -> None:
    """A computed ratio is a plain number to us, but its author may think of it as reported.

    So R − 100 in per cent is a slip, while V₁/V₂ − 10 in ppm is not: there the two are alike in
    size.
    """
    unit = meeting.wanted
    if unit is None or not is_scaled(unit) or meeting.is_factor or not meeting.is_sum:
        return
    bare = [o for o in meeting.operands if o.quantity.literal is not None or plain_input(o)]
    ratios = [
        o for o in meeting.operands if not any(o is each for each in bare) and not o.quantity.has_pi
    ]
    if not bare or not ratios or any(abs(o.quantity.literal or 0) == 1 for o in bare):
        return
    part = Multiplicand(unit, ratios[0].where)
    largest = sum((_fraction(ratio) for ratio in ratios), as_node(0)) * _UNLIKE_IN_SIZE
    if unit.kind is Kind.ANGLE and ratios[0].quantity.unit.kind is Kind.ANGLE:
        largest = as_node(0)
    for operand in bare:
        found = plain_input(operand)
        size = _fraction(operand) + (found.spread if found and found.spread else 0.0)
        with findings.only_where(if_less(largest, size, if_less(_SMALLEST_SLIP, size))):
            if found:
                _warn_of_input(found, part, as_node(1), findings)
            else:
                _warn_of_number(operand, ratios[0], part, meeting, findings)


def _warn_of_hundred_less_a_fraction(meeting: Meeting, findings: Findings) -> None:
    """In 100 / (100 − M), M is meant in per cent, but a computed ratio of masses is a fraction."""
    if not (meeting.is_sum and meeting.is_factor and len(meeting.operands) == 2):
        return
    hundred, ratio = meeting.operands
    is_a_ratio = ratio.quantity.had_units and not any(form.factors for form in ratio.forms)
    if hundred.quantity.literal == 100 and ratio.sign < 0 and is_a_ratio and ratio.forms:
        findings.warn_if(
            if_less(_fraction(ratio), 1),
            "plain-number",
            lambda show: (
                f"`{ratio.where.text}` is the fraction {show(ratio.quantity.node)}, and not a "
                "number of per cent, so the plain 100 beside it is read as 10000 %"
            ),
            hundred.where.text.place,
            "write `100[%]` for every 100 in the formula",
        )


def _warn_of_number(
    number: Operand, other: Operand, part: Multiplicand, meeting: Meeting, findings: Findings
) -> None:
    value, unit = number.quantity.literal or 0.0, part.unit
    is_angle, written = unit.kind is Kind.ANGLE, number.where.text
    condition = as_node(1)
    if abs(value) == 1 and not is_angle:
        condition = _one_is_not_the_whole(number, other, meeting)
    elif not is_angle and part.power == 1:
        condition = 1.0 - _is_plainly_a_fraction(number, other, unit)
    power, span = 1.0, number.where.span
    if isinstance(span, syntax.Power) and part.power not in (0, 1) and value > 0:
        value, power = value ** (1 / part.power), part.power
    raised = "" if power == 1 else f"^{power:g}"
    as_read = f"{value:.12g}[rad]" if is_angle else f"{value / unit.factor:.12g}[{unit.text}]"
    meant = f"write `{value:.12g}[{unit.text}]{raised}` if it is in {unit.text}"
    if (
        meeting.is_factor
        and meeting.is_sum
        and isinstance(part.where.span, syntax.Symbol | syntax.Call)
    ):
        # Its neighbours may be numbers in that unit too, as 17.9 is in 17.9 / (20.9 − O2).
        meant = meeting.as_numbers()
        if _comes_in_a_pair(value, meeting.formula):
            meant = f"write `{value:.12g}[{unit.text}]` for every {value:.12g} in the formula"
    message = (
        f"`{written}` has no unit and meets `{part.where.text}`, which is in {unit.text}, "
        f"so it is read as {as_read.replace('[', ' ').removesuffix(']')}"
    )
    hint = f"{meant}; or write `{as_read}{raised}` if it is meant as it is read"
    findings.warn_if(condition, "plain-number", lambda _: message, written.place, hint)


def _is_plainly_a_fraction(number: Operand, other: Operand, unit: Unit) -> Node:
    """So are 0.2095 − O2 with 8 %, and x − 0.0004 with 450 µmol/mol; not w − 0.05 with 12 %."""
    size, fraction = abs(number.quantity.literal or 0), _fraction(other)
    if unit.factor <= _PPM * (1 + 1e-9):
        return if_less(size / 10, fraction, if_less(fraction, size * 10)) * float(size < 0.01)
    is_minuend = size < 1 and number.sign > 0 > other.sign
    return if_less(fraction, size, if_less(size * 10, fraction / unit.factor)) * float(is_minuend)


def _comes_in_a_pair(value: float, formula: syntax.Expression | None) -> bool:
    """As 21 does in (21 − 3) / (21 − O2), and 100 in 100 / (100 − M)."""
    pieces = syntax.walk(formula) if formula else ()
    return sum(isinstance(piece, syntax.Number) and piece.value == value for piece in pieces) > 1


def _one_is_not_the_whole(one: Operand, other: Operand, meeting: Meeting) -> Node:
    """1 − w and R·(1 + d) are as everybody means them; w − 1 and max(c, 1) may not be."""
    far_from_whole = if_less(_fraction(other), _NEAR_THE_WHOLE[0])
    if not meeting.is_sum or one.sign * (one.quantity.literal or 0) < 0:
        return far_from_whole
    if other.sign < 0 or meeting.is_factor or not (meeting.wanted and is_scaled(meeting.wanted)):
        return as_node(0)
    return as_node(float(meeting.is_amount or one is not meeting.operands[0]))


def _warn_of_inputs(
    inputs: list[tuple[Operand, Multiplicand]],
    other: Operand,
    part: Multiplicand,
    findings: Findings,
) -> None:
    """An input without a unit is in order if it is a factor or a ratio that the rest corrects."""
    (low, high), unit = _NEAR_THE_WHOLE, part.unit
    condition = as_node(1)
    for operand, _ in inputs if unit.kind is not Kind.ANGLE else ():
        size = _fraction(operand)
        if unit.kind is Kind.RATIO and unit.factor <= _PPM:
            is_ratio = if_less(_fraction(other) * 1000.0, size)
        else:
            is_ratio = if_less(low, size, if_less(size, high))
        if operand.sign != other.sign:  # 1.02 less 1.0 % compares a reading with its reference
            is_ratio = is_ratio * if_less(size * 0.3, abs(size - _fraction(other) / unit.factor))
        condition = condition * (1.0 - is_ratio)
    for _, found in inputs:
        _warn_of_input(found, part, condition, findings)


def _warn_of_input(
    found: Multiplicand, part: Multiplicand, condition: Node, findings: Findings
) -> None:
    unit, is_angle = part.unit.text, part.unit.kind is Kind.ANGLE
    message = (
        f"{found.name} has no unit and meets `{part.where.text}`, which is in {unit}, so its value "
        f"and uncertainty are read as {'radians' if is_angle else 'fractions'}: "
        f"1 counts as {1 / part.unit.factor:.6g} {unit}"
    )
    hint = (
        f"give {found.name} `unit: '{unit}'` if it is in that unit, "
        f"or `unit: {'rad' if is_angle else 1}` if it is meant as it is read"
    )
    findings.warn_if(condition, "plain-number", lambda _: message, found.where.text.place, hint)
