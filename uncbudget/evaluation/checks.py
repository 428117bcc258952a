"""`stated` and `require`: whether each holds at each point, and on which figures that rests."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import EPSILON, Array, Mask, ratio
from uncbudget.errors import Place
from uncbudget.evaluation.conformity import Decisions
from uncbudget.evaluation.figures import Figures
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.measurand import Requirement, StatedFigure
from uncbudget.records import frozen
from uncbudget.result import DECISIONS
from uncbudget.rounding import place_of, relative_expanded

# A figure may miss its bound by this part of it, besides the noise that is known.
_BOUND_SLACK = 1e-11


class AgainstStated(NamedTuple):
    stated: StatedFigure
    computed: Array
    reference: Array  # |value| if the figure is stated as a part of it, and else 1


class AgainstBound(NamedTuple):
    requirement: Requirement
    key: str  # the figure that is bounded
    is_maximum: bool
    computed: Array
    bound: Array


class AgainstMonteCarlo(NamedTuple):
    verdicts: list[str]


@frozen
class Verdicts:
    """One check at a batch of points. `wording.checks` explains it from its `evidence`."""

    name: str
    place: Place
    unit: str  # the output's
    holds: Mask
    evidence: AgainstStated | AgainstBound | AgainstMonteCarlo | Decisions


def verdicts_of(
    figures: Figures, decisions: Decisions | None, state: ModelAtPoints
) -> Iterator[Verdicts]:
    """All the checks of one output."""
    unit = figures.measurand.unit
    for stated in figures.measurand.stated:
        holds, comparison = _stated(stated, figures)
        yield Verdicts(f"stated.{stated.key}", stated.place, unit, holds, comparison)
    for requirement in figures.measurand.requirements:
        holds, evidence = _required(requirement, figures, decisions, state)
        yield Verdicts(f"require.{requirement.key}", requirement.place, unit, holds, evidence)


def _column(figures: Figures, key: str) -> Array:
    columns = {"value": figures.value, "u": figures.u, "U": figures.expanded}
    return (columns | {"k": figures.k, "dof": figures.dof})[key]


def _stated(stated: StatedFigure, figures: Figures) -> tuple[Mask, AgainstStated]:
    computed = _column(figures, stated.key)
    reference = np.abs(figures.value) if stated.relative else np.ones(len(computed))
    comparison = AgainstStated(stated, computed, reference)
    if stated.number.is_infinite():
        return np.isinf(computed), comparison
    return _agrees(comparison, figures), comparison


def _agrees(comparison: AgainstStated, figures: Figures) -> Mask:
    """Where |computed − stated| is at most half a step of the last stated digit.

    It may be up to a whole step if an uncertainty was rounded up (JCGM 100 7.2.6), or a dof
    truncated (G.4.1). A figure that is the budget's own rounded result agrees too.
    """
    stated, computed, reference = comparison
    # Both in the output's unit: the figure as written, and one step of its last digit.
    written = stated.conversion(float(stated.number)) * reference
    step = float(Decimal(1).scaleb(place_of(stated.number))) * stated.conversion.factor * reference
    excess, noise = computed - written, _noise_of_excess(comparison, figures, written, step)
    holds: Mask = np.abs(excess) <= step / 2 + noise
    if stated.key in ("u", "U"):
        holds |= (-step + noise < excess) & (excess < 0)
    if stated.key == "dof":
        holds |= (excess > 0) & (excess < step - noise)
    if stated.key in ("value", "u", "U"):
        may_round_to_it = np.abs(excess) <= _most_rounding(figures, stated.key, written)
        undecided = ~holds & may_round_to_it & np.isfinite(figures.expanded)
        for index in np.flatnonzero(undecided).tolist():
            holds[index] = _is_as_reported(stated, figures, index, float(written[index]))
    return holds


def _noise_of_excess(
    comparison: AgainstStated, figures: Figures, written: Array, step: Array
) -> Array:
    """How far binary rounding may have moved the difference of the computed and stated figure."""
    stated = comparison.stated
    noise: Array = 1e-9 * step + 4 * EPSILON * np.abs(written)
    if stated.key == "value":
        noise = noise + figures.noise
    elif stated.key in ("u", "U"):
        noise = noise + figures.relative_noise * np.abs(written)
    if stated.relative:
        noise = noise + ratio(figures.noise, comparison.reference) * np.abs(written)
    return noise


def _most_rounding(figures: Figures, key: str, written: Array) -> Array:
    """More than reporting can move a figure. Rounding every point in decimal would be slow."""
    rule = figures.measurand.rounding
    size = np.fmax(figures.expanded, figures.u) if key == "value" else np.abs(written)
    step = float(rule.resolution or 0) if figures.step is None else figures.step
    return np.asarray(2 * 10.0 ** (1 - rule.digits) * size + step + 1e-14 * np.abs(written))


def _is_as_reported(stated: StatedFigure, figures: Figures, index: int, written: float) -> bool:
    """Whether the budget's own rounding rule gives the written figure."""
    if stated.relative:
        rule, value = figures.rule_at(index), abs(float(figures.value[index]))
        if value == 0:
            return False
        if stated.key == "u":
            rule = replace(rule, least_U=rule.least_U / float(figures.k[index]))
        size = float(_column(figures, stated.key)[index])
        reported = float(relative_expanded(size, value, rule)) * value
    else:
        rounded = figures.rounded(index)
        reported = float(
            {"value": rounded.value, "u": rounded.u or 0, "U": rounded.expanded}[stated.key]
        )
    return math.isclose(reported, written, rel_tol=4 * EPSILON)


def _required(
    requirement: Requirement, figures: Figures, decisions: Decisions | None, state: ModelAtPoints
) -> tuple[Mask, AgainstBound | AgainstMonteCarlo | Decisions]:
    if requirement.key == "validated":
        verdicts = [each.verdict if each else "" for each in figures.validations or ()]
        holds = np.array([verdict == "validated" for verdict in verdicts])
        return holds, AgainstMonteCarlo(verdicts)
    if requirement.key == "conforms" and decisions:
        return decisions.outcome == DECISIONS.index("pass"), decisions
    return _bounded(requirement, figures, decisions, state)


def _bounded(
    requirement: Requirement, figures: Figures, decisions: Decisions | None, state: ModelAtPoints
) -> tuple[Mask, AgainstBound]:
    """For a key such as `max_U` or `min_tur`. A miss that is only noise counts as a hit."""
    side, key = requirement.key.split("_")
    if key == "tur" and decisions:
        computed, relative_noise = decisions.tur, decisions.relative_noise_of_tur
    elif requirement.key == "min_U":  # raised to a CMC, U would always pass
        computed, relative_noise = figures.computed_U, figures.relative_noise
    else:
        computed, relative_noise = _column(figures, key), figures.relative_noise
    bound = state.at(requirement.limit)
    slack, noise = _BOUND_SLACK + relative_noise, state.noise(requirement.limit)
    if side == "max":
        holds = computed <= bound * (1 + slack) + noise
    else:
        holds = computed >= bound * (1 - slack) - noise
    return holds, AgainstBound(requirement, key, side == "max", computed, bound)
