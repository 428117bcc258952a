"""A formula that gives its number in the output's unit, which is then converted again."""

import pytest
from helpers import codes, evaluate, near, one_equation, only_output

INPUTS = {
    "OG": 1.05,
    "FG": 1.01,
    "light": 1.046,
    "a": 12.5,
    "b": 0.5,
    "c": 6.5,
    "V": 25,
    "m": 500,
    "d": 2e-5,
    "R": 0.011,
    "m1": "49 g",
    "m2": "50 g",
}


def budget(formula, unit):
    return one_equation(formula, unit, "allow: [unused-input]", **INPUTS)


def listed(formula, unit, as_unit):
    equation = f"model:\n  - equation: y = {formula}\n    units: {{y: '{as_unit}'}}\n"
    return equation + budget(formula, unit).partition("\n")[2]


@pytest.mark.parametrize(
    ("formula", "unit", "number", "per_one"),
    [
        ("(OG - FG) * 131.25", "% v/v", 5.25, 100),
        ("(OG - light) * 131.25", "%", 0.525, 100),
        ("495 / OG - 450", "%", 495 / 1.05 - 450, 100),
        ("259 - 259 / OG", "%", 259 - 259 / 1.05, 100),
        ("1.4007 * a * b / c / FG^2 * 2", "%", 1.4007 * 12.5 / 6.5 / 1.01**2, 100),
        ("a - b", "%", 12, 100),
        ("a - b", "g/kg", 12, 1e3),
        ("c * V / m", "mg/kg", 0.325, 1e6),
        ("b * 24.45 / 30.03", "ppm", 0.5 * 24.45 / 30.03, 1e6),
        ("b / OG", "µg/g", 0.5 / 1.05, 1e6),
        ("a + b", "deg", 13, 57.29577951308232),
    ],
)
def test_a_number_that_is_in_the_unit_already_warns_and_both_remedies_work(
    formula, unit, number, per_one
):
    result = evaluate(budget(formula, unit))
    (warning,) = result.warnings
    assert warning.code == "plain-number"
    assert f"`units: {{y: '{unit}'}}`" in warning.hint
    assert result.outputs["y"].value == near(number * per_one)
    for as_unit, value in ((unit, number), ("1", number * per_one)):
        assert not codes(listed(formula, unit, as_unit))
        assert only_output(listed(formula, unit, as_unit)).value == near(value)


def test_a_polynomial_in_a_ratio_of_masses_is_seen_through_other_equations():
    text = """
        model:
          - SG = m1 / m2
          - ABW = 517.4 * (1 - SG) + 5084 * (1 - SG)^2
          - ABV = ABW * SG / 0.791
        inputs: {m1: 49.65(1) g, m2: 50 g}
        outputs: {ABV: {unit: "% v/v"}}
    """
    assert codes(text) == {"plain-number"}


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("(a - b) / b", "%"),
        ("(a + c) / (2 * b)", "%"),
        ("a / b - 1", "%"),
        ("OG * FG", "%"),
        ("1 - b", "%"),
        ("10^(-b)", "%"),
        ("R / 0.0112372 - 1", "‰"),
        ("OG / FG - 1", "ppm"),
        ("d + 3 * d", "ppm"),
        ("13.6 * d", "ppm"),
        ("R * 25", "%"),
        ("R * 137.33 / 233.39", "%"),
        ("m1 / m2 * 4", "%"),
        ("m1 / m2", "mg/kg"),
        ("atan(a)", "deg"),
        ("b + R", "deg"),
        ("2 * pi * a", "deg"),
        ("a - b", None),
    ],
)
def test_a_fraction_or_a_ratio_is_converted_quietly(formula, unit):
    assert not codes(budget(formula, unit))


def test_a_factor_of_100_keeps_its_one_warning():
    assert codes(budget("b / OG * 100", "%")) == {"conversion-factor"}


def test_two_hundreds_that_cancel_get_one_warning():
    assert codes(budget("m / 100 * a / b * 100", "%")) == {"conversion-factor"}
