"""Results below a quantification limit."""

import pytest
from helpers import codes, one_input, refusal, run_csv, write


@pytest.mark.parametrize(
    ("value", "limit", "statement"),
    [
        (0.499, "0.5", "x < 0.5 µg/L"),
        (-0.2, "0.50", "x < 0.50 µg/L"),
        (0.1, "500 ng/L", "x < 0.500 µg/L"),
        (0.1, '"= 1[µg/L] / 3"', "x < 0.334 µg/L"),
        (0.5, "0.5", "x = (0.50 ± 0.10) µg/L, k = 2"),
    ],
)
def test_statement(value, limit, statement):
    more = f"report: {{quantification_limit: {limit}}}\ncoverage: {{k: 2}}"
    found = one_input(f"{{value: {value} µg/L, u: 0.05}}", more)
    assert (found.statement, found.below_limit, found.value) == (statement, "<" in statement, value)


def test_a_percentage_is_no_limit():
    text = "inputs: {x: {value: 1 %, u: 0.1}}\nreport: {quantification_limit: 0.5%}"
    assert "with no unit after it" in refusal(text)


SAMPLES = """
    fits: {cal: {x: [1, 2, 3, 4], x_unit: µg/L, y: [10, 21, 29, 40]}}
    model: c = cal.inverse(A) * D
    inputs: {A: {residual_of: cal, readings: {columns: [A1, A2]}}, D: 1}
    outputs: {c: {unit: µg/L, tolerance: {upper: 3}}}
    report: {quantification_limit: "= 1[µg/L] * D"}
    points: {file: day.csv}
"""


def day(*rows):
    write("\n".join(["id,A1,A2,D", *rows]), "day.csv")
    return write(SAMPLES)


def test_the_limit_follows_the_points():
    file = day("a,4,5,10", "b,25,,1")
    first, second = run_csv("eval", file, "--rounded")
    assert (first["c"], first["c_U"], first["c_decision"]) == ("< 10", "", "fail")
    assert second["c"] == "2.50"
    assert [row["c_below_limit"] for row in run_csv("eval", file)] == ["true", "false"]
    assert not codes(SAMPLES)
