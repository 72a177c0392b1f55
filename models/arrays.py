"""The array types of the statistical modules, which hold one value per group or per event."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def floats(values: ArrayLike) -> Floats:
    """`values` as an array of 64-bit floats, copied only if they are something else."""
    return np.asarray(values, dtype=np.float64)


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Divide, giving NaN (stored as NULL) where the denominator is not positive."""
    below = floats(denominator)
    return floats(floats(numerator) / np.where(below > 0, below, np.nan))


def group_sums(group: Integers, values: ArrayLike, groups: int) -> Floats:
    """Add `values` by group, in the order given."""
    return floats(np.bincount(group, floats(values), groups))


def group_maxima(group: Integers, values: Floats, groups: int, *, empty: float = 0.0) -> Floats:
    """The largest of `values` in each group, but at least `empty`, which a group with none gets."""
    maxima = np.full(groups, empty)
    np.maximum.at(maxima, group, values)
    return maxima


def stable_group_order(group: Integers, groups: int) -> Integers:
    """Positions that gather each group's values without reordering them."""
    # NumPy sorts narrow integers by radix, several times faster.
    return np.argsort(group.astype(np.min_scalar_type(groups)), kind="stable")


def rising_order(values: Floats) -> Integers:
    """Positions that sort `values`, keeping ties in order. With many ties, `argsort` is many times slower."""
    # A float's leading bits sort as it does, so its position can ride along in the trailing ones.
    trailing = (1 << values.size.bit_length()) - 1
    keys = (np.ascontiguousarray(values).view(np.int64) & ~trailing) | np.arange(values.size)
    keys.sort()
    order: Integers = keys & trailing
    nearly = values[order]
    return order if (nearly[1:] >= nearly[:-1]).all() else order[np.argsort(nearly, kind="stable")]
