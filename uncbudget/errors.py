"""Errors and warnings that say where they come from and what to do."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from uncbudget.records import frozen

MOST_SHOWN = 20
EXCERPT_WIDTH = 160
MESSAGE_WIDTH = 600

# C0 and C1 controls, line separators, and the marks that reorder text on screen.
_CONTROLS = dict.fromkeys(
    [*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A)], " "
) | dict.fromkeys([*range(0xD800, 0xE000), 0xFFFE, 0xFFFF], "?")


def printable(text: str) -> str:
    """The text on one line, without anything that a terminal or XML would act on."""
    return text if text.isprintable() else text.translate(_CONTROLS)


class Place(NamedTuple):
    """A position in a file; line and column count from 1."""

    file: str
    line: int | None = None
    column: int | None = None
    excerpt: str = ""

    def __str__(self) -> str:
        return ":".join(str(part) for part in self[:3] if part is not None)


@frozen
class Problem:
    """One thing that is wrong, where it is, and how to mend it."""

    message: str
    place: Place | None = None
    hint: str = ""

    def render(self, severity: str = "error") -> str:
        place = self.place or Place("uncbudget")
        lines = [f"{place}: {severity}: {_shortened(self.message)}"]
        if place.excerpt.strip():
            lines += _quoted(place)
        if self.hint:
            lines.append(f"  hint: {_shortened(self.hint)}")
        return "\n".join(map(printable, lines))


def _shortened(text: str) -> str:
    half = MESSAGE_WIDTH // 2
    return text if len(text) <= MESSAGE_WIDTH else f"{text[:half]} ... {text[-half:]}"


def _quoted(place: Place) -> list[str]:
    from rich.cells import cell_len

    column = (place.column or 1) - 1
    start = max(0, column - EXCERPT_WIDTH // 2) if len(place.excerpt) > EXCERPT_WIDTH else 0
    shown = printable(place.excerpt[start : start + EXCERPT_WIDTH])
    gutter = f"  {place.line or ''} | "
    lines = [gutter + shown.rstrip()]
    if place.column:
        lines.append("| ".rjust(len(gutter)) + " " * cell_len(shown[: column - start]) + "^")
    return lines


class BudgetError(Exception):
    """A file that cannot be read or evaluated. `problems` lists everything that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        shown = [problem.render() for problem in self.problems[:MOST_SHOWN]]
        if len(self.problems) > MOST_SHOWN:
            shown.append(f"... and {len(self.problems) - MOST_SHOWN} more errors")
        return "\n".join(shown)


def error(message: str, place: Place | None, hint: str = "") -> BudgetError:
    return BudgetError(Problem(message, place, hint))


def internal_error(failure: Exception, place: Place | None) -> Problem:
    """A fault of ours, as a message. UNCBUDGET_DEBUG=1 lets it through as a traceback."""
    if os.environ.get("UNCBUDGET_DEBUG"):
        raise failure
    if isinstance(failure, MemoryError):
        return Problem("there is not enough memory for this", place, "use fewer points or trials")
    hint = "this is a fault in uncbudget; please report it with the file that caused it"
    return Problem(f"internal error: {type(failure).__name__}: {failure}", place, hint)


class Problems:
    """Gathers errors so that one run shows them all.

    A BudgetError with no problems stands for a consequence of one that is already gathered.
    """

    def __init__(self) -> None:
        self.found: list[Problem] = []
        self.failed = False

    @contextmanager
    def gather(self) -> Iterator[None]:
        try:
            yield
        except BudgetError as failure:
            self.found += failure.problems
            self.failed = True

    def error(self) -> BudgetError:
        return BudgetError(*sorted(dict.fromkeys(self.found), key=_position))

    def raise_any(self) -> None:
        if self.failed or self.found:
            raise self.error()


def _position(problem: Problem) -> tuple[str, int, int]:
    place = problem.place or Place("")
    return place.file, place.line or 0, place.column or 0


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` was probably meant to be."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if word.lower() in by_lower_case:
        return by_lower_case[word.lower()]
    if (
        len(word) > 2
        and len(begun := [c for c in by_lower_case if c.startswith(word.lower())]) == 1
    ):
        return by_lower_case[begun[0]]
    near = difflib.get_close_matches(word.lower()[:60], list(by_lower_case)[:500], 1, 0.66)
    return by_lower_case[near[0]] if near else None


def suggestion(word: str, choices: Iterable[str], kind: str) -> str:
    """A hint that offers the nearest choice, or else lists the choices."""
    choices = list(choices)
    if near := closest(word, choices):
        return f"did you mean `{near}`?"
    if not choices:
        return f"there are no {kind}"
    return f"the {kind} are {listed(choices, 45)}"


def listed(names: Iterable[object], most: int = 8) -> str:
    """`a, b and c`, cut short after `most` names."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")
