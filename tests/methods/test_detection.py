"""Characteristic limits, against the closed forms of ISO 11929 for a counting measurement."""

import math

import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, run_csv, run_json, write
from scipy import stats

K = stats.norm.ppf(0.95)


def counting(gross=150, model="(ng - n0 / 10) * w", u_w=0.2, more="", settings=""):
    return f"""
        model: y = {model}
        inputs:
          ng: {{value: {gross}, distribution: poisson}}
          n0: {{value: 1000, distribution: poisson}}
          w: {{value: 2, u: {u_w}}}
        outputs: {{y: {{detection: {{gross: ng{settings}}}}}}}
        coverage: {{k: 2}}
        {more}
    """


THRESHOLD = K * 2 * math.sqrt(100 + 10)
LIMIT = (2 * THRESHOLD + K**2 * 2) / (1 - K**2 * 0.1**2)


@pytest.mark.parametrize("gross", [1, 80, 100, 117, 118, 10**7])
def test_the_limits_do_not_depend_on_the_sample(gross):
    output = only_output(counting(gross))
    found = output.detection
    assert (found.threshold, found.limit) == near((THRESHOLD, LIMIT), 1e-7)
    assert found.detected == (gross >= 118)
    cut = stats.truncnorm(-output.value / output.u, math.inf, output.value, output.u)
    expected = cut.mean(), cut.std(), *cut.interval(0.95)
    assert (found.best_estimate, found.u_best, found.low, found.high) == near(expected, 1e-6)


def test_a_signal_that_falls_with_the_result():
    found = only_output(counting(60, "(n0 / 10 - ng) * w")).detection
    limit = (2 * THRESHOLD - K**2 * 2) / (1 - K**2 * 0.1**2)
    assert (found.threshold, found.limit) == near((THRESHOLD, limit))


def test_no_background():
    found = only_output(counting(model="ng * w + 0 * n0")).detection
    assert (found.threshold, found.limit) == near((0, K**2 * 2 / (1 - K**2 * 0.1**2)))


def test_other_risks():
    found = only_output(counting(settings=", alpha: 0.135%, beta: 50%")).detection
    assert (found.threshold, found.limit) == near([THRESHOLD * 3 / K] * 2, 1e-4)


def test_no_limit_exists_under_a_large_relative_u():
    assert only_output(counting(u_w=1.3)).detection.limit is None
    assert codes(counting(u_w=1.3)) == {"no-detection-limit"}


def test_a_gross_input_with_a_fixed_u_is_warned_of():
    assert codes(counting().replace("150, distribution: poisson", "150, u: 12")) == {"gross-fixed"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (counting(settings=", alpha: 95%"), "not 95%"),
        (counting().replace("gross: ng", "gross: y"), "must name an input"),
        (counting(model="n0 * w"), "does not follow"),
        (counting(model="(ng + n0) * w"), "no threshold"),
    ],
)
def test_refusals(text, words):
    assert words in refusal(text)


def test_limits_follow_the_points_in_every_table():
    file = write(counting(more="points: {ng: [150, 90], w: [2, 4]}"))
    rows = run_csv("eval", file)
    assert [float(row["y_threshold"]) for row in rows] == near([THRESHOLD, 2 * THRESHOLD])
    assert [row["y_detected"] for row in rows] == ["true", "false"]
    assert run_csv("eval", file, "--rounded")[0]["y_limit"] == f"{LIMIT:.3g}"


def test_detection_goes_with_monte_carlo_solve_and_diff():
    assert evaluate(counting(), method="mcm", trials=1000).outputs["y"].detection.detected
    assert run_json("solve", write(counting()), "--for", "w", "--target-U", "60")["reachable"]
    changed = run("diff", "b.yaml", write(counting(110), "c.yaml"), status=1).stdout
    assert "not_detected" in changed


def test_a_gross_input_that_is_hardly_one():
    assert codes(counting().replace("gross: ng", "gross: n0")) == {"gross-doubtful"}
    assert codes(counting().replace("150, distribution: poisson", "150, u: 8%")) == {
        "gross-doubtful"
    }
    assert "no threshold" in refusal(counting(model="(ng - n0) / w").replace("ss: ng", "ss: w"))
