"""How far binary rounding may have moved a value from what decimal arithmetic would give.

Every value carries a running error bound, its *noise* (Higham, Accuracy and Stability of Numerical
Algorithms, 3.3). 100.4 − 100.1 is 0.30000000000001137 with a noise of 4e-14, so it ties with 0.3.
The bound never changes a sum or a product. It acts only where a last digit would decide something:
in a comparison, at a kink, at the end of a function's domain, and at a slope of zero.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from uncbudget.arrays import EPSILON, Array, Numeric
from uncbudget.graph.operations import (
    ESTIMATE,
    IF_LESS,
    SUMS,
    Operation,
    compute,
    is_less,
)


def noise_of_number(number: Numeric) -> Numeric:
    """For a figure from a file, or a unit's factor. Whole numbers are exact in binary."""
    if isinstance(number, float):
        return 0.0 if number.is_integer() else _finite(EPSILON * abs(number))
    return _finite(_where(number == np.floor(number), 0.0, EPSILON * np.abs(number)))


def zero_if_noise(value: Numeric, noise: Numeric) -> Numeric:
    is_zero = abs(value) <= noise
    return _where(is_zero, np.float64(0), value) if _anywhere(is_zero) else value


def on_boundaries(
    operation: Operation, values: Sequence[Numeric], noises: Sequence[Numeric]
) -> tuple[list[Numeric], list[Numeric]]:
    """The arguments and their noises, with those that only noise keeps off a boundary put on it."""
    values, noises = list(values), list(noises)
    if operation is IF_LESS:
        a, b = values[:2]
        values[0] = _where(abs(a - b) <= noises[0] + noises[1], b, a)
    for index, edge in enumerate(operation.edges):
        if edge is not None:
            value, noise = values[index], noises[index]
            is_on_edge = abs(abs(value) - edge) <= noise
            if _anywhere(is_on_edge):
                values[index] = _where(is_on_edge, np.sign(value) * edge + 0.0, value)
                noises[index] = _where(is_on_edge, 0.0, noise)
    if operation.knots is not None:
        values[0] = _on_a_knot(values[0], noises[0], operation.knots)
    return values, noises


def _on_a_knot(value: Numeric, noise: Numeric, knots: Array) -> Numeric:
    """1000 Hz is a table's 1 kHz, whatever the conversion does to its last digit."""
    nearest = knots[np.searchsorted(knots[:-1] / 2 + knots[1:] / 2, value)]
    return _where(abs(value - nearest) <= noise + 4 * EPSILON * abs(nearest), nearest, value)


def evaluate(
    operation: Operation, values: Sequence[Numeric], noises: Sequence[Numeric]
) -> tuple[Numeric, Numeric]:
    """An operation's result, and its noise: Σ |∂result/∂argument|·noise, plus its own rounding."""
    if operation is ESTIMATE:
        return values[0], noises[0]
    if operation in SUMS:
        result = operation.apply(*values)
        return result, _noise_of_sum(result, values, noises)
    values, noises = on_boundaries(operation, values, noises)
    result = operation.apply(*values)
    if operation is IF_LESS:
        return result, _where(is_less(values[0], values[1]), noises[2], noises[3])
    if operation.partial is None:
        return result, noise_of_number(result)
    total = EPSILON * abs(result)
    for index, noise in enumerate(noises):
        if _anywhere(noise != 0):
            total = total + _finite(abs(operation.partial(compute, index, result, *values)) * noise)
    if operation.name == "tan":
        # Beside its pole the bound exceeds the value, which is still nowhere near zero.
        total = _where(abs(result) > 1, np.minimum(total, abs(result) / 1000), total)
    return result, _finite(total)


def _noise_of_sum(result: Numeric, values: Sequence[Numeric], noises: Sequence[Numeric]) -> Numeric:
    """The noises of both terms, plus half an ε of the result for its own rounding."""
    # Adding an error, which is zero at the estimates, rounds nothing.
    first, second = values
    if isinstance(first, float) and first == 0:
        return noises[1]
    if isinstance(second, float) and second == 0:
        return noises[0]
    # Equal figures cancel exactly, so in f − f0 + δ a tiny δ is not lost in the noise of f.
    noise = _where(result == 0, 0.0, noises[0] + noises[1] + EPSILON / 2 * abs(result))
    return _finite(noise)


def _finite(noise: Numeric) -> Numeric:
    """A bound that has overflowed says nothing, so it becomes 0."""
    is_lost = ~np.isfinite(noise) if isinstance(noise, np.ndarray) else not noise < np.inf
    return _where(is_lost, 0.0, noise) if _anywhere(is_lost) else noise


# NumPy's own where and any take many times longer on one number than the arithmetic does.
def _where(condition: Numeric, then: Numeric, otherwise: Numeric) -> Numeric:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def _anywhere(condition: Numeric) -> bool:
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)
