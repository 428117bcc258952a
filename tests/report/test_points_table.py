"""The rounded table of points."""

import pickle

import openpyxl
import pytest
from helpers import BUDGETS, evaluate, refusal, run, run_csv, write

from uncbudget.numerals import as_written

WEIGHTS = """
model: E = ind - m
inputs:
  ind: {unit: g, u: 0.00004}
  m: {unit: g, u: 0.00003}
  t: 20.0 °C
outputs: {E: {unit: mg, tolerance: {mpe: 0.15}}}
coverage: {k: 2}
allow: [unused-input]
points: {file: job.csv}
"""
JOB = "id,m [g],ind [g]\n007,10.0000,10.0001\nB,20.0000,19.9998\n"


def job(more=""):
    write(JOB, "job.csv")
    return write(WEIGHTS + more)


@pytest.mark.parametrize(
    ("number", "text", "shown"),
    [
        (10, "10.0000", "10.0000"),
        (10, "10,00 g", "10.00"),
        (10_000, "10.0000 kg", "10000.0"),
        (0.5, "500 mg", "0.500"),
        (-0.012, "−1.20e-2", "-0.0120"),
        (0, "0.000", "0.000"),
        (1000, "1,000", "1000"),
        (25.4, "1.0000 in", "25.4"),
        (20, "293.150 K", "20"),
        (0.3, "", "0.3"),
    ],
)
def test_trailing_zeros(number, text, shown):
    assert as_written(number, text) == shown


@pytest.mark.parametrize("name", ["table", "md", "html", "latex"])
def test_every_format_keeps_them(name):
    assert "20.0000" in run("eval", job(), "-f", name).stdout


def test_a_workbook_gives_them_by_its_number_format():
    book = openpyxl.Workbook()
    for row in ["m", "ind"], [10, 10.0001], [2000, 2000.1]:
        book.active.append(row)
    book.active["A2"].number_format, book.active["A3"].number_format = "0.0000", '0.0 "g"'
    book.active["A1"] = "m [g]"
    book.save("job.xlsx")
    rows = run_csv("eval", job(), "--points", "job.xlsx", "--rounded")
    assert [row["m"] for row in rows] == ["10.0000", "2000.0"]


def test_rounded_csv():
    # U = 2·√(0.04² + 0.03²) mg = 0.10 mg.
    assert run("eval", job(), "--rounded").stdout.splitlines() == [
        "id,m,ind,E,E_U,E_k,E_decision",
        "007,10.0000,10.0001,0.10,0.10,2,pass",
        "B,20.0000,19.9998,-0.20,0.10,2,fail",
    ]
    assert "-0,20;0,10;2" in run("eval", job(), "--rounded", "--decimal-comma").stdout


def test_columns_are_chosen_ordered_and_headed():
    file = job("report: {columns: [point, {E: =Error}, t, {m: Load}], notation: relative}")
    assert run("eval", file, "--rounded").stdout.splitlines()[:2] == [
        "point,'=Error,'=Error_U,'=Error_U_rel,'=Error_k,'=Error_decision,t,Load",
        "1,0.10,0.10,100,2,pass,20.0,10.0000",
    ]
    assert list(run_csv("eval", file)[0])[:4] == ["id", "m", "ind", "E"]


@pytest.mark.parametrize(
    ("columns", "advice"),
    [("[idd]", "did you mean `id`"), ("[E, E_U]", "brings its U"), ("[m, m]", "each column once")],
)
def test_a_wrong_column_is_an_error(columns, advice):
    write(JOB, "job.csv")
    assert advice in refusal(WEIGHTS + f"report: {{columns: {columns}}}")


def test_a_mean_ends_where_its_result_does():
    text = """
        model: E = ind - 10[g]
        inputs: {ind: {unit: g, readings: per_point}}
        points: [{ind: [10.00, 10.01, 10.03]}]
    """
    (row,) = run_csv("eval", write(text), "--rounded")
    assert (row["ind"], row["E"], row["E_U"]) == ("10.013", "0.013", "0.040")


@pytest.mark.parametrize("columns", [40, 60, 80])
def test_u_stays_beside_its_value(columns):
    shown = run("eval", BUDGETS / "laboratory/pressure-gauge.yaml", columns=columns).stdout
    assert "0.082 0.022 * 2.02 fail" in " ".join(shown.split())


def test_xlsx_has_the_figures_as_reported():
    run("eval", job(), "-o", "r.xlsx")
    row = openpyxl.load_workbook("r.xlsx")["Results"][3]
    assert [cell.value for cell in row] == [2, "B", 20, 19.9998, -0.2, 0.1, 2, "fail"]
    assert [row[2].number_format, row[5].number_format] == ["0.0000", "0.00"]


def test_the_layout_survives_pickling():
    write(JOB, "job.csv")
    assert pickle.loads(pickle.dumps(evaluate(WEIGHTS))).points.given("m", 0) == "10.0000"


def test_a_table_of_decisions_states_the_tolerance():
    assert "tolerance of E is ±0.15 mg, by simple" in run("eval", job(), "-f", "md").stdout
