import math

import pint
import pytest
from helpers import codes, near, one_input, only_output, refusal

from uncbudget.units import from_pint


def budget(formula, unit=None, **inputs):
    lines = "".join(f"  {name}: {value}\n" for name, value in inputs.items())
    return f"model: y = {formula}\ninputs:\n{lines}" + (
        f'outputs: {{y: {{unit: "{unit}"}}}}' if unit else ""
    )


def test_stored_units_are_pints():
    registry = pint.UnitRegistry()
    assert list(from_pint.known()) == from_pint.guaranteed()
    for symbol, stored in from_pint.known().items():
        quantity = registry.Quantity(1, symbol.replace("Torr", "torr")).to_root_units()
        assert stored.factor == near(quantity.magnitude, 1e-14)
        assert stored.dimensions == {
            name.strip("[]"): power for name, power in quantity.dimensionality.items()
        }


@pytest.mark.parametrize(
    ("written", "target", "factor"),
    [
        ("N/mm2", "MPa", 1),
        ("mm²", "m^2", 1e-6),
        ("\u00b5m", "\u03bcm", 1),
        ("um", "nm", 1000),
        ("k\u2126", "\u03a9", 1000),
        ("MOhm", "ohm", 1e6),
        ("Torr", "Pa", 101325 / 760),
        ("Nm", "J", 1),
        ("kNm", "N·m", 1000),
        ("ppb", "ppm", 1e-3),
        ("°C/µV", "K/V", 1e6),
        ("1/°C", "ppm/K", 1e6),
        ("kg m-3", "g/L", 1),
        ("kg·m⁻³", "mg/mL", 1),
        ("J/(mol K)", "J/mol/K", 1),
        ("mg/100 g", "mg/kg", 10),
        ("10^-6/K", "µm/(m·K)", 1),
        ("V/Hz^(1/2)", "mV*s**0.5", 1000),
        ("r/min", "Hz", 1 / 60),
        ("°", "arcmin", 60),
        ("nautical_mile", "m", 1852),
    ],
)
def test_units_as_people_type_them(written, target, factor):
    output = only_output(budget("x", target, x=f'{{value: 1, unit: "{written}"}}'))
    assert (output.value, output.unit) == (near(factor, 1e-8), target)


@pytest.mark.parametrize(
    ("unit", "words"),
    [
        ("KN", "`kN`"),
        ("mil", "ambiguous"),
        ("pH", "custom_units"),
        ("Pas", "Pa·s"),
        ("W/m·K", "parentheses"),
        ("mm/rev", "2π"),
        ("HRC", "custom_units"),
        ("m^99", "limit"),
        ("Np", "not a known unit"),
    ],
)
def test_doubtful_units_are_refused(unit, words):
    assert words in refusal(f"inputs: {{x: {{value: 1, unit: {unit}}}}}")


def test_custom_units_are_dimensions_of_their_own():
    custom = 'custom_units: [pH, "%RH", mil]'
    assert one_input("{value: 50 %RH, u: 2 %RH}", custom).u == 2
    assert "of value" in refusal(f"inputs: {{x: {{value: 50 %RH, u: 2%}}}}\n{custom}")
    assert "cannot be added" in refusal(budget("a + b", a="7 pH", b="1") + custom)


@pytest.mark.parametrize(
    ("formula", "inputs", "value", "unit"),
    [
        ("a + b", {"a": "1 mm", "b": "1 m"}, 1001, "mm"),
        ("a * b", {"a": "2 mm", "b": "1 m"}, 2000, "mm²"),
        ("a / b^2", {"a": "8 kN", "b": "2 mm"}, 2, "kN/mm²"),
        ("a / b", {"a": "2 mm", "b": "1 m"}, 0.002, ""),
        ("2 * a", {"a": "5 %"}, 0.1, ""),
        ("a", {"a": "180 deg"}, math.pi, ""),
        ("a * b", {"a": "2 mm", "b": "90 deg"}, math.pi, "mm"),
        ("a * b", {"a": "2 g", "b": "50 %"}, 1, "g"),
        ("2 * a", {"a": "2 N/mm2"}, 4, "N/mm2"),
        ("sqrt(a)", {"a": "4 mm2"}, 2, "mm"),
        ("max(a, 0)", {"a": "4 N"}, 4, "N"),
        ("a + b", {"a": "10 dBm", "b": "-3 dB"}, 7, "dBm"),
        ("a - b", {"a": "10 dBm", "b": "7 dBm"}, 3, "dB"),
        ("10^(a / 10)", {"a": "20 dB"}, 100, ""),
        ("2 * pi * a", {"a": "60 rpm"}, 2 * math.pi, "1/s"),
    ],
)
def test_unit_of_an_output_that_names_none(formula, inputs, value, unit):
    output = only_output(budget(formula, **inputs))
    assert (output.value, output.unit) == (near(value), unit)


T = {
    "t": "23 °C",
    "t0": "20 °C",
    "dt": "50 mK",
    "alpha": "2 1/K",
    "T": "300 K",
    "d": "25 delta_degC",
    "f": "68 °F",
    "m": "2 kg",
}


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("dt + t", "°C", 23.05),
        ("t + d", "°C", 48),
        ("t - t0", "mK", 3000),
        ("t - t0", "°F", 5.4),
        ("t + dt", "°F", 73.49),
        ("alpha * ((t + t0) / 2 - t0)", None, 3),
        ("alpha * (t - -5[°C])", None, 56),
        ("4[J/(kg*K)] * m * (t - t0)", "J", 24),
        ("4[J/(kg*°C)] * m * t", "J", 184),
        ("kelvin(f)", "K", 293.15),
        ("celsius(T)", "°F", 80.33),
        ("celsius(f) - t0 + t", "°C", 23),
        ("f", "°C", 20),
        ("m / (t - t0)", "kg/K", 2 / 3),
        ("if(t < 0, t0, t)", "°F", 73.4),
    ],
)
def test_temperatures(formula, unit, value):
    assert only_output(budget(formula, unit, **T)).value == near(value)


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("alpha * t", None),
        ("m / t", None),
        ("t^-1", None),
        ("t + T", None),
        ("t", "K"),
        ("T", "°C"),
        ("d + T", "°C"),
        ("t + t0", "°F"),
        ("(m * t) * 4[J/(kg*K)]", None),
        ("1[W/K^4] * (t^4 - t0^4)", None),
        ("alpha * (2 * t - t0)", None),
        ("m * t", "kg*K"),
    ],
)
def test_an_offset_is_never_guessed(formula, unit):
    assert "kelvin(t)" in refusal(budget(formula, unit, **T))


def test_celsius_and_fahrenheit_do_not_mix():
    assert "one scale" in refusal(budget("t - f", **T))


def test_count_of_celsius_terms_runs_through_equations():
    inputs = "\ninputs: {t: 23 °C, c: 0.1 °C, t0: 20 °C, alpha: 2 1/K}"
    assert only_output("model: [a = t - t0, y = alpha * a]" + inputs).value == near(6)
    assert "kelvin(t)" in refusal("model: [a = t + c, y = alpha * (a - t0)]" + inputs)


def test_values_in_another_temperature_unit():
    assert one_input("{value: 68 °F, unit: °C, u: 1.8 °F}").statement.startswith(
        "x = (20.0 ± 2.0) °C"
    )
    assert "273.15" in refusal("inputs: {x: {value: 300 K, unit: °C}}")


def test_rotation():
    inputs = {"M": "10 Nm", "n": "3000 rpm"}
    assert only_output(budget("2 * pi * M * n", "W", **inputs)).value == near(1000 * math.pi)
    assert codes(budget("2 * pi * M * n", "W", **inputs)) == set()
    assert codes(budget("M * n", "W", **inputs)) == {"rpm"}
    assert only_output(budget("2 * pi * n", "rad/s", n="1 Hz")).value == near(2 * math.pi)
    for value, unit in ("1 Hz", "rad/s"), ("1 rpm", "rad/s"), ("1 rad/s", "rpm"):
        assert "2π" in refusal(budget("n", unit, n=value))


def test_a_ratio_of_two_speeds_needs_no_pi():
    tachometer = budget("(n - f) / f", "%", n="606 rpm", f="10 Hz")
    assert (only_output(tachometer).value, codes(tachometer)) == (near(1), set())
    assert codes(budget("n / w", "1", n="606 rpm", w="10 rad/s")) == {"rpm"}


def test_decibels_never_convert():
    assert "never convert" in refusal(budget("a", "%", a="3 dB"))
    assert "mW" in refusal(budget("a", "mW", a="3 dBm"))
    assert "cannot be added" in refusal(budget("a - b", a="3 dBm", b="3 dBW"))
    assert "not a level" in refusal(budget("a + b", a="3 dBm", b="3 dBm"))
    assert one_input("{value: -10 dBm, u: 0.2 dB}").u == 0.2


def test_conversion_factor_warns_only_where_units_convert():
    assert codes(budget("F * 1000 / S", "MPa", F="1 kN", S="2 mm2")) == {"conversion-factor"}
    assert codes(budget("F * 1000 / S", "MPa", F="1 N", S="2 mm2")) == set()
    assert codes(budget("a / b * 100", a="1", b="2")) == set()


def test_labels_convert_nothing():
    labels = "units: labels"
    assert one_input("{value: 2 kp, u: 0.1 kp}", labels).statement.startswith(
        "x = (2.00 ± 0.20) kp"
    )
    assert one_input("{value: 2 mm, u: 2 K, sensitivity: 3 mm/K}", labels).u == 6
    for amount in ("2 µm", '"= 2[µm]"', "2 K, sensitivity: 3 nm/K"):
        assert "nothing is converted" in refusal(
            f"inputs: {{x: {{value: 2 mm, u: {amount}}}}}\n{labels}"
        )


@pytest.mark.parametrize(
    "setting",
    ["components: [{u: 1}]", "tolerance: {upper: 1}", "stated: {U: 1}", "require: {max_U: 1}"],
)
def test_bare_figures_need_the_outputs_unit(setting):
    assert "give y a `unit`" in refusal(
        budget("2 * x", x="1.0(1) kN") + f"outputs: {{y: {{{setting}}}}}"
    )
