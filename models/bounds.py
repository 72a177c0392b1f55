"""Confidence bounds on operational availability, for many groups at once."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Floats, floats, ratio

Method = Literal["default", "keesee", "fay_feuer", "bootstrap"]


def ao_lower_bound(
    method: Method,
    up_hours: ArrayLike,
    outage_hours: ArrayLike,
    outage_group: ArrayLike,
    *,
    confidence: float,
    assumed_mdt_hours: float | None = None,
    seed: int = 0,
) -> Floats:
    """One-sided lower bound on each group's Ao; NaN where there is none."""
    up, hours, group = floats(up_hours), floats(outage_hours), np.asarray(outage_group, dtype=np.int64)
    count = np.bincount(group, minlength=up.size)
    total = np.bincount(group, hours, up.size)
    longest = np.zeros(up.size)
    np.maximum.at(longest, group, hours)
    mean, variance = total + longest, np.bincount(group, hours**2, up.size) + longest**2
    keesee = total * ratio(count + 1, count) * special.fdtri(2 * count + 2, 2 * count, confidence)
    gamma = special.gammaincinv(ratio(mean**2, variance), confidence) * ratio(variance, mean)
    down = {"keesee": keesee, "fay_feuer": gamma}.get(method, np.maximum(keesee, gamma))
    if assumed_mdt_hours is not None:
        assumed = special.gammaincinv(count + 1, confidence) * np.fmax(assumed_mdt_hours, ratio(total, count))
        down = np.where(count < 3, assumed, down)
    return ratio(up, up + down)
