"""Reading one formula as it is written, beside its lowering, and looking for slips on the way."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from itertools import product

from uncbudget.compiler.formulas.lowering import TO_ANGLE, TO_NUMBER, Scope, is_one_unit
from uncbudget.compiler.slips import factors, misread_units, plain_numbers, printed_forms
from uncbudget.compiler.slips.written import (
    Forms,
    Multiplicand,
    Operand,
    Where,
    WrittenProduct,
    either,
    multiplied,
    of_number,
)
from uncbudget.errors import Place
from uncbudget.formula import syntax
from uncbudget.graph.nodes import Node
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.units.qualifiers import is_pressure_kind
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import PLAIN, RADIAN, TEMPERATURE, Kind, Unit

_KEEP_THEIR_UNIT = ("abs", "min", "max", "hypot", "sqrt", "mean", "stdev", "mod")
_MISREAD_IN_PRODUCTS = (
    (misread_units.kelvins_at_a_coefficient, misread_units.warn_of_kelvins),
    (misread_units.gauge_in_a_gas_law, misread_units.warn_of_gauge_pressure),
)


class Conversions(Enum):
    MADE = auto()
    LABELS = auto()
    BETWEEN_NUMBERS = auto()


@frozen
class Setting:
    conversions: Conversions
    # The forms of a name, given where it stands and what it came to.
    forms_of: Callable[[str, Where, Quantity], Forms]
    is_amount: bool = False
    is_final: bool = True  # no other equation uses it


class Review:
    """`see` takes each piece of the formula after the pieces within it."""

    def __init__(
        self, formula: syntax.Expression, text: Text, scope: Scope, setting: Setting
    ) -> None:
        self.formula, self.text, self.scope, self.setting = formula, text, scope, setting
        self.converts = setting.conversions is Conversions.MADE
        self.seen: dict[int, Operand] = {}
        self._doubted: set[Place | None] = set()  # factors that may convert a second time
        self._bodies: dict[int, Review] = {}  # of the budget's own functions, by call
        self._warned_of: set[syntax.Span] = set()

    @property
    def result(self) -> Operand:
        return self.operand(self.formula)

    @property
    def doubts_its_factors(self) -> bool:
        """Whether a number in the result has been warned of as a second conversion."""
        places = (each.where.text.place for form in self.result.forms for each in form.factors)
        return not self._doubted.isdisjoint(places)

    @cached_property
    def _factors(self) -> set[int]:
        """The pieces that go on into a product, a power or a function, or into another equation."""
        found = set() if self.setting.is_final else {id(self.formula)}
        for piece in syntax.walk(self.formula):
            is_call = isinstance(piece, syntax.Call) and piece.name not in _KEEP_THEIR_UNIT
            if id(piece) in found or is_call or isinstance(piece, syntax.Product | syntax.Power):
                found.update(map(id, syntax.parts(piece)))
        return found

    def operand(self, expression: syntax.Expression, sign: str = "+") -> Operand:
        found = self.seen[id(expression)]
        return found._replace(sign=-1) if sign in "-/" else found

    def see(self, expression: syntax.Expression, quantity: Quantity) -> None:
        where = Where(self.text, expression)
        forms = self._forms(expression, where, quantity)
        if not forms and self.converts:
            forms = computed(quantity.unit, where)
        self.seen[id(expression)] = Operand(where, quantity, forms)

    def within(self, call: syntax.Call, function: syntax.Equation, scope: Scope) -> Scope:
        """A function's body is read as if it stood in the call's place."""
        assert function.left is not None
        names = [symbol.name for symbol in syntax.symbols_in(function.left)]
        forms = {n: self.operand(each).forms for n, each in zip(names, call.arguments, strict=True)}
        setting = replace(self.setting, forms_of=lambda name, *_: forms[name], is_final=False)
        scope, self._bodies[id(call)] = reviewed(function.formula, function.text, scope, setting)
        return scope

    def _forms(self, expression: syntax.Expression, where: Where, quantity: Quantity) -> Forms:
        match expression:
            case syntax.Number(value=value):
                if quantity.literal is not None:
                    return of_number(value, where)
                return (WrittenProduct((Multiplicand(quantity.unit, where, node=quantity.node),)),)
            case syntax.Symbol(name="pi"):
                return of_number(math.pi, where)
            case syntax.Symbol(name=name):
                return self.setting.forms_of(name, where, quantity)
            case syntax.Sum(terms=terms):
                operands = [self.operand(term, sign) for sign, term in terms]
                if quantity.literal is not None and len(terms) > 1:
                    return of_number(quantity.literal, where)
                return self._sum(operands, where, quantity)
            case syntax.Product():
                return self._product(expression)
            case syntax.Power(base=base, exponent=exponent):
                if quantity.literal is not None:  # 10^-3 is one number
                    return of_number(quantity.literal, where)
                return self._power(self.operand(base), self.operand(exponent), where)
            case syntax.Choice():
                self._meet([self.operand(expression.left), self.operand(expression.right)], where)
                return self._meet(
                    [self.operand(expression.then), self.operand(expression.otherwise)], where
                )
            case syntax.Call(name=name) if name in self.scope.functions:
                body = self._bodies.pop(id(expression), None)
                return body.result.forms if body else ()
            case syntax.Call(name=name, arguments=arguments):
                return self._call(name, [self.operand(each) for each in arguments], where, quantity)

    def _sum(self, operands: list[Operand], where: Where, quantity: Quantity) -> Forms:
        if len(operands) == 1:
            return operands[0].forms
        if self.converts:
            printed_forms.warn_of_length_specification(operands, self.scope.findings)
            self._absorbance(operands)
            is_of_names = all(isinstance(o.where.span, syntax.Symbol) for o in operands)
            is_difference = [o.sign for o in operands] == [1, -1]
            if (
                is_of_names
                and is_difference
                and quantity.unit.kind is Kind.ANGLE
                and id(where.span) not in self._factors
            ):
                misread_units.warn_of_difference_across_north(
                    operands[0], operands[1], quantity, self.scope.findings
                )
        forms = self._meet(operands, where)
        if any(is_pressure_kind(part.unit) for form in forms for part in form.parts):
            return ()  # only the sum's own unit says whether it is still a gauge pressure
        if forms and all(Unit("", form.powers).dimensions == TEMPERATURE for form in forms):
            # One temperature or one difference, whatever its terms were.
            unit = quantity.unit if self.converts else Unit("", forms[0].powers)
            is_difference = any(operand.sign < 0 for operand in operands)
            if not any(form.factors for form in forms):
                return computed(unit, where, None if is_difference else quantity.node)
        return forms

    def _absorbance(self, operands: list[Operand]) -> None:
        for operand in operands:
            call = operand.where.span
            if isinstance(call, syntax.Call) and call.name == "log10":
                argument = self.operand(call.arguments[0])
                numbers = [each for each in operands if each.sign != operand.sign]
                printed_forms.warn_of_logarithm_of_per_cent(argument, numbers, self.scope.findings)

    def _product(self, expression: syntax.Product) -> Forms:
        if self.converts and any(is_one_unit(*factor) for factor in expression.factors):
            return ()  # its author has seen to the units
        forms = multiplied(self.operand(item, sign) for sign, item in expression.factors)
        for form in forms if self.converts else ():
            for find, warn in _MISREAD_IN_PRODUCTS:
                found = find(form)
                if found and found[0].where.span not in self._warned_of:
                    self._warned_of.add(found[0].where.span)
                    warn(found[0], found[1], self.scope.findings)
        return forms

    def _power(self, base: Operand, exponent: Operand, where: Where) -> Forms:
        self.wanted_in(exponent, PLAIN)
        power = exponent.quantity.node.constant
        if power is not None and math.isfinite(power):
            if not power.is_integer():
                self._power_law(base)
            is_ratio = not base.quantity.unit.dimensions
            if self.converts and is_ratio and not (2 * power).is_integer():
                # As in 0.0063·Re^0.8: numbers beside such a power are fitted, and none converts.
                self.wanted_in(base, PLAIN)
                return computed(PLAIN, where)
            return tuple(form.raised(power) for form in base.forms)
        self.wanted_in(base, PLAIN)
        return ()

    def _call(self, name: str, operands: list[Operand], where: Where, quantity: Quantity) -> Forms:
        fit, _, method = name.partition(".")
        if curve := self.scope.curve(fit):
            if self.converts:
                self.wanted_in(operands[0], curve.y_unit if method else curve.x_unit)
                unit = curve.x_unit if method else curve.y_unit
                return () if unit.is_plain else (WrittenProduct((Multiplicand(unit, where),)),)
            return ()
        if name == "polar":
            self.wanted_in(operands[1], PLAIN)
            if self.converts:
                printed_forms.warn_of_degrees_without_unit(operands[1], name, self.scope.findings)
            return operands[0].forms
        if name == "arg":
            return computed(RADIAN, where)
        if name == "sqrt":
            return tuple(form.raised(0.5) for form in operands[0].forms)
        if name in (*TO_NUMBER, *TO_ANGLE):
            # Between numbers or labels, a logarithm may well be of a number of per cent.
            if self.converts or name in ("sin", "cos", "tan"):
                self.wanted_in(operands[0], PLAIN)
            if self.converts and name in ("sin", "cos", "tan"):
                printed_forms.warn_of_degrees_without_unit(operands[0], name, self.scope.findings)
            if name in ("ln", "log10"):
                self._power_law(operands[0])
            return computed(RADIAN if name in TO_ANGLE else PLAIN, where)
        if name in ("kelvin", "celsius"):
            if self.converts and name == "celsius":
                printed_forms.warn_of_second_offset(operands[0], self.scope.findings)
            return computed(quantity.unit, where, quantity.node) if self.converts else ()
        forms = self._meet(operands, where)
        return computed(RADIAN, where) if name == "atan2" else forms

    def _power_law(self, base: Operand) -> None:
        if self.setting.is_amount:
            findings, as_numbers = self.scope.findings, self.scope.as_numbers
            printed_forms.warn_of_power_law(base, self.formula, findings, as_numbers)

    def _meet(self, operands: Sequence[Operand], where: Where) -> Forms:
        """Operands that are added or compared, and so must be in one unit."""
        sized = [operand for operand in operands if operand.quantity.literal != 0]
        if self.converts and any(operand.quantity.unit.dimensions for operand in sized):
            # The 25 in t − 25 has taken its neighbour's unit, and is no factor.
            sized = [operand for operand in sized if operand.quantity.literal is None]
        if len(sized) < 2:
            return either(sized)
        if not self.converts:
            return self._meet_unconverted(sized)
        forms = either(sized)
        self._converted(forms, forms)
        if not sized[0].quantity.unit.dimensions:
            meeting = plain_numbers.Meeting(
                sized,
                isinstance(where.span, syntax.Sum),
                id(where.span) in self._factors,
                self.setting.is_amount,
                self.scope.wanted,
                self.scope.as_numbers,
                self.formula if self.setting.is_final else None,
            )
            plain_numbers.warn_of_plain_numbers(meeting, self.scope.findings)
        return _forms_of_sum(forms, where) if isinstance(where.span, syntax.Sum) else forms

    def _meet_unconverted(self, operands: Sequence[Operand]) -> Forms:
        # A number other than 1, or a name without a label, is in whatever unit its neighbour has.
        bare = [
            o for o in operands if o.quantity.literal != 1 and not any(f.powers for f in o.forms)
        ]
        if bare or self.setting.conversions is Conversions.BETWEEN_NUMBERS:
            return ()
        lead = next((o for o in operands if o.quantity.literal == 1), operands[0])
        for operand in operands:
            for form in operand.forms if operand is not lead and lead.forms else ():
                self._unconverted(form, lead.forms[0], operand.where)
        return lead.forms

    def wanted_in(self, operand: Operand, unit: Unit) -> None:
        """The operand is an argument, an amount or an output, and is taken in this unit."""
        (target,) = computed(unit, operand.where)
        if self.converts:
            self._converted(operand.forms, (target,))
            return
        for form in operand.forms:
            self._unconverted(form, target, operand.where)

    def _converted(self, forms: Forms, targets: Forms) -> None:
        def as_numbers(formula: Text) -> str:
            if formula is self.text:
                return self.scope.as_numbers()
            return (
                "write the equation that holds it as `- equation: …`, with the `units` of its names"
            )

        findings = self.scope.findings
        doubted: set[Place | None] = set()
        # The simplest unit first, since the message names the one that is found.
        for form, target in product(forms, sorted(targets, key=lambda each: len(each.powers))):
            places = {factor.where.text.place for factor in form.factors}
            if not places & doubted and factors.warn_of_double_conversion(
                form, target.powers, findings, as_numbers
            ):
                doubted |= places
        self._doubted |= doubted

    def _unconverted(self, form: WrittenProduct, target: WrittenProduct, where: Where) -> None:
        between_numbers = self.setting.conversions is Conversions.BETWEEN_NUMBERS
        factors.warn_of_hidden_conversion(form, target, where, self.scope.findings, between_numbers)


def _forms_of_sum(forms: Forms, where: Where) -> Forms:
    """1 − w is a plain number, even if w is in per cent; and 100 − M is about 100."""
    number = next((form for form in forms if not form.parts), None)
    if number is None:
        return tuple(form for form in forms if not form.powers) or forms
    (plain,) = computed(PLAIN, where)
    if not any(factor.logarithm for factor in number.factors):
        return (plain,)  # the terms of a/b − 1 have been held against a plain number already
    term = replace(plain, factors=tuple(replace(each, is_term=True) for each in number.factors))
    # In 100 − 100·m₁/m₂ the second term has a factor of its own, which may convert.
    return (term, *(f for f in forms if f.parts and f.factors and not plain_numbers.scaled_part(f)))


def computed(unit: Unit, where: Where, node: Node | None = None) -> Forms:
    return (WrittenProduct((Multiplicand(unit, where, node=node, is_computed=True),)),)


def of_name(
    name: str | None, where: Where, quantity: Quantity, spread: Node | None = None
) -> Forms:
    """`name` is None unless this is an input whose unit, or lack of one, is its author's."""
    is_computed = name is None and quantity.unit.is_plain
    return (
        WrittenProduct(
            (Multiplicand(quantity.unit, where, name, quantity.node, is_computed, spread=spread),)
        ),
    )


def reviewed(
    formula: syntax.Expression, text: Text, scope: Scope, setting: Setting
) -> tuple[Scope, Review]:
    """A scope in which lowering the formula also reviews it."""
    review = Review(formula, text, scope, setting)
    return replace(scope, see=review.see, within=review.within), review
