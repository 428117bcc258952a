"""Units that are in order by themselves, and misread in the place where they are used."""

from __future__ import annotations

import math
import re

from uncbudget.compiler.slips.written import Multiplicand, Operand, WrittenProduct
from uncbudget.errors import Place
from uncbudget.formula import syntax
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import if_less
from uncbudget.units.atoms import TURNS
from uncbudget.units.qualifiers import ABSOLUTE, GAUGE
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import SCALES, Kind, Powers, Unit

# From here up, kelvins are more likely a temperature than a difference.
_COLDEST_ABSOLUTE = 200.0
_NAMES_A_DIFFERENCE = re.compile(r"[δΔ]|d_?[tTθϑ]|DT|(?i:.*(delta|diff|rise|span))")
_NAMES_A_TEMPERATURE = re.compile(r"(?:[dδΔ]|[Dd]elta)?_?(?:[tTθϑ](?![^\W\d_]{2})|(?i:temp|theta))")
_ENERGY = (("length", 2.0), ("mass", 1.0), ("time", -2.0))
_PASCAL = 1000.0  # in Pint's root units
_NOT_DEGREES = {"C": "the coulomb", "F": "the farad"}
_ALSO_LENGTHS = {'"': ("arcsec", "in"), "'": ("arcmin", "ft")}


def kelvins_at_a_coefficient(form: WrittenProduct) -> tuple[Multiplicand, Multiplicand] | None:
    """A part in K that is multiplied by one per °C or per °F, as in R₀·(1 + A·T)."""
    scale_power = sum(power for atom, power in form.powers if atom.kind in SCALES)
    if scale_power >= 0:
        return None
    coefficient = next(part for part in form.parts if part.unit.scale)
    if any(atom.dimensions == _ENERGY for atom, _ in coefficient.unit.powers):
        return None  # a gas constant in J/(kg·°C) does take kelvins
    is_over_a_difference = coefficient.is_computed and coefficient.power < 0
    for part in form.parts:
        is_a_constant = isinstance(part.where.span, syntax.Number)
        if is_over_a_difference and (is_a_constant or len(form.parts) == 2):
            continue  # copper's 254.5 K/(234.5 + t), or Carnot's T/(t₂ − t₁)
        is_named_a_difference = part.name is not None and _NAMES_A_DIFFERENCE.match(part.name)
        if part.unit.kind is Kind.KELVIN and part.power > 0 and not is_named_a_difference:
            return (part, coefficient) if part.node is not None else None
    return None


def warn_of_kelvins(
    temperature: Multiplicand, coefficient: Multiplicand, findings: Findings
) -> None:
    assert temperature.node is not None
    kelvins, written = temperature.node * temperature.unit.factor, temperature.where.text
    remedy = f"write celsius({written})"
    if isinstance(temperature.where.span, syntax.Sum):
        remedy = "write celsius(…) around each temperature in it"
    elif isinstance(temperature.where.span, syntax.Call):
        remedy = "leave out kelvin(…)"
    meant = kelvins
    if temperature.start is not None:
        meant = temperature.start * temperature.unit.factor
        remedy = f"give the unknown {written} in °C"
    findings.warn_if(
        if_less(meant, _COLDEST_ABSOLUTE, 0, 1),
        "kelvin-coefficient",
        lambda show: (
            f"`{written}` is {show(kelvins)} K and meets `{coefficient.where.text}`, which is in "
            f"{coefficient.unit.text}; it is used as it stands, with no 273.15 taken off"
        ),
        written.place,
        f"{remedy} if the coefficient is for the Celsius temperature; "
        "otherwise give the coefficient per K",
    )


def gauge_in_a_gas_law(form: WrittenProduct) -> tuple[Multiplicand, Multiplicand] | None:
    """A gauge pressure over an absolute one, over a standard atmosphere, or over a temperature."""
    for gauge in (part for part in form.parts if GAUGE in part.unit.qualifiers):
        for other in (part for part in form.parts if part.power * gauge.power < 0):
            is_pressure = other.unit.dimensions == gauge.unit.dimensions
            size = (
                other.node.constant
                if other.node and is_pressure and not other.unit.qualifiers
                else 0
            )
            is_atmosphere = 0.999e5 <= (size or 0) * other.unit.factor / _PASCAL <= 1.014e5
            is_temperature = other.unit.kind is Kind.KELVIN and other.node is not None
            if ABSOLUTE in other.unit.qualifiers or is_atmosphere or is_temperature:
                return gauge, other
    return None


def warn_of_gauge_pressure(gauge: Multiplicand, other: Multiplicand, findings: Findings) -> None:
    written = gauge.where.text
    findings.warn(
        "gauge-pressure",
        f"`{written}` is a gauge pressure and meets `{other.where.text}` in a ratio; "
        "it is used as it stands, without the atmosphere",
        written.place,
        f"for the absolute pressure write ({written} + p_air), with an input p_air in hPa",
    )


def warn_of_difference_across_north(
    first: Operand, second: Operand, total: Quantity, findings: Findings
) -> None:
    """0.1° − 359.8° is −359.7°, where an error of 0.3° is meant."""
    difference = f"{first.where.text} - {second.where.text}"
    size = abs(total.node) * total.unit.factor / (2 * math.pi)
    findings.warn_if(
        if_less(0.97, size, if_less(size, 1)),
        "angle-wrap",
        lambda show: (
            f"`{first.where.text}` and `{second.where.text}` lie on both sides of a full turn, "
            f"so they differ by {show(total.node)} {total.unit.text}"
        ),
        first.where.text.place,
        f"for the shorter way round, write `atan2(sin({difference}), cos({difference}))`",
    )


def warn_of_lost_angles(result: Operand, unit: Unit, findings: Findings) -> None:
    """An output without an angle takes turns, and ' and ", as radians."""
    symbols = {part.unit.text for form in result.forms for part in form.parts}
    if Kind.ANGLE in unit.kinds or (len(result.forms) > 1 and symbols & {"°", "deg"}):
        return
    for form in result.forms:
        for part in form.parts:
            symbol = part.unit.powers[0][0].symbol if part.unit.kind is Kind.ANGLE else ""
            if not sum(power for atom, power in form.powers if atom.kind is Kind.ANGLE):
                break
            written = part.where.text
            if symbol in TURNS:
                message = f"`{written}` is in {symbol}, and each of those counts as 2π here"
                hint = f"leave out `{symbol}` if it is a count, or give it in deg or rad"
            elif symbol in _ALSO_LENGTHS:
                angle, length = _ALSO_LENGTHS[symbol]
                message = f"`{written}` is in {symbol}, which is taken for the angle {angle}"
                hint = f"write `{length}` for the length, or `{angle}`"
            else:
                continue
            findings.warn("unit-spelling", message, written.place, hint)
            return


def warn_of_converted_pixels(result: Operand, unit: Unit, findings: Findings) -> None:
    """To Pint a px is 1/96 inch, which shows only where the pixels do not cancel."""

    def power_of_pixels(powers: Powers) -> float:
        return sum(power for atom, power in powers if atom.symbol == "px" and atom.factor != 1)

    for form in result.forms:
        if power_of_pixels(form.powers) != power_of_pixels(unit.powers):
            findings.warn(
                "unit-spelling",
                "`px` is taken for a length of 1/96 inch here",
                result.where.text.place,
                "for the pixels of an image, add `custom_units: [px]`",
            )
            return


def warn_of_missing_degree_sign(name: str, unit: Unit, place: Place, findings: Findings) -> None:
    """C and F are units of their own, so only a name or a stray kelvin gives the slip away."""
    has_temperature = dict(unit.dimensions).get("temperature", 0) > 0
    for atom, power in unit.powers:
        is_temperature = len(unit.powers) == 1 and _NAMES_A_TEMPERATURE.match(name)
        if atom.symbol in _NOT_DEGREES and (is_temperature or (power < 0 and has_temperature)):
            findings.warn(
                "unit-spelling",
                f"{name} is in {unit.text}, where `{atom.symbol}` is taken for "
                f"{_NOT_DEGREES[atom.symbol]}",
                place,
                f"write °{atom.symbol} or deg{atom.symbol} for a temperature, and in a coefficient",
            )
