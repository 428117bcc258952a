"""Writing a Digital Calibration Certificate."""

from xml.etree import ElementTree

import pytest
from jobs import BUDGET, DETAILS, ROLES, SINGLE, certify
from PIL import Image


def written(*options, **job):
    return ElementTree.parse(certify("c.xml", "--force", *options, **job)).getroot()


def text(element, tag):
    return element.findtext(f".//{{*}}{tag}")


def quantity(root, ref_type):
    (found,) = root.findall(f".//{{*}}quantity[@refType='basic_{ref_type}']")
    return found


def test_the_reported_figures():
    root = written()
    error = quantity(root, "measurementError")
    assert (root.get("schemaVersion"), text(root, "uniqueIdentifier")) == ("3.3.0", "K-7")
    assert text(quantity(root, "referenceValue"), "valueXMLList") == "10.01 20.01 30.01"
    assert text(quantity(root, "measuredValue"), "valueXMLList") == "10.1 19.8 30.5"
    expected = {
        "value": "0.09 -0.21 0.49",
        "unit": r"\bar",
        "valueExpandedMU": "0.10 0.10 0.10",
        "coverageFactor": "2.00 2.00 2.00",
        "coverageProbability": "0.9545",
        "conformity": "pass pass fail",
    }
    assert {key: text(error, f"{key}XMLList") for key in expected} == expected


def test_a_correction_becomes_an_error_with_its_limits():
    budget = BUDGET.replace("ind - ref", "ref - ind").replace("mpe: 0.5", "upper: 0.3")
    root = written(budget=budget, details=DETAILS + ROLES.replace("error", "correction"))
    assert text(quantity(root, "measurementError"), "valueXMLList") == "0.09 -0.21 0.49"
    assert text(quantity(root, "toleranceLimitLower"), "valueXMLList") == "-0.30 -0.30 -0.30"


def test_every_detail_is_carried_as_text():
    Image.new("RGB", (3, 3)).save("l.png")
    odd = "<a> & ]]> 中"
    details = DETAILS.replace("DE}", "DE, logo: l.png}").replace("Works", f"'{odd}'")
    details = details.replace("S-1", '"S\\t1\\0", model: M, manufacturer: N, condition: Dented')
    details += "received: 2026-12-01\nreplaces: K-6\nremarks: [One, Two]\n"
    root = written("--draft", budget=SINGLE, details=details + ROLES)
    texts = [each.text for each in root.iter()]
    for expected in (odd, "S 1", "K-6", "2026-12-01", "One\nTwo", "DRAFT K-7", "C-1", "image/png"):
        assert expected in texts


@pytest.mark.parametrize(
    ("location", "kind"),
    [
        ("In our laboratory", "laboratory"),
        ("At the customer's laboratory", "customer"),
        ("Laboratory of Example Works", "other"),
    ],
)
def test_the_place(location, kind):
    root = written(details=DETAILS.replace("At the laboratory", location) + ROLES)
    assert text(root, "performanceLocation") == kind


def test_monte_carlo_gives_an_interval():
    root = written(budget=SINGLE + "method: mcm\ncoverage: {p: 95%}\nmcm: {trials: 2e6}\n")
    assert (text(root, "intervalMinXMLList"), text(root, "intervalMaxXMLList")) == (
        "-0.008",
        "0.188",
    )


@pytest.mark.parametrize(
    ("job", "expected"),
    [
        ({"details": DETAILS}, "needs `roles`"),
        ({"budget": BUDGET.replace("E: {unit: bar", "E: {unit: psi")}, "psi, which D-SI cannot"),
        ({"budget": SINGLE + "report: {quantification_limit: 1 bar}"}, "needs figures"),
        ({"budget": SINGLE + "coverage: {p: 50%}"}, "below 1"),
    ],
)
def test_what_it_cannot_hold(job, expected):
    assert expected in certify("c.xml", status=2, **job)
