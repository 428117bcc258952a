"""Reading `points`: lists, even steps, one mapping a point, or a table."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from functools import partial

import numpy as np

from uncbudget import limits
from uncbudget.arrays import Array
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.data.series import numbers_with_units
from uncbudget.compiler.points.listed_readings import ListedReadings
from uncbudget.compiler.points.targets import InputToSet, PointsPlan, Target, WantedReadings
from uncbudget.errors import (
    Place,
    error,
    suggestion,
)
from uncbudget.formula.parser import standard_name
from uncbudget.model.points import Points
from uncbudget.reading.files import beside
from uncbudget.reading.numbers import read_whole
from uncbudget.reading.tables.cells import Cells
from uncbudget.reading.text import Map, Seq, Text, Value
from uncbudget.records import frozen
from uncbudget.spec.base import standard_key, validated
from uncbudget.spec.budget import PointsFile, Sweep
from uncbudget.units.unit import Unit

_FORMS = "write {L: [500, 1000]}, {L: {from: 0, to: 1000, count: 11}} or {file: points.csv}"


@frozen
class PointsReader:
    inputs: Mapping[str, InputToSet]
    wanted: Sequence[WantedReadings]
    equations: list[str]
    data: DataReader
    keep_going: bool
    has_limits: bool  # every output has a quantification limit

    def plan(self, written: Value | None, table: str | None) -> PointsPlan:
        """`table` is a file for this run, which takes the place of the budget's points."""
        spec = None
        if isinstance(written, Map) and _names_a_table(written, self.inputs):
            spec = validated(PointsFile, written)
        if table is not None:
            return self._from_file(table, None, None, spec.group_by if spec else ())
        if spec is not None:
            if spec.file is None:
                hint = "add `file`, or run it with --points FILE"
                raise error("these points name no table", spec.place, hint)
            path = beside(self.data.file, spec.file)
            return self._from_file(path, spec.file.place, spec.sheet, spec.group_by)
        assert written is not None
        if isinstance(written, Seq) and written:
            return self._from_rows(written)
        if not isinstance(written, Map) or not written:
            raise error("`points` lists no points", written.place, _FORMS)
        return self._from_columns(written)

    @property
    def _with_readings(self) -> set[str]:
        """The inputs that take a list at each point."""
        return {each.quantity for each in self.wanted if isinstance(each.data, Text)}

    def _input(self, key: Text) -> str:
        if standard_name(key) not in self.inputs:
            hint = suggestion(key, self.inputs, "inputs")
            raise error(f"`{key}` is not an input, so points cannot set it", key.place, hint)
        return standard_name(key)

    def _from_columns(self, value: Map) -> PointsPlan:
        given = {self._input(key): (key, column) for key, column in value.pairs()}
        lists = {
            name: _lists_of_readings(name, column)
            for name, (_, column) in given.items()
            if name in self._with_readings
        }
        lengths = {name: _length(name, column) for name, (_, column) in given.items()}
        first = next(iter(given))
        for name, length in lengths.items():
            if length != lengths[first]:
                raise error(
                    f"lists of points must have one length, but {first} has "
                    f"{lengths[first]} values and {name} has {length}",
                    given[name][0].place,
                    "give every input a value at every point",
                )

        def place(index: int) -> Place:
            written = given[first][1]
            return (written[index] if isinstance(written, Seq) else written).place

        def text(name: str, index: int) -> str:
            column = given[name][1]
            return str(column[index]) if isinstance(column, Seq) else ""

        def finish(targets: Mapping[str, Target]) -> Points:
            columns = {
                name: self._column(name, column, targets[name].unit)
                for name, (_, column) in given.items()
                if name not in lists
            }
            return _points(lengths[first], list(given), columns, targets, place, text)

        names = [name for name in given if name not in lists]
        return PointsPlan(names, finish, ListedReadings(lists, self.data))

    def _values(self, name: str, cells: list[Value], unit: Unit) -> Array:
        for cell in cells:
            if isinstance(cell, Seq):
                hint = f"if these are its readings at this point, give {name} `readings: per_point`"
                raise error(f"{name} takes a single value at each point", cell.place, hint)
        return numbers_with_units(cells, unit, self.data.units)

    def _column(self, name: str, value: Value, unit: Unit) -> Array:
        if isinstance(value, Seq):
            return self._values(name, value, unit)
        assert isinstance(value, Map)
        sweep, count = validated(Sweep, value), _length(name, value)
        start, end = self._values(name, [sweep.start, sweep.to], unit).tolist()
        if count > 10_000:
            return np.linspace(start, end, count)
        # In decimal, so that the point after 0.2 is 0.3.
        low, high = Decimal(repr(start)), Decimal(repr(end))
        return np.array([float(low + (high - low) * i / (count - 1)) for i in range(count)])

    def _from_rows(self, value: Seq) -> PointsPlan:
        rows = []
        for item in value:
            if not isinstance(item, Map) or not item:
                raise error(
                    "each point names the inputs that it sets", item.place, "write `- {L: 500}`"
                )
            rows.append({self._input(key): cell for key, cell in item.pairs()})
        given = list(dict.fromkeys(name for row in rows for name in row))
        names = [name for name in given if name not in self._with_readings]
        # A point that leaves an input out has an empty list of its readings.
        lists = {
            name: [
                row.get(name, Seq((), item.place)) for row, item in zip(rows, value, strict=True)
            ]
            for name in given
            if name not in names
        }

        def cell(index: int, name: str, target: Target) -> float:
            if name in rows[index]:
                return float(self._values(name, [rows[index][name]], target.unit)[0])
            if target.own_value is None:
                hint = "add it here, or give the input a `value`"
                raise error(f"this point has no value for {name}", value[index].place, hint)
            return target.own_value

        def finish(targets: Mapping[str, Target]) -> Points:
            columns = {
                name: np.array([cell(index, name, targets[name]) for index in range(len(rows))])
                for name in names
            }
            return _points(
                len(rows),
                given,
                columns,
                targets,
                lambda index: value[index].place,
                lambda name, index: str(rows[index].get(name, "")),
            )

        return PointsPlan(names, finish, ListedReadings(lists, self.data))

    def _from_file(
        self, path: str, named_at: Place | None, sheet: Text | None, group_by: Sequence[Text]
    ) -> PointsPlan:
        from uncbudget.compiler.points.table import TableOfPoints

        table = TableOfPoints(
            self.inputs, self.wanted, self.equations, self.data, self.keep_going, self.has_limits
        )
        return table.plan(path, named_at, sheet, group_by)


def _names_a_table(points: Map, inputs: Collection[str]) -> bool:
    """An input may be called `file`, and then has a list."""
    return any(
        standard_key(key) in ("file", "group_by") and (isinstance(value, Text) or key not in inputs)
        for key, value in points.items()
    )


def _length(name: str, column: Value) -> int:
    if isinstance(column, Seq) and column:
        return len(column)
    if not isinstance(column, Map):
        raise error(f"the points of {name} are a list of values", column.place, _FORMS)
    return read_whole(validated(Sweep, column).count, 2, limits.POINTS)


def _lists_of_readings(name: str, column: Value) -> Seq:
    if not isinstance(column, Seq):
        hint = f"write `{name}: [[10.01, 10.02], [20.03, 20.01]]`"
        raise error(f"{name} takes a list of readings for each point", column.place, hint)
    return column


def _points(
    count: int,
    order: list[str],
    columns: Mapping[str, Array],
    targets: Mapping[str, Target],
    place: Callable[[int], Place],
    text: Callable[[str, int], str],
) -> Points:
    found = {name: columns.get(name, targets[name].mean) for name in order}
    named: dict[str, Array | Cells] = {
        targets[name].name: column for name, column in found.items() if column is not None
    }
    units = {each.name: each.unit.text for each in targets.values() if each.name in named}
    written: dict[str, Callable[[int], str]] = {
        targets[name].name: partial(text, name) for name in columns
    }
    return Points(count, named, units, place, written=written)
