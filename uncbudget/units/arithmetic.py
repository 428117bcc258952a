"""Sums, products and powers of quantities, with their units turned into plain factors."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from uncbudget import limits
from uncbudget.errors import Place, error
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node
from uncbudget.units import levels, qualifiers, temperatures
from uncbudget.units import unit as units
from uncbudget.units.alignment import aligned_with, leading_term
from uncbudget.units.conversion import (
    HUMIDITY_HINT,
    convert,
    described,
    is_humidity,
)
from uncbudget.units.parser import UnitSystem
from uncbudget.units.quantity import DoubtfulDifference, Quantity, Term, measured, scaled
from uncbudget.units.temperatures import ZERO_CELSIUS
from uncbudget.units.unit import LOGARITHMIC, PLAIN, SCALES, Kind, Unit, factor_between

THINNEST_ATMOSPHERE = 0.5  # bar
_NUMBERED_ALIKE = re.compile(r"(\w+)[1-9] \1[1-9]")


def derived(node: Node, unit: Unit, operands: Sequence[Quantity], count: float = 0) -> Quantity:
    """A result that inherits its operands' history."""
    has_pi = any(operand.has_pi for operand in operands)
    is_literal = all(operand.literal is not None for operand in operands)
    rpm_at = next((operand.rpm_at for operand in operands if operand.rpm_at), None)
    terms = 0
    doubts: tuple[DoubtfulDifference, ...] = ()
    if unit.scale is not None or unit.kind is Kind.LEVEL:
        terms = min(2, sum(operand.scale_terms for operand in operands))
        doubts = tuple(dict.fromkeys(doubt for operand in operands for doubt in operand.doubts))
    else:
        count = 0.0
    return Quantity(
        node,
        unit,
        count,
        terms,
        doubts,
        literal=node.constant if is_literal else None,
        has_pi=has_pi,
        had_units=any(operand.had_units for operand in operands),
        has_factor=any(operand.has_factor for operand in operands),
        rpm_at=None if has_pi else rpm_at,
    )


def count_of_choice(operands: Sequence[Quantity]) -> float:
    """`Quantity.count` of a result that is one of its operands: theirs, or NaN if they differ."""
    counts = {operand.scale_count for operand in operands if operand.literal != 0}
    if not counts:
        return 0.0
    return counts.pop() if len(counts) == 1 else math.nan


_FIGURE = r"[0-9.]+(?:[eE][-+]?[0-9]+)?"


class Arithmetic:
    """Calculates for one formula."""

    def __init__(
        self,
        findings: Findings,
        as_numbers: Callable[[], str],
        brackets_suffice: Callable[[], bool],
    ) -> None:
        self.findings = findings
        # For hints: how to write the formula between numbers, and whether it would be enough to
        # give its numbers their units.
        self.as_numbers = as_numbers
        self.brackets_suffice = brackets_suffice

    def scale(self, node: Node, factor: float) -> Node:
        result: Node = scaled(node, factor)
        return result

    def in_unit(self, term: Term, unit: Unit) -> Quantity:
        return convert(term.quantity, unit, term.place, f"`{term.text}`", self.findings)

    def number(self, term: Term, purpose: str) -> Node:
        """The term as a plain number; an angle becomes radians."""
        unit = term.quantity.unit
        if unit.dimensions:
            raise error(
                f"{purpose} must be a plain number or an angle, "
                f"but `{term.text}` is in {unit.text}",
                term.place,
                f"check its units; {self.as_numbers()}",
            )
        return self.scale(term.quantity.node, factor_between(unit, PLAIN))

    def aligned(self, terms: Sequence[Term]) -> tuple[Unit, list[Node]]:
        """The terms in one unit, for adding or comparing. A literal 0 fits any unit."""
        lead = leading_term(terms)
        nodes = [aligned_with(term, lead, self.findings, self._how_to_add) for term in terms]
        return lead.quantity.unit, nodes

    def _how_to_add(self, first: Term, second: Term) -> str:
        number, other = (second, first) if second.quantity.unit.is_plain else (first, second)
        if not number.quantity.unit.is_plain:
            return f"check the units of both; or, {self.as_numbers()}"
        if number.quantity.had_units and is_humidity(other.quantity.unit):
            return HUMIDITY_HINT
        if number.quantity.literal is None:
            return f"give `{number.text}` its unit; or, {self.as_numbers()}"
        if offset := temperatures.offset_hint(number, other):
            return f"{offset}; or, {self.as_numbers()}"
        if not takes_its_unit(number, other):
            return f"{_coefficient_hint(number, other)}; or, {self.as_numbers()}"
        if not self.brackets_suffice():
            return self.as_numbers()
        unit = other.quantity.unit.text
        return f"if it is in {unit}, write `{number.quantity.literal:.15g}[{unit}]`"

    def sum(self, terms: Sequence[Term]) -> Quantity:
        """Σ ±xᵢ, in the unit of the leading term. A level less a level is in dB."""
        terms, is_per_metre = levels.as_levels_and_gains(temperatures.as_printed(terms))
        total = self._sum(terms)
        return levels.per_metre(total) if is_per_metre else total

    def _sum(self, terms: Sequence[Term]) -> Quantity:
        unit, nodes = self.aligned(terms)
        total = nodes[0] if terms[0].sign > 0 else -nodes[0]
        for term, node in zip(terms[1:], nodes[1:], strict=True):
            total = total + node if term.sign > 0 else total - node
        counts = [term.sign * term.quantity.scale_count for term in terms]
        count = round(sum(counts), 9)
        if unit.kind is Kind.LEVEL and count == 0:
            unit = UnitSystem().read("dB", None)
        if qualifiers.is_pressure_kind(unit) and not _keeps_its_zero(terms, nodes, unit):
            unit = units.from_powers(unit.powers)
        result = derived(total, unit, [term.quantity for term in terms], count)
        if unit.kind not in SCALES or count != 0 or not any(counts):
            return result
        if _NUMBERED_ALIKE.fullmatch(" ".join(term.text for term in terms)):
            return result  # T1 − T2 are two readings, even if one is near 0 °C
        doubt = _doubtful_difference(terms, nodes, total)
        return replace(result, doubts=(*result.doubts, doubt))

    def product(self, left: Quantity, right: Term) -> Quantity:
        """left · right, or left / right if its sign is −1. Like units merge: mm·m is in mm²."""
        other = right.quantity
        if right.sign < 0:
            temperatures.check_divisor(right, self.findings, self.as_numbers)
        temperatures.check_factor(left, other.unit, right.sign, right.place, self.findings)
        temperatures.check_factor(other, left.unit, 1, right.place, self.findings)
        unit, factor = units.multiplied(left.unit, other.unit, right.sign)
        node = left.node * other.node if right.sign > 0 else left.node / other.node
        node = self.scale(node.at(right.place), factor)
        result = derived(node, unit, [left, other], _count_of_product(left, right, unit))
        result = replace(result, has_factor=True)
        if unit.kind in SCALES and not result.scale_terms:
            # °C/µV times µV: a Celsius number, but perhaps a rise and not a reading.
            result = replace(result, scale_count=1.0, scale_terms=2)
        if _keeps_rpm(left.unit, other.unit, right.sign) and not result.has_pi:
            result = replace(result, rpm_at=result.rpm_at or right.place)
        return result

    def over_one_unit(self, factors: list[Term], position: int) -> list[Term]:
        """The factors of a product in which x / 1[unit] has become x's number in that unit.

        Plain division does that too, but not for a temperature scale, whose zero matters, or for
        a unit such as %, whose quotient would pass for a ratio.
        """
        one = factors[position]
        unit = one.quantity.unit
        is_ratio = not (unit.is_plain or unit.dimensions or unit.kind in LOGARITHMIC)
        if unit.kind not in SCALES and not is_ratio:
            return factors
        before, after = factors[:position], factors[position + 1 :]
        for index, term in reversed(list(enumerate(before))):
            own = term.quantity.unit
            if term.sign > 0 and not own.is_plain and own.dimensions == unit.dimensions:
                before[index] = term._replace(quantity=Quantity(self.in_unit(term, unit).node))
                return before + after
        # As in 0.061 / 1[°C] * t: a coefficient per degree.
        return [
            *before,
            one._replace(quantity=replace(one.quantity, scale_count=0.0, scale_terms=0)),
            *after,
        ]

    def power(self, base: Term, exponent: Term, place: Place) -> Quantity:
        """base^exponent. Only a plain base may have an exponent that is not fixed."""
        power = self.number(exponent, "an exponent")
        fixed = exponent.quantity.literal
        if fixed is not None and not abs(fixed) <= limits.FORMULA_EXPONENT:
            message = f"this exponent is too large: the limit is {limits.FORMULA_EXPONENT}"
            raise error(message, exponent.place, "check the formula")
        if not base.quantity.unit.dimensions:
            node = (self.number(base, "a base") ** power).at(place)
            return derived(node, PLAIN, [base.quantity, exponent.quantity])
        if power.constant is None or not math.isfinite(power.constant):
            raise error(
                f"`{base.text}` is in {base.quantity.unit.text}, "
                "so its exponent must be a fixed number",
                exponent.place,
                self.as_numbers(),
            )
        return self.raised(base, power.constant, (base.quantity.node**power).at(place))

    def raised(self, base: Term, exponent: float, node: Node) -> Quantity:
        """`node`, which is the base to this power, with its unit."""
        if exponent < 0:
            temperatures.check_divisor(base, self.findings, self.as_numbers)
        if any(
            abs(power * exponent) > limits.UNIT_EXPONENT for _, power in base.quantity.unit.powers
        ):
            message = f"this gives a unit an exponent over the limit of {limits.UNIT_EXPONENT}"
            raise error(message, base.place, self.as_numbers())
        unit = units.raised(base.quantity.unit, exponent)
        count = (
            base.quantity.scale_count
            if exponent == 1 or not base.quantity.scale_count
            else math.nan
        )
        return derived(node, unit, [base.quantity], count)

    def on_scale(self, term: Term, name: str) -> Quantity:
        """kelvin(t) and celsius(T): the only places where 273.15 is applied.

        T/K = t/°C + 273.15 (SI Brochure, 9th edition, 2.3.1), and t/°C = (t/°F − 32)/1.8.
        """
        quantity, kind = term.quantity, term.quantity.unit.kind
        offset = ZERO_CELSIUS if name == "kelvin" else -ZERO_CELSIUS
        if quantity.unit.is_plain:
            return derived(quantity.node + offset, PLAIN, [quantity])
        if kind not in (*SCALES, Kind.KELVIN):
            raise error(
                f"{name}() takes a temperature in °C, °F or K, "
                f"but `{term.text}` is {described(quantity.unit)}",
                term.place,
                "a temperature difference needs no conversion",
            )
        fahrenheit_offset = 32.0 if kind is Kind.FAHRENHEIT else 0.0
        node = quantity.node - fahrenheit_offset
        node = scaled(node, quantity.unit.factor)
        is_absolute, wanted_absolute = kind is Kind.KELVIN, name == "kelvin"
        if is_absolute != wanted_absolute:
            node = node + offset
        return measured(node, UnitSystem().read("K" if wanted_absolute else "°C", None))


def _coefficient_hint(number: Term, other: Term) -> str:
    """For 1 − rho / 8000 and 1 + 0.00027 * (t − 23), whose second terms must be plain too."""
    hint, unit = f"a coefficient in `{other.text}` may lack its unit", other.quantity.unit.text
    divisor = re.fullmatch(rf"\w+ ?/ ?({_FIGURE})", other.text)
    factor = re.fullmatch(rf"({_FIGURE}) ?[*·×] ?(?:\w+|\(\w+ ?- ?[\w.]+\))", other.text)
    if number.quantity.literal == 1 and divisor:
        return f"{hint}, as in `{divisor[1]}[{unit}]` if it is in {unit}"
    if number.quantity.literal == 1 and factor:
        per = unit if re.fullmatch(r"[^ /·*]+", unit) else f"({unit})"
        return f"{hint}, as in `{factor[1]}[1/{per}]` if it is per {unit}"
    return hint


def takes_its_unit(number: Term, other: Term) -> bool:
    """Whether a plain number is plainly in the unit of the term that it meets, as in t − 20.

    In 0.5 + L / 1000 or 1 + 0.00385 * t, that term's coefficient may hide another unit.
    """
    names = set(re.findall(r"(?<![\w.])[^\W\d]\w*", other.text))
    is_direct = other.text.isidentifier() or names == {"value"}
    return bool(number.quantity.literal and other.quantity.unit.dimensions and is_direct)


def _keeps_its_zero(terms: Sequence[Term], nodes: list[Node], unit: Unit) -> bool:
    """Whether a sum is still a gauge, or an absolute, pressure.

    It is not if it is the difference of two, or if a plain term could be the atmosphere.
    """
    bar = factor_between(unit, UnitSystem().read("bar", None))
    count = 0
    for term, node in zip(terms, nodes, strict=True):
        if term.quantity.unit.qualifiers:
            count += term.sign
        elif node.value is None or abs(node.value) * bar >= THINNEST_ATMOSPHERE:
            return False
    return count != 0


def _doubtful_difference(
    terms: Sequence[Term], nodes: list[Node], total: Node
) -> DoubtfulDifference:
    """A sum in which the temperatures cancel, as what is added and what is taken away."""
    signed = [
        (term.sign * term.quantity.scale_count, node * float(term.sign))
        for term, node in zip(terms, nodes, strict=True)
    ]
    added = _total([node for count, node in signed if count > 0])
    taken = -_total([node for count, node in signed if count < 0])
    return DoubtfulDifference(added, taken, total, terms[0].place)


def _total(nodes: list[Node]) -> Node:
    return sum(nodes[1:], nodes[0])


def _keeps_rpm(left: Unit, right: Unit, sign: int) -> bool:
    """Whether rpm meets another dimension and does not cancel, so that 2π may be missing."""
    if not left.dimensions or not right.dimensions:
        return False
    if sign < 0 and {left.kind, right.kind} == {Kind.RPM, Kind.HERTZ}:
        return False  # a ratio of two speeds: Hz counts turns as well
    return left.kinds.get(Kind.RPM, 0) + sign * right.kinds.get(Kind.RPM, 0) != 0


def _count_of_product(left: Quantity, right: Term, unit: Unit) -> float:
    """`Quantity.count` of a product: how many temperatures in °C, or levels, it amounts to."""
    other = right.quantity
    if not left.scale_count and not other.scale_count:
        return 0.0
    if unit.scale and unit.kinds[unit.scale] < 0:
        return 0.0  # a coefficient per °C has used the number up
    counted, plain = (left, other) if left.scale_count else (other, left)
    if plain.unit.dimensions or plain.scale_count:
        return math.nan
    # (t1 + t2) / 2 is one temperature again; a measured gain leaves the count as it is.
    if not plain.literal:
        return counted.scale_count
    return counted.scale_count * (plain.literal if right.sign > 0 else 1 / plain.literal)


def natural_unit(quantity: Quantity) -> Unit:
    """The unit of an output that names none."""
    unit = quantity.unit
    if unit.kind in LOGARITHMIC or qualifiers.names_its_matter(unit):
        return unit
    if not unit.dimensions:
        return PLAIN
    if quantity.has_pi and (Kind.RPM in unit.kinds or Kind.HERTZ in unit.kinds):
        # 2·pi·n is no longer a count of turns.
        second = UnitSystem().read("s", None).powers[0][0]
        turning = (Kind.RPM, Kind.HERTZ) if unit.kind is Kind.HERTZ else (Kind.RPM,)
        unit = units.from_powers(
            (second, -power) if atom.kind in turning else (atom, power)
            for atom, power in unit.powers
        )
    is_rate = all(power < 0 for atom, power in unit.powers if atom.dimensions)
    if Kind.ANGLE in unit.kinds and not is_rate:  # mm·rad is mm, but rad/s stays
        unit = units.from_powers(item for item in unit.powers if item[0].kind is not Kind.ANGLE)
    return unit
