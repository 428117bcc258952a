"""The budget as an assessor reads it."""

import pytest
from helpers import BUDGETS, TENSILE, codes, run, write
from rich.cells import cell_len


def table(text, *options, columns=80):
    shown = run("eval", write(text), "--method", "gum", *options, columns=columns).stdout
    return " ".join(shown.replace("|", " ").split())


@pytest.mark.parametrize(("options", "columns"), [([], 80), ([], 140), (["-f", "md"], 80)])
def test_a_row_can_be_checked_against_its_source(options, columns):
    text = "inputs: {F: {value: 120 kN, half_width: 1%}}\nallow: [dominant-non-normal]"
    shown = table(text, *options, columns=columns)
    assert "±1% of 120 kN 1.2 B rectangular √3 0.693 1 0.693 ∞ 100.0 %" in shown
    assert "half_width" not in shown.replace("\\", "")


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_is_whole_at_80_columns(path):
    lines = run("eval", path, "--trials", 2000).stdout.splitlines()
    assert [line for line in lines if cell_len(line) > 80 and " = " not in line] == []


def test_the_first_example_raises_no_alarm():
    shown = run("eval", TENSILE).stdout
    assert shown.count("Monte Carlo") == shown.count("on the safe side") == 3


def test_relative_notation_adds_relative_u():
    shown = table("inputs: {c: {value: 4 mg/L, u: 0.1}}\nreport: {notation: relative}")
    assert "0.100 2.50 % 1 0.100" in shown
    assert "u_rel = 2.50 %" in shown


def test_a_linked_row_shows_what_is_behind_it():
    write("inputs: {m: {value: 1 g, components: [{name: drift, u: 0.3}, {u: 0.4}]}}", "a.yaml")
    shown = table("model: y = 2 * x\ninputs: {x: {from: a.yaml}}")
    assert "m, standard uncertainty 0.800 m, drift 0.600" in shown


def test_a_fits_row_is_in_the_unit_of_the_result():
    shown = table("fits: {c: {x: [1, 2, 3], y: [1, 2.1, 3], y_unit: V}}\nmodel: y = c(2)")
    assert "effect on the result, in V" in shown
    assert "input's unit" not in shown


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("{value: 1 g, U: 0.2, k: 2, name: a}", "U = 0.2 g, k = 2"),
        ("{value: 1, components: [{u: 1, description: certificate T-4}]}", "(certificate T-4)"),
        ("{value: 25.00010 mm, u: 0.1}", "x = 25.00010 mm"),
        ("{value: 99 %, u: 0.05}", "0.05% absolute"),
        ("{unit: mL, limits: [14.97, 15.02]}", "14.97 to 15.02 mL"),
        ("{readings: {file: r.csv, cells: A2:A4}}", "3 readings in r.csv, A2:A4"),
    ],
)
def test_a_row_names_its_source(settings, words):
    write("x\n1\n2\n4\n", "r.csv")
    assert words in table(f"inputs: {{x: {settings}}}")


def test_a_row_that_first_order_loses_is_not_called_negligible():
    text = "model: y = L * cos(a)\ninputs: {L: {value: 1, half_width: 1e-6}, a: {value: 0, u: 0.1}}"
    assert "negligible" not in table(text)
    assert codes(text) == {"zero-sensitivity"}


@pytest.mark.parametrize(("more", "change"), [("", "5 %"), ("report: {negligible: 1%}", "1 %")])
def test_the_legend_says_what_is_negligible(more, change):
    text = f"model: y = a + b\ninputs: {{a: 1.0(5), b: 1.00(1)}}\n{more}"
    assert f"changes u by {change} at most" in run("eval", write(text), "--method", "gum").stdout
