"""`regions`: which outputs get a joint coverage region."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from uncbudget.errors import error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.model.measurand import Region
from uncbudget.reading.text import Text


def regions_of(written: Sequence[Sequence[Text]], outputs: list[str], p: float) -> Iterator[Region]:
    for names in filter(None, written):
        for name in names:
            if standard_name(name) not in outputs:
                hint = f"list it under `outputs`; {suggestion(name, outputs, 'outputs')}"
                raise error(f"`{name}` is not an output", name.place, hint)
        positions = tuple(outputs.index(standard_name(name)) for name in names)
        if len(set(positions)) < max(2, len(positions)):
            message = "a region is of two or more different outputs"
            raise error(message, names[0].place, "write `regions: [[Y1, Y2]]`")
        yield Region(positions, p)
