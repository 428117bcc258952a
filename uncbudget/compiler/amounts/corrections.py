"""A percentage of a correction or of an error, where the data sheet means one of the reading.

A small term with a percentage of its own is common too: a 100 mg weight on a kilogram, a blank, a
comparator's difference. So smallness alone is never enough to warn.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache

from uncbudget.compiler.amounts.reader import OwnShare
from uncbudget.compiler.amounts.terms import READING
from uncbudget.compiler.slips.review import Review
from uncbudget.compiler.slips.written import Operand
from uncbudget.formula import syntax
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, as_node, estimate_of, if_less
from uncbudget.records import frozen
from uncbudget.units.unit import Unit

_A_CORRECTION = re.compile(r"δ|[eE](?:$|_)|(?i:.*(corr|err|bias|drift|offset|deviat))")
_PERHAPS_A_CORRECTION = re.compile(r"(?:d_?(?![pPf])\w|c)(?:$|_)")
_A_READING = re.compile(r"(?i)ref|std|stand|nom|ind|read|uut|dut|blank|tare|zero")
# Specifications of instruments are mostly finer than the first; what is known of a correction or
# of a net amount itself is mostly coarser than the second.
_FINE, _COARSE = 1e-3, 1e-2
_LARGEST_SHARE_OF_READING = 0.05
_FREQUENCY = (("time", -1.0),)


@frozen
class Role:
    """What the file says of the quantity that an amount is about."""

    description: str
    is_observed: bool  # its value is the mean of readings, or is set by the points
    is_cmc: bool
    is_limit_about_zero: bool = False  # an `mpe` with no `nominal`


class Sums:
    """Which terms each name is added to, through parentheses and equations."""

    def __init__(self, reviews: Mapping[str, Review]) -> None:
        self.reviews = reviews
        self._within: dict[object, list[tuple[Review, syntax.Sum]]] = {}
        self._defines = {id(review.formula): name for name, review in reviews.items()}
        for review in reviews.values():
            for piece in syntax.walk(review.formula):
                if not isinstance(piece, syntax.Sum):
                    continue
                for _, term in piece.terms:
                    key = term.name if isinstance(term, syntax.Symbol) else id(term)
                    self._within.setdefault(key, []).append((review, piece))
        self.largest = cache(self._largest)

    def around(self, name: str) -> Iterator[Operand]:
        """The largest term of each sum that the name is part of, from the inside out."""
        pending: list[object] = [name]
        for _ in range(3):
            found = [each for key in pending for each in self._within.get(key, ())[:3]]
            yield from (self.largest(review, id(total)) for review, total in found)
            pending = [self._defines.get(id(total), id(total)) for _, total in found]

    def difference_in(self, name: str) -> tuple[Operand, Operand] | None:
        """The difference that an equation is, or is a multiple of, and its largest term."""
        review = self.reviews.get(name)
        piece = review.formula if review else None
        for _ in range(10):
            if isinstance(piece, syntax.Symbol) and piece.name in self.reviews:
                review = self.reviews[piece.name]
                piece = review.formula
            elif isinstance(piece, syntax.Product):
                piece = next(
                    (
                        f
                        for sign, f in piece.factors
                        if sign == "*" and not isinstance(f, syntax.Number)
                    ),
                    None,
                )
            elif isinstance(piece, syntax.Call) and piece.name == "abs":
                piece = piece.arguments[0]
        if review and isinstance(piece, syntax.Sum) and any(sign == "-" for sign, _ in piece.terms):
            return review.operand(piece), self.largest(review, id(piece))
        return None

    def _largest(self, review: Review, identity: int) -> Operand:
        """A term that follows the points counts as the largest; of equals, the last one does."""
        total = review.seen[identity].where.span
        assert isinstance(total, syntax.Sum)
        terms = [
            self.largest(review, id(term)) if isinstance(term, syntax.Sum) else review.operand(term)
            for _, term in total.terms
        ]
        return max(reversed(terms), key=_rank)


def _rank(term: Operand) -> float:
    if term.quantity.node.value is None:
        return 0.0 if _A_CORRECTION.match(term.where.text) else float("inf")
    return float(abs(term.quantity.node.value)) * term.quantity.unit.factor


def _size(term: Operand, unit: Unit) -> Node:
    return abs(estimate_of(term.quantity.node)) * (term.quantity.unit.factor / unit.factor)


def _at_most(a: Node | float, b: Node | float) -> Node:
    return if_less(b, a, 0, 1)


def warn_of_share_of_a_correction(
    share: OwnShare, role: Role, sums: Sums, fractions: set[tuple[str, float]], findings: Findings
) -> None:
    """`fractions` has each quantity with its own relative amounts."""
    name, own, fraction = share.subject.name, abs(share.estimate), share.fraction
    says_reading = (share.of or "").lower() in READING
    is_named = bool(
        _A_CORRECTION.match(name) or re.search("(?i)correction|error", role.description)
    )
    is_named = is_named or (says_reading and bool(_PERHAPS_A_CORRECTION.match(name)))
    if not is_named and (role.is_observed or _A_READING.match(name)):
        return
    terms = list(sums.around(name))
    if not terms and says_reading and re.search("(?i)err|corr", name):
        _warn(share, None, as_node(1), findings)
    given = as_node(0)
    for term in terms:
        # The same specification on both makes them two readings of one instrument.
        if term.where.text == name or (term.where.text, fraction) in fractions:
            continue
        reading = _size(term, share.subject.unit)
        if (_at_most(own, reading * _LARGEST_SHARE_OF_READING)).constant == 0:
            continue
        suspect = _is_suspect(share, reading, is_named)
        condition = if_less(0, suspect) * _matters(share, reading) * (1.0 - given)
        _warn(share, term, condition, findings)
        given = given + condition


def _is_suspect(share: OwnShare, reading: Node, is_named: bool) -> Node:
    """Above zero where the figures, or the figures and the name, speak for the reading."""
    own, fraction = abs(share.estimate), share.fraction
    says_reading = (share.of or "").lower() in READING
    is_small = _at_most(own, reading * 0.01)
    # A correction and the uncertainty of its reading are of a like order.
    is_plausible = _at_most(reading * fraction, (own + share.size) * 100.0)
    suspect = _at_most(own, 0)
    if not share.is_whole_amount:
        # The two terms of a specification are of a like order too, at the reading that it is for.
        floor = share.size - own * fraction
        suspect = suspect + is_small * if_less(own * reading * fraction**2, floor * floor)
    elif share.subject.unit.dimensions != _FREQUENCY:  # a beat note is known to 1e-6 of itself
        # Nothing is stated to 1e-9 of the reading by a percentage of a small term.
        suspect = suspect + is_plausible * if_less(own * fraction, reading * 1e-9)
    if is_named and says_reading:
        return suspect + _at_most(own, reading * _LARGEST_SHARE_OF_READING) * (
            is_plausible + float(fraction <= _FINE)
        )
    if is_named and fraction <= _COARSE:
        return suspect + is_small * (is_plausible + float(fraction <= _FINE))
    if share.is_whole_amount and fraction <= _FINE:
        is_hinted = as_node(1) if says_reading else if_less(share.estimate, 0)
        return suspect + is_hinted * is_plausible * _at_most(own, reading * 0.001)
    return suspect


def warn_of_share_of_an_error(share: OwnShare, role: Role, sums: Sums, findings: Findings) -> None:
    """For an output that is a small difference of large readings."""
    found = sums.difference_in(share.subject.name)
    if found is None:
        return
    is_named = _A_CORRECTION.match(share.subject.name) or re.search("(?i)error", role.description)
    is_a_ratio = not share.subject.unit.dimensions
    if role.is_limit_about_zero:
        smallest = 1.0
    elif role.is_cmc and is_a_ratio and found[0].quantity.unit.dimensions:
        smallest = 0.2
    elif (share.of or "").lower() in READING or (is_named and share.fraction <= _COARSE):
        smallest = _LARGEST_SHARE_OF_READING
    elif role.is_cmc and share.fraction < _COARSE:
        smallest = 0.01
    elif share.fraction <= _FINE:
        smallest = 0.002
    else:
        return
    difference, term = found
    unit = share.subject.unit
    reading = _size(term, unit)
    condition = if_less(_size(difference, unit), reading * smallest)
    is_relative_error = difference.quantity.unit.dimensions != unit.dimensions
    if not is_relative_error:
        condition = condition * _matters(share, reading)
    _warn(share, None if is_relative_error else term, condition, findings)


def _matters(share: OwnShare, reading: Node) -> Node:
    matters = if_less(share.size * 0.1, reading * share.fraction)
    # On zero, a purely relative amount has the warning `small-relative`.
    return matters * if_less(0, abs(share.estimate)) if share.is_whole_amount else matters


def _warn(share: OwnShare, term: Operand | None, condition: Node, findings: Findings) -> None:
    name, unit, span = share.subject.name, share.subject.unit, term.where.span if term else None
    meant = (
        f"give the reading an input or an equation, and write that name after `{share.written} of`"
    )
    if isinstance(span, syntax.Symbol):
        meant = f"write `{share.written} of {span.name}` if it is of that reading"
    elif isinstance(span, syntax.Number) and not span.unit and unit.factor != 1:
        # After `of`, a bare 1 would be 1 % if that is the unit.
        size = share.fraction * abs(span.value) / unit.factor
        meant = f"write `{size:.12g}` if it is of the `{span.written}` beside it"
    elif isinstance(span, syntax.Number):
        whole = f"{span.written} {span.unit or ''}".strip()
        meant = f"write `{share.written} of {whole}` if it is of that reading"
    elif term is None and not unit.dimensions:
        meant = f"write `{share.fraction / unit.factor:.12g}`, since {name} is relative already"
    findings.warn_if(
        condition,
        "relative-to-correction",
        lambda show: (
            f"`{share.written}` is taken of {name} itself, which is only "
            f"{f'{show(share.estimate)} {unit.text}'.strip()}, and not of the reading"
        ),
        share.text.place,
        f"{meant}; or write `{share.written} of {name}` if it is meant as it is read",
    )
