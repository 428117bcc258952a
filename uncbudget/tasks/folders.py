"""Finding the budgets in folders, among instrument files and the YAML of other tools."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Literal

from uncbudget import limits
from uncbudget.api import load_model
from uncbudget.compiler.linking import Overrides
from uncbudget.errors import BudgetError, error, listed
from uncbudget.model.compiled import Model
from uncbudget.reading.files import Reader
from uncbudget.records import frozen

FileKind = Literal["budget", "instrument", "other"]
_EXTENSIONS = (".yaml", ".yml")


@frozen
class FoundFile:
    path: str
    from_folder: bool


def files_named(paths: Sequence[str]) -> Iterator[FoundFile]:
    for path in paths:
        yield from _in_folder(path) if os.path.isdir(path) else [FoundFile(path, False)]


def find_candidates(paths: Sequence[str]) -> list[FoundFile]:
    """Each file once."""
    found: dict[str, FoundFile] = {}
    for candidate in files_named(paths):
        identity = os.path.realpath(candidate.path)
        if identity not in found or not candidate.from_folder:
            found[identity] = candidate
    return list(found.values())


def _in_folder(top: str) -> list[FoundFile]:
    found, seen = [], set()

    def unreadable(failure: OSError) -> None:  # reported when it is opened, so never skipped
        found.append(FoundFile(failure.filename, False))

    for folder, folders, files in os.walk(top, onerror=unreadable, followlinks=True):
        if (identity := os.path.realpath(folder)) in seen:
            folders.clear()
            continue
        seen.add(identity)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        names = sorted(
            name
            for name in files
            if name.lower().endswith(_EXTENSIONS) and not name.startswith("._")
        )
        found += [
            FoundFile(os.path.join(folder, name).removeprefix(f".{os.sep}"), True) for name in names
        ]
    return found


def load_if_budget(file: FoundFile, overrides: Overrides, reader: Reader) -> Model | None:
    """None for a file in a folder that is no budget."""
    try:
        return load_model(file.path, overrides, reader)
    except BudgetError:
        if file.from_folder and kind_of(file, reader) != "budget":
            return None
        raise


def kind_of(file: FoundFile, reader: Reader) -> FileKind:
    """For a file that does not load as a budget. One that is named by itself is never `other`."""
    from uncbudget.spec.recognition import is_meant_as_budget, is_meant_as_instrument

    try:
        text = reader.decode(reader.read(file.path, limits.BUDGET_BYTES), file.path)
    except BudgetError:  # only a file that can be read can be plainly not a budget
        return "budget"
    if is_meant_as_instrument(text, file.path, is_named=not file.from_folder):
        return "instrument"
    return "other" if file.from_folder and not is_meant_as_budget(text, file.path) else "budget"


def no_budget_in(paths: Sequence[str]) -> BudgetError:
    hint = "a folder is searched for .yaml and .yml files; name any other file by itself"
    return error(f"no budget was found in {listed(paths)}", None, hint)
