"""Fitted formulas, against NIST's certified figures, SciPy and polynomials."""

import numpy as np
import pytest
from helpers import codes, evaluate, near, only_output, refusal
from scipy.optimize import curve_fit

X, Y = [0, 0.5, 1.5, 5, 15, 50, 150, 500], [0.05, 0.081, 0.142, 0.352, 0.801, 1.652, 2.301, 2.702]
LOGISTIC = "formula: D + (A - D) / (1 + (x / C)^B), start: {A: 0, B: 1, C: 30, D: 3}"


def budget(fit, model="c = f.inverse(y)", y="{value: 1.1, residual_of: f}", data=(X, Y)):
    return (
        f"fits:\n  f: {{x: {data[0]}, y: {data[1]}, {fit}}}\nmodel: {model}\n"
        f"inputs:\n  y: {y}\nallow: [unused-input]\n"
    )


@pytest.mark.parametrize("start", ["{b1: 1, b2: 1}", "{b1: 100, b2: 0.75}"])
def test_nist_strd_boxbod(start):
    data = [1, 2, 3, 5, 7, 10], [109, 149, 149, 191, 213, 224]
    text = budget(f"formula: y = b1 * (1 - exp(-b2 * x)), start: {start}", "b = f.b2", data=data)
    result = evaluate(text)
    fit = result.fits["f"]
    assert fit.coefficients == near((2.1380940889e02, 5.4723748542e-01))
    assert (*fit.u, fit.s) == near((1.2354515176e01, 1.0455993237e-01, 1.7088072423e01))
    assert (result.outputs["b"].u, result.outputs["b"].dof) == (near(fit.u[1]), 4)


@pytest.mark.parametrize("u_y", [None, 0.02])
def test_a_logistic_with_a_blank_against_scipy(u_y):
    values, covariance = curve_fit(
        lambda x, a, b, c, d: d + (a - d) / (1 + (x / c) ** b),
        *(X, Y, [0, 1, 30, 3], None if u_y is None else [u_y] * 8, u_y is not None),
    )
    fit = evaluate(budget(LOGISTIC + (f", u_y: {u_y}" if u_y else ""), y="1.1(1)")).fits["f"]
    assert fit.names == ("A", "B", "C", "D")
    assert (*fit.coefficients, *fit.u) == near((*values, *np.sqrt(np.diag(covariance))), 1e-4)


@pytest.mark.parametrize("more", ["", ", weights: 1/y", ", u_x_common: 1%, u_y_common: 0.01"])
@pytest.mark.parametrize("model", ["c = f.inverse(y)", "c = f(y)"])
def test_a_formula_that_is_a_polynomial_gives_its_figures(more, model):
    data = X[1:6], Y[1:6]
    formula = "formula: a + b * x + c * x^2, start: {a: 0, b: 0, c: 0}"
    found, expected = (
        only_output(budget(fit + more, model, data=data), method="both", trials=5000)
        for fit in (formula, "degree: 2")
    )
    assert (found.value, found.u, found.dof) == near((expected.value, expected.u, expected.dof))


def test_the_inverse_beyond_the_points():
    assert codes(budget(LOGISTIC, y="2.75(1)")) == {"extrapolation"}
    assert "does not take this value" in refusal(budget(LOGISTIC, y="3.5(1)"))


@pytest.mark.parametrize(
    ("fit", "words"),
    [
        ("formula: a * b * x, start: {a: 1, b: 1}", "do not determine a and b"),
        ("formula: a * ln(x), start: {a: 1}", "at x = 0"),
        ("formula: a * x + b, start: {a: 1}", "neither x nor a parameter"),
        ("formula: a * x, start: {a: 1, b: 1}", "not in the formula"),
        ("formula: a * x", "go together"),
        ("formula: a * x, start: {a: 1}, degree: 2", "for a polynomial"),
        ("formula: a * x + b * x^2, start: {a: 1, b: 1}", "not monotonic"),
    ],
)
def test_refusals(fit, words):
    assert words in refusal(budget(fit))


def test_a_plateau_that_the_points_do_not_show():
    saturating = "formula: V * x / (K + x), start: {V: 10, K: 10}"
    assert "do not determine" in refusal(budget(saturating, data=([1, 2, 3, 4], [1, 2, 3, 4])))
    assert "loose-fit" in codes(budget(saturating, data=([1, 2, 3, 4], [1.05, 1.9, 3.1, 3.95])))


@pytest.mark.parametrize(
    ("unit", "formula", "warns"),
    [
        ("deg", "a * cos(x)^2 + b", True),
        ("deg", "a * cos(2 * x - b)", True),
        ("deg", "a * cos(x * pi / 180)^2 + b", False),
        ("deg", "a * cos(b * x / 50)", False),
        ("rad", "a * cos(x)^2 + b", False),
        ("°C", "a + b / (8.3 * x)", True),
        ("°C", "a + b / (8.3 * (x + 273.15))", False),
        ("K", "a + b / x", False),
    ],
)
def test_degrees_that_enter_as_they_stand(unit, formula, warns):
    data = [5, 15, 30, 45, 60, 75, 90], [1.01, 0.94, 0.76, 0.51, 0.26, 0.08, 0.01]
    fit = f"x_unit: {unit}, formula: '{formula}', start: {{a: 1, b: 1}}"
    assert ("hidden-conversion" in codes(budget(fit, "c = f.a", data=data))) == warns


def test_hints_for_a_parameter():
    assert "write `f.C`" in refusal(budget(LOGISTIC, "c = 2 * C"))
    assert "(f.C * 1[UNIT])" in refusal(budget(LOGISTIC, "c = f.C") + "outputs: {c: {unit: s}}")
    assert "write x in its place" in refusal(budget(LOGISTIC.replace("(x", "(t")))
