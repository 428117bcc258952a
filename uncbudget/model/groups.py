"""A set of error sources that are not independent of each other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncbudget.arrays import Array, Indices, Mask, ratio
from uncbudget.errors import Place


@dataclass(frozen=True, eq=False)
class Group:
    """Arrays of u and of contributions have a row for each member and a column for each point."""

    members: Indices  # into the model's sources
    # Declared r with a zero diagonal: first among members, then among whole inputs.
    declared: Array
    wholes: Array  # 1 where a member (column) belongs to a whole input (row)
    observed: Array  # r from simultaneous readings, with a zero diagonal
    samples: tuple[Indices, ...]  # members that share an estimated variance
    has_declared_r: bool  # as against `shared` labels alone
    names: tuple[str, ...]
    place: Place

    @property
    def is_correlated(self) -> bool:
        return bool(self.declared.any() or self.observed.any())

    def weights(self, u: Array) -> Array:
        """Each member's part of its whole input's standard uncertainty."""
        totals = self.wholes.T @ (self.wholes @ u**2)
        return np.asarray(ratio(u, np.sqrt(totals)))

    def _with_wholes(self, x: Array, weights: Array) -> Array:
        return np.concatenate([x, self.wholes @ (weights * x)])

    def times(self, x: Array, u: Array, sign: Array) -> Array:
        """The correlation matrix times x, without forming that matrix for each point."""
        weights, signed, size = self.weights(u), sign * x, len(self.members)
        pulled = self.declared @ self._with_wholes(signed, weights)
        pulled = pulled[:size] + weights * (self.wholes.T @ pulled[size:]) + self.observed @ signed
        return x + sign * pulled

    def declared_pair_contributes(self, x: Array, u: Array) -> Mask:
        sizes = self._with_wholes((x != 0).astype(np.float64), self.weights(u))
        return np.asarray(np.sum(sizes * (np.abs(self.declared) @ sizes), axis=0) > 0)

    def matrix(self, u: Array, sign: Array) -> Array:
        """The members' correlation matrix at one point."""
        return self.times(np.eye(len(self.members)), u[:, None], sign[:, None])

    def is_impossible(self, u: Array) -> Mask:
        """Where the correlation matrix is not positive semi-definite."""
        if self._fixed_verdict is not None:
            return np.full(u.shape[1], self._fixed_verdict)
        distinct, which = np.unique(
            np.nan_to_num(self.weights(u)).round(12), axis=1, return_inverse=True
        )
        signs = np.ones(len(self.members))
        verdicts = [_has_negative_variance(self.matrix(column, signs)) for column in distinct.T]
        return np.asarray(np.array(verdicts)[which.ravel()])

    @cached_property
    def _fixed_verdict(self) -> bool | None:
        """None if it depends on u: where an input is correlated both whole and by a component."""
        size = len(self.members)
        matrix = self.declared.copy()
        matrix[:size, :size] += self.observed
        if matrix[:size][self.wholes.any(axis=0)].any():
            return None
        return bool(self.declared.any()) and _has_negative_variance(matrix + np.eye(len(matrix)))


def _has_negative_variance(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] < -1e-10 * len(matrix))
