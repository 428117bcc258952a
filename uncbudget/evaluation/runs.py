"""A point's Monte Carlo run, once it has been put into words."""

from __future__ import annotations

from uncbudget.arrays import Array
from uncbudget.errors import Problem
from uncbudget.methods.montecarlo.regions import SimulatedRegion
from uncbudget.records import frozen
from uncbudget.result import MonteCarloResult, Validation


@frozen
class Outcome:
    """A `SimulatedOutput` whose comparison has been put into words."""

    result: MonteCarloResult | None
    half_width: float
    validation: Validation | None
    within_limits: float | None


@frozen
class Run:
    """A `SimulatedPoint` that has been put into words."""

    outcomes: list[Outcome]
    correlation: Array  # NaN where it does not exist
    warnings: list[tuple[str, str, Problem]]  # each with its code and what it is about
    regions: list[SimulatedRegion]
