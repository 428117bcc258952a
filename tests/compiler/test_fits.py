import math
from fractions import Fraction

import GTC
import numpy as np
import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, run_json, write
from scipy import optimize, stats

X, Y = [1, 2, 3, 4, 5, 6], [1.2, 4.1, 9.3, 15.8, 25.4, 35.7]


def fitted(settings, formula, inputs="{}", x=X, y=Y):
    return f"fits:\n  cal: {{x: {x}, y: {y}, {settings}}}\nmodel: z = {formula}\ninputs: {inputs}"


def exact_least_squares(x, y, degree):
    """Normal equations are safe in exact arithmetic."""
    x, y = ([Fraction(str(value)) for value in values] for values in (x, y))
    rows = [
        [sum(a ** (i + j) for a in x) for j in range(degree + 1)]
        + [sum(a**i * b for a, b in zip(x, y, strict=True))]
        for i in range(degree + 1)
    ]
    for i in range(degree + 1):
        pivot = [value / rows[i][i] for value in rows[i]]
        rows = [
            pivot if n == i else [a - row[i] * b for a, b in zip(row, pivot, strict=True)]
            for n, row in enumerate(rows)
        ]
    return [float(row[-1]) for row in rows]


@pytest.mark.parametrize("noise", [0, 0.01])
def test_quadratic_far_from_the_origin_holds_to_twelve_digits(noise):
    x = [1_000_000 + n for n in range(11)]
    y = [round(3 + 2 * a + 0.5 * a * a + noise * (-1) ** n * n, 2) for n, a in enumerate(x)]
    result = evaluate(fitted("degree: 2", "cal(1000005)", x=x, y=y))
    assert result.fits["cal"].coefficients == near(exact_least_squares(x, y, 2), 1e-12)


def test_quadratic_its_inverse_and_its_coefficients():
    coefficients, covariance = np.polyfit(X, Y, 2, cov=True)
    powers = np.array([3.5**2, 3.5, 1])
    u = math.sqrt(powers @ covariance @ powers)
    for formula in ("cal(3.5)", "cal.a0 + cal.a1 * 3.5 + cal.a2 * 3.5^2"):
        output = only_output(fitted("degree: 2", formula))
        assert (output.value, output.u, output.dof) == near((powers @ coefficients, u, 3))
        assert [(row.input, row.share) for row in output.budget] == [("cal", near(1))]
    inverse = only_output(
        fitted("degree: 2", f"cal.inverse({output.value})"), method="both", p=0.95
    )
    assert (inverse.value, inverse.u) == near(
        (3.5, u / (2 * coefficients[0] * 3.5 + coefficients[1]))
    )
    assert (inverse.mcm.high - inverse.mcm.low) / 2 == near(stats.t.ppf(0.975, 3) * inverse.u, 0.02)


def test_origin_moves_the_coefficients_and_not_the_curve():
    line = stats.linregress([x - 3 for x in X], Y)
    fit = evaluate(fitted("origin: 3", "cal(2)")).fits["cal"]
    assert (*fit.coefficients, *fit.u) == near(
        (line.intercept, line.slope, line.intercept_stderr, line.stderr)
    )


def test_through_the_origin():
    x, y = np.array(X), np.array(Y)
    slope = x @ y / (x @ x)
    s = math.sqrt(np.sum((y - slope * x) ** 2) / 5)
    output = only_output(fitted("through_origin: true", "cal(2)"))
    assert (output.value, output.u, output.dof) == near((2 * slope, 2 * s / math.sqrt(x @ x), 5))


def test_weighted_with_relative_uncertainties():
    coefficients, covariance = np.polyfit(X, Y, 1, w=1 / (0.02 * np.array(Y)), cov="unscaled")
    fit = evaluate(fitted("u_y: 2%", "cal(2)")).fits["cal"]
    assert (*fit.coefficients, *fit.u) == near(
        (*coefficients[::-1], *np.sqrt(np.diag(covariance))[::-1])
    )
    assert (fit.s, fit.dof) == (None, math.inf)


def test_errors_in_both_variables_against_a_general_minimiser():
    def residuals(p):
        return np.concatenate([(p[2:] - X) / 0.3, (p[0] + p[1] * p[2:] - Y) / 0.5])

    best = optimize.least_squares(residuals, [0, 7, *X], xtol=1e-14, ftol=1e-14, jac="3-point")
    fit = evaluate(fitted("u_x: 0.3, u_y: 0.5", "cal(2)")).fits["cal"]
    u = np.sqrt(np.diag(np.linalg.inv(best.jac.T @ best.jac)))[:2]
    assert (*fit.coefficients, *fit.u, fit.chi2) == near((*best.x[:2], *u, 2 * best.cost), 1e-6)


def test_common_errors_do_not_average_down():
    settings, line = "u_x_common: 0.1, u_y_common: 0.3", {"y": [2 * x for x in X]}
    rows = only_output(fitted(settings, "cal(2)", **line)).budget
    assert [(row.component, row.contribution) for row in rows] == [
        ("fit", 0),
        ("u_x_common", near(-0.2)),
        ("u_y_common", near(0.3)),
    ]
    assert only_output(fitted(settings, "cal(5) - cal(2)", **line)).u < 1e-14
    assert only_output(fitted("u_y_common: 1%", "cal(2)", **line)).u == near(0.04)


def test_units_of_a_fit():
    output = only_output(
        fitted(
            "x_unit: kN, y_unit: mV",
            "cal.inverse(v)",
            "{v: {value: 0.006 V, residual_of: cal}}",
            y=[2 * x for x in X],
        )
    )
    assert (output.value, output.unit) == (near(3), "kN")
    assert "x_unit" in refusal(fitted("", "cal(v)", "{v: 2 kN}"))


def test_extrapolation_counts_only_in_the_branch_taken():
    assert codes(fitted("", "cal(6.1)")) == {"extrapolation"}
    assert codes(fitted("", "if(v < 6, cal(v), cal(6))", "{v: 9}")) == set()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (fitted("", "cal(1)", x=[1, 2], y=[1, 2]), "too few points"),
        (fitted("", "cal(1)", y=Y[1:]), "equally long"),
        (fitted("", "cal(1)", x=[2] * 6), "singular"),
        (fitted("degree: 2", "cal(1)", x=[1, 1, 1, 2, 2, 2]), "singular"),
        (fitted("", "cal.inverse(1)", y=[0.1] * 6), "flat"),
        (fitted("degree: 2", "cal.inverse(99)"), "nowhere in its calibrated range"),
        (fitted("degree: 2", "cal.inverse(2)", y=[6, 2.1, 0, 0.1, 2, 6]), "more than once"),
        (fitted("u_x: 0.1", "cal(1)"), "needs `u_y`"),
        (fitted("u_y: 0", "cal(1)"), "not above zero"),
        (fitted("u_y: [1, 2]", "cal(1)"), "equally long"),
        (fitted("", "cal.a2"), "cal.a0 and cal.a1"),
        (fitted("u_y: 1", "v", "{v: {value: 1, residual_of: cal}}"), "no residual s"),
    ],
)
def test_bad_fits(text, words):
    assert words in refusal(text)


LINE_X, LINE_Y = [1, 2, 5, 10, 20, 50, 100], [12.3, 24.1, 61.5, 119.8, 245.0, 601.2, 1225.0]


def sample(reading, fit="", more=""):
    return (
        f"fits: {{cal: {{x: {LINE_X}, y: {LINE_Y}{fit}}}}}\nmodel: c = cal.inverse(A)\n"
        f"inputs: {{A: {{{reading}, residual_of: cal}}}}\n{more}"
    )


def test_readings_beside_residual_of_give_the_estimate_and_n():
    line = GTC.type_a.line_fit(LINE_X, LINE_Y)
    listed = "points: [{A: [36.4, 36.9, 38]}, {A: [700]}]"
    points = evaluate(sample("readings: per_point", more=listed)).points
    for readings, point in zip(([36.4, 36.9, 38], [700]), points, strict=True):
        expected = line.x_from_y(readings)
        for found in point.outputs["c"], only_output(sample(f"readings: {readings}")):
            assert (found.value, found.u, found.dof) == near((expected.x, expected.u, expected.df))
    assert "has one already" in refusal(sample("value: 3, readings: [1, 2]"))


@pytest.mark.parametrize(
    ("rule", "levels", "power"),
    [("1/x", LINE_X, 0.5), ("1 / X²", LINE_X, 1), ("1/y", LINE_Y, 0.5), ("1/y^2", LINE_Y, 1)],
)
def test_weights_against_gtc(rule, levels, power):
    line = GTC.type_a.line_fit_rwls(LINE_X, LINE_Y, [level**power for level in levels])
    level = 300 if levels is LINE_Y else (300 - line.intercept.x) / line.slope.x
    u_reading = (line.ssr / 5 / 2) ** 0.5 * level**power
    expected = (GTC.ureal(300, u_reading) - line.intercept) / line.slope
    found = only_output(sample("value: 300, n: 2", f", weights: {rule}"))
    assert (found.value, found.u, found.dof) == near((expected.x, expected.u, 5))


@pytest.mark.parametrize(
    ("reading", "fit", "words"),
    [
        (300, "weights: [1, 1, 1, 1, 1, 1, 2]", "do not say what a new reading has"),
        (300, "weights: [1, 1, 1, 1, 1, 1, 0]", "above zero"),
        (300, "weights: x^2", "not a rule"),
        (300, "weights: 1/x, u_y: 1", "both weight"),
        (0, "weights: 1/x", "on the reading itself"),
    ],
)
def test_weights_that_are_refused(reading, fit, words):
    assert words in refusal(sample(f"value: {reading}", f", {fit}"))


def test_a_blank_cannot_have_a_weight_by_its_level():
    assert "leave the blank out" in refusal("fits: {c: {x: 0 1 2, y: 0 1 3, weights: 1/x}}")


def test_a_fit_prints_its_ratio_unit_and_keeps_its_json():
    file = write("""
        fits: {cal: {x: [10, 20, 30], x_unit: µmol/mol, y: [1, 2, 3], u_y: 0.03}}
        model: c = cal.inverse(y)
        inputs: {y: {value: 2, u: 0.1}}
    """)
    assert "c = (20.0 ± 2.0) µmol/mol" in run("eval", file, "--method", "gum").stdout
    found = run_json("eval", file, "--method", "gum")["outputs"]["c"]
    assert (found["value"], found["unit"]) == (near(2e-5), "")
