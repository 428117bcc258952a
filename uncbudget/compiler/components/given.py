"""A component's size as its source gives it, so that a row can be checked against that source."""

from __future__ import annotations

from uncbudget.compiler.amounts.terms import as_written
from uncbudget.model.sources import Worked
from uncbudget.reading.text import Text
from uncbudget.spec.base import Section
from uncbudget.spec.components import DataFile

# Keys that take part in turning a size into u, in the order in which they are shown.
_FACTORS = ("k", "p", "n", "mode", "beta", "limit_tolerance")


def size_in_words(key: str, size: Worked, spec: Section) -> Worked:
    """`U = 0.3%, k = 2`, or `±2 K × 15 N/K`."""
    is_compound = any(
        sign in part for part in size if isinstance(part, str) for sign in (" + ", " - ", "*")
    )
    sensitivity = spec.given.get("sensitivity")
    if is_compound and (key == "half_width" or sensitivity):
        size = ("(", *size, ")")
    start = {"half_width": "±", "limits": ""}.get(key, f"{key} = ")
    factors = (
        f", {name} = {as_written(text)}"
        for name in _FACTORS
        if isinstance(text := spec.given.get(name), Text)
    )
    return start, *size, *times_sensitivity(spec), *factors


def times_sensitivity(spec: Section) -> Worked:
    sensitivity = spec.given.get("sensitivity")
    return (f" × {as_written(sensitivity)}",) if sensitivity else ()


def size_as_given(key: str, size: str, spec: Section) -> str:
    return "".join(map(str, size_in_words(key, (size,), spec)))


def source_of(data: object) -> str:
    """Where an assessor finds these data, if not in the budget itself."""
    if not isinstance(data, DataFile) or data.file is None:
        return ""
    return f" in {data.file}, {data.cells}" if data.cells else f" in {data.file}"
