"""Budgets as editors, word processors and input methods leave them."""

import codecs
import json

import pytest
from helpers import evaluate, near, one_input, only_output, refusal, run, run_json, write

CLEAN = """\
title: Länge – “Prüfung”
inputs:
  L:
    value: -20.5
    unit: µm
    components:
      - {name: scale, half_width: 0.3}
      - {readings: [1.5, 2.5], n: 1}
"""


def figures(content, *options):
    output = run_json("eval", write(content), "--method", "gum", *options)["outputs"]["L"]
    return output["value"], output["u"] ** 2


EXPECTED = near((-20.5, 0.03 + 0.5))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    content = CLEAN.replace("\n", newline).encode(encoding)
    assert figures(content) == EXPECTED
    assert run_json("eval", "-", "--method", "gum", stdin=content)["title"] == "Länge – “Prüfung”"


@pytest.mark.parametrize(
    ("encoding", "title"),
    [("gbk", "拉伸试验"), ("gbk", "力"), ("shift_jis", "引張試験"), ("shift_jis", "ながさ")],
)
def test_east_asian_encodings_are_asked_for(encoding, title):
    content = CLEAN.replace("Länge – “Prüfung”", title).replace("µ", "μ").encode(encoding)
    assert f"--encoding {encoding}" in run("eval", write(content), status=2).stderr
    assert figures(content, "--encoding", encoding) == EXPECTED


@pytest.mark.parametrize("title", ["Größe", "élément à 20 °C", "±µm", "Åäö"])
def test_western_text_is_not_mistaken_for_them(title):
    assert evaluate(f"title: {title}\ninputs: {{x: 1}}".encode("cp1252")).title == title


@pytest.mark.parametrize(
    ("was", "now"),
    [
        (" ", "\u00a0"),
        ("-20.5", "\u221220.5"),
        ("-20.5", "\u201320.5"),
        ("-20.5", "－２０．５"),
        ("-20.5", "-20,5"),
        ("-20.5", "-2.05×10¹"),
        ("-20.5", "-2,05 x 10^1"),
        ("-20.5", "-20.500 000"),
        ("-20.5", "-20.500\u202f0"),
        ("-20.5", "-20 500 nm"),
        ("-20.5", "-20.5\u200b"),
        ("-20.5", "!!float -20.5"),
        ("value: ", "value:\t"),
        ("value: ", "value："),
        ("{name: scale, half_width: 0.3}", "｛name：刻度，十格，half_width：0.3｝"),
        ("[1.5, 2.5]", "［1.5，2.5］"),
        ("[1.5, 2.5]", "[1.5,2.5]"),
        ("[1.5, 2.5]", '"1,5 2,5"'),
        ("      - {name", "      – {name"),
        ("µm", "“µm”"),
        ("µm", "\u03bcm"),
        ("scale", "“scale, left”"),
        ("half_width", "Half Width"),
        ("components", "COMPONENTS"),
        ("0.3}", "0.3, distribution: Rectangular}"),
        ("title", "---\ntitle"),
        ("n: 1}\n", "n: 1}\n...\n"),
        ("n: 1}\n", "n: 1}\n\t\n---\n"),
    ],
)
def test_as_typed_or_pasted(was, now):
    assert figures(CLEAN.replace(was, now).encode()) == EXPECTED


def test_readings_pasted_from_a_spreadsheet():
    assert one_input("{readings: 9.999\t10\t10.001}").value == near(10)
    assert one_input("\n    readings: |\n      1.125\n      625\n      2.5").value == near(
        628.625 / 3
    )


def test_free_text_keeps_its_punctuation():
    result = evaluate(
        "title: 试验：拉伸，室温\ndescription: |\n  注意：100% “满”\n  \tx\ninputs: {x: 1}"
    )
    assert (result.title, result.description) == ("试验：拉伸，室温", "注意：100% “满”\n\tx\n")


def test_either_mu_names_the_same_input():
    assert list(evaluate("model: y = \u03bc\ninputs: {\u00b5: 1}").inputs) == ["\u00b5"]


def test_yaml_guesses_are_not_made():
    result = evaluate("model: z = y + no + on + null\ninputs: {y: 010, no: 1e1, on: 1., null: .5}")
    assert result.outputs["z"].value == 21.5
    assert one_input("{value: 16.5, unit: %, u: 0.1}").unit == "%"


def test_anchors_and_merge_keys():
    result = evaluate("inputs:\n  a: &a {value: 1, u: 2}\n  b: {<<: *a, value: 3}")
    assert (result.inputs["b"].value, result.inputs["b"].u) == (3, 2)


@pytest.mark.parametrize("value", ["20,5", "２０.５", "2.05×10¹ µm", "0,0205 mm"])
def test_set_reads_numbers_as_files_do(value):
    assert figures(CLEAN, "--set", f"L={value}")[0] == near(20.5)


@pytest.mark.parametrize(
    ("was", "now", "words"),
    [
        ("-20.5", "1,000", "b.yaml:4:12: the comma"),
        ("-20.5", "1,000,000", "comma"),
        ("-20.5", "1.2.3", "not a number"),
        ("-20.5", "20 5", "unit"),
        ("-20.5", "1_000", "not a number"),
        ("-20.5", "0x1F", "not a known unit"),
        ("-20.5", "1:30", "unit"),
        ("0.3}", "0,3}", "comma in `0,3`"),
        ("[1.5, 2.5]", "[1,5, 2,5]", "comma in `1,5`"),
        ("[1.5, 2.5]", "[1,5; 2,5]", "comma in `1,5`"),
        ("[1.5, 2.5]", "[1,05,2,5]", "comma in `1,05`"),
        ("[1.5, 2.5]", "50.000 623 50.000 625", "grouped digits"),
        ("[1.5, 2.5]", '"1,234 1,236"', "comma"),
        ("scale", "scale, left", "needs quotes"),
        ("    value", "\tvalue", "b.yaml:4:1: this line is indented with a tab"),
        ("    value", "   value", "line up keys"),
        ("value: ", "value:", "space after"),
        ("n: 1}\n", "n: 1}\n---\ninputs: {}", "second YAML document"),
        ("unit: µm", "unit: µm\n    Unit: nm", "given twice"),
        ("-20.5", "!!python/object/apply:os.getcwd []", "tag"),
        ("-20.5", "*gone", "&gone"),
        ("-20.5", '"20', "never closed"),
        ("-20.5", "2\x070", "control character"),
        ("title", "version: 2\ntitle", "upgrade"),
        ("inputs", "input", "`inputs`"),
        (CLEAN, "", "no budget"),
        (CLEAN, "- 1", "no budget"),
    ],
)
def test_ambiguous_or_broken_files_name_the_cause(was, now, words):
    assert words in refusal(CLEAN.replace(was, now).encode())


def test_mixed_and_binary_files():
    assert "mixes UTF-8" in refusal("title: ä\n".encode("cp1252") + "inputs: {x: 1 µm}".encode())
    assert "not valid" in refusal(codecs.BOM_UTF8 + b"title: \xff")
    assert "not a text file" in refusal(b"inputs: {x: 1}\n\0")


@pytest.mark.parametrize(
    ("settings", "more", "value", "u"),
    [
        ("value: 31.42(3) mm, unit: um", "", 31420, 30),
        ("Value: 31.42(3) mm, Unit: um", "", 31420, 30),
        ("value: 31.42(3), unit: um", "", 31.42, 0.03),
        ("value: 3.142(3)e-2 m, unit: mm", "", 31.42, 0.03),
        ("value: 31.42(3) %", "", 31.42, 0.03),
        ("value: 31.42(3) %, unit: '%'", "", 31.42, 0.03),
        ("value: 31.42(3) %, unit: ppm", "", 314200, 300),
        ("value: 31.42(3) %, unit: g/kg", "", 314.2, 0.3),
        ("value: 3.142(3)e-7 %, unit: ppb", "", 3.142, 0.003),
        ("value: 31.42(3) ppm, unit: '%'", "", 31.42e-4, 3e-6),
        ("value: 31.42(3) mg/kg, unit: '%'", "", 31.42e-4, 3e-6),
        ("value: 11.5(5) ppm/K, unit: 1/K", "", 11.5e-6, 0.5e-6),
        ("value: 20.0(5) °C, unit: °F", "", 68, 0.9),
        ("value: 68.0(9) °F, unit: degC", "", 20, 0.5),
        ("value: -10.0(2) dBm, unit: dBm", "", -10, 0.2),
        ("value: 3.0(2) dB, unit: dB", "", 3, 0.2),
        ("value: 31.42(3) %, unit: '%'", "units: labels", 31.42, 0.03),
        ("value: 31.42(3) m², unit: m2", "units: labels", 31.42, 0.03),
        ("value: 31.42(3) % vol, unit: '%vol'", "units: labels", 31.42, 0.03),
    ],
)
def test_concise_u_is_in_the_unit_of_its_value(settings, more, value, u):
    found = one_input(f"{{{settings}}}", more)
    assert (found.value, found.u) == near((value, u))


def test_concise_form_is_not_converted_between_labels():
    text = "units: labels\ninputs: {x: {value: 31.42(3) mm, unit: um}}"
    assert "nothing is converted" in refusal(text)


@pytest.mark.parametrize("start", ["", "\n# saved by a script\n---\n"])
def test_json_indented_with_tabs(start):
    budget = {"model": "y = 2 * x", "inputs": {"x": {"readings": [1, 3], "unit": "µm"}}}
    found = evaluate((start + json.dumps(budget, indent="\t")).encode()).outputs["y"]
    assert (found.value, found.u, found.unit) == (4, near(2), "µm")


ANCHORS = """\
metadata:
  a: &a {value: 1 mm, half_width: 3}
  b: &b {<<: *a, Half-Width: 6}
  c: &c {value: 1, half_width: 3, half-width: 6}
"""


@pytest.mark.parametrize(
    ("settings", "half_width"),
    [
        ("{<<: *a, half-width: 2}", 2),
        ("{half width: 2, <<: *b}", 2),
        ("{<<: *b}", 6),
        ("{<<: [*a, *b]}", 3),
        ("{<<: [*b, *a]}", 6),
    ],
)
def test_a_merged_key_is_overridden_in_any_spelling(settings, half_width):
    found = evaluate(f"{ANCHORS}inputs: {{x: {settings}}}").outputs["x"]
    assert found.u == near(half_width / 3**0.5)


def test_merging_hides_no_repeated_key_and_keeps_names_apart():
    assert "given twice" in refusal(ANCHORS + "inputs: {x: {<<: *c}}")
    assert "given twice" in refusal(ANCHORS + "inputs: {x: {<<: *a, half_width: 1, half-width: 2}}")
    result = evaluate("metadata: &m {x: 1.0(1)}\ninputs: {<<: *m, X: 2.0(2)}")
    assert set(result.outputs) == {"x", "X"}


@pytest.mark.parametrize(
    ("text", "u"),
    [
        ("inputs: {x: {value: 5 mm, U: = 80[µm] + 0.004 * x, k: 2}}", 0.05),
        ("inputs: {x: {value: 5 mm, u: = max(0.01 * abs(x), min(2[mm], 0.1[mm])), dof: 4}}", 0.1),
        ("model: [a = max(x, 1[mm]), y = a + 2[mm]]\ninputs: {x: 5.0(2) mm}", 0.2),
        ('inputs: {x: {name: "a (", value: 1, u: 0.3, description: "b)"}}', 0.3),
    ],
)
def test_a_formula_within_braces_needs_no_quotes(text, u):
    assert only_output(text).u == near(u)


def test_brackets_and_commas_in_text_come_back():
    assert evaluate("title: Part 2[a] (b, c)\ninputs: {x: 1}").title == "Part 2[a] (b, c)"
