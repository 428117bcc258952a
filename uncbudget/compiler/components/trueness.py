"""Bias from proficiency tests, reference materials or recoveries (Nordtest TR 537, ISO 11352)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.top_down import row_at_level, warn_of_other_level, warn_of_unlike
from uncbudget.compiler.data.relative_columns import fractions_in, refuse_unclear_share
from uncbudget.compiler.data.series import Series, require_same_length
from uncbudget.compiler.listed_sizes import sizes_at
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import as_node
from uncbudget.model.sources import Row
from uncbudget.reading.text import Seq, Text
from uncbudget.spec.base import one_value
from uncbudget.spec.components import DataFile, Trueness
from uncbudget.units.unit import PLAIN

ENOUGH_TESTS = 6
_OF_A_ROBUST_MEAN = 1.25  # ISO 13528
_MOST_LISTED = 12


def trueness(component: WrittenComponent) -> list[Row]:
    """u² = RMS_bias² + ū_ref², where RMS_bias = √(Σ biasᵢ²/n) and ū_ref is the mean of their u."""
    spec = component.spec.trueness
    assert spec is not None
    spec.require_intact()
    is_relative = spec.relative or spec.recoveries is not None
    if spec.recoveries is None:
        results, references = _pairs(component, spec)
    else:
        results = _recoveries(component, spec)
        references = replace(results, values=np.ones(len(results)))
    biases = results.values - references.values
    u_references = _u_of_references(component, spec, references)
    if is_relative:
        biases, u_references = biases / references.values, u_references / abs(references.values)
    rms, u_reference = math.sqrt(np.mean(biases**2)), float(np.mean(u_references))
    _record(component, biases, rms, u_reference, is_relative)
    _warn_of_too_little(component, spec, len(biases))
    if not is_relative:
        hint = "if errors grow in proportion to the level, write `relative: true`"
        place = spec.where("relative")
        warn_of_other_level(
            component, component.estimate, list(references.values), rms, place, hint
        )
    level, count = 1.0 if is_relative else None, len(biases)
    return [
        row_at_level(component, "bias", as_node(rms), f"RMS of {count} biases", level),
        row_at_level(
            component, "reference", as_node(u_reference), "mean u of the references", level
        ),
    ]


def _pairs(component: WrittenComponent, spec: Trueness) -> tuple[Series, Series]:
    if spec.results is None or spec.reference is None:
        message = "`trueness` needs `results` with their `reference`, or `recoveries`"
        raise error(message, spec.place, f"write it like {spec.example}")
    results, references = (
        component.context.data.series(_listed(data), component.subject.unit, are_repeats=False)
        for data in (spec.results, spec.reference)
    )
    if len(results) < 2 or len(references) == 1:
        raise error(
            "`trueness` takes one result on each of several tests or materials, and here is one",
            references.place,
            "for repeated results on one reference material, write `control`",
        )
    require_same_length(results, references, "`results` and `reference`")
    if not spec.has("relative"):
        raise error(
            "`trueness` needs `relative`: does a bias grow in proportion to the level?",
            spec.place,
            "add `relative: true`, as is usual well above the quantification limit, "
            "or `relative: false`",
        )
    if spec.relative and not references.values.all():
        place = references.place_of(int(np.argmin(abs(references.values))))
        hint = "leave that pair out, or write `relative: false`"
        raise error("a reference of zero has no relative bias", place, hint)
    # Near zero an absolute bias may well be several times its reference.
    ratios, most = abs(results.values / references.values), 5 if spec.relative else 100
    for index in np.flatnonzero(np.isfinite(ratios) & ((ratios > most) | (ratios < 1 / most)))[:1]:
        if results.values[index]:
            warn_of_unlike(
                component,
                results.values[index],
                references.values[index],
                results.place_of(int(index)),
            )
    return results, references


def _listed(data: DataFile | Seq | Text) -> DataFile | Seq | Text:
    """`5 mg/L` is one figure, and not two words."""
    is_one = isinstance(data, Text) and len(data.split()) == 2 and not data[-1].isdigit()
    return Seq([data], data.place) if is_one and isinstance(data, Text) else data


def _recoveries(component: WrittenComponent, spec: Trueness) -> Series:
    """As fractions."""
    assert spec.recoveries is not None
    for key in ("results", "reference", "s_R"):
        if spec.has(key):
            hint = "keep one kind of data; to use both, write two components"
            raise error(f"`{key}` does not go with `recoveries`", spec.where(key), hint)
    if spec.has("relative") and not spec.relative:
        raise error("recoveries are always relative", spec.where("relative"), "remove `relative`")
    per_cent = component.context.units.read("%", None)
    found = component.context.data.series(spec.recoveries, per_cent, are_repeats=False)
    if len(found) < 2:
        hint = "add more; for repeated results on one reference material, write `control`"
        raise error("`trueness` needs several recoveries", found.place, hint)
    if found.values.min() < 2:
        raise error(
            f"recoveries are in per cent, and {found.values.min():g} % is hardly one",
            found.place_of(int(found.values.argmin())),
            "write 95 for 95 %, and not 0.95 or the bias of -5",
        )
    return replace(found, values=found.values / 100)


def _u_of_references(component: WrittenComponent, spec: Trueness, references: Series) -> Array:
    if spec.has("u_reference") == spec.has("s_R"):
        raise error(
            "`trueness` needs exactly one of `u_reference` and `s_R`",
            spec.where("s_R"),
            "give `u_reference` for certified values or a spike, or `s_R` with `participants` "
            "for assigned values",
        )
    if spec.s_R is None:
        for key in ("participants", "robust"):
            if spec.has(key):
                raise error(f"`{key}` has no effect without `s_R`", spec.where(key), "remove it")
        return _sizes(component, spec, "u_reference", references)
    if spec.participants is None or not spec.has("robust"):
        raise error(
            "`s_R` needs `participants` and `robust`",
            spec.where("s_R"),
            "add how many took part, and `robust: true` if the assigned value is a median or a "
            "robust mean, or `robust: false` if it is a plain mean",
        )
    counts = component.context.data.series(spec.participants, PLAIN, are_repeats=False)
    if len(counts) > 1:
        require_same_length(references, counts, "`reference` and `participants`")
    if not len(counts) or ((counts.values < 2) | (counts.values % 1 != 0)).any():
        hint = "give whole numbers of two or more"
        raise error("these are not counts of participants", counts.place, hint)
    factor = _OF_A_ROBUST_MEAN if spec.robust else 1.0
    return factor * _sizes(component, spec, "s_R", references) / np.sqrt(counts.values)


def _sizes(component: WrittenComponent, spec: Trueness, key: str, references: Series) -> Array:
    data, context = getattr(spec, key), component.context
    subject = Subject(component.subject.name, component.subject.unit)
    if spec.recoveries is not None:
        subject = Subject("a recovery", PLAIN)
        items = data if isinstance(data, Seq) else [] if isinstance(data, DataFile) else [data]
        for text in map(one_value, items):
            if text != "0" and "%" not in text:
                hint = "write it in per cent of the amount that was added, like `1%`"
                raise error(f"`{text}` is not a relative uncertainty", text.place, hint)
    if isinstance(data, DataFile):
        if fractions := fractions_in(data, subject.unit, context.data):
            require_same_length(references, fractions, f"`{key}` and the references")
            return fractions.values * abs(references.values)
        if spec.recoveries is not None:
            hint = "head it like `u [%]`"
            raise error("this column does not say that it is in per cent", data.place, hint)
        refuse_unclear_share(data, subject.unit, context.data)
    sizes = sizes_at(data, key, subject, references, context)
    if (sizes < 0).any():
        raise error(f"`{key}` cannot be negative", spec.where(key), "write it without a sign")
    if references.values.all() and np.median(sizes / abs(references.values)) > 0.5:
        context.findings.warn(
            "doubtful-reference",
            f"`{key}` is mostly over half of the reference itself",
            spec.where(key),
            "if these figures are in per cent, write `10%` for 10, or head their column `[%]`",
        )
    return sizes


def _record(
    component: WrittenComponent, biases: Array, rms: float, u_reference: float, is_relative: bool
) -> None:
    scale, unit = (100, "%") if is_relative else (1, component.subject.unit.text)

    def shown(figure: float) -> str:
        return f"{scale * figure:.4g} {unit}".strip()

    each = f"{len(biases)} biases"
    if len(biases) <= _MOST_LISTED:
        each += f" of {', '.join(f'{scale * bias:.3g}' for bias in biases)} {unit}".rstrip()
    u_bias, ending = math.hypot(rms, u_reference), "_relative" if is_relative else ""
    summary = (
        f"{each}; their mean is {shown(biases.mean())}, RMS_bias = {shown(rms)}, "
        f"u(Cref) = {shown(u_reference)}, and u(bias) = {shown(u_bias)}"
    )
    figures = {"mean_bias": biases.mean(), "rms": rms, "u_reference": u_reference, "u": u_bias}
    named = {name + ending: float(figure) for name, figure in figures.items()}
    component.record("trueness", summary, count=len(biases), **named)


def _warn_of_too_little(component: WrittenComponent, spec: Trueness, count: int) -> None:
    findings, name = component.context.findings, component.subject.name
    if count < ENOUGH_TESTS:
        findings.warn(
            "few-tests",
            f"{count} results give only a rough bias of {name}",
            spec.where("results" if spec.recoveries is None else "recoveries"),
            f"Nordtest TR 537 asks for {ENOUGH_TESTS} proficiency tests; until then, or if these "
            "are reference materials, add `allow: [few-tests]`",
        )
    if component.is_alone and not component.is_on_output:
        findings.warn(
            "trueness-alone",
            f"{name} has only the uncertainty of its bias, so the within-laboratory "
            "reproducibility is missing",
            spec.place,
            "list `trueness` under `components`, beside the control chart's scatter, such as "
            "{name: Rw, u: 2% of value}",
        )
