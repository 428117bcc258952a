"""The distributions that a budget can name (JCGM 101 6.4), with all that is known of each."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from uncbudget.stats import shapes


class ShapeKey(NamedTuple):
    """A key of a component that belongs to one distribution."""

    name: str
    example: str | None  # None if it may be left out


@dataclass(frozen=True, eq=False)
class Distribution:
    name: str
    # Its sampler, from the dof for a t, and else from the source's shape parameters.
    shape: Callable[..., shapes.Shape]
    alias: str | None = None
    short_name: str | None = None  # for a table's column
    key: ShapeKey | None = None
    # a/u for limits ±a, from the shape parameters; None where there are no limits.
    half_width_over_u: Callable[..., float] | None = None
    is_bell: bool = False  # near enough to normal for a k from Student's t
    is_t: bool = False
    is_positive: bool = False  # skewed, above zero, and with the estimate as its mean
    u_by_mean: float | None = None  # the power of the mean that u is, so that it needs no size


def _t(dof: float) -> shapes.Shape:
    return shapes.StudentT(dof) if math.isfinite(dof) else shapes.Normal()


def _standardized_t(dof: float) -> shapes.Shape:
    return shapes.StandardizedT(dof) if math.isfinite(dof) else shapes.Normal()


def _triangle(peak: float = 0.5) -> shapes.Shape:
    return shapes.Trapezoid(0.0) if peak == 0.5 else shapes.SkewTriangle(peak)


def _gamma(relative_u: float) -> shapes.Shape:
    """A very narrow gamma is normal to more digits than its sampler keeps."""
    return shapes.Gamma(relative_u) if relative_u > 1e-6 else shapes.Normal()


def _fitted(name: str) -> Callable[..., shapes.Shape]:
    """These need SciPy, so they load when they are used. Each is fitted once to its figures."""

    @lru_cache(maxsize=16)
    def shape(*parameters: float) -> shapes.Shape:
        from uncbudget.stats import fitted_shapes

        found: shapes.Shape = getattr(fitted_shapes, name)(*parameters)
        return found

    return shape


_BOUNDS = ShapeKey("bounds", "[0, 100], the lowest and the highest value")
BETA = Distribution("beta", _fitted("Beta"), key=_BOUNDS)
TRUNCATED_NORMAL = Distribution(
    "truncated_normal", _fitted("TruncatedNormal"), short_name="truncated", key=_BOUNDS
)
WEIBULL = Distribution("weibull", _fitted("Weibull"), is_positive=True)
NORMAL = Distribution("normal", shapes.Normal, alias="gaussian", is_bell=True)
RECTANGULAR = Distribution(
    "rectangular",
    lambda: shapes.Trapezoid(1.0),
    alias="uniform",
    half_width_over_u=lambda: math.sqrt(3),
)
# Its limits are inexact, which adds to the a/√3 of a rectangle.
CURVILINEAR_TRAPEZOID = Distribution(
    "curvilinear_trapezoid",
    shapes.CurvilinearTrapezoid,
    short_name="curvilinear",
    key=ShapeKey("limit_tolerance", "0.01, how inexact a limit is"),
    half_width_over_u=lambda: math.sqrt(3),
)
STUDENT_T = Distribution("t", _t, is_bell=True, is_t=True)
STANDARDIZED_T = Distribution(
    "standardized_t", _standardized_t, short_name="t", is_bell=True, is_t=True
)
# What a count says of its expectation: a gamma with that mean and variance (JCGM 101 6.4.11).
POISSON = Distribution("poisson", _gamma, is_positive=True, u_by_mean=0.5)
_ALL = (
    NORMAL,
    RECTANGULAR,
    Distribution(
        "triangular", _triangle, key=ShapeKey("mode", None), half_width_over_u=lambda: math.sqrt(6)
    ),
    Distribution(
        "arcsine", shapes.Arcsine, alias="u_shaped", half_width_over_u=lambda: math.sqrt(2)
    ),
    Distribution(
        "trapezoidal",
        shapes.Trapezoid,
        key=ShapeKey("beta", "0.5, its top over its base"),
        half_width_over_u=lambda beta: math.sqrt(6 / (1 + beta**2)),
    ),
    CURVILINEAR_TRAPEZOID,
    STUDENT_T,
    STANDARDIZED_T,
    Distribution("lognormal", shapes.Lognormal, is_positive=True),
    Distribution("gamma", _gamma, is_positive=True),
    Distribution("exponential", lambda: shapes.Gamma(1.0), is_positive=True, u_by_mean=1),
    POISSON,
    WEIBULL,
    BETA,
    TRUNCATED_NORMAL,
)
DISTRIBUTIONS = {distribution.name: distribution for distribution in _ALL}
ALIASES = {distribution.alias: distribution.name for distribution in _ALL if distribution.alias}
