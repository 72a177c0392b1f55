"""What the bounds on Ao need to know about each group's outages."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fleetram.models.arrays import (
    Flags,
    Floats,
    Integers,
    floats,
    group_maxima,
    group_sums,
    ratio,
    rising_order,
)

# An outage cut at the edge of a period can last seconds. Its logarithm must not decide the skewness.
_SHORTEST_SHARE_OF_MEAN = 0.03
# Added to the variance of the logarithms, so that nearly equal lengths have no skewness.
_LOG_VARIANCE_FLOOR = 0.1


@dataclass(frozen=True)
class Outages:
    """`hours` and `group` have one value per outage, shortest first; the rest one per group."""

    hours: Floats
    group: Integers
    count: Floats
    total_hours: Floats
    squared_hours: Floats
    longest_hours: Floats
    log_skewness: Floats

    def extended(self, factor: Floats) -> Self:
        """The sums of a test `factor` times as long, with outages like those seen."""
        return replace(
            self,
            count=self.count * factor,
            total_hours=self.total_hours * factor,
            squared_hours=self.squared_hours * factor,
        )


def summarise_outages(outage_hours: ArrayLike, outage_group: ArrayLike, groups: int) -> Outages:
    """The sums that the bounds need, for each group. A length of zero is no outage.

    Args:
        outage_hours: Length of each separate outage, in any order [h].
        outage_group: For each outage, the number of its group, from 0.
        groups: How many groups there are, including those without an outage.
    """
    hours = floats(outage_hours)
    # Sums taken in order of length are the same to the last bit, however the outages arrive.
    order = rising_order(hours)
    hours, group = hours[order], np.asarray(outage_group, dtype=np.int64)[order]
    first = np.searchsorted(hours, 0.0, side="right")
    return summarise_sorted(hours[first:], group[first:], groups)


def summarise_sorted(hours: Floats, group: Integers, groups: int) -> Outages:
    """As `summarise_outages`, for positive lengths in rising order, so that groupings can share one sort."""
    count = floats(np.bincount(group, minlength=groups))
    total = group_sums(group, hours, groups)
    return Outages(
        hours=hours,
        group=group,
        count=count,
        total_hours=total,
        squared_hours=group_sums(group, hours * hours, groups),
        longest_hours=group_maxima(group, hours, groups),
        log_skewness=_log_skewness(hours * ratio(count, total)[group], group, count),
    )


def squared_variation(count: ArrayLike, total: ArrayLike, squares: ArrayLike) -> Floats:
    """Squared coefficient of variation of times, but at least 1, the value for exponential times.

        c = max(1, s² / mean²) = max(1, (n · Σd² / (Σd)² − 1) · n / (n − 1))

    Args:
        count: n, the number of times. With fewer than two, c is 1.
        total: Σd [h].
        squares: Σd² [h²].
    """
    n = floats(count)
    return floats(np.fmax((n * ratio(squares, floats(total) ** 2) - 1) * ratio(n, n - 1), 1.0))


def is_dominated(outages: Outages) -> Flags:
    """Whether a few long outages carry each group's down time.

    With n ≥ 3 outages and g = max d / Σd, the longest must be one that exponential lengths give in under
    1 % of tests: n · (1 − g)^(n − 1) < 0.01, the first term of the exact probability, which never
    understates it. Also, either g ≥ 0.5 or `squared_variation` must be over 3.

    References:
        Fisher (1929).
    """
    count, share = outages.count, ratio(outages.longest_hours, outages.total_hours)
    is_surprising = (count >= 3) & (count * (1 - share) ** np.maximum(count - 1, 0) < 0.01)
    variation = squared_variation(count, outages.total_hours, outages.squared_hours)
    return is_surprising & ((share >= 0.5) | (variation > 3))


def _log_skewness(relative: Floats, group: Integers, count: Floats) -> Floats:
    logs = np.log(np.maximum(relative, _SHORTEST_SHARE_OF_MEAN, out=relative), out=relative)
    squares = logs * logs
    first, second, third = (
        ratio(group_sums(group, power, count.size), count) for power in (logs, squares, squares * logs)
    )
    variance = second - first**2
    return floats((third - 3 * first * variance - first**3) / (variance + _LOG_VARIANCE_FLOOR) ** 1.5)
