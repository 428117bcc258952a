import math

import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, write

VICKERS = """
model:
  - equation: H = 0.1891 * F / d^2
    units: {H: HV, F: N, d: mm}
custom_units: [HV]
inputs: {F: {value: 0.09807 kN, u: 0.5 N}, d: {value: 296 µm, u: 1}}
"""


def between(formula, units, inputs, more=""):
    return f"model:\n  - equation: y = {formula}\n    units: {units}\ninputs: {inputs}\n{more}"


def test_names_enter_in_their_listed_units_and_the_result_gets_its_own():
    output, hardness = only_output(VICKERS), 0.1891 * 98.07 / 0.296**2
    assert (output.value, output.unit) == (near(hardness), "HV")
    assert output.u == near(hardness * math.hypot(0.5 / 98.07, 2 / 296))


@pytest.mark.parametrize(
    ("formula", "units", "inputs", "value", "unit"),
    [
        ("100 - w", "{y: %, w: %}", "{w: 120 g/kg}", 88, "%"),
        ("exp(0.061 * t)", "{t: °C}", "{t: 68 °F}", math.exp(1.22), ""),
        ("2 * dt", "{y: mm, dt: mK}", "{dt: 3 delta_degC}", 6000, "mm"),
        ("sin(a * pi / 180) * n", "{y: 1, a: deg}", "{a: 1800 arcmin, n: 4}", 2, "1"),
        ("1000 * F / S", "{y: MPa, F: kN, S: mm2}", "{F: 500 N, S: 2 mm2}", 250, "MPa"),
    ],
)
def test_factors_and_plain_numbers_inside_are_the_formulas_own(formula, units, inputs, value, unit):
    result = evaluate(between(formula, units, inputs))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())
    assert result.outputs["y"].unit == unit.replace("1", "")


def test_result_converts_follows_points_and_feeds_other_equations():
    text = """
    model:
      - {equation: t = 2.5 * U, units: {t: °C, U: mV}}
      - T = kelvin(t)
    inputs: {U: {unit: V, u: 0.001}}
    outputs: {t: {unit: °F}, T: {}}
    points: {U: [0.01, 0.04]}
    """
    found = [(p.outputs["t"].value, p.outputs["T"].value) for p in evaluate(text).points]
    assert found == [near((77, 298.15)), near((212, 373.15))]


def test_a_block_of_equations_shares_its_units():
    text = """
    model:
      equation: |
        a = t + 243.12
        p = 611.2 * exp(17.62 * t / a)
      units: {t: °C, p: Pa}
    inputs: {t: 20 °C}
    """
    assert only_output(text).value == near(611.2 * math.exp(17.62 * 20 / 263.12))
    assert codes(text) == set()


@pytest.mark.parametrize(
    ("formula", "units", "more", "words"),
    [
        ("2 * L", "{y: mm}", "", "L is in mm, but is not listed"),
        ("2 * L", "{y: mm, L: kg}", "", "(mass)"),
        ("2 * L", "{y: mm, L: mm, l: mm}", "", "did you mean `L`"),
        ("2 * L", "{y: mm, L: }", "", "`L` needs one unit"),
        ("2 * L", "mm", "", "names with their units"),
        ("2 * T", "{T: °C}", "", "celsius(T)"),
        ("L + 2[mm]", "{y: mm, L: mm}", "", "cannot have a unit"),
        ("2 * L", "{L: mm}", "outputs: {y: {unit: %}}", "y is reported in %"),
        ("2 * L", "{L: m}", "units: labels", "nothing is converted"),
        ("c(L)", "{L: mm}", "fits: {c: {x: 1 2 3, y: 1 2 4, x_unit: m}}", "has units"),
    ],
)
def test_what_is_unclear_is_refused(formula, units, more, words):
    assert words in refusal(between(formula, units, "{L: 3 mm, T: 300 K}", more))


@pytest.mark.parametrize("format", ["md", "html", "latex"])
def test_reports_state_the_units(format):
    printed = run("eval", write(VICKERS), "--method", "gum", "-f", format).stdout
    assert "is between numbers, with H in HV, F in N and d in mm." in printed


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("exp(0.061 * t / 1[°C])", math.exp(0.061 * 12)),
        ("exp(0.061 / 1[°C] * t)", math.exp(0.061 * 12)),
        ("f * 2 / 1[°C]", 40),
        ("t / 1[°F]", 53.6),
        ("(celsius(f) - t) / 1[°F]", 14.4),
        ("1 / (243.12 + t / 1[°C]) * t / 1[°C]", 12 / 255.12),
        ("celsius(T) / 1[°C]", 26.85),
        ("20.9 - w / 1[%]", 12.9),
    ],
)
def test_dividing_by_one_unit_gives_the_number(formula, value):
    text = f"model: y = {formula}\ninputs: {{t: 12 °C, f: 68 °F, T: 300 K, w: 80 g/kg}}"
    assert (only_output(text).value, codes(text)) == (near(value), {"unused-input"})


def test_dividing_by_one_unit_guesses_no_offset_and_works_in_amounts():
    assert "celsius(T)" in refusal("model: y = T / 1[°C]\ninputs: {T: 300 K}")
    precision = 'inputs: {w: {value: 0.236 %, u: "= 0.0138 * value / 1[%] + 0.0009"}}'
    assert only_output(precision).u == near(0.0138 * 0.236 + 0.0009)


def test_a_coefficient_of_a_fit_can_be_listed():
    text = """
        fits: {line: {x: [0, 1, 2, 3], x_unit: h, y: [1, 2.1, 3, 4], y_unit: g}}
        model:
          - equation: rate = line.a1 * 24
            units: {rate: mg/d, line.a1: mg/h}
    """
    assert only_output(text).value == near(990 * 24)  # Sxy / Sxx = 4.95 / 5
    assert "line.a1 is in g/h, but is not listed" in refusal(text.replace(", line.a1: mg/h", ""))
