"""A calibration curve that is any formula of x and its parameters."""

from __future__ import annotations

import math
import re
from functools import cached_property

import numpy as np

from uncbudget import limits
from uncbudget.arrays import Array
from uncbudget.compiler.fits.curve import FittedCurve
from uncbudget.compiler.fits.summary import Fitted
from uncbudget.compiler.fits.zero_and_scale import warn_of_unconverted_x
from uncbudget.compiler.formulas.lowering import Scope, lower
from uncbudget.compiler.numerical import refuse_numbers_with_units
from uncbudget.errors import BudgetError, Place, error, listed
from uncbudget.formula.parser import check_name, parse_formula, standard_name
from uncbudget.formula.syntax import Expression, symbols_in
from uncbudget.graph import implicit
from uncbudget.graph.nodes import Node, apply, as_node, estimate_of, in_order
from uncbudget.graph.operations import Operation
from uncbudget.graph.template import Template, placeholder, slopes
from uncbudget.reading.numbers import read_number
from uncbudget.reading.text import plain
from uncbudget.stats.nonlinear import LeastSquares, Minimum, NoFitError
from uncbudget.units.quantity import Quantity

_LOOKED_AT = 2001  # values of x, to see whether the curve is monotonic


class FormulaCurve(FittedCurve):
    """The parameters' errors enter through the curve's tangent in them.

    Their covariance comes from that same tangent. Drawn through the formula itself, closely
    correlated parameters would leave the curved valley that the data confine them to.
    """

    def _fit(self) -> Fitted:
        start = self._start()
        self._names = names = tuple(start)
        x, parameters = placeholder(), [placeholder() for _ in names]
        y = self._formula({"x": x, **dict(zip(names, parameters, strict=True))})
        by_parameter, places = slopes([y], parameters), [x, *parameters]
        self._curve, self._by_x = Template([y], places), Template(slopes([y], [x]), places)
        self._by_parameter = Template(by_parameter, places)
        points = self.points
        points.require_enough(len(names), "")
        u = points.relative_u()
        found = self._minimum(np.array(list(start.values())), u)
        self._estimates, dof = found.parameters, len(points.x) - len(names)
        scale = 1.0 if self.spec.u_y is not None else math.sqrt(found.sum_of_squares / dof)
        is_curved = [
            own in in_order([slope], lambda _: True)
            for own, slope in zip(parameters, by_parameter, strict=True)
        ]
        self._warn_of_loose(np.linalg.norm(found.spread, axis=1) * scale, is_curved)
        if self.spec.u_y is None and 0 < scale < 1e-12 * np.abs(points.y.values / u).max():
            self.context.findings.warn(
                "rounding-limit",
                f"the points of {self.name} meet the curve to about 12 digits, "
                "so the rounding of the arithmetic blurs its uncertainties",
                points.y.place,
                "if the points are computed and not measured, give their `u_y`",
            )
        return Fitted(
            names=names,
            coefficients=found.parameters,
            to_reported=np.eye(len(names)),
            spread=found.spread * scale,
            response=found.spread @ found.spread.T @ (found.jacobian.T / u),
            residuals=points.y.values - self._on(self._curve, points.x.values)[:, 0],
            sum_of_squares=found.sum_of_squares,
            dof=dof,
            slopes=self._on(self._by_x, points.x.values)[:, 0],
            on_grid=self._on(self._curve, points.grid)[:, 0],
            design_on_grid=self._on(self._by_parameter, points.grid),
        )

    def _start(self) -> dict[str, float]:
        spec = self.spec
        for key in ("degree", "origin", "through_origin", "u_x"):
            if spec.has(key):
                hint = "remove it; for an error common to all x, write `u_x_common`"
                raise error(
                    f"`{key}` is for a polynomial",
                    spec.where(key),
                    hint if key == "u_x" else "remove it",
                )
        if not spec.start or spec.formula is None:
            hint = "write it like `formula: a * exp(b * x)` with `start: {a: 1, b: -0.1}`"
            raise error("a fit's `formula` and `start` go together", spec.place, hint)
        place, hint = spec.where("start"), "fix some of them as numbers"
        limits.enforce(len(spec.start), limits.FIT_PARAMETERS, "parameters of a fit", place, hint)
        for name in spec.start:
            check_name(name)
            if name in ("x", "inverse"):
                raise error(f"`{name}` cannot be a parameter", name.place, "choose another name")
        return {standard_name(name): read_number(guess) for name, guess in spec.start.items()}

    def _formula(self, known: dict[str, Node]) -> Node:
        text, context = self.spec.formula, self.context
        assert text is not None
        head = re.match(r"\s*(?:y\s*)?=", plain(text))
        formula = parse_formula(text, head.end() if head else 0)
        refuse_numbers_with_units(formula, text)

        def quantity(name: str, place: Place) -> Quantity:
            if name not in known:
                hint = "write a constant as its number, and list a parameter under `start`"
                if "x" not in [symbol.name for symbol in symbols_in(formula)]:
                    hint = f"if it is the variable, write x in its place; else {hint}"
                raise error(f"`{name}` is neither x nor a parameter of {self.name}", place, hint)
            return Quantity(known[name])

        scope = Scope(
            quantity,
            lambda _: None,
            context.units,
            context.findings,
            is_between_numbers=True,
            functions=context.amounts.functions,
        )
        with context.findings.discarded():
            node = lower(formula, text, scope).node

        def slope_of(piece: Expression) -> float | None:
            with context.findings.discarded():
                return slopes([lower(piece, text, scope).node], [known["x"]])[0].constant

        warn_of_unconverted_x(formula, text, self.x_unit, slope_of, context.findings)
        used = {symbol.name for symbol in symbols_in(formula)}
        for name in (name for name in self._names if name not in used):
            message = f"the parameter {name} is not in the formula"
            raise error(message, self.spec.where("start"), "use it there, or remove it")
        return node

    def _on(self, template: Template, x: Array, parameters: Array | None = None) -> Array:
        """A row for each x, and a column for each of the template's results."""
        found = template.at([x, *(self._estimates if parameters is None else parameters)])
        return np.column_stack([each * np.ones(len(x)) for each in found])

    def _minimum(self, start: Array, u: Array) -> Minimum:
        x, y = self.points.x, self.points.y.values
        problem = LeastSquares(
            lambda guess: (self._on(self._curve, x.values, guess)[:, 0] - y) / u,
            lambda guess: self._on(self._by_parameter, x.values, guess) / u[:, None],
            float(np.linalg.norm(y / u)),
        )
        at_start = np.column_stack([problem.residuals(start), problem.jacobian(start)])
        for index in np.flatnonzero(~np.isfinite(at_start).all(axis=1))[:1].tolist():
            raise error(
                f"at its `start`, the formula of {self.name} has no finite value or slope "
                f"at x = {x.values[index]:.10g}",
                self.spec.where("start"),
                "give other first guesses, or leave that point out",
            )
        try:
            return problem.minimum(start)
        except NoFitError as failure:
            raise self._without_a_fit(failure) from None

    def _without_a_fit(self, failure: NoFitError) -> BudgetError:
        place = self.spec.where("start")
        guesses = "read better first guesses off a plot of the points"
        if failure.cause == "unsettled":
            hint = (
                f"{guesses}; if the points do not follow this curve, try one with fewer parameters"
            )
            return error(f"the fit {self.name} does not converge from its `start`", place, hint)
        names = listed(self._names[index] for index in failure.parameters)
        hint = f"fix one of them as a number, add points where it matters, or {guesses}"
        return error(f"the points of {self.name} do not determine {names}", place, hint)

    def _warn_of_loose(self, u: Array, is_curved: list[bool]) -> None:
        is_loose = np.array(is_curved) & (u > np.abs(self._estimates))
        # A shift such as that of a peak may well be near zero, and is held against the range of x.
        is_loose &= u > 0.05 * min(1, self.points.high - self.points.low)
        if is_loose.any():
            names = listed(name for name, loose in zip(self._names, is_loose, strict=True) if loose)
            self.context.findings.warn(
                "loose-fit",
                f"the points of {self.name} leave {names} uncertain by more than 100 %, "
                "so the fit's linear uncertainties are only rough",
                self.spec.where("formula"),
                "add points where the curve levels off, or use a formula with fewer parameters",
            )

    @cached_property
    def _errors(self) -> list[Node]:
        return [self._node(0.0, row) for row in np.eye(len(self._names))]

    def _y_at(self, x: Node, place: Place) -> Node:
        values = [x, *map(as_node, self._estimates)]
        y = as_node(self._curve.at(values, apply)[0]).at(place)
        for by_parameter, deviation in zip(
            self._by_parameter.at(values, apply), self._errors, strict=True
        ):
            y = y + deviation * by_parameter
        return y

    def _x_at(self, y: Node, place: Place) -> Node:
        grid = np.union1d(
            np.linspace(self.points.low, self.points.high, _LOOKED_AT), self.points.grid
        )
        curve = self._on(self._curve, grid)[:, 0]
        steps = np.diff(curve) * np.sign(curve[-1] - curve[0])
        if not (steps.max() > 0 and steps.min() >= -1e-12 * np.abs(curve).max()):
            message = (
                f"{self.name} is not monotonic over its calibrated range, so it has no inverse"
            )
            raise error(message, place, "fit only the points on one side of its turn")
        order = np.argsort(curve, kind="stable")
        nearby = Operation("nearby", lambda level: np.interp(level, curve[order], grid[order]))
        x = implicit.Unknown(
            placeholder(), apply(nearby, estimate_of(y)), as_node(-math.inf), as_node(math.inf)
        )
        never = f"the curve {self.name} does not take this value"
        solution = implicit.solved([self._y_at(x.place, place) - y], [x], never)
        self.context.findings.forbid(
            solution.has_none,
            lambda show: f"{never}, {show(y)}, either within its points or beyond them",
            place,
            f"it runs from {curve[0]:.6g} to {curve[-1]:.6g}; dilute a sample that is above it, "
            "and write `<LOQ` in a table of points for one that is below",
        )
        return solution.values[0].at(place)
