"""Coverage factors from the stored table and from the series beyond it, against SciPy."""

import numpy as np
import pytest
from helpers import near
from scipy import stats

from uncbudget.stats.quantiles import TWO_SIGMA, t_factor


@pytest.mark.parametrize("p", [0.95, TWO_SIGMA, 0.99, 0.9])
@pytest.mark.parametrize("dof", [np.arange(1.0, 700), [600.5, 1e3, 1e5, 1e12], [0.5, 2.5, 7]])
def test_factors(p, dof):
    assert t_factor(p, np.array(dof)) == near(stats.t.isf((1 - p) / 2, dof), 1e-10)
