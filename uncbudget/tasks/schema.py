"""The JSON Schemas of budgets and results, made from the models that define them."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from uncbudget.compiler.components.kinds import KINDS
from uncbudget.result import Result
from uncbudget.spec.base import MAY_BE_EMPTY, keys_of
from uncbudget.spec.budget import BudgetSpec, Function, NumericalEquation, PointsFile, Sweep
from uncbudget.spec.components import Component, DataFile, GroupSummary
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
    if part.get("spellings"):
        words = [each for each in part["enum"] if isinstance(each, str)]
        choices = [{"enum": part["enum"]}, {"type": "string", "pattern": _spellings_of(words)}]
        others = {key: item for key, item in part.items() if key not in ("enum", "spellings")}
        return {**_tidied(others), "anyOf": choices} if words else {**others, **choices[0]}
    # An absent key has no value to offer, and neither has an empty list.
    return {
        key: _tidied(item)
        for key, item in part.items()
        if key != "default" or item not in (None, [], {})
    }


def _spellings_of(words: Iterable[str]) -> str:
    """A pattern for these words in any case, and with a hyphen or a space for an underscore."""

    def spelt(character: str) -> str:
        if character in "-_":
            return "[-_ ]+"
        return f"[{character.lower()}{character.upper()}]" if character.isalpha() else character

    return f"^(?:{'|'.join(''.join(map(spelt, word)) for word in words)})$"


def _one_of(*keys: str) -> dict[str, Any]:
    return {"oneOf": [{"required": [key]} for key in keys]}


def _any_of(keys: Iterable[str]) -> dict[str, Any]:
    return {"anyOf": [{"required": [key]} for key in keys]}


def _without(*keys: str) -> dict[str, Any]:
    return {"propertyNames": {"not": {"enum": list(keys)}}}


def _keys_of_a_component() -> dict[str, Any]:
    """One size key, and only the keys that go with it."""
    rules = {}
    for key in keys_of(Component):
        owners = [size for size, kind in KINDS.items() if key in kind.other_keys]
        if key in KINDS:
            allowed = {key, *KINDS[key].other_keys}
            if key == "readings":  # which may be those of a `residual_of`
                allowed.add("residual_of")
            rules[key] = _without(*(each for each in keys_of(Component) if each not in allowed))
        elif "u" not in owners:  # which a value such as 1.0(1) gives without the key
            rules[key] = _any_of(owners)
    rules["U"] |= _one_of("k", "p")
    rules["s"] |= _any_of(["dof", "reliability"])
    return {"dependentSchemas": rules}


def _rules() -> dict[str, dict[str, Any]]:
    """What the compiler asks of the keys of a section together."""
    component = {"allOf": [{"$ref": "#/$defs/KeysOfAComponent"}]}
    with_a_size = component | _any_of([*KINDS, "distribution"])
    return {
        "Input": component,
        "Component": with_a_size,
        "InstrumentComponent": with_a_size,
        "Coverage": {"dependentSchemas": {"k": _without("p")}},
        "Certificate": {
            "dependentSchemas": {"U": _one_of("k", "p"), "error": _without("correction")}
        },
        "Tolerance": {
            **_any_of(["lower", "upper", "mpe"]),
            "dependentSchemas": {"mpe": _without("lower", "upper")},
        },
        "Correlation": {"required": ["between", "r"]},
        "Fit": {
            "required": ["x", "y"],
            "dependentRequired": {"formula": ["start"], "start": ["formula"]},
        },
        "LookUp": {"required": ["x", "y"]},
        "Unknown": _any_of(["start", "bounds"]),
    }


def _as_it_is_read(section: dict[str, Any]) -> dict[str, Any]:
    """Some keys may be empty, and all may be spelt otherwise, though then they go unchecked."""
    properties = {
        key: {"anyOf": [part, {"type": "null"}], "description": part.get("description", "")}
        if key in MAY_BE_EMPTY
        else part
        for key, part in section["properties"].items()
    }
    words = (key for key in properties if len(key) > 1)
    return section | {"properties": properties, "patternProperties": {_spellings_of(words): True}}


def budget_schema() -> dict[str, Any]:
    """One schema serves budgets and instrument files, so that an editor needs only the one."""
    models = [(model, "validation") for model in (BudgetSpec, InstrumentSpec, *_NESTED)]
    definitions = _tidied(models_json_schema(models, schema_generator=_Generator)[1]["$defs"])  # type: ignore[arg-type]
    rules = _rules()
    definitions = {
        name: _as_it_is_read(each) | rules.get(name, {}) for name, each in definitions.items()
    }
    definitions["KeysOfAComponent"] = _keys_of_a_component()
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
        "else": _without(*(key for key in of_instrument if key not in budget["properties"])),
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
