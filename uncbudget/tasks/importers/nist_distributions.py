"""The NIST Uncertainty Machine's distributions, by their codes, as inputs."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from uncbudget.tasks.importers.draft import number_text

SAMPLE_VALUES = "24"


def _of_scipy(name: str, shapes: tuple[float, ...], loc: float, scale: float) -> dict[str, Any]:
    from scipy import stats

    mean, variance = getattr(stats, name).stats(*shapes, loc=loc, scale=scale)
    return {"value": number_text(mean), "u": number_text(math.sqrt(variance))}


def _beta(mean: str, sd: str, low: str = "0", high: str = "1") -> dict[str, Any]:
    return {"value": mean, "u": sd, "distribution": "beta", "bounds": [low, high]}


def _beta_by_shapes(a: str, b: str, low: str = "0", high: str = "1") -> dict[str, Any]:
    moments = _of_scipy("beta", (float(a), float(b)), float(low), float(high) - float(low))
    return _beta(moments["value"], moments["u"], low, high)


def _truncated(mean: str, sd: str, low: str, high: str) -> dict[str, Any]:
    """The Machine takes the mean and standard deviation of the normal before its cut."""
    ends = tuple((float(end) - float(mean)) / float(sd) for end in (low, high))
    moments = _of_scipy("truncnorm", ends, float(mean), float(sd))
    return moments | {"distribution": "truncated_normal", "bounds": [low, high]}


def _weibull(shape: str, scale: str) -> dict[str, Any]:
    return _of_scipy("weibull_min", (float(shape),), 0, float(scale)) | {"distribution": "weibull"}


def _gamma(shape: str, scale: str) -> dict[str, Any]:
    k, theta = float(shape), float(scale)
    return {
        "value": number_text(k * theta),
        "u": number_text(math.sqrt(abs(k)) * theta),
        "distribution": "gamma",
    }


def _mean_and_sd(name: str) -> Callable[[str, str], dict[str, Any]]:
    return lambda mean, sd: {"value": mean, "u": sd, "distribution": name}


# By code: how many parameters it has, and the input that they make.
DISTRIBUTIONS: dict[str, tuple[int, Callable[..., dict[str, Any]]]] = {
    "1": (2, _beta),
    "2": (2, _beta_by_shapes),
    "3": (1, lambda dof: _gamma(str(float(dof) / 2), "2")),  # χ²
    "4": (1, lambda mean: {"value": mean, "distribution": "exponential"}),
    "5": (2, _mean_and_sd("gamma")),
    "6": (2, _gamma),
    "7": (2, lambda mean, sd: {"value": mean, "u": sd}),
    "8": (4, _truncated),
    "9": (2, _mean_and_sd("rectangular")),
    "10": (2, lambda low, high: {"limits": [low, high]}),
    "11": (
        3,
        lambda mean, sd, dof: {
            "value": mean,
            "u": sd,
            "distribution": "standardized_t",
            "dof": dof,
        },
    ),
    "12": (
        3,
        lambda centre, scale, dof: {"value": centre, "u": scale, "distribution": "t", "dof": dof},
    ),
    "13": (2, _mean_and_sd("triangular")),
    "14": (2, lambda low, high: {"limits": [low, high], "distribution": "triangular"}),
    "15": (
        3,
        lambda low, mode, high: {"limits": [low, high], "distribution": "triangular", "mode": mode},
    ),
    "18": (2, _mean_and_sd("weibull")),
    "19": (2, _weibull),
    "20": (1, lambda value: {"value": value}),
    "21": (4, _beta),
    "22": (4, _beta_by_shapes),
    "23": (2, _mean_and_sd("lognormal")),
    "29": (1, lambda mean: {"value": mean, "distribution": "poisson"}),
}
DISTRIBUTIONS |= {"16": DISTRIBUTIONS["9"], "17": DISTRIBUTIONS["10"]}
