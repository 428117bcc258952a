"""Equations that are solved for unknowns."""

import math

import GTC
import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, run_json, write
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats


def budget(model, unknowns="x: {start: 1}", inputs="a: 4.0(1)", more=""):
    lines = "".join(f"  - {line}\n" for line in model.split(";"))
    return f"model:\n{lines}unknowns: {{{unknowns}}}\ninputs: {{{inputs}}}\n{more}"


rising = st.sampled_from(["x**3", "exp(x / 2)", "atan(x)", "sinh(x)", "x / sqrt(b + x * x)"])
weights = st.sampled_from(["a", "b", "a * b", "a / b"])
figures = st.floats(0.2, 3).map(lambda figure: round(figure, 3))


@given(st.lists(st.tuples(weights, rising), min_size=1, max_size=3), figures, figures, figures)
def test_random_equations_against_gtc(terms, a, b, c):
    left = " + ".join(["x", *(f"{weight} * {term}" for weight, term in terms)])
    names = {"a": GTC.ureal(a, 0.01, 5), "b": GTC.ureal(b, 0.02), "c": GTC.ureal(c, 0.03, 9)}
    expected = GTC.function.implicit(
        lambda x: eval(f"{left} - c", vars(GTC) | names | {"x": x}), -60, 10, 1e-13
    )
    inputs = f"a: {{value: {a}, u: 0.01, dof: 5}}, b: {{value: {b}, u: 0.02}}"
    found = only_output(
        budget(f"{left} = c", inputs=f"{inputs}, c: {{value: {c}, u: 0.03, dof: 9}}")
    )
    assert found.value == pytest.approx(expected.x, abs=1e-9)
    assert (found.u, found.dof) == near((expected.u, expected.df), 1e-7)


@pytest.mark.parametrize(
    ("model", "unknown", "value"),
    [
        ("x^2 = a", "start: 1000", 2),
        ("a = x^2", "start: -0.001", -2),
        ("x^2 - a = 0", "bounds: [0, 10]", 2),
        ("x^2 = a", "bounds: [-2, 1]", -2),
        ("x^2 = a", "start: 0, bounds: [0, 5]", 2),
        ("x^2 = a", "start: '= a', unit: 1, bounds: [0, inf]", 2),
        ("x = a / y; y = x", "start: 1", 2),
        ("F = x^2; F = a", "start: 1", 2),
    ],
)
def test_ways_to_write_it(model, unknown, value):
    found = only_output(budget(model, f"x: {{{unknown}}}"))
    assert (found.value, found.u) == near((value, 0.025), 1e-13)


PAIR = "x + y = a; x * y * 1e9 = b * 1e9; w^3 = x"
EXPLICIT = "model: [x = a/2 + sqrt(a^2/4 - b), y = a/2 - sqrt(a^2/4 - b), w = x^(1/3)]\n"


@pytest.mark.parametrize("more", ["order: 2", "method: mcm\nmcm: {trials: 20000}"])
def test_a_system_equals_its_closed_form(more):
    inputs = "a: 5.0(1), b: 4.0(2)"
    found = evaluate(budget(PAIR, "w: {start: 1}, x: {start: 9}, y: {start: 0}", inputs, more))
    expected = evaluate(f"{EXPLICIT}inputs: {{{inputs}}}\noutputs: [x, y, w]\n{more}")
    for name, output in expected.outputs.items():
        tolerance = 1e-9 if "order" in more else 0.02
        solved = found.outputs[name]
        assert (solved.value, solved.u) == near((output.value, output.u), tolerance)
    assert found.correlation["x"]["y"] == near(expected.correlation["x"]["y"], 0.01)


def test_trials_far_from_the_estimate():
    text = budget("exp(x) = a", inputs="a: {value: 1, u: 5, distribution: lognormal}")
    found = only_output(text, method="mcm", trials=50_000)
    assert (found.value, found.u) == near((-math.log(26) / 2, math.sqrt(math.log(26))), 0.02)


def test_trials_stay_on_their_branch():
    # Near the crest, Newton's first step overshoots by whole turns.
    text = budget("sin(x) = a", inputs="a: {value: 0.9999, limits: [0, 0.99999]}")
    found = only_output(text + "coverage: {p: 99%}", method="mcm", trials=20_000).mcm
    assert (found.low, found.high) == pytest.approx((0.005, math.asin(0.995)), abs=0.01)


def test_a_trial_without_its_root_is_invalid():
    # The branch through x = 1.8 ends at a = −2; beyond that there is only the far root.
    text = budget("x^3 - 3 * x = a", "x: {start: 2}", "a: 0.0(2.0)")
    message = refusal(text, method="mcm", trials=20_000)
    assert "no solution that goes on" in message
    assert float(message.split(" %")[0].split()[-1].strip("(")) == near(
        100 * stats.norm.cdf(-1), 0.05
    )


def test_points_amounts_tables_and_links():
    more = "tables: {T: {x: [0, 10], y: [0, 20]}}\npoints: {a: [4, 10]}"
    points = evaluate(budget("T(x) = a", inputs="a: {u: 1% of x}", more=more)).points
    assert [(p.outputs["x"].value, p.outputs["x"].u) for p in points] == [
        near((2, 0.01)),
        near((5, 0.025)),
    ]
    write(budget("x^2 = a"), "root.yaml")
    assert only_output("model: y = 2 * x\ninputs: {x: {from: root.yaml}}").u == near(0.05)
    assert run_json("solve", "root.yaml", "--for", "a", "--target-U", 0.01)["u"] == near(0.02)
    assert "solved for x" in run("eval", "root.yaml", "--method", "gum", "-f", "html").stdout


def test_the_sides_convert():
    text = budget("t - t0 = P * Rth", "t: {start: 70 °F}", "t0: 68 °F, P: 2.0(1) W, Rth: 5 K/W")
    assert only_output(text).value == near(86)
    numbers = "{equation: p = 6.112 * exp(17.62 * t / (243.12 + t)), units: {p: hPa, t: °C}}"
    assert only_output(
        budget(numbers, "t: {start: 5 °C}", "p: 611.2(1) Pa")
    ).value == pytest.approx(0)
    assert codes(budget("1000 * x = a", "x: {start: 1 m}", "a: 4.0(1) mm")) == {"conversion-factor"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (budget("exp(x) + a = 0"), "no solution"),
        (budget("1 / (x - 0.3) = 0 * a", "x: {bounds: [0, 1]}"), "no solution"),
        (budget("x^2 = a", "x: {bounds: [-5, 5]}"), "several solutions"),
        (budget("x^2 = a", "x: {start: 1, bounds: [0, 1.5]}"), "no solution"),
        (budget("x^2 = a", "x: {start: 9, bounds: [0, 5]}"), "outside the bounds"),
        (budget("x^2 = a", "x: {bounds: [0, inf]}"), "needs a `start`"),
        (budget("x^2 = a; x = a"), "as many equations"),
        (budget("y = x * a"), "no equation is solved for x"),
        (budget("x = 1; 2 * a = 3"), "holds no unknown"),
        (budget("x = a", inputs="a: 1 m"), "both sides"),
        (budget("x = b"), "neither an input"),
        (budget("x = a", inputs="a: 1, x: 2"), "given twice"),
        (budget("x = a / C; C = x", more="outputs: {C: {components: [{u: 1}]}}"), "the loop"),
        (budget("x^2 = a", more="points: {a: [1, -1]}"), "point 2"),
        (
            budget("x = 1; x = a; x + y + z = a", "x: {start: 1}, y: {start: 1}, z: {start: 1}"),
            "determine",
        ),
    ],
)
def test_refusals(text, words):
    assert words in refusal(text)


@pytest.mark.parametrize("search", ["start: 1", "bounds: [0, 1]"])
def test_a_weak_acid_has_its_positive_root_despite_the_pole(search):
    text = budget("Ka = x^2 / (c - x)", f"x: {{{search}}}", "Ka: 1.75(2)e-5, c: 0.1000(5)")
    ka = 1.75e-5
    assert only_output(text).value == near((math.sqrt(ka**2 + 0.4 * ka) - ka) / 2)


def test_an_unknown_has_the_warnings_of_an_input():
    platinum = "R = 100[Ω] * (1 + A * x)", "R: 138.5(1) Ω, A: 3.85e-3 /°C"
    snell = "n = sin(45[deg]) / sin(x)", "n: 1.500(1)"
    for (model, inputs), start, expected in (
        (platinum, "293.15 K", {"kelvin-coefficient"}),
        (platinum, "20 °C", set()),
        (snell, "30", {"plain-number"}),
        (snell, "30 deg", set()),
    ):
        assert codes(budget(model, f"x: {{start: {start}}}", inputs)) == expected
