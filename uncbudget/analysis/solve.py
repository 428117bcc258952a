"""How good one input or component must be for an output to meet a target U."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from uncbudget import limits
from uncbudget.arrays import Array
from uncbudget.errors import Place, error, suggestion
from uncbudget.evaluation.batch import state_at
from uncbudget.formula.graph import Node
from uncbudget.formula.parser import standard_name
from uncbudget.methods.budget_rows import BudgetRows, rows_reached
from uncbudget.methods.gum import Linear, Propagation, propagate
from uncbudget.methods.state import State
from uncbudget.model.compiled import Measurand, Model, Row, whole_input

_GRID = 200
_MOST_OBSTACLES = 5


@dataclass(frozen=True)
class OwnTerms:
    component: str
    key: str
    size: float
    unit: str


@dataclass(frozen=True)
class Obstacle:
    input: str
    component: str
    contribution: float


@dataclass(frozen=True)
class Solution:
    output: str
    input: str
    component: str | None
    u: float | None  # None if the target cannot be met, or if any u meets it
    unit: str
    reachable: bool
    present_u: float
    present_U: float
    target_U: float
    best_U: float
    output_unit: str
    k: float
    own_terms: tuple[OwnTerms, ...]
    obstacles: tuple[Obstacle, ...]
    point: int | None  # with points, the one that is hardest to meet


def solve(model: Model, measurand: Measurand, wanted: str, target: Node) -> Solution:
    """`wanted` is INPUT or INPUT.COMPONENT."""
    count = model.points.count if model.points else 1
    limits.enforce(
        count,
        limits.SOLVE_POINTS,
        "points to solve over",
        Place(model.file),
        "keep the ends of the range and a few between",
    )
    rows, component = _rows_named(model, wanted)
    with np.errstate(all="ignore"):
        found = [
            _Search(model, index, measurand, rows, component, target).solution()
            for index in range(count)
        ]

    def strictness(solution: Solution) -> tuple[bool, float]:
        if not solution.reachable:
            return False, solution.target_U / solution.best_U
        return True, math.inf if solution.u is None else solution.u / (solution.present_u or 1)

    hardest = min(range(count), key=lambda index: strictness(found[index]))
    return replace(found[hardest], point=hardest + 1 if model.points else None)


def _rows_named(model: Model, wanted: str) -> tuple[list[Row], str | None]:
    place = Place(model.file)
    name, dot, component = standard_name(wanted).partition(".")
    rows = [row for row in model.rows if standard_name(row.quantity) == name and not row.is_fit]
    if not rows:
        inputs = [standard_name(quantity.name) for quantity in model.inputs]
        if name in inputs:
            raise error(
                f"{name} is exact, so there is nothing to solve for",
                place,
                "give it a component; `u: 0` will do",
            )
        raise error(f"`{name}` is not an input", place, suggestion(name, inputs, "inputs"))
    if not dot:
        return whole_input(rows), None
    named = [row for row in rows if standard_name(row.component) == component]
    if not named:
        hint = suggestion(component, [row.component for row in rows], "components")
        raise error(f"{name} has no component `{component}`", place, hint)
    rivals = named[0].rival_of
    return [row for row in rows if row in named or (rivals and row.rival_of is rivals)], named[
        0
    ].component


class _Search:
    """Scales the chosen sources together, and evaluates many scales as one batch of points."""

    def __init__(
        self,
        model: Model,
        index: int,
        measurand: Measurand,
        rows: list[Row],
        component: str | None,
        target: Node,
    ) -> None:
        self.model, self.measurand, self.rows, self.component = model, measurand, rows, component
        self.state = state = state_at(model, index, index + 1)
        self.present = propagate(measurand, state)
        self.target = float(state.at(target)[0])
        slopes = {source.index: 1.0 for row in rows for source in row.sources}
        for row in rows:
            if row.link:
                slopes |= self._behind(row, row.link)
        self.indices = np.array(sorted(slopes), dtype=np.intp)
        if not slopes:
            raise error(
                f"{rows[0].quantity} is exact, so there is nothing to solve for",
                rows[0].place,
                "give it a component; `u: 0` will do",
            )
        u, weights = state.u[self.indices], np.array([[slopes[index]] for index in self.indices])
        self.present_u = float(np.sqrt(state.combine(self.indices, u * weights).variance[0]))
        # Each source's u for one unit of the whole; with nothing to scale, the first takes it all.
        self.pattern = u / self.present_u if self.present_u else np.eye(len(u), 1)

    def _behind(self, row: Row, link: Node) -> dict[int, float]:
        behind = Linear(link, self.state)
        for other in self.model.rows:
            if (
                other.link
                and other is not row
                and set(Linear(other.link, self.state).sources) & set(behind.sources)
            ):
                message = (
                    f"{row.quantity} shares an ancestor with {other.quantity}, "
                    "so it cannot improve by itself"
                )
                raise error(message, row.place, "solve in the budget that it comes from")
        return dict(zip(behind.indices.tolist(), behind.sensitivities[:, 0].tolist(), strict=True))

    def at(self, sizes: Array) -> Propagation:
        parameters = {
            node: np.repeat(column, len(sizes)) for node, column in self.state.parameters.items()
        }
        state = State(self.model, parameters, len(sizes))
        state.u[self.indices] = self.pattern * sizes
        return propagate(self.measurand, state)

    def expanded(self, sizes: Array) -> Array:
        return np.nan_to_num(self.at(sizes).expanded, nan=np.inf, posinf=np.inf)

    def solution(self) -> Solution:
        # U need not rise with u: a negative correlation lowers it, and so can a smaller k.
        sizes = np.concatenate([[0], self._scale() * np.geomspace(1e-9, 1e9, 4 * _GRID)])
        expanded = self.expanded(sizes)
        best = self._lowest(sizes, expanded)
        best_expanded = float(self.expanded(np.array([best]))[0])
        limit = self.target * (1 + 1e-13)
        u: float | None = None
        if best_expanded <= limit and expanded[-1] > limit:
            low = max(best, sizes[expanded <= limit].max(initial=0))
            high = sizes[sizes > low][0]
            for _ in range(7):
                grid = np.linspace(low, high, _GRID)
                last = min(
                    _GRID - 2, int(np.flatnonzero(self.expanded(grid) <= limit).max(initial=0))
                )
                low, high = grid[last], grid[last + 1]
            u = float(low)
        there = self.at(np.array([best if u is None else u]))
        return Solution(
            self.measurand.name,
            self.rows[0].quantity,
            self.component,
            u,
            self.rows[0].unit,
            best_expanded <= limit,
            self.present_u,
            float(self.present.expanded[0]),
            self.target,
            best_expanded,
            self.measurand.unit,
            float(there.coverage.k[0]),
            () if u is None else self._own_terms(there.linear.state),
            () if best_expanded <= limit else self._obstacles(there),
            None,
        )

    def _scale(self) -> float:
        """The u at which this input alone would give about the target."""
        linear = self.at(np.ones(1)).linear
        per_unit = float(
            np.linalg.norm(linear.contributions[np.isin(linear.indices, self.indices)])
        )
        reach = max(self.target, float(self.present.u[0]))
        return reach / per_unit if per_unit and reach else self.present_u or 1.0

    def _lowest(self, sizes: Array, expanded: Array) -> float:
        for _ in range(5):
            at = int(np.argmax(expanded <= expanded.min() * (1 + 1e-13)))
            best = float(sizes[at])
            if best == 0:
                break
            sizes = np.linspace(sizes[max(0, at - 1)], sizes[min(len(sizes) - 1, at + 1)], _GRID)
            sizes = np.unique(np.append(sizes, best))
            expanded = self.expanded(sizes)
        return best

    def _own_terms(self, there: State) -> tuple[OwnTerms, ...]:
        found = []
        for row in self.rows:
            if not row.sources or not (new := float(there.u[row.sources[0].index, 0])):
                continue
            old, key = float(self.state.u[row.sources[0].index, 0]), row.size_key
            size, unit = new * row.divisor, row.unit
            if row.written and old:
                size, unit = row.written[0] * new / old, row.written[1] or row.unit
            if row.rival_of:
                key, size, unit = "u of every candidate", new, row.unit
            found.append(OwnTerms(row.component, key, size, unit))
        return tuple(found)

    def _obstacles(self, there: Propagation) -> tuple[Obstacle, ...]:
        others = {row: n for n, row in enumerate(self.model.rows) if row not in self.rows}
        reached = rows_reached(there, others, [row for row in others if row.link])
        rows = sorted(BudgetRows(there, reached).at(0)[0], key=lambda row: -abs(row.contribution))
        return tuple(
            Obstacle(r.input, r.component, r.contribution)
            for r in rows[:_MOST_OBSTACLES]
            if r.contribution
        )
