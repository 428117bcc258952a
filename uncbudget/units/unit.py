"""A unit as a product of powers of named units, kept as the file spelt them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import TypeAlias

from uncbudget.reading.text import TO_SUPERSCRIPT
from uncbudget.records import frozen

Dimensions: TypeAlias = tuple[tuple[str, float], ...]
TEMPERATURE: Dimensions = (("temperature", 1.0),)


class Kind(Enum):
    ORDINARY = auto()
    RATIO = auto()  # %, ppm
    ANGLE = auto()
    HERTZ = auto()
    RPM = auto()
    CELSIUS = auto()
    FAHRENHEIT = auto()
    KELVIN = auto()  # absolute or a difference: the file does not say
    DIFFERENCE = auto()  # delta_degC, m°C
    DECIBEL = auto()
    LEVEL = auto()  # dBm


SCALES = (Kind.CELSIUS, Kind.FAHRENHEIT)
LOGARITHMIC = (Kind.DECIBEL, Kind.LEVEL)


@frozen
class Atom:
    symbol: str
    factor: float
    dimensions: Dimensions = ()
    kind: Kind = Kind.ORDINARY


Powers: TypeAlias = tuple[tuple[Atom, float], ...]


def tidy_exponent(exponent: float) -> float:
    """Thirds must add up to whole numbers."""
    nearest = round(exponent * 360) / 360
    return nearest if abs(nearest - exponent) < 1e-9 else exponent


def tidy_factor(factor: float) -> float:
    """1e-3 * 1e6 / 1e3 is exactly 1."""
    short = float(f"{factor:.12g}")
    return short if abs(short - factor) <= 2e-15 * factor else factor


def _raise(factor: float, exponent: float) -> float:
    try:
        return math.pow(factor, exponent)
    except OverflowError:
        return math.inf


@dataclass(frozen=True, eq=False)
class Unit:
    text: str
    powers: Powers = ()
    qualifiers: frozenset[str] = frozenset()  # what it is of: by mass, as N, gauge

    @cached_property
    def factor(self) -> float:
        """Its size in base units: the product of factor^power over its atoms."""
        return math.prod(_raise(atom.factor, power) for atom, power in self.powers)

    @cached_property
    def dimensions(self) -> Dimensions:
        """The exponent of each base dimension, sorted and without zeros, so that they compare."""
        total: dict[str, float] = {}
        for atom, power in self.powers:
            for name, exponent in atom.dimensions:
                total[name] = tidy_exponent(total.get(name, 0) + exponent * power)
        return tuple(sorted(item for item in total.items() if item[1]))

    @cached_property
    def kinds(self) -> dict[Kind, float]:
        """The total power of each kind of atom."""
        total: dict[Kind, float] = {}
        for atom, power in self.powers:
            total[atom.kind] = total.get(atom.kind, 0) + power
        return total

    @cached_property
    def kind(self) -> Kind | None:
        """The kind of a unit that is one atom to the first power."""
        single = len(self.powers) == 1 and self.powers[0][1] == 1
        return self.powers[0][0].kind if single else None

    @cached_property
    def scale(self) -> Kind | None:
        """Celsius or Fahrenheit, if either appears anywhere in the unit."""
        return next((kind for kind in SCALES if kind in self.kinds), None)

    @cached_property
    def has_kelvin(self) -> bool:
        return any(
            atom.kind not in SCALES and "temperature" in dict(atom.dimensions)
            for atom, _ in self.powers
        )

    @property
    def is_plain(self) -> bool:
        return not self.powers

    @property
    def shown(self) -> str:
        """The unit as a message names it."""
        return self.text or "no unit"


PLAIN = Unit("")


def from_powers(powers: Iterable[tuple[Atom, float]]) -> Unit:
    kept = tuple((atom, power) for atom, power in powers if power)
    if not kept:
        return PLAIN
    above = [_written(atom, power) for atom, power in kept if power > 0]
    below = [_written(atom, -power) for atom, power in kept if power < 0]
    text = "·".join(above) or "1"
    if below:
        text += f"/{below[0]}" if len(below) == 1 else f"/({'·'.join(below)})"
    return Unit(text, kept)


def _written(atom: Atom, power: float) -> str:
    if power == 1:
        return atom.symbol
    if power == int(power):
        return atom.symbol + str(int(power)).translate(TO_SUPERSCRIPT)
    return f"{atom.symbol}^{power:.10g}"


RADIAN = from_powers([(Atom("rad", 1.0, (), Kind.ANGLE), 1)])


@lru_cache(maxsize=4096)
def factor_between(source: Unit, target: Unit) -> float:
    """How many of the target make one of the source. The caller checks their dimensions."""
    return tidy_factor(source.factor / target.factor) if target.factor else math.inf


@lru_cache(maxsize=4096)
def multiplied(left: Unit, right: Unit, sign: int) -> tuple[Unit, float]:
    """The unit of left·right^sign, with the first unit met for each dimension, and its factor."""
    if right.is_plain:
        return left, 1.0
    if left.is_plain and sign == 1:
        return right, 1.0
    written = [*left.powers, *((atom, power * sign) for atom, power in right.powers)]
    merged: dict[object, tuple[Atom, float]] = {}
    for atom, power in written:
        if atom.kind is Kind.ANGLE:
            atom = RADIAN.powers[0][0]
        if atom.dimensions or atom.kind in (Kind.ANGLE, *LOGARITHMIC):
            first, total = merged.get(atom.dimensions or atom.symbol, (atom, 0.0))
            merged[atom.dimensions or atom.symbol] = first, tidy_exponent(total + power)
    unit = from_powers(merged.values())
    if not unit.dimensions:
        unit = from_powers(item for item in unit.powers if not item[0].dimensions)
    unit = next((same for same in (left, right) if same.powers == unit.powers), unit)
    return unit, factor_between(Unit("", tuple(written)), unit)


@lru_cache(maxsize=4096)
def raised(unit: Unit, exponent: float) -> Unit:
    return from_powers((atom, tidy_exponent(power * exponent)) for atom, power in unit.powers)
