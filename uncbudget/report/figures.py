"""Figures as every readable format prints them, so that all formats agree."""

from __future__ import annotations

import math
from decimal import Decimal
from typing import Any

from uncbudget.numerals import MISSING, significant, trimmed
from uncbudget.rounding import plain_decimal, to_step

INFINITY = "∞"


def beside_u(value: float, u: float | None, extra: int = 1) -> str:
    """A value to `extra` digits past the second of its uncertainty."""
    if not u or not value:
        return trimmed(value, 15 if value else 1)
    step = Decimal(1).scaleb(math.floor(math.log10(u)) - 1 - extra)
    rounded = to_step(value, step)
    if -7 <= max(abs(rounded), step).adjusted() < 16:
        return plain_decimal(rounded)
    return f"{rounded:e}".replace("e+", "e")


def estimate(value: float, u: float | None) -> str:
    """As it was written, unless it is a mean with endless digits."""
    written = trimmed(value, 15)
    return min(written, beside_u(value, u, 2), key=len) if len(written) > 12 else written


def dof(number: float | None) -> str:
    if number is None:
        return MISSING
    if math.isinf(number):
        return INFINITY
    if number < 100:
        return trimmed(number, 3)
    if number < 1e6:
        return f"{number:.0f}"
    return significant(number, 2)


def sensitivity(coefficient: float | None) -> str:
    """To four digits, but a round coefficient such as 1 or 0.25 without trailing zeros."""
    text = significant(coefficient, 4)
    if coefficient is not None and float(f"{coefficient:.3g}") == float(f"{coefficient:.12g}"):
        return min(text, trimmed(coefficient), key=len)
    return text


def divisor(number: float) -> str:
    """√3 as a root, and a coverage factor as a number."""
    square = round(number * number) if number < 1e4 else 0
    if math.isclose(number * number, square, rel_tol=1e-12) and math.isqrt(square) ** 2 != square:
        return f"√{square}"
    return trimmed(number, 4)


def correlation(r: float | None) -> str:
    if r is None:
        return MISSING
    return f"{round(r, 3) + 0.0:.3f}"  # adding zero turns -0.0 into 0.0


def share(fraction: float) -> str:
    if abs(fraction) >= 100:
        return f"{significant(100 * fraction, 2)} %"
    return f"{100 * fraction:.1f} %".replace("-0.0 ", "0.0 ")


def probability(p: float) -> str:
    """Never rounded to a certainty that it is not."""
    if p > 0.999999:
        return "> 99.9999 %"
    if p < 1e-6:
        return "< 0.0001 %"
    nearest_end = min(p, 1 - p)
    decimals = max(1, 1 - math.floor(math.log10(100 * nearest_end)))  # two digits of that distance
    return f"{100 * p:.{decimals}f} %"


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip()


def labelled(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def flat_text(value: Any) -> str:
    """A metadata value on one line."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {flat_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(flat_text, value))
    return value or ""
