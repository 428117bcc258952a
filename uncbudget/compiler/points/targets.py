"""What the readers of points know of a budget's inputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple, Protocol

from uncbudget.arrays import Array
from uncbudget.compiler.data.series import Series
from uncbudget.errors import Place, Problem
from uncbudget.model.points import Points
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.spec.components import DataFile
from uncbudget.stats.series_by_point import SeriesByPoint
from uncbudget.units.unit import Unit


@frozen
class InputToSet:
    """What the file says of an input, before it is compiled."""

    column: Text | None
    description: str
    is_uncertain: bool
    is_linked: bool
    has_value: bool


@frozen
class Target:
    """An input, once its unit is known."""

    name: str
    unit: Unit
    own_value: float | None
    mean: Array | None = None  # at each point, if its readings there give its estimate


class WantedReadings(NamedTuple):
    """A `readings` that follows the points."""

    quantity: str
    data: DataFile | Text


class ReadingsSource(Protocol):
    """Where the points keep their readings."""

    def unit(self, data: DataFile | Text) -> Unit | None:
        """The unit that a table states, for a quantity that names none."""

    def series(
        self, wanted: WantedReadings, unit: Unit
    ) -> tuple[SeriesByPoint, dict[int, Problem]]:
        """With the faults, by point."""

    def place(self, wanted: WantedReadings, point: int) -> Place: ...


@frozen
class PointsPlan:
    """Which inputs vary is needed before compiling; their units are known only after it."""

    names: list[str]
    finish: Callable[[Mapping[str, Target]], Points]  # given every input
    readings: ReadingsSource
    # Shown each quantity's repeats from a file, which may be this very table.
    review: Callable[[str, DataFile, Series], None] = lambda quantity, data, series: None
    unquantified: Collection[int] = ()  # the points whose readings need not be complete
