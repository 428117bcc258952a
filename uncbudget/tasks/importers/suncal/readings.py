"""Suncal's Type A data, and the correlations that a system computes from them."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any

import numpy as np

from uncbudget.arrays import Array
from uncbudget.errors import error, listed
from uncbudget.reading.numbers import read_number
from uncbudget.reading.text import Seq, Value
from uncbudget.records import frozen
from uncbudget.spec.base import one_value
from uncbudget.stats import type_a
from uncbudget.stats.quantiles import t_factor
from uncbudget.tasks.importers.draft import ImportedBudget, number_text, without_empty
from uncbudget.tasks.importers.suncal.fields import Fields

# Suncal allows for autocorrelation in over 50 readings, if it raises the variance by over 30 %.
_FEWEST_AUTOCORRELATED = 51
_LEAST_FACTOR = 1.3


@frozen
class TypeA:
    component: dict[str, Any]
    as_in_suncal: dict[str, Any]  # the same, with the u and dof that Suncal finds
    mean: float
    series: Array | None  # None for groups, which Suncal does not correlate


def type_a_of(name: str, data: Seq, variable: Fields, draft: ImportedBudget) -> TypeA:
    groups = [_numbers(item) for item in data]
    values = np.concatenate(groups)
    averaged = variable.text("numnewmeas") or variable.text("num_newmeas")
    if averaged and read_number(averaged) == len(values):
        averaged = None
    if isinstance(data[0], Seq):
        readings = _from_groups(name, groups, data, draft)
        component = _component(readings, averaged)
        # Suncal counts every reading in the dof, even where it takes u from the groups' means.
        theirs = component if len(readings) == len(values) else component | {"dof": len(values) - 1}
        return TypeA(component, theirs, type_a.mean(readings), None)
    component = theirs = _component(values, averaged)
    is_asked = (variable.text("autocorrelate") or "true").lower() == "true"
    is_long = len(values) >= _FEWEST_AUTOCORRELATED
    if is_asked and is_long and (factor := _autocorrelation_factor(values)) > _LEAST_FACTOR:
        draft.note(
            f"the readings of {name} are autocorrelated, so u and dof follow Zhang (2006)",
            data.place,
        )
        count = max(1.0, read_number(averaged)) if averaged else len(values)
        u = type_a.standard_deviation(values).s * math.sqrt(factor / count)
        theirs = {"u": number_text(u), "dof": len(values) - 1}
        component = {"name": "Type A", "autocorrelated": True} | component
    return TypeA(component, theirs, type_a.mean(values), values)


def _numbers(items: Value) -> Array:
    return np.array(
        [read_number(one_value(item)) for item in (items if isinstance(items, Seq) else [items])]
    )


def _component(values: Array, averaged: str | None) -> dict[str, Any]:
    readings = [repr(value) for value in values.tolist()]
    return without_empty({"name": "Type A", "n": averaged, "readings": readings})


def _from_groups(name: str, groups: list[Array], data: Seq, draft: ImportedBudget) -> Array:
    if len({len(group) for group in groups}) > 1 or len(groups[0]) < 2:
        raise error(
            f"the groups of {name} are unequal or too small",
            data.place,
            "write this input by hand, with `groups`",
        )
    if len(groups) > 1 and _groups_differ(groups):
        draft.note(
            f"the groups of {name} differ by Suncal's F test, "
            f"so their means are its readings, with {len(groups) - 1} dof",
            data.place,
        )
        return np.array([type_a.mean(group) for group in groups])
    draft.note(
        f"the groups of {name} agree by Suncal's F test, so they are one list of readings",
        data.place,
    )
    return np.concatenate(groups)


def _groups_differ(groups: list[Array]) -> bool:
    """A one-way analysis of variance at 95 %."""
    from scipy.special import fdtri

    within = type_a.pooled(type_a.summarised(groups))
    between = len(groups[0]) * np.var([type_a.mean(group) for group in groups], ddof=1)
    return bool(between > fdtri(len(groups) - 1, within.dof, 0.95) * within.s**2)


def _autocorrelation_factor(values: Array) -> float:
    """Zhang's factor on s²/n with Suncal's cut-off: t's quantile, and each lag in its own band."""
    count = len(values)
    spectrum = np.fft.rfft(type_a.deviations(values), 2 * count)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:count]
    if covariance[0] == 0:
        return 1.0
    rho = covariance[1:] / covariance[0]
    band = t_factor(0.95, count) * np.sqrt((1 + 2 * np.cumsum(rho**2)) / count)
    significant = np.flatnonzero(np.abs(rho) > band)
    last = min(int(significant[-1]) + 1, count // 4) if len(significant) else 0
    lags = np.arange(1, last + 1)
    return 1 + 2 * float(np.sum((count - lags) * rho[:last])) / count


def computed_correlations(
    series: dict[str, Array],
    inputs: dict[str, dict[str, Any]],
    declared: set[frozenset[str]],
    draft: ImportedBudget,
) -> list[dict[str, Any]]:
    """A system gives whole inputs the r of their equally long readings, unless one is declared."""
    by_length: dict[int, list[str]] = {}
    for name, values in series.items():
        if np.ptp(values) > 0:
            by_length.setdefault(len(values), []).append(name)
    found: list[dict[str, Any]] = []
    for names in (names for names in by_length.values() if len(names) > 1):
        components = [each for name in names for each in inputs[name]["components"]]
        are_plain = all(each.keys() == {"name", "readings"} for each in components)
        if are_plain and not any(pair & set(names) for pair in declared):
            draft.note(f"the readings of {listed(names)} are equally long, and so correlated")
            found.append({"between": names, "r": "readings"})
            continue
        for pair in combinations(names, 2):
            if frozenset(pair) in declared:
                continue
            r = float(np.clip(type_a.correlation([series[name] for name in pair])[0, 1], -1, 1))
            found.append({"between": list(pair), "r": number_text(r)})
            if any(len(inputs[name]["components"]) > 1 for name in pair):
                draft.note(
                    f"the readings of {listed(pair)} have r = {r:.3g}, which Suncal gives to "
                    "their Type B components too; that is kept",
                    severity="warning",
                    hint="write `r: readings` to correlate the readings alone",
                )
    return found
