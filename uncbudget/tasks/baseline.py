"""One side of a diff: a budget evaluated now, or a result saved with `-f json`."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from uncbudget import limits
from uncbudget.api import load_model
from uncbudget.compiler.linking import Overrides
from uncbudget.errors import Place, error
from uncbudget.evaluation.evaluate import Settings, evaluate_model
from uncbudget.model.compiled import Model
from uncbudget.plain_data import plain_data, to_dict
from uncbudget.reading.files import Reader, display_name
from uncbudget.records import frozen
from uncbudget.result import NotQuantified, Result
from uncbudget.version import RESULT_VERSION

_NOT_SPACE = re.compile(r"\S")


class _Saved(BaseModel):
    """Only what a diff needs, so that results of every release can be read."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class SavedOrigin(_Saved):
    file: str
    input: str
    component: str
    contribution: float


class SavedRow(_Saved):
    input: str
    component: str
    distribution: str
    u: float
    dof: float | None
    sensitivity: float | None
    contribution: float
    origins: list[SavedOrigin] = []


class SavedRounded(_Saved):
    value: str
    u: str | None
    U: str


class SavedDecision(_Saved):
    decision: str
    lower: float | None = None
    upper: float | None = None


class SavedDetection(_Saved):
    threshold: float
    limit: float | None
    detected: bool


class SavedGum(_Saved):
    u: float


class SavedOutput(_Saved):
    unit: str
    value: float
    u: float | None
    k: float | None
    U: float
    reported: SavedRounded
    statement: str
    gum: SavedGum | None = None
    conformity: SavedDecision | None = None
    budget: list[SavedRow] = []
    cmc: float | None = None
    floored: bool = False
    detection: SavedDetection | None = None


class SavedReading(_Saved):
    unit: str
    correction: float


class SavedInstrument(_Saved):
    file: str
    name: str
    certificate: str | None


class SavedInput(_Saved):
    value: float
    unit: str
    instrument: SavedReading | None = None


class SavedPoint(_Saved):
    point: dict[str, float | str | None] = {}
    outputs: dict[str, SavedOutput]
    inputs: dict[str, SavedInput] = {}

    @field_validator("outputs", mode="before")
    @classmethod
    def _with_figures(cls, outputs: Any) -> Any:
        """A diff takes an output that is not quantified as absent."""
        if not isinstance(outputs, dict):
            return outputs
        return {
            name: output
            for name, output in outputs.items()
            if not (isinstance(output, dict) and output.get("statement") == NotQuantified.statement)
        }


@frozen
class Side:
    name: str
    count: int
    has_points: bool
    at: Callable[[int], SavedPoint]
    instruments: list[SavedInstrument]
    live: tuple[Model, Result] | None = None


def load_side(
    path: str, documents: list[dict[str, Any]], reader: Reader, settings: Settings
) -> Side:
    """`documents` has the one result that the file holds, unless it is a budget."""
    if documents:
        return saved_side(display_name(path), documents[0])
    return live_side(load_model(path, Overrides(), reader), settings)


def live_side(model: Model, settings: Settings) -> Side:
    result = evaluate_model(model, settings)
    if (table := result.points) is None:
        return saved_side(model.file, to_dict(result))
    return Side(
        model.file,
        len(table),
        True,
        lambda index: SavedPoint.model_validate(plain_data(table[index])),
        [SavedInstrument.model_validate(plain_data(each)) for each in result.instruments],
        (model, result),
    )


def saved_documents(path: str, reader: Reader) -> list[dict[str, Any]]:
    """One for each budget's result. There are none in a budget, which may be in JSON too."""
    name = display_name(path)
    text = reader.decode(reader.read(path, limits.TABLE_BYTES), name).strip()
    documents: list[dict[str, Any]] = []
    start = 0
    while start < len(text):
        try:
            document, end = json.JSONDecoder().raw_decode(text, start)
        except (ValueError, RecursionError):
            if documents or (text.startswith('{"version"') and '"file"' in text[:40]):
                raise _damaged(name) from None
            return []
        if not isinstance(document, dict) or "file" not in document:
            if documents:
                raise _damaged(name)
            return []
        if isinstance(version := document.get("version"), int) and version > RESULT_VERSION:
            message = f"this result is in format version {version}"
            raise error(message, Place(name), "upgrade uncbudget")
        documents.append(document)
        following = _NOT_SPACE.search(text, end)
        start = following.start() if following else len(text)
    return documents


def _damaged(name: str) -> Exception:
    hint = "save it again with `uncbudget eval BUDGET -o result.json`"
    return error("this is not a whole result of `uncbudget eval`", Place(name), hint)


def saved_side(name: str, document: dict[str, Any]) -> Side:
    points = document.get("points", [document])
    if not isinstance(points, list):
        raise _damaged(name)
    try:
        instruments = list(map(SavedInstrument.model_validate, document.get("instruments", ())))
    except (ValidationError, TypeError):
        raise _damaged(name) from None

    def at(index: int) -> SavedPoint:
        try:
            return SavedPoint.model_validate(points[index])
        except ValidationError:
            raise _damaged(name) from None

    return Side(name, len(points), "points" in document, at, instruments)
