"""A formula for U over a range, as a scope of accreditation states it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array
from uncbudget.errors import Place, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.model.compiled import Model
from uncbudget.records import frozen
from uncbudget.result import PointTable
from uncbudget.rounding import plain_decimal, without_noise

_GOLDEN = (5**0.5 - 1) / 2


@frozen
class Capability:
    """U = a + b·x if the form is linear, else U = √(a² + (b·x)²), as fitted and as printed."""

    form: str
    a: float
    b: float
    excess: float  # the largest relative excess over a point, unrounded
    printed_a: Decimal
    printed_b: Decimal
    printed_excess: float

    def printed(self, x: Array) -> Array:
        return _curve(self.form, float(self.printed_a), float(self.printed_b), x)

    def formula(self, name: str, x_unit: str, unit: str) -> str:
        a, b = (_written(number) for number in (self.printed_a, abs(self.printed_b)))
        if x_unit != unit:
            per = f"({x_unit})" if set(x_unit) & set("/·* ") else x_unit
            b += f" {unit or 1}/{per}" if x_unit else f" {unit}"
        a = f"{a} {unit}".strip()
        if self.form == "linear":
            return f"U = {a} {'−' if self.printed_b < 0 else '+'} {b} · {name}"
        return f"U = √(({a})² + ({b} · {name})²)"


def _written(number: Decimal) -> str:
    return plain_decimal(number) if not number or -5 <= number.adjusted() < 6 else f"{number:e}"


def _curve(form: str, a: float, b: float, x: Array) -> Array:
    return a + b * x if form == "linear" else np.hypot(a, b * x)


def _rounded_up(number: float, digits: int) -> Decimal:
    """Upwards to that many significant digits, so that rounding never understates U."""
    exact = without_noise(number, 13)
    step = Decimal(1).scaleb(exact.adjusted() - digits + 1)
    return exact.quantize(step, ROUND_CEILING) if number else Decimal(0)


def without_floors(model: Model) -> Model:
    """A new CMC must come from the budget, and not from the one that it is to replace."""
    return replace(model, outputs=tuple(replace(output, cmc=None) for output in model.outputs))


def input_of_points(model: Model, wanted: str) -> str:
    """The input's name as the points spell it."""
    if model.points is None:
        hint = f"add `points: {{{wanted}: {{from: 0, to: 100, count: 11}}}}`, or give --points"
        raise error(
            "a CMC formula is fitted to points, and this budget has none", Place(model.file), hint
        )
    model.points.require_figures("it has no U to fit", range(model.points.count))
    for name in model.points.units:
        if standard_name(name) == standard_name(wanted):
            return name
    hint = suggestion(wanted, model.points.units, "inputs that they set")
    raise error(f"the points do not run over `{wanted}`", Place(model.file), hint)


def capabilities(model: Model, table: PointTable, over: str, form: str) -> dict[str, Capability]:
    """The formula of each output, over the input that the points call `over`."""
    x, found = table.columns[over], {}
    if x.min() == x.max():
        raise error(
            f"the points have only one value of {over}",
            Place(model.file),
            "give points over the whole range",
        )
    for output in model.outputs:
        expanded = table.figures[output.name].U
        with np.errstate(all="ignore"):
            found[output.name] = fit_capability(x, expanded, form, output.rounding.digits)
    return found


def fit_capability(x: Array, expanded: Array, form: str, digits: int) -> Capability:
    """The curve f that is never below a point, and has the least largest relative excess.

    That is, a and b minimise max(f(xᵢ)/Uᵢ) − 1 subject to f(xᵢ) ≥ Uᵢ. Least squares would pass
    below some points, where the laboratory would then claim less than its budget gives.
    """
    # A point with no uncertainty, such as x = 0 with relative terms alone, has no relative excess.
    x, expanded = x[expanded > 0], expanded[expanded > 0]
    if not len(x):
        return Capability(form, 0.0, 0.0, 0.0, Decimal(0), Decimal(0), 0.0)
    a, b = _coefficients(x, expanded, form)
    printed_b = _rounded_up(abs(b), digits).copy_sign(Decimal(b))
    # Across zero a steeper line is lower on one side, which a must make up for.
    shortfall = float((expanded - _curve(form, a, float(printed_b), x)).max())
    is_short = shortfall > 1e-13 * float(expanded.max())
    printed_a = _rounded_up(a + shortfall if is_short else a, digits)

    def excess(a: float, b: float) -> float:
        return max(0.0, float((_curve(form, a, b, x) / expanded).max()) - 1)

    return Capability(
        form, a, b, excess(a, b), printed_a, printed_b, excess(float(printed_a), float(printed_b))
    )


def _coefficients(x: Array, expanded: Array, form: str) -> tuple[float, float]:
    """a and b. Both forms are straight lines: in x and U, or in x² and U²."""
    span, height = float(np.abs(x).max()) or 1.0, float(expanded.max())
    power = 1 if form == "linear" else 2
    t, y = (x / span) ** power, (expanded / height) ** power
    # Below zero, U grows with |x| through a negative slope.
    direction = -1.0 if np.abs(t.min()) > t.max() else 1.0
    line = _closest_line_above(t, y, direction)
    a = float(height * line.intercept ** (1 / power))
    b = float(direction * height * abs(line.slope) ** (1 / power) / span)
    return a, b + 0.0  # the sum turns −0.0 into 0.0


class _CoveringLine(NamedTuple):
    largest_ratio: float  # of the line to a point; the smallest ratio is 1
    intercept: float
    slope: float


def _closest_line_above(t: Array, y: Array, direction: float) -> _CoveringLine:
    """The line on or above all points (t, y) whose largest ratio to one of them is least.

    For a given ratio of slope to intercept the best line just touches a point. That leaves one
    variable, z = ln(|slope|/intercept), in which the largest ratio has a single minimum.
    `direction` is the sign of the slope.
    """

    def touching(z: float) -> _CoveringLine:
        intercept, slope = 1 / (1 + np.exp(z)), direction / (1 + np.exp(-z))
        ratios = (intercept + slope * t) / y
        least = float(ratios.min())
        if least > 0:
            return _CoveringLine(float(ratios.max()) / least, intercept / least, slope / least)
        return _CoveringLine(np.inf, 0, 0)

    def largest_ratio(z: float) -> float:
        return touching(z).largest_ratio

    # Far from the optimum the ratio is flat to the last digit, so bracket it on a grid first.
    grid = np.arange(-60.0, 61.0, 2.0)
    start = grid[np.argmin([largest_ratio(z) for z in grid])]
    best = _golden_section(largest_ratio, start - 2, start + 2)
    # A constant, or else a line through the origin, is preferred if it is as good.
    candidates = [touching(-np.inf), touching(np.inf), touching(best)]
    least = min(line.largest_ratio for line in candidates)
    return next(line for line in candidates if line.largest_ratio <= least * (1 + 1e-12))


def _golden_section(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with a single minimum between low and high has it (Kiefer, 1953).

    Each step keeps 0.618 of the bracket, so that 70 steps leave 2·10⁻¹⁵ of it.
    """
    for _ in range(70):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        if function(left) <= function(right):
            high = right
        else:
            low = left
    return low
