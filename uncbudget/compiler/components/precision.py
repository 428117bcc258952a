"""A top-down component from a method's precision data (ISO 21748)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from uncbudget.compiler.amounts.terms import as_written
from uncbudget.compiler.components.angle_wrap import warn_of_wrap
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.type_a import mean_shown, require_readings
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import Node, apply, as_node, if_less
from uncbudget.model.sources import Row, Source, WrittenSize
from uncbudget.reading.text import Text
from uncbudget.result import Check
from uncbudget.spec.components import Precision
from uncbudget.stats import type_a as estimators
from uncbudget.stats.quantiles import chi_squared_point

LIMIT_OVER_SD = 2 * math.sqrt(2)
_REPEATABILITY = ("repeatability_sd", "repeatability_limit")
_REPRODUCIBILITY = ("reproducibility_sd", "reproducibility_limit", "between_lab_sd")
_SYMBOLS = dict(
    zip((*_REPEATABILITY, *_REPRODUCIBILITY), ("s_r", "r", "s_R", "R", "s_L"), strict=True)
)
_SYMBOLS["allowed_difference"] = "allowed difference"


def fixed(node: Node, text: Text) -> float:
    if node.constant is None:
        raise error(f"`{text}` cannot change from point to point", text.place, "write a number")
    return node.constant


def _deviations(
    spec: Precision, subject: Subject, context: CompileContext
) -> tuple[Node | None, Node]:
    """s_r, if it is known, and s_R at the subject's level."""
    given = {
        key: context.amounts.size(text, subject).node
        / (1.0 if key.endswith("sd") else LIMIT_OVER_SD)
        for key in (*_REPEATABILITY, *_REPRODUCIBILITY, "allowed_difference")
        if (text := getattr(spec, key)) is not None
    }
    if list(given) == ["allowed_difference"]:
        return given["allowed_difference"], given["allowed_difference"]
    within = [given[key] for key in _REPEATABILITY if key in given]
    across = [given[key] for key in _REPRODUCIBILITY if key in given]
    needs_within = "between_lab_sd" in given or spec.results is not None
    if (
        "allowed_difference" in given
        or len(across) != 1
        or len(within) > 1
        or (needs_within and not within)
    ):
        raise error(
            "`precision` needs one repeatability figure and one reproducibility figure",
            spec.place,
            "give repeatability_sd or repeatability_limit, with reproducibility_sd, "
            "reproducibility_limit or between_lab_sd; or give allowed_difference alone",
        )
    if not within:
        return None, across[0]
    if "between_lab_sd" in given:
        return within[0], apply("hypot", within[0], across[0])
    context.findings.forbid(
        if_less(across[0], within[0]),
        lambda show: (
            f"the reproducibility sd, {show(across[0])}, is below the repeatability sd, "
            f"{show(within[0])}, which it includes"
        ),
        spec.place,
        "check that they are not swapped, and that a limit is not given as an sd",
    )
    return within[0], across[0]


def precision(component: WrittenComponent) -> list[Row]:
    """u = s_R, the reproducibility standard deviation of the method."""
    spec = component.spec.precision
    assert spec is not None
    if (spec.results is None) != (spec.reference is None) or (
        spec.has("tests") and spec.results is None
    ):
        hint = "give the results on a reference material together with its certified value"
        raise error("the tests need both `results` and `reference`", spec.place, hint)
    s_r, s_big_r = _deviations(spec, component.subject, component.context)
    named = {"s_r": s_r.constant if s_r else None, "s_R": s_big_r.constant}
    figures = {name: value for name, value in named.items() if value is not None}
    summary = ", ".join(f"{name} = {component.shown(value)}" for name, value in figures.items())
    summary = summary or "s_R follows each point"
    if spec.results is not None:
        summary += _test_laboratory(component, spec, figures)
    component.record("precision", summary, **figures)
    return [component.row(Source(s_big_r), size=_size_of(spec))]


def _size_of(spec: Precision) -> WrittenSize:
    """The figures that s_R comes from, under the symbols of ISO 5725."""
    keys = [key for key in _SYMBOLS if spec.has(key)]
    if not spec.has("between_lab_sd"):
        keys = [key for key in keys if key not in _REPEATABILITY]
    given = ", ".join(f"{_SYMBOLS[key]} = {as_written(getattr(spec, key))}" for key in keys)
    is_limit = spec.has("reproducibility_limit") or spec.has("allowed_difference")
    return WrittenSize("s_R", as_node(LIMIT_OVER_SD if is_limit else 1), given=given)


def _test_laboratory(
    component: WrittenComponent, spec: Precision, figures: dict[str, float]
) -> str:
    """Whether the method's data hold for this laboratory, as two checks and words for the summary.

    The bias must be below 2·√(s_L² + s²/n), and s must pass a χ² test against s_r at 95 %.
    """
    assert spec.results is not None and spec.reference is not None
    context = component.context
    series = context.data.series(spec.results, component.subject.unit)
    require_readings(series, 2, "the repeatability test", "add results")
    reference = fixed(context.amounts.value(spec.reference, component.subject), spec.reference)
    warn_of_wrap(component, [np.append(series.values, reference)])
    # Relative precision data apply at the reference material's level here.
    at_reference = replace(component.subject, estimate=as_node(reference))
    written = Text("precision", spec.place)
    s_r, s_big_r = (fixed(n, written) for n in _deviations(spec, at_reference, context) if n)
    count, mean = len(series), estimators.mean(series.values)
    s, bias = estimators.standard_deviation(series.values).s, mean - reference
    if spec.tests == "simplified":
        bias_limit, s_limit = 2 * s_big_r, s_r
        repeatable = s < s_limit
    else:
        bias_limit = 2 * math.sqrt(max(0, s_big_r * s_big_r - s_r * s_r) + s * s / count)
        s_limit = s_r * math.sqrt(chi_squared_point(0.95, count - 1) / (count - 1))
        repeatable = s <= s_limit
    if spec.allowed_difference is not None:
        bias_limit = 0.7 * s_r * LIMIT_OVER_SD
    figures |= {"count": count, "mean": mean, "s": s, "reference": reference, "bias": bias}
    figures |= {"bias_limit": bias_limit, "s_limit": s_limit}
    tests = (
        ("bias", abs(bias) < bias_limit, "|mean − reference|", abs(bias), bias_limit),
        ("repeatability", repeatable, "s", s, s_limit),
    )
    summary = (
        f"; {count} results, mean {mean_shown(component, mean, s)}, "
        f"reference {component.shown(reference, 10)}"
    )
    place = spec.where("results")
    for name, passed, label, figure, limit in tests:
        message = (
            f"{label} = {component.shown(figure)} is {'within' if passed else 'beyond'} "
            f"its limit of {component.shown(limit)}"
        )
        check = Check(
            component.subject.name, f"precision.{name}", passed, message, place.file, place.line
        )
        context.checks.append(check)
        summary += f"; {message}"
    return summary
