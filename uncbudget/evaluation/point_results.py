"""Results at many points: a few arrays are kept, and a point's full budget is made on demand."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from itertools import groupby, islice
from types import MappingProxyType

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.columns import Column, Each, Record, at_point, record
from uncbudget.errors import Problem
from uncbudget.evaluation.assembly import POINTS_AT_ONCE, fields_of
from uncbudget.evaluation.batch import Batch, batch_size
from uncbudget.evaluation.figures import Figures
from uncbudget.evaluation.runs import Run
from uncbudget.evaluation.statement import reported
from uncbudget.graph.nodes import Node
from uncbudget.model.compiled import Model
from uncbudget.model.measurand import Measurand
from uncbudget.model.points import Points
from uncbudget.numerals import as_written, trimmed
from uncbudget.reading.tables.cells import Cells
from uncbudget.result import NotQuantified, OutputColumns, PointResult, Reported, ShownColumn
from uncbudget.rounding import Rounding, beside, place_of, plain_decimal, to_digits
from uncbudget.units.conversion import are_alike
from uncbudget.units.parser import real_unit

# What the tables of points show, and what rounding needs.
_KEPT = (
    "value",
    "u",
    "dof",
    "k",
    "expanded",
    "noise",
    "relative_noise",
    "cmc",
    "step",
    "quantification_limit",
)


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
        self._points, self.unquantified = points, points.unquantified
        self._batch_size = batch_size(model)
        self._batch: Batch | None = None
        self._record: Record | None = None  # of that batch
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
                k_is_fixed=kept.measurand.coverage.k is not None and not kept.by_monte_carlo,
                is_relative=kept.measurand.rounding.notation == "relative"
                and not kept.by_monte_carlo,
                detection=np.empty((3, points.count)) if kept.measurand.detection else None,
                below_limit=np.zeros(points.count, dtype=bool)
                if kept.measurand.quantification_limit
                else None,
                tolerance=kept.measurand.limits.written if kept.measurand.limits else "",
                limits=np.empty((2, points.count)) if kept.measurand.limits else None,
                reach=np.empty((2, points.count)) if kept.by_monte_carlo else None,
            )
            for name, kept in self._kept.items()
        }

    def record(self, batch: Batch, usable: Mask) -> None:
        rows = slice(batch.start, batch.start + batch.state.count)
        for estimates, node in self._corrected:
            estimates[rows] = np.where(usable, batch.state.at(node), np.nan)
        for figures, decisions, limits in zip(
            batch.figures, batch.decisions, batch.detections, strict=True
        ):
            name = figures.measurand.name
            for key in _KEPT:
                if (column := getattr(self._kept[name], key)) is not None:
                    column[rows] = np.where(usable, getattr(figures, key), np.nan)
            shown = self.figures[name]
            if decisions:
                shown.decision[rows] = decisions.outcome
                shown.limits[:, rows] = decisions.lower, decisions.upper
            if shown.below_limit is not None:
                shown.below_limit[rows] = figures.below_limit & usable
            if limits:
                shown.detection[:, rows] = np.where(usable, limits[:3], np.nan)
            if shown.reach is not None:
                shown.reach[:, rows] = figures.below, figures.above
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
        if not self._has_figures(index):
            point = at_point(self._given(0) | self.unquantified.get(index, {}), index)
            if index in self.faults:
                return PointResult(point, {}, {}, {}, self.faults[index].message)
            outputs = {name: NotQuantified(each.unit) for name, each in self.figures.items()}
            return PointResult(point, MappingProxyType(outputs), {}, {})
        with np.errstate(all="ignore"):
            found: PointResult = at_point(self._record_of(index), index % self._batch_size)
        return found

    def in_columns(self) -> Iterator[tuple[Record | PointResult, range]]:
        """Runs of points, each with their places in its record. One without figures is alone."""
        for start in range(0, self._count, self._batch_size):
            indices = range(start, min(self._count, start + self._batch_size))
            for has_figures, run in groupby(indices, self._has_figures):
                while some := list(islice(run, POINTS_AT_ONCE if has_figures else 1)):
                    with np.errstate(all="ignore"):
                        found = self._record_of(some[0]) if has_figures else self[some[0]]
                    yield found, range(some[0] - start, some[-1] - start + 1)

    def _has_figures(self, index: int) -> bool:
        return index not in self.faults and index not in self.unquantified

    def _given(self, start: int) -> dict[str, Column | Each]:
        def text(cells: Array | Cells, index: int) -> str:
            return str(cells[start + index])

        return {
            name: Column(np.asarray(cells[start:]))
            if name in self.units
            else Each(partial(text, cells))
            for name, cells in self.columns.items()
        }

    def _record_of(self, index: int) -> Record:
        batch, _ = self._batch_of(index)
        if self._record is None:
            reductions = Each(lambda within: self._points.reductions(batch.start + within))
            given = self._given(batch.start)
            self._record = record(
                PointResult, point=given, reductions=reductions, **fields_of(batch)
            )
        return self._record

    def _batch_of(self, index: int) -> tuple[Batch, int]:
        start = index - index % self._batch_size
        if self._batch is None or self._batch.start != start:
            stop = min(self._count, start + self._batch_size)
            self._batch, self._record = Batch(self._model, start, stop, self._runs), None
        return self._batch, index - start

    @cached_property
    def layout(self) -> list[ShownColumn]:
        if self._points.chosen:
            return [self._shown(name, heading) for name, heading in self._points.chosen.items()]
        given = (f"{name}_given" if name in self.figures else name for name in self.columns)
        number = ShownColumn("point", "point", "number", is_default=True)
        return [number, *(self._shown(name, name) for name in (*given, *self.figures))]

    def _shown(self, name: str, heading: str) -> ShownColumn:
        if name in self.figures:
            return ShownColumn(name, heading, "output", self.figures[name].unit)
        if name not in self.columns and name not in self._inputs:
            if name == "point":
                return ShownColumn(name, heading, "number")
            name = name.removesuffix("_given")
        if name in self.columns and name not in self.units:
            return ShownColumn(name, heading, "text")
        return ShownColumn(name, heading, "input", self._model.inputs[self._inputs[name]].unit)

    @cached_property
    def _inputs(self) -> dict[str, int]:
        """Each one's place among the model's inputs, under both of its names."""
        places = {each.name: number for number, each in enumerate(self._model.inputs)}
        return {f"{name}_corrected": number for name, number in places.items()} | places

    def given(self, column: str, index: int) -> str:
        """A cell that is no result: as it was written, or else rounded as its u allows."""
        if column in self.columns and column not in self.units:
            return str(self.columns[column][index])
        censored = self.unquantified.get(index, {})
        if column in censored or column.removesuffix("_corrected") in censored:
            return censored.get(column, "")
        text = self._points.written.get(column)
        if text and column in self.columns:
            value = float(self.columns[column][index])
            return text(index) if math.isnan(value) else as_written(value, text(index))
        with np.errstate(all="ignore"):
            batch, within = self._batch_of(index)
            values, u, _ = batch.inputs[self._inputs[column]]
        value = float(self.columns[column][index] if column in self.columns else values[within])
        if not math.isfinite(value):
            return ""
        if text:
            return as_written(value, text(index))
        return self._beside_the_result(value, float(u[within]), column, index)

    def _beside_the_result(self, value: float, u: float, column: str, index: int) -> str:
        """To the second digit of its u, or to where a result of its kind ends."""
        if not 0 < u < math.inf or index in self.faults or index in self.unquantified:
            return trimmed(value)
        unit, size = self._model.inputs[self._inputs[column]].unit, to_digits(u, 2)
        for kept in self._kept.values():
            shift = decades_between(kept.measurand.unit, unit)
            if shift is None:
                continue
            lead = kept.rounded(index).lead.scaleb(shift)
            if 0 < lead < 100 * size and place_of(lead) > place_of(size):
                size = lead
            break
        return plain_decimal(beside(value, size, Rounding()))

    def rounded(self, output: str, index: int) -> Reported:
        kept = self._kept[output]
        return reported(kept, index, kept.rounded(index))


@cache
def decades_between(first: str, second: str) -> int | None:
    """3 from g to mg, and 0 from K to °C; None unless they differ by a power of ten."""
    if first == second:
        return 0
    one, other = real_unit(first, ()), real_unit(second, ())
    if one is None or other is None or not are_alike(one, other):
        return None
    decades = math.log10(one.factor / other.factor)
    return round(decades) if abs(decades - round(decades)) < 1e-9 else None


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
        quantification_limit=np.empty(count) if measurand.quantification_limit else None,
    )
