"""What the evaluation needs to know of instruments, beyond the rows that they add."""

from __future__ import annotations

from typing import NamedTuple

from uncbudget.errors import Place
from uncbudget.graph.nodes import Node
from uncbudget.model.sources import Source


class Reading(NamedTuple):
    """One input's reading, in its instrument's unit."""

    file: str
    unit: str
    value: Node
    correction: Node
    range: Node | None


class CommonCertificate(NamedTuple):
    """A certificate whose error is declared to be the same in each of several readings."""

    instrument: str
    place: Place
    readings: dict[Source, Node]  # by the source of each input's row `certificate`
