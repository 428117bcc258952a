"""A set of error sources that are not independent of each other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncbudget.arrays import Array, Indices, Mask, ratio
from uncbudget.errors import Place
from uncbudget.graph.nodes import Node


@dataclass(frozen=True, eq=False)
class Group:
    """Sources that are correlated, or that share an estimated variance.

    A correlation may be declared for one component, or for a whole input with several. An r between
    inputs i and j gives their components a and b the coefficient r·(u_a/uᵢ)·(u_b/uⱼ), so the
    members' correlation matrix can differ from point to point.

    Arrays of u and of contributions have a row for each member and a column for each point.
    """

    members: Indices  # into the model's sources
    # With a zero diagonal. Its rows and columns are the members, and then the whole inputs.
    declared_r: Array
    input_membership: Array  # 1 where a member (column) belongs to a whole input (row)
    observed_r: Array  # from simultaneous readings, with a zero diagonal
    samples: tuple[Indices, ...]  # members that share an estimated variance
    has_declared_r: bool  # as against `shared` labels alone
    names: tuple[str, ...]
    place: Place
    # From simultaneous readings at each point: the positions of two members, and their r.
    r_by_point: tuple[tuple[int, int, Node], ...] = ()
    read_together: tuple[Indices, ...] = ()  # those samples, as indices into the model's sources

    @property
    def is_correlated(self) -> bool:
        return bool(self.declared_r.any() or self.observed_r.any() or self.r_by_point)

    def _weights(self, u: Array) -> Array:
        """u_a/uᵢ for each member a of a whole input i, where uᵢ² = Σ u_a²; 0 for other members."""
        input_variance = self.input_membership.T @ (self.input_membership @ u**2)
        return np.asarray(ratio(u, np.sqrt(input_variance)))

    def _with_inputs(self, x: Array, weights: Array) -> Array:
        """The rows of x, and below them Σ (u_a/uᵢ)·x_a for each whole input i."""
        return np.concatenate([x, self.input_membership @ (weights * x)])

    def r_times(self, x: Array, u: Array, factors: Array) -> Array:
        """Σⱼ rᵢⱼ·xⱼ for each member i, without forming the correlation matrix at each point.

        `factors` has a row for each member, which is −1 where its correlations are reversed and
        else 1, and then a row for each of `r_by_point`.
        """
        size = len(self.members)
        sign = factors[:size]
        weights, signed = self._weights(u), sign * x
        declared = self.declared_r @ self._with_inputs(signed, weights)
        through_inputs = weights * (self.input_membership.T @ declared[size:])
        off_diagonal = declared[:size] + through_inputs + self.observed_r @ signed
        for (i, j, _), r in zip(self.r_by_point, factors[size:], strict=True):
            off_diagonal[i] += r * signed[j]
            off_diagonal[j] += r * signed[i]
        return np.asarray(x + sign * off_diagonal)

    def declared_pair_contributes(self, x: Array, u: Array) -> Mask:
        """Where both sides of some declared correlation have a contribution in x."""
        present = self._with_inputs((x != 0).astype(np.float64), self._weights(u))
        return np.asarray(np.sum(present * (np.abs(self.declared_r) @ present), axis=0) > 0)

    def may_be_fully_correlated(self, position: int) -> bool:
        """Whether this member, or its whole input, has a declared r of ±1."""
        inputs = len(self.members) + np.flatnonzero(self.input_membership[:, position])
        return bool((np.abs(self.declared_r[[position, *inputs]]).round(12) == 1).any())

    def matrix(self, u: Array, factors: Array) -> Array:
        """The members' correlation matrix at one point."""
        return self.r_times(np.eye(len(self.members)), u[:, None], factors[:, None])

    def is_impossible(self, u: Array) -> Mask:
        """Where the correlation matrix is not positive semi-definite."""
        if self._fixed_verdict is not None:
            return np.full(u.shape[1], self._fixed_verdict)
        distinct, which = np.unique(
            np.nan_to_num(self._weights(u)).round(12), axis=1, return_inverse=True
        )
        signs = np.ones(len(self.members))
        verdicts = [_has_negative_variance(self.matrix(column, signs)) for column in distinct.T]
        return np.asarray(np.array(verdicts)[which.ravel()])

    @cached_property
    def _fixed_verdict(self) -> bool | None:
        """None if it depends on u: where an input is correlated both whole and by a component."""
        size = len(self.members)
        matrix = self.declared_r.copy()
        matrix[:size, :size] += self.observed_r
        if matrix[:size][self.input_membership.any(axis=0)].any():
            return None
        if not self.declared_r.any():
            return False
        return _has_negative_variance(matrix + np.eye(len(matrix)))


def _has_negative_variance(matrix: Array) -> bool:
    """Whether xᵀ·R·x < 0 for some x: the least eigenvalue is negative beyond rounding."""
    return bool(np.linalg.eigvalsh(matrix)[0] < -1e-10 * len(matrix))
