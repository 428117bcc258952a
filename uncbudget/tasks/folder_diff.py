"""What changed among many budgets, which are matched by their paths below their folders."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import product, takewhile
from typing import Any

from uncbudget.compiler.linking import Overrides
from uncbudget.errors import BudgetError, Place, error
from uncbudget.evaluation.evaluate import Settings
from uncbudget.reading.files import Reader, display_name
from uncbudget.records import frozen
from uncbudget.tasks.baseline import Side, live_side, saved_side
from uncbudget.tasks.diff import Comparison, NewCertificate, compare
from uncbudget.tasks.folders import FoundFile, files_named, load_if_budget, no_budget_in

Steps = tuple[str, ...]


@dataclass
class FolderChanges:
    changed: dict[str, Comparison] = field(default_factory=dict)  # changed decisions come first
    added: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    unchanged: int = 0
    certificates: list[NewCertificate] = field(default_factory=list)  # even if they moved nothing
    errors: dict[str, BudgetError] = field(default_factory=dict)


@frozen
class _Budgets:
    # Each is evaluated when it is compared. None stands for a file that is no budget.
    by_path: dict[Steps, Callable[[], Side | None]]
    is_saved: bool

    def roots(self, other: str) -> list[int]:
        """How many steps of each path may be its folder. A saved result does not say."""
        if not self.is_saved:
            return [0]
        folder = _steps(other)
        if folder and all(path[: len(folder)] == folder for path in self.by_path):
            return [len(folder)]  # it was saved from that very folder
        levels = zip(*(path[:-1] for path in self.by_path), strict=False)
        common = list(takewhile(lambda steps: len(set(steps)) == 1, levels))
        return list(range(len(common), -1, -1))

    def below(self, root: int) -> dict[str, Callable[[], Side | None]]:
        return {"/".join(path[root:]): side for path, side in self.by_path.items()}


def compare_folders(
    old: str,
    new: str,
    saved: Mapping[str, list[dict[str, Any]]],
    reader: Reader,
    settings: Settings,
    tolerance: float | None,
) -> FolderChanges:
    """`saved` has the results in each of the two that is no folder."""
    for one, several in (old, new), (new, old):
        if saved.get(one) == []:
            raise error(
                f"this stands for several budgets, and {display_name(one)} is one budget",
                Place(display_name(several)),
                "give two budgets, two folders, or a folder and what `eval "
                "FOLDER -o FILE.json` saved",
            )
    first, second = (
        _saved_in(path, saved[path]) if path in saved else _in_folder(path, reader, settings)
        for path in (old, new)
    )
    before, after = max(
        (
            (first.below(a), second.below(b))
            for a, b in product(first.roots(new), second.roots(old))
        ),
        key=lambda pair: _in_both(*pair),
    )
    found = FolderChanges()
    for path in sorted({*before, *after}):
        try:
            was, now = (side[path]() if path in side else None for side in (before, after))
            _note(found, path, was, now, tolerance)
        except BudgetError as failure:
            found.errors[path] = failure
    if not any((found.changed, found.added, found.gone, found.unchanged, found.errors)):
        raise no_budget_in([old, new])
    found.changed = dict(sorted(found.changed.items(), key=lambda item: not item[1].decisions))
    return found


def _in_both(first: Collection[str], second: Collection[str]) -> int:
    return sum(path in second for path in first)


def _note(
    found: FolderChanges, path: str, was: Side | None, now: Side | None, tolerance: float | None
) -> None:
    if was and now:
        comparison = compare(was, now, tolerance)
        found.certificates += [
            new for new in comparison.certificates if new not in found.certificates
        ]
        if comparison.changed:
            found.changed[path] = comparison
        else:
            found.unchanged += 1
    elif now:
        found.added.append(path)
    elif was:
        found.gone.append(path)


def _steps(path: str) -> Steps:
    """A result may have been saved on another system."""
    return tuple(step for step in path.replace("\\", "/").split("/") if step not in ("", "."))


def _in_folder(path: str, reader: Reader, settings: Settings) -> _Budgets:
    files = {_steps(os.path.relpath(file.path, path)): file for file in files_named([path])}
    return _Budgets(
        {steps: partial(_evaluated, file, reader, settings) for steps, file in files.items()},
        is_saved=False,
    )


def _saved_in(path: str, documents: list[dict[str, Any]]) -> _Budgets:
    name = display_name(path)
    saved = {_steps(str(each["file"])): partial(saved_side, name, each) for each in documents}
    if len(saved) < len(documents):
        hint = "save it again with `uncbudget eval FOLDER -o FILE.json`"
        raise error("this file holds two results of one budget", Place(name), hint)
    return _Budgets(dict(saved), is_saved=True)


def _evaluated(file: FoundFile, reader: Reader, settings: Settings) -> Side | None:
    model = load_if_budget(file, Overrides(), reader.for_next_budget())
    return None if model is None else live_side(model, settings)
