"""Readings that the budget lists in its points, for `readings: per_point`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.points.targets import WantedReadings
from uncbudget.errors import Place, Problem, Problems, error
from uncbudget.reading.numbers import leading_number
from uncbudget.reading.text import Seq, Text, Value
from uncbudget.records import frozen
from uncbudget.spec.components import DataFile
from uncbudget.stats.series_by_point import SeriesByPoint
from uncbudget.units.unit import Unit


@frozen
class ListedReadings:
    cells: Mapping[str, Sequence[Value]]  # for each input, what each point gives it
    data: DataReader

    def unit(self, data: DataFile | Text) -> Unit | None:
        return None

    def series(
        self, wanted: WantedReadings, unit: Unit
    ) -> tuple[SeriesByPoint, dict[int, Problem]]:
        name = wanted.quantity
        if isinstance(wanted.data, DataFile):
            raise error(
                "these readings name no `file`, and the points are not in a table",
                wanted.data.place,
                "add `file`; or write `readings: per_point`, and list them in each point",
            )
        if name not in self.cells:
            hint = f"give each point a list, as in `{name}: [10.01, 10.02]`; it must be an input"
            raise error(f"the points list no readings of {name}", wanted.data.place, hint)
        found, problems = [], Problems()
        for cell in self.cells[name]:
            with problems.gather():
                values = self.data.series(_as_data(cell), unit).values
                if not len(values):
                    raise error(f"this point has no readings of {name}", cell.place, "list them")
                found.append(values)
        problems.raise_any()
        return SeriesByPoint(np.concatenate(found), np.array(list(map(len, found)))), {}

    def place(self, wanted: WantedReadings, point: int) -> Place:
        return self.cells[wanted.quantity][point].place


def _as_data(cell: Value) -> Value:
    """`10 mm` is one reading, and not two words."""
    words = cell.split() if isinstance(cell, Text) else []
    has_unit = len(words) == 2 and leading_number(words[1], cell.place) is None
    return Seq([cell], cell.place) if has_unit else cell
