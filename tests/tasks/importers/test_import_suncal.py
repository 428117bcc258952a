"""Suncal's files. Its figures here follow the rules that Suncal 1.7.1 was seen to keep."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import near, run, run_json, write
from scipy import stats
from test_import import imported, refused

A, B, C = [1.0, 1.2, 1.1, 1.3], [2.0, 2.3, 2.1, 2.2], [5.0, 5.1, 5.4, 5.2]


def model(expression, unit=None, **inputs):
    listed = [{"name": name, **settings} for name, settings in inputs.items()]
    functions = [{"name": "y", "expr": expression, "units": unit}]
    return yaml.safe_dump({"functions": functions, "inputs": listed})


def system(equation, correlations=(), **direct):
    quantities = [{"type": "direct", "symbol": name, **each} for name, each in direct.items()]
    quantities.append({"type": "indirect", "symbol": "y", "equation": equation})
    declared = [{"var1": a, "var2": b, "cor": r} for a, b, r in correlations]
    return yaml.safe_dump({"mode": "system", "quantities": quantities, "correlations": declared})


def told(notes):
    """Suncal's U, which the budget must also keep as a comment."""
    found = re.search(r"Suncal gives y U = ([-+.\de]*\d)", notes)
    assert found[0] in Path("b.yaml").read_text(encoding="utf-8")
    return float(found[1])


def test_dof_is_not_truncated():
    document, notes = imported(
        model(
            "a + b",
            a={"mean": 1, "uncerts": [{"std": 1, "degf": 2}]},
            b={"mean": 5, "uncerts": [{"std": 0.45}]},
        )
    )
    u = math.hypot(1, 0.45)
    assert document["outputs"]["y"]["U"] == near(u * stats.t.ppf(0.975, 2 * u**4))
    assert "warning" not in notes


def test_other_dof_of_correlated_readings_is_told():
    document, notes = imported(system("a - b", a={"typea": A}, b={"typea": B}))
    u = stats.sem(np.subtract(A, B))
    assert document["outputs"]["y"]["U"] == near(u * stats.t.ppf(0.975, 3))
    dof = max(1, u**4 / (stats.sem(A) ** 4 / 3 + stats.sem(B) ** 4 / 3))
    assert told(notes) == near(u * stats.t.ppf(0.975, dof), 1e-3)


@pytest.mark.parametrize("r", [0.0, 0.5])
def test_declared_correlation_replaces_only_its_own_pair(r):
    text = system("a - b + c", [("b", "a", r)], a={"typea": A}, b={"typea": B}, c={"typea": C})
    matrix = np.corrcoef([A, B, C])
    matrix[0, 1] = matrix[1, 0] = r
    parts = stats.sem([A, B, C], axis=1) * [1, -1, 1]
    assert imported(text)[0]["outputs"]["y"]["u"] == near(math.sqrt(parts @ matrix @ parts))


def test_groups_and_unused_readings_are_not_correlated():
    document, _ = imported(
        system("a - b", a={"typea": [[1.0, 1.3], [1.1, 1.2]]}, b={"typea": B}, c={"typea": C})
    )
    assert document["outputs"]["y"]["u"] == near(math.hypot(stats.sem(A), stats.sem(B)))
    assert document["outputs"]["c"]["u"] == near(stats.sem(C))
    assert (document["input_correlations"], document["warnings"]) == ([], [])


def test_computed_correlation_joins_whole_inputs():
    document, notes = imported(
        system("a - b", a={"typea": A, "typeb": [{"std": 0.2}]}, b={"typea": B})
    )
    ua, ub, r = math.hypot(stats.sem(A), 0.2), stats.sem(B), np.corrcoef(A, B)[0, 1]
    assert document["outputs"]["y"]["u"] == near(math.sqrt(ua**2 + ub**2 - 2 * r * ua * ub))
    assert "write `r: readings`" in notes
    with open("b.yaml", encoding="utf-8") as file:
        write(re.sub(r"r: 0\.\d+", "r: readings", file.read()))
    followed = run_json("eval", "b.yaml", "--method", "gum")["outputs"]["y"]
    assert followed["u"] == near(math.hypot(stats.sem(np.subtract(A, B)), 0.2))


def test_percentage_is_of_the_test_point():
    text = system("a", a={"testpoint": 10, "typea": A, "typeb": [{"std": "1%"}]})
    assert imported(text)[0]["outputs"]["y"]["u"] == near(math.hypot(stats.sem(A), 0.1))


@pytest.mark.parametrize(
    ("settings", "ours", "theirs"),
    [
        ({"mean": -2, "uncerts": [{"std": "1% + 0.05"}]}, 0.07, 0.03),
        ({"mean": 10, "units": "volt", "uncerts": [{"std": "1%", "units": "mV"}]}, 0.1, 1e-4),
        ({"mean": 5, "uncerts": [{"dist": "gamma", "a": 5}]}, math.sqrt(5), 1),
    ],
)
def test_what_suncal_misreads_is_told_with_both_figures(settings, ours, theirs):
    document, notes = imported(model("a", a=settings))
    assert document["outputs"]["y"]["u"] == near(ours)
    assert told(notes) == near(theirs * stats.norm.ppf(0.975), 1e-3)


def test_groups_that_differ_have_more_dof_in_suncal():
    notes = imported(model("a", a={"typea": [[1, 2], [11, 12], [21, 22]]}))[1]
    assert told(notes) == near(10 / math.sqrt(3) * stats.t.ppf(0.975, 5), 1e-3)


@pytest.mark.parametrize(
    ("component", "frozen"),
    [
        ({"dist": "gamma", "alpha": 4, "beta": 20, "shift": -0.2}, stats.gamma(4, scale=0.05)),
        ({"dist": "expon", "lambda": 8}, stats.expon(scale=1 / 8)),
        ({"dist": "lognorm", "mu": -2, "std": 0.3}, stats.lognorm(0.3, scale=math.exp(-2))),
    ],
)
def test_skewed_components_keep_their_u(component, frozen):
    document, notes = imported(model("a", a={"mean": 3, "uncerts": [component]}))
    assert document["outputs"]["y"]["u"] == near(frozen.std())
    assert "Monte Carlo draws it as a normal" in notes


@pytest.mark.parametrize(
    ("unit", "mean", "target", "factor"),
    [
        ("gallon", 2, "liter", 3.785411784),
        ("hp", 2, "watt", 745.69987158227),
        ("ton", 2, "kilogram", 907.18474),
        ("barrel", 2, "liter", 119.240471196),
        (None, 0.002, None, 1),
    ],
)
def test_spellings_that_are_plain_in_suncal_gain_no_warning(unit, mean, target, factor):
    settings = {"mean": mean, "units": unit, "uncerts": [{"std": "1%"}]}
    document = imported(model("a", target, a=settings))[0]
    assert document["outputs"]["y"]["u"] == near(0.01 * mean * factor)
    run("check", "b.yaml", "--strict")


def test_multiple_of_a_celsius_temperature_is_told():
    t = {"mean": 20, "units": "degC", "uncerts": [{"std": 0.1}]}
    assert "40 °C" in imported(model("2 * t", "kelvin", t=t))[1]
    assert "40 °C" not in imported(model("[3 Pa] / t", t=t))[1]


def test_implicit_equation_is_named():
    assert "implicit" in refused(model("y**2 - a = 0; y", a={"mean": 2}))


@pytest.mark.parametrize(
    ("settings", "exact"),
    [
        ("dist: beta, a: 2, b: 5, scale: 3", stats.beta(2, 5, scale=3)),
        ("dist: truncnorm, a: -1, b: 3, scale: 2", stats.truncnorm(-1, 3, scale=2)),
        ("dist: weibull_min, c: 2", stats.weibull_min(2)),
        ("dist: poisson, v: 10", stats.poisson(10)),
    ],
)
def test_scipys_distributions_keep_their_u(settings, exact):
    document, _ = imported(
        "- mode: uncertainty\n  functions: [{name: y, expr: x}]\n"
        f"  inputs: [{{name: x, mean: 10, uncerts: [{{name: a, {settings}}}]}}]\n"
    )
    assert (document["outputs"]["y"]["value"], document["outputs"]["y"]["u"]) == near(
        (10, exact.std())
    )
