"""Results below a quantification limit."""

import pytest
from helpers import codes, one_input, refusal, run, run_csv, run_json, write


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


@pytest.mark.parametrize("cell", ["<0.5", "< LOQ", "n.d.", "ND", "＜LOD", "not detected"])
@pytest.mark.parametrize("position", [0, 1, 2])
def test_a_censored_cell_keeps_its_place(cell, position):
    rows = ["b,25,25,1", "c,35,36,1"]
    rows.insert(position, f"a,{cell},{cell if position else ''},1")
    result = run_json("eval", day(*rows))
    point = result["points"].pop(position)
    assert (point["point"]["A"], point["error"], result["warnings"]) == (cell, None, [])
    found = point["outputs"]["c"]
    assert (found["statement"], found["value"], found["conformity"]) == (
        "not quantified",
        None,
        None,
    )
    assert [round(each["outputs"]["c"]["value"], 2) for each in result["points"]] == [2.5, 3.57]


@pytest.mark.parametrize("name", ["table", "csv", "md", "html", "latex"])
@pytest.mark.parametrize("others", [[], ["b,25,25,1"]])
def test_every_format_says_not_quantified(name, others):
    shown = run("eval", day("a,n.d.,n.d.,1", *others), "-f", name).stdout
    assert "n.d." in shown
    assert "not quantified" in shown


def test_other_text_stays_an_error_and_mixed_readings_are_warned_of():
    day("a,>100,30,1")
    assert "not a number" in refusal(SAMPLES)
    day("a,<5,30,1", "b,20,20,1")
    assert codes(SAMPLES) == {"partly-quantified"}
    assert "`quantification_limit`" in refusal(SAMPLES.replace("report:", "#"))


def test_commands_on_points_without_figures():
    file = day("a,<5,<5,1", "b,20,20,2", "c,30,30,1")
    run("eval", file, "-o", "saved.json")
    run("eval", file, "-o", "r.xlsx")
    assert "No result changed" in run("diff", "saved.json", file).stdout
    tasks = ["eval", "--point", 1], ["cmc", "--over", "A"], ["solve", "--for", "A", "--target-U", 1]
    for command, *options in tasks:
        assert "not quantified" in run(command, file, *options, status=2).stderr


def test_a_censored_cell_may_show_the_decimal_comma():
    write("id;A1;A2;D\na;<0,5;<0,5;1\nb;24.100;24.200;1\n", "day.csv")
    assert "thousands mark" in refusal(SAMPLES)


def test_replicates_far_beyond_the_scatter_of_the_fit():
    day("a,12,39,1", "b,20,22,1")
    assert codes(SAMPLES) == {"doubtful-row"}
