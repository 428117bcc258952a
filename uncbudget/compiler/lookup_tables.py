"""Look-up tables: exact entries that formulas call as a function."""

from __future__ import annotations

from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series, require_same_length, rising_order
from uncbudget.compiler.formulas.curves import Curve
from uncbudget.errors import error, listed
from uncbudget.graph import lookup
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, apply, estimate_of, if_less, with_zero_for
from uncbudget.reading.numbers import number_and_rest
from uncbudget.reading.text import Seq, Text
from uncbudget.spec.base import one_value
from uncbudget.spec.budget import LookUp
from uncbudget.units.arithmetic import Arithmetic
from uncbudget.units.quantity import Quantity, Term
from uncbudget.units.unit import LOGARITHMIC, PLAIN, SCALES, Unit

_AT_THE_NOMINAL = (
    "to look up the reading before its correction, give that an exact input of its own; "
    "one `column` may set both"
)
_OPERATIONS = {"linear": lookup.linear, "up_to": lookup.up_to, "none": lookup.exactly}


class LookUpTable(Curve):
    kind = "table"

    def __init__(self, name: Text, spec: LookUp, context: CompileContext) -> None:
        spec.require_intact()
        self.name, self.spec, self.labels_only = str(name), spec, context.units.labels_only
        self.x_unit, x = self._axis("x", spec.x_unit, context)
        self.y_unit, y = self._axis("y", spec.y_unit, context)
        require_same_length(x, y, f"x and y of {name}")
        order = rising_order(x, f"the x of {name}", self.x_unit)
        self.x, self.corrections = x.values[order], context.amounts.corrections
        self.operation = _OPERATIONS[spec.interpolate](self.x, y.values[order])

    def _axis(self, key: str, written: Text | None, context: CompileContext) -> tuple[Unit, Series]:
        data = getattr(self.spec, key)
        if data is None:
            hint = f"write it like {LookUp.example}"
            raise error(f"the table {self.name} has no `{key}`", self.spec.place, hint)
        if written is not None:
            unit = context.units.read(written, written.place)
        elif isinstance(data, Seq) and data:
            unit = context.units.read(number_and_rest(one_value(data[0]))[1], data[0].place)
        else:
            unit = context.data.header_unit(data) or PLAIN
        return unit, context.data.series(data, unit, are_repeats=False)

    def forward(self, x: Term, arithmetic: Arithmetic) -> Quantity:
        argument = self._argument(x, "x", self.x_unit, arithmetic)
        if self.spec.interpolate == "none":  # no trial would ever hit an entry
            argument = estimate_of(argument)
        entry = apply(self.operation, argument).at(x.place)
        uncorrected = with_zero_for(argument, self.corrections) if self.corrections else argument
        unit = f" {self.x_unit.text}".rstrip()
        arithmetic.findings.forbid(
            apply("not_finite", entry) - apply("not_finite", argument),
            lambda show: (
                f"{self.name} has no entry for {show(argument)}{unit}: {self._reach()}{unit}"
            ),
            x.place,
            "check the value and its unit, or extend the table; it is never extrapolated"
            + ("" if uncorrected is argument else f"; {_AT_THE_NOMINAL}"),
        )
        if self.spec.interpolate == "up_to":
            self._doubt_step(argument, uncorrected, x, arithmetic.findings)
        return self._result(entry, self.y_unit)

    def _doubt_step(self, argument: Node, uncorrected: Node, x: Term, findings: Findings) -> None:
        entry = apply(self.operation, argument)
        if uncorrected is not argument:
            findings.warn_if(
                abs(entry - apply(self.operation, uncorrected)),
                "table-step",
                lambda show: (
                    f"its correction takes `{x.text}` from {show(uncorrected)} to "
                    f"{show(argument)}, and so into another step of {self.name}"
                ),
                x.place,
                _AT_THE_NOMINAL,
            )
        if self.x[0] > 0 and self.x_unit.kind not in (*SCALES, *LOGARITHMIC):
            findings.warn_if(
                if_less(argument, -self.x[0]),
                "table-step",
                lambda show: (
                    f"`{x.text}` is {show(argument)}, and takes the lowest step of {self.name}"
                ),
                x.place,
                f"if the steps go by size, write {self.name}(abs({x.text}))",
            )

    def _reach(self) -> str:
        if self.spec.interpolate == "none":
            return f"its x are {listed((f'{x:.12g}' for x in self.x), 12)}"
        if self.spec.interpolate == "up_to":
            return f"it ends at {self.x[-1]:.12g}"
        return f"it runs from {self.x[0]:.12g} to {self.x[-1]:.12g}"

    def inverse(self, y: Term, arithmetic: Arithmetic) -> Quantity:
        hint = "add a second table, with x and y exchanged"
        raise error(f"{self.name} is a look-up table, so it has no inverse", y.place, hint)
