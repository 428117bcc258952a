"""A conversion that is made twice, by the units and by a factor; or, with labels, not at all."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations

from uncbudget.compiler.slips.written import Factor, Where, WrittenProduct
from uncbudget.errors import listed
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import as_node
from uncbudget.reading.text import Text
from uncbudget.units.qualifiers import names_its_matter
from uncbudget.units.unit import LOGARITHMIC, SCALES, Atom, Kind, Powers, Unit, from_powers

_MOST_COMBINED = 7
_EXACT = 1e-9
_NEAR_ONE = 0.012  # such a factor is a correction, as 1 − 1.2/8000 is; 1.013 may be a conversion
LARGEST_COUNT = 12
_SMALL_CONSTANTS = (2.0, 4.0)
_RATIOS_OF_MOLAR_MASSES = 0.1, 2.5
_STANDARD_GRAVITY = 9.80665
# Of Brinell, Vickers and Knoop, which standards print over gₙ: as 0.204, 0.1891 and 1.451.
_HARDNESS_CONSTANTS = (2.0, 1.8544, 14.229)


def conversion_steps(source: Powers, target: Powers) -> list[float]:
    """The logarithms of the factors that turn one unit into the other, as a person takes them.

    mg/L · mL / g becomes % in three: mL to L, mg to g, and a fraction to per cent. Units that do
    not cancel in pairs each go to the SI, as kN, mm² and MPa do. Empty if nothing converts.
    """
    powers = (*source, *((atom, -power) for atom, power in target))
    if Unit("", powers).dimensions or any(atom.kind in LOGARITHMIC for atom, _ in powers):
        return []
    steps: dict[object, float] = {}
    has_roots = any(power % 1 for _, power in powers)
    for position, (atom, power) in enumerate(powers):
        kind: object = atom.dimensions or atom.kind is Kind.ANGLE
        if atom.kind is Kind.RATIO and not has_roots:
            kind = position  # a purity and a recovery each become a fraction
        steps[kind] = steps.get(kind, 0.0) + power * _log_of_size(atom)
    if abs(math.fsum(steps.values())) < _EXACT:
        return []
    return [step for step in steps.values() if abs(step) > _EXACT]


def _log_of_size(atom: Atom) -> float:
    """In the SI, whose kilogram is 1000 of Pint's grams."""
    return math.log(atom.factor) - dict(atom.dimensions).get("mass", 0) * math.log(1000)


def _sums(steps: Sequence[float]) -> list[float]:
    if len(steps) > _MOST_COMBINED:
        return [sum(steps)]
    sizes = range(len(steps), 0, -1)
    return [sum(chosen) for size in sizes for chosen in combinations(steps, size)]


def _matching(factors: Sequence[Factor], wanted: Sequence[float]) -> tuple[Factor, ...]:
    """The most factors whose product is such a conversion: exactly, or within their digits."""
    factors = [factor for factor in factors if abs(factor.logarithm) > _NEAR_ONE][:_MOST_COMBINED]
    subsets = [c for size in range(len(factors), 0, -1) for c in combinations(factors, size)]
    for rounding in (0, 1):
        for chosen in subsets:
            product = sum(factor.logarithm for factor in chosen)
            slack = rounding * sum(factor.slack * abs(factor.power) for factor in chosen) + _EXACT
            if any(abs(product - conversion) <= slack < abs(conversion) for conversion in wanted):
                return chosen
    return ()


def _uncancelled(factors: Sequence[Factor]) -> list[Factor]:
    """Without pairs such as the two in 100 / (100 − M), and without the terms of sums."""
    left: list[Factor] = []
    for factor in factors:
        partners = [other for other in left if abs(other.logarithm + factor.logarithm) < _EXACT]
        if partners:
            left.remove(partners[-1])
        else:
            left.append(factor)
    return [factor for factor in left if not factor.is_term]


def warn_of_double_conversion(
    form: WrittenProduct, target: Powers, findings: Findings, as_numbers: Callable[[Text], str]
) -> bool:
    """Says whether it warned. `as_numbers` is the hint for the formula that holds the factor."""
    if not (form.parts and form.factors):
        return False
    steps = conversion_steps(form.powers, target) or _through_a_fraction(form, target)
    if not steps:
        return False
    wanted, ratio = _sums(steps), Unit("", target)
    if not ratio.dimensions and any(part.unit.dimensions for part in form.parts):
        wanted.append(-math.log(ratio.factor))  # the 10⁶ that turns a fraction into mg/kg
    factors = _uncancelled(form.factors)
    chosen, conversion = _matching(factors, wanted), None
    if not chosen and any(atom.kind is Kind.RPM for atom, _ in form.powers):
        # The 9550 in P = M·n/9550 has the 2π in it.
        numbers = [factor for factor in factors if factor.number != math.pi]
        chosen, conversion = _matching(numbers, [sum(steps) + math.log(2 * math.pi)]), sum(steps)
    names = listed(f"`{factor.where.text}`" for factor in chosen)
    remedy = f"remove {names}, or make it an input if it is a count or a dilution factor"
    if not chosen and (merged := _merged_with_a_constant(factors, steps)):
        chosen, conversion = (merged[0],), merged[2]
        names = f"`{merged[0].where.text}`"
        remedy = f"write `{merged[1]:g}` in place of {names}"
    if not chosen and (factor := _gravimetric_factor(form, factors, sum(steps))):
        chosen, conversion, names = (factor,), sum(steps), f"`{factor.where.text}`"
        remedy = f"write `{factor.number / math.exp(conversion):.10g}` in place of {names}"
    if not chosen:
        return False
    if conversion is None:
        product = sum(factor.logarithm for factor in chosen)
        conversion = min(wanted, key=lambda step: abs(step - product))
    converts = "converts" if len(chosen) == 1 else "convert"
    message = (
        f"the units are converted already ({_between(form, target)}), with a factor of "
        f"{_shown(conversion)} on the way, so {names} probably {converts} a second time"
    )
    place, hint = chosen[0].where.text.place, f"{remedy}; or, {as_numbers(chosen[0].where.formula)}"
    if not findings.has_warned(place, remedy):  # for an earlier output
        findings.warn_if(as_node(1), "conversion-factor", lambda _: message, place, hint)
    return True


def _through_a_fraction(form: WrittenProduct, target: Powers) -> list[float]:
    """A purity in % becomes a fraction, even if a recovery or the result's % then undoes that."""
    in_per_cent = [part.power for part in form.parts if part.name and part.unit.text == "%"]
    is_per_cent = [(atom.symbol, power) for atom, power in target] == [("%", 1)]
    is_among_others = len(form.parts) > 2 or any(part.is_computed for part in form.parts)
    if is_among_others and sorted(in_per_cent) == ([1] if is_per_cent else [-1, 1]):
        return [math.log(100), -math.log(100)]
    return []


def warn_of_constant_between_ratios(
    form: WrittenProduct, unit: Unit, findings: Findings, as_numbers: Callable[[], str]
) -> None:
    """The 1.99 that makes mg KOH/g of a per cent of oleic acid holds the 10 from % to mg/g."""
    if len(form.parts) != 1 or len(form.factors) != 1 or not names_its_matter(unit):
        return
    (part,), (factor,) = form.parts, form.factors
    is_per_cent = part.unit.text.startswith("%") and part.power == 1 and not part.unit.dimensions
    conversion = part.unit.factor / unit.factor
    if is_per_cent and abs(conversion - 1) > _EXACT and not factor.is_a_dilution:
        findings.warn(
            "conversion-factor",
            f"the units are converted already (from {part.unit.text} to {unit.text}), with a "
            f"factor of {conversion:.6g}, which `{factor.where.text}` may hold too",
            factor.where.text.place,
            f"{as_numbers()}; or make `{factor.where.text}` an input if it is a plain ratio, "
            "such as one of molar masses",
        )


def _merged_with_a_constant(
    factors: Sequence[Factor], steps: Sequence[float]
) -> tuple[Factor, float, float] | None:
    """A number that holds a conversion and a constant, as 4000 does in 4000·F/(π·d²); and both."""
    total, to_kgf = sum(steps), -math.log(_STANDARD_GRAVITY)
    constants: tuple[float, ...] = _SMALL_CONSTANTS if abs(total) > math.log(50) else ()
    if any(abs(step - to_kgf) < _EXACT for step in (total, *steps)):
        constants, total = _HARDNESS_CONSTANTS, to_kgf  # whatever the diagonal is given in
    elif abs(total + math.log(60)) < _EXACT:
        constants = (*constants, 0.5)  # π·n/30
    for factor in factors:
        for constant in constants:
            rest = factor.logarithm - total - factor.power * math.log(constant)
            if abs(rest) <= (factor.slack if constants is _HARDNESS_CONSTANTS else 0) + _EXACT:
                return factor, constant, total
    return None


def _gravimetric_factor(
    form: WrittenProduct, factors: Sequence[Factor], conversion: float
) -> Factor | None:
    """The 411.6 that makes mg/L of sulfate from mg/mL of BaSO₄, or the 34.3 for % of SO₃."""
    decades = conversion / math.log(10)
    if round(decades) < 2 or abs(decades - round(decades)) > _EXACT:
        return None
    weighed = [part for part in form.parts if dict(part.unit.dimensions) == {"mass": 1}]
    if not any(part.power == 1 for part in weighed) or all(part.power > 0 for part in form.parts):
        return None  # it takes a precipitate, over a sample
    has_plain_input = any(part.unit.is_plain and not part.is_computed for part in form.parts)
    if len(factors) != 1 or factors[0].power != 1 or has_plain_input:
        return None  # another number may cancel it, as in 137.33 / 233.39
    factor, (low, high) = factors[0], _RATIOS_OF_MOLAR_MASSES
    is_in_range = low <= factor.number / math.exp(conversion) <= high
    return factor if is_in_range and not factor.is_a_dilution else None


def warn_of_hidden_conversion(
    form: WrittenProduct,
    target: WrittenProduct,
    where: Where,
    findings: Findings,
    between_numbers: bool,
) -> None:
    """Where nothing converts, unlike units need a factor in the formula."""
    total = sum(conversion_steps(form.powers, target.powers))
    factors = (*form.factors, *target.raised(-1).factors)
    if _changes_scale(form, target) and not factors:
        needs = "an offset"
    elif total and all(map(_is_round, factors)) and not _matching(factors, [total]):
        needs = f"a factor of {_shown(total)}"
    else:
        return
    reason = "with `units: labels`"
    hint = "remove `units: labels`, so that units convert; or write the conversion in the formula"
    if between_numbers:
        reason = "in an equation between numbers"
        hint = "list the angle in rad, or write the factor in the formula, as in sin(a * pi / 180)"
    message = (
        f"{reason} nothing is converted, but `{where.text}` needs {needs} "
        f"({_between(form, target.powers)})"
    )
    findings.warn_if(as_node(1), "hidden-conversion", lambda _: message, where.text.place, hint)


def _changes_scale(form: WrittenProduct, target: WrittenProduct) -> bool:
    """A temperature as it was given, wanted on another scale."""
    if len(form.parts) != 1 or len(target.parts) != 1 or not target.parts[0].is_computed:
        return False
    kinds = {form.parts[0].unit.kind, target.parts[0].unit.kind}
    return form.parts[0].name is not None and len(kinds) == 2 and kinds <= {*SCALES, Kind.KELVIN}


def _is_round(factor: Factor) -> bool:
    """A number such as 4, π or 100. Any other may have a conversion worked into it."""
    size = abs(factor.number)
    is_count = any(x <= LARGEST_COUNT and x.is_integer() for x in (size, 1 / size))
    return is_count or size == math.pi or abs(math.log10(size) - round(math.log10(size))) < _EXACT


def _between(form: WrittenProduct, target: Powers) -> str:
    def named(powers: Powers) -> str:
        net: dict[Atom, float] = {}
        for atom, power in powers:
            net[atom] = net.get(atom, 0) + power
        # g/g says more than "a plain number", but a long unit is clearer once it is cancelled.
        return from_powers(net.items()).text or from_powers(powers).text or "a plain number"

    is_angle = not target and any(atom.kind is Kind.ANGLE for atom, _ in form.powers)
    return f"from {named(form.powers)} to {'rad' if is_angle else named(target)}"


def _shown(logarithm: float) -> str:
    factor = math.exp(max(-700, min(700, logarithm)))
    inverse = f"{1 / factor:.6g}"
    return f"1/{inverse}" if factor < 1 and inverse.isdigit() else f"{factor:.6g}"
