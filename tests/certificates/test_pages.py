"""Certificates as PDF and HTML."""

import html
import re
from pathlib import Path

import pytest
from helpers import near, one_input, run, write
from jobs import BUDGET, DETAILS, ROLES, SINGLE, certify
from PIL import Image
from pypdf import PdfReader


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def words(**job):
    body = certify("c.html", "--force", **job).read_text("utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def test_it_holds_what_iso_17025_asks_for():
    found = words()
    for expected in (
        "Lab Here DE Calibration certificate No. K-7 Item Gauge Serial number S-1",
        "Customer Works There Date of calibration 2026-12-17 Date of issue 2026-12-18",
        "Method Comparison Location At the laboratory Conditions Temperature: (20.1 ± 0.5) °C",
        "To the SI Standard Identity Certificate Valid until Standard – C-1 2026-12-17",
        "relate only to the item",
        "Authorised by Head of laboratory",
        "1 10.01 10.1 0.09 0.10 2.00 ±0.50 pass 2 20.01 19.8 -0.21 0.10 2.00 ±0.50 pass",
        "k = 2.00, which for a normal distribution gives a coverage probability of 95.45 %",
        "Error: pass at points 1 and 2; fail at point 3.",
        "guard band of w = U",
    ):
        assert expected in found
    assert found.endswith("End of certificate —")
    assert "accredit" not in found.lower()
    assert "not simply" not in found


@pytest.mark.parametrize("draft", [(), ("--draft",)])
def test_every_page_has_the_number_and_its_count(draft):
    many = re.sub(
        "points: .*", f"points: {{ref: {list(range(90))}, ind: {list(range(90))}}}", BUDGET
    )
    pages = pages_of(certify("c.pdf", *draft, budget=many))
    assert len(pages) > 3
    for number, page in enumerate(pages, 1):
        assert f"K-7 page {number} of {len(pages)}" in page
        assert ("DRAFT" in page) == bool(draft)
        assert ("End of certificate" in page) == (number == len(pages))


def test_the_example_laboratory_gives_one():
    run("init", "laboratory", "-o", "lab")
    job = "lab/pressure-gauge.yaml", "--details", "lab/jobs/K-2026-0042.yaml"
    run("certificate", *job, "-o", "c.pdf")
    assert "fail at point 8" in pages_of("c.pdf")[1]


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("{digits: 3}", "(0.09 ± 0.10) bar"),
        ("{resolution: 0.0001}", "(0.09 ± 0.10) bar"),
        ("{resolution: 0.1}", "(0.1 ± 0.1) bar"),
        ("{notation: concise}", "(0.09 ± 0.10) bar"),
        ("{digits: 3, notation: relative}", "0.09 bar, U_rel = 110 %"),
        ("{digits: 3, cmc: 0.123 bar}", "(0.09 ± 0.13) bar"),
    ],
)
def test_u_has_at_most_two_digits(report, expected):
    assert f"E = {expected}" in words(budget=f"{SINGLE}report: {report}\n")


def test_a_failed_check_stops_it_and_a_draft_names_it():
    """The budget's own date, at which the standard was in date, gives way to the job's."""
    job = {
        "budget": BUDGET + "date: 2026-01-01\n",
        "details": DETAILS.replace("12-17", "12-18") + ROLES,
    }
    assert "overdue" in certify("c.html", status=1, **job)
    assert not Path("c.html").exists()
    assert "overdue on 2026-12-18" in certify("c.html", "--draft", **job).read_text("utf-8")


def test_a_warning_stops_it():
    assert "unused-input" in certify("c.pdf", status=1, budget=SINGLE + "  t: 20(1) °C\n")
    details = DETAILS.replace("Works", "Works \U0010fffd")
    assert "font" in certify("c.pdf", status=1, details=details)
    assert not Path("c.pdf").exists()


def test_nothing_is_replaced_unasked():
    write("issued", "c.html")
    assert "--force" in certify("c.html", status=2)
    assert "--force" in certify("c.html", "--draft", status=2)
    assert Path("c.html").read_text() == "issued"
    assert "K-7" in certify("c.html", "--force").read_text("utf-8")


def test_users_text_stays_text():
    odd = '</style><b>#panic() $x$ *y* \\ "'
    details = DETAILS.replace("K-7", f"'{odd}'").replace("Works", f"'{odd}'")
    assert "</style><b>#" not in certify("c.html", details=details).read_text("utf-8")
    assert words(details=details).count(odd) == 2
    assert pages_of(certify("c.pdf", details=details))[0].count(odd) == 3


def test_a_logo():
    details = DETAILS.replace("DE}", "DE, logo: logo.jpg}")
    Image.new("CMYK", (30, 10)).save("logo.jpg")
    assert len(PdfReader(certify("c.pdf", details=details)).pages[0].images) == 1
    write("<svg/>", "logo.jpg")
    assert "job.yaml:4:" in certify("d.pdf", status=2, details=details)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("error: E", "correction: E", "write `error: E`"),
        ("reference: ref, indication: ind", "reference: ind, indication: ref", "other sign"),
        ("error: E", "error: ind", "not one of the budget's outputs"),
        ("reference: ref", "reference: Ref", "did you mean `ref`"),
        ("reference: ref", "reference: ind", "two roles"),
    ],
)
def test_wrong_roles(old, new, expected):
    message = certify("c.html", status=2, details=DETAILS + ROLES.replace(old, new))
    assert "job.yaml:12:" in message
    assert expected in message


def test_a_further_correction_is_admitted():
    assert "not simply" in words(budget=BUDGET.replace("ind - ref", "ind - ref - 0.18[bar]"))


def test_columns_are_the_budgets_if_it_chooses_them():
    budget = BUDGET + "report: {columns: {ref: Nominal, E: Deviation}}\n"
    assert "Point Nominal [bar] Deviation [bar] U [bar] k" in words(budget=budget)
    assert "not simply" in words(budget=budget)  # since that is the reading before its correction
    assert "Point ref [bar] ind [bar] E [bar]" in words(details=DETAILS)


def test_monte_carlo_states_its_interval():
    """0.09 ± 1.96 × 0.05 bar, at 95 %."""
    found = words(budget=BUDGET + "method: mcm\ncoverage: {p: 95%}\nmcm: {trials: 2e6}\n")
    assert "0.090 0.050 −0.008 to 0.188" in found
    assert "JCGM 101" in found


@pytest.mark.parametrize(
    ("whole", "expected"),
    [
        ("ref", "share of the reference"),
        ("ind", "share of the indication"),
        ("50[bar]", "relative terms"),
    ],
)
def test_a_relative_error_says_of_what(whole, expected):
    budget = BUDGET.replace("ind - ref", f"(ind - ref) / {whole}").replace("30.5", "39.5")
    found = words(
        budget=budget.replace("unit: bar, tolerance: {mpe: 0.5, rule: guarded}", "unit: '%'")
    )
    assert "Relative error [%]" in found
    assert f"{expected}." in found
    assert "subtract" not in found


def test_a_weights_indication_is_its_nominal_value():
    budget = """
        model: [m = standard + d, dev = m - nominal]
        inputs: {nominal: 1000 g, standard: {value: 1000.0001 g, U: 0.5 mg, k: 2}, d: 2.0(1) mg}
        outputs: {m: {unit: g}, dev: {unit: mg}}
    """
    swapped = DETAILS + "roles: {reference: nominal, indication: m, error: dev}"
    assert "[doubtful-roles]" in certify("c.xml", status=1, budget=budget, details=swapped)
    right = DETAILS + "roles: {reference: m, indication: nominal, correction: dev}"
    run("import", certify("c.xml", budget=budget, details=right), "-o", "weight.yaml")
    assert one_input("{value: 1000 g, instrument: weight.yaml}").value == near(1000.0021)


def test_a_placeholder_is_not_certified():
    write("ref,shown\n10,10.1\n20,19.8\n", "job.csv")
    budget = BUDGET.replace("ind: {", "ind: {value: 0, ")
    told = certify("c.html", "--points", "job.csv", status=1, budget=budget)
    assert "no column sets ind" in told
