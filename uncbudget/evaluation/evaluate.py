"""Evaluating a compiled model at all its points."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from uncbudget.arrays import Mask
from uncbudget.columns import Where, at_point
from uncbudget.errors import BudgetError
from uncbudget.evaluation.assembly import fields_of, inputs_of
from uncbudget.evaluation.batch import Batch, batch_size
from uncbudget.evaluation.checks import verdicts_of
from uncbudget.evaluation.point_faults import PointFaults
from uncbudget.evaluation.tally import Tally
from uncbudget.graph.nodes import Node, uncertain_nodes
from uncbudget.model.compiled import Model
from uncbudget.records import frozen
from uncbudget.result import BudgetRow, Check, Notice, Result
from uncbudget.version import RESULT_VERSION

if TYPE_CHECKING:
    from uncbudget.evaluation.runs import Run


@frozen
class Settings:
    jobs: int | None = None
    keep_going: bool = False
    # Leave out Monte Carlo where neither the reported result nor a check needs it.
    only_what_is_reported: bool = False
    # Called with what is being counted, how much is done, and how much there is.
    progress: Callable[[str, float, float], None] = lambda what, done, total: None


def evaluate_model(model: Model, settings: Settings) -> Result:
    with np.errstate(all="ignore"):
        return _Evaluation(model, settings).result()


def checks_of_model(
    model: Model, settings: Settings
) -> tuple[tuple[Check, ...], tuple[Notice, ...]]:
    """The checks and warnings alone, without the cost of a full result."""
    evaluation = _Evaluation(model, settings)
    with np.errstate(all="ignore"):
        for _ in evaluation.batches():
            pass
    return evaluation.checks(), evaluation.tally.warnings()


class _Evaluation:
    def __init__(self, model: Model, settings: Settings) -> None:
        self.model, self.settings, self.points = model, settings, model.points
        self.count = model.points.count if model.points else 1
        self.faults = PointFaults(model.points, settings.keep_going)
        self.runs: dict[int, Run] = {}
        self.tally = Tally(model.file, self.count, model.allowed_warnings)
        self.validates = any(output.must_validate for output in model.outputs)
        self.validates |= model.method == "both" and not settings.only_what_is_reported
        self.simulates = bool(model.outputs) and (self.validates or model.method == "mcm")

    def batches(self) -> Iterator[tuple[Batch, Mask]]:
        size = batch_size(self.model)
        for start in range(0, self.count, size):
            batch = Batch(self.model, start, min(self.count, start + size), self.runs)
            yield batch, self._evaluate(batch)

    def checks(self) -> tuple[Check, ...]:
        return (*self.model.data_checks, *self.tally.checks())

    def result(self) -> Result:
        model = self.model
        table = None
        if self.points:
            from uncbudget.evaluation.point_results import PointResults

            table = PointResults(
                model, self.points, self.runs, self.faults.problems, self.validates
            )
        for batch, usable in self.batches():
            if table is not None:
                table.record(batch, usable)
                self.settings.progress("points", batch.start + batch.state.count, self.count)
        if self.points:
            fields = {
                "inputs": self._fixed_inputs(batch),
                "outputs": {},
                "correlation": {},
                "intermediates": {},
            }
        else:
            fields = fields_of(batch)
        return Result(
            **at_point(fields, 0),
            version=RESULT_VERSION,
            file=model.file,
            title=model.title,
            description=model.description,
            metadata=MappingProxyType(deepcopy(dict(model.metadata))),
            input_correlations=model.correlations,
            fits=MappingProxyType(model.fits),
            reductions=model.reductions,
            checks=self.checks(),
            warnings=self.tally.warnings(),
            points=table,
            points_table=self.points.table if self.points else None,
            instruments=model.instruments,
            date=model.date,
            equations=model.equations,
            unknowns=model.unknowns,
            digests=MappingProxyType(model.digests),
            seed=model.monte_carlo.seed if self.simulates else None,
            overrides=model.overrides,
        )

    def _fixed_inputs(self, batch: Batch) -> dict[str, Where]:
        def is_fixed(node: Node) -> bool:
            indices = (batch.state.index_of.get(leaf) for leaf in uncertain_nodes(node))
            sources = [self.model.sources[index] for index in indices if index is not None]
            sizes = [figure for source in sources for figure in (source.u, source.dof)]
            return all(each.value is not None for each in (node, *sizes))

        fixed = {quantity.name for quantity in self.model.inputs if is_fixed(quantity.node)}
        return {name: found for name, found in inputs_of(batch).items() if name in fixed}

    def _evaluate(self, batch: Batch) -> Mask:
        """Which points of the batch could be evaluated."""
        findings = [found for found in batch.findings() if found.mask.any()]
        usable = self.faults.sound_points(batch.start, batch.state.count)
        for found in findings:
            if found.code is None:
                for index in np.flatnonzero(found.mask & usable).tolist():
                    self.faults.add(batch.start + index, found.describe(index))
                usable &= ~found.mask
        self.faults.stop_if_any()
        if self.simulates:
            self._simulate(batch, usable)
        for found in findings:
            applies = found.mask & usable
            # "Less than the limit" does not rest on a curve's course below its lowest standard.
            if found.code == "extrapolation" and batch.figures:
                applies &= ~np.logical_and.reduce([each.below_limit for each in batch.figures])
            if found.code and len(indices := np.flatnonzero(applies)):
                first = int(indices[0])
                describe = partial(found.describe, first)
                count = len(indices) if found.follows_the_points else 0
                self.tally.warn(found.identity, found.code, describe, batch.start + first, count)
        self._tally_checks(batch, usable)
        return usable

    def _tally_checks(self, batch: Batch, usable: Mask) -> None:
        for output, figures in enumerate(batch.figures):
            rows_at = partial(_rows_at, batch, output)
            for verdicts in verdicts_of(figures, batch.decisions[output], batch.state):
                self.tally.check(figures.measurand.name, verdicts, usable, batch.start, rows_at)

    def _simulate(self, batch: Batch, usable: Mask) -> None:
        from uncbudget.methods.montecarlo.machine_limits import default_jobs

        jobs = self.settings.jobs or default_jobs()
        for index in np.flatnonzero(usable).tolist():
            number = batch.start + index
            try:
                run = self._run_at(batch, index, jobs)
            except BudgetError as failure:
                if not self.points:
                    raise
                usable[index] = False
                self.faults.add(number, failure.problems[0])
                self.faults.stop_if_any()
                continue
            self.runs[number] = run
            for code, about, problem in run.warnings:
                self.tally.warn((code, about), code, partial(replace, problem), number, 1)

    def _run_at(self, batch: Batch, index: int, jobs: int) -> Run:
        progress = partial(self._progress, batch.start + index)
        from uncbudget.evaluation.wording import monte_carlo as wording
        from uncbudget.methods.montecarlo.concerns import SimulationStopped
        from uncbudget.methods.montecarlo.simulation import simulate

        try:
            point = simulate(batch.state, index, batch.gums, jobs, progress)
        except SimulationStopped as stop:
            problems = [wording.worded_obstacle(each, self.model) for each in stop.obstacles]
            raise BudgetError(*problems) from None
        except MemoryError:
            raise BudgetError(wording.out_of_memory(self.model)) from None
        return wording.worded_run(point, self.model)

    def _progress(self, number: int, done: int, total: int) -> None:
        if self.points:
            self.settings.progress("points", number + done / total, self.count)
        else:
            self.settings.progress("trials", done, total)


def _rows_at(batch: Batch, output: int, index: int) -> tuple[BudgetRow, ...]:
    return (
        tuple(at_point(batch.rows(output).records, index))
        if batch.gums[output].has_answer[index]
        else ()
    )
