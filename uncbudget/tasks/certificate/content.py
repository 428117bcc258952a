"""What a certificate holds, in whichever format it is written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from uncbudget.errors import Place
from uncbudget.model.measurand import Measurand
from uncbudget.result import InstrumentResult, NotQuantified, OutputResult, Result
from uncbudget.spec.details import Details

Role = Literal["reference", "indication", "error", "correction"]
# How the error follows from the reference value and the indication that are shown.
Basis = Literal[
    "difference", "model", "share of the reference", "share of the indication", "other share"
]


class Setting(NamedTuple):
    """A column that is stated without an uncertainty, such as the reference value or the range."""

    name: str
    heading: str
    unit: str | None  # None for a column of text
    cells: Sequence[str]
    role: Role | None = None


class CertifiedOutput(NamedTuple):
    """An output at each point. A budget without points has one."""

    measurand: Measurand
    heading: str
    at_points: Sequence[OutputResult | NotQuantified]
    role: Role | None = None

    @property
    def figures(self) -> list[OutputResult]:
        return [each for each in self.at_points if isinstance(each, OutputResult)]


class Logo(NamedTuple):
    png: bytes
    width: int
    height: int


class Certificate(NamedTuple):
    details: Details
    result: Result
    settings: Sequence[Setting]
    outputs: Sequence[CertifiedOutput]
    compared: Sequence[Setting]  # the reference and the indication, also where they are not shown
    basis: Basis
    standards: Sequence[InstrumentResult]
    logo: Logo | None
    notes: Sequence[str]  # for whoever signs it
    is_draft: bool = False

    @property
    def has_points(self) -> bool:
        return self.result.points is not None

    @property
    def place(self) -> Place:
        return Place(self.result.file)
