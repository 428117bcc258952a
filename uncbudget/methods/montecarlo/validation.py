"""Whether Monte Carlo bears out the GUM result, by the test of JCGM 101 clause 8."""

from __future__ import annotations

import math
from typing import NamedTuple

from uncbudget.methods.gum.propagation import Propagation
from uncbudget.records import frozen
from uncbudget.result import Verdict
from uncbudget.stats.intervals import Interval


def numerical_tolerance(u: float, digits: int) -> float:
    """δ = ½·10ˡ, where u = c·10ˡ and the integer c has this many digits (JCGM 101 7.9.2)."""
    if not 0 < u < math.inf:
        return 0.0
    exponent = int(f"{u:.{digits - 1}e}".partition("e")[2])
    return float(f"5e{exponent - digits}")


@frozen
class Spread:
    """An output's trials, as deviations from its estimate."""

    centre: float
    u: float | None
    ends: Interval
    delta: float
    noise: float  # below this, differences are rounding


class GumComparison(NamedTuple):
    verdict: Verdict
    delta: float
    gaps: tuple[float, float] | None = None  # d_low and d_high; None if there were no two intervals
    standard_error: float | None = None  # of the less certain end


def without_comparison(gum: Propagation, index: int) -> GumComparison:
    delta = numerical_tolerance(float(gum.u[index]), gum.linear.state.model.monte_carlo.digits)
    return GumComparison("not_validated", delta)


def validate(gum: Propagation, index: int, spread: Spread) -> GumComparison:
    """d_low = |y − U − y_low| and d_high = |y + U − y_high| must be within δ (JCGM 101 8.2).

    Beyond that clause, a verdict must hold by two standard errors of the ends, or is undecided.
    """
    if not gum.has_answer[index]:
        return without_comparison(gum, index)
    expanded, ends = float(gum.expanded[index]), spread.ends
    d_low, d_high = abs(ends.low + expanded), abs(ends.high - expanded)
    gaps = (d_low, ends.error_low), (d_high, ends.error_high)
    allowed = max(spread.delta, spread.noise)
    verdict: Verdict = "undecided"
    if all(gap + 2 * error <= allowed for gap, error in gaps):
        verdict = "validated"
    elif any(gap - 2 * error > allowed for gap, error in gaps):
        verdict = "not_validated"
    standard_error = max(ends.error_low, ends.error_high)
    return GumComparison(
        verdict,
        spread.delta,
        (d_low, d_high),
        standard_error if standard_error < math.inf else None,
    )
