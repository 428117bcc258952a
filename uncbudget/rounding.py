"""Rounding a result: once, in decimal, and blind to binary noise."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import cache
from typing import NamedTuple

from uncbudget.records import frozen

# Wide enough to write any two floats to a common decimal place.
WIDE = Context(prec=1000, rounding=ROUND_HALF_EVEN)
# EA-4/02 6.3: round up where rounding down would lose more than 5 %.
_LEAST_KEPT = Decimal("0.95")
_NOISE_DIGITS = 11
# However noisy a value is, only one this close to a tie, in steps, is taken for that tie.
_NEAR_A_TIE = Decimal("0.01")


@frozen
class Rounding:
    digits: int = 2
    up: bool = False
    resolution: Decimal | None = None
    notation: str = "plus_minus"
    negligible: float = 0.05
    states_dof: bool = False
    least_U: float = 0.0  # a CMC, below which U is never rounded (ILAC P14)
    most_digits: int | None = None  # of U, even where `resolution` would give it more


def without_noise(number: float, digits: int = _NOISE_DIGITS) -> Decimal:
    """0.1 × 3 is 0.3."""
    return Decimal(f"{number:.{digits - 1}e}")


def _shortest(size: float, relative_noise: float) -> Decimal:
    """The decimal that a size stands for: without the digits that its noise has reached."""
    exact = without_noise(size)
    if relative_noise > 10.0**-_NOISE_DIGITS / 2:
        short = without_noise(size, int(-math.log10(2 * relative_noise)))
        if abs(float(short) - size) <= relative_noise * abs(size):
            return short
    return exact


@cache
def _step(place: int) -> Decimal:
    """One unit of the digit at this power of ten."""
    return Decimal((0, (1,), place))


def place_of(number: Decimal) -> int:
    """The power of ten of the last written digit."""
    return int(number.as_tuple().exponent)


def last_digit(number: Decimal) -> Decimal:
    """0.01 for 2.50."""
    return _step(place_of(number))


def _to_place(size: Decimal, place: int, up: bool) -> Decimal:
    """To the nearest at this power of ten; upwards if asked, or if more than 5 % would be lost."""
    rounded = size.quantize(_step(place), None, WIDE)
    if up or rounded < _LEAST_KEPT * size:
        return size.quantize(_step(place), ROUND_CEILING, WIDE)
    return rounded


def to_digits(size: float, digits: int, up: bool = False, relative_noise: float = 0.0) -> Decimal:
    """An uncertainty to this many significant digits (JCGM 100 7.2.6)."""
    if size == 0:
        return Decimal(0)
    exact = _shortest(size, relative_noise)
    rounded = _to_place(exact, exact.adjusted() - digits + 1, up)
    if rounded.adjusted() == exact.adjusted():
        return rounded
    # 0.0996 becomes 0.10, not 0.100.
    return rounded.quantize(_step(rounded.adjusted() - digits + 1), None, WIDE)


def uncertainty(
    size: float, rule: Rounding, relative_noise: float = 0.0, least: float = 0.0
) -> Decimal:
    """To the rule's digits, or to the last decimal place of its resolution; not below `least`."""
    if rule.resolution is None or size == 0:
        found = to_digits(size, rule.digits, rule.up, relative_noise)
    else:
        place = place_of(rule.resolution.normalize())
        found = _to_place(_shortest(size, relative_noise), place, rule.up)
    if least and found < without_noise(least):
        return uncertainty(size, replace(rule, up=True), relative_noise)
    return found


def relative_expanded(expanded: float, whole: float, rule: Rounding) -> Decimal:
    """U as a multiple of `whole`, to the rule's digits."""
    rule = replace(rule, resolution=None, digits=min(rule.digits, rule.most_digits or rule.digits))
    return uncertainty(expanded / whole, rule, least=rule.least_U / whole)


def to_step(value: float, step: Decimal, noise: float = 0.0) -> Decimal:
    """The nearest multiple, with ties to the even one."""
    step = step.normalize()
    exact = Decimal(repr(value))
    if exact.adjusted() - step.adjusted() < 12:
        exact = without_noise(value, 15)
    # A difference of large numbers carries their noise, which must not decide a tie.
    if step == _step(step.adjusted()):  # a power of ten, by which division would be slow
        multiples = exact.scaleb(-step.adjusted(), WIDE)
    else:
        multiples = WIDE.divide(exact, step)
    multiples = multiples.quantize(_step(-8), None, WIDE)
    if noise:
        tie = WIDE.add(multiples.to_integral_value(ROUND_FLOOR), Decimal("0.5"))
        if abs(multiples - tie) <= min(Decimal(noise) / step, _NEAR_A_TIE):
            multiples = tie
    return WIDE.plus(WIDE.multiply(multiples.quantize(Decimal(1), None, WIDE), step))


def beside(value: float, rounded_size: Decimal, rule: Rounding, noise: float = 0.0) -> Decimal:
    """The value, ending where its uncertainty does (JCGM 100 7.2.6); unrounded if that is zero."""
    if rule.resolution is not None:
        return to_step(value, rule.resolution, noise)
    if not rounded_size:
        return WIDE.plus(Decimal(f"{value:.15g}"))
    return to_step(value, _step(place_of(rounded_size)), noise)


def plain_decimal(number: Decimal) -> str:
    """Every digit, and never an exponent."""
    return format(number, "f")


class Rounded(NamedTuple):
    value: Decimal
    u: Decimal | None
    expanded: Decimal
    lead: Decimal  # the one of the two that the statement shows, and the value ends with


def rounded(
    value: float,
    u: float | None,
    expanded: float,
    rule: Rounding,
    by_monte_carlo: bool,
    noise: float = 0.0,
    relative_noise: float = 0.0,
) -> Rounded:
    """`noise` is the rounding error that the value may hold; `relative_noise`, that of u and U."""
    if rule.most_digits and len(uncertainty(expanded, rule).as_tuple().digits) > rule.most_digits:
        rule = replace(rule, digits=rule.most_digits, resolution=None)
    rounded_u = None
    if u is not None:
        least_u = rule.least_U * u / expanded if rule.least_U else 0.0
        rounded_u = uncertainty(u, rule, relative_noise, least_u)
    rounded_expanded = uncertainty(expanded, rule, relative_noise, rule.least_U)
    shows_u = by_monte_carlo or rule.notation in ("concise", "parenthesis")
    lead = rounded_u if shows_u and rounded_u is not None else rounded_expanded
    return Rounded(beside(value, lead, rule, noise), rounded_u, rounded_expanded, lead)
