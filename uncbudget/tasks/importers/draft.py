"""What an importer is asked for, and the budget that it puts together."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from uncbudget import limits
from uncbudget.errors import Place, Problem, error
from uncbudget.reading.files import Reader, display_name
from uncbudget.records import frozen


@frozen
class Request:
    path: str
    reader: Reader
    item: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    value: str | None = None

    @property
    def name(self) -> str:
        return display_name(self.path)

    def text(self) -> str:
        return self.reader.decode(self.reader.read(self.path, limits.BUDGET_BYTES), self.name)

    def choose(self, items: Mapping[int, str], kind: str = "budget") -> int:
        """One of a file's budgets; `items` has their names by their numbers in the file."""
        matching = list(items)
        if self.item is not None:
            matching = [n for n, name in items.items() if name.lower() == self.item.lower()]
            matching = matching or [n for n in items if str(n) == self.item]
        if len(matching) != 1:
            wrong = (
                f"holds {len(items)} {kind}s"
                if self.item is None
                else f"has no single {kind} `{self.item}`"
            )
            choices = "; ".join(f"{number}: {name}" for number, name in items.items())
            raise error(
                f"this file {wrong}",
                Place(self.name),
                f"pick one with --item, by number or name: {choices}",
            )
        return matching[0]


@dataclass
class ImportedBudget:
    origin: str  # the kind of file, in words
    file: str
    budget: dict[str, Any] = field(default_factory=dict)
    notes: list[tuple[str, Problem]] = field(default_factory=list)

    def note(
        self, message: str, place: Place | None = None, severity: str = "note", hint: str = ""
    ) -> None:
        """Told on standard error, and kept as a comment in the budget."""
        entry = severity, Problem(message, (place or Place(self.file))._replace(excerpt=""), hint)
        if entry not in self.notes:
            self.notes.append(entry)


def number_text(number: float) -> str:
    """A computed number, without binary noise."""
    return f"{number:.15g}"


def free_name(wanted: str, taken: Collection[str]) -> str:
    """A legal name of a quantity that is close to the wanted one and not yet taken."""
    base = re.sub(r"\W+", "_", wanted).strip("_") or "x"
    base = f"x{base}" if base[0].isdigit() else base
    candidates: Sequence[str] = [base, *(f"{base}_{n}" for n in range(2, len(taken) + 4))]
    return next(name for name in candidates if name not in taken and name not in ("pi", "value"))


def without_empty(mapping: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in mapping.items() if value not in (None, "", [], {})}
