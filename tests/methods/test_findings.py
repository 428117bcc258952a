"""Whether a difference between the methods matters, and its cause."""

import math

import pytest
from helpers import near, only_output, run, write
from scipy import stats

K2 = "\ncoverage: {k: 2}"
FEW = "{readings: [1.0, 1.2, 1.1]}"


def validation(text):
    return only_output(text, method="both", trials=300_000).validation


@pytest.mark.parametrize(
    ("text", "finding", "coverage"),
    [
        ("inputs: {y: 0(1)}", "agrees", math.erf(2**0.5)),
        ("inputs: {y: 1}", "agrees", 1),
        ("inputs: {y: {value: 0, half_width: 1}}" + K2, "conservative", 1),
        ("inputs: {y: {value: 0, s: 1, dof: 20}}" + K2, "few_readings", 2 * stats.t.cdf(2, 20) - 1),
        ("inputs: {y: {value: 0, s: 1, dof: 4}}" + K2, "differs", 2 * stats.t.cdf(2, 4) - 1),
        # y + U = 1/0.6 + 0.4/(√3·0.36), and f is uniform from 0.4 to 0.8.
        ("model: y = 1 / f\ninputs: {f: {limits: [0.4, 0.8]}}" + K2, "differs", 0.916889),
    ],
)
def test_finding_and_coverage(text, finding, coverage):
    found = validation(text + "\nallow: [low-dof]")
    assert (found.finding, found.coverage) == (finding, near(coverage, 0.002))


def test_a_strict_failure_within_the_margin_agrees():
    found = validation(
        "model: y = a + b\ninputs: {a: {value: 0, half_width: 1}, b: 0.0(7)}\nmcm: {digits: 3}"
    )
    assert (found.verdict, found.finding) == ("not_validated", "agrees")


def test_an_arcsine_is_not_blamed_for_what_t_causes():
    arcsine = "{value: 0, u: 0.08, distribution: arcsine}"
    found = validation(f"model: y = a + b\ninputs: {{a: {FEW}, b: {arcsine}}}")
    assert found.finding == "few_readings"
    assert "arcsine" not in found.explanation


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("inputs: {y: {value: 0, s: 1, dof: 4}}" + K2, "k is too small"),
        ("inputs: {y: {value: 0.1, limits: [0, 1]}}", "estimate of y is not at the centre"),
        (
            "inputs: {y: {value: 1, u: 0.5, distribution: lognormal}}",
            "y is lognormal and not normal",
        ),
        ("model: y = x^2\ninputs: {x: 0(1)}", "not linear over the range of its inputs."),
        ("model: y = 1 / x\ninputs: {x: {value: 1, limits: [0.4, 1.6]}}", "not linear"),
        (
            "model: y = 1 / x\ninputs: {x: {value: 1, s: 0.1, dof: 5}}",
            "not linear over the range of its inputs.",
        ),
        (
            f"model: y = 1 / (a + b)\ninputs: {{a: {FEW}, b: 0.00(8)}}",
            "inputs, together with the t distribution",
        ),
        (
            "model: y = a + b\ninputs: {a: {value: 0.3, limits: [0, 1]}, b: "
            "{value: 0.3, limits: [0, 1]}}",
            "estimate of a and b",
        ),
        ("model: y = exp(x)\ninputs: {x: {value: 0, limits: [0, 2]}}", "No single cause"),
    ],
)
def test_a_cause_is_named_only_where_removing_it_removes_the_difference(text, cause):
    found = validation(text)
    assert found.finding == "differs"
    assert cause in found.explanation


def test_only_a_difference_that_matters_gets_an_alarm_and_a_histogram():
    def after_the_statement(text):
        return run("eval", write(text)).stdout.partition(", k = 2\n\n")[2].splitlines()

    assert after_the_statement("inputs: {y: {value: 0, half_width: 1}}" + K2) == [
        "Monte Carlo finds U on the safe side: y ± U covers 100 % of its trials."
    ]
    assert (
        "JCGM 101, clause 8, the GUM result is not validated"
        in run("eval", "b.yaml", "-f", "md").stdout
    )
    assert "█" not in "".join(after_the_statement("inputs: {y: {value: 0, s: 1, dof: 20}}" + K2))
    assert "█" in "".join(after_the_statement("model: y = exp(x)\ninputs: {x: 0(1)}" + K2))
