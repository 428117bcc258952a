"""From a certificate to an instrument's file, naming what is left behind."""

from __future__ import annotations

import re
from collections.abc import Iterable

from uncbudget import limits
from uncbudget.errors import error, listed
from uncbudget.tasks.importers.dcc.document import Part, read_document
from uncbudget.tasks.importers.dcc.results import certificate_from
from uncbudget.tasks.importers.dcc.series import BY_HAND
from uncbudget.tasks.importers.dcc.tables import (
    ERROR,
    MEASURED,
    NOMINAL,
    REFERENCE,
    Table,
    tables_in,
)
from uncbudget.tasks.importers.draft import ImportedBudget, Request, without_empty
from uncbudget.tasks.importers.trial import verify_instrument


def convert(request: Request) -> ImportedBudget:
    root = read_document(request.reader.read(request.path, limits.CERTIFICATE_BYTES), request.name)
    tables = tables_in(root)
    if not tables:
        message = f"this certificate has no quantity that is marked `{ERROR[0]}`"
        raise error(message, root.place, BY_HAND)
    names = {number: table.name for number, table in enumerate(tables, 1)}
    table = tables[request.choose(names, "result") - 1]
    draft = ImportedBudget("a Digital Calibration Certificate", request.name)
    draft.note("no signature was verified, so check where the file came from")
    unit, figures = certificate_from(table, draft)
    item = _item_of(table, root, draft)
    number = root.text_of("administrativeData/coreData/uniqueIdentifier")
    draft.budget = {
        "instrument": item.words() or "Instrument",
        "id": _identity(item, "customer", "owner"),
        "metadata": without_empty(
            {
                "manufacturer": item.words("manufacturer/name"),
                "model": item.text_of("model"),
                "serial": _identity(item, "manufacturer"),
                "calibrated by": root.words(
                    "administrativeData/calibrationLaboratory/contact/name"
                ),
                "calibrated on": root.text_of("administrativeData/coreData/endPerformanceDate"),
            }
        ),
        "unit": unit,
        "certificate": without_empty({"number": number, "due": _due(root, draft), **figures}),
    }
    if number.startswith("DRAFT "):
        draft.note("this certificate is a draft", None, "warning", "ask for the issued one")
    if table.status.startswith("before"):
        message = f"these are the errors {table.status}, which no longer hold"
        draft.note(
            message, table.rows[0].place, "warning", "use them only for earlier measurements"
        )
    _tell_what_is_left(root, table, [each for each in tables if each is not table], draft)
    verify_instrument(draft)
    return draft


def _item_of(table: Table, root: Part, draft: ImportedBudget) -> Part:
    """Of several items, the one that the table refers to."""
    items = root.all("administrativeData/items/item")
    if not items:
        raise error("this certificate names no item", root.place, BY_HAND)
    parts = (table.rows[0], *table.rows[0].ancestors())
    named = {each for part in parts for each in part.attributes.get("refId", "").split()}
    meant = [each for each in items if each.attributes.get("id") in named] or items
    if len(meant) > 1:
        message = (
            f"the certificate is for {listed(each.words() for each in meant)}; the first is named"
        )
        draft.note(message, meant[0].place, "warning", "correct `instrument` if it is another")
    return meant[0]


def _identity(item: Part, *issuers: str) -> str:
    found = item.all("identifications/identification")
    return next((each.text_of("value") for each in found if each.text_of("issuer") in issuers), "")


def _due(root: Part, draft: ImportedBudget) -> str:
    for statement in root.all("administrativeData/statements/statement"):
        if statement.is_a("basic_recalibration") and statement.text_of("date"):
            return statement.text_of("date")[:10]  # without its time zone
    draft.note("the certificate has no due date; add your own, and a component for drift")
    return ""


def _tell_what_is_left(
    root: Part, table: Table, others: list[Table], draft: ImportedBudget
) -> None:
    everything = list(root.within())
    beside = [each for row in table.rows for each in row.all("quantity")]
    columns = [each for each in beside if not each.is_a(*ERROR, *MEASURED, *REFERENCE, *NOMINAL)]
    if columns:
        message = f"the table also has {listed(_names(columns))}, on which the errors may depend"
        hint = "if they do, keep the points of one range or setting in each instrument's file"
        draft.note(message, columns[0].place, "warning", hint)
    with_errors = {part for each in (table, *others) for part in each.rows[0].ancestors()}
    left = {
        "the results": [
            *(each.name for each in others),
            *_names(
                each for each in everything if each.tag == "result" and each not in with_errors
            ),
        ],
        "the conditions": _names(
            each
            for each in everything
            if each.tag == "influenceCondition" and each not in with_errors
        ),
        "the statements": _names(
            each
            for each in (
                *root.all("administrativeData/statements/statement"),
                *(
                    part
                    for quantity in beside
                    for part in quantity.all("measurementMetaData/metaData")
                ),
            )
            if not each.is_a("basic_recalibration")
        ),
        "the attached files": [each.text for each in everything if each.tag == "fileName"],
    }
    for kind, names in left.items():
        if names:
            draft.note(f"not carried over: {kind} {listed((f'`{name}`' for name in names), 12)}")
    draft.note("not carried over: the methods, the standards used, and people and addresses")


def _names(parts: Iterable[Part]) -> list[str]:
    def name(part: Part) -> str:
        kind = re.sub("(?=[A-Z])", " ", part.attributes.get("refType", "").partition("_")[2])
        return part.words() or kind.lower() or part.text_of("norm") or "unnamed"

    return list(dict.fromkeys(map(name, parts)))
