"""The equations of a model, in an order in which they can be evaluated."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

from uncbudget.errors import BudgetError, Problems, error
from uncbudget.formula.parser import parse_equation, standard_name
from uncbudget.formula.syntax import Call, Equation, Symbol, walk
from uncbudget.reading.text import Text, plain


class Equations:
    def __init__(self, texts: Sequence[Text], taken: Collection[str], problems: Problems) -> None:
        self.by_name: dict[str, Equation] = {}
        self.unreadable: set[str] = set()
        for text in texts:
            with problems.gather():
                self._add(text, taken)
        self.uses = {name: _names_used(equation) for name, equation in self.by_name.items()}

    def _add(self, text: Text, taken: Collection[str]) -> None:
        try:
            equation = parse_equation(text)
        except BudgetError:
            self.unreadable.add(standard_name(plain(text).partition("=")[0]))
            raise
        name = standard_name(equation.name)
        if name in self.by_name:
            message = f"{name} is defined twice"
            raise error(message, equation.name.place, "give each equation its own name")
        if name in taken:
            hint = f"name the result differently, as in {name}_corrected = …"
            raise error(
                f"{name} is defined twice: by this equation, and as an input or a fit",
                equation.name.place,
                hint,
            )
        self.by_name[name] = equation

    def in_order(self) -> list[str]:
        graph = {name: [n for n in used if n in self.by_name] for name, used in self.uses.items()}
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as cycle:
            names = cycle.args[1][::-1]
            raise error(
                f"these equations form a cycle: {' needs '.join(names)}",
                self.by_name[names[0]].name.place,
                "solve for the result, so that no quantity depends on itself",
            ) from None

    def final(self) -> list[Text]:
        """The equations that no other equation uses."""
        used = {name for names in self.uses.values() for name in names}
        return [equation.name for name, equation in self.by_name.items() if name not in used]

    def reached_from(self, names: Iterable[str]) -> set[str]:
        reached, pending = set(), list(names)
        while pending:
            if (name := pending.pop()) not in reached:
                reached.add(name)
                pending += self.uses.get(name, ())
        return reached


def _names_used(equation: Equation) -> list[str]:
    """Quantities by name, and fits with a dot after theirs, since `cal(` is never a quantity."""
    names = []
    for part in walk(equation.formula):
        if isinstance(part, Symbol) and "." not in part.name:
            names.append(part.name)
        elif isinstance(part, Symbol | Call):
            names.append(part.name.partition(".")[0] + ".")
    return list(dict.fromkeys(names))
