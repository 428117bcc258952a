"""Whether one or two terms give an output its shape (EA-4/02 S9.14 and S10.13)."""

from __future__ import annotations

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.methods.gum.linear import Linear
from uncbudget.model.groups import Group
from uncbudget.stats.distributions import RECTANGULAR, Distribution

# Terms dominate if the rest is at most this fraction of them.
DOMINANCE = 0.3


def distinct_terms(linear: Linear) -> Array:
    """The contributions, with each error that is not normal counted once.

    Fully correlated sources of one shape are a single error, so their contributions add or cancel.
    The sum is kept in the row of the first of them.
    """
    state, terms = linear.state, linear.contributions
    alike = _may_be_one_error(linear)
    if alike:
        terms = terms.copy()
    for (group, _), members in alike.items():
        rows, positions = np.array(members).T
        for first, position in enumerate(positions[:-1]):
            row, later_rows = rows[first], rows[first + 1 :]
            if not terms[row].any():
                continue
            # The correlation matrix times a unit vector is this member's column of it.
            unit_vector = np.zeros((len(group.members), state.count))
            unit_vector[position] = terms[row] != 0
            column = group.r_times(unit_vector, state.u[group.members], state.r_factors[group])
            r = column[positions[first + 1 :]].round(12)
            is_same = np.abs(r) == 1
            terms[row] += np.where(is_same, r * terms[later_rows], 0.0).sum(axis=0)
            terms[later_rows] = np.where(is_same, 0.0, terms[later_rows])
    return terms


def _may_be_one_error(linear: Linear) -> dict[tuple[Group, Distribution], list[tuple[int, int]]]:
    """By group and shape, the row and position in the group of each source with an r of ±1."""
    state = linear.state
    if not state.group_of:
        return {}
    alike: dict[tuple[Group, Distribution], list[tuple[int, int]]] = {}
    for row, source in enumerate(linear.sources):
        index = state.model.index_of[source]
        if index in state.group_of and not source.distribution.is_bell:
            group, position = state.group_of[index]
            if group.may_be_fully_correlated(position):
                alike.setdefault((group, source.distribution), []).append((row, position))
    return alike


def dominates_alone(linear: Linear, variance: Array) -> Mask:
    """For each source at each point, whether all the rest is small beside its term.

    Without a term xᵢ the variance is u_R² = u² − 2·xᵢ·Σⱼ rᵢⱼ·xⱼ + xᵢ². The term dominates where u_R
    ≤ 0.3·|xᵢ| (EA-4/02 S9.14).
    """
    x = distinct_terms(linear)
    rest = variance - 2 * x * linear.combined.r_times_contributions + x * x
    return np.asarray((x != 0) & (rest <= (DOMINANCE * x) ** 2 * (1 + 1e-12)) & (variance > 0))


def largest_rectangles(linear: Linear, variance: Array, count: int) -> tuple[Array, Array]:
    """The sizes of this many rectangular terms, largest first, and the rest over their total.

    The second is u_R/u₀, where u₀² is the sum of their squares and u_R² the variance of all else
    (EA-4/02 S9.14 and S10.13).
    """
    state, terms = linear.state, distinct_terms(linear)
    is_rectangular = np.array([s.distribution is RECTANGULAR for s in linear.sources], dtype=bool)
    remaining = np.where(is_rectangular[:, None], np.abs(terms), 0.0)
    sizes, chosen = np.zeros((count, state.count)), np.zeros_like(terms)
    for size in sizes:
        if not linear.sources:
            break
        largest = remaining.argmax(axis=0), np.arange(state.count)
        size[:] = remaining[largest]
        chosen[largest] += np.where(size > 0, terms[largest], 0.0)
        remaining[largest] = 0
    dominant = (sizes**2).sum(axis=0)
    higher_order = variance - linear.combined.variance
    others = state.combine(linear.indices, terms - chosen).variance + higher_order
    # Two rectangles add to a trapezoid only if they are independent.
    covariance = state.combine(linear.indices, chosen).variance - dominant
    rest = np.sqrt((np.abs(others) + np.abs(covariance)) / dominant)
    return sizes, np.where(variance == 0, 0.0, rest)
