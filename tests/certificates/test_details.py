"""The details of a job."""

import pytest
from helpers import run, write

from uncbudget import BudgetError
from uncbudget.reading.files import Reader
from uncbudget.spec.details import read_details


def details(old="", new=""):
    text = run("init", "details").stdout
    assert old in text
    return read_details(Reader(), write(text.replace(old, new), "job.yaml"))


def test_text_stays_as_written():
    found = details("country: DE", "country: no")
    assert (found.item.serial, found.laboratory.country) == ("0047112", "NO")
    assert details("None", "[Zero, Span]").adjustment == "Zero\nSpan"
    assert details("None", '"Screw #2"').adjustment == "Screw #2"
    assert details("None", "None  # as agreed").adjustment == "None"


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("  serial: 0047112\n", "", 19, "`serial` is missing"),
        ("authorised_by", "authorized_by", 32, "did you mean `authorised_by`"),
        ("K-2026-0042", "…", 2, "not filled in"),
        ("K-2026-0042", '" "', 2, "not filled in"),
        ("country: DE", "country: Germany", 12, "ISO 3166"),
        ("2026-12-18", "2026-12-16", 5, "issued before"),
        ("2026-12-14", "2026-12-18", 3, "received after"),
        ("2026-12-18", "01/02/2027", 5, "day or the month"),
        ("adjustment: None", "replaces: K-2026-0042", 2, "number of its own"),
        ("DG-100", "DG #100", 21, "for a comment"),
        ("error: E", "error: E, correction: C", 35, "one of"),
    ],
)
def test_a_faulty_detail_is_an_error_at_its_line(old, new, line, words):
    with pytest.raises(BudgetError) as caught:
        details(old, new)
    (problem,) = caught.value.problems
    assert problem.place.line == line
    assert words in f"{problem.message} {problem.hint}"


def test_details_are_no_budget():
    run("init", "laboratory", "-o", "lab")
    assert "1 other YAML file skipped" in run("check", "lab").output
    assert "--details" in run("eval", "lab/jobs/K-2026-0042.yaml", status=2).stderr
