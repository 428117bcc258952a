"""A top-down component from a control sample (Nordtest TR 537)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from uncbudget.compiler.amounts.terms import as_written
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.precision import fixed
from uncbudget.compiler.components.relative_scatter import ONE_LEVEL
from uncbudget.compiler.components.type_a import mean_shown, require_readings
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import Node, as_node, if_less
from uncbudget.model.sources import Row, Source, WrittenSize
from uncbudget.spec.components import Control
from uncbudget.stats import type_a as estimators
from uncbudget.units.unit import LOGARITHMIC, SCALES

ENOUGH_CONTROLS = 11

_WITHOUT_TRUE_ZERO = (*SCALES, *LOGARITHMIC)


@dataclass(frozen=True)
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
    return ControlRun(len(series), estimators.mean(series.values), s, reference)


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
    _warn_of_other_level(component, spec, run, u_reference)
    scatter = Source(as_node(run.u_scatter), dof=as_node(run.count - 1))
    parts = [
        (
            "reference value",
            Source(u_reference),
            "B",
            "calibration",
            f"u = {as_written(spec.u_reference)}",
        ),
        ("scatter", scatter, "A", "test", f"s of {run.count} results × √(1 + 1/{run.count})"),
    ]
    if not spec.correct:  # Nordtest TR 537
        parts.append(
            ("uncorrected bias", Source(as_node(abs(run.bias))), "B", "", "|mean − reference|")
        )
    summary = (
        f"{run.count} control results, mean {mean_shown(component, run.mean, run.s)}, "
        f"s = {component.shown(run.s)}, reference "
        f"{component.shown(run.reference, 10)}; the bias of "
        f"{component.shown(run.bias)} is {'subtracted' if spec.correct else 'left in, as a row'}"
    )
    component.record("control", summary, **vars(run), bias=run.bias, corrected=spec.correct)
    return [
        replace(
            component.row(source, type, WrittenSize("u", given=given)),
            component=f"{component.name} {name}",
            category=category or None,
        )
        for name, source, type, category, given in parts
    ]


def _warn_of_other_level(
    component: WrittenComponent, spec: Control, run: ControlRun, u_reference: Node
) -> None:
    """A control's rows are absolute, and say little about a result at quite another level."""
    level = component.estimate + run.bias if spec.correct else component.estimate
    # A value of zero is a term added to the result, and a reference of zero goes with results
    # given as deviations. Neither is a level.
    if 0 in (level.constant, run.reference) or component.subject.unit.kind in _WITHOUT_TRUE_ZERO:
        return
    if component.subject.unit.text in component.context.units.custom:  # a scale, such as pH or HRC
        return
    size, reference = abs(level), abs(run.reference)
    factor = ONE_LEVEL * (1 + 1e-9)
    is_far = if_less(reference * factor, size) + if_less(size * factor, reference)
    beyond_scatter = if_less(3 * run.s, abs(size - reference))
    name, unit, shown = (
        component.subject.name,
        component.subject.unit.text,
        component.shown(run.reference, 10),
    )
    component.context.findings.warn_if(
        is_far * beyond_scatter,
        "control-level",
        lambda show: (
            f"{name} is {f'{show(level)} {unit}'.strip()}, but its control sample is at {shown}; "
            "the control's scatter and bias are applied as they are, not in proportion"
        ),
        spec.where("reference"),
        _in_proportion(spec, run, u_reference.constant),
    )


def _in_proportion(spec: Control, run: ControlRun, u_reference: float | None) -> str:
    """A hint with the control's rows as relative components."""
    hint = "use a control sample near this level"
    if u_reference is None or run.mean * run.reference <= 0:
        return hint

    def relative(size: float, level: float) -> str:
        return f"{abs(100 * size / level):.4g}% of value"

    scatter = relative(run.u_scatter, run.mean if spec.correct else run.reference)
    rows = [
        f"{{u: {relative(u_reference, run.reference)}}}",
        f"{{s: {scatter}, dof: {run.count - 1}}}",
    ]
    if spec.correct:
        correction = f", and multiply the value by {run.reference / run.mean:.6g}"
    else:
        correction = ""
        rows.append(f"{{u: {relative(run.bias, run.reference)}}}")
    return (
        f"{hint}; or, if errors grow in proportion to the level, replace `control` with "
        f"`components: [{', '.join(rows)}]`{correction}"
    )
