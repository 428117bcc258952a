"""Simultaneous readings with n − 1 or n − N degrees of freedom."""

import math

import numpy as np
import pytest
from helpers import near, only_output, refusal
from scipy import stats

A, B, C = [1.0, 1.3, 0.8, 1.1, 0.9, 1.4], [2.1, 2.2, 1.7, 2.3, 2.0, 2.4], [5, 3, 4, 6, 4, 5]


def budget(choice, model="a + b - c / 10", count=6):
    return f"""
        model: y = {model}
        inputs:
          a: {{readings: {A[:count]}}}
          b: {{readings: {B[:count]}}}
          c: {{readings: {C[:count]}}}
        correlations: [{{between: [a, b, c], r: readings}}]
        coverage: {{p: 95%}}
        method: both
        mcm: {{trials: 4e5, simultaneous_dof: {choice}}}
    """


@pytest.mark.parametrize(("choice", "dof"), [("n-1", 5), ("n-N", 3), ("n − N", 3)])
@pytest.mark.parametrize("weights", [(1, 1, -0.1), (1, 0, 0)])
def test_a_linear_model_has_a_t_distribution(choice, dof, weights):
    """JCGM 102, 5.3.2.1: its scale is that of the sum of squares over ν·n."""
    y = np.array(weights) @ np.array([A, B, C])
    squares = ((y - y.mean()) ** 2).sum()
    found = only_output(budget(choice, "{} * a + {} * b + {} * c".format(*weights)))
    half_width = stats.t.ppf(0.975, dof) * math.sqrt(squares / dof / 6)
    assert found.mcm.high - y.mean() == near(half_width, 0.02)
    assert (found.gum.u, found.gum.dof) == near((math.sqrt(squares / 5 / 6), 5))


def test_too_few_sets():
    assert "need more than 3 sets" in refusal(budget("n-N", count=3))
    assert "neither" in refusal(budget("3"))
