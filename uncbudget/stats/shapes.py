"""The shapes of errors, standardised to mean 0 and standard deviation 1 (t: scale 1).

`draw` fills an array with whatever is cheapest; shift + scale·draw is the standardised error.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.random import Generator

from uncbudget.arrays import Array
from uncbudget.records import frozen

# Fewer than one draw in 10¹⁰ lies beyond a shape's `reach`.
_LOG_RARITY = math.log(1e10)
NORMAL_REACH = math.sqrt(2 * _LOG_RARITY)


def _normal_cdf(z: Array) -> Array:
    from scipy.special import ndtr

    return np.asarray(ndtr(z))


@frozen
class Shape(ABC):
    has_steps = False

    @property
    def shift(self) -> float:
        return 0.0

    @property
    def scale(self) -> float:
        return 1.0

    @property
    def has_variance(self) -> bool:
        return True

    @property
    def reach(self) -> tuple[float, float]:
        """The least and the greatest standardised error that a run can be expected to draw."""
        return -NORMAL_REACH, NORMAL_REACH

    @abstractmethod
    def draw(self, random: Generator, out: Array) -> None: ...

    @abstractmethod
    def at_normal(self, z: Array) -> Array:
        """The standardised quantile with the same probability below it as z has in a normal."""


class Symmetric(Shape):
    @abstractmethod
    def beyond(self, tail: Array) -> Array:
        """The standardised point with this probability above it."""

    def at_normal(self, z: Array) -> Array:
        return np.sign(z) * self.beyond(_normal_cdf(-np.abs(z)))


class Normal(Symmetric):
    """The Gaussian (JCGM 101 6.4.7)."""

    def draw(self, random: Generator, out: Array) -> None:
        random.standard_normal(out=out)

    def beyond(self, tail: Array) -> Array:
        from scipy.special import ndtri

        return -np.asarray(ndtri(tail))


@frozen
class StudentT(Symmetric):
    """t with ν degrees of freedom (JCGM 101 6.4.9). For ν > 2 its variance is ν/(ν − 2)."""

    dof: float

    @property
    def has_variance(self) -> bool:
        return self.dof > 2

    @property
    def reach(self) -> tuple[float, float]:
        """From P(|t| > x) ≤ (1 + x²/ν)^(−ν/2), which follows from Bailey's polar method."""
        far = self.scale * math.sqrt(self.dof * math.expm1(min(2 * _LOG_RARITY / self.dof, 600)))
        return -far, far

    def draw(self, random: Generator, out: Array) -> None:
        out[:] = random.standard_t(self.dof, len(out))

    def beyond(self, tail: Array) -> Array:
        from scipy.special import stdtrit

        return -np.asarray(stdtrit(self.dof, tail), dtype=np.float64)


@frozen
class WidenedT(StudentT):
    """A t whose scale was estimated over more degrees of freedom than it has (JCGM 102 5.3.2)."""

    dof_of_u: float

    @property
    def scale(self) -> float:
        return math.sqrt(self.dof_of_u / self.dof)

    def beyond(self, tail: Array) -> Array:
        return self.scale * super().beyond(tail)


class StandardizedT(StudentT):
    """t times √((ν − 2)/ν), so that its standard deviation is 1."""

    @property
    def scale(self) -> float:
        return math.sqrt(1 - 2 / self.dof)

    def beyond(self, tail: Array) -> Array:
        return self.scale * super().beyond(tail)


@frozen
class Trapezoid(Symmetric):
    """The sum of two rectangles (JCGM 101 6.4.4); β = 1 is one rectangle, β = 0 a triangle.

    With the half-width a at the base and βa at the top, its variance is a²(1 + β²)/6.
    """

    beta: float

    @property
    def half_width(self) -> float:
        return math.sqrt(6 / (1 + self.beta**2))

    @property
    def shift(self) -> float:
        return -self.half_width

    @property
    def scale(self) -> float:
        return self.half_width * (1 + self.beta)

    @property
    def reach(self) -> tuple[float, float]:
        return -self.half_width, self.half_width

    def draw(self, random: Generator, out: Array) -> None:
        random.random(out=out)
        if self.beta < 1:
            out += random.random(len(out)) * ((1 - self.beta) / (1 + self.beta))

    def beyond(self, tail: Array) -> Array:
        return self.half_width * trapezoid_point(1 - 2 * tail, self.beta)


def trapezoid_point(p: Array | float, beta: Array | float) -> Array:
    """The x for which ±x holds p, in a trapezoid on [-1, 1].

    x = p(1 + β)/2 on the flat top, and 1 − √((1 − p)(1 − β²)) on the slopes.
    """
    on_top = p * (1 + beta) / 2
    return np.where(on_top <= beta, on_top, 1 - np.sqrt((1 - p) * (1 - beta**2)))


class Arcsine(Symmetric):
    """The U shape a·cos(πr), with r rectangular on [0, 1]: variance a²/2 (JCGM 101 6.4.6)."""

    @property
    def scale(self) -> float:
        return math.sqrt(2)

    @property
    def reach(self) -> tuple[float, float]:
        return -self.scale, self.scale

    def draw(self, random: Generator, out: Array) -> None:
        random.random(out=out)
        out *= math.pi
        np.cos(out, out=out)

    def beyond(self, tail: Array) -> Array:
        return self.scale * np.cos(math.pi * tail)


@frozen
class CurvilinearTrapezoid(Symmetric):
    """A rectangle whose half-width is itself rectangular on 1 ± d (JCGM 101 6.4.3).

    Its variance is 1/3 + d²/9.
    """

    d: float

    @property
    def scale(self) -> float:
        return 1 / math.sqrt(1 / 3 + self.d**2 / 9)

    @property
    def reach(self) -> tuple[float, float]:
        return -self.scale * (1 + self.d), self.scale * (1 + self.d)

    def draw(self, random: Generator, out: Array) -> None:
        out[:] = random.uniform(-1, 1, len(out))
        out *= random.uniform(1 - self.d, 1 + self.d, len(out))

    def beyond(self, tail: Array) -> Array:
        """Inverts P(X > x) = (1 + d − s − x·ln((1 + d)/s))/4d by a table; s = max(x, 1 − d)."""
        d = max(self.d, 1e-6)
        x = np.linspace(1 + d, 1e-12, 100_001)
        start = np.maximum(x, 1 - d)
        above = (1 + d - start - x * np.log((1 + d) / start)) / (4 * d)
        return self.scale * np.interp(tail, above, x)


@frozen
class SkewTriangle(Shape):
    """A triangle on [0, 1] with its peak at c: mean (1 + c)/3, variance (1 − c + c²)/18."""

    peak: float  # on [0, 1]

    @property
    def scale(self) -> float:
        return math.sqrt(18 / (1 - self.peak + self.peak**2))

    @property
    def shift(self) -> float:
        return -self.scale * (1 + self.peak) / 3

    @property
    def reach(self) -> tuple[float, float]:
        return self.shift, self.shift + self.scale

    def draw(self, random: Generator, out: Array) -> None:
        out[:] = random.triangular(0, min(1, max(0, self.peak)), 1, len(out))

    def at_normal(self, z: Array) -> Array:
        """The quantile of P is √(Pc) below the peak c, and 1 − √((1 − P)(1 − c)) above it."""
        below, peak = _normal_cdf(z), min(1, max(0, self.peak))
        x = np.where(below < peak, np.sqrt(below * peak), 1 - np.sqrt(_normal_cdf(-z) * (1 - peak)))
        return self.shift + self.scale * x


@frozen
class Lognormal(Shape):
    """X/E(X) = exp(σz − σ²/2), with z normal and σ² = ln(1 + relative_u²)."""

    relative_u: float

    @property
    def scale(self) -> float:
        return 1 / self.relative_u

    @property
    def reach(self) -> tuple[float, float]:
        low, high = self.at_normal(np.array([-NORMAL_REACH, NORMAL_REACH])).tolist()
        return low, high

    def _over_mean_less_one(self, z: Array) -> Array:
        variance = math.log1p(self.relative_u * self.relative_u)
        return np.expm1(math.sqrt(variance) * z - variance / 2)

    def draw(self, random: Generator, out: Array) -> None:
        out[:] = self._over_mean_less_one(random.standard_normal(len(out)))

    def at_normal(self, z: Array) -> Array:
        return self.scale * self._over_mean_less_one(z)


@frozen
class Gamma(Shape):
    """The gamma distribution with the shape parameter 1/relative_u².

    JCGM 101 has it for counts (6.4.11), and has the exponential in 6.4.10.
    """

    relative_u: float  # 1 is the exponential

    @property
    def shift(self) -> float:
        return -1 / self.relative_u

    @property
    def scale(self) -> float:
        return self.relative_u

    @property
    def reach(self) -> tuple[float, float]:
        """By Bernstein's inequality."""
        return max(self.shift, -NORMAL_REACH), NORMAL_REACH + self.relative_u * _LOG_RARITY

    def draw(self, random: Generator, out: Array) -> None:
        random.standard_gamma(self.relative_u**-2, out=out)

    def at_normal(self, z: Array) -> Array:
        from scipy.special import gammainccinv, gammaincinv

        shape = self.relative_u**-2
        x = np.where(
            z < 0, gammaincinv(shape, _normal_cdf(z)), gammainccinv(shape, _normal_cdf(-z))
        )
        return self.shift + self.scale * x
