"""A value written together with its uncertainty: `31.42(3) mm`, and the unclear `31.42 ± 0.03`."""

from __future__ import annotations

import re
from decimal import Decimal

from uncbudget import limits
from uncbudget.errors import BudgetError, error
from uncbudget.reading.numbers import EXPONENT, leading_number, read_decimal
from uncbudget.reading.text import Text, plain

_CONCISE = re.compile(rf"([+-]?[0-9 .,]*[0-9.]) ?\(([0-9 .,]+)\)({EXPONENT})?(.*)", re.DOTALL)
_PLUS_MINUS = re.compile(r" *(?:±|\+/?-) *")
_ENCLOSED = re.compile(rf"\(([^()]*)\)({EXPONENT})?(.*)", re.DOTALL)
_COVERAGE_FACTOR = re.compile(r"[ ,;]+\(?k ?= ?([0-9]+(?:[.,][0-9]+)?)\)?$")
_PARTS = ("%", "‰", "ppm", "ppb")
_LIKE_UNITS = re.compile(r"[nµumk]?(\w+)/[nµumk]?\1")
_STOPWATCH = re.compile(r"([0-9]+):([0-9]{2}):([0-9]{2}(?:\.[0-9]+)?)")
_SIXTIETHS = ((("°", "′|'", "″|\"|''"), "deg", 3600), (("h", "min", "s"), "s", 1))


def value_and_u(text: Text, input_unit: str | None = None) -> tuple[Text, Text] | None:
    """The two figures of the concise form; None for a value alone.

    `input_unit` is the input's `unit`, if it has one: a bare u would be taken in that unit.
    """
    written = plain(text).strip()
    if len(written) > limits.UNIT_LENGTH * 3:
        return None
    if _PLUS_MINUS.search(written):
        raise _unclear(text, input_unit)
    concise = _CONCISE.fullmatch(written)
    if not concise:
        return None
    digits, spread, exponent, unit = concise.groups("")
    # Before a parenthesis a comma can only be decimal, as in 1,234(5).
    estimate, u = (read_decimal(Text(x.replace(",", "."), text.place)) for x in (digits, spread))
    if not re.search("[.,]", spread):
        u = u.scaleb(int(estimate.as_tuple().exponent))
    power, unit = _power_of_ten(exponent, text), unit.strip()
    value = f"{estimate * power} {unit}".strip()
    size = _absolute(u * power, unit, input_unit or unit)
    return Text(value, text.place), Text(size, text.place)


def in_one_unit(text: Text) -> Text | None:
    """15° 30′ 12″ in degrees; 1 h 30 min or 1:30:00 in seconds. None for any other value."""
    written = plain(text).strip()
    if clock := _STOPWATCH.fullmatch(written):
        written = "{} h {} min {} s".format(*clock.groups())
    if not re.match(r"-?[0-9]+ ?(?:[°′'h]|min) ?[0-9]", written):
        return None
    for units, unit, per_second in _SIXTIETHS:
        parts = "".join(rf"(?:([0-9]{{1,9}}(?:\.[0-9]{{1,12}})?) ?(?:{each}) ?)?" for each in units)
        found = re.fullmatch(f"(-?){parts}", written)
        if found and sum(map(bool, found.groups()[1:])) > 1:
            large, middle, small = (Decimal(each or 0) for each in found.groups()[1:])
            if (large and middle >= 60) or small >= 60:
                raise error(f"`{text}` has 60 or more minutes or seconds", text.place, "correct it")
            total = ((large * 60 + middle) * 60 + small) / per_second
            return Text(f"{found[1]}{total:.17g} {unit}", text.place)
    return None


def _power_of_ten(exponent: str, text: Text) -> Decimal:
    return read_decimal(Text(f"1{exponent}", text.place))


def _absolute(size: Decimal, unit: str, input_unit: str) -> str:
    """An amount in `unit` that cannot be taken for a relative one."""
    if not unit or unit == plain(input_unit).strip():
        return str(size)
    return f"= {size}[{unit}]" if unit.startswith(_PARTS) else f"{size} {unit}"


def _unclear(text: Text, input_unit: str | None) -> BudgetError:
    written, k = plain(text).strip(), None
    if stated := _COVERAGE_FACTOR.search(written):
        written, k = written[: stated.start()], stated[1].replace(",", ".")
    value, size, relative = _around_plus_minus(written, text, input_unit)
    size = f'"{size}"' if re.search(r"[\[,]", size) else size
    if k:
        message = (
            f"`{text}` holds a value, its expanded uncertainty and k, and each has its own key"
        )
        hint = f"write {{value: {value}, U: {size}, k: {k}}}"
    else:
        message = (
            f"`{text}` does not say whether the figure after ± is a standard uncertainty, "
            "an expanded one or a limit"
        )
        hint = (
            f"write {{value: {value}, u: {size}}}, {{value: {value}, U: {size}, k: 2}} "
            f"or {{value: {value}, half_width: {size}}}"
        )
    return error(message, text.place, f"{hint}; {relative}" if relative else hint)


def _around_plus_minus(written: str, text: Text, input_unit: str | None) -> tuple[str, str, str]:
    """The value and the size as keys would take them, and any other way to read the line."""
    power, shared_unit = Decimal(1), ""
    if (enclosed := _ENCLOSED.fullmatch(written)) and _PLUS_MINUS.search(enclosed[1]):
        written, exponent, shared_unit = (part.strip() for part in enclosed.groups(""))
        power = _power_of_ten(exponent, text)
    left, right = _PLUS_MINUS.split(written, maxsplit=1)
    first, second = (leading_number(side, text.place) for side in (left, right))
    is_an_amount = second is not None and ("+" in second[1] or "of " in second[1])
    if first is None or second is None or is_an_amount:
        # The size is no single figure, but may be an amount such as (0.1% + 2 mV).
        value = "…" if first is None else f"{first[0] * power} {first[1] or shared_unit}"
        return value.strip(), right or "…", ""
    estimate, size = first[0] * power, second[0] * power
    unit, size_unit = first[1] or shared_unit, second[1]
    if size_unit not in _PARTS:
        unit = unit or size_unit
        amount = _absolute(size, size_unit or unit, input_unit or unit)
        return f"{estimate} {unit}".strip(), amount, ""
    value, relative = f"{estimate} {unit}".strip(), f"{second[0]}{size_unit} of value"
    own = unit or plain(input_unit or size_unit).strip()
    if not (own.startswith(_PARTS) or (size_unit != "%" and _LIKE_UNITS.fullmatch(own))):
        return value, relative, ""
    return (
        f"{estimate} {unit or size_unit}",
        _absolute(size, size_unit, input_unit or own),
        f"if the ± is relative, write it like {{value: {value}, u: {relative}}}",
    )
