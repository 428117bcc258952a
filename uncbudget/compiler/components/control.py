"""A top-down component from a control sample (Nordtest TR 537)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from uncbudget.compiler.amounts.terms import as_written
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.precision import fixed
from uncbudget.compiler.components.top_down import row_at_level, warn_of_other_level, warn_of_unlike
from uncbudget.compiler.components.type_a import mean_shown, require_readings
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.sources import Row
from uncbudget.records import frozen
from uncbudget.spec.components import Control
from uncbudget.stats import type_a as estimators

ENOUGH_CONTROLS = 11


@frozen
class ControlRun:
    count: int
    mean: float
    s: float
    reference: float

    @property
    def bias(self) -> float:
        return self.mean - self.reference

    @property
    def u_scatter(self) -> float:
        """Of one routine result, and of the control's mean that gives the bias."""
        return self.s * math.sqrt(1 + 1 / self.count)


def control_run(spec: Control, subject: Subject, context: CompileContext) -> ControlRun:
    if spec.results is None:
        raise error("`control` needs `results`", spec.place, f"write it like {Control.example}")
    if not spec.has("correct"):
        hint = "add `correct: true` to subtract the bias, or `correct: false` to carry it as a row"
        raise error(
            "`control` needs `correct`: is the result corrected for the bias?", spec.place, hint
        )
    series = context.data.series(spec.results, subject.unit)
    require_readings(series, 2, hint="add results")
    reference = fixed(context.amounts.value(spec.reference, subject), spec.reference)
    s = estimators.standard_deviation(series.values).s
    run = ControlRun(len(series), estimators.mean(series.values), s, reference)
    if spec.relative and not run.mean * run.reference > 0:
        raise error(
            "a relative control needs a reference and a mean of one sign, and neither at zero",
            spec.where("relative"),
            "give the results themselves and not their deviations, or remove `relative`",
        )
    return run


def bias_of(spec: Control, estimate: Node, subject: Subject, context: CompileContext) -> Node:
    """What `correct: true` takes off this estimate."""
    run = control_run(spec, subject, context)
    return estimate * (run.bias / run.mean) if spec.relative else as_node(run.bias)


def control(component: WrittenComponent) -> list[Row]:
    """u² = u_ref² + s²·(1 + 1/n), plus bias² where the result is not corrected."""
    spec = component.spec.control
    assert spec is not None
    run = control_run(spec, component.subject, component.context)
    assert spec.results is not None
    results = component.context.data.series(spec.results, component.subject.unit)
    warn_of_wrap(component, [np.append(results.values, run.reference)])
    if run.count < ENOUGH_CONTROLS:
        component.context.findings.warn(
            "few-controls",
            f"{run.count} control results give only a rough s and bias",
            spec.where("results"),
            f"until there are {ENOUGH_CONTROLS}, treat U as provisional and add "
            "`allow: [few-controls]`",
        )
    at_reference = replace(component.subject, estimate=as_node(run.reference))
    u_reference = component.context.amounts.size(spec.u_reference, at_reference).node
    name, count = component.name, run.count
    # A corrected result is on the reference's scale, where the control's mean stands for it.
    of_reference = abs(run.reference) if spec.relative else None
    of_scatter = abs(run.mean) if spec.relative and spec.correct else of_reference
    given = f"u = {as_written(spec.u_reference)}"
    reference = row_at_level(component, f"{name} reference value", u_reference, given, of_reference)
    given = f"s of {count} results × √(1 + 1/{count})"
    scatter = row_at_level(
        component, f"{name} scatter", as_node(run.u_scatter), given, of_scatter, "A", count - 1
    )
    rows = [replace(reference, category="calibration"), replace(scatter, category="test")]
    if not spec.correct:  # Nordtest TR 537
        bias, given = as_node(abs(run.bias)), "|mean − reference|"
        rows.append(row_at_level(component, f"{name} uncorrected bias", bias, given, of_reference))
    if not spec.relative:
        level = component.estimate + run.bias if spec.correct else component.estimate
        hint = "use a control sample near this level"
        if run.mean * run.reference > 0:
            hint += "; or, if errors grow in proportion to the level, add `relative: true` to it"
        warn_of_other_level(component, level, [run.reference], run.s, spec.where("reference"), hint)
    if run.reference and abs(run.bias) > 10 * run.s and not 0.2 < run.mean / run.reference < 5:
        warn_of_unlike(component, run.mean, run.reference, spec.where("reference"))
    figures = {"bias": run.bias, "corrected": spec.correct}
    component.record("control", _summary(component, spec, run), **vars(run), **figures)
    return rows


def _summary(component: WrittenComponent, spec: Control, run: ControlRun) -> str:
    s, bias, corrected = component.shown(run.s), component.shown(run.bias), "subtracted"
    if spec.relative:
        s += f" ({100 * run.s / abs(run.mean if spec.correct else run.reference):.4g} %)"
        bias += f" ({100 * run.bias / run.reference:.4g} %)"
        corrected = f"removed by dividing by {run.mean / run.reference:.6g}"
    return (
        f"{run.count} control results, mean {mean_shown(component, run.mean, run.s)}, s = {s}, "
        f"reference {component.shown(run.reference, 10)}; the bias of {bias} is "
        + (corrected if spec.correct else "left in, as a row")
    )
