"""Translates the graph at one point into a program for Monte Carlo trials.

`ErrorDraws` supplies the errors; each operation on them is added here, in the form of an `Affine`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from uncbudget.arrays import EPSILON
from uncbudget.graph.nodes import Node, Values, uncertain_nodes
from uncbudget.graph.noise import on_boundaries
from uncbudget.graph.operations import IF_LESS, compute, is_less
from uncbudget.methods.montecarlo.affine import Affine
from uncbudget.methods.montecarlo.error_draws import NO_CHANGE, Change, ErrorDraws
from uncbudget.methods.montecarlo.phase_cut import is_phase, with_continuous_phases
from uncbudget.methods.montecarlo.program import Program, Register
from uncbudget.methods.montecarlo.ranges import Ranges
from uncbudget.methods.state import ModelAtPoints

# Below this relative spread, rounding would hide the error, while the neglected curvature of
# these operations is smaller still.
_FINE = 1e-9
# The farthest trial must stay this close too, since a model can be flat within ±u and steep beyond.
_FINE_AT_THE_EXTREMES = 1e-4
_SMOOTH = ("multiply", "divide", "square", "sqrt", "power", "exp", "ln", "log10", "log2", "hypot")
_SAFE_SCALE = 1e60


class TrialPlan:
    """The program for these outputs at one point, and the form in which it leaves each."""

    def __init__(
        self, state: ModelAtPoints, index: int, roots: Sequence[Node], change: Change = NO_CHANGE
    ) -> None:
        self.state, self.index = state, index
        self.values: Values = state.point(index)
        self.program = Program()
        self.forms: dict[Node, Affine] = {}
        self._full_values: dict[Node, Register] = {}
        self.roots = roots
        self.order = uncertain_nodes(*roots)
        self.draws = ErrorDraws(state, index, self.values, self.order, self.program, change)
        if any(map(is_phase, self.order)):
            errors = self.draws.error_ranges()
            sizes = self.draws.u[[state.index_of[leaf] for leaf in errors]]
            self.roots = with_continuous_phases(roots, errors, sizes, self.values)
            self.order = uncertain_nodes(*self.roots)
        for node in self.order:
            self.forms[node] = self._operation(node) if node.operation else self.draws.form_of(node)
        self.outputs = [self.form(root) for root in self.roots]
        self.program.finish([form.array for form in self.outputs if form.array])

    def estimate(self, node: Node) -> float:
        return float(self.values[node])

    def form(self, node: Node) -> Affine:
        return self.forms[node] if node.uncertain else Affine(self.estimate(node))

    @cached_property
    def _ranges(self) -> Ranges:
        return Ranges(self.order, self.draws.error_ranges(), self.values)

    def _operation(self, node: Node) -> Affine:
        """A constant term or factor only changes a form's coefficients, and costs no array."""
        assert node.operation
        name, forms = node.operation.name, [self.form(argument) for argument in node.arguments]
        fixed = [form.array is None for form in forms]
        if name == "add":
            return self._sum(forms[0], forms[1])
        if name == "subtract":
            return self._sum(forms[0], forms[1].times(-1))
        if all(fixed) or (node.operation is IF_LESS and fixed[0] and fixed[1]):
            return self._decided_without_draws(node, forms)
        if name == "negative":
            return forms[0].times(-1)
        if name == "multiply" and any(fixed):
            factor, varying = forms if fixed[0] else forms[::-1]
            return varying.times(factor.constant)
        if name == "divide" and fixed[1] and (divisor := forms[1].constant):
            return replace(forms[0].times(1 / divisor), base=forms[0].base / divisor)
        return self._nonlinear(node, forms)

    def _decided_without_draws(self, node: Node, forms: list[Affine]) -> Affine:
        """A constant, or the branch that constants choose. Boundaries are as at the estimates."""
        assert node.operation
        noises = [self.values.noise(argument) for argument in node.arguments]
        constants, _ = on_boundaries(
            node.operation, [np.float64(form.constant) for form in forms], noises
        )
        if node.operation is IF_LESS:
            return forms[2] if is_less(constants[0], constants[1]) else forms[3]
        return Affine(float(node.operation.apply(*constants)))

    def _nonlinear(self, node: Node, forms: list[Affine]) -> Affine:
        """The operation on every trial, or its tangent where rounding would hide the errors."""
        assert node.operation
        name = node.operation.name
        estimates = [self.estimate(argument) for argument in node.arguments]
        spread = self._spread(node, forms, estimates)
        if name == "exp":  # its relative change is its argument's absolute one
            is_fine = forms[0].spread <= _FINE
        else:
            is_fine = all(f.spread <= _FINE * abs(x) for f, x in zip(forms, estimates, strict=True))
        if is_fine and name in _SMOOTH and self._is_straight_for_every_trial(node):
            return self._linearised(node, forms, estimates)
        scale, array = self._applied(node, forms)
        noise = EPSILON * abs(self.estimate(node))
        return Affine(0.0, 0.0, scale, array, spread, noise if math.isfinite(noise) else 0.0)

    def _is_straight_for_every_trial(self, node: Node) -> bool:
        assert node.operation
        if node.operation.name == "exp":
            watched: tuple[Node, ...] = (node,)
        elif node.operation.name == "power":  # a large exponent magnifies a fine spread
            watched = (node, *node.arguments)
        else:
            watched = node.arguments
        return math.isfinite(self.estimate(node)) and all(
            abs(end - self.estimate(each)) <= _FINE_AT_THE_EXTREMES * abs(self.estimate(each))
            for each in watched
            for end in self._ranges[each]
        )

    def _spread(self, node: Node, forms: list[Affine], estimates: list[float]) -> float:
        """The greatest |f(x ± spread) − f(x)| over the corners of the arguments' spreads."""
        assert node.operation
        if len(forms) > 2:
            return math.inf
        corners = product(
            *((x - f.spread, x + f.spread) for f, x in zip(forms, estimates, strict=True))
        )
        results = node.operation.apply(*np.array(list(corners)).T)
        spread = float(np.abs(results - self.estimate(node)).max())
        return spread if math.isfinite(spread) else math.inf

    def _linearised(self, node: Node, forms: list[Affine], estimates: list[float]) -> Affine:
        """f(x) + Σ (∂f/∂xᵢ)·(Xᵢ − xᵢ), in which no deviation is added to its estimate."""
        assert node.operation and node.operation.partial
        total = Affine(self.estimate(node))
        for position, (form, estimate) in enumerate(zip(forms, estimates, strict=True)):
            if form.array:
                slope = node.operation.partial(
                    compute, position, self.values[node], *map(np.float64, estimates)
                )
                deviation = replace(form, base=0.0, shift=form.base - estimate + form.shift)
                total = self._sum(total, deviation.times(float(slope)))
        return total

    def _sum(self, a: Affine, b: Affine) -> Affine:
        """s₁A₁ + s₂A₂ = s₁(A₁ + (s₂/s₁)A₂), led by the larger scale so that none overflows."""
        if a.array and (not b.array or abs(a.scale) >= abs(b.scale)):
            lead, other = a, b
        else:
            lead, other = b, a
        array = lead.array
        scale = lead.scale
        if array and array is other.array:  # one error on two paths, which may cancel exactly
            scale += other.scale
            array = array if abs(scale) > 4 * EPSILON * abs(lead.scale) else None
        elif array and other.array:
            weight = other.scale / lead.scale if lead.scale else 0.0
            term = other.array
            if abs(weight) != 1:
                term = self.program.compute(np.multiply, term, weight)
            array = self.program.compute(np.subtract if weight == -1 else np.add, array, term)
        base, shift = a.base + b.base, a.shift + b.shift
        if array is None:
            return Affine(base, shift)
        spread, noise = a.spread + b.spread, a.noise + b.noise
        if a.array and b.array:  # what is left if a later term cancels these
            noise += EPSILON * min(spread, abs(lead.scale))
        return Affine(base, shift, scale, array, spread, noise)

    def _applied(self, node: Node, forms: list[Affine]) -> tuple[float, Register]:
        """A scale and an array whose product is the operation's result in every trial."""
        assert node.operation
        name, function = node.operation.name, node.operation.apply
        scales = [form.scale if form.array else 1.0 for form in forms]
        # These operations let a common factor through, which saves multiplying by it.
        if name in ("multiply", "divide", "square") or (name == "sqrt" and scales[0] > 0):
            scale = float(function(*scales))
            if all(1 / _SAFE_SCALE < abs(each) < _SAFE_SCALE for each in (scale, *scales)):
                return scale, self.program.compute(
                    function, *map(self._over_scale, forms), node=node
                )
        arguments = [self._full_value(argument) for argument in node.arguments]
        return 1.0, self.program.compute(function, *arguments, node=node)

    def _over_scale(self, form: Affine) -> Register | float:
        """array + constant/scale, which is the whole value divided by the scale."""
        constant = form.constant
        if form.array is None:
            return constant
        if not constant:
            return form.array
        return self.program.compute(np.add, form.array, constant / form.scale)

    def _full_value(self, node: Node) -> Register | float:
        """constant + scale·array, computed once for each node."""
        form = self.form(node)
        if form.array is None:
            return form.constant
        if node not in self._full_values:
            array = form.array
            if form.scale != 1:
                array = self.program.compute(np.multiply, array, form.scale)
            if form.constant:
                array = self.program.compute(np.add, array, form.constant)
            self._full_values[node] = array
        return self._full_values[node]
