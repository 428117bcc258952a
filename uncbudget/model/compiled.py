"""The compiled model: error sources, and one graph from them to the outputs.

Readings, fits, links and top-down data all end up as these; the methods know nothing else.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from uncbudget.errors import Place
from uncbudget.formula.syntax import Equation
from uncbudget.graph.findings import Guard
from uncbudget.graph.nodes import Node
from uncbudget.model.groups import Group
from uncbudget.model.instruments import CommonCertificate, Reading
from uncbudget.model.measurand import Measurand, Region
from uncbudget.model.points import Points
from uncbudget.model.sources import (
    LinkRow,
    Row,
    Source,
)
from uncbudget.records import frozen
from uncbudget.result import Check, DeclaredCorrelation, FitResult, InstrumentResult, Reduction


@frozen
class InputQuantity:
    name: str
    node: Node
    unit: str
    description: str
    reading: Reading | None = None
    written: str = ""  # its value, where that is the estimate


class Intermediate(NamedTuple):
    """An equation that is no output."""

    name: str
    node: Node
    unit: str


@frozen
class MonteCarloSettings:
    trials: int | str | None  # a count, "adaptive", or None for the default
    max_trials: int
    seed: int
    interval: str
    digits: int  # of u, which set the numerical tolerance
    finite_dof: str  # what a normal source with finite dof is drawn from
    simultaneous_dof: str  # n-1 or n-N
    place: Place


@frozen
class Model:
    file: str
    title: str | None
    description: str | None
    metadata: Mapping[str, Any]
    allowed_warnings: tuple[str, ...]
    method: str
    written_method: str | None  # the file's own, which a caller may have overridden
    order: int
    order_place: Place
    monte_carlo: MonteCarloSettings
    equations: tuple[Equation, ...]
    unknowns: tuple[str, ...]
    inputs: tuple[InputQuantity, ...]
    outputs: tuple[Measurand, ...]
    regions: tuple[Region, ...]
    intermediates: tuple[Intermediate, ...]
    sources: tuple[Source, ...]
    groups: tuple[Group, ...]
    rows: tuple[Row, ...]  # this file's own
    row_of: Mapping[Source, Row]  # through every linked file
    # Every known bias is multiplied by this leaf, so the slope by it is Σ cᵢ·biasᵢ.
    bias_leaf: Node
    guards: tuple[Guard, ...]
    data_checks: tuple[Check, ...]
    reductions: tuple[Reduction, ...]
    fits: dict[str, FitResult]
    correlations: tuple[DeclaredCorrelation, ...]
    points: Points | None
    parameters: dict[str, Node]
    digests: dict[str, str]
    overrides: tuple[str, ...]
    date: str | None
    instruments: tuple[InstrumentResult, ...]
    common_certificates: tuple[CommonCertificate, ...]

    @cached_property
    def index_of(self) -> dict[Source, int]:
        """Each source's place in `sources`, and so in every array that has a row for each."""
        return {source: index for index, source in enumerate(self.sources)}

    def dof_given_up(self, source: Source) -> int:
        """N − 1 for one of N quantities that are read together, if Monte Carlo follows JCGM 102."""
        if self.monte_carlo.simultaneous_dof == "n-1":
            return 0
        sets = (each for group in self.groups for each in group.read_together)
        return next((len(each) - 1 for each in sets if self.index_of[source] in each), 0)

    @cached_property
    def links(self) -> list[LinkRow]:
        return [row for row in self.rows if isinstance(row, LinkRow)]
