"""Units that are in order by themselves, and misread in the place where they are used."""

import math
import re

import pytest
from helpers import codes, evaluate, near, one_equation, only_output, refusal

THERMAL = {
    "A": "3.9083e-3 /°C",
    "B": "-5.775e-7 /°C^2",
    "alpha": "3.9083e-3 /K",
    "T": "303.15 K",
    "T0": "3.15 K",
    "dT": "300 K",
    "x": "80 K",
    "t": "30 °C",
    "R": "100 Ω",
}


def thermal(formula):
    return one_equation(formula, None, "allow: [unused-input]", **THERMAL)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("R * (1 + A * T)", 111.7249),
        ("T * R * A", 11.7249),
        ("B * T^2", -5.775e-7 * 900),
        ("R * (A * T) * 2", 23.4498),
    ],
)
def test_kelvins_times_a_coefficient_per_degree_celsius(formula, value):
    (warning,) = evaluate(thermal(formula)).warnings
    assert (warning.code, "celsius(T)" in warning.hint) == ("kelvin-coefficient", True)
    mended = evaluate(thermal(formula.replace("T", "celsius(T)")))
    assert (mended.outputs["y"].value, mended.warnings) == (near(value), ())


@pytest.mark.parametrize(
    "formula",
    ["A * x", "A * dT", "A * (T - T0)", "alpha * T", "287[J/(kg*°C)] * T", "A * t * T / T0"],
)
def test_differences_and_coefficients_per_kelvin_are_quiet(formula):
    assert codes(thermal(formula)) == set()


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "mended", "value"),
    [
        ("N / t", "1/min", {"N": "100 rev", "t": "60 s"}, {"N": "100"}, 100),
        ("N * c", None, {"N": "3 turns", "c": "2 m"}, {"N": "3"}, 6),
        ("a * b", None, {"a": '2"', "b": '3"'}, {"a": "2 in", "b": "3 in"}, 6),
        ("h * sin(a)", None, {"h": "5'", "a": "30°"}, {"h": "5 ft"}, 2.5),
        ("a * L * x", None, {"a": "10 ppm/C", "L": "1 m", "x": "3 K"}, {"a": "10 ppm/°C"}, 3e-5),
        ("t - t0", None, {"t": "23 C", "t0": "20 C"}, {"t": "23 °C", "t0": "20 °C"}, 3),
        ("2 * Temp_air", None, {"Temp_air": "68 F"}, {"Temp_air": "68 degF"}, 136),
    ],
)
def test_turns_quote_marks_and_missing_degree_signs(formula, unit, inputs, mended, value):
    assert codes(one_equation(formula, unit, **inputs)) == {"unit-spelling"}
    result = evaluate(one_equation(formula, unit, **inputs | mended))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "value"),
    [
        ("N", "deg", {"N": "0.25 rev"}, 90),
        ("N / t", "rad/s", {"N": "1 rev", "t": "2 s"}, math.pi),
        ("sin(N)", None, {"N": "0.25 rev"}, 1),
        ("N / M", None, {"N": "6 rev", "M": "2 rev"}, 3),
        ("a + b", "deg", {"a": "1°", "b": "30'"}, 1.5),
        ("Q / U", "F", {"Q": "6 C", "U": "2 V"}, 3),
        ("total / F", "mol", {"total": "6 C", "F": "2 C/mol"}, 3),
        ("C0 * k * dT", None, {"C0": "2 F", "k": "0.5 /K", "dT": "3 K"}, 3),
    ],
)
def test_the_same_units_used_as_what_they_are(formula, unit, inputs, value):
    result = evaluate(one_equation(formula, unit, **inputs))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


@pytest.mark.parametrize(
    ("value", "unit", "words"),
    [('2"', "mm", "the inch is `in`"), ("2 mV/C", "mV/K", "not °C"), ("2 ft·lb", "N·m", "`lbf`")],
)
def test_an_error_of_dimension_says_what_the_unit_was_taken_for(value, unit, words):
    assert words in refusal(one_equation("x", unit, x=value))


@pytest.mark.parametrize(
    ("formula", "words"),
    [("A * (T + T) / 2", "around each"), ("A * kelvin(t)", "leave out kelvin")],
)
def test_the_hint_fits_how_the_kelvins_are_written(formula, words):
    assert words in evaluate(thermal(formula)).warnings[0].hint


GAS = {
    "p": "6 barg",
    "p_air": "1000 hPa",
    "pn": "1 bara",
    "q": "3 barg",
    "t": "26.85 °C",
    "A": "1 cm2",
}


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("p / pn", None, 7),
        ("1013.25[hPa] / p", None, 1.01325 / 7),
        ("p / kelvin(t)", "Pa/K", 7e5 / 300),
    ],
)
def test_gauge_pressure_in_a_gas_law(formula, unit, value):
    assert codes(one_equation(formula, unit, "allow: [unused-input]", **GAS)) == {"gauge-pressure"}
    mended = re.sub(r"\bp\b", "(p + p_air)", formula)
    result = evaluate(one_equation(mended, unit, "allow: [unused-input]", **GAS))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


@pytest.mark.parametrize("formula", ["p * A", "(p - q) / q", "p / q", "p / 10[bar]"])
def test_gauge_pressure_elsewhere_is_quiet(formula):
    assert codes(one_equation(formula, None, "allow: [unused-input]", **GAS)) == set()


def test_difference_of_angles_across_north():
    inputs = {"ind": "0.1 deg", "ref": "359.8 deg"}
    (warning,) = evaluate(one_equation("ind - ref", "deg", **inputs)).warnings
    result = evaluate(one_equation(warning.hint.split("`")[1], "deg", **inputs))
    assert (warning.code, result.outputs["y"].value, result.warnings) == (
        "angle-wrap",
        near(0.3),
        (),
    )
    assert codes(one_equation("a - b", "deg", a="360.01 deg", b="0 deg")) == set()


def test_pixels_warn_where_they_are_converted():
    inputs = {"L": "1 mm", "n": "1600(1) px", "w": "400 px"}
    more = "allow: [unused-input]\n"
    assert codes(one_equation("L / n", None, more, **inputs)) == {"unit-spelling"}
    assert not codes(one_equation("L / n", "µm/px", more, **inputs))
    assert not codes(one_equation("w * L / n", "µm", more, **inputs))
    declared = one_equation("L / n", None, more + "custom_units: [px]", **inputs)
    assert not codes(declared)
    assert only_output(declared).value == near(1 / 1600)
