"""Bringing a spreadsheet's rows into the unit of its totals, and from there into the result's."""

from __future__ import annotations

import math
from dataclasses import field
from typing import NamedTuple

from uncbudget.errors import Place, error
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.tasks.importers.draft import ImportedBudget, number_text
from uncbudget.tasks.importers.spreadsheet.cells import Figure
from uncbudget.tasks.importers.spreadsheet.units import (
    FRACTION,
    conversion,
    has_dimension,
    is_known,
    per,
    share_of,
)


class _Reading(NamedTuple):
    """One way to take a row's unit and sensitivity."""

    factor: float
    note: str = ""
    doubt: str = ""  # said unless the row's own contribution bears it out


@frozen
class Scale:
    unit: str  # of the sheet's contributions and totals
    result_unit: str
    value: float | None  # the measured value, in the result's unit
    draft: ImportedBudget
    custom: set[str] = field(default_factory=set)  # the unknown units that have been written

    @property
    def is_relative(self) -> bool:
        """Whether the sheet's totals are shares of a result that has a unit of its own."""
        return conversion(self.unit, self.result_unit) is None

    def to_result(self, place: Place) -> float:
        if (factor := conversion(self.unit, self.result_unit)) is not None:
            return factor
        return (share_of(self.unit) or 1.0) * self._value(f"the sheet is {_in(self.unit)}", place)

    def reaches(self, unit: str) -> bool:
        """Whether a size in this unit needs no sensitivity."""
        if not unit or conversion(unit, self.unit) is not None:
            return True
        return share_of(unit) is not None and self.value is not None

    def _value(self, subject: str, place: Place) -> float:
        if self.value is None:
            raise error(
                f"{subject} and the result in {self.result_unit}, so it needs the measured value",
                place,
                "give it with --value, or set the result's unit with --unit",
            )
        return abs(self.value)

    def factor(
        self, name: Text, own: str, u: float, c: Figure | None, printed: Figure | None
    ) -> float:
        """What turns a row's u into its contribution. The printed one decides, where it can."""
        readings = self._readings(name, own, c, printed is not None)
        chosen, doubt = readings[0], readings[0].doubt
        if printed and printed.size:
            to_printed = conversion(self.unit, printed.unit) or 1.0
            # The readings lie orders of magnitude apart, so a rough agreement tells them apart.
            for reading in readings:
                if printed.agrees(u * reading.factor * to_printed, 0.05 * printed.size):
                    chosen, doubt = reading, ""
                    break
        if doubt:
            hint = "write the sensitivity with its unit, as in 0.29 µm/°C"
            self.draft.note(doubt, name.place, "warning", hint)
        elif chosen.note:
            is_slip = chosen is not readings[0] and (c is None or c.size == 1)
            self.draft.note(chosen.note, name.place, "warning" if is_slip else "note")
        return chosen.factor

    def _readings(self, name: Text, own: str, c: Figure | None, is_checked: bool) -> list[_Reading]:
        """The likeliest first."""
        number, unit = float(c.number) if c else 1.0, self.unit
        if c and c.unit and (found := _with_unit(own, c.unit, unit)) is not None:
            return [_Reading(number * found), _Reading(number)]
        if not own or own == unit or not number:
            return [_Reading(number)]
        is_one = abs(number) == 1
        as_it_stands = f"the sensitivity of `{name}` is taken as {number:g} {per(unit, own)}"
        if (factor := conversion(own, unit)) is not None:
            note = f"`{name}` is converted from {own} to {unit}" if factor != 1 else ""
            if is_one:
                kept = f"the sheet counts the {own} of `{name}` as {unit} without converting"
                return [_Reading(number * factor, note), _Reading(number, f"{kept}; that is kept")]
            if abs(math.log(abs(number) / factor)) <= abs(math.log(abs(number))):
                # Nearer to the conversion than to 1, so it holds the conversion.
                doubt = "" if math.isclose(abs(number), factor) or factor == 1 else as_it_stands
                return [_Reading(number, doubt=doubt), _Reading(number * factor, note)]
            doubt = f"`{name}` is converted from {own} to {unit}, and multiplied by {number:g} too"
            return [_Reading(number * factor, note, doubt), _Reading(number)]
        if (share := share_of(own)) is not None and unit:
            plain = _Reading(number, doubt=as_it_stands)
            if self.value is None and (not is_one or is_checked):
                return [plain, _Reading(number * share)] if c else [plain]
            value = self._value(f"`{name}` is {_in(own)}", name.place) / self.to_result(name.place)
            of_value = _Reading(number * share * value)
            return [of_value, plain] if is_one else [plain, of_value, _Reading(number * share)]
        if c is None:
            raise error(
                f"`{name}` is in {own} and the result in {unit or 'no unit'}, "
                "and it has no sensitivity",
                name.place,
                "add the coefficient to the sheet",
            )
        return [_Reading(number, doubt=as_it_stands if is_one else "")]

    def written(self, size: Figure, factor: float) -> tuple[str, str | None]:
        """The amount and its sensitivity, from what turns the size into the sheet's unit."""
        own, unit = size.unit or self.unit, self.result_unit
        number, total = str(abs(size.number)), factor * self.to_result(Place(self.draft.file))
        if not own or own == unit:
            return number, _unless_one(total)
        if (direct := conversion(own, unit)) is not None:
            # After a number, % and ppm would mean a share of the value.
            amount = f"{number} {own}" if has_dimension(own) else number_text(size.size * direct)
            return amount, _unless_one(total / direct)
        share = share_of(own)
        if share and self.value and (self.is_relative or _is_one(total / share / self.value)):
            amount = f"{number} {own}"
            if own not in ("%", "ppm", "ppb"):
                amount = f"{number_text(size.size * share * 100)} %"
            # The size of a relative amount is that of the value, whatever its sign.
            return f"{amount} of value", _unless_one(total / share / abs(self.value))
        can_be_declared = is_known(own) or own.isalpha()
        if not can_be_declared or own == FRACTION or not _is_plain(unit):
            # A sensitivity in such units would be refused, or taken for a share of the value.
            return number, _unless_one(total)
        if not is_known(own):
            self.custom.add(own)
        return f"{number} {own}", f"{number_text(total)} {per(unit, own)}"


def _in(unit: str) -> str:
    return "relative" if unit == FRACTION else f"in {unit}"


def _is_plain(unit: str) -> bool:
    return has_dimension(unit) or (unit.isalpha() and share_of(unit) is None)


def _is_one(number: float) -> bool:
    return math.isclose(abs(number), 1, rel_tol=1e-12)


def _unless_one(number: float) -> str | None:
    return None if number > 0 and _is_one(number) else f"{number:.13g}"


def _with_unit(own: str, of_sensitivity: str, unit: str) -> float | None:
    """The conversion of a size times its sensitivity; a bare size is in what that divides by."""
    if own:
        return conversion(f"({of_sensitivity})*({own})".replace("(/", "(1/"), unit)
    return conversion(of_sensitivity.partition("/")[0].strip("() "), unit)
