"""The JSON of points is written by columns, and must say what each point's own result does."""

import json

import pytest
from helpers import BUDGETS, run, write

import uncbudget

ODD = """
model: [y = sqrt(a) * b, z = abs(a - 4) + b]
inputs:
  a: {u: 0.1, category: "100 %s"}
  b: {value: 2, components: [{largest_of: [{u: "= a / 10"}, {half_width: 0.5}]}]}
outputs: {y: {tolerance: {upper: 5}}, z: {}}
points: {file: p.csv}
mcm: {trials: 2000}
"""


def assert_alike(path, method):
    budget = uncbudget.load(path, method=method, keep_going=True)
    result = uncbudget.evaluate(budget)
    status = 2 if result.points.faults else 0
    done = run("eval", path, "--method", method, "--keep-going", "-f", "json", status=status)
    expected = uncbudget.to_dict(result)["points"]
    assert done.stdout.endswith(f'"points": {json.dumps(expected, ensure_ascii=False)}}}\n')


@pytest.mark.parametrize("name", ["balance", "multimeter", "pressure-gauge", "thermometer"])
def test_the_example_laboratory(name):
    assert_alike(BUDGETS / f"laboratory/{name}.yaml", "gum")


@pytest.mark.parametrize("method", ["gum", "mcm", "both"])
def test_points_with_faults_other_rows_and_odd_text(method):
    write('a,note\n1,"%d ""x"""\n4,µ\n-1,\n9,c\n2,d\n', "p.csv")
    assert_alike(write(ODD), method)


def test_more_points_than_are_written_at_once():
    assert_alike(write("inputs: {x: {u: 1%}}\npoints: {x: {from: 1, to: 9, count: 2100}}"), "gum")
