"""Correlated draws: one multivariate t for a sample, and a tuned Gaussian copula for the rest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from uncbudget.arrays import Array
from uncbudget.records import frozen
from uncbudget.stats.shapes import Normal, Shape, StudentT, Symmetric

# Quantiles are tabulated against z. Beyond ±8.25 lies one draw in 10¹⁶.
_REACH, _STEPS = 8.25, 16384
_GRID = np.linspace(-_REACH, _REACH, _STEPS + 1)
_HERMITE_TERMS = 60
_NOTICEABLE = 1e-3


@frozen
class Member:
    shape: Shape
    # Members of one sample have the same t shape, and one χ² draw scales them all.
    sample: int | None = None


@lru_cache(maxsize=256)
def _quantiles(shape: Shape) -> tuple[Array, Array]:
    """F⁻¹(Φ(z)) on the grid of z, and its steps for linear interpolation."""
    table = shape.at_normal(_GRID)
    return table, np.diff(table, append=table[-1])


@lru_cache(maxsize=256)
def _hermite(shape: Shape) -> Array:
    """aₖ = E[F⁻¹(Φ(Z))·Heₖ(Z)]/√k!, for k from 1, scaled so that Σ aₖ² = 1.

    With these, two shapes' Pearson correlation is Σ aₖbₖρᵏ (Mehler's formula).
    """
    weights = np.exp(-(_GRID**2) / 2)
    weights /= weights.sum()
    values = _quantiles(shape)[0]
    terms, previous, current = [], np.ones_like(_GRID), _GRID
    for order in range(1, _HERMITE_TERMS + 1):
        terms.append(np.sum(weights * values * current))
        previous, current = (
            current,
            (_GRID * current - math.sqrt(order) * previous) / math.sqrt(order + 1),
        )
    if shape.has_steps:  # whose later terms hold a real part of the variance
        return np.array(terms)
    return np.array(terms) / math.hypot(*terms)


def _series(member: Member) -> Array:
    """The member's Hermite coefficients. One with no variance is taken as normal.

    In a sample, t = Z·√(ν/χ²) has only a₁ = √((ν − 2)/2)·Γ((ν − 1)/2)/Γ(ν/2).
    """
    first: Array = np.eye(_HERMITE_TERMS)[0]
    if isinstance(member.shape, Normal) or not member.shape.has_variance:
        return first
    if member.sample is None or not isinstance(member.shape, StudentT):
        return _hermite(member.shape)
    # The sample's own χ² factor weakens its correlation with everything outside it.
    dof = member.shape.dof
    return (
        first
        * math.sqrt((dof - 2) / 2)
        * math.exp(math.lgamma((dof - 1) / 2) - math.lgamma(dof / 2))
    )


@lru_cache(maxsize=65536)
def tuned(first: Member, second: Member, r: float) -> tuple[float, float]:
    """The normal correlation ρ that gives the draws Pearson's r, and the r that it does give.

    Solves Σ aₖbₖρᵏ = r by bisection on [−1, 1].
    """
    same_sample = first.sample is not None and first.sample == second.sample
    if same_sample or first.shape == second.shape == Normal():
        return r, r
    if first == second and (r == 1 or (r == -1 and isinstance(first.shape, Symmetric))):
        return r, r
    series = np.concatenate([[0], _series(first) * _series(second)])
    powers = np.arange(len(series))
    low, high = -1.0, 1.0
    for _ in range(50):
        rho = (low + high) / 2
        reached = float(series @ rho**powers)
        if reached < r:
            low = rho
        else:
            high = rho
    return rho, reached


def copies(members: Sequence[Member], correlation: Array) -> list[tuple[int, float]]:
    """For each member, the first one that is the same error, and the sign between the two."""
    found = []
    for member, row in zip(members, correlation.round(12), strict=True):
        is_same = (row == 1) | ((row == -1) & isinstance(member.shape, Symmetric))
        first = next(
            other for other in map(int, np.flatnonzero(is_same)) if members[other] == member
        )
        found.append((first, float(row[first])))
    return found


class JointSampler:
    """Draws standardised errors with a given Pearson correlation matrix."""

    def __init__(self, members: Sequence[Member], correlation: Array) -> None:
        self.members = members
        self.shortfall: tuple[float, float] | None = None  # an r asked for, and the one reached
        normal = self._normal_correlation(correlation)
        self.was_moved = bool(np.linalg.eigvalsh(normal)[0] < -1e-6)
        self.factor = _factor(_nearest_valid(normal) if self.was_moved else normal)

    def _normal_correlation(self, correlation: Array) -> Array:
        """The matrix of ρ for the underlying normals. Notes the first r that is out of reach."""
        members = self.members
        kinds = {member: number for number, member in enumerate(dict.fromkeys(members))}
        listed, kind = list(kinds), np.array([kinds[member] for member in members])
        rows, columns = np.nonzero(np.triu(correlation, 1))
        # Many pairs are alike, and each sort of pair is tuned once. So that `unique` can find them,
        # a pair is one complex number: its two kinds in the real part, and its r in the imaginary.
        wanted = correlation[rows, columns].round(12)
        pairs = (kind[rows] * len(kinds) + kind[columns]) + 1j * wanted
        sorts, which = np.unique(pairs, return_inverse=True)
        rhos = []
        for sort in sorts.tolist():
            first, second = divmod(int(sort.real), len(kinds))
            rho, reached = tuned(listed[first], listed[second], sort.imag)
            rhos.append(rho)
            if abs(reached - sort.imag) > _NOTICEABLE and self.shortfall is None:
                self.shortfall = sort.imag, reached
        normal = np.eye(len(members))
        normal[rows, columns] = normal[columns, rows] = np.array(rhos)[which]
        return normal

    def draw(self, random: Generator, *outs: Array) -> None:
        """Correlated normals z (JCGM 101 6.4.8), each then given its shape as F⁻¹(Φ(z)).

        The members of a sample become z·√(ν/χ²), with one χ²: a multivariate t (JCGM 102 5.3.2).
        """
        size = len(outs[0])
        normals = self.factor @ random.standard_normal((self.factor.shape[1], size))
        scales: dict[int, Array] = {}
        for member, z, out in zip(self.members, normals, outs, strict=True):
            shape = member.shape
            if isinstance(shape, Normal):
                out[:] = z
            elif member.sample is not None and isinstance(shape, StudentT):
                if member.sample not in scales:
                    scales[member.sample] = shape.scale * np.sqrt(
                        shape.dof / random.chisquare(shape.dof, size)
                    )
                np.multiply(z, scales[member.sample], out=out)
            else:
                table, steps = _quantiles(shape)
                position = (np.clip(z, -_REACH, _REACH) + _REACH) * (_STEPS / (2 * _REACH))
                index = position.astype(np.intp)
                np.add(table[index], steps[index] * (position - index), out=out)


def _factor(correlation: Array) -> Array:
    """L with LLᵀ = R, by Cholesky's method with pivoting.

    r = ±1 does not upset it: such rows come out equal.
    """
    size = len(correlation)
    factor, remaining = np.zeros((size, size)), np.ones(size)
    rank = 0
    while rank < size and remaining[pivot := int(remaining.argmax())] > 1e-12:
        column = correlation[:, pivot] - factor[:, :rank] @ factor[pivot, :rank]
        factor[:, rank] = np.where(remaining > 1e-12, column, 0) / math.sqrt(remaining[pivot])
        remaining = remaining - factor[:, rank] ** 2
        rank += 1
    kept = factor[:, :rank]
    return np.ascontiguousarray(kept / np.linalg.norm(kept, axis=1, keepdims=True))


def _nearest_valid(matrix: Array) -> Array:
    """The nearest correlation matrix, by Higham's method (IMA J. Numer. Anal. 22 (2002) 329).

    It projects in turn on the positive semidefinite matrices, with Dykstra's correction, and on
    those with a unit diagonal.
    """
    current, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(100 if len(matrix) < 200 else 5):
        shifted = current - correction
        values, vectors = np.linalg.eigh(shifted)
        projected = (vectors * np.maximum(values, 0)) @ vectors.T
        correction, current = projected - shifted, projected.copy()
        np.fill_diagonal(current, 1)
    lengths = np.sqrt(np.diag(projected))
    return np.asarray(projected / np.outer(lengths, lengths))
