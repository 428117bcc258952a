"""Names for the array types used throughout."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
# One number, or an array with one for each point or trial; the same code serves both.
Numeric: TypeAlias = Any

EPSILON = float(np.finfo(np.float64).eps)


def ratio(top: Numeric, bottom: Numeric) -> Numeric:
    """top / bottom, and 0 where bottom is 0."""
    return np.where(bottom == 0, 0.0, top / np.where(bottom == 0, 1.0, bottom))
