"""The JSON Schemas of budgets and results, made from the models that define them."""

from __future__ import annotations

import json
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from uncbudget.result import Result
from uncbudget.spec.budget import BudgetSpec, Function, NumericalEquation, PointsFile, Sweep
from uncbudget.spec.components import DataFile, GroupSummary
from uncbudget.spec.instrument import InstrumentSpec

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
# These are validated apart, so the models mark where they belong with a $comment.
_NESTED: tuple[type[BaseModel], ...] = (
    DataFile,
    Function,
    GroupSummary,
    NumericalEquation,
    PointsFile,
    Sweep,
)


class _Generator(GenerateJsonSchema):
    ignored_warning_kinds = {"non-serializable-default", "skipped-choice"}  # noqa: RUF012

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _tidied(part: Any) -> Any:
    if isinstance(part, list):
        return [_tidied(item) for item in part]
    if not isinstance(part, dict):
        return part
    if "$comment" in part:
        return {"$ref": f"#/$defs/{part['$comment']}"}
    # An absent key has no value to offer, and neither has an empty list.
    return {
        key: _tidied(item)
        for key, item in part.items()
        if key != "default" or item not in (None, [], {})
    }


def budget_schema() -> dict[str, Any]:
    """One schema serves budgets and instrument files, so that an editor needs only the one."""
    models = [(model, "validation") for model in (BudgetSpec, InstrumentSpec, *_NESTED)]
    definitions = _tidied(models_json_schema(models, schema_generator=_Generator)[1]["$defs"])  # type: ignore[arg-type]
    budget, of_instrument = (
        definitions.pop("BudgetSpec"),
        definitions["InstrumentSpec"]["properties"],
    )
    return {
        "$schema": _DIALECT,
        **budget,
        "properties": of_instrument | budget["properties"],
        "if": {"required": ["instrument"]},
        "then": {"$ref": "#/$defs/InstrumentSpec"},
        "else": {"propertyNames": {"enum": list(budget["properties"])}},
        "title": "uncbudget budget or instrument",
        "$defs": definitions,
    }


def result_schema() -> dict[str, Any]:
    schema = _tidied(TypeAdapter(Result).json_schema(schema_generator=_Generator))
    return {"$schema": _DIALECT, **schema, "title": "uncbudget result"}


def schema_text(of_results: bool) -> str:
    return (
        json.dumps(result_schema() if of_results else budget_schema(), indent=2, ensure_ascii=False)
        + "\n"
    )
