"""Coverage factors at whole dof and the usual p, so that most runs need not load SciPy.

`python -m uncbudget.stats.t_table` stores SciPy's answers anew.
"""

from __future__ import annotations

import json
import math
from functools import cache
from pathlib import Path

import numpy as np

from uncbudget.arrays import Array

_FILE = Path(__file__).with_suffix(".json")
_PROBABILITIES = (0.95, math.erf(math.sqrt(2)), 0.99)
MOST_DOF = 600


@cache
def _stored() -> dict[str, list[float]]:
    found: dict[str, list[float]] = json.loads(_FILE.read_bytes())
    return found


def looked_up(p: float, z: float, dof: Array) -> Array | None:
    """None unless the table serves them all. `z` is the normal's factor for p."""
    is_beyond = dof > MOST_DOF
    if p not in _PROBABILITIES or not (is_beyond | ((dof >= 1) & (dof % 1 == 0))).all():
        return None
    # Beyond the table, this series in 1/ν is right to 12 digits (Abramowitz and Stegun 26.7.5).
    terms = (
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (z**3 + z) / 4,
        z,
    )
    rows = np.minimum(dof, MOST_DOF).astype(np.intp) - 1
    return np.where(is_beyond, np.polyval(terms, 1 / dof), np.take(_stored()[repr(p)], rows))


if __name__ == "__main__":
    from scipy.special import stdtrit

    table = {
        repr(p): (-stdtrit(np.arange(1.0, MOST_DOF + 1), (1 - p) / 2)).tolist()
        for p in _PROBABILITIES
    }
    _FILE.write_text(json.dumps(table) + "\n", encoding="utf-8")
