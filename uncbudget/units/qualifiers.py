"""Words in a unit that say what it is of, and leave its size alone: % w/w, mg N/L, psig."""

from __future__ import annotations

import re

from uncbudget.units.unit import Unit

GAUGE, ABSOLUTE = "gauge", "absolute"
_PRESSURE = re.compile(
    r"(?<![\w°])(?P<unit>psi|m?bar|[hkM]?Pa)(?:(?P<tight>[ga])| ?\((?P<word>g|a|gauge|abs)\))(?!\w)"
)
_BASES = (
    ("by mass", r"w/w|m/m|wt\.?|mass"),
    ("by volume", r"v/v|vol\.?"),
    ("by amount", r"n/n|mol/mol|mol(?!/)"),
)
_END = r"(?![\w²³^*])"
_PARTS_BY = {"v": "by volume", "w": "by mass"}
_MATTER = (
    ("dry", r"DM|DW|dw|d\.[mw]\.|dry(?: (?:matter|mass|weight|basis))?"),
    ("fresh", r"FW|fw|WW|ww|(?:fresh|wet)(?: (?:matter|mass|weight|basis))?"),
)
_ELEMENT = "A[glsu]|B[aeir]?|C[adloru]?|Fe?|Hg?|I|K|Li|M[gno]|N[ai]?|O|Pb?|S[beinr]?|Ti|U|V|Zn"
# As in mg N/L, mg CaCO3/L and mg NO3-N/kg.
_SUBSTANCE = re.compile(
    rf"(?<![\w/])(?P<mass>[nµumk]?g|meq) (?P<of>(?:(?:{_ELEMENT})[0-9₀-₉]*)+(?:-[NPS])?) ?(?=/)"
)
_ALSO_UNITS = ("C", "F", "H", "K", "S", "V")
_PER_SAMPLE = re.compile(r"/ ?(?:10+ ?)?(?:[µumdk]?[Llg]|[Ndc]?m(?:\^?3|³)|t|ha)(?!\w)")


def split_qualifiers(source: str) -> tuple[str, frozenset[str]]:
    """The unit without its qualifiers, and those in one spelling each."""
    found = set()
    if pressure := _PRESSURE.search(source):
        found.add(GAUGE if (pressure["tight"] or pressure["word"])[0] == "g" else ABSOLUTE)
        source = _PRESSURE.sub(r"\g<unit>", source, 1)
    if parts := re.search(r"\b(pp[mb])([vw])\b", source):
        found.add(_PARTS_BY[parts[2]])
        source = source.replace(parts[0], parts[1], 1)
    for basis, words in _BASES if re.search("%|‰|pp[mb]", source) else ():
        after = rf"(%|‰|pp[mb]) ?(?:\((?i:{words})\)|(?i:{words}){_END})"
        before = rf"(?<![\w/])(?i:{words})[ -]?(%)"
        source, count = re.subn(f"{after}|{before}", lambda match: match[1] or match[2], source)
        if count:
            found.add(basis)
    if " " not in source:
        return source, frozenset(found)
    for state, words in _MATTER:
        source, count = re.subn(rf" (?:\((?:{words})\)|{words})$", "", source)
        if count:
            found.add(state)
    substance = _SUBSTANCE.search(source)
    # mg K/L is potassium, but kg K/W is a product.
    if substance and (
        substance["of"] not in _ALSO_UNITS or _PER_SAMPLE.match(source, substance.end())
    ):
        found.add(f"as {substance['of'].rpartition('-')[2]}")  # NO3-N is counted as N
        source = _SUBSTANCE.sub(r"\g<mass>", source, 1)
    return source, frozenset(found)


def clash(first: Unit, second: Unit) -> bool:
    """Whether each has a qualifier that the other lacks."""
    return not (first.qualifiers <= second.qualifiers or second.qualifiers <= first.qualifiers)


def names_its_matter(unit: Unit) -> bool:
    """g N/kg or mg/kg DM, which would lose their meaning as a plain number."""
    return any(q.startswith("as ") or q in dict(_MATTER) for q in unit.qualifiers)


def is_pressure_kind(unit: Unit) -> bool:
    return GAUGE in unit.qualifiers or ABSOLUTE in unit.qualifiers


def how_to_convert(unit: Unit) -> str:
    if is_pressure_kind(unit):
        return (
            "give the barometric pressure as an input in plain hPa, bar or psi, and add it to the "
            "gauge pressure, or subtract it from the absolute one"
        )
    return (
        "give one of them an equation that converts it, by the molar masses or the densities, "
        "with both units listed under that equation's `units`"
    )
