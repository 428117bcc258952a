"""What a report shows of a fit: its coefficients, their correlation, and its band."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array, ratio
from uncbudget.compiler.context import Residuals
from uncbudget.compiler.fits.points import CalibrationPoints
from uncbudget.errors import error
from uncbudget.result import FitCurve, FitResult

_MOST_PLOTTED = 2000


class Fitted(NamedTuple):
    """A solution. It is worked out in coefficients that need not be the reported ones."""

    names: tuple[str, ...]
    coefficients: Array  # as reported
    to_reported: Array  # the matrix from the working coefficients to those
    spread: Array  # the working ones' covariance is spread·spreadᵀ
    response: Array  # how they move when each y moves
    residuals: Array
    sum_of_squares: float  # weighted
    dof: int
    slopes: Array  # dy/dx at the points
    on_grid: Array  # the curve
    design_on_grid: Array  # its derivatives by the working coefficients


def fit_result(points: CalibrationPoints, solution: Fitted, residuals: Residuals) -> FitResult:
    """The coefficients' covariance is S·Sᵀ, where S has a column for each independent error."""
    spec = points.spec
    spread = solution.to_reported @ solution.spread
    u = np.linalg.norm(spread, axis=1)
    if not (
        np.isfinite(u).all()
        and np.isfinite(solution.coefficients).all()
        and math.isfinite(solution.sum_of_squares)
    ):
        raise error(
            f"the coefficients of {points.name} are not finite", spec.place, "use other units"
        )
    directions = ratio(spread, u[:, None])
    correlation = np.clip(directions @ directions.T, -1, 1)
    np.fill_diagonal(correlation, 1)
    grid, powers = points.grid, solution.design_on_grid
    every = slice(None, None, math.ceil(len(points.x) / _MOST_PLOTTED))
    drawn = (points.x.values[every], points.y.values[every], solution.residuals[every], grid)
    band = solution.on_grid, np.linalg.norm(powers @ solution.spread, axis=1)
    weighted = spec.u_y is not None
    kind = "weighted" if weighted or points.weights else "ordinary"
    if spec.u_x is not None:
        kind = "errors_in_both"
    return FitResult(
        coefficients=tuple(solution.coefficients.tolist()),
        u=tuple(u.tolist()),
        correlation=tuple(map(tuple, correlation.tolist())),
        s=residuals.s,
        dof=residuals.dof,
        chi2=solution.sum_of_squares if weighted else None,
        method=kind,
        count=len(points.x),
        residual_dof=solution.dof,
        range=(points.low, points.high),
        origin=points.origin,
        x_unit=points.x_unit.text,
        y_unit=points.y_unit.text,
        weights=points.weights.name if points.weights else None,
        names=solution.names,
        formula=spec.formula and str(spec.formula),
        curve=FitCurve(*(tuple(values.tolist()) for values in (*drawn, *band))),
    )
