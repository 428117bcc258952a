"""Numbers as people type them. Every number in a budget, a table or an option is read here."""

from __future__ import annotations

import math
import re
from decimal import Decimal

from uncbudget.errors import Place, error
from uncbudget.reading.text import FROM_SUPERSCRIPT, Text, plain

POWER_OF_TEN = r"10(?:\^|\*\*) ?(?:\([+-]?[0-9]+\)|[+-]?[0-9]+)|10[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
EXPONENT = rf"[eE][+-]?[0-9]+| ?[×x*·] ?(?:{POWER_OF_TEN})"
WHOLE = r"[1-9][0-9]{0,2}(?:[ '][0-9]{3})+(?![0-9])|[0-9]+"
# The last group of `0.125 1/K` belongs to the unit.
FRACTION = r"(?:[0-9]{3} )+[0-9]{1,4}(?![0-9]| ?/|[eE]-[0-9]+/|\^)|[0-9]+"

_NUMBER = re.compile(
    rf"""(?P<sign>[+-]?)[ ]?(?:
      (?P<power>{POWER_OF_TEN.replace(" ", "[ ]")})
    | (?: (?P<english>[1-9][0-9]{{0,2}}(?:,[0-9]{{3}})+\.[0-9]+)
        | (?P<continental>[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+,[0-9]+)
        | (?P<simple>(?:{WHOLE})?[.,](?:{FRACTION.replace(" ", "[ ]")})|(?:{WHOLE})\.?)
      ) (?P<exponent>{EXPONENT.replace(" ", "[ ]")})?
    )""",
    re.VERBOSE,
)
THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_COMMA_GROUPS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_POINTS_THEN_COMMA = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+,[0-9]+")
_CONTINUES = re.compile(r"[.,_][0-9]|\.$|[⁰¹²³⁴⁵⁶⁷⁸⁹]")
_INFINITE = {"inf", ".inf", "+.inf", "infinity", "infinite", "∞"}
_LONGEST = 100


def _power(text: str) -> int:
    digits = re.sub(r"^[eE]|^[ ×x*·]*10|[ ^*()]", "", text).translate(FROM_SUPERSCRIPT)
    return int(digits)


def digits_and_marks(text: str) -> str:
    """The digits, points and commas that start the text."""
    found = re.match(r"[0-9.,]*[0-9]", text)
    return found.group() if found else ""


def comma_hint(digits: str, in_list: bool = False) -> str:
    """How to write each thing that digits with commas, such as `1,234`, could mean."""
    readings = []
    if re.fullmatch(r"[^.,]*,[0-9]+", digits) or _POINTS_THEN_COMMA.fullmatch(digits):
        readings.append(f"`{digits.replace('.', '').replace(',', '.')}` for a decimal comma")
    if _COMMA_GROUPS.fullmatch(digits):
        readings.append(f"`{digits.replace(',', '')}` for a thousands mark")
    apart = digits.replace(",", ", ")
    readings.append(f"`{apart}` for separate numbers" if in_list else f"`[{apart}]` for a list")
    return f"in place of {digits} write {', or '.join(readings)}"


def leading_number(text: str, place: Place | None) -> tuple[Decimal, str] | None:
    """The number that starts the text, with its written digits, and what follows it."""
    text = plain(text).strip()
    match = _NUMBER.match(text)
    if not match:
        return None
    written, rest = match.group(), text[match.end() :]
    if THOUSANDS_OR_DECIMAL.fullmatch(written) or re.match(r",[0-9]", rest):
        raise error(
            f"the comma in `{text}` could be a decimal comma, a thousands mark or a list separator",
            place,
            comma_hint(written + digits_and_marks(rest)),
        )
    if _CONTINUES.match(rest):
        return None
    if len(written) > _LONGEST:
        raise error("this number has too many digits", place, "17 digits are all that count")
    if match["english"]:
        digits = match["english"].replace(",", "")
    elif match["continental"]:
        digits = match["continental"].replace(".", "").replace(",", ".")
    else:
        digits = re.sub("[ ']", "", match["simple"] or "1").replace(",", ".")
    exponent = _power(match["power"] or match["exponent"] or "0")
    number = Decimal(f"{match['sign']}{digits}e{max(-999, min(999, exponent))}")
    if number and abs(number.adjusted()) > 300:
        raise error(
            f"`{written}` is too {'large' if number.adjusted() > 0 else 'small'} to calculate with",
            place,
            "keep numbers between 1e-300 and 1e300",
        )
    return number, rest.strip()


def number_and_rest(text: Text) -> tuple[Decimal, str]:
    found = leading_number(text, text.place)
    if found is None:
        raise error(f"`{text}` is not a number", text.place, "write it like 20.5 or 1.2e-6")
    return found


def read_decimal(text: Text) -> Decimal:
    number, rest = number_and_rest(text)
    if rest:
        raise error(
            f"`{text}` is not a plain number", text.place, "write one number, without a unit"
        )
    return number


def read_number(text: Text) -> float:
    return float(read_decimal(text))


def is_infinite(text: str) -> bool:
    return plain(text).strip().lower() in _INFINITE


def read_dof(text: Text) -> float:
    if is_infinite(text):
        return math.inf
    dof = read_number(text)
    if dof < 0.1:
        raise error(
            f"{text} is too few degrees of freedom",
            text.place,
            "write 0.1 or more; for an uncertainty that is known exactly, write inf",
        )
    return dof


def read_fraction(text: Text) -> float:
    """`0.95` or `95%`."""
    number, rest = number_and_rest(text)
    if rest not in ("", "%"):
        raise error(f"`{text}` is not a fraction", text.place, "write it like 0.95 or 95%")
    return float(number / 100 if rest else number)


def read_probability(text: Text) -> float:
    probability = read_fraction(text)
    if not 0 < probability < 1:
        raise error(
            f"{text} is not a probability between 0 and 1", text.place, "write it like 0.95 or 95%"
        )
    return probability


def read_whole(text: Text, least: int, most: int) -> int:
    number = read_decimal(text)
    if number != number.to_integral_value() or not least <= number <= most:
        hint = f"write a whole number from {least} to {most}"
        if number > most:
            hint += ", which is the limit"
        raise error(f"{text} cannot be used here", text.place, hint)
    return int(number)


def infinite_end(text: Text) -> float | None:
    """For an open end of a range, such as `inf` or `-∞`."""
    written = plain(text).strip()
    if not is_infinite(Text(written.lstrip("+-"), text.place)):
        return None
    return -math.inf if written.startswith("-") else math.inf
