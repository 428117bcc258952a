"""The result in one line, in each notation."""

from __future__ import annotations

import math
from decimal import Decimal
from functools import lru_cache

import numpy as np

from uncbudget.evaluation.figures import Figures
from uncbudget.methods.gum.coverage import truncated
from uncbudget.methods.montecarlo.dispersion import MOST_INFLATION
from uncbudget.model.measurand import CoverageRule, Measurand
from uncbudget.numerals import as_written, significant, trimmed
from uncbudget.result import MonteCarloResult, Reported
from uncbudget.rounding import (
    WIDE,
    Rounded,
    Rounding,
    beside,
    place_of,
    plain_decimal,
    relative_expanded,
    to_digits,
    without_noise,
)
from uncbudget.stats.quantiles import TWO_SIGMA, normal_factor

_MOST_ZEROS = 5


@lru_cache(maxsize=64)
def percent(p: float) -> str:
    """A coverage probability: 95, 95.45, 99.994."""
    decimals = max(2, math.ceil(-math.log10(max(100 * (1 - p), 1e-12))) + 1)
    if p != TWO_SIGMA and abs(round(100 * p, 6) - 100 * p) < 1e-12:
        decimals = 6
    return f"{100 * p:.{decimals}f}".rstrip("0").rstrip(".") + " %"


def factor(k: float, is_fixed: bool) -> str:
    return f"{k:.10g}" if is_fixed else f"{k:.2f}"


class _CommonExponent:
    """Writes numbers with one common power of ten where plain decimals would be mostly zeros."""

    def __init__(self, value: Decimal, size: Decimal) -> None:
        leading = max(abs(value), size)
        zeros = max(-leading.adjusted() - 1, min(place_of(value), place_of(size or value)))
        self.power = leading.adjusted() if leading and zeros > _MOST_ZEROS else 0
        self.suffix = f"e{self.power}" if self.power else ""

    def __call__(self, number: Decimal) -> str:
        if self.power and not number and place_of(number) == 0:  # an exact zero has no digits
            return "0"
        return plain_decimal(number.scaleb(-self.power, WIDE) if self.power else number)


def gum_statement(figures: Figures, index: int, rounded: Rounded) -> str:
    """y with u in parentheses (JCGM 100 7.2.2), or with U and its k (7.2.4)."""
    measurand = figures.measurand
    rule, notation = measurand.coverage, measurand.rounding.notation
    shown = _CommonExponent(rounded.value, rounded.lead)
    value, size = shown(rounded.value), shown(rounded.lead)
    unit = shown.suffix + _spaced(measurand.unit)
    coverage = [f"k = {factor(float(figures.k[index]), rule.k is not None)}"]
    if not rule.k:
        coverage.append(f"p = {percent(rule.p)}")
    if notation == "concise":
        parts = [f"{value}({size.replace('.', '').lstrip('0') or '0'}){unit}"]
    elif notation == "parenthesis":
        parts = [f"{value}({size}){unit}"]
    elif notation == "relative" and (share := _per_cent(figures, index)) is not None:
        parts = [f"{value}{unit}", f"U_rel = {plain_decimal(share)} %", *coverage]
    else:
        parts = [f"({value} ± {size}){unit}", *coverage]
    if measurand.rounding.states_dof:
        parts.append(f"effective dof = {stated_dof(float(figures.dof[index]), rule)}")
    return f"{measurand.name} = {', '.join(parts)}"


def stated_dof(dof: float, rule: CoverageRule) -> str:
    """As k is looked up with it, so that a reader's table gives the same k."""
    if math.isinf(dof):
        return "∞"
    if dof >= 1e6:
        return significant(dof, 2)
    if dof >= 100 or (rule.truncate_dof and dof >= 1):
        return f"{float(truncated(np.array(dof))):.0f}"
    return trimmed(dof, 3)


def _per_cent(figures: Figures, index: int) -> Decimal | None:
    """U relative to the value. A value that is only noise has no relative uncertainty."""
    one_per_cent, expanded = abs(float(figures.value[index])) / 100, float(figures.expanded[index])
    if 100 * one_per_cent <= figures.noise[index] or math.isinf(expanded / one_per_cent):
        return None
    return relative_expanded(expanded, one_per_cent, figures.rule_at(index))


def interval_scale(result: MonteCarloResult) -> float:
    """The size whose digits the interval's ends follow: u, unless the tails have inflated it."""
    half_width = result.high / 2 - result.low / 2
    if not result.u:
        return half_width / 2
    implied = half_width / normal_factor(min(result.p, 1 - 1e-12))
    # Nothing is gained from digits that a float does not hold.
    is_resolved = implied > 1e-13 * abs(result.low)
    return implied if is_resolved and result.u > MOST_INFLATION * implied else result.u


def monte_carlo_statement(measurand: Measurand, figures: Rounded, result: MonteCarloResult) -> str:
    """y, u if it exists, and the coverage interval with its probability (JCGM 101 5.5)."""
    shown, unit = _CommonExponent(figures.value, figures.lead), _spaced(measurand.unit)
    parts = [f"{measurand.name} = {shown(figures.value)}{shown.suffix}{unit}"]
    if figures.u is not None:
        parts.append(f"u = {shown(figures.u)}{shown.suffix}{unit}")
    lead = figures.lead
    if result.u and (scale := interval_scale(result)) < result.u:
        lead = to_digits(scale, measurand.rounding.digits)
        shown = _CommonExponent(
            beside(max(result.low, result.high, key=abs), lead, Rounding()), lead
        )
    # A coarse `resolution` must not pull the ends in further than the uncertainty's last digit.
    low, high = (shown(beside(end, lead, Rounding())) for end in (result.low, result.high))
    return ", ".join([*parts, f"{percent(result.p)} interval [{low}, {high}]{shown.suffix}{unit}"])


def _spaced(unit: str) -> str:
    return f" {unit}" if unit else ""


def stated_limit(figures: Figures, index: int) -> str | None:
    """For a result below it: as written, or to three digits if it has more, and then upwards."""
    rule, limits = figures.measurand.quantification_limit, figures.quantification_limit
    if rule is None or limits is None or not figures.below_limit[index]:
        return None
    exact = without_noise(float(limits[index])).normalize()
    if len(exact.as_tuple().digits) > 6:
        return plain_decimal(to_digits(float(exact), 3, up=True))
    return max(plain_decimal(exact), as_written(float(exact), rule.text), key=len)


def limit_statement(measurand: Measurand, limit: str) -> str:
    return f"{measurand.name} < {limit}{_spaced(measurand.unit)}"


def reported(figures: Figures, index: int, rounded: Rounded) -> Reported:
    measurand, dof = figures.measurand, None
    if measurand.rounding.states_dof and not figures.by_monte_carlo:
        dof = stated_dof(float(figures.dof[index]), measurand.coverage)
    u = None if rounded.u is None else plain_decimal(rounded.u)
    is_relative = measurand.rounding.notation == "relative" and not figures.by_monte_carlo
    share = _per_cent(figures, index) if is_relative else None
    relative = None if share is None else plain_decimal(share)
    return Reported(
        plain_decimal(rounded.value),
        u,
        plain_decimal(rounded.expanded),
        dof,
        relative,
        stated_limit(figures, index),
    )
