"""Units with qualifiers, levels, and others that laboratories use and Pint lacks or misreads."""

import pytest
from helpers import codes, evaluate, near, one_equation, one_input, only_output, refusal

FOOT, POUND_FORCE = 0.3048, 0.45359237 * 9.80665
PSI = POUND_FORCE / 0.0254**2


@pytest.mark.parametrize(
    ("written", "target", "factor"),
    [
        ("% w/w", "g/kg", 10),
        ("% (m/m)", "wt%", 1),
        ("wt.%", "mg/kg", 1e4),
        ("%v/v", "vol%", 1),
        ("Vol.-%", "ppmv", 1e4),
        ("% mol/mol", "mmol/mol", 10),
        ("g S/m3", "mg S/L", 1),
        ("mg NO3-N/L", "mg N/L", 1),
        ("mL/min/1.73m2", "mL/s/(1.73 m²)", 1 / 60),
        ("% w/v", "g/L", 10),
        ("mg N/L", "µg N/L", 1000),
        ("mg N/L", "g/m3", 1),
        ("mg CaCO3/L", "g/L", 1e-3),
        ("mg K/100 g DM", "mg K/kg", 10),
        ("mg/kg DM", "% dry matter", 1e-4),
        ("kg K/W", "g·K/W", 1000),
        ("kg·N/m", "g·N/m", 1000),
        ("mIU/mL", "IU/L", 1),
        ("CFU/100 mL", "cfu/L", 10),
        ("mEq/L", "µeq/mL", 1),
        ("% RH", "%RH", 1),
        ("mNTU", "NTU", 1e-3),
        ("psig", "barg", PSI / 1e5),
        ("psia", "kPa(a)", PSI / 1e3),
        ("bara", "kPa", 100),
        ("cpm", "Bq", 1 / 60),
        ("cps", "cpm", 60),
        ("cfm", "m3/h", 60 * FOOT**3),
        ("slm", "sccm", 1000),
        ("sccm", "L/h", 0.06),
        ("slm", "Pa·m3/s", 101.325 / 60),
        ("inH2O", "mmH2O", 25.4),
        ("mmH2O", "Pa", 9.80665),
        ("µin", "nm", 25.4),
        ("lbf·ft", "N·m", POUND_FORCE * FOOT),
        ("lbf·ft", "lbf·in", 12),
        ("kNm2", "N·mm²", 1e9),
        ("dB(µV/m)", "dBuV/m", 1),
    ],
)
def test_size_of_each_and_it_prints_as_written(written, target, factor):
    result = evaluate(one_equation("x", target, x=f'{{value: 1, unit: "{written}"}}'))
    output = result.outputs["y"]
    assert (output.value, output.unit, result.warnings) == (near(factor), target, ())


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "value"),
    [
        ("a + b", {"a": "10 µg/L", "b": "2 mg N/L"}, "mg N/L", 2.01),
        ("a + b", {"a": "5 g N/kg", "b": "2 g N/kg"}, "g N/kg", 7),
        ("a + b", {"a": "1 mbar", "b": "2 barg"}, "barg", 2.001),
        ("a + b", {"a": "2 barg", "b": "990 hPa"}, "bar", 2.99),
        ("a - b", {"a": "20 psia", "b": "15 psia"}, "psi", 5),
        ("a + b", {"a": "1 slm", "b": "500 mL/min"}, "slm", 1.5),
        ("a + b + c", {"a": "40 dBµV", "b": "10 dB/m", "c": "2 dB"}, "dBµV/m", 52),
        ("(b + c) + a", {"a": "40 dBµA", "b": "10 dB(1/m)", "c": "2 dB"}, "dBµA/m", 52),
        ("a - b", {"a": "52 dBµV/m", "b": "40 dBuV"}, "dB/m", 12),
        ("a - b", {"a": "52 dBµV/m", "b": "10 dB/m"}, "dBµV", 42),
        ("a - b", {"a": "52 dBµV/m", "b": "50 dBµV/m"}, "dB", 2),
        ("a * b", {"a": "0.5 dB/m", "b": "10 m"}, "dB", 5),
        ("a + b", {"a": "0.5 dB/m", "b": "100 dB/km"}, "dB/m", 0.6),
        ("b + b + a", {"a": "10 dBm", "b": "6 dBi"}, "dBm", 22),
        ("a + b", {"a": "10 dBm", "b": "-60 dBc"}, "dBm", -50),
        ("a + b", {"a": "6 dBi", "b": "1 dB"}, "dBi", 7),
    ],
)
def test_unit_of_a_sum(formula, inputs, unit, value):
    output = only_output(one_equation(formula, **inputs))
    assert (output.value, output.unit) == (near(value), unit)


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "value"),
    [
        ("a + b", {"a": "2 barg", "b": "990 hPa"}, "bara", 2.99),
        ("4.427 * a", {"a": "2 mg N/L"}, "mg NO3/L", 8.854),
        ("a - b", {"a": "-50 dBm", "b": "10 dBm"}, "dBc", -60),
        ("a * b", {"a": "100 sccm", "b": "1 h"}, "L", 6),
    ],
)
def test_result_may_be_of_another_kind_than_its_terms(formula, inputs, unit, value):
    assert only_output(one_equation(formula, unit, **inputs)).value == near(value)


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "words"),
    [
        ("a + b", {"a": "1 % w/w", "b": "1 vol%"}, None, "cannot be added"),
        ("(c + 2 * a) - b", {"a": "1 mg N/L", "b": "1 mg P/L", "c": "1 mg/L"}, None, "be added"),
        ("a", {"a": "1 % w/w"}, "%v/v", "no fixed factor"),
        ("a", {"a": "{value: 1 wt%, u: 1 vol%}"}, None, "no fixed factor"),
        ("a + b", {"a": "1 psig", "b": "14 psia"}, None, "barometric"),
        ("2 * a + b", {"a": "1 psig", "b": "0.1 psi"}, "psia", "barometric"),
        ("a + b", {"a": "1 IU", "b": "1 CFU"}, None, "cannot be added"),
        ("a", {"a": "50 %RH"}, "%", "must be in %"),
        ("a + b", {"a": "1 dBµV/m", "b": "1 dBµV"}, None, "not a level"),
        ("a - b", {"a": "1 dBµV", "b": "1 dB/m"}, None, "antenna factor"),
        ("a", {"a": "1 dBi"}, "dBd", "never convert"),
    ],
)
def test_other_kinds_do_not_mix(formula, inputs, unit, words):
    assert words in refusal(one_equation(formula, unit, **inputs))


@pytest.mark.parametrize(
    ("settings", "u"),
    [
        ("{value: 100 psig, u: 0.1 bar}", 1e4 / PSI),
        ("{value: 10 dB/m, u: 1 dB}", 1),
        ("{value: 50 dBµV/m, u: 1 dB}", 1),
        ("{value: 5 % w/w, u: 0.1 % w/w}", 0.1),
        ("{value: 50 % RH, u: 2 %RH}", 2),
    ],
)
def test_amounts(settings, u):
    assert one_input(settings).u == near(u)


@pytest.mark.parametrize("name", ["cfm", "psig", "mg N", "vol%", "RH", "Nm3"])
def test_a_budgets_own_name_wins(name):
    text = one_equation("a * b", more=f'custom_units: ["{name}"]', a=f"2 {name}/s", b="3 s")
    result = evaluate(text)
    assert (result.outputs["y"].value, result.outputs["y"].unit, result.warnings) == (6, name, ())


def warnings_about(unit):
    return evaluate(f"inputs: {{x: {{value: 1, unit: '{unit}'}}, y: 2 {unit}}}").warnings


@pytest.mark.parametrize(
    ("unit", "taken_for", "proposed", "target", "size"),
    [
        ("mt", "millimetric ton", "t", "kg", 1000),
        ("MT", "megatesla", "t", "kg", 1000),
        ("ton", "US short ton", "short_ton", "lb", 2000),
        ("ton", "US short ton", "long_ton", "lb", 2240),
        ("gal/min", "US gallon", "US_liquid_gallon", "in3", 231),
        ("gallons", "US gallon", "imperial_gallon", "L", 4.54609),
        ("pt", "US pint", "US_pint", "in3", 231 / 8),
        ("qt", "US quart", "US_liquid_quart", "in3", 231 / 4),
        ("floz", "US fluid", "US_fluid_ounce", "in3", 231 / 128),
        ("bbl", "119 L", "oil_barrel", "in3", 231 * 42),
        ("cwt", "100 lb", "long_hundredweight", "lb", 112),
        ("ton_force", "US ton-force", "short_ton_force", "lbf", 2000),
        ("ton_force", "US ton-force", "tf", "kgf", 1000),
        ("hp", "745.7 W", "hydraulic_horsepower", "lbf·ft/s", 550),
        ("PS", "petasiemens", "metric_horsepower", "kgf·m/s", 75),
        ("RH", "ronnahenry", "%RH", "%RH", 1),
        ("ftlb", "femtotroy pound", "lbf·ft", "lbf·in", 12),
        ("mb", "millibarn", "mbar", "hPa", 1),
        ("MBtu", "mega", "kBtu", "Btu", 1000),
        ("kn", "knot", "kN", "N", 1000),
        ("pa", "picoyear", "Pa", "N/m2", 1),
        ("ma", "milliyear", "mA", "A", 1e-3),
        ("cp", "cup", "cP", "mPa·s", 1),
        ("R", "molar gas constant", "roentgen", "C/kg", 2.58e-4),
        ("pct", "picocarat", "%", "ppm", 1e4),
        ("mg/Nm3", "plain cubic metre", "m3", "L", 1000),
    ],
)
def test_doubtful_spelling_says_once_what_it_was_taken_for(unit, taken_for, proposed, target, size):
    (warning,) = warnings_about(unit)
    assert warning.code == "unit-spelling"
    assert taken_for in warning.message
    assert proposed in warning.hint
    result = evaluate(one_equation("x", target, x=f"1 {proposed}"))
    assert (result.outputs["y"].value, result.warnings) == (near(size), ())


CLEAR = """mM U/L kDa mCi mph cc mcg/dL fs hL daPa dS/m mrem µGal Mpsi mH2O millimeter kilograms
tonne micron thou lbs ppm/year mm/a day Btu/h °K dtex kat TΩ GOhm mTorr counts mg/100g kip"""


@pytest.mark.parametrize("unit", CLEAR.split())
def test_unmistakable_units_beyond_the_guaranteed_ones_are_quiet(unit):
    assert warnings_about(unit) == ()


@pytest.mark.parametrize(
    ("unit", "proposed"),
    [
        ("gpm", "US_liquid_gallon/min"),
        ("lpm", "L/min"),
        ("gm", "write g"),
        ("kp", "kgf"),
        ("mVrms", "write mV,"),
        ("Ns", "N·s"),
        ("mPas", "mPa·s"),
        ("NM", "`Nm`"),
        ("Kg", "`kg`"),
        ("mmWC", "mmH2O"),
        ("mm per K", "mm/K"),
        ("mm @ 20", "mm"),
    ],
)
def test_a_real_unit_or_a_word_is_never_offered_as_a_custom_unit(unit, proposed):
    words = refusal(f"inputs: {{x: {{value: 1, unit: {unit}}}}}")
    assert proposed in words
    assert "custom_units" not in words
    assert "labels" not in words


def test_mcd_is_the_millicandela():
    text = "model: y = x\ninputs: {x: 250(1) mcd}\noutputs: {y: {unit: cd}}"
    assert only_output(text).value == near(0.25)


@pytest.mark.parametrize(("formula", "value"), [("a * (t - 20)", 3e-5), ("a * (23 - t)", 1.5e-5)])
def test_a_reference_temperature_needs_no_unit(formula, value):
    result = evaluate(
        one_equation(formula, a="2e-5 /K" if "20" in formula else "1e-5 /°C", t="21.5(1) °C")
    )
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


@pytest.mark.parametrize(
    ("formula", "t"),
    [("t + 20", "21 °C"), ("t - 20", "70 °F"), ("t - 20", "294 K"), ("t - 60", "21 °C")],
)
def test_any_other_number_does(formula, t):
    assert "cannot be added" in refusal(one_equation(formula, t=t))


@pytest.mark.parametrize("more", ["", "custom_units: [imp]"])
def test_a_meters_constant_as_on_its_nameplate(more):
    text = one_equation("N / C", "Wh", N="20(1) imp", C="1000 imp/kWh")
    assert only_output(f"{text}\n{more}").value == near(20)


def test_pulses_are_counted():
    found = only_output(one_equation("N / K", "L", N="1004(1) pulses", K="100 pulses/L"))
    assert found.value == near(10.04)


def test_g_as_an_acceleration():
    assert "g_n" in refusal(one_equation("S", "pC/g", S="1.00(1) pC/(m/s2)"))
    result = evaluate(one_equation("S", "pC/g_n", S="1.00(1) pC/(m/s2)"))
    assert (result.outputs["y"].value, result.warnings) == (near(9.80665), ())


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("273.15 + t", "K", 294.65),
        ("t + 273[K]", "K", 294.5),
        ("(273.15 + t) / (t + 273.15 + 1[K])", None, 294.65 / 295.65),
        ("T - 273.15", "°C", 26.85),
        ("T - 273.15 - t", "K", 5.35),
        ("T - 273.15[K] - t", "K", 5.35),
        ("celsius(T - 273.15)", "°C", 26.85),
        ("T - 273.15[K]", "K", 26.85),
    ],
)
def test_the_zero_of_celsius_as_it_is_printed(formula, unit, value):
    text = one_equation(formula, unit, "allow: [unused-input]", t="21.5(1) °C", T="300.0(1) K")
    result = evaluate(text)
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


def test_the_zero_of_celsius_twice():
    assert "leave out 273.15" in refusal(one_equation("celsius(T) - 273.15", T="300.0(1) K"))
    assert "leave out 273.15" in refusal(one_equation("kelvin(t) + 273.15", t="20.0(1) °C"))
    assert codes(one_equation("celsius(T - 273.15[K])", T="300.0(1) K")) == {"conversion-factor"}


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("(r - 1) * (234.5 + t1) - (t2 - t1)", "K", 0.25 * 256.5 - 2),
        ("r * (235 + t1) - (235 + t2)", "K", 1.25 * 257 - 259),
        ("r * (235 + t1) - 235 + 0 * (t2 - t1)", "°C", 1.25 * 257 - 235),
        ("r * (225 + t1) / (225 + t2)", None, 1.25 * 247 / 249),
    ],
)
def test_the_temperature_of_a_winding(formula, unit, value):
    result = evaluate(one_equation(formula, unit, r="1.250(1)", t1="22.0(1) °C", t2="24.0(1) °C"))
    assert (result.outputs["y"].value, result.warnings) == (near(value), ())


def test_a_clearance_for_the_standard_body_surface():
    inputs = {"C": "90(1) mL/min", "S": "2 m2"}
    assert "`1.73[m2]`" in refusal(one_equation("C * 1.73 / S", "mL/min/1.73m2", **inputs))
    assert only_output(one_equation("C * 1.73[m2] / S", "mL/min", **inputs)).value == near(77.85)


def test_attofarads_are_a_capacitance_laboratorys_own():
    text = one_equation("C", "pF", C="120(1) aF")
    assert (only_output(text).value, codes(text)) == (near(120e-6), set())


def test_tracks_on_a_radon_detector_are_counted():
    inputs = {"n": "800(28)", "S": "1 cm2", "t": "2000 h", "F": "2 (tracks/cm2)/(kBq·h/m3)"}
    assert only_output(one_equation("n / (t * S * F)", "Bq/m3", **inputs)).value == near(200)


@pytest.mark.parametrize(
    ("unit", "hint"), [("% of span", "`%` alone"), ("% FS", "`%` alone"), ("SCFH", "ft3/h")]
)
def test_units_of_the_process_industry_get_their_spelling(unit, hint):
    assert hint in refusal(one_equation("x", unit, x="0.50(1)"))


def test_a_normality_is_told_from_the_newton():
    text = "model: [{equation: c = 2 * n, units: {c: mg/L, n: eq/L}}]\ninputs: {n: 0.0141(1) N}"
    assert "N is the newton" in refusal(text)
    assert only_output(text.replace(") N", ") eq/L")).value == near(0.0282)


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "value"),
    [
        ("N / V", {"N": "48(7)", "V": "2 L"}, "fibres/mL", 0.024),
        ("n / m", {"n": "0.040(1) meq", "m": "5 g"}, "meq O2/kg", 8),
        ("d / L", {"d": "5.0(1) µm", "L": "50 mm"}, "µε", 100),
    ],
)
def test_units_of_a_trade(formula, inputs, unit, value):
    text = one_equation(formula, unit, **inputs)
    assert (only_output(text).value, codes(text)) == (near(value), set())


def test_watts_peak_are_watts():
    assert "write W," in refusal(one_equation("P", "Wp", P="400(4) W"))


def test_tips_of_a_bucket_are_a_count_in_the_singular_too():
    text = one_equation("N * r", "mm", N="100.0(5) tips", r="0.2 mm/tip")
    assert only_output(text).value == near(20)
    assert not codes(text)


def test_an_unknown_count_is_to_be_left_out():
    assert "leave it out if it is a count" in refusal(one_equation("N", N="12 swings"))


def test_the_offset_applies_to_a_temperature_with_corrections_in_celsius():
    text = """
        model: [bath = t + d1 + d2, T = bath + 273.15]
        inputs: {t: 37.0(1) °C, d1: 0.02 °C, d2: -0.005 °C}
        outputs: {T: {unit: K}}
    """
    assert only_output(text).value == near(310.165)


def test_divisions_of_a_scale_convert_to_nothing():
    text = one_equation("n * c", "mm", n="12.0(5) divisions", c="0.01 mm/div")
    assert only_output(text).value == near(0.12)
    assert "is in div" in refusal("inputs: {w: {value: 12 %, half_width: 0.5 div}}")


def test_days_are_read_as_hours_and_weeks_are():
    text = one_equation("t", "h", t="14.0(1) days")
    assert only_output(text).value == near(336)
    assert not codes(text)


@pytest.mark.parametrize("unit", ["cells", "tips", "pulses"])
def test_every_counted_thing_may_be_poisson(unit):
    output = only_output(f"inputs: {{n: {{value: 100 {unit}, distribution: poisson}}}}")
    assert output.u == near(10)
