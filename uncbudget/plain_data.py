"""A result as dicts, lists, numbers and text."""

from __future__ import annotations

import math
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from uncbudget.result import Result


@cache
def public_fields(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if not field.metadata.get("internal"))


def plain_data(value: Any) -> Any:
    """Dicts, lists, numbers and text. An infinite dof becomes None."""
    if isinstance(value, float):
        return None if math.isinf(value) else value
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple | list):
        return [plain_data(item) for item in value]
    kind: type = type(value)
    if is_dataclass(kind):
        return {name: plain_data(getattr(value, name)) for name in public_fields(kind)}
    return {str(key): plain_data(item) for key, item in value.items()}


def without_points(result: Result) -> dict[str, Any]:
    first = ("version", "file", "title") + (("outputs",) if result.points is None else ())
    names = [
        *first,
        *(name for name in public_fields(Result) if name not in (*first, "outputs", "points")),
    ]
    return {name: plain_data(getattr(result, name)) for name in names}


def to_dict(result: Result) -> dict[str, Any]:
    """The result as `-f json` prints it."""
    document = without_points(result)
    if result.points is not None:
        document["points"] = [plain_data(point) for point in result.points]
    return document
