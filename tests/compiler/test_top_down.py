"""Trueness, sampling and lots, against the formulas of their guides."""

import math

import numpy as np
import pytest
from helpers import codes, evaluate, near, one_input, refusal, write

TESTS = "results: [83, 75, 269, 213, 112, 144], reference: [81, 73, 264, 210, 110, 140]"
REFERENCES = np.array([81, 73, 264, 210, 110, 140])
BIASES = np.array([2, 2, 5, 3, 2, 4])


def with_trueness(settings, value="200 µg/L"):
    return f"inputs:\n  x: {{value: {value}, components: [{{u: 1}}, {{trueness: {{{settings}}}}}]}}"


def rows_of(text):
    result = evaluate(text)
    assert not result.warnings
    return {row.component: row.u for row in result.outputs["x"].budget}


def test_absolute_trueness():
    rows = rows_of(with_trueness(f"{TESTS}, u_reference: 1%, relative: false"))
    assert (rows["bias"], rows["reference"]) == near((math.sqrt(62 / 6), REFERENCES.mean() / 100))


def test_robust_assigned_values():
    rows = rows_of(
        with_trueness(f"{TESTS}, s_R: 8, participants: 25, robust: true, relative: true")
    )
    assert rows["bias"] == near(200 * np.sqrt(np.mean((BIASES / REFERENCES) ** 2)))
    assert rows["reference"] == near(200 * np.mean(1.25 * 8 / 5 / REFERENCES))


def test_a_column_in_per_cent_is_of_each_reference():
    lines = [
        f"{r + b},{r},{n + 5}" for n, (r, b) in enumerate(zip(REFERENCES, BIASES, strict=True))
    ]
    write("\n".join(["ours [µg/L],assigned [µg/L],sR [%]", *lines]), "pt.csv")
    columns = {"results": "ours", "reference": "assigned", "s_R": "sR"}
    data = ", ".join(f"{key}: {{file: pt.csv, column: {name}}}" for key, name in columns.items())
    rows = rows_of(with_trueness(f"{data}, participants: 16, robust: false, relative: true"))
    assert rows["reference"] == near(200 * 0.075 / 4)


def test_recoveries_of_a_result_in_per_cent():
    rows = rows_of(with_trueness("recoveries: [97%, 97, 97, 97, 97, 103], u_reference: 1%", "20 %"))
    assert (rows["bias"], rows["reference"]) == near((0.6, 0.2))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("results: [5], reference: [5], u_reference: 1, relative: true", "`control`"),
        ("results: [5, 6], reference: 5 µg/L, u_reference: 1, relative: true", "`control`"),
        ("results: [5, 6, 7], reference: [5, 6], u_reference: 1, relative: true", "equally long"),
        ("results: [5, 6], reference: [5, 0], u_reference: 1, relative: true", "of zero"),
        (f"{TESTS}, u_reference: 1", "needs `relative`"),
        (f"{TESTS}, relative: true", "exactly one of"),
        (f"{TESTS}, s_R: 5%, participants: 20, relative: true", "`robust`"),
        (f"{TESTS}, s_r: 5%", "capital R"),
        (f"{TESTS}, s_R: 5%, participants: 0.5, robust: no, relative: true", "whole numbers"),
        ("recoveries: [0.95, 0.98], u_reference: 1%", "95 for 95 %"),
        ("recoveries: [95, 98], u_reference: 1", "in per cent"),
    ],
)
def test_trueness_that_is_refused(settings, words):
    assert words in refusal(with_trueness(settings))


def test_too_little_evidence_is_warned_of():
    alone = "inputs: {x: {value: 5, trueness: {recoveries: [95, 98], u_reference: 1%}}}"
    assert codes(alone) == {"few-tests", "trueness-alone"}
    far = with_trueness(f"{TESTS}, u_reference: 1, relative: false", "2000 µg/L")
    assert codes(far) == {"control-level"}


LOTS = "[{s: 1, n: 3, mean: 2}, {s: 2, n: 3, mean: 8}, [3, 6, 9]]"


@pytest.mark.parametrize(
    "more", ["", ", relative: true", ", relative: each", ", estimator: intermediate, n: 2"]
)
def test_summaries_give_what_their_readings_give(more):
    summarised = one_input(f"{{groups: {LOTS}{more}}}")
    read = one_input(f"{{groups: [[1, 2, 3], [6, 8, 10], [3, 6, 9]]{more}}}")
    assert (summarised.value, summarised.u, summarised.dof) == near((read.value, read.u, read.dof))


def test_a_summary_in_per_cent_is_of_its_mean():
    found = one_input("{value: 5 mg, groups: [{s: 2%, n: 11, mean: 50}, {s: 1000 µg, n: 6}]}")
    assert (found.u, found.dof) == near((1, 15))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("groups: [{s: 1, n: 3}]", "for the estimate"),
        ("value: 1, groups: [{s: 1, n: 3}], relative: each", "for a relative s"),
        ("value: 1, groups: [{s: 1, n: 3}, {s: 1, n: 3}], estimator: intermediate", "between"),
        ("value: 1, groups: [{s: 1%, n: 3}]", "mean that is not given"),
        ("value: 1, groups: [{s: 1}]", "`n` is missing"),
        ("value: 1, groups: [{s: -1, n: 3}]", "negative"),
    ],
)
def test_summaries_that_are_refused(settings, words):
    assert words in refusal(f"inputs: {{x: {{{settings}}}}}")


def with_targets(*targets, more=""):
    return f"inputs: {{x: {{value: 50, nested: {list(targets)}{more}}}}}\nallow: [few-targets]"


def test_three_analyses_of_each_sample():
    # Analyses have s = 1. The samples' means differ by 4, so MS_samples = 3·8 and s² = (24 − 1)/3.
    targets = [[[n - 1, n, n + 1], [n + 3, n + 4, n + 5]] for n in (3, 13)]
    found = evaluate(with_targets(*targets, more=", relative: true")).outputs["x"]
    assert [row.u for row in found.budget] == near([5 * math.sqrt(23 / 3), 5])
    assert found.dof == near((26 / 3) ** 2 / (8**2 / 2 + (2 / 3) ** 2 / 8))


def test_a_negative_variance_of_sampling_is_zero():
    found = evaluate(with_targets([[1, 3], [3, 1]], [[5, 7], [7, 5]])).outputs["x"]
    assert (found.budget[0].u, found.u, found.dof) == near((0, math.sqrt(2), 4))


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        ([[1, 2, 3, 4], [1, 2, 3, 4]], "list of samples"),
        ([[[1, 2], [3, 4]], [[1, 2], [3, 4, 5]]], "unbalanced"),
        ([[[1, 2], [3, 4]], [[1, 2], [3, 4], [5, 6]]], "unbalanced"),
        ([[[1], [3]], [[1], [3]]], "`pairs`"),
        ([[[1, 2], [3, 4]]], "too few targets"),
    ],
)
def test_targets_that_are_refused(targets, words):
    assert words in refusal(with_targets(*targets))


def test_columns_in_another_order_are_refused_and_few_targets_warned_of():
    write("S1A1,S2A1,S1A2,S2A2\n1,2,3,4\n2,3,5,7\n", "d.csv")
    text = "inputs: {x: {value: 1, nested: {file: d.csv, columns: [S1A1, %s, S2A2]}}}"
    assert "different samples" in refusal(text % "S2A1, S1A2")
    assert codes(text % "S1A2, S2A1") == {"few-targets"}


@pytest.mark.parametrize(("header", "u"), [("CV [%]", 0.3), ("s abs [%]", 1.5), ("sR [%]", None)])
def test_a_column_in_per_cent_beside_a_result_in_per_cent(header, u):
    write(f"{header}\n" + "3\n" * 6, "pt.csv")
    data = f"results: {[21] * 6}, reference: {[20] * 6}, participants: 4, robust: no, relative: yes"
    text = with_trueness(f"{data}, s_R: {{file: pt.csv, column: '{header}'}}", "20 %")
    if u is None:
        assert "relative or absolute" in refusal(text)
    else:
        assert rows_of(text)["reference"] == near(u)


@pytest.mark.parametrize(
    "text",
    [
        with_trueness(f"{TESTS.replace('83', '83000')}, u_reference: 1, relative: false"),
        with_trueness(f"{TESTS}, u_reference: 90, relative: true"),
        "inputs: {x: {value: 1, control: {results: 9000 9100, reference: 9, u_reference: 0, "
        "correct: true, relative: true}}}",
    ],
)
def test_a_slip_of_the_unit_is_warned_of(text):
    assert "doubtful-reference" in codes(text)
