"""Polynomial least squares, by QR factorisation on centred and scaled x."""

from __future__ import annotations

import decimal
import math
from decimal import Decimal

import numpy as np

from uncbudget.arrays import Array
from uncbudget.records import frozen
from uncbudget.stats import polynomials

_MOST_IN_DECIMAL = 20_000
_WORST_CONDITION = 1e11


class SingularFitError(ValueError):
    """The points do not determine the curve."""


@frozen
class LeastSquaresFit:
    """A polynomial in t = (x − centre)/scale. Every vector runs over all powers from 0."""

    centre: float
    scale: float
    in_t: Array
    # in_t's covariance is spread·spreadᵀ, so independent errors can stand for it.
    spread: Array
    # How in_t moves when each y moves.
    response: Array
    in_x: Array  # by powers of x − origin
    to_x: Array  # the matrix that turns in_t into in_x
    residuals: Array
    sum_of_squares: float  # weighted
    dof: int


def fit(
    x: Array,
    y: Array,
    u_y: Array | None,
    degree: int,
    origin: float,
    through_origin: bool,
    is_scaled: bool = False,
) -> LeastSquaresFit:
    """The polynomial P that minimises χ² = Σ ((yᵢ − P(xᵢ))/u(yᵢ))².

    Its coefficients have the covariance (AᵀA)⁻¹, where Aᵢₙ = tᵢⁿ/u(yᵢ). With no `u_y`, all count as
    1 and the covariance is scaled by the residual variance s² = χ²/dof (JCGM 100 H.3.2). So it is
    with `is_scaled`, where only the ratios of `u_y` are known (ISO/TS 28037, annex E).
    """
    centre = origin if through_origin else (float(x.min()) + float(x.max())) / 2
    # A power of two, so that scaling loses nothing.
    scale = 2.0 ** math.frexp(float(np.abs(x - centre).max()) or 1.0)[1]
    weights = np.ones(len(x)) if u_y is None else 1 / u_y
    first_power = 1 if through_origin else 0
    response, spread = _factorised((x - centre) / scale, weights, degree, first_power)
    with decimal.localcontext(prec=80):
        exact, residuals = _refined(x, y, centre, scale, response)
        rebasing = polynomials.rebasing(
            degree + 1, _decimal(centre) - _decimal(origin), Decimal(scale)
        )
        in_x = [sum(b * c for b, c in zip(row, exact, strict=True)) for row in rebasing]
    squares = float(np.sum((residuals * weights) ** 2))
    dof = len(x) - spread.shape[1]
    if u_y is None or is_scaled:
        spread = spread * math.sqrt(squares / dof)
    return LeastSquaresFit(
        centre=centre,
        scale=scale,
        in_t=np.array(exact, dtype=float),
        spread=spread,
        response=response,
        in_x=np.array(in_x, dtype=float),
        to_x=np.array(rebasing, dtype=float),
        residuals=residuals,
        sum_of_squares=squares,
        dof=dof,
    )


def _factorised(t: Array, weights: Array, degree: int, first_power: int) -> tuple[Array, Array]:
    """The fit's `response` and `spread`, from A = Q·R for the weighted design matrix A.

    The coefficients are R⁻¹·Qᵀ times the weighted y, and (AᵀA)⁻¹ = R⁻¹·R⁻ᵀ. The columns of A are
    first scaled to length 1, so that the condition of R does not depend on their sizes.
    """
    design = np.vander(t, degree + 1, increasing=True)[:, first_power:] * weights[:, None]
    lengths = np.linalg.norm(design, axis=0)
    if not (np.isfinite(lengths).all() and lengths.all()):
        raise SingularFitError
    q, r = np.linalg.qr(design / lengths)
    if not np.linalg.cond(r) < _WORST_CONDITION:
        raise SingularFitError
    spread = np.vstack([np.zeros((first_power, len(r))), np.linalg.inv(r) / lengths[:, None]])
    return spread @ (q.T * weights), spread


def _decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)))


def _refined(
    x: Array, y: Array, centre: float, scale: float, response: Array
) -> tuple[list[Decimal], Array]:
    """Iterative refinement, with residuals from the digits as written.

    Far from the origin the low coefficients are small differences of large numbers, and need
    more digits in the centred solution than a float has.
    """
    if len(x) > _MOST_IN_DECIMAL:
        t = (x - centre) / scale
        solution = response @ y
        solution += response @ (y - polynomials.value(list(solution), t))
        return [Decimal(c) for c in solution], y - polynomials.value(list(solution), t)
    exact_t = np.array([(_decimal(value) - _decimal(centre)) / Decimal(scale) for value in x])
    exact_y = np.array([_decimal(value) for value in y])
    exact, residuals = [Decimal(0)] * len(response), y
    for _ in range(4):
        exact = [c + Decimal(step) for c, step in zip(exact, response @ residuals, strict=True)]
        residuals = (exact_y - polynomials.value(exact, exact_t)).astype(np.float64)
    # What is left of an exact fit is the refinement's own remainder.
    return exact, np.where(np.abs(residuals) < 1e-30 * np.abs(y).max(), 0.0, residuals)


def fit_with_errors_in_x(
    x: Array, y: Array, u_x: Array, u_y: Array, origin: float, through_origin: bool
) -> LeastSquaresFit:
    """A straight line by Gauss–Newton over the line and the true x (ISO/TS 28037 clause 7).

    With the true x eliminated, each step is a weighted fit at the points nearest the line, and
    its covariance is the line's block of (JᵀJ)⁻¹. For the slope b, a point's weight is 1/v with
    v = u_y² + b²·u_x², and its x moves by b·u_x²/v times its misfit in y.
    """
    line = fit(x, y, np.where(u_y > 0, u_y, u_x), 1, origin, through_origin)
    for _ in range(500):
        slope = float(line.in_x[1])
        u_of_misfit = np.hypot(u_y, slope * u_x)
        if not u_of_misfit.all():
            break
        misfit = y - polynomials.value(list(line.in_t), (x - line.centre) / line.scale)
        shift = misfit * slope * (u_x / u_of_misfit) ** 2
        line = fit(x + shift, y + slope * shift, u_of_misfit, 1, origin, through_origin)
        u_slope = float(np.linalg.norm(line.spread[1])) / line.scale
        if abs(line.in_x[1] - slope) <= 1e-11 * u_slope + 1e-14 * abs(slope):
            return line
    raise SingularFitError
