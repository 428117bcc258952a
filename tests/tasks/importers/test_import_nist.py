"""The NIST Uncertainty Machine's R statements, and where its figures are not ours."""

import math
import re
from pathlib import Path

import pytest
from helpers import near, run_json, write
from scipy import stats
from test_import import imported, refused

VARIABLES = "variable0=F;7;1000;5\r\nvariable1=r;7;2;0.01\r\n"


@pytest.mark.parametrize(
    "expression",
    [
        "A &lt;- pi*r^2;F/A",
        "A&lt;-pi*r^2;F/A;",
        "pi*r^2 -&gt; A;F/A",
        "A = pi*r^2 # area;F/A",
        "# stress (F &gt; 0;A = pi*r^2;;F/A # in Pa;# the end",
        "A = pi * # a circle;  r^2;F/(;A;)",
    ],
)
def test_semicolon_is_a_line_break(expression):
    document, notes = imported(f"{VARIABLES}expression={expression}\r\n")
    assert list(document["outputs"]) == ["y"]
    assert document["outputs"]["y"]["value"] == near(1000 / (4 * math.pi))
    assert "warning" not in notes


def test_comparison_is_named_as_it_was_typed():
    assert "`<`" in refused(f"{VARIABLES}expression=F * (r &lt; 2)\r\n")


def test_t_by_its_scale_has_another_u_there():
    document, notes = imported("variable0=x;12;2;1;5\nexpression=x\n")
    assert document["outputs"]["y"]["U"] == near(stats.t.ppf(0.975, 5))
    assert f"gives y u = {stats.t(5).std():.4g}" in notes
    assert "half-width" not in notes


def test_interval_from_monte_carlo_is_told():
    notes = imported("nbReal=200000\nvariable0=x;10;-1;1\nexpression=x\n")[1]
    assert float(re.search(r"about ([\d.]+);", notes)[1]) == near(0.95, 0.01)
    write(Path("b.yaml").read_text(encoding="utf-8") + "method: mcm\n")
    assert run_json("eval", "b.yaml")["outputs"]["y"]["U"] == near(0.95, 0.01)


def test_large_angle_is_in_radians_without_a_warning():
    document = imported("variable0=a;7;7;0.01\nexpression=sin(a)\n")[0]
    assert (document["outputs"]["y"]["value"], document["warnings"]) == (near(math.sin(7)), [])


@pytest.mark.parametrize(
    ("variable", "exact"),
    [
        ("1;0.25;0.1", stats.beta(4.4375, 13.3125)),
        ("22;2;5;10;14", stats.beta(2, 5, 10, 4)),
        ("3;6", stats.chi2(6)),
        ("8;1;2;0;Inf", stats.truncnorm(-0.5, math.inf, 1, 2)),
        ("19;1.5;3", stats.weibull_min(1.5, scale=3)),
        ("24;" + "1;2;" * 60, stats.randint(1, 3)),
    ],
)
def test_further_distributions(variable, exact):
    found = imported(f"nbReal=100000\nvariable0=x;{variable}\nexpression=x\n")[0]["outputs"]["y"]
    assert (found["value"], found["u"]) == near((exact.mean(), exact.std()))
    found = run_json("eval", "b.yaml", "--method", "mcm")["outputs"]["y"]["mcm"]
    assert (found["low"], found["high"]) == near(exact.interval(0.95), 0.05)


def test_complex_arithmetic():
    expression = "z = complex(modulus=r, argument=0.5) * complex(real=0, imaginary=F);Im(z)"
    found = imported(f"{VARIABLES}expression={expression}\n")[0]["outputs"]["y"]
    assert found["value"] == near(2000 * math.cos(0.5))
