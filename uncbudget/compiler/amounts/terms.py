"""The terms of an amount as text: `0.005% of ref`, `3.5 µV/V` and `2 mV` in their sum."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from uncbudget.errors import BudgetError, error
from uncbudget.graph.nodes import Node
from uncbudget.model.sources import Worked
from uncbudget.reading.numbers import leading_number
from uncbudget.reading.text import Text, plain
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import Unit, tidy_factor

PARTS = {"%": Decimal(100), "‰": Decimal(1000), "ppm": Decimal(10**6), "ppb": Decimal(10**9)}
READING = ("reading", "the reading", "rdg")
_OWN_VALUE = ("value", "the value", *READING)
_OF_WHAT = r"(?: *\b(?i:of) +(?P<of>.+)| *(?P<reading>(?i:rdg|reading)))?"
_IN_PARTS = re.compile(rf"(?P<sign>%|‰|ppm|ppb){_OF_WHAT}", re.DOTALL)
_AS_RATIO = re.compile(rf"(?P<sign>[^ /]+ ?/ ?[^ /]+?){_OF_WHAT}", re.DOTALL)
_PLUS = re.compile(r"(?<![0-9.][eE])(?<![\^(])\+")
_PLUS_MINUS = re.compile(r"^(?:±|\+/?-) *")
_MOST_TERMS = 100
_OF_RANGE = re.compile(r"(?i)(?<![^ %])(f\.? ?s\.?[do]?|full[ -]scale|range|span|rng)$")
_GREATER = re.compile(r"(?i)\b(or|whichever)\b")
_PROSE = re.compile(r"[-*/^(]? ?[0-9(]|[-*] ?\w|.*\b(of|rdg|reading|max|typ|and|plus)\b")


class Share(NamedTuple):
    """A term that is a fraction of something."""

    number: Decimal
    sign: str  # %, ppm, or a ratio such as µV/V
    step: Decimal  # the fraction that one of those is
    of: str | None  # as written

    @property
    def fraction(self) -> Decimal:
        return self.number * self.step

    @property
    def written(self) -> str:
        return f"{self.number}{spaced(self.sign)}"

    @property
    def is_of_own_value(self) -> bool:
        return self.of is None or self.of.lower() in _OWN_VALUE


def terms_of(text: Text) -> list[tuple[Decimal, str]]:
    """Each term's number, and what follows it."""
    written = _PLUS_MINUS.sub("", plain(text).strip())
    if written.startswith("(") and written.endswith(")"):
        written = written[1:-1]
    terms = [leading_number(part, text.place) for part in _PLUS.split(written.removeprefix("+"))]
    if None in terms or len(terms) > _MOST_TERMS:
        raise not_an_amount(text)
    return [term for term in terms if term]


def in_parts(number: Decimal, rest: str) -> Share | None:
    """`1%`, or `5 ppm of ref`."""
    found = _IN_PARTS.fullmatch(rest)
    if found is None:
        return None
    return Share(number, found["sign"], 1 / PARTS[found["sign"]], found["of"] or found["reading"])


def as_ratio(number: Decimal, rest: str) -> Share | None:
    """`3.5 µV/V`, or `2 µm/m of L`."""
    found = _AS_RATIO.fullmatch(rest)
    unit = like_units(found["sign"]) if found else None
    if found is None or unit is None:
        return None
    step = Decimal(repr(tidy_factor(unit.factor)))
    return Share(number, found["sign"], step, found["of"] or found["reading"])


def like_units(text: str) -> Unit | None:
    """The unit, if it is a ratio such as µV/V or mg/kg."""
    system = UnitSystem()
    if "/" not in text or not system.is_unit(text):
        return None
    unit = system.read(text, None)
    return unit if not unit.dimensions and any(atom.dimensions for atom, _ in unit.powers) else None


def is_prose(rest: str) -> bool:
    """Whether what follows a number is words or arithmetic, and not a misspelt unit."""
    return any((_PROSE.match(rest), _OF_RANGE.search(rest), _GREATER.search(rest)))


def not_an_amount(text: Text) -> BudgetError:
    hint = "write it like 0.5, 2 µm, 1%, 0.1% of 10 V or 0.005% + 2 mV; a formula starts with ="
    if _GREATER.search(text):
        hint = 'for the greater of two, write a formula: "= max(0.005 * abs(value), 2[mV])"'
    elif any(_OF_RANGE.search(term.strip(" )")) for term in plain(text).split("+")):
        hint = "state the range, as in `0.002% of 10 V`"
    return error(f"`{text}` is not an amount", text.place, hint)


def spaced(sign: str) -> str:
    return sign if sign == "%" else f" {sign}"


def as_written(text: Text) -> str:
    """An amount on one line, without the = of a formula or a leading ±."""
    return _PLUS_MINUS.sub("", " ".join(plain(text).split()).lstrip("= "))


def worked_term(
    number: Decimal, rest: str, share: Share | None, of: tuple[Node, str] | None
) -> Worked:
    """`0.3%` as `0.3% of 177.45 kN`, so that a reader can work it out."""
    figure = f"{number:e}" if number and number.adjusted() < -4 else f"{number:g}"
    written = f"{figure}{rest}" if rest.startswith("%") else f"{figure} {rest}".strip()
    if of is None:
        return (f"{written} absolute" if share is None and rest in PARTS else written,)
    if share is None:
        return f"{written} of ", of
    if share.is_of_own_value:
        return f"{share.written} of ", of
    return f"{written} (", of, ")"
