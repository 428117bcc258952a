"""A spreadsheet budget, one row a source. Its totals become `stated`, so `check` audits them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from decimal import Decimal

from uncbudget.errors import Place, Problems, error, listed
from uncbudget.importers.draft import Draft, Request, without_empty
from uncbudget.importers.sheet_layout import Sheet, find_sheet, standard_roles
from uncbudget.importers.sheet_rows import (
    NOTHING,
    RowReader,
    figure,
    header_unit,
    size_cell,
    unit_of_row,
)
from uncbudget.reading.grids import open_grids
from uncbudget.reading.numbers import is_infinite
from uncbudget.reading.tables import split_header
from uncbudget.reading.text import Text, plain
from uncbudget.units.parser import UnitSystem

_TOTALS = {
    "dof": r"effective (degrees|dof|d\.?f)|[vν]_? ?eff\b|degrees of freedom",
    "U": r"(combined |overall |total |relative |reported )?expanded\b|(?-i:U)( ?9\d ?%?| ?\(.*|$)",
    "u": r"(relative )?combined\b|total( standard)?( uncertainty)?:?$|rss\b|root.sum|u_? ?c\b",
    "k": r"coverage factor|k( ?=.*|:)?$",
}
_QUANTITY = "y"
_MOST_STATED_DIGITS = 9


def recognises(text: str) -> bool:
    """Whatever no other importer claims; a sheet with no budget is refused later."""
    return True


@dataclass
class _Totals:
    figures: dict[str, tuple[Decimal, str]] = field(default_factory=dict)
    probability: str | None = None


def convert(request: Request) -> Draft:
    chosen = standard_roles(request.columns)
    grids = list(open_grids(request.reader, request.path, None).items())
    sheets = {
        n: (title, sheet)
        for n, (title, grid) in enumerate(grids, 1)
        if (sheet := find_sheet(grid, chosen))
    }
    if not sheets:
        named = f"with {listed(f'`{name}`' for name in chosen.values())}, " if chosen else ""
        raise error(
            f"this is not a Suncal or NIST file, and it has no header row {named}with "
            "a column for the source and one for its value",
            Place(request.name),
            "name a spreadsheet's columns, as in --column 'source=Einfluss' --column 'value=Wert'",
        )
    title, sheet = sheets[
        request.choose({n: title or request.name for n, (title, _) in sheets.items()})
    ]
    draft = Draft("a spreadsheet budget", request.name)
    _report_columns(sheet, draft)
    sources, totals = _split(sheet, draft)
    unit = request.unit or _result_unit(sheet, sources, totals, draft)
    written = {unit, *(unit_of_row(sheet, row) for row in sources)}
    custom = sorted(name for name in written if not UnitSystem().is_unit(name))
    if custom:
        draft.note(f"{listed(custom)} will not be converted, being unknown as a unit")
    reader = RowReader(
        sheet, unit, request.value is not None, UnitSystem(False, tuple(custom)), draft
    )
    components, problems = [], Problems()
    for row in sources:
        with problems.gather():
            components.append(reader.component(row))
    problems.raise_any()
    if request.value is None:
        draft.note(f"the sheet gives no measured value, so {_QUANTITY} is 0")
    stated = {key: _stated(*found, unit) for key, found in totals.figures.items() if key != "k"}
    draft.budget = {
        "title": sheet.above[0] if sheet.above else title,
        "description": "\n".join(sheet.above[1:]),
        "custom_units": custom,
        "inputs": {
            _QUANTITY: without_empty(
                {"value": request.value or "0", "unit": unit, "components": components}
            )
        },
        "outputs": {_QUANTITY: without_empty({"stated": stated})},
        "coverage": _coverage(totals, draft),
    }
    return draft


def _report_columns(sheet: Sheet, draft: Draft) -> None:
    taken = sorted(sheet.roles.items(), key=lambda item: item[1])
    unused = [
        f"`{header}`"
        for n, header in enumerate(sheet.headers)
        if header and n not in sheet.roles.values()
    ]
    message = "columns taken: " + ", ".join(f"`{sheet.headers[n]}` as {role}" for role, n in taken)
    draft.note(
        message + (f"; not used: {listed(unused, 20)}" if unused else ""), sheet.headers[0].place
    )


def _split(sheet: Sheet, draft: Draft) -> tuple[list[list[Text]], _Totals]:
    sources, totals, below = [], _Totals(), False
    for row in sheet.rows:
        has_size = figure(size_cell(sheet, row)[0], sheet) is not None
        has_details = any(
            sheet.cell(row, role).lower() not in NOTHING
            for role in ("type", "distribution", "divisor", "sensitivity")
        )
        labels = [
            (n, kind)
            for n, cell in enumerate(row)
            if (kind := _total_kind(cell)) and (len(cell) > 10 or n not in _value_columns(sheet))
        ]
        # "Combined drift and ageing" is a source if it is filled in like one.
        is_source = (
            has_size
            and has_details
            and not below
            and not re.search(
                "uncertainty|factor|freedom", " ".join(row[n] for n, _ in labels), re.IGNORECASE
            )
        )
        if labels and not is_source:
            below = True
            _read_totals(row, labels, sheet, totals)
        elif has_details or (size_cell(sheet, row)[0] and not below):
            if below and has_size:
                raise error(
                    "a source stands below the totals",
                    row[0].place,
                    "keep one budget on a sheet, with its totals last",
                )
            if not below:
                sources.append(row)
        elif below and any(figure(cell, sheet) for cell in row):
            draft.note(
                f"the row `{' '.join(filter(None, row))}` below the totals is left out",
                row[0].place,
            )
        elif not below:
            if any(figure(sheet.cell(row, role), sheet) for role in ("u", "contribution")):
                sources.append(row)
            else:
                draft.note(
                    f"the row `{' '.join(filter(None, row))}` has no figures, and is left out",
                    row[0].place,
                )
    if not sources:
        raise error(
            "there are no sources under this header", sheet.headers[0].place, "add a row for each"
        )
    return sources, totals


def _value_columns(sheet: Sheet) -> set[int]:
    """Where a short U means U-shaped, and k = 2 belongs to one source."""
    return {
        sheet.roles[role] for role in ("distribution", "divisor", "unit") if role in sheet.roles
    }


def _total_kind(cell: Text) -> str | None:
    return next(
        (
            kind
            for kind, wording in _TOTALS.items()
            if re.match(wording, plain(cell), re.IGNORECASE)
        ),
        None,
    )


def _read_totals(
    row: list[Text], labels: list[tuple[int, str]], sheet: Sheet, totals: _Totals
) -> None:
    text = plain(" ".join(row))
    if k := re.search(r"\bk ?= ?(\d+(?:[.,]\d+)?)", text):
        totals.figures["k"] = Decimal(k[1].replace(",", ".")), ""
    if p := re.search(r"\b(9\d(?:\.\d+)?) ?%", " ".join(row[n] for n, _ in labels)):
        totals.probability = f"{p[1]}%"
    kinds = {kind: n for n, kind in reversed(labels)}
    for kind, start in kinds.items():
        end = min(
            (n for n in kinds.values() if n > start and not _is_k_note(row[n])), default=len(row)
        )
        cells = {n: found for n in range(start + 1, end) if (found := figure(row[n], sheet))}
        if (
            not cells
            and (inline := re.search(r"[=:] ?([^=:()]+)$", row[start]))
            and (found := figure(Text(inline[1], row[start].place), sheet))
        ):
            cells = {start: found}
        if kind == "dof" and any(map(is_infinite, row[start + 1 : end])):
            totals.figures["dof"] = Decimal("inf"), ""
        elif kind in ("u", "U"):
            _read_size(kind, row, start, cells, sheet, totals)
        elif cells and not (kind == "k" and k):
            totals.figures[kind] = next(iter(cells.values()))[0], ""


def _is_k_note(cell: Text) -> bool:
    return bool(re.match(r"k ?= ?\d", cell))


def _read_size(
    kind: str,
    row: list[Text],
    start: int,
    cells: dict[int, tuple[Decimal, str]],
    sheet: Sheet,
    totals: _Totals,
) -> None:
    if len(cells) > 1:
        if found := cells.pop(sheet.roles.get("divisor", -1), None):
            totals.figures.update({"k": found} if kind == "U" else {})
        if len(cells) > 1:
            cells.pop(sheet.roles.get("dof", -1), None)
    columns = [
        sheet.roles[role]
        for role in ("contribution", "u", "value")
        if sheet.roles.get(role) in cells
    ]
    if not columns and len(cells) > 1:
        raise error(
            f"this row has several numbers, so the total {kind} is unclear",
            row[0].place,
            "keep the total in the column of the values",
        )
    if not cells:
        return
    column = (columns or list(cells))[0]
    number, unit = cells[column]
    neighbours = [
        sheet.cell(row, "unit"),
        *row[column + 1 : column + 2],
        split_header(row[start])[1] or "",
    ]
    unit = unit or next(
        (
            str(text)
            for text in neighbours
            if text not in NOTHING
            and text != kind
            and not figure(Text(text, row[0].place), sheet)
            and UnitSystem().is_unit(text)
        ),
        "",
    )
    totals.figures.setdefault(kind, (number, unit))


def _result_unit(sheet: Sheet, sources: list[list[Text]], totals: _Totals, draft: Draft) -> str:
    of_totals = [totals.figures[kind][1] for kind in ("u", "U") if kind in totals.figures]
    if stated := header_unit(sheet, "contribution") or next(filter(None, of_totals), ""):
        return stated

    def is_direct(row: list[Text]) -> bool:
        found = figure(sheet.cell(row, "sensitivity"), sheet)
        return found is None or (abs(found[0]) == 1 and not found[1])

    units = list(
        dict.fromkeys(filter(None, (unit_of_row(sheet, row) for row in sources if is_direct(row))))
    )
    if len(units) > 1 or (
        not units
        and len({unit_of_row(sheet, row) for row in sources}) > 1
        and "unit" in sheet.roles
        and not any(map(is_direct, sources))
    ):
        message = (
            "the sheet does not give the unit of its result, "
            f"and its rows are in {listed(units) or 'several units'}"
        )
        raise error(message, sheet.headers[0].place, "give it with --unit")
    return units[0] if units else ""


def _stated(number: Decimal, own_unit: str, unit: str) -> str:
    if number.is_infinite():
        return "inf"
    # A workbook's formula gives 17 digits, of which the last differ with the order of adding.
    text = (
        f"{number:.{_MOST_STATED_DIGITS}g}"
        if len(number.as_tuple().digits) > _MOST_STATED_DIGITS
        else str(number)
    )
    return f"{text} {own_unit}" if own_unit not in ("", unit) else text


def _coverage(totals: _Totals, draft: Draft) -> dict[str, str]:
    if "k" in totals.figures:
        return {"k": str(totals.figures["k"][0])}
    if totals.probability:
        draft.note(
            f"the sheet gives no coverage factor, so k follows from its {totals.probability}"
        )
        return {"p": totals.probability}
    draft.note(
        "the sheet gives no coverage factor, so k = 2 is written; change it if that is wrong",
        severity="warning",
    )
    return {"k": "2"}
