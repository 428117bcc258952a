"""An output's reported figures at a batch of points, which checks and decisions work on."""

from __future__ import annotations

import math
from dataclasses import dataclass

from uncbudget.arrays import Array
from uncbudget.model.compiled import Measurand
from uncbudget.report.rounding import Rounded, rounded


@dataclass(frozen=True)
class Figures:
    """NaN marks a figure that does not exist."""

    measurand: Measurand
    by_monte_carlo: bool
    value: Array
    u: Array
    dof: Array  # always the GUM's
    k: Array
    expanded: Array
    verdicts: list[str] | None

    def rounded(self, index: int) -> Rounded:
        value, u, expanded = (
            float(column[index]) for column in (self.value, self.u, self.expanded)
        )
        return rounded(value, existing(u), expanded, self.measurand.rounding, self.by_monte_carlo)


def existing(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None
