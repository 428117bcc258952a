"""What a run warns of, and what stops it, as figures. `evaluation.wording` has the sentences."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from uncbudget.graph.nodes import Node
from uncbudget.model.groups import Group
from uncbudget.model.measurand import Measurand
from uncbudget.model.sources import Source


class CorrelationNotReached(NamedTuple):
    group: Group
    # An r asked for and the one that the shapes reach; None if only the matrix had to be moved.
    shortfall: tuple[float, float] | None


class InvalidTrials(NamedTuple):
    measurand: Measurand
    invalid: int
    total: int
    failed_node: Node | None
    are_too_many: bool


class VarianceLostToTail(NamedTuple):
    measurand: Measurand
    source: Source  # drawn from t
    dof: float
    dof_needed: float  # more than this would give a variance; infinite if none would


class RunawayTrials(NamedTuple):
    measurand: Measurand


class ErraticU(NamedTuple):
    measurand: Measurand
    largest_share: float  # of the variance, carried by one trial


class BlurredByRounding(NamedTuple):
    measurand: Measurand


class NotConverged(NamedTuple):
    measurand: Measurand
    trials: int
    memory_is_full: bool


Concern: TypeAlias = (
    CorrelationNotReached
    | InvalidTrials
    | VarianceLostToTail
    | RunawayTrials
    | ErraticU
    | BlurredByRounding
    | NotConverged
)


class TooFewTrials(NamedTuple):
    measurand: Measurand
    valid: int


class TooLittleMemory(NamedTuple):
    trials: int
    bytes_per_trial: int
    free_bytes: int


class TooFewSets(NamedTuple):
    source: Source
    quantities: int  # that are read together


Obstacle: TypeAlias = InvalidTrials | TooFewSets | TooFewTrials | TooLittleMemory


class SimulationStopped(Exception):
    def __init__(self, *obstacles: Obstacle) -> None:
        super().__init__(*obstacles)
        self.obstacles = obstacles
