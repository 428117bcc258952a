"""Numbers as sentences and tables show them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

from uncbudget.rounding import without_noise

MISSING = "–"
_MANTISSA = re.compile(r"[^\d.,]*([\d.,' \u00a0\u202f]*)")


def significant(number: float | None, digits: int = 3) -> str:
    """To this many significant digits, with an exponent below 10⁻⁴ and from 10⁶ up."""
    if number is None:
        return MISSING
    if number == 0:
        return "0"
    exact = without_noise(number, 12)
    short = f"{exact:.{digits - 1}e}"
    mantissa, _, exponent = short.partition("e")
    if -4 <= int(exponent) < 6:
        return f"{exact:.{max(0, digits - 1 - int(exponent))}f}"
    return f"{mantissa}e{int(exponent)}"


def trimmed(number: float | None, digits: int = 12) -> str:
    """Without the zeros that a fixed count of digits would add."""
    if number is None:
        return MISSING
    mantissa, _, exponent = f"{number + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def as_written(number: float, text: str) -> str:
    """With the trailing zeros of the text that it came from, also where that had another prefix."""
    found = _MANTISSA.match(text)
    assert found is not None
    mantissa, plain = found[1].strip(), trimmed(number, 15)
    if number == 0:
        decimals = re.search(r"[.,]([0 ]+)$", mantissa)
        return f"0.{decimals[1].replace(' ', '')}" if decimals else plain
    written = re.sub(r"\D", "", mantissa).lstrip("0")
    value = Decimal(plain).normalize()
    if written.rstrip("0") != "".join(map(str, value.as_tuple().digits)) or "e" in plain:
        return plain
    return f"{value:.{max(0, len(written[:17]) - 1 - value.adjusted())}f}"


def with_figures(parts: Iterable[str | tuple[float, str]]) -> str:
    """Text, and among it (figure, unit) pairs."""
    return "".join(part if isinstance(part, str) else _figure(*part) for part in parts)


def _figure(number: float, unit: str) -> str:
    """As it was written; a computed one to six digits, or as a percentage to four."""
    text = trimmed(number, 10)
    if float(text) != float(f"{number:.14g}"):
        text = trimmed(number, 4 if unit == "%" else 6)
    return f"{text} {unit}".strip()
