"""When Monte Carlo has a u, and that a tail sets neither δ nor the interval's digits."""

import math
import re

import pytest
from helpers import codes, evaluate, near, only_output, refusal
from scipy import integrate, stats

THREE = "{unit: 1, readings: [10.0, 10.1, 10.2]}"  # t with 2 dof, scaled by 0.1/√3
FOUR = "{readings: [4.8, 4.9, 5.1, 5.2]}"  # t with 3 dof, scaled by √(1/120)


def t(value, u, dof):
    return f"{{value: {value}, u: {u}, dof: {dof}}}"


def budget(formula, x, more="", method="mcm"):
    others = "".join(f", {name}: 5.0(1)" for name in "ab" if re.search(rf"\b{name}\b", formula))
    return (
        f"method: {method}\nmodel: y = {formula}\ninputs: {{x: {x}{others}}}\n"
        f"coverage: {{p: 0.95}}\n{more}"
    )


def figures(text):
    result = evaluate(text)
    return result.outputs["y"], {warning.code for warning in result.warnings}


def printed_ends(output):
    low, high, power = re.search(r"\[(.*), (.*)\](e-?\d+)?", output.statement).groups("")
    return float(low + power), float(high + power)


RUNAWAY = [
    ("10^x", FOUR, 10 ** stats.t.ppf(0.975, 3, 5, 120**-0.5), 2e3),
    ("1 / x", "1.0(3)", 1 / stats.norm.ppf(0.025 + stats.norm.cdf(0, 1, 0.3), 1, 0.3), 0.02),
    ("exp(x)", t(0, 0.5, 5), math.exp(stats.t.ppf(0.975, 5, 0, 0.5)), 0.1),
    ("exp(x)", "0(3)", math.exp(stats.norm.ppf(0.975, 0, 3)), 10),
    ("exp(x)", "0(10)", math.exp(stats.norm.ppf(0.975, 0, 10)), 4e7),
]


@pytest.mark.parametrize(("formula", "x", "high", "tolerance"), RUNAWAY)
def test_tail_sets_neither_delta_nor_the_digits(formula, x, high, tolerance):
    found = only_output(budget(formula, x, method="both")).validation
    assert found.verdict == "not_validated"
    assert found.delta < high / 40
    assert "not linear" in found.explanation
    output, warned = figures(budget(formula, x))
    assert printed_ends(output)[1] == pytest.approx(high, abs=tolerance)
    assert warned == {"no-variance" if output.u is None else "unstable-u"}


@pytest.mark.parametrize(("formula", "x", "high", "tolerance"), RUNAWAY[:3])
def test_adaptive_run_settles_the_interval_and_not_the_tail(formula, x, high, tolerance):
    output = only_output(budget(formula, x, "mcm: {trials: adaptive}"))
    assert (output.u, output.mcm.converged) == (None, True)
    assert output.mcm.high == pytest.approx(high, abs=tolerance)


@pytest.mark.parametrize(
    ("formula", "x"),
    [
        ("x^2", t(0, 1, 3)),
        ("x^2", t(1, 1, 4)),
        ("x * a * x", t(0, 1, 4)),
        ("x^3", t(0, 1, 6)),
        ("cosh(x)", t(0, 1, 9)),
        ("1 / x", THREE),
        ("1 / x", t(1, 1e-7, 2)),
        ("x * (a - 5)", THREE),
        ("a + 1e-3 * x", THREE),
        ("max(x, 10)", THREE),
        ("if(a > 5.1, x, 0)", THREE),
        ("sqrt(abs(x))", t(1, 1, 1)),
        ("(x + a) - 0.999 * (x + b)", THREE),
    ],
)
def test_no_variance(formula, x):
    output, warned = figures(budget(formula, x, "mcm: {trials: 20000}"))
    assert (output.u, warned) == (None, {"no-variance"})


def test_members_of_one_sample_share_their_tail():
    text = "method: mcm\nmodel: y = a * b\ninputs: {a: {readings: %s}, b: {readings: %s}}\n"
    text %= [-2, 1, 0, 2, -1], [1, 2, -2, 0, -1]
    # Apart, each has the variance (s²/n)·ν/(ν − 2) = 1.
    assert only_output(text).u == near(1, 0.05)
    assert only_output(text + "correlations: [{between: [a, b], r: readings}]").u is None


def by_quadrature(function):
    def moment(power):
        def integrand(z):
            return function(10.1 + z * 0.1 / math.sqrt(3)) ** power * stats.t.pdf(z, 2)

        return integrate.quad(integrand, -3000, 3000, points=[-175, -20, 0, 20], limit=500)[0]

    return math.sqrt(moment(2) - moment(1) ** 2)


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("sin(x)", math.sin),
        ("atan(x - 10)", lambda x: math.atan(x - 10)),
        ("tanh(x - 10)", lambda x: math.tanh(x - 10)),
        ("ln(1 + abs(x - 10))", lambda x: math.log(1 + abs(x - 10))),
        ("min(max(x, 10), 10.2)", lambda x: min(max(x, 10), 10.2)),
        ("1 / (1 + (x - 10)^2)", lambda x: 1 / (1 + (x - 10) ** 2)),
    ],
)
def test_function_that_tames_a_t_has_a_u(formula, function):
    output, warned = figures(budget(formula, THREE))
    assert (output.u, warned) == (near(by_quadrature(function), 0.03), set())


@pytest.mark.parametrize(
    ("formula", "x", "u"),
    [
        ("(x + a) - (x + b)", THREE, 0.1 * math.sqrt(2)),
        ("(x + a) - (x + b)", t(10, 100, 1), 0.1 * math.sqrt(2)),
        ("(x * a) / (x * b)", THREE, 0.02 * math.sqrt(2)),
        ("(x + a) - x - a", THREE, 0),
        ("x / x", THREE, 0),
        # For t₁₀, E t⁴ = 6.25 and E t² = 1.25.
        ("x^2", t(0, 1, 10), math.sqrt(6.25 - 1.25**2)),
        ("x^2", t(10, 0.05, 3), math.sqrt(3)),
        ("1 / x", t(1, 0.002, 3), 0.002 * math.sqrt(3)),
        ("exp(x)", t(0, 0.01, 4), 0.01 * math.sqrt(2)),
    ],
)
def test_t_that_cancels_or_hardly_bends_keeps_its_u(formula, x, u):
    output, warned = figures(budget(formula, x))
    assert (output.u, warned) == (near(u, 0.03), set())


@pytest.mark.parametrize(
    ("formula", "dof", "readings"), [("x", 2, 4), ("x^2", 3, 6), ("x^3", 4, 8)]
)
def test_hint_gives_enough_readings(formula, dof, readings):
    (warning,) = evaluate(budget(formula, t(0, 1, dof))).warnings
    assert f"can be had, {readings} readings" in warning.hint
    assert only_output(budget(formula, f"{{readings: {list(range(readings))}}}")).u


def test_hints_that_change_the_distribution():
    normal, lognormal_u = "mcm: {finite_dof: normal}", math.sqrt(math.e**0.25 * (math.e**0.25 - 1))
    declared = "{value: 0, u: 0.5, dof: 5, distribution: %s}"
    (warning,) = evaluate(budget("exp(x)", declared % "t", normal)).warnings
    assert "`distribution: normal`" in warning.hint
    assert f"`{normal}`" in warning.hint
    assert "readings" not in warning.hint
    assert only_output(budget("exp(x)", declared % "normal", normal)).u == near(lognormal_u, 0.01)
    assert only_output(budget("x", THREE, normal)).u == near(0.1 / math.sqrt(3), 0.01)
    # The inverse of a lognormal with the mean 1 has the mean 1 + u², and the same relative u.
    (warning,) = evaluate(budget("1 / x", "1.0(3)")).warnings
    assert "`distribution: lognormal`" in warning.hint
    output, warned = figures(budget("1 / x", "{value: 1, u: 0.3, distribution: lognormal}"))
    assert (output.u, warned) == (near(1.09 * 0.3, 0.01), set())


def test_hints_on_the_domain_and_the_length_of_a_run():
    assert "lognormal or `limits`" in refusal(budget("sqrt(x)", "1(1)"))
    lognormal = only_output(budget("sqrt(x)", "{value: 1, u: 1, distribution: lognormal}"))
    assert lognormal.value == near(2**-0.125, 0.005)
    limited = only_output(budget("sqrt(x)", "{value: 1, limits: [0, 2]}"))
    assert limited.value == near(math.sqrt(8) / 3, 0.005)
    short = "mcm: {trials: adaptive, digits: %d, max_trials: %d}"
    (warning,) = evaluate(budget("x", "0.0(5)", short % (1, 50_000))).warnings
    assert warning.hint == "raise `mcm.max_trials`"
    assert not codes(budget("x", "0.0(5)", short % (1, 200_000)))
