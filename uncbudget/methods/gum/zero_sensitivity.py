"""Sources that have no slope, and whether what first order thus leaves out matters."""

from __future__ import annotations

import numpy as np

from uncbudget.arrays import Array, Mask, Numeric
from uncbudget.graph.nodes import Node
from uncbudget.methods.gum.higher_order import curvatures, is_curved
from uncbudget.methods.gum.linear import Linear
from uncbudget.records import frozen

# Half a unit in the second digit of u is at least 0.5 % of it, so half of that hardly shows.
LEAST_RISE = 0.0025
# The same half unit is 2.5 % of a middling u, and the value ends at that digit.
LEAST_SHIFT = 0.025
# Where the effects matter together, those under this part of the largest are not named.
_LEAST_NAMED = 0.1


@frozen
class OmittedEffects:
    """For each source at each point."""

    matters: Mask
    has_no_series: Mask  # its second derivative is infinite, so `order: 2` cannot help


def lost_at_first_order(linear: Linear, value: Array) -> OmittedEffects | None:
    """Where the sources without slope together raise u, or shift the mean, by enough to show.

    With hᵢⱼ = ∂²f/∂xᵢ∂xⱼ·uᵢ·uⱼ, the variance gains ½ ΣΣ hᵢⱼ² (JCGM 100 5.1.2) and the mean
    ½ ΣΣ hᵢⱼ·rᵢⱼ. Only the terms in which i or j has no slope are summed here.
    """
    dropped = (linear.sensitivities == 0) & (linear.u_of_sources > 0)
    if dropped.any():
        dropped &= is_curved(linear)
    if not dropped.any():
        return None
    sizes, shift, has_no_series = _second_order_effects(linear, dropped, value)
    variance = linear.combined.variance
    rises = _total_variance(linear, sizes) > variance * ((1 + LEAST_RISE) ** 2 - 1)
    shifts = np.abs(shift) > LEAST_SHIFT * np.sqrt(variance)
    largest = sizes.max(axis=0)
    is_above_noise = (variance > 0) | (largest > 1e-14 * np.abs(value))
    is_named = (sizes > 0) & (sizes >= _LEAST_NAMED * largest)
    return OmittedEffects((rises | shifts) & is_above_noise & is_named, has_no_series)


def _second_order_effects(linear: Linear, dropped: Mask, value: Array) -> tuple[Array, Array, Mask]:
    """The u that each dropped source adds, their shift of the mean, and where hᵢᵢ is not finite."""
    sizes, shift = np.zeros(dropped.shape), np.zeros(linear.state.count)
    has_no_series = np.zeros_like(dropped)
    # A pair of dropped sources comes up twice, once for each.
    weight = np.where(dropped, 0.5, 1.0)
    for row, h in curvatures(linear, np.flatnonzero(dropped.any(axis=1)).tolist()):
        has_no_series[row] = dropped[row] & ~np.isfinite(h[row])
        h = np.where(dropped[row] & (np.isfinite(h) | ~dropped), h, 0.0)
        if has_no_series[row].any():  # as for h^1.5 at 0; take the parabola through one step of u
            h[row] = np.where(has_no_series[row], 2 * _change_over_u(linear, row, value), h[row])
        terms = np.sqrt(weight) * h
        sizes[row] = np.sqrt(np.abs((terms * _r_times(linear, terms)).sum(axis=0)))
        shift += _r_times(linear, weight * h)[row]
    sizes[np.isnan(sizes)] = np.inf
    return sizes, shift, has_no_series


def _r_times(linear: Linear, x: Array) -> Array:
    """Σⱼ rᵢⱼ·xⱼ for each source i."""
    if not linear.state.group_of:
        return x
    return linear.state.combine(linear.indices, x).r_times_contributions


def _total_variance(linear: Linear, sizes: Array) -> Array:
    """The effects of correlated sources are taken at their worst, which is to add up."""
    totals: dict[object, Array] = {}
    for row in np.flatnonzero(sizes.any(axis=1)).tolist():
        group, _ = linear.state.group_of.get(int(linear.indices[row]), (None, 0))
        key = group if group is not None and group.is_correlated else row
        totals[key] = totals.get(key, 0.0) + sizes[row]
    return np.asarray(sum(total**2 for total in totals.values()))


def _change_over_u(linear: Linear, row: int, value: Array) -> Array:
    """The larger change of the output when this source alone moves up or down by its u."""
    values, u = linear.state.values, linear.u_of_sources[row]
    moved: dict[Node, Numeric] = {linear.sources[row].leaf: np.array([u, -u])}
    for node in linear.nodes:
        if node.operation and any(argument in moved for argument in node.arguments):
            moved[node] = node.operation.apply(*(moved.get(a, values[a]) for a in node.arguments))
    return np.asarray(np.fmax(*np.abs(moved[linear.node] - value)))
