"""Rows of a workbook, as its reader sees them."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from uncbudget.errors import BudgetError, Place, error, suggestion
from uncbudget.reading.tables.grid import ONE_COLUMN, Grid, Row, Scaled, SheetNotes
from uncbudget.reading.tables.sheets.number_formats import decimals_shown, shown
from uncbudget.reading.tables.sheets.stored import (
    SAVE_AGAIN,
    StoredSheet,
    enforce_extent,
    enforce_unpacked,
    password_needed,
)
from uncbudget.reading.tables.sheets.summary_formulas import SummaryFinder
from uncbudget.reading.text import Text


def sheets_of(
    data: bytes, name: str, wanted: Text | None, is_unit: Callable[[str], bool]
) -> dict[str, Grid]:
    with _refused_if_damaged(name):
        sheets = _stored_sheets(data, name)
    if wanted is not None:
        titles = [sheet.title for sheet in sheets]
        sheets = [s for s in sheets if s.title.strip().lower() == wanted.strip().lower()]
        if not sheets:
            hint = suggestion(wanted, titles, "sheets")
            raise error(f"{name} has no sheet `{wanted}`", wanted.place, hint)

    def grid(sheet: StoredSheet) -> Grid:
        notes = SheetNotes(total_rows={line for table in sheet.tables for line in table.totals})
        return Grid(name, (ONE_COLUMN,), lambda _: _rows(sheet, notes, name, is_unit), True, notes)

    return {sheet.title: grid(sheet) for sheet in sheets}


@contextmanager
def _refused_if_damaged(name: str) -> Iterator[None]:
    try:
        yield
    except (BudgetError, ImportError, MemoryError):
        raise
    except Exception:  # the libraries raise whatever their XML, ZIP and binary layers do
        raise error("this file cannot be opened as a workbook", Place(name), SAVE_AGAIN) from None


def _stored_sheets(data: bytes, name: str) -> list[StoredSheet]:
    """The content tells the format, since instruments give any of them the ending .xls."""
    if not data.startswith(b"PK"):
        from uncbudget.reading.tables.sheets import xls

        return xls.sheets(data, name)
    archive = ZipFile(io.BytesIO(data))
    enforce_unpacked(sum(member.file_size for member in archive.infolist()), name)
    _refuse_other_archives(archive, name)
    if "content.xml" in archive.namelist():
        from uncbudget.reading.tables.sheets import ods

        return ods.sheets(archive, name)
    from uncbudget.reading.tables.sheets import xlsx

    return xlsx.sheets(archive, data)


def _refuse_other_archives(archive: ZipFile, name: str) -> None:
    paths = archive.namelist()
    manifest = "META-INF/manifest.xml"
    if manifest in paths and b"encryption-data" in archive.read(manifest):
        raise password_needed(name)
    if "xl/workbook.bin" in paths:
        raise error("a binary Excel workbook (.xlsb) cannot be read", Place(name), SAVE_AGAIN)
    if any(path.endswith((".iwa", "Index.zip")) for path in paths):
        hint = "in Numbers, choose File > Export To > Excel or CSV"
        raise error("an Apple Numbers file cannot be read", Place(name), hint)
    is_document = "mimetype" in paths and b"spreadsheet" not in archive.read("mimetype")
    if is_document or "word/document.xml" in paths:
        hint = "copy its table into a spreadsheet program, and save that as .xlsx or .csv"
        raise error("this is a document, not a workbook", Place(name), hint)
    if "content.xml" not in paths and "[Content_Types].xml" not in paths:
        hint = "unpack it, and name the file that holds the table"
        raise error("this is a ZIP archive, not a workbook", Place(name), hint)


def _rows(
    sheet: StoredSheet, notes: SheetNotes, name: str, is_unit: Callable[[str], bool]
) -> Iterator[Row]:
    """Every line down to the last that holds something, with each cell in its own column."""
    finder = SummaryFinder(sheet)
    previous = 0
    codes: dict[int, str] = {}
    with _refused_if_damaged(name):
        for line, is_hidden, cells in sheet.rows():
            if not cells:
                continue
            if line <= previous:
                raise ValueError("the rows are out of order")
            width = max([cell[0] for cell in cells]) + 1
            enforce_extent(line, width, name)
            texts = [""] * width
            for column, value, code, formula in cells:
                if formula:
                    finder.add(line, column, formula)
                if isinstance(value, str):
                    texts[column] = value
                    continue
                texts[column], multiple = shown(value, code, sheet.dates_from_1904, is_unit)
                if codes.get(column) != code:
                    codes[column] = code
                    notes.decimals.setdefault(column, []).append((line, decimals_shown(code)))
                if multiple is not None and column not in notes.scaled:
                    notes.scaled[column] = Scaled(line, texts[column], multiple)
            if is_hidden:
                notes.hidden_rows.add(line)
            for empty in range(previous + 1, line):
                yield empty, []
            yield line, texts
            previous = line
        notes.summaries.update(finder.summaries())
