"""A model's values, and its sources' u and dof, at a batch of points.

Arrays have one column for each point. A budget without points is a batch of one.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from uncbudget.arrays import Array, Indices, Numeric
from uncbudget.graph.nodes import Node, Values
from uncbudget.methods.combination import CombinedUncertainty, Combiner
from uncbudget.model.compiled import Model
from uncbudget.model.groups import Group
from uncbudget.model.sources import Source


class ModelAtPoints:
    """`parameters` gives each parameter's value at each of the `count` points."""

    def __init__(self, model: Model, parameters: Mapping[Node, Array], count: int) -> None:
        self.model = model
        self.parameters = parameters
        self.count = count
        self.values = Values(parameters)
        self.u = self.rows([self.values[source.u] for source in model.sources])
        self.dof = self._dofs()
        self.index_of = {source.leaf: index for index, source in enumerate(model.sources)}
        self.r_factors = {group: self._r_factors(group) for group in model.groups}
        # For the index of each source that is in a group: that group, and its position there.
        self.group_of = {
            int(index): (group, position)
            for group in model.groups
            for position, index in enumerate(group.members)
        }
        self._combiner = Combiner(self.u, self.dof, self.r_factors, self.group_of)

    def _dofs(self) -> Array:
        """A row for each source; one column serves all points where no dof varies."""
        dofs = [self.values[source.dof] for source in self.model.sources]
        if any(source.dof.constant is None for source in self.model.sources):
            return self.rows(dofs)
        return np.array(dofs, dtype=np.float64)[:, None]

    def _r_factors(self, group: Group) -> Array:
        """What `Group.r_times` needs of each point."""
        signs = [self.model.sources[index].sign for index in group.members]
        return self.rows(
            [self.values[node] for node in (*signs, *(r for _, _, r in group.r_by_point))]
        )

    def u_of(self, source: Source) -> Array:
        return np.asarray(self.u[self.model.index_of[source]])

    def dof_of(self, source: Source) -> Array:
        return np.broadcast_to(self.dof[self.model.index_of[source]], self.count)

    def rows(self, items: list[Numeric]) -> Array:
        """A matrix with one row for each item; a single number serves all points."""
        matrix = np.empty((len(items), self.count))
        for row, item in enumerate(items):
            matrix[row] = item
        return matrix

    def at(self, node: Node) -> Array:
        """The node's value at the estimates, at each point."""
        return np.full(self.count, self.values[node], dtype=np.float64)

    def value_at(self, node: Node, index: int) -> float:
        value = self.values[node]
        return float(value[index] if np.ndim(value) else value) + 0.0

    def noise(self, node: Node) -> Array:
        """How far binary rounding may have moved the node's value at each point."""
        return np.full(self.count, self.values.noise(node), dtype=np.float64)

    def point(self, index: int) -> Values:
        """The values at one point alone."""
        return Values({node: column[index] for node, column in self.parameters.items()})

    def combine(self, indices: Indices, contributions: Array) -> CombinedUncertainty:
        """The variance and effective dof from contributions of the sources with these indices."""
        return self._combiner.combine(indices, contributions)
