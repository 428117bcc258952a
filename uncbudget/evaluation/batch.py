"""Everything about a model at a batch of consecutive points."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from uncbudget.arrays import Array
from uncbudget.evaluation.conformity import Decisions
from uncbudget.evaluation.figures import Figures, raised_to_cmc
from uncbudget.evaluation.wording import diagnosis as wording
from uncbudget.graph.nodes import in_order
from uncbudget.methods.gum import diagnosis
from uncbudget.methods.gum.budget_rows import BudgetRows, rows_reached
from uncbudget.methods.gum.linear import Linear
from uncbudget.methods.gum.propagation import Propagation, propagate
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.compiled import Model
from uncbudget.model.sources import Row

if TYPE_CHECKING:
    from uncbudget.evaluation.runs import Run
    from uncbudget.methods.gum.detection import CharacteristicLimits


_NUMBERS_PER_BATCH = 2_000_000
_MOST_POINTS = 16_384
_MOST_NODES_FOR_INTERMEDIATES = 50_000


def batch_size(model: Model) -> int:
    """How many points to evaluate at once, so that the graph's arrays stay within a bound."""
    if model.points is None:
        return 1
    nodes = len(in_order([output.node for output in model.outputs], lambda _: True))
    return max(1, min(_MOST_POINTS, _NUMBERS_PER_BATCH // max(1, nodes * len(model.outputs))))


def state_at(model: Model, start: int, stop: int) -> ModelAtPoints:
    columns = model.points.columns if model.points else {}
    parameters = {
        node: np.asarray(columns[name][start:stop], dtype=np.float64)
        for name, node in model.parameters.items()
    }
    if model.points:
        parameters |= {node: column[start:stop] for node, column in model.points.figures.items()}
    rules = (output.detection for output in model.outputs)
    parameters |= {rule.shift: np.zeros(stop - start) for rule in rules if rule}
    return ModelAtPoints(model, parameters, stop - start)


class Batch:
    """`runs` holds Monte Carlo results by point number, and may be filled after construction."""

    def __init__(self, model: Model, start: int, stop: int, runs: Mapping[int, Run]) -> None:
        self.model, self.start, self.runs = model, start, runs
        self.state = state_at(model, start, stop)
        self.gums = [propagate(output, self.state) for output in model.outputs]
        self.by_monte_carlo = model.method == "mcm"
        self._rows: dict[int, BudgetRows] = {}

    def findings(self) -> Iterator[wording.Objection]:
        """Every error and warning that may apply, in the order in which they are reported."""
        for guard, mask in diagnosis.triggered_guards(self.state):
            yield wording.of_guard(self.state, guard, mask)
        for group, mask in diagnosis.impossible_correlations(self.state):
            yield wording.of_impossible_correlations(group, mask)
        for gum in self.gums:
            for cause, mask in diagnosis.failures(gum, is_reported=not self.by_monte_carlo):
                yield wording.of_failure(gum, cause, mask)
            for certificate, mask in diagnosis.cancelling_certificates(gum):
                yield wording.of_cancelling_certificate(gum, certificate, mask)
            if not self.by_monte_carlo:
                for doubt in diagnosis.doubts(gum):
                    yield wording.of_doubt(gum, doubt)
        for gum, limits in zip(self.gums, self.detections, strict=True):
            if limits:
                yield from wording.of_detection(
                    gum, np.isnan(limits.threshold), np.isnan(limits.limit)
                )

    @cached_property
    def detections(self) -> list[CharacteristicLimits | None]:
        return [self._detection(gum) for gum in self.gums]

    def _detection(self, gum: Propagation) -> CharacteristicLimits | None:
        if (rule := gum.measurand.detection) is None:
            return None
        from uncbudget.methods.gum.detection import characteristic_limits

        gross = next(each for each in self.model.inputs if each.name == rule.gross)
        return characteristic_limits(gum, self.state.at(gross.node))

    def run_at(self, index: int) -> Run | None:
        return self.runs.get(self.start + index)

    @cached_property
    def figures(self) -> list[Figures]:
        return [self._figures(output, gum) for output, gum in enumerate(self.gums)]

    def _figures(self, output: int, gum: Propagation) -> Figures:
        """The figures of the method that is reported."""
        figures = Figures(
            gum.measurand,
            self.by_monte_carlo,
            value=gum.value,
            u=gum.u,
            dof=np.where(gum.has_answer, gum.dof, math.nan),
            k=gum.coverage.k,
            expanded=gum.expanded,
            below=gum.expanded,
            above=gum.expanded,
            validations=None,
            noise=self.state.noise(gum.measurand.node),
            relative_noise=gum.linear.relative_noise,
            computed_U=gum.expanded,
            step=None if gum.measurand.step is None else self.state.at(gum.measurand.step),
        )
        if limit := gum.measurand.quantification_limit:
            figures = replace(figures, quantification_limit=self.state.at(limit.node))
        if cmc := gum.measurand.cmc:
            figures = raised_to_cmc(figures, self.state.at(cmc.expanded))
        if not (self.runs or self.by_monte_carlo or gum.measurand.must_validate):
            return figures
        runs = [self.run_at(index) for index in range(self.state.count)]
        validations = [run.outcomes[output].validation if run else None for run in runs]
        figures = replace(figures, validations=validations)
        if self.by_monte_carlo:
            return _from_monte_carlo(figures, runs, output)
        return figures

    @cached_property
    def decisions(self) -> list[Decisions | None]:
        return [
            Decisions(limits, figures, self.state) if (limits := figures.measurand.limits) else None
            for figures in self.figures
        ]

    @cached_property
    def _row_order(self) -> dict[Row, int]:
        return {row: number for number, row in enumerate(self.model.rows)}

    def rows(self, output: int) -> BudgetRows:
        if output not in self._rows:
            gum = self.gums[output]
            self._rows[output] = BudgetRows(gum, rows_reached(gum, self._row_order))
        return self._rows[output]

    @cached_property
    def inputs(self) -> list[tuple[Array, Array, Array]]:
        """Each input's value, u and dof."""
        found = []
        for quantity in self.model.inputs:
            combined = Linear(quantity.node, self.state).combined
            found.append(
                (self.state.at(quantity.node) + 0.0, np.sqrt(combined.variance), combined.dof)
            )
        return found

    @cached_property
    def intermediates(self) -> list[tuple[Array, Array]]:
        """Each one's value and u."""
        found, nodes = [], 0
        for each in self.model.intermediates:
            u = np.full(self.state.count, math.nan)
            # Every u takes a pass over all that comes before it, which a long chain cannot afford.
            if nodes < _MOST_NODES_FOR_INTERMEDIATES:
                linear = Linear(each.node, self.state)
                nodes, u = nodes + len(linear.nodes), np.sqrt(linear.combined.variance)
            found.append((self.state.at(each.node) + 0.0, u))
        return found

    def correlation(self, index: int) -> Array:
        """Between the outputs, by the reported method. NaN where it does not exist."""
        if self.by_monte_carlo and (run := self.run_at(index)):
            return run.correlation
        return np.asarray(self._correlations[index])

    @cached_property
    def _correlations(self) -> Array:
        """The GUM's, with a matrix for each point.

        u(y, z) = Σᵢ Σⱼ xᵢ(y)·rᵢⱼ·xⱼ(z), where xᵢ(y) is what source i contributes to y (JCGM 100
        H.2.3).
        """
        outputs, points = len(self.gums), self.state.count
        x = np.zeros((len(self.model.sources), outputs, points))
        for output, gum in enumerate(self.gums):
            linear = gum.linear
            x[linear.indices, output] = np.where(linear.combined.variance, linear.contributions, 0)
        r_times_x = x.copy()
        for group in self.model.groups:
            u, factors = self.state.u[group.members], self.state.r_factors[group]
            side_by_side = x[group.members].reshape(len(u), -1)
            of_members = group.r_times(side_by_side, np.tile(u, outputs), np.tile(factors, outputs))
            r_times_x[group.members] = of_members.reshape(len(u), outputs, points)
        covariance = x.transpose(2, 1, 0) @ r_times_x.transpose(2, 0, 1)
        sizes = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
        symmetric = (covariance + covariance.transpose(0, 2, 1)) / 2
        return np.asarray(np.clip(symmetric / (sizes[:, :, None] * sizes[:, None, :]), -1, 1))


def _from_monte_carlo(figures: Figures, runs: list[Run | None], output: int) -> Figures:
    """With the trials' value, u and interval in place of the GUM's. U is the half-width."""
    columns = np.full((5, len(runs)), math.nan)
    for index, run in enumerate(runs):
        outcome = run.outcomes[output] if run else None
        if outcome and (result := outcome.result):
            columns[:, index] = result.value, result.u, outcome.half_width, result.low, result.high
    value, u, expanded, low, high = columns
    # The mean of a very skewed result may lie outside its interval.
    below, above = np.maximum(value - low, 0), np.maximum(high - value, 0)
    figures = replace(figures, value=value, u=u, k=expanded / u, below=below, above=above)
    return replace(figures, expanded=expanded, computed_U=expanded)
