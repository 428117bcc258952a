"""Forms that procedures print for numbers in a stated unit: sin 30, a·wᵇ and (1.9 + L/300) µm."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from uncbudget.compiler.slips.plain_numbers import is_scaled, plain_input, scaled_in
from uncbudget.compiler.slips.written import Operand
from uncbudget.formula import syntax
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import as_node, if_less
from uncbudget.units.temperatures import is_zero_celsius
from uncbudget.units.unit import Kind

_LENGTH = (("length", 1.0),)
# Horwitz's function is written for a mass fraction: 0.02·c^0.8495, or 2^(1 − 0.5·lg c).
_HORWITZ_EXPONENTS = (0.8495, 0.85, -0.1505, -0.15, 0.5)


def warn_of_degrees_without_unit(argument: Operand, function: str, findings: Findings) -> None:
    """More than a turn in radians is hardly meant, unless it is a phase that was calculated."""
    found, written = plain_input(argument), argument.where.text
    if argument.quantity.has_pi or not (found or argument.quantity.literal):
        return
    hint = (
        f"give {found.name} the unit deg, or rad"
        if found
        else f"write `{argument.quantity.literal:.12g}[deg]`, or [rad]"
    )
    findings.warn_if(
        if_less(2 * math.pi, abs(argument.quantity.node)),
        "plain-number",
        lambda show: (
            f"`{written}` has no unit, so {function} takes it as {show(argument.quantity.node)} rad"
        ),
        written.place,
        f"{hint} if it is meant as it is read",
    )


def warn_of_length_specification(operands: Sequence[Operand], findings: Findings) -> None:
    """(1.9 + L/300) µm has L in mm, so a unit on the 1.9 alone leaves L/300 far too large."""
    if len(operands) != 2 or not all(len(operand.forms) == 1 for operand in operands):
        return
    for first, second in (operands, operands[::-1]):
        is_floor = (
            isinstance(first.where.span, syntax.Number)
            and first.quantity.unit.dimensions == _LENGTH
        )
        (form,) = second.forms
        if not is_floor or len(form.parts) != 1 or [f.power for f in form.factors] != [-1]:
            continue
        unit, length, divisor = first.quantity.unit, form.parts[0], form.factors[0]
        if divisor.number >= 50 and length.unit.factor >= 1000 * unit.factor * (1 - 1e-9):
            term, name = second.where.text, length.where.text
            findings.warn(
                "plain-number",
                f"`{term}` is a length in {length.unit.text}, and not a number of {unit.text}",
                term.place,
                f"for {name} in mm and a result in {unit.text}, write `{name} / "
                f"{divisor.where.text}[mm/{unit.text}]`; or write "
                f"`{1 / divisor.number:.12g} * {name}` "
                "if it is meant as it is read",
            )


def warn_of_power_law(
    base: Operand, formula: syntax.Expression, findings: Findings, as_numbers: Callable[[], str]
) -> None:
    """A method's precision, R = a·wᵇ or lg R = a + b·lg w, is printed for w in its own unit."""
    part = scaled_in(base)
    if part is None or part.power != 1 or part.unit.kind is Kind.ANGLE or _is_horwitz(formula):
        return
    message = (
        f"`{base.where.text}` is in {part.unit.text}, and enters a power or a logarithm "
        f"as a fraction: 1 {part.unit.text} as {part.unit.factor:.6g}"
    )
    hint = f"{as_numbers()}; or add `allow: [plain-number]` if the fraction is meant"
    findings.warn_if(as_node(1), "plain-number", lambda _: message, base.where.text.place, hint)


def _is_horwitz(formula: syntax.Expression) -> bool:
    for piece in syntax.walk(formula):
        if isinstance(piece, syntax.Power):
            base, exponent = piece.base, piece.exponent
            if isinstance(base, syntax.Number) and base.value == 2:
                return True
            if isinstance(exponent, syntax.Number) and exponent.value in _HORWITZ_EXPONENTS:
                return True
    return False


def warn_of_second_offset(argument: Operand, findings: Findings) -> None:
    """For celsius(T - 273.15[K])."""
    span = argument.where.span
    if not isinstance(span, syntax.Sum) or argument.quantity.unit.scale:
        return
    for sign, term in span.terms:
        if sign == "-" and isinstance(term, syntax.Number) and is_zero_celsius(term.value):
            message = f"celsius takes off 273.15 K, so `{term.written}` converts a second time"
            findings.warn("conversion-factor", message, argument.where.text.place, "remove it")


def warn_of_logarithm_of_per_cent(
    argument: Operand, others: Sequence[Operand], findings: Findings
) -> None:
    """For the absorbance 2 - log10(T), where the 2 is the logarithm of 100."""
    unit = argument.quantity.unit
    for other in others if is_scaled(unit) else ():
        number = other.quantity.literal
        if number is not None and math.isclose(number, -math.log10(unit.factor)):
            findings.warn(
                "conversion-factor",
                f"`{argument.where.text}` is in {unit.text} and enters the logarithm as a "
                f"fraction, "
                f"so `{other.where.text}` converts a second time",
                other.where.text.place,
                f"remove `{other.where.text}`, and keep the logarithm's sign",
            )
