import math

import pytest
from helpers import codes, evaluate, near, refusal, run, run_csv, run_json, write

BUDGET = """
model: y = sqrt(x) * c
inputs:
  x: {value: 4, u: 1%}
  c: {value: 2 mm, u: 0}
coverage: {k: 2}
"""


@pytest.mark.parametrize(
    "points",
    [
        "{x: [1, 2.5, 4], c: [2, 0.002 m, 2]}",
        "[{x: 1}, {x: 2.5, c: 2000 µm}, {c: 2}]",
        "{x: {from: 1, to: 4, count: 3}}",
        "{file: p.csv}",
    ],
)
def test_every_form_of_points(points):
    write("X;C (m)\n1;0,002\n2,5;0,002\n4;0,002\n", "p.csv")
    table = evaluate(f"{BUDGET}points: {points}").points
    assert [point.point["x"] for point in table] == [1, 2.5, 4]
    assert list(table.figures["y"].U) == near([0.02 * math.sqrt(x) for x in (1, 2.5, 4)])


def test_csv_from_a_pipe_keeps_other_columns_as_text():
    write(BUDGET + "outputs: {y: {unit: mm, tolerance: {upper: 5}}}")
    rows = run_csv("eval", "b.yaml", "--points", "-", stdin='id,x,note\n007,4,"a, b"\n1e3,9,=1+1\n')
    assert list(rows[0]) == ["id", "x", "note", "y", "y_u", "y_k", "y_U", "y_decision"]
    assert [(r["id"], r["note"], float(r["y"]), r["y_decision"]) for r in rows] == [
        ("007", "a, b", 4, "pass"),
        ("1e3", "'=1+1", 6, "fail"),
    ]


BAD_ROWS = "id,x\na,4\nb,\nc,high\nd,-1\ne,9\n"


def test_bad_rows_stop_the_run_with_their_numbers():
    result = run("eval", write(BUDGET), "--points", write(BAD_ROWS, "p.csv"), status=2)
    assert ("p.csv:3:" in result.stderr, "p.csv:4:" in result.stderr, result.stdout) == (
        True,
        True,
        "",
    )
    message = run("eval", "b.yaml", "--points", write("x\n4\n\n-1\n", "p.csv"), status=2).stderr
    assert "p.csv:4:1: error: row 4:" in message
    assert "sqrt" in message


def test_keep_going_leaves_bad_rows_in_place():
    arguments = "eval", write(BUDGET), "--points", write(BAD_ROWS, "p.csv"), "--keep-going"
    rows = run_csv(*arguments, status=2)
    assert [(r["id"], r["y"], r["y_k"]) for r in rows] == [
        ("a", "4.0", "2.0"),
        ("b", "", ""),
        ("c", "", ""),
        ("d", "", ""),
        ("e", "6.0", "2.0"),
    ]
    assert [
        word in row["error"] for word, row in zip(("empty", "high", "sqrt"), rows[1:4], strict=True)
    ] == [True] * 3
    assert [bool(point["outputs"]) for point in run_json(*arguments, status=2)["points"]] == [
        True,
        False,
        False,
        False,
        True,
    ]
    for name in ("table", "md", "html", "latex", "xlsx"):
        assert run(*arguments, "-f", name, status=2).stdout_bytes


def test_an_empty_cell_in_a_single_column_is_a_blank_row():
    assert len(evaluate(BUDGET, points=write("x\n4\n\n9\n", "p.csv")).points) == 2


def test_warnings_and_checks_come_once_with_a_count():
    result = evaluate(
        "inputs: {x: {value: 1, u: 1%}}\npoints: {x: [1, 0.001, 0.002, 5, 6]}\noutputs: {x: "
        "{require: {max_u: 0.02}}}"
    )
    (warning,), (check,) = result.warnings, result.checks
    assert "at 2 of 5 points, first at point 2" in warning.message
    assert (check.passed, check.failed_points) == (False, (4, 5))
    run("check", "b.yaml", status=1)


def test_many_points_span_batches():
    table = evaluate(BUDGET + "points: {x: {from: 1, to: 40000, count: 40000}}").points
    assert table[-1].outputs["y"].U == table.figures["y"].U[-1] == near(4)


def test_one_point_in_full():
    write(BUDGET + "points: {x: [1, 9]}")
    assert (
        run_json("eval", "b.yaml", "--point", 2)["outputs"]["y"]["statement"]
        == "y = (6.000 ± 0.060) mm, k = 2"
    )
    assert "point 2: x = 9" in run("eval", "b.yaml", "--point", 2).stdout
    assert "has 2 points" in run("eval", "b.yaml", "--point", 3, status=2).stderr


def test_monte_carlo_at_each_point_only_on_request():
    write(BUDGET + "points: {x: [1, 9]}")
    assert run_json("eval", "b.yaml")["points"][1]["outputs"]["y"]["mcm"] is None
    options = "--method", "mcm", "--trials", "1e5"
    point = run_json("eval", "b.yaml", *options)["points"][1]["outputs"]["y"]
    assert point["u"] == near(0.03, 0.01)
    assert (
        point["mcm"]
        == run_json("eval", write(BUDGET), "--set", "x=9", *options)["outputs"]["y"]["mcm"]
    )


def test_column_that_nearly_names_an_input_warns():
    assert codes(BUDGET, points=write("x,c0 / mm,id\n1,2,a\n", "p.csv")) == {"unused-column"}


def test_input_that_is_also_an_output_heads_one_column():
    (row,) = run_csv("eval", write("inputs: {x: {value: 1, u: 1, bias: 1}}\npoints: {x: [3]}"))
    assert (row["x_given"], row["x"]) == ("3.0", "2.0")


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ("{x: [1, 2], c: [1]}", "one length"),
        ("{z: [1]}", "not an input"),
        ("{x: []}", "list of values"),
        ("[]", "no points"),
        ("{x: {from: 1, to: 2}}", "`count` is missing"),
        ("{c: [1 kg]}", "(mass)"),
        ("{x: [1, -1]}", "point 2"),
        ("{file: other.csv}", "no column of other.csv names an input"),
        ("{file: twice.csv}", "repeated"),
        ("{file: empty.csv}", "no points"),
    ],
)
def test_bad_points(points, words):
    for name, text in ("other", "a,b\n1,2\n"), ("twice", "c [mm],c [m]\n1,2\n"), ("empty", "x\n"):
        write(text, f"{name}.csv")
    assert words in refusal(f"{BUDGET}points: {points}")


def test_a_column_that_bears_one_name_and_is_claimed_by_another():
    write("Nominal\n200\n", "p.csv")
    text = (
        "model: y = m - Nominal\ninputs: {m: {column: Nominal, u: 1}, Nominal: "
        "%s}\npoints: {file: p.csv}"
    )
    both = evaluate(text % "{unit: 1}")
    assert (both.points[0].outputs["y"].value, both.warnings) == (0, ())
    assert [warning.code for warning in evaluate(text % 100).warnings] == ["unused-column"]


def test_a_remark_on_the_file_counts_no_points():
    (warning,) = evaluate("model: y = a\ninputs: {a: 1, b: 1}\npoints: {a: [1, 2]}").warnings
    assert "points" not in warning.message
