"""The equations of a model, in an order in which they can be evaluated."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from uncbudget.errors import BudgetError, Problems, error, suggestion
from uncbudget.formula.parser import parse_equation, standard_name
from uncbudget.formula.syntax import Call, Equation, Symbol, symbols_in, walk
from uncbudget.reading.text import Text, plain
from uncbudget.spec.base import one_value
from uncbudget.spec.budget import NumericalEquation


class Equations:
    def __init__(
        self, items: Sequence[Text | NumericalEquation], taken: Collection[str], problems: Problems
    ) -> None:
        self.by_name: dict[str, Equation] = {}
        self.unreadable: set[str] = set()
        for item in items:
            if isinstance(item, NumericalEquation):
                with problems.gather():
                    self._add_numerical(item, taken)
                continue
            for text in lines_of(item):
                with problems.gather():
                    self._add(text, taken)
        self.uses = {name: _names_used(equation) for name, equation in self.by_name.items()}

    def _add_numerical(self, item: NumericalEquation, taken: Collection[str]) -> None:
        written = item.given.get("equation")
        lines = lines_of(written) if isinstance(written, Text) else []
        if item.broken:
            self.unreadable.update(map(_left_side, lines))
            raise BudgetError()
        pairs = item.units.pairs() if item.units else []
        units = {standard_name(name): one_value(unit) for name, unit in pairs}
        named = set()
        for text in lines:
            equation = self._add(text, taken, units or None)
            named |= {_left_side(text), *(part.name for part in symbols_in(equation.formula))}
        for name, _ in pairs:
            if standard_name(name) not in named:
                hint = suggestion(name, sorted(named), "names in it")
                raise error(f"`{name}` is not in this equation", name.place, hint)

    def _add(
        self, text: Text, taken: Collection[str], units: dict[str, Text] | None = None
    ) -> Equation:
        try:
            equation = replace(parse_equation(text), units=units)
        except BudgetError:
            self.unreadable.add(_left_side(text))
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
        return equation

    def in_order(self) -> list[str]:
        graph = {name: [n for n in used if n in self.by_name] for name, used in self.uses.items()}
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as cycle:
            names = cycle.args[1][::-1]
            raise error(
                f"these equations form a cycle: {' needs '.join(names)}",
                self.by_name[names[0]].name.place,
                "solve for the result, so that no quantity depends on itself; "
                "uncbudget does not solve implicit equations",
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


def lines_of(block: Text) -> list[Text]:
    return [line for line in block.lines() if not line.startswith("#")]


def _left_side(text: Text) -> str:
    return standard_name(plain(text).partition("=")[0])


def _names_used(equation: Equation) -> list[str]:
    """Quantities by name, and fits with a dot after theirs, since `cal(` is never a quantity."""
    names = []
    for part in walk(equation.formula):
        if isinstance(part, Symbol) and "." not in part.name:
            names.append(part.name)
        elif isinstance(part, Symbol | Call):
            names.append(part.name.partition(".")[0] + ".")
    return list(dict.fromkeys(names))
