"""Limits as nominal ± mpe."""

import pytest
from helpers import codes, evaluate, near, only_output, refusal

ERROR = """
    model: E = ind - ref
    inputs: {ind: 50.07 bar, ref: {value: 50 bar, u: 0.001}}
    outputs: {E: {unit: bar, tolerance: {%s}}}
"""
VOLUME = """
    inputs: {V: {value: 99.1 µL, u: 0.05}, setting: 0.2 mL}
    outputs: {V: {tolerance: {%s}}}
"""


@pytest.mark.parametrize(
    ("budget", "lower", "upper"),
    [
        (ERROR % "mpe: 0.1", -0.1, 0.1),
        (ERROR % "mpe: ±100 mbar", -0.1, 0.1),
        (ERROR % "mpe: 0.1% of ref + 0.02", -0.07, 0.07),
        (ERROR % "mpe: 0.25% of 10 MPa", -0.25, 0.25),
        (ERROR % 'mpe: "= max(0.001 * ref, 0.2[bar])"', -0.2, 0.2),
        (VOLUME % "nominal: 0.1 mL, mpe: 0.8%", 99.2, 100.8),
        (VOLUME % "nominal: = setting, mpe: 0.8% + 0.1", 198.3, 201.7),
        (VOLUME % "nominal: 100, mpe: 1% of value", 99.009, 100.991),
        (VOLUME % "nominal: -100, mpe: 1%", -101, -99),
    ],
)
def test_limits(budget, lower, upper):
    conformity = only_output(budget).conformity
    assert (conformity.lower, conformity.upper) == near((lower, upper))


def test_an_error_on_the_mpe_passes():
    assert only_output(ERROR % "mpe: 0.1% of ref + 0.02").conformity.decision == "pass"


def test_mpe_follows_the_points():
    result = evaluate(ERROR % "mpe: 0.1% of ref + 0.02" + "    points: {ref: [0, 100]}")
    assert [point.outputs["E"].conformity.upper for point in result.points] == near([0.02, 0.12])


def test_a_percentage_of_the_nominal_is_not_taken_for_one_of_the_error():
    assert codes(ERROR % "nominal: 0.05, mpe: 0.5%") == set()
    assert codes(ERROR % "mpe: 0.1% of reading + 0.02") == {"relative-to-correction"}


@pytest.mark.parametrize(
    ("tolerance", "words"),
    [
        ("mpe: 0.1%", "`0.1% of ref`"),
        ("mpe: 20 ppm + 0.01", "`nominal`, which is not given"),
        ("mpe: 0.1%, nominal: 0", "which is zero"),
        ("mpe: 0.1, upper: 1", "both give the limits"),
        ("nominal: 1, upper: 2", "no effect without `mpe`"),
        ("mpe: 0", "comes to zero"),
        ("mpe: -1", "is negative"),
        ("mpe: 1, nominal: ref", "`nominal: = ref`"),
    ],
)
def test_refusals(tolerance, words):
    assert words in refusal(ERROR % tolerance)


RELATIVE = """
    model: q = (ind - ref) / ref
    inputs: {ind: 51 N*m, ref: {value: 50 N*m, u: 0.1}}
    outputs: {q: {unit: "%%", %s}}
"""


@pytest.mark.parametrize("setting", ["tolerance: {mpe: 4% + 0.1}", "report: {cmc: 0.7%}"])
def test_a_percentage_on_an_error_in_per_cent(setting):
    assert "` for an amount in %, as for a relative error" in refusal(RELATIVE % setting)
    assert codes(RELATIVE % setting.replace("%", "")) == set()
    assert codes(RELATIVE % setting.replace("%", "% of value")) == {"relative-to-correction"}


def test_a_formula_that_gives_only_the_percentage():
    assert "such as abs(value) or abs(ref)" in refusal(ERROR % 'mpe: "= 0.1[%]"')


@pytest.mark.parametrize("tolerance", ["±4 %", "{mpe: 4%}", "{mpe: 4}", "+/-4"])
def test_the_limits_of_a_relative_error(tolerance):
    text = f"""
        model: a = (x - 20) / 20
        inputs: {{x: 20.6(1)}}
        outputs: {{a: {{unit: "%", tolerance: {tolerance}}}}}
    """
    found = only_output(text).conformity
    assert (found.lower, found.upper, found.decision) == (-4, 4, "pass")
