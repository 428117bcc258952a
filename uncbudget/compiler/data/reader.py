"""Readings, groups and pairs, from a list, a string or a table, in their quantity's unit."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.data.series import Series, numbers_with_units, require_same_length
from uncbudget.errors import BudgetError, Place, error
from uncbudget.graph.findings import Findings
from uncbudget.reading.files import Reader
from uncbudget.reading.tables.cells import Marks, cells_of, read_cells
from uncbudget.reading.text import Seq, Text, Value, plain
from uncbudget.spec.base import one_value
from uncbudget.spec.components import DataFile
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import Unit

if TYPE_CHECKING:
    from uncbudget.compiler.data.table_data import TableData

_Found = TypeVar("_Found")
_LEADING_GROUP = re.compile("[0-9]{1,2}")
_LAST_GROUP = re.compile("[0-9]{3}([.,][0-9]+)?")
_WHOLE_GROUPS = re.compile("[+-]?([0-9]{1,20})[.,](?:[0-9]{3})+")


class DataReader:
    """Reads the data of one budget file."""

    def __init__(self, reader: Reader, file: str, units: UnitSystem, findings: Findings) -> None:
        self.reader, self.file, self.units, self.findings = reader, file, units, findings
        self._known: dict[object, tuple[object, Any]] = {}

    @cached_property
    def tables(self) -> TableData:
        from uncbudget.compiler.data.table_data import TableData

        return TableData(self.reader, self.file, self.units, self.findings)

    def series(
        self,
        data: DataFile | Value,
        unit: Unit,
        is_interval: bool = False,
        are_repeats: bool = True,
    ) -> Series:
        """Among repeats of one quantity, a value far from the rest may be a total or a code."""
        return self._once(self._series, data, unit, is_interval, are_repeats)

    def groups(self, data: DataFile | Seq | Text, unit: Unit) -> list[Series]:
        return self._once(self._groups, data, unit)

    def _once(self, read: Callable[..., _Found], data: object, *settings: object) -> _Found:
        """Data are asked for twice: for their input's estimate, and for their scatter."""
        key = read, id(data), settings
        if key not in self._known:
            self._known[key] = data, read(data, *settings)  # holding `data` keeps its id unique
        found: _Found = self._known[key][1]
        return found

    def _series(
        self, data: DataFile | Value, unit: Unit, is_interval: bool, are_repeats: bool
    ) -> Series:
        if isinstance(data, DataFile):
            return self.tables.series(data, unit, is_interval, are_repeats)
        if isinstance(data, Seq):
            values = numbers_with_units(data, unit, self.units, is_interval)
            return Series(values, data.place, items=data)
        return Series(_numbers_in_string(one_value(data)), data.place)

    def _groups(self, data: DataFile | Seq | Text, unit: Unit) -> list[Series]:
        if isinstance(data, DataFile):
            return self.tables.groups(data, unit)
        rows = list(data.lines() if isinstance(data, Text) else data)
        found = [self._series(row, unit, False, False) for row in rows]
        if not all(
            isinstance(row, Seq) or len(one) > 1 for row, one in zip(rows, found, strict=True)
        ):
            hint = "write a list of lists: [[1.01, 1.02], [0.99, 1.00]]"
            raise error("these data must come in groups", data.place, hint)
        return found

    def pairs(self, data: DataFile | Seq | Text, unit: Unit) -> Array:
        if isinstance(data, DataFile):
            columns = self.tables.side_by_side(data, unit, gaps=False)
            if len(columns) != 2:
                raise error("pairs are two columns", data.place, "write `columns: [first, second]`")
            first, second = columns
            require_same_length(first, second, "the two columns of pairs")
            return np.column_stack([first.values, second.values])
        rows = self.groups(data, unit)
        for number, row in enumerate(rows, 1):
            if len(row) != 2:
                hint = "a pair has exactly two results; use `groups` for more"
                raise error(f"pair {number} has {len(row)} values", row.place, hint)
        return np.array([row.values for row in rows]).reshape(-1, 2)

    def header_unit(self, data: object) -> Unit | None:
        """The unit that a table states, for a quantity that names none."""
        return self.tables.unit(data) if isinstance(data, DataFile) else None


def _numbers_in_string(text: Text) -> Array:
    words = plain(text).split()
    if text.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")):
        hint = f"write `{{file: {text}, column: HEADER}}`"
        raise error(f"`{text}` is the name of a file, and no data", text.place, hint)
    if any(word.endswith((",", ";")) for word in words):
        # In square brackets, neither a semicolon nor a decimal comma would do.
        hint = "put the list in square brackets"
        if ";" in plain(text) or any("," in word.rstrip(",") for word in words):
            hint = "separate the numbers with spaces alone"
        raise error("these numbers are separated by a comma or a semicolon", text.place, hint)
    if len(words) > 1 and (unit := words[-1])[0].isalpha() and UnitSystem().is_unit(unit):
        hint = f"numbers with units go in a list, each with its own, as in [1.1 {unit}, 1.2 {unit}]"
        raise error(f"`{unit}` is not a number", text.place, hint)
    for line in plain(text).splitlines():
        _refuse_grouped_digits(line.split(), text)

    def place_of(index: int) -> Place:
        for line in text.lines():
            spans = [match.start() for match in re.finditer(r"\S+", line)]
            if index < len(spans):
                return line.at(spans[index])
            index -= len(spans)
        return text.place

    values, faults = read_cells(cells_of(words), Marks(), place_of)
    if faults:
        raise BudgetError(*faults.values())
    return values


def _refuse_grouped_digits(words: list[str], text: Text) -> None:
    """`50.000 623` may be one reading or two."""
    neighbours = list(pairwise(words))
    thousands = len(words) >= 4 and all(
        _LEADING_GROUP.fullmatch(left) and _LAST_GROUP.fullmatch(right)
        for left, right in neighbours[::2]
    )
    for left, right in neighbours:
        # In `10.001 10 9.999` the whole number is plainly one more reading.
        after_decimals = (
            right.isdecimal()
            and len(right) <= 4
            and (found := _WHOLE_GROUPS.fullmatch(left))
            and not int(found[1]) <= int(right) <= int(found[1]) + 1
            and right != "0"
        )
        if thousands or after_decimals or (right[0] == "0" and _LAST_GROUP.fullmatch(right)):
            raise error(
                f"`{left} {right}` could be one number with grouped digits, or two numbers",
                text.place,
                "write the numbers as a list in square brackets, with decimal points in them "
                "and a comma and a space between them",
            )
