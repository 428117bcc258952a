"""Each row says how its u came about: the size as given, what that came to, and the divisor."""

import math
from statistics import stdev

import pytest
from helpers import evaluate, near, one_input, run, run_csv, write

from uncbudget.numerals import with_figures

ROOT_3 = math.sqrt(3)


@pytest.mark.parametrize(
    ("component", "given", "worked", "size", "divisor"),
    [
        ("u: 0.1", "u = 0.1", "u = 0.1 V", 0.1, 1),
        ("U: 0.3%, k: 2", "U = 0.3%, k = 2", "U = 0.3% of 20 V, k = 2", 0.06, 2),
        ("U: 5 mV, p: 95%", "U = 5 mV, p = 95%", "U = 5 mV, p = 95%", 0.005, 1.959963985),
        ("half_width: ±1% of r + 2", "±(1% of r + 2)", "±(1% of r (50 V) + 2 V)", 2.5, ROOT_3),
        ("half_width: 1% of 10 V", "±1% of 10 V", "±1% of 10 V", 0.1, ROOT_3),
        ("half_width: = r / 100", "±r / 100", "±r / 100", 0.5, ROOT_3),
        ("half_width: 2 K, sensitivity: 3 mV/K", "±2 K × 3 mV/K", "±2 K × 3 mV/K", 0.006, ROOT_3),
        ("limits: [19, 22]", "19 to 22", "19 to 22 V", 1.5, ROOT_3),
        (
            "limits: [17, 23], mode: 17, distribution: triangular",
            "17 to 23, mode = 17",
            "17 to 23 V, mode = 17",
            3,
            3 / 2**0.5,
        ),
        ("resolution: 0.01", "resolution = 0.01", "resolution = 0.01 V", 0.01, math.sqrt(12)),
        ("s: 0.2, dof: 9, n: 4", "s = 0.2, n = 4", "s = 0.2 V, n = 4", 0.2, 2),
        ("readings: [1, 2, 4], n: 3", "s of 3 readings, n = 3", None, stdev([1, 2, 4]), ROOT_3),
        (
            "readings: [9, 10, 11], n: 1, relative: true",
            "s of 3 readings, 10 % of 20 V, n = 1",
            None,
            2,
            1,
        ),
        ("pairs: [[1, 3]]", "s of 1 pair, n = 1", None, math.sqrt(2), 1),
        ("precision: {reproducibility_limit: 0.5}", "R = 0.5", "", 0.5, math.sqrt(8)),
        ("largest_of: [{u: 0.1}, {half_width: 1}]", "±1", "±1 V", 1, ROOT_3),
        ("half_width: 0", "±0", "±0 V", 0, ROOT_3),
    ],
)
def test_from_the_source_to_u(component, given, worked, size, divisor):
    (row,) = evaluate(f"inputs: {{x: {{value: 20 V, {component}}}, r: 50 V}}").outputs["x"].budget
    assert (row.given, with_figures(row.worked)) == (given, given if worked is None else worked)
    assert (row.size, row.divisor, row.u, row.u_relative) == near(
        (size, divisor, size / divisor, size / divisor / 20)
    )


def test_inexact_limits_have_a_divisor_of_their_own():
    (row,) = one_input(
        "{value: 0, half_width: 3, limit_tolerance: 1, distribution: curvilinear_trapezoid}"
    ).budget
    assert (row.size, row.divisor, row.u_relative) == (
        near(3),
        near(3 / math.sqrt(3 + 1 / 9)),
        None,
    )


def test_an_instruments_rows_are_given_in_its_own_unit():
    write(
        """
        instrument: Meter
        unit: V
        certificate: {at: [0, 10], U: [0.001, 0.002], k: 2}
        ranges: [{to: 10, components: [{half_width: 1% + 0.1% of range + 2 digits}, {resolution:
        0.01}]}] """,
        "m.yaml",
    )
    rows = one_input("{value: 5000 mV, instrument: m.yaml}").budget
    assert [with_figures(row.worked) for row in rows[:2]] == [
        "U = 0.002 V, k = 2",
        "±(1% of 5 V + 0.1% of range (10 V) + 2 digits of 0.01 V)",
    ]
    assert [row.size for row in rows] == near([2, 80, 10])


def test_csv_has_them_last():
    row = run_csv("eval", write("inputs: {x: {value: 4, U: 1, k: 2}}"), "--method", "gum")[0]
    assert list(row.items())[-4:] == [
        ("given", "U = 1, k = 2"),
        ("size", "1.0"),
        ("divisor", "2.0"),
        ("u_relative", "0.125"),
    ]


AREA = """
    model: [S = pi * d^2 / 4, "root = sqrt(d - 30[mm])", R = F / S]
    inputs: {d: {value: 20 mm, u: 0.05}, F: 1 kN}
    outputs: [R]
"""


def test_intermediate_results():
    found = evaluate(AREA).intermediates
    assert (found["S"].value, found["S"].u) == near((100 * math.pi, math.pi / 2))
    assert (found["root"].value, found["root"].u, set(found)) == (None, None, {"S", "root"})
    assert "S 314.16 1.57 mm²" in " ".join(run("eval", "b.yaml").stdout.split())
    point = evaluate(AREA + "    points: {d: [20, 40]}").points[1]
    assert point.intermediates["S"].value == near(400 * math.pi)
