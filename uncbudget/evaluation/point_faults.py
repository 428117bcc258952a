"""The points that cannot be evaluated, and whether they stop the run."""

from __future__ import annotations

import numpy as np

from uncbudget.arrays import Mask
from uncbudget.errors import MOST_SHOWN, BudgetError, Problem
from uncbudget.model.points import Points


class PointFaults:
    """Points are numbered from 0. A budget without points is the one point 0."""

    def __init__(self, points: Points | None, keep_going: bool) -> None:
        self._points = points
        self._keeps_going = keep_going and points is not None
        self.problems: dict[int, Problem] = dict(points.faults) if points else {}

    def sound_points(self, start: int, count: int) -> Mask:
        """Which of `count` points from `start` have figures, and no fault so far."""
        left_out = self.problems.keys() | (self._points.unquantified if self._points else ())
        if not left_out:
            return np.ones(count, dtype=bool)
        return np.array([start + index not in left_out for index in range(count)], dtype=bool)

    def add(self, number: int, problem: Problem) -> None:
        if points := self._points:
            row = points.place(number)
            where = f"row {row.line}" if points.table else f"point {number + points.first}"
            cause = f" ({problem.place})" if problem.place else ""
            problem = Problem(f"{where}: {problem.message}{cause}", row, problem.hint)
        self.problems[number] = problem
        if len(self.problems) > 5 * MOST_SHOWN:
            self.stop_if_any()

    def stop_if_any(self) -> None:
        if self.problems and not self._keeps_going:
            raise BudgetError(*(self.problems[number] for number in sorted(self.problems)))
