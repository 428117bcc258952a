"""What the components find at each point while a budget is compiled."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uncbudget.arrays import Array, Mask
from uncbudget.compiler.points.targets import PointsPlan, WantedReadings
from uncbudget.errors import MOST_SHOWN, BudgetError, Problem
from uncbudget.graph.nodes import Node, parameter
from uncbudget.model.points import Points
from uncbudget.result import Reduction
from uncbudget.stats.series_by_point import SeriesByPoint
from uncbudget.units.unit import Unit


class PerPoint:
    def __init__(self, plan: PointsPlan, keep_going: bool) -> None:
        self.plan, self.keep_going = plan, keep_going
        self.means: dict[str, Array] = {}  # that are the estimates of inputs
        self.reductions: list[Callable[[int], Reduction]] = []
        self._figures: dict[Node, Array] = {}
        self._faults: dict[int, Problem] = {}
        self._series: dict[tuple[str, int], SeriesByPoint] = {}

    def node(self, figures: Array) -> Node:
        """A parameter with this value at each point."""
        node = parameter()
        self._figures[node] = np.asarray(figures, dtype=np.float64)
        return node

    def series(self, wanted: WantedReadings, unit: Unit) -> SeriesByPoint:
        key = wanted.quantity, id(wanted.data)
        if key not in self._series:
            series, faults = self.plan.readings.series(wanted, unit)
            self._refuse(faults)
            self._series[key] = series.without(np.array(list(faults), dtype=np.intp))
        return self._series[key]

    def refuse_where(
        self, wanted: WantedReadings, mask: Mask, message: Callable[[int], str], hint: str
    ) -> None:
        points = [point for point in np.flatnonzero(mask).tolist() if point not in self._faults]
        if not self.keep_going:
            points = points[: 5 * MOST_SHOWN]
        place = self.plan.readings.place
        self._refuse({n: Problem(message(n), place(wanted, n), hint) for n in points})

    def _refuse(self, faults: dict[int, Problem]) -> None:
        faults = {
            point: each for point, each in faults.items() if point not in self.plan.unquantified
        }
        if faults and not self.keep_going:
            raise BudgetError(*faults.values())
        self._faults = faults | self._faults

    def added_to(self, points: Points) -> Points:
        reductions = tuple(self.reductions)
        return replace(
            points,
            faults=self._faults | points.faults,
            figures=self._figures,
            reductions=lambda point: tuple(reduction(point) for reduction in reductions),
        )
