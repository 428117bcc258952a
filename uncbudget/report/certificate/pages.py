"""What the pages of a certificate say, for PDF and HTML alike."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from uncbudget.numerals import MISSING
from uncbudget.report import charts, wording
from uncbudget.report.blocks import Chart, Heading, Paragraph, PlainBlock, TableBlock
from uncbudget.report.certificate import figures, statements
from uncbudget.report.figures import labelled, with_unit
from uncbudget.result import NotQuantified, OutputResult
from uncbudget.tasks.certificate.content import Certificate, CertifiedOutput, Logo

TITLE, END = "Calibration certificate", "End of certificate"
_COLUMNS_ON_A_PAGE = 10
_MOST_SPREAD = 30


class Fact(NamedTuple):
    label: str
    lines: Sequence[str]


class _Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    kind: str = "n"


def running_title(certificate: Certificate) -> str:
    title = f"{TITLE} {certificate.details.number}"
    return f"DRAFT: {title}" if certificate.is_draft else title


def data_address(logo: Logo) -> str:
    return f"data:image/png;base64,{base64.b64encode(logo.png).decode()}"


def facts(certificate: Certificate) -> list[list[Fact]]:
    """In groups: the item, for whom and when, and how."""
    details, item, customer = (
        certificate.details,
        certificate.details.item,
        certificate.details.customer,
    )
    conditions = "\n".join(f"{name}: {text}" for name, text in details.conditions.items())
    groups: list[dict[str, object]] = [
        {
            "Item": item.name,
            "Manufacturer": item.manufacturer,
            "Model": item.model,
            "Serial number": item.serial,
            "Condition": item.condition,
        },
        {"Customer": f"{customer.name}\n{customer.address}\n{customer.country or ''}"},
        {
            "Date of receipt": details.received,
            "Date of calibration": details.calibrated,
            "Date of issue": details.issued,
            "Replaces certificate": details.replaces,
        },
        {
            "Method": details.procedure,
            "Deviations": details.deviations,
            "Location": details.location,
            "Conditions": conditions,
            "Adjustment": details.adjustment,
        },
    ]
    return [
        [Fact(label, str(text).splitlines()) for label, text in group.items() if text is not None]
        for group in groups
    ]


def opening(certificate: Certificate) -> Iterator[PlainBlock]:
    """Under the facts, and before the signature."""
    yield Heading(2, "Traceability")
    yield from map(Paragraph, certificate.details.traceability.splitlines())
    if certificate.standards:
        rows = [
            [each.name, *(text or MISSING for text in (each.id, each.certificate, each.due))]
            for each in certificate.standards
        ]
        yield TableBlock([["Standard", "Identity", "Certificate", "Valid until"], *rows], "twww")
    yield Paragraph(f"{statements.SCOPE} {statements.COPYING}", "note")


def results(certificate: Certificate) -> Iterator[PlainBlock]:
    yield Heading(2, "Results")
    yield from _at_points(certificate) if certificate.has_points else _single(certificate)
    for output in certificate.outputs:
        if meaning := statements.meaning(certificate, output.role):
            yield Paragraph(meaning)
    yield from _by_output(
        {each.heading: statements.uncertainty(each) for each in certificate.outputs}
    )
    judged = [each for each in certificate.outputs if each.measurand.limits and each.figures]
    if judged:
        yield Heading(2, "Conformity")
    for output in judged:
        decisions = "; ".join(statements.conformity(certificate, output))
        yield Paragraph(f"{output.heading}: {decisions}.", "strong")
    yield from _by_output({each.heading: statements.decision_rule(each) for each in judged})
    for output in judged:
        yield from _chart(certificate, output)
    if certificate.details.remarks:
        yield Heading(2, "Remarks")
        yield from map(Paragraph, certificate.details.remarks.splitlines())
    if certificate.is_draft:
        yield Heading(2, "Draft")
        yield from map(Paragraph, statements.draft(certificate))


def _by_output(sentences: dict[str, str]) -> Iterator[Paragraph]:
    """Once, if it is the same for all."""
    if len(set(sentences.values())) == 1:
        yield Paragraph(next(iter(sentences.values())))
    else:
        yield from (Paragraph(f"{heading}: {text}") for heading, text in sentences.items())


def _single(certificate: Certificate) -> Iterator[PlainBlock]:
    for setting in certificate.settings:
        if setting.role not in [each.role for each in certificate.outputs]:
            yield Paragraph(f"{setting.heading}: {with_unit(setting.cells[0], setting.unit or '')}")
    for output in certificate.outputs:
        found, name = output.figures[0], output.measurand.name
        if output.heading != name:
            yield Paragraph(output.heading, "strong")
        yield Paragraph(found.statement, "statement")
        if found.detection:
            yield from map(Paragraph, wording.detection(name, found.detection, found.unit))
        if found.conformity:
            limits = figures.limits(found.conformity.lower, found.conformity.upper, found)
            yield Paragraph(f"Tolerance: {with_unit(limits, found.unit)}")


def _at_points(certificate: Certificate) -> Iterator[TableBlock]:
    """As many tables as the page needs, each led by the points' numbers. A result stays whole."""
    groups = [
        [
            _Column(
                labelled(each.heading, each.unit or ""),
                each.cells,
                "t" if each.unit is None else "n",
            )
        ]
        for each in certificate.settings
        if each.role is None or each.role not in [output.role for output in certificate.outputs]
    ]
    groups += map(_columns_of, certificate.outputs)
    numbers = _Column("Point", [str(n + 1) for n in range(len(groups[-1][0].cells))])
    tables = [[numbers]]
    for group in groups:
        if len(tables[-1]) > 1 and len(tables[-1]) + len(group) > _COLUMNS_ON_A_PAGE:
            tables.append([numbers])
        tables[-1] += group
    for columns in tables:
        rows = zip(*([each.heading, *each.cells] for each in columns), strict=True)
        yield TableBlock(list(rows), "".join(each.kind for each in columns), fills_the_page=True)


def _columns_of(output: CertifiedOutput) -> list[_Column]:
    rows = [_cells(each) for each in output.at_points]
    unit = output.measurand.unit
    headings = {"value": labelled(output.heading, unit), "U_rel": "U [%]", "dof": "Effective dof"}
    headings |= {"k": "k", "Decision": "Decision", "Detected": "Detected"}
    keys = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    return [
        _Column(
            headings.get(key) or labelled(key, unit),
            [row.get(key, MISSING) for row in rows],
            "w" if key in ("Decision", "Detected") else "n",
        )
        for key in keys
    ]


def _cells(found: OutputResult | NotQuantified) -> dict[str, str]:
    if isinstance(found, NotQuantified):
        return {"value": found.statement}
    reported = found.reported
    cells = {"value": reported.value}
    if reported.less_than:
        cells["value"] = f"< {reported.less_than}"
    elif found.method == "mcm":
        cells["u"] = reported.u or MISSING
        cells["Interval"] = " to ".join(figures.interval(found)).replace("-", "−")
    else:
        given = {
            "U": reported.U,
            "U_rel": reported.U_rel,
            "k": figures.coverage_factor(found),
            "dof": reported.dof,
        }
        cells |= {key: text for key, text in given.items() if text}
    if found.detection:
        cells["Detected"] = "yes" if found.detection.detected else "no"
    if found.conformity:
        cells["Tolerance"] = figures.limits(found.conformity.lower, found.conformity.upper, found)
        cells["Decision"] = wording.in_words(found.conformity.decision)
    return cells


def _chart(certificate: Certificate, output: CertifiedOutput) -> Iterator[Chart]:
    """Over the reference values, where those rise in steps that a plot can tell apart."""
    table = certificate.result.points
    if table is None or len(table) < 3 or len(output.figures) < len(table):
        return
    columns, over = table.figures[output.measurand.name], None
    if columns.U.max() > _MOST_SPREAD * columns.U.min():  # the small ranges would not be seen
        return
    for each in certificate.compared[:1] if output.role else ():
        if all(each.cells) and charts.is_rising(values := np.array(each.cells, dtype=float)):
            over = labelled(each.heading, each.unit or ""), values
    draw = partial(charts.within_limits, columns, output.heading, over)
    yield Chart(f"{output.heading} against its tolerance", 2.6, draw)
