"""The law of propagation of uncertainty (JCGM 100 clause 5), at a batch of points."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.methods.gum.coverage import CoverageFactor, coverage
from uncbudget.methods.gum.higher_order import higher_order_variance
from uncbudget.methods.gum.linear import Linear
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.measurand import Measurand
from uncbudget.records import frozen


@frozen
class Propagation:
    """One output's result by the GUM, at each point."""

    measurand: Measurand
    linear: Linear
    value: Array
    higher_order: Array | None  # what order 2 adds to the variance
    higher_order_by_source: Array | None
    variance: Array
    coverage: CoverageFactor

    @cached_property
    def u(self) -> Array:
        return np.sqrt(self.variance)

    @property
    def dof(self) -> Array:
        return self.linear.combined.dof

    @cached_property
    def expanded(self) -> Array:
        """U = k·u (JCGM 100 6.2.1)."""
        return self.coverage.k * self.u

    @cached_property
    def has_answer(self) -> Mask:
        return np.asarray(self.linear.exists & np.isfinite(self.expanded))


def propagate(measurand: Measurand, state: ModelAtPoints) -> Propagation:
    """y = f(x₁, …, xₙ) and u² = Σᵢ Σⱼ cᵢ·cⱼ·uᵢ·uⱼ·rᵢⱼ (JCGM 100 4.1.4 and 5.2.2).

    With `order: 2` the variance gains the higher-order terms; the value and the dof stay those of
    first order.
    """
    linear = Linear(measurand.node, state)
    variance = linear.combined.variance
    higher_order = by_source = None
    if state.model.order == 2:
        higher_order, by_source = higher_order_variance(linear)
        variance = variance + higher_order
    return Propagation(
        measurand,
        linear,
        value=state.at(measurand.node) + 0.0,  # adding zero turns −0.0 into 0.0
        higher_order=higher_order,
        higher_order_by_source=by_source,
        variance=variance,
        coverage=coverage(measurand.coverage, linear, variance),
    )
