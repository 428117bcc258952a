"""`report.cmc`: what follows the raised U, and what keeps to the computed one."""

import openpyxl
import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, run_csv, run_json, write
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats


def budget(cmc="0.02% of ref + 5.2 mbar", expanded=0.014, report="", more="", end=""):
    return (
        "model: E = ind - ref\n"
        f"inputs: {{ind: 80.082 bar, ref: {{value: 80 bar, U: {expanded}, k: 2}}}}\n"
        f"outputs: {{E: {{unit: bar, report: {{cmc: '{cmc}', {report}}}, {more}}}}}\n"
        f"coverage: {{k: 2}}\n{end}"
    )


def test_the_floor_decides():
    error = only_output(budget(more="tolerance: {mpe: 0.1, rule: guarded}"))
    assert (error.U, error.u, error.cmc, error.gum.U) == near((0.0212, 0.0106, 0.0212, 0.014))
    assert (error.floored, error.conformity.decision) == (True, "fail")
    assert error.conformity.tur == near(0.1 / 0.0212)
    assert error.conformity.probability == near(stats.norm.cdf(0.018 / 0.0106))


@pytest.mark.parametrize(
    ("cmc", "expanded", "report", "statement", "floored"),
    [
        (0.0212, 0.014, "", "E = (0.082 ± 0.022) bar, k = 2", True),
        (0.0212, 0.0214, "", "E = (0.082 ± 0.022) bar, k = 2", False),
        (0.0202, 0.0214, "", "E = (0.082 ± 0.021) bar, k = 2", False),
        ("21 mbar", 0.021, "", "E = (0.082 ± 0.021) bar, k = 2", False),
        (0.0204, 0.014, "resolution: 0.01", "E = (0.08 ± 0.03) bar, k = 2", True),
        (0.0208, 0.014, "notation: concise", "E = 0.082(11) bar", True),  # u = 0.0104
        (0.0208, 0.014, "notation: relative", "E = 0.082 bar, U_rel = 26 %, k = 2", True),  # 25.4
        (0.02, 0, "", "E = (0.082 ± 0.020) bar, k = 2", True),
    ],
)
def test_statement(cmc, expanded, report, statement, floored):
    error = only_output(budget(cmc, expanded, report))
    assert (error.statement, error.floored) == (statement, floored)


@given(st.integers(1, 99_999), st.integers(1, 99_999), st.integers(1, 3))
def test_no_rounding_goes_below_the_cmc(cmc, expanded, digits):
    error = only_output(budget(f"{cmc}e-5", f"{expanded}e-5", f"digits: {digits}"))
    assert float(error.reported.U) >= float(f"{cmc}e-5")


def test_checks():
    more = "stated: {U: 0.022}, require: {min_U: 0.02, max_U: 0.02, max_u: 0.01}"
    assert {check.name: check.passed for check in evaluate(budget(more=more)).checks} == {
        "stated.U": True,
        "require.min_U": False,
        "require.max_U": False,
        "require.max_u": False,
    }


def test_a_link_takes_the_computed_u():
    write(budget(), "first.yaml")
    assert only_output("inputs: {x: {from: first.yaml}}").u == near(0.007)


def test_cmc_and_solve_keep_to_the_budget():
    write(budget(end="points: {ref: [10, 80]}"))
    assert run_json("cmc", "b.yaml", "--over", "ref")["outputs"]["E"]["a"] == near(0.014)
    assert run_json("solve", "b.yaml", "--for", "ref", "--target-U", "0.01")["u"] == near(0.005)


def test_each_point_is_marked():
    write(budget(end="points: {ref: [10, 80]}"))
    rows = run_csv("eval", "b.yaml")
    assert [row["E_floored"] for row in rows] == ["false", "true"]
    assert [float(row["E_U"]) for row in rows] == near([0.014, 0.0212])
    first, second = (line.split() for line in run("eval", "b.yaml").stdout.splitlines()[3:5])
    assert (first[-2:], second[-3:]) == (["0.014", "2"], ["0.022", "*", "2"])


def test_every_format_has_the_raised_figure():
    write(budget())
    gum, cmc = run_csv("eval", "b.yaml", "--summary", "--method", "gum")
    assert (gum["statement"], cmc["row"], float(cmc["U"])) == ("", "cmc", near(0.0212))
    for name in ("table", "md", "html", "latex"):
        assert "CMC of 0.0212 bar" in run("eval", "b.yaml", "--method", "gum", "-f", name).stdout
    run("eval", "b.yaml", "--method", "gum", "-o", "r.xlsx")
    row = next(r for r in openpyxl.load_workbook("r.xlsx")["Summary"].values if r[0] == "E")
    assert row[6] == near(0.0212)


def test_diff_sees_a_cmc_that_only_changes_the_rounding():
    for name, cmc in ("old", 0.0202), ("new", 0.0212):
        write(budget(cmc, 0.0214, end="points: {ref: [80]}"), f"{name}.yaml")
    run("diff", "old.yaml", "new.yaml", status=1)


def test_refusals_and_doubts():
    assert "`0.02% of ref`" in refusal(budget("0.02% + 5 mbar"))
    assert "`3 µV/V of value`" in refusal(budget("3 µV/V"))
    assert "interval in place of U" in refusal(budget(), method="mcm")
    assert codes(budget("0.02% of value + 5 mbar")) == {"relative-to-correction"}
    assert codes("inputs: {x: 5.00(1) V}\nreport: {cmc: 1% of value}") == set()
