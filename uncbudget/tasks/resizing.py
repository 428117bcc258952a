"""A budget with other sizes for some of its components, at all its points.

Each component is taken as it would be written back: as one figure, with its sensitivity and its
shape. So 1% stays relative, while 0.02% + 1 mV becomes the same number of volts at every point.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from uncbudget.arrays import Array, Mask, ratio
from uncbudget.errors import error
from uncbudget.evaluation.batch import state_at
from uncbudget.methods.gum.linear import Linear
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.compiled import Model
from uncbudget.model.sources import ONE, LinkRow, Restatement, Row


@dataclass
class ResizedComponent:
    row: Row
    restated: Restatement
    figure: float  # the present one: at the point where it is largest, if it is not one figure yet


class Resizing:
    def __init__(self, model: Model, rows: list[Row], count: int) -> None:
        self.model, self.rows = model, rows
        self.present = state_at(model, 0, count)
        self._refuse_followers()
        self.sizes = [self._size(row) for row in rows]
        # The sources behind a link, with the linked result's slope by each.
        self._behind = {row: self._sources_behind(row) for row in rows if isinstance(row, LinkRow)}
        slopes = {model.index_of[source]: 1.0 for row in rows for source in row.sources}
        for behind in self._behind.values():
            slopes |= behind
        if not slopes:
            raise error(
                f"{rows[0].quantity} is exact, so there is nothing to solve for",
                rows[0].place,
                "give it a component; `u: 0` will do",
            )
        self.indices = np.array(sorted(slopes), dtype=np.intp)
        self._slopes = np.array([[slopes[index]] for index in self.indices])
        if not self.present.u[self.indices].any():  # with nothing to scale, the first takes it all
            own = [size for size in self.sizes if size.row.sources]
            for size in own[:1]:
                size.figure = 1.0

    def _refuse_followers(self) -> None:
        """A component that counts digits would change with the resolution, unseen."""
        resized = {row.quantity for row in self.rows if row.size.key == "resolution"}
        for row in self.model.rows:
            if not resized or row in self.rows or not row.size.restated:
                continue
            followed = row.size.restated().digits_of
            if followed and (row.quantity in resized or not followed.isdisjoint(resized)):
                raise error(
                    f"{row.component} counts digits of this resolution, so it would change with it",
                    row.place,
                    f"solve for the whole of {row.quantity}, or write those digits as a figure"
                    if row.quantity in resized
                    else "write those digits as a figure",
                )

    def _size(self, row: Row) -> ResizedComponent:
        """The figure a for which u² = (a·u_of_one)² + fixed_u² is the present variance."""
        if row.candidate:  # whichever candidate is the largest gets this u
            restated = Restatement("", row.counts, row.sources[0].sign)
        else:
            restated = row.size.restated() if row.size.restated else Restatement("", ONE)
        if not row.sources:
            return ResizedComponent(row, restated, 1.0)
        state = self.present
        u = state.u_of(row.sources[0])
        scalable_u = np.sqrt(np.maximum(u**2 - state.at(restated.fixed_u) ** 2, 0))
        if row.candidate:
            candidates = [other for other in self.rows if other.identity == row.identity]
            scalable_u = np.sum([state.u_of(other.sources[0]) for other in candidates], axis=0)
        figure = float(np.max(ratio(scalable_u, state.at(restated.u_of_one))))
        return ResizedComponent(row, restated, figure)

    def _sources_behind(self, row: LinkRow) -> dict[int, float]:
        """The linked result's sensitivity to each of its sources, by the source's index."""
        behind = Linear(row.result, self.present)
        for other in self.model.links:
            if other is not row and set(Linear(other.result, self.present).sources) & set(
                behind.sources
            ):
                raise error(
                    f"{row.quantity} shares an ancestor with {other.quantity}, "
                    "so it cannot improve by itself",
                    row.place,
                    "solve in the budget that it comes from",
                )
        return dict(zip(behind.indices.tolist(), behind.sensitivities[:, 0].tolist(), strict=True))

    def at(self, scales: Array) -> tuple[ModelAtPoints, Mask]:
        """Every point at every scale, point by point, and where those sizes can be written.

        `scales` multiplies all the sizes alike, or has a row for each.
        """
        count, tried = self.present.count, scales.shape[-1]
        parameters = {
            node: np.repeat(column, tried) for node, column in self.present.parameters.items()
        }
        state = ModelAtPoints(self.model, parameters, count * tried)
        is_possible = np.ones(state.count, dtype=bool)
        scales_by_size = np.tile(np.broadcast_to(scales, (len(self.sizes), tried)), count)
        for size, scale in zip(self.sizes, scales_by_size, strict=True):
            if isinstance(size.row, LinkRow):
                state.u[list(self._behind[size.row])] *= scale
                continue
            index, restated = self.model.index_of[size.row.sources[0]], size.restated
            scalable_u = state.at(restated.u_of_one) * size.figure * scale
            state.u[index] = np.hypot(scalable_u, state.at(restated.fixed_u))
            is_possible &= state.u[index] >= state.at(restated.least_u)
            if index in state.group_of:
                group, position = state.group_of[index]
                state.r_factors[group][position] = state.at(restated.sign)
        return state, is_possible

    def u_of(self, state: ModelAtPoints, column: int) -> float:
        """The standard uncertainty of the chosen components together."""
        combined = state.combine(self.indices, state.u[self.indices] * self._slopes)
        return float(np.sqrt(combined.variance[column]))
