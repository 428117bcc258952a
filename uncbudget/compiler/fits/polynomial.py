"""A polynomial calibration curve. JCGM 100 H.3 works an example."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from uncbudget.compiler.fits.curve import FittedCurve
from uncbudget.compiler.fits.summary import Fitted
from uncbudget.errors import Place, error
from uncbudget.graph.nodes import Node, apply, estimate_of
from uncbudget.stats import polynomials
from uncbudget.units.quantity import Quantity, measured
from uncbudget.units.unit import multiplied, raised


class PolynomialCurve(FittedCurve):
    """It is held in t = (x − centre)/scale, in which the fit is well conditioned."""

    def _fit(self) -> Fitted:
        self.solution = solution = self.points.solve()
        in_t, count = list(solution.in_t), self.spec.degree + 1
        t, on_grid = (
            (x - solution.centre) / solution.scale for x in (self.points.x.values, self.points.grid)
        )
        powers = np.vander(on_grid, count, increasing=True)
        return Fitted(
            names=tuple(f"a{power}" for power in range(count)),
            coefficients=solution.in_x,
            to_reported=solution.to_x,
            spread=solution.spread,
            response=solution.response,
            residuals=solution.residuals,
            sum_of_squares=solution.sum_of_squares,
            dof=solution.dof,
            slopes=polynomials.value(polynomials.derivative(in_t), t) / solution.scale,
            on_grid=powers @ solution.in_t,
            design_on_grid=powers,
        )

    @cached_property
    def in_t(self) -> list[Node]:
        coefficients = self.solution.in_t
        return list(map(self._node, coefficients, np.eye(len(coefficients))))

    def coefficient(self, index: int) -> Quantity:
        plain = super().coefficient(index)
        if self.labels_only:
            return plain
        unit, factor = multiplied(self.y_unit, raised(self.x_unit, index), -1)
        return replace(measured(plain.node * factor, unit), had_units=bool(self.y_unit.powers))

    def _y_at(self, x: Node, place: Place) -> Node:
        y: Node = polynomials.value(self.in_t, (x - self.solution.centre) / self.solution.scale)
        return y

    def _x_at(self, y: Node, place: Place) -> Node:
        solution = self.solution
        if np.abs(solution.in_t[1:]).sum() <= 1e-14 * np.abs(self.points.y.values).max():
            message = f"{self.name} is flat: its slope is zero, so it has no inverse"
            raise error(message, place, "check its y values")
        if self.spec.degree == 1:
            t = (y - self.in_t[0]) / self.in_t[1]
        else:
            ends = (
                (end - solution.centre) / solution.scale
                for end in (self.points.low, self.points.high)
            )
            start = apply("only_root", estimate_of(y), *ends, *solution.in_t).at(place)
            t = apply("root", start, y, *self.in_t)
        return t.at(place) * solution.scale + solution.centre
