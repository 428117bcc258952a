"""An output, with how it is reported and what it is held to."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

from uncbudget.errors import Place
from uncbudget.graph.nodes import Node
from uncbudget.model.sources import (
    ZERO,
)
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.rounding import Rounding
from uncbudget.units.conversion import Conversion


@frozen
class CoverageRule:
    k: float | None
    p: float  # with a fixed k, the normal probability for it
    truncate_dof: bool
    distribution: str
    place: Place
    # For hints: where the file's nearest `coverage` stands, and whether that has a `k`.
    written_in: Literal["output", "budget"] | None
    has_written_k: bool


@frozen
class StatedFigure:
    key: str
    text: str
    place: Place
    number: Decimal
    # From the written figure to the output's unit; a relative one is then times |value|.
    conversion: Conversion
    unit: str  # as written
    relative: bool = False


@frozen
class Requirement:
    key: str
    text: str
    place: Place
    limit: Node = ZERO


@frozen
class Limits:
    lower: Node | None
    upper: Node | None
    rule: str
    guard: float
    process_sd: Node | None
    written: str


@frozen
class Cmc:
    """The least U that the laboratory may report."""

    expanded: Node
    text: Text


class QuantificationLimit(NamedTuple):
    node: Node
    text: str


class DetectionRule(NamedTuple):
    gross: str
    shift: Node  # a parameter that is added to that input's value; zero as it was measured
    alpha: float
    beta: float
    place: Place


@frozen
class Measurand:
    name: str
    node: Node
    unit: str
    place: Place
    description: str
    coverage: CoverageRule
    rounding: Rounding
    amount: Callable[[Text], Node]  # reads an amount of this output, such as a target
    stated: tuple[StatedFigure, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    limits: Limits | None = None
    cmc: Cmc | None = None
    step: Node | None = None  # where a formula gives the rounding's resolution
    quantification_limit: QuantificationLimit | None = None
    detection: DetectionRule | None = None

    @property
    def must_validate(self) -> bool:
        return any(requirement.key == "validated" for requirement in self.requirements)


class Region(NamedTuple):
    """A joint coverage region that is asked for."""

    outputs: tuple[int, ...]  # their places among the model's
    p: float
