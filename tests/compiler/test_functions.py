"""Functions of a budget's own."""

import math

import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, write

WARM = "{equation: warm(t) = 1 + 0.01 * t, units: {warm: m, t: °C}, range: {t: [0, 40]}}"


def budget(formula, *functions, x="2.0(1) mm", more=""):
    listed = "".join(f"  - {each}\n" for each in functions)
    return f"functions:\n{listed}model: y = {formula}\ninputs:\n  x: {x}\n{more}"


def test_a_call_takes_its_arguments_units_and_errors():
    text = budget("ring(x, 1[m])", "ring(d, D) = area(D) - area(d)", "area(d) = pi * d^2 / 4")
    found = only_output(text + "outputs: {y: {unit: mm2}}")
    assert (found.value, found.u) == near((math.pi * (1e6 - 4) / 4, math.pi / 10))


def test_a_function_between_numbers_converts_and_knows_its_range():
    result = evaluate(budget("warm(x)", WARM, x="68.0(1.8) °F"))
    assert (result.outputs["y"].value, result.outputs["y"].u, result.warnings) == (
        near(1.2),
        near(0.01),
        (),
    )
    assert codes(budget("warm(x)", WARM, x="50(1) °C")) == {"extrapolation"}


def test_functions_serve_amounts_and_complex_values():
    both = "par(a, b) = a * b / (a + b)"
    text = budget("abs(par(complex(0, x), x))", both, x="{value: 2, u: '= par(value, 2) / 10'}")
    assert (only_output(text).value, only_output(text).u) == near((2**0.5, 0.1 / 2**0.5))


def test_a_factor_in_a_function_is_still_a_slip():
    text = budget("pct(x, 1[m])", "pct(a, b) = a / b * 100", more="outputs: {y: {unit: '%'}}")
    assert codes(text) == {"conversion-factor"}


def test_files_may_name_each_other_and_are_no_budgets():
    write("functions: ['twice(a) = 2 * a', {file: more.yaml}]", "lab/f.yaml")
    write("functions: ['mean(a) = twice(a) + a', {file: f.yaml}]", "lab/more.yaml")
    assert only_output(budget("mean(x)", "file: lab/f.yaml")).value == 6
    assert "1 passed" in run("check", ".").stdout
    assert "twice(a) = 2 * a" in run("eval", "b.yaml", "--method", "gum", "-f", "md").stdout


@pytest.mark.parametrize(
    ("formula", "functions", "words"),
    [
        ("f(x)", ["f(a) = a * x"], "sees nothing else"),
        ("f(x)", ["f(a) = g(a)", "g(a) = f(a)"], "may not call itself"),
        ("f(x, x)", ["f(a) = a"], "takes one argument"),
        ("f(x)", ["f(a, a) = a"], "a name for each argument"),
        ("f(x)", ["f = 2"], "a name for each argument"),
        ("sin(x)", ["sin(a) = a"], "already a function"),
        ("f(x)", ["f(a) = a + 1"], "called at b.yaml:3"),
        ("warm(x)", [WARM], "called at"),
        ("f(x)", ["{equation: f(a) = warm(a), units: {a: mm}}", WARM], "between numbers"),
        ("f", ["f(a) = a"], "write f(x)"),
        ("f0(x)", [f"f{n}(a) = f{n + 1}(a)" for n in range(20)], "call each other"),
    ],
)
def test_refusals(formula, functions, words):
    assert words in refusal(budget(formula, *functions))


def test_a_function_that_expands_exponentially_meets_a_limit(monkeypatch):
    monkeypatch.setattr("uncbudget.limits.FUNCTION_STEPS", 2000)
    chain = [f"f{n}(a) = " + " + ".join([f"f{n + 1}(a)"] * 9) for n in range(12)]
    assert "which is the limit" in refusal(budget("f0(x)", *chain, "f12(a) = a"))
