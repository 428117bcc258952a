"""Following a hint about a formula, a unit or an amount gives the figure that was meant."""

import math
import re

import pytest
from helpers import codes, evaluate, near, one_equation, only_output, refusal

import uncbudget


def hint_for(text):
    with pytest.raises(uncbudget.BudgetError) as caught:
        evaluate(text)
    hint = caught.value.problems[0].hint
    assert "labels" not in hint
    assert "custom_units" not in hint
    return hint


def figures(text):
    result = evaluate(text)
    assert {warning.code for warning in result.warnings} <= {"dominant-non-normal"}
    return list(result.outputs.values())[-1]


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "value"),
    [
        ("exp(0.061 * t)", "1", {"t": "12.03 °C"}, math.exp(0.061 * 12.03)),
        ("6.112 * exp(17.62 * t / (243.12 + t))", "hPa", {"t": "20 °C"}, 23.32596),
        ("100 * (1 + 0.00385 * t)", "Ω", {"t": "100 °C"}, 138.5),
        ("0.1891 * F / d^2", "kgf/mm", {"F": "98.07 N", "d": "0.296 mm"}, 211.6626),
        ("1.38 * h^n", "m3/s", {"h": "0.2 m", "n": "2.50(1)"}, 1.38 * 0.2**2.5),
        ("0.5 + L / 1000", "µm", {"L": "400 mm"}, 0.9),
        ("5000 / t", "1", {"t": "50 °C"}, 100),
        ("t * 1.8 + 32", "°F", {"t": "20 °C"}, 68),
    ],
)
def test_an_empirical_formula_is_one_hint_away(formula, unit, inputs, value):
    text = one_equation(formula, unit, **inputs)
    hint = hint_for(text)
    assert not re.search(r"write `[0-9.]+\[", hint)  # that alone would only lead to the next error
    units = re.search(r"`(units: \{.*\})`", hint)[1]
    mended = text.replace(f"model: y = {formula}", f"model:\n- equation: y = {formula}\n  {units}")
    # The inputs' own units need not be the formula's, so the hint cannot be pasted unread.
    assert "to be filled in" in refusal(mended)
    for name, written in {"y": f"1 {unit}", **inputs}.items():
        mended = mended.replace(f"{name}: UNIT", f"{name}: {written.partition(' ')[2]}")
    assert figures(mended).value == near(value, 1e-6)


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "written", "proposed", "value"),
    [
        ("L + 5", None, {"L": "2 mm"}, "5", "5[mm]", 7),
        ("t - 21", "K", {"t": "23 °C"}, "21", "21[°C]", 2),
        ("(f - 32) / 1.8", "°C", {"f": "68 °F"}, "(f - 32) / 1.8", "celsius(f)", 20),
        ("L", "mW", {"L": "20 dBm"}, "L", "1[mW] * 10^(L / 10)", 100),
        ("P", "dBm", {"P": "1 W"}, "P", "10 * log10(P / 1[mW])", 30),
        ("f", "rad/s", {"f": "1 Hz"}, "f", "2 * pi * f", 2 * math.pi),
        ("lg(x)", None, {"x": "100"}, "lg(x)", "log10(x)", 2),
        ("cot(x)", None, {"x": "30 deg"}, "cot(x)", "1 / tan(x)", math.sqrt(3)),
        ("cbrt(x)", None, {"x": "8 m3"}, "cbrt(x)", "x^(1/3)", 2),
        ("sign(x)", None, {"x": "-8 m"}, "sign(x)", "if(x < 0, -1, 1)", -1),
        ("SQRT(x)", None, {"x": "4"}, "SQRT", "sqrt", 2),
        ("arctan(x)", "deg", {"x": "1"}, "arctan", "atan", 45),
        ("x * (1 - 5%)", None, {"x": "200"}, "5%", "5[%]", 190),
        ("PI * x", None, {"x": "2"}, "PI", "pi", 2 * math.pi),
    ],
)
def test_spelling_in_a_formula(formula, unit, inputs, written, proposed, value):
    assert proposed in hint_for(one_equation(formula, unit, **inputs))
    mended = one_equation(formula.replace(written, proposed), unit, **inputs)
    assert figures(mended).value == near(value)


@pytest.mark.parametrize(
    ("formula", "inputs", "misleading"),
    [
        ("1 + alpha * t", {"alpha": "0.004", "t": "20 °C"}, "1[°C]"),
        ("0.5 + L / 1000", {"L": "400 mm"}, "0.5[mm]"),
        ("1 + a * (t - 22)", {"a": "15 ppm/°C", "t": "28 °C"}, "units"),
        ("p * 2", {"x": "1"}, "`pi`"),
        ("sqr(x)", {"x": "1"}, "did you mean"),
        ("a * t", {"a": "1 /K", "t": "9 °F"}, "delta_degC"),
    ],
)
def test_no_hint_leads_to_another_figure(formula, inputs, misleading):
    assert misleading not in hint_for(one_equation(formula, **inputs))


@pytest.mark.parametrize(
    ("inputs", "proposed", "value"),
    [
        ({"t": "9 delta_degF"}, "delta_degF", 5),
        ({"a": "1 /°F"}, "per °F", 9),
    ],
)
def test_a_temperature_at_a_coefficient(inputs, proposed, value):
    written = {"a": "1 /K", "t": "9 °F"}
    assert proposed in hint_for(one_equation("a * t", **written))
    assert figures(one_equation("a * t", **written | inputs)).value == near(value)


def test_power_from_rpm_with_the_handbooks_constant():
    inputs = {"M": "10 N·m", "n": "3000 rpm"}
    assert codes(one_equation("M * n / 9550", "kW", **inputs)) == {"rpm", "conversion-factor"}
    assert codes(one_equation("2 * pi * M * n / 9550", "kW", **inputs)) == {"conversion-factor"}
    assert figures(one_equation("2 * pi * M * n", "kW", **inputs)).value == near(math.pi)


def input_with(settings):
    return f"inputs:\n  L: 400 mm\n  x: {{{settings}}}"


@pytest.mark.parametrize(
    ("settings", "written", "proposed", "u"),
    [
        ("value: 5 %, u: 20 ppm", "20 ppm", "0.002", 0.002),
        ("value: 5 µg/kg, u: 0.1 ppm", "0.1 ppm", "100", 100),
        ("value: 5 %, u: 2%", "2%", "2% of value", 0.1),
        ("value: 50 %RH, u: 2%", "2%", "2", 2),
        ("value: -10 dBm, u: 1%", "1%", "0.0432", 0.0432),
        ("value: 1 V, u: 0.002% FS", "0.002% FS", "0.002% of 10 V", 2e-4),
        ("value: 1 V, u: 0.002% of range", "0.002% of range", "0.002% of 10 V", 2e-4),
        (
            "value: 1 V, u: 0.5% or 2 mV",
            "0.5% or 2 mV",
            '"= max(0.005 * abs(value), 2[mV])"',
            0.005,
        ),
        (
            "value: 2 m, u: 2 K, sensitivity: 1.15e-05 /K",
            "1.15e-05 /K",
            '"= 1.15e-05[/K] * value"',
            46e-6,
        ),
        ('value: 9 V, u: "= 0.1 * value + 2"', "2", "2[V]", 2.9),
        (
            "value: 20 °C, limits: [-0.2, 0.4]",
            "[-0.2, 0.4]",
            '["= value - 0.2[°C]", "= value + 0.4[°C]"]',
            0.3 / math.sqrt(3),
        ),
        (
            "value: 20 %, limits: [-1, 2]",
            "[-1, 2]",
            '["= value - 1[%]", "= value + 2[%]"]',
            1.5 / math.sqrt(3),
        ),
        ("value: 20 V, limits: [-1%, 1%]", "limits: [-1%, 1%]", "half_width", None),
    ],
)
def test_spelling_of_an_amount(settings, written, proposed, u):
    assert proposed in hint_for(input_with(settings))
    if u is None:
        proposed, u = "half_width: 1%", 0.2 / math.sqrt(3)
    before, _, after = settings.rpartition(written)
    assert figures(input_with(before + proposed + after)).u == near(u)


def test_an_amount_between_numbers():
    hint = hint_for(input_with("value: 0 µm, u: = 0.5 + L / 1000"))
    example = re.search('"=.*"', hint)[0]
    assert figures(input_with(f"value: 0 mm, u: {example}")).u == near((1.9 + 400 / 300) / 1000)


@pytest.mark.parametrize(
    ("given", "unit", "value"), [("20 °C", "K", 293.15), ("300 K", "°C", 26.85)]
)
def test_a_temperature_that_is_listed_on_another_scale(given, unit, value):
    def text(name, more=""):
        equation = f"{{equation: y = 2 * {name}, units: {{{name}: {unit}}}}}"
        return f"model: [{equation}, {more}]\ninputs: {{T: {given}}}"

    added = hint_for(text("T")).split("`")[1]
    assert figures(text(added.split()[0], added)).value == near(2 * value)


@pytest.mark.parametrize(("pick", "u"), [(1, 0.2), (3, 0.024)])
def test_both_spellings_of_a_coefficient_on_per_cent(pick, u):
    (warning,) = evaluate(input_with("value: 12 %, u: 2 K, sensitivity: 0.1 %/K")).warnings
    assert figures(input_with(f"value: 12 %, u: 2 K, {warning.hint.split('`')[pick]}")).u == near(u)


def test_a_tolerance_in_per_cent():
    text = "inputs: {ref: 50 V, E: 0.1 V}\noutputs: {E: {tolerance: {upper: LIMIT}}}"
    formula = re.search('".*"', hint_for(text.replace("LIMIT", "0.5%")))[0]
    assert figures(text.replace("LIMIT", formula)).conformity.upper == near(0.25)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("1 / R = 1 / x", "`unknowns: "),
        ("f(x) = 2 * x", "under `functions`"),
        ("[a = b + x, b = a / 2]", "`unknowns: {a: "),
        ("y = round(x)", "does not round"),
        ("y = erf(x)", "the only functions are"),
    ],
)
def test_what_the_tool_lacks_is_said(model, words):
    assert words in refusal(f"model: {model}\ninputs: {{x: 1}}")


@pytest.mark.parametrize("printed", ["e / es", "100 * e / es"])
@pytest.mark.parametrize(("formula", "value"), [("{}", 50), ("h - {}", 1.2)])
def test_a_ratio_of_vapour_pressures_as_a_humidity(printed, formula, value):
    inputs = {"e": "14 hPa", "es": "2.8 kPa", "h": "51.2 %RH"}
    text = one_equation(formula.format(printed), "%RH", "allow: [unused-input]", **inputs)
    hint = hint_for(text)
    assert "equation" not in hint  # between numbers, the missing 100 would go unnoticed
    mended = re.search("`(.*)`", hint)[1] + " * e / es"
    assert figures(text.replace(printed, mended)).value == near(value)


@pytest.mark.parametrize(("given", "listed"), [("%RH", "%"), ("%", "%RH")])
def test_a_humidity_is_listed_in_either_per_cent(given, listed):
    text = f"model: [{{equation: y = 2 * h, units: {{h: '{listed}'}}}}]\ninputs: {{h: 55 {given}}}"
    assert figures(text).value == near(110)


def test_the_hint_for_a_celsius_divisor_has_its_name():
    text = one_equation("V * 273.15[K] / T", "L", V="2 L", T="273.15 °C")
    mended = re.search(r"kelvin\(\w+\)", hint_for(text))[0]
    assert figures(text.replace("/ T", f"/ {mended}")).value == near(1)


def test_kelvin_is_not_offered_for_the_inferred_zero_of_copper():
    text = one_equation("R * 254.5[°C] / (234.5[°C] + t)", "Ω", R="2 Ω", t="25 °C")
    assert "kelvin" not in hint_for(text)


def test_a_constant_without_its_unit_is_named():
    text = one_equation("V * 273.2 / (t + 273.2)", "L", V="1.00(1) L", t="20 °C")
    assert "such as `273.2`" in hint_for(text)
    assert only_output(text.replace("* 273.2", "* 273.2[K]")).value == near(273.2 / 293.2)


@pytest.mark.parametrize(
    ("text", "hint", "old", "new"),
    [
        (
            "functions: [{equation: f(t) = 2 * t, units: {f: 1, t: °C}}]\n"
            "model: y = f(T)\ninputs: {T: 300(1) K}",
            "celsius(…) around that argument",
            "f(T)",
            "f(celsius(T))",
        ),
        (
            "model: x^2 = a\nunknowns: {x: {start: a / 2, unit: 1}}\ninputs: {a: 4.0(1)}",
            '"= a / 2"',
            "a / 2",
            '"= a / 2"',
        ),
        (
            "inputs: {x: {value: 9, u: 0.5, distribution: beta, limits: [0, 10]}}",
            "`bounds` in place of `limits`",
            "limits",
            "bounds",
        ),
    ],
)
def test_hints_for_wider_models_work(text, hint, old, new):
    assert hint in refusal(text)
    assert evaluate(text.replace(old, new)).outputs


KJELDAHL = """
model:
  - N = V * M * 14.007 / (W * 10)
  - Protein = N * F
inputs: {V: 14.47(3) mL, M: 0.1002 mol/L, W: 1.0034 g, F: 5.7}
outputs: {Protein: {unit: "%"}}
"""


def test_the_hint_names_the_equation_that_has_the_constants():
    hint = "`- equation: N = …` with `units: {N: UNIT, V: UNIT, M: UNIT, W: UNIT}`"
    assert hint in refusal(KJELDAHL)
    (warning,) = evaluate(KJELDAHL.replace("14.007", "14.007[g/mol]")).warnings
    assert "the equation that holds it" in warning.hint
    assert "Protein" not in warning.hint
    followed = KJELDAHL.replace(
        "- N =", "- units: {N: '%', V: mL, M: mol/L, W: g}\n    equation: N ="
    )
    assert evaluate(followed).outputs["Protein"].value == pytest.approx(11.5368, abs=1e-4)


@pytest.mark.parametrize(
    "written", ["0.2 µm + 4e-6 * L", "±(0.2 µm + 4 µm/m × L)", "4 ppm·L + 200 nm"]
)
def test_an_amount_that_grows_with_a_length_is_one_hint_away(written):
    text = f"inputs: {{L: {{value: 100 mm, u: {written}}}}}"
    proposed = re.search("`(.*)`", hint_for(text))[1]
    assert figures(text.replace(written, proposed)).u == near(0.0006)


def test_a_share_of_the_whole_on_a_ratio_error_in_per_cent():
    text = "model: I = I0 * (1 + e)\ninputs: {I0: 1 A, e: {value: -0.002 %, u: 20 ppm of value}}"
    (warning,) = evaluate(text).warnings
    proposed = re.search("`(.*?)`", warning.hint)[1]
    assert figures(text.replace("20 ppm of value", proposed)).u == near(20e-6)


@pytest.mark.parametrize("unit", ["K", "°C"])
def test_a_conductor_at_20_degrees_lacks_one_unit_only(unit):
    text = one_equation("R * 254.5 / (234.5 + t)", "Ω", R="2.00(1) Ω", t="25 °C")
    assert "such as `254.5` may" in hint_for(text)
    assert figures(text.replace("254.5", f"254.5[{unit}]")).value == near(2 * 254.5 / 259.5)


def test_kelvins_over_a_celsius_difference_are_no_slip():
    text = one_equation("kelvin(t2) / (t2 - t1)", "1", t2="35.0(1) °C", t1="10 °C")
    assert figures(text).value == near(308.15 / 25)


def test_the_constant_that_lacks_a_unit_is_named_before_a_mere_conversion():
    text = """
        model:
          - V = Q * t / 1000
          - x = W / V * 24.45 / 30.03
        inputs: {W: 4.8(1) µg, Q: 200 mL/min, t: 60 min}
        outputs: {x: {unit: ppm}}
    """
    assert "such as `24.45` and `30.03` may lack" in hint_for(text)
    mended = text.replace(" / 1000", "").replace("24.45 / 30.03", "24.45[L/mol] / 30.03[g/mol]")
    assert figures(mended).value == near(4.8 / 12 * 24.45 / 30.03)


def test_a_normality_in_a_titration_is_told_from_the_newton():
    inputs = {"A": "12.35(3) mL", "N": "0.02 N", "V": "100 mL"}
    assert "normality in eq/L" in hint_for(one_equation("A * N * 50000 / V", "mg/L", **inputs))
    inputs["N"] = "0.02 eq/L"
    mended = one_equation("A * N * 50000[mg/eq] / V", "mg/L", **inputs)
    assert figures(mended).value == near(123.5)


@pytest.mark.parametrize(
    ("formula", "inputs", "written", "proposed", "value"),
    [
        ("1 - rho/8000", {"rho": "1.2 kg/m3"}, "8000", "8000[kg/m3]", 0.99985),
        ("1 - 2e-4 * (t - 23)", {"t": "25 °C"}, "2e-4", "2e-4[1/°C]", 0.9996),
        ("1 + 0.5 * v", {"v": "3 m/s"}, "0.5", "0.5[1/(m/s)]", 2.5),
    ],
)
def test_a_coefficient_is_shown_with_its_unit(formula, inputs, written, proposed, value):
    assert f"`{proposed}`" in hint_for(one_equation(formula, **inputs))
    assert figures(one_equation(formula.replace(written, proposed), **inputs)).value == near(value)


def test_a_sum_points_to_the_equation_whose_constant_lacks_a_unit():
    text = """
        model: [e = 55.2 * S * m, Q = E - e]
        inputs: {S: 0.85(3) %, m: 1 g, E: 27000 J}
    """
    hint = hint_for(text)
    assert "look at e first, where a constant such as `55.2`" in hint
    assert "per %, as J/(g·%) is" in hint
    assert figures(text.replace("55.2", "55.2[J/(g·%)]")).value == near(27000 - 55.2 * 0.85)


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "words"),
    [
        ("c * V / m", "mg/kg", {"c": "2 ppb", "V": "50 mL", "m": "0.5 g"}, "solution in µg/L"),
        ("S * R", "Pa", {"S": "6.6 kPa", "R": "90 %RH"}, "divided by `100[%RH]`"),
        ("0.007184 * W^0.425", "m2", {"W": "78 kg"}, "such as `0.007184` may"),
    ],
)
def test_the_hint_names_the_likely_cause(formula, unit, inputs, words):
    assert words in hint_for(one_equation(formula, unit, **inputs))
