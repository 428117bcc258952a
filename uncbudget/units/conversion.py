"""Changing a quantity's unit. An offset or a factor of 2π is never applied or dropped by guess."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from uncbudget.errors import BudgetError, Place, error
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import if_less
from uncbudget.records import frozen
from uncbudget.units import levels, qualifiers
from uncbudget.units.atoms import OWN, as_volume_flow
from uncbudget.units.parser import same_label
from uncbudget.units.quantity import DoubtfulDifference, Quantity, scaled
from uncbudget.units.unit import LOGARITHMIC, SCALES, Kind, Unit, factor_between

_TAKEN_FOR = {
    "C": "C is the coulomb, not °C",
    "F": "F is the farad, not °F",
    '"': '" is a second of arc; the inch is `in`',
    "'": "' is a minute of arc; the foot is `ft`",
    "lb": "lb is a mass; the force is `lbf`",
    "oz": "oz is a mass",
}
_SENSITIVITY_HINT = "check the units; an effect given in another unit needs a `sensitivity`"
_PERIODS_OF_DRIFT = ("year", "yr", "a", "month", "week", "day")


HUMIDITY_HINT = (
    "a fraction becomes %RH when it is multiplied by `100[%RH]`, in place of a plain 100"
)


def temperature_hint(*units: Unit, mended: str = "kelvin(t) or celsius(T)") -> str:
    degree = "degF" if any(unit.scale is Kind.FAHRENHEIT for unit in units) else "degC"
    return (
        f"for an absolute temperature write {mended} in the model; "
        f"for a difference of degrees use the unit delta_{degree}"
    )


@frozen
class Conversion:
    """new = (old + before)·factor + after"""

    factor: float = 1.0
    before: float = 0.0
    after: float = 0.0

    def __call__(self, value: Any) -> Any:
        return scaled(value + self.before, self.factor) + self.after

    def back(self, value: Any) -> Any:
        """old = (new − after)/factor − before"""
        return (value - self.after) / self.factor - self.before


def interval_factor(source: Unit, target: Unit, place: Place | None, what: str) -> float:
    """The factor from one unit to another for an uncertainty or any other difference.

    It is the ratio of the units' sizes, without any offset: an interval of 1 °C is 1 K, or 1.8 °F.
    `what` names the figure in the error, if no fixed factor exists.
    """
    if source is target:
        return 1.0
    if _are_labels(source, target, place, what):
        return 1.0
    if source.kind is Kind.DECIBEL and levels.is_antenna_factor(target):
        return 1.0
    hint = _SENSITIVITY_HINT
    if (period := source.text.rpartition("/")[2]) in _PERIODS_OF_DRIFT and "/" in source.text:
        hint = (
            "for a drift, give the time as the size and the rate as its `sensitivity`, as in "
            f"`half_width: 1 {period}, sensitivity: 0.1 {source.text}`"
        )
    _check_dimensions(source, target, place, what, hint)
    _check_qualifiers(source, target, place, what)
    if (source.kind in LOGARITHMIC) != (target.kind in LOGARITHMIC):
        raise _decibel_error(source, target, place, what)
    if target.is_plain and source.kind is Kind.ANGLE:
        hint = "give the quantity its unit, rad or deg"
        raise error(f"{what} is in {source.text}, but its quantity has no unit", place, hint)
    _check_rotation(source, target, place, what)
    return _factor(source, target, place)


def value_conversion(
    source: Unit, target: Unit, place: Place | None, what: str, is_difference: bool = False
) -> Conversion:
    """For a value written in another unit than its quantity's.

    It is the factor of an interval, but between °C and °F, where the offset applies too.
    Between either and K the file must say whether it means a difference.
    """
    factor = interval_factor(source, target, place, what)
    if source is target:
        return Conversion()
    if source.kind in LOGARITHMIC and not _same_decibels(source, target):
        raise _decibel_error(source, target, place, what)
    if is_difference or source.kind == target.kind:
        return Conversion(factor)
    if source.kind in SCALES and target.kind in SCALES:
        return _between_scales(source)
    if source.kind in SCALES or (target.kind in SCALES and source.kind is Kind.KELVIN):
        raise error(
            f"{what} is in {source.text} and its quantity in {target.text}, "
            "so it is unclear whether 273.15 applies",
            place,
            f"write it in {target.text}; {temperature_hint(source, target)}",
        )
    return Conversion(factor)


def convert(
    quantity: Quantity,
    target: Unit,
    place: Place,
    what: str,
    findings: Findings,
    hint: str = "check the units of both",
) -> Quantity:
    """For a computed quantity, whose history says whether it is a difference.

    `hint` is the advice if it has another dimension than the target.
    """
    source = quantity.unit
    if source is target:
        return quantity
    if (source.kind is Kind.LEVEL) != (target.kind is Kind.LEVEL) and not are_alike(source, target):
        raise _decibel_error(source, target, place, what)
    if is_humidity(target) and source.is_plain:
        hint = HUMIDITY_HINT
    _check_dimensions(source, target, place, what, hint)
    if qualifiers.is_pressure_kind(source) or not quantity.has_factor:
        _check_qualifiers(source, target, place, what)
    _check_decibels(source, target, place, what)
    if target.kind is Kind.LEVEL and source.kind is not Kind.LEVEL:
        quantity = replace(quantity, scale_count=1.0, scale_terms=1)
    if not quantity.has_pi:
        _check_rotation(source, target, place, what)
    conversion = _conversion_of(quantity, target, place, what, findings)
    return replace(quantity, node=conversion(quantity.node), unit=target, literal=None)


def _conversion_of(
    quantity: Quantity, target: Unit, place: Place, what: str, findings: Findings
) -> Conversion:
    """A plain factor, unless the quantity is one temperature that goes between °C and °F."""
    source = quantity.unit
    factor = _factor(source, target, place)
    changes_scale = source.scale != target.scale or (target.has_kelvin and not source.has_kelvin)
    if quantity.is_bare and changes_scale:
        _check_is_one_temperature(quantity, target, place, what)
        return _between_scales(source)
    if source.kind is Kind.KELVIN and target.kind in SCALES:
        message = f"{what} is in {source.text} alone, but is wanted in {target.text}"
        raise error(message, place, temperature_hint(source, target))
    if changes_scale:
        warn_of(quantity.doubts, findings)
    return Conversion(factor)


def _check_is_one_temperature(quantity: Quantity, target: Unit, place: Place, what: str) -> None:
    source = quantity.unit
    if not (source.kind in SCALES and target.kind in SCALES):
        message = f"{what} holds a temperature in {source.text}, but is wanted in {target.text}"
        hint = temperature_hint(source, target)
        if quantity.scale_terms > 1:
            hint += f"; or leave the result in {source.text}"
        raise error(message, place, hint)
    if (quantity.scale_count, quantity.scale_terms) != (1, 1):
        raise error(
            f"{what} is not one plain temperature in {source.text}, "
            f"so it is unclear whether the offset of {target.text} applies",
            place,
            f"report it in {source.text}, or wrap it in celsius(t) if it is a temperature; "
            f"or, {temperature_hint(source)}",
        )


def warn_of(doubts: tuple[DoubtfulDifference, ...], findings: Findings) -> None:
    for doubt in doubts:
        _warn_of_one(doubt, findings)


def _warn_of_one(doubt: DoubtfulDifference, findings: Findings) -> None:
    """t₁ − t₂ is more likely a corrected reading than a difference if |t₂| < |t₁|/10."""
    findings.warn_if(
        if_less(abs(doubt.subtrahend), abs(doubt.minuend) / 10.0),
        "celsius-difference",
        lambda show: (
            f"{show(doubt.minuend)} − {show(doubt.subtrahend)} is used as a temperature difference "
            f"of {show(doubt.difference)}, but looks like a reading less a correction"
        ),
        doubt.place,
        "if it is a temperature, give the correction the unit delta_degC (delta_degF if it is "
        "in °F), and write kelvin(t)",
    )


def _between_scales(source: Unit) -> Conversion:
    """From °C to °F or back: t/°F = 1.8·t/°C + 32."""
    return Conversion(1.8, after=32) if source.kind is Kind.CELSIUS else Conversion(5 / 9, -32)


def _factor(source: Unit, target: Unit, place: Place | None) -> float:
    if source.dimensions != target.dimensions:
        source, target = as_volume_flow(source), as_volume_flow(target)
    factor = factor_between(source, target)
    if not 1e-300 < factor < 1e300:
        message = f"{source.shown} and {target.shown} differ too much in size to convert"
        raise error(message, place, "check their exponents")
    return factor


def _are_labels(source: Unit, target: Unit, place: Place | None, what: str) -> bool:
    if source.powers or target.powers:
        return False
    if not same_label(source, target):
        raise error(
            f"{what} is in {source.shown} and its quantity in {target.shown}, "
            "and with `units: labels` nothing is converted",
            place,
            f"write it in {target.text}" if target.text else "give the quantity that unit",
        )
    return True


def described(unit: Unit) -> str:
    if unit.is_plain:
        return "a plain number"
    for atom, _ in unit.powers:
        if atom.symbol in _TAKEN_FOR:
            return f"in {unit.text} ({_TAKEN_FOR[atom.symbol]})"
    single = len(unit.dimensions) == 1 and unit.dimensions[0][1] == 1
    name = unit.dimensions[0][0] if single else "custom"
    return f"in {unit.text}" + ("" if name.startswith("custom") else f" ({name})")


def is_humidity(unit: Unit) -> bool:
    return [(atom.symbol, power) for atom, power in unit.powers] == [("%RH", 1)]


def are_alike(first: Unit, second: Unit) -> bool:
    """Whether they have one dimension. sccm is like a flow of volume, and like a throughput."""
    if first.dimensions == second.dimensions:
        return True
    return as_volume_flow(first).dimensions == as_volume_flow(second).dimensions


def _check_qualifiers(source: Unit, target: Unit, place: Place | None, what: str) -> None:
    if qualifiers.clash(source, target):
        message = f"{what} is in {source.text}, and no fixed factor turns that into {target.text}"
        raise error(message, place, qualifiers.how_to_convert(target))


def _same_decibels(source: Unit, target: Unit) -> bool:
    if levels.same_level(source, target):
        return True
    are_gains = levels.is_gain(source) and levels.is_gain(target)
    return are_gains and Kind.DECIBEL in (source.kind, target.kind)


def _check_dimensions(
    source: Unit, target: Unit, place: Place | None, what: str, hint: str
) -> None:
    if not are_alike(source, target):
        if are_alike(_with_g_as_acceleration(source), _with_g_as_acceleration(target)):
            hint = "g is the gram; write g_n for the acceleration of 9.80665 m/s²"
        if any(atom.symbol == "1.73 m²" for atom, _ in target.powers):
            hint = (
                "the 1.73 m² of this unit converts to nothing; write the formula with `1.73[m2]`, "
            )
            hint += "report it in mL/min, and name the body surface in the description"
        raise error(f"{what} is {described(source)}, but must be {described(target)}", place, hint)


def _with_g_as_acceleration(unit: Unit) -> Unit:
    return Unit(
        "", tuple((OWN["g_n"] if atom.symbol == "g" else atom, n) for atom, n in unit.powers)
    )


def _decibel_error(source: Unit, target: Unit, place: Place | None, what: str) -> BudgetError:
    return error(
        f"{what} is {described(source)}, but must be {described(target)}; decibels never convert",
        place,
        "write the conversion in the model: 1[mW] * 10^(L / 10) for a power from dBm, "
        "10 * log10(P / 1[mW]) for the reverse, and 20 in place of 10 for a voltage",
    )


def _check_decibels(source: Unit, target: Unit, place: Place, what: str) -> None:
    if source.is_plain or target.is_plain or not {source.kind, target.kind} & {*LOGARITHMIC}:
        return
    if not _same_decibels(source, target):
        raise _decibel_error(source, target, place, what)


def _check_rotation(source: Unit, target: Unit, place: Place | None, what: str) -> None:
    """Refuses Hz or rpm as rad/s, and the reverse: in the SI both are 1/s, but ω = 2π·f."""

    def cycles(unit: Unit) -> float:
        return unit.kinds.get(Kind.HERTZ, 0) + unit.kinds.get(Kind.RPM, 0)

    angles_gained = target.kinds.get(Kind.ANGLE, 0) - source.kinds.get(Kind.ANGLE, 0)
    if angles_gained * (cycles(source) - cycles(target)) > 0:
        raise error(
            f"{what} is in {source.text} and is wanted in {target.text}: "
            "one turn is 2π rad, and that factor is never added for you",
            place,
            "write it in the model: omega = 2 * pi * f, or f = omega / (2 * pi)",
        )
