"""Error sources, and the rows of a budget that they belong to."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from uncbudget.arrays import Array
from uncbudget.errors import Place
from uncbudget.graph.nodes import Node, as_node, error_leaf
from uncbudget.records import frozen
from uncbudget.stats.distributions import NORMAL, Distribution

if TYPE_CHECKING:
    from uncbudget.stats.series_by_point import SeriesByPoint

ZERO, ONE, INFINITE = as_node(0), as_node(1), as_node(math.inf)


@dataclass(frozen=True, eq=False)
class Source:
    """One elementary error: offset + u·(a draw from its standardised distribution).

    Its figures are nodes, so that each may differ from point to point.
    """

    u: Node
    distribution: Distribution = NORMAL
    dof: Node = INFINITE
    shape: tuple[Node, ...] = ()
    sign: Node = ONE  # applied to its correlations
    mixed_gain_on: Node | None = None  # for a size such as 1% + 2 mV: what the 1% is of
    offset: Node = ZERO  # for limits that are not centred on the estimate
    sample: object | None = None  # sources with the same one share an estimated variance
    readings: Array | SeriesByPoint | None = None  # for `r: readings`
    leaf: Node = field(default_factory=error_leaf)


@frozen
class Restatement:
    """What a component's u would be if its size were one figure, as `solve` proposes it."""

    unit: str  # what is written after that figure; empty for a bare one
    u_of_one: Node  # the u that a figure of 1 gives
    sign: Node = ONE
    # A curvilinear trapezoid keeps its inexact limits, which add to u and keep it from zero.
    fixed_u: Node = ZERO
    least_u: Node = ZERO
    digits_of: frozenset[str] = frozenset()  # the quantities whose resolution it follows


# Text, and among it figures with their units, which may differ from point to point.
Worked: TypeAlias = tuple[str | tuple[Node, str], ...]


@frozen
class WrittenSize:
    """How a component's size is written, which the budget shows and `solve` answers in."""

    key: str = ""
    divisor: Node = ONE  # that size over u
    restated: Callable[[], Restatement] | None = None
    given: str = ""  # as the file has it, such as `U = 0.3%, k = 2`
    worked: Worked = ()  # the same, with what each relative term is taken of


@frozen
class Candidate:
    """A component's part in a `largest_of`."""

    contest: object  # the same for all its candidates
    wins: Node  # 1 where this one is the largest, and else 0


@dataclass(frozen=True, eq=False)
class Row:
    """One line of a budget table. Unless it is of a kind below, it is one component."""

    quantity: str
    component: str
    place: Place
    sources: tuple[Source, ...] = ()
    type: str = "B"
    unit: str = ""
    estimate: Node | None = None
    description: str = ""
    category: str | None = None
    shared: str | None = None
    on_output: bool = False  # added to a result, in the output's unit
    size: WrittenSize = field(default_factory=WrittenSize)
    candidate: Candidate | None = None
    applies: Node = ONE  # 0 where the reading is in another of its instrument's ranges

    @property
    def counts(self) -> Node:
        """0 in another range, and where another candidate of its `largest_of` wins."""
        return self.candidate.wins * self.applies if self.candidate else self.applies

    @property
    def identity(self) -> int:
        """The candidates of one `largest_of` are a single component."""
        return id(self.candidate.contest if self.candidate else self)


class FitRow(Row):
    """All the coefficients of a fitted curve together."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkRow(Row):
    """The result of another budget. Its sources are in that budget's rows."""

    result: Node


def whole_input(rows: list[Row]) -> list[Row]:
    """A quantity's rows, less those that it gains by also being an output."""
    return [row for row in rows if not row.on_output] or rows
