"""The array types of the statistical modules, which hold one value per group or per event."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Divide, giving NaN (stored as NULL) where the denominator is not positive."""
    below = floats(denominator)
    return floats(floats(numerator) / np.where(below > 0, below, np.nan))
