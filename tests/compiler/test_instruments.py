"""What an input gains from an instrument's file."""

import math

import pytest
from helpers import codes, evaluate, near, one_input, only_output, refusal, run, run_json, write
from scipy import stats

ROOT_3, ROOT_12 = math.sqrt(3), math.sqrt(12)
POINTS = (
    "at: [0, 20, 50, 100], correction: [0, 0.002, 0.005, 0.004], U: [0.002, 0.007, 0.006, 0.011]"
)
METER = """
    instrument: Multimeter
    unit: V
    components: [{name: noise, u: 1 digit + 1 ppm of range, correlated: false}]
    ranges:
      - to: 100 mV
        components: [{name: spec, half_width: 0.004% + 0.0007% of range}, {resolution: 1 µV}]
      - {to: 10, components: [{name: spec, half_width: 0.0035% + 5 digits}, {resolution: 10 µV}]}
"""


def gauge(certificate=POINTS + ", k: 2", more="", unit="bar"):
    text = f"instrument: Gauge\nid: P-7\nunit: {unit}\ncertificate: {{{certificate}}}\n{more}"
    return write(text, "lab/gauge.yaml")


def rows(output):
    return {row.component: row.u for row in output.budget}


@pytest.mark.parametrize(
    "certificate",
    [
        POINTS,
        "at: [50, 0, 10 MPa, 20], error: [-5 mbar, 0, -0.004, -0.002], U: 0.006 0.002 0.011 0.007",
        "at: {file: c.csv, column: p}, correction: {file: c.csv, column: c}, U: "
        "{file: c.csv, column: U}",
    ],
)
def test_correction_and_uncertainty_at_and_between_the_points(certificate):
    write("p,c [mbar],U [mbar]\n0,0,2\n20,2,7\n50,5,6\n100,4,11\n", "lab/c.csv")
    file = gauge(certificate + ", k: 2")
    result = evaluate(
        f"inputs: {{p: {{instrument: {file}}}}}\npoints: {{p: [0, 8, 35, 50, 80, 100]}}"
    )
    figures = result.points.figures["p"]
    assert list(figures.value) == near([0, 8.0008, 35.0035, 50.005, 80.0044, 100.004])
    assert list(2 * figures.u) == near([0.002, 0.007, 0.007, 0.006, 0.011, 0.011])
    assert (figures.unit, result.warnings) == ("bar", ())


def test_the_slope_of_the_correction_is_no_sensitivity():
    file = gauge("at: [0, 10], correction: [0, 5], U: 0, k: 2")
    x = one_input(f"{{value: 4, u: 0.1, instrument: {file}}}", method="both", trials=100_000)
    assert (x.value, x.u, x.bias, x.mcm.u) == (6, near(0.1), -2, near(0.1, 0.02))


def test_bare_figures_stay_in_the_instruments_unit():
    file = gauge(more="components: [{name: drift, half_width: 0.01% + 0.003}]")
    result = evaluate(f"inputs: {{x: {{value: 5000 kPa, u: 1% of value, instrument: {file}}}}}")
    expected = {"u": 50.005, "certificate": 0.3, "drift": 0.8 / ROOT_3}
    assert rows(result.outputs["x"]) == near(expected)
    used = result.inputs["x"].instrument
    assert (used.reading, used.correction, used.unit) == (near(50), near(0.005), "bar")


def test_a_correction_is_an_interval():
    file = gauge("at: [0, 100], correction: [10 mK, 0.03], U: [20 mK, 0.01], k: 2", unit="°C")
    x = one_input(f"{{value: 212 °F, instrument: {file}}}")
    assert (x.value, x.u) == near((212 + 1.8 * 0.03, 1.8 * 0.005))


def test_the_mean_of_readings_is_the_reading_and_amounts_see_it_corrected():
    result = evaluate(f"""
        inputs:
          x: {{readings: [50, 50], instrument: {gauge()}}}
          y: {{value: 0 bar, u: 10% of x}}
    """)
    assert (result.inputs["y"].u, result.warnings) == (near(5.0005), ())


@pytest.mark.parametrize(
    ("certificate", "u", "dof"),
    [
        ("U: 0.1% + 0.01, k: 2", 0.025, math.inf),
        ("U: 0.05, p: 95%, dof: 7", 0.05 / stats.t.ppf(0.975, 7), 7),
        ("at: [10, 50], U: [0.2%, 0.1%], k: 2", 0.04, math.inf),
        ("at: [10, 50], U: [0.012, 0.01], k: [3, 2], dof: [4, inf]", 0.005, math.inf),
        ("at: [50, 10], U: 0.01 0.03, k: 2 3, dof: inf 4", 0.01, 4),
    ],
)
def test_forms_of_the_uncertainty(certificate, u, dof):
    x = one_input(f"{{value: 40, instrument: {gauge(certificate)}}}")
    assert (x.u, x.dof) == near((u, dof))


def test_beyond_the_last_point_its_figures_hold_with_a_warning():
    result = evaluate(f"inputs: {{x: {{value: 101, instrument: {gauge()}}}}}")
    assert (result.outputs["x"].value, result.outputs["x"].u) == near((101.004, 0.0055))
    assert [warning.code for warning in result.warnings] == ["extrapolation"]


def test_a_set_of_weights():
    file = gauge(
        "at: [0.1, 0.7], correction: [1 mg, 2 mg], U: 1 mg, k: 2, interpolate: none", unit="kg"
    )
    assert one_input(f"{{value: 700 g, instrument: {file}}}").value == near(700.002)
    assert "at 0.1 and 0.7 kg, not at 0.3 kg" in refusal(
        f"inputs: {{x: {{value: 300 g, instrument: {file}}}}}"
    )


def meter_rows(reading, end):
    step, spec = (1e-6, 4e-5 * reading + 7e-7) if end == 0.1 else (1e-5, 3.5e-5 * reading + 5e-5)
    return {"noise": step + 1e-6 * end, "spec": spec / ROOT_3, "resolution": step / ROOT_12}


def test_ranges_follow_the_points():
    result = evaluate(f"""
        inputs: {{V: {{instrument: {write(METER, "m.yaml")}}}}}
        points: {{V: [0, 100 mV, 0.1001, -7]}}
        allow: [dominant-non-normal]
    """)
    expected = (0, 0.1), (0.1, 0.1), (0.1001, 10), (7, 10)
    for point, (size, end) in zip(result.points, expected, strict=True):
        assert rows(point.outputs["V"]) == near(meter_rows(size, end))
        assert point.inputs["V"].instrument.range == near(end)
    assert not result.warnings


def test_a_chosen_range_may_follow_the_points_and_be_overrun_a_little():
    result = evaluate(f"""
        inputs: {{V: {{instrument: {write(METER, "m.yaml")}, range: = held}}, held: {{unit: mV}}}}
        outputs: [V]
        points: {{V: [0.11, 0.05], held: [100, 10000]}}
    """)
    assert rows(result.points[0].outputs["V"]) == near(meter_rows(0.11, 0.1))
    assert rows(result.points[1].outputs["V"]) == near(meter_rows(0.05, 10))


def test_the_inputs_own_amounts_know_the_range_and_its_digit():
    x = one_input(
        f"{{value: 5000 mV, u: 2 digits + 1% of range, instrument: {write(METER, 'm.yaml')}}}"
    )
    assert rows(x)["u"] == near(100.02)


def test_solve_answers_in_the_instruments_unit():
    write(f"inputs: {{x: {{value: 5000 kPa, instrument: {gauge()}}}}}\ncoverage: {{k: 2}}")
    found = run_json("solve", "b.yaml", "--for", "x.certificate", "--target-U", "0.2")
    assert found["own_terms"][0]["written"] == "0.002000 bar"


TWICE = """
    model: y = %s
    inputs:
      a: {value: 60, instrument: lab/gauge.yaml}
      b: {value: %s, instrument: lab/../lab/gauge.yaml}
"""


@pytest.mark.parametrize(
    ("correlated", "formula", "b", "u", "warnings"),
    [
        ("true", "a + b", 5, 0.009, set()),
        ("true", "a - b", 5, 0.002, {"certificate-cancels"}),
        ("true", "a - b", 60.01, 0, set()),
        ("false", "a - b", 5, math.hypot(0.0055, 0.0035), set()),
    ],
)
def test_one_certificate_in_two_inputs(correlated, formula, b, u, warnings):
    gauge(f"{POINTS}, k: 2, correlated: {correlated}")
    for method in ("gum", "mcm"):
        result = evaluate(TWICE % (formula, b), method=method, trials=100_000)
        assert result.outputs["y"].u == near(u, 0.02)
        assert {warning.code for warning in result.warnings} == warnings


def test_a_gain_error_cancels_in_a_ratio_through_a_link():
    gauge("number: C-1", "components: [{u: 1%, correlated: true}, {resolution: 0.1}]")
    write("inputs: {a: {value: 60, instrument: gauge.yaml}}", "lab/first.yaml")
    result = evaluate("""
        model: y = a / b
        inputs: {a: {from: lab/first.yaml}, b: {value: -30, instrument: lab/gauge.yaml}}
    """)
    assert result.outputs["y"].u == near(2 * 0.1 / ROOT_12 * math.hypot(1 / 60, 1 / 30))
    assert [(each.file, each.certificate) for each in result.instruments] == [
        ("lab/gauge.yaml", "C-1")
    ]


def test_correlated_is_asked_for_only_where_a_component_is_used_twice():
    text = "model: y = a - b\ninputs: {a: {instrument: m.yaml}, b: {instrument: m.yaml}}\npoints: "
    write(METER, "m.yaml")
    y = evaluate(text + "{a: [5], b: [0.05]}").points[0].outputs["y"]
    assert y.u == near(math.hypot(*meter_rows(5, 10).values(), *meter_rows(0.05, 0.1).values()))
    found = refusal(text + "{a: [5, 5], b: [0.05, 6]}")
    assert "point 2: a and b each have `spec`" in found
    assert "m.yaml:7" in found
    gauge()
    assert "lab/gauge.yaml:4:14: a and b each have `certificate`" in refusal(TWICE % ("a + b", 5))


def test_a_copy_of_the_file_is_noticed():
    with open(gauge()) as file:
        write(file.read(), "copy.yaml")
    assert codes((TWICE % ("a - b", 5)).replace("lab/../lab/gauge", "copy")) == {"instrument-copy"}


@pytest.mark.parametrize(
    ("date", "checks"), [("2027-03-02", [True]), ("3 March 2027", [False]), ("", [])]
)
def test_due_date(date, checks):
    write(f"inputs: {{x: {{value: 1, instrument: {gauge('due: 02.03.2027')}}}}}", "first.yaml")
    for x in ("{value: 1, instrument: lab/gauge.yaml}", "{from: first.yaml}"):
        result = evaluate(f"inputs: {{x: {x}}}\n" + (f"date: {date}" if date else ""))
        assert [check.passed for check in result.checks] == checks
        assert result.instruments[0].due == "2027-03-02"


def test_with_labels_the_units_must_agree():
    text = f"units: labels\ninputs: {{x: {{value: 50 %s, instrument: {gauge()}}}}}"
    assert only_output(text % "bar").value == near(50.005)
    assert "labels" in refusal(text % "kPa")


@pytest.mark.parametrize(
    ("certificate", "more", "words"),
    [
        ("at: [0, 5, 0], U: 1, k: 2", "", "gauge.yaml:4:26: `at` has 0 bar twice"),
        ("at: [0, 5], U: [1, 2, 3], k: 2", "", "gauge.yaml:4:30: `U` has 3 values, and `at` has 2"),
        ("correction: [1, 2]", "", "there is no `at`"),
        ("correction: 1, error: 1", "", "both given"),
        ("correction: 0.1% of range", "", "not a share of the reading"),
        ("U: 1", "", "exactly one of `k` and `p`"),
        ("U: -1, k: 2", "", "negative"),
        ("U: 1, k: 0", "", "above zero"),
        ("k: 2", "", "no effect without `U`"),
        ("due: 02/03/2027", "", "gauge.yaml:4:20: `02/03/2027` could have the day"),
        ("expires: 2027-03-02", "", "write `due`"),
        ("", "ranges: [{to: 10}, {to: 1}]", "gauge.yaml:5:25: no reading could fall"),
        ("", "ranges: [{to: 0.9}]", "b.yaml:1:36: the reading 1 bar is beyond 0.9 bar"),
        ("", "components: [{u: 1% of range}]", "figure for `range`"),
        ("", "components: [{u: = 2 * x}]", "cannot name `x`"),
        ("", "components: [{u: 2 digits}]", "no `resolution`"),
        ("", "components: [{u: 1, shared: a}]", "`correlated: true`"),
        ("", "components: [{resolution: 1, correlated: true}]", "rounded anew"),
        ("", "components: [{largest_of: [{u: 1}, {resolution: 9}], correlated: true}]", "anew"),
    ],
)
def test_faults_of_the_file(certificate, more, words):
    assert words in refusal(f"inputs: {{x: {{value: 1, instrument: {gauge(certificate, more)}}}}}")


@pytest.mark.parametrize(
    ("x", "words"),
    [
        ("value: 1 V, instrument: m.yaml, range: 3", "its ranges are 0.1 V and 10 V"),
        ("value: 1 V, instrument: m.yaml, range: 0.1", "choose a higher range"),
        ("value: 1 mV, instrument: m.yaml, range: 10", "could be in mV"),
        ("value: 1 V, range: 10", "names none"),
        ("value: 1 A, instrument: m.yaml", "the reading of Multimeter"),
        ("value: 1 V, instrument: mm.yaml", "did you mean `m.yaml`"),
        ("value: 1 V, instrument: b.yaml", "write `from`"),
        ("from: m.yaml", "describes an instrument"),
        ("from: b.yaml, instrument: m.yaml", "not a reading"),
    ],
)
def test_faults_of_the_input(x, words):
    write(METER, "m.yaml")
    assert words in refusal(f"inputs: {{x: {{{x}}}}}")


@pytest.mark.parametrize("name", ["table", "md", "html", "latex"])
def test_reports_show_what_the_instrument_gave(name):
    file = gauge(POINTS + ", k: 2, number: C-118", "ranges: [{to: 100}]")
    write(
        f"model: E = 36[bar] - ref\ninputs: {{ref: {{instrument: {file}}}}}\npoints: {{ref: [35]}}"
    )
    for point in ([], ["--point", 1]):
        text = run("eval", "b.yaml", "-f", name, *point, columns=200).stdout
        assert "C-118" in text
        assert "35.0035" in text
    assert "reading 35 bar, in the range to 100 bar, correction +0.0035 bar" in text


@pytest.mark.parametrize(
    ("header", "cell", "share"),
    [
        *(
            (f"U{end}", "", 0.01)
            for end in (" %", "%", " [%]", " [% of reading]", "_rel %", " (k=2) %")
        ),
        ("U ppm", "", 1e-6),
        ("U", " %", 0.01),
        ("U (95 %) [kN]", "", 1 / 40),
        ("U95%", "", 1 / 40),
    ],
)
def test_a_column_in_per_cent_of_the_reading(header, cell, share):
    write(f"F,{header}\n10,0.12{cell}\n100,0.05{cell}\n", "lab/c.csv")
    columns = f"at: {{file: c.csv, column: F}}, U: {{file: c.csv, column: '{header}'}}, k: 2"
    x = one_input(f"{{value: 40, instrument: {gauge(columns, unit='kN')}}}")
    assert x.u == near(0.12 * share * 40 / 2)


@pytest.mark.parametrize(
    ("certificate", "value"),
    [
        ("error: 0.1%", -40 + 0.04),
        ("at: [-100, -10], correction: [0.1%, 0.4% of reading]", -40 - 0.06),
        ("at: [-100, -10], error: {file: c.csv, column: q}", -40 + 0.06),
    ],
)
def test_a_relative_error_has_the_sign_of_the_reading(certificate, value):
    write("q [%]\n0.1\n0.4\n", "lab/c.csv")
    assert one_input(f"{{value: -40, instrument: {gauge(certificate)}}}").value == near(value)


def test_per_cent_of_a_span_or_as_the_instruments_own_unit():
    write("U % FS,U [%RH]\n1.5,1.5\n", "lab/c.csv")
    text = "at: [50], k: 2, U: {file: c.csv, column: %s}"
    assert "of a span" in refusal(
        f"inputs: {{x: {{value: 50, instrument: {gauge(text % 'U % FS')}}}}}"
    )
    file = gauge(text % "'U [%RH]'", unit="'%RH'")
    assert one_input(f"{{value: 50, instrument: {file}}}").u == 0.75


@pytest.mark.parametrize("value", ["2 delta_degC", "300 K"])
def test_a_thermometer_reads_temperatures(value):
    file = gauge("correction: 0.1", unit="°C")
    assert "give each reading in °C" in refusal(
        f"inputs: {{x: {{value: {value}, instrument: {file}}}}}"
    )


def test_a_piece_that_a_point_does_not_need():
    gauge("at: [10, 20], correction: [1, 2], U: [2, 4], k: 2, interpolate: none, correlated: true")
    result = evaluate(TWICE % ("a + b", 10) + "    points: {a: [20, 20], b: [10, 0]}")
    figures = result.points.figures["y"]
    assert (list(figures.value), list(figures.u)) == ([33, 22], [3, 2])
    assert len(result.points[1].outputs["y"].budget) == 1
    assert "not at 0 bar" in refusal((TWICE % ("a + b", 0)).replace("60", "20"))


@pytest.mark.parametrize(
    ("size", "b", "is_warned"),
    [("1% + 0.001", -60, True), ("1% + 0.001", 5, False), ("1%", -60, False)],
)
def test_a_gain_and_an_offset_in_one_error_on_reversed_readings(size, b, is_warned):
    gauge("", f"components: [{{u: {size}, correlated: true}}]")
    shared = (TWICE % ("a - b", b)).replace("lab/../", "")
    shared = shared.replace("instrument: lab/gauge.yaml", f"u: {size}, shared: meter")
    for text in (TWICE % ("a - b", b), shared):
        assert codes(text) == ({"correlation-sign"} if is_warned else set())
