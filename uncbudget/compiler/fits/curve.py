"""A calibration curve as independent error sources, and what every kind of curve shares."""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from uncbudget.arrays import Array, ratio
from uncbudget.compiler.amounts.terms import as_written
from uncbudget.compiler.components.given import source_of
from uncbudget.compiler.components.type_b import outside
from uncbudget.compiler.context import CompileContext, Residuals
from uncbudget.compiler.fits.points import CalibrationPoints
from uncbudget.compiler.fits.summary import Fitted, fit_result
from uncbudget.compiler.formulas.curves import Curve
from uncbudget.compiler.listed_sizes import amount_at
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, error
from uncbudget.graph.nodes import (
    Node,
    as_node,
    estimate_of,
    if_less,
)
from uncbudget.model.sources import FitRow, Row, Source, WrittenSize
from uncbudget.reading.text import Text
from uncbudget.spec.budget import Fit
from uncbudget.stats.quantiles import exceeds_chi_squared
from uncbudget.units.arithmetic import Arithmetic
from uncbudget.units.quantity import Quantity, Term
from uncbudget.units.unit import SCALES

# At the usual 95 %, one sound calibration in twenty would fail `check --strict`.
_CHI_SQUARED_LEVEL = 0.99


class FittedCurve(Curve):
    """A curve whose coefficients are nodes, so that every use of it shares their errors."""

    kind = "fit"

    def __init__(self, name: Text, spec: Fit, context: CompileContext) -> None:
        self.labels_only = context.units.labels_only
        spec.require_intact()
        self.name, self.spec, self.context = str(name), spec, context
        self.points = points = CalibrationPoints(name, spec, context)
        self.x_unit, self.y_unit = points.x_unit, points.y_unit
        self.fitted = fitted = self._fit()
        dof = math.inf if spec.u_y is not None else fitted.dof
        s = None if spec.u_y is not None else math.sqrt(fitted.sum_of_squares / fitted.dof)
        self.residuals = Residuals(
            s, dof, self.y_unit, self._scatter_at if points.weights else None
        )
        sources = tuple(
            Source(as_node(1), dof=as_node(dof), sample=self.residuals) for _ in fitted.spread.T
        )
        size = WrittenSize(given=f"least squares on {len(points.x)} points{source_of(spec.x)}")
        self.rows: list[Row] = [FitRow(self.name, "fit", name.place, sources, "A", size=size)]
        # Each error with what one unit of it does to the coefficients.
        self.effects = [
            (s.leaf, column) for s, column in zip(sources, fitted.spread.T, strict=True)
        ]
        self._add_common_errors()
        self.result = fit_result(points, fitted, self.residuals)
        self._warn_of_misfit()

    @abstractmethod
    def _fit(self) -> Fitted: ...

    @abstractmethod
    def _y_at(self, x: Node, place: Place) -> Node: ...

    @abstractmethod
    def _x_at(self, y: Node, place: Place) -> Node: ...

    def coefficient(self, index: int) -> Quantity:
        return Quantity(self._node(self.fitted.coefficients[index], self.fitted.to_reported[index]))

    def _add_common_errors(self) -> None:
        """An error that all points share moves the curve: by δy, or by −δx·dy/dx."""
        axes = (
            ("u_x_common", self.x_unit, self.points.x, -self.fitted.slopes),
            ("u_y_common", self.y_unit, self.points.y, 1.0),
        )
        for key, unit, series, effect_on_y in axes:
            if (text := getattr(self.spec, key)) is None:
                continue
            shifts = amount_at(text, Subject(self.name, unit), series.values, self.context, True)
            u = float(np.abs(shifts).max())
            source = Source(as_node(u))
            self.effects.append(
                (source.leaf, self.fitted.response @ (ratio(shifts, u) * effect_on_y))
            )
            given = f"u = {as_written(text)}"
            if np.ptp(np.abs(shifts)) > 0:
                largest = f"{series.values[np.abs(shifts).argmax()]:.6g} {unit.text}".strip()
                given += f" of each point; the size is that at {largest}"
            self.rows.append(
                Row(
                    self.name,
                    key,
                    text.place,
                    (source,),
                    unit=unit.text,
                    size=WrittenSize(key, given=given),
                )
            )

    def _node(self, estimate: float, combination: Array) -> Node:
        """A linear combination of the coefficients, with what each error does to it."""
        node = as_node(estimate)
        for leaf, effect in self.effects:
            node = node + leaf * float(combination @ effect)
        return node

    def forward(self, x: Term, arithmetic: Arithmetic) -> Quantity:
        node = self._argument(x, "x", self.x_unit, arithmetic)
        self._warn_outside(node, x.place)
        return self._result(self._y_at(node, x.place), self.y_unit)

    def inverse(self, y: Term, arithmetic: Arithmetic) -> Quantity:
        node = self._argument(y, "y", self.y_unit, arithmetic)
        x = self._x_at(node, y.place)
        self._warn_outside(x, y.place)
        self._warn_of_exact_reading(y, node)
        return self._result(x, self.x_unit)

    def _scatter_at(self, reading: Node, place: Place) -> Node:
        """1/√weight at the reading's own level."""
        weights, findings = self.points.weights, self.context.findings
        assert weights is not None
        if weights.axis is None:
            hint = "give this reading its own `u`, or write the weights as a rule such as 1/x^2"
            raise error(
                f"the weights of {self.name} do not say what a new reading has", place, hint
            )
        if reading.constant == 0:
            hint = "put `residual_of` on the reading itself, and not on a term that is added to it"
            raise error(f"{self.name} has no scatter at a reading of zero", place, hint)
        level, lowest = reading, float(self.points.y.values.min())
        if weights.axis == "x":
            level, lowest = estimate_of(self._x_at(reading, place)), self.points.low
        findings.warn_if(
            if_less(level, lowest / 2),
            "extrapolation",
            lambda show: (
                f"weights of {weights.name} give the reading {show(reading)} less scatter than "
                f"any point of {self.name} has, which is rarely so near a blank"
            ),
            place,
            "add a component for the scatter of the blank, or report a quantification limit",
        )
        return abs(level) ** (weights.power / 2)

    def _warn_of_misfit(self) -> None:
        """A weighted fit takes its u from the weights alone, however far the points lie off."""
        chi2, dof = self.result.chi2, self.result.residual_dof
        if chi2 is None or dof == 0 or not exceeds_chi_squared(chi2, _CHI_SQUARED_LEVEL, dof):
            return
        keys = "`u_y`" if self.spec.u_x is None else "`u_x` and `u_y`"
        birge_ratio = math.sqrt(chi2 / dof)
        self.context.findings.warn(
            "weights-rejected",
            f"the points of {self.name} scatter {birge_ratio:.3g} times as much as {keys} would "
            f"allow (χ² = {chi2:.4g} with {dof} dof), so the curve's uncertainty is too small",
            self.spec.where("u_y"),
            f"look for an outlier or a bend; else multiply {keys} by {birge_ratio:.3g}, "
            f"or remove {keys} to take one scatter for all points from the residuals",
        )

    def _warn_of_exact_reading(self, y: Term, node: Node) -> None:
        """The curve's row leaves out the scatter of a new reading, often the larger part."""
        if node.uncertain or self.result.s == 0:
            return
        weights = self.points.weights
        is_weighted = self.result.s is None or (weights is not None and weights.axis is None)
        key = "its own `u`" if is_weighted else f"`residual_of: {self.name}`"
        if y.text.isidentifier() and y.quantity.node.operation is None:
            remedy = f"give the input {y.text} {key}"
        elif is_weighted or weights:
            remedy = f"make the reading an input with {key}"
        else:
            unit = self.y_unit.text
            if self.y_unit.kind in SCALES:
                unit = f"delta_{unit}"
            zero = f"0 {unit}".strip()
            remedy = (
                f"add the input `scatter: {{value: {zero}, residual_of: {self.name}}}` "
                f"and write `{self.name}.inverse({y.text} + scatter)`"
            )
        self.context.findings.warn_if(
            if_less(0, abs(node)),  # the inverse at zero is the intercept of a standard addition
            "exact-reading",
            lambda _: (
                f"`{y.text}` is exact, so this result has the uncertainty of the curve "
                f"{self.name}, but not the scatter of a new reading"
            ),
            y.place,
            f"{remedy}; a level that really is exact is an input with `u: 0`",
        )

    def _warn_outside(self, x: Node, place: Place) -> None:
        slack = 1e-9 * (self.points.high - self.points.low)
        self.context.findings.warn_if(
            outside(x, as_node(self.points.low - slack), as_node(self.points.high + slack)),
            "extrapolation",
            lambda show: (
                f"{self.name} is used at x = {show(x)}, outside its calibrated range "
                f"of {self.points.low:.10g} to {self.points.high:.10g} {self.x_unit.text}".rstrip()
            ),
            place,
            "the uncertainty assumes that the curve still holds there; "
            "if that is meant, as in a standard addition, add `allow: [extrapolation]`",
        )
