"""How contributions combine into a variance and effective degrees of freedom.

A contribution is xᵢ = cᵢ·uᵢ, a source's sensitivity times its standard uncertainty. Arrays have a
row for each source and a column for each point.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from uncbudget.arrays import EPSILON, Array, Indices, Mask, ratio
from uncbudget.model.groups import Group
from uncbudget.records import frozen


@frozen
class CombinedUncertainty:
    variance: Array
    dof: Array
    # Σⱼ rᵢⱼ·xⱼ for each source i. Times xᵢ, it is the covariance of that term with the result.
    r_times_contributions: Array
    approximate_dof: dict[Group, Mask]  # where a group makes the dof only an approximation


class Combiner:
    """Combines contributions of a model's sources, given their u, dof and correlations.

    It keeps the arrays that it is given, so a u or a sign that is changed in place takes effect.
    """

    def __init__(
        self,
        u: Array,
        dof: Array,
        r_factors: Mapping[Group, Array],
        group_of: Mapping[int, tuple[Group, int]],
    ) -> None:
        self._u, self._dof, self._r_factors, self._group_of = u, dof, r_factors, group_of
        self._points = u.shape[1]

    def combine(self, indices: Indices, contributions: Array) -> CombinedUncertainty:
        """u² = Σᵢ Σⱼ xᵢ·xⱼ·rᵢⱼ over the sources with these indices (JCGM 100 5.2.2), and its dof.

        Welch–Satterthwaite needs independent terms. So each group of dependent sources is a
        single term, which is kept in the row of its first member.
        """
        terms, inverse_dof = contributions * contributions, 1 / self._dof[indices]
        r_times_contributions = contributions
        approximate_dof = {}
        groups = self._groups_among(indices)
        if groups:
            r_times_contributions = contributions.copy()
            inverse_dof = inverse_dof * np.ones(self._points)
        for group, (rows, positions) in groups.items():
            x = np.zeros((len(group.members), self._points))
            x[positions] = contributions[rows]
            r_times_x = group.r_times(x, self._u[group.members], self._r_factors[group])
            r_times_contributions[rows] = r_times_x[positions]
            first = rows[0]
            terms[rows] = 0
            terms[first] = _variance_of_group(x, r_times_x)
            inverse_dof[first], approximate_dof[group] = self._inverse_dof_of_group(
                group, x, r_times_x, terms[first]
            )
        variance = terms.sum(axis=0)
        dof = 1 / _welch_satterthwaite(terms, variance, inverse_dof)
        return CombinedUncertainty(variance, dof, r_times_contributions, approximate_dof)

    def _groups_among(self, indices: Indices) -> dict[Group, tuple[list[int], list[int]]]:
        """The groups with several members here: their rows here, and their positions in it."""
        if not self._group_of:
            return {}
        groups: dict[Group, tuple[list[int], list[int]]] = {}
        for row, index in enumerate(indices.tolist()):
            if index in self._group_of:
                group, position = self._group_of[index]
                rows, positions = groups.setdefault(group, ([], []))
                rows.append(row)
                positions.append(position)
        # One member by itself is as good as independent.
        return {group: found for group, found in groups.items() if len(found[0]) > 1}

    def _inverse_dof_of_group(
        self, group: Group, x: Array, r_times_x: Array, variance: Array
    ) -> tuple[Array, Mask]:
        """1/ν of a group as one term, and where that is only an approximation.

        Members that share an estimated variance are one term with their common dof (Willink 2007,
        Metrologia 44, 340). Where two members with a declared r both contribute, 1/ν = Σ wᵢ/νᵢ
        with wᵢ = xᵢ²/Σ xⱼ². That is exact only for a `shared` label on members of equal dof.
        """
        inverse_dof, squares = 1 / self._dof[group.members], x * x
        weighted_mean = (ratio(squares, squares.sum(axis=0)) * inverse_dof).sum(axis=0)
        terms = x * r_times_x
        for sample in group.samples:
            terms[sample[0]] = terms[sample].sum(axis=0)
            terms[sample[1:]] = 0
        by_sample = _welch_satterthwaite(terms, variance, inverse_dof)
        is_joined = group.declared_pair_contributes(x, self._u[group.members])
        is_off_mean = np.abs(inverse_dof - weighted_mean) > 1e-9 * weighted_mean
        dofs_differ = (is_off_mean & (x != 0)).any(axis=0)
        is_approximate = (
            is_joined & (weighted_mean > 0) & (variance > 0) & (dofs_differ | group.has_declared_r)
        )
        return np.where(is_joined, weighted_mean, by_sample), is_approximate


def _variance_of_group(x: Array, r_times_x: Array) -> Array:
    """Σᵢ xᵢ·Σⱼ rᵢⱼ·xⱼ; exactly 0 where the members cancel but for binary rounding."""
    variance = (x * r_times_x).sum(axis=0)
    noise = 8 * EPSILON * (x * x).sum(axis=0)
    return np.where(np.abs(variance) <= noise, 0.0, np.maximum(variance, 0))


def _welch_satterthwaite(terms: Array, variance: Array, inverse_dof: Array) -> Array:
    """1/ν_eff = Σ (Vᵢ/u²)²/νᵢ, for independent terms Vᵢ that add up to u² (JCGM 100 G.4.1).

    In this form an infinite ν needs no special case, and u⁴ cannot overflow.
    """
    return np.asarray((ratio(terms, variance) ** 2 * inverse_dof).sum(axis=0))
