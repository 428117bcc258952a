"""How good one input or component must be for an output to meet a target U."""

from __future__ import annotations

from decimal import ROUND_FLOOR, Decimal

import numpy as np

from uncbudget import limits
from uncbudget.arrays import Array
from uncbudget.columns import at_point
from uncbudget.compiler.amounts.terms import PARTS
from uncbudget.errors import Place, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node
from uncbudget.methods.gum.budget_rows import BudgetRows, rows_reached
from uncbudget.methods.gum.propagation import Propagation, propagate
from uncbudget.model.compiled import Model
from uncbudget.model.measurand import Measurand
from uncbudget.model.sources import FitRow, Row, whole_input
from uncbudget.records import frozen
from uncbudget.tasks.resizing import ResizedComponent, Resizing

_GRID = 200
_MOST_OBSTACLES = 5
_COLUMNS_AT_ONCE = 20_000
# The largest U over its target that counts as meeting it, for a scale and for a rounded size.
_MEETS, _ROUNDED_MEETS = 1 + 1e-13, 1 + 1e-11


@frozen
class OwnTerms:
    """A component's new size, under the key and in the unit that the budget uses for it."""

    component: str
    key: str
    size: float
    unit: str
    written: str  # as it can go into the budget, rounded so that it still meets the target


@frozen
class Obstacle:
    """Another row, whose contribution helps to keep the target out of reach."""

    input: str
    component: str
    contribution: float


@frozen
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
    least_u: float | None  # where a smaller u would miss the target too, as it can with r < 0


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
    if model.points:
        model.points.require_figures("it has no U to solve for", range(count))
    rows, component = _rows_named(model, wanted)
    with np.errstate(all="ignore"):
        return _RootSearch(Resizing(model, rows, count), measurand, component, target).solution()


def _rows_named(model: Model, wanted: str) -> tuple[list[Row], str | None]:
    """The rows to resize, and the component's name if one was asked for."""
    place = Place(model.file)
    name, dot, component = standard_name(wanted).partition(".")
    rows = [
        row
        for row in model.rows
        if standard_name(row.quantity) == name and not isinstance(row, FitRow)
    ]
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
    first = named[0]
    return [row for row in rows if row in named or row.identity == first.identity], first.component


class _RootSearch:
    """Finds the largest scale of the chosen sizes at which every point meets its target.

    k changes with the sizes through ν_eff, in steps where that is truncated, so U = target has no
    closed form. The search tries a grid of scales as one batch, and then finer grids inside it.
    """

    def __init__(
        self, resizing: Resizing, measurand: Measurand, component: str | None, target: Node
    ) -> None:
        self.resizing, self.measurand, self.component = resizing, measurand, component
        self.model, self.rows = resizing.model, resizing.rows
        self.present = propagate(measurand, resizing.present)
        self.target = resizing.present.at(target)

    def over_target(self, scales: Array) -> Array:
        """U over its target, with a row for each point. `scales` has a row for each size."""
        count, found = len(self.target), []
        step = max(1, _COLUMNS_AT_ONCE // count)
        for start in range(0, scales.shape[-1], step):
            state, is_possible = self.resizing.at(scales[..., start : start + step])
            expanded = propagate(self.measurand, state).expanded.reshape(count, -1)
            over = np.where(expanded == 0, 0.0, expanded / self.target[:, None])
            found.append(np.where(is_possible.reshape(count, -1) & ~np.isnan(over), over, np.inf))
        return np.hstack(found)

    def worst(self, scales: Array) -> Array:
        """For each scale, U over its target at the point where that is largest."""
        return np.asarray(self.over_target(scales).max(axis=0))

    def solution(self) -> Solution:
        # U need not rise with u: a negative correlation lowers it, and so can a smaller k.
        scales = np.concatenate([[0], self._typical_scale() * np.geomspace(1e-9, 1e9, 4 * _GRID)])
        worst = self.worst(scales)
        best = self._best_scale(scales, worst)
        at_best = self.over_target(np.array([best]))[:, 0]
        is_reachable = bool(at_best.max() <= _MEETS)
        point = int(at_best.argmax())
        largest = least = None
        if is_reachable and worst[-1] > _MEETS:
            inside = max(best, scales[worst <= _MEETS].max(initial=0))
            largest, beyond = self._narrowed(inside, scales[scales > inside][0])
            point = int(self.over_target(np.array([beyond])).argmax())
            if worst[0] > _MEETS:
                least = self._narrowed(best, scales[(scales < best) & (worst > _MEETS)][-1])[0]
        at_solution = self._at(best if largest is None else largest)
        least_u = least
        if least:
            least_u = self.resizing.u_of(self._at(least).linear.state, point)
        return Solution(
            output=self.measurand.name,
            input=self.rows[0].quantity,
            component=self.component,
            u=None if largest is None else self.resizing.u_of(at_solution.linear.state, point),
            unit=self.rows[0].unit,
            reachable=is_reachable,
            present_u=self.resizing.u_of(self.resizing.present, point),
            present_U=float(self.present.expanded[point]),
            target_U=float(self.target[point]),
            best_U=float(self._at(best).expanded[point]),
            output_unit=self.measurand.unit,
            k=float(at_solution.coverage.k[point]),
            own_terms=() if largest is None else self._own_terms(largest, point),
            obstacles=() if is_reachable else self._obstacles(at_solution, point),
            point=point + 1 if self.model.points else None,
            least_u=least_u,
        )

    def _at(self, scale: float) -> Propagation:
        return propagate(self.measurand, self.resizing.at(np.array([scale]))[0])

    def _typical_scale(self) -> float:
        """The scale at which this input alone would give about the target."""
        linear = self._at(1.0).linear
        own = linear.contributions[np.isin(linear.indices, self.resizing.indices)]
        scales = np.maximum(self.target, self.present.u) / np.linalg.norm(own, axis=0)
        usable = scales[np.isfinite(scales) & (scales > 0)]
        return float(usable.min()) if len(usable) else 1.0

    def _best_scale(self, scales: Array, worst: Array) -> float:
        """The smallest scale that gives the lowest U, by ever finer grids around it."""
        for _ in range(5):
            at = int(np.argmax(worst <= worst.min() * _MEETS))
            best = float(scales[at])
            if best == 0:
                break
            scales = np.linspace(
                scales[max(0, at - 1)], scales[min(len(scales) - 1, at + 1)], _GRID
            )
            scales = np.unique(np.append(scales, best))
            worst = self.worst(scales)
        return best

    def _narrowed(self, inside: float, outside: float) -> tuple[float, float]:
        """Narrows a pair of scales, of which the first meets the target and the second does not."""
        for _ in range(6):
            grid = np.linspace(inside, outside, _GRID)
            last = min(_GRID - 2, int(np.flatnonzero(self.worst(grid) <= _MEETS).max(initial=0)))
            inside, outside = float(grid[last]), float(grid[last + 1])
        return inside, outside

    def _own_terms(self, scale: float, point: int) -> tuple[OwnTerms, ...]:
        """Each size rounded down, to the fewest digits from four that still meet the target."""
        sizes = self.resizing.sizes
        for digits in range(4, 16):
            rounded = [_rounded_down(size.figure * scale, digits) for size in sizes]
            scales = [
                [float(figure) / size.figure if size.row.sources and size.figure else scale]
                for figure, size in zip(rounded, sizes, strict=True)
            ]
            if self.worst(np.array(scales))[0] <= _ROUNDED_MEETS:
                break
        return tuple(
            _in_own_terms(size, size.figure * scale, figure)
            for size, figure in zip(sizes, rounded, strict=True)
            if size.row.sources and size.figure and self.resizing.present.at(size.row.counts)[point]
        )

    def _obstacles(self, at_solution: Propagation, point: int) -> tuple[Obstacle, ...]:
        others = {row: n for n, row in enumerate(self.model.rows) if row not in self.rows}
        reached = rows_reached(at_solution, others)
        rows = sorted(
            at_point(BudgetRows(at_solution, reached).records, point),
            key=lambda row: -abs(row.contribution),
        )
        return tuple(
            Obstacle(row.input, row.component, row.contribution)
            for row in rows[:_MOST_OBSTACLES]
            if row.contribution
        )


def _rounded_down(figure: float, digits: int) -> Decimal:
    exact = Decimal(f"{figure:.{max(10, digits)}e}")
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), ROUND_FLOOR)


def _in_own_terms(size: ResizedComponent, figure: float, rounded: Decimal) -> OwnTerms:
    row, unit = size.row, size.restated.unit
    key = "u of every candidate" if row.candidate else row.size.key
    number = f"{rounded:f}" if -7 < rounded.adjusted() < 7 else f"{rounded:e}"
    # On a quantity in % or ppm, that unit after a figure would be refused as ambiguous.
    shown = unit
    if not unit and row.unit not in PARTS:
        shown = row.unit
    return OwnTerms(row.component, key, figure, unit or row.unit, f"{number} {shown}".strip())
