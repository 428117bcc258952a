"""What Pint knows about a unit's name.

Pint takes 0.3 s to start, so its answers for the usual units are kept in known_units.json.
`python -m uncbudget.units.from_pint` writes that file again.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

KNOWN_UNITS = Path(__file__).with_name("known_units.json")

PREFIXES = ("p", "n", "µ", "m", "", "k", "M", "G")
PREFIXED = "m g s A K mol N Pa J W V Ω F H S T C Wb Hz L l rad bar Torr eV Bq Gy Sv Wh Ah VA"
UNPREFIXED = (
    "cm dm cL dL cl dl hPa daN cN fA fF aF THz cd lm lx sr min h d t ha Å deg arcmin arcsec gon "
    "atm "
    "mmHg cmH2O inHg psi ksi kgf gf lbf lb oz in inch ft yd mi cal kcal cP cSt degR inH2O mmH2O µin"
)


class PintDefinition(NamedTuple):
    factor: float  # to Pint's root units: metre, gram, second and so on
    dimensions: dict[str, float]
    kind: str  # "angle", "cyclic" or ""


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def known() -> dict[str, PintDefinition]:
    entries = json.loads(KNOWN_UNITS.read_text(encoding="utf-8"))
    return {symbol: PintDefinition(*entry) for symbol, entry in entries.items()}


def full_name(symbol: str) -> str | None:
    """Pint's own name for a unit, or None if it has none."""
    import pint

    registry = _registry()
    try:
        name = str(registry.get_name(symbol.replace("Torr", "torr")))
        # Pint reads any final s as a plural, which would make Pas a pascal and Ns a newton.
        singular = symbol[:-1]
        is_word = singular.islower() and (
            len(singular) > 3 or singular in ("lb", "hr", "sec", "min")
        )
        ends_in_s = len(symbol) > 1 and symbol.endswith("s")
        if ends_in_s and not is_word and singular in registry:
            return None if registry.get_name(singular) == name else name
    except (pint.PintError, ValueError, AttributeError):
        return None
    return name or None


def parts_of(symbol: str) -> tuple[str, str | None]:
    """Pint's names for the prefix and the unit: `mt` is milli and metric_ton."""
    name = full_name(symbol)
    if name is None:
        return "", None
    readings = _registry().parse_unit_name(symbol.replace("Torr", "torr"))
    return next(
        ((prefix, unit) for prefix, unit, _ in readings if prefix + unit == name), ("", name)
    )


def ask(symbol: str) -> PintDefinition | None:
    """Pint's definition; None if there is none, or the unit is not a simple multiple."""
    name = full_name(symbol)
    registry = _registry()
    if name is None or registry.Quantity(0.0, name).to_root_units().magnitude != 0:
        return None
    factor, root = registry.get_root_units(name)
    dimensions = {
        dimension.strip("[]"): float(power)
        for dimension, power in registry.get_dimensionality(name).items()
    }
    if root == registry.radian:
        kind = "angle"
    elif name.endswith("hertz"):
        kind = "cyclic"
    else:
        kind = ""
    return PintDefinition(float(factor), dimensions, kind)


def symbol_of(name: str) -> str:
    """`nanometer` as `nm`; the name itself if Pint has no symbol for it."""
    full = full_name(name)
    return name if full is None else str(_registry().get_symbol(full)).replace("\u03bc", "µ")


def guaranteed() -> list[str]:
    with_prefix = [prefix + symbol for symbol in PREFIXED.split() for prefix in PREFIXES]
    return [symbol for symbol in (*with_prefix, *UNPREFIXED.split()) if symbol != "pH"]


if __name__ == "__main__":
    rows = [f"{json.dumps(s, ensure_ascii=False)}: {json.dumps(ask(s))}" for s in guaranteed()]
    KNOWN_UNITS.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
