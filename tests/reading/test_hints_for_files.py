"""A hint that proposes a spelling is followed here, and must lead to the figure that was meant."""

import re

import openpyxl
import pytest
from helpers import evaluate, near, one_input, run, run_json, write

import uncbudget
from uncbudget.spec.base import Section, keys_of
from uncbudget.spec.budget import BudgetReport
from uncbudget.spec.components import Component, Control, DataFile, Input, Link, Precision
from uncbudget.spec.instrument import InstrumentComponent
from uncbudget.spec.unknown_words import _ADVICE


def hint_of(text, **options):
    with pytest.raises(uncbudget.BudgetError) as caught:
        evaluate(text, **options)
    return caught.value.problems[0].hint


def input_hint(settings, more=""):
    return hint_of(f"inputs:\n  x: {settings}\n{more}")


def in_braces(hint):
    return re.findall(r"\{.*?\}", hint)


def figures(settings, more=""):
    found = one_input(settings, more)
    return found.value, found.u, found.unit


@pytest.mark.parametrize(
    ("written", "value", "size", "unit"),
    [
        ("31.42 ± 0.03", 31.42, 0.03, ""),
        ("31.42 +/- 0.03 mm", 31.42, 0.03, "mm"),
        ("31.42±0.03mm", 31.42, 0.03, "mm"),
        ("(31.42 ± 0.03) mm", 31.42, 0.03, "mm"),
        ("31.42 mm ± 0.03", 31.42, 0.03, "mm"),
        ("31.42 mm ± 30 µm", 31.42, 0.03, "mm"),
        ("31.42 m/s2 ± 3 cm/s2", 31.42, 0.03, "m/s2"),
        ("4.18 J/(g·K) ± 0.03 J/(g·K)", 4.18, 0.03, "J/(g·K)"),
        ("-20 °C ± 0.9 °F", -20, 0.5, "°C"),
        ("-10 dBm ± 0.2 dB", -10, 0.2, "dBm"),
        ("31,42 ± 0,03 mm", 31.42, 0.03, "mm"),
        ("1 000.5 ± 0.000 3 g", 1000.5, 0.0003, "g"),
        ("(1.23 ± 0.04) × 10^-3 m", 1.23e-3, 4e-5, "m"),
        ("(1.23 ± 0.04)e5", 1.23e5, 4e3, ""),
        ("50 mm ± 1 %", 50, 0.5, "mm"),
        ("(50 ± 1 %) mm", 50, 0.5, "mm"),
        ("50 mg/kg ± 2%", 50, 1, "mg/kg"),
        ("10 V ± 5 ppm", 10, 5e-5, "V"),
        ("10 V ± (0.1% + 2 mV)", 10, 0.012, "V"),
        ("10 V ± 0,1% + 2 mV", 10, 0.012, "V"),
        ("5 V ± 0.1% of 10 V", 5, 0.01, "V"),
        ("(50 ± 2) %", 50, 2, "%"),
    ],
)
def test_plus_minus(written, value, size, unit):
    spellings = in_braces(input_hint(written))
    for spelling, divisor in zip(spellings, (1, 2, 3**0.5), strict=True):
        assert figures(spelling) == (near(value), near(size / divisor), unit)


@pytest.mark.parametrize(
    ("written", "absolute", "relative"),
    [
        ("50 ± 2 %", (50, 2, "%"), (50, 1, "")),
        ("50 % ± 2 %", (50, 2, "%"), (50, 1, "%")),
        ("50 % ± 200 ppm", (50, 0.02, "%"), (50, 0.01, "%")),
        ("50 mg/kg ± 2 ppm", (50, 2, "mg/kg"), (50, 1e-4, "mg/kg")),
    ],
)
def test_plus_minus_that_may_be_relative_shows_both_readings(written, absolute, relative):
    spellings = in_braces(input_hint(written))
    assert figures(spellings[0]) == pytest.approx(absolute)
    assert figures(spellings[-1]) == pytest.approx(relative)


@pytest.mark.parametrize("written", ["5 ± 0.3 mm (k = 3)", "(5 ± 0.3) mm, k=3"])
def test_plus_minus_with_its_coverage_factor(written):
    (spelling,) = in_braces(input_hint(written))
    assert figures(spelling) == (5, near(0.1), "mm")


@pytest.mark.parametrize(
    ("written", "unit", "value", "u"),
    [("5 ± 0.3 mm", "µm", 5000, 300), ("(5 ± 0.3) %", "ppm", 5e4, 3e3), ("5 ± 2%", "mm", 5, 0.1)],
)
def test_plus_minus_beside_a_unit_of_the_input(written, unit, value, u):
    spelling = in_braces(input_hint(f"{{value: {written}, unit: {unit}}}"))[0]
    assert figures(f"{spelling[:-1]}, unit: {unit}}}") == (near(value), near(u), unit)


def test_concise_value_beside_u():
    key = re.search("`(.*?)`", input_hint("{value: 31.42(3) mm, u: 0.05}"))[1]
    assert figures(f"{{{key}, u: 0.05}}") == (31.42, 0.05, "mm")


def in_ticks(hint):
    return re.findall("`(.*?)`", hint)


def test_advice_is_only_for_keys_that_are_unknown():
    sections = {
        section.__name__: section
        for section in (*Section.__subclasses__(), Input, InstrumentComponent, BudgetReport)
    }
    for name, advice in _ADVICE.items():
        assert not advice.keys() & {*keys_of(sections[name])}, name


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("halfwidth: 3", 3**0.5),
        ("half_wdith: 3", 3**0.5),
        ("resol: 6", 3**0.5),
        ("resolutoin: 6", 3**0.5),
        ("reading: [1, 3], n: 2", 1),
        ("sensitivty: 2, u: 1", 2),
        ("distribution: triangle, half_width: 6", 6**0.5),
        ("distribution: rect, half_width: 3", 3**0.5),
        ("distribution: gauss, u: 3", 3),
        ("distribution: student, u: 3, dof: 5", 3),
    ],
)
def test_slips_are_named(slip, meant):
    (word,) = in_ticks(input_hint(f"{{value: 1, {slip}}}"))
    typed = re.match(r"(?:distribution: )?(\w+)", slip)[1]
    assert one_input(f"{{value: 1, {slip.replace(typed, word, 1)}}}").u == near(meant)


ONE = "inputs: {x: {value: 1, u: 0.1}}\n"
LINE = "x: [1, 2, 3], y: [2, 4, 6]"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ONE + "unit: mm", "belongs to one input"),
        (ONE + "report: {rounding: down}", "has no `down`"),
        (ONE + "points: {x: {from: 0, to: 1, step: 0.1}}", "no `step`"),
        (ONE + f"fits: {{cal: {{{LINE}, U_y: 1}}}}", "divide by k"),
        (ONE + f"fits: {{cal: {{{LINE}, order: 2}}}}", "`degree`"),
        ("inputs: {x: {value: 1, u: 1, correlation: 0.5}}", "top level"),
        ("inputs: {x: {value: 1, u: 1, correlated: true}}", "top level"),
        ("inputs: {x: {value: 1, repeatability: 0.5}}", "`s` with `dof`"),
        ("inputs: {x: {value: 1, u: 1, shape: triangular}}", "`distribution`"),
        (ONE + "outputs: {x: {require: {maxU: 1}}}", "`max_U` or `min_U` for the expanded"),
        (ONE + "mcm: {min_trials: 1e6}", "keys allowed here"),
        ("inputs: {x: {value: 1, full_width: 2}}", "half of"),
        ("inputs: {x: {value: 1, control: {U_reference: 1}}}", "divided by"),
        ("inputs: {x: {readings: {file: a.csv, range: B1}}}", "`cells: B3:B12`"),
        *(
            (f"inputs: {{x: {{value: 1, u: 1, distribution: {name}}}}}", f"has no `{name}`")
            for name in ("half_normal", "cauchy")
        ),
        ("inputs: {x: {value: 1, u: 1, distribution: log-uniform}}", "has no `log_uniform`"),
    ],
)
def test_what_is_lacking_is_said_and_no_look_alike_is_offered(text, words):
    with pytest.raises(uncbudget.BudgetError) as caught:
        evaluate(text)
    assert words in str(caught.value)
    assert "did you mean" not in str(caught.value)


@pytest.mark.parametrize(
    ("wrong", "spelling", "filled_in", "u"),
    [
        ("sigma: 0.3", "u", "u: 0.3", 0.3),
        ("mpe: 3", "half_width: a", "half_width: 3", 3**0.5),
        ("max: 13", "limits: [low, high]", "limits: [7, 13]", 3**0.5),
        ("rsd: 1%", "u: 1% of value", None, 0.1),
        ("U_rel: 2%", "U: 2% of value", "U: 2% of value, k: 2", 0.1),
        ("range: 10 V", "half_width: 0.1% of 10 V", None, 0.01 / 3**0.5),
        ("u: 1, relative: 1%", "u: 1% of value", None, 0.1),
        ("U: 1, k: 95%", "p: 95%", "U: 1.959964, p: 95%", 1),
        ("u: 1, dof: 10%", "reliability: 10%", "u: 1, reliability: 10%", 1),
    ],
)
def test_other_words_for_a_size(wrong, spelling, filled_in, u):
    assert spelling in in_ticks(input_hint(f"{{value: 10 V, {wrong}}}"))
    assert one_input(f"{{value: 10 V, {filled_in or spelling}}}").u == near(u, 1e-7)


def test_keys_that_belong_elsewhere():
    (spelling,) = in_ticks(hint_of(ONE + "k: 3"))
    assert near(0.3) == evaluate(ONE + spelling.replace("…", "3")).outputs["x"].U
    (spelling,) = in_ticks(hint_of(ONE + "outputs: {x: {p: 95%}}"))
    followed = evaluate(f"{ONE}outputs: {{x: {{{spelling.replace('…', '95%')}}}}}")
    assert near(0.1959964, 1e-7) == followed.outputs["x"].U
    (spelling,) = in_ticks(input_hint("{value: 1, u: 1, correlation: 0.8}"))
    followed = evaluate(f"model: y = a + b\ninputs: {{a: 1(1), b: 1(1)}}\n{spelling}")
    assert followed.outputs["y"].u == near(3.6**0.5)
    spelling = in_ticks(hint_of(ONE + "unit: mm"))[1]
    assert evaluate(f"inputs: {{y: 1.0(1) m}}\n{spelling}").outputs["y"].u == near(100)
    (spelling,) = in_ticks(hint_of(ONE + "constants: {g: 9.81}"))
    assert evaluate(spelling).outputs["g"].value == 9.81
    (spelling,) = in_ticks(hint_of(ONE + "report: {decimals: 2}"))
    assert evaluate(f"{ONE}report: {{{spelling}}}").outputs["x"].reported.value == "1.00"
    assert "`readings`" in input_hint("{value: [1, 2, 3]}")
    assert figures(f"{{value: 1, {input_hint('{value: 1, u:0.5}').partition(': ')[2]}}}")[1] == 0.5


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("report: {resolution: 0.5 mm}", "convert the step"),
        ("outputs: {x: {tolerance: {upper: 2, rule: guarded, guard: 50%}}}", "0.5 for half"),
    ],
)
def test_a_unit_is_not_simply_to_be_left_off(more, words):
    assert words in hint_of(ONE + more)


def test_the_examples_of_sections_evaluate():
    inputs = {
        "a": Input.example,
        "b": f"{{value: 1, components: [{Component.example}]}}",
        "c": f"{{value: 0.5, control: {Control.example}}}",
        "d": f"{{value: 1, precision: {Precision.example}}}",
        "e": f"{{readings: {DataFile.example}}}",
        "f": f"{{from: {Link.example}}}",
    }
    write("Force\n1\n3\n", "readings.csv")
    write("inputs: {m: 1.0(2)}", "reference.yaml")
    found = evaluate("inputs:\n" + "".join(f"  {name}: {it}\n" for name, it in inputs.items()))
    of_control = (0.002**2 + 0.00005 * 1.5) ** 0.5
    assert [output.u for output in found.outputs.values()] == near(
        [0.5 / 3**0.5, 0.01, of_control, 0.005, 1, 0.2]
    )


def replaced(text, hint):
    """The text with each spelling that a hint about commas offers."""
    digits = re.match(r"in place of (\S+) write", hint)[1]
    return [text.replace(digits, spelling) for spelling in in_ticks(hint)]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("\n    value: 1,234 g\n    unit: mg\n    u: 1", [1234, 1234e3]),
        ("\n    value: -1,234\n    u: 1", [-1.234, -1234]),
        ("\n    value: 1,234,567\n    u: 1", [1234567]),
        ("{value: 1,5 g, unit: mg, u: 1}", [1500]),
        ("{value: -0,125,u: 1}", [-0.125]),
        ("{value: 1,234, u: 1}", [1.234, 1234]),
        ("{value: 1,234.5, u: 1}", [1234.5]),
        ("{value: 1.234,5, u: 1}", [1234.5]),
        ("{value: 1,234,567 Hz, u: 1}", [1234567]),
        ("{value: 1,5e-3, u: 1}", [1.5e-3]),
    ],
)
def test_a_comma_in_a_value(text, meant):
    *numbers, _ = replaced(text, input_hint(text))
    assert [one_input(number).value for number in numbers] == near(meant)


@pytest.mark.parametrize(
    ("text", "means"),
    [
        ("{readings: 1,2,6}", [3]),
        ("{readings: 1.5,2.5}", [2]),
        ("{readings: [10,5, 11.5]}", [11, 26.5 / 3]),
        ("{readings: [1,234, 2]}", [1.617, 618, 79]),
        ("{readings: [1,234,567, 1]}", [617284, 803 / 4]),
        ("{readings: [999.5, 1,000.5]}", [1000, 1001 / 3]),
    ],
)
def test_a_comma_among_readings(text, means):
    assert [one_input(each).value for each in replaced(text, input_hint(text))] == near(means)


def test_a_list_with_uneven_spaces_is_still_a_list():
    assert one_input("{readings: [97.5, 99,100.5]}").value == near(99)
    assert "thousands mark" in input_hint("{readings: [1,234.5, 1,236.5]}")
    assert one_input("{readings: [100,100.5, 102.5]}").value == near(101)
    assert one_input("{readings: [1,200.5,3, 3.5]}").value == near(52)


def test_a_comma_in_an_amount_and_in_a_table():
    text = "{value: 10 V, u: 1% + 0,5 V}"
    assert one_input(replaced(text, input_hint(text))[0]).u == near(0.6)
    table, text = 'F,G\n"1,234",1\n2,1\n', "{readings: {file: a.csv, column: F}}"
    write(table, "a.csv")
    for mended, mean in zip(replaced(table, input_hint(text)), (1.617, 618), strict=False):
        write(mended, "a.csv")
        assert one_input(text).value == near(mean)
    write("F;G\n1,5;1\n1.234;1\n", "a.csv")
    for cell, mean in zip(re.findall(r"[\d,]+", input_hint(text)), (1.367, 617.75), strict=True):
        write(f"F;G\n1,5;1\n{cell};1\n", "a.csv")
        assert one_input(text).value == near(mean)


def under_x(*lines):
    return "inputs:\n  x:\n" + "".join(f"    {line}\n" for line in lines)


def with_fit(settings, formula="cal(2)"):
    return f"fits: {{cal: {{{settings}}}}}\nmodel: x = {formula}\n"


THREE = "inputs: {a: {readings: [1, 3]}, b: {readings: [2, 6]}, c: {readings: [3, 9]}}\n"
SUM = "model: x = a + b + c\n" + THREE
PARTS = """\
model: x = a + b
inputs:
  a: {value: 1, components: [{name: p, u: 1, shared: s}, {name: q, u: 1, shared: s}]}
  b: {value: 1, u: 1}
"""
# The budget, words of its hint, the change that they ask for, and the value and u that were meant.
FOLLOWED = [
    (under_x("readings: 1, 3"), "square brackets", ("1, 3", "[1, 3]"), 2, 1),
    (under_x("readings: 1; 3"), "spaces alone", (";", ""), 2, 1),
    (under_x("readings: 1,5; 3,5"), "spaces alone", (";", ""), 2.5, 1),
    (under_x("readings: 1,5, 3,5"), "spaces alone", (", ", " "), 2.5, 1),
    (
        under_x("unit: m", "readings: 1 3 km"),
        "[1.1 km, 1.2 km]",
        ("1 3 km", "[1 km, 3 km]"),
        2e3,
        1e3,
    ),
    (
        under_x("readings: 5,000 621 5,000 623"),
        "decimal points",
        ("5,000 621 5,000 623", "[5.000 621, 5.000 623]"),
        5.000622,
        1e-6,
    ),
    ("inputs: {x: {readings: 1, 3}}", "as in [1, 3]", ("1, 3", "[1, 3]"), 2, 1),
    (under_x("readings: [1,5; 3,5]"), "a comma and a space", ("1,5; 3,5", "1.5, 3.5"), 2.5, 1),
    (
        under_x("readings: [5]"),
        "is the `value`",
        ("readings: [5]", "{value: 5, s: 2, dof: 9}"),
        5,
        2,
    ),
    (
        under_x("value: 5", "readings: [1, 3]"),
        "`n: 1`",
        ("value: 5", "value: 5\n    n: 1"),
        5,
        2**0.5,
    ),
    (under_x("groups: [1, 3]"), "list of lists", ("[1, 3]", "[[1, 3]]"), 2, 2**0.5),
    (under_x("value: 5", "pairs: [[1, 2, 3]]"), "use `groups`", ("pairs", "groups"), 5, 1),
    (
        under_x("groups: [[1, 3], [5, 7]]", "n_groups: 2"),
        "add that",
        ("n_groups: 2", "n_groups: 2\n    estimator: intermediate"),
        4,
        4.5**0.5,
    ),
    (
        under_x("groups: [[1, 3], [5]]", "estimator: checked"),
        "remove `estimator`",
        ("estimator: checked", ""),
        3,
        2**0.5,
    ),
    (
        under_x("value: 4", "n: 1", "readings: [1, 3]", "relative: each"),
        "`relative: true`",
        ("each", "true"),
        4,
        8**0.5,
    ),
    (
        under_x("value: 1", "u: 3", "u: 4"),
        "two items under `components`",
        ("u: 3\n    u: 4", "components: [{u: 3}, {u: 4}]"),
        1,
        5,
    ),
    (under_x("value: 1", "components: {u: 3}"), "[first, second]", ("{u: 3}", "[{u: 3}]"), 1, 3),
    (under_x("value: 1", "u: 3", "dof: 0"), "write inf", ("dof: 0", "dof: inf"), 1, 3),
    (under_x("value: 1", "U: 1.959964", "p: 95"), "0.95 or 95%", ("p: 95", "p: 95%"), 1, 1),
    ("version: 3\n" + ONE, "under `metadata`", ("version: 3", "metadata: {version: 3}"), 1, 0.1),
    ("title: a\n---\n" + ONE, "remove the `---`", ("---\n", ""), 1, 0.1),
    ('title: "C:\\data"\n' + ONE, "single quotes", ('"', "'"), 1, 0.1),
    (
        under_x("value: 1", "control: {results: [1, 3], reference: 1, u_reference: 1}"),
        "`correct: true`",
        ("u_reference: 1", "u_reference: 1, correct: true"),
        0,
        2,
    ),
    (
        under_x("value: 1", "precision: {repeatability_sd: 3}"),
        "between_lab_sd",
        ("sd: 3", "sd: 3, between_lab_sd: 4"),
        1,
        5,
    ),
    (
        with_fit(f"{LINE}, u_x: 0.3"),
        "`u_y`, which may be 0",
        ("0.3", "0.3, u_y: 0"),
        4,
        0.6 / 3**0.5,
    ),
    (
        with_fit(f"{LINE}, degree: 2, through_origin: true, u_x: 0.3"),
        "`u_x_common`",
        ("degree: 2, through_origin: true, u_x", "u_x_common"),
        4,
        0.6,
    ),
    (with_fit("x: [0, 2], y: [0, 4], u_y: 1%"), "1% + 0.002", ("1%", "1% + 0.002"), 4, 0.042),
    (with_fit(f"{LINE}, u_y: 3", "cal(2[mm])"), "`x_unit`", ("u_y", "x_unit: mm, u_y"), 4, 3**0.5),
    (
        SUM + "correlations: [{between: [a], r: 1}]",
        "{between: [a, b], r: 0.8}",
        ("[a], r: 1", "[a, b], r: 0.8"),
        12,
        17.2**0.5,
    ),
    (
        SUM + "correlations: [{between: [a, b], r: readings}, {between: [b, c], r: readings}]",
        "all in one `between`",
        ("b], r: readings}, {between: [b, c]", "b, c]"),
        12,
        6,
    ),
    (
        PARTS + "correlations: [{between: [a, b], r: 0.5}]",
        "INPUT.COMPONENT",
        ("[a, b], r: 0.5}", "[a.p, b], r: 0.5}, {between: [a.q, b], r: 0.5}"),
        2,
        7**0.5,
    ),
]


@pytest.mark.parametrize(("text", "words", "change", "value", "u"), FOLLOWED)
def test_following_a_hint_in_words(text, words, change, value, u):
    assert words in hint_of(text)
    found = evaluate(text.replace(*change)).outputs["x"]
    assert (found.value, found.u) == near((value, u), 1e-7)


def test_a_line_is_not_lowered_to_a_constant():
    assert "degree" not in hint_of(with_fit("x: [1, 2], y: [1, 2]"))
    assert "degree" not in hint_of(with_fit("x: [1, 1, 1], y: [1, 2, 3]"))


def test_readings_that_do_not_scatter():
    (warning,) = evaluate("inputs: {x: {readings: [2, 2]}}").warnings
    spelling = in_ticks(warning.hint)[0].replace("…", "[2, 2]")
    for key in ("components", "largest_of"):
        assert one_input(f"{{{spelling.replace('components', key)}}}").u == near(0.1 / 12**0.5)


def test_a_misspelt_file_is_named_from_the_folder_of_the_budget():
    write("F\n1\n3\n", "lab/data/forces.csv")
    text = "inputs: {x: {readings: {file: data/force.csv, column: F}}}"
    with pytest.raises(uncbudget.BudgetError) as caught:
        uncbudget.load(write(text, "lab/b.yaml"))
    new, old = in_ticks(caught.value.problems[0].hint)
    assert uncbudget.evaluate(write(text.replace(old, new), "lab/b.yaml")).outputs["x"].u == near(1)


def test_the_sheet_to_name():
    workbook = openpyxl.Workbook()
    workbook.active.title = "Run 1, dry"
    for sheet in (workbook.active, workbook.create_sheet("Run 2")):
        for cell in ("x", 1, 3):
            sheet.append([cell])
    workbook.save("a.xlsx")
    spelling = in_ticks(input_hint("{readings: {file: a.xlsx, column: x}}"))[1]
    assert one_input(f"{{readings: {{file: a.xlsx, column: x, {spelling}}}}}").u == near(1)
    assert "in the budget" in hint_of(ONE, points="a.xlsx")
    assert len(evaluate(f"{ONE}points: {{file: a.xlsx, {spelling}}}").points) == 2


def test_a_header_with_a_comma_before_its_unit():
    text = "{unit: N, readings: {file: a.csv, column: Force}}"
    write("Force, kN\n1,5\n3,5\n", "a.csv")
    write(f"{in_ticks(input_hint(text))[0]}\n1,5\n3,5\n", "a.csv")
    assert figures(text) == (2500, near(1000), "N")


def test_the_forms_of_points():
    text = "inputs: {L: 1.0(1)}\npoints: "
    write("L\n1000\n", "points.csv")
    forms = re.findall(r"\{.*?\}+", hint_of(text + "5"))
    assert [evaluate(text + form).points[-1].outputs["L"].value for form in forms] == [1000] * 3
    (row,) = in_ticks(hint_of(text + "[500]"))
    assert evaluate(f"{text}\n{row}").points[0].outputs["L"].value == 500


@pytest.mark.parametrize(("title", "codec"), [("长度测量", "gbk"), ("長さの測定", "shift_jis")])
def test_the_encoding_to_name(title, codec):
    write(f"title: {title}\n{ONE}".encode(codec))
    option = re.search(r"--encoding \S+", run("eval", "b.yaml", status=2).stderr)[0]
    assert run_json("eval", "b.yaml", "--method", "gum", *option.split())["title"] == title
