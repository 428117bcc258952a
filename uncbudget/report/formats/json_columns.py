"""The JSON of many points at once. What they share is written once, and the rest by columns."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import is_dataclass
from operator import attrgetter, itemgetter
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from uncbudget.arrays import Array, Indices
from uncbudget.columns import Column, Each, Record, Where
from uncbudget.plain_data import plain_data, public_fields

# Text for all the points: each piece is the same for all, or is a list with one for each.
Pieces: TypeAlias = list[str | Sequence[str]]


class ColumnWriter:
    def __init__(self, points: Indices, dumps: Callable[[object], str], summary: bool) -> None:
        self.points, self.dumps, self.summary = points, dumps, summary
        self._written: dict[bytes, list[str]] = {}

    def texts(self, field: Any) -> list[str]:
        """One for each point."""
        pieces = self._pieces(field)
        columns = [each for each in pieces if not isinstance(each, str)]
        form = "".join(
            each.replace("%", "%%") if isinstance(each, str) else "%s" for each in pieces
        )
        rows = zip(*columns, strict=True) if columns else [()] * len(self.points)
        return [form % row for row in rows]

    def _pieces(self, field: Any) -> Pieces:
        if isinstance(field, Column):
            return [self._floats(field.values[self.points])]
        if isinstance(field, Each):
            return self._of_values(list(map(field.at, self.points.tolist())))
        if isinstance(field, Where):
            if field.exists[self.points].all():
                return self._pieces(field.field)
            return [[text or "null" for text in self._where_it_exists("", field)]]
        if isinstance(field, Record):
            fields = {**field.fields, **({"budget": []} if self.summary else {})}
            names = public_fields(field.kind)
            # A field that the record leaves out has the default of its class.
            given = (
                fields[name] if name in fields else getattr(field.kind, name) for name in names
            )
            return self._object(names, map(self._pieces, given))
        if isinstance(field, dict):
            return self._container(
                "{}", [(f"{self.dumps(key)}: ", each) for key, each in field.items()]
            )
        if isinstance(field, list):
            return self._container("[]", [("", each) for each in field])
        return [self.dumps(plain_data(field))]

    def _object(self, names: Iterable[str], values: Iterable[Pieces]) -> Pieces:
        items = (
            [f"{self.dumps(name)}: ", *value] for name, value in zip(names, values, strict=True)
        )
        return _between("{}", items)

    def _container(self, brackets: str, items: list[tuple[str, Any]]) -> Pieces:
        """Each item is its lead, such as a key, and its field."""
        if all(each.exists[self.points].all() for _, each in items if isinstance(each, Where)):
            return _between(brackets, ([lead, *self._pieces(each)] for lead, each in items))
        columns = (self._where_it_exists(lead, each) for lead, each in items)
        return [
            brackets[0],
            [", ".join(filter(None, row)) for row in zip(*columns, strict=True)],
            brackets[1],
        ]

    def _where_it_exists(self, lead: str, field: Any) -> list[str]:
        """Empty at the other points."""
        if not isinstance(field, Where):
            return [lead + text for text in self.texts(field)]
        exists = field.exists[self.points]
        points = self.points[exists]
        found = iter(
            ColumnWriter(points, self.dumps, self.summary).texts(field.field) if len(points) else ()
        )
        return [lead + next(found) if each else "" for each in exists.tolist()]

    def _of_values(self, values: list[Any]) -> Pieces:
        first = values[0]
        kind: type = type(first)
        if set(map(type, values)) == {kind}:
            if isinstance(first, float):
                return [self._floats(np.array(values))]
            if isinstance(first, str | int | None) and values.count(first) == len(values):
                return [self.dumps(first)]
            if isinstance(first, str):
                return [list(map(self.dumps, values))]
            if is_dataclass(kind):
                names = public_fields(kind)
                return self._object(names, (self._part(values, attrgetter(name)) for name in names))
            if isinstance(first, dict | MappingProxyType) and all(
                each.keys() == first.keys() for each in values
            ):
                return self._object(first, (self._part(values, itemgetter(key)) for key in first))
            if isinstance(first, tuple) and set(map(len, values)) == {len(first)}:
                return _between(
                    "[]", (self._part(values, itemgetter(n)) for n in range(len(first)))
                )
        return [[self.dumps(plain_data(each)) for each in values]]

    def _floats(self, values: Array) -> str | list[str]:
        """Writing the digits is most of the work, and a result has many a column twice."""
        key = values.tobytes()
        if key == values[:1].tobytes() * len(values):
            return _figure(values.item(0))
        if key not in self._written:
            write = float.__repr__ if np.isfinite(values).all() else _figure
            self._written[key] = list(map(write, values.tolist()))
        return self._written[key]

    def _part(self, values: list[Any], of_one: Callable[[Any], Any]) -> Pieces:
        return self._of_values(list(map(of_one, values)))


def _between(brackets: str, items: Iterable[Pieces]) -> Pieces:
    pieces: Pieces = [brackets[0]]
    for number, item in enumerate(items):
        pieces += [", ", *item] if number else item
    return [*pieces, brackets[1]]


def _figure(number: float) -> str:
    return repr(number) if math.isfinite(number) else "null"
