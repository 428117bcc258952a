"""A unit that a table states for a column, and how sure it is that it is meant for it."""

from __future__ import annotations

from enum import Enum, auto

from uncbudget.arrays import Mask
from uncbudget.reading.text import Text
from uncbudget.records import frozen


class Evidence(Enum):
    """How surely this is the unit of the column."""

    STATED = auto()  # Force [kN]
    PLAIN = auto()  # Force / kN
    LIKELY = auto()  # Force_kN: it is, if the quantity has that dimension
    SHARED = auto()  # `Unit: kN` for a whole table: likely too, but hardly for its column in %
    POSSIBLE = auto()  # L_m: metres, or "measured"
    OF_ANOTHER = auto()  # in a column of units that stands beside another column
    BESIDE_CELLS = auto()  # above or after a range of cells, for which no header counts


@frozen
class StatedUnit:
    text: Text
    evidence: Evidence
    rows: Mask | None = None  # where it holds, if not in every row
