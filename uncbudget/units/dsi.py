"""Units as the Digital System of Units (D-SI) spells them."""

from __future__ import annotations

import math
import re
from functools import cache

from uncbudget.units.parser import real_unit
from uncbudget.units.unit import Atom, Kind, Unit, from_powers


def _pairs(text: str) -> dict[str, str]:
    words = text.split()
    return dict(zip(words[::2], words[1::2], strict=True))


_PREFIXES = _pairs(
    "atto a  femto f  pico p  nano n  micro µ  milli m  centi c  deci d  deca da  hecto h  kilo k "
    "mega M  giga G  tera T  peta P"
)
_TAKE_PREFIXES = _pairs(
    "metre m  gram g  second s  ampere A  kelvin K  mole mol  candela cd  radian rad  steradian sr "
    "hertz Hz  newton N  pascal Pa  joule J  watt W  coulomb C  volt V  farad F  ohm Ω  siemens S "
    "weber Wb  tesla T  henry H  lumen lm  lux lx  becquerel Bq  gray Gy  sievert Sv  katal kat "
    "litre L  electronvolt eV  bar bar"
)
_STAND_ALONE = _pairs(
    "kilogram kg  degreecelsius °C  percent %  ppm ppm  minute min  hour h  day day  degree deg "
    "arcminute arcmin  arcsecond arcsec  tonne t  hectare ha  dalton Da  decibel dB  angstrom Å "
    "mmHg mmHg  knot knot"
)
_FACTOR = re.compile(
    rf"((?:\\(?:{'|'.join(_PREFIXES)})(?=\\))?\\[a-zA-Z]+)"
    r"(?:\\tothe\{([-+]?[0-9]{1,2}(?:\.[0-9]{1,9})?)\})?"
)


@cache
def _symbols() -> dict[str, str]:
    """By D-SI's spelling. Where two mean the same, the usual one comes first."""
    found = {rf"\{name}": symbol for name, symbol in (_STAND_ALONE | _TAKE_PREFIXES).items()}
    for prefix, letter in _PREFIXES.items():
        found |= {rf"\{prefix}\{name}": letter + sign for name, sign in _TAKE_PREFIXES.items()}
    del found[r"\hecto\bar"]  # hbar is Planck's constant
    found[r"\pico\henry"] = "picohenry"  # and pH is an acidity
    return found | {r"\milli\degreecelsius": "m°C", r"\micro\degreecelsius": "µ°C"}


def to_dsi(text: str) -> str | None:
    """None for a unit that D-SI has no name for, or that says what it is of, as barg does."""
    unit = real_unit(text, ())
    if unit is None or unit.qualifiers:
        return None
    factors = []
    for atom, power in unit.powers:
        if (name := _name_of(atom)) is None:
            return None
        factors.append(name if power == 1 else rf"{name}\tothe{{{power:g}}}")
    return "".join(factors) or r"\one"


def _name_of(atom: Atom) -> str | None:
    """By its symbol, which tells Hz from Bq; else by its size, as for `degC` and `ohm`."""
    symbol = re.sub("^(delta_|Δ)", "", atom.symbol)
    for name, known in _symbols().items():
        if known == symbol:
            return name
    written = real_unit(symbol, ())
    if written is None or written.kind is Kind.RPM:
        return None
    alike = [name for name, known in _symbols().items() if _is_the_same(written, known)]
    return alike[0] if len({_symbols()[name] for name in alike}) == 1 else None


def _is_the_same(unit: Unit, symbol: str) -> bool:
    other = real_unit(symbol, ())
    return (
        other is not None
        and (unit.dimensions, unit.kind) == (other.dimensions, other.kind)
        and math.isclose(unit.factor, other.factor, rel_tol=1e-12)
    )


def from_dsi(text: str) -> str | None:
    """The unit as a budget writes it, which is 1 for a plain number. None if it is not known."""
    powers: list[tuple[Atom, float]] = []
    above, *below = re.split(r"\\per(?=\\)", text)
    if len(below) > 1 or not text:
        return None
    for part, sign in zip((above, *below), (1, -1), strict=False):
        factors = list(_FACTOR.finditer(part))
        if "".join(each[0] for each in factors) != part:
            return None
        for each in factors:
            if each[1] != r"\one":
                if each[1] not in _symbols():
                    return None
                powers.append((Atom(_symbols()[each[1]], 1.0), sign * float(each[2] or 1)))
    return from_powers(powers).text or "1"
