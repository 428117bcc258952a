"""A series of numbers in its quantity's unit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from uncbudget.arrays import EPSILON, Array, Indices
from uncbudget.errors import Place, Problems, error
from uncbudget.reading.numbers import number_and_rest
from uncbudget.reading.text import Value
from uncbudget.records import frozen
from uncbudget.spec.base import one_value
from uncbudget.units.conversion import Conversion, interval_factor, value_conversion
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import Unit


@frozen
class Series:
    values: Array
    place: Place
    # For data from a table: its file, and the line of each value.
    file: str | None = None
    lines: Indices | None = None
    items: Sequence[Value] = ()  # for data from a list

    def place_of(self, index: int) -> Place:
        if self.file and self.lines is not None:
            return Place(self.file, int(self.lines[index]), 1)
        return self.items[index].place if self.items else self.place

    def __len__(self) -> int:
        return len(self.values)

    @property
    def origin(self) -> str:
        return f" in {self.file}" if self.file else ""


def require_same_length(first: Series, second: Series, what: str) -> None:
    if len(first) == len(second):
        return
    longer, place = max(first, second, key=len), second.place
    if longer.file:
        place = longer.place_of(min(len(first), len(second)))
    raise error(
        f"{what} must be equally long, but have {len(first)} and {len(second)} values",
        place,
        "add the missing value, or remove the one without a partner",
    )


def conversion_of(
    written: str, place: Place, target: Unit, units: UnitSystem, is_interval: bool = False
) -> Conversion:
    unit, what = units.read(written, place), f"the data in `{written}`"
    if is_interval:
        return Conversion(interval_factor(unit, target, place, what))
    return value_conversion(unit, target, place, what)


def numbers_with_units(
    items: list[Value], unit: Unit, units: UnitSystem, is_interval: bool = False
) -> Array:
    values, problems = [], Problems()
    for item in items:
        with problems.gather():
            text = one_value(item)
            number, rest = number_and_rest(text)
            values.append(float(number))
            if rest:
                values[-1] = conversion_of(rest, text.place, unit, units, is_interval)(values[-1])
    problems.raise_any()
    return np.array(values, dtype=np.float64)


def rising_order(series: Series, what: str, unit: Unit) -> Indices:
    """The positions that sort a table's arguments, none of which may be repeated."""
    if not len(series):
        raise error(f"{what} is empty", series.place, "list its values")
    order = np.argsort(series.values, kind="stable")
    rising = series.values[order]
    repeats = np.flatnonzero(np.diff(rising) <= 8 * EPSILON * np.abs(rising[1:]))
    if len(repeats):
        later = int(order[repeats[0] : repeats[0] + 2].max())
        raise error(
            f"{what} has {f'{series.values[later]:.12g} {unit.text}'.strip()} twice",
            series.place_of(later),
            "give each once; for a rising and a falling series, give their mean or only one",
        )
    return order
