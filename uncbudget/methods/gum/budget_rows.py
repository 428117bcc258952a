"""An output's contributions, source by source, gathered into the rows of its budget."""

from __future__ import annotations

import math
from functools import cached_property, partial

import numpy as np

from uncbudget.arrays import Array
from uncbudget.columns import Column, Each, Record, Where, record
from uncbudget.methods.gum.linear import Linear
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.model.sources import FitRow, LinkRow, Row
from uncbudget.numerals import with_figures
from uncbudget.reading.files import path_from
from uncbudget.records import frozen
from uncbudget.result import BudgetRow, Origin

HIGHER_ORDER = "higher order"


@frozen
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
    """One output's budget table, for a whole batch of points."""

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

    @cached_property
    def records(self) -> list[Where]:
        """The rows, each at the points where it counts."""
        variance = self.gum.variance
        rows = [
            Where(self.state.at(figures.row.counts) != 0, self._row(figures, variance, without))
            for figures, without in zip(self._rows, self._variances_without, strict=True)
        ]
        if self.gum.higher_order is not None:
            everywhere = np.ones(self.state.count, dtype=bool)
            rows.append(Where(everywhere, self._higher_order(self.gum.higher_order, variance)))
        return rows

    @cached_property
    def correlation_share(self) -> Array:
        """The covariance terms' share, which is what the rows leave of 1."""
        shares = self.state.rows([row.field.fields["share"].values for row in self.records])
        for share, row in zip(shares, self.records, strict=True):
            share[~row.exists] = 0
        left = 1 - np.array(list(map(math.fsum, np.nan_to_num(shares).T.tolist())))
        is_real = (np.abs(left) > 1e-13) & (self.gum.variance != 0)  # and not only their rounding
        return np.where(is_real, left, 0.0)

    def _is_negligible(self, variance: Array, without: Array) -> Each:
        """Whether leaving a row out changes u by no more than the fraction `negligible`."""
        u = np.sqrt(variance)
        change = np.abs(u - np.sqrt(np.fmax(0.0, without)))
        return Each((change <= self.gum.measurand.rounding.negligible * u * (1 + 1e-12)).item)

    def _row(self, figures: _RowAtPoints, variance: Array, without: Array) -> Record:
        """The contribution is c·u, and the share (c·u)² over the output's variance."""
        row, u, sensitivity = figures.row, figures.u, figures.sensitivity + 0.0
        contribution = np.where(u == 0, 0.0, sensitivity * u + 0.0)
        value = (
            np.full(len(u), np.nan) if row.estimate is None else self.state.at(row.estimate) + 0.0
        )
        divisor = self.state.at(row.size.divisor) + 0.0
        parts = [
            part if isinstance(part, str) else (self.state.at(part[0]) + 0.0, part[1])
            for part in row.size.worked
        ]

        def worked(index: int) -> tuple[str | tuple[float, str], ...]:
            return tuple(
                part if isinstance(part, str) else (part[0].item(index), part[1]) for part in parts
            )

        return record(
            BudgetRow,
            input=row.quantity,
            component=row.component,
            type=row.type,
            distribution=row.sources[0].distribution.name if row.sources else "linked",
            value=Column(value),
            unit=self.gum.measurand.unit if isinstance(row, FitRow) else row.unit,
            u=Column(u),
            dof=Column(figures.dof, may_be_infinite=True),
            sensitivity=Column(sensitivity),
            contribution=Column(contribution),
            share=Column(np.where(variance == 0, 0.0, contribution**2 / variance)),
            negligible=self._is_negligible(variance, without),
            category=row.category,
            description=row.description,
            origins=Each(partial(self._origins, figures)) if isinstance(row, LinkRow) else (),
            given=row.size.given or Each(lambda index: with_figures(worked(index))),
            size=Column(_without_noise(u * divisor)),
            divisor=Column(divisor),
            u_relative=Column(u / np.abs(value)),
            worked=Each(worked),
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

    def _higher_order(self, term: Array, variance: Array) -> Record:
        """A row for what `order: 2` adds to the variance, which may be negative."""
        size, sign = np.sqrt(np.abs(term)), np.where(term < 0, -1.0, 1.0)
        return record(
            BudgetRow,
            input=HIGHER_ORDER,
            component=HIGHER_ORDER,
            type="",
            distribution="",
            value=None,
            unit=self.gum.measurand.unit,
            u=Column(size),
            dof=math.inf,
            sensitivity=Column(sign),
            contribution=Column(sign * size),
            share=Column(np.where(variance == 0, 0.0, term / variance)),
            negligible=self._is_negligible(variance, variance - term),
        )


def _without_noise(sizes: Array) -> Array:
    """0.05, where u·√3 gives 0.05000000000000001."""
    numbers = sizes.tolist()
    short = {size: float(f"{size:.15g}") for size in set(numbers)}
    return np.array([short[size] for size in numbers])


def rows_reached(gum: Propagation, order: dict[Row, int]) -> list[Row]:
    """The budget's own rows that this output depends on; `order` numbers them all."""
    model = gum.linear.state.model
    reached = {model.row_of[source] for source in gum.linear.sources}
    reached |= {row for row in model.links if row.result in gum.linear.slopes}
    return sorted((row for row in reached if row in order), key=order.__getitem__)
