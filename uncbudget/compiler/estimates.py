"""What a name means in an amount: an input or an equation, at the estimates.

An input's size may depend on an equation that uses that input, so equations are worked out here
without their errors, before the inputs have any.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from uncbudget.compiler.definitions import Definition, define
from uncbudget.compiler.formulas.complex_values import needs_a_real
from uncbudget.compiler.formulas.equations import Equations
from uncbudget.compiler.formulas.lowering import Scope
from uncbudget.compiler.inputs import Inputs, control_bias
from uncbudget.compiler.outputs import in_reported_unit
from uncbudget.compiler.subject import Subject
from uncbudget.errors import BudgetError, Place, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import estimate_of
from uncbudget.reading.text import Text
from uncbudget.spec.budget import Output
from uncbudget.units.quantity import Quantity, measured
from uncbudget.units.unit import PLAIN, SCALES, factor_between
from uncbudget.warning_codes import WARNING_CODES


class Estimates:
    def __init__(
        self,
        inputs: Inputs,
        equations: Equations,
        outputs: Mapping[Text, Output],
        scope: Callable[[], Scope],
        solve: Callable[[str, Scope], dict[str, Definition]],
    ) -> None:
        """`solve` gives an unknown, and those that are found together with it."""
        self.solve, self._unknowns = solve, dict[str, Definition]()
        self.inputs, self.equations, self.scope = inputs, equations, scope
        self.outputs = {standard_name(name): spec for name, spec in outputs.items()}
        self.used: set[str] = set()
        self._found: dict[str, tuple[Quantity, Subject]] = {}

    def has(self, name: str) -> bool:
        return (
            name in self.inputs.specs
            or name in self.equations.by_name
            or name in self.equations.unknowns
        )

    def subject(self, name: str, place: Place) -> Subject:
        if name in self.equations.unreadable:
            raise BudgetError()
        if not self.has(name):
            names = [*self.inputs.specs, *self.equations.names, "value"]
            hint = suggestion(name, names, "names allowed here")
            raise error(f"`{name}` is not an input or an equation", place, hint)
        self.used.add(name)
        if name in self.inputs.specs:
            return self.inputs.named_at(name, place).subject
        if name not in self._found:
            needed = self.equations.reached_from([name])
            for each in self.equations.in_order():
                if each in needed and each not in self._found:
                    self._found[each] = self._work_out(each)
        if self._found[name][0].imaginary:
            raise needs_a_real(f"in an amount, {name}", place)
        return self._found[name][1]

    def _work_out(self, name: str) -> tuple[Quantity, Subject]:
        """As later equations see it, and as it is reported."""
        output = self.outputs.get(name)
        # Its warnings come when it is compiled with its errors.
        silent = Findings(WARNING_CODES)
        scope = replace(self.scope(), quantity=self._quantity, findings=silent)
        if written := self.equations.unknowns.get(name):
            if name not in self._unknowns:
                self._unknowns |= self.solve(name, scope)
            definition = self._unknowns[name]
        else:
            equation = self.equations.by_name[name]
            written, definition = (
                equation.name,
                define(equation, output.unit if output else None, scope),
            )
        quantity = replace(definition.quantity, node=estimate_of(definition.quantity.node))
        if quantity.imaginary:
            quantity = replace(quantity, imaginary=estimate_of(quantity.imaginary))
        if output is None:
            unit = definition.own_unit or quantity.unit
            is_difference = unit.kind in SCALES and quantity.scale_count == 0
            subject = Subject(name, unit, quantity.node, is_difference=is_difference)
            return quantity, replace(subject, computed=quantity)
        context = replace(self.inputs.context, findings=silent)
        reported, subject = in_reported_unit(written, output, definition, context)
        bias = control_bias(output.components, subject, context)
        onward = quantity.node - bias / factor_between(quantity.unit, reported.unit)
        reported = replace(reported, node=estimate_of(reported.node) - bias)
        subject = replace(subject, estimate=reported.node, computed=reported)
        return replace(quantity, node=onward), subject

    def _quantity(self, name: str, place: Place) -> Quantity:
        if name in self._found:
            return self._found[name][0]
        if name not in self.inputs.specs:
            return self.scope().quantity(name, place)
        estimate = self.inputs.named_at(name, place)
        node, unit = estimate.subject.estimate, estimate.subject.unit
        assert node is not None
        if estimate.linked is not None:
            return replace(estimate.linked, node=node)
        return measured(node, PLAIN if self.inputs.context.units.labels_only else unit)
