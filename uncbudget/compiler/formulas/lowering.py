"""From a formula's syntax to graph nodes with units."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, replace
from typing import TypeAlias

from uncbudget.compiler.formulas.complex_values import ComplexArithmetic, needs_a_real, require_real
from uncbudget.compiler.formulas.curves import Curve
from uncbudget.compiler.formulas.unknown_functions import unknown_function
from uncbudget.errors import BudgetError, Place, error
from uncbudget.formula import syntax
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, apply, as_node, if_less, with_zero_for
from uncbudget.graph.operations import OPERATIONS
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.units.arithmetic import Arithmetic, count_of_choice, derived, takes_its_unit
from uncbudget.units.conversion import are_alike
from uncbudget.units.parser import UnitSystem
from uncbudget.units.quantity import Quantity, Term, measured
from uncbudget.units.unit import PLAIN, RADIAN, Kind, Unit
from uncbudget.warning_codes import WARNING_CODES

TO_NUMBER = [name for name, operation in OPERATIONS.items() if operation.gives == "number"]
TO_ANGLE = [name for name, operation in OPERATIONS.items() if operation.gives == "angle"]
# The other functions pass units on, each by its own rule in `_Lowering.call`.
_ANY_COUNT = ["min", "max", "hypot"]
FUNCTIONS = ["sqrt", "abs", *TO_NUMBER, *TO_ANGLE, *_ANY_COUNT, "atan2", "kelvin", "celsius"]
OF_COMPLEX = ["complex", "polar", "re", "im", "arg", "conj"]
# A fit, a table or a function of the budget's own may bear one of these names, and then wins.
YIELDING = ["mean", "stdev", "mod", *OF_COMPLEX]
_COUNTS = dict.fromkeys((*_ANY_COUNT, "mean", "stdev")) | dict.fromkeys(
    ("atan2", "mod", "complex", "polar"), 2
)


@frozen
class Scope:
    """What the names in a formula mean."""

    quantity: Callable[[str, Place], Quantity]
    curve: Callable[[str], Curve | None]
    units: UnitSystem
    findings: Findings
    wanted: Unit | None = None  # the unit of the result, if the file gives one
    # Words the hint for a formula that is meant between numbers.
    as_numbers: Callable[[], str] = lambda: "check the formula"
    # Shown each piece of the formula with what it came to, the inner ones first.
    see: Callable[[syntax.Expression, Quantity], None] = lambda expression, quantity: None
    is_between_numbers: bool = False
    corrections: Sequence[Node] = ()  # of instruments, where a threshold may mean the nominal value
    functions: Mapping[str, OwnFunction] = field(default_factory=dict)
    # Given a call of such a function, that function, and the scope of its body: the scope to use.
    within: Callable[[syntax.Call, syntax.Equation, Scope], Scope] = lambda call, body, scope: scope


# Expands a call, given its arguments and the caller's scope.
OwnFunction: TypeAlias = Callable[[syntax.Call, list[Term], Place, Scope], Quantity]


def lower(expression: syntax.Expression, text: Text, scope: Scope) -> Quantity:
    quantity = lower_maybe_complex(expression, text, scope)
    if quantity.imaginary:
        raise needs_a_real("this formula", text.at(expression.start))
    return quantity


def lower_maybe_complex(expression: syntax.Expression, text: Text, scope: Scope) -> Quantity:
    return _Lowering(expression, text, scope).lower(expression)


def _any_complex(terms: list[Term]) -> bool:
    return any(term.quantity.imaginary for term in terms)


class _Lowering:
    def __init__(self, formula: syntax.Expression, text: Text, scope: Scope) -> None:
        self.formula = formula
        self.text = text
        self.scope = scope
        self.arithmetic = Arithmetic(scope.findings, scope.as_numbers, self.brackets_suffice)
        self.complex = ComplexArithmetic(self.arithmetic, self.angle)

    def brackets_suffice(self) -> bool:
        """Whether the formula works once each number has the unit of the name that it meets."""
        quiet = replace(
            self.scope, findings=Findings(WARNING_CODES), see=lambda *_: None, within=Scope.within
        )
        try:
            result = _WithBrackets(self.formula, self.text, quiet).lower(self.formula)
        except BudgetError:
            return False
        wanted = self.scope.wanted
        return wanted is None or are_alike(result.unit, wanted)

    def meeting(self, terms: list[Term]) -> list[Term]:
        """Terms that are about to be added or compared."""
        return terms

    def term(self, expression: syntax.Expression, sign: str = "+") -> Term:
        written = self.text[expression.start : min(expression.end, expression.start + 60)]
        place = self.text.at(expression.start)
        return Term(self.lower(expression), written, place, -1 if sign in "-/" else 1)

    def lower(self, expression: syntax.Expression) -> Quantity:
        quantity = self.quantity(expression)
        self.scope.see(expression, quantity)
        return quantity

    def quantity(self, expression: syntax.Expression) -> Quantity:
        place = self.text.at(expression.start)
        match expression:
            case syntax.Number(is_bracketed=False) if self.scope.units.labels_only:
                raise error(
                    f"with `units: labels` nothing is converted, so it is unclear which number "
                    f"`{self.text[expression.start : expression.end]}` stands for",
                    place,
                    "write the plain number that the formula needs, such as 0.05 or 5 for 5 %",
                )
            case syntax.Number(value=value, unit=unit):
                if unit is None or self.scope.units.labels_only:
                    return Quantity(as_node(value), literal=value)
                return measured(as_node(value), self.scope.units.read(unit, place))
            case syntax.Symbol(name="pi"):
                return Quantity(as_node(math.pi), has_pi=True)
            case syntax.Symbol(name=name):
                return self.scope.quantity(name, place)
            case syntax.Sum(terms=items):
                terms = self.meeting([self.term(item, sign) for sign, item in items])
                return (self.complex if _any_complex(terms) else self.arithmetic).sum(terms)
            case syntax.Product():
                return self.product(expression)
            case syntax.Power(base=base, exponent=exponent):
                terms = [self.term(base), self.term(exponent)]
                arithmetic = self.complex if _any_complex(terms) else self.arithmetic
                return arithmetic.power(terms[0], terms[1], place)
            case syntax.Choice():
                return self.choice(expression, place)
            case syntax.Call(name=name, arguments=arguments):
                terms = [self.term(argument) for argument in arguments]
                if function := self.scope.functions.get(name):
                    return function(expression, terms, place, self.scope)
                return self.call(name, terms, place)

    def product(self, expression: syntax.Product) -> Quantity:
        terms = [self.term(item, sign) for sign, item in expression.factors]
        if _any_complex(terms):
            return self.complex.product(terms)
        for position in reversed(range(len(terms))):
            if is_one_unit(*expression.factors[position]):
                terms = self.arithmetic.over_one_unit(terms, position)
        result = terms[0].quantity
        for term in terms[1:]:
            result = self.arithmetic.product(result, term)
        return result

    def choice(self, expression: syntax.Choice, place: Place) -> Quantity:
        compared = [self.term(expression.left), self.term(expression.right)]
        require_real(compared)
        _, (a, b) = self.arithmetic.aligned(self.meeting(compared))
        then, otherwise = expression.then, expression.otherwise
        if expression.comparison in (">", "<="):
            a, b = b, a
        if "=" in expression.comparison:
            then, otherwise = otherwise, then
        if self.scope.corrections:
            self.doubt_threshold(a, b, place)
        with self.scope.findings.only_where(if_less(a, b)):
            first = self.term(then)
        with self.scope.findings.only_where(if_less(a, b, 0, 1)):
            second = self.term(otherwise)
        if _any_complex([first, second]):
            unit, res, ims = self.complex.aligned([first, second])
            chosen = _one_of(if_less(a, b, *res).at(place), unit, [first, second])
            return replace(chosen, imaginary=if_less(a, b, *ims).at(place), literal=None)
        if "=" in expression.comparison:  # the branch written first gives the unit
            unit, (y, x) = self.arithmetic.aligned(self.meeting([second, first]))
        else:
            unit, (x, y) = self.arithmetic.aligned(self.meeting([first, second]))
        return _one_of(if_less(a, b, x, y).at(place), unit, [first, second])

    def doubt_threshold(self, a: Node, b: Node, place: Place) -> None:
        """A weight of 50 g is 50.000035 g, and so is not "up to 50 g"."""
        a0, b0 = (with_zero_for(side, self.scope.corrections) for side in (a, b))
        self.scope.findings.warn_if(
            if_less(a, b) - if_less(a0, b0) - if_less(b0, a0),
            "table-step",
            lambda _: (
                "a reading is exactly on the threshold of this `if`, "
                "and only its instrument's correction takes it into the other branch"
            ),
            place,
            "to compare the reading before its correction, give that an exact input of its own; "
            "one `column` may set both",
        )

    def call(self, name: str, terms: list[Term], place: Place) -> Quantity:
        fit, _, method = name.partition(".")
        curve = self.scope.curve(fit) if method in ("", "inverse") else None
        if curve:
            check_count(name, len(terms), 1, place)
            require_real(terms)
            return (curve.inverse if method else curve.forward)(terms[0], self.arithmetic)
        if name not in (*FUNCTIONS, *YIELDING):
            raise unknown_function(name, [*self.scope.functions, *FUNCTIONS, *YIELDING], place)
        check_count(name, len(terms), _COUNTS.get(name, 1), place)
        if name in OF_COMPLEX or _any_complex(terms):
            return self.complex.call(name, terms, place)
        if name in ("mean", "stdev"):
            return self.statistic(name, terms, place)
        if name in ("kelvin", "celsius"):
            return self.arithmetic.on_scale(terms[0], name)
        operands = [term.quantity for term in terms]
        if name == "sqrt" and operands[0].unit.dimensions:
            return self.arithmetic.raised(terms[0], 0.5, apply(name, operands[0].node).at(place))
        if name in ("sqrt", *TO_NUMBER, *TO_ANGLE):
            node = apply(name, self.arithmetic.number(terms[0], f"the argument of {name}"))
            return derived(node.at(place), self.angle if name in TO_ANGLE else PLAIN, operands)
        unit, nodes = self.arithmetic.aligned(self.meeting(terms))
        if name == "atan2":
            return derived(apply(name, *nodes).at(place), self.angle, operands)
        if name == "mod":  # with the divisor's sign, as in spreadsheets
            a, b = nodes
            return derived(a - b * apply("whole_times", a, b).at(place), unit, operands)
        if name in ("min", "max"):
            best = nodes[0]
            for node in nodes[1:]:
                pair = (node, best) if name == "min" else (best, node)
                best = if_less(*pair, node, best).at(place)
            return _one_of(best, unit, terms)
        if len(nodes) > 2:
            size = apply("sqrt", sum((node**2 for node in nodes[1:]), nodes[0] ** 2))
        else:
            size = apply(name, *nodes)
        count = math.nan if any(operand.scale_count for operand in operands) else 0
        return derived(size.at(place), unit, operands, count)

    def statistic(self, name: str, terms: list[Term], place: Place) -> Quantity:
        unit, nodes = self.arithmetic.aligned(self.meeting(terms))
        mean = sum(nodes[1:], nodes[0]) / float(len(nodes))
        if name == "mean":
            return _one_of(mean, unit, terms)
        squares = [(node - mean) ** 2 for node in nodes]
        s = apply("sqrt", sum(squares[1:], squares[0]) / float(len(nodes) - 1)).at(place)
        if unit.kind is Kind.LEVEL:
            unit = self.scope.units.read("dB", place)
        return derived(s, unit, [term.quantity for term in terms])

    @property
    def angle(self) -> Unit:
        return PLAIN if self.scope.units.labels_only else RADIAN


class _WithBrackets(_Lowering):
    """The formula as it would be after following the hint to write t - 20[°C] for t - 20."""

    def brackets_suffice(self) -> bool:
        return False

    def meeting(self, terms: list[Term]) -> list[Term]:
        lead = next((term for term in terms if term.quantity.unit.dimensions), None)
        return [
            term._replace(quantity=measured(term.quantity.node, lead.quantity.unit))
            if lead and takes_its_unit(term, lead)
            else term
            for term in terms
        ]


def is_one_unit(sign: str, factor: syntax.Expression) -> bool:
    """Whether this is a divisor such as the one in t / 1[°C]."""
    is_one = isinstance(factor, syntax.Number) and factor.value == 1 and bool(factor.unit)
    return sign == "/" and is_one


def _one_of(node: Node, unit: Unit, terms: list[Term]) -> Quantity:
    operands = [term.quantity for term in terms]
    result = derived(node, unit, operands, count_of_choice(operands))
    return replace(result, scale_terms=max(operand.scale_terms for operand in operands))


def check_count(name: str, count: int, wanted: int | None, place: Place) -> None:
    """`wanted` is None for two or more."""
    if count != wanted and (wanted is not None or count < 2):
        words = {None: "two or more arguments", 1: "one argument", 2: "two arguments"}
        hint = "commas separate arguments, so write decimals with a point here"
        if wanted is None and name in YIELDING:
            hint = "repeated readings go under an input's `readings`"
        message = f"{name} takes {words.get(wanted, f'{wanted} arguments')}, not {count}"
        raise error(message, place, hint)
