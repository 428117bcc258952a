"""Results at many points: a few arrays are kept, and a point's full budget is made on demand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.errors import Problem
from uncbudget.evaluation.assembly import correlation_at, inputs_at, intermediates_at, outputs_at
from uncbudget.evaluation.batch import Batch, batch_size
from uncbudget.evaluation.figures import Figures, existing
from uncbudget.evaluation.runs import Run
from uncbudget.evaluation.statement import reported
from uncbudget.graph.nodes import Node
from uncbudget.model.compiled import Model
from uncbudget.model.measurand import Measurand
from uncbudget.model.points import Points
from uncbudget.reading.tables.cells import Cells
from uncbudget.result import OutputColumns, PointResult, Reported

# What the tables of points show, and what rounding needs.
_KEPT = ("value", "u", "dof", "k", "expanded", "noise", "relative_noise", "cmc", "step")


class PointResults:
    def __init__(
        self,
        model: Model,
        points: Points,
        runs: Mapping[int, Run],
        faults: Mapping[int, Problem],
        validates: bool,
    ) -> None:
        self.columns: dict[str, Array | Cells] = {}
        self.units, self.faults = dict(points.units), faults
        # A corrected reading stands beside the bare one, so that a reader can follow the result.
        self._corrected: list[tuple[Array, Node]] = []
        corrected = _corrected_inputs(model)
        for name, column in points.columns.items():
            self.columns[name] = column
            if name in corrected and (heading := f"{name}_corrected") not in points.columns:
                self._corrected.append((np.empty(points.count), corrected[name]))
                self.columns[heading], self.units[heading] = (
                    self._corrected[-1][0],
                    self.units[name],
                )
        self._model, self._runs, self._count = model, runs, points.count
        self._reductions = points.reductions
        self._batch_size = batch_size(model)
        self._batch: Batch | None = None
        self._verdicts: dict[str, list[str]] = {output.name: [] for output in model.outputs}
        self._findings: dict[str, list[str]] = {output.name: [] for output in model.outputs}
        self._kept = {
            output.name: _blank_figures(output, model.method == "mcm", points.count)
            for output in model.outputs
        }
        self.figures = {
            name: OutputColumns(
                kept.measurand.unit,
                kept.value,
                kept.u,
                kept.k,
                kept.expanded,
                decision=np.empty(points.count, dtype=np.int8) if kept.measurand.limits else None,
                verdict=self._verdicts[name] if validates else None,
                finding=self._findings[name] if validates else None,
                states_dof=kept.measurand.rounding.states_dof and not kept.by_monte_carlo,
                floored=np.zeros(points.count, dtype=bool) if kept.measurand.cmc else None,
            )
            for name, kept in self._kept.items()
        }

    def record(self, batch: Batch, usable: Mask) -> None:
        rows = slice(batch.start, batch.start + batch.state.count)
        for estimates, node in self._corrected:
            estimates[rows] = batch.state.at(node)
        for figures, decisions in zip(batch.figures, batch.decisions, strict=True):
            name = figures.measurand.name
            for key in _KEPT:
                if (column := getattr(self._kept[name], key)) is not None:
                    column[rows] = np.where(usable, getattr(figures, key), np.nan)
            shown = self.figures[name]
            if decisions:
                shown.decision[rows] = decisions.outcome
            if shown.floored is not None:
                shown.floored[rows] = figures.floored & usable
            if shown.verdict is not None:
                for each in figures.validations or [None] * batch.state.count:
                    self._verdicts[name].append(each.verdict if each else "")
                    self._findings[name].append(each.finding if each else "")

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[PointResult]:
        return map(self.__getitem__, range(self._count))

    def __getitem__(self, index: int) -> PointResult:
        index = range(self._count)[index]
        point = MappingProxyType(
            {
                name: existing(column[index]) if name in self.units else str(column[index])
                for name, column in self.columns.items()
            }
        )
        if index in self.faults:
            return PointResult(point, {}, {}, {}, self.faults[index].message)
        start, within = index - index % self._batch_size, index % self._batch_size
        with np.errstate(all="ignore"):
            if self._batch is None or self._batch.start != start:
                self._batch = Batch(
                    self._model, start, min(self._count, start + self._batch_size), self._runs
                )
            batch = self._batch
            return PointResult(
                point,
                outputs_at(batch, within),
                inputs_at(batch, within),
                correlation_at(batch, within),
                reductions=self._reductions(index),
                intermediates=intermediates_at(batch, within),
            )

    def rounded(self, output: str, index: int) -> Reported:
        kept = self._kept[output]
        return reported(kept, index, kept.rounded(index))


def _corrected_inputs(model: Model) -> dict[str, Node]:
    """Those that the points set and an instrument corrects. An output has its own column."""
    assert model.points is not None
    varied = model.points.units.keys() - {output.name for output in model.outputs}
    return {
        each.name: each.node
        for each in model.inputs
        if each.name in varied and each.reading and each.reading.correction.constant != 0
    }


def _blank_figures(measurand: Measurand, by_monte_carlo: bool, count: int) -> Figures:
    """Room for the figures in `_KEPT`, at every point."""
    value, u, dof, k, expanded, noise, relative_noise = np.empty((7, count))
    not_kept = np.broadcast_to(np.nan, count)
    return Figures(
        measurand,
        by_monte_carlo,
        value=value,
        u=u,
        dof=dof,
        k=k,
        expanded=expanded,
        below=not_kept,
        above=not_kept,
        validations=None,
        noise=noise,
        relative_noise=relative_noise,
        computed_U=not_kept,
        cmc=np.empty(count) if measurand.cmc else None,
        step=np.empty(count) if measurand.step else None,
    )
