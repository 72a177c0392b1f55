"""Rates of events in time and mean times, with their confidence limits. NaN means no value.

Failures are taken to arrive at a steady rate, in a test that ends at a set time.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Floats, Integers, floats, group_sums, ratio, stable_group_order
from fleetram.models.outages import squared_variation


@dataclass(frozen=True)
class Times:
    """One value per group. Percentiles are interpolated between the times on either side."""

    count: Integers
    total_hours: Floats
    squared_hours: Floats
    median_hours: Floats
    p90_hours: Floats
    longest_hours: Floats


def summarise_times(hours: Floats, group: Integers, groups: int) -> Times:
    """Reduce times, given in rising order, by group."""
    count = np.bincount(group, minlength=groups)
    order, has_times = stable_group_order(group, groups), count > 0
    first = (np.cumsum(count) - count)[has_times]

    def quantile(share: float) -> Floats:
        rank = share * (count[has_times] - 1)
        below, above = (hours[order[first + rounded(rank).astype(int)]] for rounded in (np.floor, np.ceil))
        values = np.full(groups, np.nan)
        values[has_times] = below + (above - below) * (rank % 1)
        return values

    sums = group_sums(group, hours, groups), group_sums(group, hours * hours, groups)
    return Times(count, *sums, quantile(0.5), quantile(0.9), quantile(1))


def mtbf_lower_bound(operating_hours: ArrayLike, failures: ArrayLike, confidence: float) -> Floats:
    """One-sided bound: 2T / χ²(C; 2r + 2)."""
    return ratio(operating_hours, _gamma_quantile(floats(failures) + 1, confidence))


def mtbf_interval(
    operating_hours: ArrayLike, failures: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """Two-sided interval. With no failure it has no upper end."""
    tail = (1 - confidence) / 2
    return (
        mtbf_lower_bound(operating_hours, failures, 1 - tail),
        ratio(operating_hours, _gamma_quantile(floats(failures), tail)),
    )


def rate_interval(hours: ArrayLike, events: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """Garwood's exact two-sided interval for events per hour."""
    tail = (1 - confidence) / 2
    count = floats(events)
    fewest = np.where(count > 0, _gamma_quantile(count, tail), 0.0)
    return ratio(fewest, hours), ratio(_gamma_quantile(count + 1, 1 - tail), hours)


def mtbf_confidence_met(operating_hours: ArrayLike, failures: ArrayLike, required_hours: float) -> Floats:
    """The confidence at which the lower bound equals `required_hours`."""
    return floats(special.gammainc(floats(failures) + 1, floats(operating_hours) / required_hours))


def mean_time_limit(
    count: ArrayLike, total_hours: ArrayLike, squared_hours: ArrayLike, level: float
) -> Floats:
    """The value that a mean time, such as MTTR, stays below with confidence `level`.

    It is mean × 2k / χ²(1 − level; 2k). For exponential times k = n, and the limit is exact. For times
    that vary more, k is n over their squared coefficient of variation.
    """
    informative = _informative_count(count, total_hours, squared_hours)
    return ratio(_positive_mean(count, total_hours) * informative, _gamma_quantile(informative, 1 - level))


def mean_time_confidence_met(
    count: ArrayLike, total_hours: ArrayLike, squared_hours: ArrayLike, required_hours: float
) -> Floats:
    """The confidence at which `mean_time_limit` equals `required_hours`."""
    informative = _informative_count(count, total_hours, squared_hours)
    mean = _positive_mean(count, total_hours)
    return floats(special.gammaincc(informative, informative * mean / required_hours))


def _positive_mean(count: ArrayLike, total_hours: ArrayLike) -> Floats:
    """Times that are all zero were not measured, and bound nothing."""
    return floats(np.where(floats(total_hours) > 0, ratio(total_hours, count), np.nan))


def _informative_count(count: ArrayLike, total_hours: ArrayLike, squared_hours: ArrayLike) -> Floats:
    return floats(count) / squared_variation(count, total_hours, squared_hours)


def _gamma_quantile(shape: Floats, level: float) -> Floats:
    """χ²(level; 2·shape) / 2. Counts repeat a great deal among groups, so each is solved once."""
    distinct, position = np.unique(shape, return_inverse=True)
    return floats(special.gammaincinv(distinct, level)[position].reshape(np.shape(shape)))
