"""The rounded figures that go with a result: its k, its interval and its tolerance."""

from __future__ import annotations

from decimal import Decimal

from uncbudget.evaluation.statement import factor, interval_scale
from uncbudget.numerals import MISSING
from uncbudget.result import OutputResult
from uncbudget.rounding import Rounding, beside, place_of, plain_decimal, to_digits, without_noise


def coverage_factor(output: OutputResult) -> str:
    return MISSING if output.k is None else factor(output.k, output.p is None)


def interval(output: OutputResult) -> tuple[str, str]:
    """Monte Carlo's, which need not lie evenly about the value."""
    assert output.mcm is not None
    scale = to_digits(interval_scale(output.mcm), 2)
    low, high = (beside(end, scale, Rounding()) for end in (output.mcm.low, output.mcm.high))
    return plain_decimal(low), plain_decimal(high)


def limit(figure: float, output: OutputResult) -> str:
    """With the result's decimals, or with up to three more if it has them."""
    place = place_of(Decimal(output.reported.value))
    exact = without_noise(figure, 15)
    if exact.adjusted() - place < 14:
        exact = beside(figure, Decimal(1).scaleb(place - 3), Rounding())
    exact = exact.normalize()
    return f"{exact:.{max(0, -place, -place_of(exact))}f}"


def limits(lower: float | None, upper: float | None, output: OutputResult) -> str:
    low, high = (None if end is None else limit(end, output) for end in (lower, upper))
    if low is None:
        return f"≤ {high}"
    if high is None:
        return f"≥ {low}"
    return f"±{high}" if low == f"-{high}" else f"{low} to {high}".replace("-", "−")
