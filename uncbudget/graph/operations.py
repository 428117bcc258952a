"""The operations of the expression graph: how each is computed, and its exact derivatives."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from uncbudget.arrays import EPSILON, Array, Numeric
from uncbudget.stats import polynomials

# Applies an operation by name, to numbers or to graph nodes, so that one rule gives both a
# derivative's value and its formula.
Algebra: TypeAlias = Callable[..., Any]
# (algebra, index of the argument, result, *arguments) -> ∂result/∂argument
Partial: TypeAlias = Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Operation:
    name: str
    apply: Callable[..., Numeric]
    partial: Partial | None = None
    fault: str = "the result is too large to be a finite number"
    # For each argument, the size at which there is a kink, a pole or the end of the domain.
    edges: tuple[float | None, ...] = ()
    # For a function of one plain number that formulas can name: what its result is.
    gives: Literal["number", "angle"] | None = None
    # In each argument, on either side of zero and between poles;
    # so its extremes lie at a range's ends or at 0.
    is_monotonic: bool = False
    domain: tuple[float, float] | None = None  # where it has a finite value, if not everywhere
    is_steep_at_edge: bool = False  # its domain ends in a value whose slope is infinite
    knots: Array | None = None  # the rising arguments at which a table has its entries


def is_tie(a: Numeric, b: Numeric) -> Numeric:
    """Equal but for the rounding of a unit conversion."""
    return np.abs(a - b) <= 4 * EPSILON * np.minimum(np.abs(a), np.abs(b))


def is_less(a: Numeric, b: Numeric) -> Numeric:
    """a < b, and by more than a tie."""
    return (a < b) & ~is_tie(a, b)


def _if_less(a: Numeric, b: Numeric, then: Numeric, otherwise: Numeric) -> Numeric:
    """NaN if either of the compared values is not finite."""
    chosen = np.where(is_less(a, b), then, otherwise)
    return np.where(np.isfinite(a) & np.isfinite(b), chosen, np.nan)[()]


def _one_where(condition: Numeric) -> Numeric:
    return np.where(condition, 1.0, 0.0)[()]


def _not_a_step(step: Numeric) -> Numeric:
    """1 for a number of more than three significant digits."""
    digits = step / 10.0 ** (np.floor(np.log10(step)) - 2)
    return _one_where(np.abs(digits - np.rint(digits)) > 1e-6)


def _whole_times(a: Numeric, b: Numeric) -> Numeric:
    """⌊a/b⌋, where 0.3/0.1 is 3 although its binary quotient falls just short."""
    quotient = a / b
    return np.where(is_tie(quotient, np.rint(quotient)), np.rint(quotient), np.floor(quotient))[()]


def _root_partial(
    _call: Algebra, index: int, root: Any, _start: Any, _y: Any, *coefficients: Any
) -> Any:
    """From P(x) = Σ cₙ·xⁿ = y at the root x: ∂x/∂y = 1/P′(x), and ∂x/∂cₙ = −xⁿ/P′(x)."""
    if index == 0:  # where the search starts does not move the root
        return 0.0
    slope = polynomials.value(polynomials.derivative(coefficients), root)
    if index == 1:
        return 1.0 / slope
    return -(root ** (index - 2)) / slope


def _power_partial(call: Algebra, index: int, power: Any, base: Any, exponent: Any) -> Any:
    """∂xⁿ/∂x = n·xⁿ⁻¹, and ∂xⁿ/∂n = xⁿ·ln x.

    At x = 0 these give 0·∞ in two cases, and in both the slope is 0. `both_zero` is 1 just there,
    and is added so that the infinite factor becomes finite.
    """
    if index == 1:  # 0ⁿ is 0 for every positive n
        return power * call("ln", base + call("estimate", call("both_zero", base, power)))
    # x⁰ is 1 for every x.
    return exponent * base ** (exponent - 1.0 + call("estimate", call("both_zero", base, exponent)))


def _binary(
    name: str, apply: Any, by_first: Partial, by_second: Partial, **traits: Any
) -> Operation:
    """Each of the two slopes takes the result and both arguments."""

    def partial(_call: Algebra, index: int, result: Any, a: Any, b: Any) -> Any:
        slope = by_first if index == 0 else by_second
        return slope(result, a, b)

    return Operation(name, apply, partial, is_monotonic=True, **traits)


def _unary(
    name: str, apply: Any, slope: Partial, edge: float | None = None, **traits: Any
) -> Operation:
    """`slope` is dy/dx, given the algebra, the result y and the argument x."""

    def partial(call: Algebra, _index: int, result: Any, x: Any) -> Any:
        return slope(call, result, x)

    return Operation(name, apply, partial, edges=(edge,), **{"is_monotonic": True, **traits})


def _inverse_sine(name: str, apply: Any, slope: Partial) -> Operation:
    fault = f"{name} is given a number outside -1 to 1"
    return _unary(
        name, apply, slope, 1, fault=fault, gives="angle", domain=(-1, 1), is_steep_at_edge=True
    )


def _logarithm(name: str, apply: Any, base: float) -> Operation:
    return _unary(
        name,
        apply,
        lambda call, y, x: 1.0 / (x * math.log(base)),
        edge=0,
        fault=f"{name} is given zero or a negative number",
        gives="number",
        domain=(_TINY, _HUGE),  # its infinity is too mild to count as a pole
    )


_HUGE, _TINY = 1e300, 1e-300
_ALMOST_ONE = math.nextafter(1, 0)
# A slope is written for y = f(x) or y = f(a, b). `call` applies another operation by its name.
_ALL_OPERATIONS = (
    _binary("add", np.add, lambda y, a, b: 1.0, lambda y, a, b: 1.0),
    _binary("subtract", np.subtract, lambda y, a, b: 1.0, lambda y, a, b: -1.0),
    _binary("multiply", np.multiply, lambda y, a, b: b, lambda y, a, b: a),
    _binary(
        "divide",
        np.divide,
        lambda y, a, b: 1.0 / b,
        lambda y, a, b: -y / b,
        fault="division by zero",
        edges=(None, 0),
    ),
    Operation(
        "power",
        np.power,
        _power_partial,
        "a power is not finite: a negative base has a fractional exponent, zero has a negative "
        "one, or the result is too large",
        edges=(0, None),
        is_monotonic=True,
        is_steep_at_edge=True,
    ),
    _binary("hypot", np.hypot, lambda y, a, b: a / y, lambda y, a, b: b / y, edges=(0, 0)),
    _binary(
        "atan2",
        np.arctan2,
        lambda angle, y, x: x / (x * x + y * y),
        lambda angle, y, x: -y / (x * x + y * y),
        edges=(0, 0),
    ),
    _unary("negative", np.negative, lambda call, y, x: -1.0),
    _unary("square", np.square, lambda call, y, x: 2.0 * x),
    _unary("abs", np.abs, lambda call, y, x: x / y, edge=0),
    _unary(
        "sqrt",
        np.sqrt,
        lambda call, y, x: 0.5 / y,
        edge=0,
        fault="sqrt is given a negative number",
        domain=(0, math.inf),
        is_steep_at_edge=True,
    ),
    _unary("exp", np.exp, lambda call, y, x: y, gives="number"),
    _logarithm("ln", np.log, math.e),
    _logarithm("log10", np.log10, 10),
    _logarithm("log2", np.log2, 2),
    _unary("sin", np.sin, lambda call, y, x: call("cos", x), gives="number", is_monotonic=False),
    _unary("cos", np.cos, lambda call, y, x: -call("sin", x), gives="number", is_monotonic=False),
    _unary("tan", np.tan, lambda call, y, x: 1.0 + y * y, gives="number"),
    _inverse_sine("asin", np.arcsin, lambda call, y, x: (1.0 - x * x) ** -0.5),
    _inverse_sine("acos", np.arccos, lambda call, y, x: -((1.0 - x * x) ** -0.5)),
    _unary("atan", np.arctan, lambda call, y, x: 1.0 / (1.0 + x * x), gives="angle"),
    _unary("sinh", np.sinh, lambda call, y, x: call("cosh", x), gives="number"),
    _unary("cosh", np.cosh, lambda call, y, x: call("sinh", x), gives="number"),
    _unary("tanh", np.tanh, lambda call, y, x: call("cosh", x) ** -2.0, gives="number"),
    _unary("asinh", np.arcsinh, lambda call, y, x: (x * x + 1.0) ** -0.5, gives="number"),
    _unary(
        "acosh",
        np.arccosh,
        lambda call, y, x: (x * x - 1.0) ** -0.5,
        edge=1,
        fault="acosh is given less than 1",
        gives="number",
        domain=(1, _HUGE),
        is_steep_at_edge=True,
    ),
    _unary(
        "atanh",
        np.arctanh,
        lambda call, y, x: 1.0 / (1.0 - x * x),
        edge=1,
        fault="atanh is given a number outside -1 to 1",
        gives="number",
        domain=(-_ALMOST_ONE, _ALMOST_ONE),
    ),
    # Derivatives follow the chosen branch, so this one has no rule of its own.
    Operation("if_less", _if_less),
    # The value at the estimates: a constant to derivatives and to Monte Carlo.
    Operation("estimate", lambda x: x),
    Operation("whole_times", _whole_times, lambda *_: 0.0, "mod is given a divisor of zero"),
    Operation("both_zero", lambda a, b: _one_where((a == 0) & (b == 0))),
    Operation("not_finite", lambda x: _one_where(~np.isfinite(x))),
    Operation("not_whole", lambda x: _one_where(np.abs(x - np.rint(x)) > 1e-6)),
    Operation("not_a_step", _not_a_step),
    Operation(
        "only_root",
        polynomials.only_root,
        fault=(
            "the fitted curve takes this value nowhere in its calibrated range, or more than once"
        ),
    ),
    Operation("root", polynomials.root_near, _root_partial, "the fitted curve has no inverse here"),
)
OPERATIONS = {operation.name: operation for operation in _ALL_OPERATIONS}
IF_LESS = OPERATIONS["if_less"]
ESTIMATE = OPERATIONS["estimate"]
SUMS = (OPERATIONS["add"], OPERATIONS["subtract"])


def named(operation: str | Operation) -> Operation:
    """A table's operation has no entry in `OPERATIONS`, and stands for itself."""
    return OPERATIONS[operation] if isinstance(operation, str) else operation


def compute(operation: str | Operation, *arguments: Numeric) -> Numeric:
    """The `Algebra` of numbers; `nodes.apply` is that of nodes."""
    return named(operation).apply(*arguments)
