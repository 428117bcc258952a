"""One row of a spreadsheet budget as a component, with the sheet's own arithmetic."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from typing import Any, NamedTuple

from uncbudget.errors import BudgetError, error
from uncbudget.reading.numbers import is_infinite
from uncbudget.reading.text import Text, plain
from uncbudget.records import frozen
from uncbudget.tasks.importers.draft import ImportedBudget, number_text, without_empty
from uncbudget.tasks.importers.spreadsheet.cells import (
    DIVISORS,
    SIZES,
    Divisor,
    Figure,
    Row,
    Sheet,
    figure_in,
    stated_k,
)
from uncbudget.tasks.importers.spreadsheet.scale import Scale
from uncbudget.tasks.importers.spreadsheet.units import conversion
from uncbudget.tasks.importers.spreadsheet.words import shape_named_by, simplified

_STEP_DIVISOR = math.sqrt(12)
_AS_GOOD_AS_INFINITE = 10**9  # a sheet that computes with its dof writes ∞ as 1E+99
_UNDIVIDED = Divisor(1.0, 0.0, "1")
_NEGLIGIBLE = re.compile(
    r"[-—–―/]+|n[/.]?a\.?|negl.*|n[eé]gl.*|nil|none|vernachl.*|despreciable|可?忽略.*|無視.*", re.I
)
_INFINITE = re.compile(r"[+>]? ?(∞|¥|oo|inf.*|unendlich|large|无穷.*|無限.*)", re.I)
_WHAT = {"value": "value", "u": "standard uncertainty", "contribution": "contribution"}


class SizeInSheet(NamedTuple):
    role: str  # the column that it comes from
    figure: Figure
    divisor: Divisor

    @property
    def u(self) -> float:
        return self.figure.size / self.divisor.number


def type_of(sheet: Sheet, row: Row) -> str | None:
    words = r"(?:(?:type?|tipo|タイプ) ?)?([ab]) ?(?:\d|类|類|型)?"
    found = re.fullmatch(words, simplified(sheet.cell(row, "type")))
    return found[1].upper() if found else None


def divisor_of(sheet: Sheet, row: Row) -> Divisor | None:
    """The row's own; else that of its distribution, or a k that stands beside its value."""
    if (given := sheet.divisor(row)) or sheet.has(row, "divisor"):
        return given
    distribution = sheet.cell(row, "distribution")
    if (shape := shape_named_by(distribution)) in DIVISORS:
        return Divisor(DIVISORS[shape], 1e-12, "")
    header = sheet.headers[sheet.roles["value"]] if "value" in sheet.roles else ""
    k = stated_k(f"{distribution} {sheet.cell(row, 'value')} {header}")
    return Divisor(float(k), 1e-12, str(k)) if k else None


def quotient_of(sheet: Sheet, row: Row) -> tuple[float, str] | None:
    """The value over the divisor, with the value's unit."""
    value, divisor = sheet.figure(row, "value"), divisor_of(sheet, row)
    return (value.size / divisor.number, value.unit) if value and divisor else None


def size_of(sheet: Sheet, row: Row) -> SizeInSheet | None:
    """From the first of the value, u and the contribution that the row gives in full."""
    value, u, contribution = (sheet.figure(row, role) for role in SIZES)
    if sheet.has(row, "sensitivity") and sheet.figure(row, "sensitivity") is None:
        value = u = None
    if value and (divisor := divisor_of(sheet, row)):
        # A value without a unit has that of its u. With another, the sheet has converted it.
        value = value._replace(unit=value.unit or _unit_of_u(sheet, row))
        if not (u and u.unit) or conversion(value.unit, u.unit) is not None:
            return SizeInSheet("value", value, divisor)
    if u:
        return SizeInSheet(
            "u", u._replace(unit=u.unit or (value.unit if value else "")), _UNDIVIDED
        )
    return SizeInSheet("contribution", contribution, _UNDIVIDED) if contribution else None


def _unit_of_u(sheet: Sheet, row: Row) -> str:
    u = sheet.figure(row, "u")
    return u.unit if u else sheet.header_unit("u")


@frozen
class SheetSource:
    component: dict[str, Any]
    contribution: float  # in the unit of the sheet's totals
    printed: float  # the same by the sheet's own figure, where that does not follow from its row


@frozen
class RowReader:
    sheet: Sheet
    scale: Scale
    draft: ImportedBudget

    def source(self, row: Row) -> SheetSource:
        sheet, name = self.sheet, self.sheet.name(row)
        main = next(role for role in SIZES if role in sheet.roles)
        size = size_of(sheet, row)
        if size is None:
            marks = [cell for role in SIZES if (cell := sheet.cell(row, role))]
            if not marks or not all(map(_NEGLIGIBLE.fullmatch, marks)):
                raise self._fault(row, main)
            self.draft.note(f"`{name}` is marked `{marks[0]}`, and gets u = 0", name.place)
            return SheetSource(without_empty({"name": name, "u": "0"}), 0.0, 0.0)
        c, printed = sheet.figure(row, "sensitivity"), sheet.figure(row, "contribution")
        if printed and c is None and not self.scale.reaches(size.figure.unit):
            size = SizeInSheet("contribution", printed, _UNDIVIDED)
        if size.role == "contribution":
            c = printed = None
        if size.role != main:
            self.draft.note(
                f"`{name}` takes the sheet's {_WHAT[size.role]}, {sheet.cell(row, size.role)}, "
                "since its other cells do not give one",
                name.place,
            )
        shape = self._shape(row)
        keys = self._size_keys(row, shape, size.divisor)
        factor = self.scale.factor(name, size.figure.unit, size.u, c, printed)
        amount, sensitivity = self.scale.written(size.figure, factor)
        key = next(iter(keys))
        implied = "rectangular" if key in ("half_width", "resolution") else "normal"
        component = without_empty(
            {"name": name, "type": type_of(sheet, row)}
            | keys
            | {key: amount, "distribution": None if shape in (None, implied) else shape}
            | {"sensitivity": sensitivity, "dof": self._dof(row)}
        )
        return SheetSource(
            component, size.u * abs(factor), self._compared(row, size, abs(factor), c)
        )

    def _fault(self, row: Row, main: str) -> BudgetError:
        sheet, name = self.sheet, self.sheet.name(row)
        for role in (main, "sensitivity"):
            cell = sheet.cell(row, role)
            if sheet.figure(row, role) is None and (role == main or sheet.has(row, role)):
                found = f"`{cell}`" if cell else "empty"
                message = f"the {_WHAT.get(role, role)} of `{name}` is {found}, not a number"
                return error(message, cell.place, "correct the cell, or remove the row")
        if sheet.has(row, "divisor"):
            message = f"`{sheet.cell(row, 'divisor')}` is not a divisor"
            return error(message, name.place, "write it like 2, 1.732, √3 or sqrt(3)")
        hint = "add its divisor: 1 for a standard uncertainty, 2 for an expanded one"
        if not sheet.roles.keys() & {"divisor", "distribution"}:
            header = " ".join(sheet.headers[sheet.roles[main]].split())
            hint += f"; if all are standard uncertainties, give --column 'u={header}'"
        named = f" `{sheet.cell(row, 'distribution')}`" if sheet.has(row, "distribution") else ""
        message = f"`{name}` has no divisor, and its distribution{named} does not give one"
        return error(message, name.place, hint)

    def _shape(self, row: Row) -> str | None:
        cell = self.sheet.cell(row, "distribution")
        shape = shape_named_by(cell)
        if shape is None and self.sheet.has(row, "distribution"):
            self.draft.note(
                f"the distribution `{cell}` of `{self.sheet.name(row)}` is not carried over: "
                "its u is the sheet's, and Monte Carlo draws a normal",
                cell.place,
                "warning",
                "give that component its `distribution`, if it is large",
            )
        return shape

    def _dof(self, row: Row) -> str | None:
        cell, name = self.sheet.cell(row, "dof"), self.sheet.name(row)
        if not self.sheet.has(row, "dof") or is_infinite(cell) or _INFINITE.fullmatch(cell):
            return None
        bound = Text(re.sub(r"^[>≥]=? ?|\+$", "", plain(cell)), cell.place)
        found = figure_in(bound, self.sheet.marks)
        if found is None or found.unit or found.number < Decimal("0.1"):
            message = f"the dof of `{name}` is `{cell}`, and is taken as infinite"
            self.draft.note(message, cell.place, "warning", "write it as a number above zero")
            return None
        if found.number > _AS_GOOD_AS_INFINITE:
            return None
        if bound != plain(cell):
            self.draft.note(f"the dof of `{name}`, {cell}, is taken as {bound}", cell.place)
        return str(found.number)

    def _size_keys(self, row: Row, shape: str | None, divisor: Divisor) -> dict[str, str | None]:
        """The size key with what goes beside it. The sheet's divisor always holds."""
        if divisor is _UNDIVIDED:
            return {"u": None}
        usual = {"half_width": DIVISORS[shape]} if shape in DIVISORS else {}
        if shape == "rectangular":
            usual["resolution"] = _STEP_DIVISOR
        for key, exact in usual.items():
            if abs(divisor.number - exact) < 1e-12:
                return {key: None}
        # A Type A row divides by √n, which may well be √3.
        name = self.sheet.name(row)
        is_mean = type_of(self.sheet, row) == "A" or re.search(
            r"repeat|wiederhol|repeti|重复|繰り?返", simplified(name)
        )
        looks_bounded = (
            shape == "normal"
            and not is_mean
            and any(abs(divisor.number - root) <= divisor.slack for root in DIVISORS.values())
        )
        if looks_bounded or (
            usual and all(abs(divisor.number - exact) > divisor.slack for exact in usual.values())
        ):
            expected = f"√{usual['half_width'] ** 2:.0f}" if usual else "its k, usually 1 or 2"
            message = (
                f"`{name}` is {shape}, which has the divisor {expected}, "
                f"but the sheet divides by {divisor.text}; that divisor is kept"
            )
            self.draft.note(message, name.place, "warning", "correct one of the two")
        if divisor.number == 1:
            return {"u": None}
        return {"U": None, "k": number_text(divisor.number)}

    def _compared(self, row: Row, size: SizeInSheet, factor: float, c: Figure | None) -> float:
        """Warns of a figure that does not follow from its row, and gives the sheet's own."""
        own = size.u * factor
        slack = size.figure.step / 2 * factor if size.role == "u" else 0.0
        if c and _may_be_rounded(c):
            slack += own * c.step / 2 / c.size
        result = own
        for role in SIZES[SIZES.index(size.role) + 1 :]:
            if (printed := self.sheet.figure(row, role)) is None:
                continue
            computed, unit = (size.u, size.figure.unit) if role == "u" else (own, self.scale.unit)
            to_printed = conversion(unit, printed.unit) if unit and printed.unit else 1.0
            allowed = 0.0 if role == "u" else slack
            if to_printed is None or printed.agrees(computed * to_printed, allowed * to_printed):
                continue
            result = printed.size / to_printed * (factor if role == "u" else 1)
            self.draft.note(
                f"the sheet gives `{self.sheet.name(row)}` the {_WHAT[role]} "
                f"{self.sheet.cell(row, role)}, but its cells give {computed * to_printed:.4g}; "
                "the cells hold",
                row[0].place,
                "warning",
                "correct the row, and import it again",
            )
        return result


def _may_be_rounded(sensitivity: Figure) -> bool:
    """1.15 may be; 1.00, 0.5 and 20 are taken as exact."""
    has_several_digits = len(sensitivity.number.as_tuple().digits) > 1
    return has_several_digits and sensitivity.step < 1 and sensitivity.size not in (0, 1)
