"""Evaluating an imported budget before it is handed over."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from uncbudget.api import load_model
from uncbudget.compiler.instruments.alone import validate_instrument
from uncbudget.compiler.linking import Overrides
from uncbudget.errors import BudgetError, Place
from uncbudget.evaluation.evaluate import Settings, evaluate_model
from uncbudget.reading.files import Reader
from uncbudget.result import Result
from uncbudget.tasks.importers.draft import ImportedBudget
from uncbudget.tasks.importers.writer import written

_UNSAVED = "<imported budget>"


@contextmanager
def _reading(draft: ImportedBudget) -> Iterator[Reader]:
    """A reader that holds the draft's text. An error in that is told of the imported file."""
    reader = Reader()
    reader.hold(_UNSAVED, written(draft, "").encode(errors="replace"))
    try:
        yield reader
    except BudgetError as failure:
        problems = [
            replace(
                problem,
                message=f"cannot be carried over: {problem.message}",
                place=Place(draft.file, excerpt=problem.place.excerpt if problem.place else ""),
            )
            for problem in failure.problems
        ]
        raise BudgetError(*problems) from None


def evaluated(draft: ImportedBudget, **changes: object) -> Result:
    """The result of the draft's text, with these top-level keys replaced."""
    with _reading(replace(draft, budget={**draft.budget, **changes})) as reader:
        model = load_model(_UNSAVED, Overrides(), reader)
        return evaluate_model(model, Settings(only_what_is_reported=True))


def verify_instrument(draft: ImportedBudget) -> None:
    with _reading(draft) as reader:
        validate_instrument(_UNSAVED, reader)


def verified(draft: ImportedBudget) -> Result:
    """The draft's result. A model without a derivative is given to Monte Carlo."""
    try:
        return evaluated(draft)
    except BudgetError as failure:
        if not any("no derivative" in problem.message for problem in failure.problems):
            raise
    draft.budget["method"] = "mcm"
    draft.note("the model has no derivative at the estimates, so the budget has `method: mcm`")
    return evaluated(draft)


def allow_settled(
    draft: ImportedBudget, result: Result, codes: tuple[str, ...], reason: str
) -> None:
    """Silences doubts about a spelling that has only one meaning in the other tool."""
    settled = [warning for warning in result.warnings if warning.code in codes]
    for warning in settled:
        draft.note(f"{warning.message}; {reason}, so the budget allows `{warning.code}`")
    draft.budget["allow"] = sorted({warning.code for warning in settled})


def shown(number: float, unit: str = "") -> str:
    return f"{number:.4g} {unit}".strip()
