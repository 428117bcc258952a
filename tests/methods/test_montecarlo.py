import math

import numpy as np
import pytest
from helpers import (
    BUDGETS,
    TENSILE,
    codes,
    evaluate,
    near,
    one_input,
    only_output,
    refusal,
    run,
    write,
)
from scipy import stats

import uncbudget

BOTH = {"method": "both"}


@pytest.mark.parametrize(
    "settings", ["{}", "{trials: adaptive, digits: 1}", "{trials: 333333, interval: shortest}"]
)
def test_same_bytes_on_any_number_of_threads(settings):
    write((BUDGETS / "gum-h2-impedance.yaml").read_text(encoding="utf-8") + f"mcm: {settings}\n")
    outputs = {
        run("eval", "b.yaml", "--method", "both", "-f", "json", "--jobs", jobs).stdout
        for jobs in (1, 2, 5)
    }
    assert len(outputs) == 1


def test_another_seed_gives_other_digits():
    assert (
        len(
            {
                run("eval", TENSILE, "--trials", 1000, "--seed", seed, "-f", "json").stdout
                for seed in (1, 2)
            }
        )
        == 2
    )


def test_95_percent_intervals_cover_95_percent_of_the_time():
    random, covered, repeats = np.random.default_rng(7), 0, 600
    for seed in range(repeats):
        # The true value is 10 · 2; each experiment sees four readings and one instrument error.
        inputs = {
            "x": {"readings": random.normal(10, 0.5, 4).tolist()},
            "g": {"value": 2 + random.uniform(-0.01, 0.01), "half_width": 0.01},
        }
        budget = uncbudget.load(
            {"model": "y = x * g", "inputs": inputs}, method="mcm", p=0.95, trials=5000, seed=seed
        )
        found = uncbudget.evaluate(budget, jobs=1).outputs["y"].mcm
        covered += found.low <= 20 <= found.high
    assert stats.binomtest(covered, repeats, 0.95).pvalue > 0.01


@pytest.mark.parametrize(
    ("formula", "sensitivity"),
    [
        ("f + 0", 1),
        ("f / 3 - 1e14", 1 / 3),
        ("f * (1 + d)", 1),
        ("1e28 / f", 1e28 / 4.29e14**2),
        ("sqrt(f * f) * exp(d)", 1),
    ],
)
def test_tiny_u_on_a_large_estimate(formula, sensitivity):
    output = only_output(
        f"model: y = {formula}\ninputs: "
        f"{{f: {{value: 4.29e14, u: 1e-3}}, d: {{value: 0, u: 1e-30}}}}",
        **BOTH,
    )
    assert output.mcm.u == near(1e-3 * sensitivity, 0.005)
    assert output.validation.verdict == "validated"


def test_trials_that_rounding_blurs_are_flagged():
    assert "rounding-limit" in codes(
        "method: mcm\nmodel: y = cos(x)\ninputs: {x: {value: 1, u: 1e-16}}"
    )


def test_rounding_noise_is_not_an_uncertainty():
    output = only_output("model: y = 3 * x / x\ninputs: {x: 5.0(3)}", **BOTH)
    assert (output.u, output.mcm.u, output.validation.verdict) == (0, 0, "validated")


def test_long_product_does_not_overflow():
    names = [f"x{n}" for n in range(300)]
    text = (
        f"model: y = {' * '.join(names)}\ninputs: "
        f"{{{', '.join(f'{name}: 1.0000(1)' for name in names)}}}"
    )
    assert only_output(text, method="mcm", trials=20_000).u == near(1e-4 * math.sqrt(300), 0.02)


def test_finite_dof_is_drawn_from_t_unless_told_otherwise():
    assert one_input("{value: 0, u: 1, dof: 10}", **BOTH).mcm.u == near(math.sqrt(10 / 8), 0.005)
    assert one_input(
        "{value: 0, u: 1, dof: 10}", "mcm: {finite_dof: normal}", **BOTH
    ).mcm.u == near(1, 0.005)
    assert one_input(
        "{value: 0, u: 1, dof: 10, distribution: t}", "mcm: {finite_dof: normal}", **BOTH
    ).mcm.u == near(math.sqrt(10 / 8), 0.005)
    assert one_input("{value: 0, u: 1, dof: 3, distribution: rectangular}", **BOTH).mcm.u == near(
        1, 0.005
    )


def test_joint_sample_gives_the_gums_t_interval():
    result = uncbudget.evaluate(uncbudget.load(BUDGETS / "gum-h2-impedance.yaml", method="mcm"))
    output = result.outputs["R"]
    assert near(stats.t.ppf((1 + output.p) / 2, 4) * 0.0710714, 0.01) == output.U
    assert result.correlation["R"]["X"] == pytest.approx(-0.588, abs=0.02)
    assert (output.dof, output.validation, output.k) == (None, None, output.U / output.u)


def test_no_variance_leaves_the_interval_and_fails_checks_on_u():
    result = evaluate(
        "method: mcm\ninputs: {x: {readings: [1, 2]}, z: 1.0(1)}\noutputs: {x: {require: {max_u: "
        "100}}, z: }",
        p=0.95,
    )
    output = result.outputs["x"]
    assert (output.u, output.k, output.reported.u, result.correlation["x"]["z"]) == (None,) * 4
    assert output.value == pytest.approx(1.5, abs=0.005)
    assert near(0.5 * stats.t.ppf(0.975, 1), 0.02) == output.U
    assert "u =" not in output.statement
    assert not result.passed
    assert result.outputs["z"].u == near(0.1, 0.005)


def test_invalid_trials_are_counted_and_never_dropped_in_silence():
    text = "model: [y = sqrt(x), z = x]\ninputs: {x: {value: %s, u: 1}}\nmcm: {trials: 1e6}"
    few = evaluate(text % 3.5, method="mcm")
    assert int(few.warnings[0].message.split()[0]) == pytest.approx(
        1e6 * stats.norm.sf(3.5), rel=0.25
    )
    many = evaluate(text % 2, **BOTH)
    assert [warning.code for warning in many.warnings] == ["invalid-trials"]
    assert (many.outputs["y"].mcm, many.outputs["y"].validation.verdict) == (None, "not_validated")
    assert many.outputs["z"].mcm.u == near(1, 0.005)
    assert "sqrt" in refusal(text % 2, method="mcm")


def test_branch_not_taken_is_not_an_invalid_trial():
    assert not codes("method: mcm\nmodel: y = if(x > 0, sqrt(x), 0)\ninputs: {x: 1(1)}")


def test_default_run_goes_on_while_undecided():
    # At 10⁶ trials twice the standard error of an end is 0.0053, and δ is 0.005.
    output = one_input("{value: 0, u: 0.99}", p=0.95, **BOTH)
    assert output.mcm.trials > 1_000_000
    assert output.validation.verdict == "validated"
    assert (
        one_input("{value: 0, u: 0.99}", p=0.95, trials=100_000, **BOTH).validation.verdict
        == "undecided"
    )


def test_adaptive_run_meets_its_tolerance_or_says_so():
    # An end has the standard error 2.67·u/√M, so δ = 0.005 needs about 285 000 trials.
    output = one_input("{value: 0, u: 0.5}", method="mcm", p=0.95, trials="adaptive")
    assert output.mcm.converged
    assert 100_000 <= output.mcm.trials < 1_000_000
    assert output.mcm.high == pytest.approx(0.5 * 1.959964, abs=0.0075)
    assert codes(
        "method: mcm\ninputs: {x: 0.0(5)}\nmcm: {trials: adaptive, digits: 4, max_trials: 200000}"
    ) == {"not-converged"}


@pytest.mark.parametrize(("sign", "u"), [("-", 0), ("+", 2)])
def test_shared_error_is_one_draw(sign, u):
    inputs = (
        "{a: {value: 1, u: 1, distribution: rectangular, shared: g}, b: {value: 1, u: 1, "
        "distribution: rectangular, shared: g}}"
    )
    assert only_output(
        f"model: y = exp(1e-3 * (a {sign} b - 2)) * 1e3\ninputs: {inputs}", method="mcm"
    ).u == near(u, 0.005)


def test_correlation_that_shapes_cannot_reach_warns():
    text = (
        "model: y = a - b\ninputs: {a: {value: 0, u: 1, shared: g}, b: {value: 0, half_width: 1, "
        "shared: g}}"
    )
    assert "correlation-limit" in codes(text, **BOTH)
    three = (
        "model: y = a + b + c\ninputs: {a: &r {value: 0, half_width: 1}, b: *r, c: "
        "*r}\ncorrelations: [{between: [a, b, c], r: -0.5}]"
    )
    assert "correlation-limit" in codes(three, trials=1000, **BOTH)


def test_interval_too_wide_for_the_trials():
    assert one_input("1(1)", k=6, trials=10_000, **BOTH).validation.verdict == "undecided"
    assert "too few" in refusal("method: mcm\ninputs: {x: 1(1)}", k=6, trials=10_000)


def test_run_that_would_not_fit_is_refused_with_the_figure():
    inputs = ", ".join(f"x{n}: 1(1)" for n in range(500))
    assert "10000.0 GB" in refusal(f"method: mcm\ninputs: {{{inputs}}}", trials="2e9")


@pytest.mark.parametrize("a", ["100.4", "{value: 100.4, u: 0}", "{value: 100.5, bias: 0.1}"])
def test_trials_take_the_branch_that_decimal_arithmetic_takes(a):
    text = f"model: y = if(a - b <= 0.3, c, 2 * c)\ninputs: {{a: {a}, b: 100.1, c: 1.00(1)}}"
    assert only_output(text, method="mcm", trials=10_000).value == near(1, 1e-3)
