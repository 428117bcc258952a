"""The PDF report, read back with pypdf."""

import json
import sys

import pypdf
import pytest
from helpers import BUDGETS, TENSILE, run, spawn, write
from test_reports import FORTY_ROWS, HOSTILE, HOSTILE_BUDGET


def pages_of(*arguments):
    run("eval", *arguments, "-o", "r.pdf")
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader("r.pdf").pages]


def test_pages_are_numbered_and_a_long_table_repeats_its_header():
    pages = pages_of(write(json.dumps(FORTY_ROWS | {"title": "Forty rows"})))
    for number, page in enumerate(pages, 1):
        assert f"page {number} of {len(pages)}" in page
    with_rows = [page for page in pages if "of a long budget" in page and "divisor" in page]
    assert len(with_rows) >= 2


@pytest.mark.parametrize("words", [HOSTILE, '"); #panic("x") #read("b.yaml") \\" // /* @a <b>'])
def test_text_stays_text(words):
    text = json.dumps(HOSTILE_BUDGET).replace(json.dumps(HOSTILE), json.dumps(words))
    printed = "".join(pages_of(write(text))).replace(" ", "")
    assert printed.count(words.replace(" ", "")) >= 4


def test_the_same_input_gives_the_same_bytes():
    arguments = "eval", BUDGETS / "laboratory/pressure-gauge.yaml", "-f", "pdf"
    assert spawn(*arguments).stdout == run(*arguments).stdout_bytes


def test_a_glyph_that_no_font_has_is_reported():
    write('title: "a \\U0010FFF0 µΩ℃‰"\ninputs: {x: 1.0(1)}')
    told = run("eval", "b.yaml", "--method", "gum", "-o", "r.pdf").stderr
    assert told.count("U+") == told.count("U+10FFF0") == 1


def test_without_typst_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    assert "[pdf]" in run("eval", TENSILE, "--method", "gum", "-o", "r.pdf", status=2).stderr


def test_signs_and_plots_need_no_font_of_the_machine():
    run("eval", write("title: Ⴀ ≲ ☑\ninputs: {x: 1.0(1)}"), "--method", "gum", "-o", "r.pdf")
    fonts = pypdf.PdfReader("r.pdf").pages[0]["/Resources"]["/Font"].values()
    names = {font.get_object()["/BaseFont"].partition("+")[2].partition("-")[0] for font in fonts}
    assert {"LibertinusSerif", "DejaVuSans"} <= names
    assert all(name.startswith(("Libertinus", "DejaVu")) for name in names)
