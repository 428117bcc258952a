"""The details of one job, which a certificate states beside its results (ISO/IEC 17025, 7.8)."""

from __future__ import annotations

import re
from datetime import date
from typing import Annotated

from pydantic import ValidationInfo

from uncbudget.errors import Problem, Problems, error
from uncbudget.reading.dates import read_date
from uncbudget.reading.files import Reader
from uncbudget.reading.text import Map, Seq, Text, Value
from uncbudget.spec.base import Name, Section, checked, one_value
from uncbudget.spec.loading import read_tree


def _wording(value: Value, info: ValidationInfo) -> Text:
    """Text that is printed as it stands. A list gives one line for each item."""
    lines = [
        one_value(each, info.field_name) for each in (value if isinstance(value, Seq) else [value])
    ]
    for line in lines:
        if (
            re.search(rf"{re.escape(line[-20:])} +#[^\s#]", line.place.excerpt)
            and line[-1:] != "\n"
        ):
            hint = "put the whole text in quotes; or, if it is a comment, put a space after the #"
            raise error(
                "YAML takes the rest of this line, from the #, for a comment", line.place, hint
            )
    text = "\n".join(lines).strip()
    if not text.strip(".…"):
        raise error("this detail is not filled in", value.place, "write it out")
    return Text(text, value.place)


def _one_line(value: Value, info: ValidationInfo) -> Text:
    return Text(" ".join(_wording(one_value(value, info.field_name), info).split()), value.place)


def _country(value: Value, info: ValidationInfo) -> str:
    code = _one_line(value, info).upper()
    if not re.fullmatch("[A-Z]{2}", code) or code == "UK":
        hint = "write its two letters from ISO 3166, such as DE, GB or US"
        raise error(f"`{value}` is not a country's code", value.place, hint)
    return code


def _date(value: Value, info: ValidationInfo) -> date:
    return read_date(one_value(value, info.field_name))


Wording = Annotated[Text, checked(_wording, has_default=False)]
Line = Annotated[Text, checked(_one_line, has_default=False)]
Country = Annotated[str, checked(_country, has_default=False)]
Day = Annotated[date, checked(_date, has_default=False)]


class Customer(Section):
    example = '{name: Example Works, address: "2 Mill Lane, Exampleton"}'

    name: Line
    address: Wording
    country: Country | None = None


class Laboratory(Section):
    example = '{name: Example Laboratory, address: "1 Main Street, Exampleton", country: DE}'

    name: Line
    address: Wording
    country: Country
    logo: Line | None = None


class Item(Section):
    example = "{name: Pressure gauge, serial: 4711}"

    name: Line
    manufacturer: Line | None = None
    model: Line | None = None
    serial: Line
    condition: Wording | None = None


class Roles(Section):
    """Which of the budget's quantities are which in a comparison with a standard."""

    example = "{reference: ref, indication: ind, error: E}"

    reference: Line
    indication: Line
    error: Line | None = None
    correction: Line | None = None


class Details(Section):
    example = "the output of `uncbudget init details`"

    number: Line
    issued: Day
    calibrated: Day
    received: Day | None = None
    laboratory: Laboratory
    customer: Customer
    item: Item
    procedure: Wording
    location: Wording
    traceability: Wording
    conditions: dict[Name, Wording]
    authorised_by: Wording
    roles: Roles | None = None
    deviations: Wording | None = None
    adjustment: Wording | None = None
    replaces: Line | None = None
    remarks: Wording | None = None


def read_details(reader: Reader, path: str) -> Details:
    problems = Problems()
    tree = read_tree(reader, path, problems, None)
    if isinstance(tree, Map) and "inputs" in tree:
        hint = "`--details` names the job's own file; `uncbudget init details` prints one"
        raise error("this is a budget, and not the details of a job", tree.place, hint)
    details = Details.model_validate(tree, context=problems)
    problems.raise_any()
    problems.found += _contradictions(details)
    problems.raise_any()
    return details


def _contradictions(details: Details) -> list[Problem]:
    found = []
    if details.issued < details.calibrated:
        message = f"the certificate is issued before the calibration, on {details.calibrated}"
        found.append(Problem(message, details.where("issued"), "correct one of the two dates"))
    if details.received and details.received > details.calibrated:
        message = f"the item is received after its calibration, on {details.calibrated}"
        found.append(Problem(message, details.where("received"), "correct one of the two dates"))
    if details.replaces == details.number:
        message = "a certificate that replaces another needs a number of its own"  # 7.8.8.3
        found.append(Problem(message, details.where("number"), "add to it, as in K-0042-R1"))
    if not details.conditions:
        hint = "state those that bear on the results, as in {Temperature: (20 ± 1) °C}"
        found.append(Problem("`conditions` is empty", details.where("conditions"), hint))
    if (roles := details.roles) and (roles.error is None) == (roles.correction is None):
        message = "`roles` needs one of `error` and `correction`"
        hint = "name the output under `error` if it is the indication less the reference"
        found.append(Problem(message, roles.place, hint))
    return found
