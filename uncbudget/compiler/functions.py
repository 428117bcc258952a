"""A budget's own functions. Each call is expanded where it stands, with its arguments' units."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from uncbudget import limits
from uncbudget.compiler.components.type_b import outside
from uncbudget.compiler.formulas.equations import lines_of
from uncbudget.compiler.formulas.lowering import (
    FUNCTIONS,
    OwnFunction,
    Scope,
    check_count,
    lower_maybe_complex,
)
from uncbudget.compiler.numerical import as_number, lower_between_numbers
from uncbudget.errors import BudgetError, Place, Problems, error, suggestion
from uncbudget.formula import syntax
from uncbudget.formula.parser import check_name, parse_sides, standard_name
from uncbudget.formula.syntax import Equation
from uncbudget.graph.nodes import as_node
from uncbudget.reading.files import Reader, beside, real_path
from uncbudget.reading.numbers import read_number
from uncbudget.reading.text import Seq, Text
from uncbudget.records import frozen
from uncbudget.spec.base import one_value, validated
from uncbudget.spec.budget import Function, FunctionsFile
from uncbudget.spec.loading import read_tree
from uncbudget.units.quantity import Quantity, Term

_EXAMPLE = "ratio(a, b) = a / b"


@frozen
class _Defined:
    equation: Equation
    arguments: list[str]
    ranges: dict[str, tuple[float, float]]

    @property
    def calls(self) -> list[str]:
        parts = syntax.walk(self.equation.formula)
        return [part.name for part in parts if isinstance(part, syntax.Call)]


class Functions:
    def __init__(
        self, items: Sequence[Text | Function], file: str, taken: Collection[str], reader: Reader
    ) -> None:
        """`taken` has the names of the fits and tables."""
        self.taken, self.reader = taken, reader
        self.defined: dict[str, _Defined] = {}
        self.used: dict[str, Equation] = {}  # for reports
        self._files: set[str] = set()
        self._add_all(items, file)
        self._steps = 0
        self._check_calls()
        self.by_name: dict[str, OwnFunction] = dict.fromkeys(self.defined, self._expand)

    def _add_all(self, items: Sequence[Text | Function], file: str) -> None:
        problems = Problems()
        for item in items:
            with problems.gather():
                if isinstance(item, Text):
                    for line in lines_of(item):
                        self._add(line, None)
                    continue
                item.require_intact()
                if item.file is not None and len(item.given_keys) == 1:
                    self._add_file(beside(file, item.file), item.file.place)
                elif item.file is None and item.equation is not None:
                    self._add(item.equation, item)
                else:
                    message = "a function has an `equation`, and a `file` stands by itself"
                    raise error(message, item.place, f"write it like {item.example}")
        problems.raise_any()

    def _add_file(self, path: str, named_at: Place) -> None:
        if real_path(path) in self._files:
            return
        self._files.add(real_path(path))
        problems = Problems()
        tree = read_tree(self.reader, path, problems, named_at)
        problems.raise_any()
        self._add_all(validated(FunctionsFile, tree).functions, path)

    def _add(self, text: Text, spec: Function | None) -> None:
        head, formula = parse_sides(text, _EXAMPLE)
        arguments = [each.name for each in syntax.parts(head) if isinstance(each, syntax.Symbol)]
        if not isinstance(head, syntax.Call) or len({*arguments} - {"pi"}) < len(head.arguments):
            message = "a function starts with its name and a name for each argument"
            raise error(message, text.place, f"write it like {_EXAMPLE}")
        name = Text(head.name, text.place)
        check_name(name)
        if name in (*FUNCTIONS, "log", *self.taken, *self.defined):
            message = f"`{name}` is already a function, a fit or a table"
            raise error(message, name.place, "give this function another name")
        for symbol in syntax.symbols_in(formula):
            if symbol.name not in (*arguments, "pi"):
                raise error(
                    f"`{symbol.name}` is no argument of {name}, and a function sees nothing else",
                    text.at(symbol.start),
                    "add it to the function's arguments, and pass it in each call",
                )
        units, ranges = {}, {}
        for written, unit in spec.units.pairs() if spec and spec.units else ():
            units[_one_of(written, [name, *arguments])] = one_value(unit)
        for written, ends in spec.range.pairs() if spec and spec.range else ():
            assert isinstance(ends, Seq)
            if not units:
                hint = "add `units`, with 1 for a plain number"
                raise error("a `range` is in the units that are listed", written.place, hint)
            low, high = sorted(read_number(one_value(end)) for end in ends)
            ranges[_one_of(written, arguments)] = low, high
        source = str(spec.description or "") if spec else ""
        equation = Equation(name, formula, text, units or None, head, source)
        self.defined[name] = _Defined(equation, arguments, ranges)

    def _check_calls(self) -> None:
        calls = {
            name: [called for called in each.calls if called in self.defined]
            for name, each in self.defined.items()
        }
        try:
            order = list(TopologicalSorter(calls).static_order())
        except CycleError as cycle:
            names = cycle.args[1][::-1]
            raise error(
                f"a function may not call itself: {' calls '.join(names)}",
                self.defined[names[0]].equation.text.place,
                "write the steps out, or make the result one of the `unknowns`",
            ) from None
        depths: dict[str, int] = {}
        for name in order:
            depths[name] = 1 + max((depths[called] for called in calls[name]), default=0)
            place, what = self.defined[name].equation.text.place, "functions that call each other"
            limits.enforce(depths[name], limits.FUNCTION_DEPTH, what, place, "join some of them")

    def _expand(self, call: syntax.Call, terms: list[Term], place: Place, scope: Scope) -> Quantity:
        function = self.defined[call.name]
        equation = self.used[call.name] = function.equation
        check_count(call.name, len(terms), len(function.arguments), place)
        self._steps += sum(1 for _ in syntax.walk(equation.formula))
        limits.enforce(
            self._steps,
            limits.FUNCTION_STEPS,
            "steps in the calls of functions",
            place,
            "give a result that is needed twice an equation of its own",
        )
        given = {name: term.quantity for name, term in zip(function.arguments, terms, strict=True)}
        body = Scope(
            lambda name, _: given[name],
            lambda _: None,
            scope.units,
            scope.findings,
            as_numbers=lambda: "if it is meant between numbers, give the function its `units`",
            is_between_numbers=scope.is_between_numbers,
            functions=self.by_name,
        )
        if equation.units and scope.is_between_numbers:
            raise error(
                f"the function {call.name} has units, so it cannot be called between numbers",
                place,
                "give its result an equation of its own, and list that name under `units`",
            )
        try:
            if equation.units is None:
                body = scope.within(call, equation, body)
                return lower_maybe_complex(equation.formula, equation.text, body)
            for name in function.ranges:
                _warn_outside_its_range(function, name, body, place)
            return lower_between_numbers(equation, body)
        except BudgetError as failure:
            noted = (
                each
                if ", called at " in each.message
                else replace(each, message=f"{each.message} (in {call.name}, called at {place})")
                for each in failure.problems
            )
            raise BudgetError(*noted) from None


def _one_of(written: Text, names: Sequence[str]) -> str:
    if standard_name(written) not in names:
        hint = suggestion(written, names, "names in it")
        raise error(f"`{written}` is not in this function", written.place, hint)
    return standard_name(written)


def _warn_outside_its_range(function: _Defined, name: str, body: Scope, place: Place) -> None:
    equation, (low, high) = function.equation, function.ranges[name]
    number, unit = (
        as_number(equation, body, name, place).node,
        (equation.units or {}).get(name, "1"),
    )
    holds = f"{low:.10g} to {high:.10g}" + ("" if unit == "1" else f" {unit}")
    body.findings.warn_if(
        outside(number, as_node(low), as_node(high)),
        "extrapolation",
        lambda show: (
            f"{equation.name} holds for {name} from {holds}, and is used at {show(number)}"
        ),
        place,
        "check that argument and its unit; if the formula holds there, add `allow: "
        "[extrapolation]`",
    )
