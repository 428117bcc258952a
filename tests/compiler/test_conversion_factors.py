"""A factor that converts a second time, and labels that hide a conversion."""

import math

import pytest
from helpers import codes, evaluate, near, one_equation, only_output, run, write

INPUTS = {
    "a": "30 deg",
    "b": "20 arcsec",
    "h": "1 m",
    "d": "10 mm",
    "F": "1839 N",
    "G": "50 kN",
    "S": "0.7 mm2",
    "r": "120 /min",
    "n": "3000 rpm",
    "M": "10 N·m",
    "c": "100 mg/L",
    "V": "100 mL",
    "m": "0.5 g",
    "e": "5 mg",
    "w": "12 %",
    "t": "2 min",
    "v": "10 m/s",
    "f": "68 °F",
    "p": "10 psi",
    "alpha": "11.5 ppm/K",
    "dt": "2 K",
    "L": "100 mH",
    "nu": "50 Hz",
    "x": "110000",
}


def budget(formula, unit, more=""):
    return one_equation(formula, unit, f"allow: [unused-input]\n{more}", **INPUTS)


@pytest.mark.parametrize(
    ("twice", "once", "unit", "value"),
    [
        ("sin(a * pi / 180)", "sin(a)", None, 0.5),
        ("cos(2 * pi * a / 360)^2", "cos(a)^2", None, 0.75),
        ("sin(a / 57.3)", "sin(a)", None, 0.5),
        ("tan(3.14 / 180 * a * 1.5)", "tan(a * 1.5)", None, 1),
        ("h * b / 206265", "h * b", "µm", 20e6 * math.pi / 648000),
        ("atan(h / h) * 180 / pi", "atan(h / h)", "deg", 45),
        ("a + b / 3600", "a + b", "deg", 30 + 20 / 3600),
        ("r / 0.4 / 60", "r / 0.4", "Bq", 5),
        ("0.102 * F / S", "F / S", "kgf/mm2", 1839 / 0.7 / 9.80665),
        ("F / (9.81 * S)", "F / S", "kgf/mm2", 1839 / 0.7 / 9.80665),
        ("4 * G * 1000 / (pi * d^2)", "4 * G / (pi * d^2)", "MPa", 2000 / math.pi),
        ("G / (d / 1000)^2", "G / d^2", "Pa", 5e8),
        ("2 * pi * n / 60 * M", "2 * pi * n * M", "kW", math.pi),
        ("c * V / m / 10000", "c * V / m", "%", 2),
        ("c * V * 10^-3", "c * V", None, 10),
        ("e / m * 100", "e / m", "%", 1),
        ("e / m * 1e6", "e / m", "mg/kg", 1e4),
        ("m * (1 - w / 100)", "m * (1 - w)", None, 0.44),
        ("c * 100 / w", "c / w", "mg/L", 100 / 0.12),
        ("v * 3.6", "v", "km/h", 36),
        ("d / 25.4", "d", "in", 10 / 25.4),
        ("p * 6.895", "p", "kPa", 68.94757293168),
        ("h * 1000 + d", "h + d", "mm", 1010),
        ("h * (1 + alpha * 1e-6 * dt)", "h * (1 + alpha * dt)", None, 1.000023),
    ],
)
def test_factor_that_the_units_make_too(twice, once, unit, value):
    assert codes(budget(twice, unit)) == {"conversion-factor"}
    result = evaluate(budget(once, unit))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("0.5961 + 0.000521 * (1e6 * d / h / x)^0.7", None),
        ("t / 60", "s"),
        ("2 * pi * nu * L", "Ω"),
        ("pi * d^2 / 4 * h", "mL"),
        ("c * V * 100 / m", "mg/kg"),
        ("c * V * 1000 / m", "mg/kg"),
        ("c * (V / 1000) / (m / 1000)", "%"),
        ("100 * w", "%"),
        ("c * V * 200 / m", "%"),
        ("V / 250", "L"),
        ("998.2 * h", "mm"),
        ("h * 1000[mm/m]", "mm"),
        ("e / m * 100[%]", "%"),
        ("e / m * 100", None),
        ("sin(a / 2) * 180", None),
        ("1e-6 * h + d", "µm"),
        ("20 * log10(h / d)", "dB"),
    ],
)
def test_constants_of_the_equation_are_left_alone(formula, unit):
    assert codes(budget(formula, unit)) == set()


def test_factor_is_followed_through_equations_fits_and_amounts():
    chain = (
        "model: [N = G * 1000, y = N / S]\ninputs: {G: 5 kN, S: 2 mm2}\noutputs: {y: {unit: MPa}}"
    )
    (warning,) = evaluate(chain).warnings
    assert "from kN/mm² to MPa" in warning.message
    assert "`1000`" in warning.message
    fit = "fits: {cal: {x: 1 2 3, y: 1 2 4, x_unit: mm}}\ninputs: {h: 0.002 m}\n"
    assert "conversion-factor" in codes(fit + "model: y = cal(h * 1000)")
    amount = 'inputs: {a: 1 deg, x: {value: 5 mm, u: "= value * (1 - cos(a * pi / 180))"}}'
    assert codes(amount) == {"conversion-factor"}
    assert codes("inputs: {L: 1 m, x: {value: 5 µm, u: = 1e-6 * L}}") == set()


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("d", "in", 10 / 25.4),
        ("4 * G / (pi * d^2)", "MPa", 2000 / math.pi),
        ("h + d", None, 1.01),
        ("h * sin(a)", "m", 0.5),
        ("m * (1 - w)", "g", 0.44),
        ("f", "°C", 20),
    ],
)
def test_labels_that_hide_a_conversion(formula, unit, value):
    assert codes(budget(formula, unit, "units: labels")) == {"hidden-conversion"}
    assert only_output(budget(formula, unit)).value == near(value)


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("F / S", "MPa"),
        ("d / 25.4", "in"),
        ("4 * G * 1000 / (pi * d^2)", "MPa"),
        ("1273.24 * G / d^2", "MPa"),
        ("0.1891 * F / d^2", "HV10"),
        ("h * 1000 + d", "mm"),
        ("h * sin(a * pi / 180)", "m"),
        ("m * (100 - w) / 100", "g"),
        ("m * (1 - w / 100)", "g"),
        ("c * (21 - 11) / (21 - w)", "mg/L"),
        ("(f - 32) * 5 / 9", "°C"),
        ("x * d", "m"),
        ("log10(w)", "1"),
    ],
)
def test_labels_are_quiet_where_the_formula_converts_or_may(formula, unit):
    assert codes(budget(formula, unit, "units: labels")) == set()


def test_an_angle_between_numbers_needs_its_factor():
    def text(formula, units):
        return f"model: {{equation: y = {formula}, units: {units}}}\ninputs: {{a: 30 deg}}"

    assert codes(text("sin(a)", "{a: deg}")) == {"hidden-conversion"}
    assert codes(text("asin(sin(a))", "{y: deg, a: rad}")) == {"hidden-conversion"}
    for mended in text("sin(a)", "{a: rad}"), text("sin(a * pi / 180)", "{a: deg}"):
        assert (only_output(mended).value, codes(mended)) == (near(0.5), set())


@pytest.mark.parametrize(
    ("formula", "unit", "named", "mended", "value"),
    [
        ("e / m * (1 - 1.2 / 8000) * 100", "%", "`100`", "e / m * (1 - 1.2 / 8000)", 0.99985),
        (
            "e / m * 100 * 100 / (100 - 20 + 0 * x)",
            "%",
            "`100`",
            "e / m * 100 / (100 - 20 + 0 * x)",
            1.25,
        ),
        ("2 * pi * n * M / 60", "W", "`60`", "2 * pi * n * M", 1000 * math.pi),
        ("c * V * 10^-3", "mg", "`10^-3`", "c * V", 10),
        ("c * V / 1000 / m / 1000 * 100", "%", "`1000`, `1000` and `100`", "c * V / m", 2),
    ],
)
def test_the_hint_names_the_conversion_and_nothing_else(formula, unit, named, mended, value):
    (warning,) = evaluate(budget(formula, unit)).warnings
    assert warning.hint.startswith(f"remove {named}, or")
    result = evaluate(budget(mended, unit))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("4000 * G / (pi * d^2)", "MPa", 2000 / math.pi),
        ("200 * (c - c / 2) / (c + c / 2)", "%", 200 / 3),
        ("0.1891 * F / d^2", "kgf/mm2", 1.8544 * 18.39 / 9.80665),
        ("2000 * M / d", "N", 2000),
        ("120 * nu / 4", "rpm", 1500),
        ("pi * n / 30", "rad/s", 100 * math.pi),
        ("d / 2000", "m", 0.005),
    ],
)
def test_a_conversion_that_is_worked_into_a_constant(formula, unit, value):
    (warning,) = evaluate(budget(formula, unit)).warnings
    new, old = warning.hint.split("`")[1:4:2]
    result = evaluate(budget(formula.replace(old, new), unit))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


def test_the_vickers_constant_with_a_diagonal_in_micrometres():
    text = one_equation("0.1891 * F / d^2", "kgf/mm2", F="98.0665 N", d="205 µm")
    (warning,) = evaluate(text).warnings
    assert warning.hint.startswith("write `1.8544` in place of `0.1891`")
    assert only_output(text.replace("0.1891", "1.8544")).value == near(18.544 / 0.205**2)


@pytest.mark.parametrize(
    ("formula", "purity", "warns"),
    [
        ("r * (W / L) * P", "99.8 %", False),
        ("r * (W / L) * (P / 100) * 100", "99.8 %", False),
        ("r * (W / L) * (P / 100)", "99.8 %", True),
        ("r * (W / L) * P * 100", "99.8 %", True),
        ("r * (W / L) * (P / 100) * 100", "99.8", True),
        ("r * (W / L) * (P / 100)", "99.8", False),
        ("P * 100", "0.5 %", False),
    ],
)
def test_an_assay_with_a_purity(formula, purity, warns):
    text = one_equation(
        formula, "%", "allow: [unused-input]", r="0.995(2)", W="501 mg", L="500 mg", P=purity
    )
    assert ("conversion-factor" in codes(text)) == warns


def test_one_factor_gets_one_warning_however_many_outputs_it_reaches():
    result = evaluate("""
        model: [n_ref = 60 * f, E = n - n_ref, E_rel = E / n_ref]
        inputs: {f: 10.000(1) Hz, n: 600.1(1) rpm}
        outputs: {E: {unit: rpm}, E_rel: {unit: "%"}}
    """)
    assert [warning.code for warning in result.warnings] == ["conversion-factor"]


@pytest.mark.parametrize("reference", ["25", "25[°C]"])
@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("a / 100 * (t - T0)", {"conversion-factor"}),
        ("a * (T0 - t) / 100", {"conversion-factor"}),
        ("a * (t - T0)", set()),
    ],
)
def test_a_coefficient_in_per_cent_beside_a_reference_temperature(reference, term, expected):
    formula = f"k / (1 + {term.replace('T0', reference)})"
    text = one_equation(formula, "µS/cm", k="1410(1) µS/cm", a="1.94 %/°C", t="24.6 °C")
    assert codes(text) == expected


@pytest.mark.parametrize("zero", ["273.15", "273.15[K]"])
def test_a_factor_beside_an_absolute_temperature(zero):
    inputs = {"p": "100.0(1) kPa", "t": "20 °C", "R": "287 J/(kg·K)"}
    text = one_equation(f"p * 1000 / (R * (t + {zero}))", "kg/m3", **inputs)
    assert "conversion-factor" in codes(text)


def test_a_factor_in_one_bracket_is_not_held_against_the_units_of_another():
    inputs = {"C": "100.0(1) pF", "a": "12.5", "f": "1 kHz", "L": "0.8 µH"}
    text = one_equation("C * (1 + a * 1e-6) * (1 + (2 * pi * f)^2 * L * C)", "pF", **inputs)
    assert codes(text) == set()


def test_each_term_that_converts_twice_is_named_in_one_run():
    result = evaluate("""
        model:
          - E = (Vm - Vs) / Vs * 100 + E_liquid + E_can
          - E_liquid = alpha * dt * 100
          - E_can = beta * dt * 100
        inputs: {Vm: 20.00(1) L, Vs: 19.965 L, alpha: 0.0012 /K, beta: 48e-6 /K, dt: 0.7 K}
        outputs: {E: {unit: "%"}}
    """)
    lines = sorted(warning.line for warning in result.warnings)
    assert lines == [lines[0], lines[0] + 1, lines[0] + 2]


def test_a_factor_in_an_earlier_output_does_not_hide_the_next():
    result = evaluate("""
        model: [P2 = 2 * pi * M * n / 60, eta = P2 / P1 * 100]
        inputs: {M: 49.2(1) Nm, n: 1455 rpm, P1: 8.31 kW}
        outputs: {P2: {unit: kW}, eta: {unit: "%"}}
    """)
    said = " ".join(warning.hint for warning in result.warnings)
    assert "`60`" in said
    assert "`100`" in said


@pytest.mark.parametrize("options", [(), ("--summary",)])
@pytest.mark.parametrize(
    ("formula", "more", "is_marked"),
    [
        ("F * 1000 / S", "", True),
        ("F * 1000 / S", "points: {F: [1, 2]}", True),
        ("F * 1000 / S", "allow: [conversion-factor]", False),
        ("F / S", "", False),
    ],
)
def test_a_result_in_doubt_is_marked_where_it_is_printed(options, formula, more, is_marked):
    text = one_equation(formula, "MPa", F="1.00(1) kN", S="2 mm2")
    printed = run("eval", write(f"{text}\n{more}"), "--method", "gum", *options).stdout
    assert ("is in doubt" in printed) == is_marked


RATIOS = {"a": "5.10(1) mg/L", "b": "5 mg/L", "P": "99 %", "R": "98 %", "f": "1.01", "d": "20 ppm"}


@pytest.mark.parametrize(
    "correction", ["", "* P", "/ R", "* P / R", "* f / R", "* (1 + d)", "/ (1 - d) * P"]
)
@pytest.mark.parametrize(
    ("formula", "factor", "unit"),
    [
        ("a / b", "* 100", "%"),
        ("(a / b - 1)", "* 100", "%"),
        ("(1 - b / a)", "* 100", "%"),
        ("(2 - a / b)", "* 100", "%"),
        ("(a / b - 1)", "* 1e6", "ppm"),
        ("ln(a / b)", "* 100", "%"),
        ("a / R", "* 100", "mg/L"),
        ("a * d", "* 1e-6", "mg/L"),
    ],
)
def test_a_correction_does_not_hide_the_factor(formula, factor, unit, correction):
    def found(text):
        used = {name: each for name, each in RATIOS.items() if name in text}
        return "conversion-factor" in codes(one_equation(text, unit, **used))

    assert found(f"{formula} {correction} {factor}")
    assert not found(f"{formula} {correction}")


@pytest.mark.parametrize(
    ("formula", "transmittance", "warns"),
    [
        ("2 - log10(T)", "10.0(1) %", True),
        ("-(log10(T) - 2)", "10.0(1) %", True),
        ("log10(100 / T)", "10.0(1) %", True),
        ("-log10(T)", "10.0(1) %", False),
        ("2 - log10(T)", "10.0(1)", False),
        ("2 - log10(T / 1[%])", "10.0(1) %", False),
    ],
)
def test_absorbance_from_a_transmittance(formula, transmittance, warns):
    text = one_equation(formula, "1", T=transmittance)
    assert ("conversion-factor" in codes(text)) == warns
    assert only_output(text).value == near(3 if warns else 1)


GRAVIMETRY = {"m": "61.0(1) mg", "V": "200 mL", "W": "0.0500(1) g", "S": "1 g", "M": "233.39"}


def weighed(formula, unit):
    return one_equation(formula, unit, **{k: v for k, v in GRAVIMETRY.items() if k in formula})


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [("m * 411.6 / V", "mg/L", 61 * 411.6 / 200), ("34.3 * W / S", "%", 34.3 * 0.05)],
)
def test_a_conversion_inside_a_gravimetric_factor(formula, unit, value):
    (warning,) = evaluate(weighed(formula, unit)).warnings
    proposed, written = warning.hint.split("`")[1:4:2]
    mended = weighed(formula.replace(written, proposed), unit)
    assert (only_output(mended).value, codes(mended)) == (near(value), set())


@pytest.mark.parametrize(
    "factor", ["0.4116", "96.06 / 233.39", "137.33 / M", "125", "250", "120", "6.38"]
)
def test_other_constants_of_a_gravimetric_method_are_left_alone(factor):
    assert codes(weighed(f"m * {factor} / V", "mg/L")) == set()


def test_a_factor_is_held_against_the_unit_of_an_output_that_it_meets():
    text = """
        model:
          - reference = h0 / t
          - shown = h / t * 3600
          - e = (shown - reference) / reference
        inputs: {h0: 20.4(1) mm, h: 20.0(1) mm, t: 1470 s}
        outputs: {reference: {unit: mm/h}, e: {unit: "%"}}
    """
    (warning,) = evaluate(text).warnings
    assert "(from mm/s to mm/h)" in warning.message
    assert "`3600`" in warning.message
    assert not evaluate(text.replace(" * 3600", "")).warnings


def test_a_factor_of_100_is_explained_by_the_per_cent_and_not_by_the_millibar():
    text = """
        model: E = (V - V0 * (B + p1) / (B + p2)) / V0 * 100 + d
        inputs: {V: 201(1) L, V0: 200 L, B: 1008 mbar, p1: 12 mbar, p2: 1050 Pa, d: 0.0(1) %}
        outputs: {E: {unit: "%"}}
    """
    (warning,) = evaluate(text).warnings
    assert " to %)" in warning.message


def test_units_are_cancelled_in_the_message():
    text = one_equation("m / (rho * A) / 100", "m", m="400(1) g", rho="1 g/cm3", A="200 cm2")
    (warning,) = evaluate(text).warnings
    assert "(from cm to m)" in warning.message


def test_a_constant_from_per_cent_to_another_substance_may_hold_the_conversion():
    assert codes(one_equation("1.99 * w", "mg KOH/g", w="0.18(1) %")) == {"conversion-factor"}
    assert not codes(one_equation("f * w", "g P2O5/kg", w="0.18(1) %", f=2.291))
    assert not codes(one_equation("6.38 * w", "g/kg", w="0.18(1) %"))
    assert not codes(one_equation("4.43 * w", "mg NO3/kg", w="18(1) mg N/kg"))
