"""An output's contributions, source by source, gathered into the rows of its budget."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from uncbudget.arrays import Array
from uncbudget.methods.gum.linear import Linear
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.model.sources import FitRow, LinkRow, Row
from uncbudget.numerals import with_figures
from uncbudget.reading.files import path_from
from uncbudget.result import BudgetRow, Origin

HIGHER_ORDER = "higher order"


@dataclass(frozen=True)
class _RowAtPoints:
    """The figures of one row at every point of a batch."""

    row: Row
    positions: list[int]  # of its sources among the output's
    contributions: Array  # through each of them
    u: Array
    dof: Array
    sensitivity: Array
    variance: Array  # that it gives the output, without its covariances with other rows


class BudgetRows:
    """One output's budget table, computed for a whole batch and read one point at a time."""

    def __init__(self, gum: Propagation, rows: list[Row]) -> None:
        self.gum, self.linear, self.state = gum, gum.linear, gum.linear.state
        self._position = {source: position for position, source in enumerate(self.linear.sources)}
        self._rows = [
            self._linked(row) if isinstance(row, LinkRow) else self._own(row) for row in rows
        ]

    def _linked(self, row: LinkRow) -> _RowAtPoints:
        """A result z of another budget: source i contributes (∂y/∂z)·(∂z/∂xᵢ)·uᵢ through it."""
        linked = Linear(row.result, self.state)
        sensitivity = self.state.rows([self.linear.slopes.get(row.result, 0)])[0]
        u = np.sqrt(np.nan_to_num(linked.combined.variance))
        return _RowAtPoints(
            row,
            positions=[self._position[source] for source in linked.sources],
            contributions=np.where(sensitivity == 0, 0.0, linked.contributions * sensitivity),
            u=u,
            dof=linked.combined.dof,
            sensitivity=sensitivity,
            variance=np.where(u == 0, 0.0, (u * sensitivity) ** 2),
        )

    def _own(self, row: Row) -> _RowAtPoints:
        """A component, or a fit. A fit's sources are shown as one, in the output's unit."""
        positions = [self._position[source] for source in row.sources if source in self._position]
        contributions = self.linear.contributions[positions]
        variance = (contributions * contributions).sum(axis=0)
        if isinstance(row, FitRow):
            u, sensitivity = np.sqrt(variance), np.ones(self.state.count)
        else:
            u = self.state.u_of(row.sources[0])
            sensitivity = self.linear.sensitivities[positions[0]]
        dof = self.state.dof_of(row.sources[0])
        return _RowAtPoints(row, positions, contributions, u, dof, sensitivity, variance)

    @cached_property
    def categories(self) -> dict[str, Array]:
        """The u that the rows of each category give together, with their own covariances."""
        totals: dict[str, Array] = {}
        for figures in self._rows:
            if label := figures.row.category:
                total = totals.setdefault(label, np.zeros_like(self.linear.contributions))
                total[figures.positions] += figures.contributions
        return {
            label: np.sqrt(self.state.combine(self.linear.indices, total).variance)
            for label, total in totals.items()
        }

    @cached_property
    def _variances_without(self) -> list[Array]:
        """The output's variance without each row, and so without its covariances too.

        For a row's term z, u²(y − z) = u²(y) − 2·u(y, z) + u²(z).
        """
        r_times_x = self.linear.combined.r_times_contributions
        higher_order = self.gum.higher_order_by_source
        found = []
        for figures in self._rows:
            covariance = (figures.contributions * r_times_x[figures.positions]).sum(axis=0)
            lost = 2 * covariance - figures.variance
            if higher_order is not None:
                lost = lost + higher_order[figures.positions].sum(axis=0)
            found.append(self.gum.variance - lost)
        return found

    def at(self, index: int) -> tuple[tuple[BudgetRow, ...], float]:
        """The rows at one point, and the covariance terms' share."""
        variance = float(self.gum.variance[index])
        rows = [
            self._row(figures, index, variance, float(without[index]))
            for figures, without in zip(self._rows, self._variances_without, strict=True)
            if self.state.value_at(figures.row.counts, index)
        ]
        if self.gum.higher_order is not None:
            rows.append(self._higher_order(float(self.gum.higher_order[index]), variance))
        covariance = 1 - math.fsum(row.share for row in rows) if variance else 0.0
        if not abs(covariance) > 1e-13:  # only the rounding of the shares
            covariance = 0.0
        return tuple(rows), covariance

    def _is_negligible(self, variance: float, without: float) -> bool:
        """Whether leaving a row out changes u by no more than the fraction `negligible`."""
        change = abs(math.sqrt(variance) - math.sqrt(max(0.0, without)))
        return change <= self.gum.measurand.rounding.negligible * math.sqrt(variance) * (1 + 1e-12)

    def _row(self, figures: _RowAtPoints, index: int, variance: float, without: float) -> BudgetRow:
        """The contribution is c·u, and the share (c·u)² over the output's variance."""
        row, u = figures.row, float(figures.u[index])
        sensitivity = float(figures.sensitivity[index]) + 0.0
        contribution = sensitivity * u + 0.0 if u else 0.0
        value_at = partial(self.state.value_at, index=index)
        value, divisor = (
            None if row.estimate is None else value_at(row.estimate),
            value_at(row.size.divisor),
        )
        worked = tuple(
            part if isinstance(part, str) else (value_at(part[0]), part[1])
            for part in row.size.worked
        )
        return BudgetRow(
            input=row.quantity,
            component=row.component,
            type=row.type,
            distribution=row.sources[0].distribution.name if row.sources else "linked",
            value=value,
            unit=self.gum.measurand.unit if isinstance(row, FitRow) else row.unit,
            u=u,
            dof=float(figures.dof[index]),
            sensitivity=sensitivity if math.isfinite(sensitivity) else None,
            contribution=contribution,
            share=contribution**2 / variance if variance else 0.0,
            negligible=self._is_negligible(variance, without),
            category=row.category,
            description=row.description,
            origins=self._origins(figures, index) if isinstance(row, LinkRow) else (),
            given=row.size.given or with_figures(worked),
            size=float(f"{u * divisor:.15g}"),
            divisor=divisor,
            u_relative=u / abs(value) if value else None,
            worked=worked,
        )

    def _origins(self, figures: _RowAtPoints, index: int) -> tuple[Origin, ...]:
        """What each row of the linked files contributes through this link."""
        model = self.state.model
        by_row: dict[Row, list[float]] = {}
        by_source = figures.contributions[:, index].tolist()
        for position, contribution in zip(figures.positions, by_source, strict=True):
            by_row.setdefault(model.row_of[self.linear.sources[position]], []).append(contribution)
        return tuple(
            Origin(
                path_from(model.file, row.place.file),
                row.quantity,
                row.component,
                math.hypot(*contributions) if isinstance(row, FitRow) else contributions[0] + 0.0,
            )
            for row, contributions in by_row.items()
        )

    def _higher_order(self, term: float, variance: float) -> BudgetRow:
        """A row for what `order: 2` adds to the variance, which may be negative."""
        size = math.sqrt(abs(term))
        sign = -1.0 if term < 0 else 1.0
        return BudgetRow(
            input=HIGHER_ORDER,
            component=HIGHER_ORDER,
            type="",
            distribution="",
            value=None,
            unit=self.gum.measurand.unit,
            u=size,
            dof=math.inf,
            sensitivity=sign,
            contribution=sign * size,
            share=term / variance if variance else 0.0,
            negligible=self._is_negligible(variance, variance - term),
        )


def rows_reached(gum: Propagation, order: dict[Row, int]) -> list[Row]:
    """The budget's own rows that this output depends on; `order` numbers them all."""
    model = gum.linear.state.model
    reached = {model.row_of[source] for source in gum.linear.sources}
    reached |= {row for row in model.links if row.result in gum.linear.slopes}
    return sorted((row for row in reached if row in order), key=order.__getitem__)
