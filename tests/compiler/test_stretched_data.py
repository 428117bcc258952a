"""Data that are used beyond what they show keep their figure, and gain a warning."""

import math
import re
from statistics import fmean, stdev, variance

import pytest
from helpers import codes, evaluate, near, refusal, spawn, write
from scipy import stats

from uncbudget.stats.quantiles import exceeds_chi_squared

PAIRS = [[1.0, 1.1], [0.9, 1.0], [1.2, 1.05], [2.0, 2.2], [0.5, 0.56], [100.0, 101.0]]
RELATIVE_DIFFERENCES = [(a - b) / fmean([a, b]) for a, b in PAIRS]
GROUPS = [[1.0, 1.1, 1.05], [10.0, 10.9, 10.2], [100.0, 101.0, 108.0]]
UNEVEN = [[1.0, 1.5, 1.2], [10.0, 10.01, 10.02], [100.0, 100.1, 100.2]]


def budget(settings, more=""):
    return f"inputs:\n  x: {{{settings}}}\n{more}"


def only_warning(text, code):
    (warning,) = evaluate(text).warnings
    assert warning.code == code
    assert warning.line
    return warning


def pooled_relative(groups):
    squares = sum((len(g) - 1) * variance(g) / fmean(g) ** 2 for g in groups)
    return math.sqrt(squares / sum(len(g) - 1 for g in groups))


@pytest.mark.parametrize(
    ("data", "s", "dof"),
    [
        (f"pairs: {PAIRS}", math.sqrt(fmean(d * d for d in RELATIVE_DIFFERENCES) / 2), 6),
        (f"pairs: {PAIRS}, estimator: signed", stdev(RELATIVE_DIFFERENCES) / 2**0.5, 5),
        (f"pairs: {PAIRS}, estimator: absolute", stdev(map(abs, RELATIVE_DIFFERENCES)) / 2**0.5, 5),
        (f"groups: {GROUPS}", pooled_relative(GROUPS), 6),
        (f"groups: {[*GROUPS, [-5, -5.5], [7]]}", pooled_relative([*GROUPS, [5, 5.5]]), 7),
        (f"groups: {GROUPS}, estimator: checked", pooled_relative(GROUPS), 6),
        (f"groups: {UNEVEN}, estimator: checked", stdev(UNEVEN[0]) / fmean(UNEVEN[0]), 2),
    ],
)
def test_relative_each_with_every_estimator(data, s, dof):
    result = evaluate(budget(f"value: -5, n: 4, relative: each, {data}"))
    assert (result.outputs["x"].u, result.outputs["x"].dof) == near((5 * s / 2, dof))
    assert result.reductions[0].figures["s_relative"] == near(s)
    assert f"{100 * s:.4g} %" in result.reductions[0].summary


def test_relative_each_follows_points():
    text = budget(f"value: 5, relative: each, groups: {GROUPS}", "points: {x: [2, 50]}")
    s = pooled_relative(GROUPS)
    assert list(evaluate(text).points.figures["x"].u) == near([2 * s, 50 * s])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("readings: [1, 2], n: 1", "write `relative: true`"),
        (f"groups: {GROUPS}, estimator: intermediate", "differences between groups"),
        ("pairs: [[1, 2], [0, 0]]", "pair 2 has a mean of zero"),
        ("groups: [[0.1, 0.2, -0.3], [1, 2]]", "group 1 has a mean of zero"),
    ],
)
def test_relative_each_is_refused_where_it_has_no_meaning(data, words):
    assert words in refusal(budget(f"value: 5, relative: each, {data}"))


@pytest.mark.parametrize("key", ["pairs", "groups"])
def test_relative_scatter_over_many_levels_keeps_its_figure_and_warns(key):
    text = budget(f"value: 5, relative: true, {key}: {PAIRS}")
    s = math.sqrt(fmean(map(variance, PAIRS)))
    assert evaluate(text).outputs["x"].u == near(5 * s / fmean(map(fmean, PAIRS)))
    hint = only_warning(text, "mixed-levels").hint
    followed = evaluate(text.replace("relative: true", re.search("`(.*?)`", hint)[1]))
    assert followed.outputs["x"].u == near(5 * pooled_relative(PAIRS))
    assert f"{100 * pooled_relative(PAIRS):.3g} %" in hint
    assert not followed.warnings


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (f"groups: {GROUPS}, estimator: intermediate", "remove it and write `relative: each`"),
        (f"pairs: {[*PAIRS, [0, 0]]}", "leave out each pair whose mean is zero"),
    ],
)
def test_relative_each_is_not_offered_alone_where_it_would_be_refused(data, words):
    assert words in only_warning(budget(f"value: 5, relative: true, {data}"), "mixed-levels").hint


@pytest.mark.parametrize(
    "settings",
    [
        "relative: true, pairs: [[4.0, 4.4], [6.0, 6.1], [9.5, 9.6]]",
        "relative: true, groups: [[4.0, 4.2], [5.0, 5.1], [4.6, 4.5]], estimator: intermediate",
        "relative: true, pairs: [[1.0, 1.012], [4.0, 4.04]]",  # both ways give nearly the same
        f"pairs: {PAIRS}",
    ],
)
def test_scatter_at_one_level_is_quiet(settings):
    assert not codes(budget(f"value: 5, {settings}"))


CONTROLS = [4.7, 4.8, 4.6, 4.9, 4.75, 4.7, 4.85, 4.65, 4.8, 4.7, 4.9, 4.65]
CONTROL_SCATTER = stdev(CONTROLS) * math.sqrt(13 / 12)


def control(value, correct="false", reference=5, more=""):
    sample = f"results: {CONTROLS}, reference: {reference}, u_reference: 0.05, correct: {correct}"
    return budget(f"value: {value}, control: {{{sample}}}", more)


@pytest.mark.parametrize("value", ["50 mg/L", "0.5 mg/L", "16 %", "-50"])
def test_control_far_from_its_level_keeps_its_figure_and_warns(value):
    only_warning(control(value), "control-level")
    assert evaluate(control(value)).outputs["x"].u == near(math.hypot(0.05, CONTROL_SCATTER, 0.25))


@pytest.mark.parametrize("unit", ["mg/L", "%"])
@pytest.mark.parametrize(
    ("correct", "value", "fraction"),
    [
        ("false", 50, math.hypot(0.05, CONTROL_SCATTER, 0.25) / 5),
        ("true", 50 * 5 / 4.75, math.hypot(0.05 / 5, CONTROL_SCATTER / 4.75)),
    ],
)
def test_control_hint_gives_the_rows_in_proportion(unit, correct, value, fraction):
    text = control(f"50 {unit}", correct)
    assert "add `relative: true`" in only_warning(text, "control-level").hint
    result = evaluate(text.replace("correct:", "relative: true, correct:"))
    assert (result.outputs["x"].value, result.outputs["x"].u) == near((value, value * fraction))
    assert not result.warnings


def test_control_level_follows_points():
    text = control(5, "true", more="points: {x: [4, 15, 16, 6, 1]}")
    assert "at 2 of 5 points, first at point 3" in only_warning(text, "control-level").message


@pytest.mark.parametrize(
    "text",
    [
        control("12 mg/L"),
        control("2 mg/L", "true"),
        control("0 mg/L"),
        control("0 mg/L", "true"),
        control("50 mg/L", reference=0),
        control("50 °C"),
        control("50 dB"),
    ],
)
def test_control_near_its_level_or_without_one_is_quiet(text):
    assert not codes(text)


X = [0.1, 0.3, 0.5, 0.7, 0.9]
Y = [0.028, 0.084, 0.131, 0.183, 0.216]
LINE = stats.linregress(X, Y)
RESIDUAL_S = math.sqrt(
    sum((y - LINE.intercept - LINE.slope * x) ** 2 for x, y in zip(X, Y, strict=True)) / 3
)


def fitted(settings="", formula="cal.inverse(A)", inputs="A: {value: 0.0714, u: 0.005}"):
    fit = f"fits: {{cal: {{x: {X}, y: {Y}, {settings}}}}}"
    return f"{fit}\nmodel: c = {formula}\ninputs: {{{inputs}}}\n"


def u_of_inverse(s, s_of_reading):
    """QUAM:2012, E.4."""
    offset = (0.0714 - LINE.intercept) / LINE.slope - fmean(X)
    of_curve = s**2 * (1 / 5 + offset**2 / (4 * variance(X)))
    return math.sqrt(of_curve + s_of_reading**2) / LINE.slope


def test_rejected_weights_keep_their_figure_and_the_hint_mends_them():
    text = fitted("u_y: 0.001")
    assert evaluate(text).outputs["c"].u == near(u_of_inverse(0.001, 0.005))
    factor = float(re.search(r"by ([\d.]+)", only_warning(text, "weights-rejected").hint)[1])
    for settings in (f"u_y: {0.001 * factor}", ""):
        followed = evaluate(fitted(settings))
        assert followed.outputs["c"].u == near(u_of_inverse(RESIDUAL_S, 0.005), 1e-3)
        assert not followed.warnings
    both = only_warning(fitted("u_y: 0.001, u_x: 0.001"), "weights-rejected")
    assert "multiply `u_x` and `u_y`" in both.hint


@pytest.mark.parametrize(("chi2", "rejected"), [(11.4, True), (11.3, False), (0.001, False)])
def test_weights_are_rejected_beyond_the_99_percent_point(chi2, rejected):
    """Tables give 11.345 for 3 dof."""
    assert bool(codes(fitted(f"u_y: {RESIDUAL_S * math.sqrt(3 / chi2)}"))) is rejected


@pytest.mark.parametrize("dof", [1, 2, 5, 30, 1000, 10**6])
def test_the_short_cut_never_hides_a_rejection(dof):
    point = stats.chi2.ppf(0.99, dof)
    assert exceeds_chi_squared(point * (1 + 1e-9), 0.99, dof)
    assert not exceeds_chi_squared(point * (1 - 1e-9), 0.99, dof)


def test_a_sound_weighted_fit_does_not_load_scipy():
    done = spawn(
        "eval", write(fitted("u_y: 0.006")), "--method", "gum", PYTHONPROFILEIMPORTTIME="1"
    )
    assert b"numpy" in done.stderr
    assert b"scipy" not in done.stderr


def test_exact_reading_keeps_its_figure_and_the_hint_adds_its_scatter():
    text = fitted(inputs="A: 0.0714")
    assert evaluate(text).outputs["c"].u == near(u_of_inverse(RESIDUAL_S, 0))
    keys = re.findall("`(.*?)`", only_warning(text, "exact-reading").hint)
    for key, s in zip(keys, (RESIDUAL_S, 0), strict=True):
        followed = evaluate(fitted(inputs=f"A: {{value: 0.0714, {key}}}"))
        assert followed.outputs["c"].u == near(u_of_inverse(RESIDUAL_S, s))
        assert not followed.warnings


@pytest.mark.parametrize(
    ("settings", "argument", "inputs"),
    [
        ("", "0.0714", ""),
        ("", "A - B", "A: 0.0724, B: 0.001,"),
        ("y_unit: V", "A / 2", "A: 142.8 mV,"),
        ("y_unit: °C", "0.0714[°C]", ""),
    ],
)
def test_exact_reading_that_is_not_an_input(settings, argument, inputs):
    hint = only_warning(fitted(settings, f"cal.inverse({argument})", inputs), "exact-reading").hint
    added, formula, _ = re.findall("`(.*?)`", hint)
    followed = evaluate(fitted(settings, formula, f"{inputs} {added}"))
    assert followed.outputs["c"].u == near(u_of_inverse(RESIDUAL_S, RESIDUAL_S))
    assert not followed.warnings


def test_exact_reading_on_a_weighted_fit_and_from_points():
    text = fitted("u_y: 0.006", inputs="A: 0.0714") + "points: {A: [0.05, 0.1]}"
    assert "its own `u`" in only_warning(text, "exact-reading").hint


def test_the_curve_at_an_exact_x_and_its_intercept_are_no_readings():
    assert not codes(fitted(formula="cal(A)", inputs="A: 0.4"))
    assert "exact-reading" not in codes(fitted(formula="-cal.inverse(0)", inputs=""))


def test_readings_across_north_keep_their_figure():
    readings = [359.8, 0.1, 359.9, 0.2, 0.0]
    text = budget(f"unit: deg, readings: {readings}")
    assert evaluate(text).outputs["x"].value == near(fmean(readings))
    only_warning(text, "angle-wrap")


@pytest.mark.parametrize(
    ("settings", "more", "u"),
    [
        ("unit: deg, readings: [359.8, 0.1, 0.4]", "", 0.3 / 3**0.5),
        ("unit: °, readings: [360, 0.1, 0.2]", "units: labels", 0.1 / 3**0.5),
        ("unit: deg, readings: [179.7, 179.9, -179.9]", "", 0.2 / 3**0.5),
        ("unit: deg, readings: [330, 10, 50]", "", 40 / 3**0.5),
        ("unit: rad, readings: [3.14, -3.14]", "", math.pi - 3.14),
        ("unit: rad, readings: [6.28, 0.01]", "", (math.tau - 6.27) / 2),
        ("unit: gon, readings: [399.998, 0.002]", "", 0.002),
        ("value: 90 deg, pairs: [[45.1, 45.3], [359.9, 0.1]]", "", 0.2 / 2**0.5),
        ("value: 90 deg, groups: [[45.1, 45.3], [359.9, 0.1]]", "", 0.2 / 2**0.5),
        ("value: 0 deg, groups: [[359.9], [0.3, 0.3]], estimator: intermediate", "", 0.08**0.5),
    ],
)
def test_angles_across_the_wrap_warn_and_the_hint_joins_them(settings, more, u):
    text = budget(settings, more)
    hint = only_warning(text, "angle-wrap").hint
    old, new = re.search(r"write (\S+) \S+ as (\S+)", hint).groups()
    followed = evaluate(text.replace(old, new))
    assert followed.outputs["x"].u == near(u, 1e-6)
    assert not followed.warnings


@pytest.mark.parametrize(
    "settings",
    [
        "unit: deg, groups: [[359.8, 359.9], [0.1, 0.2]]",
        "value: 1 deg, control: {results: [359.8, 359.9], reference: 0, u_reference: 0.1, "
        "correct: true}",
        "value: 1 deg, precision: {allowed_difference: 1, results: [359.9, 0.1], reference: 0}",
    ],
)
def test_other_data_across_the_wrap(settings):
    assert "angle-wrap" in codes(budget(settings))


@pytest.mark.parametrize(
    "settings",
    [
        "unit: deg, readings: [-0.2, 0.1, -0.1, 0.2]",
        "unit: deg, readings: [359.8, 360.1, 359.9]",
        "unit: deg, readings: [179.8, 180.1, 179.9]",
        "unit: deg, readings: [1000, 1340, 1010]",
        "unit: deg, readings: [10, 100, 190, 280]",
        "unit: mm, readings: [359.8, 0.1, 359.9]",
        "readings: [359.8, 0.1, 359.9]",
        "value: 90 deg, pairs: [[0.1, 0.2], [359.8, 359.9]]",
        "value: 90 deg, groups: [[0.1, 0.2], [359.8, 359.9]]",
    ],
)
def test_angles_that_do_not_wrap_are_quiet(settings):
    assert not codes(budget(settings))


def test_a_control_on_a_scale_of_its_own_has_no_level():
    control = "{results: 7.0 7.1 6.9, reference: 7, u_reference: 0.01, correct: false}"
    text = f"custom_units: [pH]\ninputs: {{x: {{value: 2.1 pH, control: {control}}}}}"
    assert codes(text) == {"few-controls"}


def test_decibels_that_scatter_have_another_energy_mean():
    text = "inputs: {L: {unit: dB(A), readings: [80, 90, 80, 90]%s}}"
    (warning,) = evaluate(text % "").warnings
    assert "energy mean is 87.4" in warning.message  # 10·lg((10⁸ + 10⁹)/2)
    assert codes(text % ", value: 87.4, n: 4") == codes(text.replace("90", "81") % "") == set()
    by_point = "inputs: {L: {unit: dB, readings: per_point}}\npoints: [{L: [1, 2]}, {L: [80, 90]}]"
    assert codes(by_point) == {"decibel-mean"}
