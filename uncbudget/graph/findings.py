"""Warnings and errors whose truth may differ from point to point."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from uncbudget.errors import BudgetError, Place, Problem
from uncbudget.graph.nodes import Node, Values, as_node, estimate_of, if_less
from uncbudget.records import frozen

# Words a message, given a function that prints a node's value.
Wording: TypeAlias = Callable[[Callable[[Node], str]], str]


@frozen
class Guard:
    """Applies wherever `condition` is above zero. With no code it is an error."""

    condition: Node
    code: str | None
    wording: Wording
    place: Place | None
    hint: str

    def problem(self, values: Values) -> Problem:
        message = self.wording(lambda node: f"{float(values[node]):.10g}")
        return Problem(message, self.place, self.hint)


class Findings:
    """The guards of one budget file, less the warnings that it allows."""

    def __init__(self, allowed: Iterable[str] = ()) -> None:
        self.allowed = frozenset(allowed)
        self.guards: list[Guard] = []
        self._branch: Node | None = None

    def also_allowing(self, codes: Iterable[str]) -> Findings:
        """For another file, whose guards join these."""
        other = Findings((*self.allowed, *codes))
        other.guards = self.guards
        return other

    def warn(self, code: str, message: str, place: Place | None, hint: str) -> None:
        self._add(Guard(as_node(1), code, lambda _: message, place, hint))

    def warn_if(
        self, condition: Node, code: str, wording: Wording, place: Place | None, hint: str
    ) -> None:
        self._add(Guard(self._in_branch(condition), code, wording, place, hint))

    def has_warned(self, place: Place | None, remedy: str) -> bool:
        """Whether a hint at this place starts with that remedy already."""
        return any(guard.place == place and guard.hint.startswith(remedy) for guard in self.guards)

    def forbid(self, condition: Node, wording: Wording, place: Place | None, hint: str) -> None:
        self._add(Guard(self._in_branch(condition), None, wording, place, hint))

    @contextmanager
    def only_where(self, condition: Node) -> Iterator[None]:
        """Guards made inside apply only where this branch of an `if` is taken."""
        outer, self._branch = self._branch, self._in_branch(condition)
        try:
            yield
        finally:
            self._branch = outer

    @contextmanager
    def discarded(self) -> Iterator[None]:
        """For a formula on placeholders, whose guards come when it is read with its values."""
        count = len(self.guards)
        try:
            yield
        finally:
            del self.guards[count:]

    def _in_branch(self, condition: Node) -> Node:
        if self._branch is not None:
            condition = if_less(0, self._branch, condition, 0)
        return estimate_of(condition)

    def _add(self, guard: Guard) -> None:
        settled = guard.condition.constant
        if guard.code in self.allowed or (settled is not None and not settled > 0):
            return
        if guard.code is None and settled is not None:
            raise BudgetError(guard.problem(Values({})))
        self.guards.append(guard)
