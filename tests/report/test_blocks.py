"""One list of blocks serves the terminal, the documents and the workbook."""

import subprocess
import sys

import openpyxl
import pytest
from helpers import BUDGETS, COMMAND, run, write

from uncbudget.report import document
from uncbudget.report.blocks import Heading, Medium, Only, Paragraph, shown_in
from uncbudget.report.registry import Options
from uncbudget.report.screen import Screen


def report_text(format_name):
    budget = write("inputs: {x: 10.0(1) mm}")
    if format_name != "xlsx":
        return run("eval", budget, "--method", "gum", "-f", format_name).stdout
    run("eval", budget, "--method", "gum", "-o", "report.xlsx")
    sheets = openpyxl.load_workbook("report.xlsx")
    return " ".join(str(cell.value) for sheet in sheets for row in sheet for cell in row)


@pytest.mark.parametrize(
    ("format_name", "medium"),
    [
        ("table", Medium.TERMINAL),
        ("md", Medium.DOCUMENT),
        ("html", Medium.DOCUMENT),
        ("latex", Medium.DOCUMENT),
        ("xlsx", Medium.WORKBOOK),
    ],
)
def test_a_new_section_is_written_once(format_name, medium, monkeypatch):
    usual_blocks = document.blocks_of

    def with_a_new_section(*arguments, **options):
        yield from usual_blocks(*arguments, **options)
        yield Heading(2, "Drift")
        yield Paragraph("For everyone.")
        for each in Medium:
            yield Only(each, [Paragraph(f"For the {each.name}.")])

    monkeypatch.setattr(document, "blocks_of", with_a_new_section)
    text = report_text(format_name)
    assert "Drift" in text
    assert "For everyone." in text
    assert [each for each in Medium if f"For the {each.name}." in text] == [medium]


def test_blocks_that_a_medium_leaves_out_are_not_made():
    def costly():
        pytest.fail("made for the terminal")
        yield

    blocks = [Only(Medium.DOCUMENT | Medium.WORKBOOK, costly()), Paragraph("shown")]
    assert list(shown_in(Medium.TERMINAL, blocks)) == [Paragraph("shown")]


def test_the_terminal_loads_neither_charts_nor_typesetting():
    budgets = [BUDGETS / "calibration-line.yaml", BUDGETS / "wooden-ruler.yaml"]
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "eval", *budgets, "--method=gum"]
    log = subprocess.run(command, capture_output=True, check=True).stderr.decode(errors="replace")
    assert "uncbudget.report.blocks" in log
    for module in ("report.charts", "report.plots", "formats.typesetting"):
        assert module not in log


@pytest.mark.parametrize(
    "style", ["bold", "dim", "italic", "bold red", "green", "bold yellow", "magenta", "bold cyan"]
)
@pytest.mark.parametrize("text", ["text", ""])
def test_colours_are_written_as_rich_writes_them(style, text):
    from rich.style import Style

    assert Screen(Options(colour=True)).styled(text, style) == Style.parse(style).render(text)


def test_a_tolerance_with_endless_digits_is_cut_well_below_u():
    text = """
        inputs: {x: {value: 0.1 V, u: 0.05}}
        outputs: {x: {tolerance: {lower: -0.123456 V, upper: "= 1[V] / 3"}}}
    """
    assert "Tolerance -0.123456 to 0.3333 V;" in run("eval", write(text), "--method", "gum").stdout
