"""A result at many points, field by field. It gives one point's result, or the JSON of them all.

A field is one of the four kinds here, a list or dict of fields, or a value that all points share.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from uncbudget.arrays import Array, Mask


class Column(NamedTuple):
    """A figure at each point. One that is not finite does not exist, unless it is a dof."""

    values: Array
    may_be_infinite: bool = False


class Each(NamedTuple):
    """What is worked out point by point, such as a rounded figure."""

    at: Callable[[int], Any]


class Record(NamedTuple):
    kind: type  # one of the classes of `result.py`
    fields: Mapping[str, Any]


class Where(NamedTuple):
    """Elsewhere the field is None, or is left out of its list or dict."""

    exists: Mask
    field: Any


def record(kind: type, **fields: Any) -> Record:
    return Record(kind, fields)


def at_point(field: Any, index: int) -> Any:
    """Frozen: a list becomes a tuple, and a dict a view."""
    kind = type(field)
    if kind is Column:
        figure = float(field.values[index])
        return figure if field.may_be_infinite or math.isfinite(figure) else None
    if kind is Each:
        return field.at(index)
    if kind is Record:
        return field.kind(**{name: at_point(each, index) for name, each in field.fields.items()})
    if kind is Where:
        return at_point(field.field, index) if field.exists[index] else None
    if kind is list:
        return tuple(at_point(each, index) for each in field if _exists(each, index))
    if kind is dict:
        return MappingProxyType(
            {name: at_point(each, index) for name, each in field.items() if _exists(each, index)}
        )
    return field


def _exists(field: Any, index: int) -> bool:
    return type(field) is not Where or bool(field.exists[index])
