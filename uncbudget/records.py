"""Frozen dataclasses that are quick to define, since defining them is much of a run's start-up."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: _Class) -> _Class:
    """As `@dataclass(frozen=True)`, which compiles ==, hash and repr anew for every class."""
    kind.__doc__ = kind.__doc__ or kind.__name__  # or one would be made from its signature
    made: Any = dataclass(kind, frozen=True, eq=False, repr=False)
    compared = attrgetter("__class__", *(each.name for each in fields(made) if each.compare))
    shown = [each.name for each in fields(made) if each.repr]

    def is_equal(one: object, other: object) -> Any:
        return compared(one) == compared(other) if type(one) is type(other) else NotImplemented

    def as_text(one: object) -> str:
        values = ", ".join(f"{name}={getattr(one, name)!r}" for name in shown)
        return f"{type(one).__qualname__}({values})"

    made.__eq__, made.__hash__, made.__repr__ = is_equal, lambda one: hash(compared(one)), as_text
    return kind
