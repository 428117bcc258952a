"""The steps of a trial program that draw the errors (JCGM 101 6.4)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from uncbudget.arrays import Array
from uncbudget.graph.nodes import Node, Values
from uncbudget.methods.montecarlo.affine import Affine
from uncbudget.methods.montecarlo.concerns import (
    CorrelationNotReached,
    SimulationStopped,
    TooFewSets,
)
from uncbudget.methods.montecarlo.program import Program, Register
from uncbudget.methods.montecarlo.ranges import Range
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.groups import Group
from uncbudget.model.sources import Source
from uncbudget.records import frozen
from uncbudget.stats.distributions import NORMAL, STUDENT_T
from uncbudget.stats.shapes import Shape, StudentT, WidenedT


@frozen
class Tail:
    """The errors that one t draws: a single one, its copies, or the members of a sample."""

    dof: float
    sources: list[Source]
    arrays: list[Register]


@frozen
class Change:
    """Errors that are drawn otherwise than the budget says, to see what causes a difference."""

    as_normal: frozenset[Source] = frozenset()
    centred: frozenset[Source] = frozenset()


NO_CHANGE = Change()


class ErrorDraws:
    """Adds the draw of each error to the program when it is first asked for."""

    def __init__(
        self,
        state: ModelAtPoints,
        index: int,
        values: Values,
        nodes: Sequence[Node],
        program: Program,
        change: Change,
    ) -> None:
        self.change = change
        self.state, self.index, self.values, self.program = state, index, values, program
        self.u: Array = state.u[:, index]
        self.needed = {state.index_of[node] for node in nodes if node in state.index_of}
        self.correlations_not_reached: list[CorrelationNotReached] = []
        self.widest_draw = 0  # the most errors that one step draws
        self._correlated: dict[Node, Affine] = {}
        self._tails: dict[object, Tail] = {}

    @property
    def tails(self) -> list[Tail]:
        return list(self._tails.values())

    def _estimate(self, node: Node) -> float:
        return float(self.values[node])

    def u_of(self, source: Source) -> float:
        return float(self.u[self.state.model.index_of[source]])

    def error_ranges(self) -> dict[Node, Range]:
        """How far the trials can take each error."""
        found = {}
        for index in sorted(self.needed):
            source, u = self.state.model.sources[index], float(self.u[index])
            if u:
                offset, (low, high) = self._offset(source), self._shape(source).reach
                found[source.leaf] = Range(offset + u * low, offset + u * high)
        return found

    def _offset(self, source: Source) -> float:
        return 0.0 if source in self.change.centred else self._estimate(source.offset)

    def _shape(self, source: Source) -> Shape:
        if source in self.change.as_normal:
            return NORMAL.shape()
        distribution = source.distribution
        if distribution is NORMAL and self.state.model.monte_carlo.finite_dof == "t":
            distribution = STUDENT_T  # JCGM 101 6.4.9
        if distribution.is_t and (given_up := self.state.model.dof_given_up(source)):
            dof = self._estimate(source.dof)
            if dof <= given_up:
                raise SimulationStopped(TooFewSets(source, given_up + 1))
            return WidenedT(dof - given_up, dof)
        if distribution.is_t:
            return distribution.shape(self._estimate(source.dof))
        return distribution.shape(*map(self._estimate, source.shape))

    def _note_tail(self, draw: object, source: Source, shape: Shape, array: Register) -> None:
        if isinstance(shape, StudentT):
            tail = self._tails.setdefault(draw, Tail(shape.dof, [], []))
            tail.sources.append(source)
            tail.arrays.append(array)

    def _drawn(self, source: Source, array: Register, shift: float, scale: float) -> Affine:
        u, offset = self.u_of(source), self._offset(source)
        return Affine(0.0, offset + u * shift, u * scale, array, u + abs(offset))

    def form_of(self, leaf: Node) -> Affine:
        """offset + u·(standardised error). Correlated errors are all drawn with the first."""
        if leaf in self._correlated:
            return self._correlated[leaf]
        index = self.state.index_of.get(leaf)
        if index is None or not self.u[index]:
            return Affine(0.0)
        if index in self.state.group_of:
            self._draw_together(self.state.group_of[index][0])
        if leaf in self._correlated:
            return self._correlated[leaf]
        source = self.state.model.sources[index]
        shape = self._shape(source)
        (array,) = self.program.draw(shape.draw)
        self._note_tail(array, source, shape, array)
        return self._drawn(source, array, shape.shift, shape.scale)

    def _draw_together(self, group: Group) -> None:
        """One joint draw for the group's errors, in which those with r = ±1 share an array."""
        used = [
            n
            for n, index in enumerate(group.members.tolist())
            if index in self.needed and self.u[index]
        ]
        if len(used) < 2:
            return
        sources = [self.state.model.sources[group.members[position]] for position in used]
        sample_of = {
            int(position): n for n, sample in enumerate(group.samples) for position in sample
        }
        from uncbudget.stats.copula import JointSampler, Member, copies

        members = [
            Member(self._shape(source), sample_of.get(n))
            for n, source in zip(used, sources, strict=True)
        ]
        matrix = group.matrix(self.u[group.members], self.state.r_factors[group][:, self.index])
        matrix = matrix[np.ix_(used, used)]
        twins = copies(members, matrix)
        distinct = sorted({first for first, _ in twins})
        if len(distinct) == 1:
            shape = members[0].shape
            arrays, shift, scale = self.program.draw(shape.draw), shape.shift, shape.scale
        else:
            sampler = JointSampler(
                [members[n] for n in distinct], matrix[np.ix_(distinct, distinct)]
            )
            if sampler.shortfall or sampler.was_moved:
                self.correlations_not_reached.append(
                    CorrelationNotReached(group, sampler.shortfall)
                )
            arrays, shift, scale = self.program.draw(sampler.draw, len(distinct)), 0.0, 1.0
        self.widest_draw = max(self.widest_draw, len(distinct))
        array_of = dict(zip(distinct, arrays, strict=True))
        for source, member, (first, sign) in zip(sources, members, twins, strict=True):
            array = array_of[first]
            draw = array if member.sample is None else (group, member.sample)
            self._note_tail(draw, source, member.shape, array)
            self._correlated[source.leaf] = self._drawn(source, array, sign * shift, sign * scale)
