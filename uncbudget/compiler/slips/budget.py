"""The review of one budget file: its equations, and what they are reported in."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from uncbudget.compiler.formulas.equations import Equations
from uncbudget.compiler.formulas.lowering import Scope
from uncbudget.compiler.slips.factors import (
    warn_of_constant_between_ratios,
)
from uncbudget.compiler.slips.misread_units import (
    warn_of_converted_pixels,
    warn_of_lost_angles,
    warn_of_missing_degree_sign,
)
from uncbudget.compiler.slips.oversized import warn_of_oversized_result
from uncbudget.compiler.slips.plain_numbers import is_scaled
from uncbudget.compiler.slips.review import (
    Conversions,
    Review,
    Setting,
    computed,
    of_name,
    reviewed,
)
from uncbudget.compiler.slips.written import Forms, Multiplicand, Where, WrittenProduct
from uncbudget.formula.parser import standard_name
from uncbudget.formula.syntax import Equation
from uncbudget.graph.nodes import Node
from uncbudget.units.parser import UnitSystem, real_unit
from uncbudget.units.qualifiers import is_pressure_kind
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import PLAIN, TEMPERATURE, Kind, Unit

# An input without a label that lies between these is a correction factor, and converts nothing.
_NEAR_ONE = 0.5, 2.0


class Slips:
    def __init__(
        self,
        units: UnitSystem,
        input_unit: Callable[[str], Unit | None],
        spread: Callable[[str], Node],
        equations: Equations,
    ) -> None:
        """`input_unit` gives None for a name that is no input, or whose unit is not in doubt."""
        self.units, self.input_unit, self.spread = units, input_unit, spread
        self.equations = equations
        self.final = set(map(standard_name, equations.final()))
        self.reviews: dict[str, Review] = {}
        self.starts: dict[str, Node] = {}  # of the unknowns whose unit may be in doubt
        self._forms: dict[str, Forms] = {}
        self._reported: dict[str, Unit] = {}  # of the outputs that name their unit

    def reviewing(self, equation: Equation, scope: Scope) -> Scope:
        """The scope in which to lower an equation."""
        if equation.units is not None:
            setting = Setting(Conversions.BETWEEN_NUMBERS, partial(self._listed_angle, equation))
        elif self.units.labels_only:
            setting = Setting(Conversions.LABELS, self._labelled)
        else:
            setting = Setting(
                Conversions.MADE,
                self._named,
                is_final=standard_name(equation.name) in self.final,
            )
        scope, review = reviewed(equation.formula, equation.text, scope, setting)
        self.reviews[standard_name(equation.name)] = review
        return scope

    def finish(self, equation: Equation, reported: Unit | None) -> None:
        """The equation has been lowered; `reported` is its unit if it is an output."""
        name = standard_name(equation.name)
        review = self.reviews[name]
        result = review.result
        if equation.units is not None:
            if angle := self._angle(equation, name):
                review.wanted_in(result, angle)
            return
        self._forms[name] = result.forms
        if reported is None:
            return
        if not self.units.labels_only:
            findings = review.scope.findings
            review.wanted_in(result, reported)
            warn_of_oversized_result(equation, review, reported)
            if review.scope.wanted is not None and result.forms and not review.doubts_its_factors:
                form, as_numbers = result.forms[-1], review.scope.as_numbers
                warn_of_constant_between_ratios(form, reported, findings, as_numbers)
            warn_of_lost_angles(result, reported, findings)
            warn_of_converted_pixels(result, reported, findings)
            if review.scope.wanted is not None and _is_a_multiple(reported):
                self._reported[name] = reported
            if review.scope.wanted is None:
                warn_of_missing_degree_sign(name, reported, equation.name.place, findings)
        elif reported.text:
            unit = self._real(reported.text)
            self._forms[name] = computed(unit, result.where) if unit else ()
            if unit:
                review.wanted_in(result, unit)

    def _named(self, name: str, where: Where, quantity: Quantity) -> Forms:
        if name in self._reported:  # its author may think of it in that unit, or as its formula
            return (
                *self._forms[name],
                WrittenProduct((Multiplicand(self._reported[name], where),)),
            )
        if name in self._forms:
            return self._forms[name]
        if name in self.starts:
            unknown = Multiplicand(
                quantity.unit, where, name, quantity.node, start=self.starts[name]
            )
            return (WrittenProduct((unknown,)),)
        if self.input_unit(name) is None:
            return of_name(None, where, quantity)
        return of_name(name, where, quantity, self.spread(name) if quantity.unit.is_plain else None)

    def _labelled(self, name: str, where: Where, quantity: Quantity) -> Forms:
        if name in self._forms:
            return self._forms[name]
        label = self.input_unit(name)
        if label is None:
            return ()
        value, (low, high) = quantity.node.value, _NEAR_ONE
        if not label.text:
            return computed(PLAIN, where) if value is not None and low <= value <= high else ()
        unit = self._real(label.text)
        return (WrittenProduct((Multiplicand(unit, where, name),)),) if unit else ()

    def _listed_angle(self, equation: Equation, name: str, where: Where, _: Quantity) -> Forms:
        unit = self._angle(equation, name)
        return (WrittenProduct((Multiplicand(unit, where, name),)),) if unit else ()

    def _angle(self, equation: Equation, name: str) -> Unit | None:
        unit = self._real((equation.units or {}).get(name, ""))
        return unit if unit and unit.kind is Kind.ANGLE else None

    def _real(self, label: str) -> Unit | None:
        return real_unit(label, self.units.custom)


def _is_a_multiple(unit: Unit) -> bool:
    """Whether a factor converts to it, as one does to % or mm/h, but not to °C or psig."""
    has_own_zero = unit.dimensions == TEMPERATURE or is_pressure_kind(unit)
    return is_scaled(unit) or (bool(unit.dimensions) and not has_own_zero)
