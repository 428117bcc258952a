"""Joint coverage regions."""

import math
from pathlib import Path

import pytest
from helpers import evaluate, near, refusal, run, write
from scipy import stats

SQUARE = """
    inputs: {a: {value: 0, half_width: 1}, b: {value: 5, half_width: 3}, c: 1.0(1)}
    regions: [[a, b], [a, b, c]]
    coverage: {p: 64%}
"""


def test_independent_rectangles():
    # A square holds 64 % within 0.8 of its half-width, and a circle within √(4·0.64/π) of it.
    pair, triple = evaluate(SQUARE, method="both", trials=200_000).regions
    expected = math.sqrt(3 * 4 * 0.64 / math.pi), 0.8 * math.sqrt(3)
    assert (pair.mcm.ellipse, pair.mcm.box) == near(expected, 0.005)
    assert (triple.gum.ellipse, triple.gum.box) == near(
        (stats.chi(3).ppf(0.64), stats.norm.ppf(0.94))
    )


def test_fully_correlated_outputs_have_no_ellipse():
    text = "model: [y = x, z = 2 * x]\ninputs: {x: 1.0(1)}\nregions: [y, z]\npoints: {x: [1, 2]}"
    (region,) = evaluate(text, method="mcm", trials=50_000).points[1].regions
    assert (region.mcm.ellipse, region.mcm.box) == (None, near(2, 0.02))


@pytest.mark.parametrize("method", ["gum", "mcm", "both"])
def test_a_region_is_stated_and_drawn(method):
    shown = run(
        "eval", write(SQUARE), "--method", method, "--trials", 2000, "--plot", "p.svg"
    ).stdout
    assert "64 % region of a and b: k = 1.43 for the ellipse" in shown
    assert ", ellipse" in Path("p.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(("names", "words"), [("a, d", "not an output"), ("a, a", "different")])
def test_refusals(names, words):
    assert words in refusal(SQUARE.replace("a, b]", f"{names}]"))
