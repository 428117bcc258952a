"""Inputs: first each one's unit and estimate, then its components."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from uncbudget.compiler.amounts.reader import is_formula
from uncbudget.compiler.components.control import bias_of
from uncbudget.compiler.components.kinds import (
    KINDS,
    build_rows,
    component_keys,
    estimate_from,
    flattened,
    resolutions,
    unit_from,
    with_errors,
)
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import BudgetError, Place, error, listed
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node, alias, estimate_of
from uncbudget.model.sources import ZERO, LinkRow, Row, WrittenSize
from uncbudget.reading.numbers import number_and_rest
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.spec.budget import BudgetSpec
from uncbudget.spec.components import Component, DataFile, Input, Link, follows_the_points
from uncbudget.units.conversion import convert
from uncbudget.units.quantity import Quantity, measured
from uncbudget.units.unit import PLAIN, SCALES, Unit

if TYPE_CHECKING:
    from uncbudget.compiler.instruments.instrument import Instrument
    from uncbudget.compiler.instruments.use import InstrumentUse


@frozen
class Estimate:
    subject: Subject
    bias: Node
    has_own_value: bool
    linked: Quantity | None = None
    use: InstrumentUse | None = None


@frozen
class CompiledInput:
    quantity: Quantity
    subject: Subject
    rows: list[Row]


def components_of(spec: Input) -> Sequence[Component]:
    inline = [key for key in component_keys(spec) if key != "description"]
    if spec.link is not None and not any(key in KINDS for key in inline):
        inline = [key for key in inline if key not in ("name", "category")]
    if inline and spec.has("components"):
        raise error(
            f"`{inline[0]}` stands beside `components`, so it is unclear which it belongs to",
            spec.where(inline[0]),
            "move it into an item of the list",
        )
    return [spec.model_copy(update={"description": None})] if inline else spec.components


def is_uncertain(spec: Input) -> bool:
    return any(key in (*KINDS, "components", "instrument") for key in spec.given_keys)


def has_value(spec: Input) -> bool:
    """Without a column of the points."""
    components = flattened([spec, *spec.components])
    is_estimated = any(
        kind.estimate and part.has(key) for part in components for key, kind in KINDS.items()
    )
    return is_estimated or spec.has("value") or spec.has("from")


def readings_by_point(budget: BudgetSpec) -> Iterator[tuple[str, DataFile | Text]]:
    """Each `readings` that follows the points, with the name of its input or output."""
    quantities: list[tuple[Text, list[Component]]] = [
        (name, [spec, *spec.components]) for name, spec in budget.inputs.items()
    ]
    quantities += [(name, spec.components) for name, spec in budget.outputs.items()]
    for name, components in quantities:
        for data in (spec.readings for spec in flattened(components)):
            if isinstance(data, DataFile | Text) and follows_the_points(data):
                yield standard_name(name), data


def control_bias(specs: Sequence[Component], subject: Subject, context: CompileContext) -> Node:
    correcting = [spec.control for spec in specs if spec.control and spec.control.correct]
    if len(correcting) > 1:
        raise error(
            "two control samples would correct the bias twice", correcting[1].place, "keep one"
        )
    assert subject.estimate is not None
    return bias_of(correcting[0], subject.estimate, subject, context) if correcting else ZERO


def with_bias(node: Node, bias: Node, bias_leaf: Node) -> Node:
    return node if bias.constant == 0 else node + bias_leaf * bias


class Inputs:
    """The inputs of one file. An estimate is worked out when it is first asked for."""

    context: CompileContext

    def __init__(
        self,
        specs: Mapping[Text, Input],
        overrides: Mapping[str, Text | Node],
        follow: Callable[[Link], tuple[Quantity, Unit]],
        instrument: Callable[[Text], Instrument],
    ) -> None:
        self.specs = {standard_name(name): (name, spec) for name, spec in specs.items()}
        self.overrides = overrides
        self.follow, self.instrument = follow, instrument
        self.shifts: dict[str, Node] = {}  # of the gross inputs, by which detection moves them
        self.uses: list[InstrumentUse] = []
        self._estimates: dict[str, Estimate | None] = {}
        self._under_way: list[str] = []

    def named_at(self, name: str, place: Place) -> Estimate:
        """The estimate of an input that an amount needs."""
        if name in self._under_way:
            circle = listed(self._under_way[self._under_way.index(name) :])
            hint = "write `value` for the input's own value, or give a number"
            raise error(f"the estimate of {circle} depends on itself", place, hint)
        return self.estimate(name)

    def estimate(self, name: str) -> Estimate:
        if name not in self._estimates:
            self._under_way.append(name)
            try:
                self._estimates[name] = None
                self._estimates[name] = self._work_out(*self.specs[name], self.overrides.get(name))
            finally:
                self._under_way.pop()
        estimate = self._estimates[name]
        if estimate is None:
            raise BudgetError()
        return estimate

    def compile(self, name: str, bias_leaf: Node) -> CompiledInput:
        estimate, (written, spec) = self.estimate(name), self.specs[name]
        subject = estimate.subject
        assert subject.estimate is not None
        use = estimate.use
        rows = build_rows(
            components_of(spec),
            subject,
            self.context,
            estimate.has_own_value,
            has_other_rows=use is not None and use.instrument.has_uncertainty,
        )
        if use is not None:
            rows = use.rows(rows, subject.estimate)
            self.uses.append(use)
        quantity = measured(
            subject.estimate, PLAIN if self.context.units.labels_only else subject.unit
        )
        links: list[Row] = []
        if estimate.linked is not None and spec.link is not None:
            link = alias(estimate.linked.node)
            quantity = replace(estimate.linked, node=link - estimate.bias)
            is_bare = not any(key in KINDS for key in spec.given_keys)
            label = spec.name if is_bare and spec.name else f"from {spec.link.file}"
            category = str(spec.category) if is_bare and spec.category else None
            links.append(
                LinkRow(
                    str(written),
                    str(label),
                    spec.where("from"),
                    unit=subject.unit.text,
                    estimate=subject.estimate,
                    category=category,
                    size=WrittenSize(given=f"u from {spec.link.file}"),
                    result=link,
                )
            )
        node = with_bias(with_errors(quantity.node, rows), estimate.bias, bias_leaf)
        return CompiledInput(replace(quantity, node=node), subject, links + rows)

    def _work_out(self, name: Text, spec: Input, override: Text | Node | None) -> Estimate:
        spec.require_intact()
        components = components_of(spec)
        linked, instrument = None, self._instrument_of(name, spec)
        if spec.link is not None:
            if spec.value is not None or override is not None:
                raise error(
                    f"{name} takes its value from another budget, so it cannot be given one",
                    override.place if isinstance(override, Text) else spec.where("from"),
                    "change it in that budget, or replace `from` with a value",
                )
            linked, unit = self._linked(name, spec, spec.link)
            is_difference = unit.kind in SCALES and linked.scale_count == 0
            subject = Subject(
                str(name), unit, estimate_of(linked.node), is_difference=is_difference
            )
        else:
            subject = Subject(str(name), self._unit(spec, components, instrument))
            value = self._value(name, spec, components, subject, override)
            subject = replace(subject, estimate=value + self.shifts.get(standard_name(name), 0.0))
        subject = replace(subject, resolutions=resolutions(components))
        use = None
        if instrument is not None:
            from uncbudget.compiler.instruments.use import InstrumentUse

            use = InstrumentUse(
                instrument, subject, spec.range, spec.where("instrument"), self.context
            )
            use.check_reading()
            subject = use.as_seen_by_the_input()
        bias = self._bias(spec, subject)
        if use is not None:
            bias = bias - use.correction
        assert subject.estimate is not None
        corrected = replace(subject, estimate=subject.estimate - bias)
        bias = bias + control_bias(components, corrected, self.context)
        bounded = next((part for part in flattened(components) if part.limits), None)
        if bounded and bias.constant != 0:
            raise error(
                "with a bias, it is unclear whether `limits` are before or after the correction",
                bounded.where("limits"),
                "use `half_width`, or correct the value and the limits yourself",
            )
        has_own_value = spec.value is not None or override is not None or linked is not None
        return Estimate(
            replace(subject, estimate=subject.estimate - bias), bias, has_own_value, linked, use
        )

    def _instrument_of(self, name: Text, spec: Input) -> Instrument | None:
        if spec.instrument is None:
            if spec.range is not None:
                raise error(
                    f"`range` picks a range of an instrument, and {name} names none",
                    spec.range.place,
                    "add `instrument: FILE`, or state it in the amount: `half_width: 0.1% of 10 V`",
                )
            return None
        if spec.link is not None:
            hint = "name the instrument in that budget"
            raise error(
                f"{name} is another budget's result, not a reading", spec.where("from"), hint
            )
        return self.instrument(spec.instrument)

    def _linked(self, name: Text, spec: Input, link: Link) -> tuple[Quantity, Unit]:
        quantity, unit = self.follow(link)
        units, amounts = self.context.units, self.context.amounts
        if units.labels_only:
            label = units.read(unit.text, link.place)
            if spec.unit is not None:
                wanted = Subject(str(name), units.read(spec.unit, spec.unit.place))
                amounts.conversion(
                    label.text or "1", Text(f"from {link.file}", spec.unit.place), wanted
                )
            return Quantity(quantity.node), label
        if unit.text and not unit.powers:  # the other file's units are labels
            unit = units.read(unit.text, link.place)
            quantity = measured(quantity.node, unit)
        if spec.unit is not None:
            unit = units.read(spec.unit, spec.unit.place)
            what = f"the result of {link.file}"
            quantity = convert(quantity, unit, spec.unit.place, what, self.context.findings)
        return replace(quantity, rpm_at=None, has_pi=False, literal=None), unit

    def _unit(
        self, spec: Input, components: Sequence[Component], instrument: Instrument | None
    ) -> Unit:
        units = self.context.units
        if spec.unit is not None:
            return units.read(spec.unit, spec.unit.place)
        if spec.value is not None:
            unit = units.read(_number_and_unit(spec.value)[1], spec.value.place)
        else:
            unit = unit_from(components, self.context)
        return instrument.unit if instrument and not unit.text else unit

    def written_unit(self, name: str) -> Unit | None:
        """None unless this is an input with a unit of its own, or with none given at all."""
        if name not in self.specs or (spec := self.specs[name][1]).link is not None:
            return None
        unit = self.estimate(name).subject.unit
        return None if spec.unit is not None and not unit.text else unit

    def text_of(self, name: str) -> str:
        """The estimate as it is written; empty where it is computed."""
        text = self.overrides.get(name, self.specs[name][1].value)
        return (
            str(text) if isinstance(text, Text) and self.estimate(name).bias.constant == 0 else ""
        )

    def own_value(self, name: str) -> float | None:
        """The value that the file gives, for points that leave this input out."""
        spec = self.specs[name][1]
        if spec.value is None:
            return None
        return self.context.amounts.value(spec.value, self.estimate(name).subject).constant

    def _value(
        self,
        name: Text,
        spec: Input,
        components: Sequence[Component],
        subject: Subject,
        override: Text | Node | None,
    ) -> Node:
        if isinstance(override, Node):
            return override
        if (written := spec.value if override is None else override) is not None:
            _number_and_unit(written)
            return self.context.amounts.value(written, subject)
        if (estimate := estimate_from(components, subject, self.context)) is not None:
            return estimate
        hint = "add `value` (0 for a correction that is not applied), `readings` or `limits`"
        if not spec.given_keys:
            hint = f"write `{name}: 20 mm`, or put its keys under it, indented by two more spaces"
        raise error(f"{name} has no value", name.place, hint)

    def _bias(self, spec: Input, subject: Subject) -> Node:
        if spec.bias is not None and spec.correction is not None:
            hint = "keep one; a correction is a bias with the opposite sign"
            raise error("`bias` and `correction` are both given", spec.where("correction"), hint)
        written = spec.correction if spec.bias is None else spec.bias
        if written is None:
            return ZERO
        if written.lstrip().startswith(("±", "+/-", "+-")):
            hint = "give its sign; limits of ± are a `half_width`"
            raise error("a known bias or correction cannot be ±", written.place, hint)
        node = self.context.amounts.signed(written, subject).node
        return -node if spec.bias is None else node


def _number_and_unit(text: Text) -> tuple[object, str]:
    if is_formula(text):
        hint = "write a number; put the calculation in `model`"
        raise error("the value of an input cannot be a formula", text.place, hint)
    return number_and_rest(text)
