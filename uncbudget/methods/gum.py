"""The law of propagation of uncertainty (JCGM 100 clause 5), at a batch of points."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncbudget.arrays import Array, Indices, Mask
from uncbudget.formula.derivatives import gradient
from uncbudget.formula.graph import Node, uncertain_nodes
from uncbudget.methods.coverage import Coverage, coverage
from uncbudget.methods.higher_order import higher_order_variance
from uncbudget.methods.state import Combined, State
from uncbudget.model.compiled import Measurand


class Linear:
    """A node's first-order dependence on the sources."""

    def __init__(self, node: Node, state: State) -> None:
        self.node, self.state = node, state
        order = uncertain_nodes(node)
        self.size = len(order)
        self.slopes = gradient(node, state.values, order)
        found = sorted(state.index_of[leaf] for leaf in order if leaf in state.index_of)
        self.indices: Indices = np.array(found, dtype=np.intp)
        self.sources = [state.model.sources[index] for index in found]
        self.sensitivities = state.rows([self.slopes[source.leaf] for source in self.sources])

    @property
    def u_of_sources(self) -> Array:
        return self.state.u[self.indices]

    @cached_property
    def contributions(self) -> Array:
        u = self.u_of_sources
        # An exact quantity needs no derivative.
        return np.where(u == 0, 0.0, self.sensitivities * u) + 0.0

    @cached_property
    def combined(self) -> Combined:
        return self.state.combine(self.indices, self.contributions)

    @cached_property
    def exists(self) -> Mask:
        return np.asarray(np.isfinite(self.contributions).all(axis=0))


@dataclass(frozen=True)
class Propagation:
    measurand: Measurand
    linear: Linear
    value: Array
    higher_order: Array | None  # what order 2 adds to the variance
    higher_order_by_source: Array | None
    variance: Array
    coverage: Coverage

    @cached_property
    def u(self) -> Array:
        return np.sqrt(self.variance)

    @property
    def dof(self) -> Array:
        return self.linear.combined.dof

    @cached_property
    def expanded(self) -> Array:
        return self.coverage.k * self.u

    @cached_property
    def has_answer(self) -> Mask:
        return np.asarray(self.linear.exists & np.isfinite(self.expanded))


def propagate(measurand: Measurand, state: State) -> Propagation:
    linear = Linear(measurand.node, state)
    variance, extra, by_source = linear.combined.variance, None, None
    if state.model.order == 2:
        extra, by_source = higher_order_variance(linear)
        variance = variance + extra
    value = state.at(measurand.node) + 0.0
    return Propagation(
        measurand,
        linear,
        value,
        extra,
        by_source,
        variance,
        coverage(measurand.coverage, linear, variance),
    )
