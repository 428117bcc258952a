"""`selftest`, on a few of its examples. `test_cases.py` evaluates them all."""

import shutil
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import run, run_json
from pypdf import PdfReader

from uncbudget.tasks import selftest

EXAMPLES = selftest.examples()


@pytest.fixture
def few(monkeypatch):
    Path("few").mkdir()
    for pattern in ("ea-s3-*", "gum-h4-*"):
        for path in selftest.FOLDER.glob(pattern):
            shutil.copy(path, "few")
    monkeypatch.setattr(selftest, "FOLDER", Path("few"))


def test_there_are_at_least_100_and_each_has_its_credit():
    assert len(EXAMPLES) >= 100
    for cases in EXAMPLES.values():
        assert all(case.source and case.oracle and case.figures for case in cases)
        assert len({case.seen for case in cases}) == 1
        assert all(case.seen == "no" for case in cases if "not seen" in case.source)


def test_a_printed_figure_that_differs_has_a_note_and_no_other_has():
    wrong = []
    for case in (case for cases in EXAMPLES.values() for case in cases):
        for figure in (each for each in case.figures if each.printed):
            slack = 0.500001 * 10.0 ** Decimal(figure.printed).as_tuple().exponent
            if ".mcm." in figure.path:  # the source's trials scatter too
                slack = 2 * slack + figure.tolerance
            if (abs(float(figure.printed) - figure.expected) <= slack) == bool(figure.note):
                wrong.append((case.name, figure))
    assert wrong == []


def test_budgets_of_one_example_count_once(few):
    found = run_json("selftest")
    assert found["passed"]
    assert [each["name"] for each in found["examples"]] == [
        "EA-4/02 M:2022, S3",
        "JCGM 100:2008, H.4",
    ]
    assert "Passed: all 2" in run("selftest").stdout


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("U: 5 mΩ", "U: 5.001 mΩ", "outputs.R_X.u is"),
        ("R_X", "R_Y", "missing"),
        ("k: 2}", "}", "k"),
    ],
)
def test_a_wrong_figure_or_an_error_fails_that_example_alone(few, old, new, expected):
    path = Path("few/ea-s3-resistor.yaml")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    found = run_json("selftest", status=1)
    assert (found["passed"], [each["passed"] for each in found["examples"]]) == (
        False,
        [False, True],
    )
    assert expected in " ".join(found["examples"][0]["faults"])
    run("selftest", "-o", "r.md", status=1)
    assert "FAILED: 1 of 2" in Path("r.md").read_text("utf-8")


@pytest.mark.parametrize("ending", ["md", "html", "tex", "pdf", "xlsx", "txt"])
def test_the_record_has_the_versions(few, ending):
    run("selftest", "-o", f"r.{ending}")
    if ending == "pdf":
        text = PdfReader("r.pdf").pages[0].extract_text()
    elif ending == "xlsx":
        text = str(list(openpyxl.load_workbook("r.xlsx").active.values))
    else:
        text = Path(f"r.{ending}").read_text("utf-8")
    for expected in ("Passed", sys.version.split()[0], np.__version__, "H.4"):
        assert expected in text
