"""The example laboratory, as `init` writes it, against GTC."""

import csv
import json
from itertools import groupby
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from GTC import type_a, ureal
from helpers import ROOT, near, run, run_json
from scipy import stats


@pytest.fixture(autouse=True)
def _written_out(_in_a_folder_of_its_own):
    run("init", "laboratory", "-o", "lab")


def table(name):
    with open(f"lab/data/{name}.csv", encoding="utf-8") as file:
        return [list(map(float, row)) for row in list(csv.reader(file))[1:]]


def limits(half_width):
    return ureal(0, half_width / 3**0.5)


def certified(reading, at, corrections, expanded):
    neighbours = {np.searchsorted(at, reading), np.searchsorted(at, reading, "right") - 1}
    return ureal(np.interp(reading, at, corrections), max(expanded[n] for n in neighbours) / 2)


def assert_agrees(name, expected):
    """Each of `expected` is a result and its CMC."""
    points = run_json("eval", f"lab/{name}.yaml")["points"]
    for point, (y, cmc) in zip(points, expected, strict=True):
        (found,) = point["outputs"].values()
        gum = found["gum"]
        assert (gum["value"], gum["u"], gum["dof"]) == near((y.x, y.u, y.df), 1e-7)
        assert found["U"] == near(max(cmc, y.u * stats.t.ppf(stats.norm.cdf(2), int(y.df))), 1e-6)


def test_pressure_gauge():
    corrections, expanded = np.array([[0, 2, 4, 5, 5, 4], [2, 3, 5, 7, 9, 11]]) / 1000
    expected = []
    for reading, *readings in table("pressure-gauge"):
        ref = reading + certified(reading, range(0, 101, 20), corrections, expanded)
        ref += limits(5e-5 * reading + 0.002) + limits(5e-5 if reading <= 10 else 5e-4)
        head = (860 + limits(10)) * 9.81 * (0.04 + limits(0.005)) / 1e5
        error = type_a.estimate(readings) + limits(0.005) - ref - head
        expected.append((error, 2e-4 * ref.x + 0.005))
    assert_agrees("pressure-gauge", expected)


def test_balance():
    weights = zip(
        [0.012, -0.008, 0.031, -0.02, 0.09],
        [0.02, 0.025, 0.03, 0.05, 0.1],
        [0.06, 0.08, 0.1, 0.16, 0.3],
        groupby(table("balance"), lambda row: 1000 * row[0]),
        strict=True,
    )
    expected = []
    for correction, expanded, mpe, (load, rows) in weights:
        shown = type_a.estimate([1000 * row[1] for row in rows])
        shown += limits(0.05) + limits(0.05) + limits(1e-6 * shown.x)
        mass = ureal(load + correction, expanded / 2) + limits(3e-7 * load + 0.01) + limits(mpe / 4)
        expected.append((shown - mass, 0.09 + 9e-7 * load))
    assert_agrees("balance", expected)


def test_multimeter():
    ranges = (0.33, 20, 1), (3.3, 11, 2), (33, 12, 20), (330, 18, 150)
    expected = []
    for end, applied, *readings in table("multimeter"):
        microvolts = next(
            ppm * abs(applied) + floor for to, ppm, floor in ranges if abs(applied) <= to
        )
        true = ureal(applied, 1e-6 * microvolts / stats.norm.ppf(0.995)) + limits(1e-6)
        error = type_a.estimate(readings) + limits(end * 5e-6) - true
        expected.append((1000 * error, 0.015 * abs(applied) + 0.002))
    assert_agrees("multimeter", expected)


def test_thermometer():
    errors, expanded = np.array([[-14, 3, 11, 16, 29], [15, 10, 12, 15, 25]]) / 1000
    expected = []
    for _, rows in groupby(table("thermometer"), lambda row: row[0]):
        ref, shown = type_a.multi_estimate_real(list(zip(*rows, strict=True))[1:])
        ref += certified(ref.x, [-40, 0, 50, 100, 200], -errors, expanded)
        bath = limits(np.interp(ref.x, [-20, 50, 160], [0.012, 0.008, 0.02]))
        others = limits(0.008) + limits(0.0005) + limits(0.005) + limits(0.01)
        expected.append((ref + bath - shown + others, 0.025))
    assert_agrees("thermometer", expected)


def test_every_file_and_result_fits_the_schemas():
    of_files, of_results = (
        json.loads((ROOT / f"schemas/{name}.schema.json").read_bytes())
        for name in ("budget", "result")
    )
    for path in Path("lab").rglob("*.yaml"):
        if path.parent.name != "jobs":
            jsonschema.validate(yaml.safe_load(path.read_bytes()), of_files)
    for line in run("eval", "lab", "-f", "json").stdout.splitlines():
        jsonschema.validate(json.loads(line), of_results)


def test_init_replaces_nothing():
    Path("lab/balance.yaml").unlink()
    assert "nothing was written" in run("init", "laboratory", "-o", "lab", status=2).stderr
    assert not Path("lab/balance.yaml").exists()
    assert "-o lab" in run("init", "laboratory", status=2).stderr


def test_other_examples_are_written_with_what_they_read():
    run("init", "tensile-specimens", "-o", "more")
    run("init", "instrument", "-o", "more")
    assert "1 instrument file" in run("check", "more").stdout
