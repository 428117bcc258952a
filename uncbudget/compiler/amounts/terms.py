"""The terms of an amount as text: `0.005% of ref`, `3.5 µV/V` and `2 mV` in their sum."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Context, Decimal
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
_RELATIVE = re.compile(r" ?\(?\brel(?:ative|\.)?\)?$")
_AS_RATIO = re.compile(rf"(?P<sign>[^ /]+ ?/ ?[^ /]+?){_OF_WHAT}", re.DOTALL)
_PLUS = re.compile(r"(?<![0-9.][eE])(?<![\^(])\+")
_PLUS_MINUS = re.compile(r"^(?:±|\+/?-) *")
_SMALL_NUMBER = r"[1-9][0-9]?(?:\.[0-9]{1,6})?"
_DIVISOR = re.compile(
    rf" ?/ ?(?:(?P<number>{_SMALL_NUMBER})|(?:√|sqrt) "
    rf"?(?P<open>\()?(?P<root>{_SMALL_NUMBER})(?(open)\)))$"
)
_DIGITS_OF_A_FLOAT = Context(prec=17)
_NAMES_THE_RANGE = re.compile(
    r"(?i)(?:the +)?(?P<size>[0-9].*?) +(?:range|span|f\.?s\.?|full[ -]scale)"
)
_MOST_TERMS = 100
_OF_RANGE = re.compile(r"(?i)(?<![^ %])(f\.? ?s\.?[do]?|full[ -]scale|range|span|rng)$")
_GREATER = re.compile(r"(?i)\b(or|whichever)\b")
_TIMES_A_NAME = re.compile(
    r"(?P<number>[0-9.]+(?:[eE][-+]?[0-9]+)?) ?(?P<unit>[^ *×]*?)(?: ?[*×·] ?(?P<name>[^\W\d]\w*))?"
)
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
    written, divisor = _PLUS_MINUS.sub("", plain(text).strip()), Decimal(1)
    if found := divisor_in(text):
        written, divisor = written[: -len(found[0])], Decimal(found["root"] or found["number"])
        divisor = divisor.sqrt() if found["root"] else divisor
    if written.startswith("(") and written.endswith(")"):
        written = written[1:-1]
    terms = [leading_number(part, text.place) for part in _PLUS.split(written.removeprefix("+"))]
    if None in terms or len(terms) > _MOST_TERMS:
        raise not_an_amount(text)
    if divisor == 1:
        return [term for term in terms if term]
    return [(_DIGITS_OF_A_FLOAT.divide(term[0], divisor), term[1]) for term in terms if term]


def divisor_in(text: Text) -> re.Match[str] | None:
    """The end of `0.05 mm / √3` or `(1% + 2) / 2`. Without brackets, a sum leaves it unclear."""
    written = _PLUS_MINUS.sub("", plain(text).strip())
    found = _DIVISOR.search(written[-40:])
    if found is None:
        return None
    divided = written[: -len(found[0])]
    is_one = not _PLUS.search(divided) or (divided.startswith("(") and divided.endswith(")"))
    return found if is_one and " of " not in divided.rpartition(")")[2] else None


def in_parts(number: Decimal, rest: str) -> Share | None:
    """`1%`, `5 ppm of ref`, or the plain fraction `1e-9 of value`."""
    if rest.startswith("of ") and rest[3:] in _OWN_VALUE and number < 1:
        return Share(number, "", Decimal(1), rest[3:])
    found = _IN_PARTS.fullmatch(_RELATIVE.sub(" of value", rest))
    if found is None:
        return None
    whole = found["of"] or found["reading"]
    if named := _NAMES_THE_RANGE.fullmatch(whole or ""):  # as in `of the 10 V range`
        whole = named["size"]
    return Share(number, found["sign"], 1 / PARTS[found["sign"]], whole)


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
    elif re.search(r"[0-9] ?[^ %]* (of|at) [0-9]", text) and not re.search("%|ppm", text):
        hint = (
            "if it grows with the level, divide the two figures, and write it like `1.2% of value`"
        )
    return error(f"`{text}` is not an amount", text.place, hint)


def as_a_formula(text: Text, is_a_name: Callable[[str], bool]) -> str | None:
    """`0.2 µm + 4e-6 * L` with its units in brackets, if that is all that it lacks."""
    terms, system = [], UnitSystem()
    for term in _PLUS.split(as_written(text).removeprefix("(").removesuffix(")")):
        found = _TIMES_A_NAME.fullmatch(term.strip())
        if not found or (found["unit"] and not system.is_unit(found["unit"])):
            return None
        if found["name"] and not is_a_name(found["name"]):
            return None
        if found["unit"] in PARTS and not found["name"]:
            return None  # a formula would not take it of the value
        number = f"{found['number']}[{found['unit']}]" if found["unit"] else found["number"]
        terms.append(f"{number} * {found['name']}" if found["name"] else number)
    formula = " + ".join(terms)
    return formula if "*" in formula else None


def spaced(sign: str) -> str:
    return sign if sign in ("%", "") else f" {sign}"


def as_written(text: Text) -> str:
    """An amount on one line, without the = of a formula or a leading ±."""
    return _PLUS_MINUS.sub("", " ".join(plain(text).split()).lstrip("= "))


def worked_term(
    number: Decimal, rest: str, share: Share | None, of: tuple[Node, str] | None
) -> Worked:
    """`0.3%` as `0.3% of 177.45 kN`, so that a reader can work it out."""
    if len(number.as_tuple().digits) > 15:  # it comes from a division
        number = Decimal(f"{number:.4g}")
    figure = f"{number:e}" if number and number.adjusted() < -4 else f"{number:g}"
    written = f"{figure}{rest}" if rest.startswith("%") else f"{figure} {rest}".strip()
    if of is None:
        return (f"{written} absolute" if share is None and rest in PARTS else written,)
    if share is None:
        return f"{written} of ", of
    if share.is_of_own_value:
        return f"{share.written} of ", of
    return f"{written} (", of, ")"
