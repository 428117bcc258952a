"""What the parts of the compiler share while they work on one budget file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from uncbudget.compiler.amounts.reader import Amounts
from uncbudget.compiler.data.reader import DataReader
from uncbudget.errors import Place
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node
from uncbudget.result import Check, Reduction
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import Unit

if TYPE_CHECKING:
    from uncbudget.compiler.points.per_point import PerPoint


@dataclass(frozen=True, eq=False)
class Residuals:
    """The scatter about a fitted curve. Errors that are estimated from it share its dof."""

    s: float | None  # None where the points have their own u
    dof: float
    unit: Unit
    # With `weights`: what multiplies s at a reading in this unit.
    factor_at: Callable[[Node, Place], Node] | None = None


@dataclass
class CompileContext:
    units: UnitSystem
    findings: Findings
    amounts: Amounts
    data: DataReader
    # None stands for a fit whose error has been reported.
    residuals: dict[str, Residuals | None] = field(default_factory=dict)
    reductions: list[Reduction] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    per_point: PerPoint | None = None  # None without points
