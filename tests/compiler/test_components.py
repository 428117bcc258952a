import math

import pytest
from helpers import codes, evaluate, near, one_input, refusal
from scipy import stats

ROOT3 = math.sqrt(3)


@pytest.mark.parametrize(
    ("settings", "u"),
    [
        ("u: ±0.5", 0.5),
        ("u: 2 µm", 0.002),
        ("u: 1%", 0.2),
        ("u: 5 ppm", 1e-4),
        ("u: 1% of value", 0.2),
        ("u: 1% rdg", 0.2),
        ("u: 0.002% of 10 m", 0.2),
        ("u: ±(0.005% + 2 µm + 1e+0)", 1.003),
        ('u: "= 10[µm] + 1e-5 * value"', 0.01 - 2e-4),
        ("u: = 12 / sqrt(5)", 12 / math.sqrt(5)),
        ("U: 1, p: 95%", 1 / stats.norm.ppf(0.975)),
        ("U: 1, p: 0.95, dof: 5", 1 / stats.t.ppf(0.975, 5)),
        ("U: 1, p: 95%, reliability: 25%", 1 / stats.norm.ppf(0.975)),
        ("half_width: 1, distribution: triangular", 1 / math.sqrt(6)),
        ("half_width: 1, distribution: U-shaped", 1 / math.sqrt(2)),
        ("half_width: 1, distribution: trapezoidal, beta: 0.5", math.sqrt(1.25 / 6)),
        (
            "half_width: 1, distribution: curvilinear_trapezoid, limit_tolerance: 0.3",
            math.sqrt(1 / 3 + 0.01),
        ),
        ("limits: ['= value - 0.1[mm]', -19700 µm]", 0.2 / ROOT3),
        ("resolution: 1", 1 / math.sqrt(12)),
        ("s: 1, dof: inf, n: 4", 0.5),
        ("half_width: 2 K, sensitivity: -11.5 µm/K", 0.023 / ROOT3),
        ("u: 2 °C, sensitivity: 5 ppm/K", 2e-4),
        ("u: 5 %, sensitivity: 0.1 mm/%", 0.5),
        ("u: 1%, sensitivity: 0.5", 0.1),
        ("u: 0", 0),
    ],
)
def test_standard_uncertainty_of_each_way_to_write_it(settings, u):
    assert one_input(f"{{value: -20 mm, {settings}}}").u == near(u)


@pytest.mark.parametrize(
    ("written", "value", "u"),
    [
        ("9.80665 m/s^2", 9.80665, 0),
        ("31.42(3) mm", 31.42, 0.03),
        ("31.42(0.03) mm", 31.42, 0.03),
        ("31,42(13)", 31.42, 0.13),
        ("1200(35)", 1200, 35),
        ("6.626(29)e-34 J*s", 6.626e-34, 2.9e-36),
        ("6.626 070(29) × 10⁻³⁴ J s", 6.62607e-34, 2.9e-39),
        ("{limits: [1, 4], distribution: triangular, mode: 1}", 2, math.sqrt(0.5)),
        ("{limits: [1 m, 3000 mm]}", 2, 1 / ROOT3),
        ("{value: 3, distribution: exponential}", 3, 3),
        ("{value: 10, bias: 0.2, u: 1%}", 9.8, 0.098),
        ("{value: 10 V, correction: 20 mV}", 10.02, 0),
    ],
)
def test_estimates_and_short_forms(written, value, u):
    output = one_input(written)
    assert (output.value, output.u) == near((value, u))


def test_reliability_gives_dof():
    assert one_input("{value: 1, u: 1, reliability: 10%}").dof == near(50)


def test_bias_is_propagated_also_from_an_exact_input():
    result = evaluate(
        "model: y = a * b\ninputs: {a: {value: 2.1, bias: 0.1}, b: {value: 3, correction: 0.5, u: "
        "1}}"
    )
    assert result.outputs["y"].bias == near(3.5 * 0.1 - 2 * 0.5)


def test_later_equations_see_an_outputs_components():
    result = evaluate(
        """
        model: [a = 2 * x, b = 3 * a]
        inputs: {x: 1 m}
        outputs: {a: {unit: mm, components: [{u: 4}]}, b: {unit: m}}
        """
    )
    assert (result.outputs["a"].u, result.outputs["b"].u) == near((4, 0.012))
    assert result.correlation["a"]["b"] == near(1)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("31.42 ± 0.03", "does not say whether"),
        ("{u: 1}", "has no value"),
        ("{value: 1, u: }", "`u` has no value"),
        ("{value: 1, u: -1}", "negative"),
        ("{value: 1, u: 1, half_width: 1}", "both u and half_width"),
        ("{value: 1, dof: 3}", "no size"),
        ("{value: 1, u: 1, k: 2}", "`k` does not apply"),
        ("{value: 1, U: 1, k: 2, p: 95%}", "exactly one"),
        ("{value: 1, half_width: 1, distribution: normal}", "use `U`"),
        ("{value: 1, half_width: 1, distribution: trapezoidal}", "needs `beta`"),
        ("{value: 1, half_width: 1, beta: 0.5}", "belongs to the trapezoidal"),
        ("{value: 1, u: 1, distribution: t}", "needs `dof`"),
        ("{value: 1, s: 1}", "needs its `dof`"),
        ("{value: 1, u: 1, dof: 3, reliability: 10%}", "keep one"),
        ("{value: -1, u: 1, distribution: lognormal}", "above zero"),
        ("{value: 1, u: 2, distribution: exponential}", "equals its estimate"),
        ("{value: 1, readings: [1, 2]}", "`n: 1`"),
        ("{value: 1, u: 1, components: [{u: 1}]}", "beside `components`"),
        ("{value: 1, bias: 1, correction: 1}", "both given"),
        ("{limits: [2, 1]}", "wrong order"),
        ("{value: 1 mm, u: 1 K}", "sensitivity"),
        ("{value: 1 mm, u: 2, sensitivity: 1 mm/K}", "needs its unit"),
        ("{value: 5 mg/kg, u: 5 ppm}", "of value"),
        ("{value: 5 %, u: 5 ppm}", "of value"),
        ("{value: 1, u: 1% of range}", "of 10 V"),
        ("{value: 1, u: 1% FS}", "of 10 V"),
        ("{value: 1 C, u: 1 K}", "coulomb"),
        ("{value: 1, u: = 1 / 0}", "finite"),
        ("{value: 1, u: = z}", "not an input"),
        ("{value: 1, bias: = x}", "depends on itself"),
        ("{value: 1, uncertainty: 1}", "standard uncertainty"),
        ("{value: .nan}", "not a number"),
        ("{value: 1e999}", "too large"),
    ],
)
def test_ambiguous_or_wrong_inputs_are_refused(settings, words):
    assert words in refusal(f"inputs:\n  x: {settings}")


def test_formula_in_a_ratio_is_converted():
    assert one_input('{value: 5 ppm, u: "= 1[mm] / 1[m]"}').u == near(1000)
    assert one_input('{value: 1 rad, u: "= 180[deg]"}').u == near(math.pi)
    assert one_input("{value: 5 %, u: = 0.5}").u == 0.5


@pytest.mark.parametrize(
    ("settings", "warned"),
    [
        ("{value: 0 V, u: 1%}", {"small-relative"}),
        ("{value: 0.005, u: 1%}", {"small-relative"}),
        ("{value: 0.005 V, u: 1%}", set()),
        ("{value: 0 V, u: 1% + 1 mV}", set()),
        ("{readings: [1, 1, 1]}", {"zero-scatter"}),
        ("{value: 1, u: 1, shared: gain}", {"lone-label"}),
        ("{value: 1, half_width: 1}", {"dominant-non-normal"}),
    ],
)
def test_warnings_about_one_input(settings, warned):
    assert codes(f"inputs:\n  x: {settings}") == warned


def test_a_count():
    found = one_input("{value: 400, distribution: poisson}", "method: mcm\nmcm: {trials: 1e5}")
    assert (found.gum.u, found.budget[0].component) == (20, "counting")
    assert (found.mcm.value, found.mcm.u) == near((400, 20), 0.01)
    assert one_input("{value: 0, correction: 1, distribution: poisson}").u == 1
    assert "not-a-count" in codes("inputs: {n: {value: 7.2, distribution: poisson}}")


@pytest.mark.parametrize(
    ("settings", "words"),
    [("value: 5 cps", "two inputs"), ("value: 0", "correction: 1"), ("value: 4, u: 2", "root")],
)
def test_what_is_no_count(settings, words):
    assert words in refusal(f"inputs: {{n: {{{settings}, distribution: poisson}}}}")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("u: 0.5, distribution: beta, bounds: [0, 1]", "must be below 0.5"),
        ("u: 0.29, distribution: truncated_normal, bounds: [0, 1]", "must be below 0.288"),
        ("u: 0.5, distribution: truncated_normal, bounds: [0, inf]", "must be below 0.5"),
        ("u: 0.1, distribution: beta, bounds: [0, inf]", "two finite bounds"),
        ("u: 0.1, distribution: beta, bounds: [1, 2]", "not between"),
        ("u: 0.1, distribution: beta", "needs `bounds`"),
        ("u: 0.1, bounds: [0, 1]", "beta or truncated_normal"),
        ("draws: 1 2 3", "`readings`"),
    ],
)
def test_no_such_distribution(settings, words):
    assert words in refusal(f"inputs: {{x: {{value: 0.5, {settings}}}}}")


def test_only_a_near_bound_makes_a_truncated_normal_suspect():
    text = "inputs: {x: {value: %s, u: 1, distribution: truncated_normal, bounds: [0, inf]}}"
    assert (codes(text % 9), codes(text % 1.1)) == (set(), {"dominant-non-normal"})


def test_two_sets_of_draws_keep_their_own_values_when_correlated():
    text = f"""
        inputs: {{a: {{draws: {"0 2 " * 50}}}, b: {{value: 10, draws: {"0 0 0 4 " * 25}}}}}
        correlations: [{{between: [a, b], r: 0.3}}]
    """
    result = evaluate(text, method="mcm", trials=100_000)
    a, b = (each.mcm for each in result.outputs.values())
    assert (a.low, a.high, b.low, b.high) == pytest.approx((0, 2, 9, 13))
    assert result.correlation["a"]["b"] == pytest.approx(0.3, abs=0.02)


def test_a_weibull_that_is_absurdly_wide_is_refused():
    assert "u" in refusal("inputs: {x: {value: 1, u: 1e200, distribution: weibull}}")
