"""Finding the tables of errors in a certificate."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from uncbudget.errors import error
from uncbudget.tasks.importers.dcc.document import Part
from uncbudget.tasks.importers.dcc.series import BY_HAND, Series, forms_of

ERROR = ("basic_measurementError",)
MEASURED = ("basic_measuredValue", "basic_indicationValue")
REFERENCE = ("basic_referenceValue",)
NOMINAL = ("basic_nominalValue",)


class Table(NamedTuple):
    """Its rows hold quantities: one row with lists of values, or one for each point."""

    rows: list[Part]

    def quantities(self, ref_types: Sequence[str]) -> list[Part]:
        found = [
            [each for each in row.all("quantity") if each.is_a(*ref_types)] for row in self.rows
        ]
        for row, each in zip(self.rows, found, strict=True):
            if len(each) != len(found[0]) or len(each) > 1:
                raise error(
                    f"this table does not have one `{ref_types[0]}` to a row", row.place, BY_HAND
                )
        return [quantity for each in found for quantity in each]

    def forms(self, ref_types: Sequence[str]) -> list[Series]:
        return forms_of(self.quantities(ref_types))

    @property
    def status(self) -> str:
        """Such as `before adjustment`, from the condition that it stands in or under."""
        for part in (self.rows[0], *self.rows[0].ancestors()):
            conditions = part.all("influenceConditions/influenceCondition")
            # A condition with errors of its own tells of those, and not of the results beside it.
            plain = [each for each in conditions if not any(q.is_a(*ERROR) for q in each.within())]
            for status in filter(None, (each.text_of("status") for each in (part, *plain))):
                return re.sub("(?=[A-Z])", " ", status).lower()
        return ""

    @property
    def name(self) -> str:
        names = (part.words() for part in self.rows[0].ancestors())
        own = self.rows[0].words() if len(self.rows) == 1 else ""
        return self.status or own or next(filter(None, names), "results")


def tables_in(root: Part) -> list[Table]:
    tables: dict[Part | None, Table] = {}
    for part in root.all("measurementResults"):
        for row in part.within():
            if errors := [each for each in row.all("quantity") if each.is_a(*ERROR)]:
                is_one_point = row.tag == "list" and any(
                    each.tag == "real" for each in _own(errors[0])
                )
                tables.setdefault(row.parent if is_one_point else row, Table([])).rows.append(row)
    return list(tables.values())


def _own(quantity: Part) -> list[Part]:
    return [*quantity.children, *quantity.all("hybrid/real")]
