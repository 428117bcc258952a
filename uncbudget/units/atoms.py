"""The meaning of one unit name: Pint's, but for what laboratories write or mean differently."""

from __future__ import annotations

import re
from functools import lru_cache

from uncbudget.units import from_pint
from uncbudget.units.unit import TEMPERATURE, Atom, Kind, Unit

_PER_SECOND = (("time", -1.0),)
ACCELERATION = (("length", 1.0), ("time", -2.0))
_RATIOS = {"%": 1e-2, "percent": 1e-2, "‰": 1e-3, "permille": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
_CELSIUS = ("°C", "degC", "celsius", "Celsius", "degree_Celsius", "degreeC")
_FAHRENHEIT = ("°F", "degF", "fahrenheit", "Fahrenheit", "degree_Fahrenheit", "degreeF")
_ROTATION = {"rpm": 60, "RPM": 60, "revolutions_per_minute": 60}
_ROTATION |= {"rps": 1, "revolutions_per_second": 1}
_LEVELS = re.compile(r"dB(m|W|V|mV|[uµ]V|[uµ]A|u|c|i|d|r|FS|SPL|A|C|Z|\([ACZ]\))")
FIELD_STRENGTH = re.compile(r"dB[uµm]?[VA]/m")
_SYNONYMS = {"°": "deg", "′": "arcmin", "'": "arcmin", "″": "arcsec", '"': "arcsec"}
_SYNONYMS |= {"torr": "Torr", "sec": "s", "hr": "h", "days": "d"}
_SYNONYMS |= {"mcd": "millicandela"}  # to Pint, a microday
_PREFIX_FACTORS = {"": 1.0, "m": 1e-3, "µ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12, "c": 1e-2}
_PREFIX_FACTORS |= {"k": 1e3, "M": 1e6, "G": 1e9}
# Each spelling with the unit that it stands for; these convert to nothing else.
_OWN_DIMENSION = {name: name for name in ("IU", "CFU", "NTU", "FNU", "eq")}
_OWN_DIMENSION |= {"cfu": "CFU", "Eq": "eq"}
_WITH_OWN_DIMENSION = re.compile(f"([pnµumckMG]?)({'|'.join(_OWN_DIMENSION)})")
# A gas flow at standard pressure is a throughput, as in Pa·m³/s.
STANDARD_FLOWS = {"slm": "L", "slpm": "L", "sccm": "mL"}
NORMAL_CUBIC_METRES = ("Nm³", "Sm³")
_PRODUCTS = {name: {"atm": 1, volume: 1, "min": -1} for name, volume in STANDARD_FLOWS.items()}
_PRODUCTS |= {name: {"m": 3} for name in NORMAL_CUBIC_METRES}
_PRODUCTS |= {"cfm": {"ft": 3, "min": -1}, "cps": {"s": -1}, "cpm": {"min": -1}, "dpm": {"min": -1}}
TURNS = ("rev", "revolution", "revolutions", "turn", "turns", "cycle", "cycles")
COUNTED = "pulse pulses imp track tracks fibre fibres fiber fibers tip tips blow blows cell cells"

AMBIGUOUS = {
    "mil": "write thou for 0.001 inch, mrad for the angle, or mL",
    "mils": "write thou for 0.001 inch, mrad for the angle, or mL",
    "pH": "add `custom_units: [pH]` for acidity, or write picohenry",
    "ppt": "write ‰ for parts per thousand, or ng/kg for parts per trillion",
    "gr": "write g for the gram, or grain",
}


def own_dimension(symbol: str, name: str, factor: float = 1.0) -> Atom:
    """A unit that converts to nothing else, whether it is built in or declared by a budget."""
    return Atom(symbol, factor, ((f"custom {name}", 1.0),))


def _own_atoms() -> dict[str, Atom]:
    atoms = [Atom(name, factor, (), Kind.RATIO) for name, factor in _RATIOS.items()]
    atoms += [Atom(name, 1 / seconds, _PER_SECOND, Kind.RPM) for name, seconds in _ROTATION.items()]
    atoms += [Atom("dB", 1.0, (), Kind.DECIBEL), Atom("decibel", 1.0, (), Kind.DECIBEL)]
    atoms.append(own_dimension("%RH", "%RH"))
    atoms += [own_dimension(name, "div") for name in ("div", "division", "divisions")]
    atoms += [Atom(name, 1.0) for name in COUNTED.split()]
    atoms += [Atom(name, 9.80665, ACCELERATION) for name in ("g_n", "gn")]
    for names, factor, kind in (_CELSIUS, 1.0, Kind.CELSIUS), (_FAHRENHEIT, 5 / 9, Kind.FAHRENHEIT):
        for name in names:
            atoms.append(Atom(name, factor, TEMPERATURE, kind))
            atoms += [
                Atom(
                    prefix + name,
                    factor * _PREFIX_FACTORS.get(prefix, 1),
                    TEMPERATURE,
                    Kind.DIFFERENCE,
                )
                for prefix in ("delta_", "Δ", "m", "µ", "u")
            ]
    return {atom.symbol: atom for atom in atoms}


OWN = _own_atoms()


@lru_cache(maxsize=4096)
def find_atom(symbol: str) -> Atom | None:
    if symbol in OWN:
        return OWN[symbol]
    if _LEVELS.fullmatch(symbol) or FIELD_STRENGTH.fullmatch(symbol):
        return Atom(symbol, 1.0, (), Kind.LEVEL)
    if own := _WITH_OWN_DIMENSION.fullmatch(symbol):
        return own_dimension(symbol, _OWN_DIMENSION[own[2]], _PREFIX_FACTORS[own[1]])
    if symbol in _PRODUCTS:
        product = Unit("", tuple((known_atom(name), n) for name, n in _PRODUCTS[symbol].items()))
        return Atom(symbol, product.factor, product.dimensions)
    found = _stored(symbol) or from_pint.ask(
        "revolution" if symbol in TURNS else _pint_spelling(symbol)
    )
    if found is None:
        return None
    dimensions = tuple(sorted(found.dimensions.items()))
    kind = {"angle": Kind.ANGLE, "cyclic": Kind.HERTZ}.get(found.kind, Kind.ORDINARY)
    if dimensions == TEMPERATURE:
        kind = Kind.DIFFERENCE if "delta" in symbol else Kind.KELVIN
    return Atom(symbol, found.factor, dimensions, kind)


def known_atom(symbol: str) -> Atom:
    atom = find_atom(symbol)
    assert atom is not None
    return atom


def as_volume_flow(unit: Unit) -> Unit:
    """The unit with sccm and slm as volumes in a minute, and not as throughputs."""
    powers: list[tuple[Atom, float]] = []
    for atom, power in unit.powers:
        if atom.symbol in STANDARD_FLOWS:
            powers += [
                (known_atom(STANDARD_FLOWS[atom.symbol]), power),
                (known_atom("min"), -power),
            ]
        else:
            powers.append((atom, power))
    return Unit(unit.text, tuple(powers), unit.qualifiers)


def is_built_in(symbol: str) -> bool:
    """Whether the symbol has its meaning without asking Pint."""
    patterns = _LEVELS, FIELD_STRENGTH, _WITH_OWN_DIMENSION
    is_listed = symbol in OWN or symbol in _PRODUCTS or _stored(symbol) is not None
    return is_listed or any(pattern.fullmatch(symbol) for pattern in patterns)


def _pint_spelling(symbol: str) -> str:
    return re.sub("[Oo]hms?$", "Ω", _SYNONYMS.get(symbol, symbol))


def _stored(symbol: str) -> from_pint.PintDefinition | None:
    name, known = _pint_spelling(symbol), from_pint.known()
    return known.get(name) or (known.get("µ" + name[1:]) if name.startswith("u") else None)
