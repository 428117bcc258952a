import pytest
from helpers import evaluate, one_input, refusal


@pytest.mark.parametrize(
    ("value", "u", "report", "statement"),
    [
        (31.4249, 0.031, "", "(31.425 ± 0.062) mm, k = 2"),
        (1, 0.0725, "digits: 1", "(1.0 ± 0.2) mm, k = 2"),  # 0.1 would lose 31 %
        (1, 0.052, "digits: 1", "(1.0 ± 0.1) mm, k = 2"),
        (1, 0.0526, "digits: 1", "(1.0 ± 0.1) mm, k = 2"),  # 0.1 loses 4.9 % of 0.1052
        (1, 0.0527, "digits: 1", "(1.0 ± 0.2) mm, k = 2"),  # and 5.1 % of 0.1054 (EA-4/02 6.3)
        (2.665, 0.0675, "", "(2.66 ± 0.14) mm, k = 2"),
        (9.996, 0.4985, "", "(10.0 ± 1.0) mm, k = 2"),
        (1, 0.0500001, "rounding: up", "(1.00 ± 0.11) mm, k = 2"),
        (21.25, 0.39, "resolution: 0.5", "(21.0 ± 0.8) mm, k = 2"),
        (21.25, 0.41, "resolution: 0.1", "(21.2 ± 0.8) mm, k = 2"),
        (21.25, 0.41, "resolution: 0.1, rounding: up", "(21.2 ± 0.9) mm, k = 2"),
        (564.8, 1, "resolution: 10", "(560 ± 10) mm, k = 2"),
        (564.8, 0.01, "resolution: 1.0", "(565 ± 1) mm, k = 2"),
        (-0.001, 1, "", "(0.0 ± 2.0) mm, k = 2"),
        (0, 0, "", "(0 ± 0) mm, k = 2"),
        (1 / 3, 0, "", "(0.333333333333333 ± 0) mm, k = 2"),
        (5.670372e-8, 1.3e-13, "", "(5.670372 ± 0.000026)e-8 mm, k = 2"),
        (0, 1.3e-13, "", "(0.0 ± 2.6)e-13 mm, k = 2"),
        (6.02e23, 1e21, "", "(6.020 ± 0.020)e23 mm, k = 2"),
        (1.2e7, 1e6, "", "(12000000 ± 2000000) mm, k = 2"),
        (31.42, 1.23, "notation: concise", "31.4(12) mm"),
        (12345, 170, "notation: concise", "12340(170) mm"),
        (6.626e-34, 2.9e-36, "notation: concise", "6.626(29)e-34 mm"),
        (31.42, 0.03, "notation: parenthesis", "31.420(0.030) mm"),
        (31.42, 0.03, "notation: relative", "31.420 mm, U_rel = 0.19 %, k = 2"),
        (0, 0.03, "notation: relative", "(0.000 ± 0.060) mm, k = 2"),
    ],
)
def test_statement(value, u, report, statement):
    output = one_input(f"{{value: {value} mm, u: {u}}}", f"report: {{{report}}}", k=2)
    assert output.statement == f"x = {statement}"
    assert "e" not in output.reported.value.lower() + output.reported.U.lower()


@pytest.mark.parametrize(
    ("p", "ending"),
    [
        (None, "k = 2.00, p = 95.45 %"),
        (0.99, "k = 2.58, p = 99 %"),
        ("99.73%", "k = 3.00, p = 99.73 %"),
        (0.99999, "k = 4.42, p = 99.999 %"),
    ],
)
def test_statement_names_p_when_k_comes_from_it(p, ending):
    assert one_input("1.0(1)", p=p).statement.endswith(ending)


def test_noise_of_a_difference_does_not_decide_a_tie():
    assert one_input("{value: 150.135, bias: 150.1, u: 0.1}", k=2).reported.value == "0.04"
    assert one_input("{value: 150.125, bias: 150.1, u: 0.1}", k=2).reported.value == "0.02"


def test_monte_carlo_statement():
    # u = 1/√3, and the interval is 10 ± 0.95.
    output = one_input("{value: 10 mg, half_width: 1}", method="mcm", p=0.95)
    assert output.statement == "x = 10.00 mg, u = 0.58 mg, 95 % interval [9.05, 10.95] mg"


STEPPED = """
    inputs: {K: {unit: J, u: 4}}
    outputs: {K: {report: {resolution: "%s"}, stated: {value: 205}}}
    coverage: {k: 2}
    points: {K: [25.3, 206.1]}
"""


@pytest.mark.parametrize(
    "step", ["= if(value < 100[J], 0.5[J], 5[J])", "= if(value < 0.1[kJ], 500[mJ], 0.005[kJ])"]
)
def test_a_step_that_follows_the_result(step):
    result = evaluate(STEPPED % step)
    assert [point.outputs["K"].statement for point in result.points] == [
        "K = (25.5 ± 8.0) J, k = 2",
        "K = (205 ± 8) J, k = 2",
    ]
    assert [result.points.rounded("K", index).value for index in (0, 1)] == ["25.5", "205"]
    assert result.checks[0].failed_points == (1,)


@pytest.mark.parametrize(
    ("step", "words"), [("= value - value", "above zero"), ("= value / 7", "too many digits")]
)
def test_a_formula_that_gives_no_step(step, words):
    assert words in refusal(STEPPED % step)


@pytest.mark.parametrize(
    ("dof", "coverage", "stated"),
    [(3.1, "", "12"), (3.1, "dof_rounding: exact", "12.4"), ("inf", "", "∞"), (2, "k: 2", "8")],
)
def test_effective_dof_in_the_statement(dof, coverage, stated):
    """Of two equal terms one has ν, so Welch–Satterthwaite gives 4ν."""
    text = f"""
        inputs: {{x: {{value: 1, components: [{{u: 0.1, dof: {dof}}}, {{u: 0.1}}]}}}}
        coverage: {{{coverage}}}
        report: {{dof: true}}
    """
    assert evaluate(text).outputs["x"].statement.endswith(f", effective dof = {stated}")
    assert evaluate(text + "    points: {x: [1]}").points.rounded("x", 0).dof == stated
