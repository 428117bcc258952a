import math

import pytest
from helpers import codes, evaluate, near, one_equation, only_output, refusal


def model(formula, x=0.7, more=""):
    return f'model: "y = {formula}"\ninputs:\n  x: {{value: {x}, u: 0.001}}\n{more}'


FUNCTIONS = {
    name: getattr(math, name)
    for name in (
        "sqrt",
        "exp",
        "log10",
        "log2",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "asinh",
        "atanh",
    )
}
FORMULAS = {f"{name}(x)": function for name, function in FUNCTIONS.items()} | {
    "ln(x)": math.log,
    "acosh(1 + x)": lambda x: math.acosh(1 + x),
    "abs(-x)": abs,
    "atan2(x, 2 - x)": lambda x: math.atan2(x, 2 - x),
    "hypot(x, 2, 3 * x)": lambda x: math.hypot(x, 2, 3 * x),
    "hypot(x, 2)": lambda x: math.hypot(x, 2),
    "min(x, x^2, 3)": lambda x: x**2,
    "max(1, 1, 2 * x)": lambda x: 2 * x,
    "x^x": lambda x: x**x,
    "2^-x": lambda x: 2**-x,
    "-x²·π − x³": lambda x: -(x**2) * math.pi - x**3,
    "if(x <= 1, x^3, sqrt(-x))": lambda x: x**3,
    "if(x > 1, ln(-x), 1 / x)": lambda x: 1 / x,
    "1.5×10⁻³ * x + 1 000 * x + 0,5 * x": lambda x: 1000.5015 * x,
}


@pytest.mark.parametrize("formula", FORMULAS)
def test_value_and_derivatives_of_each_function(formula):
    f, x, h, u = FORMULAS[formula], 0.7, 1e-3, 0.001
    first = (8 * (f(x + h) - f(x - h)) - f(x + 2 * h) + f(x - 2 * h)) / (12 * h)
    second = (f(x + h) - 2 * f(x) + f(x - h)) / h**2
    third = (f(x + 2 * h) - 2 * f(x + h) + 2 * f(x - h) - f(x - 2 * h)) / (2 * h**3)
    output = only_output(model(formula, more="order: 2"))
    assert output.value == near(f(x), 1e-14)
    assert output.budget[0].sensitivity == near(first, 1e-8)
    higher = output.budget[1].share * output.u**2 / u**4
    assert higher == pytest.approx(second**2 / 2 + first * third, rel=1e-3, abs=abs(first) * 1e-3)


@pytest.mark.parametrize(("comparison", "value"), [("<", 2), ("<=", 1), (">", 2), (">=", 1)])
def test_comparison_on_its_boundary_survives_unit_conversion(comparison, value):
    assert (
        only_output(f"model: y = if(a {comparison} 0.3[m], 1, 2)\ninputs: {{a: 3 dm}}").value
        == value
    )


def test_branches_that_join_smoothly_have_a_derivative():
    assert only_output(model("if(x < 0, 2 * x + x^3, 2 * x)", x=0)).u == near(0.002)


@pytest.mark.parametrize(
    "formula", ["abs(x)", "hypot(x, 0)", "sqrt(x)", "sqrt(x)^2", "max(x, 0)", "if(x < 0, 0, 1)"]
)
def test_no_derivative_points_to_monte_carlo(formula):
    assert "method: mcm" in refusal(model(formula, x=0))


@pytest.mark.parametrize(
    ("formula", "slope"),
    [
        ("max(x, 0, 2 + 3 * x)", 3),
        ("max(2 + 3 * x, x, 0)", 3),
        ("min(x, -x, 0, 3 * x - 2)", 3),
        ("max(abs(x), 2 + 3 * x)", 3),
        ("if(abs(x) < 1, 3 * x, 0)", 3),
    ],
)
def test_kink_in_what_is_only_compared_does_no_harm(formula, slope):
    assert only_output(model(formula, x=0)).budget[0].sensitivity == slope


@pytest.mark.parametrize(
    "formula", ["max(x, 0, -1)", "max(x, max(x, 0))", "if(if(x < 0, 0, 5) < 2, x, 1 + x)"]
)
def test_tie_that_reaches_the_result_is_still_refused(formula):
    assert "no derivative" in refusal(model(formula, x=0))


def test_tie_below_the_maximum_at_some_points():
    text = model("max(x, 1, c)", more="  c: 0.0(2)\npoints: {x: [1, 3, 1], c: [2, 2, 0]}")
    points = list(evaluate(text, keep_going=True).points)
    assert [point.outputs["y"].u for point in points[:2]] == near([0.2, 0.001])
    assert not points[2].outputs


@pytest.mark.parametrize(
    ("exponent", "slope"), [("1.50(1)", 0), ("1.00(1)", 1), ("2.00(1)", 0), ("1.5", 0)]
)
def test_power_of_zero(exponent, slope):
    output = only_output(model("x^n", x=0, more=f"  n: {exponent}"))
    assert (output.value, output.u) == (0, slope * 0.001)


@pytest.mark.parametrize("exponent", ["0.50(1)", "0.00(1)"])
def test_power_of_zero_without_a_derivative(exponent):
    assert "no derivative" in refusal(model("x^n", x=0, more=f"  n: {exponent}"))


def test_power_of_zero_at_second_order_with_the_exponent_set_by_points():
    points = evaluate(model("x^n", x=0, more="  n: 1\norder: 2\npoints: {n: [0, 1, 2]}")).points
    assert [point.outputs["y"].u for point in points] == near([0, 0.001, math.sqrt(2) * 1e-6])


def test_monte_carlo_alone_needs_no_derivative():
    output = only_output(model("abs(x)", x=0, more="method: mcm"))
    assert output.gum is None
    assert output.value == near(0.001 * math.sqrt(2 / math.pi), 0.005)


def test_exact_input_needs_no_derivative():
    assert only_output(model("x + sqrt(c)", more="  c: {value: 0, u: 0}")).u == near(0.001)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("2 x", "operator is missing"),
        ("2(x)", "operator is missing"),
        ("x(2)", "not a function"),
        ("(x + 1", "ends too early"),
        ("x + 1)", "`)` cannot stand"),
        ("x + 5%", "5[%]"),
        ("x % 2", "cannot stand"),
        ("x * 2°C/x", "brackets"),
        ("x + 6 kg", "`6[kg]`"),
        ("x < 1", "only in `if`"),
        ("if(x, 1, 2)", "needs a comparison"),
        ("sqrt(0,5)", "decimals with a point"),
        ("max(x, 0,5)", "decimal comma"),
        ("x * 1,000", "thousands mark"),
        ("x / 1.5×10⁻⁶", "two ways"),
        ("arcsin(x)", "`asin`"),
        ("e^x", "exp(x)"),
        ("__import__(x)", "not a function"),
        ("sqrt(-x)", "sqrt is given a negative"),
        ("ln(x - x)", "ln is given zero"),
        ("9^9^9", "exponent is too large"),
    ],
)
def test_formula_errors_say_what_to_do(formula, words):
    assert words in refusal(model(formula))


def test_error_points_at_the_name_in_a_block():
    assert "b.yaml:3:11:" in refusal("model: |\n  a = x\n  y = a + z\ninputs: {x: 1}")


def test_cycles_and_double_definitions():
    assert "cycle" in refusal("model: [a = b + x, b = a]\ninputs: {x: 1}")
    assert "defined twice" in refusal("model: [a = x, a = 2 * x]\ninputs: {x: 1}")
    assert "defined twice" in refusal("model: x = 2\ninputs: {x: 1}")
    assert "built in" in refusal("inputs: {pi: 3}")


def test_default_outputs_are_the_unused_equations():
    assert list(evaluate("model: [y = a * 2, a = x, z = a]\ninputs: {x: 1}").outputs) == ["y", "z"]


def test_all_errors_of_a_file_come_together():
    found = refusal(
        """
        model: y = a + b + c + dd + ee
        inputs:
          a: {value: 1, half_widht: 1}
          b: {value: 1, U: 1}
          c: {value: 1, unit: KN}
          d: {value: 1, u: 1, dof: none}
        coverage: {p: 95}
        """
    )
    assert [int(line.split(":")[1]) for line in found.splitlines()] == [1, 1, 3, 4, 5, 6, 7]


def test_unused_input_unless_named_in_an_amount():
    assert codes(model("x", more="  z: 1.0(1)")) == {"unused-input"}
    assert not codes("model: y = x\ninputs: {x: {value: 1, u: = z / 10}, z: 2}")
    assert not codes(model("x", more="  z: 1.0(1)\nallow: [unused-input]"))


def test_mean_stdev_and_mod():
    def result(formula, unit):
        inputs = {"a": "20.0(1) °C", "b": "22.0(1) °C", "c": "27.0(1) °C", "w": "-10(1) deg"}
        found = only_output(one_equation(formula, unit, **inputs))
        return found.value, found.u

    assert result("mean(a, c)", "°F") == near((74.3, 0.18 / math.sqrt(2)))
    assert result("stdev(a, b, c)", "K") == near((math.sqrt(13), 0.1 / math.sqrt(2)))
    assert result("mod(w, 360[deg])", "deg") == near((350, 1))
    assert abs(only_output(one_equation("mod(0.3, 0.1) + x", x="0(1)")).value) < 1e-15


def test_a_table_may_keep_the_name_of_a_later_function():
    text = "tables: {mean: {x: [0, 2], y: [0, 4]}}\nmodel: y = mean(x)\ninputs: {x: 1.0(1)}"
    assert only_output(text).value == 2


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("(a - b) / b × 100%", "%", 25),
        ("(a - b) / b * 100 %", "%", 25),
        ("0.5% * a + 2% · b", "g", 0.105),
        ("100% - w", "%", 88),
        ("a * 100% / (100% - w)", "g", 5 / 0.88),
        ("t - 20°C", "K", 3),
        ("t - -5 ℃", "K", 28),
        ("a * sin(30°)", "g", 2.5),
    ],
)
def test_per_cent_and_degree_signs_need_no_brackets(formula, unit, value):
    inputs = {"a": "5 g", "b": "4 g", "w": "12 %", "t": "23 °C"}
    text = one_equation(formula, unit, "allow: [unused-input]", **inputs)
    assert only_output(text).value == near(value)
    assert not codes(text)


def test_a_per_cent_sign_is_refused_where_units_are_only_labels():
    assert "unclear which number `5%`" in refusal(
        one_equation("x * 5%", None, "units: labels", x=1)
    )


def test_a_formula_that_ends_in_100_per_cent_is_reported_in_per_cent():
    output = only_output(one_equation("(a - b) / b * 100%", a="5.0(1) g", b="4 g"))
    assert (output.value, output.u, output.unit) == (near(25), near(2.5), "%")
