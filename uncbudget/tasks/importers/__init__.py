"""Budgets from other tools' files. What cannot be carried over exactly is named."""

from __future__ import annotations

import os
import re

from uncbudget import limits
from uncbudget.errors import Place, error
from uncbudget.reading.files import is_workbook
from uncbudget.tasks.importers import nist
from uncbudget.tasks.importers.dcc import conversion as dcc
from uncbudget.tasks.importers.draft import ImportedBudget, Request
from uncbudget.tasks.importers.spreadsheet import conversion as spreadsheet
from uncbudget.tasks.importers.suncal import conversion as suncal
from uncbudget.tasks.importers.writer import written

IMPORTERS = {"nist": nist, "suncal": suncal, "spreadsheet": spreadsheet, "dcc": dcc}


def import_budget(request: Request, kind: str | None) -> tuple[str, ImportedBudget]:
    """The budget's text, which `eval` is known to accept, and the draft with its notes."""
    kind = kind or _kind_of(request)
    has_sheet_options = any((request.columns, request.unit, request.value))
    if kind != "spreadsheet" and has_sheet_options:
        raise error(
            "--column, --unit and --value are for spreadsheets",
            Place(request.name),
            "leave them out",
        )
    draft: ImportedBudget = IMPORTERS[kind].convert(request)
    for doubt in request.reader.doubts.values():
        draft.note(doubt.message, doubt.place, "warning", doubt.hint)
    return written(draft, os.path.basename(request.name)), draft


def _kind_of(request: Request) -> str:
    data = request.reader.read(request.path, limits.TABLE_BYTES)
    if is_workbook(data):
        return "spreadsheet"
    start = data[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"<") and not re.search(rb"(?i)spreadsheet|<html|<table", start[:4000]):
        return "dcc"
    text = request.text()
    return next(
        name for name in ("nist", "suncal", "spreadsheet") if IMPORTERS[name].recognises(text)
    )
