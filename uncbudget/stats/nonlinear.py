"""Non-linear least squares, by SciPy's solvers with an exact Jacobian."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from uncbudget.arrays import EPSILON, Array

_MOST_EVALUATIONS = 3000
_OTHER_STARTS, _EVALUATIONS_FROM_OTHERS = 8, 200
_WORST_CONDITION = 1e10


class NoFitError(ValueError):
    def __init__(self, cause: Literal["unsettled", "undetermined"], parameters: list[int]) -> None:
        super().__init__(cause)
        self.cause, self.parameters = cause, parameters


class Minimum(NamedTuple):
    parameters: Array
    sum_of_squares: float
    spread: Array  # (JᵀJ)⁻¹ = spread·spreadᵀ
    jacobian: Array


class LeastSquares(NamedTuple):
    """Each residual is already divided by its point's u, or by its relative u."""

    residuals: Callable[[Array], Array]
    jacobian: Callable[[Array], Array]
    size_of_y: float  # the length of the vector of y, divided likewise

    def minimum(self, start: Array) -> Minimum:
        """The lowest that is reached from the start or from a few guesses around it.

        Of minima that are equally low, as where two terms change places, the start's own is kept.
        """
        best: Minimum | None = None
        failures: list[tuple[float, NoFitError]] = []
        for end in self._ends(start):
            try:
                found = self._checked(self._polished(end))
            except NoFitError as failure:
                failures.append((self._squares(end), failure))
                continue
            if best is None or self._is_lower(found.sum_of_squares, best):
                best = found
        lowest, cause = min(
            failures, key=lambda each: each[0], default=(np.inf, NoFitError("unsettled", []))
        )
        # A minimum is of no use if the data are met better where the parameters run away.
        if best is None or self._is_lower(lowest, best):
            raise cause
        return best

    def _is_lower(self, squares: float, than: Minimum) -> bool:
        return squares < than.sum_of_squares * (1 - 1e-5) - (1e-11 * self.size_of_y) ** 2

    def _squares(self, parameters: Array) -> float:
        return float(np.nan_to_num(np.sum(self.residuals(parameters) ** 2), nan=np.inf))

    def _ends(self, start: Array) -> Iterator[Array]:
        factors = 2 ** np.random.default_rng(0).uniform(-1.5, 1.5, (_OTHER_STARTS, len(start)))
        tries = [(start, method, _MOST_EVALUATIONS) for method in ("lm", "trf")]
        tries += [(start * each, "lm", _EVALUATIONS_FROM_OTHERS) for each in factors]

        def finite(parameters: Array) -> Array:
            """A step out of the formula's domain is a very bad step, and not the end."""
            return np.nan_to_num(self.residuals(parameters), nan=1e100).clip(-1e100, 1e100)

        for guess, method, most in tries:
            settings: dict[str, Any] = {"method": method, "x_scale": "jac", "max_nfev": most}
            settings |= dict.fromkeys(("ftol", "xtol", "gtol"), 1e-15)
            with suppress(ValueError, np.linalg.LinAlgError):
                yield least_squares(finite, guess, self.jacobian, **settings).x

    def _polished(self, parameters: Array) -> Minimum:
        """Gauss–Newton steps, which go on where the sum of squares no longer falls visibly."""
        last = np.inf
        for _ in range(100):
            jacobian, residuals = self.jacobian(parameters), self.residuals(parameters)
            spread = _spread(jacobian)
            pull = spread.T @ (jacobian.T @ residuals)
            length = float(np.linalg.norm(pull))
            if not length < last or length > 0.1 * np.linalg.norm(residuals) + self._noise:
                break
            parameters, last = parameters - spread @ pull, length
        # What is left of the way, in standard deviations, is Bates and Watts' relative offset.
        if not length <= 1e-6 * np.linalg.norm(residuals) + self._noise:
            raise NoFitError("unsettled", [])
        return Minimum(parameters, self._squares(parameters), spread, jacobian)

    @property
    def _noise(self) -> float:
        return 1000 * EPSILON * self.size_of_y

    def _checked(self, found: Minimum) -> Minimum:
        """A parameter that has run onto a plateau has a slope there, which means nothing."""
        at_minimum = self.residuals(found.parameters)
        change = max(0.01 * np.sqrt(found.sum_of_squares / len(at_minimum)), 1e-8 * self.size_of_y)
        for index, column in enumerate(found.jacobian.T):
            step = np.eye(len(found.parameters))[index] * change / np.linalg.norm(column)
            moved = [
                self.residuals(found.parameters + side * step) - at_minimum for side in (1, -1)
            ]
            if not all(0.5 < np.linalg.norm(each) / change < 2 for each in moved):
                raise NoFitError("undetermined", [index])
        return found


def _spread(jacobian: Array) -> Array:
    """From the singular values of J, whose columns are first scaled to length 1."""
    lengths = np.linalg.norm(jacobian, axis=0)
    if not np.isfinite(lengths).all():
        raise NoFitError("unsettled", [])
    if not lengths.all():
        raise NoFitError("undetermined", np.flatnonzero(lengths == 0).tolist())
    _, sizes, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    if sizes[-1] * _WORST_CONDITION < sizes[0]:
        raise NoFitError("undetermined", np.flatnonzero(np.abs(directions[-1]) > 0.1).tolist())
    return np.asarray(directions.T / sizes / lengths[:, None])
