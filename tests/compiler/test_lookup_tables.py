"""Look-up tables, in the model and in amounts."""

import math

import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, write

WATER = "x: [20, 21, 22], x_unit: °C, y: [998.207, 997.995, 997.773], y_unit: kg/m3"


def density(t, table=WATER, formula="rho(t)", more=""):
    return f"tables: {{rho: {{{table}}}}}\nmodel: d = {formula}\ninputs: {{t: {t}}}\n{more}"


@pytest.mark.parametrize(
    ("t", "value", "slope"),
    [
        ("21.4 °C", 997.995 - 0.4 * 0.222, -0.222),
        ("20 °C", 998.207, -0.212),
        ("21 °C", 997.995, -0.222),
        ("22 °C", 997.773, -0.222),
        ("71.6 °F", 997.773, -0.222 / 1.8),
        ("68 °F", 998.207, -0.212 / 1.8),
    ],
)
def test_value_and_slope(t, value, slope):
    d = only_output(density(f"{{value: {t}, u: 0.1}}"))
    assert (d.value, d.budget[0].sensitivity) == near((value, slope))


def test_monte_carlo_and_second_order_follow_the_lines():
    text = "tables: {v: {x: [-10, 0, 10], y: [10, 0, 10]}}\nmodel: y = v(x)\ninputs: {x: %s}\n"
    folded = only_output(text % "0(1)", method="mcm", trials=400_000)
    assert folded.value == near(math.sqrt(2 / math.pi), 0.01)
    squared = only_output(text.replace("v(x)", "v(x)^2") % "5(1)" + "order: 2")
    assert squared.u == near(math.sqrt(10**2 + 2))


def test_entries_in_any_order_from_a_file_or_with_their_units():
    write("t [°C],rho [g/cm3]\n22,0.997773\n20,0.998207\n21,0.997995\n", "water.csv")
    table = "x: {file: water.csv, column: t}, y: {file: water.csv, column: rho}, y_unit: kg/m3"
    assert only_output(density("20.5 °C", table)).value == near(998.101)
    assert only_output(density("500 g", "x: [1 kg, 0 g], y: [2 mg, 0 mg]")).value == near(1)


def test_up_to_in_an_amount_follows_the_points():
    result = evaluate("""
        tables:
          flat: {x: [0.07, 1.1, 20], x_unit: kHz, y: [3, 1, 2], y_unit: "%", interpolate: up_to}
        inputs: {f: {unit: Hz}, V: {value: 2 V, u: = value * flat(f)}}
        outputs: [V]
        points: {f: [0, 70, 71, 1100, 1101, 20000]}
    """)
    assert list(result.points.figures["V"].u) == near([0.06, 0.06, 0.02, 0.02, 0.04, 0.04])
    assert not result.warnings


def test_none_is_read_at_the_estimate():
    d = only_output(density("21.0(1) °C", WATER + ", interpolate: none"), method="mcm", trials=1000)
    assert (d.value, d.u) == (near(997.995), 0)


def test_a_branch_that_is_not_taken_needs_no_entry():
    text = density("30 °C", formula="if(t < 22[°C], rho(t), 995[kg/m3])")
    assert only_output(text).value == near(995)


def test_a_factor_that_converts_once_more_is_noticed():
    text = density("21 °C", formula="rho(t) / 1000", more="outputs: {d: {unit: g/cm3}}")
    assert codes(text) == {"conversion-factor"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (density("22.1 °C"), "no entry for 22.1 °C: it runs from 20 to 22 °C"),
        (density("19 °C"), "no entry for 19"),
        (density("23 °C", WATER + ", interpolate: up_to"), "it ends at 22 °C"),
        (density("20.5 °C", WATER + ", interpolate: none"), "its x are 20, 21 and 22 °C"),
        (density("20 °C", more="points: {t: [20, 25]}"), "point 2: rho has no entry for 25"),
        (density("1", "x: [1, 2, 1], y: [1, 2, 3]"), "b.yaml:1:26: the x of rho has 1 twice"),
        (density("1", "x: [1, 2], y: [1]"), "equally long"),
        (density("1", "x: [], y: []"), "is empty"),
        (density("1", "x: [1]"), "has no `y`"),
        (density("1 m", "x: [1], y: [1]"), "give the table `x_unit`"),
        (density("20 °C", formula="rho * 2"), "as in rho(x)"),
        (density("20 °C", formula="rho.inverse(t)"), "exchanged"),
        (density("20 °C").replace("rho", "exp"), "rename the table"),
        (density("20 °C").replace("rho", "t"), "given twice"),
    ],
)
def test_refusals(text, words):
    assert words in refusal(text)


def test_tables_alone_make_no_budget():
    write("tables: {users: {id: int}}", "lab/database.yaml")
    write(density("21 °C"), "lab/water.yaml")
    assert "1 other YAML file skipped" in run("check", "lab").stdout


@pytest.mark.parametrize("units", ["x_unit: kHz, y_unit: V", "x_unit: Hz, y_unit: '%'"])
def test_labels_that_would_need_converting_are_refused(units):
    text = """
        units: labels
        tables: {flat: {x: [1, 20], y: [3, 3], %s}}
        inputs: {f: 10 Hz, V: {value: 2 V, u: = flat(f)}}
        outputs: [V]
    """
    assert "labels" in refusal(text % units)
    assert only_output(text % "x_unit: Hz, y_unit: V").u == 3


@pytest.mark.parametrize(
    ("reading", "argument", "is_warned"),
    [
        (10, "p", True),
        (-10, "abs(p - 2 * p)", False),
        (5, "p", False),
        (-50, "p", True),
        (-50, "abs(p)", False),
    ],
)
def test_a_step_that_is_hardly_meant(reading, argument, is_warned):
    write("instrument: Gauge\nunit: bar\ncertificate: {correction: 0.001, U: 0.01, k: 2}", "g.yaml")
    text = f"""
        tables:
          spec: {{x: [10 bar, 100 bar], y: [0.01 bar, 0.1 bar], interpolate: up_to}}
        inputs: {{p: {{instrument: g.yaml}}}}
        outputs: {{p: {{tolerance: {{mpe: = spec({argument})}}}}}}
        points: {{p: [{reading}]}}
    """
    assert codes(text) == ({"table-step"} if is_warned else set())


@pytest.mark.parametrize(
    ("reading", "condition", "is_warned"),
    [
        (10, "p <= 10[bar]", True),
        (10, "p > 10000[mbar]", True),
        (10, "p < 10[bar]", False),
        (10, "nominal <= 10[bar]", False),
        (9.9995, "p <= 10[bar]", False),
        (50, "p <= 10[bar]", False),
    ],
)
def test_a_correction_that_decides_an_if_in_an_amount(reading, condition, is_warned):
    write("instrument: Gauge\nunit: bar\ncertificate: {correction: 0.001, U: 0.01, k: 2}", "g.yaml")
    text = f"""
        inputs: {{p: {{instrument: g.yaml}}, nominal: {reading} bar}}
        outputs: {{p: {{tolerance: {{mpe: "= if({condition}, 0.01[bar], 0.1[bar])"}}}}}}
        points: {{p: [{reading}]}}
        allow: [unused-input]
    """
    assert codes(text) == ({"table-step"} if is_warned else set())
