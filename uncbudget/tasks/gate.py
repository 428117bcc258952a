"""Checking many budgets: evaluating each without letting it stop the rest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from uncbudget.api import load_model
from uncbudget.compiler.linking import Overrides
from uncbudget.errors import BudgetError, Place, Problem, internal_error
from uncbudget.evaluation.evaluate import Settings, checks_of_model
from uncbudget.reading.files import Reader, display_name
from uncbudget.records import frozen
from uncbudget.result import Check, Notice
from uncbudget.tasks.folders import FileKind, FoundFile, kind_of

# Below this, starting other processes costs more than it saves.
_WORTH_PROCESSES = 100


@frozen
class Checked:
    file: str
    checks: tuple[Check, ...] = ()
    warnings: tuple[Notice, ...] = ()
    errors: tuple[Problem, ...] = ()
    paths_read: frozenset[str] = frozenset()
    kind: FileKind = "budget"

    @property
    def is_reported(self) -> bool:
        """An instrument's file is only counted, unless something is wrong with it."""
        if self.kind == "instrument":
            return bool(self.errors or self.warnings)
        return self.kind == "budget"

    def passed(self, strict: bool) -> bool:
        if self.errors or (strict and self.warnings):
            return False
        return all(check.passed for check in self.checks)


def check_all(
    candidates: Sequence[FoundFile], encoding: str | None, jobs: int
) -> Iterator[Checked]:
    """In the order given."""
    if jobs == 1 or len(candidates) < _WORTH_PROCESSES or any(c.path == "-" for c in candidates):
        yield from (check_one(encoding, jobs, candidate) for candidate in candidates)
        return
    import multiprocessing
    import signal

    # Ctrl-C is for this process to handle; leaving the block ends the workers.
    with multiprocessing.Pool(jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        yield from pool.imap(partial(check_one, encoding, 1), candidates, chunksize=10)


def check_one(encoding: str | None, jobs: int, candidate: FoundFile) -> Checked:
    reader = Reader(encoding)
    try:
        checked = _as_budget(candidate, reader, jobs)
        if checked.kind == "instrument":
            checked = _as_instrument(candidate, reader)
    except Exception as failure:
        name = display_name(candidate.path)
        checked = Checked(name, errors=(internal_error(failure, Place(name)),))
    return replace(checked, paths_read=frozenset(reader.paths))


def _as_budget(candidate: FoundFile, reader: Reader, jobs: int) -> Checked:
    name = display_name(candidate.path)
    try:
        model = load_model(candidate.path, Overrides(today=date.today()), reader)
        return Checked(name, *checks_of_model(model, Settings(jobs, only_what_is_reported=True)))
    except BudgetError as failure:
        return Checked(name, errors=failure.problems, kind=kind_of(candidate, reader))


def _as_instrument(candidate: FoundFile, reader: Reader) -> Checked:
    from uncbudget.compiler.instruments.alone import validate_instrument

    name = display_name(candidate.path)
    try:
        return Checked(
            name, warnings=validate_instrument(candidate.path, reader), kind="instrument"
        )
    except BudgetError as failure:
        return Checked(name, errors=failure.problems, kind="instrument")
