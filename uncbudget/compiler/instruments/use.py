"""One input's use of an instrument: the range of its reading, its correction and its rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from uncbudget.compiler.amounts.reader import Amounts
from uncbudget.compiler.components.kinds import build_rows, resolutions, with_distinct_names
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.instruments.instrument import Instrument, ReadingNames
from uncbudget.compiler.instruments.ranges import range_in_use
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, Problems, error
from uncbudget.graph import lookup
from uncbudget.graph.nodes import Node, if_less
from uncbudget.model.instruments import Reading
from uncbudget.model.sources import ONE, ZERO, Restatement, Row
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.spec.components import Component
from uncbudget.spec.instrument import Certificate, InstrumentComponent
from uncbudget.units.conversion import are_alike, value_conversion
from uncbudget.units.unit import SCALES


@frozen
class UsedError:
    """The certificate or one component, as it stands in one input."""

    spec: Certificate | InstrumentComponent
    rows: list[Row]  # several only for a `largest_of`
    range: str = ""  # its range as written, if it is in one


class InstrumentUse:
    def __init__(
        self,
        instrument: Instrument,
        subject: Subject,
        chosen_range: Text | None,
        place: Place,
        budget: CompileContext,
    ) -> None:
        """`subject` is the input, with the reading for its estimate."""
        self.instrument, self.place, self.budget, self.input = instrument, place, budget, subject
        what = f"the reading of {instrument.name}"
        _require_the_same_zero(subject, instrument, place)
        conversion = value_conversion(subject.unit, instrument.unit, place, what)
        self.per_unit = conversion.factor  # of the instrument's unit, in one of the input's
        value = conversion(subject.estimate)
        count, end = len(instrument.ends), None
        # Each range that some point may be in, with 1 where it is.
        self.ranges: dict[int, Node] = {}
        if count or chosen_range is not None:
            position = range_in_use(instrument, value, chosen_range, subject, place, budget)
            end = lookup.entry(instrument.ends, position)
            applies = {number: lookup.is_at(number, count, position) for number in range(count)}
            self.ranges = {number: node for number, node in applies.items() if node.constant != 0}
        correction, self.is_used = ZERO, ONE
        if certificate := instrument.certificate:
            # Where one point needs two weights and another only one, the second is 0 there.
            if certificate.is_a_set and value.constant is None:
                self.is_used = if_less(0, abs(value))
            correction = certificate.correction(value) * self.is_used
        if correction.constant != 0:
            budget.amounts.corrections.append(correction)
        self.reading = Reading(instrument.file, instrument.unit.text, value, correction, end)
        self.subject = Subject(subject.name, instrument.unit, value, range=end)
        self.errors: list[UsedError] = []

    @property
    def correction(self) -> Node:
        """In the input's unit."""
        return self.reading.correction / self.per_unit

    def check_reading(self) -> None:
        if certificate := self.instrument.certificate:
            with self.instrument.context.findings.only_where(self.is_used):
                certificate.check(self.reading.value, self.instrument.label, self.place)

    def as_seen_by_the_input(self) -> Subject:
        """So that the input's own amounts may say `of range` and `digits` too."""
        end = self.reading.range
        return replace(
            self.input,
            range=None if end is None else end / self.per_unit,
            digit=self._digit_of_input,
        )

    def _components(self, number: int | None) -> list[InstrumentComponent]:
        spec = self.instrument.spec
        return spec.components + ([] if number is None else spec.ranges[number].components)

    def _each_range(self) -> list[tuple[int | None, Node]]:
        return list(self.ranges.items()) or [(None, ONE)]

    def _step(self, number: int | None, more: Sequence[Component], text: Text) -> Node:
        """One digit in a range, in the instrument's unit."""
        steps = (*resolutions(self._components(number)), *more)
        return self._context().amounts.digit(text, replace(self.subject, resolutions=steps))

    def _digit(self, text: Text, more: Sequence[Component] = ()) -> Node:
        return sum((self._step(n, more, text) * applies for n, applies in self._each_range()), ZERO)

    def _digit_of_input(self, text: Text) -> Node:
        if not any(resolutions(self._components(number)) for number, _ in self._each_range()):
            return self.budget.amounts.digit(text, self.input)
        return self._digit(text, self.input.resolutions) / self.per_unit

    def _context(self) -> CompileContext:
        context = self.instrument.context
        amounts = Amounts(
            context.units, context.findings, ReadingNames(self.subject), lambda _: None
        )
        return replace(context, amounts=amounts)

    def rows(self, own: list[Row], estimate: Node) -> list[Row]:
        """The input's own rows, and then the instrument's. A name is the same in every range."""
        everywhere = list(self._errors_in(None, estimate))
        rows = list(with_distinct_names(own + [row for each in everywhere for row in each.rows]))
        in_ranges: list[UsedError] = []
        named = []
        for number in self.ranges:
            with self.instrument.context.findings.only_where(self.ranges[number]):
                found = list(self._errors_in(number, estimate))
            in_ranges += found
            together = rows + [row for each in found for row in each.rows]
            named += list(with_distinct_names(together))[len(rows) :]
        renamed = iter(rows[len(own) :] + named)
        self.errors = [
            replace(each, rows=[next(renamed) for _ in each.rows])
            for each in everywhere + in_ranges
        ]
        return rows + named

    def _errors_in(self, number: int | None, estimate: Node) -> Iterator[UsedError]:
        """Those of one range, or with None those of every range."""
        instrument, context, problems = self.instrument, self._context(), Problems()
        if number is None:
            specs, label, applies = instrument.spec.components, "", ONE
            subject = replace(self.subject, digit=self._digit)
        else:
            specs, applies = instrument.spec.ranges[number].components, self.ranges[number]
            label = instrument.shown(instrument.ends[number])
            subject = replace(self.subject, digit=partial(self._step, number, ()))
        in_input = partial(self._in_input, applies=applies * self.is_used, estimate=estimate)
        if number is None and (certificate := instrument.certificate):
            with problems.gather():
                if rows := certificate.rows(subject, context.amounts):
                    yield UsedError(certificate.spec, list(map(in_input, rows)))
        for spec in specs:
            with problems.gather():
                rows = build_rows([spec], subject, context, True, has_other_rows=True)
                yield UsedError(spec, list(map(in_input, rows)), label)
        problems.raise_any()

    def _in_input(self, row: Row, applies: Node, estimate: Node) -> Row:
        """From the instrument's unit to the input's, and switched off in other ranges."""
        (source,), size = row.sources, row.size

        def scaled(node: Node) -> Node:
            node = node / self.per_unit
            return node if applies.constant == 1 else if_less(0, applies, node, 0)

        def restated() -> Restatement:
            assert size.restated is not None
            found = size.restated()
            return replace(
                found,
                unit=found.unit or ("" if self.per_unit == 1 else self.instrument.unit.text),
                u_of_one=scaled(found.u_of_one),
                fixed_u=scaled(found.fixed_u),
                least_u=scaled(found.least_u),
            )

        return replace(
            row,
            sources=(replace(source, u=scaled(source.u)),),
            unit=self.input.unit.text,
            estimate=estimate,
            size=replace(size, restated=restated if size.restated else None),
            applies=applies,
        )


def _require_the_same_zero(subject: Subject, instrument: Instrument, place: Place) -> None:
    """A certificate in °C is for temperatures, and says nothing of a difference."""
    units = subject.unit, instrument.unit
    if are_alike(*units) and len({unit.kind in SCALES for unit in units}) > 1:
        raise error(
            f"{subject.name} is in {subject.unit.text}, "
            f"and {instrument.name} reads temperatures in {instrument.unit.text}",
            place,
            f"give each reading in {instrument.unit.text}; the model may then take a difference "
            "of two, or convert one with kelvin(t) or celsius(T)",
        )
