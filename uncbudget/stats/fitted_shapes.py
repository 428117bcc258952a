"""Shapes whose own parameters must first be found from a mean and u, and the shape of given draws.

`below` and `above` are the distances from the mean to the bounds, in standard deviations.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy import special

from uncbudget.arrays import Array, Numeric
from uncbudget.records import frozen
from uncbudget.stats.shapes import NORMAL_REACH, Shape

_FARTHEST = 45.0  # standard deviations, beyond which even an exponential tail is nothing
_NEAR_NORMAL = 0.05


class _ByQuantiles(Shape):
    @abstractmethod
    def at_normal(self, z: Array) -> Array: ...

    def draw(self, random: Generator, out: Array) -> None:
        out[:] = self.at_normal(random.standard_normal(len(out)))

    @property
    def reach(self) -> tuple[float, float]:
        low, high = self.at_normal(np.array([-NORMAL_REACH, NORMAL_REACH])).tolist()
        return low, high


def is_near_normal(shape: Shape) -> bool:
    """Whether ±2u is its 95.45 % interval, give or take 5 %."""
    ends = np.array([-2.0, 2.0])
    return bool((np.abs(shape.at_normal(ends) / ends - 1) <= _NEAR_NORMAL).all())


@frozen
class Beta(_ByQuantiles):
    """With mean m on [0, 1] and variance v: α = m·ν and β = (1 − m)·ν, ν = m(1 − m)/v − 1."""

    below: float
    above: float

    @property
    def _alpha_and_beta(self) -> tuple[float, float]:
        nu, width = self.below * self.above - 1, self.below + self.above
        return nu * self.below / width, nu * self.above / width

    def draw(self, random: Generator, out: Array) -> None:
        out[:] = (
            random.beta(*self._alpha_and_beta, len(out)) * (self.below + self.above) - self.below
        )

    def at_normal(self, z: Array) -> Array:
        (alpha, beta), width = self._alpha_and_beta, self.below + self.above
        from_below = width * special.betaincinv(alpha, beta, special.ndtr(z)) - self.below
        from_above = self.above - width * special.betaincinv(beta, alpha, special.ndtr(-z))
        return np.where(z < 0, from_below, from_above)


@frozen
class Weibull(_ByQuantiles):
    """X/E(X) = E^(1/k)/Γ(1 + 1/k) for an exponential E; 1 + u_r² = Γ(1 + 2/k)/Γ(1 + 1/k)²."""

    relative_u: float

    @cached_property
    def _over_k(self) -> float:
        from scipy.optimize import brentq

        if self.relative_u < 1e-5:  # where the logarithms of Γ would cancel
            return self.relative_u * math.sqrt(6) / math.pi
        wanted = math.log1p(min(self.relative_u, 1e100) ** 2)

        def excess(over_k: float) -> float:
            return math.lgamma(1 + 2 * over_k) - 2 * math.lgamma(1 + over_k) - wanted

        return float(brentq(excess, 0, 1000, xtol=1e-18))

    def at_normal(self, z: Array) -> Array:
        logarithm = self._over_k * np.log(-special.log_ndtr(-z)) - math.lgamma(1 + self._over_k)
        return np.asarray(np.expm1(logarithm) / self.relative_u)


@frozen
class TruncatedNormal(_ByQuantiles):
    """The density exp(a·x + b·x²) between the bounds, with the a and b that give mean 0 and u 1."""

    below: float
    above: float

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """The edges of narrow cells of x, and the probability of each cell."""
        edges = np.linspace(-min(self.below, _FARTHEST), min(self.above, _FARTHEST), 50_001)
        x = (edges[1:] + edges[:-1]) / 2
        powers, wanted = np.array([x, x * x]), np.array([0.0, 1.0])

        def shares(parameters: Array) -> tuple[Array, float]:
            """With the convex function whose minimum has the wanted moments."""
            exponent = parameters @ powers
            total = float(special.logsumexp(exponent))
            return np.exp(exponent - total), total - float(parameters @ wanted)

        parameters = np.array([0.0, -0.5])
        for _ in range(100):  # Newton's method, with steps that are halved until they help
            weights, height = shares(parameters)
            step = np.linalg.solve(
                np.cov(powers, aweights=weights, ddof=0), wanted - powers @ weights
            )
            while shares(parameters + step)[1] > height and np.abs(step).max() > 1e-9:
                step /= 2
            parameters = parameters + step
            if np.abs(step).max() <= 1e-9:
                break
        return edges, weights

    def at_normal(self, z: Array) -> Array:
        edges, weights = self._table
        # Each tail is summed from its own end, so that it keeps its digits.
        from_below = np.interp(special.ndtr(z), np.append(0, np.cumsum(weights)), edges)
        from_above = np.interp(
            special.ndtr(-z), np.append(0, np.cumsum(weights[::-1])), edges[::-1]
        )
        return np.where(z < 0, from_below, from_above)


def widest_truncated_normal(near: Numeric, far: Numeric) -> Numeric:
    """The u that no normal reaches whose mean lies at these distances from its two bounds.

    As the normal widens it tends to an exponential of some rate λ between the bounds. On [0, 1]
    that has the mean 1/λ − 1/(exp(λ) − 1) and the variance 1/λ² − 1/(2·sinh(λ/2))².
    """
    near, far = np.minimum(near, far), np.maximum(near, far)
    mean = near / (near + far)
    low, high = np.full(np.shape(mean), 1e-2), np.full(np.shape(mean), 100.0)
    for _ in range(50):
        rate = (low + high) / 2
        is_too_low = 1 / rate - 1 / np.expm1(rate) > mean
        low, high = np.where(is_too_low, rate, low), np.where(is_too_low, high, rate)
    bounded = (near + far) * np.sqrt(1 / rate**2 - 1 / (2 * np.sinh(rate / 2)) ** 2)
    return np.where(mean < 0.02, near, bounded)[()]


@dataclass(frozen=True, eq=False)
class Resampled(_ByQuantiles):
    """Each of some standardised draws, in rising order, is as likely as any other."""

    draws: Array
    has_steps = True

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def draw(self, random: Generator, out: Array) -> None:
        np.take(self.draws, random.integers(len(self.draws), size=len(out)), out=out)

    def at_normal(self, z: Array) -> Array:
        positions = (special.ndtr(z) * len(self.draws)).astype(np.intp)
        return np.asarray(self.draws[np.minimum(positions, len(self.draws) - 1)])
