"""Sizes and values as data sheets write them: `2 µm`, `0.005% + 2 mV`, `= 1e-5 * L`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from types import MappingProxyType
from typing import NamedTuple, Protocol

from uncbudget.compiler.amounts.coefficients import (
    Sensitivity,
    is_fraction_per_unit,
    scales_with_value,
)
from uncbudget.compiler.amounts.formulas import evaluate_formula, has_no_unit
from uncbudget.compiler.amounts.relative import RelativeAmounts
from uncbudget.compiler.amounts.terms import (
    PARTS,
    Share,
    as_a_formula,
    as_ratio,
    as_written,
    divisor_in,
    in_parts,
    is_prose,
    not_an_amount,
    spaced,
    terms_of,
    worked_term,
)
from uncbudget.compiler.formulas.curves import Curve
from uncbudget.compiler.formulas.lowering import OwnFunction
from uncbudget.compiler.subject import Subject
from uncbudget.errors import BudgetError, Place, error
from uncbudget.formula.parser import standard_name
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, Values, as_node, if_less
from uncbudget.model.sources import Worked
from uncbudget.reading.numbers import infinite_end, leading_number, number_and_rest
from uncbudget.reading.text import Text, plain
from uncbudget.records import frozen
from uncbudget.units.conversion import Conversion, convert, interval_factor, value_conversion
from uncbudget.units.parser import UnitSystem, same_label
from uncbudget.units.quantity import Quantity, scaled
from uncbudget.units.unit import LOGARITHMIC, Kind, Unit, multiplied
from uncbudget.warning_codes import WARNING_CODES

_ALSO_THE_READING = ("output", "setting", "indication", "measured value", "measurement")
_DIGITS = ("digit", "digits", "dgt", "dgts")


class Names(Protocol):
    """The inputs and equations that an amount may name."""

    def has(self, name: str) -> bool: ...
    def subject(self, name: str, place: Place) -> Subject: ...


@frozen
class Amount:
    node: Node  # in the subject's unit
    # The sign that it brings to a correlation: a sensitivity's, and a gain error's.
    sign: Node
    # For a gain error plus a fixed part, which has one sign for both: what the gain is of.
    mixed_gain_on: Node | None = None
    worked: Worked = ()


@frozen
class OwnShare:
    """A term that is a fraction of its quantity's own value, kept for a later look at the model."""

    subject: Subject
    estimate: Node
    text: Text
    written: str
    of: str | None
    fraction: float
    size: Node  # of the whole amount
    is_whole_amount: bool


class _Term(NamedTuple):
    node: Node
    # For a gain error, the estimate that it is a fraction of, and whose sign it takes.
    gain_on: Node | None = None
    of: tuple[Node, str] | None = None  # what it is a share or a multiple of, with its unit


def sign_of(node: Node) -> Node:
    return if_less(node, 0, -1, 1)


def finite(bound: Node) -> Node:
    """For a comparison, which has no answer with an infinite side."""
    end = bound.constant or 0
    return as_node(math.copysign(1e300, end)) if math.isinf(end) else bound


def has_an_open_end(low: Node, high: Node) -> bool:
    return any(math.isinf(bound.constant or 0) for bound in (low, high))


def is_formula(text: str) -> bool:
    return plain(text).lstrip().startswith("=")


class Amounts:
    def __init__(
        self,
        units: UnitSystem,
        findings: Findings,
        names: Names,
        table: Callable[[str], Curve | None],
        functions: Mapping[str, OwnFunction] = MappingProxyType({}),
    ) -> None:
        self.table, self.functions = table, functions
        self.units = units
        self.findings = findings
        self.names = names
        self.doubts = RelativeAmounts(units, findings, names.has)
        self.own_shares: list[OwnShare] = []
        self.corrections: list[Node] = []  # that instruments have added to their readings

    def without_guards(self) -> Amounts:
        """For amounts on data of their own, which the caller checks."""
        return Amounts(self.units, Findings(WARNING_CODES), self.names, self.table, self.functions)

    def size(self, text: Text, subject: Subject, sensitivity: Text | None = None) -> Amount:
        """An amount that cannot be negative, times a sensitivity that can."""
        times = None if sensitivity is None else self.sensitivity(sensitivity, subject)
        amount = self.signed(text, subject, times)
        size = amount.node
        self.findings.forbid(
            if_less(size, 0),
            lambda show: f"`{text}` is negative ({show(size)}), and a size cannot be",
            text.place,
            "write the size without a sign",
        )
        if times is None:
            return amount
        return replace(amount, node=size * abs(times.node), sign=amount.sign * sign_of(times.node))

    def _of_formula(self, text: Text, subject: Subject, times: Sensitivity | None) -> _Term:
        result = self.formula(text, subject)
        if has_no_unit(result, subject):
            return self.bare(result.node, text, subject, times)
        if result.unit.kind is Kind.RATIO and subject.unit.dimensions and times is None:
            raise error(
                f"`{text}` is in {result.unit.text}, but must be in {subject.unit.text}",
                text.place,
                "multiply it by what it is a share of, such as abs(value) or abs(ref)",
            )
        return self.interval(result.node, result.unit, text, subject, times)

    def signed(self, text: Text, subject: Subject, times: Sensitivity | None = None) -> Amount:
        if is_formula(text):
            return _sum([self._of_formula(text, subject, times)], (as_written(text),))
        try:
            return self._of_terms(text, subject, times)
        except BudgetError:
            if formula := as_a_formula(text, self.names.has):
                hint = f"write `= {formula}`"
                raise error(f"`{text}` is a formula, and needs an =", text.place, hint) from None
            raise

    def _of_terms(self, text: Text, subject: Subject, times: Sensitivity | None) -> Amount:
        written = terms_of(text)
        shares = [self.share(number, rest, subject, times) for number, rest in written]
        terms = [
            self.relative(share, text, subject, times)
            if share
            else self.figure(float(number), rest, text, subject, times)
            for share, (number, rest) in zip(shares, written, strict=True)
        ]
        own = [share for share in shares if share and share.is_of_own_value]
        if subject.nominal is not None:
            own = [share for share in own if share.of]
        if len(own) == len(terms) and any(share.number for share in own):
            self.doubts.warn_if_small(self.estimate(subject, text), text, subject)
        worked: Worked = ()
        for (number, rest), share, term in zip(written, shares, terms, strict=True):
            worked += (" + ", *worked_term(number, rest or subject.unit.text, share, term.of))
        if divisor_in(text) and not any(shares):
            worked = ("", as_written(text))
        amount = _sum(terms, worked[1:])
        self.own_shares += [
            OwnShare(
                subject,
                self.estimate(subject, text),
                text,
                share.written,
                share.of,
                float(share.fraction),
                amount.node,
                len(own) == len(terms),
            )
            for share in own
            if share.number > 0 and times is None
        ]
        return amount

    def bare_share(self, text: Text, subject: Subject) -> Share | None:
        """The first term that is a fraction and does not say of what."""
        for number, rest in [] if is_formula(text) else terms_of(text):
            share = self._written_share(number, rest, subject, None)
            if share and not share.of:
                return share
        return None

    def unit_of(self, text: Text, subject: Subject, sensitivity: Text | None) -> str:
        """What would follow one figure that stood in this amount's place; empty for a bare one."""
        terms = [] if is_formula(text) else terms_of(text)
        times = None if sensitivity is None else self.sensitivity(sensitivity, subject)
        if len(terms) == 1:  # digits would change again with the resolution
            return "" if self._display(terms[0][1], text, subject, times) else terms[0][1]
        if times is None or not times.unit.text:
            return ""
        if not terms:
            return self.formula(text, subject).unit.text
        absolute = [rest for number, rest in terms if not self.share(number, rest, subject, times)]
        # A sum of percentages alone, such as 1% of F + 0.1% of 5 kN, keeps the form of its first.
        return absolute[0] if absolute else terms[0][1]

    def share(
        self, number: Decimal, rest: str, subject: Subject, times: Sensitivity | None
    ) -> Share | None:
        """The term as a fraction of something; None if it is a figure with a unit."""
        share = self._written_share(number, rest, subject, times)
        if share and not share.of and _is_zero_in(share.sign, subject):
            return None  # nobody means 20 ppm of 0 ppm
        return share

    def _written_share(
        self, number: Decimal, rest: str, subject: Subject, times: Sensitivity | None
    ) -> Share | None:
        if share := in_parts(number, rest):
            share = self._in_own_words(share)
            return None if not share.of and times and _is_per(times.unit, share.sign) else share
        share = as_ratio(number, rest)
        # A sensitivity with a unit of its own takes the ratio as it stands, as it takes a strain.
        is_relative = self.has_dimension(subject) and not (times and times.unit.text)
        return self._in_own_words(share) if share and (share.of or is_relative) else None

    def _in_own_words(self, share: Share) -> Share:
        """A calibrator's `of output` is its reading, unless a quantity has that name."""
        is_reading = (
            share.of and share.of.lower() in _ALSO_THE_READING and not self.names.has(share.of)
        )
        return share._replace(of="reading") if is_reading else share

    def has_dimension(self, subject: Subject) -> bool:
        unit, system = subject.unit, UnitSystem()
        if not self.units.labels_only:
            return bool(unit.dimensions)
        return not system.is_unit(unit.text) or bool(system.read(unit.text, None).dimensions)

    def relative(
        self, share: Share, text: Text, subject: Subject, times: Sensitivity | None
    ) -> _Term:
        if share.of and not share.is_of_own_value:
            if span := leading_number(share.of, text.place):
                size = float(share.fraction * abs(span[0]))
                return self.figure(size, span[1], text, subject, times)
            if subject.range is not None and self._is_of_range(share.of):
                of_range = subject.range * float(share.fraction)
                term = self.interval(of_range, subject.unit, text, subject, times)
                return term._replace(of=(subject.range, subject.unit.text))
            whole = self.named(share, text, subject)
        else:
            self.doubts.check(share, text, subject)
            whole = subject
            if subject.nominal is not None and not share.of:
                whole = replace(subject, estimate=subject.nominal)
        estimate = self.estimate(whole, text)
        size_node = abs(estimate) * float(share.fraction)
        # With `units: labels`, an equation that is no output has no unit to compare.
        unit = subject.unit if self.units.labels_only and not whole.unit.text else whole.unit
        size_node = self.interval(size_node, unit, text, subject, times).node
        return _Term(size_node, estimate, (abs(estimate), unit.text))

    def _is_of_range(self, word: str) -> bool:
        return word.lower() in ("range", "the range") and not self.names.has(word)

    def named(self, share: Share, text: Text, subject: Subject) -> Subject:
        """The quantity after `of`."""
        name = standard_name(share.of or "")
        if name == standard_name(subject.name) and subject.estimate is not None:
            return subject
        if not self.names.has(name) and (is_prose(name) or not name.isidentifier()):
            raise error(
                f"`{text}` does not give a figure for `{share.of}`",
                text.place,
                f"state it, as in `{share.number}{spaced(share.sign)} of 10 V`, "
                "or name an input or an equation after `of`",
            )
        return self.names.subject(name, text.place)

    def value(self, text: Text, subject: Subject) -> Node:
        """A value of the quantity, such as a limit."""
        if not is_formula(text):
            number, rest = number_and_rest(text)
            if (share := in_parts(number, rest)) and (share.of or subject.unit.dimensions):
                raise _not_a_value(share, text, subject)
            return as_node(self.conversion(rest, text, subject)(float(number)))
        found = self.formula(text, subject)
        if has_no_unit(found, subject):
            return self.bare(found.node, text, subject, None).node
        if subject.is_difference:
            return self.interval(found.node, found.unit, text, subject, None).node
        return convert(found, subject.unit, text.place, f"`{text}`", self.findings).node

    def bounds(self, ends: Sequence[Text], place: Place, subject: Subject) -> tuple[Node, Node]:
        """Values of the quantity, which may be infinite."""
        if len(ends) != 2:
            raise error("`bounds` takes two values", place, "write `bounds: [low, high]`")
        low, high = (
            self.value(end, subject)
            if (open_end := infinite_end(end)) is None
            else as_node(open_end)
            for end in ends
        )
        self.findings.forbid(
            if_less(finite(low), finite(high), 0, 1),
            lambda show: f"the lower bound, {show(low)}, is not below the upper, {show(high)}",
            place,
            "write the lower one first",
        )
        return low, high

    def printed(self, text: Text, subject: Subject) -> tuple[Decimal, str, float, bool]:
        """One figure with its digits, its unit, that unit's size, and whether it is relative."""
        (number, rest), *others = terms_of(text)
        share = self.share(number, rest, subject, None)
        if others or (share and not share.is_of_own_value):
            raise error(
                f"`{text}` is not one printed figure", text.place, "write it like 34, 34 MPa or 6%"
            )
        if share:
            self.doubts.check(share, text, subject)
            return number, share.sign, float(share.step), True
        return (
            number,
            rest,
            float(Values({})[self.figure(1, rest, text, subject, None).node]),
            False,
        )

    def conversion(self, unit: str, text: Text, subject: Subject) -> Conversion:
        """From the unit written after a value to the subject's."""
        if not unit:
            self.refuse_bare(text, subject)
            return Conversion()
        written = self.units.read(unit, text.place)
        return value_conversion(
            written, subject.unit, text.place, f"`{text}`", subject.is_difference
        )

    def sensitivity(self, text: Text, subject: Subject) -> Sensitivity:
        if is_formula(text):
            found = self.formula(text, subject, is_factor=True)
            return Sensitivity(found.node, found.unit, text, is_formula=True)
        number, rest = number_and_rest(text)
        unit = self.units.read(rest, text.place)
        return Sensitivity(as_node(float(number)), unit, text, is_formula=False)

    def figure(
        self, number: float, unit: str, text: Text, subject: Subject, times: Sensitivity | None
    ) -> _Term:
        if not unit:
            return self.bare(as_node(number), text, subject, times)
        if display := self._display(unit, text, subject, times):
            step = self.digit(text, display)
            term = self.interval(step * number, display.unit, text, subject, times)
            return term._replace(of=(step, display.unit.text))
        if is_prose(unit) and not self.units.is_unit(unit):
            raise not_an_amount(text)
        return self.interval(
            as_node(number), self.units.read(unit, text.place), text, subject, times
        )

    def displays_in(self, text: Text, subject: Subject) -> frozenset[str]:
        """The quantities whose digits the amount counts."""
        terms = [] if is_formula(text) else terms_of(text)
        displays = (self._display(rest, text, subject, None) for _, rest in terms)
        return frozenset(display.name for display in displays if display)

    def _display(
        self, words: str, text: Text, subject: Subject, times: Sensitivity | None
    ) -> Subject | None:
        """The quantity that `digits`, or `digits of reading_1`, are counted on."""
        word, _, name = words.partition(" of ")
        if name and word.lower() in (*_DIGITS, "count", "counts"):
            is_own = standard_name(name) == standard_name(subject.name)
            return subject if is_own else self.names.subject(standard_name(name), text.place)
        return subject if self.counts_digits(words, subject, times) else None

    def counts_digits(self, word: str, subject: Subject, times: Sensitivity | None) -> bool:
        if word in self.units.custom or word == subject.unit.text:
            return False
        if times is not None and word.removesuffix("s") in times.unit.text:  # mV/count
            return False
        # On a number of counts, that word is the unit.
        is_counted = not self.has_dimension(subject) and subject.unit.factor == 1
        is_counted = is_counted and subject.unit.kind not in LOGARITHMIC
        return word.lower() in _DIGITS or (word in ("count", "counts") and not is_counted)

    def digit(self, text: Text, subject: Subject) -> Node:
        """One step of the display."""
        if subject.digit is not None:
            return subject.digit(text)
        if len(subject.resolutions) != 1:
            count = len(subject.resolutions) or "no"
            raise error(
                f"`{text}` counts steps of the display, "
                f"and {subject.name} has {count} `resolution` components",
                text.place,
                "name the input that has the display's one `resolution`, as in `2 digits of x`; "
                "or write the digits as a figure, as in `0.05% + 2 mV`. If the budget lacks that "
                f"resolution, add it to {subject.name}",
            )
        (spec,) = subject.resolutions
        if spec.resolution is None or spec.resolution is text:
            hint = "write the display's step in the quantity's unit, as in `resolution: 1 mV`"
            raise error("a resolution cannot be given in digits", text.place, hint)
        return self.size(spec.resolution, subject, spec.sensitivity).node

    def bare(self, node: Node, text: Text, subject: Subject, times: Sensitivity | None) -> _Term:
        if node.constant != 0:
            self.refuse_bare(text, subject)
        if times is not None and times.unit.dimensions:
            raise error(
                f"`{text}` needs its unit, since the sensitivity is in {times.unit.text}",
                text.place,
                "write it like `half_width: 2 K, sensitivity: 11.5 nm/K`; "
                "for a count, write the sensitivity without its unit, in that of the quantity",
            )
        if times is not None:
            self.doubts.warn_of_unit_taken_twice(text, subject, times)
        return self.interval(node, subject.unit, text, subject, times)

    def refuse_bare(self, text: Text, subject: Subject) -> None:
        if unit := subject.unit_in_doubt:
            raise error(
                f"`{text}` has no unit, and neither has the output {subject.name}, "
                f"which comes out in {unit.text}",
                text.place,
                f"give {subject.name} a `unit`, or write the figure with its own",
            )

    def interval(
        self, node: Node, unit: Unit, text: Text, subject: Subject, times: Sensitivity | None
    ) -> _Term:
        """A size in `unit` as one in the subject's, but for the number of its sensitivity."""
        if times is None or not times.unit.text:
            factor = interval_factor(unit, subject.unit, text.place, f"`{text}`")
            return _Term(scaled(node, factor))
        if self.units.labels_only:
            _check_label_of_sensitivity(times.unit, unit, text, subject)
            return _Term(node)
        unit, factor = multiplied(times.unit, unit, 1)
        node = as_node(scaled(node, factor))
        if subject.unit.dimensions and not unit.dimensions and is_fraction_per_unit(times.unit):
            # 5 ppm/K times 2 K is a fraction of the value.
            estimate = self.estimate(subject, text)
            if estimate.constant == 0:
                self.doubts.warn_of_coefficient_on_zero(times, subject)
            return _Term(abs(estimate) * node * unit.factor, estimate)
        what = f"`{text}` times its sensitivity"
        if subject.unit.dimensions and not unit.dimensions:
            per, number = times.unit.text, f"{times.node.constant or 1:.12g}"
            raise error(
                f"{what} is a plain number, but must be in {subject.unit.text}",
                text.place,
                f'for a fraction of the value, write `sensitivity: "= {number}[{per}] * value"`; '
                f"otherwise put {subject.unit.text} into the sensitivity's unit",
            )
        added = scaled(node, interval_factor(unit, subject.unit, text.place, what))
        if subject.unit.dimensions or subject.estimate is None:
            return _Term(added)
        estimate = subject.estimate
        relative = scales_with_value(times, subject.name, subject.unit, estimate, self.findings)
        fraction = abs(estimate) * node * unit.factor
        return _Term(if_less(0, relative, fraction, added), estimate * relative)

    def estimate(self, subject: Subject, text: Text) -> Node:
        if subject.estimate is None:
            hint = f"give {subject.name} a `value`, or write this as a number"
            raise error(f"`{text}` needs the value that it helps to define", text.place, hint)
        return subject.estimate

    def formula(self, text: Text, subject: Subject, is_factor: bool = False) -> Quantity:
        """`is_factor` is for a sensitivity, which does not end up in the subject's unit."""

        def named(name: str, place: Place) -> Subject:
            if name != "value":
                return self.names.subject(name, place)
            self.doubts.warn_of_namesake(name, text, subject)
            return replace(subject, estimate=self.estimate(subject, text))

        return evaluate_formula(
            text,
            subject,
            named,
            self.table,
            self.functions,
            self.units,
            self.findings,
            is_factor,
            self.corrections,
        )


def _sum(terms: list[_Term], worked: Worked) -> Amount:
    gains = [term.gain_on for term in terms if term.gain_on is not None]
    sign = sign_of(gains[0]) if len(gains) == len(terms) else as_node(1)
    mixed_gain_on = gains[0] if 0 < len(gains) < len(terms) else None
    return Amount(
        sum((term.node for term in terms[1:]), terms[0].node), sign, mixed_gain_on, worked
    )


def _not_a_value(share: Share, text: Text, subject: Subject) -> BudgetError:
    unit = f"in {subject.unit.text}" if subject.unit.text else "as a number"
    return error(
        f"`{text}` is relative, but a value of {subject.name} is needed here",
        text.place,
        f'write it {unit}, or for a limit a formula such as "= {share.fraction:f} * ref"; '
        f"an input within ±{abs(share.number)}{spaced(share.sign)} has that as its `half_width`",
    )


def _is_per(sensitivity: Unit, sign: str) -> bool:
    """With a sensitivity in mm/%, a size of 5 % is in that unit and not relative."""
    return plain(sensitivity.text).replace(" ", "").endswith(f"/{sign}")


def _check_label_of_sensitivity(times: Unit, size: Unit, text: Text, subject: Subject) -> None:
    if not same_label(times, Unit(f"{subject.unit.text or 1}/{size.text}")):
        raise error(
            f"with `units: labels` nothing is converted, and {size.shown} times "
            f"{times.text} is not plainly {subject.unit.shown}",
            text.place,
            f"convert the sensitivity to {subject.unit.text or 1}/{size.text}",
        )


def _is_zero_in(sign: str, subject: Subject) -> bool:
    is_zero = subject.estimate is not None and subject.estimate.constant == 0
    return (
        is_zero and subject.nominal is None and plain(subject.unit.text) == sign and sign in PARTS
    )
