"""Spellings of units that mislead: some are read as something else, and some not at all."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from uncbudget.errors import closest
from uncbudget.units import from_pint
from uncbudget.units.atoms import NORMAL_CUBIC_METRES, OWN, is_built_in


class DoubtfulSpelling(NamedTuple):
    taken_for: str
    hint: str


# By Pint's name: units that differ from country to country.
_REGIONAL = {
    "ton": DoubtfulSpelling(
        "the US short ton, 907 kg", "write short_ton, long_ton, or t for 1000 kg"
    ),
    "force_ton": DoubtfulSpelling(
        "the US ton-force, 8.90 kN", "write short_ton_force, or tf for 9.81 kN"
    ),
    "gallon": DoubtfulSpelling(
        "the US gallon, 3.785 L", "write US_liquid_gallon or imperial_gallon"
    ),
    "quart": DoubtfulSpelling("the US quart, 0.946 L", "write US_liquid_quart or imperial_quart"),
    "pint": DoubtfulSpelling("the US pint, 0.473 L", "write US_pint or imperial_pint"),
    "fluid_ounce": DoubtfulSpelling(
        "the US fluid ounce, 29.6 mL", "write US_fluid_ounce or imperial_fluid_ounce"
    ),
    "barrel": DoubtfulSpelling(
        "the US liquid barrel, 119 L", "write oil_barrel for 159 L, or give it in L"
    ),
    "hundredweight": DoubtfulSpelling("100 lb", "write short_hundredweight or long_hundredweight"),
    "horsepower": DoubtfulSpelling(
        "745.7 W", "write hydraulic_horsepower for that, or metric_horsepower"
    ),
}
# What a laboratory means by a symbol that Pint gives to something else, or does not know.
_MEANT = {
    **dict.fromkeys(("mt", "MT"), "t for the metric ton"),
    **dict.fromkeys(("RH", "rh", "Rh"), "%RH for relative humidity"),
    **dict.fromkeys(("tons", "Ton", "TON"), "t for 1000 kg, short_ton or long_ton"),
    **dict.fromkeys(("ftlb", "ftlbs", "ftlbf", "lbft", "lbfft"), "lbf·ft"),
    **dict.fromkeys(("inlb", "inlbs", "inlbf", "lbin", "lbfin"), "lbf·in"),
    **dict.fromkeys(("MBtu", "MBTU", "MMBtu"), "kBtu for a thousand Btu"),
    **{"mb": "mbar", "b": "bar"},
    **dict.fromkeys(("gm", "gms", "grs"), "g"),
    **dict.fromkeys(("ltr", "lt", "Lt", "lit"), "L"),
    **dict.fromkeys(("lpm", "LPM", "Lpm"), "L/min"),
    **dict.fromkeys(("gpm", "GPM"), "US_liquid_gallon/min or imperial_gallon/min"),
    **dict.fromkeys(("gph", "GPH"), "US_liquid_gallon/h or imperial_gallon/h"),
    **dict.fromkeys(("scfm", "SCFM", "acfm"), "cfm"),
    **dict.fromkeys(("cfh", "CFH", "scfh", "SCFH"), "ft3/h"),
    **dict.fromkeys(("NL", "Nl"), "L, with the reference conditions in the description"),
    **dict.fromkeys(("NmL", "Nml"), "mL, with the reference conditions in the description"),
    **dict.fromkeys(("mmWC", "mmWS", "mmAq", "mmwc"), "mmH2O"),
    **dict.fromkeys(("inWC", "inAq", "inwc"), "inH2O"),
    **dict.fromkeys(("oC", "deg_C", "DegC", "degc", "°c"), "°C"),
    **dict.fromkeys(("oF", "deg_F", "DegF", "degf", "°f"), "°F"),
    **dict.fromkeys(("var", "VAr", "VAR"), "VA"),
    **dict.fromkeys(("kvar", "kVAr", "kVAR"), "kVA"),
    **dict.fromkeys(("pct", "pph"), "%"),
    **{"Gs": "G for the gauss", "Gal": "galileo, US_liquid_gallon or imperial_gallon"},
    **{"PS": "metric_horsepower", "cp": "cP for the centipoise", "ph": "pH, as a custom unit"},
    **{"R": "°R, Ω or roentgen", "kt": "knot or kilotonne"},
    **{
        "fps": "ft/s, or 1/s for frames",
        "ct": "carat or count",
        "dpi": "1/in",
        "k": "K for kelvins",
    },
    **{"kp": "kgf", "psf": "lbf/ft2", "psid": "psi", "kmh": "km/h", "ccm": "cm3 or mL/min"},
    **{"y": "year", "wk": "week", "mo": "month", "dps": "Bq", "Cal": "kcal"},
    **{"Np": "it in dB: 1 Np is 8.686 dB", "mWS": "mH2O", "ppq": "pg/kg", "mls": "mL"},
}
_ELECTRICAL = re.compile(r"([pnµumk]?[VAW])_?(?i:rms|dc|ac|pp?|pk|peak|eff)")
_HARDNESS = re.compile(r"H(?:R\w*|[BVKLS]\w*)|Sh(?:ore)?[AD]?")
# Outside the guaranteed list, but with one meaning in a laboratory; the first also with a prefix.
_CLEAR_WITH_PREFIX = (
    "M U Ci Da kat St P G Gal rem Oe in psi tex B bit cal lx lm cd gf deg mH2O mHg sec dyn erg "
    "Ohm ohm torr Btu VA mho amp lux"
)
_CLEAR = (
    "u amu a yr day hr hrs lbs kip ozf ozt dwt mph kph nmi cc mas BTU °K °R den px ppi nit rev "
    "tf Mt at pcf µε"
)
_USUAL_PREFIXES = ("f", "p", "n", "µ", "u", "mc", "m", "c", "d", "da", "h", "k", "M", "G", "T", "")
_SHORTEST_WORD = 4


@lru_cache(maxsize=1024)
def doubt_about(symbol: str) -> DoubtfulSpelling | None:
    """What a unit that can be read is taken for, if a laboratory may mean another by it."""
    if symbol in NORMAL_CUBIC_METRES:
        return DoubtfulSpelling(
            "a plain cubic metre, so nothing converts between reference and actual conditions",
            "write m3, and state the conditions in the description; correct any volume that is "
            "at other conditions in the model",
        )
    if symbol not in _MEANT and is_built_in(symbol):
        return None
    prefix, name = from_pint.parts_of(symbol)
    if name in _REGIONAL and not prefix and not _names_its_system(symbol):
        return _REGIONAL[name]
    if name is None or (symbol not in _MEANT and _is_clear(symbol, prefix)):
        return None
    full = prefix + name
    meant = _MEANT.get(symbol) or _in_other_case(symbol)
    hint = f"write {full} if that is meant"
    if meant:
        hint = f"write {meant}" if full in meant.split(", ") else f"write {meant}, or {full}"
    return DoubtfulSpelling(full.replace("_", " "), hint)


def _names_its_system(symbol: str) -> bool:
    return symbol.startswith(("US_", "UK_", "short_", "hydraulic_"))


def _is_clear(symbol: str, prefix: str) -> bool:
    if symbol in _CLEAR.split() or (symbol.startswith(prefix) and len(symbol) >= _SHORTEST_WORD):
        return True
    bases = {*_CLEAR_WITH_PREFIX.split(), *from_pint.PREFIXED.split()}
    return any(symbol.startswith(p) and symbol[len(p) :] in bases for p in _USUAL_PREFIXES)


def _in_other_case(symbol: str) -> str:
    known = [*from_pint.known(), *OWN, "Nm", "IU", "CFU", "NTU", "cfm", "sccm", "psig", "barg"]
    return " or ".join(f"`{name}`" for name in known if name.lower() == symbol.lower())


def unknown_unit_hint(symbol: str) -> str:
    """A custom unit converts to nothing, so it is not offered for what is a real unit."""
    known, own = [*from_pint.known(), *OWN], f"add `custom_units: [{symbol}]`"
    if symbol in _MEANT:
        return f"write {_MEANT[symbol]}"
    if electrical := _ELECTRICAL.fullmatch(symbol):
        return f"write {electrical[1]}, and say in the description what kind of value it is"
    if symbol.lower() in ("log", "lg", "log10"):
        return "declare the whole as a scale of its own, as in `custom_units: [log CFU/mL]`"
    if _HARDNESS.fullmatch(symbol):
        return f"for a hardness scale, {own}"
    if symbol in ("per", "of", "to", "by", "and", "or"):
        return f"`{symbol}` is a word; write a unit like mm/K or N·m, and an amount like 1% of 10 V"
    choices = []
    other_case = _in_other_case(symbol)
    is_in_capitals = symbol.isupper() and bool(other_case)  # KN is no kelvin newton
    if symbol[:-1] in known and symbol[-1] in known and not is_in_capitals:
        choices.append(f"for a product write `{symbol[:-1]}·{symbol[-1]}`")
    if other_case:
        choices.append(f"units are case-sensitive; did you mean {other_case}?")
    near = closest(symbol, [each for each in known if len(each) >= len(symbol) - 1])
    if not choices and len(symbol) >= _SHORTEST_WORD and near:
        choices.append(f"did you mean `{near}`? Only for a scale that converts to nothing, {own}")
    return "; ".join(choices) or (
        "write it with units such as mm or L/min, or leave it out if it is a count of things; "
        f"only for a scale that converts to nothing, {own}"
    )
