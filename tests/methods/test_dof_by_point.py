"""A source's s, n and dof are nodes, and both methods follow them from point to point."""

import math

import pytest
from helpers import evaluate, near
from scipy import stats

from uncbudget.compiler.components import readings
from uncbudget.compiler.components.reduced_readings import ReducedReadings, row_of_readings

COUNTS = [4, 9, 25]
BUDGET = f"""
    model: y = x + b
    inputs:
      x: {{value: 1, readings: [1, 2], n: 1}}
      b: {{value: 0, u: U_OF_B}}
    points: {{x: {COUNTS}}}
    coverage: {{p: 95%, dof_rounding: exact}}
"""


@pytest.fixture(autouse=True)
def _as_many_readings_as_the_value_of_x(monkeypatch):
    """At x = n there are n readings, with s = n/10."""

    def by_point(draft, *_):
        n = draft.estimate
        return row_of_readings(draft, ReducedReadings(n, n / 10, n - 1, n))

    monkeypatch.setattr(readings, "row_of_readings", by_point)


def test_welch_satterthwaite_at_each_point():
    for n, point in zip(COUNTS, evaluate(BUDGET.replace("U_OF_B", "0.1")).points, strict=True):
        y, of_x = point.outputs["y"], n / 10 / math.sqrt(n)
        u = math.hypot(of_x, 0.1)
        dof = u**4 / (of_x**4 / (n - 1))
        assert (y.u, y.dof, y.k) == near((u, dof, stats.t.ppf(0.975, dof)))
        assert y.budget[0].dof == n - 1


def test_monte_carlo_draws_each_points_own_t():
    result = evaluate(BUDGET.replace("U_OF_B", "0"), method="mcm", trials=200_000)
    for n, point in zip(COUNTS, result.points, strict=True):
        expected = stats.t.ppf(0.975, n - 1) * n / 10 / math.sqrt(n)
        assert point.outputs["y"].mcm.high - n == near(expected, 0.02)
