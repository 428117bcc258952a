"""Amounts that name other quantities, count digits, or are ratios."""

import math

import pytest
from helpers import (
    codes,
    evaluate,
    near,
    one_input,
    only_output,
    refusal,
    run,
    write,
)

ROOT3 = math.sqrt(3)


def test_formula_names_an_equation_even_one_that_uses_this_input():
    text = """
    model: [h = abs(M2 - M1), y = (M1 + M2) / 2 + d]
    inputs:
      M1: 6.006 bar
      M2: {value: 601.3 kPa, u: 0}
      d: {value: 0 mbar, components: [{half_width: = h / 2}, {u: = 1e-3 * y}]}
    outputs: [y]
    """
    assert only_output(text).u == near(math.hypot(0.0035 / ROOT3, 6.0095e-3))


def test_an_equation_is_taken_as_it_is_reported():
    text = """
    model: [r = a / b, c = 2 * b, y = w + 0 * r]
    inputs: {a: 1, b: 4, w: {value: 50 %, components: [{u: = r / 10}, {u: = c / 4}]}}
    outputs:
      y: {unit: "%"}
      r: {unit: "%"}
      c: {components: [{control: {results: 8.9 9.1, reference: 5, u_reference: 0, correct: true}}]}
    """
    # r is 25 %, and c is 8 less the control's bias of 4.
    assert evaluate(text).outputs["y"].u == near(math.hypot(2.5, 1))


def test_inputs_behind_a_named_equation_are_used_and_follow_points():
    text = """
    model: [h = a - 1, y = x]
    inputs: {a: 3, x: {value: 1, u: = h}}
    outputs: [y]
    points: {a: [2, 5]}
    """
    result = evaluate(text)
    assert ([point.outputs["y"].u for point in result.points], result.warnings) == ([1, 4], ())


def test_an_estimate_cannot_depend_on_itself_through_an_equation():
    assert "depends on itself" in refusal("model: y = 2 * x\ninputs: {x: {value: 1, bias: = y}}")
    assert "`zz`" in refusal("model: y = x + zz\ninputs: {x: {value: 1, u: = y}}")


@pytest.mark.parametrize(
    ("amount", "u"),
    [
        ("0.01% of s + 1 mV", 11),
        ("0.01 % OF s", 10),
        ("20 ppm of half", 1),
        ("3 µV/V of s + 1 ppm of 10 V", 0.31),
        ("1% of F, sensitivity: 2 mV/N", 100),
        ("10% of d", 0.3),
    ],
)
def test_fraction_of_a_named_quantity(amount, u):
    text = f"""
    model: [half = s / 2, y = d]
    outputs: [y]
    allow: [unused-input]
    inputs: {{s: -100 V, F: 5 kN, d: {{value: 3 mV, u: {amount}}}}}
    """
    assert (only_output(text).u, codes(text)) == (near(u), set())


def test_fraction_of_a_name_is_a_gain_error_on_it_and_works_on_outputs():
    text = """
    model: y = x + d
    inputs:
      x: {value: -9 V, u: 1%, shared: gain}
      d: {value: 0 V, u: 1% of x, shared: gain}
    outputs: {y: {unit: mV, require: {min_U: 4.1% of x, max_U: 4.1% of x}}}
    """
    result = evaluate(text)
    assert result.outputs["y"].u == near(180)
    assert [check.passed for check in result.checks] == [False, True]


@pytest.mark.parametrize(
    ("amount", "words"),
    [("1% of F", "(mass)"), ("1% of f", "did you mean `F`"), ("1% of full scale", "1% of 10 V")],
)
def test_fraction_of_something_else_is_refused(amount, words):
    assert words in refusal(f"inputs: {{F: 1 kg, x: {{value: 1 V, u: {amount}}}}}")


@pytest.mark.parametrize("amount", ["1% of reading", "1% of value", "= 0.01 * value"])
def test_words_for_the_own_value_warn_where_they_are_names_too(amount):
    text = f"inputs: {{reading: 5, value: 7, x: {{value: 2, u: {amount}}}}}"
    assert (evaluate(text).outputs["x"].u, codes(text)) == (0.02, {"ambiguous-name"})
    assert codes("inputs: {reading: {value: 2, u: 1% of reading}}") == set()


@pytest.mark.parametrize(
    ("settings", "u", "warned"),
    [
        ("{value: -10 V, u: 3.5 µV/V + 2.5 µV}", 37.5e-6, False),
        ("{value: 2 kg, u: 5 mg/kg}", 1e-5, False),
        ("{value: 100 Ω, u: 2 µV/V}", 2e-4, False),
        ("{value: 50 mg/kg, u: 2 mg/kg}", 2, False),
        ("{value: 0.5, u: 3.5 µV/V}", 3.5e-6, False),
        ("{value: 2 mV/V, u: 3 µV/V}", 0.003, False),
        ("{value: 2 mV/V, u: 3 µV/V of value}", 6e-6, False),
        ("{value: 2 rad, u: 3 mm/m}", 0.003, False),
        ("{value: 9 N, u: 2 µm/m, sensitivity: 1e6 N}", 2, False),
        ("{value: 10 mg/L, u: 2 mg/kg}", 2e-5, True),
        ("{value: 10 mg/L, u: 2 mg/kg of value}", 2e-5, False),
    ],
)
def test_ratio_of_like_units_is_relative_only_on_a_dimension(settings, u, warned):
    assert one_input(settings).u == near(u)
    assert codes(f"inputs: {{x: {settings}}}") == ({"absolute-or-relative"} if warned else set())


def test_ratio_of_like_units_with_labels_and_in_stated_figures():
    assert one_input("{value: 10 V, u: 3 µV/V}", "units: labels").u == near(3e-5)
    assert one_input("{value: 10 mg/kg, u: 3 mg/kg}", "units: labels").u == 3
    text = "inputs: {x: {value: 10 V, u: 30 µV}}\noutputs: {x: {stated: {U: 6.0 µV/V}}}"
    assert evaluate(text).passed


@pytest.mark.parametrize(
    ("value", "sensitivity", "u", "warned"),
    [
        ("1000", "5 ppm/K", 0.01, False),
        ("-0.5", "0.1 %/K", 0.001, False),
        ("2 mV/V", "15 ppm/K", 6e-5, False),
        ("80 mg/kg", "0.5 %/K", 0.8, False),
        ("98 %", "5 ppm/K", 98e-5, False),
        ("30 deg", "5 ppm/K", 3e-4, False),
        ("2 m", "11.5 µm/(m·K)", 46e-6, False),
        ("0", "5 ppm/K", 1e-5, False),
        ("12e-6", "5 ppm/K", 1e-5, False),
        ("10 ppm", "23 ppm/K", 46, False),
        ("0.3 %", "0.01 %/K", 0.02, False),
        ("1000", "5e-6 1/K", 1e-5, False),
        ("1000", '"= 5[ppm/K] * value"', 0.01, False),
        ("0.002", "100 ppm/K", 2e-4, True),
        ("12 %", "0.1 %/K", 0.2, True),
        ("400 ppm", "0.5 %/K", 1e4, True),
        ("500 µm/m", "100 ppm/K", 200, True),
    ],
)
def test_coefficient_in_parts_per_kelvin(value, sensitivity, u, warned):
    settings = f"{{value: {value}, u: 2 K, sensitivity: {sensitivity}}}"
    assert one_input(settings).u == near(u)
    assert codes(f"inputs: {{x: {settings}}}") == ({"absolute-or-relative"} if warned else set())


@pytest.mark.parametrize("unit", ["V", ""])
def test_coefficient_in_parts_per_kelvin_is_a_gain_error(unit):
    drift = "u: 2 K, sensitivity: 5 ppm/K, shared: T"
    inputs = f"{{a: {{value: 10 {unit}, {drift}}}, b: {{value: -9 {unit}, {drift}}}}}"
    assert only_output(f"model: y = a + b\ninputs: {inputs}").u == near(1e-5)


@pytest.mark.parametrize(
    ("value", "amount", "step", "size"),
    [
        ("4.998 V", "0.05% + 2 digits", "1 mV", 0.004499),
        ("4.998 V", "±(0.05 % rdg + 1 dgt)", "0.001", 0.003499),
        ("4.998 V", "3 counts", "0.001", 0.003),
        ("45 %", "3 counts", "0.1", 0.3),
        ("45", "3 digits", "0.1", 0.3),
        ("45", "3 counts", "0.1", 3),
        ("45 counts", "3 counts", "0.1", 3),
        ("5 V", "3 counts, sensitivity: 2 mV/count", "0.1", 0.006),
    ],
)
def test_digits_are_steps_of_the_resolution(value, amount, step, size):
    output = one_input(f"{{value: {value}, components: [{{u: {amount}}}, {{resolution: {step}}}]}}")
    assert output.budget[0].u == near(size)


def test_digits_follow_points_and_need_exactly_one_resolution():
    text = """
    inputs:
      x:
        unit: V
        components:
          - {u: 2 digits}
          - {largest_of: [{u: 0}, {resolution: "= if(value < 2[V], 1[mV], 10[mV])"}]}
    points: {x: [1, 5]}
    """
    assert [p.outputs["x"].budget[0].u for p in evaluate(text).points] == near([0.002, 0.02])
    template = "inputs: {x: {value: 1 V, components: [%s]}}"
    assert "has no `resolution`" in refusal(template % "{u: 2 digits}")
    assert "has 2 `res" in refusal(template % "{u: 2 digits}, {resolution: 1}, {resolution: 2}")
    assert "cannot be given in digits" in refusal(template % "{resolution: 1 digit}")


def test_a_calibrators_words_for_its_reading():
    assert one_input("{value: 10 V, u: 12 ppm of output + 20 µV}").u == near(140e-6)
    text = "inputs: {setting: 5 V, x: {value: 10 V, u: 1% of setting}}"
    assert (evaluate(text).outputs["x"].u, codes(text)) == (near(0.05), set())


def test_coefficient_on_a_correction_of_zero_warns_and_its_hint_works():
    def text(sensitivity):
        return f"model: y = x + d\ninputs: {{x: 10 V, d: {{value: 0 V, u: 2 K, {sensitivity}}}}}"

    (warning,) = evaluate(text("sensitivity: 5 ppm/K")).warnings
    mended = text(warning.hint.split("`")[1])
    assert (warning.code, only_output(mended).u, codes(mended)) == (
        "small-relative",
        near(1e-4),
        set(),
    )


def test_per_cent_for_each_per_cent_on_a_ratio():
    assert one_input("{value: 100 mg/kg, u: 1 %, sensitivity: 0.1 %/%}").u == near(0.1)
    template = "inputs: {x: {value: 100 ppm, u: 1 %%, %s}}"
    (warning,) = evaluate(template % "sensitivity: 0.1 %/%").warnings
    assert only_output(template % warning.hint.split("`")[1]).u == near(1000)
    assert "`0.2% of value`, and no sensitivity" in warning.hint


@pytest.mark.parametrize(
    ("component", "u"),
    [
        ("u: 0.05 / √3", 0.05 / 3**0.5),
        ("u: 50 mV/sqrt(3)", 0.05 / 3**0.5),
        ("u: 1%/1.96", 0.2 / 1.96),
        ("u: (1% + 0.1) / 2", 0.15),
        ("half_width: 0.106 / 2", 0.053 / 3**0.5),
        ("u: 0.01% of reading + 0.001% of the 100 V range", 0.003),
        ("u: ±(0.001% of 100 V FS)", 0.001),
        ("u: 1e-3 of value", 0.02),
    ],
)
def test_amounts_as_a_worksheet_has_them(component, u):
    assert one_input(f"{{value: 20 V, {component}}}").u == near(u)


@pytest.mark.parametrize(
    ("component", "words"),
    [
        ("half_width: 0.05/√3", "divided twice"),
        ("U: 0.1/2, k: 2", "divided twice"),
        ("resolution: 0.1/2", "divided twice"),
        ("u: 1% + 0.1 / 2", "not an amount"),
        ("u: 0.1 / 0", "not an amount"),
        ("u: 2 of value", "not an amount"),
        ("u: 0.11 V of 10.8 V", "divide the two figures"),
    ],
)
def test_a_divisor_that_is_in_doubt(component, words):
    assert words in refusal(f"inputs: {{x: {{value: 20 V, {component}}}}}")


@pytest.mark.parametrize(
    ("value", "size", "expected"),
    [
        ("15°30′36″", "36″", (15.51, 0.01, "deg")),
        ("-0° 30'", "0.1 deg", (-0.5, 0.1, "deg")),
        ("3 h 0 min 0.12 s", "10 ms", (10800.12, 0.01, "s")),
        ("2 min 30 s, unit: min", "0.1", (2.5, 0.1, "min")),
    ],
)
def test_minutes_and_seconds(value, size, expected):
    found = one_input(f"{{value: {value}, u: {size}}}")
    assert (found.value, found.u, found.unit) == (near(expected[0]), near(expected[1]), expected[2])


def test_minutes_and_seconds_leave_a_bare_size_unclear():
    assert "unclear" in refusal("inputs: {x: {value: 15° 30′, components: [{half_width: 2}]}}")
    assert "60 or more" in refusal("inputs: {x: 15° 75′}")


@pytest.mark.parametrize("method", ["gum", "mcm"])
def test_a_coverage_of_next_to_nothing(method):
    text = f"method: {method}\ncoverage: {{p: 1e-20}}\ninputs: {{x: 1.0(1)}}"
    assert "too small" in refusal(text)


@pytest.mark.parametrize("size", ["1% rel", "1 % rel.", "1% relative", "1 % (rel.)"])
def test_relative_as_a_gas_certificate_says_it(size):
    assert one_input(f"{{value: 20 %, u: {size}}}").u == near(0.2)


@pytest.mark.parametrize(("rate", "size"), [("0.1 %/year", 0.1), ("0.1 mΩ/month", 1e-4)])
def test_a_drift_rate_is_told_to_be_a_sensitivity(rate, size):
    period = rate.partition("/")[2]
    remedy = f"half_width: 1 {period}, sensitivity: {rate}"
    assert f"`{remedy}`" in refusal(f"inputs: {{R: {{value: 100 Ω, half_width: {rate}}}}}")
    assert one_input(f"{{value: 100 Ω, {remedy}}}").u == near(size / 3**0.5)


@pytest.mark.parametrize("unit", ["%", "mg/kg", "deg"])
def test_a_count_times_a_sensitivity_in_the_own_unit_warns(unit):
    text = f"inputs: {{x: {{value: 24 {unit}, u: 2, sensitivity: 0.05 {unit}}}}}"
    (warning,) = evaluate(text).warnings
    assert warning.code == "absolute-or-relative"
    assert "write `sensitivity: 0.05`" in warning.hint
    assert one_input(f"{{value: 24 {unit}, u: 2, sensitivity: 0.05}}").u == near(0.1)


@pytest.mark.parametrize("unit", ["mm", "mg/kg"])
def test_a_sensitivity_in_per_cent_is_a_share_of_the_size(unit):
    text = f"inputs: {{x: {{value: 24 {unit}, u: 2, sensitivity: 50 %}}}}"
    assert not codes(text)
    assert only_output(text).u == near(1)


@pytest.mark.parametrize("unit", ["%", "ppm"])
def test_a_correction_of_zero_takes_an_amount_in_its_own_unit(unit):
    text = f"inputs: {{x: {{value: 0 {unit}, u: 20 {unit}}}}}\n"
    assert only_output(text).u == near(20)
    assert not codes(text)
    assert only_output(text + "units: labels").u == near(20)
    assert "absolute or relative" in refusal(text.replace("value: 0", "value: 1"))


def test_a_zero_that_points_replace_leaves_a_percentage_unclear():
    text = "inputs: {x: {value: 0 %, u: 2 %}}\npoints: [{x: 0}, {x: 5}]"
    assert "absolute or relative" in refusal(text)


def test_a_stopwatch_is_read_with_its_hours_only():
    assert one_input('{value: "3:00:01.12", u: 10 ms}').value == near(10801.12)
    assert one_input("{value: 0:02:05, u: 1 s}").value == near(125)
    assert "in one unit" in refusal("inputs: {x: {value: 2:05, u: 1 s}}")  # hours, or minutes?
    assert refusal("inputs: {x: {value: 15:30:12, unit: deg, u: 1}}")


METER = """
    model: E = shown - ref
    inputs:
      shown: {value: 1.03 Ω, resolution: 10 mΩ}
      ref: {value: 1 Ω, u: 1 digit of shown}
    outputs:
      E: {unit: mΩ, tolerance: {mpe: 2% of shown + 3 digits of shown}}
"""


def test_digits_may_be_those_of_another_input():
    output = only_output(METER)
    assert output.conformity.upper == near(20.6 + 30)
    assert output.u == near(10 * (1 + 1 / 12) ** 0.5)
    assert "`2 digits of x`" in refusal(METER.replace("3 digits of shown", "3 digits"))
    assert "ref has no `resolution`" in refusal(METER.replace("digits of shown", "digits of ref"))


def test_digits_that_follow_each_other_are_refused():
    assert refusal(
        "inputs: {a: {value: 1, resolution: 1 digit of b}, b: {value: 1, resolution: 1 digit of a}}"
    )


def test_a_resolution_that_another_input_counts_cannot_be_solved_for():
    arguments = "solve", write(METER), "--for", "shown", "--target-U", "20.5"
    assert "counts digits of this resolution" in run(*arguments, status=2).stderr


def test_an_error_of_exactly_zero_changes_nothing_about_its_limits():
    text = """
        model: E = a / b - 1
        inputs: {a: 5.00(1) g, b: 5 g}
        outputs: {E: {unit: "%%", %s}}
    """
    assert only_output(text % "tolerance: {mpe: 4%}").conformity.upper == near(4)
    assert "does not say what `1%`" in refusal(text % "report: {cmc: 1%}")
    assert "of the result itself" in refusal(text % "report: {quantification_limit: 1%}")
