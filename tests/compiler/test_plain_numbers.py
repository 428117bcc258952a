"""A plain number beside a quantity in per cent, mg/kg or degrees."""

import math

import pytest
from helpers import codes, evaluate, near, one_equation, only_output

INPUTS = {
    "w": "12 %",
    "R": "98 %",
    "c": "10 mg/kg",
    "d": "3 ppm",
    "a": "30 deg",
    "m": "2 g",
    "m0": "4000 mg",
    "r": "1.0000104",
    "gain": "10.0002",
    "e": "{value: 0, u: 0.5}",
    "f": "{value: 0, u: 0.005, unit: 1}",
    "O2": "3",
}


def budget(formula, unit=None):
    return one_equation(formula, unit, "allow: [unused-input]", **INPUTS)


@pytest.mark.parametrize(
    ("formula", "unit", "written", "meant", "value"),
    [
        ("100 - w", "%", "100", "100[%]", 88),
        ("90 - a", "deg", "90", "90[deg]", 60),
        ("a + 1", "deg", "1", "1[deg]", 31),
        ("c - 0.4", "mg/kg", "0.4", "0.4[mg/kg]", 9.6),
        ("c - 1", "mg/kg", "1", "1[mg/kg]", 9),
        ("w + 1", "%", "1", "1[%]", 13),
        ("c / R - 0.4", "mg/kg", "0.4", "0.4[mg/kg]", 10 / 0.98 - 0.4),
        ("100 - w * m / m0", "%", "100", "100[%]", 94),
        ("m / m0 - 100", "%", "100", "100[%]", -50),
        ("m / m0 / gain^4 - 0.3", "mg/kg", "0.3", "0.3[mg/kg]", 5e5 / 10.0002**4 - 0.3),
        ("90 - atan(m / m)", "deg", "90", "90[deg]", 45),
        ("w - 0.05", "%", "0.05", "0.05[%]", 11.95),
        ("max(w, 15)", "%", "15", "15[%]", 15),
        ("m * if(w < 1, 2, 3)", None, "1", "1[%]", 6),
        ("sqrt(c^2 + 0.5^2)", "mg/kg", "0.5^2", "0.5[mg/kg]^2", math.hypot(10, 0.5)),
    ],
)
def test_number_warns_and_its_hint_gives_the_meant_figure(formula, unit, written, meant, value):
    before = evaluate(budget(formula, unit))
    (warning,) = before.warnings
    assert warning.code == "plain-number"
    spelt, as_read = warning.hint.split("`")[1::2]
    assert spelt == meant
    mended = evaluate(budget(formula.replace(written, spelt), unit))
    assert (mended.outputs["y"].value, mended.warnings) == (near(value), ())
    kept = evaluate(budget(formula.replace(written, as_read), unit))
    assert (kept.outputs["y"].value, kept.warnings) == (near(before.outputs["y"].value), ())


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("c / (1 - w)", "mg/kg"),
        ("1 - w - d", "%"),
        ("1 + d", "%"),
        ("m * (d + 1)", None),
        ("R - 1", "%"),
        ("min(R, 1)", "%"),
        ("max(w, 0)", "%"),
        ("sin(pi / 2 - a)", None),
        ("atan(m / m0) + a", "deg"),
        ("m / m0 + a", "deg"),
        ("m / m0 - 0.5 + d", "ppm"),
        ("w / R - 0.1", None),
        ("(1 - w) - 0.5", None),
        ("r + w", None),
        ("r + e + w", None),
        ("gain - 10 + d", "ppm"),
        ("m * (1 + e + w)", None),
        ("w + f", "%"),
        ("w / 1[%] + 0.5", None),
        ("O2 + 5[%]", None),
        ("0.2095 - w", None),
        ("c - 0.000004", None),
        ("m0 / m - 2 + f", "ppm"),
        ("m / m0 + 0.001", "%"),
        ("pi / 2 - atan(m / m0)", "deg"),
        ("sin(r) + cos(gain * pi / 180) + sin(gain * r)", None),
        ("-log10(R) + w^0.6", None),
    ],
)
def test_look_alikes_are_quiet(formula, unit):
    assert codes(budget(formula, unit)) == set()


@pytest.mark.parametrize("formula", ["w + e", "a - e", "O2 - w", "w + 2 * e", "if(w < O2, 1, 2)"])
def test_input_without_a_unit(formula):
    (warning,) = evaluate(budget(formula)).warnings
    assert (warning.code, "`unit: " in warning.hint) == ("plain-number", True)


OXYGEN = "inputs: {c: 100 mg/m3, O2: 8 %}\n"


def test_a_number_that_comes_in_a_pair_takes_its_unit_in_both_places():
    text = "model: y = c * (20.9 - 3) / (20.9 - O2)\n" + OXYGEN
    assert only_output(text).value == near(100 * 17.9 / 20.82)
    assert evaluate(text).warnings[0].hint.startswith("write `20.9[%]` for every 20.9")
    text = text.replace("20.9", "20.9[%]")
    assert evaluate(text).warnings[0].hint.startswith("write `3[%]`")
    text = text.replace("- 3", "- 3[%]")
    assert (only_output(text).value, codes(text)) == (near(100 * 17.9 / 12.9), set())


def test_alone_inside_a_product_its_hint_is_an_equation_between_numbers():
    (warning,) = evaluate("model: y = c * 17.9 / (20.9 - O2)\n" + OXYGEN).warnings
    assert "is read as 2090 %" in warning.message
    # That would leave 17.9 a plain number, and the result 100 times too large.
    assert "20.9[%]" not in warning.hint
    assert "`units: {y: UNIT, c: UNIT, O2: UNIT}`" in warning.hint


def amount(value, formula):
    inputs = f'inputs: {{L: 2 mm, x: {{value: {value}, u: "= {formula}"}}}}'
    return f"{inputs}\noutputs: [x]\nallow: [unused-input]"


@pytest.mark.parametrize(
    ("value", "formula", "mended", "u"),
    [
        ("0.236 %", "0.0138 * value + 0.0009", "0.0138 * value + 0.0009[%]", 0.0041568),
        ("0.8 %", "if(value < 0.5, 0.01, 0.02)", "if(value < 0.5[%], 0.01, 0.02)", 0.02),
        ("10 mg/kg", "1 + 0.05 * value", "1[mg/kg] + 0.05 * value", 1.5),
        ("8 %", "if(value < 9[%], 0.1, value / 9)", "if(value < 9[%], 0.1[%], value / 9)", 0.1),
        ("4 %", "0.05 * value^0.6", "0.05 * (value / 1[%])^0.6 * 1[%]", 0.05 * 4**0.6),
        ("100 mg/kg", "10^(log10(value) / 2)", "10^(log10(value / 1[mg/kg]) / 2)", 10),
        ("4 %", "0.1 * L / 1[mm]", "0.1 * L / 1[mm] * 1[%]", 0.2),
    ],
)
def test_in_amounts(value, formula, mended, u):
    assert codes(amount(value, formula)) == {"plain-number"}
    assert (only_output(amount(value, mended)).u, codes(amount(value, mended))) == (near(u), set())


@pytest.mark.parametrize(
    ("value", "formula", "u"),
    [
        ("1 mg/kg", "0.02 * value^0.8495", 2e4 * 1e-6**0.8495),
        ("1 mg/kg", "value * 2^(1 - 0.5 * log10(value)) * 1[%]", 0.16),
        ("20 %", "sqrt(value * (1 - value) / 100)", 4),
        ("20 %", "0.01 * value * (1 + value)", 0.24),
        ("20 %", "0.5", 0.5),
    ],
)
def test_amounts_that_are_meant_for_fractions_are_quiet(value, formula, u):
    assert (only_output(amount(value, formula)).u, codes(amount(value, formula))) == (
        near(u),
        set(),
    )


def test_only_where_the_branch_is_taken_and_for_a_name_between_numbers():
    assert codes(budget("if(m < 1[g], 100 - w, w)", "%")) == set()
    text = "model: {equation: y = 2 * h, units: {h: '%'}}\ninputs: {h: HUMIDITY}"
    assert codes(text.replace("HUMIDITY", "55")) == {"plain-number"}
    assert codes(text.replace("HUMIDITY", "0.55")) == set()


def test_an_equation_is_thought_of_in_the_unit_that_it_is_reported_in():
    def text(formula):
        model = f"model:\n- w = (m1 - m2) / m1\n- y = {formula}\n"
        return model + "inputs: {m1: 10 g, m2: 8.8 g}\noutputs: {w: {unit: '%'}, y: {unit: g}}"

    assert "plain-number" in codes(text("m1 * 100 / (100 - w)"))
    assert codes(text("m1 / (1 - w / 100)")) == {"conversion-factor"}
    result = evaluate(text("m1 * 100[%] / (100[%] - w)"))
    assert (result.outputs["y"].value, result.warnings) == (near(10 / 0.88), ())


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "warned"),
    [
        ("(a - b) / b + d", "%", {"a": "10.01 V", "b": "10 V", "d": "{value: 0, u: 0.05}"}, True),
        ("(a - b) / b + d", "%", {"a": "10.01 V", "b": "10 V", "d": "{value: 0, u: 5e-4}"}, False),
        ("a / b - n", "ppm", {"a": "10.01 V", "b": "1 V", "n": "10"}, False),
        ("x - ref", "%", {"x": "{readings: [1.21, 1.19]}", "ref": "1.0 %"}, True),
        ("L * sin(a)", None, {"L": "1 m", "a": "30"}, True),
        ("sin(136 / 2)", None, {}, True),
        ("1.9[µm] + L / 300", None, {"L": "250 mm"}, True),
        ("1.9[µm] + 0.001 * L", None, {"L": "250 mm"}, False),
        ("2[mm] + L / 100", None, {"L": "250 mm"}, False),
    ],
)
def test_other_things_that_lack_a_unit(formula, unit, inputs, warned):
    text = one_equation(formula, unit, "allow: [unused-input]", **{"z": "1"} | inputs)
    assert codes(text) == ({"plain-number"} if warned else set())


def test_a_fit_in_per_cent_and_a_length_specification():
    fit = "fits: {cal: {x: 1 2 3, y: 1 2 4, x_unit: '%'}}"
    assert codes(one_equation("cal.inverse(A) - b", "%", fit, A="2.0(1)", b="0.05")) == {
        "plain-number"
    }
    hint = evaluate(one_equation("1.9[µm] + L / 300", L="600 mm")).warnings[0].hint
    result = evaluate(one_equation(f"1.9[µm] + {hint.split('`')[1]}", L="0.6 m"))
    assert (result.outputs["y"].value, result.warnings) == (near(3.9), ())


@pytest.mark.parametrize(
    ("moisture", "warns"), [("(a - b) / a", True), ("(a - b) / a * 100", False), ("0.5", False)]
)
def test_a_hundred_less_a_computed_fraction(moisture, warns):
    text = f"""
        model: [M = {moisture}, dry = c * 100 / (100 - M)]
        inputs: {{a: 5.000(1) g, b: 4.975(1) g, c: 18.0(1) mg/L}}
        allow: [unused-input]
    """
    assert codes(text) == ({"plain-number"} if warns else set())


@pytest.mark.parametrize(
    ("term", "unit", "warns"),
    [
        ("a * (t - 23)", "ppm/K", True),
        ("a * (t - 23)", "1/K", False),
        ("1e-6 * a * (t - 23)", "ppm/K", False),
    ],
)
def test_one_plus_a_number_of_ppm(term, unit, warns):
    text = f"""
        model: [{{equation: y = 1 + {term}, units: {{a: {unit}, t: °C}}}}]
        inputs: {{a: 15 ppm/K, t: 25.0(1) °C}}
    """
    assert codes(text) == ({"hidden-conversion"} if warns else set())


def test_a_cold_plate_near_zero_is_no_correction():
    text = "model: G = P / (T1 - T2)\ninputs: {P: 2 W, T1: 20.0(1) °C, T2: 0.03(5) °C}\n"
    assert codes(text + "outputs: {G: {unit: W/K}}") == set()
