"""One component while it is being compiled: its keys, its quantity, and the row it becomes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial

from uncbudget.compiler.amounts.reader import Amount, is_formula
from uncbudget.compiler.amounts.terms import as_written, divisor_in
from uncbudget.compiler.components.given import size_as_given, size_in_words
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import BudgetError, error, listed
from uncbudget.graph.nodes import Node, as_node, if_less
from uncbudget.model.sources import ZERO, Restatement, Row, Source, WrittenSize
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.result import Reduction
from uncbudget.spec.components import Component


@frozen
class WrittenComponent:
    spec: Component
    key: str  # its size key
    subject: Subject
    context: CompileContext
    has_own_value: bool
    is_alone: bool
    is_on_output: bool
    estimators: tuple[str, ...]  # of its kind

    @property
    def name(self) -> str:
        return str(self.spec.name or self.key)

    @property
    def estimate(self) -> Node:
        assert self.subject.estimate is not None
        return self.subject.estimate

    def fault(self, key: str, message: str, hint: str) -> BudgetError:
        return error(message, self.spec.where(key), hint)

    @cached_property
    def stated_dof(self) -> float | None:
        reliability = self.spec.reliability
        if reliability is None:
            return self.spec.dof
        if self.spec.dof is not None:
            raise self.fault(
                "reliability", "`dof` and `reliability` say the same thing", "keep one"
            )
        if not 0 <= reliability <= 1:
            hint = "write it like 10% or 0.1: how far u itself may be off"
            raise self.fault("reliability", "`reliability` must lie between 0 and 100%", hint)
        # JCGM 100 G.4.2
        return float(f"{0.5 / reliability**2:.14g}") if reliability > 1e-100 else math.inf

    @property
    def estimator(self) -> str:
        chosen = self.spec.estimator or self.estimators[0]
        if chosen not in self.estimators:
            message = f"`estimator: {chosen}` does not apply to `{self.key}`"
            raise self.fault("estimator", message, f"the choices are {listed(self.estimators)}")
        return chosen

    def size(self, text: Text | None) -> Amount:
        assert text is not None
        if not is_formula(text) and (divisor := divisor_in(text)) and self.key not in ("u", "s"):
            is_halved = divisor["number"] == "2" and self.key == "half_width"
            if not is_halved:
                raise error(
                    f"`{self.key}` is divided by its own divisor, so `{text}` would be divided "
                    f"twice",
                    text.place,
                    f"remove `{divisor[0].strip()}`; or, if it is meant, write the quotient",
                )
        return self.context.amounts.size(text, self.subject, self.spec.sensitivity)

    def row(self, source: Source, type: str = "B", size: WrittenSize | None = None) -> Row:
        if self.stated_dof is not None:
            source = replace(source, dof=as_node(self.stated_dof))
        return Row(
            quantity=self.subject.name,
            component=self.name,
            place=self.spec.where(self.key),
            sources=(source,),
            type=self.spec.type or type,
            unit=self.subject.unit.text,
            estimate=self.estimate,
            description=str(self.spec.description or ""),
            category=self.spec.category and str(self.spec.category),
            shared=self.spec.shared and str(self.spec.shared),
            on_output=self.is_on_output,
            size=size or WrittenSize(self.key),
        )

    def sized_row(self, amount: Amount, divisor: float, source: Source, type: str = "B") -> Row:
        text = getattr(self.spec, self.key)
        size = self.written_size(self.key, as_node(divisor), text)
        if self.key == "half_width":
            size = with_true_divisor(size, amount.node, source)
        size = replace(
            size,
            given=size_as_given(self.key, as_written(text) if text else "the value", self.spec),
            worked=size_in_words(self.key, amount.worked, self.spec) if text else (),
        )
        source = replace(source, sign=amount.sign, mixed_gain_on=amount.mixed_gain_on)
        return self.row(source, type, size)

    def written_size(self, key: str, divisor: Node, amount: Text | None = None) -> WrittenSize:
        """`amount` is None where the component has none whose form a new size could keep."""
        return WrittenSize(key, divisor, partial(self._restated, amount, divisor))

    def _restated(self, size: Text | None, divisor: Node) -> Restatement:
        amounts, spec = self.context.amounts.without_guards(), self.spec
        subject = replace(self.subject, unit_in_doubt=None)
        unit = "" if size is None else amounts.unit_of(size, subject, spec.sensitivity)
        one = amounts.size(Text(f"1 {unit}", spec.place), subject, spec.sensitivity)
        found = Restatement(
            unit,
            one.node / divisor,
            one.sign,
            digits_of=frozenset() if size is None else amounts.displays_in(size, subject),
        )
        if spec.limit_tolerance is None:
            return found
        # JCGM 101 6.4.3: u² = a²/3 + d²/9, with a no less than d.
        d = amounts.size(spec.limit_tolerance, subject, spec.sensitivity).node
        is_half_width = self.key in ("half_width", "limits")
        return replace(found, fixed_u=d / 3.0 if is_half_width else ZERO, least_u=d * (2 / 3))

    def record(self, method: str, summary: str, **figures: float | bool) -> None:
        """Note a reduction of raw data, so that an assessor can follow it."""
        if not all(math.isfinite(figure) for name, figure in figures.items() if name != "dof"):
            raise self.fault(
                self.key, "these data are too large to calculate with", "use a larger unit"
            )
        self.context.reductions.append(self.reduction(method, summary, figures))

    def reduction(self, method: str, summary: str, figures: Mapping[str, float]) -> Reduction:
        subject = self.subject
        return Reduction(subject.name, self.name, method, subject.unit.text, summary, figures)

    def shown(self, number: float, digits: int = 4) -> str:
        return f"{number:.{digits}g} {self.subject.unit.text}".strip()


def with_true_divisor(size: WrittenSize, half_width: Node, source: Source) -> WrittenSize:
    """Inexact limits, or a peak off the centre, give a divisor that depends on the figures."""
    if not source.shape:
        return size
    return replace(size, divisor=if_less(0, source.u, half_width / source.u, size.divisor))
