"""Loading and evaluating a budget from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import field
from typing import Any, Literal, TypeVar

from uncbudget.compiler.linking import Overrides, compile_budget
from uncbudget.errors import Place, Problems
from uncbudget.evaluation.evaluate import Settings, evaluate_model
from uncbudget.model.compiled import Model
from uncbudget.reading.files import Reader, display_name
from uncbudget.reading.text import Map, Text, Value
from uncbudget.reading.yaml_tree import from_python
from uncbudget.records import frozen
from uncbudget.result import Result
from uncbudget.spec.base import validated
from uncbudget.spec.budget import METHODS, Coverage, MonteCarlo
from uncbudget.spec.loading import budget_from, read_budget

MAPPING = "<mapping>"
_Options = TypeVar("_Options", Coverage, MonteCarlo)


@frozen
class Budget:
    """A budget that has been read, checked and compiled. Pass it to `evaluate`."""

    file: str
    _model: Model = field(repr=False)
    _keep_going: bool = field(default=False, repr=False)


def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    values: Mapping[str, float | str] | None = None,
    points: str | os.PathLike[str] | None = None,
    method: Literal["gum", "mcm", "both"] | None = None,
    trials: int | str | None = None,
    seed: int | None = None,
    k: float | None = None,
    p: float | str | None = None,
    encoding: str | None = None,
    keep_going: bool = False,
) -> Budget:
    """Read a budget from a file, or from a mapping with the same keys.

    The options are those of `uncbudget eval`; `values` is its `--set`. Raises BudgetError.
    """
    if method not in (None, *METHODS):
        raise ValueError(f"method must be one of {METHODS}")
    place = Place("<options>")
    overrides = Overrides(
        {name: Text(str(value), place) for name, value in (values or {}).items()},
        None if points is None else os.fspath(points),
        method,
        options(Coverage, k=k, p=p),
        options(MonteCarlo, trials=trials, seed=seed),
        keep_going,
    )
    path = source if isinstance(source, Mapping) else os.fspath(source)
    model = load_model(path, overrides, Reader(encoding))
    return Budget(model.file, model, keep_going)


def evaluate(
    budget: Budget | str | os.PathLike[str] | Mapping[str, Any], *, jobs: int | None = None
) -> Result:
    """Evaluate a loaded budget, a file or a mapping. Raises BudgetError."""
    loaded = budget if isinstance(budget, Budget) else load(budget)
    return evaluate_model(loaded._model, Settings(jobs, loaded._keep_going))


def load_model(source: str | Mapping[str, Any], overrides: Overrides, reader: Reader) -> Model:
    problems = Problems()
    name = display_name(source) if isinstance(source, str) else MAPPING
    with problems.gather():
        if isinstance(source, str):
            spec = read_budget(reader, source, problems)
        else:
            spec = budget_from(from_python(source, Place(MAPPING)), problems)
        return compile_budget(spec, name, reader, problems, overrides)
    problems.found += reader.doubts.values()  # a garbled name may be the cause
    raise problems.error()


def options(kind: type[_Options], **given: object) -> _Options | None:
    """A section of settings from a caller, checked as if a file had given it."""
    items: list[tuple[Text, Value]] = []
    for key, value in given.items():
        if value is not None:
            place = Place(f"option {key}")
            items.append((Text(key, place), Text(str(value), place)))
    if not items:
        return None
    return validated(kind, Map(items, items[0][0].place))
