"""Holding the stated error against the reference value and the indication beside it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Decimal

from uncbudget.errors import Problem, error, listed
from uncbudget.graph.nodes import Node, uncertain_nodes
from uncbudget.model.compiled import Model
from uncbudget.result import OutputResult, Result
from uncbudget.rounding import last_digit
from uncbudget.spec.details import Roles
from uncbudget.tasks.certificate.content import Basis, CertifiedOutput, Setting
from uncbudget.units.conversion import are_alike
from uncbudget.units.parser import real_unit


class Comparison:
    def __init__(
        self, roles: Roles, reference: Setting, indication: Setting, result: CertifiedOutput
    ) -> None:
        self.roles, self.reference, self.indication = roles, reference, indication
        self.result, self.unit = result, result.measurand.unit
        self.sign = 1 if result.role == "error" else -1  # VIM 2.16 and 2.53

    def basis(self) -> Basis:
        """The wrong sign is an error."""
        # The slopes tell also where the figures cannot, as when the model has further corrections.
        slopes = [
            self.sign * row.sensitivity * (1 if row.input == self.indication.name else -1)
            for found in self.result.figures
            for row in found.budget
            if row.sensitivity and row.input in (self.indication.name, self.reference.name)
        ]
        found = self._basis(self.sign)
        if slopes:
            is_reversed = max(slopes) < 0
        else:
            is_reversed = found != self._basis(-self.sign) and found in ("model", "other share")
        if is_reversed:
            name, role = self.result.measurand.name, str(self.result.role)
            order = "the indication less the reference"
            other = "correction"
            if self.sign < 0:
                order, other = "the reference less the indication", "error"
            raise error(
                f"the {role} is {order}, but {name} has the other sign",
                self.roles.where(role),
                f"write `{other}: {name}`; or check that `reference` and `indication` are not "
                f"swapped",
            )
        return found

    def _basis(self, sign: int) -> Basis:
        if size := _size_in(self.indication.unit, self.unit):
            return "difference" if self._fits(lambda *_: sign * size) else "model"
        if share := _size_in("", self.unit):
            if self._fits(lambda applied, _: sign * share * applied):
                return "share of the reference"
            if self._fits(lambda _, shown: sign * share * shown):
                return "share of the indication"
            return "other share"
        return "model"

    def _fits(self, factor_at: Callable[[Decimal, Decimal], Decimal]) -> bool:
        """Whether the result times this factor is the difference, within their rounding."""
        scale = _size_in(self.indication.unit, self.reference.unit)
        rows = zip(self.reference.cells, self.indication.cells, self.result.at_points, strict=True)
        for reference, indication, found in rows:
            if not (scale and reference and indication and isinstance(found, OutputResult)):
                return False
            applied, shown = Decimal(reference) * scale, Decimal(indication)
            stated, factor = Decimal(found.reported.value), factor_at(applied, shown)
            # The one with fewer digits is a setting or a display, and is exact as it stands.
            finer = min(last_digit(Decimal(reference)) * scale, last_digit(shown))
            if (
                abs(shown - applied - stated * factor)
                > finer + abs(factor) * last_digit(stated) / 2
            ):
                return False
        return True

    def doubts(self, model: Model, result: Result) -> Iterator[Problem]:
        calibrated = self._calibrated_inputs(model)
        of_reference, of_indication = (
            calibrated & set(uncertain_nodes(*_nodes_named(each.name, model)))
            for each in (self.reference, self.indication)
        )
        if of_indication and not of_reference:
            yield Problem(
                f"the indication {self.indication.name} rests on a standard's certificate, and the "
                f"reference {self.reference.name} does not, so they may be swapped",
                self.roles.place,
                "swap them, and `error` with `correction`: the indication of a weight or a source "
                "is its nominal value. If they are right, `allow` this warning in the budget",
            )
        table = result.points_table
        for each in (self.reference, self.indication):
            if (
                table
                and table.passed_through
                and each.name in table.not_set
                and len(each.cells) > 1
            ):
                yield Problem(
                    f"no column sets {each.name}, so the {each.role} is {each.cells[0]} at every "
                    f"point, while {listed(table.passed_through)} is passed through",
                    self.roles.where(str(each.role)),
                    f"head its column {each.name}. If it is right, `allow` this warning in the "
                    f"budget",
                )

    def _calibrated_inputs(self, model: Model) -> set[Node]:
        names = {
            row.input
            for found in self.result.figures[:1]
            for row in found.budget
            if row.origins or row.given.startswith("U")
        }
        return {each.node for each in model.inputs if each.name in names}


def _nodes_named(name: str, model: Model) -> list[Node]:
    nodes = [each.node for each in model.inputs if each.name == name]
    nodes += [each.node for each in model.intermediates if each.name == name]
    return nodes + [each.node for each in model.outputs if each.name == name]


def _size_in(target: str | None, unit: str | None) -> Decimal | None:
    """How many of the target one unit is, as a difference."""
    if unit == target:
        return Decimal(1)
    source, wanted = real_unit(unit or "", ()), real_unit(target or "", ())
    if source is None or wanted is None or not are_alike(source, wanted):
        return None
    return Decimal(f"{source.factor / wanted.factor:.12g}")
