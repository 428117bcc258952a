"""Where a model cannot be evaluated, and where the GUM's assumptions are in doubt.

Each record here names a cause, and has a `mask` that is true at the points where it applies.
`evaluation.wording.diagnosis` turns them into errors and warnings.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from uncbudget import limits
from uncbudget.arrays import Array, Mask
from uncbudget.graph.findings import Guard
from uncbudget.methods.gum.dominance import DOMINANCE, dominates_alone
from uncbudget.methods.gum.linear import Linear
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.methods.gum.zero_sensitivity import lost_at_first_order
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.groups import Group
from uncbudget.model.instruments import CommonCertificate
from uncbudget.model.sources import Row, Source
from uncbudget.stats.distributions import POISSON, RECTANGULAR
from uncbudget.stats.quantiles import t_below

LOW_DOF_SHORTFALL = 0.02
# From here up, t's coverage is within that shortfall of the normal's for every k.
_ENOUGH_DOF = 17
# Readings within this part of each other, as in a substitution, do share their error.
_SAME_READING = 0.01

FailureCause: TypeAlias = Literal[
    "no-value", "extreme-u", "no-derivative", "negative-variance", "no-coverage-factor"
]
# Why the terms of `order: 2` would not help.
SeriesObstacle: TypeAlias = Literal["infinite-curvature", "correlated-inputs"]


class ApproximateDof(NamedTuple):
    """Welch–Satterthwaite is applied to correlated sources, for which it does not hold."""

    mask: Mask
    group: Group


class ZeroSensitivity(NamedTuple):
    """First order leaves out a quantity that has an effect."""

    mask: Mask
    row: Row  # the first of that quantity's rows to be left out
    obstacle: SeriesObstacle | None


class LowDof(NamedTuple):
    """A fixed k covers clearly less than it would of a normal distribution."""

    mask: Mask
    k: float
    covered: Array  # the probability within ±k of the t distribution


class NotDominant(NamedTuple):
    """k is that of a rectangle or a trapezoid, and the other terms are too large for it."""

    mask: Mask


class DominantNonNormal(NamedTuple):
    """k is that of a t distribution, and one source of another shape outweighs the rest."""

    mask: Mask
    source: Source
    suits_rectangular_k: bool


Doubt: TypeAlias = ApproximateDof | ZeroSensitivity | LowDof | NotDominant | DominantNonNormal


def triggered_guards(state: ModelAtPoints) -> Iterator[tuple[Guard, Mask]]:
    """Each condition that was left open while compiling, and where it is met."""
    for guard in state.model.guards:
        yield guard, state.at(guard.condition) > 0


def impossible_correlations(state: ModelAtPoints) -> Iterator[tuple[Group, Mask]]:
    """Each group, and where its correlation matrix is not positive semi-definite."""
    for group in state.model.groups:
        yield group, group.is_impossible(state.u[group.members])


def failures(gum: Propagation, is_reported: bool) -> Iterator[tuple[FailureCause, Mask]]:
    """Where an output has no result. At each point, the first cause is the one to report.

    Only the first two stop Monte Carlo too. The rest matter if the GUM's result `is_reported`.
    """
    yield "no-value", ~np.isfinite(gum.value)
    yield "extreme-u", _has_extreme_u(gum.linear)
    if is_reported:
        yield "no-derivative", ~gum.linear.exists
        yield "negative-variance", ~(np.isfinite(gum.variance) & (gum.variance >= 0))
        yield "no-coverage-factor", ~gum.has_answer


def _has_extreme_u(linear: Linear) -> Mask:
    """Where the largest contribution is too large or too small to be squared safely."""
    largest = np.abs(linear.contributions).max(axis=0, initial=0)
    extreme = (largest > limits.LARGEST_U) | ((largest > 0) & (largest < limits.SMALLEST_U))
    return np.asarray((extreme & linear.exists) | ~np.isfinite(linear.u_of_sources).all(axis=0))


def cancelling_certificates(gum: Propagation) -> Iterator[tuple[CommonCertificate, Mask]]:
    """Where a certificate's one error enters with both signs, from readings that differ."""
    linear, state = gum.linear, gum.linear.state
    for certificate in state.model.common_certificates:
        used = [n for n, source in enumerate(linear.sources) if source in certificate.readings]
        sources = [linear.sources[n] for n in used]
        terms = linear.contributions[used] * state.rows([state.values[s.sign] for s in sources])
        readings = state.rows([state.values[certificate.readings[source]] for source in sources])
        added, subtracted = (np.where(side, readings, np.nan) for side in (terms > 0, terms < 0))
        mask = np.zeros(state.count, dtype=bool)
        for first, second in (added, subtracted), (subtracted, added):
            high = np.fmax.reduce(first, initial=np.nan)
            low = np.fmin.reduce(second, initial=np.nan)
            mask |= high - low > _SAME_READING * np.maximum(np.abs(high), np.abs(low))
        yield certificate, mask


def doubts(gum: Propagation) -> Iterator[Doubt]:
    """Where an output has a result that rests on an assumption which does not hold."""
    for group, mask in gum.linear.combined.approximate_dof.items():
        yield ApproximateDof(mask, group)
    is_complete = np.ones(len(gum.value), dtype=bool)
    for lost in _zero_sensitivities(gum) if gum.higher_order is None else ():
        is_complete &= ~lost.mask
        yield lost
    rule = gum.measurand.coverage
    if rule.k is not None:
        yield from low_dof(gum, rule.k)
    elif gum.coverage.rest is None:
        # What dominates the rest may be small beside what first order has left out.
        yield from (
            each._replace(mask=each.mask & is_complete) for each in _dominant_non_normal(gum)
        )
    else:
        yield NotDominant(gum.coverage.rest > DOMINANCE * (1 + 1e-12))


def _zero_sensitivities(gum: Propagation) -> Iterator[ZeroSensitivity]:
    """One for each quantity, however many of its components are left out."""
    linear, model = gum.linear, gum.linear.state.model
    lost = lost_at_first_order(linear, gum.value)
    if lost is None:
        return
    by_quantity: dict[tuple[str, str], tuple[Row, Mask]] = {}
    for position in np.flatnonzero(lost.matters.any(axis=1)).tolist():
        row, mask = model.row_of[linear.sources[position]], lost.matters[position]
        first, so_far = by_quantity.get((row.place.file, row.quantity), (row, mask))
        by_quantity[row.place.file, row.quantity] = first, so_far | mask
    obstacle: SeriesObstacle | None = None
    if lost.has_no_series.any():
        obstacle = "infinite-curvature"
    elif any(group.is_correlated for group in model.groups):
        obstacle = "correlated-inputs"
    for row, mask in by_quantity.values():
        yield ZeroSensitivity(mask, row, obstacle)


def low_dof(gum: Propagation, k: float) -> Iterator[LowDof]:
    """±k covers 2·F(k) − 1, where F is t's distribution function at ν_eff (JCGM 100 G.4.1)."""
    if (gum.dof < _ENOUGH_DOF).any():
        covered = 2 * t_below(k, gum.dof) - 1
        yield LowDof(gum.measurand.coverage.p - covered >= LOW_DOF_SHORTFALL, k, covered)


def _dominant_non_normal(gum: Propagation) -> Iterator[DominantNonNormal]:
    """Where the central limit theorem does not make the output normal (JCGM 100 G.2)."""
    dominant = dominates_alone(gum.linear, gum.variance)
    for position in np.flatnonzero(dominant.any(axis=1)).tolist():
        source, mask = gum.linear.sources[position], dominant[position]
        if source.distribution is POISSON:  # from 20 counts up, ±2u covers 95.5 % to within 0.3
            mask = mask & (gum.linear.state.u_of(source) ** 2 < 20)
        if not source.distribution.is_bell:
            # One `distribution` serves every point, so it must suit them all.
            suits_rectangular_k = source.distribution is RECTANGULAR and bool(mask.all())
            yield DominantNonNormal(mask, source, suits_rectangular_k)
