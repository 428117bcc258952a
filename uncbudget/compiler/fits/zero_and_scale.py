"""A fit's formula is between numbers, so degrees of angle or of Celsius enter it as they stand."""

from __future__ import annotations

from collections.abc import Callable

from uncbudget.formula import syntax
from uncbudget.graph.findings import Findings
from uncbudget.reading.text import Text
from uncbudget.units.unit import SCALES, Kind, Unit

_LARGEST_MULTIPLE = 12


def warn_of_unconverted_x(
    formula: syntax.Expression,
    text: Text,
    unit: Unit,
    slope_of: Callable[[syntax.Expression], float | None],
    findings: Findings,
) -> None:
    """`slope_of` gives a piece's slope by x, if that is a fixed number."""
    for piece in syntax.walk(formula):
        if unit.kind is Kind.ANGLE and unit.factor != 1 and _is_of_radians(piece, slope_of):
            message = f"x is in {unit.text}, but this function takes its number for radians"
            mended = "x * pi / 180" if unit.text in ("deg", "°") else f"x * {unit.factor:.12g}"
            hint = f"write `({mended})` in place of x"
        elif unit.kind in SCALES and _divides_by_x(piece):
            message = f"this divides by x, whose number is in {unit.text} and not in K"
            mended = "x + 273.15" if unit.kind is Kind.CELSIUS else "(x + 459.67) / 1.8"
            hint = f"write `({mended})` in place of x, if the law is one of absolute temperature"
        else:
            continue
        findings.warn("hidden-conversion", message, text.at(piece.start), hint)
        return


def _is_of_radians(
    piece: syntax.Expression, slope_of: Callable[[syntax.Expression], float | None]
) -> bool:
    """As in cos(2*x - b). In cos(w*x), the parameter takes up the conversion."""
    if not (isinstance(piece, syntax.Call) and piece.name in ("sin", "cos", "tan")):
        return False
    slope = abs(slope_of(piece.arguments[0]) or 0)
    return 0 < slope <= _LARGEST_MULTIPLE and (2 * slope).is_integer()


def _divides_by_x(piece: syntax.Expression) -> bool:
    def is_a_multiple(part: syntax.Expression) -> bool:
        if isinstance(part, syntax.Product):
            return any(sign != "/" and is_a_multiple(each) for sign, each in part.factors)
        return isinstance(part, syntax.Symbol) and part.name == "x"

    return isinstance(piece, syntax.Product) and any(
        sign == "/" and is_a_multiple(each) for sign, each in piece.factors
    )
