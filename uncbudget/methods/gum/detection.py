"""Characteristic limits (ISO 11929-1), at a batch of points."""

from __future__ import annotations

from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.graph.nodes import Values
from uncbudget.methods.gum.propagation import Propagation, propagate
from uncbudget.methods.state import ModelAtPoints

_GAMMA = 0.05  # what the coverage interval leaves out
_DOUBLINGS, _HALVINGS = 45, 55


class CharacteristicLimits(NamedTuple):
    """NaN marks a figure that does not exist."""

    threshold: Array
    limit: Array
    detected: Mask
    best_estimate: Array
    u_best: Array
    low: Array
    high: Array


def characteristic_limits(gum: Propagation, gross: Array) -> CharacteristicLimits:
    """y* = k₁₋α·ũ(0), and y# is the smallest solution of y# = y* + k₁₋β·ũ(y#).

    ũ(y) is the GUM's u where the gross input, here at the values `gross`, is moved until the result
    is y. Both searches run over that shift, so the model need not be linear in it.
    """
    rule, state = gum.measurand.detection, gum.linear.state
    assert rule is not None
    k_alpha, k_beta = (-NormalDist().inv_cdf(risk) for risk in (rule.alpha, rule.beta))

    def value_at(shift: Array) -> Array:
        values = Values({**state.parameters, rule.shift: shift})
        return np.asarray(values[gum.measurand.node])

    def result_at(shift: Array) -> Propagation:
        moved = ModelAtPoints(state.model, {**state.parameters, rule.shift: shift}, state.count)
        return propagate(gum.measurand, moved)

    here, size = np.zeros(state.count), np.where(gross == 0, 1.0, np.abs(gross))
    slope = (value_at(1e-6 * size) - value_at(-1e-6 * size)) / (2e-6 * size)
    # The search ends on the side where y ≥ 0, since below zero a count has no root.
    side = np.where(gum.value >= 0, 1.0, -1.0)
    last, first = _crossing(
        lambda shift: ~(side * value_at(shift) >= 0), here, -side * np.sign(slope) * size / 64
    )
    at_zero = np.where(side > 0, last, first)
    blank = result_at(at_zero)
    # A divisor, such as an efficiency, brings the result near zero only by growing without end.
    is_zero = np.abs(blank.value) <= 1e-9 * (np.abs(gum.value) + gum.u)
    is_zero &= np.abs(at_zero) < 1e7 * size
    # Where nothing scatters in a blank, all that is left of u is the search's own remainder.
    u_blank = np.where(blank.u <= 1e-7 * gum.u, 0.0, blank.u)
    threshold = np.where(is_zero, k_alpha * u_blank, np.nan)

    def is_past_the_limit(shift: Array) -> Mask:
        found = result_at(shift)
        return np.asarray(found.value > threshold + k_beta * found.u)

    step = np.where(u_blank > 0, u_blank, gum.u) / slope
    limit = value_at(_crossing(is_past_the_limit, at_zero, step)[1])
    return CharacteristicLimits(threshold, limit, gum.value > threshold, *_cut_at_zero(gum))


def _crossing(is_past: Callable[[Array], Mask], start: Array, step: Array) -> tuple[Array, Array]:
    """The shifts just before and just past the first place where this holds, or else NaN."""
    before, past = start, np.full(len(start), np.nan)
    for doubling in range(_DOUBLINGS):
        tried, is_open = start + step * 2.0**doubling, np.isnan(past)
        holds = is_past(tried)
        past = np.where(is_open & holds, tried, past)
        before = np.where(is_open & ~holds, tried, before)
        if not np.isnan(past).any():
            break
    for _ in range(_HALVINGS):
        middle = (before + past) / 2
        holds = is_past(middle)
        before, past = np.where(holds, before, middle), np.where(holds, middle, past)
    return before, np.where(np.isnan(before), np.nan, past)


def _cut_at_zero(gum: Propagation) -> tuple[Array, Array, Array, Array]:
    """The mean, standard deviation and symmetric interval of N(y, u²) without its negative part.

    With ω = Φ(y/u), the mean is ŷ = y + u·φ(y/u)/ω, and u²(ŷ) = u² − (ŷ − y)·ŷ. The ends are
    y − u·Φ⁻¹(ω·(1 − γ/2)) and y − u·Φ⁻¹(ω·γ/2). Logarithms keep ω where y is far below zero.
    """
    from scipy.special import log_ndtr, ndtri_exp

    y, u = gum.value, gum.u
    log_omega = log_ndtr(y / u)
    best = y + u * np.exp(-((y / u) ** 2) / 2 - log_omega) / np.sqrt(2 * np.pi)
    low, high = (y - u * ndtri_exp(log_omega + np.log(p)) for p in (1 - _GAMMA / 2, _GAMMA / 2))
    return best, np.sqrt(u**2 - (best - y) * best), low, high
