"""A certificate as a Digital Calibration Certificate: DCC 3.3.0, with D-SI 2.2 quantities."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, indent, tostring

from uncbudget.errors import error
from uncbudget.report.certificate import statements
from uncbudget.report.certificate.dcc_elements import dcc, optional, words
from uncbudget.report.certificate.dcc_quantities import quantity_of_output, quantity_of_setting
from uncbudget.report.registry import Options
from uncbudget.result import InstrumentResult
from uncbudget.spec.details import Customer, Details, Laboratory, Roles
from uncbudget.tasks.certificate.content import Certificate, Logo
from uncbudget.version import VERSION

_ROOT = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}
_AT_THE_LABORATORY = re.compile(r"((at|in) )?((the|our) )?(permanent )?lab(oratory)?\.?")
_AT_THE_CUSTOMER = re.compile(r"((at|in) )?(the )?(customer|client)\b.*|on[- ]?site\b.*")


def render(certificate: Certificate, options: Options) -> Iterator[bytes]:
    details = certificate.details
    if details.roles is None:
        hint = f"add them to the details, as in `roles: {Roles.example}`"
        raise error("a digital certificate needs `roles`", details.place, hint)
    root = dcc(
        "digitalCalibrationCertificate",
        _administrative_data(certificate),
        dcc("measurementResults", _measurement_result(certificate)),
    )
    root.attrib.update(_ROOT)
    indent(root)
    yield tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _administrative_data(certificate: Certificate) -> Element:
    details, item = certificate.details, certificate.details.item
    software = dcc("software", words("name", "uncbudget"), dcc("release", VERSION))
    signer = dcc("person", words("name", details.authorised_by))
    return dcc(
        "administrativeData",
        dcc("dccSoftware", software),
        _core_data(details, certificate.is_draft),
        dcc(
            "items",
            dcc(
                "item",
                words("name", item.name),
                words("description", f"Condition: {item.condition}") if item.condition else None,
                dcc("manufacturer", words("name", item.manufacturer))
                if item.manufacturer
                else None,
                optional("model", item.model),
                dcc(
                    "identifications", _identification("manufacturer", item.serial, "Serial number")
                ),
            ),
        ),
        dcc("calibrationLaboratory", _contact("contact", details.laboratory, certificate.logo)),
        dcc("respPersons", dcc("respPerson", signer, dcc("mainSigner", "true"))),
        _contact("customer", details.customer, None),
        dcc("statements", *_statements(certificate)),
    )


def _core_data(details: Details, is_draft: bool) -> Element:
    replaced = None
    if details.replaces:
        replaced = dcc(
            "reportAmendedSubstituted",
            dcc("typeOfChange", "substituted"),
            dcc("replacedUniqueIdentifier", details.replaces),
        )
    return dcc(
        "coreData",
        dcc("countryCodeISO3166_1", details.laboratory.country),
        dcc("usedLangCodeISO639_1", "en"),
        dcc("mandatoryLangCodeISO639_1", "en"),
        dcc("uniqueIdentifier", f"DRAFT {details.number}" if is_draft else details.number),
        optional("receiptDate", details.received),
        optional("beginPerformanceDate", details.calibrated),
        optional("endPerformanceDate", details.calibrated),
        dcc("performanceLocation", _kind_of_place(details.location.lower())),
        optional("issueDate", details.issued),
        replaced,
    )


def _kind_of_place(location: str) -> str:
    """Only where the words leave no doubt. They are also given whole, as a statement."""
    if _AT_THE_LABORATORY.fullmatch(location):
        return "laboratory"
    return "customer" if _AT_THE_CUSTOMER.match(location) else "other"


def _identification(issuer: str, value: str, name: str) -> Element:
    return dcc("identification", dcc("issuer", issuer), dcc("value", value), words("name", name))


def _contact(tag: str, party: Laboratory | Customer, logo: Logo | None) -> Element:
    location = dcc(
        "location", optional("countryCode", party.country), words("further", party.address)
    )
    contact = dcc(tag, words("name", party.name), location)
    if logo:
        data = dcc("dataBase64", base64.b64encode(logo.png).decode())
        contact.append(
            dcc("descriptionData", dcc("fileName", "logo.png"), dcc("mimeType", "image/png"), data)
        )
    return contact


def _statements(certificate: Certificate) -> Iterator[Element]:
    details = certificate.details
    texts = {
        "Draft": "\n".join(statements.draft(certificate)),
        "Scope": f"{statements.SCOPE} {statements.COPYING}",
        "Traceability": details.traceability,
        "Location": details.location,
        "Deviations": details.deviations,
        "Adjustment": details.adjustment,
        "Remarks": details.remarks,
    }
    for name, text in texts.items():
        if text:
            yield dcc("statement", words("name", name), words("declaration", text))


def _measurement_result(certificate: Certificate) -> Element:
    details, standards = certificate.details, certificate.standards
    as_outputs = [each.role for each in certificate.outputs if each.role]
    settings = [each for each in certificate.settings if not each.role]
    settings += [each for each in certificate.compared if each.role not in as_outputs]
    quantities = [quantity_of_setting(each, certificate) for each in settings]
    quantities += [quantity_of_output(each, certificate) for each in certificate.outputs]
    conditions = (
        dcc("influenceCondition", words("name", name), dcc("data", words("text", text)))
        for name, text in details.conditions.items()
    )
    result = dcc("result", words("name", "Results"), dcc("data", dcc("list", *quantities)))
    return dcc(
        "measurementResult",
        words("name", certificate.result.title or details.item.name),
        dcc("usedMethods", dcc("usedMethod", words("name", details.procedure))),
        dcc("measuringEquipments", *map(_standard, standards)) if standards else None,
        dcc("influenceConditions", *conditions),
        dcc("results", result),
    )


def _standard(used: InstrumentResult) -> Element:
    given = [
        _identification(issuer, value, name)
        for issuer, value, name in (
            ("calibrationLaboratory", used.id, "Identity"),
            ("other", used.certificate, "Certificate"),
        )
        if value and value.strip()
    ]
    return dcc(
        "measuringEquipment",
        words("name", used.name),
        words("description", f"Valid until {used.due}") if used.due else None,
        dcc("identifications", *given) if given else None,
        ref_type="basic_normalUsed",
    )
