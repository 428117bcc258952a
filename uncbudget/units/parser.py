"""Reading a unit as people write it: N/mm2, kg·m⁻³, J/(mol K), mg/100 g."""

from __future__ import annotations

import re
from dataclasses import field, replace
from functools import lru_cache

from uncbudget import limits
from uncbudget.errors import BudgetError, Place, Problem, error
from uncbudget.graph.findings import Findings
from uncbudget.reading.numbers import POWER_OF_TEN, leading_number
from uncbudget.reading.text import FROM_SUPERSCRIPT, SUPERSCRIPTS, plain
from uncbudget.records import frozen
from uncbudget.units.atoms import (
    AMBIGUOUS,
    FIELD_STRENGTH,
    NORMAL_CUBIC_METRES,
    TURNS,
    find_atom,
    own_dimension,
)
from uncbudget.units.qualifiers import split_qualifiers
from uncbudget.units.spellings import doubt_about, unknown_unit_hint
from uncbudget.units.unit import PLAIN, Atom, Kind, Unit

_REWRITES = (
    (re.compile("℃"), "°C"),
    (re.compile("℉"), "°F"),
    (re.compile(r"(?:°|\b[dD]eg(?:rees?)?) ([CF])\b"), r"°\1"),
    (re.compile(r"\b(?:r|rev|revolutions?|U) ?/ ?min(?:ute)?\b"), "rpm"),
    (re.compile(r"\b(?:r|rev|revolutions?) ?/ ?s(?:ec(?:ond)?)?\b"), "rps"),
    (re.compile(r"\b((?:[µumckM]|da)?N)([mc]?m)\b(?![²³^*])"), r"(\1·\2)"),
    (re.compile(r"\b([NS])m(?:\^?3|³)(?![0-9])"), r"\1m³"),
    (re.compile(r"\b([kM]?N)(m?m)(?:\^?2|²)(?![0-9])"), r"(\1·\2²)"),
    (re.compile(r"% ?(?:RH|rh|rH|rF|[rR]\.[hHF]\.?)(?!\w)"), "%RH"),
    (re.compile(r"% ?\(?[wm]/[vV]\b\)?"), "(g/100 mL)"),
    (re.compile(r"^([nµumk]?[VA]) ?[DA]C$"), r"\1"),
    (re.compile(r"^Volt [DA]C$"), "V"),
    (re.compile(r"dB\(1/m\)"), "dB/m"),
    (re.compile(r"dB\(([uµm]?[VA](?:/m)?)(?<!\(A)\)"), r"dB\1"),
)
_NAME = re.compile(
    rf"dB\([ACZ]\)|{FIELD_STRENGTH.pattern}$|{'|'.join(NORMAL_CUBIC_METRES)}|"
    rf"[%‰]\w*|(?:[^\W\d{SUPERSCRIPTS}]|°)(?:[^\W{SUPERSCRIPTS}]|[°%])*|[′″'\"]"
)
_EXPONENT = re.compile(
    r" ?(?:\^|\*\*) ?(?P<open>\()?(?P<top>[+-]?[0-9]+(?:\.[0-9]+)?)"
    r"(?(open)(?:/(?P<bottom>[1-9][0-9]*))?\))"
    r"|(?P<tight>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|-?[0-9]+)"
)
_SCALE = re.compile(rf"{POWER_OF_TEN}|1[eE][+-]?[0-9]+")
_PER_HUNDRED = re.compile(r"(10+) ?(?=[^\W\d])")
_OPERATOR = re.compile(r" *(/|[*·×.]) *| +(?=[^ )])|-(?=[^\W\d])")
_BODY_SURFACE = re.compile(r"1[.,]73 ?m(?:\^?2|²)")  # as in a filtration rate in mL/min/1.73 m²
_SHARE_OF = re.compile(r"(%|ppm) ?(?:of|FS|span|rdg)\b")
_NO_UNIT = ("", "1", "-", "dimensionless")


@frozen
class UnitSystem:
    """How one budget reads units."""

    labels_only: bool = False
    custom: tuple[str, ...] = ()
    findings: Findings | None = None  # takes the warnings about doubtful spellings
    _seen: set[str] = field(default_factory=set)

    def read(self, text: str, place: Place | None) -> Unit:
        limits.enforce(len(text), limits.UNIT_LENGTH, "characters in a unit", place, "shorten it")
        if self.labels_only:
            return _label(str(text).strip())
        try:
            unit = _parse(str(text).strip(), self.custom)
        except BudgetError as failure:
            raise BudgetError(replace(failure.problems[0], place=place)) from None
        if self.findings is not None and place is not None:
            self._warn_of_spellings(unit, place, self.findings)
        return unit

    def _warn_of_spellings(self, unit: Unit, place: Place, findings: Findings) -> None:
        """Once for each, where it is first written."""
        for atom, _ in unit.powers:
            symbol = atom.symbol.rpartition(" ")[2]  # the g of mg/100 g
            if symbol in self._seen or symbol in map(plain, self.custom) or atom.kind is Kind.RATIO:
                continue
            self._seen.add(symbol)
            if doubt := doubt_about(symbol):
                message = f"the unit `{symbol}` is taken for {doubt.taken_for}"
                findings.warn("unit-spelling", message, place, doubt.hint)

    def is_unit(self, text: str) -> bool:
        try:
            self.read(text, None)
        except BudgetError:
            return False
        return True


def real_unit(text: str, custom: tuple[str, ...]) -> Unit | None:
    """What the text means as a unit, also where a budget's units are only labels; else None."""
    try:
        return UnitSystem(custom=custom).read(text, None)
    except BudgetError:
        return None


def same_label(first: Unit, second: Unit) -> bool:
    def key(unit: Unit) -> str:
        return plain(unit.text).translate(FROM_SUPERSCRIPT).replace(" ", "").replace("^", "")

    return key(first) == key(second)


def symbols_in(text: str) -> list[str]:
    """The names that reading this unit would look up."""
    return _NAME.findall(_UnitParser(text[: limits.UNIT_LENGTH], ()).source)


@lru_cache(maxsize=4096)
def _label(text: str) -> Unit:
    return Unit(text) if text else PLAIN


@lru_cache(maxsize=4096)
def _parse(text: str, custom: tuple[str, ...]) -> Unit:
    if plain(text) in _NO_UNIT:
        return PLAIN
    parser = _UnitParser(text, custom)
    powers = parser.product()
    if parser.position < len(parser.source):
        raise parser.unreadable()
    for atom, power in powers:
        if abs(power) > limits.UNIT_EXPONENT:
            message = f"the exponent in `{text}` is over the limit of {limits.UNIT_EXPONENT}"
            raise error(message, None, "check the unit")
        if atom.symbol in TURNS and atom.kind is Kind.ANGLE and len(powers) > 1:
            hint = f"leave out `{atom.symbol}` if it is a count, or write rad or deg for an angle"
            raise error(f"in `{text}`, one {atom.symbol} could be 1 or 2π", None, hint)
    unit = Unit(text, tuple(item for item in powers if item[1]), parser.qualifiers)
    if not 1e-200 < unit.factor < 1e200:
        raise error(f"`{text}` is too large or too small a unit", None, "check its exponents")
    return unit


class _UnitParser:
    def __init__(self, text: str, custom: tuple[str, ...]) -> None:
        self.text = text
        self.custom = sorted(map(plain, custom), key=len, reverse=True)
        self.source = plain(text)
        self.qualifiers: frozenset[str] = frozenset()
        for pattern, replacement in _REWRITES:
            self.rewrite(pattern.sub(replacement, self.source))
        unqualified, qualifiers = split_qualifiers(self.source)
        if self.rewrite(unqualified):
            self.qualifiers = qualifiers
        self.position = 0

    def rewrite(self, source: str) -> bool:
        """Take this spelling, unless it would undo one of the budget's own names."""
        for name in self.custom:
            whole = re.compile(rf"(?<![\w%]){re.escape(name)}(?![^\W{SUPERSCRIPTS}])")
            if whole.search(self.source) and not whole.search(source):
                return False
        self.source = source
        return True

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.source, self.position):
            self.position = match.end()
        return match

    def skip(self, text: str) -> bool:
        found = self.source.startswith(text, self.position)
        self.position += len(text) if found else 0
        return found

    def unreadable(self) -> BudgetError:
        hint = "write it like mm, N/mm2 or J/(kg·K); put any remark in the description"
        if "+" in self.source:
            hint = "a value is one figure; add the other as `correction`, or in the model"
        elif re.match(r"(h|min|°|deg|:) ?[0-9]", self.source):
            hint = "write the whole in one unit, as 5400 s for 1 h 30 min, or 12.5 deg for 12° 30′"
        return BudgetError(Problem(f"`{self.text}` cannot be read as a unit", None, hint))

    def product(self) -> list[tuple[Atom, float]]:
        powers = [] if self.source.startswith("/", self.position) else self.power(False)
        divided = False
        while operator := self.take(_OPERATOR):
            if operator[1] == "/":
                divided = True
                powers += [(atom, -power) for atom, power in self.power(True)]
                continue
            after = self.power(False)
            if divided and after:
                raise error(
                    f"`{self.text}` does not show whether {after[0][0].symbol} "
                    "multiplies or divides",
                    None,
                    "use parentheses: W/(m·K) divides by K, and (W/m)·K multiplies",
                )
            powers += after
        return powers

    def power(self, is_divisor: bool) -> list[tuple[Atom, float]]:
        if self.skip("("):
            self.skip(" ")
            powers = self.product()
            self.skip(" ")
            if not self.skip(")"):
                raise self.unreadable()
        elif scale := self.take(_SCALE):
            number = leading_number(scale.group(), None)
            assert number
            return [(Atom(scale.group(), float(number[0]), (), Kind.RATIO), 1.0)]
        elif is_divisor and (count := self.take(_PER_HUNDRED)):
            atom, power = self.atom()
            if power != 1:
                raise self.unreadable()
            factor = atom.factor * float(count[1])
            return [(replace(atom, symbol=f"{count[1]} {atom.symbol}", factor=factor), 1.0)]
        elif self.source[self.position :].replace(" ", "").startswith("1/"):
            self.position += 1
            return []
        else:
            powers = [self.atom()]
        exponent = self.exponent()
        return [(atom, power * exponent) for atom, power in powers]

    def exponent(self) -> float:
        match = self.take(_EXPONENT)
        if not match:
            return 1.0
        if match["tight"]:
            return float(match["tight"].translate(FROM_SUPERSCRIPT))
        return float(match["top"]) / float(match["bottom"] or 1)

    def atom(self) -> tuple[Atom, float]:
        for name in self.custom:
            following = self.source[self.position + len(name) :][:1]
            if not (following.isalpha() or following.isdecimal()) and self.skip(name):
                return own_dimension(name, name), 1.0
        if self.take(_BODY_SURFACE):
            return own_dimension("1.73 m²", "1.73 m²"), 1.0
        match = self.take(_NAME)
        if not match:
            raise self.unreadable()
        symbol = match.group()
        if symbol in AMBIGUOUS:
            raise error(f"the unit `{symbol}` is ambiguous", None, AMBIGUOUS[symbol])
        readings = [(symbol, 1.0)]
        if re.fullmatch(r"\D+[2-9]", symbol):  # mm2
            readings.insert(0, (symbol[:-1], float(symbol[-1])))
        for name, power in readings:
            if name not in AMBIGUOUS and (atom := find_atom(name)):
                return atom, power
        hint = unknown_unit_hint(symbol)
        if share := _SHARE_OF.match(self.source):
            hint = f"write `{share[1]}` alone, and say in the description what it is a share of"
        raise error(f"`{symbol}` is not a known unit", None, hint)
