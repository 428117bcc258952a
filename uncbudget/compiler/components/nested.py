"""Sampling and analysis by the duplicate method (Eurachem, Uncertainty arising from sampling)."""

from __future__ import annotations

import math
import re

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.top_down import row_at_level, warn_of_other_level
from uncbudget.compiler.components.type_a import mean_shown
from uncbudget.compiler.data.series import require_same_length
from uncbudget.errors import error
from uncbudget.graph.nodes import as_node
from uncbudget.model.sources import Row
from uncbudget.reading.text import Seq, Text
from uncbudget.spec.components import DataFile
from uncbudget.stats import type_a as estimators

ENOUGH_TARGETS = 8
_FORM = "write each target as [[S1A1, S1A2], [S2A1, S2A2]], or name a table's four `columns`"
_LABEL = re.compile(r"(?i)S\D*([12])\W*A\D*([12])")


def nested(component: WrittenComponent) -> list[Row]:
    """The rows hold for one analysis of one sample, and share their estimated variance."""
    data, relative = component.spec.nested, component.spec.relative
    assert data is not None
    if relative == "each":
        message = "`relative: each` is for `pairs` and `groups`"
        raise component.fault("relative", message, "write `relative: true`")
    results = (
        _from_table(component, data) if isinstance(data, DataFile) else _listed(component, data)
    )
    if len(results) < 2:
        hint = f"the duplicate method takes {ENOUGH_TARGETS} or more"
        raise component.fault("nested", "too few targets: this needs at least 2", hint)
    if len(results) < ENOUGH_TARGETS:
        component.context.findings.warn(
            "few-targets",
            f"{len(results)} targets give only a rough uncertainty of sampling",
            component.spec.where("nested"),
            f"until there are {ENOUGH_TARGETS}, treat U as provisional and add "
            "`allow: [few-targets]`",
        )
    mean, anova = estimators.mean(results.ravel()), estimators.nested_anova(results)
    if relative and abs(mean) <= 1e-12 * np.abs(results).max():
        raise component.fault("relative", "these data have a mean of zero", "remove `relative`")
    _record(component, results, mean, anova)
    if not relative:
        levels, scatter = results.mean(axis=(1, 2)).tolist(), anova.s_sampling + anova.s_analysis
        hint = "if the scatter grows in proportion to the level, add `relative: true`"
        place = component.spec.where("nested")
        warn_of_other_level(component, component.estimate, levels, scatter, place, hint)
    level = abs(mean) if relative else None
    given, one_set = f"s from {len(results)} targets", object()
    return [
        row_at_level(component, name, as_node(s), given, level, "A", anova.dof, sample=one_set)
        for name, s in (("sampling", anova.s_sampling), ("analysis", anova.s_analysis))
    ]


def _from_table(component: WrittenComponent, data: DataFile) -> Array:
    columns = component.context.data.tables.side_by_side(data, component.subject.unit, gaps=False)
    hint = "name them in the order S1A1, S1A2, S2A1, S2A2: both analyses of the first sample first"
    if len(columns) != 4:
        raise error("the duplicate method takes four columns", data.place, hint)
    samples = [found[1] for name in data.columns if (found := _LABEL.match(name))]
    if len(samples) == 4 and samples[0] != samples[1]:
        message = "the first two of these columns seem to be of different samples"
        raise error(message, data.where("columns"), hint)
    for column in columns[1:]:
        require_same_length(columns[0], column, "the four columns")
    return np.column_stack([column.values for column in columns]).reshape(-1, 2, 2)


def _listed(component: WrittenComponent, data: Seq | Text) -> Array:
    targets: list[list[Array]] = []
    for target in data if isinstance(data, Seq) else [data]:
        if not isinstance(target, Seq) or not all(isinstance(sample, Seq) for sample in target):
            raise error(
                "a target is a list of samples, each a list of analyses", target.place, _FORM
            )
        samples = component.context.data.groups(target, component.subject.unit)
        targets.append([sample.values for sample in samples])
        if len(samples) < 2 or min(map(len, samples)) < 2:
            message = "a target needs two or more samples, each with two or more analyses"
            raise error(message, target.place, f"{_FORM}; for single analyses, write `pairs`")
        if [len(sample) for sample in samples] != [len(targets[0][0])] * len(targets[0]):
            raise error(
                "these data are unbalanced: every target needs as many samples as the first, "
                "and every sample as many analyses",
                target.place,
                "complete this target, or leave it out",
            )
    return np.array(targets)


def _record(
    component: WrittenComponent, results: Array, mean: float, anova: estimators.NestedAnova
) -> None:
    shown, (targets, samples, analyses) = component.shown, results.shape
    s_measurement = math.hypot(anova.s_sampling, anova.s_analysis)
    total = math.hypot(anova.s_targets, s_measurement)
    parts = {
        "between targets": anova.s_targets,
        "sampling": anova.s_sampling,
        "analysis": anova.s_analysis,
    }
    each = ", ".join(
        f"s({name}) = {shown(s)}" + (f" ({100 * (s / total) ** 2:.3g} %)" if total else "")
        for name, s in parts.items()
    )
    squares = ", ".join(f"{square:.6g}" for square in anova.mean_squares)
    summary = (
        f"{targets} targets × {samples} samples × {analyses} analyses, "
        f"mean {mean_shown(component, mean, s_measurement)}; mean squares {squares}; "
        f"with their shares of the variance, {each}; s(measurement) = {shown(s_measurement)}"
    )
    if mean:
        summary += f", or {100 * s_measurement / abs(mean):.4g} % of the mean"
    component.record(
        "nested",
        summary,
        targets=targets,
        mean=mean,
        s_targets=anova.s_targets,
        s_sampling=anova.s_sampling,
        s_analysis=anova.s_analysis,
        dof=anova.dof,
    )
