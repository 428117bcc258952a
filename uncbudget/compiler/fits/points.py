"""The points of a calibration, with their uncertainties, and the least-squares fit to them."""

from __future__ import annotations

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series, require_same_length
from uncbudget.compiler.fits.weights import weights_of
from uncbudget.compiler.listed_sizes import at_every_point, sizes_at
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import (
    Values,
)
from uncbudget.reading.text import Seq, Text
from uncbudget.spec.budget import Fit
from uncbudget.spec.components import DataFile
from uncbudget.stats import least_squares
from uncbudget.units.unit import PLAIN, Unit

_CURVE_POINTS = 121


class CalibrationPoints:
    def __init__(self, name: Text, spec: Fit, context: CompileContext) -> None:
        self.name, self.spec, self.context = str(name), spec, context
        self.x_unit, self.x = self._axis("x", spec.x, spec.x_unit)
        self.y_unit, self.y = self._axis("y", spec.y, spec.y_unit)
        require_same_length(self.x, self.y, f"x and y of {name}")
        self.weights = weights_of(spec, self.x, self.y, context)
        self.origin = 0.0
        if spec.origin is not None:
            origin = context.amounts.value(spec.origin, Subject(f"{name} origin", self.x_unit))
            self.origin = float(at_every_point(origin, Values({}), spec.origin))

    @property
    def low(self) -> float:
        return float(self.x.values.min())

    @property
    def high(self) -> float:
        return float(self.x.values.max())

    @property
    def grid(self) -> Array:
        """The x at which reports draw the curve."""
        if 0 < 100 * self.low < self.high:
            return np.geomspace(self.low, self.high, _CURVE_POINTS)
        return np.linspace(self.low, self.high, _CURVE_POINTS)

    def _axis(
        self, key: str, data: DataFile | Seq | Text | None, written: Text | None
    ) -> tuple[Unit, Series]:
        if data is None:
            raise error(
                f"the fit {self.name} has no `{key}`",
                self.spec.place,
                f"write it like {Fit.example}",
            )
        if written is not None:
            unit = self.context.units.read(written, written.place)
        else:
            unit = self.context.data.header_unit(data) or PLAIN
        return unit, self.context.data.series(data, unit, are_repeats=False)

    def _uncertainties(self, key: str, unit: Unit, series: Series) -> Array | None:
        data = getattr(self.spec, key)
        if data is None:
            return None
        return sizes_at(data, key, Subject(self.name, unit), series, self.context)

    def require_enough(self, unknowns: int, or_lower: str) -> None:
        needed = unknowns
        if self.spec.u_y is None:
            needed += 1  # to estimate s from the residuals
        if len(self.x) < needed:
            raise error(
                f"too few points: this fit needs at least {needed}, "
                f"and has {len(self.x)}{self.x.origin}",
                self.x.place,
                f"add points{or_lower}",
            )

    def _require_sizes(self, u_y: Array, u_x: Array) -> None:
        unusable = np.flatnonzero((u_y < 0) | (u_x < 0) | (u_y + u_x == 0))
        if len(unusable):
            message = f"the uncertainty of point {unusable[0] + 1} is not above zero"
            hint = "every point needs one; at y = 0 a relative amount needs a floor: 1% + 0.002"
            raise error(message, self.spec.where("u_y"), hint)

    def relative_u(self) -> Array:
        """What each residual is divided by."""
        u_y = self._uncertainties("u_y", self.y_unit, self.y)
        if u_y is None:
            return self.weights.relative_u if self.weights else np.ones(len(self.x))
        self._require_sizes(u_y, np.zeros(len(u_y)))
        return u_y

    def solve(self) -> least_squares.LeastSquaresFit:
        """Ordinary or weighted least squares, or with errors in both x and y."""
        spec, x, y = self.spec, self.x.values, self.y.values
        unknowns = spec.degree if spec.through_origin else spec.degree + 1
        if unknowns == 0:
            raise error(
                "a constant through the origin is no curve", spec.where("degree"), "raise `degree`"
            )
        # Below a straight line lies a constant, which is no calibration curve.
        or_lower = ", or lower `degree`" if spec.degree > 1 else ""
        self.require_enough(unknowns, or_lower)
        u_x, u_y = (
            self._uncertainties("u_x", self.x_unit, self.x),
            self._uncertainties("u_y", self.y_unit, self.y),
        )
        if u_x is not None and (u_y is None or spec.degree != 1):
            hint = "add `u_y`, which may be 0"
            if spec.degree != 1:
                hint = "no other curve can be fitted with errors in each x"
            raise error(
                "`u_x` needs `u_y` beside it, and a straight line",
                spec.where("u_x"),
                f"{hint}; for an error common to all points use `u_x_common`",
            )
        if u_y is not None:
            self._require_sizes(u_y, np.zeros(len(x)) if u_x is None else u_x)
        try:
            if u_x is not None and u_y is not None:
                return least_squares.fit_with_errors_in_x(
                    x, y, u_x, u_y, self.origin, spec.through_origin
                )
            if self.weights is not None:
                shape = spec.degree, self.origin, spec.through_origin
                return least_squares.fit(x, y, self.weights.relative_u, *shape, is_scaled=True)
            return least_squares.fit(x, y, u_y, spec.degree, self.origin, spec.through_origin)
        except (least_squares.SingularFitError, ArithmeticError, np.linalg.LinAlgError):
            raise error(
                f"the fit {self.name} is singular: "
                f"its points do not determine a curve of degree {spec.degree}",
                self.x.place,
                f"it needs at least {unknowns} well-separated values of x; add some{or_lower}",
            ) from None
