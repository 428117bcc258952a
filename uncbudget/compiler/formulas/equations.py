"""The equations of a model, in an order in which they can be evaluated."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import NamedTuple

from uncbudget.errors import BudgetError, Problems, error, suggestion
from uncbudget.formula.parser import is_name, parse_equation, parse_sides, standard_name
from uncbudget.formula.syntax import Call, Equation, Symbol, symbols_in, walk
from uncbudget.reading.text import Text, plain
from uncbudget.spec.base import one_value
from uncbudget.spec.budget import NumericalEquation


class Block(NamedTuple):
    """Unknowns that must be found together."""

    unknowns: list[str]
    conditions: list[Equation]
    loop: list[str]  # the equations through which the conditions depend on these unknowns
    needs: list[str]  # all else that they depend on


class Equations:
    """An equation either defines a name, or is a *condition* that the unknowns must meet."""

    def __init__(
        self,
        items: Sequence[Text | NumericalEquation],
        taken: Collection[str],
        unknowns: Iterable[Text],
        problems: Problems,
    ) -> None:
        self.by_name: dict[str, Equation] = {}
        self.conditions: list[Equation] = []
        self.as_written: list[Equation] = []
        self.unknowns = {standard_name(name): name for name in unknowns}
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
        self.block_of: dict[str, Block] = {}
        if self.unknowns:
            problems.raise_any()
            self._find_blocks()

    @property
    def names(self) -> list[str]:
        return [*self.by_name, *self.unknowns]

    def _find_blocks(self) -> None:
        from uncbudget.compiler.formulas.blocks import solved_together

        order, reached = self.in_order(), list(map(self._reached_by, self.conditions))
        involved = [[name for name in self.unknowns if name in names] for names in reached]
        blocks = []
        for unknowns, numbers in solved_together(self.unknowns, self.conditions, involved):
            names = set().union(*(reached[number] for number in numbers)) - {*unknowns}
            moving = set(unknowns)
            for name in order:
                if name in names and moving.intersection(self.uses[name]):
                    moving.add(name)
            loop, needs = [name for name in order if name in moving], sorted(names - moving)
            blocks.append(Block(unknowns, [self.conditions[n] for n in numbers], loop, needs))
        for block in blocks:
            for name in block.unknowns:
                self.block_of[name] = block
                self.uses[name] = [*block.unknowns, *block.loop, *block.needs]

    def _reached_by(self, condition: Equation) -> set[str]:
        return self.reached_from(_names_used(condition))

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
            sides = filter(None, (equation.left, equation.formula))
            named |= {_left_side(text), *(each.name for side in sides for each in symbols_in(side))}
        for name, _ in pairs:
            if standard_name(name) not in named:
                hint = suggestion(name, sorted(named), "names in it")
                raise error(f"`{name}` is not in this equation", name.place, hint)

    def _add(
        self, text: Text, taken: Collection[str], units: dict[str, Text] | None = None
    ) -> Equation:
        name = _left_side(text)
        is_known = name in taken or name in self.unknowns or name in self.by_name
        if self.unknowns and (is_known or not is_name(name)):
            left, right = parse_sides(text, "a * x + b = c")
            label = Text(f"line {text.place.line or len(self.as_written) + 1}", text.place)
            self.conditions.append(Equation(label, right, text, units, left))
            self.as_written.append(self.conditions[-1])
            return self.conditions[-1]
        try:
            equation = replace(parse_equation(text), units=units)
        except BudgetError:
            self.unreadable.add(_left_side(text))
            raise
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
        self.as_written.append(equation)
        return equation

    def in_order(self) -> list[str]:
        needs = self.uses | {name: block.needs for name, block in self.block_of.items()}
        graph = {name: [n for n in used if n in needs] for name, used in needs.items()}
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as cycle:
            names = cycle.args[1][::-1]
            raise error(
                f"these equations form a cycle: {' needs '.join(names)}",
                self.by_name[names[0]].name.place,
                f"if that is meant, add `unknowns: {{{names[0]}: {{start: …}}}}` with a first "
                f"guess",
            ) from None

    def final(self) -> list[Text]:
        """The unknowns, and the equations that no other equation uses."""
        used = {name for names in self.uses.values() for name in names}
        unused = (equation.name for name, equation in self.by_name.items() if name not in used)
        return [*self.unknowns.values(), *unused]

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
    for part in chain.from_iterable(map(walk, filter(None, (equation.left, equation.formula)))):
        if isinstance(part, Symbol) and "." not in part.name:
            names.append(part.name)
        elif isinstance(part, Symbol | Call):
            names.append(part.name.partition(".")[0] + ".")
    return list(dict.fromkeys(names))
