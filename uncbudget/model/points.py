"""The points at which a budget is evaluated."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import field

from uncbudget.arrays import Array
from uncbudget.errors import (
    Place,
    Problem,
    error,
)
from uncbudget.graph.nodes import Node
from uncbudget.reading.tables.cells import Cells
from uncbudget.records import frozen
from uncbudget.result import PointsTable, Reduction


@frozen
class Points:
    """Every column in order: numbers for inputs, in their own units, and text for the rest."""

    count: int
    columns: dict[str, Array | Cells]
    units: dict[str, str]  # of the columns that set inputs
    place: Callable[[int], Place]
    faults: dict[int, Problem] = field(default_factory=dict)
    table: PointsTable | None = None
    first: int = 1  # the number of the first point, where these are part of a longer list
    # The other parameters, such as the s of each point's readings.
    figures: dict[Node, Array] = field(default_factory=dict)
    reductions: Callable[[int], tuple[Reduction, ...]] = lambda index: ()
    # For an input whose value is written and not computed, its text at each point.
    written: dict[str, Callable[[int], str]] = field(default_factory=dict)
    # From `report.columns`: names with their headings.
    chosen: dict[str, str] = field(default_factory=dict)
    # The points that have a cell such as `<LOQ`, with that text for each such input.
    unquantified: dict[int, dict[str, str]] = field(default_factory=dict)

    def require_figures(self, task: str, wanted: Iterable[int]) -> None:
        for point in wanted:
            if point in self.unquantified:
                message = f"point {point + 1} is not quantified, so {task}"
                raise error(message, self.place(point), "use only points that have figures")
