"""The columns of a certificate as quantities in D-SI."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from uncbudget.errors import error
from uncbudget.report.certificate import figures, statements
from uncbudget.report.certificate.dcc_elements import dcc, si, words
from uncbudget.result import OutputResult
from uncbudget.tasks.certificate.content import Certificate, CertifiedOutput, Setting
from uncbudget.units.dsi import to_dsi

_REF_TYPES = {
    "reference": "basic_referenceValue",
    "indication": "basic_measuredValue",
    "error": "basic_measurementError",
    "correction": "basic_measurementError",  # with its sign turned
}
_DECISIONS = {"conditional_pass": "conditionalPass", "conditional_fail": "conditionalFail"}


def _unit(text: str, name: str, certificate: Certificate) -> str:
    if (found := to_dsi(text)) is None:
        hint = f"give {name} an SI unit in the budget, or write the certificate as PDF or HTML"
        raise error(f"{name} is in {text}, which D-SI cannot express", certificate.place, hint)
    return found


def _list(tag: str, cells: Iterable[str]) -> Element:
    return si(f"{tag}XMLList", " ".join(cells))


def _reals(cells: Iterable[str], unit: str, uncertainty: Element | None = None) -> Element:
    return si("realListXMLList", _list("value", cells), si("unitXMLList", unit), uncertainty)


def quantity_of_setting(setting: Setting, certificate: Certificate) -> Element:
    if setting.unit is None:
        values = dcc("noQuantity", *(dcc("content", cell) for cell in setting.cells))
    else:
        cells = (cell if re.fullmatch("[-+.e0-9]+", cell) else "NaN" for cell in setting.cells)
        values = _reals(cells, _unit(setting.unit, setting.name, certificate))
    ref_type = _REF_TYPES.get(setting.role or "")
    return dcc("quantity", words("name", setting.heading), values, ref_type=ref_type)


def quantity_of_output(output: CertifiedOutput, certificate: Certificate) -> Element:
    found, name = output.figures, output.measurand.name
    if len(found) < len(output.at_points) or any(each.below_limit for each in found):
        message = (
            f"{name} is below its quantification limit, and a digital certificate needs figures"
        )
        raise error(message, certificate.place, "write the certificate as PDF or HTML")
    unit = _unit(output.measurand.unit, name, certificate)
    is_turned = output.role == "correction"
    values = [_signed(each.reported.value, is_turned) for each in found]
    meaning = statements.meaning(certificate, "error" if is_turned else output.role)
    return dcc(
        "quantity",
        words("name", "Error" if is_turned else output.heading),
        words("description", f"{meaning} {statements.uncertainty(output)}".strip()),
        _reals(
            values,
            unit,
            si("measurementUncertaintyUnivariateXMLList", _uncertainty(output, is_turned)),
        ),
        _conformity(output, unit, is_turned) if output.measurand.limits else None,
        ref_type=_REF_TYPES.get(output.role or ""),
    )


def _signed(figure: str, is_turned: bool) -> str:
    if not is_turned or not Decimal(figure):
        return figure
    return figure[1:] if figure.startswith("-") else f"-{figure}"


def _uncertainty(output: CertifiedOutput, is_turned: bool) -> Element:
    found, rule = output.figures, output.measurand.coverage
    probability = si("coverageProbabilityXMLList", statements.probability(rule))
    if found[0].method == "mcm":
        ends = [[_signed(end, is_turned) for end in figures.interval(each)] for each in found]
        return si(
            "coverageIntervalMUXMLList",
            _list("valueStandardMU", (each.reported.u or "NaN" for each in found)),
            _list("intervalMin", (min(pair, key=Decimal) for pair in ends)),
            _list("intervalMax", (max(pair, key=Decimal) for pair in ends)),
            probability,
        )
    factors = [figures.coverage_factor(each) for each in found]
    if min(map(float, factors)) < 1:
        raise error("D-SI has no coverage factor below 1", rule.place, "raise `k` or `p`")
    return si(
        "expandedMUXMLList",
        _list("valueExpandedMU", (each.reported.U for each in found)),
        _list("coverageFactor", factors),
        probability,
        si("distributionXMLList", statements.distribution(output)),
    )


def _conformity(output: CertifiedOutput, unit: str, is_turned: bool) -> Element:
    judged = [(each, each.conformity) for each in output.figures if each.conformity]
    ends = [[found.lower for _, found in judged], [found.upper for _, found in judged]]
    limits = [
        _limit(side, column, output.figures, unit, is_turned)
        for side, column in zip(("Lower", "Upper"), ends[::-1] if is_turned else ends, strict=True)
    ]
    decisions = (_DECISIONS.get(found.decision, found.decision) for _, found in judged)
    return dcc(
        "measurementMetaData",
        dcc(
            "metaData",
            words("declaration", statements.decision_rule(output)),
            dcc("conformityXMLList", " ".join(decisions)),
            dcc("data", *limits),
            ref_type="basic_conformity",
        ),
    )


def _limit(
    side: str,
    ends: Sequence[float | None],
    found: Sequence[OutputResult],
    unit: str,
    is_turned: bool,
) -> Element | None:
    if all(end is None for end in ends):
        return None
    cells = (
        "NaN" if end is None else _signed(figures.limit(end, each), is_turned)
        for end, each in zip(ends, found, strict=True)
    )
    name = words("name", f"{side} tolerance limit")
    return dcc("quantity", name, _reals(cells, unit), ref_type=f"basic_toleranceLimit{side}")
